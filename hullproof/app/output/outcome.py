"""What a result came to, in a few sentences, for the terminal and the head of the report."""

from collections.abc import Iterator

from hullproof.app.results.designs import Design
from hullproof.app.results.records import Record
from hullproof.cases.case import Case
from hullproof.cases.hull.section import Section

_SAME_MASS = 0.05  # kg: a smaller difference would be printed as 0.0


def outcome(record: Record) -> list[str]:
    """Return the sentences: the verdict first, and notes and warnings last."""
    first = record.first
    last = record.last
    if record.is_run:
        lines = list(_of_run(record))
    elif first is last:
        subject = "The design" if last.title == "Design" else f"{last.title} design"
        lines = [f"{subject} {last.verdict}: {last.mass:.1f} kg."]
    else:
        lines = list(_of_comparison(first, last))
    lines += record.summary.get("notes", ())
    warnings = last.get("warnings", ())
    lines += [f"Warning: {warning}" for warning in warnings]
    for warning in first.get("warnings", ()):
        if warning not in warnings:
            lines.append(f"Warning ({first.title}): {warning}")
    return lines


def _of_run(record: Record) -> Iterator[str]:
    """Yield the two verdicts, and then, each apart, the cost of mending and the gain of search."""
    current, final = record.pair
    if final.passed:
        yield (
            f"The final design {final.verdict}: {final.mass:.1f} kg, "
            "by the rules and by analysis, with the mesh's error counted."
        )
    else:
        yield (
            "No design was found that passes. "
            f"The nearest, of {final.mass:.1f} kg, {final.verdict}."
        )
    yield f"The current design, of {current.mass:.1f} kg, {current.verdict}."
    mended = record.designs.get("mended")
    mending = record.summary["mending_kg"]
    saving = record.summary["saving_kg"]
    if mending is None:
        return
    if mended:
        yield f"Mending it, with its members only enlarged, costs {mending:.1f} kg."
    if saving is None:
        return
    sound = mended or current
    verb = "saves" if saving >= 0 else "adds"
    share = abs(saving) / sound.mass
    yield (
        f"Optimising {verb} {abs(saving):.1f} kg ({100 * share:.1f} %) "
        f"against the {sound.title.lower()} design."
    )
    if cost_change := _cost_change(sound, final):
        yield f"It costs {cost_change} than that design."


def _of_comparison(a: Design, b: Design) -> Iterator[str]:
    """Yield the two verdicts, how B differs from A, and whether that is a fair comparison."""
    for design in (b, a):
        yield f"{design.title} {design.verdict}: {design.mass:.1f} kg."
    change = b.mass - a.mass
    if abs(change) >= _SAME_MASS:
        word = "heavier" if change > 0 else "lighter"
        yield f"B is {abs(change):.1f} kg ({100 * abs(change) / a.mass:.1f} %) {word} than A."
    else:
        yield "B is as heavy as A."
    if cost_change := _cost_change(a, b):
        yield f"B costs {cost_change} than A."
    unlike = _unlike_inputs(a.case, b.case) if a.case and b.case else []
    if unlike:
        yield f"This is not like for like: the two also differ in their {', '.join(unlike)}."


def _sections(case: Case) -> list[Section]:
    return [part.section for part in case.layout.modules]


def _lengths(case: Case) -> list[float]:
    return [part.length for part in case.layout.modules]


def _unlike_inputs(a: Case, b: Case) -> list[str]:
    """Return what differs between two cases, beside their scantlings."""
    inputs = {
        "vessel data": (a.file.vessel, b.file.vessel),
        "rules": (a.file.rules, b.file.rules),
        "section": (_sections(a), _sections(b)),
        "length": (_lengths(a), _lengths(b)),
        "loads": (a.file.loads, b.file.loads),
        "equipment": (a.file.equipment, b.file.equipment),
        "weights": (a.is_hull and a.file.strength, b.is_hull and b.file.strength),
        "settings for the analysis": (a.file.verify, b.file.verify),
    }
    return [name for name, (of_a, of_b) in inputs.items() if of_a != of_b]


def _cost_change(before: Design, after: Design) -> str:
    """Return words such as "429 EUR (17.7 %) less"; none if the costs match or cannot compare."""
    if not before.cost or after.cost is None or before.currency != after.currency:
        return ""
    change = after.cost - before.cost
    if not change:
        return ""
    amount = f"{abs(change):,.0f} {after.currency}".strip()
    word = "more" if change > 0 else "less"
    return f"{amount} ({100 * abs(change) / before.cost:.1f} %) {word}"
