"""Drawings, tables and views serve every part in every material."""

import html
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from boats import PLYWOOD, ROUGH, hat, launch
from rich.console import Console

import hullproof
from hullproof.app.jobs.exchange import design_of
from hullproof.app.jobs.opening import record_of
from hullproof.app.output.report.curves import deflection_curves
from hullproof.app.output.section.notes import note_on
from hullproof.app.output.section.shapes import outlines_of
from hullproof.app.output.terminal import print_result
from hullproof.app.output.viewer.captions import layer_caption
from hullproof.app.output.viewer.choices import ViewChoice, modes_of
from hullproof.app.output.viewer.layers import layer_of
from hullproof.app.output.viewer.marks import worst_places
from hullproof.app.output.yard.tables import sheets
from hullproof.app.results.fields import ModeShape
from hullproof.cases.hull.quantities import total_mass

pytestmark = pytest.mark.xdist_group("viewing")

ALUMINIUM = "aluminium-5083-h111"
HATCH_GIRTHS = (500, 1200)


def fitted_boat(*settings, plating, stiffener, bracket, floor):
    """The launch with a deck, a hatch, a tank under a sole, floors, brackets and pillars."""
    frames = f"frames={{count=2, profile={stiffener}}}"
    bracketed = f"frames={{count=2, profile={stiffener}, brackets={{arm_mm=150, {bracket}}}}}"
    members = f"plating={plating}, {frames}"
    longitudinal = f"longitudinals={{count=1, profile={stiffener}}}"
    return launch(
        "module.length_mm=1500",
        f"module.material={ALUMINIUM}",
        PLYWOOD,
        "points.sole=[0, 337.4]",
        "points.crown=[0, 1302.1]",
        f"panels.bottom={{role='bottom', points=['keel', 'chine'], {members}, {longitudinal}}}",
        f"panels.side={{role='side', points=['chine', 'sheer'], plating={plating}, {bracketed}}}",
        f"panels.deck={{role='deck', points=['sheer', 'crown'], {members}}}",
        f"panels.sole={{role='inner-bottom', points=['sole', 'chine'], {members}}}",
        f"girders.keel.profile={stiffener}",
        "pillars.mast={points=['sole', 'crown'], profile='pipe 60x4', count=2}",
        f"floors.web={{points=['keel', 'chine', 'sole'], at_mm=[250, 1250], {floor}}}",
        "floors.web.holes=[{centre_mm=[300, 210], diameter_mm=100}]",
        f"openings.hatch={{panel='deck', x_mm=[550, 950], girth_mm={list(HATCH_GIRTHS)}}}",
        f"openings.hatch.coaming={stiffener}",
        "tanks.fuel={points=['keel', 'chine', 'sole'], density_kg_m3=850}",
        *settings,
    )


def grp_boat():
    return fitted_boat(
        plating="'CSM450*8'",
        stiffener=hat(80, 50, "CSM450*3"),
        bracket="plating='DB600*6', flange_mm=30",
        floor="plating='okoume:18'",
    )


def metal_boat(*settings):
    return fitted_boat(
        *settings,
        plating="6",
        stiffener="'tee 80x5+40x6'",
        bracket="thickness_mm=6",
        floor="thickness_mm=5",
    )


def lofted_steel_boat():
    forward = "keel=[0, 40], chine=[1250, 400], sheer=[1600, 1350], sole=[0, 400], crown=[0, 1350]"
    return metal_boat("module.material=steel-a", f"points_forward={{{forward}}}")


CASES = [grp_boat, metal_boat, lofted_steel_boat]


def table(case, title):
    """Return one of the yard's tables, with each row by the headings of its columns."""
    heading, *rows = sheets(design_of(case), case)[title]
    return [dict(zip(heading, row, strict=True)) for row in rows]


def polygons_of(drawing, group):
    own = (one for one in drawing if one.group == group and one.layer != "faces")
    return [shapely.Polygon(one.corners) for one in own]


