"""Designs side by side in a pyvista plotter, with linked cameras and one colour scale."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkPlane, vtkPlaneCollection
from vtkmodules.vtkRenderingCore import vtkCellPicker, vtkCoordinate, vtkTextRenderer

from hullproof.app.output import tables
from hullproof.app.output.viewer import layers
from hullproof.app.output.viewer.layers import JUDGED, MODES, Choice, Layer
from hullproof.app.output.viewer.overlay import FOOT, Lettering, lookup_table
from hullproof.app.output.viewer.surface import Surface, whole_surface
from hullproof.app.results.fields import Body
from hullproof.app.results.records import Design
from hullproof.fem.arrays import Array, Indices

PANEL = 270  # pixels, for the controls
_CHECKS_SHOWN = 8


@dataclass(eq=False)
class View:
    """One design in one renderer. The mesh's points are shared by its creases and by a picked member's outline."""

    design: Design
    renderer: Any
    layer: Layer = field(init=False)
    surface: Surface = field(init=False)
    mesh: Any = None
    actor: Any = None
    creases: Any = None
    planes: Any = field(default_factory=vtkPlaneCollection)
    overlay: list[Any] = field(default_factory=list)
    picked: list[Any] = field(default_factory=list)

    def lines(self, pairs: Indices, colour: str, width: float) -> Any:
        """An actor of lines between the mesh's points, which moves and is cut with it."""
        data = pv.PolyData()
        data.SetPoints(self.mesh.GetPoints())
        data.lines = _cells(pairs)
        actor = pv.Actor(mapper=pv.DataSetMapper(data))
        actor.prop.color, actor.prop.line_width, actor.prop.lighting = colour, width, False
        actor.mapper.SetClippingPlanes(self.planes)
        self.renderer.AddViewProp(actor)
        return actor

    def remove(self, actors: Sequence[Any]) -> None:
        for actor in actors:
            self.renderer.RemoveViewProp(actor)


