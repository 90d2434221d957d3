"""What one member may be, as points on a few axes and the table that follows from them.

This knows nothing of boats. "Light" and "heavy" are said of the objective, whatever it weighs.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil, log, prod

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.files.settings_schema import SizeRange
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import take
from hullproof.fem.arrays import Array, Indices, Mask

GRID_RATIO = 1.07  # between neighbouring sizes on the first grid of a continuous range

_MOST_OPTIONS = 6_000_000  # of one member
_MOST_STEPS = 10_000  # on one axis
_ROWS_AT_ONCE = 65_536  # that are described together, which bounds the memory
_SIZE_DECIMALS = 4  # of a mm, in a continuous size
_REFINED_STEPS = np.arange(-3, 4)  # round each option that is refined


@dataclass(frozen=True)
class Continuous:
    """Any size from `low` to `high`, both above zero."""

    low: float
    high: float

    @property
    def grid(self) -> Array:
        steps = ceil(log(self.high / self.low) / log(GRID_RATIO))
        sizes = np.geomspace(self.low, self.high, steps + 1)
        return np.clip(sizes.round(_SIZE_DECIMALS), self.low, self.high)


Axis = Array | Continuous


def sizes_in_steps(sizes: SizeRange, step: float) -> Array:
    """Return the sizes of a range, this far apart."""
    steps = int((sizes.max - sizes.min) / step + 1e-9)
    if steps > _MOST_STEPS:
        raise CaseError(
            f"optimize: a step of {step:g} is too fine; leave it out to make the range continuous"
        )
    return np.round(sizes.min + step * np.arange(steps + 1), 9)


def axis_of(sizes: SizeRange) -> Axis:
    if sizes.step is None:
        return Continuous(sizes.min, sizes.max)
    return sizes_in_steps(sizes, sizes.step)


def from_size(axis: Axis, size: float) -> Axis:
    """Return this size, and all on the axis above it."""
    if isinstance(axis, Continuous):
        return Continuous(size, max(size, axis.high))
    return np.append(size, axis[axis > size])


def is_on(axis: Axis, size: float) -> bool:
    if isinstance(axis, Continuous):
        return axis.low <= size <= axis.high
    return bool(np.isclose(axis, size).any())


def _in_pieces(points: Table) -> Iterator[Table]:
    count = len(next(iter(points.values())))
    for start in range(0, count, _ROWS_AT_ONCE):
        yield take(points, slice(start, start + _ROWS_AT_ONCE))


@dataclass(frozen=True, eq=False)
class MemberOptions:
    """What one member may be, lightest first.

    Attributes:
        points: the value on each axis of each option.
        unit_objective: what a unit of each option adds to the objective.
        describe: from points to their table. If that has no column ``unit_objective``, its
            ``unit_mass`` serves.
        admit: which points are options at all.
    """

    points: Table
    unit_objective: Array
    describe: Callable[[Table], Table]
    admit: Callable[[Table], Mask] | None = None
    continuous: Mapping[str, Continuous] = field(default_factory=dict)

    @classmethod
    def grid(
        cls,
        axes: Mapping[str, Sequence[float] | Axis],
        describe: Callable[[Table], Table],
        admit: Callable[[Table], Mask] | None = None,
    ) -> "MemberOptions":
        """Return every combination of the values on the axes."""
        values = [
            axis.grid if isinstance(axis, Continuous) else np.asarray(axis, dtype=float)
            for axis in axes.values()
        ]
        if prod(map(len, values)) > _MOST_OPTIONS:
            raise CaseError(
                f"optimize: a member has over {_MOST_OPTIONS:,} options; "
                "take larger steps or narrower ranges"
            )
        grids = np.meshgrid(*values, indexing="ij")
        points = {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}
        continuous = {name: axis for name, axis in axes.items() if isinstance(axis, Continuous)}
        return cls({}, np.zeros(0), describe, admit, continuous).at(points)

    def at(self, points: Table) -> "MemberOptions":
        """Return the same member with these points as its options."""
        if self.admit:
            points = take(points, np.flatnonzero(self.admit(points)))
        tables = map(self.describe, _in_pieces(points))
        pieces = [table.get("unit_objective", table["unit_mass"]) for table in tables]
        values = np.concatenate([np.zeros(0), *pieces])
        order = np.argsort(values, kind="stable")
        return replace(self, points=take(points, order), unit_objective=values[order])

    def where(self, kept: Mask) -> "MemberOptions":
        """Return these options alone; or all, if that would leave none."""
        if not kept.any():
            return self
        rows = np.flatnonzero(kept)
        points = take(self.points, rows)
        return replace(self, points=points, unit_objective=self.unit_objective[rows])

    def refined(self, rows: Indices, step: float = log(GRID_RATIO) / 6) -> "MemberOptions":
        """Return these options, with three steps to each side of them on every continuous axis.

        A step is a logarithm.
        """
        points = take(self.points, rows)
        factors = np.exp(step * _REFINED_STEPS)
        for name, axis in self.continuous.items():
            sizes = np.outer(points[name], factors).ravel().round(_SIZE_DECIMALS)
            points = {other: np.repeat(values, len(factors)) for other, values in points.items()}
            points[name] = np.clip(sizes, axis.low, axis.high)
        _, distinct = np.unique(np.column_stack(list(points.values())), axis=0, return_index=True)
        return self.at(take(points, distinct))

    def __len__(self) -> int:
        return len(self.unit_objective)

    @cached_property
    def rows(self) -> Indices:
        return np.arange(len(self))

    def table(self, rows: Indices) -> Table:
        return self.describe(take(self.points, rows))

    def point(self, row: int) -> dict[str, float]:
        return {name: float(values[row]) for name, values in self.points.items()}

    def column(self, name: str) -> Array:
        """Return one column of the table of all options."""
        if name not in self._columns:
            pieces = [self.describe(piece)[name] for piece in _in_pieces(self.points)]
            self._columns[name] = np.concatenate([np.zeros(0), *pieces])
        return self._columns[name]

    @cached_property
    def _columns(self) -> Table:
        return dict(self.points)
