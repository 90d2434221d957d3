"""The sensitivities that adjoints give, against finite differences of the whole analysis."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from boats import aluminium, launch, only
from solving import basis_for

from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.sensitivity.adjoints import solve_adjoints
from hullproof.app.analysis.by_mesh.sensitivity.demands import NEGLIGIBLE, demands_of
from hullproof.app.analysis.solution import solve
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.scantlings import Bracket, Hat, Strip, tabulate
from hullproof.meshing.plan import Plan

STEP = 0.002
A_FEW_PER_CENT = 0.05
SEA = "pressure_kpa={bottom=30, side=15}"
SHORTER = ("module.length_mm=2400", "panels.bottom.frames.count=3", "panels.side.frames.count=3")
FRAMES = "frames={count=2, profile='tee 80x4+40x5'}"
BRACKETED = "frames={count=2, profile='tee 80x4+40x5', brackets={arm_mm=120, thickness_mm=4}}"
LONGITUDINALS = "longitudinals={count=2, profile='tee 40x4+20x4'}"
CASES = {
    "the rule's loads": lambda: launch(*SHORTER),
    "one side": lambda: launch(*SHORTER, *only(SEA, "one_side=true")),
    "continuous ends": lambda: launch(
        *SHORTER, "module.ends=continuous", *only(SEA, "moment_knm=150")
    ),
    "a strip": lambda: launch(
        *SHORTER,
        "panels.bottom.plating='CSM600*8'",
        "panels.bottom.strips={at='bulkheads', width_mm=150, plies='CSM600*3'}",
        *only(SEA),
    ),
    "a sandwich": lambda: launch(
        *SHORTER, "panels.bottom.plating='CSM600*2 PVC80:20 CSM600*2'", *only(SEA)
    ),
    "fittings": lambda: aluminium(
        1800,
        {"keel": (0, 0), "chine": (1200, 300), "sheer": (1300, 1200), "crown": (0, 1200)},
        {
            "bottom": ("bottom", "keel chine", 5, FRAMES, LONGITUDINALS),
            "side": ("side", "chine sheer", 4, BRACKETED, LONGITUDINALS),
            "deck": ("deck", "sheer crown", 4, FRAMES, LONGITUDINALS),
        },
        "pillars.post={points=['keel', 'crown'], profile='pipe 40x3'}",
        *only("pressure_kpa={bottom=25, side=15, deck=12}"),
    ),
}


def analyse(layout, basis):
    return Findings.of(solve(layout, basis, Plan.of(basis)))


@cache
def analysed(name):
    """Return a case's findings, and those of them that a search is told of."""
    case = CASES[name]()
    findings = analyse(case.layout, basis_for(case))
    return findings, [finding for finding in findings.worst if finding.utilisation > NEGLIGIBLE]


def changes(chosen, findings):
    """Return the relative change of each chosen finding, in another analysis."""
    peaks = findings.peaks
    return np.array([peaks[finding.key] / finding.utilisation - 1 for finding in chosen])


def grown(scantling):
    """Return a scantling that is one step thicker or higher."""
    factor = 1 + STEP
    match scantling:
        case Layup():
            plies = (
                replace(ply, weight_g_m2=factor * ply.weight_g_m2)
                if ply.weight_g_m2
                else ply.cut(factor * ply.thickness)
                for ply in scantling.plies
            )
            return Layup(tuple(plies))
        case Plate():
            return replace(scantling, thickness=factor * scantling.thickness)
        case Strip():
            return replace(scantling, layup=grown(scantling.layup))
        case Bracket():
            return replace(scantling, plate=grown(scantling.plate))
        case Hat():
            return replace(scantling, height=factor * scantling.height)
    if scantling.shape == "pipe":
        return replace(scantling, web=factor * scantling.web)
    return replace(scantling, web_height=factor * scantling.web_height)


