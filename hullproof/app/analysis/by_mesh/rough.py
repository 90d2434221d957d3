"""Every state of a design on a rough mesh, which shows the few that are worth a finer one."""

import numpy as np

from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.batching import batches, loaded_extent, windows_of
from hullproof.app.analysis.by_mesh.end_effects import stations_that_feel
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.ranking import Ranking
from hullproof.app.analysis.by_mesh.stability import Squeezes
from hullproof.app.analysis.solution import solve
from hullproof.cases.basis import Basis
from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Indices, Mask
from hullproof.meshing.plan import rough_plan

_FELT = 0.01  # of the limit, or of the highest utilisation if that is lower


class RoughSweep:
    """The ranking of every state, and how near each brings the plates to buckling.

    Where the way of holding the ends makes no difference, the softest stands for all.
    """

    def __init__(self, layout: Layout, basis: Basis) -> None:
        self.every = StateBatch.of(solve(layout, basis, rough_plan(basis)))
        self.ranking = Ranking(self.every)
        self.squeezes = Squeezes(len(self.every.states))
        aft, forward = windows_of(self.every.superposition)[self.every.states.case].T
        is_sure = self._is_softest | (aft <= 0) | (forward >= layout.length)
        self._read(np.flatnonzero(is_sure))
        if not is_sure.all():
            self._read(self._feeling_the_ends(np.flatnonzero(~is_sure)))

    @property
    def _is_softest(self) -> Mask:
        """(states,)."""
        return self.every.states.support == len(self.every.basis.supports) - 1

    def _read(self, states: Indices) -> None:
        for batch in batches(self.every, states):
            findings = Findings.of(batch)
            self.ranking.add(findings)
            self.squeezes.add(findings.values)

    def _feeling_the_ends(self, raised: Indices) -> Indices:
        """Return those of these states beside whose patches the ends change what some base does."""
        every = self.every.superposition
        firm, soft = every.bases
        stations = stations_that_feel(firm, soft, _FELT * self.ranking.highest)
        loads = map(every.states.load, raised.tolist())
        aft, forward = np.transpose([loaded_extent(self.every.layout, load) for load in loads])
        beside = (forward - aft) / 2
        before, within = np.searchsorted(stations, [aft - beside, forward + beside])
        return raised[within > before]

    def worth_a_fine_mesh(self) -> Indices:
        """Return the states that tell, and those of every load case that is no rival.

        For those, the softest ends stand for all.
        """
        every = self.every
        is_rival = np.array([load.rival for load in every.basis.loads])[every.states.case]
        own = np.flatnonzero(~every.superposition.is_raised | (self._is_softest & ~is_rival))
        telling = self.ranking.telling(of_every_check=True, in_every_bay=True)
        told = np.union1d(telling, self.squeezes.likely())
        return np.union1d(own, told)
