"""Beam sections against closed forms, and against sectionproperties, which meshes them itself."""

from dataclasses import replace

import numpy as np
import pytest
from fem_support.models import STEEL, chain, join, panel, where
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry, library
from sectionproperties.pre import Material as OracleMaterial
from shapely import box, unary_union

from hullproof.fem import Beams, Laminate, LoadCase, Material, hat_constants, profiles, solve_static

UNIT = Material.isotropic("unit", 1.0, 0.0, 1.0)  # E = 1, G = 1/2
SHARP = {"n_r": 1}
HAT = unary_union([box(-70, 0, -30, 5), box(30, 0, 70, 5), box(-35, 0, 35, 80)]) - box(
    -30, 0, 30, 75
)

# Each shape: ours, the oracle's, and where our origin lies in the oracle's axes.
SHAPES = {
    "rectangle": (
        lambda: profiles.rectangle(UNIT, height=90, width=60),
        lambda: library.rectangular_section(d=90, b=60),
        (30, 45),
    ),
    "flat": (
        lambda: profiles.flat(UNIT, height=150, thickness=12),
        lambda: library.rectangular_section(150, 12),
        (6, 0),
    ),
    "angle": (
        lambda: profiles.angle(UNIT, height=150, width=90, web=9, flange=14),
        lambda: Geometry(unary_union([box(0, 0, 9, 150), box(0, 136, 90, 150)])),
        (4.5, 0),
    ),
    "tee": (
        lambda: profiles.tee(UNIT, height=200, width=100, web=8, flange=15),
        lambda: library.tee_section(d=200, b=100, t_f=15, t_w=8, r=0, **SHARP),
        (50, 0),
    ),
    "stocky tee": (
        lambda: profiles.tee(UNIT, height=60, width=60, web=20, flange=20),
        lambda: library.tee_section(d=60, b=60, t_f=20, t_w=20, r=0, **SHARP),
        (30, 0),
    ),
    "channel": (
        lambda: profiles.channel(UNIT, height=200, width=80, web=6, flange=11),
        lambda: library.channel_section(d=200, b=80, t_f=11, t_w=6, r=0, **SHARP),
        (3, 0),
    ),
    "box": (
        lambda: profiles.box(UNIT, height=150, width=100, web=6, flange=10),
        lambda: Geometry(box(-50, -75, 50, 75) - box(-44, -65, 44, 65)),
        (0, 0),
    ),
    "pipe": (
        lambda: profiles.pipe(UNIT, diameter=100, thickness=12),
        lambda: library.circular_hollow_section(d=100, t=12, n=128),
        (0, 0),
    ),
    "hat": (
        lambda: profiles.hat(UNIT, height=80, width=70, thickness=5, flange_width=35),
        lambda: Geometry(HAT),
        (0, 0),
    ),
    "bulb": (
        lambda: profiles.bulb(UNIT, height=200, thickness=10, projection=28, radius=8),
        lambda: library.bulb_section(d=200, b=28, t=10, r=8, n_r=16),
        (0, 0),
    ),
}


def analysed(geometry, elements: int = 150) -> Section:
    geometry.create_mesh(mesh_sizes=geometry.calculate_area() / elements)
    section = Section(geometry)
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    return section


@pytest.mark.parametrize("shape", SHAPES)
def test_constants_agree_with_sectionproperties(shape):
    build, draw, origin = SHAPES[shape]
    ours = build()
    oracle = analysed(draw())
    about_y, about_z, product = oracle.get_ic()
    size = np.sqrt((about_y + about_z) / oracle.get_area())
    assert ours.axial_stiffness == pytest.approx(oracle.get_area(), rel=1e-3)
    assert ours.mass_per_length == pytest.approx(oracle.get_area(), rel=1e-3)
    assert (ours.bending_stiffness_y, ours.bending_stiffness_z) == pytest.approx(
        (about_y, about_z), rel=1e-3
    )
    assert ours.bending_stiffness_yz == pytest.approx(
        product, abs=1e-3 * np.sqrt(about_y * about_z)
    )
    assert ours.principal_stiffnesses == pytest.approx(oracle.get_ip(), rel=1e-3)
    assert ours.centroid == pytest.approx(np.subtract(oracle.get_c(), origin), abs=1e-3 * size)
    # 2 % covers both meshes at the inward corners, where the solution is singular.
    assert 2 * ours.torsional_stiffness == pytest.approx(oracle.get_j(), rel=0.02)
    assert (2 * ours.shear_stiffness_y, 2 * ours.shear_stiffness_z) == pytest.approx(
        oracle.get_as(), rel=0.02
    )
    assert ours.centres[1] == pytest.approx(np.subtract(oracle.get_sc(), origin), abs=0.005 * size)
    if shape != "pipe":
        assert np.sin(np.radians(ours.principal_angle - oracle.get_phi())) == pytest.approx(
            0, abs=1e-3
        )

    # The oracle's Myy stretches the -x side, as our Mz does the -y side.
    stress = oracle.calculate_stress(n=1e4, mxx=3e6, myy=1e6).get_stress()[0]["sig_zz"]
    normal = ours.stresses([1e4, 0, 0, 0, 3e6, 1e6])[:, 0]
    assert (normal.min(), normal.max()) == pytest.approx((stress.min(), stress.max()), rel=3e-3)


