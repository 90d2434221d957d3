"""A load case on a view: its arrows, footprints and patches, and their sizes.

Arrows and outlines are drawn over the structure, so that a force under the bottom is seen too.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkPolyDataMapper2D

from hullproof.app.output import colours, load_drawing
from hullproof.app.output.load_drawing import Arrows, LoadLabel
from hullproof.app.output.viewer.choices import fields_of
from hullproof.app.output.viewer.overlay import BOTTOM_LEFT, text_actor, world_coordinate
from hullproof.app.output.viewer.view import View
from hullproof.app.results.sketches import LoadSketch
from hullproof.fem.arrays import Array

# Shares of the module's diagonal.
_SHAFT_RADIUS = 0.0022
_HEAD_RADIUS = 0.008
_HEAD_LENGTH = 0.03
_DOT_RADIUS = 0.0045
_LIFT = 0.0012  # off the plating, so that what lies on it is seen

_DASHES = 6  # in a stalk
_LINE_WIDTH = 1.5  # pixels
_LABEL_ROOM = (4.0, 1.1)  # across and up, in sizes of the lettering


def reach_of(view: View) -> Array:
    """Return (points, 3) the ends of the arrows that a view has, which its camera must see."""
    sketch = view.layer.sketch
    tiles = fields_of(view.design).tiles
    if sketch is None or tiles is None:
        return np.zeros((0, 3))
    return np.concatenate(load_drawing.arrows_of(sketch, tiles))


class LoadActors:
    """Makes the actors of one sketch. Its forces move with the view's deformation."""

    def __init__(self, view: View, sketch: LoadSketch, text_size: float) -> None:
        tiles = fields_of(view.design).tiles
        assert tiles is not None
        self.view = view
        self.sketch = sketch
        self.text_size = text_size
        self.size = load_drawing.diagonal(tiles)
        feet = sketch.forces.feet
        self.moved = view.deformed(feet) - feet if len(feet) else feet
        self.arrows = Arrows(*(ends + self.moved for ends in load_drawing.arrows_of(sketch, tiles)))

    def forces(self) -> list[Any]:
        """Return each force's footprint, its stalk if it has a height, its arrow and its size."""
        forces = self.sketch.forces
        if not len(forces.feet):
            return []
        footprints = forces.footprints + self.moved[:, None]
        points = forces.points + self.moved
        dashes = np.linspace(forces.feet + self.moved, points, 2 * _DASHES, axis=1).reshape(
            -1, 2, 3
        )
        arrows = map(self._arrow, self.arrows.tails, self.arrows.heads)
        solids = pv.merge([*arrows, self._dots(points)], merge_points=False)
        return [
            self._solid(self._on_both_faces(footprints), colours.FOOTPRINT),
            _on_top(_loops([*footprints, *dashes]), colours.FORCE),
            _on_top(solids, colours.FORCE),
            *self._labels(load_drawing.force_labels(self.sketch, self.arrows), colours.FORCE),
        ]

    def elsewhere(self) -> list[Any]:
        """Return a dot at each other place of a load that roams."""
        places = self.sketch.elsewhere
        return [_on_top(self._dots(places), colours.INK)] if len(places) else []

    def patches(self, lookup_table: Any) -> list[Any]:
        """Return the patches in the colours of their whole pressure, with outlines and sizes."""
        patches = self.sketch.patches
        if not len(patches.quads):
            return []
        faces = self._on_both_faces(patches.quads)
        faces.cell_data["pressure"] = np.tile(patches.total_kpa[patches.patch], 2)
        painted = self._solid(faces, "white")
        painted.mapper.scalar_map_mode = "cell"
        painted.mapper.SetLookupTable(lookup_table)
        painted.mapper.UseLookupTableScalarRangeOn()
        painted.mapper.ScalarVisibilityOn()
        return [
            painted,
            _on_top(_loops(load_drawing.patch_outlines(patches)), colours.FAINT),
            *self._labels(load_drawing.patch_labels(self.sketch), colours.INK),
        ]

    def _arrow(self, tail: Array, head: Array) -> Any:
        length = float(np.linalg.norm(head - tail)) or self.size
        share = self.size / length
        return pv.Arrow(
            start=tail,
            direction=head - tail,
            tip_length=_HEAD_LENGTH * share,
            tip_radius=_HEAD_RADIUS * share,
            shaft_radius=_SHAFT_RADIUS * share,
            scale=length,
        )

    def _dots(self, points: Array) -> Any:
        ball = pv.Sphere(radius=_DOT_RADIUS * self.size, theta_resolution=10, phi_resolution=10)
        return pv.PolyData(points).glyph(geom=ball, scale=False, orient=False)

    def _on_both_faces(self, quads: Array) -> Any:
        """Return the quads (quads, 4, 3) just inside the plating, and then just outside it."""
        normals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
        lift = _LIFT * self.size * normals / np.linalg.norm(normals, axis=1, keepdims=True)
        points = np.concatenate([quads + lift[:, None], quads - lift[:, None]]).reshape(-1, 3)
        return pv.PolyData.from_regular_faces(points, np.arange(len(points)).reshape(-1, 4))

    def _solid(self, mesh: Any, colour: str) -> Any:
        """Return an actor that is lit and cut as the structure is."""
        actor = pv.Actor(mapper=pv.DataSetMapper(mesh))
        actor.prop.color = colour
        actor.prop.ambient = self.view.actor.prop.ambient
        actor.prop.diffuse = self.view.actor.prop.diffuse
        actor.mapper.ScalarVisibilityOff()
        actor.mapper.SetClippingPlanes(self.view.planes)
        return actor

    def _labels(self, labels: Sequence[LoadLabel], colour: str) -> list[Any]:
        """Return the labels, but for any that would cover an earlier one that reads the same."""
        room = self.text_size * np.array(_LABEL_ROOM)
        taken: list[tuple[str, Array]] = []
        actors = []
        for text, point, clear_of in labels:
            foot = np.array(self.view.pixel_of(point), dtype=float)
            is_below = foot[1] < self.view.pixel_of(clear_of)[1]
            step = room * (0, -1 if is_below else 1)
            pixel = foot + step
            if any(text == other and (np.abs(pixel - at) < room).all() for other, at in taken):
                continue
            while any((np.abs(pixel - at) < room).all() for _, at in taken):
                pixel += step
            taken.append((text, pixel))
            offset = tuple(pixel - foot)
            actor = text_actor(text, BOTTOM_LEFT, offset, self.text_size, colour, ground="white")
            actor.GetTextProperty().SetJustificationToCentered()
            actor.GetTextProperty().SetVerticalJustificationToCentered()
            actor.GetPositionCoordinate().SetReferenceCoordinate(world_coordinate(point))
            actors.append(actor)
        return actors


def _loops(outlines: Sequence[Array]) -> Any:
    """Return a closed line through each list of points."""
    cells = []
    first = 0
    for outline in outlines:
        cells += [len(outline) + 1, *range(first, first + len(outline)), first]
        first += len(outline)
    return pv.PolyData(np.concatenate(outlines), lines=cells)


def _on_top(mesh: Any, colour: str) -> Any:
    """Return an actor that nothing in the model hides."""
    world = vtkCoordinate()
    world.SetCoordinateSystemToWorld()
    mapper = vtkPolyDataMapper2D()
    mapper.SetInputData(mesh)
    mapper.SetTransformCoordinate(world)
    mapper.SetTransformCoordinateUseDouble(True)
    mapper.ScalarVisibilityOff()
    actor = vtkActor2D()
    actor.SetMapper(mapper)
    actor.GetProperty().SetColor(pv.Color(colour).float_rgb)
    actor.GetProperty().SetLineWidth(_LINE_WIDTH)
    return actor
