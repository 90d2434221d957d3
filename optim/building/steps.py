"""Small steps at the bulkheads of a whole hull, in what runs on through them.

A deep girder that meets a shallow one hands its load to the bulkhead's plating, and so makes a hard
spot. A thick plate that meets a thin one does likewise. Where a core ends it is ramped down, so a
sandwich is not compared with a single skin.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from hullproof.cases.checks import ROUNDING, Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Kind, in_hull
from hullproof.cases.materials.scantlings import Plating, Stiffening
from hullproof.optim.building.terms import BuildConstraint, BuildTerm, Labeller, Sieve

_RUNS_ON: tuple[Kind, ...] = ("plating", "longitudinals", "girder")


class _Gauge(NamedTuple):
    """The thickness of plating, or the depth of a stiffener."""

    size: float
    is_cored: bool = False


def _depth(profile: Stiffening) -> _Gauge:
    return _Gauge(profile.height)


def _thickness(plating: Plating) -> _Gauge:
    return _Gauge(plating.thickness, bool(plating.core))


_BY_DEPTH = Labeller(_depth, "sizes")
_BY_THICKNESS = Labeller(_thickness, "plies")


def _gauge(group: Group) -> _Gauge:
    return _depth(group.profile) if group.is_stiffening else _thickness(group.plating)


def _is_above(floors: Mapping[bool, float], _: Group, gauge: _Gauge) -> bool:
    return gauge.size * (1 + ROUNDING) >= floors.get(gauge.is_cored, 0.0)


def _has_id(name: str, group: Group) -> bool:
    return group.id == name


def no_thinner(plating: Group) -> Sieve:
    """Return what keeps a group of plating at least as thick as it is."""
    size, is_cored = _gauge(plating)
    return Sieve(_BY_THICKNESS, partial(_has_id, plating.id), partial(_is_above, {is_cored: size}))


@dataclass(frozen=True)
class SmallSteps(BuildConstraint):
    """Plating, longitudinals and girders change at a bulkhead by this `ratio` at most."""

    term: BuildTerm
    ratio: float

    def _bound(self, part: Layout) -> dict[str, Group]:
        name = part.compartment.name
        running = (group for group in part.of_kind(*_RUNS_ON) if group.present)
        return {g.id: g for g in running if in_hull(name, g.id) not in self.term.exempt}

    def _floors(self, layout: Layout, index: int, reach: int) -> dict[Group, dict[bool, float]]:
        """Return the least sizes in one compartment, with a core and without.

        They follow from so many compartments to each side.
        """
        parts = [self._bound(part) for part in layout.parts]
        floors: dict[Group, dict[bool, float]] = {}
        for name, group in parts[index].items():
            for onward in (parts[:index][::-1], parts[index + 1 :]):
                run = takewhile(bool, (part.get(name) for part in onward[:reach]))
                gauges = [_gauge(other) for other in run if other]
                for steps, (size, is_cored) in enumerate(gauges, start=1):
                    if is_cored != gauges[0].is_cored:
                        break
                    least = floors.setdefault(group, {})
                    least[is_cored] = max(least.get(is_cored, 0.0), size / self.ratio**steps)
        return floors

    def checks(self, layout: Layout) -> Iterator[Check]:
        for index, part in enumerate(layout.parts):
            for group, floors in self._floors(layout, index, reach=1).items():
                size, is_cored = _gauge(group)
                if is_cored in floors:
                    measure = "depth" if group.is_stiffening else "thickness"
                    what = f"{measure}, beside that beyond the bulkhead"
                    member = in_hull(part.compartment.name, group.id)
                    yield self.term.check(member, what, floors[is_cored], size, "mm")

    def sieves(self, layout: Layout, index: int) -> Iterator[Sieve]:
        """Yield what keeps one compartment's groups up to the others', by their ids in it."""
        for group, floors in self._floors(layout, index, reach=len(layout.parts)).items():
            labeller = _BY_DEPTH if group.is_stiffening else _BY_THICKNESS
            yield Sieve(labeller, partial(_has_id, group.id), partial(_is_above, floors))
