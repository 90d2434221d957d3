"""From the files of a deck to its cards, with *INCLUDE followed and comments dropped."""

import codecs
import re
from pathlib import Path

from hullproof.fem.decks.cards import Card, SourceLine, squeezed
from hullproof.fem.errors import ModelError

MOST_DECK_MB = 1000  # of all its files together
MOST_INCLUDES = 1000

_DEEPEST = 100  # included files inside one another
_BYTES_AT_ONCE = 2**24
_LONGEST_TITLE = 60  # characters of a keyword in a message
_DOS_END_OF_FILE = "\x1a"

_STARRED = re.compile(r"\*[^\n]*")
# One part of a keyword line. A comma between quotes does not end it.
_FIELD = re.compile(r'(?:"[^"]*"|[^,])*')
# A line that goes on with the parameters of the one above, and is not data.
_CONTINUED = re.compile(
    r"\n(?![ \t]*\*)([^\n]*=[^\n]*|[ \t]*(?:COMPOSITE|GENERATE|PERTURBATION|NLGEOM)\b[^\n]*)", re.I
)


def read_cards(path: Path) -> tuple[list[Card], list[Path]]:
    """Return the cards of a file and of all that it includes, and the files that were read."""
    scanner = _Scanner()
    scanner.scan([path], scanner.read(path))
    return scanner.cards, scanner.paths


class _Scanner:
    """The cards and the files that have been read so far."""

    def __init__(self) -> None:
        self.cards: list[Card] = []
        self.paths: list[Path] = []
        self._total_bytes = 0

    def read(self, path: Path) -> str:
        """Return the text of one more file, unless that makes the deck too large."""
        if len(self.paths) > MOST_INCLUDES:
            raise ModelError(
                f"a deck may include at most {MOST_INCLUDES:,} files; join some of them."
            )
        try:
            data = _bytes_up_to(path, MOST_DECK_MB * 2**20 - self._total_bytes)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise ModelError(f"{path} cannot be read: {reason}.") from None
        if data is None:
            raise ModelError(
                f"{path} is too large: a deck's files may have {MOST_DECK_MB:,} MB in all."
            )
        self._total_bytes += len(data)
        self.paths.append(path)
        return _decoded(path, data)

    def scan(self, chain: list[Path], text: str) -> None:
        """Add the cards in a file's text. `chain` leads from the deck's own file to that one."""
        file = str(chain[-1])
        # Where the text that has not been taken starts, as a position and as a line.
        position = 0
        line = 1
        for match in _STARRED.finditer(text):
            start = text.rfind("\n", 0, match.start()) + 1
            starts_its_line = not text[start : match.start()].strip()
            if start < position or not starts_its_line:
                continue
            self._add_data(SourceLine(file, line), text[position:start])
            place = SourceLine(file, line + text.count("\n", position, start))
            is_comment = match.group().startswith("**")
            lines = [match.group()] if is_comment else _keyword_lines(text, match)
            position = match.start() + len("\n".join(lines)) + 1
            line = place.line + len(lines)
            if not is_comment:
                self._add_card(_card(place, "".join(lines)), chain)
        self._add_data(SourceLine(file, line), text[position:])

    def _add_data(self, place: SourceLine, block: str) -> None:
        """Give a run of data lines to the last card, which may lie in another file."""
        if not block or block.isspace():
            return
        if not self.cards:
            blank_lines = block[: len(block) - len(block.lstrip())].count("\n")
            raise SourceLine(place.file, place.line + blank_lines).error(
                "a deck starts with a keyword, such as *NODE, or a ** comment."
            )
        self.cards[-1].blocks.append((place, block.rstrip()))

    def _add_card(self, card: Card, chain: list[Path]) -> None:
        """Add a card; or, for *INCLUDE, the cards of its file."""
        if card.keyword != "INCLUDE":
            self.cards.append(card)
            return
        path = _included_path(card, chain)
        with card.place.blamed():
            text = self.read(path)
        self.scan([*chain, path], text)


def _bytes_up_to(path: Path, most: int) -> bytes | None:
    """Return a file's bytes, or None if it has more than `most`."""
    with path.open("rb") as file:
        if path.stat().st_size > most:
            return None
        # A pipe states no size, so the bytes are also counted as they come.
        pieces = []
        size = 0
        while piece := file.read(_BYTES_AT_ONCE):
            pieces.append(piece)
            size += len(piece)
            if size > most:
                return None
    return b"".join(pieces)


def _decoded(path: Path, data: bytes) -> str:
    """Return a file in UTF-16, UTF-8 or else Latin-1 as text, with plain line ends."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text:
        raise ModelError(f"{path} is not a text file; save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip(_DOS_END_OF_FILE)


def _keyword_lines(text: str, first: re.Match[str]) -> list[str]:
    """Return a keyword's line, and those that continue it after a comma."""
    lines = [first.group()]
    end = first.end()
    while lines[-1].rstrip().endswith(","):
        more = _CONTINUED.match(text, end)
        if more is None:
            break
        lines.append(more.group(1))
        end = more.end()
    return lines


def _card(place: SourceLine, keyword_line: str) -> Card:
    """Return the card of a keyword line, with no data yet."""
    keyword, *parameters = [part for part in _FIELD.findall(keyword_line) if part.strip()]
    title = " ".join(keyword.split()).upper()[:_LONGEST_TITLE]
    card = Card(place, title, squeezed(keyword[1:]), {})
    for parameter in parameters:
        name, _, value = parameter.partition("=")
        name = squeezed(name)
        if name in card.parameters:
            raise card.error(f"has the parameter {name} twice.")
        card.parameters[name] = value.strip().strip('"')
    return card


def _included_path(card: Card, chain: list[Path]) -> Path:
    """Return the file that *INCLUDE names.

    Solvers look beside the deck's own file. The folder of the file that asks is tried too.
    """
    card.allow("INPUT")
    card.name("INPUT")  # refuses a missing one
    name = card.parameters["INPUT"].replace("\\", "/")
    beside_deck = chain[0].parent / name
    beside_asker = chain[-1].parent / name
    existing = {path.resolve(): path for path in (beside_asker, beside_deck) if path.exists()}
    if len(existing) > 1:
        raise card.error(f"could mean {beside_asker} or {beside_deck}; rename one of them.")
    path = next(iter(existing.values()), beside_deck)
    if path.resolve() in [link.resolve() for link in chain] or len(chain) > _DEEPEST:
        cycle = " includes ".join(link.name for link in [*chain, path])
        raise card.error(f"makes a cycle: {cycle}.")
    return path
