"""The planing jobs' results in the terminal."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table

from hullproof.app.results.planing.boat import Running

if TYPE_CHECKING:
    from hullproof.app.results.planing.boat import PlaningResult
    from hullproof.app.results.planing.concept import ConceptHull, ConceptResult
    from hullproof.app.results.planing.handover import HandOverResult

_FRONT_ROWS = 9  # beside those that are marked
_SPEED_COLUMNS = {
    "speed_kn": ("Speed, kn", ".1f"),
    "speed_m_s": ("m/s", ".1f"),
    "trim_deg": ("Trim, deg", ".2f"),
    "calm_drag_n": ("Calm drag, N", ".0f"),
    "total_drag_n": ("Total drag, N", ".0f"),
    "total_power_kw": ("Power, kW", ".0f"),
    "cg_acceleration_g": ("Impact, g", ".2f"),
    "porpoising_margin_deg": ("Margin, deg", ".2f"),
    "largest_eigenvalue_1_s": ("Growth, 1/s", ".2f"),
}
_IN_WAVES = ("total_drag_n", "cg_acceleration_g")
_VARIABLE_COLUMNS = {
    "length_m": ("L, m", ".2f"),
    "beam_m": ("B, m", ".2f"),
    "lcg_over_length": ("LCG/L", ".3f"),
    "deadrise_deg": ("Vee, deg", ".1f"),
    "flap_angle_deg": ("Flap, deg", ".1f"),
    "flap_chord_m": ("Chord, m", ".3f"),
    "flap_span_ratio": ("Span", ".2f"),
    "thrust_angle_deg": ("Shaft, deg", ".1f"),
}
_SETTLED_ROWS = {
    "mass_kg": ("Loaded mass, kg", ".0f"),
    "section_draught_m": ("Draught, m", ".3f"),
    "trim_deg": ("Trim, deg", ".2f"),
    "calm_drag_n": ("Calm-water drag, N", ".0f"),
    "total_drag_n": ("Total drag, N", ".0f"),
    "cg_acceleration_g": ("Average impact peak, g", ".3f"),
}


def _cell(record: object, key: str, form: str) -> str:
    value = getattr(record, key)
    return "-" if value is None else format(value, form)


def _change(new: float | None, old: float | None) -> str:
    if new is None or not old:
        return "-"
    percent = 100 * (new / old - 1)
    return f"{percent:+.{1 if abs(percent) >= 0.1 else 2}f} %"


def _table(
    screen: Console, titles: Sequence[str], rows: Iterable[Sequence[str]], text: Sequence[int]
) -> None:
    """`text` lists the columns that are not numbers."""
    table = Table(
        box=box.SIMPLE_HEAD,
        show_header=any(titles),
        pad_edge=False,
        show_edge=False,
        padding=(0, 1, 0, 0),
    )
    for index, title in enumerate(titles):
        table.add_column(title, overflow="fold", justify="left" if index in text else "right")
    for row in rows:
        table.add_row(*row)
    screen.print(table, "")


def _lines(screen: Console, *lines: str, style: str = "") -> None:
    for line in lines:
        screen.print(line, style=style, soft_wrap=True)


def _small_print(screen: Console, result: "PlaningResult | ConceptResult | HandOverResult") -> None:
    _lines(screen, " ".join(result.assumptions), f"Left out: {'; '.join(result.not_checked)}.")


def _state(run: Running) -> str:
    if not run.planes:
        return "does not plane"
    return ", ".join(["PORPOISES"] * (not run.stable) + ["out of range"] * (not run.valid))


def print_boat(screen: Console, result: "PlaningResult") -> None:
    _lines(
        screen,
        f"{result.name}: {result.speed_m_s:.4g} m/s ({result.speed_kn:.1f} kn)",
        "",
        style="bold",
    )
    if result.message:
        _lines(screen, result.message, *[""] * bool(result.speeds), style="bold red")
    else:
        _table(screen, [""] * 3, _boat_rows(result), text=(0, 2))
    if result.speeds:
        waves = any(run.cg_acceleration_g for run in result.speeds)
        columns = {
            key: column for key, column in _SPEED_COLUMNS.items() if waves or key not in _IN_WAVES
        }
        rows = [
            [*(_cell(run, key, form) for key, (_, form) in columns.items()), _state(run)]
            for run in result.speeds
        ]
        _table(screen, [*(title for title, _ in columns.values()), ""], rows, text=(len(columns),))
    if result.planes or any(run.planes for run in result.speeds):
        _small_print(screen, result)


def _boat_rows(boat: "PlaningResult") -> Iterable[tuple[str, str, str]]:
    def row(title: str, key: str, form: str, rest: str) -> tuple[str, str, str]:
        return (
            title,
            _cell(boat, key, form),
            "not given; see the warning" if getattr(boat, key) is None else rest,
        )

    drags = {
        part: getattr(boat, f"{part}_drag_n")
        for part in ("pressure", "friction", "air", "spray", "flap")
    }
    parts = ", ".join(f"{part} {drag:.0f}" for part, drag in drags.items() if drag)
    yield row("Trim", "trim_deg", ".2f", "deg")
    yield row("Wetted keel", "keel_wetted_m", ".2f", f"m; chine {boat.chine_wetted_m:.2f} m")
    yield row("Calm-water drag", "calm_drag_n", ".0f", f"N: {parts}")
    yield row("Effective power, calm", "calm_power_kw", ".1f", "kW")
    if boat.cg_acceleration_g:
        yield row("Added drag in waves", "added_drag_n", ".0f", "N")
        yield row("Total drag", "total_drag_n", ".0f", "N")
        yield row("Effective power, in waves", "total_power_kw", ".1f", "kW")
        yield row("Average impact peak", "cg_acceleration_g", ".2f", "g at the centre of gravity")
        yield row("", "bow_acceleration_g", ".2f", "g at the bow")
    chart = "stable" if (boat.porpoising_margin_deg or 0) >= 0 else "PORPOISES"
    motion = "stable" if (boat.largest_eigenvalue_1_s or 0) <= 0 else "PORPOISES"
    yield row(
        "Porpoising: margin on trim", "porpoising_margin_deg", ".2f", f"deg by the chart: {chart}"
    )
    yield row("Porpoising: largest eigenvalue", "largest_eigenvalue_1_s", ".3f", f"1/s: {motion}")
    if dose := boat.sickness:
        outcome = f"m/s^1.5 in {dose['duration_h']:g} h; {dose['vomiting_percent']:.0f} % may vomit"
        yield "Motion-sickness dose", f"{dose['dose_m_s1_5']:.1f}", outcome


def _against(hull: "ConceptHull", base: "ConceptHull") -> str:
    figures = f"{hull.total_drag_n:.0f} N and {hull.cg_acceleration_g:.3f} g"
    if base.total_drag_n is None:
        return figures
    keys = ("total_drag_n", "cg_acceleration_g", "calm_drag_n")
    drag, impact, calm = (_change(getattr(hull, key), getattr(base, key)) for key in keys)
    return f"{figures}; against the base boat, drag {drag}, impact {impact}, calm-water drag {calm}"


def print_front(screen: Console, result: "ConceptResult") -> None:
    effort = f"{result.evaluations} evaluations in {len(result.hypervolumes)} generations"
    if not result.front:
        _lines(screen, f"{result.name}: no feasible hull was found in {effort}.", style="bold red")
        _lines(screen, *(f"The nearest is blocked: {text}" for text in result.blocked_by))
        return
    front, base = result.front, result.base
    _lines(
        screen, f"{result.name}: {len(front)} hulls on the front, from {effort}", "", style="bold"
    )
    columns = {key: _VARIABLE_COLUMNS[key] for key in result.variables}
    columns |= {"total_drag_n": ("Drag, N", ".0f"), "cg_acceleration_g": ("Impact, g", ".3f")}
    spread = {round(step * (len(front) - 1) / (_FRONT_ROWS - 1)) for step in range(_FRONT_ROWS)}
    shown = [base, *(hull for row, hull in enumerate(front) if hull.marks or row in spread)]
    rows = [
        [
            str(hull.point or ""),
            *(_cell(hull, key, form) for key, (_, form) in columns.items()),
            ", ".join(hull.marks),
        ]
        for hull in shown
    ]
    _table(
        screen,
        ["Point", *(title for title, _ in columns.values()), ""],
        rows,
        text=(len(columns) + 1,),
    )
    for title, hull in (
        ("Suggested compromise", result.compromise),
        ("Softest at no more drag", result.at_base_drag),
    ):
        if hull:
            _lines(screen, f"{title}: point {hull.point}, {_against(hull, base)}.", style="bold")
    if result.compromise and result.compromise.at_limit:
        _lines(
            screen, f"The compromise is at the limit of: {'; '.join(result.compromise.at_limit)}."
        )
    ending = "converged" if result.converged else "not converged"
    corner = "{:.0f} N and {:.3f} g".format(*result.reference or ())
    _lines(
        screen,
        f"Hypervolume {result.hypervolume:.4f} up to {corner}; {ending}; seed {result.seed}.",
        "",
    )
    _small_print(screen, result)


def print_hand_over(screen: Console, result: "HandOverResult") -> None:
    from hullproof.app.output.report.tables import headline, scantling_rows

    before, after, structure = result.before, result.after, result.structure
    if before and structure:
        sizes = f"{before.length_m:.2f} x {before.beam_m:.2f} x {before.depth_m:.2f} m"
        _lines(
            screen,
            f"{result.name}: {sizes}, {before.deadrise_deg:.1f} degrees of deadrise",
            "",
            style="bold",
        )
        if structure.passed:
            _table(screen, ["", ""], scantling_rows(structure.final.case.layout), text=(0, 1))
        forms = {"sized_for_kg": ".0f", "module_kg": ".1f", "mass_kg": ".0f", "total_drag_n": ".0f"}
        rows = [
            [
                str(number),
                *(_cell(step, *pair) for pair in forms.items()),
                "" if step.passed else "FAILS",
            ]
            for number, step in enumerate(result.rounds, 1)
        ]
        _table(
            screen,
            ["Weighing", "Sized for, kg", "Module, kg", "Boat, kg", "Total drag, N", ""],
            rows,
            text=(5,),
        )
        if after:
            rows = [
                [
                    title,
                    _cell(before, key, form),
                    _cell(after, key, form),
                    _change(*(getattr(h, key) for h in (after, before))),
                ]
                for key, (title, form) in _SETTLED_ROWS.items()
            ]
            _table(screen, ["", "Weight model", "With its structure", "Change"], rows, text=(0,))
        _lines(
            screen,
            f"The rule's design acceleration, which sizes the structure: {result.design_acceleration_g:.2f} g.",
        )
        if impacts := result.impacts:
            _lines(
                screen,
                f"Impact peaks in the case's sea, which size nothing: average {impacts['average_g']:.2f} g, highest "
                f"tenth {impacts['highest_tenth_g']:.2f} g, highest hundredth {impacts['highest_hundredth_g']:.2f} g.",
                f"About {100 * impacts['share_above_design']:.2g} % of those peaks exceed the design acceleration.",
            )
        _lines(screen, "")
        _small_print(screen, result)
        _lines(screen, *(f"Blocked by {headline(check)}" for check in structure.blocked_by))
    _lines(screen, result.verdict, style="bold green" if result.passed else "bold red")
