"""Pillars, struts and cross ties: chapter 12, 7/503, 13/203.6 and 15/205. All ends are pinned."""

from collections.abc import Iterator

import numpy as np
import shapely

from hullproof.cases.hull.fittings import Pillar
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.supports import propped_breadth
from hullproof.cases.materials.stack import pillar_inertia
from hullproof.optim.rules.base import GroupRule, Requirement, Sizes, by_candidate
from hullproof.optim.rules.kr_ships.bulkheads import tank_terms
from hullproof.optim.rules.kr_ships.clause import (
    HEAD,
    Clause,
    factor,
    head,
    least_size,
    part_3,
    part_10,
    required_by,
)
from hullproof.optim.rules.kr_ships.deck_loads import deck_kpa
from hullproof.optim.rules.kr_ships.outline import outline_of
from hullproof.optim.rules.kr_ships.peaks import PEAK_HEAD
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.steel.clauses import listed
from hullproof.optim.rules.steel.fittings import pillar_load
from hullproof.optim.rules.steel.terms import profile_terms

_NO_RESERVE = 0.001  # a denominator that is not positive is a failure


def pillar_kn(ship: RuleShip, layout: Layout, group: Group) -> float:
    """Return W: a pillar's share of the deck, with the loads of the pillars that stand on it."""

    def load_on(panel: Panel, z: float) -> float:
        return deck_kpa(ship, panel, "pillars") if panel.role == "deck" else ship.cargo_kpa(panel)

    return pillar_load(layout, group, load_on).newtons / 1e3


def _area(what: str, source: str, demand: str, *terms: Term, pressure: str = "") -> Clause:
    return Clause("area", what, source, demand, terms, True, pressure, "A", "cm2")


def _in_tanks(ship: RuleShip, layout: Layout, pillar: Pillar, *, is_tie: bool) -> Iterator[Clause]:
    """Yield the area that each tank round it asks. No tube may stand in one."""
    middle = shapely.Point(np.mean(pillar.ends, axis=0))
    for tank in layout.fittings.tanks:
        if not shapely.Polygon(tank.outline).dwithin(middle, SMALLEST):
            continue
        terms = tank_terms(ship, tank)
        if is_tie:
            source = part_10("15/205")
            yield _area("cross tie in a tank", source, "1.3 * A_d * h", *terms, pressure=HEAD)
            continue
        source = part_10("12/201 to 204")
        terms += (head("0.7 * r * (z_o + 2 - z_t)"),)
        yield _area("pillar in a tank", source, "1.09 * A_d * h", *terms, pressure=HEAD)
        if tank.overflow is not None:
            what = "tube in a tank, where none may stand"
            yield Clause("proportion", what, source, "2 * n_t", capacity="1", unit="")


def _clauses(ship: RuleShip, layout: Layout, group: Group) -> Iterator[Clause]:
    """Yield what is asked of a row, by where it stands."""
    pillar = layout.fittings.pillar(group.id)
    across, up = np.abs(np.subtract(*pillar.ends))
    is_tie = across > up
    yield from _in_tanks(ship, layout, pillar, is_tie=is_tie)
    if is_tie and (ship.has_fore_peak or ship.has_aft_peak):
        slender = f"0.77 / max(1 - 0.5 * l / k_0, {_NO_RESERVE})"
        demand = f"(1.1 if l / k_0 < 0.6 else {slender}) * A_d * h"
        yield _area("cross tie in a peak", part_10("13/203.6"), demand, PEAK_HEAD, pressure=HEAD)
    if not is_tie and outline_of(layout.section).is_in_double_bottom(pillar.ends):
        source = part_10("7/503")
        yield _area("strut", source, "2.2 * A_d * h", head("T + 0.026 * L"), pressure=HEAD)
        what = "flat or bulb as a strut, which none may be"
        yield Clause("proportion", what, source, "2 * n_f", capacity="1", unit="")
    k = ship.k(layout.metal_of(group))
    load = Term("W", pillar_kn(ship, layout, group), "kN", "load of the decks that it carries")
    demand = f"0.223 * k * W / max(2.72 - l / (k_0 * sqrt(k)), {_NO_RESERVE})"
    source = part_10("12/201") if k == 1 else part_3("12/201")
    yield _area("pillar", source, demand, load, factor("k", k, "material factor"))
    source = part_10("12/201 to 204")
    yield least_size("wall of a tube", source, "n_t * (0.022 * h_p + 3.6)", "t_w")
    yield least_size("diameter of a round pillar", source, "50 * n_t", "h_p")


def pillar_clauses(ship: RuleShip, layout: Layout, group: Group) -> GroupRule:
    """Return the rule for a row of pillars."""
    pillar = layout.fittings.pillar(group.id)

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return each area and size that is asked of the row's worst pillar."""
        profile = by_candidate(sizes[group.id])
        area, inertia = pillar_inertia(profile)
        stations = np.array([0.0, *group.positions, layout.length])
        breadth = max(propped_breadth(layout, point) for point in pillar.points)
        carried = breadth * (stations[2:] - stations[:-2]).max() / 2
        height = (np.mean(pillar.ends, axis=0)[1] - ship.vessel.base_mm) / 1e3
        terms = (
            *profile_terms(profile),
            Term("A", area / 1e2, "cm²", "area"),
            Term("k_0", np.sqrt(inertia / area) / 10, "cm", "least radius of gyration"),
            Term("l", pillar.length / 1e3, "m", "length"),
            Term("z", height, "m", "height of its middle above the base"),
            Term("A_d", carried / 1e6, "m²", "area that it carries"),
            factor("n_t", profile["pipe"], "1 for a tube"),
            factor("n_f", profile["flat"] + profile["bulb"], "1 for a flat or a bulb"),
        )
        asked = [required_by(ship, each, terms, 1) for each in _clauses(ship, layout, group)]
        return listed(asked, [group.id])

    return GroupRule(group.id, (group.id,), (), requirements)
