"""How time and memory grow with the mesh, the load cases and the candidates of a search."""

from collections.abc import Mapping
from pathlib import Path
from statistics import median

import commands
from measure import Command

SERIES: Mapping[tuple[str, str], Mapping[int, Command]] = {
    ("solve, the box", "unknowns"): {
        commands.unknowns(n): commands.timed_solve(n)
        for n in (7, 13, commands.USUAL, 39, commands.LARGE)
    },
    ("The laminated box", "load cases"): {n: commands.laminated(n) for n in (1, 10, 50, 150, 500)},
    ("optimize launch", "sizes of hat"): {
        commands.hat_sizes(step): commands.optimize_launch(step) for step in (20, 10, 6, 4, 2)
    },
}
USUAL = (commands.unknowns(commands.USUAL), 50, commands.hat_sizes(6))
COMMANDS = [command for points in SERIES.values() for command in points.values()]


def growth() -> list[list[str]]:
    """Return a table, from about the usual size of each job to the largest."""
    rows = [["Job", "From", "To", "Size grows", "Time grows", "Memory grows"]]
    for ((title, noun), points), usual in zip(SERIES.items(), USUAL, strict=True):
        small = points[usual]
        large = points[max(points)]
        factors = (
            max(points) / usual,
            large.seconds / small.seconds,
            large.megabytes / small.megabytes,
        )
        rows.append(
            [
                title,
                f"{usual:,} {noun}",
                f"{max(points):,}",
                *(f"{factor:.1f} times" for factor in factors),
            ]
        )
    return rows


def draw(path: Path) -> None:
    """Save the time and the memory of each series against its size, as a picture."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    figure = Figure(figsize=(10.5, 5.6), layout="constrained")
    columns = figure.subplots(2, len(SERIES), sharex="col").T
    for ((title, noun), points), usual, column in zip(SERIES.items(), USUAL, columns, strict=True):
        sizes = list(points)
        ends = [usual, max(points)]
        for axes, quantity, unit in zip(
            column, ("seconds", "megabytes"), ("Time, s", "Peak memory, MB"), strict=True
        ):
            values = [getattr(command, quantity) for command in points.values()]
            axes.loglog(sizes, values, "o-", label="whole process")
            in_step = [getattr(points[usual], quantity) * size / usual for size in ends]
            axes.loglog(ends, in_step, ":", color="grey", label="in proportion to the size")
            axes.set_ylabel(unit)
            axes.grid(alpha=0.3)
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
                axis.set_minor_formatter(NullFormatter())
        if noun == "unknowns":
            factorising = [
                median(commands.factorising_seconds(command)) for command in points.values()
            ]
            column[0].plot(sizes, factorising, "s--", label="factorisation")
            column[0].legend(fontsize="small")
        column[0].set_title(title)
        column[1].set_xlabel(noun.capitalize())
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)
