"""The report's part on loads: a card for each written load, and for each load case that governs."""

from collections.abc import Sequence
from typing import NamedTuple

from hullproof.app.output import load_drawing, wording
from hullproof.app.output.report.load_figure import load_figure
from hullproof.app.output.report.wire_frames import Frame, wire_frame
from hullproof.app.results.designs import Design
from hullproof.app.results.hull_sketches import sketch_within, tiles_within
from hullproof.app.results.sketches import LoadSketch, Tiles, sketch_named, worst_of_kinds
from hullproof.cases.checks import Check

MOST_PICTURE_BYTES = 2_000_000  # once the pictures have taken these, a card has its words alone

_OPEN_CARDS = 12  # of the written loads that govern nothing. The rest unfold on screen


class ReportedLoad(NamedTuple):
    """A sketch, and the worst check of each kind that it governs."""

    sketch: LoadSketch
    governs: list[Check]


class LoadCard(NamedTuple):
    """`figure` is SVG, or empty. All else is plain text."""

    title: str
    figure: str
    notes: list[str]
    governs: list[Check]


class LoadCards(NamedTuple):
    wire_frame: str
    governing: list[LoadCard]
    others: list[LoadCard]
    folded: list[LoadCard]

    @property
    def undrawn(self) -> int:
        return sum(not card.figure for card in self.governing + self.others + self.folded)


def reported_loads(design: Design) -> list[ReportedLoad]:
    """Return the load cases that govern a kind of check, and then the written and global ones."""
    sketches = design.fields.sketches if design.fields else ()
    governed: dict[LoadSketch, list[Check]] = {}
    for check in worst_of_kinds(design.analysis_checks):
        if sketch := sketch_named(sketches, check.load_case or ""):
            governed.setdefault(sketch, []).append(check)
    for sketch in sketches:
        if sketch.stands_for or (design.compartments and not sketch.compartment):
            governed.setdefault(sketch, [])
    return [ReportedLoad(*each) for each in governed.items()]


def _notes(sketch: LoadSketch) -> list[str]:
    notes = []
    if sketch.stands_for > 1:
        notes.append(f"The worst of its {sketch.stands_for} load cases: {sketch.name}")
    notes += [load_drawing.summary(sketch), *load_drawing.force_lines(sketch)]
    if len(sketch.elsewhere):
        notes.append("Dots mark where else its first force was judged")
    if sketch.on_bulkheads:
        notes.append("The pressure on a bulkhead is not drawn")
    elif sketch.has_liquids and not sketch.compartment:
        notes.append("The liquids in tanks are drawn, but not their load on an end bulkhead")
    return notes


def governs_line(check: Check) -> str:
    return f"Governs {check.member}: {wording.subject(check)}, {wording.rating(check)}"


def _wire_frames(design: Design, tiles: Tiles, sketches: Sequence[LoadSketch]) -> dict[str, Frame]:
    """Return that of each compartment that a load is local to, and under "" that of the whole."""
    layouts = design.case.layout.modules if design.case else ()
    if not design.compartments:
        return {"": Frame("wire-frame", tiles, next(iter(layouts), None))}
    frames = {"": Frame("wire-frame", tiles, None, is_a_hull=True)}
    by_name = {layout.compartment.name: layout for layout in layouts}
    for name in dict.fromkeys(sketch.compartment for sketch in sketches if sketch.compartment):
        own = tiles_within(tiles, design.stretch_of(name))
        frames[name] = Frame(f"wire-frame-{len(frames)}", own, by_name.get(name))
    return frames


def load_cards(design: Design) -> LoadCards | None:
    """Return a design's cards, or None if it has no sketches."""
    loads = reported_loads(design)
    if not loads:
        return None
    assert design.fields and design.fields.tiles
    tiles = design.fields.tiles
    frames = _wire_frames(design, tiles, [load.sketch for load in loads])
    cards = []
    taken = 0
    for sketch, governs in loads:
        frame = frames[sketch.compartment]
        drawn = sketch_within(sketch, tiles, frame.x) if sketch.compartment else sketch
        figure = load_figure(drawn, frame) if taken < MOST_PICTURE_BYTES else ""
        taken += len(figure)
        cards.append(LoadCard(sketch.title, figure, _notes(sketch), governs))
    others = [card for card in cards if not card.governs]
    return LoadCards(
        wire_frame="".join(map(wire_frame, frames.values())),
        governing=[card for card in cards if card.governs],
        others=others[:_OPEN_CARDS],
        folded=others[_OPEN_CARDS:],
    )
