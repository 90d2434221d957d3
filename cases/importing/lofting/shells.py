"""Find the shell, from keel to sheer, and the deck in each of a hull's sections."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.importing.network import Network, connect, find_shell
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.offsets import Offsets, Outline
from hullproof.cases.importing.panel_splitting import CORNER, inner_role, sheer_point
from hullproof.cases.importing.polylines import (
    SAME_PLACE,
    Polyline,
    all_points,
    backwards,
    joined,
    joint_girths,
    same_place,
    turn_at_joint,
)
from hullproof.fem.arrays import Array

_STEM = 0.02  # of the greatest half-breadth: an end that is no broader is pointed
_CAMBER = 0.02  # of the beam, for a deck that is added
_MOST_PLACES_NAMED = 5  # in one warning


@dataclass(frozen=True, eq=False)
class HalfSection:
    """One section of the hull.

    Attributes:
        shell: from the keel to the sheer. A stem is one line on the centreline, or one point.
        deck: from the sheer inboard. It is empty where the hull is open.
        named: the points that the source names.
        rake_deg: that of the transom, if this is its outline. Its top leans aft.
    """

    x: float
    shell: list[Polyline]
    deck: list[Polyline] = field(default_factory=list)
    named: dict[str, Array] = field(default_factory=dict)
    rake_deg: float = 0.0

    @cached_property
    def line(self) -> Polyline:
        """The shell as one line."""
        return joined(self.shell)

    @property
    def half_breadth(self) -> float:
        return float(self.line.y.max())

    @property
    def depth(self) -> float:
        return float(np.ptp(self.line.z))

    @property
    def heights(self) -> tuple[float, float]:
        """Its lowest and its highest z, with its deck."""
        z = all_points([*self.shell, *self.deck])[:, 1]
        return float(z.min()), float(z.max())

    @property
    def is_stem(self) -> bool:
        return self.line.on_centreline

    @property
    def sheer(self) -> Array:
        return self.line.end


def half_sections(hull: Offsets, gap: float, notes: Notes) -> list[HalfSection]:
    """Return the sections from aft. Only the first and the last can be a stem."""
    breadths = hull.half_breadths
    broad = np.flatnonzero(breadths > gap)
    if not len(broad):
        raise CaseError("the hull has no breadth at any station")
    first = max(broad[0] - 1, 0)
    last = min(broad[-1] + 1, len(breadths) - 1)
    least = max(gap, _STEM * breadths.max())
    sections = []
    unread = []
    for index in range(first, last + 1):
        x = float(hull.x[index])
        outline = hull.outlines[index]
        is_stem = index in (first, last) and breadths[index] <= least
        try:
            sections.append(
                _stem(x, outline, least) if is_stem else _section(x, outline, gap, notes)
            )
        except CaseError as error:
            unread.append((x, error))
    if len(sections) < 2 or all(section.is_stem for section in sections):
        cause = f": {unread[0][1]}" if unread else ""
        raise CaseError(f"a whole hull needs two stations that can be read{cause}")
    if unread:
        places = ", ".join(f"{x:.0f}" for x, _ in unread[:_MOST_PLACES_NAMED])
        notes.warn(f"The sections at x = {places} mm were passed over: {unread[0][1]}.")
    return sections


def _stem(x: float, outline: Outline, least: float) -> HalfSection:
    """Return a section with no breadth: a line on the centreline, or if very short a point."""
    named: dict[str, Array] = {name: point * [0, 1] for name, point in outline.every_name.items()}
    points = [*named.values(), *(polyline.points for polyline in outline.polylines)]
    if not points:
        raise CaseError("there is nothing at this end of the hull")
    heights = np.vstack(points)[:, 1]
    top = named["sheer"][1] if "sheer" in named else heights.max()
    foot = heights.min() if top - heights.min() > least else top
    return HalfSection(x, [Polyline(np.array([[0, foot], [0, top]]))], named=named)


def _section(x: float, outline: Outline, gap: float, notes: Notes) -> HalfSection:
    try:
        network = connect(outline.polylines, gap, Notes())
    except CaseError:  # a section near the stem is so thin that it looks like a plate's two faces
        network = Network(find_shell(outline.polylines, gap), inner=[], dropped=[])
    chain = _outside_of(network, notes)
    line = joined(chain)
    shell, deck = parted(chain, float(line.girths[sheer_point(line)]))
    return HalfSection(x, shell, deck, outline.every_name)


def _outside_of(network: Network, notes: Notes) -> list[Polyline]:
    """Return the shell with its highest deck. A side that goes on above that is left out."""
    shell = network.shell
    inner = [chain for chain in network.inner if not chain[0].on_centreline]
    inboard = [
        chain if chain[0].start[0] > chain[-1].end[0] else backwards(chain) for chain in inner
    ]
    decks = [
        [*shell[:number], *chain]
        for number, polyline in enumerate(shell)
        for chain in inboard
        if number and same_place(chain[0].start, polyline.start)
        if inner_role(chain, shell) == "deck"
    ]
    has_bulwark = bool(decks) and shell[-1].end[0] > 0
    if has_bulwark:
        notes.warn("The side above the deck was left out. Add it as a panel, if it is a bulwark.")
    if len(inner) > has_bulwark:
        notes.warn("Plating inside the shell was left out. Add it as panels of the case.")
    return decks[-1] if has_bulwark else shell


def parted(chain: Sequence[Polyline], girth: float) -> tuple[list[Polyline], list[Polyline]]:
    """Return the polylines of a chain before this girth, and those after it."""
    before = []
    after = []
    for polyline, start in zip(chain, joint_girths(chain), strict=False):
        if start + polyline.length <= girth + SAME_PLACE:
            before.append(polyline)
        elif start >= girth - SAME_PLACE:
            after.append(polyline)
        else:
            share = (girth - start) / polyline.length
            before.append(polyline.part(0, share))
            after.append(polyline.part(share, 1))
    return before, after


def with_plain_decks(sections: list[HalfSection], notes: Notes) -> list[HalfSection]:
    """Return the sections with every deck carried on from its first corner, as if it had none."""
    side_decks = [_up_to_a_corner(section.deck) for section in sections]
    pairs = list(zip(sections, side_decks, strict=True))
    stepped = [section.x for section, own in pairs if len(own) < len(section.deck)]
    if stepped:
        notes.warn(
            f"The deck has corners from x = {stepped[0]:.0f} to {stepped[-1]:.0f} mm, as at a "
            "cockpit or a coachroof. It was made plain there; add those as panels of the case."
        )
    plain = [s for s in sections if s.deck and s.x not in stepped and s.deck[-1].end[0] == 0]
    return [
        replace(section, deck=_carried_on(section, own, plain)) if section.x in stepped else section
        for section, own in pairs
    ]


def _up_to_a_corner(deck: list[Polyline]) -> list[Polyline]:
    for number, (before, after) in enumerate(pairwise(deck), 1):
        if abs(turn_at_joint(before, after)) > CORNER:
            return deck[:number]
    return deck


def _carried_on(
    section: HalfSection, side_deck: list[Polyline], plain: list[HalfSection]
) -> list[Polyline]:
    """Return a deck with the camber of the nearest plain one, or else the side deck's slope."""
    if section.deck[-1].end[0] > 0:
        return side_deck
    if plain:
        nearest = min(plain, key=lambda other: abs(other.x - section.x))
        scale = section.sheer[0] / nearest.sheer[0]
        points = (all_points(nearest.deck) - nearest.sheer) * scale + section.sheer
    else:
        step = side_deck[-1].end - section.sheer
        points = np.array([section.sheer, section.sheer - step * section.sheer[0] / step[0]])
    points[-1, 0] = 0
    return [joined([Polyline(points)])]


def decked(sections: list[HalfSection], notes: Notes) -> list[HalfSection]:
    """Return the sections with a deck from sheer to centreline in each that has none."""
    if all(section.deck or section.is_stem for section in sections):
        return sections
    notes.tell(f"Where the lines have no deck, one was added with a camber of {_CAMBER:.0%}.")

    def deck_of(section: HalfSection) -> list[Polyline]:
        half_breadth, height = section.sheer
        crown = [0, height + 2 * _CAMBER * half_breadth]
        return [Polyline(np.array([section.sheer, crown]))] if half_breadth else []

    return [replace(section, deck=section.deck or deck_of(section)) for section in sections]
