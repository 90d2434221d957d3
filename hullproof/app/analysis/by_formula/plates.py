"""Stresses in plate fields, read in windows about as long as the field is wide.

A straight line is fitted across each window, and read at both edges. Bending between the stiffeners is not taken from
so coarse a mesh, but from the closed form for a clamped field under its pressure.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from hullproof.app.analysis.by_formula.pressures import SIDES, patches_on
from hullproof.app.analysis.by_formula.readings import Reading
from hullproof.app.analysis.by_formula.solution import ShipSolution
from hullproof.cases.criteria import Criterion, plate_criteria, plate_sag, von_mises
from hullproof.cases.materials.buckling import uniform_equivalent
from hullproof.cases.materials.metals import material_factor
from hullproof.cases.materials.net_sizes import net
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.plating import Region

_LOTS = 4  # across a panel


def _plane_stress(strains: Array, modulus: float, poisson: float) -> tuple[Array, Array, Array]:
    x, y, shear = np.moveaxis(strains, -1, 0)
    stiffness = modulus / (1 - poisson**2)
    return (
        stiffness * (x + poisson * y),
        stiffness * (y + poisson * x),
        stiffness * (1 - poisson) / 2 * shear,
    )


def face_stress(solution: ShipSolution, strains: Array) -> Array:
    """(states, shells) von Mises on the worse face of each shell."""
    model, steel = solution.mesh.model, tabulate(solution.mesh.layout.groups[0].scantling)
    bent = (
        np.array([laminate.thickness / 2 for laminate in model.laminates])[
            model.shell_sections, None
        ]
        * strains[..., 3:]
    )
    return np.maximum(
        *(
            von_mises(
                *_plane_stress(
                    strains[..., :3] + face * bent, steel["modulus"][0], steel["poisson"][0]
                )
            )
            for face in (1, -1)
        )
    )


def _fit(lot: Indices, weights: Array, places: Array, edges: Array) -> tuple[sparse.csr_array, ...]:
    """Operators (lots, elements) for the mean in each lot, and for the line of best fit at its two `edges`."""
    share = weights / np.bincount(lot, weights)[lot]
    middle = np.bincount(lot, share * places)
    offset = places - middle[lot]
    spread = np.bincount(lot, share * offset**2)
    # One row of elements gives no slope.
    slope = (
        share
        * offset
        / np.where(spread > np.diff(edges, axis=1)[:, 0] ** 2 / 100, spread, np.inf)[lot]
    )
    rows = (share, *(share + slope * (edges[:, end] - middle)[lot] for end in (0, 1)))
    return tuple(sparse.csr_array((row, (lot, np.arange(len(lot))))) for row in rows)


def _greatest(values: Array, lot: Indices) -> Array:
    order = np.argsort(lot, kind="stable")
    return np.maximum.reduceat(
        values[:, order], np.searchsorted(lot[order], np.arange(lot.max() + 1)), axis=1
    )


def _patch_pressure(solution: ShipSolution, region: Region, field: Indices) -> Array:
    """(states, fields) the even pressure that bends each field as much as the patches on it can.

    Under a small patch of force F the stress is at most 3 F (1 + ν) ln(2 b / π r) / 2 π t², and at an edge 6 F / π t².
    """
    group, found = solution.mesh.layout[region.group], np.zeros((len(solution.cases), len(field)))
    if group.kind != "plating":
        return found
    panel, bounds = solution.mesh.layout.section.panel(group.panel), region.bounds[field]
    short, square = (
        np.minimum(region.length, region.width)[field],
        region.length[field] / region.width[field],
    )
    even = np.where((square > 0.5) & (square < 2), 0.3078, 0.5) * short**2
    for state, (case, mirrored) in enumerate(zip(solution.cases, solution.mirrored, strict=True)):
        for patch in patches_on(solution.basis.loads[case], panel, SIDES[int(mirrored)]):
            extents = np.array([patch.x, patch.girth])
            area = np.maximum(
                np.minimum(bounds[..., 1], extents[:, 1])
                - np.maximum(bounds[..., 0], extents[:, 0]),
                0,
            ).prod(axis=1)
            local = (
                3
                / (2 * np.pi)
                * (1.3 * np.log(2 * short / np.sqrt(np.pi * np.maximum(area, 1.0))) + 0.067)
            )
            found[state] += abs(patch.pressure) * np.minimum(
                np.maximum(local, 6 / np.pi) * area / even, 1.0
            )
    return found


def plate_reading(solution: ShipSolution, strains: Array, region: Region) -> Reading:
    """`strains` are (states, shells, 6)."""
    mesh, group = solution.mesh, solution.mesh.layout[region.group]
    plate, shells = net(tabulate(group.scantling), solution.basis.corrosion), mesh.shells_of(region)
    elastic, own, area = (
        (plate["modulus"][0], plate["poisson"][0]),
        strains[:, shells],
        solution.assembly.shell_areas[shells],
    )
    thickness = plate["thickness"] + region.strips
    x, y, shear = _plane_stress(own[..., :3], *elastic)
    faces = (
        _plane_stress(own[..., :3] + face * thickness[:, None] / 2 * own[..., 3:], *elastic)
        for face in (1, -1)
    )
    surface = np.maximum(*(von_mises(*stresses) for stresses in faces))

    extents, each = region.bounds[..., 1] - region.bounds[..., 0], np.arange(len(shells))
    long_axis = extents.argmax(axis=1)
    # A floor's windows are narrow, so that one lies in the section through each hole.
    tiles = np.maximum(
        np.round(
            extents.max(axis=1)
            / np.maximum(extents.min(axis=1), 1.0)
            * (3 if group.kind == "floors" else 1)
        ),
        1,
    )
    axis = long_axis[region.field]
    along = (region.places[each, axis] - region.bounds[region.field, axis, 0]) / extents[
        region.field, axis
    ]
    tile = np.clip(along * tiles[region.field], 0, tiles[region.field] - 1).astype(int)
    _, first, window = np.unique(
        region.field * (tile.max() + 1) + tile, return_index=True, return_inverse=True
    )
    fields, part = np.unique(region.field, return_inverse=True)
    field, lengthwise = region.field[first], axis[first] == 0

    mean, *across = _fit(
        window, area, region.places[each, 1 - axis], region.bounds[field, 1 - axis[first]]
    )
    _, *ends = _fit(part, area, region.places[each, axis], region.bounds[fields, long_axis[fields]])
    in_line, athwart = np.where(axis == 0, x, y), np.where(axis == 0, y, x)
    (one, other), crosswise, sheared = (
        (in_line @ edge.T for edge in across),
        athwart @ mean.T,
        shear @ mean.T,
    )
    worse = np.where(
        von_mises(one, crosswise, sheared) > von_mises(other, crosswise, sheared), one, other
    )
    squeezes = (
        uniform_equivalent(-one, -other),
        uniform_equivalent(*(-athwart @ end.T for end in ends))[:, part[first]],
    )
    pressure = np.abs(
        solution.loading.pressure[solution.mirrored.astype(int), solution.cases][:, shells]
    )
    stresses = {
        "x": np.where(lengthwise, worse, crosswise),
        "y": np.where(lengthwise, crosswise, worse),
        "shear": sheared,
        "squeeze_x": np.where(lengthwise, *squeezes),
        "squeeze_y": np.where(lengthwise, *squeezes[::-1]),
        "pressure": pressure @ mean.T + _patch_pressure(solution, region, field),
        "surface": _greatest(surface, window) * (group.kind != "floors"),
    }
    strips, girth = (
        -_greatest(-region.strips[None], part)[0, part[first]],
        region.bounds[field, 1].mean(axis=1),
    )
    details = {
        "length": region.length[field],
        "width": region.width[field],
        "strips": strips,
        "girth": girth,
    }
    rank = (girth - girth.min()) / max(np.ptp(girth), 1.0)
    return Reading(
        group=group.id,
        stresses=stresses,
        details=details,
        criteria=plate_criteria(
            stresses,
            details["length"],
            details["width"],
            plate | {"thickness": plate["thickness"] + strips},
            solution.basis.by_formula.limits,
        ),
        member=mesh.owner[shells[first]],
        places=mean @ mesh.model.nodes[mesh.model.shell_corners[shells]].mean(axis=1),
        lots=np.ceil(rank * _LOTS - 1e-9).astype(int) + (rank == 1),
        elements=shells,
        gauge_of=window,
        raw=_greatest(von_mises(x, y, shear), window).max(axis=0),
        sag=plate_sag(stresses["pressure"], details["length"], details["width"], plate),
    )


def bracket_readings(solution: ShipSolution, strains: Array) -> Iterator[Reading]:
    """The mean of each bracket, whose corners are singular."""
    mesh, limit = solution.mesh, solution.basis.by_formula.limits.bending
    for name in dict.fromkeys(group for group, _ in mesh.brackets):
        bracket, own = (
            mesh.layout[name].scantling,
            [shells for group, shells in mesh.brackets if group == name],
        )
        metal, shells = bracket.plate.metal, np.concatenate(own)  # type: ignore[union-attr]
        which = np.repeat(np.arange(len(own)), [len(each) for each in own])
        mean = _fit(
            which,
            solution.assembly.shell_areas[shells],
            np.zeros(len(which)),
            np.zeros((len(own), 2)),
        )[0]
        stress = von_mises(*_plane_stress(strains[:, shells, :3], metal.modulus, metal.poisson))
        criterion = Criterion(
            "von-mises",
            "bracket",
            limit,
            stress @ mean.T,
            limit.value / material_factor(metal.yield_stress),
        )
        yield Reading(
            group=name,
            stresses={"utilisation": criterion.utilisation},
            details={"thickness": np.repeat(tabulate(bracket)["thickness"], len(own))},
            criteria=[criterion],
            member=mesh.owner[[each[0] for each in own]],
            places=mean @ mesh.model.nodes[mesh.model.shell_corners[shells]].mean(axis=1),
            lots=np.zeros(len(own), dtype=np.intp),
            elements=shells,
            gauge_of=which,
            raw=_greatest(stress, which).max(axis=0),
        )
