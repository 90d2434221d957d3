"""Spans, spacings and loads of stiffeners: equations (51) to (53), and part 6 on crossing members.

Which member carries which depends on their depths. A crossing member at least twice as deep is a
support. Between supports, members of similar depth form a grid, in which those that run the short
way span 0.6 of its width and the others 1.5 times the distance between crossings. A girder spans
the module, unless a corner of the shell holds it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Stiffener
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Edge
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.rules.base import Influence, Sizes
from hullproof.optim.rules.iso12215.immersion import (
    Hull,
    beyond,
    curvature_factor,
    is_corner,
    linked_panels,
    overhang,
)
from hullproof.optim.rules.iso12215.pressures import Element
from hullproof.optim.rules.iso12215.shell import floors_across, parted

Range = tuple[float, float]
Relation = tuple[str, str]  # how another group stands to this one, and that group's id
Regime = frozenset[Relation]

DEFLECTION_SHARE = 0.05


def stiffener_loads(pressure: Array, spacing: Array, span: Array) -> tuple[Array, Array, Array]:
    """Design shear force in N, moment in N mm and least EI in N mm², for straight stiffeners."""
    line = pressure * spacing
    return 5e-4 * line * span, 83.33e-6 * line * span**2, 26e-7 * line * span**3 / DEFLECTION_SHARE


def _held_by_floors(
    pieces: list[tuple[Range, float]], floors: list[float], supports: list[float]
) -> Iterator[tuple[Range, float]]:
    """Yield a longitudinal's spans parted at floors, none longer than from support to support."""
    if not floors:
        yield from pieces
        return
    held = floors + supports
    for along, span in pieces:
        for start, end in parted(*along, floors):
            middle = (start + end) / 2
            between = min(x for x in held if x > middle) - max(x for x in held if x < middle)
            yield (start, end), min(span, between)


@dataclass(frozen=True)
class LoadedSpan:
    """One span on one panel. A girder between two panels has one on each, and carries their sum."""

    member: int  # its place among the group's members
    panel: str
    along: Range
    across: Range
    span: float
    spacing: float  # of the whole member, which sets the pressure
    share: float = 1.0  # of that spacing which lies on this panel
    past: Range = (0.0, 0.0)  # how far its strip reaches past each edge of the panel
    curvature: float = 1.0  # kCS


@dataclass(frozen=True)
class Loads:
    """The greatest demands on each member, and the pressure behind its greatest moment."""

    force: Array
    moment: Array
    rigidity: Array
    pressure: Array
    spacing: Array


