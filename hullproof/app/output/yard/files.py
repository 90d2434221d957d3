"""The yard's files, and what they are called."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from hullproof.app.output.writers import Writers
from hullproof.app.output.yard.spreadsheets import write_csv, write_xlsx
from hullproof.app.output.yard.tables import sheets
from hullproof.app.results.designs import Design
from hullproof.cases.case import Case

YARD_FORMATS = ("dxf", "xlsx", "csv")


def yard_files(design: Design, case: Case, formats: Iterable[str], stem: Path) -> Writers:
    """Return the files of a design in these formats. Their paths start with `stem`."""
    tables = sheets(design, case)
    writers: Writers = {}
    for name in formats:
        if name == "dxf":
            writers[Path(f"{stem}-section.dxf")] = partial(_write_dxf, design=design, case=case)
        elif name == "xlsx":
            writers[Path(f"{stem}.xlsx")] = partial(write_xlsx, sheets=tables)
        else:
            for title, sheet in tables.items():
                writers[Path(f"{stem}-{title.lower()}.csv")] = partial(write_csv, sheet=sheet)
    return writers


def _write_dxf(path: Path, design: Design, case: Case) -> None:
    from hullproof.app.output.yard.dxf import write_dxf  # it loads ezdxf

    write_dxf(path, design, case)
