"""Lay-ups and metal plates as tables: one array per property, one row per candidate, per mm of width.

Properties are those along the boat, or along a hat. Plating also has them along the girth, in the columns that end in
``_across``. A ply that lies at an angle to the direction fails by Tsai and Wu. A sandwich core has no part in
the direct stresses.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Plate, plate_table
from hullproof.cases.materials.plies import Layer
from hullproof.fem.arrays import Array
from hullproof.fem.failure import laminate_utilisation
from hullproof.fem.laminate import Laminate, Ply

Table = dict[str, Array]

DIRECTIONAL = ("axial", "depth", "rigidity", "tension_strain", "compression_strain")
_PLY_COLUMNS = ("modulus", "shear_modulus", "tension", "compression", "shear", "interlaminar")
_ATTACHED = {
    "laminate": 20,
    "aluminium": 60,
    "steel": 80,
}  # thicknesses of plating that bend with a stiffener
_UNLIMITED = 1e6


@lru_cache(maxsize=4096)
def _in_direction(ply: Layer, turn: float, in_plate: bool) -> tuple[float, ...]:
    """The `_PLY_COLUMNS`. An angled ply is stiffer in a plate than in a hat's wall, which can narrow and shear."""
    material, s, angle = ply.material, ply.strengths, (ply.axis - turn) % 180
    if ply.form == "core":
        return 1e-6, 1e-6, _UNLIMITED, _UNLIMITED, _UNLIMITED, _UNLIMITED
    if angle == 0:
        return (
            material.modulus_1,
            material.shear_modulus_12,
            s.tension_1,
            s.compression_1,
            s.shear,
            s.interlaminar_shear,
        )
    if angle == 90:
        return (
            material.modulus_2,
            material.shear_modulus_12,
            s.tension_2,
            s.compression_2,
            s.shear,
            s.interlaminar_shear,
        )
    layer = Laminate([Ply(material, 1.0, angle)])
    flexibility = np.linalg.inv(layer.stiffness[:3, :3])

    def failure_strain(component: int, sign: float) -> float:
        """The lesser of those with the other strains free and held."""
        strains = np.zeros((2, 6))
        strains[:, :3] = (
            flexibility[component] / flexibility[component, component],
            np.eye(3)[component],
        )
        return 1 / float(laminate_utilisation("tsai-wu", layer, sign * strains).max())

    held = layer.stiffness[0, 0] * material.modulus_1 / material.stiffness[0, 0]
    modulus, rigidity = (
        float(held if in_plate else 1 / flexibility[0, 0]),
        float(1 / flexibility[2, 2]),
    )
    shear = rigidity * min(failure_strain(2, 1), failure_strain(2, -1))
    return (
        modulus,
        rigidity,
        modulus * failure_strain(0, 1),
        modulus * failure_strain(0, -1),
        shear,
        s.interlaminar_shear,
    )


def ply_table(layups: Sequence[Layup], turn: float = 0.0, *, in_plate: bool = False) -> Table:
    """Properties ply by ply, shaped (lay-ups, plies). Short stacks end in repeats of no thickness."""
    layers = list({id(ply): ply for layup in layups for ply in layup.plies}.values())
    row = {id(layer): index for index, layer in enumerate(layers)}
    counts = np.array([len(layup.plies) for layup in layups])
    flat = np.array([row[id(ply)] for layup in layups for ply in layup.plies])
    position = np.arange(counts.max())
    index = flat[(counts.cumsum() - counts)[:, None] + np.minimum(position, counts[:, None] - 1)]
    amounts = np.array([(f.thickness, f.mass_per_area, f.weight_g_m2 * 1e-3) for f in layers]).T[
        :, index
    ]
    elastic = np.array([_in_direction(layer, turn, in_plate) for layer in layers]).T[:, index]
    # The rule's formula for flexural strength covers glass mat and 0/90 fabrics that lie square.
    plain = [
        f.form == "mat" or (f.form in ("roving", "biaxial") and f.angle % 90 == 0) for f in layers
    ]
    kinds = {
        "core": [f.form == "core" for f in layers],
        "carbon": [f.fibre == "carbon" for f in layers],
        "plain": plain,
    }
    return {
        **dict(
            zip(
                ("thickness", "unit_mass", "fibre"),
                amounts * (position < counts[:, None]),
                strict=True,
            )
        ),
        **dict(zip(_PLY_COLUMNS, elastic, strict=True)),
        **{name: np.array(flags)[index] for name, flags in kinds.items()},
    }


