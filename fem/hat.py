"""A laminated hat stiffener bonded to plating, for whole arrays of candidates at once.

The origin is the middle of the base, on the face of the plating, and z points away from the plating. The core is
b × h; two webs t × h flank it; the crown (b + 2t) × t lies on top; two flanges a × t lie on the plating outside the
webs. The plating itself is not part of the section. Signs are those of `sections`.

Torsion adds three parts that twist together: the cell of webs, crown and plating (Bredt, on the walls' mid-lines and
the plating's face), the solid core (St-Venant), and the walls as open strips. A bonded hat twists about the plating, so
the shear centre is put at the origin. Webs and core share vertical shear in proportion to G times width.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array
from hullproof.fem.errors import ModelError
from hullproof.fem.sections import BeamSection, rectangle_torsion


@dataclass(frozen=True, eq=False, kw_only=True)
class HatConstants:
    """The constants of `BeamSection` as arrays of one shape. The hat is symmetric, so only heights are given.

    `wall_stress_per_torque` and `core_stress_per_torque` are the peak shear stresses under a unit torque;
    `shear_flow_per_torque` is the flow round the cell, which the bond to the plating also carries.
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
        """One candidate as a beam section; give no index where the inputs were scalars."""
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
    """Section constants of hats. All arguments broadcast together.

    `height` and `width` are the core's. `plate_shear_stiffness` is G t (A66) of the plating that closes the cell.
    A former that carries nothing has zero moduli.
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
    outer = b + 2 * t
    core = _moments(0.0, b, 0.0, h)
    parts = (
        _moments(b, outer, 0.0, h),
        _moments(0.0, outer, h, h + t),
        _moments(outer, outer + 2 * a, 0.0, t),
    )
    wall = [webs + crown + flanges for webs, crown, flanges in zip(*parts, strict=True)]
    ea, first, second, third, eiz, mixed = (
        e * w + e_core * c for w, c in zip(wall, core, strict=True)
    )
    mass, mass_first, mass_second, inertia_z = (
        rho * wall[i] + rho_core * core[i] for i in (0, 1, 2, 4)
    )
    centroid = first / ea
    mass_centre = mass_first / np.where(mass > 0, mass, 1.0)

    cell_width, cell_height = b + t, h + t / 2
    walls = 2 * cell_height + cell_width
    twice_area = 2 * cell_width * cell_height
    flow = twice_area * closing / (closing * walls / (g * t) + cell_width)  # per unit rate of twist
    core_constant, core_peak = rectangle_torsion(b, h)
    gj = twice_area * flow + g_core * core_constant + g * (walls + 2 * a) * t**3 / 3

    constants = {
        "axial_stiffness": ea,
        "bending_stiffness_y": second - first * centroid,
        "bending_stiffness_z": eiz,
        "torsional_stiffness": gj,
        "shear_stiffness_y": 5 / 6 * (g * t * (outer + 2 * a) + g_core * b * h),
        "shear_stiffness_z": 5 / 6 * (2 * g * t * (h + t) + g_core * b * h),
        "centroid_z": centroid,
        "third_moment_z": third + mixed - centroid * (3 * second + eiz - 2 * first * centroid),
        "mass_per_length": mass,
        "mass_centre_z": mass_centre,
        "rotary_inertia_y": mass_second - mass_first * mass_centre,
        "rotary_inertia_z": inertia_z,
        "wall_stress_per_torque": (flow / t + g * t) / gj,
        "core_stress_per_torque": g_core * core_peak / gj,
        "shear_flow_per_torque": flow / gj,
    }
    return HatConstants(
        **dict(zip(constants, np.broadcast_arrays(*constants.values()), strict=True))
    )


def _checked(*, may_be_zero: bool = False, **values: ArrayLike) -> list[Array]:
    arrays = [np.asarray(value, dtype=float) for value in values.values()]
    for name, array in zip(values, arrays, strict=True):
        if not ((array >= 0 if may_be_zero else array > 0) & (array < np.inf)).all():
            raise ModelError(
                f"Hat: {name} must be {'zero or ' if may_be_zero else ''}a positive number."
            )
    return arrays


def _moments(inner: Array | float, outer: Array, bottom: Array | float, top: Array) -> list[Array]:
    """∫ (1, z, z², z³, y², y² z) dA over the band between two widths and two heights."""
    width, lateral = outer - inner, (outer**3 - inner**3) / 12
    heights = [(top**power - bottom**power) / power for power in (1, 2, 3, 4)]
    return [*(width * height for height in heights), lateral * heights[0], lateral * heights[1]]
