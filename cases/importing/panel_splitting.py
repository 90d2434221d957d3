"""A half section parted into panels, each with a role and a name.

The shell is parted at corners, at junctions and where the layer's name changes. The bottom ends at the turn of the
bilge, where the shell passes 45°, and the deck begins where it heads inboard.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullproof.cases.importing.network import Network, on_centreline
from hullproof.cases.importing.polylines import Stroke, bounds, joined, turn
from hullproof.fem.arrays import Array

CORNER = np.radians(25.0)
_NEAR = 0.04  # of the shell's girth: the turn of the bilge moves this far to the end of a stroke
_NEAR_BREAK = 0.15  # and this far to the end of a panel
_ROLE_WORDS = {
    "bulkhead": "longitudinal-bulkhead",
    "girder": "girder",
    "inner-bottom": "inner-bottom",
    "tank-top": "inner-bottom",
    "bulwark": "bulwark",
    "topside": "side",
    **{role: role for role in ("deck", "bilge", "bottom", "side", "keel")},
}


@dataclass(frozen=True, eq=False)
class Run:
    """The line of one panel. The inside of the hull is on its left."""

    strokes: tuple[Stroke, ...]
    role: str
    name: str = ""
    shell: bool = True

    @property
    def line(self) -> Stroke:
        return joined(self.strokes)


def slug(text: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", text.lower()))


def named_role(layer: str) -> str | None:
    return next(
        (role for word, role in _ROLE_WORDS.items() if re.search(rf"\b{word}s?\b", slug(layer))),
        None,
    )


def _label(stroke: Stroke, labelled: bool) -> str:
    return slug(stroke.layer) if labelled and named_role(stroke.layer) else ""


def _breaks(strokes: Sequence[Stroke], stops: Array, labelled: bool) -> set[int]:
    """The strokes with which a new panel starts."""
    return {
        number
        for number, (before, after) in enumerate(pairwise(strokes), 1)
        if abs(turn(before.heading(last=True), after.heading())) > CORNER
        or _label(before, labelled) != _label(after, labelled)
        or (np.abs(stops - after.points[0]).max(axis=1) < 1).any()
    }


def _cut(
    strokes: list[Stroke], breaks: set[int], girth: float
) -> tuple[list[Stroke], set[int], int]:
    """With a panel's end at or near this girth; and the number of strokes before it."""
    ends = np.cumsum([0, *(stroke.length for stroke in strokes)])
    for choices, reach in ((sorted(breaks), _NEAR_BREAK), (list(range(len(ends))), _NEAR)):
        nearest = min(choices, key=lambda n: abs(ends[n] - girth), default=None)
        # Only the middle of a curve is so vague a place that a corner well away from it is the better one.
        vague = np.abs(ends - girth).min() > 1e-6 or reach == _NEAR
        if nearest is not None and abs(ends[nearest] - girth) <= (
            reach * ends[-1] if vague else 1e-6
        ):
            return strokes, breaks | {nearest}, nearest
    at = int(np.searchsorted(ends, girth)) - 1
    share = (girth - ends[at]) / strokes[at].length
    parted = [
        *strokes[:at],
        strokes[at].part(0, share),
        strokes[at].part(share, 1),
        *strokes[at + 1 :],
    ]
    return parted, {n + (n > at) for n in breaks} | {at + 1}, at + 1


