"""The cells of a text table or an xlsx workbook, before any meaning is put on them."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

from hullproof.cases.errors import CaseError
from hullproof.cases.files.inputs import MEGABYTE, decode, read_bytes
from hullproof.cases.files.numerals import Exact

MOST_TABLE_MB = 10
MOST_UNPACKED_MB = 50  # a workbook is a zip archive
MOST_CELLS = 500_000
_TOO_MANY = f"the file has more than the limit of {MOST_CELLS} cells"
_SAVE_AS = "save it as .xlsx or .csv"
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad]")


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, by their line or row number."""

    rows: dict[int, list[str]]
    sheet: str | None = None
    separator: str | None = None
    turned: bool = False  # its rows are the file's columns

    def place(self, number: int) -> str:
        word = "column" if self.turned else "line" if self.sheet is None else "row"
        return (
            f"{word} {number}" if self.sheet is None else f"sheet '{self.sheet}', {word} {number}"
        )


def read_grids(path: Path) -> list[Grid]:
    """A workbook's visible sheets, or a text file as each separator that it holds would part it."""
    raw = read_bytes(path, MOST_TABLE_MB)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise CaseError(f"this is an old or a password-protected workbook; {_SAVE_AS}")
    grids = _sheets(raw) if raw.startswith(b"PK\x03\x04") else list(_partings(decode(raw)))
    if not any(grid.rows for grid in grids):
        raise CaseError("the file is empty")
    return grids


def _tidy(text: str) -> str:
    return (
        text.strip()
        if text.isascii()
        else unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()
    )


def _partings(text: str) -> Iterator[Grid]:
    if sum(text.count(mark) for mark in "\n\t;,|") > MOST_CELLS:
        raise CaseError(_TOO_MANY)
    stated = re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE)
    if stated:
        text = "\n" + text[stated.end() :]
    # Tabs are always tried: they leave a lone column whole, whatever commas it holds.
    for separator in [stated[1]] if stated else ["\t", *(mark for mark in ";,|" if mark in text)]:
        # An open quotation mark would swallow the rest of the file, and this last line with it.
        reader = csv.reader(
            io.StringIO(f"{text}\n."), delimiter=separator, skipinitialspace=separator != " "
        )
        rows, number = [], 1
        try:
            for row in reader:
                rows.append((number, [_tidy(cell) for cell in row]))
                number = reader.line_num + 1
        except csv.Error:
            rows.append((number, []))
        number, last = rows.pop()
        if last != ["."]:
            raise CaseError(
                f"line {number}: a quotation mark is never closed, or a cell is too long"
            )
        yield Grid({number: row for number, row in rows if any(row)}, separator=separator)
    if not stated and text.count(" ") <= 10 * MOST_CELLS:
        lines = enumerate(text.split("\n"), 1)
        yield Grid({number: line.split() for number, line in lines if line.strip()}, separator=" ")


def _sheets(raw: bytes) -> list[Grid]:
    import openpyxl

    grids, cells = [], 0
    try:
        if (
            sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(raw)).infolist())
            > MOST_UNPACKED_MB * MEGABYTE
        ):
            raise CaseError(f"the workbook unpacks to more than the limit of {MOST_UNPACKED_MB} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which are not read
            books = [
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=only)
                for only in (True, False)
            ]
            for values, formulas in zip(*(book.worksheets for book in books), strict=True):
                if values.sheet_state != "visible":
                    continue
                values.reset_dimensions()  # some programs state them wrongly
                formulas.reset_dimensions()
                rows = {}
                for number, (row, written) in enumerate(
                    zip(values.rows, formulas.values, strict=True), 1
                ):
                    if (cells := cells + len(row)) > MOST_CELLS or number > 2**20:
                        raise CaseError(_TOO_MANY)
                    if any(texts := [_text(*pair) for pair in zip_longest(row, written)]):
                        rows[number] = texts
                grids.append(Grid(rows, sheet=values.title))
    except CaseError:
        raise
    except (
        Exception
    ) as error:  # a damaged archive can fail anywhere in zipfile, zlib, expat or openpyxl
        raise CaseError(
            f"not a readable xlsx workbook ({type(error).__name__}); {_SAVE_AS}"
        ) from None
    return grids


def _text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated is shown, so that it is refused and not taken for an empty cell.
        return str(written) if written is not None and cell.data_type != "str" else ""
    if isinstance(value, bool):
        return str(value).lower()
    return Exact(f"{value:.15g}") if isinstance(value, int | float) else _tidy(str(value))
