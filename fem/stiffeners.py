"""Beams that are welded along plating, and the rotation that they must not share with it.

A stiffener twists about its foot. If r is the arm from the foot to its shear centre, a rate of twist θ' makes the line
of shear centres slope, so the section turns about r by |r| θ' while the plating does not: the flange of a tee swings
sideways. A node has one rotation for both. Shared, it bends each beam into an S, and the twist locks.

So at a stiffener's nodes the rotation about r is the section's alone, and each shell finds its own (`shell.untie`).
Uniform twist then costs G J, and varying twist bends the section sideways, which is the warping stiffness E Iz |r|² of
a stiffener that trips. A support on that rotation restrains this warping.

Two stiffeners on one line, with different arms, would each need a rotation of their own. They are hinged about their
arms at every node instead, which keeps G J and gives up the warping stiffness.

A beam is a stiffener if its ends are on two corners of one shell, directly or through rigid links.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask, length
from hullproof.fem.elements.beam import local_axes
from hullproof.fem.model import Beams, Model

# Of the plating's thickness. A shorter arm, such as a bonded hat's, adds little to the plating's own torsion.
SHORT_ARM = 0.6
_SLIGHT = 0.05  # of an arm: a part of it, or a difference from it, that is too small to lock
_NO_ARM = 1e-6  # of the model's size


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
    beams, bodies = model.beams, _rigid_bodies(model)
    on_shells = np.flatnonzero(np.bincount(model.shell_corners.ravel(), minlength=len(bodies)))
    anchors = np.zeros(len(bodies), dtype=int)
    anchors[bodies[on_shells]] = on_shells
    welded = np.flatnonzero(
        _share_a_shell(bodies[beams.nodes], bodies[model.shell_corners], len(bodies))
    )
    ends = bodies[beams.nodes[welded]]
    feet, single = anchors[ends], np.bincount(bodies[on_shells], minlength=len(bodies))[ends] == 1

    origins = model.nodes[beams.nodes[welded]] + beams.offsets[welded]
    axes = local_axes(origins[:, 1] - origins[:, 0], beams.orientation[welded])[:, 1:]
    centres = np.array([section.centres[1] for section in model.beam_sections]).reshape(-1, 2)[
        beams.section[welded]
    ]
    arms = (origins - model.nodes[feet]) @ axes.transpose(0, 2, 1) + centres[:, None]
    twins = _twins(_pair_keys(feet, len(bodies)), (arms @ axes).mean(axis=1), _NO_ARM * model.size)
    return WeldedBeams(welded, feet, single, axes, arms, twins & single.any(axis=1))


def weld(model: Model) -> tuple[Beams, Array]:
    """The beams with the hinges of twins, and the arm (nodes, 3) about which stiffeners alone turn each node.

    Where stiffeners meet, that is the longest arm, laid along the mean line of them all. Elsewhere it is zero.
    """
    beams, arms = model.beams, np.zeros(model.nodes.shape)
    if not len(beams) or not model.shell_count:
        return beams, arms
    found = find_stiffeners(model)
    shares = found.arms**2 / np.maximum(
        (found.arms**2).sum(axis=-1, keepdims=True), np.finfo(float).tiny
    )
    # (stiffeners, 1, 2) a released Vz leaves no stiffness against turning about y, and Vy none about z.
    slides = beams.releases[found.beams][..., [2, 1]].any(axis=1, keepdims=True)
    if found.twins.any():
        releases = beams.releases.copy()
        releases[found.beams, :, 4:] |= (
            (shares > _SLIGHT**2) & ~slides & (found.twins[:, None] & found.single)[..., None]
        )
        beams = Beams(
            beams.nodes,
            beams.section,
            beams.orientation,
            beams.offsets,
            releases=releases,
            ids=beams.ids,
        )

    holding = found.single & (
        (shares * ~(beams.releases[found.beams, :, 4:] | slides)).sum(axis=-1) > 0.5
    )
    own = (found.arms @ found.axes)[holding]
    nodes, rows = np.unique(found.feet[holding], return_inverse=True)
    spread, longest = np.zeros((len(nodes), 3, 3)), np.zeros(len(nodes))
    np.add.at(spread, rows, own[:, :, None] * own[:, None])
    np.maximum.at(longest, rows, length(own))
    arms[nodes] = np.linalg.eigh(spread)[1][..., -1] * longest[:, None]
    return beams, arms


def _twins(lines: Indices, arms: Array, least: float) -> Mask:
    """(stiffeners,) whether the `arms` (stiffeners, 3) differ among those with the same number in `lines`."""
    _, rows, counts = np.unique(lines, return_inverse=True, return_counts=True)
    means = np.zeros((len(counts), 3))
    np.add.at(means, rows, arms / counts[rows, None])
    apart = length(arms - means[rows]) > np.maximum(_SLIGHT / 2 * length(arms), least)
    return np.isin(rows, rows[apart])


def _pair_keys(pairs: Indices, count: int) -> Indices:
    return pairs.min(axis=-1) * count + pairs.max(axis=-1)


def _rigid_bodies(model: Model) -> Indices:
    """(nodes,) the node at the head of each node's chain of rigid links."""
    heads = np.arange(len(model.nodes))
    heads[model.rigid_links[:, 1]] = model.rigid_links[:, 0]
    for _ in range(len(model.rigid_links).bit_length()):
        heads = heads[heads]
    return heads


def _share_a_shell(ends: Indices, corners: Indices, count: int) -> Mask:
    """(beams,) whether `ends` (beams, 2) are two of the `corners` (shells, 4) of one shell."""
    used = np.bincount(ends.ravel(), minlength=count) > 0
    pairs = corners[used[corners].sum(axis=1) > 1][:, np.transpose(np.triu_indices(4, 1))]
    return np.isin(_pair_keys(ends, count), _pair_keys(pairs, count)) & (ends[:, 0] != ends[:, 1])
