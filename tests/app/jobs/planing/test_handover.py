"""`hullproof handover`.

One test runs the real loop, on a short module; the others stand in for it.
"""

import json
from io import StringIO
from math import radians, tan
from types import SimpleNamespace

import pytest
from boats import SHORT, SLOOP, launch, parted_bottom
from hulls import hull_case
from rich.console import Console

import hullproof
from hullproof.app.jobs.planing import handover
from hullproof.app.jobs.planing.concept import hull_of
from hullproof.app.jobs.planing.whole_hull import whole_hull_of
from hullproof.app.output.planing import handover_files
from hullproof.app.output.planing.terminal import print_hand_over
from hullproof.cases.files.reading import built_in_cases
from hullproof.cases.planing.case import load_planing_case
from hullproof.cases.planing.module import structural_case
from hullproof.optim.search.concept import assess

QUICK = (
    *SHORT,
    "module.length_mm=800",
    "verify.element_size_mm=150",
    "optimize.frames={min=1, max=1}",
    "optimize.longitudinals={min=0, max=0}",
    "optimize.strips=false",
    *(
        f"panels.{name}.{members}"
        for name in ("bottom", "side")
        for members in ("frames.count=1", "longitudinals=[]")
    ),
)
SETTINGS = (
    "concept.search={population=40, max_generations=15}",
    f"concept.structure.set={json.dumps(QUICK)}",
)


@pytest.fixture
def rules_only(monkeypatch):
    """Stands in for the loop. `outcome.passed` sets its verdict."""
    outcome = SimpleNamespace(passed=True)

    def run(case, **_):
        best = hullproof.optimize(case)
        final = SimpleNamespace(case=best.case, mass_kg=best.mass_kg, rules=best, analysis=best)
        return SimpleNamespace(passed=outcome.passed, verdict="passes", final=final)

    monkeypatch.setattr(handover, "run", run)
    return outcome


@pytest.mark.slow
def test_the_whole_hand_over(invoke, tmp_path, monkeypatch):
    kept = []
    save = handover._save

    def keep_and_save(case, result, out):
        kept.append(result)
        return save(case, result, out)

    monkeypatch.setattr(handover, "_save", keep_and_save)
    done = invoke("handover", "planing-launch", "--json", "--jobs", 1, settings=SETTINGS)
    result = json.loads(done.stdout)
    folder = tmp_path / "results" / "planing-launch"
    before = result["before"]
    after = result["after"]
    last = result["rounds"][-1]
    assert done.exit_code == 0 and result["passed"] and len(result["rounds"]) > 1
    assert before == hullproof.concept("planing-launch", SETTINGS).compromise.to_dict()

    design = hullproof.load_case(folder / "structure" / "optimized.toml")
    vessel = design.file.vessel
    module = hullproof.check(design)
    assert module.passed
    assert after["mass_kg"] <= vessel["loaded_mass_kg"] <= 1.005 * after["mass_kg"]
    assert (vessel["speed_kn"], vessel["length_hull_m"]) == pytest.approx(
        (27.9914, before["length_m"]), abs=1e-4
    )
    assert last["module_kg"] == module.mass_kg["total"]
    shell = last["module_kg"] * before["length_m"] / 0.8
    replaced = result["share_of_hull"] * before["hull_weight_n"]
    assert after["mass_kg"] == pytest.approx(
        before["mass_kg"] + shell - replaced / 9.8066, rel=1e-5
    )

    settled = hullproof.planing(folder / "hull.toml")
    assert result["drag_change_n"] == pytest.approx(
        settled.total_drag_n - before["total_drag_n"], rel=1e-6
    )
    assert result["impacts"]["average_g"] == pytest.approx(settled.cg_acceleration_g)
    # ISO 12215-5:2008, equation (1)
    chine = vessel["chine_beam_m"]
    slender = vessel["length_waterline_m"] / (10 * vessel["chine_beam_m"]) + 0.084
    first = (
        0.32
        * slender
        * (50 - vessel["deadrise_deg"])
        * (27.9914 * chine) ** 2
        / vessel["loaded_mass_kg"]
    )
    second = 0.5 * 27.9914 / vessel["loaded_mass_kg"] ** 0.17
    assert result["design_acceleration_g"] == pytest.approx(
        first if first <= 3 else min(first, second)
    )

    text = StringIO()
    print_hand_over(Console(file=text, width=120), kept[0])
    assert f"sizes the structure: {result['design_acceleration_g']:.2f} g" in text.getvalue()
    assert f"size nothing: average {settled.cg_acceleration_g:.2f} g" in text.getvalue()

    # A hand-over that comes to nothing leaves none of these files to be taken for its own.
    assert (
        invoke(
            "handover", "planing-launch", "--point", "base", settings=["planing.speed_m_s=3"]
        ).exit_code
        == 1
    )
    assert [path.name for path in folder.rglob("*.*") if "earlier" not in path.parts] == [
        "handover.json"
    ]


