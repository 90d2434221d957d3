"""Lay-ups and metal plates as tables, per mm of width: an array a property, a row a candidate.

Properties are those along the boat, or along a hat. Plating also has them along the girth, in the
columns that end in ``_across``. A ply that lies at an angle to the direction fails by Tsai and Wu.
A sandwich core has no part in the direct stresses.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Plate, plate_table
from hullproof.cases.materials.plies import Layer
from hullproof.fem.failure import laminate_utilisation
from hullproof.fem.laminate import Laminate, Ply

DIRECTIONAL = ("axial", "depth", "rigidity", "tension_strain", "compression_strain")
# How many thicknesses of plating bend with a stiffener.
ATTACHED_THICKNESSES = {"laminate": 20, "aluminium": 60, "steel": 80}

_ALONG = 0  # the components of a strain in the plane
_SHEAR = 2


class _PlyInDirection(NamedTuple):
    """A ply's moduli and strengths in one direction of its plating."""

    modulus: float
    shear_modulus: float
    tension: float
    compression: float
    shear: float
    interlaminar: float


_IDLE_CORE = _PlyInDirection(1e-6, 1e-6, 1e6, 1e6, 1e6, 1e6)  # no stiffness, and never fails


@lru_cache(maxsize=4096)
def _in_direction(ply: Layer, turn: float, in_plate: bool) -> _PlyInDirection:
    """Return a ply's properties in the direction `turn` degrees from the plating's own axis."""
    if ply.form == "core":
        return _IDLE_CORE
    angle = (ply.axis - turn) % 180
    if angle not in (0, 90):
        return _at_an_angle(ply, angle, in_plate)
    material = ply.material
    strengths = ply.strengths
    along = angle == 0
    return _PlyInDirection(
        modulus=material.modulus_1 if along else material.modulus_2,
        shear_modulus=material.shear_modulus_12,
        tension=strengths.tension_1 if along else strengths.tension_2,
        compression=strengths.compression_1 if along else strengths.compression_2,
        shear=strengths.shear,
        interlaminar=strengths.interlaminar_shear,
    )


def _at_an_angle(ply: Layer, angle: float, in_plate: bool) -> _PlyInDirection:
    """Return an angled ply, which is stiffer in a plate than in a hat's wall that can narrow."""
    material = ply.material
    layer = Laminate([Ply(material, 1.0, angle)])
    flexibility = np.linalg.inv(layer.stiffness[:3, :3])

    def failure_strain(component: int, sign: float) -> float:
        """Return the lesser of the failure strains with the other strains free, and held."""
        strains = np.zeros((2, 6))
        strains[0, :3] = flexibility[component] / flexibility[component, component]
        strains[1, component] = 1.0
        return 1 / float(laminate_utilisation("tsai-wu", layer, sign * strains).max())

    if in_plate:
        modulus = float(layer.stiffness[0, 0] * material.modulus_1 / material.stiffness[0, 0])
    else:
        modulus = float(1 / flexibility[_ALONG, _ALONG])
    shear_modulus = float(1 / flexibility[_SHEAR, _SHEAR])
    return _PlyInDirection(
        modulus=modulus,
        shear_modulus=shear_modulus,
        tension=modulus * failure_strain(_ALONG, 1),
        compression=modulus * failure_strain(_ALONG, -1),
        shear=shear_modulus * min(failure_strain(_SHEAR, 1), failure_strain(_SHEAR, -1)),
        interlaminar=ply.strengths.interlaminar_shear,
    )


def _is_plain(ply: Layer) -> bool:
    """Return whether the rule's flexural strength covers it: mat, or 0/90 cloth laid square."""
    return ply.form == "mat" or (ply.form in ("roving", "biaxial") and ply.angle % 90 == 0)


