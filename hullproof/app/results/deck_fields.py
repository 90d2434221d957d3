"""The fields of a solved deck, in its own units. A deck has no allowables, so nothing is judged."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from hullproof.app.results import outlines
from hullproof.app.results.fields import Body, Fields, ModeShape, Plies, Response, single
from hullproof.fem.arrays import Array
from hullproof.fem.buckling import BucklingResult
from hullproof.fem.decks.deck import Deck, SectionShape, Step, StepResult
from hullproof.fem.model import Model
from hullproof.fem.static import StaticResult
from hullproof.fem.vibration import VibrationResult


def deck_fields(deck: Deck, results: Sequence[StepResult]) -> Fields:
    """Return each static step as a load case, and the modes of every other step."""
    body = _body(deck)
    responses = []
    modes = []
    for name, step, result in zip(_step_names(deck), deck.steps, results, strict=True):
        if isinstance(result, StaticResult):
            responses.append(_response(name, step, result))
        else:
            modes += _modes(name, result, body)
    return Fields.of(body, responses, plies=_plies(deck.model), modes=tuple(modes))


def _step_names(deck: Deck) -> list[str]:
    """Return the steps' names, each with its number if another step has that name too."""
    names = [step.name for step in deck.steps]
    return [
        name if names.count(name) == 1 else f"{name} ({number})"
        for number, name in enumerate(names, 1)
    ]


def _body(deck: Deck) -> Body:
    """Return the deck's mesh, in which an element belongs to the smallest set that holds it."""
    model = deck.model
    largest_first = dict(sorted(model.element_sets.items(), key=lambda item: -len(item[1])))
    sections = [_outline(deck.shapes.get(section)) for section in model.beam_sections]
    return Body.of(model, largest_first, sections, half=False)


def _outline(shape: SectionShape | None) -> Array:
    if shape is None:
        return np.zeros((0, 2))
    if shape.kind in ("CIRC", "PIPE"):
        return outlines.pipe(diameter=2 * shape.sizes[0])
    width, height = shape.sizes[:2]
    shift = np.multiply(shape.offsets, (width, height))
    return outlines.rectangle(height=height, width=width) - shift


def _plies(model: Model) -> Plies | None:
    if not model.shell_count:
        return None
    names = [tuple(ply.material.name for ply in laminate.plies) for laminate in model.laminates]
    return Plies(
        names=tuple(names),
        stress_maps=tuple(laminate.stress_map for laminate in model.laminates),
        laminate=model.shell_sections,
    )


def _modes(name: str, result: BucklingResult | VibrationResult, body: Body) -> list[ModeShape]:
    """Return the modes of one step, the lowest first."""
    kind: Literal["buckling", "vibration"]
    if isinstance(result, BucklingResult):
        kind = "buckling"
        values = result.factors
    else:
        kind = "vibration"
        values = result.frequencies
    return [
        ModeShape(
            kind=kind, value=float(value), load_case=name, body=body, shape=single(shape[:, :3])
        )
        for value, shape in zip(values, result.modes, strict=True)
    ]


def _response(name: str, step: Step, result: StaticResult) -> Response:
    """Return a static step as a load case."""
    shell_count = result.model.shell_count
    pressure = None
    if step.loads.pressure is not None and np.any(step.loads.pressure):
        pressure = single(np.broadcast_to(step.loads.pressure, shell_count))
    return Response(
        name=name,
        displacement=single(result.displacements[:, :3]),
        pressure_kpa=pressure,
        von_mises=single(np.concatenate([np.zeros(shell_count), _beam_stresses(result)])),
        strains=single(result.shell_strains[:, :6]) if shell_count else None,
    )


def _beam_stresses(result: StaticResult) -> Array:
    """Return (beams,) the greatest von Mises stress; NaN if a section has no points to read."""
    model = result.model
    stresses = np.full(len(model.beams), np.nan)
    for index, section in enumerate(model.beam_sections):
        beams = np.flatnonzero(model.beams.section == index)
        if section.stress_points and len(beams):
            stresses[beams] = section.von_mises(result.beam_forces[beams]).max(axis=1)
    return stresses
