"""The lightest choice of one option for each member that meets a set of constraints.

The search knows nothing of boats. A member's options are rows of a table, made by a function on
arrays; mass is one of its columns. A constraint is a function on such tables. It belongs to one
member, and may read named columns of others, in which more must never be worse (see `Influence`).

The method is branch and bound, so it needs no starting point and no random numbers. An option is
dropped if it fails beside the best that its neighbours could still be, or if it is too heavy to
beat the best choice so far. When the lightest options that remain pass together, they are the
optimum of their branch; otherwise a neighbour of the failing constraint is split in two.

A search that ends within its allowance of branches is exact. Most of a longer one would go on telling
near ties apart, so it returns the best that it has found.

Continuous sizes are solved on a grid, which is then refined round the most promising options.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, log, prod

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.errors import CaseError
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import take
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.rules.base import Influence

MOST_OPTIONS = 6_000_000  # of one member
_CHUNK = 8192  # rows evaluated at once, so that temporaries stay in the cache
_GRID_RATIO = 1.07  # between neighbouring sizes on the first grid of a continuous range
_REFINEMENTS, _REFINED_OPTIONS = 12, 200  # each halves the grid round this many options
_REFINED_BRANCHES = 60  # a fine grid has countless near ties, which are not worth telling apart


class NotProvedError(Exception):
    """A search that had to be exact ran out of branches."""


@dataclass(frozen=True)
class Continuous:
    """Any size from `low` to `high`, both above zero."""

    low: float
    high: float

    @property
    def grid(self) -> Array:
        sizes = np.geomspace(
            self.low, self.high, 1 + int(np.ceil(log(self.high / self.low) / log(_GRID_RATIO)))
        )
        return np.clip(sizes.round(4), self.low, self.high)


@dataclass(frozen=True, eq=False)
class Options:
    """What one member may be, lightest first.

    Attributes:
        points: the value on each axis of each option.
        describe: from points to their table, which has the column ``unit_mass``. Where it has ``unit_cost``
            too, that takes the place of mass throughout the search.
        admit: which points are options at all.
    """

    points: Table
    unit_mass: Array
    describe: Callable[[Table], Table]
    admit: Callable[[Table], Mask] | None = None
    continuous: Mapping[str, Continuous] = field(default_factory=dict)

    @classmethod
    def grid(
        cls,
        axes: Mapping[str, Sequence[float] | Array | Continuous],
        describe: Callable[[Table], Table],
        admit: Callable[[Table], Mask] | None = None,
    ) -> "Options":
        """Every combination of the values on the axes."""
        values = [
            axis.grid if isinstance(axis, Continuous) else np.asarray(axis, dtype=float)
            for axis in axes.values()
        ]
        if prod(map(len, values)) > MOST_OPTIONS:
            raise CaseError(
                f"optimize: a member has over {MOST_OPTIONS:,} options; take larger steps or narrower ranges"
            )
        points = {
            name: grid.ravel()
            for name, grid in zip(axes, np.meshgrid(*values, indexing="ij"), strict=True)
        }
        continuous = {name: axis for name, axis in axes.items() if isinstance(axis, Continuous)}
        return cls({}, np.zeros(0), describe, admit, continuous).at(points)

    def at(self, points: Table) -> "Options":
        """The same member with these points as its options."""
        points = take(points, np.flatnonzero(self.admit(points))) if self.admit else points
        chunks = (
            slice(start, start + 8 * _CHUNK)
            for start in range(0, len(next(iter(points.values()))), 8 * _CHUNK)
        )
        tables = (self.describe(take(points, chunk)) for chunk in chunks)
        mass = np.concatenate(
            [np.zeros(0), *(table.get("unit_cost", table["unit_mass"]) for table in tables)]
        )
        order = np.argsort(mass, kind="stable")
        return Options(take(points, order), mass[order], self.describe, self.admit, self.continuous)

    def where(self, kept: Mask) -> "Options":
        return replace(
            self, points=take(self.points, np.flatnonzero(kept)), unit_mass=self.unit_mass[kept]
        )

    def refined(self, rows: Indices, step: float = log(_GRID_RATIO) / 6) -> "Options":
        """These options, and three steps to each side of them on every continuous axis. A step is a logarithm."""
        points = take(self.points, rows)
        for name, axis in self.continuous.items():
            points = {other: np.repeat(values, 7) for other, values in points.items()}
            factors = np.tile(np.exp(step * np.arange(-3, 4)), len(points[name]) // 7)
            points[name] = np.clip(np.round(points[name] * factors, 4), axis.low, axis.high)
        return self.at(
            take(
                points,
                np.unique(np.column_stack(list(points.values())), axis=0, return_index=True)[1],
            )
        )

    def __len__(self) -> int:
        return len(self.unit_mass)

    def table(self, rows: Indices) -> Table:
        return self.describe(take(self.points, rows))

    def point(self, row: int) -> dict[str, float]:
        return {name: float(values[row]) for name, values in self.points.items()}

    def column(self, name: str) -> Array:
        """One column for all options."""
        if name not in self._columns:
            chunks = (
                take(self.points, slice(start, start + 8 * _CHUNK))
                for start in range(0, len(self), 8 * _CHUNK)
            )
            parts = (self.describe(chunk)[name] for chunk in chunks)
            self._columns[name] = (
                self.points[name] if name in self.points else np.concatenate([np.zeros(0), *parts])
            )
        return self._columns[name]

    @cached_property
    def rows(self) -> Indices:
        return np.arange(len(self))

    @cached_property
    def _columns(self) -> Table:
        return {}


@dataclass(frozen=True)
class Constraint:
    """`utilisation` takes a table for the owner and each influence, and passes at 1 or less."""

    owner: str
    influences: tuple[Influence, ...]
    utilisation: Callable[[Mapping[str, Table]], Array]


@dataclass(frozen=True)
class Problem:
    """The mass is the sum of each member's quantity times the unit mass of its option."""

    options: Mapping[str, Options]
    quantities: Mapping[str, float]
    constraints: Sequence[Constraint]


