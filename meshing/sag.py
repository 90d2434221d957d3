"""Where sag is read: the deflection of each node of a member, along its normal, from the chord between its supports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hullproof.cases.basis import Span, Stretch
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.grid import nearest
from hullproof.meshing.module import ModuleMesh, uprights


@dataclass(frozen=True, eq=False)
class SagGauges:
    """`weights` is (gauges, dofs)."""

    weights: sparse.csr_array
    nodes: Indices
    spans: Array
    members: Indices  # into the layout's fields, and then its stiffeners


def sag_gauges(mesh: ModuleMesh, spans: Sequence[Span]) -> SagGauges:
    """A plate field is read across its short way."""
    layout, grids, parts = mesh.layout, mesh.grid.panels, []
    members = {
        name: i
        for i, name in enumerate(
            [*(f.id for f in layout.fields), *(m.id for m in layout.stiffeners)]
        )
    }
    inward = {
        name: layout.section.panel(name).inward_on(grid.x[:, None] / layout.length, grid.girth)
        for name, grid in grids.items()
    }
    slant = max(
        float(panel.slant(panel.girths, layout.length).max()) for panel in layout.section.panels
    )

    def between(lines: Array, start: float, end: float) -> slice:
        return slice(nearest(lines, start), nearest(lines, end) + 1)

    def add(
        span: Span, nodes: Indices, stations: Array, normals: Array, rows: slice | None = None
    ) -> None:
        """`nodes` is (stations, lines), and the normals broadcast to that. Lines along the girth lie on these rows."""
        supports, signs, reaches = [nodes[0], nodes[-1]], np.ones((3, 2)), [0.0, 0.0]
        stretches: tuple[Stretch, ...]
        for end, stretches in enumerate((span.before, span.after) if rows else ()):
            if stretches:
                grid, reaches[end] = (
                    grids[stretches[-1].panel],
                    sum(stretch.length for stretch in stretches),
                )
                supports[end] = grid.nodes[rows, nearest(grid.girth, stretches[-1].far)]
                signs[1 + end, 0] = -1 if stretches[-1].mirrored else 1
        length = stations[-1] - stations[0] + sum(reaches)
        share = np.broadcast_to(
            ((stations - stations[0] + reaches[0]) / length)[:, None], nodes.shape
        ).ravel()
        triples = np.stack(np.broadcast_arrays(nodes, *supports), axis=-1).reshape(-1, 3)
        weights = np.column_stack([np.ones_like(share), share - 1, -share])[..., None] * signs
        weights *= np.broadcast_to(normals, (*nodes.shape, 2)).reshape(-1, 1, 2)
        lengths = np.full(nodes.shape, length)
        if (
            layout.section.lofted
        ):  # spans as they are where each line lies, and normals that lean fore and aft
            lengths *= np.linalg.norm(np.diff(mesh.grid.nodes[nodes], axis=0), axis=-1).sum(
                axis=0
            ) / np.ptp(stations)
            weights *= slant
        parts.append(
            (triples, weights, lengths.ravel(), np.full(len(triples), members[span.member]))
        )

    for span in spans:
        if span.member not in mesh.chains:
            field = layout.fields[members[span.member]]
            grid, normals = grids[field.panel], inward[field.panel]
            rows, columns = between(grid.x, *field.x), between(grid.girth, *field.girth)
            if field.x[1] - field.x[0] <= span.length:
                add(span, grid.nodes[rows, columns], grid.x[rows], normals[rows, columns])
            else:
                add(
                    span,
                    grid.nodes[rows, columns].T,
                    grid.girth[columns],
                    normals[rows, columns].transpose(1, 0, 2),
                    rows,
                )
            continue
        chain = mesh.chains[span.member]
        member, part = chain.member, between(chain.stations, span.start, span.end)
        row = (
            between(grids[member.panel].x, member.position, member.position)
            if member.kind == "frames"
            else None
        )
        add(
            span,
            chain.nodes[part, None],
            chain.stations[part],
            uprights(layout, member, chain.stations[part])[:, None],
            row,
        )

    nodes, weights, lengths, owners = (
        np.concatenate(column) for column in zip(*parts, strict=True)
    )
    dofs = (6 * nodes[..., None] + [1, 2]).ravel()
    shape = (len(nodes), 6 * len(mesh.model.nodes))
    matrix = sparse.csr_array((weights.ravel(), dofs, np.arange(0, dofs.size + 1, 6)), shape=shape)
    return SagGauges(matrix, nodes[:, 0], lengths, owners)
