"""The fields of compartments, joined into those of a hull."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from hullproof.app.results.field_files import read_fields, write_fields
from hullproof.app.results.fields import Body, Fields, Response
from hullproof.app.results.hull_fields import MOST_LOCAL_CASES, fields_in, joined_fields
from hullproof.app.results.member_ids import name_and_number, parts_of, place_of

ENDS = (0.0, 3000.0, 7000.0, 12000.0)
CURVATURE = 1e-6  # 1/mm
HALF_BREADTH = 1000.0
DEPTH = 800.0


def side_plating(length, rows, *, half):
    """Return the body of a hull's upright sides, with so many elements up each."""
    x, z = np.meshgrid(np.linspace(0, length, 11), np.linspace(0, DEPTH, rows + 1), indexing="ij")
    nodes = np.stack([x, np.full_like(x, HALF_BREADTH), z], axis=-1).reshape(-1, 3)
    grid = np.arange(len(nodes)).reshape(x.shape)
    shells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], -1)
    shells = shells.reshape(-1, 4)
    if not half:
        shells = np.concatenate([shells, len(nodes) + shells[:, ::-1]])
        nodes = np.concatenate([nodes, nodes * (1, -1, 1)])
    return Body(
        nodes=nodes,
        shells=shells,
        thickness=np.ones(len(shells)),
        beams=np.zeros((0, 2), int),
        uprights=np.zeros((0, 3)),
        offsets=np.zeros((0, 2, 3)),
        outlines=(),
        outline=np.zeros(0, int),
        members=("side/plate/1",),
        member=np.zeros(len(shells), int),
        half=half,
    )


def in_pure_bending(nodes, length):
    """Return the displacements of a simply supported beam under an even moment.

    Gere and Goodno, Mechanics of Materials, 9.3: w = κ x (L - x) / 2, and sections stay plane.
    """
    x, _, z = nodes.T
    slope = CURVATURE * (length / 2 - x)
    return np.column_stack([-slope * (z - DEPTH / 2), 0 * x, CURVATURE * x * (length - x) / 2])


def hull_fields(halves):
    """Return those of three compartments whose meshes differ, each with a global load and more."""
    compartments = []
    fields = []
    for number, (x, half) in enumerate(zip(pairwise(ENDS), halves, strict=True), 1):
        name = f"hold-{number}"
        body = side_plating(x[1] - x[0], rows=2 * number, half=half)
        bent = in_pure_bending(body.nodes, x[1] - x[0])
        used = np.full(len(body.member), 0.1 * number)
        local = [
            Response(
                name=f"{load} {number}", displacement=bent / 2, utilisation=used, compartment=name
            )
            for load in ("slam", "cargo")
        ]
        hogging = Response(name="hogging", displacement=bent, utilisation=used)
        compartments.append(SimpleNamespace(name=name, x=x))
        fields.append(Fields.of(body, [hogging, *local], utilisation=used))
    return joined_fields(compartments, fields, [(), (), ()])


@pytest.mark.parametrize("halves", [(True, True, True), (True, False, True)])
def test_a_global_load_bends_the_hull_as_one_beam(halves):
    fields = hull_fields(halves)
    assert fields.body.half == all(halves)
    hogging = next(each for each in fields.load_cases if each.name == "hogging")
    expected = in_pure_bending(fields.body.nodes, ENDS[-1])
    np.testing.assert_allclose(hogging.displacement, expected, atol=1e-4)
    # The envelope stays that of the verdict, from the bulkheads of the longest compartment.
    assert fields.deflection.max() == pytest.approx(CURVATURE * 5000**2 / 8)


def test_a_half_beside_a_full_breadth_is_mirrored_with_its_normals():
    body = hull_fields((True, False, True)).body
    corners = body.nodes[body.shells]
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    assert np.linalg.norm(normals, axis=1).sum() == pytest.approx(2 * DEPTH * ENDS[-1])
    assert (normals[:, 1] * corners[:, 0, 1] < 0).all()


def test_the_worst_local_loads_are_kept_on_their_own_compartments(tmp_path):
    stored = write_fields(hull_fields((True, True, True)), tmp_path / "hull.npz", stamp=1)
    fields = read_fields(stored, stamp=1)
    local = [each for each in fields.load_cases if each.compartment]
    assert [each.compartment for each in local] == ["hold-3"] * 2 + ["hold-2"] * 2
    assert len(local) == MOST_LOCAL_CASES
    is_forward = np.array(fields.body.members)[fields.body.member] == "hold-3/side/plate/1"
    assert (np.isfinite(local[0].utilisation) == is_forward).all()
    assert not local[0].displacement[fields.body.nodes[:, 0] < ENDS[2]].any()

    middle = fields_in(fields, "hold-2", ENDS[1:3], ["hold-2/side/plate/1"])
    assert (middle.body.nodes[:, 0].min(), middle.body.nodes[:, 0].max()) == ENDS[1:3]
    assert {each.name for each in middle.load_cases} == {"hogging", "slam 2", "cargo 2"}
    np.testing.assert_allclose(middle.utilisation, 0.2)


@pytest.mark.parametrize(
    ("name", "owner", "short"),
    [
        ("bottom/frame/2", "bottom", ("frame", 2)),
        ("bottom/frames/brackets", "bottom", ("frames/brackets", None)),
        ("bottom/zone/girder", "bottom", ("zone/girder", None)),
        ("bulkheads/plate/3", "bulkheads", ("plate", 3)),
        ("hold/bottom/frame/2", "hold/bottom", ("frame", 2)),
        ("hold/floors/floor/1", "hold/floors", ("floor", 1)),
        ("bulkheads/transom/plate/3", "bulkheads/transom", ("plate", 3)),
        ("bulkheads/holds/2/stiffener/3", "bulkheads/holds/2", ("stiffener", 3)),
    ],
)
def test_an_id_is_read_in_a_module_and_in_a_hull(name, owner, short):
    assert parts_of(name).owner == owner
    assert name_and_number(name) == short


def test_a_hulls_id_gives_its_place():
    assert place_of("hold/bottom/plate/3") == ("hold", "bottom/plate/3")
    assert place_of("bulkheads/holds/2/plate/3") == ("bulkheads/holds/2", "bulkheads/plate/3")
