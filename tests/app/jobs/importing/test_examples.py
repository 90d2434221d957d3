import re
import shlex
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

from hullproof.app.cli import app

EXAMPLES = Path(__file__).parents[4] / "examples"


@pytest.mark.usefixtures("read")
@pytest.mark.parametrize(
    "boat",
    ["yacht", "workboat", "trawler", "skiff", pytest.param("cruiser", marks=pytest.mark.slow)],
)
def test_an_example_is_what_its_documented_command_makes(tmp_path, monkeypatch, boat):
    manual = (EXAMPLES / "README.md").read_text(encoding="utf-8")
    words = shlex.split(re.search(rf"cd examples/{boat}\nhullproof (import .*) --out", manual)[1])
    monkeypatch.chdir(EXAMPLES / boat)
    result = CliRunner().invoke(app, [*words, "--out", str(tmp_path / "again.toml")])
    assert result.exit_code == 0
    expected = ("These bulkheads have scantlings to start", "'crown' has no offsets")
    warnings = [line for line in result.stderr.splitlines() if not any(e in line for e in expected)]
    assert bool(warnings) == (boat == "yacht")
    assert all("keel" in line or "global strength" in line for line in warnings)
    kept = tomllib.loads(Path(f"{boat}.toml").read_text(encoding="utf-8"))
    again = tomllib.loads((tmp_path / "again.toml").read_text(encoding="utf-8"))
    assert again == kept
