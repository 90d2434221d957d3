"""Shell strains at the corners of elements, where bending usually peaks.

A four-node shell's curvature is constant in the direction of bending, and most accurate at its centre. So each element
takes its centre value plus a gradient, fitted by least squares to the centres of its neighbours. Neighbours share a
node, have the same section, and face and point the same way within 30°; their strains are turned into the element's
axes first. In a direction with no neighbour, as in a web one element deep, the element's own gradient is used.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, length

if TYPE_CHECKING:
    from hullproof.fem.assembly import Assembly

_SAME_WAY = np.cos(np.radians(30))
_OWN_WEIGHT = 1e-4  # of the element's own gradient, against a neighbour one element away

# Strains in axes turned by θ about the normal are e + Σ f e M, with f = cos 2θ - 1, sin 2θ, cos θ - 1 and sin θ.
_TURNS = np.zeros((4, 8, 8))
_TURNS[0, :6, :6] = np.kron(np.eye(2), [[0.5, -0.5, 0], [-0.5, 0.5, 0], [0, 0, 1]])
_TURNS[1, :6, :6] = np.kron(np.eye(2), [[0, 0, -1], [0, 0, 1], [0.5, -0.5, 0]])
_TURNS[2, 6:, 6:], _TURNS[3, 6:, 6:] = np.eye(2), [[0, -1], [1, 0]]


class CornerFit:
    """The fit among some shells, as a linear map that serves every load case."""

    def __init__(self, assembly: Assembly, shells: Indices) -> None:
        model, count = assembly.model, len(shells)
        self._shells, self._batches = shells, assembly.shell_batches
        # The Gauss values, taken to the corners, have this mean gradient.
        self._own_rows = [
            np.einsum(
                "kip,kpsd->kisd",
                b.kernel.gradients.mean(axis=1) @ np.linalg.inv(b.kernel.shapes),
                b.kernel.strains,
            )
            for b in self._batches
        ]
        nodes, axes, section = (
            model.shell_corners[shells],
            assembly.shell_axes[shells],
            model.shell_sections[shells],
        )
        distinct = (nodes != np.roll(nodes, 1, axis=1))[..., None]
        centre = (model.nodes[nodes] * distinct).sum(axis=1) / distinct.sum(axis=1)

        touches = sparse.csr_array(
            (np.ones(nodes.size), nodes.ravel(), 4 * np.arange(count + 1)),
            (count, len(model.nodes)),
        )
        one, other = (touches @ touches.T).tocoo().coords
        alike = (one != other) & (section[one] == section[other])
        alike &= np.einsum("ei,ei->e", axes[one, 2], axes[other, 2]) > _SAME_WAY
        one, other = one[alike], other[alike]
        pointing = np.einsum("eij,ej->ei", axes[other, :2], axes[one, 0])
        pointing /= length(pointing)[:, None]
        alike = abs(pointing[:, 0]) > _SAME_WAY
        one, other, (cosine, sine) = one[alike], other[alike], pointing[alike].T

        steps = np.einsum("eij,ej->ei", axes[one, :2], centre[other] - centre[one])
        arms = (model.nodes[nodes] - centre[:, None]) @ axes[:, :2].transpose(0, 2, 1)
        spread = _OWN_WEIGHT * arms.transpose(0, 2, 1) @ (arms * distinct)
        adder = sparse.csr_array((np.ones(len(one)), (one, np.arange(len(one)))), (count, len(one)))
        inverse = np.linalg.inv(
            (adder @ (steps[:, :, None] * steps[:, None]).reshape(-1, 4)).reshape(-1, 2, 2) + spread
        )
        weights = np.einsum("eij,ej->ei", inverse[one], steps)

        def gradient(rows: Indices, columns: Indices, values: Array) -> sparse.csr_array:
            """(shells × 2, shells) from values (n, 2)."""
            places = (2 * rows[:, None] + np.arange(2)).ravel(), np.repeat(columns, 2)
            matrix = sparse.csr_array((values.ravel(), places), (2 * count, count))
            matrix.eliminate_zeros()
            return matrix

        own = np.arange(count)
        self._fitted = gradient(
            np.append(one, own), np.append(other, own), np.vstack([weights, -(adder @ weights)])
        )
        self._turned = [
            (gradient(one[turned], other[turned], (share[:, None] * weights)[turned]), turn)
            for share, turn in zip(
                (-2 * sine**2, 2 * cosine * sine, cosine - 1, sine), _TURNS, strict=True
            )
            if (turned := abs(share) > 1e-14).any()
        ]
        # From (value, fitted gradient, own gradient) to the centre and the corners.
        self._spread = np.zeros((count, 5, 5))
        self._spread[..., 0], self._spread[:, 1:, 1:3], self._spread[:, 1:, 3:] = (
            1.0,
            arms,
            arms @ inverse @ spread,
        )

    def strains(self, centre_strains: Array, displacements: Array) -> Array:
        """(shells, 5, 8) at the centre, then the corners, from all shells' `centre_strains`. A triangle repeats one."""
        count = len(self._shells)
        if not count:
            return np.zeros((0, 5, 8))
        value = centre_strains.take(self._shells, axis=0)
        fitted = self._fitted @ value
        for weights, turn in self._turned:
            fitted += weights @ (value @ turn)
        own = [
            batch.apply(rows, displacements)
            for batch, rows in zip(self._batches, self._own_rows, strict=True)
        ]
        terms = [
            value[:, None],
            fitted.reshape(count, 2, 8),
            np.concatenate(own).take(self._shells, axis=0),
        ]
        return self._spread @ np.concatenate(terms, axis=1)