@pytest.mark.parametrize("make_case", CASES)
def test_every_group_is_drawn_noted_and_listed(make_case, tmp_path):
    case = make_case()
    groups = [group for group in case.layout.groups if group.present]
    drawing = outlines_of(case.layout)
    drawn = {outline.group for outline in drawing}
    assert drawn == {group.id for group in groups if not group.of_bulkhead}
    assert [row["member"] for row in table(case, "Scantlings")] == [group.id for group in groups]

    result = hullproof.check(case)
    dxf = ezdxf.readfile(hullproof.export(result, tmp_path).files[0])
    assert not dxf.audit().has_errors
    notes = " ".join(text.dxf.text for text in dxf.modelspace().query("TEXT"))
    assert all(str(group.scantling) in notes for group in groups)
    page = html.unescape(hullproof.report(result, tmp_path)[-1].read_text(encoding="utf-8"))
    assert all(f"<td>{group.id}</td>" in page for group in groups)
    assert "Bill of materials" in page and ("Laminate schedule" in page) == (make_case is grp_boat)


@pytest.mark.parametrize("make_case", CASES)
def test_the_bill_of_materials_adds_up_to_the_modules_mass(make_case):
    case = make_case()
    *items, total = table(case, "Materials")
    assert total["mass_kg"] == pytest.approx(total_mass(case.layout), abs=0.01)
    # Each line is rounded to 0.01 kg.
    assert sum(item["mass_kg"] for item in items) == pytest.approx(total["mass_kg"], abs=0.1)


def test_floors_and_brackets_of_laminate_are_in_the_schedule_and_the_bill():
    case = grp_boat()
    plies = table(case, "Laminates")
    # Two frames, with a bracket at each end on both sides. Each is a triangle and a flange.
    bracket_area = 8 * (0.15**2 / 2 + 0.15 * 2**0.5 * 0.03)
    brackets = [row for row in plies if row["member"] == "side/frames/brackets"]
    assert [row["material"] for row in brackets] == ["DB600"] * 6
    assert brackets[0]["area_m2"] == pytest.approx(bracket_area, abs=1e-3)
    # Two floors, each a triangle with a hole in it on both sides.
    floor_area = 4 * (1.4616 * 0.3374 / 2 - np.pi * 0.05**2)
    (floor,) = [row for row in plies if row["member"] == "web/floors"]
    assert floor["area_m2"] == pytest.approx(floor_area, abs=1e-3)

    bought = {row["material"]: row for row in table(case, "Materials")}
    assert bought["DB600"]["quantity"] == pytest.approx(6 * bracket_area, abs=0.01)
    assert bought["okoume:18"]["mass_kg"] == pytest.approx(floor_area * 0.018 * 500, abs=0.01)
    assert bought[ALUMINIUM]["item"] == "pipe 60x4"
    assert bought[ALUMINIUM]["quantity"] == pytest.approx(2 * (1.3021 - 0.3374), abs=0.01)


def test_a_floor_of_plywood_is_noted_with_its_number_and_places():
    layout = grp_boat().layout
    assert note_on(layout, layout["web/floors"]) == "floors: 18.0 mm: okoume:18; 2 off, spaced 1000"


def test_a_hat_stands_beside_its_opening_with_no_flange_over_the_gap():
    layout = grp_boat().layout
    drawing = outlines_of(layout)
    (outer_y, deck_z), (inner_y, _) = layout.section.panel("deck").position(HATCH_GIRTHS)
    wall = layout["hatch/coaming"].profile.layup.thickness
    gap = shapely.box(inner_y + wall, deck_z - 200, outer_y - wall, deck_z + 200)
    coaming = shapely.union_all(polygons_of(drawing, "hatch/coaming"))
    assert len(shapely.get_parts(coaming.buffer(0.01))) == 2
    assert coaming.intersection(gap).area == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("make_case", [grp_boat, metal_boat])
