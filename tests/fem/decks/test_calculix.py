"""CalculiX as the judge of exported decks, and of what a deck means when both read it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from fem_support.decks import PLATE, bar, calculix, difference, read, step, strip, tips
from fem_support.models import CARBON, STEEL, chain, join, member, panel, plate, split
from fem_support.stiffened import FLANGES, SPAN, profile, with_beam

from hullproof.fem import (
    Beams,
    Constraint,
    Laminate,
    LoadCase,
    Material,
    ModelWarning,
    Ply,
    hat_constants,
    profiles,
)
from hullproof.fem.decks import Deck, Step, calculix_text, run_deck

AGREED = 0.02
GLASS = Material("glass", 14000.0, 9000.0, 0.2, 3000.0, 2500.0, 2200.0, 1.6e-9)
HAT = hat_constants(
    height=60,
    width=50,
    thickness=4,
    flange_width=30,
    wall_modulus=9000,
    wall_shear_modulus=2500,
    plate_shear_stiffness=20000,
    wall_density=1.5e-9,
).section()


def assert_same_reading(text, folder):
    deck = read(text, folder)
    theirs = calculix(text, folder).displacements
    assert len(theirs) == len(deck.steps)
    for number, (ours, expected) in enumerate(zip(run_deck(deck), theirs, strict=True), 1):
        assert (
            difference(ours.displacements[np.argsort(deck.model.node_ids), :3], expected) < AGREED
        ), number


def assert_same_tip(text, folder):
    """Where a section is offset, CalculiX prints the motion of its middle, not that of the node."""
    assert (
        difference(tips(text, folder)[0, :3], calculix(text, folder).displacements[0][-1]) < AGREED
    )


def test_steps_inherit_loads_and_supports_as_in_calculix(tmp_path):
    bodies = [
        "*CLOAD\nTIP, 3, 1.\n",
        "*CLOAD\nTIP, 3, 1.\n*CLOAD\nTIP, 3, 2.\n",
        "",
        "*CLOAD\n11, 3, -5.\n*DLOAD\nSTRIP, P, 1e-3\n",
        "*DLOAD\n10, P, 2e-3\n10, P, 3e-3\n",
        "*CLOAD, OP=NEW\n101, 3, 1.\n101, 3, 2.\n",
        "*CLOAD, OP=NEW\n*DLOAD\nSTRIP, GRAV, 5e4, 0, 0, -2\n",
        "*DLOAD\nSTRIP, GRAV, 1e4, 0, 0, -1\nSTRIP, GRAV, 2e4, 0, 0, -1\n",
        "*DLOAD, OP=NEW\nSTRIP, GRAV, 1e4, 0, 4, 0.3\n",
        "*BOUNDARY\nTIP, 3, 3, 1.\nTIP, 3, 3, 2.\n",
        "*DLOAD, OP=NEW\n",
        "*BOUNDARY, OP=NEW\nTIP, 1, 6\n*CLOAD\n1, 3, 1.\n",
    ]
    assert_same_reading(strip(count=20) + "".join(map(step, bodies)), tmp_path)


def test_modes_are_asked_for_as_in_calculix(tmp_path):
    """A buckling step drops earlier loads.

    A range of frequencies filters the lowest, and does not shift them.
    """
    steps = step("*CLOAD\nTIP, 1, -100.\n") + step("*CLOAD\n101, 1, -200.\n", "*BUCKLE\n1, 1e-6\n")
    text = strip(count=20) + steps + step("", "*FREQUENCY\n4, 50., 200.\n")
    with pytest.warns(ModelWarning) as caught:
        _, buckling, vibration = run_deck(read(text, tmp_path))
    assert ["leaves out the loads" in str(note.message) for note in caught] == [True, False]
    theirs = calculix(text, tmp_path)
    assert buckling.factors == pytest.approx(theirs.factors, rel=AGREED)
    assert vibration.frequencies == pytest.approx(theirs.frequencies, rel=AGREED)


@pytest.mark.parametrize("offset", [1.0, -1.0])
def test_a_shells_offset_has_calculixs_sign(offset, tmp_path):
    """The middle of the strip is offset, so that a pull bends the strip one way or the other."""
    section = PLATE.replace("STRIP", f"MIDDLE, OFFSET={offset}")
    middle = f"*ELSET, ELSET=MIDDLE, GENERATE\n6, 15\n{section}"
    assert_same_tip(strip(PLATE + middle, count=20) + step("*CLOAD\nTIP, 1, 100.\n"), tmp_path)


@pytest.mark.parametrize(
    "axes", ["1, 0.6, 0.5, 0, 1, 0", "1, 0, 0, 0, 1, 0\n3, 30.", "1, 0, 0, 0, -1, 0\n3, 30."]
)
def test_orientations_and_engineering_constants_are_calculixs(axes, tmp_path):
    """Off-axis fibres make a strip swing sideways under a pull, which shows the angle's sign."""
    material = (
        "*MATERIAL, NAME=METAL\n"
        "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n1e5, 1e4, 9e3, .3, 0, 0, 5e3, 4e3\n3e3\n"
    )
    section = f"*ORIENTATION, NAME=A\n{axes}\n" + PLATE.replace("METAL", "METAL, ORIENTATION=A")
    text = strip(section, 20, material).replace("ROOT, 1, 6", "ROOT, 1\nROOT, 3, 4\n1, 2\nTIP, 3")
    assert_same_reading(text + step("*CLOAD\nTIP, 1, 100.\n"), tmp_path)


