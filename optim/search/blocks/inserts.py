"""Inserts in the search by blocks. Each is sized for the fields that its feet load.

The other fields size the panel, which must also be thick enough to be welded to its inserts.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.feet import loaded_id
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.scantlings import take
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import by_candidate
from hullproof.optim.search.blocks.scaled_demands import ScaledDemands
from hullproof.optim.space.metal import GREATEST_STEP, plate_in
from hullproof.optim.space.space import Space


class InsertDemands:
    """One analysis's demands, parted between the sites of inserts and `the_rest`.

    `least` is a design than which no insert may be thinner.
    """

    def __init__(self, space: Space, demands: StressDemands, least: Layout | None) -> None:
        self._space = space
        self._demands = demands
        self._least = least
        self._at_sites: dict[str, list[ScaledDemands]] = {}
        states = dict(demands.states)
        margins = dict(demands.margins)
        for name, site in space.inserts.sites.items():
            plating = plating_id(space.layout[name].panel)
            state = states[plating]
            is_own = state["cluster"] == site.cluster
            if not is_own.all():  # or else the insert would be the whole panel
                states[plating] = take(state, np.flatnonzero(~is_own))
                own = take(state, np.flatnonzero(is_own))
                self._at_sites[name] = list(self._as_plating(demands.layout[plating], own))
        for group in demands.layout.of_kind("plating"):
            if (states.get(group.id, {}).get("cluster", -np.ones(1)) >= 0).any():
                of_loaded = margins.get(loaded_id(group.panel), 1.0)
                margins[group.id] = max(margins.get(group.id, 1.0), of_loaded)
        self.the_rest = replace(demands, states=states, margins=margins)

    def _as_plating(self, plating: Group, state: Table) -> Iterator[ScaledDemands]:
        """Yield the demands of a panel that had these states, at each thickness that they had."""
        demands = self._demands
        plate = plate_in(plating.scantling)
        margins = {plating.id: demands.margins.get(loaded_id(plating.panel), 1.0)}
        for added in np.unique(state["insert"]).tolist():
            own = take(state, np.flatnonzero(state["insert"] == added))
            own["strips"] = own["strips"] - added
            thicker = replace(plate, thickness=plate.thickness + added)
            layout = demands.layout.with_scantlings({plating.id: thicker})
            states = {plating.id: own}
            yield ScaledDemands(
                replace(demands, layout=layout, states=states, movements={}, margins=margins)
            )

    def _plate(self, layout: Layout, name: str) -> Plate:
        """Return the thinnest plate that will do at a site, or else the best."""
        plating = layout[plating_id(layout[name].panel)]
        plates = self._space.stock.plates(layout.metal_of(plating))
        table = by_candidate(self._space.rules.plating_table(plates))
        used = np.zeros(len(plates))
        for demands in self._at_sites[name]:
            extents = demands.extents(layout, plating)
            used = np.maximum(used, demands.plating(plating, extents, table, np.ones(1))[:, 0])
        needed = plates[int(np.where(used <= 1, 0.0, used).argmin())]
        if self._least is None or not self._least[name].present:
            return needed
        return max(needed, plate_in(self._least[name].scantling), key=lambda p: p.thickness)

    def needed(self, layout: Layout, panels: Collection[str]) -> Iterator[Group]:
        """Yield the inserts of these panels as an arrangement needs them, whatever its plating."""
        for name in self._at_sites:
            group = layout[name]
            if group.panel in panels:
                rectangle = self._space.inserts.rectangle(layout, group)
                yield replace(group, scantling=self._plate(layout, name), rectangle=rectangle)

    def steps(self, layout: Layout, plating: Group, thickness: Array) -> Array:
        """Return for each thickness of a panel the step up to its inserts, over the greatest."""
        inserts = self.needed(layout, [plating.panel])
        thickest = max((insert.plating.thickness for insert in inserts), default=0.0)
        return thickest / (GREATEST_STEP * thickness)

    def on(self, layout: Layout) -> Layout:
        """Return a design with each insert as thick as it needs to be."""
        return layout.with_scantlings({name: self._plate(layout, name) for name in self._at_sites})
