"""The worst places of a design, which a view marks with numbers."""

from dataclasses import replace

import numpy as np

from hullproof.app.output.viewer.choices import ENVELOPE, MODES, ViewChoice, fields_of
from hullproof.app.results.check_lists import worst_first
from hullproof.app.results.designs import Design
from hullproof.app.results.fields import Body, Fields
from hullproof.app.results.member_ids import place_of
from hullproof.cases.checks import Check

MOST_MARKS = 4

_UNMARKED = (*MODES, "thickness", "pressure", "loads")
_ALIKE = 1e-3  # the relative difference within which two sides deflect alike

_Place = tuple[float, float, float]


def worst_places(design: Design, choice: ViewChoice) -> list[Check]:
    """Return the worst check that the choice shows in each of the worst groups, with its place."""
    if not choice.marks or choice.field in _UNMARKED:
        return []
    fields = fields_of(design)
    local = next((r.compartment for r in fields.load_cases if r.name == choice.load_case), "")
    marked: dict[str, Check] = {}
    for check in worst_first(design.checks if choice.field == "checks" else design.analysis_checks):
        group = design.group_of(check.member)
        if design.compartments:  # so that the marks are not all on one kind of member
            group = place_of(group).own
        if group in marked or not _is_shown(check, choice):
            continue
        if local and place_of(check.member).place not in design.places_in(local):
            continue
        place = _middle(fields.body, check.member) if check.load_case is None else check.at_mm
        if place is None:
            continue
        if choice.load_case == ENVELOPE:
            place = _on_the_modelled_side(fields, place)
        if all(place != other.at_mm for other in marked.values()):
            marked[group] = replace(check, at_mm=place)
        if len(marked) == MOST_MARKS:
            break
    return list(marked.values())


def _is_shown(check: Check, choice: ViewChoice) -> bool:
    """Return whether a check is of the chosen load case, and is one that the field bears on."""
    if choice.load_case not in (ENVELOPE, check.load_case):
        return False
    if choice.field == "checks":
        return True
    return (check.kind == "deflection") == (choice.field == "deflection")


def _on_the_modelled_side(fields: Fields, place: _Place) -> _Place:
    """Return a place, or its mirror image at y > 0 if the envelope is alike on both sides.

    A view is cut open to show that side. Under a load on one side only, the two differ.
    """
    x, y, z = place
    image = (x, abs(y), z)
    if y >= 0 or fields.body.half:
        return image
    nodes = fields.body.nodes
    here = fields.deflection[np.linalg.norm(nodes - place, axis=1).argmin()]
    there = fields.deflection[np.linalg.norm(nodes - image, axis=1).argmin()]
    return image if np.isclose(here, there, rtol=_ALIKE) else place


def _middle(body: Body, member: str) -> _Place | None:
    """Return the node nearest to the middle of a member, if the mesh has that member."""
    if member not in body.members:
        return None
    of_member = body.member == body.members.index(member)
    shells, beams = np.split(of_member, [len(body.shells)])
    points = body.nodes[np.union1d(body.shells[shells], body.beams[beams]).astype(int)]
    if not len(points):
        return None
    x, y, z = points[np.linalg.norm(points - points.mean(axis=0), axis=1).argmin()]
    return x, y, z
