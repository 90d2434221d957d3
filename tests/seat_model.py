"""A frame under a pillar in CalculiX's S8R shells, with no help from hullproof.

The frame runs along y, and rises from the pillar by its `slope`. Each end is pushed up by half the
thrust, at the distance that gives the flange its stress. The plating is a free strip, so it hardly
holds the web's foot against turning. The pillar is a square tube of the pipe's area and inertia.
It ends at its own mid-length, and may sway there, so only the frame's flange holds it sideways.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, hypot

import numpy as np
from fem_support.decks import calculix

_PLATING = 600.0  # mm wide
_SHARE = 0.1  # of the load that is applied: CalculiX may miss a factor that is well under 1
_CORNERS_AND_SIDES = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))


@dataclass(frozen=True)
class Detail:
    """Net sizes in mm, as (width, thickness), and loads in N and MPa. A bar of 0 is no seat."""

    web: tuple[float, float]
    flange: tuple[float, float]
    plating: float
    bar: tuple[float, float]
    pipe: tuple[float, float]
    pillar_length: float
    slope: float
    thrust: float
    flange_stress: float

    @property
    def reach(self):
        """From the pillar to each end, where the moment is nothing."""
        height = self.web[0]
        areas = np.array([_PLATING * self.plating, np.prod(self.web), np.prod(self.flange)])
        levels = height * np.array([0, 0.5, 1])
        neutral = areas @ levels / areas.sum()
        inertia = areas @ (levels - neutral) ** 2 + areas[1] * height**2 / 12
        return 2 * self.flange_stress * inertia / (height - neutral) / self.thrust


class Shells:
    """Eight-node shells, which share the nodes that coincide."""

    def __init__(self):
        self.nodes = {}
        self.cards = []
        self.count = 0

    def node(self, *place):
        return self.nodes.setdefault(tuple(round(at, 3) for at in place), len(self.nodes) + 1)

    def add(self, name, place, first, second):
        """Add a grid over two lists of stations. `place` gives x, y and z from one of each."""
        self.cards.append(f"*ELEMENT, TYPE=S8R, ELSET={name}")
        for us in (np.linspace(*ends, 3) for ends in pairwise(first)):
            for vs in (np.linspace(*ends, 3) for ends in pairwise(second)):
                nodes = [self.node(*place(us[i], vs[j])) for i, j in _CORNERS_AND_SIDES]
                self.count += 1
                self.cards.append(", ".join(map(str, [self.count, *nodes])))


def divided(breaks, size):
    ends = pairwise(np.unique(np.round(breaks, 3)))
    return np.unique(np.concatenate([np.linspace(a, b, ceil((b - a) / size) + 1) for a, b in ends]))


def mirrored(stations):
    return np.unique([*-stations, *stations])


def _mesh(detail, size):
    """Return the shells, and the thickness of each set of them."""
    height = detail.web[0] * hypot(1, detail.slope)
    wall = 0.433 * (detail.pipe[0] - detail.pipe[1])  # half the side of the tube
    edge = detail.flange[0] / 2
    bar, seat = detail.bar
    xs = mirrored(divided([0, wall, edge, bar, _PLATING / 2], 2 * size))
    near = divided([0, wall, min(height, 0.9 * detail.reach)], size)
    ys = mirrored(np.union1d(near, divided([near[-1], detail.reach], 3 * size)))
    zs = divided([0, height], size)
    top = height + detail.pillar_length / 2
    shares = np.linspace(0, 1, 7) ** 2

    def within(stations, half):
        return stations[np.abs(stations) <= half + 1e-3]

    def on(x, y, z):
        return x, y, z + abs(y) * detail.slope

    def on_tube(x, y, share):
        return x, y, (1 - share) * on(x, y, height)[2] + share * top

    shells = Shells()
    shells.add("WEB", lambda y, z: on(0, y, z), ys, zs)
    shells.add("PLATING", lambda x, y: on(x, y, 0), xs, ys)
    for side in (-1, 1):
        beyond = ys[side * ys >= wall - 1e-3]
        shells.add("FLANGE", lambda x, y: on(x, y, height), within(xs, edge), beyond)
        at = round(side * wall, 3)
        shells.add("TUBE", lambda x, up, y=at: on_tube(x, y, up), within(xs, wall), shares)
        shells.add("TUBE", lambda y, up, x=at: on_tube(x, y, up), within(ys, wall), shares)
    shells.add("PAD", lambda x, y: on(x, y, height), within(xs, max(edge, wall)), within(ys, wall))
    thicknesses = {"WEB": detail.web[1], "PLATING": detail.plating, "FLANGE": detail.flange[1]}
    thicknesses |= {"TUBE": 0.907 * detail.pipe[1], "PAD": detail.flange[1] + seat}
    if seat:
        shells.add("BARS", lambda x, z: (x, 0, z), within(xs, bar), zs)
        thicknesses["BARS"] = seat
    return shells, thicknesses


def deck(detail, size, steps):
    """Return the input file. `steps` has {load} where the thrust is to act."""
    shells, thicknesses = _mesh(detail, size)
    x, y, z = np.array(list(shells.nodes)).T
    at_end = (np.abs(y) == y.max()) & (x == 0)
    on_foot = (x == 0) & (np.abs(z - np.abs(y) * detail.slope) < 0.01)
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{number}, {x:.3f}, {y:.3f}, {z:.3f}" for (x, y, z), number in shells.nodes.items()]
    lines += [*shells.cards, "*MATERIAL, NAME=STEEL", "*ELASTIC", "206000, 0.3"]
    for name, thickness in thicknesses.items():
        lines += [f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", f"{thickness:g}"]
    lines.append("*BOUNDARY")
    lines += [f"{node + 1}, 1, 1" for node in np.flatnonzero(at_end | on_foot)]
    lines += [f"{node + 1}, 2, 3" for node in np.flatnonzero(z == z.max())]
    each = detail.thrust / at_end.sum()
    load = "\n".join(["*CLOAD", *(f"{node + 1}, 3, {each:.1f}" for node in np.flatnonzero(at_end))])
    return "\n".join([*lines, steps.format(load=load), ""])


def buckling_factor(detail, folder, size=100.0):
    """Return the lowest positive factor on the thrust at which the detail buckles elastically."""
    light = replace(
        detail, thrust=_SHARE * detail.thrust, flange_stress=_SHARE * detail.flange_stress
    )
    printed = calculix(deck(light, size, "*STEP\n*BUCKLE\n4\n{load}\n*END STEP"), folder)
    return _SHARE * min(factor for factor in printed.factors if factor > 0)
