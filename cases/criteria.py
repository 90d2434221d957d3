"""From the stresses in a metal member to what each way of failing asks and allows, by formula.

The verdict and the search share these. All arrays broadcast, and all sizes are net. A *state* is a
table of stresses at gauges, with tension positive:

- Plating has `x` and `y` along the field's length and width, and `shear`. `squeeze_x` is the
  greater compression at the two edges along its length, and `least_x` the lesser; `squeeze_y` and
  `least_y` are those along its width. `pressure` acts from either side, and `surface` is the
  greatest stress on a face with the elements' own bending. `pulls_in` is 1 for a web, whose edges
  need not stay straight, and `free` is 1 for a field with a free edge. Patches add bending, as a
  stress times t²: `edge_x` and `edge_y` at the edges that those directions cross, and `under_x`
  with `under_y` under the load. `covered` is the patches' size over the field's short side.
- A stiffener has `axial`, at the neutral axis with its plating; `moment`, which stretches the
  flange; the shear `force`; and `middle`, which rises from 0 at a support to 1 in the middle half.
  The plating beside it may have a compression `across` it, a `panel_shear`, and a `plate_yield` of
  its own. If stiffeners rest on it, it has their `carried_rigidity` and `carried_area`. Its web
  buckles under `web_axial`, `web_moment` and `web_force`, if it has those means over a buckle's
  length. `lag` is by how much the stress at its foot is above the mean in its plating. Under
  patches, `pointed_along` and `pointed_across` rise from 0 for an even load to 1 for a point.
- A pillar has `axial`, and `bending` at the farthest fibre.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.materials import buckling
from hullproof.cases.materials import buckling_margins as margins
from hullproof.cases.materials.buckling import TINY, Squeeze
from hullproof.cases.materials.buckling_collapse import PanelStress, StiffenedPanel
from hullproof.cases.materials.buckling_margins import (
    Bending,
    BucklingWeb,
    Carried,
    Carrier,
    Field,
    Margin,
)
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import material_factor
from hullproof.cases.materials.stack import PlatedProfile, Values, pillar_inertia, with_plating
from hullproof.fem.arrays import Array, Mask

# A clamped plate under even pressure, after Roark, table 11.4, case 8a.
_ASPECTS = (1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.5)
_LONG_EDGE = (0.3078, 0.3834, 0.4356, 0.4680, 0.4872, 0.4974, 0.5)  # stress over p (b / t)²
_SHORT_EDGE = (0.3078, 0.3324, 0.3408, 0.3426, 0.3426, 0.3426, 0.3426)
_ACROSS_THE_MIDDLE = (0.1386, 0.1794, 0.2094, 0.2286, 0.2406, 0.2472, 0.25)
_ALONG_THE_MIDDLE = (0.1386, 0.1368, 0.1272, 0.1158, 0.1044, 0.0948, 0.08)  # Timoshenko, table 35
_SAG = (0.0138, 0.0188, 0.0226, 0.0251, 0.0267, 0.0277, 0.0284)  # at its middle, over p b⁴ / E t³

PATCH_BENDING = ("edge_x", "edge_y", "under_x", "under_y")
ALLOWANCE = "allowance"  # a state may have this factor on the limit of its direct stress
WITH_PLATE_BENDING = "with plate bending"
IN_MID_SPAN = 0.99  # `middle` is above this in the middle half of a span

_WORKING_BREADTH = 0.3  # of the span: the most plating that a state is stated with
_LEAST_RESERVE = 0.2  # of a pillar's Euler load, by which its bending is divided


@dataclass(frozen=True, eq=False)
class Criterion:
    """One way of failing: the acting stress, and that which `limit` allows."""

    kind: str
    what: str
    limit: Limit
    stress: Array
    allowed: Array

    @property
    def id(self) -> str:
        """Tells it from the other criteria of its member."""
        return f"{self.kind}: {self.what}"

    @property
    def utilisation(self) -> Array:
        return self.stress / self.allowed


def von_mises(x: Array, y: Array, shear: Array) -> Array:
    return np.sqrt(x * x + y * y - x * y + 3 * shear * shear)


def allowed_stress(limit: Limit, metal: Table) -> Array:
    """Return a limit for mild steel, raised by this steel's material factor."""
    return limit.value / material_factor(metal["yield_stress"])


