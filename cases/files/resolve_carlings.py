"""From the [carlings] of a case file to groups."""

from collections.abc import Iterator

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.resolve_connections import connections_of
from hullproof.cases.files.resolve_reach import require_in_the_module, require_on_its_panel
from hullproof.cases.files.resolve_scantlings import WRONG_MAKE, stiffening_of
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, carling_group
from hullproof.cases.hull.section import SMALLEST, Section

BESIDE_A_CARLING = 50.0  # mm of plating, at the least, to the next member or the panel's edge


def carlings_of(file: CaseFile, section: Section) -> Iterator[Group]:
    """Yield the group of each entry."""
    for name, table in file.carlings.items():
        key = f"carlings.{name}"
        require_known(table.panel, file.panels, f"{key}.panel", "panel")
        panel = file.panels[table.panel]
        width = section.panel(table.panel).width
        if table.girth_mm >= width:
            raise CaseError(f"{key}.girth_mm: panel '{table.panel}' is only {width:.0f} mm wide")
        require_in_the_module(table.x_mm, file.module.length_mm, key)
        require_on_its_panel(file, section.panel(table.panel), table.x_mm, key)
        if isinstance(panel.plating, str) == isinstance(table.profile, str):
            raise CaseError(f"{key}.profile: {WRONG_MAKE}")
        profile = stiffening_of(file, table.profile, table.material or panel.material, key)
        yield carling_group(
            name,
            table.panel,
            table.x_mm,
            table.girth_mm,
            profile,
            fixed=panel.fixed if table.fixed is None else table.fixed,
            connections=connections_of(table.connections, "carling", profile, key),
        )


def obstacle_to(layout: Layout, carling: Group) -> str | None:
    """Return in words what leaves a carling no room, if anything does.

    Only centre lines count, so that no search can turn a case into one that is refused.
    """
    (girth,) = carling.positions
    panel = layout.section.panel(carling.panel)
    lines = [(0.0, "the panel's edge"), (panel.width, "the panel's edge")]
    lines += layout.lines(panel.name, "longitudinals")
    others = (other for other in layout.on_panel(panel.name, "carling") if other.id != carling.id)
    aft, forward = carling.rectangle.x
    lines += [
        (other.positions[0], other.id)
        for other in others
        if other.rectangle.x[0] < forward and aft < other.rectangle.x[1]
    ]
    for at, name in lines:
        if abs(at - girth) < BESIDE_A_CARLING:
            return name
    for opening in layout.fittings.openings_in(panel.name):
        is_in_line = opening.girth[0] - SMALLEST < girth < opening.girth[1] + SMALLEST
        if is_in_line and opening.x[0] < forward and aft < opening.x[1]:
            return f"opening '{opening.name}'"
    return None


def require_room_for_carlings(layout: Layout) -> None:
    for carling in layout.of_kind("carling"):
        if obstacle := obstacle_to(layout, carling):
            raise CaseError(f"carlings.{carling.part}.girth_mm: it is not clear of {obstacle}")