def test_a_coaming_stands_on_top_of_the_deck(make_case):
    layout = make_case().layout
    top_of_deck = 1302.1 + layout.plating_thickness("deck") / 2
    for part in polygons_of(outlines_of(layout), "hatch/coaming"):
        _, low, _, high = part.bounds
        assert low == pytest.approx(top_of_deck) and high > low


@pytest.mark.parametrize(("x_mm", "pieces"), [([550, 950], 1), ([400, 950], 2)])
def test_frames_are_drawn_cut_only_by_an_opening_that_cuts_one(x_mm, pieces):
    drawing = outlines_of(metal_boat(f"openings.hatch.x_mm={x_mm}").layout)
    assert len(polygons_of(drawing, "deck/frames")) == pieces


def test_a_bracket_on_a_flared_side_lies_against_both_its_frames():
    drawing = outlines_of(metal_boat("panels.deck.frames.profile='flat 120x8'").layout)
    lower, upper = polygons_of(drawing, "side/frames/brackets")
    for bracket, other in ((lower, "sole/frames"), (upper, "deck/frames")):
        for group in ("side/frames", other):
            (frame,) = polygons_of(drawing, group)
            assert bracket.intersection(frame).area == pytest.approx(0, abs=1e-3)
            leg = bracket.exterior.intersection(frame.buffer(0.01))
            assert leg.length == pytest.approx(150, abs=0.1)


def test_the_drawing_signs_a_height_below_the_base_and_names_the_ends_of_a_loft(tmp_path):
    case = hullproof.load_case("tour-boat", ["points_forward.chine=[3500, 1240]"])
    dxf = ezdxf.readfile(hullproof.export(case, tmp_path, formats=["dxf"]).files[0])
    figures = [text.text for block in dxf.blocks for text in block.query("MTEXT")]
    assert {"-145", "0", "1240"} <= set(figures)
    assert any("two ends" in text.dxf.text for text in dxf.modelspace().query("TEXT"))


@pytest.fixture(scope="module")
def holed():
    """An analysis of the launch with an opening in its bottom, across the middle frame."""
    opening = "openings.well={panel='bottom', x_mm=[600, 900], girth_mm=[500, 1000]}"
    return hullproof.verify(launch(*ROUGH, "panels.bottom.longitudinals.count=0", opening))


def test_no_deflection_curve_is_drawn_across_an_opening(holed):
    keel, frame, plating = deflection_curves(holed.case.layout, holed._fields)
    assert np.isfinite(keel.deflection).all()
    for curve in (frame, plating):
        assert curve.along[np.isnan(curve.deflection)] == pytest.approx([750])
        assert 0 < curve.greatest <= 1.001 * holed.max_deflection_mm


def test_the_caption_of_a_mode_says_where_it_peaks(holed):
    design = record_of(holed).last
    choice = ViewChoice(field="vibration")
    (mode,) = modes_of(design, "vibration")
    x, y, z = mode.body.nodes[np.linalg.norm(mode.shape, axis=1).argmax()]
    caption = layer_caption(design, layer_of(design, choice), choice, scale=1)
    assert caption.endswith(f"peak at x {x:.0f}, y {y:.0f}, z {z:.0f} mm")


def other_grp_boat():
    """Every part differs from that of `grp_boat`."""
    return fitted_boat(
        "openings.hatch.fixed=true",
        "floors.web.at_mm=[300, 1200]",
        "floors.web.fixed=true",
        "pillars.mast={points=['sole', 'crown'], profile='pipe 70x5', material='steel-a', count=1}",
        "bulkheads={plating='okoume:12'}",
        "panels.side.strips={at='sheer', width_mm=150, plies='CSM600*2'}",
        plating="'CSM600*2 PVC80:20 CSM600'",
        stiffener=hat(90, 40, "CSM600*3", core="", crown="UD600*2"),
        bracket="plating='okoume:9'",
        floor="plating='DB600*2 PVC80:15 DB600*2'",
    )


