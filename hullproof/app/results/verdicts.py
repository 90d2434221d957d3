"""What `check`, `optimize` and `verify` return, and the two together for one design.

Each result is frozen, and `to_dict` gives the JSON that its command prints.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from hullproof.app.results.check_lists import blockers, check_dict
from hullproof.app.results.fields import Fields
from hullproof.app.results.heading import heading
from hullproof.app.results.hull_weights import hull_keys
from hullproof.app.results.scantling_words import describe
from hullproof.app.results.workings import steps_by_key
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.girder import section_properties
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.part_count import part_count
from hullproof.cases.hull.quantities import group_mass, mass_centre, mass_table
from hullproof.optim.rules import rule_set, rules_for

DISCLAIMER = "This is a design tool, not class approval."


def verdict_of(passed: bool, flags: tuple[str, ...]) -> str:
    """Return "passes" or "fails", with the flags in brackets."""
    word = "passes" if passed else "fails"
    return f"{word} ({'; '.join(flags)})" if flags else word


@dataclass(frozen=True, kw_only=True)
class _Checked:
    """Checks on the design in `case`."""

    case: Case = field(repr=False)
    checks: tuple[Check, ...] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    not_checked: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...]  # about input that looks wrong

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    @property
    def governing(self) -> Check:
        return governing(self.checks)

    @property
    def mass_kg(self) -> dict[str, float]:
        """`total`, and the parts that add up to it."""
        return mass_table(self.case.layout)

    @property
    def equipment_kg(self) -> dict[str, float]:
        """The mass of each piece that is aboard, by name. `mass_kg` is the structure's alone."""
        return {name: piece.mass_kg for name, piece in self.case.outfit.aboard.items()}

    @property
    def centre_of_gravity_mm(self) -> tuple[float, float, float]:
        """The x, y and z of the structure and the equipment together."""
        pieces = self.case.outfit.aboard.values()
        centres = [mass_centre(self.case.layout), *(piece.centre for piece in pieces)]
        masses = [self.mass_kg["total"], *self.equipment_kg.values()]
        x, y, z = np.average(centres, axis=0, weights=masses).tolist()
        return x, y, z

    def _weights(self) -> dict[str, Any]:
        """Return the keys of the masses, and of their centre."""
        return {
            "mass_kg": self.mass_kg,
            **({"equipment_kg": self.equipment_kg} if self.equipment_kg else {}),
            "centre_of_gravity_mm": list(self.centre_of_gravity_mm),
        }

    @property
    def compartments(self) -> list[dict[str, Any]]:
        """Those of a whole hull, from aft, as the JSON has them. A module has none.

        Each has `name`, `x_mm`, `mass_kg`, `passed`, `centre_of_gravity_mm`, `mass_by_part_kg`,
        its `governing` check, and the names of its `bulkheads`.

        A mass leaves out the bulkheads, but a compartment passes only if those at its ends do.
        """
        if not self.case.is_hull:
            return []
        return list(hull_keys(self.case, self.checks)["compartments"])

    @property
    def cost(self) -> dict[str, Any] | None:
        """`total` and its parts in `currency`, if the case has a [cost] table."""
        rates = self.case.file.cost
        if rates is None:
            return None
        breakdown = rule_set(self.case.file.rules["code"]).cost_breakdown
        return Prices(rates).summary(self.case.layout, breakdown)

    def _group_dict(self, group: Group) -> dict[str, Any]:
        layout = self.case.layout
        entry = {"scantling": describe(group), "mass_kg": group_mass(layout, group)}
        if self.case.file.cost:
            entry["cost"] = Prices(self.case.file.cost).of(layout, group)
        return entry

    def _summary(self) -> dict[str, Any]:
        """Return the keys that stand between the heading and the long lists."""
        summary: dict[str, Any] = {"passed": self.passed, **self._weights()}
        if self.case.is_hull:
            summary |= hull_keys(self.case, self.checks)
        if self.case.file.cost:
            summary["cost"] = self.cost
        groups = [group for group in self.case.layout.groups if group.present]
        return summary | {
            "governing": check_dict(self.governing),
            "members": {group.id: self._group_dict(group) for group in groups},
            "case": self.case.to_toml(),
        }

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that the command prints."""
        return {
            **heading(self.case.name),
            **self._summary(),
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "not_checked": list(self.not_checked),
            "checks": [check_dict(check) for check in self.checks],
        }


@dataclass(frozen=True, kw_only=True)
class RuleResult(_Checked):
    """The rule checks of one design.

    `build` has the checks of the building constraints that its case writes. Those that fail are
    among its `checks` too.

    Example:
        >>> import hullproof
        >>> result = hullproof.check(hullproof.load_case("launch"))
        >>> result.passed, round(result.mass_kg["total"])
        (False, 591)
    """

    build: tuple[Check, ...] = field(default=(), repr=False)

    @property
    def section(self) -> dict[str, float]:
        """Gross area, neutral axis and inertia of the whole section; in a hull, amidships."""
        modules = self.case.layout.modules
        return section_properties(min(modules, key=lambda m: abs(m.compartment.from_amidships)))

    def _summary(self) -> dict[str, Any]:
        summary = super()._summary() | {"section": self.section}
        if speeds := rules_for(self.case).allowed_speeds():
            summary["allowed_speeds"] = [row._asdict() for row in speeds]
        if self.build:
            summary["build"] = [check_dict(check) for check in self.build]
        return summary

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that the command prints."""
        return super().to_dict() | {"workings": steps_by_key(self.checks)}


