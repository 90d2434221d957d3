"""A planing case: read from a file or a built-in name, and written out again around another hull."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import tomlkit

from hullproof.cases.case import PLANING_EXAMPLE, built_in_cases, read_tables
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.planing.hulls import Dimensions, Family
from hullproof.cases.planing.schema import ConceptTable, PlaningFile
from hullproof.cases.tables import validate


@dataclass(frozen=True)
class PlaningCase:
    file: PlaningFile
    source: str  # a path or a built-in name
    path: Path | None = None

    @property
    def name(self) -> str:
        return self.file.name or Path(self.source).stem

    @property
    def concept(self) -> ConceptTable:
        if self.file.concept is None:
            raise CaseError(f"{self.source}: concept: this table is required; {PLANING_EXAMPLE}")
        return self.file.concept

    @property
    def family(self) -> Family:
        return self.concept.family(self.file.planing)

    @property
    def structure(self) -> str | None:
        """The structural case that this one names: a file beside it, or else a built-in case."""
        name = self.concept.structure.case
        if name is None or self.path is None:
            return name
        beside = self.path.parent / name
        return name if name in built_in_cases() and not beside.is_file() else beside.as_posix()

    def to_toml(
        self, hull: Dimensions[float], name: str, structure: dict[str, Any] | None = None
    ) -> str:
        """The same problem with one of its hulls as the base boat, and a weight model that gives that hull's weight."""
        data = self.file.model_dump(mode="json", exclude_unset=True)
        boat, concept = data["planing"], data["concept"]
        weight = "mass_kg" if "mass_kg" in boat else "weight_n"
        for key in (
            weight,
            "length_m",
            "chine_beam_m",
            "deadrise_deg",
            "lcg_m",
            "vcg_m",
            "pitch_gyradius_m",
        ):
            boat[key] = getattr(hull, key)
        boat["thrust"]["angle_deg"] = hull.thrust_angle_deg
        if "flaps" in boat:
            boat["flaps"] = {key: getattr(hull, f"flap_{key}") for key in boat["flaps"]}
        concept |= {"beam_m": hull.beam_m, "depth_m": hull.depth_m, "draught_m": hull.draught_m}
        if self.family.constant_block:  # such a draught says nothing of how the section floats
            concept["prismatic_coefficient"] = self.family.prismatic_coefficient
        concept["weight"]["hull_n_m3"] = round(
            hull.hull_weight_n / (hull.length_m * hull.beam_m * hull.depth_m), 8
        )
        changes = ({"case": self.structure} if self.structure else {}) | (structure or {})
        if changes:
            concept["structure"] = concept.get("structure", {}) | changes
        return tomlkit.dumps(
            {"format": data["format"], "name": name, "planing": boat, "concept": concept}
        )


def load_planing_case(source: str | PathLike[str], settings: Iterable[str] = ()) -> PlaningCase:
    data, path = read_tables(source, settings, planing=True)
    with blame(str(source)):
        return PlaningCase(validate(PlaningFile, data), str(source), path)
