"""Load cases as pressures on shells and as forces on nodes.

On a fine mesh, a shell that a patch covers in part takes that share of its pressure. On a coarse
one a patch may be far smaller than a shell, so it goes to the corners by the lever rule. The load
on the cover of an opening goes to the nearest nodes on its edge.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hullproof.app.analysis.bulkhead_forces import add_face_forces
from hullproof.app.analysis.bulkhead_pressures import add_door_forces, bulkhead_pressures
from hullproof.app.analysis.pressures import (
    even_pressure,
    field_pressure,
    has_field,
    is_in_the_sea,
    is_unsymmetric_elsewhere,
    lever_shares,
    may_be_unsymmetric,
    patches_on,
    tractions_on,
)
from hullproof.cases.basis import Basis
from hullproof.cases.loads import DesignLoad, Patch, Traction
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.assembly import Assembly
from hullproof.meshing.grid import run_of
from hullproof.meshing.lines import covered_share, middles
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.plating import Sheet

_ALIKE = 1e-9  # of a load's size: two sides that differ by less are loaded alike


@dataclass(frozen=True, eq=False)
class Loading:
    """The symmetric part of each load case, and then the antisymmetric parts that there are.

    Attributes:
        forces: (parts, nodes, 6) on the half model.
        judged: (parts, 3) the sum of those on the plating of the judged module.
        unsymmetric: the load cases that have an antisymmetric part.
    """

    forces: Array
    judged: Array
    unsymmetric: Indices


def _add_patch_shares(
    pressures: Array, sheet: Sheet, loads: Sequence[DesignLoad], side: int
) -> None:
    """Add to each cell the share of every patch that covers it."""
    found = [(n, p) for n, load in enumerate(loads) for p in patches_on(load, sheet.panel, side)]
    if not found:
        return
    numbers, patches = zip(*found, strict=True)
    along = covered_share(sheet.x, *np.transpose([patch.x for patch in patches]))
    across = covered_share(sheet.girth, *np.transpose([patch.girth for patch in patches]))
    extra = np.array([patch.pressure for patch in patches])
    np.add.at(pressures, list(numbers), (extra[:, None] * along)[..., None] * across[:, None])


def _add_water(pressures: Array, mesh: Mesh, sheet: Sheet, loads: Sequence[DesignLoad]) -> None:
    """Add the sea round a whole hull, as it is at the middle of each cell."""
    waters = [(number, load.water) for number, load in enumerate(loads) if load.water]
    if not waters:
        return
    between_rows = sheet.places[1:] + sheet.places[:-1]
    centres = (between_rows[:, 1:] + between_rows[:, :-1]) / 4
    x = centres[..., 0] + mesh.layout.compartment.x[0]
    for number, water in waters:
        pressures[number] += water.pressure(x, centres[..., 2])


def _cell_pressures(
    mesh: Mesh, basis: Basis, sheet: Sheet, loads: Sequence[DesignLoad], side: int
) -> Array:
    """Return (loads, rows, columns) the pressure on every cell, those of openings too."""
    panel = sheet.panel
    even = np.array([even_pressure(load, panel, side) for load in loads])
    pressures = np.zeros((len(loads), *sheet.quads.shape)) + even[:, None, None]
    if any(map(has_field, loads)):
        girths = middles(sheet.girth)
        runs = run_of(middles(sheet.x), mesh.layout.length) if panel.ends else np.zeros(1)
        points = panel.place(runs[:, None], girths)
        for number, load in enumerate(loads):
            if has_field(load):
                here, beside = field_pressure(basis, load, panel, girths, points, side)
                pressures[number] += np.where(sheet.judged[:, None], here, beside)
    if is_in_the_sea(basis, panel):
        _add_water(pressures, mesh, sheet, loads)
    if mesh.plan.is_fine:
        _add_patch_shares(pressures, sheet, loads, side)
    return pressures


def _on_shells(
    mesh: Mesh, basis: Basis, cells: dict[str, Array], loads: Sequence[DesignLoad], side: int
) -> Array:
    """Return (loads, shells) from the pressures on each panel's cells, with the bulkhead's."""
    pressures = np.zeros((len(loads), mesh.model.shell_count))
    for name, sheet in mesh.sheets.items():
        pressures[:, sheet.quads[sheet.present]] = cells[name][:, sheet.present]
    for bulkhead in mesh.bulkheads:
        shells = bulkhead.triangles + len(mesh.model.quads)
        for number, load in enumerate(loads):
            pressures[number, shells] = bulkhead_pressures(mesh, basis, bulkhead, load, side)
    return pressures


def net_pressures(mesh: Mesh, basis: Basis, loads: Sequence[DesignLoad], side: int) -> Array:
    """Return (loads, shells) on one side. A panel in the centre plane has that of both its faces.

    On a coarse mesh, patches are not in it.
    """
    cells = {}
    for name, sheet in mesh.sheets.items():
        cells[name] = _cell_pressures(mesh, basis, sheet, loads, side)
        if sheet.panel.on_centreline:
            cells[name] -= _cell_pressures(mesh, basis, sheet, loads, -side)
    return _on_shells(mesh, basis, cells, loads, side)


def patch_pressures(mesh: Mesh, load: DesignLoad, side: int) -> Array:
    """Return (shells,) the mean that the patches put on each: what a coarse mesh's others lack."""
    pressures = np.zeros(mesh.model.shell_count)
    for sheet in mesh.sheets.values():
        for face in (1, -1) if sheet.panel.on_centreline else (1,):
            cells = np.zeros((1, *sheet.quads.shape))
            _add_patch_shares(cells, sheet, [load], face * side)
            pressures[sheet.quads[sheet.present]] += face * cells[0, sheet.present]
    return pressures