def metal_boat_with_bulkheads():
    """The heights of strakes, like the outlines of floors, are in the case and not in the table."""
    return metal_boat("bulkheads={strakes=[{thickness_mm=3, up_to_mm=600}, {thickness_mm=3}]}")


def other_metal_boat():
    """Every part differs from that of `metal_boat_with_bulkheads`."""
    return fitted_boat(
        "openings.hatch.fixed=true",
        "floors.web.material=steel-a",
        "bulkheads={strakes=[{thickness_mm=5, up_to_mm=600}, {thickness_mm=4}]}",
        "bulkheads.stiffeners={count=5, profile='flat 60x6'}",
        "panels.side.strips={at='sheer', width_mm=150, thickness_mm=2}",
        "panels.deck.frames.holes={diameter_mm=30, spacing_mm=200}",
        plating="7",
        stiffener="'angle 90x50x6'",
        bracket="thickness_mm=8, flange_mm=40",
        floor="thickness_mm=7",
    )


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("make_source", "make_target"),
    [
        (grp_boat, grp_boat),
        (other_grp_boat, grp_boat),
        (other_metal_boat, metal_boat_with_bulkheads),
        (grp_boat, metal_boat),
        (metal_boat, grp_boat),
    ],
)
def test_the_table_of_scantlings_carries_every_part_into_another_case(
    read, tmp_path, make_source, make_target, form
):
    source = make_source()
    files = hullproof.export(source, tmp_path, formats=[form]).files
    sheet = next(path for path in files if path.suffix == ".xlsx" or "scantlings" in path.name)
    target = tmp_path / "target.toml"
    target.write_text(make_target().to_toml(), encoding="utf-8")
    assert hullproof.load_case(read(sheet, into=target).path).layout == source.layout


def test_a_front_is_drawn_and_printed_under_any_rule_set(tmp_path):
    rates = "cost={currency='EUR', material_per_kg=5, labour_per_hour=40, hours={per_kg=0.1}}"
    optimum = hullproof.Optimum(**vars(hullproof.check(metal_boat(rates))))
    mass = optimum.mass_kg["total"]
    cost = optimum.cost["total"]
    front = ({"mass_kg": mass, "cost": cost}, {"mass_kg": 1.1 * mass, "cost": 0.9 * cost})
    page = hullproof.report(replace(optimum, front=front), tmp_path)[-1].read_text(encoding="utf-8")
    assert "Front, by the rules alone" in page and "Cost of the module, EUR" in page
    console = Console(record=True)
    print_result(console, replace(optimum, front=front))
    printed = " ".join(console.export_text().split())
    assert f"Cost: {cost:,.0f} EUR" in printed
    assert f"2 designs, from {mass:.1f} kg at {cost:,.0f} EUR to {1.1 * mass:.1f} kg" in printed


# A load on one side gives fields at full breadth, which differ between the sides.

MIRROR = np.array([1, -1, 1], dtype=np.float32)
UNLOADED = 0.25  # the share of the loaded side's response that the other side has
EVENLY_LOADED = (
    "loads=[{name='sea', pressure_kpa={bottom=24, side=11}}]",
    "verify.replace_rule_loads=true",
)


