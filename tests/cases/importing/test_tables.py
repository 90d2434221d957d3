import zipfile

import openpyxl
import pytest
from boats import SLOOP, hat, launch
from drawings import table

import hullproof
from hullproof import CaseError
from hullproof.cases.files.numerals import LENGTHS_MM, Numerals
from hullproof.cases.files.reading import built_in_cases

CLEAN = "item,mass_t,centre_m\nCañón,1.5,12.25\nnet,1250,30\n"
WEIGHTS = {"Cañón": {"mass_t": 1.5, "centre_m": 12.25}, "net": {"mass_t": 1250, "centre_m": 30}}
STRUCTURAL = [name for name, text in built_in_cases().items() if "[panels." in text]


@pytest.fixture
def hull(tmp_path):
    stations = ", ".join(f"{{x_m = {x}, points_m = [[0, 0], [5, 0], [5, 4]]}}" for x in (0, 50))
    (tmp_path / "hull.toml").write_text(f"format = 1\nstrength.stations = [{stations}]\n")
    return tmp_path / "hull.toml"


@pytest.mark.parametrize(
    "raw",
    [
        CLEAN.encode(),
        CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", "\t").encode("utf-16-le"),
        CLEAN.replace(",", "   ").encode("utf-8-sig"),
        f"sep=,\nWeights, 2024 refit\n\n{CLEAN}\n,,\nTotal,1251.5,\n".encode(),
        "ITEM;Weight (kg);LCG (mm)\nCañón;1.500,0;12.250\n;;\nnet;1 250 000;30.000\n".encode(),
        'Name,Mass,Centre\n,[t],[m]\n"Cañón", 1.5 ,"12.25"\nnet,"1,250",30 m\n'.encode(),
    ],
)
def test_a_list_as_people_save_it(read, tmp_path, hull, raw):
    (tmp_path / "w.csv").write_bytes(raw)
    assert read(tmp_path / "w.csv", into=hull).tables["strength"]["weights"] == WEIGHTS


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_searched_for_its_tables(read, tmp_path, hull):
    rows = [
        ["Weights"],
        [],
        [None, "Item", "Mass (t)", "LCG (m)"],
        [None, "Cañón", 1.5, "12,25"],
        [None, "net", 1250, 30],
    ]
    result = read(workbook(tmp_path / "w.xlsx", Notes=[["by the yard"]], List=rows), into=hull)
    assert result.tables["strength"]["weights"] == WEIGHTS
    assert "Sheet 'Notes'" in result.warnings[0]
    with pytest.raises(CaseError, match=r"both hold weights; .* --sheet"):
        read(workbook(tmp_path / "w.xlsx", Old=rows, New=rows), into=hull)
    assert (
        read(tmp_path / "w.xlsx", into=hull, sheets=["new"]).tables["strength"]["weights"]
        == WEIGHTS
    )
    with pytest.raises(CaseError, match=r"row 6, mass: '=1\+1' is not a number"):
        read(workbook(tmp_path / "w.xlsx", List=[*rows, [None, "skiff", "=1+1", 2]]), into=hull)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "item;mass_t;centre_m\nnet;1,250;30\n",
            r"line 2, mass: '1,250' may be a fraction or thousands",
        ),
        ("item;mass_t;centre_m\nnet;1.250;30\n", "write it as 1.2500 or as 1250"),
        ("item,mass_t,centre_m\nnet,1,5,30\n", "line 2: it has more cells than the 3 headings"),
        (
            'item,mass_t,centre_m\n"net,1,30\nskiff,2,3\n',
            "line 2: a quotation mark is never closed",
        ),
        ("item,mass,centre_m\nnet,15,30\n", "has no unit"),
        ("item,mass_t,centre_m\nnet,,30\n", "line 2, mass: the number is missing"),
        ("item,mass_t,centre_m\nnet,nan,30\n", "'nan' is not a number"),
        ("item,mass_t,centre_m\nnet,5,300\n", "far off the hull"),
        ("item,mass_t,centre_m\n", "no rows under the headings"),
        ("\n\n", "the file is empty"),
    ],
)
def test_an_ambiguous_list_names_the_cause(read, tmp_path, hull, text, message):
    (tmp_path / "w.csv").write_text(text)
    with pytest.raises(CaseError, match=message):
        read(tmp_path / "w.csv", into=hull)


@pytest.mark.parametrize(
    ("text", "mm"),
    [("−1,5", -1500), ("１２ mm", 12), ("1'234.5cm", 12345), ("2e-3", 2), ("2 ft", 609.6)],
)
def test_numbers(text, mm):
    assert Numerals.of([text]).read(text, LENGTHS_MM, "m") == mm


def test_conditions_counts_and_a_wrong_total(read, tmp_path, hull):
    rows = [
        ["item", "qty", "mass_t", "from_m", "to_m", "condition"],
        ["hull", "", 100, 0, 50, ""],
        ["fuel", 2, 10, 5, 9, "Departure; ballast"],
        ["fuel", "", 3, 40, 44, "departure"],
        ["TOTAL", "", 150],
    ]
    result = read(table(tmp_path / "w.csv", rows), into=hull)
    conditions = result.tables["strength"]["conditions"]
    masses = {
        name: {item: w["mass_t"] for item, w in c["weights"].items()}
        for name, c in conditions.items()
    }
    assert masses == {"Departure": {"fuel": 20, "fuel-2": 3}, "ballast": {"fuel": 20}}
    assert result.warnings == (
        "Each mass was taken for one piece's, and multiplied by 'qty'.",
        "The weights add up to 123 t, but line 5 says 150 t.",
    )


