"""What a view says in words: of its layer as a whole, and of a place that is picked."""

import numpy as np

from hullproof.app.output import load_drawing
from hullproof.app.output.viewer.choices import ENVELOPE, FIELDS, JUDGED, MODES, ViewChoice
from hullproof.app.output.viewer.layers import Layer
from hullproof.app.output.wording import member_lines
from hullproof.app.results.designs import Design
from hullproof.app.results.sketches import LoadSketch
from hullproof.fem.arrays import Array

_CHECKS_SHOWN = 8
# The other mesh governs if its figure exceeds the one shown by this factor, or by this much.
_GREATER_DEFLECTION = 1.0001
_GREATER_UTILISATION = 5e-4


def layer_caption(design: Design, layer: Layer, choice: ViewChoice, scale: float) -> str:
    """Return a layer's greatest value, what it covers, and the factor on its displacements."""
    caption = _caption(design, layer, choice, scale)
    return f"Only {design.only} is shown. {caption}" if design.only else caption


def _caption(design: Design, layer: Layer, choice: ViewChoice, scale: float) -> str:
    """Return the same, whatever part of the design is shown."""
    if choice.field in MODES:
        # The peak may be hidden, as under a sole.
        return f"{layer.scope}; peak at {_place(design, layer.body.nodes[layer.values.argmax()])}"
    if choice.field == "loads" and layer.sketch:
        return _loads_caption(layer.sketch)
    phrases = []
    values = layer.values[np.isfinite(layer.values)]
    if len(values) and not layer.categories:
        greatest = _figure(design, layer, choice.field, values[np.abs(values).argmax()])
        if _other_mesh_governs(design, choice, float(values.max())):
            greatest += " on this mesh"
        phrases.append(f"Greatest {greatest}")
    if layer.scope:
        phrases.append(layer.scope)
    if layer.sketch and (girder := load_drawing.girder_phrase(layer.sketch)):
        phrases.append(girder)
    if scale and layer.shape is not None:
        phrases.append(f"drawn × {scale:.4g}")
    return "; ".join(phrases)


def _loads_caption(sketch: LoadSketch) -> str:
    caption = f"{sketch.name}: {load_drawing.summary(sketch)}"
    if sketch.stands_for > 1:
        caption += f". The worst of its {sketch.stands_for} load cases"
    if len(sketch.elsewhere):
        caption += "; dots mark its first force's other places"
    return caption


def _other_mesh_governs(design: Design, choice: ViewChoice, shown: float) -> bool:
    """Return whether the verdict's figure is greater: it counts other meshes and their error."""
    if choice.load_case != ENVELOPE or len(design.get("meshes", ())) < 2:
        return False
    if choice.field == "deflection":
        return not design.only and design.get("max_deflection_mm") > _GREATER_DEFLECTION * shown
    stress = design.governing_stress
    if choice.field != "utilisation" or stress is None:
        return False
    return stress.utilisation > shown + _GREATER_UTILISATION


def _figure(design: Design, layer: Layer, field: str, value: float) -> str:
    if layer.categories:
        return layer.categories[int(value)]
    if field in JUDGED:
        return f"{value:.3f}"
    if design.is_deck or field in MODES:
        return f"{value:.4g}"
    return f"{value:.1f} {layer.unit}"


def _place(design: Design, point: Array) -> str:
    unit = "" if design.is_deck else " mm"
    decimals = 6 if design.is_deck else 0
    x, y, z = point.round(decimals) + 0  # the sum turns -0.0 into 0.0
    return f"x {x:.6g}, y {y:.6g}, z {z:.6g}{unit}"


def picked_lines(
    design: Design, layer: Layer, field: str, *, element: int, node: int, point: Array
) -> list[str]:
    """Return the member at a picked point, its worst checks, and what the layer has there."""
    body = layer.body
    unit = "" if design.is_deck else " mm"
    here = [_place(design, point)]
    if element < len(body.shells) and np.isfinite(body.thickness[element]):
        here.append(f"{body.thickness[element]:.3g}{unit} thick")
    value = layer.values[node if layer.on_nodes else element]
    if np.isfinite(value) and field not in ("thickness", "checks", "loads"):
        here.append(f"{FIELDS[field].lower()} {_figure(design, layer, field, value)}")
    member = body.member[element]
    if member >= 0:
        lines = member_lines(design, body.members[member], _CHECKS_SHOWN)
    else:
        lines = _nearest_member_lines(design, point)
    return [*lines, f"Here: {'; '.join(here)}"]


def _nearest_member_lines(design: Design, point: Array) -> list[str]:
    """Return the member with the nearest check, for an element that does not know its own."""
    placed = [check for check in design.analysis_checks if check.at_mm]
    if not placed:
        return []
    x, y, z = point
    offsets = np.array([check.at_mm for check in placed]) - (x, abs(y), z)
    member = placed[int(np.linalg.norm(offsets, axis=1).argmin())].member
    _, *lines = member_lines(design, member, _CHECKS_SHOWN)
    return [f"Nearest checked member: {member}", *lines]
