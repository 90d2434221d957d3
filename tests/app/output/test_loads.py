"""Loads in pictures: they are those that were solved, and a result and its report stay small."""

import re
from dataclasses import replace

import numpy as np
import pytest
from boats import aluminium
from viewing_support import AWKWARD, lofted_sandwich, pixels
from web_pages import OVERLAPS, after, opened, text_of

import hullproof
from hullproof.app.analysis.by_mesh.pictures import KEPT_STATES
from hullproof.app.analysis.sketching import MOST_WRITTEN_STATES
from hullproof.app.jobs.opening import record_of
from hullproof.app.output.report import html
from hullproof.app.output.viewer import choices
from hullproof.app.output.viewer.choices import ViewChoice
from hullproof.app.output.viewer.layers import layer_of
from hullproof.app.results.sketches import sketch_named

pytestmark = pytest.mark.xdist_group("viewing")

BOLLARD = AWKWARD["vessel"]
# A box 3 m long, 4 m wide and 2 m deep. A girth on its deck is 2000 mm less y.
BARGE = """
format = 1
name = "box"
rules = {code = "abs-1983"}
module = {length_mm = 3000, x_over_length = 0.5, ends = "continuous", material = "steel-a"}
points = {keel = [0, 0], bilge = [2000, 0], edge = [2000, 2000], crown = [0, 2000]}
[vessel]
length_rule_m = 25
beam_m = 4
depth_m = 2
draught_m = 1.4
block_coefficient = 0.9
speed_kn = 8
"""
PANEL = """
[panels.{name}]
role = "{role}"
points = {points}
plating = 8
longitudinals = {{count = 3, profile = "flat 100x10"}}
frames = {{count = 1, profile = "tee 250x8+100x10"}}
"""
PANELS = {
    "bottom": ("bottom", ["keel", "bilge"]),
    "side": ("side", ["bilge", "edge"]),
    "deck": ("deck", ["edge", "crown"]),
    "centre": ("longitudinal-bulkhead", ["keel", "crown"]),
}
LOADS = f"""
[[loads]]
name = '''{BOLLARD}'''
one_side = true
with_sea = true
[[loads.forces]]
panel = "deck"
x_mm = 1500
girth_mm = 500
vector_kn = [30, 40, 0]
height_mm = 600
footprint_mm = 400

[[loads]]
name = "stays"
forces = {{panel = "deck", x_mm = 800, girth_mm = 300, vector_kn = [0, -3, 4]}}

[[loads]]
name = "cargo"
moment_knm = -200
shear_kn = 30
pressure_kpa = {{deck = 5}}
patches = [
  {{panel = "deck", x_mm = [1000, 2000], girth_mm = [700, 1200], pressure_kpa = 20}},
  {{panel = "centre", x_mm = [500, 1500], girth_mm = [500, 1500], pressure_kpa = 10}},
]

[[loads]]
name = "wheel"
anywhere = true
one_side = true
forces = {{panel = "deck", x_mm = 1000, girth_mm = 1000, force_kn = 20, footprint_mm = 200}}
"""


def barge(folder, loads):
    panels = (PANEL.format(name=name, role=role, points=at) for name, (role, at) in PANELS.items())
    (folder / "box.toml").write_text(BARGE + "".join(panels) + loads, encoding="utf-8")
    return hullproof.verify(hullproof.load_case(folder / "box.toml"))


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    """An analysis by formula."""
    return barge(tmp_path_factory.mktemp("box"), LOADS)


@pytest.fixture(scope="module")
def loft():
    """An analysis by mesh, of a curved and narrowing hull with an engine inside it."""
    force = "panel='bottom', x_mm=700, girth_mm=600, vector_kn=[2, 1, -6], height_mm=-300"
    patch = "panel='bottom', x_mm=[200, 900], girth_mm=[100, 1100], pressure_kpa=30"
    loads = f"loads=[{{name='engine', with_sea=true, forces={{{force}}}, patches={{{patch}}}}}]"
    return hullproof.verify(
        lofted_sandwich(loads, "verify.element_size_mm=150", "verify.hats=beams")
    )


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: [])


def sketch_of(result, name):
    return sketch_named(record_of(result).last.fields.sketches, name)


def areas_of(quads):
    return np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]) / 2


def test_a_force_is_drawn_at_its_place_and_height_on_the_sides_where_it_acts(box):
    """The figures are those of `LOADS`, in the hull's axes."""
    bollard = sketch_of(box, BOLLARD).forces
    assert bollard.points == pytest.approx(np.array([(1500, 1500, 2600)]))
    assert bollard.vectors_kn == pytest.approx(np.array([(30, 40, 0)]))
    assert bollard.footprints[0].min(axis=0) == pytest.approx([1300, 1300, 2000])
    assert bollard.footprints[0].max(axis=0) == pytest.approx([1700, 1700, 2000])
    stays = sketch_of(box, "stays").forces
    assert stays.points == pytest.approx(np.array([(800, 1700, 2000), (800, -1700, 2000)]))
    assert stays.vectors_kn == pytest.approx(np.array([(0, -3, 4), (0, 3, 4)]))
    assert not stays.pushes.any() and sketch_of(box, "wheel").forces.pushes.all()


