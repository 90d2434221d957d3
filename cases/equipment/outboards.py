"""An outboard: on knees at a module's aft end, or on the transom of a whole hull."""

from math import cos, radians, sin

import numpy as np
import shapely

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.engines import ASTERN, require_beds, thrust_words
from hullproof.cases.equipment.feet import SIDES, Ground, around, centre_of, shared
from hullproof.cases.equipment.pieces import (
    FORWARD,
    UP,
    Equipment,
    Mass,
    Mounting,
    Occasion,
    are_centred,
    at_sea,
    heeled,
    over,
    steering,
)
from hullproof.cases.errors import CaseError
from hullproof.cases.files.equipment_schema import OutboardTable
from hullproof.cases.hull.along import ends_of
from hullproof.cases.hull.bulkheads import framed, on_both_sides
from hullproof.cases.hull.fittings import Bulkhead, Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.spaces import chords
from hullproof.cases.loads import FaceForce
from hullproof.fem.arrays import Array

_KNEE_BREADTH = 50.0  # mm
_TRANSOM_KEYS = ("centre_y_mm", "bracket_mm", "bracket_top_mm")


def _thrusts(table: OutboardTable, craft: Craft) -> dict[Occasion, Array]:
    """Return the propeller's force on each occasion."""
    helm = radians(table.steering_deg)
    directions = {at_sea(craft): FORWARD, at_sea(craft, ASTERN): -FORWARD}
    for side in SIDES:
        directions[steering(craft, side)] = np.array([cos(helm), -side * sin(helm), 0.0])
        directions[heeled(craft, side)] = FORWARD
    return {each: table.thrust_n_per_kw * table.power_kw * way for each, way in directions.items()}


def _driving(table: OutboardTable) -> str:
    thrust = thrust_words(table.thrust_n_per_kw * table.power_kw, table.thrust_n_per_kw)
    return f"has {thrust}, and steers it {table.steering_deg:g} degrees (steering_deg)."


def _on_knees(table: OutboardTable, layout: Layout, craft: Craft) -> Equipment:
    """Return it abaft one compartment, whose transom hands all its load to knees on beds."""
    if not (table.panel and table.y_mm and table.knee_mm):
        raise CaseError("give panel, y_mm and knee_mm, as a module has no transom to carry it")
    ground = Ground(layout, table.panel)
    middle = [table.knee_mm / 2]
    knees = ground.feet(middle, table.y_mm, (table.knee_mm, _KNEE_BREADTH))
    require_beds(ground, middle, table.y_mm)
    centre = over(knees, table.centre_height_mm, -table.overhang_mm)
    propeller = over(knees, -table.propeller_depth_mm, -table.overhang_mm)
    if table.centre_y_mm is not None:
        centre[1] = table.centre_y_mm
        propeller[1] = table.centre_y_mm
    thrusts = _thrusts(table, craft)
    return Equipment(
        masses=(Mass(table.mass_kg, centre, knees),),
        work={each: shared(knees, thrust, propeller) for each, thrust in thrusts.items()},
        assumption=(
            f"{_driving(table)} The module's aft end stands for the "
            f"transom, whose knees put the whole load on {table.knee_mm:g} mm of each bed."
        ),
        not_checked=(
            "the transom itself, its knees, its joints to the sides and the bottom, "
            "and a blow on the outboard's leg"
        ),
        is_centred=are_centred(table.y_mm) and not table.centre_y_mm,
    )


def _transom_of(hull: Layout) -> Bulkhead:
    for bulkhead in hull.parts[0].fittings.hull_bulkheads:
        if not bulkhead.is_forward:
            return bulkhead
    raise CaseError("the hull has no transom at its aft end to carry it")


def _upright_chord(transom: Bulkhead, y: float) -> Extent:
    """Return z of the transom's foot and of its top, at one y."""
    pieces = chords(on_both_sides(shapely.Polygon(transom.outline)), 0, y)
    if not pieces:
        raise CaseError(f"centre_y_mm: the transom does not reach y = {y:g}")
    return pieces[0][0], pieces[-1][1]


def _bracket(table: OutboardTable, transom: Bulkhead, y: float, foot: float) -> FaceForce:
    """Return the bracket, as yet unloaded. The table's heights are above z = `foot`."""
    height = table.bracket_mm[-1]
    usual = min(_upright_chord(transom, y)[1], foot + table.centre_height_mm)
    top = usual if table.bracket_top_mm is None else foot + table.bracket_top_mm
    across = around(y, table.bracket_mm[0])
    plate = on_both_sides(framed(transom, transom.held, ()).plate).buffer(SMALLEST)
    if not plate.covers(shapely.box(across[0], top - height, across[1], top)):
        raise CaseError(
            f"its bracket, from y = {across[0]:g} to {across[1]:g} and z = {top - height:.0f} to "
            f"{top:.0f} mm, is not wholly on the plating of '{transom.name}'; "
            "give bracket_top_mm, bracket_mm or centre_y_mm"
        )
    return FaceForce(transom.name, across, (top - height, top))


def _on_the_transom(table: OutboardTable, hull: Layout, craft: Craft) -> Equipment:
    """Return it on its bracket. Any knees take the whole load too, in load cases of their own."""
    transom = _transom_of(hull)
    stern = ends_of(hull)[0]
    kneed = _on_knees(table, hull.parts[0], craft).moved(stern) if table.knee_mm else None
    y = kneed.centre[1] if kneed else table.centre_y_mm or 0.0
    foot = centre_of(kneed.masses[0].feet)[2] if kneed else _upright_chord(transom, y)[0]
    bracket = _bracket(table, transom, y, foot)
    under = np.array([stern + transom.x_at(bracket.z[1]) - table.overhang_mm, y, foot])
    height = np.mean(bracket.z)
    thrusts = _thrusts(table, craft)
    mounting = Mounting(
        bracket=bracket,
        middle=np.array([stern + transom.x_at(height), y, height]),
        propeller=under - table.propeller_depth_mm * UP,
        thrusts=thrusts,
    )
    knees = f" Its knees put it all on {table.knee_mm:g} mm of each bed as well." if kneed else ""
    return Equipment(
        masses=(Mass(table.mass_kg, under + table.centre_height_mm * UP, ()),),
        work=dict.fromkeys(thrusts, ()),
        mounting=mounting,
        kneed=kneed,
        assumption=(
            f"{_driving(table)} Its bracket puts the whole load on {np.ptp(bracket.y):g} by "
            f"{np.ptp(bracket.z):g} mm of the transom (bracket_mm), up to "
            f"z = {bracket.z[1]:.0f} mm (bracket_top_mm).{knees}"
        ),
        not_checked=(
            "its bolts and the crushing of the transom under them, any knees, "
            "and a blow on the outboard's leg"
        ),
        is_centred=abs(y) < SMALLEST and (kneed is None or kneed.is_centred),
    )


def outboard(table: OutboardTable, layout: Layout, craft: Craft) -> Equipment:
    """Return an outboard abaft a module or a whole hull."""
    if layout.parts:
        return _on_the_transom(table, layout, craft)
    for key in table.model_fields_set.intersection(_TRANSOM_KEYS):
        raise CaseError(f"{key}: this key needs a whole hull, as a module has no transom")
    return _on_knees(table, layout, craft)