@pytest.mark.parametrize("lean", [0.0, 0.5])
def test_the_default_material_direction_is_calculixs(lean, tmp_path):
    """The strip runs along z.

    Facing x, its fibres follow z; turned a little about z, they follow x, across it.
    """
    material = (
        "*MATERIAL, NAME=METAL\n"
        "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n1e5, 1e4, 1e4, 0, 0, 0, 5e3, 4e3\n3e3\n"
    )
    text = re.sub(
        r"(?m)^(\d+), ([\d.]+), ([\d.]+), 0\.0$",
        lambda node: f"{node[1]}, {lean * float(node[3])}, {node[3]}, {node[2]}",
        strip(material=material),
    )
    assert_same_reading(text + step("*CLOAD\nTIP, 3, 100.\n"), tmp_path)


@pytest.mark.parametrize("axis", ["", "0, 1, 0\n", "0, 0.8, 0.6\n", "1, 1, 0\n"])
def test_a_beams_first_axis_is_calculixs(axis, tmp_path):
    text = bar(f"*BEAM SECTION, ELSET=BAR, MATERIAL=METAL, SECTION=RECT\n10., 20.\n{axis}")
    weight = step("*CLOAD, OP=NEW\n*DLOAD\nBAR, GRAV, 9810., 0, 0, -1\n")
    assert_same_reading(text + step("*CLOAD\nTIP, 2, 1.\n") + weight, tmp_path)


@pytest.mark.parametrize("offset", ["OFFSET1=0.5", "OFFSET2=0.5"])
def test_a_beams_offset_has_calculixs_sign(offset, tmp_path):
    section = "*BEAM SECTION, ELSET={}, MATERIAL=METAL, SECTION=RECT{}\n10., 20.\n0, 1, 0\n"
    sections = section.format("BAR", "") + "*ELSET, ELSET=MIDDLE, GENERATE\n6, 15\n"
    assert_same_tip(
        bar(sections + section.format("MIDDLE", f", {offset}")) + step("*CLOAD\nTIP, 1, 100.\n"),
        tmp_path,
    )


def test_equations_are_calculixs(tmp_path):
    text = (
        strip(count=20) + "*EQUATION\n2\n101, 3, 1., 21, 3, 2.\n*EQUATION\n2\n102,3,1.\n22,3,2.\n"
    )
    assert_same_reading(text + step("*DLOAD\nSTRIP, P, 1e-3\n"), tmp_path)


