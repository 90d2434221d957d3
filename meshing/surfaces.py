"""Cuts through the surfaces of an IGES or STEP file, by gmsh's OpenCASCADE kernel.

The kernel runs in a process of its own: on a damaged file it may print, hang or crash.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.files.inputs import read_bytes
from hullproof.fem.arrays import Array

SUFFIXES = (".igs", ".iges", ".stp", ".step")
MOST_CAD_MB = 100
MOST_SURFACES = 2000
MOST_SECONDS = 300
_STATIONS = 21
_SAMPLES = 201
_INSIDE = 0.5  # mm: an end is cut this far in, since a transom lies in the plane of its own cut


@dataclass(frozen=True, eq=False)
class Cuts:
    """In mm, with x forward and z up. Each cut is a list of sampled curves, (n, 2) in y and z."""

    axes: str
    surfaces: int
    x: Array
    curves: list[list[Array]]


def parse_axes(text: str) -> list[tuple[int, int]]:
    """``-yxz`` says that the file's -y is forward, its x across and its z up. Gives each one's index and sign."""
    found = re.findall("([-+]?)([xyz])", text.lower())
    if not re.fullmatch("([-+]?[xyz]){3}", text.lower()) or len({axis for _, axis in found}) < 3:
        raise CaseError(
            f"--axes {text}: name the file's axes that run forward, across and up, like xyz or -yxz"
        )
    return [("xyz".index(axis), -1 if sign == "-" else 1) for sign, axis in found]


def cut_surfaces(path: Path, places: Sequence[float], axes: str | None, scale: float = 1.0) -> Cuts:
    """Cuts at even stations from end to end, and at `places` in mm. `scale` multiplies the file's sizes."""
    raw = read_bytes(path, MOST_CAD_MB).removeprefix(b"\xef\xbb\xbf")
    is_step = b"ISO-10303-21" in raw[:1000]
    if not is_step and not re.match(rb".{72}[SG]", raw):
        raise CaseError("not an IGES or a STEP file")
    if not re.search(rb"END-ISO-10303-21" if is_step else rb"T[ 0]*1\s*\x1a?$", raw[-1000:]):
        raise CaseError("the file is cut short")
    with tempfile.TemporaryDirectory() as folder:
        # A copy under a plain name: the kernel goes by the suffix, and knows only some letters in a path.
        copy, answer = (
            Path(folder) / ("hull.step" if is_step else "hull.iges"),
            Path(folder) / "cuts.json",
        )
        copy.write_bytes(re.sub(rb"\r\n?", b"\n", raw))
        job = json.dumps([str(copy), str(answer), list(places), axes and parse_axes(axes), scale])
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-m", __name__, job],
                capture_output=True,
                timeout=MOST_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise CaseError(
                f"it was not cut within the limit of {MOST_SECONDS} s; save the hull alone"
            ) from None
        if not answer.exists():
            if done.returncode == 1:  # Python's own error, such as a library that gmsh lacks
                raise RuntimeError(done.stderr.decode(errors="replace").strip().rpartition("\n")[2])
            raise CaseError(
                "the geometry kernel stopped on this file; save it again, with the hull's surfaces alone"
            )
        result = json.loads(answer.read_bytes())
    if "error" in result:
        raise CaseError(result["error"])
    curves = [[np.array(curve) for curve in cut] for cut in result["curves"]]
    return Cuts(result["axes"], result["surfaces"], np.array(result["x"]), curves)


def _points(model: Any, curve: int) -> Array:
    low, high = model.getParametrizationBounds(1, curve)
    return np.reshape(model.getValue(1, curve, np.linspace(low[0], high[0], _SAMPLES)), (-1, 3))


