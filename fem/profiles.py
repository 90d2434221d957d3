"""Beam sections of one material, by shape. Axes and signs are those of `sections`.

`height` is along z and `width` along y, both overall. Solid and hollow bars have their origin at
the centre. Stiffeners stand on the plating: their origin is at the foot of the web's mid-line (a
hat's, in the middle of its base), and a one-sided flange points to +y. `BeamSection.with_origin`
moves it. Corners are sharp, but for a bulb's.

Area and inertias are exact. Torsion, shear areas, the shear centre and shear stresses come from
`warping`, or from closed forms where there are any. The material's axis 1 runs along the beam.

Example:
    >>> from hullproof import fem
    >>> steel = fem.Material.isotropic("steel", 200e3, 0.3)
    >>> tee = fem.profiles.tee(steel, height=200, width=100, web=8, flange=12)
    >>> print(f"{tee.name}: {tee.axial_stiffness / 200e3:.0f} mm²")
    tee 200 x 100 x 8 x 12: 2704 mm²
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from hullproof.fem.arrays import Array, Mask
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material, require_positive
from hullproof.fem.sections import (
    RECTANGLE_SHEAR_FACTOR,
    BeamSection,
    StressPoint,
    rectangle_torsion,
)
from hullproof.fem.warping import analyse_section

__all__ = ["angle", "box", "built_up", "bulb", "channel", "flat", "hat", "pipe", "rectangle", "tee"]

Plate = tuple[float, float, float, float]  # y from, y to, z from, z to

_SNAP = 1e-6  # of the section's size: edges closer than this are one
_WALL_MARGIN = 1.01  # a gap between edges counts as a wall up to this times the thickest wall
_PIPE_POINTS_APART = 5  # degrees between the stress points round a pipe

# How finely a section is meshed, in cells or, on an arc, in points.
_CELLS_ACROSS_WALL = 4
_CELLS_ALONG_WALL = 12
_CELLS_ACROSS_BULB = 6
_CELLS_ALONG_SLOPE = 6
_POINTS_ON_ROOT = 7
_POINTS_ON_NOSE = 21


def rectangle(material: Material, *, height: float, width: float) -> BeamSection:
    """Return a solid bar."""
    name = _checked_name("rectangle", height=height, width=width)
    torsion_constant, _ = rectangle_torsion(width, height)
    return replace(
        built_up(material, [(-width / 2, width / 2, -height / 2, height / 2)], name=name),
        torsional_stiffness=material.shear_modulus_12 * float(torsion_constant),
        shear_stiffness_y=RECTANGLE_SHEAR_FACTOR * material.shear_modulus_12 * width * height,
        shear_stiffness_z=RECTANGLE_SHEAR_FACTOR * material.shear_modulus_13 * width * height,
        bending_stiffness_yz=0.0,
        centroid=(0.0, 0.0),
        shear_centre=(0.0, 0.0),
        third_moments=(0.0, 0.0),
    )


def flat(material: Material, *, height: float, thickness: float) -> BeamSection:
    """Return a flat bar on edge."""
    name = _checked_name("flat", height=height, thickness=thickness)
    bar = rectangle(material, height=height, width=thickness)
    return replace(bar.with_origin(0.0, -height / 2), name=name)


def angle(
    material: Material, *, height: float, width: float, web: float, flange: float
) -> BeamSection:
    """Return an inverted L. `web` and `flange` are thicknesses."""
    name = _checked_name("angle", height=height, width=width, web=web, flange=flange)
    _require_room(name, height - flange, width - web)
    plates = [
        (-web / 2, web / 2, 0.0, height),
        (-web / 2, width - web / 2, height - flange, height),
    ]
    return built_up(material, plates, name=name)


def tee(
    material: Material, *, height: float, width: float, web: float, flange: float
) -> BeamSection:
    """Return a web with a flange on top. `web` and `flange` are thicknesses."""
    name = _checked_name("tee", height=height, width=width, web=web, flange=flange)
    _require_room(name, height - flange, width - web)
    plates = [(-web / 2, web / 2, 0.0, height), (-width / 2, width / 2, height - flange, height)]
    return built_up(material, plates, name=name)


def channel(
    material: Material, *, height: float, width: float, web: float, flange: float
) -> BeamSection:
    """Return a web with a flange at its foot and at its top. `web` and `flange` are thicknesses."""
    name = _checked_name("channel", height=height, width=width, web=web, flange=flange)
    _require_room(name, height - 2 * flange, width - web)
    flanges = [(-web / 2, width - web / 2, z, z + flange) for z in (0.0, height - flange)]
    return built_up(material, [(-web / 2, web / 2, 0.0, height), *flanges], name=name)


def box(
    material: Material, *, height: float, width: float, web: float, flange: float
) -> BeamSection:
    """Return a rectangular tube, with sides `web` thick, and top and bottom `flange` thick."""
    name = _checked_name("box", height=height, width=width, web=web, flange=flange)
    _require_room(name, height - 2 * flange, width - 2 * web)
    y = width / 2
    z = height / 2
    sides = [(-y, web - y, -z, z), (y - web, y, -z, z)]
    bottom_and_top = [(-y, y, -z, flange - z), (-y, y, z - flange, z)]
    return built_up(material, sides + bottom_and_top, name=name)


def hat(
    material: Material, *, height: float, width: float, thickness: float, flange_width: float
) -> BeamSection:
    """Return an open top hat, `width` over its webs, with flanges outside them.

    For one that is bonded to plating, see `hat_constants`.
    """
    name = _checked_name(
        "hat", height=height, width=width, thickness=thickness, flange_width=flange_width
    )
    _require_room(name, height - 2 * thickness, width - 2 * thickness)
    y = width / 2
    webs = [(-y, thickness - y, 0.0, height), (y - thickness, y, 0.0, height)]
    flanges = [(-y - flange_width, -y, 0.0, thickness), (y, y + flange_width, 0.0, thickness)]
    crown = (-y, y, height - thickness, height)
    return built_up(material, [*webs, *flanges, crown], name=name)


@lru_cache(maxsize=1024)
def bulb(
    material: Material, *, height: float, thickness: float, projection: float, radius: float
) -> BeamSection:
    """Return a bulb flat. The bulb stands out `projection` from the web, and its underside slopes.

    That slope is 30°. `radius` rounds the bulb's nose, and also the root where it leaves the web.
    """
    name = _checked_name(
        "bulb", height=height, thickness=thickness, projection=projection, radius=radius
    )

    def arc(y: float, z: float, start: float, end: float, count: int) -> Array:
        """Return (count, 2) points round the centre (y, z), between two angles in degrees."""
        angles = np.radians(np.linspace(start, end, count))
        return np.stack([y + radius * np.cos(angles), z + radius * np.sin(angles)], axis=1)

    nose_above_root = (2 * radius + (projection - 2 * radius) / 2) / np.cos(np.radians(30))
    root_height = height - radius - nose_above_root
    _require_room(name, projection - radius, root_height)

    # The outline of the bulb's side, from the foot up.
    web_heights = _graded(0.0, root_height, _CELLS_ALONG_WALL)
    web = np.stack([np.full(len(web_heights), thickness / 2), web_heights], axis=1)
    root = arc(thickness / 2 + radius, root_height, 180, 120, _POINTS_ON_ROOT)
    nose = arc(thickness / 2 + projection - radius, height - radius, -60, 90, _POINTS_ON_NOSE)
    slope = root[-1] + _graded(0.0, 1.0, _CELLS_ALONG_SLOPE)[:, None] * (nose[0] - root[-1])
    side = np.vstack([web, root[:-1], slope, nose])

    across = np.linspace(0.0, 1.0, _CELLS_ACROSS_BULB + 1)[:, None]
    grid = np.empty((len(across), len(side), 2))
    grid[..., 0] = -thickness / 2 + across * (side[:, 0] + thickness / 2)
    grid[..., 1] = side[:, 1]
    filled = np.ones((_CELLS_ACROSS_BULB, len(side) - 1), dtype=bool)
    return analyse_section(name, material, grid, filled)


def pipe(material: Material, *, diameter: float, thickness: float) -> BeamSection:
    """Return a round tube of this outer diameter; a thickness of half of it makes a solid bar."""
    name = _checked_name("pipe", diameter=diameter, thickness=thickness)
    _require_room(name, diameter / 2 * (1 + _SNAP) - thickness)
    outer = diameter / 2
    inner = max(diameter / 2 - thickness, 0.0)
    area = np.pi * (outer**2 - inner**2)
    inertia = np.pi * (outer**4 - inner**4) / 4
    # Cowper's shear area, with ν = 0.
    ratio = (inner / outer) ** 2
    shear_area = area * 6 * (1 + ratio) ** 2 / (7 * (1 + ratio) ** 2 + 20 * ratio)
    points = _ring_of_points(material, outer, inner, inertia)
    if inner:
        points += _ring_of_points(material, inner, outer, inertia)
    return BeamSection(
        name=name,
        axial_stiffness=material.modulus_1 * area,
        bending_stiffness_y=material.modulus_1 * inertia,
        bending_stiffness_z=material.modulus_1 * inertia,
        torsional_stiffness=material.shear_modulus_12 * 2 * inertia,
        shear_stiffness_y=material.shear_modulus_12 * shear_area,
        shear_stiffness_z=material.shear_modulus_13 * shear_area,
        mass_per_length=material.density * area,
        rotary_inertia=(material.density * inertia, material.density * inertia, 0.0),
        stress_points=tuple(points),
    )


def _ring_of_points(
    material: Material, radius: float, other_radius: float, inertia: float
) -> list[StressPoint]:
    """Return the stress points round one face of a pipe; its other face has `other_radius`."""
    per_shear_force = (radius**2 + 3 * other_radius**2) / (4 * inertia)
    per_torque = radius / (2 * inertia)
    points = []
    for turn in np.radians(np.arange(0, 360, _PIPE_POINTS_APART)):
        cosine = float(np.cos(turn))
        sine = float(np.sin(turn))
        shear = (-per_shear_force * sine, per_shear_force * cosine, per_torque)
        points.append(StressPoint(radius * cosine, radius * sine, material.modulus_1, shear))
    return points


def built_up(material: Material, plates: Sequence[Plate], *, name: str = "built-up") -> BeamSection:
    """Return any section made of rectangles (y from, y to, z from, z to).

    They may overlap, but must form one piece.
    """
    return _built_up(material, tuple(tuple(map(float, plate)) for plate in plates), name)


@lru_cache(maxsize=1024)
def _built_up(material: Material, plates: tuple[tuple[float, ...], ...], name: str) -> BeamSection:
    """Return the section of `built_up`, meshed on lines through all the plates' edges."""
    if not plates or any(len(plate) != 4 for plate in plates) or not np.isfinite(plates).all():
        raise ModelError(
            f"Beam section {name!r} needs one plate or more, each of four finite numbers."
        )
    limits = np.reshape(plates, (-1, 2, 2))
    snap = _SNAP * max(np.ptp(limits[:, 0]), np.ptp(limits[:, 1]))
    sizes = limits[..., 1] - limits[..., 0]
    if not (sizes > 2 * snap).all():
        raise ModelError(
            f"Beam section {name!r}: each plate must run from a lower y and z to a higher."
        )
    wall = _WALL_MARGIN * sizes.min(axis=1).max() if len(plates) > 1 else 0.0
    y_lines, covered_in_y = _grid_lines(limits[:, 0], snap, wall)
    z_lines, covered_in_z = _grid_lines(limits[:, 1], snap, wall)
    grid = np.stack(np.meshgrid(y_lines, z_lines, indexing="ij"), axis=-1)
    return analyse_section(name, material, grid, covered_in_y.T @ covered_in_z)


