"""Metal profiles: their names, and their sizes as a web and a flange.

``flat 100x10``, ``angle 100x75x8`` and ``bulb 120x7`` give overall sizes. ``tee 350x8+150x12``, and
an angle of two thicknesses written the same way, give the clear web and then the flange.
``pipe 114x6`` is for pillars.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import pi
from typing import ClassVar, NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.materials.makes import Make, Table
from hullproof.cases.materials.metals import Metal, metal_columns
from hullproof.cases.materials.plies import HOLLOW, Core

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
# How the sizes of each shape may be written, with N for a number. Other shapes are NxN.
_NOTATIONS = {"angle": ("NxNxN", "NxN+NxN"), "tee": ("NxN+NxN",)}
# A flange on one side bends sideways under pressure, which raises its stress by these factors.
_LOPSIDED = {"angle": 1.15, "bulb": 1.03}
_SIZE = r"(\d{1,5}(?:[.,]\d{1,9})?)"
_LEAST_BULB = 60  # mm
_LARGEST_SIZE = 5000  # mm
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Profile:
    """A web of this clear height under a flange.

    A pipe's `web_height` is its diameter, and `web` its wall. A bulb is held as the angle that
    classification rules take in its place, which has its area within 3 %.
    """

    name: str
    shape: str
    web_height: float
    web: float
    flange_width: float
    flange: float
    metal: Metal

    make: ClassVar[Make] = "metal"
    base_width: ClassVar[float] = 0.0  # it stands on a line, where a hat has a base
    core: ClassVar[Core] = HOLLOW

    @property
    def height(self) -> float:
        return self.web_height + self.flange

    @property
    def section(self) -> str:
        """What a yard must stock for it."""
        return self.name

    @property
    def is_built(self) -> bool:
        """Whether it is written as a web and a flange, which the yard welds together."""
        return "+" in self.name

    @property
    def area(self) -> float:
        if self.shape == "pipe":
            return pi * self.web * (self.web_height - self.web)
        return self.web_height * self.web + self.flange_width * self.flange

    @property
    def unit_mass(self) -> float:
        """The mass in kg per mm of length."""
        return self.area * self.metal.density

    @property
    def entry(self) -> str:
        """How a case file gives it."""
        return self.name

    def __str__(self) -> str:
        return self.name


class WebHoles(NamedTuple):
    """A row of round lightening holes along the middle of a web."""

    diameter: float
    spacing: float

    @property
    def mean_height(self) -> float:
        """The height of web that they take away, on average along it."""
        return np.pi * self.diameter**2 / 4 / self.spacing


def parse_profile(text: str, metal: Metal) -> Profile:
    """Return the profile of this name, in any letter case, spacing and decimal mark."""
    words = " ".join(text[:_LONGEST_NAME].lower().split())
    parts = re.fullmatch(r"([a-z][a-z ]*?)[ -]*(\d.*)", words)
    if not parts:
        examples = ", ".join(EXAMPLES.values())
        raise CaseError(f"'{text[:60]}' is not a profile; write one like {examples}")
    shape = _ALIASES.get(parts[1], parts[1])
    if shape not in EXAMPLES:
        raise CaseError(f"unknown shape '{shape}'; {suggestion(shape, EXAMPLES)}")
    written = re.sub("[×*]", "x", parts[2].replace(" ", ""))
    notation = re.sub(_SIZE, "N", written)
    if notation not in _NOTATIONS.get(shape, ("NxN",)):
        raise CaseError(
            f"'{text[:60]}' does not give the sizes of its shape; write it like '{EXAMPLES[shape]}'"
        )
    sizes = [float(size.replace(",", ".")) for size in re.findall(_SIZE, written)]
    name = f"{shape} " + notation.replace("N", "{:.10g}").format(*sizes)
    if min(sizes) <= 0 or max(sizes) > _LARGEST_SIZE:
        raise CaseError(f"'{name}': each size must be above 0 and at most {_LARGEST_SIZE} mm")
    if shape == "bulb" and sizes[0] < _LEAST_BULB:
        raise CaseError(f"'{name}': bulb flats start at {_LEAST_BULB} mm")
    profile = Profile(name, shape, *_web_and_flange(shape, sizes), metal)
    if _is_too_thick(profile):
        raise CaseError(
            f"'{name}' is too thick for its size; "
            f"heights and widths come first, as in '{EXAMPLES[shape]}'"
        )
    return profile


def _is_too_thick(profile: Profile) -> bool:
    thickest_web = profile.web_height / 2 if profile.shape == "pipe" else profile.web_height
    if profile.web > thickest_web:
        return True
    if not profile.flange or profile.shape == "bulb":
        return False
    return profile.flange_width <= max(profile.web, profile.flange)


def _web_and_flange(shape: str, sizes: list[float]) -> tuple[float, float, float, float]:
    """Return the web's clear height and thickness, and the flange's width and thickness."""
    if len(sizes) == 4:
        return sizes[0], sizes[1], sizes[2], sizes[3]
    if shape == "angle":
        height, width, thickness = sizes
        return height - thickness, thickness, width, thickness
    height, web = sizes
    if shape == "bulb":
        flange = height / 9.2 - 2
        widening = 1.1 + (120 - height) ** 2 / 3000 if height <= 120 else 1.0
        return height - flange, web, widening * (web + height / 6.7 - 2), flange
    return height, web, 0.0, 0.0


def profile_table(profiles: Sequence[Profile]) -> Table:
    """Return the sizes and the metal of each profile, and a column of 0 or 1 for each shape.

    `lopsided` multiplies the bending stress of a profile whose flange lies to one side. `built` is
    1 for a built section.
    """
    names = ("web_height", "web", "flange_width", "flange", "height", "area", "unit_mass")
    table = {name: np.array([getattr(p, name) for p in profiles], dtype=float) for name in names}
    for shape in EXAMPLES:
        table[shape] = np.array([profile.shape == shape for profile in profiles], dtype=float)
    table["built"] = np.array([profile.is_built for profile in profiles], dtype=float)
    table["lopsided"] = np.array([_LOPSIDED.get(profile.shape, 1.0) for profile in profiles])
    return table | metal_columns([profile.metal for profile in profiles])


def stiffener_table(profiles: Sequence[Profile]) -> Table:
    """Return `profile_table`, with the columns that hats have too.

    The base has no width, and the strains are at yield.
    """
    table = profile_table(profiles)
    table["width"] = np.zeros(len(profiles))
    table["thickness"] = table["web"]
    table["axial"] = table["modulus"] * table["area"]
    table["tension_strain"] = table["yield_stress"] / table["modulus"]
    table["compression_strain"] = table["tension_strain"]
    return table
