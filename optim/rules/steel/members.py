"""A rule set's demands on each kind of member, joined to the member's geometry. Checks and searches both read these."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hullproof.cases.hull.bulkheads import strake_plates
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of as members_of
from hullproof.cases.hull.member_spans import plate_under as plate_under
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.plate_fields import Plates, plates_of
from hullproof.cases.hull.spans import Spans
from hullproof.cases.hull.supports import propped_breadth
from hullproof.cases.materials.buckling import euler, inelastic
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal, Plate, PlateStrip
from hullproof.cases.materials.net_sizes import net, thinned
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import Values, pillar_inertia, with_plating
from hullproof.fem.arrays import Array
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.clauses import (
    OWN,
    UNCONFIRMED,
    UNITS,
    Capacity,
    Measure,
    Need,
    Proportion,
)

PLATED = ("plating", "strake", "floors")
STIFFENING = ("frames", "longitudinals", "girder", "stiffeners", "stringers")


def metal_of(layout: Layout, group: Group) -> Metal:
    """A set with no profile yet takes its plating's."""
    scantling = group.scantling or layout[f"{group.panel}/plating"].scantling
    assert isinstance(scantling, Plate | Profile)
    return scantling.metal


def fields_of(layout: Layout, group: Group, *, every: bool = True) -> Plates:
    if group.kind == "strake":
        return strake_plates(layout, group.id)
    if group.kind == "plating":
        return plates_of(layout, layout.section.panel(group.panel), every=every)
    # A floor takes no pressure, and only the least thickness of a girder applies.
    nothing, nowhere = np.full(1, 1e-3), np.zeros((1, 2))
    return Plates(
        role="girder",
        panel=None,
        number=np.ones(1, dtype=int),
        length=nothing,
        width=nothing,
        x=nowhere,
        girth=nowhere,
        y=nowhere,
        z=nowhere + 1e9,
    )


def extremes(spans: Spans) -> Spans:
    """The first two and the last two members and the widest, among which the worst nearly always is."""
    count = len(spans.z)
    chosen = np.unique([0, 1 % count, count - 1, (count - 2) % count, spans.breadth.argmax()])
    return replace(
        spans,
        **{
            name: value[chosen]
            for name, value in vars(spans).items()
            if isinstance(value, np.ndarray)
        },
    )


def strip_credit(layout: Layout, plates: Plates) -> Array:
    """The thickness of the strips that cover the whole of each field."""
    credit = np.zeros(len(plates.length))
    for strip in layout.on_panel(plates.panel.name, "strip") if plates.panel else ():
        if isinstance(strip.scantling, PlateStrip) and strip.at != BULKHEADS:
            start, end = layout.strip_girths(strip)
            credit += strip.scantling.plate.thickness * (
                (plates.girth[:, 0] > start - 1) & (plates.girth[:, 1] < end + 1)
            )
    return credit


def plating_needs(rules: SteelRules, layout: Layout, group: Group, plates: Plates) -> list[Need]:
    credit = strip_credit(layout, plates)
    needs = rules.plating(plates, metal_of(layout, group))
    return [
        need if need.credit is not None else replace(need, credit=credit)
        for need in needs
        if need.required.any()
    ]


def stiffener_needs(rules: SteelRules, layout: Layout, group: Group, spans: Spans) -> list[Need]:
    needs = list(rules.stiffener(spans, metal_of(layout, group)))
    if (
        spans.role == "girder"
    ):  # no pressure sizes it; 1.43 l² A cm⁴, as for web stiffeners, on plating 10 mm thick
        needs.append(
            Need(
                "inertia",
                "stiffener against buckling",
                OWN,
                1.43 * (spans.length / 1e3) ** 2 * spans.breadth / 10,
            )
        )
    return [need for need in needs if need.required.any()]


def provided(
    rules: SteelRules, profile: Table, thickness: Values, breadth: Array, hole: float
) -> dict[Measure, Array]:
    """Each measure of a stiffener, in its unit."""
    if rules.checks_net:
        profile, thickness = net(profile, rules.corrosion), thinned(thickness, rules.corrosion)
    beam = with_plating(profile, thickness, breadth, hole)
    found: dict[Measure, Array] = {
        "modulus": beam.modulus,
        "shear-area": beam.web_area,
        "inertia": beam.inertia,
    }
    return {measure: value / UNITS[measure][1] for measure, value in found.items()}


