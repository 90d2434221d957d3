"""Tables as xlsx and CSV. Numbers are numbers, and no text can become a formula."""

import csv
import re
from collections.abc import Mapping, Sequence
from math import ceil, isfinite
from pathlib import Path
from typing import Any

from hullproof.app.output.makes.base import Cell

Sheet = list[list[Cell]]  # the heading first

# What a spreadsheet would read as a formula, a number or a date, and the apostrophe that guards it.
_NOT_TEXT = re.compile(r"\s*[=+\-@'＝＋－＠].*|[\t\r\n].*|\s*\d[\d\s.,:/%eE+-]*", re.DOTALL)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

# In letters.
_WIDEST_TEXT = 45
_WRAPPED_WIDTH = 40  # a line of wrapped text seldom fills its column
_COLUMN_PADDING = 3
_NARROWEST_COLUMN = 9
_LONGEST_PLAIN_NUMBER = 9
# In points.
_LINE_HEIGHT = 15
_TALLEST_ROW = 400

# From each size upward, the format that gives about four figures.
_NUMBER_FORMATS = ((1e7, "0.000E+00"), (1e3, "0"), (100, "0.0"), (10, "0.00"), (0, "0.000"))


def write_csv(path: Path, sheet: Sheet) -> None:
    # The byte-order mark tells a spreadsheet that the names are in UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows([_guarded(_storable(cell)) for cell in row] for row in sheet)


def write_xlsx(path: Path, sheets: Mapping[str, Sheet]) -> None:
    """Write a workbook. Each sheet prints one page wide, with its heading on every page."""
    from openpyxl import Workbook  # openpyxl is slow to load

    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "hullproof"
    styler = _CellStyler()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, values in enumerate(zip(*rows, strict=True), 1):
            _write_column(sheet, number, values, styler)
        _set_up_page(sheet)
    book.save(path)


def _storable(cell: Cell) -> Cell:
    """Return a cell as both formats can hold it: with no control character, and no infinity."""
    if isinstance(cell, str):
        return _UNPRINTABLE.sub(" ", cell)
    if not isinstance(cell, float):
        return cell
    if not isfinite(cell):
        return str(cell)
    return int(cell) if cell.is_integer() else float(cell)


def _guarded(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and _NOT_TEXT.fullmatch(cell) else cell


class _CellStyler:
    """Gives the cells of a workbook their looks."""

    def __init__(self) -> None:
        from openpyxl.styles import Alignment, Font, PatternFill

        self._alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
        self._heading_font = Font(name="Calibri", size=11, bold=True, color="000000")
        self._heading_fill = PatternFill("solid", fgColor="E3E8EE")
        self._failure_font = Font(name="Calibri", size=11, bold=True, color="B32400")
        self._failure_fill = PatternFill("solid", fgColor="FFDCD1")

    def style(self, cell: Any, value: Cell, heading: str) -> None:
        """Round a long number for show, keep text as text, and mark headings and failures."""
        cell.alignment = self._alignment
        if isinstance(value, float) and len(repr(value)) > _LONGEST_PLAIN_NUMBER:
            cell.number_format = _number_format(value, heading)
        if not isinstance(value, str):
            return
        cell.data_type = "s"
        if _NOT_TEXT.fullmatch(value):
            cell.quotePrefix = True  # it stays text when it is edited
        if cell.row == 1:
            cell.font = self._heading_font
            cell.fill = self._heading_fill
        elif value.startswith("FAILS"):
            cell.font = self._failure_font
            cell.fill = self._failure_fill


def _write_column(sheet: Any, column: int, values: Sequence[Cell], styler: _CellStyler) -> None:
    """Write a heading and the cells under it, in a column as wide as its text."""
    for row, value in enumerate(map(_storable, values), 1):
        styler.style(sheet.cell(row, column, value), value, heading=str(values[0]))
        if isinstance(value, str) and len(value) > _WIDEST_TEXT:
            _make_room(sheet.row_dimensions[row], value)
    longest = max(len(value) for value in values if isinstance(value, str))
    width = max(min(longest, _WIDEST_TEXT) + _COLUMN_PADDING, _NARROWEST_COLUMN)
    sheet.column_dimensions[sheet.cell(1, column).column_letter].width = width


def _make_room(row: Any, text: str) -> None:
    """Make a row high enough for wrapped text, as not every program does so itself."""
    needed = _LINE_HEIGHT * ceil(len(text) / _WRAPPED_WIDTH)
    row.height = min(max(row.height or 0, needed), _TALLEST_ROW)


def _set_up_page(sheet: Any) -> None:
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.oddHeader.left.text = "&F: &A"  # the names of the file and of the sheet
    sheet.oddFooter.right.text = "Page &P of &N"


def _number_format(value: float, heading: str) -> str:
    """Return a format of about four figures, as in the report. The cell keeps them all."""
    if heading == "utilisation":
        return "0.000"
    return next(form for least, form in _NUMBER_FORMATS if abs(value) >= least)
