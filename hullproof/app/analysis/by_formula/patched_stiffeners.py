"""What a coarse mesh leaves out of a stiffener's moment and shear under a patch.

The mesh takes a patch as forces on its nodes, and its gauges fit smooth curves. Both blunt the peak
under a wheel. So a plain beam on rigid supports is solved twice: exactly under the true load, and
under the forces on the nodes as the gauges would read it. The difference is added to the reading.
It vanishes as the elements shrink.

A stiffener takes a share of a pressure that falls evenly to nothing at the next one. Near a member
that crosses it, it takes only what lies nearer to itself, and the rest arrives at the crossings.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.by_formula.gauges import FittedGauges
from hullproof.app.analysis.by_formula.panel_patches import PanelPatches
from hullproof.app.analysis.states import States
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import bay_lines, girth_lines
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.supports import carrying_order, frame_supports, support_stations
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import Chain
from hullproof.meshing.lines import between, covered_share, middles

_STEP = 10.0  # mm: the longest stretch over which a load along a stiffener is taken as even
# The end of a stiffener is held by one more span, which is unloaded.
_WITH_A_SPAN_BEYOND = 2.0


class LoadedStrake(NamedTuple):
    """The plating on one side of a stiffener, and the patches on it.

    Attributes:
        patches: their bounds are along the stiffener, and then in distance from it.
        spacing: the distance to the next support.
        crossings: where members cross the stiffener.
    """

    patches: PanelPatches
    spacing: float
    crossings: Array

    def line_loads(self, stations: Array, reach: Array) -> Array:
        """Return (patches, stretches) the force from each, if the share ends at this reach."""
        near, far = np.minimum(self.patches.bounds[:, 1].T[..., None], reach)
        breadth = (far - near) * (1 - (far + near) / (2 * reach))
        covered = covered_share(stations, *self.patches.bounds[:, 0].T) * np.diff(stations)
        return self.patches.pressure[:, None] * breadth * covered


@dataclass(frozen=True, eq=False)
class PatchesBeside:
    """Finds the patches beside stiffeners. `tables` is by panel, and whether it is mirrored."""

    layout: Layout
    tables: Mapping[tuple[str, bool], PanelPatches]

    @classmethod
    def of(cls, layout: Layout, states: States) -> "PatchesBeside":
        tables = {
            (panel.name, mirrored): PanelPatches.on(
                states, panel, mirrored=mirrored
            ).with_true_forces(layout, panel)
            for panel in layout.section.panels
            for mirrored in (False, True)
        }
        return cls(layout, {key: table for key, table in tables.items() if len(table.state)})

    def _on_panel(
        self, chain: Chain, panel: Panel, at: float, mirrored: bool
    ) -> Iterator[LoadedStrake]:
        """Yield the loaded strakes on both sides of a chain, which lies `at` this x or girth."""
        if (table := self.tables.get((panel.name, mirrored))) is None:
            return
        x = at if chain.across else None
        lines = (bay_lines(self.layout, panel), girth_lines(self.layout, panel, x))
        parallel, crossings = lines if chain.across else lines[::-1]
        bounds = table.bounds[:, ::-1] if chain.across else table.bounds
        for side in (1, -1):
            gaps = side * (parallel - at)
            if (gaps > SMALLEST).any():
                spacing = float(gaps[gaps > SMALLEST].min())
                aside = np.sort(side * (bounds[:, 1] - at), axis=1)
                turned = table._replace(bounds=np.stack([bounds[:, 0], aside], axis=1))
                own = turned.within(np.array([chain.stations[[0, -1]], (0.0, spacing)]))
                if len(own.state):
                    yield LoadedStrake(own, spacing, crossings)

    def strakes(self, chain: Chain) -> Iterator[LoadedStrake]:
        """Yield each strake beside a chain that has patches, as they bend it in its web's plane."""
        layout = self.layout
        group = layout[chain.group]
        if not self.tables or group.of_bulkhead:
            return
        if group.is_set or group.kind == "carling":
            yield from self._on_panel(
                chain, layout.section.panel(group.panel), chain.position, False
            )
        elif group.kind == "girder":
            member = next(each for each in layout.stiffeners if each.id == chain.member)
            upright = np.array(layout.standing_direction(member))
            for edge in layout.section.edges_at(group.at):
                square = float(edge.panel.inward(edge.girth) @ upright)
                for mirrored in (False, True) if edge.on_centreline else (False,):
                    for strake in self._on_panel(chain, edge.panel, edge.girth, mirrored):
                        patches = strake.patches._replace(pressure=square * strake.patches.pressure)
                        yield strake._replace(patches=patches)


def _hats(knots: Array, at: Array) -> Array:
    """Return (knots, places) the weights that interpolate straight between the knots."""
    return np.array([np.interp(at, knots, unit) for unit in np.eye(len(knots))])


class Correction(NamedTuple):
    """(loaded states, gauges) what is added to the readings, and the plain beam's own moment."""

    states: Indices
    moment: Array
    force: Array
    plain_moment: Array


