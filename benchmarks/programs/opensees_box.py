"""The box under pressure in OpenSees. Prints every node's displacement.

python opensees_box.py DIVISIONS [SOLVER]
"""

import sys

import numpy as np
import openseespy.opensees as ops
from box_model import MODULUS, POISSON, PRESSURE, THICKNESS, box


def main(divisions: str, solver: str = "SparseSYM") -> None:
    """Build the box in OpenSees, solve it, and print the displacements."""
    model = box(int(divisions))
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for number, point in enumerate(model.nodes.tolist(), 1):
        ops.node(number, *point)
    for node in model.node_sets["root"].tolist():
        ops.fix(node + 1, *[1] * 6)
    ops.section("ElasticMembranePlateSection", 1, MODULUS, POISSON, THICKNESS, 0.0)
    for number, nodes in enumerate((model.quads.nodes + 1).tolist(), 1):
        ops.element("ASDShellQ4", number, *nodes, 1)

    loaded = model.quads.nodes[model.element_sets["bottom"]]
    forces = np.zeros((len(model.nodes), 6))
    a, b, c, d = model.nodes[loaded].transpose(1, 0, 2)
    np.add.at(forces[:, :3], loaded, PRESSURE * np.cross(c - a, d - b)[:, None] / 8)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node in np.unique(loaded).tolist():
        ops.load(node + 1, *forces[node].tolist())

    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system(solver)
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1):
        sys.exit("OpenSees found no solution.")
    np.savetxt(
        sys.stdout, [ops.nodeDisp(node + 1)[:3] for node in range(len(model.nodes))], fmt="%.6e"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
