"""The laminate schedule: every ply of the design, in the order in which a yard lays it.

The plating comes first, from the mould's face inward, and then what is bonded to it. Areas are in
mm², of one ply over both sides.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from hullproof.app.output.makes.laminate import laid_parts
from hullproof.app.results.member_ids import place_of
from hullproof.cases.hull.connection_parts import own_parts
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group, in_hull
from hullproof.cases.materials.inserts import filling_of
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import Layer
from hullproof.cases.materials.scantlings import Hat, plies_in
from hullproof.optim.building.laminate import SHELL_ROLES, moulded

_THIN = 1e-6  # mm


class LayingStep(NamedTuple):
    """Plies that are laid one after another in one place.

    In a whole hull, `places` has the compartments or the bulkheads, as `place_of` names them.
    """

    stage: str
    where: str
    layup: Layup
    area: float
    cut_width: float | None = None
    places: tuple[str, ...] = ()


class _Laid(NamedTuple):
    """A group, and the layout of its compartment."""

    layout: Layout
    group: Group

    @property
    def layup(self) -> Layup:
        return _layup(self.group)

    @property
    def quantity(self) -> float:
        return self.layout.quantity(self.group)

    @property
    def places(self) -> tuple[str, ...]:
        compartment = self.layout.compartment
        if compartment.hull_x is None:
            return ()
        return (place_of(in_hull(compartment.name, self.group.id)).place,)

    @property
    def name(self) -> str:
        """Its group's id, which is the same on all the bulkheads of a hull."""
        is_named = self.places and self.group.of_bulkhead
        return place_of(self.group.id).own if is_named else self.group.id

    def step(
        self, stage: str, where: str, layup: Layup, area: float, cut_width: float | None = None
    ) -> LayingStep:
        return LayingStep(stage, where, layup, area, cut_width, self.places)


def laying_schedule(layout: Layout) -> list[LayingStep]:
    """Return the steps in order. A design that is all metal has none.

    A whole hull is laid as one, so what is alike in several compartments is one step.
    """
    groups = (_Laid(part, group) for part in layout.modules for group in part.groups)
    laid = [each for each in groups if each.group.present and plies_in(each.group.scantling)]
    platings = [each for each in laid if each.group.kind == "plating"]
    steps = list(_moulding([each for each in platings if _is_of_the_shell(each)]))
    for alike in _by_panel([each for each in platings if not _is_of_the_shell(each)]):
        steps += _moulding(alike)
    for each in laid:
        if each.group.kind in ("floors", "strake"):
            stage = "floors" if each.group.kind == "floors" else "bulkhead"
            steps.append(each.step(stage, each.name, each.layup, each.quantity))
    # Of two that cross, the shallower is continuous, and the deeper is laid over it.
    hats = [each for each in laid if isinstance(each.group.scantling, Hat)]
    for each in sorted(hats, key=lambda each: each.group.profile.height):
        steps += _hat_steps(each)
    for each in laid:
        if each.group.kind == "brackets":
            area = each.quantity * each.group.bracket.area
            steps.append(each.step("brackets", each.name, each.layup, area))
        steps += _connection_steps(each)
    steps = [step for step in steps if step.layup.plies and step.area > 0]
    return _gathered(steps) if layout.parts else steps


def _gathered(steps: Sequence[LayingStep]) -> list[LayingStep]:
    """Return the steps that differ only in their places as one, where the last of them stood."""
    gathered: dict[tuple[object, ...], LayingStep] = {}
    for step in steps:
        key = (step.stage, step.where, step.layup, step.cut_width)
        before = gathered.pop(key, step._replace(area=0.0))
        places = tuple(dict.fromkeys(before.places + step.places))
        gathered[key] = step._replace(area=before.area + step.area, places=places)
    return list(gathered.values())


def _layup(group: Group) -> Layup:
    return Layup(plies_in(group.scantling))


def _is_of_the_shell(plating: _Laid) -> bool:
    layout, group = plating
    return group in moulded(layout) and layout.section.panel(group.panel).role in SHELL_ROLES


def _by_panel(platings: Sequence[_Laid]) -> list[list[_Laid]]:
    """Return the platings of each panel, in all the compartments that it runs through."""
    panels = dict.fromkeys(each.group.panel for each in platings)
    return [[each for each in platings if each.group.panel == panel] for panel in panels]


def _shared_plies(platings: Sequence[_Laid]) -> int:
    """Return how many plies from the mould's face all of several outer skins have in common."""
    layers = zip(*(each.layup.skins[0].plies for each in platings), strict=False)
    alike = [len(set(layer)) == 1 for layer in layers] if len(platings) > 1 else []
    return [*alike, False].index(False)


