"""How far into the hull it matters whether the ends are clamped or pinned.

Plating and longitudinals forget that within a bay or two. A deep girder carries it the whole way,
and hands it on to every frame that it crosses.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.ranking import envelopes_of
from hullproof.app.analysis.solution import Solution
from hullproof.fem.arrays import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class _Difference(Solution):
    """What `firm` ends add to the displacements with `soft` ones, under the same loads."""

    firm: Solution
    soft: Solution

    @cached_property
    def displacements(self) -> Array:
        return self.firm.displacements - self.soft.displacements


def stations_that_feel(firm: Solution, soft: Solution, least: float) -> Array:
    """Return the rising x of each gauge whose utilisation the ends may change by over `least`."""
    difference = _Difference(firm.mesh, firm.basis, firm.assembly, firm.kept, firm=firm, soft=soft)
    envelopes = envelopes_of(Findings.of(difference))
    return np.unique(np.concatenate([x[own.utilisation > least] for _, own, *_, x in envelopes]))
