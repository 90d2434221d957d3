"""What `check`, `optimize`, `verify` and `run` return.

Each result is frozen, and `to_dict` gives the JSON that its command prints.
"""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from hullproof.app.results.fields import Fields
from hullproof.app.results.heading import heading
from hullproof.app.results.member_ids import without_number
from hullproof.app.results.workings import steps_by_key, working_keys
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.girder import section_properties
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.part_count import part_count
from hullproof.cases.hull.quantities import group_mass, mass_centre, mass_table
from hullproof.cases.materials.scantlings import metal_in
from hullproof.optim.rules import rule_set

DISCLAIMER = "This is a design tool, not class approval."
MOST_ALTERNATIVES = 5
LEAST_FAILURE_SHOWN = 1.001  # so that, to three decimals, what fails never reads as 1.000


def check_dict(check: Check) -> dict[str, Any]:
    """Return a check as JSON, without the attributes that it leaves unset."""
    entry = {}
    for name, value in vars(check).items():
        is_set = value is not None and value is not False
        if is_set and name not in ("criterion_id", "working"):
            entry[name] = value
    if check.inputs:
        entry["inputs"] = dict(check.inputs)
    if check.working:
        entry |= working_keys(check.working)
    entry["utilisation"] = check.utilisation
    return entry


def worst_first(checks: Iterable[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: -check.utilisation)


def worst_of_each_kind(checks: Iterable[Check]) -> list[Check]:
    """Return the worst check of each kind among members that differ only in their number.

    The worst comes first. The rules' checks and the analysis's are kept apart.
    """
    worst: dict[tuple[str, str, str, bool], Check] = {}
    for check in worst_first(checks):
        by_the_rules = check.load_case is None
        kind = (without_number(check.member), check.kind, check.clause, by_the_rules)
        worst.setdefault(kind, check)
    return list(worst.values())


def blockers(checks: Iterable[Check]) -> list[Check]:
    """Return the worst failure of each kind."""
    return [check for check in worst_of_each_kind(checks) if not check.passed]


def verdict_of(passed: bool, flags: tuple[str, ...]) -> str:
    """Return "passes" or "fails", with the flags in brackets."""
    word = "passes" if passed else "fails"
    return f"{word} ({'; '.join(flags)})" if flags else word


def local_words(group: Group) -> str:
    """Return what an insert or a solid zone is made of."""
    if group.kind == "solid":
        return "solid in place of the core"
    return f"{group.scantling} {'plate' if metal_in(group.scantling) else 'more'}"


def describe(group: Group) -> str:
    """Return a group's scantling in words."""
    if group.kind == "strip" and group.at == BULKHEADS:
        return f"{group.scantling}, at both"
    if group.is_local:
        return f"{local_words(group)}, {group.rectangle}"
    connections = f"; {group.connections}" if group.connections else ""
    if group.kind == "carling":
        return f"{group.scantling}, at girth {group.positions[0]:.0f}{connections}"
    if group.is_set or group.kind in ("pillars", "floors"):
        return f"{len(group.positions)} x {group.scantling}{connections}"
    return f"{group.scantling}{connections}"


def changes_between(before: Layout, after: Layout) -> dict[str, tuple[str, str]]:
    """Return the scantling before and after, in words, of each group in which they differ."""
    old = {group.id: describe(group) for group in before.groups if group.present}
    new = {group.id: describe(group) for group in after.groups if group.present}
    return {
        group: (old.get(group, "none"), new.get(group, "none"))
        for group in old | new
        if old.get(group) != new.get(group)
    }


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
        """Gross area, neutral axis and inertia of the whole section."""
        return section_properties(self.case.layout)

    def _summary(self) -> dict[str, Any]:
        summary = super()._summary() | {"section": self.section}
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
        return super()._summary() | {"blocked_by": blocked_by} | _front_dict(self.front)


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


@dataclass(frozen=True, kw_only=True)
class Round:
    """One step of the loop. `changes` holds each group's scantling before and after it.

    Example:
        >>> step = Round(number=2, stage="mend", summary="enlarged", mass_kg=640.0,
        ...              utilisation=0.98, governing="keel", passed=True, changes={}, flags=())
        >>> print(step)
        round 2: enlarged: 640.0 kg, passes at 0.980 (keel)
    """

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
        utilisation = self.utilisation
        if self.passed is False:
            utilisation = max(utilisation, LEAST_FAILURE_SHOWN)
        return f"{word} at {utilisation:.3f} ({'; '.join((self.governing, *self.flags))})"

    def __str__(self) -> str:
        return f"round {self.number}: {self.summary}: {self.mass_kg:.1f} kg, {self.outcome}"


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """The whole loop. If nothing passed, `final` is the nearest, and its failing checks block it.

    Attributes:
        mended, rule_optimum: None if it had no verdict, as under `final_only`.
        alternatives: other designs of the search that pass, the best first.
        limit_costs: for each limit of the analysis that governs, an estimate of the mass that
            easing it would save.
        interrupted: whether Ctrl-C ended the run. `final` is then the best that had passed.

    Example:
        >>> import hullproof
        >>> quick = [
        ...     "module.length_mm=600", "verify.element_size_mm=400", "optimize.fabrics=['CSM600']",
        ...     "panels.bottom.frames.count=0", "optimize.frames={min=0, max=0}",
        ...     "panels.side.frames.count=0", "optimize.longitudinals={min=0, max=0}",
        ... ]
        >>> result = hullproof.run(hullproof.load_case("launch", quick))
        >>> result.passed, result.saving_kg > 0
        (True, True)
    """

    current: Assessment
    mended: Assessment | None
    rule_optimum: Assessment | None
    final: Assessment
    rounds: tuple[Round, ...] = field(repr=False)
    notes: tuple[str, ...]
    front: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)  # as an Optimum's
    alternatives: tuple[Assessment, ...] = field(default=(), repr=False)
    limit_costs: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    interrupted: bool = False

    @property
    def passed(self) -> bool:
        return self.final.passed

    @property
    def verdict(self) -> str:
        return self.final.verdict

    @property
    def blocked_by(self) -> list[Check]:
        return blockers(self.final.checks)

    @property
    def designs(self) -> dict[str, Assessment]:
        """Those that exist, in the order of the comparison."""
        designs = {
            "current": self.current,
            "mended": self.mended,
            "rule_optimum": self.rule_optimum,
            "final": self.final,
        }
        return {name: design for name, design in designs.items() if design is not None}

    @property
    def mending_kg(self) -> float | None:
        """What the current layout must gain to pass; None if it was not mended."""
        sound = self.current if self.current.passed else self.mended
        return sound.mass_kg["total"] - self.current.mass_kg["total"] if sound else None

    @property
    def saving_kg(self) -> float | None:
        """What optimising saves against the current design once that passes, if both pass."""
        if self.mending_kg is None or not self.passed:
            return None
        return self.current.mass_kg["total"] + self.mending_kg - self.final.mass_kg["total"]

    def _alternative_dict(self, other: Assessment) -> dict[str, Any]:
        changes = changes_between(self.final.case.layout, other.case.layout)
        return other._headlines() | {"changes": changes}

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that `hullproof run` prints."""
        return {
            **heading(self.current.case.name),
            "passed": self.passed,
            "verdict": self.verdict,
            "flags": list(self.final.analysis.flags),
            "interrupted": self.interrupted,
            "mending_kg": self.mending_kg,
            "saving_kg": self.saving_kg,
            "blocked_by": [check_dict(check) for check in self.blocked_by],
            "warnings": list(self.current.rules.warnings),
            "notes": list(self.notes),
            "rounds": [asdict(step) for step in self.rounds],
            **_front_dict(self.front),
            "alternatives": [self._alternative_dict(other) for other in self.alternatives],
            "limit_costs": [dict(cost) for cost in self.limit_costs],
            **dict.fromkeys(("mended", "rule_optimum")),  # unless the next line has them
            **{name: design.to_dict() for name, design in self.designs.items()},
        }


class RunInterrupted(KeyboardInterrupt):
    """Ctrl-C ended a run. `result` has the best design that had passed, or is None if none had.

    Example:
        >>> import hullproof
        >>> def press_ctrl_c(line):
        ...     raise KeyboardInterrupt
        >>> try:
        ...     hullproof.run(hullproof.load_case("tour-boat"), status=press_ctrl_c)
        ... except hullproof.RunInterrupted as interrupt:
        ...     print(interrupt.result)
        None
    """

    def __init__(self, result: RunResult | None) -> None:
        super().__init__()
        self.result = result


def _front_dict(front: tuple[Mapping[str, Any], ...]) -> dict[str, Any]:
    return {"front": [dict(point) for point in front]} if front else {}
