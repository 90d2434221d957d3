"""Equipment in a case: what is refused, what is weighed, and what a result says of it."""

import pytest
from cruisers import SANDWICH, warned
from equipped import BALLAST, BOLLARD, FORK_LIFT, MAST, OUTBOARD, motor_boat, yacht
from pytest import approx
from ships import FITTED, barge
from solving import basis_for

import hullproof
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.output.tables import figure_rows
from hullproof.app.results.records import record_of_result
from hullproof.cases.connections.criteria import joint_columns
from hullproof.cases.hull.web_sites import Sites
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.space.space import design_space

ENGINE = {
    "kind": "engine",
    "panel": "bottom",
    "x_mm": [500, 1500],
    "y_mm": [-500, 500],
    "mass_kg": 600,
    "centre_height_mm": 500,
    "power_kw": 0,
}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (BOLLARD | {"x_mm": 5900}, "beyond the module's 6000 mm"),
        (BOLLARD | {"x_mm": -500}, "beyond the module's 6000 mm"),
        (BOLLARD | {"y_mm": -3900}, "y = -3900 stands on nothing"),
        (BOLLARD | {"panel": "side"}, "level part of 'side'"),
        (BOLLARD | {"panel": "dek"}, "did you mean 'deck'"),
        (BOLLARD | {"y_mm": -1400}, "in the opening 'hatch'"),
        (BOLLARD | {"x_mm": [500, 800]}, "overlap"),
        (BOLLARD | {"direction_deg": [90, -90]}, "from, to"),
        (FORK_LIFT | {"y_mm": 3500}, "stands on nothing"),
        (FORK_LIFT | {"x_mm": 500, "panel": ["deck", "side"]}, "one level road"),
        (ENGINE, "no bed at y = -500"),  # a search may move the longitudinal that is there
        (ENGINE | {"power_kw": 100}, "shaft_rpm"),
        ({key: MAST[key] for key in MAST if key != "step"}, "step: this key is required"),
        (MAST | {"step": {"panel": "deck", "x_mm": 7000}}, "step: the foot .* stands on nothing"),
        (MAST | {"chainplates": {"panel": "side", "x_mm": 900, "girth_mm": 2990}}, "chainplates: "),
        (BALLAST | {"mass_kg": 1e6}, "no lighter than the whole craft"),
        ({"kind": "blocks", "panel": "bottom", "x_mm": [500, 1500], "count": 1}, "all blocks"),
    ],
)
def test_a_piece_that_stands_on_nothing_is_refused_by_name(table, words):
    with pytest.raises(hullproof.CaseError, match=rf"equipment\.thing.*{words}"):
        barge(openings=FITTED["openings"], equipment={"thing": table})


def test_an_outboard_is_refused_on_ends_that_would_carry_it():
    assert motor_boat(motor=OUTBOARD).outfit.loads
    for ends in ("clamped", "continuous"):
        with pytest.raises(hullproof.CaseError, match=rf"equipment\.motor: {ends} ends"):
            motor_boat(f"module.ends={ends}", motor=OUTBOARD)
    assert "the transom itself" in " ".join(basis_for(motor_boat(motor=OUTBOARD)).not_checked)


def test_the_centre_of_gravity_is_that_of_the_structure_and_the_equipment():
    """A bare box of even plate has its centre in its middle."""
    bare = {name: {"frames": None, "longitudinals": None} for name in ("bottom", "side", "deck")}
    steel = 7850e-9 * 10 * 6000 * 2 * (8000 + 3000)
    empty = hullproof.check(barge(panels=bare)).to_dict()
    assert empty["centre_of_gravity_mm"] == approx([3000, 0, 1500])
    assert "equipment_kg" not in empty

    winch = BOLLARD | {"mass_kg": steel, "x_mm": 1000, "y_mm": -2000, "centre_height_mm": 500}
    result = hullproof.check(barge(panels=bare, equipment={"winch": winch}))
    found = result.to_dict()
    assert found["mass_kg"]["total"] == approx(steel)
    assert found["equipment_kg"] == approx({"winch": steel})
    assert found["centre_of_gravity_mm"] == approx([2000, -1000, 2500])
    rows = figure_rows(list(record_of_result(result).designs.values()))
    assert ["Centre of gravity, mm", "x 2000, y -1000, z 2500"] in rows
    assert "the loads of 'winch'" in " ".join(result.not_checked)


def test_frames_and_openings_move_the_centre_along_the_module():
    bare = {name: {"frames": None, "longitudinals": None} for name in ("bottom", "side", "deck")}
    bare["bottom"]["frames"] = {"count": None, "at_mm": [1000], "profile": "flat 200x10"}
    hatch = {"panel": "deck", "x_mm": [4000, 5000], "girth_mm": [1000, 3000]}
    result = hullproof.check(barge(panels=bare, openings={"hatch": hatch}))
    parts = ((6000 * 22000, 3000), (200 * 8000, 1000), (-1000 * 4000, 4500))  # areas, and their x
    x = sum(area * at for area, at in parts) / sum(area for area, _ in parts)
    assert result.centre_of_gravity_mm[0] == approx(x)


def test_each_foot_is_one_footprint_with_its_worst_force_and_survives_being_written(tmp_path):
    """In grounding an end bolt takes 1.2 x 4500 kg x 1400 / 1000 / 2, which is its most."""
    case = yacht(keel=BALLAST)
    footprints = case.layout.compartment.footprints
    assert [each.x[0] for each in footprints] == [450, 950, 1450]
    assert footprints[0].force == approx(1.2 * 4500 * 9.81 * 0.7)
    path = tmp_path / "again.toml"
    path.write_text(case.with_layout(case.layout).to_toml(), encoding="utf-8")
    assert hullproof.load_case(path).layout == case.layout


