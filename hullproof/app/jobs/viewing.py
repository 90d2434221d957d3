"""A result in 3D: as a pyvista plotter, or as a picture."""

from __future__ import annotations

import math
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.output.viewer import pictures
from hullproof.app.output.viewer.layers import ENVELOPE, Choice, settled
from hullproof.app.results.files import refuse_inputs
from hullproof.app.results.records import COMPARED, Design, record_of
from hullproof.cases.errors import CaseError

_PICTURE_KINDS = (".png", ".jpg", ".jpeg")


def view(
    result: Any,
    *,
    design: str | None = None,
    field: str | None = None,
    load_case: str | int = ENVELOPE,
    ply: int = 1,
    component: str = "along",
    mode: int = 1,
    scale: float | None = None,
    clip: str | None = None,
    marks: bool = True,
    controls: bool = False,
    size: tuple[int, int] | None = None,
    off_screen: bool | None = None,
) -> Any:
    """A `pyvista.Plotter` with the whole module. `.show()` opens its window, or draws it in a notebook.

    Args:
        result: what `run`, `verify`, `compare` or `solve_deck` returned, a results folder, or a deck to solve.
        design: current, mended, rule_optimum or final; several, parted by commas, stand side by side in linked views.
            By default a run's final design, or both of a comparison.
        field: utilisation, checks, deflection, failure-mode, ply-stress, von-mises, thickness, pressure, buckling or
            vibration. By default the first of these that the result has.
        load_case: "envelope", or a stored load case by its name, the start of its name, or its number from 1.
        ply: counted from the outer face. `component` is along, across or shear.
        mode: counted from 1, the lowest first.
        scale: the factor on displacements. By default only deflections and modes are drawn deformed.
        clip: a cutting plane: x, y or z, with the share of the extent at which it lies, as in "x=0.3".
        marks: whether the worst places are numbered.
        controls: adds the panel, the keys and picking, which need a window on the desktop.
        size: in pixels.
    """
    choice = Choice(
        field=field or "",
        load_case=str(load_case),
        ply=ply,
        component=component,
        mode=mode,
        scale=scale,
        clip=_plane(clip),
        marks=marks,
    )
    shown, others = _designs(result, design)
    choice = settled(choice, shown)
    from hullproof.app.output.viewer.controls import Controls
    from hullproof.app.output.viewer.scene import Scene

    usual = (1500, 900) if controls else pictures.usual_size(len(shown))
    scene = Scene(shown, choice, panel=controls, off_screen=off_screen, size=_size(size) or usual)
    # The plotter is all that the caller holds, so it keeps the rest alive.
    scene.plotter._hullproof = Controls(scene, others) if controls else scene
    return scene.plotter


def screenshot(
    result: Any,
    path: str | PathLike[str],
    *,
    design: str | None = None,
    size: tuple[int, int] | None = None,
    **choices: Any,
) -> Path:
    """Write what `view` shows to a PNG or JPEG file. It needs no display, and takes `view`'s arguments.

    With no OpenGL it raises `RuntimeError`, where a plotter would end the program.
    """
    target = Path(path)
    if target.suffix.lower() not in _PICTURE_KINDS or target.is_dir():
        raise CaseError(
            f"--screenshot: {target} must be a file that ends in {' or '.join(_PICTURE_KINDS)}"
        )
    refuse_inputs([target], [])
    choices["field"], choices["clip"] = choices.get("field") or "", _plane(choices.get("clip"))
    choices["load_case"] = str(choices.get("load_case", ENVELOPE))
    shown = _designs(result, design)[0]
    choice = settled(Choice(**choices), shown)
    return pictures.draw(shown, {target: choice}, _size(size) or pictures.usual_size(len(shown)))[0]


def _designs(result: Any, names: str | None) -> tuple[list[Design], list[Design]]:
    """Those to show, and all that the window may offer."""
    record = record_of(result)
    usual = record.pair if COMPARED[0] in record.summary else [record.last]
    shown = [record.design(name.strip()) for name in names.split(",")] if names else usual
    return shown, [
        design for design in record.designs.values() if design in shown or design.has_fields
    ]


def _plane(text: str | None) -> tuple[str, float] | None:
    if text is None:
        return None
    axis, equals, number = (part.strip().lower() for part in text.partition("="))
    try:
        share = float(number) if equals else 0.5
    except ValueError:
        share = math.nan
    if axis not in ("x", "y", "z") or not 0 <= share <= 1:
        raise CaseError(f"--clip: '{text}' is not x, y or z with a share from 0 to 1, as in x=0.5")
    return axis, share


def _size(size: tuple[int, int] | None) -> tuple[int, int] | None:
    if size and not all(200 <= pixels <= 8000 for pixels in size):
        raise CaseError(f"--size: {size[0]} by {size[1]} pixels; each must be from 200 to 8000")
    return size
