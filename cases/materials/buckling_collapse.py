"""The loads at which metal plates and stiffened panels collapse, by IACS UR S35, section 5.

These are ultimate strengths, with imperfections: a slender plate carries more than the load at
which it first buckles. All arrays broadcast, all sizes are net, and compression is positive.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.materials import buckling
from hullproof.cases.materials.buckling import TINY, Tripping, Twisting
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import MILD_STEEL_YIELD, USUAL
from hullproof.cases.materials.stack import PlatedProfile, Values, with_plating
from hullproof.fem.arrays import Array

_PANEL_SPACINGS = 6  # the width of the panel that buckles as a whole
_BOW = 1e-3  # of its span: a stiffener's initial deflection
_TILT = 1e-4  # of a half-wave: that of its flange, sideways
# Of an elastic buckling load. A stiffener with less in reserve fails, at a finite stress.
_LEAST_RESERVE = 0.02
# S35, section 2, for mild steel: the greatest depth of a web, and outstand of a flange, over its
# thickness; and the least width of a flange, over the web's depth.
_FLAT_WEB = 22
_BULB_WEB = 45
_FLANGED_WEB = 75
_OUTSTAND = 12
_NARROWEST_FLANGE = 0.2


class Reductions(NamedTuple):
    """Cx, Cy and Cτ: the shares of yield that a plate carries under each stress alone."""

    along: Array
    across: Array
    shear: Array


def _curve(ratio: Values) -> tuple[Array, Array]:
    """Return c, and the slenderness up to which a plate that is held all round reaches yield."""
    c = np.minimum(1.25 - 0.12 * ratio, 1.25)
    return c, c / 2 * (1 + np.sqrt(1 - 0.88 / c))


def reduction_along(slenderness: Array) -> Array:
    """Return Cx of case 1 for an even stress. `slenderness` is √(yield / elastic stress)."""
    c, stocky = _curve(1.0)
    return np.where(slenderness > stocky, c * (1 - 0.22 / slenderness) / slenderness, 1.0)


def reduction_across(
    slenderness: Array, coefficient: Array, aspect: Values, ratio: Values, pulls_in: Values
) -> Array:
    """Return Cy of case 2: by method B where `pulls_in` is 1, and by method A where it is 0."""
    c, stocky = _curve(ratio)
    r = np.where(slenderness < stocky, slenderness * (1 - slenderness / c), 0.22)
    like_a_column = 1 - (coefficient / 0.91 - 1) / np.clip(slenderness**2 - 0.5, 1, 3)
    f = np.maximum((1 - (1 - pulls_in) / aspect) * like_a_column, 0.0)
    u = slenderness + 14 / (15 * slenderness) + 1 / 3
    h = np.maximum(slenderness - 2 * slenderness / (c * (u + np.sqrt(u * u - 4))), r)
    return c * (slenderness - r - f * f * (h - r)) / slenderness**2


def reduction_in_shear(slenderness: Array) -> Array:
    """Return Cτ of cases 15 to 19."""
    return np.minimum(0.84 / slenderness, 1.0)


def reduction_with_a_free_edge(slenderness: Array) -> Array:
    """Return C of cases 3 to 7, by method B."""
    return np.minimum(1 / (slenderness**2 + 0.51), 1.0)


def plate_reductions(
    unit_slenderness: Array,
    aspect: Values,
    ratio: Values,
    *,
    pulls_in: Values = 0.0,
    free: Values = 0.0,
) -> Reductions:
    """Return those of a simply supported plate, which gets no help from its stiffeners.

    `unit_slenderness` is for a coefficient of 1, and `ratio` is ψ of the stress across. A plate
    with a `free` edge is given as the wider one that buckles at the same stress.
    """
    coefficient = buckling.coefficient_across(aspect, ratio)
    along = unit_slenderness / 2
    across = unit_slenderness / np.sqrt(coefficient)
    in_shear = unit_slenderness / np.sqrt(3**0.5 * buckling.coefficient_in_shear(aspect))
    held = Reductions(
        along=reduction_along(along),
        across=reduction_across(across, coefficient, aspect, ratio, pulls_in),
        shear=reduction_in_shear(in_shear),
    )
    if not np.any(free):
        return held
    return held._replace(
        along=np.where(free, reduction_with_a_free_edge(along), held.along),
        across=np.where(free, reduction_with_a_free_edge(across), held.across),
    )


def interaction_power(slenderness: Array) -> Array:
    """Return e0, for a plate whose width over its thickness is `slenderness` times √(E / yield)."""
    return 2 / np.sqrt(np.sqrt(slenderness))


def plate_usage(
    shares: tuple[Array, Array, Array], reductions: Reductions, slenderness: Array, aspect: Values
) -> Array:
    """Return η of 2.2.1: 1 over the factor on its stresses at which a plate collapses.

    `shares` are the stresses along, across and in shear, over yield. `slenderness` is as for
    `interaction_power`.
    """
    along, across, shear = shares
    power = interaction_power(slenderness)
    x = (np.maximum(along, 0.0) / reductions.along) ** power
    y = (np.maximum(across, 0.0) / reductions.across) ** power
    sheared = (3**0.5 * np.abs(shear) / reductions.shear) ** power
    together = x + y - (0.7 - 0.3 * slenderness / aspect**2) * np.sqrt(x * y)
    buckles = (np.maximum(together, np.maximum(x, y)) + sheared) ** (1 / power)
    yields = np.sqrt(along**2 - along * across + across**2 + 3 * shear**2)
    return np.maximum(buckles, yields * (np.minimum(along, across) < 0))


def within_slenderness(profile: Table) -> Table:
    """Return as much of each profile as is within the proportions that the method presumes.

    A flange that is too wide is narrowed, as S35 says. A web that is too deep is thinned in the
    same proportion, and under too narrow a flange it counts as a flat bar.
    """
    stiffer = profile["modulus"] / USUAL["steel"].modulus
    scale = np.sqrt(MILD_STEEL_YIELD / profile["yield_stress"] * stiffer)
    is_bulb = profile["bulb"] > 0
    is_flanged = profile["flange_width"] >= _NARROWEST_FLANGE * profile["web_height"]
    deepest = scale * np.select([is_bulb, is_flanged], [_BULB_WEB, _FLANGED_WEB], _FLAT_WEB)
    depth = np.where(is_bulb, profile["height"], profile["web_height"])
    excess = buckling.outstand_of(profile) - scale * _OUTSTAND * profile["flange"]
    return profile | {
        "web": profile["web"] * np.minimum(deepest * profile["web"] / depth, 1.0),
        "flange_width": profile["flange_width"] - (1 + profile["tee"]) * np.maximum(excess, 0.0),
    }


def joined_usage(direct: Array, shear: Array) -> Array:
    """Return 1 over the load factor under both, from that under each: R + Rs² = 1."""
    return (direct + np.sqrt(direct**2 + 4 * shear**2)) / 2


def critical_shear_flow(along: Array, across: Array, twisting: Array, length: Values) -> Array:
    """Return, in N/mm, that of a wide panel with these rigidities `along` its span and `across`."""
    q = np.minimum(twisting**2 / (along * across), 1.0)
    mean_rigidity = along * np.sqrt(np.sqrt(across / along))
    return mean_rigidity * (8.125 + 5.64 * np.sqrt(q) - 0.6 * q) / (length / 2) ** 2


def _twisting(profile: Table) -> tuple[Twisting, Array]:
    """Return the constants of table 5, and the lever in mm² from the twist to the warping."""
    height = profile["web_height"]
    web = profile["web"]
    width = profile["flange_width"]
    flange = profile["flange"]
    web_area = height * web
    flange_area = width * flange
    area = web_area + flange_area
    centre = height + flange / 2
    first = flange_area * width + web_area * web
    lateral = (flange_area * width**2 + web_area * web**2) / 3 - first**2 / (4 * area)
    shapes = [profile["tee"] > 0, flange > 0]
    of_an_angle = (flange_area**3 + web_area**3) / 36 + centre**2 * lateral
    of_a_tee = width**3 * flange * centre**2 / 12
    constants = Twisting(
        polar=web_area * height**2 / 3 + flange_area * centre**2,
        torsion=buckling.torsion_of(height, web) + buckling.torsion_of(width, flange),
        warping=np.select(shapes, [of_a_tee, of_an_angle], web_area**3 / 36),
    )
    to_the_edge = np.select(shapes, [width / 2, width - first / (2 * area)], web / 2)
    return constants, to_the_edge * centre


class PanelStress(NamedTuple):
    """The even stresses in a panel's plating: `along` its stiffeners, `across` them, and shear."""

    along: Array
    across: Array
    shear: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class StiffenedPanel:
    """Continuous stiffeners on their plating, under stresses from a finite-element model.

    Attributes:
        unheld: the length between the places that hold a flange against tripping.
    """

    profile: Table
    thickness: Values
    plate_yield: Values
    spacing: Values
    length: Values
    unheld: Values
    stress: PanelStress

    @cached_property
    def plate_share(self) -> Array:
        """The share of the spacing that still carries load, by 2.3.5 and table 2."""
        profile = self.profile
        grip = 0.1 * profile["flat"] + 0.3 * (profile["bulb"] + profile["tee"])
        grip = grip + 0.4 * profile["angle"]
        clamping = 1 + grip * np.minimum(profile["web"] / self.thickness, 1.0) ** 3
        elastic = 4 * clamping * buckling.plate_unit(profile, self.thickness, self.spacing)
        share = reduction_along(np.sqrt(self.plate_yield / elastic))
        return np.where(self.stress.along > 0, share, 1.0)

    @cached_property
    def attached(self) -> Array:
        """The breadth of plating that bends with a stiffener."""
        ratio = self.length / 3**0.5 / self.spacing
        lag = np.where(ratio >= 1, np.minimum(1.12 / (1 + 1.75 / ratio**1.6), 1.0), 0.407 * ratio)
        return self.spacing * np.minimum(self.plate_share, lag)

    @cached_property
    def counted(self) -> Table:
        """The profile that counts. Plating that buckles takes part of a flat bar with it."""
        profile = within_slenderness(self.profile)
        lost = 2 * np.pi**2 / 3 * (profile["web_height"] / self.spacing) ** 2 * profile["flat"]
        left = np.maximum(1 - lost * (1 - self.plate_share), _LEAST_RESERVE)
        return profile | {"web": profile["web"] * left}

    @cached_property
    def section(self) -> PlatedProfile:
        return with_plating(self.counted, self.thickness, self.attached)

    @cached_property
    def _own_area(self) -> Array:
        return self.section.area - self.thickness * self.attached

    @cached_property
    def _whole_area(self) -> Array:
        return self._own_area + self.thickness * self.spacing

    @cached_property
    def _across(self) -> Array:
        return np.maximum(self.stress.across, 0.0)

    @cached_property
    def _mean_along(self) -> Array:
        relief = self.profile["poisson"] * self._across * self._own_area / self._whole_area
        return np.maximum(self.stress.along - relief, 0.0)

    @cached_property
    def overall_usage(self) -> Array:
        """1 over the factor on its stresses at which the whole panel buckles elastically: 2.1."""
        along = self.profile["modulus"] * self.section.inertia / self.spacing
        across = buckling.plate_rigidity(self.profile, self.thickness)
        force_x = self._mean_along * self._whole_area / self.spacing
        force_y = self._across * self.thickness
        one_wave = (self.length / (_PANEL_SPACINGS * self.spacing)) ** 2

        def direct_usage(half_waves: Array) -> Array:
            shape = one_wave * np.maximum(half_waves, 1.0) ** 2
            return (force_x + shape * force_y) / (along + across * shape * (2 + shape))

        # The worst number of half-waves across is next to the root of a quadratic.
        rising = np.maximum(force_y * along / across - 2 * force_x, 0.0)
        worst_shape = rising / (force_x + np.sqrt(force_x**2 + force_y * rising) + TINY)
        fewer = np.floor(np.sqrt(worst_shape / one_wave))
        direct = np.maximum(direct_usage(fewer), direct_usage(fewer + 1))
        flow = np.abs(self.stress.shear) * self.thickness
        in_shear = flow / critical_shear_flow(along, across, across, self.length)
        return joined_usage(direct * (self.length / np.pi) ** 2, in_shear)

    @cached_property
    def equivalent_stress(self) -> Array:
        """The von Mises stress of what makes the whole panel buckle."""
        along = self._mean_along
        across = self._across
        return np.sqrt(along * (along - across) + across**2 + 3 * self.stress.shear**2)

    @cached_property
    def axial(self) -> Array:
        """σa: the stress in a stiffener, with what its buckled plating has shed."""
        along = self.stress.along
        relieved = np.maximum(along - self.profile["poisson"] * self._across, 0.0)
        working = self._own_area + self.plate_share * self.thickness * self.spacing
        return np.where(along > 0, relieved, along) * self._whole_area / working

    @cached_property
    def tripping(self) -> Tripping:
        """σET, with the restraint of plating that has not buckled."""
        profile = self.profile
        web_bending = 2 * profile["web_height"] / profile["web"] ** 3 * (profile["flange"] > 0)
        spring = profile["modulus"] / (3 * self.spacing / self.thickness**3 + web_bending)
        return buckling.twisting_mode(profile, _twisting(profile)[0], spring, self.unheld)

    def _bow_moment(self, factor: Values) -> Array:
        """Return M0, which the stresses times this factor draw from the stiffener's bow."""
        weaker = np.minimum(self.plate_yield, self.profile["yield_stress"])
        slender = (weaker * self.overall_usage / np.maximum(self.equivalent_stress, TINY)) ** 2
        share = np.where(slender <= 1.56**4, 1 - slender / 12, 3 / np.maximum(slender, 1.0))
        force = buckling.euler(self.profile["modulus"], self.section.inertia, 1.0, self.length)
        return force * share * _BOW * self.length * _growth(factor * self.overall_usage)

    def _warping_stress(self, factor: Values) -> Array:
        """Return σw, at the edge of a flange that starts with a tilt."""
        profile = self.profile
        stress, half_wave, _ = self.tripping
        bent = profile["modulus"] * _twisting(profile)[1] * _TILT * np.pi**2 / profile["web_height"]
        return bent / half_wave * _growth(factor * np.maximum(self.axial, 0.0) / stress)

    def failure_stresses(self, factor: Values, moment: Values) -> tuple[Array, Array]:
        """Return the compression at the flange and in the plating, which fail at yield: 2.3.4.

        The `factor` multiplies the stresses in the plane. The `moment` at mid-span, which
        stretches the flange, stays as it is. Past an elastic buckling load, both are above yield.
        """
        profile = self.profile
        section = self.section
        bow = self._bow_moment(factor)
        axial = factor * self.axial
        top = self.thickness / 2 + profile["web_height"] + profile["flange"] - section.neutral
        bottom = self.thickness / 2 + section.neutral
        at_flange = axial + (bow - moment) * top / section.inertia + self._warping_stress(factor)
        in_plating = axial + (bow + moment) * bottom / section.inertia
        nearness = np.maximum(factor * self.overall_usage, axial / self.tripping.stress)
        unstable = nearness / (1 - _LEAST_RESERVE) * (nearness > 1 - _LEAST_RESERVE)
        return (
            np.maximum(at_flange, unstable * profile["yield_stress"]),
            np.maximum(in_plating, unstable * self.plate_yield),
        )


def _growth(usage: Array) -> Array:
    """Return what a load of this share of the elastic one adds to an imperfection, over itself."""
    usage = np.minimum(usage, 1 - _LEAST_RESERVE)
    return usage / (1 - usage)
