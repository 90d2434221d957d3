"""One design in one of a plotter's renderers: its painted mesh, deformed, cut and picked."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkPlane, vtkPlaneCollection
from vtkmodules.vtkRenderingCore import vtkCellPicker

from hullproof.app.output.viewer.camera import cutting_plane
from hullproof.app.output.viewer.choices import Clip
from hullproof.app.output.viewer.layers import Layer
from hullproof.app.output.viewer.overlay import world_coordinate
from hullproof.app.output.viewer.surface import Surface, sides_of, whole_surface
from hullproof.app.results.designs import Design
from hullproof.app.results.fields import Body
from hullproof.fem.arrays import Array, Indices

_CREASE_COLOUR = "#66707c"
# Much even light, so that a colour reads nearly the same on every face.
_AMBIENT_LIGHT = 0.68
_DIFFUSE_LIGHT = 0.38
_BEAM_LINE_WIDTH = 4  # pixels
# Shares of the window's diagonal. A line is too thin to be hit exactly.
_LINE_PICK_TOLERANCE = 2e-3
_FACE_PICK_TOLERANCE = 1e-6


class Hit(NamedTuple):
    """What lies under a pixel: an element of the body, and the nearest point of the surface."""

    element: int
    point: int


@dataclass(eq=False)
class View:
    """The mesh's points are shared by its creases and by a picked member's outline."""

    design: Design
    renderer: Any
    layer: Layer = field(init=False)
    surface: Surface = field(init=False)
    mesh: Any = None
    actor: Any = None
    creases: Any = None
    planes: Any = field(default_factory=vtkPlaneCollection)
    overlay: list[Any] = field(default_factory=list)
    card: Any = None  # about the picked member
    picked_outline: Any = None

    def shows(self, body: Body) -> bool:
        return self.mesh is not None and self.layer.body.shells is body.shells

    def build(self, body: Body) -> None:
        """Put a body's surface in the place of any that is shown."""
        if self.actor is not None:
            self.renderer.remove_actor(self.actor, render=False)
            self.renderer.RemoveViewProp(self.creases)
        self.surface = whole_surface(body)
        kinds = {"faces": self.surface.faces, "lines": self.surface.lines}
        cells = {kind: _vtk_cells(corners) for kind, corners in kinds.items() if len(corners)}
        self.mesh = pv.PolyData(self.surface.points.copy(), **cells)
        self.actor = pv.Actor(mapper=pv.DataSetMapper(self.mesh))
        self.actor.prop.ambient = _AMBIENT_LIGHT
        self.actor.prop.diffuse = _DIFFUSE_LIGHT
        self.actor.prop.line_width = _BEAM_LINE_WIDTH
        self.actor.mapper.SetClippingPlanes(self.planes)
        self.actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        self.renderer.add_actor(self.actor, reset_camera=False, render=False)
        self.creases = self._add_lines(self.surface.creases, _CREASE_COLOUR, width=1)

    def paint(self, layer: Layer, name: str, lookup_table: Any) -> None:
        """Colour the mesh by a layer, whose values it then holds under `name`."""
        self.layer = layer
        self.mesh.clear_data()
        mapper = self.actor.mapper
        if layer.on_nodes:
            self.mesh.point_data[name] = layer.values[self.surface.node]
            mapper.scalar_map_mode = "point"
        else:
            self.mesh.cell_data[name] = layer.values[self.surface.element]
            mapper.scalar_map_mode = "cell"
        mapper.SetLookupTable(lookup_table)
        mapper.UseLookupTableScalarRangeOn()
        mapper.SetInterpolateScalarsBeforeMapping(layer.on_nodes)
        mapper.ScalarVisibilityOn()

    def deform(self, factor: float) -> None:
        """Move the mesh's points by this factor on the layer's shape."""
        layer = self.layer
        points = self.surface.points
        if layer.shape is not None:
            moved = self.surface.moved(layer.shape, antisymmetric=layer.antisymmetric)
            points = points + factor * moved
        self.mesh.points[:] = points
        self.mesh.GetPoints().Modified()
        self.renderer.ResetCameraClippingRange()

    def cut(self, clip: Clip | None) -> None:
        """Hide all on one side of a plane, or with None show the whole."""
        self.planes.RemoveAllItems()
        if clip:
            origin, normal = cutting_plane(self.surface.points, clip)
            plane = vtkPlane()
            plane.SetOrigin(*origin)
            plane.SetNormal(*normal)
            self.planes.AddItem(plane)
        for actor in (self.actor, self.creases, self.picked_outline):
            if actor is not None:
                actor.mapper.Modified()

    def deformed(self, points: Array) -> Array:
        """Return (points, 3), each moved as far as the surface's nearest point has been."""
        still = self.surface.points
        nearest = [np.linalg.norm(still - point, axis=1).argmin() for point in points]
        return points + (np.asarray(self.mesh.points)[nearest] - still[nearest])

    def pixel_of(self, point: Array) -> tuple[int, int]:
        """Return where in the window a point of the model appears, from the lower left corner."""
        x, y = world_coordinate(point).GetComputedDisplayValue(self.renderer)
        return x, y

    def set_overlay(self, actors: Sequence[Any]) -> None:
        for actor in self.overlay:
            self.renderer.RemoveViewProp(actor)
        self.overlay = list(actors)
        for actor in self.overlay:
            self.renderer.AddViewProp(actor)

    def hit(self, x: int, y: int) -> Hit | None:
        """Return what lies under a pixel of the window, if anything of this view does."""
        if not self.renderer.IsInViewport(x, y):
            return None
        picker = vtkCellPicker()
        has_lines = len(self.surface.lines) > 0
        picker.SetTolerance(_LINE_PICK_TOLERANCE if has_lines else _FACE_PICK_TOLERANCE)
        picker.AddPickList(self.actor)
        picker.PickFromListOn()
        if not picker.Pick(x, y, 0, self.renderer) or picker.GetCellId() < 0:
            return None
        return Hit(int(self.surface.element[picker.GetCellId()]), picker.GetPointId())

    def show_pick(self, element: int, card: Any) -> None:
        """Show a card, and outline an element's member, or the element itself if it has none."""
        member_of = self.layer.body.member
        elements = self.surface.face_elements
        if member_of[element] >= 0:
            outlined = member_of[elements] == member_of[element]
        else:
            outlined = elements == element
        sides = np.unique(sides_of(self.surface.faces[outlined]), axis=0)
        self.picked_outline = self._add_lines(sides, "black", width=1.5)
        self.card = card
        self.renderer.AddViewProp(card)

    def forget_pick(self) -> None:
        if self.card is not None:
            self.renderer.RemoveViewProp(self.card)
            self.renderer.RemoveViewProp(self.picked_outline)
        self.card = None
        self.picked_outline = None

    def _add_lines(self, pairs: Indices, colour: str, width: float) -> Any:
        """Return a new actor of lines between the mesh's points, which moves and is cut with it."""
        lines = pv.PolyData()
        lines.SetPoints(self.mesh.GetPoints())
        lines.lines = _vtk_cells(pairs)
        actor = pv.Actor(mapper=pv.DataSetMapper(lines))
        actor.prop.color = colour
        actor.prop.line_width = width
        actor.prop.lighting = False
        actor.mapper.SetClippingPlanes(self.planes)
        self.renderer.AddViewProp(actor)
        return actor


def _vtk_cells(corners: Indices) -> Indices:
    """Return cells in one flat array, each with its number of corners in front."""
    return np.column_stack([np.full(len(corners), corners.shape[1]), corners]).ravel()
