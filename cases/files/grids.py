"""Read the cells of a text table or an xlsx workbook, before any meaning is put on them."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

from hullproof.cases.errors import CaseError
from hullproof.cases.files.inputs import MEGABYTE, decode, read_bytes
from hullproof.cases.files.numerals import WorkbookNumber

MOST_TABLE_MB = 10
MOST_UNPACKED_MB = 50  # a workbook is a zip archive
MOST_CELLS = 500_000
_MOST_SPACES = 10 * MOST_CELLS  # in a text whose columns may be aligned by spaces
_MOST_SHEET_ROWS = 2**20  # the limit of the xlsx format

_OLD_WORKBOOK_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"
_TOO_MANY_CELLS = f"the file has more than the limit of {MOST_CELLS} cells"
_SAVE_AS = "save it as .xlsx or .csv"
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad]")


@dataclass(frozen=True)
class CellGrid:
    """The cells of one sheet, or of a text file as one separator splits it.

    Attributes:
        rows: the rows that hold anything, by their line or row number.
        sheet: the name of the sheet; None for a text file.
        separator: what parts the cells of a text file; None for a sheet.
        transposed: its rows are the file's columns.
    """

    rows: dict[int, list[str]]
    sheet: str | None = None
    separator: str | None = None
    transposed: bool = False

    def place(self, number: int) -> str:
        """Return the words by which a message points to a row."""
        if self.sheet is None:
            return f"column {number}" if self.transposed else f"line {number}"
        word = "column" if self.transposed else "row"
        return f"sheet '{self.sheet}', {word} {number}"


def read_grids(path: Path) -> list[CellGrid]:
    """Return a grid for each visible sheet of a workbook, or for each separator in a text file."""
    raw = read_bytes(path, MOST_TABLE_MB)
    if raw.startswith(_OLD_WORKBOOK_SIGNATURE):
        raise CaseError(f"this is an old or a password-protected workbook; {_SAVE_AS}")
    grids = _workbook_grids(raw) if raw.startswith(_ZIP_SIGNATURE) else _text_grids(decode(raw))
    if not any(grid.rows for grid in grids):
        raise CaseError("the file is empty")
    return grids


def _cleaned(text: str) -> str:
    """Return a cell's text without invisible characters and without spaces around it."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return text.strip()


def _text_grids(text: str) -> list[CellGrid]:
    """Return the text as each separator that it holds would split it."""
    if sum(text.count(mark) for mark in "\n\t;,|") > MOST_CELLS:
        raise CaseError(_TOO_MANY_CELLS)
    if stated := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):
        # The line that states the separator is left empty, so that the others keep their numbers.
        return [_split_at("\n" + text[stated.end() :], separator=stated[1])]
    # Tabs are always tried: they leave a lone column whole, whatever commas it holds.
    separators = ["\t", *(mark for mark in ";,|" if mark in text)]
    grids = [_split_at(text, separator) for separator in separators]
    if text.count(" ") <= _MOST_SPACES:
        lines = enumerate(text.split("\n"), 1)
        rows = {number: line.split() for number, line in lines if line.strip()}
        grids.append(CellGrid(rows, separator=" "))
    return grids


def _split_at(text: str, separator: str) -> CellGrid:
    """Return the cells of the text, read as CSV with this separator."""
    # An open quotation mark would swallow the rest of the file, and this added line with it.
    added_line = "."
    reader = csv.reader(
        io.StringIO(f"{text}\n{added_line}"), delimiter=separator, skipinitialspace=separator != " "
    )
    rows = {}
    line_number = 1
    try:
        for row in reader:
            rows[line_number] = [_cleaned(cell) for cell in row]
            line_number = reader.line_num + 1
    except csv.Error:
        rows[line_number] = []
    line_number, last_row = rows.popitem()
    if last_row != [added_line]:
        raise CaseError(
            f"line {line_number}: a quotation mark is never closed, or a cell is too long"
        )
    return CellGrid({number: row for number, row in rows.items() if any(row)}, separator=separator)


def _workbook_grids(raw: bytes) -> list[CellGrid]:
    """Return the visible sheets of a workbook, or refuse one that is damaged or too large."""
    try:
        entries = zipfile.ZipFile(io.BytesIO(raw)).infolist()
        if sum(entry.file_size for entry in entries) > MOST_UNPACKED_MB * MEGABYTE:
            raise CaseError(f"the workbook unpacks to more than the limit of {MOST_UNPACKED_MB} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which are not read
            return _visible_sheets(raw)
    except CaseError:
        raise
    except Exception as error:
        # A damaged archive can fail anywhere in zipfile, zlib, expat or openpyxl.
        raise CaseError(
            f"not a readable xlsx workbook ({type(error).__name__}); {_SAVE_AS}"
        ) from None


def _visible_sheets(raw: bytes) -> list[CellGrid]:
    """Return the visible sheets. The workbook is read twice: for its values and its formulas."""
    import openpyxl

    value_book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    formula_book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=False)
    grids = []
    cell_count = 0
    for values, formulas in zip(value_book.worksheets, formula_book.worksheets, strict=True):
        if values.sheet_state != "visible":
            continue
        values.reset_dimensions()  # some programs state them wrongly
        formulas.reset_dimensions()
        rows = {}
        row_pairs = zip(values.rows, formulas.values, strict=True)
        for number, (cells, row_formulas) in enumerate(row_pairs, 1):
            cell_count += len(cells)
            if cell_count > MOST_CELLS or number > _MOST_SHEET_ROWS:
                raise CaseError(_TOO_MANY_CELLS)
            row = [_cell_text(cell, formula) for cell, formula in zip_longest(cells, row_formulas)]
            if any(row):
                rows[number] = row
        grids.append(CellGrid(rows, sheet=values.title))
    return grids


def _cell_text(cell: Any, formula: Any) -> str:
    """Return the value of a workbook's cell as text.

    A formula that was never calculated is returned as it is written, so that it is refused and not
    taken for an empty cell.
    """
    value = cell.value
    if value is None:
        never_calculated = formula is not None and cell.data_type != "str"
        return str(formula) if never_calculated else ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return WorkbookNumber(f"{value:.15g}")
    return _cleaned(str(value))
