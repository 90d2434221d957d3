"""Beams and built-up sections."""

from dataclasses import replace

import numpy as np

from fem_support.benchmarks.registry import Comparison, Comparisons, benchmark
from fem_support.models import STEEL, chain, join, member, node, panel, plate, where
from hullproof.fem import Beams, Laminate, LoadCase, Material, Model, profiles, solve_static


@benchmark(22, "Timoshenko cantilever", "P L/(E A); P L³/(3 E I) + P L/(5/6 G A); T L/(G J)")
def timoshenko_cantilever() -> Comparisons:
    """A steel cantilever is 400 long, 50 wide and 200 deep. Its tip carries forces of 1e4 and a
    torque of 1e6.
    """
    for count in (1, 10):
        model = member(400, count, profiles.rectangle(STEEL, height=200, width=50)).hold(0)
        tip = solve_static(
            model, LoadCase.on_nodes(model, count, force=1e4, moment=(1e6, 0, 0))
        ).displacements[-1]
        references = {"u": 0.00194175, "v": 0.503146, "w": 0.0371262, "twist": 7.19133e-4}
        for (name, reference), value in zip(references.items(), tip, strict=False):
            yield Comparison(name, f"{count} long", reference, value, 1e-5)


@benchmark(
    23,
    "Eccentric stiffener",
    "Beam theory for the combined section: neutral axis -24.828, I 1.135316e7",
)
def eccentric_stiffener() -> Comparisons:
    """A cantilever plate of 4000 × 400 × 10, with E 206000 and ν 0, has a bar of 150 × 12 beneath
    it, on the same nodes. It carries either a pure moment of 1e7 or a force of 1000 at its tip.
    """
    material = Material.isotropic("steel without contraction", 206000, 0)
    laminate = Laminate.plate(material, 10)
    bar = profiles.flat(material, height=150, thickness=12)
    model = plate(4000, 400, 20, 4, laminate)
    beams = Beams(chain(where(model, y=200)), orientation=(0, 0, -1), offsets=(0, 0, -5))
    model = replace(model, beams=beams, beam_sections=[bar]).hold(where(model, x=0))
    tip = node(model, 4000, 200)
    moment = LoadCase.on_edges(
        model, where(model, x=4000), force=(87473.74 / 400, 0, 0), moment=(0, 29360.4 / 400, 0)
    )
    moment += LoadCase.on_nodes(model, tip, force=(-87473.74, 0, 0), moment=(0, 9970639.6, 0))
    bent, pushed = solve_static(model, [moment, LoadCase.on_nodes(model, tip, force=(0, 0, -1000))])
    yield Comparison("moment: tip w", "20 × 4", -34.206, bent.displacements[tip, 2], 0.002)
    yield Comparison("moment: tip u", "20 × 4", 0.42463, bent.displacements[tip, 0], 0.002)
    yield Comparison(
        "moment: σx, plate top",
        "20 × 4",
        26.27,
        laminate.ply_stresses(bent.shell_strains)[..., 0].max(),
        0.002,
    )
    yield Comparison(
        "moment: σx, bar bottom",
        "20 × 4",
        -114.66,
        bar.stresses(bent.beam_forces)[..., 0].min(),
        0.002,
    )
    yield Comparison("force: tip w", "20 × 4", -9.15, pushed.displacements[tip, 2], 0.01)


@benchmark(24, "Grillage", "OpenSees 3.7.1, with exact Timoshenko beams")
def grillage() -> Comparisons:
    """Two steel girders of 200 × 40 span 4000. Three beams of 120 × 60 cross them, and span 3000. A
    force of 5e4 acts on one crossing.
    """
    points = [
        (x, y, 0)
        for x in range(0, 5000, 1000)
        for y in range(0, 4000, 1000)
        if x % 4000 or y % 3000
    ]
    model = Model(points)
    girders = np.concatenate([chain(where(model, y=y)) for y in (1000, 2000)])
    beams = np.concatenate([chain(where(model, x=x)) for x in (1000, 2000, 3000)])
    sections = [
        profiles.rectangle(STEEL, height=200, width=40),
        profiles.rectangle(STEEL, height=120, width=60),
    ]
    model = replace(
        model, beams=Beams([*girders, *beams], [0] * 8 + [1] * 9), beam_sections=sections
    )
    model = model.hold(where(model, x=(0, 4000)), "pinned").hold(
        where(model, y=(0, 3000)), "pinned"
    )
    w = solve_static(
        model, LoadCase.on_nodes(model, node(model, 1000, 1000), force=(0, 0, -5e4))
    ).displacements[:, 2]
    yield Comparison("w under the load", "1 per bay", -2.31337, w[node(model, 1000, 1000)], 0.002)
    yield Comparison("w at (3000, 2000)", "1 per bay", -1.13505, w[node(model, 3000, 2000)], 0.002)


@benchmark(25, "Box girder in pure bending", "Beam theory: neutral axis 875, I 1.046667e11")
def box_girder() -> Comparisons:
    """A steel box of 12000 × 4000 × 2000 carries a moment of 1e10. Its bottom is 14 thick, its deck
    10 and its sides 8.
    """
    # A corner, the side from it, elements, thickness, and the plane that the wall lies in.
    walls = [
        ((0, -2000, 0), (0, 4000, 0), 8, 14, {"z": 0}),
        ((0, 2000, 0), (0, 0, 2000), 4, 8, {"y": 2000}),
        ((0, 2000, 2000), (0, -4000, 0), 8, 10, {"z": 2000}),
        ((0, -2000, 2000), (0, 0, -2000), 4, 8, {"y": -2000}),
    ]
    model = join(
        *(
            (panel(at, (12000, 0, 0), side, 24, n), Laminate.plate(STEEL, t))
            for at, side, n, t, _ in walls
        )
    )
    model = model.hold(where(model, x=0), "symmetry-x").hold(where(model, 0, 0, (0, 2000)), "uy")
    model = model.hold(node(model, 0, 0, 0), "uz")
    load = LoadCase()

    def stress(points):
        return 1e10 * (points[:, 2:] - 875) / 1.046667e11 * [1, 0, 0]

    for *_, thickness, plane in walls:
        load += thickness * LoadCase.on_edges(model, where(model, x=12000, **plane), force=stress)
    result = solve_static(model, load)
    mesh = "24 × (8 + 4 + 8 + 4)"
    w = result.displacements[:, 2]
    forces = result.shell_forces[:, 0]
    yield Comparison("deck σx", mesh, 107.48, forces[model.shell_sections == 2].max() / 10, 0.005)
    yield Comparison("bottom σx", mesh, -83.60, forces[model.shell_sections == 0].min() / 14, 0.005)
    yield Comparison(
        "w, end to end",
        mesh,
        -33.393,
        w[node(model, 12000, 2000, 0)] - w[node(model, 0, 2000, 0)],
        0.005,
    )
    yield Comparison("mass", mesh, 12.0576, result.assembly.mass, 1e-9)
