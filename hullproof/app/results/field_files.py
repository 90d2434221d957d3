"""Fields on disk, so that a result reopens without solving.

An .npz file holds all of a `Fields`: its arrays, and a JSON tree that says where each belongs. It holds no pickles.
Its stamp ties it to the JSON result beside it. Where there is no such file, the VTU gives what it has.
"""

import json
import re
import zlib
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

import numpy as np

from hullproof.app.results.fields import Body, Fields, ModeShape, Plies, Response, single
from hullproof.app.results.files import atomic
from hullproof.cases.errors import CaseError


class StoredClass(NamedTuple):
    """A class, and the attribute that each stored name is read into."""

    kind: type
    attributes: dict[str, str]


def _unrenamed(names: str) -> dict[str, str]:
    return {name: name for name in names.split()}


# The names in the files. They never change: if a class or an attribute is renamed, map its stored name to the new one.
STORED_CLASSES = {
    "Body": StoredClass(
        Body,
        _unrenamed(
            "nodes shells thickness beams uprights offsets outlines outline members member half"
        ),
    ),
    "Fields": StoredClass(
        Fields,
        _unrenamed("body load_cases deflection utilisation failure_modes failure_mode plies modes"),
    ),
    "ModeShape": StoredClass(
        ModeShape, _unrenamed("kind value load_case body shape antisymmetric")
    ),
    "Plies": StoredClass(Plies, _unrenamed("names stress_maps laminate")),
    "Response": StoredClass(
        Response, _unrenamed("name displacement pressure_kpa utilisation von_mises strains")
    ),
}
_STORED_NAMES = {stored.kind: name for name, stored in STORED_CLASSES.items()}
_DAMAGE = (OSError, ValueError, KeyError, TypeError, IndexError, EOFError, BadZipFile, zlib.error)


def stamp_of(summary: str) -> int:
    """Of the text of a JSON result."""
    return zlib.crc32(summary.strip().encode())


def write_fields(fields: Fields, target: Path, stamp: int) -> Path:
    arrays: dict[str, Any] = {}
    names: dict[int, str] = {}  # modes share their body with the load cases

    def tree(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            name = names.setdefault(id(value), f"array{len(names)}")
            arrays[name] = value
            return {"array": name}
        if type(value) in _STORED_NAMES:
            name = _STORED_NAMES[type(value)]
            attributes = STORED_CLASSES[name].attributes
            return {"class": name} | {
                key: tree(getattr(value, own)) for key, own in attributes.items()
            }
        if isinstance(value, tuple | list):
            return [tree(item) for item in value]
        return value.item() if isinstance(value, np.generic) else value

    index = json.dumps({"stamp": stamp, "fields": tree(fields)})
    with atomic(target) as draft:
        np.savez(draft, index=np.frombuffer(index.encode(), dtype=np.uint8), **arrays)
    return target


def read_fields(path: Path, stamp: int) -> Fields | None:
    """None if the file belongs to another result."""

    def value(tree: Any) -> Any:
        if isinstance(tree, list):
            return tuple(value(item) for item in tree)
        if not isinstance(tree, dict):
            return tree
        if "array" in tree:
            return arrays[tree["array"]]
        kind, attributes = STORED_CLASSES[tree["class"]]
        # A name that the table lacks is an error, so that nothing is lost unnoticed.
        return kind(
            **{attributes[key]: value(item) for key, item in tree.items() if key != "class"}
        )

    try:
        with np.load(path, allow_pickle=False) as file:
            arrays = dict(file)
        index = json.loads(arrays["index"].tobytes())
        return value(index["fields"]) if index["stamp"] == stamp else None
    except _DAMAGE:
        raise CaseError(f"{path} is damaged; remove it to see what the VTU file holds") from None


def read_vtu(path: Path, steps: list[dict[str, Any]]) -> Fields:
    """The VTU file of a design, or that of a deck with these `steps`. Stiffeners become bars of their outer size."""
    from meshio import ReadError
    from meshio.vtu import read

    try:
        return _from_mesh(read(path), steps)
    except (*_DAMAGE, ReadError, SyntaxError, AssertionError):
        raise CaseError(f"{path} is damaged, or is not a result of hullproof") from None


def _from_mesh(mesh: Any, steps: list[dict[str, Any]]) -> Fields:
    cells, on_nodes = mesh.cells_dict, mesh.point_data
    quads, triangles, beams = (
        cells.get(kind, np.zeros((0, corners), dtype=int))
        for kind, corners in (("quad", 4), ("triangle", 3), ("line", 2))
    )
    shells = np.concatenate([quads, triangles[:, [0, 1, 2, 2]]])
    count = len(shells) + len(beams)
    on_cells = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
    tops = on_cells.get("top_mm", np.zeros((count, 3)))[len(shells) :]
    sizes = np.column_stack(
        [on_cells.get("width_mm", np.zeros(count))[len(shells) :], np.linalg.norm(tops, axis=1)]
    )
    kinds, outline = np.unique(sizes.round(1), axis=0, return_inverse=True)
    bar = np.array([(0.5, 0), (0.5, 1), (-0.5, 1), (-0.5, 0)])
    body = Body(
        nodes=mesh.points,
        shells=shells,
        thickness=single(on_cells.get("thickness_mm", np.full(count, np.nan))[: len(shells)]),
        beams=beams,
        uprights=single(tops),
        offsets=single(np.zeros((len(beams), 2, 3))),
        outlines=tuple(bar * size if size.all() else bar[:0] for size in kinds),
        outline=outline.ravel(),
        members=(),
        member=np.full(count, -1),
        half=False,
    )
    responses, modes = [], []
    if not steps:
        responses.append(
            Response(
                name="the load case that deflects most", displacement=on_nodes["displacement_mm"]
            )
        )
    for name, values in on_nodes.items():
        if found := re.fullmatch(r"step (\d+) (?:displacement|mode (\d+))", name):
            step = steps[int(found[1]) - 1]
            if not found[2]:
                responses.append(Response(name=step["name"], displacement=values))
                continue
            value = step["factors" if "factors" in step else "frequencies_hz"][int(found[2]) - 1]
            kind: Any = "buckling" if "factors" in step else "vibration"
            modes.append(
                ModeShape(kind=kind, value=value, load_case=step["name"], body=body, shape=values)
            )
    return Fields.of(body, responses, utilisation=on_cells.get("utilisation"), modes=tuple(modes))
