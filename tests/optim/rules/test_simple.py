"""The simple spans of a first rule set, on the launch. Its bottom is 1500 mm by 4000."""

import pytest
from boats import launch

from hullproof.optim.rules.simple import field_spans, simple_beams


def test_a_field_spans_its_short_side():
    layout = launch().layout
    fields = field_spans(layout, layout["bottom/plating"])
    assert len(fields.members) == 14
    assert fields.span == pytest.approx([4000 / 7] * 14)


@pytest.mark.parametrize(
    ("group", "span", "spacing"),
    [
        ("bottom/frames", 1500, [4000 / 7] * 6),
        ("bottom/longitudinals", 4000, [750]),
        ("keel/girder", 4000, [1500]),
    ],
)
def test_a_stiffener_spans_its_panel_and_carries_halfway_to_the_next(group, span, spacing):
    layout = launch().layout
    beams = simple_beams(layout, layout[group])
    assert beams.span == pytest.approx(span, rel=1e-4)
    assert beams.spacing == pytest.approx(spacing, rel=1e-4)
