"""A compartment sized by scaled stresses."""

from collections.abc import Mapping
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
_FAILING = 10.0  # the factor on the merit of a draft that fails the rules


class _Lesson(NamedTuple):
    """The stresses that a draft was sized for, and the mesh's error in each group that failed."""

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
    return dict(draft.lesson.errors) if draft.lesson else {}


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
        """Return it once it passes on the first mesh, or cannot grow."""
        strategy = _strategy(problem)
        errors = _errors(start)
        step = strategy.analysed(start.layout)
        layout = strategy.resized(step, first_margins(step.layout) | errors, 1.0, grow_only=False)
        for growth in range(_MOST_GROWTHS):
            if layout != step.layout:
                step = strategy.analysed(layout)
            if step.verdict.is_sound:
                break
            layout = strategy.enlarged(step, errors, growth)
            if layout == step.layout:
                break
        return _draft(problem, layout, step, errors)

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
        errors = _errors(draft)

        def enlarged(within: SizingProblem) -> Draft:
            return _draft(within, _strategy(within).enlarged(step, errors, failures), step, errors)

        cure = self.in_palettes_if_possible(enlarged, problem, draft)
        return Judgement(step.verdict, cure if cure.layout != draft.layout else None)
