"""Where a body is cut open, and where the camera stands that looks at it."""

from typing import NamedTuple

import numpy as np

from hullproof.app.output.viewer.choices import Clip
from hullproof.app.results.fields import Body
from hullproof.app.results.member_ids import is_of_a_hull
from hullproof.fem.arrays import Array

VIEW_ANGLE_DEG = 18

# From the body towards a camera that looks in along each axis.
_TOWARDS = {"x": (1.0, -0.4, 0.25), "y": (1.0, -0.55, 0.27), "z": (1.0, -0.62, 0.8)}
# The same for a whole hull, which is seen from its side: from above, or under a deck.
_TOWARDS_A_HULL = {"x": (1.0, -0.75, 0.4), "y": (0.62, -1.0, 0.56), "z": (0.5, -1.0, 0.9)}
_UNDER_A_DECK = (0.5, -1.0, 0.2)
_WIDTH_FILLED = 0.92  # of a view
_LEAST_HEIGHT_FILLED = 0.2
_DECK_SHARE = 0.6  # a deck lies in this part of the breadth, and this much of the depth up
_WALL_SHARE = 0.25  # of the centre plane: more plating than this in it hides the far side
_BEFORE_CENTRE_PLANE = 0.48  # of the breadth
_BEYOND_CENTRE_PLANE = 0.503
_ON_CENTRE_PLANE = 1e-6  # mm


class CuttingPlane(NamedTuple):
    """A point of a plane, and the direction of the side that is kept."""

    origin: Array
    normal: Array

    def depth(self, points: Array) -> Array:
        """Return how far each point lies inside what is kept."""
        return (points - self.origin) @ self.normal


class Viewpoint(NamedTuple):
    focus: Array
    position: Array


def cutting_plane(points: Array, clip: Clip) -> CuttingPlane:
    """Return the plane that keeps the side away from the camera: less x, greater y, or less z."""
    axis = np.eye(3)["xyz".index(clip.axis)]
    along = points @ axis
    origin = axis * (along.min() + clip.share * np.ptp(along))
    return CuttingPlane(origin, axis if clip.axis == "y" else -axis)


def is_a_hull(body: Body) -> bool:
    """Return whether a body is a whole hull's, or one compartment of that with its bulkheads."""
    return bool(body.members) and is_of_a_hull(body.members[0])


def is_decked(body: Body) -> bool:
    """Return whether plating hides the inside of a module, or of a hull's middle, from above."""
    corners = body.nodes[body.shells]
    if is_a_hull(body):
        x = corners[..., 0]
        corners = corners[(x.min(axis=1) <= x.mean()) & (x.mean() < x.max(axis=1))]
    _, y, z = corners.mean(axis=1).T
    inboard = np.abs(y) < _DECK_SHARE * np.abs(body.nodes[:, 1]).max()
    return bool(inboard.any() and np.ptp(z[inboard]) > _DECK_SHARE * np.ptp(body.nodes[:, 2]))


def opening_cut(body: Body) -> Clip | None:
    """Return the cut that opens a whole hull, or a decked module."""
    return side_cut(body) if is_a_hull(body) or is_decked(body) else None


def side_cut(body: Body) -> Clip:
    """Return the cut that takes one side away. It keeps what is on the centre line, bar a wall."""
    corners = body.nodes[body.shells]
    central = corners[(np.abs(corners[..., 1]) < _ON_CENTRE_PLANE).all(axis=1)]
    diagonals = np.cross(central[:, 2] - central[:, 0], central[:, 3] - central[:, 1])
    area = np.linalg.norm(diagonals, axis=1).sum() / 2
    length, _, depth = np.ptp(body.nodes, axis=0)
    has_wall = area > _WALL_SHARE * length * depth
    return Clip("y", _BEYOND_CENTRE_PLANE if has_wall else _BEFORE_CENTRE_PLANE)


def towards_camera(body: Body, clip: Clip | None, *, may_look_in: bool) -> Array:
    """Return the direction of a camera that looks in at a cut, or else at an end or an open top."""
    if is_a_hull(body):
        axis = clip.axis if clip else "y"
        is_under = clip is not None and axis == "y" and is_decked(body)
        towards = np.array(_UNDER_A_DECK if is_under else _TOWARDS_A_HULL[axis])
        return towards / np.linalg.norm(towards)
    if clip:
        axis = clip.axis
    elif may_look_in and is_decked(body):
        axis = "x"
    else:
        axis = "z"
    towards = np.array(_TOWARDS[axis])
    return towards / np.linalg.norm(towards)


def viewpoint(points: Array, towards: Array, width: float, height: float, free: float) -> Viewpoint:
    """Return the nearest camera that sees all the points.

    The view has this width and height, and the share `free` of its height has no lettering.
    """
    right = np.cross((0, 0, 1), towards) / np.hypot(*towards[:2])
    axes = np.array([right, np.cross(towards, right), towards])
    seen = points @ axes.T
    middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
    filled = np.array([_WIDTH_FILLED * width / height, max(free, _LEAST_HEIGHT_FILLED)])
    slopes = np.tan(np.radians(VIEW_ANGLE_DEG / 2)) * filled
    offsets = seen - middle
    distance = ((np.abs(offsets[:, :2]) / slopes).max(axis=1) + offsets[:, 2]).max()
    focus = middle @ axes
    return Viewpoint(focus, focus + distance * towards)
