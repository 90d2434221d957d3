"""The cards of a deck: each a keyword, its parameters and its data lines, with their places.

Data lines are kept as blocks of text, so that long tables go to numpy whole. They are split line
by line only where that fails, which also finds the line to blame. `scanning` makes the cards.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import isfinite, nan
from typing import Any, NamedTuple

import numpy as np

from hullproof.fem.errors import ModelError

LARGEST_ID = 2**31 - 1

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([ED][+-]?\d+)?", re.ASCII | re.IGNORECASE)
_WHOLE = re.compile(r"\+?\d{1,18}", re.ASCII)  # any more digits would overflow
_LONGEST_SHOWN = 40  # characters of the user's text in a message


def shown(text: str) -> str:
    """Return the user's text as a message should quote it."""
    if not text:
        return "blank"
    if len(text) > _LONGEST_SHOWN:
        text = text[:_LONGEST_SHOWN] + "..."
    return repr(text)


def is_whole(text: str) -> bool:
    """Return whether the text is a whole number that is not negative."""
    return _WHOLE.fullmatch(text) is not None


def squeezed(text: str) -> str:
    """Return a keyword or a name in capitals with no blanks or quotes, none of which count."""
    return "".join(text.replace('"', "").split()).upper()


class SourceLine(NamedTuple):
    """A place in the files of a deck."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"

    def error(self, message: str) -> ModelError:
        """Return the error to raise for a fault at this place."""
        return ModelError(f"{self}: {message}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this place to the errors of code that knows nothing of decks."""
        try:
            yield
        except ModelError as error:
            raise self.error(str(error)) from None

    def number(self, text: str, what: str) -> float:
        """Return the text as a finite number, whose exponent may be Fortran's D."""
        value = float(text.upper().replace("D", "E")) if _NUMBER.fullmatch(text) else nan
        if not isfinite(value):
            raise self.error(f"{what} must be a finite number, not {shown(text)}.")
        return value


class DataLine(NamedTuple):
    """One data line. `fields` are stripped, and blank ones at the end are dropped.

    Where a method takes `what`, that names the field in its error.
    """

    place: SourceLine
    fields: list[str]

    def error(self, message: str) -> ModelError:
        """Return the error to raise for a fault on this line."""
        return self.place.error(message)

    def text(self, index: int) -> str:
        """Return a field, which is blank beyond the end of the line."""
        return self.fields[index] if index < len(self.fields) else ""

    def number(self, index: int, what: str, default: float | None = None) -> float:
        """Return a field as a number. It may be blank only if there is a default."""
        if default is not None and not self.text(index):
            return default
        return self.place.number(self.text(index), what)

    def numbers(self, names: Sequence[str]) -> list[float]:
        """Return the first fields as numbers, one for each name."""
        return [self.number(index, name) for index, name in enumerate(names)]

    def whole(
        self, index: int, what: str, default: int | None = None, most: int = LARGEST_ID
    ) -> int:
        """Return a field as a whole number from 1 to `most`."""
        text = self.text(index)
        if default is not None and not text:
            return default
        if not (is_whole(text) and 1 <= int(text) <= most):
            raise self.error(f"{what} must be a whole number from 1 to {most}, not {shown(text)}.")
        return int(text)

    def allow_fields(self, count: int) -> None:
        """Refuse a line with more fields than this."""
        if len(self.fields) > count:
            raise self.error(
                f"this line has {len(self.fields)} values, but no more than {count} are supported."
            )


@dataclass
class Card:
    """A keyword line, and the data that follows it.

    Attributes:
        title: the keyword as it should be shown.
        keyword: the same, squeezed and without its star.
        parameters: their values as written, by squeezed name.
        blocks: each run of data lines, with the place of its first.
    """

    place: SourceLine
    title: str
    keyword: str
    parameters: dict[str, str]
    blocks: list[tuple[SourceLine, str]] = field(default_factory=list)

    def error(self, message: str) -> ModelError:
        """Return the error to raise for this card. The message goes on from its title."""
        return self.place.error(f"{self.title} {message}")

    def allow(self, *names: str) -> None:
        """Refuse any parameter but these."""
        for name in self.parameters:
            if name not in names:
                raise self.error(
                    f"has the parameter {name}, which is not supported and may change the answer."
                )

    def name(self, parameter: str, default: str | None = None) -> str:
        """Return a parameter's value, squeezed. It may be missing only if there is a default."""
        value = squeezed(self.parameters.get(parameter, "")) or default
        if value is None:
            raise self.error(f"needs {parameter}=.")
        return value

    def choice(self, parameter: str, *choices: str, required: bool = False) -> str:
        """Return which of the choices a parameter has, squeezed. The first is the default."""
        value = self.name(parameter, None if required else squeezed(choices[0]))
        if value not in map(squeezed, choices):
            raise self.error(
                f"with {parameter}={value} is not supported; use {', '.join(choices)}."
            )
        return value

    def number(self, parameter: str) -> float:
        """Return a parameter's value as a number; zero if it is missing."""
        if parameter not in self.parameters:
            return 0.0
        return self.place.number(self.name(parameter), parameter)

    def rows(self) -> Iterator[DataLine]:
        """Yield the data lines that are not blank."""
        for start, text in self.blocks:
            for number, line in enumerate(text.split("\n"), start.line):
                if line.strip():
                    fields = [part.strip() for part in line.rstrip(", \t").split(",")]
                    yield DataLine(SourceLine(start.file, number), fields)

    def lines(self, least: int, most: int) -> list[DataLine]:
        """Return the data lines, or refuse too few or too many."""
        rows = list(self.rows())
        if len(rows) < least:
            raise self.error(f"needs {_counted_lines(least)}, but has {len(rows)}.")
        if len(rows) > most:
            raise rows[most].error(
                f"{self.title} is supported with at most {_counted_lines(most)}."
            )
        return rows

    def data_text(self) -> str:
        """Return all the data lines as one text."""
        return "\n".join(text for _, text in self.blocks)

    def table(self, dtype: Any) -> Any:
        """Return the data as one structured array; None unless it is a plain table of that type."""
        text = self.data_text().strip()
        if text.endswith(","):
            text = text[:-1].replace(",\n", "\n")
        if not text:
            return None
        plain = io.StringIO(text.replace("D", "e").replace("d", "e"))
        with warnings.catch_warnings():
            # Some versions of numpy only warn as they cut 1.5 to a whole number.
            warnings.simplefilter("error", DeprecationWarning)
            try:
                return np.loadtxt(plain, dtype, comments=None, delimiter=",", ndmin=1)
            except (ValueError, OverflowError, DeprecationWarning):
                return None


def with_keyword(cards: Sequence[Card], *keywords: str) -> list[Card]:
    """Return the cards that have one of these squeezed keywords."""
    return [card for card in cards if card.keyword in keywords]


def _counted_lines(count: int) -> str:
    return "1 data line" if count == 1 else f"{count} data lines"
