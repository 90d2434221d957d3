"""The load cases of a hull's bulkheads: a flood, the tanks beyond, and the sea or the weather.

The rule's pressure falls as the loaded area grows. So all that is in the open takes the pressure of
its largest element, and the most loaded spans and fields are raised to their own, one at a time.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely
from shapely import Polygon

from hullproof.cases.hull.bulkhead_outlines import ring_of
from hullproof.cases.hull.bulkheads import framing_of
from hullproof.cases.hull.fittings import Bulkhead, Tank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import field_id
from hullproof.cases.hull.spaces import FAR
from hullproof.cases.loads import KPA, DesignLoad, FaceLoad
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Sizes
from hullproof.optim.rules.bulkhead_loads import from_either_face, from_tanks_beyond, title_of
from hullproof.optim.rules.iso12215.bulkhead_pressures import (
    LoadedElements,
    OpenPressure,
    flood_on,
    tank_head,
)
from hullproof.optim.rules.iso12215.hull_bulkheads import BulkheadFields, BulkheadSpans
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.pressures import Element
from hullproof.optim.rules.wall_loads import StatedLoads

_BANDS = 6  # of even pressure, from the waterline to the top
_RAISED = 2  # of each group's fields or spans
_WORTH_RAISING = 1.02  # times the base pressure


def _polygons(shape: shapely.Geometry) -> list[Polygon]:
    return [
        each for each in shapely.get_parts(shape) if isinstance(each, Polygon) and each.area > 1
    ]


class _OpenPart:
    """One part of a bulkhead that is outside the hull, in level bands of even base pressure."""

    def __init__(
        self, groups: Sequence[BulkheadFields | BulkheadSpans], like: OpenPressure
    ) -> None:
        self._groups = groups
        self._like = like
        self._name = groups[0].framing.bulkhead.name
        self._shape = Polygon(like.outline)
        _, bottom, _, top = self._shape.bounds
        waterline = np.clip(groups[0].hull.waterline, bottom, top)
        levels = np.unique([bottom, *np.linspace(waterline, top, _BANDS + 1)])
        boxes = shapely.box(0, levels[:-1], FAR, levels[1:])
        self._bands = [
            p for band in shapely.intersection(self._shape, boxes) for p in _polygons(band)
        ]

    def _own(self, loaded: LoadedElements) -> OpenPressure | None:
        return next((e for e in loaded.in_the_open if e.outline == self._like.outline), None)

    def _elements(self, sizes: Sizes) -> Iterator[tuple[list[str], LoadedElements, Element, Array]]:
        """Yield each group's members that lie in it, their sizes, and how much each span bends."""
        for each in self._groups:
            if (outside := self._own(each.loaded)) is None:
                continue
            if isinstance(each, BulkheadSpans):
                yield list(each.rule().members), each.loaded, each.element, each.lengths**2
                continue
            short, long = np.sort(each.sides(sizes), axis=0)[:, 0]
            element = Element.plate(short, long, each.least_area_factor(sizes, outside)[0])
            names = [field_id(each.group.part, n + 1) for n in each.numbers.tolist()]
            yield names, each.loaded, element, short**2

    def _on_bands(self, element: Element, number: int) -> Array:
        """Return (bands,) the pressure in kPa that one of these elements would take on each."""
        sizes = np.broadcast_arrays(element.area, element.reduction, element.least_area_factor)
        loaded = self._groups[0].loaded
        bands = LoadedElements(loaded.hull, loaded.framing, self._bands, False, 1.0)
        outside = self._own(bands)
        assert outside is not None
        return outside.exposure.pressure(Element(*(size[number] for size in sizes)))

    def _faces(self, kpa: Array, within: shapely.Geometry) -> tuple[FaceLoad, ...]:
        return tuple(
            FaceLoad(self._name, ring_of(piece), even=self._like.sign * KPA * float(pressure))
            for band, pressure in zip(self._bands, kpa, strict=True)
            for piece in _polygons(band.intersection(within))
        )

    def loads(self, sizes: Sizes) -> Iterator[tuple[str, tuple[FaceLoad, ...]]]:
        """Yield the base, with no member's id, and then each raised member with its id."""
        each_most = []
        for names, loaded, element, bending in self._elements(sizes):
            outside = self._own(loaded)
            assert outside is not None
            demand = outside.kpa(element) * bending
            for number in np.argsort(-demand, kind="stable")[:_RAISED].tolist():
                if demand[number] > 0:
                    kpa = self._on_bands(element, number)
                    each_most.append((names[number], loaded.shapes[number], kpa))
        base = np.min([kpa for *_, kpa in each_most], axis=0)
        everywhere = self._faces(base, self._shape)
        yield "", everywhere
        for name, shape, kpa in {each[0]: each for each in each_most}.values():
            if (kpa > _WORTH_RAISING * base).any():
                yield name, everywhere + self._faces(kpa - base, shape)


def _in_the_open(
    bulkhead: Bulkhead,
    groups: Sequence[BulkheadFields | BulkheadSpans],
    sizes: Sizes,
    base: Mapping[str, float],
) -> Iterator[StatedLoads]:
    """Yield the cases of each part in the open. `base` is the sea's pressure on the panels."""
    parts = {outside.outline: outside for each in groups for outside in each.loaded.in_the_open}
    for number, outside in enumerate(parts.values(), 1):
        name = f"{outside.words} on {title_of(bulkhead)}"
        name += f", part {number}" if len(parts) > 1 else ""
        (_, everywhere), *raised = _OpenPart(groups, outside).loads(sizes)
        loads = [DesignLoad(name, on_bulkheads=everywhere)]
        loads += [DesignLoad(f"{name}, raised on {at}", on_bulkheads=own) for at, own in raised]
        if bulkhead.is_an_end:
            loads.append(DesignLoad(f"{name}, on base pressure", base, on_bulkheads=everywhere))
        most = max(abs(face.even) for face in everywhere) / KPA
        words = (
            f"The pressure of {name} is up to {most:.1f} kPa, and its most loaded fields and spans "
            "are raised to their own, one at a time."
        )
        yield StatedLoads(tuple(loads), words)


def bulkhead_cases(
    hull: Immersion, layout: Layout, sizes: Sizes, base: Mapping[str, float], load_factor: float
) -> Iterator[StatedLoads]:
    """Yield those of each bulkhead that a compartment carries."""

    def head_of(tank: Tank) -> tuple[float, float]:
        head = tank_head(tank, load_factor)
        return head.level, head.per_mm

    for bulkhead in layout.fittings.hull_bulkheads:
        own = layout.on_bulkhead(bulkhead.part, "strake", "stiffeners", "stringers")
        groups = [
            (BulkheadFields if group.kind == "strake" else BulkheadSpans)(
                hull, layout, group, load_factor
            )
            for group in own
        ]
        is_metal = groups[0].loaded.is_metal
        if flood := flood_on(framing_of(layout, bulkhead.part), is_metal=is_metal):
            words = (
                f"The {title_of(bulkhead)} takes {flood.weight:g} kPa a metre below "
                f"z = {flood.level:.0f} mm, from either face."
            )
            yield StatedLoads(tuple(from_either_face(bulkhead, flood.level, flood.per_mm)), words)
        if beyond := tuple(from_tanks_beyond(bulkhead, head_of)):
            words = f"The {title_of(bulkhead)} takes the head of each tank aft of it."
            yield StatedLoads(beyond, words)
        yield from _in_the_open(bulkhead, groups, sizes, base)
