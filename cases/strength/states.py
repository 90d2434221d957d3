"""A hull afloat in each of its conditions and seas."""

from hullproof.cases.errors import blame
from hullproof.cases.strength.afloat import Afloat
from hullproof.cases.strength.balance import balance
from hullproof.cases.strength.conditions import conditions_of, waves_of
from hullproof.cases.strength.schema import StrengthTable


def states_of(table: StrengthTable) -> tuple[Afloat, ...]:
    """Return the balanced states condition by condition, each with still water first."""
    hull = table.hull()
    seas = [None, *waves_of(table, hull)]
    states = []
    for condition in conditions_of(table):
        with blame(condition.key):
            for wave in seas:
                floating = balance(hull, condition.weights, wave, table.water_density_kg_m3)
                states.append(Afloat(condition.name, wave, hull, condition.weights, floating))
    return tuple(states)
