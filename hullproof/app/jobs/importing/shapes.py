"""Read the module's one or two end sections from drawings, offsets or surfaces. All is in mm."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from hullproof.app.jobs.importing.options import ShapeOptions
from hullproof.app.jobs.importing.sources import ShapeSource, is_surfaces
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.numerals import LENGTHS_MM
from hullproof.cases.importing.centreline import choose_centreline, outboard
from hullproof.cases.importing.dxf import read_dxf
from hullproof.cases.importing.network import Network, connect, usual_gap
from hullproof.cases.importing.notes import Notes, length_unit, section_size
from hullproof.cases.importing.offset_reading import read_stations
from hullproof.cases.importing.offset_tables import OffsetTable
from hullproof.cases.importing.offsets import Offsets, Outline
from hullproof.cases.importing.polylines import SAME_PLACE, Polyline, from_samples, size_of
from hullproof.meshing.surfaces import Cuts, cut_surfaces, parse_axes

_NOTICEABLE_RISE = 0.05  # mm: less is lost when the points are written to a tenth
_MOST_LAYERS_NAMED = 30  # in one message
# Shares of the greatest breadth. A hull that is pointed aft and broad forward may be backwards.
_POINTED = 0.3
_BROAD = 0.6
_ROUND_HULL = 1 / 3  # of a whole hull's stations: if so many are curves, the others are faired too


@dataclass(frozen=True, eq=False)
class EndSection:
    """The section at one end of the module, in the case's axes.

    Attributes:
        outline: its lines as they were read.
        network: its lines as they were joined.
        unused: the lines of a drawing that were not read.
        x: its place on the hull, if it was cut from one.
    """

    outline: Outline
    network: Network
    unused: list[Polyline] = field(default_factory=list)
    x: float | None = None


@dataclass(frozen=True, eq=False)
class ImportedShape:
    """The section of a prismatic module or both ends of a loft, and the hull if there is one."""

    ends: list[EndSection]
    hull: Offsets | None = None

    @property
    def cut_places(self) -> list[float]:
        """Return the x at which each end was cut from the hull."""
        return [end.x for end in self.ends if end.x is not None]


def read_shape(
    sources: Sequence[ShapeSource],
    options: ShapeOptions,
    notes: Notes,
    *,
    keel_z: float,
    loft_by_default: bool,
) -> ImportedShape:
    """Return the shape that one hull, or one or two sections, give.

    Args:
        keel_z: a drawing is moved so that its keel is at this height.
        loft_by_default: stands for `options.loft` where that is None.
    """
    loft = loft_by_default if options.loft is None else options.loft
    shapes = [_read_source(source, options, loft, notes) for source in sources]
    if len(shapes) > 2 or (len(shapes) == 2 and any(shape.hull for shape in shapes)):
        raise CaseError(
            "give one hull, or one section, or an aft and a forward section; "
            "--sheet chooses in a workbook"
        )
    end_count = sum(len(shape.ends) for shape in shapes)
    if options.loft and end_count < 2:
        raise CaseError(
            "--loft needs the module's two ends: a hull and --at twice, or two sections"
        )
    if options.loft is False and len(shapes) == 2:
        raise CaseError("--no-loft is for a hull; for a prismatic module, give one section alone")
    if shapes[0].hull:
        return shapes[0]
    if options.at_mm:
        raise CaseError(
            "--at is for a hull, and this is one section; "
            "give its length by --set module.length_mm=..."
        )
    ends = [shape.ends[0] for shape in shapes]
    if len(ends) == 2:
        aft, forward = sources
        notes.tell(f"The module is lofted from {aft.path.name} aft to {forward.path.name} forward.")
    rise = keel_z - min(end.network.keel_z for end in ends)
    is_drawing = sources[0].offsets is None
    if is_drawing and abs(rise) > _NOTICEABLE_RISE:
        notes.tell(
            f"The drawing was moved by {rise:.1f} mm in z, so that the keel is at z = {keel_z:g}."
        )
        ends = [_raised(end, rise) for end in ends]
    return ImportedShape(ends)


def _read_source(
    source: ShapeSource, options: ShapeOptions, loft: bool, notes: Notes
) -> ImportedShape:
    with blame(str(source.path)):
        if source.offsets is not None:
            return _from_offsets(source.offsets, options, loft, notes)
        if is_surfaces(source.path):
            return _from_surfaces(source.path, options, loft, notes)
        return _from_drawing(source.path, options, notes)


def _raised(end: EndSection, rise: float) -> EndSection:
    """Return the section of a drawing, moved up by `rise`."""

    def up(polylines: list[Polyline]) -> list[Polyline]:
        return [polyline.moved(shift=[0, rise]) for polyline in polylines]

    network = Network(
        shell=up(end.network.shell),
        inner=[up(chain) for chain in end.network.inner],
        dropped=up(end.network.dropped),
    )
    return EndSection(Outline(up(end.outline.polylines)), network, up(end.unused))


def _from_drawing(path: Path, options: ShapeOptions, notes: Notes) -> ImportedShape:
    """Return the one section in a DXF file."""
    curves = read_dxf(path, options.layers, options.units, notes)
    gap = options.gap_mm or usual_gap(curves.wanted)
    given_place = options.centreline_mm(LENGTHS_MM[curves.unit])
    centreline = choose_centreline(curves.wanted, gap, given_place, notes)
    polylines = centreline.centred(curves.wanted)
    try:
        network = connect(outboard(polylines, gap), gap, notes)
    except CaseError as error:
        message = str(error)
        layers = sorted({polyline.layer for polyline in polylines})
        if len(layers) > 1:
            message += f"\nthe layers read: {', '.join(layers[:_MOST_LAYERS_NAMED])}"
        raise CaseError(message) from None
    unused = centreline.centred(curves.unused)
    return ImportedShape([EndSection(Outline(polylines), network, unused)])


def _from_offsets(
    table: OffsetTable, options: ShapeOptions, loft: bool, notes: Notes
) -> ImportedShape:
    """Return the one section in a table of offsets, or the module cut from its hull."""
    hull, gap = _lines_of_offsets(table, options, notes, whole=False)
    if len(hull.x) == 1:
        return ImportedShape([_end_section(hull.outlines[0], None, gap, notes)])
    return _cut_module(hull, options.at_mm, gap, loft, notes)


def read_lines(source: ShapeSource, options: ShapeOptions, notes: Notes) -> tuple[Offsets, float]:
    """Return the sections of a whole hull, and the gap in mm that may be closed in them."""
    if source.offsets is None:
        hull, gap = _lines_of_surfaces(source.path, options, notes, whole=True)
    else:
        hull, gap = _lines_of_offsets(source.offsets, options, notes, whole=True)
    _warn_if_backwards(hull, notes)
    return hull, gap


def _lines_of_offsets(
    table: OffsetTable, options: ShapeOptions, notes: Notes, *, whole: bool
) -> tuple[Offsets, float]:
    """Return the outline at each station of a table, and the gap that may be closed in them."""
    stations = read_stations(table, options.units, options.spacing_m, notes)
    if options.axes and _x_runs_aft(options.axes):
        # Subtracting from zero, unlike a change of sign, never gives -0.0.
        stations = [replace(station, x=0.0 - station.x) for station in reversed(stations)]
    outlines = [station.outline(straight=options.straight) for station in stations]
    if whole and sum(outline.is_curved for outline in outlines) >= _ROUND_HULL * len(outlines):
        outlines = [station.outline(straight=False, is_round=True) for station in stations]

    counted = "1 station" if len(stations) == 1 else f"{len(stations)} stations"
    if any(outline.is_curved for outline in outlines):
        notes.tell(f"Offsets of {counted}, with curves through the points (--straight).")
    else:
        notes.tell(f"Offsets of {counted}, with straight lines between the points.")

    hull = Offsets(np.array([station.x for station in stations]), outlines)
    return hull, options.gap_mm or SAME_PLACE


def _x_runs_aft(axes: str) -> bool:
    """Return whether `--axes` reverses a table's x, which is all that it may do to a table."""
    letters = "".join(str(axis) for axis in parse_axes(axes))
    if letters not in ("xyz", "-xyz"):
        raise CaseError("--axes: a table's x runs forward (xyz) or aft (-xyz)")
    return letters == "-xyz"


