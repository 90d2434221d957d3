"""Laminates, which fail in a ply or between two; and sandwiches, in the core or by wrinkling."""

from collections.abc import Iterator

import numpy as np

from hullproof.app.analysis.by_mesh.plates.criteria import Described, PlateCriteria
from hullproof.cases.basis import Limit
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.uses import LAMINATE, WRINKLING, use_key
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.failure import (
    first_ply_failure,
    laminate_utilisation,
    transverse_shear_utilisation,
)
from hullproof.fem.sandwich import core_shear_utilisation, wrinkling_utilisation

_FAILURE_MODES = {
    "interlaminar-shear": "shear between plies",
    "core-shear": "core shear",
    "wrinkling": "wrinkling",
}
_FACES = ("outer", "inner")


class LaminateCriteria(PlateCriteria):
    plating: Layup

    @property
    def kinds(self) -> tuple[str, ...]:
        of_plies = ("ply-stress", "interlaminar-shear")
        return (*of_plies, "wrinkling", "core-shear") if self.plating.core else of_plies

    @property
    def ply_names(self) -> tuple[str, ...]:
        return tuple(ply.name for ply in self.plating.plies)

    @property
    def _skin_plies(self) -> list[int]:
        return [index for index, ply in enumerate(self.laminate.plies) if not ply.core]

    def factor(self, kind: str) -> Limit:
        factors = self.method.strength_factors
        if kind == "core-shear" and self.plating.core:
            return factors[use_key(self.plating.core.stock, "shear")]
        return factors[WRINKLING if kind == "wrinkling" else LAMINATE]

    def strength_used(self, kind: str, values: Array) -> Array:
        if kind == "interlaminar-shear":
            return transverse_shear_utilisation(self.laminate, self._skin_plies, values)
        if kind == "core-shear":
            return core_shear_utilisation(self.laminate, values)
        if kind == "wrinkling":
            return wrinkling_utilisation(self.laminate, values)
        return laminate_utilisation(self.method.criterion, self.laminate, values)

    def describe(self, kind: str, values: Array) -> Described:
        core = self.plating.core
        if kind == "core-shear" and core:
            return Described(f"shear in the core ({core.name})", core.shear_strength)
        if kind == "wrinkling":
            table = tabulate(self.plating)
            stress = table["wrinkling_strain"] * table["skin_modulus"]
            return Described("compression in a skin, against wrinkling", float(stress[0]))
        if kind == "ply-stress":
            return self._first_ply_to_fail(values)
        return self._weakest_bond(values)

    def _weakest_bond(self, shear_forces: Array) -> Described:
        plies = self.plating.plies
        skins = self._skin_plies
        stresses = np.linalg.norm(self.laminate.interlaminar_stresses(shear_forces), axis=-1)
        strengths = np.array([ply.strengths.interlaminar_shear for ply in plies])
        ply = skins[int((stresses.max(axis=1) / strengths)[skins].argmax())]
        what = f"shear between plies, at ply {ply + 1} ({plies[ply].name})"
        return Described(what, float(strengths[ply]))

    def _first_ply_to_fail(self, strains: Array) -> Described:
        """Return that ply, and its strength under its most telling stress."""
        criterion = self.method.criterion
        failure = first_ply_failure(criterion, self.laminate, strains)
        number = int(failure.ply)
        face = int(failure.face)
        ply = self.plating.plies[number]
        along, across, shear = self.laminate.ply_stresses(strains)[number, face]
        first = "along-the-fibre" if ply.axis else "fore-and-aft"
        second = "across-the-fibre" if ply.axis else "transverse"
        strengths = ply.strengths
        stresses = (
            (along, f"{first} tension", strengths.tension_1),
            (-along, f"{first} compression", strengths.compression_1),
            (across, f"{second} tension", strengths.tension_2),
            (-across, f"{second} compression", strengths.compression_2),
            (abs(shear), "shear", strengths.shear),
        )
        _, name, strength = max((stress / own, name, own) for stress, name, own in stresses)
        if criterion != "max-stress":
            name = f"{criterion} equivalent of {name}"
        what = f"{name} on the {_FACES[face]} face of ply {number + 1} ({ply.name})"
        return Described(what, strength)

    def failure_modes(self, kind: str, values: Array) -> Iterator[tuple[str, Indices]]:
        if kind != "ply-stress":
            yield _FAILURE_MODES[kind], np.arange(len(values))
            return
        modes = first_ply_failure(self.method.criterion, self.laminate, values).mode
        for mode in np.unique(modes):
            yield f"ply: {mode}", np.flatnonzero(modes == mode)
