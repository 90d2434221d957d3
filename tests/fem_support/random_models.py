"""A seeded random structure with every feature in it, and other ways to describe the same one."""

from dataclasses import replace

import numpy as np

from fem_support.models import CARBON, STEEL, chain, join, patch, split, turn_vectors
from hullproof.fem import (
    Assembly,
    Beams,
    Laminate,
    LoadCase,
    Material,
    Model,
    Ply,
    Shells,
    Springs,
    Strengths,
    profiles,
    solve_buckling,
    solve_static,
    solve_vibration,
)


def in_units(material: Material, length: float, force: float) -> Material:
    """Return the material where lengths and forces read `length` and `force` times as much.

    Time stays in seconds.
    """
    stress = force / length**2
    moduli = ("modulus_1", "modulus_2", "shear_modulus_12", "shear_modulus_13", "shear_modulus_23")
    strengths = Strengths(
        **{name: value and value * stress for name, value in vars(material.strengths).items()}
    )
    scaled = {name: getattr(material, name) * stress for name in moduli}
    return replace(
        material, density=material.density * force / length**4, strengths=strengths, **scaled
    )


def random_structure(seed: int, length: float = 1.0, force: float = 1.0) -> tuple[Model, LoadCase]:
    """Return a warped, unsymmetric, stiffened panel, and loads of every kind.

    It has a post, a link, springs and a hinge.
    """
    rng = np.random.default_rng(seed)
    steel = in_units(STEEL, length, force)
    carbon = in_units(CARBON, length, force)
    plies = [Ply(carbon, length * rng.uniform(1, 3), rng.uniform(-90, 90)) for _ in range(3)]
    laminates = [Laminate(plies, length * rng.uniform(-3, 3)), Laminate.plate(steel, 5 * length)]
    surface = patch(6, 4, lambda r, s: (900 * r, 600 * s, 90 * np.sin(2 * r + s) * s))
    model = join(
        (surface[:12], laminates[0]), (surface[12:], laminates[1]), direction=(1.0, 0.2, 0.1)
    )
    model = split(model, rng.choice(24, 6, replace=False))
    grid = np.arange(35).reshape(7, 5)
    nodes = model.nodes + rng.uniform(-1, 1, (35, 3)) * [20, 20, 3]
    post = nodes[17] + [0, 1e-7, 250]
    arm = nodes[34] + [40, 30, 60]

    sizes = {"height": 40 * length, "width": 25 * length, "web": 4 * length, "flange": 5 * length}
    releases = np.zeros((7, 2, 6), dtype=bool)
    releases[2, 1, 4] = True
    offsets = np.vstack([rng.uniform(-8, 8, (6, 2, 3)), np.zeros((1, 2, 3))])
    orientation = [(0.0, 0.2, 1.0)] * 6 + [(1.0, 0.3, 0.0)]
    model = Model(
        length * np.vstack([nodes, post, arm]),
        quads=model.quads,
        triangles=model.triangles,
        beams=Beams(
            [*chain(grid[:, 2]), (17, 35)],
            [0] * 6 + [1],
            orientation,
            length * offsets,
            releases=releases,
        ),
        laminates=laminates,
        beam_sections=[profiles.angle(steel, **sizes), profiles.channel(steel, **sizes)],
        rigid_links=[(34, 36)],
        springs=Springs(
            [(30, -1), (35, 32)], np.repeat([200 * force / length, 1e6 * force * length], 3)
        ),
        point_masses=rng.uniform(0, 1e-4, 37) * force / length,
    )
    loads = LoadCase(
        nodal=rng.normal(size=(37, 6)) * np.repeat([40 * force, 900 * force * length], 3),
        pressure=rng.normal(size=model.shell_count) * 2e-3 * force / length**2,
        traction=np.array([-0.02, 0, 0]) * force / length**2,
        line_loads=rng.normal(size=(7, 2, 3)) * force / length,
        gravity=rng.normal(size=3) * 9810 * length,
    )
    return model.hold(grid[0]).hold(grid[3, 0], "pinned"), loads


