"""A clause as formulas, and the requirements that clauses make of some members.

Each formula is written once, as the text that a report prints. It reads the vessel's terms, the
members', those of its load, its own, and those that come from the candidates' sizes.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.rules.base import Requirement, Sizes
from hullproof.optim.rules.kr_high_speed.particulars import Particulars
from hullproof.optim.rules.kr_high_speed.pressures import Pressing
from hullproof.optim.rules.stating import Stated, Term, Worksheet

# Gives the terms that come from the sizes, from those and a sheet of the members' own terms.
SizedTerms = Callable[[Sizes, Worksheet], Iterable[Term]]

_ALIKE_DECIMALS = 6
_GEOMETRY = ("S", "l")  # which any formula may read


class Provision(NamedTuple):
    """What one clause asks.

    Attributes:
        terms: they hold all that it reads and that differs between members, but for S, l and P.
        at: the members that it holds for, among those that its load reaches.
        only_if: a formula that is above 0 for the candidates that it holds for.
        of_the_girder: whether its demand falls in step as the hull girder's inertia rises.
    """

    kind: str
    what: str
    source: str
    demand: str
    capacity: str
    unit: str
    terms: Sequence[Term] = ()
    load: Pressing | None = None
    at: Mask | None = None
    only_if: str = ""
    of_the_girder: bool = False

    def under(self, load: Pressing) -> "Provision":
        return self._replace(what=f"{self.what}, under {load.name}", load=load)


def _by_member(terms: Iterable[Term]) -> list[Array]:
    return [term.value for term in terms if isinstance(term.value, np.ndarray)]


def _taken(terms: Iterable[Term], rows: Indices) -> list[Term]:
    return [
        term._replace(value=term.value[rows]) if isinstance(term.value, np.ndarray) else term
        for term in terms
    ]


@dataclass(frozen=True, eq=False)
class Judging:
    """Some clauses on some members. Each array among `terms` is (members,)."""

    craft: Particulars
    members: Sequence[str]
    terms: Sequence[Term]
    clauses: Sequence[Provision]
    sized: SizedTerms

    def _reach(self, clause: Provision) -> Mask:
        at = np.ones(len(self.members), dtype=bool) if clause.at is None else clause.at
        return at & clause.load.reaches if clause.load else at

    def _deciding(self, clause: Provision) -> Indices:
        """Return, of the members that are alike to a clause, each that has most pressure."""
        reached = np.flatnonzero(self._reach(clause))
        if clause.load:
            pressure = self.craft.sheet(*self.terms, *clause.load.terms)["P"]
            reached = reached[np.argsort(-np.broadcast_to(pressure, len(self.members))[reached])]
        own = (*clause.terms, *(term for term in self.terms if term.symbol in _GEOMETRY))
        columns = [np.zeros(len(self.members)), *_by_member(own)]
        keys = np.column_stack(columns)[reached].round(_ALIKE_DECIMALS)
        firsts = {
            row.tobytes(): member for row, member in zip(keys[::-1], reached[::-1], strict=True)
        }
        return np.array(list(firsts.values()), dtype=np.intp)

    def _narrowed(self, clause: Provision, rows: Indices) -> Provision:
        """Return a clause on some of the members, with its pressure worked out."""
        load = clause.load
        if load:
            pressure = self.craft.sheet(*self.terms, *load.terms)["P"] + np.zeros(len(load.reaches))
            worked = load.terms[-1]._replace(value=pressure[rows])
            load = load._replace(terms=[worked], reaches=load.reaches[rows])
        at = None if clause.at is None else clause.at[rows]
        return clause._replace(terms=_taken(clause.terms, rows), load=load, at=at)

    @cached_property
    def _folded(self) -> "Judging":
        """The same on only those members that may be the worst, which is all a search needs."""
        rows = np.unique(np.concatenate([np.zeros(1, np.intp), *map(self._deciding, self.clauses)]))
        return replace(
            self,
            members=[self.members[row] for row in rows],
            terms=_taken(self.terms, rows),
            clauses=[self._narrowed(clause, rows) for clause in self.clauses],
        )

    def _working(self, terms: Sequence[Term]) -> Sequence[Term]:
        """Return the terms of a result's working, in which no symbol may have two meanings."""
        every = (*self.craft.terms, *terms)
        assert len({term.symbol for term in every}) == len({(t.symbol, t.meaning) for t in every})
        return terms

    def _requirements(self, sizes: Sizes) -> Iterator[Requirement]:
        """Yield that of each clause which holds for any member of any candidate."""
        shared = [*self.terms, *self.sized(sizes, self.craft.sheet(*self.terms))]
        for clause in self.clauses:
            terms = (*shared, *(clause.load.terms if clause.load else ()), *clause.terms)
            sheet = self.craft.sheet(*terms)
            applies = self._reach(clause)
            if clause.only_if:
                applies = applies & (sheet.value(clause.only_if) > 0)
            if not applies.any():
                continue
            required = np.where(applies, sheet.value(clause.demand), 0.0)
            actual = np.where(applies, sheet.value(clause.capacity), 1.0)
            yield Requirement(
                kind=clause.kind,
                what=clause.what,
                clause=clause.source,
                required=required,
                actual=actual,
                unit=clause.unit,
                pressure_kpa=sheet["P"] if clause.load else None,
                stated=Stated(clause.demand, clause.capacity, partial(self._working, terms)),
                applies=applies,
                members=self.members,
                least_inertia=sheet["I_0"] * required / actual if clause.of_the_girder else None,
            )

    def requirements(self, sizes: Sizes, each_member: bool) -> list[Requirement]:
        return list((self if each_member else self._folded)._requirements(sizes))
