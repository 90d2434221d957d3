"""The moments and the shear that a module carries, from the rule, the case's own totals and its weight list."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hullproof.cases.strength.afloat import Afloat
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.strength.states import states_of
from hullproof.fem.arrays import Array

KEYS = ("hogging_knm", "sagging_knm", "shear_kn")

_states = lru_cache(maxsize=8)(lambda text: states_of(StrengthTable.model_validate_json(text)))


@dataclass(frozen=True)
class HullLoads:
    """At the module, in kN.m and kN; all positive. `sources` says where each comes from."""

    hogging: float
    sagging: float
    shear: float
    sources: tuple[str, ...]


def distribution(stretch: tuple[float, float]) -> float:
    """The share of the midship moment that acts somewhere between these shares of the length."""
    return float(np.interp(np.clip(0.5, *stretch), [0, 0.4, 0.65, 1], [0, 1, 1, 0]))


def _worst(states: Sequence[Afloat], stretch: tuple[float, float]) -> Array:
    """Hogging, sagging and shear: the peaks as the rule spreads them along the hull, or what acts in the module."""
    hull, share = states[0].hull, distribution(stretch)
    x = hull.amidships + hull.length * (np.linspace(*stretch, 41).clip(1e-9, 1 - 1e-9) - 0.5)
    peaks = (peak.moment_knm for state in states for peak in (state.hogging, state.sagging) if peak)
    moments = np.concatenate(
        [[0.0, *(share * peak for peak in peaks)], *(state.moment_knm(x) for state in states)]
    )
    shear = max((abs(state.shear.shear_kn) for state in states if state.shear), default=0.0)
    return np.array([moments.max(), -moments.min(), shear])


def hull_loads(
    *,
    wave: Array,
    least: Array,
    estimate: Array,
    given: Sequence[float | None],
    table: StrengthTable | None,
    stretch: tuple[float, float],
) -> HullLoads:
    """The arrays are hogging, sagging and shear amidships: the rule's wave, its least, and a whole estimate."""
    spread = np.array([distribution(stretch), distribution(stretch), 1.0])
    always, otherwise = {"the rule's least": spread * least}, {"an estimate": spread * estimate}
    if table:
        states = _states(table.model_dump_json(exclude_unset=True))
        always["the peak of [strength]"] = _worst(states, stretch)
        still = _worst([state for state in states if state.wave is None], stretch)
        otherwise = {"[strength] in still water, and the rule's wave": still + spread * wave}
    found = []
    for index, (key, total) in enumerate(zip(KEYS, given, strict=True)):
        rivals = [
            (float(values[index]), source)
            for source, values in (always if total else always | otherwise).items()
        ]
        found.append(max([(total or 0.0, f"rules.{key}"), *rivals], key=lambda rival: rival[0]))
    (hogging, sagging, shear), sources = zip(*found, strict=True)
    return HullLoads(hogging, sagging, shear, sources)
