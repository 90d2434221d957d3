"""The clauses that hold one member against another, and those of brackets."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.supports import carrying_order, crossings
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes
from hullproof.optim.rules.kr_ships.clause import (
    OVER_SLOTS,
    RECALLED,
    factor,
    least_size,
    part_10,
    required_by,
)
from hullproof.optim.rules.kr_ships.outline import outline_of
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.admission import BOTTOM
from hullproof.optim.rules.steel.clauses import listed, proportion
from hullproof.optim.rules.steel.stiffeners import first_member

_LONGEST_PLAIN_ARM = 800  # mm


def _no_less(
    group: Group, member: list[str], other: Group, share: float, what: str, article: str
) -> GroupRule:
    """Return the rule that a plate is as thick, or a profile as deep, as a share of another.

    Sizes that are just alike are not listed, as they would govern every design.
    """
    column = "thickness" if group.kind == "plating" else "height"

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        size = sizes[other.id][column][..., None]
        stated = Stated(f"{share:g} * a", terms=lambda: [Term("a", size, "mm", f"of {other.id}")])
        own = sizes[group.id][column][..., None]
        least = np.where(share * size == own, 0.0, share * size)
        return listed([proportion(what, part_10(article), least, own, stated)], member)

    influence = Influence(other.id, (column,), less_is_better=True)
    return GroupRule(group.id, (group.id,), (influence,), requirements)


def _beside(layout: Layout, panel: Panel, roles: tuple[str, ...]) -> list[Panel]:
    return [
        other
        for other in layout.section.panels
        if other.role in roles and other != panel and not other.on_centreline
        if not set(other.point_names).isdisjoint(panel.point_names)
    ]


def strake_rules(ship: RuleShip, layout: Layout, group: Group) -> Iterator[GroupRule]:
    """Yield the rules that a plate keel and a sheer strake suit the plating beside them."""
    panel = layout.section.panel(group.panel)
    outline = outline_of(layout.section)

    def against(others: list[Panel], share: float, what: str, article: str) -> list[GroupRule]:
        platings = (layout[plating_id(other.name)] for other in others)
        return [_no_less(group, [group.id], each, share, what, article) for each in platings]

    if panel.role in BOTTOM and not panel.on_centreline and outline.keel in panel.points:
        what = "plate keel against the bottom beside it"
        yield from against(_beside(layout, panel, BOTTOM), 1, what, "4/201")
    decks = [deck for deck in _beside(layout, panel, ("deck",)) if deck in outline.strength_decks]
    if panel.role == "side" and decks and ship.taper == 1:
        yield from against(decks, 0.75, "sheer strake against the deck's stringer", "4/303")
        what = "sheer strake against the side beside it"
        top = max(z for _, z in panel.points)
        sides = _beside(layout, panel, ("side",))
        yield from against(
            [s for s in sides if max(z for _, z in s.points) < top], 1, what, "4/303"
        )


def girder_rules(layout: Layout, girder: Group) -> Iterator[GroupRule]:
    """Yield the rules that a girder is deep enough for the frames that meet it."""
    rule = partial(_no_less, girder, first_member(layout, girder))
    outline = outline_of(layout.section)
    point = layout.section.points[girder.at]
    for panel in layout.section.panels_through(girder.at):
        order = carrying_order(layout, panel.name)
        for frames in layout.on_panel(panel.name, "frames"):
            if panel.role not in BOTTOM:
                if not crossings(layout, frames, order).carried:
                    yield rule(frames, OVER_SLOTS, "depth over its slots", "11/103 and 14/205")
            elif point[0] < SMALLEST and not outline.is_in_double_bottom([point]):
                yield rule(frames, 1, "centre keelson as high as the floors", "6/202")


def stringer_rules(layout: Layout, stringers: Group) -> Iterator[GroupRule]:
    """Yield the rule that a bulkhead's stringers are deep enough for the stiffeners on them."""
    if any(spans.carried.any() for spans in members_of(layout, stringers)):
        member = first_member(layout, stringers)
        for upright in layout.on_bulkhead(stringers.part, "stiffeners"):
            if upright.positions and upright.at == stringers.at:
                what = "depth over its slots"
                yield _no_less(stringers, member, upright, OVER_SLOTS, what, "14/205")


def bracket_sizes(
    ship: RuleShip, layout: Layout, group: Group, modulus: Array, frame: Table, bracket: Table
) -> list[Requirement]:
    """Return the sizes of 1/304 and 305. Both arms are alike, so each is half of their sum."""
    panel = layout.section.panel(group.panel)
    spans = members_of(
        layout.with_groups(g for g in layout.groups if g != group), layout[group.parent]
    )
    is_at_a_tank = panel.role == "inner-bottom" or _beside(layout, panel, ("inner-bottom",))
    terms = (
        Term("Z", modulus, "cm³", "section modulus of the frame"),
        Term("h_p", frame["height"], "mm", "its depth"),
        Term("l", max(each.length.max() for each in spans), "mm", "its span"),
        Term("t", bracket["thickness"], "mm", "thickness of the bracket"),
        Term("a", bracket["arm"], "mm", "its arm"),
        Term("b_f", bracket["flange"], "mm", "its flange"),
        factor("n", np.sign(bracket["flange"]), "1 if it has a flange"),
        factor("c", 1.2 if is_at_a_tank else 1.0, "1.2 at a tank's side"),
        Term("e", "max(180 * sqrt(Z / (14 + sqrt(Z))) - 90, 2 * h_p)", "mm", "the rule's arm"),
    )
    source = part_10("1/305", RECALLED)
    plain = "arm of a bracket with no flange"
    clauses = [
        ("", least_size("bracket thickness", source, "(0.27 - 0.04 * n) * sqrt(Z) + 4.5", "t")),
        ("arm", least_size("bracket arm", source, "c * e", "a")),
        ("flange", least_size("bracket flange", source, "n * (Z / 33 + 45)", "max(b_f, 1)")),
        ("", least_size(plain, source, "(1 - n) * a", f"{_LONGEST_PLAIN_ARM}")),
    ]
    if panel.role not in ("deck", *BOTTOM):
        clauses.append(
            ("arm", least_size("bracket arm on a frame", part_10("1/304"), "l / 8", "a"))
        )
    return [replace(required_by(ship, each, terms, 1), column=column) for column, each in clauses]
