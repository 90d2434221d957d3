"""Finite elements for layered shells and beams.

Names are imported when first used, so materials, laminates and sections cost no more than numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hullproof.fem import profiles
    from hullproof.fem.assembly import Assembly
    from hullproof.fem.buckling import (
        BucklingResult,
        buckling_gradients,
        screen_buckling,
        solve_buckling,
    )
    from hullproof.fem.criteria import von_mises
    from hullproof.fem.errors import ConvergenceError, ModelError, ModelWarning, SingularModelError
    from hullproof.fem.failure import (
        failure_mode,
        first_ply_failure,
        interlaminar_utilisation,
        laminate_utilisation,
        utilisation,
    )
    from hullproof.fem.hat import hat_constants
    from hullproof.fem.laminate import Laminate, Ply
    from hullproof.fem.loads import LoadCase
    from hullproof.fem.materials import Material, Strengths
    from hullproof.fem.model import Beams, Constraint, Model, Shells, Springs
    from hullproof.fem.sandwich import core_shear_utilisation, wrinkling_utilisation
    from hullproof.fem.sections import BeamSection, StressPoint
    from hullproof.fem.static import StaticResult, solve_static
    from hullproof.fem.system import System
    from hullproof.fem.vibration import VibrationResult, solve_vibration

_MODULES = {
    "assembly": ("Assembly",),
    "buckling": ("BucklingResult", "buckling_gradients", "screen_buckling", "solve_buckling"),
    "criteria": ("von_mises",),
    "errors": ("ConvergenceError", "ModelError", "ModelWarning", "SingularModelError"),
    "failure": (
        "failure_mode",
        "first_ply_failure",
        "interlaminar_utilisation",
        "laminate_utilisation",
        "utilisation",
    ),
    "hat": ("hat_constants",),
    "laminate": ("Laminate", "Ply"),
    "loads": ("LoadCase",),
    "materials": ("Material", "Strengths"),
    "model": ("Beams", "Constraint", "Model", "Shells", "Springs"),
    "sandwich": ("core_shear_utilisation", "wrinkling_utilisation"),
    "sections": ("BeamSection", "StressPoint"),
    "static": ("StaticResult", "solve_static"),
    "system": ("System",),
    "vibration": ("VibrationResult", "solve_vibration"),
}

__all__ = [
    "Assembly",
    "BeamSection",
    "Beams",
    "BucklingResult",
    "Constraint",
    "ConvergenceError",
    "Laminate",
    "LoadCase",
    "Material",
    "Model",
    "ModelError",
    "ModelWarning",
    "Ply",
    "Shells",
    "SingularModelError",
    "Springs",
    "StaticResult",
    "Strengths",
    "StressPoint",
    "System",
    "VibrationResult",
    "buckling_gradients",
    "core_shear_utilisation",
    "failure_mode",
    "first_ply_failure",
    "hat_constants",
    "interlaminar_utilisation",
    "laminate_utilisation",
    "profiles",
    "screen_buckling",
    "solve_buckling",
    "solve_static",
    "solve_vibration",
    "utilisation",
    "von_mises",
    "wrinkling_utilisation",
]


def __getattr__(name: str) -> Any:
    """Import a public name when it is first asked for."""
    if name == "profiles":
        return import_module(f"{__name__}.profiles")
    for module, names in _MODULES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
