"""How a stack of layers answers a unit force, for whole tables of candidates at once.

Layers are listed from the wet face. Only the ratio between two stacks is ever used.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.by_mesh.plates.criteria import SHEAR_KINDS
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.stack import StackPart, stack
from hullproof.fem.arrays import Array

# A single skin shears as little as a core of this strength and this modulus would, in MPa.
_SOLID_STRENGTH = 4
_SOLID_MODULUS = 2500


class Responses(NamedTuple):
    """Each array has the candidates on its second axis.

    Attributes:
        flexibility: (ways, candidates).
        faces: (2, candidates) their utilisation under stretching, and under bending.
        others: the same for each kind of check that the faces do not stand for.
    """

    flexibility: Array
    faces: Array
    others: dict[str, Array]

    def of_kind(self, kind: str) -> Array:
        return self.others.get(kind, self.faces)


def _rows(*rows: Array | float) -> Array:
    return np.array(np.broadcast_arrays(*rows))


def plain_responses(layers: Sequence[Table]) -> Responses:
    """Return them in two ways, stretching and bending.

    That is enough for metal, and for mat and 0/90 fabrics. Those are alike both ways, and fail at
    about one strain.
    """
    parts = []
    top = np.zeros(1)
    for layer in layers:
        top = top + layer["thickness"]
        parts.append(StackPart(layer["axial"], top - layer["depth"], layer["rigidity"]))
    section = stack(parts)
    faces = _rows(1 / section.axial, top / section.rigidity)
    in_shear = dict.fromkeys(SHEAR_KINDS, _rows(1 / top, 1 / top))
    return Responses(_rows(1 / section.axial, 1 / section.rigidity), faces, in_shear)


def directed_responses(layers: Sequence[Table]) -> Responses:
    """Return them in seven ways: stretching and bending, each along, across and in shear; and
    transverse shear. Of two directions, each utilisation takes the weaker.
    """
    plating = layers[0]
    tops = np.cumsum(np.broadcast_arrays(*(layer["thickness"] for layer in layers)), axis=0)
    top = tops[-1]
    sections = []
    strains = []
    for way in ("", "_across"):
        parts = [
            StackPart(layer["axial" + way], z - layer["depth" + way], layer["rigidity" + way])
            for layer, z in zip(layers, tops, strict=True)
        ]
        sections.append(stack(parts))
        strains.append(
            np.minimum(plating["tension_strain" + way], plating["compression_strain" + way])
        )
    axial = np.array([section.axial for section in sections])
    rigidity = np.array([section.rigidity for section in sections])
    shear = sum(layer["shear_stiffness"] for layer in layers)
    twist = shear * rigidity.sum(axis=0) / axial.sum(axis=0)

    cored = plating["core"] > 0
    neutral = sections[0].neutral_axis
    lever = np.where(cored, np.maximum(neutral, top - neutral), top / 2)
    core_strength = plating["core_shear_share"] * plating["core_shear_strength"]
    core = 1 / np.where(cored, plating["lever"] * core_strength, _SOLID_STRENGTH * top)
    core_stiffness = plating["core_shear_modulus"] * plating["lever"]
    transverse = 1 / np.where(cored, core_stiffness, _SOLID_MODULUS * top)

    def faces(failure_strain: Array) -> Array:
        stretched = (1 / axial / failure_strain).max(axis=0)
        return _rows(stretched, (lever / rigidity / failure_strain).max(axis=0))

    return Responses(
        flexibility=_rows(*1 / axial, 1 / shear, *1 / rigidity, 1 / twist, transverse),
        faces=faces(np.array(strains)),
        others={
            "wrinkling": faces(plating["wrinkling_strain"]),
            "core-shear": _rows(core, core),
            "interlaminar-shear": _rows(1 / top, 1 / top),
        },
    )
