"""Where results are read: at physical places, which stay put when the mesh changes.

A gauge is a row of a sparse matrix over values at element centres, where they are most accurate. A
parabola through the three nearest centres carries them to the face of a support: a hat's toe, a
bulkhead, a corner, the edge of a strip, or the member that carries a stiffener. On plating, values
are averaged along that face and never across it, in a window that is shifted to stay in its field.

Where a frame ends on plating that no frame or girder backs, its moment enters at a point and the
stress grows without limit as the mesh is refined. Only there is the window an area, and it is marked.
Where hats are shells, their rigid joints are singular too, and the plating under those is not read.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Kind
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.footprints import foot_cuts
from hullproof.meshing.grid import MERGE, nearest, strip_cuts
from hullproof.meshing.module import Chain, ModuleMesh

_WINDOW_SAMPLES = 6


@dataclass(frozen=True, eq=False)
class Gauges:
    """`weights` is (gauges, elements); `elements` is the element that each gauge lies in or beside."""

    weights: sparse.csr_array
    elements: Indices
    places: Array  # (gauges, 3)
    girths: Array  # on the gauge's panel; for a longitudinal or a girder, its own
    area_averaged: Mask


@dataclass(frozen=True, eq=False)
class _Stations:
    """Readings along one direction: (stations, cells) weights, and each station's position and cell."""

    weights: sparse.csr_array
    positions: Array
    cells: Indices


@dataclass(frozen=True, eq=False)
class _Line:
    """Cells between `lines`, parted into stretches in which results are smooth.

    Each stretch has its first cell, the cell past its last, and the two ends of its part between faces.
    """

    lines: Array
    first: Indices
    stop: Indices
    low: Array
    high: Array

    @classmethod
    def of(
        cls, lines: Array, supports: Sequence[tuple[float, float]], cuts: Sequence[float] = ()
    ) -> "_Line":
        """`supports` are the position and half width of each, in order from one end to the other."""
        rows = []
        for (start, before), (end, after) in pairwise(supports):
            bounds = sorted(
                {
                    nearest(lines, at)
                    for at in (start, end, *(cut for cut in cuts if start < cut < end))
                }
            )
            rows += [
                (a, b, max(lines[a], start + before), min(lines[b], end - after))
                for a, b in pairwise(bounds)
            ]
        first, stop, low, high = np.array([row for row in rows if row[3] > row[2]]).reshape(-1, 4).T
        return cls(lines, first.astype(np.intp), stop.astype(np.intp), low, high)

    def _read(self, stretch: Indices, samples: Array) -> _Stations:
        """The mean over (stations, samples) positions, each interpolated within its station's stretch."""
        centres = (self.lines[1:] + self.lines[:-1]) / 2
        first, stop = self.first[stretch, None], self.stop[stretch, None]
        start = np.maximum(np.minimum(np.searchsorted(self.lines, samples) - 2, stop - 3), first)
        cells = start[..., None] + np.arange(3)
        used, cells = cells < stop[..., None], np.minimum(cells, stop[..., None] - 1)
        at, weights = centres[cells], used.astype(float)
        for shift in (1, 2):
            other, counts = np.roll(at, shift, axis=-1), used & np.roll(used, shift, axis=-1)
            weights *= np.divide(
                samples[..., None] - other, at - other, out=np.ones_like(at), where=counts
            )
        rows = np.repeat(np.arange(len(samples)), 3 * samples.shape[1])
        shape = (len(samples), len(centres))
        matrix = sparse.csr_array(
            (weights.ravel() / samples.shape[1], (rows, cells.ravel())), shape=shape
        )
        matrix.data[np.abs(matrix.data) < 1e-9] = 0
        matrix.eliminate_zeros()
        positions = samples.mean(axis=1)
        return _Stations(
            matrix,
            positions,
            np.clip(np.searchsorted(self.lines, positions) - 1, first[:, 0], stop[:, 0] - 1),
        )

    def faces(self) -> _Stations:
        return self._read(
            np.tile(np.arange(len(self.low)), 2), np.concatenate([self.low, self.high])[:, None]
        )

    def slopes(self) -> sparse.csr_array:
        """(cells, cells) the derivative at each centre; zero in a stretch that lies wholly under a hat."""
        stretch, cell = self._cells()
        centres = (self.lines[cell, None] + self.lines[cell + 1, None]) / 2
        step = 0.1 * np.diff(self.lines).min()
        rise = (
            self._read(stretch, centres + step).weights
            - self._read(stretch, centres - step).weights
        )
        spread = sparse.csr_array(
            (np.ones(len(cell)), (cell, np.arange(len(cell)))),
            shape=(len(self.lines) - 1, len(cell)),
        )
        return spread @ rise / (2 * step)

    def _cells(self) -> tuple[Indices, Indices]:
        stretch = np.repeat(np.arange(len(self.low)), self.stop - self.first)
        return stretch, self.first[stretch] + np.arange(len(stretch)) - np.searchsorted(
            stretch, stretch
        )

    def cells(self, window: float, *, averaged: bool) -> _Stations:
        """One station a cell, at least half a window from the faces; `averaged` takes the window's mean."""
        stretch, cell = self._cells()
        half = np.minimum(window, self.high - self.low)[stretch] / 2
        low, high = self.low[stretch] + half, self.high[stretch] - half
        middle = np.clip((self.lines[cell] + self.lines[cell + 1]) / 2, low, high)
        if not averaged:
            found = self._read(stretch, middle[:, None])
            return _Stations(found.weights, found.positions, cell)
        # The first and the last window touch the faces on any mesh.
        middle = np.where(
            cell == self.first[stretch], low, np.where(cell == self.stop[stretch] - 1, high, middle)
        )
        count = max(_WINDOW_SAMPLES, int(2 * window / np.median(np.diff(self.lines))))
        return self._read(
            stretch, middle[:, None] + half[:, None] * ((2 * np.arange(count) + 1) / count - 1)
        )


