"""The laminate schedule: every ply of the module, in the order in which a yard lays it.

The plating comes first, from the mould's face inward, and then what is bonded to it. Areas are in
mm², of one ply over both sides.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from hullproof.app.output.makes.laminate import laid_parts
from hullproof.cases.hull.connection_parts import own_parts
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.materials.inserts import filling_of
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import Layer
from hullproof.cases.materials.scantlings import Hat, plies_in
from hullproof.optim.building.laminate import SHELL_ROLES, moulded

_THIN = 1e-6  # mm


class LayingStep(NamedTuple):
    """Plies that are laid one after another in one place."""

    stage: str
    where: str
    layup: Layup
    area: float
    cut_width: float | None = None


def laying_schedule(layout: Layout) -> list[LayingStep]:
    """Return the steps in order. A design that is all metal has none."""
    laid = [group for group in layout.groups if group.present and plies_in(group.scantling)]
    shell = [g for g in moulded(layout) if layout.section.panel(g.panel).role in SHELL_ROLES]
    others = [group for group in laid if group.kind == "plating" and group not in shell]
    steps = list(_moulding(layout, shell))
    for plating in others:
        steps += _moulding(layout, [plating])
    for group in laid:
        if group.kind in ("floors", "strake"):
            stage = "floors" if group.kind == "floors" else "bulkhead"
            steps.append(LayingStep(stage, group.id, _layup(group), layout.quantity(group)))
    # Of two that cross, the shallower is continuous, and the deeper is laid over it.
    hats = [group for group in laid if isinstance(group.scantling, Hat)]
    for group in sorted(hats, key=lambda group: group.profile.height):
        steps += _hat_steps(layout, group)
    for group in laid:
        if group.kind == "brackets":
            area = layout.quantity(group) * group.bracket.area
            steps.append(LayingStep("brackets", group.id, _layup(group), area))
        steps += _connection_steps(layout, group)
    return [step for step in steps if step.layup.plies and step.area > 0]


def _layup(group: Group) -> Layup:
    return Layup(plies_in(group.scantling))


def _shared_plies(platings: Sequence[Group]) -> int:
    """Return how many plies from the mould's face all of several outer skins have in common."""
    layers = zip(*(_layup(group).skins[0].plies for group in platings), strict=False)
    alike = [len(set(layer)) == 1 for layer in layers] if len(platings) > 1 else []
    return [*alike, False].index(False)


def _moulding(layout: Layout, platings: Sequence[Group]) -> Iterator[LayingStep]:
    """Yield the steps of panels that are laid up together, layer by layer."""
    if shared := _shared_plies(platings):
        where = ", ".join(group.panel for group in platings)
        base = Layup(_layup(platings[0]).plies[:shared])
        yield LayingStep("whole shell", where, base, sum(map(layout.quantity, platings)))
    cored = [group for group in platings if _layup(group).core]
    for group in platings:
        own = Layup(_layup(group).skins[0].plies[shared:])
        stage = "outer skin" if group in cored else "plating"
        yield LayingStep(stage, group.panel, own, layout.quantity(group))
    for group in cored:
        yield from _local_steps(layout, group, "insert", "patch on the outer skin")
    for group in cored:
        zones = list(_local_steps(layout, group, "solid", "solid in place of the core"))
        core = _layup(group).core
        assert core is not None
        area = layout.quantity(group) - sum(zone.area for zone in zones)
        yield from (LayingStep("core", group.panel, Layup((core,)), area), *zones)
    for group in cored:
        yield LayingStep("inner skin", group.panel, _layup(group).skins[1], layout.quantity(group))
    for group in platings:
        yield from _strip_steps(layout, group.panel)
        yield from _local_steps(layout, group, "insert", "patch")


def _local_steps(layout: Layout, plating: Group, kind: str, stage: str) -> Iterator[LayingStep]:
    for group in layout.local_on(plating.panel):
        if group.kind == kind:
            where = f"{group.part} on {group.panel}, {group.rectangle}"
            filling = filling_of(plating.plating) if kind == "solid" else None
            yield LayingStep(stage, where, filling or _layup(group), layout.quantity(group))


def _strip_steps(layout: Layout, panel: str) -> Iterator[LayingStep]:
    """Yield a panel's strips, the widest first."""
    strips = (group for group in layout.on_panel(panel, "strip") if group.present)
    for group in sorted(strips, key=lambda group: -group.strip.width):
        where = f"{panel}, at {'both bulkheads' if group.at == BULKHEADS else group.at}"
        width = group.strip.width
        yield LayingStep("strip", where, _layup(group), layout.quantity(group) * width, width)


def _hat_steps(layout: Layout, group: Group) -> Iterator[LayingStep]:
    hat = group.profile
    assert isinstance(hat, Hat)
    over = f"{group.id}, over {hat.core.name or 'a hollow'} {hat.height:g} x {hat.width:g}"
    for part in laid_parts(hat):
        stage, where = ("crown of hat", group.id) if part.on_crown else ("hat", over)
        area = layout.quantity(group) * part.unit_area
        yield LayingStep(stage, where, part.layup, area, part.cut_width)


def _connection_steps(layout: Layout, group: Group) -> Iterator[LayingStep]:
    """Yield the pieces of a hat, in the plies of its wall up to their thickness."""
    for part in own_parts(layout, group):
        number = round(float(np.max(part.number)))
        if number and isinstance(group.scantling, Hat):
            size = f"{np.max(part.length):.0f} x {np.max(part.width):.0f}"
            layup = _built_up(group.scantling.layup, float(np.max(part.thickness)))
            area = number * float(np.max(part.area))
            yield LayingStep(part.name, f"{group.id}, {number} off {size}", layup, area)


def _built_up(layup: Layup, thickness: float) -> Layup:
    """Return its plies, repeated until they are no thinner than this."""
    plies: list[Layer] = []
    for ply in cycle(layup.plies):
        if thickness < _THIN:
            break
        plies.append(ply)
        thickness -= ply.thickness
    return Layup(tuple(plies))
