"""Whatever is not honoured is refused, with its line.

A case marks the line to blame with a leading "!".
"""

import pytest
from fem_support.decks import PLATE, bar, read, step, strip, tips

from hullproof.fem import ModelError

LOAD = "*CLOAD\nTIP, 3, 1.\n"
GOOD = strip() + step(LOAD)
RECT = "*BEAM SECTION, ELSET=BAR, MATERIAL=METAL, SECTION=RECT\n10., 20.\n0, 1, 0\n"
BEAM = bar(RECT) + step(LOAD)
AXES = "*ORIENTATION, NAME=A\n"


def changed(old, new, text=GOOD):
    assert old in text
    return text.replace(old, new, 1)


def before_step(cards):
    return changed("*STEP", cards + "*STEP")


CASES = [
    (before_step("!*TRANSFORM, NSET=TIP\n"), r"\*TRANSFORM is not supported"),
    (changed("*DENSITY", "!*PLASTIC\n235., 0.\n*DENSITY"), r"\*PLASTIC is not supported"),
    (changed("*CLOAD", "!*CLAOD"), "not supported"),
    ("!*PART, NAME=A\n" + GOOD, "without parts"),
    (before_step("!*RESTART, READ\n"), "not supported"),
    ("\n!a title\n" + GOOD, "starts with a keyword"),
    (changed("*STEP", "!*STEP, NLGEOM"), "linear"),
    (changed("*STEP", "!*STEP, NLGEOM=YES"), "linear"),
    (changed("*STATIC", "!*STATIC, RIKS"), "RIKS"),
    (changed("*CLOAD", "!*CLOAD, AMPLITUDE=A"), "AMPLITUDE"),
    (changed("*BOUNDARY", "!*BOUNDARY, TYPE=VELOCITY"), "VELOCITY"),
    (changed("*NODE, NSET=ALL", "!*NODE, NSET=ALL, SYSTEM=C"), "SYSTEM=C"),
    (changed("*ELEMENT, TYPE=S4", "!*ELEMENT, TYPE=S8R"), "S8R"),
    (changed(PLATE, "!" + PLATE.replace("METAL", "METAL, NODAL THICKNESS")), "NODALTHICKNESS"),
    (changed("\n3, 40.0", "\n!3, NaN"), "coordinate of node 3"),
    (changed("\n3, 40.0", "\n!3, 1e999"), "coordinate of node 3"),
    (changed("\n3, 40.0", "\n!3, 4_0"), "coordinate of node 3"),
    (changed("\n3, 40.0", "\n!3.5, 40.0"), "node's number"),
    (changed("\n3, 40.0, 0.0, 0.0", "\n!3, 40,0, 0,0, 0,0"), "no more than 4"),
    (changed("\n3, 40.0", "\n!2, 40.0"), "node 2 is already defined"),
    (changed("\n2, 3, 5, 6, 4", "\n!1, 3, 5, 6, 4"), "element 1 is already defined"),
    (changed("\n2, 3, 5, 6, 4", "\n!2, 3, 5, 77, 4"), "element 2 uses node 77"),
    (changed("\n2, 3, 5, 6, 4", "\n!2, 3, 5, 6"), "element 2 has 3 nodes"),
    (before_step("*ELEMENT, TYPE=S3\n** a remark\n!55, 1, 3, 2\n"), "element 55 has no section"),
    (changed("\n101, 102", "\n!101, 103"), "node 103 is not defined"),
    (changed("TIP, 3", "!END, 3"), "set 'END' is not defined"),
    (changed("TIP, 3", "!TIP, 7"), "DOF"),
    (changed("TIP, 3, 1.", "101, 3, 1.\n!102, 0, 1."), "DOF"),
    (changed("TIP, 3, 1.", "101, 3, 1.\n!103, 3, 1."), "node 103 is not defined"),
    (changed(LOAD, "*DLOAD\n1, P, 1.\n!2, P, inf\n"), "finite"),
    (changed(LOAD, "*DLOAD\n1, P, 1.\n!2, P2, 1.\n"), "'P2' is not supported"),
    (changed(LOAD, "*DLOAD\n!3, P, 1.\n", BEAM), "element 3 is not one"),
    (changed("TIP, 3, 1.", "!TIP, 3, nan"), "finite"),
    (changed("TIP, 3, 1.", "!TIP, 3, 1,5"), "no more than 3"),
    (changed("TIP, 3, 1.", "!TIP, 3"), "blank"),
    (changed("TIP, 3", "!NONE, 3", before_step("*NSET, NSET=NONE\n")), "empty"),
    (
        changed("TIP, 3", "!500, 3", before_step("*NODE\n500, 0, 0, 9\n")),
        "node 500, which no element holds",
    ),
    (changed("ROOT, 1, 6", "!ROOT, FIXED"), "ENCASTRE"),
    (changed("ROOT, 1, 6", "!ROOT, 6, 1"), "before the first"),
    (changed("2e5, 0.", "!2e5, 0,3"), "decimal comma"),
    (changed("8e-9", "!7,85e-9"), "decimal comma"),
    (changed("2e5, 0.", "!2e5, 0.7"), "poisson"),
    (changed("2e5, 0.", "2e5, 0., 20.\n!1e5, 0., 500."), "at most 1 data line"),
    (changed("*ELASTIC", "!*ELASTIC, TYPE=ORTHO"), "ORTHO"),
    (changed("\n5.\n", "\n!-5.\n"), "positive thickness"),
    (changed(PLATE, "!" + PLATE.replace("METAL", "WOOD")), "'WOOD' is not defined"),
    (before_step("!*MATERIAL, NAME=metal\n"), "second time"),
    (before_step(f"{AXES}!1, 0, 0, 2, 0, 0\n"), "one line"),
    (before_step(f"{AXES}1, 0, 0, 0, 1, 0\n!1, 30.\n"), "only axis 3"),
    (before_step("!*ORIENTATION, NAME=A, SYSTEM=CYLINDRICAL\n0, 0, 0, 1, 0, 0\n"), "CYLINDRICAL"),
    (before_step("!*TRANSVERSE SHEAR STIFFNESS\n1., 1., 0.\n"), "only after"),
    (before_step("*EQUATION\n!2\n101, 3, 1.\n"), "needs 2 terms"),
    (before_step("*MPC\n!PIN, 101, 102\n"), "only BEAM"),
    (changed("0, 1, 0", "!1, 0, 0", BEAM), "along element 1"),
    (changed("RECT\n10., 20.", "CIRC\n!10., 10.", BEAM), "one radius"),
    (changed(RECT, "!" + RECT.replace("RECT", "HEX"), BEAM), "HEX"),
    (changed(LOAD, "*DLOAD\n!BAR, P1, 1.\n", BEAM), "'P1' is not supported"),
    (changed(LOAD, "*DLOAD\n!BAR, P, 1.\n", BEAM), "element 1 is not one"),
    (changed(LOAD, "*DLOAD\n!STRIP, GRAV, 9810.\n"), "direction"),
    (changed(LOAD, LOAD + "!*CLOAD, OP=NEW\n"), "first card"),
    (changed(LOAD, "!*NODE\n500, 0, 0, 9\n"), "before the first"),
    (before_step("!" + LOAD), "inside a"),
    (GOOD + "!" + LOAD, "inside a"),
    (changed("*STEP\n*STATIC\n", "!*STEP\n"), "exactly one"),
    (GOOD + "!" + step("", "*FREQUENCY\n1\n", ", PERTURBATION"), "preload"),
    (strip() + step("", "!*BUCKLE\n1\n"), "no load of its own"),
    (strip() + step(LOAD, "*BUCKLE\n1\n") + "!" + step(), r"its own \*CLOAD, OP=NEW"),
    (
        strip()
        + step("*DLOAD\nSTRIP, GRAV, 1, 0, 0, 1\n")
        + step("*DLOAD\n!STRIP, GRAV, 1, 0, 1, 0\n"),
        "OP=NEW",
    ),
    (changed("U\n*END STEP\n", "!U\n"), "cut off"),
]


