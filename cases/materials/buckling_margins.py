"""How near the parts of a metal structure are to buckling: what acts, beside what is critical.

Both methods of analysis and the search share these. `buckling` has the stresses at which a part
first buckles, and `buckling_collapse` those at which it fails. All arrays broadcast, and
compression is positive.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.materials import buckling
from hullproof.cases.materials import buckling_collapse as collapse
from hullproof.cases.materials.buckling import TINY, Squeeze
from hullproof.cases.materials.buckling_collapse import PanelStress
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.stack import PlatedProfile, Values
from hullproof.fem.arrays import Array

_LEAST_STRESS = 1e-6  # MPa
_LARGEST_HOLE = 0.99  # of a web's depth, or of the length of its panel
# A buckle has a length, so a peak of compression trips a stiffener later than an even one does. It
# is read this share of the buckle's `fading` length down its slope, but as no less than a share of
# the peak. These keep below the exact eigenvalue for moments of any usual shape, as the tests show.
_READ_AT = 0.3
_LEAST_OF_A_PEAK = 0.25
# A right-angled bracket is an outstand of 0.71 arms over a length of 1.41: S35, table 3, case 3.
_BRACKET = 2 * (buckling.FREE_EDGE + 1 / 4)
_FLANGED_BRACKET = 5.0  # a right isosceles triangle held all round, under compression both ways
_STIFFENING_FLANGE = 1 / 20  # of the free edge's length: a narrower flange does not hold it
_NO_SQUEEZE = Squeeze(np.zeros(()), np.zeros(()))


class Margin(NamedTuple):
    """A stress, and that at which the part buckles or collapses if all its stresses grow alike."""

    acting: Array
    critical: Array

    @classmethod
    def of(cls, acting: Array, usage: Array, metal: Table) -> "Margin":
        """Return it from the share of the elastic buckling load that acts, with plasticity."""
        acting = np.maximum(acting, _LEAST_STRESS)
        elastic = acting / np.maximum(usage, TINY)
        return cls(acting, buckling.inelastic(elastic, metal["yield_stress"]))

    @property
    def usage(self) -> Array:
        return self.acting / self.critical


def _equivalent(along: Values, across: Values, shear: Values) -> Array:
    return np.sqrt(along * (along - across) + across * across + 3 * shear * shear)


@dataclass(frozen=True, eq=False)
class Field:
    """A simply supported plate. `along` acts the long way, and `aspect` is at least 1."""

    metal: Table
    thickness: Array
    short: Array
    aspect: Array
    along: Squeeze
    across: Squeeze
    shear: Array

    @classmethod
    def of(
        cls,
        metal: Table,
        thickness: Array,
        sides: tuple[Values, Values],
        squeezes: tuple[Squeeze, Squeeze],
        shear: Array,
    ) -> "Field":
        """Return the plate with these two sides, and the compression that acts along each."""
        short = np.minimum(*sides)
        along, across = squeezes
        if np.any(is_turned := sides[0] < sides[1]):
            pairs = list(zip(along, across, strict=True))
            along = Squeeze(*(np.where(is_turned, second, first) for first, second in pairs))
            across = Squeeze(*(np.where(is_turned, first, second) for first, second in pairs))
        return cls(metal, thickness, short, np.maximum(*sides) / short, along, across, shear)

    @cached_property
    def unit(self) -> Array:
        return buckling.plate_unit(self.metal, self.thickness, self.short)

    @cached_property
    def even(self) -> PanelStress:
        """The even stresses that buckle it as soon as its own do."""
        along = 4 / buckling.coefficient_along(self.along.ratio)
        across = buckling.coefficient_across(self.aspect, 1.0)
        across = across / buckling.coefficient_across(self.aspect, self.across.ratio)
        return PanelStress(
            along * np.maximum(self.along.most, 0.0),
            across * np.maximum(self.across.most, 0.0),
            self.shear,
        )

    @property
    def elastic_usage(self) -> Array:
        """The share of its elastic buckling load that acts."""
        stresses = (self.even.along, self.across, self.shear)
        return 1 / buckling.plate_load_factor(self.unit, self.aspect, *stresses)

    def onset(self) -> Margin:
        """Return how near it is to buckling, with plasticity judged on the von Mises stress."""
        return Margin.of(_equivalent(*self.even), self.elastic_usage, self.metal)

    def collapse(self, *, pulls_in: Values, free: Values = 0.0) -> Margin:
        """Return how near it is to its ultimate strength. The two flags are 0 or 1.

        S35 takes the mean of the stress along a field. The even stress that stands for it here is
        no less, and keeps the bending in the plane.
        """
        yield_stress = self.metal["yield_stress"]
        reductions = collapse.plate_reductions(
            np.sqrt(yield_stress / self.unit),
            self.aspect,
            self.across.ratio,
            pulls_in=pulls_in,
            free=free,
        )
        lengthwise = np.minimum(self.even.along, self.along.most)
        stresses = (lengthwise, self.across.most, self.shear)
        along, across, shear = (stress / yield_stress for stress in stresses)
        slenderness = _slenderness(self.metal, self.thickness, self.short)
        usage = collapse.plate_usage((along, across, shear), reductions, slenderness, self.aspect)
        return _at_collapse(_equivalent(*stresses), usage, self.metal)


def _slenderness(metal: Table, thickness: Array, width: Array) -> Array:
    return width / thickness * np.sqrt(metal["yield_stress"] / metal["modulus"])


def _at_collapse(acting: Array, usage: Array, metal: Table) -> Margin:
    """Return a margin from the share of the ultimate load that acts."""
    acting = np.maximum(acting, _LEAST_STRESS)
    return Margin(acting, acting / np.maximum(usage, _LEAST_STRESS / metal["yield_stress"]))


@dataclass(frozen=True, eq=False)
class BucklingWeb:
    """A stiffener's web. One with holes comes as `net_sizes.holed` gives it, thinned for them.

    Attributes:
        length: the stiffener's span, which web stiffeners may part into panels.
        foot, neck: the compression at the plating, and under the flange.
        shear: the mean stress, in the section through a hole if there are any.
    """

    profile: Table
    length: Values
    foot: Array
    neck: Array
    shear: Array

    @cached_property
    def _panel_length(self) -> Array:
        return np.minimum(self.length, self.profile.get("web_stiffener_spacing", np.inf))

    @cached_property
    def _left(self) -> Array:
        """The share of its depth that a hole leaves."""
        taken = self.profile.get("hole", 0.0) / self.profile["web_height"]
        return 1 - np.minimum(taken, _LARGEST_HOLE)

    @cached_property
    def _field(self) -> Field:
        """The plate with no holes that buckles as soon.

        Holes lower its strength in shear by case 17 of S35, and that in compression by the share
        of the depth that they take.
        """
        profile = self.profile
        pitch = np.minimum(self._panel_length, profile.get("hole_spacing", np.inf))
        between_holes = 1 - np.minimum(profile.get("hole", 0.0) / pitch, _LARGEST_HOLE)
        squeeze = Squeeze.between(self.foot / self._left, self.neck / self._left)
        sides = (self._panel_length, profile["web_height"])
        thickness = profile["web"] / self._left
        return Field.of(
            profile, thickness, sides, (squeeze, _NO_SQUEEZE), self.shear / between_holes
        )

    @cached_property
    def elastic_usage(self) -> Array:
        return self._field.elastic_usage

    def onset(self) -> Margin:
        """Return how near it is to buckling between the plating and the flange."""
        even = self._field.even
        acting = _equivalent(even.along * self._left, even.across * self._left, self.shear)
        return Margin.of(acting, self.elastic_usage, self.profile)

    def collapse(self) -> Margin:
        """Return how near it is to its ultimate strength, by method B of S35."""
        if "hole" not in self.profile:
            return self._field.collapse(pulls_in=1.0)
        return self._collapse_beside_a_hole()

    def _collapse_beside_a_hole(self) -> Margin:
        """Return that of the worse strip beside a hole, whose edge there is free: S35, 2.4.

        Its shear is judged both in the strip, by case 18 or 19, and in the web, by case 17.
        """
        profile = self.profile
        yield_stress = profile["yield_stress"]
        field = self._field
        hole = profile["hole"]
        width = self._left * profile["web_height"] / 2
        squeeze = Squeeze.between(self.foot, self.neck)
        direct = np.maximum(squeeze.most - (squeeze.most - squeeze.least) * self._left / 4, 0.0)

        unit = buckling.plate_unit(profile, field.thickness, width)
        squat = (width / hole) ** 2
        in_strip = np.where(hole >= width, 3**0.5 * (0.6 + 4 * squat), 8 * squat) * unit
        in_web = 3**0.5 * buckling.coefficient_in_shear(field.aspect) * field.unit
        sheared = np.maximum(
            self.shear / collapse.reduction_in_shear(np.sqrt(yield_stress / in_strip)),
            self._sheared_web(in_web),
        )
        elastic = (buckling.FREE_EDGE + squat) * unit
        squeezed = direct / collapse.reduction_with_a_free_edge(np.sqrt(yield_stress / elastic))
        slenderness = _slenderness(profile, field.thickness, np.minimum(width, hole))
        power = collapse.interaction_power(np.maximum(slenderness, 1.0))
        usage = (squeezed**power + (3**0.5 * sheared) ** power) ** (1 / power) / yield_stress
        return _at_collapse(_equivalent(direct, 0.0, self.shear), usage, profile)

    def _sheared_web(self, elastic: Array) -> Array:
        """Return the mean shear in the whole web over its Cτ. `elastic` is K σE with no holes."""
        weakening = self._left * self.shear / np.maximum(self._field.shear, TINY)
        slenderness = np.sqrt(self.profile["yield_stress"] / np.maximum(weakening * elastic, TINY))
        return self._left * self.shear / collapse.reduction_in_shear(slenderness)


def unheld_length(profile: Table, length: Values) -> Array:
    """Return the length of flange between supports or tripping brackets."""
    return np.minimum(length, profile.get("tripping_spacing", np.inf))


class Bending(NamedTuple):
    """The compression at a stiffener's foot and at its top, and how fast each changes along it."""

    foot: Array
    top: Array
    foot_slope: Array  # MPa/mm, of the opposite sign to the top's
    top_slope: Array


