"""Small decks, and the outside programs that judge ours."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from hullproof.fem.decks import Deck, read_deck, run_deck

E = 2e5
RHO = 8e-9
METAL = "*MATERIAL, NAME=METAL\n*ELASTIC\n2e5, 0.\n*DENSITY\n8e-9\n"
PLATE = "*SHELL SECTION, ELSET=STRIP, MATERIAL=METAL\n5.\n"


def strip(section: str = PLATE, count: int = 10, material: str = METAL) -> str:
    """A cantilever of shells, 400 along x by 20, with its normal along +z.

    Its tip nodes are 101 and 102.
    """
    ids = [*range(1, 2 * count + 1), 101, 102]
    nodes = "".join(
        f"{node}, {400 * (k // 2) / count}, {20.0 * (k % 2)}, 0.0\n" for k, node in enumerate(ids)
    )
    quads = "".join(
        f"{k + 1}, " + ", ".join(str(ids[2 * k + j]) for j in (0, 2, 3, 1)) + "\n"
        for k in range(count)
    )
    return (
        f"*NODE, NSET=ALL\n{nodes}*ELEMENT, TYPE=S4, ELSET=STRIP\n{quads}"
        "*NSET, NSET=ROOT\n1, 2\n"
        f"*NSET, NSET=TIP\n101, 102\n{material}{section}*BOUNDARY\nROOT, 1, 6\n"
    )


def bar(section: str, count: int = 20) -> str:
    """A cantilever of beams, 1000 along x."""
    nodes = "".join(f"{k + 1}, {1000 * k / count}, 0., 0.\n" for k in range(count + 1))
    beams = "".join(f"{k + 1}, {k + 1}, {k + 2}\n" for k in range(count))
    return (
        "*NODE, NSET=ALL\n"
        f"{nodes}*ELEMENT, TYPE=B31, ELSET=BAR\n{beams}*NSET, NSET=TIP\n{count + 1}\n"
        f"{METAL}{section}*BOUNDARY\n1, 1, 6\n"
    )


def step(body: str = "", procedure: str = "*STATIC\n", parameters: str = "") -> str:
    return f"*STEP{parameters}\n{procedure}{body}*NODE PRINT, NSET=ALL\nU\n*END STEP\n"


def read(text: str, folder: Path) -> Deck:
    (folder / "deck.inp").write_text(text, encoding="utf-8", newline="")
    return read_deck(folder / "deck.inp")


def tips(text: str, folder: Path) -> np.ndarray:
    """(steps, 6) displacements of the last node."""
    return np.array([result.displacements[-1] for result in run_deck(read(text, folder))])


def require(found: str | None, what: str) -> str:
    """An oracle that is missing skips a test on a developer's machine, and fails it in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is missing")
    return found


@dataclass
class Printed:
    """What a .dat file holds: the eigenvalues, and blocks (nodes, 3) of displacements by number.

    Each block of `stresses` is (integration points, 6).
    """

    displacements: list[np.ndarray]
    factors: list[float]
    frequencies: list[float]
    stresses: list[np.ndarray]


def calculix(text: str, folder: Path) -> Printed:
    program = require(shutil.which("ccx"), "CalculiX (ccx)")
    (folder / "job.inp").write_text(text, encoding="ascii")
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    done = subprocess.run(
        [program, "job"], cwd=folder, env=environment, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0 and "*ERROR" not in done.stdout, done.stdout[-2000:]
    printed = re.sub(r" *(_shell_\d+)? *\n", "\n", (folder / "job.dat").read_text())

    def tables(heading: str) -> list[np.ndarray]:
        blocks = re.findall(
            heading + r".*?\n((?:(?: +\d+)+(?: +-?\d\.\d+E[-+]\d+)+\n)+)", printed, re.DOTALL
        )
        return [np.loadtxt(block.splitlines(), ndmin=2) for block in blocks]

    return Printed(
        [table[np.argsort(table[:, 0]), 1:4] for table in tables(r" displacements \(")],
        [value for table in tables("B U C K L I N G   F A C T O R") for value in table[:, 1]],
        [value for table in tables("E I G E N V A L U E   O U T P U T") for value in table[:, 3]],
        [table[:, 2:] for table in tables(r" stresses \(")],
    )


def difference(found: np.ndarray, expected: np.ndarray) -> float:
    """The largest difference, as a share of the largest expected value."""
    return float(np.abs(found - expected).max() / np.abs(expected).max())


def nastran(path: Path) -> dict:
    """What pyNastran reads.

    It pins numpy below 2, so HULLPROOF_NASTRAN_PYTHON names an interpreter that has it.
    """
    python = require(os.environ.get("HULLPROOF_NASTRAN_PYTHON"), "HULLPROOF_NASTRAN_PYTHON")
    script = Path(__file__).with_name("nastran_totals.py")
    answer = path.with_suffix(".json")
    done = subprocess.run(
        [python, script, path, answer], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return json.loads(answer.read_text())
