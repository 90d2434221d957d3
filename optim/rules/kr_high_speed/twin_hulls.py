"""The load cases in which a catamaran's two hulls work against each other. Units: N and mm.

Each load goes into the bottom and the sides of the hulls as forces in the plane of the plating, so
it bends no plate. A module is given transverse bending and shear alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.loads import DesignLoad, Side, Traction
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_high_speed.particulars import Particulars

_LONGEST_SLICE = 1000.0  # mm
_FEWEST_SLICES = 16  # along a cross structure that is twisted
_LEVER_SCALE = 1000.0  # mm, which makes moments and forces alike in size
_SIDES: tuple[Side, ...] = (1, -1)
_BOTH_ALIKE: tuple[Side, ...] = (0,)
_SENSES = {"hulls pressed together": -1, "hulls prised apart": 1}
# DNV's combinations, as the rule's own annex is lost. They are shares of two loads.
_BENDING_AND_PITCH = ((1.0, 0.7), (0.7, 1.0))
_GIRDER_AND_TORSION = ((0.8, 0.6), (0.6, 0.8))


class TwinLoad(NamedTuple):
    """Shares of the rule's four loads, and the name of their case."""

    name: str
    bending: float = 0.0
    shear: float = 0.0
    pitch: float = 0.0
    torsion: float = 0.0
    moment: float = 0.0  # that the hull girder carries with them amidships, in kN.m


class _Slice(NamedTuple):
    """A length of one hull, as flat facets of its shell.

    Attributes:
        resultants: (facets, 3) of a unit force along each: across, upward, and about x.
    """

    x: Extent
    facets: list[tuple[str, Extent]]
    widths: Array
    resultants: Array
    centre: float  # the y of its shell's centroid

    def forces(self, upward: float, moment: float) -> Array:
        """Return (facets, 2) the least forces that give this force, and this moment about y = 0."""
        scaled = self.resultants / [1, 1, _LEVER_SCALE]
        weighted = scaled * self.widths[:, None]
        shares = np.linalg.lstsq(scaled.T @ weighted, [0, upward, moment / _LEVER_SCALE])[0]
        return np.asarray((weighted @ shares)[:, None] * self.resultants[:, :2])


def _slice_of(layout: Layout, x: Extent) -> _Slice:
    """Return a slice. One that lies in a module's neighbour has the section of the nearer end."""
    run = float(np.clip(np.mean(x) / layout.length, 0, 1))
    facets = []
    ends = []
    for panel in layout.section.panels:
        if panel.role in ("bottom", "side") and panel.exists_at(run):
            for girth in pairwise(panel.girths.tolist()):
                facets.append((panel.name, girth))
                ends.append(panel.place(run, np.array(girth)))
    start, end = np.swapaxes(ends, 0, 1)
    widths = np.linalg.norm(end - start, axis=1)
    along = (end - start) / np.maximum(widths, SMALLEST)[:, None]
    y, z = (start + end).T / 2
    resultants = np.column_stack([along, y * along[:, 1] - z * along[:, 0]])
    return _Slice(x, facets, widths, resultants, float(widths @ y / widths.sum()))


@dataclass(frozen=True, eq=False)
class TwinHulls:
    """The hulls beside the wet deck of one module or compartment."""

    craft: Particulars
    layout: Layout

    def _stretches(self) -> Iterator[Extent]:
        """Yield each length that is loaded: in a module, those of its neighbours too."""
        length = self.layout.length
        if self.craft.case.whole is None:
            yield from ((start, start + length) for start in (-length, 0.0, length))
            return
        for aft, forward in (self.craft.wet_deck_x - self.craft.compartment.x[0]).tolist():
            if 0 < (aft + forward) / 2 < length:
                middle = float(self.craft.wet_deck_x.mean()) - self.craft.compartment.x[0]
                yield from pairwise(np.unique(np.clip([aft, middle, forward], aft, forward)))

    @cached_property
    def _slices(self) -> list[_Slice]:
        longest = min(_LONGEST_SLICE, 1e3 * self.craft["L_w"] / _FEWEST_SLICES)
        if not (self.craft.case.whole or self.layout.section.lofted):
            longest = self.layout.length
        lines = (np.linspace(*x, ceil(np.ptp(x) / longest) + 1) for x in self._stretches())
        return [_slice_of(self.layout, x) for each in lines for x in pairwise(each.tolist())]

    def _on_a_slice(self, load: TwinLoad, own: _Slice) -> tuple[Array, Array]:
        """Return the forces that are alike on both hulls, and those that are opposite."""
        craft = self.craft
        length = 1e3 * craft["L_w"]
        share = float(np.ptp(own.x)) / length
        alike = own.forces(0.0, load.bending * 1e6 * craft["M_S"] * share)
        opposite = own.forces(load.shear * 1e3 * craft["Q_S"] * share, 0.0)
        if load.pitch or load.torsion:
            lever = np.mean(own.x) + craft.compartment.x[0] - craft.wet_deck_x.mean()
            upward = load.pitch * 12e6 * craft["M_P"] * share * lever / length**2
            twist = load.torsion * 1e6 * craft["M_T"] * share * np.sign(lever)
            opposite = opposite + own.forces(upward, upward * own.centre + twist)
        return alike, opposite

    def tractions(self, load: TwinLoad) -> tuple[Traction, ...]:
        """Return the forces of a case on both hulls."""
        tractions = []
        for own in self._slices:
            alike, opposite = self._on_a_slice(load, own)
            for side in _SIDES if opposite.any() else _BOTH_ALIKE:
                forces = (alike + side * opposite).tolist()
                for (panel, girth), (across, upward) in zip(own.facets, forces, strict=True):
                    tractions.append(Traction(panel, own.x, girth, (0.0, across, upward), side))
        return tuple(tractions)

    def _cases(self) -> Iterator[TwinLoad]:
        """Yield each load by itself, and in a whole hull the combinations too."""
        for words, sign in _SENSES.items():
            yield TwinLoad(f"transverse bending, {words}", bending=sign)
        yield TwinLoad("vertical shear between the hulls", shear=1)
        if self.craft.case.whole is None:
            return
        yield TwinLoad("pitch connecting moment", pitch=1)
        yield TwinLoad("torsional moment", torsion=1)
        for words, sign in _SENSES.items():
            for bending, pitch in _BENDING_AND_PITCH:
                name = f"{bending:.0%} transverse bending, {words}, with {pitch:.0%} pitch"
                yield TwinLoad(name, bending=sign * bending, pitch=pitch)
        moments = {"hogging": self.craft["M_hog"], "sagging": -self.craft["M_sag"]}
        for sense, moment in moments.items():
            for girder, torsion in _GIRDER_AND_TORSION:
                name = f"{girder:.0%} {sense} with {torsion:.0%} torsion"
                yield TwinLoad(name, torsion=torsion, moment=girder * moment)

    def loads(self, at_rest: DesignLoad) -> Iterator[DesignLoad]:
        """Yield each case on top of the local loads in `at_rest`."""
        is_a_module = self.craft.case.whole is None
        share, _ = self.craft.whole_shares
        for case in self._cases():
            yield replace(
                at_rest,
                name=case.name,
                tractions=self.tractions(case),
                moment=1e6 * share * case.moment,
                pries=is_a_module,
                sets_girder=not is_a_module,
            )
