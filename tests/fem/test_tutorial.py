"""The tutorial runs, prints what it shows, and its hand checks hold."""

import re
from pathlib import Path

import pytest

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorials" / "solver.md"


@pytest.mark.filterwarnings("error")
def test_the_tutorial_runs_and_prints_what_it_shows(capsys):
    text = TUTORIAL.read_text(encoding="utf-8")
    names = {}
    code, shown = (
        "".join(re.findall(rf"```{kind}\n(.*?)```", text, re.DOTALL)) for kind in ("python", "text")
    )
    assert re.findall(r".*hullproof.*", code) == ["from hullproof import fem"]
    exec(code, names)
    assert capsys.readouterr().out == shown
    assert names["calm"].reactions[:, 2].sum() == pytest.approx(-0.02 * 1500 * 800)
    # Between a clamped strip of one bay and one with no stiffener at all: q b²/12.
    assert 0.02 * 400**2 / 12 < -names["moments"].min() < 0.02 * 800**2 / 12
