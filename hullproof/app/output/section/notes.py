"""Groups of members as a draughtsman would note them beside the section. Sizes are in mm."""

import numpy as np

from hullproof.app.output.makes import output_for
from hullproof.app.results.member_ids import parts_of
from hullproof.app.results.scantling_words import local_words
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, PLATED_KINDS, Group, whole_count
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.materials.scantlings import metal_in

_MOST_PLACES = 6  # that a note lists
_AXES = {"longitudinals": "girth", "stiffeners": "y", "stringers": "z"}  # all others lie along x


def spacing_of(layout: Layout, group: Group) -> float | None:
    """Return the distance from centre to centre, if a group's members are evenly spaced."""
    if group.is_set:
        return layout.extent(group) / (group.count + 1) if group.evenly_spaced else None
    steps = np.diff(group.positions)
    if group.kind == "brackets" or not len(steps) or np.ptp(steps) >= SMALLEST:
        return None
    return float(steps[0])


def note_on(layout: Layout, group: Group, *, named: bool = True) -> str:
    """Return a group's scantling and grade, and how many there are and where.

    Unless it is `named`, the note does not say what kind of member it is about.
    """
    scantling = str(group.scantling)
    if group.kind in PLATED_KINDS:
        scantling = output_for(group.plating).plating_note(group.plating)
    if group.is_local:
        skins = " on each skin" if layout.plating_in(group).core else ""
        scantling = local_words(group) + skins
    phrases = [scantling + _grade(layout, group), _where(layout, group), _ends(layout, group)]
    phrases.append(str(group.connections))
    if group.holes:
        phrases.append(f"holes {group.holes.diameter:g} at {group.holes.spacing:g}")
    note = "; ".join(filter(None, phrases))
    if not named or group.kind in ("girder", "brackets"):
        return note
    kind = parts_of(group.id).kind if group.of_hull_bulkhead else group.kind
    return f"{group.part if group.is_local else kind}: {note}"


def _grade(layout: Layout, group: Group) -> str:
    """Return the metal of plating; and that of any other member, if the design has several."""
    metal = metal_in(group.scantling)
    metals = {metal_in(other.scantling) for other in layout.groups if other.present}
    return f", {metal.name}" if metal and (group.kind in PLATED_KINDS or len(metals) > 1) else ""


def _where(layout: Layout, group: Group) -> str:
    """Return where a group lies, and how many members it has if they are counted."""
    if group.kind == "strake" and layout.fittings.bulkheads:
        bulkhead = layout.fittings.bulkhead_with(group.part)
        is_whole = bulkhead.name and len(bulkhead.strakes) == 1
        return "" if is_whole else f"up to z {bulkhead.strake(group.id).high:.0f}"
    if group.is_local:
        return str(group.rectangle)
    if group.kind == "strip":
        return f"at {'both bulkheads' if group.at == BULKHEADS else group.at}"
    if group.kind == "carling":
        aft, forward = layout.carling_ends(group)
        return f"at girth {group.positions[0]:.0f}, x {aft:.0f} to {forward:.0f}"
    if group.kind == "brackets":
        return "at each frame"
    count = whole_count(group) if group.of_hull_bulkhead else len(group.positions)
    return f"{count} off, {_places(layout, group)}" if group.positions else ""


def _ends(layout: Layout, group: Group) -> str:
    """Return where longitudinals or a girder start and end, if they are limited."""
    if group.x is None or group.kind not in ("longitudinals", "girder"):
        return ""
    return "x {:.0f} to {:.0f}".format(*layout.reach(group))


def note_on_absent(group: str) -> str:
    """Return the note on a group that only another design has, given its id."""
    _, kind, rest = parts_of(group)
    words = ["strip at" if kind == "strip" else kind, rest.replace("/", " ")]
    return f"{' '.join(filter(None, words))}: none"


def _places(layout: Layout, group: Group) -> str:
    """Return the spacing of several even members, or else the first few of their places."""
    spacing = spacing_of(layout, group)
    if spacing and len(group.positions) > 1:
        return f"spaced {spacing:.0f}"
    places = [f"{position:.0f}" for position in group.positions[:_MOST_PLACES]]
    if len(group.positions) > _MOST_PLACES:
        places.append("…")
    return f"at {_AXES.get(group.kind, 'x')} {', '.join(places)}"
