"""Check values of ISO 12215-5:2008 for the 12 m launch.

They were computed apart from this code, from the standard's formulas. Those marked as the study's
or the standard's are printed there. The tolerance is 0.1 %, or one unit of the last digit given.
"""

import numpy as np
import pytest
from boats import find, hat, launch, study_optimum

import hullproof
from hullproof.cases.materials.layup_notation import parse_layup
from hullproof.cases.materials.plies import BUILT_IN_FABRICS, Fabric
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import StackPart, stack
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.iso12215.beam_formulas import stiffener_loads
from hullproof.optim.rules.iso12215.inputs import IsoOptions, IsoVessel
from hullproof.optim.rules.iso12215.laminate import least_fibre
from hullproof.optim.rules.iso12215.plate_formulas import bending_factor, plate_loads, shear_factor
from hullproof.optim.rules.iso12215.pressures import Element, Pressures

LAUNCH = rules_for(launch()).hull.pressures
PANEL = Element.plate(360, 1500)


def agrees(value, printed):
    """Return whether a value is the printed one, within the tolerance."""
    digits, _, exponent = printed.partition("e")
    unit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    return float(np.squeeze(value)) == pytest.approx(float(printed), rel=1e-3, abs=unit)


def all_agree(values, printed):
    """Assert that the values are the printed ones, which spaces part."""
    wrong = [
        (value, text)
        for value, text in zip(values, printed.split(), strict=True)
        if not agrees(value, text)
    ]
    assert not wrong


def pressures(*settings):
    return rules_for(launch(*settings)).hull.pressures


def table(text):
    return rules_for(launch()).plating_table([parse_layup(text, BUILT_IN_FABRICS)])


def loads(pressure, short, long):
    return plate_loads(
        np.asarray(pressure, float), np.asarray(short, float), np.asarray(long, float)
    )


def test_load_factor_and_bases():
    values = (
        *LAUNCH.load_factors,
        LAUNCH.load_factor,
        LAUNCH.planing_base,
        LAUNCH.bottom_base,
        LAUNCH.deck_base,
        LAUNCH.least_bottom,
        LAUNCH.least_side,
    )
    all_agree(values, "3.2291 2.6657 2.6657 95.329 68.187 18.359 16.768 7.733")


def test_bottom_panel():
    """The first five are the study's."""
    pressure = LAUNCH.bottom(PANEL)
    all_agree(
        (
            PANEL.area,
            LAUNCH.area_factor(PANEL, planing=True),
            pressure,
            *loads(pressure, 360, 1500),
        ),
        "0.324 0.54825 52.264 564.43 9.408",
    )
    all_agree(
        (LAUNCH.area_factor(PANEL, planing=False), LAUNCH.bottom_modes(PANEL, 1.0)[0]),
        "0.7632 41.631",
    )


def test_position_and_choice_of_load_factor():
    along = LAUNCH.length_factor([0.5, 0.3, 0.6, 0.9])
    all_agree(
        (*along, *LAUNCH.bottom(PANEL, along[:2])), "0.9168 0.7505 1.0000 1.0000 47.918 39.224"
    )
    chosen = [
        pressures(f"rules.load_factor={choice}").bottom(PANEL)
        for choice in ("at-least-3", "n1", "n2")
    ]
    all_agree(chosen, "56.882 60.047 52.264")


def test_load_factor_never_exceeds_seven_and_is_n1_below_three():
    assert pressures("vessel.speed_kn=50", "rules.load_factor=n1").load_factor == 7
    # n1 goes with the square of the speed: 3.2291 × (20 / 25)²
    assert agrees(pressures("vessel.speed_kn=20").load_factor, "2.0666")


@pytest.mark.parametrize(
    ("spacing", "span", "printed"),
    [
        (400, 1500, "40.753 12225.9 3056.36e3 2.8609e9"),  # the study's frame
        (1500, 4000, "23.832 71497 47663e3 1.1897e11"),  # the keel
        (510, 540, "54.876 7556 680.0e3 2.292e8"),  # the study's as-built frame
    ],
)
def test_stiffener_loads(spacing, span, printed):
    pressure = LAUNCH.bottom(Element.stiffener(spacing, span))
    all_agree((pressure, *stiffener_loads(pressure, spacing, span)), printed)


def test_side_takes_the_greater_mode_and_its_wet_share():
    panel = Element.plate(360, 1000)
    frame = Element.stiffener(400, 1000)
    all_agree(
        (*LAUNCH.side_modes(panel, 1.0, 0.5), LAUNCH.partly_wet_side(panel, 1.0, 0.5, 0.179)),
        "26.420 9.253 31.04",
    )
    all_agree(
        (*LAUNCH.side_modes(frame, 1.0, 0.5), LAUNCH.partly_wet_side(frame, 1.0, 0.5, 0.179)),
        "14.254 8.686 20.48",
    )
    all_agree(
        (loads(LAUNCH.side(panel, 1.0, 0.5), 360, 1000)[0], LAUNCH.deck(panel)), "285.32 11.209"
    )


