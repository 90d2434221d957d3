"""What every kind of equipment becomes: masses on feet, and the forces of its work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import cos, radians, sin
from typing import NamedTuple

import numpy as np

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.feet import Ground, Pad, as_vector, centre_of, shared
from hullproof.cases.files.equipment_schema import StandingTable
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.loads import FaceForce, Side, Vector
from hullproof.cases.point_loads import PointLoad
from hullproof.cases.working_loads import WorkingLoad
from hullproof.fem.arrays import Array

G = 9.81  # N for each kg
KN = 1e3  # N
UP = np.array([0.0, 0.0, 1.0])
FORWARD = np.array([1.0, 0.0, 0.0])
TO_PORT = np.array([0.0, 1.0, 0.0])
SIDE_NAMES: dict[Side, str] = {1: "port", -1: "starboard"}


class Occasion(NamedTuple):
    """One working load. All that pieces do on the same occasion acts together.

    Attributes:
        gravity: what acts on the mass of every piece meanwhile, in g.
        is_mirror: whether it only mirrors another, if all equipment is alike on both sides.
    """

    name: str
    gravity: Vector
    with_sea: bool = True
    is_mirror: bool = False


def at_sea(craft: Craft, name: str = "equipment at sea", *, is_mirror: bool = False) -> Occasion:
    """Return an occasion on which the craft is upright, and accelerates."""
    return Occasion(name, (0.0, 0.0, -1 - craft.acceleration), is_mirror=is_mirror)


def steering(craft: Craft, towards: Side) -> Occasion:
    return at_sea(craft, f"equipment steering to {SIDE_NAMES[towards]}", is_mirror=towards < 0)


def heeled(craft: Craft, low: Side) -> Occasion:
    angle = radians(craft.heel_deg)
    name = f"equipment heeled {craft.heel_deg:g} degrees to {SIDE_NAMES[low]}"
    return Occasion(name, (0.0, low * sin(angle), -cos(angle)), is_mirror=low < 0)


@dataclass(frozen=True, eq=False)
class Mass:
    """A rigid mass on its feet. With no feet, it stands beyond the module or on a transom.

    Attributes:
        centre: (3,) of gravity.
        stayed: whether stays keep it from toppling, so that its feet take no moment.
    """

    kg: float
    centre: Array
    feet: Sequence[Pad]
    stayed: bool = False

    def forces(self, gravity: Vector) -> list[PointLoad]:
        if not (self.feet and any(gravity)):
            return []
        at = centre_of(self.feet) if self.stayed else self.centre
        return shared(self.feet, G * self.kg * np.array(gravity), at)


@dataclass(frozen=True, kw_only=True, eq=False)
class Mounting:
    """How a piece hangs on a hull's transom. `middle` is that of its bracket, along the hull."""

    bracket: FaceForce
    middle: Array
    propeller: Array
    thrusts: Mapping[Occasion, Array]

    def loaded(self, mass: Mass, occasion: Occasion) -> FaceForce:
        """Return the bracket under a mass and the propeller."""
        weight = G * mass.kg * np.array(occasion.gravity)
        forces = np.array([weight, self.thrusts.get(occasion, np.zeros(3))])
        couple = np.cross([mass.centre, self.propeller] - self.middle, forces).sum(axis=0)
        return replace(self.bracket, force=as_vector(forces.sum(axis=0)), couple=as_vector(couple))


@dataclass(frozen=True, kw_only=True, eq=False)
class Equipment:
    """One piece of equipment.

    Attributes:
        work: its forces on each occasion, beside the weight of its masses.
        roaming: its loads that may stand anywhere. Its masses are then in those.
        mounting: what carries its one mass, if that has no feet.
        kneed: the same piece with all its load on knees, if it has those beside a `mounting`.
        assumption: the loads that it was given, and the keys that change them.
        not_checked: what is left out of it.
        is_centred: whether it is its own mirror image.
    """

    masses: tuple[Mass, ...] = ()
    work: Mapping[Occasion, Sequence[PointLoad]] = field(default_factory=dict)
    roaming: tuple[WorkingLoad, ...] = ()
    mounting: Mounting | None = None
    kneed: "Equipment | None" = None
    assumption: str
    not_checked: str
    is_centred: bool
    is_keel: bool = False

    def moved(self, forward: float) -> "Equipment":
        """Return it with the centres of its masses and of their feet so much further forward."""
        step = forward * FORWARD

        def moved(mass: Mass) -> Mass:
            feet = [replace(pad, centre=pad.centre + step) for pad in mass.feet]
            return replace(mass, centre=mass.centre + step, feet=feet)

        return replace(self, masses=tuple(map(moved, self.masses)))

    @property
    def mass_kg(self) -> float:
        return sum(mass.kg for mass in self.masses)

    @property
    def centre(self) -> Vector:
        """Of gravity. It must have a mass."""
        centres = [mass.centre for mass in self.masses]
        return as_vector(np.average(centres, axis=0, weights=[mass.kg for mass in self.masses]))


def are_centred(breadths: Sequence[float]) -> bool:
    """Return whether these y are their own mirror image."""
    rising = np.sort(breadths)
    return bool(np.abs(rising + rising[::-1]).max() < SMALLEST)


def over(feet: Sequence[Pad], height: float, x: float | None = None) -> Array:
    """Return (3,) the point at a height above the centre of some feet, or level with it at x."""
    point = centre_of(feet) + height * UP
    if x is not None:
        point[0] = x
    return point


def standing_mass(table: StandingTable, layout: Layout) -> Mass:
    feet = Ground(layout, table.panel).feet(table.x_mm, table.y_mm, table.foot_mm)
    return Mass(table.mass_kg, over(feet, table.centre_height_mm, table.centre_x_mm), feet)
