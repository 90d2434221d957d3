"""The gauges of plating, floors, brackets and bulkheads on a fine mesh.

On plating, values are averaged along the face of a support and never across it, in a window that is
shifted to stay in its field. Only at a hard spot is the window an area. On the other plates,
each node and centre has the value there of a plane that is fitted to the elements round it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.bulkhead import BulkheadMesh
from hullproof.meshing.bulkhead_gauges import meshed_fields
from hullproof.meshing.bulkhead_spots import are_clear, spots_on
from hullproof.meshing.footprints import foot_cuts
from hullproof.meshing.gauges import GaugeLine, Gauges, Stations, Support, renumbered
from hullproof.meshing.hard_spots import (
    Beside,
    HardSpot,
    butts_of,
    hard_spots,
    in_butts,
    in_hat_joints,
    near_spots,
)
from hullproof.meshing.joints import inner_junctions
from hullproof.meshing.lines import middles, stations_of
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.plane_fits import fitted_planes
from hullproof.meshing.plating import ABSENT, Sheet
from hullproof.meshing.strips import strip_cuts

_UNREAD = 0.6  # of a hard spot's radius on a bulkhead
_FIT_REACH = 1.6  # of the size of a node's largest element: the least radius of its fitted plane

_SOLID_TIP = 50.0  # mm: plating that has narrowed to less is part of the stem
_TIP_SAMPLES = 20


def _tips(layout: Layout, panel: Panel, bays: list[float]) -> Iterator[Support]:
    """Yield each point in which a panel ends, as a support that takes in the narrowest plating.

    Stress grows without limit towards such a point. At most half of the last bay is taken.
    """
    for tip, beside in ((bays[0], bays[1]), (bays[-1], bays[-2])) if panel.is_pointed else ():
        x = np.linspace(tip, (tip + beside) / 2, _TIP_SAMPLES)
        widths = np.maximum.accumulate(panel.between(x / layout.length, 0.0, panel.width))
        if widths[0] < SMALLEST:
            yield Support(tip, float(abs(np.interp(_SOLID_TIP, widths, x) - tip)))


def _gauge_lines(mesh: Mesh, sheet: Sheet, *, at_faces: bool) -> tuple[GaugeLine, GaugeLine]:
    """Return a sheet's lines along x and along the girth.

    Under hats that are shells the plating is read too. In a loft, no face is put farther from its
    support than it is anywhere.
    """
    layout = mesh.layout
    panel = sheet.panel
    to_face = 1.0 if at_faces and not mesh.feet else 0.0
    along_scale = to_face / panel.steepest_slant(layout.length)
    across_scale = to_face / panel.widening
    frames = {}
    sides = {}
    for field in layout.fields:
        if field.panel == panel.name:
            for at, group in zip(field.x, field.ends, strict=True):
                frames[at] = Support(at, along_scale * layout.half_width(group))
            for at, group in zip(field.girth, field.sides, strict=True):
                runs_through = group is not None and layout.runs_through(layout[group])
                sides[at] = Support(at, across_scale * layout.half_width(group) * runs_through)

    if at_faces:
        frames |= {tip.position: tip for tip in _tips(layout, panel, sorted(frames))}

    openings = layout.fittings.openings_in(panel.name)
    along = strip_cuts(layout, panel.name, along_x=True) + stations_of(layout)
    pointed = np.flatnonzero(sheet.is_triangle.any(axis=1))
    along += [*sheet.x[pointed], *sheet.x[pointed + 1]]  # nothing is read across a row of triangles
    along += foot_cuts(mesh.feet, panel.name, along_x=True)
    along += [x for opening in openings for x in opening.x]
    along += [x for group in layout.of_kind("floors", "pillars") for x in group.positions]
    across = [*panel.breaks.tolist(), *inner_junctions(layout, panel)]
    across += layout.positions(panel.name, "carling")
    across += strip_cuts(layout, panel.name, along_x=False)
    across += foot_cuts(mesh.feet, panel.name, along_x=False)
    across += [at for opening in openings for at in opening.girth]
    return (
        GaugeLine.of(sheet.x, sorted(frames.values()), along),
        GaugeLine.of(sheet.girth, sorted(sides.values()), across),
    )


def plate_slopes(mesh: Mesh) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return (quads, quads) the derivatives along the x and the y of each quad of the plating.

    They are taken from values at the centres, and never across a support.
    """
    by_x = []
    by_girth = []
    for sheet in mesh.sheets.values():
        x, girth = _gauge_lines(mesh, sheet, at_faces=False)
        rows, columns = sheet.quads.shape
        by_x.append(sparse.kron(x.slopes(), sparse.eye_array(columns), format="coo"))
        by_girth.append(sparse.kron(sparse.eye_array(rows), girth.slopes(), format="coo"))
    along = sparse.block_diag(by_x, format="csr")
    across = sparse.block_diag(by_girth, format="csr")
    present = np.concatenate([(s.present & ~s.is_triangle).ravel() for s in mesh.sheets.values()])
    if not present.all():
        along = along[present][:, present]
        across = across[present][:, present]
    if mesh.layout.fittings.raked:
        return _unskewed(mesh, _shortening(mesh, present) @ along, across, present)
    return (
        _unskewed(mesh, along, across, present) if mesh.layout.section.lofted else (along, across)
    )


