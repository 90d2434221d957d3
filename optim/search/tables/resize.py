"""One step of the loop: the lightest scantlings near a design that meet the rules and an analysis's demands.

Each rule and each demand is taken as a product of factors, one for each group's change. In logarithms
that is a sum, so choosing one candidate a group is an integer programme. Its linear relaxation, solved
by pricing all candidates in arrays, leaves a few a group, which are then combined by exchanging one or
two at a time. The rules are checked exactly on the result, and expanded afresh about it if they fail.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from hullproof.cases.checks import ROUNDING
from hullproof.cases.demands import Demands
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import tabulate, take
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.rules.base import RuleSet, Sizes
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.tables.branch_and_bound import Constraint, Options
from hullproof.optim.search.tables.rule_optimum import constraints_of
from hullproof.optim.space.space import Space

_TARGET = 0.998  # the utilisation that demands are brought to
_PENALTY = 10.0  # times the module's mass, per unit of logarithm by which a limit is missed
_FINALISTS = 12  # of each group by price, and as many again by how well they fit the others
_FEWEST_CANDIDATES, _MOST_CANDIDATES = 40, 6000
_REPAIRS = 4
_NARROWING = 0.19


@dataclass(frozen=True, eq=False)
class _Candidates:
    options: Options
    rows: Indices
    table: Table
    mass: Array


def resize(
    space: Space,
    rules: RuleSet,
    layout: Layout,
    demands: Demands,
    reach: float,
    *,
    grow_only: bool = False,
) -> tuple[Layout, float]:
    """The new design, and the highest utilisation expected of it. What cannot be met is missed by the least.

    `reach` is the greatest change of a size, as a logarithm. With `grow_only` nothing gets smaller or thinner.
    """
    groups = [group for group in layout.groups if group.placed]
    constraints, sizes = constraints_of(rules, layout, groups), sizes_of(rules, layout)
    nearby = {
        g.id: _near(space.choices[g.id].options, layout, g, reach, grow_only)
        for g in groups
        if not g.fixed
    }
    free = {
        name: _candidates(layout, layout[name], *found, reach, constraints, sizes)
        for name, found in nearby.items()
    }
    if not free:
        return layout, max([*demands.utilisation, *(c.utilisation(sizes)[0] for c in constraints)])
    predicted = {name: np.log(demands.predict(name, found.table)) for name, found in free.items()}
    room, masses = np.log(_TARGET / demands.utilisation), [found.mass for found in free.values()]
    for _ in range(_REPAIRS):
        now = np.array([np.log(constraint.utilisation(sizes)[0]) for constraint in constraints])
        effects = [
            np.hstack([predicted[name], _rule_effects(constraints, sizes, name, c.table, now)])
            for name, c in free.items()
        ]
        picks = dict(
            zip(
                free,
                _choose(masses, effects, np.append(room, -now), _PENALTY * space.worth(layout)),
                strict=True,
            )
        )
        sizes = {
            **sizes,
            **{name: take(free[name].table, slice(pick, pick + 1)) for name, pick in picks.items()},
        }
        by_rules = max(float(constraint.utilisation(sizes)[0]) for constraint in constraints)
        if by_rules <= 1 + ROUNDING:
            break
    points = {name: free[name].options.point(free[name].rows[pick]) for name, pick in picks.items()}
    expected = demands.utilisation * np.exp(
        sum(predicted[name][pick] for name, pick in picks.items())
    )
    return space.built(layout, points), float(expected.max(initial=by_rules))


def _distance(options: Options, layout: Layout, group: Group, grow_only: bool) -> Array:
    """How long a step each option is from the group's scantling."""
    now, thickness = tabulate(group.scantling), options.column("thickness")
    sizes = sorted(options.points.keys() & {"height", "width"})

    def step(name: str) -> Array:
        return np.abs(np.log(options.column(name) / now[name]))

    if group.kind == "strip":
        # Its plies count against the plating's. Narrowing is a long step, as its effect is hard to foresee.
        plating = layout[plating_id(group.panel)].scantling
        solid = (
            sum(s.thickness for s in plating.skins)
            if isinstance(plating, Layup)
            else layout.plating_thickness(group.panel)
        )
        away = np.maximum(
            np.abs(thickness - now["thickness"]) / solid / 1.5,
            _NARROWING * (options.column("width") < now["width"]),
        )
    elif isinstance(group.scantling, Profile):
        sizes, away = ["height"], np.maximum(step("height"), step("axial") / 1.5)
    else:
        away = np.max(
            [step("thickness") / (2 if group.is_stiffener else 1), *map(step, sizes)], axis=0
        )
    larger = {name: now[name] for name in (*sizes, "thickness", "axial")}
    if "crown" in options.points:  # the extra plies count together with the wall under them
        crown = (options.column("cap_axial") + options.column("axial")) / (
            now.get("cap_axial", 0.0) + now["axial"]
        )
        away, larger["cap_axial"] = (
            np.maximum(away, np.abs(np.log(crown)) / 2),
            now.get("cap_axial", np.zeros(1)),
        )
    if isinstance(group.scantling, Layup) and options.column("core").any():
        cored = (options.column("core") > 0) | (now["core"] > 0)
        away = np.maximum(
            away, cored * np.maximum(step("axial") / 1.5, step("core_shear_strength") / 2)
        )
        larger |= {
            name: now[name]
            for name in ("core_shear_strength", "shear_stiffness")
            if now["core"].any()
        }
    if not grow_only:
        return away
    no_less = np.all(
        [options.column(name) >= least * (1 - ROUNDING) for name, least in larger.items()], axis=0
    )
    return np.where(no_less, away, np.inf) if no_less.any() else away


