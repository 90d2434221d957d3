"""The tables [vessel] and [rules] of ISO 12215-5:2008, its roles, and the limits of its scope."""

from math import sqrt
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.panel import INNER_ROLES, SOLE
from hullproof.cases.tables import CaseTable, Number, Positive, require_in_order

CODE = "iso-12215-5:2008"
PART_5 = "ISO 12215-5:2008"
PART_6 = "ISO 12215-6"

HULL_ROLES = ("bottom", "side")
SHELL_ROLES = (*HULL_ROLES, "deck")
SUPERSTRUCTURE_ROLES = ("superstructure", "superstructure-front")
PANEL_ROLES = (*SHELL_ROLES, "bulwark", "cockpit", *SUPERSTRUCTURE_ROLES, SOLE, *INNER_ROLES)
GIRDER_ROLES = ("keel", "girder", "gunwale")

# In each pair of keys, the first may not be more than the second.
_LESSER_AND_GREATER = (
    ("length_waterline_m", "length_hull_m"),
    ("beam_m", "length_hull_m"),
    ("chine_beam_m", "beam_m"),
    ("draught_m", "depth_m"),
    ("draught_m", "length_hull_m"),
)
# In kg for each m³ of the box round the immersed hull. Any hull weighs far more than this, but one
# whose mass is given in tonnes does not.
_LEAST_DISPLACEMENT = 5.0


def _in_scope(low: float, high: float, unit: str) -> AfterValidator:
    """Return a validator that refuses a value outside the rule's scope."""

    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(
                f"{value:g} {unit} is outside the scope of {PART_5}, "
                f"which is {low:g} to {high:g} {unit}"
            )
        return value

    return AfterValidator(check)


class IsoVessel(CaseTable):
    """The table [vessel]. `require_keys` says which of the optional keys a case needs."""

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
        """Refuse sizes that contradict each other, and a mass too small for the draught."""
        require_in_order(self, _LESSER_AND_GREATER)
        least_mass = _LEAST_DISPLACEMENT * self.length_waterline_m * self.beam_m * self.draught_m
        if self.loaded_mass_kg < least_mass:
            raise ValueError(
                f"loaded_mass_kg ({self.loaded_mass_kg:g}) is too little for this draught; "
                "is it in kg?"
            )
        return self

    @property
    def least_speed_kn(self) -> float:
        """The speed that the rule takes under sail, and the least that it takes under power."""
        return 2.36 * sqrt(self.length_waterline_m)


class IsoOptions(CaseTable):
    """The table [rules]: the design category, and each choice that the standard leaves open."""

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
    load_path: Literal["either", "bulkheads", "rings"] = "either"
    analysis_pressure: Literal["by-area", "plate"] = "by-area"

    @property
    def offshore(self) -> bool:
        """Whether the category is A or B."""
        return self.category in ("A", "B")


def slams_under_sail(vessel: IsoVessel, options: IsoOptions) -> bool:
    """Return whether a sailing boat is so light, and sails so far out, that kSLS applies."""
    return options.offshore and vessel.loaded_mass_kg <= 5 * vessel.length_waterline_m**3


def require_keys(vessel: IsoVessel, options: IsoOptions) -> None:
    """Refuse a vessel that lacks a key which only motor boats, or light sailing boats, need."""
    needed = []
    if options.craft == "motor":
        needed = ["speed_kn", "chine_beam_m", "deadrise_deg"]
    elif slams_under_sail(vessel, options):
        needed = ["righting_lever_m"]
    for key in needed:
        if getattr(vessel, key) is None:
            raise CaseError(f"vessel.{key}: this key is required for this {options.craft} craft")