def tripping_margin(profile: Table, mode: buckling.Tripping, bending: Bending) -> Margin:
    """Return how near a stiffener is to tripping, where it is both compressed and bent.

    Each fibre's compression counts by the square of its distance from the foot, as its work on a
    twist does. Plasticity is allowed for on the stress at the top.
    """
    web_area = profile["web"] * profile["web_height"]
    flange_area = profile["flange"] * profile["flange_width"]
    of_the_top = (web_area / 4 + flange_area) / (web_area / 3 + flange_area)
    reach = _READ_AT * mode.fading

    def eased(stress: Array, slope: Array) -> Array:
        return np.maximum(stress - reach * np.abs(slope), _LEAST_OF_A_PEAK * stress)

    twisting = eased(
        bending.foot + of_the_top * (bending.top - bending.foot),
        bending.foot_slope + of_the_top * (bending.top_slope - bending.foot_slope),
    )
    acting = np.maximum(eased(bending.top, bending.top_slope), twisting)
    return Margin.of(acting, twisting / mode.stress, profile)


def flange_margin(profile: Table, top: Array) -> Margin:
    """Return how near a flange under this compression is to buckling. A flat bar has none."""
    critical = buckling.inelastic(buckling.flange_buckling(profile), profile["yield_stress"])
    return Margin(np.maximum(top, 0.0) * (profile["flange"] > 0), critical)


