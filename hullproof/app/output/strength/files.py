"""The files of a strength result: its JSON, its curves as a table, and their plot."""

import csv
from pathlib import Path

import numpy as np

from hullproof.app.results.files import staged, to_json, write_text
from hullproof.app.results.strength import StrengthResult

_SUMMARY = "strength.json"
_TABLE = "strength.csv"
_PLOT = "strength.png"
STRENGTH_FILES = (_SUMMARY, _TABLE, _PLOT)
_DECIMALS = 6


def save_strength(result: StrengthResult, folder: Path) -> tuple[Path, ...]:
    """Write the three files, all or none, and return their paths."""
    from hullproof.app.output.report.girder_plot import draw_curves  # loads matplotlib

    with staged(folder) as stage:
        write_text(stage / _SUMMARY, to_json(result.to_dict()) + "\n")
        _write_curves(result, stage / _TABLE)
        draw_curves(result, stage / _PLOT)
    return tuple(folder / name for name in STRENGTH_FILES)


def _write_curves(result: StrengthResult, target: Path) -> None:
    # The byte-order mark tells a spreadsheet that the names are in UTF-8.
    with target.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(["condition", "sea", *result.states[0].curves])
        for state in result.states:
            rows = np.column_stack(list(state.curves.values())).round(_DECIMALS)
            rows += 0.0  # turns -0.0 into 0.0
            writer.writerows([_as_text(state.condition), state.sea, *row] for row in rows.tolist())


def _as_text(name: str) -> str:
    """Return a name in a form that a spreadsheet keeps as text.

    It takes "=A1" for a formula and "1/2" for a date, unless an apostrophe leads.
    """
    return name if name[0].isalpha() else f"'{name}"
