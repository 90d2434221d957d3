"""Every state of a design on a rough mesh, which shows the few that are worth a finer one."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.batching import batches, windows_of
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.ranking import Ranking
from hullproof.app.analysis.by_mesh.stability import Squeezes
from hullproof.app.analysis.solution import solve
from hullproof.cases.basis import Basis
from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Indices
from hullproof.meshing.plan import Plan

_ROUGH_SIZE = 200.0  # mm
_ROUGHER = 2.5  # times the usual size, if that gives larger elements
_ROUGH_FEWEST = 4  # elements between two stiffeners


def rough_plan(basis: Basis) -> Plan:
    """Return a mesh that is quick enough for hundreds of designs. It never gives a verdict."""
    size = max(_ROUGH_SIZE, _ROUGHER * basis.method.usual_element_size)
    plan = replace(Plan.of(basis), size=size, fewest=_ROUGH_FEWEST)
    return replace(plan, graded=False, hats_as_shells=False)


class RoughSweep:
    def __init__(self, layout: Layout, basis: Basis) -> None:
        self.every = StateBatch.of(solve(layout, basis, rough_plan(basis)))
        self.ranking = Ranking(self.every)
        self.squeezes = Squeezes(len(self.every.states))
        for batch in batches(self.every, self._distinct):
            findings = Findings.of(batch)
            self.ranking.add(findings)
            self.squeezes.add(findings.values)

    @cached_property
    def _distinct(self) -> Indices:
        """The states that differ. With no end in their window, the softest stand for all."""
        every = self.every
        states = every.states
        aft, forward = windows_of(every.superposition).T
        feels_ends = (aft <= 0) | (forward >= every.layout.length)
        is_softest = states.support == len(every.basis.supports) - 1
        return np.flatnonzero(feels_ends[states.case] | is_softest)

    def worth_a_fine_mesh(self) -> Indices:
        """Return the states that tell, and those of every load case that is no rival.

        For those, the softest ends stand for all.
        """
        every = self.every
        states = every.states
        is_rival = np.array([load.rival for load in every.basis.loads])[states.case]
        is_softest = states.support == len(every.basis.supports) - 1
        own = np.flatnonzero(~every.superposition.is_raised | (is_softest & ~is_rival))
        telling = self.ranking.telling(of_every_check=True, in_every_bay=True)
        told = np.union1d(telling, self.squeezes.likely())
        return np.union1d(own, told)
