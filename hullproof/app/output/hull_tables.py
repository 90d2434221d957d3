"""A whole hull as rows of text, which the terminal and the report share."""

from collections.abc import Iterable, Sequence

from hullproof.app.output import wording
from hullproof.app.results.check_lists import worst_of_each_kind
from hullproof.app.results.designs import Design, JsonObject
from hullproof.app.results.member_ids import parts_of, place_of, without_number
from hullproof.cases.checks import Check
from hullproof.cases.hull.members import BULKHEADS

_Rows = list[list[str]]

WITH_ITS_BULKHEADS = (
    "A compartment passes only if the bulkheads at its ends do. Its mass leaves them out."
)

_NO_FIGURE = "-"
_LEAST_IN_A_RANGE = 3  # of compartments in a row, that are given by the first and the last


def _stretch(entry: JsonObject) -> str:
    return "{:.0f} to {:.0f}".format(*entry["x_mm"])


def _centre(centre: Sequence[float] | None) -> list[str]:
    return [f"{centre[0]:.0f}", f"{centre[2]:.0f}"] if centre else [_NO_FIGURE, _NO_FIGURE]


def _verdict(check: Check | None) -> list[str]:
    """Return the cells of a verdict, and of the check that governs it."""
    if check is None:
        return [_NO_FIGURE, _NO_FIGURE]
    word = "passes" if check.passed else "FAILS"
    place, own = place_of(check.member)
    member = check.member if place.startswith(f"{BULKHEADS}/") else own
    return [f"{word} {wording.utilisation(check)}", f"{member}: {wording.subject(check)}"]


def verdict_rows(design: Design) -> _Rows:
    """Return a heading, and each compartment's place, mass and verdict, and what governs it."""
    rows = [["", "Compartment", "x, mm", "Mass, kg", "Verdict", "Governed by"]]
    for number, entry in enumerate(design.compartments, 1):
        worst = next(iter(design.checks_in(entry["name"])), None)
        figures = [_stretch(entry), f"{entry['mass_kg']:.1f}"]
        rows.append([str(number), entry["name"], *figures, *_verdict(worst)])
    return rows


def weight_rows(design: Design) -> _Rows:
    """Return a heading, and the mass and centre of each compartment and bulkhead, from aft."""

    def aft_end(entry: JsonObject) -> tuple[float, bool]:
        is_compartment = "bulkheads" in entry
        return entry["x_mm"][0] if is_compartment else entry["x_mm"], is_compartment

    rows = [["Structure, from aft", "Mass, kg", "Centre x, mm", "Centre z, mm"]]
    for entry in sorted([*design.compartments, *design.get("bulkheads")], key=aft_end):
        name = entry["name"] if "bulkheads" in entry else f"{BULKHEADS}/{entry['name']}"
        rows.append([name, f"{entry['mass_kg']:.1f}", *_centre(entry["centre_of_gravity_mm"])])
    return rows


def part_rows(design: Design) -> _Rows:
    """Return a heading, and the mass and centre of each part of the whole structure."""
    rows = [["Structure, by part", "Mass, kg", "Centre x, mm", "Centre z, mm"]]
    centres = design.get("centre_by_part_mm")
    for part, mass in design.get("mass_kg").items():
        if part in centres:
            rows.append([part, f"{mass:.1f}", *_centre(centres[part])])
    return rows


def compared_rows(designs: Sequence[Design]) -> _Rows:
    """Return a heading, and each compartment's mass and verdict in each design."""
    cells: dict[tuple[str, str], list[str]] = {}
    for column, design in enumerate(designs):
        for entry in design.compartments:
            row = cells.setdefault((entry["name"], _stretch(entry)), [_NO_FIGURE] * len(designs))
            verdict, _ = _verdict(next(iter(design.checks_in(entry["name"])), None))
            row[column] = f"{verdict}, {entry['mass_kg']:.1f} kg"
    rows = [[str(number), *key, *row] for number, (key, row) in enumerate(cells.items(), 1)]
    return [["", "Compartment", "x, mm", *(design.title for design in designs)], *rows]


def numbered(numbers: Iterable[int]) -> str:
    """Return rising numbers, with each long run of them as a range: "1-3, 5, 6"."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) >= _LEAST_IN_A_RANGE else ", ".join(map(str, run))
        for run in runs
    )


def places_in_words(places: Iterable[str], compartments: Sequence[str]) -> str:
    """Return compartments by their numbers from aft, and bulkheads by their names."""
    numbers: dict[str, set[int]] = {}
    for place in places:
        if place in compartments:
            numbers.setdefault("", set()).add(compartments.index(place) + 1)
        else:
            name, _, number = place.removeprefix(f"{BULKHEADS}/").partition("/")
            numbers.setdefault(name, set()).update([int(number)] if number else [])
    return "; ".join(f"{name} {numbered(own)}".strip() for name, own in numbers.items())


def places_by_name(places: Sequence[str], compartments: Sequence[str]) -> str:
    """Return compartments and bulkheads by their names, for a table that has no key to numbers."""
    if len(places) > 1 and set(places) == set(compartments):
        return "every compartment"
    return "; ".join(places)


def folded(rows: Iterable[Sequence[str]], compartments: Sequence[str]) -> _Rows:
    """Return rows that each start with a group's id, with those that are alike as one.

    A new second column says where each holds. Groups keep the order in which they first come.
    """
    alike: dict[str, dict[tuple[str, ...], list[str]]] = {}
    for group, *cells in rows:
        place, own = place_of(group)
        alike.setdefault(own, {}).setdefault(tuple(cells), []).append(place)
    owners = list(dict.fromkeys(parts_of(own).owner for own in alike))
    owners.sort(key=lambda owner: owner == BULKHEADS)
    return [
        [own, places_in_words(places, compartments), *cells]
        for own in sorted(alike, key=lambda own: owners.index(parts_of(own).owner))
        for cells, places in alike[own].items()
    ]


def compartment_names(designs: Sequence[Design]) -> list[str]:
    """Return the names of all the designs' compartments, in the order of their numbers."""
    return list(dict.fromkeys(e["name"] for design in designs for e in design.compartments))


def worst_in_the_hull(checks: Iterable[Check]) -> list[Check]:
    """Return the worst check of each kind, among all compartments together, the worst first."""
    worst: dict[tuple[str, str, str, bool], Check] = {}
    for check in worst_of_each_kind(checks):
        members = without_number(place_of(check.member).own)
        worst.setdefault((members, check.kind, check.clause, check.load_case is None), check)
    return list(worst.values())
