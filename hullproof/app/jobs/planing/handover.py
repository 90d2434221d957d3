"""From a concept hull to its structure, and back to its weight, until the two agree.

The module stands for the shell and framing of the whole hull: its mass per metre, times the length and a shell factor.
That takes the place of a share of the weight model's hull. The rest (deck, bulkheads, transom, joints) stays as the
model has it. The share is what the pattern's own design, scaled in the same way, makes of the model's hull for the
pattern's own length, beam and depth.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import ceil
from os import PathLike
from pathlib import Path

from hullproof.app.analysis.rule_check import load_case
from hullproof.app.jobs.planing.concept import (
    draught_doubts,
    find_front,
    hull_of,
)
from hullproof.app.jobs.planing.running import NOT_CHECKED, assumptions
from hullproof.app.loop.run import run
from hullproof.app.output.saving import require_room, save
from hullproof.app.results.files import refuse_inputs, staged, to_json, write_text
from hullproof.app.results.planing.concept import ConceptHull, require_point
from hullproof.app.results.planing.handover import HandOverResult, Weighing
from hullproof.app.results.verdicts import DISCLAIMER
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.hull.quantities import total_mass
from hullproof.cases.planing.boats import GRAVITY
from hullproof.cases.planing.case import PlaningCase, load_planing_case
from hullproof.cases.planing.hulls import VARIABLES
from hullproof.cases.planing.module import shell_depth, structural_case
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.iso12215 import Iso12215
from hullproof.optim.rules.iso12215.inputs import CODE, PART_5
from hullproof.optim.search.concept import assess

_FILES = ("handover.json", "hull.toml", "structure.toml")
_STRUCTURE = "structure"  # the folder of the last run


def hand_over(
    case: str | PathLike[str],
    settings: Iterable[str] = (),
    *,
    point: int | str = "compromise",
    seed: int = 0,
    jobs: int = 1,
    out: str | PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> HandOverResult:
    """Size the structure of one concept hull, and feed its mass back until the displacement settles.

    Args:
        case: a planing case whose `concept.structure.case` names a structural case as the pattern.
        settings: ``key.path=value`` changes to the planing case.
        point: a number or a mark on the front that `concept` finds from the same seed; or "base", with no search.
        jobs: processes for the structural loop, as in `run`.
        out: a folder for the results. Without it nothing is written.
        progress: called with a line of text as each step ends.
    """
    loaded, say = load_planing_case(case, settings), progress or (lambda _: None)
    require_point(point)
    pattern = _pattern(loaded)
    share = _share_of_hull(loaded, pattern)
    if out is not None:
        refuse_inputs([Path(out) / name for name in _FILES], [loaded.path, pattern.path])
        for path in (loaded.path, pattern.path):
            require_room(replace(pattern, path=path), Path(out) / _STRUCTURE, "run")
    if point == "base":
        hull, blockers = hull_of(assess(loaded, {})), tuple[str, ...]()
    else:
        front = find_front(loaded, seed)
        hull, blockers = front.pick(point) if front.passed else front.base, front.blocked_by
    name = loaded.name + (f", point {hull.point}" if hull.point else "")
    if blockers:
        verdict = "The search found no feasible hull, so there is nothing to hand over."
        result = HandOverResult(
            name=name, before=None, verdict=verdict, share_of_hull=share, warnings=blockers
        )
    elif hull.message:
        result = HandOverResult(name=name, before=hull, verdict=hull.message, share_of_hull=share)
    else:
        say(
            f"{name}: {hull.length_m:.2f} x {hull.beam_m:.2f} m with {hull.deadrise_deg:.1f} degrees of deadrise"
        )
        result = _settle(loaded, pattern, hull, name, share, jobs, say)
    return result if out is None else replace(result, files=_save(loaded, result, Path(out)))


def _pattern(case: PlaningCase) -> Case:
    source = case.structure
    with blame(f"{case.source}: concept.structure.case"):
        if source is None:
            raise CaseError(
                "this key is required; it names the structural case to use as a pattern, such as 'launch'"
            )
        pattern = load_case(source, case.concept.structure.set)
        with blame(source):
            _design_acceleration(pattern)
            shell_depth(pattern.layout.section)
    return pattern


def _design_acceleration(case: Case) -> float:
    rules = rules_for(case) if case.file.rules["code"] == CODE else None
    if not isinstance(rules, Iso12215) or rules.hull.pressures.sail:
        raise CaseError(f"a planing hull needs a motor craft under {PART_5} as its pattern")
    return rules.hull.pressures.load_factor


def _shell_weight(case: PlaningCase, module: Case) -> float:
    """Of the shell and framing of the whole hull that a module belongs to, N."""
    modules = 1e3 * module.file.vessel["length_hull_m"] / module.layout.length
    return GRAVITY * total_mass(module.layout) * modules * case.concept.structure.shell_factor


def _share_of_hull(case: PlaningCase, pattern: Case) -> float:
    vessel = pattern.file.vessel
    depth = vessel.get("depth_m") or shell_depth(pattern.layout.section)
    modelled = case.concept.weight.hull_n_m3 * vessel["length_hull_m"] * vessel["beam_m"] * depth
    share = case.concept.structure.share_of_hull or _shell_weight(case, pattern) / modelled
    if share > 1:
        raise CaseError(
            f"{case.source}: concept.structure.share_of_hull: this key is required, because the pattern's shell alone "
            f"weighs {share:.2f} times the whole hull that concept.weight.hull_n_m3 gives its boat"
        )
    return share


def _settle(
    case: PlaningCase,
    pattern: Case,
    before: ConceptHull,
    name: str,
    share: float,
    jobs: int,
    say: Callable[[str], None],
) -> HandOverResult:
    """It has settled when the boat weighs no more than its structure was sized for, and less by under the tolerance."""
    table, variables = case.concept.structure, {key: getattr(before, key) for key in VARIABLES}
    hull, design, rounds, settled = before, pattern, list[Weighing](), False
    while not settled and len(rounds) < table.max_rounds:
        if hull.section_draught_m >= hull.depth_m:
            raise CaseError(
                f"{name}: at {hull.mass_kg:.0f} kg the hull floats deeper than its sheer"
            )
        sized_for = ceil(10 * hull.mass_kg * (1 + table.tolerance / 2)) / 10
        module = structural_case(design, hull, hull.speed_kn, sized_for, name)
        acceleration = _design_acceleration(module)
        say(f"weighing {len(rounds) + 1}: sizing the structure for {sized_for:.0f} kg")
        structure = run(module, jobs=jobs, progress=lambda step: say(f"  {step}"))
        design = structure.final.case
        weight = (1 - share) * before.hull_weight_n + _shell_weight(case, design)
        hull = hull_of(assess(case, variables, weight), point=before.point)
        rounds.append(
            Weighing(
                sized_for_kg=sized_for,
                module_kg=structure.final.mass_kg["total"],
                passed=structure.passed,
                mass_kg=hull.mass_kg if structure.passed else None,
                total_drag_n=hull.total_drag_n if structure.passed else None,
            )
        )
        if not structure.passed:
            break
        settled = 0 <= sized_for - hull.mass_kg <= table.tolerance * hull.mass_kg
    if not structure.passed:
        verdict = "No structure was found that passes, so nothing is fed back."
    elif not settled:
        verdict = f"The displacement has not settled within concept.structure.max_rounds ({table.max_rounds})."
    else:
        verdict = (
            hull.message
            or f"The structure {structure.verdict}, and the boat settles at {hull.mass_kg:.0f} kg."
        )
    shown = hull if settled else before
    doubts = (f"at {shown.mass_kg:.0f} kg, {text}" for text in (*shown.warnings, *shown.unmet))
    return HandOverResult(
        name=name,
        before=before,
        after=hull if settled else None,
        structure=structure,
        rounds=tuple(rounds),
        verdict=verdict,
        share_of_hull=share,
        design_acceleration_g=acceleration,
        warnings=(*doubts, *draught_doubts(shown, "the hull"), *structure.final.rules.warnings),
        assumptions=(
            f"The hull's shell and framing weigh the module's mass per metre times {table.shell_factor:g} of the "
            f"length. They replace {share:.0%} of the weight model's hull; the centre of gravity does not move.",
            f"The rules, materials, members, module length and design space are those of {pattern.name}.",
            *assumptions(case.file.planing, before.deadrise_deg),
            DISCLAIMER,
        ),
        not_checked=(
            "all structure outside the module",
            *structure.final.analysis.not_checked,
            *NOT_CHECKED,
        ),
    )


def _save(case: PlaningCase, result: HandOverResult, folder: Path) -> tuple[Path, ...]:
    summary, hull, module = _FILES
    texts, structure = {summary: to_json(result.to_dict()) + "\n"}, result.structure
    if result.after and structure:
        # The share is of the hull's weight, which has changed.
        share = _shell_weight(case, structure.final.case) / result.after.hull_weight_n
        text = case.to_toml(result.after, result.name, {"share_of_hull": min(share, 1.0)})
        texts[hull] = f"# The hull at its settled weight, with a weight model to match.\n{text}"
    aside = [name for name in _FILES if name not in texts]
    if structure:
        comment = f"# What the last run of the structural loop started from. Its result is in {_STRUCTURE}/."
        texts[module] = f"{comment}\n{structure.current.case.to_toml()}"
        aside.remove(module)
    else:
        aside += [
            f"{_STRUCTURE}/{path.name}"
            for path in (folder / _STRUCTURE).glob("*")
            if path.is_file()
        ]
    with staged(folder, aside) as stage:
        for name, text in texts.items():
            write_text(stage / name, text)
        if structure:
            save(structure, folder / _STRUCTURE)
    return tuple(folder / name for name in (*texts, *[_STRUCTURE] * bool(structure)))
