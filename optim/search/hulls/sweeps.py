"""Sweeps over a hull. In each, some compartments are sized at once, each within the same hull.

A few compartments first choose the counts of the longitudinals. All are then sized with those, and
price the fabrics, plates and sections that they could take. The hull chooses its palettes from
those prices, and each compartment is finished within them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from hullproof.optim.search.hulls.drafts import HullDraft
from hullproof.optim.search.hulls.sizer import Draft, Problem, Sizer
from hullproof.optim.space.hull import RunningCounts

_Result = TypeVar("_Result")

_PROPOSERS = 2  # the largest compartments, each of which proposes counts for the whole hull
_MOST_NEGOTIATIONS = 4


def _drafted(sizer: Sizer[Problem], problem: Problem, start: Draft) -> Draft:
    return sizer.drafted(problem, start, rearranges=False)


def _priced(sizer: Sizer[Problem], problem: Problem, start: Draft, *, rearranges: bool) -> Draft:
    return sizer.with_offers(problem, sizer.drafted(problem, start, rearranges=rearranges))


def _finished(sizer: Sizer[Problem], problem: Problem, start: Draft) -> Draft:
    return sizer.in_palettes_if_possible(partial(sizer.finished, start=start), problem, start)


@dataclass(frozen=True)
class Sweeps(Generic[Problem]):
    """The tasks run in the `pool`, if there is one. No result depends on that."""

    sizer: Sizer[Problem]
    pool: Executor | None = None

    def each(
        self,
        work: Callable[[Problem, Draft], _Result],
        hull: HullDraft[Problem],
        problems: Mapping[int, Problem],
    ) -> dict[int, _Result]:
        """Return the work's result for each of these compartments. The longest is begun first."""
        order = sorted(problems, key=lambda index: -hull.parts[index].layout.length)
        arguments = ([problems[i] for i in order], [hull.parts[i] for i in order])
        results = (self.pool.map if self.pool else map)(work, *arguments)
        return dict(zip(order, results, strict=True))

    def _swept(
        self, work: Callable[..., Draft], hull: HullDraft[Problem], indices: Iterable[int]
    ) -> HullDraft[Problem]:
        problems = {index: hull.problem_of(index) for index in indices}
        return hull.with_parts(self.each(partial(work, self.sizer), hull, problems))

    def drafted(self, hull: HullDraft[Problem], indices: Iterable[int]) -> HullDraft[Problem]:
        """Return it with these compartments roughly sized, and their counts kept."""
        return self._swept(_drafted, hull, indices)

    def priced(self, hull: HullDraft[Problem], indices: Iterable[int]) -> HullDraft[Problem]:
        """Return the same, with their offers."""
        return self._swept(partial(_priced, rearranges=False), hull, indices)

    def _proposals(self, hull: HullDraft[Problem]) -> dict[int, Draft]:
        """Return the largest compartments with their own best counts, the largest first.

        Longitudinals that none of those has are left to the compartment that has most of them.
        """
        space = hull.space
        free = [each for each in space.line_ups if len(each.counts) > 1]
        homes = sorted({index for each in free for index in each.homes})
        by_size = sorted(homes, key=lambda index: -hull.problem.objective(hull.parts[index].layout))
        voters = by_size[:_PROPOSERS]
        for each in free:
            if set(each.homes).isdisjoint(voters):
                voters.append(each.leader)
        problems = {}
        for index in voters:
            unheld = replace(hull.agreement(index), counts=space.allowed_counts(index, None))
            problems[index] = hull.problem_of(index, unheld)
        found = self.each(partial(_priced, self.sizer, rearranges=True), hull, problems)
        return {index: found[index] for index in voters}

    def _with_counts(
        self, hull: HullDraft[Problem], counts: RunningCounts, indices: Iterable[int]
    ) -> HullDraft[Problem]:
        """Return it with these longitudinals, and these compartments arranged for them."""
        return self._swept(partial(_priced, rearranges=True), replace(hull, counts=counts), indices)

    def arranged(self, hull: HullDraft[Problem]) -> HullDraft[Problem]:
        """Return it roughly sized and priced, with the counts that suit the proposers best."""
        proposals = self._proposals(hull)
        proposers = list(proposals)[:_PROPOSERS]
        hull = hull.with_parts(proposals)
        tried: list[HullDraft[Problem]] = []
        for first in proposers:
            counts = _proposed(hull, [first, *proposals])
            if all(counts != each.counts for each in tried):
                others = [index for index in proposers if not hull.has_counts(index, counts)]
                tried.append(self._with_counts(hull, counts, others))
        best = min(tried, key=lambda each: each.merit, default=hull)
        done = [index for index in proposals if best.has_counts(index, best.counts)]
        rest = (index for index in hull.indices if index not in done)
        return self._with_counts(best, best.counts, rest)

    def finished(self, hull: HullDraft[Problem]) -> HullDraft[Problem]:
        """Return it with every compartment finished, and all in agreement if they can be.

        One that is finished already is sized again only if it stands in the way of that.
        """
        for _ in range(_MOST_NEGOTIATIONS):
            hull = hull.renegotiated()
            waiting = [index for index in hull.indices if not hull.parts[index].is_finished]
            if not hull.is_agreed:
                waiting += [i for i in hull.indices if i not in waiting and not hull.fits(i)]
            before = hull.layout
            hull = self._swept(_finished, hull, waiting)
            if hull.layout == before:
                break
        return hull


def _proposed(hull: HullDraft[Problem], voters: Sequence[int]) -> RunningCounts:
    """Return each count as it is in the first of these compartments that has the set."""
    counts = dict(hull.counts)
    for each in hull.space.line_ups:
        if homes := [index for index in voters if index in each.homes]:
            counts[each.group] = each.nearest(hull.parts[homes[0]].layout[each.group].count)
    return counts
