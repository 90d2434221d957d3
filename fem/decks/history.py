"""The steps of a deck, each resolved into all that acts in it.

A plain static step inherits loads and supports. A buckling step, and any step marked PERTURBATION, inherits supports
only. The two solvers part after such a step: CalculiX goes on from it, and Abaqus from the last plain static step.
Both readings are followed here, and a step on which they disagree is refused.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from hullproof.fem.decks.cards import Card
from hullproof.fem.decks.deck import Step
from hullproof.fem.decks.loading import State, Target, advance, load_case, supports
from hullproof.fem.errors import ModelWarning
from hullproof.fem.model import Model

_PROCEDURES = ("STATIC", "BUCKLE", "FREQUENCY")
STEP_KEYWORDS = frozenset({"STEP", "ENDSTEP", "BOUNDARY", "CLOAD", "DLOAD", *_PROCEDURES})


def read_steps(cards: Sequence[Card], target: Target) -> tuple[Model, list[Step]]:
    """The steps, and the model with the supports of the first."""
    cards = [card for card in cards if card.keyword in STEP_KEYWORDS]
    start = (
        [card.keyword for card in cards].index("STEP")
        if any(c.keyword == "STEP" for c in cards)
        else len(cards)
    )
    for card in cards[:start]:
        if card.keyword != "BOUNDARY":
            raise card.error("must lie inside a *STEP.")
    latest = base = advance(State.at_rest(target), cards[:start], target)
    steps, preloaded = list[Step](), False
    for head, procedure, body in _grouped(cards[start:]):
        head.allow("NAME", "INC", "NLGEOM", "PERTURBATION", "AMPLITUDE")
        head.choice(
            "AMPLITUDE", "RAMP", "STEP"
        )  # either way, the whole load acts at the step's end
        if "NLGEOM" in head.parameters and head.name("NLGEOM", "YES") != "NO":
            raise head.error("has NLGEOM, but the analysis is linear.")
        step = _procedure(procedure)
        marked = "PERTURBATION" in head.parameters
        alone = marked or step.procedure == "buckle"
        if marked and preloaded:
            raise head.error(
                "has PERTURBATION, but the preload of an earlier step is not supported."
            )
        if step.procedure == "buckle" and preloaded:
            message = f"{head.place}: the buckling step leaves out the loads of earlier steps, as in CalculiX."
            warnings.warn(message, ModelWarning, stacklevel=3)

        state = advance(latest.without_loads() if alone else latest, body, target)
        other = state
        if alone:
            other = advance(
                replace(base.without_loads(), prescribed=np.zeros_like(base.prescribed)),
                body,
                target,
            )
        elif base is not latest:
            other = advance(base, body, target)
        if step.procedure == "frequency":
            disputed = [] if np.array_equal(state.held, other.held) else ["*BOUNDARY"]
        else:
            disputed = state.differences(other)
        if disputed:
            raise head.error(
                f"inherits differently in Abaqus and CalculiX; give it its own {disputed[0]}, OP=NEW."
            )
        latest = state
        if step.procedure == "static" and not alone:
            base, preloaded = state, state.loaded
        elif (
            not base.held.any()
        ):  # Abaqus's reading would leave the next step with no supports, so it cannot be meant
            base = replace(base, held=state.held)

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


def _grouped(cards: Sequence[Card]) -> Iterator[tuple[Card, Card, list[Card]]]:
    """Each step's own card, its procedure, and its other cards."""
    head, body = None, list[Card]()
    for card in cards:
        if card.keyword == "STEP":
            if head is not None:
                raise card.error(
                    f"comes before the *END STEP of the step of line {head.place.line}."
                )
            head, body = card, []
        elif head is None:
            raise card.error("must lie inside a *STEP.")
        elif card.keyword != "ENDSTEP":
            body.append(card)
        else:
            card.allow()
            card.lines(0, 0)
            procedures = [of for of in body if of.keyword in _PROCEDURES]
            if len(procedures) != 1:
                raise head.error("needs exactly one of *STATIC, *BUCKLE and *FREQUENCY.")
            yield head, procedures[0], body
            head = None


def _procedure(card: Card) -> Step:
    """Settings that only steer another program's solver are passed over."""
    if card.keyword == "STATIC":
        card.allow("SOLVER", "DIRECT")
        for row in card.lines(0, 1):  # time increments, which a linear step does not feel
            if len(row.fields) > 1 and row.number(1, "the step's time", 1.0) < 0:
                raise row.place.error("the step's time must not be negative.")
            row.number(0, "the time increment", 0.0)
        return Step("static")
    (row,) = card.lines(1, 1)
    count = row.whole(0, "the number of modes")
    if card.keyword == "BUCKLE":
        card.allow("SOLVER", "EIGENSOLVER")
        if (
            card.choice("EIGENSOLVER", "SUBSPACE", "LANCZOS") == "LANCZOS"
            and row.number(1, "the least factor", 0) > 0
        ):
            raise row.place.error(
                "a least factor is not supported: the lowest factors are always found."
            )
        return Step("buckle", count=count)
    card.allow("SOLVER", "EIGENSOLVER", "STORAGE", "NORMALIZATION", "ACOUSTICCOUPLING", "SIM")
    if card.choice("EIGENSOLVER", "LANCZOS", "SUBSPACE") == "SUBSPACE":
        return Step(
            "frequency", count=count, band=(0.0, row.number(1, "the highest frequency", 0.0) or inf)
        )
    lowest, highest = (
        row.number(1, "the lowest frequency", 0.0),
        row.number(2, "the highest frequency", 0.0),
    )
    return Step("frequency", count=count, band=(max(lowest, 0.0), highest if highest > 0 else inf))
