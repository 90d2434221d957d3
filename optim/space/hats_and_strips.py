"""Hats and laminated strips as choices: every size with every lay-up, tabled only when asked."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plating_tables import laminate_table, layup_table
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import (
    STRIP_COLUMNS,
    Hat,
    Strip,
    cap_table,
    hat_table,
    strip_table,
    take,
)
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.space.choices import Choices, Chooser, Point, indices
from hullproof.optim.space.options import Axis, MemberOptions


class _LayupCosts(NamedTuple):
    """(lay-ups,) the price of a mm² of each, and that of laying a mm of it ply by ply."""

    per_area: Array
    per_length: Array

    def of(self, layup: Indices, width: Array) -> Array:
        """Return the price of a mm of these lay-ups, cut this wide."""
        return width * self.per_area[layup] + (width > 0) * self.per_length[layup]


def _layup_costs(chooser: Chooser, layups: Sequence[Layup | None]) -> _LayupCosts:
    prices = chooser.objective.counted_prices
    assert prices is not None
    return _LayupCosts(
        per_area=chooser.money(np.array([prices.unit.layup(layup) for layup in layups])),
        per_length=chooser.money(np.array([prices.unit.cutting(layup) for layup in layups])),
    )


def strip_choices(
    chooser: Chooser, widths: Array, layups: Sequence[Layup], *, optional: bool
) -> Choices:
    """Return each width in each lay-up. If it is `optional`, no strip is the option of no width."""
    whole = laminate_table(layups)
    layers = {name: whole[name] for name in ("unit_mass", *STRIP_COLUMNS)}
    costs = _layup_costs(chooser, layups) if chooser.objective.counted_prices else None

    def describe(points: Table) -> Table:
        layup = indices(points, "layup")
        table = strip_table(points["width"], take(layers, layup))
        return chooser.valued(table, costs.of(layup, points["width"])) if costs else table

    def is_distinct(points: Table) -> Mask:
        return (points["width"] > 0) | (points["layup"] == 0)

    def build(point: Point) -> Strip | None:
        return Strip(point["width"], layups[int(point["layup"])]) if point["width"] else None

    axes: dict[str, Axis] = {
        "width": np.append(widths, 0.0) if optional else widths,
        "layup": np.arange(len(layups), dtype=float),
    }
    return Choices(MemberOptions.grid(axes, describe, is_distinct), build)


@dataclass(frozen=True, eq=False, kw_only=True)
class HatRange:
    """Hats of every height, width, lay-up and crown over one core.

    Attributes:
        upright: whether a hat must be no wider than it is tall.
        in_proportion: whether it must be in the rule's proportions.
    """

    chooser: Chooser
    heights: Axis
    widths: Axis
    layups: Sequence[Layup]
    core: Core
    crowns: Sequence[Layup | None]
    upright: bool = False
    in_proportion: bool = True

    def choices(self) -> Choices:
        """Return the hats. If none is in proportion, all stay, and the search says what blocks."""
        axes: dict[str, Axis] = {
            "height": self.heights,
            "width": self.widths,
            "layup": np.arange(len(self.layups), dtype=float),
        }
        if self._caps:
            axes["crown"] = np.arange(len(self.crowns), dtype=float)
        if self.in_proportion:
            options = MemberOptions.grid(axes, self._describe, self._is_in_proportion)
            if len(options):
                return Choices(options, self._build)
        return Choices(MemberOptions.grid(axes, self._describe, self._is_allowed), self._build)

    @cached_property
    def _walls(self) -> Table:
        return layup_table(self.layups)

    @cached_property
    def _caps(self) -> Table | None:
        return cap_table(self.crowns) if any(self.crowns) else None

    @cached_property
    def _wall_costs(self) -> _LayupCosts:
        return _layup_costs(self.chooser, self.layups)

    @cached_property
    def _cap_costs(self) -> _LayupCosts:
        return _layup_costs(self.chooser, self.crowns)

    def _describe(self, points: Table) -> Table:
        """Return the table of these hats."""
        layup = indices(points, "layup")
        cap = take(self._caps, indices(points, "crown")) if self._caps else None
        wall = take(self._walls, layup)
        table = hat_table(points["height"], points["width"], wall, self.core, cap)
        prices = self.chooser.objective.counted_prices
        if prices is None:
            return table
        cost = self._wall_costs.of(layup, table["girth"])
        if cap:
            crown_width = points["width"] + 2 * table["thickness"]
            cost += self._cap_costs.of(indices(points, "crown"), crown_width)
        cost += table["core_mass"] * self.chooser.money(prices.unit.core(self.core))
        return self.chooser.valued(table, cost)

    def _is_allowed(self, points: Table) -> Mask:
        if self.upright:
            return points["width"] <= points["height"]
        return np.ones(len(points["width"]), dtype=bool)

    def _is_in_proportion(self, points: Table) -> Mask:
        """Return which are allowed and in proportion, from the few columns that the rule reads."""
        layup = indices(points, "layup")
        table = points | {name: self._walls[name][layup] for name in ("thickness", "carbon")}
        if self._caps:
            table["cap_thickness"] = self._caps["cap_thickness"][indices(points, "crown")]
        return self._is_allowed(points) & self.chooser.rules.in_proportion(table, self.core)

    def _build(self, point: Point) -> Hat:
        layup = self.layups[int(point["layup"])]
        crown = self.crowns[int(point.get("crown", 0))]
        return Hat(point["height"], point["width"], layup, self.core, crown)
