"""Loads, supports and connectors against closed forms (and trap T5)."""

from dataclasses import replace

import numpy as np
import pytest
from fem_support.models import (
    CARBON,
    STEEL,
    join,
    member,
    node,
    panel,
    plate,
    resultant,
    split,
    stack,
    where,
)
from fem_support.random_models import assert_close, random_structure

from hullproof.fem import (
    Assembly,
    Beams,
    BeamSection,
    Constraint,
    Laminate,
    LoadCase,
    Model,
    Shells,
    Springs,
    profiles,
    solve_static,
)

EA = 2e8
EI = 3e11
GJ = 1e11
SPAN = 2000.0
SLENDER = BeamSection(
    axial_stiffness=EA,
    bending_stiffness_y=EI,
    bending_stiffness_z=EI / 2,
    torsional_stiffness=GJ,
    mass_per_length=1e-5,
)


def closed_box() -> Model:
    """4 × 2 × 1, with normals outward; some faces are triangles."""
    x, y, z = np.diag([4.0, 2.0, 1.0])
    o = np.zeros(3)
    faces = [(o, y, x), (z, x, y), (o, x, z), (y, z, x), (o, z, y), (x, y, z)]
    return split(
        join(*((panel(*face, 3, 3), Laminate.plate(STEEL, 0.01)) for face in faces)),
        slice(0, None, 4),
    ).hold(0)


def test_t5_uniform_pressure_on_a_closed_warped_hull_sums_to_zero():
    model = closed_box()
    model = replace(
        model, nodes=model.nodes + np.random.default_rng(0).uniform(-0.03, 0.03, model.nodes.shape)
    )
    assert resultant(model, solve_static(model, LoadCase(pressure=1)).loads) == pytest.approx(
        np.zeros(6), abs=1e-9
    )


@pytest.mark.parametrize(("draught", "tolerance"), [(2 / 3, 1e-10), (0.45, 1e-4), (3.0, 1e-10)])
def test_t5_still_water_gives_the_buoyancy_upwards(draught, tolerance):
    """Archimedes: the weight of the displaced water, through the centre (2, 1)."""
    model = closed_box()
    sea = LoadCase.hydrostatic(model, None, specific_weight=10, level=draught, wet_face="top")
    lift = 10 * 8 * min(draught, 1)
    assert_close(resultant(model, sea.nodal), [0, 0, lift, lift, -2 * lift, 0], tolerance)


def test_a_heeled_box_gets_the_buoyancy_of_its_wedge():
    """The water covers the triangle y/1.5 + z/0.75 < 1 of the section."""
    model = closed_box()
    up = np.array([0, 1, 2]) / np.sqrt(5)
    sea = LoadCase.hydrostatic(
        model, None, specific_weight=10, level=1.5 * up[1], wet_face="top", up=3 * up
    )
    assert_close(resultant(model, sea.nodal)[:3], 10 * 4 * 1.5 * 0.75 / 2 * up, 1e-4)


def test_t5_reversing_elements_reverses_their_pressure_and_their_stack():
    """From the other side, the ply order, ply angles, offset and pressure all change sign."""
    model = plate(200, 100, 4, 2, stack(CARBON, [30, 90, 0], 3, offset=1))
    model = model.hold(where(model, x=0))
    other = stack(CARBON, [0, -90, -30], 3, offset=-1)
    flipped = replace(model, quads=Shells(model.quads.nodes[:, ::-1]), laminates=[other])
    expected = solve_static(model, LoadCase(pressure=0.01)).displacements
    assert expected[-1, 2] > 0
    assert_close(solve_static(flipped, LoadCase(pressure=-0.01)).displacements, expected)


def test_weight_acts_at_the_centre_of_mass_of_offset_plates_beams_and_point_masses():
    model = plate(1000, 400, 2, 2, Laminate.plate(STEEL, 10, offset=5))
    bar = profiles.flat(STEEL, height=100, thickness=8)
    beams = Beams([(0, 3), (3, 6)], offsets=(0, 0, 10))
    model = replace(model, beams=beams, beam_sections=[bar], point_masses=0.02 * np.eye(9)[8]).hold(
        [0, 1, 2]
    )
    gravity = np.array([1000.0, 2000.0, -9810.0])
    masses = np.array([7.85e-9 * 1000 * 400 * 10, 7.85e-9 * 1000 * 800, 0.02])
    first_moment = masses @ np.array([(500, 200, 5), (500, 0, 60), (1000, 400, 0)])
    result = solve_static(model, LoadCase(gravity=gravity))
    assert result.assembly.mass == pytest.approx(masses.sum())
    assert_close(
        -resultant(model, result.reactions),
        [*(masses.sum() * gravity), *np.cross(first_moment, gravity)],
    )


