import pytest
from boats import SLOOP, hat, launch

import hullproof
from hullproof import CaseError
from hullproof.cases.files.reading import built_in_cases


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (
            "module.lenght_mm=4000",
            r"launch: module\.lenght_mm: unknown key; did you mean 'length_mm'",
        ),
        ("vessel.speed_knots=20", r"vessel\.speed_knots: unknown key; did you mean 'speed_kn'"),
        ("rules.catgory='B'", r"rules\.catgory: unknown key; did you mean 'category'"),
        (
            "panels.side.frames.profile.hieght_mm=5",
            r"panels\.side\.frames\.profile\.hieght_mm: .* 'height_mm'",
        ),
        ("materials.chanul.kind='timbre'", r"materials\.chanul: .*did you mean 'timber'"),
        ("materials.chanul.modulus=1", r"materials\.chanul\.modulus: .*'modulus_mpa'"),
        ("panels.side.plating='CSM450 XR800'", r"panels\.side\.plating: unknown fabric 'XR800'"),
        ("optimize.fabrics=['CSM300', 'WR801']", r"optimize\.fabrics: unknown fabric 'WR801'"),
        (
            "girders.keel.profile.width_mm=-50",
            r"girders\.keel\.profile\.width_mm: should be greater than 0, not -50",
        ),
        (
            "girders.keel.profile.core='chanel'",
            r"profile\.core: unknown core material 'chanel'; did you mean 'chanul'",
        ),
        ("module.length_mm=nan", r"module\.length_mm"),
        ("module.length_mm='4000'", r"module\.length_mm: should be a valid number"),
        ("panels.side.frames.count=true", r"frames\.count: should be a valid integer"),
        ("points.sheer=[1461.6, 337.4]", "panel 'side' has no width"),
        ("points.sheer=[-1725, 1302]", r"points\.sheer: y is negative"),
        ("points.keel=[0.2, 0]", "just misses the centreline"),
        ("panels.side.points=['chine', 'shear']", "unknown point 'shear'; did you mean 'sheer'"),
        ("panels.bottom.points=['chine', 'keel']", "a bottom runs outboard"),
        (
            "panels={hull={role='bottom', points=['sheer', 'chine', 'keel'], plating='CSM450'}}",
            "a bottom runs outboard",
        ),
        ("panels.side.role='topside'", r"panels\.side\.role: .* has no role 'topside'"),
        ("panels.bottom.frames.count=90", r"panels\.bottom\.frames: no plating is left"),
        (
            f"panels.side.frames={{at_mm=[4100], profile={hat(50, 50, 'CSM450')}}}",
            r"at_mm: 4100 is not inside",
        ),
        ("panels.side.frames.at_mm=[100]", "either count or at_mm"),
        (
            "panels.side.strips={at='keel', width_mm=100, plies='CSM450'}",
            r"strips\[1\]\.at: unknown edge",
        ),
        ("vessel.length_hull_m=30", r"vessel\.length_hull_m: 30 m is outside the scope"),
        ("vessel.speed_kn=55", r"vessel\.speed_kn: 55 kn is outside the scope"),
        ("vessel.loaded_mass_kg=8.864", r"loaded_mass_kg .* is it in kg"),
        ("rules.design_stress_factor=0.9", r"rules\.design_stress_factor"),
        (
            "rules.code='iso-12215'",
            r"rules\.code: unknown rule set 'iso-12215'; did you mean 'iso-12215-5:2008'",
        ),
        ("optimize.frames={min=5, max=2}", r"optimize\.frames: min \(5\) is above max \(2\)"),
        (
            "loads=[{name='a', pressure_kpa={botom=5}}]",
            "unknown panel 'botom'; did you mean 'bottom'",
        ),
        ("verify.replace_rule_loads=true", r"verify\.replace_rule_loads: no \[\[loads\]\]"),
        ("format=2", "reads format 1, not 2"),
        ("name.first=1", "is a value, not a table"),
        ("nonsense", "write key.path=value"),
    ],
)
def test_bad_input_is_named(setting, message):
    with pytest.raises(CaseError, match=message):
        launch(setting)


def test_a_gap_between_panels_is_refused():
    with pytest.raises(CaseError, match="no shared point joins it"):
        launch("points.foot=[1470, 350]", "panels.side.points=['foot', 'sheer']")


def test_a_missing_file_suggests_a_built_in_case(tmp_path):
    with pytest.raises(CaseError, match="did you mean 'launch'"):
        hullproof.load_case("lanch")
    with pytest.raises(CaseError, match="cannot be read"):
        hullproof.load_case(tmp_path)


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\n"), ("utf-8", "\r")],
)
def test_files_as_editors_save_them(tmp_path, encoding, line_end):
    text = (
        built_in_cases()["launch"].replace('"12 m GRP launch"', '"Cañón"').replace("\n", line_end)
    )
    (tmp_path / "boat.toml").write_bytes(text.encode(encoding))
    case = hullproof.load_case(tmp_path / "boat.toml")
    assert (case.name, case.layout) == ("Cañón", launch().layout)


def test_a_written_case_reads_back_whole(tmp_path):
    webs = f"{{count=2, profile={hat(150, 60, 'CSM600*4')}, fixed=true}}"
    several = f"[{webs}, {{at_mm=[500, 2000], profile={hat(50, 40, 'Own*2', '')}}}]"
    cases = [
        hullproof.load_case(SLOOP),
        launch(
            "name='\"Q\" <b>\\ = ñ'",
            "materials.Own={kind='mat', weight_g_m2=275, glass_fraction=0.33}",
            f"panels.side.frames={several}",
            "panels.side.strips=[{at='bulkheads', width_mm=90.5, plies='CSM300'}, "
            "{at='bulkheads', width_mm=50, plies='CSM300'}]",
            "loads=[{name='a', pressure_kpa={bottom=5}}, {name='b', pressure_kpa={side=-1.5}}]",
            "loads[2].name=c",
        ),
    ]
    for case in cases:
        (tmp_path / "again.toml").write_text(
            case.with_layout(case.layout).to_toml(), encoding="utf-8"
        )
        again = hullproof.load_case(tmp_path / "again.toml")
        assert (again.layout, again.name, again.file.loads) == (
            case.layout,
            case.name,
            case.file.loads,
        )
        assert (again.file.optimize, again.file.vessel) == (case.file.optimize, case.file.vessel)
    assert [load.name for load in cases[1].file.loads] == ["a", "c"]


@pytest.mark.parametrize(
    ("name", "setting", "message"),
    [
        (
            "tour-boat",
            "panels.side.role=bulwark",
            "abs-1983 has no role 'bulwark', which is for gl-fishing; choose from keel, bottom",
        ),
        ("tour-boat", "panels.side.role=sidd", "abs-1983 has no role 'sidd'; did you mean 'side'"),
        ("tour-boat", "bulkheads.plating=tee 250x8+100x10", "abs-1983 cannot act on it.* strakes"),
        ("tour-boat", "bulkheads.plating=8", "abs-1983 cannot act on it.* strakes"),
        ("launch", "bulkheads.plating=tee 250x8+100x10", r"'tee 250x8\+100x10' is a metal profile"),
        ("tour-boat", "panels.side.plating=flat 80x8", "'flat 80x8' is a metal profile"),
    ],
)
def test_a_role_or_a_plating_of_the_wrong_kind_is_refused_for_what_it_is(name, setting, message):
    with pytest.raises(hullproof.CaseError, match=message):
        hullproof.load_case(name, [setting])