def ply_table(layups: Sequence[Layup], turn: float = 0.0, *, in_plate: bool = False) -> Table:
    """Return properties ply by ply, shaped (lay-ups, plies).

    A short stack is filled up with repeats of its last ply that have no thickness.
    """
    every_ply = [ply for layup in layups for ply in layup.plies]
    distinct = list({id(ply): ply for ply in every_ply}.values())
    row_of = {id(ply): row for row, ply in enumerate(distinct)}
    rows = np.array([row_of[id(ply)] for ply in every_ply])
    counts = np.array([len(layup.plies) for layup in layups])
    position = np.arange(counts.max())
    first = counts.cumsum() - counts
    index = rows[first[:, None] + np.minimum(position, counts[:, None] - 1)]

    amounts = np.array([(p.thickness, p.mass_per_area, p.weight_g_m2 * 1e-3) for p in distinct])
    thickness, unit_mass, fibre = amounts.T[:, index] * (position < counts[:, None])
    elastic = np.array([_in_direction(ply, turn, in_plate) for ply in distinct]).T[:, index]
    return {
        "thickness": thickness,
        "unit_mass": unit_mass,
        "fibre": fibre,
        **dict(zip(_PlyInDirection._fields, elastic, strict=True)),
        "core": np.array([ply.form == "core" for ply in distinct])[index],
        "carbon": np.array([ply.fibre == "carbon" for ply in distinct])[index],
        "mat": np.array([ply.may_be_mat for ply in distinct])[index],
        "glass": np.array([ply.fibre == "glass" for ply in distinct])[index],
        "plain": np.array([_is_plain(ply) for ply in distinct])[index],
    }


def _stacked(ply: Table) -> Table:
    """Return the properties of whole stacks from those of their plies."""
    t = ply["thickness"]
    modulus = ply["modulus"]
    thickness = t.sum(1)
    axial = (modulus * t).sum(1)
    middle = t.cumsum(1) - t / 2
    neutral = (modulus * t * middle).sum(1) / axial
    table = {
        "unit_mass": ply["unit_mass"].sum(1),
        "fibre": ply["fibre"].sum(1),
        "mat": (ply["fibre"] * ply["mat"]).sum(1),
        "plies": (t > 0).sum(1).astype(float),
        "thickness": thickness,
        "axial": axial,
        "depth": thickness - neutral,
        "rigidity": (modulus * t * (t**2 / 12 + (middle - neutral[:, None]) ** 2)).sum(1),
        "shear_stiffness": (ply["shear_modulus"] * t).sum(1),
        "tension_strain": (ply["tension"] / modulus).min(1),
        "compression_strain": (ply["compression"] / modulus).min(1),
        "shear_strain": (ply["shear"] / ply["shear_modulus"]).min(1),
        "interlaminar": ply["interlaminar"].min(1),
        "carbon": ply["carbon"].min(1).astype(float),
    }
    direct = axial / thickness * np.minimum(table["tension_strain"], table["compression_strain"])
    glass_fraction = table["fibre"] * 1e-6 / table["unit_mass"]
    table["flexural"] = np.where(ply["plain"].all(1), 502 * glass_fraction**2 + 107, direct)
    return table


def layup_table(layups: Sequence[Layup]) -> Table:
    """Return whole stacks, as the walls of hats.

    ``depth`` is the distance of the neutral axis from the last ply's face, and ``fibre`` the dry
    fibre in kg/m², of which ``mat`` is chopped. The three strains are those at which the first ply
    fails. ``flexural`` is the strength in bending.
    """
    return _stacked(ply_table(layups))


def _core_columns(layups: Sequence[Layup]) -> Table:
    """Return the properties of each core, and 1 for a single skin."""
    names = ("modulus", "shear_modulus", "shear_strength", "shear_share")
    return {
        f"core_{name}": np.array([getattr(layup.core, name, 1) for layup in layups], dtype=float)
        for name in names
    }


