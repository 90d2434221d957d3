"""The outlines of beam sections, for pictures and drawings.

Each is (corners, 2): y and z in mm, anticlockwise, with the sizes, origin and axes of `hullproof.fem.profiles`.
A stiffener stands on z = 0 and a one-sided flange points to +y; a pipe or a bar is centred.
"""

import numpy as np

from hullproof.cases.materials.profiles import Profile
from hullproof.fem.arrays import Array


def _symmetric(*right: tuple[float, float]) -> Array:
    return np.array([*right, *((-y, z) for y, z in reversed(right))], dtype=float)


def hat(*, height: float, width: float, thickness: float, flange_width: float) -> Array:
    """A bonded hat from outside. `height` and `width` are its core's."""
    web, tip = width / 2 + thickness, width / 2 + thickness + flange_width
    return _symmetric((tip, 0), (tip, thickness), (web, thickness), (web, height + thickness))


def flat(*, height: float, thickness: float) -> Array:
    return _symmetric((thickness / 2, 0), (thickness / 2, height))


def rectangle(*, height: float, width: float) -> Array:
    return _symmetric((width / 2, -height / 2), (width / 2, height / 2))


def tee(*, height: float, width: float, web: float, flange: float) -> Array:
    return _symmetric(
        (web / 2, 0), (web / 2, height - flange), (width / 2, height - flange), (width / 2, height)
    )


def angle(*, height: float, width: float, web: float, flange: float) -> Array:
    y, tip, under = web / 2, width - web / 2, height - flange
    return np.array(
        [(y, 0), (y, under), (tip, under), (tip, height), (-y, height), (-y, 0)], dtype=float
    )


def bulb(*, height: float, thickness: float, projection: float, radius: float) -> Array:
    y, turns = thickness / 2, np.radians([-60, -10, 40, 90])
    nose = np.column_stack(
        [y + projection + radius * (np.cos(turns) - 1), height + radius * (np.sin(turns) - 1)]
    )
    root = nose[0, 1] - (nose[0, 0] - y) * np.tan(np.radians(30))
    return np.vstack([[(y, 0), (y, root)], nose, [(-y, height), (-y, 0)]])


def pipe(*, diameter: float) -> Array:
    turns = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    return diameter / 2 * np.column_stack([np.cos(turns), np.sin(turns)])


def of_profile(profile: Profile) -> Array:
    if profile.shape == "pipe":
        return pipe(diameter=profile.height)
    if not profile.flange:
        return flat(height=profile.height, thickness=profile.web)
    if profile.shape == "bulb":
        projection = profile.height / 7
        return bulb(
            height=profile.height,
            thickness=profile.web,
            projection=projection,
            radius=projection / 4,
        )
    shape = tee if profile.shape == "tee" else angle
    return shape(
        height=profile.height, width=profile.flange_width, web=profile.web, flange=profile.flange
    )
