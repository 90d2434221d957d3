"""Designs side by side in a pyvista plotter, with linked cameras and one colour scale."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkTextRenderer

from hullproof.app.output.viewer.camera import (
    VIEW_ANGLE_DEG,
    cutting_plane,
    towards_camera,
    viewpoint,
)
from hullproof.app.output.viewer.captions import layer_caption, picked_lines
from hullproof.app.output.viewer.choices import MODES, Clip, ViewChoice
from hullproof.app.output.viewer.layers import layer_of, with_shared_categories
from hullproof.app.output.viewer.loads import LoadActors, reach_of
from hullproof.app.output.viewer.marks import MOST_MARKS, worst_places
from hullproof.app.output.viewer.overlay import LEGEND_LINES, Lettering, lookup_table
from hullproof.app.output.viewer.scales import colour_scale, natural_scale
from hullproof.app.output.viewer.sight import Sight
from hullproof.app.output.viewer.view import Hit, View
from hullproof.app.results.designs import Design
from hullproof.cases.checks import Check

PANEL_WIDTH = 270  # pixels, for the controls

_MOST_PANEL_SHARE = 0.5  # of the window's width
# The lettering is sized so that a view is this many sizes wide, or this many high.
_SIZES_ACROSS = 38
_SIZES_DOWN = 36
_SMALLEST_TEXT = 9  # pixels
_LARGEST_TEXT = 99
_LARGEST_TEXT_BESIDE_PANEL = 15
_HEADING_LINES = 5
_LINES_PER_MARK = 1.15


@dataclass(eq=False)
class _Marked:
    """The worst places of one view, and where each is marked from the camera's last position."""

    places: list[Check]
    sight: Sight
    eye: tuple[float, ...] | None = None
    anchors: list[tuple[float, ...] | None] = field(default_factory=list)

    def look_from(self, eye: tuple[float, ...]) -> bool:
        """Find the anchors for a camera here, and return whether they must be drawn again."""
        if eye == self.eye:
            return False
        found = map(self.sight.anchor, self.places)
        anchors = [None if point is None else tuple(point) for point in found]
        is_changed = self.eye is None or anchors != self.anchors
        self.eye = eye
        self.anchors = anchors
        return is_changed


