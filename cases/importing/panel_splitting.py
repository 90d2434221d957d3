"""Split a half section into panels, each with a role and a name.

The shell is split at corners, at junctions and where the layer's name changes. The bottom ends at
the turn of the bilge, where the shell passes 45°, and the deck begins where it heads inboard.

Joint n of a chain of polylines is the start of polyline n. A seam is a joint between two panels.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullproof.cases.importing.names import named_role, slug, unique
from hullproof.cases.importing.network import Network
from hullproof.cases.importing.polylines import (
    ROUND_OFF,
    SAME_PLACE,
    Polyline,
    backwards,
    bounds,
    joined,
    joint_girths,
    total_length,
    turn,
    turn_at_joint,
)
from hullproof.fem.arrays import Array

CORNER = np.radians(25.0)  # a line that turns by more than this has a corner

# A new seam moves this far, as a share of the shell's girth, to a joint or to another seam.
_MOVE_TO_JOINT = 0.04
_MOVE_TO_SEAM = 0.15
_WIDEST_LEDGE = 0.04  # of the half-breadth: a narrower stretch inboard is a rail, not a deck
_LEAST_BOTTOM = 0.1  # of the girth up to the sheer: with less, the section is a deep vee
_BILGE_SLOPE = np.pi / 4
_BILGE_SLOPE_TOLERANCE = 0.35  # radians

# Inner plating is told apart by these shares of the shell's height.
_LOWEST_DECK = 0.35
_LOWEST_BULKHEAD_TOP = 0.5
_SHORTEST_BULKHEAD = 0.3


@dataclass(frozen=True, eq=False)
class PanelLine:
    """The line of one panel, as it was drawn. The inside of the hull is on its left."""

    polylines: tuple[Polyline, ...]
    role: str
    name: str = ""
    on_shell: bool = True

    @property
    def line(self) -> Polyline:
        return joined(self.polylines)

    @property
    def start(self) -> Array:
        return self.polylines[0].start

    @property
    def end(self) -> Array:
        return self.polylines[-1].end


@dataclass(frozen=True, eq=False)
class _SeamRules:
    """What puts a seam into a chain, beside a corner.

    Attributes:
        stops: (n, 2) points at which a panel must end.
        by_layer: whether layers name the panels, which they do if there are several.
    """

    stops: Array
    by_layer: bool

    def panel_name(self, polyline: Polyline) -> str:
        """Return the name that a polyline's layer gives its panel, or "" if it gives none."""
        return slug(polyline.layer) if self.by_layer and named_role(polyline.layer) else ""

    def seams(self, chain: Sequence[Polyline]) -> set[int]:
        """Return the joints of a chain at which a new panel starts."""
        seams = set()
        for joint, (before, after) in enumerate(pairwise(chain), 1):
            is_corner = abs(turn_at_joint(before, after)) > CORNER
            is_stop = (np.abs(self.stops - after.start).max(axis=1) < SAME_PLACE).any()
            if is_corner or is_stop or self.panel_name(before) != self.panel_name(after):
                seams.add(joint)
        return seams


def split_into_panels(
    network: Network, corners: Sequence[Array], *, round_bilge: bool
) -> list[PanelLine]:
    """Return the panels, with those of the shell first.

    Args:
        corners: further points at which a panel ends.
        round_bilge: an arc between the bottom and the side is a panel of its own.
    """
    layers = {polyline.layer for polyline in network.shell}
    stops = list(corners)
    for chain in network.inner:
        layers.update(polyline.layer for polyline in chain)
        stops += [chain[0].start, chain[-1].end]
    rules = _SeamRules(np.reshape(stops, (-1, 2)), by_layer=len(layers) > 1)

    shell = list(_shell_panels(network.shell, rules, round_bilge))
    inner: list[PanelLine] = []
    for chain in network.inner:
        inner += _inner_panels(chain, network.shell, rules)
    panels = [*_with_bulwark(shell, inner), *inner]
    names = unique([panel.name or panel.role.removeprefix("longitudinal-") for panel in panels])
    return [replace(panel, name=name) for panel, name in zip(panels, names, strict=True)]