def _near(
    options: Options, layout: Layout, group: Group, reach: float, grow_only: bool
) -> tuple[Options, Indices]:
    """The rows within reach; always a few, however coarse the steps. Continuous sizes are refined for a short reach."""

    def within(options: Options, most: int) -> Indices:
        away = _distance(options, layout, group, grow_only)
        rows: Indices = np.flatnonzero(away <= reach)
        rows = (
            rows
            if _FEWEST_CANDIDATES <= len(rows) <= most
            else _least(away, min(max(len(rows), _FEWEST_CANDIDATES), most))
        )
        return np.sort(rows[np.isfinite(away[rows])])

    if options.continuous and reach < 0.25:
        options = options.refined(within(options, _MOST_CANDIDATES // 20))
    return options, within(options, 3 * _MOST_CANDIDATES)


def _candidates(
    layout: Layout,
    group: Group,
    options: Options,
    rows: Indices,
    reach: float,
    constraints: list[Constraint],
    sizes: Sizes,
) -> _Candidates:
    """Other groups can ease this one's rules only a little, so options far beyond them are dropped."""
    if group.kind != "strip":
        changed = {**sizes, group.id: options.table(rows)}
        used = np.max(
            [
                np.ones(len(rows)),
                *(c.utilisation(changed) for c in constraints if c.owner == group.id),
            ],
            axis=0,
        )
        rows = rows[used <= (1 + 2 * reach) * used.min()]
    rows = rows[:: 1 + len(rows) // _MOST_CANDIDATES]
    return _Candidates(
        options, rows, options.table(rows), layout.quantity(group) * options.unit_mass[rows]
    )


def _rule_effects(
    constraints: list[Constraint], sizes: Mapping[str, Table], group: str, table: Table, now: Array
) -> Array:
    """(candidates, constraints) the change in the logarithm of each utilisation."""
    effects = np.zeros((len(table["unit_mass"]), len(constraints)))
    for index, constraint in enumerate(constraints):
        columns = {
            name
            for influence in constraint.influences
            if influence.member == group
            for name in influence.columns
        }
        if constraint.owner == group or len(columns) > 1:
            effects[:, index] = np.log(constraint.utilisation({**sizes, group: table})) - now[index]
        elif columns:
            values, back = np.unique(table[min(columns)], return_inverse=True)
            used = constraint.utilisation({**sizes, group: {min(columns): values}})
            effects[:, index] = np.log(np.broadcast_to(used, len(values)))[back] - now[index]
    return effects


def _choose(masses: list[Array], effects: list[Array], room: Array, penalty: float) -> list[int]:
    """One row of each group, so that the effects sum to no more than `room`, at least mass."""
    # A group with one row and no effect gives even a lone group a partner to exchange with.
    masses, effects = [*masses, np.zeros(1)], [*effects, np.zeros((1, len(room)))]
    binding = sum(effect.max(axis=0) for effect in effects) > room
    effects, room = [effect[:, binding] for effect in effects], room[binding]
    prices, mixes = _relax(masses, effects, room, penalty)
    used = [shares @ effect[rows] for (rows, shares), effect in zip(mixes, effects, strict=True)]
    finalists = []
    for mass, effect, price, own, (rows, _) in zip(
        masses, effects, prices, used, mixes, strict=True
    ):
        fit = mass + 0.1 * penalty * np.maximum(effect + (sum(used) - own - room), 0).sum(axis=1)
        finalists.append(
            np.unique(np.concatenate([_least(price, _FINALISTS), _least(fit, _FINALISTS), rows]))
        )
    owner = np.repeat(np.arange(len(masses)), [len(rows) for rows in finalists])
    mass, effect = (
        np.concatenate([v[rows] for v, rows in zip(values, finalists, strict=True)])
        for values in (masses, effects)
    )
    rows = np.concatenate(finalists)
    start = np.array(
        [
            np.flatnonzero((owner == g) & (rows == r[s.argmax()]))[0]
            for g, (r, s) in enumerate(mixes)
        ]
    )
    # A mild penalty first lets the exchanges cross limits that a stiff one would stop at.
    paths = ([penalty], [0.03 * penalty, 0.15 * penalty, penalty])
    ends = [_exchange(mass, effect, owner, room, start, path) for path in paths]
    return rows[min(ends, key=lambda end: end[0])[1][:-1]].tolist()


def _relax(
    masses: list[Array], effects: list[Array], room: Array, penalty: float
) -> tuple[list[Array], list[tuple[Indices, Array]]]:
    """Let each group mix its rows. Returns every row's mass with its effects priced in, and each group's mix."""
    limits, groups = len(room), len(masses)
    rows = [
        np.unique([np.abs(effect).sum(axis=1).argmin(), 0, len(effect) - 1]) for effect in effects
    ]
    for _ in range(30):
        # The last variables are the amounts by which limits are missed.
        cost = np.concatenate(
            [*(mass[r] for mass, r in zip(masses, rows, strict=True)), np.full(limits, penalty)]
        )
        upper = np.hstack(
            [*(effect[r].T for effect, r in zip(effects, rows, strict=True)), -np.eye(limits)]
        )
        owner = np.append(np.repeat(np.arange(groups), [len(r) for r in rows]), np.full(limits, -1))
        found = linprog(
            cost,
            upper,
            room,
            owner == np.arange(groups)[:, None],
            np.ones(groups),
            options={"presolve": False},
        )
        mixes = [
            (r[found.x[owner == g] > 1e-6], found.x[(owner == g) & (found.x > 1e-6)])
            for g, r in enumerate(rows)
        ]
        prices = [
            mass - effect @ found.ineqlin.marginals
            for mass, effect in zip(masses, effects, strict=True)
        ]
        if (
            found.fun - sum(price.min() for price in prices) - room @ found.ineqlin.marginals
            < 1e-3 * found.fun
        ):
            break
        rows = [np.union1d(r, _least(price, 5)) for r, price in zip(rows, prices, strict=True)]
    return prices, mixes


def _exchange(
    mass: Array, effect: Array, owner: Indices, room: Array, picks: Indices, penalties: list[float]
) -> tuple[float, Indices]:
    """Change one or two groups' picks at a time while the penalised mass falls; under each penalty in turn."""
    picks = picks.copy()
    first, second = np.nonzero(owner[:, None] < owner)
    for penalty in penalties:
        for _ in range(100):
            over = effect[picks].sum(axis=0) - room
            missed = penalty * np.maximum(over, 0).sum()
            heavier, change = (
                mass - mass[picks][owner],
                (effect - effect[picks][owner]).astype(np.float32),
            )
            hopeful = np.flatnonzero(heavier[first] + heavier[second] < missed - 1e-6)
            a, b = first[hopeful], second[hopeful]
            near = over + 2 * change.max(axis=0) > 0
            alone, beside = (change + over.astype(np.float32))[:, near], change[:, near]
            cost = (
                heavier[a] + heavier[b] + penalty * np.maximum(alone[a] + beside[b], 0).sum(axis=1)
            )
            if not len(cost) or cost.min() > missed - 1e-6 * penalty:
                break
            for row in (b[cost.argmin()], a[cost.argmin()]):
                picks[owner[row]] = row
    return float(mass[picks].sum() + missed), picks


def _least(values: Array, count: int) -> Indices:
    return np.argpartition(values, count)[:count] if len(values) > count else np.arange(len(values))
