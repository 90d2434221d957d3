"""Import files: read them into the tables of a case, check that case, and write it out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.jobs.importing.case_tables import (
    STARTING_SCANTLINGS,
    ImportedTables,
    base_tables,
    gather_tables,
)
from hullproof.app.jobs.importing.checking import check_import
from hullproof.app.jobs.importing.document import case_text
from hullproof.app.jobs.importing.options import ShapeOptions
from hullproof.app.jobs.importing.sources import find_sources
from hullproof.app.jobs.reference import blank_lines
from hullproof.app.results.files import refuse_inputs, staged, write_text
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.reading import read_source
from hullproof.cases.files.schema import FORMAT
from hullproof.cases.importing.notes import Notes

AnyPath = str | PathLike[str]

# The comment beside the header of a table, by the table's path.
_REMARKS: dict[tuple[str, ...], str] = {
    ("points",): "[y, z] in mm on the middle of the plating: y outboard, z up",
    ("hull",): "points are [y, z] in mm on the middle of the plating: x forward, y outboard, z up",
    ("points_forward",): "the points that are elsewhere at the module's forward end",
    ("strength",): (
        "for 'hullproof strength'; points are [half-breadth, height] from the keel round"
    ),
    ("strength", "weights"): "aboard in every condition",
}


@dataclass(frozen=True, kw_only=True)
class ImportResult:
    r"""What an import wrote, and how it read its files.

    Attributes:
        path: the case file.
        picture: the picture of what was understood.
        notes: how the files were read.
        warnings: what was guessed, changed or left out.
        missing: the keys that are still to give.
        tables: the tables of the case file.

    Example:
        >>> from pathlib import Path
        >>> import hullproof
        >>> _ = Path("vee.csv").write_text("y (m),z (m)\n0,0\n1.4,0.3\n1.7,1.3\n")
        >>> result = hullproof.import_files("vee.csv")
        >>> result.path.name, result.picture.name
        ('vee.toml', 'vee.png')
        >>> "module.length_mm" in result.missing
        True
    """

    path: Path
    picture: Path
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    missing: tuple[str, ...]
    tables: dict[str, Any] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what `hullproof import --json` prints."""
        return {
            "format": 1,
            "path": str(self.path),
            "picture": str(self.picture),
            "notes": self.notes,
            "warnings": self.warnings,
            "missing": self.missing,
            "tables": self.tables,
        }


