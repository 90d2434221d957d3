"""Linked panels, which share their plating, their stiffeners' sections and their spacing."""

from collections import Counter, defaultdict
from collections.abc import Collection

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.settings_schema import OptimizeTable
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.supports import carrying_order
from hullproof.cases.materials.plies import HOLLOW
from hullproof.cases.materials.scantlings import metal_in

Names = tuple[str, ...]


def linked_panels(
    layout: Layout, settings: OptimizeTable, unchecked: Collection[str]
) -> tuple[Names, ...]:
    """Return the lists in `optimize.linked`, once each is known to make sense.

    A compartment of a hull links only those of the panels that it has.
    """
    known = [panel.name for panel in layout.section.panels]
    linked = settings.linked
    if layout.compartment.hull_x:
        here = (tuple(name for name in names if name in known) for names in linked)
        linked = tuple(names for names in here if len(names) > 1)
    seen = set()
    for names in linked:
        for name in names:
            require_known(name, known, "optimize.linked", "panel")
            if name in seen or layout[plating_id(name)].fixed:
                raise CaseError(f"optimize.linked: '{name}' is fixed, or is linked twice")
            if plating_id(name) in unchecked:
                raise CaseError(
                    f"optimize.linked: the rule set has no clause for '{name}', "
                    "so it keeps its own plating"
                )
            seen.add(name)
    return linked


def _material(layout: Layout, group: Group) -> tuple[object, ...]:
    """Return a set's metal and its core. An empty one takes after its plating."""
    if group.scantling is None:
        return metal_in(layout.plating(group.panel)), HOLLOW
    return metal_in(group.scantling), group.profile.core


def slots_of(layout: Layout, panels: Names, unchecked: Collection[str]) -> tuple[Names, ...]:
    """Return the sets on these panels that share a section. Each slot carries those after it.

    Sets share one if they are of one kind and material, and of one rank by depth on their panels.
    One that is fixed, or has no clause, shares with none.
    """
    orders = [carrying_order(layout, name) for name in panels]
    slots = defaultdict(list)
    for order in sorted(orders, key=lambda order: -len(order)):
        ranks: Counter[str] = Counter()
        for name in order:
            group = layout[name]
            key: tuple[object, ...] = (group.kind, ranks[group.kind], *_material(layout, group))
            if group.fixed or name in unchecked:
                key = (name,)
            slots[key].append(name)
            ranks[group.kind] += 1
    return tuple(map(tuple, slots.values()))


def shared_scantlings(
    layout: Layout, linked: tuple[Names, ...], unchecked: Collection[str]
) -> tuple[Names, ...]:
    """Return each list of two or more groups that must have one scantling."""
    shared = []
    for panels in linked:
        if len({metal_in(layout.plating(name)) for name in panels}) > 1:
            raise CaseError(f"optimize.linked: {', '.join(panels)} are not of one material")
        shared.append(tuple(map(plating_id, panels)))
        shared += [slot for slot in slots_of(layout, panels, unchecked) if len(slot) > 1]
    return tuple(shared)
