"""What the connections of a group are cut from, how many there are, and what they weigh.

A case gives the thickness of seats and knees, and the spacing of web stiffeners and of tripping
brackets. Every other size follows from the member, so that it grows with it. All are gross, and
of the member's own material. Nothing is deducted for a slot.

A member's *fitted* table is that of its candidates, with the columns of `fitted_columns` too.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import radians, sin
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Connections, Group
from hullproof.cases.hull.plate_sites import floor_slots, plate_bearings
from hullproof.cases.hull.web_sites import Sites, WebJoint
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import Values
from hullproof.fem.arrays import Array

KNEE_PLATE_TURN = radians(45)  # a gentler corner has no room for a knee's plate
PAD_MARGIN = 20.0  # mm by which a pad is wider than its pillar
COLLAR_LAP = 25.0  # mm onto the web, at each side of a slot and above it
PATCH_LAP = 50.0  # mm onto each frame, past the corner's own depth
SLOT_CLEARANCE = 15.0  # mm at each side of the member that passes through

_LEAST_BAR = 40.0  # mm: the width of a seat's or a knee's bar
_SHARPEST_MITRE = radians(120)
# A web stiffener is a flat bar as thick as the web, and this share of its height deep (KR, Rules
# for Small Steel Ships, 7/304).
_WEB_STIFFENER_DEPTH = 0.08
_LEAST_WEB_STIFFENER = 50.0  # mm
# One that holds the web has an inertia of this times h³ t³ / a² (EN 1993-1-5, 9.3.3, recalled).
_RIGID_WEB_STIFFENER = 1.5
_TRIPPING_BASE = 0.4  # of the web's height: how far a tripping bracket reaches past the flange


class Part(NamedTuple):
    """Pieces of one size, over both sides of the hull. Each array is (candidates,).

    `area` is of one piece, and `weld` is the length that joins it. The pieces of seats and knees
    stand `at` these places along their members.
    """

    name: str
    number: Values
    length: Values
    width: Values
    thickness: Values
    area: Values
    weld: Values
    at: tuple[float, ...] = ()


class SlotShape(NamedTuple):
    """The depth of slots, and the share of the web's edge on the plating that they take."""

    depth: Values
    share: Values


class Totals(NamedTuple):
    """(candidates,) of all a group's connections: in kg, in pieces, and in mm of weld."""

    mass: Array
    pieces: Array
    weld: Array


def fitted_columns(sites: Sites, connections: Connections) -> Table:
    """Return one row. The two spacings are the longest gaps that the parts really leave, or inf.

    A tripping bracket takes the place of a web stiffener. Their numbers are for one member.
    """
    brackets = sites.spread(connections.tripping_spacing)
    stiffeners = sites.spread(connections.web_stiffener_spacing)
    columns = {
        "seats": connections.seats,
        "knees": connections.knees,
        "collars": connections.collars,
        "tripping_spacing": brackets.gap,
        "web_stiffener_spacing": stiffeners.gap,
        "tripping_brackets": len(brackets.at),
        "web_stiffeners": sum(not among(at, brackets.at) for at in stiffeners.at),
    }
    return {name: np.array([float(value)]) for name, value in columns.items()}


def fitted_table(layout: Layout, group: Group) -> Table:
    """Return the fitted table of a group as it is."""
    return tabulate(group.scantling) | fitted_columns(Sites(layout, group), group.connections)


def spacing_columns(layout: Layout, group: Group) -> Table:
    """Return the two columns that the buckling of a stiffener reads; none if it has no parts."""
    if not group.connections:
        return {}
    columns = fitted_columns(Sites(layout, group), group.connections)
    return {name: columns[name] for name in ("tripping_spacing", "web_stiffener_spacing")}


def _outstand(profile: Table) -> Array:
    return np.maximum(profile["flange_width"] - profile["web"], 0.0) / 2


def pillar_size(layout: Layout, joint: WebJoint) -> float:
    """Return the diameter or the depth of the pillar at a joint, or 0 if there is none."""
    return layout[joint.pillar].profile.height if joint.pillar else 0.0


def least_bar_width(sites: Sites, joint: WebJoint) -> float:
    """Return how far a joint's bars must reach: to its pillar's wall, and the next flange's edge.

    So two sets that share a knee see the same bars.
    """
    reach = pillar_size(sites.layout, joint) / 2
    beyond = _sharing(sites, joint)
    if beyond and beyond.profile.make == "metal":
        return max(reach, float(_outstand(tabulate(beyond.scantling))[0]))
    return reach


def bar_width(profile: Table, least: Values) -> Array:
    """Return the width of each of the two bars at a joint, given its `least_bar_width`."""
    return np.maximum(np.maximum(_outstand(profile), _LEAST_BAR), least)


def _own_thickness(joint: WebJoint, seats: Values, knees: Values) -> Values:
    return seats * (not joint.roams) if joint.is_loaded else knees