def test_shear_stresses_match_closed_forms():
    """A 2:1 bar: 1.5 V/A, and T/(0.246 a b²) (Timoshenko and Goodier).

    Thin tubes: 2 V/A, and Bredt's T/(2 A t).
    """
    bar = profiles.rectangle(STEEL, height=100, width=50)
    assert bar.stresses(np.eye(6)[1:4])[..., 1].max(axis=1) == pytest.approx(
        [3e-4, 3e-4, 1 / (0.246 * 25e4)], rel=0.01
    )
    pipe = profiles.pipe(STEEL, diameter=201, thickness=1)
    expected = [2 / (np.pi * 200), 1 / (2 * np.pi * 100**2)]
    assert pipe.stresses(np.eye(6)[2:4])[..., 1].max(axis=1) == pytest.approx(expected, rel=0.01)
    tube = profiles.box(STEEL, height=401, width=201, web=1, flange=1)
    mid_wall = [abs(point.y) < 50 or abs(point.z) < 100 for point in tube.stress_points]
    assert tube.stresses(np.eye(6)[3])[mid_wall, 1] == pytest.approx(1 / (2 * 400 * 200), rel=0.01)


def test_shear_and_torque_add_on_one_side_only():
    """Vz up and a positive torque both shear the +y side upwards."""
    for section in (
        profiles.pipe(STEEL, diameter=100, thickness=5),
        profiles.rectangle(STEEL, height=100, width=50),
    ):
        assert section.stress_points[section.stresses([0, 0, 1, 20, 0, 0])[:, 1].argmax()].y > 0


def test_von_mises_in_a_shaft_and_in_its_half():
    """√(σ² + 3 τ²) with σ = 32 M/(π d³) and τ = 16 T/(π d³)."""
    shaft = profiles.pipe(STEEL, diameter=40, thickness=20)
    forces = np.array([0, 0, 0, 4e5, 3e5, 0])
    expected = 16 / (np.pi * 40**3) * np.sqrt(4 * 3e5**2 + 3 * 4e5**2)
    assert shaft.von_mises(forces) == pytest.approx(expected)
    assert shaft.scaled(0.5).with_origin(7, -9).von_mises(forces / 2) == pytest.approx(expected)


WALL = {"wall_modulus": 10000.0, "wall_shear_modulus": 4000.0, "wall_density": 1.6e-9}
SIZES = {"height": 90.0, "width": 60.0, "thickness": 4.0, "flange_width": 40.0}


def part(shape, modulus: float, density: float) -> Geometry:
    """The oracle weights torsion by E, so every part has the walls' ratio of G to E."""
    return Geometry(shape, OracleMaterial(f"E {modulus}", modulus, 0.25, 1.0, density, "grey"))


@pytest.mark.parametrize("core_modulus", [0.0, 100.0, 7000.0])
def test_a_bonded_hat_agrees_with_sectionproperties(core_modulus):
    core = {
        "core_modulus": core_modulus,
        "core_shear_modulus": 0.4 * core_modulus,
        "core_density": 5e-10 * bool(core_modulus),
    }
    ours = hat_constants(**SIZES, **WALL, **core, plate_shear_stiffness=4000.0 * 4).section()
    walls = unary_union([box(-74, 0, 74, 4), box(-34, 0, 34, 94)]) - box(-30, 0, 30, 90)
    filling = [part(box(-30, 0, 30, 90), core_modulus, 5e-10)] if core_modulus else []
    oracle = analysed(sum(filling, part(walls, 1e4, 1.6e-9)))
    assert ours.axial_stiffness == pytest.approx(oracle.get_ea(), rel=1e-9)
    assert ours.mass_per_length == pytest.approx(oracle.get_mass(), rel=1e-9)
    assert ours.centroid == pytest.approx(oracle.get_c(), abs=1e-9)
    assert (ours.bending_stiffness_y, ours.bending_stiffness_z) == pytest.approx(
        oracle.get_eic()[:2], rel=1e-9
    )

    # For torsion the plating closes the cell. Ours takes the cell only to the plating's face, so
    # errs on the soft side.
    closed = analysed(sum(filling, part(walls | box(-34, -4, 34, 0), 1e4, 0)), 400)
    assert 0.9 < ours.torsional_stiffness / (0.4 * closed.get_ej()) < 1.0


