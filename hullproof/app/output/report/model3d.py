"""The data of the report's 3D view, which model3d.js draws. Making it needs no OpenGL.

Half a model is sent, and the browser mirrors it. Places and displacements are 16-bit shares of their range, values
are bytes, and each array is deflated.
"""

import zlib
from base64 import b64encode
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullproof.app.output import colours, tables
from hullproof.app.output.viewer import layers
from hullproof.app.output.viewer.layers import FIELDS, JUDGED, Choice
from hullproof.app.output.viewer.surface import off_centre, surface_of
from hullproof.app.results.records import Design

_SHOWN = ("utilisation", "checks", "deflection", "thickness")
_TOP, _NONE, _FAILS = 253, 254, 255


def model_data(designs: Sequence[Design]) -> dict[str, Any]:
    names = [name for name in _SHOWN if name in layers.available(designs)]
    found = {
        name: [layers.layer_of(design, Choice(field=name)) for design in designs] for name in names
    }
    ranges = {name: layers.common_range(name, of) for name, of in found.items()}
    fields = [
        {
            "title": FIELDS[name] + (f", {found[name][0].unit}" if found[name][0].unit else ""),
            "top": ranges[name].high,
            "steps": ranges[name].steps,
            "judged": name in JUDGED,
            "onNodes": found[name][0].on_nodes,
            "colours": colours.UTILISATION if name in JUDGED else colours.SEQUENTIAL,
        }
        for name in names
    ]
    models = [
        _model(design, [(name, found[name][i], ranges[name].high) for name in names])
        for i, design in enumerate(designs)
    ]
    return {
        "fields": fields,
        "models": models,
        "scale": layers.natural_scale(found["deflection"]),
        "cut": (layers.opening_cut(found["deflection"][-1].body) or ("y", 0))[1],
        "failure": colours.FAILURE,
        "none": colours.NO_VALUE,
    }


def _model(design: Design, shown: Sequence[tuple[str, layers.Layer, float]]) -> dict[str, Any]:
    fields = layers.fields_of(design)
    body, surface = fields.body, surface_of(fields.body)
    elements = surface.element[len(surface.lines) :]
    mirrored = off_centre(body)[elements]
    order = np.argsort(~mirrored, kind="stable")
    elements, moved = elements[order], fields.load_cases[0].displacement[surface.node]
    low, span, reach = (
        surface.points.min(axis=0),
        np.ptp(surface.points, axis=0).max(),
        float(np.abs(moved).max()) or 1,
    )
    values = []
    for name, layer, top in shown:
        shares = layer.values[surface.node if layer.on_nodes else elements] / top
        codes = np.where(
            np.isnan(shares), _NONE, np.clip(np.nan_to_num(shares), 0, 1) * _TOP
        ).round()
        values.append(
            _packed(np.where((shares > 1 + 1e-7) & (name in JUDGED), _FAILS, codes), "u1")
        )
    return {
        "low": low.tolist(),
        "span": float(span),
        "reach": reach,
        "mirrored": int(mirrored.sum()),
        "points": _packed(_steps(((surface.points - low) / span * 32767).round()), "<i2"),
        "moved": _packed(_steps((moved / reach * 1000).round()), "<i2"),
        "faces": _packed(_steps(surface.faces[order]), "<i4"),
        "member": _packed(_steps(body.member[elements][:, None]), "<i4"),
        "members": [
            "\n".join(tables.member_lines(design, member, 1)[:3]) for member in body.members
        ],
        "values": values,
    }


def _steps(rows: NDArray[Any]) -> NDArray[Any]:
    """Column by column, each value less the one before: a mesh's regularity then deflates well."""
    return np.diff(rows, axis=0, prepend=0).T


def _packed(values: NDArray[Any], kind: str) -> str:
    return b64encode(zlib.compress(values.astype(kind).tobytes())).decode()
