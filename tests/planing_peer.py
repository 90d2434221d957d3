"""openplaning 0.4.9 as the peer of the planing model, for the tests and the benchmark."""

import sys
import warnings
from importlib.util import find_spec
from types import ModuleType

import numpy as np

# openplaning imports pkg_resources, which setuptools has dropped, for tables not read here.
if "pkg_resources" not in sys.modules and find_spec("pkg_resources") is None:
    sys.modules["pkg_resources"] = ModuleType("pkg_resources")
with warnings.catch_warnings(action="ignore"):
    from openplaning import PlaningBoat

_LENGTHS = {"faltinsen": 1, "savitsky-1964": 2, "savitsky-brown": 3}
_ROUGHNESS = {"mosaad": 1, "townsin": 2}
_ARGUMENTS = {
    "speed": "speed",
    "weight": "weight",
    "beam": "chine_beam",
    "lcg": "lcg",
    "vcg": "vcg",
    "r_g": "gyradius",
    "beta": "deadrise",
    "epsilon": "thrust_angle",
    "vT": "thrust_height",
    "lT": "thrust_forward",
    "loa": "length",
    "H_sig": "wave_height",
    "Lf": "flap_chord",
    "sigma": "flap_span",
    "delta": "flap_angle",
    "l_air": "air_length",
    "h_air": "air_height",
    "b_air": "air_width",
}


def peer_figures(boats, *, eigenvalues=True):
    """Arrays by the names of our figures. openplaning caches, so each boat is built afresh."""
    with warnings.catch_warnings(record=True):  # it turns its own warnings back on
        rows = [_one(boats, row, eigenvalues) for row in range(len(boats))]
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}


def _one(boats, row, eigenvalues):
    boat = PlaningBoat(
        **{theirs: float(getattr(boats, ours)[row]) for theirs, ours in _ARGUMENTS.items()},
        C_shape=1.0,
        wetted_lengths_type=_LENGTHS[boats.method.wetted_lengths],
        roughness_penalty_type=_ROUGHNESS[boats.method.roughness],
    )
    boat.get_steady_trim()
    boat.get_forces()
    figures = {"trim_deg": boat.tau, "calm_drag_n": boat.net_force[0]}
    if eigenvalues:
        boat.get_eom_matrices()
        motion = -np.linalg.solve(
            boat.mass_matrix, np.hstack([boat.restoring_matrix, boat.damping_matrix])
        )
        figures["largest_eigenvalue_1_s"] = np.linalg.eigvals(
            np.vstack([np.eye(2, 4, 2), motion])
        ).real.max()
    # Its rounded feet and pounds make the load coefficient 0.02 % low, which the added drag's
    # divisor can amplify past 0.1 %. In the seaway, gravity sets only the water's specific weight,
    # so this undoes the rounding.
    boat.g *= 2240 * 4.448 * 35.315 / (9964 * 3.281**3)
    boat.get_seaway_behavior()
    cg, bow = boat.avg_impact_acc
    return figures | {"added_drag_n": boat.R_AW, "cg_acceleration_g": cg, "bow_acceleration_g": bow}
