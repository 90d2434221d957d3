"""Gather what the files, the case to import into and the settings give into one case's tables."""

import copy
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hullproof.app.jobs.importing.checking import require_sound_so_far, trial_case
from hullproof.app.jobs.importing.hull_lines import read_hull
from hullproof.app.jobs.importing.hull_tables import (
    take_module_bulkheads,
    write_bulkheads,
    write_hull,
    write_particulars,
)
from hullproof.app.jobs.importing.options import ShapeOptions
from hullproof.app.jobs.importing.shapes import ImportedShape, read_shape
from hullproof.app.jobs.importing.sources import Sources
from hullproof.app.jobs.importing.starting_design import start_design
from hullproof.app.jobs.importing.structure import write_section
from hullproof.app.jobs.importing.whole_hull import strength_stations, write_place
from hullproof.app.jobs.reference import homes_of_keys
from hullproof.cases.errors import CaseError
from hullproof.cases.files.reading import parse_toml, with_settings
from hullproof.cases.files.schema import FORMAT
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.importing.hull_design import (
    SHARED_KEYS,
    as_a_module,
    end_where_narrow,
    move_module_to_hull,
)
from hullproof.cases.importing.hull_scantlings import apply_hull_scantlings, has_ids_of_a_hull
from hullproof.cases.importing.lofting.loft import HullLoft
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.offsets import Offsets
from hullproof.cases.importing.particulars import Particular, read_particulars
from hullproof.cases.importing.scantlings import apply_scantlings
from hullproof.cases.importing.stock import read_stock
from hullproof.cases.importing.weights import read_weights
from hullproof.optim.rules import FOR_NEW_STEEL_SHIPS, iso12215, require_known_code, rule_set
from hullproof.optim.rules.base import RuleSet

Data = dict[str, Any]

STARTING_SCANTLINGS = "scantlings to start a search from, not your boat's"

# What is set in these tables bears on how the files are read.
_STEERING_TABLES = ("vessel", "rules", "module", "materials")
_STEERING_KEYS = (*_STEERING_TABLES, *(f"hull.{key}" for key in SHARED_KEYS))
_OTHER_TABLES = (
    "hull",
    "optimize",
    "strength",
    "girders",
    "pillars",
    "floors",
    "openings",
    "bulkheads",
)


class ImportedTables(NamedTuple):
    """What was made of the files.

    Attributes:
        data: the raw tables of the case.
        shape: the geometry, if any of the files gave one.
        started_panels: the panels that were given scantlings to start a search from.
        loft: the geometry of a whole hull, in the place of `shape`.
        started_bulkheads: those of a whole hull that were given such scantlings.
    """

    data: Data
    shape: ImportedShape | None
    started_panels: list[str]
    loft: HullLoft | None = None
    started_bulkheads: Sequence[str] = ()


def base_tables(text: str, path: Path | None, *, for_a_hull: bool) -> Data:
    """Return the raw tables of a case to import into.

    It may lack anything, but what it has of a structure must be sound. For a whole hull, it may
    give just some keys of the panels and the bulkheads that the lines will make.
    """
    data: Data = {"format": FORMAT} | parse_toml(text)
    _require_tables(data)
    if "points" in data or ("panels" in data and not (for_a_hull or "hull" in data)):
        trial_case(data, "", path)
    else:
        require_sound_so_far(data)
    # The new case may be in another folder, from which a relative path would lead nowhere.
    catalogue = data.get("optimize", {}).get("catalogue")
    if path and isinstance(catalogue, str) and (path.parent / catalogue).is_file():
        data["optimize"]["catalogue"] = str(path.parent / catalogue)
    return data


def _rules_table(data: Data) -> Data:
    """Return [rules] with a code. With none given, a steel ship takes the rule that is in force."""
    is_ship = not {"length_rule_m", "block_coefficient"}.isdisjoint(data.get("vessel", {}))
    material = (data.get("hull", {}) | data.get("module", {})).get("material", "")
    is_steel_ship = is_ship and not str(material).startswith("aluminium")
    code = FOR_NEW_STEEL_SHIPS if is_steel_ship else iso12215.CODE
    return {"code": code} | data.get("rules", {})


def gather_tables(
    data: Data, sources: Sources, settings: list[str], options: ShapeOptions, notes: Notes
) -> ImportedTables:
    """Return the tables `data` with all that the sources give.

    Particulars and settings have the last word. Those that steer the reading are applied first too.
    """
    is_whole = options.bulkheads_mm is not None or "hull" in data
    particulars = []
    if "particulars" in sources.tables:
        with sources.reading("particulars") as table:
            particulars = read_particulars(table, homes_of_keys(), notes)
    data = _with_values(
        data,
        [each for each in particulars if ".".join(each.path).startswith(_STEERING_KEYS)],
        [setting for setting in settings if setting.strip().startswith(_STEERING_KEYS)],
    )
    rules = rule_set(require_known_code(_rules_table(data)))
    options.require_suited(whole=is_whole)

    if is_whole:
        imported = _add_whole_hull(data, sources, options, rules, notes)
    else:
        shape = _add_shape(data, sources, options, rules, notes)
        imported = ImportedTables(data, shape, _add_scantlings(data, sources, rules, notes))
    if "catalogue" in sources.tables:
        _add_catalogue(data, sources, notes)
    _add_strength(
        data, sources, imported.shape.hull if imported.shape else None, options.units, notes
    )
    data = _with_values(data, particulars, settings)
    if is_whole:
        move_module_to_hull(data)
    elif "hull" in data:
        raise CaseError("hull: this table is for a whole hull; give --bulkheads too")
    return imported._replace(data=data)


