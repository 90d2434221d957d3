"""The framing of the side: chapter 8, and Part 3's frames on stringers.

A *storey* is the side between two of its decks, or between the floors and the lowest deck.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import distinct
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.supports import carrying_order, crossings, frame_supports
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_ships.bottom import FLOOR_DEPTH, has_floors
from hullproof.optim.rules.kr_ships.clause import (
    HEAD,
    READING,
    Clause,
    RuleSpans,
    face_plate,
    factor,
    head,
    least_depth,
    least_size,
    part_3,
    part_10,
    web_thickness,
)
from hullproof.optim.rules.kr_ships.deck_loads import deck_kpa
from hullproof.optim.rules.kr_ships.outline import heights_of
from hullproof.optim.rules.kr_ships.peaks import (
    peak_frames,
    peak_stringers,
    peak_transverses,
)
from hullproof.optim.rules.stating import Term

_TWEEN_DECKS = (0.74, 0.89, 0.97)  # C, from the highest space down
_WIDEST_TRANSVERSES = 4800  # mm apart
_BY_STRINGERS = (0.75, 0.9, 1.25)  # a1 with one, two and more
_MOST_UNEVEN = 1.25  # one span between stringers over the next
_MOST_UNEVEN_OF_ALL = 1.5
# k of a web's buckling, by the spacing of its stiffeners over its depth.
_WEB_ASPECTS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.5, 2.0)
_WEB_FACTORS = (60, 40, 26.8, 20, 16.4, 14.4, 13, 12.3, 11.1, 10.2)
_FRAME_HEAD = head("max(H - z_0, 0)")
_PART_3_HEAD = head("max(T + 0.038 * L - z_0, 0)")


class Storey(NamedTuple):
    """Heights in mm. `decks` are those of all that hold the side, and `deck` is at its top."""

    foot: float
    top: float
    decks: Array
    deck: Panel | None

    @property
    def is_tween_deck(self) -> bool:
        return among(self.foot, self.decks)


def _storey(beams: RuleSpans, panel: Panel) -> Storey:
    """Return that of a frame's span. In a single bottom, it starts at the top of the floors."""
    ship = beams.ship
    outline = beams.outline
    sides = [panel, *(each for each in outline.shell if not has_floors(ship, outline, each))]
    lowest = min(heights_of(sides))
    decks = outline.flats_at_side("deck")
    flats = [z for z, _ in (*decks, *outline.flats_at_side("inner-bottom"))]
    levels = distinct([lowest, max(heights_of(sides)), *flats])
    own = heights_of([panel])
    middle = np.clip(beams.spans.z[0], min(own) + SMALLEST, max(own) - SMALLEST)
    above = int(np.searchsorted(levels, middle).clip(min(1, len(levels) - 1), len(levels) - 1))
    foot = float(levels[above - 1])
    top = float(levels[above])
    if not (among(foot, flats) or ship.is_peak or outline.with_role("inner-bottom")):
        floors = outline.keel[1] + FLOOR_DEPTH * ship.vessel.beam_m
        foot = float(np.clip(floors, foot, (foot + top) / 2))
    deck = next((each for z, each in decks if abs(z - top) < SMALLEST), None)
    return Storey(foot, top, distinct([z for z, _ in decks]) if decks else np.zeros(0), deck)


def _storey_terms(beams: RuleSpans, storey: Storey) -> tuple[Term, Term]:
    """Return ``l`` and ``z_0``. With no deck over it, a frame is no shorter than its own span."""
    height = np.maximum(storey.top - storey.foot, 0.0 if storey.deck else beams.spans.length)
    return Term("l", height / 1e3, "m", "span, upright"), beams.height(
        "z_0", storey.foot, "its foot"
    )


def _carrying_sets(layout: Layout, panel: Panel, kind: str) -> list[float]:
    """Return the positions of a panel's frames or longitudinals on which others rest."""
    order = carrying_order(layout, panel.name)
    sets = (layout[name] for name in order if layout[name].kind == kind and layout[name].positions)
    return [at for each in sets if crossings(layout, each, order).carried for at in each.positions]


def transverses_over(beams: RuleSpans, deck: Panel | None) -> Term | None:
    """Return ``n`` if transverses of this deck stand on these frames."""
    layout, group = beams.setting[:2]
    places = _carrying_sets(layout, deck, "frames") if deck else []
    if not any(among(x, group.positions) for x in places):
        return None
    spacing = np.diff(distinct([0.0, *places, layout.length])).max()
    return factor("n", spacing / beams.spans.breadth, "frame spaces to a deck transverse")


