"""From the files of a deck to cards: a keyword, its parameters and its data lines, each knowing where it stands.

Data lines are kept as blocks of text, so that long tables go to numpy whole. They are split line by line only where
that fails, which also finds the line to blame.
"""

from __future__ import annotations

import codecs
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullproof.fem.errors import ModelError

LARGEST_ID = 2**31 - 1
MOST_DECK_MB = 1000  # of all its files together
MOST_INCLUDES = 1000

_STARRED = re.compile(r"\*[^\n]*")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([ED][+-]?\d+)?", re.ASCII | re.IGNORECASE)
_WHOLE = re.compile(r"\+?\d{1,18}", re.ASCII)
_FIELD = re.compile(r'(?:"[^"]*"|[^,])*')
_CONTINUED = re.compile(
    r"\n(?![ \t]*\*)([^\n]*=[^\n]*|[ \t]*(?:COMPOSITE|GENERATE|PERTURBATION|NLGEOM)\b[^\n]*)", re.I
)
_DEEPEST = 100  # included files inside one another


class SourceLine(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"

    def error(self, message: str) -> ModelError:
        return ModelError(f"{self}: {message}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this place to the errors of code that knows nothing of decks."""
        try:
            yield
        except ModelError as error:
            raise self.error(str(error)) from None

    def number(self, text: str, what: str) -> float:
        value = float(text.upper().replace("D", "E")) if _NUMBER.fullmatch(text) else np.nan
        if not isfinite(value):
            raise self.error(f"{what} must be a finite number, not {shown(text)}.")
        return value


def shown(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "...") if text else "blank"


def is_whole(text: str) -> bool:
    return _WHOLE.fullmatch(text) is not None


def squeezed(text: str) -> str:
    """Keywords and names mean the same in any letter case, and with any blanks."""
    return "".join(text.replace('"', "").split()).upper()


class DataLine(NamedTuple):
    """One data line. `fields` are stripped, and blank ones at the end are dropped."""

    place: SourceLine
    fields: list[str]

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def number(self, index: int, what: str, default: float | None = None) -> float:
        return (
            default
            if default is not None and not self.text(index)
            else self.place.number(self.text(index), what)
        )

    def whole(
        self, index: int, what: str, default: int | None = None, most: int = LARGEST_ID
    ) -> int:
        text = self.text(index)
        if default is not None and not text:
            return default
        if not (is_whole(text) and 1 <= int(text) <= most):
            raise self.place.error(
                f"{what} must be a whole number from 1 to {most}, not {shown(text)}."
            )
        return int(text)

    def at_most(self, count: int) -> DataLine:
        if len(self.fields) > count:
            raise self.place.error(
                f"this line has {len(self.fields)} values, but no more than {count} are supported."
            )
        return self


@dataclass
class Card:
    """`keyword` and the names of `parameters` are squeezed; `title` is the keyword as it should be shown."""

    place: SourceLine
    title: str
    keyword: str
    parameters: dict[str, str]
    blocks: list[tuple[SourceLine, str]] = field(default_factory=list)

    def error(self, message: str) -> ModelError:
        return self.place.error(f"{self.title} {message}")

    def allow(self, *names: str) -> None:
        for name in self.parameters:
            if name not in names:
                raise self.error(
                    f"has the parameter {name}, which is not supported and may change the answer."
                )

    def name(self, parameter: str, default: str | None = None) -> str:
        value = squeezed(self.parameters.get(parameter, "")) or default
        if value is None:
            raise self.error(f"needs {parameter}=.")
        return value

    def choice(self, parameter: str, *choices: str, required: bool = False) -> str:
        """The parameter's value; the first choice is the default."""
        value = self.name(parameter, None if required else squeezed(choices[0]))
        if value not in map(squeezed, choices):
            raise self.error(
                f"with {parameter}={value} is not supported; use {', '.join(choices)}."
            )
        return value

    def number(self, parameter: str) -> float:
        return (
            self.place.number(self.name(parameter), parameter)
            if parameter in self.parameters
            else 0.0
        )

    def rows(self) -> Iterator[DataLine]:
        for start, text in self.blocks:
            for number, line in enumerate(text.split("\n"), start.line):
                if line.strip():
                    yield DataLine(
                        SourceLine(start.file, number),
                        [part.strip() for part in line.rstrip(", \t").split(",")],
                    )

    def lines(self, least: int, most: int) -> list[DataLine]:
        rows = list(self.rows())
        if len(rows) < least:
            raise self.error(f"needs {least} data line{'s' * (least > 1)}, but has {len(rows)}.")
        if len(rows) > most:
            raise rows[most].place.error(
                f"{self.title} is supported with at most {most} data line{'s' * (most != 1)}."
            )
        return rows

    def table(self, dtype: Any) -> Any:
        """All data lines as one structured array, or None if they are not a plain, full table of that type."""
        text = "\n".join(text for _, text in self.blocks).strip()
        if text.endswith(","):
            text = text[:-1].replace(",\n", "\n")
        if text:
            with suppress(ValueError, OverflowError, DeprecationWarning), warnings.catch_warnings():
                warnings.simplefilter(
                    "error", DeprecationWarning
                )  # some versions would cut 1.5 to a whole number
                plain = io.StringIO(text.replace("D", "e").replace("d", "e"))
                return np.loadtxt(plain, dtype, comments=None, delimiter=",", ndmin=1)
        return None


def read_cards(path: Path) -> tuple[list[Card], list[Path]]:
    """The cards of a file and of all that it includes, and the files that were read."""
    cards: list[Card] = []
    sources = _Sources()
    _scan([path], _text(path, sources.read(path)), cards, sources)
    return cards, sources.paths


@dataclass
class _Sources:
    """The files read so far, and their bytes in all."""

    paths: list[Path] = field(default_factory=list)
    size: int = 0

    def read(self, path: Path) -> bytes:
        if len(self.paths) > MOST_INCLUDES:
            raise ModelError(
                f"a deck may include at most {MOST_INCLUDES:,} files; join some of them."
            )
        pieces, most = [], MOST_DECK_MB * 2**20
        try:
            with path.open("rb") as file:
                stated = self.size + path.stat().st_size  # a pipe states none
                while max(stated, self.size) <= most and (piece := file.read(2**24)):
                    pieces.append(piece)
                    self.size += len(piece)
        except (OSError, ValueError) as error:
            raise ModelError(
                f"{path} cannot be read: {getattr(error, 'strerror', None) or error}."
            ) from None
        if max(stated, self.size) > most:
            raise ModelError(
                f"{path} is too large: a deck's files may have {MOST_DECK_MB:,} MB in all."
            )
        self.paths.append(path)
        return b"".join(pieces)


def _text(path: Path, data: bytes) -> str:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text:
        raise ModelError(f"{path} is not a text file; save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _scan(chain: list[Path], text: str, cards: list[Card], sources: _Sources) -> None:
    """`chain` leads from the deck's own file to the one that holds `text`."""
    file, position, line = str(chain[-1]), 0, 1

    def take_data(end: int) -> None:
        block = text[position:end]
        if not block or block.isspace():
            return
        if not cards:
            blank = block[: len(block) - len(block.lstrip())].count("\n")
            raise SourceLine(file, line + blank).error(
                "a deck starts with a keyword, such as *NODE, or a ** comment."
            )
        cards[-1].blocks.append((SourceLine(file, line), block.rstrip()))

    for match in _STARRED.finditer(text):
        start = text.rfind("\n", 0, match.start()) + 1
        if start < position or text[start : match.start()].strip():
            continue
        take_data(start)
        place = SourceLine(file, line + text.count("\n", position, start))
        head, position, line = match.group(), match.end() + 1, place.line + 1
        if head.startswith("**"):
            continue
        while head.rstrip().endswith(",") and (more := _CONTINUED.match(text, position - 1)):
            head, position, line = head + more.group(1), more.end() + 1, line + 1
        card = _card(place, head)
        if card.keyword != "INCLUDE":
            cards.append(card)
            continue
        included = _included(card, chain)
        with place.blamed():
            content = _text(included, sources.read(included))
        _scan([*chain, included], content, cards, sources)
    take_data(len(text))


def _card(place: SourceLine, head: str) -> Card:
    keyword, *parts = (part for part in _FIELD.findall(head) if part.strip())
    card = Card(place, " ".join(keyword.split()).upper()[:60], squeezed(keyword[1:]), {})
    for part in parts:
        name, _, value = part.partition("=")
        if squeezed(name) in card.parameters:
            raise card.error(f"has the parameter {squeezed(name)} twice.")
        card.parameters[squeezed(name)] = value.strip().strip('"')
    return card


def _included(card: Card, chain: list[Path]) -> Path:
    """Solvers look beside the deck's own file; the folder of the file that asks is tried too."""
    card.allow("INPUT")
    card.name("INPUT")
    name = card.parameters["INPUT"].replace("\\", "/")
    found = {
        path.resolve(): path
        for path in (chain[-1].parent / name, chain[0].parent / name)
        if path.exists()
    }
    if len(found) > 1:
        raise card.error(f"could mean {' or '.join(map(str, found.values()))}; rename one of them.")
    path = next(iter(found.values()), chain[0].parent / name)
    if path.resolve() in [link.resolve() for link in chain] or len(chain) > _DEEPEST:
        raise card.error(
            f"makes a cycle: {' includes '.join(link.name for link in [*chain, path])}."
        )
    return path
