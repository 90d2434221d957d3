"""Draw an imported whole hull: its panels over the sections that were read."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hullproof.app.jobs.importing.hull_tables import waterline_in
from hullproof.cases.hull.members import BULKHEADS, SET_KINDS
from hullproof.cases.importing.hull_design import places_of
from hullproof.cases.importing.lofting.loft import HullLoft
from hullproof.cases.importing.lofting.strakes import line_through
from hullproof.cases.importing.polylines import all_points
from hullproof.cases.tables import one_or_many
from hullproof.fem.arrays import Array

Data = Mapping[str, Any]

# The colours are Okabe and Ito's, which colour-blind readers can tell apart.
ROLE_COLOURS = {"bottom": "#0072B2", "side": "#009E73", "deck": "#E69F00", "bilge": "#56B4E9"}
OTHER_ROLE = "#CC79A7"
AS_READ = "#d4d4d4"
_BULKHEAD = "#D55E00"

_Y = 0
_Z = 1


class _Lines:
    """The points and the panels of a hull, as its raw tables have them."""

    def __init__(self, data: Data) -> None:
        self.panels = data["panels"]
        stations = data["hull"]["stations"]
        self.x = [station["x_mm"] for station in stations]
        rows: dict[str, list[list[float]]] = {}
        for station in stations:
            for name, point in station["points"].items():
                rows.setdefault(name, []).append([station["x_mm"], *point])
        self.tracks = {name: np.transpose(track) for name, track in rows.items()}

    def points_at(self, names: list[str], x: float) -> Array:
        """Return (names, 2) y and z."""
        tracks = (self.tracks[name] for name in names)
        return np.array(
            [[np.interp(x, along, y), np.interp(x, along, z)] for along, y, z in tracks]
        )

    def places_of(self, panel: Data) -> list[float]:
        """Return a panel's two ends, and the stations between them."""
        aft, forward = np.clip(panel.get("x_mm", [-np.inf, np.inf]), self.x[0], self.x[-1])
        return [aft, *(x for x in self.x if aft < x < forward), forward]

    def cuts(self) -> Iterator[tuple[float, str, Array]]:
        """Yield the x, the colour and the (n, 2) line of each panel at each of its stations."""
        for panel in self.panels.values():
            for x in self.places_of(panel):
                line = line_through(self.points_at(panel["points"], x), panel.get("curve"))
                yield x, ROLE_COLOURS.get(panel["role"], OTHER_ROLE), line.points


def draw_hull(axes: Mapping[Any, Axes], data: Data, loft: HullLoft | None) -> None:
    """Draw on the plots "profile", "half-breadths" and "stations"."""
    lines = _Lines(data)
    for name, axis in (("profile", _Z), ("half-breadths", _Y)):
        _draw_along(axes[name], lines, loft, axis)
        _draw_bulkheads(axes[name], data["hull"].get(BULKHEADS, {}), lines, axis)
    axes["profile"].set(ylabel="z, m", title="Profile. Grey is as read; dots are the stations")
    axes["half-breadths"].set(xlabel="x forward, m", ylabel="y, m", title="Half-breadths")
    _draw_stations(axes["stations"], lines, loft)
    if loft and (waterline := waterline_in(dict(data), loft)) is not None:
        for name in ("profile", "stations"):
            axes[name].axhline(waterline / 1000, color="grey", linewidth=0.8, linestyle="--")


