"""The lightest or cheapest design of a steel module, by the rules alone or under the demands of an analysis.

For given frames, every block's options are tabled and one of each is chosen. The frames are changed a family at a
time. As a block is tabled with a guess at its surroundings, the design is then sized again until the guess is true.
"""

from dataclasses import dataclass, field, replace
from math import ceil
from typing import cast

import numpy as np

from hullproof.cases.checks import governing
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import centre_of_gravity, total_mass
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.scantlings import Bracket, Scantling, tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.rules.steel import members
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.checks import fibres, ship_checks
from hullproof.optim.search.blocks.scaled_demands import ShipDemands
from hullproof.optim.search.blocks.selection import Choice, Girder, Options
from hullproof.optim.search.blocks.sizing import Sized, Sizer
from hullproof.optim.space.blocks import Bays, Block, ShipSpace
from hullproof.optim.space.catalogue import STOCK_PLATES

ANY = 1e9  # a reach that takes in every count


def weights_for(rules: SteelRules, share: float) -> Array:
    """Of mass and of cost, when this share of the aim is cost. Each is measured against the case's own design."""
    share = min(max(share, 1e-6), 1 - 1e-6)  # so that the other breaks a tie
    return np.array([1 - share, share]) / measures(rules, rules.layout)


def measures(rules: SteelRules, layout: Layout) -> Array:
    """Mass and cost. With no rates, the cost is the mass."""
    rates, mass = rules.case.file.cost, total_mass(layout)
    return np.array([mass, max(Prices(rates).total(layout), 1e-9) if rates else mass])


def gravity_range(rules: SteelRules) -> tuple[float, float]:
    shift = rules.case.file.optimize.centre_of_gravity_shift_mm
    height = centre_of_gravity(rules.layout) if shift else 0.0
    return (height + shift.min, height + shift.max) if shift else (-np.inf, np.inf)