def _zones(strokes: Sequence[Stroke], breaks: set[int]) -> tuple[float, float]:
    """The girths of the turn of the bilge and of the deck's edge."""
    line = joined(strokes)
    y, z = line.points.T
    outermost = int(np.argmax(y > y.max() - 1e-6))
    steps = np.diff(line.points, axis=0)
    # The deck begins at the first stretch inboard that is more than a rail's or a ledge's width.
    inboard = (-steps[:, 0] > np.abs(steps[:, 1])) & (np.arange(len(steps)) >= outermost)
    firsts = np.flatnonzero(inboard & ~np.roll(inboard, 1))
    lasts = [first + int(np.argmin(np.append(inboard[first:], False))) for first in firsts]
    wide = [
        a
        for a, b in zip(firsts, lasts, strict=True)
        if y[a] - y[b] > 0.04 * y.max() or b == len(steps)
    ]
    sheer = int(wide[0]) if wide else len(y) - 1
    bilge = float(line.girths[np.argmax((y - z)[: sheer + 1])])
    if bilge < 0.1 * line.girths[sheer]:  # a deep vee, steeper than 45° from the keel on
        corners = [
            g
            for n in sorted(breaks)
            if (g := sum(s.length for s in strokes[:n])) < line.girths[sheer] - 1
        ]
        bilge = corners[0] if corners else 0.5 * line.girths[sheer]
    return bilge, float(line.girths[sheer])


def _bilge_strake(
    strokes: Sequence[Stroke], breaks: set[int], bilge: float, sheer: float, ship: bool
) -> int | None:
    """The stroke between two chines that slopes at about 45°, or on a ship the arc between bottom and side."""
    ends = np.cumsum([0, *(stroke.length for stroke in strokes)])
    for number, stroke in enumerate(strokes):
        across, up = stroke.points[-1] - stroke.points[0]
        there = (
            number > 0
            and ends[number] - 1 <= bilge <= ends[number + 1] + 1
            and ends[number + 1] < sheer - 1
        )
        rounded = (
            ship
            and not stroke.free
            and abs(turn(stroke.heading(), stroke.heading(last=True))) > CORNER
        )
        if (
            there
            and abs(np.arctan2(up, across) - np.pi / 4) < 0.35
            and (rounded or {number, number + 1} <= breaks)
        ):
            return number
    return None


def _shell(network: Network, stops: Array, labelled: bool, ship: bool) -> Iterator[Run]:
    strokes = network.shell
    breaks = _breaks(strokes, stops, labelled)
    bilge, sheer = _zones(strokes, breaks)
    turning = _bilge_strake(strokes, breaks, bilge, sheer, ship)
    if not all(_label(stroke, labelled) for stroke in strokes):
        if turning is not None:
            breaks |= {turning, turning + 1}
        else:
            strokes, breaks, before = _cut(strokes, breaks, bilge)
            bilge = sum(stroke.length for stroke in strokes[:before])
        if sheer < sum(stroke.length for stroke in strokes) - 1:
            strokes, breaks, before = _cut(strokes, breaks, sheer)
            sheer = sum(stroke.length for stroke in strokes[:before])
    for first, last in pairwise(sorted(breaks | {0, len(strokes)})):
        middle = (
            sum(s.length for s in strokes[:first]) + sum(s.length for s in strokes[:last])
        ) / 2
        name = _label(strokes[first], labelled)
        usual = (
            "bilge"
            if first == turning
            else "bottom"
            if middle < bilge
            else "side"
            if middle < sheer
            else "deck"
        )
        role = named_role(name) or usual
        yield Run(tuple(strokes[first:last]), role, name)


def inner_role(strokes: Sequence[Stroke], shell: Sequence[Stroke]) -> str:
    """Of plating inside the shell, by how it lies."""
    (_, low), (_, high) = bounds(shell)
    start, end = strokes[0].points[0], strokes[-1].points[-1]
    (across, up), top = np.abs(end - start), max(start[1], end[1]) - low
    if across > up:
        return "deck" if top > 0.35 * (high - low) else "inner-bottom"
    return (
        "longitudinal-bulkhead"
        if top > 0.5 * (high - low) and up > 0.3 * (high - low)
        else "girder"
    )


def _inner(
    strokes: list[Stroke], shell: list[Stroke], stops: Array, labelled: bool
) -> Iterator[Run]:
    for first, last in pairwise(sorted(_breaks(strokes, stops, labelled) | {0, len(strokes)})):
        part, name = strokes[first:last], _label(strokes[first], labelled)
        across, up = part[-1].points[-1] - part[0].points[0]
        # Decks run inboard, so that their inside is below; the rest runs upward.
        if (across > 0) if abs(across) > abs(up) else (up < 0):
            part = [stroke.reversed() for stroke in reversed(part)]
        role = named_role(name) or inner_role(part, shell)
        yield Run(tuple(part), role, name or "centre" * on_centreline(part[0]), shell=False)