def _strength(kind: str, what: str, limit: Limit, stress: Array, metal: Table) -> Criterion:
    return Criterion(kind, what, limit, stress, allowed_stress(limit, metal))


def _with_allowance(criteria: list[Criterion], state: Table) -> list[Criterion]:
    """Return criteria of which the first allows as much more as each state's load case does."""
    if ALLOWANCE not in state:
        return criteria
    first, *others = criteria
    return [replace(first, allowed=first.allowed * state[ALLOWANCE]), *others]


def _stability(what: str, limit: Limit, margin: Margin) -> Criterion:
    return Criterion("buckling", what, limit, margin.acting, margin.critical / limit.value)


def face_stresses(state: Table, length: Array, width: Array, plate: Table) -> list[Array]:
    """Return von Mises on the worse face: at the edges that x crosses, and at those that y does.

    With patches, a third is that under them. The even pressure is taken to bend the same way.
    """
    short = np.minimum(length, width)
    aspect = np.maximum(length, width) / short
    squared = plate["thickness"] ** 2
    unit = state["pressure"] * short**2 / squared

    def of_even(the_long_way: Sequence[float], the_short_way: Sequence[float]) -> list[Array]:
        ways = [np.interp(aspect, _ASPECTS, shares) for shares in (the_long_way, the_short_way)]
        return [np.where(length >= width, *each) * unit for each in (ways, ways[::-1])]

    def worse_face(bend_x: Array, bend_y: Array) -> Array:
        inner = von_mises(state["x"] + bend_x, state["y"] + bend_y, state["shear"])
        outer = von_mises(state["x"] - bend_x, state["y"] - bend_y, state["shear"])
        return np.maximum(inner, outer)

    at_x, at_y = of_even(_SHORT_EDGE, _LONG_EDGE)
    under = []
    if "edge_x" in state:
        at_x = at_x + state["edge_x"] / squared
        at_y = at_y + state["edge_y"] / squared
        even_x, even_y = of_even(_ALONG_THE_MIDDLE, _ACROSS_THE_MIDDLE)
        way = np.sign(state["under_x"] + state["under_y"])
        bend_x = state["under_x"] / squared + way * even_x
        under.append(worse_face(bend_x, state["under_y"] / squared + way * even_y))
    poisson = plate["poisson"]
    return [worse_face(at_x, poisson * at_x), worse_face(poisson * at_y, at_y), *under]


def plate_criteria(
    state: Table, length: Array, width: Array, plate: Table, limits: Limits
) -> list[Criterion]:
    """Return the criteria of plate fields: the stress in their plane comes first."""
    shear = np.abs(state["shear"])
    squeezes = (
        Squeeze(state["squeeze_x"], state["least_x"]),
        Squeeze(state["squeeze_y"], state["least_y"]),
    )
    field = Field.of(plate, plate["thickness"], (length, width), squeezes, shear)
    collapse = field.collapse(pulls_in=state["pulls_in"], free=state["free"])
    membrane = von_mises(state["x"], state["y"], shear)
    on_faces = face_stresses(state, length, width, plate)
    surface = reduce(np.maximum, on_faces, state.get("surface", np.zeros(())))
    yielding = limits.yield_share.value * plate["yield_stress"]
    criteria = [
        _strength("von-mises", "in the plane of the plating", limits.bending, membrane, plate),
        _strength("shear", "in the plane of the plating", limits.shear, shear, plate),
        Criterion("von-mises", WITH_PLATE_BENDING, limits.yield_share, surface, yielding),
        _stability("plate field", limits.plates, field.onset()),
        _stability("collapse of a plate field", limits.collapse, collapse),
    ]
    return _with_allowance(criteria, state)


