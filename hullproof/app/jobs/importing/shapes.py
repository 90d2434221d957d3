"""The module's one or two end sections, from drawings, offsets or surfaces, and the hull that they were cut from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from hullproof.app.jobs.importing.sources import is_surfaces
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.numerals import LENGTHS_MM
from hullproof.cases.importing.network import Network, connect, find_centreline, outboard, usual_gap
from hullproof.cases.importing.notes import Notes, length_unit
from hullproof.cases.importing.offset_tables import Offsets, read_stations
from hullproof.cases.importing.offsets import SAME_PLACE, Hull, Outline
from hullproof.cases.importing.polylines import Stroke, bounds, from_samples, size_of
from hullproof.meshing.surfaces import cut_surfaces, parse_axes


@dataclass(frozen=True)
class Reading:
    """The user's say in how shapes are read. `at` is in mm."""

    at: tuple[float, ...] = ()
    units: str | None = None
    layers: tuple[str, ...] = ()
    gap_mm: float | None = None
    centreline: float | None = None
    axes: str | None = None
    spacing_m: float | None = None
    straight: bool = False


@dataclass(frozen=True, eq=False)
class End:
    """A section as it was found, in the case's axes, and as it was joined."""

    outline: Outline
    network: Network
    unused: list[Stroke] = field(default_factory=list)
    x: float | None = None


@dataclass(frozen=True, eq=False)
class Shape:
    ends: list[End]
    hull: Hull | None = None


def read_shape(
    sources: Sequence[tuple[Path, Offsets | None]],
    how: Reading,
    keel_z: float,
    lofts: bool,
    notes: Notes,
) -> Shape:
    """A drawing is moved so that its keel is at `keel_z`. Without `lofts`, a module has its middle section."""
    shapes = []
    for path, offsets in sources:
        with blame(str(path)):
            if offsets is not None:
                shapes.append(_from_offsets(offsets, how, lofts, notes))
            else:
                shapes.append(
                    _from_surfaces(path, how, lofts, notes)
                    if is_surfaces(path)
                    else _drawn(path, how, notes)
                )
    if len(shapes) > 2 or (len(shapes) == 2 and any(shape.hull for shape in shapes)):
        raise CaseError(
            "give one hull, or one section, or an aft and a forward section; --sheet chooses in a workbook"
        )
    if shapes[0].hull:
        return shapes[0]
    if how.at:
        raise CaseError(
            "--at is for a hull, and this is one section; give its length by --set module.length_mm=..."
        )
    ends = [shape.ends[0] for shape in shapes]
    if len(ends) == 2:
        notes.read.append(
            f"The module is lofted from {sources[0][0].name} aft to {sources[1][0].name} forward."
        )
    rise = keel_z - min(end.network.shell[0].points[0, 1] for end in ends)
    if sources[0][1] is None and abs(rise) > 0.05:
        notes.read.append(
            f"The drawing was moved by {rise:.1f} mm in z, so that the keel is at z = {keel_z:g}."
        )
        ends = [_raised(end, rise) for end in ends]
    return Shape(ends)


def _raised(end: End, rise: float) -> End:
    def up(strokes: list[Stroke]) -> list[Stroke]:
        return [stroke.moved(1, [0, rise]) for stroke in strokes]

    network = Network(
        up(end.network.shell), [up(run) for run in end.network.inner], up(end.network.dropped)
    )
    return End(Outline(up(end.outline.strokes)), network, up(end.unused))


def _drawn(path: Path, how: Reading, notes: Notes) -> Shape:
    from hullproof.cases.importing.dxf import read_dxf

    strokes, unused, unit = read_dxf(path, how.layers, how.units, notes)
    gap = how.gap_mm or usual_gap(strokes)
    centre, side = _centre(
        strokes, gap, how.centreline and how.centreline * LENGTHS_MM[unit], notes
    )
    strokes, unused = _centred(strokes, centre, side), _centred(unused, centre, side)
    try:
        return Shape([End(Outline(strokes), connect(outboard(strokes, gap), gap, notes), unused)])
    except CaseError as error:
        layers = sorted({stroke.layer for stroke in strokes})
        raise CaseError(
            f"{error}" + f"\nthe layers read: {', '.join(layers[:30])}" * (len(layers) > 1)
        ) from None


def _centred(strokes: list[Stroke], centre: float, side: int) -> list[Stroke]:
    return [stroke.moved([side, 1], [-side * centre, 0]) for stroke in strokes]