class Scene:
    """`choice` is what is shown, and `description` the text about the member last picked."""

    def __init__(
        self,
        designs: Sequence[Design],
        choice: ViewChoice,
        *,
        panel: bool,
        off_screen: bool | None,
        size: tuple[int, int],
    ) -> None:
        # With this backend a name is never read as a formula.
        vtkTextRenderer.GetInstance().SetDefaultBackend(vtkTextRenderer.FreeType)
        first = 1 if panel else 0
        columns = range(first, first + len(designs))
        self.plotter = pv.Plotter(
            shape=(1, columns.stop),
            off_screen=off_screen,
            window_size=list(size),
            border=False,
            title=f"hullproof: {designs[-1].name}",
        )
        self.plotter.set_background("white")
        self.views = [
            View(design, self.plotter.renderers[column])
            for design, column in zip(designs, columns, strict=True)
        ]
        self.choice = choice
        self.description = ""
        self._has_panel = panel
        self._aimed = False
        self._marked: dict[View, _Marked] = {}
        self.fit()
        self.show(choice)
        if len(designs) > 1:
            self.plotter.link_views(list(columns))
        self.plotter.subplot(0, columns[-1])
        for view in self.views:
            view.renderer.AddObserver("StartEvent", lambda *_, v=view: self._follow_camera(v))

    @property
    def designs(self) -> list[Design]:
        return [view.design for view in self.views]

    @property
    def scale(self) -> float:
        """The factor on displacements. Unless one is chosen, only deflections and modes move."""
        if self.choice.scale is not None:
            return self.choice.scale
        return self.natural_scale if self.choice.field in ("deflection", *MODES) else 0.0

    def fit(self) -> None:
        """Share the window out; the panel keeps its width whatever the window's."""
        window_width, height = self.plotter.window_size
        panel_share = 0.0
        largest_text = _LARGEST_TEXT
        if self._has_panel:
            panel_share = min(PANEL_WIDTH / window_width, _MOST_PANEL_SHARE)
            largest_text = _LARGEST_TEXT_BESIDE_PANEL
            self.plotter.renderers[0].SetViewport(0, 0, panel_share, 1)
        edges = np.linspace(panel_share, 1, len(self.views) + 1)
        width = window_width * (edges[1] - edges[0])
        text_size = min(width / _SIZES_ACROSS, height / _SIZES_DOWN, largest_text)
        self.lettering = Lettering(max(text_size, _SMALLEST_TEXT), width, height)
        for view, (left, right) in zip(self.views, pairwise(edges), strict=True):
            view.renderer.SetViewport(left, 0, right, 1)
            if self._aimed:
                self._annotate(view)

    def show(self, choice: ViewChoice) -> None:
        """Paint, cut and deform every view as chosen. Only the first choice aims the camera."""
        self.choice = choice
        layers = [layer_of(design, choice) for design in self.designs]
        if choice.field == "failure-mode":
            layers = with_shared_categories(layers)
        # One scale serves every choice: that of the load case that deflects most.
        envelopes = [layer_of(design, ViewChoice(field="thickness")) for design in self.designs]
        # But a whole hull's load cases differ too much for that.
        has_its_own = self.designs[-1].compartments and choice.field not in MODES
        self.natural_scale = natural_scale(layers if has_its_own else envelopes)
        self._amplitude = 1.0
        if choice.field in MODES:
            self._amplitude = natural_scale(layers) / self.natural_scale
        self._colour_scale = colour_scale(choice.field, layers)
        self._table = lookup_table(choice.field, self._colour_scale, layers[0].categories)
        for view, layer in zip(self.views, layers, strict=True):
            if not view.shows(layer.body):
                self.forget()
                view.build(layer.body)
            view.paint(layer, choice.field, self._table)
        if not self._aimed:
            self._aim()
        for view in self.views:
            view.cut(choice.clip)
        self.deform(choice.scale)

    def aim_again(self) -> None:
        """Point the cameras at what is now shown."""
        self._aim()
        for view in self.views:
            view.renderer.ResetCameraClippingRange()
            self._annotate(view)

    def deform(self, scale: float | None) -> None:
        self.choice = replace(self.choice, scale=scale)
        for view in self.views:
            view.deform(self.scale * self._amplitude)
            self._annotate(view)

    def cut(self, clip: Clip | None) -> None:
        self.choice = replace(self.choice, clip=clip)
        for view in self.views:
            view.cut(clip)
            self._annotate(view)

    def pick(self, x: int, y: int) -> None:
        """Describe and outline the member under a pixel, counted from the window's lower left."""
        self.forget()
        for view in self.views:
            hit = view.hit(x, y)
            if hit:
                self._describe(view, hit)

    def forget(self) -> None:
        """Take away what the last pick showed."""
        self.description = ""
        for view in self.views:
            view.forget_pick()

    def _describe(self, view: View, hit: Hit) -> None:
        lines = picked_lines(
            view.design,
            view.layer,
            self.choice.field,
            element=hit.element,
            node=view.surface.node[hit.point],
            point=view.surface.points[hit.point],
        )
        self.description = "\n".join(lines)
        view.show_pick(hit.element, self.lettering.card(lines))

    def _annotate(self, view: View) -> None:
        """Write a view's marks, heading and legend afresh."""
        marked = _Marked(worst_places(view.design, self.choice), Sight(view, self.choice.clip))
        self._marked[view] = marked
        self._follow_camera(view)

    def _follow_camera(self, view: View) -> None:
        """Write them again, if what can be seen of the marked places has changed."""
        marked = self._marked[view]
        if not marked.look_from(view.renderer.camera.position):
            return
        choice = self.choice
        places = marked.places
        seen = np.array([anchor is not None for anchor in marked.anchors], dtype=bool)
        points = np.reshape([anchor or (0, 0, 0) for anchor in marked.anchors], (-1, 3))
        pixels = np.array([view.pixel_of(point) for point in points])
        caption = layer_caption(view.design, view.layer, choice, self.scale)
        marks = self.lettering.marks(places, points, pixels, seen)
        heading = self.lettering.heading(view.design, caption, places, seen)
        legend = self.lettering.legend(choice.field, view.layer, self._colour_scale, self._table)
        view.set_overlay(self._loads(view) + marks + heading + legend)

    def _loads(self, view: View) -> list[Any]:
        """Return the actors of a load case. Any field but its own has its forces, as marks."""
        sketch = view.layer.sketch
        is_own_field = self.choice.field == "loads"
        if sketch is None or not (is_own_field or self.choice.marks):
            return []
        actors = LoadActors(view, sketch, self.lettering.size)
        if not is_own_field:
            return actors.forces()
        return actors.patches(self._table) + actors.elsewhere() + actors.forces()

    def _aim(self) -> None:
        """Place the cameras so that all that is not cut away fits between heading and legend."""
        clip = self.choice.clip
        points = np.concatenate([view.surface.points for view in self.views])
        if clip:
            kept = points[cutting_plane(points, clip).depth(points) >= 0]
            points = kept if len(kept) > 2 else points
        points = np.concatenate([points, *map(reach_of, self.views)])
        text = self.lettering
        heading_lines: float = _HEADING_LINES
        if self.choice.marks and any(design.analysis for design in self.designs):
            heading_lines += _LINES_PER_MARK * MOST_MARKS
        head = heading_lines * text.size / text.height
        foot = (LEGEND_LINES + 0.5) * text.size / text.height
        last = self.views[-1]
        # Forces mostly stand on a deck, so under them it is seen from above.
        may_look_in = not last.design.is_deck and not len(reach_of(last))
        towards = towards_camera(last.layer.body, clip, may_look_in=may_look_in)
        focus, position = viewpoint(points, towards, text.width, text.height, 1 - head - foot)
        for view in self.views:
            camera = view.renderer.camera
            camera.view_angle = VIEW_ANGLE_DEG
            camera.up = (0, 0, 1)
            camera.focal_point = focus
            camera.position = position
            camera.SetWindowCenter(0, head - foot)
            view.renderer.camera_set = True
        self._aimed = True
