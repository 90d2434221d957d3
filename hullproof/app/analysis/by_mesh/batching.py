"""The parting of states into batches, so that time and memory grow only as the hull's length does.

What a raised field adds dies away within a few bays, so it is solved and read only there. It also
bends the whole hull a little, and any girder beside it. So on each base, the heaviest patches at a
few stations are solved and read everywhere: those of all, and those beside each long member.
"""

from collections.abc import Iterator
from itertools import product
from math import ceil

import numpy as np

from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.superposition import NO_BASE, Superposition
from hullproof.app.analysis.solution import EVERYWHERE
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Indices, Mask

RESULTS_AT_ONCE = 1_500_000  # elements times states; each takes about 200 bytes
_REACH = 2.0  # times a patch's length, to each side
_LEAST_REACH = 2 / 3  # of the widest panel's width

_FEWEST_STATES = 16  # in a batch, however large the mesh
_STATIONS = np.array([1 / 3, 1 / 2, 2 / 3])  # where a force bends a clamped hull most
_NEARLY_ALL = 0.75  # of the length: a longer window is not worth pruning
_LONG_SPAN = 0.5  # of the length
_BESIDE = 1.0  # mm from a member


def _overlap(one: Extent, other: Extent) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def loaded_extent(layout: Layout, load: DesignLoad) -> Extent:
    """Return where a load's patches act along the hull. A cover hands its share to its edges."""
    extents = [patch.x for patch in load.patches]
    for patch, opening in product(load.patches, layout.fittings.openings):
        is_level = patch.panel == opening.panel and _overlap(patch.girth, opening.girth)
        if is_level and _overlap(patch.x, opening.x):
            extents.append(opening.x)
    return min(aft for aft, _ in extents), max(forward for _, forward in extents)


def _force(load: DesignLoad) -> float:
    return sum(p.pressure * (p.x[1] - p.x[0]) * (p.girth[1] - p.girth[0]) for p in load.patches)


def _beside_long_members(every: Superposition, cases: Indices) -> Iterator[Mask]:
    """Yield which of these raised cases press each side of each girder or long longitudinal."""
    layout = every.solution.layout
    spans = every.solution.basis.by_mesh.spans
    long = {span.member for span in spans if span.length > _LONG_SPAN * layout.length}
    patches = [every.loads[case].patches[0] for case in cases]
    panels = np.array([patch.panel for patch in patches])
    low, high = np.transpose([patch.girth for patch in patches])
    for member in layout.stiffeners:
        if member.kind != "frames" and member.id in long:
            for girth in (member.position - _BESIDE, member.position + _BESIDE):
                yield (panels == member.panel) & (low < girth) & (girth < high)


def _heaviest(every: Superposition, cases: Indices, extents: Array) -> Indices:
    """Return those of these raised cases that bend the hull or a long member most, on each base."""
    length = every.solution.layout.length
    forces = np.array([_force(every.loads[case]) for case in cases])
    weights = forces * (1 - np.abs(extents.mean(axis=1) / length - _STATIONS[:, None]))
    bases = every.base_of[cases]
    places = [np.ones(len(cases), dtype=bool), *_beside_long_members(every, cases)]
    lots = (is_there & (bases == base) for is_there, base in product(places, np.unique(bases)))
    return cases[np.ravel([(weights * lot).argmax(axis=1) for lot in lots if lot.any()])]


def windows_of(every: Superposition) -> Array:
    """Return (loads, 2) the window of each load case. Those that lie near each other share one."""
    layout = every.solution.layout
    windows = np.tile(EVERYWHERE, (len(every.loads), 1))
    cases = np.flatnonzero(every.base_of != NO_BASE)
    if not len(cases):
        return windows
    extents = np.array([loaded_extent(layout, every.loads[case]) for case in cases])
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
    if is_pruned.any():
        windows[cases[is_pruned]] = shared[lots[is_pruned]]
        windows[_heaviest(every, cases[is_pruned], extents[is_pruned])] = EVERYWHERE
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