def assert_export_agrees(deck, folder):
    ours = run_deck(deck)
    theirs = calculix(calculix_text(deck), folder)
    static = [
        result for result, of in zip(ours, deck.steps, strict=True) if of.procedure == "static"
    ]
    for result, expected in zip(static, theirs.displacements[: len(static)], strict=True):
        assert difference(result.displacements[:, :3], expected) < AGREED, result.name
    for name in ("factors", "frequencies"):
        found = [value for result in ours for value in getattr(result, name, ())]
        assert found == pytest.approx(getattr(theirs, name), rel=AGREED)


def test_an_all_shell_steel_model_agrees_within_two_per_cent(tmp_path):
    """Half a stiffened bottom and side between clamped ends, with a girder of web and flange."""
    model = join(
        (panel((0, 0, 0), (2400, 0, 0), (0, 1200, 0), 32, 40), Laminate.plate(STEEL, 12)),
        (panel((0, 1200, 0), (2400, 0, 0), (0, 0, 400), 32, 10), Laminate.plate(STEEL, 10)),
        (panel((0, 600, 0), (2400, 0, 0), (0, 0, 120), 32, 2), Laminate.plate(STEEL, 8)),
        (panel((0, 560, 120), (2400, 0, 0), (0, 80, 0), 32, 2), Laminate.plate(STEEL, 10)),
    )
    x, y, _ = model.nodes.T
    model = model.hold(y == 0, "symmetry-y").hold((x == 0) | (x == 2400))
    sea = LoadCase.on_shells(model, np.arange(32 * 50), pressure=0.02).named("sea")
    steps = [
        Step("static", sea),
        Step("static", LoadCase(name="weight", gravity=(0, 2000, -9810))),
        Step("frequency"),
    ]
    assert_export_agrees(Deck(model, steps), tmp_path)


def test_an_all_shell_laminated_model_agrees_within_two_per_cent(tmp_path):
    """A folded, stiffened panel of unsymmetric angle plies.

    A pull bends it only through ply order and offset.
    """
    skin = Laminate([Ply(CARBON, 1.5, 30), Ply(GLASS, 2.0, -45), Ply(GLASS, 1.5, 90)], 1.0)
    model = join(
        (panel((0, 0, 0), (600, 0, 0), (0, 300, 60), 20, 20), skin),
        (panel((0, 300, 60), (600, 0, 0), (0, 30, 90), 20, 5), Laminate(skin.plies[::-1])),
        (
            panel((0, 150, 30), (600, 0, 0), (0, 0, 30), 20, 2),
            Laminate([Ply(GLASS, 2, 45), Ply(CARBON, 1)]),
        ),
        direction=(1, 0, 0),
    )
    x, y, _ = model.nodes.T
    model = model.hold((x == 0) | (x == 600) | (y == 0))
    steps = [
        Step("static", LoadCase.on_shells(model, np.arange(500), pressure=0.02)),
        Step("frequency"),
    ]
    assert_export_agrees(Deck(model, steps), tmp_path)


@pytest.mark.parametrize("triangles", [False, True])
def test_exported_plies_keep_their_order_and_angles(triangles, tmp_path):
    """A pull curls and twists a free unsymmetric plate.

    The wrong order or sign of angle would reverse that.
    """
    model = plate(200, 100, 16, 8, Laminate([Ply(CARBON, 1.0, 20), Ply(GLASS, 1.5, -60)]))
    model = split(model) if triangles else model
    x, y, _ = model.nodes.T
    model = model.hold((x == 0) & (y == 50), "pinned").hold((x == 200) & (y == 50), "uy uz")
    model = model.hold((x == 0) & (y == 0), "uz")
    pull = LoadCase.on_edges(model, x == 200, force=(1, 0, 0)) + LoadCase.on_edges(
        model, x == 0, force=(-1, 0, 0)
    )
    assert_export_agrees(Deck(model, [Step("static", pull)]), tmp_path)


