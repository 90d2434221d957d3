"""Buckling under the hull girder's loads: 3/301, which is IACS UR S11.5.

Stresses are those of the gross section, and capacities those of net sizes. A plate that is framed
across is taken as held by flat bars, which hold it least.
"""

from collections.abc import Iterator, Sequence
from functools import partial, reduce

import numpy as np

from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.buckling import euler, inelastic, tripping
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import net, thinned
from hullproof.cases.materials.stack import with_plating
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.kr_ships.clause import (
    READING,
    Clause,
    RuleFields,
    factor,
    part_3,
    part_10,
)
from hullproof.optim.rules.kr_ships.hull_girder import flow_column
from hullproof.optim.rules.kr_ships.outline import are_flat, are_flat_at
from hullproof.optim.rules.stating import Stated, Term, Worksheet
from hullproof.optim.rules.steel.admission import BOTTOM
from hullproof.optim.rules.steel.clauses import HullBending
from hullproof.optim.rules.steel.terms import COMPRESSION, CRITICAL, metal_terms

BUCKLING = part_10("3/301, by IACS UR S11.5")
ON_STIFFENERS = 1.1

_LEAST_STRESS = 30  # MPa, in mild steel
# The share of a thickness that is deducted, with its least and its most in mm.
_DEDUCTIONS = np.array([(0.05, 0.5, 1), (0.1, 2, 3), (0.15, 2, 4)])
_SHEAR_YIELD = "sigma_y / sqrt(3)"


def _wet_faces(panel: Panel | None, tanks: Sequence[Tank]) -> int:
    """Return how many faces of a panel a liquid may wet. A hold counts as dry."""
    count = sum(tank.overflow is not None for tank in tanks)
    return min(count * (2 if panel and panel.on_centreline else 1), 2)


def _deduction(thickness: Array, wet_faces: int, is_flat: Mask) -> Array:
    """Return that of S11.5.2.1, in mm."""
    row = wet_faces - 1 + is_flat if wet_faces else np.zeros(len(is_flat), dtype=int)
    share, least, most = _DEDUCTIONS[row].T
    return np.asarray(np.clip(share * thickness, least, most))


def _net_terms(plates: Plates, plate: Table, tanks: Sequence[Tank]) -> list[Term]:
    gross = plate["thickness"]
    lost = _deduction(gross, _wet_faces(plates.panel, tanks), are_flat(plates.y, plates.z))
    return [
        Term("t_n", thinned(gross, lambda _: lost), "mm", "thickness, less the deduction"),
        Term("s", plates.short, "mm", "short side"),
        factor("r", plates.short / plates.long, "short over long side"),
        *metal_terms(plate),
    ]


def capacity_terms(plates: Plates, plate: Table, tanks: Sequence[Tank]) -> list[Term]:
    """Return the working of the compression ``sigma_a`` that fields may take, from ``psi``."""
    across = factor("n", (plates.length < plates.width) * 1.0, "1 if it is framed across")
    buckling = "(n * 1.05 * (1 + r^2)^2 * 2.1 + (1 - n) * 8.4) / (psi + 1.1)"
    return [
        *_net_terms(plates, plate, tanks),
        across,
        Term("m", buckling, "", "buckling factor"),
        Term("sigma_E", "0.9 * m * E * (t_n / s)^2", "MPa", "elastic buckling stress"),
        CRITICAL,
        Term("sigma_a", "sigma_c", "MPa", "allowed compression"),
    ]


def plate_capacity(plates: Plates, plate: Table, tanks: Sequence[Tank], gradient: Array) -> Array:
    terms = (*capacity_terms(plates, plate, tanks), factor("psi", gradient))
    return Worksheet(terms).value("sigma_a")


def _stress(what: str, source: str, demand: str, capacity: str, *terms: Term) -> Clause:
    return Clause("buckling", what, source, demand, terms, capacity=capacity, unit="MPa")


