"""A deck as a value: a model, and steps that each stand alone, whatever they once inherited."""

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
    """A beam section as a deck described it.

    Attributes:
        kind: RECT, CIRC, PIPE or BOX.
        sizes: the numbers on its first data line.
        offsets: CalculiX's OFFSET1 and OFFSET2.
    """

    kind: str
    sizes: tuple[float, ...]
    material: Material
    offsets: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Deck:
    """A model and the analyses to run on it.

    Attributes:
        sources: the files that were read.
        shapes: of the sections that were read by shape, so that they can be written so again.
    """

    model: Model
    steps: Sequence[Step]
    _: KW_ONLY
    title: str = ""
    sources: tuple[Path, ...] = ()
    shapes: Mapping[BeamSection, SectionShape] = field(default_factory=dict, repr=False)

    def supports(self, step: Step) -> Mask:
        """Return (nodes, 6) what is held in a step."""
        if step.held is None:
            return self.model.held
        return shaped("Step.held", step.held, self.model.held.shape, bool)


def run_deck(deck: Deck) -> list[StepResult]:
    """Return the result of each step.

    Steps on the same supports share a factorisation, and their static loads share one solve.
    """
    assembly = Assembly(deck.model)
    by_supports: dict[bytes, dict[int, Step]] = {}
    for number, step in enumerate(deck.steps, 1):
        by_supports.setdefault(deck.supports(step).tobytes(), {})[number] = step
    results: dict[int, StepResult] = {}
    for steps in by_supports.values():
        held = deck.supports(next(iter(steps.values())))
        results |= _run_together(assembly.factorise(held), steps)
    return [results[number] for number in sorted(results)]


def _run_together(system: System, steps: Mapping[int, Step]) -> dict[int, StepResult]:
    """Return the results of steps that have the same supports, by their numbers."""
    loads = {number: step.loads for number, step in steps.items() if step.procedure == "static"}
    results: dict[int, StepResult] = {}
    for number, static in zip(loads, solve_static(system, list(loads.values())), strict=True):
        if not np.isfinite(length(static.displacements) + length(static.reactions)).all():
            raise ModelError(
                f"Step {number}: the results are too large to be numbers; "
                "check the loads and moduli."
            )
        results[number] = static
    for number, step in steps.items():
        if step.procedure == "buckle":
            results[number] = _buckle(system, step, number)
        elif step.procedure == "frequency":
            results[number] = _vibrate(system, step, number)
    return results


def _buckle(system: System, step: Step, number: int) -> BucklingResult:
    buckling = solve_buckling(system, step.loads, count=step.count)
    _warn_of_fewer(number, len(buckling.factors), step.count, "positive buckling factors exist")
    return buckling


def _vibrate(system: System, step: Step, number: int) -> VibrationResult:
    vibration = solve_vibration(system, count=step.count)
    lowest, highest = step.band
    kept = (vibration.frequencies >= lowest) & (vibration.frequencies <= highest)
    what = "lowest frequencies exist and lie in the step's range"
    _warn_of_fewer(number, int(kept.sum()), step.count, what)
    return VibrationResult(vibration.frequencies[kept], vibration.modes[kept])


def _warn_of_fewer(number: int, count: int, wanted: int, what: str) -> None:
    if count < wanted:
        warnings.warn(
            f"Step {number}: only {count} of the {wanted} {what}.", ModelWarning, stacklevel=5
        )
