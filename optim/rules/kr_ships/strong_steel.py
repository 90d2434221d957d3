"""Part 3's shell and longitudinals, which hold once the hull girder counts on stronger steel.

They rise with the hull girder's stress. A search cannot know that beforehand, so it takes the
greatest that the hull girder's own checks allow.
"""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.members import plating_id
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_ships.bottom import between_solid_floors
from hullproof.optim.rules.kr_ships.clause import (
    HEAD,
    RECALLED,
    Clause,
    RuleFields,
    RuleSpans,
    factor,
    head,
    part_3,
)
from hullproof.optim.rules.kr_ships.hull_girder import RULE_STRESS, least_modulus
from hullproof.optim.rules.kr_ships.outline import heights_of
from hullproof.optim.rules.kr_ships.shell import in_the_keel, keel_breadth
from hullproof.optim.rules.stating import Term

_NO_RESERVE = 0.001  # a denominator that is not positive is a failure
_LEFT = f"max(24 - u * k, {_NO_RESERVE})"
_ALONG = f"max(13 * sqrt(k / {_LEFT}), 3.78 * sqrt(k))"
_ACROSS = f"91 * sqrt(k / max(576 - (u * k)^2, {_NO_RESERVE}))"
_MEANING = "mild steel's hull modulus over the actual one"


def _use_at(members: RuleFields | RuleSpans, z_mm: Array | float) -> Array:
    """Return the modulus that mild steel would need at these heights, over that which is there."""
    bending = members.setting.bending
    by_stress = 1e6 * max(bending.hogging, bending.sagging) / RULE_STRESS.value
    modulus = max(by_stress, 1e9 * least_modulus(members.ship))
    return np.asarray(modulus * np.abs(z_mm - bending.neutral_axis) / bending.inertia)


def girder_use(members: RuleFields | RuleSpans, *, at_deck: bool) -> Term:
    """Return ``f``: fD or fB."""
    ship = members.ship
    outline = members.outline
    if not members.setting.each_member:
        layout = members.setting.layout
        panels = outline.strength_decks if at_deck else outline.shell
        outermost = panels if at_deck else [min(panels, key=lambda each: min(heights_of([each])))]
        factors = (ship.k(layout.metal_of(layout[plating_id(each.name)])) for each in outermost)
        return factor("f", 1 / min(factors, default=members.k), _MEANING)
    if at_deck:
        return factor("f", _use_at(members, outline.top), _MEANING)
    use = _use_at(members, min(heights_of(outline.shell)))
    return factor("f", np.maximum(use, 0.0015 * ship.length + 0.5), _MEANING)


def _at_the_side(members: RuleFields | RuleSpans, z_mm: Array) -> Term:
    """Return ``u`` at the worst of these heights (members, places)."""
    k = members.k
    use = np.full(len(z_mm), 1 / k)
    if members.setting.each_member:
        axis = members.setting.bending.neutral_axis
        keel = min(heights_of(members.outline.shell))
        at_keel = np.asarray(girder_use(members, at_deck=False).value, dtype=float)
        below = at_keel * (axis - z_mm) / max(axis - keel, 1.0)
        use = np.maximum(_use_at(members, z_mm), below).max(axis=1)
    return factor("u", np.maximum(15 * use, 6 / k**0.5), "share of the hull girder's stress")


def _at_the_bottom(members: RuleFields | RuleSpans) -> tuple[Term, Term]:
    use = girder_use(members, at_deck=False)
    return use, Term("u", "15 * f", "", "share of the hull girder's stress")


def strong_shell(fields: RuleFields) -> Iterator[Clause]:
    """Yield the thickness of the bottom and the keel, or of the side."""
    is_side = fields.plates.role == "side"
    demand = "c * S * sqrt(h) + 1.5"
    terms: tuple[Term, ...]
    if is_side:
        what = "side shell, with stronger steel"
        source = part_3("4/302", RECALLED)
        terms = (_at_the_side(fields, fields.plates.z), head("max(T - z, 0) + 0.05 * L"))
    else:
        what = "bottom shell, with stronger steel"
        source = part_3("4/304", RECALLED)
        terms = (*_at_the_bottom(fields), head("T + 0.035 * L"))
    keel = f"plate keel, {keel_breadth(fields.ship):.0f} mm broad, with stronger steel"
    for formula, where in ((_ACROSS, fields.are_transverse), (_ALONG, ~fields.are_transverse)):
        own = (*terms, Term("c", formula, "", "coefficient, by its framing"))
        clause = Clause("thickness", what, source, demand, own, where, HEAD)
        yield clause
        if not is_side:
            thicker = clause._replace(what=keel, source=part_3("4/202"), demand=f"{demand} + 2")
            yield in_the_keel(fields, thicker)
    yield Clause("thickness", "least shell, with stronger steel", part_3("4/301"), "sqrt(k * L)")


def strong_longitudinals(beams: RuleSpans, *, at_side: bool) -> Clause:
    """Return the modulus of those on the side or on the bottom."""
    if at_side:
        terms = (_at_the_side(beams, beams.spans.z[:, None]), head("max(T + 0.038 * L - z, 0)"))
        demand = f"max(100 * h / {_LEFT}, 2.9 * sqrt(L)) * k * S * l^2"
        what = "side longitudinal, with stronger steel"
        return Clause("modulus", what, part_3("8/401"), demand, terms, pressure=HEAD)
    at_bottom = (*_at_the_bottom(beams), head("T + 0.026 * L"), between_solid_floors(beams))
    demand = f"100 * k * S * h * l^2 / {_LEFT}"
    what = "bottom longitudinal, with stronger steel"
    return Clause("modulus", what, part_3("7/403"), demand, at_bottom, pressure=HEAD)
