"""What a deck means.

Expected values are closed forms for cantilevers; with ν = 0 a strip is a beam.
"""

import numpy as np
import pytest
from fem_support.decks import METAL, PLATE, RHO, E, bar, read, step, strip, tips

from hullproof.fem import ModelWarning
from hullproof.fem.decks import read_deck, run_deck

STRETCH = 400 / (E * 100)  # of the strip, per unit force
BENDING = E * 20 * 5**3 / 12
PULL = step("*CLOAD\nTIP, 1, 50.\n")
FIBRE = "*MATERIAL, NAME=FIBRE\n*ELASTIC, TYPE=LAMINA\n1e5, 1e4, 0., 5e3, 5e3, 4e3\n"


def rewritten(text):
    return {
        "lower case": text.lower(),
        "windows": text.replace("\n", "\r\n"),
        "old mac": text.replace("\n", "\r"),
        "byte-order mark": "\ufeff" + text,
        "tabs": text.replace(", ", "\t,\t").replace("\n", "\n\t"),
        "no blanks": text.replace(" ", ""),
        "trailing commas": text.replace("\n", ",\n"),
        "D exponents": text.replace("2e5", "2.D+05")
        .replace("400.0", "4.0d2")
        .replace("50.\n", ".5D2\n"),
        "comments and blank lines": text.replace("\n", "\n** *STEP, 1\n \n"),
        "no last line end": text.rstrip(),
        "two coordinates": text.replace(", 0.0\n", "\n"),
        "continued keyword": text.replace("STRIP, MATERIAL", "STRIP,\n MATERIAL"),
        "quoted names": text.replace("=METAL", '="a, b"'),
        "S4R": text.replace("S4", "S4R"),
        "repeated blocks": text.replace("\n101, 400", "\n*NODE, NSET=ALL\n101, 400").replace(
            "\n10, 19", "\n*ELEMENT, TYPE=S4, ELSET=STRIP\n10, 19"
        ),
        "sets of sets": text.replace(
            "TIP\n101, 102", "A\n101\n*NSET, NSET=TIP\nA, 101\n*NSET, NSET=TIP\n102, a"
        ),
        "a range over a gap": text.replace("TIP\n101, 102", "TIP, GENERATE\n50, 2000000000"),
        "a range in steps": text.replace("ROOT\n1, 2", "ROOT, GENERATE\n1, 100, 50\n2, 21, 19"),
        "a named support": text.replace("ROOT, 1, 6", "ROOT, ENCASTRE"),
        "output requests": "*HEADING\nA strip\n*PREPRINT, ECHO=NO\n"
        + text.replace("*END", "*RESTART, WRITE\n*OUTPUT, FIELD\n*EL FILE\nS\n*END"),
    }


@pytest.mark.parametrize("form", rewritten(""))
def test_every_spelling_gives_the_same_stretch(form, tmp_path):
    text = rewritten(strip() + PULL)[form]
    assert text != strip() + PULL
    assert tips(text, tmp_path)[0, 0] == pytest.approx(100 * STRETCH, rel=1e-9)


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_other_encodings(encoding, tmp_path):
    (tmp_path / "a.inp").write_text("*HEADING\nKjøl\n" + strip() + PULL, encoding=encoding)
    assert read_deck(tmp_path / "a.inp").title == "Kjøl"


def test_included_files_nest_and_may_hold_only_data(tmp_path):
    head, nodes, rest = (strip() + PULL).partition("1, 0.0, 0.0, 0.0\n")
    (tmp_path / "Mesh Parts").mkdir()
    (tmp_path / "Mesh Parts" / "outer.inp").write_text(head + "*include, input=inner.inp\n")
    (tmp_path / "Mesh Parts" / "inner.inp").write_text(nodes)
    text = '*INCLUDE, INPUT="Mesh Parts/outer.inp"\n' + rest
    assert tips(text, tmp_path)[0, 0] == pytest.approx(100 * STRETCH, rel=1e-9)
    assert [path.name for path in read(text, tmp_path).sources] == [
        "deck.inp",
        "outer.inp",
        "inner.inp",
    ]


def test_pressure_acts_along_the_normal_and_gravity_along_its_direction(tmp_path):
    steps = step("*DLOAD\nSTRIP, P, 1e-3\n") + step("*DLOAD, OP=NEW\nSTRIP, GRAV, 1e4, 0, 0, -2\n")
    per_length = np.array([1e-3 * 20, -1e4 * RHO * 100])
    assert tips(strip(count=40) + steps, tmp_path)[:, 2] == pytest.approx(
        per_length * 400**4 / 8 / BENDING, rel=1e-3
    )


def test_gravity_on_part_of_the_model_weighs_only_that(tmp_path):
    text = (
        strip()
        + "*ELSET, ELSET=OUTER, GENERATE\n7, 10\n"
        + step("*DLOAD\nOUTER, GRAV, 1e4, 1, 0, 0\n")
    )
    weight = 1e4 * RHO * 100 * 160
    assert tips(text, tmp_path)[0, 0] == pytest.approx(weight * STRETCH * 320 / 400, rel=1e-9)


