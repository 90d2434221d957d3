"""The data of the report's 3D view, which model3d.js draws. Making it needs no OpenGL.

Half a model is sent, and the browser mirrors it. Places and displacements are 16-bit shares of
their range, values are bytes, and each array is deflated. The script has the same constants.
"""

import json
import zlib
from base64 import b64encode
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullproof.app.output import colours, wording
from hullproof.app.output.load_drawing import pressures_in, summary
from hullproof.app.output.report.load_cards import ReportedLoad, reported_loads
from hullproof.app.output.report.model_loads import counterpart, overlay_of
from hullproof.app.output.viewer.camera import is_decked, opening_cut
from hullproof.app.output.viewer.choices import JUDGED, ViewChoice, available, fields_of
from hullproof.app.output.viewer.layers import Layer, layer_of, tile_pressures
from hullproof.app.output.viewer.scales import (
    FAILING_ABOVE,
    ColourScale,
    colour_scale,
    natural_scale,
    scale_over,
)
from hullproof.app.output.viewer.surface import off_centre, surface_of
from hullproof.app.results.designs import Design
from hullproof.app.results.fields import Body, Values
from hullproof.app.results.sketches import LoadSketch
from hullproof.fem.arrays import Indices

MOST_LOAD_BYTES = 1_000_000  # once the loads have taken these, no more are offered

_SHOWN = ("utilisation", "checks", "deflection", "thickness")
_PLACE_STEPS = 32767  # in the model's greatest extent
_DISPLACEMENT_STEPS = 1000  # in the greatest displacement
# A value is a byte: from 0 to the top of its scale, or one of two marks.
_TOP = 253
_NO_VALUE = 254
_FAILS = 255
_INSTEAD = "In this design, the same kind of check is governed by "
_MEMBER_LINES = 3  # its name, its scantling and its worst check


class _ShownField(NamedTuple):
    """One field, with its layer on each design and their common scale."""

    name: str
    layers: dict[Design, Layer]
    scale: ColourScale


def model_data(designs: Sequence[Design]) -> dict[str, Any]:
    """Return the fields on offer, a model of each design, and how the view opens, as JSON."""
    offered = available(designs)
    shown = {name: _shown_field(name, designs) for name in _SHOWN if name in offered}
    deflections = list(shown["deflection"].layers.values())
    cut = opening_cut(deflections[-1].body)
    return {
        "fields": [_legend(field) for field in shown.values()],
        "models": [_model(design, list(shown.values())) for design in designs],
        "loads": _loads(designs),
        "scale": natural_scale(deflections),
        "cut": cut.share if cut else 0,
        "compartments": [[each["name"], *each["x_mm"]] for each in designs[-1].compartments],
        "decked": is_decked(deflections[-1].body),
        "failure": colours.FAILURE,
        "none": colours.NO_VALUE,
    }


def _shown_field(name: str, designs: Sequence[Design]) -> _ShownField:
    layers = {design: layer_of(design, ViewChoice(field=name)) for design in designs}
    return _ShownField(name, layers, colour_scale(name, list(layers.values())))


def _legend(field: _ShownField) -> dict[str, Any]:
    layer = next(iter(field.layers.values()))
    judged = field.name in JUDGED
    return {
        "title": layer.title(field.name),
        "low": field.scale.low,
        "top": field.scale.high,
        "steps": field.scale.steps,
        "judged": judged,
        "onNodes": layer.on_nodes,
        "colours": colours.UTILISATION if judged else colours.SEQUENTIAL,
    }


