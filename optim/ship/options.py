"""The ways to build one block with given counts: each thickness, with the lightest profiles that suit it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import numpy as np

from hullproof.cases.layout import Group, Layout
from hullproof.cases.metals import Bracket, Plate, plate_table
from hullproof.cases.profiles import Profile, profile_table
from hullproof.cases.quantities import lightening
from hullproof.cases.scantlings import Scantling, Table, tabulate, take
from hullproof.cases.ship.beams import with_plating
from hullproof.cases.ship.cost import price_line
from hullproof.cases.ship.girder import Corrosion, group_sums, net, panel_under, plating_sums, stiffener_sums, thinned
from hullproof.cases.ship.heights import group_height
from hullproof.cases.ship.shear_flow import shear_flow
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.ship.choose import Options
from hullproof.optim.ship.demands import ShipDemands
from hullproof.optim.ship.rules import members
from hullproof.optim.ship.rules.base import ShipRules
from hullproof.optim.ship.rules.checks import is_deep, rule_section
from hullproof.optim.ship.space import Block, ShipSpace

_MOST_THICKNESSES = 7  # that are tried under an analysis's demands, from the thinnest that may do
_RUNGS = np.array(
    [np.inf, 2.0, 1.5, 1.25, 1.1, 1.0, 0.9, 0.8, 0.7, 0.55]
)  # of the hull's inertia, for which profiles are chosen

_profile_table, _plate_table = lru_cache(maxsize=256)(profile_table), lru_cache(maxsize=256)(plate_table)


@dataclass(frozen=True, eq=False)
class Sized:
    """Options, and what each is: `picks` (options, 1 + slots) index `plates` and each slot's `profiles`."""

    options: Options
    picks: Indices
    counts: dict[str, int]
    groups: list[tuple[str, ...]]
    candidates: list[tuple[Scantling, ...]]

    def scantlings(self, row: int) -> dict[str, Scantling | None]:
        chosen = zip(self.groups, self.candidates, self.picks[row].tolist(), strict=True)
        return {group: candidates[index] for groups, candidates, index in chosen for group in groups}


def _axis(table: Table, *shape: int) -> Table:
    return {name: column.reshape(shape) for name, column in table.items()}


