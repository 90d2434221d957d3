"""A whole hull's profile and its plan: its bulkheads, its frames, and where its members end.

Lines are found at full size, as (points, 3). On the paper the profile has x and z from the hull's
own origin, and the plan lies under it, with the decks on one side and the bottom on the other.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from hullproof.app.output.section.labels import title_of
from hullproof.app.output.section.legend import Note, NoteBlock
from hullproof.app.output.section.marks import Layer, Mark, Ordinate, Stroke, Text, line, width_of
from hullproof.app.output.section.typical import HullBulkhead, bulkheads_of
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, in_hull
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.rakes import with_rakes
from hullproof.fem.arrays import Array

_Face = Literal["side", "deck", "bottom", "inner"]

_PLAN_SIDES: dict[_Face, int] = {"deck": 1, "bottom": -1}
_STEPS_ROUND = 8  # of a line across a curved panel, beside its own points
_SAME_END = 20.0  # mm: a member runs on into another that starts this near to its end
_DOT_CORNERS = 12
# In heights of the lettering.
_DOT_RADIUS = 0.3
_BAR_HALF_WIDTH = 0.08
_OVERHANG = 1.5
_BETWEEN_VIEWS = 11.0
_FIGURE_GAP = 1.5


class _Line(NamedTuple):
    """A line on the side y >= 0. An `is_edge` bounds a panel."""

    points: Array
    layer: Layer
    face: _Face
    group: str = ""
    is_edge: bool = False


class MemberEnd(NamedTuple):
    """Where a longitudinal or a girder stops, short of the hull's ends."""

    point: Array
    title: str
    face: _Face


def _face_of(panel: Panel) -> _Face:
    """Return from where a panel is seen. The shell runs outboard under a hull, and inboard over."""
    if panel.is_inner:
        return "inner"
    if panel.role == "side" and panel.points[0][0] > 0:  # a round bilge starts at the keel
        return "side"
    return "bottom" if panel.points[-1][0] > panel.points[0][0] else "deck"


@dataclass(frozen=True)
class _PanelLines:
    """Makes lines on one panel of one compartment."""

    layout: Layout
    panel: Panel

    def _placed(self, x: Array | float, girth: Array | float) -> Array:
        x, girth = np.broadcast_arrays(x, girth)
        places = np.column_stack([x, self.panel.place(x / self.layout.length, girth)])
        return with_rakes(self.layout, places) + np.array([self.layout.compartment.x[0], 0, 0])

    def along(self, girth: float, x: Extent) -> Array:
        stations = np.multiply(self.panel.runs, self.layout.length)
        return self._placed(np.unique(np.clip([*x, *stations], *x)), girth)

    def across(self, x: float, girth: Extent) -> Array:
        girths = np.union1d(self.panel.breaks, np.linspace(*girth, _STEPS_ROUND + 1))
        return self._placed(x, np.unique(np.clip(girths, *girth)))

    def outlines(self) -> Iterator[_Line]:
        """Yield its edges and its knuckles, its ends inside the compartment, and its openings."""
        panel = self.panel
        face = _face_of(panel)
        layer: Layer = "ends" if face == "inner" else "plating"
        stretch = panel.stretch(self.layout.length)
        for girth in (0.0, *panel.corners, panel.width):
            yield _Line(self.along(girth, stretch), layer, face, is_edge=True)
        for x in stretch:
            yield _Line(self.across(x, (0.0, panel.width)), layer, face, is_edge=True)
        for opening in self.layout.fittings.openings_in(panel.name):
            yield from (_Line(self.along(at, opening.x), layer, face) for at in opening.girth)
            yield from (_Line(self.across(x, opening.girth), layer, face) for x in opening.x)

    def members(self, group: Group) -> Iterator[_Line]:
        """Yield the frames, longitudinals, girder or carling of a group, but for their openings."""
        layout = self.layout
        name = in_hull(layout.compartment.name, group.id)
        face = _face_of(self.panel)
        is_girder = group.kind == "girder"
        reach = layout.carling_ends(group) if group.kind == "carling" else layout.reach(group)
        for at in [layout.girder_edge(group).girth] if is_girder else group.positions:
            if group.kind == "frames":
                for girth in self._uncut(group, at, (0.0, self.panel.width)):
                    yield _Line(self.across(at, girth), "beyond", face, name)
            else:
                for x in self._uncut(group, at, reach):
                    yield _Line(self.along(at, x), "stiffeners", face, name, is_girder)

    def _uncut(self, group: Group, at: float, whole: Extent) -> list[Extent]:
        openings = self.layout.fittings.openings_in(self.panel.name) if group.is_set else []
        cutting = [opening for opening in openings if opening.cuts(group.kind, at)]
        cuts = sorted(each.girth if group.kind == "frames" else each.x for each in cutting)
        ends = np.clip([whole[0], *np.ravel(cuts), whole[1]], *whole).reshape(-1, 2)
        return [(start, end) for start, end in ends.tolist() if start < end]


