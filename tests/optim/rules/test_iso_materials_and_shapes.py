"""ISO 12215-5:2008 for sandwich, stitched fabrics, metal, curves, lofts and bulkheads.

Expected values were worked apart from this code, from the standard's formulas.
"""

import numpy as np
import pytest
from boats import CARBON, PLYWOOD, find, hat, launch, one_panel, study_optimum

import hullproof
from hullproof.cases.materials.layup_notation import parse_layup
from hullproof.cases.materials.plating_tables import layup_table, ply_table
from hullproof.cases.materials.plies import BUILT_IN_FABRICS, HOLLOW
from hullproof.cases.materials.stack import hat_stack, peak_shear_flow

FLAT = [(0, 0), (1500, 0)]


def near(*values):
    return pytest.approx(values if len(values) > 1 else values[0], rel=1e-3)


def checks_of(case, member):
    """Return a member's checks by kind and wording; those of fibre by their last word but one."""
    checks = {}
    for check in hullproof.check(case).checks:
        if check.member == member:
            what = check.what.split()[-2] if check.kind == "fibre-mass" else check.what
            checks[check.kind, what] = check
    return checks


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("UD600", (0.6435, 25306.5, 5751.5, 483.2, 327.5, 50)),
        ("UD600-INF", (0.4920, 32301, 7930.2, 615.73, 355, 50)),
        ("BX600", (0.7344, 14000, 14000, 197, 147, 78)),
        ("DB600", (0.7344, 6300, 6300, 95, 95, 140.4)),
        ("QX800-INF", (0.7569, 13350, 13350, 207.75, 162, 94.6)),
        ("CSM300-INF", (0.5616, 8680, 8680, 111.88, 126, 66.8)),
    ],
)
def test_plies_by_annex_c(name, expected):
    ply = BUILT_IN_FABRICS[name]
    moduli = (ply.material.modulus_1, ply.material.modulus_2)
    strengths = (ply.strengths.tension_1, ply.strengths.compression_1, ply.strengths.shear)
    assert (ply.thickness, *moduli, *strengths) == near(*expected)


def test_the_modules_process_sets_every_plain_fabric():
    plies = launch("module.process=complex-mould").layout["bottom/plating"].scantling.plies
    assert {ply.name: ply.glass_fraction for ply in plies} == {"CSM450": 0.25, "WR800": 0.36}


def test_a_turned_ply_follows_the_transformation_of_its_moduli():
    """1 / E = c⁴ / E1 + s⁴ / E2 + c² s² (1 / G - 2 ν / E1), at 30°."""
    table = layup_table([parse_layup("UD600@30", BUILT_IN_FABRICS)])
    assert table["axial"][0] / table["thickness"][0] == near(
        1 / (0.5625 / 25306.5 + 0.0625 / 5751.5 + 0.1875 * (1 / 2381.95 - 0.6 / 25306.5))
    )


def test_the_studys_panel_as_a_sandwich():
    """P = 52.264 kPa on 360 mm, and cross-linked PVC of 75 kg/m³."""
    core = BUILT_IN_FABRICS["PVC75"]
    assert (core.shear_strength, core.shear_modulus, core.modulus) == near(0.761, 22.03, 59.3)
    found = checks_of(
        study_optimum("panels.bottom.plating='CSM600*2 PVC75:20 CSM600*2'"), "bottom/plate/5"
    )
    by_kind = {kind: check for (kind, _), check in found.items()}
    t = 2.8021
    lever = 22.8021
    assert (by_kind["core-shear"].utilisation * lever, by_kind["stiffness"].required) == near(
        22.47, 334686
    )
    assert (found["fibre-mass", "outer"].required, found["fibre-mass", "inner"].required) == near(
        0.979, 0.7 * 0.979
    )
    inertia = t * lever**2 / 2 + t**3 / 6
    stress = 564.43 * (10 + t) / inertia
    assert (
        by_kind["ply-stress"].required,
        by_kind["ply-stress"].actual,
        by_kind["stiffness"].actual,
    ) == near(stress, 34, 6400 * inertia)
    assert (by_kind["wrinkling"].required, by_kind["wrinkling"].actual) == near(
        stress, 0.3 * (6400 * 59.3 * 22.03) ** (1 / 3)
    )
    assert (by_kind["core-strength"].required, by_kind["core-strength"].actual) == near(
        0.31, 0.55 * 0.761
    )


def test_a_large_sandwich_panel_keeps_more_of_its_pressure():
    """The planing base is 95.329 kPa. Alone, this panel's kAR would be 0.17."""

    def pressure(plating, *settings):
        case = one_panel(plating, 4000, [(0, 0), (2000, 0)], *settings)
        return find(hullproof.check(case).checks, "shell/plate/1", "ply-stress").pressure_kpa

    assert (pressure("QX800*9"), pressure("QX800 PVC80:20 QX800")) == near(
        0.25 * 95.329, 0.4 * 95.329
    )
    assert pressure("QX800 PVC80:20 QX800", "rules.category=A") == near(
        2 * pressure("QX800*9", "rules.category=A")
    )


