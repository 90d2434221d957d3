"""The planing jobs' results in the terminal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table

from hullproof.app.output.tables import scantling_rows
from hullproof.app.output.wording import headline
from hullproof.app.results.planing.boat import PlaningResult, Running
from hullproof.app.results.planing.concept import ConceptHull, ConceptResult
from hullproof.app.results.planing.handover import HandOverResult, Weighing


class _Quantity(NamedTuple):
    """An attribute of a result, as a table shows it."""

    key: str
    title: str
    number_format: str
    needs_waves: bool = False

    def cell(self, record: object) -> str:
        value = getattr(record, self.key)
        return "-" if value is None else format(value, self.number_format)


_SPEED_COLUMNS = (
    _Quantity("speed_kn", "Speed, kn", ".1f"),
    _Quantity("speed_m_s", "m/s", ".1f"),
    _Quantity("trim_deg", "Trim, deg", ".2f"),
    _Quantity("calm_drag_n", "Calm drag, N", ".0f"),
    _Quantity("total_drag_n", "Total drag, N", ".0f", needs_waves=True),
    _Quantity("total_power_kw", "Power, kW", ".0f"),
    _Quantity("cg_acceleration_g", "Impact, g", ".2f", needs_waves=True),
    _Quantity("porpoising_margin_deg", "Margin, deg", ".2f"),
    _Quantity("largest_eigenvalue_1_s", "Growth, 1/s", ".2f"),
)
_VARIABLE_COLUMNS = (
    _Quantity("length_m", "L, m", ".2f"),
    _Quantity("beam_m", "B, m", ".2f"),
    _Quantity("lcg_over_length", "LCG/L", ".3f"),
    _Quantity("deadrise_deg", "Vee, deg", ".1f"),
    _Quantity("flap_angle_deg", "Flap, deg", ".1f"),
    _Quantity("flap_chord_m", "Chord, m", ".3f"),
    _Quantity("flap_span_ratio", "Span", ".2f"),
    _Quantity("thrust_angle_deg", "Shaft, deg", ".1f"),
)
_OBJECTIVE_COLUMNS = (
    _Quantity("total_drag_n", "Drag, N", ".0f"),
    _Quantity("cg_acceleration_g", "Impact, g", ".3f"),
)
_WEIGHING_COLUMNS = (
    _Quantity("sized_for_kg", "Sized for, kg", ".0f"),
    _Quantity("module_kg", "Module, kg", ".1f"),
    _Quantity("mass_kg", "Boat, kg", ".0f"),
    _Quantity("total_drag_n", "Total drag, N", ".0f"),
)
_SETTLED_ROWS = (
    _Quantity("mass_kg", "Loaded mass, kg", ".0f"),
    _Quantity("section_draught_m", "Draught, m", ".3f"),
    _Quantity("trim_deg", "Trim, deg", ".2f"),
    _Quantity("calm_drag_n", "Calm-water drag, N", ".0f"),
    _Quantity("total_drag_n", "Total drag, N", ".0f"),
    _Quantity("cg_acceleration_g", "Average impact peak, g", ".3f"),
)
_FRONT_ROWS = 9  # spread evenly along the front, beside those that are marked


def _titles(columns: Iterable[_Quantity]) -> list[str]:
    return [column.title for column in columns]


def _cells(columns: Iterable[_Quantity], record: object) -> list[str]:
    return [column.cell(record) for column in columns]


def _change(new: float | None, old: float | None) -> str:
    """Return the change from old to new in per cent, with a second decimal if it is tiny."""
    if new is None or not old:
        return "-"
    percent = 100 * (new / old - 1)
    decimals = 1 if abs(percent) >= 0.1 else 2
    return f"{percent:+.{decimals}f} %"


def _print_table(
    screen: Console,
    titles: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    text_columns: Sequence[int],
) -> None:
    """Print a table and a blank line. Numbers stand to the right, and text to the left."""
    table = Table(
        box=box.SIMPLE_HEAD,
        show_header=any(titles),
        pad_edge=False,
        show_edge=False,
        padding=(0, 1, 0, 0),
    )
    for index, title in enumerate(titles):
        is_text = index in text_columns
        table.add_column(title, overflow="fold", justify="left" if is_text else "right")
    for row in rows:
        table.add_row(*row)
    screen.print(table, "")


def _print_noted_table(
    screen: Console, number_titles: Sequence[str], rows: Iterable[Sequence[str]]
) -> None:
    """Print a table of numbers in which each row ends with a note."""
    _print_table(screen, [*number_titles, ""], rows, text_columns=[len(number_titles)])


def _print_lines(screen: Console, *lines: str, style: str = "") -> None:
    for line in lines:
        screen.print(line, style=style, soft_wrap=True)


def _print_title(screen: Console, title: str) -> None:
    _print_lines(screen, title, "", style="bold")


def _print_assumptions(
    screen: Console, result: PlaningResult | ConceptResult | HandOverResult
) -> None:
    _print_lines(screen, " ".join(result.assumptions))
    _print_lines(screen, f"Left out: {'; '.join(result.not_checked)}.")


def print_boat(screen: Console, result: PlaningResult) -> None:
    """Print a boat's figures, or why it has none, and a table of any further speeds."""
    _print_title(screen, f"{result.name}: {result.speed_m_s:.4g} m/s ({result.speed_kn:.1f} kn)")
    if result.message:
        _print_lines(screen, result.message, style="bold red")
        if result.speeds:
            _print_lines(screen, "")
    else:
        _print_table(screen, ["", "", ""], _boat_rows(result), text_columns=[0, 2])
    if result.speeds:
        _print_speeds(screen, result.speeds)
    if result.planes or any(run.planes for run in result.speeds):
        _print_assumptions(screen, result)


