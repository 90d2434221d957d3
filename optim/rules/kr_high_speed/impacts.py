"""The load cases of slamming and bow impact, for the analysis.

An impact's pressure falls as the loaded area grows. So each panel carries that of an area as large
as itself, and one field, one span or one frame's strip at a time is raised to its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import WET_DECK, Panel
from hullproof.cases.hull.plate_fields import bay_lines, distinct, floor_stations
from hullproof.cases.loads import KPA, DesignLoad, Patch
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_high_speed.elements import Elements, elements_of, slopes_at
from hullproof.optim.rules.kr_high_speed.inputs import SHELL_ROLES
from hullproof.optim.rules.kr_high_speed.particulars import Particulars
from hullproof.optim.rules.kr_high_speed.pressures import IMPACTS, Cause, Loaded

DYNAMIC = 180 / 160  # Table 3.4.7: the allowable in bending under an impact, over that at sea
ON_ONE_SIDE = ", on one side"

NAMES: dict[Cause, str] = {
    "slam": "bottom slamming",
    "wet-deck slam": "wet-deck slamming",
    "bow": "bow impact",
}
_BASE_ROLES: dict[Cause, str] = {"slam": "bottom", "wet-deck slam": WET_DECK, "bow": "side"}
_ACROSS = (np.arange(5) + 0.5) / 5  # of a panel's width, at which an area of it is read
_WORTH_RAISING = 1.02  # times the base pressure
_SHORT_SPAN = 0.75  # of its panel: a frame's span that is shorter is raised by itself too


class _Raised(NamedTuple):
    """What one element adds to a base. Its patches have the whole pressure."""

    name: str
    patches: list[Patch]


def _kpa(loaded: Loaded, cause: Cause) -> Array:
    """Return (elements,) the greatest impact of one cause, where that is more than the sea's."""
    found = np.zeros(len(loaded.elements))
    for load in loaded.pressings:
        if load.cause == cause:
            sheet = loaded.craft.sheet(*loaded.terms, *load.terms)
            is_felt = load.reaches & (sheet["P_sl"] > sheet["P_sea"])
            found = np.maximum(found, np.where(is_felt, sheet["P"], 0.0))
    return found


