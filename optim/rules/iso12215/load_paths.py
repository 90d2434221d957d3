"""What carries the corners, the webs and the girders of the shell: bulkheads, or ring frames.

Between bulkheads, each is a beam as long as the module. Between rings each is shorter, but the
rings must then pass under all its load, and the whole section as a beam under theirs. Either path
is enough. The case's own design chooses, and a search keeps that path with all its checks.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.optim.rules.base import GroupRule, Influence, Sizes
from hullproof.optim.rules.iso12215.earning import NaturalStiffener, beam_rule, earned_supports
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.ring_loads import (
    RingLoad,
    RingOutline,
    loads_on_a_ring,
    panels_in_turn,
    section_beams,
)
from hullproof.optim.rules.iso12215.ring_statics import can_hold_a_ring
from hullproof.optim.rules.iso12215.rings import Stations, ring_rules, ring_stations, span_between
from hullproof.optim.rules.iso12215.shell import Surfaces
from hullproof.optim.rules.iso12215.stiffeners import stiffener_rule

_NO_RINGS = (
    "rules.load_path asks for rings, but no frames run round the whole shell, "
    "so its corners and girders span between the bulkheads."
)
_WEAK_RINGS = (
    "The design also fails with its ring frames carrying the corners and the girders, so these "
    'span between the bulkheads. To check and size the rings, set rules.load_path = "rings".'
)


class LoadPath:
    """The path to the bulkheads, with the supports that one design of these `sizes` earns on it.

    Attributes:
        stations: those of the rings that it counts on, in that design.
        advice: a warning that says why it counts on none.
    """

    stations: Stations = ()
    advice = ""

    def __init__(self, hull: Immersion, layout: Layout, unheld: Surfaces, sizes: Sizes) -> None:
        self.hull = hull
        self.earned = earned_supports(hull, layout, unheld, sizes, layout.length)

    def rules(self, surface: Layout, group: Group) -> list[GroupRule]:
        """Return the rules of a stiffener, or those of a plating as a beam."""
        if group.kind == "plating":
            return self.earned.rules(group.panel, surface.length)
        return [stiffener_rule(self.hull, surface, group)]

    def notes(self) -> Iterator[str]:
        yield from ()

    def warnings(self) -> Iterator[str]:
        yield from self.earned.warnings()
        if self.advice:
            yield self.advice


class ThroughRings(LoadPath):
    """The path through the rings at the frames of one set, wherever a design has them."""

    def __init__(
        self,
        hull: Immersion,
        layout: Layout,
        unheld: Surfaces,
        sizes: Sizes,
        frames: str,
        *,
        in_line: bool,
    ) -> None:
        """`in_line` is whether a search moves the frames of all panels together."""
        self.hull = hull
        self._frames = frames
        self.stations = ring_stations(unheld.layouts(layout)[0], frames)
        span = span_between(self.stations, layout.length)
        self.earned = earned_supports(hull, layout, unheld, sizes, span)
        self._shell = self.earned.surfaces.layouts(layout)[0]
        self._ring_loads: dict[Stations, list[dict[str, RingLoad]]] = {}
        panels = () if in_line else self._shell.section.panels
        self._ties = [Influence(plating_id(panel.name), ()) for panel in panels]

    def rules(self, surface: Layout, group: Group) -> list[GroupRule]:
        """Return those of the other path too. Frames out of line tie all the shell's together."""
        if surface.section is not self._shell.section or group.kind == "longitudinals":
            return super().rules(surface, group)
        rules = []
        for rule in self._rules_on_shell(surface, group):
            read = {rule.group, *(influence.member for influence in rule.influences)}
            ties = (tie for tie in self._ties if tie.member not in read)
            rules.append(replace(rule, influences=(*rule.influences, *ties)))
        return rules

    def _rules_on_shell(self, shell: Layout, group: Group) -> list[GroupRule]:
        stations = ring_stations(shell, self._frames)
        span = span_between(stations, shell.length)
        if group.kind == "girder":
            return [stiffener_rule(self.hull.in_foremost(span), shell, group, span)]
        if group.kind == "plating":
            as_a_whole = self._section_rules if stations else []
            own = (rule for rule in as_a_whole if rule.group == group.id)
            return [*self.earned.rules(group.panel, span), *own]
        loads = [ring[group.panel] for ring in self._loads_on(stations)]
        as_rings = ring_rules(shell, group, stations, loads, self.hull.pressures.options)
        return [*super().rules(shell, group), *as_rings]

    def _loads_on(self, stations: Stations) -> list[dict[str, RingLoad]]:
        """Return the loads on each of these rings, by panel."""
        if stations not in self._ring_loads:
            shell = self._shell
            places = np.array([0.0, *stations, shell.length])
            halfway = ((places[1:] + places[:-1]) / 2).tolist()
            outline = cache(RingOutline)
            self._ring_loads[stations] = [
                loads_on_a_ring(
                    self.hull, shell, outline(shell.section.cut(x / shell.length)), (aft, forward)
                )
                for x, aft, forward in zip(stations, halfway, halfway[1:], strict=False)
            ]
        return self._ring_loads[stations]

    @cached_property
    def _section_rules(self) -> list[GroupRule]:
        """The rules of the shell's platings, as parts of the whole section."""
        shell = self._shell
        rules = []
        for cut in shell.section.cuts:
            for beam in section_beams(self.hull, shell, RingOutline(cut)):
                whole = NaturalStiffener(cut.panel(beam.panel).point_names[0], beam.panel)
                owner = plating_id(beam.panel)
                rules.append(beam_rule(whole, beam, owner, shell.length, "whole section"))
        return rules

    def notes(self) -> Iterator[str]:
        yield (
            f"The shell's corners and girders span between the ring frames of {self._frames}. "
            "Each ring is checked under all the pressure up to halfway to the next, and the whole "
            "section as a beam between the bulkheads."
        )


