"""The steps of a deck, each resolved into all that acts in it.

A plain static step inherits loads and supports. A buckling step, and any step marked PERTURBATION,
stands alone: it inherits supports only. The two solvers part after such a step: CalculiX goes on
from it, and Abaqus from the last plain static step. Both readings are followed here, and a step on
which they disagree is refused.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from hullproof.fem.decks.cards import Card, with_keyword
from hullproof.fem.decks.deck import Step
from hullproof.fem.decks.loading import LoadState, LoadTarget, advance, load_case, supports
from hullproof.fem.errors import ModelWarning
from hullproof.fem.model import Model

_PROCEDURES = ("STATIC", "BUCKLE", "FREQUENCY")
STEP_KEYWORDS = frozenset({"STEP", "ENDSTEP", "BOUNDARY", "CLOAD", "DLOAD", *_PROCEDURES})


class _StepCards(NamedTuple):
    """A step's own *STEP card, its procedure, and all the cards inside it."""

    head: Card
    procedure: Card
    body: list[Card]


def read_steps(cards: Sequence[Card], target: LoadTarget) -> tuple[Model, list[Step]]:
    """Return the model with the supports of the first step, and the steps."""
    cards = with_keyword(cards, *STEP_KEYWORDS)
    keywords = [card.keyword for card in cards]
    start = keywords.index("STEP") if "STEP" in keywords else len(cards)
    for card in cards[:start]:
        if card.keyword != "BOUNDARY":
            raise card.error("must lie inside a *STEP.")
    history = _History(advance(LoadState.at_rest(target), cards[:start], target), target)
    steps: list[Step] = []
    for head, procedure, body in _grouped(cards[start:]):
        _check_head(head)
        step = _procedure(procedure)
        state = history.take_step(head, step, body)
        name = head.parameters.get("NAME") or f"Step-{len(steps) + 1}"
        if step.procedure == "buckle" and not state.loaded:
            raise procedure.error(
                "has no load of its own to multiply; earlier steps' loads do not count."
            )
        if step.procedure != "frequency":
            with head.place.blamed():
                step = replace(step, loads=load_case(state, target, name))
        steps.append(replace(step, name=name, held=supports(state, target)))
    assert steps[0].held is not None
    return replace(target.model, held=steps[0].held), steps


class _History:
    """The state that the next step would go on from, as each of the two solvers reads the deck."""

    def __init__(self, initial: LoadState, target: LoadTarget) -> None:
        self._target = target
        self._in_calculix = initial
        self._in_abaqus = initial
        self._is_preloaded = False  # whether the last plain static step left any load

    def take_step(self, head: Card, step: Step, body: list[Card]) -> LoadState:
        """Go through one step's cards, and return the state at its end."""
        is_perturbation = "PERTURBATION" in head.parameters
        stands_alone = is_perturbation or step.procedure == "buckle"
        if is_perturbation and self._is_preloaded:
            raise head.error(
                "has PERTURBATION, but the preload of an earlier step is not supported."
            )
        if step.procedure == "buckle" and self._is_preloaded:
            warnings.warn(
                f"{head.place}: the buckling step leaves out the loads of earlier steps, "
                "as in CalculiX.",
                ModelWarning,
                stacklevel=4,
            )
        state, in_abaqus = self._both_readings(body, stands_alone)
        _require_agreement(head, step, state, in_abaqus)

        self._in_calculix = state
        if step.procedure == "static" and not stands_alone:
            self._in_abaqus = state
            self._is_preloaded = state.loaded
        elif not self._in_abaqus.held.any():
            # Abaqus's reading would leave the next step with no supports, so it cannot be meant.
            self._in_abaqus = replace(self._in_abaqus, held=state.held)
        return state

    def _both_readings(self, body: list[Card], stands_alone: bool) -> tuple[LoadState, LoadState]:
        """Return the state after a step's cards in CalculiX, and in Abaqus."""
        calculix_start = self._in_calculix
        abaqus_start = self._in_abaqus
        if stands_alone:
            calculix_start = calculix_start.without_loads()
            unmoved = np.zeros_like(abaqus_start.prescribed)
            abaqus_start = replace(abaqus_start.without_loads(), prescribed=unmoved)
        in_calculix = advance(calculix_start, body, self._target)
        if abaqus_start is calculix_start:
            return in_calculix, in_calculix
        return in_calculix, advance(abaqus_start, body, self._target)


