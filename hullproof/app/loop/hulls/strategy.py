"""The order of work on a whole hull: rough sweeps, one close sweep, and then verdicts.

Any change alters the weights and the stiffness round every compartment. So a hull passes only when
all its compartments have passed within it, and each cure costs a verdict on them all. Those that
have changed are judged first, and the others only if they pass.
"""

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from typing import ClassVar

from hullproof.app.analysis.rule_check import check_unbound
from hullproof.app.loop.hulls.by_adjoints import AdjointSizer
from hullproof.app.loop.hulls.by_scaling import ScalingSizer
from hullproof.app.loop.hulls.sizer import AnalysingSizer, Judgement
from hullproof.app.loop.hulls.verdicts import HullVerdict, joined_verdict, judge_as_it_is
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.progress import Stage
from hullproof.app.loop.restarts import within_space
from hullproof.app.loop.strategy import CURRENT, RULE_OPTIMUM, Strategy, Verdicts
from hullproof.app.loop.verdicts import Verdict, objective_at
from hullproof.app.loop.workers import InProcess, beside
from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import in_hull
from hullproof.optim.search.hulls.drafts import HullDraft
from hullproof.optim.search.hulls.sizer import Draft
from hullproof.optim.search.hulls.sweeps import Sweeps
from hullproof.optim.space.bulkheads import stringers_to_mend

_Hull = HullDraft[SizingProblem]

_MOST_CURES = 8
_HOPELESS = 1.5  # an enlargement that is this far from passing is not worth a verdict
_LEAST_GAIN = 0.99  # another start must promise this share of the objective to be beaten
_FEWEST_AT_ONCE = 2  # compartments that are judged together, however many processes there are


def _judged(
    sizer: AnalysingSizer, failures: int, problem: SizingProblem, draft: Draft
) -> Judgement:
    """Return the judgement of the compartment that the problem's whole hull has in its place."""
    whole = problem.case.whole
    assert whole is not None
    name = problem.case.layout.compartment.name
    as_read = next(part for part in whole.compartments if part.layout.compartment.name == name)
    return sizer.judged(problem, SizingProblem(as_read), draft, failures)


def _names(hull: _Hull, indices: Collection[int]) -> str:
    if len(indices) == len(hull.parts):
        return "every compartment"
    return ", ".join(hull.layout.compartments[index].name for index in sorted(indices))


