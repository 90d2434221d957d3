"""Laminated plating ply by ply, as in Annex H of ISO 12215-5:2008.

What depends on the lay-up alone is worked out once, as further columns of its table. The moment is
that of the clamped edge, so plies on the wet side of the neutral axis are in tension.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plating_tables import ply_table
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.iso12215.fields import LoadedPlates
from hullproof.optim.rules.iso12215.plate_formulas import least_rigidity, plate_loads

_PLY_COLUMNS = ("stress_per_moment", "ply_strength", "shear_per_force", "bond_strength")
_BY_FACE = ("stress_per_moment", "ply_strength")  # these differ with the face that is pressed
_UNBALANCED = 1.25  # the ratio between a skin's stiffnesses each way, above which kSHC has a floor
_LEAST_SHEAR_FACTOR = 0.465  # that floor
_DIRECTIONS = {"": 0.0, "_across": 90.0}  # how the names of columns end, and the angle in degrees


def ply_columns(layups: Sequence[Layup], table: Table) -> Table:
    """Return the columns that Annex H adds to the `table` of these lay-ups as plating.

    They are those of `_governing_plies` in each direction; ``orthotropic``, which is 1 if the two
    directions differ; and ``least_shear_factor``, the floor on kSHC.
    """
    columns: Table = {}
    skins = []
    for ending, angle in _DIRECTIONS.items():
        plies = ply_table(layups, angle, in_plate=True)
        neutral_axis = table["thickness"] - table[f"depth{ending}"]
        governing = _governing_plies(plies, neutral_axis, table[f"rigidity{ending}"])
        columns |= {name + ending: column for name, column in governing.items()}
        skins.append(_skin_stiffnesses(plies))
    along, across = skins
    is_unbalanced = (np.maximum(along, across) > _UNBALANCED * np.minimum(along, across)).any(0)
    has_floor = is_unbalanced & (table["core"] > 0)
    columns["least_shear_factor"] = np.where(has_floor, _LEAST_SHEAR_FACTOR, 0.0)
    both = table | columns
    alike = [np.isclose(both[name], both[f"{name}_across"]) for name in ("rigidity", *_PLY_COLUMNS)]
    return columns | {"orthotropic": np.where(np.all(alike, axis=0), 0.0, 1.0)}


def _skin_stiffnesses(plies: Table) -> Array:
    """Return (2, lay-ups) the axial stiffness of the outer and the inner skin, in N/mm."""
    axial = plies["modulus"] * plies["thickness"]
    cores_passed = plies["core"].cumsum(1)
    skins = (cores_passed == 0, cores_passed > plies["core"])
    return np.array([(axial * skin).sum(1) for skin in skins])


def turned_over(plating: Table) -> Table:
    """Return the columns of plating that is pressed on its last ply, and not on its first."""
    columns = dict(plating)
    for ending in _DIRECTIONS:
        columns[f"depth{ending}"] = plating["thickness"] - plating[f"depth{ending}"]
        columns |= {name + ending: plating[f"{name}_turned{ending}"] for name in _BY_FACE}
    return columns


def _governing_plies(plies: Table, neutral_axis: Array, rigidity: Array) -> Table:
    """Return the stress for each unit of load, and the strength, where each lay-up fails first.

    In bending that is the farther face of a ply. In shear it is the bond between two plies, which
    is as strong as the weaker. `plies` has columns of (lay-ups, plies). Names that end in
    ``_turned`` are for a pressure on the last ply.
    """
    thickness = plies["thickness"]
    modulus = plies["modulus"]
    lever = thickness.cumsum(1) - thickness / 2 - neutral_axis[:, None]
    stress = modulus * (np.abs(lever) + thickness / 2) / rigidity[:, None] * (thickness > 0)
    strength = np.where(lever < 0, plies["tension"], plies["compression"])
    if_turned = np.where(lever > 0, plies["tension"], plies["compression"])

    shear = np.abs((modulus * thickness * lever).cumsum(1)) / rigidity[:, None]
    interlaminar = plies["interlaminar"]
    of_next_ply = np.column_stack([interlaminar[:, 1:], interlaminar[:, -1]])
    bond = np.minimum(interlaminar, of_next_ply)

    layups = np.arange(len(thickness))
    worst_ply = (stress / strength).argmax(1)
    worst_if_turned = (stress / if_turned).argmax(1)
    worst_bond = (shear / bond).argmax(1)
    return {
        "stress_per_moment": stress[layups, worst_ply],
        "ply_strength": strength[layups, worst_ply],
        "stress_per_moment_turned": stress[layups, worst_if_turned],
        "ply_strength_turned": if_turned[layups, worst_if_turned],
        "shear_per_force": shear[layups, worst_bond],
        "bond_strength": bond[layups, worst_bond],
    }


@dataclass(frozen=True)
class PlateBending:
    """What a pressure asks of laminated plates, in the direction that carries most of it.

    Each array broadcasts to (candidates, plates).

    Attributes:
        moment, force: as in `PlateLoads`, with the relief for curvature.
        least_rigidity: that which a sandwich must have.
        plating: the columns of the plating in that direction.
        other_plating, other_moment: those of the other direction, if any laminate's two differ.
    """

    moment: Array
    force: Array
    least_rigidity: Array
    plating: Table
    other_plating: Table | None = None
    other_moment: Array | float = 0.0

    def worst_ply(self) -> tuple[Array, Array]:
        """Return the stress and the strength, in MPa, of the worst ply in either direction."""
        stress = self.moment * self.plating["stress_per_moment"]
        strength = self.plating["ply_strength"]
        if self.other_plating is None:
            return stress, strength
        other_stress = self.other_moment * self.other_plating["stress_per_moment"]
        other_strength = self.other_plating["ply_strength"]
        is_worse = other_stress / other_strength > stress / strength
        return np.where(is_worse, other_stress, stress), np.where(
            is_worse, other_strength, strength
        )

    def inner_strain(self) -> Array:
        """Return the greatest strain of the dry face, which is in compression."""
        strain = self.moment * self.plating["depth"] / self.plating["rigidity"]
        other = self.other_plating
        if other is None:
            return strain
        return np.maximum(strain, self.other_moment * other["depth"] / other["rigidity"])


def plate_bending(plating: Table, plates: LoadedPlates) -> PlateBending:
    """Return how these plates bend. The columns of `plating` are shaped (candidates, 1)."""
    if plating["orthotropic"].any():
        return _orthotropic_bending(plating, plates)
    short = plates.short
    long = plates.long
    curvature = plates.curvature
    flat = plate_loads(plates.pressure, short, long)
    if plating["core"].any():
        rigidity = least_rigidity(plates.pressure, short * curvature, long / short)
    else:
        rigidity = np.zeros_like(short)
    force = np.sqrt(curvature) * _at_least(flat.force, plating, plates)
    return PlateBending(curvature**2 * flat.moment, force, rigidity, plating)


def _at_least(force: Array, plating: Table, plates: LoadedPlates) -> Array:
    """Return the shear force on flat plates, raised to that of the least kSHC of their plating."""
    factor = plating["least_shear_factor"]
    if not factor.any():
        return force
    return np.maximum(force, 1e-3 * factor * plates.pressure * plates.short)


def _in_direction(plating: Table, is_across: Mask) -> Table:
    """Return the columns that depend on direction: across the plating or along it, by plate."""
    names = ("rigidity", "depth", *_PLY_COLUMNS)
    return {name: np.where(is_across, plating[f"{name}_across"], plating[name]) for name in names}


def _orthotropic_bending(plating: Table, plates: LoadedPlates) -> PlateBending:
    """Return the bending of plates by Annex H's moments for an orthotropic panel.

    Sides are scaled by stiffness, so that the stiffer way counts as the shorter. That way's real
    side is b, and e is the aspect of the scaled sides.
    """
    scaled_length = plates.length / plating["rigidity"] ** 0.25
    scaled_width = plates.width / plating["rigidity_across"] ** 0.25
    spans_across = scaled_width <= scaled_length
    e = np.maximum(scaled_length / scaled_width, scaled_width / scaled_length)
    b = np.where(spans_across, plates.width, plates.length)
    curvature = np.where(spans_across, plates.curvature, 1.0)
    main = _in_direction(plating, spans_across)
    other = _in_direction(plating, ~spans_across)

    is_orthotropic = plating["orthotropic"] > 0
    isotropic = plate_loads(plates.pressure, b, e * b)
    stiffness_ratio = other["rigidity"] / main["rigidity"]
    load = 1e-3 * plates.pressure * b**2
    main_moment = 0.0833 * load / (1 + 0.623 / e**6)
    other_moment = 0.057 * load * e**-0.1 * np.sqrt(stiffness_ratio) / (1 + 0.111 / e**7)
    force = isotropic.force * np.maximum(stiffness_ratio, 1) ** 0.25
    return PlateBending(
        moment=curvature**2 * np.where(is_orthotropic, main_moment, isotropic.moment),
        force=np.sqrt(curvature) * _at_least(force, plating, plates),
        least_rigidity=least_rigidity(plates.pressure, b * curvature, e),
        plating=plating | main,
        other_plating=other,
        other_moment=np.where(is_orthotropic, other_moment, 0.0),
    )
