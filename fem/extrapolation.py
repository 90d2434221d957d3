"""Shell strains at the corners of elements, where bending usually peaks.

A four-node shell's curvature is constant in the direction of bending, and most accurate at its
centre. So each element takes its centre value plus a gradient, fitted by least squares to the
centres of its neighbours. Neighbours share a node, have the same section, and face and point the
same way within 30°; their strains are turned into the element's axes first. In a direction with no
neighbour, as in a web one element deep, the element's own gradient is used.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, length
from hullproof.fem.batches import Batch
from hullproof.fem.elements.shell import ShellKernel
from hullproof.fem.model import Model

_SAME_WAY = np.cos(np.radians(30))
_OWN_WEIGHT = 1e-4  # of the element's own gradient, against a neighbour one element away
_NO_TURN = 1e-14  # a factor f that is no larger is round-off

# Strains in axes turned by θ about the normal are e + Σ f e M. These are the four matrices M, for
# f = cos 2θ - 1, sin 2θ, cos θ - 1 and sin θ.
_TURNS = np.zeros((4, 8, 8))
_TURNS[0, :6, :6] = np.kron(np.eye(2), [[0.5, -0.5, 0], [-0.5, 0.5, 0], [0, 0, 1]])
_TURNS[1, :6, :6] = np.kron(np.eye(2), [[0, 0, -1], [0, 0, 1], [0.5, -0.5, 0]])
_TURNS[2, 6:, 6:] = np.eye(2)
_TURNS[3, 6:, 6:] = [[0, -1], [1, 0]]


class _Neighbours(NamedTuple):
    """Pairs of a shell and a neighbour, with the angle θ from the neighbour's x to the shell's."""

    shell: Indices
    neighbour: Indices
    cosine: Array
    sine: Array


class CornerFit:
    """The fit among some `shells` of a model, as a linear map that serves every load case."""

    def __init__(
        self, model: Model, batches: list[Batch[ShellKernel]], shell_axes: Array, shells: Indices
    ) -> None:
        self._shells = shells
        self._batches = batches
        self._own_gradient_rows = [_own_gradient_rows(batch.kernel) for batch in batches]
        count = len(shells)
        nodes = model.shell_corners[shells]
        axes = shell_axes[shells]
        distinct = (nodes != np.roll(nodes, 1, axis=1))[..., None]  # a triangle repeats a corner
        centres = (model.nodes[nodes] * distinct).sum(axis=1) / distinct.sum(axis=1)
        pairs = _neighbours(nodes, len(model.nodes), model.shell_sections[shells], axes)

        # In each shell's plane: the way to each neighbour's centre, and to each of its corners.
        apart = centres[pairs.neighbour] - centres[pairs.shell]
        steps = np.einsum("eij,ej->ei", axes[pairs.shell, :2], apart)
        arms = (model.nodes[nodes] - centres[:, None]) @ axes[:, :2].transpose(0, 2, 1)

        # The normal equations of the least squares, (shells, 2, 2), and each neighbour's weight.
        sum_by_shell = sparse.csr_array(
            (np.ones(len(steps)), (pairs.shell, np.arange(len(steps)))), (count, len(steps))
        )
        from_neighbours = sum_by_shell @ (steps[:, :, None] * steps[:, None]).reshape(-1, 4)
        from_itself = _OWN_WEIGHT * arms.transpose(0, 2, 1) @ (arms * distinct)
        inverse = np.linalg.inv(from_neighbours.reshape(-1, 2, 2) + from_itself)
        weights = np.einsum("eij,ej->ei", inverse[pairs.shell], steps)

        itself = np.arange(count)
        self._gradient = _gradient_operator(
            count,
            np.append(pairs.shell, itself),
            np.append(pairs.neighbour, itself),
            np.vstack([weights, -(sum_by_shell @ weights)]),
        )
        self._turned_gradients = _turned_gradients(count, pairs, weights)
        # From the centre value, the fitted gradient and the own gradient, to the five points.
        self._to_points = np.zeros((count, 5, 5))
        self._to_points[..., 0] = 1.0
        self._to_points[:, 1:, 1:3] = arms
        self._to_points[:, 1:, 3:] = arms @ inverse @ from_itself

    def strains(self, centre_strains: Array, displacements: Array) -> Array:
        """Return (shells, 5, 8) the strains at the centre, then at the corners.

        `centre_strains` are those of all the model's shells. A triangle repeats its last corner.
        """
        count = len(self._shells)
        if not count:
            return np.zeros((0, 5, 8))
        at_centre = centre_strains.take(self._shells, axis=0)
        fitted = self._gradient @ at_centre
        for gradient, turn in self._turned_gradients:
            fitted += gradient @ (at_centre @ turn)
        own_gradients = [
            batch.apply(rows, displacements)
            for batch, rows in zip(self._batches, self._own_gradient_rows, strict=True)
        ]
        terms = [
            at_centre[:, None],
            fitted.reshape(count, 2, 8),
            np.concatenate(own_gradients).take(self._shells, axis=0),
        ]
        return self._to_points @ np.concatenate(terms, axis=1)


def _own_gradient_rows(kernel: ShellKernel) -> Array:
    """Return (kinds, 2, 8, dofs) the mean gradient of the Gauss values, taken to the corners."""
    per_point = kernel.gradients.mean(axis=1) @ np.linalg.inv(kernel.shapes)
    return np.einsum("kip,kpsd->kisd", per_point, kernel.strains)


def _neighbours(nodes: Indices, node_count: int, sections: Indices, axes: Array) -> _Neighbours:
    """Return every ordered pair of neighbours among shells with these `nodes` (shells, 4)."""
    count = len(nodes)
    touches = sparse.csr_array(
        (np.ones(nodes.size), nodes.ravel(), 4 * np.arange(count + 1)), (count, node_count)
    )
    shell, neighbour = (touches @ touches.T).tocoo().coords
    alike = (shell != neighbour) & (sections[shell] == sections[neighbour])
    alike &= np.einsum("ei,ei->e", axes[shell, 2], axes[neighbour, 2]) > _SAME_WAY
    shell = shell[alike]
    neighbour = neighbour[alike]
    direction = np.einsum("eij,ej->ei", axes[neighbour, :2], axes[shell, 0])
    direction /= length(direction)[:, None]
    aligned = abs(direction[:, 0]) > _SAME_WAY
    cosine, sine = direction[aligned].T
    return _Neighbours(shell[aligned], neighbour[aligned], cosine, sine)


def _gradient_operator(
    count: int, shells: Indices, sources: Indices, weights: Array
) -> sparse.csr_array:
    """Return (count × 2, count) the map from values at `sources` to gradients at `shells`.

    Each pair of a shell and a source has its two `weights` (pairs, 2).
    """
    rows = (2 * shells[:, None] + np.arange(2)).ravel()
    matrix = sparse.csr_array((weights.ravel(), (rows, np.repeat(sources, 2))), (2 * count, count))
    matrix.eliminate_zeros()
    return matrix


def _turned_gradients(
    count: int, pairs: _Neighbours, weights: Array
) -> list[tuple[sparse.csr_array, Array]]:
    """Return the gradient operator of each term f e M that some neighbour needs, with its M."""
    factors = (-2 * pairs.sine**2, 2 * pairs.cosine * pairs.sine, pairs.cosine - 1, pairs.sine)
    terms: list[tuple[sparse.csr_array, Array]] = []
    for factor, turn in zip(factors, _TURNS, strict=True):
        turned = abs(factor) > _NO_TURN
        if turned.any():
            scaled = (factor[:, None] * weights)[turned]
            gradient = _gradient_operator(
                count, pairs.shell[turned], pairs.neighbour[turned], scaled
            )
            terms.append((gradient, turn))
    return terms
