"""The search over stock sizes, its objectives, and the loop."""

import tomllib
from itertools import product

import numpy as np
import pytest
from ships import FITTED, barge, merged, ship

import hullproof
from hullproof.cases.case import case_from
from hullproof.cases.hull.quantities import centre_of_gravity, total_mass
from hullproof.cases.materials.metals import Plate
from hullproof.optim.rules.steel.base import STOCK_PLATES
from hullproof.optim.search.blocks import search
from hullproof.optim.search.blocks.selection import BlockChoice, BlockOptions, GirderLimits
from hullproof.optim.space.catalogue import ROLLED

NARROW = {"frames": {"min": 2, "max": 4}, "longitudinal_spacing_mm": {"min": 350, "max": 900}}


def test_a_glance_at_other_frames_finds_what_full_tables_do(monkeypatch):
    case = hullproof.load_case("tour-boat", ["optimize.frames={min=2,max=6}"])
    glanced = hullproof.optimize(case).case.layout
    monkeypatch.setattr(search, "_DOUBT", 1.0)
    assert hullproof.optimize(case).case.layout == glanced


def test_the_choice_is_the_best_of_all_combinations_when_the_hull_girder_governs():
    """Four blocks of seven options each, so that all 2401 combinations can be tried."""
    for seed in range(20):
        random = np.random.default_rng(seed)
        blocks = []
        for z in (0.0, 1000.0, 2500.0, 3000.0):
            area = np.sort(random.uniform(2e4, 8e4, 7))
            mass = area * random.uniform(1, 1.2, 7)
            totals = np.column_stack([mass, mass, mass * z, area, area * z, area * z**2, area])
            blocks.append(
                BlockOptions(
                    totals=totals,
                    least_inertia=1e20 / area**2 * random.uniform(0.5, 2),
                    excess=np.zeros(7),
                    heights=(z, z),
                )
            )
        girder = GirderLimits(
            neutral_axis=1500, hogging=1, sagging=1, moduli=((0.0, 1.5e8), (3000.0, 1.5e8))
        )
        choice = BlockChoice(blocks, girder, np.array([1.0, 0.0]))
        every = np.array(list(product(range(7), repeat=4)))
        totals = sum(block.totals[rows] for block, rows in zip(blocks, every.T, strict=True))
        needs = np.column_stack(
            [block.least_inertia[rows] for block, rows in zip(blocks, every.T, strict=True)]
        )
        best = totals[girder.excess(totals, needs, choice.heights) <= 0, 0].min()
        assert best <= choice.merit(choice.best(thorough=True)) * (1 + 1e-12) <= 1.005 * best


@pytest.fixture(scope="module")
def optima():
    cases = {
        aim: ship("tour-boat", optimize={"objective": aim, "frames": {"min": 3, "max": 4}})
        for aim in ("mass", "cost", "both")
    }
    return {aim: hullproof.optimize(case) for aim, case in cases.items()} | {
        "seeded": hullproof.optimize(cases["both"], seed=3)
    }


@pytest.mark.xdist_group("ship optima")
def test_each_optimum_wins_on_its_own_objective_and_the_front_joins_them(optima):
    light, cheap = (
        (result.mass_kg["total"], result.cost["total"])
        for result in (optima["mass"], optima["cost"])
    )
    assert all(result.passed for result in optima.values())
    assert light[0] < cheap[0]
    assert cheap[1] < light[1]
    for result in (optima["both"], optima["seeded"]):
        points = np.array([(point["mass_kg"], point["cost"]) for point in result.front])
        assert len(points) > 3
        assert points[0, 0] < result.mass_kg["total"] < points[-1, 0]
        assert (np.diff(points, axis=0) * [1, -1] > 0).all()
        assert (points[0, 0], points[-1, 1]) == pytest.approx((light[0], cheap[1]), rel=5e-3)
        assert [point["mass_kg"] for point in result.front if point["chosen"]] == pytest.approx(
            [result.mass_kg["total"]]
        )


@pytest.mark.xdist_group("ship optima")
def test_no_single_member_of_the_lightest_design_can_be_thinner(optima):
    case = optima["mass"].case
    for group in (
        group
        for group in case.layout.groups
        if isinstance(group.scantling, Plate) and not group.fixed
    ):
        thinner = Plate(group.scantling.thickness - 1, group.scantling.metal)
        assert not hullproof.check(
            case.with_layout(case.layout.with_scantlings({group.id: thinner}))
        ).passed
    assert case.layout["keel/plating"].scantling.thickness == 31.4


def test_linked_panels_placed_stiffeners_and_the_centre_of_gravity_are_respected():
    placed = {"side": {"longitudinals": {"count": None, "at_mm": [400, 900, 1400, 1900, 2400]}}}
    settings = NARROW | {
        "linked": [["bottom", "deck"]],
        "centre_of_gravity_shift_mm": {"min": -5, "max": 5},
    }
    case = barge(panels=placed, optimize=settings)
    result = hullproof.optimize(case)
    layout = result.case.layout
    assert result.passed
    assert total_mass(layout) < 0.8 * total_mass(case.layout)
    assert abs(centre_of_gravity(layout) - centre_of_gravity(case.layout)) <= 5
    assert layout["side/longitudinals"].positions == (400, 900, 1400, 1900, 2400)
    for kind in ("plating", "frames", "longitudinals"):
        bottom = layout[f"bottom/{kind}"]
        deck = layout[f"deck/{kind}"]
        assert (bottom.scantling, bottom.positions) == (deck.scantling, deck.positions)