def sets_in_rings(shell: Layout) -> list[Group]:
    """Return one set of frames for each different choice of rings, the fewest rings first."""
    has_gaps = any(panel.is_partial or panel.is_pointed for panel in shell.section.panels)
    if has_gaps or not panels_in_turn(shell.section):
        return []
    by_stations: dict[Stations, Group] = {}
    for group in shell.of_kind("frames"):
        by_stations.setdefault(ring_stations(shell, group.id), group)
    by_stations.pop((), None)
    if by_stations and not all(
        can_hold_a_ring(RingOutline(cut).nodes) for cut in shell.section.cuts
    ):
        return []
    return [by_stations[stations] for stations in sorted(by_stations, key=len)]


def _failures(rules: list[GroupRule], sizes: Sizes) -> list[float]:
    """Return the utilisation of each rule that fails, the worst first."""
    utilisations = (float(rule.utilisation(sizes)[0]) for rule in rules)
    return sorted((each for each in utilisations if each > 1 + ROUNDING), reverse=True)


def _holds_all(path: LoadPath, layout: Layout, sizes: Sizes) -> bool:
    """Return whether every corner, web and girder of the shell passes on a path."""
    shell = path.earned.surfaces.layouts(layout)[0]
    groups = shell.of_kind("plating", "girder")
    rules = [rule for group in groups for rule in path.rules(shell, group)]
    return not (path.earned.refused or _failures(rules, sizes))


def chosen_path(
    hull: Immersion,
    layout: Layout,
    unheld: Surfaces,
    sizes: Sizes,
    rules_on: Callable[[LoadPath], list[GroupRule]],
    *,
    in_line: bool,
) -> LoadPath:
    """Return the first path on which a design passes all its rules.

    If it passes on none, that is the path which the case names. Failing that, rings count only if
    other frames stand between them, and if the design then fails by less.
    """
    named = hull.pressures.options.load_path
    direct = LoadPath(hull, layout, unheld, sizes)
    if named == "bulkheads" or (named == "either" and _holds_all(direct, layout, sizes)):
        return direct
    shell = unheld.layouts(layout)[0]
    sets = sets_in_rings(shell)
    if not sets:
        direct.advice = _NO_RINGS if named == "rings" else ""
        return direct
    rings = [ThroughRings(hull, layout, unheld, sizes, g.id, in_line=in_line) for g in sets]
    failures: dict[LoadPath, list[float]] = {}
    for path in (*rings, direct) if named == "rings" else (direct, *rings):
        failures[path] = _failures(rules_on(path), sizes)
        if not failures[path]:
            return path
    fewest = rings[0]
    most_frames = max(len(shell.positions(panel.name, "frames")) for panel in shell.section.panels)
    stand_apart = len(fewest.stations) < most_frames
    if named == "rings" or (stand_apart and failures[fewest] < failures[direct]):
        return fewest
    direct.advice = _WEAK_RINGS if stand_apart else ""
    return direct
