"""What a result says of the rule: each default that was used, each doubt, and what is left out."""

from collections.abc import Iterator
from math import inf

from hullproof.cases.hull.layout import Layout
from hullproof.optim.rules.kr_ships.bulkheads import WATERTIGHT
from hullproof.optim.rules.kr_ships.hull_girder import BY_DEFAULT, speed_factor, still_loads
from hullproof.optim.rules.kr_ships.inputs import FEELS_SPEED
from hullproof.optim.rules.kr_ships.shell import keel_breadth
from hullproof.optim.rules.kr_ships.ship import RuleShip, steel_factor
from hullproof.optim.rules.kr_ships.slamming import LAST_TABLED_SPEED, bottom_forward
from hullproof.optim.rules.steel.admission import HOUSE_WALLS
from hullproof.optim.rules.steel.hull_loads import HullLoads, weighed_states

STANDING = (
    "The Korean Register's rules of 2025 for small steel ships were read in a transcription "
    "without its figures. A clause says so if it was restored, recalled or is hullproof's reading."
)
OF_THE_ANALYSIS = (
    "The wave's heads are 0.9 Hw at the waterline and 0.5 Hw at the base. Their places are "
    "recalled, as the rule's figure is lost. They act on the shell, and a deck takes the load of "
    "its girders.",
    "The rule gives limits of stress for other kinds of ship. Those of a bulk carrier's floors "
    "and frames are taken, on net sizes, and no formula of the rule is lowered by the analysis.",
)
LEFT_OUT = (
    "the rule's arrangement of keelsons, floors and bulkheads, which only draws a warning",
    "steel grades, stern frames, sea chests, hatches, bulwarks, casings, ice, and steps at butts",
    "additions for wheels, grabs, boilers, refrigerated cargo, bilge wells and unceiled holds",
    "the stiffeners and holes of solid floors and plate girders, and the face of a plate keelson",
    "a bulkhead's stiffener as a prop under a deck girder, and the spacing of supports in a peak",
    "the rule's own tripping brackets about every 3 m, and its web stiffeners at longitudinals",
)

_THINNEST_DECK = 5  # mm
_BROADEST_HATCH = 0.7  # of the beam
_MUCH_FLARE = 0.4  # Kv + Kf


def _of_hull_girder(ship: RuleShip, loads: HullLoads) -> Iterator[str]:
    """Yield the loads that were assumed, and how the section was read."""
    names = ("hogging {:.0f} kN.m", "sagging {:.0f} kN.m", "shear {:.0f} kN")
    each = zip(names, still_loads(ship), loads.sources, strict=True)
    if assumed := [name.format(value) for name, value, source in each if source == BY_DEFAULT]:
        yield (
            f"The rule has no default for the loads in still water, so {', '.join(assumed)} are "
            "assumed amidships. They are no upper bound: every loading must keep within them."
        )
    yield (
        "The spread of the wave's moment is restored from IACS UR S11, and L1 is taken as L. "
        "Superstructures and houses do not count in the hull girder."
    )
    if ship.options.flare_factor is None and ship.reaches_past(FEELS_SPEED):
        yield "With no rules.flare_factor, the sagging moment forward is that of a flared bow."


