"""Spans and bending strengths for a first rule set, the same for laminates and metals.

They are the simplest that will do. Every edge of a panel is a support, and distances are between
centre lines, in the section at mid-length. No stiffener holds another up. A rule with its own idea
of a support needs its own spans, as `iso12215` has. docs/how-to/add-a-rule-set.md shows the use.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plating_tables import directed, facing
from hullproof.cases.materials.stack import hat_stack, top_height
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Influence, Sizes, by_candidate

_READ_BY_A_STIFFENER = ("axial", "depth", "rigidity", "attached")  # columns of its plating


class FieldSpans(NamedTuple):
    """The ids of a panel's plate fields, and (members,) the short side of each in mm."""

    members: tuple[str, ...]
    span: Array


def field_spans(layout: Layout, plating: Group) -> FieldSpans:
    """Return the fields of a panel's plating."""
    fields = [field for field in layout.fields if field.panel == plating.panel]
    spans = [min(np.ptp(field.x), np.ptp(field.girth)) for field in fields]
    return FieldSpans(tuple(field.id for field in fields), np.array(spans))


def _failure_strain(table: Table) -> Array:
    """Return the lesser of the two, as the moment reverses along a clamped span."""
    return np.minimum(table["tension_strain"], table["compression_strain"])


def plating_moment(plating: Table) -> Array:
    """Return the moment in N mm/mm at which plating fails or yields, in its weaker direction."""
    moments = []
    for across in (False, True):
        strip = facing(plating, across)
        to_farther_face = np.maximum(strip["depth"], strip["thickness"] - strip["depth"])
        moments.append(_failure_strain(strip) * strip["rigidity"] / to_farther_face)
    return np.minimum(*moments)


@dataclass(frozen=True)
class SimpleBeams:
    """The members of a set, or a girder, as beams on their plating. Lengths are in mm.

    Attributes:
        plating: the id of the group that they stand on.
        span: the width of a frame's panel, or else the length of the module.
        spacing: (members,) the breadth of plating that each carries.
    """

    group: Group
    members: tuple[str, ...]
    plating: str
    span: float
    spacing: Array

    @property
    def influence(self) -> Influence:
        """The columns of the plating that `moment` reads."""
        across = self.group.kind == "frames"
        return Influence(self.plating, tuple(directed(c, across) for c in _READ_BY_A_STIFFENER))

    def moment(self, sizes: Sizes) -> Array:
        """Return (candidates, members) the moment in N mm at which a stiffener fails or yields.

        That is in the metal of a profile, or the walls of a hat. A hat's core, any extra plies on
        its crown, and the plating under it are not judged.
        """
        stiffener = by_candidate(sizes[self.group.id])
        columns = zip(_READ_BY_A_STIFFENER, self.influence.columns, strict=True)
        plating = by_candidate({name: sizes[self.plating][column] for name, column in columns})
        attached = np.minimum(plating["attached"] + stiffener["width"], self.spacing)
        beam = hat_stack(stiffener, self.group.profile.core, plating, attached)
        lever = np.maximum(top_height(stiffener) - beam.neutral_axis, beam.neutral_axis)
        return _failure_strain(stiffener) * beam.rigidity / lever


def simple_beams(layout: Layout, group: Group) -> SimpleBeams:
    """Return a set or a girder as beams.

    A member of a set carries up to halfway to the next of that set. A girder carries half of each
    panel beside it, on both sides of the hull if it is on the centreline.
    """
    panel = layout.panel_under(group)
    if group.is_set:
        lines = np.array([0.0, *sorted(group.positions), layout.extent(group)])
        spacing = (lines[2:] - lines[:-2]) / 2
    else:
        edges = layout.section.edges_at(group.at)
        sides = 2 if edges[0].on_centreline else 1
        spacing = np.array([sides * sum(edge.panel.width for edge in edges) / 2])
    return SimpleBeams(
        group=group,
        members=tuple(member.id for member in layout.stiffeners if member.group == group.id),
        plating=plating_id(panel.name),
        span=panel.width if group.kind == "frames" else layout.length,
        spacing=spacing,
    )