def _centre(
    strokes: list[Stroke], gap: float, given: float | None, notes: Notes
) -> tuple[float, int]:
    if given is None:
        centre, side = find_centreline(strokes, gap, notes)
    else:
        (left, _), (right, _) = bounds(strokes)
        centre, side = given, 1 if right - given >= given - left - gap else -1
    parts = (outboard(_centred(strokes, centre, way), gap) for way in (side, -side))
    halves = [
        sum(stroke.length for stroke in part if stroke.points[:, 0].max() > gap) for part in parts
    ]
    half = "right" if side > 0 else "left"
    notes.read.append(
        f"The centreline is at {centre:.1f} mm across, and the half to its {half} was read (--centreline)."
    )
    if halves[1] > 0.3 * halves[0] and abs(halves[1] - halves[0]) > 0.01 * halves[0]:
        notes.warn(f"The two halves differ. The {half} one stands for both.")
    return centre, side


def _from_offsets(offsets: Offsets, how: Reading, lofts: bool, notes: Notes) -> Shape:
    stations = read_stations(offsets, how.units, how.spacing_m, notes)
    if how.axes and parse_axes(how.axes) not in ([(0, sign), (1, 1), (2, 1)] for sign in (1, -1)):
        raise CaseError("--axes: a table's x runs forward (xyz) or aft (-xyz)")
    if how.axes and parse_axes(how.axes)[0][1] < 0:
        stations = [replace(station, x=0.0 - station.x) for station in reversed(stations)]
    outlines = [station.outline(straight=how.straight) for station in stations]
    curved = any(stroke.free for outline in outlines for stroke in outline.strokes)
    lines = (
        "curves through the points (--straight)" if curved else "straight lines between the points"
    )
    notes.read.append(
        f"Offsets of {len(stations)} station{'s' * (len(stations) > 1)}, with {lines}."
    )
    if len(stations) == 1:
        return Shape([_end(outlines[0], None, how.gap_mm or SAME_PLACE, notes)])
    hull = Hull(np.array([station.x for station in stations]), outlines)
    return _cut(hull, replace(how, gap_mm=how.gap_mm or SAME_PLACE), lofts, notes)


def _from_surfaces(path: Path, how: Reading, lofts: bool, notes: Notes) -> Shape:
    places = [*how.at, *([sum(how.at) / 2] if len(how.at) == 2 else [])]
    cuts = cut_surfaces(path, places, how.axes)
    curves = [curve for cut in cuts.curves for curve in cut]
    if not curves:
        raise CaseError("no surface runs along the hull; name the file's axes by --axes")
    # The file states its unit, and the kernel has made that mm. A model drawn to another scale is cut afresh.
    size = float((np.ptp(np.vstack(curves), axis=0) / [1.5, 1]).max())
    scale = LENGTHS_MM[length_unit(size, "mm", how.units, "the hull's sections", notes)]
    if scale != 1:
        cuts = cut_surfaces(path, places, how.axes, scale)
    notes.read.append(
        f"{path.name}: {cuts.surfaces} surfaces, whose axes {cuts.axes} run forward, across and up (--axes)."
    )
    found = [[stroke for curve in cut for stroke in from_samples(curve)] for cut in cuts.curves]
    largest = max(filter(None, found), key=size_of)
    gap = how.gap_mm or usual_gap(largest)
    centre, side = _centre(largest, gap, how.centreline and how.centreline * scale, notes)
    outlines = [Outline(outboard(_centred(cut, centre, side), gap)) for cut in found]
    shape = _cut(Hull(cuts.x, outlines), replace(how, gap_mm=gap), lofts, notes)
    if shape.ends[0].network.shell[-1].points[-1, 0] == 0:
        notes.warn(
            "The model is closed on top, and that was taken for a deck. If the boat is open, delete the panel."
        )
    return shape


def _cut(hull: Hull, how: Reading, lofts: bool, notes: Notes) -> Shape:
    assert how.gap_mm is not None
    breadths = hull.breadths
    if breadths[0] < 0.3 * breadths.max() and breadths[-1] > 0.6 * breadths.max():
        notes.warn(
            "The hull is pointed aft and broad forward. If its x runs aft, put a minus before x in --axes."
        )
    places = sorted(how.at)
    for x in places:
        hull.require_inside(x)
    if not places:
        places = (
            [float(hull.x[np.abs(hull.x - hull.x[[0, -1]].mean()).argmin()])]
            if len(hull.x) > 2
            else list(hull.x)
        )
    if len(places) == 2 and not lofts:
        notes.read.append(
            "The rule set takes a prismatic module, so it has the section at its middle."
        )
        middle = _end(hull.section_at(sum(places) / 2, notes), sum(places) / 2, how.gap_mm, notes)
        return Shape([replace(middle, x=x) for x in places], hull)
    notes.read.append(
        f"The hull was cut at x = {' and '.join(f'{x / 1000:g}' for x in places)} m (--at)."
    )
    return Shape([_end(hull.section_at(x, notes), x, how.gap_mm, notes) for x in places], hull)


def _end(outline: Outline, x: float | None, gap: float, notes: Notes) -> End:
    with blame("the section" if x is None else f"the section at x = {x / 1000:g} m"):
        return End(outline, connect(outline.strokes, gap, notes), x=x)
