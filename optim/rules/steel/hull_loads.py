"""The moments and the shear that a module carries.

Each is the greatest of the rule's, the case's own total, and that of its weight list. An array of
loads holds hogging and sagging in kN.m, and shear in kN, all positive. A *stretch* is the module's
two ends, as shares of the hull's length from aft.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.strength.afloat import Afloat
from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.strength.states import states_of
from hullproof.cases.strength.tapers import moment_share, shear_share
from hullproof.fem.arrays import Array

TOTAL_KEYS = ("hogging_knm", "sagging_knm", "shear_kn")  # in [rules]

_PLACES_IN_MODULE = 41  # at which the curve of moments is read
_INSIDE = 1e-9  # of the length: keeps a place off the hull's very end


@dataclass(frozen=True)
class HullLoads:
    """At the module, in kN.m and kN; all positive. `sources` says where each comes from."""

    hogging: float
    sagging: float
    shear: float
    sources: tuple[str, ...]

    def __str__(self) -> str:
        values = (
            f"hogging {self.hogging:.0f} kN.m",
            f"sagging {self.sagging:.0f} kN.m",
            f"shear {self.shear:.0f} kN",
        )
        pairs = zip(values, self.sources, strict=True)
        return "; ".join(f"{value} ({source})" for value, source in pairs)


@lru_cache(maxsize=8)
def _floated(table_json: str) -> Sequence[Afloat]:
    """Return each state of a [strength] table. They are slow to find, and a search asks often."""
    return states_of(StrengthTable.model_validate_json(table_json))


def weighed_states(case: Case) -> tuple[Sequence[Afloat], bool]:
    """Return the states that a case's weights give, and whether they place all of its mass."""
    if case.whole:
        return case.flotation.states, not case.flotation.unplaced
    table = case.file.strength
    return (_floated(table.model_dump_json(exclude_unset=True)), True) if table else ((), False)


def rule_ends(case: Case, length: float) -> Extent:
    """Return the x in mm at which a hull's rule length ends. It runs aft from the waterline's."""
    forward = case.flotation.waterline_ends[1]
    stern = case.flotation.layout.compartments[0].x[0]
    aft = max(forward - 1e3 * length, stern)
    return aft, aft + 1e3 * length


def _places(case: Case, hull: BonjeanCurves, stretch: Extent, length: float) -> Array:
    """Return the x in m at which the curves are read in a stretch."""
    shares = np.linspace(*stretch, _PLACES_IN_MODULE)
    if case.whole:
        return (np.interp(shares, (0, 1), rule_ends(case, length)) / 1e3).clip(*hull.x[[0, -1]])
    return hull.amidships + hull.length * (shares.clip(_INSIDE, 1 - _INSIDE) - 0.5)


def _worst(states: Sequence[Afloat], x: Array, spread: Array) -> Array:
    """Return the peaks as the rule spreads them along the hull, or what acts at these x."""
    moments = [0.0]
    shears = [0.0]
    for state in states:
        moments += [spread[0] * peak.moment_knm for peak in (state.hogging, state.sagging) if peak]
        moments += state.moment_knm(x).tolist()
        shears += [spread[2] * abs(state.shear.shear_kn)] if state.shear else []
        shears += np.abs(state.shear_kn(x)).tolist() if spread[2] < 1 else []
    return np.array([max(moments), -min(moments), max(shears)])


class Weighed(NamedTuple):
    """The loads that a case's weights give: on any wave, and in still water."""

    peak: Array
    still: Array
    is_all_placed: bool


def spread_in(case: Case, stretch: Extent) -> Array:
    """Return the share of each load amidships that acts in a stretch."""
    of_shear = shear_share(stretch) if case.whole else 1.0
    return np.array([moment_share(stretch), moment_share(stretch), of_shear])


def weighed_loads(case: Case, stretch: Extent, length: float) -> Weighed | None:
    """Return them in a stretch of this rule length, if the case has weights."""
    states, is_all_placed = weighed_states(case)
    if not states:
        return None
    x = _places(case, states[0].hull, stretch, length)
    spread = spread_in(case, stretch)
    still = _worst([state for state in states if state.wave is None], x, spread)
    return Weighed(_worst(states, x, spread), still, is_all_placed)


def hull_loads(
    *,
    wave: Array,
    least: Array,
    estimate: Array,
    totals: Sequence[float | None],
    case: Case,
    stretch: Extent,
    length: float,
) -> HullLoads:
    """Return the loads at the module.

    Args:
        wave, least: the rule's wave loads amidships, and the least that it allows there.
        estimate: of the whole loads amidships, for a case with no total and no whole weight list.
        totals: those that the case gives: at its module, or amidships in a whole hull.
        length: the rule's, in m.
    """
    spread = spread_in(case, stretch)
    of_totals = spread.tolist() if case.whole else [1.0] * len(totals)
    always: dict[str, Array] = {"the rule's least": spread * least}
    with_no_total = {"an estimate": spread * estimate}
    if weighed := weighed_loads(case, stretch, length):
        peak, still, is_all_placed = weighed
        always["the peak of [strength]"] = peak
        if is_all_placed:
            with_no_total = {}
        with_no_total["[strength] in still water, and the rule's wave"] = still + spread * wave
    values = []
    sources = []
    for index, (key, total) in enumerate(zip(TOTAL_KEYS, totals, strict=True)):
        others = always if total else always | with_no_total
        rivals = {f"rules.{key}": (total or 0.0) * of_totals[index]}
        rivals |= {source: float(loads[index]) for source, loads in others.items()}
        sources.append(max(rivals, key=rivals.__getitem__))
        values.append(max(rivals.values()))
    hogging, sagging, shear = values
    return HullLoads(hogging, sagging, shear, tuple(sources))
