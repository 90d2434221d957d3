"""The fields of a coarse mesh, at full breadth."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hullproof.app.analysis.bodies import Pictured
from hullproof.app.analysis.by_formula.plates import PlateReader, face_stress
from hullproof.app.analysis.loading import patch_pressures
from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.pressures import SIDES
from hullproof.app.analysis.readings import GroupReading
from hullproof.app.analysis.sketching import kept_global, kept_written, local_to
from hullproof.app.results.fields import Fields, Response, envelope, single
from hullproof.cases.checks import Check
from hullproof.cases.criteria import Criterion
from hullproof.cases.loads import KPA_PER_MPA
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.mesh import Mesh

_MOST_CASES = 6  # that are kept because they govern


def _shown_as(mesh: Mesh) -> Indices:
    """Return (elements,) the one whose results each shows. A flange has those of its web."""
    model = mesh.model
    under = np.full(len(model.nodes), -1)
    for chain in mesh.chains:
        if chain.tops is not None:
            under[chain.tops[:-1]] = chain.elements[:, -1]
    shown = np.arange(len(mesh.owner))
    webs = under[model.beams.nodes[:, 0]]
    shown[model.shell_count :] = np.where(webs >= 0, webs, shown[model.shell_count :])
    return shown


def _by_element(mesh: Mesh, readings: Sequence[GroupReading], values: Sequence[Array]) -> Array:
    """Return (elements,) the greatest of the values at each reading's gauges."""
    found = np.zeros(len(mesh.owner))
    for reading, own in zip(readings, values, strict=True):
        np.maximum.at(found, reading.elements, own[reading.gauge_of])
    return found


def _failure_mode(criterion: Criterion) -> str:
    if criterion.kind == "buckling":
        return f"buckling, {criterion.what}"
    return "stress" if criterion.kind == "von-mises" else criterion.kind


def _kept_cases(plates: PlateReader, worst: Sequence[Array], largest: Array) -> list[int]:
    """Return the load case that deflects most, and those that govern most.

    The rule's that have no sea follow them, and then the worst that the case file writes. A
    compartment of a hull keeps some global ones in the place of the first.
    """
    states = plates.solution.states
    loads = states.basis.loads
    by_case = np.zeros(len(loads))
    np.maximum.at(by_case, states.case, np.max([used.max(axis=1) for used in worst], axis=0))
    deflecting = np.maximum(largest, largest[states.opposite]).argmax()
    falling = np.argsort(-by_case).tolist()
    in_port = [case for case, load in enumerate(loads) if not (load.sea or load.written)]
    rest = kept_global(plates.solution.layout, loads) or in_port
    written = kept_written(states, falling)
    return list(dict.fromkeys([int(deflecting), *falling[:_MOST_CASES], *rest, *written]))


def _responses(
    plates: PlateReader, readings: Sequence[GroupReading], pictured: Pictured, largest: Array
) -> Iterator[Response]:
    """Yield the fields of each load case that is kept."""
    solution = plates.solution
    mesh = solution.mesh
    model = mesh.model
    shown = _shown_as(mesh)
    worst = [reading.utilisations.max(axis=0) for reading in readings]
    thickness = np.array([section.thickness for section in model.laminates])[model.shell_sections]
    metal = tabulate(mesh.layout.groups[0].scantling)

    def used(state: int) -> Array:
        return _by_element(mesh, readings, [own[state] for own in worst])[shown]

    def stress(state: int) -> Array:
        found = _by_element(mesh, readings, [r.criteria[0].stress[state] for r in readings])[shown]
        found[: model.shell_count] = face_stress(plates.strains[state], thickness, metal)
        return found

    for case in _kept_cases(plates, worst, largest):
        sides = [case, int(solution.states.opposite[case])]
        load = solution.states.load(case)
        patches = [patch_pressures(mesh, load, side) for side in SIDES]
        yield Response(
            name=solution.states.name(case),
            displacement=pictured.displacement(solution, case),
            pressure_kpa=pictured.on_shells(*KPA_PER_MPA * (plates.pressures[sides] + patches)),
            utilisation=pictured.on_elements(*map(used, sides)),
            von_mises=pictured.on_elements(*map(stress, sides)),
            compartment=local_to(solution.layout, load),
        )


def fields_of(
    plates: PlateReader, readings: Sequence[GroupReading], moved: Array, modes: Sequence[Mode]
) -> Fields:
    """Return the fields, from the readings and from each node's displacement (states, nodes)."""
    solution = plates.solution
    mesh = solution.mesh
    pictured = Pictured(mesh, whole=True)
    ways = (
        (_failure_mode(criterion), reading.elements, used.max(axis=0)[reading.gauge_of])
        for reading in readings
        for criterion, used in zip(reading.criteria, reading.utilisations, strict=True)
    )
    utilisation, failure_modes, failure_mode = envelope(len(mesh.owner), ways)
    shown = _shown_as(mesh)[pictured.elements]
    return Fields(
        body=pictured.body,
        load_cases=tuple(_responses(plates, readings, pictured, moved.max(axis=1))),
        deflection=pictured.on_nodes(moved.max(axis=0)),
        utilisation=utilisation[shown],
        failure_modes=failure_modes,
        failure_mode=failure_mode[shown],
        modes=tuple(pictured.vibration(solution, mode) for mode in modes),
    )


def raised_to(fields: Fields, checks: Sequence[Check]) -> Fields:
    """Return the fields with each member raised to its worst check, which a finer mesh may give."""
    assert fields.utilisation is not None
    body = fields.body
    numbers = {name: number for number, name in enumerate(body.members)}
    verdict = np.zeros(len(body.members))
    for check in checks:
        if check.member in numbers and check.kind not in ("deflection", "frequency"):
            verdict[numbers[check.member]] = max(verdict[numbers[check.member]], check.utilisation)
    drawn = np.zeros(len(body.members))
    np.maximum.at(drawn, body.member, fields.utilisation)
    scale = single(np.maximum(verdict / np.maximum(drawn, 1e-9), 1.0))[body.member]
    cases = tuple(
        replace(case, utilisation=case.utilisation * scale)
        for case in fields.load_cases
        if case.utilisation is not None
    )
    return replace(fields, utilisation=fields.utilisation * scale, load_cases=cases)
