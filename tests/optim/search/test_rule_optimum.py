"""The rule optimum of laminated hulls, against brute force and against itself."""

from itertools import product

import numpy as np
import pytest
from boats import SHORT, SLOOP, hat, launch, parted_bottom

import hullproof
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import BUILT_IN_FABRICS
from hullproof.cases.materials.scantlings import Hat, Strip
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.checking import all_group_rules
from hullproof.optim.search.tables import rule_optimum
from hullproof.optim.space import layup_candidates
from hullproof.optim.space.space import design_space


def brute_force(case):
    """Return the least mass of every option of every member, for every count, with no shortcut.

    Each rule is tabulated over all options of the members that it reads, and broadcast.
    """
    rules = rules_for(case)
    space = design_space(case, rules)
    best = np.inf
    for numbers in product(*(count.values for count in space.counts)):
        layout = space.arranged(space.layout, numbers)
        options = {
            group.id: space.choices[group.id].options for group in layout.groups if group.placed
        }
        axes = dict(zip(options, np.ix_(*(each.rows for each in options.values())), strict=True))
        mass = sum(
            layout.quantity(layout[name]) * options[name].unit_objective[rows]
            for name, rows in axes.items()
        )
        assert mass.size < 4e7
        for rule in all_group_rules(rules, layout):
            names = list({rule.group, *(influence.member for influence in rule.influences)})
            rows = np.broadcast_arrays(*(axes[name] for name in names))
            used = rule.utilisation(
                {name: options[name].table(r.ravel()) for name, r in zip(names, rows, strict=True)}
            )
            mass[
                np.broadcast_to(
                    np.broadcast_to(used, rows[0].size).reshape(rows[0].shape) > 1 + 1e-9,
                    mass.shape,
                )
            ] = np.inf
        best = min(best, mass.min())
    return best


REDUCED = (
    "optimize.fabrics=['CSM600', 'WR800']",
    "optimize.strips=false",
    "optimize.max_plating_mm=15",
    "optimize.max_hat_wall_mm=5",
    "optimize.longitudinals={min=0, max=2}",
)
BOTTOM_ONLY = (
    "panels={bottom={role='bottom', points=['keel', 'chine'], plating='CSM600'}}",
    "module.length_mm=2000",
    "optimize.frames={min=2, max=7}",
    "optimize.hat_height_mm={min=40, max=130, step=30}",
    "optimize.hat_width_mm={min=40, max=60, step=20}",
)


@pytest.mark.parametrize(
    "settings",
    [
        BOTTOM_ONLY,
        (
            *BOTTOM_ONLY,
            "rules.plating_method=equation-35",
            "rules.hat_shear=webs",
            "vessel.speed_kn=32",
        ),
        (*BOTTOM_ONLY, "rules.slenderness=relax", "rules.design_stress_factor=0.5", "girders={}"),
        (
            "module.length_mm=1500",
            "girders.keel.fixed=true",
            f"girders.keel.profile={hat(140, 60, 'CSM600*4')}",
            "optimize.frames={min=2, max=5}",
            "optimize.longitudinals={min=0, max=1}",
            "optimize.hat_height_mm={min=40, max=80, step=40}",
            "optimize.hat_width_mm={min=40, max=40, step=5}",
        ),
    ],
)
@pytest.mark.slow
def test_the_rule_optimum_equals_brute_force(settings):
    case = launch(*REDUCED, *settings)
    found = hullproof.optimize(case)
    assert found.passed
    assert found.mass_kg["total"] == pytest.approx(brute_force(case), rel=1e-9)


def assert_buildable(layout, step):
    for group in layout.groups:
        if group.present:
            plies = (
                group.scantling if isinstance(group.scantling, Layup) else group.scantling.layup
            ).plies
            forms = "".join(ply.form[0] for ply in plies)
            assert forms.startswith("m") and "rr" not in forms
            if isinstance(group.scantling, Hat):
                assert group.scantling.height % step == 0 and group.scantling.width % step == 0


