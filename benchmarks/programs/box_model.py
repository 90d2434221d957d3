"""A stiffened steel box girder, as a model and as a deck that both hullproof and CalculiX read.

The box is 12 m long, 4 m wide and 2 m deep, of 20 mm plate, with a web frame 300 mm deep every 2 m.
One end is clamped and the bottom carries 0.01 MPa. With n divisions, elements are 2000/n mm square;
23 gives 120,060 unknowns.

    python box_model.py DIVISIONS static|buckle|frequency > box.inp
"""

import sys

import numpy as np

from hullproof.fem import Laminate, Material, Model, Shells

MODULUS = 206000.0
POISSON = 0.3
THICKNESS = 20.0
PRESSURE = 0.01
_LOAD = f"*DLOAD\nBOTTOM, P, {PRESSURE}"
STEPS = {
    "static": f"*STATIC\n{_LOAD}\n*NODE PRINT, NSET=EVERY\nU",
    "buckle": f"*BUCKLE\n5\n{_LOAD}",
    "frequency": "*FREQUENCY\n10",
}


def box(divisions: int) -> Model:
    """Return the clamped box, with so many elements in every 2 m."""
    n = divisions
    count = 6 * divisions  # elements along the box, and also round it
    corners = np.array([(-2000, 0), (2000, 0), (2000, 2000), (-2000, 2000), (-2000, 0)])
    ring = np.stack(
        [np.interp(np.arange(count), n * np.array([0, 2, 3, 5, 6]), line) for line in corners.T],
        axis=1,
    )
    inner = (ring - (0, 1000)) * (0.85, 0.7) + (0, 1000)
    stations = np.linspace(0, 12000, count + 1)

    def sweep(xs: np.ndarray, section: np.ndarray) -> np.ndarray:
        return np.column_stack([np.repeat(xs, count), np.tile(section, (len(xs), 1))])

    def between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return the quads that join rings of nodes."""
        return np.stack(
            [first, second, np.roll(second, -1, axis=1), np.roll(first, -1, axis=1)], axis=-1
        ).reshape(-1, 4)

    skin = np.arange((count + 1) * count).reshape(-1, count)
    frames = skin.size + np.arange(6 * count).reshape(-1, count)
    return Model(
        np.vstack([sweep(stations, ring), sweep(stations[n::n], inner)]),
        quads=Shells(np.vstack([between(skin[:-1], skin[1:]), between(frames, skin[n::n])])),
        laminates=[Laminate.plate(Material.isotropic("steel", MODULUS, POISSON), THICKNESS)],
        node_sets={"root": skin[0]},
        element_sets={"bottom": skin[:-1, : 2 * n].ravel()},
    ).hold("root")


def deck(model: Model, step: str) -> str:
    """Return the text of the box's deck, with one of the `STEPS`."""
    lines = ["*NODE, NSET=EVERY"]
    lines += [
        f"{i}, {x:.12g}, {y:.12g}, {z:.12g}" for i, (x, y, z) in enumerate(model.nodes.tolist(), 1)
    ]
    lines += ["*ELEMENT, TYPE=S4, ELSET=PLATING"]
    lines += [
        f"{i}, {a}, {b}, {c}, {d}"
        for i, (a, b, c, d) in enumerate((model.quads.nodes + 1).tolist(), 1)
    ]
    lines += ["*NSET, NSET=ROOT", *(f"{node + 1}," for node in model.node_sets["root"])]
    lines += ["*ELSET, ELSET=BOTTOM", *(f"{quad + 1}," for quad in model.element_sets["bottom"])]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{MODULUS}, {POISSON}", "*DENSITY", "7.85e-9"]
    lines += [
        "*SHELL SECTION, ELSET=PLATING, MATERIAL=STEEL",
        f"{THICKNESS}",
        "*BOUNDARY",
        "ROOT, 1, 6",
    ]
    return "\n".join([*lines, "*STEP", STEPS[step], "*END STEP", ""])


if __name__ == "__main__":
    sys.stdout.write(deck(box(int(sys.argv[1])), sys.argv[2]))