def _add_whole_hull(
    data: Data, sources: Sources, options: ShapeOptions, rules: type[RuleSet], notes: Notes
) -> ImportedTables:
    """Write a whole hull from the lines among the sources, or else change the case's own."""
    if not sources.shapes:
        if options.bulkheads_mm is not None or options.deck is not None or options.tolerance_mm:
            raise CaseError("--bulkheads, --deck and --tolerance need a hull among these files")
        _change_scantlings(data, sources, notes)
        return ImportedTables(data, None, [])
    data["rules"] = _rules_table(data)
    written = [] if "points" in data else [*data.get("panels", ()), *data.get("girders", ())]
    loft = write_hull(data, read_hull(sources.shapes, options, rules, notes), rules, notes)
    with as_a_module(data):
        started_panels = _add_scantlings(data, sources, rules, notes)
        started_bulkheads = write_bulkheads(data, loft, options.bulkheads_mm, rules, notes)
    if take_module_bulkheads(data):
        tables = data["hull"].get(BULKHEADS, {})
        started_bulkheads = [
            name for name in started_bulkheads if tables[name]["role"] == "transom"
        ]
    if started_bulkheads:
        notes.warn(f"These bulkheads have {STARTING_SCANTLINGS}: {', '.join(started_bulkheads)}.")
    end_where_narrow(data, loft, but=written)
    write_particulars(data, loft, rules, notes)
    return ImportedTables(data, None, started_panels, loft, started_bulkheads)


def _change_scantlings(data: Data, sources: Sources, notes: Notes) -> None:
    """Write any table of scantlings into a whole hull: by compartment, or for all its length."""
    case = trial_case(data, "", None)
    if "scantlings" not in sources.tables:
        return
    with sources.reading("scantlings") as table:
        if has_ids_of_a_hull(table, case):
            data["hull"] = apply_hull_scantlings(table, case, notes)
            return
        with as_a_module(data):
            apply_scantlings(table, data, notes)
    take_module_bulkheads(data)
    if any(len(own) > 1 for own in data["hull"].get("compartments", {}).values()):
        notes.warn("What [hull.compartments] gives still overrules these scantlings.")


def _add_scantlings(data: Data, sources: Sources, rules: type[RuleSet], notes: Notes) -> list[str]:
    """Write any table of scantlings, and return the panels that got some to start from instead."""
    has_scantlings = "scantlings" in sources.tables
    if has_scantlings:
        with sources.reading("scantlings") as table:
            apply_scantlings(table, data, notes)
    started_panels = start_design(data, rules, with_members=not has_scantlings)
    if started_panels:
        notes.warn(f"These panels have {STARTING_SCANTLINGS}: {', '.join(started_panels)}.")
    return started_panels


def _add_shape(
    data: Data, sources: Sources, options: ShapeOptions, rules: type[RuleSet], notes: Notes
) -> ImportedShape | None:
    """Write the section and its place into the tables, and return the shape, if there is one."""
    if not sources.shapes:
        if options.at_mm:
            raise CaseError("--at is for a hull, and none is among these files")
        if options.loft:
            raise CaseError("--loft is for a hull, and none is among these files")
        return None
    keel_z = data.get("points", {}).get("keel", [0, 0])[1]
    shape = read_shape(
        sources.shapes, options, notes, keel_z=keel_z, loft_by_default=rules.import_defaults.loft
    )
    data["rules"] = _rules_table(data)
    data.setdefault("vessel", {})
    data.setdefault("module", {})
    write_section(data, shape, rules, notes, inner=options.inner)
    if shape.hull:
        write_place(data, shape.hull, shape.cut_places, notes)
    return shape


def _add_catalogue(data: Data, sources: Sources, notes: Notes) -> None:
    with sources.reading("catalogue") as table:
        if "panels" not in data:
            raise CaseError(
                "a catalogue needs a structure; import it with a section, or --into a case"
            )
        stock = read_stock(table, notes)
        data["optimize"] = data.get("optimize", {}) | stock.search_keys
        stock.add_prices(data, notes, replace=True)


def _add_strength(
    data: Data, sources: Sources, hull: Offsets | None, units: str | None, notes: Notes
) -> None:
    """Write the weights into `[strength]`, and the hull's stations if the case has that table."""
    if "weights" in sources.tables:
        with sources.reading("weights") as table:
            strength = dict(data.get("strength", {}))
            strength.pop("conditions", None)
            data["strength"] = strength | read_weights(table, units, notes)
            if "stations" not in strength and hull is None and "hull" not in data:
                raise CaseError(
                    "weights need a hull; "
                    "import them with its offsets, or --into a case with [strength]"
                )
    if hull and "strength" in data:
        data["strength"] = data["strength"] | {"stations": strength_stations(hull, notes)}
        notes.tell("The stations of [strength] are this hull's, and the weights share its x.")


def _with_values(data: Data, particulars: list[Particular], settings: list[str]) -> Data:
    """Return the tables with the particulars, and then the settings, written into them."""
    for particular in particulars:
        _put(data, particular.path, copy.deepcopy(particular.value))
    data = with_settings(data, settings)
    _require_tables(data)
    return data


def _put(data: Data, path: list[str], value: Any) -> None:
    """Set the key at this path, and make the tables that lead to it."""
    table = data
    for step in path[:-1]:
        table = table.setdefault(step, {})
        if not isinstance(table, dict):
            raise CaseError(f"{'.'.join(path)}: '{step}' is a value or a list, not a table")
    table[path[-1]] = value


def _require_tables(data: Data) -> None:
    """Refuse a plain value in the place of a table that the import writes to."""
    for key in (*_STEERING_TABLES, *_OTHER_TABLES):
        if not isinstance(data.get(key, {}), dict):
            raise CaseError(f"{key}: should be a table, not {data[key]!r}")
