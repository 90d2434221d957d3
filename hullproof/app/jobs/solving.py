"""The job that solves another program's deck."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from hullproof.app.results.decks import DeckResult
from hullproof.fem.decks import read_deck, run_deck
from hullproof.fem.errors import ModelWarning


def solve_deck(path: str | PathLike[str], out: str | PathLike[str] | None = None) -> DeckResult:
    """Solve every step of an Abaqus or CalculiX deck, and return the results.

    Into the folder `out` go `result.json` and `result.vtu`. Where the folder has a `result.json`
    that is no deck's, such as a run's, they are `solve.json` and `solve.vtu`. An .npz file of the
    same name holds the fields for `view`. A deck or a model that is at fault raises
    `hullproof.fem.ModelError`.

    Example:
        >>> import hullproof
        >>> case = hullproof.load_case("launch", ["verify.element_size_mm=200"])
        >>> decks = hullproof.export(case, "decks", formats=["abaqus"], load_cases=[1]).files
        >>> [path.name for path in hullproof.solve_deck(decks[0], "solved").files]
        ['result.json', 'result.vtu']
    """
    if out is not None:  # these take a quarter of a second to load
        from hullproof.app.output.deck_results import deck_result_files, save_deck_result

    with noting_warnings() as notes:
        deck = read_deck(path)
        files = () if out is None else deck_result_files(Path(out), deck.sources)
        steps = run_deck(deck)
    result = DeckResult(deck, tuple(steps), tuple(notes), files)
    if files:
        save_deck_result(result)
    return result


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Yield a list that, once the block has ended, holds each of the model's warnings once.

    Other warnings go their way.
    """
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        yield messages
    for note in caught:
        if note.category is not ModelWarning:
            warnings.warn_explicit(note.message, note.category, note.filename, note.lineno)
    messages += dict.fromkeys(str(note.message) for note in caught if note.category is ModelWarning)