@pytest.mark.parametrize("elements", [1, 3])
@pytest.mark.parametrize(
    "load",
    [LoadCase(line_loads=(0, 0, -2)), LoadCase(gravity=(0, 0, -2e5))],
    ids=["line", "weight"],
)
def test_a_clamped_beam_has_the_textbook_diagrams(elements, load):
    """Hogging q L²/12 at the ends, which stretches the top, and sagging q L²/24 in the middle."""
    result = solve_static(member(SPAN, elements, SLENDER).hold([0, elements]), load)
    x = (np.arange(elements)[:, None] + np.linspace(0, 1, 5)) * SPAN / elements
    diagrams = result.beam_diagrams(5)
    assert_close(diagrams[..., 4], 2 * (SPAN**2 / 12 - x * (SPAN - x) / 2))
    assert_close(diagrams[..., 2], 2 * (x - SPAN / 2))


def test_a_triangular_load_bends_a_timoshenko_cantilever_exactly():
    """A load of q at the root and none at the tip.

    The tip moves by q L⁴/(30 E I) + q L²/(6 G As), and the root moment is q L²/6.
    """
    model = member(SPAN, 2, replace(SLENDER, shear_stiffness_y=1e6)).hold(0)
    result = solve_static(
        model, LoadCase.on_beams(model, None, force=lambda p: (1 - p[:, :1] / SPAN) * [0, 3, 0])
    )
    assert result.displacements[-1, 1] == pytest.approx(3 * SPAN**4 / (15 * EI) + 3 * SPAN**2 / 6e6)
    assert_close(result.beam_diagrams(3)[0, :, 5], 3 * SPAN**2 / 6 * np.array([1, 0.75, 0.5]) ** 3)


def test_a_released_end_makes_a_propped_cantilever():
    """Reactions 5/8 and 3/8 of q L, and q L²/8 at the clamp."""
    model = member(SPAN, 1, SLENDER, releases=[[0] * 6, [0, 0, 0, 0, 1, 0]]).hold([0, 1])
    result = solve_static(model, LoadCase(line_loads=(0, 0, -2)))
    assert_close(result.reactions[:, 2], np.array([5, 3]) / 8 * 2 * SPAN)
    assert_close(result.beam_forces[0, :, 4], [2 * SPAN**2 / 8, 0])
    assert result.reactions[1, 4] == pytest.approx(0, abs=1e-6)


def test_released_bars_make_a_truss():
    """A 3-4-5 bracket under P: the tie carries 5 P/3 and the strut -4 P/3."""
    pins = [[0, 0, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1]]
    model = Model(
        [(0, 0, 0), (0, 300, 0), (400, 0, 0)],
        beams=Beams([(0, 2), (1, 2)], releases=pins),
        beam_sections=[SLENDER],
    )
    result = solve_static(
        model.hold([0, 1]).hold(2, "uz rx ry rz"), LoadCase.on_nodes(model, 2, force=(0, -3, 0))
    )
    assert_close(result.beam_forces[:, 0], [[-4, 0, 0, 0, 0, 0], [5, 0, 0, 0, 0, 0]])


def test_a_load_off_the_shear_centre_twists_a_channel():
    """T = P e for a tip load, and the twist is T L/(G J); a line load gives half of it."""
    model = member(SPAN, 2, replace(SLENDER, shear_centre=(-30, 0))).hold(0)
    tip, spread = solve_static(
        model, [LoadCase.on_nodes(model, 2, force=(0, 0, SPAN)), LoadCase(line_loads=(0, 0, 1))]
    )
    assert tip.displacements[2, 3] == pytest.approx(30 * SPAN**2 / GJ)
    assert spread.displacements[2, 3] == pytest.approx(15 * SPAN**2 / GJ)
    assert_close(spread.beam_forces[..., 3], 30 * SPAN * np.array([[1, 0.5], [0.5, 0]]))


def test_an_unsymmetric_section_deflects_sideways():
    """(v, w) = L³/3 [[EIz, EIyz], [EIyz, EIy]]⁻¹ (Py, Pz)."""
    model = member(SPAN, 1, replace(SLENDER, bending_stiffness_yz=EI / 4)).hold(0)
    tip = solve_static(model, LoadCase.on_nodes(model, 1, force=(0, 0, 1))).displacements[1, 1:3]
    assert_close(tip, SPAN**3 / 3 * np.linalg.solve([[EI / 2, EI / 4], [EI / 4, EI]], [0, 1]))


def test_a_settling_support_bends_a_clamped_beam():
    """The shear is 12 E I δ/L³."""
    settlement = np.zeros((5, 6))
    settlement[4, 2] = 3
    result = solve_static(member(SPAN, 4, SLENDER).hold([0, 4]), LoadCase(displacements=settlement))
    assert result.reactions[4, 2] == pytest.approx(36 * EI / SPAN**3)
    assert result.displacements[2, 2] == pytest.approx(1.5)


