"""The ways to build one block with given counts: each thickness, with the lightest profiles that suit it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import numpy as np

from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.girder import group_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PLATED_KINDS, Group
from hullproof.cases.hull.metal import plating_sums, stiffener_sums
from hullproof.cases.hull.quantities import group_height
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Plate, plate_table
from hullproof.cases.materials.net_sizes import Corrosion, net, thinned
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Bracket, Scantling, tabulate, take
from hullproof.cases.materials.stack import with_plating
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.rules.steel import members
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.checks import is_deep, rule_section
from hullproof.optim.search.blocks.scaled_demands import ShipDemands
from hullproof.optim.search.blocks.selection import Options
from hullproof.optim.space.blocks import Block, ShipSpace

_THICKER = np.array(
    [0, 1, 2, 3, 5, 8, 4, 6, 11]
)  # the plates that are tried, counted from the thinnest that may do
_MOST_THICKENING = 1.75  # in one round
_MOST_PROFILES = 60  # that are tried under an analysis's demands; twice as many for frames
_STIFFENINGS = np.array(
    [0.55, 0.75, 1.0, 1.3, 1.8, 2.6]
)  # of the frames, against the analysed ones
_RUNGS = np.array(
    [np.inf, 2.0, 1.5, 1.25, 1.1, 1.0, 0.9, 0.8, 0.7, 0.55]
)  # of the hull's inertia, for which profiles are chosen

_plate_table = lru_cache(maxsize=256)(plate_table)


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
        return {
            group: candidates[index] for groups, candidates, index in chosen for group in groups
        }


@dataclass(frozen=True, eq=False)
class _Slot:
    """`used` is (plates, stiffenings or 1, profiles), and `need` (plates, profiles)."""

    profiles: tuple[Profile, ...]
    table: Table
    used: Array
    need: Array


def _axis(table: Table, *shape: int) -> Table:
    return {name: column.reshape(shape) for name, column in table.items()}


@dataclass(frozen=True, eq=False)
class Sizer:
    """`context` gives what lies outside a block. No member may be smaller than in `least`."""

    space: ShipSpace
    rules: SteelRules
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

    def _plates(
        self, layout: Layout, block: Block, stiffenings: Array
    ) -> tuple[tuple[Plate, ...], Array, Array]:
        """The plates worth trying, with their utilisations (plates, stiffenings) and the inertia that each needs."""
        if not block.plates:
            return (), np.zeros((1, 1)), np.zeros(1)
        rules, candidates = self.rules, self.space.plates(block.plates[0], self.least)
        table, used, need = (
            _axis(_plate_table(candidates), -1, 1),
            np.zeros((len(candidates), len(stiffenings))),
            np.zeros(len(candidates)),
        )
        fields = {
            layout[name]: members.fields_of(layout, layout[name], every=False)
            for name in block.plates
        }
        for group, plates in fields.items():
            for asked in members.plating_needs(rules, layout, group, plates):
                has = table["thickness"] + (0.0 if asked.credit is None else asked.credit)
                used = np.maximum(used, (asked.required / has).max(axis=1, keepdims=True))
            if group.kind == "plating":
                capacity, moments = members.plate_demand(
                    rules, layout, plates, table, self.section[0]
                )
                need = np.maximum(need, (moments / capacity.stress).max(axis=1))
                if rules.rule_shear:
                    stress = (
                        1e3 * rules.hull_loads.shear * self._flows[group.panel] / table["thickness"]
                    )
                    used = np.maximum(
                        used, stress * rules.k(candidates[0].metal) / rules.rule_shear.value
                    )
        allowed = used.min(axis=1) <= max(1.0, used.min())
        if self.demands:
            # Its estimates are not trusted far from the analysed plate.
            before = max(
                tabulate(self.demands.layout[block.plates[0]].scantling)["thickness"][0],
                table["thickness"][allowed].min(),
            )
            allowed &= table["thickness"][:, 0] <= _MOST_THICKENING * before
            for group, plates in fields.items():
                used = np.maximum(used, self.demands.plating(group, plates, table, stiffenings))
        sound = np.flatnonzero(allowed & (used.min(axis=1) <= max(1.0, used[allowed].min())))
        # A few thick ones stay, as the stiffeners or the hull girder may call for them.
        steps = _THICKER[: 6 + 3 * (self.demands is None)]
        useful = np.unique(
            [
                *steps[steps < len(sound)],
                len(sound) - 1,
                np.argmax(need[sound] <= 0.9 * self.section[1]),
            ]
        )
        return tuple(candidates[i] for i in sound[useful]), used[sound[useful]], need[sound[useful]]

    def _by_rule(
        self, layout: Layout, group: Group, every: list[Spans], table: Table, plate: Table
    ) -> tuple[Array, Array]:
        """(plates, profiles) the utilisation, and the inertia needed."""
        rules, hole, thickness = (
            self.rules,
            group.holes[0] if group.holes else 0.0,
            plate["thickness"][:, None],
        )
        deep, under, need = (
            _axis(table, -1, 1),
            _axis(plate, -1, 1, 1),
            np.zeros((len(thickness), len(table["area"]))),
        )
        if group.kind == "pillars":
            length, load, _ = members.pillar_load(rules, layout, group)
            return need + load / members.pillar_capacity(rules, table, length), need
        found = [need + 2 * hole / table["web_height"]]
        for spans in every:
            breadths, like = np.unique(np.round(rules.attached(spans), 6), return_inverse=True)
            has, own = (
                members.provided(rules, deep, under["thickness"], breadths, hole),
                like == np.arange(len(breadths))[:, None],
            )
            for asked in members.stiffener_needs(rules, layout, group, spans):
                found.append(((asked.required * own).max(axis=1) / has[asked.measure]).max(axis=-1))
            for capacity in (
                ()
                if spans.transverse
                else rules.longitudinal_capacities(
                    ends := members.extremes(spans), deep, under, hole
                )
            ):
                moments = members.hull_moments(
                    rules, ends.z, self.section[0], compression=capacity.compression
                )
                need = np.maximum(need, (moments / capacity.left).max(axis=-1))
        if every:
            found += [
                p.required / p.actual
                for p in rules.proportions(table, thickness, transverse=is_deep(group))
            ]
        if any(other.id == f"{group.id}/brackets" for other in layout.groups):
            found.append(
                self._bracket_room(
                    layout, group, table, thickness, min(rules.attached(s).min() for s in every)
                )
            )
        return reduce(np.maximum, found), need

    def _slot(
        self, layout: Layout, slot: list[Group], plate: Table, stiffenings: Array, *, stiffens: bool
    ) -> _Slot:
        """With `stiffens`, these are the frames whose stiffness the rest of the block counts on."""
        (candidates, table), demands = self.space.profiles(slot[0].id, self.least), self.demands
        spanned = slot[0].kind not in ("pillars", "coaming")
        every = [
            members.members_of(layout, g, self.space.orders.get(g.panel), every=False)
            if spanned
            else []
            for g in slot
        ]
        used, need = np.max(
            [self._by_rule(layout, *own, table, plate) for own in zip(slot, every, strict=True)],
            axis=0,
        )
        if demands is None:
            return _Slot(candidates, table, used[:, None], need)
        # Only those are looked at that the rules allow, and that are not far from the analysed one.
        sound, before = (
            np.flatnonzero(used.min(axis=0) <= max(1.0, used.min())),
            demands.layout[slot[0].id],
        )
        area = tabulate(before.scantling)["area"] if before.present else table["area"][sound[0]]
        near = sound[
            np.sort(
                np.argsort(np.abs(np.log(table["area"][sound] / area / 1.15)))[
                    : _MOST_PROFILES * (1 + stiffens)
                ]
            )
        ]
        table, thickness, used = (
            take(table, near),
            plate["thickness"][:, None, None],
            used[:, None, near],
        )
        for group, spans in zip(slot, every, strict=True):
            if group.kind == "pillars":
                used = np.maximum(used, demands.pillars(group, table))
                continue
            used = np.maximum(
                used, demands.stiffeners(group, spans, table, thickness, stiffenings[:, None])
            )
            if stiffens:
                used = np.maximum(
                    used,
                    (stiffenings[:, None] / demands.stiffening(group, spans, table, thickness))
                    ** 0.5
                    - 1e-12,
                )
        return _Slot(tuple(candidates[i] for i in near), table, used, need[:, near])

    def _bracket_room(
        self, layout: Layout, frames: Group, profile: Table, thickness: Array, breadth: float
    ) -> Array:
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
                modulus,
                profile["web"],
                profile["web"],
                layout.section.panel(frames.panel).width / 4 - 25,
                0.0,
            )
        )[1]
        return arm.required / arm.actual

    def sized(self, block: Block, layout: Layout, counts: dict[str, int]) -> Sized:
        """`layout` has the counts. Each plate, stiffness of the frames and inertia of the hull gives an option."""
        groups = [
            placed
            for slot in block.slots
            if (placed := [layout[name] for name in slot if layout[name].placed])
        ]
        frames = next((slot for slot in groups if slot[0].kind == "frames"), None)
        stiffenings = np.ones(1)
        if self.demands and frames:
            stiffenings = (
                _STIFFENINGS[1:4]
                if frames[0].fixed
                else _STIFFENINGS[2 * bool(self.least or self.space.mending) :]
            )
        plates, used, need = self._plates(layout, block, stiffenings)
        if plates:
            plate = _plate_table(plates)
        else:
            plate = (
                members.plate_under(layout, groups[0][0])
                if groups[0][0].kind != "pillars"
                else {"thickness": np.zeros(1)}
            )
        slots = [
            self._slot(layout, slot, plate, stiffenings, stiffens=slot is frames) for slot in groups
        ]

        rungs = self.section[1] * (_RUNGS if any(slot.need.any() for slot in slots) else _RUNGS[:1])
        thickness, stiffening, rung = np.indices((*used.shape, len(rungs))).reshape(3, -1)
        used, need, rows = used[thickness, stiffening], need[thickness], np.arange(len(rung))
        picks = np.zeros((len(rung), len(slots)), dtype=int)
        for index, slot in reversed(list(enumerate(slots))):
            own, asks, height = (
                slot.used[thickness, stiffening % slot.used.shape[1]],
                slot.need[thickness],
                slot.table["height"],
            )
            for other in (
                i for i, each in enumerate(groups) if each[0].kind != groups[index][0].kind
            ):
                ratio = self.rules.depth_ratio * (
                    1 + 1e-6 * (groups[min(index, other)][0].kind != "frames")
                )
                heights = slots[other].table["height"]
                own = np.maximum(
                    own,
                    ratio
                    * (
                        heights[picks[:, other], None] / height
                        if other > index
                        else height / heights.max()
                    ),
                )
            failing = np.where(own > 1, 1e9 * own, 0.0) + np.where(
                asks > rungs[rung, None], 1e6 * asks / self.section[1], 0.0
            )
            picks[:, index] = chosen = (failing + slot.table["unit_mass"]).argmin(axis=1)
            used, need = np.maximum(used, own[rows, chosen]), np.maximum(need, asks[rows, chosen])

        order, picks = np.argsort(used, kind="stable"), np.column_stack([thickness, picks])
        kept = order[
            np.unique(
                picks[order] @ 4096 ** np.arange(picks.shape[1], dtype=float), return_index=True
            )[1]
        ]
        picks, chosen_plate = picks[kept], take(plate, thickness[kept])
        parts = [
            self._totals(layout, layout[name], chosen_plate, chosen_plate) for name in block.plates
        ]
        for index, slot in enumerate(slots):
            parts += [
                self._totals(layout, g, take(slot.table, picks[:, index + 1]), chosen_plate)
                for g in groups[index]
            ]
        first = layout[(block.plates or block.slots[0])[0]]
        z = [z for name in block.panels for _, z in layout.section.panel(name).points] or [
            group_height(layout, first)
        ]
        options = Options(
            totals=np.sum(parts, axis=0),
            need=need[kept],
            excess=np.maximum(used[kept] - 1, 0.0),
            heights=(min(z), max(z)),
        )
        names = [block.plates, *(tuple(group.id for group in slot) for slot in groups)]
        return Sized(options, picks, counts, names, [plates, *(slot.profiles for slot in slots)])

    def _totals(self, layout: Layout, group: Group, table: Table, plate: Table) -> Array:
        holes = group.holes.mean_height * table["web"] * table["density"] if group.holes else 0.0
        mass, rates = (
            layout.quantity(group) * (table["unit_mass"] - holes),
            self.rules.case.file.cost,
        )
        per_kg, fixed = 1.0, 0.0
        if rates:
            prices = Prices(rates)
            weights = prices.weights(prices.hours_factor(layout, group))
            rolled = group.kind not in (*PLATED_KINDS, "strip", "brackets")
            per_kg = float(prices.unit.metal(rolled=rolled) @ weights)
            fixed = prices.work_price(layout, group)
        sums: Array = np.zeros((len(mass), 4))
        if group.kind == "plating":
            sums = thinned(table["thickness"], self.deduction)[:, None] * plating_sums(
                layout, layout.panel_under(group)
            )
        elif group.kind in ("longitudinals", "girder"):
            sums = stiffener_sums(layout, group, net(table, self.deduction), plate["thickness"] / 2)
        return np.column_stack(
            [mass, per_kg * mass + fixed, mass * group_height(layout, group), sums]
        )

    def rest(self, layout: Layout) -> Options:
        """Strips and brackets, as one block with one option."""
        totals = np.zeros((1, 7))
        for group in (g for g in layout.groups if g.kind in ("strip", "brackets")):
            table = tabulate(group.scantling)
            totals += self._totals(layout, group, table, table)
            totals[:, 3:] += group_sums(layout, group)
        return Options(
            totals=totals, need=np.zeros(1), excess=np.zeros(1), heights=(self.section[0],) * 2
        )
