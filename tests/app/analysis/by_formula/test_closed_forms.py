"""The shell and the frame model of a ship against beam theory and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from ships import CENTRE, FITTED, barge, merged, ship
from solving import solved, worst

import hullproof
from hullproof.app.analysis.by_formula.method import read
from hullproof.app.analysis.frame_model.verdict import verify_frames
from hullproof.app.analysis.pressures import field_pressure
from hullproof.cases.hull.girder import neutral_axis_and_inertia, section_sums
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.cases.loads import DesignLoad
from hullproof.optim.rules import basis_of, rules_for

OWN_LOADS = {"replace_rule_loads": True, "corrosion_mm": 0}
RIGID = {"count": 3, "profile": "tee 1400x500+1000x500"}


def at_mid_length(solution, panel):
    """y and z of the panel's elements there, and σx and τ in them for each state."""
    sheet, strains = solution.mesh.sheets[panel], read(solution)[0].strains
    row = sheet.row(solution.mesh.layout.length / 2)
    own = strains[:, sheet.quads[row - 1 : row + 1]].mean(axis=1)
    modulus = solution.mesh.layout[f"{panel}/plating"].scantling.metal.modulus
    places = sheet.panel.position((sheet.girth[1:] + sheet.girth[:-1]) / 2)
    return (
        *places.T,
        modulus / 0.91 * (own[..., 0] + 0.3 * own[..., 1]),
        modulus / 2.6 * own[..., 2],
    )


@pytest.mark.parametrize(
    ("name", "panels"),
    [("tour-boat", ("deck", "keel")), ("seiner", ("centre-deck", "keel", "shoe"))],
)
@pytest.mark.parametrize("modules", [1, 3])
def test_under_pure_moment_deck_and_keel_follow_beam_theory(name, panels, modules):
    solution = solved(
        ship(name, strength=None, verify={"modules": modules}), DesignLoad(name="bend", moment=5e9)
    )
    neutral, inertia = neutral_axis_and_inertia(
        section_sums(solution.mesh.layout, solution.basis.corrosion)
    )
    for panel in panels:
        _, z, stress, _ = at_mid_length(solution, panel)
        assert stress[0].mean() == pytest.approx(5e9 * (z.mean() - neutral) / inertia, rel=0.02)


def test_the_moment_is_met_whatever_the_pressures_and_is_parted_when_heeled():
    """The stresses of a bare box are summed over its section; stiffeners would take a share that is
    not summed here.
    """
    case = barge(
        panels={name: {"longitudinals": None} for name in ("bottom", "side", "deck")},
        verify={"corrosion_mm": 0},
    )
    solution = solved(
        case,
        DesignLoad(
            name="heeled", moment=8e9, heel_deg=30, pressures={"bottom": 0.03}, one_side=True
        ),
    )
    totals = np.zeros(3)
    for panel in ("bottom", "side", "deck"):
        y, z, stress, _ = at_mid_length(solution, panel)
        force = stress * 10 * np.diff(solution.mesh.sheets[panel].girth)
        totals += [force.sum(), force.sum(axis=0) @ (z - 1500), (force[0] - force[1]) @ y]
    assert totals[1:] == pytest.approx([8e9 * np.cos(np.pi / 6), -4e9], rel=0.01)
    assert abs(totals[0]) * 1500 < 1e-3 * 8e9


def test_hull_shear_flows_as_in_a_thin_walled_beam():
    solution = solved(barge(verify={"corrosion_mm": 0}), DesignLoad(name="shear", shear=2e6))
    peaks = shear_flow(solution.mesh.layout).peaks
    for panel, thickness in (("side", 10),):
        assert np.abs(at_mid_length(solution, panel)[3]).max() == pytest.approx(
            2e6 * peaks[panel] / thickness, rel=0.03
        )


