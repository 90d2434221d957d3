"""Sound inputs with a few random changes.

Each parser gives a result or a clear error, and never anything else.
"""

import copy
import tomllib
import warnings
from contextlib import contextmanager

import pytest
import tomlkit
from drawings import drawing, wigley_rows
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import hullproof
from hullproof import CaseError
from hullproof.cases.files.reading import built_in_cases
from hullproof.cases.files.resolve_materials import fabrics_of
from hullproof.cases.materials.layup_notation import parse_layup
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.cases.materials.profiles import parse_profile
from hullproof.fem import ModelError
from hullproof.fem.decks import read_deck

CASES = [text for text in built_in_cases().values() if "[panels." in text]
WORDS = [
    *"0123456789.,;-+*/=[](){}\"'# \t\nexs×@:\0é",
    *(
        "",
        "-1",
        "0",
        "1e999",
        "1e-300",
        "nan",
        "inf",
        "9" * 30,
        "true",
        "[]",
        "{}",
        "keel",
        "m",
        "kg",
        "total",
        "\n\n",
    ),
]
VALUES = [
    0,
    -1,
    1,
    0.004,
    3,
    199,
    1e-300,
    1e9,
    10**30,
    float("nan"),
    True,
    "",
    "keel",
    "flat 1x1",
    [],
    [0],
    [[]],
    {},
]
TABLES = {
    "launch": [
        "x (m),keel z,chine y,chine z,sheer y,sheer z\n"
        "0,0,1.4,0.25,1.6,1.2\n4,0,1.5,0.35,1.7,1.3\n",
        "point;y_mm;z_mm;panel\nkeel;0;0;bottom\nchine;1461,6;337,4;side\nsheer;1725;1302,1;\n",
        "".join(",".join(map(str, row)) + "\n" for row in wigley_rows(5)),
        "member,count,at_mm,scantling,shape,height_mm,width_mm,core,fixed\n"
        "bottom/plating,,,CSM450*9,,,,,true\n"
        "side/frames/2,,500; 1200,CSM450*3,hat,50,50,chanul,\nbottom/strip/keel,,,WR800,,,200,,\n",
        "key,value\nbeam (m),3.4\nvessel.speed_kn,20\nrules.category,C\n"
        'points.sheer,"[1700, 1300]"\n',
    ],
    "seiner": [
        "item;mass (t);from_m;to_m;centre_m;condition\nhull;700,5;0;52;25;\n"
        "fish;400;15;31;;full\nTotal;1100,5;;;;\n",
    ],
    "tour-boat": [
        "panel,kind,scantling,spacing_mm,material\nside,plating,8,,steel-a\n"
        "deck,frames,L 200x75x8,2000,\n",
        "profile,plate_mm\nflat 100x10,6\nbulb 120x7,8\n",
    ],
}
DECK = """*NODE, NSET=ALL
1, 0, 0, 0
2, 100, 0, 0
3, 100, 100, 0
4, 0, 100, 0
*ELEMENT, TYPE=S4, ELSET=PLATE
1, 1, 2, 3, 4
*ELEMENT, TYPE=B31, ELSET=BAR
2, 1, 2
*NSET, NSET=EDGE, GENERATE
1, 4, 3
*MATERIAL, NAME=STEEL
*ELASTIC
206000, 0.3
*DENSITY
7.85e-9
*SHELL SECTION, ELSET=PLATE, MATERIAL=STEEL
5
*BEAM SECTION, ELSET=BAR, MATERIAL=STEEL, SECTION=RECT
8, 80
0, 1, 0
*BOUNDARY
EDGE, 1, 6
*STEP
*STATIC
*CLOAD
2, 3, -10
*DLOAD
PLATE, P, 0.01
*END STEP
"""


def seeded(examples):
    checks = list(HealthCheck)
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=checks,
    )


def mutated(text, random):
    """Letters struck out or typed over, and lines dropped, doubled or swapped."""
    for _ in range(random.randint(1, 3)):
        if random.random() < 0.7:
            at = random.randrange(len(text) + 1)
            text = text[:at] + random.choice(WORDS) + text[at + random.choice((0, 1, 1, 4)) :]
        else:
            lines = text.split("\n")
            line = lines.pop(random.randrange(len(lines)))
            for _ in range(random.randint(0, 2)):
                lines.insert(random.randint(0, len(lines)), line)
            text = "\n".join(lines)
    return text