def _outer_skins(platings: Sequence[_Laid]) -> Iterator[LayingStep]:
    """Yield what all the panels share, then what each has along all its length, and the rest."""
    panels = _by_panel(platings)
    shared = _shared_plies(platings) if len(panels) > 1 else 0
    if shared:
        where = ", ".join(alike[0].group.panel for alike in panels)
        base = Layup(platings[0].layup.plies[:shared])
        places = tuple(dict.fromkeys(place for each in platings for place in each.places))
        area = sum(each.quantity for each in platings)
        yield LayingStep("whole shell", where, base, area, places=places)
    for alike in panels:
        lengthwise = max(_shared_plies(alike), shared)
        stages = ["outer skin" if each.layup.core else "plating" for each in alike]
        for each in alike if lengthwise > shared else ():
            plies = Layup(each.layup.plies[shared:lengthwise])
            stage = "whole panel" if len(set(stages)) > 1 else stages[0]
            yield each.step(stage, each.group.panel, plies, each.quantity)
        for each, stage in zip(alike, stages, strict=True):
            own = Layup(each.layup.skins[0].plies[lengthwise:])
            further = f"{stage}, further" if lengthwise > shared else stage
            yield each.step(further, each.group.panel, own, each.quantity)


def _moulding(platings: Sequence[_Laid]) -> Iterator[LayingStep]:
    """Yield the steps of panels that are laid up together, layer by layer."""
    yield from _outer_skins(platings)
    cored = [each for each in platings if each.layup.core]
    for each in cored:
        yield from _local_steps(each, "insert", "patch on the outer skin")
    for each in cored:
        zones = list(_local_steps(each, "solid", "solid in place of the core"))
        core = each.layup.core
        assert core is not None
        area = each.quantity - sum(zone.area for zone in zones)
        yield from (each.step("core", each.group.panel, Layup((core,)), area), *zones)
    for each in cored:
        yield each.step("inner skin", each.group.panel, each.layup.skins[1], each.quantity)
    for alike in _by_panel(platings):
        strips = (step for each in alike for step in _strip_steps(each))
        yield from sorted(strips, key=lambda step: -(step.cut_width or 0))
        for each in alike:
            yield from _local_steps(each, "insert", "patch")


def _local_steps(plating: _Laid, kind: str, stage: str) -> Iterator[LayingStep]:
    layout = plating.layout
    for group in layout.local_on(plating.group.panel):
        if group.kind == kind:
            where = f"{group.part} on {group.panel}, {group.rectangle}"
            filling = filling_of(plating.group.plating) if kind == "solid" else None
            yield plating.step(stage, where, filling or _layup(group), layout.quantity(group))


def _strip_steps(plating: _Laid) -> Iterator[LayingStep]:
    layout = plating.layout
    for group in layout.on_panel(plating.group.panel, "strip"):
        if group.present:
            where = f"{group.panel}, at {'both bulkheads' if group.at == BULKHEADS else group.at}"
            width = group.strip.width
            yield plating.step("strip", where, _layup(group), layout.quantity(group) * width, width)


def _hat_steps(laid: _Laid) -> Iterator[LayingStep]:
    hat = laid.group.profile
    assert isinstance(hat, Hat)
    over = f"{laid.name}, over {hat.core.name or 'a hollow'} {hat.height:g} x {hat.width:g}"
    for part in laid_parts(hat):
        stage, where = ("crown of hat", laid.name) if part.on_crown else ("hat", over)
        yield laid.step(stage, where, part.layup, laid.quantity * part.unit_area, part.cut_width)


def _connection_steps(laid: _Laid) -> Iterator[LayingStep]:
    """Yield the pieces of a hat, in the plies of its wall up to their thickness."""
    layout, group = laid
    for part in own_parts(layout, group):
        number = round(float(np.max(part.number)))
        if number and isinstance(group.scantling, Hat):
            size = f"{np.max(part.length):.0f} x {np.max(part.width):.0f}"
            layup = _built_up(group.scantling.layup, float(np.max(part.thickness)))
            area = number * float(np.max(part.area))
            yield laid.step(part.name, f"{laid.name}, {number} off {size}", layup, area)


def _built_up(layup: Layup, thickness: float) -> Layup:
    """Return its plies, repeated until they are no thinner than this."""
    plies: list[Layer] = []
    for ply in cycle(layup.plies):
        if thickness < _THIN:
            break
        plies.append(ply)
        thickness -= ply.thickness
    return Layup(tuple(plies))
