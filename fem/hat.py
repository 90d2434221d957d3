"""A laminated hat stiffener bonded to plating, for whole arrays of candidates at once.

The origin is the middle of the base, on the face of the plating, and z points away from the
plating. The core is b × h; two webs t × h flank it; the crown (b + 2t) × t lies on top; two flanges
a × t lie on the plating outside the webs. The plating itself is not part of the section. Signs are
those of `sections`.

Torsion adds three parts that twist together: the cell of webs, crown and plating (Bredt, on the
walls' mid-lines and the plating's face), the solid core (St-Venant), and the walls as open strips.
A bonded hat twists about the plating, so the shear centre is put at the origin. Webs and core share
vertical shear in proportion to G times width.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array
from hullproof.fem.errors import ModelError
from hullproof.fem.sections import RECTANGLE_SHEAR_FACTOR, BeamSection, rectangle_torsion


@dataclass(frozen=True, eq=False, kw_only=True)
class HatConstants:
    """The constants of `BeamSection` as arrays of one shape.

    The hat is symmetric, so only heights are given.

    `wall_stress_per_torque` and `core_stress_per_torque` are the peak shear stresses under a unit
    torque. `shear_flow_per_torque` is the flow round the cell, which the bond to the plating also
    carries.
    """

    axial_stiffness: Array
    bending_stiffness_y: Array
    bending_stiffness_z: Array
    torsional_stiffness: Array
    shear_stiffness_y: Array
    shear_stiffness_z: Array
    centroid_z: Array
    third_moment_z: Array
    mass_per_length: Array
    mass_centre_z: Array
    rotary_inertia_y: Array
    rotary_inertia_z: Array
    wall_stress_per_torque: Array
    core_stress_per_torque: Array
    shear_flow_per_torque: Array

    def section(self, index: int | tuple[int, ...] = (), *, name: str = "hat") -> BeamSection:
        """Return one candidate as a beam section; give no index if the inputs were scalars."""
        return BeamSection(
            axial_stiffness=float(self.axial_stiffness[index]),
            bending_stiffness_y=float(self.bending_stiffness_y[index]),
            bending_stiffness_z=float(self.bending_stiffness_z[index]),
            torsional_stiffness=float(self.torsional_stiffness[index]),
            shear_stiffness_y=float(self.shear_stiffness_y[index]),
            shear_stiffness_z=float(self.shear_stiffness_z[index]),
            centroid=(0.0, float(self.centroid_z[index])),
            shear_centre=(0.0, 0.0),
            third_moments=(0.0, float(self.third_moment_z[index])),
            mass_per_length=float(self.mass_per_length[index]),
            mass_centre=(0.0, float(self.mass_centre_z[index])),
            rotary_inertia=(
                float(self.rotary_inertia_y[index]),
                float(self.rotary_inertia_z[index]),
                0.0,
            ),
            name=name,
        )


class _Moments(NamedTuple):
    """Integrals over an area of 1, z, z², z³, y² and y² z, possibly weighted by E or by ρ."""

    area: Array
    z: Array
    zz: Array
    zzz: Array
    yy: Array
    yyz: Array


class _Torsion(NamedTuple):
    """G J, and per unit torque: the peak shear stresses in walls and core, and the shear flow."""

    stiffness: Array
    wall_stress: Array
    core_stress: Array
    shear_flow: Array


def hat_constants(
    *,
    height: ArrayLike,
    width: ArrayLike,
    thickness: ArrayLike,
    flange_width: ArrayLike,
    wall_modulus: ArrayLike,
    wall_shear_modulus: ArrayLike,
    plate_shear_stiffness: ArrayLike,
    wall_density: ArrayLike = 0.0,
    core_modulus: ArrayLike = 0.0,
    core_shear_modulus: ArrayLike = 0.0,
    core_density: ArrayLike = 0.0,
) -> HatConstants:
    """Return the section constants of hats. All arguments broadcast together.

    `height` and `width` are the core's. `plate_shear_stiffness` is G t (A66) of the plating that
    closes the cell. A former that carries nothing has zero moduli.

    Example:
        >>> from hullproof import fem
        >>> hats = fem.hat_constants(
        ...     height=[40, 80],
        ...     width=50,
        ...     thickness=3,
        ...     flange_width=25,
        ...     wall_modulus=10e3,
        ...     wall_shear_modulus=3e3,
        ...     plate_shear_stiffness=15e3,
        ... )
        >>> print(hats.centroid_z.round(1))
        [21.5 41.5]
        >>> hats.section(1).axial_stiffness
        7980000.0
    """
    h, b, t = _checked(height=height, width=width, thickness=thickness)
    e, g = _checked(wall_modulus=wall_modulus, wall_shear_modulus=wall_shear_modulus)
    a, closing, rho, e_core, g_core, rho_core = _checked(
        may_be_zero=True,
        flange_width=flange_width,
        plate_shear_stiffness=plate_shear_stiffness,
        wall_density=wall_density,
        core_modulus=core_modulus,
        core_shear_modulus=core_shear_modulus,
        core_density=core_density,
    )
    walls = _wall_moments(h, b, t, a)
    core = _band_moments(0.0, b, 0.0, h)
    stiffness = _weighted(walls, e, core, e_core)
    mass = _weighted(walls, rho, core, rho_core)
    centroid = stiffness.z / stiffness.area
    mass_centre = mass.z / np.where(mass.area > 0, mass.area, 1.0)
    to_centroid = centroid * (3 * stiffness.zz + stiffness.yy - 2 * stiffness.z * centroid)
    torsion = _torsion(h, b, t, a, g, g_core, closing)
    core_shear = g_core * b * h
    constants = {
        "axial_stiffness": stiffness.area,
        "bending_stiffness_y": stiffness.zz - stiffness.z * centroid,
        "bending_stiffness_z": stiffness.yy,
        "torsional_stiffness": torsion.stiffness,
        "shear_stiffness_y": RECTANGLE_SHEAR_FACTOR * (g * t * (b + 2 * t + 2 * a) + core_shear),
        "shear_stiffness_z": RECTANGLE_SHEAR_FACTOR * (2 * g * t * (h + t) + core_shear),
        "centroid_z": centroid,
        "third_moment_z": stiffness.zzz + stiffness.yyz - to_centroid,
        "mass_per_length": mass.area,
        "mass_centre_z": mass_centre,
        "rotary_inertia_y": mass.zz - mass.z * mass_centre,
        "rotary_inertia_z": mass.yy,
        "wall_stress_per_torque": torsion.wall_stress,
        "core_stress_per_torque": torsion.core_stress,
        "shear_flow_per_torque": torsion.shear_flow,
    }
    of_one_shape = np.broadcast_arrays(*constants.values())
    return HatConstants(**dict(zip(constants, of_one_shape, strict=True)))


def _checked(*, may_be_zero: bool = False, **values: ArrayLike) -> list[Array]:
    """Return the values as arrays, or refuse by name one that is not finite and positive."""
    arrays = [np.asarray(value, dtype=float) for value in values.values()]
    for name, array in zip(values, arrays, strict=True):
        large_enough = array >= 0 if may_be_zero else array > 0
        if not (large_enough & (array < np.inf)).all():
            wanted = "zero or a positive number" if may_be_zero else "a positive number"
            raise ModelError(f"Hat: {name} must be {wanted}.")
    return arrays


def _band_moments(
    inner: Array | float, outer: Array, bottom: Array | float, top: Array
) -> _Moments:
    """Return the moments of the band between two widths and two heights."""
    width = outer - inner
    lateral = (outer**3 - inner**3) / 12

    def integral(power: int) -> Array:
        """Return ∫ z^power dz."""
        return (top ** (power + 1) - bottom ** (power + 1)) / (power + 1)

    height = integral(0)
    first = integral(1)
    return _Moments(
        area=width * height,
        z=width * first,
        zz=width * integral(2),
        zzz=width * integral(3),
        yy=lateral * height,
        yyz=lateral * first,
    )


def _wall_moments(h: Array, b: Array, t: Array, a: Array) -> _Moments:
    """Return the moments of the webs, the crown and the flanges together."""
    outer = b + 2 * t
    webs = _band_moments(b, outer, 0.0, h)
    crown = _band_moments(0.0, outer, h, h + t)
    flanges = _band_moments(outer, outer + 2 * a, 0.0, t)
    return _Moments._make(
        of_webs + of_crown + of_flanges
        for of_webs, of_crown, of_flanges in zip(webs, crown, flanges, strict=True)
    )


def _weighted(walls: _Moments, wall_weight: Array, core: _Moments, core_weight: Array) -> _Moments:
    """Return the moments of the whole hat, each part weighted by its modulus or its density."""
    return _Moments._make(
        wall_weight * of_walls + core_weight * of_core
        for of_walls, of_core in zip(walls, core, strict=True)
    )


def _torsion(
    h: Array, b: Array, t: Array, a: Array, g: Array, g_core: Array, closing: Array
) -> _Torsion:
    """Return the torsion of cell, core and open walls together; `closing` is the plating's G t."""
    cell_width = b + t
    cell_height = h + t / 2
    wall_length = 2 * cell_height + cell_width
    twice_area = 2 * cell_width * cell_height
    # Bredt's shear flow, per unit rate of twist.
    flow = twice_area * closing / (closing * wall_length / (g * t) + cell_width)
    core_constant, core_peak = rectangle_torsion(b, h)
    gj = twice_area * flow + g_core * core_constant + g * (wall_length + 2 * a) * t**3 / 3
    return _Torsion(
        stiffness=gj,
        wall_stress=(flow / t + g * t) / gj,
        core_stress=g_core * core_peak / gj,
        shear_flow=flow / gj,
    )
