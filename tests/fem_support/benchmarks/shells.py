"""Isotropic shells."""

import numpy as np

from fem_support.benchmarks.registry import (
    MACNEAL,
    OBSTACLES,
    REFINED,
    Comparison,
    Comparisons,
    benchmark,
)
from fem_support.models import (
    STEEL,
    centres,
    edge_supports,
    jiggle,
    join,
    node,
    panel,
    patch,
    plate,
    sheet,
    split,
    strains_at,
    where,
)
from hullproof.fem import Laminate, LoadCase, Model, solve_static

FLAT = "uz rx ry"


def tip_motion(model: Model, tip: np.ndarray, width: float, dof: int) -> float:
    """Mean motion of an end under a unit load spread over it, both in one degree of freedom."""
    load = np.eye(6)[dof] / width
    result = solve_static(model, LoadCase.on_edges(model, tip, force=load[:3], moment=load[3:]))
    return result.displacements[tip, dof].mean()


@benchmark(4, "Straight cantilever", f"{MACNEAL}; the twist is St-Venant's, T L/(G J)")
def straight_cantilever() -> Comparisons:
    """A strip of 6 × 0.2, with t 0.1, E 1e7 and ν 0.3, carries a unit load at its tip. In the
    distorted meshes the five inner cross lines lean by 45°, either all one way or alternately. On
    those 6 × 1 meshes the element is far too stiff when it bends in its own plane. So that bending
    is tested only on the finer meshes.
    """

    def tip(lean: list[int], parts: int, dof: int) -> float:
        def place(r, s):
            return 6 * r + 0.2 * (s - 0.5) * np.interp(6 * r, range(7), [0, *lean, 0]), 0.2 * s, 0

        model = join((patch(6 * parts, parts, place), sheet(1e7, 0.3, 0.1)))
        return tip_motion(model.hold(where(model, x=0)), where(model, x=6), 0.2, dof)

    for dof, (name, reference, tolerance) in enumerate(
        [("u", 3e-5, 0.01), ("v", 0.1081, 0.02), ("w", 0.4321, 0.03), ("twist", 0.0341, 0.15)]
    ):
        yield Comparison(name, "6 × 1", reference, tip([0] * 5, 1, dof), tolerance)
    for form, lean in (("parallelograms", [1] * 5), ("trapezoids", [1, -1, 1, -1, 1])):
        yield Comparison("w", f"6 × 1 {form}", 0.4321, tip(lean, 1, 2), 0.05)
        yield Comparison("v", f"24 × 4 {form}", 0.1081, tip(lean, 4, 1), 0.03)


@benchmark(5, "Curved cantilever", MACNEAL)
def curved_cantilever() -> Comparisons:
    """A quarter ring has radii of 4.12 and 4.32, with t 0.1, E 1e7 and ν 0.25. A unit load acts at
    its tip, first in its plane and then out of it.
    """
    ring = patch(
        12,
        1,
        lambda r, s: (
            (4.32 - s / 5) * np.cos(r * np.pi / 2),
            (4.32 - s / 5) * np.sin(r * np.pi / 2),
            0,
        ),
    )
    model = join((ring, sheet(1e7, 0.25, 0.1)))
    model = model.hold(where(model, y=0))
    yield Comparison("v", "12 × 1", 0.08734, tip_motion(model, where(model, x=0), 0.2, 1), 0.03)
    yield Comparison("w", "12 × 1", 0.5022, tip_motion(model, where(model, x=0), 0.2, 2), 0.05)


@benchmark(6, "Twisted cantilever", MACNEAL)
def twisted_cantilever() -> Comparisons:
    """A strip of 12 × 1.1, with t 0.32, E 29e6 and ν 0.22, twists through 90° from root to tip. It
    carries unit loads at its tip.
    """

    def place(r, s):
        return (
            12 * r,
            1.1 * (s - 0.5) * np.cos(r * np.pi / 2),
            1.1 * (s - 0.5) * np.sin(r * np.pi / 2),
        )

    model = join((patch(12, 2, place), sheet(29e6, 0.22, 0.32)))
    model = model.hold(where(model, x=0))
    yield Comparison("w", "12 × 2", 0.005424, tip_motion(model, where(model, x=12), 1.1, 2), 0.02)
    yield Comparison("v", "12 × 2", 0.001754, tip_motion(model, where(model, x=12), 1.1, 1), 0.02)


