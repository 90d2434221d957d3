"""What looks wrong in the metals of a design, under any rule set that takes aluminium."""

from collections.abc import Iterator

from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.scantlings import metal_in

_MOST_WELDED_ALUMINIUM = 190.0  # MPa of yield stress; the strongest marine alloy keeps 145


def doubtful_metals(layout: Layout) -> Iterator[str]:
    """Yield a warning for a strength that no weld keeps, and for members that no weld can join."""
    metals: dict[Metal, None] = {}
    has_laminate = False
    for group in layout.groups:
        if not group.present:
            continue
        if metal := metal_in(group.scantling):
            metals[metal] = None
        elif not group.of_bulkhead:
            has_laminate = True
    for metal in metals:
        if metal.family == "aluminium" and metal.yield_stress > _MOST_WELDED_ALUMINIUM:
            yield (
                f"'{metal.name}' yields at {metal.yield_stress:g} MPa, which is more than welded "
                "aluminium keeps. Give its strengths as welded, or every check of it is too bold."
            )
    materials: list[str] = sorted({metal.family for metal in metals})
    if has_laminate:
        materials.append("laminate")
    if len(materials) > 1:
        yield (
            f"No weld joins {' to '.join(materials)}. "
            "Those joints are taken as rigid, and are not checked."
        )
