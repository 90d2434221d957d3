"""The places that a search may fill: empty sets and strips, and gunwales if the case asks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, SET_KINDS, Group, Kind, plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Edge, edges_of
from hullproof.cases.materials.makes import Make
from hullproof.cases.materials.scantlings import Stiffening
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.space.choices import Menu

Menus = Mapping[Make, Menu]

_GUNWALE = "gunwale"


def _new_stiffener(menus: Menus, layout: Layout, panel: str) -> Stiffening:
    """Return what a new stiffener on a panel starts as: a copy of the nearest."""
    stiffeners = [group for group in layout.groups if group.is_stiffener]
    nearest_first = sorted(stiffeners, key=lambda group: group.panel != panel)
    plating = layout.plating(panel)
    return menus[plating.make].new_stiffener(plating, [group.scantling for group in nearest_first])


def _empty_groups(case: Case, panel: Panel, kinds: tuple[Kind, ...]) -> Iterator[Group]:
    """Yield each set and strip of these kinds that a free panel lacks, with no scantling.

    An inner panel gains only longitudinals, as frames that are continuous would be forced on it.
    """
    if case.file.panels[panel.name].fixed:
        return
    if panel.is_inner:
        kinds = tuple(kind for kind in kinds if kind == "longitudinals")
    present = [group for group in case.layout.groups if group.panel == panel.name]
    if case.layout.on_panel(panel.name, "carling"):
        kinds = tuple(kind for kind in kinds if kind != "longitudinals")
    for kind in SET_KINDS:
        if kind in kinds and all(group.kind != kind for group in present):
            yield Group(f"{panel.name}/{kind}", kind, None, panel.name)
    if "strip" in kinds and case.file.optimize.strips:
        for at in (panel.point_names[0], panel.point_names[-1], BULKHEADS):
            if all(group.at != at for group in present):
                yield Group(f"{panel.name}/strip/{at}", "strip", None, panel.name, at)


def with_places_for_tables(case: Case, rules: RuleSet, menus: Menus) -> Layout:
    """Return the design with its empty groups last. Every empty set has a scantling to start as."""
    layout = case.layout
    groups = list(layout.groups)
    for panel in layout.section.panels:
        kinds = rules.search_defaults.may_add
        if not menus[layout.plating(panel.name).make].sizes_strips:
            kinds = tuple(kind for kind in kinds if kind != "strip")
        groups += _empty_groups(case, panel, kinds)
    for index, group in enumerate(groups):
        if group.is_set and group.scantling is None:
            groups[index] = replace(group, scantling=_new_stiffener(menus, layout, group.panel))
    return layout.with_groups(groups)


def with_places_for_blocks(case: Case, rules: RuleSet) -> Layout:
    """Return the design with empty longitudinals after each panel's own groups.

    They have no scantling, so that they rest on whatever they cross.
    """
    kinds = tuple(kind for kind in rules.search_defaults.may_add if kind == "longitudinals")
    groups = list(case.layout.groups)
    for panel in case.layout.section.panels:
        on_panel = [
            g for g in groups if g.panel == panel.name and g.kind != "coaming" and not g.is_local
        ]
        after = groups.index(on_panel[-1]) + 1
        groups[after:after] = _empty_groups(case, panel, kinds)
    return case.layout.with_groups(groups)


def bare_free_edges(layout: Layout) -> list[Edge]:
    """Return the free edges of the shell that have no girder."""
    section = layout.section
    edges = (edge for panel in section.panels if not panel.is_inner for edge in edges_of(panel))
    return [edge for edge in edges if not (section.joint(edge) or layout.any_girder_at(edge.point))]


def with_gunwales(layout: Layout, menus: Menus) -> Layout:
    """Return the design with a gunwale on each free edge of the shell that has no girder."""
    groups = list(layout.groups)
    for edge in bare_free_edges(layout):
        is_taken = any(g.kind == "girder" and g.part == _GUNWALE for g in groups)
        name = f"{_GUNWALE} at {edge.point}" if is_taken else _GUNWALE
        profile = _new_stiffener(menus, layout, edge.panel.name)
        groups.append(
            Group(f"{name}/girder", "girder", profile, at=edge.point, role=_GUNWALE, part=name)
        )
    return layout.with_groups(groups)


def with_added(layout: Layout, groups: Sequence[Group]) -> Layout:
    """Return the design with these groups. One that it has already takes only their positions."""
    known = {group.id for group in layout.groups}
    moved = (
        replace(layout[group.id], positions=group.positions, skipped=group.skipped)
        for group in groups
        if group.id in known
    )
    new = (group for group in groups if group.id not in known)
    return layout.with_groups([*layout.with_changed(moved).groups, *new])


def unchecked_groups(layout: Layout, rules: RuleSet) -> frozenset[str]:
    """Return the groups for which the rule set has no clause. A strip counts with its plating."""
    filled = layout.with_counts({group.id: 1 for group in layout.groups if not group.placed})
    names = set()
    for group in filled.groups:
        counts_with_plating = group.kind == "strip" or group.is_local
        if group.placed and not counts_with_plating and not rules.group_rules(filled, group):
            names.add(group.id)
    strips = layout.of_kind("strip")
    return frozenset(names | {strip.id for strip in strips if plating_id(strip.panel) in names})