def _lines_of_surfaces(
    path: Path, options: ShapeOptions, notes: Notes, *, whole: bool
) -> tuple[Offsets, float]:
    """Return the cuts through an IGES or STEP file, and the gap that may be closed in them."""
    cuts, scale = _cuts_in_mm(path, options, notes, whole=whole)
    notes.tell(
        f"{path.name}: {cuts.surfaces} surfaces, "
        f"whose axes {cuts.axes} run forward, across and up (--axes)."
    )
    sections = []
    for curves in cuts.curves:
        sections.append([polyline for curve in curves for polyline in from_samples(curve)])
    largest = max(filter(None, sections), key=size_of)
    gap = options.gap_mm or usual_gap(largest)
    centreline = choose_centreline(largest, gap, options.centreline_mm(scale), notes)
    outlines = [Outline(outboard(centreline.centred(section), gap)) for section in sections]
    return Offsets(cuts.x, outlines), gap


def _from_surfaces(path: Path, options: ShapeOptions, loft: bool, notes: Notes) -> ImportedShape:
    """Return the module cut from the hull in an IGES or STEP file."""
    hull, gap = _lines_of_surfaces(path, options, notes, whole=False)
    shape = _cut_module(hull, options.at_mm, gap, loft, notes)
    shell_end_y = shape.ends[0].network.shell[-1].end[0]
    if shell_end_y == 0:
        notes.warn(
            "The model is closed on top, and that was taken for a deck. "
            "If the boat is open, delete the panel."
        )
    return shape


