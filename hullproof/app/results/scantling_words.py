"""A design's scantlings in words, and how two designs differ."""

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group, whole_count
from hullproof.cases.materials.scantlings import metal_in


def local_words(group: Group) -> str:
    """Return what an insert or a solid zone is made of."""
    if group.kind == "solid":
        return "solid in place of the core"
    return f"{group.scantling} {'plate' if metal_in(group.scantling) else 'more'}"


def describe(group: Group) -> str:
    """Return a group's scantling in words."""
    if group.kind == "strip" and group.at == BULKHEADS:
        return f"{group.scantling}, at both"
    if group.is_local:
        return f"{local_words(group)}, {group.rectangle}"
    connections = f"; {group.connections}" if group.connections else ""
    if group.kind == "carling":
        return f"{group.scantling}, at girth {group.positions[0]:.0f}{connections}"
    is_limited = group.x and group.kind in ("longitudinals", "girder")
    length = ", over part of the length" if is_limited else ""
    if group.is_set or group.kind in ("pillars", "floors"):
        return f"{len(group.positions)} x {group.scantling}{length}{connections}"
    if group.of_hull_bulkhead and group.is_stiffening:
        return f"{whole_count(group)} x {group.scantling}"
    return f"{group.scantling}{length}{connections}"


def changes_between(before: Layout, after: Layout) -> dict[str, tuple[str, str]]:
    """Return the scantling before and after, in words, of each group in which they differ."""
    old = {group.id: describe(group) for group in before.groups if group.present}
    new = {group.id: describe(group) for group in after.groups if group.present}
    return {
        group: (old.get(group, "none"), new.get(group, "none"))
        for group in old | new
        if old.get(group) != new.get(group)
    }
