"""Fresh verdicts on the loop's designs. Each is judged as it would be read from its own file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.rule_check import check_design, check_unbound
from hullproof.app.analysis.states import HeldLoad
from hullproof.app.analysis.verify import Analysis, Refine, analyse, require_meshable
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.results.verdicts import Assessment, RuleResult
from hullproof.cases.checks import ROUNDING, Check, governing
from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.layout import Layout
from hullproof.optim.building.constraints import RESERVE, key_of
from hullproof.optim.building.reserve import usable_shares


@dataclass(frozen=True, eq=False)
class Verdict:
    """`layout` is the design with the search's empty groups, which its case leaves out.

    `first_peaks` are those of its first mesh alone, and `steering` is as that mesh has it.
    """

    layout: Layout
    assessment: Assessment
    peaks: Mapping[FindingKey, float]
    first_peaks: Mapping[FindingKey, float]
    steering: tuple[HeldLoad, ...]
    stresses: tuple[StressDemands, ...] = ()  # of each mesh, from a method that gives them

    @classmethod
    def of(cls, layout: Layout, rules: RuleResult, analysis: Analysis) -> "Verdict":
        assessment = Assessment(rules=rules, analysis=analysis.verification)
        first = analysis.meshes[0]
        stresses = tuple(mesh.stresses for mesh in analysis.meshes if mesh.stresses)
        return cls(layout, assessment, analysis.peaks, first.peaks, first.steering, stresses)

    @property
    def max_utilisation(self) -> float:
        """The most that the loop may use of any limit. It counts a design above that as failing."""
        return self.assessment.case.file.build.max_utilisation

    @property
    def passed(self) -> bool:
        return self.assessment.passed and self.is_sound

    @property
    def is_refined(self) -> bool:
        return len(self.assessment.analysis.meshes) > 1

    @property
    def is_sound(self) -> bool:
        """Whether it passes the rules, and on the meshes that it has been solved on so far."""
        return self.utilisation <= 1 + ROUNDING

    @cached_property
    def governing(self) -> Check:
        """The worst check, with its limit lowered to what the loop may use."""
        rules = self.assessment.rules
        reserve = (check for check in rules.build if key_of(check) == RESERVE)
        share_of = usable_shares(self.assessment.case)
        checks = self.assessment.analysis.checks
        worst = max(checks, key=lambda check: check.utilisation / share_of(check.member))
        lowered = replace(worst, actual=share_of(worst.member) * worst.actual)
        return governing([rules.governing, *reserve, lowered])

    @property
    def utilisation(self) -> float:
        return self.governing.utilisation


def objective_at(problem: SizingProblem, verdict: Verdict) -> float:
    return problem.objective(verdict.assessment.case.layout)


def rank(problem: SizingProblem, verdict: Verdict) -> tuple[bool, float]:
    """Return what sorts the best first: those that pass by objective, then the nearest misses."""
    if verdict.passed:
        return False, objective_at(problem, verdict)
    return True, verdict.utilisation


def best_of(problem: SizingProblem, verdicts: Iterable[Verdict]) -> Verdict | None:
    """Return the best by `rank`; the first, of several that are as good."""
    return min(verdicts, key=partial(rank, problem), default=None)


def checked(problem: SizingProblem, layout: Layout | None) -> RuleResult:
    """Return the rule checks of a design, or of the case's own."""
    if layout is None:
        return check_unbound(problem.case)
    return check_design(problem.case, layout, is_bound=not problem.mending)


def require_judgeable(problem: SizingProblem, layout: Layout) -> None:
    """Refuse a design that is too large for a verdict, without solving it."""
    for index, part in enumerate(layout.parts):
        require_judgeable(problem.of_compartment(index), part)
    if not layout.parts:
        require_meshable(layout, problem.basis(layout), "always")


def analysed(
    problem: SizingProblem, rules: RuleResult, refine: Refine, *, trial: bool = False
) -> Analysis:
    """Return the analysis of the design that these rule checks are of.

    One that could not be refined later is refused at once.
    """
    basis = problem.basis(rules.case.layout)
    require_meshable(rules.case.layout, basis, "always")
    return analyse(rules.case, basis, refine, trial=trial)


def judge(problem: SizingProblem, layout: Layout | None = None, *, trial: bool = False) -> Verdict:
    """Return the verdict on a design, or on the case's own. One that fails is not refined."""
    rules = checked(problem, layout)
    analysis = analysed(problem, rules, "if it passes" if rules.passed else "never", trial=trial)
    return Verdict.of(layout or rules.case.layout, rules, analysis)
