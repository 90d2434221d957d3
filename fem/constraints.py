"""Springs, rigid links and multi-point constraints.

Links and constraints are met exactly, by elimination: u = T q, where q is u with the dependent degrees of freedom left
at zero. The system solved is Tᵀ K T q = Tᵀ f.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Mask, skew
from hullproof.fem.errors import DOF_NAMES, ModelError
from hullproof.fem.model import Model


@dataclass(frozen=True, eq=False)
class Elimination:
    """`transform` is T, (dofs, dofs); `dependent` (dofs,) marks what it eliminates.

    `direct` gives each dependent degree of freedom in terms of those it names, before chains are followed.
    """

    transform: sparse.csr_array
    direct: sparse.csr_array
    dependent: Mask

    @cached_property
    def blocks(self) -> sparse.bsr_array:
        """T in 6 × 6 blocks."""
        return self.transform.tobsr(blocksize=(6, 6))

    @cached_property
    def touched(self) -> Mask:
        """(nodes,) those with a dependent degree of freedom."""
        return np.asarray(self.dependent.reshape(-1, 6).any(axis=1))


def rigid_arms(arms: Array) -> Array:
    """(n, 6, 6) from the motion of a node to that of a point at `arms` (n, 3) from it."""
    matrices = np.tile(np.eye(6), (len(arms), 1, 1))
    matrices[:, :3, 3:] = -skew(arms)
    return matrices


def spring_matrices(model: Model) -> tuple[Array, Array]:
    """Stiffness of the grounded springs (springs, 6, 6), and of those between nodes (springs, 12, 12)."""
    nodes, stiffness = model.springs.nodes, model.springs.stiffness
    joined = nodes[:, 1] >= 0
    half = (model.nodes[nodes[joined, 1]] - model.nodes[nodes[joined, 0]]) / 2
    stretch = np.concatenate([-rigid_arms(half), rigid_arms(-half)], axis=2)
    return stiffness[~joined, :, None] * np.eye(6), stretch.transpose(0, 2, 1) * stiffness[
        joined, None
    ] @ stretch


def name_dof(model: Model, dof: int | np.integer) -> str:
    return f"{DOF_NAMES[dof % 6]} of node {model.node_id(dof // 6)}"


def eliminate(model: Model) -> Elimination | None:
    """The transformation that meets the model's links and constraints, or None if it has none."""
    if not len(model.rigid_links) and not model.constraints:
        return None
    size = 6 * len(model.nodes)
    leaders, followers = model.rigid_links.T
    arms = rigid_arms(model.nodes[followers] - model.nodes[leaders])
    link, row, column = np.nonzero(arms)
    leading = [
        6 * node + dof for node, dof, _ in (constraint.terms[0] for constraint in model.constraints)
    ]
    terms = np.array(
        [
            (first, 6 * node + dof, -value / constraint.terms[0][2])
            for first, constraint in zip(leading, model.constraints, strict=True)
            for node, dof, value in constraint.terms[1:]
        ]
    ).reshape(-1, 3)
    rows = np.concatenate([6 * followers[link] + row, terms[:, 0].astype(int)])
    columns = np.concatenate([6 * leaders[link] + column, terms[:, 1].astype(int)])
    direct = sparse.csr_array(
        (np.concatenate([arms[link, row, column], terms[:, 2]]), (rows, columns)), (size, size)
    )

    claimed = np.concatenate(
        [(6 * followers[:, None] + np.arange(6)).ravel(), np.array(leading, dtype=int)]
    )
    claims = np.bincount(claimed, minlength=size)
    if claims.max() > 1:
        raise ModelError(
            f"Two rigid links or constraints both eliminate {name_dof(model, claims.argmax())}."
        )
    dependent = claims > 0

    # Each squaring follows chains twice as far, so what is left after log2(n) of them is a loop.
    transform = sparse.csr_array(direct + sparse.diags_array(1.0 - dependent))
    for _ in range(int(dependent.sum()).bit_length() + 1):
        unresolved = transform.indices[dependent[transform.indices]]
        if not unresolved.size:
            return Elimination(transform, direct, dependent)
        transform = transform @ transform
    raise ModelError(
        f"Rigid links or constraints form a loop through {name_dof(model, unresolved[0])}."
    )
