"""The plate fields of a panel as the rule measures them: clear sizes, pressure and curvature.

A floor that reaches across the panel cuts a field into parts. Each part is checked as a plate of
its own, and the field's check is that of its worst part: the longest, but for their pressures.
A lofted part is as wide as its widest section, and as curved as its flattest.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PlateField, plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import edges_of
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.rules.base import Influence, Requirement, Sizes
from hullproof.optim.rules.iso12215.curvature import curvature_factor, flat_stretch
from hullproof.optim.rules.iso12215.immersion import Exposure, Immersion
from hullproof.optim.rules.iso12215.pressures import LEAST_AREA_FACTOR, Element
from hullproof.optim.rules.iso12215.shell import floors_across, parted
from hullproof.optim.rules.iso12215.supports import OVERHANGING, run_on
from hullproof.optim.rules.stating import Term

_LEAST_SIDE = 1.0  # mm that are left to a field which its hats would cover
# A lofted curve is measured in many sections: one that turns from full to hollow is flat between.
_CURVE_SECTIONS = 17
_MOST_SLACK = 0.07  # the most by which a wider hat is taken to raise a plate's utilisation


class LoadedPlates(NamedTuple):
    """Rectangular plates under pressure. Each array broadcasts to (candidates, plates).

    Attributes:
        pressure: in kPa.
        length, width: the clear sides in mm, along the plating's 0° direction and across it.
        curvature: kC.
    """

    pressure: Array
    length: Array
    width: Array
    curvature: Array | float = 1.0

    @property
    def short(self) -> Array:
        return np.minimum(self.length, self.width)

    @property
    def long(self) -> Array:
        return np.maximum(self.length, self.width)


@dataclass(frozen=True)
class MeasuredFields:
    """The plate fields of one panel, in their parts between floors.

    Attributes:
        parts: each has the id of its field.
        sides: (2, parts) between centre lines, along x and along the girth.
        bounded_by: for each group, (2, parts) how many of its members bound each of the `sides`.
        hollow: the groups of hats that have no core to hold the plating under them.
        crown: (parts,) as a share of the side along the girth.
        flat: (parts,) the longest stretch of the girth that is too flat to be relieved.
    """

    panel: Panel
    parts: tuple[PlateField, ...]
    exposure: Exposure
    sides: Array
    bounded_by: dict[str, Array]
    hollow: tuple[str, ...]
    crown: Array
    flat: Array

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """The ids of the whole fields."""
        return tuple(dict.fromkeys(part.id for part in self.parts))

    @property
    def are_parted(self) -> bool:
        return len(self.ids) < len(self.parts)

    def _clear_sides(self, sizes: Sizes) -> tuple[Array, Array]:
        """Return the lengths and the widths between the bases of hats, each (candidates, parts).

        The plating under a hollow hat is a span too, and counts if it is the longer.
        """
        bases = np.zeros((1, 1, 1))
        for group, counts in self.bounded_by.items():
            bases = bases + counts * sizes[group]["width"][:, None, None] / 2
        clear = self.sides - bases
        for group in self.hollow:
            under_hat = (self.bounded_by[group] > 0) * sizes[group]["width"][:, None, None]
            clear = np.maximum(clear, under_hat)
        clear = np.maximum(clear, _LEAST_SIDE)
        return clear[:, 0], clear[:, 1]

    def element(self, sizes: Sizes, length: Array, width: Array) -> Element:
        """Return plates of these clear sides, with the least kAR of each candidate's plating."""
        least_area_factor: Array | float = LEAST_AREA_FACTOR
        is_sandwich = sizes[plating_id(self.panel.name)]["core"][:, None] > 0
        if is_sandwich.any():
            of_sandwich = self.exposure.least_sandwich_factor
            least_area_factor = np.where(is_sandwich, of_sandwich, LEAST_AREA_FACTOR)
        short = np.minimum(length, width)
        long = np.maximum(length, width)
        return Element.plate(short, long, least_area_factor)

    def _curvature(self, length: Array, width: Array) -> Array | float:
        """Return kC, which helps only where the curve runs the short way.

        It never makes a plate count as narrower than its longest flat stretch.
        """
        if not self.crown.any():
            return 1.0
        crown = self.crown * width / self.sides[1]
        relief = curvature_factor(np.where(width <= length, crown, 0.0))
        return np.maximum(relief, np.minimum(self.flat / width, 1.0))

    def loaded(self, sizes: Sizes) -> LoadedPlates:
        """Return every part under its design pressure, beside stiffeners of these sizes."""
        length, width = self._clear_sides(sizes)
        pressure = self.exposure.pressure(self.element(sizes, length, width))
        return LoadedPlates(pressure, length, width, self._curvature(length, width))

    def influence(self, group: str) -> Influence:
        """Return how the width of a group's hats bears on the plating.

        A wider hat helps, unless it shortens a long side of under 2.5 short ones. That shrinks the
        design area, and the pressure goes with its power -0.3.
        """
        long = self.sides.max(axis=0)
        short = self.sides.min(axis=0)
        may_be_long = self.sides >= 0.8 * long  # once the hats' bases are taken off
        hats_in_long_side = (self.bounded_by[group] * may_be_long).max(axis=0) / 2

        def slack(narrowest: float, widest: float) -> float:
            least_long = np.maximum(long - widest - 0.1 * long, _LEAST_SIDE)
            rise = 0.3 * hats_in_long_side * (widest - narrowest) / least_long
            sets_the_area = least_long < 2.5 * short
            return min(_MOST_SLACK, float((rise * sets_the_area).max()))

        return Influence(group, ("width",), slack)

    def worst_parts(self, requirement: Requirement) -> Indices:
        """Return (candidates, fields) the part of each field of which a requirement asks most."""
        utilisation = requirement.required / requirement.actual
        utilisation = np.broadcast_to(utilisation, (len(utilisation), len(self.parts)))
        owners = np.array([part.id for part in self.parts])
        worst = []
        for field in self.ids:
            parts = np.flatnonzero(owners == field)
            worst.append(parts[utilisation[:, parts].argmax(axis=1)])
        return np.column_stack(worst)

    def values_at(self, parts: Indices, values: Array | float) -> Array:
        """Return (candidates, fields) the values of the chosen part of each field."""
        of_every_part = np.broadcast_to(values, (len(parts), len(self.parts)))
        return np.take_along_axis(of_every_part, parts, axis=1)

    def by_field(self, requirement: Requirement) -> Requirement:
        """Return a requirement on every part as one on the worst part of each field."""
        worst = self.worst_parts(requirement)
        pressure = requirement.pressure_kpa
        stated = requirement.stated
        assert stated is not None

        def of_worst(term: Term) -> Term:
            if np.size(term.value) == 1:  # a formula, or one value for all
                return term
            return term._replace(value=self.values_at(worst, np.asarray(term.value)))

        return replace(
            requirement,
            stated=stated._replace(terms=lambda: map(of_worst, stated.terms())),
            required=self.values_at(worst, requirement.required),
            actual=self.values_at(worst, requirement.actual),
            pressure_kpa=None if pressure is None else self.values_at(worst, pressure),
        )


