"""The verdict on a whole hull, from those on all its compartments within that very hull."""

from collections.abc import Sequence
from dataclasses import dataclass

from hullproof.app.analysis.rule_check import bound_by, rules_of_hull
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.verdicts import Verdict, analysed, checked
from hullproof.app.results.hulls import joined_verification
from hullproof.app.results.verdicts import Assessment
from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.optim.search.hulls.sizer import Draft


@dataclass(frozen=True, eq=False)
class HullVerdict(Verdict):
    """It keeps each compartment's verdict; and its draft and its problem, if it was sized."""

    parts: tuple[Verdict, ...] = ()
    drafts: tuple[Draft, ...] = ()
    problems: tuple[SizingProblem, ...] = ()


def joined_verdict(problem: SizingProblem, whole: Case, parts: Sequence[Verdict]) -> HullVerdict:
    """Return the verdict on `whole`, which is a design of the problem's case."""
    rules = rules_of_hull(whole, [part.assessment.rules for part in parts])
    if not problem.mending:
        rules = bound_by(problem.case, rules, whole.layout)
    analysis = joined_verification(whole, [part.assessment.analysis for part in parts])
    layout = Layout.of_hull(part.layout for part in parts)
    assessment = Assessment(rules=rules, analysis=analysis)
    return HullVerdict(layout, assessment, {}, {}, (), parts=tuple(parts))


def judge_as_it_is(compartment: Case, *, refine: bool) -> Verdict:
    """Return the verdict on a compartment that is not to be cured."""
    problem = SizingProblem(compartment)
    rules = checked(problem, None)
    analysis = analysed(problem, rules, "always" if refine else "never")
    return Verdict.of(compartment.layout, rules, analysis)
