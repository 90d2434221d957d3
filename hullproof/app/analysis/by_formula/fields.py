"""The judged module of a ship at full breadth, with its results, for pictures."""

from dataclasses import replace

import numpy as np

from hullproof.app.analysis.by_formula.plates import face_stress
from hullproof.app.analysis.by_formula.readings import Reading
from hullproof.app.analysis.by_formula.solution import ShipSolution
from hullproof.app.results import outlines
from hullproof.app.results.fields import Body, Fields, Response, envelope, single
from hullproof.cases.checks import Check
from hullproof.cases.materials.profiles import Profile
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.sections import BeamSection
from hullproof.meshing.mesh import ShipMesh

_MOST_CASES = 6  # of the rule's; written ones are all kept
_MIRROR = np.array([1, -1, 1])


def _outline(mesh: ShipMesh, section: BeamSection) -> Array:
    group = mesh.layout[section.name]
    profile = group.scantling
    assert isinstance(profile, Profile)
    if not section.mass_per_length:  # the flange of a web of shells
        return outlines.rectangle(height=profile.flange, width=profile.flange_width)
    return outlines.of_profile(profile)


class _Whole:
    """Numbers the judged elements of both sides, shells first. What lies in the centre plane is there once."""

    def __init__(self, mesh: ShipMesh) -> None:
        model, self.mesh = mesh.model, mesh
        corners = np.concatenate([model.shell_corners, model.beams.nodes[:, [0, 1, 1, 1]]])
        own = np.flatnonzero(mesh.owner >= 0)
        centred = [f"{panel.name}/" for panel in mesh.layout.section.panels if panel.on_centreline]
        once = np.array([name.startswith(tuple(centred)) for name in mesh.members])[mesh.owner[own]]
        twice = own[~(once | (model.nodes[corners[own], 1] == 0).all(axis=1))]
        elements, mirrored = (
            np.concatenate([own, twice]),
            np.arange(len(own) + len(twice)) >= len(own),
        )
        order = np.argsort(elements >= model.shell_count, kind="stable")
        self.elements, self.mirrored = elements[order], mirrored[order]
        self.shells = int((self.elements < model.shell_count).sum())
        self.nodes, local = np.unique(corners[self.elements], return_inverse=True)
        self.corners = local.reshape(-1, 4) + len(self.nodes) * self.mirrored[:, None]

    def body(self) -> Body:
        model, count = self.mesh.model, self.shells
        shells, beams, flipped = (
            self.elements[:count],
            self.elements[count:] - model.shell_count,
            self.mirrored[count:, None],
        )
        corners, turned = self.corners[:count], self.corners[:count][:, [1, 0, 3, 2]]
        places = model.nodes[self.nodes]
        return Body(
            nodes=np.concatenate([places, places * _MIRROR]),
            shells=np.where(self.mirrored[:count, None], turned, corners),
            thickness=single([laminate.thickness for laminate in model.laminates])[
                model.shell_sections[shells]
            ],
            beams=np.where(flipped, self.corners[count:, 1::-1], self.corners[count:, :2]),
            uprights=single(model.beams.orientation[beams] * np.where(flipped, _MIRROR, 1)),
            offsets=single(model.beams.offsets[beams] * np.where(flipped, _MIRROR, 1)[:, None]),
            outlines=tuple(_outline(self.mesh, section) for section in model.beam_sections),
            outline=model.beams.section[beams],
            members=self.mesh.members,
            member=self.mesh.owner[self.elements],
            half=False,
        )

    def spread(self, sides: Array) -> Array:
        """From values (2, elements of the model) for each side."""
        return single(sides[self.mirrored.astype(int), self.elements])


def _by_element(count: int, readings: list[Reading], values: list[Array]) -> Array:
    found = np.zeros(count)
    for reading, own in zip(readings, values, strict=True):
        np.maximum.at(found, reading.elements, own[reading.gauge_of])
    return found


