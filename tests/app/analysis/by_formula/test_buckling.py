"""The buckling of whole panels by formula beside the module's eigenvalue, and on finer meshes."""

import numpy as np
import pytest
from ships import barge, ship
from solving import basis_for, solved, worst

import hullproof
from hullproof.app.analysis.by_formula.method import read
from hullproof.app.analysis.eigenvalues import screen
from hullproof.app.analysis.verify import analyse
from hullproof.app.analysis.windows import along_supports
from hullproof.meshing.regions import Region

OWN_LOADS = {"replace_rule_loads": True, "corrosion_mm": 0, "modules": 1}
EIGENVALUE = "first buckles"


def sagging(moment_knm, length_mm, **changes):
    loads = [{"name": "sag", "moment_knm": -moment_knm}]
    return barge(module={"length_mm": length_mm}, loads=loads, verify=OWN_LOADS, **changes)


def weak_beams(profile="flat 130x10"):
    """Return a deck whose beams are too soft to hold its longitudinals."""
    deck = {"frames": {"count": 15, "profile": profile}, "longitudinals": {"profile": "flat 60x8"}}
    crown = {"role": "longitudinal", "at": "crown", "profile": "flat 60x8"}
    return sagging(15000, 16000, panels={"deck": deck}, girders={"crown": crown})


def lightened_tour_boat():
    """Return a design that a search once returned, and that passed on its two meshes."""

    def panel(plating, frames, count, longitudinals):
        return {
            "plating": plating,
            "frames": {"count": 2, "profile": f"tee {frames}"},
            "longitudinals": {"count": count, "profile": f"tee {longitudinals}"},
        }

    return ship(
        "tour-boat",
        panels={
            "bottom": panel(6, "450x7+120x10", 14, "80x4+50x8"),
            "side": panel(5, "250x5+100x8", 6, "80x5+50x5"),
            "deck": panel(5, "360x6+130x8", 13, "80x4+50x5"),
        },
        girders={"crown": {"profile": "tee 80x4+50x5"}},
        pillars={"centre": {"profile": "pipe 139.7x6.3"}},
    )


def test_a_whole_stiffened_panel_buckles_as_the_module_does():
    """Small beams between the side and a girder, squeezed across by the hull girder.

    S35 pins the beams at both ends, and the real ones have a little hold there.
    """
    deck = {"frames": {"count": 23, "profile": "flat 60x6"}, "longitudinals": None}
    crown = {"role": "girder", "at": "crown", "profile": "tee 300x8+100x10"}
    result = hullproof.verify(sagging(8000, 12000, panels={"deck": deck}, girders={"crown": crown}))
    by_formula = worst(result, "deck/frame", "buckling", "whole stiffened panel")
    eigenvalue = worst(result, "deck", "buckling", EIGENVALUE)
    assert 0.85 < eigenvalue.utilisation / by_formula.utilisation < 1
    assert not eigenvalue.passed


def test_a_grillage_buckles_no_sooner_than_its_formula_says():
    """The formula pins the beams, which the side frames nearly clamp. That is worth up to 2.27."""
    result = hullproof.verify(weak_beams())
    by_formula = worst(result, "deck/frame", "buckling", "the stiffeners that it carries")
    eigenvalue = worst(result, "deck", "buckling", EIGENVALUE)
    assert 1 < by_formula.utilisation / eigenvalue.utilisation < 2.27
    assert (eigenvalue.required, eigenvalue.passed) == (1.25, False)


def test_a_search_is_told_of_the_eigenvalue():
    case = weak_beams()
    (mesh,) = analyse(case, basis_for(case)).meshes
    used = worst(mesh.checks, "deck", "buckling", EIGENVALUE).utilisation
    movements = mesh.stresses.movements
    assert movements["deck/frames"].utilisation == pytest.approx(used)
    assert movements["bottom/frames"].utilisation < 1


def test_a_flat_bar_does_not_buckle_between_the_nodes_of_a_coarse_mesh():
    """The rail would, at a factor of 0.96, if the plating held it only at nodes 1 m apart."""
    bulwark = {
        "role": "side",
        "points": ["edge", "rail"],
        "plating": 10,
        "frames": {"count": 3, "profile": "flat 100x10"},
        "longitudinals": {"count": 3, "profile": "flat 80x8"},
    }
    case = barge(
        module={"length_mm": 4000},
        points={"rail": [4000, 4500]},
        panels={"bulwark": bulwark},
        girders={"rail": {"role": "longitudinal", "at": "rail", "profile": "flat 80x8"}},
        loads=[{"name": "sag", "moment_knm": -22000}],
        verify=OWN_LOADS | {"modules": 3},
    )
    coarse, fine = (screen(solved(case, refinement=each))[0].value for each in (1, 2))
    assert coarse > fine > 2


def test_a_design_that_passed_on_two_meshes_by_chance_fails_in_its_deck_longitudinals():
    """Release 0.1 passed it at 0.997, and read these at 1.034 and 1.053 at 150 and 75 mm."""
    check = worst(
        hullproof.verify(lightened_tour_boat(), refine=True), "deck/longitudinal", "von-mises"
    )
    assert 1.034 < check.utilisation < 1.1


def test_the_readings_of_stiffeners_stay_put_as_the_mesh_is_refined():
    """Read at a point beside the keel, the floor's web rose by 0.07 between these two meshes."""
    case = lightened_tour_boat()
    coarse, fine = (
        {each.group: each.utilisations.max(axis=(1, 2)) for each in read(solution)[1]}
        for solution in (solved(case, refinement=refinement) for refinement in (2, 4))
    )
    for group in case.layout.groups:
        if group.is_stiffener:
            assert fine[group.id].max() == pytest.approx(coarse[group.id].max(), abs=0.015)
        if group.kind == "frames":
            assert fine[group.id] == pytest.approx(coarse[group.id], abs=0.02), group.id


def test_plate_bending_is_averaged_along_a_support_and_never_across_it():
    """A field 1200 x 400. A stress that is even along an edge stays, and a peak there spreads."""
    x, y = (each.ravel() for each in np.meshgrid(np.arange(20, 1200, 40), np.arange(20, 400, 40)))
    region = Region(
        group="deck/plating",
        kind="quads",
        elements=np.arange(len(x)),
        field=np.zeros(len(x), dtype=int),
        places=np.column_stack([x, y]),
        strips=np.zeros(len(x)),
        length=np.array([1200]),
        width=np.array([400]),
        bounds=np.array([[[0, 1200], [0, 400]]]),
    )
    stresses = 100.0 * np.array([y == 20, x == 20, (x == 620) & (y == 220)])
    found = along_supports(region, np.full(len(x), 1600.0), stresses)
    assert found.max(axis=1) == pytest.approx([100, 100, 20])
