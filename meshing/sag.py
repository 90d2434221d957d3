"""Where sag is read: each node's deflection along its normal, from the chord between supports."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.cases.basis import Span, Stretch
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PlateField, Stiffener
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.bulkhead_gauges import bulkhead_chords
from hullproof.meshing.grid import run_of
from hullproof.meshing.lines import nearest
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.plating import ABSENT
from hullproof.meshing.stiffeners import uprights

_ACROSS_AND_UP = np.array([1, 2])  # the degrees of freedom that a normal has a part in


@dataclass(frozen=True, eq=False)
class SagGauges:
    """A sag is `weights` times a state's displacements, plus `mirrored` times its mirror image's.

    Both are (gauges, dofs). The second holds the supports that lie beyond the centre plane.
    """

    weights: sparse.csr_array
    mirrored: sparse.csr_array
    nodes: Indices
    spans: Array
    members: Indices  # into `sag_members`
    numbers: Indices  # among all of the mesh's

    def some(self, rows: Indices) -> "SagGauges":
        return SagGauges(**{name: column[rows] for name, column in vars(self).items()})


class _Lines(NamedTuple):
    """Parallel lines of nodes from support to support. Arrays are (stations, lines, ...).

    Lines that run along the girth lie on the `rows` of every sheet, and may lead on to another.
    """

    nodes: Indices
    bearers: Indices
    places: Array
    normals: Array
    stations: Array
    rows: slice | None


class _SpanGauges(NamedTuple):
    nodes: Indices  # (gauges, 3): its own, and its two supports
    weights: Array  # (gauges, 3, 2)
    beyond: Mask  # (gauges, 3): whether each node is on the other side of the hull
    spans: Array
    members: Indices


def complete_spans(layout: Layout, spans: Sequence[Span]) -> list[Span]:
    """Return the spans, with one from edge to edge or end to end for each member that has none."""
    given = {span.member for span in spans}
    plain = [Span(field.id, *field.girth) for field in layout.fields]
    for member in layout.stiffeners:
        across = (0.0, layout.section.panel(member.panel).width)
        extent = across if member.kind == "frames" else layout.reach(layout[member.group])
        plain.append(Span(member.id, *extent))
    return [*spans, *(span for span in plain if span.member not in given)]


def _between(lines: Array, start: float, end: float) -> slice:
    return slice(nearest(lines, start), nearest(lines, end) + 1)


class _SagMaker:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.layout = mesh.layout
        length = mesh.layout.length
        self.inward = {
            name: sheet.panel.inward_on(run_of(sheet.x[:, None], length), sheet.girth)
            for name, sheet in mesh.sheets.items()
        }
        # Normals lean fore and aft in a loft. A module takes the most that any can.
        slant = max(panel.steepest_slant(length) for panel in mesh.layout.section.panels)
        self.leans = {name: np.full(own.shape[:2], slant) for name, own in self.inward.items()}
        if mesh.layout.compartment.hull_x:
            for name, sheet in mesh.sheets.items():
                self.leans[name] = sheet.panel.lean(sheet.x / length, sheet.girth, length)

    def _lines(
        self, panel: str, rows: slice, columns: slice, normals: Array, *, across: bool
    ) -> _Lines:
        """Return a block of a sheet as lines along x, or `across` it along the girth."""
        sheet = self.mesh.sheets[panel]
        order = (1, 0) if across else (0, 1)
        return _Lines(
            nodes=sheet.nodes[rows, columns].transpose(order),
            bearers=sheet.bearers[rows, columns].transpose(order),
            places=sheet.places[rows, columns].transpose(*order, 2),
            normals=(normals * self.leans[panel][rows, columns, None]).transpose(*order, 2),
            stations=sheet.girth[columns] if across else sheet.x[rows],
            rows=rows if across else None,
        )

    def of_field(self, field: PlateField, span: Span) -> _Lines:
        """Return a plate field's lines, which run its short way."""
        sheet = self.mesh.sheets[field.panel]
        rows = _between(sheet.x, *field.x)
        columns = _between(sheet.girth, *field.girth)
        normals = self.inward[field.panel][rows, columns]
        width = span.length
        if self.layout.compartment.hull_x:
            aft, forward = np.divide(field.x, self.layout.length)
            width += float(sheet.panel.widest(aft, forward, *field.girth))
            width -= field.girth[1] - field.girth[0]
        is_free = any(x in self.layout.free_ends(field.panel) for x in field.x)
        across = field.x[1] - field.x[0] > width or is_free
        return self._lines(field.panel, rows, columns, normals, across=across)

    def of_stiffener(self, member: Stiffener, span: Span) -> _Lines:
        sheet = self.mesh.sheets[member.panel]
        at = member.position
        if member.kind == "frames":
            columns = _between(sheet.girth, span.start, span.end)
            normals = uprights(self.layout, member, sheet.girth[columns])[None]
            return self._lines(
                member.panel, _between(sheet.x, at, at), columns, normals, across=True
            )
        rows = _between(sheet.x, span.start, span.end)
        normals = uprights(self.layout, member, sheet.x[rows])[:, None]
        return self._lines(member.panel, rows, _between(sheet.girth, at, at), normals, across=False)

    def _length_of(self, stretch: Stretch, x: Array) -> Array | float:
        if not self.layout.compartment.hull_x:
            return stretch.length
        panel = self.layout.section.panel(stretch.panel)
        return np.abs(panel.between(x / self.layout.length, stretch.near, stretch.far))

    def gauges(self, span: Span, lines: _Lines, member: int) -> _SpanGauges:
        """Return a gauge for each node of these lines that is present."""
        supports = [lines.bearers[0], lines.bearers[-1]]
        beyond = np.zeros(3, dtype=bool)
        leads: list[Array | float] = [0.0, 0.0]
        for end, stretches in enumerate((span.before, span.after)):
            if stretches and lines.rows:
                sheet = self.mesh.sheets[stretches[-1].panel]
                supports[end] = sheet.bearers[lines.rows, sheet.column(stretches[-1].far)]
                beyond[1 + end] = stretches[-1].mirrored
                leads[end] = sum(
                    self._length_of(stretch, sheet.x[lines.rows]) for stretch in stretches
                )
        stations = lines.stations
        shape = lines.nodes.shape
        along = stations[:, None] - stations[0]
        if self.layout.compartment.hull_x:  # each line has its own true lengths
            steps = np.linalg.norm(np.diff(lines.places, axis=0), axis=-1)
            along = np.pad(steps.cumsum(axis=0), ((1, 0), (0, 0)))
        length = np.maximum(along[-1] + sum(leads), SMALLEST)
        share = np.broadcast_to((along + leads[0]) / length, shape).ravel()
        chord = np.column_stack([np.ones_like(share), share - 1, -share])
        sides = np.where(beyond[:, None], [-1.0, 1.0], 1.0)
        weights = chord[..., None] * sides * lines.normals.reshape(-1, 1, 2)
        spans = np.full(shape, length)
        if self.layout.section.lofted and not self.layout.compartment.hull_x:
            true = np.linalg.norm(np.diff(lines.places, axis=0), axis=-1).sum(axis=0)
            spans *= true / np.ptp(stations)
        nodes = np.stack(np.broadcast_arrays(lines.nodes, *supports), axis=-1).reshape(-1, 3)
        kept = nodes[:, 0] != ABSENT
        count = int(kept.sum())
        flags = np.tile(beyond, (count, 1))
        return _SpanGauges(
            nodes[kept], weights[kept], flags, spans.ravel()[kept], np.full(count, member)
        )