def _flanges_as_webs(mesh: ShipMesh) -> Indices:
    """(elements,) itself; but for a flange, the shell under it."""
    model, shown = mesh.model, np.arange(len(mesh.owner))
    under = np.full(len(model.nodes), -1)
    for chain in mesh.chains:
        if chain.tops is not None:
            under[chain.tops[:-1]] = chain.elements[:, -1]
    below = under[model.beams.nodes[:, 0]]
    shown[model.shell_count :] = np.where(below >= 0, below, shown[model.shell_count :])
    return shown


def fields_of(
    solution: ShipSolution, readings: list[Reading], strains: Array, deflections: Array
) -> Fields:
    mesh, loads, count = solution.mesh, solution.basis.loads, len(solution.mesh.owner)
    whole, shown, moved = (
        _Whole(mesh),
        _flanges_as_webs(mesh),
        solution.states(solution.parts[..., :3]),
    )
    worst = [reading.utilisations.max(axis=0) for reading in readings]
    by_case = np.zeros(len(loads))
    np.maximum.at(by_case, solution.cases, np.max([used.max(axis=1) for used in worst], axis=0))
    written = [index for index, load in enumerate(loads) if load.sea is None]
    responses = []
    for case in dict.fromkeys(
        [int(deflections.argmax()), *np.argsort(-by_case)[:_MOST_CASES].tolist(), *written]
    ):
        states = np.flatnonzero(solution.cases == case)[[0, -1]]
        used = np.array(
            [_by_element(count, readings, [own[state] for own in worst]) for state in states]
        )[:, shown]
        stress = np.array(
            [
                _by_element(count, readings, [r.criteria[0].stress[state] for r in readings])
                for state in states
            ]
        )[:, shown]
        stress[:, : mesh.model.shell_count] = face_stress(solution, strains[states])
        pressure = np.pad(
            1e3 * solution.loading.pressure[:, case], ((0, 0), (0, len(mesh.model.beams)))
        )
        responses.append(
            Response(
                name=loads[case].name,
                displacement=single(
                    np.concatenate(
                        [moved[states[0], whole.nodes], moved[states[1], whole.nodes] * _MIRROR]
                    )
                ),
                pressure_kpa=whole.spread(pressure)[: whole.shells],
                utilisation=whole.spread(used),
                von_mises=whole.spread(stress),
            )
        )
    ways = [
        (
            criterion.kind.replace("von-mises", "stress")
            + f", {criterion.what}" * (criterion.kind == "buckling"),
            r.elements,
            used.max(axis=0)[r.gauge_of],
        )
        for r in readings
        for criterion, used in zip(r.criteria, r.utilisations, strict=True)
    ]
    utilisation, modes, mode = envelope(count, ways)
    return Fields(
        body=whole.body(),
        load_cases=tuple(responses),
        deflection=single(np.tile(np.linalg.norm(moved[:, whole.nodes], axis=-1).max(axis=0), 2)),
        utilisation=utilisation[shown[whole.elements]],
        failure_modes=modes,
        failure_mode=mode[shown[whole.elements]],
    )


def raised_to(fields: Fields, checks: tuple[Check, ...]) -> Fields:
    """With each member's utilisations scaled to peak at its worst check, which a finer mesh may have given."""
    assert fields.utilisation is not None
    body, index = fields.body, {name: number for number, name in enumerate(fields.body.members)}
    verdict, drawn = np.zeros((2, len(body.members)))
    for check in (
        check for check in checks if check.member in index and check.kind != "deflection"
    ):
        verdict[index[check.member]] = max(verdict[index[check.member]], check.utilisation)
    np.maximum.at(drawn, body.member, fields.utilisation)
    scale = single(np.maximum(verdict / np.maximum(drawn, 1e-9), 1.0))[body.member]
    cases = tuple(
        replace(case, utilisation=case.utilisation * scale)
        for case in fields.load_cases
        if case.utilisation is not None
    )
    return replace(fields, utilisation=fields.utilisation * scale, load_cases=cases)
