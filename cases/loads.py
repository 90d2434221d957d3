"""The load cases of an analysis, as a rule set or a case file states them. Units: N, mm and MPa.

The modelled side, y >= 0, is the low one when the hull heels. Hogging is positive.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import cos, radians, sin
from typing import Literal

import numpy as np

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.panel import Point
from hullproof.cases.strength.weights import Weight
from hullproof.fem.arrays import Array

KPA = 1e-3  # MPa
KPA_PER_MPA = 1e3
GRAVITY = 9.81e-9  # MPa for each mm of head and each kg/m³
SEA_WATER = 1025 * GRAVITY  # MPa for each mm of head

Vector = tuple[float, float, float]
Side = Literal[-1, 0, 1]  # 1 is the side y > 0, and -1 the other. With 0, the load case decides


def still_sea(level: float, z: Array) -> Array:
    """Return the pressure at these heights, under a sea whose surface is at this level."""
    return SEA_WATER * np.maximum(level - z, 0.0)


@dataclass(frozen=True)
class Patch:
    """A rectangle of a panel, and the pressure that is added to the panel's own on it."""

    panel: str
    x: Extent
    girth: Extent
    pressure: float
    side: Side = 0


@dataclass(frozen=True)
class Traction:
    """A force that is spread evenly over a rectangle of a panel, and drags along its plating.

    It is in the hull's axes as on the side y > 0, and is mirrored on the other.
    """

    panel: str
    x: Extent
    girth: Extent
    force: Vector
    side: Side = 0


@dataclass(frozen=True, kw_only=True)
class PlacedForce:
    """A `PointLoad` on its footprint, and the patches of its load case that stand for it."""

    panel: str
    x: Extent
    girth: Extent
    inward: float
    vector: Vector
    height: float
    side: Side
    patches: tuple[Patch, ...]


@dataclass(frozen=True)
class Liquid:
    """The contents of a space. When the hull heels, the surface tilts about its higher side.

    Attributes:
        level: the height z of the surface.
        weight: the pressure of each mm of depth.
        crosses: whether the space is open to its mirror image.
        here, beside: whether it is in the judged module, and in its neighbours.
    """

    outline: tuple[Point, ...]
    level: float
    weight: float
    crosses: bool
    both_sides: bool = True
    here: bool = True
    beside: bool = True


@dataclass(frozen=True)
class FaceLoad:
    """A pressure on a hull's bulkhead, on both sides of the centre plane.

    It is positive into the compartment that carries the bulkhead.

    Attributes:
        outline: of the part that it acts on, if that is not the whole.
        even: what acts all over that.
        level, weight: the height z of a liquid's surface, and what each mm below it adds.
    """

    bulkhead: str
    outline: tuple[Point, ...] = ()
    even: float = 0.0
    level: float = 0.0
    weight: float = 0.0


@dataclass(frozen=True)
class FaceForce:
    """A force through the middle of a rectangle on a hull's bulkhead, and a couple.

    All is in the hull's axes, and nothing is mirrored.
    """

    bulkhead: str
    y: Extent
    z: Extent
    force: Vector = (0.0, 0.0, 0.0)
    couple: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class WaterLevel:
    """The sea's surface round a whole hull: its height z at some x along the hull, in order.

    `weight` is the pressure of each mm of depth.
    """

    x: tuple[float, ...]
    z: tuple[float, ...]
    weight: float = SEA_WATER

    def pressure(self, x: Array, z: Array) -> Array:
        """Return the pressure at these places, whose x is along the hull."""
        return self.weight * np.maximum(np.interp(x, self.x, self.z) - z, 0.0)


