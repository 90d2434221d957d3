"""Fields on disk, so that a result reopens without solving.

An .npz file holds all of a `Fields`: its arrays, and a JSON tree that says where each belongs. It
holds no pickles. Its stamp ties it to the JSON result beside it.
"""

import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

import numpy as np

from hullproof.app.results.fields import Body, Fields, ModeShape, Plies, Response
from hullproof.app.results.files import atomic
from hullproof.app.results.sketches import DrawnForces, DrawnPatches, LoadSketch, Tiles
from hullproof.cases.errors import CaseError

# What reading a damaged file may raise.
DAMAGE = (OSError, ValueError, KeyError, TypeError, IndexError, EOFError, BadZipFile, zlib.error)


class StoredClass(NamedTuple):
    """A class, and the attribute that each stored name is read into."""

    kind: type
    attributes: dict[str, str]


def _unrenamed(names: str) -> dict[str, str]:
    return {name: name for name in names.split()}


# The names in the files, which never change. If a class or an attribute is renamed, map its stored
# name to the new one.
STORED_CLASSES = {
    "Body": StoredClass(
        Body,
        _unrenamed(
            "nodes shells thickness beams uprights offsets outlines outline members member half "
            "tile"
        ),
    ),
    "Fields": StoredClass(
        Fields,
        _unrenamed(
            "body load_cases deflection utilisation failure_modes failure_mode plies modes "
            "tiles sketches"
        ),
    ),
    "DrawnForces": StoredClass(DrawnForces, _unrenamed("footprints feet points vectors_kn pushes")),
    "DrawnPatches": StoredClass(DrawnPatches, _unrenamed("quads patch added_kpa total_kpa")),
    "LoadSketch": StoredClass(
        LoadSketch,
        _unrenamed(
            "title name load_cases stands_for pressure_kpa patches forces elsewhere "
            "moment_knm shear_kn heel_deg has_liquids compartment on_bulkheads"
        ),
    ),
    "Tiles": StoredClass(Tiles, _unrenamed("corners panel")),
    "ModeShape": StoredClass(
        ModeShape, _unrenamed("kind value load_case body shape antisymmetric compartment")
    ),
    "Plies": StoredClass(Plies, _unrenamed("names stress_maps laminate")),
    "Response": StoredClass(
        Response,
        _unrenamed("name displacement pressure_kpa utilisation von_mises strains compartment"),
    ),
}
# These are not written if they hold nothing.
_OPTIONAL = ("tile", "tiles", "sketches", "compartment", "on_bulkheads")
_STORED_NAMES = {stored.kind: name for name, stored in STORED_CLASSES.items()}


def stamp_of(summary: str) -> int:
    """Return the checksum of the text of a JSON result."""
    return zlib.crc32(summary.strip().encode())


def write_fields(fields: Fields, target: Path, stamp: int) -> Path:
    """Write fields under the stamp of their result, and return the path."""
    packer = _Packer()
    index = json.dumps({"stamp": stamp, "fields": packer.tree(fields)})
    with atomic(target) as draft:
        np.savez(draft, index=np.frombuffer(index.encode(), dtype=np.uint8), **packer.arrays)
    return target


def read_fields(path: Path, stamp: int) -> Fields | None:
    """Return the fields in a file, or None if they belong to another result."""
    try:
        with np.load(path, allow_pickle=False) as file:
            arrays = dict(file)
        index = json.loads(arrays["index"].tobytes())
        return _unpacked(index["fields"], arrays) if index["stamp"] == stamp else None
    except DAMAGE:
        raise CaseError(f"{path} is damaged; remove it to see what the VTU file holds") from None


class _Packer:
    """Turns fields into a JSON tree, and gathers the arrays that the tree names."""

    def __init__(self) -> None:
        self.arrays: dict[str, Any] = {}
        # An array is stored once, by its identity: modes share their body with the load cases.
        self._names: dict[int, str] = {}

    def tree(self, value: Any) -> Any:
        """Return a value as JSON, with each array in it replaced by its name."""
        if isinstance(value, np.ndarray):
            name = self._names.setdefault(id(value), f"array{len(self._names)}")
            self.arrays[name] = value
            return {"array": name}
        if type(value) in _STORED_NAMES:
            class_name = _STORED_NAMES[type(value)]
            tree = {"class": class_name}
            for stored_name, attribute in STORED_CLASSES[class_name].attributes.items():
                branch = self.tree(getattr(value, attribute))
                if branch or stored_name not in _OPTIONAL:
                    tree[stored_name] = branch
            return tree
        if isinstance(value, tuple | list):
            return [self.tree(item) for item in value]
        return value.item() if isinstance(value, np.generic) else value


def _unpacked(tree: Any, arrays: Mapping[str, Any]) -> Any:
    """Return the value that a JSON tree stands for."""
    if isinstance(tree, list):
        return tuple(_unpacked(item, arrays) for item in tree)
    if not isinstance(tree, dict):
        return tree
    if "array" in tree:
        return arrays[tree["array"]]
    kind, attributes = STORED_CLASSES[tree["class"]]
    # A name that the table lacks is an error, so that nothing is lost unnoticed.
    stored_names = [name for name in tree if name != "class"]
    return kind(**{attributes[name]: _unpacked(tree[name], arrays) for name in stored_names})
