"""The places on a hull's bulkhead at which stress grows without limit as the mesh is refined.

A longitudinal or a girder is a line, and so hands its moment to one node, where the real one butts
on a patch as large as its section. So does the end of a span on the bulkhead itself. The plating is
read from the member's depth away; and from the averaging length, at the corner of a door or of a
free edge.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.reach import inside
from hullproof.fem.arrays import Array, Mask
from hullproof.meshing.bulkhead import BulkheadMesh


def _member_ends(layout: Layout, run: float) -> Iterator[tuple[float, float, float]]:
    """Yield y, z and the depth of each member that runs along the hull to one end."""
    for member in layout.stiffeners:
        group = layout[member.group]
        if member.kind != "frames" and inside([run * layout.length], layout.reach(group)):
            y, z = layout.section.panel(member.panel).place(run, member.position)
            yield y, z, group.profile.height


def spots_on(bulkhead: BulkheadMesh, aft: Layout | None, window: float) -> Array:
    """Return (spots, 3) y, z and the radius of each. `aft` is the compartment aft, if any."""
    framing = bulkhead.framing
    own = framing.bulkhead
    spots = list(_member_ends(bulkhead.layout, own.run))
    if aft and not own.is_forward:
        spots += _member_ends(aft, 1.0)
    for members in framing.sets:
        profile = bulkhead.layout[members.group].profile
        for span in framing.spans[members.group]:
            ends = (
                (end, span.position)
                for end in (span.start, span.end)
                if end > 0 or not members.level
            )
            spots += [(*(at if members.level else at[::-1]), profile.height) for at in ends]
    corners = shapely.get_coordinates(framing.unheld_edges)
    spots += [(y, z, 0.0) for y, z in corners[corners[:, 0] > 0]]
    found = np.reshape(spots, (-1, 3))
    found[:, 2] = np.maximum(found[:, 2], window)
    return found


def are_clear(spots: Array, places: Array) -> Mask:
    """Return which places (n, 2) lie outside every spot."""
    distances = np.linalg.norm(places[:, None] - spots[:, :2], axis=-1)
    return (distances >= spots[:, 2]).all(axis=1)