@pytest.mark.parametrize(("text", "cause"), CASES, ids=[cause for _, cause in CASES])
def test_a_fault_is_refused_with_its_line(text, cause, tmp_path):
    line = text[: text.index("!")].count("\n") + 1
    with pytest.raises(ModelError, match=rf"deck\.inp, line {line}: .*{cause}"):
        read(text.replace("!", ""), tmp_path)


def test_a_deck_cut_off_anywhere_is_refused(tmp_path):
    for end in range(0, len(GOOD) - 1, 3):
        with pytest.raises(ModelError, match=r"line \d+"):
            read(GOOD[:end], tmp_path)


def test_a_fault_in_an_included_file_names_that_file(tmp_path):
    (tmp_path / "more.inp").write_text("** extra\n*NODE\n500, x, 0, 0\n")
    with pytest.raises(ModelError, match=r"more\.inp, line 3"):
        read("*INCLUDE, INPUT=more.inp\n" + GOOD, tmp_path)
    with pytest.raises(ModelError, match=r"deck\.inp, line 2: .*gone\.inp cannot be read"):
        read("**\n*INCLUDE, INPUT=gone.inp\n" + GOOD, tmp_path)


def test_a_deck_cut_off_among_its_nodes_names_its_last_line(tmp_path):
    with pytest.raises(ModelError, match=r"line 9: .*cut off"):
        read("".join(GOOD.splitlines(keepends=True)[:9]), tmp_path)


def test_a_steps_amplitude_is_read_only_where_it_cannot_matter(tmp_path):
    assert tips(changed("*STEP", "*STEP, AMPLITUDE=RAMP"), tmp_path) == pytest.approx(
        tips(GOOD, tmp_path)
    )
    with pytest.raises(ModelError, match="AMPLITUDE=WAVE"):
        read(changed("*STEP", "*STEP, AMPLITUDE=WAVE"), tmp_path)
