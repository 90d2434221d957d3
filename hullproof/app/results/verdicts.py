"""What the jobs return. Each result is frozen, and `to_dict` gives the JSON that its command prints."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from typing import Any

from hullproof.app.results.fields import Fields
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.girder import section_properties
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.quantities import group_mass, mass_table
from hullproof.optim.rules import rule_set

RESULT_FORMAT = 1
DISCLAIMER = "This is a design tool, not class approval."


def check_dict(check: Check) -> dict[str, Any]:
    given = {
        key: value
        for key, value in vars(check).items()
        if value is not None and value is not False and key != "criterion_id"
    }
    return (
        given
        | ({"inputs": dict(check.inputs)} if check.inputs else {})
        | {"utilisation": check.utilisation}
    )


def _heading(case: Case) -> dict[str, Any]:
    return {"format": RESULT_FORMAT, "hullproof": version("hullproof"), "name": case.name}


def describe(group: Group) -> str:
    """A group's scantling in words."""
    if group.kind == "strip":
        return f"{group.scantling}" + (", at both" if group.at == BULKHEADS else "")
    counted = group.is_set or group.kind in ("pillars", "floors")
    return f"{len(group.positions)} x {group.scantling}" if counted else str(group.scantling)


def changes_between(before: Layout, after: Layout) -> dict[str, tuple[str, str]]:
    """Each group whose scantling differs, in words."""
    old, new = (
        {g.id: describe(g) for g in layout.groups if g.present} for layout in (before, after)
    )
    pairs = {name: (old.get(name, "none"), new.get(name, "none")) for name in old | new}
    return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}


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
    def cost(self) -> dict[str, Any] | None:
        """`total` and its parts in `currency`, if the case has a [cost] table."""
        rates, layout = self.case.file.cost, self.case.layout
        if rates is None:
            return None
        breakdown = rule_set(self.case.file.rules["code"]).cost_breakdown
        return Prices(rates).summary(layout, breakdown)

    def _summary(self) -> dict[str, Any]:
        layout, rates = self.case.layout, self.case.file.cost
        members = {
            g.id: {"scantling": describe(g), "mass_kg": group_mass(layout, g)}
            for g in layout.groups
            if g.present
        }
        for name, member in members.items():
            if rates:
                member["cost"] = Prices(rates).of(layout, layout[name])
        return {
            "passed": self.passed,
            "mass_kg": self.mass_kg,
            **({"cost": self.cost} if rates else {}),
            "governing": check_dict(self.governing),
            "members": members,
            "case": self.case.to_toml(),
        }

    def to_dict(self) -> dict[str, Any]:
        lists = {
            name: list(getattr(self, name)) for name in ("warnings", "assumptions", "not_checked")
        }
        return (
            _heading(self.case)
            | self._summary()
            | lists
            | {"checks": [check_dict(check) for check in self.checks]}
        )


@dataclass(frozen=True, kw_only=True)
class RuleResult(_Checked):
    """The rule checks of one design."""

    @property
    def section(self) -> dict[str, float]:
        """Gross area, neutral axis and inertia of the whole section."""
        return section_properties(self.case.layout)

    def _summary(self) -> dict[str, Any]:
        return super()._summary() | {"section": self.section}


@dataclass(frozen=True, kw_only=True)
class Optimum(RuleResult):
    """The rule optimum, in `case`. If nothing passes, it is the nearest design that was found.

    With two objectives, each point of `front` has `mass_kg`, `cost`, its `case` as text, and whether it was `chosen`.
    """

    front: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)

    @property
    def blocked_by(self) -> list[Check]:
        return _blockers(self.checks)

    def _summary(self) -> dict[str, Any]:
        blockers = [check_dict(check) for check in self.blocked_by]
        return super()._summary() | {"blocked_by": blockers} | _front(self.front)


@dataclass(frozen=True, kw_only=True)
class LoadCaseResult:
    """Forces are [x, y, z] for the whole module."""

    name: str
    max_deflection_mm: float
    applied_n: tuple[float, float, float]
    reaction_n: tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class MeshResult:
    """One mesh of the half module, and how the analysis checked itself on it. The two errors are shares."""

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
    """The finite-element verdict. With two meshes, each check is the worse of the two.

    `flags` say where this analysis asks less than the rule set's, and belong beside the verdict.
    """

    flags: tuple[str, ...]
    meshes: tuple[MeshResult, ...]
    load_cases: tuple[LoadCaseResult, ...] = field(repr=False)
    limits: tuple[Mapping[str, Any], ...] = field(repr=False)
    buckling_factor: float | None  # None if no load case can buckle the module
    dry_frequency_hz: float | None  # None for a ship, whose module is no body of its own
    _fields: Fields = field(repr=False)
    diagrams: tuple[Mapping[str, Any], ...] = field(
        default=(), repr=False
    )  # of the frame model's members

    @property
    def max_deflection_mm(self) -> float:
        return max(mesh.max_deflection_mm for mesh in self.meshes)

    @property
    def verdict(self) -> str:
        return verdict_of(self.passed, self.flags)

    def _summary(self) -> dict[str, Any]:
        return super()._summary() | {
            "verdict": self.verdict,
            "flags": list(self.flags),
            "max_deflection_mm": self.max_deflection_mm,
            "buckling_factor": self.buckling_factor,
            "dry_frequency_hz": self.dry_frequency_hz,
            "meshes": [asdict(mesh) for mesh in self.meshes],
            "limits": [dict(limit) for limit in self.limits],
            "load_cases": [asdict(load_case) for load_case in self.load_cases],
            **({"diagrams": [dict(diagram) for diagram in self.diagrams]} if self.diagrams else {}),
        }


