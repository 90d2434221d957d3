"""The statics of a ring frame, and of the plating that holds it.

Nothing props a ring at the keel or at a chine. What is left over from its loads is taken by shear
in the plating all round it, and the plating carries that to the bulkheads as one thin-walled beam
of even thickness. An open ring is then statically determinate. A closed one has three unknown
forces at a cut, which follow from least work in bending.

An *outline* is (nodes, 2) y and z round the whole section, with the inside on its left. It is
closed if its last node is its first. The straight piece between two nodes is a *strip*.
"""

from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array

_WORST_CONDITION = 1e8  # of the plating's equilibrium, on an outline of unit size


class ShellFlows(NamedTuple):
    """How the plating takes a load, for each of some cases.

    Attributes:
        direct: (cases, nodes) the force along the hull on each mm of girth, for a load of that
            size on each mm of length, and a bending moment of 1 mm² times that load.
        shear: (cases, nodes) the shear flow that holds the load, along the outline.
        forces: (cases, strips, 2) the sum of that flow on each strip.
    """

    direct: Array
    shear: Array
    forces: Array


class RingForces(NamedTuple):
    """(cases, strips, 2) the forces in a ring at both ends of each strip, in N and N mm."""

    moment: Array
    shear: Array
    thrust: Array


def _cross(one: Array, other: Array) -> Array:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _running_sum(values: Array) -> Array:
    """Return the sum along the second axis before each entry, and then that of them all."""
    return np.concatenate([np.zeros_like(values[:, :1]), values.cumsum(axis=1)], axis=1)


def _middles(outline: Array) -> Array:
    return (outline[1:] + outline[:-1]) / 2


def is_closed(outline: Array) -> bool:
    return bool(np.array_equal(outline[0], outline[-1]))


def widths_of(outline: Array) -> Array:
    """Return (strips,) the width of each."""
    return np.linalg.norm(np.diff(outline, axis=0), axis=1)


def _unit_flows(outline: Array) -> tuple[ShellFlows, Array]:
    """Return four ways in which the plating can act, and (4, 4) what each leaves unbalanced.

    They are stretching, bending both ways, and twisting. A closed section twists with an even shear
    flow, and an open one by warping. The rows are the flow that is left at the last node, the two
    forces, and the torque.
    """
    widths = widths_of(outline)
    closed = is_closed(outline)
    swept = _running_sum(_cross(outline[:-1], outline[1:])[None])[0]
    direct = np.array([np.ones_like(swept), *outline.T, 0 * swept if closed else swept])
    shear = -_running_sum(widths * (direct[:, :-1] + direct[:, 1:]) / 2)
    shear[-1] += closed
    mean_shear = shear[:, :-1] - widths * (2 * direct[:, :-1] + direct[:, 1:]) / 6
    forces = mean_shear[..., None] * np.diff(outline, axis=0)
    torque = _cross(_middles(outline), forces).sum(axis=1)
    resultants = np.array([shear[:, -1] - shear[:, 0], *forces.sum(axis=1).T, torque])
    return ShellFlows(direct, shear, forces), resultants


def can_hold_a_ring(outline: Array) -> bool:
    """Return whether plating of this shape takes any load in its own planes. A V cannot."""
    _, resultants = _unit_flows((outline - outline.mean(axis=0)) / np.ptp(outline))
    return bool(np.linalg.cond(resultants) < _WORST_CONDITION)


def shell_flows(outline: Array, on_strips: Array, at_nodes: Array) -> ShellFlows:
    """Return the flows that balance (cases, strips, 2) even loads and (cases, nodes, 2) forces."""
    unit, resultants = _unit_flows(outline)
    force = on_strips.sum(axis=1) + at_nodes.sum(axis=1)
    torque = _cross(_middles(outline), on_strips).sum(axis=1)
    torque += _cross(outline, at_nodes).sum(axis=1)
    amounts = np.linalg.solve(resultants, -np.array([0 * torque, *force.T, torque])).T
    return ShellFlows(*(np.tensordot(amounts, each, axes=1) for each in unit))


def ring_forces(outline: Array, rigidity: Array, on_strips: Array, at_nodes: Array) -> RingForces:
    """Return the forces in a ring under loads as for `shell_flows`.

    `rigidity` is (strips,) the ring's EI, in any unit. A positive moment stretches the inside, and
    a positive thrust compresses.
    """
    on_strips = on_strips + shell_flows(outline, on_strips, at_nodes).forces
    ends = np.stack([outline[:-1], outline[1:]], axis=1)

    def behind(of_strips: Array, of_nodes: Array) -> Array:
        """Return the sum of all that acts before each end of each strip."""
        at_end = (of_strips + of_nodes[:, :-1]).cumsum(axis=1)
        return np.stack([at_end - of_strips, at_end], axis=2)

    force = behind(on_strips, at_nodes)
    moment = behind(_cross(_middles(outline), on_strips), _cross(outline, at_nodes))
    moment -= _cross(ends, force)
    widths = widths_of(outline)
    if is_closed(outline):
        # The moments from a couple at the cut, and from a force there along y and along z.
        unknown = np.stack([np.ones_like(ends[..., 0]), ends[..., 1], -ends[..., 0]], axis=-1)
        weighted = unknown * (widths / rigidity)[:, None, None]
        flexibility = np.einsum("sei,sej->ij", weighted, unknown)
        at_cut = np.linalg.solve(flexibility, -np.einsum("sei,cse->ic", weighted, moment))
        moment += np.einsum("sei,ic->cse", unknown, at_cut)
        force += at_cut[1:].T[:, None, None]
    along = (np.diff(outline, axis=0) / widths[:, None])[:, None]
    return RingForces(moment, _cross(along, force), (along * force).sum(axis=-1))