def _inward_areas(sheet: Sheet) -> Array:
    """Return (rows, columns, 3) each cell's area times its normal."""
    places = sheet.places
    areas = np.cross(places[1:, 1:] - places[:-1, :-1], places[:-1, 1:] - places[1:, :-1]) / 2
    return areas * sheet.laid[:, None, None]


def _corner_shares(
    mesh: Mesh, sheet: Sheet, load: DesignLoad, pressure: Array, side: int
) -> Array | None:
    """Return (2, 2, rows, columns) the pressure on each cell that goes straight to each corner.

    That is the load on a cover, and on a coarse mesh that of the patches. None means there is none.
    """
    patches = [] if mesh.plan.is_fine else patches_on(load, sheet.panel, side)
    if not patches and sheet.present.all():
        return None
    shares = np.tile(pressure * ~sheet.present / 4, (2, 2, 1, 1))
    for patch in patches:
        along = lever_shares(sheet.x, patch.x) / np.diff(sheet.x)
        across = lever_shares(sheet.girth, patch.girth) / np.diff(sheet.girth)
        shares += patch.pressure * np.einsum("ar,bc->abrc", along, across)
    return shares


def _unit_cell_forces(sheet: Sheet, assembly: Assembly) -> sparse.csc_array:
    """Return (dofs, cells) the forces from a unit pressure on each cell, or on its cover."""
    present = np.flatnonzero(sheet.present)
    shape = (assembly.pressure_loads.shape[1], sheet.quads.size)
    shells = sparse.csc_array((np.ones(len(present)), (sheet.quads.flat[present], present)), shape)
    rows, columns = np.nonzero(~sheet.present)
    forward, outward = np.array([[0, 0, 1, 1], [0, 1, 0, 1]], dtype=np.intp)
    corners = sheet.bearers[rows[:, None] + forward, columns[:, None] + outward]
    dofs, cells, shares = np.broadcast_arrays(
        6 * corners[..., None] + np.arange(3),
        np.flatnonzero(~sheet.present)[:, None, None],
        _inward_areas(sheet)[rows, columns, None] / 4,
    )
    entries = (shares.ravel(), (dofs.ravel(), cells.ravel()))
    covers = sparse.csc_array(entries, (assembly.size, sheet.quads.size))
    return sparse.csc_array(assembly.pressure_loads @ shells + covers)