def verdict_of(passed: bool, flags: tuple[str, ...]) -> str:
    return ("passes" if passed else "fails") + (f" ({'; '.join(flags)})" if flags else "")


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """One design, by the rules and by analysis. It passes only with both, and on both meshes."""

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

    def to_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "verdict": self.verdict,
            "mass_kg": self.mass_kg,
            **({"cost": self.rules.cost} if self.rules.cost else {}),
            "max_deflection_mm": self.analysis.max_deflection_mm,
            "governing": check_dict(self.governing),
            "case": self.case.to_toml(),
            "rules": self.rules.to_dict(),
            "analysis": self.analysis.to_dict(),
        }


@dataclass(frozen=True, kw_only=True)
class Round:
    """One step of the loop. `changes` holds each group's scantling before and after it."""

    number: int
    stage: str  # current, mend, rules, search or final
    summary: str
    mass_kg: float
    utilisation: float
    governing: str
    passed: bool | None  # None if the step was judged on the search's coarse mesh alone
    changes: Mapping[str, tuple[str, str]]
    flags: tuple[str, ...]

    @property
    def outcome(self) -> str:
        word = {True: "passes", False: "fails", None: "estimated"}[self.passed]
        shown = max(self.utilisation, 1.001) if self.passed is False else self.utilisation
        return f"{word} at {shown:.3f} ({'; '.join((self.governing, *self.flags))})"

    def __str__(self) -> str:
        return f"round {self.number}: {self.summary}: {self.mass_kg:.1f} kg, {self.outcome}"


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """The whole loop. If nothing passed, `final` is the nearest that was found, and its failing checks block it."""

    current: Assessment
    mended: Assessment | None
    rule_optimum: Assessment
    final: Assessment
    rounds: tuple[Round, ...] = field(repr=False)
    notes: tuple[str, ...]
    front: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)  # as an Optimum's

    @property
    def passed(self) -> bool:
        return self.final.passed

    @property
    def verdict(self) -> str:
        return self.final.verdict

    @property
    def blocked_by(self) -> list[Check]:
        return _blockers(self.final.checks)

    @property
    def designs(self) -> dict[str, Assessment]:
        """Those that exist, in the order of the comparison."""
        found = {
            "current": self.current,
            "mended": self.mended,
            "rule_optimum": self.rule_optimum,
            "final": self.final,
        }
        return {name: design for name, design in found.items() if design is not None}

    @property
    def mending_kg(self) -> float | None:
        """What the current layout must gain to pass; None if it could not be mended."""
        sound = self.current if self.current.passed else self.mended
        return sound.mass_kg["total"] - self.current.mass_kg["total"] if sound else None

    @property
    def saving_kg(self) -> float | None:
        """What optimising saves against the current design once that passes; None if either of them fails."""
        if self.mending_kg is None or not self.passed:
            return None
        return self.current.mass_kg["total"] + self.mending_kg - self.final.mass_kg["total"]

    def to_dict(self) -> dict[str, Any]:
        return _heading(self.current.case) | {
            "passed": self.passed,
            "verdict": self.verdict,
            "flags": list(self.final.analysis.flags),
            "mending_kg": self.mending_kg,
            "saving_kg": self.saving_kg,
            "blocked_by": [check_dict(check) for check in self.blocked_by],
            "warnings": list(self.current.rules.warnings),
            "notes": list(self.notes),
            "rounds": [asdict(step) for step in self.rounds],
            **_front(self.front),
            "mended": None,
            **{name: design.to_dict() for name, design in self.designs.items()},
        }


def _front(front: tuple[Mapping[str, Any], ...]) -> dict[str, Any]:
    return {"front": [dict(point) for point in front]} if front else {}


def _blockers(checks: tuple[Check, ...]) -> list[Check]:
    return [check for check in worst_of_each_kind(checks) if not check.passed]


def worst_of_each_kind(checks: tuple[Check, ...]) -> list[Check]:
    """The worst check of each kind among members that share a name but for their number; the worst first."""
    worst: dict[tuple[str, str, str, bool], Check] = {}
    for check in sorted(checks, key=lambda check: -check.utilisation):
        name = check.member.rstrip("0123456789")
        worst.setdefault((name, check.kind, check.clause, check.load_case is None), check)
    return list(worst.values())