def plate_sag(pressure: Array, length: Array, width: Array, plate: Table) -> Array:
    """Return the deflection at the middle of clamped fields."""
    short = np.minimum(length, width)
    share = np.interp(np.maximum(length, width) / short, _ASPECTS, _SAG)
    return share * pressure * short**4 / (plate["modulus"] * plate["thickness"] ** 3)


def plate_rigidity(plate: Table) -> Array:
    return plate["modulus"] * plate["thickness"] ** 3 / (12 * (1 - plate["poisson"] ** 2))


def plate_frequency(length: Array, width: Array, plate: Table, mass: Values) -> Array:
    """Return the lowest frequency in Hz of simply supported fields of this mass, in tonne/mm²."""
    return np.pi / 2 * np.sqrt(plate_rigidity(plate) / mass) * (1 / length**2 + 1 / width**2)


def working_breadth(breadth: Array, length: Array) -> Array:
    """Return the plating that a stiffener's state is stated with."""
    return np.minimum(breadth, _WORKING_BREADTH * length)


def working_beam(profile: Table, thickness: Values, breadth: Array, length: Array) -> PlatedProfile:
    """Return the beam that turns a stiffener's state into stresses, and back."""
    return with_plating(profile, thickness, working_breadth(breadth, length))


def _breadth_at_a_support(breadth: Array, length: Array) -> Array:
    """Return the plating that works there, after EN 1993-1-5, table 3.1.

    A few elements cannot show so much shear lag.
    """
    ratio = breadth / length
    return breadth / (1 + 6 * np.maximum(ratio - 1 / (2500 * ratio), 0.0) + 1.6 * ratio**2)


