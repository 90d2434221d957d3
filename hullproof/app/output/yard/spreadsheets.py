"""Tables as xlsx and CSV. Numbers are numbers, and no text can become a formula."""

import csv
import re
from collections.abc import Mapping
from math import isfinite
from pathlib import Path

from hullproof.app.output.yard.tables import Cell, Sheet

# What a spreadsheet would read as a formula, a number or a date, and the apostrophe that guards them.
_NOT_TEXT = re.compile(r"\s*[=+\-@'＝＋－＠].*|[\t\r\n].*|\s*\d[\d\s.,:/%eE+-]*", re.DOTALL)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_WIDEST = 45  # letters in a column


def _plain(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return (int(cell) if cell.is_integer() else float(cell)) if isfinite(cell) else str(cell)
    return _UNPRINTABLE.sub(" ", cell) if isinstance(cell, str) else cell


def write_csv(path: Path, sheet: Sheet) -> None:
    def guarded(cell: Cell) -> Cell:
        return f"'{cell}" if isinstance(cell, str) and _NOT_TEXT.fullmatch(cell) else cell

    # The byte-order mark tells a spreadsheet that the names are in UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(
            [guarded(_plain(c)) for c in row] for row in sheet
        )


def write_xlsx(path: Path, sheets: Mapping[str, Sheet]) -> None:
    """Each sheet prints one page wide, with its heading on every page."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill

    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "hullproof"
    alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    heading, alarm = (
        Font(name="Calibri", size=11, bold=True, color=colour) for colour in ("000000", "B32400")
    )
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for column, values in enumerate(zip(*rows, strict=True), 1):
            texts = [value for value in values if isinstance(value, str)]
            for row, value in enumerate(map(_plain, values), 1):
                cell = sheet.cell(row, column, value)
                cell.alignment = alignment
                if isinstance(value, float) and len(repr(value)) > 9:
                    cell.number_format = _number_format(value, str(values[0]))
                if not isinstance(value, str):
                    continue
                cell.data_type = "s"
                if _NOT_TEXT.fullmatch(value):
                    cell.quotePrefix = True  # it stays text when it is edited
                if len(value) > _WIDEST:  # not every program fits a row to its wrapped text
                    size = sheet.row_dimensions[row]
                    size.height = min(
                        max(size.height or 0, 15 * -(-len(value) // (_WIDEST - 5))), 400
                    )
                if row == 1:
                    cell.font, cell.fill = heading, PatternFill("solid", fgColor="E3E8EE")
                elif value.startswith("FAILS"):
                    cell.font, cell.fill = alarm, PatternFill("solid", fgColor="FFDCD1")
            sheet.column_dimensions[cell.column_letter].width = max(
                min(max(map(len, texts)), _WIDEST) + 3, 9
            )
        sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.oddHeader.left.text, sheet.oddFooter.right.text = "&F: &A", "Page &P of &N"
    book.save(path)


def _number_format(value: float, heading: str) -> str:
    """About four figures, as in the report. The cell keeps them all."""
    if heading == "utilisation":
        return "0.000"
    size = abs(value)
    return (
        "0.000E+00"
        if size >= 1e7
        else "0"
        if size >= 1e3
        else "0.0"
        if size >= 100
        else "0.00"
        if size >= 10
        else "0.000"
    )
