"""The report: one file that needs no network, and the pictures that go with it."""

import warnings
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from hullproof.app.output import alternatives, hull_tables, tables, wording
from hullproof.app.output.outcome import outcome
from hullproof.app.output.report import charts, check_tables, evidence, load_cards, rounds
from hullproof.app.output.report.model3d import model_data
from hullproof.app.output.viewer import pictures
from hullproof.app.results.files import write_text
from hullproof.app.results.records import Record
from hullproof.cases.errors import CaseError

if TYPE_CHECKING:  # it loads scipy, which saving a rule check does not need
    from hullproof.app.results.strength import StrengthResult

REPORT = "report.html"  # of a run; any other is named after its job
MOST_BYTES = 10_000_000  # a page that would be larger goes without its 3D view

# The shear and moment along the hull; or why they cannot be found; or None if none are asked for.
GirderCurves: TypeAlias = "StrengthResult | CaseError | None"

_PACKAGE = "hullproof.app.output.report"


class DrawnPictures(NamedTuple):
    """The pictures that were written, or else why there are none."""

    paths: list[Path]
    problem: str = ""


def write_report(
    record: Record, folder: Path, girder: GirderCurves, page_name: str = ""
) -> list[Path]:
    """Write the pictures, the section's drawing and last the page, and return their paths.

    By default, the page is named after the record's job.
    """
    from hullproof.app.output.report.page_figures import page_figures  # it loads matplotlib

    section_file = folder / (_prefix(record) + pictures.SECTION)
    # This reads every design's fields, which the two threads below would otherwise both do.
    with_shells = [design for design in record.pair if design.has_shells]
    with ThreadPoolExecutor(1) as beside:
        drawing = beside.submit(write_pictures, record, folder)
        figures = page_figures(record, girder, section_file)
        model = model_data(record.pair) if with_shells == record.pair else None
        loads = load_cards.load_cards(record.last)
        drawn = drawing.result()
    render = partial(
        _render,
        record=record,
        outcome=outcome(record),
        figures=figures,
        loads=loads,
        pictures={_field_of(path): b64encode(path.read_bytes()).decode() for path in drawn.paths},
        picture_problem=drawn.problem,
    )
    page = render(model=model, model_is_too_large=False)
    if model and len(page.encode()) >= MOST_BYTES:
        page = render(model=None, model_is_too_large=True)
    written = list(drawn.paths)
    if figures.sections:
        written.append(section_file)
    target = folder / (page_name or (REPORT if record.is_run else f"{record.stem}.html"))
    return [*written, write_text(target, page)]


def write_pictures(record: Record, folder: Path) -> DrawnPictures:
    """Write the pictures of the first design and the last. If they cannot be drawn, warn."""
    designs = record.pair
    wanted = pictures.usual_pictures(designs, folder, _prefix(record))
    if not wanted:
        return DrawnPictures([])
    try:
        return DrawnPictures(pictures.draw(designs, wanted, pictures.usual_size(designs)))
    except pictures.PictureError as error:
        problem = str(error)
    if record.folder and record.summary:
        stored = record.folder if record.is_run else record.folder / f"{record.stem}.json"
        problem += (
            f" All numbers are kept, and 'hullproof report {stored}' then draws "
            "without solving again."
        )
    warnings.warn(problem, stacklevel=2)
    return DrawnPictures([], problem)


def _prefix(record: Record) -> str:
    """Return what the names of a result's pictures start with."""
    return "" if record.is_run else f"{record.stem}-"


def _field_of(picture: Path) -> str:
    return picture.stem.rpartition("-")[2]


def _render(**contents: Any) -> str:
    """Return the page. Its template gets the contents, and the modules that make its tables."""
    from jinja2 import Environment, PackageLoader, StrictUndefined  # jinja2 is slow to load

    from hullproof.app.output.report import (
        calculation,
        formulas,
        key_plan,
        materials,
        particulars,
        quantities,
    )

    environment = Environment(
        loader=PackageLoader(_PACKAGE, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "alternatives": alternatives,
        "Calculation": calculation.Calculation,
        "charts": charts,
        "formulas": formulas,
        "hull_tables": hull_tables,
        "key_plan": key_plan,
        "materials": materials,
        "particulars": particulars,
        "check_tables": check_tables,
        "evidence": evidence,
        "load_cards": load_cards,
        "quantities": quantities,
        "rounds": rounds,
        "tables": tables,
        "wording": wording,
    }
    return environment.get_template("report.html.jinja").render(
        version=version("hullproof"),
        css=(files(_PACKAGE) / "report.css").read_text("utf-8"),
        js=(files(_PACKAGE) / "model3d.js").read_text("utf-8"),
        **contents,
    )
