"""From the [inserts] of a case file to groups: insert plates, patches of plies and solid zones."""

from collections.abc import Iterator

from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.fitting_schema import InsertTable
from hullproof.cases.files.resolve_materials import fabrics_of
from hullproof.cases.files.resolve_reach import require_in_the_module, require_on_its_panel
from hullproof.cases.files.resolve_scantlings import plating_of
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.hull.members import Group, local_group
from hullproof.cases.hull.section import Section
from hullproof.cases.materials.inserts import filling_of
from hullproof.cases.materials.layup_notation import parse_plies
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.scantlings import Plating, metal_in

LEAST_SIDE = 50  # mm

_AT_THE_EDGE = 5  # mm by which one may overshoot its panel's edge, and is cut off there


def _rectangle(file: CaseFile, section: Section, table: InsertTable, key: str) -> Rectangle:
    """Return where it lies. With no `x_mm` it runs the module's length."""
    length = file.module.length_mm
    panel = section.panel(table.panel)
    width = panel.width
    aft, forward = table.x_mm or panel.stretch(length)
    require_on_its_panel(file, panel, (aft, forward), key)
    low, high = table.girth_mm
    require_in_the_module((aft, forward), length, key)
    if low >= width or high > width + _AT_THE_EDGE:
        raise CaseError(f"{key}.girth_mm: panel '{table.panel}' is only {width:.0f} mm wide")
    if forward - aft < min(LEAST_SIDE, length) or high - low < min(LEAST_SIDE, width):
        raise CaseError(f"{key}: it must be at least {LEAST_SIDE} mm each way")
    return Rectangle((aft, min(forward, length)), (low, min(high, width)))


def _scantling(file: CaseFile, table: InsertTable, key: str) -> Plating:
    """Return the insert plate, the extra plies, or what takes the place of the core."""
    plating = plating_of(file, file.panels[table.panel], f"panels.{table.panel}")
    if table.solid:
        filling = filling_of(plating)
        if filling is None:
            raise CaseError(f"{key}.solid: panel '{table.panel}' has no core")
        return filling
    metal = metal_in(plating)
    if metal is None:
        if table.plies is None:
            raise CaseError(f"{key}.thickness_mm: this is for metal; on a laminate give plies")
        with blame(f"{key}.plies"):
            return parse_plies(table.plies, fabrics_of(file))
    if table.thickness_mm is None:
        raise CaseError(f"{key}.plies: this is for a laminate; in metal give thickness_mm")
    if table.thickness_mm < plating.thickness:
        raise CaseError(
            f"{key}.thickness_mm: give the insert's whole thickness, "
            f"which is no less than the {plating} of '{table.panel}'"
        )
    return Plate(table.thickness_mm, metal)


def inserts_of(file: CaseFile, section: Section) -> Iterator[Group]:
    """Yield the group of each entry."""
    for name, table in file.inserts.items():
        key = f"inserts.{name}"
        require_known(table.panel, file.panels, f"{key}.panel", "panel")
        yield local_group(
            name,
            "solid" if table.solid else "insert",
            table.panel,
            _rectangle(file, section, table, key),
            _scantling(file, table, key),
            fixed=file.panels[table.panel].fixed if table.fixed is None else table.fixed,
        )
