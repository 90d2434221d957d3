"""The window, driven on a virtual screen; its pictures, made with none; and what both show."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from fem_support.decks import E, bar, step, strip
from viewing_support import alarming, blocks, coloured, invoke, opens_a_window, pixels, program

import hullproof
from hullproof.app.jobs.opening import record_of
from hullproof.app.output.viewer import choices, layers, scales
from hullproof.app.output.viewer.choices import ViewChoice
from hullproof.app.output.viewer.scene import Scene
from hullproof.app.output.viewer.surface import whole_surface
from hullproof.app.results import outlines
from hullproof.app.results.designs import Design
from hullproof.app.results.fields import Body, Fields, Response

pytestmark = pytest.mark.xdist_group("viewing")
HERE = Path(__file__).parent


@pytest.fixture
def screen():
    reading, writing = os.pipe()
    command = [
        program("Xvfb"),
        "-displayfd",
        str(writing),
        "-screen",
        "0",
        "1500x900x24",
        "-nolisten",
        "tcp",
    ]
    with (
        subprocess.Popen(command, pass_fds=[writing], stderr=subprocess.DEVNULL) as server,
        open(reading) as pipe,
    ):
        os.close(writing)
        yield f":{int(pipe.readline())}"
        server.terminate()


def test_the_windows_controls_and_picking(skiff, screen):
    folder = skiff[0]
    (command,) = [text for kind, text in blocks("tutorials/grp-boat.md") if opens_a_window(text)]
    done = subprocess.run(
        [sys.executable, HERE / "drive_window.py", *command.split()[1:]],
        cwd=folder.parents[1],
        env=os.environ | {"DISPLAY": screen},
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    seen = json.loads(done.stdout)
    current = json.loads((folder / "result.json").read_text())["current"]
    assert (seen["start"]["design"], seen["start"]["field"], seen["start"]["moved"]) == (
        "Final",
        "utilisation",
        0,
    )
    assert seen["start"]["drawn"] > 0.15

    keel = seen["keel"]["description"].splitlines()
    assert keel[:2] == ["keel/girder/1", "keel/girder: hat 100 x 60, CSM450*4 on foam"]
    assert keel[2].startswith(f"{current['rules']['governing']['utilisation']:.3f} FAILS")
    assert seen["frame"]["description"].startswith("bottom/frame/2\nbottom/frames: 2 x hat 60 x 50")

    deformed = seen["deformed"]
    assert deformed["field"] == "deflection" and deformed["scale"] > 1
    assert deformed["greatest"] == pytest.approx(current["max_deflection_mm"], rel=1e-6)
    assert deformed["moved"] == pytest.approx(
        deformed["scale"] * current["max_deflection_mm"], rel=1e-5
    )
    assert seen["load case"]["load_case"] in [
        case["name"] for case in current["analysis"]["load_cases"]
    ]

    cut = seen["cut"]
    assert cut["clip"] == ["x", pytest.approx(0.2, abs=0.03)] and cut["moved"] == 0
    assert cut["drawn"] < 0.6 * deformed["drawn"]
    assert cut["description"] == ""  # what is cut away cannot be picked
    assert (seen["ply"]["field"], seen["ply"]["ply"], seen["ply"]["clip"]) == (
        "ply-stress",
        2,
        None,
    )
    assert seen["key"]["field"] == "failure-mode"
    assert seen["turned"]["camera"] != seen["key"]["camera"] == seen["start"]["camera"]
    assert seen["turned"]["description"] == ""  # a drag is no click


def test_failure_is_painted_only_where_a_design_fails(skiff):
    picture = skiff[0].parents[1] / "checks.png"
    models = pixels(picture)[230:-130]  # between the headings and the legends
    red = (models[..., 0] > 150) & (models[..., 1] < 0.4 * models[..., 0]) & (models[..., 2] < 30)
    current, final = (half.sum() for half in np.split(red, 2, axis=1))
    assert coloured(picture) > 0.1 and current > 2000 and final == 0
    assert alarming(picture) > red.sum()  # and the legend says what the colour means


def marks_shown(scene):
    """The heading's lines, and by the number of each mark the member that is picked under it."""
    scene.plotter.screenshot()
    scene.plotter.render()
    (view,) = scene.views
    texts = {actor.GetInput(): actor for actor in view.overlay if hasattr(actor, "GetInput")}
    body = view.layer.body
    under = {}
    for number in range(1, 5):
        if label := texts.get(f" {number} "):
            foot = label.GetPositionCoordinate().GetReferenceCoordinate()
            x, y = foot.GetComputedDisplayValue(view.renderer)
            near = (view.hit(x + i, y + j) for i in (-1, 0, 1) for j in (-1, 0, 1))
            under[number] = {body.members[body.member[hit.element]] for hit in near if hit}
    return [text for text in texts if text[0] in "①②③④"], under


