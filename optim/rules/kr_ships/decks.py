"""The plating, beams, longitudinals, transverses and girders of decks: chapters 5, 10 and 11.

The *strength zone* is the strength deck in the midship part. It is taken over its whole breadth.
"""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.layout import among
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.supports import support_stations
from hullproof.optim.rules.kr_ships.clause import (
    READING,
    RESTORED,
    Clause,
    RuleFields,
    RuleSpans,
    face_plate,
    factor,
    least_size,
    part_3,
    part_10,
    web_panel,
    web_thickness,
)
from hullproof.optim.rules.kr_ships.deck_loads import deck_terms
from hullproof.optim.rules.kr_ships.pillars import pillar_kn
from hullproof.optim.rules.kr_ships.ship import Relief
from hullproof.optim.rules.kr_ships.strong_steel import girder_use
from hullproof.optim.rules.stating import Term

_WORST_PLACE = 16 / 9  # 12 u (1 - u)² of a load at a third of the span


def _source(article: str, k: float, mark: str = "") -> str:
    """Return a clause's name. Stronger steel takes Part 3's formula, under Part 10's load."""
    return part_10(article, mark) if k == 1 else part_3(article, READING)


def _strength_share(members: RuleFields | RuleSpans, deck: Panel) -> float:
    """Return 1 in the strength zone, and less as that tapers towards the ends."""
    return members.ship.taper if deck in members.outline.strength_decks else 0.0


def _tapered(beams: RuleSpans, deck: Panel, elsewhere: float, in_the_zone: float) -> Term:
    return factor("c", elsewhere + _strength_share(beams, deck) * (in_the_zone - elsewhere))


def _relief(beams: RuleSpans, deck: Panel) -> Relief:
    return Relief() if beams.ship.cargo_kpa(deck) else beams.ship.service.beams


def deck_plating(fields: RuleFields, deck: Panel) -> Clause:
    """Return its thickness. None is taken off inside a house."""
    ship = fields.ship
    in_the_zone = np.where(fields.are_transverse, 1.63, 1.47)
    coefficient = in_the_zone if _strength_share(fields, deck) == 1 else 1.25
    terms = (*deck_terms(ship, deck, "plating"), factor("c", coefficient))
    demand = "c * S * sqrt(k * P) + 1.5"
    clause = Clause("thickness", "deck plating", _source("5/301", fields.k), demand, terms)
    return clause._replace(pressure="p").relieved(ship.service.deck)


def _ordinary(beams: RuleSpans, deck: Panel) -> Clause:
    """Return the modulus of beams or of longitudinals."""
    load = deck_terms(beams.ship, deck, "beams")
    demand = "c * k * S * P * l^2"
    if not beams.spans.transverse:
        terms = (*load, _tapered(beams, deck, 0.43, 1.14))
        source = _source("10/303", beams.k)
        return Clause("modulus", "deck longitudinal", source, demand, terms, pressure="p")
    terms = (*load, factor("c", 0.43))
    clause = Clause("modulus", "deck beam", _source("10/403", beams.k), demand, terms, pressure="p")
    return clause.relieved(_relief(beams, deck))


def _standing_kn(beams: RuleSpans, deck: Panel) -> float:
    """Return the load of the pillars that stand on one span with no pillar under them."""
    layout, group = beams.setting[:2]
    pillars = layout.fittings.pillars
    total = 0.0
    for pillar in pillars:
        foot = pillar.points[0]
        below = [
            x for each in pillars if each.points[1] == foot for x in layout[each.group].positions
        ]
        places = [x for x in layout[pillar.group].positions if not among(x, below)]
        count = 0
        if group.kind == "girder" and group.at == foot:
            count = np.histogram(places, support_stations(layout, group, ()))[0].max()
        elif group.kind == "frames" and foot in deck.point_names and not layout.girder_at(foot):
            is_met = any(among(x, group.positions) for x in places)
            count = int(is_met) * (pillar.copies if beams.spans.crosses else 1)
        if count:
            total += count * pillar_kn(beams.ship, layout, layout[pillar.group])
    return total


def _webs(beams: RuleSpans, deck: Panel, load: tuple[Term, ...]) -> Iterator[Clause]:
    """Yield the web of a transverse or a girder. Stronger steel makes it thicker."""
    source = _source("11/203", beams.k)
    in_tank = Term("t_T", 1.0 if beams.tanks else 0.0, "mm", "addition in a tank")
    depth = Term("d_w", np.maximum(beams.profile["height"] - beams.hole, 1.0), "mm", "less a hole")
    terms = (*load, web_panel(beams), in_tank, depth)
    what = "a deck transverse or girder"
    yield web_thickness(what, source, "10 * S_1 / sqrt(k) + 1.5 + t_T", *terms)
    demand = "4.43 * k * S * P * l / d_w"
    if beams.k < 1:
        demand = f"max({demand}, 8.13 * (S * P * l * S_1^2 / d_w)^(1 / 3))"
    yield web_thickness(
        f"{what}, at its ends", source, f"{demand} + 1.5 + t_T", *terms, pressure="p"
    )
    is_lengthwise = not beams.spans.transverse and _strength_share(beams, deck) == 1
    if is_lengthwise and beams.ship.has_strong_girder:
        terms += (girder_use(beams, at_deck=True),)
        demand = "10 * S_1 * sqrt(f) + 1.5"
        yield web_thickness("a girder in the strength zone", part_3("11/203"), demand, *terms)
    if beams.hole:
        hole = Term("d_h", beams.hole, "mm", "diameter of its holes")
        yield least_size("holes in a web", part_3("Guidance 11/103"), "4 * d_h", "h_p", hole)


def _primary(beams: RuleSpans, deck: Panel) -> Iterator[Clause]:
    """Yield what is asked of a transverse or a girder. A pillar stands at its worst place."""
    ship = beams.ship
    is_girder = not beams.spans.transverse
    is_in_zone = is_girder and ship.is_wholly_amidships and _strength_share(beams, deck) == 1
    load = deck_terms(ship, deck, "girders", is_strength_girder=is_in_zone)
    terms = (*load, _tapered(beams, deck, 0.484, 1.29) if is_girder else factor("c", 0.484))
    demand = "c * k * S * P * l^2"
    mark = ""
    if standing := _standing_kn(beams, deck):
        terms += (Term("W", standing, "kN", "load of the pillars that stand on it"),)
        demand = f"c * k * l * (S * P * l + {_WORST_PLACE:.4f} * W)"
        mark = RESTORED
    what = "deck girder" if is_girder else "deck transverse"
    source = _source("11/201" if is_girder else "11/301", beams.k, mark)
    modulus = Clause("modulus", what, source, demand, terms, pressure="p")
    modulus = modulus.relieved(_relief(beams, deck))
    yield modulus
    stiffness = 1.6 if is_girder and _strength_share(beams, deck) == 1 else 4.2
    yield modulus._replace(
        kind="inertia",
        what=f"{what}, as advised",
        source=part_10("11/202" if is_girder else "11/302"),
        demand=f"{stiffness} * Z_r * l",
        terms=(*modulus.terms, Term("Z_r", modulus.demand, "cm³", "modulus that is asked")),
    )
    yield from _webs(beams, deck, load)
    yield from face_plate(beams)


def deck_stiffeners(beams: RuleSpans, deck: Panel) -> Iterator[Clause]:
    """Yield what is asked of any stiffener of a deck, by whether it carries others."""
    if beams.are_carrying.any():
        yield from _primary(beams, deck)
    else:
        yield _ordinary(beams, deck)
