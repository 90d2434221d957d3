"""What the search expects of a design, and how it ranks designs that do not yet pass."""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, inf

from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.loop.by_adjoints.calibration import Calibration
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.verdicts import require_judgeable
from hullproof.cases.checks import ROUNDING
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.optim.building.reserve import usable_shares
from hullproof.optim.search.tables.problems import rule_utilisation

A_RULE = "a rule"

# A prospect is trusted less by these shares of the excess, and of the step that leads to it.
_DOUBT_OF_EXCESS = 0.05
_DOUBT_OF_STEP = 0.2
# With no prospect, an excess beyond this is taken to be ever harder to mend, at this rate.
_MENDABLE_EXCESS = 0.03
_PENALTY_RATE = 10
_GREATEST_EXPONENT = 500


@dataclass(frozen=True)
class Estimate:
    """A design, its highest rule utilisation, and the highest that a verdict is expected to show.

    `prospect` is the objective of the design `ahead`, which is one step on and expected to pass.
    """

    layout: Layout
    rules: float
    analysis: float
    governing: str
    objective: float
    prospect: float = inf
    ahead: Layout | None = None

    @classmethod
    def of(cls, problem: SizingProblem, calibration: Calibration, findings: Findings) -> "Estimate":
        layout = findings.solution.layout
        factors = calibration.factors
        share_of = usable_shares(problem.case)
        peaks = findings.peaks.items()
        used, key = max((peak * factors[key] / share_of(key.owner), key) for key, peak in peaks)
        rules = rule_utilisation(problem.rules, layout)
        governing = A_RULE if rules > used else f"{key.owner} {key.kind}".strip()
        return cls(layout, rules, used, governing, problem.objective(layout))

    @property
    def is_refused(self) -> bool:
        """Whether it cannot be analysed. `governing` then says why."""
        return self.objective == inf

    @property
    def utilisation(self) -> float:
        return max(self.rules, self.analysis)

    @property
    def feasible(self) -> bool:
        return self.utilisation <= 1 + ROUNDING

    @property
    def hopeful_layout(self) -> Layout:
        """The design that its merit counts on."""
        return self.ahead if self.ahead and self.merit < self.objective else self.layout

    @property
    def merit(self) -> float:
        """The objective that it should reach once any excess is mended."""
        excess = max(self.utilisation - 1, 0)
        if self.prospect < inf:
            step = abs(self.objective - self.prospect)
            doubted = self.prospect * (1 + _DOUBT_OF_EXCESS * excess) + _DOUBT_OF_STEP * step
            return min(doubted, self.objective) if self.feasible else doubted
        exponent = min(_PENALTY_RATE * max(excess - _MENDABLE_EXCESS, 0), _GREATEST_EXPONENT)
        return self.objective * (1 + excess) ** 0.5 * exp(exponent)


def unless_refused(
    problem: SizingProblem, work: Callable[[Layout], Estimate], layout: Layout
) -> Estimate:
    """Return the work's estimate; or the worst of all, if a verdict would refuse the layout."""
    try:
        require_judgeable(problem, layout)
        return work(layout)
    except CaseError as error:
        return Estimate(layout, inf, inf, str(error), inf)


def estimate(problem: SizingProblem, calibration: Calibration, layout: Layout) -> Estimate:
    return Estimate.of(problem, calibration, calibration.findings(problem, layout))
