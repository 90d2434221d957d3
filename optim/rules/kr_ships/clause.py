"""A clause as text, and the members that it is asked of.

Each formula is written once, in the units of the rule: m and kPa in, and mm, cm² and cm³ out. The
search, the check and the report's working all read that text.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.members import Kind
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.base import Requirement, by_candidate
from hullproof.optim.rules.kr_ships.outline import RuleOutline, outline_of
from hullproof.optim.rules.kr_ships.ship import Relief, RuleShip
from hullproof.optim.rules.stating import Stated, Term, Worksheet
from hullproof.optim.rules.steel.clauses import Setting, SizedPlates, SizedSpans
from hullproof.optim.rules.steel.formulas import WATER
from hullproof.optim.rules.steel.terms import profile_terms

# How far a clause can be trusted. One with no mark was read in the rule.
RESTORED = " (restored from a damaged text)"
RECALLED = " (in part recalled)"
READING = " (hullproof's reading)"

OVER_SLOTS = 2.5  # the least depth of a member, in depths of those that pass through it
HEAD = "gamma * h"  # the pressure of a clause that works with a head

_LEAST_CAPACITY = 1e-3


def part_10(article: str, mark: str = "") -> str:
    return f"KR 2025 Part 10, {article}{mark}"


def part_3(article: str, mark: str = "") -> str:
    return f"KR 2025 Part 3, {article}{mark}"


class Clause(NamedTuple):
    """One demand, for the members `where` it holds.

    A `capacity` is given unless that is simply the member's thickness, modulus or inertia.
    `pressure` is the formula of ``P``.
    """

    kind: Literal["thickness", "modulus", "inertia", "proportion", "area", "buckling"]
    what: str
    source: str
    demand: str
    terms: tuple[Term, ...] = ()
    where: Mask | bool = True
    pressure: str = ""
    capacity: str = ""
    unit: str = "mm"

    def only(self, where: Mask | bool) -> "Clause":
        return self._replace(where=np.logical_and(self.where, where))

    def relieved(self, relief: Relief) -> "Clause":
        """Return it for a restricted service. A floor above the full demand does not raise that."""
        parts = [f"{relief.share:g} * R_0"] if relief.share else []
        parts += [f"{relief.size:g}"] if relief.size else []
        if not parts:
            return self
        taken = parts[0] if len(parts) == 1 else f"min({', '.join(parts)})"
        unit = "cm³" if self.kind == "modulus" else "mm"
        whole = Term("R_0", self.demand, unit, "asked for unrestricted service")
        return self._replace(
            source=f"{self.source}; Guidance 1/201",
            demand=f"min(R_0, max(R_0 - {taken}, {relief.least:g}))",
            terms=(*self.terms, whole),
        )


def least_size(
    what: str, source: str, demand: str, capacity: str, *terms: Term, pressure: str = ""
) -> Clause:
    """Return the clause that one size in mm does not pass another."""
    return Clause("proportion", what, source, demand, terms, pressure=pressure, capacity=capacity)


def web_thickness(what: str, source: str, demand: str, *terms: Term, pressure: str = "") -> Clause:
    return least_size(f"web of {what}", source, demand, "t_w", *terms, pressure=pressure)


def least_depth(what: str, source: str, demand: str, *terms: Term) -> Clause:
    return least_size(f"depth of {what}", source, demand, "h_p", *terms)


def head(formula: str) -> Term:
    return Term("h", formula, "m", "head")


def factor(symbol: str, value: Array | float, meaning: str = "coefficient") -> Term:
    return Term(symbol, value, "", meaning)


def required_by(ship: RuleShip, clause: Clause, terms: Iterable[Term], count: int) -> Requirement:
    """Return a clause worked out for so many members. With no capacity, `actual` is left as 1."""
    own = (*terms, *clause.terms)
    pressure = [Term("P", clause.pressure, "kPa", "")] if clause.pressure else []
    sheet = Worksheet((*ship.terms, Term("gamma", WATER, "kPa/m", ""), *own, *pressure))
    required = np.where(clause.where, sheet.value(clause.demand), np.zeros(count))
    actual = np.maximum(sheet.value(clause.capacity or "1"), _LEAST_CAPACITY)
    capacity = clause.capacity
    if (actual == _LEAST_CAPACITY).any():
        capacity = f"max({capacity}, {_LEAST_CAPACITY})"
    return Requirement(
        clause.kind,
        clause.what,
        clause.source,
        required,
        np.atleast_1d(actual),
        clause.unit,
        pressure_kpa=sheet.value("P") + np.zeros(count) if pressure else None,
        stated=Stated(clause.demand, capacity, lambda: own, clause.pressure),
    )


@dataclass(frozen=True, eq=False)
class _Members:
    """Some members of one group, and the tanks that their plating bounds."""

    ship: RuleShip
    setting: Setting
    tanks: list[Tank]

    @cached_property
    def outline(self) -> RuleOutline:
        return outline_of(self.setting.layout.section)

    def above_base(self, z_mm: Array | float) -> Array:
        return (np.asarray(z_mm) - self.ship.vessel.base_mm) / 1e3

    def height(self, symbol: str, z_mm: Array | float, of: str) -> Term:
        return Term(symbol, self.above_base(z_mm), "m", f"height of {of} above the base")


@dataclass(frozen=True, eq=False)
class RuleFields(_Members):
    """Plate fields, with their plate."""

    sized: SizedPlates

    @property
    def plates(self) -> Plates:
        return self.sized.plates

    @property
    def k(self) -> float:
        return self.ship.k(self.sized.metal)

    @property
    def are_transverse(self) -> Mask:
        """Which are framed across the hull."""
        return self.plates.length < self.plates.width

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        return (
            Term("S", self.plates.short / 1e3, "m", "spacing"),
            Term("l", self.plates.long / 1e3, "m", "long side"),
            Term("t", self.sized.with_strips, "mm", "thickness"),
            self.height("z", self.plates.z.min(axis=1), "its lower edge"),
            factor("k", self.k, "material factor"),
        )

    def requirement(self, clause: Clause) -> Requirement:
        asked = required_by(self.ship, clause, self.terms, len(self.plates.number))
        if clause.capacity:
            return asked
        assert asked.stated is not None
        return self.sized.thickness(
            asked.what, asked.clause, asked.required, asked.stated, asked.pressure_kpa
        )


@dataclass(frozen=True, eq=False)
class RuleSpans(_Members):
    """Spans of stiffeners, with their profile on its plating."""

    sized: SizedSpans

    @property
    def spans(self) -> Spans:
        return self.sized.spans

    @property
    def k(self) -> float:
        return self.ship.k(self.sized.metal)

    @property
    def panel(self) -> Panel | None:
        """That on which they stand. A frame's span may run on to others."""
        name = self.setting.group.panel
        return self.setting.layout.section.panel(name) if name else self.spans.panel

    @property
    def are_carrying(self) -> Mask:
        return self.spans.carried > 0

    @cached_property
    def profile(self) -> Table:
        return by_candidate(self.setting.sizes[self.setting.group.id])

    @property
    def hole(self) -> float:
        holes = self.setting.group.holes
        return holes.diameter if holes else 0.0

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        return (
            Term("S", self.spans.breadth / 1e3, "m", "spacing, or breadth carried"),
            Term("l", self.spans.length / 1e3, "m", "span"),
            self.height("z", self.spans.z, "its middle"),
            factor("k", self.k, "material factor"),
            *profile_terms(self.profile),
        )

    @property
    def net_depth(self) -> Term:
        """``d_0``, less slots or holes. A search takes the deepest slots that the rule allows."""
        layout = self.setting.layout
        group = self.setting.group
        height = self.profile["height"]
        slot = height / OVER_SLOTS
        if self.setting.each_member and group.is_set:
            crossing: Kind = "frames" if group.kind == "longitudinals" else "longitudinals"
            depths = (each.profile.height for each in layout.on_panel(group.panel, crossing))
            slot = np.array(max((depth for depth in depths if depth < height.max()), default=0.0))
        depth = np.maximum(height - np.maximum(slot, self.hole), 1.0)
        return Term("d_0", depth, "mm", "depth, less slots or holes")

    def gap(self, column: str) -> Array | float:
        """Return its `tripping_spacing` or its `web_stiffener_spacing`, which a search may vary."""
        return self.profile.get(column, getattr(self.setting.group.connections, column))

    def requirement(self, clause: Clause) -> Requirement:
        """Return a clause for these spans. One that takes a span of its own names that ``l``."""
        asked = required_by(self.ship, clause, self.terms, len(self.spans.length))
        stated = asked.stated
        assert stated is not None
        if clause.kind == "inertia":
            return self.sized.inertia(asked.what, asked.clause, asked.required, stated)
        if clause.kind != "modulus":
            return asked
        own = (term.value for term in clause.terms if term.symbol == "l")
        span = next((np.zeros(len(asked.required)) + np.asarray(value) for value in own), None)
        return self.sized.modulus(
            asked.what, asked.clause, asked.required, stated, asked.pressure_kpa, span
        )


def face_thickness(beams: RuleSpans, source: str) -> Clause:
    """Return that a face is as thick as its web. One that is just so would govern every design."""
    flange = beams.profile["flange"]
    differs = (flange > 0) & (flange != beams.profile["web"])
    return least_size("thickness of a face plate", source, "t_w", "t_f").only(differs)


def face_plate(beams: RuleSpans) -> list[Clause]:
    """Return what 1/302.4 asks of the face of a floor, a transverse or a girder."""
    free = np.minimum(beams.spans.length, beams.gap("tripping_spacing")) / 1e3
    length = Term("l_t", free, "m", "lesser of the span and the tripping brackets' spacing")
    source = part_10("1/302.4")
    return [
        least_size("breadth of a face plate", source, "2.7 * sqrt(h_p * l_t)", "b_f", length),
        face_thickness(beams, source),
    ]


def web_panel(beams: RuleSpans) -> Term:
    """Return ``S_1``."""
    side = np.minimum(beams.profile["web_height"], beams.gap("web_stiffener_spacing")) / 1e3
    return Term("S_1", side, "m", "lesser of the web's depth and its stiffeners' spacing")