def test_patches_are_drawn_with_all_that_presses_them_and_footprints_are_not_patches(box):
    cargo = sketch_of(box, "cargo")
    assert cargo.patches.total_kpa == pytest.approx([25, 25, 10])
    assert (cargo.moment_knm, cargo.shear_kn) == pytest.approx((-200, 30))
    assert not len(sketch_of(box, BOLLARD).patches.quads)


@pytest.mark.parametrize("boat", ["box", "loft"])
def test_every_sketch_adds_up_to_the_load_that_was_solved(boat, request):
    """The solver sums its own nodal forces. 1 % covers the facets of a curve in 16 strips."""
    result = request.getfixturevalue(boat)
    fields = record_of(result).last.fields
    applied = {case.name: case.applied_n for case in result.load_cases}
    assert len(fields.sketches) > 3
    for sketch in fields.sketches:
        patches = sketch.patches
        parts = np.concatenate([
            1e-3 * sketch.pressure_kpa.mean(axis=1)[:, None] * areas_of(fields.tiles.corners),
            1e-3 * patches.added_kpa[patches.patch, None] * areas_of(patches.quads),
            1e3 * sketch.forces.vectors_kn,
        ])  # fmt: skip
        solved = applied[sketch.load_cases[-1]]
        assert parts.sum(axis=0) == pytest.approx(solved, abs=0.01 * np.abs(parts).sum() / 4)


def test_the_plating_is_painted_with_the_pressure_that_the_mesh_had(awkward):
    """Away from a patch, the two differ by the sea's rise over half a strip: under 0.2 kPa."""
    design = record_of(awkward).last
    compared = 0
    for name in choices.load_cases([design], "pressure")[1:]:
        drawn = layer_of(design, ViewChoice(field="loads", load_case=name))
        solved = layer_of(design, ViewChoice(field="pressure", load_case=name))
        assert solved.sketch is drawn.sketch
        if not len(drawn.sketch.patches.quads):
            plating = np.isfinite(drawn.values)
            assert drawn.values[plating] == pytest.approx(solved.values[plating], abs=0.2)
            compared += plating.sum()
    assert compared > 100


def test_by_formula_the_pressure_field_has_the_patches(box):
    """5 kPa on 12 m² of deck and 20 kPa on twice 0.5 m²; and 10 kPa on 1 m² of the centre wall."""
    design = record_of(box).last
    body = design.fields.body
    pressure = layer_of(design, ViewChoice(field="pressure", load_case="cargo")).values
    force = 1e-6 * pressure[: len(body.shells)] @ areas_of(body.nodes[body.shells])
    assert force == pytest.approx([0, -10, -80], abs=1e-3)


def test_a_load_that_roams_is_drawn_once_at_its_worst_place_with_the_others_marked(box):
    of_wheel = [check for check in box.checks if (check.load_case or "").startswith("wheel at")]
    wheel = sketch_of(box, "wheel")
    assert wheel.name == max(of_wheel, key=lambda check: check.utilisation).load_case
    x, girth = map(float, re.findall(r"\d+", wheel.name))
    # What would lie past the panel's edge is no part of the footprint.
    (footprint,) = wheel.forces.footprints
    assert footprint.min(axis=0) == pytest.approx([x - 100, max(1900 - girth, 0), 2000])
    assert footprint.max(axis=0) == pytest.approx([x + 100, 2100 - girth, 2000])
    places = sum(case.name.startswith("wheel") for case in box.load_cases)
    assert wheel.stands_for == places == len(wheel.elsewhere) + 1 > 1


def force_pixels(picture):
    """How many have the magenta of an arrow."""
    return int((np.abs(pixels(picture) - (160, 24, 110)).max(axis=-1) < 12).sum())


def test_the_viewer_draws_a_stored_results_forces(box, tmp_path, no_pictures):
    hullproof.save(box, tmp_path)
    plotter = hullproof.view(tmp_path, field="loads", load_case="stays", off_screen=True)
    scene = plotter._hullproof

    def shown(**choice):
        scene.show(choices.settled(ViewChoice(**choice), scene.designs))
        plotter.render()
        plotter.screenshot(tmp_path / "seen.png")
        texts = [each.GetInput() for each in scene.views[0].overlay if hasattr(each, "GetInput")]
        return force_pixels(tmp_path / "seen.png"), " ".join(" ".join(texts).split())

    arrows, words = shown(field="loads", load_case=BOLLARD)
    assert arrows > 200 and "50 kN" in words and BOLLARD in words
    arrows, words = shown(field="loads", load_case="cargo")
    assert arrows == 0 and "25 kPa" in words and "200 kN·m sagging, shear 30 kN" in words
    assert shown(field="deflection", load_case="stays")[0] > 200
    assert shown(field="deflection", load_case="stays", marks=False)[0] == 0
    assert shown(field="deflection")[0] == 0
    plotter.close()
    with pytest.raises(hullproof.CaseError, match=r"'crane' is not stored.*'wheel'"):
        hullproof.view(tmp_path, field="loads", load_case="crane")


