"""A vehicle, which is stowed in one place at sea, and may drive anywhere on its panels."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.feet import Ground, around, spread_evenly
from hullproof.cases.equipment.pieces import KN, UP, Equipment, G, Mass, are_centred, over
from hullproof.cases.errors import CaseError
from hullproof.cases.files.equipment_schema import AxleTable, VehicleTable
from hullproof.cases.hull.along import ends_of, panel_names
from hullproof.cases.hull.fittings import Extent, Footprint
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.point_loads import PointLoad
from hullproof.cases.working_loads import Shift, WorkingLoad
from hullproof.fem.arrays import Array

# The x and y of the way in which it faces, and the words for that.
_HEADINGS = {
    0: ((1, 0), "forward"),
    90: ((0, 1), "to port"),
    180: ((-1, 0), "aft"),
    270: ((0, -1), "to starboard"),
}


class Wheel(NamedTuple):
    """A footprint in the hull's axes, from the middle of the first axle, and the force on it."""

    x: float
    y: float
    size: tuple[float, float]
    force: float


def _wheels(axle: AxleTable, heading: int, load_factor: float) -> list[Wheel]:
    """Return the two wheels of an axle, or the one of an axle that has no track."""
    (ahead_x, ahead_y), _ = _HEADINGS[heading]
    size = (axle.footprint_mm[0], axle.footprint_mm[-1])
    offsets = around(0.0, axle.track_mm) if axle.track_mm else (0.0,)
    return [
        Wheel(
            x=-axle.behind_mm * ahead_x - offset * ahead_y,
            y=-axle.behind_mm * ahead_y + offset * ahead_x,
            size=size if ahead_x else (size[1], size[0]),
            force=load_factor * G * axle.load_kg / len(offsets),
        )
        for offset in offsets
    ]


def _road(ground: Ground, x: float) -> Extent:
    """Return the least and the greatest y of the panels at x, over both sides if those meet."""
    breadths = ground.breadths(x)
    widest = float(breadths.max())
    return float(breadths.min()) or -widest, widest


def _girth_per_y(panel: Panel) -> float:
    return panel.width / (panel.points[-1][0] - panel.points[0][0])


@dataclass(frozen=True, kw_only=True)
class Driven(WorkingLoad):
    """A vehicle that has any wheel anywhere on one panel, and the others wherever they then land.

    Its `forces` only guide the search for its worst place. They are its wheels with the first axle
    at x = 0 and y = 0, on that panel as if it ran on without end.

    Attributes:
        road: the panels that it may drive on.
    """

    wheels: tuple[Wheel, ...]
    road: tuple[str, ...]
    heading: int

    def footprints(self, section: Section, length: float) -> Iterator[Footprint]:
        panel = self.forces[0].panel
        for wheel in self.wheels:
            along, across = wheel.size
            yield Footprint(self.name, panel, (0.0, along), (0.0, across), wheel.force, roams=True)

    def _on_the_road(self, ground: Ground, x: float) -> Extent:
        """Return the least and the greatest y of the first axle at x that keep all wheels on."""
        limits = [
            np.add(_road(ground, x + wheel.x), around(0.0, -wheel.size[1])) - wheel.y
            for wheel in self.wheels
        ]
        return max(low for low, _ in limits), min(high for _, high in limits)

    def fits(self, layout: Layout) -> bool:
        low, high = self._on_the_road(Ground(layout, self.road), layout.length / 2)
        return low <= high

    def room(self, layout: Layout) -> tuple[Array, Array]:
        """Return the shifts that leave a wheel on its panel. `_middle` keeps all on the road."""
        places = np.array([(force.x, force.girth) for force in self.forces])
        width = layout.section.panel(self.forces[0].panel).width
        return -places.max(axis=0), np.array([layout.length, width]) - places.min(axis=0)

    def _middle(self, layout: Layout, shift: Shift) -> tuple[float, float]:
        """Return the x and y of the middle of its first axle."""
        y = shift.across / _girth_per_y(layout.section.panel(self.forces[0].panel))
        low, high = self._on_the_road(Ground(layout, self.road), shift.along)
        return shift.along, min(max(y, low), high)

    def place_words(self, layout: Layout, shift: Shift) -> str:
        x, y = self._middle(layout, shift)
        return f"x {layout.compartment.x[0] + x:.0f}, y {y:.0f}"

    def moved(self, layout: Layout, shift: Shift) -> list[PointLoad]:
        """Return its wheels. What lies past an end of the module stands on its neighbour."""
        ground = Ground(layout, self.road)
        x, y = self._middle(layout, shift)
        forces = []
        for wheel in self.wheels:
            aft, forward = np.clip(around(x + wheel.x, wheel.size[0]), 0, layout.length).tolist()
            if forward - aft > SMALLEST:
                pads = ground.pads((aft, forward), around(y + wheel.y, wheel.size[1]))
                forces += spread_evenly(pads, -wheel.force * (forward - aft) / wheel.size[0] * UP)
        return forces


