"""An import asks the rule set what to make of a hull, unless the user says."""

import pytest
from drawings import CHINE, KEEL, SHEER, drawing, table
from typer.testing import CliRunner

import hullproof
from hullproof import CaseError
from hullproof.app.cli import app
from hullproof.cases.importing.starting_sizes import StartingSizes
from hullproof.optim.rules.import_defaults import ImportDefaults
from hullproof.optim.rules.iso12215 import Iso12215

STEEL = ["rules.code=abs-1983"]
HULL = [
    ["x (m)", "y (m)", "z (m)"],
    *([0, y, z] for y, z in [(0, 0), (3.7, 1.2), (3.7, 3.5), (0, 3.5)]),
    *([10, y, z] for y, z in [(0, 0), (2.7, 1.2), (2.7, 3.5), (0, 3.5)]),
]


@pytest.fixture
def hull(tmp_path):
    return table(tmp_path / "hull.csv", HULL)


@pytest.fixture
def boat_with_sole(tmp_path):
    def draw(space):
        space.add_lwpolyline([KEEL, CHINE, SHEER])
        space.add_line(CHINE, (0, CHINE[1]))

    return drawing(tmp_path / "boat.dxf", draw)


def roles(result):
    return [panel["role"] for panel in result.tables["panels"].values()]


@pytest.mark.parametrize(
    ("settings", "loft", "is_lofted"),
    [([], None, True), ([], False, False), (STEEL, None, False), (STEEL, True, True)],
)
def test_a_module_between_two_cuts_is_lofted_as_asked_or_as_the_rules_suit(
    read, hull, settings, loft, is_lofted
):
    tables = read(hull, at_m=[2, 8], settings=settings, loft=loft).tables
    assert tables["module"]["length_mm"] == 6000
    if is_lofted:
        assert tables["points"]["chine"] == [3500, 1200]
        assert tables["points_forward"]["chine"] == [2900, 1200]
    else:
        assert tables["points"]["chine"] == [3200, 1200]
        assert "points_forward" not in tables


@pytest.mark.usefixtures("read")
def test_the_command_lofts_a_steel_module_that_can_be_checked(hull, tmp_path):
    case = tmp_path / "lofted.toml"
    words = ["import", hull, "--at", 2, "--at", 8, "--loft", "--out", case]
    vessel = "{length_rule_m=30, beam_m=7.4, depth_m=3.5, draught_m=2.3, block_coefficient=0.6}"
    words += ["--set", STEEL[0], "--set", f"vessel={vessel}"]
    assert CliRunner().invoke(app, [str(word) for word in words]).exit_code == 0
    result = hullproof.check(hullproof.load_case(case))
    assert result.case.layout.section.lofted and result.checks


def test_a_choice_of_loft_that_cannot_be_met_is_refused(read, hull, boat_with_sole):
    with pytest.raises(CaseError, match="--loft needs the module's two ends"):
        read(hull, at_m=[2], loft=True)
    with pytest.raises(CaseError, match="--no-loft is for a hull"):
        read([boat_with_sole, boat_with_sole], loft=False)


def test_lines_inside_the_shell_are_plating_as_asked_or_as_the_rules_suit(read, boat_with_sole):
    bare = read(boat_with_sole)
    assert roles(bare) == ["bottom", "side"]
    assert any("--inner" in warning for warning in bare.warnings)
    assert roles(read(boat_with_sole, settings=STEEL, inner=False)) == ["bottom", "side"]
    with_sole = ["bottom", "side", "inner-bottom"]
    assert roles(read(boat_with_sole, settings=STEEL)) == with_sole
    assert roles(read(boat_with_sole, into="launch", inner=True)) == with_sole


def test_a_case_keeps_its_inner_panels_when_its_section_is_imported_again(
    read, boat_with_sole, tmp_path
):
    first = read(boat_with_sole, into="launch", inner=True).path.rename(tmp_path / "first.toml")
    again = read(boat_with_sole, into=first).path
    assert hullproof.load_case(again).layout == hullproof.load_case(first).layout


def test_the_first_design_is_the_one_that_the_rule_set_declares(read, hull, monkeypatch):
    sizes = StartingSizes(plating=7, frame_spacing_mm=1000, keel=None, longitudinal_spacing_mm=1150)
    monkeypatch.setattr(Iso12215, "import_defaults", ImportDefaults(starting_sizes=sizes))
    tables = read(hull, at_m=[2, 8], settings=["module.material=steel-a"]).tables
    side = tables["panels"]["side"]
    assert side["plating"] == 7
    assert (side["frames"]["count"], side["longitudinals"]["count"]) == (5, 1)
    assert "girders" not in tables


def test_a_setting_changes_the_first_hat_of_one_panel_alone(read, hull):
    panels = read(hull, settings=["panels.side.frames.profile.height_mm=70"]).tables["panels"]
    assert panels["side"]["frames"]["profile"]["height_mm"] == 70
    assert panels["bottom"]["frames"]["profile"]["height_mm"] == 100
