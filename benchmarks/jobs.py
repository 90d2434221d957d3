"""Each job: the commands that it runs, its target, and the check of its answers."""

import json
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from pathlib import Path
from statistics import median
from typing import Any

import commands
import numpy as np
from measure import Command

AGREEMENT = 0.02  # between solvers whose elements differ
BOX_SHARE = 0.22  # of CalculiX's time
BALANCE = 1e-6  # of the applied load, which the reactions may miss
MOST_GIGABYTES = 4  # for 20 m of the patrol boat
HULL_GIGABYTES = 6  # for a whole hull
MOST_GROWTH = 13  # in time and in memory, for ten times the length
HEAVY = {"vtk", "vtkmodules", "pyvista", "gmsh", "pymoo", "matplotlib"}


@dataclass(frozen=True)
class Figures:
    """A job's cells in the table, whether its target is `met`, and whether it is `right`."""

    ours: str
    beside: str
    result: str
    met: bool
    answers: str
    right: bool


@dataclass(frozen=True)
class Job:
    """`judge` takes the commands, once they have run."""

    name: str
    title: str
    target: str
    commands: Sequence[Command]
    judge: Callable[..., Figures]


def _cost(command: Command, who: str = "") -> str:
    return f"{who}{command.seconds:.3g} s, {command.megabytes:,.0f} MB"


def _step(command: Command) -> dict[str, Any]:
    return json.loads(command.output())["steps"][0]


def _static(name: str, ours: Command, peer: Command) -> Figures:
    """Return the figures of a static solve, against the same in another solver."""
    moved = np.array(list(_step(ours)["displacements"].values()))[:, :3]
    if name == "CalculiX":
        lines = peer.output("box.dat").splitlines()[3:]
    else:
        lines = peer.output().splitlines()
    theirs = np.loadtxt(lines)[:, -3:]
    apart = np.linalg.norm(moved - theirs, axis=1).max() / np.linalg.norm(theirs, axis=1).max()
    ratio = peer.seconds / ours.seconds
    memory = ours.megabytes / peer.megabytes
    return Figures(
        _cost(ours),
        _cost(peer, f"{name}: "),
        f"{ratio:.1f} times as fast, in {memory:.0%} of the memory",
        (1 / ratio <= BOX_SHARE and memory <= 0.5) if name == "CalculiX" else ratio >= 4,
        f"every node within {apart:.2%} of the largest displacement",
        apart <= AGREEMENT,
    )


def _modes(key: str, count: int, column: int, ours: Command, peer: Command) -> Figures:
    """Return the figures of the first `count` eigenvalues, against CalculiX's in this `column`."""
    rows = [
        line.split()
        for line in peer.output("box.dat").splitlines()
        if re.match(r" *\d+ +-?0\.\d+E", line)
    ]
    theirs = [float(row[column]) for row in rows[:count]]
    apart = np.abs(np.divide(_step(ours)[key], theirs) - 1).max()
    ratio = peer.seconds / ours.seconds
    result = f"{ratio:.1f} times as fast"
    answers = f"all within {apart:.2%}"
    return Figures(
        _cost(ours), _cost(peer, "CalculiX: "), result, ratio >= 3, answers, apart <= AGREEMENT
    )


def _large(ours: Command, usual: Command) -> Figures:
    """Return the figures of the large box: its time outside the factorisation, and its balance."""
    factorising = commands.factorising_seconds(ours)
    rest = median(total - part for total, part in zip(ours.times, factorising, strict=True))
    step = _step(ours)
    share = rest / median(factorising)
    applied = step["applied_force"]
    imbalance = np.abs(np.add(applied, step["reaction_force"])).max() / abs(applied[2])
    change = step["max_displacement"] / _step(usual)["max_displacement"] - 1
    return Figures(
        _cost(ours),
        f"its factorisation: {median(factorising):.3g} s",
        f"all else takes {share:.2f} of the factorisation's time",
        share <= 1 and ours.megabytes < 8e9 / 2**20,
        f"reactions balance to {imbalance:.0e}; deflection {change:+.1%} on the coarser mesh's",
        imbalance < BALANCE and abs(change) <= AGREEMENT,
    )


