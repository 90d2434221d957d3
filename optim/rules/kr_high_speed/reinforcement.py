"""The least fibre of a laminate and the least strength of its core: Chapter 5, 502 and 602."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.section import SMALLEST, Edge, Section, edges_of
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Influence, Sizes, by_candidate
from hullproof.optim.rules.kr_high_speed.clauses import Judging, Provision
from hullproof.optim.rules.kr_high_speed.inputs import cited
from hullproof.optim.rules.kr_high_speed.particulars import Particulars
from hullproof.optim.rules.kr_high_speed.places import Place, looked_up, places_of
from hullproof.optim.rules.kr_high_speed.pressures import KNUCKLE, Loaded
from hullproof.optim.rules.stating import Term, Worksheet

IN_A_SANDWICH = "t_c"
IN_A_SINGLE_SKIN = "t_c <= 0"

_ZONE_WIDTH = 0.01  # of the length, on each side of a keel or a chine
_GROWTH = "(1 + {} * max(L - 20, 0))"


class _Least(NamedTuple):
    """In g/m² of glass. Carbon and aramid need `outer_other` and `inner_other`."""

    single: float
    outer: float
    outer_other: float
    inner: float
    inner_other: float
    growth: float = 0.0
    inner_growth: float = 0.0
    core_shear: float = 0.5  # MPa


_HULL_ABOVE = _Least(4200, 1600, 1100, 1600, 1100, 0.025, 0.013, core_shear=0.8)
_WEATHER_DECK = _Least(4200, 1600, 1100, 750, 500)
_WATERTIGHT = _Least(4200, 1600, 1100, 1600, 1100)
_SUPERSTRUCTURE = _Least(4200, 1200, 800, 750, 500, 0.013)
_OTHER = _Least(2500, 1200, 800, 1200, 800)
_LEAST: dict[Place, _Least] = {
    "hull below": _HULL_ABOVE._replace(outer=2400, outer_other=1600),
    "hull above": _HULL_ABOVE,
    "wet deck": _HULL_ABOVE,
    "cargo deck": _Least(5400, 3000, 2000, 750, 500, 0.013, core_shear=0.8),
    "weather deck forward": _WEATHER_DECK,
    "weather deck aft": _WEATHER_DECK,
    "accommodation deck": _WEATHER_DECK._replace(single=2900),
    "inner bottom": _WATERTIGHT,
    "superstructure deck": _SUPERSTRUCTURE,
    "front": _SUPERSTRUCTURE,
    "superstructure side": _SUPERSTRUCTURE,
    "tank bulkhead": _WATERTIGHT._replace(single=4500),
    "collision bulkhead": _WATERTIGHT,
    "watertight bulkhead": _WATERTIGHT,
    "structural bulkhead": _OTHER._replace(single=4200),
    "other": _OTHER,
}


def continuous_fibre() -> Provision:
    what = "chopped fibre, as 40 % must be continuous"
    return Provision("fibre-mass", what, cited("Chapter 5"), "W_m", "0.6 * W", "g/m2")


def _skin(name: str, letter: str, glass: Array, other: Array, growth: Array) -> Provision:
    """Return the least fibre in one skin of a sandwich, where mixed fibres count by weight."""
    terms = [
        Term("W_g", glass, "g/m²", "least of the place, in glass"),
        Term("W_c", other, "g/m²", "and in carbon or aramid"),
        Term("k_L", growth, "1/m", "its growth with the length"),
    ]
    demand = f"(W_c + (W_g - W_c) * W_{letter}g / W_{letter}) * {_GROWTH.format('k_L')}"
    what = f"least fibre in the {name} skin"
    clause = Provision("fibre-mass", what, cited("5/502.3"), demand, f"W_{letter}", "g/m2", terms)
    return clause._replace(only_if=IN_A_SANDWICH)


def _of_places(least: _Least) -> Iterator[Provision]:
    """Yield the minima of a single skin and of a sandwich. The table's entries may be arrays."""
    single, outer, outer_other, inner, inner_other, growth, inner_growth, core = map(
        np.atleast_1d, least
    )
    terms = [
        Term("W_0", single, "g/m²", "least of the place"),
        Term("k_L", growth, "1/m", "its growth with the length"),
    ]
    demand = f"W_0 * {_GROWTH.format('k_L')}"
    clause = Provision("fibre-mass", "least fibre", cited("5/602.2"), demand, "W", "g/m2", terms)
    yield clause._replace(only_if=IN_A_SINGLE_SKIN)
    yield _skin("outer", "o", outer, outer_other, growth)
    yield _skin("inner", "i", inner, inner_other, inner_growth)
    terms = [Term("tau_0", core, "MPa", "least of the place")]
    what = "shear strength of the core"
    clause = Provision("core-strength", what, cited("Table 3.5.1"), "tau_0", "tau_u", "MPa", terms)
    yield clause._replace(only_if=IN_A_SANDWICH)
    yield continuous_fibre()


