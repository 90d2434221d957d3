"""A case: a validated file, and the layout that it describes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.in_hull import outfit_in
from hullproof.cases.equipment.outfit import Outfit, outfit_of
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files import limits
from hullproof.cases.files.compartments import HullTables
from hullproof.cases.files.hull_writing import hull_design_tables
from hullproof.cases.files.resolve import require_known_depths, resolve
from hullproof.cases.files.resolve_hull_loads import written_in_hull
from hullproof.cases.files.resolve_loads import concentrated, footprints_of
from hullproof.cases.files.resolve_reach import require_on_its_panel
from hullproof.cases.files.schema import CaseFile, CompartmentFile, HullFile
from hullproof.cases.files.unit_mistakes import metres_for_millimetres
from hullproof.cases.files.writing import design_tables, to_toml
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.rakes import require_room_for_rakes
from hullproof.cases.tables import validate
from hullproof.cases.working_loads import WorkingLoad

if TYPE_CHECKING:
    from hullproof.cases.floating.flotation import Flotation

# Gives what the rule set of a file knows of its vessel. The loads of equipment depend on that.
CraftOf = Callable[[CaseFile], Craft]


@dataclass(frozen=True)
class Case:
    """A vessel, its rules, a design of its structure, and the settings for search and analysis.

    A whole hull is checked, analysed and sized through the cases of its `compartments`. Each of
    those is like a module's, and has the `whole` hull round it as that was when it was taken. Its
    `outfit` and its `hull_loads` are the hull's equipment and written loads, as it meets them.

    Example:
        >>> import hullproof
        >>> case = hullproof.load_case("launch")
        >>> case.name
        '12 m GRP launch'
        >>> case.to_toml().splitlines()[0]
        'format = 1'
    """

    file: CaseFile
    layout: Layout
    source: str  # a path or a built-in name
    path: Path | None = None
    outfit: Outfit = field(default=Outfit(), repr=False, compare=False)
    craft_of: CraftOf | None = field(default=None, repr=False, compare=False)
    stock_warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)
    whole: "Case | None" = field(default=None, repr=False, compare=False)
    hull_loads: tuple[WorkingLoad, ...] = field(default=(), repr=False, compare=False)
    _parts: tuple["Case", ...] = field(default=(), repr=False, compare=False)

    @property
    def is_hull(self) -> bool:
        """Whether it describes a whole hull, rather than one module."""
        return bool(self._parts)

    @cached_property
    def compartments(self) -> tuple["Case", ...]:
        """The case of each compartment of a whole hull, from aft. A module has none."""
        return tuple(replace(part, whole=self) for part in self._parts)

    @cached_property
    def fingerprint(self) -> str:
        """A text that differs if anything does that a result rests on, for keeping results."""
        return self.file.model_dump_json() + (self.whole.fingerprint if self.whole else "")

    @cached_property
    def flotation(self) -> "Flotation":
        """How a whole hull floats, with its weights. That of a compartment is its hull's."""
        from hullproof.cases.floating.flotation import Flotation  # it loads scipy and shapely

        if self.whole:
            return self.whole.flotation
        assert self.is_hull, "a module has no lines to float on"
        return Flotation(self.file, self.layout, self.outfit.aboard, waterline_of(self))

    @property
    def name(self) -> str:
        return self.file.name or Path(self.source).stem

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sizes that look as if they were in the wrong unit, and what a stock list left unread.

        A whole hull also warns of weights that do not fit its vessel.
        """
        afloat = self.flotation.warnings() if self.is_hull else ()
        return (*metres_for_millimetres(self._tables()), *self.stock_warnings, *afloat)

    def to_toml(self) -> str:
        """Return the case as the text of a file that every command accepts."""
        return self._text

    @cached_property
    def _text(self) -> str:
        return to_toml(self._tables())

    def with_layout(self, layout: Layout) -> "Case":
        """Return the same case with another design, read afresh from the tables written for it."""
        if self.is_hull:
            pairs = zip(self._parts, layout.parts, strict=True)
            designs = [part.with_layout(own)._tables() for part, own in pairs]
            case = case_from(
                hull_design_tables(self.file, designs), self.source, self.path, self.craft_of
            )
        else:
            tables = self._tables()
            with blame(self.source):
                file = validate(type(self.file), tables | design_tables(tables, layout))
                case = _of_one_compartment(file, self.source, self.path, self.craft_of)
            if isinstance(file, CompartmentFile):
                case = _carrying(case, self.outfit, self.hull_loads)
        return replace(case, stock_warnings=self.stock_warnings, whole=self.whole)

    def _tables(self) -> dict[str, Any]:
        return self.file.model_dump(mode="json", exclude_unset=True)


def waterline_of(case: Case) -> float:
    """Return its height z: as written, or one draught above the base or the lowest shell.

    A hull has one waterline for all its compartments.
    """
    if case.file.module.waterline_mm is not None:
        return case.file.module.waterline_mm
    vessel = case.file.vessel
    whole = case.whole or case
    panels = [panel for part in whole.layout.modules for panel in part.section.panels]
    shell = [panel for panel in panels if not panel.is_inner] or panels
    lowest = min(z for panel in shell for line in panel.ends or (panel,) for _, z in line.points)
    return float(vessel.get("base_mm", lowest) + 1000 * vessel.get("draught_m", 0.0))


def stowed_kpa(case: Case, panel: str) -> float:
    """Return the most that a hull's weights press on a panel of this compartment, at rest."""
    return case.flotation.stowed_kpa(case.layout.compartment.name, panel) if case.whole else 0.0


