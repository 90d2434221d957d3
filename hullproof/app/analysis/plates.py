"""Stresses in plies, cores and metal, and the wrinkling of skins, at every gauge of the plating and in every state."""

from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.readings import Reading, worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.cases.basis import Limit
from hullproof.cases.checks import Check
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.uses import WRINKLING, use_key
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.failure import (
    first_ply_failure,
    laminate_utilisation,
    transverse_shear_utilisation,
)
from hullproof.fem.laminate import Laminate
from hullproof.fem.sandwich import core_shear_utilisation, wrinkling_utilisation
from hullproof.meshing.gauges import Gauges, plate_gauges

SHEAR_KINDS = (
    "interlaminar-shear",
    "core-shear",
)  # read from shear forces; the others are read from strains
_VALUES_AT_ONCE = 40_000  # gauges times states


def kinds_of(plating: object) -> tuple[str, ...]:
    """The checks of plating of this make."""
    if not isinstance(plating, Layup):
        return ("von-mises",)
    return (
        "ply-stress",
        "interlaminar-shear",
        *(("wrinkling", "core-shear") if plating.core else ()),
    )


def source_of(solution: Solution, kind: str) -> Array:
    return solution.shear_forces if kind in SHEAR_KINDS else solution.shell_strains


def _factor(solution: Solution, kind: str, plating: Layup | Plate) -> Limit:
    factors = solution.setup.strength_factors
    if isinstance(plating, Plate):
        return factors[use_key(plating.metal.name, "plating")]
    if plating.core and kind in ("wrinkling", "core-shear"):
        return factors[WRINKLING if kind == "wrinkling" else use_key(plating.core.stock, "shear")]
    return factors["laminate"]


def _skin_plies(laminate: Laminate) -> list[int]:
    return [index for index, ply in enumerate(laminate.plies) if not ply.core]


def measure(solution: Solution, kind: str, section: int, values: Array) -> Array:
    """(...) utilisations of one laminate under strains or shear forces (..., components); 0 with no such check."""
    laminate, plating = solution.mesh.model.laminates[section], solution.mesh.platings[section]
    if kind not in kinds_of(plating):
        return np.zeros(values.shape[:-1])
    if kind == "interlaminar-shear":
        used = transverse_shear_utilisation(laminate, _skin_plies(laminate), values)
    elif kind == "core-shear":
        used = core_shear_utilisation(laminate, values)
    elif kind == "wrinkling":
        used = wrinkling_utilisation(laminate, values)
    else:
        used = laminate_utilisation(
            solution.setup.criterion if kind == "ply-stress" else kind, laminate, values
        )
    return used / _factor(solution, kind, plating).value


def sample(gauges: Gauges, values: Array, rows: Indices, states: Indices) -> Array:
    """(rows, components) of values (elements, components, states) at some gauges, each in its own state."""
    weights = gauges.weights[rows]
    terms = values[weights.indices, :, np.repeat(states, np.diff(weights.indptr))]
    return np.add.reduceat(weights.data[:, None] * terms, weights.indptr[:-1])


def by_laminate(solution: Solution, kind: str, elements: Indices, values: Array) -> Array:
    """The `measure` of values (n, ..., components) in the laminates of these n elements."""
    model, result = solution.mesh.model, np.zeros(values.shape[:-1])
    sections = model.quads.section[elements]
    for section in np.unique(sections):
        result[sections == section] = measure(solution, kind, section, values[sections == section])
    return result