def _load_cases(answers: Callable[[Command], list[float]], many: Command, one: Command) -> Figures:
    """Return the figures of many load cases against one."""
    ratio = many.seconds / one.seconds
    found = answers(many)
    apart = abs(found[0] / answers(one)[0] - 1)
    return Figures(
        _cost(many),
        _cost(one, "one load case: "),
        f"{ratio:.2f} times as long",
        ratio <= 2,
        f"the first case is the same in both, to {apart:.0e}",
        apart < 1e-6 and len(set(found)) == 50,
    )


def _utilisations(command: Command) -> list[float]:
    return [float(line) for line in command.output().split()]


def _deflections(command: Command) -> list[float]:
    return [case["max_deflection_mm"] for case in json.loads(command.output())["load_cases"]]


def _bottom(ours: Command, *starts: Command) -> Figures:
    """Return the figures of our search against several of GEKKO's starts."""
    mass = float(ours.output())
    seconds = median(start.seconds for start in starts)
    designs = [json.loads(start.output()) for start in starts]
    theirs = [design["mass"] for design in designs if design]
    found = f"{min(theirs):.1f} to {max(theirs):.1f} kg" if theirs else "nothing"
    return Figures(
        _cost(ours),
        f"GEKKO's median start: {seconds:.3g} s, {max(start.megabytes for start in starts):.0f} MB",
        f"{ours.seconds / seconds:.2f} of the time",
        ours.seconds <= seconds / 2,
        f"{mass:.1f} kg; {len(theirs)} of GEKKO's {len(starts)} starts find {found}",
        bool(theirs) and mass <= min(theirs) * (1 + 1e-3),
    )


def _fits(command: Command, gigabytes: float) -> bool:
    return command.megabytes <= gigabytes * 1e9 / 2**20


def _run(most: float, ours: Command, yardstick: Command, gigabytes: float = inf) -> Figures:
    """Return the figures of a whole run, which may take `most` times as long as the yardstick."""
    result = json.loads(ours.output("result.json"))
    ratio = ours.seconds / yardstick.seconds
    drawn = any(ours.folders[-1].glob("*.png")) and (ours.folders[-1] / "report.html").exists()
    verdict = "passes" if result["passed"] else "fails"
    answers = f"{result['final']['mass_kg']['total']:,.0f} kg, {verdict}"
    if not drawn:
        answers += "; no report or pictures"
    return Figures(
        _cost(ours),
        f"CalculiX on the box: {yardstick.seconds:.3g} s",
        f"{ratio:.1f} times as long",
        ratio <= most and _fits(ours, gigabytes),
        answers,
        result["passed"] and drawn,
    )


def _verdict(verify: Command) -> tuple[str, bool]:
    """Return what a `verify` found, and whether the reactions of all its load cases balance."""
    result = json.loads(verify.output())
    cases = result["load_cases"]
    applied = np.array([case["applied_n"] for case in cases])
    reactions = np.array([case["reaction_n"] for case in cases])
    # Inertia balances the loads on a whole hull, so its reactions are all that is left.
    missed = reactions if "compartments" in result else applied + reactions
    left = np.abs(missed).max() / np.abs(applied).max()
    found = f"{len(cases):,} load cases, utilisation {result['governing']['utilisation']:.3f}"
    return f"{found}, reactions balance to {left:.0e}", bool(left < BALANCE)


def _verify(
    most: float, ours: Command, yardstick: Command, gigabytes: float = MOST_GIGABYTES
) -> Figures:
    """Return the figures of a verdict, which may take `most` times as long as the yardstick."""
    ratio = ours.seconds / yardstick.seconds
    return Figures(
        _cost(ours),
        f"CalculiX on the box: {yardstick.seconds:.3g} s",
        f"{ratio:.1f} times as long",
        ratio <= most and _fits(ours, gigabytes),
        *_verdict(ours),
    )