def _boat_rows(boat: PlaningResult) -> Iterator[tuple[str, str, str]]:
    """Yield the title, the number, and the unit with any remark, of each of a boat's figures."""
    yield _row("Trim", boat.trim_deg, ".2f", "deg")
    yield _row("Wetted keel", boat.keel_wetted_m, ".2f", f"m; chine {boat.chine_wetted_m:.2f} m")
    yield _row("Calm-water drag", boat.calm_drag_n, ".0f", f"N: {_drag_parts(boat)}")
    yield _row("Effective power, calm", boat.calm_power_kw, ".1f", "kW")
    if impact := boat.cg_acceleration_g:
        yield _row("Added drag in waves", boat.added_drag_n, ".0f", "N")
        yield _row("Total drag", boat.total_drag_n, ".0f", "N")
        yield _row("Effective power, in waves", boat.total_power_kw, ".1f", "kW")
        yield _row("Average impact peak", impact, ".2f", "g at the centre of gravity")
        yield _row("", boat.bow_acceleration_g, ".2f", "g at the bow")

    margin = boat.porpoising_margin_deg
    by_chart = "PORPOISES" if margin is not None and margin < 0 else "stable"
    yield _row("Porpoising: margin on trim", margin, ".2f", f"deg by the chart: {by_chart}")
    growth = boat.largest_eigenvalue_1_s
    by_motion = "PORPOISES" if growth is not None and growth > 0 else "stable"
    yield _row("Porpoising: largest eigenvalue", growth, ".3f", f"1/s: {by_motion}")

    if dose := boat.sickness:
        remark = f"m/s^1.5 in {dose['duration_h']:g} h; {dose['vomiting_percent']:.0f} % may vomit"
        yield _row("Motion-sickness dose", dose["dose_m_s1_5"], ".1f", remark)


def _row(title: str, value: float | None, number_format: str, remark: str) -> tuple[str, str, str]:
    if value is None:
        return title, "-", "not given; see the warning"
    return title, format(value, number_format), remark


def _drag_parts(boat: Running) -> str:
    """Return those parts of the calm-water drag that are not zero, in words."""
    parts = {
        "pressure": boat.pressure_drag_n,
        "friction": boat.friction_drag_n,
        "air": boat.air_drag_n,
        "spray": boat.spray_drag_n,
        "flap": boat.flap_drag_n,
    }
    return ", ".join(f"{part} {drag:.0f}" for part, drag in parts.items() if drag)


def _print_speeds(screen: Console, runs: Sequence[Running]) -> None:
    in_waves = any(run.cg_acceleration_g for run in runs)
    columns = [column for column in _SPEED_COLUMNS if in_waves or not column.needs_waves]
    rows = [[*_cells(columns, run), _speed_note(run)] for run in runs]
    _print_noted_table(screen, _titles(columns), rows)


def _speed_note(run: Running) -> str:
    if not run.planes:
        return "does not plane"
    notes = []
    if not run.stable:
        notes.append("PORPOISES")
    if not run.valid:
        notes.append("out of range")
    return ", ".join(notes)


def print_front(screen: Console, result: ConceptResult) -> None:
    """Print a sample of the front and its suggested hulls, or what blocks the nearest hull."""
    effort = f"{result.evaluations} evaluations in {len(result.hypervolumes)} generations"
    if not result.front:
        failure = f"{result.name}: no feasible hull was found in {effort}."
        _print_lines(screen, failure, style="bold red")
        for blocker in result.blocked_by:
            _print_lines(screen, f"The nearest is blocked: {blocker}")
        return
    _print_title(screen, f"{result.name}: {len(result.front)} hulls on the front, from {effort}")
    _print_front_table(screen, result)
    _print_suggestion(screen, "Suggested compromise", result.compromise, result.base)
    _print_suggestion(screen, "Softest at no more drag", result.at_base_drag, result.base)
    if result.compromise and result.compromise.at_limit:
        limits = "; ".join(result.compromise.at_limit)
        _print_lines(screen, f"The compromise is at the limit of: {limits}.")
    if result.reference:
        drag, impact = result.reference
        ending = "converged" if result.converged else "not converged"
        hypervolume = f"Hypervolume {result.hypervolume:.4f} up to {drag:.0f} N and {impact:.3f} g"
        _print_lines(screen, f"{hypervolume}; {ending}; seed {result.seed}.", "")
    _print_assumptions(screen, result)


