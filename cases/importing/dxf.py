"""The curves of a DXF drawing, in mm, in the plane in which they are drawn."""

import io
import logging
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.inputs import decode, read_bytes
from hullproof.cases.files.numerals import LENGTHS_MM
from hullproof.cases.importing.notes import Notes, length_unit
from hullproof.cases.importing.polylines import Stroke, arc, bounds, bulge_through, from_samples
from hullproof.fem.arrays import Array

MOST_DXF_MB = 30
MOST_ENTITIES = 50_000  # with blocks and polylines taken apart
MOST_CURVES = 5_000  # on the layers that are read
MOST_BLOCK_DEPTH = 10

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_POLYLINES = ("LWPOLYLINE", "POLYLINE")
_SILENT = (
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
)
_NOT_STRUCTURE = re.compile(
    r"(?<![a-z])(defpoints|dim(s|ensions?)?|text|notes?|annot[a-z]*|title[a-z]*|border|grid|axis|axes|construction"
    r"|hatching|(cent(er|re)|water|base)[ _-]?lines?|d?wl|lwl|cl|bl)(?![a-z])|^cent(er|re)$"
)
_GUIDE_LINES = re.compile("center|dashdot|phantom|divide")


@dataclass(frozen=True, eq=False)
class _Curve:
    """In world axes: a line's two points, an arc's three, or the samples of a free curve."""

    points: Array
    free: bool
    layer: str
    wanted: bool


