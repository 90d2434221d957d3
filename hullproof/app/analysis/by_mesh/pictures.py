"""The fields of a fine mesh. An element shows its worst gauge, so each peak is the verdict's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hullproof.app.analysis.bodies import Pictured
from hullproof.app.analysis.by_mesh.extremes import Extremes, on_elements
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.sketching import kept_global, kept_written, local_to
from hullproof.app.results.fields import Fields, ModeShape, Plies, Response, envelope
from hullproof.cases.loads import KPA_PER_MPA
from hullproof.fem.arrays import Array, Indices

KEPT_STATES = 6  # a rule set raises each bay in turn, which makes too many load cases to keep
_KEPT_IN_A_HULL = 4  # by each compartment, as the whole hull keeps no more local ones


def kept_states(extremes: Extremes) -> Indices:
    """Return the modelled side of the load cases that pictures offer.

    They are the one that deflects most, the first, those of the highest findings, and the worst
    of those that the case file writes. A compartment of a hull keeps some global ones too.
    """
    states = extremes.every.states
    falling = extremes.falling_states
    solved = extremes.solved_states
    ranked = [int(extremes.largest.argmax()), solved[0], *falling, *solved]
    layout = extremes.every.layout
    most = _KEPT_IN_A_HULL if layout.compartment.hull_x else KEPT_STATES
    kept = list(dict.fromkeys(states.own_side[ranked].tolist()))[:most]
    by_deflection = solved[np.argsort(-extremes.largest[solved])].tolist()
    kept += kept_written(states, [*falling, *by_deflection])
    kept += np.intersect1d(kept_global(layout, states.basis.loads), solved).tolist()
    return np.array(list(dict.fromkeys(kept)))


def _in_states(findings: Findings, states: Indices) -> tuple[Array, Array]:
    """Return (elements, states) the utilisation, and the von Mises stress of all but plates."""
    mesh = findings.solution.mesh
    plates = findings.plates
    stiffeners = findings.stiffeners
    used = np.zeros((len(mesh.owner), len(states)))
    stress = np.zeros_like(used)
    for kind in plates.envelopes:
        read = plates.gauges.read(plates.source(kind)[..., states]).transpose(0, 2, 1)
        elements = plates.gauges.elements
        np.maximum.at(used, elements, plates.utilisation(kind, elements, read))
    forces = stiffeners.forces[..., states]
    for group, section in stiffeners.sections.items():
        beams = stiffeners.gauges.elements[stiffeners.rows[group]]
        strains = stiffeners.strains(group, forces)
        for kind in section.kinds:
            elements, share = on_elements(mesh, beams, section.utilisation(kind, strains))
            np.maximum.at(used, elements, share)
            if factor := section.checks[kind].von_mises:
                np.maximum.at(stress, elements, factor * share * section.limit(kind).value)
    for reading in findings.pillars.values():
        used[reading.elements] = reading.utilisations.max(axis=0)[states].T
        stress[reading.elements] = reading.criteria[0].stress[states].T
    return used, stress


def _responses(findings: Findings, pictured: Pictured, kept: Indices) -> Iterator[Response]:
    """Yield the fields of each load case that is kept."""
    solution = findings.solution
    opposite = solution.states.opposite[kept]
    states = np.union1d(kept, opposite)
    used, stress = (found.T for found in _in_states(findings, states))
    strains = solution.assembly.centre_strains @ findings.values.columns[:, states]
    strains = strains.T.reshape(len(states), -1, 8)[..., :6]
    pressures = KPA_PER_MPA * solution.pressures(states)
    for state, sides in zip(kept, np.searchsorted(states, [kept, opposite]).T, strict=True):
        yield Response(
            name=solution.states.name(state),
            displacement=pictured.displacement(solution, state),
            pressure_kpa=pictured.on_shells(*pressures[sides]),
            utilisation=pictured.on_elements(*used[sides]),
            von_mises=pictured.on_elements(*stress[sides]),
            strains=pictured.on_shells(*strains[sides]),
            compartment=local_to(solution.layout, solution.states.load(state)),
        )


def _plies(findings: Findings, pictured: Pictured) -> Plies:
    mesh = findings.solution.mesh
    names = [criteria.ply_names for criteria in findings.plates.criteria]
    laminates = [section.whole for section in mesh.sections]
    if mesh.hats:
        names += mesh.hats.ply_names
        laminates += mesh.hats.laminates
    stress_maps = tuple(laminate.stress_map for laminate in laminates)
    sections = mesh.model.shell_sections[pictured.shells]
    return Plies(names=tuple(names), stress_maps=stress_maps, laminate=sections)


def fields_of(extremes: Extremes, findings: Findings) -> Fields:
    """Return the fields of the modelled half; or of the full breadth, if its sides differ.

    The `findings` have the modes, and must be of a batch that has the `kept_states`.
    """
    solution = findings.solution
    pictured = Pictured(solution.mesh, whole=len(solution.states.unsymmetric) > 0)
    elements = np.arange(len(solution.mesh.owner))
    by_mode = ((mode, elements, used) for mode, used in extremes.by_failure_mode.items())
    used, failure_modes, failure_mode = envelope(len(elements), by_mode)
    kept = np.searchsorted(solution.states.numbers, kept_states(extremes))
    modes = [pictured.buckling(solution, mode) for mode in findings.buckling]
    if findings.vibration:
        modes.append(pictured.vibration(solution, findings.vibration))
    return Fields(
        body=pictured.body,
        load_cases=tuple(_responses(findings, pictured, kept)),
        deflection=pictured.on_nodes(extremes.moved),
        utilisation=used[pictured.elements],
        failure_modes=failure_modes,
        failure_mode=failure_mode[pictured.elements],
        plies=_plies(findings, pictured),
        modes=tuple(modes),
    )


def finest(meshes: Sequence[Fields]) -> Fields:
    """Return the last mesh's fields, with the lowest of each mode that was found on any."""
    found = (mode for fields in meshes for mode in fields.modes)
    lowest: dict[tuple[str, str], ModeShape] = {}
    for mode in sorted(found, key=lambda mode: (mode.kind, mode.value)):
        lowest.setdefault((mode.kind, mode.load_case), mode)
    return replace(meshes[-1], modes=tuple(lowest.values()))