def test_a_hull_moment_that_governs_is_met_with_little_to_spare():
    result = hullproof.optimize(
        barge(
            rules={"code": "gl-fishing", "hogging_knm": 40000, "sagging_knm": 40000},
            optimize=NARROW,
        )
    )
    assert result.passed
    assert (
        max(
            check.utilisation
            for check in result.checks
            if "hull-girder" in check.what + check.member
        )
        > 0.97
    )


def test_a_users_catalogue_replaces_the_built_in_one(tmp_path):
    names = ["FB 100 x 10", "tee 450x10+200x14", "tee 300x8+150x12"]
    (tmp_path / "stock.csv").write_text(
        "Our stock\n\nProfile;Price\n" + "".join(f"{name};1,5\n" for name in names),
        encoding="utf-8-sig",
    )
    (tmp_path / "box.toml").write_text(
        barge(optimize=NARROW | {"catalogue": "stock.csv"}).to_toml()
    )
    result = hullproof.optimize(hullproof.load_case(tmp_path / "box.toml"))
    used = {
        str(group.scantling)
        for group in result.case.layout.groups
        if group.is_set and group.present
    }
    assert result.passed
    assert used <= {"flat 100x10", *names}
    assert tomllib.loads(result.case.to_toml())["optimize"]["catalogue"] == [
        "flat 100x10",
        *names[1:],
    ]


def test_a_catalogue_with_no_adequate_profile_says_so():
    result = hullproof.optimize(barge(optimize=NARROW | {"catalogue": ["flat 60x6", "flat 80x8"]}))
    assert not result.passed
    assert any(
        "bottom/frames cannot be made to pass: no profile in optimize.catalogue is adequate" in text
        for text in result.warnings
    )


@pytest.mark.slow
def test_the_loop_takes_the_tour_boat_to_stock_sizes_that_pass_afresh():
    result = hullproof.run(hullproof.load_case("tour-boat", ["build.simple=false"]))
    assert [design.passed for design in result.designs.values()] == [False, True, False, True]
    # With webs of 4 mm and no tripping brackets, which the rules refuse, it would be under 0.8.
    assert result.rule_optimum.mass_kg["total"] < 0.85 * result.current.mass_kg["total"]
    assert result.saving_kg > 0.12 * result.mended.mass_kg["total"]
    again = case_from(tomllib.loads(result.final.case.to_toml()), "written")
    assert hullproof.check(again).passed
    assert hullproof.verify(again, refine=True).passed
    for group in (group for group in again.layout.groups if not group.fixed):
        assert str(group.scantling) in ROLLED or group.scantling.thickness in STOCK_PLATES
    for before, after in zip(
        result.current.case.layout.groups, result.mended.case.layout.groups, strict=True
    ):
        assert (before.positions, before.scantling.unit_mass <= after.scantling.unit_mass) == (
            after.positions,
            True,
        )


@pytest.mark.slow
def test_the_loop_sizes_every_kind_of_member():
    settings = {
        "optimize": {"longitudinal_spacing_mm": {"min": 450, "max": 700}},
        "verify": {"modules": 1, "max_deflection_mm": 12},
    }
    floor = {"points": ["keel", "bilge", "edge", "crown"], "at_mm": [1500]}
    result = hullproof.run(barge(**merged(FITTED, {"floors": {"web": floor}}), **settings))
    assert result.passed, result.blocked_by
    assert result.final.analysis.max_deflection_mm <= 12


def test_a_spacing_that_no_count_gives_is_reported():
    result = hullproof.optimize(
        barge(
            optimize=NARROW
            | {"frames": {"min": 1, "max": 9}, "frame_spacing_mm": {"min": 900, "max": 950}}
        )
    )
    assert any("side/frames are 857 mm apart" in text for text in result.warnings)


def test_the_search_ends_where_the_centre_of_gravity_cannot_be_kept():
    """A deck as strong as the bottom lifts the weight. No selection passes, and swaps circle."""
    rates = {
        "currency": "EUR",
        "material_per_kg": 1,
        "labour_per_hour": 40,
        "hours": {"fillet_per_m": 0.5, "per_crossing": 0.5, "per_piece": 1, "frame_per_m": 0.6},
        "access_factors": {"side": 1.4},
    }
    brackets = {"arm_mm": 200, "thickness_mm": 6, "flange_mm": 30}
    case = barge(
        rules={"hogging_knm": 40000, "sagging_knm": 45000},
        cost=rates,
        optimize={
            "frames": {"min": 2, "max": 5},
            "longitudinal_spacing_mm": {"min": 400, "max": 800},
            "linked": [["bottom", "deck"]],
            "centre_of_gravity_shift_mm": {"max": 20},
        },
        panels={
            "side": {"frames": {"brackets": brackets}},
            "bottom": {"strips": [{"at": "keel", "width_mm": 700, "thickness_mm": 2}]},
            "deck": {"longitudinals": None},
        },
        girders={"centre": {"role": "girder", "at": "crown", "profile": "tee 300x8+150x12"}},
    )
    blocked_by = hullproof.optimize(case).blocked_by
    assert [check.kind for check in blocked_by] == ["centre-of-gravity"]
