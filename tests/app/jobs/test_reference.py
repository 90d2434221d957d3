import runpy
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import hullproof
from hullproof.app.jobs.reference import meanings, tables_of
from hullproof.cases.files.reading import built_in_cases, with_settings

ROOT = Path(__file__).parents[3]


def test_the_reference_page_and_the_schema_are_those_of_the_models():
    for path, text in runpy.run_path(str(ROOT / "tools" / "reference.py"))["documents"]().items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name} is stale: make reference"


def test_every_key_has_a_meaning_and_every_meaning_a_key():
    tables = tables_of(hullproof.case_schema())
    keys = {
        f"{path}.{key}".lstrip("."): node
        for path, _, table in tables
        for key, node in table["properties"].items()
    }
    wrong = [key for key, node in keys.items() if "description" not in node]
    wrong += [key for key in meanings() if key not in keys and not key.startswith("any.")]
    assert not wrong, "mend cases/files/meanings.toml, then: make reference"


def test_the_schema_accepts_every_case():
    Draft202012Validator.check_schema(schema := hullproof.case_schema())
    paths = (ROOT / "examples").rglob("*.toml")
    whole_cases = [
        path for path in paths if path.stem != "particulars"
    ]  # an import completes those
    examples = [path.read_text(encoding="utf-8") for path in whole_cases]
    for data in map(tomllib.loads, [*built_in_cases().values(), *examples]):
        if data.keys() & {"panels", "strength", "planing"}:
            Draft202012Validator(schema).validate(data)


@pytest.mark.parametrize(
    "setting",
    [
        "module.lenght_mm=1",
        "vessel.beam_m=-1",
        "rules.category='E'",
        "panels.side.frames.count=2.5",
        "format=2",
    ],
)
def test_the_schema_refuses_what_the_models_refuse(setting):
    data = with_settings(tomllib.loads(built_in_cases()["launch"]), [setting])
    assert not Draft202012Validator(hullproof.case_schema()).is_valid(data)


def test_the_schema_asks_for_either_a_module_or_a_hull():
    is_valid = Draft202012Validator(schema := hullproof.case_schema()).is_valid
    module = tomllib.loads(built_in_cases()["launch"])
    stations = [{"x_mm": x, "points": module["points"]} for x in (0, 4000)]
    both = module | {"hull": {"stations": stations}}
    hull = {key: both[key] for key in both if key not in ("module", "points", "bulkheads")}
    neither = {key: hull[key] for key in hull if key != "hull"}
    assert [is_valid(data) for data in (module, hull, both, neither)] == [True, True, False, False]
    assert "within" not in str(schema["properties"].keys() | schema["$defs"].keys()).lower()
