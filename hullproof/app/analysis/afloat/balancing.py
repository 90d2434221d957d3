"""The loads that keep a floating hull in balance, and that give its girder a set moment."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.afloat.pieces import MOTIONS, Inertia, InPlane, Source
from hullproof.app.analysis.states import SYMMETRY
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.loads import DesignLoad
from hullproof.cases.strength.weights import Weight
from hullproof.fem.arrays import Array

_SWAY = 1
_HEAVE = 2
_PITCH = 4
_YAW = 5
_MIDDLE_BODY = 0.2  # of the hull's length, to each side of amidships
_STILL_WHOLE = 0.075  # of that length: so far from its peak, a moment has lost under 7 %
_AT_THE_CUT = 1e-3  # mm


class HullForces(NamedTuple):
    """Forces (cases, nodes, 6) on a model, and their sums (cases, 6) about the hull's origin.

    `aft` sums only those that act aft of the cut at which the girder's loads are set.
    """

    forces: Array
    total: Array
    aft: Array


def resultants(forces: Array, places: Array, shares: Array | float = 1.0) -> Array:
    """Return (cases, 6) the sum about the origin of these shares of forces (cases, nodes, 6)."""
    weights = np.broadcast_to(shares, len(places))
    sums = weights @ forces
    levers = (places * weights[:, None]).T @ forces[..., :3]  # (cases, arm, force)
    ahead = [1, 2, 0]
    behind = [2, 0, 1]
    sums[:, 3:] += levers[:, ahead, behind] - levers[:, behind, ahead]
    return sums


class GirderCut(NamedTuple):
    """Where a compartment's hull girder is given its loads: x along the hull, and a height z.

    Near amidships that is at mid-length, and the shear is always set, as in a continuous module.
    The moment falls away from there, so in a long compartment it keeps near to the place that is
    nearest to amidships. Elsewhere it is at that place, where the moment is greatest.
    """

    x: float
    z: float
    always_sets_shear: bool

    @classmethod
    def of(cls, compartment: Compartment, neutral_axis: float) -> "GirderCut":
        stern, bow = compartment.hull_x or compartment.x
        middle = sum(compartment.x) / 2
        inmost = (stern + bow) / 2 + compartment.from_amidships
        if abs((middle - stern) / (bow - stern) - 0.5) > _MIDDLE_BODY:
            return cls(inmost, neutral_axis, always_sets_shear=False)
        reach = _STILL_WHOLE * (bow - stern)
        x = min(max(middle, inmost - reach), inmost + reach)
        return cls(x, neutral_axis, always_sets_shear=True)

    def aft_shares(self, places: Array) -> Array:
        """Return (nodes,) the share of what acts on each that acts aft of it."""
        x = places[:, 0] - self.x
        return np.where(np.abs(x) < _AT_THE_CUT, 0.5, x < 0)

    def carried(self, aft: Array, centre_plane: str) -> Array:
        """Return (cases, 2) the moment and the shear over both sides, from the half's sums."""
        along, across, upward, _, pitching, yawing = aft.T
        if centre_plane == SYMMETRY:
            return -2 * np.column_stack([pitching - self.z * along + self.x * upward, upward])
        return 2 * np.column_stack([yawing - self.x * across, across])


def _means(
    load: DesignLoad, centre_plane: str, cut: GirderCut, weights: tuple[Weight, ...]
) -> tuple[Source, ...]:
    """Return the forces of which a load case takes shares: three, and one for each set load."""
    motions = MOTIONS[centre_plane]
    if not load.sets_girder:
        own = weights if load.weights is None else load.weights
        return tuple(Inertia(own, motion) for motion in motions)
    turn, step = (_PITCH, _HEAVE) if centre_plane == SYMMETRY else (_YAW, _SWAY)
    means = [*(InPlane(motion) for motion in motions), InPlane(turn, cut.x)]
    if cut.always_sets_shear or load.shear:
        means.append(InPlane(step, cut.x))
    return tuple(means)


def _asked(load: DesignLoad, centre_plane: str) -> list[float]:
    """Return the three sums, which are none, and then the girder's moment and shear."""
    if centre_plane == SYMMETRY:
        return [0.0, 0.0, 0.0, load.vertical_moment, load.shear]
    return [0.0, 0.0, 0.0, load.sideways_moment, 0.0]


def balanced(
    applied: HullForces,
    loads: Sequence[DesignLoad],
    centre_plane: str,
    cut: GirderCut,
    weights: tuple[Weight, ...],
    forces_of: Callable[[tuple[Source, ...]], HullForces],
) -> Array:
    """Return (loads, nodes, 6) the applied forces of these loads, with all that balances them.

    `weights` are the usual ones, and `forces_of` puts any sources on the same model.
    """

    def measures(forces: HullForces) -> Array:
        sums = forces.total[:, MOTIONS[centre_plane]]
        return np.hstack([sums, cut.carried(forces.aft, centre_plane)])

    lots = defaultdict(list)
    for case, load in enumerate(loads):
        lots[_means(load, centre_plane, cut, weights)].append(case)
    lacking = np.array([_asked(load, centre_plane) for load in loads]) - measures(applied)
    forces = applied.forces.copy()
    for means, cases in lots.items():
        units = forces_of(means)
        count = len(means)
        shares = np.linalg.solve(measures(units)[:, :count].T, lacking[cases, :count].T).T
        forces[cases] += np.tensordot(shares, units.forces, 1)
    return forces
