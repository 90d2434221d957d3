"""Hull-girder strength: shear and moment of every loading condition, in still water and on a wave."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullproof.app.results.files import atomic, refuse_inputs, staged, to_json, write_text
from hullproof.app.results.verdicts import DISCLAIMER, RESULT_FORMAT
from hullproof.cases.case import Case, read_tables
from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.strength.afloat import Afloat, Peak, peaks_dict
from hullproof.cases.strength.conditions import doubts_about
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.strength.states import states_of
from hullproof.cases.strength.weights import Weight, pairs
from hullproof.cases.tables import CaseTable, validate
from hullproof.fem.arrays import Array

_FILES = ("strength.json", "strength.csv", "strength.png")
_DEEP_TRIM_DEG = 5
_NO_TABLE = "strength: this table is required; it holds the hull's stations and its weights"
_NOT_INCLUDED = (
    "the hull's motions, slamming, whipping and planing lift",
    "the fall of wave pressure with depth (the Smith effect)",
    "oblique seas, heel, torsion and sideways bending",
    "the heights of the weights, and so stability and their effect on trim",
    "water on deck, flooding and liquids that shift",
    "the hull's own deflection",
    "stresses, and any rule's wave moment",
)


@dataclass(frozen=True, kw_only=True)
class StrengthResult:
    """Every condition in every sea, and the worst of them all. A peak is None if no state has such a load."""

    name: str
    states: tuple[Afloat, ...] = field(repr=False)
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    not_checked: tuple[str, ...] = field(repr=False)
    files: tuple[Path, ...] = ()

    @property
    def hogging(self) -> Peak | None:
        return max(
            _found(s.hogging for s in self.states), key=lambda peak: peak.moment_knm, default=None
        )

    @property
    def sagging(self) -> Peak | None:
        return min(
            _found(s.sagging for s in self.states), key=lambda peak: peak.moment_knm, default=None
        )

    @property
    def shear(self) -> Peak | None:
        return max(
            _found(s.shear for s in self.states), key=lambda peak: abs(peak.shear_kn), default=None
        )

    @property
    def conditions(self) -> dict[str, list[Afloat]]:
        """The states of each condition, still water first."""
        names = dict.fromkeys(state.condition for state in self.states)
        return {name: [state for state in self.states if state.condition == name] for name in names}

    def moment_range_knm(self, x_m: ArrayLike) -> tuple[Array, Array]:
        """The least and the greatest moment at x over all states."""
        moments = [state.moment_knm(x_m) for state in self.states]
        return np.min(moments, axis=0), np.max(moments, axis=0)

    def shear_range_kn(self, x_m: ArrayLike) -> tuple[Array, Array]:
        """The least and the greatest shear at x over all states, and over both sides of a point weight."""
        sides = [
            side / 1e3 for state in self.states for side in state.balance.girder.shear_beside(x_m)
        ]
        return np.min(sides, axis=0), np.max(sides, axis=0)

    def to_dict(self) -> dict[str, Any]:
        hull = self.states[0].hull
        return {
            "format": RESULT_FORMAT,
            "hullproof": version("hullproof"),
            "name": self.name,
            "hull": {
                "length_m": hull.length,
                "breadth_m": hull.breadth,
                "amidships_m": hull.amidships,
            },
            **peaks_dict(self.hogging, self.sagging, self.shear),
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "not_checked": list(self.not_checked),
            "weights": {
                name: [_item(w) for w in states[0].weights]
                for name, states in self.conditions.items()
            },
            "states": [state.to_dict() for state in self.states],
        }


def _found(peaks: Iterable[Peak | None]) -> list[Peak]:
    return [peak for peak in peaks if peak]


def _item(weight: Weight) -> dict[str, Any]:
    start, end = weight.x[[0, -1]].tolist()
    return {
        "name": weight.name,
        "mass_t": weight.mass / 1e3,
        "centre_m": weight.centre,
        "from_m": start,
        "to_m": end,
    }


class _StrengthFile(CaseTable):
    name: str | None = None
    strength: StrengthTable


def strength(
    case: Case | str | PathLike[str],
    settings: Iterable[str] = (),
    *,
    out: str | PathLike[str] | None = None,
) -> StrengthResult:
    """Balance each condition of a case's `[strength]` table, and return its shear and moment curves.

    Args:
        case: a loaded case, a file or a built-in name. A file needs no structure, and any that it has is not read.
        settings: ``key.path=value`` changes to a file or a built-in case.
        out: a folder for strength.json, strength.csv and strength.png. Without it nothing is written.
    """
    source = case.source if isinstance(case, Case) else str(case)
    name, table, path = _read(case, tuple(settings))
    targets = () if out is None else tuple(Path(out) / file for file in _FILES)
    refuse_inputs(targets, [path])
    with blame(source):
        states = states_of(table)
    result = StrengthResult(
        name=name or Path(source).stem,
        states=states,
        warnings=(
            *doubts_about(table, states[0].hull),
            *(text for state in states for text in _doubts(state)),
        ),
        assumptions=(
            *_assumptions(table, on_waves=any(state.wave for state in states)),
            DISCLAIMER,
        ),
        not_checked=_NOT_INCLUDED,
    )
    if targets:
        with staged(targets[0].parent) as stage:
            _save(result, *(stage / name for name in _FILES))
    return replace(result, files=targets)


def _read(
    case: Case | str | PathLike[str], settings: tuple[str, ...]
) -> tuple[str | None, StrengthTable, Path | None]:
    if isinstance(case, Case):
        if settings:
            raise CaseError("settings apply to a file; give them to load_case instead")
        if case.file.strength is None:
            raise CaseError(f"{case.source}: {_NO_TABLE}")
        return case.name, case.file.strength, case.path
    data, path = read_tables(case, settings)
    with blame(str(case)):
        for key in data:
            if key not in CaseFile.model_fields:
                inner = key in StrengthTable.model_fields
                hint = (
                    f"did you mean 'strength.{key}'?"
                    if inner
                    else suggestion(key, CaseFile.model_fields)
                )
                raise CaseError(f"{key}: unknown key; {hint}")
        if "strength" not in data:
            raise CaseError(_NO_TABLE)
        file = validate(
            _StrengthFile, {key: data[key] for key in _StrengthFile.model_fields if key in data}
        )
    return file.name, file.strength, path


def _assumptions(table: StrengthTable, *, on_waves: bool) -> Iterator[str]:
    yield f"A rigid hull, upright and at rest in water of {table.water_density_kg_m3:g} kg/m3."
    length, height = table.wave_size
    if not on_waves:
        yield "Still water only: no wave is applied."
        return
    yield f"A trochoidal wave {length:g} m long and {height:g} m high, with hydrostatic pressure under it."
    if table.wave.height_m is None:
        yield "The wave's height is the default, length / 20. A small vessel meets steeper waves: set wave.height_m."


def _doubts(state: Afloat) -> Iterator[str]:
    place = f"{state.condition}, {state.sea}"
    covered = state.balance.freeboard.min(axis=1) < 0
    if covered.any():
        edges = pairs(
            state.balance.girder.nodes[
                np.flatnonzero(np.diff(covered, prepend=False, append=False))
            ]
        )
        stretches = " and ".join(f"{start:.2f} to {end:.2f}" for start, end in edges[::2])
        yield (
            f"{place}: the top of the stations is under water from x = {stretches} m, by up to "
            f"{-state.least_freeboard_m:.2f} m; the hull is taken as closed there, with no buoyancy above"
        )
    if abs(state.trim_deg) > _DEEP_TRIM_DEG:
        yield (
            f"{place}: the trim is {abs(state.trim_deg):.1f} degrees, where the heights of the weights, "
            "which are left out, begin to matter"
        )


def _save(result: StrengthResult, summary: Path, table: Path, picture: Path) -> None:
    from hullproof.app.output.report.girder_plot import draw_curves

    write_text(summary, to_json(result.to_dict()) + "\n")
    # The byte-order mark tells a spreadsheet that the names are in UTF-8.
    with atomic(table) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(["condition", "sea", *result.states[0].curves])
        for state in result.states:
            rows = np.column_stack(list(state.curves.values())).round(6) + 0.0
            writer.writerows([_as_text(state.condition), state.sea, *row] for row in rows.tolist())
    with atomic(picture) as draft:
        draw_curves(result, draft)


def _as_text(name: str) -> str:
    """A spreadsheet takes "=A1" for a formula and "1/2" for a date, unless an apostrophe leads."""
    return name if name[0].isalpha() else f"'{name}"
