"""A session of gmsh that leaves the process, and any session of the caller's, as it found them."""

import ctypes
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

_ONE_AT_A_TIME = Lock()  # gmsh has one state for the whole process
_OPTIONS = {"General.Terminal": 0, "Mesh.ElementOrder": 1, "Mesh.SubdivisionAlgorithm": 0}
_SIGNALS = () if sys.platform == "win32" else ("SIGHUP", "SIGQUIT", "SIGPIPE", "SIGTERM")
_ROOM_FOR_AN_ACTION = 512  # bytes: more than any system's struct sigaction


def _initialize(gmsh: Any) -> None:
    """Start gmsh, and put back the signals that it resets.

    Otherwise a broken pipe, or a SIGTERM that the caller handles, would end the process.
    """
    numbers = [int(getattr(signal, name)) for name in _SIGNALS]
    actions = {number: ctypes.create_string_buffer(_ROOM_FOR_AN_ACTION) for number in numbers}
    for number, action in actions.items():
        ctypes.CDLL(None).sigaction(number, None, action)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    for number, action in actions.items():
        ctypes.CDLL(None).sigaction(number, action, None)


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """Yield an empty gmsh model."""
    import gmsh

    with _ONE_AT_A_TIME:
        borrowed = gmsh.isInitialized()
        if not borrowed:
            _initialize(gmsh)
        callers_options = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        callers_model = gmsh.model.getCurrent()
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("hullproof")
            yield gmsh.model
        finally:
            if borrowed:
                gmsh.model.remove()
                gmsh.model.setCurrent(callers_model)
                for name, setting in callers_options.items():
                    gmsh.option.setNumber(name, setting)
            else:
                gmsh.finalize()
