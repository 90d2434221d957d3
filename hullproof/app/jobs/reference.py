"""The case format as its models define it: a JSON Schema, and the blanks of an imported case.

The models give each key's type, range and default. cases/files/meanings.toml gives its meaning,
under the first path by which a file reaches it. tools/reference.py writes the schema and its page
into docs/.
"""

import tomllib
from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from hullproof.cases.files.limits import MOST_ENTRIES
from hullproof.cases.files.schema import FORMAT, CaseFile, ModuleTable
from hullproof.cases.planing.schema import PlaningFile
from hullproof.cases.strength.schema import StrengthTable
from hullproof.optim.rules import RULE_SETS, rule_set

Schema = dict[str, Any]

# What pydantic writes about the models' code, and not about the format.
_DROPPED_KEYWORDS = ("title", "description", "discriminator")
# The keys under these are names of ours, which may be spelt like a keyword.
_KEYWORDS_OF_NAMES = ("properties", "$defs")
# A file has these tables, or else [hull]. The first two are required.
_TABLES_OF_A_MODULE = ("module", "points", "points_forward", "bulkheads")


class TableSchema(NamedTuple):
    """One table of the format. The file itself has neither a path nor a name."""

    path: str  # at which it is first met
    name: str  # in `$defs`
    schema: Schema


def rule_tables() -> dict[str, dict[str, type[BaseModel]]]:
    """Return the models of [vessel] and [rules], by the code of each rule set."""
    return {
        code: {"vessel": rule_set(code).vessel_table, "rules": rule_set(code).options_table}
        for code in RULE_SETS
    }


def homes_of_keys() -> dict[str, str]:
    """Return the table of each key that a list of particulars may give alone."""
    homes = {"name": ""}
    for models in rule_tables().values():
        for table, model in models.items():
            homes |= dict.fromkeys(model.model_fields, table)
    return homes | dict.fromkeys(ModuleTable.model_fields, "module")


def meanings() -> dict[str, str]:
    """Return the meaning of each key by its path. Those under "any" hold in every table."""
    text = (files("hullproof.cases.files") / "meanings.toml").read_text(encoding="utf-8")
    by_path = {}
    for table, keys in tomllib.loads(text).items():
        for key, meaning in keys.items():
            by_path[f"{table}.{key}".removeprefix("file.")] = meaning
    return by_path


def blank_lines(data: Mapping[str, Any]) -> dict[str, list[str]]:
    """Return, by table, a line to fill in for each key that describes the boat and is not given."""
    models = rule_tables()[data["rules"]["code"]]
    if "hull" not in data:
        models["module"] = ModuleTable
    meaning_of = meanings()
    lines: dict[str, list[str]] = {table: [] for table in models}
    for table, model in models.items():
        for key, field in model.model_fields.items():
            describes_the_boat = field.is_required() or table == "vessel" or key == "craft"
            if describes_the_boat and key not in data.get(table, {}):
                warning = "REQUIRED. " if field.is_required() else ""
                meaning = meaning_of.get(f"{table}.{key}", "").replace("`", "")
                lines[table].append(f"{key} =  # {warning}{meaning}")
    return lines


class _ForToml(GenerateJsonSchema):
    """Writes the schema of a model as a TOML file meets it."""

    def nullable_schema(self, schema: Any) -> Schema:
        """Return the schema of an optional value without the null, which TOML does not have."""
        return self.generate_inner(schema["schema"])

    def function_before_schema(self, schema: Any) -> Schema:
        """Return the schema of a list of tables or places, for which one entry may stand alone."""
        inner = self.generate_inner(schema["schema"])
        return {"anyOf": [inner["items"], inner]} if "items" in inner else inner

    def default_schema(self, schema: Any) -> Schema:
        """Return the schema of a key with its default, unless that is None or an empty table."""
        result = super().default_schema(schema)
        default = schema.get("default")
        if isinstance(default, BaseModel):
            result.pop("default", None)
            if default.model_fields_set:
                result["default"] = default.model_dump(mode="json", exclude_none=True)
        elif result.get("default") is None:
            result.pop("default", None)
        return result


def _tidied(node: Any, *, keys_are_names: bool = False) -> Any:
    """Return a part of a schema without the dropped keywords, and with whole numbers as such."""
    if isinstance(node, list):
        return [_tidied(item) for item in node]
    if isinstance(node, float) and node.is_integer():
        return int(node)
    if not isinstance(node, dict):
        return node
    if keys_are_names:
        return {name: _tidied(value) for name, value in node.items()}
    return {
        keyword: _tidied(value, keys_are_names=keyword in _KEYWORDS_OF_NAMES)
        for keyword, value in node.items()
        if keyword not in _DROPPED_KEYWORDS
    }