@dataclass(frozen=True, eq=False)
class Impacts:
    """Those on one design.

    Attributes:
        every_bay: whether each field and each span of a longitudinal is raised. If not, only the
            most loaded of each row is.
    """

    craft: Particulars
    layout: Layout
    every_bay: bool

    @cached_property
    def _shell(self) -> list[Panel]:
        return [panel for panel in self.layout.section.panels if panel.role in SHELL_ROLES]

    @cached_property
    def _members(self) -> list[tuple[Group, Loaded]]:
        """The fields and the spans of each group on the shell."""
        layout = self.layout
        groups = layout.of_kind("plating", "frames", "longitudinals", "girder")
        lots = ((g, own) for g in groups if g.present for own in elements_of(layout, g))
        return [(g, Loaded(self.craft, layout, own)) for g, own in lots if own.role in SHELL_ROLES]

    def _on_strips(self, panel: Panel, x: Array, span: float, cause: Cause) -> Array:
        """Return the pressure on each strip of a panel, from x (strips, 2), with this span."""
        aft, forward = np.repeat(x, len(_ACROSS), axis=0).T
        girths = np.tile(panel.width * _ACROSS, len(x))
        columns = slopes_at(panel, self.layout.length, (aft + forward) / 2, girths)
        columns |= {"aft": aft, "forward": forward, "spacing": forward - aft}
        columns |= {"span": np.full(len(aft), span), "lengthwise": np.zeros(len(aft), dtype=bool)}
        strips = Elements(panel.role, "girder", panel.name, columns, defaultdict(lambda: aft < aft))
        found = _kpa(Loaded(self.craft, self.layout, strips), cause)
        return np.asarray(found.reshape(len(x), -1).max(axis=1))

    def base(self, cause: Cause) -> dict[str, float]:
        """Return the pressure in MPa on the whole of each panel that an impact reaches."""
        pressures = {}
        for panel in self._shell:
            if panel.role == _BASE_ROLES[cause]:
                whole = np.array([panel.stretch(self.layout.length)])
                pressures[panel.name] = KPA * float(
                    self._on_strips(panel, whole, panel.width, cause)[0]
                )
        return {name: pressure for name, pressure in pressures.items() if pressure}

    def _frame_span(self, panel: Panel) -> float:
        """Return the longest that any frame has on a panel, and at least the panel's width."""
        own = (each for g, each in self._members if g.kind == "frames" and g.panel == panel.name)
        return max([panel.width, *(float(each.elements["span"].max()) for each in own)])

    def _frame_strips(self, cause: Cause) -> Iterator[_Raised]:
        """Yield all that the frames and floors at each station carry, on every panel at once."""
        layout = self.layout
        at_stations = defaultdict(list)
        for panel in self._shell:
            floors = (x for name in panel.point_names for x in floor_stations(layout, [name]))
            lines = distinct([*bay_lines(layout, panel), *floors])
            halfway = (lines[1:] + lines[:-1]) / 2
            strips = np.column_stack([halfway[:-1], halfway[1:]])
            if not len(strips):
                continue
            found = self._on_strips(panel, strips, self._frame_span(panel), cause)
            for x, strip, kpa in zip(lines[1:-1], strips.tolist(), found.tolist(), strict=True):
                if panel.role == _BASE_ROLES[cause]:
                    patch = Patch(panel.name, tuple(strip), (0.0, panel.width), KPA * kpa)
                    at_stations[round(x)].append(patch)
        for x, patches in sorted(at_stations.items()):
            yield _Raised(f"frames at x = {x}", patches)

    def _chosen(self, group: Group, own: Elements, kpa: Array) -> list[int]:
        """Return the elements that are raised. Of those alike in a row, it is the middle one."""
        pressed = np.flatnonzero(kpa)
        if group.kind == "frames":
            width = self.layout.section.panel(own.panel).width
            pressed = pressed[own["span"][pressed] < _SHORT_SPAN * width]
        bending = np.round(
            kpa * own["spacing"] ** 2 * np.minimum(own["span"], 3 * own["spacing"]), -3
        )
        if group.kind != "plating":
            bending = np.round(kpa * own["spacing"] * own["span"] ** 2, -3)
        from_middle = np.abs(own.x - self.layout.length / 2)
        rows = {}
        for number in pressed[np.lexsort((-from_middle[pressed], bending[pressed]))].tolist():
            row = round(float(own["first"][number] + own["last"][number]))
            rows[row, round(float(own.x[number])) if self.every_bay else 0] = number
        return sorted(rows.values())

    def _raised(self, cause: Cause) -> Iterator[_Raised]:
        """Yield each element that is raised. A girder carries all the panels beside it at once."""
        found = defaultdict(list)
        for group, loaded in self._members:
            own = loaded.elements
            kpa = _kpa(loaded, cause)
            for number in self._chosen(group, own, kpa):
                aft, forward, first, last = (
                    float(own[name][number]) for name in ("aft", "forward", "first", "last")
                )
                place = f"x = {(aft + forward) / 2:.0f}"
                if group.kind != "girder":
                    place += f", girth {(first + last) / 2:.0f}"
                patch = Patch(own.panel, (aft, forward), (first, last), KPA * float(kpa[number]))
                found[f"{own['member'][number]} at {place}"].append(patch)
        yield from (_Raised(name, patches) for name, patches in found.items())
        yield from self._frame_strips(cause)

    def _on_top(self, base: DesignLoad, raised: Sequence[_Raised]) -> Iterator[DesignLoad]:
        """Yield a case for each element whose pressure is worth adding to a base."""
        even = defaultdict(float, base.pressures)
        for name, every in raised:
            patches = [p for p in every if p.pressure > _WORTH_RAISING * even[p.panel]]
            if patches:
                title = f"{name}, {max(p.pressure for p in patches) / KPA:.1f} kPa, {base.name}"
                added = tuple(replace(p, pressure=p.pressure - even[p.panel]) for p in patches)
                yield replace(base, name=title, patches=added, base=base.name, rival=base.one_side)

    def _by_halves(self, slam: DesignLoad) -> Iterator[DesignLoad]:
        """Yield a slam on the inboard half of each hull's bottom, and on the outboard half."""
        keel = 1e3 * self.craft["b"] / 2
        middles = {p.name: p.position(p.width / 2)[0] for p in self._shell}
        for words, sign in (("inboard", -1), ("outboard", 1)):
            own = {n: p for n, p in slam.pressures.items() if sign * (middles[n] - keel) > 0}
            if 0 < len(own) < len(slam.pressures):
                yield replace(slam, name=f"{slam.name}, {words}", pressures=own)

    def loads(self, afloat: DesignLoad) -> Iterator[DesignLoad]:
        """Yield every case. A slammed bottom has its pressure alone, and all else lies `afloat`."""
        for cause in IMPACTS:
            base = DesignLoad("") if cause == "slam" else afloat
            base = replace(
                base, name=NAMES[cause], pressures=self.base(cause), bending_allowance=DYNAMIC
            )
            one_side = replace(base, name=base.name + ON_ONE_SIDE, one_side=True)
            raised = list(self._raised(cause))
            if base.pressures:
                yield from (base, one_side)
            yield from self._on_top(base, raised)
            if self.every_bay:
                yield from self._on_top(one_side, raised)
            if cause == "slam" and self.craft.wet_deck:
                yield from self._by_halves(base)
