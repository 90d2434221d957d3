"""Buckling and vibration."""

from fem_support.benchmarks.registry import Comparison, Comparisons, benchmark
from fem_support.models import (
    CARBON,
    STEEL,
    edge_supports,
    join,
    member,
    node,
    panel,
    plate,
    stack,
    where,
)
from hullproof.fem import Laminate, LoadCase, Model, profiles, solve_buckling, solve_vibration

CROSS_PLY = stack(CARBON, [0, 90, 90, 0], 4)


def forked(model: Model) -> Model:
    """A beam along x on fork supports."""
    return model.hold([0, len(model.nodes) - 1], "uy uz rx").hold(0, "ux")


def free_in_plane(model: Model) -> Model:
    """A simply supported plate with only its rigid motion held in its plane."""
    model = edge_supports(model, "uz rx", "uz ry")
    return model.hold(0, "ux uy").hold(node(model, model.nodes[:, 0].max(), 0), "uy")


def edge_forces(model: Model, nx: float = 0, ny: float = 0, nxy: float = 0) -> LoadCase:
    """Uniform membrane forces on a rectangular plate, tension positive."""
    (length, width, _) = model.nodes.max(axis=0)
    load = LoadCase()
    for sign, x, y in ((-1, 0, 0), (1, length, width)):
        load += sign * LoadCase.on_edges(model, where(model, x=x), force=(nx, nxy, 0))
        load += sign * LoadCase.on_edges(model, where(model, y=y), force=(nxy, ny, 0))
    return load


def half_waves(model: Model, mode, y: float) -> int:
    w = mode[where(model, y=y), 2]
    w = w[abs(w) > 1e-3 * abs(w).max()]
    return int((w[1:] * w[:-1] < 0).sum()) + 1


@benchmark(26, "Slender beam", "Euler's π² E I/L²; Prandtl's π √(E I G J)/L; π √(E I/m)/(2 L²)")
def slender_beam() -> Comparisons:
    """A steel beam on fork supports is 4000 long, 20 wide and 200 deep."""
    model = forked(member(4000, 16, profiles.rectangle(STEEL, height=200, width=20)))
    thrust = LoadCase.on_nodes(model, 16, force=(-1, 0, 0))
    moment = LoadCase.on_nodes(model, [0, 16], moment=[(0, -1, 0), (0, 1, 0)])
    yield Comparison(
        "critical thrust", "16 long", 16943, solve_buckling(model, thrust).factors[0], 0.01
    )
    yield Comparison(
        "critical moment", "16 long", 2.590e7, solve_buckling(model, moment).factors[0], 0.02
    )
    yield Comparison(
        "lowest frequency", "16 long", 2.9036, solve_vibration(model).frequencies[0], 0.01
    )


@benchmark(27, "Plate in compression", "Navier's solution with first-order shear")
def compressed_plate() -> Comparisons:
    """Two simply supported plates are compressed along their length. One is of steel,
    2400 × 800 × 8. The other is of carbon-epoxy, 400 × 400 × 4, with the plies [0/90/90/0].
    """
    for name, mesh, model, reference, waves in (
        ("steel", "48 × 16", plate(2400, 800, 48, 16, Laminate.plate(STEEL, 8)), 595.46, 3),
        ("carbon", "16 × 16", plate(400, 400, 16, 16, CROSS_PLY), 74.353, 1),
    ):
        result = solve_buckling(free_in_plane(model), edge_forces(model, nx=-1))
        yield Comparison(f"{name}: critical Nx", mesh, reference, result.factors[0], 0.015)
        yield Comparison(
            f"{name}: half-waves",
            mesh,
            waves,
            half_waves(model, result.modes[0], model.nodes[-1, 1] / 2),
            0,
        )


@benchmark(
    28, "Plate in shear", "Galerkin's method for a thin plate with 24 × 24 terms: k = 9.3245"
)
def sheared_plate() -> Comparisons:
    """A simply supported steel plate of 800 × 800 × 8 is sheared one way, and then the other."""
    model = free_in_plane(plate(800, 800, 32, 32, Laminate.plate(STEEL, 8)))
    for sign in (1, -1):
        factor = solve_buckling(model, edge_forces(model, nxy=sign)).factors[0]
        yield Comparison("critical Nxy", "32 × 32", sign * 1388.9, sign * factor, 0.02)


@benchmark(29, "Stiffened panel", "Mesh refinement in CalculiX 2.20, with eight-node shells")
def stiffened_panel() -> Comparisons:
    """A steel plate of 2400 × 1800 × 10 has two flat bars, and all are modelled as shells. It is
    compressed by 100 MPa. With the low bars, the first buckling factor is far below 1, where a
    search near 1 would miss it.
    """
    for height, thickness, references in ((60, 10, (0.583, 1.482)), (150, 12, (2.23,))):
        bars = [panel((0, y, 0), (2400, 0, 0), (0, 0, height), 48, 3) for y in (600, 1200)]
        plating = panel((0, 0, 0), (2400, 0, 0), (0, 1800, 0), 48, 36), Laminate.plate(STEEL, 10)
        model = join(plating, *((bar, Laminate.plate(STEEL, thickness)) for bar in bars))
        model = model.hold(where(model, x=(0, 2400), z=0), "uz").hold(
            where(model, y=(0, 1800)), "uz"
        )
        model = model.hold(node(model, 1200, 0), "ux uy").hold(node(model, 1200, 1800), "ux")
        load = LoadCase()
        for x, stress in ((0, 100), (2400, -100)):
            load += LoadCase.on_edges(model, where(model, x=x, z=0), force=(10 * stress, 0, 0))
            for y in (600, 1200):
                load += LoadCase.on_edges(
                    model, where(model, x=x, y=y), force=(thickness * stress, 0, 0)
                )
        factors = solve_buckling(model, load, count=len(references)).factors
        for mode, (reference, factor) in enumerate(zip(references, factors, strict=True), 1):
            yield Comparison(
                f"bars {height} × {thickness}: factor {mode}",
                "48 × 36, bars 3 deep",
                reference,
                factor,
                0.03,
            )


@benchmark(30, "Plate frequencies", "Navier's solution with first-order shear and rotary inertia")
def plate_frequencies() -> Comparisons:
    """Three plates are simply supported, with their edges held in their plane. They are a thin
    steel plate of 1200 × 800 × 10, a thick one of 1000 × 1000 × 100, and the carbon-epoxy plate of
    benchmark 27. The frequencies are in Hz.
    """
    for name, sizes, laminate, references in (
        ("thin", (1200, 800, 36, 24), Laminate.plate(STEEL, 10), (54.935, 105.60, 168.89, 189.97)),
        (
            "thick",
            (1000, 1000, 24, 24),
            Laminate.plate(STEEL, 100),
            (470.37, 1122.2, 1122.2, 1722.0),
        ),
        ("carbon", (400, 400, 24, 24), CROSS_PLY, (134.72, 254.10, 465.92, 492.94)),
    ):
        found = solve_vibration(
            edge_supports(plate(*sizes, laminate), "pinned rx", "pinned ry"), count=4
        ).frequencies
        for mode, (reference, value) in enumerate(zip(references, found, strict=True), 1):
            mesh = f"{sizes[2]} × {sizes[3]}"
            tolerance = 0.01 if mode == 1 else 0.025
            yield Comparison(f"{name}: mode {mode}", mesh, reference, value, tolerance)
