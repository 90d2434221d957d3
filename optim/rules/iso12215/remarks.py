"""What a result says beside its checks: warnings, assumptions, and what is left to the analysis."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.section import Section
from hullproof.cases.materials.layup import LEAST_SHARE_ALONG
from hullproof.optim.rules.fitting_the_vessel import doubtful_length, hull_lines
from hullproof.optim.rules.iso12215.immersion import Immersion, side_heights
from hullproof.optim.rules.iso12215.inputs import PART_5
from hullproof.optim.rules.iso12215.pressures import Pressures
from hullproof.optim.rules.iso12215.zones import KeelZone, keel_key

# A section's breadth, as a share of the vessel's beam, draws a warning outside these.
_NARROWEST = 0.4
_WIDEST = 1.1
_USUAL_LENGTH = (0.9, 1.05)  # of a whole hull, over that of its vessel
_LEAST_FREEBOARD = 0.75  # of that which the vessel's depth gives
_FAR_FASTER = 1.5  # times the speed that the rule takes under sail
# By the role that a panel's place gives it: where it lies, and what follows.
_PLACES = {
    "girder": "stands inside the hull, so it is taken as an inner web, which no sea meets",
    "inner-bottom": "lies inside the hull, so it is taken as an inner bottom, which no sea meets",
    "sole": "lies inside the hull, so it is taken as a sole, which no sea meets",
    "cockpit": "lies within the deck or the hull, so it takes a deck's pressure and no more",
    "deck": "lies inboard of the deck edge, so it is taken as part of the deck",
    "superstructure": "stands on the deck, so it is taken as superstructure, and not as hull",
}


def recast_panels(written: Section, as_placed: Section) -> Iterator[str]:
    """Yield a warning for each panel whose place rules out the role that the case gives it."""
    for given, panel in zip(written.panels, as_placed.panels, strict=True):
        if panel.role != given.role:
            yield (
                f"The {given.role} '{panel.name}' {_PLACES[panel.role]}. "
                f"Give it the role '{panel.role}'."
            )


def doubtful_section(hull: Immersion, case: Case) -> Iterator[str]:
    """Yield a warning wherever the shell does not fit the vessel.

    That may be meant, as for a test panel, so it is not refused. A compartment is judged by the
    lines of its whole hull.
    """
    vessel = hull.pressures.vessel
    panels = hull_lines(case.whole) if case.whole else hull.section.panels
    waterline = hull.waterline
    breadth = 2e-3 * max(y for panel in panels for y, _ in panel.points)
    heights = [z for panel in panels for _, z in panel.points]
    if not _NARROWEST * vessel.beam_m < breadth < _WIDEST * vessel.beam_m:
        yield (
            f"The section is {breadth:.3g} m wide, but beam_m is {vessel.beam_m:g}. "
            "Are its points in mm?"
        )
    if max(heights) < waterline and any(panel.role != "bottom" for panel in panels):
        yield f"The whole section lies below the draught of {vessel.draught_m:g} m."
    if waterline < min(heights):
        yield (
            "The whole section lies above the waterline, "
            "so only panels with the role 'bottom' take bottom pressure."
        )
    for panel in hull.section.panels:
        if panel.role == "deck" and min(z for _, z in panel.points) < waterline:
            yield (
                f"The deck '{panel.name}' reaches below the waterline, "
                "and takes bottom pressure there."
            )
    yield from _short_side(hull, [Section(tuple(panels))] if case.whole else hull.section.cuts)
    yield from doubtful_length(case, "length_hull_m", _USUAL_LENGTH)


def _short_side(hull: Immersion, cuts: Sequence[Section]) -> Iterator[str]:
    """Yield a warning if the side ends far below the deck that the vessel's depth gives."""
    vessel = hull.pressures.vessel
    heights = [z for cut in cuts for z in side_heights(cut)]
    if not (heights and vessel.depth_m):
        return
    freeboard = max(heights) - hull.waterline
    if 0 < freeboard < _LEAST_FREEBOARD * 1000 * (vessel.depth_m - vessel.draught_m):
        yield (
            f"The side ends {freeboard:.0f} mm above the waterline, far short of depth_m. "
            "Its top is taken as the deck edge, so if the side goes on, its pressure is too low."
        )