@pytest.mark.parametrize("y", [0, 1000, 1040, 2000])
def test_a_web_takes_the_whole_of_a_foot_that_lies_across_the_edge_of_a_panel(y):
    """A block of 300 mm under a frame: on the centreline, on a seam, and on one panel."""
    bottom = barge().file.panels["bottom"].model_dump(exclude_unset=True) | {"longitudinals": ()}
    inner = bottom | {"points": ["keel", "seam"]}
    outer = {"points": ["seam", "bilge"], "longitudinals": None}
    block = {"kind": "blocks", "panel": ["inner", "bottom"], "x_mm": 3000, "y_mm": y, "count": 1}
    case = barge(
        points={"seam": [1000, 0]},
        panels={"inner": inner, "bottom": outer},
        equipment={"dock": block | {"craft_mass_kg": 20000}},
    )
    sites = Sites(case.layout, case.layout["bottom/frames" if y else "inner/frames"])
    found = joint_columns(sites, [joint for joint in sites.joints if joint.footprint])
    assert found["force"] == approx([1.5 * 20000 * 9.81])
    assert found["bearing"] == approx([300])


def test_what_is_not_checked_follows_what_the_case_describes():
    def left_out(**pieces):
        return "; ".join(basis_for(yacht(**pieces)).not_checked)

    assert "loads from rig, ballast keel, engines and docking" in left_out()
    assert "loads from rig, engines and docking" in left_out(keel=BALLAST)
    assert "loads from engines and docking" in left_out(keel=BALLAST, mast=MAST)
    assert "of 'keel', its fin" in left_out(keel=BALLAST)
    assumed = " ".join(basis_for(yacht(keel=BALLAST)).assumptions)
    assert "recalled from ISO 12215-9" in assumed and "grounding_factor 1.2" in assumed


def test_a_described_keel_sets_the_keels_zone_even_on_a_motor_boat():
    cored = {"bottom": ("bottom", "keel chine", SANDWICH)}
    result = hullproof.check(motor_boat(panels=cored, keel=BALLAST))
    assert any(check.kind == "single-skin" and not check.passed for check in result.checks)
    assert not warned(result, "are not checked") and not warned(result, "ballast_keel = false")
    with pytest.raises(hullproof.CaseError, match=r"module\.ballast_keel"):
        motor_boat("module.ballast_keel=false", keel=BALLAST)


def test_only_a_search_that_is_analysed_under_the_keels_loads_may_thin_its_seat():
    stock = "optimize={fabrics=['CSM450'], cores=[], frames={max=0}, longitudinals={max=0}}"
    described = yacht(stock, keel=BALLAST)
    assert not SizingProblem(described).space.stock.keel_seat
    assert "bottom/plating" in SizingProblem(yacht(stock)).space.stock.keel_seat
    assert "bottom/plating" in design_space(described, rules_for(described)).stock.keel_seat


def test_a_rule_set_that_states_no_motions_gives_its_loaded_mass_and_two_g():
    class Silent(RuleSet):
        vessel_table = rules_for(yacht()).vessel_table

    craft = Silent.craft(yacht().file)
    assert (craft.mass_kg, craft.acceleration, craft.heel_deg) == (6500, 2, 30)


def test_the_heel_and_the_acceleration_of_the_steel_rules_can_be_set():
    def basis(**verify):
        cargo = {"deck": {"load_kpa": 20}}
        return basis_for(barge(panels=cargo, rules={"code": "gl-fishing"}, verify=verify))

    harsher = basis(heel_deg=40, acceleration_g=0.5)
    assert {load.heel_deg for load in harsher.loads} == {0, 40}
    assert harsher.loads[0].stowed["deck"] == approx(0.030)
    assert not harsher.flags and not basis().flags
    assert basis(heel_deg=10, acceleration_g=0.1).flags == (
        "heel of 10 degrees, less than the default 30",
        "cargo accelerated at 0.1 g, less than the default 0.139",
    )


def test_the_factor_on_a_small_crafts_cargo_can_be_set():
    def stowed(*settings):
        basis = basis_for(motor_boat("panels.deck.load_kpa=4", *settings))
        return next(load.stowed["deck"] for load in basis.loads if load.stowed), basis.flags

    assert stowed("verify.acceleration_g=4") == (approx(0.020), ())
    pressure, (flag,) = stowed("verify.acceleration_g=0.5")
    assert pressure == approx(0.006) and flag.startswith("cargo accelerated at 0.5 g")
    with pytest.raises(hullproof.CaseError, match=r"verify\.heel_deg.*the case has none"):
        motor_boat("verify.heel_deg=20")


def test_a_gentler_load_on_equipment_stands_beside_the_verdict():
    gentler = {"heel_deg": 15, "acceleration_g": 0.05, "modules": 1}
    case = barge(
        equipment={"keel": BALLAST | {"grounding_factor": 1, "craft_mass_kg": 5000}}, verify=gentler
    )
    result = hullproof.verify(case)
    assert result.verdict.count("heel of 15 degrees") == 1
    assert "equipment accelerated at 0.05 g" in result.verdict
    assert "grounding_factor 1 of 'keel', less than the default 1.2" in result.verdict
    assert any(load.name.startswith("equipment heeled 15") for load in result.load_cases)
