"""The fall of a metal plate's buckling load as its stress nears yield.

An eigenvalue is elastic. Plasticity lowers most the factors of the plates that are most stressed,
which need not be those that move in the lowest mode. So every plate is judged, in every state. No
plate buckles elastically below the lowest eigenvalue, or below its load on simple supports. The
greater of those two is corrected after Johnson and Ostenfeld, with the yield stress as welded. A
plate that moves in a mode is also judged at that mode's own eigenvalue.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.eigenvalues import factor_check
from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.solution import Solution
from hullproof.app.analysis.windows import Windows, greatest_in, mean_in
from hullproof.cases.checks import ROUNDING, Check
from hullproof.cases.criteria import von_mises
from hullproof.cases.materials import buckling
from hullproof.cases.materials.buckling import TINY, Squeeze
from hullproof.cases.materials.buckling_margins import Field, bracket_buckling
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import metal_in, tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.regions import plating_region

_IN_A_MODE = 0.3  # of a mode's greatest movement: a plate that moves this far is part of it
_MEMBRANE = 0.7  # a stress falls by this power of a plate's thickness, as thicker plates draw load
_EIGENVALUE_DOUBT = np.array([0.8, 0.9, 1.0])  # a fine mesh's lowest factor, over a rough one's


@dataclass(frozen=True, eq=False, kw_only=True)
class Yielding:
    """The window of one group's plates that plasticity brings nearest to buckling.

    Attributes:
        stress: the von Mises stress of its compression and its shear.
        alone: its elastic factor on simple supports, or 0 if it moves in the `mode`.
        mode: that whose eigenvalue its own elastic factor is no less than.
    """

    group: str
    member: str
    place: Array
    state: int
    stress: float
    alone: float
    mode: Mode
    metal: Table

    @property
    def factor(self) -> float:
        return float(self.factor_with(np.ones(1), np.ones(1))[0])

    def factor_with(self, thickening: Array, stiffening: Array) -> Array:
        """Return the factor if its thickness, and the mode's eigenvalue, grew by these factors."""
        stress = self.stress / thickening**_MEMBRANE
        alone = self.alone * thickening ** (2 + _MEMBRANE)
        return _corrected(np.maximum(alone, stiffening * self.mode.value), stress, self.metal)

    @property
    def is_plastic(self) -> bool:
        """Whether it buckles sooner than the eigenvalue says."""
        return self.factor < self.mode.value * (1 - ROUNDING)

    def check(self, solution: Solution) -> Check:
        """Return its check, which stands beside those of the eigenvalues."""
        return factor_check(
            solution,
            solution.basis.by_mesh.buckling_factor,
            factor=self.factor,
            what="factor on the load at which a plate buckles, with plasticity",
            member=self.member,
            state=self.state,
            place=np.round(self.place, 1),
        )


class _Plates(NamedTuple):
    """One group's shells in windows. `sides` is (2, windows), and None for brackets."""

    group: str
    shells: Indices
    window: Indices
    mean: sparse.csr_array
    sides: Array | None


def _corrected(elastic: Array, stress: Array, metal: Table) -> Array:
    return buckling.inelastic(elastic * stress, metal["yield_stress"]) / stress


def _metal_plates(solution: Solution) -> Iterator[_Plates]:
    """Yield the plating of each panel, each set of floors and each of brackets, if of metal."""
    mesh = solution.mesh
    layout = mesh.layout
    areas = solution.assembly.shell_areas
    sheets = (sheet for name, sheet in mesh.sheets.items() if metal_in(layout.plating(name)))
    flat = [*mesh.floors, *(region for each in mesh.hull_bulkheads for region in each.regions)]
    for region in (*(plating_region(layout, sheet) for sheet in sheets), *flat):
        if len(region.elements) and metal_in(layout[region.group].scantling):
            shells = mesh.shells_of(region)
            windows = Windows.of(region, areas[shells], narrowing=1)
            sides = np.array([region.length, region.width])[:, windows.field]
            yield _Plates(region.group, shells, windows.of_element, windows.mean, sides)
    for name in dict.fromkeys(bracket.group for bracket in mesh.brackets):
        if metal_in(layout[name].scantling):
            each = [mesh.shells_of(bracket) for bracket in mesh.brackets if bracket.group == name]
            shells = np.concatenate(each)
            which = np.repeat(np.arange(len(each)), [len(own) for own in each])
            yield _Plates(name, shells, which, mean_in(which, areas[shells]), None)


def _in_window(values: ElementValues, plates: _Plates) -> _Plates:
    """Return those of a group's windows that lie wholly in the solution's."""
    if values.is_whole:
        return plates
    is_unknown = ~np.isin(plates.shells, values.known_shells)
    kept = np.flatnonzero(np.bincount(plates.window, is_unknown) == 0)
    own = np.isin(plates.window, kept)
    return plates._replace(
        shells=plates.shells[own],
        window=np.searchsorted(kept, plates.window[own]),
        mean=plates.mean[kept][:, own],
        sides=None if plates.sides is None else plates.sides[:, kept],
    )


