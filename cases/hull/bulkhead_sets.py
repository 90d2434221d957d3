"""The groups of members on a bulkhead: where they stand, and how much there is of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from hullproof.cases.hull.bulkheads import BulkheadFraming, framed, framing_of, set_of
from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout, even_positions
from hullproof.cases.hull.members import Group, Kind, whole_count
from hullproof.cases.hull.spaces import FAR
from hullproof.cases.materials.scantlings import Stiffening

_CLEAR_OF_A_POST = 100.0  # mm: an evenly spaced stiffener that would be nearer is left out
_SHORTEST_EDGE = 100.0  # mm, of a free edge that may have a stringer


def even_places(bulkhead: Bulkhead, kind: Kind, count: int) -> list[float]:
    """Return y >= 0 of stiffeners over the whole breadth, or z of stringers over the depth."""
    _, bottom, breadth, top = Polygon(bulkhead.outline).bounds
    level = kind == "stringers"
    start, end = (bottom, top) if level else (-breadth, breadth)
    spread = [round(start + step, 6) + 0.0 for step in even_positions(count, end - start)]
    return [at for at in spread if level or at >= 0]


def post_places(bulkhead: Bulkhead) -> list[float]:
    return sorted({y for door in bulkhead.doors for y in door.y if y > 0})


def free_top(bulkhead: Bulkhead) -> float | None:
    """Return the height z of its top edge, if that is level and no deck lies on it."""
    top = Polygon(bulkhead.outline).bounds[3]
    along_it = shapely.box(0, top - 1e-6, FAR, FAR)
    free = framed(bulkhead, bulkhead.held, ()).unheld_edges.intersection(along_it)
    return top if free.length > _SHORTEST_EDGE else None


def set_at(
    bulkhead: Bulkhead, kind: Kind, places: Sequence[float], profile: Stiffening, at: str = ""
) -> Group:
    """Return members at these places, less any that a door leaves nothing of.

    `at` is `DOORS` for posts and sills.
    """
    name = {"stiffeners": "posts", "stringers": "sills"}[kind] if at else kind
    group = Group(
        id=f"{bulkhead.part}/{name}",
        kind=kind,
        scantling=profile,
        at=at,
        positions=tuple(places),
        evenly_spaced=not bulkhead.name,
        part=bulkhead.part,
    )
    return replace(group, amount=framed(bulkhead, bulkhead.held, ()).length_of(set_of(group)))


def even_set(bulkhead: Bulkhead, kind: Kind, count: int, profile: Stiffening) -> Group:
    """Return so many members over the whole bulkhead. Stiffeners give way to the posts of doors."""
    places = even_places(bulkhead, kind, count)
    posts = np.array(post_places(bulkhead) if kind == "stiffeners" else [])
    kept = [at for at in places if (np.abs(posts - at) >= _CLEAR_OF_A_POST).all()]
    group = set_at(bulkhead, kind, kept, profile)
    return replace(group, evenly_spaced=True, skipped=count - whole_count(group))


def _centre_of_set(framing: BulkheadFraming, group: Group) -> float:
    members = set_of(group)
    each = [(at, np.array(framing.stretches(members, at))) for at in group.positions]
    rows = [(at, *ends) for at, stretches in each for ends in stretches]
    position, start, end = np.transpose(rows)
    if members.level:
        return float(np.average(position, weights=end - start))
    return float(np.average((start + end) / 2, weights=(end - start) * (1 + (position > 0))))


def height_on_bulkhead(layout: Layout, group: Group) -> float:
    """Return the height z of the centre of gravity of a strake or a set."""
    framing = framing_of(layout, group.part)
    if group.kind != "strake":
        return _centre_of_set(framing, group)
    _, low, high = framing.bulkhead.strake(group.id)
    return float(framing.plate.intersection(shapely.box(0, low, FAR, high)).centroid.y)
