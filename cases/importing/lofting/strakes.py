"""Make a panel of each strake between two seams, and of the deck.

A panel has the same points in every section. It is straight between them, or else an arc or a
spline through them. They stand at the same shares of its girth all along, so that they run fair.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from hullproof.cases.importing.curve_fitting import PanelFit, spline_shares
from hullproof.cases.importing.lofting.seams import ShellSeam, find_seams
from hullproof.cases.importing.lofting.shells import HalfSection, parted
from hullproof.cases.importing.names import unique
from hullproof.cases.importing.network import Network
from hullproof.cases.importing.panel_splitting import PanelLine, split_into_panels
from hullproof.cases.importing.point_names import known_name
from hullproof.cases.importing.polylines import (
    SAME_PLACE,
    Polyline,
    arc,
    bulge_through,
    farthest_distance,
    joined,
    turn,
)
from hullproof.fem.arrays import Array, Indices

_MOST_POINTS = 12  # of one curve
_NO_WIDTH = 3.0  # mm: a strake that is narrower has run out
_NEAR_A_SEAM = 0.1  # of the girth: where a bottom would end this near to a seam, it ends on that
_BILGE_REACH = 0.1  # of the girth, to each side of the turn of the bilge
_TIGHT_BILGE = np.radians(60)  # a bilge that turns this far within that reach is followed
_SAMPLES = 60  # along a line, to measure a fit
_DECIMALS = 1  # in mm


@dataclass(frozen=True, eq=False)
class LoftedPanel:
    """One panel of the hull.

    Attributes:
        points: (sections, n, 2) y and z. They are NaN in a section that lacks the panel.
        curve: "arc" or "spline"; or None if it is straight from point to point.
        error: the greatest distance of a section's line from it.
    """

    name: str
    role: str
    point_names: tuple[str, ...]
    points: Array
    curve: str | None
    error: float

    @property
    def present(self) -> Indices:
        """The numbers of the sections that have it."""
        return np.flatnonzero(np.isfinite(self.points[:, 0, 0]))

    @property
    def widths(self) -> Array:
        """(sections,) its girth along the chords between its points."""
        return np.linalg.norm(np.diff(self.points, axis=1), axis=2).sum(axis=1)


def line_through(points: Array, curve: str | None) -> Polyline:
    """Return the line of a panel in one section, from its (n, 2) points."""
    if curve is None or not np.diff(points, axis=0).any(axis=1).all():
        return Polyline(points)
    if curve == "arc":
        return arc(points[0], points[-1], bulge_through(*points))
    return PanelFit(points[None], bulges=None).line(0)


def shell_strakes(
    sections: Sequence[HalfSection], tolerance: float, *, round_bilge: bool
) -> list[LoftedPanel]:
    """Return the panels from keel to sheer. Their roles are those in the largest section.

    Args:
        round_bilge: an arc between the bottom and the side is a panel of its own.
    """
    widest = int(np.argmax([section.half_breadth * section.depth for section in sections]))
    middle = sections[widest]
    seams = find_seams(sections, widest)
    corners = [_point_on(middle, seam.girths[widest]) for seam in seams if seam.is_corner]
    panels = split_into_panels(Network(middle.shell, [], []), corners, round_bilge=round_bilge)
    ends = np.cumsum([panel.line.length for panel in panels])
    for (below, above), girth in zip(pairwise(panels), ends, strict=False):
        if below.role != above.role:
            seams = _with_seam_near(seams, girth, sections, widest)
    seams = _closed_up(seams)

    def panel_between(lower: ShellSeam, upper: ShellSeam) -> PanelLine:
        girth = (lower.girths[widest] + upper.girths[widest]) / 2
        return panels[min(int(np.searchsorted(ends, girth)), len(panels) - 1)]

    likes = [panel_between(lower, upper) for lower, upper in pairwise(seams)]
    names = _seam_names(seams, [like.role for like in likes])
    strakes: list[LoftedPanel] = []
    for number, like in enumerate(likes):
        lower, upper = seams[number : number + 2]
        lines = [
            _between(section, start, end)
            for section, start, end in zip(sections, lower.girths, upper.girths, strict=True)
        ]
        strake = _fitted(like.name, like.role, names[number : number + 2], lines, tolerance)
        if strakes and not lower.is_corner and _are_one_panel(strakes[-1], strake):
            strake = _as_one(strakes.pop(), strake)
        strakes.append(strake)
    return strakes


def _point_on(section: HalfSection, girth: float) -> Array:
    return section.line.at(girth / max(section.line.length, SAME_PLACE))


def _between(section: HalfSection, start: float, end: float) -> Polyline:
    ends = [_point_on(section, girth) for girth in (start, end)]
    _, above = parted(section.shell, start)
    own, _ = parted(above, end - start)
    return joined(own).stretched_to(*ends) if own and end > start else Polyline(np.array(ends))


def _with_seam_near(
    seams: list[ShellSeam], girth: float, sections: Sequence[HalfSection], widest: int
) -> list[ShellSeam]:
    """Return the seams with one at about this girth of the largest section, for a change of role.

    A new one follows the turn of the bilge where that is tight. Elsewhere it keeps its share of
    the girth between its neighbours.
    """
    here = np.array([seam.girths[widest] for seam in seams])
    if np.abs(here[1:-1] - girth).min(initial=np.inf) < _NEAR_A_SEAM * here[-1]:
        return seams
    above = int(np.searchsorted(here, girth))
    lower = seams[above - 1].girths
    width = seams[above].girths - lower
    turns = np.array([_tight_turn(section) for section in sections])
    is_followed = (lower < turns) & (turns < lower + width)
    if not abs(turns[widest] - girth) < _NEAR_A_SEAM * here[-1]:
        is_followed[:] = False
    turns[widest] = girth
    is_followed[widest] = True
    x = np.array([section.x for section in sections])
    shares = (turns - lower)[is_followed] / width[is_followed]
    seam = ShellSeam(lower + width * np.interp(x, x[is_followed], shares))
    return [*seams[:above], seam, *seams[above:]]


def _tight_turn(section: HalfSection) -> float:
    """Return the girth at which a tight bilge passes 45°, or NaN if the section has none."""
    line = section.line
    if section.is_stem:
        return np.nan
    girth = line.girths[np.argmax(line.y - line.z)]
    around = girth / line.length + _BILGE_REACH * np.array([-1.1, -1, 1, 1.1])
    below, _, above = np.diff(line.at(around), axis=0)
    return float(girth) if turn(below, above) > _TIGHT_BILGE else np.nan


def _closed_up(seams: list[ShellSeam]) -> list[ShellSeam]:
    """Return the seams, each moved onto its neighbour wherever it only just misses that."""
    girths = np.array([seam.girths for seam in seams])
    for number in range(1, len(seams) - 1):
        for neighbour in (girths[-1], girths[number - 1]):
            is_near = np.abs(girths[number] - neighbour) < _NO_WIDTH
            girths[number, is_near] = neighbour[is_near]
    return [replace(seam, girths=own) for seam, own in zip(seams, girths, strict=True)]


def _seam_names(seams: Sequence[ShellSeam], roles: Sequence[str]) -> list[str]:
    """Return the name of each seam: the source's, or else the usual one."""
    usual = []
    for seam, (below, above) in zip(seams[1:], pairwise(roles), strict=False):
        if below != above and above == "side":
            usual.append("chine" if seam.is_sharp else "bilge")
        else:
            usual.append("knuckle" if seam.is_sharp else "seam")
    names = [seam.name or name for seam, name in zip(seams, ["", *usual, ""], strict=True)]
    return unique(names, favoured=[bool(seam.name) for seam in seams])


