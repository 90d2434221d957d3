"""An analysis as a VTU file of the whole module, for ParaView or pyvista."""

from pathlib import Path
from typing import NamedTuple

import meshio
import numpy as np

from hullproof.app.output.viewer.choices import fields_of
from hullproof.app.output.viewer.layers import member_values, worst_of_members
from hullproof.app.results.designs import Design, is_stress
from hullproof.app.results.fields import Body, Values
from hullproof.app.results.files import atomic
from hullproof.cases.checks import Check
from hullproof.fem.arrays import Array, Indices, Mask

_MIRROR = np.array([1, -1, 1])


class _Block(NamedTuple):
    """The elements that are one type of VTK cell."""

    cell_type: str
    elements: Indices
    corners: Indices
    mirrored: Mask  # those that have a mirror image


class _WholeMesh:
    """A body with its mirror image, if it is a half. Images follow the nodes, and each block."""

    def __init__(self, body: Body) -> None:
        self.mirrored_nodes = (body.nodes[:, 1] != 0) & body.half
        is_triangle = body.shells[:, 2] == body.shells[:, 3]
        beams = len(body.shells) + np.arange(len(body.beams))
        blocks = [
            self._block("quad", np.flatnonzero(~is_triangle), body.shells[~is_triangle]),
            self._block("triangle", np.flatnonzero(is_triangle), body.shells[is_triangle, :3]),
            self._block("line", beams, body.beams),
        ]
        self.blocks = [block for block in blocks if len(block.elements)]

    def _block(self, cell_type: str, elements: Indices, corners: Indices) -> _Block:
        return _Block(cell_type, elements, corners, self.mirrored_nodes[corners].any(axis=1))

    def cells(self) -> list[tuple[str, Indices]]:
        """Return each block's corners. An image's run backward, so that its normal is mirrored."""
        count = len(self.mirrored_nodes)
        added = count - 1 + self.mirrored_nodes.cumsum()
        image_of = np.where(self.mirrored_nodes, added, np.arange(count))
        cells = []
        for block in self.blocks:
            images = image_of[block.corners[block.mirrored, ::-1]]
            cells.append((block.cell_type, np.concatenate([block.corners, images])))
        return cells

    def on_nodes(self, vectors: Values) -> Values:
        return np.concatenate([vectors, vectors[self.mirrored_nodes] * _MIRROR])

    def on_cells(self, values: Values) -> list[Values]:
        """Return, block by block, the scalars or the vectors of the elements. NaN becomes 0."""
        values = np.nan_to_num(values)
        sign = _MIRROR if values.ndim > 1 else 1
        by_block: list[Values] = []
        for block in self.blocks:
            images = values[block.elements[block.mirrored]] * sign
            by_block.append(np.concatenate([values[block.elements], images]).astype(np.float32))
        return by_block


def write_vtu(design: Design, target: Path) -> Path:
    """Write a design's fields in the load case that deflects most, and return the path.

    Shells are plating and lines are stiffeners, which `top_mm` and `width_mm` give their size. On
    every element of a member, `stress_mpa` and `stress_utilisation` are those of the member's
    governing stress check, and `member_utilisation` is that of its worst check of any kind.
    """
    fields = fields_of(design)
    whole = _WholeMesh(fields.body)
    on_elements = _sizes(fields.body) | {
        "member_utilisation": worst_of_members(design),
        "stress_mpa": member_values(design, _governing_stress),
        "stress_utilisation": member_values(design, _governing_stress_utilisation),
    }
    if fields.utilisation is not None:
        on_elements["utilisation"] = fields.utilisation
    moved = whole.on_nodes(fields.load_cases[0].displacement)
    mesh = meshio.Mesh(
        whole.on_nodes(fields.body.nodes),
        whole.cells(),
        point_data={"displacement_mm": moved, "deflection_mm": np.linalg.norm(moved, axis=1)},
        cell_data={name: whole.on_cells(values) for name, values in on_elements.items()},
    )
    with atomic(target) as draft:
        mesh.write(draft)
    return target


def _sizes(body: Body) -> dict[str, Values]:
    """Return (elements, ...) the thickness of shells, and the top and width of beams; else 0."""
    shells = len(body.shells)
    by_outline = np.array([_top_of(outline) for outline in body.outlines]).reshape(-1, 2)
    height, width = by_outline[body.outline].T
    top = body.offsets[:, 0] + body.uprights * height[:, None]
    return {
        "thickness_mm": np.concatenate([body.thickness, np.zeros(len(body.beams))]),
        "top_mm": np.concatenate([np.zeros((shells, 3)), top]),
        "width_mm": np.concatenate([np.zeros(shells), width]),
    }


def _top_of(outline: Array) -> tuple[float, float]:
    """Return the height of a section's top edge, and that edge's width."""
    if not len(outline):
        return 0.0, 0.0
    y, z = outline.T
    return z.max(), np.ptp(y[z == z.max()])


def _worst_stress(checks: list[Check]) -> Check | None:
    by_analysis = (check for check in checks if check.load_case is not None)
    return next(filter(is_stress, by_analysis), None)


def _governing_stress(checks: list[Check]) -> float:
    stress = _worst_stress(checks)
    return stress.required if stress else 0.0


def _governing_stress_utilisation(checks: list[Check]) -> float:
    stress = _worst_stress(checks)
    return stress.utilisation if stress else 0.0
