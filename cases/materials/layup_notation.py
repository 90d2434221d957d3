"""Reading the notation of lay-ups, as in ``[CSM450*2 (WR800 CSM450)*2]s``.

``*n`` repeats a ply or a group in brackets, and ``s`` after square brackets appends the mirror
image. ``UD600@90`` is a ply turned by 90°, and ``PVC80:25`` a core or plywood 25 mm thick.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import Board, Fabric, Layer

MOST_PLIES = 400
FABRIC_NAME = r"[^\W\d][\w.-]*"

_THICKEST_BOARD = 200  # mm
_MOST_DIGITS = 6  # of a repeat
_NUMBER = r"[+-]?\d{1,4}(?:\.\d{1,12})?(?![\w.])"
_PLY = re.compile(rf"([^\W\d]+ \d[\w.-]*|{FABRIC_NAME})(?:\s*([@:])\s*({_NUMBER}))?")
_REPEAT = r"[*×]\s*\d+(?![\w.])"
_LETTER_X_FOR_TIMES = re.compile(r"(?<=[\d)\]])\s*[xX](?=\s*\d+(?![\w.]))")
_TOKEN = re.compile(rf"\][sS](?!\w)|{_REPEAT}|{_PLY.pattern}|[^\s,]")
_MIRRORS = ("]s", "]S")
_CLOSERS = {"(": (")",), "[": ("]", *_MIRRORS)}


class _OpenBracket(NamedTuple):
    opener: str
    plies: list[Layer]


def find_stock(name: str, fabrics: Mapping[str, Layer]) -> Layer:
    """Return a fabric or a core by its name, in any letter case and with any spaces."""
    name = name.replace(" ", "")
    if name in fabrics:
        return fabrics[name]
    by_lower_case = {key.lower(): fabric for key, fabric in fabrics.items()}
    if name.lower() not in by_lower_case:
        hint = suggestion(name, fabrics)
        raise CaseError(f"unknown fabric '{name}'; {hint} (Others go under [materials].)")
    return by_lower_case[name.lower()]


def find_ply(text: str, fabrics: Mapping[str, Layer]) -> Layer:
    """Return one ply, with its angle or its thickness."""
    parts = _PLY.fullmatch(text.strip())
    if not parts:
        raise CaseError(f"'{text[:60]}' is not a ply; write one like CSM450, UD600@90 or PVC80:25")
    name, sign, number = parts.groups()
    stock = find_stock(name, fabrics)
    size = float(number or 0)
    if isinstance(stock, Board):
        if sign != ":" or not 1 <= size <= _THICKEST_BOARD:
            raise CaseError(
                f"'{text}' needs a thickness from 1 to {_THICKEST_BOARD} mm, "
                f"as in '{stock.stock}:20'"
            )
        return stock.cut(size)
    if sign == ":" or abs(size) > 180:
        raise CaseError(
            f"'{text}': a fabric takes no thickness, only an angle up to 180°, "
            f"as in '{stock.stock}@45'"
        )
    return stock.turned(round(size, 3)) if size else stock


def find_fabric(text: str, fabrics: Mapping[str, Layer]) -> Fabric:
    """Return one ply that is neither a core nor plywood."""
    ply = find_stock(text, fabrics) if re.fullmatch(FABRIC_NAME, text) else find_ply(text, fabrics)
    if isinstance(ply, Board):
        raise CaseError(f"'{text}' is not a fabric; list cores under optimize.cores")
    return ply


def parse_plies(text: str, fabrics: Mapping[str, Layer]) -> Layup:
    """Return a lay-up of fabrics alone, as a hat or a strip has."""
    layup = parse_layup(text, fabrics)
    for ply in layup.plies:
        if isinstance(ply, Board):
            raise CaseError(
                f"'{ply.name}' cannot lie here: only plating and bulkheads hold a core or plywood"
            )
    return layup


def parse_layup(text: str, fabrics: Mapping[str, Layer]) -> Layup:
    """Return the lay-up that the text describes. Spaces or commas part its plies."""
    layup = Layup(tuple(_expand(text, fabrics)))
    if not layup.plies:
        raise CaseError("the lay-up has no plies")
    cores = sum(ply.form == "core" for ply in layup.plies)
    if cores > 1 or not all(skin.plies for skin in layup.skins):
        raise CaseError(
            f"the lay-up '{text}' must have one core, between two skins, "
            "as in QX800*2 PVC80:25 QX800"
        )
    return layup


def _tokens(text: str, fabrics: Mapping[str, Layer]) -> list[str]:
    """Return plies, brackets and repeats. An x is a repeat, unless a fabric's name has one."""
    if not any(_LETTER_X_FOR_TIMES.search(name) for name in fabrics):
        text = _LETTER_X_FOR_TIMES.sub("*", text)
    return [match[0] for match in _TOKEN.finditer(text)]


def _repeat_count(token: str, text: str) -> int:
    digits = token[1:].strip()
    if len(digits) > _MOST_DIGITS or not 1 <= int(digits) <= MOST_PLIES:
        raise CaseError(
            f"the repeat '{token}' in the lay-up '{text}' must be from 1 to {MOST_PLIES}"
        )
    return int(digits)


def _expand(text: str, fabrics: Mapping[str, Layer]) -> list[Layer]:
    """Return every ply in order, with repeats and mirror images written out."""
    brackets = [_OpenBracket("", [])]
    repeatable: list[Layer] = []
    for token in _tokens(text, fabrics):
        opener, plies = brackets[-1]
        if token in _CLOSERS:
            brackets.append(_OpenBracket(token, []))
            repeatable = []
        elif token in _CLOSERS.get(opener, ()) and plies:
            brackets.pop()
            repeatable = plies + plies[::-1] if token in _MIRRORS else plies
            brackets[-1].plies.extend(repeatable)
        elif re.fullmatch(_REPEAT, token) and repeatable:
            plies.extend(repeatable * (_repeat_count(token, text) - 1))
            repeatable = []
        elif _PLY.fullmatch(token):
            repeatable = [find_ply(token, fabrics)]
            plies.extend(repeatable)
        else:
            raise CaseError(
                f"unexpected '{token}' in the lay-up '{text}'; "
                "write it like [CSM450*2 (WR800 CSM450)*2]s"
            )
        if len(brackets[-1].plies) > MOST_PLIES:
            raise CaseError(f"the lay-up '{text}' has more than {MOST_PLIES} plies")
    if len(brackets) > 1:
        raise CaseError(f"'{brackets[-1].opener}' is never closed in the lay-up '{text}'")
    return brackets[0].plies