def _print_front_table(screen: Console, result: ConceptResult) -> None:
    """Print the base boat, the marked hulls, and an even sample of the others."""
    columns = [column for column in _VARIABLE_COLUMNS if column.key in result.variables]
    columns += _OBJECTIVE_COLUMNS
    last_row = len(result.front) - 1
    sampled = {round(step * last_row / (_FRONT_ROWS - 1)) for step in range(_FRONT_ROWS)}
    shown = [hull for row, hull in enumerate(result.front) if hull.marks or row in sampled]
    rows = [
        [str(hull.point or ""), *_cells(columns, hull), ", ".join(hull.marks)]
        for hull in (result.base, *shown)
    ]
    _print_noted_table(screen, ["Point", *_titles(columns)], rows)


def _print_suggestion(
    screen: Console, title: str, hull: ConceptHull | None, base: ConceptHull
) -> None:
    """Print a hull's objectives, against the base boat's if that has any."""
    if hull is None:
        return
    figures = f"{hull.total_drag_n:.0f} N and {hull.cg_acceleration_g:.3f} g"
    if base.total_drag_n is not None:
        figures += (
            f"; against the base boat, drag {_change(hull.total_drag_n, base.total_drag_n)}, "
            f"impact {_change(hull.cg_acceleration_g, base.cg_acceleration_g)}, "
            f"calm-water drag {_change(hull.calm_drag_n, base.calm_drag_n)}"
        )
    _print_lines(screen, f"{title}: point {hull.point}, {figures}.", style="bold")


def print_hand_over(screen: Console, result: HandOverResult) -> None:
    """Print any structure, its weighings and the settled boat, and then the verdict."""
    hull = result.before
    structure = result.structure
    if hull and structure:
        sizes = f"{hull.length_m:.2f} x {hull.beam_m:.2f} x {hull.depth_m:.2f} m"
        _print_title(screen, f"{result.name}: {sizes}, {hull.deadrise_deg:.1f} degrees of deadrise")
        if structure.passed:
            _, *scantlings = scantling_rows(structure.final.case.layout)
            _print_table(screen, ["", ""], scantlings, text_columns=[0, 1])
        _print_weighings(screen, result.rounds)
        if result.after:
            _print_settling(screen, hull, result.after)
        _print_lines(screen, *_acceleration_lines(result), "")
        _print_assumptions(screen, result)
        if result.whole_hull:
            _print_lines(screen, "The whole hull:", *result.whole_hull.assumptions, "")
        for check in structure.blocked_by:
            _print_lines(screen, f"Blocked by {headline(check)}")
    _print_lines(screen, result.verdict, style="bold green" if result.passed else "bold red")


def _print_weighings(screen: Console, weighings: Sequence[Weighing]) -> None:
    rows = []
    for number, weighing in enumerate(weighings, 1):
        note = "" if weighing.passed else "FAILS"
        rows.append([str(number), *_cells(_WEIGHING_COLUMNS, weighing), note])
    _print_noted_table(screen, ["Weighing", *_titles(_WEIGHING_COLUMNS)], rows)


def _print_settling(screen: Console, before: ConceptHull, after: ConceptHull) -> None:
    rows = []
    for quantity in _SETTLED_ROWS:
        change = _change(getattr(after, quantity.key), getattr(before, quantity.key))
        rows.append([quantity.title, quantity.cell(before), quantity.cell(after), change])
    titles = ["", "Weight model", "With its structure", "Change"]
    _print_table(screen, titles, rows, text_columns=[0])


def _acceleration_lines(result: HandOverResult) -> Iterator[str]:
    """Yield the rule's design acceleration, and how the impacts in the case's sea compare."""
    yield (
        "The rule's design acceleration, which sizes the structure: "
        f"{result.design_acceleration_g:.2f} g."
    )
    if impacts := result.impacts:
        yield (
            "Impact peaks in the case's sea, which size nothing: "
            f"average {impacts['average_g']:.2f} g, "
            f"highest tenth {impacts['highest_tenth_g']:.2f} g, "
            f"highest hundredth {impacts['highest_hundredth_g']:.2f} g."
        )
        percent = 100 * impacts["share_above_design"]
        yield f"About {percent:.2g} % of those peaks exceed the design acceleration."
