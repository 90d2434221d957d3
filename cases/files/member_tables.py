"""The raw table of one member of a hull: changed, moved along, and cut to a compartment."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.files.hull_lines import overlap
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.members import SET_KINDS
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.tables import one_or_many

Tables = dict[str, Any]

LISTS = (*SET_KINDS, "strips")  # the keys of a panel that have any number of tables
MM_DECIMALS = 6

_PLACED_BY_X = ("frames", "pillars", "floors")


def merged(table: Mapping[str, Any], changes: Mapping[str, Any]) -> Tables:
    """Return a table with some keys changed. `false` leaves out a key that is itself a table."""
    tables = {*LISTS, *(key for key, value in table.items() if isinstance(value, dict | list))}
    removed = {key for key, value in changes.items() if value is False and key in tables}
    return {key: value for key, value in {**table, **changes}.items() if key not in removed}


def moved_along(kind: str, table: Tables, by: float) -> Tables:
    """Return one member's table with every x in it moved forward."""

    def moved(values: list[float]) -> list[float]:
        return [round(x + by, MM_DECIMALS) for x in values]

    keys = ("x_mm", "at_mm") if kind in _PLACED_BY_X else ("x_mm",)
    changed = {key: moved(table[key]) for key in keys if table.get(key)}
    if kind == "panels":
        for sets in SET_KINDS:
            if sets in table:
                changed[sets] = [moved_along(sets, s, by) for s in one_or_many(table[sets])]  # type: ignore[misc]
    return table | changed


def _are_numbers(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(x, int | float) for x in value)


class HullStretch(NamedTuple):
    """The stretch in which a table's members must lie: the hull, or one compartment.

    `walls` has the x of each bulkhead that has `points`, by name.
    """

    name: str
    x: Extent
    walls: Mapping[str, float]

    @property
    def _words(self) -> str:
        aft, forward = self.x
        return f"{self.name}, which runs from x = {aft:g} to {forward:g} mm along the hull"

    def _require_stretch(self, kind: str, x: Any, key: str) -> None:
        if not (_are_numbers(x) and len(x) == 2):
            raise CaseError(f"{key}: give [from, to], not {x!r}")
        part = overlap(x, self.x)
        if part is None or (kind == "openings" and np.ptp(part) < np.ptp(x) - SMALLEST):
            raise CaseError(f"{key}: it is outside {self._words}")

    def _require_places(self, places: Any, key: str) -> None:
        """A whole bulkhead does the work of a member that would stand there. A wall does not."""
        if not _are_numbers(places):
            raise CaseError(f"{key}: give a list of numbers, not {places!r}")
        for at in places:
            if not self.x[0] - SMALLEST < at < self.x[1] + SMALLEST:
                raise CaseError(f"{key}: {at:g} is outside {self._words}")
            for name, x in self.walls.items():
                if abs(at - x) <= SMALLEST:
                    raise CaseError(
                        f"{key}: nothing can stand at {at:g}, where bulkhead '{name}' is; "
                        "put it beside that, as the bulkhead fills only a part of the section"
                    )

    def require_holds(self, kind: str, table: Any, key: str) -> None:
        """Refuse a member, or one of its places, that would be left out unnoticed."""
        if not isinstance(table, dict):
            raise CaseError(f"{key}: give a table, not {table!r}")
        given = {name for name, value in table.items() if value is not False and value is not None}
        if "x_mm" in given:
            self._require_stretch(kind, table["x_mm"], f"{key}.x_mm")
        if kind in _PLACED_BY_X and "at_mm" in given:
            self._require_places(table["at_mm"], f"{key}.at_mm")
        for sets in SET_KINDS if kind == "panels" else ():
            for each in one_or_many(table[sets]) if sets in given else ():
                self.require_holds(sets, each, f"{key}.{sets}")


def limited(kind: str, table: Tables, stretch: Extent) -> Tables | None:
    """Return the part of a member that lies in a stretch. It has `x_mm` only if it ends inside."""
    own = dict(table)
    if "x_mm" in table:
        part = overlap(table["x_mm"], stretch)
        if part is None:
            return None
        own["x_mm"] = list(part)
        if kind not in ("openings", "carlings") and np.allclose(part, stretch, 0, SMALLEST):
            del own["x_mm"]
    if kind in _PLACED_BY_X and table.get("at_mm"):
        own["at_mm"] = [
            x for x in table["at_mm"] if stretch[0] + SMALLEST < x < stretch[1] - SMALLEST
        ]
        if not own["at_mm"]:
            return None
    for sets in SET_KINDS if kind == "panels" else ():
        if sets in table:
            parts = (limited(sets, each, stretch) for each in one_or_many(table[sets]))
            own[sets] = [each for each in parts if each]
    return own
