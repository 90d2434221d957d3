"""Input decks of other solvers: Abaqus and CalculiX in and out, Nastran out.

`read_deck` gives a `Deck`, and `run_deck` solves its steps. `abaqus_text`, `calculix_text` and
`nastran_text` write one.
"""

from hullproof.fem.decks.abaqus import abaqus_text
from hullproof.fem.decks.calculix import calculix_text
from hullproof.fem.decks.deck import Deck, Step, run_deck
from hullproof.fem.decks.nastran import nastran_text
from hullproof.fem.decks.reader import read_deck

__all__ = ["Deck", "Step", "abaqus_text", "calculix_text", "nastran_text", "read_deck", "run_deck"]
