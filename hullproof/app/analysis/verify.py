"""The verdict: analyse a design on one mesh or two, check the analysis itself, and collect the result."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from hullproof.app.analysis import stability
from hullproof.app.analysis.fields import fields_of, finest
from hullproof.app.analysis.findings import Findings, Key
from hullproof.app.analysis.scope import TRY_SHELLS, assumptions, not_checked
from hullproof.app.analysis.self_checks import require_balance, require_mass
from hullproof.app.analysis.setup import Setup, set_up
from hullproof.app.analysis.solution import Solution, solve_module
from hullproof.app.results.fields import Fields
from hullproof.app.results.verdicts import LoadCaseResult, MeshResult, Verification
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import group_mass, total_mass
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.meshing.footprints import can_be_shells
from hullproof.meshing.grid import Resolution, make_grid
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.checking import rule_checks

# The layout weighs hats along the plating. As shells they are shorter inside a curve, and their flanges end at edges.
_SHELL_HAT_ERROR = 0.2
# Halving the elements lowers a buckling factor by under a tenth, so one with this much in hand is not solved again.
NEAR_BUCKLING = 0.85

# Beams misjudge the plating beside a hat by less than this, either way.
_FOOTPRINT_DOUBT = 1.25
# That holds up to this width of a hat with no core, as a share of its spacing. The plating under it is then a span too.
_WIDE_HAT = 1 / 3


@dataclass(frozen=True, eq=False)
class _Meshed:
    """What is kept of one mesh."""

    checks: list[Check]
    summary: MeshResult
    load_cases: tuple[LoadCaseResult, ...]
    fields: Fields
    peaks: dict[Key, float]


def search_resolution(setup: Setup) -> Resolution:
    """A mesh quick enough to analyse hundreds of designs on. It never gives a verdict."""
    return Resolution(4 * setup.basis.method.usual_element_size, fewest=4)


def verify(case: Case, *, refine: bool = False) -> Verification:
    """Finite elements on the design in the case. With `refine` it must also pass at half the element size."""
    with blame(case.source):
        rules = rules_for(case)
        result = verify_design(case, set_up(basis_of(rules, case.layout)), refine)[0]
    if not result.passed or (worst := governing(rule_checks(rules, case.layout))).passed:
        return result
    # The analysis leaves least sizes, proportions and bulkheads to the rules.
    warning = (
        f"The analysis passes, but the rules do not: {worst.member}, {worst.what}, at {worst.utilisation:.2f}. "
        "A design must pass `check` too."
    )
    return replace(result, warnings=(*result.warnings, warning))


def verify_design(
    case: Case, setup: Setup, refine: bool | Literal["if it passes"]
) -> tuple[Verification, dict[Key, float]]:
    """The verdict, and the highest utilisation of each finding on any of its meshes."""
    layout, shells = case.layout, setup.hats == "shells"
    make_grid(
        layout, setup.resolution.halved if refine else setup.resolution
    )  # refuses too large a mesh at once
    rough = solve_module(layout, setup, search_resolution(setup))
    suspects = stability.suspects(rough, stability.screen(rough))

    def analyse(
        solution: Solution, suspects: list[stability.Mode], vibrate: bool
    ) -> tuple[_Meshed, Findings]:
        modes = tuple(
            mode for mode in (stability.buckle(solution, like) for like in suspects) if mode
        )
        findings = replace(
            Findings.of(solution),
            buckling=modes,
            vibration=stability.vibrate(solution) if vibrate else None,
        )
        return _collect(findings), findings

    first, findings = analyse(
        solve_module(layout, setup, setup.resolution, hats_as_shells=shells), suspects, True
    )
    meshes, modes, vibration = [first], list(findings.buckling), findings.vibration
    del findings
    doubtful = not shells and _footprint_may_decide(layout, first.checks)
    if doubtful and setup.hats == "auto" and setup.written:
        # No rule checks the clear span under a written load, so there the quick model must not err on the bold side.
        with suppress(CaseError):  # too large a mesh; the assumptions then say that hats are beams
            return verify_design(case, replace(setup, hats="shells"), refine)
    if refine is True or (refine and first.summary.passed):
        near = [mode for mode in modes if setup.buckling_factor.value / mode.value > NEAR_BUCKLING]
        second, findings = analyse(
            solve_module(layout, setup, setup.resolution.halved, hats_as_shells=shells),
            near,
            setup.frequency is not None,
        )
        meshes, modes, vibration = (
            [first, second],
            modes + list(findings.buckling),
            findings.vibration or vibration,
        )

    worst: dict[tuple[str, str, str], Check] = {}
    for check in (check for mesh in meshes for check in mesh.checks):
        key = (
            check.member,
            check.kind,
            check.clause + (check.what[:3] if check.kind == "deflection" else ""),
        )
        worst[key] = governing([worst.get(key, check), check])
    peaks = {
        key: max(mesh.peaks.get(key, 0.0) for mesh in meshes)
        for mesh in meshes
        for key in mesh.peaks
    }
    assert vibration is not None
    verification = Verification(
        case=case,
        checks=tuple(worst.values()),
        assumptions=assumptions(layout, setup, [mesh.summary.element_size_mm for mesh in meshes]),
        not_checked=not_checked(layout, setup),
        warnings=(
            *case.warnings,
            *rules_for(case).warnings(layout),
            *[TRY_SHELLS] * (doubtful and not meshes[-1].summary.passed),
        ),
        flags=setup.flags,
        meshes=tuple(mesh.summary for mesh in meshes),
        load_cases=meshes[-1].load_cases,
        limits=_limits(setup),
        buckling_factor=min((mode.value for mode in modes), default=None),
        dry_frequency_hz=vibration.value,
        _fields=finest([mesh.fields for mesh in meshes]),
    )
    return verification, peaks


def _footprint_may_decide(layout: Layout, checks: list[Check]) -> bool:
    """Whether the plating is near its limit or under wide hats, nothing is far past one, and hats can be shells."""
    plates = {field.id for field in layout.fields}
    near = any(
        check.member in plates and check.utilisation * _FOOTPRINT_DOUBT > 1 for check in checks
    )
    wide = any(
        2 * layout.half_width(group) > _WIDE_HAT * (high - low)
        and not layout[group].profile.core.structural
        for field in layout.fields
        for (low, high), groups in ((field.x, field.ends), (field.girth, field.sides))
        for group in groups
        if group
    )
    return (
        (near or wide)
        and governing(checks).utilisation < _FOOTPRINT_DOUBT
        and can_be_shells(layout)
    )


def _limits(setup: Setup) -> tuple[dict[str, Any], ...]:
    limits = {
        f"share of the strength of {family} ({setup.criterion})"
        if family == "laminate"
        else f"share of the strength of {family}": limit
        for family, limit in setup.strength_factors.items()
    }
    others = {
        "sag as a share of the span": setup.deflection_share,
        "displacement, mm": setup.deflection,
        "least buckling factor": setup.buckling_factor,
        "least dry frequency, Hz": setup.frequency,
    }
    return tuple(
        {"what": what, "value": x.value, "source": x.source}
        for what, x in (limits | others).items()
        if x
    )


def _collect(findings: Findings) -> _Meshed:
    solution, checks = findings.solution, findings.checks()
    cases = len(solution.loads)
    applied = np.tile(solution.loads[..., :3].sum(axis=1), (len(solution.setup.ends), 1))
    reactions = np.concatenate(
        [
            solution.system(ends)
            .reactions(solution.displacements[i * cases : (i + 1) * cases], solution.loads)[..., :3]
            .sum(axis=1)
            for i, ends in enumerate(solution.setup.ends)
        ]
    )
    scale = np.tile(np.abs(solution.loads[..., :3]).sum(axis=(1, 2)), len(solution.setup.ends))
    imbalance = float((np.abs(applied + reactions).max(axis=1) / np.maximum(scale, 1e-300)).max())
    layout, mesh = solution.layout, solution.mesh
    modelled = total_mass(layout) - sum(
        group_mass(layout, group) for group in layout.groups if group.amount is not None
    )
    hats = (
        sum(group_mass(layout, group) for group in layout.groups if group.is_stiffener)
        if mesh.hats
        else 0.0
    )
    mass_error = abs(2 * solution.assembly.mass / TONNES_PER_KG / modelled - 1)
    require_balance(imbalance)
    require_mass(mass_error, _SHELL_HAT_ERROR * hats / modelled)

    moved, mirrored = findings.deflections.by_state, np.array([2.0, 0.0, 2.0])
    load_cases = tuple(
        LoadCaseResult(
            name=solution.name_of(state),
            max_deflection_mm=moved[state],
            applied_n=tuple((mirrored * applied[state] + 0.0).tolist()),
            reaction_n=tuple((mirrored * reactions[state] + 0.0).tolist()),
        )
        for state in range(len(moved))
    )
    summary = MeshResult(
        element_size_mm=solution.mesh.resolution.size,
        elements=mesh.model.shell_count + len(mesh.model.beams),
        unknowns=len(solution.system(solution.setup.ends[0]).free),
        passed=all(check.passed for check in checks),
        utilisation=governing(checks).utilisation,
        max_deflection_mm=max(moved),
        equilibrium_error=imbalance,
        mass_error=mass_error,
    )
    return _Meshed(checks, summary, load_cases, fields_of(findings), findings.peaks)
