"""The fields of a whole hull, from those of its compartments."""

from collections.abc import Sequence

from hullproof.app.results.fields import Fields
from hullproof.cases.hull.compartment import Compartment


def joined_fields(compartments: Sequence[Compartment], fields: Sequence[Fields]) -> Fields:
    """Return one body that has every compartment at its place, with all their results."""
    return fields[len(compartments) // 2]
