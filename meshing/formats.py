"""Any model as a mesh file, through meshio. It holds no sections or supports, only values by node and element."""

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
    """`writer` is meshio's name for the format, and `tags` are its names for an element's section.

    A `surface` format takes the shells alone, as triangles. Only one with `values` takes the caller's.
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
    """Write the model's nodes and elements, in its own order, with each element's `section` counted from 1.

    Values are (nodes, ...) and (elements, ...). Their names go into the file as they are, so keep them plain.
    """
    import meshio

    form = MESH_FORMATS[kind]
    if form.surface:
        halves = model.quads.nodes[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
        mesh = meshio.Mesh(
            model.nodes, [("triangle", np.concatenate([halves, model.triangles.nodes]))]
        )
    else:
        groups = {
            "quad": model.quads.nodes,
            "triangle": model.triangles.nodes,
            "line": model.beams.nodes,
        }
        cells = [(name, nodes.astype(np.int32)) for name, nodes in groups.items() if len(nodes)]
        cuts = np.cumsum([len(nodes) for _, nodes in cells])[:-1]
        sections = 1 + np.concatenate(
            [model.shell_sections, len(model.laminates) + model.beams.section]
        )
        tags = dict.fromkeys(form.tags, sections.astype(np.int32))
        values = {**tags, **(on_elements or {})} if form.values else tags
        by_cell = {name: np.split(np.asarray(of), cuts) for name, of in values.items()}
        mesh = meshio.Mesh(
            model.nodes,
            cells,
            point_data=dict(on_nodes or {}) if form.values else {},
            cell_data=by_cell,
        )
    meshio.write(path, mesh, file_format=form.writer, **dict(form.options))
