"""Every rule check of a ship's design."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullproof.cases.checks import HULL_GIRDER, Check
from hullproof.cases.hull.girder import neutral_axis_and_inertia, section_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.metal import extreme_points
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.cases.hull.supports import carrying_order
from hullproof.cases.materials.scantlings import Bracket, tabulate
from hullproof.fem.arrays import Array
from hullproof.optim.rules.steel import members
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.clauses import OWN, UNITS, Proportion
from hullproof.optim.rules.steel.members import PLATED, STIFFENING, hull_moments, metal_of


@dataclass(frozen=True)
class Fibre:
    """The top or the bottom of the section, with the least modulus there in mm³: by the rule, and by the stress."""

    name: str
    z: float
    modulus: float
    stress: float
    clause: str


def fibres(rules: SteelRules, layout: Layout) -> tuple[list[Fibre], float]:
    """The highest and the lowest point of each steel, and the least inertia in mm⁴."""
    heights: dict[float, list[float]] = {}
    for _, z, metal in extreme_points(layout):
        heights.setdefault(rules.k(metal), []).append(z)
    found = []
    for k, own in heights.items():
        modulus, _, clause = rules.least_girder(k)
        steel = f", in steel of k = {k:.2f}" * (len(heights) > 1)
        for name, z in (("deck", max(own)), ("keel", min(own))):
            found.append(
                Fibre(
                    name + steel,
                    z,
                    1e9 * modulus * rules.distribution,
                    rules.rule_stress.value / k,
                    clause,
                )
            )
    return found, 1e12 * rules.least_girder(1.0)[1] * rules.distribution


def rule_section(rules: SteelRules, layout: Layout) -> tuple[float, float]:
    """The neutral axis and the inertia that the rule works with."""
    neutral, inertia = neutral_axis_and_inertia(
        section_sums(layout, rules.corrosion if rules.checks_net else 0.0)
    )
    return float(neutral), float(inertia)


def ship_checks(rules: SteelRules, layout: Layout) -> tuple[Check, ...]:
    neutral, inertia = rule_section(rules, layout)
    found = list(_hull_girder(rules, layout, neutral, inertia))
    for group in layout.groups:
        if group.present and layout.quantity(group):
            if group.kind in PLATED:
                found += _plating(rules, layout, group, neutral, inertia)
            elif group.kind in STIFFENING:
                found += _stiffeners(rules, layout, group, neutral, inertia)
            elif group.kind == "pillars":
                length, load, pressure = members.pillar_load(rules, layout, group)
                capacity = members.pillar_capacity(rules, tabulate(group.scantling), length)
                found += _rows(
                    [group.id],
                    "buckling",
                    "pillar under its share of deck",
                    OWN,
                    load / 1e3,
                    capacity / 1e3,
                    "kN",
                    pressure,
                )
            elif isinstance(bracket := group.scantling, Bracket):
                frames = layout[group.id.removesuffix("/brackets")]
                modulus, web = (
                    members.frame_modulus(rules, layout, frames),
                    tabulate(frames.scantling)["web"],
                )
                found += _proportions(
                    [group.id],
                    members.bracket_needs(
                        modulus, web, bracket.thickness, bracket.arm, bracket.flange
                    ),
                )
    worst: dict[tuple[str, str, str], Check] = {}
    for check in found:
        key = (check.member, check.kind, check.what)
        if key not in worst or check.utilisation > worst[key].utilisation:
            worst[key] = check
    return tuple(worst.values())


def _rows(
    names: Sequence[str],
    kind: str,
    what: str,
    clause: str,
    required: Any,
    actual: Any,
    unit: str,
    pressure: Any = None,
    inputs: Mapping[str, Array] | None = None,
) -> Iterator[Check]:
    columns = (
        np.broadcast_to(column, len(names)).tolist() for column in (required, actual, pressure)
    )
    for index, (name, asked, has, load) in enumerate(zip(names, *columns, strict=True)):
        if asked > 0:
            given = (
                tuple((key, round(float(values[index]), 3)) for key, values in inputs.items())
                if inputs
                else None
            )
            yield Check(
                member=name,
                kind=kind,
                what=what,
                clause=clause,
                required=asked,
                actual=has,
                unit=unit,
                pressure_kpa=load,
                inputs=given,
            )


def _proportions(names: Sequence[str], proportions: Iterable[Proportion]) -> Iterator[Check]:
    for found in proportions:
        yield from _rows(
            names, "proportion", found.what, found.clause, found.required, found.actual, found.unit
        )


def _hull_girder(
    rules: SteelRules, layout: Layout, neutral: float, inertia: float
) -> Iterator[Check]:
    extremes, least = fibres(rules, layout)
    for fibre in extremes:
        modulus = inertia / max(abs(fibre.z - neutral), 1.0)
        yield from _rows(
            [HULL_GIRDER],
            "modulus",
            f"modulus at the {fibre.name}",
            fibre.clause,
            fibre.modulus / 1e9,
            modulus / 1e9,
            "m3",
        )
        stress = hull_moments(rules, np.array(fibre.z), neutral, compression=False) / inertia
        yield from _rows(
            [HULL_GIRDER],
            "stress",
            f"bending stress at the {fibre.name}",
            rules.rule_stress.source,
            stress,
            fibre.stress,
            "MPa",
        )
    yield from _rows(
        [HULL_GIRDER],
        "inertia",
        "moment of inertia",
        extremes[0].clause,
        least / 1e12,
        inertia / 1e12,
        "m4",
    )
    if limit := rules.rule_shear:
        for panel, flow in shear_flow(layout).peaks.items():
            group = layout[f"{panel}/plating"]
            stress_of_panel = 1e3 * rules.hull_loads.shear * flow / layout.plating_thickness(panel)
            allowed = limit.value / rules.k(metal_of(layout, group))
            yield from _rows(
                [group.id],
                "shear",
                "hull-girder shear",
                limit.source,
                stress_of_panel,
                allowed,
                "MPa",
            )


def _plating(
    rules: SteelRules, layout: Layout, group: Group, neutral: float, inertia: float
) -> Iterator[Check]:
    plates, plate = members.fields_of(layout, group), tabulate(group.scantling)
    names = (
        [group.id]
        if group.kind == "floors"
        else [f"{group.panel or BULKHEADS}/plate/{n}" for n in plates.number]
    )
    inputs = None if group.kind == "floors" else {"short_mm": plates.short, "long_mm": plates.long}
    for need in members.plating_needs(rules, layout, group, plates):
        has = plate["thickness"] + (0.0 if need.credit is None else need.credit)
        what = need.what + f", strake {group.id.rsplit('/')[-1]}" * (group.kind == "strake")
        yield from _rows(
            names,
            "thickness",
            what,
            need.clause,
            need.required,
            has,
            "mm",
            need.pressure_kpa,
            inputs,
        )
    if group.kind == "plating":
        capacity, moments = members.plate_demand(rules, layout, plates, plate, neutral)
        yield from _rows(
            names,
            capacity.kind,
            capacity.what,
            capacity.clause,
            moments / inertia,
            capacity.stress,
            "MPa",
            None,
            inputs,
        )


def _stiffeners(
    rules: SteelRules, layout: Layout, group: Group, neutral: float, inertia: float
) -> Iterator[Check]:
    profile, plate, hole = (
        tabulate(group.scantling),
        members.plate_under(layout, group),
        group.holes[0] if group.holes else 0.0,
    )
    for spans in members.members_of(layout, group):
        names, attached = layout.member_ids(group, spans.position), rules.attached(spans)
        inputs = {
            "span_m": spans.length / 1e3,
            "spacing_m": spans.breadth / 1e3,
            "attached_plating_mm": attached,
        }
        for need in members.stiffener_needs(rules, layout, group, spans):
            has = members.provided(rules, profile, plate["thickness"], attached, hole)[need.measure]
            what = need.what + ", at the bracket's toe" * spans.bracketed
            yield from _rows(
                names,
                need.measure,
                what,
                need.clause,
                need.required,
                has,
                UNITS[need.measure][0],
                need.pressure_kpa,
                inputs,
            )
        for capacity in (
            () if spans.transverse else rules.longitudinal_capacities(spans, profile, plate, hole)
        ):
            stress = (
                hull_moments(rules, spans.z, neutral, compression=capacity.compression) / inertia
                + capacity.local
            )
            yield from _rows(
                names,
                capacity.kind,
                capacity.what,
                capacity.clause,
                stress,
                capacity.stress,
                "MPa",
                None,
                inputs,
            )
    first = layout.member_ids(group, group.positions[:1] or [0.0])
    yield from _proportions(
        first, rules.proportions(profile, plate["thickness"], transverse=is_deep(group))
    )
    order = carrying_order(layout, group.panel) if group.is_set else ()
    below = [layout[name] for name in order[order.index(group.id) :]] if order else []
    if carried := [
        tabulate(other.scantling)["height"]
        for other in below
        if other.present and other.kind != group.kind
    ]:
        what, asked = (
            "depth against the stiffeners that it carries",
            rules.depth_ratio * max(carried),
        )
        if rules.depth_ratio > 1:
            yield from _rows(
                first,
                "proportion",
                what,
                members.depth_clause(rules),
                asked,
                profile["height"],
                "mm",
            )


def is_deep(group: Group) -> bool:
    """Whether a group takes the proportions of a frame rather than of a longitudinal."""
    return group.kind in ("frames", "stringers") or (
        group.kind == "girder" and group.role != "longitudinal"
    )