def test_in_category_c_the_side_follows_the_bottom_mode():
    """Planing governs the bottom, with BP = 86.33.

    So the side takes (18.359 + 0.5 (0.25 BP - 18.359)) × 0.54825 × 0.6.
    """
    assert agrees(pressures("rules.category=C").side(PANEL, 1.0, 0.5), "6.569")


def test_as_built_panel_and_shell():
    """The study's."""
    pressure = LAUNCH.bottom(Element.plate(510, 890))
    factors = bending_factor(890 / 510), shear_factor(890 / 510)
    all_agree((*factors, pressure, *loads(pressure, 510, 890)), "0.4829 0.4485 47.237 988.9 10.80")
    shell = table("[CSM450*2 (WR800 CSM450)*2]s")
    glass = float(shell["fibre"][0] * 1e-6 / shell["unit_mass"][0])
    mean = Fabric("mean", "roving", 1000, glass)
    strengths = (
        mean.strengths.tension_1,
        mean.strengths.compression_1,
        shell["flexural"],
        mean.strengths.shear,
    )
    all_agree(
        (shell["thickness"], glass, mean.material.modulus_1, *strengths),
        "12.545 0.3643 8843 114.02 126.64 173.62 67.14",
    )


def test_plies():
    plies = [
        BUILT_IN_FABRICS[name]
        for name in ("CSM300", "CSM350", "CSM450", "CSM600", "WR600", "WR800")
    ]
    all_agree([ply.thickness for ply in plies], "0.7005 0.8173 1.0508 1.4010 0.7760 1.0347")
    for ply, printed in (
        (plies[0], "85 117 62 17.25 6400 2750 1428"),
        (plies[-1], "183 144 76.4 14.1 13240 3056 1611"),
    ):
        strengths = ply.strengths
        values = (
            strengths.tension_1,
            strengths.compression_1,
            strengths.shear,
            strengths.interlaminar_shear,
            ply.material.modulus_1,
            ply.material.shear_modulus_12,
            ply.material.density * 1e12,
        )
        all_agree(values, printed)


def test_least_fibre():
    bottom, side = least_fibre(LAUNCH, [True, False])
    all_agree((bottom, side, 2.2 * bottom), "2.2625 1.9400 4.9776")


def test_the_standards_own_stack():
    shell = table("CSM300*2 WR500 CSM450 WR800 CSM450 WR800")
    stress = loads(26, 400, 2000)[0] * shell["stress_per_moment"]
    values = (
        shell["thickness"],
        shell["thickness"] - shell["depth"],
        shell["rigidity"],
        stress,
        0.5 * shell["ply_strength"] / stress,
    )
    all_agree(values, "6.219 3.380 183255 71.10 1.013")


def test_the_standards_own_hat():
    parts = []
    top = 0.0
    for width, depth, modulus in (
        (270, 10, 8300),
        (100, 4, 8300),
        (8, 100, 8300),
        (60, 4, 8300),
        (80, 3, 22500),
    ):
        axial = np.array([float(modulus * width * depth)])
        parts.append(StackPart(axial, top + depth / 2, axial * depth**2 / 12))
        top += depth
    section = stack(parts)
    moment = stiffener_loads(55.0, 700, 1400).moment
    stress = moment * 8300 * (118 - section.neutral_axis) / section.rigidity
    all_agree((section.neutral_axis, section.rigidity, stress), "36.55 8.477e10 50.15")


def test_sailing_craft():
    vessel = IsoVessel(
        length_hull_m=10, length_waterline_m=9, beam_m=3, draught_m=0.5, loaded_mass_kg=5000
    )
    sail = Pressures(vessel, IsoOptions(code="", craft="sail", category="A"))
    panel = Element.plate(400, 1200)
    along = float(sail.length_factor(0.5))
    values = (
        sail.area_factor(panel, planing=False),
        sail.bottom(panel, along),
        sail.side(panel, along, 0.5),
        sail.deck(panel, along),
    )
    all_agree(values, "0.6518 30.621 21.379 12.137")


def test_the_studys_shell_fails_annex_h_and_passes_equation_35():
    checks = hullproof.check(study_optimum()).checks
    ply = find(checks, "bottom/plate/5", "ply-stress")
    shear = find(checks, "bottom/plate/5", "interlaminar-shear")
    all_agree(
        (ply.pressure_kpa, ply.required, 1 / ply.utilisation, shear.actual),
        "52.264 36.10 0.942 5.64",
    )
    # The peak of 1.73 lies between two mats. One ply out, against the weaker roving, 98.04 % of
    # it governs.
    all_agree([shear.required / 0.9804], "1.73")
    all_agree([find(checks, "side/plate/5", "ply-stress").pressure_kpa], "31.04")
    for factor, needed in ((0.4, "6.947"), (0.5, "6.214")):
        checks = hullproof.check(
            study_optimum(
                "rules.plating_method=equation-35", f"rules.design_stress_factor={factor}"
            )
        ).checks
        thickness = find(checks, "bottom/plate/5", "thickness")
        all_agree((thickness.required, thickness.actual), f"{needed} 8.7083")


