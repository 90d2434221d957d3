"""The load cases and the limits of a ship's analysis, from its rule set and its case."""

from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from functools import partial

import numpy as np

from hullproof.cases.basis import Limit, Patch
from hullproof.cases.errors import CaseError
from hullproof.cases.files.schema import LoadTable
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.spaces import cells, is_open_to_mirror
from hullproof.cases.ship_basis import GRAVITY, SEA_WATER, Limits, Liquid, ShipBasis, ShipLoad
from hullproof.fem.arrays import Array
from hullproof.optim.rules.steel.base import ShipRules

HEEL_DEG = 30.0
ELEMENT_SIZE = 600.0
_STRESSES = ("hull_girder", "bending", "shear", "yield_share")


def _still(level: float, z: Array) -> Array:
    return SEA_WATER * np.maximum(level - z, 0.0)


def _wave(rules: ShipRules, crest: bool, z: Array) -> Array:
    return rules.sea_kpa(rules.above_base(z), crest=crest) / 1e3


def _constant(deduction: float, gross: Array) -> Array:
    return np.full(np.shape(gross), deduction)


class _RuleLoads:
    def __init__(self, rules: ShipRules) -> None:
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
        self.bare = ShipLoad(name="", sea=partial(_wave, rules, True), draught=self.waterline)
        self.crest = replace(self.bare, weather=weather, stowed=stowed)
        self.trough = replace(self.crest, sea=partial(_wave, rules, False))
        self.afloat = replace(self.crest, sea=partial(_still, self.waterline))

    def _contents(self, tank: Tank, *, at_sea: bool = True) -> Liquid:
        weight = tank.density * GRAVITY * (1 + self.rules.acceleration * at_sea)
        return Liquid(tank.outline, tank.level, weight, tank.crosses)

    def upright(self) -> Iterator[ShipLoad]:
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
                tuple(replace(liquid, modules=modules) for liquid in full)
                for modules in ((True, False), (False, True))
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

    def heeled(self) -> Iterator[ShipLoad]:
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

    def accidental(self) -> Iterator[ShipLoad]:
        """With no hull moment."""
        here = (True, False)
        for tank in (tank for tank in self.tanks if tank.overflow is not None):
            brimming = replace(
                self._contents(tank, at_sea=False),
                level=tank.overflow or 0.0,
                both_sides=tank.crosses,
                modules=here,
            )
            yield replace(
                self.trough,
                name=f"{tank.name} filled to its overflow",
                liquids=(brimming,),
                weather={},
                stowed={},
            )
        section, sunk = self.layout.section, ShipLoad(name="", sea=partial(_still, self.deck))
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
                modules=here,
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
                liquids=(Liquid(bulkhead.outline, self.deck, SEA_WATER, True, modules=here),),
            )


def _written(rules: ShipRules, table: LoadTable) -> ShipLoad:
    patches = [
        Patch(patch.panel, patch.x_mm, patch.girth_mm, patch.pressure_kpa / 1e3)
        for patch in table.patches
    ]
    for force in table.forces:
        extents = (rules.layout.length, rules.layout.section.panel(force.panel).width)
        half = force.footprint_mm / 2
        x, girth = (
            (max(at - half, 0.0), min(at + half, most))
            for at, most in zip((force.x_mm, force.girth_mm), extents, strict=True)
        )
        patches.append(
            Patch(
                force.panel,
                x,
                girth,
                1e3 * force.force_kn / ((x[1] - x[0]) * (girth[1] - girth[0])),
            )
        )
    return ShipLoad(
        name=table.name,
        moment=1e6 * table.moment_knm,
        shear=1e3 * table.shear_kn,
        pressures={panel: pressure / 1e3 for panel, pressure in table.pressure_kpa.items()},
        patches=tuple(patches),
        one_side=table.one_side,
    )


def _limits(rules: ShipRules) -> tuple[Limits, list[str]]:
    """The rule's, but for what the case sets; and where that asks less."""
    limits, settings, flags = rules.limits(), rules.case.file.verify, []
    if share := settings.strength_factor:
        # The share of yield that plating and stiffeners may use; the other stresses keep their proportion to it.
        scale, source = share * 235 / limits.bending.value, "verify.strength_factor"
        scaled = {name: Limit(getattr(limits, name).value * scale, source) for name in _STRESSES}
        limits = replace(limits, **scaled | {"yield_share": Limit(min(scale, 1.0), source)})
        flags += [f"strength factor {share:g}, looser than the rule's"] * (scale > 1 + 1e-9)
    if factor := settings.buckling_factor:
        names = [field.name for field in fields(limits) if field.name not in _STRESSES]
        flags += [f"buckling factor {factor:g}, looser than the rule's"] * any(
            factor < getattr(limits, n).value for n in names
        )
        limits = replace(limits, **dict.fromkeys(names, Limit(factor, "verify.buckling_factor")))
    return limits, flags


def ship_basis(rules: ShipRules) -> ShipBasis:
    settings, generated = rules.case.file.verify, _RuleLoads(rules)
    loads = (
        []
        if settings.replace_rule_loads
        else [*generated.upright(), *generated.heeled(), *generated.accidental()]
    )
    for number, table in enumerate(rules.case.file.loads, 1):
        if any(table.name == load.name for load in loads):
            raise CaseError(
                f"loads[{number}].name: one of the rule's load cases is called '{table.name}'"
            )
        loads.append(_written(rules, table))
    limits, flags = _limits(rules)
    corrosion: Callable[[Array], Array] = rules.corrosion
    if (deduction := settings.corrosion_mm) is not None:
        corrosion, plates = (
            partial(_constant, deduction),
            [rules.layout.plating_thickness(p.name) for p in rules.layout.section.panels],
        )
        flags += [f"corrosion of {deduction:g} mm, less than the rule's"] * bool(
            deduction < rules.corrosion(np.array(plates)).max()
        )
    flags += ["user loads only"] * settings.replace_rule_loads + ["one module"] * (
        settings.modules == 1
    )
    flags += (
        [f"elements of {settings.element_size_mm:g} mm"]
        if (settings.element_size_mm or 0) > ELEMENT_SIZE
        else []
    )
    notes = (
        "The sea's crest meets empty tanks, and its trough full ones, in both hogging and sagging.",
        "Peak shear acts with half the moment. Flooding, to the deck, and overflows act with none.",
    )
    return ShipBasis(
        loads=tuple(loads),
        limits=limits,
        corrosion=corrosion,
        wetted=rules.wetted,
        flags=tuple(flags),
        assumptions=() if settings.replace_rule_loads else (*rules.notes(), *notes),
    )
