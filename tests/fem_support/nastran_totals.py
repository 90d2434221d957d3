"""Run by pyNastran's own interpreter: what it makes of a .bdf file, as JSON."""

import json
import sys

import numpy as np
from pyNastran.bdf.bdf import read_bdf
from pyNastran.bdf.mesh_utils.loads import sum_forces_moments
from pyNastran.bdf.mesh_utils.mass_properties import mass_properties


def totals(path):
    model = read_bdf(path, debug=None)
    subcases = []
    for number in sorted(set(model.subcases) - {0}):
        case = model.subcases[number]
        loads, scales, _ = model.get_reduced_loads(case["LOAD"][0])
        force, moment = sum_forces_moments(model, np.zeros(3), case["LOAD"][0], include_grav=False)
        gravity = [
            k * load.scale * load.N
            for load, k in zip(loads, scales, strict=True)
            if load.type == "GRAV"
        ]
        held = [
            (node, dof)
            for spc in model.spcs[case["SPC"][0]]
            for node in spc.node_ids
            for dof in spc.components
        ]
        subcases.append(
            {
                "force": force,
                "moment": moment,
                "gravity": sum(gravity, np.zeros(3)),
                "held": sorted(held),
            }
        )
    shells = [
        element
        for _, element in sorted(model.elements.items())
        if element.type in ("CQUAD4", "CTRIA3")
    ]
    beams = [element for _, element in sorted(model.elements.items()) if element.type == "CBEAM"]
    return {
        "mass": mass_properties(model)[0],
        "subcases": subcases,
        "cards": model.card_count,
        "rejected": len(model.reject_cards),
        "abd": {
            pid: of.get_ABD_matrices() for pid, of in model.properties.items() if of.type == "PCOMP"
        },
        "directions": [model.coords[shell.theta_mcid].i for shell in shells],
        "equations": [
            list(zip(m.node_ids, m.components, m.coefficients, strict=True))
            for m in model.mpcs.get(1, [])
        ],
        "beams": [
            {
                "stiffness": [
                    beam.pid_ref.mid_ref.e * getattr(beam.pid_ref, name)[0]
                    for name in ("A", "i1", "i2", "i12")
                ],
                "shear": [
                    beam.pid_ref.mid_ref.g * beam.pid_ref.A[0] * k
                    for k in (beam.pid_ref.k1, beam.pid_ref.k2)
                ],
                "torsion": beam.pid_ref.mid_ref.g * beam.pid_ref.j[0],
                "y": beam.x,
                "offset": beam.wa,
                "neutral_axis": [beam.pid_ref.n1a, beam.pid_ref.n2a],
                "pins": [beam.pa, beam.pb],
            }
            for beam in beams
        ],
    }


if __name__ == "__main__":
    with open(sys.argv[2], "w") as out:
        json.dump(totals(sys.argv[1]), out, default=lambda array: array.tolist())