def _length(long: Command, short: Command) -> Figures:
    """Return the figures of a verdict on a long module, against one on a tenth of its length."""
    time = long.seconds / short.seconds
    memory = long.megabytes / short.megabytes
    answers, is_right = _verdict(long)
    return Figures(
        _cost(long),
        _cost(short, "a tenth of it: "),
        f"{time:.1f} times the time, {memory:.1f} times the memory",
        max(time, memory) <= MOST_GROWTH,
        answers,
        is_right and _verdict(short)[1],
    )


def _imports(*light: Command) -> Figures:
    """Return the figures of commands that must not import a heavy library."""
    lines = [line for command in light for line in command.output("stderr.txt").splitlines()]
    imported = {line.split("|")[-1].strip().split(".")[0] for line in lines}
    heavy = sorted(imported & HEAVY)
    times = "; ".join(f"{command.seconds:.2f} s" for command in light)
    result = f"imports {', '.join(heavy) or 'none of them'}"
    return Figures(
        times,
        "",
        result,
        not heavy,
        "",
        "typer" in imported and all(command.output() for command in light),
    )


def _governing(batch: Command) -> list[float]:
    return [case["governing"]["utilisation"] for case in json.loads(batch.output())["cases"]]


def _batch(two: Command, one: Command) -> Figures:
    """Return the figures of a batch on two workers against one."""
    first = _governing(one)
    second = _governing(two)
    ratio = one.seconds / two.seconds
    same = first == second and len(first) == commands.DESIGNS
    answers = "the same to the last digit" if same else "they differ"
    return Figures(
        _cost(two),
        _cost(one, "one worker: "),
        f"{ratio:.2f} times as fast",
        ratio >= 1.7,
        answers,
        same,
    )


def _planing(script: Command) -> Figures:
    """Return the figures of the planing model, from what its own script printed."""
    text = script.output()
    peers = re.findall(r"openplaning (\d+) boats/s", text)
    rates, ratios, targets = np.array(
        re.findall(r"(\d+) boats/s, ratio (\d+) \(target (\d+)", text), dtype=int
    ).T
    apart = max(map(float, re.findall(r"differs by at most (\S+)", text)))
    # The first half of the lines are without eigenvalues. Each half shows its worst ratio.
    half = len(ratios) // 2
    without = int(ratios[:half].argmin())
    with_ = half + int(ratios[half:].argmin())
    return Figures(
        f"{rates[without]:,}; {rates[with_]:,} boats/s",
        f"openplaning: {'; '.join(peers)} boats/s",
        f"{ratios[without]}; {ratios[with_]} times as fast",
        bool((ratios >= targets).all()),
        f"calm drag within {apart:.0e}",
        apart < 1e-4,
    )


def _light(*words: str) -> Command:
    return Command(
        " ".join(words),
        [sys.executable, "-X", "importtime", *commands.HULLPROOF[1:], *words],
        statuses=(0, 1),
    )


_PLANING = [
    sys.executable,
    str(Path(__file__).with_name("planing.py")),
    "--repeats",
    "3",
    "--seeds",
    "1",
]
_BOX = f"`solve`, the box ({commands.unknowns(commands.USUAL):,} unknowns)"

