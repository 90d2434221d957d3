"""The load cases and the limits of a ship's analysis, from its rule set and its case."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hullproof.cases.basis import Basis, ByFormula
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.spaces import cells, is_open_to_mirror
from hullproof.cases.loads import GRAVITY, SEA_WATER, DesignLoad, Liquid
from hullproof.fem.arrays import Array
from hullproof.optim.rules.steel.base import SteelRules

HEEL_DEG = 30.0


def _still(level: float, z: Array) -> Array:
    return SEA_WATER * np.maximum(level - z, 0.0)


def _wave(rules: SteelRules, crest: bool, z: Array) -> Array:
    return rules.sea_kpa(rules.above_base(z), crest=crest) / 1e3


class _RuleLoads:
    def __init__(self, rules: SteelRules) -> None:
        self.rules, self.layout, self.tanks = rules, rules.layout, rules.layout.fittings.tanks
        self.moments = {
            "hogging": 1e6 * rules.hull_loads.hogging,
            "sagging": -1e6 * rules.hull_loads.sagging,
        }
        self.waterline, self.deck = (
            rules.vessel.base_mm + 1e3 * height for height in (rules.draught, rules.depth)
        )
        panels = self.layout.section.panels
        heights = {
            p.name: rules.above_base(np.array(p.points)[:, 1])
            for p in panels
            if p.name in rules.exposed
        }
        weather = {name: float(rules.weather_kpa(z).max()) / 1e3 for name, z in heights.items()}
        stowed = {
            p.name: load * (1 + rules.acceleration) / 1e3
            for p in panels
            if (load := rules.cargo_kpa(p))
        }
        # A load on deck props the bottom through pillars and bulkheads, so the crest must also meet bare decks.
        self.bare = DesignLoad(name="", sea=partial(_wave, rules, True), draught=self.waterline)
        self.crest = replace(self.bare, weather=weather, stowed=stowed)
        self.trough = replace(self.crest, sea=partial(_wave, rules, False))
        self.afloat = replace(self.crest, sea=partial(_still, self.waterline))

    def _contents(self, tank: Tank, *, at_sea: bool = True) -> Liquid:
        weight = tank.density * GRAVITY * (1 + self.rules.acceleration * at_sea)
        return Liquid(tank.outline, tank.level, weight, tank.crosses)

    def upright(self) -> Iterator[DesignLoad]:
        full, words = (
            tuple(map(self._contents, self.tanks)),
            ((", empty", ", full") if self.tanks else ("", "")),
        )
        for sense, moment in self.moments.items():
            yield replace(self.crest, name=f"{sense}, wave crest{words[0]}", moment=moment)
            yield replace(
                self.bare, name=f"{sense}, wave crest{words[0]}, bare decks", moment=moment
            )
            yield replace(
                self.trough, name=f"{sense}, wave trough{words[1]}", moment=moment, liquids=full
            )
        shear, (hogging, sagging) = 1e3 * self.rules.hull_loads.shear, self.moments.values()
        yield replace(
            self.crest, name=f"peak shear, wave crest{words[0]}", moment=hogging / 2, shear=shear
        )
        yield replace(
            self.trough,
            name=f"peak shear, wave trough{words[1]}",
            moment=sagging / 2,
            shear=-shear,
            liquids=full,
        )
        if self.tanks:
            here, beside = (
                tuple(replace(liquid, here=here, beside=not here) for liquid in full)
                for here in (True, False)
            )
            yield replace(
                self.trough, name="full between empty holds", moment=sagging, liquids=here
            )
            yield replace(
                self.bare, name="empty between full holds", moment=hogging, liquids=beside
            )
        for tank in (tank for tank in self.tanks if len(self.tanks) > 1 or not tank.crosses):
            alone = (replace(self._contents(tank), both_sides=tank.crosses),)
            for sense, moment in self.moments.items():
                name = f"{sense}, {tank.name} full alone" + ", on one side" * (not tank.crosses)
                yield replace(self.trough, name=name, moment=moment, liquids=alone)

    def heeled(self) -> Iterator[DesignLoad]:
        heeled = replace(self.afloat, heel_deg=HEEL_DEG, allowance=self.rules.heel_allowance)
        full = tuple(self._contents(tank, at_sea=False) for tank in self.tanks)
        for sense, moment in self.moments.items():
            yield replace(
                heeled, name=f"{sense}, heeled 30 degrees" + ", empty" * bool(full), moment=moment
            )
            if full:
                yield replace(
                    heeled, name=f"{sense}, heeled 30 degrees, full", moment=moment, liquids=full
                )

    def accidental(self) -> Iterator[DesignLoad]:
        """With no hull moment."""
        for tank in (tank for tank in self.tanks if tank.overflow is not None):
            brimming = replace(
                self._contents(tank, at_sea=False),
                level=tank.overflow or 0.0,
                both_sides=tank.crosses,
                beside=False,
            )
            yield replace(
                self.trough,
                name=f"{tank.name} filled to its overflow",
                liquids=(brimming,),
                weather={},
                stowed={},
            )
        section, sunk = self.layout.section, DesignLoad(name="", sea=partial(_still, self.deck))
        spaces = [
            cell
            for cell in cells(p for p in section.panels if p.role != "girder")
            if cell.bounds[1] < self.deck - 100
        ]
        floods = [
            Liquid(
                tuple(c.exterior.coords[:-1]),
                self.deck,
                SEA_WATER,
                is_open_to_mirror(section, c),
                beside=False,
            )
            for c in spaces
        ]
        for space, flood in zip(spaces, floods, strict=True):
            if len(floods) > 1 or not flood.crosses:
                y, z = space.representative_point().coords[0]
                yield replace(
                    sunk,
                    name=f"space round y = {y:.0f}, z = {z:.0f} flooded",
                    liquids=(replace(flood, both_sides=flood.crosses),),
                )
        if bulkhead := self.layout.fittings.bulkhead:
            yield replace(
                sunk,
                name="module flooded",
                liquids=(Liquid(bulkhead.outline, self.deck, SEA_WATER, True, beside=False),),
            )


def steel_basis(rules: SteelRules) -> Basis:
    generated, file = _RuleLoads(rules), rules.case.file
    loads = (*generated.upright(), *generated.heeled(), *generated.accidental())
    for number, table in enumerate(file.loads, 1):
        if any(table.name == load.name for load in loads) and not file.verify.replace_rule_loads:
            raise CaseError(
                f"loads[{number}].name: one of the rule's load cases is called '{table.name}'"
            )
    notes = (
        "The sea's crest meets empty tanks, and its trough full ones, in both hogging and sagging.",
        "Peak shear acts with half the moment. Flooding, to the deck, and overflows act with none.",
    )
    return Basis(
        method=ByFormula(limits=rules.limits(), corrosion=rules.corrosion, attached=rules.attached),
        loads=loads,
        wetted=rules.wetted,
        assumptions=(*rules.notes(), *notes),
    )
