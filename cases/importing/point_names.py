"""Name the points at which panels end: keel, chine, sheer, crown and the like."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from hullproof.cases.importing.names import unique
from hullproof.cases.importing.panel_splitting import CORNER, PanelLine
from hullproof.cases.importing.polylines import same_place, turn_at_joint
from hullproof.fem.arrays import Array

KNUCKLE = CORNER / 5  # two panels that meet at less than this angle run on smoothly
_FREE_EDGE_NAMES = {"deck": "coaming", "bulwark": "rail"}  # by the role of the last panel

_Place = tuple[float, ...]


def known_name(point: Array, known: Mapping[str, Array]) -> str | None:
    """Return the name of the first known point in the same place, if there is one."""
    return next((name for name, place in known.items() if same_place(place, point)), None)


def name_ends(panels: Sequence[PanelLine], known: Mapping[str, Array]) -> list[tuple[str, str]]:
    """Return the names of each panel's start and end.

    An end has the name of the `known` point in the same place, or else the usual one.
    """
    shell = [panel for panel in panels if panel.on_shell]
    usual_names = list(_shell_points(shell))
    for panel in panels[len(shell) :]:
        usual_names += _inner_points(panel)

    places: list[_Place] = []
    names = []
    is_known = []
    for point, usual_name in usual_names:
        if _place_of(point) not in places:
            name = known_name(point, known)
            places.append(_place_of(point))
            names.append(name or usual_name)
            is_known.append(name is not None)
    name_at = dict(zip(places, unique(names, favoured=is_known), strict=True))
    return [(name_at[_place_of(panel.start)], name_at[_place_of(panel.end)]) for panel in panels]


def _place_of(point: Array) -> _Place:
    return tuple(point.round(3))


def _shell_points(shell: Sequence[PanelLine]) -> Iterator[tuple[Array, str]]:
    """Yield each end of the shell's panels with its usual name."""
    yield shell[0].start, "keel"
    for before, after in pairwise(shell):
        yield after.start, _seam_name(before, after)
    last = shell[-1]
    if last.end[0] == 0:
        yield last.end, "crown"
    else:
        yield last.end, _FREE_EDGE_NAMES.get(last.role, "sheer")


def _seam_name(before: PanelLine, after: PanelLine) -> str:
    """Return the usual name of the point between two panels of the shell."""
    is_sharp = abs(turn_at_joint(before.polylines[-1], after.polylines[0])) > KNUCKLE
    if before.role != after.role and after.role in ("deck", "bulwark"):
        return "sheer"
    if before.role != after.role and after.role == "side":
        return "chine" if is_sharp else "bilge"
    return "knuckle" if is_sharp else "seam"


def _inner_points(panel: PanelLine) -> Iterator[tuple[Array, str]]:
    """Yield both ends of a panel inside the shell, each with its usual name."""
    words = ("edge", "end") if panel.role in ("deck", "inner-bottom") else ("foot", "head")
    reaches_centreline = panel.end[0] == 0
    for point, word in zip((panel.start, panel.end), words, strict=True):
        name = f"{panel.name}-{word}"
        yield point, name.replace("deck-end", "crown") if reaches_centreline else name
