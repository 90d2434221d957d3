"""What a result says of the rule: what was assumed, what looks wrong, and what is left out."""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import WET_DECK
from hullproof.cases.materials.scantlings import cores_among, plies_in
from hullproof.optim.rules.fitting_the_vessel import doubtful_length
from hullproof.optim.rules.kr_high_speed.admission import has_laminate, tunnel_in, untested_layers
from hullproof.optim.rules.kr_high_speed.basis import metals_in
from hullproof.optim.rules.kr_high_speed.cross_structure import has_beams, has_webs
from hullproof.optim.rules.kr_high_speed.hull_loads import LARGE_CATAMARAN
from hullproof.optim.rules.kr_high_speed.inputs import WALL, Curve
from hullproof.optim.rules.kr_high_speed.metal import alloy_of
from hullproof.optim.rules.kr_high_speed.particulars import USUAL_WET_DECK, Particulars, factor_at
from hullproof.optim.rules.kr_high_speed.pressures import BOW_FROM
from hullproof.optim.rules.landing import G

_STANDING = (
    "The rule was read from a text without its figures and annexes. A clause that was not read as "
    "it stands says so in brackets."
)
_OF_MEMBERS = (
    "Where two sets of stiffeners cross, the deeper carries the shallower. A bracket shortens a "
    "span by half its arm. Nothing is taken to fix the ends of a bulkhead's stiffeners, and a "
    "flood reaches its top."
)
_OF_METAL = (
    "Plating attached to a stiffener is the lesser of 0.2 l and S, which is restored. Aluminium "
    "plating is taken as clamped, steel decks as bare, and buckling takes the edges of "
    "flat bars."
)
_OF_LAMINATES = (
    "Plate theory stands in for the rule's lost graphs, with no membrane action. A hat works with "
    "20 thicknesses of the nearer skin, after ISO 12215-5, and its core is not counted. A strip at "
    "the keel of a sandwich counts in the outer skin, and must be laid there."
)
_KNOTS = 0.5144  # m/s
_BRITTLE = 0.5  # the share of its shear strength that ISO 12215-5 allows a core such as balsa
_SPACING_TOLERANCE = 0.1
_USUAL_LENGTH = (0.95, 1.3)  # of a hull's stations, over its waterline
_BREADTH_TOLERANCE = 1.05


def _factor(factor: float | Curve) -> str:
    if isinstance(factor, tuple):
        return ", ".join(f"{value:g} at {place:g} L" for place, value in factor)
    return f"{factor:g} everywhere"


def _assumed(craft: Particulars) -> Iterator[str]:
    """Yield each value that stands for a lost figure, or for one that the case does not give."""
    vessel = craft.vessel
    options = craft.options
    for key, symbol in (("acceleration_factor", "kv"), ("slamming_factor", "kl")):
        value = f"{symbol} is {_factor(getattr(options, key))}"
        if key in options.model_fields_set:
            yield f"{value}, as rules.{key} gives it"
        else:
            yield f"{value}, which is the recalled peak of a lost figure (rules.{key})"
    if vessel.running_draught_m is None:
        yield "the draught at speed is that at rest (vessel.running_draught_m)"
    if vessel.bow_draught_m is None:
        yield "the least draught at the bow is 0 (vessel.bow_draught_m)"
    if vessel.chine_beam_m is None and craft.motions.is_fast:
        yield f"the slammed area is {craft.slammed_breadth:.3g} m broad (vessel.chine_beam_m)"
    if options.still_water_knm is None:
        yield f"still water hogs it with {craft['M_swh']:.0f} kN.m (rules.still_water_knm)"
    panels = craft.case.file.panels
    for name, panel in panels.items():
        if panel.load_kpa is None and (mass := craft.usual_deck_load(panel.role)):
            yield f"{name} carries {mass:g} t/m² (panels.{name}.load_kpa)"


def _of_the_place(craft: Particulars, layout: Layout) -> Iterator[str]:
    """Yield how the place along the hull, and the shape of the bow, were taken."""
    if layout.compartment.x_over_length is None:
        yield (
            "With no module.x_over_length, the pressures are those of the bow, and the hull "
            "girder's loads those amidships."
        )
    if craft.from_aft(np.array([layout.length]))[0] > BOW_FROM:
        words = (
            "Bow impact takes the speed ratio as at most 3, in a0 too, which is the lower reading."
        )
        if not (layout.section.lofted or craft.case.whole):
            words += " As the module is not lofted, its waterline is taken as a parabola's there."
        yield words