@dataclass(frozen=True, eq=False)
class Sizer:
    """`context` gives what lies outside a block. No member may be smaller than in `least`."""

    space: ShipSpace
    rules: ShipRules
    context: Layout
    demands: ShipDemands | None = None
    least: Layout | None = None

    @cached_property
    def section(self) -> tuple[float, float]:
        return rule_section(self.rules, self.context)

    @cached_property
    def _flows(self) -> dict[str, float]:
        return shear_flow(self.context).peaks

    @property
    def deduction(self) -> Corrosion:
        return self.rules.corrosion if self.rules.checks_net else 0.0

    def _plates(self, layout: Layout, block: Block, slots: list[list[Group]]) -> tuple[tuple[Plate, ...], Array, Array]:
        """The plates worth trying, with the utilisation of each and the inertia that it needs."""
        if not block.plates:
            return (), np.zeros(1), np.zeros(1)
        rules, candidates = self.rules, self.space.plates(block.plates[0], self.least)
        table = _plate_table(candidates)
        thickness, used, need, hopeful = table["thickness"], *np.zeros((3, len(candidates)))
        for group in map(layout.__getitem__, block.plates):
            plates = members.fields_of(layout, group, every=False)
            for asked in members.plating_needs(rules, layout, group, plates):
                used = np.maximum(
                    used,
                    (asked.required / (thickness[:, None] + (0.0 if asked.credit is None else asked.credit))).max(
                        axis=1
                    ),
                )
            if group.kind == "plating":
                capacity, moments = members.plate_demand(rules, layout, plates, _axis(table, -1, 1), self.section[0])
                need = np.maximum(need, (moments / capacity.stress).max(axis=1))
                if rules.rule_shear:
                    stress = 1e3 * rules.hull_loads.shear * self._flows[group.panel] / thickness
                    used = np.maximum(used, stress * rules.k(candidates[0].metal) / rules.rule_shear.value)
            if self.demands and any(slot[0].kind == "frames" for slot in slots):
                hopeful = np.maximum(hopeful, self.demands.plating(group, plates, table, 1.5))
            elif self.demands:
                used = np.maximum(used, self.demands.plating(group, plates, table))
        worst = np.maximum(used, hopeful)
        sound = np.flatnonzero(worst <= max(1.0, worst.min()))
        if self.demands:  # a few thick ones stay, as the stiffeners or the hull girder may call for them
            sound = np.concatenate([sound[:_MOST_THICKNESSES], sound[_MOST_THICKNESSES:][::-3][::-1]])
        return tuple(candidates[i] for i in sound), used[sound], need[sound]

    def _stiffeners(self, layout: Layout, group: Group, table: Table, plate: Table) -> tuple[Array, Array]:
        """(plates, profiles) the utilisation, and the inertia needed."""
        rules, hole, thickness = self.rules, group.holes[0] if group.holes else 0.0, plate["thickness"][:, None]
        flat, deep, under = _axis(table, 1, -1), _axis(table, 1, -1, 1), _axis(plate, -1, 1, 1)
        need = np.zeros((len(thickness), len(table["area"])))
        if group.kind == "pillars":
            length, load, _ = members.pillar_load(rules, layout, group)
            used = load / members.pillar_capacity(rules, flat, length)
            return np.maximum(used, self.demands.pillars(group, flat) if self.demands else 0.0), need
        found = [need + 2 * hole / flat["web_height"]]
        every = (
            []
            if group.kind == "coaming"
            else members.members_of(layout, group, self.space.orders.get(group.panel), every=False)
        )
        for spans in every:
            breadths, like = np.unique(np.round(rules.attached(spans), 6), return_inverse=True)
            for asked in rules.stiffener(spans, members.metal_of(layout, group)):
                if asked.required.any():
                    most = (asked.required * (like == np.arange(len(breadths))[:, None])).max(axis=1)
                    found.append(
                        (most / members.provided(rules, asked.measure, deep, under["thickness"], breadths, hole)).max(
                            axis=-1
                        )
                    )
            ends = members.extremes(spans)
            for capacity in () if spans.transverse else rules.longitudinal_capacities(ends, deep, under, hole):
                moments = members.hull_moments(rules, ends.z, self.section[0], compression=capacity.compression)
                need = np.maximum(need, (moments / capacity.left).max(axis=-1))
        if every:
            found += [p.required / p.actual for p in rules.proportions(flat, thickness, transverse=is_deep(group))]
        if any(other.id == f"{group.id}/brackets" for other in layout.groups):
            found.append(
                self._bracket_room(layout, group, flat, thickness, min(rules.attached(s).min() for s in every))
            )
        if self.demands:
            found.append(self.demands.stiffeners(group, every, flat, thickness))
        return reduce(np.maximum, found), need

    def _bracket_room(self, layout: Layout, frames: Group, profile: Table, thickness: Array, breadth: float) -> Array:
        """How near the longest arm that fits comes to being too short, for a bracket as thick as the web."""
        bracket, modulus = (
            layout[f"{frames.id}/brackets"].scantling,
            with_plating(profile, thickness, breadth).modulus / 1e3,
        )
        assert isinstance(bracket, Bracket)
        if frames.fixed:
            return np.zeros(())
        arm = list(
            members.bracket_needs(
                modulus, profile["web"], profile["web"], layout.section.panel(frames.panel).width / 4 - 25, 0.0
            )
        )[1]
        return arm.required / arm.actual

    def sized(self, block: Block, layout: Layout, counts: dict[str, int]) -> Sized:
        """`layout` has the counts."""
        slots = [placed for slot in block.slots if (placed := [layout[name] for name in slot if layout[name].placed])]
        plates, used, need = self._plates(layout, block, slots)
        if plates:
            plate = _plate_table(plates)
        else:
            plate = (
                members.plate_under(layout, slots[0][0])
                if slots[0][0].kind != "pillars"
                else {"thickness": np.zeros(1)}
            )
        candidates = [self.space.profiles(slot[0].id, self.least) for slot in slots]
        tables = [_profile_table(profiles) for profiles in candidates]

        rungs = _RUNGS * self.section[1]
        thickness, rung = (
            index.ravel() for index in np.meshgrid(np.arange(len(used)), np.arange(len(rungs)), indexing="ij")
        )
        used, need, picks, rows = (
            used[thickness],
            need[thickness],
            np.zeros((len(rung), len(slots)), dtype=int),
            np.arange(len(rung)),
        )
        for index in reversed(range(len(slots))):
            slot, table = slots[index], tables[index]
            own, asks = (
                np.max(part, axis=0)
                for part in zip(*(self._stiffeners(layout, g, table, plate) for g in slot), strict=True)
            )
            if self.demands and index == next((i for i, s in enumerate(slots) if s[0].kind == "frames"), None):
                own = np.maximum(own, self._plating_under(layout, block, slot, table, plate))
            own, asks = own[thickness], asks[thickness]
            for other in (i for i, s in enumerate(slots) if s[0].kind != slot[0].kind):
                ratio = self.rules.depth_ratio * (1 + 1e-6 * (slots[min(index, other)][0].kind != "frames"))
                if other > index:
                    own = np.maximum(own, ratio * tables[other]["height"][picks[:, other], None] / table["height"])
                else:
                    own = np.maximum(own, ratio * table["height"] / tables[other]["height"].max())
            failing = np.where(own > 1, 1e9 * own, 0.0) + np.where(
                asks > rungs[rung, None], 1e6 * asks / self.section[1], 0.0
            )
            picks[:, index] = chosen = (failing + table["unit_mass"]).argmin(axis=1)
            used, need = np.maximum(used, own[rows, chosen]), np.maximum(need, asks[rows, chosen])

        picks, kept = np.unique(np.column_stack([thickness, picks]), axis=0, return_index=True)
        chosen_plate = take(plate, picks[:, 0])
        totals = sum(self._totals(layout, layout[name], chosen_plate, chosen_plate) for name in block.plates)
        for index, slot in enumerate(slots):
            totals = totals + sum(
                self._totals(layout, group, take(tables[index], picks[:, index + 1]), chosen_plate) for group in slot
            )
        heights = [z for name in block.panels for _, z in layout.section.panel(name).points] or [
            group_height(layout, layout[(block.plates or block.slots[0])[0]])
        ]
        options = Options(
            totals=np.asarray(totals),
            need=need[kept],
            excess=np.maximum(used[kept] - 1, 0.0),
            heights=(min(heights), max(heights)),
        )
        groups = [block.plates, *(tuple(group.id for group in slot) for slot in slots)]
        return Sized(options, picks, counts, groups, [plates, *candidates])

    def _plating_under(self, layout: Layout, block: Block, frames: list[Group], table: Table, plate: Table) -> Array:
        """(plates, profiles) of the plating, which is the flange of these frames."""
        assert self.demands
        heights, like = np.unique(table["height"], return_inverse=True)
        found = []
        for group in map(layout.__getitem__, block.plates):
            before = next((self.demands.layout[g.id].scantling for g in frames if g.panel == group.panel), None)
            deepening = (
                np.clip(heights / before.height, 0.3, 1.5) if isinstance(before, Profile) else np.ones(len(heights))
            )
            found.append(
                self.demands.plating(
                    group, members.fields_of(layout, group, every=False), _axis(plate, -1, 1), deepening
                )
            )
        return np.max(found, axis=0)[:, like]

    def _totals(self, layout: Layout, group: Group, table: Table, plate: Table) -> Array:
        holes = lightening(group) * table["web"] * table["density"] if group.holes else 0.0
        mass, rates = layout.quantity(group) * (table["unit_mass"] - holes), self.rules.case.file.cost
        per_kg, fixed = price_line(rates, layout, group) if rates else (1.0, 0.0)
        sums = np.zeros((len(mass), 4))
        if group.kind == "plating":
            sums = thinned(table["thickness"], self.deduction)[:, None] * plating_sums(
                layout, panel_under(layout, group)
            )
        elif group.kind in ("longitudinals", "girder"):
            sums = stiffener_sums(layout, group, net(table, self.deduction), plate["thickness"] / 2)
        return np.column_stack([mass, per_kg * mass + fixed, mass * group_height(layout, group), sums])

    def rest(self, layout: Layout) -> Options:
        """Strips and brackets, as one block with one option."""
        totals = np.zeros((1, 7))
        for group in (g for g in layout.groups if g.kind in ("strip", "brackets")):
            table = tabulate(group.scantling)
            totals += self._totals(layout, group, table, table)
            totals[:, 3:] += group_sums(layout, group)
        return Options(totals=totals, need=np.zeros(1), excess=np.zeros(1), heights=(self.section[0],) * 2)
