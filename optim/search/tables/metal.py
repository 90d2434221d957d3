"""Small changes to metal members: how long a step is, what is next lighter, and new sets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Scantling, Stiffening, tabulate
from hullproof.optim.search.tables.steps import AXIAL_ALLOWANCE, NEW_DEPTH, Steps, change_of
from hullproof.optim.space.metal import plate_in, profile_in, takes_holes
from hullproof.optim.space.options import MemberOptions
from hullproof.optim.space.space import Space

_LIGHTER_PROFILES = 6  # that are tried as single moves
_LEAST_AREA = 0.85  # and the shares of the present area and height that they keep
_LEAST_HEIGHT = 0.9


def steps_to(options: MemberOptions, layout: Layout, group: Group) -> Steps:
    """Return the steps by a plate's thickness, or by a profile's height and area."""
    present = tabulate(group.scantling)
    if not group.is_stiffening:
        return Steps(change_of("thickness", options, present), ("thickness", "axial"))
    by_area = change_of("axial", options, present) / AXIAL_ALLOWANCE
    lengths = np.maximum(change_of("height", options, present), by_area)
    return Steps(lengths, ("height", "thickness", "axial"))


def smaller(space: Space, group: Group) -> Iterator[Scantling | None]:
    """Yield the next thinner plate, or a few profiles that are a little lighter."""
    present = group.scantling
    if isinstance(present, Profile):
        is_pillar = group.kind == "pillars"
        stock = space.stock.pipes if is_pillar else space.stock.profiles
        lighter = [
            profile
            for profile in stock(present.metal)
            if _LEAST_AREA * present.area < profile.area < present.area
            and profile.height >= _LEAST_HEIGHT * present.height
        ]
        yield from sorted(lighter, key=lambda profile: -profile.area)[:_LIGHTER_PROFILES]
    elif group.kind != "strip":
        plate = plate_in(present)
        thinner = [p for p in space.stock.plates(plate.metal) if p.thickness < plate.thickness]
        for next_down in thinner[-1:]:
            yield replace(group.bracket, plate=next_down) if group.kind == "brackets" else next_down


def deep_enough_for(space: Space, sets: Sequence[Group], deepest: Stiffening) -> Stiffening:
    """Return the lightest profile for new sets that is about deep enough to carry this one."""
    present = profile_in(sets[0].scantling)

    def merit(profile: Profile) -> tuple[float, float]:
        return round(abs(profile.height / deepest.height - NEW_DEPTH), 1), profile.area

    usable = (each for each in space.stock.profiles(present.metal) if takes_holes(each, sets))
    return min(usable, key=merit, default=present)
