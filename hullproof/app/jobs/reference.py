"""The case format as its models define it: a JSON Schema, and the blanks of an imported case.

The models give each key's type, range and default; cases/files/meanings.toml gives its meaning, under the first path by
which a file reaches it. tools/reference.py writes the schema and its page into docs/.
"""

import tomllib
from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from hullproof.cases.files.limits import MOST_ENTRIES
from hullproof.cases.files.schema import FORMAT, CaseFile, ModuleTable
from hullproof.cases.planing.schema import PlaningFile
from hullproof.optim.rules import RULE_SETS, rule_set

Schema = dict[str, Any]

_DROPPED = ("title", "description", "discriminator")


def rule_tables() -> dict[str, dict[str, type[BaseModel]]]:
    """The models of `[vessel]` and `[rules]`, by rule set."""
    return {
        code: {"vessel": rule_set(code).vessel_table, "rules": rule_set(code).options_table}
        for code in RULE_SETS
    }


def homes_of_keys() -> dict[str, str]:
    """The table of each key that a list of particulars may give alone."""
    homes = {
        key: table
        for tables in rule_tables().values()
        for table, m in tables.items()
        for key in m.model_fields
    }
    return {"name": ""} | homes | dict.fromkeys(ModuleTable.model_fields, "module")


def meanings() -> dict[str, str]:
    tables = tomllib.loads(
        (files("hullproof.cases.files") / "meanings.toml").read_text(encoding="utf-8")
    )
    return {
        f"{path}.{key}".removeprefix("file."): text
        for path, keys in tables.items()
        for key, text in keys.items()
    }


def blank_lines(data: Mapping[str, Any]) -> dict[str, list[str]]:
    """By table, a line to fill in for each key that describes the boat and is not given."""
    models, known = rule_tables()[data["rules"]["code"]] | {"module": ModuleTable}, meanings()
    return {
        table: [
            f"{key} =  # {'REQUIRED. ' * field.is_required()}{known.get(f'{table}.{key}', '')}".replace(
                "`", ""
            )
            for key, field in model.model_fields.items()
            if key not in data.get(table, {})
            and (field.is_required() or table == "vessel" or key == "craft")
        ]
        for table, model in models.items()
    }


class _ForToml(GenerateJsonSchema):
    """TOML has no null; and where a list of tables or places is asked for, one entry may stand alone."""

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])

    def function_before_schema(self, schema: Any) -> Schema:
        inner = self.generate_inner(schema["schema"])
        return {"anyOf": [inner["items"], inner]} if "items" in inner else inner

    def default_schema(self, schema: Any) -> Schema:
        result = super().default_schema(schema)
        if result.get("default") is None or isinstance(schema.get("default"), BaseModel):
            result.pop("default", None)
            if isinstance(default := schema.get("default"), BaseModel) and default.model_fields_set:
                result["default"] = default.model_dump(mode="json", exclude_none=True)
        return result


def _tidied(node: Any, *, keys_are_names: bool = False) -> Any:
    if isinstance(node, list):
        return [_tidied(item) for item in node]
    if not isinstance(node, dict):
        return int(node) if isinstance(node, float) and node.is_integer() else node
    kept = {key: value for key, value in node.items() if keys_are_names or key not in _DROPPED}
    return {
        k: _tidied(v, keys_are_names=not keys_are_names and k in ("properties", "$defs"))
        for k, v in kept.items()
    }


def references(node: Schema) -> Iterator[str]:
    """The names of the tables that a key's value can be or hold."""
    if "$ref" in node:
        yield node["$ref"].rpartition("/")[2]
    inner = [
        *node.get("anyOf", ()),
        *node.get("oneOf", ()),
        *node.get("allOf", ()),
        *node.get("prefixItems", ()),
    ]
    for part in (*inner, node.get("items"), node.get("additionalProperties")):
        if isinstance(part, dict):
            yield from references(part)


def tables_of(schema: Schema) -> Iterator[tuple[str, str, Schema]]:
    """Each table once, depth first: the path at which it is first met, its name in `$defs`, and its schema."""
    seen: set[str] = set()

    def below(path: str, properties: Schema) -> Iterator[tuple[str, str, Schema]]:
        for key, node in properties.items():
            for name in references(node):
                if name not in seen and "properties" in schema["$defs"][name]:
                    seen.add(name)
                    yield f"{path}{key}", name, schema["$defs"][name]
                    yield from below(f"{path}{key}.", schema["$defs"][name]["properties"])

    yield "", "", schema
    for rule in schema["allOf"]:
        yield from below("", rule["then"].get("properties", {}))
    yield from below("", schema["properties"])


def case_schema() -> Schema:
    """The JSON Schema of a case file: structural, strength or planing. It checks keys, types and ranges."""
    rules = rule_tables()
    models: list[type[BaseModel]] = [
        CaseFile,
        PlaningFile,
        *(m for tables in rules.values() for m in tables.values()),
    ]
    refs, whole = models_json_schema(
        [(model, "validation") for model in models], schema_generator=_ForToml
    )
    defs = _tidied(whole)["$defs"]
    structure, planing = (defs.pop(model.__name__) for model in (CaseFile, PlaningFile))
    properties = structure["properties"] | planing["properties"] | {"format": {"const": FORMAT}}
    properties["rules"] = {
        "type": "object",
        "properties": {"code": {"enum": list(rules)}},
        "required": ["code"],
    }
    for key, most in MOST_ENTRIES.items():
        properties[key]["maxItems" if properties[key]["type"] == "array" else "maxProperties"] = (
            most
        )
    conditions: list[Schema] = [
        {
            "if": {
                "properties": {"rules": {"properties": {"code": {"const": code}}}},
                "required": ["rules"],
            },
            "then": {
                "properties": {table: refs[model, "validation"] for table, model in tables.items()}
            },
        }
        for code, tables in rules.items()
    ]
    schema = {
        "$schema": _ForToml.schema_dialect,
        "title": f"hullproof case file, format {FORMAT}",
        "type": "object",
        "additionalProperties": False,
        "required": ["format"],
        "properties": properties,
        "allOf": [
            *conditions,
            {"if": {"required": ["panels"]}, "then": {"required": structure["required"]}},
        ],
        "$defs": defs,
    }
    known = meanings()
    for path, _, table in tables_of(schema):
        for key, node in table["properties"].items():
            if text := known.get(f"{path}.{key}".lstrip(".")) or known.get(f"any.{key}"):
                node["description"] = text
    return schema
