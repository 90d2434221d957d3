"""The record of the loop's steps, as the user sees them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from hullproof.app.loop.verdicts import Verdict
from hullproof.app.results.runs import Round
from hullproof.app.results.scantling_words import changes_between
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import in_hull
from hullproof.cases.hull.quantities import total_mass


@dataclass
class Log:
    """`flags` stand beside each estimate, and `progress` is called with each round as it ends."""

    flags: tuple[str, ...]
    progress: Callable[[Round], None] | None = None
    rounds: list[Round] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)  # why candidates could not be analysed

    @contextmanager
    def passing_over_refusals(self) -> Iterator[None]:
        """End the block, and keep the reason, if it meets a candidate that cannot be analysed."""
        try:
            yield
        except CaseError as error:
            self.refusals.append(str(error))

    def add(self, step: Round) -> None:
        self.rounds.append(replace(step, number=len(self.rounds) + 1))
        if self.progress:
            self.progress(self.rounds[-1])

    def estimate(
        self,
        stage: str,
        summary: str,
        layout: Layout,
        before: Layout,
        *,
        utilisation: float,
        governing: str,
    ) -> None:
        """Add a design that has had no verdict."""
        step = Round(
            number=0,
            stage=stage,
            summary=summary,
            mass_kg=total_mass(layout),
            utilisation=utilisation,
            governing=governing,
            passed=None,
            changes=changes_between(before, layout),
            flags=self.flags,
        )
        self.add(step)

    def failure(
        self, stage: str, summary: str, hull: Layout, before: Layout, parts: Sequence[Verdict]
    ) -> None:
        """Add a hull that has failed, by the verdicts on some of its compartments."""
        worst = max(parts, key=lambda part: part.utilisation)
        member = in_hull(worst.layout.compartment.name, worst.governing.member)
        step = Round(
            number=0,
            stage=stage,
            summary=summary,
            mass_kg=total_mass(hull),
            utilisation=worst.utilisation,
            governing=f"{member} {worst.governing.kind}",
            passed=False,
            changes=changes_between(before, hull),
            flags=self.flags,
        )
        self.add(step)

    def verdict(self, stage: str, summary: str, verdict: Verdict, before: Layout) -> None:
        """Add a verdict. One that passes on its first mesh alone counts as an estimate."""
        self.verdicts.append(verdict)
        worst = verdict.governing
        is_decided = verdict.is_refined or not verdict.is_sound
        step = Round(
            number=0,
            stage=stage,
            summary=summary,
            mass_kg=total_mass(verdict.layout),
            utilisation=worst.utilisation,
            governing=f"{worst.member} {worst.kind}",
            passed=verdict.passed if is_decided else None,
            changes=changes_between(before, verdict.layout),
            flags=verdict.assessment.analysis.flags,
        )
        self.add(step)