def _shortening(mesh: Mesh, present: Mask) -> sparse.dia_array:
    """Return the length of each quad's row over its own, which a raked transom makes less."""
    a, b, c, d = mesh.model.nodes[mesh.model.quads.nodes[: mesh.plating_quads].T, 0]
    rows = [np.repeat(np.diff(sheet.x), len(sheet.girth) - 1) for sheet in mesh.sheets.values()]
    return sparse.diags_array(2 * np.concatenate(rows)[present] / (b + c - a - d))


def _unskewed(
    mesh: Mesh, along: sparse.csr_array, across: sparse.csr_array, present: Mask
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return the slopes in a loft, where a line of one girth is skew to each element's y."""
    a, b, c, d = mesh.model.nodes[mesh.model.quads.nodes[: mesh.plating_quads].T]
    steps = [np.tile(np.diff(sheet.girth), len(sheet.x) - 1) for sheet in mesh.sheets.values()]
    forward = b + c - a - d
    forward = forward / forward[:, :1]
    outward = (c + d - a - b) / 2
    width = np.linalg.norm(outward, axis=1)
    skew = np.sum(forward * outward, axis=1) / width
    across = sparse.diags_array(np.concatenate(steps)[present] / width) @ across
    scale = sparse.diags_array((np.sum(forward**2, axis=1) - skew**2) ** -0.5)
    along = scale @ (along - sparse.diags_array(skew) @ across)
    return sparse.csr_array(along), sparse.csr_array(across)


def _crossed(
    mesh: Mesh,
    sheet: Sheet,
    along: Stations,
    across: Stations,
    window: float,
    spots: list[HardSpot],
    butts: list[Rectangle],
    *,
    at_spots: bool,
) -> Gauges:
    """Return a gauge for each pair of stations: those near hard spots, or all the others."""
    panel = sheet.panel
    x = np.repeat(along.positions, len(across.positions))
    girth = np.tile(across.positions, len(along.positions))
    elements = sheet.quads[along.cells][:, across.cells].ravel()
    weights = sparse.kron(along.weights, across.weights, format="csr")
    wanted = (elements != ABSENT) & (abs(weights) @ ~sheet.present.ravel() == 0)
    if window:
        wanted &= near_spots(spots, x, girth, window) == at_spots
        wanted &= ~in_butts(butts, x, girth)
    if window and mesh.feet:
        wanted &= ~in_hat_joints(mesh, panel, x, girth, window)
    kept = np.flatnonzero(wanted)
    return Gauges(
        weights=renumbered(weights[kept], sheet.quads.ravel(), mesh.plated_shells),
        elements=elements[kept],
        places=np.column_stack([x, panel.place(x / mesh.layout.length, girth)])[kept],
        girths=girth[kept],
        area_averaged=np.full(len(kept), at_spots),
    )


def _areas_within(sheet: Sheet, butt: Rectangle) -> Array:
    """Return (rows, columns) how much of each cell's plating lies in a rectangle."""
    along = np.diff(sheet.x.clip(*butt.x))
    across = np.diff(sheet.girth.clip(*butt.girth))
    return np.outer(along, across) * sheet.present


def _butt_gauge(mesh: Mesh, sheet: Sheet, butt: Rectangle) -> Gauges:
    """Return the one gauge that gives the mean over a rectangle, as if at its middle."""
    areas = _areas_within(sheet, butt).reshape(1, -1)
    cells = sheet.quads.ravel()
    x, girth = np.mean(butt, axis=1, keepdims=True)
    distances = np.hypot(middles(sheet.x)[:, None] - x, middles(sheet.girth) - girth)
    return Gauges(
        weights=renumbered(sparse.csr_array(areas / areas.sum()), cells, mesh.plated_shells),
        elements=cells[np.where(areas > 0, distances.ravel(), np.inf).argmin(axis=1)],
        places=np.column_stack([x, sheet.panel.place(x / mesh.layout.length, girth)]),
        girths=girth,
        area_averaged=np.ones(1, dtype=bool),
    )


def _sheet_gauges(mesh: Mesh, sheet: Sheet, window: float, beside: Beside) -> list[Gauges]:
    """Return gauges at the faces of supports; with a window, also between and at hard spots."""
    along, across = _gauge_lines(mesh, sheet, at_faces=window > 0)
    along_windows = along.cells(window, averaged=window > 0)
    # In a hull, no window is wider than that anywhere along its line.
    wider = sheet.panel.widening if mesh.layout.compartment.hull_x else 1.0
    across_windows = across.cells(window / wider, averaged=window > 0)
    pairs = [(along.faces(), across_windows), (along_windows, across.faces())]
    if window:
        pairs.append((along.cells(window, averaged=False), across.cells(window, averaged=False)))
    spots = hard_spots(mesh, sheet.panel, beside) if window else []
    butts = butts_of(spots, sheet.panel, mesh.layout.length, window)
    if butts:  # so that the nearest reading beyond each is at one place on any mesh
        edges = np.unique([np.add(butt.x, [-SMALLEST, SMALLEST]) for butt in butts])
        beyond = along.windows_at(edges, window)
        pairs += [(beyond, across.faces()), (beyond, across.cells(window, averaged=False))]
    gauges = [_crossed(mesh, sheet, *pair, window, spots, butts, at_spots=False) for pair in pairs]
    if spots:
        gauges.append(
            _crossed(
                mesh, sheet, along_windows, across_windows, window, spots, butts, at_spots=True
            )
        )
    plated = (butt for butt in butts if _areas_within(sheet, butt).any())
    return gauges + [_butt_gauge(mesh, sheet, butt) for butt in plated]


def _fitted_gauges(
    mesh: Mesh, shells: Indices, window: float, clear: Array | None = None
) -> Gauges:
    """Return a gauge at each node and centre of one flat plate, from a fitted plane.

    `clear` (2, 2) is from and to in y and z. A gauge outside it, under a hat, moves to its edge.
    """
    model = mesh.model
    corners = model.shell_corners[shells]
    is_triangle = corners[:, 2] == corners[:, 3]
    points = model.nodes[corners][..., 1:]
    centres = np.where(is_triangle[:, None], points[:, :3].mean(axis=1), points.mean(axis=1))
    one = points[:, 2] - points[:, 0]
    other = points[:, 3] - points[:, 1]
    areas = np.abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) / 2

    nodes, first, local = np.unique(corners, return_index=True, return_inverse=True)
    at_centres = np.column_stack([model.nodes[corners[:, 0], 0], centres])
    places = np.concatenate([model.nodes[nodes], at_centres])
    count = len(places)
    sizes = np.linalg.norm(points - centres[:, None], axis=-1).max(axis=1)
    radius = np.concatenate([np.zeros(len(nodes)), _FIT_REACH * sizes])
    np.maximum.at(radius, local.ravel(), np.repeat(_FIT_REACH * sizes, 4))
    radius = np.maximum(radius, window / 2)
    if clear is not None:
        moved = places[:, 1:].clip(*clear.T)
        is_inside = KDTree(centres).query(moved)[0] < radius / _FIT_REACH
        places[is_inside, 1:] = moved[is_inside]
    weights, _, _ = fitted_planes(centres, areas, places[:, 1:], radius)
    return Gauges(
        weights=renumbered(weights, shells, mesh.plated_shells),
        elements=np.concatenate([shells[first // 4], shells]),
        places=places,
        girths=np.zeros(count),
        area_averaged=np.ones(count, dtype=bool),
    )


def _centre_gauges(mesh: Mesh, shells: Indices) -> Gauges:
    """Return a gauge at the centre of each of these shells."""
    count = len(shells)
    weights = renumbered(sparse.eye_array(count, format="csr"), shells, mesh.plated_shells)
    places: Array = mesh.model.nodes[mesh.model.shell_corners[shells]].mean(axis=1)
    return Gauges(weights, shells, places, np.zeros(count), np.zeros(count, dtype=bool))


def _flat_plates(mesh: Mesh) -> list[Indices]:
    """Return the shells of each floor and each bracket."""
    plates = [mesh.shells_of(bracket) for bracket in mesh.brackets]
    for region in mesh.floors:
        shells = mesh.shells_of(region)
        plates += [shells[mesh.owner[shells] == owner] for owner in np.unique(mesh.owner[shells])]
    return plates


def _bulkhead_gauges(
    mesh: Mesh, bulkhead: BulkheadMesh, window: float, aft: Layout | None
) -> Iterator[Gauges]:
    """Yield those of each field. None lies in a hard spot, or reads the middle of one."""
    spots = spots_on(bulkhead, aft, window)
    for _, shells, clear in meshed_fields(mesh, bulkhead):
        if not window:
            yield _centre_gauges(mesh, shells)
            continue
        centres = mesh.model.nodes[mesh.model.shell_corners[shells, :3], 1:].mean(axis=1)
        smooth = shells[are_clear(spots * [1, 1, _UNREAD], centres)]
        gauges = _fitted_gauges(mesh, smooth if len(smooth) else shells, window, clear)
        rows = np.flatnonzero(are_clear(spots, gauges.places[:, 1:]))
        yield replace(gauges.some(rows), among_all=None) if len(rows) else gauges


def plate_gauges(mesh: Mesh, window: float, beside: Beside = (None, None)) -> Gauges:
    """Return the gauges of all plates, averaged over this length.

    With a window of 0 they are raw values: on the centre lines of the plating's supports, and at
    the centres of the other plates' elements.
    """
    sheets = mesh.sheets.values()
    parts = [part for sheet in sheets for part in _sheet_gauges(mesh, sheet, window, beside)]
    for shells in _flat_plates(mesh):
        parts.append(
            _fitted_gauges(mesh, shells, window) if window else _centre_gauges(mesh, shells)
        )
    for bulkhead in mesh.hull_bulkheads:
        parts += _bulkhead_gauges(mesh, bulkhead, window, beside[0])
    return Gauges.joined(parts, mesh.plated_shells)