@pytest.mark.parametrize(
    ("metal", "thickness", "least", "direct", "shear"),
    [("aluminium-5083-h111", 5.487, 3.508, 87.5, 50), ("steel-a", 4.002, 3.013, 188, 105.75)],
)
def test_the_studys_panel_in_metal(metal, thickness, least, direct, shear):
    keys = "frames={count=9, profile='tee 100x4+50x6'}"
    case = one_panel(
        6,
        3600,
        [(0, 0), (1461.6, 337.4)],
        f"module.material={metal}",
        "girders.k={role='girder', at='p0', profile='flat 90x9'}",
        keys=keys,
    )
    plate = checks_of(case, "shell/plate/5")
    frame = checks_of(case, "shell/frame/5")
    assert (
        plate["thickness", "thickness"].required,
        plate["thickness", "least thickness"].required,
    ) == near(thickness, least)
    # The frame's pressure is the study's, as its area is 0.33 lu².
    # Its parts are plating of 360 x 6, a web and a flange.
    areas = np.array([2160, 400, 300])
    heights = np.array([-3, 50, 103])
    neutral = areas @ heights / areas.sum()
    inertia = areas @ ((heights - neutral) ** 2 + np.array([6, 100, 6]) ** 2 / 12)
    modulus = frame["modulus", "section modulus"]
    web = frame["web-area", "area of the web"]
    assert (modulus.required, modulus.actual) == near(
        0.9 * 3056.36 / direct, 1e-3 * inertia / (106 - neutral)
    )
    assert dict(modulus.inputs) == pytest.approx(
        {"span_mm": 1500, "spacing_mm": 360, "moment_knm": 0.9 * 3.05636}, rel=1e-3
    )
    assert (web.required, web.actual) == near(0.9 * 122.259 / shear, 4)
    slender = [
        frame["slenderness", f"thickness of the {part}"].required for part in ("web", "flange")
    ]
    assert slender == near(*((100 / 40, 23 / 12) if "alu" in metal else (100 / 50, 23 / 15)))


def test_the_standards_own_hat_with_its_unidirectional_crown():
    """It prints a neutral axis 36.5 from the wet face, 8.48e10 N mm² and 31.9 MPa.

    The extra plies are 80 wide.
    """
    sizes = {
        "height": 104,
        "width": 52,
        "thickness": 4,
        "flange": 46,
        "axial": 4 * 8300,
        "cap_thickness": 3,
        "cap_axial": 3 * 22500 * 80 / 60,
    }
    member = {name: np.array([float(size)]) for name, size in sizes.items()}
    section = hat_stack(
        member, HOLLOW, {"axial": 83000, "depth": 5, "rigidity": 8300e3 / 12}, 270.0
    )
    shear = 5e-4 * 55 * 700 * 1400 * peak_shear_flow(member, HOLLOW, section) / 8
    assert (section.neutral_axis[0] + 10, section.rigidity[0]) == near(36.55, 8.477e10)
    assert shear[0] == pytest.approx(32.0, abs=0.1)


def test_the_outer_ply_of_the_standards_own_stack():
    layup = parse_layup("CSM300*2 WR500 CSM450 WR800 CSM450 WR800", BUILT_IN_FABRICS)
    table = layup_table([layup])
    ply = ply_table([layup])
    moment = 83.33e-6 * 26 * 400**2
    lever = (table["thickness"] - table["depth"])[0]
    stress = moment * ply["modulus"][0, 0] * lever / table["rigidity"][0]
    assert (stress, 0.5 * ply["tension"][0, 0] / stress) == near(40.92, 1.039)


def test_fibres_must_run_the_short_way():
    """Frames are 400 mm apart. Fibres carry the moment P b² / 12 only if they run fore and aft."""

    def ply_stress(angle):
        keys = f"frames={{count=4, profile={hat(60, 1e-3, 'CSM600*3')}}}"
        case = one_panel(f"T700@{angle}*30", 2000, [(0, 0), (3000, 0)], CARBON, keys=keys)
        return find(hullproof.check(case).checks, "shell/plate/3", "ply-stress")

    along = ply_stress(0)
    across = ply_stress(90)
    assert (across.required, across.actual) == near(
        across.pressure_kpa * 1e-3 * 400**2 / 2 / 9.9**2, 0.4 * 35
    )
    # Along them the long way governs: Ml = 0.057 P b² e^-0.1 √(EIl / EIb),
    # with e = 15 (110 / 7)^0.25.
    moment = (
        0.057e-3 * along.pressure_kpa * 400**2 * (15 * (110 / 7) ** 0.25) ** -0.1 * (7 / 110) ** 0.5
    )
    assert (along.required, along.actual) == near(6 * moment / 9.9**2, 0.4 * 35)


def test_the_least_fibre_falls_for_continuous_glass_and_for_carbon():
    def least(plating):
        return find(
            hullproof.check(one_panel(plating, 500, FLAT, CARBON)).checks,
            "shell/plate/1",
            "fibre-mass",
        ).required

    assert (least("CSM300 QX800"), least("QX800"), least("T700 T700@90")) == near(
        2.2625, 0.9 * 2.2625, 0.7 * 2.2625
    )


