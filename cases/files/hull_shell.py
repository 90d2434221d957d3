"""Refuses a shell that the sea would come through, anywhere between a hull's ends.

The shell must lead from the centreline up to a side, and any deck on top must be joined to it.
Whatever is open above that is no hole: an open boat, a cockpit, or the end of a raised strake.
"""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from hullproof.cases.errors import CaseError
from hullproof.cases.files.hull_lines import HullLines, overlap
from hullproof.cases.files.hull_schema import PanelShapeTable
from hullproof.cases.hull.panel import SHELL_ROLES, WET_DECK, Point, is_inner_role
from hullproof.cases.hull.section import SMALLEST

Shapes = Mapping[str, PanelShapeTable]


def _joined_to(start: Iterable[Point], lines: Iterable[list[Point]]) -> set[Point]:
    """Return these places, and all to which some of the lines lead from them."""
    reached = set(start)
    lines = list(lines)
    for _ in lines:
        reached.update(*[line for line in lines if reached & set(line)])
    return reached


class _Slice:
    """The section at one x. `lines` has the places of each panel whose points are given there."""

    def __init__(self, hull: HullLines, shapes: Shapes, x: float) -> None:
        self.shapes = shapes
        self.hole = f"a hole in the shell at x = {x:g} mm"
        self.lines = {
            name: [hull.point_at(point, x) for point in shape.points]
            for name, shape in shapes.items()
            if all(overlap(hull.reach_of(point), (x - 1, x + 1)) for point in shape.points)
        }
        present = (name for name in self.lines if shapes[name].x_mm[0] < x < shapes[name].x_mm[1])
        self.has_two_hulls = any(shape.role == WET_DECK for shape in shapes.values())
        self.outside = {n: self.lines[n] for n in present if not is_inner_role(shapes[n].role)}
        self.shell = {n: line for n, line in self.outside.items() if shapes[n].role in SHELL_ROLES}
        self.places = {place for line in self.shell.values() for place in line}
        self.top = max((z for _, z in self.places), default=0.0)

    def _is_closed_without(self, line: list[Point]) -> bool:
        """Return whether other panels take the place of a strake, or it would only raise a side."""
        ends = {line[0], line[-1]}
        if len(ends) == 1 or ends <= self.places:
            return True
        wet_decks = (own for n, own in self.outside.items() if self.shapes[n].role == WET_DECK)
        lowest = min(z for _, z in ends)
        if any(place in ends and place[1] == lowest for own in wet_decks for place in own):
            return True  # the cross structure stands where the inner side would go on
        if not self.shell or min(z for _, z in ends) < self.top - SMALLEST:
            return False
        reached = _joined_to(self.places, self.outside.values())
        has_a_side = any(self.shapes[name].role == "side" for name in self.shell)
        is_decked = any(y == 0 for y, _ in reached - self.places)
        hanging = {place for own in self.outside.values() for place in own} - reached
        return (has_a_side or is_decked) and not ends & hanging

    def _missing_strake(self) -> str:
        for name, line in self.lines.items():
            is_missing = self.shapes[name].role in SHELL_ROLES and name not in self.shell
            if is_missing and not self._is_closed_without(line):
                return f"panels.{name}.x_mm: the panel leaves {self.hole}"
        return ""

    def _loose_panel(self) -> str:
        """Return what is wrong if the shell misses the centreline, or a deck misses the shell."""
        if not self.shell:
            return f"panels: there is {self.hole}, where it has no panel"
        keels = (place for place in self.places if place[0] == 0)
        is_flat = all(z == self.top for _, z in self.places)
        below = [place for place in keels if place[1] < self.top or is_flat]
        if self.has_two_hulls:
            below = [min(self.places, key=lambda place: place[1])]
        reached = _joined_to(below, self.shell.values())
        for name, line in self.shell.items():
            # A `side` may also stand on a deck.
            is_on_deck = min(z for _, z in line) >= max((z for _, z in reached), default=self.top)
            if not reached & set(line) and not (reached and is_on_deck):
                return f"panels.{name}: there is {self.hole}, as nothing joins it to the keel"
        joined = _joined_to(reached, self.outside.values())
        for name, line in self.outside.items():
            is_on_top = max(z for _, z in line) >= max(z for _, z in reached) - SMALLEST
            if is_on_top and not joined & set(line):
                return f"panels.{name}: there is {self.hole}, as no plating joins it to the side"
        return ""

    @property
    def fault(self) -> str:
        """What is wrong with the shell, or "" if it is whole."""
        return self._missing_strake() or self._loose_panel()


def require_whole_shell(hull: HullLines, shapes: Shapes) -> None:
    """Refuse a hole in any stretch between two stations or ends of panels."""
    edges = [x for shape in shapes.values() for x in shape.x_mm]
    for aft, forward in pairwise(sorted({*hull.places_in(hull.x), *edges})):
        is_long = forward - aft > 2 * SMALLEST
        if is_long and (fault := _Slice(hull, shapes, (aft + forward) / 2).fault):
            raise CaseError(f"{fault}; a panel must close it from {aft:g} to {forward:g}")
