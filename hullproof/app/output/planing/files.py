"""The files of one planing boat, and of a concept search.

A result that has only its JSON sets aside the tables and plots of an earlier one.
"""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hullproof.app.results.files import staged, to_json, write_text
from hullproof.app.results.planing.boat import PlaningResult
from hullproof.app.results.planing.concept import ConceptResult
from hullproof.cases.planing.case import PlaningCase

# In each, the JSON comes first.
BOAT_FILES = ("planing.json", "speeds.csv", "speeds.png")
CONCEPT_FILES = (
    "concept.json",
    "front.csv",
    "compromise.toml",
    "front.png",
    "variables.png",
    "convergence.png",
)
_COMPROMISE_COMMENT = "# The suggested hull, as the base boat of the same problem.\n"


def save_boat(result: PlaningResult, folder: Path) -> tuple[Path, ...]:
    """Write a boat's JSON, and a table and a plot of any further speeds. Return the paths."""
    if not result.speeds:
        return _save_only_json(result.to_dict(), folder, BOAT_FILES)
    from hullproof.app.output.planing import figures, speed_plot  # these load matplotlib

    speed_first = dict.fromkeys(("speed_m_s", "speed_kn"))
    with staged(folder) as stage:
        _write_json(stage / "planing.json", result.to_dict())
        _write_rows(stage / "speeds.csv", [speed_first | run.to_dict() for run in result.speeds])
        figures.save(speed_plot.speeds_figure, result, stage / "speeds.png")
    return tuple(folder / name for name in BOAT_FILES)


def save_front(case: PlaningCase, result: ConceptResult, folder: Path) -> tuple[Path, ...]:
    """Write a search's JSON, and any front's table, plots and compromise. Return the paths."""
    compromise = result.compromise
    if compromise is None:
        return _save_only_json(result.to_dict(), folder, CONCEPT_FILES)
    from hullproof.app.output.planing import figures, front_plots  # these load matplotlib

    compromise_case = case.to_toml(compromise, f"{case.name}, point {compromise.point}")
    with staged(folder) as stage:
        _write_json(stage / "concept.json", result.to_dict())
        _write_rows(stage / "front.csv", [hull.to_dict() for hull in (*result.front, result.base)])
        write_text(stage / "compromise.toml", _COMPROMISE_COMMENT + compromise_case)
        figures.save(front_plots.front_figure, result, stage / "front.png")
        figures.save(front_plots.variables_figure, result, stage / "variables.png")
        figures.save(front_plots.convergence_figure, result, stage / "convergence.png")
    return tuple(folder / name for name in CONCEPT_FILES)


def _save_only_json(data: dict[str, Any], folder: Path, names: Sequence[str]) -> tuple[Path, ...]:
    """Write the first of a job's files, set the others aside, and return its path."""
    summary, *others = names
    with staged(folder, aside=others) as stage:
        _write_json(stage / summary, data)
    return (folder / summary,)


def _write_json(target: Path, data: dict[str, Any]) -> None:
    write_text(target, to_json(data) + "\n")


def _write_rows(target: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """Write rows as CSV. What is unknown is an empty cell, and no cell holds the user's text."""
    with target.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        for row in rows:
            writer.writerow({key: _as_cell(value) for key, value in row.items()})


def _as_cell(value: Any) -> Any:
    return " | ".join(value) if isinstance(value, list) else value