@dataclass(eq=False)
class Tables:
    """The options of every block around one design. `reach` is the factor by which a spacing may change."""

    sizer: Sizer
    reach: float
    margin: float = 1.0  # on what the hull girder must give
    _sized: dict[tuple[object, ...], tuple[list[Sized], Options]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        sizer, loads = self.sizer, self.sizer.rules.hull_loads
        (extremes, inertia), neutral = fibres(sizer.rules, sizer.context), sizer.section[0]
        moduli = [
            (f.z, max(f.modulus, 1e6 * max(loads.hogging, loads.sagging) / f.stress))
            for f in extremes
        ]
        if sizer.demands:
            neutral_then, then = replace(sizer, context=sizer.demands.layout).section
            moduli += [(z, used * then / abs(z - neutral_then)) for z, used in sizer.demands.hull]
        low, high = (-np.inf, np.inf) if sizer.space.mending else gravity_range(sizer.rules)
        self.girder = Girder(
            neutral=neutral,
            hogging=loads.hogging,
            sagging=loads.sagging,
            fibres=tuple((z, self.margin * modulus) for z, modulus in moduli),
            inertia=self.margin * inertia,
            gravity=(low + 1e3 * (self.margin - 1), high - 1e3 * (self.margin - 1)),
        )

    def _block(self, block: Block, framed: Layout) -> tuple[list[Sized], Options]:
        own = [
            group
            for group in framed.groups
            if group.kind == "frames" and (group.panel in block.panels or not block.panels)
        ]
        key = (block, *(group.count for group in own))
        if key not in self._sized:
            arrangements = self.sizer.space.arrangements(block, framed, self.reach)
            sized = [
                self.sizer.sized(block, framed.with_counts(counts | beside), counts)
                for counts, beside in arrangements
            ]
            options = Options.joined([each.options for each in sized])
            self._sized[key] = sized, replace(options, need=self.margin * options.need)
        return self._sized[key]

    def _framed(self, bays: Bays) -> Layout:
        return self.sizer.context.with_counts(self.sizer.space.frame_counts(bays))

    def choice(self, bays: Bays, weights: Array) -> Choice:
        framed = self._framed(bays)
        blocks = [self._block(block, framed)[1] for block in self.sizer.space.blocks]
        return Choice([*blocks, self.sizer.rest(framed)], self.girder, weights)

    def design(self, bays: Bays, choice: Choice, selection: Indices) -> Layout:
        framed, counts, scantlings = (
            self._framed(bays),
            dict[str, int](),
            dict[str, Scantling | None](),
        )
        for block, row in zip(self.sizer.space.blocks, choice.options_of(selection), strict=False):
            sized = self._block(block, framed)[0]
            starts = np.cumsum([0, *(len(each.picks) for each in sized)])
            index = int(np.searchsorted(starts, row, side="right")) - 1
            counts, scantlings = (
                counts | sized[index].counts,
                scantlings | sized[index].scantlings(row - starts[index]),
            )
        return _with_brackets(self.sizer, framed.with_counts(counts).with_scantlings(scantlings))

    def best_frames(self, weights: Array) -> Bays:
        space, merits = self.sizer.space, dict[Bays, float]()
        best = space.bays_of(self.sizer.context)
        while self.reach > 1 and (
            fresh := [bays for bays in space.neighbours(best, self.reach) if bays not in merits]
        ):
            for bound, bays, choice in sorted(
                (c.bound, bays, c) for bays in fresh if (c := self.choice(bays, weights))
            ):
                hopeless = bound >= min(merits.values(), default=np.inf)
                merits[bays] = np.inf if hopeless else choice.merit(choice.best(thorough=False))
            best = min(merits, key=merits.__getitem__)
        return best

    def best(self, weights: Array) -> Layout:
        bays = self.best_frames(weights)
        choice = self.choice(bays, weights)
        return self.design(bays, choice, choice.best(thorough=self.reach == 1))


def _with_brackets(sizer: Sizer, layout: Layout) -> Layout:
    """Each bracket as in the file, or as much larger as its frame now needs."""
    brackets = {}
    for group in (g for g in sizer.space.layout.groups if g.kind == "brackets" and not g.fixed):
        frames, given = layout[group.id.removesuffix("/brackets")], group.scantling
        assert isinstance(given, Bracket)
        if not frames.positions:
            continue
        modulus, web = (
            members.frame_modulus(sizer.rules, layout, frames),
            tabulate(frames.scantling)["web"],
        )
        thickness = np.array(
            [
                given.thickness,
                *(t for t in sizer.space.settings.plates_mm or STOCK_PLATES if t > given.thickness),
            ]
        )
        _, arm, flange, _ = members.bracket_needs(modulus, web, thickness, given.arm, given.flange)
        arms = np.minimum(
            np.where(arm.required > given.arm, 25 * np.ceil(arm.required / 25), given.arm),
            layout.section.panel(group.panel).width // 4,
        )
        width = max(given.flange, 5 * ceil(flange.required[0] / 5))
        used = np.max(
            [
                n.required / n.actual + 0 * arms
                for n in members.bracket_needs(modulus, web, thickness, arms, width)
            ],
            axis=0,
        )
        if sizer.demands and (before := sizer.demands.states.get(group.id)):
            used = np.maximum(
                used, before["utilisation"].max() * before["thickness"][0] / thickness
            )
        index = np.where(used <= 1, 0.0, used).argmin()
        brackets[group.id] = replace(
            given,
            arm=float(arms[index]),
            plate=replace(cast(Plate, given.plate), thickness=float(thickness[index])),
            flange=float(width),
        )
    return layout.with_scantlings(brackets)


def shortfall(space: ShipSpace, rules: SteelRules, layout: Layout) -> float:
    """How far the worst rule check is above 1, or the centre of gravity outside its range in m; 0 if all is well."""
    worst = governing(ship_checks(rules, layout))
    excess = 0.0 if worst.passed else worst.utilisation - 1
    if space.mending or space.settings.centre_of_gravity_shift_mm is None:
        return excess
    (low, high), height = gravity_range(rules), centre_of_gravity(layout)
    return max(excess, (low - height) / 1e3, (height - high) / 1e3)


def settle(sizer: Sizer, layout: Layout, weights: Array) -> Layout:
    """Sized with its own counts and its true surroundings; the best that passes, or else the nearest."""
    found: dict[Layout, tuple[float, float]] = {}
    margin = 1.0
    for step in range(6):
        layout = Tables(replace(sizer, context=layout), 1, margin).best(weights)
        repeated = layout in found
        if not repeated:
            found[layout] = (
                shortfall(sizer.space, sizer.rules, layout),
                float(measures(sizer.rules, layout) @ weights),
            )
        if not found[layout][0] and (repeated or step or sizer.demands):
            break
        margin *= 1 + 0.004 * 2**step * bool(found[layout][0] and step)
    return min(found, key=found.__getitem__)


def resize(
    space: ShipSpace,
    rules: SteelRules,
    demands: ShipDemands,
    weights: Array,
    *,
    reach: float,
    grow: bool,
) -> Layout:
    """The best design near the analysed one. With `grow`, no member shrinks."""
    sizer = Sizer(space, rules, demands.layout, demands, demands.layout if grow else None)
    return settle(
        sizer, Tables(sizer, reach).best(weights) if reach > 1 else demands.layout, weights
    )


class RuleSearch:
    """Optima by the rules alone. Every aim starts from the same tables, made around the case's design."""

    def __init__(self, space: ShipSpace, rules: SteelRules) -> None:
        self.space, self.rules = space, rules
        self.tables = Tables(Sizer(space, rules, space.layout), ANY)
        self.found: dict[Layout, tuple[float, Array]] = {}

    def keep(self, layout: Layout) -> Layout:
        if layout not in self.found:
            self.found[layout] = (
                shortfall(self.space, self.rules, layout),
                measures(self.rules, layout),
            )
        return layout

    def explore(self, weights: Array) -> None:
        sizer = self.tables.sizer
        rough = self.keep(settle(sizer, self.tables.best(weights), weights))
        self.keep(settle(sizer, Tables(replace(sizer, context=rough), 1.15).best(weights), weights))

    def best(self, share: float) -> Layout:
        return self.best_by(weights_for(self.rules, share))

    def best_by(self, weights: Array) -> Layout:
        """Of all that has been found for any aim, so that each optimum wins on its own objective."""
        return min(
            self.found, key=lambda layout: (self.found[layout][0], self.found[layout][1] @ weights)
        )
