"""The loads that a case adds to the rule's, and the load cases that each becomes on one design.

A working load may stand anywhere on its panels, and may join each of the rule's seaways.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Extent, Footprint
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.section import Section
from hullproof.cases.loads import DesignLoad, FaceForce, Patch, PlacedForce
from hullproof.cases.point_loads import Footing, PointLoad
from hullproof.fem.arrays import Array


class Shift(NamedTuple):
    """How far the forces of a load have moved from where the case puts them."""

    along: float = 0.0
    across: float = 0.0


@dataclass(frozen=True, kw_only=True)
class WorkingLoad:
    """A written load, or one that follows from a piece of equipment.

    Attributes:
        one_side: whether the mirror image is left bare by all that has no `side` of its own.
        standing: further forces, which stay where they are while `forces` move.
        anywhere: whether its forces move together over their panels.
        with_sea: whether it is added to each of the rule's seaways. Otherwise it acts alone.

    In a compartment of a whole hull there are also:
        brackets: its forces on the compartment's bulkheads.
        elsewhere: its parts on the other compartments, by name.
        afloat: whether still water and gravity are added to it, if no seaway is.
        bears_equipment: whether its forces hold the weight of the equipment.
        alone_on: what it joins if no seaway. That gives it the hull's weights.
    """

    name: str
    forces: tuple[PointLoad, ...] = ()
    standing: tuple[PointLoad, ...] = ()
    patches: tuple[Patch, ...] = ()
    pressures: Mapping[str, float] = field(default_factory=dict)
    moment: float = 0.0
    shear: float = 0.0
    one_side: bool = False
    anywhere: bool = False
    with_sea: bool = False
    brackets: tuple[FaceForce, ...] = ()
    elsewhere: Mapping[str, DesignLoad] = field(default_factory=dict)
    afloat: bool = False
    bears_equipment: bool = False
    alone_on: DesignLoad | None = None

    def footprints(self, section: Section, length: float) -> Iterator[Footprint]:
        """Yield where each patch and each force stands, with what it does to a web under it."""
        for patch in self.patches:
            area = float(np.ptp(patch.x) * np.ptp(patch.girth))
            yield Footprint(self.name, patch.panel, patch.x, patch.girth, patch.pressure * area)
        for force in self.forces:
            own = force.footing(section.panel(force.panel), length)
            x = (0.0, force.size[0]) if self.anywhere else own.x
            girth = (0.0, force.size[1]) if self.anywhere else own.girth
            yield Footprint(
                self.name, force.panel, x, girth, own.bearing, self.anywhere, force.part
            )

    def _limits_of(self, force: PointLoad, layout: Layout) -> Array:
        """Return (2, 2) the least and the greatest shift of one force, along and across.

        Its footprint stays whole. But one that has no mirror image may stand on the centreline.
        """
        panel = layout.section.panel(force.panel)
        extent = np.array([layout.length, panel.width])
        margins = np.tile(np.minimum(force.size, extent) / 2, (2, 1))
        if self.one_side or force.side:
            margins[:, 1] *= [y != 0 for y, _ in (panel.points[0], panel.points[-1])]
        return np.array([margins[0], extent - margins[1]]) - (force.x, force.girth)

    def room(self, layout: Layout) -> tuple[Array, Array]:
        """Return the least and the greatest shift. The place that it is given is always one."""
        limits = np.array([self._limits_of(force, layout) for force in self.forces])
        return np.minimum(limits[:, 0].max(axis=0), 0), np.maximum(limits[:, 1].min(axis=0), 0)

    def moved(self, layout: Layout, shift: Shift) -> list[PointLoad]:
        """Return its forces in one place. One that roams over the centreline loads both sides."""
        forces = []
        for force in (each.moved(*shift) for each in self.forces):
            may_cross = self.anywhere and (self.one_side or force.side)
            forces += force.astride(layout.section.panel(force.panel)) if may_cross else [force]
        return forces

    def place_words(self, layout: Layout, shift: Shift) -> str:
        first = self.forces[0].moved(*shift)
        return f"x {layout.compartment.x[0] + first.x:.0f}, girth {first.girth:.0f}"

    def beyond(self, layout: Layout, shift: Shift) -> Mapping[str, DesignLoad]:
        """Return what acts on a hull's other compartments, with its forces in one place."""
        return self.elsewhere

    def as_a_part(self, layout: Layout) -> DesignLoad:
        """Return what it puts on a compartment, for the `elsewhere` of another."""
        whole = _on_its_side(self.case_on(layout, Shift(), None), layout)
        return DesignLoad(
            "", whole.pressures, whole.patches, whole.tractions, brackets=self.brackets
        )

    def case_on(self, layout: Layout, shift: Shift, sea: DesignLoad | None) -> DesignLoad:
        """Return its load case in one place, alone or with one seaway."""
        forces = [*self.moved(layout, shift), *self.standing]
        footings = [f.footing(layout.section.panel(f.panel), layout.length) for f in forces]
        where = f" at {self.place_words(layout, shift)}" if self.anywhere else ""
        alone = DesignLoad(
            name=self.name + where,
            pressures=self.pressures,
            patches=(*self.patches, *(patch for each in footings for patch in each.patches)),
            tractions=tuple(traction for each in footings for traction in each.tractions),
            brackets=self.brackets,
            one_side=self.one_side,
            moment=self.moment,
            shear=self.shear,
            written=True,
            roams=self.name if self.anywhere else "",
            origin=self.name,
            forces=tuple(map(_placed, forces, footings)),
            elsewhere=self.beyond(layout, shift),
            sets_girder=bool(layout.compartment.hull_x and (self.moment or self.shear)),
        )
        if sea is None:
            return alone
        load = _added(_on_its_side(alone, layout), sea)
        if self.bears_equipment and load.weights:
            return replace(load, weights=tuple(w for w in load.weights if not w.is_equipment))
        return load

    def seas(self, seaways: Sequence[DesignLoad]) -> Sequence[DesignLoad | None]:
        """Return each seaway that it joins, or only what it acts alone on."""
        return seaways if self.with_sea else (self.alone_on,)

    def cases(self, layout: Layout, seaways: Sequence[DesignLoad]) -> list[DesignLoad]:
        """Return its load cases. Those of a load that roams are a first guess at its worst."""
        shifts = likely_shifts(self, layout) if self.anywhere else [Shift()]
        return [self.case_on(layout, shift, sea) for shift in shifts for sea in self.seas(seaways)]


