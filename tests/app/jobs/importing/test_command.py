import json
import re

from drawings import CHINE, KEEL, SHEER, drawing, table, wigley_rows
from matplotlib.image import imread
from typer.testing import CliRunner

import hullproof
from hullproof.app.cli import app
from hullproof.cases.files.reading import built_in_cases


def command(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


def launch_drawing(folder):
    return drawing(folder / "boat.dxf", lambda space: space.add_lwpolyline([KEEL, CHINE, SHEER]))


def test_what_a_drawing_cannot_tell_is_left_to_fill_in(tmp_path):
    result = command("import", launch_drawing(tmp_path), "--out", tmp_path, "--json")
    assert result.exit_code == 0
    missing = json.loads(result.stdout)["missing"]
    case = tmp_path / "boat.toml"
    assert command("check", case).exit_code == 2
    file = hullproof.load_case("launch").file.model_dump()
    text = case.read_text(encoding="utf-8")
    for section, key in (name.split(".") for name in missing):
        text, found = re.subn(rf"(?m)^# {key} = ", f"{key} = {file[section][key]!r} ", text)
        assert found == 1
    case.write_text(text, encoding="utf-8")
    assert hullproof.load_case(case).layout.section == hullproof.load_case("launch").layout.section
    bottom_blue = (abs(imread(tmp_path / "boat.png")[..., :3] * 255 - [0, 114, 178]) < 2).all(
        axis=-1
    )
    assert bottom_blue.sum() > 500


def test_names_stay_text_in_the_file_and_the_picture(tmp_path):
    weights = table(
        tmp_path / "$w^{$.csv", [["item", "mass_t", "centre_m"], ['$\\frac{$ = "1"', 4, 5]]
    )
    result = hullproof.import_files(
        [weights, table(tmp_path / "hull.csv", wigley_rows(5))], tmp_path
    )
    assert hullproof.strength(result.path).sagging
    assert list(result.tables["strength"]["weights"]) == ['$\\frac{$ = "1"']
    assert result.picture.stat().st_size > 20_000


def test_nothing_is_overwritten_and_comments_are_kept(read, tmp_path):
    source = launch_drawing(tmp_path)
    case = hullproof.new_case(tmp_path / "mine.toml")
    for more, message in ((["--into", case, "--force"], "is an input"), ([], "exists already")):
        result = command("import", source, "--out", case, *more)
        assert (result.exit_code, message in result.stderr) == (2, True)
    assert case.read_text(encoding="utf-8") == built_in_cases()["launch"]
    text = read(source, into=case, settings=["vessel.speed_kn=20"]).path.read_text(encoding="utf-8")
    assert text.endswith(built_in_cases()["launch"].replace("speed_kn = 25", "speed_kn = 20"))


def test_the_schema_is_printed():
    assert json.loads(command("schema").stdout) == hullproof.case_schema()