def read_dxf(
    path: Path, layers: Collection[str], units: str | None, notes: Notes
) -> tuple[list[Stroke], list[Stroke], str]:
    """The curves that may be structure, those that their layer or line type rules out, and the drawing's unit."""
    raw, others = read_bytes(path, MOST_DXF_MB), Counter[str]()
    logger = logging.getLogger("ezdxf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        document = _document(raw)
        curves = list(_curves(document, {name.lower() for name in layers}, others))
        stated = _UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in raw else None
    except CaseError:
        raise
    except Exception as error:  # ezdxf raises all kinds on a damaged file
        raise CaseError(
            f"not a readable DXF file ({type(error).__name__}: {str(error)[:100]})"
        ) from None
    finally:
        logger.setLevel(level)
    for name in layers:
        require_known(
            name.lower(), sorted({curve.layer.lower() for curve in curves}), "--layer", "layer"
        )
    wanted = [curve for curve in curves if curve.wanted]
    if left := sorted({curve.layer for curve in curves if not curve.wanted}):
        notes.read.append(
            f"Guide lines and hidden or unchosen layers were left out: {', '.join(left)} (--layer)."
        )
    if not wanted:
        held = (
            f"; choose with --layer from {', '.join(left)}"
            if left
            else "".join(f"; it has {k}" for k in others)
        )
        raise CaseError(f"the model space has no lines, arcs, polylines or splines to read{held}")
    if others:
        notes.warn(
            f"{path.name}: {', '.join(f'{n} {kind}' for kind, n in others.items())} cannot be read."
        )
    if not all((np.abs(curve.points) < 1e12).all() for curve in curves):
        raise CaseError("a coordinate is not a finite number")
    axes = _plane(np.vstack([curve.points for curve in wanted]))
    kept = [stroke for curve in wanted for stroke in _strokes(curve, axes)]
    if not kept:
        raise CaseError("its lines have no length")
    low, high = bounds(kept)
    unit = length_unit(max((high - low) / [1.5, 1]), stated, units, "the section", notes)
    notes.read.append(f"{path.name}: {len(wanted)} curves, in {unit}.")
    rest = [Stroke(curve.points[:, axes]) for curve in curves if not curve.wanted][:MOST_CURVES]
    return (
        [stroke.moved(LENGTHS_MM[unit]) for stroke in kept],
        [stroke.moved(LENGTHS_MM[unit]) for stroke in rest],
        unit,
    )


def _document(raw: bytes) -> Any:
    from ezdxf import recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    if raw.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(raw))
    if re.match(rb"AC\d{4}", raw):
        raise CaseError("this is a DWG file; save it as DXF")
    if (
        raw.startswith((b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"))
        or b"\n" not in raw
        or b"\0" in raw[:20]
    ):
        raw = decode(raw).encode()
    if not re.search(rb"\n\s*EOF\b", raw[-2000:]):
        raise CaseError("not a whole DXF file: it does not end with EOF")
    document, audit = recover.read(
        io.BytesIO(_with_version(b"\n".join(map(bytes.strip, raw.strip().splitlines()))))
    )
    for fix in audit.fixes:
        if re.search(
            rf"(Removed|Deleted).*\b({'|'.join((*_CURVES[3:], *_POLYLINES, 'INSERT'))})\b",
            fix.message,
        ):
            raise CaseError(f"the drawing is damaged: {fix.message}")
    return document


def _with_version(raw: bytes) -> bytes:
    """Scripts write later entities with no version and no subclass markers, and ezdxf would take that for R12."""
    if b"$ACADVER" in raw or not re.search(rb"LWPOLYLINE|SPLINE|ELLIPSE", raw):
        return raw
    if b"AcDb" not in raw:
        for kind, subclass in (
            (b"LWPOLYLINE", b"Polyline"),
            (b"SPLINE", b"Spline"),
            (b"ELLIPSE", b"Ellipse"),
        ):
            raw = re.sub(
                rb"(\n *0\r?\n%s\r?\n)" % kind,
                rb"\g<1>100\nAcDbEntity\n100\nAcDb%s\n" % subclass,
                raw,
            )
    version = b"9\n$ACADVER\n1\nAC1015\n"
    raw, found = re.subn(rb"\nHEADER\r?\n", lambda header: header[0] + version, raw, count=1)
    return raw if found else b"0\nSECTION\n2\nHEADER\n" + version + b"0\nENDSEC\n" + raw


def _curves(document: Any, chosen: set[str], others: Counter[str]) -> Iterator[_Curve]:
    layers = {layer.dxf.name.lower(): layer for layer in document.layers}
    if not chosen and layers.keys() >= {"section", "plating", "stiffeners"}:
        chosen = {"section"}  # a drawing from `hullproof export`, which has the mid-surface there
    count = 0
    for number, (entity, name) in enumerate(_exploded(document.modelspace(), "0", 0)):
        if number >= MOST_ENTITIES:
            raise CaseError(
                f"it has more than the limit of {MOST_ENTITIES:,} entities; save the section alone"
            )
        layer, kind, linetype = (
            layers.get(name.lower()),
            entity.dxftype(),
            entity.dxf.get("linetype", "BYLAYER"),
        )
        if layer is not None and linetype.upper() == "BYLAYER":
            linetype = layer.dxf.linetype
        hidden = layer is not None and (layer.is_off() or layer.is_frozen())
        wanted = (
            name.lower() in chosen
            if chosen
            else not (hidden or _NOT_STRUCTURE.search(name.lower()))
        )
        wanted = (
            wanted
            and not _GUIDE_LINES.search(linetype.lower())
            and not entity.dxf.get("invisible", 0)
        )
        if kind in _CURVES and (wanted or kind == "LINE" or number < MOST_CURVES):
            if (count := count + wanted) > MOST_CURVES:
                raise CaseError(
                    f"it has more than the limit of {MOST_CURVES:,} curves; choose fewer with --layer"
                )
            yield from (
                _Curve(np.array(p, dtype=float), free, name, wanted) for p, free in _points(entity)
            )
        elif wanted and kind not in (*_SILENT, *_POLYLINES, "INSERT", "HATCH"):
            others[kind] += 1


def _exploded(entities: Iterable[Any], block_layer: str, depth: int) -> Iterator[tuple[Any, str]]:
    """Every entity with its layer; after a block or a polyline, its parts. Layer 0 in a block is the block's."""
    if depth > MOST_BLOCK_DEPTH:
        raise CaseError(f"blocks are nested deeper than the limit of {MOST_BLOCK_DEPTH}")
    for entity in entities:
        if not entity.dxf.is_supported("layer"):
            continue
        layer = block_layer if entity.dxf.layer == "0" else entity.dxf.layer
        yield entity, layer
        if entity.dxftype() == "INSERT" and entity.mcount > 1:
            yield from _exploded(entity.multi_insert(), layer, depth + 1)
        elif entity.dxftype() == "INSERT":
            yield from _exploded(entity.virtual_entities(), layer, depth + 1)
        elif entity.dxftype() in _POLYLINES:
            yield from ((part, layer) for part in entity.virtual_entities())


def _points(entity: Any) -> Iterator[tuple[list[Any], bool]]:
    kind = entity.dxftype()
    if kind == "LINE":
        yield [entity.dxf.start, entity.dxf.end], False
    elif kind in ("ARC", "CIRCLE"):
        start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
        span = (end - start) % 360 or (360 if end != start else 0)
        for first, last in [(0, span)] if span <= 180 else [(0, span / 2), (span / 2, span)]:
            yield list(entity.vertices(start + np.linspace(first, last, 3))), False
    elif kind == "ELLIPSE":
        yield list(entity.vertices(entity.params(361))), True
    else:
        spline = entity.construction_tool()
        knots = np.unique(
            spline.knots()[spline.degree : spline.count + 1]
        )  # a kink can only be at a knot
        steps = max(2, 400 // len(knots))
        at = np.interp(
            np.arange(steps * (len(knots) - 1) + 1) / steps, np.arange(len(knots)), knots
        )
        yield list(spline.points(at.tolist())), True


def _plane(points: Array) -> list[int]:
    """The two world axes that are breadth and height."""
    spans = np.ptp(points, axis=0)
    for flat, axes in ((2, [0, 1]), (0, [1, 2]), (1, [0, 2])):
        if spans[flat] <= 1e-3 * spans.max():
            return axes
    raise CaseError(
        "the curves do not lie in one plane square to an axis; choose one section with --layer"
    )


def _strokes(curve: _Curve, axes: list[int]) -> list[Stroke]:
    points = curve.points[:, axes]
    if curve.free:
        return from_samples(points, curve.layer)
    if (points[0] == points[-1]).all():
        return []
    return [
        arc(points[0], points[-1], bulge_through(*points) if len(points) == 3 else 0.0, curve.layer)
    ]
