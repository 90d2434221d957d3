"""A case: a validated file, and the layout that it describes."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files import limits
from hullproof.cases.files.resolve import resolve
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.files.unit_mistakes import metres_for_millimetres
from hullproof.cases.files.writing import design_tables, to_toml
from hullproof.cases.hull.layout import Layout
from hullproof.cases.tables import validate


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

    @property
    def name(self) -> str:
        return self.file.name or Path(self.source).stem

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sizes that can be used, but look as if they were given in the wrong unit."""
        return metres_for_millimetres(self._tables())

    def to_toml(self) -> str:
        """Return the case as the text of a file that every command accepts."""
        return to_toml(self._tables())

    def with_layout(self, layout: Layout) -> "Case":
        """Return the same case with another design, read afresh from the tables written for it."""
        tables = self._tables()
        return case_from(tables | design_tables(tables, layout), self.source, self.path)

    def _tables(self) -> dict[str, Any]:
        return self.file.model_dump(mode="json", exclude_unset=True)


def case_from(data: Mapping[str, Any], source: str, path: Path | None = None) -> Case:
    """Return the case that raw tables describe. Its rule set has yet to accept it."""
    with blame(source):
        try:
            limits.require_few(data)
            file = validate(CaseFile, data)
            limits.require_few_fields(file)
            return Case(file, resolve(file), source, path)
        except CaseError as error:
            raise CaseError("\n".join([str(error), *metres_for_millimetres(data)])) from None
