"""Lay-ups and their notation, as in ``[CSM450*2 (WR800 CSM450)*2]s``.

Plies are listed in the order that they are laid: for a hull, from the wet face. ``*n`` repeats a
ply or a group in brackets, and ``s`` after square brackets appends the mirror image. ``UD600@90`` is a ply
turned by 90°, and ``PVC80:25`` a core or a sheet of plywood 25 mm thick.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.materials.plies import Board, Fabric, Layer

MOST_PLIES = 400
FABRIC_NAME = r"[^\W\d][\w.-]*"
_NUMBER = r"[+-]?\d{1,4}(?:\.\d{1,12})?(?![\w.])"
_PLY = re.compile(rf"([^\W\d]+ \d[\w.-]*|{FABRIC_NAME})(?:\s*([@:])\s*({_NUMBER}))?")
_REPEAT = r"[*×]\s*\d+(?![\w.])"
_TIMES = re.compile(r"(?<=[\d)\]])\s*[xX](?=\s*\d+(?![\w.]))")
_TOKEN = re.compile(rf"\][sS](?!\w)|{_REPEAT}|{_PLY.pattern}|[^\s,]")
_THICKEST_BOARD = 200
_CLOSERS = {"(": (")",), "[": ("]", "]s", "]S")}


@dataclass(frozen=True)
class Layup:
    """A stack of plies."""

    plies: tuple[Layer, ...]

    @cached_property
    def thickness(self) -> float:
        return sum(ply.thickness for ply in self.plies)

    @cached_property
    def unit_mass(self) -> float:
        """kg/mm²."""
        return sum(ply.mass_per_area for ply in self.plies)

    @cached_property
    def core(self) -> Board | None:
        return next(
            (ply for ply in self.plies if isinstance(ply, Board) and ply.form == "core"), None
        )

    @property
    def skins(self) -> tuple["Layup", ...]:
        """The outer and the inner skin of a sandwich; otherwise the stack itself."""
        if self.core is None:
            return (self,)
        at = self.plies.index(self.core)
        return Layup(self.plies[:at]), Layup(self.plies[at + 1 :])

    @property
    def buildable(self) -> bool:
        """Whether each skin has fibres that cross, and woven rovings laid by hand have mat before and between them."""
        for skin in self.skins:
            if (
                all(ply.form == "ud" for ply in skin.plies)
                and len({ply.angle % 180 for ply in skin.plies}) < 2
            ):
                return False
        woven = [ply.needs_mat for ply in self.plies]
        return (self.plies[0].form == "mat" or not any(woven)) and (True, True) not in pairwise(
            woven
        )

    def __add__(self, other: "Layup") -> "Layup":
        return Layup(self.plies + other.plies)

    def __str__(self) -> str:
        names = [ply.name for ply in self.plies]
        plain = _compress(names)
        if len(names) % 2 == 0 and names == names[::-1]:
            return min(plain, f"[{_compress(names[: len(names) // 2])}]s", key=len)
        return plain


def _compress(names: list[str]) -> str:
    """Write runs of one ply or of one pair as repeats."""
    words, start = [], 0
    while start < len(names):
        size, count = 1, _repeats(names, start, 1)
        if count == 1 and _repeats(names, start, 2) > 1:
            size, count = 2, _repeats(names, start, 2)
        unit = names[start] if size == 1 else f"({names[start]} {names[start + 1]})"
        words.append(unit if count == 1 else f"{unit}*{count}")
        start += size * count
    return " ".join(words)


def _repeats(names: list[str], start: int, size: int) -> int:
    count = 1
    while names[start + count * size : start + (count + 1) * size] == names[start : start + size]:
        count += 1
    return count


def find_stock(name: str, fabrics: Mapping[str, Layer]) -> Layer:
    """Look a fabric or a core up, in any letter case, with or without a space before its weight."""
    name = name.replace(" ", "")
    found = fabrics.get(name) or {key.lower(): fabric for key, fabric in fabrics.items()}.get(
        name.lower()
    )
    if found is None:
        raise CaseError(
            f"unknown fabric '{name}'; {suggestion(name, fabrics)} (Others go under [materials].)"
        )
    return found


def find_ply(text: str, fabrics: Mapping[str, Layer]) -> Layer:
    """One ply, with its angle or its thickness."""
    if not (parts := _PLY.fullmatch(text.strip())):
        raise CaseError(f"'{text[:60]}' is not a ply; write one like CSM450, UD600@90 or PVC80:25")
    stock, size = find_stock(parts[1], fabrics), float(parts[3] or 0)
    if isinstance(stock, Board):
        if parts[2] != ":" or not 1 <= size <= _THICKEST_BOARD:
            raise CaseError(
                f"'{text}' needs a thickness from 1 to {_THICKEST_BOARD} mm, as in '{stock.stock}:20'"
            )
        return stock.cut(size)
    if parts[2] == ":" or abs(size) > 180:
        raise CaseError(
            f"'{text}': a fabric takes no thickness, only an angle up to 180°, as in '{stock.stock}@45'"
        )
    return stock.turned(round(size, 3)) if size else stock


def find_fabric(text: str, fabrics: Mapping[str, Layer]) -> Fabric:
    """One ply that is no core."""
    ply = find_stock(text, fabrics) if re.fullmatch(FABRIC_NAME, text) else find_ply(text, fabrics)
    if isinstance(ply, Board):
        raise CaseError(f"'{text}' is not a fabric; list cores under optimize.cores")
    return ply


def parse_plies(text: str, fabrics: Mapping[str, Layer]) -> Layup:
    """A lay-up of fabrics alone, as a hat or a strip has."""
    layup = parse_layup(text, fabrics)
    for ply in layup.plies:
        if isinstance(ply, Board):
            raise CaseError(
                f"'{ply.name}' cannot lie here: only plating and bulkheads hold a core or plywood"
            )
    return layup


def parse_layup(text: str, fabrics: Mapping[str, Layer]) -> Layup:
    """Read the notation. Spaces or commas part the plies."""
    levels: list[tuple[str, list[Layer]]] = [("", [])]
    last: list[Layer] = []  # what a repeat would apply to
    starred = text if any(_TIMES.search(name) for name in fabrics) else _TIMES.sub("*", text)
    for token in (found[0] for found in _TOKEN.finditer(starred)):
        opener, plies = levels[-1]
        if token in _CLOSERS:
            levels.append((token, []))
            last = []
        elif token in _CLOSERS.get(opener, ()) and plies:
            levels.pop()
            last = plies + plies[::-1] if len(token) == 2 else plies
            levels[-1][1].extend(last)
        elif re.fullmatch(_REPEAT, token) and last:
            digits = token[1:].strip()
            if len(digits) > 6 or not 1 <= int(digits) <= MOST_PLIES:
                raise CaseError(
                    f"the repeat '{token}' in the lay-up '{text}' must be from 1 to {MOST_PLIES}"
                )
            plies.extend(last * (int(digits) - 1))
            last = []
        elif _PLY.fullmatch(token):
            last = [find_ply(token, fabrics)]
            plies.extend(last)
        else:
            raise CaseError(
                f"unexpected '{token}' in the lay-up '{text}'; write it like [CSM450*2 (WR800 CSM450)*2]s"
            )
        if len(levels[-1][1]) > MOST_PLIES:
            raise CaseError(f"the lay-up '{text}' has more than {MOST_PLIES} plies")
    if len(levels) > 1:
        raise CaseError(f"'{levels[-1][0]}' is never closed in the lay-up '{text}'")
    if not levels[0][1]:
        raise CaseError("the lay-up has no plies")
    layup = Layup(tuple(levels[0][1]))
    if sum(ply.form == "core" for ply in layup.plies) > 1 or not all(
        skin.plies for skin in layup.skins
    ):
        raise CaseError(
            f"the lay-up '{text}' must have one core, between two skins, as in QX800*2 PVC80:25 QX800"
        )
    return layup
