"""The files of a solved deck: its JSON, a VTU file, and the fields for `view`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.app.output.writers import require_free
from hullproof.app.results.deck_fields import deck_fields
from hullproof.app.results.decks import DeckResult
from hullproof.app.results.field_files import stamp_of, write_fields
from hullproof.app.results.files import staged
from hullproof.app.results.stored import is_deck_summary
from hullproof.fem.arrays import Array
from hullproof.fem.decks.text import numbering
from hullproof.fem.static import StaticResult
from hullproof.meshing.formats import write_mesh


def deck_result_files(folder: Path, inputs: Sequence[Path]) -> tuple[Path, Path]:
    """Return the JSON and the VTU file to write. They displace no input, and no run's result."""
    summary, mesh = _free_files(folder, "result", inputs)
    if summary.exists() and not is_deck_summary(summary):
        return _free_files(folder, "solve", inputs)
    return summary, mesh


def _free_files(folder: Path, stem: str, inputs: Sequence[Path]) -> tuple[Path, Path]:
    summary = folder / f"{stem}.json"
    mesh = folder / f"{stem}.vtu"
    require_free([summary, mesh, mesh.with_suffix(".npz")], inputs)
    return summary, mesh


def save_deck_result(result: DeckResult) -> None:
    """Write the result's `files`, and its fields beside them."""
    summary, mesh = result.files
    with staged(summary.parent) as stage:
        (stage / summary.name).write_text(result.json + "\n", encoding="utf-8", newline="\n")
        _write_vtu(stage / mesh.name, result)
        fields = deck_fields(result.deck, result.steps)
        write_fields(fields, stage / f"{mesh.stem}.npz", stamp_of(result.json))


def _write_vtu(path: Path, result: DeckResult) -> None:
    """Write the deck's mesh with its numbering, and the motions and forces of every step."""
    model = result.deck.model
    node_ids, element_ids = numbering(model)
    on_nodes: dict[str, Any] = {"node": node_ids}
    on_elements: dict[str, Any] = {"element": element_ids}
    for number, step in enumerate(result.steps, 1):
        if isinstance(step, StaticResult):
            on_nodes[f"step {number} displacement"] = step.displacements[:, :3]
            on_nodes[f"step {number} rotation"] = step.displacements[:, 3:]
            for name, forces in _element_forces(step).items():
                on_elements[f"step {number} {name}"] = forces
        else:
            for order, mode in enumerate(step.modes, 1):
                on_nodes[f"step {number} mode {order}"] = mode[:, :3]
    write_mesh(path, "vtu", model, on_nodes=on_nodes, on_elements=on_elements)


def _element_forces(step: StaticResult) -> dict[str, Array]:
    """Return (elements, components) of the shells and of the beams, with NaN on the other kind."""
    shells = step.model.shell_count
    beams = len(step.model.beams)
    forces = {}
    if shells:
        rows_after = [(0, beams), (0, 0)]
        forces["shell forces"] = np.pad(step.shell_forces, rows_after, constant_values=np.nan)
    if beams:
        rows_before = [(shells, 0), (0, 0)]
        both_ends = step.beam_forces.reshape(beams, -1)
        forces["beam forces"] = np.pad(both_ends, rows_before, constant_values=np.nan)
    return forces
