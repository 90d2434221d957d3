"""What can be shown on designs, and a user's choice among it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hullproof.app.results.designs import Design
from hullproof.app.results.fields import Fields, ModeShape
from hullproof.app.results.sketches import sketch_named
from hullproof.cases.errors import CaseError, suggestion

# Each field's name and its title, in the order in which they are offered.
FIELDS = {
    "utilisation": "Strength utilisation",
    "checks": "Worst check of each member",
    "deflection": "Deflection",
    "failure-mode": "Failure mode",
    "ply-stress": "Ply stress",
    "von-mises": "Von Mises stress",
    "thickness": "Plate thickness",
    "pressure": "Pressure",
    "loads": "Loads",
    "buckling": "Buckling mode",
    "vibration": "Vibration mode",
}
MODES = ("buckling", "vibration")
JUDGED = ("utilisation", "checks")  # in these, above 1 fails
BY_LOAD_CASE = ("utilisation", "deflection", "ply-stress", "von-mises", "pressure", "loads")
# A ply's stresses, in the order of a laminate's `stress_map`.
COMPONENTS = {"along": "along the ply", "across": "across the ply", "shear": "in-plane shear"}
ENVELOPE = "envelope"  # the worst of all load cases

_LARGEST_SCALE = 1e12  # of displacements


class Clip(NamedTuple):
    """A cutting plane, at a share of the body's extent along x, y or z."""

    axis: str
    share: float


@dataclass(frozen=True, kw_only=True)
class ViewChoice:
    """What is shown. Plies and modes count from 1."""

    field: str
    load_case: str = ENVELOPE
    ply: int = 1
    component: str = "along"
    mode: int = 1
    scale: float | None = None
    clip: Clip | None = None
    marks: bool = True


def fields_of(design: Design) -> Fields:
    """Return a design's fields, or refuse a design that has none."""
    if design.fields is not None:
        return design.fields
    by_rules_alone = design.analysis is None and not design.is_deck
    cause = "has not been analysed" if by_rules_alone else "has no VTU file of its own"
    raise CaseError(
        f"'{design.title}' {cause}, so there is nothing to see in 3D; "
        "`run` and `verify --out` store it"
    )


def available(designs: Sequence[Design]) -> list[str]:
    """Return the fields that all the designs have."""
    offers = [_offers(design) for design in designs]
    return [name for name in FIELDS if all(offer[name] for offer in offers)]


def _offers(design: Design) -> dict[str, bool]:
    """Return whether a design has each field."""
    fields = fields_of(design)
    responses = fields.load_cases
    has_strains = any(response.strains is not None for response in responses)
    has_ply_stress = fields.plies is not None and has_strains
    has_von_mises = any(response.von_mises is not None for response in responses)
    return {
        "utilisation": fields.utilisation is not None,
        "checks": bool(design.checks and fields.body.members),
        "deflection": bool(responses),
        "failure-mode": bool(fields.failure_modes),
        "ply-stress": has_ply_stress,
        "von-mises": has_ply_stress or has_von_mises,
        "thickness": bool(np.isfinite(fields.body.thickness).any()),
        "pressure": any(response.pressure_kpa is not None for response in responses),
        "loads": bool(fields.sketches),
        "buckling": bool(modes_of(design, "buckling")),
        "vibration": bool(modes_of(design, "vibration")),
    }


def modes_of(design: Design, kind: str) -> list[ModeShape]:
    return [mode for mode in fields_of(design).modes if mode.kind == kind]


def load_cases(designs: Sequence[Design], field: str) -> list[str]:
    """Return the envelope, and the stored load cases in which all the designs have this field.

    They come in the order of solving. A deck's result does not give that, and its go by name.
    The field "loads" has each written load once, under its own name, and the worst comes first.
    """
    if field not in BY_LOAD_CASE:
        return [ENVELOPE]
    stored = [_stored_load_cases(design, field) for design in designs]
    shared = [name for name in stored[0] if all(name in names for names in stored)]
    if field == "loads":
        return [ENVELOPE, *(name for name in shared if name != ENVELOPE)]
    solved = [load_case["name"] for load_case in designs[0].get("load_cases", ())]

    def rank(name: str) -> tuple[int, int, str]:
        return solved.index(name) if name in solved else 0, len(name), name

    return [ENVELOPE, *sorted(shared, key=rank)]


def _stored_load_cases(design: Design, field: str) -> list[str]:
    if field == "loads":
        return [sketch.title for sketch in fields_of(design).sketches]
    responses = fields_of(design).load_cases
    if field == "utilisation":
        return [response.name for response in responses if response.utilisation is not None]
    return [response.name for response in responses]


def ply_count(designs: Sequence[Design]) -> int:
    """Return the most plies that any laminate of the designs has."""
    counts = []
    for design in designs:
        plies = fields_of(design).plies
        if plies:
            counts += [len(names) for names in plies.names]
    return max(counts, default=1)


def mode_count(designs: Sequence[Design], field: str) -> int:
    """Return how many modes of this kind all the designs have, and at least 1."""
    return max(1, min(len(modes_of(design, field)) for design in designs))


def settled(choice: ViewChoice, designs: Sequence[Design]) -> ViewChoice:
    """Return the choice with its names in full. One that the designs cannot show is refused."""
    field = _settled_field(choice.field, available(designs))
    given = choice.load_case
    if field == "loads" and (sketch := sketch_named(fields_of(designs[-1]).sketches, given)):
        given = sketch.title
    load_case = _settled_load_case(given, field, load_cases(designs, field))
    _require_counted("--ply", choice.ply, ply_count(designs))
    _require_counted("--mode", choice.mode, mode_count(designs, field))
    if choice.component not in COMPONENTS:
        help_text = suggestion(choice.component, COMPONENTS)
        raise CaseError(f"--component: '{choice.component}' is not known; {help_text}")
    if choice.scale is not None and not 0 <= choice.scale < _LARGEST_SCALE:
        raise CaseError(f"--scale: {choice.scale:g} is not a factor of zero or more")
    return replace(choice, field=field, load_case=load_case)


def _settled_field(given: str, offered: Sequence[str]) -> str:
    """Return the field that is named; with no name, the first that is a result of solving."""
    if not given:
        return min(offered, key=lambda name: name == "thickness")
    field = given.lower().replace("_", "-").replace("utilization", "utilisation")
    if field in offered:
        return field
    if field in FIELDS:
        raise CaseError(f"--field: '{given}' is not in this result; {suggestion('', offered)}")
    raise CaseError(f"--field: '{given}' is not known; {suggestion(field, offered)}")


def _settled_load_case(given: str, field: str, names: Sequence[str]) -> str:
    """Return the one of `names` that is given in full, by its number or by its start."""
    if given in names:
        return given
    if given.isdecimal() and 1 <= int(given) < len(names):
        return names[int(given)]  # the envelope comes before number 1
    matches = [name for name in names if name.startswith(given)]
    if len(matches) == 1:
        return matches[0]
    listed = "; ".join(f"{number} '{name}'" for number, name in enumerate(names[1:], 1))
    raise CaseError(
        f"--load-case: '{given}' is not stored for {field}, "
        f"which has the envelope and {listed or 'no single one'}"
    )


def _require_counted(option: str, number: int, count: int) -> None:
    if not 1 <= number <= count:
        raise CaseError(f"{option}: {number} is not from 1 to {count}")