def _joined(parts: Sequence[Gauges], count: int) -> Gauges:
    weights = sparse.vstack(
        [sparse.csr_array((0, count)), *(part.weights for part in parts)], format="csr"
    )
    elements = np.concatenate([np.zeros(0, np.intp), *(part.elements for part in parts)])
    places = np.concatenate([np.zeros((0, 3)), *(part.places for part in parts)])
    girths = np.concatenate([np.zeros(0), *(part.girths for part in parts)])
    return Gauges(
        weights,
        elements,
        places,
        girths,
        np.concatenate([np.zeros(0, bool), *(p.area_averaged for p in parts)]),
    )


def _widened(weights: sparse.csr_array, first: int, count: int) -> sparse.csr_array:
    """The same rows over all `count` elements, of which these columns start at `first`."""
    return sparse.csr_array(
        (weights.data, weights.indices + first, weights.indptr), shape=(weights.shape[0], count)
    )


def _plate_lines(mesh: ModuleMesh, name: str, *, faces: bool) -> tuple[_Line, _Line]:
    """Under hats that are shells the plating is read too. In a lofted module no face is put farther out than it is."""
    layout, grid, panel = mesh.layout, mesh.grid.panels[name], mesh.layout.section.panel(name)
    fields, share = (
        [field for field in layout.fields if field.panel == name],
        float(faces and not mesh.feet),
    )
    longer = float(panel.slant(panel.girths, layout.length).max()) if panel.ends else 1.0
    frames = {
        at: share / longer * layout.half_width(g)
        for f in fields
        for at, g in zip(f.x, f.ends, strict=True)
    }
    sides = {
        at: share / panel.widening * layout.half_width(g)
        for f in fields
        for at, g in zip(f.girth, f.sides, strict=True)
    }
    along, across = (
        strip_cuts(layout, name, along_x=way) + foot_cuts(mesh.feet, name, along_x=way)
        for way in (True, False)
    )
    return _Line.of(grid.x, sorted(frames.items()), along), _Line.of(
        grid.girth, sorted(sides.items()), [*panel.breaks.tolist(), *across]
    )


