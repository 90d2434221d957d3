"""A model as it is seen from a few of its nodes: a stiffness there, and loads that act alike.

Both are exact. They come from the flexibility of those nodes while springs hold them, which needs
no supports, and only a small part of the factor.
"""

import numpy as np
from scipy import linalg, sparse

from hullproof.fem.arrays import Array, Indices, Mask, dofs_of
from hullproof.fem.assembly import Assembly
from hullproof.fem.system import Attachment


class Substructure:
    """An assembly, with what is attached to it, condensed to some `nodes`.

    The assembly must have those among its `joined` nodes. What is `held` stays so.

    Attributes:
        stiffness: (6 × nodes, 6 × nodes) with no entry for what is held.
    """

    def __init__(
        self, assembly: Assembly, held: Mask, nodes: Indices, attached: tuple[Attachment, ...] = ()
    ) -> None:
        self._nodes = nodes
        self._is_free = ~held[nodes].ravel()
        dofs = dofs_of(nodes).ravel()
        springs = _like_the_model(assembly, attached)[dofs]
        self._system = assembly.factorise(held, (*attached, Attachment(nodes, np.diag(springs))))
        free = dofs[self._is_free]
        units = sparse.csc_array(
            (np.ones(len(free)), (free, np.arange(len(free)))), (assembly.size, len(free))
        )
        flexibility = self._system.solve_near(nodes, units)[self._is_free]
        self._with_springs = _inverse((flexibility + flexibility.T) / 2)
        self.stiffness = np.zeros((len(dofs), len(dofs)))
        without_springs = self._with_springs - np.diag(springs[self._is_free])
        self.stiffness[np.ix_(self._is_free, self._is_free)] = without_springs

    def loads(self, forces: Array) -> Array:
        """Return (cases, nodes, 6) on its `nodes`, from forces (cases, all nodes, 6)."""
        moved = self._system.solve(forces)[:, self._nodes].reshape(len(forces), -1)
        loads = np.zeros(moved.shape)
        loads[:, self._is_free] = moved[:, self._is_free] @ self._with_springs
        return loads.reshape(len(forces), -1, 6)


def _like_the_model(assembly: Assembly, attached: tuple[Attachment, ...]) -> Array:
    """Return (dofs,) a usual stiffness of a translation, and of a rotation, for each."""
    diagonal = assembly.stiffness.diagonal()
    for nodes, stiffness in attached:
        diagonal[dofs_of(nodes).ravel()] += np.diag(stiffness)
    by_kind = diagonal.reshape(-1, 2, 3).mean(axis=2)
    usual = np.median(by_kind[by_kind.all(axis=1)], axis=0)
    return np.tile(np.repeat(usual, 3), len(by_kind))


def _inverse(matrix: Array) -> Array:
    """Return that of a positive definite matrix."""
    factor, _ = linalg.cho_factor(matrix, lower=True, check_finite=False)
    lower, _ = linalg.lapack.dpotri(factor, lower=True)
    return np.tril(lower) + np.tril(lower, -1).T
