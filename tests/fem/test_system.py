"""The factorisers, the sparse operators, and what the package imports."""

import subprocess
import sys
import weakref
from dataclasses import replace

import numpy as np
import pytest
from fem_support.benchmarks import stability
from fem_support.models import STEEL, join, member, panel, plate, where
from fem_support.random_models import answers, assert_close, random_structure
from scipy import sparse

import hullproof.fem
from hullproof.fem import (
    Assembly,
    Constraint,
    Laminate,
    LoadCase,
    Shells,
    SingularModelError,
    cholesky,
    cholmod,
    ordering,
    pattern,
    profiles,
    solve_static,
)
from hullproof.fem.arrays import distinct_rows
from hullproof.fem.cache import Recent


@pytest.fixture(params=["DirectFactor", "WrappedFactor", "SuperLUFactor"])
def factoriser(request, monkeypatch):
    """Each way of factorising, reached as it would be on a machine that lacks the faster ones."""
    if request.param == "DirectFactor" and cholmod.library() is None:
        assert not sys.platform.startswith("linux"), (
            "CHOLMOD's functions should be within reach on Linux"
        )
        pytest.skip("this build of cvxopt does not export CHOLMOD")
    if request.param != "DirectFactor":
        monkeypatch.setattr(cholmod, "library", lambda: None)
    if request.param == "SuperLUFactor":
        monkeypatch.setitem(sys.modules, "cvxopt", None)
    return request.param


def test_every_factoriser_agrees_with_a_dense_solve(factoriser):
    model = plate(900, 500, 7, 5, Laminate.plate(STEEL, 6, offset=2))
    system = Assembly(model.hold(where(model, x=0))).factorise()
    assert type(cholesky.factorise(system.lower_stiffness)).__name__ == factoriser
    loads = np.random.default_rng(0).normal(size=(70, 48, 6))
    free = ~system.held.ravel()
    expected = np.linalg.solve(
        system.assembly.stiffness.toarray()[free][:, free], loads.reshape(70, -1)[:, free].T
    ).T
    assert_close(system.solve(loads).reshape(70, -1)[:, free], expected)


def test_every_factoriser_solves_near_some_nodes_as_it_does_everywhere(factoriser):
    model = plate(6000, 500, 60, 5, Laminate.plate(STEEL, 6, offset=2))
    near = np.flatnonzero(np.abs(model.nodes[:, 0] - 1500) < 350)
    model = replace(model, rigid_links=[(near[3], near[4]), (near[0] - 1, near[0])])
    system = Assembly(model.hold(where(model, y=500))).factorise()
    loads = np.zeros((70, len(model.nodes), 6))
    loads[:, near] = np.random.default_rng(0).normal(size=(70, len(near), 6))
    moved = system.solve_near(near, sparse.csc_array(loads.reshape(70, -1).T))
    assert_close(moved.T, system.solve(loads)[:, near].reshape(70, -1))


def test_a_released_factor_is_freed_and_made_again_when_it_is_needed():
    model = plate(900, 500, 7, 5, Laminate.plate(STEEL, 6))
    system = Assembly(model.hold(where(model, x=0))).factorise()
    loads = np.random.default_rng(0).normal(size=(48, 6))
    moved = system.solve(loads)
    factor = weakref.ref(system._factor)
    system.release_factor()
    assert factor() is None
    np.testing.assert_array_equal(system.solve(loads), moved)


def test_every_factoriser_tells_a_mechanism_and_an_indefinite_matrix(factoriser):
    model = plate(900, 500, 7, 5, Laminate.plate(STEEL, 6))
    with pytest.raises(SingularModelError):
        Assembly(model.hold(where(model, x=0), "pinned")).factorise()
    lower = Assembly(model.hold(0)).factorise().lower_stiffness.tolil()
    lower[100, 100] *= -1
    assert cholesky.factorise(lower.tocsr()) is None


def test_every_factoriser_buckles_and_vibrates(factoriser):
    assert all(row.passed for row in stability.slender_beam())
    assert len(answers(*random_structure(0))["factors"]) == 3


def test_operators_give_what_the_result_gives():
    model, loads = random_structure(2)
    result = solve_static(model, LoadCase(pressure=loads.pressure))
    assembly = result.assembly
    flat = result.displacements.ravel()
    assert_close((assembly.centre_strains @ flat).reshape(-1, 8), result.shell_strains)
    assert_close((assembly.beam_forces @ flat).reshape(-1, 2, 6), result.beam_forces)
    assert_close(assembly.pressure_loads @ loads.pressure, result.loads.ravel())
    assert assembly.gauss_areas.sum() == pytest.approx(assembly.shell_areas.sum())