def cylinder(radius: float, length: float, degrees: float, count: int, laminate: Laminate) -> Model:
    """Return part of a cylinder about x.

    It has a diaphragm at x = 0, and symmetry at its other end and along its crown.
    """
    angle = np.radians(degrees)
    surface = patch(
        count,
        count,
        lambda r, s: (length * r, radius * np.sin(angle * s), radius * np.cos(angle * s)),
    )
    model = join((surface, laminate))
    model = model.hold(where(model, x=0), "uy uz rx").hold(where(model, x=length), "symmetry-x")
    return model.hold(where(model, y=0), "symmetry-y")


@benchmark(7, "Scordelis-Lo roof", OBSTACLES)
def roof() -> Comparisons:
    """A cylindrical roof has a radius of 25 and a length of 50, and reaches 40° to each side. It
    has t 0.25, E 4.32e8 and ν 0, and weighs 90 for each unit of area.
    """
    model = cylinder(25, 25, 40, 16, sheet(4.32e8, 0, 0.25))
    moved = solve_static(model, LoadCase(traction=(0, 0, -90))).displacements
    edge = node(model, x=25, y=25 * np.sin(np.radians(40)))
    yield Comparison(
        "w at the middle of the free edge", "quarter, 16 × 16", -0.3024, moved[edge, 2], 0.02
    )


@benchmark(
    8,
    "Hemisphere with a hole",
    f"Model: {MACNEAL}, who give 0.094. Value: mesh refinement in OpenSees 3.7.1",
)
def hemisphere() -> Comparisons:
    """A hemisphere of radius 10 has a hole of 18°, with t 0.04, E 6.825e7 and ν 0.3. A quarter of
    it is modelled, and is pulled and pushed by unit loads.
    """

    def place(r, s):
        ring = 10 * np.cos(np.radians(72) * s)
        return (
            ring * np.cos(r * np.pi / 2),
            ring * np.sin(r * np.pi / 2),
            10 * np.sin(np.radians(72) * s),
        )

    model = join((patch(16, 16, place), sheet(6.825e7, 0.3, 0.04)))
    loaded = [node(model, 10, 0, 0), node(model, 0, 10, 0)]
    model = (
        model.hold(where(model, x=0), "symmetry-x")
        .hold(where(model, y=0), "symmetry-y")
        .hold(loaded[0], "uz")
    )
    moved = solve_static(
        model, LoadCase.on_nodes(model, loaded, force=[(1, 0, 0), (0, -1, 0)])
    ).displacements
    yield Comparison("u under the load", "quarter, 16 × 16", 0.0936, moved[loaded[0], 0], 0.02)


@benchmark(9, "Pinched cylinder", OBSTACLES)
def pinched_cylinder() -> Comparisons:
    """A cylinder of radius 300 and length 600, with t 3, E 3e6 and ν 0.3, ends on two diaphragms.
    Two opposed unit loads pinch it.
    """
    model = cylinder(300, 300, 90, 32, sheet(3e6, 0.3, 3))
    model = model.hold(where(model, z=0), "symmetry-z")
    top = node(model, x=300, y=0)
    moved = solve_static(model, LoadCase.on_nodes(model, top, force=(0, 0, -0.25))).displacements
    yield Comparison("w under the load", "eighth, 32 × 32", -1.8248e-5, moved[top, 2], 0.03)


@benchmark(10, "Locking sweep", "Navier's series for a plate with first-order shear")
def locking_sweep() -> Comparisons:
    """A simply supported unit square, with E 1e7 and ν 0.3, carries a uniform pressure q. It is
    made ever thinner, to show that the element does not lock. In the distorted mesh, the inner
    nodes are shifted by up to 0.2 of a cell.
    """
    for t, reference in (
        (0.1, 0.00427284),
        (0.01, 0.00406446),
        (0.001, 0.00406237),
        (0.0001, 0.00406235),
    ):
        laminate = sheet(1e7, 0.3, t)
        rigidity = 1e7 * t**3 / (12 * (1 - 0.3**2))
        regular = edge_supports(plate(1, 1, 16, 16, laminate))
        centre = node(regular, 0.5, 0.5)
        for mesh, model in (("16 × 16", regular), ("distorted", jiggle(regular, 0.2 / 16))):
            result = solve_static(model, LoadCase(pressure=1))
            yield Comparison(
                f"w D/q, t {t}", mesh, reference, result.displacements[centre, 2] * rigidity, 0.01
            )
            yield Comparison(
                f"Mx/q, t {t}",
                mesh,
                0.047886,
                strains_at(result, centre) @ laminate.stiffness[3],
                0.02,
            )
        moved = solve_static(split(regular), LoadCase(pressure=1)).displacements
        yield Comparison(
            f"w D/q, t {t}", "512 triangles", reference, moved[centre, 2] * rigidity, 0.03
        )


