"""The window's controls: a panel of choices, two sliders, keys, and a click that picks a member."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from textwrap import fill
from typing import Any

from vtkmodules.vtkInteractionWidgets import vtkSliderRepresentation2D, vtkSliderWidget

from hullproof.app.output import colours
from hullproof.app.output.viewer import layers
from hullproof.app.output.viewer.layers import COMPONENTS, FIELDS, MODES
from hullproof.app.output.viewer.overlay import style_text, text_actor
from hullproof.app.output.viewer.scene import PANEL, Scene
from hullproof.app.results.records import Design

_SIZE, _LINE, _MARGIN = 14, 20, 14  # pixels
_DRAG = 4  # pixels that the pointer may move in a click
_MOST_SCALE = 4  # times the natural one
_HELP = """Click a member for its checks.
Drag turns; Shift pans; wheel zooms.
Keys: ↑ ↓ field, ← → load case,
d design, x cut, m marks, q quit"""
_AXES = {"none": "none", "x": "across (x)", "y": "fore and aft (y)", "z": "level (z)"}


@dataclass(frozen=True)
class Row:
    """A line of the panel that acts on a click: `back` in its left margin, `forward` elsewhere."""

    label: str
    top: int  # pixels below the top of the window
    height: int
    back: Callable[[], None]
    forward: Callable[[], None]


class Controls:
    """`designs` may be put in the scene's last view."""

    def __init__(self, scene: Scene, designs: Sequence[Design]) -> None:
        self.scene, self.designs = scene, designs
        self.renderer = scene.plotter.renderers[0]
        self.renderer.set_background("#f1f3f6")
        self.rows: list[Row] = []
        self._actors: list[Any] = []
        self._pressed = (0, 0)
        self.sliders = {
            "deformation": self._slider(150, self._deform),
            "cut": self._slider(100, self._slide_cut),
        }
        interactor = scene.plotter.iren
        interactor.add_observer("LeftButtonPressEvent", self._press)
        interactor.add_observer("LeftButtonReleaseEvent", self._release)
        interactor.add_observer("ConfigureEvent", lambda *_: scene.fit())
        keys: Mapping[str, Callable[[], None]] = {
            "Up": partial(self._step_field, -1),
            "Down": partial(self._step_field, 1),
            "Left": partial(self._step_load_case, -1),
            "Right": partial(self._step_load_case, 1),
            "d": lambda: self._set_design(_next(designs, scene.views[-1].design, 1)),
            "x": partial(self._step_cut, 1),
            "m": lambda: self._choose(marks=not scene.choice.marks),
        }
        for key, action in keys.items():
            interactor.clear_events_for_key(key)
            interactor.add_key_event(key, partial(_call, action))
        self._draw()

    def _choose(self, **changes: Any) -> None:
        """What does not exist with the new field or design falls back to the first that does."""
        choice, shown = replace(self.scene.choice, **changes), self.scene.designs
        offered = layers.available(shown)
        field = choice.field if choice.field in offered else offered[0]
        cases = layers.load_cases(shown, field)
        choice = replace(
            choice,
            field=field,
            load_case=choice.load_case if choice.load_case in cases else cases[0],
            ply=min(choice.ply, layers.ply_count(shown)),
            mode=min(choice.mode, layers.mode_count(shown, field)),
            scale=None if field in MODES and not choice.scale else choice.scale,
        )
        self.scene.forget()
        self.scene.show(choice)
        self._draw()

    def _set_design(self, design: Design) -> None:
        self.scene.views[-1].design = design
        self._choose()

    def _step_field(self, step: int) -> None:
        self._choose(
            field=_next(layers.available(self.scene.designs), self.scene.choice.field, step)
        )

    def _step_load_case(self, step: int) -> None:
        choice = self.scene.choice
        self._choose(
            load_case=_next(
                layers.load_cases(self.scene.designs, choice.field), choice.load_case, step
            )
        )

    def _step_cut(self, step: int) -> None:
        axis, share = self.scene.choice.clip or ("none", 0.5)
        axis = _next(list(_AXES), axis, step)
        self.scene.cut(None if axis == "none" else (axis, share))
        self._draw()

    def _deform(self, share: float) -> None:
        self.scene.deform(float(f"{share * _MOST_SCALE * self.scene.natural_scale:.2g}"))
        self._write()

    def _slide_cut(self, share: float) -> None:
        self.scene.cut(((self.scene.choice.clip or "x")[0], share))
        self._write()

    def _press(self, *_: Any) -> None:
        self._pressed = self.scene.plotter.iren.get_event_position()

    def _release(self, *_: Any) -> None:
        x, y = self.scene.plotter.iren.get_event_position()
        if max(abs(x - self._pressed[0]), abs(y - self._pressed[1])) > _DRAG:
            return
        if not self.renderer.IsInViewport(x, y):
            self.scene.pick(x, y)
            self.scene.plotter.render()
            return
        depth = self.scene.plotter.window_size[1] - y
        for row in self.rows:
            if row.top <= depth < row.top + row.height:
                (row.back if x < _MARGIN + _LINE else row.forward)()
                return

    def _slider(self, height: int, action: Callable[[float], None]) -> Any:
        look, widget = vtkSliderRepresentation2D(), vtkSliderWidget()
        for end, x in (
            (look.GetPoint1Coordinate(), _MARGIN),
            (look.GetPoint2Coordinate(), PANEL - 2 * _MARGIN),
        ):
            end.SetCoordinateSystemToDisplay()
            end.SetValue(x, height)
        look.SetMinimumValue(0)
        look.SetMaximumValue(1)
        look.ShowSliderLabelOff()
        look.SetEndCapLength(0)
        look.SetSliderLength(0.04)
        look.SetSliderWidth(0.02)
        look.SetTubeWidth(0.007)
        look.GetTubeProperty().SetColor(0.66, 0.69, 0.73)
        look.GetSliderProperty().SetColor(0, 0.45, 0.7)
        look.GetSelectedProperty().SetColor(0, 0.25, 0.5)
        style_text(look.GetTitleProperty(), _SIZE)
        widget.SetInteractor(self.scene.plotter.iren.interactor)
        widget.SetDefaultRenderer(self.renderer)
        widget.SetCurrentRenderer(self.renderer)
        widget.SetRepresentation(look)
        widget.SetAnimationModeToJump()
        widget.AddObserver(
            "InteractionEvent", lambda *_: action(look.GetValue())
        )  # the widget then draws the window
        widget.On()
        return widget

    def _draw(self) -> None:
        self._write()
        self.scene.plotter.render()

    def _write(self) -> None:
        for actor in self._actors:
            self.renderer.RemoveViewProp(actor)
        self._actors, self.rows, self._top = [], [], 4
        scene, choice, shown = self.scene, self.scene.choice, self.scene.designs
        if len(self.designs) > 1:
            self._heading("Design" if len(shown) == 1 else "Design on the right")
            for design in self.designs:
                self._option(design.title, design is shown[-1], partial(self._set_design, design))
        self._heading("Field")
        for name in layers.available(shown):
            self._option(FIELDS[name], name == choice.field, partial(self._choose, field=name))
        if choice.field in layers.BY_LOAD_CASE:
            self._stepper(
                "Load case",
                "load_case",
                {name: name for name in layers.load_cases(shown, choice.field)},
            )
        if choice.field == "ply-stress":
            self._stepper(
                "Ply, from outside",
                "ply",
                {n + 1: f"ply {n + 1}" for n in range(layers.ply_count(shown))},
            )
            self._stepper("Stress", "component", COMPONENTS)
        if choice.field in MODES:
            self._stepper(
                "Mode",
                "mode",
                {n + 1: f"mode {n + 1}" for n in range(layers.mode_count(shown, choice.field))},
            )
        self._heading("Cut")
        axis, share = choice.clip or ("none", 0.5)
        self._row("◀ ▶", _AXES[axis], partial(self._step_cut, -1), partial(self._step_cut, 1))
        scale = "Amplitude" if choice.field in MODES else f"Deformation × {scene.scale:.4g}"
        for text, height in (
            (scale, 180),
            (f"Cut at {share:.0%}" if choice.clip else "Cut position", 130),
        ):
            self._actors.append(text_actor(text, (0, 0), (_MARGIN, height), _SIZE, bold=True))
        self._actors.append(text_actor(_HELP, (0, 0), (_MARGIN, 76), 12, colours.FAINT))
        self.sliders["deformation"].GetRepresentation().SetValue(
            scene.scale / scene.natural_scale / _MOST_SCALE
        )
        self.sliders["cut"].GetRepresentation().SetValue(share)
        for actor in self._actors:
            self.renderer.AddViewProp(actor)

    def _heading(self, text: str) -> None:
        self._actors.append(text_actor(text, (0, 1), (_MARGIN, -self._top - 8), _SIZE, bold=True))
        self._top += _LINE + 6

    def _option(self, label: str, chosen: bool, action: Callable[[], None]) -> None:
        self._row("●" if chosen else "○", label, action, action)

    def _stepper(self, title: str, name: str, options: Mapping[Any, str]) -> None:
        values, now = list(options), getattr(self.scene.choice, name)
        self._heading(f"{title} ({values.index(now) + 1} of {len(values)})")
        back, forward = (
            partial(self._choose, **{name: _next(values, now, step)}) for step in (-1, 1)
        )
        self._row("◀ ▶", options[now], back, forward)

    def _row(
        self, sign: str, label: str, back: Callable[[], None], forward: Callable[[], None]
    ) -> None:
        text, indent = fill(label, 27, max_lines=2, placeholder="…"), 20 if len(sign) == 1 else 40
        self._actors.append(
            text_actor(sign, (0, 1), (_MARGIN, -self._top - 2), _SIZE, colours.CHANGED)
        )
        self._actors.append(text_actor(text, (0, 1), (_MARGIN + indent, -self._top - 2), _SIZE))
        self.rows.append(Row(label, self._top, _LINE + 16 * text.count("\n"), back, forward))
        self._top += self.rows[-1].height


def _next(options: Sequence[Any], now: Any, step: int) -> Any:
    return options[(list(options).index(now) + step) % len(options)]


def _call(action: Callable[[], None]) -> None:
    action()
