"""What one group may be made of: its options, their value, and the scantling behind each."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import (
    Plating,
    Scantling,
    Stiffening,
    bracket_table,
    take,
)
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.building.terms import Labeller, Offer, Sieve, offer_of
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.space.objective import Objective
from hullproof.optim.space.options import MemberOptions
from hullproof.optim.space.stock import Stock

Point = Mapping[str, float]  # an option's value on each axis

_AXES_READ = {"sizes": ("row", "height", "width"), "plies": ("row", "layup", "crown")}


class _Labelled(NamedTuple):
    """Some labels, and which of them each option has."""

    labels: list[Hashable]
    which: Indices

    def admitted(self, groups: Sequence[Group], sieve: Sieve) -> Mask:
        bound = filter(sieve.binds, groups)
        passing = [[sieve.admits(group, label) for label in self.labels] for group in bound]
        return np.all(passing, axis=0)[self.which]


@dataclass(frozen=True)
class Choices:
    """A group's options, and how the scantling of one is built."""

    options: MemberOptions
    build: Callable[[Point], Scantling | None]
    _labelled: dict[Labeller, _Labelled] = field(init=False, default_factory=dict, compare=False)

    def _label(self, labeller: Labeller, points: Table) -> _Labelled:
        """Return the labels of these points. Of those that must be alike, only one is built."""
        columns = [points[axis] for axis in _AXES_READ[labeller.reads] if axis in points]
        if "width" in points:
            columns.append(np.sign(points["width"]))  # a strip of no width is none
        key = np.zeros(len(columns[0]), dtype=np.intp)
        for column in columns:
            values, which = np.unique(column, return_inverse=True)
            key = key * len(values) + which
        _, firsts, which = np.unique(key, return_index=True, return_inverse=True)
        examples = zip(*(column[firsts].tolist() for column in points.values()), strict=True)
        built = (self.build(dict(zip(points, example, strict=True))) for example in examples)
        return _Labelled(list(map(labeller.of, built)), which)

    def _labels(self, labeller: Labeller) -> _Labelled:
        if labeller not in self._labelled:
            self._labelled[labeller] = self._label(labeller, self.options.points)
        return self._labelled[labeller]

    def admitted(self, groups: Sequence[Group], sieves: Sequence[Sieve], among: Mask) -> Mask:
        """Return which of these options pass each sieve, but for any that would leave none."""
        kept = among
        for sieve in (sieve for sieve in sieves if any(map(sieve.binds, groups))):
            fewer = kept & self._labels(sieve.labeller).admitted(groups, sieve)
            kept = fewer if fewer.any() else kept
        return kept

    def only(self, groups: Sequence[Group], sieves: Sequence[Sieve]) -> "Choices":
        """Return the choices that are `admitted`. Continuous sizes are refined within them."""
        options = self.options
        sieves = [sieve for sieve in sieves if any(map(sieve.binds, groups))]
        kept = self.admitted(groups, sieves, np.ones(len(options), dtype=bool))
        if kept.all() and not (sieves and options.continuous):
            return self
        met = [s for s in sieves if self._labels(s.labeller).admitted(groups, s)[kept].all()]

        def admit(points: Table) -> Mask:
            masks = [self._label(sieve.labeller, points).admitted(groups, sieve) for sieve in met]
            masks.append(options.admit(points) if options.admit else np.ones_like(points["width"]))
            return np.logical_and.reduce(masks)

        fewer = options.where(kept)
        return replace(self, options=replace(fewer, admit=admit) if options.continuous else fewer)

    def offer(self, labeller: Labeller, rows: Indices, costs: Array) -> Offer:
        """Return the least cost of each label among these options."""
        labels, which = self._labels(labeller)
        least = np.full(len(labels), np.inf)
        np.fmin.at(least, which[rows], costs)
        priced = np.flatnonzero(np.isfinite(least))
        return offer_of([labels[index] for index in priced], least[priced])


def indices(points: Table, axis: str) -> Indices:
    """Return the values on an axis that numbers the entries of a list."""
    return points[axis].astype(np.intp)