def _between_seams(chain: Sequence[Polyline], seams: set[int]) -> Iterator[tuple[int, int]]:
    """Yield the first and the last joint of each panel of a chain."""
    return pairwise(sorted(seams | {0, len(chain)}))


def _shell_panels(
    shell: list[Polyline], rules: _SeamRules, round_bilge: bool
) -> Iterator[PanelLine]:
    """Yield the panels of the shell from the keel round. Only a layer gives one a name."""
    seams = rules.seams(shell)
    bilge, sheer = _bilge_and_sheer(shell, seams)
    bilge_strake = _find_bilge_strake(shell, seams, bilge, sheer, round_bilge)
    if not all(rules.panel_name(polyline) for polyline in shell):
        if bilge_strake is not None:
            seams |= {bilge_strake, bilge_strake + 1}
        else:
            shell, seams, bilge = _with_seam_near(shell, seams, bilge)
        if sheer < total_length(shell) - SAME_PLACE:
            shell, seams, sheer = _with_seam_near(shell, seams, sheer)
    for first, last in _between_seams(shell, seams):
        middle = (total_length(shell[:first]) + total_length(shell[:last])) / 2
        if first == bilge_strake:
            role = "bilge"
        elif middle < bilge:
            role = "bottom"
        elif middle < sheer:
            role = "side"
        else:
            role = "deck"
        name = rules.panel_name(shell[first])
        yield PanelLine(tuple(shell[first:last]), named_role(name) or role, name)


def _bilge_and_sheer(shell: Sequence[Polyline], seams: set[int]) -> tuple[float, float]:
    """Return the girths of the turn of the bilge and of the deck's edge."""
    line = joined(shell)
    deck_edge = sheer_point(line)
    sheer = float(line.girths[deck_edge])
    # The shell passes 45° where y - z is greatest.
    bilge = float(line.girths[np.argmax((line.y - line.z)[: deck_edge + 1])])
    if bilge < _LEAST_BOTTOM * sheer:  # a deep vee, steeper than 45° from the keel on
        seam_girths = (total_length(shell[:seam]) for seam in sorted(seams))
        bilge = next((girth for girth in seam_girths if girth < sheer - SAME_PLACE), sheer / 2)
    return bilge, sheer


def sheer_point(shell: Polyline) -> int:
    """Return the number of the point at which the deck begins, or of the last if there is none.

    The deck begins with the first stretch inboard that is wider than a rail or a ledge.
    """
    y = shell.y
    last_point = len(y) - 1
    outermost = int(np.argmax(y > y.max() - ROUND_OFF))
    across, up = np.diff(shell.points, axis=0).T
    heads_inboard = (-across > np.abs(up)) & (np.arange(last_point) >= outermost)
    for first in np.flatnonzero(heads_inboard & ~np.roll(heads_inboard, 1)):
        last = first + int(np.argmin(np.append(heads_inboard[first:], False)))
        if y[first] - y[last] > _WIDEST_LEDGE * y.max() or last == last_point:
            return int(first)
    return last_point


def _find_bilge_strake(
    shell: Sequence[Polyline], seams: set[int], bilge: float, sheer: float, round_bilge: bool
) -> int | None:
    """Return the number of the polyline that is the bilge strake, if there is one.

    It slopes at about 45°, and lies between two chines or, with `round_bilge`, is an arc.
    """
    girths = joint_girths(shell)
    for number, polyline in enumerate(shell[1:], 1):
        start, end = girths[number : number + 2]
        holds_the_turn = start - SAME_PLACE <= bilge <= end + SAME_PLACE
        below_sheer = end < sheer - SAME_PLACE
        across, up = polyline.end - polyline.start
        slopes = abs(np.arctan2(up, across) - _BILGE_SLOPE) < _BILGE_SLOPE_TOLERANCE
        between_chines = number in seams and number + 1 in seams
        is_strake = between_chines or (round_bilge and _is_round(polyline))
        if holds_the_turn and below_sheer and slopes and is_strake:
            return number
    return None