def test_a_longitudinal_on_rigid_frames_carries_its_clamped_moment():
    """p s l² / 12 on a flat 120 x 12 with its effective 158 x 10 of plating, 52.4 cm3; and the
    plate p b² / 2 t².

    The load tapers off over s / 2 at each end, which leaves 1 - 2 / 6² + 1 / 6³ of that moment.
    The shear is under p s l / 2, and over p s (l - s / 2) / 2, for which the plating next to a
    frame rests on that.
    """
    frames = {name: {"frames": RIGID} for name in ("bottom", "side", "deck")}
    loads = [{"name": "squeezed", "pressure_kpa": {"bottom": 40, "deck": 40}}]
    result = hullproof.verify(barge(panels=frames, loads=loads, verify=OWN_LOADS), refine=True)
    assert worst(result, "deck/longitudinal/4", "von-mises").required == pytest.approx(
        0.949 * 0.04 * 500 * 1500**2 / 12 / 52400, rel=0.05
    )
    assert (
        0.04 * 500 * 625 / 1440
        < worst(result, "deck/longitudinal/4", "shear").required
        < 0.04 * 500 * 750 / 1440
    )
    assert worst(result, "deck/plate/12", "von-mises", "plate bending").required == pytest.approx(
        0.889 * 0.02 * 2500, rel=0.15
    )
    assert result.verdict == "passes (corrosion of 0 mm, less than the rule's; user loads only)"


def test_a_centre_bulkhead_is_bent_as_one_beside_the_centreline_is():
    """The first is solved through the antisymmetric half model, and the second is an ordinary
    panel.
    """
    loads, strong = [{"name": "flood", "pressure_kpa": {"centre": 30}}], {"frames": RIGID}
    walls = {"bottom": strong, "side": strong, "deck": strong}
    central = barge(panels=walls | {"centre": CENTRE}, loads=loads, verify=OWN_LOADS)
    parted = {
        "bottom": {"points": ["keel", "foot", "bilge"]},
        "deck": {"points": ["edge", "head", "crown"]},
        "centre": CENTRE | {"points": ["foot", "head"]},
    }
    aside = barge(
        points={"foot": [1750, 0], "head": [1750, 3000]},
        panels=merged(walls, parted),
        loads=loads,
        verify=OWN_LOADS,
    )
    one, other = hullproof.verify(central), hullproof.verify(aside)
    # The central frames are read at their very ends: p s l² / 12 on 350 cm3, with 900 x 8 of
    # plating.
    assert worst(one, "centre/frame", "von-mises").required == pytest.approx(
        0.03 * 1500 * 3000**2 / 12 / 350e3, rel=0.1
    )
    found = [worst(result, "centre/longitudinal", "von-mises").required for result in (one, other)]
    assert found[0] == pytest.approx(found[1], rel=0.1)
    assert one.load_cases[0].applied_n == pytest.approx((0, -0.03 * 3000 * 6000, 0), abs=1)


def test_the_shell_and_the_frame_model_agree_on_a_ring():
    case = barge(
        panels={"deck": {"frames": {"profile": "tee 300x8+150x12"}, "longitudinals": None}},
        loads=[{"name": "snow", "pressure_kpa": {"deck": 20}}],
        verify=OWN_LOADS,
    )
    shell, frame = (
        worst(hullproof.verify(case, model=model), "deck/frame/2", "von-mises")
        for model in ("shell", "frame")
    )
    assert shell.at_mm[1] == pytest.approx(
        4000 - 0.75 * 414, abs=1
    )  # near the face of the side frame
    assert shell.required == pytest.approx(frame.required, rel=0.15)


def test_the_frame_model_gives_the_end_moments_of_frame_11a():
    """Clamped over 4.05 m under 43 to 104.5 kgf/cm.

    The moments are 90.6, 107.1 and 49.7 kN.m, and the shears 12444 and 17425 kgf.
    """
    block = {"frames": {"count": 3, "profile": "tee 4000x900+4000x900"}, "longitudinals": None}
    panels = {
        "bottom": block,
        "deck": block,
        "side": {"frames": {"profile": "angle 250x75x8"}, "longitudinals": None},
    }
    case = barge(
        points={"edge": [4000, 4050], "crown": [0, 4050]},
        module={"length_mm": 8000},
        panels=panels,
        verify={"corrosion_mm": 0},
    )
    sea = DesignLoad(
        name="11A", sea=lambda z: np.interp(z, [0, 4050], [104.5, 43]) * 0.980665 / 2000
    )
    basis = replace(
        basis_of(rules_for(case), case.layout), loads=(sea,), wetted=frozenset({"side"})
    )
    side = next(
        d
        for d in verify_frames(case, refine=False, basis=basis).diagrams
        if d["member"].startswith("side")
    )
    moment, shear = side["moment_knm"], np.abs(side["shear_kn"]) * 1000 / 9.80665
    assert (moment[-1], moment[0], max(moment)) == pytest.approx((-90.6, -107.1, 49.7), rel=0.01)
    assert (shear[-1], shear[0]) == pytest.approx((12444, 17425), rel=0.01)