def test_the_report_draws_each_written_and_each_governing_load(browser, box, tmp_path, no_pictures):
    with opened(browser, hullproof.report(box, tmp_path)[-1]) as page:
        titles = page.locator(".loads figure > b").all_text_contents()
        assert all(titles.count(name) == 1 for name in (BOLLARD, "stays", "cargo", "wheel"))
        assert page.locator(".loads svg").count() == len(titles)
        governs = " ".join(page.locator(".governs").all_text_contents())
        for kind in {check.kind for check in box.checks}:
            worst = max((c for c in box.checks if c.kind == kind), key=lambda c: c.utilisation)
            assert worst.member in governs and f"{worst.utilisation:.3f}" in governs
        card = page.locator(".loads figure").nth(titles.index(BOLLARD))
        assert "(30, 40, 0) kN at x 1500, y 1500, z 2600, 600 mm off" in card.inner_text()
        assert force_pixels(card.locator("svg").screenshot()) > 50

        (before,) = after(page, lambda: page.select_option("select", label="cargo"))
        assert "200 kN·m sagging" in page.inner_text("[data-part=load]")
        (loaded,) = after(page, lambda: page.select_option("select", label=BOLLARD))
        assert force_pixels(before) == 0 and force_pixels(loaded) > 50
        assert page.text_content(".stage text") == "50 kN"
        assert not page.locator("img").count() and page.locator("script").count() == 2
        after(page, lambda: page.select_option("select", index=0))
        assert not page.locator(".stage svg").count() and not page.evaluate(OVERLAPS)


def test_a_mesh_keeps_the_results_of_few_written_loads_and_a_sketch_of_all():
    names = [f"load {number}" for number in range(1, 41)]
    loads = [f"{{name='{name}', pressure_kpa={{shell={n}}}}}" for n, name in enumerate(names, 1)]
    case = aluminium(
        600,
        {"keel": (0, 0), "chine": (500, 0)},
        {"shell": ("bottom", "keel chine", 6)},
        f"loads=[{', '.join(loads)}]",
        "verify.replace_rule_loads=true",
    )
    fields = record_of(hullproof.verify(case)).last.fields
    kept = {response.name for response in fields.load_cases}
    assert set(names[-MOST_WRITTEN_STATES:]) <= kept
    assert len(kept) <= MOST_WRITTEN_STATES + KEPT_STATES < len(names)
    assert [sketch.title for sketch in fields.sketches] == names[::-1]


def on_a_larger_mesh(design, shells):
    """Return a design with this many shells, whose places and results hardly compress."""
    fields = design.fields
    body = fields.body
    random = np.random.default_rng(1)
    copies = -(-shells // len(body.shells))
    nodes = np.tile(body.nodes, (copies, 1))
    corners = body.shells + len(body.nodes) * np.arange(copies)[:, None, None]
    members = np.tile(body.member[: len(body.shells)], copies)
    larger = replace(
        body,
        nodes=nodes + random.random(nodes.shape) * (nodes > 0),
        shells=corners.reshape(-1, 4),
        thickness=np.tile(body.thickness, copies),
        member=np.concatenate([members, body.member[len(body.shells) :]]),
        tile=np.tile(body.tile, copies),
    )
    moved = random.random(nodes.shape)
    source = replace(
        fields,
        body=larger,
        load_cases=(replace(fields.load_cases[0], displacement=moved),),
        deflection=moved[:, 0],
        utilisation=random.random(len(larger.member)),
    )
    return replace(design, source=source)


@pytest.mark.slow
def test_a_report_of_the_most_loads_on_a_large_mesh_stays_under_10_mb(tmp_path, no_pictures):
    """A case may have 200 loads of 50 forces each, and a mesh 250,000 elements on each side."""
    places = [(x, girth) for x in range(250, 2750, 250) for girth in range(250, 1500, 250)]
    force = "{{panel='deck', x_mm={}, girth_mm={}, force_kn={}}}"
    loads = ""
    for number in range(1, 201):
        forces = ", ".join(force.format(*place, number / 100) for place in places)
        loads += f"[[loads]]\nname = 'load {number}'\nforces = [{forces}]\n"
    record = record_of(barge(tmp_path, loads))
    assert len(record.last.fields.load_cases) < 2 * MOST_WRITTEN_STATES
    for shells, has_view in ((100_000, True), (500_000, False)):
        pair = {key: on_a_larger_mesh(record.last, shells) for key in ("a", "b")}
        page = html.write_report(replace(record, designs=pair), tmp_path, None)[-1]
        assert page.stat().st_size < 10_000_000
        assert ("<canvas>" in page.read_text(encoding="utf-8")) == has_view
        text = text_of(page)
        assert ("too large for a 3D view" in text) != has_view
        assert text.count("100 forces of") == 200 and "have no picture" in text
