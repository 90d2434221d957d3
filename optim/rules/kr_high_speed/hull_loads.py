"""The loads on the whole hull, of Chapter 2, 401 and 402, in kN and kN.m. All are positive."""

from collections.abc import Iterator
from typing import NamedTuple

from hullproof.optim.rules.kr_high_speed.inputs import FastOptions, FastVessel
from hullproof.optim.rules.kr_high_speed.motions import RESTRICTIONS, given
from hullproof.optim.rules.landing import LANDING_TERMS, LANDS_FROM
from hullproof.optim.rules.stating import Term

LARGE_CATAMARAN = 50.0  # m, from which the splitting force is taken


class WetDeck(NamedTuple):
    """A catamaran's cross structure, in m. Its heights are above the baseline."""

    length: float
    breadth: float
    height: float
    neutral_axis: float


def _still_water(options: FastOptions, unknown: str) -> Iterator[Term]:
    """Yield the moments in still water. One that is written counts only in its own sense."""
    written = options.still_water_knm
    if written is None:
        yield Term("M_swh", unknown, "kN.m", "still-water hogging, as it is not known")
    else:
        yield given("M_swh", max(written, 0.0), "kN.m", "still-water hogging")
    yield given("M_sws", max(-(written or 0.0), 0.0), "kN.m", "still-water sagging")


def _on_waves(options: FastOptions, wet_deck: WetDeck | None) -> Iterator[Term]:
    """Yield the terms of hogging and sagging."""
    if wet_deck is None:
        yield from _still_water(options, "0.11 * C_W * L^2 * B_WL * C_b")
        on_a_crest, in_a_trough = ["B_WL"] * 2
    else:
        yield from _still_water(options, "0.5 * Delta * L")
        for symbol, waves in (("k_2", 2), ("k_3", 2.5)):
            formula = f"max(1 - (z_w - 0.5 * d) / (0.5 * d + {waves} * C_W), 0)"
            yield Term(symbol, formula, "", "share of the wet deck that the wave meets")
        on_a_crest, in_a_trough = (f"(B_WL + k_{number} * B_tn)" for number in (2, 3))
    hogging = f"M_swh + 0.19 * C_W * L^2 * {on_a_crest} * C_b"
    sagging = f"M_sws + 0.14 * C_W * L^2 * {in_a_trough} * (C_b + 0.7)"
    yield Term("M_wh", hogging, "kN.m", "hogging in still water and waves")
    yield Term("M_ws", sagging, "kN.m", "sagging in still water and waves")


def _transverse_moment(vessel: FastVessel) -> str:
    """Return the formula of MS. The rule gives none for a small, slow craft, which takes all."""
    if_small = "Delta * a_cg * b / s"
    if_large = "M_S0 * (1 + a_cg / g), M_S0 + F_y * (z_c - 0.5 * d)"
    if vessel.length_waterline_m >= LARGE_CATAMARAN:
        return f"max({if_large})"
    return if_small if vessel.speed_ratio >= LANDS_FROM else f"max({if_small}, {if_large})"


def _twin_hulls(vessel: FastVessel, options: FastOptions, wet_deck: WetDeck) -> list[Term]:
    """Return the loads between two hulls. The splitting force is that of the highest sea."""
    assert vessel.hull_spacing_m is not None
    restriction = RESTRICTIONS[options.service]
    splitting = "3.25 * (1 + 0.0172 * min(v, 3)) * L^1.05 * d^1.3 * (0.5 * B_WL)^0.146"
    return [
        given("b", vessel.hull_spacing_m, "m", "distance between the hulls' centrelines"),
        given("B_oa", vessel.beam_m, "m", "breadth overall"),
        given("L_w", wet_deck.length, "m", "length of the cross structure"),
        given("B_tn", wet_deck.breadth, "m", "breadth of the cross structure"),
        given("z_w", wet_deck.height, "m", "wet deck above the baseline"),
        given("z_c", wet_deck.neutral_axis, "m", "neutral axis of the cross structure above it"),
        given("s", restriction.bending, "", f"divisor of the bending in {options.service}"),
        given("q", restriction.shear, "", f"divisor of the shear in {options.service}"),
        Term("M_S0", "4.91 * Delta * abs(b / 2 - 0.4 * B_oa^0.88)", "kN.m", "in still water"),
        Term("F_y", f"{splitting} * 0.143 * B_oa", "kN", "splitting force"),
        Term("M_S", _transverse_moment(vessel), "kN.m", "transverse bending"),
        Term("Q_S", "Delta * a_cg / q", "kN", "vertical shear between the hulls"),
        Term("M_P", "Delta * a_cg * L / 8", "kN.m", "pitch connecting moment"),
        Term("M_T", "Delta * a_cg * b / 4", "kN.m", "torsional moment"),
    ]


def hull_load_terms(
    vessel: FastVessel, options: FastOptions, slammed_breadth: float, wet_deck: WetDeck | None
) -> list[Term]:
    """Return the terms of all these loads. M_hog and M_sag are the greatest amidships."""
    lands = vessel.speed_ratio >= LANDS_FROM
    return [
        given("b_s", slammed_breadth, "m", "breadth of the slammed area, over all hulls"),
        *LANDING_TERMS,
        *_on_waves(options, wet_deck),
        *(_twin_hulls(vessel, options, wet_deck) if wet_deck else ()),
        Term("M_hog", "max(M_Bc, M_wh)" if lands else "M_wh", "kN.m", "greatest hogging"),
        Term("M_sag", "max(M_Bh, M_ws)" if lands else "M_ws", "kN.m", "greatest sagging"),
        Term("Q_b", "max(M_hog, M_sag) / (0.25 * L)", "kN", "greatest shear force"),
    ]
