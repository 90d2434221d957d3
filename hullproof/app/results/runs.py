"""What `run` returns: its designs, and the rounds that led to them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from hullproof.app.results.check_lists import blockers, check_dict
from hullproof.app.results.heading import heading
from hullproof.app.results.scantling_words import changes_between
from hullproof.app.results.verdicts import Assessment, front_dict
from hullproof.cases.checks import Check

MOST_ALTERNATIVES = 5
LEAST_FAILURE_SHOWN = 1.001  # so that, to three decimals, what fails never reads as 1.000


@dataclass(frozen=True, kw_only=True)
class Round:
    """One step of the loop. `changes` holds each group's scantling before and after it.

    Example:
        >>> step = Round(number=2, stage="mend", summary="enlarged", mass_kg=640.0,
        ...              utilisation=0.98, governing="keel", passed=True, changes={}, flags=())
        >>> print(step)
        round 2: enlarged: 640.0 kg, passes at 0.980 (keel)
    """

    number: int
    stage: str  # current, mend, rules, search or final
    summary: str
    mass_kg: float
    utilisation: float
    governing: str
    passed: bool | None  # None if the step was judged on the search's coarse mesh alone
    changes: Mapping[str, tuple[str, str]]
    flags: tuple[str, ...]

    @property
    def outcome(self) -> str:
        word = {True: "passes", False: "fails", None: "estimated"}[self.passed]
        utilisation = self.utilisation
        if self.passed is False:
            utilisation = max(utilisation, LEAST_FAILURE_SHOWN)
        return f"{word} at {utilisation:.3f} ({'; '.join((self.governing, *self.flags))})"

    def __str__(self) -> str:
        return f"round {self.number}: {self.summary}: {self.mass_kg:.1f} kg, {self.outcome}"


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """The whole loop. If nothing passed, `final` is the nearest, and its failing checks block it.

    Attributes:
        mended, rule_optimum: None if it had no verdict, as under `final_only`.
        alternatives: other designs of the search that pass, the best first.
        limit_costs: for each limit of the analysis that governs, an estimate of the mass that
            easing it would save.
        interrupted: whether Ctrl-C ended the run. `final` is then the best that had passed.

    Example:
        >>> import hullproof
        >>> quick = [
        ...     "module.length_mm=600", "verify.element_size_mm=400", "optimize.fabrics=['CSM600']",
        ...     "panels.bottom.frames.count=0", "optimize.frames={min=0, max=0}",
        ...     "panels.side.frames.count=0", "optimize.longitudinals={min=0, max=0}",
        ... ]
        >>> result = hullproof.run(hullproof.load_case("launch", quick))
        >>> result.passed, result.saving_kg > 0
        (True, True)
    """

    current: Assessment
    mended: Assessment | None
    rule_optimum: Assessment | None
    final: Assessment
    rounds: tuple[Round, ...] = field(repr=False)
    notes: tuple[str, ...]
    front: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)  # as an Optimum's
    alternatives: tuple[Assessment, ...] = field(default=(), repr=False)
    limit_costs: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    interrupted: bool = False

    @property
    def passed(self) -> bool:
        return self.final.passed

    @property
    def verdict(self) -> str:
        return self.final.verdict

    @property
    def blocked_by(self) -> list[Check]:
        return blockers(self.final.checks)

    @property
    def designs(self) -> dict[str, Assessment]:
        """Those that exist, in the order of the comparison."""
        designs = {
            "current": self.current,
            "mended": self.mended,
            "rule_optimum": self.rule_optimum,
            "final": self.final,
        }
        return {name: design for name, design in designs.items() if design is not None}

    @property
    def mending_kg(self) -> float | None:
        """What the current layout must gain to pass; None if it was not mended."""
        sound = self.current if self.current.passed else self.mended
        return sound.mass_kg["total"] - self.current.mass_kg["total"] if sound else None

    @property
    def saving_kg(self) -> float | None:
        """What optimising saves against the current design once that passes, if both pass."""
        if self.mending_kg is None or not self.passed:
            return None
        return self.current.mass_kg["total"] + self.mending_kg - self.final.mass_kg["total"]

    def _alternative_dict(self, other: Assessment) -> dict[str, Any]:
        changes = changes_between(self.final.case.layout, other.case.layout)
        return other._headlines() | {"changes": changes}

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that `hullproof run` prints."""
        return {
            **heading(self.current.case.name),
            "passed": self.passed,
            "verdict": self.verdict,
            "flags": list(self.final.analysis.flags),
            "interrupted": self.interrupted,
            "mending_kg": self.mending_kg,
            "saving_kg": self.saving_kg,
            "blocked_by": [check_dict(check) for check in self.blocked_by],
            "warnings": list(self.current.rules.warnings),
            "notes": list(self.notes),
            "rounds": [asdict(step) for step in self.rounds],
            **front_dict(self.front),
            "alternatives": [self._alternative_dict(other) for other in self.alternatives],
            "limit_costs": [dict(cost) for cost in self.limit_costs],
            **dict.fromkeys(("mended", "rule_optimum")),  # unless the next line has them
            **{name: design.to_dict() for name, design in self.designs.items()},
        }


class RunInterrupted(KeyboardInterrupt):
    """Ctrl-C ended a run. `result` has the best design that had passed, or is None if none had.

    Example:
        >>> import hullproof
        >>> def press_ctrl_c(line):
        ...     raise KeyboardInterrupt
        >>> try:
        ...     hullproof.run(hullproof.load_case("tour-boat"), status=press_ctrl_c)
        ... except hullproof.RunInterrupted as interrupt:
        ...     print(interrupt.result)
        None
    """

    def __init__(self, result: RunResult | None) -> None:
        super().__init__()
        self.result = result
