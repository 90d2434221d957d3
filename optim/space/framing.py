"""The frames of the search by blocks: families of sets that keep a count in common.

A panel keeps at least one frame if it has any, and gains none if it has none.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Mask
from hullproof.optim.space.clearance import fitting_stations
from hullproof.optim.space.counts import frames_stay_in_line
from hullproof.optim.space.spacing import Spacings

Bays = tuple[int, ...]  # the number of spaces that each family makes

MOST_COUNTS = 24  # that are tried for one set

_ALWAYS_TRIED = 2  # the nearest numbers of bays, however far away they are


class Framing:
    """The numbers of bays that the frames of one layout may make.

    Attributes:
        families: the sets in each, the sparsest family first.
        allowed: the numbers of bays that the case's ranges give.
    """

    def __init__(self, spacings: Spacings, is_free: Callable[[Group], bool]) -> None:
        layout = spacings.layout
        self._length = layout.length
        self._in_line = frames_stay_in_line(layout, spacings.settings.continuous_frames)
        stations = fitting_stations(layout)
        families = defaultdict(list)
        for group in layout.of_kind("frames"):
            if not is_free(group):
                stations += group.positions
            elif group.count:
                families[group.count, "" if self._in_line else group.panel].append(group.id)
        self.families = tuple(tuple(families[key]) for key in sorted(families))
        self.allowed = [count + 1 for count in spacings.counts("frames", layout.length) if count]
        if families and not self.allowed:  # no building constraint takes a panel's last frame
            self.allowed = [
                count + 1 for count in spacings.in_range("frames", layout.length) if count
            ]
        if families and not self.allowed:
            raise CaseError(
                "optimize.frames: a panel that has frames must keep at least one; "
                "take its set out of the file instead"
            )
        self._shares = np.array(stations) / layout.length
        self._in_file = self.bays_of(layout)
        self._panels = [{layout[name].panel for name in family} for family in self.families]

    def bays_of(self, layout: Layout) -> Bays:
        return tuple(layout[family[0]].count + 1 for family in self.families)

    def counts(self, bays: Bays) -> dict[str, int]:
        """Return the number of frames in each set."""
        counts: dict[str, int] = {}
        for family, spaces in zip(self.families, bays, strict=True):
            counts |= dict.fromkeys(family, spaces - 1)
        return counts

    def neighbours(self, bays: Bays, move_limit: float) -> list[Bays]:
        """Return the bays with one family changed by up to this factor.

        The others change by as little as keeps them in line.
        """
        neighbours = []
        for family, present in enumerate(bays):
            for rank, spaces in enumerate(self._nearest_first(family, present)):
                if rank < _ALWAYS_TRIED or 1 / move_limit <= spaces / present <= move_limit:
                    neighbours.append(self._completed(bays, family, spaces))
        return list(dict.fromkeys(filter(None, neighbours))) or [bays]

    def _nearest_first(self, family: int, present: int) -> list[int]:
        ranked = sorted(self.allowed, key=lambda spaces: abs(np.log(spaces / present)))
        return [spaces for spaces in ranked if self._fits({}, family, spaces)][:MOST_COUNTS]

    def _completed(self, bays: Bays, family: int, spaces: int) -> Bays | None:
        """Return the nearest bays in which one family has so many spaces, if any fit."""
        chosen = {family: spaces}
        for other, present in enumerate(bays):
            if other != family:
                fitting = [value for value in self.allowed if self._fits(chosen, other, value)]
                if not fitting:
                    return None
                chosen[other] = fitting[int(np.abs(np.subtract(fitting, present)).argmin())]
        return tuple(chosen[index] for index in range(len(bays)))

    def _stations_met(self, spaces: int) -> Mask:
        """Return which of the stations that the search cannot move lie at a frame."""
        in_bays = self._shares * spaces
        return np.abs(in_bays - np.round(in_bays)) * self._length / spaces < SMALLEST

    def _fits(self, chosen: Mapping[int, int], family: int, spaces: int) -> bool:
        """Return whether frames that are in line with others in the file, or between them, stay so.

        `chosen` has the spaces of the other families that are settled.
        """
        in_file = self._in_file
        left = self._stations_met(in_file[family]) & ~self._stations_met(spaces)
        if self._in_line and left.any():
            return False
        for other, other_spaces in chosen.items():
            share_a_panel = bool(self._panels[family] & self._panels[other])
            if not (self._in_line or share_a_panel):
                continue
            sparser, denser = sorted([(in_file[family], spaces), (in_file[other], other_spaces)])
            few_in_file, few = sparser
            many_in_file, many = denser
            were_in_line = many_in_file % few_in_file == 0
            if (were_in_line and many % few) or (share_a_panel and many <= few):
                return False
        return True