@dataclass(frozen=True, eq=False)
class HullStrategy(Strategy):
    pool: Executor = field(default_factory=InProcess)

    usual_work: ClassVar[Mapping[Stage, float]] = {
        "current": 6,
        "mend": 30,
        "rules": 8,
        "search": 28,
        "final": 26,
        "limits": 2,
    }

    @property
    def _sizer(self) -> AnalysingSizer:
        return ScalingSizer() if self.problem.rules.hull_girder else AdjointSizer()

    @property
    def _sweeps(self) -> Sweeps[SizingProblem]:
        return Sweeps(self._sizer, self.pool)

    @property
    def _stage(self) -> str:
        return "mend" if self.problem.mending else "search"

    def _estimated(self, summary: str, hull: _Hull, before: Layout) -> _Hull:
        """Return it, once it is in the log."""
        worst = max(hull.parts, key=lambda part: part.utilisation)
        name = worst.layout.compartment.name
        is_of_a_member = "/" in worst.governing
        governing = (
            in_hull(name, worst.governing) if is_of_a_member else f"{name}, {worst.governing}"
        )
        self.log.estimate(
            self._stage,
            summary,
            hull.layout,
            before,
            utilisation=worst.utilisation,
            governing=governing,
        )
        return hull

    # Verdicts.

    def _as_it_is(self, whole: Case) -> HullVerdict:
        """Return the verdict on a design. It gets a second mesh only if all passes on the first."""
        parts = list(self.pool.map(partial(judge_as_it_is, refine=False), whole.compartments))
        if all(part.is_sound for part in parts):
            parts = list(self.pool.map(partial(judge_as_it_is, refine=True), whole.compartments))
        return joined_verdict(self.problem, whole, parts)

    def _judgements(
        self, hull: _Hull, suspects: Sequence[int], failures: int
    ) -> dict[int, Judgement]:
        """Return those of the suspects; and of all the others, unless a suspect has a cure."""
        order = [*suspects, *(index for index in hull.indices if index not in suspects)]
        first = max(len(suspects), _FEWEST_AT_ONCE)
        work = partial(_judged, self._sizer, failures)
        found: dict[int, Judgement] = {}
        for wave in (order[:first], order[first:]):
            found |= self._sweeps.each(work, hull, {i: hull.problem_of(i) for i in wave})
            if failures < _MOST_CURES and any(each.cure for each in found.values()):
                break
        return found

    def _logged(
        self, hull: _Hull, found: Mapping[int, Judgement], before: Layout
    ) -> HullVerdict | None:
        """Enter these in the log. Return the hull's verdict, if none of them is missing."""
        stage = "mend" if self.problem.mending else "final"
        summary = f"{_names(hull, found)}, checked and analysed afresh"
        parts = [found[index].verdict for index in sorted(found)]
        if len(parts) < len(hull.parts):
            self.log.failure(stage, summary, hull.layout, before, parts)
            return None
        problems = tuple(map(hull.problem_of, hull.indices))
        verdict = joined_verdict(self.problem, hull.case, parts)
        verdict = replace(verdict, drafts=hull.parts, problems=problems)
        self.log.verdict(stage, summary, verdict, before)
        return verdict

    def _settled(self, rough: _Hull) -> list[Verdict]:
        """Return the verdicts on a hull, finished and then cured until it passes or cannot."""
        verdicts: list[Verdict] = []
        with self.log.passing_over_refusals():
            before = rough.layout
            hull = self._sweeps.finished(rough)
            suspects = list(hull.indices)
            for failures in range(_MOST_CURES + 1):
                found = self._judgements(hull, suspects, failures)
                if verdict := self._logged(hull, found, before):
                    verdicts.append(verdict)
                cures = {index: each.cure for index, each in found.items() if each.cure}
                if not cures or failures == _MOST_CURES:
                    break
                before = hull.layout
                hull = self._sweeps.finished(hull.with_parts(cures))
                suspects = [i for i in hull.indices if hull.layout.parts[i] != before.parts[i]]
        return verdicts

    # Sizing.

    def _sized(self, summary: str, hull: _Hull) -> _Hull:
        """Return it with all that is not finished roughly sized, and priced."""
        waiting = [index for index in hull.indices if not hull.parts[index].is_finished]
        rough = self._sweeps.priced(hull, waiting)
        return self._estimated(summary, rough, hull.layout)

    def mend(self) -> Verdicts:
        """Return the verdicts. A compartment that passes stays as it is, for as long as it does."""
        case = self.problem.case
        current = self._as_it_is(case)
        self.log.verdict("current", CURRENT, current, case.layout)
        if current.passed or self.final_only:
            return Verdicts(current, [])
        failing = {check.member for check in current.assessment.checks if not check.passed}
        parts = self.problem.hull_space.parts
        added = (g for part in parts for g in stringers_to_mend(part.layout, part.menus, failing))
        return replace(self, problem=replace(self.problem, added=tuple(added)))._enlarged(current)

    def _enlarged(self, current: HullVerdict) -> Verdicts:
        hull = HullDraft.of(self.problem, self.problem.case.layout)
        sound = (index for index in hull.indices if current.parts[index].is_sound)
        hull = hull.with_parts({i: replace(hull.parts[i], is_finished=True) for i in sound})
        rough = self._sized("the current layout, enlarged", hull)
        is_hopeless = any(part.utilisation >= _HOPELESS for part in rough.parts)
        return Verdicts(current, [] if is_hopeless else self._settled(rough))

    def resize(self, layout: Layout, to_beat: Verdict | None, summary: str) -> list[Verdict]:
        """Return the verdicts. A compartment that has passed as it is here is not sized again."""
        passed = {
            draft.layout: draft
            for verdict in self.log.verdicts
            if isinstance(verdict, HullVerdict)
            for draft, part in zip(verdict.drafts, verdict.parts, strict=False)
            if part.passed
        }
        hull = HullDraft.of(self.problem, layout)
        known = {i: passed[own] for i, own in enumerate(layout.parts) if own in passed}
        rough = self._sized(summary, hull.with_parts(known))
        most = objective_at(self.problem, to_beat) if to_beat and to_beat.passed else inf
        if self.problem.objective(rough.layout) > _LEAST_GAIN * most:
            return []
        return self._settled(rough)

    def _with_gunwales(self, plain: _Hull) -> _Hull:
        """Return it with one along all its free edges, if that is better."""
        bare = [i for i, part in enumerate(plain.space.parts) if part.could_gain_gunwales()]
        if not bare:
            return plain
        start = replace(plain, problem=replace(self.problem, gunwales=True))
        pairs = enumerate(zip(start.space.layout.parts, plain.layout.parts, strict=True))
        gaining = [i for i, (places, own) in pairs if len(places.groups) > len(own.groups)]
        problems = {index: start.problem_of(index) for index in gaining}
        drafts = {i: Draft(within_space(problems[i], plain.layout.parts[i])) for i in gaining}
        rival = self._sweeps.drafted(start.with_parts(drafts), gaining)
        if rival.merit >= plain.merit:
            return plain
        return self._estimated("with a gunwale on each free edge", rival, plain.layout)

    def _search(self, start: Layout) -> list[Verdict]:
        hull = HullDraft.of(self.problem, start)
        sized = self._sweeps.drafted(hull, hull.indices)
        sized = self._with_gunwales(self._estimated("sized for the analysis", sized, start))
        arranged = self._sweeps.arranged(sized)
        return self._settled(self._estimated("with the best counts", arranged, sized.layout))

    def optimise(self, start: Layout, pool: Executor) -> Verdicts:
        whole = self.problem.case.with_layout(start)
        if not check_unbound(whole).passed:
            rule_optimum = self._as_it_is(whole)
            self.log.verdict("rules", RULE_OPTIMUM, rule_optimum, self.problem.case.layout)
            return Verdicts(None, [rule_optimum]) if self.final_only else Verdicts(rule_optimum, [])
        if self.final_only:
            return Verdicts(None, self._search(start))
        being_judged = beside(self.pool, partial(self._as_it_is, whole))
        found = self._search(start)
        rule_optimum = being_judged.result()
        self.log.verdict("rules", RULE_OPTIMUM, rule_optimum, self.problem.case.layout)
        return Verdicts(rule_optimum, found)
