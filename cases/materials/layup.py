"""A lay-up: a stack of plies in the order laid. On a hull the first is the wet face."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import ClassVar

from hullproof.cases.materials.makes import Make
from hullproof.cases.materials.plies import Board, Fabric, Layer
from hullproof.fem.laminate import Ply

# Of the fibre in the plating of a hull or a deck. It is the usual ten per cent rule of laminates.
LEAST_SHARE_ALONG = 0.1


@dataclass(frozen=True)
class Layup:
    """A stack of plies. As plating it offers all that a metal `Plate` does."""

    plies: tuple[Layer, ...]

    make: ClassVar[Make] = "laminate"

    @cached_property
    def thickness(self) -> float:
        return sum(ply.thickness for ply in self.plies)

    @property
    def solid_thickness(self) -> float:
        """The thickness without the core of a sandwich."""
        return sum(skin.thickness for skin in self.skins)

    @cached_property
    def unit_mass(self) -> float:
        """The mass in kg/mm²."""
        return sum(ply.mass_per_area for ply in self.plies)

    @cached_property
    def core(self) -> Board | None:
        cores = (ply for ply in self.plies if isinstance(ply, Board) and ply.form == "core")
        return next(cores, None)

    @property
    def skins(self) -> tuple["Layup", ...]:
        """The outer and the inner skin of a sandwich; otherwise the stack itself."""
        if self.core is None:
            return (self,)
        at = self.plies.index(self.core)
        return Layup(self.plies[:at]), Layup(self.plies[at + 1 :])

    @property
    def has_plywood(self) -> bool:
        return any(ply.form == "plywood" for ply in self.plies)

    @property
    def share_along(self) -> float:
        """The share of its fibre that runs along the boat. Plywood alone counts as half."""
        fabrics = [ply for ply in self.plies if isinstance(ply, Fabric)]
        along = sum(ply.share_along * ply.weight_g_m2 for ply in fabrics)
        return along / sum(ply.weight_g_m2 for ply in fabrics) if fabrics else 0.5

    @property
    def buildable(self) -> bool:
        """Whether each skin has fibres that cross, and hand-laid rovings each lie on mat."""
        for skin in self.skins:
            directions = {ply.angle % 180 for ply in skin.plies}
            if all(ply.form == "ud" for ply in skin.plies) and len(directions) < 2:
                return False
        woven = [ply.needs_mat for ply in self.plies]
        if any(woven) and self.plies[0].form != "mat":
            return False
        return (True, True) not in pairwise(woven)

    @property
    def layer_names(self) -> tuple[str, ...]:
        return tuple(ply.name for ply in self.plies)

    @property
    def solver_plies(self) -> list[Ply]:
        """The plies as the finite elements take them."""
        return [
            Ply(ply.material, ply.thickness, ply.axis, core=ply.form == "core")
            for ply in self.plies
        ]

    @property
    def entry(self) -> str:
        """How a case file gives it."""
        return str(self)

    def turned(self, angle: float) -> "Layup":
        """Return the stack with each fabric turned further by this angle."""
        plies = (p.turned(p.angle + angle) if isinstance(p, Fabric) else p for p in self.plies)
        return Layup(tuple(plies))

    def __add__(self, other: "Layup") -> "Layup":
        return Layup(self.plies + other.plies)

    def __str__(self) -> str:
        names = list(self.layer_names)
        plain = _with_repeats(names)
        if len(names) % 2 == 0 and names == names[::-1]:
            mirrored = f"[{_with_repeats(names[: len(names) // 2])}]s"
            return min(plain, mirrored, key=len)
        return plain


def _with_repeats(names: list[str]) -> str:
    """Return the names as text, with each run of one ply or of one pair written as a repeat."""
    words = []
    start = 0
    while start < len(names):
        singles = _repeats(names, start, size=1)
        pairs = _repeats(names, start, size=2)
        if singles == 1 and pairs > 1:
            words.append(f"({names[start]} {names[start + 1]})*{pairs}")
            start += 2 * pairs
        else:
            words.append(names[start] if singles == 1 else f"{names[start]}*{singles}")
            start += singles
    return " ".join(words)


def _repeats(names: list[str], start: int, size: int) -> int:
    """Return how many times in a row the `size` names from `start` occur."""
    unit = names[start : start + size]
    count = 1
    while names[start + count * size : start + (count + 1) * size] == unit:
        count += 1
    return count
