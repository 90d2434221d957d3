"""The load cases of an analysis under the steel rules: upright, heeled and accidental."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hullproof.cases.equipment.craft import HEEL_DEG, Chosen, chosen_acceleration, chosen_heel
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.spaces import cells, is_open_to_mirror
from hullproof.cases.loads import GRAVITY, SEA_WATER, DesignLoad, Liquid, still_sea
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import HullCases
from hullproof.optim.rules.bulkhead_loads import from_either_face, from_tanks_beyond
from hullproof.optim.rules.steel.admission import TIGHT
from hullproof.optim.rules.steel.formulas import SteelFormulas

LOAD_NOTES = (
    "The sea's crest meets empty tanks, and its trough full ones, in both hogging and sagging.",
    "Peak shear acts with half the moment. Flooding, to the deck, and overflows act with none.",
)

_LEAST_FLOODING = 100  # mm: a space that reaches no further below the deck is not flooded


def rule_loads(formulas: SteelFormulas) -> tuple[DesignLoad, ...]:
    """Return the rule's load cases. A written load that acts beside them needs another name."""
    maker = _RuleLoads(formulas)
    loads = (
        *maker.on_waves(),
        *maker.peak_shear(),
        *maker.partly_full(),
        *maker.heeled(),
        *maker.overflowing(),
        *maker.flooded(),
        *maker.on_bulkheads(),
        *formulas.further_loads(maker.crest),
    )
    file = formulas.case.file
    names = {load.name for load in loads}
    for number, table in enumerate(file.loads, 1):
        if table.name in names and not file.verify.replace_rule_loads:
            raise CaseError(
                f"loads[{number}].name: one of the rule's load cases is called '{table.name}'"
            )
    return loads


def seaways(formulas: SteelFormulas) -> tuple[DesignLoad, ...]:
    """Return those of the rule's load cases that a working load may join."""
    return tuple(_RuleLoads(formulas).on_waves())


def hull_cases(formulas: SteelFormulas) -> HullCases:
    """Return the two cases that press a compartment most against its bulkheads, up and down."""
    senses = {"bare": 1, "trough": -1}
    worst = (each for each in seaways(formulas) if senses.get(each.outside, 0) * each.moment > 0)
    return HullCases(also_alone=tuple(load.name for load in worst))


def _heel(formulas: SteelFormulas) -> Chosen:
    return chosen_heel(formulas.case.file.verify, HEEL_DEG)


def _acceleration(formulas: SteelFormulas) -> Chosen:
    return chosen_acceleration(formulas.case.file.verify, formulas.acceleration, "cargo")


def motion_flags(formulas: SteelFormulas) -> tuple[str, ...]:
    """Return a flag for each motion that the case has made gentler than the rule set's."""
    return _heel(formulas).flags + _acceleration(formulas).flags


def motion_notes(formulas: SteelFormulas) -> Iterator[str]:
    """Yield the acceleration, if the case gives its own. The load cases name the heel."""
    if (written := formulas.case.file.verify.acceleration_g) is not None:
        yield f"In the analysis, cargo and tanks accelerate at {written:g} g, as the case says."


def _wave(formulas: SteelFormulas, z: Array, *, crest: bool) -> Array:
    return formulas.sea_kpa(formulas.above_base(z), crest=crest) / 1e3


def _weather(formulas: SteelFormulas) -> dict[str, float]:
    """Return the greatest pressure on each exposed deck, in any section."""
    pressures = {}
    for deck in formulas.layout.section.panels:
        if deck.name in formulas.exposed:
            heights = np.array([z for cut in deck.lines for _, z in cut.points])
            pressures[deck.name] = float(formulas.weather_kpa(formulas.above_base(heights)).max())
    return {name: pressure / 1e3 for name, pressure in pressures.items()}