@benchmark(11, "Cook's membrane", "Mesh refinement in OpenSees 3.7.1")
def cook_membrane() -> Comparisons:
    """A tapered panel has its corners at (0, 0), (48, 44), (48, 60) and (0, 44), with t 1, E 1 and
    ν 1/3. It carries a unit shear load on its tip.
    """
    model = join(
        (patch(8, 8, lambda r, s: (48 * r, 44 * r + s * (44 - 28 * r), 0)), sheet(1, 1 / 3, 1))
    )
    model = model.hold(where(model), FLAT).hold(where(model, x=0), "ux uy")
    moved = solve_static(
        model, LoadCase.on_edges(model, where(model, x=48), force=(0, 1 / 16, 0))
    ).displacements
    yield Comparison("v at (48, 52)", "8 × 8", 23.96, moved[node(model, 48, 52), 1], 0.02)


@benchmark(12, "Shallow web in pure bending", "Beam theory, which is exact here: v = σ L²/(E h)")
def shallow_web() -> Comparisons:
    """A steel web of 6000 × 600 × 10 is bent in its own plane, to ±100 MPa at its edges."""
    for deep in (1, 2, 3):
        model = plate(6000, 600, 10 * deep, deep, Laminate.plate(STEEL, 10))
        model = (
            model.hold(where(model), FLAT)
            .hold(where(model, x=0), "ux")
            .hold(node(model, 0, 0), "uy")
        )
        load = LoadCase.on_edges(
            model, where(model, x=6000), force=lambda p: (1 - p[:, 1:2] / 300) * [1000, 0, 0]
        )
        result = solve_static(model, load)
        mesh = f"{10 * deep} × {deep}"
        yield Comparison("tip v", mesh, 29.126, result.displacements[node(model, 6000, 0), 1], 0.01)
        for y, reference in ((0, 100), (600, -100)):
            stress = model.laminates[0].ply_stresses(strains_at(result, node(model, 3000, y)))[
                0, 0, 0
            ]
            yield Comparison(f"σx at y = {y}", mesh, reference, stress, 0.01)


@benchmark(13, "Raasch hook", f"Model: Abaqus Benchmarks Manual 2.3.6. Value: {REFINED}")
def raasch_hook() -> Comparisons:
    """A strip 20 wide, with t 2, E 3300 and ν 0.35, curves through 60° at a radius of 14. It then
    curves the other way, through 150° at a radius of 46. It carries a unit load at its tip.
    """
    turn = np.radians(60)

    def second(r, s):
        heading = turn - np.radians(150) * r
        return (
            60 * np.sin(turn) - 46 * np.sin(heading),
            14 - 60 * np.cos(turn) + 46 * np.cos(heading),
            20 * s,
        )

    strip = sheet(3300, 0.35, 2)
    first = patch(8, 10, lambda r, s: (14 * np.sin(turn * r), 14 - 14 * np.cos(turn * r), 20 * s))
    model = join((first, strip), (patch(64, 10, second), strip))
    model = model.hold(where(model, x=0, y=0))
    (x, y, _) = second(1, 0)
    moved = solve_static(
        model, LoadCase.on_edges(model, where(model, x, y), force=(0, 0, 1 / 20))
    ).displacements
    yield Comparison(
        "w at the middle of the tip", "10 × (8 + 64)", 5.0, moved[node(model, x, y, 10), 2], 0.03
    )


@benchmark(14, "Z-section under torsion", "NAFEMS LE5; shell models converge to about -111")
def z_section() -> Comparisons:
    """A Z-section is 10 m long, with a web of 2 m and flanges of 1 m. It has t 0.1 m, E 210 GPa and
    ν 0.3. A force of 0.6 MN on the end of each flange twists it.
    """
    wall = sheet(210000, 0.3, 0.1)
    along = (10, 0, 0)
    parts = [((0, -1, -1), (0, 0, 1), 2), ((0, -1, 0), (0, 2, 0), 4), ((0, 1, 0), (0, 0, 1), 2)]
    model = join(*((panel(start, along, side, 16, count), wall) for start, side, count in parts))
    model = model.hold(where(model, x=0), "pinned")
    up, down = (
        LoadCase.on_edges(model, where(model, x=10, y=y), force=(0, 0, 0.6 * y)) for y in (1, -1)
    )
    flange = np.flatnonzero(np.isclose(centres(model)[:, 1], 1))
    strains = strains_at(solve_static(model, up + down), node(model, 2.5, 1, 1), flange)
    yield Comparison(
        "mid-surface σx at (2.5, 1, 1)", "16 × 8", -108, strains @ wall.stiffness[0] / 0.1, 0.04
    )
