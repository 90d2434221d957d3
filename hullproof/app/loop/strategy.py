"""What a way of sizing provides. Each method of analysis has the one that suits its cost."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.progress import Stage
from hullproof.app.loop.rounds import Log
from hullproof.app.loop.verdicts import Verdict
from hullproof.cases.hull.layout import Layout

CURRENT = "the current design"
RULE_OPTIMUM = "the rule optimum, analysed"
WITH_CARLINGS = "with carlings under the feet"


class Verdicts(NamedTuple):
    """The verdict on the design that sizing started from, and those on what it found."""

    start: Verdict | None  # None only for the rule optimum, under `final_only`
    found: list[Verdict]


@dataclass(frozen=True, eq=False)
class Strategy(ABC):
    """Each enters its steps in the `log`, and each verdict as soon as it is given.

    A verdict that has `passed` must be a whole one, as Ctrl-C may make it the final design. A
    candidate that the verdict refuses is passed over, by `Log.passing_over_refusals`.

    With `final_only`, the current design is not mended, and the rule optimum gets no verdict.
    """

    problem: SizingProblem
    log: Log
    final_only: bool = False

    # How long each stage usually takes in one process, in per cent of a run.
    usual_work: ClassVar[Mapping[Stage, float]] = {
        "current": 3,
        "mend": 14,
        "rules": 4,
        "search": 47,
        "final": 28,
        "limits": 4,
    }

    @abstractmethod
    def mend(self) -> Verdicts:
        """Return the verdict on the current design, and those on its enlargements if it fails."""

    @abstractmethod
    def optimise(self, start: Layout, pool: Executor) -> Verdicts:
        """Return the verdict on the rule optimum, and those on the designs that grew from it."""

    @abstractmethod
    def resize(self, layout: Layout, to_beat: Verdict | None, summary: str) -> list[Verdict]:
        """Return verdicts on this arrangement, sized afresh; or none, if it cannot be better.

        Its scantlings may lie outside the space. `summary` tells in the log what it is.
        """
