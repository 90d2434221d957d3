"""The results of a whole hull, from those of its compartments."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from hullproof.app.results.hull_fields import joined_fields
from hullproof.app.results.verdicts import (
    Assessment,
    LoadCaseResult,
    MeshResult,
    RuleResult,
    Verification,
)
from hullproof.cases.case import Case
from hullproof.cases.checks import Check
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.hull.members import in_hull

_Result = TypeVar("_Result", RuleResult, Verification)


def check_in_hull(compartment: Compartment, check: Check) -> Check:
    """Return a compartment's check with the hull's id for its member, and x along the hull."""
    at = check.at_mm and (check.at_mm[0] + compartment.x[0], *check.at_mm[1:])
    return replace(check, member=in_hull(compartment.name, check.member), at_mm=at)


def _checks(
    results: Sequence[_Result], of: Callable[[_Result], Iterable[Check]]
) -> tuple[Check, ...]:
    return tuple(
        check_in_hull(result.case.layout.compartment, check)
        for result in results
        for check in of(result)
    )


def _sentences(
    results: Sequence[_Result], of: Callable[[_Result], Iterable[str]]
) -> tuple[str, ...]:
    """Return each sentence once. One that does not hold everywhere names its compartments."""
    places: dict[str, list[str]] = {}
    for result in results:
        for sentence in dict.fromkeys(of(result)):
            places.setdefault(sentence, []).append(result.case.layout.compartment.name)
    return tuple(
        sentence if len(names) == len(results) else f"in {', '.join(names)}: {sentence}"
        for sentence, names in places.items()
    )


def _capitalised(sentences: Iterable[str]) -> tuple[str, ...]:
    return tuple(f"In {each[3:]}" if each.startswith("in ") else each for each in sentences)


def _warnings(case: Case, results: Sequence[_Result]) -> tuple[str, ...]:
    """Return those of the file as it was written, and then those of the compartments."""

    def beyond_the_file(result: _Result) -> list[str]:
        return [warning for warning in result.warnings if warning not in result.case.warnings]

    return (*case.warnings, *_capitalised(_sentences(results, beyond_the_file)))


def joined_rules(case: Case, results: Sequence[RuleResult]) -> RuleResult:
    """Return the rule checks of a hull, from those of its compartments."""
    return RuleResult(
        case=case,
        checks=_checks(results, lambda result: result.checks),
        build=_checks(results, lambda result: result.build),
        warnings=_warnings(case, results),
        assumptions=_capitalised(_sentences(results, lambda result: result.assumptions)),
        not_checked=_sentences(results, lambda result: result.not_checked),
    )


def _joined_mesh(meshes: Sequence[MeshResult]) -> MeshResult:
    return MeshResult(
        element_size_mm=max(mesh.element_size_mm for mesh in meshes),
        elements=sum(mesh.elements for mesh in meshes),
        unknowns=sum(mesh.unknowns for mesh in meshes),
        passed=all(mesh.passed for mesh in meshes),
        utilisation=max(mesh.utilisation for mesh in meshes),
        max_deflection_mm=max(mesh.max_deflection_mm for mesh in meshes),
        equilibrium_error=max(mesh.equilibrium_error for mesh in meshes),
        mass_error=max(mesh.mass_error for mesh in meshes),
    )


def _load_cases(results: Sequence[Verification]) -> tuple[LoadCaseResult, ...]:
    """Return each load case once, as it is in the compartment that it deflects most."""
    found: dict[str, LoadCaseResult] = {}
    for each in (each for result in results for each in result.load_cases):
        if each.name not in found or each.max_deflection_mm > found[each.name].max_deflection_mm:
            found[each.name] = each
    return tuple(found.values())


def _least(values: Iterable[float | None]) -> float | None:
    return min((value for value in values if value is not None), default=None)


def joined_verification(case: Case, results: Sequence[Verification]) -> Verification:
    """Return the verdict on a hull. It has a second mesh only if every compartment has."""
    meshes = zip(*(result.meshes for result in results), strict=False)
    thirds = [result.third_mesh for result in results if result.third_mesh]
    limits = {tuple(limit.values()): limit for result in results for limit in result.limits}
    return Verification(
        case=case,
        checks=_checks(results, lambda result: result.checks),
        warnings=_warnings(case, results),
        assumptions=_capitalised(_sentences(results, lambda result: result.assumptions)),
        not_checked=_sentences(results, lambda result: result.not_checked),
        flags=tuple(dict.fromkeys(flag for result in results for flag in result.flags)),
        meshes=tuple(map(_joined_mesh, meshes)),
        third_mesh=_joined_mesh(thirds) if thirds else None,
        load_cases=_load_cases(results),
        limits=tuple(limits.values()),
        buckling_factor=_least(result.buckling_factor for result in results),
        dry_frequency_hz=_least(result.dry_frequency_hz for result in results),
        pressures=tuple(
            {"compartment": result.case.layout.compartment.name, **entry}
            for result in results
            for entry in result.pressures
        ),
        _fields=joined_fields(
            case.layout.compartments,
            [result._fields for result in results],
            [result.checks for result in results],
        ),
    )


def joined_assessment(case: Case, assessments: Sequence[Assessment]) -> Assessment:
    """Return that of a hull. Each compartment's must have been made within this very design."""
    return Assessment(
        rules=joined_rules(case, [each.rules for each in assessments]),
        analysis=joined_verification(case, [each.analysis for each in assessments]),
    )
