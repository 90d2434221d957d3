"""A planing case: read from a file or a built-in name, and written out around another hull."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import tomlkit

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.reading import PLANING_EXAMPLE, built_in_cases, read_tables
from hullproof.cases.planing.hulls import Dimensions, Family
from hullproof.cases.planing.schema import ConceptTable, PlaningFile
from hullproof.cases.tables import validate

_WEIGHT_MODEL_DECIMALS = 8  # of N/m³, which drops only round-off


@dataclass(frozen=True)
class PlaningCase:
    """A validated planing file, and where it came from."""

    file: PlaningFile
    source: str  # a path or a built-in name
    path: Path | None = None

    @property
    def name(self) -> str:
        return self.file.name or Path(self.source).stem

    @property
    def concept(self) -> ConceptTable:
        """The `[concept]` table. A case without one is refused here."""
        if self.file.concept is None:
            raise CaseError(f"{self.source}: concept: this table is required; {PLANING_EXAMPLE}")
        return self.file.concept

    @property
    def family(self) -> Family:
        return self.concept.family(self.file.planing)

    @property
    def pattern_source(self) -> str | None:
        """The structural case that this one names: a file beside it, or else a built-in case."""
        name = self.concept.structure.case
        if name is None or self.path is None:
            return name
        beside = self.path.parent / name
        if name in built_in_cases() and not beside.is_file():
            return name
        return beside.as_posix()

    def to_toml(
        self, hull: Dimensions[float], name: str, share_of_hull: float | None = None
    ) -> str:
        """Return the same problem as a file, with one of its hulls as the base boat.

        Its weight model gives that hull's weight. `share_of_hull` replaces the case's own.
        """
        tables = self.file.model_dump(mode="json", exclude_unset=True)
        return tomlkit.dumps(
            {
                "format": tables["format"],
                "name": name,
                "planing": _planing_table(tables["planing"], hull),
                "concept": self._concept_table(tables["concept"], hull, share_of_hull),
            }
        )

    def _concept_table(
        self, table: dict[str, Any], hull: Dimensions[float], share_of_hull: float | None
    ) -> dict[str, Any]:
        """Return the raw `[concept]` table with a hull's sizes and weight in place of its own."""
        table = table | {
            "beam_m": hull.beam_m,
            "depth_m": hull.depth_m,
            "draught_m": hull.draught_m,
        }
        if self.family.constant_block:  # such a draught says nothing of how the section floats
            table["prismatic_coefficient"] = self.family.prismatic_coefficient
        hull_n_m3 = hull.hull_weight_n / (hull.length_m * hull.beam_m * hull.depth_m)
        table["weight"] = table["weight"] | {"hull_n_m3": round(hull_n_m3, _WEIGHT_MODEL_DECIMALS)}
        structure = dict(table.get("structure", {}))
        if self.pattern_source:
            structure["case"] = self.pattern_source
        if share_of_hull is not None:
            structure["share_of_hull"] = share_of_hull
        if structure:
            table["structure"] = structure
        return table


def _planing_table(table: dict[str, Any], hull: Dimensions[float]) -> dict[str, Any]:
    """Return the raw `[planing]` table with a hull in place of its boat."""
    weight = {"mass_kg": hull.mass_kg} if "mass_kg" in table else {"weight_n": hull.weight_n}
    changes = {
        **weight,
        "length_m": hull.length_m,
        "chine_beam_m": hull.chine_beam_m,
        "deadrise_deg": hull.deadrise_deg,
        "lcg_m": hull.lcg_m,
        "vcg_m": hull.vcg_m,
        "pitch_gyradius_m": hull.pitch_gyradius_m,
        "thrust": table["thrust"] | {"angle_deg": hull.thrust_angle_deg},
    }
    if "flaps" in table:
        changes["flaps"] = {
            "chord_m": hull.flap_chord_m,
            "span_ratio": hull.flap_span_ratio,
            "angle_deg": hull.flap_angle_deg,
        }
    return table | changes


def load_planing_case(source: str | PathLike[str], settings: Iterable[str] = ()) -> PlaningCase:
    """Return the planing case in a file or of a built-in name, after ``key.path=value`` changes."""
    tables, path = read_tables(source, settings, planing=True)
    with blame(str(source)):
        return PlaningCase(validate(PlaningFile, tables), str(source), path)