def least_reinforcement(loaded: Loaded) -> Iterator[Provision]:
    return _of_places(_Least(*looked_up(_LEAST, places_of(loaded))))


def floors(group: Group) -> Iterator[Provision]:
    """Yield the minima of a floor, which is taken as the lightest kind of bulkhead."""
    return _of_places(_OTHER)


def zone_columns(table: Table) -> Table:
    """Return the least fibre of each lay-up at a keel and at a chine, in g/m², below 20 m."""
    is_cored = table["core"] > 0
    glass_share = table["outer_glass"] / np.maximum(table["outer_fibre"], 1e-9)
    return {
        "least_at_keel": np.where(is_cored, 4000 + 2000 * glass_share, 7500),
        "least_at_chine": np.where(is_cored, 0, 5800),
    }


def _zone_at(section: Section, edge: Edge) -> str:
    """Return "keel" or "chine" if one lies along an edge, and otherwise nothing."""
    roles = {each.panel.role for each in section.edges_at(edge.point)} & {"bottom", "side"}
    if edge.panel.role not in roles:
        return ""
    lowest = min(z for panel in section.panels if not panel.is_inner for _, z in panel.points)
    is_lowest = section.points[edge.point][1] < lowest + SMALLEST
    if is_lowest and (edge.on_centreline or len(roles) == 1):
        return "keel"
    is_a_knuckle = min(section.angles(edge), default=180.0) <= KNUCKLE
    return "chine" if is_a_knuckle and "bottom" in roles else ""


def _zone_rule(craft: Particulars, edge: Edge, zone: str, strip: Group | None) -> GroupRule:
    """Return the rule of one zone, which belongs to its strip if it has one."""
    plating = plating_id(edge.panel.name)
    width = _ZONE_WIDTH * 1e3 * craft.length

    def sized(sizes: Sizes, sheet: Worksheet) -> list[Term]:
        own = by_candidate(sizes[plating])
        added: Array | float = 0.0
        if strip:
            table = by_candidate(sizes[strip.id])
            added = 1e3 * table["fibre"] * (table["width"] > width - SMALLEST)
        return [
            Term("W_0", own[f"least_at_{zone}"], "g/m²", "least of the place"),
            Term("W", 1e3 * own["outer_fibre"], "g/m²", "fibre in the skin, or in the outer one"),
            Term("W_s", added, "g/m²", f"fibre in a strip at least {width:.0f} mm wide"),
        ]

    what = f"least fibre at the {zone}"
    source = cited("5/502.3 and 602.2")
    demand = f"W_0 * {_GROWTH.format(0.025)}"
    clause = Provision("fibre-mass", what, source, demand, "W + W_s", "g/m2", only_if="W_0")
    members = (f"{edge.panel.name}/zone/{edge.point}",)
    judging = Judging(craft, members, (), [clause], sized)
    if strip is None:
        return GroupRule(plating, members, (), judging.requirements)
    influences = (
        Influence(plating, ("outer_fibre",)),
        Influence(plating, (f"least_at_{zone}",), less_is_better=True),
    )
    return GroupRule(strip.id, members, influences, judging.requirements)


def zone_rules(craft: Particulars, layout: Layout, group: Group) -> Iterator[GroupRule]:
    """Yield those of a plating's keel and chines, or of one of its strips."""
    strips = {strip.at: strip for strip in layout.on_panel(group.panel, "strip")}
    for edge in edges_of(layout.section.panel(group.panel)):
        if zone := _zone_at(layout.section, edge):
            rule = _zone_rule(craft, edge, zone, strips.get(edge.point))
            if rule.group == group.id:
                yield rule