@pytest.mark.parametrize(
    ("offset", "arm"), [("0.5", 2.5), ("SPOS", 2.5), ("sneg", -2.5), ("-1.", -5.0)]
)
def test_offset_is_the_height_of_the_nodes_above_the_mid_surface(offset, arm, tmp_path):
    """A pull above the mid-surface stretches the top, so the tip moves M L² / 2 E I towards -z."""
    text = strip(PLATE.replace("METAL", f"METAL, OFFSET={offset}")) + PULL
    assert tips(text, tmp_path)[0, 2] == pytest.approx(-100 * arm * 400**2 / 2 / BENDING, rel=1e-6)


@pytest.mark.parametrize(
    "section",
    [
        "*SHELL SECTION, ELSET=STRIP, COMPOSITE\n1., 3, FIBRE, 0.\n1., 3, FIBRE, 90\n",
        (
            "*ORIENTATION, NAME=Y\n0, 1, 0, -1, 0, 0\n"
            "*SHELL SECTION, ELSET=STRIP, COMPOSITE\n1.,,FIBRE\n1.,,FIBRE,Y\n"
        ),
        "*ORIENTATION, NAME=Y\n1, 0, 0, 0, 1, 0\n3, 90.\n"
        "*SHELL SECTION, ELSET=STRIP, COMPOSITE, ORIENTATION=Y\n1.,,FIBRE,-90\n1.,,FIBRE\n",
    ],
)
def test_the_first_ply_is_at_the_bottom(section, tmp_path):
    """Composite beam theory: the stiff ply and the neutral axis are low, and the pull is above."""
    neutral = (1e5 * -0.5 + 1e4 * 0.5) / 1.1e5
    bending = 20 * (1.1e5 / 3 - 1.1e5 * neutral**2)
    found = tips(strip(section, material=FIBRE) + PULL, tmp_path)[0, 2]
    assert found == pytest.approx(100 * neutral * 400**2 / 2 / bending, rel=1e-6)


def test_a_symmetric_layup_is_mirrored(tmp_path):
    section = (
        "*SHELL SECTION, ELSET=STRIP, COMPOSITE, SYMMETRIC\n1., 3, FIBRE, 0.\n2., 3, FIBRE, 90\n"
    )
    moved = tips(strip(section, material=FIBRE) + PULL, tmp_path)[0]
    assert moved[:3] == pytest.approx([100 * 400 / (20 * (2e5 + 4e4)), 0, 0], abs=1e-9)


def test_named_plies_are_projected_onto_each_element(tmp_path):
    """(1, 1, 0) lies at 45° to x in the plane z = 0; at atan(cos 60°) if tilted 60° about x."""
    text = (
        "*NODE\n1,0,0,0\n2,1,0,0\n3,0,-1,0\n4,0,0.5,0.8660254037844386\n"
        f"*ELEMENT, TYPE=S3, ELSET=E\n1,1,3,2\n2,1,2,4\n{FIBRE}*ORIENTATION, NAME=D\n1,1,0,-1,1,0\n"
        "*SHELL SECTION, ELSET=E, COMPOSITE\n.1,,FIBRE\n.1,,FIBRE,D\n*STEP\n*STATIC\n*END STEP\n"
    )
    model = read(text, tmp_path).model
    angles = [model.laminates[index].plies[1].angle for index in model.triangles.section]
    assert angles == pytest.approx([45, np.degrees(np.arctan(0.5))])


@pytest.mark.parametrize(
    ("section", "area", "about_y", "about_z"),
    [
        ("RECT\n10., 20.\n0, 1, 0", 200, 10 * 20**3 / 12, 20 * 10**3 / 12),
        ("RECT\n10., 20.", 200, 20 * 10**3 / 12, 10 * 20**3 / 12),
        ("RECT\n10., 20.\n5, 1, 0", 200, 10 * 20**3 / 12, 20 * 10**3 / 12),
        ("CIRC\n5.\n0, 1, 0", np.pi * 25, np.pi * 625 / 4, np.pi * 625 / 4),
        ("PIPE\n5., 1.\n0, 1, 0", np.pi * 9, np.pi * 369 / 4, np.pi * 369 / 4),
        (
            "BOX\n10, 20, 1, 2, 1, 2\n0, 1, 0",
            72,
            (10 * 20**3 - 8 * 16**3) / 12,
            (20 * 10**3 - 16 * 8**3) / 12,
        ),
    ],
)
def test_beam_shapes_and_their_first_axis(section, area, about_y, about_z, tmp_path):
    text = bar(f"*BEAM SECTION, ELSET=BAR, MATERIAL=METAL, SECTION={section}\n")
    moved = tips(text + step("*CLOAD\nTIP, 1, 1.\nTIP, 5, 1.\nTIP, 6, 1.\n"), tmp_path)[0]
    assert moved[[0, 4, 5]] == pytest.approx(
        1000 / E / np.array([area, about_y, about_z]), rel=1e-8
    )


