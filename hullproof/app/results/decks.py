"""What `solve_deck` returns. Its values are in the deck's own units."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pydantic_core
from numpy.typing import NDArray

from hullproof.fem.arrays import Array, Indices, length
from hullproof.fem.buckling import BucklingResult
from hullproof.fem.decks.deck import Deck, StepResult
from hullproof.fem.decks.text import numbering
from hullproof.fem.static import StaticResult


@dataclass(frozen=True, eq=False)
class DeckResult:
    """A solved deck.

    `steps` holds a `StaticResult`, `BucklingResult` or `VibrationResult` for each of `deck.steps`.

    Example:
        >>> import hullproof
        >>> case = hullproof.load_case("launch", ["verify.element_size_mm=200"])
        >>> decks = hullproof.export(case, "decks", formats=["abaqus"], load_cases=[1]).files
        >>> (step,) = hullproof.solve_deck(decks[0]).summary()["steps"]
        >>> step["procedure"], step["max_displacement"] > 0
        ('static', True)
    """

    deck: Deck = field(repr=False)
    steps: tuple[StepResult, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return all as JSON. Frequencies are in hertz if the deck's unit of time is the second."""
        return self._heading() | {"steps": list(self._steps(by_node=True))}

    def summary(self) -> dict[str, Any]:
        """Return `to_dict` without the values of each node."""
        return self._heading() | {"steps": list(self._steps(by_node=False))}

    @cached_property
    def json(self) -> str:
        """`to_dict` as one line.

        Steps are encoded one by one, as text takes less room than Python's numbers.
        """
        opening = compact_json(self._heading()).removesuffix("}")
        steps = ",".join(map(compact_json, self._steps(by_node=True)))
        return f'{opening},"steps":[{steps}]}}'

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
        """Yield each step as JSON, with or without its tables of displacements and reactions."""
        node_ids = numbering(self.deck.model)[0]
        keys = np.array(list(map(str, node_ids.tolist())) if by_node else [], dtype=object)
        for step, result in zip(self.deck.steps, self.steps, strict=True):
            entry: dict[str, Any] = {"name": step.name, "procedure": step.procedure}
            if isinstance(result, StaticResult):
                entry |= _static_totals(result, node_ids)
                if by_node:
                    held = self.deck.supports(step).any(axis=1)
                    entry["displacements"] = _node_table(keys, result.displacements)
                    entry["reactions"] = _node_table(keys[held], result.reactions[held])
            elif isinstance(result, BucklingResult):
                entry["factors"] = result.factors.tolist()
            else:
                entry["frequencies_hz"] = result.frequencies.tolist()
            yield entry


def _static_totals(result: StaticResult, node_ids: Indices) -> dict[str, Any]:
    moved = length(result.displacements[:, :3])
    return {
        "max_displacement": float(moved.max()),
        "max_displacement_node": int(node_ids[moved.argmax()]),
        "applied_force": result.loads[:, :3].sum(axis=0).tolist(),
        "reaction_force": result.reactions[:, :3].sum(axis=0).tolist(),
    }


def _node_table(keys: NDArray[np.object_], values: Array) -> dict[str, list[float]]:
    return dict(zip(keys.tolist(), values.tolist(), strict=True))


def compact_json(data: Any) -> str:
    """Return JSON as one line of ASCII.

    Pydantic's encoder writes floats many times as fast as Python's, but escapes no letters.
    """
    text = pydantic_core.to_json(data).decode()
    return text if text.isascii() else json.dumps(data, separators=(",", ":"))
