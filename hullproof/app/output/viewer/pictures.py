"""Pictures of the 3D views, drawn with no screen.

Without OpenGL, VTK ends its process instead of raising an error. So this module is run as a process of its own,
and a failure costs the pictures alone.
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

from hullproof.app.output.viewer.layers import Choice, available, fields_of, opening_cut
from hullproof.app.results.files import atomic
from hullproof.app.results.records import Design

PICTURES = ("deflection.png", "utilisation.png")
SECTION = "section.png"  # a drawing, which needs no OpenGL
ADVICE = (
    "On Debian or Ubuntu, 'apt-get install libegl1 libgl1-mesa-dri' lets VTK draw without a screen."
)
_SECONDS = 300
_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
raise SystemExit(not window.SupportsOpenGL())
"""


class PictureError(RuntimeError):
    """Nothing could be drawn."""


def usual_size(views: int) -> tuple[int, int]:
    return (1200, 900) if views == 1 else (900 * views, 860)


def usual_pictures(designs: Sequence[Design], folder: Path, prefix: str) -> dict[Path, Choice]:
    """Those of `PICTURES` that the designs have. A hull with a deck is cut open beside its centre plane."""
    if any(design.fields is None for design in designs):
        return {}
    clip = opening_cut(fields_of(designs[-1]).body)
    names = [name for name in PICTURES if Path(name).stem in available(designs)]
    return {folder / (prefix + name): Choice(field=Path(name).stem, clip=clip) for name in names}


def draw(
    designs: Sequence[Design], pictures: Mapping[Path, Choice], size: tuple[int, int]
) -> list[Path]:
    with ExitStack() as stack:
        drafts = {
            stack.enter_context(atomic(target)): choice for target, choice in pictures.items()
        }
        shown = [replace(design, source=design.fields) for design in designs]
        _run(["-m", __name__], pickle.dumps((shown, drafts, size)), "No pictures were drawn")
    return list(pictures)


def require_window() -> None:
    if sys.platform == "linux" and not (
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    ):
        raise PictureError("There is no display for a window. --screenshot FILE.png needs none.")
    _run(["-c", _PROBE], b"", "No window can be opened")


def _run(arguments: list[str], order: bytes, outcome: str) -> None:
    try:
        done = subprocess.run(
            [sys.executable, "-P", *arguments], input=order, capture_output=True, timeout=_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise PictureError(f"{outcome}: {error}.") from None
    if done.returncode:
        last = (done.stderr.decode(errors="replace").strip().splitlines() or [""])[-1][:200]
        if f"[Errno {errno.ENOSPC}]" in last:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        cause = last if done.returncode == 1 and "Error" in last else "VTK found no OpenGL"
        raise PictureError(f"{outcome} ({cause}). {ADVICE}")


def _render(
    designs: Sequence[Design], pictures: Mapping[Path, Choice], size: tuple[int, int]
) -> None:
    from hullproof.app.output.viewer.scene import Scene

    scene = Scene(designs, next(iter(pictures.values())), panel=False, off_screen=True, size=size)
    for number, (target, choice) in enumerate(pictures.items()):
        if number:
            scene.show(choice)
            scene.plotter.render()
        pixels = scene.plotter.screenshot(target)
        if pixels.min() == pixels.max():
            raise PictureError("the picture is blank")
    scene.plotter.close()


if __name__ == "__main__":
    _render(*pickle.load(sys.stdin.buffer))
