"""A deck that is written and read back gives the same results."""

import re
from dataclasses import replace

import numpy as np
import pytest
from fem_support.decks import difference, read
from fem_support.models import STEEL, plate
from fem_support.random_models import random_structure

from hullproof.fem import Beams, Laminate, LoadCase, Material, ModelError, Ply, Springs
from hullproof.fem.decks import Deck, Step, abaqus_text, calculix_text, nastran_text, run_deck
from hullproof.fem.decks.text import number


def random_deck(seed):
    """A warped panel with gaps in its numbers, and every keyword that the reader honours."""
    rng = np.random.default_rng(seed)

    def line(*values):
        return ", ".join(repr(float(v)) if isinstance(v, float) else str(v) for v in values) + "\n"

    ids = rng.choice(np.arange(1, 900), (6, 5), replace=False)
    text = "*NODE\n" + line(950, 530.0, 420.0, 60.0)
    for (i, j), node in np.ndenumerate(ids):
        text += line(
            node, *(np.array([100 * i, 100 * j, 30 * np.sin(i + j / 2)]) + rng.uniform(-9, 9, 3))
        )
    for i, j in np.ndindex(5, 4):
        a = ids[i, j]
        b = ids[i + 1, j]
        c = ids[i + 1, j + 1]
        d = ids[i, j + 1]
        own = 10 * (4 * i + j) + 1
        if rng.random() < 0.3:
            text += (
                f"*ELEMENT, TYPE=S3, ELSET=ROW{j}\n" + line(own, a, b, c) + line(own + 1, a, c, d)
            )
        else:
            text += f"*ELEMENT, TYPE=S4, ELSET=ROW{j}\n" + line(own, a, b, c, d)
    for i, j in np.ndindex(5, 5):
        text += f"*ELEMENT, TYPE=B31, ELSET=BAR{j}\n" + line(
            500 + 5 * i + j, ids[i, j], ids[i + 1, j]
        )
    text += "*NSET, NSET=ROOT\n" + line(*ids[0]) + "*NSET, NSET=END\n" + line(*ids[-1])
    text += (
        "*MATERIAL, NAME=M\n*ELASTIC\n" + line(rng.uniform(7e4, 2e5), 0.3) + "*DENSITY\n7.85e-9\n"
    )
    text += (
        "*MATERIAL, NAME=L\n*ELASTIC, TYPE=LAMINA\n1e5, 9e3, .3, 5e3, 4e3, 3e3\n*DENSITY\n1.6e-9\n"
    )
    text += (
        "*MATERIAL, NAME=C\n"
        "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n2e4, 1e4, 8e3, .2, .3, .3, 3e3, 2e3\n1e3\n"
    )
    text += "*DENSITY\n1.9e-9\n"
    for name in "AB":
        text += f"*ORIENTATION, NAME={name}\n" + line(
            1.0, *rng.uniform(-0.5, 0.5, 2), 0.0, 1.0, 0.0
        )
        text += line(3, rng.uniform(-90, 90))
    text += f"*SHELL SECTION, ELSET=ROW0, MATERIAL=M, OFFSET={rng.uniform(-1, 1)}\n" + line(
        rng.uniform(4, 8)
    )
    text += "*SHELL SECTION, ELSET=ROW1, MATERIAL=L, ORIENTATION=A\n6.\n"
    text += "*SHELL SECTION, ELSET=ROW2, COMPOSITE, OFFSET=SNEG\n2.,,L,A\n3.,,C,B\n2.,,L\n"
    text += (
        "*SHELL SECTION, ELSET=ROW3, COMPOSITE, ORIENTATION=B\n"
        + line(3.0, 3, "L", rng.uniform(-90, 90))
        + "4.,3,C\n"
    )
    shapes = [
        "RECT, OFFSET1=0.3, OFFSET2=-0.5\n8, 30",
        "PIPE\n12, 2",
        "BOX\n20, 30, 2, 3, 2, 3",
        "CIRC\n7",
    ]
    for j, shape in enumerate(shapes):
        text += f"*BEAM SECTION, ELSET=BAR{j}, MATERIAL=M, SECTION={shape}\n" + line(
            0.1, 1.0, rng.uniform(-1, 1)
        )
    text += (
        "*BEAM GENERAL SECTION, ELSET=BAR4, DENSITY=3e-9\n"
        "200., 9e3, 2e3, 5e3, 3e3\n0, 1, .2\n7e4, 2.6e4\n"
    )
    text += (
        "*CENTROID\n"
        + line(*rng.uniform(-9, 9, 2))
        + "*SHEAR CENTER\n"
        + line(*rng.uniform(-9, 9, 2))
    )
    text += f"*TRANSVERSE SHEAR STIFFNESS\n2e6, 3e6\n*MPC\nBEAM, 950, {ids[5, 4]}\n"
    text += "*EQUATION\n3\n" + line(
        ids[3, 1], 3, 1.0, ids[3, 2], 3, -rng.random(), ids[4, 2], 5, 20.0
    )
    text += "*BOUNDARY\nROOT, ENCASTRE\n*STEP\n*BUCKLE\n2\n*CLOAD\nEND, 1, -900.\n950, 1, -100.\n"
    text += "*DLOAD\nBAR1, PX, -1.\n*END STEP\n*STEP\n*FREQUENCY\n3\n*END STEP\n"
    text += "*STEP\n*STATIC\n*CLOAD, OP=NEW\n" + "".join(
        line(950, dof, 99 * rng.normal()) for dof in range(1, 7)
    )
    text += "*DLOAD, OP=NEW\nROW1, P, 0.01\nROW2, P, -0.003\nBAR4, PZ, 0.4\n" + line(
        "", "GRAV", 9810, *rng.normal(size=3)
    )
    text += f"*END STEP\n*STEP\n*STATIC\n*BOUNDARY\n{ids[5, 0]}, 2, 3, 0.7\n"
    return text + "*DLOAD, OP=NEW\nROW0, GRAV, 5e5, 0, 1, 1\nBAR0, GRAV, 2e5, 1, 0, 1\n*END STEP\n"


