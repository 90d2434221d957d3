"""The lightest choice of one option for each member that meets a set of constraints.

The search knows nothing of boats, and "light" and "heavy" are said of the objective, whatever it
weighs. A constraint is a function on tables of options. It belongs to one member, and may read
named columns of others, in which more must never be worse (see `Influence`).

The method is branch and bound, so it needs no starting point and no random numbers. An option is
dropped if it fails beside the best that its neighbours could still be, or if it is too heavy to
beat the best choice so far. When the lightest options that remain pass together, they are the
optimum of their branch. Otherwise a neighbour of the failing constraint is split in two.

A search that ends within its allowance of branches is exact. Most of a longer one would go on
telling near ties apart, so it returns the best that it has found.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.rules.base import Influence, Sizes
from hullproof.optim.space.options import MemberOptions

Rows = dict[str, int]  # the option of each member
Box = dict[str, Indices]  # the rows that remain for each member, lightest first

JUST_LIGHTER = 1 - 1e-12  # of a choice's objective: the limit that the next must beat

_ROWS_AT_ONCE = 8192  # that are evaluated together, so that temporaries stay in the cache
_BUDGET_STEP = 1.15  # by which the limit is raised until something passes
_WORTH_FILTERING = 0.02  # the share by which a neighbour's best must change for another pass


@dataclass(frozen=True)
class MemberConstraint:
    """`utilisation` takes a table for the owner and each influence, and passes at 1 or less."""

    owner: str
    influences: tuple[Influence, ...]
    utilisation: Callable[[Sizes], Array]


@dataclass(frozen=True)
class TableProblem:
    """The objective is the sum of each member's quantity times the value of a unit of it.

    That value is its option's, and its surcharge: what it adds whichever option it takes.
    """

    options: Mapping[str, MemberOptions]
    quantities: Mapping[str, float]
    constraints: Sequence[MemberConstraint]
    surcharges: Mapping[str, float] = field(default_factory=dict)

    def objective(self, rows: Mapping[str, int]) -> float:
        total = 0.0
        for name, row in rows.items():
            unit = self.options[name].unit_objective[row] + self.surcharges.get(name, 0.0)
            total += self.quantities[name] * unit
        return float(total)

    def tables(self, rows: Mapping[str, int]) -> dict[str, Table]:
        """Return each member's option as a table of one row."""
        return {name: self.options[name].table(np.array([row])) for name, row in rows.items()}

    def points(self, rows: Mapping[str, int]) -> dict[str, dict[str, float]]:
        return {name: self.options[name].point(row) for name, row in rows.items()}

    def failure_of(self, name: str, rows: Indices, others: Sizes) -> Array:
        """Return the worst of a member's own constraints at each of these rows, and at least 1."""
        owned = [constraint for constraint in self.constraints if constraint.owner == name]
        worst = np.ones(len(rows))
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            piece = slice(start, start + _ROWS_AT_ONCE)
            sizes = {**others, name: self.options[name].table(rows[piece])}
            for constraint in owned:
                worst[piece] = np.maximum(worst[piece], constraint.utilisation(sizes))
        return worst


class _Extreme(NamedTuple):
    """The most helpful value of each column among some rows, and the slack that they need."""

    rows: Indices
    table: Table
    slack: float


class _BestCase(NamedTuple):
    """The most helpful neighbours in a box, and the utilisation that might pass beside them."""

    neighbours: dict[str, Table]
    passing: float

    @property
    def values(self) -> Array:
        columns = (column for table in self.neighbours.values() for column in table.values())
        return np.concatenate([[self.passing], *columns])


def _end_rows(box: Box, end: int) -> Rows:
    return {name: int(rows[end]) for name, rows in box.items()}


def _spread(values: Array) -> float:
    return float(np.ptp(values) / (np.abs(values).max() or 1))


