"""Read the curves of a DXF drawing, in mm, in the plane in which they are drawn."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.inputs import read_bytes
from hullproof.cases.files.numerals import LARGEST_NUMBER, LENGTHS_MM
from hullproof.cases.importing.dxf_documents import open_document, reading_dxf
from hullproof.cases.importing.notes import Notes, length_unit, section_size
from hullproof.cases.importing.polylines import Polyline, arc, bounds, bulge_through, from_samples
from hullproof.fem.arrays import Array

MOST_DXF_MB = 30
MOST_ENTITIES = 50_000  # with blocks and polylines taken apart
MOST_CURVES = 5_000  # on the layers that are read
MOST_BLOCK_DEPTH = 10

_ELLIPSE_SAMPLES = 361
_SPLINE_SAMPLES = 400  # about this many, with one at every knot
_FLAT = 1e-3  # of a drawing's size: it lies in a plane if it is no thicker than this

_UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}  # of the header's $INSUNITS
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_POLYLINES = ("LWPOLYLINE", "POLYLINE")
_ANNOTATIONS = (
    "TEXT",
    "MTEXT",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MULTILEADER",
    "POINT",
    "XLINE",
    "RAY",
    "HATCH",
)
_GUIDE_LAYERS = re.compile(
    r"(?<![a-z])(defpoints|dim(s|ensions?)?|text|notes?|annot[a-z]*|title[a-z]*|border|grid"
    r"|axis|axes|construction|hatching|(cent(er|re)|water|base)[ _-]?lines?|d?wl|lwl|cl|bl)"
    r"(?![a-z])|^cent(er|re)$"
)
_GUIDE_LINE_TYPES = re.compile("center|dashdot|phantom|divide")
# A drawing from `hullproof export` has these layers, and the mid-surface on the first.
_EXPORTED_LAYERS = ("section", "plating", "stiffeners")


class DxfCurves(NamedTuple):
    """The curves of a drawing, in mm.

    Attributes:
        wanted: those that may be structure.
        unused: those that their layer or line type rules out.
        unit: the unit in which the drawing was read.
    """

    wanted: list[Polyline]
    unused: list[Polyline]
    unit: str


@dataclass(frozen=True, eq=False)
class _WorldCurve:
    """A line's two points, an arc's three, or a free curve's samples: (n, 3) in world axes."""

    points: Array
    free_form: bool
    layer: str
    wanted: bool


def read_dxf(path: Path, layers: Collection[str], units: str | None, notes: Notes) -> DxfCurves:
    """Return the curves in the model space of a drawing.

    Args:
        layers: the layers to read. With none, all are read that could hold structure.
        units: the drawing's unit, whatever it states itself.
    """
    raw = read_bytes(path, MOST_DXF_MB)
    with reading_dxf():
        document = open_document(raw)
        curves, unreadable = _model_space_curves(document, {name.lower() for name in layers})
        # ezdxf gives a unit of its own to a file that states none.
        unit_code = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in raw else 0
        stated_unit = _UNIT_CODES.get(unit_code)
    drawn_layers = sorted({curve.layer.lower() for curve in curves})
    for name in layers:
        require_known(name.lower(), drawn_layers, "--layer", "layer")
    _report_what_is_left_out(path, curves, unreadable, notes)
    if not all((np.abs(curve.points) < LARGEST_NUMBER).all() for curve in curves):
        raise CaseError("a coordinate is not a finite number")

    wanted_curves = [curve for curve in curves if curve.wanted]
    axes = _plane_axes(np.vstack([curve.points for curve in wanted_curves]))
    wanted = [polyline for curve in wanted_curves for polyline in _polylines_of(curve, axes)]
    if not wanted:
        raise CaseError("its lines have no length")
    unused = [Polyline(curve.points[:, axes]) for curve in curves if not curve.wanted]

    low, high = bounds(wanted)
    size = section_size(*(high - low))
    unit = length_unit(size, "the section", notes, stated=stated_unit, forced=units)
    notes.tell(f"{path.name}: {len(wanted_curves)} curves, in {unit}.")
    return DxfCurves(
        wanted=[polyline.moved(scale=LENGTHS_MM[unit]) for polyline in wanted],
        unused=[polyline.moved(scale=LENGTHS_MM[unit]) for polyline in unused[:MOST_CURVES]],
        unit=unit,
    )


def _report_what_is_left_out(
    path: Path, curves: list[_WorldCurve], unreadable: Counter[str], notes: Notes
) -> None:
    """Note the layers and the entities that are not read, and refuse a drawing with no others."""
    unused_layers = sorted({curve.layer for curve in curves if not curve.wanted})
    listed = ", ".join(unused_layers)
    if unused_layers:
        notes.tell(f"Guide lines and hidden or unchosen layers were left out: {listed} (--layer).")
    if not any(curve.wanted for curve in curves):
        if unused_layers:
            hint = f"; choose with --layer from {listed}"
        else:
            hint = "".join(f"; it has {kind}" for kind in unreadable)
        raise CaseError(f"the model space has no lines, arcs, polylines or splines to read{hint}")
    if unreadable:
        counts = ", ".join(f"{count} {kind}" for kind, count in unreadable.items())
        notes.warn(f"{path.name}: {counts} cannot be read.")