def answers(deck):
    """Arrays of one unit each."""
    found = []
    for result in run_deck(deck):
        if hasattr(result, "displacements"):
            found += [*np.hsplit(result.displacements, 2), *np.hsplit(result.reactions, 2)]
            found += [
                result.shell_forces[:, :3],
                result.shell_forces[:, 3:6],
                *np.dsplit(result.beam_forces, 2),
            ]
        else:
            found.append(result.factors if hasattr(result, "factors") else result.frequencies)
    return found


@pytest.mark.parametrize("seed", range(6))
def test_a_deck_written_and_read_back_gives_the_same_results(seed, tmp_path):
    first = read(random_deck(seed), tmp_path)
    second = read(abaqus_text(first), tmp_path)
    assert second.model.node_ids.tolist() == first.model.node_ids.tolist()
    assert [of.procedure for of in second.steps] == ["buckle", "frequency", "static", "static"]
    for index, (found, expected) in enumerate(zip(answers(second), answers(first), strict=True)):
        assert difference(found, expected) < 1e-10, index


@pytest.mark.parametrize("seed", range(3))
def test_offset_beams_and_loads_with_no_keyword_keep_their_displacements(seed, tmp_path):
    model, loads = random_structure(seed)
    old = model.beams
    beams = Beams(old.nodes, old.section, old.orientation, old.offsets)
    model = replace(model, beams=beams, springs=Springs([], 0.0), point_masses=0.0)
    deck = Deck(model, [Step("static", loads)])
    (expected,) = run_deck(deck)
    (found,) = run_deck(read(abaqus_text(deck), tmp_path))
    assert (
        difference(found.displacements[: len(model.nodes), :3], expected.displacements[:, :3])
        < 1e-10
    )


@pytest.mark.parametrize("write", [abaqus_text, calculix_text])
def test_what_has_no_keyword_is_refused(write):
    model, loads = random_structure(0)
    with pytest.raises(ModelError, match="springs"):
        write(Deck(model, [Step("static", loads)]))


@pytest.mark.parametrize(("width", "tolerance"), [(20, 1e-12), (16, 1e-8)])
def test_numbers_fit_their_field(width, tolerance):
    rng = np.random.default_rng(0)
    values = [
        *(rng.normal(size=2000) * 10.0 ** rng.integers(-300, 300, 2000)),
        *rng.normal(size=500),
        0.0,
        1e16,
        1e15,
    ]
    for value in values:
        text = number(value, width)
        assert len(text) <= width and re.fullmatch(r"-?\d+\.\d*(E-?\d+)?", text)
        assert float(text) == pytest.approx(value, rel=tolerance, abs=0)


def named_deck(name):
    """Two materials, two sets and two steps whose names differ only in letter case or a blank."""
    plies = [
        Ply(replace(STEEL, name=name), 2.0),
        Ply(Material.isotropic(name.upper(), 7e4, 0.3), 3.0),
    ]
    model = plate(100, 50, 2, 1, Laminate(plies))
    model = replace(
        model, node_sets={name: [0], name.upper() + " ": [1]}, element_sets={name: [0]}
    ).hold([0, 1])
    return Deck(
        model,
        [Step("static", LoadCase(pressure=0.1), name=of) for of in (name, name.upper())],
        title=name,
    )


@pytest.mark.parametrize(
    "name",
    [
        "x\n*boundary\n5, 1, 6",
        "*step",
        "a,\rENDDATA",
        "begin bulk",
        "12",
        "shells_1",
        "kjøl 船",
        "w" * 500,
        "",
    ],
)
def test_names_stay_text(name, tmp_path):
    deck = named_deck(name)
    tame = named_deck("tame")
    found = run_deck(read(abaqus_text(deck), tmp_path))
    expected = run_deck(tame)
    assert difference(found[1].displacements, expected[1].displacements) < 1e-10
    for write in (abaqus_text, calculix_text, nastran_text):
        lines = write(deck).splitlines()
        assert len(lines) == len(write(tame).splitlines())
        assert all(line.isascii() and len(line) <= 132 for line in lines)
    assert nastran_text(deck).upper().count("BEGIN BULK") == 1
