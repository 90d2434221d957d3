"""How patches bend the plate fields that they stand on, which a coarse mesh cannot show.

A field's edges are neither clamped nor free to turn, so each reading takes the bound that is worse
for it. The edges are read as clamped, which they are if the next field is loaded alike. Under the
load, an edge is held only by the unloaded plating beyond it, and the stiffener gives no help. Where
some patches press and others lift, the edges are not held at all.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.by_formula.panel_patches import PanelPatches
from hullproof.app.analysis.by_formula.plate_series import CLAMPED, Fixity, SeriesPlate, Side
from hullproof.app.analysis.states import States
from hullproof.cases.criteria import PATCH_BENDING, plate_rigidity, von_mises
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import field_at, is_held, overhang
from hullproof.cases.hull.section import SMALLEST, Edge, edges_of
from hullproof.cases.hull.topology import topology_of
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import thinned
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.regions import Region

_ALONG_AN_EDGE = 1 / 5  # of a field's short side: the length over which its moment is averaged
_TERMS_IN_A_PATCH = 5  # half waves of the last term, in the narrowest patch
_TERMS_ACROSS = (20, 80)  # the fewest and the most, in a field's short side
_MOST_TERMS = 400  # in its long side
_VALUES_AT_ONCE = 200_000  # loads times the terms of each
_LIKE_PLATING = 1 / 2  # the fixity of an edge with as thick a plate beyond it
_UNHELD: Fixity = (0.0, 0.0, 0.0, 0.0)
# A force at a free edge gives the opposite one a moment of 0.51 of itself, after Jaramillo. In the
# middle of a clamped field it gives 0.17.
_WITH_A_FREE_EDGE = 3.0


class PatchBending(NamedTuple):
    """What patches do in each window, in every state.

    Attributes:
        columns: (states, windows) those of a plate's state, as `cases.criteria` defines them.
        spots: (3, states, windows, 2) the x and girth of the readings at the edges at the ends of a
            field's length, at those of its width, and under the load.
        sag: (states, windows) the deflection times the plate's rigidity.
    """

    columns: Table
    spots: Array
    sag: Array


class _Field(NamedTuple):
    """One plate field as a series. A place on it is at `origin + place / scale` on its panel."""

    number: int
    plate: SeriesPlate
    origin: Array
    scale: Array

    def series_of(self, patches: PanelPatches) -> tuple[Indices, Array]:
        """Return the states that have these patches, and the series of each one's pressure."""
        bounds = (patches.bounds - self.origin[:, None]) * self.scale[:, None]
        along = self.plate.x.series_of(bounds[:, 0]) * patches.pressure[:, None]
        return patches.summed(along[:, :, None] * self.plate.y.series_of(bounds[:, 1])[:, None])

    @property
    def places(self) -> Array:
        """(along, across, 2) where it is read, on its panel."""
        grid = np.meshgrid(self.plate.x.places, self.plate.y.places, indexing="ij")
        return self.origin + np.stack(grid, axis=-1) / self.scale


def _running_on(layout: Layout, states: States, edge: Edge) -> list[PanelPatches]:
    """Return the patches beyond an edge that holds nothing, in the girths of its own panel."""
    onward = topology_of(layout.section).seam(edge.panel, edge.index).onward
    if onward is None or is_held(layout, edge.panel, edge.index):
        return []
    beyond = PanelPatches.on(states, onward.panel, mirrored=onward.mirrored)
    beyond = beyond.with_true_forces(layout, onward.panel)
    start, towards = onward.girths
    distances = np.maximum((beyond.bounds[:, 1] - start) * np.sign(towards - start), 0.0)
    beyond.bounds[:, 1] = np.sort(edge.girth + (distances if edge.last else -distances), axis=1)
    return [beyond.where(beyond.forces > 0)]


def patches_over(layout: Layout, states: States, panel: Panel) -> PanelPatches:
    """Return the patches on a panel's fields, which may run on beyond its edges."""
    beyond = (table for edge in edges_of(panel) for table in _running_on(layout, states, edge))
    own = PanelPatches.on(states, panel).with_true_forces(layout, panel)
    return PanelPatches.joined([own, *beyond])


def _sides(sizes: Array, narrowest_patch: float) -> list[Side]:
    """Return a field's two sides, with enough terms. Each is even, so that the middle is read."""
    short = sizes.min()
    across = np.clip(_TERMS_IN_A_PATCH * short / narrowest_patch, *_TERMS_ACROSS)
    halves = np.minimum(across * sizes / short, _MOST_TERMS) / 2
    return [Side(size, 2 * ceil(half)) for size, half in zip(sizes.round(3), halves, strict=True)]


