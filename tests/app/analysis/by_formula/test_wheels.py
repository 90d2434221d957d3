"""Plating and stiffeners under concentrated loads, on a grid that does not follow them."""

import re

import numpy as np
import pytest
from pontoons import pontoon, wheel
from solving import solved, worst

import hullproof
from hullproof.app.analysis.by_formula import method
from hullproof.app.analysis.by_formula.method import read
from hullproof.app.analysis.by_formula.plate_series import CLAMPED, SeriesPlate, Side
from hullproof.app.analysis.by_formula.plates import face_stress
from hullproof.cases.materials.scantlings import tabulate

ALONE = {"verify": {"replace_rule_loads": True}}
ONE_MODULE = {"verify": {"replace_rule_loads": True, "modules": 1}}
DEEP = {"count": 2, "profile": "tee 1400x6+300x20"}  # it hardly sinks, and is free to twist


def unit_force(plate, size):
    """Return the series of a unit force on a rectangle at the middle of a plate."""
    along, across = (
        side.series_of(side.size / 2 + np.array([[-extent, extent]]) / 2)
        for side, extent in zip((plate.x, plate.y), size, strict=True)
    )
    return (along.T @ across)[None] / np.prod(size)


def readings(case, **plan):
    return {reading.group: reading for reading in read(solved(case, **plan))[1]}


def plate_bending(case, *, refine=False):
    return worst(hullproof.verify(case, refine=refine), "deck/plate", "von-mises", "plate bending")


@pytest.mark.parametrize(
    ("fixity", "moments", "sag"),
    [
        (CLAMPED, (0.0158, 0.0412, -0.0571, -0.0829), 0.00254),
        ((0.0, 0.0, 0.0, 0.0), (0.0464, 0.1017, 0, 0), 0.01013),
    ],
    ids=["clamped", "simply supported"],
)
def test_the_series_under_an_even_pressure(fixity, moments, sag):
    """Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, tables 35 and 8, b / a = 2."""
    plate = SeriesPlate(Side(2.0, 40), Side(1.0, 20))
    x, y, deflection = (each[0] for each in plate.bent(2 * unit_force(plate, (2, 1)), fixity, 0.3))
    assert (x[20, 10], y[20, 10], x[0, 10], y[20, 0]) == pytest.approx(moments, abs=2e-4)
    assert deflection[20, 10] == pytest.approx(sag, rel=0.005)


@pytest.mark.parametrize(("aspect", "moment", "sag"), [(1, -0.1257, 0.0056), (2, -0.168, 0.00722)])
def test_the_series_under_a_point(aspect, moment, sag):
    """The same book, table 37: the middle of a clamped plate's long edge, and its deflection."""
    plate = SeriesPlate(Side(aspect, 100 * aspect), Side(1.0, 100))
    bent = plate.bent(unit_force(plate, (0.01, 0.01)), CLAMPED, 0.3)
    assert bent.moment_y[0, 50 * aspect, 0] == pytest.approx(moment, rel=0.005)
    assert bent.deflection.max() == pytest.approx(sag, rel=0.005)


def test_a_wheel_on_a_field_is_read_at_the_long_edge_beside_it():
    """A Ritz solution of a clamped plate of 1500 x 500 x 10 gives 161 MPa under this wheel."""
    found = plate_bending(pontoon(wheel(2250, 1250)), refine=True)
    assert found.required == pytest.approx(161, rel=0.02)
    assert found.at_mm in ((2250, 1000, 2000), (2250, 1500, 2000))


