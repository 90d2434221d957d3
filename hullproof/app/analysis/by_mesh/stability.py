"""Linear buckling in every state.

All states are screened together on a coarse mesh, which ranks them. The worst are then solved on
the mesh of the verdict, by a method that cannot skip the lowest factor.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.eigenvalues import NEAR_THE_WORST
from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.solution import Solution
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices

# Halving the elements lowers a factor by under a tenth. So a utilisation below this is left alone.
NEAR_BUCKLING = 0.85

_MOST_SUSPECTS = 3
_LIKELY_FIELDS = 4  # of a panel. Mean forces miss a field that is bent in its own plane
_SHEAR_COEFFICIENT = 6  # of a plate's buckling in shear, roughly


def _mean_field_forces(values: ElementValues) -> list[Array]:
    """Return (fields, states) the mean membrane force along, across and in shear."""
    mesh = values.mesh
    quads = np.flatnonzero(mesh.judged[: mesh.plating_quads])
    fields = mesh.owner[quads]
    areas = values.solution.assembly.shell_areas[quads]
    weights = areas / np.bincount(fields, areas)[fields]
    shape = (len(mesh.layout.fields), len(values.sections))
    mean = sparse.csr_array((weights, (fields, quads)), shape=shape)
    forces = values.stiffness[:, :3] @ values.strains
    return [mean @ forces[:, component] for component in range(3)]


def _field_indices(values: ElementValues) -> dict[str, Array]:
    """Return by panel (fields, states) how near each is to buckling on simple supports."""
    layout = values.mesh.layout
    along, across, shear = _mean_field_forces(values)
    length = np.diff([field.x for field in layout.fields])
    width = np.diff([field.girth for field in layout.fields])
    short = np.minimum(length, width)
    index = np.abs(shear) * short**2 / _SHEAR_COEFFICIENT
    # One half-wave each way, or square buckles.
    for wave_along, wave_across in ((length, width), (short, width), (length, short)):
        x = 1 / wave_along**2
        y = 1 / wave_across**2
        index = np.maximum(index, -(along * x + across * y) / (x + y) ** 2)
    panels = np.array([field.panel for field in layout.fields])
    indices = {}
    for name in values.mesh.sheets:
        table = tabulate(layout.plating(name))
        rigidity = np.sqrt(table["rigidity"] * table["rigidity_across"])
        indices[name] = index[panels == name] / (np.pi**2 * rigidity)
    return indices


def plate_indices(values: ElementValues) -> dict[str, Array]:
    """Return by panel (states,) how near its worst field is to buckling on simple supports.

    This is no check. It picks states worth solving, and tells a search how the panels compare.
    """
    return {name: index.max(axis=0) for name, index in _field_indices(values).items()}


def likely_states(values: ElementValues) -> Indices:
    """Return the worst state of a few fields of each panel, with each way of holding the ends."""
    per_ends = values.solution.states.per_ends
    states = []
    for index in _field_indices(values).values():
        by_ends = index.reshape(len(index), -1, per_ends)
        worst_fields = np.argsort(-by_ends.max(axis=-1), axis=0)[:_LIKELY_FIELDS]
        worst = np.take_along_axis(by_ends.argmax(axis=-1), worst_fields, axis=0)
        states.append(np.ravel(worst + per_ends * np.arange(by_ends.shape[1])))
    return np.unique(np.concatenate(states))


def suspects(
    solution: Solution, modes: Sequence[Mode], within: float = NEAR_THE_WORST
) -> list[Mode]:
    """Return the lowest mode in each group and with each end support, of those that may govern."""
    lowest: dict[tuple[str, str], Mode] = {}
    for mode in modes:
        if mode.value <= within * modes[0].value:
            key = (mode.peak(solution.mesh).group, solution.states.ends(mode.state))
            lowest.setdefault(key, mode)
    return list(lowest.values())[:_MOST_SUSPECTS]
