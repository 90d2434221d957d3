"""Which edges of a panel hold it up, and how far the shell runs on past those that do not.

A girder and a free edge each hold a panel, and so does a corner or a web that `earning` has passed.
Across any other joint, the centreline included, plate fields and spans run on to the next support.
"""

from collections.abc import Iterator

from hullproof.cases.basis import Stretch
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Edge, Section, edges_of
from hullproof.optim.rules.base import Influence

HARD_CHINE = 150.0  # degrees: a sharper corner may be a support
# Beside a free edge, a plate or a stiffener counts as this many times as long. A cantilever has six
# times the moment, and the pressure falls with at most the power -0.6 of the length: 3.6^1.4 = 6.
OVERHANGING = 3.6
SHARP_CHINE = 130.0  # degrees: a sharper one is a hard chine beyond doubt, and a protected zone


def is_corner(section: Section, edge: Edge) -> bool:
    """Return whether a corner or a web holds an edge all along.

    A free edge counts, as the rule assumes a deck or a gunwale there.
    """
    return section.joint(edge) is None or edge.point in section.held


def edges_beyond(layout: Layout, edge: Edge) -> Iterator[Edge]:
    """Yield the near edge of each panel, or mirror image, up to a corner or a girder."""
    for _ in range(2 * len(layout.section.panels)):  # at most once round a closed section
        joint = layout.section.joint(edge)
        if joint is None or is_corner(layout.section, edge) or layout.girder_at(edge.point):
            return
        yield joint.edge
        edge = joint.edge.opposite


def run_on(layout: Layout, edge: Edge, *, to_longitudinal: bool) -> tuple[Stretch, ...]:
    """Return the shell past an edge, up to a corner or a girder.

    With `to_longitudinal`, it ends sooner at the first longitudinal.
    """
    stretches = []
    mirrored = False
    for near in edges_beyond(layout, edge):
        if near == edge:  # a panel that meets itself has crossed the centreline
            mirrored = not mirrored
        name = near.panel.name
        longitudinals = [at for at, _ in layout.longitudinals_at(name)] if to_longitudinal else []
        if longitudinals:
            nearest = longitudinals[-1] if near.last else longitudinals[0]
            stretches.append(Stretch(name, near.girth, nearest, mirrored))
            break
        stretches.append(Stretch(name, near.girth, near.opposite.girth, mirrored))
        edge = near.opposite
    return tuple(stretches)


def overhang(layout: Layout, edge: Edge, *, to_longitudinal: bool) -> float:
    """Return the width in mm of `run_on`."""
    return sum(stretch.length for stretch in run_on(layout, edge, to_longitudinal=to_longitudinal))


def panels_beyond(layout: Layout, panel: Panel) -> list[Panel]:
    """Return the panels that this one runs on into. Across the centreline it is one of them."""
    return [near.panel for edge in edges_of(panel) for near in edges_beyond(layout, edge)]


def run_on_influences(layout: Layout, panel: Panel) -> list[Influence]:
    """Return an influence for each other panel that this one runs on into.

    The places of their longitudinals matter, and no size does, so the influences have no columns.
    """
    names = {other.name for other in panels_beyond(layout, panel)} - {panel.name}
    return [Influence(plating_id(name), ()) for name in sorted(names)]