@dataclass(frozen=True)
class Chooser:
    """Tables scantlings under one rule set, and values them for one place in the hull.

    Only what follows from the scantling is valued here. `Objective.of_work` gives the rest.

    Attributes:
        hours_factor: for the workshop, and for access to the place.
        hole_height: the mean height that lightening holes take from a web.
    """

    rules: RuleSet
    objective: Objective
    hours_factor: float = 1.0
    hole_height: float = 0.0

    def for_groups(self, layout: Layout, groups: Sequence[Group]) -> "Chooser":
        """Return the chooser for groups that share a scantling."""
        prices = self.objective.counted_prices
        factors = [prices.hours_factor(layout, group) if prices else 1.0 for group in groups]
        holes = [group.hole_height for group in groups]
        return replace(
            self,
            hours_factor=_mean_by_panel(layout, groups, factors),
            hole_height=_mean_by_panel(layout, groups, holes),
        )

    def money(self, amounts: Array) -> Array:
        """Return the price of each amount, with its mark-up."""
        assert self.objective.prices is not None
        return amounts @ self.objective.prices.weights(self.hours_factor)

    def valued(self, table: Table, unit_cost: Array) -> Table:
        """Return a table with its ``unit_objective``."""
        objective = self.objective
        value = objective.mass_weight * table["unit_mass"] + objective.cost_weight * unit_cost
        return table | {"unit_objective": value}

    def listed(self, scantlings: Sequence[Scantling], table: Table) -> Choices:
        """Return these scantlings, which are the rows of this table, as choices."""
        if prices := self.objective.counted_prices:
            amounts = np.array([prices.unit.of(each, self.hole_height) for each in scantlings])
            table = self.valued(table, self.money(amounts))
        if self.hole_height:
            solid = table.get("unit_objective", table["unit_mass"])
            weight = self.objective.mass_weight if prices else 1.0
            holes = self.hole_height * table["web"] * table["density"]
            table = table | {"unit_objective": solid - weight * holes}
        axes = {"row": range(len(scantlings))}
        options = MemberOptions.grid(axes, lambda points: take(table, indices(points, "row")))
        return Choices(options, lambda point: scantlings[int(point["row"])])

    def platings(self, platings: Sequence[Plating]) -> Choices:
        return self.listed(platings, self.rules.plating_table(platings))

    def plates_for(self, group: Group, plates: Sequence[Plating]) -> Choices:
        """Return these plates as a group's plating, or as what its brackets are cut from."""
        if group.kind != "brackets":
            return self.platings(plates)
        brackets = [replace(group.bracket, plate=plate) for plate in plates]
        return self.listed(brackets, bracket_table(group.bracket, self.rules.plating_table(plates)))


def _mean_by_panel(layout: Layout, groups: Sequence[Group], values: Sequence[float]) -> float:
    """Return the mean of a value over linked groups, whose quantities go as their panels' areas."""
    if len(set(values)) == 1:
        return values[0]
    areas = [layout.quantity(layout[plating_id(group.panel)]) for group in groups]
    return float(np.average(values, weights=areas))


class Menu(ABC):
    """What the groups of one make may be built from.

    Each method takes a group as the space's layout has it.

    Attributes:
        least_width: of the base of any stiffener.
        sizes_strips: whether strips may be added, changed and taken away.
    """

    least_width: float = 0.0
    sizes_strips: bool = False

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self.settings = stock.case.file.optimize

    @abstractmethod
    def new_stiffener(self, plating: Plating, others: Sequence[Scantling | None]) -> Stiffening:
        """Return what a new stiffener starts as: a copy of the first of the others that suits."""

    @abstractmethod
    def choices(self, groups: Sequence[Group], chooser: Chooser, *, checked: bool) -> Choices:
        """Return all that groups which share a scantling may be.

        `checked` says whether the rule set has a clause for them.
        """

    @abstractmethod
    def enlargements(self, group: Group, chooser: Chooser, *, checked: bool) -> Choices:
        """Return a group as it is, or larger."""

    @abstractmethod
    def unchanged(self, group: Group, chooser: Chooser) -> Choices:
        """Return a group as it is."""

    @abstractmethod
    def inserts(self, plating: Plating, least: Plating | None) -> list[Plating | None]:
        """Return what an insert in this plating may be, from the `least`. None is no insert."""

    def suited_insert(
        self, plating: Plating, insert: Plating, least: Plating | None
    ) -> Plating | None:
        """Return the nearest to an insert that may lie in this plating."""
        return insert

    @abstractmethod
    def allows(self, group: Group, scantling: Scantling) -> bool:
        """Return whether a free group may have this scantling."""
