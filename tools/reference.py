"""Write the case reference and docs/case.schema.json from the models: `make reference`."""

import json
from collections import defaultdict
from pathlib import Path

from hullproof.app.jobs.reference import Schema, TableSchema, case_schema, references, tables_of

DOCS = Path(__file__).parents[1] / "docs"
UNBOUNDED = 1e9  # a limit this large only keeps numbers finite
TYPE_NAMES = {
    "string": "text",
    "integer": "whole number",
    "number": "number",
    "boolean": "true or false",
}
HEAD = """# Case file reference

This page lists every key of a case file, with its type, range and default.
A structure has either `[module]` and `[points]`, or [`[hull]`](#hull).
[Describe a hull](../how-to/describe-a-hull.md) and
[Describe a whole hull](../how-to/describe-a-whole-hull.md) show how the keys work together.

An editor can complete and check keys from the JSON Schema. Save it with
`hullproof schema > case.schema.json`, or take [case.schema.json](../case.schema.json).
Then make `#:schema ./case.schema.json` the first line of your case. Editors that use Taplo follow
that line, as VS Code does with Even Better TOML. The schema checks each key alone, while
`hullproof check` also checks how the keys fit together.

`make reference` writes this page from the code and from `cases/files/meanings.toml`.
"""

Titles = dict[str, str]  # the heading of each table, by its name in `$defs`


def _real_limit(limit: float | None) -> float | None:
    return None if limit is None or abs(limit) >= UNBOUNDED else limit


def _range(
    low: float | None, high: float | None, above: float | None = None, below: float | None = None
) -> str:
    """Return a range in words, or nothing if it has no limit. It includes `low` and `high`."""
    low = _real_limit(low)
    high = _real_limit(high)
    if low is not None and high is not None:
        return f"{low} to {high}"
    limits = {"at least": low, "above": above, "at most": high, "below": below}
    return " and ".join(f"{words} {limit}" for words, limit in limits.items() if limit is not None)


def _how_many(fewest: int | None, most: int | None) -> str:
    count = _range(fewest, most)
    return f" ({count})" if count else ""


def _link(title: str) -> str:
    """Return a link to the heading with this title."""
    anchor = "".join(c for c in title.replace(" ", "-") if c.isalnum() or c in "-_")
    return f"[{title}](#{anchor})"


def _alternatives(choices: list[Schema], titles: Titles) -> str:
    """Return in words a value that may be any of these."""
    first = choices[0]
    last = choices[-1]
    if last.get("items") == first:
        most = f"up to {last['maxItems']}" if "maxItems" in last else "them"
        return f"{_value(first, titles)}, or a list of {most}"
    return " or ".join(_value(choice, titles) for choice in choices)


def _value(node: Schema, titles: Titles) -> str:
    """Return in words what a key's value may be."""
    if "$ref" in node:
        return _link(titles[next(references(node))])
    if choices := node.get("anyOf") or node.get("oneOf"):
        return _alternatives(choices, titles)
    if "enum" in node or "const" in node:
        values = node.get("enum") or [node["const"]]
        return ", ".join("`false`" if value is False else f"`{value}`" for value in values)
    if "prefixItems" in node:
        return "[" + "; ".join(_value(item, titles) for item in node["prefixItems"]) + "]"
    if node["type"] == "array":
        count = _how_many(node.get("minItems"), node.get("maxItems"))
        return f"list{count} of {_value(node['items'], titles)}"
    if node["type"] == "object":
        entry = node.get("additionalProperties")
        if not isinstance(entry, dict):
            return "table"
        count = _how_many(node.get("minProperties"), node.get("maxProperties"))
        return f"by name{count}: {_value(entry, titles)}"
    limits = _range(
        low=node.get("minimum"),
        high=node.get("maximum"),
        above=node.get("exclusiveMinimum"),
        below=node.get("exclusiveMaximum"),
    )
    return f"{TYPE_NAMES[node['type']]} {limits}".strip()


def _default(key: str, table: Schema) -> str:
    """Return a key's default as a file would give it, or that the key is required."""
    if key in table.get("required", ()):
        return "required"
    default = table["properties"][key].get("default", [])
    if isinstance(default, dict):
        entries = ", ".join(f"{name} = {value}" for name, value in default.items())
        return f"`{{ {entries} }}`"
    return "" if default == [] else f"`{json.dumps(default)}`"


def _codes_by_table(schema: Schema) -> dict[str, list[str]]:
    """Return the codes of the rule sets that use each model of [vessel] or [rules]."""
    codes = defaultdict(list)
    for condition in schema["allOf"]:
        for node in condition["then"].get("properties", {}).values():
            code = condition["if"]["properties"]["rules"]["properties"]["code"]["const"]
            codes[next(references(node))].append(code)
    return codes


def _kinds(table: TableSchema) -> list[str]:
    """Return the kinds of material or of equipment that a table is for; otherwise none."""
    kind = table.schema["properties"].get("kind")
    if table.path not in ("materials", "equipment") or not kind:
        return []
    return kind.get("enum") or [kind["const"]]


def _titles(schema: Schema) -> Titles:
    """Return each table's path, with its rule sets or kinds where several tables share a path."""
    codes = _codes_by_table(schema)
    titles = {}
    for table in tables_of(schema):
        title = table.path or "The file"
        if uses := codes.get(table.name) or _kinds(table):
            title += f" for {', '.join(uses)}"
        titles[table.name] = title
    return titles


def page(schema: Schema) -> str:
    """Return the reference page in Markdown, with a section for each table."""
    titles = _titles(schema)
    lines = [HEAD]
    for table in tables_of(schema):
        lines.append(f"## {titles[table.name]}\n")
        lines.append("| Key | Value | Default | Meaning |")
        lines.append("|---|---|---|---|")
        for key, node in table.schema["properties"].items():
            value = _value(node, titles)
            default = _default(key, table.schema)
            lines.append(f"| `{key}` | {value} | {default} | {node.get('description', '')} |")
        lines.append("")
    return "\n".join(lines)


def documents() -> dict[Path, str]:
    """Return the text of both files, by path."""
    schema = case_schema()
    return {
        DOCS / "reference" / "case-reference.md": page(schema),
        DOCS / "case.schema.json": json.dumps(schema, indent=1) + "\n",
    }


if __name__ == "__main__":
    for path, text in documents().items():
        path.write_text(text, encoding="utf-8", newline="\n")
