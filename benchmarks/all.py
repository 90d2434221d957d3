"""Time each job beside its peer, check the answers, and print a Markdown table. docs/performance.md has the method.

Exits 1 if a job fails, gives a wrong answer or misses its target.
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

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
HEADING = ["Name", "Job", "hullproof", "Beside", "Result", "Target", "Answers", "Runs"]
CURVES = "curves"


def line(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", "/") for cell in cells) + " |"


def table(heading: Sequence[str], lines: Sequence[str]) -> str:
    return "\n".join([line(heading), "|---" * len(heading) + "|", *lines])


def runs(sides: Sequence[Command]) -> str:
    """How many runs the medians are of, and whether other work disturbed them."""
    count = min((len(command.times) for command in sides if not command.once), default=1)
    pairs = [pair for command in sides for pair in zip(command.times, command.loads, strict=True)]
    load = sum(seconds * load for seconds, load in pairs) / sum(seconds for seconds, _ in pairs)
    return f"{count}, under load" if load > BUSY else str(count)


def row(job: Job) -> tuple[str, bool]:
    """The job's line of the table, and whether all is well."""
    failure = next((command.failure for command in job.commands if command.failure), "")
    if not failure:
        try:
            found = job.judge(*job.commands)
        except (OSError, ValueError, LookupError) as error:
            failure = f"its output cannot be read ({error!r})"
    if failure:
        return line(
            [f"`{job.name}`", job.title, "", "", f"**No result:** {failure}", job.target, "", ""]
        ), False
    target = f"{'met' if found.met else '**missed**'}: {job.target}"
    answers = found.answers if found.right else f"**wrong:** {found.answers}"
    cells = [
        f"`{job.name}`",
        job.title,
        found.ours,
        found.beside,
        found.result,
        target,
        answers,
        runs(job.commands),
    ]
    return line(cells), found.met and found.right


def machine() -> str:
    described = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
    processor = next(iter(re.findall(r"model name\s*: (.*)", described)), platform.machine())
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "cvxopt"))
    cores = f"{THREADS} threads on {os.cpu_count()} cores"
    return f"{processor}, {cores}, {platform.system()}, Python {platform.python_version()}, {libraries}."


def launch_designs() -> str:
    """What the timed run found, if there was one."""
    command = commands.run("launch")
    if command.failure or not command.times:
        return ""
    result, lines = json.loads(command.output("result.json")), []
    for name in ("current", "mended", "rule_optimum", "final"):
        if design := result[name]:
            analysis = design["analysis"]
            worst = (design[part]["governing"] for part in ("rules", "analysis"))
            cells = [f"{design['max_deflection_mm']:.1f}", f"{analysis['buckling_factor']:.2f}"]
            cells += [
                f"{check['utilisation']:.3f}, {check['member']} {check['kind']}" for check in worst
            ]
            size = f"{analysis['meshes'][-1]['unknowns']:,}; {len(analysis['load_cases'])}"
            lines.append(line([name.replace("_", " ").capitalize(), *cells, size]))
    titles = ["Deflection, mm", "Buckling factor", "Utilisation, rules", "Utilisation, analysis"]
    return table(["Design", *titles, "Unknowns; load cases"], lines)


def write_page(rows: dict[str, str], **blocks: str) -> None:
    """Replace what stands between the page's marks. The lines of jobs that were not run stay."""
    text = PAGE.read_text(encoding="utf-8")
    earlier = text.split("<!-- figures -->")[1].split("<!-- end -->")[0]
    rows = {
        match[1]: match[0] for match in re.finditer(r"^\| `([\w-]+)` \|.*", earlier, re.MULTILINE)
    } | rows
    figures = (
        f"{machine()}\n\n{table(HEADING, [rows[job.name] for job in JOBS if job.name in rows])}"
    )
    for mark, content in {"figures": figures, **blocks}.items():
        if content:
            before, rest = text.split(f"<!-- {mark} -->\n")
            text = f"{before}<!-- {mark} -->\n{content}\n{rest[rest.index('<!-- end -->') :]}"
    PAGE.write_text(text, encoding="utf-8")


def main() -> int:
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
        "--write", action="store_true", help="put the figures and curves into docs/performance.md"
    )
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(names):
        parser.error(f"there is no job '{min(unknown)}'; choose from {', '.join(names)}")
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    jobs = [job for job in JOBS if job.name in (options.jobs or names)]
    scaling = curves.COMMANDS if CURVES in (options.jobs or names) else []

    for package in ("", ".cases", ".fem", ".meshing", ".optim"):  # as an installation does
        compileall.compile_dir(str(files(f"hullproof{package}")), quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        take_turns(
            [*(job.commands for job in jobs), scaling],
            Path(scratch),
            options.repeats,
            60 * options.minutes,
        )
        judged = {job.name: row(job) for job in jobs}
        rows, growth = {name: text for name, (text, _) in judged.items()}, ""
        print(machine())
        if rows:
            print(f"\n{table(HEADING, list(rows.values()))}")
        failure = next((command.failure for command in scaling if command.failure), "")
        if scaling and not failure:
            heading, *lines = curves.growth()
            growth = table([*heading, "Runs"], [line([*cells, runs(scaling)]) for cells in lines])
            picture = (
                PAGE.with_name("scaling.png") if options.write else Path("results", "scaling.png")
            )
            curves.draw(picture)
            print(f"\n{growth}\n\nDrew {picture}")
        elif failure:
            print(f"\nNo curves: {failure}")
        if options.write:
            write_page(rows, growth=growth, launch=launch_designs())
    return 0 if all(well for _, well in judged.values()) and not failure else 1


if __name__ == "__main__":
    sys.exit(main())
