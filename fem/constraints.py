"""Springs, rigid links and multi-point constraints.

Links and constraints are met exactly, by elimination: u = T q, where q is u with the dependent
degrees of freedom left at zero. The system solved is Tᵀ K T q = Tᵀ f.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, Mask, dofs_of, skew
from hullproof.fem.errors import DOF_NAMES, ModelError
from hullproof.fem.model import Model
from hullproof.fem.pattern import ElementMatrices


@dataclass(frozen=True, eq=False)
class Elimination:
    """How the dependent degrees of freedom follow from the others.

    Attributes:
        transform: (dofs, dofs) T.
        direct: (dofs, dofs) each dependent degree of freedom in terms of those that it names,
            before chains are followed.
        dependent: (dofs,) true for those that are eliminated.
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
        """(nodes,) true for those with a dependent degree of freedom."""
        return np.asarray(self.dependent.reshape(-1, 6).any(axis=1))


class _Dependence(NamedTuple):
    """Entries of `Elimination.direct`, and the degrees of freedom that they eliminate."""

    rows: Indices
    columns: Indices
    values: Array
    eliminated: Indices


def rigid_arms(arms: Array) -> Array:
    """Return (n, 6, 6) the map from a node's motion to that of a point at `arms` (n, 3) from it."""
    matrices = np.tile(np.eye(6), (len(arms), 1, 1))
    matrices[:, :3, 3:] = -skew(arms)
    return matrices


def spring_groups(model: Model) -> list[ElementMatrices]:
    """Return the stiffness of the grounded springs and of those between nodes, if there are any."""
    if not len(model.springs):
        return []
    nodes = model.springs.nodes
    stiffness = model.springs.stiffness
    joined = nodes[:, 1] >= 0
    to_ground = stiffness[~joined, :, None] * np.eye(6)
    half_way = (model.nodes[nodes[joined, 1]] - model.nodes[nodes[joined, 0]]) / 2
    stretch = np.concatenate([-rigid_arms(half_way), rigid_arms(-half_way)], axis=2)
    between = (stretch.transpose(0, 2, 1) * stiffness[joined, None]) @ stretch
    return [
        ElementMatrices(nodes[~joined, :1], to_ground, np.arange(len(to_ground))),
        ElementMatrices(nodes[joined], between, np.arange(len(between))),
    ]


def name_dof(model: Model, dof: int | np.integer) -> str:
    """Return the words for a position in the flat vector, such as "uz of node 12"."""
    return f"{DOF_NAMES[dof % 6]} of node {model.node_id(dof // 6)}"


def eliminate(model: Model) -> Elimination | None:
    """Return the transformation that meets the model's links and constraints, if it has any."""
    if not len(model.rigid_links) and not model.constraints:
        return None
    size = 6 * len(model.nodes)
    links = _of_rigid_links(model)
    constraints = _of_constraints(model)
    rows = np.concatenate([links.rows, constraints.rows])
    columns = np.concatenate([links.columns, constraints.columns])
    values = np.concatenate([links.values, constraints.values])
    direct = sparse.csr_array((values, (rows, columns)), (size, size))

    claims = np.bincount(np.concatenate([links.eliminated, constraints.eliminated]), minlength=size)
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


def _of_rigid_links(model: Model) -> _Dependence:
    """Return each follower's motion in terms of its leader's."""
    leaders, followers = model.rigid_links.T
    arms = rigid_arms(model.nodes[followers] - model.nodes[leaders])
    link, row, column = np.nonzero(arms)
    return _Dependence(
        rows=6 * followers[link] + row,
        columns=6 * leaders[link] + column,
        values=arms[link, row, column],
        eliminated=dofs_of(followers).ravel(),
    )


def _of_constraints(model: Model) -> _Dependence:
    """Return the first term of each constraint in terms of its others."""
    rows = []
    columns = []
    values = []
    eliminated = []
    for constraint in model.constraints:
        first_node, first_dof, first_coefficient = constraint.terms[0]
        eliminated.append(6 * first_node + first_dof)
        for node, dof, coefficient in constraint.terms[1:]:
            rows.append(eliminated[-1])
            columns.append(6 * node + dof)
            values.append(-coefficient / first_coefficient)
    return _Dependence(
        rows=np.array(rows, dtype=int),
        columns=np.array(columns, dtype=int),
        values=np.array(values, dtype=float),
        eliminated=np.array(eliminated, dtype=int),
    )