def _draw_along(axes: Axes, lines: _Lines, loft: HullLoft | None, axis: int) -> None:
    """Draw each panel between its two edges, and name the edges."""
    for section in loft.sections if loft else ():
        values = all_points([*section.shell, *section.deck])[:, axis]
        ends = np.array([[section.x, values.min()], [section.x, values.max()]])
        axes.plot(*ends.T / 1000, color=AS_READ, linewidth=2, zorder=0)
    named: set[str] = set()
    for panel in lines.panels.values():
        names = [panel["points"][0], panel["points"][-1]]
        x = np.array(lines.places_of(panel))
        edges = np.array([lines.points_at(names, at)[:, axis] for at in x]).T / 1000
        colour = ROLE_COLOURS.get(panel["role"], OTHER_ROLE)
        axes.fill_between(x / 1000, *edges, color=colour, alpha=0.15, linewidth=0)
        for name, edge in zip(names, edges, strict=True):
            axes.plot(x / 1000, edge, "o-", color=colour, linewidth=1.2, markersize=2.5)
            if name not in named and (axis == _Z or edge.any()):
                at = len(named) % len(x[:-1])
                place = (x[at] / 1000, edge[at])
                axes.annotate(name, place, (3, 3), textcoords="offset points", style="italic")
                named.add(name)
    axes.set_aspect("equal", adjustable="datalim")


def _draw_bulkheads(axes: Axes, bulkheads: Data, lines: _Lines, axis: int) -> None:
    """Draw each bulkhead across the hull, and name it in the profile."""
    for name, table in bulkheads.items():
        for x in places_of({name: table}):
            there = [key for key, (along, *_) in lines.tracks.items() if along[0] <= x <= along[-1]]
            values = lines.points_at(there, x)[:, axis] / 1000
            ends = np.array([values.min(), values.max()])
            lean = np.tan(np.radians(table.get("rake_deg", 0))) * (axis == _Z)
            setbacks = lean * (ends[int(lean > 0)] - ends) * (1 if x == lines.x[0] else -1)
            axes.plot(x / 1000 + setbacks, ends, color=_BULKHEAD, linewidth=2)
            if axis == _Z:
                axes.annotate(
                    name,
                    (x / 1000, values.mean()),
                    (-7, 0),
                    textcoords="offset points",
                    rotation=90,
                    ha="center",
                    va="center",
                    color=_BULKHEAD,
                )


def _draw_stations(axes: Axes, lines: _Lines, loft: HullLoft | None) -> None:
    """Draw the body plan, with the stations forward of the widest on the right."""
    cuts = list(lines.cuts())
    widest_x, _, _ = max(cuts, key=lambda cut: cut[2][:, _Y].max())

    def plot(x: float, points: Array, **appearance: Any) -> None:
        side = 1 if x > widest_x else -1
        axes.plot(*(points * [side, 1] / 1000).T, **appearance)

    for section in (loft.sections[number] for number in loft.kept) if loft else ():
        plot(section.x, all_points([*section.shell, *section.deck]), color=AS_READ, linewidth=4)
    for x, colour, points in cuts:
        plot(x, points, color=colour, linewidth=1)
    axes.axvline(0, color="grey", linewidth=0.8, linestyle="-.")
    title = "Its stations: aft on the left, forward on the right"
    axes.set(xlabel="y, m", ylabel="z, m", title=title)
    axes.set_aspect("equal", adjustable="datalim")


def hull_members(data: Data) -> Iterator[str]:
    """Yield a line of text for each panel, set of stiffeners, girder and bulkhead."""
    for name, panel in data["panels"].items():
        yield f"{name}: {panel['plating']}"
        for kind in SET_KINDS:
            for members in one_or_many(panel.get(kind, [])):
                yield f"{name}/{kind}: {_members_in_words(members)}"
    for name, girder in data.get("girders", {}).items():
        yield f"{name}/girder: {_members_in_words(girder)}"
    for name, table in data["hull"].get(BULKHEADS, {}).items():
        members = (
            f", with {_members_in_words(table['stiffeners'])}" if "stiffeners" in table else ""
        )
        yield f"{BULKHEADS}/{name}: {table.get('plating', 'strakes')}{members}"


def _members_in_words(members: Data) -> str:
    profile = members.get("profile", "none")
    if isinstance(profile, Mapping):
        profile = f"hat {profile['height_mm']:g}x{profile['width_mm']:g} of {profile['plies']}"
    if "spacing_mm" in members:
        return f"{profile} at {members['spacing_mm']:g} mm"
    count = members.get("count") or len(members.get("at_mm", ()))
    return f"{count} × {profile}" if count else str(profile)