def _stringer_spans(beams: RuleSpans, panel: Panel, storey: Storey) -> Array:
    """Return the spans between a storey's stringers, if they are even enough to count."""
    layout, group = beams.setting[:2]
    heights = panel.position(np.array(frame_supports(layout, group))).reshape(-1, 2)[:, 1].tolist()
    girders = (each for each in layout.of_kind("girder") if each.role != "longitudinal")
    shell = beams.outline.on_the_shell
    heights += [layout.section.points[each.at][1] for each in girders if each.at in shell]
    inside = [z for z in heights if storey.foot + SMALLEST < z < storey.top - SMALLEST]
    spans = np.diff(distinct([storey.foot, *inside, storey.top]))
    if not inside or storey.deck is None:
        return np.zeros(0)
    is_even = np.abs(np.diff(np.log(spans))).max() <= np.log(_MOST_UNEVEN)
    return spans if is_even and spans.max() <= _MOST_UNEVEN_OF_ALL * spans.min() else np.zeros(0)


def _on_stringers(beams: RuleSpans, storey: Storey, spans: Array) -> Clause:
    """Return the modulus of a hold frame that rests on stringers. Its bracket earns nothing."""
    lowest = spans[0] / 1e3
    freeboard = max(storey.decks.max(), storey.top) - storey.foot
    terms = (
        Term("l", lowest if lowest >= 2 else 1 + lowest / 2, "m", "span to the lowest stringer"),
        Term("l_2", spans[1] / 1e3, "m", "the next span"),
        factor("a_1", _BY_STRINGERS[min(len(spans) - 2, 2)], "by the number of stringers"),
        factor("C_4", np.clip(2 * freeboard / spans.sum() - 1.5, 1, 2.2), "by the decks above"),
        Term("C", "max(1, a_1 * (3 - l_2 / l) * C_4)", "", "factor of the spans"),
        factor("c", beams.ship.by_place(2.1, 3.2)),
        beams.height("z_0", storey.foot, "its foot"),
        _PART_3_HEAD,
    )
    demand = "c * C * k * S * h * l^2"
    return Clause("modulus", "frame on stringers", part_3("8/303"), demand, terms, pressure=HEAD)


def _hold_frames(beams: RuleSpans, panel: Panel, storey: Storey) -> Iterator[Clause]:
    """Yield their modulus, and that of those which stand under a deck transverse."""
    ship = beams.ship
    terms: tuple[Term, ...]
    terms = (*_storey_terms(beams, storey), _FRAME_HEAD, factor("c", ship.by_place(2.6, 3.4)))
    source = part_10("8/302", READING if storey.is_tween_deck else "")
    if len(spans := _stringer_spans(beams, panel, storey)):
        yield _on_stringers(beams, storey, spans)
    else:
        demand = "max(c * S * h * l^2, 30)"
        yield Clause("modulus", "hold frame", source, demand, terms, pressure=HEAD)
    if storey.deck and (count := transverses_over(beams, storey.deck)):
        breadth = 2 * max(y for y, _ in storey.deck.points) / 1e3
        terms += (
            count,
            Term("h_1", deck_kpa(ship, storey.deck, "beams"), "kPa", "load on the deck's beams"),
            Term("l_1", breadth, "m", "whole length of the transverse"),
        )
        demand = "2.4 * n * (0.17 * h + h_1 * (l_1 / l)^2 / 9.81 - 0.1 * l) * S * l^2"
        what = "hold frame under a deck transverse"
        yield Clause("modulus", what, source, f"max({demand}, 30)", terms, pressure=HEAD)


def tween_frames(
    beams: RuleSpans, what: str, coefficient: float, height: Term, least: float, deck: Panel | None
) -> Clause:
    """Return the modulus of frames between two decks, at least `least` m apart."""
    terms: tuple[Term, ...] = (height, factor("C", coefficient))
    demand = f"C * S * max(l, {least:g}) * L"
    if count := transverses_over(beams, deck):
        terms += (count,)
        demand += " * (1 + 0.2 * n)"
    return Clause("modulus", what, part_10("8/502 and 504"), demand, terms)


def _ordinary_frames(beams: RuleSpans, panel: Panel, storey: Storey) -> Iterator[Clause]:
    """Yield the modulus of frames that carry only plating. Under water, all are hold frames."""
    ship = beams.ship
    height, _ = _storey_terms(beams, storey)
    clauses = []
    if storey.is_tween_deck:
        from_the_top = int((storey.decks > storey.top + SMALLEST).sum())
        coefficient = _TWEEN_DECKS[min(from_the_top, 2)]
        what = "tween-deck frame"
        clauses.append(tween_frames(beams, what, coefficient, height, 2.15, storey.deck))
    is_wet = beams.above_base(storey.foot) < ship.vessel.draught_m
    if not ship.is_peak and (is_wet or not storey.is_tween_deck):
        clauses += _hold_frames(beams, panel, storey)
    yield from (clause.relieved(ship.service.frames) for clause in clauses)
    if ship.has_fore_peak:
        yield peak_frames(beams, forward=True)
    if ship.has_aft_peak:
        yield peak_frames(beams, forward=False, height=height)


