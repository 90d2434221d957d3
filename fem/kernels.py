"""Loading cvxopt so that the OpenBLAS in its Linux wheel uses the processor's vector units.

That OpenBLAS looks its kernels up by the processor's model. For a newer model than it knows it
takes its oldest, and a factorisation is then three times as slow. It reads `OPENBLAS_CORETYPE`
once, as it is loaded, so that is set only for the import.
"""

import os
import sys
from importlib import import_module
from pathlib import Path

_SETTING = "OPENBLAS_CORETYPE"
_KERNELS = "Haswell"
_THEIR_INSTRUCTIONS = frozenset(("avx2", "fma"))
# The family and the model of the Xeons from Skylake to Cooper Lake, for which it has wider ones.
_BETTER_SERVED = ("6", "85")
_PROCESSORS = Path("/proc/cpuinfo")


def _first_processor() -> dict[str, str]:
    """Return what Linux says of the first processor; nothing on other systems."""
    try:
        description = _PROCESSORS.read_text().partition("\n\n")[0]
    except OSError:
        return {}
    entries = (line.partition(":") for line in description.splitlines())
    return {name.strip(): value.strip() for name, _, value in entries}


def _suits_the_kernels(processor: dict[str, str]) -> bool:
    can_run_them = _THEIR_INSTRUCTIONS.issubset(processor.get("flags", "").split())
    return can_run_them and (processor.get("cpu family"), processor.get("model")) != _BETTER_SERVED


def load_cvxopt() -> None:
    """Import cvxopt, or raise `ImportError`. The user's own choice of kernels stands."""
    is_chosen = "cvxopt" in sys.modules or _SETTING in os.environ
    if is_chosen or not _suits_the_kernels(_first_processor()):
        import_module("cvxopt")
        return
    os.environ[_SETTING] = _KERNELS
    try:
        import_module("cvxopt")
    finally:
        os.environ.pop(_SETTING, None)
