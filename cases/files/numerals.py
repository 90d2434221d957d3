"""Read numbers as people and spreadsheets write them.

A number that can be read in two ways is refused, never guessed.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from hullproof.cases.errors import CaseError

LENGTHS_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
MASSES_KG = {"kg": 1.0, "t": 1000.0, "lb": 0.45359237}
_SPELLINGS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "m": "m metre metres meter meters",
    "in": "in inch inches",
    "ft": "ft foot feet",
    "kg": "kg kgs kilogram kilograms",
    "t": "t tonne tonnes",
    "lb": "lb lbs pound pounds",
}
UNIT_NAMES = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

LARGEST_NUMBER = 1e12  # in any unit: nothing on a boat comes near it
_LONGEST_NUMBER = 80  # letters of a cell that are looked at
_LONGEST_QUOTE = 40  # letters of a cell that a message repeats
_DECIMAL_MARKS = (".", ",")
_NUMBER = re.compile(r"([+-]?) ?([\d.,][\d.,' ]{0,40}?)(e[+-]?\d{1,3})? ?([a-z]*)")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # a thousand and more, or a little over one


class WorkbookNumber(str):
    """A cell that a workbook holds as a number, so that its point is a decimal point."""


class _WrittenNumber(NamedTuple):
    """The parts of a number as text. A part that is not written is empty."""

    sign: str
    digits: str
    exponent: str
    unit: str

    def magnitudes(self) -> dict[str, float]:
        """Return the value of the digits, for each decimal mark with which they can be read."""
        values = {}
        for mark in _DECIMAL_MARKS:
            thousands = "[,' ]" if mark == "." else "[.' ]"
            whole_part = rf"\d*|[1-9]\d{{0,2}}({thousands}\d{{3}})+"
            if re.fullmatch(rf"({whole_part})(\{mark}\d*)?", self.digits):
                values[mark] = float(re.sub(thousands, "", self.digits).replace(mark, "."))
        return values


def _split_number(text: str) -> _WrittenNumber | None:
    """Return the parts of the number in a cell, or None if it holds something else."""
    plain = unicodedata.normalize("NFKC", text[:_LONGEST_NUMBER])
    plain = re.sub("[−–]", "-", plain).replace("’", "'")
    match = _NUMBER.fullmatch(plain.strip().lower())
    if match is None:
        return None
    number = _WrittenNumber(*match.groups(""))
    return number if any(letter.isdecimal() for letter in number.digits) else None


def is_number(text: str) -> bool:
    """Return whether the text is a number, with or without a known unit."""
    number = _split_number(text)
    if number is None or (number.unit and number.unit not in UNIT_NAMES):
        return False
    return bool(number.magnitudes())


def without_round_off(value: float) -> float:
    """Return a value whose unit was converted, without the error that leaves in its last digits."""
    return float(f"{value:.12g}")


@dataclass(frozen=True)
class Numerals:
    """How one table writes its numbers.

    Attributes:
        marks: the decimal marks of those of its numbers that can be read in only one way.
        commas_likely: its cells are parted by semicolons, as is usual beside decimal commas.
    """

    marks: frozenset[str]
    commas_likely: bool = False

    @classmethod
    def of(cls, cells: Iterable[str], commas_likely: bool = False) -> "Numerals":
        """Return the way of writing that these cells show."""
        marks: set[str] = set()
        for cell in cells:
            if isinstance(cell, WorkbookNumber) or not ("." in cell or "," in cell):
                continue
            number = _split_number(cell)
            possible_marks = number.magnitudes() if number else {}
            if len(possible_marks) == 1:
                marks.update(possible_marks)
        return cls(frozenset(marks), commas_likely)

    def read(
        self, text: str, units: Mapping[str, float] | None = None, unit: str | None = None
    ) -> float:
        """Return the number in a cell.

        Args:
            units: the units that the number may have, each with the factor that converts it.
            unit: the unit of a cell that states none.
        """
        if not text:
            raise CaseError("the number is missing")
        number = _split_number(text)
        magnitudes = number.magnitudes() if number else {}
        if number is None or not magnitudes:
            raise CaseError(f"'{text[:_LONGEST_QUOTE]}' is not a number")
        if ambiguous := _AMBIGUOUS.fullmatch(number.digits):
            magnitude = magnitudes[self._decimal_mark(text, written=ambiguous[1])]
        else:
            magnitude = next(iter(magnitudes.values()))
        value = magnitude * float(f"{number.sign}1{number.exponent}")
        if number.unit or units:
            stated_unit = UNIT_NAMES.get(number.unit, number.unit)
            value *= _conversion_factor(text, stated_unit or unit, units or {})
        if not abs(value) <= LARGEST_NUMBER:
            raise CaseError(f"'{text[:_LONGEST_QUOTE]}' is too large")
        return float(f"{value:.15g}")

    def _decimal_mark(self, text: str, written: str) -> str:
        """Return the decimal mark for a number like 1,250, which has the one mark `written`."""
        if isinstance(text, WorkbookNumber):
            return "."
        if len(self.marks) == 1:
            return next(iter(self.marks))
        if written == "." and not self.commas_likely and not self.marks:
            return "."
        as_fraction = re.sub(r"(\d{3})(?!.*\d)", r"\g<1>0", text)
        as_thousands = text.replace(written, "")
        raise CaseError(
            f"'{text}' may be a fraction or thousands; "
            f"write it as {as_fraction} or as {as_thousands}"
        )


def _conversion_factor(text: str, unit: str | None, units: Mapping[str, float]) -> float:
    """Return the factor for the unit of a cell, which must be among `units`."""
    allowed = ", ".join(units)
    if unit is None:
        raise CaseError(f"'{text}' has no unit; put one of {allowed} in the column's heading")
    if not units:
        raise CaseError(f"'{text[:_LONGEST_QUOTE]}' is not a number")
    if unit not in units:
        raise CaseError(f"'{text[:_LONGEST_QUOTE]}' is not a number in {allowed}")
    return units[unit]
