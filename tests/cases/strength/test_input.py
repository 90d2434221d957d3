"""What the reader refuses, what it warns of, and the table's life inside a structural case."""

import pytest

from hullproof import CaseError, load_case, strength
from hullproof.cases.files.reading import built_in_cases

BOX = [[0, 0], [5, 0], [5, 6]]


def ends(points):
    return {"stations": [{"x_m": 0, "points_m": BOX}, {"x_m": 40, "points_m": points}]}


def item(**keys):
    return {"weights": {"fuel": keys}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            item(mass_t=2500, centre_m=20),
            "strength.weights: the hull cannot float its weights: they come to 2500 t",
        ),
        (item(mass_t=2400, centre_m=20), "wholly under water it displaces 2400 t"),
        (
            {"conditions": {"bow": item(mass_t=900, centre_m=39)}},
            "strength.conditions.bow: the hull cannot float",
        ),
        (item(mass_t=1200, centre_m=5), "x = 5 m, is too far aft"),
        (item(mass_t=-1, centre_m=20), "strength.weights.fuel.mass_t"),
        (item(mass_t="12", centre_m=20), "strength.weights.fuel.mass_t"),
        (item(mass_t=float("nan"), centre_m=20), "strength.weights.fuel.mass_t"),
        (item(mass_t=0, centre_m=20), "weights holds no mass"),
        (
            item(mass_t=1, center_m=20),
            "strength.weights.fuel.center_m: unknown key; did you mean 'centre_m'?",
        ),
        (item(mass_t=1), "strength.weights.fuel: give from_m and to_m"),
        (item(centre_m=1), "strength.weights.fuel: give mass_t"),
        (item(mass_t=1, from_m=3), "give both from_m and to_m"),
        (item(mass_t=1, from_m=3, to_m=3), "must be less than to_m"),
        (item(mass_t=1, from_m=3, to_m=5, centre_m=5), "centre_m (5) must lie between"),
        (item(mass_t=1, centre_m=-15), "weights.fuel reaches x = -15 m, far off the hull"),
        (
            item(centre_m=3, curve={"x_m": [0, 9], "density_t_m": [1, 1]}),
            "a curve has its own centre",
        ),
        (
            item(curve={"x_m": [0, 9], "density_t_m": [1]}),
            "strength.weights.fuel.curve: x_m and density_t_m need",
        ),
        (item(curve={"x_m": [9, 0], "density_t_m": [1, 1]}), "x_m[2] = 0 comes after 9"),
        (item(curve={"x_m": [0, 9], "density_t_m": [0, 0]}), "encloses no mass"),
        ({"weights": {}}, "weights holds no mass"),
        (
            {"conditions": {"a": {"weights": {"hull": {"mass_t": 1, "centre_m": 2}}}}},
            "conditions.a.weights.hull is also",
        ),
        ({"conditions": {" ": {}}}, "a name cannot be empty"),
        (
            ends(BOX[::-1]),
            "strength.stations[2].points_m: list the points in order from the keel up",
        ),
        (
            ends([[0, 0], [5, 3], [5, 1], [2, 6], [6, 6]]),
            "strength.stations[2].points_m: the outline crosses itself",
        ),
        (ends([[0, 0], [-5, 6]]), "strength.stations[2].points_m[2][1]"),
        (
            ends([[0, 0], [4, 5, 6]]),
            "strength.stations[2].points_m[2]: a point is [half-breadth, height]",
        ),
        (ends([[0, 0], [5000, 6000]]), "strength.stations[2].points_m[2]"),
        (ends([[5, 6]]), "breadth but no height"),
        (ends([]), "at least one point"),
        ({"stations": [{"x_m": 0, "points_m": BOX}]}, "stations needs two entries"),
        (
            {"stations": [{"x_m": x, "points_m": BOX} for x in (0, 40, 20)]},
            "stations[3].x_m = 20 comes after 40",
        ),
        (
            {"stations": [{"x_m": x, "points_m": BOX} for x in (0, 9, 9, 9, 40)]},
            "stations[4].x_m is the third",
        ),
        (
            {"stations": [{"x_m": x, "points_m": [[0, 0], [0, 5], [6, 5]]} for x in (0, 40)]},
            "enclose no volume",
        ),
        ({"wave": {"height_m": 6}}, "wave.height_m (6) is over 1/7"),
        ({"wave": {"length_m": 2}}, "wave.length_m (2) must be at least"),
        ({"water_density_kg_m3": 1.025}, "strength.water_density_kg_m3"),
    ],
)
def test_bad_input_names_the_file_and_the_key(barge, changes, message):
    with pytest.raises(CaseError, match=r"barge\.toml: strength") as caught:
        strength(barge(**changes))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("strenght.wave.height_m=1", "did you mean 'strength'"),
        ("wave.height_m=1", "did you mean 'strength.wave'"),
    ],
)
def test_a_stray_table_is_not_ignored(barge, setting, message):
    with pytest.raises(CaseError, match=message):
        strength(barge(), [setting])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (item(mass_t=100, from_m=14, to_m=40, centre_m=20), "triangle from x = 14 to 32 m"),
        (
            item(mass_t=800, curve={"x_m": [0, 40], "density_t_m": [1, 1]}),
            "encloses 40 t, and is scaled to mass_t = 800",
        ),
        (ends([[0, 0], [3, 0], [3, 6]]), "x = 0 and 40 m are far apart"),
    ],
)
def test_doubtful_input_is_warned_of(barge, changes, message):
    assert message in strength(barge(**changes)).warnings[0]


