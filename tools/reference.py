"""Write docs/case-reference.md and docs/case.schema.json from the models: `make reference`."""

import json
from pathlib import Path

from hullproof.app.jobs.reference import Schema, case_schema, references, tables_of

DOCS = Path(__file__).parents[1] / "docs"
UNBOUNDED = 1e9  # a limit this large only keeps numbers finite
HEAD = """# Case file reference

Every key of format 1, with its type, range and default. [The case file](case-format.md) explains how they work
together. `make reference` writes this page from the models and `cases/files/meanings.toml`.

For completion and checking in an editor, save the JSON Schema by `hullproof schema > case.schema.json`, or take
[case.schema.json](case.schema.json). Editors that use Taplo, such as VS Code with Even Better TOML, find it by a first
line `#:schema ./case.schema.json` in the case. The schema checks each key alone; `hullproof check` also checks how
they fit together.
"""


def _range(low: object, high: object, above: object = None, below: object = None) -> str:
    low, high = (
        None if isinstance(end, int | float) and abs(end) >= UNBOUNDED else end
        for end in (low, high)
    )
    if low is not None and high is not None:
        return f"{low} to {high}"
    ends = {"at least": low, "above": above, "at most": high, "below": below}
    return " and ".join(f"{words} {end}" for words, end in ends.items() if end is not None)


def _kind(node: Schema, titles: dict[str, str]) -> str:
    if "$ref" in node:
        title = titles[next(references(node))]
        return (
            f"[{title}](#{''.join(c for c in title.replace(' ', '-') if c.isalnum() or c in '-_')})"
        )
    if choices := node.get("anyOf") or node.get("oneOf"):
        if choices[-1].get("items") == choices[0]:
            most = f"up to {choices[-1]['maxItems']}" if "maxItems" in choices[-1] else "them"
            return f"{_kind(choices[0], titles)}, or a list of {most}"
        return " or ".join(_kind(choice, titles) for choice in choices)
    if "enum" in node or "const" in node:
        return ", ".join(f"`{value}`" for value in node.get("enum") or [node["const"]])
    if "prefixItems" in node:
        return "[" + "; ".join(_kind(item, titles) for item in node["prefixItems"]) + "]"
    if node["type"] == "array":
        count = _range(node.get("minItems"), node.get("maxItems"))
        return f"list{f' ({count})' if count else ''} of {_kind(node['items'], titles)}"
    if node["type"] == "object":
        inner, count = (
            node.get("additionalProperties"),
            _range(node.get("minProperties"), node.get("maxProperties")),
        )
        return (
            f"by name{f' ({count})' if count else ''}: {_kind(inner, titles)}"
            if isinstance(inner, dict)
            else "table"
        )
    word = {
        "string": "text",
        "integer": "whole number",
        "number": "number",
        "boolean": "true or false",
    }[node["type"]]
    ends = _range(
        *(node.get(key) for key in ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"))
    )
    return f"{word} {ends}".strip()


def _titles(schema: Schema) -> dict[str, str]:
    """A table goes by its path, and where several share one, by their kind or rule set."""
    codes: dict[str, list[str]] = {}
    for rule in schema["allOf"]:
        for node in rule["then"].get("properties", {}).values():
            code = rule["if"]["properties"]["rules"]["properties"]["code"]["const"]
            codes.setdefault(next(references(node)), []).append(code)
    titles = {}
    for path, name, table in tables_of(schema):
        kind = table["properties"].get("kind", {}) if path == "materials" else {}
        which = codes.get(name) or kind.get("enum") or ([kind["const"]] if kind else [])
        titles[name] = (path or "The file") + (f" for {', '.join(which)}" if which else "")
    return titles


def page(schema: Schema) -> str:
    titles, lines = _titles(schema), [HEAD]
    for _, name, table in tables_of(schema):
        lines += [
            f"## {titles[name]}\n",
            "| Key | Value | Default | Meaning |",
            "|---|---|---|---|",
        ]
        for key, node in table["properties"].items():
            default = node.get("default", [])
            if isinstance(default, dict):
                default = (
                    "`{ "
                    + ", ".join(f"{part} = {value}" for part, value in default.items())
                    + " }`"
                )
            else:
                default = "" if default == [] else f"`{json.dumps(default)}`"
            default = "required" if key in table.get("required", ()) else default
            lines.append(
                f"| `{key}` | {_kind(node, titles)} | {default} | {node.get('description', '')} |"
            )
        lines.append("")
    return "\n".join(lines)


def documents() -> dict[Path, str]:
    schema = case_schema()
    return {
        DOCS / "case-reference.md": page(schema),
        DOCS / "case.schema.json": json.dumps(schema, indent=1) + "\n",
    }


if __name__ == "__main__":
    for path, text in documents().items():
        path.write_text(text, encoding="utf-8", newline="\n")
