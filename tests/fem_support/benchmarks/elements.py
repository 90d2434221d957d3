"""Patch tests and rigid-body modes."""

from dataclasses import replace

import numpy as np

from fem_support.benchmarks.registry import MACNEAL, Comparison, Comparisons, benchmark
from fem_support.models import rotation, sheet, split, turn_vectors
from hullproof.fem import Assembly, Beams, LoadCase, Material, Model, Shells, profiles, solve_static

OUTER = [(0, 0), (0.24, 0), (0.24, 0.12), (0, 0.12)]
INNER = [(0.04, 0.02), (0.18, 0.03), (0.16, 0.08), (0.08, 0.08)]
QUADS = [(4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
PATCH = sheet(1e6, 0.25, 0.001)


def patch_results(field):
    """Yield each form of the patch: its name, its inner nodes' error, and its Gauss strains."""
    nodes = np.pad(OUTER + INNER, ((0, 0), (0, 1)))
    exact = np.stack(np.broadcast_arrays(*field(nodes[:, 0], nodes[:, 1])), axis=1)
    forms = {"5 quads": [], "10 triangles": slice(None), "mixed, turned in space": [1, 3]}
    for name, cut in forms.items():
        turn = rotation(3) if "turned" in name else np.eye(3)
        model = Model(nodes @ turn.T, quads=Shells(QUADS, 0, turn[:, 0]), laminates=[PATCH])
        model = split(model, cut).hold([0, 1, 2, 3])
        moved = turn_vectors(exact, turn)
        result = solve_static(model, LoadCase(displacements=moved * model.held))
        strains = (result.assembly.gauss_strains @ result.displacements.ravel()).reshape(-1, 8)
        yield name, abs(result.displacements - moved).max() / abs(moved).max(), strains


def furthest(values: np.ndarray, reference: float) -> float:
    return values.flat[abs(values - reference).argmax()]


@benchmark(1, "Membrane patch", f"Exact constant strain; the mesh is from {MACNEAL}")
def membrane_patch() -> Comparisons:
    """Five distorted elements fill a rectangle of 0.24 × 0.12, with t 0.001, E 1e6 and ν 0.25. The
    outer corners are moved by u = 0.001 (x + y/2) and v = 0.001 (y + x/2), so the strain should be
    the same everywhere. The worst Gauss point is shown.
    """
    for mesh, error, strains in patch_results(
        lambda x, y: (1e-3 * (x + y / 2), 1e-3 * (y + x / 2), 0, 0, 0, 0)
    ):
        stress = PATCH.ply_stresses(strains)
        yield Comparison("error of inner nodes", mesh, 0, error, 1e-8, scale=1)
        yield Comparison("σx and σy", mesh, 4000 / 3, furthest(stress[..., :2], 4000 / 3), 1e-8)
        yield Comparison("τxy", mesh, 400, furthest(stress[..., 2], 400), 1e-8)


@benchmark(2, "Bending patch", f"Exact constant curvature; the mesh is from {MACNEAL}")
def bending_patch() -> Comparisons:
    """The patch of benchmark 1 is bent to w = 0.001 (x² + xy + y²)/2, with the slopes that go with
    that shape. The curvature should be the same everywhere.
    """

    def field(x, y):
        return 0, 0, 1e-3 * (x * x + x * y + y * y) / 2, 1e-3 * (y + x / 2), -1e-3 * (x + y / 2), 0

    for mesh, error, strains in patch_results(field):
        forces = strains @ PATCH.stiffness
        top = PATCH.ply_stresses(strains)[:, 0, 1]
        yield Comparison("error of inner nodes", mesh, 0, error, 1e-8, scale=1)
        yield Comparison("Mx and My", mesh, -1e-6 / 9, furthest(forces[:, 3:5], -1e-6 / 9), 1e-8)
        yield Comparison("Mxy", mesh, -1e-7 / 3, furthest(forces[:, 5], -1e-7 / 3), 1e-8)
        yield Comparison(
            "Q, against Mx/0.24", mesh, 0, furthest(forces[:, 6:], 0), 1e-8, scale=1e-6 / 9 / 0.24
        )
        yield Comparison("top σx", mesh, -2 / 3, furthest(top[:, 0], -2 / 3), 1e-8)
        yield Comparison("top τxy", mesh, -0.2, furthest(top[:, 2], -0.2), 1e-8)


@benchmark(3, "Rigid-body modes", "A free body has six motions that strain nothing, and no others")
def rigid_body_modes() -> Comparisons:
    """Three elements are each left free: a warped quad, a triangle, and an angle bar with unequal
    offsets. An eigenvalue of the stiffness counts as zero if it is below 1e-12 of the largest. All
    the others must be above 1e-9 of the largest.
    """
    nodes = np.array([(0, 0, 0), (2, 0, 0.1), (2.4, 1.5, 0), (-0.2, 1, 0.1)])
    base = Model(nodes, laminates=[sheet(1e6, 0.25, 0.05)])
    bar = profiles.angle(
        Material.isotropic("bar", 1e6, 0.25), height=0.3, width=0.2, web=0.04, flange=0.05
    )
    beam = Beams([(0, 1)], 0, (0, 1, 2), [(0.1, 0.2, -0.3), (0, -0.1, 0.2)])
    for mesh, model in {
        "quad": replace(base, quads=Shells([(0, 1, 2, 3)])),
        "triangle": Model(nodes[:3], triangles=Shells([(0, 1, 2)]), laminates=base.laminates),
        "beam": Model(nodes[:2], beams=beam, beam_sections=[bar]),
    }.items():
        stiffness = Assembly(model).stiffness.toarray()
        values = np.linalg.eigvalsh(stiffness)
        largest = values[-1]
        motions = [
            np.hstack(np.broadcast_arrays(m[:3] + np.cross(m[3:], model.nodes), m[3:]))
            for m in np.eye(6)
        ]
        yield Comparison("zero eigenvalues", mesh, 6, (abs(values) < 1e-12 * largest).sum(), 0)
        yield Comparison(
            "positive eigenvalues", mesh, len(values) - 6, (values > 1e-9 * largest).sum(), 0
        )
        yield Comparison(
            "asymmetry", mesh, 0, abs(stiffness - stiffness.T).max() / largest, 1e-12, scale=1
        )
        force = abs(np.reshape(motions, (6, -1)) @ stiffness).max() / largest
        yield Comparison("force in rigid motion", mesh, 0, force, 1e-12, scale=1)