def _require_agreement(head: Card, step: Step, one: LoadState, other: LoadState) -> None:
    """Refuse a step whose two readings differ. To a frequency step, only the supports matter."""
    if step.procedure == "frequency":
        disputed = None if np.array_equal(one.held, other.held) else "*BOUNDARY"
    else:
        disputed = one.first_difference(other)
    if disputed:
        raise head.error(
            f"inherits differently in Abaqus and CalculiX; give it its own {disputed}, OP=NEW."
        )


def _grouped(cards: Sequence[Card]) -> Iterator[_StepCards]:
    """Yield the cards of each step."""
    head: Card | None = None
    body: list[Card] = []
    for card in cards:
        if card.keyword == "STEP":
            if head is not None:
                raise card.error(
                    f"comes before the *END STEP of the step of line {head.place.line}."
                )
            head = card
            body = []
        elif head is None:
            raise card.error("must lie inside a *STEP.")
        elif card.keyword != "ENDSTEP":
            body.append(card)
        else:
            card.allow()
            card.lines(0, 0)
            procedures = with_keyword(body, *_PROCEDURES)
            if len(procedures) != 1:
                raise head.error("needs exactly one of *STATIC, *BUCKLE and *FREQUENCY.")
            yield _StepCards(head, procedures[0], body)
            head = None


def _check_head(head: Card) -> None:
    """Refuse a *STEP card that asks for more than a linear analysis."""
    head.allow("NAME", "INC", "NLGEOM", "PERTURBATION", "AMPLITUDE")
    head.choice("AMPLITUDE", "RAMP", "STEP")  # either way, the whole load acts at the step's end
    if "NLGEOM" in head.parameters and head.name("NLGEOM", "YES") != "NO":
        raise head.error("has NLGEOM, but the analysis is linear.")


def _procedure(card: Card) -> Step:
    """Return a step with no loads yet. Settings that only steer another solver are passed over."""
    if card.keyword == "STATIC":
        return _static_step(card)
    if card.keyword == "BUCKLE":
        return _buckle_step(card)
    return _frequency_step(card)


def _static_step(card: Card) -> Step:
    card.allow("SOLVER", "DIRECT")
    for row in card.lines(0, 1):  # time increments, which a linear step does not feel
        if row.number(1, "the step's time", 1.0) < 0:
            raise row.error("the step's time must not be negative.")
        row.number(0, "the time increment", 0.0)
    return Step("static")


def _buckle_step(card: Card) -> Step:
    (row,) = card.lines(1, 1)
    count = row.whole(0, "the number of modes")
    card.allow("SOLVER", "EIGENSOLVER")
    is_lanczos = card.choice("EIGENSOLVER", "SUBSPACE", "LANCZOS") == "LANCZOS"
    if is_lanczos and row.number(1, "the least factor", 0) > 0:
        raise row.error("a least factor is not supported: the lowest factors are always found.")
    return Step("buckle", count=count)


def _frequency_step(card: Card) -> Step:
    """Return the step of *FREQUENCY, whose data line depends on its EIGENSOLVER."""
    (row,) = card.lines(1, 1)
    count = row.whole(0, "the number of modes")
    card.allow("SOLVER", "EIGENSOLVER", "STORAGE", "NORMALIZATION", "ACOUSTICCOUPLING", "SIM")
    if card.choice("EIGENSOLVER", "LANCZOS", "SUBSPACE") == "SUBSPACE":
        highest = row.number(1, "the highest frequency", 0.0)
        return Step("frequency", count=count, band=(0.0, highest or inf))
    lowest = row.number(1, "the lowest frequency", 0.0)
    highest = row.number(2, "the highest frequency", 0.0)
    return Step("frequency", count=count, band=(max(lowest, 0.0), highest if highest > 0 else inf))
