"""One design of a result, as the viewer, the report and the yard's files read it.

It is the result's JSON with its fields. Whatever a stored result lacks is None or empty, and is
then left out of what is shown.
"""

import dataclasses
import tomllib
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf, isclose
from pathlib import Path
from typing import Any

from hullproof.app.results.check_lists import worst_first
from hullproof.app.results.field_files import read_fields
from hullproof.app.results.fields import Fields
from hullproof.app.results.member_ids import group_by_name, place_of
from hullproof.app.results.verdicts import verdict_of
from hullproof.app.results.vtu_fields import read_vtu
from hullproof.app.results.workings import stored_steps, stored_working
from hullproof.cases.case import Case, case_from
from hullproof.cases.checks import Check, governing
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.members import BULKHEADS, in_hull
from hullproof.cases.workings import Working
from hullproof.optim.rules import craft_of

JsonObject = Mapping[str, Any]

_SAME_DEFLECTION = 1e-5  # relative: a VTU file holds single precision
_CHECK_ATTRIBUTES = {attribute.name for attribute in dataclasses.fields(Check)}


@dataclass(frozen=True)
class StoredFields:
    """Where a design's fields are: `stem` with .npz, or else with .vtu. `steps` are a deck's."""

    stem: Path
    stamp: int
    steps: Sequence[JsonObject] = ()

    @property
    def npz(self) -> Path:
        return Path(f"{self.stem}.npz")

    @property
    def vtu(self) -> Path:
        return Path(f"{self.stem}.vtu")

    def read(self, deflections: Sequence[float]) -> Fields | None:
        """Return the fields, or None if there are none or they are another result's.

        A VTU file has no stamp, but must deflect as one of the result's meshes did.
        """
        fields = read_fields(self.npz, self.stamp) if self.npz.is_file() else None
        if fields or not self.vtu.is_file():
            return fields
        fields = read_vtu(self.vtu, self.steps)
        if not deflections:
            return fields
        greatest = fields.deflection.max()
        agrees = any(isclose(greatest, other, rel_tol=_SAME_DEFLECTION) for other in deflections)
        return fields if agrees else None


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    """One design. `rules` and `analysis` are the JSON of `check` and `verify`; a deck has none.

    `only` names the one compartment of a whole hull to which its checks and fields are narrowed.
    """

    title: str
    name: str  # of the vessel
    case_text: str | None = field(default=None, repr=False)
    rules: JsonObject | None = field(default=None, repr=False)
    analysis: JsonObject | None = field(default=None, repr=False)
    passed: bool | None = None
    verdict: str = ""
    source: Fields | StoredFields | None = field(default=None, repr=False)
    only: str = ""

    @cached_property
    def fields(self) -> Fields | None:
        if isinstance(self.source, StoredFields):
            return self.source.read([mesh["max_deflection_mm"] for mesh in self.get("meshes", ())])
        return self.source

    @property
    def has_fields(self) -> bool:
        """Whether there are any, which is found without reading them."""
        if isinstance(self.source, StoredFields):
            return self.source.npz.is_file() or self.source.vtu.is_file()
        return self.source is not None

    @property
    def has_shells(self) -> bool:
        """Whether its fields have a surface to draw, which those of beams alone do not."""
        return self.fields is not None and len(self.fields.body.shells) > 0

    @cached_property
    def case(self) -> Case | None:
        """The stored case, resolved again. One that cannot be read is a warning, and None."""
        if self.case_text is None:
            return None
        try:
            return case_from(tomllib.loads(self.case_text), self.name, craft_of=craft_of)
        except (tomllib.TOMLDecodeError, CaseError) as error:
            warnings.warn(
                f"The case stored with '{self.title}' cannot be read, so it is not drawn: {error}",
                stacklevel=1,
            )
            return None

    @property
    def is_deck(self) -> bool:
        return self.rules is None and self.analysis is None

    def get(self, key: str, default: Any = None) -> Any:
        """Return a value of the rule check's JSON, or else of the analysis's."""
        for part in (self.rules, self.analysis):
            if part and part.get(key) is not None:
                return part[key]
        return default

    @property
    def mass(self) -> float:
        return float(self.get("mass_kg")["total"])

    @property
    def cost(self) -> float | None:
        cost = self.get("cost")
        return cost["total"] if isinstance(cost, Mapping) else cost

    @property
    def currency(self) -> str:
        cost = self.get("cost")
        if isinstance(cost, Mapping) and cost.get("currency"):
            return str(cost["currency"])
        return str(self.get("currency", ""))

    @property
    def not_checked(self) -> list[str]:
        """What the analysis leaves out, or with no analysis what the rules do."""
        return list((self.analysis or self.rules or {})["not_checked"])

    @cached_property
    def members(self) -> Mapping[str, JsonObject]:
        """The scantling in words and the mass of each group."""
        return dict(self.get("members", {}))

    def scantling(self, group: str, missing: str) -> str:
        """Return a group's scantling in words, or `missing` if the design has no such group."""
        return str(self.members.get(group, {}).get("scantling", missing))

    @cached_property
    def rule_checks(self) -> tuple[Check, ...]:
        return self._narrowed(_checks_in(self.rules))

    @cached_property
    def analysis_checks(self) -> tuple[Check, ...]:
        return self._narrowed(_checks_in(self.analysis))

    def _narrowed(self, checks: tuple[Check, ...]) -> tuple[Check, ...]:
        if not self.only:
            return checks
        places = self.places_in(self.only)
        return tuple(check for check in checks if place_of(check.member).place in places)

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.rule_checks + self.analysis_checks

    @cached_property
    def checks_by_member(self) -> dict[str, list[Check]]:
        """The worst first, both among members and within each."""
        by_member: dict[str, list[Check]] = {}
        for check in worst_first(self.checks):
            by_member.setdefault(check.member, []).append(check)
        return by_member

    @property
    def governing_stress(self) -> Check | None:
        """The analysis's stress that is nearest to its limit, or furthest over it."""
        stresses = [check for check in self.analysis_checks if is_stress(check)]
        return governing(stresses) if stresses else None

    @cached_property
    def _group_of_member(self) -> Mapping[str, str]:
        if self.case is None:
            return {}
        if not self.case.is_hull:
            return self.case.layout.group_of_member
        return {
            in_hull(part.compartment.name, member): in_hull(part.compartment.name, group)
            for part in self.case.layout.parts
            for member, group in part.group_of_member.items()
        }

    def group_of(self, member: str) -> str:
        """Return the group that gives a member its scantling, or the member if there is none."""
        return self._group_of_member.get(member) or group_by_name(member, self.members)

    @property
    def compartments(self) -> Sequence[JsonObject]:
        """Those of a whole hull, from aft. Each verdict is by the rules or by analysis alone."""
        return list(self.get("compartments", ()))

    def _entry_of(self, compartment: str) -> JsonObject:
        return next(each for each in self.compartments if each["name"] == compartment)

    def stretch_of(self, compartment: str) -> tuple[float, float]:
        """Return the x of a compartment's two ends."""
        aft, forward = self._entry_of(compartment)["x_mm"]
        return aft, forward

    def places_in(self, compartment: str) -> list[str]:
        """Return a compartment and the bulkheads at its ends, as `place_of` names them."""
        bulkheads = self._entry_of(compartment)["bulkheads"]
        return [compartment, *(f"{BULKHEADS}/{name}" for name in bulkheads)]

    def checks_in(self, compartment: str) -> list[Check]:
        """Return the checks of a compartment and of the bulkheads at its ends, the worst first."""
        places = self.places_in(compartment)
        by_member = self.checks_by_member.items()
        return worst_first(
            check for member, own in by_member if place_of(member).place in places for check in own
        )