def _stacked(ply: Table) -> Table:
    t, modulus = ply["thickness"], ply["modulus"]
    thickness, axial = t.sum(1), (modulus * t).sum(1)
    middle = t.cumsum(1) - t / 2
    neutral = (modulus * t * middle).sum(1) / axial
    table = {
        "unit_mass": ply["unit_mass"].sum(1),
        "fibre": ply["fibre"].sum(1),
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
    }
    direct = axial / thickness * np.minimum(table["tension_strain"], table["compression_strain"])
    by_glass = 502 * (table["fibre"] * 1e-6 / table["unit_mass"]) ** 2 + 107
    return table | {
        "flexural": np.where(ply["plain"].all(1), by_glass, direct),
        "carbon": ply["carbon"].min(1) * 1.0,
    }


def layup_table(layups: Sequence[Layup]) -> Table:
    """Whole stacks, as the walls of hats.

    ``depth`` is the distance of the neutral axis from the last ply's face, ``fibre`` the dry fibre in kg/m², and the
    three strains are those at which the first ply fails. ``flexural`` is the strength in bending.
    """
    return _stacked(ply_table(layups))


def laminate_table(layups: Sequence[Layup]) -> Table:
    """Whole stacks as plating. ``attached`` is the width that bends with a stiffener.

    A stack is ``special`` unless it is all glass mat and 0/90 fabrics that lie square.
    A single skin has a ``core`` of no thickness, and is all outer skin. ``lever`` is the distance between the
    middles of two skins, ``skin_modulus`` the greatest of either in either direction, and ``wrinkling_strain``
    that at which such a skin wrinkles.
    """
    ply = ply_table(layups, in_plate=True)
    table, across = _stacked(ply), ply_table(layups, 90.0, in_plate=True)
    turned = _stacked(across)
    t, inner = ply["thickness"], ply["core"].cumsum(1) > ply["core"]
    outer, core = ply["core"].cumsum(1) == 0, (t * ply["core"]).sum(1)
    boards = [
        (c.modulus, c.shear_modulus, c.shear_strength, c.shear_share) if (c := x.core) else (1,) * 4
        for x in layups
    ]
    stiffness, rigidity, strength, share = np.array(boards, dtype=float).T
    axials = np.array(
        [[(p["modulus"] * t * skin).sum(1) for skin in (outer, inner)] for p in (ply, across)]
    )
    skins = np.array([(t * outer).sum(1), (t * inner).sum(1)])
    stiffest = (axials / np.maximum(skins, 1e-9)).max(axis=(0, 1))
    return {
        **table,
        **{f"{name}_across": turned[name] for name in DIRECTIONAL},
        "attached": _ATTACHED["laminate"] * (table["thickness"] - core),
        "special": 1.0 * ~ply["plain"].all(1),
        "core": core,
        "lever": (table["thickness"] + core) / 2,
        "core_modulus": stiffness,
        "core_shear_modulus": rigidity,
        "core_shear_strength": strength,
        "core_shear_share": share,
        "outer_fibre": (ply["fibre"] * outer).sum(1),
        "outer_thickness": skins[0],
        "outer_share": (axials[:, 0] / axials.sum(axis=1)).max(axis=0),
        "least_skin_axial": axials.min(axis=(0, 1)),
        "skin_modulus": stiffest,
        "wrinkling_strain": np.where(
            core > 0, 0.5 * np.cbrt(stiffest * stiffness * rigidity) / stiffest, 1.0
        ),
    }


def metal_table(plates: Sequence[Plate]) -> Table:
    """Metal plates, with the columns of `laminate_table` that stiffeners and the search read. Strains are at yield."""
    table = plate_table(plates)
    t, axial, strain = (
        table["thickness"],
        table["modulus"] * table["thickness"],
        table["yield_stress"] / table["modulus"],
    )
    along = dict(zip(DIRECTIONAL, (axial, t / 2, axial * t**2 / 12, strain, strain), strict=True))
    return {
        **table,
        **along,
        **{f"{name}_across": column for name, column in along.items()},
        "shear_stiffness": axial / (2 + 2 * table["poisson"]),
        "attached": t * [_ATTACHED[plate.metal.family] for plate in plates],
        **dict.fromkeys(("core", "special"), np.zeros_like(t)),
    }


def directed(name: str, across: bool) -> str:
    """The column that holds a property of plating along the boat, or along the girth."""
    return f"{name}_across" if across and name in DIRECTIONAL else name


def facing(plating: Table, across: bool) -> Table:
    """Plating as a frame sees it, if `across`; otherwise as it is."""
    return (
        plating | {name: plating[f"{name}_across"] for name in DIRECTIONAL} if across else plating
    )