@dataclass(frozen=True)
class Carrier:
    """The members of one group in one arrangement of stiffeners."""

    hull: Hull
    layout: Layout
    group: Group
    members: tuple[Stiffener, ...]
    _loads: dict[Regime, tuple[Array, Array]] = field(default_factory=dict)

    @classmethod
    def of(cls, hull: Hull, layout: Layout, group: Group) -> "Carrier":
        return cls(
            hull,
            layout,
            group,
            tuple(member for member in layout.stiffeners if member.group == group.id),
        )

    @property
    def edges(self) -> list[Edge]:
        return self.layout.section.edges_at(self.group.at)

    @property
    def panels(self) -> list[str]:
        return (
            [edge.panel.name for edge in self.edges]
            if self.group.kind == "girder"
            else [self.group.panel]
        )

    @property
    def loaded(self) -> bool:
        if self.group.kind != "girder":
            return True
        section = self.layout.section
        return not all(section.joint(edge) and is_corner(section, edge) for edge in self.edges)

    def _sets(self, panel: str) -> tuple[list[str], list[str]]:
        """The panel's groups that cross this one, and the others that run beside it."""
        frames, longitudinals = (
            [g.id for g in self.layout.on_panel(panel, kind)]
            for kind in ("frames", "longitudinals")
        )
        crossing, parallel = (
            (longitudinals, frames) if self.group.kind == "frames" else (frames, longitudinals)
        )
        return crossing, [name for name in parallel if name != self.group.id]

    def influences(self) -> list[Influence]:
        found = []
        for panel in self.panels:
            crossing, parallel = self._sets(panel)
            found += linked_panels(self.layout, self.layout.section.panel(panel))
            found += [Influence(name, ("height",)) for name in parallel if crossing]
            if self.group.kind != "girder":
                found += [Influence(name, ("height",)) for name in crossing]
            elif parallel:
                found += [Influence(name, ("height",), less_is_better=True) for name in crossing]
        return found

    def _relations(self, sizes: Sizes) -> Iterator[tuple[Relation, Mask]]:
        depth = sizes[self.group.id]["height"]
        for panel in self.panels:
            crossing, parallel = self._sets(panel)
            for name in crossing if self.group.kind != "girder" else ():
                yield ("supports", name), sizes[name]["height"] >= 2 * depth
                yield ("crosses", name), 2 * sizes[name]["height"] > depth
            for name in parallel:
                # Crossing members bring their load past a shallow neighbour, so only a deep one takes a share.
                shares = 2 * sizes[name]["height"] >= depth if crossing else np.ones(1, dtype=bool)
                for other in crossing if self.group.kind == "girder" else ():
                    shares = shares & (sizes[name]["height"] >= 2 * sizes[other]["height"])
                yield ("shares", name), shares

    def regimes(self, sizes: Sizes) -> tuple[list[Regime], Indices]:
        """The distinct ways in which the candidates are carried, and each candidate's index into them."""
        relations = list(self._relations(sizes))
        code = sum(
            (holds.astype(np.int64) << bit for bit, (_, holds) in enumerate(relations)),
            np.zeros(1, np.int64),
        )
        codes, index = (
            (code[:1], np.zeros(1, int))
            if (code == code[0]).all()
            else np.unique(code, return_inverse=True)
        )
        return [
            frozenset(name for bit, (name, _) in enumerate(relations) if c >> bit & 1)
            for c in codes.tolist()
        ], index

    def spans(self, regime: Regime) -> list[LoadedSpan]:
        spans, section = self._straight_spans(regime), self.layout.section
        curved = self.group.kind == "frames" and section.panel(self.group.panel).bends
        return [self._shaped(span) for span in spans] if section.lofted or curved else spans

    @cached_property
    def _linked(self) -> list[Panel]:
        """Its panels, and those that they run on into."""
        own = [self.layout.section.panel(name) for name in self.panels]
        near = (
            edge.panel
            for panel in own
            for last in (False, True)
            for edge in beyond(self.layout, Edge(panel, last))
        )
        return list({panel.name: panel for panel in (*own, *near)}.values())

    def _shaped(self, span: LoadedSpan) -> LoadedSpan:
        """With its sizes where it lies in a lofted module, and the relief for a curved frame.

        Sizes grow as the most tapered of the panels does that the member may run onto or share load with.
        """
        layout, (x, girth), frames = self.layout, self.rectangle(span), self.group.kind == "frames"
        panel = layout.section.panel(span.panel)
        runs = np.array([self.members[span.member].position] if frames else x) / layout.length
        ranges = [
            (panel, *girth),
            *((other, 0.0, other.width) for other in self._linked if other is not panel),
        ]
        wider = max(
            float(p.between(runs, low, high).max()) / (high - low) for p, low, high in ranges
        )
        longer = float(panel.slant(girth, layout.length).max())
        if not frames:
            return replace(span, span=span.span * longer, spacing=span.spacing * wider)
        own = girth[1] - girth[0]
        crown = (
            float(panel.crown(runs[0], *girth))
            / (own * wider)
            * min(own / span.span, span.span / own)
        )
        return replace(
            span,
            span=span.span * wider,
            spacing=span.spacing * longer,
            curvature=float(curvature_factor(crown)),
        )

    def _straight_spans(self, regime: Regime) -> list[LoadedSpan]:
        if self.group.kind == "girder":
            return self._girder_spans(regime) if self.loaded else []
        layout, frames = self.layout, self.group.kind == "frames"
        panel = layout.section.panel(self.group.panel)
        extent = layout.length if frames else panel.width
        sharing = {self.group.id, *(name for how, name in regime if how == "shares")}
        beside = [
            0.0,
            *(at for at, name in layout.lines(panel.name, self.group.kind) if name in sharing),
            extent,
        ]
        if not frames:
            beside[0] -= overhang(layout, Edge(panel, False), to_longitudinal=True)
            beside[-1] += overhang(layout, Edge(panel, True), to_longitudinal=True)
        pieces, spans = list(self._pieces(regime)), []
        if not frames:
            pieces = list(
                _held_by_floors(pieces, floors_across(layout, panel), self._supports(regime))
            )
        for index, member in enumerate(self.members):
            at = beside.index(member.position)
            low, high = (beside[at - 1] + beside[at]) / 2, (beside[at] + beside[at + 1]) / 2
            across, past = (
                (max(low, 0.0), min(high, extent)),
                (max(-low, 0.0), max(high - extent, 0.0)),
            )
            spans += [
                LoadedSpan(index, panel.name, along, across, span, high - low, past=past)
                for along, span in pieces
            ]
        return spans

    def _supports(self, regime: Regime) -> list[float]:
        lines = self.layout.lines(self.group.panel, "frames")
        return [
            0.0,
            *(at for at, name in lines if ("supports", name) in regime),
            self.layout.length,
        ]

    def _pieces(self, regime: Regime) -> Iterator[tuple[Range, float]]:
        """The length that each span covers, and the span that the rule gives it."""
        layout, frames = self.layout, self.group.kind == "frames"
        panel = layout.section.panel(self.group.panel)
        extent, breadth = (panel.width, layout.length) if frames else (layout.length, panel.width)
        lines = layout.lines(panel.name, "longitudinals" if frames else "frames")
        supports = [at for at, name in lines if ("supports", name) in regime]
        for start, end in pairwise([0.0, *supports, extent]):
            grid, edges = end - start, (Edge(panel, False), Edge(panel, True)) if frames else ()
            open_edges = [
                edge for edge in edges if edge.girth in (start, end) and any(beyond(layout, edge))
            ]
            for edge in open_edges:
                mirrored = edge.on_centreline and bool(supports)
                grid += end - start if mirrored else overhang(layout, edge, to_longitudinal=False)
            crossings = [
                at for at, name in lines if start < at < end and ("crosses", name) in regime
            ]
            gaps = list(pairwise([start, *crossings, end]))
            if not crossings:
                yield (start, end), grid
            elif grid < breadth or (frames and grid == breadth) or open_edges:
                longest = max(high - low for low, high in gaps)
                yield (start, end), max(0.6 * grid, longest)
            else:
                yield from (((low, high), min(1.5 * (high - low), grid)) for low, high in gaps)

    def _girder_spans(self, regime: Regime) -> list[LoadedSpan]:
        widths, covered = [], []
        for edge in self.edges:
            lines = self.layout.lines(edge.panel.name, "longitudinals")
            near = [abs(at - edge.girth) for at, name in lines if ("shares", name) in regime]
            far = edge.panel.width + overhang(self.layout, edge.opposite, to_longitudinal=False)
            half = min(near, default=far) / 2
            widths.append(half * (2 if edge.on_centreline else 1))
            reach = min(half, edge.panel.width)
            covered.append(
                ((edge.girth - reach, edge.girth), (half - reach, 0.0))
                if edge.last
                else ((0.0, reach), (0.0, half - reach))
            )
        length = self.layout.length
        return [
            LoadedSpan(
                0,
                edge.panel.name,
                (0.0, length),
                across,
                length,
                sum(widths),
                width / sum(widths),
                past,
            )
            for edge, (across, past), width in zip(self.edges, covered, widths, strict=True)
        ]

    def rectangle(self, span: LoadedSpan) -> tuple[Range, Range]:
        """The x and the girth that a span carries."""
        return (
            (span.across, span.along) if self.group.kind == "frames" else (span.along, span.across)
        )

    def pressures(self, spans: list[LoadedSpan]) -> Array:
        found = []
        for panel in self.panels:
            here = [span for span in spans if span.panel == panel]
            x, girth = np.array([self.rectangle(span) for span in here]).transpose(1, 0, 2)
            element = Element.stiffener(
                [span.spacing for span in here], [span.span for span in here]
            )
            found.append(
                self.hull.place(self.layout.section.panel(panel), x, girth).pressure(element)
            )
        return np.concatenate(found)

    def loads(self, sizes: Sizes, each_member: bool) -> Loads:
        """Shaped (candidates, members), or with the members folded into the worst of them."""
        regimes, index = self.regimes(sizes)
        return Loads(
            *np.array([self._demands(regime)[each_member] for regime in regimes])[index].transpose(
                1, 0, 2
            )
        )

    def _demands(self, regime: Regime) -> tuple[Array, Array]:
        """The fields of `Loads` as rows: for the worst member, and for each."""
        if regime not in self._loads:
            spans = self.spans(regime)
            pressure = self.pressures(spans)
            spacing, span, share, bent = np.array(
                [(s.spacing, s.span, s.share, s.curvature) for s in spans]
            ).T
            if self.group.kind == "girder":
                pressure, spacing, span, bent = (
                    np.array([pressure @ share]),
                    spacing.max(keepdims=True),
                    span.max(keepdims=True),
                    bent[:1],
                )
            pressure, spacing, span, bent = (
                v.reshape(len(self.members), -1) for v in (pressure, spacing, span, bent)
            )
            force, moment, rigidity = stiffener_loads(pressure, spacing, span)
            moment, rigidity = moment * bent, rigidity * bent**1.5
            worst = pressure[np.arange(len(pressure)), moment.argmax(axis=1)]
            each = np.array([force.max(1), moment.max(1), rigidity.max(1), worst, spacing.min(1)])
            self._loads[regime] = np.append(each[:-1].max(axis=1), spacing.min())[:, None], each
        return self._loads[regime]
