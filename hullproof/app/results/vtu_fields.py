"""What a result's VTU file gives of its fields, where there is no .npz file.

Stiffeners become bars of their outer size, and no element knows its member.
"""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.app.results.field_files import DAMAGE
from hullproof.app.results.fields import Body, Fields, ModeShape, Response, Values, single
from hullproof.cases.errors import CaseError
from hullproof.fem.arrays import Indices

_UNIT_BAR = np.array([(0.5, 0), (0.5, 1), (-0.5, 1), (-0.5, 0)])
_STEP_DATA = re.compile(r"step (?P<step>\d+) (?:displacement|mode (?P<mode>\d+))")


def read_vtu(path: Path, steps: Sequence[Mapping[str, Any]]) -> Fields:
    """Return the fields in the VTU file of a design, or in that of a deck with these steps."""
    from meshio import ReadError  # meshio is slow to load
    from meshio.vtu import read

    try:
        return _fields(read(path), steps)
    except (*DAMAGE, ReadError, SyntaxError, AssertionError):
        raise CaseError(f"{path} is damaged, or is not a result of hullproof") from None


def _fields(mesh: Any, steps: Sequence[Mapping[str, Any]]) -> Fields:
    """Return the fields in a mesh that meshio has read."""
    on_cells = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
    body = _body(mesh, on_cells)
    responses = []
    modes = []
    if not steps:
        displacement = mesh.point_data["displacement_mm"]
        responses.append(
            Response(name="the load case that deflects most", displacement=displacement)
        )
    for name, values in mesh.point_data.items():
        numbers = _STEP_DATA.fullmatch(name)
        if numbers is None:
            continue
        step = steps[int(numbers["step"]) - 1]
        if numbers["mode"]:
            modes.append(_mode(step, int(numbers["mode"]) - 1, body, values))
        else:
            responses.append(Response(name=step["name"], displacement=values))
    return Fields.of(body, responses, utilisation=on_cells.get("utilisation"), modes=tuple(modes))


def _mode(step: Mapping[str, Any], index: int, body: Body, shape: Values) -> ModeShape:
    is_buckling = "factors" in step
    values = step["factors"] if is_buckling else step["frequencies_hz"]
    return ModeShape(
        kind="buckling" if is_buckling else "vibration",
        value=values[index],
        load_case=step["name"],
        body=body,
        shape=shape,
    )


def _cells(mesh: Any, kind: str, corners: int) -> Indices:
    return mesh.cells_dict.get(kind, np.zeros((0, corners), dtype=int))


def _body(mesh: Any, on_cells: Mapping[str, Values]) -> Body:
    """Return the whole breadth of the mesh, with one outline for each size of stiffener."""
    triangles = _cells(mesh, "triangle", 3)
    shells = np.concatenate([_cells(mesh, "quad", 4), triangles[:, [0, 1, 2, 2]]])
    beams = _cells(mesh, "line", 2)
    count = len(shells) + len(beams)
    thickness = on_cells.get("thickness_mm", np.full(count, np.nan))[: len(shells)]
    tops = on_cells.get("top_mm", np.zeros((count, 3)))[len(shells) :]
    widths = on_cells.get("width_mm", np.zeros(count))[len(shells) :]
    sizes = np.column_stack([widths, np.linalg.norm(tops, axis=1)])
    distinct_sizes, outline = np.unique(sizes.round(1), axis=0, return_inverse=True)
    unknown = np.zeros((0, 2))
    return Body(
        nodes=mesh.points,
        shells=shells,
        thickness=single(thickness),
        beams=beams,
        uprights=single(tops),
        offsets=single(np.zeros((len(beams), 2, 3))),
        outlines=tuple(_UNIT_BAR * size if size.all() else unknown for size in distinct_sizes),
        outline=outline.ravel(),
        members=(),
        member=np.full(count, -1),
        half=False,
    )
