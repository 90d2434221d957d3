"""The result of running one planing boat."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hullproof.app.results.verdicts import RESULT_FORMAT
from hullproof.cases.planing.performance import Figures


def heading(name: str) -> dict[str, Any]:
    return {"format": RESULT_FORMAT, "hullproof": version("hullproof"), "name": name}


@dataclass(frozen=True, kw_only=True)
class Running(Figures[float | None]):
    """One boat at one speed. If it does not plane, `message` says why and every figure is None."""

    speed_m_s: float
    speed_kn: float
    planes: bool
    valid: bool  # within the range of every formula
    stable: (
        bool | None
    )  # by both porpoising tests, or by the eigenvalues alone where the chart does not reach
    message: str | None
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"warnings": list(self.warnings)}


@dataclass(frozen=True, kw_only=True)
class PlaningResult(Running):
    """A boat at the speed in its case. `speeds` holds the same figures at each other speed that was asked for."""

    name: str
    sickness: Mapping[str, float] | None
    speeds: tuple[Running, ...] = field(repr=False)
    speed_warnings: tuple[str, ...] = field(repr=False)
    ranges: tuple[Mapping[str, Any], ...] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    not_checked: tuple[str, ...] = field(repr=False)
    files: tuple[Path, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        data = (
            heading(self.name)
            | super().to_dict()
            | {"speeds": [speed.to_dict() for speed in self.speeds]}
        )
        return {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in data.items()
            if key != "files"
        }
