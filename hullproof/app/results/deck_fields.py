"""The fields of a solved deck, in the deck's own units. A deck has no allowables, so nothing is judged."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hullproof.app.results import outlines
from hullproof.app.results.fields import Body, Fields, ModeShape, Plies, Response, single
from hullproof.fem.arrays import Array
from hullproof.fem.buckling import BucklingResult
from hullproof.fem.decks.deck import Deck, SectionShape, Step, StepResult
from hullproof.fem.static import StaticResult


def deck_fields(deck: Deck, results: Sequence[StepResult]) -> Fields:
    model = deck.model
    # An element belongs to the smallest set that holds it.
    sets = dict(sorted(model.element_sets.items(), key=lambda item: -len(item[1])))
    body = Body.of(
        model,
        sets,
        [_outline(deck.shapes.get(section)) for section in model.beam_sections],
        half=False,
    )
    responses, modes = [], []
    for number, (step, result) in enumerate(zip(deck.steps, results, strict=True), 1):
        name = (
            step.name
            if [other.name for other in deck.steps].count(step.name) == 1
            else f"{step.name} ({number})"
        )
        if isinstance(result, StaticResult):
            responses.append(_response(name, step, result))
            continue
        kind: Any = "buckling" if isinstance(result, BucklingResult) else "vibration"
        values = result.factors if isinstance(result, BucklingResult) else result.frequencies
        modes += [
            ModeShape(
                kind=kind, value=float(value), load_case=name, body=body, shape=single(shape[:, :3])
            )
            for value, shape in zip(values, result.modes, strict=True)
        ]
    plies = Plies(
        names=tuple(
            tuple(ply.material.name for ply in laminate.plies) for laminate in model.laminates
        ),
        stress_maps=tuple(laminate.stress_map for laminate in model.laminates),
        laminate=model.shell_sections,
    )
    return Fields.of(
        body, responses, plies=plies if model.shell_count else None, modes=tuple(modes)
    )


def _outline(shape: SectionShape | None) -> Array:
    if shape is None:
        return np.zeros((0, 2))
    if shape.kind in ("CIRC", "PIPE"):
        return outlines.pipe(diameter=2 * shape.sizes[0])
    width, height = shape.sizes[:2]
    return outlines.rectangle(height=height, width=width) - np.multiply(
        shape.offsets, (width, height)
    )


def _response(name: str, step: Step, result: StaticResult) -> Response:
    model, shells = result.model, result.model.shell_count
    stress = np.concatenate([np.zeros(shells), np.full(len(model.beams), np.nan)])
    for index, section in enumerate(model.beam_sections):
        beams = np.flatnonzero(model.beams.section == index)
        if section.stress_points and len(beams):
            stress[shells + beams] = section.von_mises(result.beam_forces[beams]).max(axis=1)
    pressure = step.loads.pressure
    return Response(
        name=name,
        displacement=single(result.displacements[:, :3]),
        pressure_kpa=single(np.broadcast_to(pressure, shells))
        if pressure is not None and np.any(pressure)
        else None,
        von_mises=single(stress),
        strains=single(result.shell_strains[:, :6]) if shells else None,
    )