def _of_keel(ship: RuleShip) -> Iterator[str]:
    outline = ship.outlines[len(ship.outlines) // 2]
    for panel in outline.shell:
        if outline.keel in panel.points and panel.width > keel_breadth(ship):
            yield (
                f"The plate keel lies in {panel.name}, so a search makes all of that as thick. "
                f"A panel of its own, {keel_breadth(ship) / 2:.0f} mm wide, would save steel."
            )


def _of_bottom_forward(ship: RuleShip) -> Iterator[str]:
    """Yield what its slamming rests on, if it reaches this far aft."""
    bow = bottom_forward(ship)
    if not bow.applies:
        return
    yield (
        f"The bottom is strengthened for {bow.extent:.3g} L from the fore end, wherever it slopes "
        "by less than 25°. That slope is recalled, and a fine hull's added length is restored."
    )
    if ship.options.bow_draught_m is None:
        yield "With no rules.bow_draught_m, the bow's least draught is 0, which is the worst case."
    if bow.half_breadth is None:
        yield "With no rules.bow_half_breadth_m, the bottom forward is as flat as the rule counts."
    elif ship.options.bow_half_breadth_m is None:
        yield f"By the hull's lines, the bottom forward's half-breadth is {bow.half_breadth:.3g} m."
    if bow.is_fine_and_fast and ship.speed_ratio > LAST_TABLED_SPEED:
        yield f"The table of slamming stops at V / √L = {LAST_TABLED_SPEED}, and is extrapolated."


def _of_contents(ship: RuleShip) -> Iterator[str]:
    """Yield what was taken to be aboard, and how its stiffeners end."""
    layout = ship.case.layout
    options = ship.options
    panels = layout.section.panels
    tanks = layout.fittings.tanks
    if not tanks:
        yield "No tank is assumed."
    if not any(ship.stated_kpa(panel) for panel in panels):
        yield "No cargo is assumed on the decks or the bottom."
    if any(0 < ship.stated_kpa(deck) < ship.SHELTERED_KPA for deck in ship.sheltered_decks):
        yield "A sheltered deck with less than 10 kPa is taken as accommodation, with at least 3."
    if any(tank.overflow is None for tank in tanks):
        yield "A hold with a density is sized as a deep tank that overflows at its top."
    if tanks or layout.fittings.bulkheads or any(panel.role in WATERTIGHT for panel in panels):
        yield (
            f"On bulkheads and in tanks, stiffeners end as rules.lower_ends ({options.lower_ends}) "
            f"and rules.upper_ends ({options.upper_ends}) say. Longitudinals are continuous."
        )
    if "engine_room" not in options.model_fields_set:
        yield "With no rules.engine_room, no space is sized as one."


def assumptions(ship: RuleShip, loads: HullLoads) -> Iterator[str]:
    """Yield each default that was used, and how the rule was read for this design."""
    layout = ship.case.layout
    length = ship.length
    if ship.options.service == "unrestricted":
        yield "The service is unrestricted."
    else:
        yield f"The service is {ship.options.service}, which KR or the flag must have assigned."
    if not ship.case.whole and layout.compartment.x_over_length is None:
        yield "With no module.x_over_length, the module lies amidships."
    yield from _of_hull_girder(ship, loads)
    yield from _of_keel(ship)
    yield from _of_bottom_forward(ship)
    yield from _of_contents(ship)
    yield (
        "Members take the worst zone that their module or compartment reaches. A floor spans the "
        "ship's beam, a pillar is pinned, and brackets, struts and optional tapers earn nothing."
    )
    if ship.has_fore_peak or ship.has_aft_peak:
        yield "Frames forward of the collision bulkhead, or at the stern, are those of a peak."
    if any(panel.role in HOUSE_WALLS for panel in layout.section.panels):
        yield "Each wall of a house is taken as of the lowest tier, and each front as exposed."
    if any(steel_factor(layout.metal_of(group)) < 1 for group in layout.groups if group.present):
        yield (
            "Higher-strength steel takes Part 3's formulas where those are known, which is in the "
            "midship part. Elsewhere it counts as mild, except against slamming."
        )
    yield (
        f"The rule also asks for a plate stem of {0.1 * length + 3:.1f} mm, sea chests of "
        f"{0.07 * length + 4:.1f} mm, and {0.09 * length + 3.5:.1f} mm at the stern frame."
    )


def doubts(ship: RuleShip, layout: Layout) -> Iterator[str]:
    """Yield a warning wherever the ship or her design is not what the rule has in mind."""
    vessel = ship.vessel
    if ship.length <= 5 * vessel.beam_m or vessel.beam_m >= 2.5 * vessel.depth_m:
        yield (
            f"L / B is {ship.length / vessel.beam_m:.2f} and B / D is "
            f"{vessel.beam_m / vessel.depth_m:.2f}. The wave's loads are meant for L / B above 5 "
            "and B / D below 2.5."
        )
    for panel in layout.section.panels:
        if panel.role == "deck" and layout.plating_thickness(panel.name) < _THINNEST_DECK:
            yield f"{panel.name} is under {_THINNEST_DECK} mm. The rule has no least deck."
    for tank in layout.fittings.tanks:
        if tank.overflow is not None and tank.overflow < vessel.base_mm + 1e3 * vessel.depth_m:
            yield f"tanks.{tank.name}.overflow_mm is below the deck, where an air pipe seldom ends."
    states, _ = weighed_states(ship.case)
    floated = (each.draught_m["forward"] for each in states if each.wave is None)
    given = ship.options.bow_draught_m
    if given and min(floated, default=inf) - vessel.base_mm / 1e3 < given:
        yield "[strength] floats the bow higher than rules.bow_draught_m, which slamming follows."


def left_out(ship: RuleShip, layout: Layout) -> Iterator[str]:
    """Yield what the rule asks of this design and the checks do not."""
    yield from LEFT_OUT
    flare = ship.options.flare_factor
    if ship.reaches_past(0.8) and (flare is None or flare + speed_factor(ship) > _MUCH_FLARE):
        yield "the impact of the sea on a flared bow"
    if bottom_forward(ship).applies:
        yield "the floors' spacing and the shell's stiffeners in the bottom forward"
    if any(panel.role == "keel" and panel.on_centreline for panel in layout.section.panels):
        yield "a bar keel, for which the rule has no clause; a plate keel is asked beside it"
    for opening in layout.fittings.openings:
        panel = layout.section.panel(opening.panel)
        breadth = 2 * panel.position(opening.girth)[:, 0].max() / 1e3
        if panel.role == "deck" and breadth > _BROADEST_HATCH * ship.vessel.beam_m:
            yield f"torsion of the hull, as the hatch '{opening.name}' is over 0.7 of the beam"