def import_files(
    files: AnyPath | Iterable[AnyPath],
    out: AnyPath | None = None,
    *,
    into: AnyPath | None = None,
    settings: Iterable[str] = (),
    at_m: Sequence[float] = (),
    units: str | None = None,
    layers: Sequence[str] = (),
    sheets: Sequence[str] = (),
    gap_mm: float | None = None,
    centreline: float | None = None,
    axes: str | None = None,
    spacing_m: float | None = None,
    straight: bool = False,
    loft: bool | None = None,
    inner: bool | None = None,
    bulkheads_mm: Sequence[float] | None = None,
    deck: bool | None = None,
    tolerance_mm: float | None = None,
    force: bool = False,
) -> ImportResult:
    r"""Write a commented case file and a picture from DXF, IGES, STEP, CSV and xlsx files.

    Args:
        out: the case file or its folder. By default it is named after the first file.
        into: a case, whole or in part, that gives all that the files do not.
        settings: ``key.path=value``, applied to the imported case.
        at_m: where to cut a hull: one place for a prismatic module, or its two ends.
        units: the unit of the geometry, whatever the files state.
        layers: the only layers of a drawing to read.
        sheets: the only sheets of a workbook to read.
        gap_mm: ends of lines that are this near are joined.
        centreline: its place across a drawing or a model, in that file's unit.
        axes: the file's axes that run forward, across and up, as ``-xyz``.
        spacing_m: the distance between numbered stations.
        straight: join offsets by straight lines only.
        loft: whether a module between two cuts of a hull is lofted from one to the other, or has
            the section at its middle throughout. By default the rule set decides.
        inner: whether lines inside the shell become inner bottoms, girders and bulkheads. By
            default they do if the rule set expects them, or if the case has such panels.
        bulkheads_mm: make a whole hull, with a bulkhead at each of these x. With an empty list
            it has only its transoms.
        deck: whether a whole hull has a deck. By default it has one where its lines do.
        tolerance_mm: how far the panels of a whole hull may lie from its lines.
        force: replace a case file and a picture that exist already.

    Example:
        >>> from pathlib import Path
        >>> import hullproof
        >>> _ = Path("section.csv").write_text("y (m),z (m)\n0,0\n1.4,0.3\n1.7,1.3\n")
        >>> result = hullproof.import_files("section.csv", "boat.toml", into="launch")
        >>> result.tables["points"]
        {'keel': [0.0, 0.0], 'chine': [1400.0, 300.0], 'sheer': [1700.0, 1300.0]}
    """
    paths = [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]
    if not paths:
        raise CaseError("name a file to import")
    options = ShapeOptions(
        at_mm=tuple(1000 * x for x in at_m),
        units=units,
        layers=tuple(layers),
        gap_mm=gap_mm,
        centreline=centreline,
        axes=axes,
        spacing_m=spacing_m,
        straight=straight,
        loft=loft,
        inner=inner,
        bulkheads_mm=None if bulkheads_mm is None else tuple(map(float, bulkheads_mm)),
        deck=deck,
        tolerance_mm=tolerance_mm,
    ).validated()
    with blame(str(into)):
        base_text, base_path = read_source(into) if into is not None else (None, None)
    target, picture = _output_paths(out, paths, base_path, force)

    notes = Notes()
    sources = find_sources(paths, sheets, notes)
    data = {"format": FORMAT, "name": paths[0].stem}
    if base_text is not None:
        with blame(str(into)):
            data = base_tables(base_text, base_path, for_a_hull=bulkheads_mm is not None)
    imported = gather_tables(data, sources, list(settings), options, notes)
    with blame(" + ".join(path.name for path in paths)):
        case, missing = check_import(imported.data, target, notes)

    result = ImportResult(
        path=target,
        picture=picture,
        notes=tuple(notes.read),
        warnings=tuple(notes.warnings),
        missing=missing,
        tables=imported.data,
    )
    _write(result, _commented_text(result, paths, base_text, imported), imported, case)
    return result


def _output_paths(
    out: AnyPath | None, paths: list[Path], base_path: Path | None, force: bool
) -> tuple[Path, Path]:
    """Return the paths of the case file and of the picture, if they may be written."""
    target = Path(out or ".")
    if target.suffix.lower() != ".toml":
        target = target / f"{paths[0].stem}.toml"
    picture = target.with_suffix(".png")
    refuse_inputs([target, picture], [*paths, base_path])
    for path in (target, picture):
        if path.exists() and not force:
            raise CaseError(f"{path} exists already; choose another --out, or give --force")
    return target, picture


def _commented_text(
    result: ImportResult, paths: list[Path], base_text: str | None, imported: ImportedTables
) -> str:
    """Return the text of the case file, headed by what the import has to tell."""
    file_names = ", ".join(path.name for path in paths)
    heading = [f"Imported from {file_names}; {result.picture.name} shows what was understood."]
    heading += [f"- {note}" for note in result.notes]
    heading += [f"- WARNING: {warning}" for warning in result.warnings]
    blanks = {}
    if result.missing:
        heading.append(f"Still to give: {', '.join(result.missing)}.")
        blanks = blank_lines(imported.data)
    remarks = _REMARKS | {("panels", name): STARTING_SCANTLINGS for name in imported.started_panels}
    for name in imported.started_bulkheads:
        remarks["hull", "bulkheads", name] = STARTING_SCANTLINGS
    if "hull" in imported.data:
        del remarks["strength",]
    return case_text(imported.data, base_text, heading, remarks, blanks)


def _write(result: ImportResult, text: str, imported: ImportedTables, case: Case | None) -> None:
    """Write the case file and the picture, both or neither."""
    from hullproof.app.jobs.importing.picture import draw_import  # matplotlib is slow to load

    with staged(result.path.parent) as stage:
        write_text(stage / result.path.name, text)
        draw_import(stage / result.picture.name, imported, case.layout if case else None)
