"""Beams that are welded along plating, and the rotation that they must not share with it.

A stiffener twists about its foot. If r is the arm from the foot to its shear centre, a rate of
twist θ' makes the line of shear centres slope, so the section turns about r by |r| θ' while the
plating does not: the flange of a tee swings sideways. A node has one rotation for both. Shared, it
bends each beam into an S, and the twist locks.

So at a stiffener's nodes the rotation about r is the section's alone, and each shell finds its own
(`shell.untie`). Uniform twist then costs G J, and varying twist bends the section sideways, which
is the warping stiffness E Iz |r|² of a stiffener that trips. A support on that rotation restrains
this warping.

Two stiffeners on one line, with different arms, would each need a rotation of their own. They are
hinged about their arms at every node instead, which keeps G J and gives up the warping stiffness.

A beam is a stiffener if its ends are on two corners of one shell, directly or through rigid links.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask, length
from hullproof.fem.elements.beam import local_axes
from hullproof.fem.model import Beams, Model

# Of the plating's thickness. A shorter arm, such as a bonded hat's, adds little to the plating's
# own torsion.
SHORT_ARM = 0.6
_SLIGHT = 0.05  # of an arm: a part of it, or a difference from it, that is too small to lock
_NO_ARM = 1e-6  # of the model's size

# The releases that bear on turning about local y and z.
_MOMENTS = slice(4, 6)  # My and Mz
_SHEARS = [2, 1]  # without Vz nothing resists turning about y, and without Vy about z


@dataclass(frozen=True, eq=False)
class WeldedBeams:
    """The beams that lie along shells.

    Attributes:
        beams: (stiffeners,) index among the model's beams.
        feet: (stiffeners, 2) the shells' node under each end.
        single: (stiffeners, 2) false where rigid links join that node to others of the shells.
        axes: (stiffeners, 2, 3) local y and z.
        arms: (stiffeners, 2, 2) from each foot to the shear centre, in those axes.
        twins: (stiffeners,) true where another stands on the same feet with a different arm.
    """

    beams: Indices
    feet: Indices
    single: Mask
    axes: Array
    arms: Array
    twins: Mask


def find_stiffeners(model: Model) -> WeldedBeams:
    """Return the model's beams that lie along shells."""
    beams = model.beams
    node_count = len(model.nodes)
    bodies = _rigid_bodies(model)
    on_shells = np.flatnonzero(np.bincount(model.shell_corners.ravel(), minlength=node_count))
    foot_of_body = np.zeros(node_count, dtype=int)
    foot_of_body[bodies[on_shells]] = on_shells
    shell_nodes_in_body = np.bincount(bodies[on_shells], minlength=node_count)
    welded = np.flatnonzero(
        _share_a_shell(bodies[beams.nodes], bodies[model.shell_corners], node_count)
    )
    ends = bodies[beams.nodes[welded]]
    feet = foot_of_body[ends]
    single = shell_nodes_in_body[ends] == 1

    origins = model.nodes[beams.nodes[welded]] + beams.offsets[welded]
    axes = local_axes(origins[:, 1] - origins[:, 0], beams.orientation[welded])[:, 1:]
    centres = np.array([section.centres for section in model.beam_sections]).reshape(-1, 3, 2)
    shear_centres = centres[beams.section[welded], 1]
    arms = (origins - model.nodes[feet]) @ axes.transpose(0, 2, 1) + shear_centres[:, None]
    twins = _twins(_pair_keys(feet, node_count), (arms @ axes).mean(axis=1), _NO_ARM * model.size)
    return WeldedBeams(welded, feet, single, axes, arms, twins & single.any(axis=1))