def test_strains_and_section_forces_hold_the_work_of_the_loads():
    """Clapeyron's theorem, on a stiffened plate whose drilling strain is idle."""
    model = plate(1200, 400, 6, 2, Laminate.plate(STEEL, 8, offset=-4))
    bar = profiles.tee(STEEL, height=80, width=40, web=5, flange=6)
    beams = hullproof.fem.Beams([(n, n + 3) for n in range(1, 19, 3)])
    model = (
        replace(model, beams=beams, beam_sections=[bar])
        .hold(where(model, x=0))
        .hold(where(model), "uy rx")
    )
    result = solve_static(model, LoadCase.on_edges(model, where(model, x=1200), force=(0, 0, 1)))
    strains = (result.assembly.gauss_strains @ result.displacements.ravel()).reshape(-1, 8)
    shells = result.assembly.gauss_areas @ ((strains @ model.laminates[0].stiffness) * strains).sum(
        axis=1
    )
    forces = result.beam_diagrams(3)
    bars = (
        result.assembly.beam_lengths
        @ ((forces @ bar.compliance) * forces).sum(axis=2)
        @ [1 / 6, 4 / 6, 1 / 6]
    )
    assert shells + bars == pytest.approx((result.loads * result.displacements).sum(), rel=1e-3)


def test_an_adjoint_solve_gives_a_strain_under_any_load():
    model, loads = random_structure(3)
    system = Assembly(model).factorise()
    row = system.assembly.centre_strains[[43]].toarray().reshape(-1, 6)
    assert (system.solve(row) * loads.nodal).sum() == pytest.approx(
        (row * system.solve(loads.nodal)).sum()
    )


def test_equal_elements_are_computed_once_and_unequal_ones_are_not_confused():
    model = plate(1000, 700, 30, 21, Laminate.plate(STEEL, 6))
    assert len(Assembly(model).shell_batches[0].sections) <= 4
    nodes = model.nodes.copy()
    nodes[100, 0] += 1e-5
    (batch,) = Assembly(replace(model, nodes=nodes)).shell_batches
    assert (np.bincount(batch.kinds)[batch.kinds[(batch.nodes == 100).any(axis=1)]] == 1).all()
    rows = np.random.default_rng(0).integers(-2, 3, (2000, 4))
    first, kinds = distinct_rows(rows)
    assert len(first) == len(np.unique(rows, axis=0))
    assert (rows[first][kinds] == rows).all()


def test_work_on_the_mesh_is_reused_for_other_thicknesses_and_changes_no_bit(monkeypatch):
    def solved(thicknesses, edge="x"):
        model = plate(900, 500, 9, 5, Laminate.plate(STEEL, 6))
        quads = Shells(model.quads.nodes, np.arange(45) % 2)
        model = replace(
            model, quads=quads, laminates=[Laminate.plate(STEEL, t) for t in thicknesses]
        )
        model = replace(model, rigid_links=[(59, 58), (59, 57)]).hold(where(model, **{edge: 0}))
        system = Assembly(model).factorise()
        return system, system.solve(np.ones((60, 6)))

    def forget():
        for module, name in ((pattern, "_RECENT"), (ordering, "_RECENT"), (cholmod, "_SYMBOLIC")):
            monkeypatch.setattr(module, name, Recent(8, 10_000))

    forget()
    afresh = solved((7, 11))[1]
    forget()
    # Between equal elements some entries cancel, and between unequal ones they do not.
    (first, _) = solved((6, 6))
    (second, moved) = solved((7, 11))
    assert (
        first.assembly.pattern is second.assembly.pattern
        and first.assembly.ordering is second.assembly.ordering
    )
    assert np.array_equal(moved, afresh)
    if cholmod.library() is not None:
        assert len(cholmod._SYMBOLIC._kept) == 1
        solved((6, 6), edge="y")
        assert len(cholmod._SYMBOLIC._kept) == 2


def test_a_cellular_hull_is_dissected_for_a_smaller_factor_and_the_same_answer(monkeypatch):
    if cholmod.library() is None:
        pytest.skip("this build of cvxopt does not export CHOLMOD")
    wall = Laminate.plate(STEEL, 8, offset=4)
    parts = [panel((0, 0, z), (4800, 0, 0), (0, 1600, 0), 48, 16) for z in range(0, 1601, 400)]
    parts += [panel((0, y, 0), (4800, 0, 0), (0, 0, 1600), 48, 16) for y in range(0, 1601, 400)]
    model = join(*((part, wall) for part in parts))
    end = np.flatnonzero(model.nodes[:, 0] == 4800)
    model = replace(model, rigid_links=[(end[0], node) for node in end[1:]]).hold(where(model, x=0))
    found = []
    for least in (10**9, 0):
        monkeypatch.setattr(ordering, "_WORTH_DISSECTING", least)
        system = Assembly(model).factorise()
        counts = np.ctypeslib.as_array(
            system._factor._factor.contents.column_counts, system.free.shape
        )
        found.append((np.square(counts).sum(), system.solve(np.ones(model.held.shape))))
    (plain, expected), (dissected, moved) = found
    assert dissected < 0.9 * plain
    assert_close(moved, expected)