def test_the_optimum_is_buildable_and_needs_no_starting_point():
    found = hullproof.optimize(launch(*SHORT))
    assert found.passed and hullproof.check(found.case).passed
    assert_buildable(found.case.layout, 10)
    assert (
        found.case.layout["bottom/frames"].positions == found.case.layout["side/frames"].positions
    )
    other_start = hullproof.optimize(
        launch(*SHORT, "panels.bottom.plating=CSM300", "panels.side.frames.count=0")
    )
    assert other_start.case.layout == found.case.layout


def test_every_family_of_layups_is_buildable():
    fabrics = [BUILT_IN_FABRICS[name] for name in ("CSM300", "CSM450", "WR600", "WR800")]
    for layup in layup_candidates.single_skins(fabrics, 20) + layup_candidates.overlays(
        fabrics, 10
    ):
        assert layup.buildable and layup.thickness <= 20
    for layup in layup_candidates.single_skins(fabrics, 20):
        rovings = [index for index, ply in enumerate(layup.plies) if ply.form == "roving"]
        assert layup.plies[-1].form == "mat" and (
            not rovings or rovings[0] == len(layup.plies) - 1 - rovings[-1]
        )


def test_fixed_members_stay_and_continuous_frames_follow_them():
    frames = f"{{at_mm=[300, 600, 900, 1200], fixed=true, profile={hat(90, 50, 'CSM450*3')}}}"
    case = launch(
        *SHORT,
        f"panels.bottom.frames={frames}",
        "girders.keel.fixed=true",
        "girders.keel.profile.plies='CSM450*4'",
    )
    layout = hullproof.optimize(case).case.layout
    assert (layout["bottom/frames"], layout["keel/girder"]) == (
        case.layout["bottom/frames"],
        case.layout["keel/girder"],
    )
    assert layout["side/frames"].positions == (300, 600, 900, 1200)


def test_wider_spaces_are_never_heavier():
    def mass(*settings):
        found = hullproof.optimize(launch(*SHORT, *settings))
        assert found.passed
        return found.mass_kg["total"]

    stepped = mass()
    assert mass("optimize.continuous_frames=false") <= stepped <= mass("optimize.strips=false")
    assert (
        mass("optimize.hat_height_mm={min=40, max=200}", "optimize.hat_width_mm={min=40, max=80}")
        < stepped
    )
    assert stepped <= mass("optimize.hats_no_wider_than_tall=true")


def test_linked_panels_are_solved_one_at_a_time_to_nearly_the_same_mass():
    """Five panels in line can copy the whole bottom, with no longitudinals, and may do better."""
    settings = (*SHORT, "optimize.longitudinals.max=0")
    whole, parted = (
        hullproof.optimize(launch(*settings, *parted_bottom(parts, 3))) for parts in (1, 5)
    )
    assert parted.passed and parted.mass_kg["total"] < 1.01 * whole.mass_kg["total"]


def test_the_fallback_comes_near_the_proved_optimum(monkeypatch):
    proved = hullproof.optimize(launch(*SHORT)).mass_kg["total"]
    monkeypatch.setattr(rule_optimum, "_too_many", lambda *_: True)
    found = hullproof.optimize(launch(*SHORT))
    assert found.passed and proved - 1e-9 <= found.mass_kg["total"] < 1.01 * proved


def test_counts_that_leave_no_room_are_blamed_on_their_key():
    with pytest.raises(hullproof.CaseError, match=r"optimize\.frames\.min"):
        hullproof.optimize(launch(*SHORT, "optimize.frames={min=40, max=60}"))


def test_a_strip_is_laid_where_a_protected_zone_needs_it():
    """The sloop's keel zone is 80 mm × 3.0 wide, and needs more glass than its thin shell has."""
    strip = (
        hullproof.optimize(hullproof.load_case(SLOOP)).case.layout["bottom/strip/keel"].scantling
    )
    assert isinstance(strip, Strip) and strip.width == 250


def test_an_impossible_space_names_what_blocks():
    found = hullproof.optimize(
        launch(
            "optimize.hat_height_mm={min=40, max=50, step=5}",
            "optimize.hat_width_mm.max=60",
            "optimize.longitudinals.max=0",
        )
    )
    assert not found.passed
    assert {check.member for check in found.blocked_by} == {"keel/girder/1"}
