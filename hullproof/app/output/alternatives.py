"""A run's other passing designs, and what its limits cost, for the terminal and the report."""

from hullproof.app.output.tables import Rows
from hullproof.app.results.designs import JsonObject
from hullproof.app.results.records import Record

OPTIMIZED = "optimized.toml"
MENDED = "mended.toml"
ALL_VERIFIED = "Each of these passes the rules and the analysis, with the mesh's error counted."
ESTIMATED = (
    "These savings are estimates: one step of the search, with the same numbers of stiffeners "
    "and the same rules. None has been analysed, and they do not add up. Sizes come in steps, "
    "so a limit that governs may save nothing."
)
HOW_TO_GET_MORE = "`run --alternatives 3` looks for designs with other numbers of stiffeners."


def alternative_file(number: int) -> str:
    """Return the name of an alternative's case file. The best is number 1."""
    return f"alternative-{number}.toml"


def passing_rows(record: Record) -> Rows:
    """Return a heading, and a row for each design that passes; no rows if there is no choice."""
    summary = record.summary
    if not (record.is_run and summary["passed"] and "alternatives" in summary):
        return []
    final = summary["final"]
    listed = [("Final", final, OPTIMIZED)]
    for number, entry in enumerate(summary["alternatives"], start=1):
        listed.append((f"Alternative {number}", entry, alternative_file(number)))
    for title, entry, file in (
        ("Mended", summary["mended"], MENDED),
        ("Current", summary["current"], ""),
    ):
        if entry and entry["passed"] and entry["case"] != final["case"]:
            listed.append((title, entry, file))
    if len(listed) == 1:
        return []
    cost_title = [f"Cost, {record.last.currency}".rstrip(", ")] if "cost" in final else []
    heading = ["Design that passes", "Mass, kg", *cost_title, "Parts", "Case file"]
    return [heading, *([title, *_figures(entry), file] for title, entry, file in listed)]


def _figures(entry: JsonObject) -> list[str]:
    cost = [f"{entry['cost']['total']:,.0f}"] if "cost" in entry else []
    return [f"{entry['mass_kg']['total']:.1f}", *cost, str(entry["parts"])]


def change_rows(entry: JsonObject) -> Rows:
    """Return a heading, and each group in which an alternative differs from the final design."""
    changes = entry["changes"].items()
    return [["Group", "Final", "Alternative"], *([group, *both] for group, both in changes)]


def limit_rows(record: Record) -> Rows:
    """Return a heading, and a row for each limit that governs; no rows if none was estimated."""
    costs = record.summary.get("limit_costs")
    if not costs:
        return []
    heading = ["Limit of the analysis", "Utilisation", "Eased by", "Would save about, kg"]
    rows = [
        [
            cost["limit"],
            f"{cost['utilisation']:.3f}",
            f"{100 * cost['eased_by']:.0f} %",
            f"{cost['saving_kg']:.1f}",
        ]
        for cost in costs
    ]
    return [heading, *rows]
