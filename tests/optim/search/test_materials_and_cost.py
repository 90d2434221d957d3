"""The search in sandwich and in metal, and for the least cost."""

from itertools import product

import pytest
from boats import PLYWOOD, hat, launch, one_panel

import hullproof
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.quantities import total_mass
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.checking import rule_checks
from hullproof.optim.space.space import design_space

BOTTOM = [(0, 0), (700, 400)]
COST = (
    "cost={currency='EUR', material_per_kg=3, resin_per_kg=4, labour_per_hour=40, "
    "prices_per_kg={PVC80=20, chanul=2}, "
    "hours={ply_per_m2=0.2, core_per_m2=0.5, frame_per_m=1.5}}"
)
ONE_SET = ("optimize.longitudinals={max=0}", "optimize.strips=false")


def by_brute_force(case, objective):
    rules = rules_for(case)
    space = design_space(case, rules)
    designs = []
    for numbers in product(*(count.values for count in space.counts)):
        layout = space.arranged(space.layout, numbers)
        names = [group.id for group in layout.groups if group.placed]
        options = [space.choices[name].options for name in names]
        for points in product(*([o.point(row) for row in o.rows] for o in options)):
            designs.append(space.built(layout, dict(zip(names, points, strict=True))))
    assert len(designs) > 100
    return next(
        objective(d)
        for d in sorted(designs, key=objective)
        if all(check.passed for check in rule_checks(rules, d))
    )


def test_the_lightest_aluminium_is_that_of_brute_force():
    names = [f"flat {h}x{t}" for h, t in product((50, 60, 70, 80), (6, 7))] + [
        "tee 60x3+30x4",
        "angle 60x30x4",
    ]
    settings = (
        f"optimize.catalogue={names}",
        "optimize.plates_mm=[4, 5, 6, 8]",
        "optimize.frames={min=2, max=5}",
    )
    case = one_panel(
        6, 1500, BOTTOM, *ONE_SET, *settings, keys="frames={count=2, profile='flat 60x6'}"
    )
    found = hullproof.optimize(case)
    assert found.passed and found.mass_kg["total"] == pytest.approx(
        by_brute_force(case, total_mass)
    )


def sandwich(*settings):
    return one_panel(
        "QX800*3 PVC80:20 QX800*3",
        1000,
        BOTTOM,
        "module.process=infusion",
        "optimize={fabrics=['QX1200', 'UD600'], core_thickness_mm={min=20, max=30, step=10}, "
        "max_skin_mm=2.5, max_plating_mm=14, max_hat_wall_mm=4, max_crown_mm=0.5, "
        "frames={max=2}, hat_height_mm={min=80, max=80}, hat_width_mm={min=50, max=50}}",
        *ONE_SET,
        COST,
        *settings,
        keys=f"frames={{count=1, profile={hat(80, 50, 'QX800*4', '')}}}",
    )


def test_the_lightest_and_the_cheapest_sandwich_are_those_of_brute_force():
    prices = Prices(sandwich().file.cost)
    light, cheap = (
        hullproof.optimize(sandwich(f"optimize.objective={goal}")).case.layout
        for goal in ("mass", "cost")
    )
    assert total_mass(light) == pytest.approx(by_brute_force(sandwich(), total_mass))
    assert prices.total(cheap) == pytest.approx(by_brute_force(sandwich(), prices.total))
    assert prices.total(cheap) < prices.total(light) and total_mass(light) < total_mass(cheap)


def test_the_cost_of_a_design_by_hand():
    """2 m² of shell, and 2 m of a hat whose plies are 260 mm round with its 40 mm flanges."""
    width = 80 - 2 * 1.40104 * 2
    keys = f"frames={{count=1, profile={hat(50, width, 'CSM600*2', 'chanul', 'UD600')}}}"
    case = one_panel(
        "BX600 PVC80:20 BX600",
        1000,
        [(0, 0), (1000, 0)],
        COST,
        "cost.overhead=0.1",
        "cost.tax=0.2",
        keys=keys,
    )
    glass = (2 * 1.2, 0.52 * 1.2, 0.16 * 0.6)
    wet = (0.5, 0.3, 0.55)
    resin = sum(kg / share - kg for kg, share in zip(glass, wet, strict=True)) + 2 * 0.5
    hours = 0.2 * (2 * 2 + 0.52 * 2 + 0.16) + 0.5 * 2 + 1.5 * 2
    parts = {
        "fabric": 3 * sum(glass),
        "resin": 4 * resin,
        "core": 20 * 3.2 + 2 * 870e-6 * 50 * width * 2,
        "metal": 0,
        "labour": 40 * hours,
    }
    loaded = 1.1 * sum(parts.values())
    expected = {
        **parts,
        "overhead": loaded / 11,
        "tax": 0.2 * loaded,
        "profit": 0,
        "total": 1.2 * loaded,
        "hours": hours,
    }
    found = Prices(case.file.cost).summary(case.layout, "materials")
    assert found.pop("currency") == "EUR" and found == pytest.approx(expected, rel=1e-5)
    with pytest.raises(hullproof.CaseError, match="did you mean 'pvc80'"):
        launch(COST, "cost.prices_per_kg={PCV80=20}")


def test_the_loop_sizes_a_lofted_sandwich_with_a_gunwale_and_a_bulkhead_for_cost():
    case = sandwich(
        PLYWOOD,
        "bulkheads.plating='okoume:18'",
        "points_forward.p1=[620, 430]",
        "panels.shell.bulges=[0.1]",
        "optimize.gunwale=true",
        "optimize.strips=true",
        "optimize.max_plating_mm=3",
        "optimize.cores=['PVC130']",
        "optimize.objective=cost",
        "optimize.max_hat_wall_mm=7",
        "optimize.hat_height_mm={min=40, max=120, step=20}",
    )
    result = hullproof.run(case)
    final = result.final.case
    assert (
        result.passed and str(final.layout["bulkheads/plating"].scantling) == "okoume:4"
    )  # 7 mm a metre of 0.43 m
    assert final.file.girders["gunwale"].at == "p1"
    assert final.layout["shell/plating"].scantling.core.stock == "PVC130"
    assert hullproof.verify(final, refine=True).passed and hullproof.check(final).passed


def test_the_launch_in_sandwich_keeps_its_loads_and_limits():
    plain = launch()
    wider = hullproof.load_case("launch-sandwich")
    assert wider.layout == plain.layout
    assert all(
        getattr(wider.file, table) == getattr(plain.file, table)
        for table in ("vessel", "rules", "module", "verify", "loads")
    )