@dataclass(frozen=True, eq=False, kw_only=True)
class PatchedPlating:
    """One panel's plating under its patches.

    Attributes:
        plate: its net sizes.
        field, centres: (windows,) and (windows, 2) each window's field, and its x and girth.
        curvatures: (2, states, windows) from the sinking of the supports, along x and the girth.
        strips: (windows,) the thickness that strips add to the whole of that field.
        free: (fields,) which have a free edge.
    """

    layout: Layout
    states: States
    region: Region
    patches: PanelPatches
    plate: Table
    field: Indices
    centres: Array
    curvatures: Array
    strips: Array
    free: Mask

    @property
    def _panel(self) -> Panel:
        return self.layout.section.panel(self.layout[self.region.group].panel)

    @cached_property
    def _bounds(self) -> Array:
        """(fields, 2, 2) those of the region, with the plating that runs on beyond the panel."""
        bounds = self.region.bounds.copy()
        for edge in edges_of(self._panel):
            girths = bounds[:, 1, int(edge.last)]
            beyond = overhang(self.layout, edge) or 0.0
            girths[np.abs(girths - edge.girth) < SMALLEST] += beyond if edge.last else -beyond
        return bounds

    def _thickness_beyond(self, edge: Edge) -> float:
        """Return that of the thickest plating that an edge meets. It may be its mirror image."""
        others = list(self.layout.section.panels_through(edge.point))
        if not edge.on_centreline:
            others.remove(edge.panel)
        gross = [self.layout[plating_id(each.name)].plating.thickness for each in others]
        return float(thinned(np.array(max(gross)), self.states.basis.corrosion)) if gross else 0.0

    @cached_property
    def _fixities(self) -> Array:
        """(fields, 4). Thicker plating beyond an edge counts as no more than the field's own."""
        own: Array = np.zeros(len(self.free))
        own[self.field] = self.plate["thickness"] + self.strips
        bounds = self.region.bounds
        x, girth = bounds.mean(axis=2).T
        ends, sides = np.moveaxis(bounds + np.array([-SMALLEST, SMALLEST]) / 2, 0, -1)
        beyond = [own[field_at(bounds[..., 0], at, girth)] for at in ends]
        for at, edge in zip(sides, edges_of(self._panel), strict=True):
            beside = own[field_at(bounds[..., 0], x, at)]
            is_at_the_edge = np.abs(at - edge.girth) < SMALLEST
            beyond.append(np.where(is_at_the_edge, self._thickness_beyond(edge), beside))
        stiffness = (np.array(beyond) / np.maximum(own, SMALLEST)).T ** 3
        return np.minimum(stiffness / (1 + stiffness), _LIKE_PLATING).round(2)

    def _parts(self, number: int) -> list[Array]:
        """Return the bounds (2, 2) of a field, or of the parts into which carlings divide it."""
        x, (low, high) = self._bounds[number]
        girths = [low, high]
        for carling in self.layout.on_panel(self._panel.name, "carling"):
            aft, forward = self.layout.carling_ends(carling)
            is_in_the_field = aft < x.mean() < forward and low < carling.positions[0] < high
            if is_in_the_field and not self.free[number]:
                girths += carling.positions
        return [np.array([x, part]) for part in pairwise(sorted(girths))]

    def _field(self, number: int, bounds: Array) -> _Field:
        """Return a part of a field at the sizes at which it bends. A free edge makes it wider."""
        whole = np.array([self.region.length[number], self.region.width[number]])
        scale = whole / np.ptp(self._bounds[number], axis=1)
        sizes = whole * (np.ptp(bounds, axis=1) / np.ptp(self._bounds[number], axis=1))
        if self.free[number]:
            scale[1] = self._panel.widening
        plate = SeriesPlate(*_sides(sizes, self.patches.sizes.min()))
        return _Field(number, plate, bounds.mean(axis=1) - sizes / scale / 2, scale)

    def _widening(self, number: int) -> float:
        """Return how much a hull's field spreads its patches, as it is taken at its widest."""
        if not self.layout.compartment.hull_x:
            return 1.0
        x, (low, high) = self.region.bounds[number]
        aft, forward = x / self.layout.length
        return float(self._panel.widest(aft, forward, low, high) / (high - low))

    def _readings(self, field: _Field, pressures: Array, fixity: Fixity) -> Table:
        """Return (loads, along, across) 6 M at the field's places, and its `sag`."""
        plate = field.plate
        bent = plate.bent(pressures, fixity, float(self.plate["poisson"][0]))
        at_x, at_y = plate.edge_moments(pressures, CLAMPED)
        window = _ALONG_AN_EDGE * min(plate.x.size, plate.y.size)
        factor = 6 * (_WITH_A_FREE_EDGE if self.free[field.number] else 1.0)
        edge_x, edge_y, under_x, under_y = np.zeros((4, *bent.deflection.shape))
        edge_x[:, [0, -1]] = factor * np.abs(at_x @ plate.y.means(window))
        edge_y[..., [0, -1]] = factor * np.abs(at_y @ plate.x.means(window)).swapaxes(1, 2)
        under_x[:, 1:-1, 1:-1] = 6 * bent.moment_x[:, 1:-1, 1:-1]
        under_y[:, 1:-1, 1:-1] = 6 * bent.moment_y[:, 1:-1, 1:-1]
        found = dict(zip(PATCH_BENDING, (edge_x, edge_y, under_x, under_y), strict=True))
        return found | {"sag": np.abs(bent.deflection)}

    def _add(
        self, found: PatchBending, field: _Field, patches: PanelPatches, fixity: Fixity
    ) -> None:
        """Record the greatest of each reading in each of a field's windows."""
        states, pressures = field.series_of(patches)
        read = self._readings(field, pressures, fixity)
        read = {name: values.reshape(len(states), -1) for name, values in read.items()}
        under = von_mises(read["under_x"], read["under_y"], np.zeros(()))
        ranked = (
            (read["edge_x"], ["edge_x"]),
            (read["edge_y"], ["edge_y"]),
            (under, ["under_x", "under_y"]),
        )
        windows = np.flatnonzero(self.field == field.number)
        places = field.places.reshape(-1, 2)
        low, high = self.region.bounds[field.number].T
        on_the_panel = np.clip(places, low, high)
        is_read = (np.abs(places - on_the_panel) < SMALLEST).all(axis=1) | self.free[field.number]
        nearest = np.abs(places[:, None] - self.centres[windows]).sum(axis=2).argmin(axis=1)
        for index in np.unique(nearest[is_read]):
            window = windows[index]
            own = np.flatnonzero(is_read & (nearest == index))
            sag = read["sag"][:, own].max(axis=1)
            found.sag[states, window] = np.maximum(found.sag[states, window], sag)
            for spots, (size, names) in zip(found.spots, ranked, strict=True):
                worst = own[size[:, own].argmax(axis=1)]
                # Another part of the field may have given more.
                known = [found.columns[name][states, window] for name in names]
                before = von_mises(known[0], known[1], np.zeros(())) if len(names) > 1 else known[0]
                rows = np.flatnonzero(size[np.arange(len(worst)), worst] >= before)
                spots[states[rows], window] = on_the_panel[worst[rows]]
                for name in names:
                    found.columns[name][states[rows], window] = read[name][rows, worst[rows]]
        weighted = np.column_stack([patches.forces, patches.forces * patches.sizes.min(axis=1)])
        force, sized = patches.summed(weighted)[1].T
        short = min(field.plate.x.size, field.plate.y.size)
        found.columns["covered"][np.ix_(states, windows)] = (sized / force / short)[:, None]

    def bending(self) -> PatchBending:
        """Return what the patches do. The states of a field are solved in lots."""
        shape = (len(self.states), len(self.field))
        columns: Table = {name: np.zeros(shape) for name in (*PATCH_BENDING, "covered")}
        found = PatchBending(columns, np.zeros((3, *shape, 2)), np.zeros(shape))
        every = self.patches
        opposed = np.intersect1d(every.state[every.pressure > 0], every.state[every.pressure < 0])
        numbers = np.unique(self.field).tolist()
        for number, bounds in ((n, part) for n in numbers for part in self._parts(n)):
            patches = every.within(bounds)
            if not len(patches.state):
                continue
            field = self._field(number, bounds)
            patches = patches._replace(pressure=patches.pressure / self._widening(number))
            at_once = max(_VALUES_AT_ONCE // (field.plate.x.terms * field.plate.y.terms), 1)
            batch = np.unique(patches.state, return_inverse=True)[1] // at_once
            is_opposed = np.isin(patches.state, opposed)
            held = tuple(self._fixities[number].tolist())
            for lot in np.unique(batch):
                for chosen, fixity in ((~is_opposed, held), (is_opposed, _UNHELD)):
                    is_in_lot = chosen & (batch == lot)
                    if is_in_lot.any():
                        self._add(found, field, patches.where(is_in_lot), fixity)
        rigidity = plate_rigidity(self.plate | {"thickness": self.plate["thickness"] + self.strips})
        sunk = 6 * rigidity * (self.curvatures + self.plate["poisson"] * self.curvatures[::-1])
        columns["under_x"] += sunk[0] * (found.sag > 0)
        columns["under_y"] += sunk[1] * (found.sag > 0)
        return found
