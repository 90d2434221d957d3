"""A hollow hat of mat that is bent round a corner, in CalculiX's S8R shells.

Two straight legs meet on a mitre. One is held at its far end, and a couple acts on the other.
"""

from dataclasses import dataclass
from math import cos, radians, sin, tan

import numpy as np
from fem_support.decks import calculix
from seat_model import Shells, divided, mirrored

MODULUS = 6400.0  # MPa
_POISSON = 0.164
_LEG = 400.0  # mm
_PLATING = (300.0, 6.0)  # its width and its thickness
_MOMENT = 1e6  # N.mm
_SIZE = 10.0  # mm, near the corner


@dataclass(frozen=True)
class HatCorner:
    """Sizes in mm between the middles of the walls, and the turn in degrees."""

    height: float
    width: float
    wall: float
    crown: float
    turn: float
    knee: float = 0.0

    @property
    def beam_stress(self):
        """In the crown, by beam theory."""
        webs = 2 * self.wall * self.height
        areas = np.array([np.prod(_PLATING), webs, self.width * self.crown])
        levels = self.height * np.array([0, 0.5, 1])
        neutral = areas @ levels / areas.sum()
        inertia = areas @ (levels - neutral) ** 2 + webs * self.height**2 / 12
        return _MOMENT * (self.height - neutral) / inertia


def _mesh(corner):
    """Return the shells, and the thickness of each set of them."""
    half = radians(corner.turn) / 2
    height = corner.height
    edge = corner.width / 2

    def place(leg, x, along, up):
        along = along + up * tan(half) * (1 - along / _LEG)
        return x, leg * (along * cos(half) - up * sin(half)), along * sin(half) + up * cos(half)

    stretches = {
        "NEAR": divided([0, height + 50], _SIZE),
        "FAR": divided([height + 50, _LEG], 5 * _SIZE),
    }
    zs = divided([0, height], _SIZE)
    inside = mirrored(divided([0, edge], _SIZE))
    xs = np.union1d(inside, mirrored(divided([edge, _PLATING[0] / 2], 4 * _SIZE)))
    shells = Shells()
    for leg in (-1, 1):
        for name, ss in stretches.items():
            for x in (-edge, edge):
                shells.add(f"WEB{name}", lambda s, z, leg=leg, x=x: place(leg, x, s, z), ss, zs)
            shells.add(f"CROWN{name}", lambda x, s, leg=leg: place(leg, x, s, height), inside, ss)
            shells.add("PLATING", lambda x, s, leg=leg: place(leg, x, s, 0), xs, ss)
    thicknesses = {"WEBNEAR": corner.wall + corner.knee, "WEBFAR": corner.wall}
    thicknesses |= {"CROWNNEAR": corner.crown, "CROWNFAR": corner.crown, "PLATING": _PLATING[1]}
    if corner.knee:
        shells.add("MITRE", lambda x, z: place(1, x, 0, z), inside, zs)
        thicknesses["MITRE"] = corner.knee
    return shells, thicknesses


def _deck(corner):
    shells, thicknesses = _mesh(corner)
    half = radians(corner.turn) / 2
    x, y, z = np.array(list(shells.nodes)).T
    at_an_end = np.isclose(np.abs(y) * cos(half) + z * sin(half), _LEG, atol=0.05)
    up = z * cos(half) - np.abs(y) * sin(half)
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{number}, {x:.3f}, {y:.3f}, {z:.3f}" for (x, y, z), number in shells.nodes.items()]
    lines += [*shells.cards, "*MATERIAL, NAME=MAT", "*ELASTIC", f"{MODULUS}, {_POISSON}"]
    for name, thickness in thicknesses.items():
        lines += [f"*SHELL SECTION, ELSET={name}, MATERIAL=MAT", f"{thickness:g}"]
    lines += ["*BOUNDARY", *(f"{node + 1}, 1, 3" for node in np.flatnonzero(at_an_end & (y < 0)))]
    lines += ["*STEP", "*STATIC", "*CLOAD"]
    is_loaded = at_an_end & (y > 0) & (np.abs(x) <= corner.width / 2 + 0.01)
    for level, sign in ((corner.height, -1), (0, 1)):
        nodes = np.flatnonzero(is_loaded & np.isclose(up, level, atol=0.05)) + 1
        each = sign * _MOMENT / corner.height / len(nodes)
        lines += [f"{n}, 2, {each * cos(half):.3f}\n{n}, 3, {each * sin(half):.3f}" for n in nodes]
    lines += ["*EL PRINT, ELSET=WEBNEAR", "S", "*EL PRINT, ELSET=CROWNNEAR", "S", "*END STEP", ""]
    return "\n".join(lines)


def concentration(corner, folder):
    """Return the highest von Mises stress in the plane of an element, over that of beam theory."""
    blocks = calculix(_deck(corner), folder).stresses
    stress = np.concatenate(blocks).reshape(-1, 8, 6).mean(axis=1)
    direct = stress[:, :3]
    differences = ((direct - np.roll(direct, 1, axis=1)) ** 2).sum(axis=1)
    von_mises = np.sqrt(differences / 2 + 3 * (stress[:, 3:] ** 2).sum(axis=1))
    return von_mises.max() / corner.beam_stress