def _envelope(solution: Solution, gauges: Gauges, kind: str) -> Reading:
    model, reading, values = (
        solution.mesh.model,
        Reading.empty(len(gauges.elements)),
        source_of(solution, kind),
    )
    for section in (
        index for index, plating in enumerate(solution.mesh.platings) if kind in kinds_of(plating)
    ):
        here = np.flatnonzero(model.quads.section[gauges.elements] == section)
        for rows in np.array_split(here, 1 + len(here) * values.shape[2] // _VALUES_AT_ONCE):
            read = (gauges.weights[rows] @ values.reshape(len(values), -1)).reshape(
                -1, *values.shape[1:]
            )
            read = np.moveaxis(
                np.ascontiguousarray(read.transpose(1, 0, 2)), 0, -1
            )  # each component in one block
            reading.record(rows, measure(solution, kind, section, read))
    return reading


@dataclass(frozen=True, eq=False)
class PlateReadings:
    solution: Solution
    gauges: Gauges
    readings: dict[str, Reading]  # by kind of check

    @classmethod
    def of(cls, solution: Solution) -> "PlateReadings":
        gauges = plate_gauges(solution.mesh, solution.setup.averaging)
        kinds = dict.fromkeys(
            kind for plating in solution.mesh.platings for kind in kinds_of(plating)
        )
        return cls(solution, gauges, {kind: _envelope(solution, gauges, kind) for kind in kinds})

    def checks(self) -> list[Check]:
        """The worst of each kind in each plate field."""
        solution, mesh = self.solution, self.solution.mesh
        fields, raw, checks = mesh.quad_fields[self.gauges.elements], plate_gauges(mesh, None), []
        raw_fields = mesh.quad_fields[raw.elements]
        for kind, reading in self.readings.items():
            rows, values = worst_by(fields, reading.utilisation), source_of(solution, kind)
            peaks, states = reading.utilisation[rows], reading.state[rows]
            unaveraged = sample(raw, values, np.arange(len(raw_fields)), states[raw_fields])
            np.maximum.at(peaks, raw_fields, by_laminate(solution, kind, raw.elements, unaveraged))
            read = sample(self.gauges, values, rows, states)
            for field, row, state, peak, value in zip(
                mesh.layout.fields, rows, states, peaks, read, strict=True
            ):
                section = int(mesh.model.quads.section[self.gauges.elements[row]])
                if kind not in kinds_of(mesh.platings[section]):
                    continue
                (what, strength), factor = (
                    self._describe(kind, section, value),
                    _factor(solution, kind, mesh.platings[section]),
                )
                limit = factor.value * strength
                checks.append(
                    Check(
                        member=field.id,
                        kind=kind,
                        what=what,
                        required=float(reading.utilisation[row] * limit),
                        actual=limit,
                        unit="MPa",
                        clause=factor.source,
                        load_case=solution.name_of(state),
                        at_mm=tuple(self.gauges.places[row].tolist()),
                        raw_peak=float(peak * limit),
                        area_averaged=bool(self.gauges.area_averaged[row]),
                    )
                )
        return checks

    def _describe(self, kind: str, section: int, values: Array) -> tuple[str, float]:
        """What is checked, and its strength."""
        laminate, plating = (
            self.solution.mesh.model.laminates[section],
            self.solution.mesh.platings[section],
        )
        if isinstance(plating, Plate):
            return "von Mises stress on the worse face", plating.metal.yield_stress
        if plating.core and kind == "core-shear":
            return f"shear in the core ({plating.core.name})", plating.core.shear_strength
        if kind == "wrinkling":
            table = tabulate(plating)
            return "compression in a skin, against wrinkling", float(
                (table["wrinkling_strain"] * table["skin_modulus"])[0]
            )
        if kind == "ply-stress":
            return self._describe_ply(laminate, plating, values)
        stresses, skins = (
            np.linalg.norm(laminate.interlaminar_stresses(values), axis=-1),
            _skin_plies(laminate),
        )
        strengths = np.array([ply.strengths.interlaminar_shear for ply in plating.plies])
        ply = skins[int((stresses.max(axis=1) / strengths)[skins].argmax())]
        return f"shear between plies, at ply {ply + 1} ({plating.plies[ply].name})", float(
            strengths[ply]
        )

    def _describe_ply(self, laminate: Laminate, layup: Layup, strains: Array) -> tuple[str, float]:
        """The ply that fails first, and its strength under its most telling stress."""
        plies = layup.plies
        failure = first_ply_failure(self.solution.setup.criterion, laminate, strains)
        ply, face = int(failure.ply), int(failure.face)
        along, across, shear = laminate.ply_stresses(strains)[ply, face]
        s = plies[ply].strengths
        first, second = (
            ("along-the-fibre", "across-the-fibre")
            if plies[ply].axis
            else ("fore-and-aft", "transverse")
        )
        _, name, strength = max(
            (along / s.tension_1, f"{first} tension", s.tension_1),
            (-along / s.compression_1, f"{first} compression", s.compression_1),
            (across / s.tension_2, f"{second} tension", s.tension_2),
            (-across / s.compression_2, f"{second} compression", s.compression_2),
            (abs(shear) / s.shear, "shear", s.shear),
        )
        criterion = self.solution.setup.criterion
        name = name if criterion == "max-stress" else f"{criterion} equivalent of {name}"
        return (
            f"{name} on the {('outer', 'inner')[face]} face of ply {ply + 1} ({plies[ply].name})",
            strength,
        )