def test_the_section_is_the_hulls_and_members_keep_their_places():
    pattern = launch(
        *parted_bottom(2, 4),
        "panels.side.longitudinals={at_mm=[250], "
        "profile={shape='hat', height_mm=80, width_mm=50, plies='CSM450*3'}}",
    )
    hull = hull_of(
        assess(
            load_planing_case("planing-launch"),
            {"beam_m": 3.6, "length_m": 13.63, "deadrise_deg": 30},
        )
    )
    case = structural_case(pattern, hull, 28, 9100, "deep vee")
    half = 500 * hull.chine_beam_m
    chine = (half, half * tan(radians(30)))
    assert case.file.points["chine"] == pytest.approx(chine, abs=0.1)
    assert case.file.points["sheer"] == (1800, 1600)
    assert case.file.points["p1"] == pytest.approx([part / 2 for part in chine], abs=0.1)
    side = case.layout.section.panel("side").width
    assert case.layout["side/longitudinals"].positions[0] == pytest.approx(side / 4, abs=0.1)
    # The chines are dry at rest: a triangle of 0.735 of the length carries the weight.
    draught = case.file.vessel["draught_m"]
    assert draught**2 / tan(radians(30)) * 0.735 * 13.63 * 1025.87 == pytest.approx(
        hull.mass_kg, rel=1e-3
    )


def test_a_deck_follows_the_sheer():
    deck = "panels.deck={role='deck', points=['sheer', 'coaming'], plating='CSM450*8'}"
    hull = hull_of(assess(load_planing_case("planing-launch"), {"beam_m": 3.6}))
    case = structural_case(launch("points.coaming=[1150, 1302.1]", deck), hull, 28, 9100, "decked")
    assert case.file.points["coaming"] == (1200, 1600) and not hullproof.check(case).warnings


def test_the_patterns_own_design_on_its_own_boat_leaves_the_weight_alone(monkeypatch):
    """The pattern has the base boat's particulars and section, and the loop changes nothing."""
    vessel = ("vessel.length_hull_m=12.02", "vessel.depth_m=1.533333")
    section = ("points.chine=[1283.4, 320]", "points.sheer=[1725, 1533.3]")

    def run(case, **_):
        rules = hullproof.check(case)
        final = SimpleNamespace(case=case, mass_kg=rules.mass_kg, rules=rules, analysis=rules)
        return SimpleNamespace(passed=True, verdict="passes", final=final)

    monkeypatch.setattr(handover, "run", run)
    result = hullproof.hand_over(
        "planing-launch", [f"concept.structure.set={list(vessel + section)}"], point="base"
    )
    assert len(result.rounds) == 1 and result.drag_change_n == pytest.approx(0, abs=0.01)


def test_a_heavier_shell_makes_a_heavier_boat_with_more_drag(rules_only):
    light, heavy = (
        hullproof.hand_over(
            "planing-launch", [*SETTINGS, f"concept.structure.share_of_hull={share}"], point="base"
        )
        for share in (0.6, 0.1)
    )
    assert light.after.mass_kg < light.before.mass_kg < heavy.after.mass_kg
    assert light.after.calm_drag_n < light.before.calm_drag_n < heavy.after.calm_drag_n
    for result in (light, heavy):
        assert result.passed
        assert 0 <= result.rounds[-1].sized_for_kg / result.after.mass_kg - 1 <= 0.005


def test_a_failing_structure_or_an_unsettled_weight_is_never_fed_back(rules_only):
    unsettled = hullproof.hand_over(
        "planing-launch", [*SETTINGS, "concept.structure.max_rounds=1"], point=1
    )
    rules_only.passed = False
    failing = hullproof.hand_over("planing-launch", SETTINGS, point="base")
    assert "not settled" in unsettled.verdict and "No structure" in failing.verdict
    for result in (unsettled, failing):
        assert (result.passed, result.after, result.drag_change_n) == (False, None, None)