def _model_space_curves(
    document: Any, chosen_layers: set[str]
) -> tuple[list[_WorldCurve], Counter[str]]:
    """Return the curves, and the number of wanted entities of each kind that cannot be read."""
    layers = {layer.dxf.name.lower(): layer for layer in document.layers}
    if not chosen_layers and all(name in layers for name in _EXPORTED_LAYERS):
        chosen_layers = {_EXPORTED_LAYERS[0]}
    curves = []
    unreadable: Counter[str] = Counter()
    wanted_count = 0
    for number, (entity, layer_name) in enumerate(_exploded(document.modelspace())):
        if number >= MOST_ENTITIES:
            raise CaseError(
                f"it has more than the limit of {MOST_ENTITIES:,} entities; save the section alone"
            )
        kind = entity.dxftype()
        wanted = _is_wanted(entity, layer_name.lower(), layers, chosen_layers)
        if kind not in _CURVES:
            if wanted and kind not in (*_ANNOTATIONS, *_POLYLINES, "INSERT"):
                unreadable[kind] += 1
            continue
        if wanted:
            wanted_count += 1
        if wanted_count > MOST_CURVES:
            raise CaseError(
                f"it has more than the limit of {MOST_CURVES:,} curves; choose fewer with --layer"
            )
        # Curves that are not wanted only go into the picture, so few are worth sampling.
        if wanted or kind == "LINE" or number < MOST_CURVES:
            free_form = kind in ("ELLIPSE", "SPLINE")
            for points in _points_of(entity):
                curves.append(
                    _WorldCurve(np.array(points, dtype=float), free_form, layer_name, wanted)
                )
    return curves, unreadable


def _is_wanted(
    entity: Any, layer_name: str, layers: dict[str, Any], chosen_layers: set[str]
) -> bool:
    """Return whether an entity may be structure, going by its layer and its line type."""
    layer = layers.get(layer_name)
    line_type = entity.dxf.get("linetype", "BYLAYER")
    if layer is not None and line_type.upper() == "BYLAYER":
        line_type = layer.dxf.linetype
    if chosen_layers:
        layer_is_read = layer_name in chosen_layers
    else:
        hidden = layer is not None and (layer.is_off() or layer.is_frozen())
        layer_is_read = not hidden and not _GUIDE_LAYERS.search(layer_name)
    if not layer_is_read or _GUIDE_LINE_TYPES.search(line_type.lower()):
        return False
    return not entity.dxf.get("invisible", 0)


def _exploded(
    entities: Iterable[Any], block_layer: str = "0", depth: int = 0
) -> Iterator[tuple[Any, str]]:
    """Yield every entity with its layer, and after a block or a polyline its parts.

    What is on layer 0 inside a block is on the layer of the block.
    """
    if depth > MOST_BLOCK_DEPTH:
        raise CaseError(f"blocks are nested deeper than the limit of {MOST_BLOCK_DEPTH}")
    for entity in entities:
        if not entity.dxf.is_supported("layer"):
            continue
        layer = block_layer if entity.dxf.layer == "0" else entity.dxf.layer
        yield entity, layer
        if entity.dxftype() == "INSERT":
            parts = entity.multi_insert() if entity.mcount > 1 else entity.virtual_entities()
            yield from _exploded(parts, layer, depth + 1)
        elif entity.dxftype() in _POLYLINES:
            for part in entity.virtual_entities():
                yield part, layer


def _points_of(entity: Any) -> list[list[Any]]:
    """Return the points of each curve in an entity. Only an arc of over 180° gives two curves."""
    kind = entity.dxftype()
    if kind == "LINE":
        return [[entity.dxf.start, entity.dxf.end]]
    if kind == "ARC":
        return _arc_points(entity, entity.dxf.start_angle, entity.dxf.end_angle)
    if kind == "CIRCLE":
        return _arc_points(entity, 0, 360)
    if kind == "ELLIPSE":
        return [list(entity.vertices(entity.params(_ELLIPSE_SAMPLES)))]
    return [_spline_points(entity.construction_tool())]


def _arc_points(entity: Any, start_angle: float, end_angle: float) -> list[list[Any]]:
    """Return the ends and the middle of an arc, or of each half if it passes 180°."""
    span = (end_angle - start_angle) % 360
    if span == 0 and end_angle != start_angle:
        span = 360
    parts = [(0, span)] if span <= 180 else [(0, span / 2), (span / 2, span)]
    return [
        list(entity.vertices(start_angle + np.linspace(first, last, 3))) for first, last in parts
    ]


def _spline_points(spline: Any) -> list[Any]:
    """Return samples of a spline. They include every knot, since a kink can only be at one."""
    knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
    steps = max(2, _SPLINE_SAMPLES // len(knots))  # from one knot to the next
    knot_numbers = np.arange(steps * (len(knots) - 1) + 1) / steps
    parameters = np.interp(knot_numbers, np.arange(len(knots)), knots)
    return list(spline.points(parameters.tolist()))


def _plane_axes(points: Array) -> list[int]:
    """Return the two world axes that are the breadth and the height of (n, 3) points."""
    spans = np.ptp(points, axis=0)
    for normal, axes in ((2, [0, 1]), (0, [1, 2]), (1, [0, 2])):
        if spans[normal] <= _FLAT * spans.max():
            return axes
    raise CaseError(
        "the curves do not lie in one plane square to an axis; choose one section with --layer"
    )


def _polylines_of(curve: _WorldCurve, axes: list[int]) -> list[Polyline]:
    """Return a curve in the plane of these axes. One with no length gives nothing."""
    points = curve.points[:, axes]
    if curve.free_form:
        return from_samples(points, curve.layer)
    if (points[0] == points[-1]).all():
        return []
    bulge = bulge_through(*points) if len(points) == 3 else 0.0
    return [arc(points[0], points[-1], bulge, curve.layer)]
