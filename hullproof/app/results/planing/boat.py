"""The result of running one planing boat."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from hullproof.app.results.heading import heading
from hullproof.cases.planing.performance import Figures


@dataclass(frozen=True, kw_only=True)
class Running(Figures[float | None]):
    """One boat at one speed. If it does not plane, `message` says why and every figure is None."""

    speed_m_s: float
    speed_kn: float
    planes: bool
    valid: bool  # within the range of every formula
    # By both porpoising tests, or by the eigenvalues alone where the chart does not reach.
    stable: bool | None
    message: str | None
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return every field as JSON holds it, with lists in place of tuples."""
        return {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in asdict(self).items()
        }


@dataclass(frozen=True, kw_only=True)
class PlaningResult(Running):
    """A boat at the speed in its case.

    `speeds` holds the same figures at each other speed that was asked for.

    Example:
        >>> import hullproof
        >>> boat = hullproof.planing("planing-launch", speeds_m_s=[3, 12])
        >>> boat.planes, boat.valid, boat.stable
        (True, True, True)
        >>> [run.planes for run in boat.speeds]
        [False, True]
    """

    name: str
    sickness: Mapping[str, float] | None
    speeds: tuple[Running, ...] = field(repr=False)
    speed_warnings: tuple[str, ...] = field(repr=False)
    ranges: tuple[Mapping[str, Any], ...] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    not_checked: tuple[str, ...] = field(repr=False)
    files: tuple[Path, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that `hullproof planing` prints."""
        data = heading(self.name) | super().to_dict()
        data["speeds"] = [run.to_dict() for run in self.speeds]
        del data["files"]
        return data
