"""The searches within the building constraints, against brute force and counts by hand."""

from functools import reduce
from itertools import combinations, product

import numpy as np
import pytest
from boats import ROUGH, SHORT, hat, launch
from ships import barge
from small_boats import aluminium_boat

import hullproof
from hullproof.cases.materials.scantlings import plies_in
from hullproof.optim.building.few import cheapest_few
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.checking import all_group_rules
from hullproof.optim.space.space import design_space

FREE = "build.simple=false"
NARROW = {"frames": {"min": 2, "max": 3}, "longitudinal_spacing_mm": {"min": 450, "max": 700}}


def present(result, *kinds):
    return [group for group in result.case.layout.of_kind(*kinds) if group.present]


def sections(result):
    stiffeners = present(result, "frames", "longitudinals", "girder")
    return {str(group.scantling).partition(",")[0] for group in stiffeners}


def fabrics(result):
    groups = (group for group in result.case.layout.groups if group.present)
    return {ply.name for group in groups for ply in plies_in(group.scantling)}


def one_starts_the_other(first, second):
    return all(a == b for a, b in zip(first.plies, second.plies, strict=False))


def brute_force(case, allowed):
    """Return the least mass of all designs that pass and are `allowed`, given their scantlings."""
    rules = rules_for(case)
    space = design_space(case, rules)
    designs = []
    for numbers in product(*(count.values for count in space.counts)):
        layout = space.arranged(space.layout, numbers)
        choices = {group.id: space.choices[group.id] for group in layout.groups if group.placed}
        axes = dict(zip(choices, np.ix_(*(c.options.rows for c in choices.values())), strict=True))
        mass = sum(
            layout.quantity(layout[name]) * choices[name].options.unit_objective[rows]
            for name, rows in axes.items()
        )
        passes = []
        for rule in all_group_rules(rules, layout):
            names = list({rule.group, *(influence.member for influence in rule.influences)})
            rows = np.broadcast_arrays(*(axes[name] for name in names))
            sizes = {
                n: choices[n].options.table(r.ravel()) for n, r in zip(names, rows, strict=True)
            }
            used = np.broadcast_to(rule.utilisation(sizes), rows[0].size).reshape(rows[0].shape)
            passes.append(used <= 1 + 1e-9)
        mass = np.where(reduce(np.logical_and, passes), mass, np.inf)
        built = {
            name: [each.build(each.options.point(row)) for row in each.options.rows]
            for name, each in choices.items()
        }
        for flat in np.argsort(mass, axis=None)[: np.isfinite(mass).sum()]:
            picks = zip(built, np.unravel_index(flat, mass.shape), strict=True)
            if allowed({name: built[name][row] for name, row in picks}):
                designs.append(mass.flat[flat])
                break
    return min(designs)


def different(scantlings, *endings):
    return len({str(each) for name, each in scantlings.items() if name.endswith(endings)})


@pytest.mark.parametrize(
    ("written", "allowed"),
    [
        ("max_plates=1", lambda s: different(s, "plating") == 1),
        ("max_profiles=1", lambda s: different(s, "frames", "longitudinals") == 1),
        ("ring_frames=true", lambda s: different(s, "frames") == 1),
    ],
)
def test_a_metal_boat_comes_near_brute_force(written, allowed):
    """A palette is priced with the counts held, so the optimum is not proved: 3 % is promised."""
    fast = ("vessel.speed_kn=32", "optimize.frames={min=2, max=5}")
    found = hullproof.optimize(aluminium_boat(*fast, f"build.{written}"))
    free = aluminium_boat(*fast, FREE)
    best = brute_force(free, allowed)
    assert found.passed
    assert brute_force(free, lambda _: True) < best - 1e-6  # so the constraint binds
    assert best - 1e-6 <= found.mass_kg["total"] <= 1.03 * best


def test_a_laminated_boat_comes_within_two_per_cent_of_brute_force():
    settings = (
        "module.length_mm=1500",
        "girders={}",
        "optimize={fabrics=['CSM300', 'CSM600', 'WR800'], strips=false, max_plating_mm=14}",
        "optimize.max_hat_wall_mm=5",
        "optimize.frames={min=3, max=5}",
        "optimize.longitudinals={max=0}",
        "optimize.hat_height_mm={min=40, max=120, step=40}",
        "optimize.hat_width_mm={min=40, max=40, step=5}",
    )

    def allowed(scantlings):
        used = {ply.name for each in scantlings.values() for ply in plies_in(each)}
        shell = (scantlings["bottom/plating"], scantlings["side/plating"])
        return len(used) <= 2 and one_starts_the_other(*shell)

    found = hullproof.optimize(launch(*settings, "build.max_fabrics=2"))
    free = launch(*settings, FREE)
    best = brute_force(free, allowed)
    assert found.passed
    assert hullproof.optimize(free).mass_kg["total"] < best - 1e-6
    assert best - 1e-6 <= found.mass_kg["total"] <= 1.02 * best


def test_the_few_labels_are_nearly_the_best_of_all_choices():
    for seed in range(30):
        random = np.random.default_rng(seed)
        sizes = np.sort(random.uniform(1, 10, 12))
        needs = random.uniform(1, sizes[-1], 15)
        lengths = random.uniform(1, 5, 15)
        offers = {
            member: {size: length * size for size in sizes if size >= need}
            for member, (need, length) in enumerate(zip(needs, lengths, strict=True))
        }

        def cost(chosen, offers=offers):
            return sum(min(each.get(size, np.inf) for size in chosen) for each in offers.values())

        assert cost(cheapest_few(offers, 3)) <= 1.02 * min(map(cost, combinations(sizes, 3)))


