"""What one group of members may be made of: its options as arrays, and the scantling behind each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.files.settings_schema import SizeRange
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.members import Kind
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.plating_tables import laminate_table, layup_table
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.profiles import Profile, stiffener_table
from hullproof.cases.materials.scantlings import (
    STRIP_COLUMNS,
    Hat,
    Scantling,
    Strip,
    cap_table,
    hat_table,
    strip_table,
    tabulate,
    take,
)
from hullproof.cases.materials.unit_prices import amount
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.search.tables.branch_and_bound import Continuous, Options

Axis = Array | Continuous


@dataclass(frozen=True)
class Choices:
    options: Options
    build: Callable[[Mapping[str, float]], Scantling | None]


def axis_of(sizes: SizeRange) -> Axis:
    if sizes.step is None:
        return Continuous(sizes.min, sizes.max)
    steps = int((sizes.max - sizes.min) / sizes.step + 1e-9)
    if steps > 10_000:
        raise CaseError(
            f"optimize: a step of {sizes.step:g} is too fine; leave it out to make the range continuous"
        )
    return np.round(sizes.min + sizes.step * np.arange(steps + 1), 9)


def from_size(axis: Axis, size: float) -> Axis:
    """This size, and all on the axis above it."""
    if isinstance(axis, Continuous):
        return Continuous(size, max(size, axis.high))
    return np.append(size, axis[axis > size])


def _rows(table: Table, points: Table) -> Table:
    return take(table, points["layup"].astype(np.intp))


@dataclass(frozen=True, eq=False)
class Chooser:
    """Makes choices under one rule set. With `prices`, their tables have a ``unit_cost`` to minimise."""

    rules: RuleSet
    prices: Prices | None = None

    @property
    def _weights(self) -> Array:
        assert self.prices
        return self.prices.weights(self.prices.table.workshop_factor)

    def _fitting(self, kind: Kind, scantling: Scantling | None = None) -> Array:
        assert self.prices
        hours = self.prices.table.hours
        if kind in ("plating", "strake", "strip"):
            return amount(labour=1e-6 * hours.plate_per_m2 * isinstance(scantling, Plate))
        return amount(
            labour=1e-3 * (hours.frame_per_m if kind == "frames" else hours.longitudinal_per_m)
        )

    def _costs(self, layups: Sequence[Layup | None]) -> Array:
        prices = self.prices
        return np.array(
            [prices.unit.layup(layup) @ self._weights for layup in layups] if prices else []
        )

    def _listed(self, scantlings: Sequence[Scantling], table: Table, kind: Kind) -> Choices:
        if self.prices:
            table = table | {
                "unit_cost": np.array(
                    [self.prices.unit.of(s) + self._fitting(kind, s) for s in scantlings]
                )
                @ self._weights
            }
        options = Options.grid(
            {"layup": range(len(scantlings))}, lambda points: _rows(table, points)
        )
        return Choices(options, lambda point: scantlings[int(point["layup"])])

    def platings(self, platings: Sequence[Layup | Plate]) -> Choices:
        return self._listed(platings, self.rules.plating_table(platings), "plating")

    def profiles(self, profiles: Sequence[Profile], kind: Kind) -> Choices:
        """Those out of the rule's proportions are left out, unless all are: then the search says what blocks."""
        table = stiffener_table(profiles)
        choices, usable = (
            self._listed(profiles, table, kind),
            self.rules.in_proportion(table, profiles[0].metal),
        )
        options = choices.options
        return replace(
            choices,
            options=options.where(usable[options.points["layup"].astype(np.intp)]) or options,
        )

    def strips(self, widths: Array, layups: Sequence[Layup], *, optional: bool) -> Choices:
        """No strip at all is the option of no width."""
        walls, costs = laminate_table(layups), self._costs(layups)
        walls = {name: walls[name] for name in ("unit_mass", *STRIP_COLUMNS)}

        def describe(points: Table) -> Table:
            table = strip_table(points["width"], _rows(walls, points))
            return (
                table | {"unit_cost": points["width"] * costs[points["layup"].astype(np.intp)]}
                if self.prices
                else table
            )

        options = Options.grid(
            {"width": np.append(widths, [0.0] * optional), "layup": range(len(layups))},
            describe,
            lambda points: (points["width"] > 0) | (points["layup"] == 0),
        )
        return Choices(
            options,
            lambda point: (
                Strip(point["width"], layups[int(point["layup"])]) if point["width"] else None
            ),
        )

    def hats(
        self,
        sizes: tuple[Axis, Axis],
        layups: Sequence[Layup],
        core: Core,
        kind: Kind,
        crowns: Sequence[Layup | None] = (None,),
        *,
        upright: bool = False,
    ) -> Choices:
        """`sizes` are the heights and the widths. Hats out of proportion are left out, as `profiles` are."""
        walls, caps = layup_table(layups), cap_table(crowns) if any(crowns) else None
        wall_costs, cap_costs = self._costs(layups), self._costs(crowns)

        def crown(points: Table) -> Indices:
            return points["crown"].astype(np.intp) if caps else np.zeros(1, np.intp)

        def describe(points: Table) -> Table:
            table = hat_table(
                points["height"],
                points["width"],
                _rows(walls, points),
                core,
                caps and take(caps, crown(points)),
            )
            if self.prices:
                plies = table["girth"] * wall_costs[points["layup"].astype(np.intp)]
                plies += (points["width"] + 2 * table["thickness"]) * cap_costs[crown(points)]
                per_kg, fitting = (
                    part @ self._weights
                    for part in (self.prices.unit.core(core), self._fitting(kind))
                )
                table["unit_cost"] = plies + table["core_mass"] * per_kg + fitting
            return table

        def allowed(points: Table) -> Mask:
            return (points["width"] <= points["height"]) | (not upright)

        def usable(points: Table) -> Mask:
            table = points | _rows({name: walls[name] for name in ("thickness", "carbon")}, points)
            table |= {"cap_thickness": caps["cap_thickness"][crown(points)]} if caps else {}
            return allowed(points) & self.rules.in_proportion(table, core)

        def build(point: Mapping[str, float]) -> Hat:
            return Hat(
                point["height"],
                point["width"],
                layups[int(point["layup"])],
                core,
                crowns[int(point.get("crown", 0))],
            )

        axes: dict[str, Axis] = {
            "height": sizes[0],
            "width": sizes[1],
            "layup": np.arange(len(layups), dtype=float),
        }
        axes |= {"crown": np.arange(len(crowns), dtype=float)} if caps else {}
        return Choices(
            Options.grid(axes, describe, usable) or Options.grid(axes, describe, allowed), build
        )

    def only(self, scantling: Scantling, kind: Kind) -> Choices:
        """The choices of a member that may not change."""
        if isinstance(scantling, Layup | Plate):
            return self.platings([scantling])
        if isinstance(scantling, Strip):
            return self.strips(np.array([scantling.width]), [scantling.layup], optional=False)
        if isinstance(scantling, Hat):
            sizes = np.array([scantling.height]), np.array([scantling.width])
            return self.hats(sizes, [scantling.layup], scantling.core, kind, [scantling.crown])
        return self._listed([scantling], tabulate(scantling), kind)
