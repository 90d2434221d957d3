"""Time each job beside its peer, check the answers, and print a Markdown table.

docs/reference/performance.md has the method. Exits 1 if a job fails, gives a wrong answer or misses
its target.
"""

import argparse
import compileall
import json
import os
import platform
import re
import sys
import tempfile
from collections.abc import Sequence
from importlib.metadata import version
from importlib.resources import files
from math import inf
from pathlib import Path

import commands
import curves
from jobs import JOBS, Job
from measure import BUSY, THREADS, Command, take_turns

PAGE = Path(__file__).parents[1] / "docs" / "reference" / "performance.md"
HEADING = ["Name", "Job", "hullproof", "Beside", "Result", "Target", "Answers", "Runs"]
CURVES = "curves"


def line(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", "/") for cell in cells) + " |"


def table(heading: Sequence[str], lines: Sequence[str]) -> str:
    return "\n".join([line(heading), "|---" * len(heading) + "|", *lines])


def runs(sides: Sequence[Command]) -> str:
    """Return how many runs the medians are of, and whether other work disturbed them."""
    count = min((len(command.times) for command in sides if not command.once), default=1)
    seconds = 0.0
    others_seconds = 0.0
    for command in sides:
        for time, load in zip(command.times, command.loads, strict=True):
            seconds += time
            others_seconds += time * load
    return f"{count}, under load" if others_seconds / seconds > BUSY else str(count)


def first_failure(sides: Sequence[Command]) -> str:
    return next((command.failure for command in sides if command.failure), "")


def row(job: Job) -> tuple[str, bool]:
    """Return the job's line of the table, and whether all is well."""
    failure = first_failure(job.commands)
    if not failure:
        try:
            figures = job.judge(*job.commands)
        except (OSError, ValueError, LookupError) as error:
            failure = f"its output cannot be read ({error!r})"
    if failure:
        cells = [f"`{job.name}`", job.title, "", "", f"**No result:** {failure}", job.target]
        return line([*cells, "", ""]), False
    target = f"{'met' if figures.met else '**missed**'}: {job.target}"
    answers = figures.answers if figures.right else f"**wrong:** {figures.answers}"
    cells = [
        f"`{job.name}`",
        job.title,
        figures.ours,
        figures.beside,
        figures.result,
        target,
        answers,
        runs(job.commands),
    ]
    return line(cells), figures.met and figures.right


def machine() -> str:
    """Return a sentence on the hardware and the software that the figures are from."""
    described = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
    processor = next(iter(re.findall(r"model name\s*: (.*)", described)), platform.machine())
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "cvxopt"))
    cores = f"{THREADS} threads on {os.cpu_count()} cores"
    python = f"Python {platform.python_version()}"
    return f"{processor}, {cores}, {platform.system()}, {python}, {libraries}."


def launch_designs() -> str:
    """Return a table of the designs that the timed run of the launch found, if there was one."""
    command = commands.run("launch")
    if command.failure or not command.times:
        return ""
    result = json.loads(command.output("result.json"))
    names = [name for name in ("current", "mended", "rule_optimum", "final") if result[name]]
    titles = ["Deflection, mm", "Buckling factor", "Utilisation, rules", "Utilisation, analysis"]
    lines = [design_line(name, result[name]) for name in names]
    return table(["Design", *titles, "Unknowns; load cases"], lines)


def design_line(name: str, design: dict) -> str:
    analysis = design["analysis"]
    cells = [name.replace("_", " ").capitalize()]
    cells += [f"{design['max_deflection_mm']:.1f}", f"{analysis['buckling_factor']:.2f}"]
    for part in ("rules", "analysis"):
        check = design[part]["governing"]
        cells.append(f"{check['utilisation']:.3f}, {check['member']} {check['kind']}")
    cells.append(f"{analysis['meshes'][-1]['unknowns']:,}; {len(analysis['load_cases'])}")
    return line(cells)


def write_page(rows: dict[str, str], **blocks: str) -> None:
    """Replace what stands between the page's marks. The lines of jobs that were not run stay."""
    text = PAGE.read_text(encoding="utf-8")
    earlier = text.split("<!-- figures -->")[1].split("<!-- end -->")[0]
    earlier_lines = re.finditer(r"^\| `([\w-]+)` \|.*", earlier, re.MULTILINE)
    rows = {match[1]: match[0] for match in earlier_lines} | rows
    lines = [rows[job.name] for job in JOBS if job.name in rows]
    figures = f"{machine()}\n\n{table(HEADING, lines)}"
    for mark, content in {"figures": figures, **blocks}.items():
        if content:
            before, rest = text.split(f"<!-- {mark} -->\n")
            text = f"{before}<!-- {mark} -->\n{content}\n{rest[rest.index('<!-- end -->') :]}"
    PAGE.write_text(text, encoding="utf-8")


def parse_options() -> argparse.Namespace:
    """Return the options, with `jobs` naming every job if none was chosen."""
    names = [*(job.name for job in JOBS), CURVES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "jobs", nargs="*", metavar="NAME", help=f"by default all: {', '.join(names)}"
    )
    parser.add_argument(
        "--repeats", type=int, default=3, help="runs of each command; the median counts"
    )
    parser.add_argument(
        "--minutes", type=float, default=inf, help="repeat only the jobs that fit into this time"
    )
    parser.add_argument(
        "--write", action="store_true", help="put the figures and curves into the manual"
    )
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(names):
        parser.error(f"there is no job '{min(unknown)}'; choose from {', '.join(names)}")
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    options.jobs = options.jobs or names
    return options


def report_curves(picture: Path) -> str:
    """Print and return the table of growth, and draw the curves."""
    heading, *rows = curves.growth()
    growth = table([*heading, "Runs"], [line([*cells, runs(curves.COMMANDS)]) for cells in rows])
    curves.draw(picture)
    print(f"\n{growth}\n\nDrew {picture}")
    return growth


def main() -> int:
    """Run the chosen jobs, print their figures, and return the exit status."""
    options = parse_options()
    jobs = [job for job in JOBS if job.name in options.jobs]
    scaling = curves.COMMANDS if CURVES in options.jobs else []
    for package in ("", ".cases", ".fem", ".meshing", ".optim"):  # as an installation does
        compileall.compile_dir(str(files(f"hullproof{package}")), quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        groups = [*(job.commands for job in jobs), scaling]
        take_turns(groups, Path(scratch), options.repeats, 60 * options.minutes)
        judged = {job.name: row(job) for job in jobs}
        rows = {name: text for name, (text, _) in judged.items()}
        print(machine())
        if rows:
            print(f"\n{table(HEADING, list(rows.values()))}")
        growth = ""
        failure = first_failure(scaling)
        if failure:
            print(f"\nNo curves: {failure}")
        elif scaling:
            folder = PAGE.parents[1] / "images" if options.write else Path("results")
            growth = report_curves(folder / "scaling.png")
        if options.write:
            write_page(rows, growth=growth, launch=launch_designs())
    return 0 if all(well for _, well in judged.values()) and not failure else 1


if __name__ == "__main__":
    sys.exit(main())
