"""Bad models are refused, and doubtful ones reported, by the user's ids (traps T1, T5, T6, T15)."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest
from fem_support.models import (
    STEEL,
    chain,
    edge_supports,
    member,
    node,
    panel,
    plate,
    rotation,
    sheet,
    split,
    where,
)

from hullproof.fem import (
    Assembly,
    Beams,
    BeamSection,
    Constraint,
    Laminate,
    LoadCase,
    Material,
    Model,
    ModelError,
    ModelWarning,
    Ply,
    Shells,
    SingularModelError,
    Springs,
    Strengths,
    hat_constants,
    profiles,
    solve_buckling,
    solve_static,
    solve_vibration,
)

PLATING = Laminate.plate(STEEL, 10)
BAR = profiles.rectangle(STEEL, height=40, width=20)
SQUARE = np.array([(0, 0, 0), (100, 0, 0), (100, 100, 0), (0, 100, 0)], dtype=float)


def one_quad(nodes=SQUARE, corners=(0, 1, 2, 3), section=0, direction=None) -> Model:
    quads = Shells([corners], section, direction, ids=[77])
    return Model(nodes, quads=quads, laminates=[PLATING], node_ids=[11, 22, 33, 44]).hold(0)


def singular(model: Model) -> SingularModelError:
    with pytest.raises(SingularModelError) as caught:
        solve_static(model, LoadCase())
    assert f"node {caught.value.node} " in str(caught.value)
    return caught.value


def test_t1_a_model_with_no_supports_is_singular():
    assert singular(replace(one_quad(), held=False)).node in (11, 22, 33, 44)


@pytest.mark.parametrize("count", [2, 30])
@pytest.mark.parametrize("thickness", [0.1, 10])
def test_t1_one_missing_restraint_is_named_though_no_load_excites_it(count, thickness):
    model = edge_supports(
        plate(1000, 1000, count, count, Laminate.plate(STEEL, thickness)), "ux uz", "uz"
    )
    assert singular(model).dof == 1


@pytest.mark.parametrize("seed", range(8))
def test_t1_a_hinge_line_is_found_in_any_direction(seed):
    """Round-off lets about half of these through Cholesky."""
    model = plate(1000, 700, 9, 7, PLATING)
    model = model.hold(where(model, x=0), "pinned")
    assert singular(replace(model, nodes=model.nodes @ rotation(seed).T)).node >= 0


def test_t1_a_loose_part_is_named():
    model = member(1000, 5, BAR)
    model = replace(
        model, beams=Beams([(0, 1), (1, 2), (3, 4), (4, 5)]), node_ids=[10, 20, 30, 40, 50, 60]
    )
    assert singular(model.hold(0)).node in (40, 50, 60)


def test_t1_a_node_in_no_element_is_named():
    model = Model(
        [*SQUARE, (5, 5, 5)],
        quads=Shells([(0, 1, 2, 3)]),
        laminates=[PLATING],
        node_ids=[1, 2, 3, 4, 90],
    )
    assert singular(model.hold(0)).node == 90


@pytest.mark.parametrize("seed", range(4))
def test_t1_an_inner_mechanism_is_named(seed):
    releases = np.zeros((4, 2, 6), dtype=bool)
    releases[1, 1, 4] = True
    model = member(1000, 4, BAR, releases=releases, orientation=rotation(seed)[:, 2]).hold(0)
    assert singular(replace(model, nodes=model.nodes @ rotation(seed).T)).node in (2, 3, 4)


def test_t1_a_rotation_that_every_beam_releases_is_named():
    releases = np.zeros((2, 2, 6), dtype=bool)
    releases[0, 1, 5] = True
    releases[1, 0, 5] = True
    error = singular(member(1000, 2, BAR, releases=releases).hold([0, 2]))
    assert (error.node, error.dof) == (1, 5)
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_t1_sound_but_very_thin_models_solve():
    """Navier: w = 0.00406235 q a⁴/D at a/t = 100,000.

    A cantilever of 500 elements: P L³/(3 E I).
    """
    model = edge_supports(plate(1, 1, 16, 16, sheet(1e7, 0.3, 1e-5)))
    w = solve_static(model, LoadCase(pressure=1)).displacements[node(model, 0.5, 0.5), 2]
    assert w * 1e7 * 1e-15 / 10.92 == pytest.approx(0.00406235, rel=0.01)
    model = member(20000, 500, BAR).hold(0)
    w = solve_static(model, LoadCase.on_nodes(model, 500, force=(0, 0, 1))).displacements[-1, 2]
    assert w == pytest.approx(20000**3 / (3 * BAR.bending_stiffness_y), rel=1e-4)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (one_quad(corners=(0, 2, 1, 3)), "Element 77 is inverted"),
        (one_quad([*SQUARE[:2], (30, 30, 0), SQUARE[3]]), "Element 77 is inverted"),
        (one_quad(corners=(0, 1, 2, 2)), "Element 77 is collapsed"),
        (one_quad(SQUARE * [1, 0, 0]), "Element 77 is collapsed"),
        (one_quad(corners=(0, 1, 2, 4)), "Element 77 refers to a node that does not exist"),
        (one_quad(corners=(0, 1, 2, -1)), "Element 77 refers to a node that does not exist"),
        (one_quad(section=1), "Element 77 has no shell section"),
        (one_quad(section=-1), "Element 77 has no shell section"),
        (
            one_quad([*SQUARE[:2], (np.nan, 1, 0), SQUARE[3]]),
            "Node 33 has a coordinate that is not a number",
        ),
        (one_quad(direction=(np.nan, 0, 0)), "Element 77 has a direction that is not a number"),
        (replace(one_quad(), triangles=Shells([(0, 1, 1)], ids=[5])), "Element 5 is collapsed"),
        (replace(one_quad(), beams=Beams([(0, 1)], ids=[6])), "Element 6 has no beam section"),
        (replace(one_quad(), point_masses=[0, -1, 0, 0]), "Node 22 needs a point mass"),
        (replace(one_quad(), springs=Springs([2], np.nan)), "spring at node 33"),
        (
            replace(one_quad(), springs=Springs([9], 1)),
            "Spring 0 refers to a node that does not exist",
        ),
        (replace(one_quad(), rigid_links=[(1, 0)]), "holds ux of node 11, which a rigid link"),
        (replace(one_quad(), rigid_links=[(0, 2), (1, 2)]), "both eliminate ux of node 33"),
        (
            replace(one_quad(), rigid_links=[(1, 2), (2, 3), (3, 1)]),
            "form a loop through .* of node",
        ),
        (
            replace(one_quad(), constraints=[Constraint([(1, 0, 0), (2, 0, 1)])]),
            "constraint on node 22",
        ),
        (replace(one_quad(), constraints=[Constraint([(1, 6, 1)])]), "Constraint 0"),
        (member(0, 1, BAR, ids=[8]), "Element 8 is collapsed"),
        (
            member(100, 1, BAR, offsets=np.inf, ids=[8]),
            "Element 8 has an orientation or an offset that is not a number",
        ),
        (member(100, 1, BAR, releases=np.eye(6)[3], ids=[8]), "Element 8 is a mechanism"),
        (
            member(100, 1, BAR, releases=[[0, 1, 0, 0, 0, 1], [0, 0, 0, 0, 0, 1]], ids=[8]),
            "Element 8 is a mechanism",
        ),
    ],
)
def test_a_fault_is_refused_by_name(model, message):
    with pytest.raises(ModelError, match=message):
        solve_static(model, LoadCase())


@pytest.mark.parametrize("vector", [(1, 0, 0), (-3, 1e-6, 0), (0, 0, 0)])
def test_t6_an_axis_that_defines_nothing_is_refused(vector):
    with pytest.raises(
        ModelError, match="Element 8 has an orientation that is zero or along the beam"
    ):
        Assembly(member(100, 1, BAR, orientation=vector, ids=[8]))
    with pytest.raises(
        ModelError, match="Element 77 has a material direction that is zero or along its normal"
    ):
        Assembly(one_quad(direction=vector[::-1]))


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (
            LoadCase(name="sea", pressure=np.nan),
            "'sea': pressure is not a finite number at element 77",
        ),
        (
            LoadCase.on_nodes(one_quad(), 2, force=(0, np.inf, 0)),
            "nodal is not a finite number at node 33",
        ),
        (LoadCase(pressure=[1, 2]), "pressure must be numbers of shape"),
        (LoadCase(displacements=np.eye(4, 6)), "prescribed for uy of node 22: hold it"),
        (LoadCase(line_loads=(0, 0, 1)), "no element for its line_loads"),
    ],
)
def test_a_bad_load_is_refused_by_name(load, message):
    with pytest.raises(ModelError, match=message):
        solve_static(one_quad(), load)


WEIGHTLESS = replace(one_quad(), laminates=[sheet(1, 0, 1)])
HAT = {"width": 50, "thickness": 3, "flange_width": 0, "wall_modulus": 1, "wall_shear_modulus": 1}


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: Material.isotropic("resin", np.nan, 0.3), "'resin': modulus_1"),
        (lambda: Material.isotropic("resin", 1, 0.6), "'resin': poisson"),
        (lambda: Material("cloth", 1, 4, 0.6, 1, 1, 1), "'cloth': poisson_12"),
        (lambda: Strengths(1, -1, 1, 1, 1, 1), "compression_1"),
        (lambda: Ply(STEEL, 0), "positive thickness"),
        (lambda: Laminate([]), "at least one ply"),
        (lambda: replace(BAR, torsional_stiffness=0), "torsional_stiffness"),
        (lambda: replace(BAR, bending_stiffness_yz=1e20), "bending_stiffness_yz"),
        (lambda: hat_constants(height=[50, -1], plate_shear_stiffness=1, **HAT), "height"),
        (lambda: profiles.tee(STEEL, height=10, width=50, web=5, flange=12), "too thick"),
        (lambda: Model([(0, 0)]), "Model.nodes"),
        (lambda: Shells([(0, 1.5, 2, 3)]), "whole numbers"),
        (lambda: Model(SQUARE, quads=Shells([(0, 1, 2)])), "Quads need four nodes"),
        (lambda: one_quad().hold("keel"), "no node set 'keel'"),
        (lambda: one_quad().hold(0, "fixed"), "Unknown support 'fixed'"),
        (lambda: one_quad().hold([True, False]), "one value for each of the 4 nodes"),
        (lambda: LoadCase.on_edges(one_quad(), [0, 2], force=1), "No shell edge"),
        (lambda: LoadCase.on_beams(one_quad(), 0, force=1), "Element 77 is not a beam"),
        (lambda: solve_static(WEIGHTLESS, LoadCase(gravity=(0, 0, -1))), "no mass"),
        (lambda: solve_vibration(WEIGHTLESS), "mass"),
        (
            lambda: solve_static(WEIGHTLESS, LoadCase()).shell_utilisation("tsai-wu"),
            "'sheet' has no strengths",
        ),
        (
            lambda: solve_static(one_quad(), LoadCase()).shell_utilisation("tsai"),
            "Unknown failure criterion 'tsai'",
        ),
        (lambda: solve_buckling(one_quad(), LoadCase(), count=0), "one mode or more"),
        (lambda: Assembly(one_quad()).factorise().solve(np.full((4, 6), np.nan)), "ux of node 11"),
    ],
)
def test_bad_input_is_refused_by_name(action, message):
    with pytest.raises(ModelError, match=message):
        action()


def test_t5_mixed_normals_in_a_panel_are_reported():
    model = plate(300, 100, 3, 1, PLATING)
    quads = model.quads.nodes.copy()
    quads[2] = quads[2, ::-1]
    with pytest.warns(
        ModelWarning, match="Elements 20 and 30 are neighbours with opposite normals"
    ):
        Assembly(replace(model, quads=Shells(quads, ids=[10, 20, 30])))


def test_t15_coincident_nodes_are_reported_unless_something_joins_them():
    corners = (
        panel((0, 0, 0), (200, 0, 0), (0, 100, 0), 2, 1).reshape(-1, 3)
        + 1e-9 * np.arange(8)[:, None]
    )
    model = Model(
        corners,
        quads=Shells(np.arange(8).reshape(2, 4)),
        laminates=[PLATING],
        node_ids=np.arange(101, 109),
    )
    with pytest.warns(ModelWarning, match="Nodes 102 and 105 coincide.*1 more"):
        Assembly(model)
    tied = replace(model, rigid_links=[(1, 4), (2, 7)]).hold([0, 3])
    whole = plate(200, 100, 2, 1, PLATING).hold([0, 1])
    found, expected = (
        solve_static(each, LoadCase(pressure=0.1)).displacements[:, 2].max()
        for each in (tied, whole)
    )
    assert found == pytest.approx(expected)


def test_t15_duplicate_elements_are_reported():
    with pytest.warns(ModelWarning, match="Elements 7 and 9 lie on the same nodes"):
        Assembly(replace(one_quad(), quads=Shells([(0, 1, 2, 3), (1, 2, 3, 0)], ids=[7, 9])))
    with pytest.warns(ModelWarning, match="Elements 0 and 2 lie on the same nodes"):
        Assembly(replace(member(100, 2, BAR), beams=Beams([*chain(np.arange(3)), (1, 0)])))


def test_t15_section_plates_that_miss_by_round_off_are_merged_and_a_real_gap_is_refused():
    def tee(gap: float) -> BeamSection:
        return profiles.built_up(STEEL, [(-4, 4, 0, 90), (-30, 30, 90 + gap, 100)], name="keel")

    assert tee(1e-9).torsional_stiffness == pytest.approx(tee(0).torsional_stiffness, rel=1e-8)
    with pytest.raises(ModelError, match="'keel' is in several pieces"):
        tee(0.5)


def test_a_badly_warped_quad_is_reported():
    with pytest.warns(ModelWarning, match="Element 77 is warped"):
        Assembly(one_quad([*SQUARE[:3], (0, 100, 70)]))


@pytest.mark.parametrize(
    ("cut", "moved"), [(slice(None), {"x": 200, "y": 200}), ([], {"x": 200})], ids=["node", "row"]
)
def test_a_mesh_that_folds_over_itself_is_refused(cut, moved):
    """Each element is sound by itself, but those ahead of the moved nodes are inside out."""
    model = split(plate(400, 400, 4, 4, PLATING), cut)
    nodes = model.nodes.copy()
    nodes[where(model, **moved)] += (130, 10, 0)
    corners = nodes[model.shell_corners]
    inside_out = np.flatnonzero(
        np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] < 0
    )
    with pytest.raises(
        ModelError, match=rf"(Element|neighbour) ({'|'.join(map(str, inside_out))}) .*inverted"
    ):
        Assembly(replace(model, nodes=nodes))


def test_a_knife_edge_is_reported_but_a_trailing_edge_is_not():
    def wedge(gap: float) -> Model:
        nodes = [(0, 0, 0), (0, 100, 0), (100, 0, 0), (100, 100, 0), (100, 0, gap), (100, 100, gap)]
        return Model(nodes, quads=Shells([(0, 1, 3, 2), (1, 0, 4, 5)]), laminates=[PLATING])

    with pytest.warns(ModelWarning, match="Elements 0 and 1 meet at under 10°"):
        Assembly(wedge(10))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Assembly(wedge(25))
    assert not caught


def test_bars_on_the_same_nodes_whose_sections_lie_apart_are_no_duplicates():
    bar = profiles.flat(STEEL, height=50, thickness=5)
    beams = Beams([(0, 1), (0, 1)], orientation=[(0, 0, 1), (0, 0, -1)])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Assembly(replace(member(100, 1, bar), beams=beams))
    assert not caught
