"""The tables that the steel rules read, the cases that they refuse, and what they doubt."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
import shapely
from pydantic import Field

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.files.resolve_loads import written_loads
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import overhang
from hullproof.cases.hull.section import SMALLEST, Section, edges_of
from hullproof.cases.hull.spaces import FAR, cells
from hullproof.cases.tables import CaseTable, Number, Positive
from hullproof.fem.arrays import Array
from hullproof.optim.rules.fitting_the_vessel import doubtful_length, hull_lines
from hullproof.optim.rules.steel.hull_loads import TOTAL_KEYS, HullLoads

# Roles of panels.
BOTTOM = ("keel", "bottom", "bilge")
SHELL = (*BOTTOM, "side", "bulwark")
HOUSE_WALLS = ("superstructure", "superstructure-front")
TIGHT = ("inner-bottom", "longitudinal-bulkhead", "watertight", "collision")
_TAKES_CARGO = ("deck", "inner-bottom", *BOTTOM)

_LEAST_DEPTH = 100  # mm: a shallower section was given in metres
_FACING_UP = 0.5  # z of a unit normal, beyond which it points up or down
_FACING_OUTBOARD = 0.9  # y of a unit normal, likewise
_PLACES_ON_A_DECK = np.linspace(0.07, 0.93, 7)  # shares of its width, at which the sky is sought
_CLEAR_OF_THE_DECK = 10  # mm
# The section's breadth and depth over the vessel's, between which they draw no warning.
_USUAL_BREADTH = (0.3, 1.05)
_USUAL_DEPTH = (0.85, 1.5)
_USUAL_LENGTH = (0.95, 1.3)  # of a whole hull, over the rule's


class SteelVessel(CaseTable):
    """The [vessel] table. `base_mm` is the height z of the moulded base."""

    length_rule_m: Annotated[float, Field(strict=True, ge=10, le=90)]
    beam_m: Annotated[float, Field(strict=True, ge=1, le=40)]
    depth_m: Annotated[float, Field(strict=True, ge=0.5, le=20)]
    draught_m: Annotated[float, Field(strict=True, ge=0.1, le=20)]
    block_coefficient: Annotated[float, Field(strict=True, ge=0.3, le=1)]
    speed_kn: Annotated[float, Field(strict=True, ge=0, le=40)] = 0
    base_mm: Number = 0


class SteelOptions(CaseTable):
    """The [rules] table. The hull girder's loads are totals at a module, or amidships in a hull."""

    code: str
    hogging_knm: Positive | None = None
    sagging_knm: Positive | None = None
    shear_kn: Positive | None = None


def admit(case: Case, vessel: SteelVessel) -> None:
    """Refuse a vessel with no freeboard, cargo on a wall, and a section that is inside out."""
    if vessel.draught_m >= vessel.depth_m:
        raise CaseError(
            f"vessel.draught_m: {vessel.draught_m:g} m leaves no freeboard "
            f"at a depth of {vessel.depth_m:g} m"
        )
    for name, panel in case.file.panels.items():
        if panel.load_kpa and panel.role not in _TAKES_CARGO:
            raise CaseError(
                f"panels.{name}.load_kpa: cargo lies on a deck or a bottom; "
                "write other loads as [[loads]]"
            )
    cuts = case.layout.section.cuts
    for lines in [hull_lines(case.whole)] if case.whole else [cut.panels for cut in cuts]:
        if np.ptp([z for panel in lines for _, z in panel.points]) < _LEAST_DEPTH:
            raise CaseError(
                f"{case.file.points_key}: the section has no depth; "
                "give y and z in mm, from keel to deck"
            )
    for section in cuts:
        _require_facing_out(section)


def _faces_backward(panel: Panel, inward: Array) -> bool:
    """Return whether a bottom's inside is below it, or a side's is outboard."""
    if panel.role in ("bottom", "bilge"):
        return bool(inward[1] < -_FACING_UP)
    return panel.role == "side" and bool(inward[0] > _FACING_OUTBOARD)


def _require_facing_out(section: Section) -> None:
    """Refuse a panel that the sea would pull on where it should press, or would miss."""
    hull = shapely.union_all(cells(section.panels))
    for panel in section.panels:
        if panel.on_centreline:
            continue
        middle = panel.position(panel.girths[1] / 2)
        inward = panel.inward(panel.girths[1] / 2)
        hull_on_left = shapely.contains_xy(hull, *(middle + inward))
        hull_on_right = shapely.contains_xy(hull, *(middle - inward))
        if panel.role not in (*SHELL, *HOUSE_WALLS, "deck"):
            if hull_on_left != hull_on_right:
                raise CaseError(
                    f"panels.{panel.name}.role: the sea is on one side of it, "
                    f"so it cannot be '{panel.role}'"
                )
        elif not hull_on_left and (hull_on_right or _faces_backward(panel, inward)):
            raise CaseError(
                f"panels.{panel.name}.points: the inside of the hull must be on the left; "
                "reverse them"
            )


