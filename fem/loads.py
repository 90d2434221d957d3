"""Load cases, as plain arrays that add and scale: `1.2 * weight + 1.5 * sea` is a load combination.

Everything is in global axes. Pressure is positive along a shell's normal. Loads keep their direction as the structure
moves. The `on_...` constructors take nodes or elements as a set's name, as indices or as a mask.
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


@dataclass(frozen=True, eq=False, kw_only=True)
class LoadCase:
    """Loads that act together. Each array broadcasts to its shape; None means no such load.

    Attributes:
        nodal: (nodes, 6) forces and moments.
        pressure: (shells,) uniform on each shell.
        traction: (shells, 3) force per area.
        line_loads: (beams, 2, 3) force per length at both ends of each beam, linear between, on the section's origin.
        gravity: (3,) acceleration that acts on every mass, such as (0, 0, -9810) in mm/s².
        displacements: (nodes, 6) values of held degrees of freedom.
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
        for name, values in other._arrays().items():
            total[name] = total[name] + values if name in total else values
        return LoadCase(name=" + ".join(name for name in (self.name, other.name) if name), **total)

    def __mul__(self, factor: float) -> LoadCase:
        name = f"{factor:g} ({self.name})" if self.name else ""
        return LoadCase(
            name=name, **{kind: factor * values for kind, values in self._arrays().items()}
        )

    __rmul__ = __mul__

    def named(self, name: str) -> LoadCase:
        return replace(self, name=name)

    def _arrays(self) -> dict[str, Array]:
        given = {
            field.name: getattr(self, field.name) for field in fields(self) if field.name != "name"
        }
        return {
            name: np.asarray(values, dtype=float)
            for name, values in given.items()
            if values is not None
        }

    @classmethod
    def on_nodes(
        cls,
        model: Model,
        nodes: str | ArrayLike,
        *,
        force: ArrayLike = 0.0,
        moment: ArrayLike = 0.0,
    ) -> LoadCase:
        """A force and a moment, (3,) or (nodes, 3), on each of the nodes."""
        chosen = model.select_nodes(nodes)
        nodal = np.zeros((len(model.nodes), 6))
        values = [
            shaped(name, value, (len(chosen), 3))
            for name, value in (("force", force), ("moment", moment))
        ]
        np.add.at(nodal, chosen, np.hstack(values))
        return cls(nodal=nodal)

    @classmethod
    def on_shells(
        cls, model: Model, elements: str | ArrayLike | None, *, pressure: ArrayLike | Field
    ) -> LoadCase:
        """Pressure on shells (None for all): one value, one per element, or a function of position."""
        chosen = select_shells(model, elements)
        if callable(pressure):
            return cls(nodal=_integrate_pressure(model, chosen, pressure, 3))
        values = shaped("pressure", pressure, chosen.shape)
        return cls(pressure=np.bincount(chosen, values, model.shell_count))

    @classmethod
    def on_beams(
        cls, model: Model, elements: str | ArrayLike | None, *, force: ArrayLike | Field
    ) -> LoadCase:
        """Force per length on beams (None for all): (3,), (elements, 3), or a function read at the beams' ends."""
        chosen: Indices = np.arange(len(model.beams))
        if elements is not None:
            chosen = model.select_elements(elements) - model.shell_count
        if (chosen < 0).any():
            raise ModelError(
                f"Element {model.element_id(chosen.min() + model.shell_count)} is not a beam."
            )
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
        """Force and moment per length, each (3,) or a function of position, on shell edges with both ends in `nodes`.

        An edge that several shells share is loaded once.
        """
        inside = np.zeros(len(model.nodes), dtype=bool)
        inside[model.select_nodes(nodes)] = True
        corners = model.shell_corners
        edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
        edges = np.unique(
            np.sort(edges[inside[edges].all(axis=1) & (edges[:, 0] != edges[:, 1])], axis=1), axis=0
        )
        if not len(edges):
            raise ModelError(
                "No shell edge has both its ends among the nodes given for an edge load."
            )
        start, end = model.nodes[edges[:, 0]], model.nodes[edges[:, 1]]
        nodal = np.zeros((len(model.nodes), 6))
        for share, weight in zip(*_gauss(3), strict=True):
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
        """Still liquid up to `level`, measured along `up`. The top face of a shell is the one its normal leaves."""
        if wet_face not in ("bottom", "top"):
            raise ModelError(f"wet_face must be 'bottom' or 'top', not {wet_face!r}.")
        vertical = shaped("up", up, (3,))
        if not (0 < length(vertical) < np.inf and np.isfinite([specific_weight, level]).all()):
            raise ModelError(
                "A hydrostatic load needs a finite specific weight and level, and a direction for up."
            )
        vertical = vertical / length(vertical)
        weight = specific_weight if wet_face == "bottom" else -specific_weight

        def pressure(points: Array) -> Array:
            return weight * np.maximum(level - points @ vertical, 0.0)

        chosen = select_shells(model, elements)
        wet = model.nodes[model.shell_corners[chosen]] @ vertical < level
        cut = wet.any(axis=1) & ~wet.all(
            axis=1
        )  # the pressure has a kink inside these, so they get many points
        whole = _integrate_pressure(model, chosen[wet.all(axis=1)], pressure, 3)
        return cls(nodal=whole + _integrate_pressure(model, chosen[cut], pressure, 24))


def select_shells(model: Model, elements: str | ArrayLike | None) -> Indices:
    """Indices of shells; None means all of them."""
    if elements is None:
        return np.arange(model.shell_count)
    chosen = model.select_elements(elements)
    if (chosen >= model.shell_count).any():
        raise ModelError(f"Element {model.element_id(chosen.max())} is not a shell.")
    return chosen


def _at(values: ArrayLike | Field, points: Array, name: str) -> Array:
    return shaped(name, values(points) if callable(values) else values, points.shape)


def _gauss(count: int) -> tuple[Array, Array]:
    """Points and weights on the interval from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _integrate_pressure(model: Model, shells: Indices, pressure: Field, order: int) -> Array:
    """(nodes, 6) consistent loads. A triangle is taken as a quad with two corners in one."""
    line, weights = _gauss(order)
    r, s = (grid.ravel() for grid in np.meshgrid(line, line))
    shapes = np.stack([(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s], axis=1)
    nodes = model.shell_corners[shells]
    corners = model.nodes[nodes]
    along_r, along_s = (
        np.stack([s - 1, 1 - s, s, -s], axis=1),
        np.stack([r - 1, -r, r, 1 - r], axis=1),
    )
    areas = cross(along_r @ corners, along_s @ corners) * np.outer(weights, weights).reshape(-1, 1)
    points = (shapes @ corners).reshape(-1, 3)
    values = shaped("pressure", pressure(points), (len(points),)).reshape(len(nodes), len(r), 1)
    nodal = np.zeros((len(model.nodes), 6))
    np.add.at(nodal[:, :3], nodes, shapes.T @ (values * areas))
    return nodal