def patch_forces(mesh: Mesh, assembly: Assembly, patches: Sequence[Patch]) -> sparse.csc_array:
    """Return (dofs, patches) the forces from a unit pressure on each patch of a fine mesh."""
    forces = sparse.csc_array((assembly.size, len(patches)))
    for name, sheet in mesh.sheets.items():
        own = np.flatnonzero([patch.panel == name for patch in patches])
        if not len(own):
            continue
        along = covered_share(sheet.x, *np.transpose([patches[n].x for n in own.tolist()]))
        across = covered_share(sheet.girth, *np.transpose([patches[n].girth for n in own.tolist()]))
        patch, row = np.nonzero(along)
        in_rows = sparse.coo_array(across[patch] * along[patch, row, None])
        cells = row[in_rows.row] * across.shape[1] + in_rows.col
        entries = (in_rows.data, (cells, own[patch[in_rows.row]]))
        shares = sparse.csc_array(entries, (sheet.quads.size, len(patches)))
        forces += _unit_cell_forces(sheet, assembly) @ shares
    return forces


def _add_traction(forces: Array, sheet: Sheet, traction: Traction) -> None:
    """Add a traction to the forces (nodes, 3) at the corners of the cells that it covers."""
    shares = []
    for lines, extent in ((sheet.x, traction.x), (sheet.girth, traction.girth)):
        first, last = lever_shares(lines, extent) / np.ptp(extent)
        shares.append(np.append(first, 0.0) + np.append(0.0, last))
    rows, columns = (np.flatnonzero(each) for each in shares)
    on_nodes = np.multiply.outer(np.outer(shares[0][rows], shares[1][columns]), traction.force)
    np.add.at(forces, sheet.bearers[np.ix_(rows, columns)], on_nodes)


def _one_side(
    mesh: Mesh, basis: Basis, assembly: Assembly, loads: Sequence[DesignLoad], side: int
) -> tuple[Array, Array]:
    """Return one side's forces (loads, nodes, 6), and their sum (loads, 3) on the judged module."""
    cells = {n: _cell_pressures(mesh, basis, s, loads, side) for n, s in mesh.sheets.items()}
    on_nodes = assembly.pressure_loads @ _on_shells(mesh, basis, cells, loads, side).T
    forces = np.ascontiguousarray(on_nodes.T).reshape(len(loads), -1, 6)
    add_door_forces(forces, mesh, basis, loads, side)
    add_face_forces(forces, mesh, loads, side)
    judged = np.zeros((len(loads), 3))
    for name, sheet in mesh.sheets.items():
        areas = _inward_areas(sheet)
        judged += np.tensordot(cells[name], areas * sheet.judged_cells[..., None], 2)
        rows, columns = sheet.quads.shape
        bearers = [[sheet.bearers[i : i + rows, j : j + columns] for j in (0, 1)] for i in (0, 1)]
        for number, load in enumerate(loads):
            for traction in tractions_on(load, sheet.panel, side):
                _add_traction(forces[number, :, :3], sheet, traction)
                judged[number] += traction.force
            shares = _corner_shares(mesh, sheet, load, cells[name][number], side)
            if shares is not None:
                on_corners = shares[..., None] * areas
                np.add.at(forces[number, :, :3], np.array(bearers), on_corners)
                judged[number] += on_corners[:, :, sheet.judged].sum(axis=(0, 1, 2, 3))
    return forces, judged


def loading_of(mesh: Mesh, basis: Basis, assembly: Assembly) -> Loading:
    """Return the forces of every load case, parted into what is symmetric and what is not."""
    panels = mesh.layout.section.panels
    forces, judged = _one_side(mesh, basis, assembly, basis.loads, side=1)
    cases = np.flatnonzero([may_be_unsymmetric(load, panels) for load in basis.loads])
    if not len(cases):
        return Loading(forces, judged, cases)

    loads = [basis.loads[case] for case in cases]
    mirrored, mirrored_judged = _one_side(mesh, basis, assembly, loads, side=-1)
    size = (np.abs(forces[cases]) + np.abs(mirrored)).sum(axis=(1, 2))
    odd = (forces[cases] - mirrored) / 2
    odd_judged = (judged[cases] - mirrored_judged) / 2
    forces[cases] = (forces[cases] + mirrored) / 2
    judged[cases] = (judged[cases] + mirrored_judged) / 2
    from_outside = np.array(
        [load.sideways_moment != 0 or is_unsymmetric_elsewhere(load, panels) for load in loads]
    )
    kept = from_outside | (np.abs(odd).sum(axis=(1, 2)) > _ALIKE * size)
    return Loading(
        forces=np.concatenate([forces, odd[kept]]),
        judged=np.concatenate([judged, odd_judged[kept]]),
        unsymmetric=cases[kept],
    )
