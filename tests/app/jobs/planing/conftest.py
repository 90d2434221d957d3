import pytest
from typer.testing import CliRunner

from hullproof.app.cli import app


@pytest.fixture
def invoke(tmp_path, monkeypatch):
    """Runs the command line in a scratch folder. Settings are given as a list."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments, settings=()):
        return CliRunner().invoke(
            app, [*map(str, arguments), *(word for s in settings for word in ("--set", s))]
        )

    return call