@dataclass(frozen=True)
class DesignLoad:
    """One load case. What is stowed presses downward, and all else presses inward.

    Attributes:
        pressures: an even pressure on each named panel.
        patches, tractions: they act on the judged module alone.
        one_side: whether those and `pressures` leave the mirror image bare.
        sea: the pressure on wetted panels at a height z, as if the hull were upright.
        clear_of_the_sea: the wetted panels on which `sea` does not act.
        draught: the height z about which the hull heels.
        weather: by exposed deck. It takes the greatest of this, the sea and its cargo.
        stowed: the weight of cargo, by panel.
        moment, shear: what the hull girder carries at mid-length. They need continuous ends.
        allowance: a factor on the limit of the hull girder's stress.
        bending_allowance: one on the limit of the stress in plating and stiffeners, by formula.
        pries: whether its tractions are in balance, and act on a module that no bulkhead holds, as
            those do that bend a catamaran across. They may reach into its neighbours.
        written: whether it comes from the case file.
        base: the name of the load case that it raises by its patches, if it is one of many such.
        rival: whether it only puts the patches of another case on another base. It is left out
            if a rough mesh shows that it decides nothing.
        roams: the name of the working load of which this is one place, if that may stand anywhere.
        followed: whether a fine grid follows its patches, though it roams.
        origin: the name of the working load that it comes from, if any.
        forces: for pictures alone, as `patches` and `tractions` hold all that they do.

    In a compartment of a whole hull there are also:
        water: it presses all the outside of this compartment, on top of any other pressure.
        on_bulkheads: what presses its bulkheads, beside `sea`, `water` and `liquids`.
        brackets: the forces of what is bolted to them.
        elsewhere: what acts on the other compartments, by name, each in its own terms. One that is
            not named is bare. The inertia of the whole hull balances all that acts.
        weights: all but the structure that has inertia, if not those of the `Surroundings`.
        sets_girder: whether loads in the plane of the shell are added until the hull girder
            carries just `moment` and `shear` in this compartment. They then take the place of
            inertia. Otherwise the girder carries what the balance gives.
        outside: a rule set's name for its sea, weather and cargo. Each other compartment then has
            those of its own load case with that name, and is not left in still water.
    """

    name: str
    pressures: Mapping[str, float] = field(default_factory=dict)
    patches: tuple[Patch, ...] = ()
    tractions: tuple[Traction, ...] = ()
    one_side: bool = False
    sea: Callable[[Array], Array] | None = None
    draught: float = 0.0
    heel_deg: float = 0.0
    weather: Mapping[str, float] = field(default_factory=dict)
    stowed: Mapping[str, float] = field(default_factory=dict)
    liquids: tuple[Liquid, ...] = ()
    moment: float = 0.0
    shear: float = 0.0
    allowance: float = 1.0
    bending_allowance: float = 1.0
    pries: bool = False
    written: bool = False
    base: str = ""
    rival: bool = False
    roams: str = ""
    followed: bool = False
    origin: str = ""
    forces: tuple[PlacedForce, ...] = ()
    water: WaterLevel | None = None
    on_bulkheads: tuple[FaceLoad, ...] = ()
    brackets: tuple[FaceForce, ...] = ()
    elsewhere: Mapping[str, "DesignLoad"] = field(default_factory=dict)
    weights: tuple[Weight, ...] | None = None
    sets_girder: bool = False
    outside: str = ""
    clear_of_the_sea: frozenset[str] = frozenset()

    def upright_height(self, y: Array, z: Array, pivot_y: float, pivot_z: float) -> Array:
        """Return the height at which each point would lie as deep, were the hull upright.

        The liquid's surface heels about the pivot.
        """
        angle = radians(self.heel_deg)
        return pivot_z + (z - pivot_z) * cos(angle) - (y - pivot_y) * sin(angle)

    @property
    def vertical_moment(self) -> float:
        """The part of `moment` about the hull's own level axis: ∫ σ z dA."""
        return self.moment * cos(radians(self.heel_deg))

    @property
    def sideways_moment(self) -> float:
        """The part about its upright axis: ∫ σ y dA."""
        return -self.moment * sin(radians(self.heel_deg))
