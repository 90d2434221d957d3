"""Many boats, each at one speed and in one sea, and the choices of method that they share."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array, Indices

GRAVITY = 9.8066  # m/s²
KNOT = 1852 / 3600  # m/s
# In degrees. The formulas have a limit for a flat bottom, but divide by the deadrise on the way.
_LEAST_DEADRISE = 1e-4

WettedLengths = Literal["faltinsen", "savitsky-1964", "savitsky-brown"]
Roughness = Literal["townsin", "mosaad"]


@dataclass(frozen=True, kw_only=True)
class Method:
    """The formulas to use, and the water."""

    wetted_lengths: WettedLengths = "faltinsen"
    roughness: Roughness = "townsin"
    roughness_height: float = 150e-6  # m
    whisker_spray: bool = False
    density: float = 1025.87  # kg/m³
    viscosity: float = 1.19e-6  # kinematic, m²/s


@dataclass(frozen=True, kw_only=True, eq=False)
class Boats:
    """Each array is (boats,). Flaps with no angle and an air box with no width do nothing."""

    method: Method
    speed: Array
    weight: Array  # N
    length: Array  # overall
    chine_beam: Array
    deadrise: Array
    lcg: Array
    vcg: Array
    gyradius: Array  # in pitch
    wave_height: Array  # significant; 0 is calm water
    thrust_angle: Array  # to the keel, upward
    thrust_forward: Array  # with the height, a point on the shaft line
    thrust_height: Array
    flap_chord: Array
    flap_span: Array  # of all flaps together, as a share of the chine beam
    flap_angle: Array
    air_length: Array  # from the transom to the frontal box
    air_height: Array
    air_width: Array  # times the share of the box that is filled

    @classmethod
    def of(cls, method: Method, **values: ArrayLike) -> "Boats":
        """Return boats from numbers and arrays that broadcast. What is left out is zero."""
        return cls(method=method, **as_columns(dict.fromkeys(_COLUMNS, 0.0) | values))

    def varied(self, **values: ArrayLike) -> "Boats":
        """Return these boats with some values changed. An array makes many boats of one."""
        current = {name: getattr(self, name) for name in _COLUMNS}
        return Boats.of(self.method, **(current | values))

    def take(self, rows: Indices) -> "Boats":
        """Return only the boats in these rows."""
        return replace(self, **{name: getattr(self, name)[rows] for name in _COLUMNS})

    def __len__(self) -> int:
        return len(self.speed)

    @cached_property
    def deadrise_rad(self) -> Array:
        return np.radians(np.maximum(self.deadrise, _LEAST_DEADRISE))

    @cached_property
    def tan_deadrise(self) -> Array:
        return np.tan(self.deadrise_rad)

    @cached_property
    def cos_deadrise(self) -> Array:
        return np.cos(self.deadrise_rad)

    @cached_property
    def dynamic_pressure(self) -> Array:
        return 0.5 * self.method.density * self.speed**2

    @cached_property
    def beam_froude(self) -> Array:
        """Savitsky's speed coefficient Cv."""
        return self.speed / np.sqrt(GRAVITY * self.chine_beam)

    @cached_property
    def spray_root_rise(self) -> Array:
        """1 + z_max / (V t) of a wedge that enters the water.

        It is a cubic through the table in Faltinsen 2005.
        """
        beta = self.deadrise
        return 1.57545105 - beta * (1.1305633e-3 + beta * (6.8157476e-5 + beta * 2.1006446e-6))


_COLUMNS = tuple(column.name for column in fields(Boats) if column.name != "method")


def as_columns(values: dict[str, ArrayLike]) -> dict[str, Array]:
    """Return numbers and arrays, by the same names, as float arrays of one length."""
    arrays = [np.atleast_1d(np.asarray(value, dtype=float)) for value in values.values()]
    return dict(zip(values, np.broadcast_arrays(*arrays), strict=True))
