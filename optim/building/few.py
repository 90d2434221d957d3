"""The few labels that serve all groups at least cost, when each takes its cheapest among them.

This is the p-median problem. It is solved by exchanging one label at a time, from two starts.
"""

from collections.abc import Hashable

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.optim.building.terms import Offers, costs_of_no_offer

_LEAST_GAIN = 1e-9  # as a share of the cost


def cheapest_few(offers: Offers, most: int) -> set[Hashable]:
    """Return no more than so many labels."""
    labels = list(dict.fromkeys(label for offer in offers.values() for label in offer))
    if len(labels) <= most:
        return set(labels)
    columns = {label: column for column, label in enumerate(labels)}
    costs = np.empty((len(offers), len(labels)))
    for row, (group, missing) in zip(costs, costs_of_no_offer(offers).items(), strict=True):
        row[:] = missing
        row[[columns[label] for label in offers[group]]] = list(offers[group].values())
    costs -= costs.min(axis=1, keepdims=True)
    starts = (_filled(costs, [], most), _filled(costs, _thinned(costs, most), most))
    best = min((_exchanged(costs, start) for start in starts), key=lambda end: _total(costs, end))
    return {labels[column] for column in best}


def _total(costs: Array, chosen: list[int]) -> float:
    return float(costs[:, chosen].min(axis=1).sum())


def _with_best_added(costs: Array, chosen: list[int]) -> list[int]:
    so_far = costs[:, chosen].min(axis=1, initial=np.inf, keepdims=True)
    totals = np.minimum(costs, so_far).sum(axis=0)
    totals[chosen] = np.inf
    return [*chosen, int(totals.argmin())]


def _filled(costs: Array, chosen: list[int], most: int) -> list[int]:
    while len(chosen) < most:
        chosen = _with_best_added(costs, chosen)
    return chosen


def _each_left_out(chosen: list[int]) -> list[list[int]]:
    return [chosen[:index] + chosen[index + 1 :] for index in range(len(chosen))]


def _thinned(costs: Array, most: int) -> list[int]:
    """Return each group's own best, less those that are least missed."""
    chosen: list[int] = np.unique(costs.argmin(axis=1)).tolist()
    while len(chosen) > most:
        order = np.argsort(costs[:, chosen], axis=1)[:, :2]
        best, next_best = np.take_along_axis(costs[:, chosen], order, axis=1).T
        del chosen[np.bincount(order[:, 0], next_best - best, len(chosen)).argmin()]
    return chosen


def _exchanged(costs: Array, chosen: list[int]) -> list[int]:
    while True:
        trials = (_with_best_added(costs, rest) for rest in _each_left_out(chosen))
        best = min(trials, key=lambda trial: _total(costs, trial))
        if _total(costs, best) >= (1 - _LEAST_GAIN) * _total(costs, chosen):
            return chosen
        chosen = best