def doubtful_keel_seat(layout: Layout, seat: Mapping[str, KeelZone], case: Case) -> Iterator[str]:
    """Yield a warning if the panels under a ballast keel have a core, or no floors."""
    is_described = bool(case.outfit.keels)
    table = case.file.module_key
    denial = f" If this {table} has no ballast keel, write ballast_keel = false in [{table}]."
    for name, zone in seat.items():
        if layout.plating(name).core and not zone.is_solid_in(layout, name):
            yield (
                f"'{name}' has a core where a ballast keel would be bolted on. Make it a single "
                "skin, or give it a solid zone under [inserts]."
                f"{'' if is_described else denial}"
            )
    if seat and not (layout.fittings.floors or any(layout.on_panel(p, "frames") for p in seat)):
        unchecked = "" if is_described else ", and its loads are not checked"
        yield f"No floors or frames carry the ballast keel{unchecked}."


def kept_keel_seat(seat: Collection[str], case: Case) -> Iterator[str]:
    """Yield the assumption of a ballast keel, if there is one."""
    if case.outfit.keels:
        yield (
            f"The ballast keel hangs from {', '.join(seat)}. Only the analysis has its loads, so "
            "`run` sizes what is there, while `optimize` makes nothing there smaller or fewer."
        )
    elif seat:
        yield (
            f"A ballast keel is taken to hang from {', '.join(seat)}. Its loads are not checked, "
            f"so a search makes nothing there smaller or fewer. {keel_key(case)} = false says "
            "that there is none, and a keel in [equipment] gives its loads."
        )


def little_fibre_along(layout: Layout, outside: Section) -> Iterator[str]:
    """Yield a warning for each panel of the hull or the deck that is weak fore and aft."""
    for panel in outside.panels:
        share = layout.plating(panel.name).share_along
        if share < LEAST_SHARE_ALONG:
            amount = f"only {share:.0%} of its fibre" if share else "no fibre"
            yield (
                f"'{panel.name}' has {amount} along the boat, where the hull's bending needs it. "
                f"Give it at least {LEAST_SHARE_ALONG:.0%}, with plies at 0°."
            )


def unused_speed(pressures: Pressures) -> Iterator[str]:
    """Yield a warning if a sailing boat is said to go far faster than the rule assumes."""
    speed = pressures.vessel.speed_kn or 0
    if pressures.sail and speed > _FAR_FASTER * pressures.speed:
        yield (
            "speed_kn has no part in a sailing craft's pressures. "
            f"If it makes {speed:g} kn under power, check it as a motor craft too."
        )


def reading_of_the_rule(hull: Immersion) -> Iterator[str]:
    """Yield the assumptions that stand behind every check."""
    pressures = hull.pressures
    options = ", ".join(f"{key} = {value}" for key, value in pressures.options if key != "code")
    yield (
        f"{PART_5}, without its 2014 amendment; the 2019 edition has replaced it. "
        f"Options: {options}."
    )
    if not pressures.sail:
        yield f"The dynamic load factor nCG is {pressures.load_factor:.3f}."
    yield (
        f"The waterline lies at z = {hull.waterline:.0f} mm; "
        "the deck edge is the top of the section's side."
    )
    yield (
        "The rule checks take a free edge as held by a deck or a gunwale, a corner or a web as a "
        "support only if it passes as a beam, and only arcs and splines as curved."
    )
    yield (
        "The protected zone of a chine is taken as 40 mm wide per metre of beam; "
        "this width is unconfirmed."
    )
    yield (
        "Unless the case gives its own, "
        "properties are the rule's for E-glass in polyester, cores and metals."
    )


def place_in_the_hull(case: Case) -> Iterator[str]:
    """Yield where the places along a whole hull are counted from."""
    if case.whole:
        yield (
            f"The waterline starts at x = {case.flotation.waterline_ends[0]:.0f} mm. "
            "An overhang takes the pressures of the nearer end of the waterline."
        )


def left_to_the_analysis(layout: Layout, case: Case) -> Iterator[str]:
    """Yield each feature and load of this case that the rule's checks leave out."""
    file = case.file
    if layout.fittings.openings:
        yield (
            "openings: members are checked as if uncut, "
            "so free edges and cut stiffeners are left to the analysis"
        )
    if layout.fittings.tanks and layout.compartment.hull_x:
        yield "the pressure of tanks and holds on panels, which is left to the analysis"
    elif layout.fittings.tanks:
        yield (
            "the pressure in tanks and holds, which is left to the analysis; "
            "the bulkheads at their ends are not sized for it"
        )
    if any(panel.load_kpa for panel in file.panels.values()):
        yield "cargo (load_kpa), which is left to the analysis"
    if case.whole:
        yield "the bending of the whole hull: the rule sets no load, so it is left to the analysis"
    if file.module.ends == "continuous":
        yield (
            "hull-girder loads on the continuous ends: the rule sets none, "
            "and those in [[loads]] are left to the analysis"
        )
