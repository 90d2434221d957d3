"""The tables that the rule reads, and the cases that it refuses."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hullproof.cases.case import Case, stowed_kpa
from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.materials.metals import MILD_STEEL_YIELD
from hullproof.cases.tables import Flag, NotNegative, Positive
from hullproof.optim.rules.steel.admission import HOUSE_WALLS, SteelOptions, SteelVessel

CODE = "kr-small-ships:2025"
FEELS_SPEED = 0.65  # of the length: forward of it, the wave's moment and slamming follow the speed

_SHORTEST = 24  # m
_LONGEST = 90  # m, which is itself outside the rule
_LEAST_UPRIGHT = 0.5**0.5  # the sine of a wall's slope

EndKind = Literal["sniped", "web", "lug", "soft", "hard"]


class ShipOptions(SteelOptions):
    """The [rules] table. The loads in still water are those amidships."""

    service: Literal["unrestricted", "coastal", "smooth-water"] = "unrestricted"
    still_hogging_knm: NotNegative | None = None
    still_sagging_knm: NotNegative | None = None
    still_shear_kn: NotNegative | None = None
    flare_factor: Annotated[float, Field(strict=True, ge=0, le=5)] | None = None
    bow_draught_m: NotNegative | None = None
    bow_half_breadth_m: Positive | None = None
    wave_height_m: Positive | None = None
    deck_cargo: Flag = False
    engine_room: Flag | tuple[str, ...] = False
    lower_ends: EndKind = "sniped"
    upper_ends: EndKind = "sniped"


def admit_ship(case: Case, vessel: SteelVessel, options: ShipOptions, stretch: Extent) -> None:
    """Refuse a ship outside the rule's range, and one that lacks a value with no safe default."""
    if not _SHORTEST <= vessel.length_rule_m < _LONGEST:
        raise CaseError(
            f"vessel.length_rule_m: {CODE} is for ships from {_SHORTEST} m to under {_LONGEST} m, "
            f"and this one is {vessel.length_rule_m:g} m long"
        )
    if stretch[1] > FEELS_SPEED and "speed_kn" not in vessel.model_fields_set:
        raise CaseError(
            f"vessel.speed_kn: this key is required forward of {FEELS_SPEED:g} L, "
            f"where {CODE} finds the wave's moment and slamming from it"
        )
    if (options.bow_draught_m or 0) > vessel.draught_m:
        raise CaseError(
            "rules.bow_draught_m: this is the least draught at the bow, in m, "
            f"so it cannot pass vessel.draught_m of {vessel.draught_m:g}"
        )
    if (options.bow_half_breadth_m or 0) > vessel.beam_m / 2:
        raise CaseError("rules.bow_half_breadth_m: it cannot pass half of vessel.beam_m")
    _require_overflows(case)
    _require_cargo(case, options)
    _require_engine_room(case, options)
    _require_ship_steel(case)
    _require_upright_walls(case)


def _require_overflows(case: Case) -> None:
    for name, tank in case.file.tanks.items():
        if tank.kind == "tank" and tank.overflow_mm is None:
            raise CaseError(
                f"tanks.{name}.overflow_mm: this key is required, as {CODE} sizes a tank by its "
                "overflow; give the height z of the top of the pipe"
            )


def _require_cargo(case: Case, options: ShipOptions) -> None:
    if not options.deck_cargo:
        return
    for part in case.whole.compartments if case.whole else (case,):
        for name, panel in part.file.panels.items():
            if panel.role == "deck" and (panel.load_kpa or stowed_kpa(part, name)):
                return
    raise CaseError(
        f"rules.deck_cargo: {CODE} has no default for the load of cargo; give the deck's load_kpa"
    )


def _require_engine_room(case: Case, options: ShipOptions) -> None:
    if not isinstance(options.engine_room, tuple):
        return
    if not case.whole:
        raise CaseError("rules.engine_room: a module has no compartments, so give true or false")
    known = [each.name for each in case.whole.layout.compartments]
    for name in options.engine_room:
        require_known(name, known, "rules.engine_room", "compartment")


def _require_ship_steel(case: Case) -> None:
    for group in case.layout.groups:
        if group.present and (metal := case.layout.metal_of(group)).yield_stress < MILD_STEEL_YIELD:
            raise CaseError(
                f"{group.id}: {CODE} is for steel that yields at {MILD_STEEL_YIELD:g} MPa or more, "
                f"and this yields at {metal.yield_stress:g}"
            )


def _require_upright_walls(case: Case) -> None:
    """Refuse a wall of a house that runs on over its top, where it would miss the deck's load."""
    for section in case.layout.section.cuts:
        for panel in section.panels:
            across, up = np.abs(np.diff(panel.points, axis=0)).T
            rise = up[up >= _LEAST_UPRIGHT * np.hypot(across, up)].sum()
            if panel.role in HOUSE_WALLS and panel.width > rise / _LEAST_UPRIGHT:
                raise CaseError(
                    f"panels.{panel.name}.role: under {CODE} a '{panel.role}' is a wall; "
                    "give the top a panel of its own, with the role 'deck'"
                )
