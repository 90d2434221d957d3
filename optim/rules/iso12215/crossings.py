"""Which stiffener carries which, as ISO 12215-6 decides it from their depths.

A crossing member at least twice as deep is a support. Crossing members of similar depth form a
grid. The depths are those of candidates, so one group may be carried in several ways at once. Each
way is a *regime*.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.fem.arrays import Indices, Mask
from hullproof.optim.rules.base import Influence, Sizes
from hullproof.optim.rules.iso12215.supports import run_on_influences

FAR_DEEPER = 2  # the ratio of depths at which one member carries another

How = Literal["supports", "crosses", "shares"]


class Relation(NamedTuple):
    """How another group stands to this one.

    It "supports" it; or "crosses" it, and is deep enough to count in a grid; or runs beside it and
    "shares" the panel's load.
    """

    how: How
    group: str


Regime = frozenset[Relation]


class _OtherSets(NamedTuple):
    """The ids of the sets on one panel that cross a group, and of the others that run beside it."""

    panel: Panel
    crossing: list[str]
    parallel: list[str]


@dataclass(frozen=True)
class Neighbours:
    """The other stiffeners on the panels of one set or girder.

    Attributes:
        girder_span: that between rings, if they carry the girders.
    """

    layout: Layout
    group: Group
    girder_span: float | None = None

    @cached_property
    def panels(self) -> list[Panel]:
        """The panel of a set, or each one that a girder stands on."""
        section = self.layout.section
        if self.group.kind == "girder":
            return [edge.panel for edge in section.edges_at(self.group.at)]
        return [section.panel(self.group.panel)]

    @cached_property
    def _sets(self) -> list[_OtherSets]:
        """The other sets on each of the `panels`."""
        sets = []
        for panel in self.panels:
            frames = self._others(panel, "frames")
            longitudinals = self._others(panel, "longitudinals")
            if self.group.kind == "frames":
                sets.append(_OtherSets(panel, crossing=longitudinals, parallel=frames))
            else:
                sets.append(_OtherSets(panel, crossing=frames, parallel=longitudinals))
        return sets

    def _others(self, panel: Panel, kind: Literal["frames", "longitudinals"]) -> list[str]:
        """Return their ids. Longitudinals that end between the bulkheads relieve no other set."""
        groups = self.layout.on_panel(panel.name, kind)
        if kind == "longitudinals":
            groups = [group for group in groups if self.layout.runs_through(group)]
        return [group.id for group in groups if group.id != self.group.id]

    def influences(self) -> list[Influence]:
        """Return the other groups whose places or depths decide the spans and the spacings.

        Deep frames bring their load past a longitudinal to a girder, so for it shallow is better.
        """
        influences = []
        for panel, crossing, parallel in self._sets:
            influences += run_on_influences(self.layout, panel)
            if crossing:
                influences += [Influence(name, ("height",)) for name in parallel]
            if self.group.kind != "girder":
                influences += [Influence(name, ("height",)) for name in crossing]
            elif parallel:
                influences += [
                    Influence(name, ("height",), less_is_better=True) for name in crossing
                ]
        return influences

    def _relations(self, sizes: Sizes) -> Iterator[tuple[Relation, Mask]]:
        """Yield each relation that may hold, and (candidates,) whether it does."""
        depth = sizes[self.group.id]["height"]
        for _, crossing, parallel in self._sets:
            if self.group.kind != "girder":
                for name in crossing:
                    other_depth = sizes[name]["height"]
                    yield Relation("supports", name), other_depth >= FAR_DEEPER * depth
                    yield Relation("crosses", name), FAR_DEEPER * other_depth > depth
            for name in parallel:
                yield Relation("shares", name), self._shares(sizes, name, crossing)

    def _shares(self, sizes: Sizes, parallel: str, crossing: list[str]) -> Mask:
        """Return (candidates,) whether a set that runs beside the group takes a share of the load.

        Crossing members bring their load past a shallow neighbour, so only a deep one does. To
        relieve a girder, it must be deep enough to support them.
        """
        if not crossing:
            return np.ones(1, dtype=bool)
        its_depth = sizes[parallel]["height"]
        shares = FAR_DEEPER * its_depth >= sizes[self.group.id]["height"]
        if self.group.kind == "girder":
            for frames in crossing:
                shares = shares & (its_depth >= FAR_DEEPER * sizes[frames]["height"])
        return shares

    def regimes(self, sizes: Sizes) -> tuple[list[Regime], Indices]:
        """Return the distinct regimes, and each candidate's index into them.

        If all candidates have the same regime, there is a single index for them all.
        """
        relations = []
        codes = np.zeros(1, np.int64)  # by candidate, with one bit for each relation
        for bit, (relation, holds) in enumerate(self._relations(sizes)):
            relations.append(relation)
            codes = codes + (holds.astype(np.int64) << bit)
        if (codes == codes[0]).all():
            distinct = codes[:1]
            index = np.zeros(1, int)
        else:
            distinct, index = np.unique(codes, return_inverse=True)
        regimes = []
        for code in distinct.tolist():
            regimes.append(frozenset(r for bit, r in enumerate(relations) if code >> bit & 1))
        return regimes, index
