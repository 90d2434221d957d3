"""Lay-ups and hats as entries of a case. `base.MakeEntries` says what each function does."""

from hullproof.cases.files.spreadsheets import TableRow
from hullproof.cases.importing.makes.base import Data, RowReader
from hullproof.cases.importing.member_ids import as_known
from hullproof.cases.importing.names import slug
from hullproof.cases.importing.starting_sizes import StartingSizes

_STARTING_CORE = "foam"
_STARTING_CORE_DENSITY = 35  # kg/m³
_STARTING_LAYUP = "[CSM450 (WR800 CSM300)*2]s"
_STARTING_SANDWICH = "CSM450 WR800 CSM450 PVC80:25 CSM450 WR800 CSM450"


def gives_hat(row: TableRow) -> bool:
    """Return whether a row's stiffener is a hat, by its shape or else by having a hat's sizes."""
    if row["shape"]:
        return slug(row["shape"]) in ("hat", "top-hat")
    return bool(row["height"] and row["width"])


def suits(data: Data, materials: tuple[str, ...]) -> bool:
    """Return whether a design is a laminate. The first panel that has plating tells, if any has.

    Otherwise it is one if that is among the `materials`, and the module names no metal.
    """
    for panel in data["panels"].values():
        if "plating" in panel:
            return isinstance(panel["plating"], str)
    return "laminate" in materials and "material" not in data["module"]


def plating(reader: RowReader, row: TableRow) -> str:
    return row["scantling"]


def profile(reader: RowReader, row: TableRow) -> Data:
    """Return the table of a hat, whose plies are the row's scantling."""
    cores = reader.data.get("materials", {})
    hat = _hat(
        height=reader.size(row, "height"),
        width=reader.size(row, "width"),
        plies=row["scantling"],
        core=as_known(row["core"], cores) if row["core"] else "",
    )
    if row["crown"]:
        hat["crown"] = row["crown"]
    return hat


def metal_name(row: TableRow) -> str:
    return ""


def write_strip(reader: RowReader, row: TableRow, strip: Data) -> None:
    strip["plies"] = row["scantling"]


def write_plate(reader: RowReader, row: TableRow, entry: Data) -> None:
    entry.pop("thickness_mm", None)
    entry.pop("material", None)
    entry["plating"] = row["scantling"]


def write_bulkhead(reader: RowReader, row: TableRow, entry: Data, index: int) -> None:
    entry["plating"] = row["scantling"]


def start(data: Data, of_metal: StartingSizes, *, with_members: bool) -> StartingSizes:
    """Return a single skin with hats over foam, at the spacing of the frames of metal."""
    if with_members:
        core = {"kind": "former", "density_kg_m3": _STARTING_CORE_DENSITY}
        data.setdefault("materials", {}).setdefault(_STARTING_CORE, core)
    return StartingSizes(
        plating=_STARTING_LAYUP,
        frame_spacing_mm=of_metal.frame_spacing_mm,
        frame=_hat(height=100, width=60, plies="CSM450*4", core=_STARTING_CORE),
        keel=_hat(height=200, width=100, plies="CSM450*8", core=_STARTING_CORE),
        bulkhead_spacing_mm=of_metal.frame_spacing_mm,
        bulkhead_stiffener=_hat(height=80, width=50, plies="CSM450*3", core=_STARTING_CORE),
        unstiffened_bulkhead=_STARTING_SANDWICH,
    )


def _hat(*, height: float, width: float, plies: str, core: str) -> Data:
    """Return the table of a hat, which is hollow if it has no core."""
    hat: Data = {"shape": "hat", "height_mm": height, "width_mm": width}
    if core:
        hat["core"] = core
    hat["plies"] = plies
    return hat