def test_the_studys_keel_zone_lacks_glass_until_a_wide_enough_strip_is_laid():
    def zone(*settings):
        return find(
            hullproof.check(study_optimum(*settings)).checks, "bottom/zone/keel", "fibre-mass"
        )

    all_agree((zone().required, zone().actual), "4.9776 4.800")
    # The zone is 80 × 3.45 = 276 mm wide.
    narrow = zone("panels.bottom.strips={at='keel', width_mm=270, plies='CSM300'}")
    wide = zone("panels.bottom.strips={at='keel', width_mm=280, plies='CSM300'}")
    assert not narrow.passed
    assert wide.actual == pytest.approx(5.1)


def test_the_studys_frame_against_a_sum_over_slices():
    """The whole section, with both flanges, in slices of 0.001 mm.

    Its core fails, which the study missed.
    """
    t = 3.8529
    h = 57.41
    b = 40
    shell = tabulate(study_optimum().layout["bottom/plating"].scantling)
    z = np.arange(0.0005, h + t, 0.001)
    flanges = np.where(z < t, 6400 * 2 * 55, 0)
    stiffness = np.where(z < h, 17240 * b + 6400 * 2 * t, 6400 * (b + 2 * t)) + flanges
    width = 20 * 8.7083 + b
    middle = -8.7083 / 2
    plate = shell["axial"][0] * width
    neutral = (0.001 * stiffness @ z + plate * middle) / (0.001 * stiffness.sum() + plate)
    rigidity = (
        0.001 * stiffness @ (z - neutral) ** 2 + plate * (middle - neutral) ** 2 + 435709 * width
    )
    flow = 12225.9 * 0.001 * (stiffness * (z - neutral))[z > neutral].sum() / rigidity
    expected = {
        "stiffness": 2.8609e9,
        "core-stress": 3056.36e3 * 17240 * (h - neutral) / rigidity,
        "crown-stress": 3056.36e3 * 6400 * (h + t - neutral) / rigidity,
        "web-shear": flow * 2750 / (2 * t * 2750 + b * 1080),
        "core-shear": flow * 1080 / (2 * t * 2750 + b * 1080),
    }
    checks = hullproof.check(study_optimum()).checks
    assert {
        kind: find(checks, "bottom/frame/5", kind).required for kind in expected
    } == pytest.approx(expected, rel=1e-3)
    core = find(checks, "bottom/frame/5", "core-stress")
    assert agrees(core.actual, "57.7") and not core.passed
    all_agree(
        [
            find(checks, "bottom/frame/5", "slenderness", part).utilisation
            for part in ("webs", "crown")
        ],
        "0.496 0.494",
    )
    all_agree([find(checks, "side/frame/5", "stiffness").pressure_kpa], "20.48")

    for option, in_core in (("webs", []), ("each", [flow / b])):
        checks = hullproof.check(study_optimum(f"rules.hat_shear={option}")).checks
        assert find(checks, "bottom/frame/5", "web-shear").required == pytest.approx(
            flow / (2 * t), rel=1e-3
        )
        shear = [
            check.required
            for check in checks
            if (check.member, check.kind) == ("bottom/frame/5", "core-shear")
        ]
        assert shear == pytest.approx(in_core, rel=1e-3)


def test_the_studys_light_keel_passes_docking_and_fails_as_a_stiffener():
    checks = hullproof.check(
        study_optimum(f"girders.keel.profile={hat(73.603, 41.847, 'CSM450 CSM600')}")
    ).checks
    docking = find(checks, "keel/girder/1", "modulus")
    stiffness = find(checks, "keel/girder/1", "stiffness")
    all_agree(
        (docking.required, stiffness.pressure_kpa, stiffness.required), "159.01 23.832 1.1897e11"
    )
    # The study counts one flange, and reads stress at the middle of the crown.
    assert docking.utilisation == pytest.approx(1, abs=0.03)
    assert find(checks, "keel/girder/1", "crown-stress").utilisation == pytest.approx(
        1 / 0.113, rel=0.03
    )
    trailered = hullproof.check(launch("vessel.trailer_mass_kg=4432")).checks
    assert agrees(find(trailered, "keel/girder/1", "modulus").required, "79.51")


def test_slenderness_applies_unless_relaxed_or_waived_over_a_structural_core():
    def webs(*settings):
        checks = hullproof.check(launch(*settings)).checks
        return [
            c.utilisation
            for c in checks
            if c.member == "side/longitudinal/1" and c.what == "thickness of the webs"
        ]

    assert webs() == pytest.approx([150 / 3.1523 / 30], rel=1e-3)
    assert webs("rules.slenderness=waive") == []
    hollow = f"panels.side.longitudinals.profile={hat(150, 50, 'CSM450*3', '')}"
    assert webs("rules.slenderness=waive", hollow) == webs()
    shear = find(hullproof.check(launch()).checks, "side/longitudinal/1", "web-shear").utilisation
    assert webs("rules.slenderness=relax") == pytest.approx([webs()[0] * shear**0.5])