def test_springs_act_in_parallel_and_in_series():
    model = replace(member(SPAN, 1, SLENDER).hold(0), springs=Springs([1], [0, 0, 50, 0, 0, 0]))
    moved = solve_static(model, LoadCase.on_nodes(model, 1, force=(0, 0, 1))).displacements
    assert moved[1, 2] == pytest.approx(1 / (50 + 3 * EI / SPAN**3))
    model = Model([(0, 0, 0), (100, 0, 0)], springs=Springs([(0, -1), (0, 1)], [[2] * 6, [5] * 6]))
    moved = solve_static(model, LoadCase.on_nodes(model, 1, force=(1, 0, 0))).displacements
    assert moved[1, 0] == pytest.approx(1 / 2 + 1 / 5)


def test_a_chain_of_rigid_links_carries_a_force_as_a_moment():
    nodes = [(0, 0, 0), (SPAN, 0, 0), (SPAN, 100, 0), (SPAN, 200, 0), (SPAN, 300, 0)]
    model = Model(
        nodes, beams=Beams([(0, 1)]), beam_sections=[SLENDER], rigid_links=[(3, 4), (1, 2), (2, 3)]
    ).hold(0)
    result = solve_static(model, LoadCase.on_nodes(model, 4, force=(0, 0, 1)))
    assert result.displacements[4, 2] == pytest.approx(SPAN**3 / (3 * EI) + 300**2 * SPAN / GJ)
    assert_close(result.reactions[0], [0, 0, -1, -300, SPAN, 0])


def test_a_support_on_a_leader_takes_the_loads_and_moves_the_followers():
    model = plate(400, 200, 2, 2, Laminate.plate(STEEL, 10))
    model = replace(model, rigid_links=[(1, 0), (1, 2)]).hold(1)
    tilt = np.zeros((9, 6))
    tilt[1, 3] = 1e-3
    pressed, tilted = solve_static(model, [LoadCase(pressure=0.01), LoadCase(displacements=tilt)])
    assert_close(pressed.reactions[1], [0, 0, -800, 0, 800 * 200, 0])
    assert_close(tilted.displacements[:, 2], 1e-3 * (model.nodes[:, 1] - 100))


def test_a_constraint_makes_a_lever():
    """With u1 = 2 u0 on two springs k, a force F on node 1 gives u0 = 2 F/(5 k)."""
    lever = Constraint([(1, 0, 1.0), (0, 0, -2.0)])
    model = Model([(0, 0, 0), (0, 1, 0)], springs=Springs([0, 1], 10), constraints=[lever])
    moved = solve_static(model, LoadCase.on_nodes(model, 1, force=(50, 0, 0))).displacements
    assert_close(moved[:, 0], [2, 4])


def test_a_combination_of_loads_gives_the_combination_of_results():
    model, first = random_structure(0)
    second = LoadCase(
        name="sea", pressure=0.003, line_loads=(0, 1, 0), displacements=0.01 * model.held
    )
    a, b, both = solve_static(
        model, [first, second, (np.float64(1.2) * first + second * -1.5).named("storm")]
    )
    assert both.name == "storm"
    for name in ("displacements", "reactions", "shell_forces", "beam_forces"):
        assert_close(
            getattr(both, name), 1.2 * getattr(a, name) - 1.5 * getattr(b, name), name=name
        )


def test_named_sets_choose_supports_and_loads():
    model = plate(200, 100, 2, 1, Laminate.plate(STEEL, 5))
    model = replace(model, node_sets={"root": where(model, x=0)}, element_sets={"tip": [1]}).hold(
        "root"
    )
    result = solve_static(model, LoadCase.on_shells(model, "tip", pressure=0.1))
    assert_close(resultant(model, result.reactions), [0, 0, -1000, -5e4, 1.5e5, 0])


def test_symmetric_and_antisymmetric_halves_add_up_to_the_whole():
    """One assembly, factorised twice; the stiffener on the plane of symmetry is halved."""
    bar = profiles.tee(STEEL, height=60, width=40, web=5, flange=6)
    laminate = Laminate.plate(STEEL, 6)

    def stiffened(surface, section):
        model = join((surface, laminate))
        line = where(model, y=0)
        model = replace(
            model,
            beams=Beams(np.c_[line[:-1], line[1:]], offsets=(0, 0, 3)),
            beam_sections=[section],
        )
        return model.hold(where(model, x=0)), node(model, 800, 300)

    whole, corner = stiffened(panel((0, -300, 0), (800, 0, 0), (0, 600, 0), 4, 6), bar)
    expected = solve_static(
        whole, LoadCase.on_nodes(whole, corner, force=(900, 500, 100))
    ).displacements[corner]
    half, corner = stiffened(panel((0, 0, 0), (800, 0, 0), (0, 300, 0), 4, 3), bar.scaled(0.5))
    assembly = Assembly(half)
    load = LoadCase.on_nodes(half, corner, force=(450, 250, 50)).nodal
    parts = [
        assembly.factorise(half.hold(where(half, y=0), kind).held).solve(load)
        for kind in ("symmetry-y", "antisymmetry-y")
    ]
    assert_close(sum(parts)[corner], expected)
