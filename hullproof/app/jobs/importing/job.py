"""The import: files are read into the tables of a case, which is checked as far as it goes and written out."""

import copy
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.analysis.rule_check import check
from hullproof.app.jobs.importing import structure
from hullproof.app.jobs.importing.document import render
from hullproof.app.jobs.importing.shapes import Reading, Shape, read_shape
from hullproof.app.jobs.importing.sources import Sources, find_sources
from hullproof.app.jobs.reference import blank_lines, homes_of_keys, rule_tables
from hullproof.app.results.files import refuse_inputs, staged, write_text
from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.numerals import LENGTHS_MM, UNIT_NAMES
from hullproof.cases.files.reading import parse_toml, read_source, with_settings
from hullproof.cases.files.schema import FORMAT
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.scantlings import apply_scantlings
from hullproof.cases.importing.weights import read_particulars, read_stock, read_weights
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.tables import validate
from hullproof.optim.rules import iso12215, require_known_code

Data = dict[str, Any]
AnyPath = str | PathLike[str]

_STEERING = (
    "vessel",
    "rules",
    "module",
    "materials",
)  # what is set in these bears on how the files are read
_OF_MOTOR_CRAFT = ("speed_kn", "chine_beam_m", "deadrise_deg")
_TRIAL_LENGTH = 1e5  # mm, to check a structure whose length is still to give
_REMARKS = {
    ("points",): "[y, z] in mm on the middle of the plating: y outboard, z up",
    ("points_forward",): "the points that are elsewhere at the module's forward end",
    (
        "strength",
    ): "for 'hullproof strength'; points are [half-breadth, height] from the keel round",
    ("strength", "weights"): "aboard in every condition",
}
_STARTER = "scantlings to start a search from, not your boat's"


@dataclass(frozen=True, kw_only=True)
class ImportResult:
    """The case file and the picture that an import wrote, how it read its files, and the keys still to give."""

    path: Path
    picture: Path
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    missing: tuple[str, ...]
    tables: Data = field(repr=False)

    def to_dict(self) -> Data:
        files = {"format": 1, "path": str(self.path), "picture": str(self.picture)}
        return files | {
            "notes": self.notes,
            "warnings": self.warnings,
            "missing": self.missing,
            "tables": self.tables,
        }


def import_files(
    files: AnyPath | Iterable[AnyPath],
    out: AnyPath | None = None,
    *,
    into: AnyPath | None = None,
    settings: Iterable[str] = (),
    at_m: Sequence[float] = (),
    units: str | None = None,
    layers: Sequence[str] = (),
    sheets: Sequence[str] = (),
    gap_mm: float | None = None,
    centreline: float | None = None,
    axes: str | None = None,
    spacing_m: float | None = None,
    straight: bool = False,
    force: bool = False,
) -> ImportResult:
    """Write a commented case file, and beside it a picture, from DXF, IGES, STEP, CSV and xlsx files.

    `out` is the case file or its folder; without `force` it must be new. `into` is a case that gives all that the
    files do not. The other arguments are the options of ``hullproof import``, which docs/importing.md describes.
    """
    paths = [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]
    if not paths:
        raise CaseError("name a file to import")
    how = _reading(
        Reading(
            tuple(1000 * x for x in at_m),
            units,
            tuple(layers),
            gap_mm,
            centreline,
            axes,
            spacing_m,
            straight,
        )
    )
    with blame(str(into)):
        base, base_path = read_source(into) if into is not None else (None, None)
    target = Path(out or ".")
    target = target if target.suffix.lower() == ".toml" else target / f"{paths[0].stem}.toml"
    picture = target.with_suffix(".png")
    refuse_inputs([target, picture], [*paths, base_path])
    if taken := [path for path in (target, picture) if path.exists() and not force]:
        raise CaseError(f"{taken[0]} exists already; choose another --out, or give --force")

    notes, settings = Notes(), list(settings)
    sources = find_sources(paths, sheets, notes)
    with blame(str(into)):
        data = (
            {"format": FORMAT, "name": paths[0].stem}
            if base is None
            else _base_tables(base, base_path)
        )
    data, shape, started = _read(data, sources, settings, how, notes)
    with blame(" + ".join(path.name for path in paths)):
        case, missing = _checked(data, target, notes)

    heading = [
        f"Imported from {', '.join(path.name for path in paths)}; {picture.name} shows what was understood."
    ]
    heading += [
        f"- {line}" for line in (*notes.read, *(f"WARNING: {line}" for line in notes.warnings))
    ]
    heading += [f"Still to give: {', '.join(missing)}."] * bool(missing)
    remarks = _REMARKS | {("panels", name): _STARTER for name in started}
    text = render(data, base, heading, remarks, blank_lines(data) if missing else {})
    with staged(target.parent) as stage, warnings.catch_warnings():
        from hullproof.app.jobs.importing.picture import draw_import

        warnings.filterwarnings("ignore", "Glyph .* missing")
        write_text(stage / target.name, text)
        draw_import(
            stage / picture.name,
            str(data.get("name", "")),
            data,
            case.layout if case else None,
            shape,
            started,
        )
    return ImportResult(
        path=target,
        picture=picture,
        notes=tuple(notes.read),
        warnings=tuple(notes.warnings),
        missing=missing,
        tables=data,
    )


