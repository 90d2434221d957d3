"""The formats in which a model goes to other programs: as decks, or as a bare mesh."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hullproof.app.output.writers import Writers
from hullproof.fem.decks import Deck, abaqus_text, calculix_text, nastran_text
from hullproof.meshing.formats import MESH_FORMATS, write_mesh


class _DeckFormat(NamedTuple):
    ending: str  # of a file's name
    text: Callable[[Deck], str]


_DECK_FORMATS = {
    "calculix": _DeckFormat("-ccx.inp", calculix_text),
    "abaqus": _DeckFormat("-abaqus.inp", abaqus_text),
    "nastran": _DeckFormat(".bdf", nastran_text),
}
MODEL_FORMATS = (*_DECK_FORMATS, *MESH_FORMATS)


def model_files(decks: Mapping[str, Deck], formats: Sequence[str], stem: Path) -> Writers:
    """Return the files of a model in these formats.

    `decks` has one deck for each way in which the model is supported, under a word for its files'
    names. A mesh has no supports, so it gets one file.
    """
    writers: Writers = {}
    for name in formats:
        if name in _DECK_FORMATS:
            ending, text = _DECK_FORMATS[name]
            for supports, deck in decks.items():
                writers[Path(f"{stem}-{supports}{ending}")] = partial(_write_deck, text, deck)
        else:
            first = next(iter(decks.values()))
            writers[Path(f"{stem}{MESH_FORMATS[name].suffix}")] = partial(_write_mesh, name, first)
    return writers


def _write_deck(text: Callable[[Deck], str], deck: Deck, path: Path) -> None:
    path.write_text(text(deck), encoding="ascii", newline="\n")


def _write_mesh(mesh_format: str, deck: Deck, path: Path) -> None:
    """Write the mesh, with each shell's thickness and its pressure in each step."""
    model = deck.model
    thicknesses = np.array([laminate.thickness for laminate in model.laminates])
    on_shells = {"thickness_mm": thicknesses[model.shell_sections]}
    for number, step in enumerate(deck.steps, 1):
        on_shells[f"pressure_mpa {number}"] = np.asarray(step.loads.pressure)
    on_elements = {
        name: np.pad(values, (0, len(model.beams)), constant_values=np.nan)
        for name, values in on_shells.items()
    }
    write_mesh(path, mesh_format, model, on_elements=on_elements)
