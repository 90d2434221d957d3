"""What every picture of a load case shares: its arrows, its patches' outlines and its words."""

from typing import NamedTuple

import numpy as np

from hullproof.app.results.sketches import DrawnPatches, LoadSketch, Tiles
from hullproof.fem.arrays import Array

MOST_LABELS = 12  # of forces, and of patches

_LONGEST_ARROW = 0.17  # of the module's diagonal
_SHORTEST_ARROW = 0.5  # of the longest
_MOST_LISTED = 10  # forces that are described one by one
_FEW_FORCES = 4  # up to this many, each has a label


class Arrows(NamedTuple):
    """The (forces, 3) ends of each arrow. The force acts at one, and the other is `free`."""

    tails: Array
    heads: Array
    free: Array


class LoadLabel(NamedTuple):
    """Words about a place. They stand on its far side from `clear_of`, or above it."""

    text: str
    at: Array
    clear_of: Array


def figure(value: float) -> str:
    """Return three figures, or a whole number from a hundred."""
    return f"{value:.0f}" if abs(value) >= 100 else f"{round(value, 6) + 0:.3g}"


def diagonal(tiles: Tiles) -> float:
    return float(np.linalg.norm(np.ptp(tiles.corners, axis=(0, 1))))


def arrows_of(sketch: LoadSketch, tiles: Tiles) -> Arrows:
    """Return arrows that keep clear of the plating: a push ends at its point, a pull starts there.

    A greater force has a longer one, but not in proportion.
    """
    forces = sketch.forces
    sizes = np.linalg.norm(forces.vectors_kn, axis=1, keepdims=True).clip(min=1e-12)
    shares = np.maximum(np.sqrt(sizes / sizes.max(initial=0.0)), _SHORTEST_ARROW)
    shafts = _LONGEST_ARROW * diagonal(tiles) * shares * forces.vectors_kn / sizes
    pushes = forces.pushes[:, None]
    tails = forces.points - shafts * pushes
    return Arrows(tails, tails + shafts, np.where(pushes, tails, tails + shafts))


def patch_outlines(patches: DrawnPatches) -> list[Array]:
    """Return (corners, 3) round each patch."""
    rows = (patches.quads[patches.patch == index] for index in range(len(patches.added_kpa)))
    return [np.concatenate([row[:1, 0], row[:, 1], row[-1:, 2], row[::-1, 3]]) for row in rows]


def force_labels(sketch: LoadSketch, arrows: Arrows) -> list[LoadLabel]:
    """Return the sizes of the greatest forces, at the free ends of their arrows.

    Among many forces, each size is written once, on the arrow that stands farthest out.
    """
    sizes = np.linalg.norm(sketch.forces.vectors_kn, axis=1)
    if not len(sizes):
        return []
    middles = (arrows.tails + arrows.heads) / 2
    outward = np.linalg.norm(arrows.free - middles.mean(axis=0), axis=1)
    labels: list[LoadLabel] = []
    for index in np.lexsort((-outward, -sizes.round(6))):
        text = f"{figure(sizes[index])} kN"
        if len(sizes) <= _FEW_FORCES or not labels or labels[-1].text != text:
            labels.append(LoadLabel(text, arrows.free[index], middles[index]))
    return labels[:MOST_LABELS]


def patch_labels(sketch: LoadSketch) -> list[LoadLabel]:
    """Return the whole pressure on the heaviest patches, at their middles."""
    patches = sketch.patches
    labels = []
    for index in np.argsort(-np.abs(patches.total_kpa), kind="stable")[:MOST_LABELS]:
        row = patches.quads[patches.patch == index]
        middle = row[len(row) // 2].mean(axis=0)
        labels.append(LoadLabel(f"{figure(patches.total_kpa[index])} kPa", middle, middle))
    return labels


def pressures_in(sketch: LoadSketch) -> Array:
    """Return every pressure that a picture of it shows, in kPa."""
    return np.concatenate([sketch.pressure_kpa.ravel(), sketch.patches.total_kpa])


def girder_phrase(sketch: LoadSketch) -> str:
    """Return the hull girder's moment and shear, or nothing if it has neither."""
    parts = []
    if sketch.moment_knm:
        sense = "hogging" if sketch.moment_knm > 0 else "sagging"
        parts.append(f"{figure(abs(sketch.moment_knm))} kN·m {sense}")
    if sketch.shear_kn:
        parts.append(f"shear {figure(sketch.shear_kn)} kN")
    return f"hull girder {', '.join(parts)}" if parts else ""


def summary(sketch: LoadSketch) -> str:
    """Return in one line all that acts."""
    phrases = []
    sizes = np.linalg.norm(sketch.forces.vectors_kn, axis=1)
    if len(sizes) == 1:
        phrases.append(f"one force of {figure(sizes[0])} kN")
    elif len(sizes):
        extremes = dict.fromkeys([figure(sizes.min()), figure(sizes.max())])
        phrases.append(f"{len(sizes)} forces of {' to '.join(extremes)} kN")
    if greatest := np.abs(pressures_in(sketch)).max():
        phrases.append(f"pressure up to {figure(greatest)} kPa")
    phrases += [f"up to {figure(kpa)} kPa on bulkhead {name}" for name, kpa in sketch.on_bulkheads]
    if sketch.heel_deg:
        phrases.append(f"heeled {figure(sketch.heel_deg)}°")
    acting = "; ".join(filter(None, [*phrases, girder_phrase(sketch)])) or "nothing acts"
    if sketch.name.startswith(sketch.compartment):
        return acting
    return f"only {sketch.compartment} is drawn, and there: {acting}"


def force_lines(sketch: LoadSketch) -> list[str]:
    """Return each force's parts and place; and of many forces, their sum."""
    forces = sketch.forces
    lines = []
    if len(forces.points) > _FEW_FORCES:
        lines.append(f"Together ({_kilonewtons(forces.vectors_kn.sum(axis=0))}) kN")
    if len(forces.points) > _MOST_LISTED:
        return lines
    for vector, point, foot in zip(forces.vectors_kn, forces.points, forces.feet, strict=True):
        x, y, z = point.round() + 0.0
        height = round(float(np.linalg.norm(point - foot)))
        off = f", {height} mm off the plating" if height else ""
        lines.append(f"({_kilonewtons(vector)}) kN at x {x:.0f}, y {y:.0f}, z {z:.0f}{off}")
    return lines


def _kilonewtons(vector: Array) -> str:
    return ", ".join(figure(part) for part in vector.round(3))
