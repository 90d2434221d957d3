"""Metal profiles: their names, and their sizes as a web and a flange.

``flat 100x10``, ``angle 100x75x8`` and ``bulb 120x7`` give overall sizes. ``tee 350x8+150x12``, and an angle of two
thicknesses written the same way, give the clear web and then the flange. ``pipe 114x6`` is for pillars.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import pi

import numpy as np

from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.materials.metals import Metal, metal_columns
from hullproof.fem.arrays import Array

EXAMPLES = {
    "flat": "flat 100x10",
    "angle": "angle 100x75x8",
    "bulb": "bulb 120x7",
    "tee": "tee 350x8+150x12",
    "pipe": "pipe 114x6",
}
_ALIASES = {
    "fb": "flat",
    "flat bar": "flat",
    "l": "angle",
    "hp": "bulb",
    "bulb flat": "bulb",
    "t": "tee",
}
# A flange on one side bends sideways under pressure, which raises its stress by these usual factors.
_LOPSIDED = {"angle": 1.15, "bulb": 1.03}
_SIZE = r"(\d{1,5}(?:[.,]\d{1,9})?)"
_LEAST_BULB, _LARGEST = 60, 5000


@dataclass(frozen=True)
class Profile:
    """A web of this clear height under a flange. A pipe's `web_height` is its diameter, and `web` its wall.

    A bulb is held as the angle that classification rules take in its place, which has its area within 3 %.
    """

    name: str
    shape: str
    web_height: float
    web: float
    flange_width: float
    flange: float
    metal: Metal

    @property
    def height(self) -> float:
        return self.web_height + self.flange

    @property
    def area(self) -> float:
        if self.shape == "pipe":
            return pi * self.web * (self.web_height - self.web)
        return self.web_height * self.web + self.flange_width * self.flange

    @property
    def unit_mass(self) -> float:
        return self.area * self.metal.density

    def __str__(self) -> str:
        return self.name


def parse_profile(text: str, metal: Metal) -> Profile:
    """Letter case, spaces, ``×`` for ``x`` and a decimal comma are all accepted."""
    found = re.fullmatch(r"([a-z][a-z ]*?)[ -]*(\d.*)", " ".join(text[:200].lower().split()))
    if not found:
        raise CaseError(
            f"'{text[:60]}' is not a profile; write one like {', '.join(EXAMPLES.values())}"
        )
    shape = _ALIASES.get(found[1], found[1])
    if shape not in EXAMPLES:
        raise CaseError(f"unknown shape '{shape}'; {suggestion(shape, EXAMPLES)}")
    written = re.sub("[×*]", "x", found[2].replace(" ", ""))
    forms = {"angle": ("NxNxN", "NxN+NxN"), "tee": ("NxN+NxN",)}.get(shape, ("NxN",))
    form = re.sub(_SIZE, "N", written)
    if form not in forms:
        raise CaseError(
            f"'{text[:60]}' does not give the sizes of its shape; write it like '{EXAMPLES[shape]}'"
        )
    sizes = [float(size.replace(",", ".")) for size in re.findall(_SIZE, written)]
    name = f"{shape} " + form.replace("N", "{:.10g}").format(*sizes)
    if min(sizes) <= 0 or max(sizes) > _LARGEST:
        raise CaseError(f"'{name}': each size must be above 0 and at most {_LARGEST} mm")
    profile = Profile(name, shape, *_web_and_flange(shape, sizes), metal)
    if shape == "bulb" and sizes[0] < _LEAST_BULB:
        raise CaseError(f"'{name}': bulb flats start at {_LEAST_BULB} mm")
    too_thick = profile.web > profile.web_height / (2 if shape == "pipe" else 1)
    if too_thick or (
        profile.flange
        and profile.flange_width <= max(profile.web, profile.flange)
        and shape != "bulb"
    ):
        raise CaseError(
            f"'{name}' is too thick for its size; heights and widths come first, as in '{EXAMPLES[shape]}'"
        )
    return profile


def _web_and_flange(shape: str, sizes: list[float]) -> tuple[float, float, float, float]:
    if len(sizes) == 4:
        return sizes[0], sizes[1], sizes[2], sizes[3]
    if shape == "angle":
        return sizes[0] - sizes[2], sizes[2], sizes[1], sizes[2]
    height, web = sizes
    if shape == "bulb":
        flange, widening = (
            height / 9.2 - 2,
            1.1 + (120 - height) ** 2 / 3000 if height <= 120 else 1.0,
        )
        return height - flange, web, widening * (web + height / 6.7 - 2), flange
    return height, web, 0.0, 0.0


def profile_table(profiles: Sequence[Profile]) -> dict[str, Array]:
    """`lopsided` multiplies the bending stress of a profile whose flange lies to one side."""
    names = ("web_height", "web", "flange_width", "flange", "height", "area", "unit_mass")
    table = {
        name: np.array([getattr(profile, name) for profile in profiles], dtype=float)
        for name in names
    }
    shapes = {
        shape: np.array([profile.shape == shape for profile in profiles], dtype=float)
        for shape in EXAMPLES
    }
    lopsided = np.array([_LOPSIDED.get(profile.shape, 1.0) for profile in profiles])
    return (
        table
        | shapes
        | metal_columns([profile.metal for profile in profiles])
        | {"lopsided": lopsided}
    )
