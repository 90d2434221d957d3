"""When the hull's strength as one beam should be checked, which the rule itself does not do.

The four cases are those of the Korean Register's Guidance for Recreational Crafts, Chapter 4, 602.
It does not say when a hull is transversely framed, nor when an opening is large. Those two tests
are hullproof's own.
"""

from collections.abc import Iterator

from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.layout import Layout
from hullproof.optim.rules.iso12215.immersion import Immersion, side_heights

_FAST = 6.0  # V / √LWL
_SLENDER = 12.0  # LH over the depth
_LARGE_OPENING = 0.4  # of the hull's half breadth


def has_written_moment(file: CaseFile) -> bool:
    return file.module.ends == "continuous" and any(load.moment_knm for load in file.loads)


def global_check_due(hull: Immersion, layout: Layout, file: CaseFile) -> Iterator[str]:
    """Yield one warning with every reason for the check, unless the case writes a moment."""
    reasons = list(_reasons(hull, layout))
    if reasons and not has_written_moment(file):
        yield (
            f"A global strength check, with buckling, is due: {'; and '.join(reasons)}. "
            "The rule sets no hull-girder load, so make the ends continuous and write moment_knm "
            "in [[loads]]."
        )


def _is_transversely_framed(hull: Immersion, layout: Layout) -> bool:
    """Return whether the bottom has frames or floors, and no longitudinals."""
    bottom = [panel.name for panel in hull.section.panels if panel.role == "bottom"]
    has_frames = any(layout.on_panel(name, "frames") for name in bottom)
    has_longitudinals = any(layout.on_panel(name, "longitudinals") for name in bottom)
    return (has_frames or bool(layout.fittings.floors)) and not has_longitudinals


def _depth_m(hull: Immersion) -> float | None:
    """Return the vessel's depth if it is given, or else that of the section to its deck edge."""
    if hull.pressures.vessel.depth_m or not side_heights(hull.section):
        return hull.pressures.vessel.depth_m
    return 1e-3 * (max(hull.deck_edges[1]) - min(z for _, z in hull.section.points.values()))


def _reasons(hull: Immersion, layout: Layout) -> Iterator[str]:
    """Yield each of the four cases that holds, in words."""
    pressures = hull.pressures
    if _is_transversely_framed(hull, layout):
        if pressures.sail:
            yield "the hull is transversely framed, which matters if the rig's loads are large"
        elif pressures.speed_ratio > _FAST:
            yield (
                "the hull is transversely framed, "
                f"and V / sqrt(LWL) is {pressures.speed_ratio:.2f}, above {_FAST:g}"
            )
    half_breadth = max(y for y, _ in hull.section.points.values())
    for panel in hull.section.panels:
        widths = (each.girth[1] - each.girth[0] for each in layout.fittings.openings_in(panel.name))
        is_deck = panel.role in ("deck", "cockpit", "superstructure")
        if is_deck and max(widths, default=0.0) > _LARGE_OPENING * half_breadth:
            yield f"'{panel.name}' has a large opening"
    depth = _depth_m(hull)
    if depth and pressures.vessel.length_hull_m > _SLENDER * depth:
        ratio = pressures.vessel.length_hull_m / depth
        yield f"the hull is {ratio:.1f} times as long as it is deep, above {_SLENDER:g}"