def _cuts_in_mm(
    path: Path, options: ShapeOptions, notes: Notes, *, whole: bool
) -> tuple[Cuts, float]:
    """Return the cuts through a file's surfaces, and the factor by which they were scaled.

    The file states its unit, and the kernel has made that mm. A model that was drawn to another
    scale is cut afresh.
    """
    places = list(options.at_mm)
    if len(places) == 2:
        places.append(sum(places) / 2)
    places += options.bulkheads_mm or ()
    cuts = cut_surfaces(path, places, options.axes, closely=whole)
    curves = [curve for cut in cuts.curves for curve in cut]
    if not curves:
        raise CaseError("no surface runs along the hull; name the file's axes by --axes")
    size = section_size(*np.ptp(np.vstack(curves), axis=0))
    unit = length_unit(size, "the hull's sections", notes, stated="mm", forced=options.units)
    scale = LENGTHS_MM[unit]
    if scale != 1:
        cuts = cut_surfaces(path, places, options.axes, scale, closely=whole)
    return cuts, scale


def _warn_if_backwards(hull: Offsets, notes: Notes) -> None:
    breadths = hull.half_breadths
    if breadths[0] < _POINTED * breadths.max() and breadths[-1] > _BROAD * breadths.max():
        notes.warn(
            "The hull is pointed aft and broad forward. "
            "If its x runs aft, put a minus before x in --axes."
        )


def _cut_module(
    hull: Offsets, at_mm: Sequence[float], gap: float, loft: bool, notes: Notes
) -> ImportedShape:
    """Return the module at these places on a hull, or else at its usual ones."""
    _warn_if_backwards(hull, notes)
    places = sorted(at_mm) or _usual_places(hull)
    for x in places:
        hull.require_inside(x)
    if len(places) == 2 and not loft:
        notes.tell("The module is prismatic, with the section at its middle (--loft).")
        middle = sum(places) / 2
        section = _end_section(hull.section_at(middle, notes), middle, gap, notes)
        return ImportedShape([replace(section, x=x) for x in places], hull)
    in_metres = " and ".join(f"{x / 1000:g}" for x in places)
    notes.tell(f"The hull was cut at x = {in_metres} m (--at).")
    ends = [_end_section(hull.section_at(x, notes), x, gap, notes) for x in places]
    return ImportedShape(ends, hull)


def _usual_places(hull: Offsets) -> list[float]:
    """Return the x of the station nearest amidships, or of both stations if there are only two."""
    if len(hull.x) <= 2:
        return list(hull.x)
    amidships = (hull.x[0] + hull.x[-1]) / 2
    return [float(hull.x[np.abs(hull.x - amidships).argmin()])]


def _end_section(outline: Outline, x: float | None, gap: float, notes: Notes) -> EndSection:
    with blame("the section" if x is None else f"the section at x = {x / 1000:g} m"):
        return EndSection(outline, connect(outline.polylines, gap, notes), x=x)
