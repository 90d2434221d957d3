"""The midship section: how its members meet, and that its lettering stands clear."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import shapely
from boats import hat
from matplotlib.backends.backend_agg import FigureCanvasAgg
from ships import barge

import hullproof
from hullproof.app.jobs.opening import record_of
from hullproof.app.output.report.figures import house_style
from hullproof.app.output.report.section_figure import section_figures
from hullproof.app.output.section.marks import Ordinate, Stroke, Text
from hullproof.app.output.section.shapes import outlines_of
from hullproof.app.output.section.sheets import drawing_sheet, page_scale, page_sheets, shape_of
from hullproof.cases.hull.girder import section_properties

EXAMPLES = Path(__file__).parents[3] / "examples"
CASES = ["launch", "launch-sandwich", "tour-boat", "seiner"]
CASES += [EXAMPLES / "pilot-boat.toml", EXAMPLES / "sloop.toml"]
LARGE = pytest.param("tuna-seiner", marks=pytest.mark.slow)


def shapes_of(layout, group, layer):
    own = (one for one in outlines_of(layout) if (one.group, one.layer) == (group, layer))
    return shapely.union_all([shapely.Polygon(one.corners) for one in own])


@pytest.mark.parametrize("name", ["tour-boat", "seiner", "tuna-seiner"])
def test_what_a_ships_section_cuts_has_the_area_of_its_hull_girder(name):
    layout = hullproof.load_case(name).layout
    cut = (one for one in outlines_of(layout) if one.layer in ("plating", "stiffeners"))
    area = sum(shapely.Polygon(one.corners).area * (1 if one.central else 2) for one in cut)
    assert area * 1e-6 == pytest.approx(section_properties(layout)["area_m2"], rel=2e-3)


def test_frames_of_two_depths_are_mitred_and_plating_closes_its_corner():
    """The plating is 10 thick about y = 4000 and z = 0. The frames are 414 and 212 deep."""
    layout = barge(panels={"side": {"frames": {"profile": "tee 200x10+100x12"}}}).layout
    floor = shapes_of(layout, "bottom/frames", "beyond")
    frame = shapes_of(layout, "side/frames", "beyond")
    assert floor.intersection(frame).area == pytest.approx(0, abs=1)
    ring = shapely.box(0, 5, 3995, 419).union(shapely.box(3783, 5, 3995, 1500))
    assert ring.difference(floor.union(frame).buffer(1)).is_empty
    assert shapes_of(layout, "bottom/frames", "faces").bounds == pytest.approx(
        (0, 405, 3790, 419), abs=1
    )
    shell = [shapes_of(layout, f"{panel}/plating", "plating") for panel in ("bottom", "side")]
    assert shapely.union_all(shell).contains(shapely.Point(4004, -4))


def test_a_pillar_ends_on_the_faces_of_its_frames():
    """On 6 mm plating, the beam is 148 deep. The floor is 288 deep, and rises 1240 in 3710."""
    layout = hullproof.load_case("tour-boat").layout
    _, foot, _, head = shapes_of(layout, "centre/pillars", "beyond").bounds
    assert (foot, head) == pytest.approx((291 * np.hypot(1, 1240 / 3710), 3570 - 151), abs=1)


def test_a_hat_stays_inside_the_shell_at_the_keel_and_below_the_sheer():
    rail = f"girders.rail={{role='gunwale', at='sheer', profile={hat(80, 60, 'CSM450*3')}}}"
    layout = hullproof.load_case("launch", [rail]).layout
    half = np.array([(0, 0), (1461.6, 337.4), (1725, 1302.1), (1600, 1336.3)])
    inside = shapely.Polygon([*half, *(half[::-1] * (-1, 1))])
    for group in ("keel/girder", "rail/girder"):
        assert shapes_of(layout, group, "stiffeners").difference(inside).area < 1


def test_what_is_bonded_to_a_sandwich_leaves_no_line_in_its_core():
    layout = hullproof.load_case("launch-sandwich").layout
    core = shapes_of(layout, "bottom/plating", "cores").buffer(-0.1)
    bonded = (one for one in outlines_of(layout) if one.layer in ("stiffeners", "beyond"))
    lines = [shapely.LinearRing(one.corners) for one in bonded if "side" not in one.group]
    assert shapely.is_simple(lines).all() and not shapely.intersects(core, lines).any()


@pytest.mark.parametrize(("name", "height"), [("launch", 510), ("tour-boat", 2356)])
def test_the_waterline_is_one_draught_above_the_base(name, height):
    """The tour boat's bar keel hangs below its base."""
    assert shape_of(hullproof.load_case(name)).waterline == pytest.approx(height)


@pytest.mark.parametrize("name", [*CASES, LARGE])
def test_no_lettering_lies_on_other_lettering_or_on_the_structure_or_off_the_sheet(name):
    case = hullproof.load_case(name)
    design = record_of(hullproof.check(case)).last
    shape = shape_of(case)
    whole = drawing_sheet(design, case)
    for sheet in (whole, *page_sheets(design, case, shape, page_scale([shape]))):
        boxes = [mark.box for mark in sheet.marks if isinstance(mark, Text | Ordinate)]
        assert len(shapely.STRtree(boxes).query(boxes, predicate="intersects")[0]) == len(boxes)
        lines = [mark for mark in sheet.marks if isinstance(mark, Stroke) and mark.layer != "frame"]
        drawn = [(shapely.Polygon if m.closed else shapely.LineString)(m.points) for m in lines]
        assert not shapely.STRtree(drawn).query(boxes, predicate="intersects").size
        assert shapely.box(*sheet.bounds.ravel()).contains(shapely.union_all(boxes))
        assert sheet is whole or np.ptp(sheet.bounds[:, 1]) < 297 - 31 - 10
    labelled = {mark.group for mark in whole.marks if isinstance(mark, Text)}
    assert labelled >= {group.id for group in case.layout.groups if group.present}


def test_lettering_as_it_is_rendered_stands_clear_on_a_page_of_a4():
    with house_style():
        ((figure,),) = section_figures(
            record_of(hullproof.check(hullproof.load_case("launch")))
        ).each
        renderer = FigureCanvasAgg(figure).get_renderer()
        extents = [text.get_window_extent(renderer).padded(-1) for text in figure.axes[0].texts]
    assert not any(one.overlaps(other) for one, other in combinations(extents, 2))
    width, height = figure.get_size_inches() * 25.4
    assert width == pytest.approx(210 - 2 * 14) and height < 297 - 31


def test_the_title_block_gives_the_documents_number_and_revision():
    case = hullproof.load_case("launch", ["document={number='S-101', revision='C'}"])
    sheet = drawing_sheet(record_of(hullproof.check(case)).last, case)
    texts = [mark.text for mark in sheet.marks if isinstance(mark, Text)]
    assert [texts[texts.index(name) + 1] for name in ("Number", "Revision")] == ["S-101", "C"]