class Scene:
    """`choice` is what is shown, and `description` the text about the member that was last picked."""

    def __init__(
        self,
        designs: Sequence[Design],
        choice: Choice,
        *,
        panel: bool,
        off_screen: bool | None,
        size: tuple[int, int],
    ) -> None:
        vtkTextRenderer.GetInstance().SetDefaultBackend(
            vtkTextRenderer.FreeType
        )  # a name is never a formula
        count, first = len(designs), int(panel)
        self.plotter = pv.Plotter(
            shape=(1, count + first),
            off_screen=off_screen,
            window_size=list(size),
            border=False,
            title=f"hullproof: {designs[-1].name}",
        )
        self.plotter.set_background("white")
        self.views = [
            View(design, self.plotter.renderers[first + i]) for i, design in enumerate(designs)
        ]
        self.choice, self.description, self._aimed, self._panel = choice, "", False, panel
        self.fit()
        self.show(choice)
        if count > 1:
            self.plotter.link_views(list(range(first, first + count)))
        self.plotter.subplot(0, first + count - 1)

    @property
    def designs(self) -> list[Design]:
        return [view.design for view in self.views]

    @property
    def scale(self) -> float:
        if self.choice.scale is not None:
            return self.choice.scale
        return self.natural_scale if self.choice.field in ("deflection", *MODES) else 0.0

    def fit(self) -> None:
        """Share the window out; the panel keeps its width whatever the window's."""
        whole, height = self.plotter.window_size
        edges = np.linspace(min(PANEL / whole, 0.5) * self._panel, 1, len(self.views) + 1)
        if self._panel:
            self.plotter.renderers[0].SetViewport(0, 0, edges[0], 1)
        width = whole * (edges[1] - edges[0])
        self.lettering = Lettering(
            max(min(width / 38, height / 36, 15 if self._panel else 99), 9), width, height
        )
        for view, left, right in zip(self.views, edges, edges[1:], strict=False):
            view.renderer.SetViewport(left, 0, right, 1)
            if self._aimed:
                self._annotate(view)

    def show(self, choice: Choice) -> None:
        self.choice = choice
        found = [layers.layer_of(view.design, choice) for view in self.views]
        if choice.field == "failure-mode":
            found = _shared_categories(found)
        self.natural_scale = layers.natural_scale(
            [layers.layer_of(d, Choice(field="thickness")) for d in self.designs]
        )
        self._amplitude = (
            layers.natural_scale(found) / self.natural_scale if choice.field in MODES else 1.0
        )
        self.range = layers.common_range(choice.field, found)
        self._table = lookup_table(choice.field, self.range, found[0].categories)
        for view, layer in zip(self.views, found, strict=True):
            self._paint(view, layer)
        if not self._aimed:
            self._aim()
        self.cut(choice.clip)
        self.deform(choice.scale)

    def deform(self, scale: float | None) -> None:
        self.choice = replace(self.choice, scale=scale)
        for view in self.views:
            layer, points = view.layer, view.surface.points
            if layer.shape is not None:
                moved = view.surface.moved(layer.shape, antisymmetric=layer.antisymmetric)
                points = points + self.scale * self._amplitude * moved
            view.mesh.points[:] = points
            view.mesh.GetPoints().Modified()
            view.renderer.ResetCameraClippingRange()
            self._annotate(view)

    def cut(self, clip: tuple[str, float] | None) -> None:
        """Keep the side of a plane that lies away from the first camera: less x, greater y, or less z."""
        self.choice = replace(self.choice, clip=clip)
        for view in self.views:
            view.planes.RemoveAllItems()
            if clip:
                origin, normal = _plane(view.surface.points, clip)
                plane = vtkPlane()
                plane.SetOrigin(*origin)
                plane.SetNormal(*normal)
                view.planes.AddItem(plane)
            for actor in (view.actor, view.creases, *view.picked[1:]):
                actor.mapper.Modified()
            self._annotate(view)

    def pick(self, x: int, y: int) -> None:
        """Describe and outline the member under a pixel of the window, counted from its lower left corner."""
        self.forget()
        for view in self.views:
            picker = vtkCellPicker()
            picker.SetTolerance(2e-3 if len(view.surface.lines) else 1e-6)
            picker.AddPickList(view.actor)
            picker.PickFromListOn()
            if (
                view.renderer.IsInViewport(x, y)
                and picker.Pick(x, y, 0, view.renderer)
                and picker.GetCellId() >= 0
            ):
                self._describe(view, picker.GetCellId(), picker.GetPointId())

    def forget(self) -> None:
        self.description = ""
        for view in self.views:
            view.remove(view.picked)
            view.picked = []

    def _paint(self, view: View, layer: Layer) -> None:
        if view.mesh is None or view.layer.body.shells is not layer.body.shells:
            self.forget()
            if view.actor is not None:
                view.renderer.remove_actor(view.actor, render=False)
                view.remove([view.creases])
            view.surface = surface = whole_surface(layer.body)
            parts = {"faces": surface.faces, "lines": surface.lines}
            view.mesh = pv.PolyData(
                surface.points.copy(), **{k: _cells(of) for k, of in parts.items() if len(of)}
            )
            view.actor = pv.Actor(mapper=pv.DataSetMapper(view.mesh))
            view.actor.prop.ambient, view.actor.prop.diffuse, view.actor.prop.line_width = (
                0.68,
                0.38,
                4,
            )
            view.actor.mapper.SetClippingPlanes(view.planes)
            view.actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
            view.renderer.add_actor(view.actor, reset_camera=False, render=False)
            view.creases = view.lines(surface.creases, "#66707c", 1)
        view.layer, mesh, mapper = layer, view.mesh, view.actor.mapper
        mesh.clear_data()
        values = layer.values[view.surface.node if layer.on_nodes else view.surface.element]
        (mesh.point_data if layer.on_nodes else mesh.cell_data)[self.choice.field] = values
        mapper.scalar_map_mode = "point" if layer.on_nodes else "cell"
        mapper.SetLookupTable(self._table)
        mapper.UseLookupTableScalarRangeOn()
        mapper.SetInterpolateScalarsBeforeMapping(layer.on_nodes)
        mapper.ScalarVisibilityOn()

    def _annotate(self, view: View) -> None:
        view.remove(view.overlay)
        places, still = layers.worst_places(view.design, self.choice), view.surface.points
        points = np.reshape([check.at_mm for check in places], (-1, 3)).astype(float)
        origin, normal = _plane(still, self.choice.clip) if self.choice.clip else np.zeros((2, 3))
        seen = (points - origin) @ normal >= -0.01 * np.ptp(still, axis=0).max()
        for point in points:
            nearest = np.linalg.norm(still - point, axis=1).argmin()
            point += view.mesh.points[nearest] - still[nearest]
        view.overlay = [
            *self.lettering.marks(
                places, points, np.array([pixel_of(view, point) for point in points]), seen
            ),
            *self.lettering.heading(view.design, self._reading(view), places),
            *self.lettering.legend(self.choice.field, view.layer, self.range, self._table),
        ]
        for actor in view.overlay:
            view.renderer.AddViewProp(actor)

    def _reading(self, view: View) -> str:
        layer, values, words = view.layer, view.layer.values[np.isfinite(view.layer.values)], []
        if len(values) and not layer.categories and self.choice.field not in MODES:
            words.append(f"Greatest {self._figure(view, values[np.abs(values).argmax()])}")
            if self._other_mesh_governs(view, float(values.max())):
                words[0] += " on this mesh"
        words += [layer.scope] * bool(layer.scope)
        if self.scale and layer.shape is not None and self.choice.field not in MODES:
            words.append(f"drawn × {self.scale:.4g}")
        return "; ".join(words)

    def _other_mesh_governs(self, view: View, shown: float) -> bool:
        """A check is the worse of two meshes, but the fields are those of one."""
        if self.choice.load_case != layers.ENVELOPE or len(view.design.get("meshes", ())) < 2:
            return False
        if self.choice.field == "deflection":
            return bool(view.design.get("max_deflection_mm") > 1.0001 * shown)
        stress = view.design.governing_stress
        return (
            self.choice.field == "utilisation"
            and stress is not None
            and stress.utilisation > shown + 5e-4
        )

    def _figure(self, view: View, value: float) -> str:
        if view.layer.categories:
            return view.layer.categories[int(value)]
        if self.choice.field in JUDGED:
            return f"{value:.3f}"
        if view.design.is_deck or self.choice.field in MODES:
            return f"{value:.4g}"
        return f"{value:.1f} {view.layer.unit}"

    def _describe(self, view: View, cell: int, point: int) -> None:
        design, surface, layer, body = view.design, view.surface, view.layer, view.layer.body
        element, unit = int(surface.element[cell]), "" if design.is_deck else " mm"
        index, value = (
            body.member[element],
            layer.values[surface.node[point] if layer.on_nodes else element],
        )
        name = body.members[index] if index >= 0 else _nearest_member(design, surface.points[point])
        lines = tables.member_lines(design, name, _CHECKS_SHOWN) if name else []
        if index < 0 and name:
            lines[0] = f"Nearest checked member: {name}"
        here = [
            "x {:.6g}, y {:.6g}, z {:.6g}".format(
                *surface.points[point].round(0 if unit else 6) + 0
            )
            + unit
        ]
        if element < len(body.shells) and np.isfinite(body.thickness[element]):
            here.append(f"{body.thickness[element]:.3g}{unit} thick")
        if np.isfinite(value) and self.choice.field not in ("thickness", "checks"):
            here.append(f"{layers.FIELDS[self.choice.field].lower()} {self._figure(view, value)}")
        lines.append(f"Here: {'; '.join(here)}")
        self.description = "\n".join(lines)
        elements = surface.element[len(surface.lines) :]
        faces = surface.faces[body.member[elements] == index if index >= 0 else elements == element]
        sides = np.sort(np.stack([faces, np.roll(faces, 1, axis=1)], axis=-1).reshape(-1, 2))
        view.picked = [
            self.lettering.card(lines),
            view.lines(np.unique(sides, axis=0), "black", 1.5),
        ]
        view.renderer.AddViewProp(view.picked[0])

    def _aim(self) -> None:
        """So that all that is not cut away fits between the heading and the legend."""
        points, text = np.concatenate([view.surface.points for view in self.views]), self.lettering
        if self.choice.clip:
            origin, normal = _plane(points, self.choice.clip)
            kept = (points - origin) @ normal >= 0
            points = points[kept] if kept.sum() > 2 else points
        towards = _direction(
            self.views[-1].layer.body, self.choice.clip, self.views[-1].design.is_deck
        )
        right = np.cross((0, 0, 1), towards) / np.hypot(*towards[:2])
        axes = np.array([right, np.cross(towards, right), towards])
        seen = points @ axes.T
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
        marked = self.choice.marks and any(design.analysis for design in self.designs)
        head, foot = (
            np.array([5 + 1.15 * layers.MARKS * marked, FOOT + 0.5]) * text.size / text.height
        )
        room = np.tan(np.radians(9)) * np.array(
            [0.92 * text.width / text.height, max(1 - head - foot, 0.2)]
        )
        distance = ((np.abs(seen - middle)[:, :2] / room).max(axis=1) + (seen - middle)[:, 2]).max()
        for view in self.views:
            camera = view.renderer.camera
            camera.view_angle, camera.up = 18, (0, 0, 1)
            camera.focal_point, camera.position = middle @ axes, middle @ axes + distance * towards
            camera.SetWindowCenter(0, head - foot)
            view.renderer.camera_set = True
        self._aimed = True


