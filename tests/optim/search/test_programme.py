"""The integer programme of one step, against brute force and against the MILP solver of HiGHS."""

from itertools import product

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import Bounds, LinearConstraint, milp

from hullproof.optim.search.tables.exchanges import GroupRows
from hullproof.optim.search.tables.programme import Programme


def chain(count, rows, seed):
    """Return groups that bear on two limits each, a little on the next's, and on one of all."""
    random = np.random.default_rng(seed)
    groups = []
    for index in range(count):
        growth = np.append(random.uniform(-0.4, 0.4, (rows - 1, 2)), [[0.4, 0.4]], axis=0)
        distance = np.abs(np.arange(2 * count) // 2 - index)
        weights = random.uniform(0.3, 1, (2, 2 * count)) * (0.1**distance * (distance < 2))
        weights = np.column_stack([weights, np.full(2, 1 / count)])
        groups.append(
            GroupRows(random.uniform(5, 50) * np.exp(growth.mean(axis=1)), -growth @ weights)
        )
    return groups, np.append(random.uniform(-0.1, 0.3, 2 * count), 0.0)


def value_of(groups, room, rows):
    effects = sum(group.effects[row] for group, row in zip(groups, rows, strict=True))
    value = sum(group.values[row] for group, row in zip(groups, rows, strict=True))
    return value if (effects <= room + 1e-9).all() else np.inf


def test_a_few_groups_come_within_one_per_cent_of_all_combinations():
    for seed in range(10):
        groups, room = chain(4, 6, seed)
        best = min(value_of(groups, room, rows) for rows in product(range(6), repeat=4))
        assert value_of(groups, room, Programme(groups, room, 1e4).best_rows()) <= 1.01 * best


def test_many_groups_come_within_one_per_cent_of_the_proved_optimum():
    groups, room = chain(40, 12, seed=0)
    one_each = block_diag(*(np.ones((1, 12)) for _ in groups))
    effects = np.concatenate([group.effects for group in groups]).T
    proved = milp(
        np.concatenate([group.values for group in groups]),
        constraints=[LinearConstraint(one_each, 1, 1), LinearConstraint(effects, ub=room)],
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 1e-3},
    )
    assert value_of(groups, room, Programme(groups, room, 1e5).best_rows()) <= 1.01 * proved.fun