def foreseen_and_found(name, group):
    """Return each finding's change for a step of one group: by adjoints, and by analysis."""
    findings, chosen = analysed(name)
    solution = findings.solution
    present = solution.layout[group].scantling
    demands = demands_of(findings, defaultdict(lambda: 1.0))
    assert demands.predict(group, tabulate(present))[0] == pytest.approx(1, abs=1e-5)
    foreseen = demands.predict(group, tabulate(grown(present)))[0] - 1
    layout = solution.layout.with_scantlings({group: grown(present)})
    found = changes(chosen, analyse(layout, solution.basis))
    assert np.abs(found).max() > 0.1 * STEP
    return foreseen, found


def error_of(foreseen, found):
    return np.linalg.norm(foreseen - found) / np.linalg.norm(found)


@pytest.mark.parametrize("name", ["one side", "continuous ends", "a sandwich"])
def test_the_adjoint_of_every_finding_gives_its_change_under_a_further_load(name):
    """By reciprocity, that change is the work of the further load on the adjoint.

    With continuous ends it is not quite, as the load also bends the hull girder a little.
    """
    findings, chosen = analysed(name)
    solution = findings.solution
    (load,) = solution.basis.loads
    more = replace(load, pressures={**load.pressures, "side": load.pressures["side"] * 1.0001})
    changed = analyse(solution.layout, replace(solution.basis, loads=(more,)))
    further = changed.solution.loading.forces - solution.loading.forces
    adjoints = solve_adjoints(findings, chosen)
    work = [
        (
            further[0]
            if term.centre_plane == "symmetry"
            else further[1] * solution.states.side(chosen[term.finding].state)
        ).ravel()
        @ adjoint
        for term, adjoint in zip(adjoints.terms, adjoints.adjoint.T, strict=True)
    ]
    assert error_of(adjoints.by_finding(np.array(work)), changes(chosen, changed)) < 0.02


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("the rule's loads", "keel/girder"),
        ("the rule's loads", "bottom/frames"),
        ("the rule's loads", "side/longitudinals"),
        ("one side", "bottom/frames"),
        ("one side", "side/longitudinals"),
        ("continuous ends", "side/frames"),
        ("continuous ends", "side/longitudinals"),
        ("a sandwich", "bottom/frames"),
        ("fittings", "bottom/longitudinals"),
        ("fittings", "bottom/plating"),
        ("fittings", "side/frames/brackets"),
    ],
)
def test_a_step_of_one_group_is_foreseen_in_every_finding(name, group):
    assert error_of(*foreseen_and_found(name, group)) < A_FEW_PER_CENT


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("the rule's loads", "bottom/plating"),
        ("the rule's loads", "side/plating"),
        ("one side", "bottom/plating"),
        ("a sandwich", "bottom/plating"),
    ],
)
def test_a_step_of_a_laminate_is_foreseen_in_every_direct_stress_and_deflection(name, group):
    """The prediction leaves out how plating shares shear with the hats on it."""
    foreseen, found = foreseen_and_found(name, group)
    direct = np.array(["shear" not in finding.key.kind for finding in analysed(name)[1]])
    assert error_of(foreseen[direct], found[direct]) < A_FEW_PER_CENT


def test_a_step_of_a_strip_is_foreseen_within_a_few_per_cent_of_that_step():
    """No finding moves by a third of the step, and the shift of the neutral surface is left out."""
    foreseen, found = foreseen_and_found("a strip", "bottom/strip/bulkheads")
    assert np.abs(foreseen - found).max() < A_FEW_PER_CENT * STEP


def test_a_step_of_a_pillar_is_foreseen_and_its_own_stress_errs_on_the_safe_side():
    """Its ends are taken to turn as before, though a stiffer pillar holds them a little better."""
    foreseen, found = foreseen_and_found("fittings", "post/pillars")
    keys = [(finding.key.owner, finding.key.kind) for finding in analysed("fittings")[1]]
    own = np.array([key == ("post/pillars", "von-mises") for key in keys])
    assert error_of(foreseen[~own], found[~own]) < A_FEW_PER_CENT
    assert 0.9 < foreseen[own].item() / found[own].item() < 1