def weld(model: Model) -> tuple[Beams, Array]:
    """Return the beams with their twins hinged, and the arms (nodes, 3) of the stiffeners.

    A node's arm is the one about which stiffeners alone turn it. It is zero away from them.
    """
    beams = model.beams
    if not len(beams) or not model.shell_count:
        return beams, np.zeros(model.nodes.shape)
    stiffeners = find_stiffeners(model)
    # (stiffeners, 2, 2) at each end, the shares of the squared arm that lie along y and along z.
    squares = stiffeners.arms**2
    shares = squares / np.maximum(squares.sum(axis=-1, keepdims=True), np.finfo(float).tiny)
    slides = beams.releases[stiffeners.beams][..., _SHEARS].any(axis=1, keepdims=True)
    if stiffeners.twins.any():
        twin_ends = stiffeners.twins[:, None] & stiffeners.single
        hinges = (shares > _SLIGHT**2) & ~slides & twin_ends[..., None]
        beams = _with_hinges(beams, stiffeners.beams, hinges)
    resists = ~(beams.releases[stiffeners.beams, :, _MOMENTS] | slides)
    holds_node = stiffeners.single & ((shares * resists).sum(axis=-1) > 0.5)
    arms = (stiffeners.arms @ stiffeners.axes)[holds_node]
    return beams, _arms_by_node(len(model.nodes), stiffeners.feet[holds_node], arms)


def _with_hinges(beams: Beams, chosen: Indices, hinges: Mask) -> Beams:
    """Return the beams with My and Mz released where `hinges` (chosen, 2, 2) says so."""
    releases = beams.releases.copy()
    releases[chosen, :, _MOMENTS] |= hinges
    return Beams(
        beams.nodes,
        beams.section,
        beams.orientation,
        beams.offsets,
        releases=releases,
        ids=beams.ids,
    )


def _arms_by_node(node_count: int, feet: Indices, arms: Array) -> Array:
    """Return (nodes, 3) the longest of the `arms` (n, 3) on each node, along their mean line."""
    nodes, rows = np.unique(feet, return_inverse=True)
    spread = np.zeros((len(nodes), 3, 3))
    np.add.at(spread, rows, arms[:, :, None] * arms[:, None])
    mean_lines = np.linalg.eigh(spread).eigenvectors[..., -1]
    longest = np.zeros(len(nodes))
    np.maximum.at(longest, rows, length(arms))
    by_node = np.zeros((node_count, 3))
    by_node[nodes] = mean_lines * longest[:, None]
    return by_node


def _twins(lines: Indices, arms: Array, least: float) -> Mask:
    """Return (stiffeners,) whether `arms` (stiffeners, 3) differ among those on the same line.

    A difference of no more than `least` does not count.
    """
    _, rows, counts = np.unique(lines, return_inverse=True, return_counts=True)
    means = np.zeros((len(counts), 3))
    np.add.at(means, rows, arms / counts[rows, None])
    apart = length(arms - means[rows]) > np.maximum(_SLIGHT / 2 * length(arms), least)
    return np.isin(rows, rows[apart])


def _pair_keys(pairs: Indices, count: int) -> Indices:
    """Return (...) one number for each pair (..., 2) among `count` nodes, in either order."""
    return pairs.min(axis=-1) * count + pairs.max(axis=-1)


def _rigid_bodies(model: Model) -> Indices:
    """Return (nodes,) the node at the head of each node's chain of rigid links."""
    leaders, followers = model.rigid_links.T
    heads = np.arange(len(model.nodes))
    heads[followers] = leaders
    for _ in range(len(model.rigid_links).bit_length()):
        heads = heads[heads]
    return heads


def _share_a_shell(ends: Indices, corners: Indices, count: int) -> Mask:
    """Return (beams,) whether `ends` (beams, 2) are two of one shell's `corners` (shells, 4)."""
    has_beam = np.bincount(ends.ravel(), minlength=count) > 0
    candidates = corners[has_beam[corners].sum(axis=1) > 1]
    pairs = candidates[:, np.transpose(np.triu_indices(4, 1))]
    return np.isin(_pair_keys(ends, count), _pair_keys(pairs, count)) & (ends[:, 0] != ends[:, 1])
