"""What holds each stiffener up.

Where two sets cross, the deeper carries the shallower. Beyond that order no size counts here.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Pillar
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import distinct, floor_stations
from hullproof.cases.hull.reach import inside
from hullproof.cases.hull.topology import Run, topology_of
from hullproof.fem.arrays import Array


class Crossings(NamedTuple):
    """The positions of the members that a set meets on its panel."""

    carrying: list[float]  # those that cross it and hold it up
    carried: list[float]  # those that cross it and rest on it
    peers: list[float]  # its own, and those of its kind that share the carrying with it


class PlaceInSpan(NamedTuple):
    """For each place on a stiffener: its span's length, and the distance to the nearer support."""

    length: Array
    from_support: Array


def carrying_order(layout: Layout, panel: str) -> tuple[str, ...]:
    """Return the ids of the panel's sets, the deepest first. Of two as deep, frames carry."""

    def rank(group: Group) -> tuple[float, bool]:
        depth = group.profile.height if group.scantling else 0.0
        return -depth, group.kind != "frames"

    sets = (group for group in layout.groups if group.is_set and group.panel == panel)
    return tuple(group.id for group in sorted(sets, key=rank))


def _is_counted_on(layout: Layout, group: Group) -> bool:
    return group.kind == "frames" or layout.runs_through(group)


def crossings(layout: Layout, group: Group, order: Sequence[str]) -> Crossings:
    """Return what a set meets, when the sets on its panel carry each other in this order."""
    sets = [layout[name] for name in order if layout[name].positions]
    # Longitudinals that end inside the compartment carry nothing and relieve nothing.
    sets = [other for other in sets if other.id == group.id or _is_counted_on(layout, other)]
    own = [other.id for other in sets].index(group.id)
    crossing = [index for index, other in enumerate(sets) if other.kind != group.kind]
    first_carried = next((index for index in crossing if index > own), len(sets))
    peers = [other for other in sets[:first_carried] if other.kind == group.kind]
    return Crossings(
        carrying=[at for index in crossing if index < own for at in sets[index].positions],
        carried=[at for index in crossing if index > own for at in sets[index].positions],
        peers=[at for other in peers for at in other.positions],
    )


def propped_by(layout: Layout, pillar: Pillar) -> set[str]:
    """Return a pillar's head; and its foot, if that holds a bottom down against the sea."""
    foot, head = pillar.points
    grounded = any(panel.role != "deck" for panel in layout.section.panels_through(foot))
    return {foot, head} if grounded else {head}


def _carrying_girders(layout: Layout) -> set[str]:
    """Return the points of the girders that carry frames."""
    girders = (girder for girder in layout.of_kind("girder") if layout.runs_through(girder))
    return {girder.at for girder in girders if girder.role != "longitudinal"}


def frame_runs(layout: Layout, stations: Sequence[float]) -> list[Run]:
    """Return the runs of frames at these stations. Pillars count if there is one at each."""
    propped = _carrying_girders(layout)
    for pillar in layout.fittings.pillars:
        if stations and all(among(x, layout[pillar.group].positions) for x in stations):
            propped |= propped_by(layout, pillar)
    return topology_of(layout.section).runs(frozenset(propped), layout.length)


def along_run(run: Run, panel: Panel, girths: Sequence[float]) -> Array:
    """Return how far along the run each of these girths of a panel is passed, as often as it is."""
    places = np.array(girths)
    distances = [np.zeros(0)]
    for start, arm in zip(run.stations, run.arms, strict=False):
        if arm.panel.name == panel.name:
            on_arm = (places >= min(arm.girths)) & (places <= max(arm.girths))
            distances.append(start + np.abs(places[on_arm] - arm.girths[0]))
    return np.concatenate(distances)


def run_supports(run: Run, panel: Panel, girths: Sequence[float]) -> Array:
    """Return the distances along a run to its ends, and to supports at these girths of a panel."""
    return distinct([0.0, run.length, *along_run(run, panel, girths)])


def frame_supports(layout: Layout, frames: Group) -> list[float]:
    """Return the girths of the longitudinals that a set of frames rests on."""
    return crossings(layout, frames, carrying_order(layout, frames.panel)).carrying


def frames_at(layout: Layout, point: str) -> list[float]:
    """Return each x at which a frame of any panel passes through a point."""
    panels = layout.section.panels_through(point)
    stations = (x for panel in panels for x in layout.positions(panel.name, "frames"))
    return list({round(x): x for x in stations}.values())


def support_stations(layout: Layout, group: Group, order: Sequence[str]) -> Array:
    """Return each x at which a set of longitudinals, a girder or a carling is held."""
    if group.kind == "carling":
        aft, forward = layout.carling_ends(group)
        frames = layout.positions(group.panel, "frames")
        return distinct([aft, forward, *(x for x in frames if aft < x < forward)])
    held: list[float] = []
    if group.kind == "longitudinals":
        held += crossings(layout, group, order).carrying
        held += floor_stations(layout, layout.section.panel(group.panel).point_names)
    else:
        for pillar in layout.fittings.pillars:
            if group.at in propped_by(layout, pillar):
                held += layout[pillar.group].positions
        if group.role == "longitudinal":
            held += frames_at(layout, group.at) + floor_stations(layout, [group.at])
    reach = layout.reach(group)
    return distinct([*reach, *inside(held, reach)])


def places_between(supports: Array, at: Array) -> PlaceInSpan:
    """Return where places lie in the spans between these supports."""
    span = np.searchsorted(supports, at).clip(1, len(supports) - 1)
    start = supports[span - 1]
    end = supports[span]
    return PlaceInSpan(end - start, np.minimum(at - start, end - at))


def frame_places(layout: Layout, frames: Group, girths: Array) -> PlaceInSpan:
    """Return where these girths lie in the spans of a set of frames. A cantilever counts twice."""
    panel = layout.section.panel(frames.panel)
    carrying = frame_supports(layout, frames)
    length = np.zeros(len(girths))
    from_support = np.zeros(len(girths))
    for run in reversed(frame_runs(layout, frames.positions)):
        for start, arm in zip(run.stations, run.arms, strict=False):
            if arm.panel.name == panel.name and not arm.mirrored:
                supports = run_supports(run, panel, carrying)
                on_arm = (girths >= min(arm.girths) - 1e-6) & (girths <= max(arm.girths) + 1e-6)
                places = places_between(supports, start + np.abs(girths[on_arm] - arm.girths[0]))
                length[on_arm] = 2 * places.length if any(run.free) else places.length
                from_support[on_arm] = places.from_support
    return PlaceInSpan(length, from_support)


def propped_breadth(layout: Layout, point: str) -> float:
    """Return the breadth of hull that a girder or a pillar at this point carries."""
    topology = topology_of(layout.section)
    runs = topology.runs(frozenset({point, *_carrying_girders(layout)}), layout.length)
    total = 0.0
    for arm in topology.arms[point]:
        if arm.panel.on_centreline:
            continue
        through = (run for run in runs if any(other.key == arm.key for other in run.arms))
        carried = max(run.length if any(run.free) else run.length / 2 for run in through)
        sides = 2 if arm.ends[0, 0] == 0 else 1
        total += carried * sides
    return total
