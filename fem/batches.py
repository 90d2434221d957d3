"""A model's elements in batches of one type, with equal elements computed once.

Two elements are equal when one is a translation of the other and their sections and axes agree. On structured meshes
that leaves a few kinds among thousands of elements. Lengths are compared to 2⁻³⁶ of the model's size.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, distinct_rows, length
from hullproof.fem.elements import beam, quad, shell, triangle
from hullproof.fem.model import Beams, Model, Shells
from hullproof.fem.stiffeners import SHORT_ARM

Kernel = TypeVar("Kernel", shell.ShellKernel, beam.BeamKernel)

_RESOLUTION = 2.0**36
_LARGEST_BUNDLE = (
    128  # elements in one product; BLAS would share a larger one among threads, at a loss
)


@dataclass(frozen=True, eq=False)
class Batch(Generic[Kernel]):
    """Elements of one type.

    Attributes:
        nodes: (elements, corners) node indices.
        kinds: (elements,) each element's row in `kernel`.
        sections: (kinds,) section index of each kind.
    """

    nodes: Indices
    kinds: Indices
    sections: Indices
    kernel: Kernel

    @property
    def dofs(self) -> Indices:
        """(elements, 6 × corners) positions in the flat displacement vector."""
        return (6 * self.nodes[..., None] + np.arange(6)).reshape(len(self.nodes), -1)

    def operator(self, rows: Array, size: int) -> sparse.csr_array:
        """The sparse form of `rows` (kinds, ..., dofs): one row per element and inner index, `size` columns."""
        rows = rows.reshape(len(rows), -1, rows.shape[-1])
        (_, height, width), count = rows.shape, len(self.nodes)
        index = np.int32 if max(size, count * height * width) < 2**31 else np.int64
        dofs = self.dofs.astype(index).ravel()
        # The zeros are dropped kind by kind, before the rows are copied out to the elements.
        filled = rows.reshape(-1, width) != 0
        entries, starts = (
            np.flatnonzero(filled),
            np.concatenate([[0], np.cumsum(filled.sum(axis=1))]).astype(index),
        )
        table = sparse.csr_array(
            (rows.take(entries), (entries % width).astype(index), starts), filled.shape
        )
        local = table[(height * self.kinds[:, None] + np.arange(height)).ravel()]
        local.indices += np.repeat(
            width * np.arange(count, dtype=index), np.diff(local.indptr[::height])
        )
        return sparse.csr_array(
            (local.data, dofs[local.indices], local.indptr), shape=(count * height, size)
        )

    def apply(self, rows: Array, displacements: Array) -> Array:
        """(elements, ...) `rows` (kinds, ..., dofs) times each element's part of displacements (nodes, 6)."""
        nodes, kinds, places = self._bundles
        local = displacements.take(nodes, axis=0).reshape(*nodes.shape[:2], -1)
        columns = np.ascontiguousarray(
            rows.reshape(len(rows), -1, rows.shape[-1]).transpose(0, 2, 1)
        )
        result = (local @ columns[kinds]).reshape(-1, columns.shape[-1])
        return result.take(places, axis=0).reshape(len(places), *rows.shape[1:-1])

    @cached_property
    def _bundles(self) -> tuple[Indices, Indices, Indices]:
        """Elements of one kind in padded bundles of one size: nodes (bundles, size, corners), kinds, and places."""
        counts = np.bincount(self.kinds)
        size = int(np.clip(len(self.kinds) // (4 * len(counts)), 1, _LARGEST_BUNDLE))
        bundles, order = -(-counts // size), np.argsort(self.kinds, kind="stable")
        padding = np.cumsum(size * bundles - counts) - (size * bundles - counts)
        places = np.empty_like(order)
        places[order] = np.arange(len(order)) + np.repeat(padding, counts)
        nodes = np.zeros((size * bundles.sum(), self.nodes.shape[1]), dtype=self.nodes.dtype)
        nodes[places] = self.nodes
        return (
            nodes.reshape(-1, size, nodes.shape[1]),
            np.repeat(np.arange(len(counts)), bundles),
            places,
        )


def _kinds(
    model: Model, section: Indices, lengths: Array, shares: Array
) -> tuple[Indices, Indices]:
    count = len(section)
    values = np.hstack([lengths.reshape(count, -1) / model.size, shares.reshape(count, -1)])
    return distinct_rows(np.column_stack([section, np.rint(values * _RESOLUTION).astype(np.int64)]))


def _hinges(model: Model, shells: Shells, arms: Array) -> Array:
    """(elements, corners, 3) the axis about which a stiffener turns each corner's node without the shell, or zero."""
    reach = length(arms)[shells.nodes]
    thickness = np.array([laminate.thickness for laminate in model.laminates])[shells.section]
    free = reach > SHORT_ARM * thickness[:, None]
    hinges = np.zeros((*free.shape, 3))
    hinges[free] = arms[shells.nodes[free]] / reach[free, None]
    return hinges


def shell_batch(model: Model, shells: Shells, arms: Array) -> Batch[shell.ShellKernel]:
    """`arms` (nodes, 3) are those of `stiffeners.weld`."""
    corners = model.nodes[shells.nodes]
    corners = corners - corners[:, :1]
    directions = shells.direction
    pointing = (
        np.zeros((len(shells), 0))
        if directions is None
        else directions / abs(directions).max(axis=1)[:, None]
    )
    hinges = _hinges(model, shells, arms)
    hinged = hinges.any()
    if hinged:
        pointing = np.hstack([pointing, hinges.reshape(len(shells), -1)])
    first, kinds = _kinds(model, shells.section, corners[:, 1:], pointing)
    corners, sections = corners[first], shells.section[first]
    axes = shell.material_axes(corners, None if directions is None else directions[first])
    stiffness = np.array([laminate.stiffness for laminate in model.laminates])[sections]
    element = quad if shells.nodes.shape[1] == 4 else triangle
    kernel = element.kernel(corners, axes, stiffness)
    return Batch(
        shells.nodes, kinds, sections, shell.untie(kernel, hinges[first]) if hinged else kernel
    )


def beam_spans(model: Model) -> Array:
    """(beams, 3) from the origin of each beam's first end section to that of its second."""
    ends = model.nodes[model.beams.nodes]
    return ends[:, 1] - ends[:, 0] + (model.beams.offsets[:, 1] - model.beams.offsets[:, 0])


def beam_batch(model: Model, beams: Beams) -> Batch[beam.BeamKernel]:
    spans = beam_spans(model)
    pointing = beams.orientation / abs(beams.orientation).max(axis=1)[:, None]
    lengths = np.concatenate([spans[:, None], beams.offsets], axis=1)
    first, kinds = _kinds(
        model, beams.section, lengths, np.hstack([pointing, beams.releases.reshape(-1, 12)])
    )
    sections = beams.section[first]
    kernel = beam.kernel(
        spans[first],
        beam.local_axes(spans[first], beams.orientation[first]),
        beams.offsets[first],
        beams.releases[first],
        np.array([section.compliance for section in model.beam_sections])[sections],
        np.array([section.centres for section in model.beam_sections])[sections],
    )
    return Batch(beams.nodes, kinds, sections, kernel)
