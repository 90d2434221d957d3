"""The building constraints of one case: those that it writes, and the defaults for the rest."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.files.resolve_materials import first_ply_of
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import SET_KINDS, Group
from hullproof.cases.materials.makes import Make
from hullproof.optim.building.laminate import FirstPly, Laminates, PlyDrops, moulded, shell_of
from hullproof.optim.building.metal import FewPlates, RolledSections
from hullproof.optim.building.reserve import usable_shares
from hullproof.optim.building.sections import FewSections, rings_of
from hullproof.optim.building.sizes import Depths, SpacingLimit, spacing_of
from hullproof.optim.building.steps import SmallSteps
from hullproof.optim.building.terms import BuildTerm, MemberLimit, SharedConstraint, Sieve

RESERVE = "max_utilisation"  # the one key that is no part of a `Building`

_FABRICS = 3
_SECTIONS: dict[Make, int] = {"laminate": 4, "metal": 8}
_SECTIONS_OF_A_HULL = 2  # times those of a module
_PLATES = 4
_PLATES_OF_A_HULL = 6
_ROLLED_BELOW = 200.0  # mm
_STEP = 1.5  # the ratio of depths, or of thicknesses, across a bulkhead
_LEAST_SPACING = 250.0  # mm
_RANGE_KEYS = {"frames": "frame_spacing_mm", "longitudinals": "longitudinal_spacing_mm"}


@dataclass(frozen=True)
class Building:
    """All that binds a search, but for `max_utilisation`, which `reserve` brings into its rules.

    A whole hull's has only what is `shared`, and the `steps` at its bulkheads. A compartment's has
    the rest. It only prices the labels of those `of_the_hull`, and keeps to what is `agreed`.
    """

    limits: tuple[MemberLimit, ...] = ()
    spacings: tuple[SpacingLimit, ...] = ()
    shared: tuple[SharedConstraint, ...] = ()
    steps: SmallSteps | None = None
    of_the_hull: tuple[SharedConstraint, ...] = ()
    agreed: tuple[Sieve, ...] = ()

    @property
    def keys_on_each_member(self) -> set[str]:
        """The keys that narrow a search from its start. It may then find nothing that passes."""
        return {each.term.key for each in self.limits} | {each.term.key for each in self.spacings}

    def checks(self, layout: Layout) -> list[Check]:
        constraints = (*self.shared, *self.limits, *self.spacings, *filter(None, [self.steps]))
        return [check for constraint in constraints for check in constraint.checks(layout)]

    def unmet(self, layout: Layout) -> list[Check]:
        return [check for check in self.checks(layout) if not check.passed]

    def excess(self, layout: Layout) -> float:
        """Return the sum of the shares by which a design misses them."""
        return sum(check.utilisation - 1 for check in self.unmet(layout))

    def sieves(self, group: Group) -> list[Sieve]:
        """Return those of the limits on a group alone."""
        sieves = (*(limit.sieve for limit in self.limits), *self.agreed)
        return [sieve for sieve in sieves if sieve.binds(group)]


def key_of(check: Check) -> str:
    """Return the key of [build] that a check comes from."""
    return check.clause.partition(".")[2]


def broken_keys(case: Case) -> frozenset[str]:
    """Return the keys that a case writes, and that its own design does not meet."""
    written = BuildingTerms(case, case.layout, with_defaults=False).building
    return frozenset(map(key_of, written.unmet(case.layout)))


def written_checks(case: Case, rule_checks: Sequence[Check]) -> tuple[Check, ...]:
    """Return the checks of the case's design against the constraints that it writes."""
    table = case.file.build
    layout = case.layout
    checks = BuildingTerms(case, layout, with_defaults=False).building.checks(layout)
    share_of = usable_shares(case)
    if of_free := [check for check in rule_checks if share_of(check.member) < 1]:
        worst = governing(of_free)
        asked = (f"utilisation ({worst.what})", worst.utilisation, table.max_utilisation, "")
        checks.append(BuildTerm(RESERVE).check(worst.member, *asked))
    return tuple(checks)