def test_a_mark_stands_only_on_its_own_member_wherever_the_camera_is(skiff):
    design = record_of(skiff[0]).first
    scene = Scene(
        [design], ViewChoice(field="checks"), panel=False, off_screen=True, size=(900, 700)
    )
    hidden = []
    for turn in (0, -110):  # from above, and then from under the hull, where no frame can be seen
        scene.plotter.camera.Elevation(turn)
        lines, under = marks_shown(scene)
        for number, line in enumerate(lines, 1):
            assert ("(hidden)" in line) == (number not in under)
            assert "(hidden)" in line or any(f" {member}:" in line for member in under[number])
        hidden.append([line for line in lines if "(hidden)" in line])
    scene.plotter.close()
    frames = [line for line in lines if "/frame/" in line]
    assert frames and set(frames) <= set(hidden[1]) and len(hidden[0]) < len(hidden[1])


def test_every_field_is_a_plotter_of_the_whole_module_from_a_stored_result(skiff, monkeypatch):
    monkeypatch.setattr("hullproof.fem.assembly.Assembly.__init__", None)  # nothing may be solved
    record = record_of(skiff[0])
    assert choices.available(record.pair) == list(choices.FIELDS)
    plotter = hullproof.view(record, design="current,final", off_screen=True)
    scene = plotter._hullproof
    assert (
        type(plotter).__name__ == "Plotter"
        and plotter.renderers[0].camera is plotter.renderers[1].camera
    )
    for field in choices.FIELDS:
        scene.show(ViewChoice(field=field, scale=0))
        one, other = (view.actor.mapper.GetLookupTable() for view in scene.views)
        assert one is other
        for view in scene.views:
            values = view.mesh[field]
            assert 0 < np.nanmax(np.abs(values)) < np.inf
            assert view.mesh.bounds[2:4] == pytest.approx((-1100, 1100))
    plotter.close()


def test_a_stored_result_holds_the_same_fields_as_a_fresh_one(awkward, tmp_path, monkeypatch):
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: [])
    hullproof.save(awkward, tmp_path)
    fresh = record_of(awkward).last
    stored = record_of(tmp_path).last
    assert stored.checks == fresh.checks == awkward.checks
    for field in choices.FIELDS:
        one, other = (
            layers.layer_of(design, ViewChoice(field=field)) for design in (fresh, stored)
        )
        assert np.array_equal(one.values, other.values, equal_nan=True) and one.scope == other.scope
    # Fields that another result left behind are not shown as this one's.
    summary = json.loads((tmp_path / "verify.json").read_text())
    (tmp_path / "verify.json").write_text(json.dumps(summary | {"name": "another"}))
    assert choices.available([record_of(tmp_path).last]) == [
        "utilisation",
        "deflection",
        "thickness",
    ]
    summary["meshes"][-1]["max_deflection_mm"] *= 1.01
    (tmp_path / "verify.json").write_text(
        json.dumps(summary, indent=1), encoding="utf-16", newline="\r\n"
    )
    assert record_of(tmp_path).last.fields is None


def test_the_pressure_shown_adds_up_to_the_load_that_was_applied(awkward):
    design = record_of(awkward).last
    body = design.fields.body
    assert not body.half
    corners = body.nodes[body.shells]
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    applied = {case.name: case.applied_n[2] for case in awkward.load_cases}
    for name in choices.load_cases([design], "pressure")[1:]:
        pressure = layers.layer_of(design, ViewChoice(field="pressure", load_case=name)).values[
            : len(areas)
        ]
        assert 1e-3 * pressure @ areas[:, 2] == pytest.approx(applied[name], rel=1e-5)


