"""The load cases of an analysis. The rule's annex on them is lost, so they are hullproof's own."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from hullproof.cases.hull.fittings import Bulkhead, Tank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.loads import GRAVITY, KPA, DesignLoad, FaceLoad, Liquid, still_sea
from hullproof.fem.arrays import Array
from hullproof.optim.rules.bulkhead_loads import from_either_face, title_of
from hullproof.optim.rules.kr_high_speed.elements import elements_of
from hullproof.optim.rules.kr_high_speed.hull_girder import SLOWED_DOWN
from hullproof.optim.rules.kr_high_speed.impacts import DYNAMIC, Impacts
from hullproof.optim.rules.kr_high_speed.inputs import SHELL_ROLES
from hullproof.optim.rules.kr_high_speed.particulars import Particulars, factor_at
from hullproof.optim.rules.kr_high_speed.pressure_formulas import ON_PLACES
from hullproof.optim.rules.kr_high_speed.pressures import (
    FLOOD_HEAD,
    TANK_MARGIN,
    Cause,
    Loaded,
)
from hullproof.optim.rules.kr_high_speed.twin_hulls import TwinHulls
from hullproof.optim.rules.landing import G
from hullproof.optim.rules.wall_loads import wall_loads

_KPA_A_METRE = KPA / 1000  # in MPa for each mm
_SEA_STEP = 10.0  # mm, between the heights at which the sea's pressure is tabled
_TALLEST = 3  # depths, to which that table reaches below the waterline and above it
_PLACES = 9  # along a compartment, among which its greatest acceleration is sought
_FLOODED = 200 / 160  # Table 3.4.7: the allowable of a watertight bulkhead, over that at sea


@dataclass(frozen=True, eq=False)
class LoadCases:
    """Those of one design.

    Attributes:
        bends: whether its ends can give it the hull girder's loads.
        every_bay: as for `Impacts`.
    """

    craft: Particulars
    layout: Layout
    bends: bool
    every_bay: bool

    @cached_property
    def _places(self) -> Array:
        return self.craft.from_aft(np.linspace(0, self.layout.length, _PLACES))

    @cached_property
    def _load_factor(self) -> float:
        """The greatest weight of what is aboard, over that at rest."""
        factor = factor_at(self.craft.options.acceleration_factor, self._places).max()
        return 1 + 0.5 * float(factor) * self.craft["a_cg"] / G

    def _greatest(self, group: Group, *causes: Cause) -> float:
        """Return the greatest pressure of these causes on any field of a group, in MPa."""
        lots = elements_of(self.layout, group)
        every = (Loaded(self.craft, self.layout, own, group.part) for own in lots)
        found = (each.kpa(p).max() for each in every for p in each.pressings if p.cause in causes)
        return KPA * float(max(found, default=0.0))

    # The states of the sea and the decks.

    @cached_property
    def afloat(self) -> DesignLoad:
        waterline = self.craft.waterline
        return DesignLoad("still water", sea=partial(still_sea, waterline), draught=waterline)

    @cached_property
    def stowed(self) -> dict[str, float]:
        """The weight on each panel at sea, in MPa."""
        masses = {p.name: self.craft.deck_load(p.name) for p in self.layout.section.panels}
        return {name: KPA * G * self._load_factor * mass for name, mass in masses.items() if mass}

    @cached_property
    def _at_sea(self) -> DesignLoad:
        """The sea's pressure on the shell, as at the worse end, with the weather on the decks."""
        craft = self.craft
        depth = 1e3 * _TALLEST * craft.vessel.depth_m
        heights = np.arange(-depth, depth, _SEA_STEP)
        sheet = craft.sheet(*ON_PLACES)
        sheet.update(xi=self._places[[0, -1], None], h=heights / 1e3, a=1.0)
        sheet.update(P_min=craft.restriction.side)
        pressures = KPA * sheet["P_sea"].max(axis=0)
        sea: Callable[..., Any] = partial(np.interp, xp=craft.waterline + heights, fp=pressures)
        panels = self.layout.section.panels
        above = (p.name for p in panels if not (p.is_inner or p.role in SHELL_ROLES))
        weather = {n: self._greatest(self.layout[plating_id(n)], "sea", "front") for n in above}
        return replace(self.afloat, sea=sea, weather=weather, stowed=self.stowed, outside="sea")

    def _bent(self, load: DesignLoad, moment: float, shear: float = 0.0) -> DesignLoad:
        """Return a case with its share of a midship moment in kN.m, and of a shear force in kN."""
        if not self.bends:
            return load
        of_moment, of_shear = self.craft.whole_shares
        return replace(load, moment=1e6 * of_moment * moment, shear=1e3 * of_shear * shear)

    def in_waves(self) -> Iterator[DesignLoad]:
        """Yield the sea with the deck loads, in hogging and in sagging if the hull can bend."""
        craft = self.craft
        load = replace(self._at_sea, name="sea and deck loads")
        if not self.bends:
            yield load
            return
        load = replace(load, allowance=SLOWED_DOWN if craft.motions.is_fast else 1.0)
        for sense, moment in (("hogging", craft["M_wh"]), ("sagging", -craft["M_ws"])):
            yield self._bent(replace(load, name=f"{load.name}, {sense}"), moment)

    def _in_part(self) -> Iterator[DesignLoad]:
        """Yield the sea with bare decks, the decks alone, and the sea on the sides or on one."""
        at_sea = self._at_sea
        yield replace(at_sea, name="sea with bare decks", weather={}, stowed={}, outside="bare")
        yield DesignLoad("decks alone", weather=at_sea.weather, stowed=self.stowed)
        sides = (p.name for p in self.layout.section.panels if p.role == "side")
        above_still_water = float(at_sea.sea(np.array(self.craft.waterline))) if at_sea.sea else 0
        pressures = dict.fromkeys(sides, above_still_water)
        if pressures:
            load = replace(self.afloat, name="sides with the bottom afloat", pressures=pressures)
            yield load
            yield replace(load, name="one side with the bottom afloat", one_side=True)

    def _landings(self) -> Iterator[DesignLoad]:
        """Yield each landing, with its mean pressure on the bottom, and the greatest shear."""
        craft = self.craft
        laden = replace(self.afloat, stowed=self.stowed)
        cases = {"hogging": (laden, craft["M_wh"]), "sagging": (laden, -craft["M_ws"])}
        if craft.motions.is_fast:
            weight = KPA * craft["Delta"] * (G + craft["a_cg"])
            bottoms = [p.name for p in self.layout.section.panels if p.role == "bottom"]
            on_a_crest = dict.fromkeys(bottoms, weight / craft["A_Rc"])
            landing = DesignLoad("", stowed=self.stowed, bending_allowance=DYNAMIC)
            crest = replace(landing, name="landing on a crest, hogging", pressures=on_a_crest)
            hollow = replace(landing, name="landing in a hollow, sagging")
            yield self._bent(crest, craft["M_Bc"])
            yield self._bent(hollow, -craft["M_Bh"])
            cases = {"hogging": (crest, craft["M_hog"]), "sagging": (hollow, -craft["M_sag"])}
        for sense, (load, moment) in cases.items():
            shear = moment / (0.25 * craft.length)
            yield self._bent(replace(load, name=f"peak shear, {sense}"), moment / 2, shear)

    # What acts from inside.

    def _heads(self, tank: Tank) -> dict[str, tuple[float, float]]:
        """Return, by name, the surface and the weight for each mm of each of a tank's pressures."""
        if tank.overflow is None:
            return {"loaded": (tank.level, tank.density * GRAVITY * self._load_factor)}
        weight = max(tank.density, 1025) * GRAVITY
        margin = KPA * float(self.craft.sheet(TANK_MARGIN)["P_t"])
        return {
            "full at sea": (tank.top, weight * self._load_factor),
            "filled to its overflow": (tank.overflow, 0.67 * weight),
            "under its least head": (tank.top + margin / weight, weight),
        }

    def _tanks(self) -> Iterator[DesignLoad]:
        for tank in self.layout.fittings.tanks:
            for words, (level, weight) in self._heads(tank).items():
                crosses = tank.crosses
                liquid = Liquid(tank.outline, level, weight, crosses, crosses, beside=False)
                yield DesignLoad(f"{tank.name} {words}", liquids=(liquid,))

    def _flooded(self, bulkhead: Bulkhead) -> Iterator[DesignLoad]:
        """Yield a flood up to a bulkhead's top. A module sinks to that, to spare its shell."""
        top = max(z for _, z in bulkhead.outline)
        weight = FLOOD_HEAD * _KPA_A_METRE
        loads = from_either_face(bulkhead, top, weight)
        if not bulkhead.name:
            flood = Liquid(bulkhead.outline, top, weight, crosses=True, beside=False)
            sunk = DesignLoad("module flooded", sea=partial(still_sea, top), liquids=(flood,))
            loads = iter([sunk])
        allowance = _FLOODED if bulkhead.role == "watertight" else 1.0
        return (replace(load, bending_allowance=allowance) for load in loads)

    def _on_bulkhead(self, bulkhead: Bulkhead) -> Iterator[DesignLoad]:
        """Yield a flood, each tank beyond it, and the greatest pressure on any front of it."""
        if bulkhead.role in ("watertight", "collision"):
            yield from self._flooded(bulkhead)
        title = title_of(bulkhead)
        for tank in bulkhead.tanks_beyond:
            for words, (level, weight) in self._heads(tank).items():
                head = FaceLoad(bulkhead.name, tank.outline, level=level, weight=weight)
                yield DesignLoad(f"{tank.name} {words}, aft of {title}", on_bulkheads=(head,))
        if fronts := bulkhead.open_beyond if bulkhead.is_forward else bulkhead.open_here:
            strakes = self.layout.on_bulkhead(bulkhead.part, "strake")
            pressure = max(self._greatest(strake, "front", "bow") for strake in strakes)
            pressure *= 1 if bulkhead.is_forward else -1
            faces = tuple(FaceLoad(bulkhead.name, front, even=pressure) for front in fronts)
            yield DesignLoad(f"sea on the front of {title}", on_bulkheads=faces)

    def _on_walls(self) -> Iterator[DesignLoad]:
        for stated in wall_loads(self.layout, FLOOD_HEAD):
            yield from (replace(load, bending_allowance=_FLOODED) for load in stated.loads)

    def between_the_hulls(self) -> tuple[DesignLoad, ...]:
        """Return a catamaran's cases, with the deck loads. A whole hull adds still water."""
        if self.craft.wet_deck is None:
            return ()
        at_rest = DesignLoad("") if self.craft.case.whole else self.afloat
        return tuple(TwinHulls(self.craft, self.layout).loads(replace(at_rest, stowed=self.stowed)))

    def all(self) -> tuple[DesignLoad, ...]:
        """Return all that act on it as on a module."""
        return (
            *self.in_waves(),
            *self._in_part(),
            *(self._landings() if self.bends else ()),
            *Impacts(self.craft, self.layout, self.every_bay).loads(self.afloat),
            *self._tanks(),
            *(load for each in self.layout.fittings.bulkheads for load in self._on_bulkhead(each)),
            *self._on_walls(),
            *(() if self.craft.case.whole else self.between_the_hulls()),
        )