def pixel_of(view: View, point: Array) -> tuple[int, int]:
    """Where in the window a point of the model appears, from the lower left corner."""
    place = vtkCoordinate()
    place.SetCoordinateSystemToWorld()
    place.SetValue(*point)
    x, y = place.GetComputedDisplayValue(view.renderer)
    return x, y


def _cells(corners: Indices) -> Indices:
    return np.column_stack([np.full(len(corners), corners.shape[1]), corners]).ravel()


def _plane(points: Array, clip: tuple[str, float]) -> tuple[Array, Array]:
    """A point of the plane, and the direction of what is kept."""
    axis = np.eye(3)["xyz".index(clip[0])]
    along = points @ axis
    return axis * (along.min() + clip[1] * np.ptp(along)), axis * (1 if clip[0] == "y" else -1)


def _direction(body: Body, clip: tuple[str, float] | None, any_shape: bool) -> Array:
    """Towards the camera, which looks in at a cut, or else at an open top or an end."""
    axis = clip[0] if clip else "x" if not any_shape and layers.is_decked(body) else "z"
    towards = np.array(
        {"x": (1.0, -0.4, 0.25), "y": (1.0, -0.55, 0.27), "z": (1.0, -0.62, 0.8)}[axis]
    )
    return towards / np.linalg.norm(towards)


def _nearest_member(design: Design, point: Array) -> str:
    """For a result that does not say which member an element belongs to."""
    placed = [check for check in design.analysis_checks if check.at_mm]
    if not placed:
        return ""
    offsets = np.array([check.at_mm for check in placed]) - (point[0], abs(point[1]), point[2])
    return placed[int(np.linalg.norm(offsets, axis=1).argmin())].member


def _shared_categories(found: Sequence[Layer]) -> list[Layer]:
    """Only those that occur, and under one number in every design."""
    names = sorted(
        {
            of.categories[int(index)]
            for of in found
            for index in np.unique(of.values[of.values >= 0])
        }
    )
    renumbered = []
    for layer in found:
        numbers = np.array(
            [*(names.index(name) if name in names else np.nan for name in layer.categories), np.nan]
        )
        values = numbers[np.nan_to_num(layer.values, nan=-1).astype(int)]
        renumbered.append(replace(layer, values=values, categories=tuple(names)))
    return renumbered
