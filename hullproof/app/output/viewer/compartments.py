"""One compartment of a whole hull, as a design that is viewed like any other."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from hullproof.app.output.viewer.choices import fields_of
from hullproof.app.results.designs import Design
from hullproof.app.results.hull_fields import fields_in
from hullproof.app.results.member_ids import place_of
from hullproof.cases.errors import CaseError, suggestion

WHOLE_HULL = ""  # in the place of a compartment's name

_PARTS: WeakKeyDictionary[Design, dict[str, Design]] = WeakKeyDictionary()


def compartments_of(designs: list[Design]) -> list[str]:
    """Return the names of the compartments that all the designs have, from aft."""
    names = [[entry["name"] for entry in design.compartments] for design in designs]
    return [name for name in names[0] if all(name in others for others in names)]


def settled_compartment(given: str | int | None, designs: list[Design]) -> str:
    """Return the name of the compartment that is given by name, or by its number from aft."""
    if given is None or given == WHOLE_HULL:
        return WHOLE_HULL
    names = compartments_of(designs)
    word = str(given)
    if not names:
        raise CaseError(f"--compartment: '{word}' cannot be shown, as this is no whole hull")
    if word in names:
        return word
    if word.isdecimal() and 1 <= int(word) <= len(names):
        return names[int(word) - 1]
    raise CaseError(f"--compartment: '{word}' is not known; {suggestion(word, names)}")


def in_compartment(design: Design, name: str) -> Design:
    """Return a design with only one compartment and its two bulkheads. It keeps its verdict."""
    if name == WHOLE_HULL:
        return design
    parts = _PARTS.setdefault(design, {})
    if name not in parts:
        fields = fields_of(design)
        places = design.places_in(name)
        members = [member for member in fields.body.members if place_of(member).place in places]
        if not members:
            raise CaseError(f"--compartment: '{design.title}' is stored without its .npz file")
        source = fields_in(fields, name, design.stretch_of(name), members)
        parts[name] = replace(design, source=source, only=name)
    return parts[name]