def turned(
    model: Model, loads: LoadCase, matrix: np.ndarray, shift: np.ndarray
) -> tuple[Model, LoadCase]:
    quads, triangles = (
        Shells(s.nodes, s.section, s.direction @ matrix.T) for s in (model.quads, model.triangles)
    )
    old = model.beams
    beams = Beams(
        old.nodes,
        old.section,
        old.orientation @ matrix.T,
        old.offsets @ matrix.T,
        releases=old.releases,
    )
    vectors = {
        name: turn_vectors(getattr(loads, name), matrix)
        for name in ("nodal", "traction", "line_loads", "gravity")
    }
    moved = replace(
        model, nodes=model.nodes @ matrix.T + shift, quads=quads, triangles=triangles, beams=beams
    )
    return moved, replace(loads, **vectors)


def renumbered(
    model: Model, loads: LoadCase, seed: int
) -> tuple[Model, LoadCase, dict[str, np.ndarray]]:
    """Nodes and elements shuffled, ids with gaps, and each shell started at another corner.

    Also the shuffles.
    """
    rng = np.random.default_rng(seed)
    nodes, quads, triangles, beams = (
        rng.permutation(len(p)) for p in (model.nodes, model.quads, model.triangles, model.beams)
    )
    new = np.argsort(nodes)

    def shuffled(shells: Shells, order: np.ndarray) -> Shells:
        corners = [np.roll(row, rng.integers(4)) for row in new[shells.nodes[order]]]
        return Shells(corners, shells.section[order], shells.direction[order])

    old = model.beams
    shells = np.concatenate([quads, len(quads) + triangles])
    parts = (new[old.nodes], old.section, old.orientation, old.offsets)
    model = replace(
        model,
        nodes=model.nodes[nodes],
        node_ids=7 * nodes + 100,
        held=model.held[nodes],
        point_masses=model.point_masses[nodes],
        quads=shuffled(model.quads, quads),
        triangles=shuffled(model.triangles, triangles),
        beams=Beams(*(part[beams] for part in parts), releases=old.releases[beams]),
        rigid_links=new[model.rigid_links],
        springs=Springs(np.append(new, -1)[model.springs.nodes], model.springs.stiffness),
    )
    loads = replace(
        loads,
        nodal=loads.nodal[nodes],
        pressure=loads.pressure[shells],
        line_loads=loads.line_loads[beams],
    )
    return model, loads, {"nodes": nodes, "shells": shells, "beams": beams}


def answers(model: Model, loads: LoadCase) -> dict[str, np.ndarray]:
    """Every physical result, split so that each array has one unit."""
    system = Assembly(model).factorise()
    static = solve_static(system, loads)
    return {
        "translations": static.displacements[:, :3],
        "rotations": static.displacements[:, 3:],
        "reaction forces": static.reactions[:, :3],
        "reaction moments": static.reactions[:, 3:],
        "shell forces": static.shell_forces[:, [0, 1, 2, 6, 7]],
        "shell moments": static.shell_forces[:, 3:6],
        "shell utilisation": static.shell_utilisation("tsai-wu"),
        "shell interlaminar": static.interlaminar_utilisation(),
        "beam forces": static.beam_diagrams(4)[..., :3],
        "beam moments": static.beam_diagrams(4)[..., 3:],
        "factors": solve_buckling(system, static, count=3, tolerance=1e-7).factors,
        "frequencies": solve_vibration(system, count=3, tolerance=1e-7).frequencies,
        "mass": np.array([system.assembly.mass]),
    }


def assert_close(found, expected, tolerance: float = 1e-8, name: str = "") -> None:
    """Equal to within a share of the largest expected value."""
    np.testing.assert_allclose(
        found, expected, rtol=0, atol=tolerance * np.abs(expected).max(), err_msg=name
    )
