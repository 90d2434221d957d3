"""Cut sections through the surfaces of an IGES or STEP file, by gmsh's OpenCASCADE kernel.

The kernel runs in a process of its own, since on a damaged file it may print, hang or crash. That
process runs this module as a script: its argument is the request, and it writes its answer to a
file. Both are JSON.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.files.inputs import read_bytes
from hullproof.fem.arrays import Array

SUFFIXES = (".igs", ".iges", ".stp", ".step")
MOST_CAD_MB = 100
MOST_SURFACES = 2000
MOST_SECONDS = 300

_STATIONS = 21
_CLOSE_STATIONS = 49
_CLOSE_STEP = 10.0  # mm, to which their places are rounded
_CLEAR = (
    0.008  # of the length: none of them is so near to a corner, or to a place that is asked for
)
_MOST_CORNERS = 24  # a model with corners at more places than this is a patchwork
_SAMPLES = 201  # along each curve
# An end is cut a little way in, since a transom lies in the plane of its own cut.
_END_INSET_MM = 0.5
_END_INSET_SHARE = 1e-4  # of the length, if that is less
# These two are shares of the model's size.
_TRANSVERSE = 1e-5  # a face that is no longer than this is a bulkhead or a transom
_IN_PLANE = 2e-6  # a curve that is this near to the cutting plane lies in it

_MARKER_BYTES = 1000  # at each end of a file, in which its first and last marks are looked for
_PYTHON_ERROR_STATUS = 1

_Face = tuple[int, int]  # gmsh's dimension and tag


@dataclass(frozen=True, eq=False)
class Cuts:
    """Sections through a hull's surfaces, in mm, with x forward and z up.

    Attributes:
        axes: the file's axes that run forward, across and up, written as ``-yxz``.
        surfaces: the number of surfaces in the file.
        x: the place of each cut.
        curves: for each cut its sampled curves, (n, 2) in y and z.
    """

    axes: str
    surfaces: int
    x: Array
    curves: list[list[Array]]


class SignedAxis(NamedTuple):
    """One of a file's axes: 0, 1 or 2 for x, y or z, and a sign of -1 if it runs the other way."""

    number: int
    sign: int

    def __str__(self) -> str:
        letter = "xyz"[self.number]
        return f"-{letter}" if self.sign < 0 else letter


def parse_axes(text: str) -> list[SignedAxis]:
    """Return the file's axes that run forward, across and up.

    ``-yxz`` says that the file's -y is forward, its x across and its z up.
    """
    axes = [
        SignedAxis("xyz".index(letter), -1 if sign == "-" else 1)
        for sign, letter in re.findall("([-+]?)([xyz])", text.lower())
    ]
    well_formed = re.fullmatch("([-+]?[xyz]){3}", text.lower())
    if not well_formed or len({axis.number for axis in axes}) < 3:
        raise CaseError(
            f"--axes {text}: name the file's axes that run forward, across and up, like xyz or -yxz"
        )
    return axes


def cut_surfaces(
    path: Path,
    places: Sequence[float],
    axes: str | None,
    scale: float = 1.0,
    *,
    closely: bool = False,
) -> Cuts:
    """Return cuts at even stations from end to end, and at `places` in mm.

    Args:
        axes: as for `parse_axes`. With None, the longest axis is taken as forward.
        scale: multiplies the file's sizes.
        closely: cut at more stations, most of all near the ends, and at each corner of a surface.
    """
    raw = read_bytes(path, MOST_CAD_MB).removeprefix(b"\xef\xbb\xbf")
    suffix = _suffix_for(raw)
    with tempfile.TemporaryDirectory() as folder:
        # The kernel goes by the suffix, and knows only some letters in a path.
        plain_copy = Path(folder) / f"hull{suffix}"
        plain_copy.write_bytes(re.sub(rb"\r\n?", b"\n", raw))
        request = {
            "path": str(plain_copy),
            "places": list(places),
            "axes": parse_axes(axes) if axes else None,
            "scale": scale,
            "closely": closely,
        }
        answer = _ask_kernel(request, Path(folder) / "cuts.json")
    if "error" in answer:
        raise CaseError(answer["error"])
    curves = [[np.array(curve) for curve in cut] for cut in answer["curves"]]
    return Cuts(answer["axes"], answer["surfaces"], np.array(answer["x"]), curves)


