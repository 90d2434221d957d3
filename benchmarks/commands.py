"""The programs that the jobs and the curves run. Asking for one twice gives the same `Command`."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import patrol_boat
from measure import THREADS, Command

HULLPROOF = (sys.executable, "-m", "hullproof")
# Divisions of the box.
USUAL = 23
LARGE = 66
DESIGNS = 40
_PROGRAMS = Path(__file__).with_name("programs")


def program(name: str, *arguments: object) -> list[str]:
    return [sys.executable, str(_PROGRAMS / f"{name}.py"), *map(str, arguments)]


def unknowns(divisions: int) -> int:
    return 6 * (6 * divisions + 7) * 6 * divisions


@cache
def _deck(scratch: Path, divisions: int, step: str) -> Path:
    """Return the box's deck.

    Another process writes it, as a child's peak memory starts from ours.
    """
    path = scratch / f"{step}-{divisions}.inp"
    with path.open("w") as text:
        subprocess.run(program("box_model", divisions, step), stdout=text, check=True)
    return path


def _on_box(name: str, words: list[str], divisions: int, step: str) -> Command:
    return Command(
        name,
        words,
        lambda folder: (folder / "box.inp").symlink_to(_deck(folder.parent, divisions, step)),
    )


@cache
def solve(step: str) -> Command:
    return _on_box(f"hullproof, {step}", [*HULLPROOF, "solve", "box.inp", "--json"], USUAL, step)


@cache
def timed_solve(divisions: int) -> Command:
    words = program("timed_solve", "solve", "box.inp", "--json")
    return _on_box(f"hullproof, {divisions} divisions", words, divisions, "static")


def factorising_seconds(command: Command) -> list[float]:
    """Return the time that each run of a `timed_solve` spent in factorising."""
    return [
        sum(map(float, (folder / "factorising.txt").read_text().split()))
        for folder in command.folders
    ]


@cache
def calculix(step: str) -> Command:
    return _on_box(f"CalculiX, {step}", ["ccx", "-i", "box"], USUAL, step)


@cache
def laminated(cases: int) -> Command:
    return Command(f"laminated box, {cases} load cases", program("laminated_box", cases))


@cache
def verify_launch(cases: int) -> Command:
    loads = (
        f"{{name='{n}', pressure_kpa={{bottom={20 + n % 17}, side={10 + n % 7}}}}}"
        for n in range(cases)
    )
    settings = ["--set", "verify.replace_rule_loads=true", "--set", f"loads=[{', '.join(loads)}]"]
    return Command(
        f"verify, {cases} load cases",
        [*HULLPROOF, "verify", "launch", "--json", *settings],
        statuses=(0, 1),
    )


def verify(case: str) -> Command:
    words = [*HULLPROOF, "verify", case, "--jobs", str(THREADS), "--json"]
    return Command(f"verify {case}", words, statuses=(0, 1), forks=True)


def hat_sizes(step: float) -> int:
    return (1 + int(360 / step)) ** 2


@cache
def optimize_launch(step: float) -> Command:
    """Return the search with heights and widths of hats from 40 to 400 mm in this step."""
    sizes = [
        f"--set=optimize.hat_{size}_mm={{min=40, max=400, step={step}}}"
        for size in ("height", "width")
    ]
    return Command(
        f"optimize, steps of {step} mm", [*HULLPROOF, "optimize", "launch", "--json", *sizes]
    )


@cache
def run(case: str, *options: str) -> Command:
    words = [*HULLPROOF, "run", case, *options, "--jobs", str(THREADS), "--out", "."]
    return Command(" ".join(["run", case, *options]), words, statuses=(0, 1), forks=True)


@cache
def on_patrol_boat(job: str, metres: int) -> Command:
    """Return `verify` or `run` on so many metres of the patrol boat."""

    def write_case(folder: Path) -> None:
        (folder / "patrol.toml").write_text(patrol_boat.case_text(metres), encoding="utf-8")

    options = ["--out", "."] if job == "run" else ["--json"]
    words = [*HULLPROOF, job, "patrol.toml", "--jobs", str(THREADS), *options]
    name = f"{job} patrol boat, {metres} m"
    return Command(name, words, write_case, statuses=(0, 1), forks=True)


@cache
def batch(jobs: int) -> Command:
    def write_cases(folder: Path) -> None:
        subprocess.run(program("short_launches", DESIGNS, folder / "cases"), check=True)

    words = [*HULLPROOF, "batch", "cases", "--jobs", str(jobs), "--json"]
    return Command(f"batch, {jobs} workers", words, write_cases, statuses=(0, 1), forks=True)