def hull_moments(rules: SteelRules, z: Array, neutral: Values, *, compression: bool) -> Array:
    """Moment times lever, N.mm², at each height: over the inertia, the greatest compression or the greatest stress."""
    loads, lever = rules.hull_loads, z - neutral
    if compression:
        return 1e6 * np.maximum(loads.sagging * lever, -loads.hogging * lever)
    return 1e6 * max(loads.sagging, loads.hogging) * np.abs(lever)


def plate_demand(
    rules: SteelRules, layout: Layout, plates: Plates, plate: Table, neutral: float
) -> tuple[Capacity, Array]:
    """A field's capacity, and the moment times lever at its more compressed edge."""
    edges = hull_moments(rules, plates.z, neutral, compression=True)
    most = edges.max(axis=1)
    one_sense = (plates.z[:, 0] - neutral) * (plates.z[:, 1] - neutral) > 0
    gradient = edges.min(axis=1) / np.maximum(most, 1e-9) * one_sense
    return rules.plate_capacity(
        plates, plate | {"thickness": plate["thickness"] + strip_credit(layout, plates)}, gradient
    ), most


def pillar_load(rules: SteelRules, layout: Layout, group: Group) -> tuple[float, float, float]:
    """The length of a pillar, the greatest load on one in N, and the pressure that gives it in kPa."""
    pillar = next(pillar for pillar in layout.fittings.pillars if pillar.group == group.id)
    stations = np.array([0.0, *group.positions, layout.length])
    head, ends = pillar.points[1], np.array(pillar.ends)
    above = [panel for panel in layout.section.panels if head in panel.point_names]
    pressure = max(float(rules.design_kpa(panel.role, panel, ends[1, 1:])[0]) for panel in above)
    area = propped_breadth(layout, head) * (stations[2:] - stations[:-2]).max() / 2
    standing = (
        layout[other.group]
        for other in layout.fittings.pillars
        if other.points[0] == head and other.ends[1][1] > ends[1, 1]
    )
    handed_down = sum(
        pillar_load(rules, layout, g)[1] * max(len(g.positions) / len(group.positions), 1)
        for g in standing
        if g.positions
    )
    return (
        float(np.linalg.norm(ends[1] - ends[0])),
        float(pressure / 1e3 * area + handed_down),
        pressure,
    )


def pillar_capacity(rules: SteelRules, profile: Table, length: float) -> Array:
    """In N, with pinned ends."""
    area, inertia = pillar_inertia(net(profile, rules.corrosion))
    critical = inelastic(euler(profile["modulus"], inertia, area, length), profile["yield_stress"])
    return area * critical / rules.limits().pillars.value


def bracket_needs(
    modulus: Array, web: Array, thickness: Values, arm: Values, flange: Values
) -> Iterator[Proportion]:
    """After GL, from the frame's modulus in cm³. The other rule sets are silent, and use these too."""
    clause, flanged = f"GL fishing vessels, brackets{UNCONFIRMED}", np.asarray(flange) > 0
    least = np.minimum(1.26 * np.cbrt(modulus) + np.where(flanged, -1, 1), web)
    yield Proportion("bracket thickness", clause, least, np.asarray(thickness))
    yield Proportion(
        "bracket arm",
        clause,
        np.maximum(16 * np.sqrt(10 * modulus / thickness), 100),
        np.asarray(arm),
    )
    yield Proportion(
        "bracket flange",
        clause,
        np.clip(40 + modulus / 30, 50, 90) * flanged,
        np.maximum(flange, 1.0),
    )
    yield Proportion(
        "free edge of a bracket with no flange",
        clause,
        2**0.5 * arm * ~flanged,
        np.asarray(40 * thickness),
    )


def frame_modulus(rules: SteelRules, layout: Layout, frames: Group) -> Array:
    breadth = min(rules.attached(spans).min() for spans in members_of(layout, frames, every=False))
    return (
        with_plating(
            tabulate(frames.scantling), plate_under(layout, frames)["thickness"], breadth
        ).modulus
        / 1e3
    )


def depth_clause(rules: SteelRules) -> str:
    return f"{rules.title}, proportions{UNCONFIRMED}" if rules.depth_ratio > 1 else OWN
