"""Where labels go: clear of the structure, of every line that is drawn, and of each other.

Sizes are mm on the paper.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from hullproof.fem.arrays import Array

SHOULDER = 1.5  # the level end of a leader

# The places that are tried round each anchor.
_TURNS = np.radians(np.arange(7.5, 360, 15))
_REACHES = np.array([2.0, 3.2, 5.0, 7.5, 11.0, 16.0, 23.0, 32.0])  # in heights of the lettering
_CLEARANCE = 0.5  # likewise, round each label
_MOST_ATTEMPTS = 3
_FEW = 0.15  # the share of crowded labels with which it is worth going on

# What each fault costs, as a length of leader in heights of the lettering.
_PER_WORSE_ANCHOR = 0.25
_LEVEL_OR_UPRIGHT = 1.0  # such a leader looks like a part of the structure
_THROUGH_STRUCTURE = 9.0
_THROUGH_A_LEADER = 15.0
_OVERLAP = 1e3


class LabelRequest(NamedTuple):
    """A label that needs a place.

    Attributes:
        anchors: (points, 2) where its leader may start, the best first.
        size: its width and height.
        is_round: whether it is centred on its leader's end, as a balloon is.
    """

    anchors: Array
    size: tuple[float, float]
    is_round: bool = False


class Place(NamedTuple):
    """A leader's start and its end, and the label's least and greatest corner."""

    anchor: Array
    knee: Array
    box: Array
    is_clear: bool


class Room(NamedTuple):
    """The bounds that labels keep within, what they keep off, and the height of their lettering."""

    bounds: Array
    structure: shapely.Geometry
    lines: shapely.Geometry
    figures: shapely.Geometry  # no leader may cross these either
    letter: float


def places_for(requests: Sequence[LabelRequest], room: Room) -> list[Place]:
    """Return a place for each, which it has chosen again once all the others had theirs.

    Those that find none clear go first in another attempt.
    """
    shapely.prepare([room.structure, room.lines, room.figures])
    options = [_Options(request, room) for request in requests]
    order = sorted(range(len(options)), key=lambda index: options[index].clear_count)
    for _ in range(_MOST_ATTEMPTS):
        places: dict[int, Place] = {}
        for index in order:
            places[index] = options[index].best(list(places.values()))
        for index in order if _are_nearly_clear(places.values()) else ():
            others = [place for other, place in places.items() if other != index]
            places[index] = options[index].best(others)
        crowded = [index for index in order if not places[index].is_clear]
        if not crowded or not _are_nearly_clear(places.values()):
            break
        order = [*crowded, *(index for index in order if index not in crowded)]
    return [places[index] for index in range(len(options))]


def _are_nearly_clear(places: Collection[Place]) -> bool:
    return sum(not place.is_clear for place in places) <= max(_FEW * len(places), 1)


class _Options:
    """The places that one label might take, and what each costs before any other label is there."""

    def __init__(self, request: LabelRequest, room: Room) -> None:
        self._margin = _CLEARANCE * room.letter * np.array([-1, -1, 1, 1])
        grid = np.meshgrid(np.arange(len(request.anchors)), _REACHES, _TURNS)
        rank, reach, turn = (each.ravel() for each in grid)
        direction = np.column_stack([np.cos(turn), np.sin(turn)])
        anchors = request.anchors[rank]
        radius = request.size[0] / 2 if request.is_round else 0.0
        knees = anchors + (room.letter * reach + radius)[:, None] * direction
        bounds = _bounds(request, knees, direction, room.letter)
        boxes = shapely.box(*(bounds + self._margin).T)
        is_inside = (bounds[:, :2] >= room.bounds[0]) & (bounds[:, 2:] <= room.bounds[1])
        is_clear = is_inside.all(axis=1) & ~shapely.intersects(room.structure, boxes)
        is_clear &= ~shapely.intersects(room.lines, boxes) & ~shapely.intersects(
            room.figures, boxes
        )
        # A leader may touch the structure where it starts.
        leaders = shapely.linestrings(np.stack([anchors + room.letter / 2 * direction, knees], 1))
        is_clear &= ~shapely.intersects(room.figures, leaders)
        costs = reach + _PER_WORSE_ANCHOR * rank + _LEVEL_OR_UPRIGHT * np.abs(np.cos(2 * turn))
        costs += _THROUGH_STRUCTURE * shapely.intersects(room.structure, leaders)
        kept = is_clear if is_clear.any() else np.ones_like(is_clear)
        self.clear_count = int(is_clear.sum())
        self._costs = (costs + _OVERLAP * ~is_clear)[kept]
        self._anchors = anchors[kept]
        self._knees = knees[kept]
        self._bounds = bounds[kept]
        self._boxes = boxes[kept]
        self._leaders = leaders[kept]

    def best(self, placed: Sequence[Place]) -> Place:
        """Return the place that costs least beside these others."""
        boxes = shapely.STRtree([shapely.box(*(each.box + self._margin / 2)) for each in placed])
        leaders = shapely.STRtree([shapely.LineString([p.anchor, p.knee]) for p in placed])
        costs = self._costs.copy()
        faults = (
            (boxes, self._boxes, _OVERLAP),
            (boxes, self._leaders, _OVERLAP),
            (leaders, self._boxes, _OVERLAP),
            (leaders, self._leaders, _THROUGH_A_LEADER),
        )
        for others, own, cost in faults:
            np.add.at(costs, others.query(own, predicate="intersects")[0], cost)
        best = costs.argmin()
        is_clear = bool(costs[best] < _OVERLAP)
        return Place(self._anchors[best], self._knees[best], self._bounds[best], is_clear)


def _bounds(request: LabelRequest, knees: Array, direction: Array, letter: float) -> Array:
    """Return (places, 4). A label lies beyond its leader, which meets its nearest line of text."""
    width, height = request.size
    low = knees - np.array([width, height]) / 2
    if not request.is_round:
        rightward, upward = (direction > 0).T
        low[:, 0] = np.where(rightward, knees[:, 0] + SHOULDER, knees[:, 0] - SHOULDER - width)
        low[:, 1] = np.where(upward, knees[:, 1] - letter, knees[:, 1] + letter / 2 - height)
    return np.hstack([low, low + request.size])