@pytest.mark.parametrize("model", ["shell", "frame"])
def test_the_seiner_as_built_fails_at_its_side_frame(model):
    result = hullproof.verify(ship("seiner", strength=None), model=model)
    assert (
        worst(result, "side/frame", "von-mises").required > 216
    )  # what the study's own frame model implies
    assert not result.passed


def test_a_point_load_bends_the_plating_and_reaches_the_supports():
    """Roark, table 11.4, case 8b: about 3 F (1.3 ln(2 b / π r) + 0.067) / 2 π t² under a small load
    on a long field.
    """
    force = {"panel": "deck", "x_mm": 2250, "girth_mm": 1750, "force_kn": 20, "footprint_mm": 50}
    result = hullproof.verify(
        barge(loads=[{"name": "wheel", "forces": force, "one_side": True}], verify=OWN_LOADS)
    )
    expected = 3 * 20000 * (1.3 * np.log(1000 / (np.pi * 28.2)) + 0.067) / (2 * np.pi * 100)
    check = worst(result, "deck/plate", "von-mises", "plate bending")
    assert 0.85 * expected < check.required < 1.2 * expected
    assert (check.member, check.passed) == ("deck/plate/12", False)
    assert result.load_cases[0].applied_n == pytest.approx((0, 0, -20000), abs=1e-3)


def test_an_eigenvalue_alone_does_not_pass_steel():
    """Thick plating buckles elastically far above yield; the check allows less than yield."""
    result = hullproof.verify(
        barge(
            panels={"deck": {"plating": 30}},
            loads=[{"name": "sag", "moment_knm": -30000}],
            verify=OWN_LOADS,
        )
    )
    allowed = {c.what: c.actual for c in result.checks if c.member == "deck/plate/12"}
    assert 220 < allowed["plate field"] < 235
    # The Korean Register lets static loads use 0.8 of the ultimate strength.
    assert 0.8 * 220 < allowed["collapse of a plate field"] < 0.8 * 235


@pytest.fixture(scope="module")
def fitted():
    case = barge(
        **FITTED,
        rules={"code": "gl-fishing"},
        girders={"wale": {"role": "girder", "at": "edge", "profile": "tee 500x10+150x12"}},
    )
    return hullproof.verify(case)


def test_every_kind_of_member_is_meshed_and_judged(fitted):
    judged = {check.member.rstrip("0123456789").rstrip("/") for check in fitted.checks}
    assert judged >= {
        "row/pillar",
        "web/floor",
        "bulkheads/plate",
        "bulkheads/stiffener",
        "bulkheads/stringer",
        "hatch/coaming",
        "side/frames/2/brackets",
        "wale/girder",
    }
    assert fitted.meshes[0].mass_error < 1e-3
    assert np.nanmax(fitted._fields.utilisation) == pytest.approx(
        fitted.governing.utilisation, rel=1e-5
    )


def test_the_rules_load_cases_are_all_there_and_in_balance(fitted):
    loads = {load.name: load for load in fitted.load_cases}
    for words in (
        "hogging, wave crest",
        "sagging, wave trough",
        "peak shear",
        "full between empty",
        "heeled 30",
        "overflow",
        "flooded",
        "on one side",
    ):
        assert any(words in name for name in loads)
    for load in loads.values():
        assert load.reaction_n == pytest.approx([-force for force in load.applied_n], abs=1.0)
    # The hatch's cover hands on its load. The head is 0.4 of a wave of 0.607 sqrt(L) above the
    # draught.
    head = 2.2 + 0.4 * 0.607 * 40**0.5
    deck = rules_for(fitted.case).weather_kpa(np.array(3.0))
    assert loads["hogging, wave crest, empty"].applied_n[2] == pytest.approx(
        (10.05525 * head - deck) * 48e3, rel=1e-3
    )