def part_section(network: Network, corners: Sequence[Array], *, ship: bool) -> list[Run]:
    """The panels, the shell's first. It is also parted at `corners`."""
    strokes = [*network.shell, *(stroke for run in network.inner for stroke in run)]
    labelled = len({stroke.layer for stroke in strokes}) > 1
    stops = np.reshape(
        [*corners, *(p for run in network.inner for p in (run[0].points[0], run[-1].points[-1]))],
        (-1, 2),
    )
    runs = list(_shell(network, stops, labelled, ship))
    for strokes in network.inner:
        runs += _inner(strokes, network.shell, stops, labelled)
    decks = [run.strokes[0].points[0] for run in runs if run.role == "deck" and not run.shell]
    shell = [run for run in runs if run.shell]
    edges = [
        n
        for n, run in enumerate(shell)
        if any((run.strokes[0].points[0] == edge).all() for edge in decks)
    ]
    if (
        edges and shell[-1].strokes[-1].points[-1, 0] > 0
    ):  # the shell runs on above its top deck, to a free edge
        runs[edges[-1] : len(shell)] = [
            run if run.name else replace(run, role="bulwark") for run in shell[edges[-1] :]
        ]
    names = unique([run.name or run.role.removeprefix("longitudinal-") for run in runs])
    return [replace(run, name=name) for run, name in zip(runs, names, strict=True)]


def unique(names: Sequence[str]) -> list[str]:
    """The second `side` becomes `side-2`."""
    taken, counts, result = set(names), Counter[str](), []
    for name in names:
        counts[name] += 1
        while counts[name] > 1 and f"{name}-{counts[name]}" in taken:
            counts[name] += 1
        result.append(name if counts[name] == 1 else f"{name}-{counts[name]}")
    return result


def name_ends(runs: Sequence[Run], known: Mapping[str, Array]) -> list[tuple[str, str]]:
    """The names of each panel's two ends: those of `known` points in the same place, or else the usual ones."""
    shell = [run for run in runs if run.shell]
    usual = [(shell[0].strokes[0].points[0], "keel")]
    for before, after in pairwise(shell):
        sharp = (
            abs(turn(before.strokes[-1].heading(last=True), after.strokes[0].heading()))
            > CORNER / 5
        )
        name = "knuckle" if sharp else "seam"
        if before.role != after.role and after.role in ("deck", "bulwark"):
            name = "sheer"
        elif before.role != "side" and after.role == "side":
            name = "chine" if sharp else "bilge"
        usual.append((after.strokes[0].points[0], name))
    tip = shell[-1].strokes[-1].points[-1]
    usual.append(
        (
            tip,
            "crown"
            if tip[0] == 0
            else {"deck": "coaming", "bulwark": "rail"}.get(shell[-1].role, "sheer"),
        )
    )
    for run in runs[len(shell) :]:
        ends = (run.strokes[0].points[0], run.strokes[-1].points[-1])
        words = ("edge", "end") if run.role in ("deck", "inner-bottom") else ("foot", "head")
        names_here = [
            f"{run.name}-{word}".replace("deck-end", "crown" if ends[1][0] == 0 else "deck-end")
            for word in words
        ]
        usual += zip(ends, names_here, strict=True)
    places: dict[tuple[float, ...], tuple[bool, str]] = {}
    for point, name in usual:
        own = next((key for key, place in known.items() if np.abs(place - point).max() < 1), None)
        places.setdefault(tuple(point.round(3)), (own is None, own or name))
    order = sorted(
        places, key=lambda place: places[place][0]
    )  # a known name is never the one that gets a number
    names = dict(zip(order, unique([places[place][1] for place in order]), strict=True))
    return [
        (
            names[tuple(r.strokes[0].points[0].round(3))],
            names[tuple(r.strokes[-1].points[-1].round(3))],
        )
        for r in runs
    ]
