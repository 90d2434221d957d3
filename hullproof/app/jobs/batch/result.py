"""What a batch returns: an outcome for each case."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hullproof.app.results.heading import RESULT_FORMAT

NO_RESULT = "NO RESULT"  # stands in a table in the place of a verdict

# The keys of a full result that the summary repeats.
_HEADLINES = (
    "name",
    "verdict",
    "flags",
    "warnings",
    "mass_kg",
    "max_deflection_mm",
    "buckling_factor",
    "governing",
)


def emphasised(verdict: str) -> str:
    """Return a verdict as a table shows it, where a failure must stand out."""
    return verdict.replace("fails", "FAILS", 1)


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What became of one case. It has either a result or an error.

    Attributes:
        source: the name of the case, as it was given.
        result: what `verify --json` prints.
        error: why there is no result.
        bad_input: the error is the case's own, and would end a single command with status 2.
        resumed: the result was read from `file`, where an earlier study left it.
        file: where the result is kept, if it is.
        traceback: of the error.

    Example:
        >>> import hullproof
        >>> outcome = hullproof.verify_many("no-such-boat.toml").outcomes[0]
        >>> outcome.source, outcome.passed, outcome.bad_input
        ('no-such-boat.toml', False, True)
    """

    source: str
    result: Mapping[str, Any] | None = field(default=None, repr=False)
    error: str | None = None
    bad_input: bool = False
    resumed: bool = False
    file: Path | None = None
    traceback: str = field(default="", repr=False)

    @property
    def passed(self) -> bool:
        return self.result is not None and self.result["passed"] is True

    def to_dict(self) -> dict[str, Any]:
        """Return this case's entry in batch.json: the headlines of its result, or its error."""
        entry = {"source": self.source, "passed": self.passed}
        if self.result is None:
            return entry | {"error": self.error, "bad_input": self.bad_input}
        headlines = {key: self.result[key] for key in _HEADLINES if key in self.result}
        file = None if self.file is None else str(self.file)
        return entry | headlines | {"resumed": self.resumed, "file": file}


@dataclass(frozen=True)
class BatchResult:
    """An outcome for each case, in the order given.

    Example:
        >>> import hullproof
        >>> batch = hullproof.verify_many(["missing.toml", "also-missing.toml"])
        >>> batch.passed, [outcome.source for outcome in batch.outcomes]
        (False, ['missing.toml', 'also-missing.toml'])
    """

    outcomes: tuple[Outcome, ...]

    @property
    def passed(self) -> bool:
        """Return whether every case was analysed and passes."""
        return bool(self.outcomes) and all(outcome.passed for outcome in self.outcomes)

    def to_dict(self) -> dict[str, Any]:
        """Return what batch.json holds."""
        return {
            "format": RESULT_FORMAT,
            "hullproof": version("hullproof"),
            "passed": self.passed,
            "cases": [outcome.to_dict() for outcome in self.outcomes],
        }
