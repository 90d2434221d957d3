"""Plate fields and spans as the rule's formulas take them, each at its own place. Units: mm.

Sizes come from each prism of a loft, within the stretch that it stands for. The height and the
slopes at a load point are those of the true hull.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
import shapely

from hullproof.cases.hull.fittings import Bulkhead, Extent, Tank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of, plates_in
from hullproof.cases.hull.members import Group, field_id
from hullproof.cases.hull.panel import Panel, Point
from hullproof.cases.hull.prisms import in_prisms, prisms, stretches_of_prisms
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Mask

_PROBE = 3.0  # mm round a load point, or inside a field's edge, at which a space is looked for
_UPRIGHT = 0.7  # a span of which a smaller share is level is a vertical one
_LEAST_LEAN = 1e-9


@dataclass(frozen=True, eq=False)
class Elements:
    """Fields or spans of one group, on one panel or one bulkhead.

    Attributes:
        role: of that panel or bulkhead.
        kind: "plate", "stiffener", or "girder" for a member on which others rest.
        columns: each is (elements,).
            `member`: its id. `section`: the number of its prism.
            `aft`, `forward`, `first`, `last`: the x and the girths of the area that it carries.
            `y`, `z`: its load point. `low`, `high`: the heights that it reaches in its prism.
            `spacing`, `span`: S and l. `lengthwise`, `upright`: whether l runs that way.
            `slope`: of the plating to the horizontal, in degrees; 90 unless it `faces_down`.
            `entrance`: the angle of the waterline to the centreline. `tilt`: that of a frame's web.
            `rounding`: S over the radius of plating that is curved the short way.
        tanks: which elements each tank presses.
        open_aft, open_forward: which of a bulkhead's are outside the hull, and face that way.
    """

    role: str
    kind: str
    panel: str
    columns: Table
    tanks: dict[str, Mask]

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    def __len__(self) -> int:
        return len(self.columns["z"])

    @property
    def x(self) -> Array:
        return (self["aft"] + self["forward"]) / 2


def _joined(lots: Sequence[Elements]) -> Elements:
    first = lots[0]
    columns = {name: np.concatenate([lot[name] for lot in lots]) for name in first.columns}
    tanks = {name: np.concatenate([lot.tanks[name] for lot in lots]) for name in first.tanks}
    return replace(first, columns=columns, tanks=tanks)


def _meets(outlines: Iterable[Sequence[Point]], boxes: Array) -> Mask:
    """Return which of the boxes (elements, 4), each y and z from and then to, meet any outline."""
    found = np.zeros(len(boxes), dtype=bool)
    for outline in outlines:
        found |= shapely.intersects(shapely.Polygon(outline), shapely.box(*boxes.T))
    return found


def _in_tanks(names: Iterable[str], tanks: Sequence[Tank], boxes: Array) -> dict[str, Mask]:
    return {name: _meets((t.outline for t in tanks if t.name == name), boxes) for name in names}


def _girths_at(line: Panel, y: Array, z: Array) -> Array:
    return shapely.line_locate_point(shapely.LineString(line.points), shapely.points(y, z))


def slopes_at(panel: Panel, length: float, x: Array, girth: Array) -> Table:
    """Return the place and the angles of a panel at these points."""
    run = x / length
    step = SMALLEST / length
    inward = panel.inward_on(run, girth)
    moved = panel.place(run + step, girth) - panel.place(run - step, girth)
    lean = np.abs((moved * inward).sum(axis=-1)) / (2 * SMALLEST)
    across, up = np.abs(inward).T
    y, z = panel.place(run, girth).T
    return {
        "y": y,
        "z": z,
        "slope": np.degrees(np.arctan2(across, up)),
        "faces_down": inward[:, 1] > 0,
        "entrance": np.degrees(np.arctan2(lean, across + _LEAST_LEAN)),
        "tilt": np.degrees(np.arctan(lean)),
    }


@dataclass(frozen=True, eq=False)
class _InPrism:
    """Measures one group in the prism `number` of a design, which stands for a `stretch` of it."""

    layout: Layout
    prism: Layout
    number: int
    stretch: Extent | None
    group: Group

    def _true_x(self, x: Array) -> Array:
        if not self.layout.section.lofted:
            return x
        stations = self.layout.length * np.array(self.layout.section.panels[0].runs)
        return np.asarray(np.interp(x, in_prisms(self.layout, stations), stations))

    def _on_panel(self, kind: str, line: Panel, found: Table, at: Array) -> Elements:
        """Return elements from their columns in the prism, with load points at the girths `at`."""
        layout = self.layout
        aft, forward = self.stretch or (-np.inf, np.inf)
        held = found.pop("station") if "station" in found else None
        reaches = (found["aft"], found["forward"]) if held is None else (held, held)
        kept = (reaches[0] < forward) & (reaches[1] > aft)
        found = {name: np.broadcast_to(each, len(at))[kept] for name, each in found.items()}
        panel = layout.section.panel(line.name)
        found |= {name: self._true_x(found[name]) for name in ("aft", "forward")}
        found |= {name: line.girth_on(panel, found[name]) for name in ("first", "last")}
        middle = (found["aft"] + found["forward"]) / 2
        found |= slopes_at(panel, layout.length, middle, line.girth_on(panel, at[kept]))
        found["section"] = np.full(len(middle), self.number)
        places = line.position(at[kept])
        boxes = np.hstack([places - _PROBE, places + _PROBE])
        names = (tank.name for tank in layout.fittings.tanks)
        tanks = _in_tanks(names, self.prism.fittings.tanks, boxes)
        return Elements(panel.role, kind, panel.name, found, tanks)

    def _on_bulkhead(self, kind: str, found: Table, boxes: Array) -> Elements:
        """Return elements of a bulkhead, from the rectangles round what they carry."""
        fittings = self.prism.fittings
        own = fittings.bulkhead_with(self.group.part)
        boxes = boxes + _PROBE * np.array([1, 1, -1, -1])
        aft, forward = (own.open_beyond, own.open_here)[:: -1 if own.is_forward else 1]
        x = self.layout.length * (own.run if own.name else 1.0)
        found = found | {
            **dict.fromkeys(("aft", "forward"), np.array(x)),
            **dict.fromkeys(("slope", "entrance"), np.array(90.0)),
            **dict.fromkeys(("first", "last", "rounding", "tilt"), np.array(0.0)),
            **dict.fromkeys(("faces_down", "lengthwise"), np.array(False)),
            "section": np.array(self.number),
            "y": boxes[:, ::2].mean(axis=1),
            "low": boxes[:, 1],
            "high": boxes[:, 3],
            "open_aft": _meets(aft, boxes),
            "open_forward": _meets(forward, boxes),
        }
        found = {name: np.broadcast_to(each, len(boxes)) for name, each in found.items()}
        tanks = tanks_beside(self.prism, own)
        names = (tank.name for tank in tanks_beside(self.layout, own))
        return Elements(own.role, kind, "", found, _in_tanks(names, tanks, boxes))

    def plates(self) -> Elements:
        """Return the fields. One that is framed upright is loaded half a spacing above its foot."""
        plates = plates_in(self.prism, self.group)
        low = plates.z.min(axis=1)
        high = plates.z.max(axis=1)
        found = {
            "member": np.array([field_id(self.group.owner, n) for n in plates.number.tolist()]),
            "spacing": plates.short,
            "span": plates.long,
            "upright": high - low > plates.short + SMALLEST,
        }
        line = plates.panel
        if line is None:
            found["z"] = low + np.minimum(plates.short, high - low) / 2
            if len(self.prism.on_bulkhead(self.group.part, "strake")) > 1:
                found["z"] = low
            boxes = np.column_stack([plates.y[:, 0], low, plates.y[:, 1], high])
            return self._on_bulkhead("plate", found, boxes)
        first, last = plates.girth.T
        is_lengthwise = plates.length >= plates.width
        is_whole = is_lengthwise & (plates.width < last - first + SMALLEST)
        share = np.where(found["upright"], plates.short / 2 / np.maximum(high - low, SMALLEST), 0.5)
        share = np.where(plates.z[:, 0] <= plates.z[:, 1], share, 1 - share)
        found |= dict(zip(("aft", "forward"), plates.x.T, strict=True))
        found |= {"first": first, "last": last, "low": low, "high": high}
        found["lengthwise"] = is_lengthwise
        found["rounding"] = 8 * line.crown(0.5, first, last) / plates.short * is_whole
        return self._on_panel("plate", line, found, first + share * (last - first))

    def _span_starts(self, spans: Spans) -> Array:
        """Return the x at which each span of a member starts, were all as long as its longest."""
        group = self.prism[self.group.id]
        aft, forward = self.prism.reach(group)
        longest = min(float(spans.length[0]), forward - aft)
        return np.linspace(aft, forward - longest, ceil((forward - aft - SMALLEST) / longest))

    def spans(self, spans: Spans) -> Elements:
        """Return those of one lot. A member that runs fore and aft has one in each of its bays."""
        group = self.prism[self.group.id]
        is_girder = spans.carried.any() or (group.kind == "girder" and group.role != "longitudinal")
        kind = "girder" if is_girder else "stiffener"
        is_upright = spans.run < _UPRIGHT * spans.length
        found = {
            "member": np.array(self.prism.member_ids(group, spans.position)),
            "spacing": spans.breadth,
            "span": spans.length,
            "upright": is_upright,
        }
        line = spans.panel
        if line is None:
            sides = np.where(
                is_upright, [spans.breadth, spans.length], [spans.length, spans.breadth]
            )
            middles = np.array([spans.y, spans.z])
            boxes = np.vstack([middles - sides / 2, middles + sides / 2]).T
            return self._on_bulkhead(kind, found | {"z": spans.z}, boxes)
        found |= {"low": spans.z, "high": spans.z, "lengthwise": np.array(not spans.transverse)}
        at = spans.position
        across = spans.breadth
        if spans.transverse:
            at = _girths_at(line, spans.y, spans.z)
            across = spans.length
            found["station"] = spans.position
            found["aft"] = spans.position - spans.breadth / 2
            found["forward"] = spans.position + spans.breadth / 2
        else:
            starts = self._span_starts(spans)
            each = np.tile(np.arange(len(at)), len(starts))
            found = {name: np.broadcast_to(column, len(at))[each] for name, column in found.items()}
            found["aft"] = np.repeat(starts, len(at))
            found["forward"] = np.minimum(found["aft"] + found["span"], self.prism.reach(group)[1])
            at = at[each]
            across = across[each]
        found["first"] = np.maximum(at - across / 2, 0.0)
        found["last"] = np.minimum(at + across / 2, line.width)
        return self._on_panel(kind, line, found, at)

    def elements(self) -> Iterator[Elements]:
        if self.group.is_stiffening:
            every = members_of(self.prism, self.prism[self.group.id])
            yield from (self.spans(spans) for spans in every if len(spans.length))
        else:
            yield self.plates()


def tanks_beside(layout: Layout, bulkhead: Bulkhead) -> tuple[Tank, ...]:
    """Return those that a bulkhead closes, on either of its faces."""
    return (
        (*bulkhead.tanks_here, *bulkhead.tanks_beyond) if bulkhead.name else layout.fittings.tanks
    )


def _one_piece(layout: Layout, group: Group) -> Elements:
    """Return a module's unstiffened bulkhead as one field: the rectangle round its larger end."""
    y, z = np.concatenate([p.points for cut in layout.section.cuts for p in cut.panels]).T
    short, long = sorted([2 * y.max(), np.ptp(z)])
    row = {"member": group.id, "spacing": short, "span": long, "z": z.min() + short / 2, "y": 0.0}
    row |= {"aft": layout.length, "forward": layout.length, "low": z.min(), "high": z.max()}
    row |= dict.fromkeys(("slope", "entrance"), 90.0) | {"section": 0, "rounding": 0.0}
    row |= dict.fromkeys(("upright", "lengthwise", "faces_down", "open_aft", "open_forward"), False)
    columns = {name: np.array([value]) for name, value in row.items()}
    tanks = {tank.name: np.ones(1, dtype=bool) for tank in layout.fittings.tanks}
    return Elements(group.role, "plate", "", columns, tanks)


def elements_of(layout: Layout, group: Group) -> list[Elements]:
    """Return the fields of a plating or a strake, or the spans of any stiffeners, in lots."""
    if group.of_bulkhead and not layout.fittings.bulkheads:
        return [_one_piece(layout, group)]
    views = list(zip(prisms(layout), stretches_of_prisms(layout), strict=True))
    if group.of_hull_bulkhead:
        views = [(layout, None)]
    lots = defaultdict(list)
    for number, (prism, stretch) in enumerate(views):
        if any(own.id == group.id for own in prism.groups):
            for lot in _InPrism(layout, prism, number, stretch, group).elements():
                lots[lot.panel, lot.kind].append(lot)
    return [joined for joined in map(_joined, lots.values()) if len(joined)]
