"""Open sections welded to plating must twist freely about their foot, on any mesh."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from fem_support.models import STEEL, centres, chain, node, resultant, sheet, split, where
from fem_support.random_models import assert_close
from fem_support.stiffened import (
    FLANGES,
    PLATING,
    SPAN,
    WIDTH,
    on_links,
    profile,
    undistorted,
    with_beam,
    with_shells,
)

from hullproof.fem import (
    Beams,
    LoadCase,
    Model,
    ModelWarning,
    profiles,
    solve_buckling,
    solve_static,
    solve_vibration,
)

E = STEEL.modulus_1
G = STEEL.shear_modulus_12
LONG = 6000.0
PLATE_TORSION = G * WIDTH * PLATING**3 / 3
SECTIONS = {
    **{shape: profile(shape) for shape in FLANGES},
    "channel": profiles.channel(STEEL, height=150, width=80, web=8, flange=10),
    "bulb": profiles.bulb(STEEL, height=160, thickness=8, projection=22, radius=6),
    "bar beside its nodes": profile("flat").with_origin(60, 75),
}
sizes = pytest.mark.parametrize("size", [100, 50])
shapes = pytest.mark.parametrize("shape", FLANGES)


def couple(model: Model, x: float, torque: float) -> LoadCase:
    forces = np.outer([-1, 1], [0, 0, torque / WIDTH])
    return LoadCase.on_nodes(model, where(model, x, (-WIDTH / 2, WIDTH / 2)), force=forces)


def shortening(model: Model, span: float) -> LoadCase:
    """A stress of 1 MPa."""
    return LoadCase(displacements=np.outer(model.nodes[:, 0] == span, [-span / E, 0, 0, 0, 0, 0]))


def torsional_stiffness(model: Model) -> float:
    """Torque over the rate of twist in the middle third of a long, free strip."""
    edges = where(model, 0, (-WIDTH / 2, WIDTH / 2))
    model = (
        model.hold(edges, "uz")
        .hold(edges[0], "ux uy")
        .hold(edges[1], "ux")
        .hold(node(model, LONG, 100), "uz")
    )
    moved = solve_static(model, couple(model, LONG, 1.0)).displacements
    return (
        LONG
        / 3
        / (moved[node(model, 2 * LONG / 3, 0, 0), 3] - moved[node(model, LONG / 3, 0, 0), 3])
    )


@sizes
@pytest.mark.parametrize("shape", SECTIONS)
def test_uniform_twist_costs_only_st_venants_stiffness(shape, size):
    """G J of the beam plus G b t³/3 of the plating.

    1.5 % covers the plate's edges, which take off 0.63 t/b.
    """
    found = torsional_stiffness(with_beam(SECTIONS[shape], size, span=LONG))
    assert found == pytest.approx(SECTIONS[shape].torsional_stiffness + PLATE_TORSION, rel=0.015)


@pytest.mark.parametrize(
    "described",
    [split, on_links, lambda model: on_links(model, beams_lead=True)],
    ids=["triangles", "links", "led"],
)
def test_the_twist_is_as_free_on_triangles_and_through_rigid_links(described):
    found = torsional_stiffness(described(with_beam(SECTIONS["tee"], 50, span=LONG)))
    assert found == pytest.approx(SECTIONS["tee"].torsional_stiffness + PLATE_TORSION, rel=0.015)


@pytest.mark.parametrize(
    ("second", "upright", "offset"),
    [
        (SECTIONS["tee"], (0, 0, -1), (0, 0, -5)),
        (profiles.rectangle(STEEL, height=10, width=80), (0, 0, 1), (0, 0, 160)),
        (profiles.rectangle(STEEL, height=10, width=80), (0, 0, 1), (0, 36, 160)),
    ],
    ids=["one on each side", "web and flange", "web and one-sided flange"],
)
def test_two_beams_on_one_line_do_not_lock_each_other(second, upright, offset):
    model = with_beam(SECTIONS["flat"], 100, span=LONG)
    first = SECTIONS["flat"]
    which = np.repeat([0, 1], len(model.beams))
    uprights = np.array([(0, 0, 1), upright])
    offsets = np.array([(0, 0, 5), offset])
    beams = Beams(np.tile(model.beams.nodes, (2, 1)), which, uprights[which], offsets[which, None])
    with pytest.warns(ModelWarning, match="Element 240 shares its line of plating"):
        found = torsional_stiffness(replace(model, beams=beams, beam_sections=[first, second]))
    assert found == pytest.approx(
        first.torsional_stiffness + second.torsional_stiffness + PLATE_TORSION, rel=0.015
    )


@sizes
@pytest.mark.parametrize("shape", ["flat", "tee"])
def test_tripping_and_twisting_vibration_about_the_foot(shape, size):
    """Twist about a fixed axis, in one half-wave.

    From Timoshenko and Gere, Theory of Elastic Stability, chapter 5:
    σ Ip = G J + k² (E Iz e² + D b³/12) and ρ Ip ω² = k² σ Ip, with k = π/L. 2 % covers the plate's
    edges and the bending of the plating across its width.
    """
    section = SECTIONS[shape]
    wave = np.pi / LONG
    centroid, shear_centre = section.centres[:2, 1] + PLATING / 2
    bending = section.bending_stiffness_y + section.bending_stiffness_z
    polar = (bending + section.axial_stiffness * centroid**2) / E + PLATING * WIDTH**3 / 12
    warping = section.bending_stiffness_z * shear_centre**2 + E * PLATING**3 * WIDTH**3 / 144
    stress = (section.torsional_stiffness + PLATE_TORSION + wave**2 * warping) / polar

    model = with_beam(section, size, span=LONG)
    model = model.hold(where(model, x=(0, LONG)), "ux uz rx").hold(where(model, y=0), "uy uz ry")
    assert solve_buckling(model, shortening(model, LONG)).factors[0] == pytest.approx(
        stress, rel=0.02
    )
    hertz = wave * np.sqrt(stress / STEEL.density) / (2 * np.pi)
    assert solve_vibration(model).frequencies[0] == pytest.approx(hertz, rel=0.02)


def clamped_answers(model: Model, span: float = SPAN) -> np.ndarray:
    """Return the largest deflections, the tripping stress and the frequency.

    The deflections are under pressure, and under a torque at mid-span.
    """
    model = model.hold(where(model, x=(0, span)))
    pressure = LoadCase(pressure=0.01 * (abs(centres(model)[:, 1:]) @ [1, -2] > 0))
    bent = solve_static(model, [pressure, couple(model, span / 2, 1e5)])
    factor = solve_buckling(model, shortening(model, span)).factors[0]
    return np.array(
        [
            *(abs(of.displacements[:, 2]).max() for of in bent),
            factor,
            solve_vibration(model).frequencies[0],
        ]
    )


@cache
def rigid_web_answers(shape: str, rise: float) -> np.ndarray:
    return clamped_answers(undistorted(with_shells(shape, 50, rise)))


@sizes
@shapes
@pytest.mark.parametrize("rise", [0, 60], ids=["flat plating", "knuckle"])
def test_a_beam_equals_a_stiffener_of_shells_whose_section_keeps_its_shape(shape, size, rise):
    """3 % covers the two meshes, and the overlaps where walls on their mid-lines meet."""
    found = clamped_answers(with_beam(SECTIONS[shape], size, rise))
    assert found == pytest.approx(rigid_web_answers(shape, rise), rel=0.03)


@shapes
def test_on_a_long_span_a_beam_equals_a_plain_stiffener_of_shells(shape):
    """At 40 times its height, the web hardly bends. The 3 % is that of the test above."""
    expected = clamped_answers(with_shells(shape, 100, span=LONG), LONG)
    assert clamped_answers(with_beam(SECTIONS[shape], 100, span=LONG), LONG) == pytest.approx(
        expected, rel=0.03
    )


def test_hinges_and_a_stiffener_that_stops_short_leave_no_mechanism_and_leak_no_load():
    model = with_beam(SECTIONS["angle"], 100)
    releases = np.zeros((12, 2, 6), dtype=bool)
    releases[3, 1, 4:] = True
    releases[4, 0, 4:] = True
    releases[11, 0, 1] = True
    releases[11, 1, 5] = True
    releases[0, 1, [1, 5]] = True
    model = replace(
        model, beams=Beams(model.beams.nodes[4:16], offsets=(0, 0, 5), releases=releases)
    )
    model = model.hold(where(model, x=(0, SPAN)))
    result = solve_static(
        model, LoadCase.on_nodes(model, where(model, y=0), force=(1, 2, 3), moment=(400, 500, 600))
    )
    assert_close(-resultant(model, result.reactions), resultant(model, result.loads))


def test_an_offset_beam_that_leaves_the_plating_stays_built_in():
    """A cantilever from the edge of a far stiffer plate bends by P L³/(3 E I) + P L/(G A)."""
    model = with_beam(SECTIONS["flat"], 100)
    root = node(model, SPAN, 0)
    tip = len(model.nodes)
    beams = Beams(chain(np.array([root, tip])), offsets=(0, 0, 5))
    nodes = np.vstack([model.nodes, (SPAN + 1000, 0, 0)])
    model = replace(
        model,
        nodes=nodes,
        beams=beams,
        laminates=[sheet(1e6 * E, 0.3, PLATING)] * 2,
        held=False,
        point_masses=0,
    )
    model = model.hold(np.arange(tip), "pinned rx ry")
    moved = solve_static(
        model, LoadCase.on_nodes(model, tip, force=(0, 1, 0), moment=(-80, 0, 0))
    ).displacements
    expected = 1000**3 / (3 * E * 150 * 8**3 / 12) + 1000 / (5 / 6 * G * 150 * 8)
    assert moved[tip, 1] == pytest.approx(expected, rel=1e-6)