def test_exported_buckling_steps_constraints_and_prescribed_values(tmp_path):
    model = plate(900, 300, 36, 12, Laminate.plate(STEEL, 4))
    x, y, _ = model.nodes.T
    leader, *followers = np.flatnonzero(x == 900)
    model = replace(
        model, constraints=[Constraint([(node, 0, 1), (leader, 0, -1)]) for node in followers]
    )
    model = model.hold((x % 900 == 0) | (y % 300 == 0), "uz").hold(x == 0, "ux").hold([0], "uy")
    push = LoadCase.on_nodes(model, [leader], force=(-1e5, 0, 0))
    sunk = LoadCase(
        displacements=np.outer(np.sin(np.pi * x / 900), [0, 0, 1, 0, 0, 0]) * model.held
    )
    steps = [
        Step("static", push.named("push")),
        Step("static", sunk.named("sunk")),
        Step("buckle", push),
    ]
    assert_export_agrees(Deck(model, steps), tmp_path)


@pytest.mark.parametrize(
    "section", [HAT, profiles.angle(STEEL, height=150, width=80, web=8, flange=10)]
)
def test_two_bars_have_a_sections_whole_stiffness(section, tmp_path):
    """A short cantilever under each of six loads, with rigid arms at its tip to show the twist."""
    model = member(600, 6, section, offsets=(0, 5, 20))
    arms = np.array([[600, 200, 0], [600, 0, 200]])
    model = replace(
        model,
        nodes=np.vstack([model.nodes, arms]),
        held=False,
        point_masses=0,
        rigid_links=[(6, 7), (6, 8)],
    )
    steps = [
        Step("static", LoadCase(nodal=np.outer(np.arange(9) == 6, 100 * load)))
        for load in np.eye(6)
    ]
    deck = Deck(model.hold([0]), steps)
    for ours, theirs in zip(
        run_deck(deck), calculix(calculix_text(deck), tmp_path).displacements, strict=True
    ):
        assert difference(ours.displacements[7:, :3], theirs[-2:]) < AGREED


def test_a_hat_on_a_laminate_is_exported_with_its_offset(tmp_path):
    """Only deflections are compared.

    At a beam's node, CalculiX prints the motion of a point on its bars.
    """
    model = plate(2000, 300, 32, 12, Laminate([Ply(GLASS, 6), Ply(GLASS, 6, 90)]))
    x, y, _ = model.nodes.T
    beams = Beams(chain(np.flatnonzero(y == 150)), offsets=(0, 0, 6))
    model = replace(model, beams=beams, beam_sections=[HAT]).hold(x % 2000 == 0)
    loads = [
        LoadCase(pressure=0.01),
        LoadCase(gravity=(0, 0, -9810)),
        LoadCase(line_loads=(0, 0, 1)),
    ]
    deck = Deck(model, [Step("static", case) for case in loads])
    for ours, theirs in zip(
        run_deck(deck), calculix(calculix_text(deck), tmp_path).displacements, strict=True
    ):
        assert difference(ours.displacements[:, 2], theirs[:, 2]) < AGREED


@pytest.mark.parametrize("shape", FLANGES)
def test_an_open_stiffener_twists_as_in_calculix(shape, tmp_path):
    """The edges of a clamped strip of plating, under pressure and under a torque at mid-span."""
    model = with_beam(profile(shape), 50)
    x, y, _ = model.nodes.T
    edges = abs(y) == y.max()
    torque = LoadCase.on_nodes(model, edges & (x == SPAN / 2), force=[(0, 0, -250), (0, 0, 250)])
    deck = Deck(
        model.hold(x % SPAN == 0), [Step("static", LoadCase(pressure=0.01)), Step("static", torque)]
    )
    for ours, theirs in zip(
        run_deck(deck), calculix(calculix_text(deck), tmp_path).displacements, strict=True
    ):
        assert difference(ours.displacements[edges, 2], theirs[edges, 2]) < AGREED
