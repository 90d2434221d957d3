"""The worst places of a load that may stand anywhere.

Its forces are tried across their panel, then along it at the girths that told, and then in ever
smaller steps round each place that told. A place tells if it is the worst for some kind of check in
some group. The mesh does not follow these forces, so one factorisation serves every place.

A fine mesh blunts the peak under a footprint that it does not follow. So there the verdict also has
a small footprint in the middle of each strip of plating, and its grid follows those places.
"""

from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from hullproof.app.analysis.method import AnalysisMethod
from hullproof.cases.basis import Basis
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.loads import DesignLoad
from hullproof.cases.working_loads import (
    Shift,
    WorkingLoad,
    clipped,
    likely_shifts,
    support_lines,
    widest_gap,
)
from hullproof.fem.arrays import Array
from hullproof.meshing.lines import middles
from hullproof.meshing.plan import Plan

_MAY_MATTER = 0.6  # of the limit, or of the load's highest utilisation if that is within it
_MOST_PLACES = 10  # that tell for a kind of check. The worst for each group is kept besides
_MOST_GIRTHS = 4  # at which the whole length is tried
_MOST_SEAS = 2  # with which places are tried. The places that tell are then tried with all
_FEW_BAYS = 6  # up to this many, each is tried at its quarters, and otherwise at its middle
_STEPS = ((1 / 8, 1 / 4), (1 / 16, 1 / 8))  # of the widest bay, and of the widest strip
_SMALL_FOOTPRINT = 4  # elements: a fine grid puts so many under a footprint that it follows
_ROUND_ABOUT = np.array([(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)])

# A load's place, and the number of the seaway that it joins.
_Trial = tuple[Shift, int]


def _parted(lines: Array, parts: int) -> Array:
    """Return the lines, and those that part each gap between them evenly."""
    count = len(lines)
    return np.interp(np.linspace(0, count - 1, parts * (count - 1) + 1), np.arange(count), lines)


@dataclass(eq=False)
class _Survey:
    """The search for one load. `worst` is by group and kind of check."""

    method: AnalysisMethod
    load: WorkingLoad
    worst: dict[tuple[str, str], tuple[float, _Trial]] = field(default_factory=dict)
    tried: set[_Trial] = field(default_factory=set)

    @property
    def layout(self) -> Layout:
        return self.method.layout

    def case(self, trial: _Trial) -> DesignLoad:
        shift, sea = trial
        return self.load.case_on(self.layout, shift, self.load.seas(self.method.basis.seaways)[sea])

    def attempt(self, shifts: list[Shift], seas: list[int], *, closely: bool) -> None:
        """Solve the load in each of these places with each of these seas, and keep the worst."""
        fresh = [trial for trial in product(shifts, seas) if trial not in self.tried]
        if not fresh:
            return
        self.tried.update(fresh)
        found = self.method.survey(tuple(map(self.case, fresh)), closely=closely)
        for key, (utilisation, case) in found.items():
            self.worst[key] = max(self.worst.get(key, (0.0, fresh[0])), (utilisation, fresh[case]))

    def telling(self) -> list[_Trial]:
        """Return the trials that tell, the worst first."""
        falling = sorted(self.worst.items(), key=lambda item: item[1], reverse=True)
        least = _MAY_MATTER * min(falling[0][1][0], 1.0)
        near = dict.fromkeys(trial for _, (used, trial) in falling if used >= least)
        by_group = {group: trial for (group, _), (_, trial) in reversed(falling)}
        return list(dict.fromkeys([*list(near)[:_MOST_PLACES], *by_group.values()]))

    def places(self) -> Array:
        """Return (places, 2) the shifts that tell, the worst first."""
        return np.array(list(dict.fromkeys(shift for shift, _ in self.telling())))

    def _scan(self, seas: list[int]) -> None:
        """Put each force on and between the supports: first across its panel, and then along."""
        load = self.load
        across = []
        along = []
        for force in load.forces:
            xs, girths = support_lines(self.layout, force.panel)
            aft, forward = widest_gap(xs)
            frame = forward if forward < xs[-1] else aft
            # Just beside a frame, a longitudinal hands it nearly the whole force.
            beside = frame + np.sign(aft + forward - 2 * frame) * force.size[0]
            stations = ((aft + forward) / 2, frame, beside)
            across += [
                np.subtract(at, (force.x, force.girth))
                for at in product(stations, _parted(girths, 2))
            ]
            along += (_parted(xs, 4 if len(xs) <= _FEW_BAYS + 1 else 2) - force.x).tolist()
        self.attempt(clipped(load, self.layout, np.array(across)), seas, closely=False)
        telling = list(dict.fromkeys(self.places()[:, 1].tolist()))[:_MOST_GIRTHS]
        shifts = np.array(list(product(along, telling)))
        self.attempt(clipped(load, self.layout, shifts), seas, closely=False)

    def _to_follow(self) -> set[_Trial]:
        """Return the plating's worst place, and mid-field ones in the first and the widest bay."""
        plan = Plan.of(self.method.basis)
        small = [f for f in self.load.forces if min(f.size) < _SMALL_FOOTPRINT * plan.size]
        if not (plan.is_fine and small):
            return set()
        force = max(small, key=lambda each: abs(each.inward) + np.abs(each.vector).sum())
        of_plating = [
            found for key, found in self.worst.items() if key[0] == plating_id(force.panel)
        ]
        _, (worst, sea) = max(of_plating or self.worst.values())
        xs, girths = support_lines(self.layout, force.panel)
        places = np.array(list(product((xs[1] / 2, np.mean(widest_gap(xs))), middles(girths))))
        shifts = clipped(self.load, self.layout, places - (force.x, force.girth))
        return {(shift, sea) for shift in (worst, *shifts)}

    def worst_cases(self) -> list[DesignLoad]:
        """Return the load cases that tell."""
        load = self.load
        layout = self.layout
        every_sea = list(range(len(load.seas(self.method.basis.seaways))))
        self.attempt(likely_shifts(load, layout), every_sea, closely=False)
        seas = list(dict.fromkeys(sea for _, sea in self.telling()))[:_MOST_SEAS]
        self._scan(seas)

        gaps = [np.ptp(widest_gap(lines)) for lines in support_lines(layout, load.forces[0].panel)]
        places = self.places()
        self.worst.clear()  # a closer mesh reads them afresh
        self.tried.clear()
        for step in _STEPS:
            around = places[:, None] + _ROUND_ABOUT * np.multiply(step, gaps)
            self.attempt(clipped(load, layout, around), seas, closely=True)
            places = self.places()
        self.attempt(clipped(load, layout, places), every_sea, closely=True)
        followed = self._to_follow()
        trials = sorted({*self.telling(), *followed})
        return [replace(self.case(trial), followed=trial in followed) for trial in trials]


def at_worst_places(method: AnalysisMethod) -> Basis:
    """Return the method's basis, with each load that roams at its worst places on the design."""
    basis = method.basis
    loads = [load for load in basis.loads if not load.roams]
    for load in basis.roaming:
        loads += _Survey(method, load).worst_cases()
    return replace(basis, loads=tuple(loads), roaming=())
