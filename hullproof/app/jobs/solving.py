"""Solve another program's deck, and write the results."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pydantic_core

from hullproof.app.results.deck_fields import deck_fields
from hullproof.app.results.field_files import stamp_of, write_fields
from hullproof.app.results.files import refuse_inputs, staged
from hullproof.cases.errors import CaseError
from hullproof.fem.arrays import Array, length
from hullproof.fem.buckling import BucklingResult
from hullproof.fem.decks import Deck, read_deck, run_deck
from hullproof.fem.decks.deck import StepResult
from hullproof.fem.decks.text import numbering
from hullproof.fem.errors import ModelWarning
from hullproof.fem.static import StaticResult
from hullproof.meshing.formats import write_mesh


@dataclass(frozen=True, eq=False)
class DeckResult:
    """`steps` holds a `StaticResult`, `BucklingResult` or `VibrationResult` for each of `deck.steps`."""

    deck: Deck = field(repr=False)
    steps: tuple[StepResult, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Values are in the deck's own units; frequencies are in hertz if its unit of time is the second."""
        return self._heading() | {"steps": list(self._steps(by_node=True))}

    def summary(self) -> dict[str, Any]:
        """`to_dict` without the values of each node."""
        return self._heading() | {"steps": list(self._steps(by_node=False))}

    @cached_property
    def json(self) -> str:
        """`to_dict` as one line. Steps are encoded one by one, as text takes less room than Python's numbers."""
        steps = ",".join(map(compact_json, self._steps(by_node=True)))
        return f'{compact_json(self._heading())[:-1]},"steps":[{steps}]}}'

    def _heading(self) -> dict[str, Any]:
        model = self.deck.model
        return {
            "deck": str(self.deck.sources[0]),
            "title": self.deck.title,
            "nodes": len(model.nodes),
            "elements": model.shell_count + len(model.beams),
            "warnings": list(self.warnings),
        }

    def _steps(self, *, by_node: bool) -> Iterator[dict[str, Any]]:
        ids = numbering(self.deck.model)[0]
        names = np.array(list(map(str, ids.tolist())) if by_node else [], dtype=object)

        def table(values: Array, nodes: Any = slice(None)) -> dict[str, list[float]]:
            return dict(zip(names[nodes].tolist(), values[nodes].tolist(), strict=True))

        for step, result in zip(self.deck.steps, self.steps, strict=True):
            entry: dict[str, Any] = {"name": step.name, "procedure": step.procedure}
            if isinstance(result, StaticResult):
                moved = length(result.displacements[:, :3])
                entry |= {
                    "max_displacement": float(moved.max()),
                    "max_displacement_node": int(ids[moved.argmax()]),
                    "applied_force": result.loads[:, :3].sum(axis=0).tolist(),
                    "reaction_force": result.reactions[:, :3].sum(axis=0).tolist(),
                }
                if by_node:
                    entry["displacements"] = table(result.displacements)
                    entry["reactions"] = table(
                        result.reactions, self.deck.supports(step).any(axis=1)
                    )
            elif isinstance(result, BucklingResult):
                entry["factors"] = result.factors.tolist()
            else:
                entry["frequencies_hz"] = result.frequencies.tolist()
            yield entry


def compact_json(data: Any) -> str:
    """One line of ASCII. Pydantic's encoder writes floats many times as fast as Python's, but escapes no letters."""
    text = pydantic_core.to_json(data).decode()
    return text if text.isascii() else json.dumps(data, separators=(",", ":"))


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """The messages of the model's warnings, each once, when the block has ended. Other warnings go their way."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        yield messages
    messages += dict.fromkeys(str(note.message) for note in caught if note.category is ModelWarning)
    for note in caught:
        if note.category is not ModelWarning:
            warnings.warn_explicit(note.message, note.category, note.filename, note.lineno)


def solve_deck(path: str | PathLike[str], out: str | PathLike[str] | None = None) -> DeckResult:
    """Solve every step of an Abaqus or CalculiX deck. Into the folder `out` go `result.json` and `result.vtu`.

    Where the folder has a `result.json` that is no deck's, such as a run's, they are `solve.json` and `solve.vtu`.
    An .npz file of the same name holds the fields for `view`.
    A deck or a model that is at fault raises `hullproof.fem.ModelError`.
    """
    with noting_warnings() as notes:
        deck = read_deck(path)
        files = () if out is None else _result_files(Path(out), deck.sources)
        steps = run_deck(deck)
    result = DeckResult(deck, tuple(steps), tuple(notes), files)
    if files:
        with staged(files[0].parent) as stage:
            summary, mesh = (stage / path.name for path in files)
            summary.write_text(result.json + "\n", encoding="utf-8", newline="\n")
            _write_vtu(mesh, result)
            write_fields(deck_fields(deck, steps), mesh.with_suffix(".npz"), stamp_of(result.json))
    return result


def _result_files(folder: Path, inputs: Sequence[Path]) -> tuple[Path, Path]:
    def room_for(stem: str) -> tuple[Path, Path]:
        require_room([folder / f"{stem}.{suffix}" for suffix in ("json", "vtu", "npz")], inputs)
        return folder / f"{stem}.json", folder / f"{stem}.vtu"

    files = room_for("result")
    if files[0].exists():
        with files[0].open("rb") as earlier:
            if earlier.read(8) != b'{"deck":':
                return room_for("solve")
    return files


def require_room(files: Sequence[Path], inputs: Iterable[Path | None]) -> None:
    refuse_inputs(files, inputs)
    for path in files:
        if path.is_dir():
            raise CaseError(
                f"{path} is a folder, so a result cannot take its name; choose another --out"
            )


def _write_vtu(path: Path, result: DeckResult) -> None:
    model = result.deck.model
    node_ids, element_ids = numbering(model)
    on_nodes: dict[str, Any] = {"node": node_ids}
    on_elements: dict[str, Any] = {"element": element_ids}
    for number, step in enumerate(result.steps, 1):
        if not isinstance(step, StaticResult):
            on_nodes |= {
                f"step {number} mode {order}": mode[:, :3]
                for order, mode in enumerate(step.modes, 1)
            }
            continue
        on_nodes[f"step {number} displacement"] = step.displacements[:, :3]
        on_nodes[f"step {number} rotation"] = step.displacements[:, 3:]
        if model.shell_count:
            forces = np.pad(
                step.shell_forces, [(0, len(model.beams)), (0, 0)], constant_values=np.nan
            )
            on_elements[f"step {number} shell forces"] = forces
        if len(model.beams):
            forces = np.pad(
                step.beam_forces.reshape(-1, 12),
                [(model.shell_count, 0), (0, 0)],
                constant_values=np.nan,
            )
            on_elements[f"step {number} beam forces"] = forces
    write_mesh(path, "vtu", model, on_nodes=on_nodes, on_elements=on_elements)
