"""The ids of single members, as the layout numbers them."""

from collections.abc import Iterable

import numpy as np

from hullproof.cases.hull.layout import Group, Layout

_SINGULAR = {
    "pillars": "pillar",
    "floors": "floor",
    "stiffeners": "stiffener",
    "stringers": "stringer",
}


def member_ids(layout: Layout, group: Group, positions: Iterable[float]) -> list[str]:
    """Of the group's members at these positions."""
    if group.is_set:
        stem, places = (
            f"{group.panel}/{group.kind[:-1]}",
            [at for at, _ in layout.lines(group.panel, group.kind)],
        )
    elif group.kind in _SINGULAR:
        stem, places = f"{group.id.split('/')[0]}/{_SINGULAR[group.kind]}", list(group.positions)
    else:
        return [group.id + "/1" * (group.kind == "girder") for _ in positions]
    return [f"{stem}/{np.abs(np.subtract(places, at)).argmin() + 1}" for at in positions]