def test_curvature_relieves_a_plate_across_its_short_side_and_a_frame_over_its_span():
    """A bulge of 0.2 is a crown of 0.1 of the chord, and 0.0974 of the arc."""
    chord = 600
    factor = 1.1 - 3.33 * 0.09742

    def ratio(length, member, kind, what, keys=""):
        def check(width, bulge):
            points = [(300, 0), (300 + width, 0)]
            case = one_panel(5, length, points, keys=f"bulges=[{bulge}]{keys}")
            return checks_of(case, member)[kind, what]

        curved = check(chord, 0.2)
        flat = check(chord * 1.02646, 0)
        return curved.required / flat.required

    assert ratio(2000, "shell/plate/1", "thickness", "thickness") == near(factor)
    assert ratio(500, "shell/plate/1", "thickness", "thickness") == near(1)
    assert ratio(
        2000,
        "shell/frame/1",
        "modulus",
        "section modulus",
        ", frames={count=1, profile='flat 60x6'}",
    ) == near(factor)


def test_each_member_of_a_loft_has_the_size_and_the_pressure_of_its_own_place():
    """They are those of the prism of the section at which it stands."""

    def frame(number, points, *settings):
        keys = "frames={count=3, profile='flat 60x6'}"
        case = one_panel(
            5, 2000, points, "module.waterline_mm=500", *settings, keys=keys, role="side"
        )
        found = checks_of(case, f"shell/frame/{number}")["modulus", "section modulus"]
        return found.pressure_kpa, found.required

    loft = ([(1500, 100), (1500, 1300)], "points_forward={p0=[1500, 700], p1=[1500, 1500]}")
    slant = np.hypot(1, 0.3)  # of the lower edge, which spreads the frames
    for number, low, high in ((1, 250, 1350), (3, 550, 1450)):
        pressure, modulus = frame(number, *loft)
        prism = frame(number, [(1500, low), (1500, high)])
        assert (pressure, modulus) == near(prism[0] / slant**0.3, prism[1] * slant**0.7)
    assert frame(1, *loft)[0] > 1.1 * frame(3, *loft)[0]


def test_the_plating_under_a_wide_hollow_hat_is_a_span_too():
    def stress(core):
        keys = f"frames={{count=3, profile={hat(60, 350, 'CSM600*12', core)}}}"
        found = find(
            hullproof.check(one_panel("CSM600*6", 2000, FLAT, keys=keys)).checks,
            "shell/plate/2",
            "ply-stress",
        )
        return found.required / found.pressure_kpa

    assert stress("") / stress("chanul") == near((350 / 150) ** 2)


def test_bulkheads():
    """The launch's section is 1302.1 mm deep, and has 3.5673 m² by the trapezium rule.

    Plywood needs 7 mm a metre.
    """
    result = hullproof.check(launch(PLYWOOD, "bulkheads.plating='okoume:9'"))
    thickness = find(result.checks, "bulkheads/plating", "thickness")
    assert (thickness.required, result.mass_kg["bulkhead"]) == near(9.1147, 3.5673 * 9 * 0.5)
    assert not thickness.passed
    checks = hullproof.check(launch("bulkheads.plating='QX800 PVC80:15 QX800'")).checks
    strength = find(checks, "bulkheads/plating", "strength")
    stiffness = find(checks, "bulkheads/plating", "stiffness")
    assert strength.utilisation == near(9.1147**2 / 6 * 25 / (0.4 * 147) / (0.97917 * 15))
    assert stiffness.utilisation == near(9.1147**3 / 12 * 4000 / 10500 / (0.97917 * 15**2 / 2))
    flooded = hullproof.check(
        launch(PLYWOOD, "bulkheads={plating='okoume:12', role='watertight'}")
    ).checks
    assert find(flooded, "bulkheads/plating", "ply-stress").required == near(
        7e-3 * 1.3021 * 2 / 3 * 1302.1**2 / 2 / 144
    )


def test_a_gunwale_has_plating_on_one_side_only():
    """It carries half the side over the module's length, on half of 20 t and its own width."""
    rail = f"girders.rail={{role='gunwale', at='sheer', profile={hat(100, 50, 'CSM600*3', '')}}}"
    case = launch(rail, "panels.side.plating='CSM600*5'", "panels.side.longitudinals.count=0")
    stiffness = find(hullproof.check(case).checks, "rail/girder/1", "stiffness")
    t = 4.2031
    plate = 7.0052
    # The width, the depth and the height of the middle of each part.
    parts = np.array(
        [
            ((20 * plate + 50) / 2, plate, -plate / 2),
            (110, t, t / 2),
            (2 * t, 100, 50),
            (50 + 2 * t, t, 100 + t / 2),
        ]
    )
    widths, depths, z = parts.T
    areas = widths * depths
    inertia = areas @ ((z - areas @ z / areas.sum()) ** 2 + depths**2 / 12)
    assert (stiffness.required, stiffness.actual) == near(
        26e-7 * stiffness.pressure_kpa * 500 * 4000**3 / 0.05, 6400 * inertia
    )