class BranchAndBound:
    """The search of one problem. `proved` says whether it ended within its `branches`."""

    def __init__(self, problem: TableProblem, branches: int) -> None:
        self.problem = problem
        self.options = problem.options
        self.branches = branches
        self.proved = True
        self._limit = inf
        self._best: Rows | None = None
        self._extremes: dict[Influence, _Extreme] = {}

    def solve(self, limit: float) -> Rows | None:
        """Return the best choice, or None if nothing lighter than the limit passes."""
        box = {name: options.rows for name, options in self.options.items()}
        if limit < inf:
            self._limit = limit
            self._branch(box)
        elif self._narrow(box, {}):
            self._with_rising_limit(box)
        return self._best

    def _with_rising_limit(self, box: Box) -> None:
        """A tight limit makes tight bounds, so raise it in steps until something passes."""
        self._limit = self.problem.objective(_end_rows(box, 0))
        heaviest = self.problem.objective(_end_rows(box, -1))
        while self._best is None and self._limit <= heaviest:
            raised = _BUDGET_STEP * self._limit
            self._limit = raised if 0 < raised < heaviest else 2 * heaviest or inf
            self._branch(dict(box))
            if not self.proved:  # a solution must be found, however long it takes
                self.branches *= 2

    def _branch(self, root: Box) -> None:
        """Search a box depth first, for as long as the allowance of branches lasts."""
        pending: list[tuple[Box, dict[int, Array]]] = [(root, {})]
        for _ in range(self.branches):
            if not pending:
                return
            box, filtered_with = pending.pop()
            if not self._narrow(box, filtered_with):
                continue
            lightest = {name: self.options[name].table(rows[:1]) for name, rows in box.items()}
            if failing := self._first_failing(lightest):
                halves = self._split(box, failing, lightest)
                pending += [(half, dict(filtered_with)) for half in halves]
            else:
                self._best = _end_rows(box, 0)
                self._limit = self.problem.objective(self._best) * JUST_LIGHTER
        if pending:
            self.proved = False

    def _first_failing(self, sizes: Sizes) -> MemberConstraint | None:
        for constraint in self.problem.constraints:
            if not constraint.utilisation(sizes)[0] <= 1 + ROUNDING:  # NaN fails too
                return constraint
        return None

    def _narrow(self, box: Box, filtered_with: dict[int, Array]) -> bool:
        """Filter the box until no neighbour's best falls much. Return whether it has any choice.

        `filtered_with` holds the best case that each constraint was last filtered with.
        """
        while self._drop_too_heavy(box):
            if not self._filter_once(box, filtered_with):
                return True
        return False

    def _filter_once(self, box: Box, filtered_with: dict[int, Array]) -> bool:
        """Apply one constraint whose best case has changed, and return whether there was any.

        The members with the fewest options come first.
        """
        numbered = enumerate(self.problem.constraints)
        for index, constraint in sorted(numbered, key=lambda pair: len(box[pair[1].owner])):
            case = self._best_case(constraint, box)
            values = case.values
            before = filtered_with.get(index)
            if before is None or (abs(values - before) > _WORTH_FILTERING * abs(values)).any():
                filtered_with[index] = values
                box[constraint.owner] = self._passing(constraint, box[constraint.owner], case)
                return True
        return False

    def _drop_too_heavy(self, box: Box) -> bool:
        """Drop what is too heavy beside the lightest of the rest. Return whether any is left."""
        if not all(len(rows) for rows in box.values()):
            return False
        room = self._limit - self.problem.objective(_end_rows(box, 0))
        if room <= 0:
            return False
        for name, rows in box.items():
            values = self.options[name].unit_objective
            heaviest = values[rows[0]] + room / self.problem.quantities[name]
            if values[rows[-1]] > heaviest:
                first_too_heavy = values.searchsorted(heaviest, side="right")
                box[name] = rows[: rows.searchsorted(first_too_heavy)]
        return True

    def _extreme(self, influence: Influence, rows: Indices) -> _Extreme:
        """Return the best that a neighbour can be among these rows."""
        known = self._extremes.get(influence)
        if known is not None and known.rows is rows:
            return known
        # Many rows are read as the unbroken run that holds them: quicker, and only a little looser.
        run = slice(rows[0], rows[-1] + 1) if len(rows) > _ROWS_AT_ONCE else rows
        options = self.options[influence.member]
        columns = {name: options.column(name)[run] for name in influence.columns}
        best_of = np.minimum if influence.less_is_better else np.maximum
        table = {name: best_of.reduce(column, keepdims=True) for name, column in columns.items()}
        slack = 0.0
        if influence.slack:
            first = columns[influence.columns[0]]
            slack = influence.slack(first.min(), first.max())
        self._extremes[influence] = _Extreme(rows, table, slack)
        return self._extremes[influence]

    def _best_case(self, constraint: MemberConstraint, box: Box) -> _BestCase:
        neighbours: dict[str, Table] = {}
        passing = 1 + ROUNDING
        for influence in constraint.influences:
            extreme = self._extreme(influence, box[influence.member])
            neighbours.setdefault(influence.member, {}).update(extreme.table)
            passing += extreme.slack
        return _BestCase(neighbours, passing)

    def _passing(self, constraint: MemberConstraint, rows: Indices, case: _BestCase) -> Indices:
        """Return the rows that might pass. Of very many, only those before the first go."""
        options = self.options[constraint.owner]
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            piece = rows[start : start + _ROWS_AT_ONCE]
            sizes = {**case.neighbours, constraint.owner: options.table(piece)}
            kept = piece[np.broadcast_to(constraint.utilisation(sizes), len(piece)) <= case.passing]
            if len(kept):
                return np.concatenate([kept, rows[start + _ROWS_AT_ONCE :]])
        return rows[:0]

    def _split(self, box: Box, failing: MemberConstraint, lightest: dict[str, Table]) -> list[Box]:
        """Halve the neighbour whose range helps most. Return the halves, the lighter last."""
        splits = []
        for influence in failing.influences:
            name = influence.member
            columns = [self.options[name].column(column)[box[name]] for column in influence.columns]
            values = max(columns, key=_spread, default=np.zeros(1))
            if np.ptp(values) > 0:
                extreme = self._extreme(influence, box[name])
                helped = failing.utilisation({**lightest, name: lightest[name] | extreme.table})
                splits.append((helped[0] - extreme.slack, name, values))
        if not splits:  # The neighbours are settled, so the owner's lightest options are at fault.
            heavier = box[failing.owner][1:]
            kept = self._passing(failing, heavier, _BestCase(lightest, 1 + ROUNDING))
            return [box | {failing.owner: kept}]
        _, name, values = min(splits, key=lambda split: split[0])
        distinct = np.unique(values)
        is_low = values < distinct[len(distinct) // 2]
        with_lightest = is_low == is_low[0]
        return [box | {name: box[name][~with_lightest]}, box | {name: box[name][with_lightest]}]