def is_stress(check: Check) -> bool:
    return check.unit == "MPa" and "buckling" not in check.kind


def judged(
    title: str,
    rules: JsonObject | None,
    analysis: JsonObject | None,
    source: Fields | StoredFields | None = None,
) -> Design:
    """Return a design that has not been through the loop. A pass says what it rests on."""
    parts = [part for part in (rules, analysis) if part]
    passed = all(part["passed"] for part in parts)
    flags = tuple(analysis["flags"]) if analysis else ()
    caveats = _caveats(rules, analysis)
    return Design(
        title=title,
        name=parts[0]["name"],
        case_text=parts[0].get("case"),
        rules=rules,
        analysis=analysis,
        passed=passed,
        verdict=verdict_of(passed, (*caveats, *flags) if passed else flags),
        source=source,
    )


def _caveats(rules: JsonObject | None, analysis: JsonObject | None) -> list[str]:
    """Return each way in which a design was judged less fully than `run` would judge it."""
    caveats = []
    if analysis is None:
        caveats.append("by the rules alone, not analysed")
    if rules is None:
        caveats.append("by analysis alone, rules not checked")
    if analysis and len(analysis["meshes"]) == 1:
        caveats.append("on one mesh only")
    return caveats


def _checks_in(part: JsonObject | None) -> tuple[Check, ...]:
    if not part:
        return ()
    steps = stored_steps(part)
    return tuple(_check_from(entry, stored_working(entry, steps)) for entry in part["checks"])


def _check_from(entry: JsonObject, working: Working | None) -> Check:
    """Return the check that `check_dict` wrote as this entry."""
    given: dict[str, Any] = {}
    for name, value in entry.items():
        if name in _CHECK_ATTRIBUTES:
            given[name] = tuple(value) if isinstance(value, list) else value
    if isinstance(given.get("inputs"), dict):
        given["inputs"] = tuple(given["inputs"].items())
    # JSON has no infinity. Whichever side lost its number, the stored utilisation says how the
    # check ended.
    if given["required"] is None or (given["actual"] is None and entry["utilisation"] is None):
        given["required"] = inf
    if given["actual"] is None:
        given["actual"] = inf
    given["working"] = working
    return Check(**given)