class _RuleLoads:
    """Makes the load cases, each from one of four states of the sea and the decks."""

    def __init__(self, formulas: SteelFormulas) -> None:
        self.formulas = formulas
        self.layout = formulas.layout
        self.load_factor = 1 + _acceleration(formulas).value
        self.tanks = formulas.layout.fittings.tanks
        self.hogging = 1e6 * formulas.hull_loads.hogging
        self.sagging = -1e6 * formulas.hull_loads.sagging
        self.moments = {"hogging": self.hogging, "sagging": self.sagging}
        self.deck = formulas.vessel.base_mm + 1e3 * formulas.depth
        # What a load's name says of the tanks.
        self.empty = ", empty" if self.tanks else ""
        self.full = ", full" if self.tanks else ""

        waterline = formulas.vessel.base_mm + 1e3 * formulas.draught
        loaded = (panel for panel in self.layout.section.panels if formulas.cargo_kpa(panel))
        stowed = {each.name: formulas.cargo_kpa(each) * self.load_factor / 1e3 for each in loaded}
        # A load on deck props the bottom through pillars and bulkheads, so the crest must also
        # meet bare decks.
        crest = partial(_wave, formulas, crest=True)
        trough = partial(_wave, formulas, crest=False)
        self.bare = DesignLoad(name="", outside="bare", sea=crest, draught=waterline)
        self.crest = replace(self.bare, outside="crest", weather=_weather(formulas), stowed=stowed)
        self.trough = replace(self.crest, outside="trough", sea=trough)
        self.afloat = replace(self.crest, outside="heeled", sea=partial(still_sea, waterline))
        states = map(formulas.adapted, (self.bare, self.crest, self.trough, self.afloat))
        self.bare, self.crest, self.trough, self.afloat = states
        self.laden = replace(self.trough, liquids=tuple(map(self._at_sea, self.tanks)))

    def _at_rest(self, tank: Tank) -> Liquid:
        return Liquid(tank.outline, tank.level, tank.density * GRAVITY, tank.crosses)

    def _at_sea(self, tank: Tank) -> Liquid:
        liquid = self._at_rest(tank)
        return replace(liquid, weight=liquid.weight * self.load_factor)

    def on_waves(self) -> Iterator[DesignLoad]:
        """Yield each moment under the crest and the trough."""
        crest = f"wave crest{self.empty}"
        for sense, moment in self.moments.items():
            yield replace(self.crest, name=f"{sense}, {crest}", moment=moment)
            yield replace(self.bare, name=f"{sense}, {crest}, bare decks", moment=moment)
            yield replace(self.laden, name=f"{sense}, wave trough{self.full}", moment=moment)

    def peak_shear(self) -> Iterator[DesignLoad]:
        """Yield the peak shear under the crest and the trough, each with half its moment."""
        crest = f"wave crest{self.empty}"
        trough = f"wave trough{self.full}"
        laden = self.laden
        shear = 1e3 * self.formulas.hull_loads.shear
        yield replace(self.crest, name=f"peak shear, {crest}", moment=self.hogging / 2, shear=shear)
        yield replace(laden, name=f"peak shear, {trough}", moment=self.sagging / 2, shear=-shear)

    def partly_full(self) -> Iterator[DesignLoad]:
        """Yield the module full or empty between its neighbours, and each tank full alone."""
        if not self.tanks:
            return
        full = [self._at_sea(tank) for tank in self.tanks]
        here = tuple(replace(liquid, beside=False) for liquid in full)
        name = "full between empty holds"
        yield replace(self.trough, name=name, moment=self.sagging, liquids=here)
        beside = tuple(replace(liquid, here=False) for liquid in full)
        name = "empty between full holds"
        yield replace(self.bare, name=name, moment=self.hogging, liquids=beside)
        for tank, liquid in zip(self.tanks, full, strict=True):
            if len(self.tanks) == 1 and tank.crosses:
                continue
            alone = (replace(liquid, both_sides=tank.crosses),)
            side = "" if tank.crosses else ", on one side"
            for sense, moment in self.moments.items():
                name = f"{sense}, {tank.name} full alone{side}"
                yield replace(self.trough, name=name, moment=moment, liquids=alone)

    def heeled(self) -> Iterator[DesignLoad]:
        """Yield each moment with the hull heeled in still water, empty and full."""
        heel = _heel(self.formulas).value
        heeled = replace(self.afloat, heel_deg=heel, allowance=self.formulas.heel_allowance)
        full = tuple(map(self._at_rest, self.tanks))
        for sense, moment in self.moments.items():
            name = f"{sense}, heeled {heel:g} degrees"
            yield replace(heeled, name=name + self.empty, moment=moment)
            if full:
                yield replace(heeled, name=name + self.full, moment=moment, liquids=full)

    def overflowing(self) -> Iterator[DesignLoad]:
        """Yield each tank filled to its overflow, with bare decks and no moment."""
        for tank in self.tanks:
            if tank.overflow is None:
                continue
            liquid = self._at_rest(tank)
            liquid = replace(liquid, level=tank.overflow, both_sides=tank.crosses, beside=False)
            name = f"{tank.name} filled to its overflow"
            yield replace(self.trough, name=name, liquids=(liquid,), weather={}, stowed={})

    def _greatest_head(self, tank: Tank) -> tuple[float, float]:
        """Return the surface and the weight of a tank at its overflow, or of a hold at sea."""
        if tank.overflow is None:
            return tank.level, self._at_sea(tank).weight
        return tank.overflow, self._at_rest(tank).weight

    def on_bulkheads(self) -> Iterator[DesignLoad]:
        """Yield each of a hull's bulkheads flooded to the deck, and under the tanks beyond it."""
        for bulkhead in self.layout.fittings.hull_bulkheads:
            if bulkhead.role in TIGHT:
                yield from from_either_face(bulkhead, self.deck, SEA_WATER)
            yield from from_tanks_beyond(bulkhead, self._greatest_head)

    def flooded(self) -> Iterator[DesignLoad]:
        """Yield each space flooded to the deck, and then the whole module, with no moment."""
        section = self.layout.section
        sunk = DesignLoad(name="", outside="sunk", sea=partial(still_sea, self.deck))
        tight = cells(panel for panel in section.panels if panel.role != "girder")
        spaces = [cell for cell in tight if cell.bounds[1] < self.deck - _LEAST_FLOODING]
        for space in spaces:
            crosses = is_open_to_mirror(section, space)
            if len(spaces) == 1 and crosses:
                continue
            outline = tuple(space.exterior.coords[:-1])
            flood = Liquid(outline, self.deck, SEA_WATER, crosses, both_sides=crosses, beside=False)
            y, z = space.representative_point().coords[0]
            name = f"space round y = {y:.0f}, z = {z:.0f} flooded"
            yield replace(sunk, name=name, liquids=(flood,))
        if bulkhead := self.layout.fittings.bulkhead:
            flood = Liquid(bulkhead.outline, self.deck, SEA_WATER, crosses=True, beside=False)
            name = "flooded" if self.formulas.case.whole else "module flooded"
            yield replace(sunk, name=name, liquids=(flood,))
