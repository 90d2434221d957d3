"""Metal in the case file: sizes, masses, section properties, and the errors that name a cause."""

import tomllib
from math import pi

import pytest
from ships import CENTRE, FITTED, barge, ship

from hullproof.cases.case import case_from
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.girder import section_properties
from hullproof.cases.hull.quantities import group_mass, mass_table
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.cases.materials.profiles import parse_profile

STEEL = BUILT_IN_METALS["steel-a"]
RHO = 7.85e-6


@pytest.mark.parametrize(
    ("name", "tonnes", "area", "neutral", "inertia"),
    [
        ("tour-boat", 8.00, 0.1384, 2.041, 0.2673),
        ("seiner", 29.10, 0.4088, 2.827, 1.552),
        ("tuna-seiner", 2 * 48.07, 0.9028, 4.035, 8.753),
    ],
)
def test_the_built_in_ships_have_the_properties_worked_out_from_their_studies(
    name, tonnes, area, neutral, inertia
):
    """The figures were computed apart from this code.

    They leave out the pillars, and the longitudinal on the centreline.
    """
    layout = ship(name, pillars=None, girders=None).layout
    assert mass_table(layout)["total"] == pytest.approx(1000 * tonnes, rel=2e-3)
    assert list(section_properties(layout).values()) == pytest.approx(
        [area, neutral, inertia], rel=3e-3
    )


@pytest.mark.parametrize(
    ("text", "area", "tolerance"),
    [
        ("flat 100x10", 1000, 1e-12),
        ("FB 100 × 9,5", 950, 1e-12),
        ("L100x75x8", 1336, 1e-12),
        ("tee 350x8 + 150x12", 4600, 1e-12),
        ("pipe 100x5", pi * 475, 1e-12),
        ("HP 100x6", 774, 0.03),  # EN 10067
        ("bulb 200x10", 2566, 0.03),
    ],
)
def test_profiles_are_read_as_people_write_them(text, area, tolerance):
    profile = parse_profile(text, STEEL)
    assert profile.area == pytest.approx(area, rel=tolerance)
    assert parse_profile(profile.name, STEEL) == profile


def test_every_part_is_weighed():
    layout = barge(**FITTED).layout
    by_hand = {
        "centre/plating": 3000 * 6000 * 8,
        "deck/plating": 2 * (4000 * 6000 - 3000 * 1500) * 10,
        "deck/longitudinals": 2 * (7 * 6000 - 2 * 3000) * 1440,
        "deck/frames": 2 * (3 * 4000 - 1500) * 6800,
        "side/frames/1": 2 * 3000 * (6800 - 10 * pi * 75**2 / 600),
        "side/frames/2": 2 * 2 * 3000 * 2400,  # the web frame holds the middle station
        "side/frames/2/brackets": 8 * 300**2 / 2 * 10,
        "side/strip/edge": 2 * 500 * 6000 * 2,
        "row/pillars": 3 * 3000 * pi * 475,
        "web/floors": 2 * (6e6 - pi * 300**2) * 8,
        "bulkheads/strake/1": 8000 * 1000 * 8,
        "bulkheads/strake/2": 8000 * 2000 * 6,
        "bulkheads/stiffeners": 15 * 3000 * 1000,
        "bulkheads/stringers": 8000 * 3400,
        "hatch/coaming": 2 * 9000 * 4000,
    }
    assert {name: group_mass(layout, layout[name]) / RHO for name in by_hand} == pytest.approx(
        by_hand
    )
    assert mass_table(layout)["total"] == pytest.approx(
        sum(group_mass(layout, group) for group in layout.groups)
    )


def test_a_hatch_is_deducted_from_the_section():
    whole, cut = (section_properties(barge(openings=o).layout) for o in (None, FITTED["openings"]))
    assert whole["area_m2"] - cut["area_m2"] == pytest.approx(2 * (1500 * 10 + 2 * 1440) * 1e-6)


def test_a_design_is_written_and_read_back_whole():
    case = barge(**FITTED)
    layout = case.layout.with_counts({"side/frames/2": 7}).with_scantlings(
        {
            name: parse_profile("flat 450x12", STEEL)
            for name in ("hatch/coaming", "bulkheads/stringers", "side/frames/2")
        }
    )
    assert len(layout["side/frames/2"].positions) == 6
    assert case_from(tomllib.loads(case.with_layout(layout).to_toml()), "again").layout == layout


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"tanks": {"t": {"points": ["keel", "bilge", "edge"], "density_kg_m3": 1000}}},
            "tanks.t.points: it is open",
        ),
        ({"module": {"material": None}}, "name module.material"),
        ({"module": {"material": "steel-b"}}, "module.material: unknown metal 'steel-b'"),
        (
            {"panels": {"side": {"frames": {"profile": "tee 250x8"}}}},
            "panels.side.frames.profile.*tee 350x8",
        ),
        ({"panels": {"side": {"frames": {"profile": "flat 10x100"}}}}, "too thick for its size"),
        ({"panels": {"side": {"frames": {"profile": "pipe 100x5"}}}}, "only a pillar"),
        (
            {"panels": {"side": {"plating": 0.008}}},
            "panels.side.plating: should be greater than or equal to 0.5",
        ),
        (
            {"points": {"m": [2000, 0]}, "panels": {"w": CENTRE | {"points": ["m", "edge"]}}},
            "passes through 'm'",
        ),
        ({"loads": [{"name": "empty"}]}, "give pressure_kpa, moment_knm"),
    ],
)
def test_bad_metal_input_names_its_cause(changes, message):
    with pytest.raises(CaseError, match=message):
        barge(**changes)