def _of_twin_hulls(craft: Particulars) -> Iterator[str]:
    """Yield the loads between the hulls, and what they rest on."""
    options = craft.options
    assert options.wet_deck_factor is not None
    yield (
        f"The hulls work against each other with a transverse moment of {craft['M_S']:.0f} kN.m, "
        f"a shear of {craft['Q_S']:.0f} kN, a pitch connecting moment of {craft['M_P']:.0f} kN.m "
        f"and a torsional moment of {craft['M_T']:.0f} kN.m. The axes of the last two are recalled."
    )
    spread = f"These are spread over {craft['L_w']:.3g} m of cross structure"
    if not (craft.case.whole or craft.vessel.wet_deck_length_m):
        spread += f", which is assumed to be {USUAL_WET_DECK:g} L (vessel.wet_deck_length_m)"
    yield f"{spread}."
    yield (
        f"The wet deck's kt is {_factor(options.wet_deck_factor)}, as the case gives it. Its "
        "clearance is assumed to be that above the still waterline."
    )
    if craft.length >= LARGE_CATAMARAN or not craft.motions.is_fast:
        yield "The splitting force is that of the highest sea, with its lever up to the deck."
    if craft.length < LARGE_CATAMARAN and not craft.motions.is_fast:
        yield "The rule has no transverse moment for this speed, so the greatest formula is taken."
    if options.service == "SA5":
        yield "The rule gives no divisors s and q for SA5, so those of DNV are taken."


def notes(craft: Particulars, layout: Layout) -> Iterator[str]:
    """Yield the loads of the whole vessel, and all that was assumed."""
    motions = craft.motions
    yield _STANDING
    yield (
        f"The design acceleration is {motions.acceleration:.4g} m/s², or "
        f"{motions.acceleration / G:.3g} g. It allows {craft.vessel.speed_kn:g} kn in waves of "
        f"{motions.wave_height:.3g} m, and less in higher ones."
    )
    yield f"It is assumed that {'; '.join(_assumed(craft))}."
    landing = (
        f"A landing hogs it with {craft['M_Bc']:.0f} kN.m or sags it with {craft['M_Bh']:.0f}. "
    )
    yield (
        f"Amidships, waves hog the hull with {craft['M_wh']:.0f} kN.m or sag it with "
        f"{craft['M_ws']:.0f}. {landing if motions.is_fast else ''}These are taken to fall to "
        "nothing at the ends, as those of a ship do."
    )
    yield from _of_the_place(craft, layout)
    if craft.wet_deck:
        yield from _of_twin_hulls(craft)
    yield _OF_MEMBERS
    metals = list(metals_in(layout))
    for metal in metals:
        alloy = alloy_of(metal, craft.options)
        yield f"{metal.name} takes K = {alloy.welded:.3g} as welded: {alloy.source}."
    if metals:
        yield _OF_METAL
    if has_laminate(craft.case):
        yield _OF_LAMINATES
        if craft.options.sandwich_edges == "either":
            yield "A sandwich takes the worse of clamped and simple edges (rules.sandwich_edges)."


def flags(craft: Particulars) -> Iterator[str]:
    """Yield each way in which the case asks less than the rule set would by itself."""
    if has_laminate(craft.case) and untested_layers(craft.case):
        yield "untested laminates"
    options = craft.options
    places = craft.from_aft(np.linspace(0, craft.compartment.length, 5))
    for key in ("acceleration_factor", "slamming_factor"):
        if factor_at(getattr(options, key), places).min() < type(options).model_fields[key].default:
            yield f"{key} below the default"


def _of_the_scope(craft: Particulars) -> Iterator[str]:
    """Yield a warning if the craft is neither fast nor light, or its acceleration looks low."""
    vessel = craft.vessel
    mass = craft["Delta"]
    is_fast = _KNOTS * vessel.speed_kn >= 3.7 * (mass / 1.025) ** 0.1667
    if not is_fast and mass > (0.13 * craft.length * vessel.beam_m) ** 1.5:
        yield "This is neither a high-speed nor a light craft, as those definitions are recalled."
    motions = craft.motions
    if motions.acceleration < motions.dnv_floor:
        yield (
            f"The design acceleration of {motions.acceleration:.3g} m/s² is under the "
            f"{motions.dnv_floor:.3g} that DNV asks of this service in any sea. Check "
            "rules.wave_height_m."
        )


