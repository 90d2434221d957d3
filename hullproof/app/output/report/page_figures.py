"""Every figure that a result has the data for, as SVG for the report's page."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hullproof.app.output.report import girder_plot
from hullproof.app.output.report.curves import DeflectionCurve, deflection_curves
from hullproof.app.output.report.figures import (
    as_svg,
    deflection_figure,
    front_figure,
    house_style,
)
from hullproof.app.output.report.hull_bending import bending_figure
from hullproof.app.output.report.section_figure import hull_figures, section_figures
from hullproof.app.output.viewer.choices import fields_of
from hullproof.app.output.viewer.compartments import compartments_of, in_compartment
from hullproof.app.results.designs import Design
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


class HullPart(NamedTuple):
    """What only a whole hull has. `deflecting` is the compartment that the curves are of."""

    profile: str
    sections: list[str]
    bulkheads: list[str]
    undrawn: int
    bending: str | None
    deflecting: str


class PageFigures(NamedTuple):
    sections: list[str]
    hull: HullPart | None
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
            hull=_hull(record),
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


def _hull(record: Record) -> HullPart | None:
    """Return the last design's further figures, if it is a whole hull."""
    case = record.last.case
    if case is None or not case.is_hull:
        return None
    drawn = hull_figures(record, case)
    bending = bending_figure(record.last)
    return HullPart(
        profile=as_svg(drawn.profile),
        sections=list(map(as_svg, drawn.sections)),
        bulkheads=list(map(as_svg, drawn.bulkheads)),
        undrawn=drawn.undrawn,
        bending=as_svg(bending) if bending else None,
        deflecting=_deflecting(record.last),
    )


def _deflecting(design: Design) -> str:
    """Return the compartment of a hull that deflects most, or "" if its fields do not tell."""
    fields = design.fields
    if not (design.compartments and fields and fields.body.members):
        return ""
    shells = fields.body.shells
    x = fields.body.nodes[shells[fields.deflection[shells].max(axis=1).argmax()], 0].mean()
    names = compartments_of([design])
    return next((name for name in names if x < design.stretch_of(name)[1]), names[-1])


def _curves_of(design: Design, compartment: str) -> list[DeflectionCurve]:
    """Return those of a module, or of this compartment of a hull, with x from its aft end."""
    if not (design.case and design.fields and design.has_shells):
        return []
    if not design.compartments:
        return deflection_curves(design.case.layout, design.fields)
    for layout in design.case.layout.parts if design.fields.body.members else ():
        if layout.compartment.name == compartment:
            fields = fields_of(in_compartment(design, compartment))
            nodes = fields.body.nodes - np.array([layout.compartment.x[0], 0, 0])
            return deflection_curves(
                layout, replace(fields, body=replace(fields.body, nodes=nodes))
            )
    return []


def _curves(record: Record) -> str | None:
    each = {design: _curves_of(design, _deflecting(record.last)) for design in record.pair}
    curves = {design: own for design, own in each.items() if own}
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