def test_a_bulkhead_stiffener_carries_the_head_of_a_flooded_module():
    """A triangular load on a pinned span: 0.0642 p s l², on a flat 100 x 10 with 500 x 8 of
    plating, 34.2 cm3.
    """
    bulkheads = {
        "strakes": [{"thickness_mm": 8}],
        "stiffeners": {"count": 15, "profile": "flat 100x10"},
    }
    result = hullproof.verify(barge(bulkheads=bulkheads, verify={"corrosion_mm": 0, "modules": 1}))
    check = worst(result, "bulkheads/stiffener/1", "von-mises")
    assert check.load_case == "module flooded"
    assert check.required == pytest.approx(0.0642 * 0.03017 * 500 * 3000**2 / 34200, rel=0.1)


def test_a_bracket_in_an_open_corner_lies_under_the_line_between_its_toes():
    """In a corner of 135°, that line leaves each frame at 22.5°. This one stands on 412 mm."""
    brackets = {"arm_mm": 400, "thickness_mm": 10, "at": ["bilge"]}
    case = barge(
        points={"bilge": [2500, 0], "edge": [4000, 1500], "crown": [0, 1500]},
        panels={"bottom": {"frames": {"brackets": brackets}}},
        loads=[{"name": "sea", "pressure_kpa": {"bottom": 30}}],
        verify=OWN_LOADS,
    )
    mesh = solved(case).mesh
    corners = mesh.model.shell_corners[mesh.shells_of(mesh.brackets[0])]
    top = mesh.model.nodes[corners][..., 2].max()
    assert top == pytest.approx(412 + 400 * np.tan(np.radians(22.5)), abs=3)


def test_a_bracketed_frame_is_read_at_the_toe():
    """Between stiff brackets it is a clamped beam.

    Its moment is p s l² / 12 over the clear 2200 mm, on 58.8 cm3.
    """
    frames = {
        "count": 11,
        "profile": "flat 120x12",
        "brackets": {"arm_mm": 310, "thickness_mm": 60},
    }
    ends = {"frames": {"count": 11, "profile": "tee 90x80+900x30"}, "longitudinals": None}
    props = {"row": {"points": ["foot", "head"], "profile": "pipe 300x50"}}
    panels = {
        "side": {"frames": frames, "longitudinals": None},
        "bottom": ends | {"points": ["keel", "foot", "bilge"]},
        "deck": ends | {"points": ["edge", "head", "crown"]},
    }
    loads = [{"name": "sea", "pressure_kpa": {"side": 30}}]
    case = barge(
        points={"foot": [3800, 0], "head": [3800, 3000]},
        panels=panels,
        pillars=props,
        loads=loads,
        verify=OWN_LOADS,
    )
    check = worst(hullproof.verify(case, refine=True), "side/frame/6", "von-mises")
    assert min(check.at_mm[2], 3000 - check.at_mm[2]) == pytest.approx(400, abs=1)
    assert 1 < check.required / (0.03 * 500 * 2200**2 / 12 / 58800) < 1.1


def test_cargo_presses_down_and_the_sea_up_and_a_bare_deck_does_not_prop_the_bottom():
    """3 m of sea is 30.17 kPa, and ABS's deck head of 2.2 m is 22.12 kPa, on 48 m2."""
    result = hullproof.verify(barge(panels={"bottom": {"load_kpa": 5}}, verify={"modules": 1}))
    lift = {load.name: load.applied_n[2] / 48e3 for load in result.load_cases}
    assert lift["hogging, wave crest"] == pytest.approx(30.166 - 22.122 - 5, abs=0.01)
    assert lift["sagging, wave crest, bare decks"] == pytest.approx(30.166, abs=0.01)


def test_the_weather_presses_on_the_upright_side_of_a_trunk():
    points = {"foot": [2500, 3000], "head": [2500, 4000], "crown": [0, 4000]}
    trunk = {
        name: {"role": "deck", "points": ends, "plating": 10}
        for name, ends in (("wall", ["foot", "head"]), ("top", ["head", "crown"]))
    }
    case = barge(points=points, panels={"deck": {"points": ["edge", "foot"]}} | trunk)
    basis, wall = basis_of(rules_for(case), case.layout), case.layout.section.panel("wall")
    girths = np.array([500.0])
    here, _ = field_pressure(basis, basis.loads[0], wall, girths, wall.position(girths), side=1)
    assert here == pytest.approx(0.022122, rel=1e-3)