def sag_members(mesh: Mesh) -> list[str]:
    """Return the ids of the layout's fields and stiffeners, and then those of bulkheads."""
    layout = mesh.layout
    pairs = zip(mesh.members, mesh.member_groups, strict=True)
    on_bulkheads = [member for member, group in pairs if layout[group].of_hull_bulkhead]
    return [member.id for member in layout.fields + layout.stiffeners] + on_bulkheads


def _on_bulkheads(mesh: Mesh) -> Iterator[_SpanGauges]:
    numbers = {member: number for number, member in enumerate(sag_members(mesh))}
    for member, nodes, weights, beyond, span in bulkhead_chords(mesh):
        along_the_hull = np.stack([weights, np.zeros_like(weights)], axis=-1)
        members = np.full(len(nodes), numbers[mesh.members[member]])
        yield _SpanGauges(nodes, along_the_hull, beyond, np.full(len(nodes), span), members)


def sag_gauges(mesh: Mesh, spans: Sequence[Span]) -> SagGauges:
    """Return the gauges of every plate field and every stiffener, over these spans."""
    members: list[PlateField | Stiffener] = [*mesh.layout.fields, *mesh.layout.stiffeners]
    numbers = {member.id: number for number, member in enumerate(members)}
    maker = _SagMaker(mesh)
    parts = []
    for span in spans:
        member = members[numbers[span.member]]
        if isinstance(member, PlateField):
            lines = maker.of_field(member, span)
        else:
            lines = maker.of_stiffener(member, span)
        parts.append(maker.gauges(span, lines, numbers[span.member]))
    whole = _SpanGauges(*map(np.concatenate, zip(*parts, *_on_bulkheads(mesh), strict=True)))
    faces_along = (whole.members >= len(members))[:, None, None]
    dofs = (6 * whole.nodes[..., None] + _ACROSS_AND_UP - faces_along).ravel()
    shape = (len(whole.nodes), 6 * len(mesh.model.nodes))

    def matrix(chosen: Mask) -> sparse.csr_array:
        values = (whole.weights * chosen[..., None]).ravel()
        found = sparse.csr_array((values, dofs.copy(), np.arange(0, dofs.size + 1, 6)), shape=shape)
        found.eliminate_zeros()
        return found

    return SagGauges(
        weights=matrix(~whole.beyond),
        mirrored=matrix(whole.beyond),
        nodes=whole.nodes[:, 0],
        spans=whole.spans,
        members=whole.members,
        numbers=np.arange(len(whole.nodes)),
    )
