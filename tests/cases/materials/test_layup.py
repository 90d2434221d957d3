import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullproof import CaseError
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.layup_notation import parse_layup
from hullproof.cases.materials.plies import BUILT_IN_FABRICS as FABRICS


def names(text):
    return [ply.name for ply in parse_layup(text, FABRICS).plies]


def test_repeats_groups_and_the_mirror():
    half = ["CSM450", "CSM450", "WR800", "CSM450", "WR800", "CSM450"]
    assert names("[CSM450*2 (WR800 CSM450)*2]s") == half + half[::-1]
    assert names("csm300, ((WR600 CSM300) * 2 CSM600)×2") == [
        "CSM300",
        *(["WR600", "CSM300"] * 2 + ["CSM600"]) * 2,
    ]
    assert names("[CSM300 WR600]") == ["CSM300", "WR600"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("CSM451", "unknown fabric 'CSM451'; did you mean 'CSM450'"),
        ("", "no plies"),
        ("(CSM450", "never closed"),
        ("CSM450)", r"unexpected '\)'"),
        ("[CSM450)", r"unexpected '\)'"),
        ("*2", r"unexpected '\*2'"),
        ("CSM450*2*2", r"unexpected '\*2'"),
        ("CSM450*1.5", r"unexpected '\*'"),
        ("CSM450*0", "must be from 1"),
        ("((CSM450*300)*300)*300", "more than 400 plies"),
    ],
)
def test_bad_notation_is_named(text, cause):
    with pytest.raises(CaseError, match=cause):
        parse_layup(text, FABRICS)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.lists(st.sampled_from(["CSM300", "CSM450", "WR800"]), min_size=1, max_size=14), st.booleans()
)
def test_a_written_layup_reads_back(plies, mirrored):
    plies = plies + plies[::-1] * mirrored
    assert names(str(Layup(tuple(FABRICS[name] for name in plies)))) == plies


@pytest.mark.parametrize(
    ("text", "buildable"),
    [("CSM300 WR600 CSM300 WR600", True), ("WR600 CSM300", False), ("CSM300 WR600*2", False)],
)
def test_mat_lies_against_the_mould_and_between_rovings(text, buildable):
    assert parse_layup(text, FABRICS).buildable is buildable


def test_angles_cores_and_the_ways_that_people_write_a_ply():
    assert names("csm 450x2, qx800 X 2 ud600@-45 (db600-inf)×1") == [
        *["CSM450"] * 2,
        *["QX800"] * 2,
        "UD600@-45",
        "DB600-INF",
    ]
    sandwich = parse_layup("[QX800-INF*2]s PVC80 : 20 BX600@90", FABRICS)
    assert (str(sandwich), [len(skin.plies) for skin in sandwich.skins]) == (
        "QX800-INF*4 PVC80:20 BX600@90",
        [4, 1],
    )
    # Glass over its fraction, 20 mm of foam at 80 kg/m³, and half a kilogram of resin in its cuts.
    assert sandwich.unit_mass * 1e6 == pytest.approx(3.2 / 0.6 + 0.6 / 0.5 + 1.6 + 0.5)
    assert sandwich.buildable and parse_layup("WR800-INF*3", FABRICS).buildable
