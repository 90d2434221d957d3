"""The sketches of a hull's load cases, from those of its compartments; and their parts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullproof.app.results.hull_bodies import counted_on
from hullproof.app.results.sketches import DrawnForces, DrawnPatches, LoadSketch, Tiles
from hullproof.cases.checks import Check
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.hull.fittings import Extent
from hullproof.fem.arrays import Array, Mask


class Sketched(NamedTuple):
    """One compartment's tiles, sketches and checks, all in its own terms."""

    compartment: Compartment
    tiles: Tiles
    sketches: Sequence[LoadSketch]
    checks: Sequence[Check]

    @property
    def shift(self) -> Array:
        return np.array([self.compartment.x[0], 0.0, 0.0])


_Drawn = dict[int, LoadSketch]  # one load case, by the index of each compartment that shows it


def joined_tiles(parts: Sequence[Sketched]) -> Tiles:
    panels = [part.tiles.panel for part in parts]
    return Tiles(
        corners=np.concatenate([part.tiles.corners + part.shift for part in parts]),
        panel=np.concatenate(counted_on(panels, [own.max() + 1 for own in panels])),
    )


def _joined(parts: Sequence[Sketched], drawn: _Drawn) -> LoadSketch:
    """Return one load case on all the hull's tiles. A compartment that does not show it is bare."""
    sketches = list(drawn.values())
    shifts = [parts[index].shift for index in drawn]
    patches = [sketch.patches for sketch in sketches]
    forces = [sketch.forces for sketch in sketches]

    def along(places: Sequence[Array]) -> Array:
        return np.concatenate([own + shift for own, shift in zip(places, shifts, strict=True)])

    pressures = [
        drawn[index].pressure_kpa if index in drawn else np.zeros((len(part.tiles.panel), 2))
        for index, part in enumerate(parts)
    ]
    numbers = counted_on([own.patch for own in patches], [len(own.added_kpa) for own in patches])
    return replace(
        max(sketches, key=lambda sketch: sketch.stands_for),
        compartment="" if len(drawn) == len(parts) else parts[min(drawn)].compartment.name,
        pressure_kpa=np.concatenate(pressures),
        patches=DrawnPatches(
            quads=along([own.quads for own in patches]),
            patch=np.concatenate(numbers),
            added_kpa=np.concatenate([own.added_kpa for own in patches]),
            total_kpa=np.concatenate([own.total_kpa for own in patches]),
        ),
        forces=DrawnForces(
            footprints=along([own.footprints for own in forces]),
            feet=along([own.feet for own in forces]),
            points=along([own.points for own in forces]),
            vectors_kn=np.concatenate([own.vectors_kn for own in forces]),
            pushes=np.concatenate([own.pushes for own in forces]),
        ),
        elsewhere=along([sketch.elsewhere for sketch in sketches]),
        moment_knm=max((sketch.moment_knm for sketch in sketches), key=abs),
        shear_kn=max((sketch.shear_kn for sketch in sketches), key=abs),
        has_liquids=any(sketch.has_liquids for sketch in sketches),
        on_bulkheads=tuple(each for sketch in sketches for each in sketch.on_bulkheads),
    )


def _drawn(parts: Sequence[Sketched], index: int, name: str) -> _Drawn:
    """Return a compartment's load case: in all of them if it is global, or else in it alone."""
    found = {
        other: sketch
        for other, part in enumerate(parts)
        for sketch in part.sketches
        if name in sketch.load_cases
    }
    if len(found) == len(parts) and not any(sketch.compartment for sketch in found.values()):
        return found
    return {index: found[index]} if index in found else {}


def joined_sketches(
    parts: Sequence[Sketched], kept: Sequence[tuple[int, str]]
) -> tuple[LoadSketch, ...]:
    """Return those that govern a kind of check, the worst first; the `kept`; and the written loads.

    The `kept` are the load cases that have results, each with the index of a compartment.
    """
    checks = [(index, check) for index, part in enumerate(parts) for check in part.checks]
    checks.sort(key=lambda each: -each[1].utilisation)
    governing: dict[str, tuple[int, str]] = {}
    for index, check in checks:
        if check.load_case is not None:
            governing.setdefault(check.kind, (index, check.load_case))
    worst_first = dict.fromkeys(index for index, _ in checks) | dict.fromkeys(range(len(parts)))
    written = [(i, own.name) for i in worst_first for own in parts[i].sketches if own.stands_for]
    sketches: dict[str, LoadSketch] = {}
    for index, name in dict.fromkeys([*governing.values(), *kept, *written]):
        is_new = not any(name in sketch.load_cases for sketch in sketches.values())
        if is_new and (drawn := _drawn(parts, index, name)):
            sketch = _joined(parts, drawn)
            if sketch.title in sketches:  # its written load has a worse load case elsewhere
                sketch = replace(sketch, title=sketch.name, stands_for=0)
            sketches.setdefault(sketch.title, sketch)
    return tuple(sketches.values())


def lie_within(places: Array, x: Extent) -> Mask:
    """Return (places,) whether the middle of each of (places, corners, 3) is in a stretch."""
    middles = places[..., 0].mean(axis=1)
    return (x[0] <= middles) & (middles <= x[1])


def tiles_within(tiles: Tiles, x: Extent) -> Tiles:
    inside = lie_within(tiles.corners, x)
    return Tiles(corners=tiles.corners[inside], panel=tiles.panel[inside])


def sketch_within(sketch: LoadSketch, tiles: Tiles, x: Extent) -> LoadSketch:
    """Return what acts on a stretch of the hull, as a sketch on the `tiles_within` that."""
    patches = sketch.patches
    forces = sketch.forces
    quads = lie_within(patches.quads, x)
    numbers, renumbered = np.unique(patches.patch[quads], return_inverse=True)
    acting = lie_within(forces.footprints, x)
    return replace(
        sketch,
        pressure_kpa=sketch.pressure_kpa[lie_within(tiles.corners, x)],
        patches=DrawnPatches(
            quads=patches.quads[quads],
            patch=renumbered,
            added_kpa=patches.added_kpa[numbers],
            total_kpa=patches.total_kpa[numbers],
        ),
        forces=DrawnForces(**{name: values[acting] for name, values in vars(forces).items()}),
        elsewhere=sketch.elsewhere[lie_within(sketch.elsewhere[:, None], x)],
    )