@contextmanager
def result_or_clear_error():
    """Arithmetic that goes wrong counts as a failure too."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            yield
        except (CaseError, ModelError) as error:
            assert 10 < len(str(error)) < 20_000


RANDOM = st.randoms(use_true_random=True)  # seeded by hypothesis, and even over a long text


@seeded(100)
@given(random=RANDOM)
def test_mutated_case_text(tmp_path, random):
    (tmp_path / "case.toml").write_text(mutated(random.choice(CASES), random), encoding="utf-8")
    with result_or_clear_error():
        assert hullproof.load_case(tmp_path / "case.toml").layout.groups


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list) and key != "stations":
            yield from places(value)


@seeded(80)
@given(random=RANDOM)
def test_mutated_case_values(tmp_path, random):
    data = tomllib.loads(random.choice(CASES))
    table, key = random.choice(list(places(data)))
    scaled = (
        [table[key] * factor for factor in (1000, 0.001, -1)] * 4
        if isinstance(table[key], int | float)
        else []
    )
    table[key] = copy.deepcopy(random.choice(VALUES + scaled))
    if random.random() < 0.15:
        del table[key]
    (tmp_path / "case.toml").write_text(tomlkit.dumps(data), encoding="utf-8")
    with result_or_clear_error():
        result = hullproof.check(hullproof.load_case(tmp_path / "case.toml"))
        assert result.mass_kg["total"] > 0
        assert all(check.utilisation == check.utilisation for check in result.checks)


@seeded(300)
@given(random=RANDOM)
def test_mutated_lay_ups_and_profiles(random):
    fabrics = FABRICS
    steel = BUILT_IN_METALS["steel-a"]
    with result_or_clear_error():
        text = random.choice(["[CSM450*2 (WR800 CSM 450)×2]s", "QX800*2 PVC80:25 UD600@90 DB600"])
        layup = parse_layup(mutated(text, random), fabrics)
        assert layup.thickness > 0
        assert parse_layup(str(layup), fabrics) == layup
    with result_or_clear_error():
        text = random.choice(
            ["flat 100 x 10", "L 100×75×7,5", "bulb 120x7", "tee 350x8+150x12", "pipe 114x6"]
        )
        profile = parse_profile(mutated(text, random), steel)
        assert profile.area > 0
        assert parse_profile(profile.name, steel) == profile


FABRICS = fabrics_of(hullproof.load_case("launch").file)


@seeded(80)
@given(random=RANDOM)
def test_mutated_tables(read, tmp_path, random):
    into, text = random.choice([(into, text) for into, texts in TABLES.items() for text in texts])
    (tmp_path / "table.csv").write_text(mutated(text, random), encoding="utf-8")
    with result_or_clear_error():
        result = read(tmp_path / "table.csv", into=into)
        assert tomllib.loads(result.path.read_text(encoding="utf-8")) == result.tables


@pytest.fixture(scope="module")
def entities(tmp_path_factory):
    def draw(space):
        space.add_lwpolyline([(0, 0, 0), (1000, 0, 0.4142), (1500, 500, 0)], "xyb")
        space.add_open_spline([(1500, 500), (1500, 800), (1550, 1000), (1600, 1300)])
        space.add_line((1600, 1300), (700, 1400))
        space.add_arc((0, -3000), 4455.3, 80.96, 90)

    text = drawing(tmp_path_factory.mktemp("dxf") / "a.dxf", draw).read_text()
    return (
        text[text.index("  0\nSECTION\n  2\nENTITIES") : text.index("  0\nSECTION\n  2\nOBJECTS")]
        + "  0\nEOF\n"
    )


@seeded(40)
@given(random=RANDOM)
def test_mutated_drawings(read, tmp_path, entities, random):
    (tmp_path / "a.dxf").write_text(mutated(entities, random), encoding="utf-8")
    with result_or_clear_error():
        assert read(tmp_path / "a.dxf").tables["panels"]


@seeded(250)
@given(random=RANDOM)
def test_mutated_decks(tmp_path, random):
    (tmp_path / "deck.inp").write_text(mutated(DECK, random), encoding="utf-8")
    with result_or_clear_error():
        assert read_deck(tmp_path / "deck.inp").model


def test_the_inputs_are_sound_before_they_are_mutated(read, tmp_path, entities):
    (tmp_path / "deck.inp").write_text(DECK)
    assert len(read_deck(tmp_path / "deck.inp").steps) == 1
    (tmp_path / "a.dxf").write_text(entities)
    assert list(read(tmp_path / "a.dxf").tables["panels"]) == ["bottom", "side", "deck"]
    for into, text in ((into, text) for into, texts in TABLES.items() for text in texts):
        (tmp_path / "table.csv").write_text(text)
        assert read(tmp_path / "table.csv", into=into).missing == ()