@pytest.mark.parametrize(
    ("point", "words"), [("base", "too slow to plane"), ("compromise", "no feasible hull")]
)
def test_a_hull_that_cannot_plane_is_not_handed_over(invoke, point, words):
    done = invoke(
        "handover", "planing-launch", "--point", point, settings=[*SETTINGS, "planing.speed_m_s=3"]
    )
    assert done.exit_code == 1 and words in done.stdout


@pytest.mark.parametrize(
    ("point", "setting", "words"),
    [
        ("compromis", "name=x", "did you mean 'compromise'?"),
        ("9999", "name=x", "'9999' is not one"),
        ("base", "concept.structure={}", "concept.structure.case: this key is required"),
        ("base", "concept.structure.case=planing-launch", "this is a planing case"),
        ("base", f"concept.structure={{case='{SLOOP}'}}", "needs a motor craft"),
        ("base", "concept.weight.hull_n_m3=100", "share_of_hull: this key is required"),
        ("base", "planing.speed_m_s=27", "outside the scope"),
    ],
)
def test_a_bad_hand_over_is_refused_before_the_loop(invoke, point, setting, words):
    done = invoke("handover", "planing-launch", "--point", point, settings=[*SETTINGS, setting])
    assert done.exit_code == 2 and words in done.stderr


def test_a_pattern_is_found_beside_the_case_and_never_overwritten(invoke, tmp_path):
    (tmp_path / "job").mkdir()
    (tmp_path / "job/structure.toml").write_text(built_in_cases()["launch"])
    (tmp_path / "job/boat.toml").write_text(
        built_in_cases()["planing-launch"].replace('"launch"', '"structure.toml"')
    )
    done = invoke("handover", "job/boat.toml", "--out", "job")
    assert done.exit_code == 2 and "structure.toml is an input" in done.stderr


def whole_hull(pattern):
    """The base boat as a whole hull that is built like a pattern."""
    boat = hull_of(assess(load_planing_case("planing-launch"), {}))
    return whole_hull_of(boat, structural_case(pattern, boat, 28, boat.mass_kg, "base"))


def test_a_whole_hull_has_the_concepts_section_mass_and_centre():
    """The figures are those written in the case planing-launch."""
    made = whole_hull(launch())
    hull = made.case.file.hull
    half_chine = 2566.752 / 2
    assert hull.x == (0, 12020)
    assert hull.stations[0].points == hull.stations[1].points
    assert hull.stations[0].points["chine"] == pytest.approx(
        (half_chine, half_chine * tan(radians(14))), abs=0.06
    )
    assert {y for y, _ in hull.stations[-1].points.values()} == {0}
    roles = [table.role for table in hull.bulkheads.values()]
    assert roles == ["transom", "watertight", "watertight", "collision"]

    weights = made.case.flotation.loaded.weights
    mass = sum(weight.mass for weight in weights)
    assert mass == pytest.approx(81005.43 / 9.8066, rel=1e-4)
    assert sum(w.mass * w.centre for w in weights) / mass == pytest.approx(4.808, abs=1e-3)
    # The launch's six bottom frames part its 4000 mm into seven spaces.
    assert made.case.file.panels["bottom"].frames[0].spacing_mm == pytest.approx(4000 / 7, abs=1)
    assert "deck, transom, bulkhead-1" in " ".join(made.assumptions)


def test_a_whole_hull_is_written_with_its_assumptions(rules_only, tmp_path):
    result = hullproof.hand_over("planing-launch", SETTINGS[1:], point="base", whole_hull=True)
    text = handover_files._commented(result.whole_hull)
    case = hull_case(tmp_path, text)
    assert case.file.vessel["loaded_mass_kg"] == pytest.approx(result.after.mass_kg, abs=0.06)
    assert (
        case.file.panels["side"].plating == result.structure.final.case.file.panels["side"].plating
    )
    assert text.startswith("# The concept gives one section") and "not been sized" in text

    rules_only.passed = False
    result = hullproof.hand_over("planing-launch", SETTINGS[1:], point="base", whole_hull=True)
    assert result.whole_hull is None and "No whole hull was made" in result.warnings[-1]