def _placed(force: PointLoad, footing: Footing) -> PlacedForce:
    return PlacedForce(
        panel=force.panel,
        x=footing.x,
        girth=footing.girth,
        inward=force.inward,
        vector=force.vector,
        height=force.height,
        side=force.side,
        patches=footing.patches,
    )


def _on_its_side(load: DesignLoad, layout: Layout) -> DesignLoad:
    """Return a load on one side as patches and forces that each name their side."""
    if not load.one_side:
        return load
    patches = list(load.patches)
    for name, pressure in load.pressures.items():
        whole = (0.0, layout.section.panel(name).width)
        patches.append(Patch(name, (0.0, layout.length), whole, pressure))
    return replace(
        load,
        one_side=False,
        pressures={},
        patches=tuple(replace(patch, side=patch.side or 1) for patch in patches),
        tractions=tuple(replace(each, side=each.side or 1) for each in load.tractions),
        forces=tuple(replace(force, side=force.side or 1) for force in load.forces),
    )


def added_elsewhere(
    parts: Mapping[str, DesignLoad], under: Mapping[str, DesignLoad]
) -> dict[str, DesignLoad]:
    """Return the parts of a written load on top of those of another, by compartment."""
    both = {name: _added(part, under[name]) for name, part in parts.items() if name in under}
    return {**under, **parts, **both}


def _added(load: DesignLoad, sea: DesignLoad) -> DesignLoad:
    """Return a written load that is not `one_side` on top of a seaway, here and elsewhere."""
    pressures = dict(sea.pressures)
    for name, pressure in load.pressures.items():
        pressures[name] = pressures.get(name, 0.0) + pressure
    return replace(
        sea,
        name=f"{load.name}, with {sea.name}" if sea.name else load.name,
        pressures=pressures,
        patches=(*sea.patches, *load.patches),
        tractions=(*sea.tractions, *load.tractions),
        brackets=(*sea.brackets, *load.brackets),
        moment=sea.moment + load.moment,
        shear=sea.shear + load.shear,
        written=True,
        roams=load.roams,
        origin=load.origin,
        forces=load.forces,
        elsewhere=added_elsewhere(load.elsewhere, sea.elsewhere),
        sets_girder=sea.sets_girder or load.sets_girder,
    )


def support_lines(layout: Layout, panel: str) -> tuple[Array, Array]:
    """Return the x and the girths at which a panel's plating is held, its edges included."""
    fields = [each for each in layout.fields if each.panel == panel]
    floors = [x for group in layout.of_kind("floors") if group.present for x in group.positions]
    along = np.unique([0.0, layout.length, *floors, *(x for each in fields for x in each.x)])
    width = layout.section.panel(panel).width
    return along, np.unique([0.0, width, *(girth for each in fields for girth in each.girth)])


def widest_gap(lines: Array) -> Extent:
    """Return the widest gap between lines. Of several as wide, it is that nearest the middle."""
    off_centre = np.abs(lines[1:] + lines[:-1] - lines[-1])
    index = np.lexsort((off_centre, -np.diff(lines).round()))[0]
    return float(lines[index]), float(lines[index + 1])


def clipped(load: WorkingLoad, layout: Layout, shifts: Array) -> list[Shift]:
    """Return each of the shifts (..., 2) once, in whole mm and within the load's room."""
    inside = np.clip(shifts.reshape(-1, 2).round(), *load.room(layout)) + 0.0
    return [Shift(*each) for each in np.unique(inside, axis=0).tolist()]


def likely_shifts(load: WorkingLoad, layout: Layout) -> list[Shift]:
    """Return the heaviest force on a field, on each kind of support, and beside a bulkhead."""
    heaviest = max(load.forces, key=lambda force: abs(force.inward) + np.abs(force.vector).sum())
    along, across = support_lines(layout, heaviest.panel)
    aft, forward = widest_gap(along)
    low, high = widest_gap(across)
    frame = forward if forward < layout.length else aft
    stiffener = high if high < across[-1] else low
    xs = (along[1] / 2, (aft + forward) / 2, (2 * aft + forward) / 3, frame)
    places = [(x, girth) for x in xs for girth in ((low + high) / 2, stiffener)]
    return clipped(load, layout, np.array(places) - (heaviest.x, heaviest.girth))


def assumptions_of(loads: Sequence[WorkingLoad]) -> Iterator[str]:
    """Yield what a result says of the loads that act alone, and of those that roam."""
    if alone := [load for load in loads if not (load.with_sea or load.afloat)]:
        names = ", ".join(dict.fromkeys(f"'{load.name}'" for load in alone))
        yield (
            f"Acting alone, with none of the rule's sea or hull moment: {names}. "
            "Write with_sea = true to add a load to those."
        )
    if roaming := [load for load in loads if load.anywhere]:
        names = ", ".join(dict.fromkeys(f"'{load.name}'" for load in roaming))
        yield (
            f"Standing anywhere: {names}. The load cases are the places that are worst for each "
            "group of members, so another member of a group may show less than it can get."
        )
