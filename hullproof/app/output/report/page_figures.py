"""Every figure that a result has the data for, as SVG for the report's page."""

from pathlib import Path
from typing import NamedTuple

from hullproof.app.output.report import girder_plot
from hullproof.app.output.report.curves import deflection_curves
from hullproof.app.output.report.figures import (
    as_svg,
    deflection_figure,
    front_figure,
    house_style,
)
from hullproof.app.output.report.section_figure import section_figures
from hullproof.app.results.files import atomic
from hullproof.app.results.records import Record
from hullproof.app.results.strength import StrengthResult
from hullproof.cases.errors import CaseError

_SECTION_DPI = 200
_GIRDER_SHRINKAGE = (0.66, 0.88)  # of its width and height, so that its lettering can be read


class GirderPart(NamedTuple):
    """The hull girder's figure, if it has one, and the notes under it."""

    figure: str | None
    notes: list[str]


class PageFigures(NamedTuple):
    sections: list[str]
    curves: str | None
    front: str | None
    girder: GirderPart | None


def page_figures(
    record: Record, girder: StrengthResult | CaseError | None, section_file: Path
) -> PageFigures:
    """Return the figures. If there are sections, they are written to their own file too."""
    with house_style():
        return PageFigures(
            sections=_sections(record, section_file),
            curves=_curves(record),
            front=_front(record),
            girder=None if girder is None else _girder(girder),
        )


def _sections(record: Record, target: Path) -> list[str]:
    if not any(design.case for design in record.pair):
        return []
    each, together = section_figures(record)
    sections = ["".join(map(as_svg, sheets)) for sheets in each]
    with atomic(target) as draft:
        together.savefig(draft, dpi=_SECTION_DPI)
    return sections


def _curves(record: Record) -> str | None:
    curves = {}
    for design in record.pair:
        if design.case and design.fields and design.has_shells:
            curves[design] = deflection_curves(design.case.layout, design.fields)
    return as_svg(deflection_figure(curves)) if curves else None


def _front(record: Record) -> str | None:
    """Return the result's own front, or else the first that one of its designs has."""
    designs = list(record.designs.values())
    for front in (record.summary.get("front"), *(design.get("front") for design in designs)):
        if front:
            return as_svg(front_figure(front, designs))
    return None


def _girder(girder: StrengthResult | CaseError) -> GirderPart:
    if isinstance(girder, CaseError):
        return GirderPart(None, [f"The curves could not be found: {girder}"])
    figure = girder_plot.curves_figure(girder)
    figure.set_size_inches(figure.get_size_inches() * _GIRDER_SHRINKAGE)
    *assumptions, _disclaimer = girder.assumptions  # the report has its own
    return GirderPart(as_svg(figure), [*girder.warnings, *assumptions])
