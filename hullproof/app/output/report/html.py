"""The report: one file that needs no network, and the pictures that go with it."""

import warnings
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

from hullproof.app.output import colours, tables
from hullproof.app.output.viewer import pictures
from hullproof.app.results.files import atomic, write_text
from hullproof.app.results.records import Design, Record
from hullproof.cases.errors import CaseError


def _prefix(record: Record) -> str:
    return "" if record.is_run else f"{record.stem}-"


def _plated(record: Record) -> list[Design]:
    """Those of the pair whose fields have shells: a model of beams alone has no surface to draw."""
    return [design for design in record.pair if design.fields and len(design.fields.body.shells)]


def write_pictures(record: Record, folder: Path) -> tuple[list[Path], list[str]]:
    """The pictures of the first design and the last, or else why there are none, which is also a warning."""
    designs, wanted = record.pair, pictures.usual_pictures(record.pair, folder, _prefix(record))
    try:
        return pictures.draw(
            designs, wanted, pictures.usual_size(len(designs))
        ) if wanted else [], []
    except pictures.PictureError as error:
        problem = str(error)
        if record.folder and record.summary:
            stored = record.folder if record.is_run else record.folder / f"{record.stem}.json"
            problem += f" All numbers are kept, and 'hullproof report {stored}' then draws without solving again."
        warnings.warn(problem, stacklevel=2)
        return [], [problem]


def write_report(record: Record, folder: Path) -> list[Path]:
    """The pictures, the drawing, and last the page: report.html for a run, otherwise named after its job."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    from hullproof.app.output.report import parts
    from hullproof.app.output.report.model3d import model_data

    target = folder / ("report.html" if record.is_run else f"{record.stem}.html")
    in_3d = len(_plated(record)) == len(
        record.pair
    )  # which reads the fields here, and not in two threads at once
    with ThreadPoolExecutor(1) as beside:
        drawing = beside.submit(write_pictures, record, folder)
        figures, section = _figures(record, folder / (_prefix(record) + pictures.SECTION))
        model = model_data(record.pair) if in_3d else None
        drawn, problems = drawing.result()
    environment = Environment(
        loader=PackageLoader("hullproof.app.output.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html.jinja").render(
        record=record,
        tables=tables,
        parts=parts,
        colours=colours,
        figures=figures,
        model=model,
        pictures={
            path.stem.split("-")[-1]: b64encode(path.read_bytes()).decode() for path in drawn
        },
        problems=problems,
        version=version("hullproof"),
        **{
            kind: (files(__package__) / name).read_text("utf-8")
            for kind, name in (("css", "report.css"), ("js", "model3d.js"))
        },
    )
    return [*drawn, *section, write_text(target, page)]


def _figures(record: Record, section: Path) -> tuple[dict[str, Any], list[Path]]:
    """Each as SVG, if the result has what it needs; and the drawing's own file."""
    from hullproof.app.output.report import figures
    from hullproof.app.output.report.curves import deflection_curves

    found: dict[str, Any] = {"sections": [], "curves": None, "front": None, "girder": None}
    written, case = [], record.last.case
    with figures.house_style():
        if any(design.case for design in record.pair):
            each, together = figures.section_figures(record)
            found["sections"] = [figures.as_svg(figure) for figure in each]
            with atomic(section) as draft:
                together.savefig(draft, dpi=200)
            written.append(section)
        if curves := {
            d: deflection_curves(d.case.layout, d.fields)
            for d in _plated(record)
            if d.case and d.fields
        }:
            found["curves"] = figures.as_svg(figures.curves_figure(curves))
        designs = list(record.designs.values())
        if front := record.summary.get("front") or next(
            filter(None, (d.get("front") for d in designs)), None
        ):
            found["front"] = figures.as_svg(figures.front_figure(front, designs))
        if case and case.file.strength:
            from hullproof.app.jobs.strength import strength
            from hullproof.app.output.report.girder_plot import curves_figure

            try:
                girder = strength(case)
            except CaseError as error:
                found["girder"] = {
                    "figure": None,
                    "notes": [f"The curves could not be found: {error}"],
                }
            else:
                figure = curves_figure(girder)
                figure.set_size_inches(figure.get_size_inches() * (0.66, 0.88))
                found["girder"] = {
                    "figure": figures.as_svg(figure),
                    "notes": [*girder.warnings, *girder.assumptions[:-1]],
                }
    return found, written
