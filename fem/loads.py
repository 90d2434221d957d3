"""Load cases, as plain arrays that add and scale: `1.2 * weight + 1.5 * sea` is a combination.

Everything is in global axes. Pressure is positive along a shell's normal. Loads keep their
direction as the structure moves. The `on_...` constructors take nodes or elements as a set's name,
as indices or as a mask.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array, Indices, cross, length
from hullproof.fem.errors import ModelError
from hullproof.fem.model import Model, shaped

Field = Callable[[Array], ArrayLike]  # values at points (n, 3)

# Gauss points along an edge, and each way across a shell, for a load that varies smoothly.
_SMOOTH_POINTS = 3
# The same for a shell that the surface of a liquid crosses, where the pressure has a kink.
_KINKED_POINTS = 24


@dataclass(frozen=True, eq=False, kw_only=True)
class LoadCase:
    """Loads that act together. Each array broadcasts to its shape; None means no such load.

    Attributes:
        nodal: (nodes, 6) forces and moments.
        pressure: (shells,) uniform on each shell.
        traction: (shells, 3) force per area.
        line_loads: (beams, 2, 3) force per length at both ends of each beam, linear between, on the
            section's origin.
        gravity: (3,) acceleration that acts on every mass, such as (0, 0, -9810) in mm/s².
        displacements: (nodes, 6) values of held degrees of freedom.

    Example:
        >>> from hullproof import fem
        >>> sea = fem.LoadCase(name="sea", pressure=0.02)
        >>> weight = fem.LoadCase(name="weight", gravity=(0, 0, -9810))
        >>> combined = 1.5 * sea + weight
        >>> print(combined.name, combined.pressure)
        1.5 (sea) + weight 0.03
    """

    name: str = ""
    nodal: ArrayLike | None = None
    pressure: ArrayLike | None = None
    traction: ArrayLike | None = None
    line_loads: ArrayLike | None = None
    gravity: ArrayLike | None = None
    displacements: ArrayLike | None = None

    __array_ufunc__ = None  # so that a numpy scalar times a load case is a load case

    def __add__(self, other: LoadCase) -> LoadCase:
        if not isinstance(other, LoadCase):
            return NotImplemented
        total = self._arrays()
        for kind, values in other._arrays().items():
            total[kind] = total[kind] + values if kind in total else values
        names = [case.name for case in (self, other) if case.name]
        return LoadCase(name=" + ".join(names), **total)

    def __mul__(self, factor: float) -> LoadCase:
        name = f"{factor:g} ({self.name})" if self.name else ""
        scaled = {kind: factor * values for kind, values in self._arrays().items()}
        return LoadCase(name=name, **scaled)

    __rmul__ = __mul__

    def named(self, name: str) -> LoadCase:
        """Return the same loads under another name."""
        return replace(self, name=name)

    def _arrays(self) -> dict[str, Array]:
        """Return each kind of load that the case has, by the name of its attribute."""
        arrays = {}
        for field in fields(self):
            values = getattr(self, field.name)
            if field.name != "name" and values is not None:
                arrays[field.name] = np.asarray(values, dtype=float)
        return arrays

    @classmethod
    def on_nodes(
        cls,
        model: Model,
        nodes: str | ArrayLike,
        *,
        force: ArrayLike = 0.0,
        moment: ArrayLike = 0.0,
    ) -> LoadCase:
        """Return a force and a moment, (3,) or (nodes, 3), on each of the nodes."""
        chosen = model.select_nodes(nodes)
        nodal = np.zeros((len(model.nodes), 6))
        forces = shaped("force", force, (len(chosen), 3))
        moments = shaped("moment", moment, (len(chosen), 3))
        np.add.at(nodal, chosen, np.hstack([forces, moments]))
        return cls(nodal=nodal)

    @classmethod
    def on_shells(
        cls, model: Model, elements: str | ArrayLike | None, *, pressure: ArrayLike | Field
    ) -> LoadCase:
        """Return a pressure on shells (None for all).

        It is one value, one per element, or a function of position.
        """
        chosen = select_shells(model, elements)
        if callable(pressure):
            return cls(nodal=_integrate_pressure(model, chosen, pressure, _SMOOTH_POINTS))
        values = shaped("pressure", pressure, chosen.shape)
        return cls(pressure=np.bincount(chosen, values, model.shell_count))

    @classmethod
    def on_beams(
        cls, model: Model, elements: str | ArrayLike | None, *, force: ArrayLike | Field
    ) -> LoadCase:
        """Return a force per length on beams (None for all).

        It is (3,), (elements, 3), or a function of position that is read at the beams' ends.
        """
        chosen = _select_beams(model, elements)
        loads = np.zeros((len(model.beams), 2, 3))
        ends = model.nodes[model.beams.nodes[chosen]] + model.beams.offsets[chosen]
        for end in (0, 1):
            np.add.at(loads[:, end], chosen, _at(force, ends[:, end], "force"))
        return cls(line_loads=loads)

    @classmethod
    def on_edges(
        cls,
        model: Model,
        nodes: str | ArrayLike,
        *,
        force: ArrayLike | Field = 0.0,
        moment: ArrayLike | Field = 0.0,
    ) -> LoadCase:
        """Return a force and a moment per length, on the shell edges with both ends in `nodes`.

        Each is (3,) or a function of position. An edge that several shells share is loaded once.
        """
        edges = _edges_among(model, model.select_nodes(nodes))
        start = model.nodes[edges[:, 0]]
        end = model.nodes[edges[:, 1]]
        nodal = np.zeros((len(model.nodes), 6))
        for share, weight in zip(*_gauss(_SMOOTH_POINTS), strict=True):
            points = start + share * (end - start)
            load = np.hstack([_at(force, points, "force"), _at(moment, points, "moment")])
            load *= weight * length(end - start)[:, None]
            np.add.at(nodal, edges, load[:, None] * np.array([[1 - share], [share]]))
        return cls(nodal=nodal)

    @classmethod
    def hydrostatic(
        cls,
        model: Model,
        elements: str | ArrayLike | None,
        *,
        specific_weight: float,
        level: float,
        wet_face: Literal["bottom", "top"],
        up: ArrayLike = (0.0, 0.0, 1.0),
    ) -> LoadCase:
        """Return the pressure of still liquid up to `level`, which is measured along `up`.

        The top face of a shell is the one that its normal leaves.
        """
        if wet_face not in ("bottom", "top"):
            raise ModelError(f"wet_face must be 'bottom' or 'top', not {wet_face!r}.")
        vertical = shaped("up", up, (3,))
        if not (0 < length(vertical) < np.inf and np.isfinite([specific_weight, level]).all()):
            raise ModelError(
                "A hydrostatic load needs a finite specific weight and level, "
                "and a direction for up."
            )
        vertical = vertical / length(vertical)
        weight = specific_weight if wet_face == "bottom" else -specific_weight

        def pressure(points: Array) -> Array:
            return weight * np.maximum(level - points @ vertical, 0.0)

        chosen = select_shells(model, elements)
        wet = model.nodes[model.shell_corners[chosen]] @ vertical < level
        submerged = wet.all(axis=1)
        crossed = wet.any(axis=1) & ~submerged
        on_submerged = _integrate_pressure(model, chosen[submerged], pressure, _SMOOTH_POINTS)
        on_crossed = _integrate_pressure(model, chosen[crossed], pressure, _KINKED_POINTS)
        return cls(nodal=on_submerged + on_crossed)


def select_shells(model: Model, elements: str | ArrayLike | None) -> Indices:
    """Return the indices of these elements, which must be shells; None means all shells."""
    if elements is None:
        return np.arange(model.shell_count)
    chosen = model.select_elements(elements)
    if (chosen >= model.shell_count).any():
        raise ModelError(f"Element {model.element_id(chosen.max())} is not a shell.")
    return chosen


def _select_beams(model: Model, elements: str | ArrayLike | None) -> Indices:
    """Return the places of these elements among the beams; None means all beams."""
    if elements is None:
        return np.arange(len(model.beams))
    chosen = model.select_elements(elements)
    if (chosen < model.shell_count).any():
        raise ModelError(f"Element {model.element_id(chosen.min())} is not a beam.")
    return chosen - model.shell_count


def _edges_among(model: Model, nodes: Indices) -> Indices:
    """Return (edges, 2) each edge of a shell that joins two of these nodes, once."""
    chosen = np.zeros(len(model.nodes), dtype=bool)
    chosen[nodes] = True
    corners = model.shell_corners
    edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
    has_length = edges[:, 0] != edges[:, 1]  # a triangle repeats a corner
    edges = edges[chosen[edges].all(axis=1) & has_length]
    if not len(edges):
        raise ModelError("No shell edge has both its ends among the nodes given for an edge load.")
    return np.unique(np.sort(edges, axis=1), axis=0)


def _at(values: ArrayLike | Field, points: Array, name: str) -> Array:
    """Return (n, 3) a load at points (n, 3), whether it is given as values or as a function."""
    return shaped(name, values(points) if callable(values) else values, points.shape)


def _gauss(count: int) -> tuple[Array, Array]:
    """Return Gauss's points and weights on the interval from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _integrate_pressure(model: Model, shells: Indices, pressure: Field, order: int) -> Array:
    """Return (nodes, 6) the consistent loads of a pressure, by `order` × `order` Gauss points.

    A triangle is taken as a quad with two corners in one.
    """
    line, weights = _gauss(order)
    r = np.tile(line, order)
    s = np.repeat(line, order)
    shapes = np.stack([(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s], axis=1)
    along_r = np.stack([s - 1, 1 - s, s, -s], axis=1)
    along_s = np.stack([r - 1, -r, r, 1 - r], axis=1)
    nodes = model.shell_corners[shells]
    corners = model.nodes[nodes]
    areas = cross(along_r @ corners, along_s @ corners) * np.outer(weights, weights).reshape(-1, 1)
    points = (shapes @ corners).reshape(-1, 3)
    values = shaped("pressure", pressure(points), (len(points),)).reshape(len(nodes), len(r), 1)
    nodal = np.zeros((len(model.nodes), 6))
    np.add.at(nodal[:, :3], nodes, shapes.T @ (values * areas))
    return nodal