@pytest.mark.parametrize(
    ("outline", "area"),
    [
        (outlines.tee(height=100, width=60, web=6, flange=10), 90 * 6 + 60 * 10),
        (outlines.angle(height=100, width=60, web=6, flange=10), 90 * 6 + 60 * 10),
        (outlines.hat(height=50, width=40, thickness=3, flange_width=20), 53 * 46 + 2 * 20 * 3),
    ],
)
def test_a_stiffener_is_drawn_at_its_true_section_on_both_sides(outline, area):
    body = Body(
        nodes=np.array([(x, 500.0, 0) for x in (0, 100, 200)]),
        shells=np.zeros((0, 4), int),
        thickness=np.zeros(0),
        beams=np.array([(0, 1), (1, 2)]),
        uprights=np.tile((0.0, 0, 1), (2, 1)),
        offsets=np.zeros((2, 2, 3)),
        outlines=(outline,),
        outline=np.zeros(2, int),
        members=(),
        member=np.full(2, -1),
        half=True,
    )
    surface = whole_surface(body)
    corners = surface.points[surface.faces]
    sizes = (
        np.linalg.norm(
            np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1
        )
        / 2
    )
    assert sizes[(corners[..., 0] == 0).all(axis=1)].sum() == pytest.approx(2 * area)
    reach = 500 + outline[:, 0].max()  # a one-sided flange points to +y, and its mirror image to -y
    assert (surface.points[:, 1].min(), surface.points[:, 1].max()) == (-reach, reach)
    up = np.tile((0.0, 1, 1), (3, 1))
    assert surface.moved(up)[-1].tolist() == [0, -1, 1]
    assert surface.moved(up, antisymmetric=True)[-1].tolist() == [0, 1, -1]


def test_a_deck_shows_the_stresses_of_beam_theory(tmp_path):
    (tmp_path / "strip.inp").write_text(
        strip() + step("*CLOAD\nTIP, 1, 50.\n") + step("", "*FREQUENCY\n2\n")
    )
    section = "*BEAM SECTION, ELSET=BAR, MATERIAL=METAL, SECTION=RECT\n20., 40.\n0., 1., 0.\n"
    (tmp_path / "bar.inp").write_text(bar(section) + step("*CLOAD\nTIP, 3, 100.\n"))

    def greatest(source, field):
        return np.nanmax(layers.layer_of(record_of(source).last, ViewChoice(field=field)).values)

    assert greatest(tmp_path / "bar.inp", "von-mises") == pytest.approx(
        100 * 1000 / (20 * 40**2 / 6), rel=0.01
    )
    plotter = hullproof.view(tmp_path / "bar.inp", scale=0, off_screen=True)
    assert plotter._hullproof.views[0].mesh.bounds == pytest.approx((0, 1000, -10, 10, -20, 20))
    plotter.close()
    hullproof.solve_deck(tmp_path / "strip.inp", tmp_path / "out")
    assert greatest(tmp_path / "strip.inp", "ply-stress") == pytest.approx(100 / (20 * 5), rel=1e-5)
    (tmp_path / "strip.inp").unlink()
    assert greatest(tmp_path / "out", "deflection") == pytest.approx(
        100 * 400 / (E * 100), rel=1e-5
    )
    assert len(choices.modes_of(record_of(tmp_path / "out").last, "vibration")) == 2


def test_a_scale_is_round_and_covers_every_design():
    def scale(field, *peaks):
        body = Body.__new__(Body)
        return scales.colour_scale(
            field, [layers.Layer(body=body, values=np.array([p, np.nan])) for p in peaks]
        )

    assert scale("deflection", 19.8, 63.7) == (0, 70, 7)
    assert scale("pressure", 12.0, -55.0) == (-60, 60, 6)
    assert scale("utilisation", 4.2) == (0, 1, 5)  # so that all above 1 has the colour of failure
    assert scale("deflection", 0.0).high > 0


