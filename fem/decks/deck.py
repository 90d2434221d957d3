"""A deck as a value: a model, and steps that each stand alone, whatever they inherited in the file."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from math import inf
from pathlib import Path
from typing import Literal

import numpy as np

from hullproof.fem.arrays import Mask, length
from hullproof.fem.assembly import Assembly
from hullproof.fem.buckling import BucklingResult, solve_buckling
from hullproof.fem.errors import ModelError, ModelWarning
from hullproof.fem.loads import LoadCase
from hullproof.fem.materials import Material
from hullproof.fem.model import Model, shaped
from hullproof.fem.sections import BeamSection
from hullproof.fem.static import StaticResult, solve_static
from hullproof.fem.system import System
from hullproof.fem.vibration import VibrationResult, solve_vibration

Procedure = Literal["static", "buckle", "frequency"]
StepResult = StaticResult | BucklingResult | VibrationResult


@dataclass(frozen=True, eq=False)
class Step:
    """One analysis.

    Attributes:
        loads: all that acts in the step; a buckling factor multiplies all of it.
        held: (nodes, 6) the supports, or None for the model's.
        count: how many factors or frequencies to find.
        band: of those frequencies, only the ones between these two are kept.
    """

    procedure: Procedure
    loads: LoadCase = field(default_factory=LoadCase)
    _: KW_ONLY
    name: str = ""
    held: Mask | None = None
    count: int = 1
    band: tuple[float, float] = (0.0, inf)

    def __post_init__(self) -> None:
        if self.procedure not in ("static", "buckle", "frequency"):
            raise ModelError(
                f"A step is 'static', 'buckle' or 'frequency', not {self.procedure!r}."
            )


@dataclass(frozen=True)
class SectionShape:
    """A beam section as a deck described it, with CalculiX's two offsets."""

    kind: str
    sizes: tuple[float, ...]
    material: Material
    offsets: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Deck:
    """`sources` are the files that were read. `shapes` lets sections that were read by shape be written so again."""

    model: Model
    steps: Sequence[Step]
    _: KW_ONLY
    title: str = ""
    sources: tuple[Path, ...] = ()
    shapes: Mapping[BeamSection, SectionShape] = field(default_factory=dict, repr=False)

    def supports(self, step: Step) -> Mask:
        """(nodes, 6) what is held in a step."""
        return (
            self.model.held
            if step.held is None
            else shaped("Step.held", step.held, self.model.held.shape, bool)
        )


def run_deck(deck: Deck) -> list[StepResult]:
    """The result of each step. Steps on the same supports share a factorisation, and their static loads one solve."""
    assembly = Assembly(deck.model)
    by_supports: dict[bytes, dict[int, Step]] = {}
    for number, step in enumerate(deck.steps, 1):
        by_supports.setdefault(deck.supports(step).tobytes(), {})[number] = step
    results: dict[int, StepResult] = {}
    for steps in by_supports.values():
        results |= _run_together(
            assembly.factorise(deck.supports(next(iter(steps.values())))), steps
        )
    return [results[number] for number in sorted(results)]


def _run_together(system: System, steps: Mapping[int, Step]) -> dict[int, StepResult]:
    loads = {number: step.loads for number, step in steps.items() if step.procedure == "static"}
    results: dict[int, StepResult] = {}
    for number, static in zip(loads, solve_static(system, list(loads.values())), strict=True):
        if not np.isfinite(length(static.displacements) + length(static.reactions)).all():
            raise ModelError(
                f"Step {number}: the results are too large to be numbers; check the loads and moduli."
            )
        results[number] = static
    return results | {
        number: _search(system, step, number)
        for number, step in steps.items()
        if number not in loads
    }


def _search(system: System, step: Step, number: int) -> StepResult:
    if step.procedure == "buckle":
        buckling = solve_buckling(system, step.loads, count=step.count)
        _warn_of_fewer(number, len(buckling.factors), step.count, "positive buckling factors exist")
        return buckling
    found = solve_vibration(system, count=step.count)
    kept = (found.frequencies >= step.band[0]) & (found.frequencies <= step.band[1])
    _warn_of_fewer(
        number, int(kept.sum()), step.count, "lowest frequencies exist and lie in the step's range"
    )
    return VibrationResult(found.frequencies[kept], found.modes[kept])


def _warn_of_fewer(number: int, found: int, wanted: int, what: str) -> None:
    if found < wanted:
        warnings.warn(
            f"Step {number}: only {found} of the {wanted} {what}.", ModelWarning, stacklevel=5
        )