def is_exposed(section: Section, deck: Panel) -> bool:
    """Return whether some part of a deck has no panel above its upper face."""
    panels = shapely.union_all([shapely.LineString(panel.points) for panel in section.panels])
    girths = deck.width * _PLACES_ON_A_DECK
    inward = deck.inward(girths)
    upward = np.where(inward[:, 1:] > _FACING_UP, inward, -inward)
    above = deck.position(girths) + _CLEAR_OF_THE_DECK * upward
    return not all(panels.intersects(shapely.LineString([(y, z), (y, FAR)])) for y, z in above)


def doubtful_section(case: Case, layout: Layout, vessel: SteelVessel) -> Iterator[str]:
    """Yield a warning if the section does not fit the vessel, or a seam in it holds nothing.

    A compartment is judged by the lines of its whole hull.
    """
    yield from doubtful_length(case, "length_rule_m", _USUAL_LENGTH)
    lines = hull_lines(case.whole) if case.whole else layout.section.panels
    shell = [panel for panel in lines if panel.role in (*BOTTOM, "side")]
    points = [point for panel in shell for point in panel.points] or [(0.0, 0.0)]
    breadth = 2 * max(y for y, _ in points) / 1e3
    depth = (max(z for _, z in points) - vessel.base_mm) / 1e3
    if not _USUAL_BREADTH[0] < breadth / vessel.beam_m < _USUAL_BREADTH[1]:
        yield f"The section is {breadth:.3g} m wide, but vessel.beam_m is {vessel.beam_m:g}."
    if not _USUAL_DEPTH[0] < depth / vessel.depth_m < _USUAL_DEPTH[1]:
        yield (
            f"The side ends {depth:.3g} m above vessel.base_mm, "
            f"but vessel.depth_m is {vessel.depth_m:g}."
        )
    seams = []
    for panel in layout.section.panels:
        if layout.lines(panel.name, "longitudinals"):
            seams += [edge.point for edge in edges_of(panel) if overhang(layout, edge)]
    if seams:
        yield (
            f"Nothing holds the plating at {', '.join(dict.fromkeys(seams))}, so one field runs on "
            "across there. A [girders] entry with the role 'longitudinal' would halve it."
        )


def doubtful_waterline(case: Case, at_the_draught: float) -> Iterator[str]:
    """Yield a warning if a hull floats deeper than the draught that the rule's loads follow."""
    if case.whole and case.flotation.waterline > at_the_draught + SMALLEST:
        yield (
            f"The hull's waterline is at z = {case.flotation.waterline:.0f} mm, but the rule's "
            f"loads follow vessel.base_mm and vessel.draught_m, which give {at_the_draught:.0f}."
        )


def doubtful_loads(case: Case, loads: HullLoads) -> Iterator[str]:
    """Yield a warning for each written load that passes the rule's moments, or lifts a deck."""
    for load in (*written_loads(case.file), *case.hull_loads):
        if not -loads.sagging <= load.moment / 1e6 <= loads.hogging:
            yield (
                f"The moment of load '{load.name}' is above the rule's. "
                "Only the analysis applies it."
            )
        pressed = list(load.pressures)
        pressed += [patch.panel for patch in load.patches]
        pressed += [force.panel for force in load.forces if force.inward]
        for name in dict.fromkeys(pressed):
            panel = case.layout.section.panel(name)
            is_floor = panel.role in ("deck", "inner-bottom")
            if is_floor and panel.inward(panel.width / 2)[1] > _FACING_UP:
                yield (
                    f"Load '{load.name}' presses '{name}' upward, "
                    "as that panel's points run outboard."
                )


def raised_totals(options: SteelOptions, loads: HullLoads) -> Iterator[str]:
    """Yield a warning for each total in [rules] that a greater one has replaced."""
    used = (loads.hogging, loads.sagging, loads.shear)
    for key, value, source in zip(TOTAL_KEYS, used, loads.sources, strict=True):
        written = getattr(options, key)
        if written and value > written:
            yield f"rules.{key} is less than {source}, so {value:.0f} is used."
