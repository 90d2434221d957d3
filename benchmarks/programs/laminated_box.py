"""The box in sixteen plies of glass, under pressures that differ from case to case.

Prints each case's worst Tsai-Wu utilisation: both faces of every ply, at the centre and corners of
every element.

    python laminated_box.py CASES
"""

import sys
from dataclasses import replace

import numpy as np
from box_model import PRESSURE, box

from hullproof.fem import Laminate, LoadCase, Material, Ply, Strengths, solve_static

GLASS = Material(
    "glass", 38000, 9000, 0.3, 3500, 3500, 3000, strengths=Strengths(800, 500, 35, 120, 50, 30)
)
ANGLES = (0, 45, -45, 90) * 2


def main(count: str) -> None:
    laminate = Laminate([Ply(GLASS, 2.5, angle) for angle in ANGLES + ANGLES[::-1]])
    model = replace(box(23), laminates=[laminate])
    x = model.nodes[model.quads.nodes[model.element_sets["bottom"], 0], 0] / 12000
    waves = (PRESSURE * (1 + np.cos((1 + case / 7) * np.pi * x)) / 2 for case in range(int(count)))
    cases = [LoadCase.on_shells(model, "bottom", pressure=wave) for wave in waves]
    for result in solve_static(model, cases):
        print(result.shell_utilisation("tsai-wu").max())


if __name__ == "__main__":
    main(*sys.argv[1:])
