"""The loads of the report's 3D view, as JSON. Places are in whole mm."""

from typing import Any

import numpy as np

from hullproof.app.output import load_drawing
from hullproof.app.output.load_drawing import LoadLabel
from hullproof.app.output.report.load_cards import ReportedLoad
from hullproof.app.results.designs import Design
from hullproof.app.results.sketches import LoadSketch, Tiles, sketch_named, worst_of_kinds
from hullproof.fem.arrays import Array


def counterpart(design: Design, load: ReportedLoad) -> LoadSketch | None:
    """Return a design's sketch of the same load, or else of that which governs the same kind."""
    sketches = design.fields.sketches if design.fields else ()
    kinds = [check.kind for check in load.governs]
    alike = [check for check in worst_of_kinds(design.analysis_checks) if check.kind in kinds]
    names = [load.sketch.title, *(check.load_case or "" for check in alike)]
    return next(filter(None, (sketch_named(sketches, name) for name in names)), None)


def _whole(places: Array) -> Any:
    return places.round().astype(int).tolist()


def _labels(labels: list[LoadLabel]) -> list[Any]:
    return [[text, _whole(at), _whole(clear_of)] for text, at, clear_of in labels]


def overlay_of(sketch: LoadSketch, tiles: Tiles) -> dict[str, Any]:
    """Return all that is drawn of a sketch over the painted plating."""
    forces = sketch.forces
    arrows = load_drawing.arrows_of(sketch, tiles)
    return {
        "quads": _whole(sketch.patches.quads),
        "outlines": [_whole(each) for each in load_drawing.patch_outlines(sketch.patches)],
        "footprints": _whole(forces.footprints),
        "stalks": _whole(np.stack([forces.feet, forces.points], axis=1)),
        "arrows": _whole(np.stack([arrows.tails, arrows.heads], axis=1)),
        "elsewhere": _whole(sketch.elsewhere),
        "forceLabels": _labels(load_drawing.force_labels(sketch, arrows)),
        "patchLabels": _labels(load_drawing.patch_labels(sketch)),
    }