def test_recent_work_is_dropped_by_age_and_size():
    recent = Recent(count=2, room=10)
    made = []
    for key, size in (
        ("a", 1),
        ("b", 1),
        ("a", 1),
        ("c", 1),
        ("huge", 11),
        ("a", 1),
        ("b", 1),
        ("large", 10),
        ("b", 1),
    ):
        assert recent.get(key, size, lambda key=key: made.append(key) or key) == key
    assert made == ["a", "b", "c", "huge", "b", "large", "b"]


def test_links_constraints_and_prescribed_motion_agree_with_lagrange_multipliers(
    factoriser, monkeypatch
):
    """The dense saddle-point system shares no code with the elimination, here done in pieces."""
    monkeypatch.setattr(ordering, "_NODES_AT_ONCE", 7)
    monkeypatch.setattr(hullproof.fem.system, "_VALUES_AT_ONCE", 1)
    model = plate(900, 500, 7, 5, Laminate.plate(STEEL, 6))
    links = [(42, 43), (42, 44), (44, 45), (20, 21), (20, 33)]
    ties = [
        Constraint([(14, 2, 2.0), (30, 0, -1.0), (45, 2, 0.5)]),
        Constraint([(15, 4, 1.0), (0, 1, 0.01)]),
    ]
    model = (
        replace(model, rigid_links=links, constraints=ties)
        .hold(where(model, x=0))
        .hold(42, "uz rx")
    )
    rng = np.random.default_rng(0)
    loads = 1e3 * rng.normal(size=(19, 48, 6))
    prescribed = 0.01 * rng.normal(size=(19, 48, 6)) * model.held
    system = Assembly(model).factorise()
    moved = system.solve(loads, prescribed)

    held = np.flatnonzero(model.held)
    each = np.eye(288).reshape(48, 6, 288)
    rows = [
        *each.reshape(288, 288)[held],
        *(sum(c * each[n, dof] for n, dof, c in tie.terms) for tie in ties),
    ]
    for leader, follower in links:
        swing = np.cross(each[leader, 3:], model.nodes[follower] - model.nodes[leader], axis=0)
        rows += [*(each[follower] - each[leader] - np.vstack([swing, np.zeros((3, 288))]))]
    rows = np.array(rows)
    matrix = np.block(
        [
            [system.assembly.stiffness.toarray(), -1e6 * rows.T],
            [1e6 * rows, np.zeros((len(rows),) * 2)],
        ]
    )
    sides = np.zeros((19, len(matrix)))
    sides[:, :288] = loads.reshape(19, -1)
    sides[:, 288 : 288 + len(held)] = 1e6 * prescribed[:, model.held]
    expected = np.linalg.solve(matrix, sides.T).T
    assert_close(moved.reshape(19, -1), expected[:, :288])
    assert_close(
        system.reactions(moved, loads)[:, model.held], 1e6 * expected[:, 288 : 288 + len(held)]
    )


def test_a_model_held_everywhere_and_an_empty_list_of_loads_solve():
    model = member(100, 1, profiles.pipe(STEEL, diameter=10, thickness=1)).hold([0, 1])
    assert_close(solve_static(model, LoadCase(nodal=1.0)).reactions, -np.ones((2, 6)))
    assert solve_static(model, []) == []
    assert hullproof.fem.solve_buckling(model, LoadCase()).factors.size == 0


def test_materials_laminates_and_hats_need_only_numpy():
    code = (
        "import sys;"
        "from hullproof.fem import Material, Laminate, Model, hat_constants, laminate_utilisation;"
        "print([name for name in ('scipy', 'cvxopt') if name in sys.modules])"
    )
    assert (
        subprocess.run(
            [sys.executable, "-c", code], capture_output=True, text=True, check=True
        ).stdout
        == "[]\n"
    )


def test_every_public_name_resolves():
    listed = {name for names in hullproof.fem._MODULES.values() for name in names}
    assert set(hullproof.fem.__all__) == listed | {"profiles"}
    assert all(getattr(hullproof.fem, name).__doc__ for name in hullproof.fem.__all__)
