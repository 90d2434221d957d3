"""The jobs that show a result in 3D: as a pyvista plotter, or as a picture."""

import math
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.jobs.opening import record_of
from hullproof.app.output.viewer import pictures
from hullproof.app.output.viewer.camera import side_cut
from hullproof.app.output.viewer.choices import ENVELOPE, Clip, ViewChoice, fields_of, settled
from hullproof.app.output.viewer.compartments import in_compartment, settled_compartment
from hullproof.app.results.designs import Design
from hullproof.app.results.files import refuse_inputs
from hullproof.app.results.records import Record
from hullproof.cases.errors import CaseError

_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg")
_WINDOW_SIZE = (1500, 900)  # pixels, with the panel of controls
_FEWEST_PIXELS = 200  # each way
_MOST_PIXELS = 8000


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
    compartment: str | int | None = None,
    marks: bool = True,
    controls: bool = False,
    size: tuple[int, int] | None = None,
    off_screen: bool | None = None,
) -> Any:
    """Return a `pyvista.Plotter` with the whole module or hull.

    Its `show()` opens a window, or draws it in a notebook.

    Args:
        result: what `run`, `verify`, `compare` or `solve_deck` returned, a results folder, or a
            deck to solve.
        design: current, mended, rule_optimum or final; several, parted by commas, stand side by
            side in linked views. By default a run's final design, or both of a comparison.
        field: utilisation, checks, deflection, failure-mode, ply-stress, von-mises, thickness,
            pressure, loads, buckling or vibration. By default the first that the result has.
        load_case: "envelope", or a stored load case by its name, the start of its name, or its
            number from 1. The field "loads" also takes the name of a written load.
        ply: counted from the outer face. `component` is along, across or shear.
        mode: counted from 1, the lowest first.
        scale: the factor on displacements. By default only deflections and modes are deformed.
        clip: a cutting plane: x, y or z, with its share of the extent, as in "x=0.3"; or "side",
            which cuts one side away.
        compartment: shows only this one of a whole hull, by its name or its number from aft.
        marks: whether the worst places are numbered.
        controls: adds the panel, the keys and picking, which need a window on the desktop.
        size: in pixels.

    Example:
        >>> import hullproof
        >>> quick = ["module.length_mm=1000", "verify.element_size_mm=200"]
        >>> result = hullproof.verify(hullproof.load_case("launch", quick))
        >>> plotter = hullproof.view(result, field="deflection", size=(600, 400), off_screen=True)
        >>> plotter.window_size
        [600, 400]
        >>> plotter.close()
    """
    record = record_of(result)
    chosen = _shown_designs(record, design)
    shown = _narrowed(chosen, compartment)
    choice = ViewChoice(
        field=field or "",
        load_case=str(load_case),
        ply=ply,
        component=component,
        mode=mode,
        scale=scale,
        clip=_parse_clip(clip, shown[-1]),
        marks=marks,
    )
    choice = settled(choice, shown)
    from hullproof.app.output.viewer.controls import Controls  # these load VTK
    from hullproof.app.output.viewer.scene import Scene

    size = _checked_size(size, _WINDOW_SIZE if controls else pictures.usual_size(shown))
    scene = Scene(shown, choice, panel=controls, off_screen=off_screen, size=size)
    offered = [other for other in record.designs.values() if other in chosen or other.has_fields]
    # The plotter is all that the caller holds, so it keeps the rest alive.
    scene.plotter._hullproof = Controls(scene, offered, chosen) if controls else scene
    return scene.plotter


def screenshot(
    result: Any,
    path: str | PathLike[str],
    *,
    design: str | None = None,
    size: tuple[int, int] | None = None,
    **choices: Any,
) -> Path:
    """Write what `view` shows to a PNG or JPEG file, and return its path.

    It needs no display, and takes `view`'s arguments. With no OpenGL it raises `RuntimeError`,
    where a plotter would end the program.

    Example:
        >>> import hullproof
        >>> quick = ["module.length_mm=1000", "verify.element_size_mm=200"]
        >>> result = hullproof.verify(hullproof.load_case("launch", quick))
        >>> hullproof.screenshot(result, "bent.png", field="deflection", size=(600, 400)).is_file()
        True
    """
    target = Path(path)
    if target.suffix.lower() not in _PICTURE_SUFFIXES or target.is_dir():
        raise CaseError(
            f"--screenshot: {target} must be a file that ends in {' or '.join(_PICTURE_SUFFIXES)}"
        )
    refuse_inputs([target], [])
    choices["field"] = choices.get("field") or ""
    choices["load_case"] = str(choices.get("load_case", ENVELOPE))
    shown = _narrowed(_shown_designs(record_of(result), design), choices.pop("compartment", None))
    choices["clip"] = _parse_clip(choices.get("clip"), shown[-1])
    choice = settled(ViewChoice(**choices), shown)
    pictures.draw(shown, {target: choice}, _checked_size(size, pictures.usual_size(shown)))
    return target


def _shown_designs(record: Record, names: str | None) -> list[Design]:
    if names:
        return [record.design(name.strip()) for name in names.split(",")]
    return record.pair if record.is_comparison else [record.last]


def _narrowed(designs: list[Design], compartment: str | int | None) -> list[Design]:
    name = settled_compartment(compartment, designs)
    return [in_compartment(design, name) for design in designs]


def _parse_clip(text: str | None, design: Design) -> Clip | None:
    """Return the plane of a text such as "x=0.3". An axis alone cuts in the middle."""
    if text is None:
        return None
    if text.strip().lower() == "side":
        return side_cut(fields_of(design).body)
    before, equals, after = text.partition("=")
    axis = before.strip().lower()
    try:
        share = float(after) if equals else 0.5
    except ValueError:
        share = math.nan
    if axis not in ("x", "y", "z") or not 0 <= share <= 1:
        raise CaseError(
            f"--clip: '{text}' is not x, y or z with a share from 0 to 1, as in x=0.5, or side"
        )
    return Clip(axis, share)


def _checked_size(size: tuple[int, int] | None, usual: tuple[int, int]) -> tuple[int, int]:
    """Return the size that was asked for if it can be drawn, or `usual` if none was."""
    if not size:
        return usual
    if not all(_FEWEST_PIXELS <= pixels <= _MOST_PIXELS for pixels in size):
        raise CaseError(
            f"--size: {size[0]} by {size[1]} pixels; "
            f"each must be from {_FEWEST_PIXELS} to {_MOST_PIXELS}"
        )
    return size
