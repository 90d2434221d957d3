"""The case's [verify] table, ends, written loads and equipment, put on top of a rule set's basis.

Whatever asks less than the rule set becomes a flag, which stands beside every verdict.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from hullproof.cases.basis import (
    USER_LOADS_ONLY,
    Basis,
    ByFormula,
    ByMesh,
    Ends,
    Limit,
    Limits,
    Surroundings,
)
from hullproof.cases.case import Case
from hullproof.cases.files.resolve_loads import written_loads
from hullproof.cases.files.settings_schema import VerifyTable
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.cases.materials.metals import MILD_STEEL_YIELD
from hullproof.cases.materials.scantlings import metal_in
from hullproof.cases.working_loads import WorkingLoad, assumptions_of

ONE_MODULE = "one module"

_ELEMENTS_ROUND_A_SECTION = 60  # of a fine mesh, in its half-breadth and its depth together
_SIZE_STEP = 25.0  # mm
_LARGEST_USUAL_SIZE = 100.0  # mm
_FEWEST_IN_METAL = 4
_STRESS_LIMITS = ("hull_girder", "bending", "shear", "yield_share")
_BUCKLING_LIMITS = ("plates", "columns", "stiffeners", "pillars", "collapse")


def as_verified(basis: Basis, case: Case, layout: Layout, usual_ends: Ends) -> Basis:
    """Return the basis on which a design of this case is analysed."""
    file = case.file
    outfit = case.outfit
    settings = file.verify
    seaways = basis.seaways or tuple(load for load in basis.loads if not load.patches)
    own = (*written_loads(file), *case.hull_loads)
    working = tuple(_in_its_hull(load, basis.surroundings) for load in (*own, *outfit.loads))
    written = tuple(each for load in working for each in load.cases(layout, seaways))
    named = (*own, *(load for load in outfit.loads if load.anywhere))
    if settings.replace_rule_loads:
        basis = replace(basis, loads=(), assumptions=())
    basis = replace(
        basis,
        loads=basis.loads + written,
        roaming=tuple(load for load in working if load.anywhere),
        seaways=seaways,
        assumptions=(*basis.assumptions, *outfit.assumptions(), *assumptions_of(named)),
        not_checked=(*basis.not_checked, *outfit.not_checked()),
        flags=tuple(dict.fromkeys((*basis.flags, *outfit.flags))),
        ends="afloat" if basis.surroundings else file.module.ends or usual_ends,
        written_element_size=settings.element_size_mm,
        modules=settings.modules,
        max_deflection=_written_limit(settings, "max_deflection_mm"),
        min_frequency=_written_limit(settings, "min_frequency_hz"),
    )
    if usual_ends == "either" and basis.ends in ("clamped", "pinned"):
        basis = replace(basis, flags=(*basis.flags, f"{basis.ends} ends"))
    if isinstance(basis.method, ByMesh):
        return _by_mesh(basis, _to_scale(basis.method, layout, settings), settings)
    return _by_formula(basis, basis.method, settings, layout)


def _in_its_hull(load: WorkingLoad, surroundings: Surroundings | None) -> WorkingLoad:
    """Return a load with what it joins if no seaway: the weights, and still water if asked."""
    if surroundings is None:
        return load
    if load.afloat and surroundings.still:
        return replace(load, alone_on=replace(surroundings.still, name=""))
    return replace(load, alone_on=DesignLoad("", weights=surroundings.weights))


def _written_limit(settings: VerifyTable, key: str) -> Limit | None:
    value = getattr(settings, key)
    return None if value is None else Limit(value, f"the case file, verify.{key}")


def _model_flags(basis: Basis, settings: VerifyTable) -> list[str]:
    """Return the flags for loads, for structure and for ways of holding it that are left out."""
    flags = list(basis.flags)
    if settings.replace_rule_loads:
        flags.append(USER_LOADS_ONLY)
    if settings.modules == 1:
        flags.append(ONE_MODULE)
    return flags


def _to_scale(method: ByMesh, layout: Layout, settings: VerifyTable) -> ByMesh:
    """Return the method with larger elements, if the section is large.

    Metal plating then has fewer between its stiffeners too, as its stress converges from above.
    """
    points = np.concatenate([panel.points for panel in layout.section.panels])
    steps = np.ptp(points, axis=0).sum() / _ELEMENTS_ROUND_A_SECTION // _SIZE_STEP
    size = float(np.clip(steps * _SIZE_STEP, method.usual_element_size, _LARGEST_USUAL_SIZE))
    is_coarse = (settings.element_size_mm or size) >= size > method.usual_element_size
    is_metal = all(metal_in(layout.plating(panel.name)) for panel in layout.section.panels)
    fewest = _FEWEST_IN_METAL if is_coarse and is_metal else method.fewest
    return replace(method, usual_element_size=size, fewest=fewest, graded=is_coarse)


def _by_mesh(basis: Basis, method: ByMesh, settings: VerifyTable) -> Basis:
    """Return the basis with the settings of the method `ByMesh`, and its flags."""
    flags = _model_flags(basis, settings)

    def chosen(key: str, rule: Limit, *, more_is_looser: bool = True) -> Limit:
        limit = _written_limit(settings, key) or rule
        is_looser = limit.value > rule.value if more_is_looser else limit.value < rule.value
        if is_looser:
            flags.append(f"{key} {limit.value:g} is looser than the rule set's {rule.value:g}")
        return limit

    if settings.hats == "beams" and any(load.written for load in basis.loads):
        flags.append("hats as beams under written loads")
    chosen("element_size_mm", Limit(method.usual_element_size, ""))
    averaging = chosen("averaging_mm", Limit(method.averaging, ""))
    factors = {
        use: chosen("strength_factor", rule) for use, rule in method.strength_factors.items()
    }
    share = chosen("max_deflection_share", method.deflection_share)
    buckling = chosen("buckling_factor", method.buckling_factor, more_is_looser=False)
    method = replace(
        method,
        averaging=averaging.value,
        strength_factors=factors,
        deflection_share=share,
        buckling_factor=buckling,
        pillar_factor=max(method.pillar_factor, buckling, key=lambda limit: limit.value),
        profile_factor=_written_limit(settings, "buckling_factor") or method.profile_factor,
        criterion=settings.criterion,
        hats=settings.hats,
    )
    return replace(basis, method=method, flags=tuple(dict.fromkeys(flags)))


def _formula_limits(limits: Limits, settings: VerifyTable) -> tuple[Limits, list[str]]:
    """Return the limits after the case's factors, and a flag for each that asks less."""
    flags = []
    if share := settings.strength_factor:
        # This is the share of yield with frame bending. The other stresses keep their proportion.
        scale = share * MILD_STEEL_YIELD / limits.bending.value
        source = "verify.strength_factor"
        scaled: dict[str, Any] = {
            name: Limit(getattr(limits, name).value * scale, source) for name in _STRESS_LIMITS
        }
        scaled["yield_share"] = Limit(min(scale, 1.0), source)
        limits = replace(limits, **scaled)
        if scale > 1 + 1e-9:
            flags.append(f"strength factor {share:g}, looser than the rule's")
    if factor := settings.buckling_factor:
        if any(factor < getattr(limits, name).value for name in _BUCKLING_LIMITS):
            flags.append(f"buckling factor {factor:g}, looser than the rule's")
        written = Limit(factor, "verify.buckling_factor")
        factors: dict[str, Any] = dict.fromkeys(_BUCKLING_LIMITS, written)
        limits = replace(limits, **factors)
    return limits, flags


def _by_formula(basis: Basis, method: ByFormula, settings: VerifyTable, layout: Layout) -> Basis:
    """Return the basis with the settings of the method `ByFormula`, and its flags."""
    limits, flags = _formula_limits(method.limits, settings)
    corrosion = method.corrosion
    if settings.corrosion_mm is not None:
        plates = np.array([layout.plating_thickness(panel.name) for panel in layout.section.panels])
        by_rule = corrosion(plates).max() if callable(corrosion) else corrosion
        corrosion = settings.corrosion_mm
        if corrosion < by_rule:
            flags.append(f"corrosion of {corrosion:g} mm, less than the rule's")
    flags += _model_flags(basis, settings)
    if basis.element_size > method.usual_element_size:
        flags.append(f"elements of {basis.element_size:g} mm")
    method = replace(method, limits=limits, corrosion=corrosion)
    return replace(basis, method=method, flags=tuple(flags))
