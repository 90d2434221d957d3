"""Linear buckling in every state.

Every state is ranked by how near its plate fields are to buckling, and by its work on the modes
that have been found. The first are screened together on a rough mesh. The worst of those are then
solved on the mesh of the verdict, by a method that cannot skip the lowest factor.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from hullproof.app.analysis import eigenvalues
from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.batching import in_lots
from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.eigenvalues import NEAR_THE_WORST
from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.solution import Solution
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.buckling import buckling_gradients

# Halving the elements lowers a factor by under a tenth. So a utilisation below this is left alone.
NEAR_BUCKLING = 0.85

_MOST_SUSPECTS = 3
_LIKELY_FIELDS = 3  # of a panel. Mean forces miss a field that is bent in its own plane
_FIRMEST_EDGES = 3.0  # a panel whose index is lower than another's by more is not the first to go
_SHEAR_COEFFICIENT = 6  # of a plate's buckling in shear, roughly
_MAY_BUCKLE = 0.5  # the utilisation in the likely states. Another state may have a third more
_MODES_TO_FOLLOW = 1.4  # times the lowest factor: another state may bring these modes below it
_MOST_FOLLOWED = 6
# The full screen takes so many states times nodes, and never fewer than so many states.
_FULL_SCREEN = 250_000
_FEWEST_IN_FULL = 24


def _mean_field_forces(values: ElementValues) -> list[Array]:
    """Return (fields, states) the mean membrane force along, across and in shear.

    A field that the window cuts has only its share of them.
    """
    mesh = values.mesh
    areas = values.solution.assembly.shell_areas
    judged = mesh.plating_shells[mesh.judged[mesh.plating_shells]]
    quads = np.intersect1d(judged, values.known_shells, assume_unique=True)
    fields = mesh.owner[quads]
    weights = areas[quads] / np.bincount(mesh.owner[judged], areas[judged])[fields]
    shape = (len(mesh.layout.fields), len(quads))
    mean = sparse.csr_array((weights, (fields, np.arange(len(quads)))), shape=shape)
    forces = mean @ values.resultants(quads, slice(3)).reshape(len(quads), -1)
    return list(forces.reshape(len(forces), 3, -1).transpose(1, 0, 2))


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


def _bulkhead_squeezes(values: ElementValues) -> dict[str, Array]:
    """Return by plating of a bulkhead (states,) the mean square of its compression, in any way."""
    mesh = values.mesh
    found = {}
    for group in mesh.layout.of_kind("strake") if mesh.bulkheads else ():
        shells = np.intersect1d(mesh.plates_of(group.id), values.known_shells)
        if len(shells):
            along, across, shear = values.resultants(shells, slice(3)).transpose(1, 0, 2)
            least = (along + across) / 2 - np.hypot((along - across) / 2, shear)
            areas = values.solution.assembly.shell_areas[shells]
            found[group.id] = areas @ np.minimum(least, 0) ** 2
    return found


class Squeezes:
    """How near the plate fields come to buckling, over batches of states.

    `by_state` is the index of the worst field in each of all states, which number `count`.
    """

    def __init__(self, count: int) -> None:
        self.by_state = np.zeros(count)
        self._worst: dict[str, tuple[Array, Indices]] = {}  # by panel, of each field
        self._of_bulkheads: dict[str, Array] = defaultdict(lambda: np.zeros(count))

    def add(self, values: ElementValues) -> None:
        numbers = values.solution.states.numbers
        for group, squeeze in _bulkhead_squeezes(values).items():
            self._of_bulkheads[group][numbers] = squeeze
        for panel, index in _field_indices(values).items():
            self.by_state[numbers] = np.maximum(self.by_state[numbers], index.max(axis=0))
            highest = index.max(axis=1)
            state = numbers[index.argmax(axis=1)]
            before, its_state = self._worst.get(panel, (highest, state))
            self._worst[panel] = (
                np.maximum(before, highest),
                np.where(highest > before, state, its_state),
            )

    def likely(self) -> Indices:
        """Return the worst states of a few fields of each panel that may be the first to buckle.

        Those that squeeze each bulkhead most are among them.
        """
        states = [self.by_state.argmax(axis=0, keepdims=True)]
        for squeeze in self._of_bulkheads.values():
            worst = np.argsort(-squeeze, kind="stable")[:_LIKELY_FIELDS]
            states.append(worst[squeeze[worst] > 0])
        for index, state in self._worst.values():
            worst = np.argsort(-index, kind="stable")[:_LIKELY_FIELDS]
            states.append(state[worst[_FIRMEST_EDGES * index[worst] >= self.by_state.max()]])
        return np.unique(np.concatenate(states))


def likely_states(values: ElementValues) -> Indices:
    """Return those of `Squeezes`, for a solution that is read in one batch."""
    numbers = values.solution.states.numbers
    squeezes = Squeezes(numbers[-1] + 1)
    squeezes.add(values)
    return np.flatnonzero(np.isin(numbers, squeezes.likely()))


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


class Screening:
    """The search of a rough mesh for the states in which it buckles first.

    It starts with the likely states and with the load cases that raise nothing, and follows each
    mode to the state that presses it most.

    Attributes:
        modes: the lowest of each state that was screened and may matter, in rising order.
    """

    def __init__(self, every: StateBatch, squeezes: Squeezes) -> None:
        self._every = every
        self._squeezes = squeezes
        self._is_screened = np.zeros(len(every.states), dtype=bool)
        self._pressing = np.zeros(len(every.states))  # 1/λ by the modes that were followed
        self.modes: list[Mode] = []
        self._screen(squeezes.likely())
        self._screen(np.flatnonzero(~every.superposition.is_raised))
        self._follow_modes()

    @property
    def lowest(self) -> float:
        return self.modes[0].value if self.modes else np.inf

    @property
    def is_full(self) -> bool:
        """Whether every state has been screened, or none can matter."""
        limit = self._every.basis.by_mesh.buckling_factor.value
        return bool(self._is_screened.all()) or limit < _MAY_BUCKLE * self.lowest

    def _screen(self, numbers: Indices, within: float = _MODES_TO_FOLLOW) -> None:
        fresh = numbers[~self._is_screened[numbers]]
        self._is_screened[fresh] = True
        for batch in in_lots(self._every, fresh):
            own = batch.states.numbers
            chosen = np.flatnonzero(np.isin(own, fresh))
            found = eigenvalues.screen(batch, chosen, below=within * self.lowest, within=within)
            self.modes += [replace(mode, state=int(own[mode.state])) for mode in found]
            self.modes.sort(key=lambda mode: mode.value)
            self.modes = [mode for mode in self.modes if mode.value <= within * self.lowest]

    def _follow_modes(self) -> None:
        """Screen the raised state that does most work on each of the lowest modes."""
        every = self._every
        worst = []
        for mode in self.modes[:_MOST_FOLLOWED]:
            system = every.modal_system(every.states.ends(mode.state), mode.centre_plane)
            pressing = -every.in_raised_states(buckling_gradients(system, mode.shape))
            self._pressing = np.maximum(self._pressing, pressing)
            if pressing.max() * NEAR_THE_WORST > 1 / self.lowest:
                worst.append(pressing.argmax())
        self._screen(np.unique(np.array(worst, np.intp)))

    def complete(self) -> None:
        """Screen all other states; or in a large model, as many of the likeliest as time allows."""
        if self.is_full:
            return
        by_fields = self._squeezes.by_state / max(self._squeezes.by_state.max(), 1e-300)
        likeliness = np.maximum(by_fields, self._pressing * self.lowest if self.modes else 0.0)
        others = np.flatnonzero(~self._is_screened)
        room = max(_FULL_SCREEN // len(self._every.mesh.model.nodes), _FEWEST_IN_FULL)
        likeliest = others[np.argsort(-likeliness[others], kind="stable")[:room]]
        self._screen(likeliest, within=NEAR_THE_WORST)

    def suspects(self) -> list[Mode]:
        return suspects(self._every, self.modes)