def _model(design: Design, shown: Sequence[_ShownField]) -> dict[str, Any]:
    """Return a design's faces, of which those that have a mirror image come first."""
    fields = fields_of(design)
    body = fields.body
    surface = surface_of(body)
    mirrored = off_centre(body)[surface.face_elements]
    order = np.argsort(~mirrored, kind="stable")
    elements = surface.face_elements[order]
    low = surface.points.min(axis=0)
    span = np.ptp(surface.points, axis=0).max()
    moved = fields.load_cases[0].displacement[surface.node]
    reach = float(np.abs(moved).max()) or 1
    values = []
    for field in shown:
        layer = field.layers[design]
        codes = _codes(layer.values[surface.node if layer.on_nodes else elements], field)
        values.append(_packed(codes, "u1"))
    return {
        "low": low.tolist(),
        "span": float(span),
        "reach": reach,
        "mirrored": int(mirrored.sum()),
        "points": _packed_columns(((surface.points - low) / span * _PLACE_STEPS).round(), "<i2"),
        "moved": _packed_columns((moved / reach * _DISPLACEMENT_STEPS).round(), "<i2"),
        "faces": _packed_columns(surface.faces[order], "<i4"),
        "member": _packed_columns(body.member[elements][:, None], "<i4"),
        "tile": _packed_columns(_tiles(body)[elements][:, None], "<i4"),
        "members": [_member_text(design, member) for member in body.members],
        "values": values,
    }


def _tiles(body: Body) -> Indices:
    """Return (elements,) the tile of each, or -1."""
    tiles = np.full(len(body.member), -1)
    if body.tile is not None:
        tiles[: len(body.tile)] = body.tile
    return tiles


def _loads(designs: Sequence[Design]) -> list[dict[str, Any]]:
    """Return the last design's loads in the report's order, as far as there is room for them."""
    loads = []
    taken = 0
    for load in reported_loads(designs[-1]):
        loads.append(_load(load, designs))
        taken += len(json.dumps(loads[-1]))
        if taken > MOST_LOAD_BYTES:
            break
    return loads


def _load(load: ReportedLoad, designs: Sequence[Design]) -> dict[str, Any]:
    """Return a load's legend, and what is drawn of it on each design, or None."""
    sketches = [counterpart(design, load) for design in designs]
    scale = scale_over(np.concatenate([pressures_in(each) for each in sketches if each]))

    def codes(pressures: Values) -> Any:
        shares = (pressures - scale.low) / (scale.high - scale.low)
        return np.nan_to_num((shares * _TOP).round(), nan=_NO_VALUE).astype(int).tolist()

    def drawn(design: Design, sketch: LoadSketch | None) -> dict[str, Any] | None:
        tiles = fields_of(design).tiles
        if sketch is None or tiles is None:
            return None
        instead = "" if sketch.title == load.sketch.title else _INSTEAD
        return overlay_of(sketch, tiles) | {
            "caption": f"{instead}{sketch.name}: {summary(sketch)}",
            "tileCodes": codes(tile_pressures(design, sketch)),
            "quadCodes": codes(sketch.patches.total_kpa[sketch.patches.patch]),
        }

    return {
        "title": load.sketch.title,
        "low": scale.low,
        "top": scale.high,
        "steps": scale.steps,
        "colours": colours.SIGNED_LOADS if scale.low else colours.LOADS,
        "drawn": list(map(drawn, designs, sketches)),
    }


def _codes(values: Values, field: _ShownField) -> Values:
    """Return the byte that stands for each value."""
    shares = values / field.scale.high
    codes = (np.clip(shares, 0, 1) * _TOP).round()
    codes[np.isnan(shares)] = _NO_VALUE
    if field.name in JUDGED:
        codes[shares > FAILING_ABOVE] = _FAILS
    return codes


def _member_text(design: Design, member: str) -> str:
    return "\n".join(wording.member_lines(design, member, most=1)[:_MEMBER_LINES])


def _packed_columns(rows: NDArray[Any], dtype: str) -> str:
    """Return a table column by column, each value less the one before.

    A mesh's regularity then deflates well.
    """
    return _packed(np.diff(rows, axis=0, prepend=0).T, dtype)


def _packed(values: NDArray[Any], dtype: str) -> str:
    return b64encode(zlib.compress(values.astype(dtype).tobytes())).decode()
