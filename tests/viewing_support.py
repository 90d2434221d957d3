"""The tutorials' reader, and the outside programs that look at our pictures and pages."""

import io
import os
import re
import shlex
import shutil
from contextlib import chdir, redirect_stdout
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

import hullproof
from hullproof.app.cli import app

DOCS = Path(__file__).parents[1] / "docs"
AWKWARD = {
    "vessel": '</script><img src=x onerror=alert(1)> "Niña" & l\'Étoile $x^2$ %%c',
    "panel": '=1+1 <b>fondo "é"',
    "girder": "@quilla {{7*7}} \\P $y$",
}


def invoke(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def opens_a_window(command):
    return command.startswith("hullproof view") and "--screenshot" not in command


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def follow(page, folder):
    """Save a tutorial's files, run its commands and Python, and require the output that it shows.

    A command that opens a window is left to the test that has a screen.
    """
    printed = {}
    last = ""
    with chdir(folder):
        for kind, text in blocks(page):
            if kind in ("toml", "csv"):
                Path(text.split()[1]).write_text(text, encoding="utf-8")
            elif kind == "python":
                with redirect_stdout(io.StringIO()) as output:
                    exec(text, {})
                last = output.getvalue()
            elif kind == "text":
                assert all(line in last for line in text.splitlines()), (
                    f"{page} shows\n{text}but got\n{last}"
                )
            elif kind == "sh" and not opens_a_window(text):
                for line in text.splitlines():
                    command, last = _run_line(line)
                    printed[command] = last
    return printed


def _run_line(line):
    """Run a tutorial's command line, and return the command's name and what it printed."""
    program, *arguments = shlex.split(line, comments=True)
    done = invoke(*arguments)
    status = 1 if "exit status 1" in line else 0
    assert (program, done.exit_code) == ("hullproof", status), done.output
    assert "could not be written" not in done.stderr
    return arguments[0], done.stdout


def program(name):
    """Its path. Without it a test is skipped, but not in CI."""
    found = shutil.which(name)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            f"{name} is not installed; `make oracles` does that"
        )
    return found


def pixels(picture):
    return np.asarray(
        Image.open(io.BytesIO(picture) if isinstance(picture, bytes) else picture).convert("RGB"),
        int,
    )


def coloured(picture):
    """The share of a picture that is neither white, grey nor black."""
    return (np.ptp(pixels(picture), axis=-1) > 25).mean()


def alarming(picture):
    """How many pixels have the colour of failure, in any light."""
    red, green, blue = np.moveaxis(pixels(picture), -1, 0)
    return int(((red > 150) & (green < 0.4 * red) & (blue < 30)).sum())


def lofted_sandwich(*settings):
    """A short, narrowing launch with a curved and cored bottom, a crowned keel and bulkheads."""
    keel = (
        '{shape="hat", height_mm=150, width_mm=60, core="foam", plies="DB600*4", crown="UD600*3"}'
    )
    changes = [
        "module.length_mm=1500",
        "panels.bottom.frames.count=1",
        "panels.side.frames.count=1",
        "panels.bottom.bulges=[0.12]",
        "panels.bottom.plating='QX800*2 PVC80:25 QX800 UD600@90'",
        "points_forward={keel=[0, 60], chine=[1200, 450], sheer=[1600, 1400]}",
        f"girders.keel.profile={keel}",
        "bulkheads={plating='QX800 PVC80:20 QX800'}",
    ]
    return hullproof.load_case("launch-sandwich", [*changes, *settings])
