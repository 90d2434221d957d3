"""What a way of sizing provides for the compartments of a hull, beyond what any search needs."""

from abc import abstractmethod
from typing import NamedTuple

from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.verdicts import Verdict
from hullproof.optim.search.hulls.sizer import Draft, Sizer


class Judgement(NamedTuple):
    """The verdict on a compartment; and if it fails, a larger design that may pass."""

    verdict: Verdict
    cure: Draft | None = None


class AnalysingSizer(Sizer[SizingProblem]):
    @abstractmethod
    def judged(
        self, problem: SizingProblem, as_read: SizingProblem, draft: Draft, failures: int
    ) -> Judgement:
        """Return the verdict on a draft, on both meshes if it passes on the first.

        `as_read` has the draft as its case, just as the hull's file gives it. The more `failures`
        the hull has had, the further inside the limits a cure aims.
        """