def test_a_general_section_with_its_centres_and_shear_stiffness(tmp_path):
    section = (
        "*BEAM GENERAL SECTION, ELSET=BAR, SECTION=GENERAL\n"
        "100., 4000., 0., 1000., 500.\n0, 1, 0\n2e5, 8e4\n"
        "*CENTROID\n0., 3.\n*SHEAR CENTER\n2., 0.\n*TRANSVERSE SHEAR STIFFNESS\n1e4, 3e4\n"
    )
    loads = [
        "*CLOAD\nTIP, 1, 1.\n",
        "*CLOAD, OP=NEW\nTIP, 3, 1.\n",
        "*CLOAD, OP=NEW\n*DLOAD\nBAR, PY, 1.\n",
    ]
    pulled, lifted, pushed = tips(bar(section) + "".join(map(step, loads)), tmp_path)
    assert pulled[4] == pytest.approx(-3 * 1000 / (E * 4000))
    assert lifted[3] == pytest.approx(-2 * 1000 / (8e4 * 500))
    assert lifted[2] == pytest.approx(1e9 / (3 * E * 4000) + 1000 / 1e4 + 4 * 1000 / (8e4 * 500))
    assert pushed[1] == pytest.approx(1e12 / (8 * E * 1000) + 1e6 / (2 * 3e4))


@pytest.mark.parametrize(
    ("word", "dofs"),
    {
        "ENCASTRE": "123456",
        "PINNED": "123",
        "XSYMM": "156",
        "YSYMM": "246",
        "ZSYMM": "345",
        "XASYMM": "234",
        "YASYMM": "135",
        "ZASYMM": "126",
    }.items(),
)
def test_named_supports_hold_what_a_mirror_would(word, dofs, tmp_path):
    """A mirror reverses the translation along its normal and the rotations about axes in it."""
    held = read(strip() + f"102, {word}\n" + PULL, tmp_path).model.held[-1]
    assert "".join(str(dof + 1) for dof in np.flatnonzero(held)) == dofs


def test_a_rigid_arm_and_an_equation_on_a_node_of_its_own(tmp_path):
    rect = "*BEAM SECTION, ELSET=BAR, MATERIAL=METAL, SECTION=RECT\n10., 20.\n0, 1, 0\n"
    extra = (
        "*NODE\n98, 1000, 0, 50\n99, 0, 9, 9\n"
        "*MPC\nBEAM, 98, TIP\n"
        "*EQUATION\n2\n99, 1, 1.,\n98, 1, -2.\n"
    )
    moved = tips(bar(rect) + extra + step("*CLOAD\n99, 1, 1.\n"), tmp_path)[0]
    assert moved[0] == pytest.approx(
        4 * (1000 / (E * 200) + 50**2 * 1000 / (E * 10 * 20**3 / 12)), rel=1e-9
    )


def test_buckling_and_frequency_are_eulers_and_rayleighs(tmp_path):
    steps = step("*CLOAD\nTIP, 1, -0.5\n", "*BUCKLE\n1\n") + step("", "*FREQUENCY\n2\n")
    buckling, vibration = run_deck(read(strip(count=40) + steps, tmp_path))
    assert buckling.factors == pytest.approx([np.pi**2 * BENDING / (4 * 400**2)], rel=1e-3)
    first = 1.8751**2 / (2 * np.pi * 400**2) * np.sqrt(BENDING / (RHO * 100))
    assert vibration.frequencies == pytest.approx(
        [first, 4 * first], rel=3e-3
    )  # sideways, it is 4 times as deep


def test_supports_given_only_in_a_frequency_step_serve_the_next(tmp_path):
    model, _, supports = strip().partition("*BOUNDARY")
    text = model + step("*BOUNDARY" + supports, "*FREQUENCY\n1\n") + PULL
    assert run_deck(read(text, tmp_path))[1].displacements[-1, 0] == pytest.approx(
        100 * STRETCH, rel=1e-9
    )


def test_what_is_left_out_is_warned_of(tmp_path):
    with pytest.warns(ModelWarning, match="Node 500 belongs to no element"):
        assert 500 not in read("*NODE\n500, 1, 2, 3\n" + strip() + PULL, tmp_path).model.node_ids
    with pytest.warns(ModelWarning, match="'METAL' has no density"):
        read(strip(material=METAL.partition("*DENSITY")[0]) + step("", "*FREQUENCY\n1\n"), tmp_path)
    with pytest.warns(ModelWarning, match="only 0 of the 2 positive buckling factors"):
        run_deck(read(strip() + step("*CLOAD\nTIP, 1, 1.\n", "*BUCKLE\n2\n"), tmp_path))
