"""From a concept hull to its structure, and back to its weight, until the two agree.

pattern.py says how the mass of one module becomes the weight of a hull.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import ceil
from os import PathLike
from pathlib import Path

from hullproof.app.jobs.planing.concept import draught_warnings, find_front, hull_of
from hullproof.app.jobs.planing.pattern import (
    design_acceleration,
    load_pattern,
    share_of_hull,
    shell_weight,
)
from hullproof.app.jobs.planing.running import NOT_CHECKED, assumptions
from hullproof.app.jobs.structure import run
from hullproof.app.output.planing.handover_files import require_hand_over_room, save_hand_over
from hullproof.app.results.planing.concept import BASE, COMPROMISE, ConceptHull, require_point
from hullproof.app.results.planing.handover import HandOverResult, Weighing
from hullproof.app.results.runs import RunResult
from hullproof.app.results.verdicts import DISCLAIMER
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.planing.case import PlaningCase, load_planing_case
from hullproof.cases.planing.hulls import VARIABLES
from hullproof.cases.planing.module import structural_case
from hullproof.optim.search.concept import assess


@dataclass(frozen=True, kw_only=True)
class _HandOver:
    """What stays the same from one weighing to the next."""

    case: PlaningCase
    pattern: Case
    share_of_hull: float
    whole_hull: bool
    jobs: int
    progress: Callable[[str], None]


@dataclass(frozen=True, kw_only=True)
class _SizedHull:
    """One run of the structural loop, and the hull at the weight of the design that it ends on."""

    sized_for_kg: float
    design_acceleration_g: float
    structure: RunResult
    hull: ConceptHull

    def has_settled(self, tolerance: float) -> bool:
        """Return whether a passing structure was sized for the boat's mass, or a little more."""
        surplus = self.sized_for_kg - self.hull.mass_kg
        return self.structure.passed and 0 <= surplus <= tolerance * self.hull.mass_kg

    def weighing(self) -> Weighing:
        """Return the record of this run. The boat's figures count only if the structure passed."""
        passed = self.structure.passed
        return Weighing(
            sized_for_kg=self.sized_for_kg,
            module_kg=self.structure.final.mass_kg["total"],
            passed=passed,
            mass_kg=self.hull.mass_kg if passed else None,
            total_drag_n=self.hull.total_drag_n if passed else None,
        )