def test_a_curve_may_step(barge):
    """10 t/m over the after half and 30 t/m over the rest make 800 t.

    Their centre is at (200 x 10 + 600 x 30) / 800 = 25 m.
    """
    state = strength(
        barge(**item(curve={"x_m": [0, 20, 20, 40], "density_t_m": [10, 10, 30, 30]}))
    ).states[0]
    assert (state.mass_t, state.centre_m) == pytest.approx((800, 25))
    assert state.curves["weight_kn_m"][state.curves["x_m"] == 20] == pytest.approx(
        [98.0665, 294.1995]
    )


def test_waves_default_to_the_hull_and_stand_where_they_are_put(barge):
    default = strength(barge())
    assert default.to_dict()["states"][1]["wave"] == {
        "kind": "crest",
        "x_m": 20,
        "length_m": 40,
        "height_m": 2,
    }
    assert any("default" in line for line in default.assumptions)
    placed = strength(barge(wave={"crest_x_m": [10, 30], "trough_x_m": []}))
    assert [state.sea for state in placed.states] == [
        "still water",
        "crest at 10 m",
        "crest at 30 m",
    ]
    assert placed.states[1].trim_deg < -1  # a crest aft lifts the stern
    assert placed.states[2].trim_deg == pytest.approx(-placed.states[1].trim_deg)


def test_a_place_off_the_hull_is_refused(barge):
    with pytest.raises(CaseError, match="from 0 to 40 m"):
        strength(barge()).moment_range_knm(20000)


def test_the_table_lives_in_a_structural_case(tmp_path, seiner_file):
    text = seiner_file.read_text(encoding="utf-8")
    path = tmp_path / "full.toml"
    path.write_text(
        built_in_cases()["launch"] + text[text.index("\n[strength]\n") :], encoding="utf-8"
    )
    case = load_case(path, ["strength.wave.crest_x_m=26.35"])
    path.write_text(case.with_layout(case.layout).to_toml(), encoding="utf-8")
    assert load_case(path).file.strength == case.file.strength
    assert strength(path).hogging == strength(case).hogging == strength(seiner_file).hogging
    with pytest.raises(CaseError, match=r"strength\.weights\.net: from_m"):
        load_case(path, ["strength.weights.net.to_m=1"])


def test_a_case_without_the_table_says_so():
    for case in ("launch", load_case("launch")):
        with pytest.raises(CaseError, match="launch: strength: this table is required"):
            strength(case)
