"""The window's controls: a panel of choices, two sliders, keys, and a click that picks a member.

Sizes and places are in pixels.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from textwrap import fill
from typing import Any, TypeVar

from vtkmodules.vtkInteractionWidgets import vtkSliderRepresentation2D, vtkSliderWidget

from hullproof.app.output import colours
from hullproof.app.output.viewer import choices
from hullproof.app.output.viewer.camera import side_cut
from hullproof.app.output.viewer.choices import BY_LOAD_CASE, COMPONENTS, FIELDS, MODES, Clip
from hullproof.app.output.viewer.compartments import WHOLE_HULL, compartments_of, in_compartment
from hullproof.app.output.viewer.overlay import BOTTOM_LEFT, TOP_LEFT, style_text, text_actor
from hullproof.app.output.viewer.scene import PANEL_WIDTH, Scene
from hullproof.app.results.designs import Design

_Action = Callable[[], None]
_Option = TypeVar("_Option")

_BACKGROUND = "#f1f3f6"
_TEXT_SIZE = 14
_HELP_SIZE = 12
_LINE = 20  # the height of a row, and the width of its sign
_WRAPPED_LINE = 16  # what a second line adds
_LABEL_COLUMNS = 27  # letters
_MARGIN = 14
# Heights above the foot of the window.
_DEFORMATION_SLIDER = 150
_CUT_SLIDER = 100
_HELP_TOP = 84
_TITLE_ABOVE_SLIDER = 30

_MOST_DRAG = 4  # that the pointer may move in a click
_MOST_SCALE = 4  # times the natural one
_HELP = """Click a member for its checks.
Drag turns; Shift pans; wheel zooms.
Keys: ↑ ↓ field, ← → load case,
d design, x cut, m marks, q quit"""
_HULL_HELP = "c compartment, s side"
_AXES = {"none": "none", "x": "across (x)", "y": "fore and aft (y)", "z": "level (z)"}
_NO_CUT = Clip("none", 0.5)
_ARROWS = "◀ ▶"


@dataclass(frozen=True)
class ControlRow:
    """A line of the panel that acts on a click: `back` in its left margin, `forward` elsewhere."""

    label: str
    top: int  # below the top of the window
    height: int
    back: _Action
    forward: _Action


class _Menu:
    """The panel's text as VTK actors, and its rows. They are added from the top downward."""

    def __init__(self) -> None:
        self.actors: list[Any] = []
        self.rows: list[ControlRow] = []
        self._top = 4

    def add_heading(self, text: str) -> None:
        offset = (_MARGIN, -self._top - 8)
        self.actors.append(text_actor(text, TOP_LEFT, offset, _TEXT_SIZE, bold=True))
        self._top += _LINE + 6

    def add_option(self, label: str, action: _Action, *, chosen: bool) -> None:
        self._add_row("●" if chosen else "○", _LINE, label, action, action)

    def add_arrows(self, label: str, back: _Action, forward: _Action) -> None:
        self._add_row(_ARROWS, 2 * _LINE, label, back, forward)

    def add_slider_title(self, text: str, slider_height: int) -> None:
        offset = (_MARGIN, slider_height + _TITLE_ABOVE_SLIDER)
        self.actors.append(text_actor(text, BOTTOM_LEFT, offset, _TEXT_SIZE, bold=True))

    def add_help(self, *, of_a_hull: bool) -> None:
        offset = (_MARGIN, _HELP_TOP)
        text = f"{_HELP},\n{_HULL_HELP}" if of_a_hull else _HELP
        self.actors.append(text_actor(text, BOTTOM_LEFT, offset, _HELP_SIZE, colours.FAINT))

    def _add_row(self, sign: str, indent: int, label: str, back: _Action, forward: _Action) -> None:
        text = fill(label, _LABEL_COLUMNS, max_lines=2, placeholder="…")
        y = -self._top - 2
        self.actors.append(text_actor(sign, TOP_LEFT, (_MARGIN, y), _TEXT_SIZE, colours.CHANGED))
        self.actors.append(text_actor(text, TOP_LEFT, (_MARGIN + indent, y), _TEXT_SIZE))
        height = _LINE + _WRAPPED_LINE * text.count("\n")
        self.rows.append(ControlRow(label, self._top, height, back, forward))
        self._top += height