def _sharing(sites: Sites, joint: WebJoint) -> Group | None:
    """Return the other frames whose stiffeners at this joint are the same ones."""
    corner = joint.corner
    if corner is None or not corner.shared or corner.other == sites.group.id:
        return None
    return sites.layout[corner.other]


def thickness_beside(sites: Sites, joint: WebJoint) -> float:
    """Return the thickness of the stiffeners that other frames bring to a joint, or 0."""
    other = _sharing(sites, joint)
    if other is None:
        return 0.0
    return float(_own_thickness(joint, other.connections.seats, other.connections.knees))


def thickness_owned(sites: Sites, joint: WebJoint, fitted: Table) -> Array:
    """Return the thickness of a joint's stiffeners where they are this group's, and otherwise 0.

    Of two sets that meet, they belong to that which asks the thicker, or else to the first by id.
    """
    own = np.asarray(_own_thickness(joint, fitted["seats"], fitted["knees"]))
    other = _sharing(sites, joint)
    if other is None:
        return own
    beside = thickness_beside(sites, joint)
    return own * (own >= beside if sites.group.id < other.id else own > beside)


def has_knee_plate(sites: Sites, joint: WebJoint) -> bool:
    """Return whether a knee has its triangle: inside a sharp corner that has no bracket."""
    corner = joint.corner
    if corner is None or joint.is_loaded or joint.turn < KNEE_PLATE_TURN or not corner.closes:
        return False
    layout = sites.layout
    ends = ((sites.group, corner.arm.girths[1]), (layout[corner.other], corner.onward.girths[0]))
    brackets = ((layout.brackets_of(frames), girth) for frames, girth in ends)
    return not any(group and among(girth, group.positions) for group, girth in brackets)


def depth_beyond(layout: Layout, joint: WebJoint) -> float:
    """Return the height of the frames round a joint's corner, or 0 if it has none."""
    return layout[joint.corner.other].profile.height if joint.corner and joint.turn else 0.0


def mitre_length(height: Values, turn: Values) -> Array:
    """Return the length of the line across a web of this height that halves a corner."""
    return height / np.cos(np.minimum(turn, _SHARPEST_MITRE) / 2)


def _alike(joints: tuple[WebJoint, ...]) -> Iterable[list[WebJoint]]:
    """Return the joints of each kind. One place counts once."""
    kinds: dict[tuple[object, ...], list[WebJoint]] = {}
    for joint in {(each.position, each.at): each for each in reversed(joints)}.values():
        kinds.setdefault((joint.pillar, joint.is_loaded, id(joint.corner)), []).append(joint)
    return kinds.values()


def _bar(name: str, count: Values, length: Values, width: Values, thickness: Values) -> Part:
    return Part(name, count, length, width, thickness, length * width, length + 2 * width)


def _pad(count: Values, pillar: float, thickness: Values) -> Part:
    side = pillar + PAD_MARGIN
    return Part("seat pad", count, side, side, thickness, side**2, 4 * side)


def patch_size(height: Values, beyond: float) -> tuple[Array, Array]:
    """Return the length and the width of the patch on a hat's web, in a corner."""
    deeper = np.maximum(height, beyond)
    return 2 * (deeper + PATCH_LAP), deeper


def _parts_in_a_hat(
    sites: Sites, joint: WebJoint, fitted: Table, count: Array, thickness: Array
) -> Iterator[Part]:
    """Yield the wall across the inside of a hat, and in a corner the patches on its webs."""
    if joint.is_loaded or not sites.group.profile.core.structural:
        name = "seat" if joint.is_loaded else "knee wall"
        length = mitre_length(fitted["height"], joint.turn)
        yield _bar(name, count, length, fitted["width"], thickness)
    if joint.turn:
        size = patch_size(fitted["height"], depth_beyond(sites.layout, joint))
        yield _bar("knee patch", 2 * count, *size, thickness)


def _joint_parts(sites: Sites, fitted: Table) -> Iterator[Part]:
    """Yield the bars of seats and knees, the pads of pillars, and the plates of knees."""
    layout = sites.layout
    for joints in _alike(sites.joints):
        joint = joints[0]
        copies = sum(each.copies for each in joints)
        at = tuple(sorted({each.at for each in joints}))
        thickness = thickness_owned(sites, joint, fitted)
        count = np.where(thickness > 0, float(copies), 0.0)
        if "web" not in fitted:
            parts = _parts_in_a_hat(sites, joint, fitted, count, thickness)
            yield from (part._replace(at=at) for part in parts)
            continue
        pillar = pillar_size(layout, joint)
        beyond = depth_beyond(layout, joint)
        length = mitre_length(np.maximum(fitted["web_height"], beyond), joint.turn)
        name = "seat bar" if joint.is_loaded else "knee bar"
        width = bar_width(fitted, least_bar_width(sites, joint))
        yield _bar(name, 2 * count, length, width, thickness)._replace(at=at)
        if pillar:
            yield _pad(count, pillar, thickness)._replace(at=at)
        if has_knee_plate(sites, joint):
            arm = np.minimum(fitted["height"], beyond)
            area = arm**2 * sin(joint.turn) / 2
            yield Part("knee plate", count, arm, arm, thickness, area, 2 * arm, at)