def loaded_on_the_far_side(result):
    """Return a half model's result at full breadth, as if the side y < 0 took most of the load."""
    fields = result._fields
    half = fields.body
    shells = len(half.shells)

    def on_elements(values, share=1):
        parts = np.split(values, [shells])
        return np.concatenate([side for part in parts for side in (share * part, part)])

    def on_nodes(vectors, share=1):
        return np.concatenate([share * vectors, vectors * MIRROR])

    body = replace(
        half,
        nodes=on_nodes(half.nodes),
        shells=np.concatenate([half.shells, half.shells[:, ::-1] + len(half.nodes)]),
        thickness=on_elements(half.thickness),
        beams=np.concatenate([half.beams, half.beams + len(half.nodes)]),
        uprights=on_nodes(half.uprights),
        offsets=on_nodes(half.offsets),
        outline=np.tile(half.outline, 2),
        member=on_elements(half.member),
        half=False,
    )
    first = fields.load_cases[0]
    response = replace(
        first,
        displacement=on_nodes(first.displacement, UNLOADED),
        pressure_kpa=on_elements(first.pressure_kpa, 0),
        utilisation=None,
        von_mises=None,
        strains=on_elements(first.strains, UNLOADED),
    )
    whole = replace(
        fields,
        body=body,
        load_cases=(response,),
        deflection=np.concatenate([UNLOADED * fields.deflection, fields.deflection]),
        utilisation=on_elements(fields.utilisation, UNLOADED),
        failure_mode=on_elements(fields.failure_mode),
        plies=replace(fields.plies, laminate=on_elements(fields.plies.laminate)),
    )
    checks = [
        replace(check, at_mm=tuple((check.at_mm * MIRROR).tolist())) if check.at_mm else check
        for check in result.checks
    ]
    return replace(result, _fields=whole, checks=tuple(checks))


@pytest.fixture(scope="module")
def one_sided():
    return loaded_on_the_far_side(hullproof.verify(launch(*ROUGH, *EVENLY_LOADED)))


def test_plies_at_full_breadth_show_each_sides_own_stress(one_sided):
    design = record_of(one_sided).last
    body = design.fields.body
    far_side = body.nodes[body.shells, 1].mean(axis=1) < 0
    for field in ("ply-stress", "von-mises"):
        stress = np.abs(layer_of(design, ViewChoice(field=field)).values[: len(body.shells)])
        assert stress[~far_side].max() == pytest.approx(UNLOADED * stress[far_side].max())


def test_deflection_curves_are_those_of_the_loaded_side(one_sided):
    half = hullproof.verify(launch(*ROUGH, *EVENLY_LOADED))
    expected = deflection_curves(half.case.layout, half._fields)
    _, frame, plating = deflection_curves(half.case.layout, one_sided._fields)
    assert frame.greatest == pytest.approx(expected[1].greatest)
    assert plating.greatest == pytest.approx(expected[2].greatest)
    assert frame.place.endswith("y < 0") and plating.place.startswith("y -")


def test_marks_stay_on_the_loaded_side(one_sided):
    marks = worst_places(record_of(one_sided).last, ViewChoice(field="deflection"))
    assert marks and all(mark.at_mm[1] <= 0 for mark in marks)


def test_fields_at_full_breadth_are_saved_and_viewed_without_mirroring(one_sided, tmp_path):
    hullproof.save(one_sided, tmp_path)
    assert (tmp_path / "verify-utilisation.png").is_file()
    page = hullproof.report(tmp_path)[-1].read_text(encoding="utf-8")
    assert '"mirrored": 0' in page
    plotter = hullproof.view(tmp_path, field="deflection", scale=0, off_screen=True)
    mesh = plotter._hullproof.views[0].mesh
    assert mesh.points[mesh["deflection"].argmax(), 1] < 0
    plotter.close()


def test_a_steel_modules_frequency_and_mode_are_shown(pontoon, tmp_path):
    result = hullproof.verify(hullproof.load_case(pontoon[0].parents[1] / "pontoon.toml"))
    fields = result._fields
    shape = fields.load_cases[0].displacement
    mode = ModeShape(kind="vibration", value=12.5, load_case="dry", body=fields.body, shape=shape)
    result = replace(result, dry_frequency_hz=12.5, _fields=replace(fields, modes=(mode,)))
    record = record_of(result)
    assert layer_of(record.last, ViewChoice(field="vibration")).scope.startswith("12.5 Hz")
    assert ["frequency (dry)", 12.5, "Hz"] in sheets(record.last, result.case)["Summary"]
    assert "Frequency (dry), Hz" in hullproof.report(result, tmp_path)[-1].read_text("utf-8")