def test_a_hat_on_no_plating_is_the_open_profile():
    wall = Material.isotropic("wall", 10000, 0.25, 1.6e-9)
    ours = hat_constants(**SIZES, **WALL, plate_shear_stiffness=0).section()
    shape = profiles.hat(wall, height=94, width=68, thickness=4, flange_width=40)
    assert ours.torsional_stiffness == pytest.approx(shape.torsional_stiffness, rel=0.05)
    assert ours.third_moments[1] == pytest.approx(shape.third_moments[1])
    assert ours.rotary_inertia[:2] == pytest.approx(shape.rotary_inertia[:2])


def test_hat_torsion_stresses_reach_bredt_and_st_venant():
    """Thin walls alone: T/(2 A t). A square core alone: T/(0.208 a³)."""
    sizes = {"height": 100, "width": 100, "flange_width": 0}
    cell = hat_constants(**sizes, thickness=0.1, **WALL, plate_shear_stiffness=900)
    assert cell.wall_stress_per_torque == pytest.approx(1 / (2 * 1e4 * 0.1), rel=0.005)
    assert cell.core_stress_per_torque == 0
    solid = hat_constants(
        **sizes, thickness=1e-6, **WALL, plate_shear_stiffness=0, core_shear_modulus=500
    )
    assert solid.core_stress_per_torque == pytest.approx(1 / (0.208 * 1e6), rel=0.002)


def test_arrays_of_hats_equal_the_hats_one_by_one():
    heights = np.array([40.0, 90.0, 200.0])
    widths = np.array([30.0, 120.0])
    common = {
        "thickness": 4,
        "flange_width": 50,
        "plate_shear_stiffness": 3e4,
        "core_shear_modulus": 60,
        **WALL,
    }
    table = hat_constants(height=heights[:, None], width=widths, **common)
    for i, j in np.ndindex(3, 2):
        single = hat_constants(height=heights[i], width=widths[j], **common)
        for name, values in vars(table).items():
            assert values[i, j] == pytest.approx(getattr(single, name), rel=1e-12), name


def test_a_bonded_hat_as_a_beam_bends_as_the_same_hat_made_of_shells():
    """A clamped strip of plating with one hollow hat, under a line load; 3 % covers the meshes."""
    wall = Material.isotropic("wall", 10000, 0.25)
    span = (2000, 0, 0)
    plating, thin, doubled = (
        Laminate.plate(wall, t, offset=offset) for t, offset in ((8, 0), (4, 0), (12, 2))
    )
    lines = [(-250, 0), (-74, 0), (-32, 0), (0, 0), (32, 0), (74, 0), (250, 0)]
    strips = [
        *zip(lines, lines[1:], [plating, doubled, plating, plating, doubled, plating], strict=False)
    ]
    cell = [((-32, 0), (-32, 96), thin), ((-32, 96), (32, 96), thin), ((32, 96), (32, 0), thin)]
    shells = join(
        *((panel((0, *a), span, (0, *np.subtract(b, a)), 40, 3), of) for a, b, of in strips + cell)
    )
    beam = join((panel((0, -250, 0), span, (0, 500, 0), 40, 10), plating))
    hat = hat_constants(**SIZES, **WALL, plate_shear_stiffness=4000.0 * 8).section()
    beam = replace(
        beam, beams=Beams(chain(where(beam, y=0)), offsets=(0, 0, 4)), beam_sections=[hat]
    )
    deflections = []
    for model, loaded in ((shells, (-32, 32)), (beam, (0, 0))):
        load = sum(
            (LoadCase.on_edges(model, where(model, y=y, z=0), force=(0, 0, 1)) for y in loaded),
            LoadCase(),
        )
        moved = solve_static(model.hold(where(model, x=(0, 2000))), load).displacements
        deflections.append(moved[where(model, 1000, loaded, 0), 2].mean())
    assert deflections[1] == pytest.approx(deflections[0], rel=0.03)
