"""What a steel rule's formulas are given: members with their sizes, and the hull girder's bending.

Each turns what a clause asks into a `Requirement`. Where a clause asks 0, it does not apply.
Tables of sizes have a last axis of one, to broadcast against the members.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.stack import PlatedProfile, Values
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.base import Requirement, Sizes
from hullproof.optim.rules.stating import Stated, Term

UNCONFIRMED = " (unconfirmed)"
OWN = "hullproof's own, where the rule as known is silent"

_LEAST_RESERVE = 1e-3  # MPa: left for the hull girder, however much other loads have taken
_LEAST_MOMENT = 1e-9  # N.mm²: for a field that is never compressed
_INPUT_DECIMALS = 3


def marked(clause: str, *, unconfirmed: bool) -> str:
    """Return a clause, with its mark if it is unconfirmed."""
    return clause + UNCONFIRMED if unconfirmed else clause


def proportion(
    what: str, clause: str, required: Values, actual: Values, stated: Stated, column: str = ""
) -> Requirement:
    """Return the requirement that one size in mm does not pass another."""
    least = np.asarray(required)
    has = np.asarray(actual)
    return Requirement("proportion", what, clause, least, has, "mm", None, stated, column=column)


def listed(
    requirements: Iterable[Requirement],
    members: Sequence[str],
    inputs: Mapping[str, Array] | None = None,
) -> list[Requirement]:
    """Return requirements as they are checked: under these ids, and where they ask something.

    A requirement's own inputs count before those that are given here.
    """

    def rounded(own: Mapping[str, Any] | None) -> dict[str, list[float]]:
        return {
            name: [round(value, _INPUT_DECIMALS) for value in np.asarray(values).tolist()]
            for name, values in {**(inputs or {}), **(own or {})}.items()
        }

    return [
        replace(each, applies=each.required > 0, members=members, inputs=rounded(each.inputs))
        for each in requirements
    ]


class Setting(NamedTuple):
    """The group that members belong to, in the prism of this `number` of a design.

    Unless `each_member` is wanted, a search is asking, and the other groups' sizes may yet change.
    """

    layout: Layout
    group: Group
    sizes: Sizes
    number: int
    bending: "HullBending"
    each_member: bool


@dataclass(frozen=True, eq=False)
class SizedPlates:
    """Plate fields and their plate. `strips` is the thickness that strips add to each field."""

    plates: Plates
    metal: Metal
    plate: Table
    strips: Array
    setting: Setting

    @cached_property
    def with_strips(self) -> Array:
        return self.plate["thickness"] + self.strips

    @cached_property
    def load_height(self) -> Array:
        """z at each field's middle; or half a spacing above its foot, if it is framed upright."""
        plates = self.plates
        return np.minimum(plates.z.mean(axis=1), plates.z.min(axis=1) + plates.short / 2)

    def thickness(
        self,
        what: str,
        clause: str,
        required: Values,
        stated: Stated,
        pressure_kpa: Array | None = None,
    ) -> Requirement:
        """Return the requirement of a least thickness, in mm."""
        by_field = np.zeros(len(self.strips)) + required
        return Requirement(
            "thickness", what, clause, by_field, self.with_strips, "mm", pressure_kpa, stated
        )


@dataclass(frozen=True, eq=False)
class SizedSpans:
    """Spans and their profile on its attached plating.

    For a search, spans with the same breadth of plating are folded into the worst of them. `beam`
    then has one entry for each breadth, and `alike` (breadths, spans) says which spans have it.
    """

    spans: Spans
    metal: Metal
    beam: PlatedProfile
    setting: Setting
    alike: Mask | None = None

    def modulus(
        self,
        what: str,
        clause: str,
        required: Array,
        stated: Stated,
        pressure_kpa: Array | None = None,
        span_m: Array | None = None,
    ) -> Requirement:
        """Return the requirement of a least section modulus, in cm³.

        `span_m` is the span that the rule takes, if that is not the member's own.
        """
        whole = Requirement("modulus", what, clause, required, self._modulus, "cm3", pressure_kpa)
        return self._folded(whole, stated, span_m)

    def shear_area(
        self, what: str, clause: str, required: Array, stated: Stated, pressure_kpa: Array
    ) -> Requirement:
        """Return the requirement of a least area of web, in cm²."""
        actual = self.beam.web_area / 1e2
        whole = Requirement("shear-area", what, clause, required, actual, "cm2", pressure_kpa)
        return self._folded(whole, stated)

    def inertia(self, what: str, clause: str, required: Array, stated: Stated) -> Requirement:
        """Return the requirement of a least moment of inertia, in cm⁴."""
        actual = self.beam.inertia / 1e4
        return self._folded(Requirement("inertia", what, clause, required, actual, "cm4"), stated)

    @cached_property
    def _modulus(self) -> Array:
        return self.beam.modulus / 1e3

    def _folded(
        self, whole: Requirement, stated: Stated, span_m: Array | None = None
    ) -> Requirement:
        """Return the requirement for a search, or else for each span with its working."""
        if self.alike is None:
            if whole.kind != "shear-area":  # the capacity counts the attached plating
                stated = stated._replace(beside=("b_e",))
            inputs = None if span_m is None else {"span_m": span_m.tolist()}
            return replace(whole, stated=stated, inputs=inputs)
        worst = (whole.required * self.alike).max(axis=1)
        return Requirement(whole.kind, whole.what, whole.clause, worst, whole.actual, whole.unit)


@dataclass(frozen=True, kw_only=True)
class HullBending:
    """The hull girder's moments, both positive in kN.m, on one section in mm.

    `middle_inertia` is that at mid-length. It differs from `inertia` at the ends of a loft.
    """

    hogging: float
    sagging: float
    neutral_axis: float
    inertia: float
    middle_inertia: float

    def compressing(self, z: Array) -> Array:
        """Return moment times lever, in N.mm², for the greatest compression at each height."""
        lever = z - self.neutral_axis
        return 1e6 * np.maximum(self.sagging * lever, -self.hogging * lever)

    def gradient(self, z: Array) -> Array:
        """Return the lesser over the greater compression at two edges (fields, 2), from 0 to 1."""
        at_edges = self.compressing(z)
        levers = z - self.neutral_axis
        is_on_one_side = levers[:, 0] * levers[:, 1] > 0
        greatest = np.maximum(at_edges.max(axis=1), _LEAST_MOMENT)
        return at_edges.min(axis=1) / greatest * is_on_one_side

    def in_either_sense(self, z: Array) -> Array:
        """Return moment times lever, in N.mm², for the greatest stress at each height."""
        return 1e6 * max(self.sagging, self.hogging) * np.abs(z - self.neutral_axis)

    def terms(self, z: Values) -> list[Term]:
        """Return the terms of the stress at these heights."""
        return [
            Term("e", (z - self.neutral_axis) / 1e3, "m", "height above the neutral axis"),
            Term("I_H", self.inertia / 1e12, "m⁴", "inertia of the hull girder"),
        ]

    def stress(
        self,
        kind: str,
        what: str,
        clause: str,
        moment: Array,
        allowed: Array,
        stated: Stated,
        local: Values = 0.0,
    ) -> Requirement:
        """Return the limit on the stress from a moment times its lever.

        `local` is the stress that other loads add to it.
        """
        reserve = np.maximum(allowed - local, _LEAST_RESERVE)
        least_inertia = moment * (self.middle_inertia / self.inertia) / reserve
        stress = moment / self.inertia + local
        return Requirement(
            kind, what, clause, stress, allowed, "MPa", None, stated, least_inertia=least_inertia
        )