@pytest.mark.parametrize("footprint", [50, 100])
def test_a_small_wheel_is_read_under_itself_between_a_clamped_and_a_hinged_plate(footprint):
    """Roark, table 11.4, cases 8b and 1b: 3 F ((1 + ν) ln(2 b / π r) + β) / 2 π t² across it.

    β is 0.067 and 1. A square is like a circle of 0.57 times its side, and von Mises is about 0.93
    of the greater stress.
    """
    spread = 1.3 * np.log(2 * 500 / (np.pi * 0.57 * footprint))
    clamped, hinged = (0.93 * 3 * 20e3 * (spread + b) / (2 * np.pi * 10**2) for b in (0.067, 1))
    found = plate_bending(pontoon(wheel(2250, 1250, footprint_mm=footprint)))
    assert clamped + (hinged - clamped) / 4 < found.required < hinged
    assert found.at_mm == (2250, 1250, 2000)


@pytest.mark.slow
@pytest.mark.parametrize("thickness", [12, 22])
def test_under_a_wheel_the_formula_bounds_a_mesh_of_25_mm(thickness):
    """Thick plating feels its longitudinals sink. The outer field has thin plating beyond it."""
    places = [(1250, 100), (1250, 200), (250, 100), (250, 200)]
    loads = [{"name": f"{at}", "forces": wheel(2250, at[0], footprint_mm=at[1])} for at in places]
    changes = ONE_MODULE | {"loads": loads}
    case = pontoon(deck={"plating": thickness}, changes=changes)
    fine = solved(case, size=25.0)
    shells = fine.mesh.sheets["deck"].quads.ravel()
    strains = (fine.assembly.centre_strains @ fine.parts.reshape(len(places), -1).T).T
    strains = strains.reshape(len(places), -1, 8)[:, shells, :6]
    steel = tabulate(case.layout["deck/plating"].scantling)
    meshed = face_stress(strains, np.full(len(shells), thickness - 2.0), steel).max(axis=1)
    by_formula = readings(case, refinement=2)["deck/plating"].criteria[2].stress.max(axis=1)
    assert by_formula / meshed == pytest.approx(1.03, abs=0.05)


def test_a_foot_on_a_crossing_hardly_bends_the_plating():
    """No part of it is more than 25 mm from both webs."""
    result = hullproof.verify(pontoon(wheel(1500, 1000, 100, 50), changes=ALONE), refine=True)
    assert result.passed
    assert worst(result, "deck/plate", "von-mises", "plate bending").utilisation < 0.5


def test_a_patch_over_a_whole_panel_bends_it_as_an_even_pressure_does():
    patch = {"panel": "deck", "x_mm": [0, 4500], "girth_mm": [0, 2500], "pressure_kpa": 50}
    patched = readings(pontoon(patches=[patch], changes=ONE_MODULE), refinement=2)
    even = readings(pontoon(pressure_kpa={"deck": 50}, changes=ONE_MODULE), refinement=2)
    for group, criterion in (("plating", 2), ("longitudinals", 0), ("frames", 0), ("frames", 1)):
        one, other = (each[f"deck/{group}"].criteria[criterion].stress for each in (patched, even))
        assert one.max() == pytest.approx(other.max(), rel=0.03)


def test_a_wheel_on_the_centreline_is_whole_in_a_field_that_crosses_it():
    """Each half of this wheel is the mirror image of the other. The field is 500 mm wide."""
    longitudinals = {"at_mm": [750, 1250, 1750, 2250], "profile": "angle 125x75x8"}
    changes = ALONE | {"girders": {}}
    deck = {"longitudinals": longitudinals | {"count": None}}
    halves = plate_bending(pontoon(wheel(2250, 2500, 10), deck=deck, changes=changes))
    assert halves.required == pytest.approx(161, rel=0.03)