def _reading(how: Reading) -> Reading:
    unit = how.units and UNIT_NAMES.get(how.units.lower(), how.units)
    if unit is not None:
        require_known(unit, LENGTHS_MM, "--units", "unit")
    if len(how.at) > 2 or (len(how.at) == 2 and abs(how.at[0] - how.at[1]) < 1):
        raise CaseError("--at: give one place for a prismatic module, or its two ends")
    for option, value in (("--gap", how.gap_mm), ("--spacing", how.spacing_m)):
        if value is not None and not 0 < value <= 1000:
            raise CaseError(f"{option}: {value:g} is not above 0 and at most 1000")
    if not all(abs(value) < 1e12 for value in (*how.at, how.centreline or 0)):
        raise CaseError("--at and --centreline must be finite")
    return replace(how, units=unit)


def _base_tables(text: str, path: Path | None) -> Data:
    """A case to import into may lack anything, but what it has of a structure must be sound."""
    data: Data = {"format": FORMAT} | parse_toml(text)
    _require_tables(data)
    if "panels" in data or "points" in data:
        _structure(data, "", path)
    if (
        path
        and isinstance(stock := data.get("optimize", {}).get("catalogue"), str)
        and (path.parent / stock).is_file()
    ):
        data["optimize"]["catalogue"] = str(
            path.parent / stock
        )  # the new case may be in another folder
    return data


def _require_tables(data: Data) -> None:
    for key in (
        *_STEERING,
        "optimize",
        "strength",
        "girders",
        "pillars",
        "floors",
        "openings",
        "bulkheads",
    ):
        if not isinstance(data.get(key, {}), dict):
            raise CaseError(f"{key}: should be a table, not {data[key]!r}")


def _structure(data: Data, source: str, path: Path | None) -> Case:
    trial: Data = (
        {"vessel": {}, "rules": {}}
        | data
        | {"module": {"length_mm": _TRIAL_LENGTH} | data.get("module", {})}
    )
    try:
        return case_from(trial, source, path)
    except CaseError as error:
        raise CaseError(
            "\n".join(line.removeprefix(f"{source}: ") for line in str(error).splitlines())
        ) from None