def measured_fields(hull: Immersion, layout: Layout, panel: Panel) -> MeasuredFields:
    """Return the fields of a panel of the shell, in the layout's arrangement of stiffeners."""
    parts = _parts_between_floors(layout, panel)
    x = np.array([part.x for part in parts])
    girth = np.array([part.girth for part in parts])
    runs = x.T / layout.length  # (2, parts): of the aft and the forward end
    low, high = girth.T

    lengths = (x[:, 1] - x[:, 0]) * panel.slant(girth.T, layout.length, tuple(x.T)).max(axis=0)
    lengths *= np.where(np.isin(x, layout.free_ends(panel.name)).any(axis=1), OVERHANGING, 1.0)
    widths = _widths_between_supports(layout, panel, panel.runs_in(*runs), girth)
    sections = _CURVE_SECTIONS if panel.ends and panel.bends else 2
    measured = np.linspace(runs[0], runs[1], sections)
    across = np.linspace(widths[0], widths[-1], sections)
    if layout.compartment.hull_x:
        across = _widths_between_supports(layout, panel, measured, girth)
    crown = (panel.crown(measured, low, high) / np.maximum(across, _LEAST_SIDE)).min(axis=0)
    flat = flat_stretch(panel, runs, low, high).max(axis=0) if crown.any() else np.zeros(len(parts))

    bounded_by = _bounding_members(parts)
    hats = (group for group in bounded_by if layout.half_width(group) > 0)
    return MeasuredFields(
        panel=panel,
        parts=parts,
        exposure=hull.exposure(panel, x, girth),
        sides=np.array([lengths, widths.max(axis=0)]),
        bounded_by=bounded_by,
        hollow=tuple(group for group in hats if not layout[group].profile.core.structural),
        crown=crown,
        flat=flat,
    )


def _parts_between_floors(layout: Layout, panel: Panel) -> tuple[PlateField, ...]:
    """Return a panel's fields, each parted at the floors across it. A floor has no base."""
    fields = tuple(field for field in layout.fields if field.panel == panel.name)
    floors = floors_across(layout, panel)
    if not floors:
        return fields
    parts = []
    for field in fields:
        for aft, forward in parted(field.x, floors):
            aft_frames = field.ends[0] if aft == field.x[0] else None
            forward_frames = field.ends[1] if forward == field.x[1] else None
            parts.append(replace(field, x=(aft, forward), ends=(aft_frames, forward_frames)))
    return tuple(parts)


def _widths_between_supports(layout: Layout, panel: Panel, runs: Array, girth: Array) -> Array:
    """Return the widths at runs (..., parts), with the shell past any edge that holds nothing."""
    widths = panel.between(runs, girth[:, 0], girth[:, 1])
    for edge, girths in zip(edges_of(panel), girth.T, strict=True):
        reaches_edge = girths == edge.girth
        for stretch in run_on(layout, edge, to_longitudinal=True):
            beyond = layout.section.panel(stretch.panel).between(runs, stretch.near, stretch.far)
            widths = widths + np.abs(beyond) * reaches_edge
    return widths


def _bounding_members(parts: tuple[PlateField, ...]) -> dict[str, Array]:
    """Return (2, parts) for each group: how many of its members lie at the ends, and the sides."""
    groups = dict.fromkeys(group for part in parts for group in part.ends + part.sides if group)
    counts = {}
    for group in groups:
        at_ends = [part.ends.count(group) for part in parts]
        at_sides = [part.sides.count(group) for part in parts]
        counts[group] = np.array([at_ends, at_sides], dtype=float)
    return counts
