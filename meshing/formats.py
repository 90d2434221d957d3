"""Any model as a mesh file, through meshio.

The file holds no sections or supports, only values by node and by element.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.model import Model

Values = Mapping[str, Array | Indices]


@dataclass(frozen=True)
class MeshFormat:
    """A format of mesh files.

    Attributes:
        writer: meshio's name for the format.
        options: the keyword arguments of that writer.
        tags: the format's names for an element's section.
        values: whether it takes the caller's values on nodes and elements.
        surface: whether it takes the shells alone, as triangles.
    """

    suffix: str
    writer: str
    options: tuple[tuple[str, Any], ...] = ()
    tags: tuple[str, ...] = ()
    values: bool = False
    surface: bool = False


MESH_FORMATS = {
    "vtu": MeshFormat(".vtu", "vtu", tags=("section",), values=True),
    "gmsh": MeshFormat(
        ".msh", "gmsh22", (("binary", False),), tags=("gmsh:physical", "gmsh:geometrical")
    ),
    "stl": MeshFormat(".stl", "stl", (("binary", True),), surface=True),
}


def write_mesh(
    path: Path,
    kind: str,
    model: Model,
    *,
    on_nodes: Values | None = None,
    on_elements: Values | None = None,
) -> None:
    """Write the model's nodes and elements in its own order, with sections counted from 1.

    `kind` is a key of `MESH_FORMATS`. Values are (nodes, ...) and (elements, ...). Their names go
    into the file as they are, so keep them plain.
    """
    import meshio

    mesh_format = MESH_FORMATS[kind]
    if mesh_format.surface:
        mesh = meshio.Mesh(model.nodes, [("triangle", _as_triangles(model))])
    else:
        by_node: dict[str, Array | Indices] = {}
        by_element: dict[str, Array | Indices] = dict.fromkeys(mesh_format.tags, _sections(model))
        if mesh_format.values:
            by_node.update(on_nodes or {})
            by_element.update(on_elements or {})
        cells = _cells(model)
        cuts = np.cumsum([len(nodes) for _, nodes in cells])[:-1]
        by_cell = {name: np.split(np.asarray(values), cuts) for name, values in by_element.items()}
        mesh = meshio.Mesh(model.nodes, cells, point_data=by_node, cell_data=by_cell)
    meshio.write(path, mesh, file_format=mesh_format.writer, **dict(mesh_format.options))


def _as_triangles(model: Model) -> Indices:
    """Return (triangles, 3) the shells, with each quad cut in two."""
    halves = model.quads.nodes[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    return np.concatenate([halves, model.triangles.nodes])


def _cells(model: Model) -> list[tuple[str, Indices]]:
    """Return meshio's name and the nodes of each type of element that the model has."""
    groups = {
        "quad": model.quads.nodes,
        "triangle": model.triangles.nodes,
        "line": model.beams.nodes,
    }
    return [(name, nodes.astype(np.int32)) for name, nodes in groups.items() if len(nodes)]


def _sections(model: Model) -> Indices:
    """Return (elements,) each section's number from 1: the laminates, then the beam sections."""
    of_beams = len(model.laminates) + model.beams.section
    return (1 + np.concatenate([model.shell_sections, of_beams])).astype(np.int32)