@pytest.mark.parametrize("run", [0.41, 0.27])
def test_a_longitudinal_under_a_foot_is_a_continuous_beam(run):
    """By the equation of three moments. An endless row of spans has a stiffness of 2 √3 E I / L.

    The plating is too thin to spread the load. The moment is taken about its plane, so that it does
    not matter how much of it works. The tee is 100 x 10 + 60 x 6 after corrosion.
    Shear and the frames' give, which the theory leaves out, move some moment into the span.
    """
    force, span, foot = 20e3, 1500, 50
    free_slopes = force * span * run * (1 - run) * np.array([2 - run, 1 + run]) / 6
    own = 1 / 3 + 1 / (2 * 3**0.5)
    aft, forward = np.linalg.solve([[own, 1 / 6], [1 / 6, own]], free_slopes)
    peak = force * (span * run * (1 - run) - foot / 8) - aft * (1 - run) - forward * run
    longitudinals = {"count": 4, "profile": "tee 100x12+60x8"}
    deck = {"plating": 4, "frames": DEEP, "longitudinals": longitudinals}
    x = [span * (1 + run) + end * foot / 2 for end in (-1, 1)]
    patch = {"panel": "deck", "x_mm": x, "girth_mm": [999, 1001], "pressure_kpa": 200e3}
    case = pontoon(patches=[patch], deck=deck, changes=ALONE)
    found = []
    for refinement in (1, 4):
        state = readings(case, refinement=refinement)["deck/longitudinals"].stresses
        moment = state["moment"] + state["axial"] * (100 * 10 * 51 + 60 * 6 * 104)
        found.append((moment.max(), moment.min()))
        shear = force * (1 - run) + (aft - forward) / span
        assert np.abs(state["force"]).max() == pytest.approx(shear, rel=0.02)
    coarse, fine = found
    assert peak < fine[0] < 1.05 * peak
    assert coarse == pytest.approx(fine, abs=0.02 * peak)


@pytest.mark.parametrize("girth", [480, 1340])
def test_a_frame_under_a_foot_reads_alike_on_every_mesh(girth):
    """The deck has no longitudinals. The finest mesh has elements of about 60 mm."""
    deck = {"plating": 6, "longitudinals": None}
    case = pontoon(wheel(1500, girth, 50, 100), deck=deck, changes=ALONE, one_side=True)
    coarse, fine = (readings(case, refinement=n)["deck/frames"] for n in (2, 6))
    for criterion in (0, 1):
        found = [each.criteria[criterion].stress.max() for each in (coarse, fine)]
        assert found[0] == pytest.approx(found[1], rel=0.05)


def axle(x, girth, **keys):
    """A fork-lift's front axle, on each side of the deck."""
    wheels = [wheel(x, at, 25) for at in (girth, girth + 1100)]
    return pontoon(*wheels, changes=ALONE, **keys)


def by_group(result):
    found = {}
    for check in result.checks:
        if check.load_case:
            group = check.member.rpartition("/")[0]
            found[group] = max(found.get(group, 0.0), check.utilisation)
    return found


@pytest.fixture(scope="module")
def roaming():
    """On one mesh, as a third is solved only for a design that passes narrowly."""
    return hullproof.verify(axle(400, 300, anywhere=True))


@pytest.mark.parametrize("member", ["deck/plate", "deck/longitudinal", "deck/frame"])
def test_a_roaming_axle_reads_as_the_same_axle_put_there_by_hand(roaming, member):
    found = worst(roaming, member, "von-mises")
    x, girth = map(float, re.findall(r"\d+", found.load_case))
    by_hand = worst(hullproof.verify(axle(x, girth)), member, "von-mises")
    assert found.utilisation == pytest.approx(by_hand.utilisation, rel=0.005)


def test_smaller_batches_of_places_find_the_same(roaming, monkeypatch):
    monkeypatch.setattr(method, "_SURVEYED_AT_ONCE", 0)
    batched = by_group(hullproof.verify(axle(400, 300, anywhere=True)))
    assert batched == pytest.approx(by_group(roaming), rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_no_place_put_by_hand_is_worse_than_a_roaming_axle(roaming, seed):
    x, girth = np.random.default_rng(seed).uniform((100, 100), (4400, 1300)).round().tolist()
    by_hand = by_group(hullproof.verify(axle(x, girth)))
    found = by_group(roaming)
    assert max(by_hand.values()) <= max(found.values())
    for group in ("deck/plate", "deck/longitudinal", "deck/frame"):
        assert by_hand[group] <= found[group]
