"""What a result says of the panels and the members that end between two bulkheads."""

from collections.abc import Iterator

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.section import SMALLEST


def _in_hull(layout: Layout, x: float) -> str:
    return f"x = {layout.compartment.x[0] + x:.0f} mm"


def _named(layout: Layout, group: Group) -> str:
    compartment = layout.compartment
    return f"{compartment.name}/{group.id}" if compartment.hull_x else group.id


def moved_ends(layout: Layout) -> Iterator[str]:
    """Yield a sentence for each end of a set or a girder that is not where the case puts it."""
    for group in layout.of_kind("longitudinals", "girder"):
        if not (group.present and group.x):
            continue
        for written, end in zip(group.x, layout.reach(group), strict=True):
            if abs(end - written) < SMALLEST or written in (0.0, layout.length):
                continue
            where = "the frame"
            if end in (0.0, layout.length):
                where = "the bulkhead" if layout.compartment.bounds[end > 0] else "the end"
            elif end in layout.panel_ends(layout.panel_under(group).name):
                where = "the end of its panel"
            yield (
                f"The end of {_named(layout, group)} at {_in_hull(layout, written)} is carried "
                f"on to {where} at {_in_hull(layout, end)}."
            )


def doubtful_ends(layout: Layout) -> Iterator[str]:
    """Yield a warning for each free edge of a panel, and for each set that has no place left."""
    for panel in layout.section.panels:
        for x in (x for x in layout.free_ends(panel.name) if 0 < x < layout.length):
            yield (
                f"Panel '{panel.name}' ends at {_in_hull(layout, x)} with no frame of its own "
                "there, so that edge is checked as free."
            )
    for group in layout.of_kind("frames", "floors", "pillars"):
        if group.x and group.scantling and not group.positions:
            yield f"{_named(layout, group)} has no member within its x_mm."


def unchecked_ends(layout: Layout) -> Iterator[str]:
    """Yield what is not modelled where panels end."""
    edges = {run for panel in layout.section.panels for run in panel.laid if 0 < run < 1}
    for run in sorted(edges):
        yield (
            f"any end wall or butt at {_in_hull(layout, run * layout.length)}, where a panel ends "
            "between bulkheads: it is neither weighed nor counted on; give a bulkhead there"
        )
