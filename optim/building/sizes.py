"""Limits on each member's size and spacing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import floor
from operator import attrgetter

import numpy as np

from hullproof.cases.checks import ROUNDING, Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Kind
from hullproof.optim.building.terms import BuildConstraint, BuildTerm, Labeller, MemberLimit

_KEY_OF_KIND = {"girder": "girders", "carling": "longitudinals"}  # in a table of depths
_ROUND_ENOUGH = 0.5  # mm


@dataclass(frozen=True)
class Depths(MemberLimit):
    """The greatest depth of all stiffeners, or of those of a kind, a panel or a girder."""

    most: float | Mapping[str, float]

    labeller = Labeller(attrgetter("height"), "sizes")
    what = "depth"
    unit = "mm"

    def _limits_on(self, group: Group) -> list[float]:
        if not isinstance(self.most, Mapping):
            return [self.most]
        keys = (_KEY_OF_KIND.get(group.kind, group.kind), group.panel or group.part)
        return [self.most[key] for key in keys if key in self.most]

    def covers(self, group: Group) -> bool:
        return group.is_stiffener and bool(self._limits_on(group))

    def measure(self, group: Group, label: float) -> tuple[float, float]:
        return label, min(self._limits_on(group))


def spacing_of(layout: Layout, group: Group) -> float:
    """Return the least distance from centre to centre in a set, or from one to an edge."""
    if group.evenly_spaced:
        return layout.extent(group) / (group.count + 1)
    return float(np.diff([0.0, *sorted(group.positions), layout.extent(group)]).min())


@dataclass(frozen=True)
class SpacingLimit(BuildConstraint):
    """The least spacing of the sets of one kind. With `in_steps`, it is any multiple of that."""

    term: BuildTerm
    kind: Kind
    least: float
    in_steps: bool = False

    def _measure(self, spacing: float) -> tuple[float, float]:
        if not self.in_steps or spacing + _ROUND_ENOUGH < self.least:
            return self.least, spacing
        below = self.least * floor((spacing + _ROUND_ENOUGH) / self.least)
        return (below if spacing - below < _ROUND_ENOUGH else spacing), below

    def admits(self, kind: Kind, extent: float, count: int) -> bool:
        """Return whether so many members of a kind may be spread evenly over this distance."""
        required, actual = self._measure(extent / (count + 1))
        return kind != self.kind or not count or required <= actual * (1 + ROUNDING)

    def checks(self, layout: Layout) -> Iterator[Check]:
        what = f"spacing in steps of {self.least:g} mm" if self.in_steps else "least spacing"
        for group in layout.of_kind(self.kind):
            if group.present and group.id not in self.term.exempt:
                measured = self._measure(spacing_of(layout, group))
                yield self.term.check(group.id, what, *measured, "mm")
