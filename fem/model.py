"""A finite-element model as plain arrays.

Every node has six degrees of freedom in global axes: ux, uy, uz, rx, ry, rz (right-hand rule). A
flat vector lists them node by node. Nodes and sections are referred to by their index, from 0;
`ids` are only the names used in messages.

Elements are numbered quads first, then triangles, then beams. "Shells" are the quads and triangles
in that order. A shell's normal follows its node order by the right-hand rule.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array, Indices, Mask, read_only
from hullproof.fem.errors import DOF_NAMES, ModelError
from hullproof.fem.laminate import Laminate
from hullproof.fem.sections import BeamSection

# The degrees of freedom that each word of `Model.hold` stands for.
SUPPORTS: dict[str, tuple[int, ...]] = {
    **{name: (dof,) for dof, name in enumerate(DOF_NAMES)},
    "clamped": (0, 1, 2, 3, 4, 5),
    "pinned": (0, 1, 2),
    "symmetry-x": (0, 4, 5),
    "symmetry-y": (1, 3, 5),
    "symmetry-z": (2, 3, 4),
    "antisymmetry-x": (1, 2, 3),
    "antisymmetry-y": (0, 2, 4),
    "antisymmetry-z": (0, 1, 5),
}


def shaped(name: str, values: ArrayLike, shape: tuple[int, ...], dtype: type = float) -> Any:
    """Return a read-only copy of `values`, broadcast to `shape`, or refuse them by this name.

    A first size of -1 takes the length as it comes, and broadcasts nothing.
    """
    try:
        given = np.asarray(values)
        if dtype is int and given.size and given.dtype.kind not in "iu":
            raise ModelError(f"{name} must hold whole numbers.")
        array: Any = given.astype(dtype)
        if shape[0] != -1:
            return np.broadcast_to(array, shape)
        if array.size == 0:
            array = array.reshape(0, *shape[1:])
        if array.ndim == len(shape) and array.shape[1:] == shape[1:]:
            return read_only(array)
    except ModelError:
        raise
    except (ValueError, TypeError):
        pass
    raise ModelError(f"{name} must be numbers of shape {shape}.".replace("-1", "n"))


def _optional(
    name: str, values: ArrayLike | None, shape: tuple[int, ...], dtype: type = float
) -> Any:
    """Return the values `shaped`, or None if there are none."""
    return None if values is None else shaped(name, values, shape, dtype)


def _shaped_sets(sets: Mapping[str, ArrayLike]) -> dict[str, Indices]:
    return {name: shaped(f"Set {name!r}", members, (-1,), int) for name, members in sets.items()}


def _store(instance: object, **values: object) -> None:
    """Set the attributes of a frozen dataclass while it is being made."""
    for name, value in values.items():
        object.__setattr__(instance, name, value)


@dataclass(frozen=True, eq=False, init=False)
class Shells:
    """Quads or triangles. One value of `section` or `direction` serves all elements.

    Attributes:
        nodes: (elements, 4 or 3) node indices.
        section: (elements,) index into the model's `laminates`.
        direction: (elements, 3) material x-direction, projected onto each element. None takes
            global x, or global z for an element whose normal is within 0.1° of x.
        ids: (elements,) the user's numbers, or None.

    Example:
        >>> from hullproof import fem
        >>> quads = fem.Shells([(0, 1, 4, 3), (1, 2, 5, 4)], section=0)
        >>> print(len(quads), quads.section)
        2 [0 0]
    """

    nodes: Indices
    section: Indices
    direction: Array | None
    ids: Indices | None

    def __init__(
        self,
        nodes: ArrayLike,
        section: ArrayLike = 0,
        direction: ArrayLike | None = None,
        *,
        ids: ArrayLike | None = None,
    ) -> None:
        corners = 3 if np.shape(nodes)[1:] == (3,) else 4
        table = shaped("Shells.nodes", nodes, (-1, corners), int)
        count = len(table)
        _store(
            self,
            nodes=table,
            section=shaped("Shells.section", section, (count,), int),
            direction=_optional("Shells.direction", direction, (count, 3)),
            ids=_optional("Shells.ids", ids, (count,), int),
        )

    def __len__(self) -> int:
        return len(self.nodes)


@dataclass(frozen=True, eq=False, init=False)
class Beams:
    """Two-node beams. Values broadcast, so one serves all elements.

    Attributes:
        nodes: (elements, 2) node indices; local x runs from the first to the second.
        section: (elements,) index into the model's `beam_sections`.
        orientation: (elements, 3) local z, made square to the beam.
        offsets: (elements, 2, 3) rigid arm from each node to the section's origin, in global axes.
        releases: (elements, 2, 6) true where an end passes no N, Vy, Vz, T, My or Mz.
        ids: (elements,) the user's numbers, or None.

    Example:
        >>> from hullproof import fem
        >>> beams = fem.Beams([(0, 1), (1, 2)], offsets=(0, 0, 4))
        >>> beams.offsets.shape
        (2, 2, 3)
    """

    nodes: Indices
    section: Indices
    orientation: Array
    offsets: Array
    releases: Mask
    ids: Indices | None

    def __init__(
        self,
        nodes: ArrayLike,
        section: ArrayLike = 0,
        orientation: ArrayLike = (0.0, 0.0, 1.0),
        offsets: ArrayLike = 0.0,
        *,
        releases: ArrayLike = False,
        ids: ArrayLike | None = None,
    ) -> None:
        table = shaped("Beams.nodes", nodes, (-1, 2), int)
        count = len(table)
        _store(
            self,
            nodes=table,
            section=shaped("Beams.section", section, (count,), int),
            orientation=shaped("Beams.orientation", orientation, (count, 3)),
            offsets=shaped("Beams.offsets", offsets, (count, 2, 3)),
            releases=shaped("Beams.releases", releases, (count, 2, 6), bool),
            ids=_optional("Beams.ids", ids, (count,), int),
        )

    def __len__(self) -> int:
        return len(self.nodes)


@dataclass(frozen=True, eq=False, init=False)
class Springs:
    """Springs along and about the global axes, to the ground or between two nodes.

    Between nodes that are apart, the spring sits midway on rigid arms, so that a rigid rotation
    does not strain it.

    Attributes:
        nodes: (springs, 2) node indices; a second index of -1 is the ground. A flat list means all
            are grounded.
        stiffness: (springs, 6) force per displacement and moment per rotation.

    Example:
        >>> from hullproof import fem
        >>> fem.Springs([3, 7], stiffness=[0, 0, 50, 0, 0, 0]).nodes.tolist()
        [[3, -1], [7, -1]]
    """

    nodes: Indices
    stiffness: Array

    def __init__(self, nodes: ArrayLike, stiffness: ArrayLike) -> None:
        if np.ndim(nodes) == 1:
            grounded = shaped("Springs.nodes", nodes, (-1,), int)
            nodes = np.stack([grounded, np.full(len(grounded), -1)], axis=1)
        table = shaped("Springs.nodes", nodes, (-1, 2), int)
        _store(self, nodes=table, stiffness=shaped("Springs.stiffness", stiffness, (len(table), 6)))

    def __len__(self) -> int:
        return len(self.nodes)


@dataclass(frozen=True)
class Constraint:
    """Σ coefficient × displacement = 0, over `terms` of (node, dof, coefficient).

    Each dof counts from 0 to 5. The first term is eliminated: it may be neither held nor the first
    term of another constraint.

    Example:
        >>> from hullproof import fem
        >>> level = fem.Constraint([(1, 2, 1.0), (0, 2, -1.0)])  # uz of node 1 follows node 0
        >>> springs = fem.Springs([0, 1], stiffness=50.0)
        >>> model = fem.Model([(0, 0, 0), (100, 0, 0)], springs=springs, constraints=[level])
        >>> load = fem.LoadCase.on_nodes(model, 0, force=(0, 0, 100))
        >>> print(fem.solve_static(model, load).displacements[:, 2].round(6))
        [1. 1.]
    """

    terms: Sequence[tuple[int, int, float]]

    def __post_init__(self) -> None:
        terms = tuple((int(node), int(dof), float(value)) for node, dof, value in self.terms)
        _store(self, terms=terms)


_NO_QUADS = Shells(np.zeros((0, 4), dtype=int))
_NO_TRIANGLES = Shells(np.zeros((0, 3), dtype=int))
_NO_BEAMS = Beams(np.zeros((0, 2), dtype=int))
_NO_SPRINGS = Springs(np.zeros((0, 2), dtype=int), 0.0)


@dataclass(frozen=True, eq=False)
class Model:
    """Geometry, sections and supports. Array fields accept anything that numpy can convert.

    Attributes:
        nodes: (nodes, 3) coordinates.
        held: (nodes, 6) true for each supported degree of freedom.
        node_sets, element_sets: indices by name.
        rigid_links: (links, 2) pairs of (leader, follower); the follower moves rigidly with the
            leader.
        point_masses: (nodes,) mass carried at each node.
        node_ids: (nodes,) the user's numbers, or None for the indices.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", 200e3, 0.3)
        >>> model = fem.Model(
        ...     [(0, 0, 0), (100, 0, 0), (100, 50, 0), (0, 50, 0)],
        ...     quads=fem.Shells([(0, 1, 2, 3)]),
        ...     laminates=[fem.Laminate.plate(steel, 5)],
        ...     node_sets={"root": [0, 3]},
        ... )
        >>> print(model.hold("root", "pinned").held.sum(axis=1))
        [3 0 0 3]
    """

    nodes: Array
    _: KW_ONLY
    quads: Shells = _NO_QUADS
    triangles: Shells = _NO_TRIANGLES
    beams: Beams = _NO_BEAMS
    laminates: Sequence[Laminate] = ()
    beam_sections: Sequence[BeamSection] = ()
    held: Mask = field(default_factory=lambda: np.zeros(6, dtype=bool))
    node_sets: Mapping[str, Indices] = field(default_factory=dict)
    element_sets: Mapping[str, Indices] = field(default_factory=dict)
    springs: Springs = _NO_SPRINGS
    rigid_links: Indices = field(default_factory=lambda: np.zeros((0, 2), dtype=int))
    constraints: Sequence[Constraint] = ()
    point_masses: Array = field(default_factory=lambda: np.zeros(()))
    node_ids: Indices | None = None

    def __post_init__(self) -> None:
        nodes = shaped("Model.nodes", self.nodes, (-1, 3))
        count = len(nodes)
        _store(
            self,
            nodes=nodes,
            quads=self.quads if len(self.quads) else _NO_QUADS,
            triangles=self.triangles if len(self.triangles) else _NO_TRIANGLES,
            laminates=tuple(self.laminates),
            beam_sections=tuple(self.beam_sections),
            held=shaped("Model.held", self.held, (count, 6), bool),
            node_sets=_shaped_sets(self.node_sets),
            element_sets=_shaped_sets(self.element_sets),
            rigid_links=shaped("Model.rigid_links", self.rigid_links, (-1, 2), int),
            constraints=tuple(self.constraints),
            point_masses=shaped("Model.point_masses", self.point_masses, (count,)),
            node_ids=_optional("Model.node_ids", self.node_ids, (count,), int),
        )
        if self.quads.nodes.shape[1] != 4 or self.triangles.nodes.shape[1] != 3:
            raise ModelError("Quads need four nodes each, and triangles three.")

    @property
    def shell_count(self) -> int:
        """The number of quads and triangles."""
        return len(self.quads) + len(self.triangles)

    @cached_property
    def shell_sections(self) -> Indices:
        """(shells,) index into `laminates`."""
        return np.concatenate([self.quads.section, self.triangles.section])

    @cached_property
    def shell_corners(self) -> Indices:
        """(shells, 4) node indices, with each triangle's last node repeated."""
        return np.concatenate([self.quads.nodes, self.triangles.nodes[:, [0, 1, 2, 2]]])

    @cached_property
    def size(self) -> float:
        """The diagonal of the box round the nodes: the length that tolerances are relative to."""
        return float(np.linalg.norm(np.ptp(self.nodes, axis=0))) or 1.0

    def node_id(self, index: int | np.integer) -> int:
        """Return the user's number for a node."""
        return int(index if self.node_ids is None else self.node_ids[index])

    def element_id(self, index: int | np.integer) -> int:
        """Return the user's number for an element, counted over quads, triangles and beams."""
        local = int(index)
        for group in (self.quads, self.triangles, self.beams):
            if local < len(group):
                return int(index if group.ids is None else group.ids[local])
            local -= len(group)
        raise IndexError(f"The model has no element {index}.")

    def select_nodes(self, nodes: str | ArrayLike) -> Indices:
        """Return node indices from a set's name, a mask, an index or several."""
        return _select(nodes, self.node_sets, len(self.nodes), "node")

    def select_elements(self, elements: str | ArrayLike) -> Indices:
        """Return element indices from a set's name, a mask, an index or several."""
        return _select(elements, self.element_sets, self.shell_count + len(self.beams), "element")

    def hold(self, nodes: str | ArrayLike, dofs: str = "clamped") -> Model:
        """Return a copy with more supports.

        `dofs` lists, apart by spaces, any of ux, uy, uz, rx, ry, rz, clamped, pinned, symmetry-x
        and antisymmetry-x (and so for y and z, the axis being the plane's normal).
        """
        held = self.held.copy()
        for word in dofs.split():
            if word not in SUPPORTS:
                raise ModelError(f"Unknown support {word!r}; choose from {', '.join(SUPPORTS)}.")
            held[self.select_nodes(nodes)[:, None], SUPPORTS[word]] = True
        return replace(self, held=held)


def _select(which: str | ArrayLike, sets: Mapping[str, Indices], count: int, noun: str) -> Indices:
    """Return indices among `count` nodes or elements, from a set's name, a mask or indices."""
    if isinstance(which, str):
        if which not in sets:
            names = ", ".join(sets) or "none"
            raise ModelError(f"The model has no {noun} set {which!r}; it has {names}.")
        which = sets[which]
    chosen = np.ravel(which)
    if chosen.dtype == bool:
        if len(chosen) != count:
            raise ModelError(
                f"A mask needs one value for each of the {count} {noun}s, not {len(chosen)}."
            )
        return np.flatnonzero(chosen)
    indices = shaped(f"A list of {noun}s", chosen, (-1,), int)
    outside = indices[(indices < 0) | (indices >= count)]
    if outside.size:
        raise ModelError(f"The model has no {noun} with index {outside[0]}.")
    return indices
