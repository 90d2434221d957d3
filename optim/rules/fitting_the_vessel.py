"""The lines and the length of a whole hull, which are held against those of its vessel."""

from collections.abc import Iterator

from hullproof.cases.case import Case
from hullproof.cases.hull.panel import Panel


def hull_lines(whole: Case) -> list[Panel]:
    """Return the line of each outer panel of a hull, at each of its stations and bulkheads."""
    panels = (panel for each in whole.layout.compartments for panel in each.section.panels)
    return [line for panel in panels if not panel.is_inner for line in panel.ends or (panel,)]


def doubtful_length(case: Case, key: str, usual: tuple[float, float]) -> Iterator[str]:
    """Yield a warning unless a hull's length, over the vessel's `key`, is within the usual two."""
    ends = case.layout.compartment.hull_x
    given = case.file.vessel[key]
    if ends and not usual[0] <= (length := (ends[1] - ends[0]) / 1e3) / given <= usual[1]:
        yield f"The hull's stations run over {length:.3g} m, but vessel.{key} is {given:g}."
