"""The analysis of a compartment in its floating hull, against beams, modules and CalculiX."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest
import tomlkit
from bulkheaded import box
from fem_support.decks import calculix
from floating_boxes import SMALL_PONTOON, STEEL_PONTOON
from hulls import PUNT, hull_case
from scipy.optimize import fsolve

import hullproof
from hullproof.app.analysis.afloat.in_one_piece import HullInOnePiece
from hullproof.app.analysis.afloat.pieces import HullPiece
from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.stability import likely_states
from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.solution import solve
from hullproof.app.analysis.states import ANTISYMMETRY, SYMMETRY
from hullproof.app.output.models import exported
from hullproof.fem.decks import run_deck
from hullproof.meshing.plan import Plan, rough_plan
from hullproof.optim.rules import basis_of, rules_for

G = 9.81


def solved(part, *names, plan=Plan.of):
    """Return a compartment's solution under these of its load cases."""
    basis = basis_of(rules_for(part), part.layout)
    loads = {load.name: load for load in basis.loads}
    chosen = replace(basis, loads=tuple(loads[name] for name in names))
    return solve(part.layout, chosen, plan(basis))


def test_the_barges_deck_stress_in_still_water_is_that_of_a_beam():
    """The moment is worked here by statics, and the section by hand.

    Both stresses are means over a compartment, in which the deck's own bending comes to nothing.
    """
    case = hullproof.load_case("barge-hull", ["verify.corrosion_mm=0"])
    middle = case.compartments[3]  # from 16 to 22 m
    solution = solved(middle, "laden, still water")

    # The hull is a box with raked ends. Its structure is taken as even within each compartment.
    x = np.linspace(0, 40, 8001)
    keel = np.interp(x, [0, 4, 34, 40], [1.5, 0, 0, 2])
    weight = 12 / 40 + 500 / 28 * ((x > 5) & (x < 33))
    result = hullproof.check(case)
    for each in result.compartments:
        aft, forward = np.divide(each["x_mm"], 1e3)
        weight = weight + each["mass_kg"] / 1e3 / (forward - aft) * ((x >= aft) & (x < forward))
    weight += result.mass_kg["bulkheads"] / 1e3 / 40

    def load(draught, trim):
        return weight - 1.025 * 8 * np.maximum(draught + trim * (x - 20) - keel, 0)

    afloat = fsolve(lambda at: np.trapezoid([load(*at), x * load(*at)], x), [2, 0])
    levers = np.maximum(np.linspace(16, 22, 61)[:, None] - x, 0).mean(axis=0)
    moment = G * 1e6 * np.trapezoid(load(*afloat) * levers, x)  # N.mm, hogging

    # Area, height and own inertia of the plating and of the longitudinals.
    sides = np.arange(1, 6) * 500.0
    parts = [
        (8000 * 8, 0, 0),
        (8000 * 8, 3000, 0),
        (3000 * 23, 1500, 23 * 3000**3 / 12),
        (14 * 167 * 8, 4 + 68.5, 0),
        (14 * 1000, 3000 - 54, 0),
        *((2 * 1000 + 640, z, 0) for z in sides),
    ]
    area, height, own = np.transpose(parts)
    neutral = area @ height / area.sum()
    inertia = area @ (height - neutral) ** 2 + own.sum()

    deck = solution.mesh.sheets["deck"]
    strains = (solution.assembly.centre_strains @ solution.columns[:, 0]).reshape(-1, 8)
    forces = strains[deck.quads, :3] @ solution.mesh.model.laminates[2].stiffness[0, :3]
    stress = np.average(forces, weights=np.outer(np.diff(deck.x), np.diff(deck.girth))) / 8
    assert stress == pytest.approx(moment * (3000 - neutral) / inertia, rel=0.03)


def as_a_module(text, length, place):
    """Return the text of a prismatic hull's middle compartment, as a continuous module."""
    tables = tomllib.loads(text)
    hull = tables.pop("hull")
    module = {"length_mm": length, "x_over_length": place, "ends": "continuous"}
    tables["module"] = module | {key: hull[key] for key in ("material",) if key in hull}
    tables["points"] = hull["stations"][0]["points"]
    return tomlkit.dumps(tables)


def worst_by_group(result, prefix=""):
    """Return the highest utilisation of each kind of check, in each panel's kind of member."""
    worst = {}
    for check in result.checks:
        if check.member.startswith(prefix):
            key = (*check.member.removeprefix(prefix).split("/")[:2], check.kind)
            worst[key] = max(worst.get(key, 0), check.utilisation)
    return worst


