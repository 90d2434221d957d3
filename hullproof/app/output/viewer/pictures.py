"""Pictures of the 3D views, drawn with no screen.

Without OpenGL, VTK ends its process instead of raising an error. So this module is run as a process
of its own, and a failure costs the pictures alone.
"""

import errno
import os
import pickle
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from hullproof.app.output.viewer.camera import opening_cut
from hullproof.app.output.viewer.choices import ViewChoice, available, fields_of
from hullproof.app.results.designs import Design
from hullproof.app.results.files import atomic

PICTURES = ("deflection.png", "utilisation.png")  # each is named after its field
SECTION = "section.png"  # a drawing, which needs no OpenGL

_ADVICE = (
    "On Debian or Ubuntu, 'apt-get install libegl1 libgl1-mesa-dri' lets VTK draw without a screen."
)
_SIZE_ALONE = (1200, 900)  # pixels, of a picture of one design
_SIZE_BESIDE = (900, 860)  # of each of several
_HULL_ALONE = (1600, 900)  # the same for a whole hull
_HULL_BESIDE = (1100, 780)
_MOST_SECONDS = 300
_LONGEST_CAUSE = 200  # letters
_OPENGL_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
raise SystemExit(not window.SupportsOpenGL())
"""


class PictureError(RuntimeError):
    """Nothing could be drawn."""


def usual_size(designs: Sequence[Design]) -> tuple[int, int]:
    """Return the width and height in pixels of a picture of these designs."""
    is_long = designs[-1].compartments and not designs[-1].only
    if len(designs) == 1:
        return _HULL_ALONE if is_long else _SIZE_ALONE
    width, height = _HULL_BESIDE if is_long else _SIZE_BESIDE
    return width * len(designs), height


def usual_pictures(designs: Sequence[Design], folder: Path, prefix: str) -> dict[Path, ViewChoice]:
    """Return those of `PICTURES` that the designs have. A hull, or a deck, is cut open."""
    if any(design.fields is None for design in designs):
        return {}
    clip = opening_cut(fields_of(designs[-1]).body)
    offered = available(designs)
    pictures = {}
    for name in PICTURES:
        field = Path(name).stem
        if field in offered:
            pictures[folder / (prefix + name)] = ViewChoice(field=field, clip=clip)
    return pictures


def draw(
    designs: Sequence[Design], pictures: Mapping[Path, ViewChoice], size: tuple[int, int]
) -> list[Path]:
    """Draw each choice to its file, with the designs side by side, and return the paths."""
    with ExitStack() as stack:
        drafts = {stack.enter_context(atomic(path)): choice for path, choice in pictures.items()}
        with_fields = [replace(design, source=design.fields) for design in designs]
        order = pickle.dumps((with_fields, drafts, size))
        _run_python(["-m", __name__], order, "No pictures were drawn")
    return list(pictures)


def require_window() -> None:
    """Raise `PictureError` unless there is a display, and OpenGL to draw on it."""
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform == "linux" and not has_display:
        raise PictureError("There is no display for a window. --screenshot FILE.png needs none.")
    _run_python(["-c", _OPENGL_PROBE], b"", "No window can be opened")


def _run_python(arguments: list[str], order: bytes, outcome: str) -> None:
    """Run Python with `order` as its input. If it fails, raise an error that tells `outcome`."""
    command = [sys.executable, "-P", *arguments]
    try:
        done = subprocess.run(command, input=order, capture_output=True, timeout=_MOST_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise PictureError(f"{outcome}: {error}.") from None
    if done.returncode == 0:
        return
    lines = done.stderr.decode(errors="replace").strip().splitlines()
    last_line = lines[-1][:_LONGEST_CAUSE] if lines else ""
    if f"[Errno {errno.ENOSPC}]" in last_line:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    raised = done.returncode == 1 and "Error" in last_line
    cause = last_line if raised else "VTK found no OpenGL"
    raise PictureError(f"{outcome} ({cause}). {_ADVICE}")


def _render(
    designs: Sequence[Design], pictures: Mapping[Path, ViewChoice], size: tuple[int, int]
) -> None:
    """Draw the pictures in this process."""
    from hullproof.app.output.viewer.scene import Scene  # it loads VTK

    scene = Scene(designs, next(iter(pictures.values())), panel=False, off_screen=True, size=size)
    for index, (target, choice) in enumerate(pictures.items()):
        if index > 0:
            scene.show(choice)
            scene.plotter.render()
        pixels = scene.plotter.screenshot(target)
        if pixels.min() == pixels.max():
            raise PictureError("the picture is blank")
    scene.plotter.close()


if __name__ == "__main__":
    _render(*pickle.load(sys.stdin.buffer))