@dataclass(frozen=True)
class BuildingTerms:
    """Reads a case's [build] table, for designs that have the groups of this `layout`.

    Attributes:
        exempt: the groups that no default binds.
        lifted: the keys that are left out, whether written or not.
        rolled_in_stock: whether there are rolled sections to take the place of small welded ones.
    """

    case: Case
    layout: Layout
    with_defaults: bool
    exempt: frozenset[str] = frozenset()
    lifted: Collection[str] = ()
    rolled_in_stock: bool = False

    @cached_property
    def building(self) -> Building:
        shared = (*self._laminates(), *self._plates(), *self._sections())
        if self.case.is_hull:
            ratio = self._value("max_step", _STEP)
            steps = SmallSteps(self._term("max_step"), ratio) if ratio else None
            return Building(shared=shared, steps=steps)
        own = Building(tuple(self._limits()), tuple(self._spacings()))
        return replace(own, of_the_hull=shared) if self.case.whole else replace(own, shared=shared)

    @property
    def _is_a_hull(self) -> bool:
        return self.case.is_hull or self.case.whole is not None

    def _is_written(self, key: str) -> bool:
        return getattr(self.case.file.build, key) is not None

    def _value(self, key: str, default: Any = None) -> Any:
        """Return what a key says, or else its default. If that is false, the key does not bind."""
        table = self.case.file.build
        if key in self.lifted:
            return None
        if self._is_written(key):
            return getattr(table, key)
        return default if self.with_defaults and table.simple else None

    def _term(self, key: str) -> BuildTerm:
        return BuildTerm(key, frozenset() if self._is_written(key) else self.exempt)

    def _has(self, make: Make) -> bool:
        return any(group.scantling.make == make for group in self.layout.groups if group.scantling)

    def _limits(self) -> Iterator[MemberLimit]:
        if depths := self._value("max_depth_mm"):
            yield Depths(self._term("max_depth_mm"), depths)
        if below := self._value("rolled_below_mm", _ROLLED_BELOW if self.rolled_in_stock else None):
            yield RolledSections(self._term("rolled_below_mm"), below)
        if self._value("first_ply") and (first := first_ply_of(self.case.file)):
            platings = frozenset(group.id for group in moulded(self.layout))
            yield FirstPly(self._term("first_ply"), first.name, platings)
        if drop := self._value("max_ply_drop"):
            yield PlyDrops(self._term("max_ply_drop"), drop)

    def _spacings(self) -> Iterator[SpacingLimit]:
        """Yield them. The default gives way to a range in [optimize], and to the case's design."""
        own = self.case.layout
        for kind in SET_KINDS:
            has_range = {kind, _RANGE_KEYS[kind]} & self.case.file.optimize.model_fields_set
            in_file = [spacing_of(own, group) for group in own.of_kind(kind) if group.present]
            default = None if has_range else min([_LEAST_SPACING, *in_file])
            if least := self._value("min_spacing_mm", default):
                yield SpacingLimit(self._term("min_spacing_mm"), kind, least)
        if step := self._value("frame_spacing_step_mm"):
            yield SpacingLimit(self._term("frame_spacing_step_mm"), "frames", step, in_steps=True)

    def _laminates(self) -> Iterator[Laminates]:
        """Yield the one constraint on fabrics and the base laminate, if either binds."""
        most = self._value("max_fabrics", _FABRICS)
        shell: set[str] = set()
        if self._value("base_laminate", True):
            shell = shell_of(self.layout) - self._term("base_laminate").exempt
        if (most or shell) and self._has("laminate"):
            term = self._term("max_fabrics") if most else None
            yield Laminates(term, most or 0, frozenset(shell), self._value("max_ply_drop"))

    def _plates(self) -> Iterator[FewPlates]:
        most = self._value("max_plates", _PLATES_OF_A_HULL if self._is_a_hull else _PLATES)
        if most and self._has("metal"):
            yield FewPlates(self._term("max_plates"), most)

    def _sections(self) -> Iterator[FewSections]:
        """Yield one for all stiffeners if the number is written, or else one for each make."""
        rings = rings_of(self.layout) if self._value("ring_frames") else {}
        times = _SECTIONS_OF_A_HULL if self._is_a_hull else 1
        makes: Sequence[Make | None] = [make for make in _SECTIONS if self._has(make)]
        if self._is_written("max_profiles"):
            makes = [None]
        for make in makes:
            most = self._value("max_profiles", times * _SECTIONS[make] if make else None)
            if most or rings:
                term = self._term("max_profiles") if most else None
                yield FewSections(term, most or 0, make, rings)
