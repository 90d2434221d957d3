"""What `compare` returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hullproof.app.results.check_lists import check_dict
from hullproof.app.results.designs import Design
from hullproof.app.results.heading import heading
from hullproof.app.results.records import Record
from hullproof.cases.checks import governing


@dataclass(frozen=True)
class Comparison:
    """Designs A and B. `view` shows them in linked views.

    Example:
        >>> import hullproof
        >>> more_frames = hullproof.load_case("launch", ["panels.side.frames.count=7"])
        >>> comparison = hullproof.compare("launch", more_frames, analyse=False)
        >>> list(comparison.changes), comparison.mass_change_kg > 0
        (['side/frames'], True)
    """

    _record: Record = field(repr=False)
    files: tuple[Path, ...] = ()

    @property
    def mass_change_kg(self) -> float:
        """B less A."""
        a, b = self._record.pair
        return b.mass - a.mass

    @property
    def changes(self) -> dict[str, tuple[str, str]]:
        """The scantling in A and in B of each group that differs."""
        a, b = self._record.pair
        return {
            group: (a.scantling(group, missing="none"), b.scantling(group, missing="none"))
            for group in self._record.changed
        }

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that `hullproof compare` prints."""
        return {
            **heading(self._record.name),
            "mass_change_kg": self.mass_change_kg,
            "changes": {group: list(pair) for group, pair in self.changes.items()},
            **{key: _design_dict(design) for key, design in self._record.designs.items()},
        }


def _design_dict(design: Design) -> dict[str, Any]:
    """Return a design as it stands in the JSON of a comparison."""
    return {
        "title": design.title,
        "name": design.name,
        "passed": design.passed,
        "verdict": design.verdict,
        "mass_kg": design.get("mass_kg"),
        "cost": design.get("cost"),
        "max_deflection_mm": design.get("max_deflection_mm"),
        "governing": check_dict(governing(design.checks)),
        "case": design.case_text,
        "rules": design.rules,
        "analysis": design.analysis,
    }