def _floors_and_pillars(layout: Layout) -> Iterator[_Line]:
    """Yield each floor as its outline, and each pillar as its axis."""
    fittings = layout.fittings
    for group in (group for group in layout.of_kind("floors", "pillars") if group.present):
        for x in group.positions:
            section = layout.section.cut(x / layout.length)
            if group.kind == "floors":
                places = fittings.floor(group.id).on(section).outline
            else:
                places = fittings.pillar(group.id).on(section).ends
            points = np.insert(
                np.array(places, dtype=float), 0, layout.compartment.x[0] + x, axis=1
            )
            yield _Line(points, "ends", "inner", is_edge=True)


@dataclass(frozen=True, eq=False)
class HullArrangement:
    """What there is to draw of a whole hull, at full size."""

    layout: Layout
    waterline: float | None

    @cached_property
    def _lines(self) -> list[_Line]:
        lines: list[_Line] = []
        for part in self.layout.parts:
            for panel in part.section.panels:
                lines += _PanelLines(part, panel).outlines()
            for group in (group for group in part.groups if group.present and group.is_stiffener):
                is_girder = group.kind == "girder"
                panel = part.girder_edge(group).panel if is_girder else part.panel_under(group)
                lines += _PanelLines(part, panel).members(group)
            lines += _floors_and_pillars(part)
        return lines

    @cached_property
    def _bulkheads(self) -> list[HullBulkhead]:
        return bulkheads_of(self.layout)

    @cached_property
    def bounds(self) -> Array:
        """(2, 3) the least and the greatest x, y and z."""
        points = np.vstack([each.points for each in self._lines])
        return np.array([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def member_ends(self) -> list[MemberEnd]:
        """Each end that no other member carries on from."""
        members = [each for each in self._lines if each.layer == "stiffeners"]
        ends = np.reshape([each.points[[0, -1]] for each in members], (-1, 2, 3))
        gaps = np.linalg.norm(ends[:, None, 1] - ends[None, :, 0], axis=-1)
        least_gaps = np.column_stack([gaps.min(axis, initial=np.inf) for axis in (0, 1)])
        is_inside = np.abs(ends[..., :1] - self.bounds[:, 0]).min(axis=-1) > _SAME_END
        for each in self._bulkheads:
            if each.bulkhead.rake:
                on_it = each.x + each.bulkhead.x_at(ends[..., 2])
                is_inside &= np.abs(ends[..., 0] - on_it) > _SAME_END
        found = []
        for member, end in np.argwhere(is_inside & (least_gaps > _SAME_END)):
            _, group = self.layout.home(self.layout[members[member].group])
            found.append(MemberEnd(ends[member, end], title_of(group), members[member].face))
        return found

    def marks(self, scale: float, letter: float) -> list[Mark]:
        """Return the profile, and the plan under it."""
        _, (_, breadth, _) = self.bounds / scale
        centreline = self.bounds[0, 2] / scale - _BETWEEN_VIEWS * letter - breadth
        return [*self._profile(scale, letter), *self._plan(scale, letter, centreline)]

    def _profile(self, scale: float, letter: float) -> Iterator[Mark]:
        """Yield the hull from the side, with the members of its shell and of any inner panel."""
        (stern, _, keel), (bow, _, top) = self.bounds / scale
        for each in self._lines:
            if each.is_edge or each.face != "inner":
                yield line(each.points[:, ::2] / scale, each.layer, each.group)
        for end in self.member_ends:
            yield _dot(end.point[::2] / scale, letter)
        last = -np.inf
        for bulkhead in self._bulkheads:
            x = bulkhead.x / scale
            heights = np.array(bulkhead.bulkhead.outline)[:, 1] / scale
            lean = bulkhead.bulkhead.x_at(bulkhead.bulkhead.heights) / scale
            yield _bar((x + lean[0], heights.min()), (x + lean[1], heights.max()), letter)
            if x - last >= _FIGURE_GAP * letter:
                foot = np.array([x, heights.min()])
                end_of_line = np.array([x, keel - _OVERHANG * letter])
                yield Ordinate(foot, end_of_line, f"{bulkhead.x:.0f}", letter)
            if x - last >= width_of(bulkhead.mark, letter):
                yield Text(bulkhead.mark, np.array([x, top + letter]), letter, "center")
            last = x
        for number, compartment in enumerate(self.layout.compartments, 1):
            at = np.array([sum(compartment.x) / 2 / scale, top + 3 * letter])
            yield Text(str(number), at, letter, "center", bold=True)
        if self.waterline is not None:
            level = self.waterline / scale
            ends = stern - _OVERHANG * letter, bow + _OVERHANG * letter
            yield line([(x, level) for x in ends], "waterline")
            yield Text("WL", np.array([ends[1] + letter / 2, level - letter / 2]), letter)

    def _plan(self, scale: float, letter: float, centreline: float) -> Iterator[Mark]:
        """Yield the decks above the centreline, and the bottom below it."""
        (stern, _, _), (bow, breadth, _) = self.bounds / scale

        def seen(points: Array, side: int) -> Array:
            return points[..., :2] * (1, side) / scale + (0, centreline)

        for each in self._lines:
            if each.face in _PLAN_SIDES:
                yield line(seen(each.points, _PLAN_SIDES[each.face]), each.layer, each.group)
            elif each.is_edge:
                yield from (line(seen(each.points, side), each.layer) for side in (1, -1))
        for end in self.member_ends:
            if end.face in _PLAN_SIDES:
                yield _dot(seen(end.point, _PLAN_SIDES[end.face]), letter)
        for bulkhead in self._bulkheads:
            x = bulkhead.x / scale
            half = max(y for y, _ in bulkhead.bulkhead.outline) / scale
            yield _bar((x, centreline - half), (x, centreline + half), letter)
        ends = stern - _OVERHANG * letter, bow + _OVERHANG * letter
        yield line([(x, centreline) for x in ends], "centreline")
        yield Text("CL", np.array([ends[1] + letter / 2, centreline - letter / 2]), letter)
        yield Text("Deck plan", np.array([stern, centreline + breadth + letter]), letter, bold=True)
        yield Text(
            "Bottom", np.array([stern, centreline - breadth - 2 * letter]), letter, bold=True
        )

    def notes(self) -> list[NoteBlock]:
        """Return the key to the compartments and the bulkheads, and the members' ends."""
        compartments = [
            Note("{}. {}, x {:.0f} to {:.0f}".format(number, each.name, *each.x))
            for number, each in enumerate(self.layout.compartments, 1)
        ]
        bulkheads = [Note(str(each)) for each in self._bulkheads]
        places: dict[str, set[int]] = {}
        for end in self.member_ends:
            places.setdefault(end.title, set()).add(round(end.point[0]))
        ends = [Note(f"{title}: x {', '.join(map(str, sorted(x)))}") for title, x in places.items()]
        reading = [
            "Sizes are in mm, and x runs forward. Members are drawn where they meet the plating.",
            "Inner panels, floors and pillars are dashed. A dot is a member's end.",
        ]
        if self.waterline is not None:
            reading.append(f"The waterline is that of the rules, at z {self.waterline:.0f}.")
        return [
            NoteBlock("Compartments", compartments),
            NoteBlock("Bulkheads", bulkheads),
            NoteBlock("Members that start or end", ends),
            NoteBlock("Notes", [Note(note) for note in reading]),
        ]


def _dot(centre: Array, letter: float) -> Stroke:
    turns = np.linspace(0, 2 * np.pi, _DOT_CORNERS, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    return Stroke(centre + _DOT_RADIUS * letter * ring, "stiffeners", closed=True)


def _bar(foot: tuple[float, float], head: tuple[float, float], letter: float) -> Stroke:
    """Return a bulkhead as it is cut. It is drawn thicker than it is, so that it stands out."""
    aside = np.array([_BAR_HALF_WIDTH * letter, 0.0])
    return Stroke(
        np.array([foot - aside, foot + aside, head + aside, head - aside]), "plating", True
    )
