"""The limits on a case file, and mistakes in its units and its TOML."""

import tracemalloc

import pytest
from boats import hat, launch
from hulls import hull_case

import hullproof
from hullproof import CaseError
from hullproof.cases.files.reading import built_in_cases

LAUNCH = built_in_cases()["launch"]
SETS = "[" + f"{{count = 200, profile = {hat(50, 5, 'CSM450')}}}," * 12 + "]"


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (LAUNCH + "#" * 2_000_000, [], "larger than the limit of 2 MB"),
        ("a = " + "[" * 100_000, [], "nested deeper than the limit of 20"),
        ("a = " + "[" * 30 + "]" * 30, [], "nested deeper"),
        ("a" + ".a" * 300_000 + " = 1", [], "nested deeper"),
        (LAUNCH, ["a" + ".a" * 5000 + "=1"], "nested deeper"),
        ("format = " + "9" * 5000, [], "not valid TOML"),
        (LAUNCH, ["panels.side.plating='(((CSM450*400)*400)*400)*400'"], "more than 400 plies"),
        (LAUNCH, ["panels.side.frames.count=1000000000"], "less than or equal to 200"),
        (
            LAUNCH,
            [f"panels.side.frames={SETS}", f"panels.side.longitudinals={SETS}"],
            "plate fields; the limit is 50,000",
        ),
        (
            LAUNCH.replace(
                "[points]", "[points]\n" + "\n".join(f"p{n} = [1, 1]" for n in range(1000))
            ),
            [],
            "limit is 1000",
        ),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_case_past_a_limit_is_refused_before_memory_is_taken(tmp_path, text, settings, message):
    (tmp_path / "case.toml").write_text(text, encoding="utf-8")
    launch()  # imports take memory too
    tracemalloc.start()
    try:
        with pytest.raises(CaseError, match=message):
            hullproof.load_case(tmp_path / "case.toml", settings)
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()


def test_a_mesh_past_the_limit_is_refused():
    with pytest.raises(CaseError, match="the limit is"):
        hullproof.verify(launch("verify.element_size_mm=0.05"))


def test_metres_for_millimetres_draw_a_warning():
    assert hullproof.check(launch()).warnings == ()
    warnings = hullproof.check(
        launch("girders.keel.profile.height_mm=0.12", "verify.max_deflection_mm=0.02")
    ).warnings
    assert warnings == (
        "girders.keel.profile.height_mm: 0.12 mm looks like metres; 0.12 m is 120 mm.",
        "verify.max_deflection_mm: 0.02 mm looks like metres; 0.02 m is 20 mm.",
    )


@pytest.mark.parametrize(
    "setting", ["module.length_mm=4", "points={keel=[0,0], chine=[1.46,0.34], sheer=[1.7,1.3]}"]
)
def test_metres_that_make_an_error_are_named_as_its_cause(setting):
    with pytest.raises(CaseError, match="looks like metres"):
        launch(setting)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("beam_m = 3,45", "full stop"),
        ("beam_m = 3.45 m", "number alone"),
        ("beam_m = “3”", "straight quotation"),
    ],
)
def test_a_slip_in_the_toml_is_named(tmp_path, line, cause):
    (tmp_path / "case.toml").write_text(LAUNCH.replace("beam_m = 3.45", line), encoding="utf-8")
    with pytest.raises(CaseError, match=f"(?s)line 8.*{line}.*{cause}"):
        hullproof.load_case(tmp_path / "case.toml")


def test_listed_words_may_be_in_any_letter_case():
    case = launch(
        *(
            "rules.code='ISO-12215-5:2008'",
            "rules.craft='MOTOR'",
            "rules.category='b'",
            "module.ends='Clamped'",
        ),
        *("panels.side.role='Side'", "materials.chanul.kind='Timber'"),
    )
    assert hullproof.check(case).checks == hullproof.check(launch()).checks


BOX = """
format = 1
vessel = { length_rule_m = 30, beam_m = 6, depth_m = 3, draught_m = 2, block_coefficient = 0.9, speed_kn = 8 }
rules.code = "abs-1983"
panels.bottom = { role = "bottom", points = ["keel", "bilge"], plating = 8 }
panels.side = { role = "side", points = ["bilge", "edge"], plating = 8 }
panels.deck = { role = "deck", points = ["edge", "crown"], plating = 8 }
[hull]
material = "steel-a"
bulkheads.ends = { x_mm = [20, 30020], role = "transom", plating = 8 }
bulkheads.holds = { x_mm = [10020, 20020], plating = 8 }
stations = [
  { x_mm = 20, points = { keel = [0, 0], bilge = [3000, 0], edge = [3000, 3000], crown = [0, 3000] } },
  { x_mm = 30020, points = { keel = [0, 0], bilge = [3000, 0], edge = [3000, 3000], crown = [0, 3000] } },
]
"""  # noqa: E501
IN_METRES = "{keel=[0,0], bilge=[3,0], edge=[3,2.5], crown=[0,2.5]}"
MANY_POINTS = ", ".join(f"p{n} = [1, 1]" for n in range(1001))
MANY_GIRDERS = ", ".join(f"g{n} = false" for n in range(101))


def test_a_setting_reaches_a_hulls_stations_bulkheads_and_compartments(tmp_path):
    case = hull_case(
        tmp_path,
        BOX,
        "hull.stations[2].points.edge=[3200, 3000]",
        "hull.bulkheads.holds.x_mm=[12020]",
        "hull.compartments.aft.x_mm=[20, 12020]",
        "hull.compartments.aft.panels.deck.plating=11",
    )
    assert case.file.hull.stations[1].points["edge"] == (3200, 3000)
    assert [part.layout.plating("deck").entry for part in case.compartments] == [11, 8]
    assert case.warnings == ()  # though a station lies 20 mm from the origin


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ([f"hull.stations[1].points={{{MANY_POINTS}}}"], "hull.stations: points: .* limit is 1000"),
        (
            [f"hull.compartments.aft={{x_mm=[20, 10020], girders={{{MANY_GIRDERS}}}}}"],
            "hull.compartments.aft: girders: there are 101",
        ),
        (  # 3 x 201 x 101 fields, of which no compartment has too many
            [
                "panels.deck.frames={spacing_mm=50, profile='flat 50x5'}",
                "panels.deck.longitudinals={count=100, profile='flat 50x5'}",
            ],
            "panels.deck: the stiffeners make 60,.* the limit is 50,000",
        ),
        (
            ["hull.stations[1].x_mm=0", "hull.stations[2].x_mm=30"],
            "hull.stations.x_mm: 30 mm looks like metres",
        ),
        (
            [f"hull.stations[{number}].points={IN_METRES}" for number in (1, 2)]
            + ["hull.stations[1].x_mm=100"],
            "hull.stations.points: 3 mm looks like metres",
        ),
        (
            [f"hull.stations[2].points={IN_METRES}", "hull.stations[1].x_mm=100"],
            r"hull.stations\[2\].points: 3 mm looks like metres",
        ),
    ],
    ids=["points", "girders", "fields", "places", "all-stations", "one-station"],
)
def test_a_hull_past_a_limit_or_in_metres_is_told_so(tmp_path, settings, message):
    with pytest.raises(CaseError, match=message):
        hull_case(tmp_path, BOX, *settings)