def plate_buckling(fields: RuleFields, panel: Panel, shear_kn: float) -> Iterator[Clause]:
    """Yield buckling under the least compression, and under the panel's greatest shear."""
    plates = fields.plates
    setting = fields.setting
    plate = fields.sized.plate | {"thickness": fields.sized.with_strips}
    terms = capacity_terms(plates, plate, fields.tanks)
    if fields.ship.taper > 0:
        gradient = factor("psi", setting.bending.gradient(plates.z), "lesser over greater stress")
        what = "plate under the least compression"
        yield _stress(what, BUCKLING, f"{_LEAST_STRESS} / k", "sigma_a", *terms, gradient)
    flow = 1e3 * setting.sizes[HULL_GIRDER][flow_column(panel.name, setting.number)]
    terms += [
        Term("Q", shear_kn, "kN", "shear force in the hull girder"),
        Term("q", flow, "1/m", "greatest shear flow for each unit of shear force"),
        Term("tau_E", "0.9 * (5.34 + 4 * r^2) * E * (t_n / s)^2", "MPa", "elastic buckling stress"),
        Term("tau_y", _SHEAR_YIELD, "MPa", "yield stress in shear"),
    ]
    critical = "tau_E if tau_E <= tau_y / 2 else tau_y * (1 - tau_y / (4 * tau_E))"
    yield _stress("plate under hull-girder shear", BUCKLING, "Q * q / t", critical, *terms)


def framed_across(fields: RuleFields, panel: Panel) -> Iterator[Requirement]:
    """Yield the Guidance's limit on a strength deck, a bottom or a side that is framed across.

    A side is spared if both a deck and the bottom have longitudinals.
    """
    plates = fields.plates
    layout = fields.setting.layout
    outline = fields.outline
    is_asked = panel.role in BOTTOM or panel in outline.strength_decks
    if panel.role == "side":
        flanges = (outline.strength_decks, outline.with_role(*BOTTOM))
        along = ([layout.positions(each.name, "longitudinals") for each in own] for own in flanges)
        is_asked = not all(map(any, along))
    if not (is_asked and fields.ship.taper == 1 and fields.are_transverse.any()):
        return
    bending = fields.setting.bending
    at_edges = bending.compressing(plates.z)
    worse = plates.z[np.arange(len(at_edges)), at_edges.argmax(axis=1)]
    capacity = "16.6 * (t / (10 * S))^2 * (1 + (S / l)^2)^2"
    yield bending.stress(
        "buckling",
        "plate framed across, amidships",
        part_3("Guidance 3/401", READING),
        at_edges.max(axis=1) * fields.are_transverse,
        Worksheet(fields.terms).value(capacity),
        Stated(COMPRESSION, capacity, lambda: (*fields.terms, *bending.terms(worse))),
    )


def longitudinal_stresses(
    spans: Spans, profile: Table, thickness: Array, hole: float, acting: Array, tanks: list[Tank]
) -> dict[str, Array]:
    """Return the elastic buckling stress of each way of failing. A tank wets all of a web."""
    assert spans.panel is not None
    is_flat = are_flat_at(spans.panel, spans.position)
    wet_faces = _wet_faces(spans.panel, tanks)
    plate = thinned(thickness, lambda gross: _deduction(gross, wet_faces, is_flat))
    own = net(profile, lambda gross: _deduction(gross, 2 if wet_faces else 0, ~is_flat))
    beam = with_plating(own, plate, np.minimum(spans.breadth, 0.2 * spans.length), hole)
    modulus = profile["modulus"]
    reserve = 1 - acting / (3.6 * modulus * (plate / spans.breadth) ** 2)
    return {
        "as a column": euler(modulus, beam.inertia, beam.area, spans.length),
        "tripping": tripping(own, plate, spans.breadth, spans.length, reserve).stress,
        "by its web": 3.8 * modulus * (own["web"] / own["web_height"]) ** 2,
    }


def longitudinal_buckling(
    stresses: dict[str, Array], profile: Table, z: Array, bending: HullBending, least: float
) -> Iterator[Requirement]:
    """Yield each way of failing under the hull girder, and the worst under the `least` stress."""

    def working(elastic: Array) -> list[Term]:
        own = Term("sigma_E", elastic, "MPa", "elastic buckling stress, of net sizes")
        return [own, *metal_terms(profile), CRITICAL, *bending.terms(z)]

    def allowed(elastic: Array) -> Array:
        return inelastic(elastic, profile["yield_stress"]) / ON_STIFFENERS

    capacity = f"sigma_c / {ON_STIFFENERS}"
    moment = bending.compressing(z)
    for way, elastic in stresses.items():
        stated = Stated(COMPRESSION, capacity, partial(working, elastic))
        what = f"longitudinal {way}"
        yield bending.stress("buckling", what, BUCKLING, moment, allowed(elastic), stated)
    if least:
        worst = reduce(np.minimum, stresses.values())
        stated = Stated(f"{least:.6g}", capacity, partial(working, worst))
        what = "longitudinal under the least compression"
        asked = np.full(len(z), least)
        yield Requirement("buckling", what, BUCKLING, asked, allowed(worst), "MPa", stated=stated)


def least_stress(k: float) -> float:
    return _LEAST_STRESS / k