def _known_plates(values: ElementValues) -> list[_Plates]:
    solution = values.solution
    every = solution.once("metal plates", lambda: list(_metal_plates(solution)))
    return [own for own in (_in_window(values, each) for each in every) if len(own.shells)]


def _compressions(values: ElementValues, plates: _Plates, metal: Table) -> Array:
    """Return (3, windows, states) the root mean square of each compression, and of the shear."""
    x, y, shear = np.moveaxis(values.strains[plates.shells, :3], 1, 0)
    poisson = metal["poisson"][0]
    stiffness = metal["modulus"][0] / (1 - poisson**2)
    parts = (
        np.minimum(x + poisson * y, 0),
        np.minimum(y + poisson * x, 0),
        shear * (1 - poisson) / 2,
    )
    return stiffness * np.sqrt([plates.mean @ part**2 for part in parts])


def _on_simple_supports(plates: _Plates, metal: Table, compressions: Array) -> Array:
    """Return (windows, states) the elastic factors by formula."""
    x, y, shear = compressions
    if plates.sides is None:
        return bracket_buckling(metal) / (np.hypot((x - y) / 2, shear) + (x + y) / 2 + TINY)
    length, width = plates.sides[..., None]
    squeezes = (Squeeze(x, x), Squeeze(y, y))
    return 1 / Field.of(metal, metal["thickness"], (length, width), squeezes, shear).elastic_usage


def _worst(values: ElementValues, plates: _Plates, modes: Sequence[Mode]) -> Iterator[Yielding]:
    """Yield the worst of all a group's windows, and the worst of those that move in each mode."""
    mesh = values.mesh
    metal = tabulate(mesh.layout[plates.group].scantling)
    compressions = _compressions(values, plates, metal)
    stress = von_mises(*compressions) + TINY
    alone = _on_simple_supports(plates, metal, compressions)

    def found(window: int, state: int, mode: Mode, own_factor: float) -> Yielding:
        shells = plates.shells[plates.window == window]
        return Yielding(
            group=plates.group,
            member=mesh.members[mesh.owner[shells[0]]],
            place=mesh.model.nodes[mesh.corners[shells]].mean(axis=(0, 1)),
            state=state,
            stress=float(stress[window, state]),
            alone=own_factor,
            mode=mode,
            metal=metal,
        )

    lowest = min(modes, key=lambda mode: mode.value)
    factors = _corrected(np.maximum(alone, lowest.value), stress, metal)
    window, state = map(int, np.unravel_index(factors.argmin(), factors.shape))
    yield found(window, state, lowest, float(alone[window, state]))
    for mode in modes:
        moved = np.linalg.norm(mode.shape[:, :3], axis=1)
        of_shells = moved[mesh.corners[plates.shells]].max(axis=1)
        moves = greatest_in(plates.window, of_shells[None])[0] >= _IN_A_MODE * moved.max()
        if moves.any():
            yield found(int((stress[:, mode.state] * moves).argmax()), mode.state, mode, 0.0)


def yielding_plates(values: ElementValues, modes: Sequence[Mode]) -> list[Yielding]:
    """Return the worst window of each group of metal plates. With no modes there are none."""
    if not modes:
        return []
    every = _known_plates(values)
    return [min(_worst(values, own, modes), key=lambda each: each.factor) for own in every]


class YieldingStates:
    """The states in which each group's plates are nearest to buckling, over batches of states.

    That depends a little on the lowest eigenvalue, which is only known to lie near `screened`.
    """

    def __init__(self, screened: float) -> None:
        self._floors = screened * _EIGENVALUE_DOUBT if np.isfinite(screened) else np.zeros(0)
        self._worst: dict[tuple[str, float], tuple[float, int]] = {}

    def add(self, values: ElementValues) -> None:
        numbers = values.solution.states.numbers
        for plates in _known_plates(values) if len(self._floors) else []:
            metal = tabulate(values.mesh.layout[plates.group].scantling)
            compressions = _compressions(values, plates, metal)
            stress = von_mises(*compressions) + TINY
            alone = _on_simple_supports(plates, metal, compressions)
            for floor in self._floors.tolist():
                factors = _corrected(np.maximum(alone, floor), stress, metal).min(axis=0)
                found = (float(factors.min()), int(numbers[factors.argmin()]))
                key = (plates.group, floor)
                self._worst[key] = min(self._worst.get(key, found), found)

    @property
    def states(self) -> list[int]:
        return [state for _, state in self._worst.values()]