@dataclass(frozen=True, eq=False)
class _InPanel:
    """Stiffeners in their state, with the plating beside them. Compression is positive here."""

    state: Table
    length: Array
    breadth: Array
    profile: Table
    thickness: Values
    beam: PlatedProfile

    @cached_property
    def carries(self) -> bool:
        return bool(np.any(self.state.get("carried_rigidity", 0.0)))

    @cached_property
    def in_mid_span(self) -> Mask:
        return self.state["middle"] > IN_MID_SPAN

    @cached_property
    def plating(self) -> PanelStress:
        """The stresses in the plating, which has the strain of the stiffener's axis."""
        across = self.state.get("across", np.zeros(()))
        along = self.profile["poisson"].flat[0] * np.maximum(across, 0.0) - self.state["axial"]
        return PanelStress(along, across, self.state.get("panel_shear", np.zeros(())))

    @cached_property
    def _neck_height(self) -> Array:
        return self.thickness / 2 + self.profile["web_height"]

    def in_the_web(self, axial: Array, moment: Array) -> tuple[Array, Array]:
        """Return the tension at the web's foot, and at its neck under the flange."""
        gradient = moment / self.beam.inertia
        foot = axial - gradient * self.beam.neutral
        return foot, foot + gradient * self._neck_height

    def at_the_tip(self, axial: Array, moment: Array) -> Array:
        """Return the tension at the farthest fibre."""
        height = self.profile["lopsided"] * (self._neck_height + self.profile["flange"])
        return axial + moment * ((height - self.beam.neutral) / self.beam.inertia)

    def with_shear_lag(self, tip: Array) -> Array:
        """Return the tension at the tip by the formula for shear lag, if that is above the mesh's.

        The formula starts from a plane section, so the lag that the mesh shows is first taken out.
        """
        state = self.state
        beam = self.beam
        plating = self.thickness * working_breadth(self.breadth, self.length)
        missing = state.get("lag", 0.0) * plating
        axial = state["axial"] - missing / beam.area
        plane = self.at_the_tip(axial, state["moment"] + missing * beam.neutral)
        narrow = _breadth_at_a_support(self.breadth, self.length)
        at_support = with_plating(self.profile, self.thickness, narrow)
        shear_lag = np.maximum(beam.modulus / at_support.modulus - 1, 0.0)
        lagging = plane + shear_lag * (1 - state["middle"]) * (plane - axial)
        return np.where(np.abs(lagging) > np.abs(tip), lagging, tip)

    def web(self) -> BucklingWeb:
        """Return its web, under the stresses that buckle it."""
        state = self.state
        axial, moment, force = (
            state.get(f"web_{name}", state[name]) for name in ("axial", "moment", "force")
        )
        foot, neck = self.in_the_web(axial, moment)
        shear = np.abs(force) / self.beam.web_area
        return BucklingWeb(self.profile, self.length, -foot, -neck, shear)

    def _plating_reserve(self) -> Values:
        """Return the share of its elastic buckling load that the plating has left.

        Stiffeners that rest on a member hold its foot better than unloaded plating would.
        """
        if self.carries:
            return 1.0
        along, across, shear = self.plating
        squeezes = (Squeeze(along, along), Squeeze(across, across))
        metal = {name: np.asarray(self.profile[name].flat[0]) for name in ("modulus", "poisson")}
        sides = (self.length, self.breadth)
        return 1 - Field.of(metal, np.asarray(self.thickness), sides, squeezes, shear).elastic_usage

    def tripping(self, foot: Array, top: Array) -> Margin:
        """Return how near it is to tripping, under these compressions."""
        profile = self.profile
        unheld = margins.unheld_length(profile, self.length)
        reserve = self._plating_reserve()
        mode = buckling.tripping(profile, self.thickness, self.breadth, unheld, reserve)
        slope = self.state.get("web_force", self.state["force"]) / self.beam.inertia
        foot_slope = -slope * self.beam.neutral
        bending = Bending(foot, top, foot_slope, foot_slope + slope * profile["web_height"])
        return margins.tripping_margin(profile, mode, bending)

    def as_a_column(self) -> Margin:
        beam = self.beam
        elastic = buckling.euler(self.profile["modulus"], beam.inertia, beam.area, self.length)
        thrust = np.maximum(-self.state["axial"], 0.0) * self.in_mid_span
        return Margin(thrust, buckling.inelastic(elastic, self.profile["yield_stress"]))

    def as_a_grillage(self, limit: Limit) -> list[Criterion]:
        """Return the criterion of a member that must hold the stiffeners that rest on it."""
        carrier = Carrier(self.profile, self.beam, self.thickness, self.length, self.breadth)
        carried = Carried(self.state["carried_rigidity"], self.state["carried_area"])
        stress = self.plating._replace(along=-self.state["axial"])
        acting, critical = margins.grillage_margin(carrier, carried, stress)
        margin = Margin(acting * self.in_mid_span, critical)
        return [_stability("with the stiffeners that it carries", limit, margin)]

    def as_a_panel(self, limit: Limit) -> list[Criterion]:
        """Return the criteria of S35 for a stiffener that carries only its plating."""
        yield_stress = self.profile["yield_stress"]
        plate_yield = self.state.get("plate_yield", yield_stress)
        panel = StiffenedPanel(
            profile=self.profile,
            thickness=self.thickness,
            plate_yield=plate_yield,
            spacing=self.breadth,
            length=self.length,
            unheld=margins.unheld_length(self.profile, self.length),
            stress=self.plating,
        )
        acting = panel.equivalent_stress + TINY
        whole = Margin(acting * self.in_mid_span, acting / (panel.overall_usage + TINY**2))
        stresses = panel.failure_stresses(limit.value, self.state["moment"])
        at_flange, in_plating = (np.maximum(each, 0.0) * self.in_mid_span for each in stresses)
        return [
            _stability("whole stiffened panel", limit, whole),
            Criterion("buckling", "collapse by its flange", limit, at_flange, yield_stress),
            Criterion("buckling", "collapse by its plating", limit, in_plating, plate_yield),
        ]


