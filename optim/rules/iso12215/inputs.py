"""The vessel keys, options and roles of ISO 12215-5:2008, and the limits of its scope."""

from collections.abc import Iterator
from math import sqrt
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.hull.panel import INNER_ROLES
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.tables import CaseTable, Number, Positive

CODE = "iso-12215-5:2008"
PART_5 = "ISO 12215-5:2008"
PART_6 = "ISO 12215-6"

PANEL_ROLES = ("bottom", "side", "deck", *INNER_ROLES)
GIRDER_ROLES = ("keel", "girder", "gunwale")
_MOST_WELDED_ALUMINIUM = 190.0  # MPa of yield stress; the rule's strongest alloy keeps 145


def _in_scope(low: float, high: float, unit: str) -> AfterValidator:
    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(
                f"{value:g} {unit} is outside the scope of {PART_5}, which is {low:g} to {high:g} {unit}"
            )
        return value

    return AfterValidator(check)


class Vessel(CaseTable):
    length_hull_m: Annotated[Positive, _in_scope(2.5, 24, "m")]
    length_waterline_m: Positive
    beam_m: Positive
    draught_m: Positive
    loaded_mass_kg: Positive
    depth_m: Positive | None = None
    chine_beam_m: Positive | None = None
    deadrise_deg: Annotated[float, Field(strict=True, ge=0, lt=90)] | None = None
    speed_kn: Annotated[Number, _in_scope(0, 50, "kn")] | None = None
    trailer_mass_kg: Positive | None = None
    righting_lever_m: Positive | None = None

    @model_validator(mode="after")
    def _in_proportion(self) -> Self:
        pairs = [
            ("length_waterline_m", "length_hull_m"),
            ("beam_m", "length_hull_m"),
            ("chine_beam_m", "beam_m"),
        ]
        for small, large in [*pairs, ("draught_m", "depth_m"), ("draught_m", "length_hull_m")]:
            if (
                getattr(self, small)
                and getattr(self, large)
                and getattr(self, small) > getattr(self, large)
            ):
                raise ValueError(
                    f"{small} ({getattr(self, small):g}) is more than {large} ({getattr(self, large):g})"
                )
        # A hull fills far more than this of the box round its immersed part; tonnes given for kilograms do not.
        if (
            self.loaded_mass_kg
            < 0.005 * 1000 * self.length_waterline_m * self.beam_m * self.draught_m
        ):
            raise ValueError(
                f"loaded_mass_kg ({self.loaded_mass_kg:g}) is too little for this draught; is it in kg?"
            )
        return self


class Options(CaseTable):
    code: str
    craft: Literal["motor", "sail"] = "motor"
    category: Literal["A", "B", "C", "D"]
    design_stress_factor: Annotated[float, Field(strict=True, gt=0, le=0.5)] = 0.4
    stiffness_factor: Annotated[float, Field(strict=True, gt=0, le=1)] = 1.0
    load_factor: Literal["least", "n1", "n2", "at-least-3"] = "least"
    plating_method: Literal["annex-h", "equation-35"] = "annex-h"
    position_factor: Literal["element", "one"] = "element"
    hat_shear: Literal["shared", "webs", "each"] = "shared"
    slenderness: Literal["apply", "relax", "waive"] = "apply"
    keel_plating: Literal["20t", "40t"] = "20t"
    analysis_pressure: Literal["by-area", "plate"] = "by-area"


def require_keys(vessel: Vessel, options: Options) -> None:
    """The keys that only some craft need."""
    light = options.category in "AB" and vessel.loaded_mass_kg <= 5 * vessel.length_waterline_m**3
    sail = ("righting_lever_m",) if light else ()
    for key in ("speed_kn", "chine_beam_m", "deadrise_deg") if options.craft == "motor" else sail:
        if getattr(vessel, key) is None:
            raise CaseError(f"vessel.{key}: this key is required for this {options.craft} craft")


def doubts(layout: Layout, vessel: Vessel, waterline: float) -> Iterator[str]:
    """Where the section does not fit the vessel. It may be meant, as for a test panel, so it is not refused."""
    points = [point for panel in layout.section.panels for point in panel.points]
    breadth = 2e-3 * max(y for y, _ in points)
    if not 0.4 * vessel.beam_m < breadth < 1.1 * vessel.beam_m:
        yield f"The section is {breadth:.3g} m wide, but beam_m is {vessel.beam_m:g}. Are its points in mm?"
    if max(z for _, z in points) < waterline and any(
        panel.role != "bottom" for panel in layout.section.panels
    ):
        yield f"The whole section lies below the draught of {vessel.draught_m:g} m."
    if waterline < min(z for _, z in points):
        yield "The whole section lies above the waterline, so only panels with the role 'bottom' take bottom pressure."
    for panel in layout.section.panels:
        if panel.role == "deck" and min(z for _, z in panel.points) < waterline:
            yield f"The deck '{panel.name}' reaches below the waterline, and takes bottom pressure there."
    sides = [
        z
        for cut in layout.section.cuts
        for p in cut.panels
        if p.role == "side"
        for _, z in p.points
    ]
    if (
        sides
        and vessel.depth_m
        and 0 < max(sides) - waterline < 750 * (vessel.depth_m - vessel.draught_m)
    ):
        yield (
            f"The side ends {max(sides) - waterline:.0f} mm above the waterline, far short of depth_m. "
            "Its top is taken as the deck edge, so if the side goes on, its pressure is too low."
        )


def unused_speed(vessel: Vessel, options: Options) -> Iterator[str]:
    """Where a sailing craft is said to go half as fast again as the rule assumes."""
    if options.craft == "sail" and (vessel.speed_kn or 0) > 1.5 * 2.36 * sqrt(
        vessel.length_waterline_m
    ):
        yield (
            f"speed_kn has no part in a sailing craft's pressures. If it makes {vessel.speed_kn:g} kn under power, "
            "check it as a motor craft too."
        )


def doubtful_metals(layout: Layout) -> Iterator[str]:
    """Strengths that no weld keeps, and members that no weld can join."""
    metals = {
        g.id: s.metal
        for g in layout.groups
        if g.present and isinstance(s := g.scantling, Plate | Profile)
    }
    for metal in dict.fromkeys(metals.values()):
        if metal.family == "aluminium" and metal.yield_stress > _MOST_WELDED_ALUMINIUM:
            yield (
                f"'{metal.name}' yields at {metal.yield_stress:g} MPa, which is more than welded aluminium keeps. "
                "Give its strengths as welded, or every check of it is too bold."
            )
    families = {metal.family for metal in metals.values()}
    laminated = any(plating_id(panel.name) not in metals for panel in layout.section.panels)
    if len(mixed := sorted(families) + ["laminate"] * laminated) > 1:
        yield f"No weld joins {' to '.join(mixed)}. Those joints are taken as rigid, and are not checked."