def _are_one_panel(lower: LoftedPanel, upper: LoftedPanel) -> bool:
    return lower.role == upper.role and lower.curve is None and upper.curve is None


def _as_one(lower: LoftedPanel, upper: LoftedPanel) -> LoftedPanel:
    return replace(
        lower,
        point_names=(*lower.point_names, *upper.point_names[1:]),
        points=np.concatenate([lower.points, upper.points[:, 1:]], axis=1),
        error=max(lower.error, upper.error),
    )


def deck_strakes(
    sections: Sequence[HalfSection], sheer: str, tolerance: float
) -> list[LoftedPanel]:
    """Return a panel for each run of sections that have a deck. A stem ends the run beside it."""
    lines = [joined(section.deck) if section.deck else None for section in sections]
    for end, beside in ((0, 1), (-1, -2)):
        if sections[end].is_stem and sections[beside].deck:
            lines[end] = Polyline(np.array([sections[end].sheer] * 2))
    strakes = []
    for has_deck, run in groupby(range(len(lines)), key=lambda number: lines[number] is not None):
        numbers = list(run)
        if not has_deck or len(numbers) < 2:
            continue
        decked = [sections[number] for number in numbers if sections[number].deck]
        inner_ends = np.array([section.deck[-1].end for section in decked])
        usual = "coaming" if inner_ends[:, 0].any() else "crown"
        names = [sheer, known_name(inner_ends[0], decked[0].named) or usual]
        strake = _fitted("deck", "deck", names, [lines[n] for n in numbers], tolerance)  # type: ignore[misc]
        points = np.full((len(lines), *strake.points.shape[1:]), np.nan)
        points[numbers] = strake.points
        strakes.append(replace(strake, points=points))
    return strakes


def _ways_to_fit(lines: Sequence[Polyline]) -> Iterator[tuple[str | None, Array]]:
    """Yield each kind of curve with the shares of the girth at its points, the simplest first."""
    yield None, np.array([0.0, 1.0])
    yield "arc", np.array([0.0, 0.5, 1.0])
    all_shares = list(spline_shares(lines, _MOST_POINTS))
    for shares in all_shares:
        yield "spline", shares
    yield None, all_shares[-1]


def _fitted(
    name: str, role: str, ends: Sequence[str], lines: Sequence[Polyline], tolerance: float
) -> LoftedPanel:
    """Return the simplest panel within the tolerance of its lines, or else the nearest.

    Its points between the two `ends` have no names yet.
    """
    wide = [number for number, line in enumerate(lines) if line.length >= _NO_WIDTH]
    samples = [lines[number].samples(_SAMPLES) for number in wide]
    fits = []
    for curve, shares in _ways_to_fit([lines[number] for number in wide]):
        points = np.array([line.at(shares) for line in lines]).round(_DECIMALS) + 0.0
        points[..., 0] *= points[..., 0] >= SAME_PLACE
        fitted = [line_through(points[number], curve) for number in wide]
        if min((line.y.min() for line in fitted), default=0) < -SAME_PLACE / 100:
            continue
        error = max(map(farthest_distance, samples, fitted), default=0.0)
        names = (ends[0], *[""] * (len(shares) - 2), ends[1])
        fits.append(LoftedPanel(name, role, names, points + 0.0, curve, error))
        if error <= tolerance:
            break
    return min(fits, key=lambda fit: fit.error)
