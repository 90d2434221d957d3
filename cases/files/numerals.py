"""Numbers as people and spreadsheets write them. One that can be read two ways is refused, never guessed."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from hullproof.cases.errors import CaseError

LENGTHS_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
MASSES_KG = {"kg": 1.0, "t": 1000.0, "lb": 0.45359237}
_SPELLINGS = {
    "mm": "millimetre millimetres millimeter millimeters",
    "cm": "centimetre centimetres centimeter centimeters",
    "m": "metre metres meter meters",
    "in": "inch inches",
    "ft": "foot feet",
    "kg": "kgs kilogram kilograms",
    "t": "tonne tonnes",
    "lb": "lbs pound pounds",
}
UNIT_NAMES = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}

_LARGEST = 1e12
_NUMBER = re.compile(r"([+-]?) ?([\d.,][\d.,' ]{0,40}?)(e[+-]?\d{1,3})? ?([a-z]*)")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # a thousand and more, or a little over one


class Exact(str):
    """A cell that a workbook holds as a number, so that its point is a decimal point."""


def _parts(text: str) -> tuple[str, ...] | None:
    """Sign, digits, exponent and unit."""
    plain = (
        re.sub("[−–]", "-", unicodedata.normalize("NFKC", text[:80]))
        .replace("’", "'")
        .strip()
        .lower()
    )
    found = _NUMBER.fullmatch(plain)
    return found.groups("") if found and any(letter.isdecimal() for letter in found[2]) else None


def _value(digits: str, mark: str) -> float | None:
    """`digits` read with this decimal mark, if they can be."""
    group = "[,' ]" if mark == "." else "[.' ]"
    if not re.fullmatch(rf"(\d*|[1-9]\d{{0,2}}({group}\d{{3}})+)(\{mark}\d*)?", digits):
        return None
    return float(re.sub(group, "", digits).replace(mark, "."))


def is_number(text: str) -> bool:
    parts = _parts(text)
    return (
        parts is not None
        and parts[3] in ("", *UNIT_NAMES)
        and any(_value(parts[1], m) is not None for m in ".,")
    )


@dataclass(frozen=True)
class Numerals:
    """How one table writes its numbers."""

    marks: frozenset[str]  # the decimal marks of its numbers that can be read only one way
    commas_likely: bool = False  # its cells are parted by semicolons

    @classmethod
    def of(cls, cells: Iterable[str], commas_likely: bool = False) -> "Numerals":
        marks = set[str]()
        for cell in cells:
            if (
                not isinstance(cell, Exact)
                and ("." in cell or "," in cell)
                and (parts := _parts(cell))
            ):
                possible = [mark for mark in ".," if _value(parts[1], mark) is not None]
                marks.update(possible if len(possible) == 1 else ())
        return cls(frozenset(marks), commas_likely)

    def read(
        self, text: str, units: Mapping[str, float] | None = None, unit: str | None = None
    ) -> float:
        """The number in a cell. With `units` it is converted from the cell's own unit, or else from `unit`."""
        parts = _parts(text)
        readings = {mark: _value(parts[1], mark) for mark in ".,"} if parts else {}
        values = [value for value in readings.values() if value is not None]
        if parts is None or not values:
            raise CaseError(f"'{text[:40]}' is not a number" if text else "the number is missing")
        sign, digits, exponent, own = parts
        if either := _EITHER.fullmatch(digits):
            values = [
                readings["." if isinstance(text, Exact) else self._mark(text, either[1])] or 0.0
            ]
        value = values[0] * float(f"{sign}1{exponent}")
        if own or units:
            unit = UNIT_NAMES.get(own, own) or unit
            if unit is None:
                raise CaseError(
                    f"'{text}' has no unit; put one of {', '.join(units or ())} in the column's heading"
                )
            if not units or unit not in units:
                raise CaseError(
                    f"'{text[:40]}' is not a number" + (f" in {', '.join(units)}" if units else "")
                )
            value *= units[unit]
        if not abs(value) <= _LARGEST:
            raise CaseError(f"'{text[:40]}' is too large")
        return float(f"{value:.15g}")

    def _mark(self, text: str, written: str) -> str:
        if len(self.marks) == 1:
            return next(iter(self.marks))
        if written == "." and not self.commas_likely and not self.marks:
            return "."
        whole, fraction = text.replace(written, ""), re.sub(r"(\d{3})(?!.*\d)", r"\g<1>0", text)
        raise CaseError(
            f"'{text}' may be a fraction or thousands; write it as {fraction} or as {whole}"
        )