def hand_over(
    case: str | PathLike[str],
    settings: Iterable[str] = (),
    *,
    point: int | str = COMPROMISE,
    whole_hull: bool = False,
    seed: int = 0,
    jobs: int = 1,
    out: str | PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> HandOverResult:
    """Size the structure of a concept hull, and feed its mass back until the displacement settles.

    Args:
        case: a planing case whose `concept.structure.case` names a structural case as the pattern.
        settings: ``key.path=value`` changes to the planing case.
        point: a number or a mark on the front that `concept` finds from the same seed; or "base",
            with no search.
        whole_hull: also make the case of a whole hull for the boat that has settled. It is built
            as the module is, and is not sized.
        seed: seeds that search.
        jobs: processes for the structural loop, as in `run`.
        out: a folder for the results. Without it nothing is written.
        progress: called with a line of text as each step ends.

    Example:
        A whole hand-over takes minutes. This one ends at once, because its hull does not plane.

        >>> import hullproof
        >>> result = hullproof.hand_over("planing-launch", ["planing.speed_m_s=3"], point="base")
        >>> result.verdict.split(":")[0]
        'The boat is too slow to plane at 3 m/s'
    """
    loaded = load_planing_case(case, settings)
    require_point(point)
    pattern = load_pattern(loaded)
    task = _HandOver(
        case=loaded,
        pattern=pattern,
        share_of_hull=share_of_hull(loaded, pattern),
        whole_hull=whole_hull,
        jobs=jobs,
        progress=progress or (lambda _: None),
    )
    if out is None:
        return _hand_over_point(task, point, seed)
    require_hand_over_room(loaded, pattern, Path(out))
    result = _hand_over_point(task, point, seed)
    return replace(result, files=_save(loaded, result, Path(out)))


def _hand_over_point(task: _HandOver, point: int | str, seed: int) -> HandOverResult:
    """Return the hand-over of the hull at a point, or why there is no hull to hand over."""
    if point == BASE:
        hull = hull_of(assess(task.case, {}))
    else:
        search = find_front(task.case, seed)
        if search.blocked_by:
            return HandOverResult(
                name=task.case.name,
                before=None,
                verdict="The search found no feasible hull, so there is nothing to hand over.",
                share_of_hull=task.share_of_hull,
                warnings=search.blocked_by,
            )
        hull = search.pick(point) if search.passed else search.base
    name = f"{task.case.name}, point {hull.point}" if hull.point else task.case.name
    if hull.message:
        return HandOverResult(
            name=name, before=hull, verdict=hull.message, share_of_hull=task.share_of_hull
        )
    task.progress(
        f"{name}: {hull.length_m:.2f} x {hull.beam_m:.2f} m "
        f"with {hull.deadrise_deg:.1f} degrees of deadrise"
    )
    return _settle(task, hull, name)


def _settle(task: _HandOver, before: ConceptHull, name: str) -> HandOverResult:
    """Size and weigh the hull, each time from the last design, until it settles or fails."""
    table = task.case.concept.structure
    hull = before
    design = task.pattern
    weighings = []
    for number in range(1, table.max_rounds + 1):
        sized_for_kg = _mass_to_size_for(hull, table.tolerance)
        module = _module_of(hull, design, sized_for_kg, name)
        acceleration = design_acceleration(module)
        task.progress(f"weighing {number}: sizing the structure for {sized_for_kg:.0f} kg")
        structure = run(module, jobs=task.jobs, progress=lambda step: task.progress(f"  {step}"))
        design = structure.final.case
        hull = _with_structure(task, before, design)
        last = _SizedHull(
            sized_for_kg=sized_for_kg,
            design_acceleration_g=acceleration,
            structure=structure,
            hull=hull,
        )
        weighings.append(last.weighing())
        if not structure.passed or last.has_settled(table.tolerance):
            break
    result = _result(task, name, before, last, tuple(weighings))
    return _with_whole_hull(result, design) if task.whole_hull else result


def _with_whole_hull(result: HandOverResult, design: Case) -> HandOverResult:
    """Return the result with a whole hull, or else with a warning that says why it has none."""
    from hullproof.app.jobs.planing.whole_hull import whole_hull_of  # it loads the importer

    cause = "the boat has not settled"
    if result.after:
        try:
            return replace(result, whole_hull=whole_hull_of(result.after, design))
        except CaseError as error:  # the weighings have taken minutes, and still hold
            cause = str(error)
    return replace(result, warnings=(*result.warnings, f"No whole hull was made: {cause}"))


def _mass_to_size_for(hull: ConceptHull, tolerance: float) -> float:
    """Return the hull's mass and half the tolerance, in kg, rounded up to a tenth."""
    return ceil(10 * hull.mass_kg * (1 + tolerance / 2)) / 10


def _module_of(hull: ConceptHull, design: Case, mass_kg: float, name: str) -> Case:
    """Return a design on the hull's section. A hull that does not float is refused."""
    if hull.section_draught_m >= hull.depth_m:
        raise CaseError(f"{name}: at {hull.mass_kg:.0f} kg the hull floats deeper than its sheer")
    return structural_case(design, hull, hull.speed_kn, mass_kg, name)


def _with_structure(task: _HandOver, before: ConceptHull, design: Case) -> ConceptHull:
    """Return the hull with a design's shell in place of that share of the weight model's."""
    rest_of_hull = (1 - task.share_of_hull) * before.hull_weight_n
    hull_weight = rest_of_hull + shell_weight(task.case, design)
    variables = {key: getattr(before, key) for key in VARIABLES}
    return hull_of(assess(task.case, variables, hull_weight), point=before.point)


def _result(
    task: _HandOver,
    name: str,
    before: ConceptHull,
    last: _SizedHull,
    weighings: tuple[Weighing, ...],
) -> HandOverResult:
    """Return the outcome of the last weighing, with its warnings and assumptions."""
    table = task.case.concept.structure
    after = last.hull if last.has_settled(table.tolerance) else None
    shown = after or before
    misses = [f"at {shown.mass_kg:.0f} kg, {miss}" for miss in (*shown.warnings, *shown.unmet)]
    final = last.structure.final
    return HandOverResult(
        name=name,
        before=before,
        after=after,
        structure=last.structure,
        rounds=weighings,
        verdict=_verdict(last.structure, after, table.max_rounds),
        share_of_hull=task.share_of_hull,
        design_acceleration_g=last.design_acceleration_g,
        warnings=(*misses, *draught_warnings(shown, "the hull"), *final.rules.warnings),
        assumptions=(
            "The hull's shell and framing weigh the module's mass per metre times "
            f"{table.shell_factor:g} of the length. They replace {task.share_of_hull:.0%} of the "
            "weight model's hull; the centre of gravity does not move.",
            "The rules, materials, members, module length and design space are those of "
            f"{task.pattern.name}.",
            *assumptions(task.case.file.planing, before.deadrise_deg),
            DISCLAIMER,
        ),
        not_checked=("all structure outside the module", *final.analysis.not_checked, *NOT_CHECKED),
    )


def _verdict(structure: RunResult, settled: ConceptHull | None, max_rounds: int) -> str:
    if not structure.passed:
        return "No structure was found that passes, so nothing is fed back."
    if settled is None:
        return (
            f"The displacement has not settled within concept.structure.max_rounds ({max_rounds})."
        )
    if settled.message:
        return settled.message
    return f"The structure {structure.verdict}, and the boat settles at {settled.mass_kg:.0f} kg."


def _save(case: PlaningCase, result: HandOverResult, folder: Path) -> tuple[Path, ...]:
    """Write the result's files, with a planing case of the hull if it has settled."""
    settled_case = None
    if result.after and result.structure:
        # The share is of the hull's weight, which has changed.
        share = shell_weight(case, result.structure.final.case) / result.after.hull_weight_n
        settled_case = case.to_toml(result.after, result.name, share_of_hull=min(share, 1.0))
    return save_hand_over(result, settled_case, folder)
