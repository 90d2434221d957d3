"""Materials and small meshes for tests.

With STEEL and CARBON the units are N, mm, MPa, tonne and s.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hullproof.fem import (
    Beams,
    BeamSection,
    Laminate,
    Material,
    Model,
    Ply,
    Shells,
    StaticResult,
    Strengths,
)

STEEL = Material.isotropic("steel", 206000.0, 0.3, 7.85e-9, Strengths.isotropic(235.0))
PAGANO = Material("Pagano", 25.0, 1.0, 0.25, 0.5, 0.5, 0.2)
CARBON_STRENGTHS = Strengths(1500.0, 1200.0, 40.0, 246.0, 68.0, 90.0, transverse_shear=90.0)
CARBON = Material(
    "carbon", 181000.0, 10300.0, 0.28, 7170.0, 7170.0, 3500.0, 1.6e-9, CARBON_STRENGTHS
)
CRITERIA = ("max-stress", "max-strain", "tsai-hill", "tsai-wu", "hashin", "puck")


def sheet(modulus: float, poisson: float, thickness: float) -> Laminate:
    return Laminate.plate(Material.isotropic("sheet", modulus, poisson), thickness)


def stack(material: Material, angles: list[float], thickness: float, **options) -> Laminate:
    """Equal plies that add up to `thickness`."""
    return Laminate([Ply(material, thickness / len(angles), angle) for angle in angles], **options)


def patch(along: int, across: int, place: Callable) -> np.ndarray:
    """(quads, 4, 3) corners of a grid; `place` maps r and s, each from 0 to 1, to (x, y, z)."""
    r, s = np.meshgrid(np.linspace(0, 1, along + 1), np.linspace(0, 1, across + 1), indexing="ij")
    points = np.stack(np.broadcast_arrays(*place(r, s), r)[:3], axis=-1).astype(float)
    return np.stack(
        [points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]], axis=2
    ).reshape(-1, 4, 3)


def panel(start, first, second, along: int, across: int) -> np.ndarray:
    """The patch of a parallelogram with one corner and two sides given."""
    return patch(
        along,
        across,
        lambda r, s: [a + r * b + s * c for a, b, c in zip(start, first, second, strict=True)],
    )


def join(*parts: tuple[np.ndarray, Laminate], direction=None) -> Model:
    """A model of patches, each with its laminate, sharing the nodes where they meet."""
    corners = np.concatenate([part for part, _ in parts]).reshape(-1, 3)
    keys = np.rint(corners / abs(corners).max() * 1e7 + 0.123)
    _, first, quads = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    sections = np.repeat(np.arange(len(parts)), [len(part) for part, _ in parts])
    laminates = [laminate for _, laminate in parts]
    return Model(
        corners[first], quads=Shells(quads.reshape(-1, 4), sections, direction), laminates=laminates
    )


def plate(length: float, width: float, along: int, across: int, laminate: Laminate) -> Model:
    return join((panel((0, 0, 0), (length, 0, 0), (0, width, 0), along, across), laminate))


def split(model: Model, which=slice(None)) -> Model:
    """The model with some or all of its quads cut into two triangles each."""
    quads = model.quads
    cut = np.zeros(len(model.quads), dtype=bool)
    cut[which] = True
    halves = quads.nodes[cut][:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    pointing = (None, None)
    if quads.direction is not None:
        pointing = quads.direction[~cut], np.repeat(quads.direction[cut], 2, axis=0)
    return replace(
        model,
        quads=Shells(quads.nodes[~cut], quads.section[~cut], pointing[0]),
        triangles=Shells(halves, np.repeat(quads.section[cut], 2), pointing[1]),
    )


def jiggle(model: Model, amount: float, seed: int = 1) -> Model:
    """Return a flat plate with its inner nodes shifted by up to `amount` in x and y.

    A node at its centre stays.
    """
    low = model.nodes.min(axis=0)[:2]
    high = model.nodes.max(axis=0)[:2]
    plane = model.nodes[:, :2]
    inner = ((plane > low) & (plane < high)).all(axis=1) & ~np.isclose(plane, (low + high) / 2).all(
        axis=1
    )
    shift = np.random.default_rng(seed).uniform(-amount, amount, model.nodes.shape) * [1, 1, 0]
    return replace(model, nodes=model.nodes + shift * inner[:, None])


def member(length: float, elements: int, section: BeamSection, **options) -> Model:
    """A straight beam along x."""
    nodes = np.linspace(0, length, elements + 1)[:, None] * [1, 0, 0]
    return Model(
        nodes, beams=Beams(chain(np.arange(elements + 1)), **options), beam_sections=[section]
    )


def chain(nodes: np.ndarray) -> np.ndarray:
    return np.stack([nodes[:-1], nodes[1:]], axis=1)


def where(model: Model, x=None, y=None, z=None) -> np.ndarray:
    """The nodes with the given coordinates; each may be one value or several."""
    chosen = np.ones(len(model.nodes), dtype=bool)
    for axis, values in enumerate((x, y, z)):
        if values is not None:
            chosen &= (abs(model.nodes[:, axis, None] - np.ravel(values)) < 1e-6 * model.size).any(
                axis=1
            )
    assert chosen.any(), f"no node at {x, y, z}"
    return np.flatnonzero(chosen)


def node(model: Model, x=None, y=None, z=None) -> int:
    (only,) = where(model, x, y, z)
    return int(only)


def edge_supports(model: Model, x_edges: str = "uy uz rx", y_edges: str = "ux uz ry") -> Model:
    """A rectangular plate supported all round; by default, on hard simple supports."""
    length, width, _ = model.nodes.max(axis=0)
    return model.hold(where(model, x=(0, length)), x_edges).hold(
        where(model, y=(0, width)), y_edges
    )


def strains_at(result: StaticResult, index: int, elements=None) -> np.ndarray:
    """(8,) strains extrapolated to a node, as the mean over the elements that meet there."""
    corners = result.model.shell_corners[slice(None) if elements is None else elements]
    return result.corner_strains(elements)[corners == index].mean(axis=0)


def centres(model: Model) -> np.ndarray:
    return np.concatenate(
        [model.nodes[shells.nodes].mean(axis=1) for shells in (model.quads, model.triangles)]
    )


def resultant(model: Model, forces: np.ndarray) -> np.ndarray:
    """(6,) total force, and total moment about the origin, of nodal forces (nodes, 6)."""
    return np.concatenate(
        [
            forces[:, :3].sum(axis=0),
            (forces[:, 3:] + np.cross(model.nodes, forces[:, :3])).sum(axis=0),
        ]
    )


def rotation(seed: int) -> np.ndarray:
    """A random proper rotation matrix."""
    matrix, _ = np.linalg.qr(np.random.default_rng(seed).standard_normal((3, 3)))
    return matrix * np.linalg.det(matrix)


def turn_vectors(values: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """Rows of one or more 3-vectors, each turned."""
    return (np.reshape(values, (-1, 3)) @ matrix.T).reshape(np.shape(values))