JOBS = [
    Job(
        "static",
        _BOX,
        f"at most {BOX_SHARE} of the time, in half the memory",
        (commands.solve("static"), commands.calculix("static")),
        partial(_static, "CalculiX"),
    ),
    Job(
        "opensees",
        _BOX,
        "4 times as fast",
        (
            commands.solve("static"),
            Command("OpenSees", commands.program("opensees_box", commands.USUAL)),
        ),
        partial(_static, "OpenSees"),
    ),
    *(
        Job(
            step,
            f"The box, {title}",
            "3 times as fast",
            (commands.solve(step), commands.calculix(step)),
            partial(_modes, *found),
        )
        for step, title, found in (
            ("buckle", "five buckling modes", ("factors", 5, 1)),
            ("frequency", "ten frequencies", ("frequencies_hz", 10, 3)),
        )
    ),
    Job(
        "large",
        f"The box at {commands.unknowns(commands.LARGE):,} unknowns",
        "under 8 GB; all else within the factorisation's time",
        (commands.timed_solve(commands.LARGE), commands.timed_solve(commands.USUAL)),
        _large,
    ),
    Job(
        "plies",
        "The box in 16 plies, 50 load cases, every ply checked",
        "at most twice as long",
        (commands.laminated(50), commands.laminated(1)),
        partial(_load_cases, _utilisations),
    ),
    Job(
        "loads",
        "`verify launch`, 50 load cases",
        "at most twice as long",
        (commands.verify_launch(50), commands.verify_launch(1)),
        partial(_load_cases, _deflections),
    ),
    Job(
        "bottom",
        "The launch study's bottom problem",
        "half the time",
        (
            Command("our search", commands.program("our_bottom")),
            *(
                Command(f"GEKKO, start {seed}", commands.program("gekko_bottom", seed), once=True)
                for seed in range(7)
            ),
        ),
        _bottom,
    ),
    *(
        Job(
            case,
            f"`run {case}`",
            f"at most {most} times as long",
            (commands.run(case), commands.calculix("static")),
            partial(_run, most),
        )
        for case, most in (("launch", 3), ("tour-boat", 6), ("seiner", 6), ("tuna-seiner", 6))
    ),
    Job(
        "final-only",
        "`run launch --final-only`",
        "at most 2 times as long",
        (commands.run("launch", "--final-only"), commands.calculix("static")),
        partial(_run, 2),
    ),
    Job(
        "bay",
        "`run`, a 4 m bay of a patrol boat, with frames and longitudinals free",
        "at most 8 times as long",
        (commands.on_patrol_boat("run", 4), commands.calculix("static")),
        partial(_run, 8),
    ),
    Job(
        "patrol-verify",
        "`verify`, 20 m of that boat",
        f"at most 5 times as long, in {MOST_GIGABYTES} GB",
        (commands.on_patrol_boat("verify", 20), commands.calculix("static")),
        partial(_verify, 5),
    ),
    Job(
        "patrol-run",
        "`run`, 20 m of that boat",
        f"at most 30 times as long, in {MOST_GIGABYTES} GB",
        (commands.on_patrol_boat("run", 20), commands.calculix("static")),
        partial(_run, 30, gigabytes=MOST_GIGABYTES),
    ),
    Job(
        "length",
        "`verify`, 20 m of that boat against 2 m",
        f"at most {MOST_GROWTH} times the time and the memory",
        (commands.on_patrol_boat("verify", 20), commands.on_patrol_boat("verify", 2)),
        _length,
    ),
    *(
        Job(
            f"{case}-{name}",
            f"`{name} {case}`",
            f"at most {most} times as long, in {HULL_GIGABYTES} GB",
            (command(case), commands.calculix("static")),
            partial(judge, most, gigabytes=HULL_GIGABYTES),
        )
        for case in ("launch-hull", "barge-hull")
        for name, command, judge, most in (
            ("verify", commands.verify, _verify, 5),
            ("run", commands.run, _run, 30),
        )
    ),
    Job(
        "imports",
        "`--help`; `check launch`",
        "no VTK, gmsh, pymoo or matplotlib",
        (_light("--help"), _light("check", "launch")),
        _imports,
    ),
    Job(
        "batch",
        f"{commands.DESIGNS} verifications on two workers",
        "1.7 times as fast",
        (commands.batch(2), commands.batch(1)),
        _batch,
    ),
    Job(
        "planing",
        "Planing equilibrium, without; with eigenvalues",
        "100; 60 times as fast",
        (Command("planing", _PLANING, statuses=(0, 1), once=True),),
        _planing,
    ),
]
