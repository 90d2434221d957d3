"""The frame model's verdict on frames, girders and pillars, under the local loads alone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hullproof.app.analysis.by_formula.method import NOT_CHECKED, formula_limits
from hullproof.app.analysis.frame_model.readings import LineReading, diagrams_of, line_readings
from hullproof.app.analysis.frame_model.solution import FrameSolution, solve_frames
from hullproof.app.analysis.method import listed
from hullproof.app.analysis.self_checks import require_balance
from hullproof.app.results import outlines
from hullproof.app.results.fields import Body, Fields, Response, single
from hullproof.app.results.verdicts import DISCLAIMER, LoadCaseResult, MeshResult, Verification
from hullproof.cases.basis import Basis, ByFormula
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.settings import ONE_MODULE
from hullproof.fem.arrays import Array
from hullproof.meshing.metal import profile_of
from hullproof.optim.rules import basis_of, rules_for

FRAMES_ONLY = "frame model: frames, girders and pillars only, with no hull moment"

_ELEMENT_SIZE = 100.0  # mm
_HOW = (
    "Frames and girders are beams with their effective plating, on net scantlings, "
    "held in the plane of the shell."
)
_LEFT_OUT = (
    "plating, longitudinals, brackets, connections, floors, the hull girder, deflection, "
    "and buckling but for pillars"
)


def _fields(solution: FrameSolution, readings: Sequence[LineReading]) -> Fields:
    """Return the fields of the judged lines. All other beams are drawn as lines, at rest."""
    model = solution.grillage.model
    beams = defaultdict(list)
    used = np.zeros((len(solution.loads), len(model.beams)))
    for reading in readings:
        beams[reading.line.member].append(reading.line.beams)
        used[:, reading.line.beams] = reading.utilisation
    shapes: list[Array] = [np.zeros((0, 2))] * len(model.beam_sections)
    for number, section in enumerate(model.beam_sections):
        if section.name:
            shapes[number] = outlines.of_profile(profile_of(solution.layout[section.name]))
    members = {name: np.concatenate(own) for name, own in beams.items()}
    body = Body.of(model, members, shapes, half=False)
    is_judged = np.isin(np.arange(len(model.nodes)), model.beams.nodes[body.member >= 0])
    moved = solution.moved[..., :3] * is_judged[:, None]
    responses = [
        Response(name=load.name, displacement=single(moved[case]), utilisation=single(used[case]))
        for case, load in enumerate(solution.basis.loads)
    ]
    return Fields.of(body, responses, utilisation=single(used.max(axis=0)))


def _worst_checks(readings: Sequence[LineReading]) -> tuple[Check, ...]:
    """Return each member's checks from the worst of its lines, on either side."""
    worst: dict[tuple[str, str], Check] = {}
    for check in (check for reading in readings for check in reading.checks):
        key = (check.member, check.criterion_id)
        worst[key] = governing([worst.get(key, check), check])
    return tuple(worst.values())


def _load_cases(solution: FrameSolution, fields: Fields) -> tuple[LoadCaseResult, ...]:
    moved = {case.name: np.linalg.norm(case.displacement, axis=1) for case in fields.load_cases}
    return tuple(
        LoadCaseResult(
            name=load.name,
            max_deflection_mm=float(moved[load.name].max()),
            applied_n=tuple(solution.loads[case, :, :3].sum(axis=0).tolist()),
            reaction_n=tuple(solution.reactions[case, :, :3].sum(axis=0).tolist()),
        )
        for case, load in enumerate(solution.basis.loads)
    )


def _on_one_mesh(case: Case, basis: Basis, element_size: float) -> Verification:
    """Return the verdict with beams of this length at most."""
    solution = solve_frames(case.layout, basis, element_size)
    missed = np.abs((solution.loads + solution.reactions)[..., :3].sum(axis=1)).max(axis=1)
    error = float((missed / np.maximum(np.abs(solution.loads).sum(axis=(1, 2)), 1e-300)).max())
    require_balance(error)
    readings = list(line_readings(solution))
    checks = _worst_checks(readings)
    fields = _fields(solution, readings)
    load_cases = _load_cases(solution, fields)
    summary = MeshResult(
        element_size_mm=element_size,
        elements=len(solution.grillage.model.beams),
        unknowns=solution.unknowns,
        passed=all(check.passed for check in checks),
        utilisation=governing(checks).utilisation,
        max_deflection_mm=max(result.max_deflection_mm for result in load_cases),
        equilibrium_error=error,
        mass_error=0.0,
    )
    return Verification(
        case=case,
        checks=checks,
        assumptions=(_HOW, *basis.assumptions, DISCLAIMER),
        not_checked=(_LEFT_OUT, *NOT_CHECKED),
        warnings=(*case.warnings, *rules_for(case).warnings(case.layout)),
        flags=(FRAMES_ONLY, *(flag for flag in basis.flags if flag != ONE_MODULE)),
        meshes=(summary,),
        load_cases=load_cases,
        limits=listed(formula_limits(basis, ("bending", "shear", "pillars"))),
        buckling_factor=None,
        dry_frequency_hz=None,
        _fields=fields,
        diagrams=tuple(diagrams_of(solution, readings)),
    )


def verify_frames(case: Case, *, refine: bool, basis: Basis | None = None) -> Verification:
    """Return the verdict, with each check from the worse mesh. `basis` replaces the case's own."""
    with blame(case.source):
        if case.is_hull or case.whole:
            raise CaseError(
                "the frame model is for a module, as it has no plating to carry a floating hull; "
                "verify a whole hull with the shell model"
            )
        basis = basis or basis_of(rules_for(case), case.layout)
        if not isinstance(basis.method, ByFormula):
            raise CaseError(
                "the frame model is for steel ships; a small craft has only the shell model"
            )
        if beyond := [load.name for load in basis.loads if load.tractions or load.roams]:
            raise CaseError(
                f"the frame model cannot take the load '{beyond[0]}', as it drags along the "
                "plating or may stand anywhere; use the shell model"
            )
        sizes = (_ELEMENT_SIZE, _ELEMENT_SIZE / 2) if refine else (_ELEMENT_SIZE,)
        results = [_on_one_mesh(case, basis, size) for size in sizes]
    checks = tuple(map(governing, zip(*(result.checks for result in results), strict=True)))
    return replace(results[-1], checks=checks, meshes=tuple(r.meshes[0] for r in results))