def _skin_columns(along: Table, across: Table) -> Table:
    """Return what the rules ask of the two skins, from the plies in each direction."""
    t = along["thickness"]
    outer = along["core"].cumsum(1) == 0
    inner = along["core"].cumsum(1) > along["core"]
    thicknesses = np.array([(t * outer).sum(1), (t * inner).sum(1)])
    axial = np.array(  # (directions, skins, lay-ups)
        [[(ply["modulus"] * t * skin).sum(1) for skin in (outer, inner)] for ply in (along, across)]
    )
    return {
        "outer_fibre": (along["fibre"] * outer).sum(1),
        "outer_thickness": thicknesses[0],
        "outer_share": (axial[:, 0] / axial.sum(axis=1)).max(axis=0),
        "least_skin_axial": axial.min(axis=(0, 1)),
        "skin_modulus": (axial / np.maximum(thicknesses, 1e-9)).max(axis=(0, 1)),
    }


def laminate_table(layups: Sequence[Layup]) -> Table:
    """Return whole stacks as plating. Beside the columns of `layup_table` they have:

    - ``attached``: the width that bends with a stiffener.
    - ``special``: 1 unless it is all glass mat and 0/90 fabrics that lie square.
    - ``core``: the core's thickness. A single skin has none, and is all outer skin.
    - ``lever``: the distance between the middles of the two skins.
    - ``skin_modulus``: the greatest of either skin in either direction.
    - ``wrinkling_strain``: that at which such a skin wrinkles.
    """
    along = ply_table(layups, in_plate=True)
    across = ply_table(layups, 90.0, in_plate=True)
    table = _stacked(along) | _core_columns(layups) | _skin_columns(along, across)
    turned = _stacked(across)
    table |= {f"{name}_across": turned[name] for name in DIRECTIONAL}
    core = (along["thickness"] * along["core"]).sum(1)
    skin = table["skin_modulus"]
    wrinkling = 0.5 * np.cbrt(skin * table["core_modulus"] * table["core_shear_modulus"])
    return table | {
        "attached": ATTACHED_THICKNESSES["laminate"] * (table["thickness"] - core),
        "special": (~along["plain"].all(1)).astype(float),
        "core": core,
        "lever": (table["thickness"] + core) / 2,
        "wrinkling_strain": np.where(core > 0, wrinkling / skin, 1.0),
    }


def metal_table(plates: Sequence[Plate]) -> Table:
    """Return metal plates, with the columns that they share with lay-ups. Strains are at yield."""
    table = plate_table(plates)
    t = table["thickness"]
    axial = table["modulus"] * t
    strain = table["yield_stress"] / table["modulus"]
    along = {
        "axial": axial,
        "depth": t / 2,
        "rigidity": axial * t**2 / 12,
        "tension_strain": strain,
        "compression_strain": strain,
    }
    return {
        **table,
        **along,
        **{f"{name}_across": column for name, column in along.items()},
        "shear_stiffness": axial / (2 + 2 * table["poisson"]),
        "attached": t * [ATTACHED_THICKNESSES[plate.metal.family] for plate in plates],
        "core": np.zeros_like(t),
        "special": np.zeros_like(t),
    }


def plating_table(platings: Sequence[Layup | Plate]) -> Table:
    """Return the table of these lay-ups, or of these metal plates."""
    plates = [plating for plating in platings if isinstance(plating, Plate)]
    layups = [plating for plating in platings if isinstance(plating, Layup)]
    assert not (plates and layups), "a table holds one make"
    return metal_table(plates) if plates else laminate_table(layups)


def directed(name: str, across: bool) -> str:
    """Return the column that holds a property of plating along the boat, or along the girth."""
    return f"{name}_across" if across and name in DIRECTIONAL else name


def facing(plating: Table, across: bool) -> Table:
    """Return plating as a frame sees it, if `across`; otherwise as it is."""
    if not across:
        return plating
    return plating | {name: plating[f"{name}_across"] for name in DIRECTIONAL}
