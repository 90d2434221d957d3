"""The basis that ISO 12215-5:2008 gives a finite-element analysis: its load cases and limits."""

from collections.abc import Iterator
from functools import partial

from hullproof.cases.basis import Basis, ByMesh, Limit, strength_factors
from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import KPA, DesignLoad, still_sea
from hullproof.cases.materials.uses import MaterialUse
from hullproof.optim.rules.base import HullCases, Sizes
from hullproof.optim.rules.iso12215 import unbalanced
from hullproof.optim.rules.iso12215.beam_formulas import DEFLECTION_SHARE
from hullproof.optim.rules.iso12215.bulkhead_cases import bulkhead_cases
from hullproof.optim.rules.iso12215.global_strength import has_written_moment
from hullproof.optim.rules.iso12215.hats import timber_factor
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.inputs import PART_5, IsoOptions
from hullproof.optim.rules.iso12215.inside_loads import inside_loads
from hullproof.optim.rules.iso12215.laminate import WRINKLING_SHARE
from hullproof.optim.rules.iso12215.landing import landings
from hullproof.optim.rules.iso12215.metal import STIFFENER_LIMITS, plate_stress
from hullproof.optim.rules.iso12215.motions import cargo_acceleration
from hullproof.optim.rules.iso12215.sea_loads import SeaLoading
from hullproof.optim.rules.iso12215.shell import Surfaces, on_section

_BASE = "base pressure"
# The sources of loads that the rule does not set, and the kinds of equipment that describe each.
_DESCRIBED_BY = {
    "rig": {"mast"},
    "ballast keel": {"keel"},
    "engines": {"engine", "outboard"},
    "docking": {"blocks", "slings"},
}


def analysis_basis(
    hull: Immersion, surfaces: Surfaces, layout: Layout, sizes: Sizes, case: Case
) -> Basis:
    """Return the basis for one design. `sizes` are its own, in tables of one row."""
    file = case.file
    seas = [SeaLoading(hull, surface, sizes) for surface in surfaces.layouts(layout)]
    base = {panel.name: 0.0 for panel in layout.section.panels}
    for sea in seas:
        base |= sea.base
    everywhere = DesignLoad(_BASE, base)
    loads = [everywhere, *(load for sea in seas for load in sea.raised_loads(everywhere))]
    by_panel = ", ".join(f"{name} {pressure / KPA:.1f} kPa" for name, pressure in base.items())
    assumptions = [f"Base pressures: {by_panel}.", unbalanced.ASSUMPTION]
    inside = inside_loads(on_section(layout, surfaces.section), case, hull.pressures, base)
    load_factor = 1 + cargo_acceleration(file, hull.pressures).value
    for stated in (*inside, *bulkhead_cases(hull, layout, sizes, base, load_factor)):
        loads += stated.loads
        assumptions.append(stated.assumption)
    partial_seas = list(unbalanced.partial_seas(surfaces.section, base, hull.waterline))
    loads += [each.load for each in partial_seas]
    for each in partial_seas:
        if each.is_a_base:
            loads += [load for sea in seas for load in sea.raised_loads(each.load, rival=True)]

    method = ByMesh(
        spans=tuple(span for sea in seas for span in sea.spans),
        strength_factors=strength_factors(layout, partial(_limit, hull.pressures.options)),
        deflection_share=Limit(DEFLECTION_SHARE, f"{PART_5}, equation (53); taken for plating too"),
    )
    return Basis(
        method=method,
        loads=tuple(loads),
        seaways=(DesignLoad("still water", sea=partial(still_sea, hull.waterline)), everywhere),
        wetted=frozenset(unbalanced.panels_with(surfaces.section, "bottom")),
        assumptions=tuple(assumptions),
        not_checked=tuple(_loads_left_out(case)),
        flags=cargo_acceleration(file, hull.pressures).flags,
    )


def hull_cases(hull: Immersion) -> HullCases:
    """Return what a whole hull adds. A slam bends all of it, and one on one side twists it."""
    girder_loads, assumptions = landings(hull.pressures)
    return HullCases(
        far_reaching=(unbalanced.BOTTOM_ALONE, unbalanced.HALF_THE_BOTTOM),
        bent=_BASE,
        girder_loads=girder_loads,
        assumptions=assumptions,
    )


def _limit(options: IsoOptions, use: MaterialUse) -> Limit:
    """Return the share of its strength that a use may take. A metal's is of its welded yield."""
    if use.metal and use.kind == "plating":
        share = plate_stress(use.metal) / use.metal.yield_stress
        return Limit(share, f"{PART_5}, design stress of metal plating")
    if use.metal:
        limits = STIFFENER_LIMITS[use.metal.family]
        share = limits.shear_share if use.kind == "web-shear" else limits.bending_share
        return Limit(share, f"{PART_5}, design stress of metal stiffeners")
    if use.core:
        return Limit(use.core.shear_share, f"{PART_5}, design shear stress of cores")
    if use.kind == "wrinkling":
        return Limit(WRINKLING_SHARE, f"{PART_5}, equation (39)")
    if use.kind == "timber":
        return Limit(timber_factor(options), f"{PART_5}, design stress of solid wood")
    return Limit(options.design_stress_factor, f"{PART_5}, design stress of FRP")


def _loads_left_out(case: Case) -> Iterator[str]:
    """Yield the loads that the rule does not set and the case does not describe, if any."""
    file = (case.whole or case).file
    kinds = {table.kind for table in file.equipment.values()}
    sources = [name for name, describing in _DESCRIBED_BY.items() if not kinds & describing]
    left_out = [] if case.whole or has_written_moment(file) else ["hull-girder bending"]
    if sources:
        listed = " and ".join(filter(None, (", ".join(sources[:-1]), sources[-1])))
        left_out.append(f"loads from {listed}")
    if left_out:
        yield ", and ".join(left_out)
