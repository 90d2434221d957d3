"""Read the lines of a whole hull from offsets or surfaces, and fit its panels to them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hullproof.app.jobs.importing.options import ShapeOptions
from hullproof.app.jobs.importing.shapes import read_lines
from hullproof.app.jobs.importing.sources import ShapeSource, is_surfaces
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.importing.lofting.loft import HullLoft, loft_hull
from hullproof.cases.importing.lofting.shells import (
    HalfSection,
    decked,
    half_sections,
    with_plain_decks,
)
from hullproof.cases.importing.lofting.transoms import with_raked_transom
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.polylines import SAME_PLACE
from hullproof.optim.rules.base import RuleSet

_USUAL_TOLERANCE = 0.005  # of the greatest half-breadth or depth
_LEAST_USUAL_TOLERANCE = 3  # mm
_LIKE_METRES = 100  # mm: bulkheads that all lie nearer than this to the origin look like metres


def read_hull(
    sources: Sequence[ShapeSource], options: ShapeOptions, rules: type[RuleSet], notes: Notes
) -> HullLoft:
    """Return the panels of the one hull among the sources."""
    source, *others = sources
    if others or (source.offsets is None and not is_surfaces(source.path)):
        raise CaseError(
            "a whole hull needs one table of offsets, or one IGES or STEP file; "
            "--sheet chooses in a workbook"
        )
    with blame(str(source.path)):
        hull, gap = read_lines(source, options, notes)
        sections = half_sections(hull, gap, notes)
    if source.offsets is None:
        sections = with_raked_transom(sections, float(hull.x[0]), notes)
    return fitted_hull(sections, options, rules, notes)


def fitted_hull(
    sections: list[HalfSection], options: ShapeOptions, rules: type[RuleSet], notes: Notes
) -> HullLoft:
    """Return the panels that follow a hull's sections, with the deck that the options ask for."""
    bulkheads = options.bulkheads_mm or ()
    _require_inside(bulkheads, sections[0].x, sections[-1].x)
    if options.deck is False:
        sections = [replace(section, deck=[]) for section in sections]
    sections = with_plain_decks(sections, notes)
    if options.deck:
        sections = decked(sections, notes)
    size = max(max(section.half_breadth, section.depth) for section in sections)
    usual = max(round(_USUAL_TOLERANCE * size), _LEAST_USUAL_TOLERANCE)
    tolerance = options.tolerance_mm or usual
    round_bilge = "bilge" in rules.accepts.panel_roles
    loft = loft_hull(sections, tolerance, bulkheads, round_bilge=round_bilge)

    error = np.ceil(10 * loft.error) / 10
    notes.tell(
        f"The hull has {len(loft.kept)} stations. Its panels lie within {error:g} mm of the "
        f"{len(sections)} sections that were read (--tolerance {tolerance:g})."
    )
    if loft.error > tolerance:
        worst = max(loft.strakes, key=lambda strake: strake.error)
        notes.warn(
            f"The panel '{worst.name}' strays by up to {worst.error:.0f} mm from its lines, "
            "so the tolerance is not kept; see the picture."
        )
    if not any(strake.role == "deck" for strake in loft.strakes):
        notes.tell("The lines give no deck (--deck).")
    return loft


def _require_inside(bulkheads: Sequence[float], stern: float, bow: float) -> None:
    hull = f"the hull runs from x = {stern:g} to {bow:g} mm"
    largest = max((abs(x) for x in bulkheads), default=0)
    if 0 < largest < _LIKE_METRES:
        raise CaseError(f"--bulkheads: {largest:g} looks like metres; give mm, as {hull}")
    for x in bulkheads:
        if not stern - SAME_PLACE < x < bow + SAME_PLACE:
            raise CaseError(f"--bulkheads: {x:g} is outside the hull; {hull}")
