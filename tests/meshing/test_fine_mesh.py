"""The fine mesh and its gauges."""

import signal
from concurrent.futures import ThreadPoolExecutor

import gmsh
import numpy as np
import pytest
from boats import SLOOP, launch

import hullproof
from hullproof.cases.hull.quantities import total_mass
from hullproof.fem import Assembly
from hullproof.meshing import grid
from hullproof.meshing.beam_gauges import beam_gauges
from hullproof.meshing.mesh import mesh_hull
from hullproof.meshing.plan import Plan
from hullproof.meshing.plate_gauges import plate_gauges, plate_slopes

STRIPS = (
    "panels.bottom.strips=[{at='keel', width_mm=276, plies='CSM450'}, "
    "{at='bulkheads', width_mm=150, plies='CSM600'}]"
)


def fine(size):
    return Plan(method="mesh", size=size, merge_distance=0.5)


def centres(mesh):
    return mesh.model.nodes[mesh.model.quads.nodes].mean(axis=1)


@pytest.mark.parametrize(
    "case", [launch(STRIPS), hullproof.load_case(SLOOP)], ids=["launch", "sloop"]
)
def test_the_mesh_conforms_and_weighs_what_the_layout_does(case):
    mesh = mesh_hull(case.layout, fine(70))
    nodes, quads = mesh.model.nodes, mesh.model.quads.nodes
    assert len(np.unique(nodes.round(3), axis=0)) == len(nodes)
    edges, uses = np.unique(
        np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], -1).reshape(-1, 2)),
        axis=0,
        return_counts=True,
    )
    assert np.linalg.norm(np.diff(nodes[edges], axis=1), axis=-1).max() <= 70
    # An edge of one quad alone lies on a bulkhead or on one of the section's two open ends.
    rim = nodes[edges[uses == 1]].mean(axis=1)
    open_ends = np.array(
        [case.layout.section.panels[0].points[0], case.layout.section.panels[-1].points[-1]]
    )
    assert (
        np.isin(rim[:, 0], [0, case.layout.length])
        | np.isclose(rim[:, None, 1:], open_ends).all(-1).any(-1)
    ).all()
    assert 2000 * Assembly(mesh.model).mass == pytest.approx(total_mass(case.layout), rel=1e-9)


def test_sets_carry_the_layouts_ids_and_every_stiffener_lies_on_nodes():
    layout = launch().layout
    mesh = mesh_hull(layout, fine(50))
    sets, count = mesh.named_model().element_sets, mesh.model.shell_count
    assert set(sets) == {member.id for member in (*layout.fields, *layout.stiffeners)}
    assert sorted(np.concatenate(list(sets.values()))) == list(range(count + len(mesh.model.beams)))
    for name, x in (("bottom/frame/3", 3 * 4000 / 7), ("side/frame/3", 3000)):
        assert mesh.model.nodes[mesh.model.beams.nodes[sets[name] - count], 0] == pytest.approx(x)
    keel = sets["keel/girder/1"] - count
    assert mesh.model.beams.orientation[keel] == pytest.approx(np.tile([0, 0, 1], (len(keel), 1)))
    normals = Assembly(mesh.model).shell_axes[:, 2]
    assert (
        np.sum(normals * ([0, 0, 1000] - centres(mesh) * [0, 1, 1]), axis=1) > 0
    ).all()  # inward


def test_meshing_twice_after_a_failure_or_in_a_thread_gives_the_same_mesh(monkeypatch):
    """Trap T20."""
    layout = launch(STRIPS).layout

    def fresh():
        grid._grid.cache_clear()
        made = grid.make_grid(layout, fine(100))
        return made.nodes.tobytes(), made.quads.tobytes()

    first = fresh()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(gmsh.model.mesh, "generate", lambda _: 1 / 0)
        fresh()
    with ThreadPoolExecutor(3) as pool:
        assert [task.result() for task in [pool.submit(fresh) for _ in range(3)]] == [first] * 3

    on_broken_pipe = signal.getsignal(signal.SIGPIPE)
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("the caller's")
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert fresh() == first
        assert (gmsh.model.getCurrent(), gmsh.option.getNumber("Mesh.ElementOrder")) == (
            "the caller's",
            2,
        )
    finally:
        gmsh.finalize()
        signal.signal(signal.SIGPIPE, on_broken_pipe)  # gmsh resets it


def test_too_fine_a_mesh_is_refused_before_it_is_made():
    with pytest.raises(hullproof.CaseError, match="element_size_mm"):
        mesh_hull(launch().layout, fine(0.01))


def test_gauges_read_a_parabola_exactly_at_the_toes_and_average_only_along_them():
    mesh = mesh_hull(launch("panels.bottom.frames.count=3").layout, fine(90))
    gauges, x = plate_gauges(mesh, 50.0), centres(mesh)[:, 0]
    read, at = gauges.weights @ x**2, gauges.places[:, 0]
    faces = np.isin(at.round(6), [0, 975, 1025, 1975, 2025, 2975, 3025, 4000])
    assert set(at[faces].round(6)) == {0, 975, 1025, 1975, 2025, 2975, 3025, 4000}
    assert read[faces] == pytest.approx(at[faces] ** 2, abs=1e-5)
    # Along a longitudinal's toe the mean of x² over a window w exceeds the middle's by w² / 12.
    assert (read - at**2).max() == pytest.approx(50**2 / 12, rel=0.03)
    assert np.abs(at[:, None] - [1000, 2000, 3000]).min() >= 25 - 1e-6
    assert plate_slopes(mesh)[0] @ x**2 == pytest.approx(2 * x)
    assert not gauges.area_averaged.any()


def test_an_area_is_averaged_only_where_a_frame_ends_on_bare_plating():
    gauges = plate_gauges(mesh_hull(launch().layout, fine(50)), 50.0)
    places = gauges.places[gauges.area_averaged]
    assert len(places) and np.linalg.norm(places[:, 1:] - [1461.6, 337.4], axis=1).max() < 50
    frames = [1000, 2000, 3000, *(4000 / 7 * np.arange(1, 7))]
    assert np.abs(places[:, :1] - frames).min(axis=1).max() < 75


def test_a_frame_is_read_at_the_face_of_the_member_that_carries_it():
    mesh = mesh_hull(launch().layout, fine(50))
    gauges = beam_gauges(mesh)
    girths = gauges.girths[np.isin(gauges.elements, mesh.chains_of("bottom/frames")[0].beams)]
    assert {25, 725, 775, 1500} <= set(girths.round()) and girths.min() == pytest.approx(25)