def test_an_envelope_says_when_it_covers_only_the_stored_load_cases(awkward):
    design = record_of(awkward).last
    assert len(design.fields.load_cases) < len(awkward.load_cases)
    assert "stored load cases" in layers.layer_of(design, ViewChoice(field="von-mises")).scope
    assert layers.layer_of(design, ViewChoice(field="deflection")).scope == "all load cases"
    body = design.fields.body
    cases = [
        Response(name=str(size), displacement=np.full_like(body.nodes, size)) for size in (1, 3, 2)
    ]
    deck = Design(title="", name="", source=Fields.of(body, cases))
    assert choices.load_cases([deck], "deflection") == ["envelope", "1", "2", "3"]
    assert deck.fields.load_cases[0].name == "3"  # whose shape an envelope takes


def test_a_result_of_the_first_release_opens_as_far_as_its_data_go(tmp_path, monkeypatch):
    """The archive holds result.json, current.vtu and final.vtu of a short launch, from 0.1.0."""
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: [])
    zipfile.ZipFile(HERE.parent / "results" / "run-0.1.0.zip").extractall(tmp_path)
    stored = json.loads((tmp_path / "result.json").read_text())
    plotter = hullproof.view(tmp_path, design="current", field="deflection", off_screen=True)
    assert plotter._hullproof.views[0].mesh["deflection"].max() == pytest.approx(
        stored["current"]["max_deflection_mm"]
    )
    plotter.close()
    done = invoke("compare", f"{tmp_path}:current", tmp_path, "--out", tmp_path / "new", "--json")
    assert json.loads(done.stdout)["mass_change_kg"] == pytest.approx(175.3 - 241.9, abs=0.1)
    page = (tmp_path / "new" / "compare.html").read_text(encoding="utf-8")
    assert (
        "<canvas>" in page
        and "Midship section" in page
        and "in the load case that deflects most" in page
    )
    for options, message in (
        (["--field", "buckling"], "not in this result"),
        (["--design", "mended"], "no VTU file"),
    ):
        done = invoke("view", tmp_path, *options, "--screenshot", tmp_path / "a.png")
        assert done.exit_code == 2 and message in done.stderr


def test_bad_choices_and_damaged_results_exit_2_and_name_the_cause(skiff, tmp_path):
    folder = skiff[0]
    picture = ["--screenshot", tmp_path / "a.png"]
    for name, text in (
        ("cut", (folder / "result.json").read_text()[:999]),
        ("other", "[1]"),
        ("torn", None),
    ):
        (tmp_path / name).mkdir()
        (tmp_path / name / "result.json").write_text(text or (folder / "result.json").read_text())
    (tmp_path / "torn" / "final.npz").write_bytes((folder / "final.npz").read_bytes()[:5000])
    (tmp_path / "torn" / "current.vtu").write_bytes((folder / "current.vtu").read_bytes()[:5000])
    for arguments, message in [
        ([folder, "--field", "deflexion"], "did you mean 'deflection'"),
        ([folder, "--design", "fnal"], "did you mean 'final'"),
        ([folder, "--load-case", "slam"], "1 '"),
        ([folder, "--field", "ply-stress", "--ply", 99], "--ply: 99 is not from 1"),
        ([folder, "--clip", "x=2"], "--clip"),
        ([folder, "--scale", "nan"], "--scale"),
        ([folder / "optimized.toml"], "hullproof verify"),
        ([tmp_path / "gone"], "no such results folder"),
        ([tmp_path], "holds no result"),
        ([tmp_path / "cut"], "is damaged"),
        ([tmp_path / "other"], "is damaged"),
        ([tmp_path / "torn"], "final.npz is damaged"),
        ([tmp_path / "torn", "--design", "current"], "current.vtu is damaged"),
    ]:
        done = invoke("view", *arguments, *picture)
        assert done.exit_code == 2 and message in done.stderr, (arguments, done.stderr)
    assert invoke("view", folder, "--screenshot", folder / "result.json").exit_code == 2
    assert not (tmp_path / "a.png").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_view_says_what_to_do(skiff, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    done = invoke("view", skiff[0])
    assert done.exit_code == 3 and "--screenshot" in done.stderr
