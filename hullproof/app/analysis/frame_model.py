"""The frame model's verdict: bending and shear of frames and girders, and the pillars, under the local loads alone."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hullproof.app.analysis.by_formula.pressures import panel_pressure, patches_on, shares_of
from hullproof.app.analysis.by_formula.verify import NOT_CHECKED, limits_of
from hullproof.app.analysis.self_checks import require_balance
from hullproof.app.results import outlines
from hullproof.app.results.fields import Body, Fields, Response, single
from hullproof.app.results.verdicts import DISCLAIMER, LoadCaseResult, MeshResult, Verification
from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.criteria import (
    Criterion,
    PillarLimits,
    pillar_criteria,
    stiffener_criteria,
    working_beam,
)
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of, plate_under
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.plate_fields import bay_lines
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import holed, net, thinned
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import PlatedProfile, pillar_inertia
from hullproof.fem.arrays import Array
from hullproof.fem.assembly import Assembly
from hullproof.meshing.grillage import Grillage, Line, grillage_of
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.steel import is_ship
from hullproof.optim.rules.steel.base import SteelRules

_SIZE = 100.0
FRAMES_ONLY = "frame model: frames, girders and pillars only, with no hull moment"


def _line_loads(layout: Layout, basis: Basis, line: Line, x: float, stations: Array) -> Array:
    """(cases, 2, beams) the inward force at both ends of each beam of a ring. `stations` are those of all rings."""
    panel, middles = line.panel, (line.stations[1:] + line.stations[:-1]) / 2
    assert panel is not None
    own = bay_lines(layout, panel)
    own = (
        own if len(own) > 2 else stations
    )  # a panel with no frames hands its load to those beside it
    here, loads = np.abs(own - x) < 1, np.zeros((len(basis.loads), 2, len(middles)))

    def carried(extent: tuple[float, float]) -> float:
        first, last = shares_of(own, extent)
        return float(first @ here[:-1] + last @ here[1:])

    for number, load in enumerate(basis.loads):
        for sign, side in ((1, 1), (-1, -1)) if panel.on_centreline else ((1, line.side),):
            pressure = panel_pressure(basis, load, panel, middles, side)[0]
            loads[number] += (
                sign * pressure * carried((0.0, layout.length)) * np.diff(line.stations) / 2
            )
            for patch in patches_on(load, panel, side):
                loads[number] += (
                    sign * patch.pressure * carried(patch.x) * shares_of(line.stations, patch.girth)
                )
    return loads


class _Frames:
    def __init__(self, rules: SteelRules, basis: Basis, size: float) -> None:
        self.rules, self.layout, self.basis = rules, rules.layout, basis
        self.sizes = cache(self._sizes)
        self.grillage: Grillage = grillage_of(self.layout, basis.corrosion, self.beam, size)
        model, stations = self.grillage.model, np.unique(self.grillage.model.nodes[:, 0])
        self.loads, self.ends = (
            np.zeros((len(basis.loads), len(model.nodes), 6)),
            np.zeros((len(basis.loads), len(model.beams), 2)),
        )
        for line in (line for line in self.grillage.lines if line.panel):
            x = model.nodes[line.nodes[0], 0]
            forces = _line_loads(self.layout, basis, line, x, stations)
            self.ends[:, line.beams] = forces.transpose(0, 2, 1)
            for end, nodes in enumerate((line.nodes[:-1], line.nodes[1:])):
                self.loads[:, nodes, :3] += (
                    forces[:, end, :, None] * model.beams.orientation[line.beams]
                )
        assembly = Assembly(model, survey=False)
        system = assembly.factorise()
        self.moved, self.unknowns = system.solve(self.loads), len(system.free)
        self.reactions = system.reactions(self.moved, self.loads)
        self.forces = (assembly.beam_forces @ self.moved.reshape(len(self.moved), -1).T).T.reshape(
            len(self.moved), -1, 2, 6
        )
        self.forces[..., 2] += self.ends * [
            1,
            -1,
        ]  # the shear at the very ends, with the load between them

    def _sizes(self, group: Group) -> tuple[Table, Array, Array, Array]:
        """Net profile and plating, effective breadth and span."""
        spans, corrosion = members_of(self.layout, group), self.basis.corrosion
        breadth, length = (
            min(self.rules.attached(s).min() for s in spans),
            max(s.length.max() for s in spans),
        )
        profile = holed(net(tabulate(group.scantling), corrosion), group.holes)
        return (
            profile,
            thinned(plate_under(self.layout, group)["thickness"], corrosion),
            np.array(breadth),
            np.array(length),
        )

    def beam(self, group: Group) -> PlatedProfile:
        return working_beam(*self.sizes(group))

    def along(self, line: Line) -> tuple[Array, Array]:
        """The stations of both ends of each beam, and the section forces there: (cases, stations, 6)."""
        return np.column_stack([line.stations[:-1], line.stations[1:]]).ravel(), self.forces[
            :, line.beams
        ].reshape(len(self.forces), -1, 6)

    def criteria(self, line: Line, group: Group) -> tuple[Array, list[Criterion]]:
        """The stations that are judged, the faces of the joints among them, and what is asked there."""
        stations, forces = self.along(line)
        if group.kind == "pillars":
            profile = net(tabulate(group.scantling), self.basis.corrosion)
            area, inertia = pillar_inertia(profile)
            state: Table = {
                "axial": forces[..., 0] / area,
                "bending": np.abs(forces[..., 4]) * profile["height"] / 2 / inertia,
            }
            return stations, pillar_criteria(
                state, stations[-1], profile, PillarLimits.of(self.basis.by_formula.limits, profile)
            )
        at = stations.clip(*line.clear)
        beam = np.where(
            at == stations,
            np.arange(len(at)) // 2,
            np.searchsorted(line.stations, at).clip(1, len(line.beams)) - 1,
        )
        share = ((at - line.stations[beam]) / np.diff(line.stations)[beam])[:, None]
        forces = forces[:, 2 * beam] * (1 - share) + forces[:, 2 * beam + 1] * share
        profile, thickness, breadth, length = self.sizes(group)
        state = {
            "axial": forces[..., 0] / self.beam(group).area,
            "moment": forces[..., 4],
            "force": forces[..., 2],
            "middle": np.zeros(()),
        }
        found = stiffener_criteria(
            state,
            length,
            breadth,
            profile,
            thickness,
            self.basis.by_formula.limits,
            lengthwise=False,
        )
        return at, [criterion for criterion in found if criterion.kind != "buckling"]

    def judged(self) -> Iterator[tuple[Line, Array, list[Check]]]:
        """Each judged line with the utilisation of its beams in each case, and its checks."""
        for line in self.grillage.lines:
            if line.group:
                (at, criteria), checks = self.criteria(line, line.group), []
                for criterion in criteria:
                    case, spot = np.unravel_index(
                        criterion.utilisation.argmax(), criterion.stress.shape
                    )
                    x, y, z = (
                        float(np.interp(at[spot], line.stations, axis))
                        for axis in self.grillage.model.nodes[line.nodes].T
                    )
                    checks.append(
                        Check(
                            member=line.member,
                            kind=criterion.kind,
                            what=criterion.what,
                            clause=criterion.limit.source,
                            required=float(criterion.stress[case, spot]),
                            actual=float(criterion.allowed.flat[0]),
                            unit="MPa",
                            load_case=self.basis.loads[case].name,
                            at_mm=(round(x, 1), round(y, 1), round(z, 1)),
                        )
                    )
                used = np.max([criterion.utilisation for criterion in criteria], axis=0)
                yield line, used.reshape(len(used), -1, 2).max(axis=-1), checks

    def diagram(self, line: Line, case: int) -> dict[str, Any]:
        """A moment that stretches the flange is positive."""
        forces, model = self.along(line)[1], self.grillage.model
        return {
            "member": line.member,
            "load_case": self.basis.loads[case].name,
            "points_mm": model.nodes[model.beams.nodes[line.beams].ravel()].round(1).tolist(),
            "inward": model.beams.orientation[line.beams[0]].round(4).tolist(),
            "moment_knm": (forces[case, :, 4] / 1e6).round(3).tolist(),
            "shear_kn": (forces[case, :, 2] / 1e3).round(3).tolist(),
        }


def _fields(frames: _Frames, used: Array) -> Fields:
    model, members = frames.grillage.model, dict[str, list[int]]()
    for line in (line for line in frames.grillage.lines if line.group):
        members.setdefault(line.member, []).extend(line.beams.tolist())
    profiles = [
        frames.layout[section.name].scantling if section.name else None
        for section in model.beam_sections
    ]
    shapes = [
        outlines.of_profile(own) if isinstance(own, Profile) else np.zeros((0, 2))
        for own in profiles
    ]
    body = Body.of(
        model, {name: np.array(beams) for name, beams in members.items()}, shapes, half=False
    )
    moved = (
        frames.moved[..., :3]
        * np.isin(np.arange(len(model.nodes)), model.beams.nodes[body.member >= 0])[:, None]
    )
    cases = [
        Response(name=load.name, displacement=single(u), utilisation=single(own))
        for load, u, own in zip(frames.basis.loads, moved, used, strict=True)
    ]
    return Fields.of(body, cases, utilisation=single(used.max(axis=0)))


def _solve(rules: SteelRules, basis: Basis, size: float) -> Verification:
    frames, worst = _Frames(rules, basis, size), dict[tuple[str, str], Check]()
    model, lines = frames.grillage.model, list(frames.judged())
    used = np.zeros((len(basis.loads), len(model.beams)))
    for line, own, found in lines:
        used[:, line.beams] = own
        for check in found:
            worst[check.member, check.kind] = governing(
                [worst.get((check.member, check.kind), check), check]
            )
    applied, reaction = frames.loads[..., :3].sum(axis=1), frames.reactions[..., :3].sum(axis=1)
    imbalance = float(
        (
            np.abs(applied + reaction).max(axis=1)
            / np.maximum(np.abs(frames.loads).sum(axis=(1, 2)), 1e-300)
        ).max()
    )
    require_balance(imbalance)

    # The diagrams are of the ring and the load case that govern, and of each girder in its own worst case.
    ring, own, _ = max(
        (entry for entry in lines if entry[0].panel), key=lambda entry: entry[1].max()
    )
    station, case = model.nodes[ring.nodes[0], 0], int(own.max(axis=1).argmax())
    diagrams = [
        frames.diagram(line, case)
        for line, _, _ in lines
        if line.panel and model.nodes[line.nodes[0], 0] == station
    ]
    girders = (
        entry
        for entry in lines
        if entry[0].panel is None and entry[0].side > 0 and "/pillar/" not in entry[0].member
    )
    diagrams += [frames.diagram(line, int(own.max(axis=1).argmax())) for line, own, _ in girders]
    fields, checks = _fields(frames, used), tuple(worst.values())
    deflections = {
        case.name: float(np.linalg.norm(case.displacement, axis=1).max())
        for case in fields.load_cases
    }
    mesh = MeshResult(
        element_size_mm=size,
        elements=len(model.beams),
        unknowns=frames.unknowns,
        passed=all(check.passed for check in checks),
        utilisation=governing(checks).utilisation,
        max_deflection_mm=max(deflections.values()),
        equilibrium_error=imbalance,
        mass_error=0.0,
    )
    how = "Frames and girders are beams with their effective plating, on net scantlings, held in the plane of the shell."
    return Verification(
        case=rules.case,
        checks=checks,
        assumptions=(how, *basis.assumptions, DISCLAIMER),
        not_checked=(
            "plating, longitudinals, brackets, floors, the hull girder, deflection, and buckling but for pillars",
            *NOT_CHECKED,
        ),
        warnings=(*rules.case.warnings, *rules.warnings(rules.layout)),
        flags=(FRAMES_ONLY, *(flag for flag in basis.flags if flag != "one module")),
        meshes=(mesh,),
        load_cases=tuple(
            LoadCaseResult(
                name=load.name,
                max_deflection_mm=deflections[load.name],
                applied_n=tuple(a),
                reaction_n=tuple(r),
            )
            for load, a, r in zip(basis.loads, applied.tolist(), reaction.tolist(), strict=True)
        ),
        limits=limits_of(basis, ("bending", "shear", "pillars")),
        buckling_factor=None,
        dry_frequency_hz=None,
        _fields=fields,
        diagrams=tuple(diagrams),
    )


def verify_frames(case: Case, *, refine: bool, basis: Basis | None = None) -> Verification:
    """`basis` replaces the case's own."""
    if not is_ship(case):
        raise CaseError(
            f"{case.source}: the frame model is for steel ships; a small craft has only the shell model"
        )
    rules = rules_for(case)
    assert isinstance(rules, SteelRules)
    with blame(case.source):
        results = [
            _solve(rules, basis or basis_of(rules, rules.case.layout), _SIZE / n)
            for n in (1, 2)[: 1 + refine]
        ]
    checks = tuple(map(governing, zip(*(result.checks for result in results), strict=True)))
    return replace(results[-1], checks=checks, meshes=tuple(result.meshes[0] for result in results))
