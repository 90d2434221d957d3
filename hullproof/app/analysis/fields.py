"""The fields of a small craft's analysis. Each element shows the worst of its gauges, so a peak is the verdict's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from hullproof.app.analysis.findings import Findings
from hullproof.app.analysis.plates import by_laminate, sample, source_of
from hullproof.app.analysis.solution import element_pressures
from hullproof.app.analysis.stability import Mode
from hullproof.app.results import outlines
from hullproof.app.results.fields import Body, Fields, ModeShape, Plies, Response, envelope, single
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Hat, Scantling, tabulate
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
    "cap-stress": "hat: direct stress",
    "footing-shear": "core shear under a hat",
    "flange-stress": "profile: direct stress",
}
_PLATE_MODES = {
    "interlaminar-shear": "shear between plies",
    "core-shear": "core shear",
    "von-mises": "yield",
}


def fields_of(findings: Findings) -> Fields:
    solution, body = findings.solution, _body(findings.solution.mesh)
    mesh = solution.mesh
    utilisation, failure_modes, failure_mode = envelope(len(body.member), _readings(findings))

    def shape(kind: str, mode: Mode) -> ModeShape:
        return ModeShape(
            kind="buckling" if kind == "buckling" else "vibration",
            value=mode.value,
            load_case=solution.name_of(mode.state)
            if kind == "buckling"
            else f"ends {solution.ends_of(mode.state)}",
            body=body,
            shape=single(mode.shape[:, :3]),
            antisymmetric=mode.centre_plane == "antisymmetry",
        )

    names = (
        tuple(ply.name for ply in p.plies) if isinstance(p, Layup) else (p.metal.name,)
        for p in mesh.platings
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
            names=(*names, *(mesh.hats.layups if mesh.hats else ())),
            stress_maps=tuple(laminate.stress_map for laminate in mesh.model.laminates),
            laminate=mesh.model.shell_sections,
        ),
        modes=tuple(modes),
    )


def finest(meshes: Sequence[Fields]) -> Fields:
    """The last mesh's fields, with the lowest of each mode that was found on any."""
    modes: dict[tuple[str, str], ModeShape] = {}
    for mode in sorted(
        (mode for fields in meshes for mode in fields.modes), key=lambda m: (m.kind, m.value)
    ):
        modes.setdefault((mode.kind, mode.load_case), mode)
    return replace(meshes[-1], modes=tuple(modes.values()))


def _outline(scantling: Scantling | None) -> Array:
    if isinstance(scantling, Profile):
        return outlines.of_profile(scantling)
    assert isinstance(scantling, Hat)
    height, flange = (
        scantling.height + (scantling.crown.thickness if scantling.crown else 0),
        tabulate(scantling)["flange"][0],
    )
    return outlines.hat(
        height=height,
        width=scantling.width,
        thickness=scantling.layup.thickness,
        flange_width=float(flange),
    )


def _body(mesh: ModuleMesh) -> Body:
    shapes = [_outline(mesh.layout[section.name].scantling) for section in mesh.model.beam_sections]
    return Body.of(mesh.model, mesh.model.element_sets, shapes, half=True)


def _on_elements(mesh: ModuleMesh, beams: Indices, values: Array) -> tuple[Indices, Array]:
    """Values at stretches of stiffeners, given to their beams or to all the shells of their sections."""
    if mesh.hats is None:
        return mesh.model.shell_count + beams, values
    worst = np.zeros((mesh.beam_count, *values.shape[1:]))
    np.maximum.at(worst, beams, values)
    return len(mesh.grid.quads) + np.arange(len(mesh.hats.beam)), worst[mesh.hats.beam]