def test_a_ship_comes_within_one_per_cent_of_the_best_stock_of_its_size():
    """Each stock of one plate and two profiles is searched. The bottom fails in 6 mm."""
    plates = [6, 10, 11]
    profiles = ["bulb 120x7", "bulb 140x7", "tee 400x8+120x10", "tee 500x8+200x18"]
    counts = {"frames": {"min": 3, "max": 3}, "longitudinal_spacing_mm": {"min": 500, "max": 600}}

    def optimum(build, plates, profiles):
        stock = counts | {"plates_mm": plates, "catalogue": list(profiles)}
        return hullproof.optimize(barge(optimize=stock, build=build))

    found = optimum({"max_plates": 1, "max_profiles": 2}, plates, profiles)
    stocks = product(plates[1:], product(profiles[:2], profiles[2:]))
    each = [optimum({"simple": False}, [plate], pair) for plate, pair in stocks]
    best = min(result.mass_kg["total"] for result in each if result.passed)
    assert found.passed
    assert optimum({"simple": False}, plates, profiles).mass_kg["total"] < best
    assert best - 1e-6 <= found.mass_kg["total"] <= 1.01 * best


def test_by_default_small_sections_are_rolled_and_simple_false_lifts_that():
    def welded(*settings):
        small = [
            "optimize.shapes=['tee', 'bulb']",
            "optimize.longitudinal_spacing_mm={min=900, max=1000}",
        ]
        case = hullproof.load_case(
            "tour-boat", ["optimize.frames={min=3, max=3}", *small, *settings]
        )
        stiffeners = present(hullproof.optimize(case), "longitudinals", "girder")
        return [group for group in stiffeners if group.profile.shape == "tee"]

    assert not welded()
    assert welded(FREE)


def test_a_ship_keeps_to_depths_spacings_rings_and_a_reserve():
    build = {
        "max_depth_mm": {"longitudinals": 120, "frames": 500},
        "min_spacing_mm": 550,
        "frame_spacing_step_mm": 400,
        "ring_frames": True,
        "max_utilisation": 0.9,
    }
    found = hullproof.optimize(
        barge(optimize=NARROW | {"frames": {"min": 2, "max": 4}}, build=build)
    )
    frames = present(found, "frames")
    assert found.passed and found.governing.utilisation <= 0.9 + 1e-9
    assert {group.count for group in frames} <= {2, 4}  # 6000 mm in bays of 2000 or 1200
    assert len({group.scantling for group in frames}) == 1 and frames[0].profile.height <= 500
    for group in present(found, "longitudinals"):
        assert group.profile.height <= 120
        assert found.case.layout.extent(group) / (group.count + 1) >= 550


def test_a_constraint_that_cannot_be_met_is_named_with_a_design_that_meets_the_rest():
    """No floor 100 mm deep spans this barge."""
    build = {"max_depth_mm": {"frames": 100}, "min_spacing_mm": 600}
    found = hullproof.optimize(barge(optimize=NARROW, build=build))
    assert not found.passed
    assert {check.clause for check in found.blocked_by} == {"build.max_depth_mm"}
    assert any("meets build.max_depth_mm" in warning for warning in found.warnings)


def test_a_fixed_member_is_exempt_from_a_default_and_counts_where_it_is_written():
    keel = ("girders.keel.fixed=true", f"girders.keel.profile={hat(200, 80, 'CSM450*9')}")
    by_default = launch(*SHORT, *keel)
    found = hullproof.optimize(by_default)
    assert found.passed and len(fabrics(found)) == 4
    assert design_space(by_default, rules_for(by_default)).contains(found.case.layout)
    written = launch(*SHORT, *keel, "build.max_fabrics=3")
    assert not design_space(written, rules_for(written)).contains(found.case.layout)
    found = hullproof.optimize(written)
    assert found.passed and len(fabrics(found)) == 3


def test_a_free_panel_takes_its_base_laminate_from_a_fixed_one():
    side = ("panels.side.fixed=true", "panels.side.frames.count=3")
    side += (f"panels.side.frames.profile={hat(80, 50, 'CSM600*3')}",)
    side += (f"panels.side.longitudinals.profile={hat(40, 50, 'CSM600*2')}",)
    found = hullproof.optimize(launch(*SHORT, *side, "build.base_laminate=true"))
    assert found.passed
    assert one_starts_the_other(*(group.plating for group in present(found, "plating")))


def test_continuous_sizes_are_refined_within_the_constraints():
    ranges = ("optimize.hat_height_mm={min=60, max=130}", "optimize.hat_width_mm={min=50, max=50}")
    ranges += (
        "optimize.longitudinals={max=0}",
        "optimize.frames={min=3, max=3}",
        "optimize.strips=false",
    )
    build = "build={max_profiles=2, max_depth_mm=101}"
    found = hullproof.optimize(launch(*SHORT, *ranges, "optimize.fabrics=['CSM600']", build))
    assert found.passed and len(sections(found)) <= 2
    assert max(g.profile.height for g in present(found, "frames", "girder")) <= 101


@pytest.mark.slow
def test_the_loop_keeps_to_the_constraints_and_to_its_reserve():
    build = "build={max_fabrics=2, max_profiles=2, first_ply='CSM300', max_utilisation=0.85}"
    final = hullproof.run(launch(*ROUGH, build), final_only=True).final
    bottom, side = (group.plating for group in present(final, "plating"))
    assert final.passed and 0.8 < final.governing.utilisation <= 0.85 + 1e-9
    assert len(fabrics(final)) <= 2 and len(sections(final)) <= 2
    assert bottom.plies[0].name == "CSM300" and one_starts_the_other(bottom, side)
    assert hullproof.check(final.case).passed