def references(node: Schema) -> Iterator[str]:
    """Yield the names of the tables that a key's value can be or hold."""
    if "$ref" in node:
        yield node["$ref"].rpartition("/")[2]
    parts = []
    for keyword in ("anyOf", "oneOf", "allOf", "prefixItems"):
        parts += node.get(keyword, [])
    for part in (*parts, node.get("items"), node.get("additionalProperties")):
        if isinstance(part, dict):
            yield from references(part)


def tables_of(schema: Schema) -> Iterator[TableSchema]:
    """Yield each table once, depth first: the file, those of each rule set, and then the rest."""
    seen: set[str] = set()

    def below(prefix: str, properties: Schema) -> Iterator[TableSchema]:
        for key, node in properties.items():
            for name in references(node):
                definition = schema["$defs"][name]
                if name not in seen and "properties" in definition:
                    seen.add(name)
                    yield TableSchema(f"{prefix}{key}", name, definition)
                    yield from below(f"{prefix}{key}.", definition["properties"])

    yield TableSchema("", "", schema)
    for condition in schema["allOf"]:
        yield from below("", condition["then"].get("properties", {}))
    yield from below("", schema["properties"])


def case_schema() -> Schema:
    """Return the JSON Schema of a case file, whether of a structure, of strength or of planing.

    It checks keys, types and ranges, but not how they fit together.

    Example:
        >>> schema = case_schema()
        >>> schema["title"]
        'hullproof case file, format 1'
        >>> "iso-12215-5:2008" in schema["properties"]["rules"]["properties"]["code"]["enum"]
        True
    """
    by_code = rule_tables()
    models: list[type[BaseModel]] = [CaseFile, PlaningFile]
    for tables in by_code.values():
        models += tables.values()
    links, generated = models_json_schema(
        [(model, "validation") for model in models], schema_generator=_ForToml
    )
    definitions = _tidied(generated)["$defs"]
    structure = definitions.pop(CaseFile.__name__)
    planing = definitions.pop(PlaningFile.__name__)

    conditions = []
    for code, tables in by_code.items():
        linked = {table: links[model, "validation"] for table, model in tables.items()}
        conditions.append({"if": _has_code(code), "then": {"properties": linked}})
    conditions += _module_or_hull(structure["required"])
    conditions.append(_stations_unless_hull(definitions[StrengthTable.__name__]))
    schema = {
        "$schema": _ForToml.schema_dialect,
        "title": f"hullproof case file, format {FORMAT}",
        "type": "object",
        "additionalProperties": False,
        "required": ["format"],
        "properties": _file_keys(structure, planing),
        "allOf": conditions,
        "$defs": definitions,
    }
    _add_meanings(schema)
    return schema


def _has_code(code: str) -> Schema:
    """Return the condition that a file names this rule set."""
    rules = {"properties": {"code": {"const": code}}}
    return {"properties": {"rules": rules}, "required": ["rules"]}


def _module_or_hull(required: list[str]) -> list[Schema]:
    """Return the conditions on a structure, given the keys that a module's file requires."""
    of_both = [key for key in required if key not in _TABLES_OF_A_MODULE]
    is_a_module = {"anyOf": [{"required": [key]} for key in _TABLES_OF_A_MODULE]}
    return [
        {
            "if": {"required": ["panels"], "not": {"required": ["hull"]}},
            "then": {"required": required},
        },
        {"if": {"required": ["hull"]}, "then": {"required": of_both, "not": is_a_module}},
    ]


def _stations_unless_hull(strength: Schema) -> Schema:
    """Return the condition that takes the place of the required keys of [strength]."""
    has_stations = {"properties": {"strength": {"required": strength.pop("required")}}}
    return {"if": {"not": {"required": ["hull"]}}, "then": {"allOf": [has_stations]}}


def _file_keys(structure: Schema, planing: Schema) -> Schema:
    """Return the schema of each key at the top of either kind of file."""
    keys = dict(structure["properties"])
    keys["hull"] = keys.pop("hull")  # so that what it shares with a module is met there first
    keys |= planing["properties"]
    keys["format"] = {"const": FORMAT}
    keys["rules"] = {
        "type": "object",
        "properties": {"code": {"enum": list(RULE_SETS)}},
        "required": ["code"],
    }
    for key, most in MOST_ENTRIES.items():
        limit = "maxItems" if keys[key]["type"] == "array" else "maxProperties"
        keys[key][limit] = most
    return keys


def _add_meanings(schema: Schema) -> None:
    """Write each key's meaning into the schema as its description."""
    meaning_of = meanings()
    for table in tables_of(schema):
        for key, node in table.schema["properties"].items():
            path = f"{table.path}.{key}".lstrip(".")
            if meaning := meaning_of.get(path) or meaning_of.get(f"any.{key}"):
                node["description"] = meaning
