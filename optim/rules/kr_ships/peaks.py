"""The framing of the fore peak and the aft peak: 8/601 to 603, and chapter 13."""

from collections.abc import Iterator

import numpy as np

from hullproof.optim.rules.kr_ships.clause import (
    HEAD,
    Clause,
    RuleSpans,
    face_plate,
    factor,
    head,
    least_depth,
    part_10,
    web_thickness,
)
from hullproof.optim.rules.stating import Term

PEAK_FLOOR = Clause("thickness", "floor in a peak", part_10("13/202"), "0.045 * L + 4.5")
PEAK_HEAD = head("max(0.12 * L - z, 0.06 * L)")

_SOURCE = part_10("13/201 to 203")
_DEPTH = "max(200 * l, 5.3 * L + 250)"
_LEAST_WEB = "0.02 * L + 5.5"
_AFT_SHARE = 0.67  # of the fore peak's modulus


def _modulus(beams: RuleSpans, what: str, demand: str, *, under_a_head: bool = True) -> Clause:
    """Return the modulus of a deep member, of which the aft peak asks less."""
    share = factor("c", 1.0 if beams.ship.has_fore_peak else _AFT_SHARE, "1 forward, or 0.67 aft")
    clause = Clause("modulus", f"{what} in a peak", _SOURCE, f"c * {demand}", (PEAK_HEAD, share))
    return clause._replace(pressure=HEAD) if under_a_head else clause


def peak_frames(beams: RuleSpans, *, forward: bool, height: Term | None = None) -> Clause:
    """Return the modulus of ordinary frames. `height` is ``l``, if that is not their own span."""
    demand = "max(8 * S * h * max(l, 2)^2, 30)"
    if forward:
        terms: tuple[Term, ...] = (head("max(0.12 * L - z, 0)"),)
        clause = Clause("modulus", "fore-peak frame", part_10("8/601"), demand, terms)
    else:
        terms = (head("max(H - z, 0)"), *([height] if height else []))
        clause = Clause("modulus", "aft-peak frame", part_10("8/603"), demand, terms)
    marked = f"{clause.source}; its spacing (restored from a damaged text)"
    return clause._replace(source=marked, pressure=HEAD).relieved(beams.ship.service.frames)


def peak_longitudinals(beams: RuleSpans) -> Clause:
    """Return their modulus in the fore peak."""
    depths = beams.above_base(beams.spans.z) / beams.ship.vessel.depth_m
    low = factor("c", np.select([depths < 0.05, depths < 0.15], [1.5, 1.25], 1.0), "by its height")
    what = "fore-peak longitudinal"
    demand = "8 * c * S * h * l^2"
    return Clause("modulus", what, part_10("8/602"), demand, (PEAK_HEAD, low), pressure=HEAD)


def peak_bottom(beams: RuleSpans) -> Iterator[Clause]:
    """Yield the web of floors, or all that is asked of transverses under longitudinals."""
    yield PEAK_FLOOR._replace(kind="proportion", capacity="t_w").only(~beams.are_carrying)
    what = "a bottom transverse in a peak"
    web = "max(5 * S * L * l / d_0 + 1.5, 0.6 * sqrt(L) + 3)"
    clauses = (
        _modulus(beams, "bottom transverse", "1.2 * S * L * l^2", under_a_head=False),
        least_depth(what, _SOURCE, "max(200 * l, 8.5 * L + 180)"),
        web_thickness(what, _SOURCE, web, beams.net_depth),
        *face_plate(beams),
    )
    yield from (clause.only(beams.are_carrying) for clause in clauses)


def peak_transverses(beams: RuleSpans) -> Iterator[Clause]:
    """Yield what is asked of side transverses, which carry longitudinals."""
    what = "a side transverse in a peak"
    web = f"max(42 * S * h * l / d_0 + 1.5, {_LEAST_WEB})"
    yield _modulus(beams, "side transverse", "8 * S * h * l^2")
    yield least_depth(what, _SOURCE, _DEPTH)
    yield web_thickness(what, _SOURCE, web, PEAK_HEAD, beams.net_depth, pressure=HEAD)
    yield from face_plate(beams)


def peak_stringers(beams: RuleSpans, *, carry_transverses: bool = False) -> Iterator[Clause]:
    """Yield what is asked of stringers. A transverse's span is at most twice the breadth ``S``."""
    what = "a stringer in a peak"
    yield least_depth(what, _SOURCE, _DEPTH)
    yield from face_plate(beams)
    if not carry_transverses:
        yield _modulus(beams, "stringer", "8 * S * h * l^2")
        yield web_thickness(what, _SOURCE, _LEAST_WEB)
        return
    web = f"max(31 * S * h * l / d_0 + 1.5, {_LEAST_WEB})"
    yield _modulus(beams, "stringer", "4 * S * h * (2 * S) * l")
    yield web_thickness(what, _SOURCE, web, PEAK_HEAD, beams.net_depth, pressure=HEAD)