def _driven(
    name: str, wheels: list[Wheel], panel: Panel, road: tuple[str, ...], number: int, heading: int
) -> Driven:
    """Return the load of these wheels as they roam over one panel of the road."""
    guides = (
        PointLoad(
            panel=panel.name,
            x=wheel.x,
            girth=(wheel.y - panel.points[0][0]) * _girth_per_y(panel),
            size=wheel.size,
            inward=wheel.force,
            compartment=number,
        )
        for wheel in wheels
    )
    return Driven(
        name=name,
        forces=tuple(guides),
        wheels=tuple(wheels),
        road=road,
        heading=heading,
        anywhere=True,
        with_sea=True,
    )


def _stowed(table: VehicleTable, ground: Ground) -> Iterator[Mass]:
    """Yield the load on each axle, on its first heading. A later axle may be beyond the module."""
    level = 0.0
    aft, forward = ends_of(ground.layout)
    for number, axle in enumerate(table.axles):
        wheels = _wheels(axle, table.headings_deg[0], 1.0)
        places = np.array([(table.x_mm + wheel.x, table.y_mm + wheel.y) for wheel in wheels])
        feet = []
        for (x, y), wheel in zip(places.tolist(), wheels, strict=True):
            if number == 0 or aft <= x <= forward:
                feet += ground.foot(x, y, wheel.size)
        level = float(over(feet, table.centre_height_mm)[2]) if feet else level
        yield Mass(axle.load_kg, np.array([*places.mean(axis=0), level]), feet)


def _is_a_road(ground: Ground) -> bool:
    """Return whether the panels of one compartment are level, and lie side by side with no gap."""
    layout = ground.layout
    ends = np.array([layout.section.panel(name).stretch(layout.length) for name in ground.names])
    along = (float(ends[:, 0].max()), float(ends[:, 1].min()))
    whole = (along, _road(ground, sum(along) / 2))
    return {pad.panel for pad in ground.pads(*whole)} == set(ground.names) and ground.covers(*whole)


def _drives(
    name: str, table: VehicleTable, ground: Ground, craft: Craft, number: int
) -> Iterator[Driven]:
    """Yield a load for each heading on each panel of one compartment, whether it fits or not."""
    layout = ground.layout
    panels = [layout.section.panel(each) for each in dict.fromkeys(ground.names)]
    for heading, panel in product(dict.fromkeys(table.headings_deg), panels):
        wheels = [w for axle in table.axles for w in _wheels(axle, heading, 1 + craft.acceleration)]
        title = f"{name} facing {_HEADINGS[heading][1]}"
        title += f" on {panel.name}" if len(panels) > 1 else ""
        yield _driven(title, wheels, panel, ground.names, number, heading)


def _roaming(name: str, table: VehicleTable, layout: Layout, craft: Craft) -> list[Driven]:
    """Return its loads in each compartment where it fits. It must fit somewhere on each heading."""
    roaming = []
    for number, part in enumerate(layout.modules):
        if road := tuple(each for each in table.panel if each in panel_names(part)):
            ground = Ground(part, road)
            if not _is_a_road(ground):
                where = f" in '{part.compartment.name}'" if layout.parts else ""
                raise CaseError(
                    f"panel: {ground} must make one level road{where}, with no gap in it"
                )
            drives = _drives(name, table, ground, craft, number)
            roaming += [load for load in drives if load.fits(part)]
    for heading in table.headings_deg:
        if all(load.heading != heading for load in roaming):
            raise CaseError(
                f"headings_deg: at {heading} degrees its wheels do not fit across "
                f"{Ground(layout, table.panel)}; leave that heading out"
            )
    return roaming


def vehicle(name: str, table: VehicleTable, layout: Layout, craft: Craft) -> Equipment:
    """Return a vehicle with a roaming load for each of its headings on each of its panels."""
    ground = Ground(layout, table.panel)
    masses = tuple(_stowed(table, ground))
    roaming = _roaming(name, table, layout, craft)
    heaviest = max(wheel.force for wheel in roaming[0].wheels)
    facing = " or ".join(_HEADINGS[heading][1] for heading in dict.fromkeys(table.headings_deg))
    return Equipment(
        masses=masses,
        roaming=tuple(roaming),
        assumption=(
            f"drives anywhere on {ground}, facing {facing} (headings_deg), with up to "
            f"{heaviest / KN:.3g} kN on a wheel. When the craft heels, it is stowed at "
            f"x = {table.x_mm:g}, y = {table.y_mm:g} and lashed at its wheels."
        ),
        not_checked="its braking and bouncing, its lashings, and another vehicle moving beside it",
        is_centred=are_centred([table.y_mm]) and table.headings_deg[0] in (0, 180),
    )