@dataclass(frozen=True, eq=False)
class PatchedBeam:
    """A chain as a beam on rigid supports, under the patches on its `strakes`."""

    layout: Layout
    chain: Chain
    strakes: list[LoadedStrake]

    @cached_property
    def patches(self) -> PanelPatches:
        return PanelPatches.joined([strake.patches for strake in self.strakes])

    @property
    def places(self) -> Array:
        """Where the moment may peak: at the middle of each patch."""
        if not self.strakes:
            return np.zeros(0)
        return np.unique(self.patches.bounds[:, 0].mean(axis=1).clip(*self.chain.clear).round())

    @cached_property
    def _fine(self) -> Array:
        """The chain's stations, and many more between them."""
        stations = self.chain.stations
        counts = np.ceil(np.diff(stations) / _STEP)
        reached = np.append(0, np.cumsum(counts))
        return np.interp(np.arange(reached[-1] + 1), reached, stations)

    def _on_nodes(self, places: Array) -> Array:
        """Return the chain's ends, and its stations that are nearest to these places."""
        stations = self.chain.stations
        nearest = np.abs(stations - places[:, None]).argmin(axis=1)
        return stations[np.unique([0, len(stations) - 1, *nearest])]

    @cached_property
    def _supports(self) -> Array:
        layout = self.layout
        group = layout[self.chain.group]
        if group.kind == "frames":
            return self._on_nodes(np.array(frame_supports(layout, group)))
        return self._on_nodes(support_stations(layout, group, carrying_order(layout, group.panel)))

    def _cantilevered(self, forces: Array) -> Array:
        """Return (rows, fine) the moment of the forces (rows, stretches) before each station."""
        shear = forces / 2 - np.cumsum(forces, axis=1)
        return np.pad(np.cumsum(shear * np.diff(self._fine), axis=1), ((0, 0), (1, 0)))

    def _lumped(self, moment: Array, nodes: Array) -> Array:
        """Return the moment (rows, fine) once its load is shared out to these nodes by levers."""
        return between(between(moment, self._fine, nodes), nodes, self._fine)

    def _free_moment(self, strake: LoadedStrake) -> Array:
        """Return (patches, fine) the moment of a strake's load, with no supports."""
        fine = self._fine
        crossings = self._on_nodes(strake.crossings)
        clear = np.abs(middles(fine) - crossings[:, None]).min(axis=0)
        reaches = (np.minimum(2 * clear, strake.spacing), np.full(len(clear), strake.spacing))
        direct, whole = (self._cantilevered(strake.line_loads(fine, reach)) for reach in reaches)
        return direct + self._lumped(whole - direct, crossings)

    def _supported(self, moment: Array) -> Array:
        """Return the moment with that of the reactions, which leave no kink at any support."""
        fine = self._fine
        hats = _hats(self._supports, middles(fine))
        weights = hats * np.diff(fine)
        flexibility = weights @ hats.T
        flexibility[[0, -1], [0, -1]] *= _WITH_A_SPAN_BEYOND
        in_spans = moment - self._lumped(moment, self._supports)
        kinks = weights @ between(in_spans, fine, middles(fine)).T
        return in_spans - np.linalg.solve(flexibility, kinks).T @ _hats(self._supports, fine)

    def correction(self, gauges: FittedGauges) -> Correction:
        """Return it at these gauges. Its force is the slope of its moment."""
        fine = self._fine
        stations = self.chain.stations
        states, free = self.patches.summed(np.vstack([self._free_moment(s) for s in self.strakes]))
        true = self._supported(free)
        on_nodes = between(self._supported(self._lumped(free, stations)), fine, stations)
        read_moment = gauges.read((on_nodes[:, 1:] + on_nodes[:, :-1]) / 2)
        read_force = gauges.read(np.diff(on_nodes) / np.diff(stations))

        # A gauge at a support reads the shear on the side that its cells are on.
        inward = np.sign(stations[gauges.nodes].mean(axis=1) - gauges.at) * SMALLEST
        stretch = np.searchsorted(fine, gauges.at + inward).clip(1, len(fine) - 1) - 1
        force = (np.diff(true) / np.diff(fine))[:, stretch]
        moment = between(true, fine, gauges.at)
        return Correction(states, moment - read_moment, force - read_force, moment)

    def concentration(self, even: Array) -> tuple[Array, Array]:
        """Return (loaded states,) how far its load is that of a point: along it, and across it.

        It is 1 for a point, and 0 for an even pressure. `even` (states,) is that on its plating.
        """
        patches = self.patches
        span = np.diff(self._supports).max()
        spacing = max(strake.spacing for strake in self.strakes)
        pointed = np.maximum(1 - patches.sizes / (span, spacing), 0.0)
        states, force = patches.summed(patches.forces)
        along, across = patches.summed(pointed * patches.forces[:, None])[1].T
        # An even load bends a span half as much as the same force at its middle.
        total = force + even[states] * span * spacing / 2
        return along / total, across / total
