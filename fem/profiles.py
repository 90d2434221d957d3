"""Beam sections of one material, by shape. Axes and signs are those of `sections`.

`height` is along z and `width` along y, both overall. Solid and hollow bars have their origin at the centre. Stiffeners
stand on the plating: their origin is at the foot of the web's mid-line (a hat's, in the middle of its base), and a
one-sided flange points to +y. `BeamSection.with_origin` moves it. Corners are sharp, but for a bulb's.

Area and inertias are exact. Torsion, shear areas, the shear centre and shear stresses come from `warping`, or from
closed forms where there are any. The material's axis 1 runs along the beam.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material, require_positive
from hullproof.fem.sections import BeamSection, StressPoint, rectangle_torsion
from hullproof.fem.warping import analyse_section

__all__ = ["angle", "box", "built_up", "bulb", "channel", "flat", "hat", "pipe", "rectangle", "tee"]

Plate = tuple[float, float, float, float]

_SNAP = 1e-6  # of the section's size: edges closer than this are one


def rectangle(material: Material, *, height: float, width: float) -> BeamSection:
    """A solid bar."""
    name = _named("rectangle", height=height, width=width)
    return replace(
        built_up(material, [(-width / 2, width / 2, -height / 2, height / 2)], name=name),
        torsional_stiffness=material.shear_modulus_12 * float(rectangle_torsion(width, height)[0]),
        shear_stiffness_y=5 / 6 * material.shear_modulus_12 * width * height,
        shear_stiffness_z=5 / 6 * material.shear_modulus_13 * width * height,
        bending_stiffness_yz=0.0,
        centroid=(0.0, 0.0),
        shear_centre=(0.0, 0.0),
        third_moments=(0.0, 0.0),
    )


def flat(material: Material, *, height: float, thickness: float) -> BeamSection:
    """A flat bar on edge."""
    name = _named("flat", height=height, thickness=thickness)
    return replace(
        rectangle(material, height=height, width=thickness).with_origin(0.0, -height / 2), name=name
    )


def angle(
    material: Material, *, height: float, width: float, web: float, flange: float
) -> BeamSection:
    """An inverted L. `web` and `flange` are thicknesses."""
    name = _named("angle", height=height, width=width, web=web, flange=flange)
    _require_room(name, height - flange, width - web)
    plates = [
        (-web / 2, web / 2, 0.0, height),
        (-web / 2, width - web / 2, height - flange, height),
    ]
    return built_up(material, plates, name=name)


def tee(
    material: Material, *, height: float, width: float, web: float, flange: float
) -> BeamSection:
    """A web with a flange on top. `web` and `flange` are thicknesses."""
    name = _named("tee", height=height, width=width, web=web, flange=flange)
    _require_room(name, height - flange, width - web)
    plates = [(-web / 2, web / 2, 0.0, height), (-width / 2, width / 2, height - flange, height)]
    return built_up(material, plates, name=name)


def channel(
    material: Material, *, height: float, width: float, web: float, flange: float
) -> BeamSection:
    """A web with a flange at its foot and at its top. `web` and `flange` are thicknesses."""
    name = _named("channel", height=height, width=width, web=web, flange=flange)
    _require_room(name, height - 2 * flange, width - web)
    flanges = [(-web / 2, width - web / 2, z, z + flange) for z in (0.0, height - flange)]
    return built_up(material, [(-web / 2, web / 2, 0.0, height), *flanges], name=name)


def box(
    material: Material, *, height: float, width: float, web: float, flange: float
) -> BeamSection:
    """A rectangular tube. `web` is the thickness of its sides, and `flange` that of its top and bottom."""
    name = _named("box", height=height, width=width, web=web, flange=flange)
    _require_room(name, height - 2 * flange, width - 2 * web)
    y, z = width / 2, height / 2
    plates = [
        (-y, web - y, -z, z),
        (y - web, y, -z, z),
        (-y, y, -z, flange - z),
        (-y, y, z - flange, z),
    ]
    return built_up(material, plates, name=name)


def hat(
    material: Material, *, height: float, width: float, thickness: float, flange_width: float
) -> BeamSection:
    """An open top hat, `width` over its webs, with flanges outside them. For a bonded one, see `hat_constants`."""
    name = _named("hat", height=height, width=width, thickness=thickness, flange_width=flange_width)
    _require_room(name, height - 2 * thickness, width - 2 * thickness)
    y, t = width / 2, thickness
    webs = [(-y, t - y, 0.0, height), (y - t, y, 0.0, height)]
    flanges = [(-y - flange_width, -y, 0.0, t), (y, y + flange_width, 0.0, t)]
    return built_up(material, [*webs, *flanges, (-y, y, height - t, height)], name=name)


@lru_cache(maxsize=1024)
def bulb(
    material: Material, *, height: float, thickness: float, projection: float, radius: float
) -> BeamSection:
    """A bulb flat. The bulb stands out `projection` from the web; its underside slopes at 30°.

    `radius` rounds its nose, and also the root where it leaves the web.
    """
    name = _named("bulb", height=height, thickness=thickness, projection=projection, radius=radius)

    def arc(y: float, z: float, start: float, end: float, count: int) -> Array:
        angles = np.radians(np.linspace(start, end, count))
        return np.stack([y + radius * np.cos(angles), z + radius * np.sin(angles)], axis=1)

    foot = height - radius - (2 * radius + (projection - 2 * radius) / 2) / np.cos(np.radians(30))
    _require_room(name, projection - radius, foot)
    root = arc(thickness / 2 + radius, foot, 180, 120, 7)
    nose = arc(thickness / 2 + projection - radius, height - radius, -60, 90, 21)
    web = np.stack([np.full(12, thickness / 2), _graded(0.0, foot, 12)], axis=1)
    side = np.vstack(
        [web, root[:-1], root[-1] + _graded(0.0, 1.0, 6)[:, None] * (nose[0] - root[-1]), nose]
    )
    grid = np.empty((7, len(side), 2))
    grid[..., 0] = -thickness / 2 + np.linspace(0.0, 1.0, 7)[:, None] * (side[:, 0] + thickness / 2)
    grid[..., 1] = side[:, 1]
    return analyse_section(name, material, grid, np.ones((6, len(side) - 1), dtype=bool))


def pipe(material: Material, *, diameter: float, thickness: float) -> BeamSection:
    """A round tube of this outer diameter; a thickness of half of it makes a solid bar."""
    name = _named("pipe", diameter=diameter, thickness=thickness)
    _require_room(name, diameter / 2 * (1 + _SNAP) - thickness)
    outer, inner = diameter / 2, max(diameter / 2 - thickness, 0.0)
    area, inertia = np.pi * (outer**2 - inner**2), np.pi * (outer**4 - inner**4) / 4
    ratio = (inner / outer) ** 2
    shear_area = (
        area * 6 * (1 + ratio) ** 2 / (7 * (1 + ratio) ** 2 + 20 * ratio)
    )  # Cowper's, with ν = 0
    points = []
    for radius, other in ((outer, inner), (inner, outer))[: 2 if inner else 1]:
        peak, twist = (radius**2 + 3 * other**2) / (4 * inertia), radius / (2 * inertia)
        for turn in np.radians(np.arange(0, 360, 5)):
            c, s = float(np.cos(turn)), float(np.sin(turn))
            points.append(
                StressPoint(
                    radius * c, radius * s, material.modulus_1, (-peak * s, peak * c, twist)
                )
            )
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


def built_up(material: Material, plates: Sequence[Plate], *, name: str = "built-up") -> BeamSection:
    """Any section made of rectangles (y from, y to, z from, z to), which may overlap but must form one piece."""
    return _built_up(material, tuple(tuple(map(float, plate)) for plate in plates), name)


@lru_cache(maxsize=1024)
def _built_up(material: Material, plates: tuple[tuple[float, ...], ...], name: str) -> BeamSection:
    if not plates or any(len(plate) != 4 for plate in plates) or not np.isfinite(plates).all():
        raise ModelError(
            f"Beam section {name!r} needs one plate or more, each of four finite numbers."
        )
    table = np.reshape(plates, (-1, 2, 2))
    snap = _SNAP * max(np.ptp(table[:, 0]), np.ptp(table[:, 1]))
    sizes = table[..., 1] - table[..., 0]
    if not (sizes > 2 * snap).all():
        raise ModelError(
            f"Beam section {name!r}: each plate must run from a lower y and z to a higher."
        )
    wall = 1.01 * sizes.min(axis=1).max() if len(plates) > 1 else 0.0
    lines, inside = [], []
    for limits in table.transpose(1, 0, 2):
        edges = np.sort(limits, axis=None)
        edges = edges[np.append(True, np.diff(edges) > snap)]
        line = np.concatenate(
            [*(_graded(a, b, 4 if b - a <= wall else 12) for a, b in pairwise(edges)), edges[-1:]]
        )
        middles = (line[1:] + line[:-1]) / 2
        span = edges[abs(limits[..., None] - edges).argmin(axis=-1)]
        lines.append(line)
        inside.append((middles > span[:, :1]) & (middles < span[:, 1:]))
    grid = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    return analyse_section(name, material, grid, inside[0].T @ inside[1])


def _graded(start: float, end: float, count: int) -> Array:
    """The starts of `count` steps, shorter towards both ends, where the stress changes fastest."""
    return start + (end - start) * (1 - np.cos(np.pi * np.arange(count) / count)) / 2


def _named(shape: str, **sizes: float) -> str:
    require_positive(f"A {shape} section", **sizes)
    return f"{shape} {' x '.join(f'{size:g}' for size in sizes.values())}"


def _require_room(name: str, *clearances: float) -> None:
    if min(clearances) <= 0:
        raise ModelError(f"Beam section {name!r}: its parts are too thick for its size.")