def _slot_width(passing: Table) -> float:
    return max(passing["flange_width"][0], passing["web"][0]) + 2 * SLOT_CLEARANCE


def slot_shape(passing: Group) -> SlotShape:
    """Return that of the slots for a set or a girder. A lone slot takes no share of the edge."""
    closest = np.diff(np.sort(passing.positions)).min(initial=np.inf)
    return SlotShape(passing.profile.height, _slot_width(tabulate(passing.scantling)) / closest)


def collar_size(passing: Table) -> tuple[float, float]:
    """Return the height and the width of the collar round one profile."""
    return passing["height"][0] + COLLAR_LAP, _slot_width(passing) + 2 * COLLAR_LAP


def _web_stiffener_depth(fitted: Table) -> Array:
    """Return how far each flat stands out from the web: enough to stay straight as that buckles."""
    rigid = np.cbrt(
        3 * _RIGID_WEB_STIFFENER * (fitted["web"] / fitted["web_stiffener_spacing"]) ** 2
    )
    share = np.maximum(rigid, _WEB_STIFFENER_DEPTH)
    return np.maximum(np.ceil(share * fitted["web_height"]), _LEAST_WEB_STIFFENER)


def _collars(count: Values, passing: Group, thickness: Values) -> Part:
    length, width = collar_size(tabulate(passing.scantling))
    return Part("collar", count, length, width, thickness, length * width, 3 * length + width)


def parts_of(sites: Sites, fitted: Table) -> Iterator[Part]:
    """Yield every kind of piece that any of these candidates has."""
    if fitted["seats"].any() or fitted["knees"].any():
        yield from _joint_parts(sites, fitted)
    if "web" not in fitted:
        return
    height = fitted["web_height"]
    web = fitted["web"]
    for slots in sites.slots if fitted["collars"].any() else ():
        yield _collars(slots.number * fitted["collars"], sites.layout[slots.group], web)
    if fitted["web_stiffeners"].any():
        depth = _web_stiffener_depth(fitted)
        yield _bar("web stiffener", sites.members * fitted["web_stiffeners"], height, depth, web)
    if fitted["tripping_brackets"].any():
        count = sites.members * fitted["tripping_brackets"]
        top = _outstand(fitted)
        base = top + _TRIPPING_BASE * height
        area = height * (top + base) / 2
        yield Part("tripping bracket", count, height, base, web, area, height + top + base)


def density_of(member: Table) -> Array:
    """Return the density of a metal, or of the walls of a hat, in kg/mm³."""
    return member["density"] if "density" in member else member["wall_mass"] / member["thickness"]


def _parts_on_plates(layout: Layout, group: Group) -> Iterator[Part]:
    """Yield the collars of floors, or the seats of pillars that stand on plates."""
    if group.kind == "floors":
        counts: Counter[str] = Counter()
        for slot in floor_slots(layout, group):
            counts[slot.group] += slot.copies * len(group.positions)
        for name, count in counts.items():
            yield _collars(count, layout[name], group.plating.thickness)
        return
    size = group.profile.height
    thickness = group.connections.seats
    copies = layout.fittings.pillar(group.id).copies
    for depth, count in Counter(each.depth for each in plate_bearings(layout, group)).items():
        yield _bar("seat bar", 2 * copies * count, depth, max(size / 2, _LEAST_BAR), thickness)
        yield _pad(copies * count, size, thickness)


def own_parts(layout: Layout, group: Group) -> Iterator[Part]:
    """Yield the pieces of a group as it is."""
    if group.connections and group.present:
        if group.is_stiffener:
            yield from parts_of(Sites(layout, group), fitted_table(layout, group))
        else:
            yield from _parts_on_plates(layout, group)


def totals_of(parts: Iterable[Part], member: Table) -> Totals:
    """Return the totals of the parts of each row of a table. Only metal is welded."""
    volume = np.zeros(len(member["unit_mass"]))
    pieces = np.zeros_like(volume)
    weld = np.zeros_like(volume)
    for part in parts:
        volume = volume + part.number * part.area * part.thickness
        pieces = pieces + part.number
        weld = weld + part.number * part.weld
    return Totals(volume * density_of(member), pieces, weld if "density" in member else 0 * weld)


def connection_totals(layout: Layout, group: Group) -> Totals:
    """Return (1,) those of a group as it is."""
    if not (group.connections and group.present):
        return Totals(np.zeros(1), np.zeros(1), np.zeros(1))
    return totals_of(own_parts(layout, group), tabulate(group.scantling))