def _outfit(file: CaseFile, layout: Layout, craft_of: CraftOf | None) -> Outfit:
    if not file.equipment:
        return Outfit()
    if craft_of is None:
        raise TypeError("a case that has equipment must be read with its rule set's `craft_of`")
    return outfit_of(file, layout, craft_of(file))


def _carrying(case: Case, outfit: Outfit, hull_loads: tuple[WorkingLoad, ...] = ()) -> Case:
    """Return the case with equipment and a hull's loads, whose feet join those of its layout."""
    if not (outfit.pieces or hull_loads):
        return case
    layout = case.layout
    feet = footprints_of(hull_loads, layout.section, layout.length)
    own = tuple(outfit.footprints(layout))
    for foot in (foot for foot in own if not layout.compartment.hull_x and not foot.roams):
        panel = layout.section.panel(foot.panel)
        require_on_its_panel(case.file, panel, foot.x, f"equipment, in '{foot.load}'", wholly=False)
    feet += concentrated(own)
    compartment = replace(layout.compartment, footprints=layout.compartment.footprints + feet)
    layout = replace(layout, compartments=(compartment,))
    return replace(case, layout=layout, outfit=outfit, hull_loads=hull_loads)


def _of_one_compartment(
    file: CaseFile, source: str, path: Path | None, craft_of: CraftOf | None
) -> Case:
    limits.require_few_fields(file)
    layout = resolve(file)
    return _carrying(
        Case(file, layout, source, path, craft_of=craft_of), _outfit(file, layout, craft_of)
    )


def _of_a_hull(file: CaseFile, source: str, path: Path | None, craft_of: CraftOf | None) -> Case:
    """Return a whole hull, with the case of each of its compartments."""
    assert file.hull is not None
    limits.require_few_in_hull(file.hull)
    hull = HullTables(file)
    files = {}
    for place in hull.places:
        tables = hull.of_compartment(place)
        where = f"in '{place.name}', from x = {place.x[0]:g} to {place.x[1]:g} mm"
        with blame(where):
            files[where] = validate(CompartmentFile, tables)
    limits.require_few_fields(*files.values())
    parts = []
    for where, own in files.items():
        with blame(where):
            part = _of_one_compartment(own, source, path, craft_of)
        parts.append(replace(part, source=f"{source}: {where}"))
    layout = Layout.of_hull(part.layout for part in parts)
    require_known_depths(file, layout.parts)
    outfit = _outfit(file, layout, craft_of)
    for number, loads in enumerate(written_in_hull(file, layout, hull.shapes)):
        seen = outfit_in(outfit, layout, number) if outfit.pieces else outfit
        parts[number] = _carrying(parts[number], seen, loads)
        require_room_for_rakes(parts[number].layout)
    layout = Layout.of_hull(part.layout for part in parts)
    return Case(file, layout, source, path, outfit, craft_of, _parts=tuple(parts))


def case_from(
    data: Mapping[str, Any], source: str, path: Path | None = None, craft_of: CraftOf | None = None
) -> Case:
    """Return the case that raw tables describe. Its rule set has yet to accept it."""
    with blame(source):
        try:
            limits.require_few(data)
            if "hull" in data:
                return _of_a_hull(validate(HullFile, data), source, path, craft_of)
            return _of_one_compartment(validate(CaseFile, data), source, path, craft_of)
        except CaseError as error:
            raise CaseError("\n".join([str(error), *metres_for_millimetres(data)])) from None
