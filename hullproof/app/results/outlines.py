"""The outlines of beam sections, for pictures and drawings.

Each is (corners, 2): y and z in mm, anticlockwise, with the sizes, origin and axes of
`hullproof.fem.profiles`. A stiffener stands on z = 0 and a one-sided flange points to +y; a pipe or
a bar is centred.
"""

import numpy as np

from hullproof.cases.materials.profiles import Profile
from hullproof.fem.arrays import Array

_PIPE_CORNERS = 16
# A bulb flat is drawn in the usual proportions of rolled ones.
_BULB_NOSE_DEG = (-60, -10, 40, 90)  # the corners round its nose
_BULB_SLOPE_DEG = 30  # of its underside
_BULB_HEIGHT_PER_PROJECTION = 7
_BULB_PROJECTION_PER_RADIUS = 4


def _symmetric(*right: tuple[float, float]) -> Array:
    """Return the corners on the side y > 0, and then their mirror images."""
    left = [(-y, z) for y, z in reversed(right)]
    return np.array([*right, *left], dtype=float)


def hat(*, height: float, width: float, thickness: float, flange_width: float) -> Array:
    """Return a bonded hat from outside. `height` and `width` are its core's."""
    web = width / 2 + thickness
    tip = web + flange_width
    return _symmetric((tip, 0), (tip, thickness), (web, thickness), (web, height + thickness))


def flat(*, height: float, thickness: float) -> Array:
    return _symmetric((thickness / 2, 0), (thickness / 2, height))


def rectangle(*, height: float, width: float) -> Array:
    return _symmetric((width / 2, -height / 2), (width / 2, height / 2))


def tee(*, height: float, width: float, web: float, flange: float) -> Array:
    under = height - flange
    return _symmetric((web / 2, 0), (web / 2, under), (width / 2, under), (width / 2, height))


def angle(*, height: float, width: float, web: float, flange: float) -> Array:
    face = web / 2
    tip = width - web / 2
    under = height - flange
    corners = [(face, 0), (face, under), (tip, under), (tip, height), (-face, height), (-face, 0)]
    return np.array(corners, dtype=float)


def bulb(*, height: float, thickness: float, projection: float, radius: float) -> Array:
    """Return a bulb flat whose nose, of this radius, stands `projection` out from the web."""
    face = thickness / 2
    turns = np.radians(_BULB_NOSE_DEG)
    nose_y = face + projection + radius * (np.cos(turns) - 1)
    nose_z = height + radius * (np.sin(turns) - 1)
    root = nose_z[0] - (nose_y[0] - face) * np.tan(np.radians(_BULB_SLOPE_DEG))
    nose = np.column_stack([nose_y, nose_z])
    return np.vstack([[(face, 0), (face, root)], nose, [(-face, height), (-face, 0)]])


def pipe(*, diameter: float) -> Array:
    turns = np.linspace(0, 2 * np.pi, _PIPE_CORNERS, endpoint=False)
    return diameter / 2 * np.column_stack([np.cos(turns), np.sin(turns)])


def of_profile(profile: Profile) -> Array:
    """Return the outline of a metal profile of any shape."""
    height = profile.height
    if profile.shape == "pipe":
        return pipe(diameter=height)
    if not profile.flange:
        return flat(height=height, thickness=profile.web)
    if profile.shape == "bulb":
        projection = height / _BULB_HEIGHT_PER_PROJECTION
        radius = projection / _BULB_PROJECTION_PER_RADIUS
        return bulb(height=height, thickness=profile.web, projection=projection, radius=radius)
    flanged = tee if profile.shape == "tee" else angle
    return flanged(
        height=height, width=profile.flange_width, web=profile.web, flange=profile.flange
    )