@dataclass(frozen=True)
class Solution:
    problem: int  # which of the problems given
    points: Mapping[str, Mapping[str, float]]
    mass: float


def lightest(
    problems: Iterable[Problem],
    limit: float = inf,
    *,
    refine: bool = True,
    branches: int = 600,
    exact: bool = False,
) -> Solution | None:
    """The optimum over all the problems; None if nothing lighter than `limit` passes.

    The problems are compared on their first grids. With `refine`, the best then has its continuous sizes refined.
    With `exact`, a problem that needs more than its `branches` raises `NotProvedError`.
    """
    best = None
    for index, problem in enumerate(problems):
        search = _Search(problem, branches)
        rows = search.solve(limit)
        if exact and not search.proved:
            raise NotProvedError
        if rows is not None:
            best, limit = (index, problem, rows), _mass(problem, rows) * (1 - 1e-12)
    if best is None:
        return None
    index, problem, rows = best
    if refine and any(options.continuous for options in problem.options.values()):
        problem, rows = _refine(problem, rows)
    return Solution(
        index,
        {name: problem.options[name].point(row) for name, row in rows.items()},
        _mass(problem, rows),
    )


def least_failing(problem: Problem) -> tuple[float, dict[str, dict[str, float]]]:
    """For a problem with no solution: a utilisation as low as changing one member at a time reaches, and its points."""
    rows = {name: len(options) // 4 for name, options in problem.options.items()}
    for name, options in list(problem.options.items()) * 2:
        tables = {
            other: problem.options[other].table(np.array([row])) for other, row in rows.items()
        }
        owned = [
            _evaluate(c, options, options.rows, tables)
            for c in problem.constraints
            if c.owner == name
        ]
        rows[name] = int(np.max([np.ones(len(options)), *owned], axis=0).argmin())
    tables = {name: problem.options[name].table(np.array([row])) for name, row in rows.items()}
    worst = max(float(constraint.utilisation(tables)[0]) for constraint in problem.constraints)
    return worst, {name: problem.options[name].point(row) for name, row in rows.items()}


def _mass(problem: Problem, rows: Mapping[str, int]) -> float:
    return float(
        sum(
            problem.quantities[name] * problem.options[name].unit_mass[row]
            for name, row in rows.items()
        )
    )


def _evaluate(
    constraint: Constraint, options: Options, rows: Indices, others: Mapping[str, Table]
) -> Array:
    chunks = (rows[start : start + _CHUNK] for start in range(0, len(rows), _CHUNK))
    return np.concatenate(
        [
            np.broadcast_to(
                constraint.utilisation({**others, constraint.owner: options.table(c)}), len(c)
            )
            for c in chunks
        ]
    )


class _Search:
    """Branch and bound on one problem. A box holds the rows that remain for each member, lightest first."""

    def __init__(self, problem: Problem, branches: int) -> None:
        self.problem, self.options, self.branches = problem, problem.options, branches
        self.limit, self.proved = inf, True
        self.best: dict[str, int] | None = None
        self._extremes: dict[Influence, tuple[Indices, Table, float]] = {}

    def solve(self, limit: float) -> dict[str, int] | None:
        box = {name: options.rows for name, options in self.options.items()}
        if limit < inf:
            self.limit = limit
            self._branch(box)
        elif self._narrow(box, {}):
            # A tight limit makes tight bounds, so raise it in steps until something passes.
            budget, most = (
                _mass(self.problem, {name: rows[end] for name, rows in box.items()})
                for end in (0, -1)
            )
            while self.best is None and budget <= most:
                budget = 1.15 * budget if 1.15 * budget < most else 2 * most
                self.limit = budget
                self._branch(dict(box))
                self.branches *= (
                    1 if self.proved else 2
                )  # a solution must be found, however long it takes
        return self.best

    def _cut(self, box: dict[str, Indices], limit: float) -> bool:
        """Drop options that are too heavy even beside the lightest of the rest. False if a member has none left."""
        if not all(len(rows) for rows in box.values()):
            return False
        room = limit - _mass(self.problem, {name: rows[0] for name, rows in box.items()})
        if room <= 0:
            return False
        for name, rows in box.items():
            masses = self.options[name].unit_mass
            heaviest = masses[rows[0]] + room / self.problem.quantities[name]
            if masses[rows[-1]] > heaviest:
                box[name] = rows[: rows.searchsorted(masses.searchsorted(heaviest, side="right"))]
        return True

    def _extreme(self, influence: Influence, rows: Indices) -> tuple[Table, float]:
        """The most helpful value of each column among these rows, and the slack that their range needs."""
        known = self._extremes.get(influence)
        if known is None or known[0] is not rows:
            # Many rows are read as the unbroken run that holds them, which is quicker and only a little looser.
            run = slice(rows[0], rows[-1] + 1) if len(rows) > _CHUNK else rows
            columns = [
                self.options[influence.member].column(name)[run] for name in influence.columns
            ]
            best = (
                c.min(keepdims=True) if influence.less_is_better else c.max(keepdims=True)
                for c in columns
            )
            slack = influence.slack(columns[0].min(), columns[0].max()) if influence.slack else 0.0
            known = self._extremes[influence] = (
                rows,
                dict(zip(influence.columns, best, strict=True)),
                slack,
            )
        return known[1:]

    def _best_case(
        self, constraint: Constraint, box: Mapping[str, Indices]
    ) -> tuple[dict[str, Table], float]:
        """The most helpful neighbours that the box allows, and the utilisation that might still pass beside them."""
        others: dict[str, Table] = {}
        passing = 1 + ROUNDING
        for influence in constraint.influences:
            best, slack = self._extreme(influence, box[influence.member])
            others.setdefault(influence.member, {}).update(best)
            passing += slack
        return others, passing

    def _narrow(self, box: dict[str, Indices], done: dict[int, Array]) -> bool:
        """Filter the box, the members with fewest options first, until no neighbour's best has fallen much.

        `done` holds, for each constraint, the best case that it was last filtered with. Returns False if
        a member has no option left.
        """
        constraints = self.problem.constraints
        while self._cut(box, self.limit):
            for index in sorted(
                range(len(constraints)), key=lambda index: len(box[constraints[index].owner])
            ):
                constraint = constraints[index]
                others, slack = self._best_case(constraint, box)
                case = np.concatenate(
                    [[slack], *(column for table in others.values() for column in table.values())]
                )
                if index not in done or (np.abs(case - done[index]) > 0.02 * np.abs(case)).any():
                    done[index] = case
                    box[constraint.owner] = self._filter(
                        constraint, box[constraint.owner], others, slack
                    )
                    break
            else:
                return True
        return False

    def _filter(
        self, constraint: Constraint, rows: Indices, others: Mapping[str, Table], slack: float
    ) -> Indices:
        """The rows that might pass. Of very many, only those before the first such row are dropped."""
        for start in range(0, len(rows), _CHUNK):
            chunk, rest = rows[start : start + _CHUNK], rows[start + _CHUNK :]
            kept = chunk[
                _evaluate(constraint, self.options[constraint.owner], chunk, others) <= slack
            ]
            if len(kept):
                return np.concatenate([kept, rest])
        return rows[:0]

    def _branch(self, root: dict[str, Indices]) -> None:
        boxes: list[tuple[dict[str, Indices], dict[int, Array]]] = [(root, {})]
        for _ in range(self.branches):
            if not boxes:
                return
            box, done = boxes.pop()
            if not self._narrow(box, done):
                continue
            heads = {name: self.options[name].table(rows[:1]) for name, rows in box.items()}
            failing = next(
                (
                    c
                    for c in self.problem.constraints
                    if not c.utilisation(heads)[0] <= 1 + ROUNDING
                ),
                None,
            )
            if failing is None:
                self.best = {name: int(rows[0]) for name, rows in box.items()}
                self.limit = _mass(self.problem, self.best) * (1 - 1e-12)
            else:
                boxes += [(half, dict(done)) for half in self._split(box, failing, heads)]
        self.proved = self.proved and not boxes

    def _split(
        self, box: dict[str, Indices], failing: Constraint, heads: Mapping[str, Table]
    ) -> list[dict[str, Indices]]:
        """Halve the neighbour whose range helps the failing constraint most; the lighter half comes last."""
        choices = []
        for influence in failing.influences:
            name, rows = influence.member, box[influence.member]
            columns = [self.options[name].column(column)[rows] for column in influence.columns]
            values = max(
                columns, key=lambda c: np.ptp(c) / (np.abs(c).max() or 1), default=np.zeros(1)
            )
            if np.ptp(values) > 0:
                best, slack = self._extreme(influence, rows)
                choices.append(
                    (
                        failing.utilisation({**heads, name: heads[name] | best})[0] - slack,
                        name,
                        values,
                    )
                )
        if not choices:  # The neighbours are settled, so the owner's lightest options are at fault.
            return [
                box
                | {
                    failing.owner: self._filter(
                        failing, box[failing.owner][1:], heads, 1 + ROUNDING
                    )
                }
            ]
        _, name, values = min(choices, key=lambda choice: choice[0])
        distinct = np.unique(values)
        low = values < distinct[len(distinct) // 2]
        return [box | {name: box[name][low != low[0]]}, box | {name: box[name][low == low[0]]}]


def _refine(problem: Problem, rows: dict[str, int]) -> tuple[Problem, dict[str, int]]:
    """Solve again on ever finer grids round the options that are light and nearly pass."""
    step = log(_GRID_RATIO)
    for _ in range(_REFINEMENTS):
        step /= 2
        chosen = {name: problem.options[name].table(np.array([row])) for name, row in rows.items()}
        finer = dict(problem.options)
        for name, options in problem.options.items():
            if options.continuous:
                mass = options.unit_mass[rows[name]]
                near = np.arange(*np.searchsorted(options.unit_mass, [0.85 * mass, 1.1 * mass]))
                owned = [
                    _evaluate(c, options, near, chosen)
                    for c in problem.constraints
                    if c.owner == name
                ]
                merit = options.unit_mass[near] * np.max([np.ones(len(near)), *owned], axis=0)
                kept = np.append(
                    near[np.argsort(merit, kind="stable")[:_REFINED_OPTIONS]], rows[name]
                )
                finer[name] = options.refined(kept, step)
        refined = Problem(finer, problem.quantities, problem.constraints)
        better = _Search(refined, _REFINED_BRANCHES).solve(_mass(problem, rows) * (1 + 1e-9))
        if better is not None:
            problem, rows = refined, better
    return problem, rows