class Carried(NamedTuple):
    """The stiffeners that rest on a member, spread over the plating that they stand on."""

    rigidity: Array  # N mm
    area: Array  # mm² for each mm


class Carrier(NamedTuple):
    """A frame or a girder with its plating, its span, and its distance from the next."""

    metal: Table
    beam: PlatedProfile
    thickness: Values
    length: Values
    spacing: Values


def grillage_margin(carrier: Carrier, carried: Carried, stress: PanelStress) -> Margin:
    """Return how near a row of frames is to buckling with all that rests on them.

    The frames are pinned, and are springs under the stiffeners. Springs of 4 P / a just hold a
    stiffener whose Euler load between them is P (Timoshenko and Gere, section 2.6, recalled).
    Softer ones are credited with the root of their share of that, which is up to 21 % too little.
    The frames' own thrust softens them. Shear is judged as S35 judges it in a stiffened panel.
    """
    metal, beam, thickness, length, spacing = carrier
    column = buckling.euler(metal["modulus"], beam.inertia, 1.0, length)
    in_shear = 1 + column / (buckling.shear_modulus(metal) * beam.web_area)
    rigidity = metal["modulus"] * beam.inertia / (in_shear * spacing)
    along = np.maximum(stress.along, 0.0)
    across = np.maximum(stress.across, 0.0)
    held = np.pi**3 / 2 * np.sqrt(rigidity * carried.rigidity) / length**2
    thrust = along * beam.area * in_shear / column
    direct = collapse.joined_usage(thrust, across * (thickness + carried.area) / held)
    twisting = buckling.plate_rigidity(metal, thickness)
    crosswise = np.minimum(rigidity, carried.rigidity)
    flow = collapse.critical_shear_flow(rigidity, crosswise, twisting, length)
    usage = collapse.joined_usage(direct, np.abs(stress.shear) * thickness / flow)
    return Margin.of(_equivalent(along, across, stress.shear), usage, metal)


def bracket_buckling(bracket: Table) -> Array:
    """Return the principal compression at which a triangular bracket buckles elastically."""
    is_held = bracket["flange"] >= _STIFFENING_FLANGE * 2**0.5 * bracket["arm"]
    unit = buckling.plate_unit(bracket, bracket["thickness"], bracket["arm"])
    return np.where(is_held, _FLANGED_BRACKET, _BRACKET) * unit