def _suffix_for(raw: bytes) -> str:
    """Return the suffix of the format that a file is in, or refuse a file that is not whole."""
    if b"ISO-10303-21" in raw[:_MARKER_BYTES]:
        suffix = ".step"
        last_mark = rb"END-ISO-10303-21"
    elif re.match(rb".{72}[SG]", raw):
        suffix = ".iges"
        last_mark = rb"T[ 0]*1\s*\x1a?$"
    else:
        raise CaseError("not an IGES or a STEP file")
    if not re.search(last_mark, raw[-_MARKER_BYTES:]):
        raise CaseError("the file is cut short")
    return suffix


def _ask_kernel(request: dict[str, Any], answer_file: Path) -> dict[str, Any]:
    """Run the kernel's process, and return its answer."""
    command = [sys.executable, "-P", "-m", __name__, json.dumps(request), str(answer_file)]
    try:
        process = subprocess.run(command, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise CaseError(
            f"it was not cut within the limit of {MOST_SECONDS} s; save the hull alone"
        ) from None
    if answer_file.exists():
        return json.loads(answer_file.read_bytes())
    if process.returncode == _PYTHON_ERROR_STATUS:  # such as a library that gmsh lacks
        last_line = process.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(last_line)
    raise CaseError(
        "the geometry kernel stopped on this file; save it again, with the hull's surfaces alone"
    )


class _SurfaceModel:
    """The surfaces of a file in gmsh's kernel, in the file's own axes and sizes."""

    def __init__(self, model: Any, path: str) -> None:
        self.model = model
        model.occ.importShapes(path, highestDimOnly=False)
        model.occ.synchronize()
        self.faces: list[_Face] = model.getEntities(2)
        if not 0 < len(self.faces) <= MOST_SURFACES:
            raise CaseError(
                f"it has {len(self.faces)} surfaces; from 1 to {MOST_SURFACES} can be cut"
            )
        # A bounding box takes in the control points, so the hull's ends come from the edges.
        edges = np.array(self._edges(self.faces))
        self.edge_points = edges.reshape(-1, 3)
        self.face_corners = edges[:, [0, -1]].reshape(-1, 3)
        self.boxes = np.array([self._box(face) for face in self.faces])
        corners = self.boxes.reshape(-1, 3)
        self.size = np.ptp(corners, axis=0).max()
        # A cutting plane reaches well beyond the model.
        self.plane_low = corners.min(axis=0) - self.size
        self.plane_high = corners.max(axis=0) + self.size

    def usual_axes(self) -> list[SignedAxis]:
        """Return the longest axis as forward, and z as up unless that is the longest."""
        forward = int(np.ptp(self.edge_points, axis=0).argmax())
        up = 1 if forward == 2 else 2
        across = 3 - forward - up
        return [SignedAxis(forward, 1), SignedAxis(across, 1), SignedAxis(up, 1)]

    def section(self, at: float, forward: int, across: int, up: int) -> list[Array]:
        """Return the curves, each (n, 3), in the plane at this place on the forward axis."""
        low = self.plane_low
        high = self.plane_high
        corners = np.zeros((4, 3))
        corners[:, forward] = at
        corners[:, across] = [low[across], high[across], high[across], low[across]]
        corners[:, up] = [low[up], low[up], high[up], high[up]]
        curves = []
        # Faces are cut singly, as they seldom fit one another exactly.
        for face, box in zip(self.faces, self.boxes, strict=True):
            aft_end, forward_end = box[:, forward]
            if aft_end < at < forward_end:
                curves += self._cut_face(face, corners, forward)
        return curves

    def _cut_face(self, face: _Face, corners: Array, forward: int) -> list[Array]:
        """Return the curves in which the rectangle with these (4, 3) corners meets one face."""
        aft_end, forward_end = self._box(face)[:, forward]
        if forward_end - aft_end < _TRANSVERSE * self.size:
            return []
        occ = self.model.occ
        points = [occ.addPoint(*corner) for corner in corners]
        sides = zip(points, [*points[1:], points[0]], strict=True)
        loop = occ.addCurveLoop([occ.addLine(start, end) for start, end in sides])
        _, pieces = occ.fragment(occ.copy([face]), [(2, occ.addPlaneSurface([loop]))])
        occ.synchronize()
        pieces_of_face = pieces[0]
        edges = self._edges(pieces_of_face)
        occ.remove(list({piece for group in pieces for piece in group}), recursive=True)
        at = corners[0, forward]
        return [
            edge for edge in edges if np.abs(edge[:, forward] - at).max() < _IN_PLANE * self.size
        ]

    def _box(self, face: _Face) -> Array:
        """Return the lowest and the highest corner of the box around a face, (2, 3)."""
        return np.reshape(self.model.getBoundingBox(*face), (2, 3))

    def _edges(self, faces: list[_Face]) -> list[Array]:
        """Return the samples of each edge of the faces, (n, 3)."""
        tags = {abs(tag) for _, tag in self.model.getBoundary(faces, combined=False)}
        edges = []
        for tag in sorted(tags):
            first, last = self.model.getParametrizationBounds(1, tag)
            samples = self.model.getValue(1, tag, np.linspace(first[0], last[0], _SAMPLES))
            edges.append(np.reshape(samples, (-1, 3)))
        return edges


def _close_stations(stern: float, bow: float, wanted: list[float]) -> list[float]:
    """Return both ends, the places that are wanted, and enough between them to follow any hull."""
    even = np.linspace(0, 1, _CLOSE_STATIONS)
    shares = (even + np.sin(even * np.pi / 2) ** 2) / 2
    step = _CLOSE_STEP if (bow - stern) * _CLEAR > _CLOSE_STEP else (bow - stern) * _CLEAR
    between = np.round((stern + shares * (bow - stern)) / step) * step
    fixed = [stern, bow, *wanted]
    is_clear = np.abs(np.subtract.outer(between, fixed)).min(axis=1) > _CLEAR * (bow - stern)
    return [*fixed, *between[is_clear]]


def _inner_corners(corner_x: Array, places: list[float], apart: float) -> list[float]:
    """Return the places of the surfaces' corners, but none that nearly is one of these others."""
    found: list[float] = []
    for x in np.unique(corner_x):
        if np.abs(np.subtract([*places, *found], x)).min() > apart:
            found.append(x)
    return found if len(found) <= _MOST_CORNERS else []


def _cut_at_stations(
    surfaces: _SurfaceModel,
    places: list[float],
    axes: list[SignedAxis],
    scale: float,
    closely: bool,
) -> dict[str, Any]:
    """Return the attributes of `Cuts`, in a form that JSON can hold."""
    forward, across, up = axes
    x_scale = forward.sign * scale
    edge_x = x_scale * surfaces.edge_points[:, forward.number]
    stern = edge_x.min()
    bow = edge_x.max()
    on_hull = [place for place in places if stern <= place <= bow]
    inset = min(_END_INSET_MM, (bow - stern) * _END_INSET_SHARE)
    corner_x = x_scale * surfaces.face_corners[:, forward.number]
    wanted = [*np.linspace(stern, bow, _STATIONS), *on_hull]
    if closely:
        on_hull = [x for x in on_hull if stern + 4 * inset < x < bow - 4 * inset]
        corners = _inner_corners(corner_x, [stern, bow, *on_hull], 4 * inset)
        wanted = _close_stations(stern, bow, [*on_hull, *corners])
    stations = np.unique(np.round(wanted, 3))

    def cut(x: float) -> list[Array]:
        at = np.clip(x, stern + inset, bow - inset) / x_scale
        curves = surfaces.section(at, forward.number, across.number, up.number)
        return [
            each[:, [across.number, up.number]] * [across.sign, up.sign] * scale for each in curves
        ]

    cuts = []
    for x in stations:
        # Where a surface ends, the cut is made on that side which has the more.
        is_at_a_corner = closely and np.abs(corner_x - x).min() < inset
        sides = (x - inset, x + inset) if is_at_a_corner else (x,)
        cuts.append([curve.tolist() for curve in max(map(cut, sides), key=_total_length)])
    return {
        "axes": "".join(map(str, axes)),
        "surfaces": len(surfaces.faces),
        "x": stations.tolist(),
        "curves": cuts,
    }


def _total_length(curves: list[Array]) -> float:
    return float(sum(np.linalg.norm(np.diff(curve, axis=0), axis=1).sum() for curve in curves))


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    """Return the cuts, or else a message under "error". This runs in the kernel's process."""
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        surfaces = _SurfaceModel(gmsh.model, request["path"])
        if request["axes"] is None:
            axes = surfaces.usual_axes()
        else:
            axes = [SignedAxis(*axis) for axis in request["axes"]]
        return _cut_at_stations(
            surfaces, request["places"], axes, request["scale"], request["closely"]
        )
    except CaseError as error:
        return {"error": str(error)}
    except Exception as error:  # gmsh raises nothing more particular
        cause = str(error).replace(request["path"], "the file")
        return {"error": f"its surfaces cannot be cut: {cause}"}


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(_answer(json.loads(sys.argv[1]))))
