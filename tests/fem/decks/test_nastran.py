"""pyNastran reads the export, and works out mass, load totals and laminate stiffness itself."""

from dataclasses import replace

import numpy as np
import pytest
from fem_support.decks import difference, nastran
from fem_support.models import CARBON, STEEL, chain, join, panel, split

from hullproof.fem import (
    Assembly,
    Beams,
    Constraint,
    Laminate,
    LoadCase,
    ModelError,
    Ply,
    Springs,
    profiles,
)
from hullproof.fem.decks import Deck, Step, nastran_text, run_deck

ANGLE = profiles.angle(STEEL, height=60, width=40, web=5, flange=6)
SKIN = Laminate([Ply(CARBON, 1.5, 30), Ply(STEEL, 1.0), Ply(CARBON, 2.0, -70)], 1.25)


@pytest.fixture(scope="module")
def deck():
    model = join(
        (panel((0, 0, 0), (600, 0, 0), (0, 300, 60), 6, 4), SKIN),
        (panel((0, 300, 60), (600, 0, 0), (0, 30, 200), 6, 2), Laminate.plate(STEEL, 5)),
        direction=(1, 0.3, 0),
    )
    model = split(model, [3, 7, 30])
    x, y, _ = model.nodes.T
    releases = np.zeros((6, 2, 6), dtype=bool)
    releases[2, 1, 4] = True
    model = replace(
        model,
        beams=Beams(chain(np.flatnonzero(y == 150)), offsets=(0, 0, 4), releases=releases),
        beam_sections=[ANGLE],
        springs=Springs([(42, -1), (43, 44)], 100.0),
        point_masses=1e-3 * (np.arange(len(x)) == 20),
        rigid_links=[(47, 48)],
        constraints=[
            Constraint([(30, 2, 1.0), (31, 2, -0.5), (32, 1, 2.0), (33, 0, 3.0), (34, 4, 4.0)])
        ],
    ).hold(x == 0)
    rng = np.random.default_rng(0)
    mixed = LoadCase(
        nodal=rng.normal(size=(len(x), 6)),
        pressure=rng.choice([0.0, 0.01, -0.02], model.shell_count),
        traction=(1e-3, 0, 2e-3),
        line_loads=rng.normal(size=(6, 2, 3)),
    )
    sunk = LoadCase(gravity=(0, 100, -9810), displacements=0.1 * model.held)
    pinned = model.hold(x == 600, "uz").held & (np.arange(len(x)) != 48)[:, None]
    return Deck(
        model,
        [Step("static", mixed), Step("static", mixed + sunk), Step("static", mixed, held=pinned)],
    )


@pytest.fixture(scope="module")
def theirs(deck, tmp_path_factory):
    path = tmp_path_factory.mktemp("nastran") / "panel.bdf"
    path.write_text(nastran_text(deck))
    return nastran(path)


def test_mass_and_cards(deck, theirs):
    assert theirs["mass"] == pytest.approx(Assembly(deck.model).mass, rel=1e-9)
    assert theirs["rejected"] == 0
    counts = {
        "CQUAD4": 33,
        "CTRIA3": 6,
        "CBEAM": 6,
        "CBUSH": 2,
        "RBE2": 1,
        "PCOMP": 1,
        "PSHELL": 1,
        "SPCD": 42,
    }
    assert counts.items() <= theirs["cards"].items()
    assert theirs["equations"] == [
        [[31, "3", 1], [32, "3", -0.5], [33, "2", 2], [34, "1", 3], [35, "5", 4]]
    ]


def test_load_totals_and_supports(deck, theirs):
    loads = run_deck(deck)[0].loads
    moment = (np.cross(deck.model.nodes, loads[:, :3]) + loads[:, 3:]).sum(axis=0)
    for step, case in zip(deck.steps, theirs["subcases"], strict=True):
        assert difference(case["force"], loads[:, :3].sum(axis=0)) < 1e-9
        assert difference(case["moment"], moment) < 1e-9
        assert [[node, int(dof)] for node, dof in case["held"]] == (
            np.argwhere(deck.supports(step)) + 1
        ).tolist()
    assert [case["gravity"] for case in theirs["subcases"]] == [
        [0, 0, 0],
        [0, 100, -9810],
        [0, 0, 0],
    ]


def test_plies_keep_their_order_angles_and_offset(theirs):
    found = np.array(theirs["abd"]["1"])
    for rows, columns in (
        (slice(3), slice(3)),
        (slice(3), slice(3, 6)),
        (slice(3, 6), slice(3, 6)),
    ):
        assert difference(found[rows, columns], SKIN.stiffness[rows, columns]) < 1e-9
    assert (
        difference(np.array(theirs["directions"]), np.array([1, 0.3, 0]) / np.hypot(1, 0.3)) < 1e-9
    )


def test_beams_are_offset_to_their_shear_centre(theirs):
    beam = theirs["beams"][2]
    (centroid, centre, _) = ANGLE.centres
    bending = [ANGLE.bending_stiffness_z, ANGLE.bending_stiffness_y, ANGLE.bending_stiffness_yz]
    assert beam["stiffness"] == pytest.approx([ANGLE.axial_stiffness, *bending])
    assert beam["shear"] == pytest.approx([ANGLE.shear_stiffness_y, ANGLE.shear_stiffness_z])
    assert beam["torsion"] == pytest.approx(ANGLE.torsional_stiffness)
    assert (beam["y"], beam["pins"]) == ([0, 1, 0], [0, 5])
    assert beam["offset"] == pytest.approx([0, centre[0], 4 + centre[1]])
    assert beam["neutral_axis"] == pytest.approx(centroid - centre)


def test_only_static_steps_are_written(deck):
    with pytest.raises(ModelError, match="Only static"):
        nastran_text(replace(deck, steps=[Step("frequency")]))