def _grid_lines(limits: Array, snap: float, wall: float) -> tuple[Array, Mask]:
    """Return the grid's lines along one axis, and (plates, cells) which cells each plate covers.

    `limits` (plates, 2) are where the plates start and end. Edges within `snap` are one, and a gap
    of up to `wall` between two is taken as a wall's thickness.
    """
    edges = np.sort(limits, axis=None)
    edges = edges[np.append(True, np.diff(edges) > snap)]
    pieces = []
    for start, end in pairwise(edges):
        cells = _CELLS_ACROSS_WALL if end - start <= wall else _CELLS_ALONG_WALL
        pieces.append(_graded(start, end, cells))
    lines = np.concatenate([*pieces, edges[-1:]])
    middles = (lines[1:] + lines[:-1]) / 2
    snapped = edges[abs(limits[..., None] - edges).argmin(axis=-1)]
    return lines, (middles > snapped[:, :1]) & (middles < snapped[:, 1:])


def _graded(start: float, end: float, count: int) -> Array:
    """Return the starts of `count` steps, shorter at the ends, where the stress changes fastest."""
    return start + (end - start) * (1 - np.cos(np.pi * np.arange(count) / count)) / 2


def _checked_name(shape: str, **sizes: float) -> str:
    """Return a name such as "flat 100 x 8", or refuse a size that is not positive."""
    require_positive(f"A {shape} section", **sizes)
    numbers = " x ".join(f"{size:g}" for size in sizes.values())
    return f"{shape} {numbers}"


def _require_room(name: str, *clearances: float) -> None:
    if min(clearances) <= 0:
        raise ModelError(f"Beam section {name!r}: its parts are too thick for its size.")
