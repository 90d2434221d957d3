"""The limits and the method of an analysis: by formula for metal, and by mesh for all else."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hullproof.cases.basis import ByFormula, ByMesh, Limit, Limits, strength_factors
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.metals import Metal, material_factor
from hullproof.cases.materials.scantlings import metal_in
from hullproof.cases.materials.uses import MaterialUse
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_high_speed.cross_structure import NORMAL_STRESS, SHEAR_STRESS
from hullproof.optim.rules.kr_high_speed.hull_girder import LAMINATE_SHARE, METAL_STRESS
from hullproof.optim.rules.kr_high_speed.inputs import OWN, FastOptions, cited
from hullproof.optim.rules.kr_high_speed.metal import ATTACHED_SHARE, alloy_of

_ELEMENT_SIZE = 400.0  # mm, as bays are about half as long as a ship's
_PLATING_STRESS = 180.0  # MPa, times K
_CORE_SHARE = 0.35
_SAG = Limit(0.05, f"{OWN}; the rule checks limit the deflection of plating")
_BUCKLING = cited("3/109, with Steel Ships, Part 3, 3/402 to 405")


def metals_in(layout: Layout) -> Iterator[Metal]:
    every = (metal_in(group.scantling) for group in layout.groups if group.present)
    return filter(None, dict.fromkeys(every))


def _attached(spans: Spans) -> Array:
    return np.minimum(ATTACHED_SHARE * spans.length, spans.breadth)


def by_formula(layout: Layout, options: FastOptions) -> ByFormula:
    """Return the method for metal.

    It divides each stress by a factor from the yield stress alone, which is within a few per cent
    of K. So the limits are scaled, until no metal is allowed more than the rule allows it.
    """
    factors = {metal: float(material_factor(metal.yield_stress)) for metal in metals_in(layout)}
    scale = min(factor / alloy_of(metal, options).welded for metal, factor in factors.items())

    def scaled(stress: float, source: str) -> Limit:
        own = (
            f"; this is for mild steel, and gives {scale * stress / factor:.4g} in {metal.name}"
            for metal, factor in factors.items()
            if factor != 1
        )
        return Limit(scale * stress, source + "".join(own))

    stresses = cited("3/406 and Table 3.4.7", "taken for von Mises, and for steel too")
    of_profiles = Limit(1.1, _BUCKLING)
    limits = Limits(
        hull_girder=scaled(METAL_STRESS, cited("3/403 and 4/401")),
        bending=scaled(NORMAL_STRESS, stresses),
        shear=scaled(SHEAR_STRESS, stresses),
        yield_share=Limit(1.0, OWN),
        plates=Limit(1.0, _BUCKLING),
        columns=of_profiles,
        stiffeners=of_profiles,
        pillars=Limit(2.0, OWN),
    )
    return ByFormula(
        limits=limits,
        corrosion=0.0,
        attached=_attached,
        slams=True,
        usual_element_size=_ELEMENT_SIZE,
    )


def _limit(options: FastOptions, use: MaterialUse) -> Limit:
    """Return the share of its strength that a use may take. A metal's is of its welded yield."""
    if use.metal:
        stresses = {"plating": _PLATING_STRESS, "web-shear": SHEAR_STRESS}
        stress = stresses.get(use.kind, NORMAL_STRESS) / alloy_of(use.metal, options).welded
        return Limit(stress / use.metal.yield_stress, cited("Tables 3.4.1 and 3.4.7"))
    if use.core:
        return Limit(_CORE_SHARE, cited("5/503.4", "restored; that of slamming, for every load"))
    return Limit(LAMINATE_SHARE, OWN if use.kind == "timber" else cited("5/404.2 and 503"))


def by_mesh(layout: Layout, options: FastOptions) -> ByMesh:
    factors = strength_factors(layout, partial(_limit, options))
    return ByMesh(strength_factors=factors, deflection_share=_SAG)
