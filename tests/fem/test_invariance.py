"""A structure's answers do not depend on how it is described (traps T2-T4, T7-T11 and T16)."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from fem_support.models import (
    CARBON,
    STEEL,
    centres,
    chain,
    edge_supports,
    jiggle,
    member,
    node,
    plate,
    resultant,
    rotation,
    split,
    stack,
    strains_at,
    where,
)
from fem_support.random_models import answers, assert_close, random_structure, renumbered, turned

from hullproof.fem import (
    Assembly,
    Beams,
    Laminate,
    LoadCase,
    Model,
    Shells,
    Springs,
    profiles,
    solve_buckling,
    solve_static,
    solve_vibration,
)

seeds = pytest.mark.parametrize("seed", range(5))


@seeds
def test_t2_reactions_balance_loads_in_forces_and_moments(seed):
    model, loads = random_structure(seed)
    model = replace(
        model, springs=Springs(model.springs.nodes[1:], model.springs.stiffness[1:])
    )  # none to ground
    result = solve_static(model, loads)
    applied = resultant(model, result.loads)
    reacted = resultant(model, result.reactions)
    assert_close(-reacted[:3], applied[:3])
    assert_close(-reacted[3:], applied[3:])


def test_t2_a_beam_that_twists_a_shell_about_its_normal_leaks_no_moment():
    model = split(plate(600, 600, 6, 6, Laminate.plate(STEEL, 8)), [14, 15])
    post = Beams([(node(model, 300, 300), 49)], orientation=(1, 0, 0))
    pipe = profiles.pipe(STEEL, diameter=60, thickness=5)
    model = replace(
        model,
        nodes=[*model.nodes, (300, 300, 400)],
        beams=post,
        beam_sections=[pipe],
        held=False,
        point_masses=0,
    )
    model = model.hold(where(model, x=0), "pinned").hold(where(model, x=600), "uz")
    result = solve_static(model, LoadCase.on_nodes(model, 49, moment=(0, 0, 1e6)))
    assert_close(resultant(model, result.reactions), [0, 0, 0, 0, 0, -1e6])


@seeds
def test_t3_numbering_and_first_corner_change_nothing(seed):
    model, loads = random_structure(seed)
    *shuffled, orders = renumbered(model, loads, seed)
    found = answers(*shuffled)
    for name, expected in answers(model, loads).items():
        of = {
            "shell": "shells",
            "beam": "beams",
            "factors": None,
            "frequencies": None,
            "mass": None,
        }.get(name.split()[0], "nodes")
        assert_close(found[name], expected[orders[of]] if of else expected, name=name)


@seeds
def test_t4_turning_and_moving_turns_vectors_and_keeps_the_rest(seed):
    model, loads = random_structure(seed)
    matrix = rotation(seed)
    found = answers(*turned(model, loads, matrix, np.array([5e3, -2e4, 700])))
    for name, expected in answers(model, loads).items():
        is_vector = name.split()[0] in ("translations", "rotations", "reaction")
        assert_close(found[name], expected @ matrix.T if is_vector else expected, name=name)


@pytest.mark.parametrize("lean", [0, 1e-12, 1e-7, 1e-3])
def test_t4_vertical_and_nearly_vertical_beams_are_ordinary(lean):
    """The cantilever of benchmark 22, stood on end: P L³/(3 E I) + P L/(5/6 G A) = 0.0371262."""
    along = np.array([np.sin(lean), 0, np.cos(lean)])
    across = np.array([np.cos(lean), 0, -np.sin(lean)])
    section = profiles.rectangle(STEEL, height=200, width=50)
    model = Model(
        [0 * along, 400 * along], beams=Beams([(0, 1)], 0, (1, 0, 0)), beam_sections=[section]
    ).hold(0)
    tip = solve_static(model, LoadCase.on_nodes(model, 1, force=1e4 * across)).displacements[1, :3]
    assert_close(tip, 0.0371262 * across, 1e-6)


@pytest.mark.parametrize(
    ("seed", "length", "force"),
    [(0, 1e-3, 1), (1, 1e-3, 1e-6), (2, 1 / 25.4, 0.2248), (3, 1e3, 1e6)],
)
def test_t16_units_change_no_physical_answer(seed, length, force):
    """The first case is m, Pa and kg against mm, MPa and tonne."""
    scales = {
        "translations": length,
        "reaction forces": force,
        "reaction moments": force * length,
        "shell forces": force / length,
        "shell moments": force,
        "beam forces": force,
        "beam moments": force * length,
        "mass": force / length,
    }
    found = answers(*random_structure(seed, length, force))
    for name, expected in answers(*random_structure(seed)).items():
        assert_close(found[name], expected * scales.get(name, 1), name=name)


def test_t16_units_change_no_warning():
    messages = []
    for length in (1, 1e-3, 1e3):
        model, _ = random_structure(0, length)
        nodes = model.nodes.copy()
        quads = model.quads.nodes.copy()
        nodes[36] = nodes[3] + 1e-5 * length
        quads[0] = quads[0, ::-1]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            Assembly(replace(model, nodes=nodes, quads=Shells(quads, model.quads.section)))
        messages.append([str(warning.message) for warning in caught])
    assert len(messages[0]) == 2
    assert messages[0] == messages[1] == messages[2]


def test_t7_swapping_width_and_depth_while_turning_the_axes_changes_nothing():
    results = []
    for height, width, orientation in ((120, 40, (0, 0, 1)), (40, 120, (0, -1, 0))):
        model = member(
            2000, 4, profiles.rectangle(STEEL, height=height, width=width), orientation=orientation
        )
        load = LoadCase.on_nodes(
            model, 2, force=(1e3, 2e3, 3e3), moment=(4e5, 5e5, 6e5)
        ) + LoadCase(line_loads=(1, 2, 3))
        results.append(solve_static(model.hold(0).hold(4, "pinned"), load))
    first, second = results
    assert_close(second.displacements, first.displacements)
    assert_close(second.reactions, first.reactions)
    in_global_axes = [result.beam_forces.reshape(4, 4, 3) @ result.beam_axes for result in results]
    assert_close(in_global_axes[1], in_global_axes[0])
    peaks = [result.model.beam_sections[0].von_mises(result.beam_forces) for result in results]
    assert_close(peaks[1], peaks[0])


@pytest.mark.parametrize("spread", [0, 25])
def test_t8_an_offset_beam_equals_a_beam_on_rigid_links(spread):
    base = edge_supports(plate(1200, 600, 6, 4, Laminate.plate(STEEL, 8)), "uy uz rx", "uz ry")
    base = base.hold(where(base, x=0), "ux")
    line = where(base, y=300)
    arms = np.array([0, 10, 60]) + np.random.default_rng(0).uniform(-spread, spread, (7, 3))
    sections = [profiles.angle(STEEL, height=50, width=30, web=4, flange=5)]
    offset = replace(
        base,
        beams=Beams(chain(line), offsets=np.stack([arms[:-1], arms[1:]], axis=1)),
        beam_sections=sections,
    )
    own = 35 + np.arange(7)
    linked = Model(
        np.vstack([base.nodes, base.nodes[line] + arms]),
        quads=base.quads,
        laminates=base.laminates,
        beams=Beams(chain(own)),
        beam_sections=sections,
        rigid_links=np.stack([line, own], axis=1),
        held=np.vstack([base.held, np.zeros((7, 6), dtype=bool)]),
    )
    results = []
    for model in (offset, linked):
        load = LoadCase(pressure=0.02, line_loads=(0, 1, -9), gravity=(0, 3e4, -9810))
        load += LoadCase.on_edges(model, where(model, x=1200, z=0), force=(-200, 0, 0))
        static = solve_static(model, load)
        modal = (
            solve_buckling(model, static, count=3).factors,
            solve_vibration(model, count=3).frequencies,
        )
        results.append(
            [
                static.displacements[:35],
                static.reactions[:35],
                static.beam_forces,
                static.assembly.mass,
                *modal,
            ]
        )
    for found, expected in zip(*results, strict=True):
        assert_close(found, expected)


@pytest.mark.parametrize("cut", [[], slice(None)], ids=["quads", "triangles"])
@pytest.mark.parametrize("angles", [[0, 90], [90, 0]])
def test_t9_a_stretched_cross_ply_curls_as_its_stack_says(cut, angles):
    """The stiff 0° ply stretches least, so it is on the concave side.

    With that ply below, κx > 0 and the free end drops.
    """
    laminate = stack(CARBON, angles, 1)
    sign = 1 if angles[0] == 0 else -1
    model = split(plate(40, 10, 4, 1, laminate), cut)
    load = LoadCase.on_edges(model, where(model, x=40), force=(1, 0, 0))
    result = solve_static(
        model.hold(0), load + LoadCase.on_edges(model, where(model, x=0), force=(-1, 0, 0))
    )
    assert (sign * result.shell_strains[:, 3] > 0).all()
    assert sign * result.displacements[node(model, 40, 0), 2] < 0
    assert sign * laminate.stiffness[0, 3] < 0
    stresses = laminate.ply_stresses(result.shell_strains).mean(axis=2)
    along_x = stresses[:, angles.index(0), 0] + stresses[:, angles.index(90), 1]
    assert_close(along_x * 0.5, np.ones(model.shell_count))


@pytest.mark.parametrize("cut", [[], slice(0, None, 3)], ids=["quads", "mixed"])
def test_t10_ply_stresses_on_an_irregular_mesh_match_those_on_a_regular_one(cut):
    laminate = stack(CARBON, [20, -50, -50, 20], 6)
    direction = np.array([0.8, 0.6, 0])
    regular = edge_supports(plate(400, 400, 24, 24, laminate), "pinned", "pinned")
    regular = replace(regular, quads=Shells(regular.quads.nodes, 0, direction))
    starts = np.random.default_rng(0).integers(4, size=len(regular.quads))
    rolled = [np.roll(row, start) for row, start in zip(regular.quads.nodes, starts, strict=True)]
    irregular = split(jiggle(replace(regular, quads=Shells(rolled, 0, direction)), 3.5), cut)
    stresses = []
    for model in (regular, irregular):
        result = solve_static(model, LoadCase(pressure=0.05))
        assert_close(result.shell_axes[:, 0], np.tile(direction, (model.shell_count, 1)))
        middle = (abs(centres(model)[:, :2] - 200) < 50).all(axis=1)
        weights = result.assembly.shell_areas[middle]
        stresses.append(
            laminate.ply_stresses(np.average(result.shell_strains[middle], axis=0, weights=weights))
        )
    # 2 % is the tolerance of a plate's moments on a distorted mesh (benchmark 10).
    assert_close(stresses[1], stresses[0], 0.02)


@pytest.mark.parametrize(("angle", "component"), [(0, 0), (90, 1)])
def test_t11_a_strip_responds_to_the_shear_modulus_of_its_own_direction(angle, component):
    """The shear deflection of a cantilever is Q L/(5/6 G h), and the peak shear stress 1.5 Q/h."""
    names = ("shear_modulus_13", "shear_modulus_23")
    deflections = []
    for softened in (None, names[component], names[1 - component]):
        material = (
            replace(CARBON, **{softened: getattr(CARBON, softened) / 2}) if softened else CARBON
        )
        laminate = stack(material, [angle], 10)
        model = plate(50, 10, 5, 1, laminate)
        model = model.hold(where(model), "uy rx").hold(where(model, x=0))
        result = solve_static(model, LoadCase.on_edges(model, where(model, x=50), force=(0, 0, 1)))
        deflections.append(result.displacements[-1, 2])
        peak = abs(
            laminate.interlaminar_stresses(strains_at(result, 4) @ laminate.stiffness[:, 6:])
        ).max(axis=(0, 1))
        assert_close(peak, 0.15 * np.eye(2)[component])
    assert deflections[1] - deflections[0] == pytest.approx(
        50 / (5 / 6 * getattr(CARBON, names[component]) * 10)
    )
    assert deflections[2] == pytest.approx(deflections[0], rel=1e-10)


def test_an_offset_laminate_is_the_same_plate():
    """A cantilever's deflection and stresses cannot depend on which surface holds the nodes."""
    results = []
    for offset in (0, 7):
        laminate = stack(CARBON, [0, 90, 0], 6, offset=offset)
        model = plate(200, 100, 8, 4, laminate)
        model = model.hold(where(model, x=0)).hold(where(model), "uy rx")
        result = solve_static(model, LoadCase(pressure=0.01))
        frequency = solve_vibration(model).frequencies
        results.append(
            [result.displacements[:, 2], laminate.ply_stresses(result.shell_strains), frequency]
        )
    for found, expected in zip(*results, strict=True):
        assert_close(found, expected)