def _of_the_section(craft: Particulars) -> Iterator[str]:
    """Yield a warning wherever the points do not fit [vessel], or kt looks low."""
    vessel = craft.vessel
    breadth = 2e-3 * max(y for line in craft.lines_of("bottom", "side") for y, _ in line.points)
    if breadth > _BREADTH_TOLERANCE * vessel.beam_m:
        yield f"The section is {breadth:.3g} m broad, but vessel.beam_m is {vessel.beam_m:g}."
    yield from doubtful_length(craft.case, "length_waterline_m", _USUAL_LENGTH)
    if not (vessel.hull_spacing_m and craft.options.wet_deck_factor):
        return
    tunnel = tunnel_in(craft)
    spacing = 2e-3 * tunnel.keel_y if tunnel else 0.0
    if abs(spacing / vessel.hull_spacing_m - 1) > _SPACING_TOLERANCE:
        yield (
            f"The keels of the section are {spacing:.3g} m apart, but vessel.hull_spacing_m is "
            f"{vessel.hull_spacing_m:g}."
        )
    places = craft.from_aft(np.linspace(0, craft.compartment.length, 5))
    if (factor_at(craft.options.wet_deck_factor, places) < np.where(places > 2 / 3, 1, 0.5)).any():
        yield (
            "rules.wet_deck_factor is under the 0.5, or the 1 in the forward third, that is weakly "
            "recalled of the rule's figure. Check it."
        )


def warnings(craft: Particulars) -> Iterator[str]:
    yield from _of_the_scope(craft)
    yield from _of_the_section(craft)
    if has_laminate(craft.case) and (names := untested_layers(craft.case)):
        yield (
            f"The rule takes properties only from tests. Those of {', '.join(names)} are "
            "estimates by ISO 12215-5, so this result is no more than an estimate."
        )


def between_the_hulls(craft: Particulars) -> Iterator[str]:
    """Yield the loads that a module of a catamaran cannot be given."""
    if craft.wet_deck and craft.case.whole is None:
        yield "the pitch connecting moment and the torsional moment, which need a whole hull"


def _of_laminates(layout: Layout) -> Iterator[str]:
    """Yield what is not checked in laminates."""
    yield "the buckling of laminates, which only the analysis judges, and the bond of hats' ends"
    yield "the reinforcement at the corners of a transom, and the joined skins of a sandwich's stem"
    cores = cores_among(ply for group in layout.groups for ply in plies_in(group.scantling))
    if cores:
        yield "a core's strength in compression, and a sandwich whose skins are unusually thick"
    if brittle := sorted({core.stock for core in cores if core.shear_share <= _BRITTLE}):
        yield f"the shear in {', '.join(brittle)} under slamming, as the rule presumes a tough core"


def not_checked(craft: Particulars, layout: Layout) -> Iterator[str]:
    """Yield the clauses that were not read, or that a design's checks leave out."""
    yield "axial loads, transverse acceleration, and heavy units that are not given as equipment"
    yield "local thickening at rudders, shafts and sheer strakes, foundations, and tripping"
    yield "brackets, welds, hatches, wash bulkheads, and the number and the places of bulkheads"
    if layout.fittings.floors:
        yield "floors as girders under pressure, which only the analysis judges"
    walls = (layout.plating(p.name) for p in layout.section.panels if p.role == WALL)
    if any(metal.family == "steel" for metal in metals_in(layout)) and any(walls):
        yield "the rule's own clause for longitudinal bulkheads of steel"
    yield from between_the_hulls(craft)
    if any(panel.role == WET_DECK for panel in layout.section.panels):
        if not has_beams(layout):
            yield "a cross structure with no floors or frames, which only the analysis judges"
        elif craft.case.whole and not has_webs(layout):
            yield "the wet deck's frames as the hulls twist, which only the analysis judges"
    if has_laminate(craft.case):
        yield from _of_laminates(layout)
