"""A compartment sized by adjoints. Its lesson is its calibration."""

from dataclasses import replace
from math import log

from hullproof.app.analysis.by_mesh.sensitivity.demands import demands_of
from hullproof.app.loop.by_adjoints.calibration import Calibration, forget_the_latest
from hullproof.app.loop.by_adjoints.estimates import Estimate, estimate
from hullproof.app.loop.by_adjoints.sizing import FIRST_MOVE_LIMIT, enlarge_until_passing, size
from hullproof.app.loop.by_adjoints.strategy import Arrangements
from hullproof.app.loop.hulls.sizer import AnalysingSizer, Judgement
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.restarts import within_space
from hullproof.app.loop.verdicts import judge
from hullproof.app.loop.workers import InProcess
from hullproof.cases.hull.layout import Layout
from hullproof.optim.building.steps import no_thinner
from hullproof.optim.search.hulls.sizer import Draft, Priced, priced
from hullproof.optim.search.tables.resize import offers_on_tables, resize

_FOR_NEIGHBOURS = 1.015  # the margin for what the other compartments may still do
_CURE_MARGIN = 1.008  # to the power of one more than the number of failures
_MUCH_NEARER = 0.9  # a cure that is not expected to pass must leave less than this of a utilisation
_STILL_HOPEFUL = 1.02
_MOST_SHEDDINGS = 5
_LONGEST_MOVE = 1.0
_SHORT_MOVE_LIMIT = 0.15
_WORTHWHILE = 0.99  # a step must leave less than this share of the objective
_NEAR_MISS = 1.15  # a utilisation
_MUCH_MORE = 1.04  # a cure that raises the objective by more than this sheds what is slack


def _draft(found: Estimate, layout: Layout, calibration: Calibration) -> Draft:
    return Draft(layout, found.utilisation, found.governing, found.merit, lesson=calibration)


def _close(problem: SizingProblem, start: Draft) -> Calibration:
    """Return a draft's close calibration, which is made only once."""
    known: Calibration = start.lesson or Calibration()
    if known.close:
        return known
    close = Calibration(close=True, watch_buckling=known.watch_buckling)
    return close.calibrated(problem, start.layout)


def _with_bulkheads_kept(problem: SizingProblem, layout: Layout) -> SizingProblem:
    """Return it with no bulkhead thinner than here. One may buckle in a mode out of view."""
    agreement = problem.agreement
    assert agreement is not None
    floors = (*agreement.floors, *map(no_thinner, layout.of_kind("strake")))
    return replace(problem, agreement=replace(agreement, floors=floors))


def _stepped(problem: SizingProblem, calibration: Calibration, layout: Layout) -> Layout:
    """Return the best design that is one short step away."""
    demands = demands_of(calibration.findings(problem, layout), calibration.factors)
    return resize(problem.space, problem.rules, layout, demands, _SHORT_MOVE_LIMIT).layout


def _enlarged(
    problem: SizingProblem, calibration: Calibration, layout: Layout, margin: float = 1.0
) -> Estimate:
    """Return it enlarged, by steps that are long enough for the member that fails to do it alone.

    Shorter ones would enlarge everything that helps that member a little.
    """
    needed = min(log(max(estimate(problem, calibration, layout).analysis, 1.0)), _LONGEST_MOVE)
    return enlarge_until_passing(problem, calibration, layout, margin, least_limit=needed)


def _lightened(problem: SizingProblem, calibration: Calibration, best: Estimate) -> Estimate:
    """Return a design after short steps. One is taken only if it is better, and passes."""
    problem = _with_bulkheads_kept(problem, best.layout)
    if not best.feasible:
        return best
    for _ in range(_MOST_SHEDDINGS):
        layout = _stepped(problem, calibration, best.layout)
        if problem.objective(layout) > _WORTHWHILE * best.objective:
            break
        found = estimate(problem, calibration, layout)
        if not found.feasible and found.utilisation < _NEAR_MISS:
            found = enlarge_until_passing(problem, calibration, layout, most=best.objective)
        if not found.feasible or found.objective >= best.objective:
            break
        best = found
    return best


class AdjointSizer(AnalysingSizer):
    def drafted(self, problem: SizingProblem, start: Draft, *, rearranges: bool) -> Draft:
        """A first draft needs no calibration, as its neighbours are still far from their sizes."""
        layout = within_space(problem, start.layout)
        calibration: Calibration | None = start.lesson
        if calibration is None or calibration.close:
            calibration = Calibration()
        elif not calibration.ratios:
            calibration = calibration.calibrated(problem, layout)
        if rearranges:
            found = Arrangements(problem, calibration, InProcess()).best_near(layout)
        else:
            found = size(problem, calibration, layout)
        return _draft(found, found.hopeful_layout, calibration)

    def offers(self, problem: SizingProblem, draft: Draft) -> Priced:
        calibration: Calibration = draft.lesson
        if not calibration.focus.places:
            calibration = calibration.focused(problem, draft.layout)
        demands = demands_of(calibration.findings(problem, draft.layout), calibration.factors)
        offers = offers_on_tables(problem.space, draft.layout, demands, FIRST_MOVE_LIMIT)
        return priced(problem.space.building.of_the_hull, offers)

    def finished(self, problem: SizingProblem, start: Draft) -> Draft:
        """Return it enlarged until it passes, and then lightened for as long as it still does."""
        calibration = _close(problem, start)
        cautious = calibration.with_margin(_FOR_NEIGHBOURS)
        layout = start.layout
        if not problem.space.contains(layout):
            # By growth alone, a hat might find nothing as wide in the palette but the deepest.
            layout = _stepped(_with_bulkheads_kept(problem, layout), cautious, layout)
        found = _enlarged(problem, cautious, layout)
        if not found.feasible:
            freely = size(_with_bulkheads_kept(problem, found.layout), cautious, found.layout)
            found = min(found, freely, key=lambda each: each.merit)
        found = _lightened(problem, cautious, found)
        return _draft(found, found.layout, calibration)

    def judged(
        self, problem: SizingProblem, as_read: SizingProblem, draft: Draft, failures: int
    ) -> Judgement:
        """Return it. A failure corrects the calibration, by which the cure is then sized."""
        forget_the_latest()
        verdict = replace(judge(as_read, trial=True), layout=draft.layout)
        if verdict.passed:
            return Judgement(verdict)
        calibration = replace(_close(problem, draft), exact=True).taught(problem, verdict)
        margin = _CURE_MARGIN ** (1 + failures)

        def enlarged(within: SizingProblem) -> Draft:
            found = _enlarged(within, calibration, draft.layout, margin)
            if found.objective > _MUCH_MORE * problem.objective(draft.layout):
                found = _lightened(within, calibration.with_margin(margin), found)
            return _draft(found, found.layout, calibration)

        cure = self.in_palettes_if_possible(enlarged, problem, draft)
        is_hopeful = cure.utilisation <= max(_STILL_HOPEFUL, _MUCH_NEARER * verdict.utilisation)
        return Judgement(verdict, cure if is_hopeful and cure.layout != draft.layout else None)
