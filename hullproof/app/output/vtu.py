"""An analysis as a VTU file of the whole module, for ParaView or pyvista."""

from functools import partial
from pathlib import Path

import meshio
import numpy as np

from hullproof.app.output.viewer.layers import fields_of, member_values
from hullproof.app.results.fields import Values
from hullproof.app.results.files import atomic
from hullproof.app.results.records import Design, is_stress
from hullproof.cases.checks import Check

MIRROR = np.array([1, -1, 1])


def write_vtu(design: Design, target: Path) -> Path:
    """Shells are plating and lines are stiffeners, which `top_mm` and `width_mm` give their size.

    On every element of a member, `stress_mpa` and `stress_utilisation` are those of the member's governing stress
    check, and `member_utilisation` is that of its worst check of any kind.
    """
    fields = fields_of(design)
    body = fields.body
    count, shells = len(body.nodes), len(body.shells)
    off_centre = (body.nodes[:, 1] != 0) & body.half
    image = np.where(off_centre, count - 1 + off_centre.cumsum(), np.arange(count))
    triangle = body.shells[:, 2] == body.shells[:, 3]
    blocks = [
        (name, elements, corners, off_centre[corners].any(axis=1))
        for name, elements, corners in (
            ("quad", np.flatnonzero(~triangle), body.shells[~triangle]),
            ("triangle", np.flatnonzero(triangle), body.shells[triangle, :3]),
            ("line", shells + np.arange(len(body.beams)), body.beams),
        )
        if len(elements)
    ]

    def on_nodes(values: Values) -> Values:
        return np.concatenate([values, values[off_centre] * MIRROR])

    def on_cells(*parts: Values) -> list[Values]:
        values = np.nan_to_num(np.concatenate(parts))
        sign = MIRROR if values.ndim > 1 else 1
        return [
            np.concatenate([values[e], values[e[twice]] * sign]).astype(np.float32)
            for _, e, _, twice in blocks
        ]

    tops = [o[o[:, 1] == o[:, 1].max()] if len(o) else np.zeros((1, 2)) for o in body.outlines]
    sizes = np.array([(top[0, 1], np.ptp(top[:, 0])) for top in tops]).reshape(-1, 2)
    height, width = sizes[body.outline].T
    cell_data = {
        "thickness_mm": on_cells(body.thickness, np.zeros(len(width))),
        "top_mm": on_cells(
            np.zeros((shells, 3)), body.offsets[:, 0] + body.uprights * height[:, None]
        ),
        "width_mm": on_cells(np.zeros(shells), width),
        "member_utilisation": on_cells(
            member_values(design, lambda checks: min(checks[0].utilisation, 1e6))
        ),
        "stress_mpa": on_cells(member_values(design, partial(_of_governing_stress, "required"))),
        "stress_utilisation": on_cells(
            member_values(design, partial(_of_governing_stress, "utilisation"))
        ),
    }
    if fields.utilisation is not None:
        cell_data["utilisation"] = on_cells(fields.utilisation)
    moved = on_nodes(fields.load_cases[0].displacement)
    mesh = meshio.Mesh(
        on_nodes(body.nodes),
        [
            (name, np.concatenate([corners, image[corners[twice, ::-1]]]))
            for name, _, corners, twice in blocks
        ],
        point_data={"displacement_mm": moved, "deflection_mm": np.linalg.norm(moved, axis=1)},
        cell_data=cell_data,
    )
    with atomic(target) as draft:
        mesh.write(draft)
    return target


def _of_governing_stress(name: str, checks: list[Check]) -> float:
    return next(
        (
            getattr(check, name)
            for check in checks
            if is_stress(check) and check.load_case is not None
        ),
        0.0,
    )
