"""The fields of a small craft's analysis. Each element shows the worst of its gauges, so a peak is the verdict's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from hullproof.app import outlines
from hullproof.app.analysis.findings import Findings
from hullproof.app.analysis.plates import by_laminate, ply_utilisation, sample, shear_utilisation
from hullproof.app.analysis.solution import element_pressures
from hullproof.app.analysis.stability import Mode
from hullproof.app.fields import Body, Fields, ModeShape, Plies, Response, envelope, single
from hullproof.cases.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.failure import first_ply_failure
from hullproof.meshing.module import ModuleMesh

KEPT_STATES = 6  # a rule set raises each bay in turn, which makes too many load cases to keep
_HAT_MODES = {
    "crown-stress": "hat: direct stress",
    "web-shear": "hat: web shear",
    "bond-shear": "hat: bond shear",
    "core-stress": "hat: core stress",
    "core-shear": "hat: core shear",
    "ply-stress": "hat: combined stress",
}


def fields_of(findings: Findings) -> Fields:
    solution, body = findings.solution, _body(findings.solution.mesh)
    mesh = solution.mesh
    utilisation, failure_modes, failure_mode = envelope(len(body.member), _readings(findings))

    def shape(kind: str, mode: Mode) -> ModeShape:
        return ModeShape(
            kind="buckling" if kind == "buckling" else "vibration",
            value=mode.value,
            load_case=solution.name_of(mode.state) if kind == "buckling" else f"ends {solution.ends_of(mode.state)}",
            body=body,
            shape=single(mode.shape[:, :3]),
            antisymmetric=mode.centre_plane == "antisymmetry",
        )

    modes = [shape("buckling", mode) for mode in findings.buckling]
    modes += [shape("vibration", findings.vibration)] if findings.vibration else []
    return Fields(
        body=body,
        load_cases=_responses(findings, _kept_states(findings)),
        deflection=single(findings.deflections.moved.utilisation),
        utilisation=utilisation,
        failure_modes=failure_modes,
        failure_mode=failure_mode,
        plies=Plies(
            names=tuple(tuple(ply.name for ply in mesh.layup(index).plies) for index in range(len(mesh.layers))),
            stress_maps=tuple(laminate.stress_map for laminate in mesh.model.laminates),
            laminate=mesh.model.shell_sections,
        ),
        modes=tuple(modes),
    )


def finest(meshes: Sequence[Fields]) -> Fields:
    """The last mesh's fields, with the lowest of each mode that was found on any."""
    modes: dict[tuple[str, str], ModeShape] = {}
    for mode in sorted((mode for fields in meshes for mode in fields.modes), key=lambda m: (m.kind, m.value)):
        modes.setdefault((mode.kind, mode.load_case), mode)
    return replace(meshes[-1], modes=tuple(modes.values()))


def _body(mesh: ModuleMesh) -> Body:
    hats = (tabulate(mesh.layout[section.name].scantling) for section in mesh.model.beam_sections)
    sizes = ([float(hat[size][0]) for size in ("height", "width", "thickness", "flange")] for hat in hats)
    shapes = [outlines.hat(height=h, width=b, thickness=t, flange_width=flange) for h, b, t, flange in sizes]
    return Body.of(mesh.model, mesh.model.element_sets, shapes, half=True)


def _readings(findings: Findings) -> Iterator[tuple[str, Indices, Array]]:
    solution, plates, hats = findings.solution, findings.plates, findings.hats
    model, elements = solution.mesh.model, plates.gauges.elements
    strains = sample(plates.gauges, solution.shell_strains, np.arange(len(elements)), plates.stress.state)
    for index, laminate in enumerate(model.laminates):
        rows = np.flatnonzero(model.shell_sections[elements] == index)
        modes = first_ply_failure(solution.setup.criterion, laminate, strains[rows]).mode
        for mode in np.unique(modes):
            yield f"ply: {mode}", elements[rows[modes == mode]], plates.stress.utilisation[rows[modes == mode]]
    yield "shear between plies", elements, plates.shear.utilisation
    for group, readings in hats.readings.items():
        for kind, reading in readings.items():
            beams = model.shell_count + hats.gauges.elements[hats.rows[group]]
            yield _HAT_MODES.get(kind, kind), beams, reading.utilisation


def _kept_states(findings: Findings) -> Indices:
    """The one that deflects most, the first, and then those of the highest findings."""
    governing = (finding.state for finding in sorted(findings.worst, key=lambda finding: -finding.utilisation))
    moved = findings.deflections.by_state
    return np.array(list(dict.fromkeys([int(np.argmax(moved)), 0, *governing, *range(len(moved))]))[:KEPT_STATES])


def _responses(findings: Findings, states: Indices) -> tuple[Response, ...]:
    solution, plates, hats = findings.solution, findings.plates, findings.hats
    shells, load_cases = solution.mesh.model.shell_count, solution.setup.load_cases
    used = np.zeros((shells + len(solution.mesh.model.beams), len(states)))
    stress = np.zeros_like(used)

    def read(weights: sparse.csr_array, values: Array) -> Array:
        """(gauges, components, states)."""
        chosen = values[..., states]
        return (weights @ chosen.reshape(len(chosen), -1)).reshape(-1, *chosen.shape[1:])

    for measure, values in ((ply_utilisation, solution.shell_strains), (shear_utilisation, solution.shear_forces)):
        at_gauges = read(plates.gauges.weights, values).transpose(0, 2, 1)
        np.maximum.at(used, plates.gauges.elements, by_laminate(solution, measure, plates.gauges.elements, at_gauges))
    for group, section in hats.sections.items():
        rows = hats.rows[group]
        strains = section.strains(read(hats.gauges.weights[rows], solution.beam_forces).transpose(1, 0, 2))
        for kind in hats.readings[group]:
            share = section.utilisation(kind, strains)
            np.maximum.at(used, shells + hats.gauges.elements[rows], share)
            if factor := {"crown-stress": 1.0, "web-shear": 3**0.5}.get(kind):
                np.maximum.at(stress, shells + hats.gauges.elements[rows], factor * share * section.limit(kind).value)
    pressures = single(1e3 * element_pressures(solution.mesh, [load_cases[s % len(load_cases)] for s in states]))
    return tuple(
        Response(
            name=solution.name_of(state),
            displacement=single(solution.displacements[state, :, :3]),
            pressure_kpa=pressures[column],
            utilisation=single(used[:, column]),
            von_mises=single(stress[:, column]),
            strains=single(solution.shell_strains[..., state]),
        )
        for column, state in enumerate(states.tolist())
    )
