"""A case: a validated file, and the layout that it describes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.outfit import Outfit, outfit_of
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files import limits
from hullproof.cases.files.resolve import resolve
from hullproof.cases.files.resolve_loads import concentrated
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.files.unit_mistakes import metres_for_millimetres
from hullproof.cases.files.writing import design_tables, to_toml
from hullproof.cases.hull.layout import Layout
from hullproof.cases.tables import validate

# Gives what the rule set of a file knows of its vessel. The loads of equipment depend on that.
CraftOf = Callable[[CaseFile], Craft]


@dataclass(frozen=True)
class Case:
    """A vessel, its rules, a design of its structure, and the settings for search and analysis.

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

    @property
    def name(self) -> str:
        return self.file.name or Path(self.source).stem

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sizes that look as if they were in the wrong unit, and what a stock list left unread."""
        return (*metres_for_millimetres(self._tables()), *self.stock_warnings)

    def to_toml(self) -> str:
        """Return the case as the text of a file that every command accepts."""
        return self._text

    @cached_property
    def _text(self) -> str:
        return to_toml(self._tables())

    def with_layout(self, layout: Layout) -> "Case":
        """Return the same case with another design, read afresh from the tables written for it."""
        tables = self._tables()
        changed = tables | design_tables(tables, layout)
        case = case_from(changed, self.source, self.path, self.craft_of)
        return replace(case, stock_warnings=self.stock_warnings)

    def _tables(self) -> dict[str, Any]:
        return self.file.model_dump(mode="json", exclude_unset=True)


def _equipped(case: Case) -> Case:
    """Return the case with its equipment, whose feet join the footprints of its layout."""
    if not case.file.equipment:
        return case
    if case.craft_of is None:
        raise TypeError("a case that has equipment must be read with its rule set's `craft_of`")
    layout = case.layout
    outfit = outfit_of(case.file, layout, case.craft_of(case.file))
    footprints = layout.compartment.footprints + concentrated(outfit.footprints(layout))
    compartment = replace(layout.compartment, footprints=footprints)
    return replace(case, layout=replace(layout, compartments=(compartment,)), outfit=outfit)


def case_from(
    data: Mapping[str, Any], source: str, path: Path | None = None, craft_of: CraftOf | None = None
) -> Case:
    """Return the case that raw tables describe. Its rule set has yet to accept it."""
    with blame(source):
        try:
            limits.require_few(data)
            file = validate(CaseFile, data)
            limits.require_few_fields(file)
            return _equipped(Case(file, resolve(file), source, path, craft_of=craft_of))
        except CaseError as error:
            raise CaseError("\n".join([str(error), *metres_for_millimetres(data)])) from None