def _read(
    data: Data, sources: Sources, settings: list[str], how: Reading, notes: Notes
) -> tuple[Data, Shape | None, list[str]]:
    """The tables, the shape, and the panels that were given scantlings to start from."""
    tables, particulars, shape = sources.tables, [], None
    if "particulars" in tables:
        with blame(str(tables["particulars"][0])):
            particulars = read_particulars(tables["particulars"][1], homes_of_keys(), notes)

    def with_given(data: Data, *, steering: bool) -> Data:
        for path, value in particulars:
            if not steering or path[0] in _STEERING:
                _put(data, path, copy.deepcopy(value))
        data = with_settings(
            data, [s for s in settings if not steering or s.strip().startswith(_STEERING)]
        )
        _require_tables(data)
        return data

    data = with_given(data, steering=True)
    rules = data.get("rules", {})
    small_craft = "code" not in rules or require_known_code(rules) == iso12215.CODE
    if sources.shapes:
        shape = read_shape(
            sources.shapes, how, data.get("points", {}).get("keel", [0, 0])[1], small_craft, notes
        )
        data["rules"] = {"code": iso12215.CODE} | rules
        data |= {key: data.get(key, {}) for key in ("vessel", "module")}
        structure.write_section(data, shape, small_craft, notes)
        structure.write_place(data, shape, notes)
    elif how.at:
        raise CaseError("--at is for a hull, and none is among these files")
    if "scantlings" in tables:
        with blame(str(tables["scantlings"][0])):
            apply_scantlings(tables["scantlings"][1], data, notes)
    started = structure.start_design(data, small_craft, members="scantlings" not in tables)
    if started:
        notes.warn(f"These panels have {_STARTER}: {', '.join(started)}.")
    if "catalogue" in tables:
        with blame(str(tables["catalogue"][0])):
            if "panels" not in data:
                raise CaseError(
                    "a catalogue needs a structure; import it with a section, or --into a case"
                )
            data["optimize"] = data.get("optimize", {}) | read_stock(tables["catalogue"][1], notes)
    if "weights" in tables:
        with blame(str(tables["weights"][0])):
            kept = {
                key: value for key, value in data.get("strength", {}).items() if key != "conditions"
            }
            data["strength"] = kept | read_weights(tables["weights"][1], how.units, notes)
            if "stations" not in kept and not (shape and shape.hull):
                raise CaseError(
                    "weights need a hull; import them with its offsets, or --into a case with [strength]"
                )
    if shape and shape.hull and "strength" in data:
        data["strength"] = data["strength"] | {
            "stations": structure.strength_stations(shape.hull, notes)
        }
        notes.read.append(
            "The stations of [strength] are this hull's, and the weights share its x."
        )
    return with_given(data, steering=False), shape, started


def _put(data: Any, path: list[str], value: Any) -> None:
    for step in path[:-1]:
        data = data.setdefault(step, {})
        if not isinstance(data, dict):
            raise CaseError(f"{'.'.join(path)}: '{step}' is a value or a list, not a table")
    data[path[-1]] = value


def _checked(data: Data, target: Path, notes: Notes) -> tuple[Case | None, tuple[str, ...]]:
    """What is wrong is refused. What no file could tell is never guessed, but listed."""
    if "panels" not in data:
        if "strength" not in data:
            raise CaseError("there is no section; import one with these, or --into a case")
        validate(StrengthTable, data["strength"], "strength")
        return None, ()
    case = _structure(data, target.name, target.resolve())
    missing = ["module.length_mm"] * ("length_mm" not in data.get("module", {}))
    models = rule_tables()[require_known_code(data.get("rules", {}))]
    for table, model in models.items():
        try:
            validate(model, data.get(table, {}), table)
        except CaseError as error:
            missing += _missing(error)
    if (
        data["rules"]["code"] == iso12215.CODE
        and str(data["rules"].get("craft", "motor")).lower() == "motor"
    ):
        missing += [f"vessel.{key}" for key in _OF_MOTOR_CRAFT if key not in data.get("vessel", {})]
    if not missing:
        try:
            for line in check(case).warnings:
                notes.warn(line)
        except CaseError as error:
            missing += _missing(error, f"{target.name}: ")
    return case, tuple(missing)


def _missing(error: CaseError, prefix: str = "") -> list[str]:
    """The keys that an error asks for. If it says anything else, that is raised."""
    lines = [line.removeprefix(prefix) for line in str(error).splitlines()]
    if wrong := [line for line in lines if ": this key is required" not in line]:
        raise CaseError("\n".join(wrong)) from None
    return [line.partition(":")[0] for line in lines]