def plate_slopes(mesh: ModuleMesh) -> tuple[sparse.csr_array, sparse.csr_array]:
    """(quads, quads) derivatives of centre values along each element's x and y, never across a support."""
    lines = [_plate_lines(mesh, name, faces=False) for name in mesh.grid.panels]
    by_x = [
        sparse.kron(x.slopes(), sparse.eye_array(len(girth.lines) - 1), format="coo")
        for x, girth in lines
    ]
    by_girth = [
        sparse.kron(sparse.eye_array(len(x.lines) - 1), girth.slopes(), format="coo")
        for x, girth in lines
    ]
    along, across = sparse.block_diag(by_x, format="csr"), sparse.block_diag(by_girth, format="csr")
    if not mesh.layout.section.lofted:
        return along, across
    # The lines of one girth are then skew to the sections, in which each element's y still lies.
    a, b, c, d = mesh.grid.nodes[mesh.grid.quads.T]
    steps = np.concatenate(
        [np.tile(np.diff(grid.girth), len(grid.x) - 1) for grid in mesh.grid.panels.values()]
    )
    forward, outward = (b + c - a - d) / (b + c - a - d)[:, :1], (c + d - a - b) / 2
    width = np.linalg.norm(outward, axis=1)
    skew, across = (
        np.sum(forward * outward, axis=1) / width,
        sparse.diags_array(steps / width) @ across,
    )
    scale = sparse.diags_array((np.sum(forward**2, axis=1) - skew**2) ** -0.5)
    return sparse.csr_array(scale @ (along - sparse.diags_array(skew) @ across)), sparse.csr_array(
        across
    )


def _hard_spots(layout: Layout, name: str) -> list[tuple[float, float, float]]:
    """x, girth and half width of each frame that ends against a panel with none there, on this panel's edges."""
    spots, panel = [], layout.section.panel(name)
    for girth, point in ((0.0, panel.point_names[0]), (panel.width, panel.point_names[-1])):
        meeting = [
            layout.lines(edge.panel.name, "frames") for edge in layout.section.edges_at(point)
        ]
        for at, group in (
            (frame for frames in meeting for frame in frames) if not layout.girder_at(point) else ()
        ):
            if not all(any(abs(at - other) < MERGE for other, _ in frames) for frames in meeting):
                spots.append((at, girth, layout.half_width(group)))
    return spots


def _in_joints(mesh: ModuleMesh, name: str, x: Array, girth: Array, window: float) -> Mask:
    """Under a hat or its flanges, and within a window of its ends, of a corner or of a hat that crosses it."""
    panel, covered, near = mesh.layout.section.panel(name), [], []
    for at, stops, across in (
        (x, [0, mesh.layout.length], True),
        (girth, [0, panel.width, *panel.corners], False),
    ):
        feet = [
            foot
            for foot in mesh.feet
            if foot.panel == name and (foot.member.kind == "frames") == across
        ]
        middles = [
            f.member.position if f.member.panel == name else panel.width * (f.tip < f.toe)
            for f in feet
        ]
        low, high = np.sort([middles, [foot.tip for foot in feet]], axis=0)[:, :, None]
        covered.append(
            ((at > low + MERGE) & (at < high - MERGE) | (at == np.reshape(middles, (-1, 1)))).any(
                axis=0
            )
        )
        near.append((np.abs(at[:, None] - stops) < window).any(axis=1))
    return covered[0] & (covered[1] | near[1]) | covered[1] & near[0]