def stiffener_criteria(
    state: Table,
    length: Array,
    breadth: Array,
    profile: Table,
    thickness: Values,
    limits: Limits,
    *,
    lengthwise: bool,
) -> list[Criterion]:
    """Return the criteria of stiffeners: the direct stress comes first.

    `lengthwise` is true for a member that takes part in the hull girder.
    """
    beam = working_beam(profile, thickness, breadth, length)
    member = _InPanel(state, length, breadth, profile, thickness, beam)
    shear = np.abs(state["force"]) / beam.web_area
    foot, neck = member.in_the_web(state["axial"], state["moment"])
    tip = member.at_the_tip(state["axial"], state["moment"])
    if lengthwise:
        tip = member.with_shear_lag(tip)
    flange_area = profile["flange"] * profile["flange_width"]
    web_area = profile["web"] * profile["web_height"]
    at_neck = np.hypot(neck, 3**0.5 * shear * flange_area / (flange_area + web_area / 6))
    direct = np.maximum(np.maximum(np.abs(tip), at_neck), np.abs(foot))

    web = member.web()
    bending_limit = limits.bending if lengthwise else limits.transverse
    column_limit = limits.columns if lengthwise else limits.stiffeners
    with_its_panel = member.as_a_grillage if member.carries else member.as_a_panel
    criteria = [
        _strength("von-mises", "web and flange", bending_limit, direct, profile),
        _strength("shear", "web", limits.shear, shear, profile),
        _stability("as a column", column_limit, member.as_a_column()),
        _stability("tripping", limits.stiffeners, member.tripping(-foot, -tip)),
        _stability("web", limits.stiffeners, web.onset()),
        _stability("flange", limits.stiffeners, margins.flange_margin(profile, -tip)),
        *with_its_panel(limits.collapse),
    ]
    if member.carries or "hole" in profile:
        criteria.append(_stability("collapse of the web", limits.collapse, web.collapse()))
    return _with_allowance(criteria, state)


def bracket_criteria(state: Table, bracket: Table, limits: Limits) -> list[Criterion]:
    """Return the criteria of brackets, from their mean von Mises `stress` and `squeeze`."""
    critical = buckling.inelastic(margins.bracket_buckling(bracket), bracket["yield_stress"])
    return [
        _strength("von-mises", "bracket", limits.transverse, state["stress"], bracket),
        _stability("bracket", limits.stiffeners, Margin(state["squeeze"], critical)),
    ]


class PillarLimits(NamedTuple):
    """The limit on a pillar's stress, the stress that it allows, and the factor on buckling."""

    strength: Limit
    allowed: Array
    buckling: Limit

    @classmethod
    def of(cls, limits: Limits, profile: Table) -> "PillarLimits":
        return cls(limits.bending, allowed_stress(limits.bending, profile), limits.pillars)


def pillar_criteria(
    state: Table, length: Values, profile: Table, limits: PillarLimits
) -> list[Criterion]:
    """Return the criteria of pillars with pinned ends. Bending grows as the load nears Euler's."""
    area, inertia = pillar_inertia(profile)
    elastic = buckling.euler(profile["modulus"], inertia, area, length)
    thrust = np.maximum(-state["axial"], 0.0)
    reserve = np.maximum(1 - thrust / elastic, _LEAST_RESERVE)
    stress = np.abs(state["axial"]) + state["bending"] / reserve
    critical = buckling.inelastic(
        buckling.pillar_buckling(profile, length), profile["yield_stress"]
    )
    return [
        Criterion("von-mises", "pillar", limits.strength, stress, limits.allowed),
        _stability("pillar", limits.buckling, Margin(thrust, critical)),
    ]