def test_particulars_are_converted_to_the_unit_of_their_key(read, tmp_path):
    rows = [
        ["Key", "Value", "Unit"],
        ["Loaded mass", "9,2", "t"],
        ["Beam (mm)", 3500],
        ["Speed", 20, "kn"],
    ]
    vessel = read(table(tmp_path / "p.csv", rows, ";"), into="launch").tables["vessel"]
    assert (vessel["loaded_mass_kg"], vessel["beam_m"], vessel["speed_kn"]) == (9200, 3.5, 20)
    with pytest.raises(CaseError, match="line 5: 'Length' may be the vessel's or the module's"):
        read(table(tmp_path / "p.csv", [*rows, ["Length", 11, "m"]], ";"), into="launch")


def test_a_catalogue(read, tmp_path):
    rows = [
        ["Stock list"],
        ["Profile", "Plate (mm)"],
        ["FB 100 × 7,5", "6,5"],
        ["100 x 10", 8],
        ["HP120X7", ""],
    ]
    path = table(tmp_path / "stock.csv", rows, ";", encoding="cp1252")
    stock = read(path, into="tour-boat").tables["optimize"]
    assert (stock["catalogue"], stock["plates_mm"]) == (
        ["flat 100x7.5", "flat 100x10", "bulb 120x7"],
        [6.5, 8],
    )


def exported(case, folder, form):
    files = hullproof.export(case, folder, formats=[form]).files
    return next(path for path in files if path.suffix == ".xlsx" or "scantlings" in path.name)


@pytest.mark.parametrize("name", [*STRUCTURAL, SLOOP])
def test_an_exported_table_imports_unchanged(read, tmp_path, name):
    case = hullproof.load_case(name)
    result = read(exported(case, tmp_path, "csv"), into=name)
    assert hullproof.load_case(result.path).layout == case.layout
    assert result.warnings == hullproof.check(case).warnings


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_exported_table_replaces_another_design(read, tmp_path, form):
    case = launch(
        "panels.bottom.longitudinals.count=0",
        "panels.bottom.strips=[{at='keel', width_mm=300, plies='CSM450*2'}, "
        "{at='keel', width_mm=90.5, plies='CSM300'}]",
        f"panels.side.frames=[{{count=2, profile={hat(150, 60, 'CSM600*4')}, fixed=true}}, "
        f"{{at_mm=[500.125, 2000], profile={hat(57.41, 40, 'CSM300*2', '')}}}]",
        "panels.side.plating='CSM300 WR600 CSM300'",
        "girders={}",
    )
    result = read(exported(case, tmp_path, form), into="launch")
    assert hullproof.load_case(result.path).layout == case.layout
    assert result.warnings[0].endswith("taken away: bottom/longitudinals, keel/girder.")


def test_a_typed_table_changes_only_what_it_lists(read, tmp_path):
    rows = [
        ["Panel", "Kind", "Size", "Spacing (mm)"],
        ["Bottom", "Plate", "7,5 mm", ""],
        ["SIDE", "Frames", "T 200 × 6 + 80 × 8", 750],
        ["deck", "longitudinals", "80 x 8", 500],
    ]
    result = read(table(tmp_path / "s.csv", rows, ";", encoding="utf-8"), into="tour-boat")
    changes = [
        "panels.bottom.plating=7.5",
        "panels.side.frames={count=7, profile='tee 200x6+80x8'}",
        "panels.deck.longitudinals={count=6, profile='flat 80x8'}",
    ]
    assert (
        hullproof.load_case(result.path).layout == hullproof.load_case("tour-boat", changes).layout
    )
    assert (
        "deck/longitudinals: 500 mm does not divide 3710 mm; 530 mm was taken." in result.warnings
    )


def test_a_lay_up_as_people_type_it(read, tmp_path):
    rows = [["member", "lay-up"], ["Bottom/Plating", "csm 450 x 2 (wr 800 CSM 450) × 2"]]
    result = read(table(tmp_path / "s.csv", rows, encoding="utf-8"), into="launch")
    assert (
        hullproof.load_case(result.path).layout
        == launch("panels.bottom.plating='CSM450*2 (WR800 CSM450)*2'").layout
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["botom/plating", 8], "line 3: member: unknown panel 'botom'; did you mean 'bottom'"),
        (["bottom/frammes", "flat 80x8"], "did you mean 'frames'"),
        (["side/plating", 7], "line 3: side/plating is also at line 2"),
        (["deck/plating", 0.008], "0.008 mm looks like metres"),
        (["deck/frames", "flat 80"], "line 3: 'flat 80' does not give the sizes"),
        (["deck/frames", "flat 80x8", 2.5], "not a whole number"),
        (["deck/frames", "", 2], "has no scantling"),
    ],
)
def test_a_wrong_scantling_names_its_row(read, tmp_path, row, message):
    with pytest.raises(CaseError, match=message):
        read(
            table(tmp_path / "s.csv", [["member", "scantling", "count"], ["side/plating", 7], row]),
            into="tour-boat",
        )


def test_a_table_past_a_limit_is_refused(read, tmp_path):
    with zipfile.ZipFile(
        tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(51_000_000))
    (tmp_path / "a.csv").write_text("1," * 600_000)
    (tmp_path / "b.xlsx").write_bytes(b"PK\x03\x04 and no more")
    for name, message in (
        ("a.xlsx", "unpacks to more"),
        ("a.csv", "limit of 500000 cells"),
        ("b.xlsx", "not a readable"),
    ):
        with pytest.raises(CaseError, match=message):
            read(tmp_path / name)