def _readings(findings: Findings) -> Iterator[tuple[str, Indices, Array]]:
    solution, plates, hats = findings.solution, findings.plates, findings.hats
    mesh, elements = solution.mesh, plates.gauges.elements
    for kind, reading in plates.readings.items():
        if kind != "ply-stress":
            yield _PLATE_MODES.get(kind, kind), elements, reading.utilisation
            continue
        strains = sample(
            plates.gauges, solution.shell_strains, np.arange(len(elements)), reading.state
        )
        for index in (
            index for index, plating in enumerate(mesh.platings) if isinstance(plating, Layup)
        ):
            rows = np.flatnonzero(mesh.model.shell_sections[elements] == index)
            modes = first_ply_failure(
                solution.setup.criterion, mesh.model.laminates[index], strains[rows]
            ).mode
            for mode in np.unique(modes):
                yield (
                    f"ply: {mode}",
                    elements[rows[modes == mode]],
                    reading.utilisation[rows[modes == mode]],
                )
    for group, readings in hats.readings.items():
        for kind, reading in readings.items():
            name = (
                "profile: web shear"
                if kind == "web-shear" and "web" in hats.sections[group].hat
                else _HAT_MODES[kind]
            )
            yield (
                name,
                *_on_elements(mesh, hats.gauges.elements[hats.rows[group]], reading.utilisation),
            )


def _kept_states(findings: Findings) -> Indices:
    """The one that deflects most, the first, those of the highest findings, and all that the case file writes."""
    governing = (
        finding.state
        for finding in sorted(findings.worst, key=lambda finding: -finding.utilisation)
    )
    moved, setup = findings.deflections.by_state, findings.solution.setup
    kept = list(dict.fromkeys([int(np.argmax(moved)), 0, *governing, *range(len(moved))]))[
        :KEPT_STATES
    ]
    cases = len(setup.load_cases)
    return np.array(
        list(
            dict.fromkeys(
                kept + [s for s in range(len(moved)) if s % cases >= cases - setup.written]
            )
        )
    )


def _responses(findings: Findings, states: Indices) -> tuple[Response, ...]:
    solution, plates, hats = findings.solution, findings.plates, findings.hats
    shells, load_cases = solution.mesh.model.shell_count, solution.setup.load_cases
    used = np.zeros((shells + len(solution.mesh.model.beams), len(states)))
    stress = np.zeros_like(used)

    def read(weights: sparse.csr_array, values: Array) -> Array:
        """(gauges, components, states)."""
        chosen = values[..., states]
        return (weights @ chosen.reshape(len(chosen), -1)).reshape(-1, *chosen.shape[1:])

    for kind in plates.readings:
        at_gauges = read(plates.gauges.weights, source_of(solution, kind)).transpose(0, 2, 1)
        np.maximum.at(
            used,
            plates.gauges.elements,
            by_laminate(solution, kind, plates.gauges.elements, at_gauges),
        )
    for group, section in hats.sections.items():
        rows = hats.rows[group]
        strains = section.strains(
            read(hats.gauges.weights[rows], solution.beam_forces).transpose(1, 0, 2)
        )
        for kind in hats.readings[group]:
            elements, share = _on_elements(
                solution.mesh, hats.gauges.elements[rows], section.utilisation(kind, strains)
            )
            np.maximum.at(used, elements, share)
            if factor := {"crown-stress": 1.0, "flange-stress": 1.0, "web-shear": 3**0.5}.get(kind):
                np.maximum.at(stress, elements, factor * share * section.limit(kind).value)
    every = (solution.assembly.centre_strains @ solution.columns[:, states]).reshape(shells, 8, -1)
    pressures = single(
        1e3 * element_pressures(solution.mesh, [load_cases[s % len(load_cases)] for s in states])
    )
    return tuple(
        Response(
            name=solution.name_of(state),
            displacement=single(solution.displacements[state, :, :3]),
            pressure_kpa=pressures[column],
            utilisation=single(used[:, column]),
            von_mises=single(stress[:, column]),
            strains=single(every[:, :6, column]),
        )
        for column, state in enumerate(states.tolist())
    )
