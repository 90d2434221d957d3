"""Groups of members as a draughtsman would note them beside the section. Sizes are in mm."""

import numpy as np

from hullproof.app.output.makes import output_for
from hullproof.app.results.member_ids import parts_of
from hullproof.app.results.verdicts import local_words
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, PLATED_KINDS, Group
from hullproof.cases.hull.section import SMALLEST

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


def note_on(layout: Layout, group: Group) -> str:
    """Return what a group is, how many there are and where, and its scantling."""
    scantling = str(group.scantling)
    if group.kind in PLATED_KINDS:
        scantling = output_for(group.plating).plating_note(group.plating)
    if group.kind == "strake" and layout.fittings.bulkhead:
        (strake,) = [one for one in layout.fittings.bulkhead.strakes if one.group == group.id]
        return f"plating up to z {strake.high:.0f}: {scantling}"
    if group.kind in ("plating", "strake"):
        return f"plating {scantling}"
    if group.is_local:
        skins = " on each skin" if layout.plating_in(group).core else ""
        return f"{group.part}: {local_words(group)}{skins}, {group.rectangle}"
    if group.kind == "strip":
        return f"strip at {'both bulkheads' if group.at == BULKHEADS else group.at}: {scantling}"
    connections = f"; {group.connections}" if group.connections else ""
    if group.kind == "carling":
        aft, forward = layout.carling_ends(group)
        place = f"girth {group.positions[0]:.0f}, x {aft:.0f} to {forward:.0f}"
        return f"carling at {place}: {scantling}{connections}"
    if group.kind in ("girder", "brackets"):
        return scantling + connections
    if not group.positions:
        return f"{group.kind}: {scantling}"
    note = f"{_counted(group)} {_places(layout, group)}: {scantling}"
    if group.holes:
        note += f"; holes {group.holes.diameter:g} at {group.holes.spacing:g}"
    return note + connections


def note_on_absent(group: str) -> str:
    """Return the note on a group that only another design has, given its id."""
    _, kind, rest = parts_of(group)
    words = ["strip at" if kind == "strip" else kind, rest.replace("/", " ")]
    return f"{' '.join(filter(None, words))}: none"


def _counted(group: Group) -> str:
    count = len(group.positions)
    members = group.kind if count > 1 else group.kind.removesuffix("s")
    return f"{count} {members} a side" if group.kind == "stiffeners" else f"{count} {members}"


def _places(layout: Layout, group: Group) -> str:
    """Return the spacing of several even members, or else the first few of their places."""
    spacing = spacing_of(layout, group)
    if spacing and len(group.positions) > 1:
        return f"spaced {spacing:.0f}"
    places = [f"{position:.0f}" for position in group.positions[:_MOST_PLACES]]
    if len(group.positions) > _MOST_PLACES:
        places.append("…")
    return f"at {_AXES.get(group.kind, 'x')} {', '.join(places)}"