def plate_gauges(mesh: ModuleMesh, window: float | None) -> Gauges:
    """With no window: raw values on the centre lines of the supports, neither averaged nor moved to a face."""
    count, parts, size = len(mesh.grid.quads), [], window or 0.0
    for name, grid in mesh.grid.panels.items():
        panel, (along, across) = (
            mesh.layout.section.panel(name),
            _plate_lines(mesh, name, faces=window is not None),
        )
        windows = along.cells(size, averaged=size > 0), across.cells(size, averaged=size > 0)
        pairs = [(along.faces(), windows[1]), (windows[0], across.faces())]
        spots = np.array(_hard_spots(mesh.layout, name) if size else []).reshape(-1, 3)
        if size:
            pairs += [(along.cells(size, averaged=False), across.cells(size, averaged=False))] + [
                windows
            ] * (len(spots) > 0)
        for pair in pairs:
            x, girth = (
                at.ravel()
                for at in np.meshgrid(pair[0].positions, pair[1].positions, indexing="ij")
            )
            near = (np.abs(x[:, None] - spots[:, 0]) < spots[:, 2] + size) & (
                np.abs(girth[:, None] - spots[:, 1]) < size
            )
            kept = np.flatnonzero(near.any(axis=1) == (pair is windows))
            kept = (
                kept[~_in_joints(mesh, name, x[kept], girth[kept], size)]
                if mesh.feet and size
                else kept
            )
            weights = _widened(
                sparse.kron(pair[0].weights, pair[1].weights, format="csr")[kept],
                grid.quads[0, 0],
                count,
            )
            elements = grid.quads[pair[0].cells][:, pair[1].cells].ravel()[kept]
            places = np.column_stack([x, panel.place(x / mesh.layout.length, girth)])[kept]
            parts.append(
                Gauges(weights, elements, places, girth[kept], np.full(len(kept), pair is windows))
            )
    return _joined(parts, count)


def _crossings(layout: Layout, chain: Chain) -> list[tuple[float, float]]:
    """Where other members meet this one, with the half width of those that are deep enough to carry it."""
    member = chain.member
    depth = tabulate(layout[member.group].scantling)["height"][0]
    crossing: Kind = "longitudinals" if member.kind == "frames" else "frames"
    if member.kind == "girder":
        panels = [edge.panel.name for edge in layout.section.edges_at(layout[member.group].at)]
        return [
            (at, 0.0)
            for at in sorted(
                {0.0, layout.length, *(at for p in panels for at, _ in layout.lines(p, crossing))}
            )
        ]
    met = dict(layout.lines(member.panel, crossing))
    if member.kind == "frames":
        panel = layout.section.panel(member.panel)
        girders = zip(
            (0.0, panel.width),
            (layout.girder_at(panel.point_names[end]) for end in (0, -1)),
            strict=True,
        )
        met |= {at: girder.id for at, girder in girders if girder}
    widening = layout.section.panel(member.panel).widening
    faces = {
        at: layout.half_width(g) / widening * (tabulate(layout[g].scantling)["height"][0] > depth)
        for at, g in met.items()
    }
    return sorted(({0.0: 0.0, float(chain.stations[-1]): 0.0} | faces).items())


def beam_gauges(mesh: ModuleMesh) -> Gauges:
    layout, count, parts = mesh.layout, mesh.beam_count, []
    stations: dict[str, list[_Stations]] = {}  # the members of a group are all crossed alike
    for chain in mesh.chains.values():
        member = chain.member
        if member.group not in stations:
            corners = (
                layout.section.panel(member.panel).breaks.tolist()
                if member.kind == "frames"
                else []
            )
            line = _Line.of(chain.stations, _crossings(layout, chain), corners)
            stations[member.group] = [line.faces(), line.cells(0.0, averaged=False)]
        for found in stations[member.group]:
            places = np.column_stack(
                [
                    np.interp(found.positions, chain.stations, axis)
                    for axis in mesh.grid.nodes[chain.nodes].T
                ]
            )
            weights = _widened(found.weights, chain.beams[0], count)
            girths = (
                found.positions
                if member.kind == "frames"
                else np.full(len(places), member.position)
            )
            parts.append(
                Gauges(
                    weights, chain.beams[found.cells], places, girths, np.zeros(len(places), bool)
                )
            )
    return _joined(parts, count)
