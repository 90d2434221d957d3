"""Superposed, batched and pruned solves, against a plain solve of every state on the whole mesh."""

import numpy as np
import pytest
from boats import aluminium
from solving import basis_for

import hullproof
from hullproof.app.analysis import eigenvalues
from hullproof.app.analysis.by_mesh import batching
from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.rough import RoughSweep, rough_plan
from hullproof.app.analysis.by_mesh.stability import Screening
from hullproof.app.analysis.solution import EVERYWHERE, solve
from hullproof.meshing.plan import Plan

SECTION = {"keel": (0, 0), "chine": (700, 200), "sheer": (800, 900), "crown": (0, 950)}
COARSE = "verify.element_size_mm=150"


def decked(bays, *settings, **more):
    """Return a decked aluminium hull with frames every 500 mm."""
    keys = (
        f"frames={{count={bays - 1}, profile='tee 90x4+40x5'}}",
        "longitudinals={count=1, profile='flat 50x5'}",
    )
    panels = {
        "bottom": ("bottom", "keel chine", 4, *keys),
        "side": ("side", "chine sheer", 3, *keys),
        "deck": ("deck", "sheer crown", 3, *keys),
    }
    return aluminium(500 * bays, SECTION, panels | more, COARSE, *settings)


def long_launch():
    frames = (f"panels.{name}.frames.count=15" for name in ("bottom", "side"))
    return hullproof.load_case("launch", [COARSE, "module.length_mm=7000", *frames])


def by_identity(checks):
    return {(check.member, check.criterion_id): check for check in checks}


@pytest.mark.parametrize("make", [lambda: decked(12), long_launch], ids=["aluminium", "laminate"])
def test_a_pruned_verdict_is_that_of_every_state_on_the_whole_mesh(make, monkeypatch):
    case = make()
    basis = basis_for(case)
    every = StateBatch.of(solve(case.layout, basis, Plan.of(basis)))
    windows = {tuple(window) for window in batching.windows_of(every.superposition)}
    assert len(windows - {EVERYWHERE}) > 3
    full = by_identity(Findings.of(solve(case.layout, basis, Plan.of(basis))).checks())

    monkeypatch.setattr(batching, "RESULTS_AT_ONCE", 200_000)
    result = hullproof.verify(case)
    pruned = by_identity(check for check in result.checks if check.criterion_id != "buckling")
    highest = max(check.utilisation for check in full.values())
    assert pruned.keys() == full.keys()
    for key, check in full.items():
        assert pruned[key].passed == check.passed
        if check.utilisation > 0.5 * min(highest, 1):
            assert pruned[key].utilisation == pytest.approx(check.utilisation, rel=0.01), key
    assert any("within a few bays" in sentence for sentence in result.assumptions)


def test_bases_and_patches_add_up_to_each_load_case():
    """A hatch hands its load to its edge, and a centre bulkhead makes its patches unsymmetric."""
    hatch = "openings.hatch={panel='deck', x_mm=[600, 900], girth_mm=[100, 300]}"
    case = decked(3, hatch, wall=("longitudinal-bulkhead", "keel crown", 4))
    basis = basis_for(case)
    plain = solve(case.layout, basis, rough_plan(basis))
    summed = StateBatch.of(plain)
    assert summed.superposition.is_raised.sum() > 100
    largest = np.abs(plain.displacements).max()
    assert np.abs(summed.displacements - plain.displacements).max() < 1e-9 * largest
    assert summed.balance.applied == pytest.approx(plain.balance.applied, abs=1e-3)
    assert summed.balance.reaction == pytest.approx(plain.balance.reaction, abs=1e-3)


def test_screening_the_likely_states_finds_the_lowest_factor_of_all():
    case = decked(4, "module.ends=pinned")
    basis = basis_for(case)
    rough = RoughSweep(case.layout, basis)
    of_all = eigenvalues.screen(solve(case.layout, basis, rough_plan(basis)))[0].value
    assert Screening(rough.every, rough.squeezes).lowest == pytest.approx(of_all, rel=0.02)


def test_a_large_boat_has_larger_elements_and_no_narrow_pass_on_them_alone():
    section = {"keel": (0, 0), "chine": (2900, 0), "sheer": (2900, 3200)}
    keys = ("longitudinals={count=4, profile='flat 80x8'}",)
    panels = {
        "bottom": ("bottom", "keel chine", 8, *keys),
        "side": ("side", "chine sheer", 8, *keys),
    }

    def under(pressure):
        load = f"loads=[{{name='sea', pressure_kpa={{bottom={pressure}}}}}]"
        settings = (load, "verify={replace_rule_loads=true}")
        return hullproof.verify(aluminium(600, section, panels, *settings))

    light = under(1)
    assert [mesh.element_size_mm for mesh in light.meshes] == [100]
    narrow = under(0.8 / light.governing.utilisation)
    assert [mesh.element_size_mm for mesh in narrow.meshes] == [100, 50]
    assert narrow.passed
