"""A compartment sized by scaled stresses."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from hullproof.app.loop.by_scaling import ScaledStep, ScalingStrategy, first_margins
from hullproof.app.loop.hulls.sizer import AnalysingSizer, Judgement
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.restarts import within_space
from hullproof.app.loop.rounds import Log
from hullproof.app.loop.verdicts import Verdict, analysed, checked
from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.layout import Layout
from hullproof.optim.search.blocks.simplest import offers_by_blocks
from hullproof.optim.search.explorer import shortfall
from hullproof.optim.search.hulls.sizer import Draft, Priced, priced

_MOVE_LIMITS = (1.6, 1.25)  # the factor by which a spacing may change, round by round
_MOST_GROWTHS = 4
# What finer meshes add to a utilisation. It is most at the corners of webs.
_USUAL_ERROR = 1.02
_ERROR_IN_WEBS = 1.12
_WEBS = ("frames", "girder", "floors")
_FOR_NEIGHBOURS = 1.01  # the margin for what the other compartments may still do
_NEAR = 0.6  # a utilisation below this says little of the error that it would have at the limit
_FAILING = 10.0  # the factor on the merit of a draft that fails the rules


class _Lesson(NamedTuple):
    """The stresses that a draft was sized for, and the mesh's error in each group."""

    stresses: StressDemands
    errors: Mapping[str, float]


def _strategy(problem: SizingProblem) -> ScalingStrategy:
    return ScalingStrategy(problem, Log(()))


def _draft(
    problem: SizingProblem, layout: Layout, step: ScaledStep, errors: Mapping[str, float]
) -> Draft:
    """Return a design that was sized for a step's stresses, or the step's own."""
    worst = step.verdict.governing
    excess = shortfall(problem.space, layout)
    return Draft(
        layout=layout,
        utilisation=worst.utilisation if layout == step.layout else 1 + excess,
        governing=f"{worst.member} {worst.kind}",
        merit=problem.objective(layout) * (_FAILING + excess if excess else 1.0),
        lesson=_Lesson(step.demands(first_margins(step.layout)), errors),
    )


def _errors(draft: Draft) -> dict[str, float]:
    """Return the factor by which finer meshes are expected to raise each group's utilisation."""
    free = (group for group in draft.layout.groups if not group.fixed)
    usual = {g.id: _ERROR_IN_WEBS if g.kind in _WEBS else _USUAL_ERROR for g in free}
    return usual | dict(draft.lesson.errors if draft.lesson else {})


def _errors_shown(verdict: Verdict) -> dict[str, float]:
    """Return the same from a verdict on finer meshes, for the groups that are near their limits."""
    first: dict[str, float] = defaultdict(float)
    counted: dict[str, float] = defaultdict(float)
    for key, peak in verdict.first_peaks.items():
        first[key.owner] = max(first[key.owner], peak)
        counted[key.owner] = max(counted[key.owner], verdict.peaks[key])
    near = (owner for owner in first if first[owner] > _NEAR * verdict.max_utilisation)
    return {owner: _FOR_NEIGHBOURS * counted[owner] / first[owner] for owner in near}


def _grown(
    problem: SizingProblem, step: ScaledStep, layout: Layout, errors: Mapping[str, float]
) -> Draft:
    """Return a design that follows a step, enlarged until its first mesh leaves room for errors.

    That mesh is far quicker than a verdict on the hull.
    """
    strategy = _strategy(problem)
    for growth in range(_MOST_GROWTHS):
        if layout != step.layout:
            step = strategy.analysed(layout)
        elif step.verdict.is_refined or growth:
            break
        step = replace(step, expected=errors)
        if step.verdict.is_sound and not step.overloaded:
            break
        layout = strategy.enlarged(step, dict(errors), growth)
    return _draft(problem, layout, step, errors)


class ScalingSizer(AnalysingSizer):
    def drafted(self, problem: SizingProblem, start: Draft, *, rearranges: bool) -> Draft:
        """Where the counts may change, the first step brings them into the space."""
        strategy = _strategy(problem)
        layout = start.layout if rearranges else within_space(problem, start.layout)
        for move_limit in _MOVE_LIMITS if rearranges else (1.0,):
            step = strategy.analysed(layout)
            layout = strategy.resized(step, first_margins(layout), move_limit, grow_only=False)
            if layout == step.layout:
                break
        return _draft(problem, layout, step, {})

    def offers(self, problem: SizingProblem, draft: Draft) -> Priced:
        offers = offers_by_blocks(problem.space, draft.layout, draft.lesson.stresses)
        return priced(problem.space.building.of_the_hull, offers)

    def finished(self, problem: SizingProblem, start: Draft) -> Draft:
        strategy = _strategy(problem)
        errors = _errors(start)
        step = strategy.analysed(start.layout)
        layout = strategy.resized(step, first_margins(step.layout) | errors, 1.0, grow_only=False)
        return _grown(problem, step, layout, errors)

    def judged(
        self, problem: SizingProblem, as_read: SizingProblem, draft: Draft, failures: int
    ) -> Judgement:
        """Return it. A cure is sized for the stresses of the meshes that were solved."""
        rules = checked(as_read, None)
        analysis = analysed(as_read, rules, "never", trial=True)
        step = ScaledStep(Verdict.of(draft.layout, rules, analysis), analysis)
        if step.verdict.is_sound:
            step = step.refined()
        if step.verdict.passed:
            return Judgement(step.verdict)
        errors = _errors(draft) | (_errors_shown(step.verdict) if step.verdict.is_refined else {})

        def enlarged(within: SizingProblem) -> Draft:
            layout = _strategy(within).enlarged(step, {}, failures)
            return _grown(within, step, layout, errors)

        cure = self.in_palettes_if_possible(enlarged, problem, draft)
        return Judgement(step.verdict, cure if cure.layout != draft.layout else None)
