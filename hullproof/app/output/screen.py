"""Sentences and tables on a console, within 100 columns and with no blank at the end of a line."""

from collections.abc import Sequence
from itertools import zip_longest
from textwrap import wrap

from rich.console import Console
from rich.text import Text

from hullproof.app.output.tables import Rows

MOST_COLUMNS = 100
FAILURE = "bold red"

_GAP = "  "  # between two columns
_INDENT = "    "  # of a note under a row, and of a sentence's further lines
_NARROWEST = 8  # that a column is made, to fit the rest


def _width(console: Console) -> int:
    return min(console.width, MOST_COLUMNS)


def _print(console: Console, line: Text) -> None:
    line.rstrip()
    console.print(line, soft_wrap=True)


def print_lines(console: Console, *lines: str, style: str = "", indent: str = "") -> None:
    """Print each line, broken between words. An empty one leaves a gap."""
    for line in lines:
        parts = wrap(
            line,
            _width(console),
            initial_indent=indent,
            subsequent_indent=_INDENT,
            break_on_hyphens=False,
        )
        for part in parts or [""]:
            _print(console, Text(part, style))


def _fitted(rows: Rows, width: int) -> list[int]:
    """Return the width of each column. The widest give way, and split a word only if they must."""
    columns = list(zip(*rows, strict=True))
    widths = [max(map(len, column)) for column in columns]
    words = [max(map(len, " ".join(column).split()), default=0) for column in columns]
    room = width - len(_GAP) * (len(widths) - 1)
    sparing_the_titles = [widths[0], *words[1:]]
    for least in (sparing_the_titles, words, [_NARROWEST] * len(widths)):
        while sum(widths) > room:
            slack = [index for index, each in enumerate(widths) if each > least[index]]
            if not slack:
                break
            widths[max(slack, key=widths.__getitem__)] -= 1
    return widths


def _print_row(console: Console, row: Sequence[str], widths: Sequence[int]) -> None:
    """Print a row on as many lines as it needs. A cell that tells of a failure is red."""
    styles = [FAILURE if "FAILS" in cell else "" for cell in row]
    cells = (
        wrap(cell, max(width, 1), break_on_hyphens=False)
        for cell, width in zip(row, widths, strict=True)
    )
    for parts in zip_longest(*cells, fillvalue=""):
        padded = (part.ljust(width) + _GAP for part, width in zip(parts, widths, strict=True))
        _print(console, Text.assemble(*zip(padded, styles, strict=True)))


def print_table(console: Console, rows: Rows, notes: Sequence[str] = ()) -> None:
    """Print a gap, a heading and the rows. Each of the `notes` goes under its row."""
    widths = _fitted(rows, _width(console))
    heading, *body = rows
    print_lines(console, "")
    _print_row(console, heading, widths)
    _print(console, Text("-" * (sum(widths) + len(_GAP) * (len(widths) - 1)), "dim"))
    for row, note in zip_longest(body, notes):
        _print_row(console, row, widths)
        if note:
            print_lines(console, note, style="dim", indent=_INDENT)