@dataclass(frozen=True, kw_only=True)
class Optimum(RuleResult):
    """The rule optimum, in `case`. If nothing passes, it is the nearest design that was found.

    With two objectives, each point of `front` has `mass_kg`, `cost`, its `case` as text, and
    whether it was `chosen`.

    Example:
        >>> import hullproof
        >>> narrow = ["optimize.frames={min=6, max=6}", "optimize.fabrics=['CSM600']"]
        >>> optimum = hullproof.optimize(hullproof.load_case("launch", narrow))
        >>> optimum.passed, optimum.blocked_by
        (True, [])
    """

    front: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)

    @property
    def blocked_by(self) -> list[Check]:
        return blockers(self.checks)

    def _summary(self) -> dict[str, Any]:
        blocked_by = [check_dict(check) for check in self.blocked_by]
        return super()._summary() | {"blocked_by": blocked_by} | front_dict(self.front)


@dataclass(frozen=True, kw_only=True)
class LoadCaseResult:
    """What one load case did. Forces are [x, y, z] for the whole module."""

    name: str
    max_deflection_mm: float
    applied_n: tuple[float, float, float]
    reaction_n: tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class MeshResult:
    """One mesh of the half module, and how the analysis checked itself. Errors are shares."""

    element_size_mm: float
    elements: int
    unknowns: int
    passed: bool
    utilisation: float
    max_deflection_mm: float
    equilibrium_error: float
    mass_error: float


@dataclass(frozen=True, kw_only=True)
class Verification(_Checked):
    """The finite-element verdict. With two meshes, each check counts the error that is left.

    Attributes:
        flags: where this analysis asks less than the rule set's. They belong beside the verdict.
        buckling_factor: None if no load case can buckle the module.
        dry_frequency_hz: None if no vibration was solved.
        diagrams: the moment and shear along the frame model's members.
        third_mesh: one finer than both `meshes`, if a check was near its limit.
        pressures: those on each panel, for each set of load cases that share them.

    Example:
        >>> import hullproof
        >>> quick = ["module.length_mm=1000", "verify.element_size_mm=200"]
        >>> result = hullproof.verify(hullproof.load_case("launch", quick))
        >>> len(result.meshes), result.max_deflection_mm > 0
        (1, True)
    """

    flags: tuple[str, ...]
    meshes: tuple[MeshResult, ...]
    load_cases: tuple[LoadCaseResult, ...] = field(repr=False)
    limits: tuple[Mapping[str, Any], ...] = field(repr=False)
    buckling_factor: float | None
    dry_frequency_hz: float | None
    _fields: Fields = field(repr=False)
    diagrams: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    third_mesh: MeshResult | None = None
    pressures: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)

    @property
    def max_deflection_mm(self) -> float:
        return max(mesh.max_deflection_mm for mesh in self.meshes)

    @property
    def verdict(self) -> str:
        return verdict_of(self.passed, self.flags)

    def _summary(self) -> dict[str, Any]:
        """Return the keys of any checked design, and then those of its analysis."""
        summary = super()._summary() | {
            "verdict": self.verdict,
            "flags": list(self.flags),
            "max_deflection_mm": self.max_deflection_mm,
            "buckling_factor": self.buckling_factor,
            "dry_frequency_hz": self.dry_frequency_hz,
            "meshes": [asdict(mesh) for mesh in self.meshes],
            "limits": [dict(limit) for limit in self.limits],
            "load_cases": [asdict(load_case) for load_case in self.load_cases],
        }
        if self.third_mesh:
            summary["third_mesh"] = asdict(self.third_mesh)
        if self.pressures:
            summary["pressures"] = [dict(entry) for entry in self.pressures]
        if self.diagrams:
            summary["diagrams"] = [dict(diagram) for diagram in self.diagrams]
        return summary


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """One design, by the rules and by analysis. It passes only with both, and on both meshes.

    Example:
        >>> import hullproof
        >>> quick = ["module.length_mm=1000", "verify.element_size_mm=200"]
        >>> case = hullproof.load_case("launch", quick)
        >>> on_one_mesh = hullproof.verify(case)
        >>> hullproof.Assessment(rules=hullproof.check(case), analysis=on_one_mesh).passed
        False
    """

    rules: RuleResult
    analysis: Verification

    @property
    def case(self) -> Case:
        return self.rules.case

    @property
    def passed(self) -> bool:
        return self.rules.passed and self.analysis.passed and len(self.analysis.meshes) > 1

    @property
    def verdict(self) -> str:
        return verdict_of(self.passed, self.analysis.flags)

    @property
    def mass_kg(self) -> dict[str, float]:
        return self.rules.mass_kg

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.rules.checks + self.analysis.checks

    @property
    def governing(self) -> Check:
        return governing(self.checks)

    def _headlines(self) -> dict[str, Any]:
        summary = {"passed": self.passed, "verdict": self.verdict, **self.rules._weights()}
        if self.case.is_hull:
            summary |= hull_keys(self.case, self.checks)
        cost = self.rules.cost
        if cost:
            summary["cost"] = cost
        return summary | {
            "parts": part_count(self.case.layout),
            "max_deflection_mm": self.analysis.max_deflection_mm,
            "governing": check_dict(self.governing),
            "case": self.case.to_toml(),
        }

    def to_dict(self) -> dict[str, Any]:
        """Return the design as it stands in the JSON of a run."""
        return self._headlines() | {
            "rules": self.rules.to_dict(),
            "analysis": self.analysis.to_dict(),
        }


def front_dict(front: tuple[Mapping[str, Any], ...]) -> dict[str, Any]:
    """Return the JSON key of a front, or nothing if there is none."""
    return {"front": [dict(point) for point in front]} if front else {}
