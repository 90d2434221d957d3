"""What a module costs to build: material, hours by operation, and consumables; then overhead, tax and profit.

A group's direct cost is a rate on its mass, plus a sum for the work that depends only on how much of it there is.
"""

from typing import Any

from hullproof.cases.errors import require_known
from hullproof.cases.files.fitting_schema import CostTable
from hullproof.cases.hull.layout import Group, Layout
from hullproof.cases.hull.quantities import group_mass
from hullproof.cases.materials.profiles import Profile

_PLATES = ("plating", "strake", "floors")
_ALONG = ("longitudinals", "girder", "stiffeners")


def require_known_places(rates: CostTable, layout: Layout) -> None:
    known = dict.fromkeys(name for group in layout.groups for name in _places(layout, group))
    for name in rates.access_factors:
        require_known(name, known, "cost.access_factors", "panel, part or role")


def _places(layout: Layout, group: Group) -> list[str]:
    return [
        group.id.split("/")[0],
        *([layout.section.panel(group.panel).role] if group.panel else []),
    ]


def _factor(rates: CostTable, layout: Layout, group: Group) -> float:
    access = (
        rates.access_factors[name]
        for name in _places(layout, group)
        if name in rates.access_factors
    )
    return rates.workshop_factor * next(access, 1.0)


def _work(rates: CostTable, layout: Layout, group: Group) -> tuple[float, float]:
    """The hours that do not follow mass, and the metres of welded joint."""
    hours, amount = rates.hours, layout.quantity(group)
    if group.kind in _PLATES:
        seams = amount * sum(1 / side for side in rates.sheet_mm) / 1e3
        fillets = (
            len(group.positions) * 8 * ((group.amount or 0.0) / 2) ** 0.5 / 1e3
        )  # round a floor, as for a square
        return (
            amount / 1e6 * hours.plate_per_m2
            + seams * hours.seam_per_m
            + fillets * hours.fillet_per_m,
            seams + fillets,
        )
    if group.kind == "strip":
        return amount / 1e3 * hours.seam_per_m, amount / 1e3
    if group.kind in ("brackets", "pillars"):
        centred = any(
            p.group == group.id and p.ends[0][0] == p.ends[1][0] == 0
            for p in layout.fittings.pillars
        )
        return hours.per_piece * (
            amount if group.kind == "brackets" else len(group.positions) * (2 - centred)
        ), 0.0
    crossings = 0
    if group.kind == "longitudinals":
        crossings = (
            len(group.positions)
            * len(layout.lines(group.panel, "frames"))
            * layout.section.panel(group.panel).copies
        )
    fitting = hours.longitudinal_per_m if group.kind in _ALONG else hours.frame_per_m
    return amount / 1e3 * (
        fitting + hours.fillet_per_m
    ) + crossings * hours.per_crossing, amount / 1e3


def _material_rate(rates: CostTable, group: Group) -> float:
    rolled = isinstance(group.scantling, Profile) or group.is_set
    return (
        rates.profile_per_kg
        if rolled and rates.profile_per_kg is not None
        else rates.material_per_kg
    )


def markup(rates: CostTable) -> float:
    return (1 + rates.overhead) * (1 + rates.tax + rates.profit)


def price_line(rates: CostTable, layout: Layout, group: Group) -> tuple[float, float]:
    """The price of a group with its mark-up: so much for each kg, and so much whatever it weighs."""
    (hours, weld), labour = (
        _work(rates, layout, group),
        rates.labour_per_hour * _factor(rates, layout, group),
    )
    per_kg = _material_rate(rates, group) + rates.consumables_per_kg + rates.hours.per_kg * labour
    return markup(rates) * per_kg, markup(rates) * (
        hours * labour + weld * rates.consumables_per_weld_m
    )


def group_price(rates: CostTable, layout: Layout, group: Group) -> float:
    per_kg, fixed = price_line(rates, layout, group)
    return float(per_kg * group_mass(layout, group) + fixed)


def cost_table(rates: CostTable, layout: Layout) -> dict[str, Any]:
    """`total` and the six parts that add up to it; the work behind them; and the whole hull, if its length is given."""
    material = hours = weld = mass = 0.0
    for group in layout.groups:
        if group.present:
            own, (work, joint) = float(group_mass(layout, group)), _work(rates, layout, group)
            material += own * _material_rate(rates, group)
            hours += (work + own * rates.hours.per_kg) * _factor(rates, layout, group)
            weld, mass = weld + joint, mass + own
    parts = {
        "material": material,
        "labour": hours * rates.labour_per_hour,
        "consumables": mass * rates.consumables_per_kg + weld * rates.consumables_per_weld_m,
    }
    direct = sum(parts.values())
    loaded = direct * (1 + rates.overhead)
    parts |= {
        "overhead": loaded - direct,
        "tax": loaded * rates.tax,
        "profit": loaded * rates.profit,
    }
    hull = None
    if rates.hull_length_m is not None:
        hull = (direct * rates.hull_length_m * 1e3 / layout.length + _items(rates)) * markup(rates)
    return {
        "total": direct * markup(rates),
        **parts,
        "currency": rates.currency,
        "hours": hours,
        "weld_m": weld,
        "hull_total": hull,
    }


def _items(rates: CostTable) -> float:
    total = 0.0
    for item in rates.items.values():
        hours = rates.workshop_factor * (
            rates.hours.per_kg if item.hours_per_kg is None else item.hours_per_kg
        )
        total += item.amount + item.mass_kg * (
            rates.material_per_kg + rates.consumables_per_kg + hours * rates.labour_per_hour
        )
    return total
