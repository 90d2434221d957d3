"""Working loads in a whole hull, as each compartment meets them: partly on it, partly elsewhere."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.hull.along import ends_of, shares_on
from hullproof.cases.hull.fittings import Footprint
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.reach import wide_enough
from hullproof.cases.hull.section import Section
from hullproof.cases.loads import DesignLoad
from hullproof.cases.point_loads import PointLoad
from hullproof.cases.working_loads import Shift, WorkingLoad, added_elsewhere
from hullproof.fem.arrays import Array


def _in(forces: Sequence[PointLoad], number: int) -> tuple[PointLoad, ...]:
    return tuple(force for force in forces if force.compartment == number)


def by_compartment(load: WorkingLoad, hull: Layout) -> list[WorkingLoad]:
    """Return the part in each compartment of a load that has only forces. A transom is aftmost."""
    return [
        replace(
            load,
            forces=_in(load.forces, number),
            standing=_in(load.standing, number),
            brackets=() if number else load.brackets,
        )
        for number in range(len(hull.parts))
    ]


def _beyond(parts: Sequence[WorkingLoad], hull: Layout, own: int) -> dict[str, DesignLoad]:
    """Return the load case of each part but one, where it has anything."""
    return {
        layout.compartment.name: part.as_a_part(layout)
        for number, (part, layout) in enumerate(zip(parts, hull.parts, strict=True))
        if number != own
        and any((part.forces, part.standing, part.brackets, part.patches, part.pressures))
    }


def seen_from(parts: Sequence[WorkingLoad], hull: Layout, own: int) -> WorkingLoad:
    """Return a load as one compartment meets it, from its part in each."""
    return replace(parts[own], elsewhere=_beyond(parts, hull, own))


def across_bulkheads(force: PointLoad, hull: Layout) -> Iterator[PointLoad]:
    """Yield the part in each compartment of a force whose place is given along the hull.

    A footprint stays on its panel: where that is too narrow, it moves in from the edge.
    """
    length, breadth = force.size
    on_panel = shares_on(hull, force.panel, (force.x - length / 2, force.x + length / 2))
    for share, panel in on_panel:
        middle = min(force.girth, share.width(panel))
        low, high = share.girths(panel, (middle - breadth / 2, middle + breadth / 2))
        part = share.length / sum(each.length for each, _ in on_panel)
        x, y, z = (part * each for each in force.vector)
        yield replace(
            force,
            compartment=share.number,
            x=sum(share.x) / 2,
            girth=(low + high) / 2,
            size=(share.length, high - low),
            inward=part * force.inward,
            vector=(x, y, z),
        )


@dataclass(frozen=True, kw_only=True)
class Roaming(WorkingLoad):
    """A written load that has any of its forces anywhere in one compartment of a hull.

    The others keep their distances, and so may stand beyond its bulkheads. Only the shape of `hull`
    is read.
    """

    hull: Layout
    number: int

    @classmethod
    def of(
        cls, rest: WorkingLoad, forces: Sequence[PointLoad], hull: Layout, number: int
    ) -> "Roaming":
        """Return it with the first of these forces halfway along its panel in the compartment.

        `rest` has all else that acts. The forces' places are along the hull.
        """
        layout = hull.parts[number]
        along = sum(layout.section.panel(forces[0].panel).stretch(layout.length)) / 2 - forces[0].x
        beyond = max(force.girth - layout.section.panel(force.panel).width for force in forces)
        guides = tuple(force.moved(along, -max(beyond, 0.0)) for force in forces)
        guides = tuple(replace(force, girth=max(force.girth, 0.0)) for force in guides)
        return cls(**vars(replace(rest, forces=guides, anywhere=True)), hull=hull, number=number)

    @property
    def _start(self) -> float:
        return self.hull.compartments[self.number].x[0]

    def footprints(self, section: Section, length: float) -> Iterator[Footprint]:
        middles = (sum(section.panel(force.panel).stretch(length)) / 2 for force in self.forces)
        within = tuple(replace(force, x=x) for force, x in zip(self.forces, middles, strict=True))
        return WorkingLoad(name=self.name, forces=within, anywhere=True).footprints(section, length)

    def room(self, layout: Layout) -> tuple[Array, Array]:
        """Return the shifts that leave some force in the compartment, and all on the hull."""
        least, greatest = super().room(layout)
        places = np.array([force.x for force in self.forces])
        margins = np.array([force.size[0] / 2 for force in self.forces])
        stern, bow = np.subtract(ends_of(self.hull), self._start)
        panels = (layout.section.panel(force.panel) for force in self.forces)
        pairs = zip(panels, self.forces, strict=True)
        stretches = [wide_enough(panel, layout.length, force.size[1]) for panel, force in pairs]
        aft, forward = np.transpose(stretches) - places
        least[0] = min(max(aft.min(), (stern + margins - places).max()), 0)
        greatest[0] = max(min(forward.max(), (bow - margins - places).min()), 0)
        return least, greatest

    def _landed(self, layout: Layout, shift: Shift) -> Iterator[PointLoad]:
        """Yield each part of each force, in the compartment where it lands."""
        for guide in self.forces:
            force = guide.moved(*shift)
            panel = layout.section.panel(force.panel)
            run = min(max(force.x / layout.length, 0.0), 1.0)
            girth = float(panel.between(run, 0.0, force.girth))
            may_cross = self.one_side and 0 <= force.x <= layout.length
            for part in force.astride(panel) if may_cross else [force]:
                there = replace(
                    part, x=self._start + part.x, girth=girth + part.girth - force.girth
                )
                yield from across_bulkheads(there, self.hull)

    def moved(self, layout: Layout, shift: Shift) -> list[PointLoad]:
        return list(_in(list(self._landed(layout, shift)), self.number))

    def beyond(self, layout: Layout, shift: Shift) -> Mapping[str, DesignLoad]:
        landed = tuple(self._landed(layout, shift))
        moving = WorkingLoad(name=self.name, forces=landed, one_side=self.one_side)
        there = _beyond(by_compartment(moving, self.hull), self.hull, self.number)
        return added_elsewhere(there, self.elsewhere)
