"""Superposed, batched and pruned solves, against a plain solve of every state on the whole mesh."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from boats import aluminium, only
from solving import basis_for

import hullproof
from hullproof.app.analysis import eigenvalues
from hullproof.app.analysis.by_mesh import batching
from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.envelope import Known
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.method import MeshMethod
from hullproof.app.analysis.by_mesh.rough import RoughSweep
from hullproof.app.analysis.by_mesh.stability import Screening
from hullproof.app.analysis.solution import EVERYWHERE, solve
from hullproof.meshing import grid
from hullproof.meshing.plan import Plan, rough_plan

SECTION = {"keel": (0, 0), "chine": (700, 200), "sheer": (800, 900), "crown": (0, 950)}
WIDE = {"keel": (0, 0), "chine": (1500, 200), "sheer": (1500, 900), "crown": (0, 950)}
COARSE = "verify.element_size_mm=200"


def decked(bays, *settings, section=SECTION, bottom=(), **more):
    """Return a decked aluminium hull with frames every 400 mm, and these keys on its bottom."""
    frames = f"frames={{count={bays - 1}, profile='tee 60x4+30x4'}}"
    panels = {
        "bottom": ("bottom", "keel chine", 5, frames, *bottom),
        "side": ("side", "chine sheer", 4, frames),
        "deck": ("deck", "sheer crown", 3, frames),
    }
    return aluminium(400 * bays, section, panels | more, COARSE, *settings)


def long_launch():
    frames = (f"panels.{name}.frames.count=11" for name in ("bottom", "side"))
    bare = (f"panels.{name}.longitudinals.count=0" for name in ("bottom", "side"))
    return hullproof.load_case("launch", [COARSE, "module.length_mm=6000", *frames, *bare])


def with_a_deep_keel():
    """The keel tells every frame how the ends are held."""
    keel = "girders.keel={role='keel', at='keel', profile='tee 350x8+120x12'}"
    return decked(10, keel, "module.ends=either")


def with_pillars_and_floors():
    return decked(
        9,
        "pillars.post={points=['middle', 'crown'], profile='pipe 30x3', at_mm=[1200, 2800]}",
        "floors.web={points=['keel', 'chine', 'middle'], at_mm=[400, 2000], thickness_mm=4}",
        section=SECTION | {"middle": (0, 200)},
        bottom=["longitudinals={count=1, profile='flat 40x4'}"],
        sole=("inner-bottom", "chine middle", 3, "frames={count=8, profile='flat 60x4'}"),
    )


def by_identity(checks):
    return {(check.member, check.criterion_id): check for check in checks}


def every_state(case):
    basis = basis_for(case)
    return StateBatch.of(solve(case.layout, basis, Plan.of(basis)))


def plain_checks(case):
    return by_identity(Findings.of(every_state(case).superposition.solution).checks())


@pytest.mark.parametrize("make", [with_a_deep_keel, with_pillars_and_floors, long_launch])
def test_a_pruned_verdict_is_that_of_every_state_on_the_whole_mesh(make, monkeypatch):
    case = make()
    windows = {tuple(window) for window in batching.windows_of(every_state(case).superposition)}
    assert len(windows - {EVERYWHERE}) > 3
    full = plain_checks(case)

    monkeypatch.setattr(batching, "RESULTS_AT_ONCE", 50_000)
    result = hullproof.verify(case)
    pruned = by_identity(check for check in result.checks if check.criterion_id != "buckling")
    highest = max(check.utilisation for check in full.values())
    assert pruned.keys() == full.keys()
    for key, check in full.items():
        assert pruned[key].passed == check.passed
        if check.utilisation > 0.5 * min(highest, 1):
            assert pruned[key].utilisation == pytest.approx(check.utilisation, rel=0.01), key
    assert any("within a few bays" in sentence for sentence in result.assumptions)


def test_a_long_member_is_read_under_the_fields_beside_it():
    """It is deeper than the frames, so it spans from bulkhead to bulkhead."""
    case = decked(14, section=WIDE, bottom=["longitudinals={count=1, profile='tee 300x8+100x10'}"])
    known = Known()
    for batch in batching.batches(every_state(case)):
        known.add(Findings.of(batch).checks())
    for key, check in plain_checks(case).items():
        if check.member == "bottom/longitudinal/1":
            assert known.checks[key].utilisation == pytest.approx(check.utilisation, rel=0.01), key


def test_the_load_on_a_long_cover_is_not_lost_outside_a_window():
    hatch = "openings.hatch={panel='deck', x_mm=[850, 5550], girth_mm=[20, 1500.8]}"
    every = every_state(decked(16, hatch, section=WIDE))
    loads = every.basis.loads
    on_deck = [n for n, load in enumerate(loads) if load.name.startswith("deck/plate")]
    plain = every.superposition.solution.under(tuple(loads[case] for case in on_deck))
    for batch in batching.batches(every, np.array(on_deck)):
        nodes = batch.known_nodes
        expected = plain.displacements[np.searchsorted(on_deck, batch.states.case)][:, nodes]
        missed = batch.displacements[:, nodes] - expected
        assert np.abs(missed).max() < 1e-8 * np.abs(expected).max()


def test_a_batch_is_freed_as_soon_as_it_has_been_read():
    case = decked(2, bottom=["longitudinals={count=1, profile='flat 40x4'}"])
    batch = every_state(case).of_states(np.arange(2))
    gc.disable()
    try:
        assert Findings.of(batch).connections.checks
        left = weakref.ref(batch)
        del batch
        assert left() is None
    finally:
        gc.enable()


def test_bases_and_patches_add_up_to_each_load_case():
    """A hatch hands its load to its edge, and a centre bulkhead makes its patches unsymmetric."""
    hatch = "openings.hatch={panel='deck', x_mm=[600, 900], girth_mm=[100, 300]}"
    case = decked(4, hatch, "module.ends=either", wall=("longitudinal-bulkhead", "keel crown", 4))
    basis = basis_for(case)
    plain = solve(case.layout, basis, rough_plan(basis))
    summed = StateBatch.of(plain)
    assert summed.superposition.is_raised.sum() > 100
    largest = np.abs(plain.displacements).max()
    assert np.abs(summed.displacements - plain.displacements).max() < 1e-9 * largest
    assert summed.balance.applied == pytest.approx(plain.balance.applied, abs=1e-3)
    assert summed.balance.reaction == pytest.approx(plain.balance.reaction, abs=1e-3)


def test_screening_the_likely_states_finds_the_lowest_factor_of_all():
    case = decked(4, "module.ends=pinned", bottom=["longitudinals={count=1, profile='flat 40x4'}"])
    basis = basis_for(case)
    rough = RoughSweep(case.layout, basis)
    of_all = eigenvalues.screen(solve(case.layout, basis, rough_plan(basis)))[0].value
    assert Screening(rough.every, rough.squeezes).lowest == pytest.approx(of_all, rel=0.02)


def large_boat(pressure, *settings):
    section = {"keel": (0, 0), "chine": (2900, 0), "sheer": (2900, 3200)}
    keys = ("longitudinals={count=4, profile='flat 80x8'}",)
    panels = {
        "bottom": ("bottom", "keel chine", 8, *keys),
        "side": ("side", "chine sheer", 8, *keys),
    }
    load = only(f"pressure_kpa={{bottom={pressure}}}")
    return aluminium(600, section, panels, "verify={}", *load, *settings)


def test_a_large_boat_has_larger_elements_and_no_narrow_pass_on_them_alone(monkeypatch):
    light = hullproof.verify(large_boat(1))
    assert [mesh.element_size_mm for mesh in light.meshes] == [100]
    case = large_boat(0.8 / light.governing.utilisation)
    narrow = hullproof.verify(case)
    assert [mesh.element_size_mm for mesh in narrow.meshes] == [100, 50]
    assert narrow.passed

    monkeypatch.setattr(grid, "MOST_ELEMENTS", light.meshes[0].elements)
    (warning,) = set(hullproof.verify(case).warnings) - set(narrow.warnings)
    assert "a second mesh would be too large" in warning


def test_a_large_boats_second_mesh_judges_yielding_with_the_ends_that_gave_it():
    """Its only mode has pinned ends, and a check with clamped ones is added to the first mesh."""
    case = large_boat(2000, "module.ends=either", "verify.element_size_mm=200")
    method = MeshMethod(case.layout, basis_for(case))
    first = method.first_mesh()
    (yielding,) = [check for check in first.checks if "with plasticity" in check.what]
    clamped = replace(yielding, load_case="test, ends clamped")
    second = method.second_mesh(replace(first, checks=[*first.checks, clamped]))
    solved = {check.load_case for check in second.checks if check.criterion_id == "buckling"}
    assert solved == {"test, ends clamped", "test, ends pinned"}
