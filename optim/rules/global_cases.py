"""The load cases of a whole hull in still water and on waves, as each compartment meets them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.floating.flotation import Flotation
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.loads import GRAVITY, DesignLoad, WaterLevel
from hullproof.cases.strength.afloat import Afloat
from hullproof.cases.strength.weights import Weight

_SENSES = {"crest": "hogging", "trough": "sagging"}
_PLACES_IN_A_COMPARTMENT = 21  # at which the curves of moments are read


@dataclass(frozen=True, eq=False)
class GlobalCase:
    """A load case of the whole hull: what acts on each compartment, by name, and what it weighs."""

    name: str
    parts: Mapping[str, DesignLoad]
    weights: tuple[Weight, ...]

    def beyond(self, compartment: str) -> dict[str, DesignLoad]:
        return {name: load for name, load in self.parts.items() if name != compartment}

    def seen_from(self, compartment: str) -> DesignLoad:
        elsewhere = self.beyond(compartment)
        own = self.parts[compartment]
        return replace(own, name=self.name, elsewhere=elsewhere, weights=self.weights)


def water_of(flotation: Flotation, state: Afloat) -> WaterLevel:
    """Return the sea's surface round a state."""
    x = state.balance.girder.nodes
    z = np.append(state.balance.level[:, 0], state.balance.level[-1, 1])
    kept = slice(None) if state.wave else [0, -1]
    weight = flotation.table.water_density_kg_m3 * GRAVITY
    return WaterLevel(tuple((1e3 * x[kept]).tolist()), tuple((1e3 * z[kept]).tolist()), weight)


def weights_aboard(flotation: Flotation, state: Afloat) -> tuple[Weight, ...]:
    """Return all but the structure, whose mass is in the mesh."""
    return tuple(weight for weight in state.weights if weight not in flotation.structure)


def floating(flotation: Flotation, state: Afloat) -> GlobalCase:
    """Return the load case of a state. A weight that lies on a panel presses it."""
    water = water_of(flotation, state)
    parts = {
        each.name: DesignLoad("", water=water, patches=flotation.stowed(state.condition, each.name))
        for each in flotation.layout.compartments
    }
    sea = f"{_SENSES[state.wave.kind]} wave, {state.sea}" if state.wave else state.sea
    weights = tuple(weight for weight in weights_aboard(flotation, state) if not weight.on)
    return GlobalCase(f"{state.condition}, {sea}", parts, weights)


def moments_in(flotation: Flotation, compartment: Compartment) -> list[float]:
    """Return the least and the greatest moment of any state in a compartment, in N.mm."""
    hull = flotation.hull
    x = np.linspace(*compartment.x, _PLACES_IN_A_COMPARTMENT) / 1e3
    moments = [state.moment_knm(x.clip(hull.x[0], hull.x[-1])) for state in flotation.states]
    return [1e6 * float(np.min(moments)), 1e6 * float(np.max(moments))]
