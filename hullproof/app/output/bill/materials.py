"""The bill of materials: net quantities for the whole module or hull, over both sides."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullproof.app.output.makes import output_for
from hullproof.app.output.makes.base import MM_PER_M, Purchase
from hullproof.cases.case import Case
from hullproof.cases.hull.connection_parts import own_parts
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group, Kind
from hullproof.cases.hull.metal import built_section
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Plating, overlaid
from hullproof.cases.materials.stock_prices import is_welded
from hullproof.cases.rates import CostTable
from hullproof.fem.arrays import Array

_UNITS = ("m2", "m", "kg")  # in the order of the bill
_NO_MASS = 1e-6  # kg: what is left of a material that is added and taken away again
_USES: dict[Kind, str] = {
    "strip": "strips",
    "girder": "girders",
    "coaming": "coamings",
    "carling": "carlings",
    "insert": "inserts",
    "solid": "solid zones",
    "strake": "bulkhead",
    "stiffeners": "bulkhead",
    "stringers": "bulkhead",
}


class BillLine(NamedTuple):
    """All of one thing that is bought, and the kinds of member that it goes into."""

    purchase: Purchase
    uses: list[str]


class WeldedSection(NamedTuple):
    """A section that the yard builds from plate. Its length is in m, and its sizes in mm."""

    name: str
    material: str
    length: float
    web: tuple[float, float]
    flange: tuple[float, float]


def _present(case: Case) -> list[tuple[Layout, Group]]:
    return [case.layout.home(group) for group in case.layout.groups if group.present]


def bill_of_materials(case: Case) -> list[BillLine]:
    """Return each thing to buy, once. The masses add up to the structure's."""
    amounts: dict[tuple[str, str, str], dict[str, Array]] = defaultdict(dict)
    for layout, group in _present(case):
        own_use = BULKHEADS if case.is_hull and group.of_bulkhead else _USES.get(group.kind)
        of_members = (own_use or group.kind, _member_purchases(layout, group, case.file.cost))
        of_pieces = ("connections", connection_purchases(layout, group))
        for use, purchases in (of_members, of_pieces):
            for item, material, unit, *amount in purchases:
                by_use = amounts[item, material, unit]
                by_use[use] = by_use.get(use, np.zeros(2)) + amount
    lines = []
    for key in sorted(amounts, key=_order):
        quantity, mass = np.sum(list(amounts[key].values()), axis=0).tolist()
        uses = [use for use, amount in amounts[key].items() if amount[1] > _NO_MASS]
        if abs(mass) > _NO_MASS:
            lines.append(BillLine(Purchase(*key, quantity, mass), uses))
    return lines


def _order(key: tuple[str, str, str]) -> tuple[int, str]:
    """Return a key by which sheets come before lengths, and 8 mm before 10 mm."""
    names = re.sub(r"(?<![\d.])\d+", lambda digits: digits[0].zfill(6), " ".join(key))
    return _UNITS.index(key[2]), names


def _member_purchases(layout: Layout, group: Group, rates: CostTable | None) -> list[Purchase]:
    assert group.scantling is not None
    quantity = layout.quantity(group)
    if group.is_local:
        return _in_place_of_plating(layout, group, layout.plating_in(group), quantity)
    if group.kind == "strip":
        thicker = overlaid(layout.plating(group.panel), [group.strip.layer])
        return _in_place_of_plating(layout, group, thicker, quantity * group.strip.width)
    output = output_for(group.scantling)
    return output.purchases(group.scantling, quantity, group.hole_height, rates)


def _in_place_of_plating(
    layout: Layout, group: Group, plating: Plating, area: float
) -> list[Purchase]:
    """Return all that lies in an area, less the bare plating that would have lain there."""
    purchases = output_for(plating).purchases
    return [*purchases(plating, area), *purchases(layout.plating(group.panel), -area)]


def connection_purchases(layout: Layout, group: Group) -> Iterator[Purchase]:
    """Yield the plate, or the fabric and the resin, of a group's small pieces."""
    for part in own_parts(layout, group):
        if area := float(np.max(part.number * part.area)):
            assert group.scantling is not None
            thickness = float(np.max(part.thickness))
            yield from output_for(group.scantling).piece_purchases(group.scantling, thickness, area)


def welded_sections(case: Case) -> list[WeldedSection]:
    """Return each different section whose web and flange are in the bill as plate."""
    lengths: dict[Profile, float] = defaultdict(float)
    for layout, group in _present(case):
        built = built_section(group)
        if built and is_welded(built, case.file.cost):
            lengths[built] += layout.quantity(group) / MM_PER_M
    return [
        WeldedSection(
            name=profile.name,
            material=profile.metal.name,
            length=lengths[profile],
            web=(profile.web_height, profile.web),
            flange=(profile.flange_width, profile.flange),
        )
        for profile in sorted(lengths, key=lambda profile: (profile.height, profile.area))
    ]