class Controls:
    """The controls of a scene. Any of `designs` may be put in its last view.

    The scene has the `shown` designs, or one compartment of each.
    """

    def __init__(self, scene: Scene, designs: Sequence[Design], shown: Sequence[Design]) -> None:
        self.scene = scene
        self.shown = list(shown)
        self.designs = designs
        self.renderer = scene.plotter.renderers[0]
        self.renderer.set_background(_BACKGROUND)
        self._menu = _Menu()
        self._pressed_at = (0, 0)
        self.sliders = {
            "deformation": self._add_slider(_DEFORMATION_SLIDER, self._slide_deformation),
            "cut": self._add_slider(_CUT_SLIDER, self._slide_cut),
        }
        self._listen()
        self._redraw()

    @property
    def rows(self) -> list[ControlRow]:
        return self._menu.rows

    # Events.

    def _listen(self) -> None:
        """Observe the mouse, the window's size, and the keys that `_HELP` lists."""
        interactor = self.scene.plotter.iren
        interactor.add_observer("LeftButtonPressEvent", self._press)
        interactor.add_observer("LeftButtonReleaseEvent", self._release)
        interactor.add_observer("ConfigureEvent", lambda *_: self.scene.fit())
        keys: Mapping[str, _Action] = {
            "Up": lambda: self._step_field(-1),
            "Down": lambda: self._step_field(1),
            "Left": lambda: self._step_load_case(-1),
            "Right": lambda: self._step_load_case(1),
            "d": lambda: self._set_design(_stepped(self.designs, self.shown[-1], 1)),
            "c": lambda: self._step_compartment(1),
            "s": self._toggle_side,
            "x": lambda: self._step_cut(1),
            "m": lambda: self._choose(marks=not self.scene.choice.marks),
        }
        for key, action in keys.items():
            interactor.clear_events_for_key(key)
            interactor.add_key_event(key, action)

    def _press(self, *_: Any) -> None:
        self._pressed_at = self.scene.plotter.iren.get_event_position()

    def _release(self, *_: Any) -> None:
        """Take a release near its press as a click: on a row of the panel, or on a view."""
        x, y = self.scene.plotter.iren.get_event_position()
        pressed_x, pressed_y = self._pressed_at
        if max(abs(x - pressed_x), abs(y - pressed_y)) > _MOST_DRAG:
            return
        if not self.renderer.IsInViewport(x, y):
            self.scene.pick(x, y)
            self.scene.plotter.render()
            return
        depth = self.scene.plotter.window_size[1] - y
        for row in self.rows:
            if row.top <= depth < row.top + row.height:
                action = row.back if x < _MARGIN + _LINE else row.forward
                action()
                return

    # Actions.

    def _choose(self, **changes: Any) -> None:
        """Change the choice. What the new field or design lacks gives way to what it has."""
        choice = replace(self.scene.choice, **changes)
        shown = self.scene.designs
        offered = choices.available(shown)
        field = choice.field if choice.field in offered else offered[0]
        load_cases = choices.load_cases(shown, field)
        choice = replace(
            choice,
            field=field,
            load_case=choice.load_case if choice.load_case in load_cases else load_cases[0],
            ply=min(choice.ply, choices.ply_count(shown)),
            mode=min(choice.mode, choices.mode_count(shown, field)),
            scale=None if field in MODES and not choice.scale else choice.scale,
        )
        self.scene.forget()
        self.scene.show(choice)
        self._redraw()

    def _set_design(self, design: Design) -> None:
        self.shown[-1] = design
        is_shared = self._compartment in compartments_of(self.shown)
        self._show_compartment(self._compartment if is_shared else WHOLE_HULL)

    @property
    def _compartment(self) -> str:
        return self.scene.designs[-1].only

    def _show_compartment(self, name: str) -> None:
        for view, design in zip(self.scene.views, self.shown, strict=True):
            view.design = in_compartment(design, name)
        self._choose()

    def _step_compartment(self, step: int) -> None:
        if names := compartments_of(self.shown):
            self._show_compartment(_stepped([WHOLE_HULL, *names], self._compartment, step))
            self.scene.aim_again()
            self._redraw()

    def _toggle_side(self) -> None:
        """Cut one side away, or put it back."""
        cut = side_cut(self.scene.views[-1].layer.body)
        self.scene.cut(None if self.scene.choice.clip == cut else cut)
        self._redraw()

    def _step_field(self, step: int) -> None:
        offered = choices.available(self.scene.designs)
        self._choose(field=_stepped(offered, self.scene.choice.field, step))

    def _step_load_case(self, step: int) -> None:
        choice = self.scene.choice
        offered = choices.load_cases(self.scene.designs, choice.field)
        self._choose(load_case=_stepped(offered, choice.load_case, step))

    def _step_cut(self, step: int) -> None:
        clip = self.scene.choice.clip or _NO_CUT
        axis = _stepped(list(_AXES), clip.axis, step)
        self.scene.cut(None if axis == _NO_CUT.axis else Clip(axis, clip.share))
        self._redraw()

    def _slide_deformation(self, share: float) -> None:
        scale = share * _MOST_SCALE * self.scene.natural_scale
        self.scene.deform(float(f"{scale:.2g}"))
        self._write_panel()

    def _slide_cut(self, share: float) -> None:
        clip = self.scene.choice.clip
        self.scene.cut(Clip(clip.axis if clip else "x", share))
        self._write_panel()

    # Drawing the panel.

    def _add_slider(self, height: int, action: Callable[[float], None]) -> Any:
        """Return a new slider from 0 to 1. It draws the window itself after each `action`."""
        look = _slider_look(height)
        widget = vtkSliderWidget()
        widget.SetInteractor(self.scene.plotter.iren.interactor)
        widget.SetDefaultRenderer(self.renderer)
        widget.SetCurrentRenderer(self.renderer)
        widget.SetRepresentation(look)
        widget.SetAnimationModeToJump()
        widget.AddObserver("InteractionEvent", lambda *_: action(look.GetValue()))
        widget.On()
        return widget

    def _redraw(self) -> None:
        self._write_panel()
        self.scene.plotter.render()

    def _write_panel(self) -> None:
        """Replace the panel's text and rows with those of the present choice."""
        for actor in self._menu.actors:
            self.renderer.RemoveViewProp(actor)
        self._menu = _Menu()
        self._write_designs()
        self._write_fields()
        self._write_compartments()
        self._write_cut_and_sliders()
        self._menu.add_help(of_a_hull=bool(compartments_of(self.shown)))
        for actor in self._menu.actors:
            self.renderer.AddViewProp(actor)

    def _write_designs(self) -> None:
        if len(self.designs) < 2:
            return
        shown = self.shown
        self._menu.add_heading("Design" if len(shown) == 1 else "Design on the right")
        for design in self.designs:
            action = partial(self._set_design, design)
            self._menu.add_option(design.title, action, chosen=design is shown[-1])

    def _write_fields(self) -> None:
        """List the fields, and under them whatever more the chosen one lets be chosen."""
        shown = self.scene.designs
        field = self.scene.choice.field
        self._menu.add_heading("Field")
        for name in choices.available(shown):
            action = partial(self._choose, field=name)
            self._menu.add_option(FIELDS[name], action, chosen=name == field)
        if field in BY_LOAD_CASE:
            names = choices.load_cases(shown, field)
            labels = {name: name for name in names}
            if field == "loads":
                labels[choices.ENVELOPE] = "that of the worst check"
            self._write_stepper("Load case", "load_case", labels)
        if field == "ply-stress":
            plies = _numbered("ply", choices.ply_count(shown))
            self._write_stepper("Ply, from outside", "ply", plies)
            self._write_stepper("Stress", "component", COMPONENTS)
        if field in MODES:
            self._write_stepper("Mode", "mode", _numbered("mode", choices.mode_count(shown, field)))

    def _write_compartments(self) -> None:
        if compartments_of(self.shown):
            back, forward = (partial(self._step_compartment, step) for step in (-1, 1))
            self._menu.add_heading("Compartment")
            self._menu.add_arrows(self._compartment or "the whole hull", back, forward)

    def _write_stepper(self, title: str, attribute: str, labels: Mapping[Any, str]) -> None:
        """Add arrows that step one attribute of the choice through the keys of `labels`."""
        values = list(labels)
        present = getattr(self.scene.choice, attribute)
        back = partial(self._choose, **{attribute: _stepped(values, present, -1)})
        forward = partial(self._choose, **{attribute: _stepped(values, present, 1)})
        self._menu.add_heading(f"{title} ({values.index(present) + 1} of {len(values)})")
        self._menu.add_arrows(labels[present], back, forward)

    def _write_cut_and_sliders(self) -> None:
        """Add the axis of the cut and the sliders' titles, and move the sliders to the choice."""
        scene = self.scene
        choice = scene.choice
        axis, share = choice.clip or _NO_CUT
        self._menu.add_heading("Cut")
        self._menu.add_arrows(_AXES[axis], partial(self._step_cut, -1), partial(self._step_cut, 1))
        deformation = "Amplitude" if choice.field in MODES else f"Deformation × {scene.scale:.4g}"
        self._menu.add_slider_title(deformation, _DEFORMATION_SLIDER)
        cut = f"Cut at {share:.0%}" if choice.clip else "Cut position"
        self._menu.add_slider_title(cut, _CUT_SLIDER)
        deformation_share = scene.scale / scene.natural_scale / _MOST_SCALE
        self.sliders["deformation"].GetRepresentation().SetValue(deformation_share)
        self.sliders["cut"].GetRepresentation().SetValue(share)


def _slider_look(height: int) -> Any:
    """Return a blue knob on a grey track, across the panel at this height."""
    look = vtkSliderRepresentation2D()
    left = look.GetPoint1Coordinate()
    left.SetCoordinateSystemToDisplay()
    left.SetValue(_MARGIN, height)
    right = look.GetPoint2Coordinate()
    right.SetCoordinateSystemToDisplay()
    right.SetValue(PANEL_WIDTH - 2 * _MARGIN, height)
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
    style_text(look.GetTitleProperty(), _TEXT_SIZE)
    return look


def _numbered(word: str, count: int) -> dict[int, str]:
    return {number: f"{word} {number}" for number in range(1, count + 1)}


def _stepped(options: Sequence[_Option], present: _Option, step: int) -> _Option:
    """Return the option this many steps on from the present one, going round at the ends."""
    return options[(options.index(present) + step) % len(options)]
