import tomllib

from viewing_support import follow


def test_the_tutorial_of_a_whole_hull_gives_what_it_shows(tmp_path):
    assert list(follow("tutorials/whole-hull.md", tmp_path)) == ["import", "check", "strength"]
    case = tomllib.loads((tmp_path / "boat.toml").read_text(encoding="utf-8"))
    assert case["girders"]["keel"]["x_mm"] == [0, 3800]
    assert (tmp_path / "boat.png").stat().st_size > 10_000
