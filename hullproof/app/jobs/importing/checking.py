"""Check an imported case as far as it goes.

What is wrong is refused. What no file could tell is never guessed, but listed as missing.
"""

from pathlib import Path
from typing import Any, NamedTuple

from hullproof.app.analysis.rule_check import check
from hullproof.app.jobs.reference import rule_tables
from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError
from hullproof.cases.files.hull_schema import HullTable
from hullproof.cases.files.schema import GirderTable, PanelTable
from hullproof.cases.importing.notes import Notes
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.tables import CaseTable, validate
from hullproof.optim.rules import craft_of, iso12215, require_known_code, screen_tables

Data = dict[str, Any]

_TRIAL_LENGTH = 1e5  # mm, to check a structure whose length is still to give
_MOTOR_CRAFT_KEYS = ("speed_kn", "chine_beam_m", "deadrise_deg")
_REQUIRED = ": this key is required"


class _HullSoFar(CaseTable):
    hull: HullTable | None = None
    panels: dict[str, PanelTable] | None = None
    girders: dict[str, GirderTable] | None = None


class CheckedImport(NamedTuple):
    """The case, which is None if there is only `[strength]`, and the keys still to give."""

    case: Case | None
    missing: tuple[str, ...]


def trial_case(data: Data, source: str, path: Path | None) -> Case:
    """Return the case of raw tables that may still lack their particulars and their length."""
    trial: Data = {"vessel": {}, "rules": {}} | data
    if "hull" in data:
        trial.pop("module", None)
    else:
        trial["module"] = {"length_mm": _TRIAL_LENGTH} | data.get("module", {})
    if "equipment" in data and _missing_particulars(trial):  # its loads follow from those
        del trial["equipment"]
    screen_tables(data)
    try:
        return case_from(trial, source, path, craft_of)
    except CaseError as error:
        raise CaseError("\n".join(_lines_of(error, f"{source}: "))) from None


def require_sound_so_far(data: Data) -> None:
    """Refuse a wrong key in the tables of a case that a whole hull is to complete.

    Keys may be missing from any table but a station's.
    """
    try:
        validate(_HullSoFar, {key: data[key] for key in _HullSoFar.model_fields if key in data})
    except CaseError as error:
        lines = _lines_of(error, "")
        lacking = [line for line in lines if _REQUIRED in line and "stations[" not in line]
        if wrong := [line for line in lines if line not in lacking]:
            raise CaseError("\n".join(wrong)) from None


def check_import(data: Data, target: Path, notes: Notes) -> CheckedImport:
    """Return the case that will be written to `target`, and the keys that it still lacks."""
    if "panels" not in data:
        if "strength" not in data:
            raise CaseError("there is no section; import one with these, or --into a case")
        validate(StrengthTable, data["strength"], "strength")
        return CheckedImport(None, ())
    case = trial_case(data, target.name, target.resolve())
    require_known_code(data.get("rules", {}))
    missing = _missing_particulars(data)
    if not missing:
        try:
            for warning in check(case).warnings:
                notes.warn(warning)
        except CaseError as error:
            missing = _required_keys(error, f"{target.name}: ")
    return CheckedImport(case, tuple(missing))


def _missing_particulars(data: Data) -> list[str]:
    """Return the keys of the module, the vessel and the rules that the case needs and lacks."""
    missing = []
    if "hull" not in data and "length_mm" not in data.get("module", {}):
        missing.append("module.length_mm")
    if "code" not in data["rules"]:
        return [*missing, "rules.code"]
    models = rule_tables()[require_known_code(data["rules"])]
    for table, model in models.items():
        try:
            validate(model, data.get(table, {}), table)
        except CaseError as error:
            missing += _required_keys(error)
    rules = data["rules"]
    if rules["code"] == iso12215.CODE and str(rules.get("craft", "motor")).lower() == "motor":
        vessel = data.get("vessel", {})
        missing += [f"vessel.{key}" for key in _MOTOR_CRAFT_KEYS if key not in vessel]
    return missing


def _required_keys(error: CaseError, prefix: str = "") -> list[str]:
    """Return the keys that an error asks for. If it says anything else, that is raised."""
    lines = _lines_of(error, prefix)
    if other_lines := [line for line in lines if _REQUIRED not in line]:
        raise CaseError("\n".join(other_lines)) from None
    return [line.partition(":")[0] for line in lines]


def _lines_of(error: CaseError, prefix: str) -> list[str]:
    return [line.removeprefix(prefix) for line in str(error).splitlines()]