EVEN_LOAD = """
verify = {replace_rule_loads = true, element_size_mm = 125}
loads = [{name = "even", pressure_kpa = {bottom = 20, side = 4}, moment_knm = 20}]
"""
SIDE_FRAMES = """
frames.count = 2
frames.profile = {shape = "hat", height_mm = 60, width_mm = 50, core = "foam", plies = "CSM450*3"}
"""


@pytest.mark.parametrize(
    ("text", "length"),
    [(STEEL_PONTOON, 6000), (EVEN_LOAD + SMALL_PONTOON + SIDE_FRAMES, 2000)],
    ids=["steel", "grp"],
)
def test_a_prismatic_hulls_middle_compartment_matches_the_continuous_module(text, length, tmp_path):
    compartments = hull_case(tmp_path, text).compartments
    afloat = hullproof.verify(compartments[len(compartments) // 2])
    module = hullproof.verify(hull_case(tmp_path, as_a_module(text, length, 0.5)))
    found = worst_by_group(afloat)
    expected = worst_by_group(module)
    matter = {key: used for key, used in expected.items() if used > 0.3 * max(expected.values())}
    ratios = {key: found[key] / used for key, used in matter.items()}
    assert min(ratios.values()) > 0.95
    # Buckling errs on the safe side: the neighbours give no support, and transoms add a thrust.
    assert max(ratio for (*_, kind), ratio in ratios.items() if kind != "buckling") < 1.05


@pytest.mark.parametrize("plane", [SYMMETRY, ANTISYMMETRY])
def test_a_condensed_hull_moves_as_the_hull_in_one_piece_does(plane, tmp_path):
    """The middle grid is finer than its neighbours', so both ends are joined by fans."""
    parts = hull_case(tmp_path, SMALL_PONTOON, "verify.element_size_mm=110").compartments
    name = "compartment-1: half the bottom alone"
    solutions = [solved(part, name, plan=rough_plan) for part in parts]
    solutions[2] = judged = solved(parts[2], name)
    pieces = [HullPiece(each.mesh, each.assembly, each.basis) for each in solutions]
    hull = HullInOnePiece(pieces)
    forces = hull.loaded(pieces[2], judged.basis.loads[0], plane).forces
    moved = hull.assembly.factorise(hull.supports(plane)).solve(forces)

    first = sum(len(piece.places) for piece in pieces[:2])
    own = moved[hull.joined.targets[first : first + len(pieces[2].places)]]
    condensed = judged.parts_of(0)[plane == ANTISYMMETRY]
    strains = (judged.assembly.centre_strains @ each.ravel() for each in (own, condensed))
    expected, found = (each.reshape(-1, 8) for each in strains)
    for kind in (slice(0, 3), slice(3, 6)):  # in the plane, and in bending
        assert np.abs(found - expected)[:, kind].max() < 0.01 * np.abs(expected[:, kind]).max()


def test_a_raised_field_reads_the_same_in_its_window_as_when_solved_whole(tmp_path):
    part = hull_case(tmp_path, SMALL_PONTOON, "verify.element_size_mm=200").compartments[1]
    basis = basis_of(rules_for(part), part.layout)
    load = next(each for each in basis.loads if each.base and each.one_side)
    whole = solved(part, load.name)
    windowed = StateBatch.of(whole).of_states(np.arange(2), (load.patches[0].x[0] - 300, 2000.0))
    known = windowed.known_nodes
    assert len(known) < len(whole.known_nodes)
    assert windowed.distances_moved(known) == pytest.approx(whole.distances_moved(known), abs=1e-6)


def test_the_twist_of_the_hull_is_no_part_of_a_compartments_deflection(tmp_path):
    """A motion that turns each section as a whole, more and more along the hull, leaves none."""
    part = hull_case(tmp_path, SMALL_PONTOON, "verify.element_size_mm=200").compartments[1]
    solution = solved(part, "compartment-2: half the bottom alone")
    x, y, z = solution.mesh.model.nodes.T
    twisted = 1e-5 * np.column_stack([-y * z, -x * z, x * y])
    motions = solution.floating.end_motions
    amounts = motions.amounts(np.array([twisted, -twisted]), np.array([1, 0]))
    assert np.abs(twisted).max() > 10
    assert motions.shapes @ amounts[0] == pytest.approx(twisted, abs=1e-6)


@pytest.mark.parametrize("text", [PUNT, STEEL_PONTOON], ids=["grp", "steel"])
def test_no_load_case_leaves_a_reaction(text, tmp_path):
    result = hullproof.verify(hull_case(tmp_path, text))
    weight = G * result.mass_kg["total"]
    assert max(each.applied_n[2] for each in result.load_cases) > weight
    assert np.abs([each.reaction_n for each in result.load_cases]).max() < 1e-6 * weight


def calculix_and_ours(case, names, folder):
    """Return (2, cases, nodes, 3) the displacements that each finds in the exported hull."""
    (file,) = hullproof.export(case, folder, formats=["calculix"], load_cases=names).files
    theirs = calculix(file.read_text(), folder).displacements
    (deck,) = exported(case, lambda every: list(map(every.index, names))).decks.values()
    ours = [step.displacements for step in run_deck(deck)]
    return np.array([np.array(each)[..., :3] for each in (theirs, ours)])


def assert_calculix_agrees(case, names, folder):
    """The largest deflection is compared, and the root mean square of the vertical ones."""
    theirs, ours = calculix_and_ours(case, names, folder)
    largest = np.linalg.norm(theirs, axis=-1).max(axis=1)
    assert np.linalg.norm(ours, axis=-1).max(axis=1) == pytest.approx(largest, rel=0.03)
    assert (np.sqrt(((ours - theirs)[..., 2] ** 2).mean(axis=1)) < 0.03 * largest).all()


@pytest.mark.slow
def test_calculix_agrees_on_a_small_hull(tmp_path):
    case = hull_case(tmp_path, PUNT, "verify.element_size_mm=50")
    assert_calculix_agrees(
        case, ["compartment-1: base pressure", "landing on a crest, hogging"], tmp_path
    )


@pytest.mark.longest
def test_calculix_agrees_on_the_launch_under_a_slam_and_in_hogging(tmp_path):
    names = ["compartment-3: base pressure", "loaded, hogging wave, crest at 6 m"]
    assert_calculix_agrees(
        hullproof.load_case("launch-hull", ["verify.element_size_mm=100"]), names, tmp_path
    )


def test_a_long_compartment_has_its_moment_amidships(tmp_path):
    """It runs from 0.1 to 0.5 of the length. The moment is worked by statics from the forces."""
    settings = (
        "hull.bulkheads.inner.x_mm=[-1200, 6000]",
        "hull.compartments.hold.x_mm=[-1200, 6000]",
        "loads=[{name='hog', moment_knm=1000}]",
    )
    solution = solved(hull_case(tmp_path, STEEL_PONTOON, *settings).compartments[1], "hog")
    loads = solution.basis.loads
    forces, _ = solution.floating.in_balance(solution.loading.forces, loads, SYMMETRY)
    from_amidships = solution.mesh.model.nodes - (7200, 0, 1000)
    is_aft = from_amidships[:, 0] < 0
    moments = np.cross(from_amidships, forces[0, :, :3]) + forces[0, :, 3:]
    assert -2 * moments[is_aft, 1].sum() == pytest.approx(1e9, rel=0.07)


def test_a_wall_that_misses_the_bottom_is_no_hinge_for_it(tmp_path):
    wall = "hull.bulkheads.middle.points=['bilge', 'edge', 'crown']"
    solution = solved(box(tmp_path, wall).compartments[0], "loaded, still water", plan=rough_plan)
    sheets = solution.mesh.sheets
    free = solution.modal_system("afloat", SYMMETRY).free
    assert np.isin(6 * sheets["bottom"].nodes[-1, 1:-1] + 2, free).all()
    assert not np.isin(6 * sheets["deck"].nodes[-1] + 2, free).any()


def test_the_load_case_that_squeezes_a_bulkhead_is_among_those_likely_to_buckle(tmp_path):
    """Pressure on both sides squeezes the bulkhead between them, and hardly the bottom's fields."""
    loads = "loads=[{name='sides', pressure_kpa={side=1}}, {name='bent', moment_knm=200}]"
    case = hull_case(tmp_path, SMALL_PONTOON, loads, "verify.element_size_mm=200")
    solution = solved(case.compartments[2], "sides", "bent")
    assert 0 in likely_states(ElementValues(solution))
