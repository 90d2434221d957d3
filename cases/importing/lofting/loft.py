"""A whole hull's panels at as few stations as follow its lines, and their tables in a case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hullproof.cases.files.hull_schema import MOST_STATIONS
from hullproof.cases.importing.lofting.shells import HalfSection
from hullproof.cases.importing.lofting.strakes import (
    LoftedPanel,
    deck_strakes,
    line_through,
    shell_strakes,
)
from hullproof.cases.importing.names import unique
from hullproof.cases.importing.polylines import SAME_PLACE, Polyline
from hullproof.fem.arrays import Array, Indices

Data = dict[str, Any]

_ACROSS = 0.35  # of the tolerance, for the fit of each section; the rest is for along the hull
_FEW_STATIONS = 15  # of no more, one is left out only if it lies in line with its neighbours
_IN_LINE = 0.2  # mm
_AT_A_BULKHEAD = 0.5  # what a station counts as there, where the plating has an edge anyway
_DECIMALS = 1  # in mm


@dataclass(frozen=True, eq=False)
class HullLoft:
    """The panels of a hull.

    Attributes:
        sections: all that were read. Each strake has points in every one.
        kept: the numbers of those that are the case's stations.
        error: no section that was read lies farther than this from the panels.
    """

    sections: Sequence[HalfSection]
    strakes: Sequence[LoftedPanel]
    kept: Indices
    error: float

    @property
    def x(self) -> Array:
        """The place of each station."""
        return np.array([self.sections[number].x for number in self.kept]).round(_DECIMALS) + 0.0

    @property
    def shell(self) -> list[LoftedPanel]:
        """The panels from keel to sheer."""
        return [strake for strake in self.strakes if strake.role != "deck"]

    def line_at(self, strake: LoftedPanel, x: float) -> Polyline | None:
        """Return a panel's line at any x as the case has it, or None if it is not there."""
        has_it = np.isin(self.kept, strake.present)
        along = self.x[has_it]
        if not along[0] <= x <= along[-1]:
            return None
        columns = strake.points[self.kept[has_it]].reshape(len(along), -1).T
        points = np.array([np.interp(x, along, column) for column in columns])
        return line_through(points.reshape(-1, 2), strake.curve)

    def shell_at(self, x: float) -> Array:
        """Return (n, 2) points from keel to sheer, at any x of the hull."""
        lines = (self.line_at(strake, x) for strake in self.shell)
        return np.vstack([line.points for line in lines if line])

    def stations(self) -> list[Data]:
        """Return `hull.stations`."""
        tables = []
        for x, number in zip(self.x.tolist(), self.kept, strict=True):
            points: Data = {}
            for strake in self.strakes:
                if number in strake.present:
                    own = zip(strake.point_names, strake.points[number].tolist(), strict=True)
                    points |= {name: point for name, point in own if name not in points}
            tables.append({"x_mm": x, "points": points})
        return tables

    def panels(self) -> dict[str, Data]:
        """Return the keys of each panel that say where it lies."""
        tables = {}
        for strake in self.strakes:
            table: Data = {"role": strake.role, "points": list(strake.point_names)}
            if strake.curve:
                table["curve"] = strake.curve
            if len(strake.present) < len(self.sections):
                table["x_mm"] = self.x[np.isin(self.kept, strake.present)][[0, -1]].tolist()
            tables[strake.name] = table
        return tables


def loft_hull(
    sections: Sequence[HalfSection],
    tolerance: float,
    bulkheads: Sequence[float],
    *,
    round_bilge: bool,
) -> HullLoft:
    """Return the panels that follow these sections within a tolerance, as far as they can."""
    shell = shell_strakes(sections, _ACROSS * tolerance, round_bilge=round_bilge)
    decks = deck_strakes(sections, shell[-1].point_names[-1], _ACROSS * tolerance)
    strakes = _named([*shell, *decks])
    across = max(strake.error for strake in strakes)
    x = np.array([section.x for section in sections])
    allowed = tolerance - min(across, _ACROSS * tolerance)
    if len(x) <= _FEW_STATIONS:
        allowed = min(allowed, _IN_LINE)
    is_bulkhead = np.abs(np.subtract.outer(x, bulkheads)).min(axis=1, initial=np.inf) < SAME_PLACE
    costs = np.where(is_bulkhead, _AT_A_BULKHEAD, 1)
    kept, along = _fewest_stations(x, strakes, costs, allowed)
    while len(kept) > MOST_STATIONS:
        allowed *= 2
        kept, along = _fewest_stations(x, strakes, costs, allowed)
    return HullLoft(sections, strakes, kept, across + along)


def _named(strakes: Sequence[LoftedPanel]) -> list[LoftedPanel]:
    """Return the strakes, each with a name of its own, and its inner points named after it."""
    named = []
    taken = [point for strake in strakes for point in strake.point_names if point]
    for name, strake in zip(unique([each.name for each in strakes]), strakes, strict=True):
        points = []
        for number, point in enumerate(strake.point_names):
            taken.append(point or unique([*taken, f"{name}-p{number}"])[-1])
            points.append(taken[-1])
        named.append(replace(strake, name=name, point_names=tuple(points)))
    return named


def _required(strakes: Sequence[LoftedPanel]) -> set[int]:
    """Return the numbers of the sections at which a panel ends or runs out."""
    numbers = set()
    for strake in strakes:
        numbers |= {strake.present[0], strake.present[-1]}
        has_run_out = strake.widths < SAME_PLACE
        for before in np.flatnonzero(np.diff(has_run_out)):
            numbers.add(before if has_run_out[before] else before + 1)
    return numbers


def _straying(tracks: Array) -> float:
    """Return how far (sections, points, 3) tracks stray from the straight lines between their ends.

    A point that either end lacks is passed over.
    """
    chords = tracks[-1] - tracks[0]
    distances = np.linalg.norm(np.cross(tracks - tracks[0], chords), axis=2)
    return float(np.nanmax(distances / np.linalg.norm(chords, axis=1)))


def _fewest_stations(
    x: Array, strakes: Sequence[LoftedPanel], costs: Array, allowed: float
) -> tuple[Indices, float]:
    """Return the cheapest choice of sections that no point strays from by more than is allowed.

    With it comes the most that any does.
    """
    points = np.concatenate([strake.points for strake in strakes], axis=1)
    tracks = np.insert(points, 0, x[:, None], axis=2)
    required = _required(strakes)
    best = [(0.0, 0.0, [0])]  # for each section: the cost, the straying and the choice up to it
    for last in range(1, len(x)):
        ways: list[tuple[float, float, list[int]]] = []
        for first in reversed(range(last)):
            straying = _straying(tracks[first : last + 1])
            if straying > allowed and ways:
                break
            cost, worst, chosen = best[first]
            ways.append((cost + costs[last], max(worst, straying), [*chosen, last]))
            if first in required:
                break
        best.append(min(ways))
    _, worst, chosen = best[-1]
    return np.array(chosen), worst
