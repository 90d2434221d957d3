"""Which design the yard's files describe, and what they are called."""

from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import Path

from hullproof.app.analysis.rule_check import check
from hullproof.app.output.yard.dxf import write_dxf
from hullproof.app.output.yard.spreadsheets import write_csv, write_xlsx
from hullproof.app.output.yard.tables import sheets
from hullproof.app.results.records import Design, judged, record_of
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError


def design_of(case: Case) -> Design:
    """With its analysis, if the case lies beside a run that judged this very design; otherwise by the rules alone."""
    text = case.to_toml()
    if case.path and case.path.with_name("result.json").is_file():
        with suppress(CaseError):
            for design in reversed(
                list(record_of(case.path.with_name("result.json")).designs.values())
            ):
                if design.case_text == text:
                    return design
    return judged("Design", check(case).to_dict(), None, case_text=text)


def yard_files(
    design: Design, case: Case, formats: Collection[str]
) -> dict[str, Callable[[Path], None]]:
    """What follows the stem in each file's name, and its writer."""
    tables = sheets(design, case)
    writers: dict[str, dict[str, Callable[[Path], None]]] = {
        "dxf": {"-section.dxf": partial(write_dxf, design=design, case=case)},
        "xlsx": {".xlsx": partial(write_xlsx, sheets=tables)},
        "csv": {
            f"-{name.lower()}.csv": partial(write_csv, sheet=sheet)
            for name, sheet in tables.items()
        },
    }
    return {ending: write for kind in formats for ending, write in writers[kind].items()}
