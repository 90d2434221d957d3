"""Small changes to laminated members: how long a step is, what is next lighter, and new sets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from hullproof.cases.files.settings_schema import SizeRange
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plies import Board, Fabric
from hullproof.cases.materials.scantlings import Hat, Scantling, Stiffening, Strip, tabulate
from hullproof.optim.search.tables.steps import AXIAL_ALLOWANCE, NEW_DEPTH, Steps, change_of
from hullproof.optim.space.laminate import layup_in
from hullproof.optim.space.options import MemberOptions
from hullproof.optim.space.space import Space

_WALL_ALLOWANCE = 2  # a step may change a hat's plies this many times as much as its size
_CORE_ALLOWANCE = 2  # and a core's strength likewise
_NARROWING = 0.19  # the step to any narrower strip, whose effect is hard to foresee
_CONTINUOUS_STEP = 0.03  # as a share of the size, where a range has no step
_PLIES = ("thickness", "axial")


def steps_to(options: MemberOptions, layout: Layout, group: Group) -> Steps:
    """Return the steps from a strip, a hat or a lay-up. A strip's plies count by its plating's."""
    present = tabulate(group.scantling)
    if group.is_stiffening:
        return _hat_steps(options, present)
    if group.kind != "strip":
        return _layup_steps(options, present)
    plating = layout.plating(group.panel).solid_thickness
    thickening = np.abs(options.column("thickness") - present["thickness"]) / plating
    narrowing = _NARROWING * (options.column("width") < present["width"])
    return Steps(np.maximum(thickening / AXIAL_ALLOWANCE, narrowing), ("width", *_PLIES))


def _hat_steps(options: MemberOptions, present: Table) -> Steps:
    """Return the steps by size and plies. Those on a crown count with the wall under them."""
    lengths = change_of("thickness", options, present) / _WALL_ALLOWANCE
    for size in ("height", "width"):
        lengths = np.maximum(lengths, change_of(size, options, present))
    if "crown" not in options.points:
        return Steps(lengths, ("height", "width", *_PLIES))
    crowns = options.column("cap_axial") + options.column("axial")
    crown = present.get("cap_axial", 0.0) + present["axial"]
    lengths = np.maximum(lengths, np.abs(np.log(crowns / crown)) / _WALL_ALLOWANCE)
    return Steps(lengths, ("height", "width", "cap_axial", *_PLIES))


def _layup_steps(options: MemberOptions, present: Table) -> Steps:
    """Return the steps by thickness. To or from a sandwich, the skins and the core count too."""
    lengths = change_of("thickness", options, present)
    if not options.column("core").any():
        return Steps(lengths, _PLIES)
    by_skins = change_of("axial", options, present) / AXIAL_ALLOWANCE
    by_core = change_of("core_shear_strength", options, present) / _CORE_ALLOWANCE
    is_cored = (options.column("core") > 0) | (present["core"] > 0)
    lengths = np.maximum(lengths, is_cored * np.maximum(by_skins, by_core))
    if present["core"].any():
        return Steps(lengths, ("core_shear_strength", "shear_stiffness", *_PLIES))
    return Steps(lengths, _PLIES)


def smaller(space: Space, group: Group) -> Iterator[Scantling | None]:
    """Yield a group with fewer or lighter plies, a lighter core, or one size a step smaller."""
    present = group.scantling
    settings = space.settings
    fabrics = space.stock.fabrics
    if isinstance(present, Hat):
        if present.crown:
            rest = present.crown.plies[1:]
            yield replace(present, crown=Layup(rest) if rest else None)
        yield from (replace(present, layup=layup) for layup in _thinner(present.layup, fabrics))
        yield replace(present, height=_step_down(present.height, settings.hat_height_mm))
        yield replace(present, width=_step_down(present.width, settings.hat_width_mm))
    elif isinstance(present, Strip):
        yield from (replace(present, layup=layup) for layup in _thinner(present.layup, fabrics))
        yield None
        yield replace(present, width=_step_down(present.width, settings.strip_width_mm))
    else:
        for layup in _lighter_layups(space, layup_in(present)):
            yield replace(group.bracket, plate=layup) if group.kind == "brackets" else layup


def _step_down(size: float, sizes: SizeRange) -> float:
    return round(size - (sizes.step or _CONTINUOUS_STEP * size), 9)


def _lighter_layups(space: Space, layup: Layup) -> Iterator[Layup]:
    yield from _thinner(layup, space.stock.fabrics)
    if layup.core:
        for core in _lighter_cores(space.stock.cores, layup.core):
            yield Layup(tuple(core if ply is layup.core else ply for ply in layup.plies))


def _lighter_cores(cores: Sequence[Board], present: Board) -> list[Board]:
    """Return the next thinner, and the next less dense."""
    thinner = [c for c in cores if c.stock == present.stock and c.thickness < present.thickness]
    softer = [c for c in cores if c.thickness == present.thickness and c.density < present.density]
    return thinner[-1:] + sorted(softer, key=lambda core: core.density)[-1:]


def _thinner(layup: Layup, fabrics: Sequence[Fabric]) -> Iterator[Layup]:
    """Yield it with one ply, or two adjacent or mirrored ones, left out or of a lighter fabric."""
    plies = layup.plies
    last = len(plies) - 1
    of_fabric = [index for index, ply in enumerate(plies) if isinstance(ply, Fabric)]
    singles = [{index} for index in of_fabric]
    pairs = [{i, j} for i, j in combinations(of_fabric, 2) if j in (i + 1, last - i)]
    for chosen in singles + pairs:
        if len(chosen) < len(plies):
            yield Layup(tuple(ply for index, ply in enumerate(plies) if index not in chosen))
        old = plies[min(chosen)]
        if plies[max(chosen)] != old:
            continue
        for new in fabrics:
            if new.mass_per_area < old.mass_per_area:
                yield Layup(tuple(new if i in chosen else ply for i, ply in enumerate(plies)))


def deep_enough_for(space: Space, sets: Sequence[Group], deepest: Stiffening) -> Stiffening:
    """Return a hat for new sets: this one over their own core, and deep enough to carry it."""
    assert isinstance(deepest, Hat)
    height = min(NEW_DEPTH * deepest.height, space.settings.hat_height_mm.max)
    return replace(deepest, height=height, core=sets[0].profile.core)
