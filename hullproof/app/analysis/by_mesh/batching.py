"""The parting of states into batches, so that time and memory grow only as the hull's length does.

What a raised field adds dies away within a few bays, so it is solved and read only there. It also
bends the whole hull a little. So on each base, the heaviest patches at a few stations are solved
and read everywhere.
"""

from collections.abc import Iterator
from math import ceil

import numpy as np

from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.superposition import NO_BASE, Superposition
from hullproof.app.analysis.solution import EVERYWHERE
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Indices

RESULTS_AT_ONCE = 1_500_000  # elements times states; each takes about 200 bytes
_REACH = 2.0  # times a patch's length, to each side
_LEAST_REACH = 2 / 3  # of the widest panel's width

_FEWEST_STATES = 16  # in a batch, however large the mesh
_STATIONS = np.array([1 / 3, 1 / 2, 2 / 3])  # where a force bends a clamped hull most
_NEARLY_ALL = 0.75  # of the length: a longer window is not worth pruning


def _extent(load: DesignLoad) -> Extent:
    return min(patch.x[0] for patch in load.patches), max(patch.x[1] for patch in load.patches)


def _force(load: DesignLoad) -> float:
    return sum(p.pressure * (p.x[1] - p.x[0]) * (p.girth[1] - p.girth[0]) for p in load.patches)


def _heaviest(every: Superposition, cases: Indices, extents: Array) -> Indices:
    """Return the rows of these raised cases that bend the whole hull most, on each base."""
    length = every.solution.layout.length
    forces = np.array([_force(every.loads[case]) for case in cases])
    nearness = 1 - np.abs(extents.mean(axis=1) / length - _STATIONS[:, None])
    bases = every.base_of[cases]
    return np.ravel([(forces * nearness * (bases == b)).argmax(axis=1) for b in np.unique(bases)])


def windows_of(every: Superposition) -> Array:
    """Return (loads, 2) the window of each load case. Those that lie near each other share one."""
    layout = every.solution.layout
    windows = np.tile(EVERYWHERE, (len(every.loads), 1))
    cases = np.flatnonzero(every.base_of != NO_BASE)
    if not len(cases):
        return windows
    extents = np.array([_extent(every.loads[case]) for case in cases])
    least = _LEAST_REACH * max(panel.width for panel in layout.section.panels)
    reach = np.maximum(_REACH * np.ptp(extents, axis=1), least)
    needed = extents + reach[:, None] * [-1, 1]
    # Those of about one reach are gathered, in stretches that are about as long as that.
    stride = least * 2 ** np.floor(np.log2(reach / least))
    keys = np.column_stack([stride, extents.mean(axis=1) // stride])
    lots = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    shared = np.tile([np.inf, -np.inf], (lots.max() + 1, 1))
    np.minimum.at(shared[:, 0], lots, needed[:, 0])
    np.maximum.at(shared[:, 1], lots, needed[:, 1])
    lengths = np.ptp(np.clip(shared, 0, layout.length), axis=1)
    is_pruned = lengths[lots] < _NEARLY_ALL * layout.length
    is_pruned[_heaviest(every, cases, extents)] = False
    windows[cases[is_pruned]] = shared[lots[is_pruned]]
    return windows


def in_lots(
    every: StateBatch, numbers: Indices, window: Extent = EVERYWHERE
) -> Iterator[StateBatch]:
    """Yield batches of these states, all with one window, each small enough for the memory."""
    states = every.superposition.states
    own = np.unique(states.own_side[numbers])
    # States that raise the same patch share its solve, so they are kept together.
    own = own[np.lexsort((every.superposition.first_patch[states.case[own]], states.support[own]))]
    count = len(own) + np.count_nonzero(states.opposite[own] != own)
    x = every.mesh.model.nodes[every.mesh.corners[:, 0], 0]
    elements = int(np.count_nonzero((window[0] <= x) & (x <= window[1])))
    room = max(RESULTS_AT_ONCE // elements, _FEWEST_STATES)
    if count:
        for some in np.array_split(own, ceil(count / room)):
            yield every.of_states(some, window)


def batches(every: StateBatch, numbers: Indices | None = None) -> Iterator[StateBatch]:
    """Yield batches that hold each of these states, or of all. Those read everywhere come first."""
    states = every.superposition.states
    chosen = states.numbers if numbers is None else numbers
    of_chosen = windows_of(every.superposition)[states.case[chosen]]
    windows, lots = np.unique(of_chosen, axis=0, return_inverse=True)
    for lot, (aft, forward) in enumerate(windows.tolist()):
        yield from in_lots(every, chosen[lots.ravel() == lot], (aft, forward))