def _cut(
    model: Any, path: str, places: list[float], axes: list[list[int]] | None, scale: float
) -> dict[str, Any]:
    model.occ.importShapes(path, highestDimOnly=False)
    model.occ.synchronize()
    faces = model.getEntities(2)
    if not 0 < len(faces) <= MOST_SURFACES:
        raise CaseError(f"it has {len(faces)} surfaces; from 1 to {MOST_SURFACES} can be cut")
    # A bounding box takes in the control points, so the ends come from the edges.
    edges = np.vstack(
        [
            _points(model, tag)
            for tag in {abs(tag) for _, tag in model.getBoundary(faces, combined=False)}
        ]
    )
    boxes = np.reshape([model.getBoundingBox(*face) for face in faces], (-1, 2, 3))
    if axes is None:
        along = int(np.ptp(edges, axis=0).argmax())
        up = 1 if along == 2 else 2
        axes = [[along, 1], [3 - along - up, 1], [up, 1]]
    order, signs = np.transpose(axes)
    ends = np.sort(
        signs[0] * scale * np.array([edges[:, order[0]].min(), edges[:, order[0]].max()])
    )
    inside = min(_INSIDE, np.ptp(ends) * 1e-4)
    x = np.unique(
        np.round(
            [
                *np.linspace(ends[0], ends[1], _STATIONS),
                *(at for at in places if ends[0] <= at <= ends[1]),
            ],
            3,
        )
    )
    margin = np.ptp(boxes.reshape(-1, 3), axis=0).max()
    low, high = boxes[:, 0].min(axis=0) - margin, boxes[:, 1].max(axis=0) + margin
    cuts = []
    for at in np.clip(x, ends[0] + inside, ends[1] - inside) / (signs[0] * scale):
        corners = np.zeros((4, 3))
        corners[:, order] = [
            [at, *pair] for pair in zip(*_ring(low[order[1:]], high[order[1:]]), strict=True)
        ]
        met = [
            face
            for face, box in zip(faces, boxes, strict=True)
            if box[0, order[0]] < at < box[1, order[0]]
        ]
        curves = [
            curve for face in met for curve in _section(model, face, corners, order[0], margin)
        ]
        cuts.append([(curve[:, order[1:]] * signs[1:] * scale).tolist() for curve in curves])
    named = "".join("-" * (sign < 0) + "xyz"[axis] for axis, sign in axes)
    return {"axes": named, "surfaces": len(faces), "x": x.tolist(), "curves": cuts}


def _ring(low: Array, high: Array) -> tuple[list[float], list[float]]:
    return [low[0], high[0], high[0], low[0]], [low[1], low[1], high[1], high[1]]


def _section(
    model: Any, face: tuple[int, int], corners: Array, along: int, margin: float
) -> list[Array]:
    """The curves in which a plane meets one face. Faces are cut singly, as they seldom fit one another exactly."""
    occ = model.occ
    box = np.reshape(model.getBoundingBox(*face), (2, 3))
    if box[1, along] - box[0, along] < 1e-5 * margin:  # a bulkhead or a transom
        return []
    points = [occ.addPoint(*corner) for corner in corners]
    loop = occ.addCurveLoop(
        [occ.addLine(a, b) for a, b in zip(points, [*points[1:], points[0]], strict=True)]
    )
    pieces = occ.fragment(occ.copy([face]), [(2, occ.addPlaneSurface([loop]))])[1]
    occ.synchronize()
    tags = {abs(tag) for _, tag in model.getBoundary(pieces[0], combined=False)}
    curves = [_points(model, tag) for tag in sorted(tags)]
    occ.remove(list({piece for group in pieces for piece in group}), recursive=True)
    return [
        curve
        for curve in curves
        if np.abs(curve[:, along] - corners[0, along]).max() < 2e-6 * margin
    ]


def _main(path: str, answer: str, *job: Any) -> None:
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        result = _cut(gmsh.model, path, *job)
    except Exception as error:  # gmsh raises nothing more particular
        result = {
            "error": str(error)
            if isinstance(error, CaseError)
            else f"its surfaces cannot be cut: {error}"
        }
    Path(answer).write_text(json.dumps(result).replace(json.dumps(path)[1:-1], "the file"))


if __name__ == "__main__":
    _main(*json.loads(sys.argv[1]))