def _side_transverses(beams: RuleSpans, storey: Storey) -> Iterator[Clause]:
    """Yield what is asked of frames that carry longitudinals."""
    ship = beams.ship
    source = part_10("8/402")
    terms = (*_storey_terms(beams, storey), head("max(H - z_0, 1.43 * l)"))
    strength = (*terms, factor("c", ship.by_place(4.7, 6.0)))
    yield Clause("modulus", "side transverse", source, "c * S * h * l^2", strength, pressure=HEAD)
    what = "a side transverse"
    yield least_depth(what, source, "100 * l", *terms)
    web = (*terms, beams.net_depth, factor("c", ship.by_place(45, 58)))
    yield web_thickness(what, source, "c * S * h * l / d_0 + 1.5", *web, pressure=HEAD)
    yield least_size("spacing of side transverses", source, "1000 * S", f"{_WIDEST_TRANSVERSES}")
    yield from face_plate(beams)


def _deep_members(
    beams: RuleSpans, what: str, article: str, factors: tuple[float, float], *terms: Term
) -> Iterator[Clause]:
    """Yield Part 3's modulus and web of a web frame or a stringer, from their two coefficients."""
    source = part_3(article)
    strength = (*terms, factor("c", factors[0]))
    yield Clause("modulus", what, source, "c * k * S * h * l^2", strength, pressure=HEAD)
    aspect = beams.gap("web_stiffener_spacing") / beams.profile["height"]
    web = (
        *terms,
        beams.net_depth,
        factor("c", factors[1]),
        factor("k_w", np.interp(aspect, _WEB_ASPECTS, _WEB_FACTORS), "by the web's stiffeners"),
        Term("t_1", "c * k * S * h * l / d_0 + 1.5", "mm", "thickness for shear"),
    )
    demand = "max(t_1, 0.086 * (h_p^2 * (t_1 - 1.5) / (k_w * k))^(1 / 3) + 1.5)"
    yield web_thickness(f"a {what}", source, demand, *web, pressure=HEAD)
    yield from face_plate(beams)


def side_frames(beams: RuleSpans, panel: Panel) -> Iterator[Clause]:
    """Yield what is asked of frames, of side transverses, and of web frames under stringers."""
    ship = beams.ship
    storey = _storey(beams, panel)
    if not beams.are_carrying.any():
        yield from _ordinary_frames(beams, panel, storey)
        return
    if ship.has_fore_peak or ship.has_aft_peak:
        yield from peak_transverses(beams)
    if ship.is_peak:
        return
    layout = beams.setting.layout
    stringers = _carrying_sets(layout, panel, "longitudinals")
    if len(stringers) < len(layout.positions(panel.name, "longitudinals")) or not stringers:
        yield from _side_transverses(beams, storey)
        return
    terms = (*_storey_terms(beams, storey), _PART_3_HEAD)
    factors = (ship.by_place(3.0, 3.8), ship.by_place(23, 28))
    yield from _deep_members(beams, "web frame", "9/201", factors, *terms)
    yield least_depth("a web frame", part_3("9/201"), "125 * l", *terms)


def side_stringers(beams: RuleSpans, panel: Panel) -> Iterator[Clause]:
    """Yield what is asked of longitudinals and girders on which frames rest."""
    ship = beams.ship
    if ship.has_fore_peak or ship.has_aft_peak:
        is_under_webs = bool(_carrying_sets(beams.setting.layout, panel, "frames"))
        yield from peak_stringers(beams, carry_transverses=False)
        yield from peak_stringers(beams, carry_transverses=True) if is_under_webs else ()
    if not ship.is_peak:
        factors = (ship.by_place(5.1, 6.4), ship.by_place(42, 52))
        own = head("max(T + 0.038 * L - z, 0.05 * L)")
        yield from _deep_members(beams, "side stringer", "9/301", factors, own)
        demand = "125 * l + (h_p - d_0) / 4"
        yield least_depth("a side stringer", part_3("9/301"), demand, beams.net_depth)


def side_longitudinals(beams: RuleSpans) -> Iterator[Clause]:
    """Yield their modulus. Amidships, stronger steel takes Part 3's in its place."""
    if not (beams.k < 1 and beams.ship.is_wholly_amidships):
        demand = "max(max(8.6 * h, 2.9 * sqrt(L)) * S * l^2, 30)"
        terms = (head("max(H - z, 0)"),)
        yield Clause("modulus", "side longitudinal", part_10("8/401"), demand, terms, pressure=HEAD)