def _is_round(polyline: Polyline) -> bool:
    """Return whether a polyline is an arc that turns by more than a corner does."""
    if polyline.free_form:
        return False
    return bool(abs(turn(polyline.start_heading(), polyline.end_heading())) > CORNER)


def _with_seam_near(
    shell: list[Polyline], seams: set[int], girth: float
) -> tuple[list[Polyline], set[int], float]:
    """Return the shell and its seams with a seam at or near this girth, and that seam's girth."""
    girths = joint_girths(shell)
    # Only the middle of a curve is so vague a place that a seam well away from it is better.
    is_vague = np.abs(girths - girth).min() > ROUND_OFF
    choices = (
        (sorted(seams), _MOVE_TO_SEAM * girths[-1] if is_vague else ROUND_OFF),
        (list(range(len(girths))), _MOVE_TO_JOINT * girths[-1]),
    )
    for joints, farthest_move in choices:
        nearest = min(joints, key=lambda joint: abs(girths[joint] - girth), default=None)
        if nearest is not None and abs(girths[nearest] - girth) <= farthest_move:
            return shell, seams | {nearest}, total_length(shell[:nearest])

    number = int(np.searchsorted(girths, girth)) - 1
    polyline = shell[number]
    share = (girth - girths[number]) / polyline.length
    before = [*shell[:number], polyline.part(0, share)]
    after = [polyline.part(share, 1), *shell[number + 1 :]]
    renumbered = {seam + 1 if seam > number else seam for seam in seams}
    return [*before, *after], renumbered | {len(before)}, total_length(before)


def inner_role(chain: Sequence[Polyline], shell: Sequence[Polyline]) -> str:
    """Return the role of plating inside the shell, by how it lies."""
    (_, lowest), (_, highest) = bounds(shell)
    height = highest - lowest
    start = chain[0].start
    end = chain[-1].end
    across, up = np.abs(end - start)
    top = max(start[1], end[1]) - lowest
    if across > up:
        return "deck" if top > _LOWEST_DECK * height else "inner-bottom"
    if top > _LOWEST_BULKHEAD_TOP * height and up > _SHORTEST_BULKHEAD * height:
        return "longitudinal-bulkhead"
    return "girder"


def _inner_panels(
    chain: list[Polyline], shell: list[Polyline], rules: _SeamRules
) -> Iterator[PanelLine]:
    """Yield the panels of one chain inside the shell."""
    for first, last in _between_seams(chain, rules.seams(chain)):
        polylines = chain[first:last]
        name = rules.panel_name(polylines[0])
        # Decks run inboard, so that their inside is below. The rest runs upward.
        across, up = polylines[-1].end - polylines[0].start
        runs_backwards = across > 0 if abs(across) > abs(up) else up < 0
        if runs_backwards:
            polylines = backwards(polylines)
        role = named_role(name) or inner_role(polylines, shell)
        if not name and polylines[0].on_centreline:
            name = "centre"
        yield PanelLine(tuple(polylines), role, name, on_shell=False)


def _with_bulwark(shell: list[PanelLine], inner: list[PanelLine]) -> list[PanelLine]:
    """Return the shell, of which a part that runs from the top deck to a free edge is bulwark."""
    deck_edges = [panel.start for panel in inner if panel.role == "deck"]
    starting_at_a_deck = [
        number
        for number, panel in enumerate(shell)
        if any((panel.start == edge).all() for edge in deck_edges)
    ]
    has_free_edge = shell[-1].end[0] > 0
    if not starting_at_a_deck or not has_free_edge:
        return shell
    first = starting_at_a_deck[-1]
    above = [panel if panel.name else replace(panel, role="bulwark") for panel in shell[first:]]
    return [*shell[:first], *above]
