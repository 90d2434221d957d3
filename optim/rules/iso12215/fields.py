"""The plate fields of a panel as the rule measures them: clear sizes, pressure and curvature.

A field of a lofted module is as wide as its wider end, and as curved as its flattest section.
"""

from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PlateField, plating_id
from hullproof.cases.hull.section import Edge
from hullproof.cases.materials.scantlings import Hat
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.rules.base import Influence, Requirement, Sizes
from hullproof.optim.rules.iso12215.immersion import Hull, Place, curvature_factor, flat_stretch, run_on
from hullproof.optim.rules.iso12215.pressures import LEAST_AREA_FACTOR, Element
from hullproof.optim.rules.iso12215.shell import floors_across, parted


def _between_floors(layout: Layout, panel: str) -> tuple[PlateField, ...]:
    """Return a panel's fields, each parted at the floors across it. The parts keep its id."""
    floors = floors_across(layout, layout.section.panel(panel))
    whole = tuple(field for field in layout.fields if field.panel == panel)
    if not floors:
        return whole
    parts = []
    for field in whole:
        for aft, forward in parted(*field.x, floors):
            aft_frames = field.ends[0] if aft == field.x[0] else None
            forward_frames = field.ends[1] if forward == field.x[1] else None
            parts.append(replace(field, x=(aft, forward), ends=(aft_frames, forward_frames)))
    return tuple(parts)


@dataclass(frozen=True)
class Fields:
    """The plate fields of one panel. Sizes are between centre lines; the hats' bases come off later."""

    fields: tuple[PlateField, ...]
    place: Place
    sizes: Array  # (2, fields): along x, and along the girth
    bounded_by: dict[str, Array]  # by group, (2, fields): how many of its members bound each size
    hollow: tuple[
        str, ...
    ]  # those of the groups whose hats have no core to hold the plating under them
    crown: Array  # (fields,) over the size along the girth
    flat: Array  # (fields,) the longest stretch of the girth that is too flat to be relieved

    @classmethod
    def of(cls, hull: Hull, layout: Layout, name: str) -> "Fields":
        panel = layout.section.panel(name)
        fields = _between_floors(layout, name)
        x, girth = (
            np.array([field.x for field in fields]),
            np.array([field.girth for field in fields]),
        )
        runs, (low, high) = x.T / layout.length, girth.T
        widths = panel.between(runs, low, high)
        for edge in (Edge(panel, False), Edge(panel, True)):
            for past in run_on(layout, edge, to_longitudinal=True):
                more = layout.section.panel(past.panel).between(runs, past.near, past.far)
                widths = widths + np.abs(more) * (girth[:, int(edge.last)] == edge.girth)
        sizes = np.array(
            [np.diff(x)[:, 0] * panel.slant(girth, layout.length).max(axis=1), widths.max(axis=0)]
        )
        cuts = (
            17 if panel.ends and panel.bends else 2
        )  # a curve that turns from full to hollow is flat on the way
        crowns = panel.crown(np.linspace(runs[0], runs[1], cuts), low, high)
        crown = (crowns / np.linspace(widths[0], widths[1], cuts)).min(axis=0)
        flat = flat_stretch(panel, runs, low, high).max(axis=0) if crown.any() else crown
        groups = dict.fromkeys(
            group for field in fields for group in field.ends + field.sides if group
        )
        counts = {
            g: np.array([[f.ends.count(g), f.sides.count(g)] for f in fields], dtype=float).T
            for g in groups
        }
        hollow = tuple(
            g
            for g in groups
            if isinstance(hat := layout[g].scantling, Hat) and not hat.core.structural
        )
        return cls(fields, hull.place(panel, x, girth), sizes, counts, hollow, crown, flat)

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(field.id for field in self.fields))

    def worst_parts(self, requirement: Requirement) -> Indices:
        """Return (candidates, ids) the part of each field that a requirement uses most."""
        used = requirement.required / requirement.actual + np.zeros((1, len(self.fields)))
        owners = np.array([field.id for field in self.fields])
        parts = (np.flatnonzero(owners == name) for name in self.ids)
        return np.column_stack([own[used[:, own].argmax(axis=1)] for own in parts])

    def pick(self, values: Array | float, parts: Indices) -> Array:
        """Return (candidates, ids) the values of these parts."""
        every = np.broadcast_to(values, (len(parts), len(self.fields)))
        return np.take_along_axis(every, parts, axis=1)

    def by_field(self, requirement: Requirement) -> Requirement:
        """Return a requirement on every part as that on the worst part of each field."""
        parts = self.worst_parts(requirement)
        pressure = requirement.pressure_kpa
        return replace(
            requirement,
            required=self.pick(requirement.required, parts),
            actual=self.pick(requirement.actual, parts),
            pressure_kpa=None if pressure is None else self.pick(pressure, parts),
        )

    def influence(self, group: str) -> Influence:
        """A wider hat helps, unless it shortens a long side of under 2.5 short ones: that raises the pressure."""
        long, short = self.sizes.max(axis=0), self.sizes.min(axis=0)
        shortened = (self.bounded_by[group] * (self.sizes >= 0.8 * long)).max(axis=0) / 2

        def slack(least: float, most: float) -> float:
            left = np.maximum(long - most - 0.1 * long, 1.0)
            return min(
                0.07, float((0.3 * shortened * (most - least) / left * (left < 2.5 * short)).max())
            )

        return Influence(group, ("width",), slack)

    def clear(self, sizes: Sizes) -> Array:
        """(candidates, 2, fields) distances between the bases of hats, or across a hollow one's if that is more."""
        bases = (
            counts * sizes[group]["width"][:, None, None] / 2
            for group, counts in self.bounded_by.items()
        )
        clear = self.sizes - sum(bases, np.zeros((1, 1, 1)))
        for group in self.hollow:
            clear = np.maximum(
                clear, (self.bounded_by[group] > 0) * sizes[group]["width"][:, None, None]
            )
        return clear

    def element(self, sizes: Sizes) -> tuple[Element, Array]:
        """The loaded areas, and the clear sizes (candidates, 2, fields) that they come from."""
        clear, sandwich = (
            np.maximum(self.clear(sizes), 1.0),
            sizes[plating_id(self.fields[0].panel)]["core"][:, None] > 0,
        )
        least = (
            np.where(sandwich, self.place.least_sandwich_factor, LEAST_AREA_FACTOR)
            if sandwich.any()
            else LEAST_AREA_FACTOR
        )
        return Element.plate(clear.min(axis=1), clear.max(axis=1), least), clear

    def curvature(self, clear: Array) -> Array | float:
        """kC, which helps only where the curve runs the short way. It never leaves less than a flat part's width."""
        if not self.crown.any():
            return 1.0
        relief = curvature_factor(
            self.crown * clear[:, 1] / self.sizes[1] * (clear[:, 1] <= clear[:, 0])
        )
        return np.maximum(relief, np.minimum(self.flat / clear[:, 1], 1.0))
