"""The number of parts, against counts by hand."""

from ships import barge, ship

from hullproof.cases.hull.part_count import part_count


def test_the_tour_boat_has_the_parts_that_its_file_lists():
    plates = 1 + 2 * 3  # the bar keel lies in the centre plane
    longitudinals = 2 * (7 + 4 + 6) + 1
    webs_and_flanges = 2 * (2 * 3 * 5)
    pillars = 5
    layout = ship("tour-boat").layout
    assert part_count(layout) == plates + longitudinals + webs_and_flanges + pillars


def test_each_collar_is_a_part():
    """The bottom's 7 longitudinals pass through 3 frames, on both sides."""
    frames = {"count": 3, "profile": "tee 400x10+150x12"}
    open_slots = barge(panels={"bottom": {"frames": frames}})
    closed = barge(panels={"bottom": {"frames": frames | {"connections": {"collars": True}}}})
    assert part_count(closed.layout) - part_count(open_slots.layout) == 2 * 7 * 3
