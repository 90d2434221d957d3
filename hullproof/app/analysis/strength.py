"""Hull-girder loads from a `[strength]` table, with their warnings and assumptions."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hullproof.app.results.strength import StrengthResult
from hullproof.app.results.verdicts import DISCLAIMER
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.strength.afloat import Afloat
from hullproof.cases.strength.conditions import input_warnings
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.strength.states import states_of

NO_TABLE = "strength: this table is required; it holds the hull's stations and its weights"
_DEEP_TRIM_DEG = 5  # beyond it the heights of the weights, which are left out, begin to matter
_NOT_INCLUDED = (
    "the hull's motions, slamming, whipping and planing lift",
    "the fall of wave pressure with depth (the Smith effect)",
    "oblique seas, heel, torsion and sideways bending",
    "the heights of the weights, and so stability and their effect on trim",
    "water on deck, flooding and liquids that shift",
    "the hull's own deflection",
    "stresses, and any rule's wave moment",
)


def strength_of(case: Case) -> StrengthResult:
    """Return the shear and moment of every condition in a loaded case's `[strength]` table."""
    if case.is_hull:
        flotation = case.flotation
        with blame(case.source):
            result = _result(flotation.table, flotation.states, case.name)
        return replace(
            result,
            warnings=(*flotation.warnings(), *result.warnings),
            assumptions=(*flotation.notes(), *result.assumptions),
        )
    if case.file.strength is None:
        raise CaseError(f"{case.source}: {NO_TABLE}")
    return strength_of_table(case.file.strength, case.name, case.source)


def strength_of_table(table: StrengthTable, name: str, source: str) -> StrengthResult:
    """Return the shear and moment of every condition in a table. Errors name `source`."""
    with blame(source):
        return _result(table, states_of(table), name)


def _result(table: StrengthTable, states: tuple[Afloat, ...], name: str) -> StrengthResult:
    warnings = list(input_warnings(table, states[0].hull))
    for state in states:
        warnings += _state_warnings(state)
    return StrengthResult(
        name=name,
        states=states,
        warnings=tuple(warnings),
        assumptions=(*_assumptions(table, states), DISCLAIMER),
        not_checked=_NOT_INCLUDED,
    )


def _assumptions(table: StrengthTable, states: tuple[Afloat, ...]) -> Iterator[str]:
    """Yield what is assumed of the hull, the water and the wave."""
    yield f"A rigid hull, upright and at rest in water of {table.water_density_kg_m3:g} kg/m3."
    if not any(state.wave for state in states):
        yield "Still water only: no wave is applied."
        return
    length, height = table.wave_size(states[0].hull.length)
    yield (
        f"A trochoidal wave {length:g} m long and {height:g} m high, "
        "with hydrostatic pressure under it."
    )
    if table.wave.height_m is None:
        yield (
            "The wave's height is the default, length / 20. "
            "A small vessel meets steeper waves: set wave.height_m."
        )


def _state_warnings(state: Afloat) -> Iterator[str]:
    """Yield a warning if the deck is under water, and another if the trim is deep."""
    title = f"{state.condition}, {state.sea}"
    stretches = [f"{start:.2f} to {end:.2f}" for start, end in _submerged_stretches(state)]
    if stretches:
        yield (
            f"{title}: the top of the stations is under water "
            f"from x = {' and '.join(stretches)} m, by up to {-state.least_freeboard_m:.2f} m; "
            "the hull is taken as closed there, with no buoyancy above"
        )
    if abs(state.trim_deg) > _DEEP_TRIM_DEG:
        yield (
            f"{title}: the trim is {abs(state.trim_deg):.1f} degrees, "
            "where the heights of the weights, which are left out, begin to matter"
        )


def _submerged_stretches(state: Afloat) -> list[list[float]]:
    """Return the first and the last x of each stretch where the deck is under water."""
    submerged_cells = state.balance.freeboard.min(axis=1) < 0
    edges = np.flatnonzero(np.diff(submerged_cells, prepend=False, append=False))
    return state.balance.girder.nodes[edges].reshape(-1, 2).tolist()
