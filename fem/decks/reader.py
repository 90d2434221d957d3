"""The reading of Abaqus and CalculiX decks of linear shells and beams.

Output requests are passed over. Any other keyword or parameter that is not honoured is refused
with its line.
"""

import warnings
from collections.abc import Sequence
from difflib import get_close_matches
from os import PathLike
from pathlib import Path

import numpy as np

from hullproof.fem.arrays import Indices, Mask
from hullproof.fem.decks.beam_sections import ADDITIONS, BeamSections, read_beam_sections
from hullproof.fem.decks.cards import Card, with_keyword
from hullproof.fem.decks.deck import Deck, Step
from hullproof.fem.decks.history import STEP_KEYWORDS, read_steps
from hullproof.fem.decks.library import PROPERTIES, Library
from hullproof.fem.decks.loading import LoadTarget
from hullproof.fem.decks.scanning import read_cards
from hullproof.fem.decks.shell_sections import ShellSections, read_shell_sections
from hullproof.fem.decks.ties import read_equations, read_links
from hullproof.fem.decks.topology import DeckMesh
from hullproof.fem.errors import ModelError, ModelWarning
from hullproof.fem.model import Beams, Constraint, Model, Shells

_PRINTED = ("NODE", "EL", "ELEMENT", "CONTACT", "ENERGY", "MODAL", "SECTION")
_OUTPUT_KEYWORDS = {
    *(f"{subject}PRINT" for subject in _PRINTED),
    *(f"{subject}FILE" for subject in _PRINTED),
    *(f"{subject}OUTPUT" for subject in ("NODE", "ELEMENT", "CONTACT", "ENERGY", "MODAL")),
    "FILEFORMAT",
    "HEADING",
    "MONITOR",
    "OUTPUT",
    "PREPRINT",
    "PRINT",
}
_MODEL_KEYWORDS = {
    "NODE",
    "ELEMENT",
    "MATERIAL",
    "ORIENTATION",
    "SHELLSECTION",
    "BEAMSECTION",
    "BEAMGENERALSECTION",
    "EQUATION",
    "MPC",
    *PROPERTIES,
    *ADDITIONS,
}
_KNOWN_KEYWORDS = {*_MODEL_KEYWORDS, *STEP_KEYWORDS, "NSET", "ELSET"}
# How like a known keyword, from 0 to 1, an unknown one must be for that to be suggested.
_LIKENESS = 0.85


def read_deck(path: str | PathLike[str]) -> Deck:
    """Return the deck in a file, with the files that it includes.

    A fault raises `ModelError`, which names the file and the line. Nodes that no element or
    constraint uses are left out of the model, with a warning.
    """
    every_card, sources = read_cards(Path(path))
    cards = _significant(every_card)
    if not cards:
        raise ModelError(f"{path}, line 1: the deck holds no model; is it empty or cut off?")
    _require_an_end(cards, every_card[-1])
    mesh = DeckMesh(cards)
    library = Library(cards)
    shells = read_shell_sections(cards, mesh, library)
    beams = read_beam_sections(cards, mesh, library)
    _require_sections(mesh, shells, beams)
    constraints = read_equations(cards, mesh)
    links = read_links(cards, mesh)
    active = _active_dofs(mesh, links, constraints)
    used = np.asarray(active.any(axis=1))
    model = _model(mesh, used, shells, beams, links, constraints)
    model, steps = read_steps(cards, LoadTarget(mesh, model, active))
    _warn_of_unused_nodes(mesh, used)
    _warn_of_missing_density(library, beams, steps)
    return Deck(model, steps, title=_title(every_card), sources=tuple(sources), shapes=beams.shapes)


def _significant(cards: Sequence[Card]) -> list[Card]:
    """Return the cards that bear on the answer, or refuse one that is unknown or out of place."""
    kept = []
    steps_have_begun = False
    for card in cards:
        writes_restart = card.keyword == "RESTART" and "READ" not in card.parameters
        if card.keyword in _OUTPUT_KEYWORDS or writes_restart:
            continue
        if card.keyword in ("PART", "ASSEMBLY", "INSTANCE"):
            raise card.error("is not supported; write the deck without parts and assemblies.")
        if card.keyword not in _KNOWN_KEYWORDS:
            alike = get_close_matches(card.keyword, _KNOWN_KEYWORDS, 1, _LIKENESS)
            hint = f" Is it *{alike[0]}?" if alike else ""
            raise card.error(f"is not supported, and passing over it may change the answer.{hint}")
        if card.keyword == "STEP":
            steps_have_begun = True
        if steps_have_begun and card.keyword in _MODEL_KEYWORDS:
            raise card.error("describes the model, so it must come before the first *STEP.")
        kept.append(card)
    return kept


def _require_an_end(cards: Sequence[Card], last: Card) -> None:
    """Refuse a deck that has no step, or whose last step is still open at the `last` card."""
    marks = with_keyword(cards, "STEP", "ENDSTEP")
    if marks and marks[-1].keyword == "ENDSTEP":
        return
    missing = f"*END STEP for the *STEP of line {marks[-1].place.line}" if marks else "*STEP"
    rows = list(last.rows())
    end = rows[-1].place if rows else last.place
    raise end.error(f"the deck ends with no {missing}; is it cut off?")


def _require_sections(mesh: DeckMesh, shells: ShellSections, beams: BeamSections) -> None:
    bare = np.flatnonzero(np.concatenate([shells.indices, beams.indices]) < 0)
    if bare.size:
        others = f", nor have {bare.size - 1} more" if bare.size > 1 else ""
        raise mesh.elements.place(bare[0]).error(
            f"element {mesh.elements.ids[bare[0]]} has no section{others}."
        )


def _active_dofs(mesh: DeckMesh, links: Indices, constraints: Sequence[Constraint]) -> Mask:
    """Return (nodes, 6) the degrees of freedom that something uses."""
    active = np.zeros((len(mesh.nodes), 6), dtype=bool)
    for nodes in (mesh.quads, mesh.triangles, mesh.beams, links):
        active[nodes] = True
    for constraint in constraints:
        for node, dof, _ in constraint.terms:
            active[node, dof] = True
    return active


def _model(
    mesh: DeckMesh,
    used: Mask,
    shells: ShellSections,
    beams: BeamSections,
    links: Indices,
    constraints: Sequence[Constraint],
) -> Model:
    """Return the model with no supports yet, and with only the `used` nodes of the deck."""
    in_model = np.cumsum(used) - 1
    ids = mesh.elements.ids

    def shell_group(nodes: Indices, rows: slice) -> Shells:
        return Shells(in_model[nodes], shells.indices[rows], shells.directions[rows], ids=ids[rows])

    def renumbered(constraint: Constraint) -> Constraint:
        return Constraint([(in_model[node], dof, value) for node, dof, value in constraint.terms])

    return Model(
        mesh.coordinates[used],
        node_ids=mesh.nodes.ids[used],
        quads=shell_group(mesh.quads, slice(0, len(mesh.quads))),
        triangles=shell_group(mesh.triangles, slice(len(mesh.quads), mesh.shell_count)),
        beams=Beams(
            in_model[mesh.beams], beams.indices, beams.orientations, ids=ids[mesh.shell_count :]
        ),
        laminates=shells.laminates,
        beam_sections=beams.sections,
        node_sets={name: in_model[nodes[used[nodes]]] for name, nodes in mesh.nodes.sets.items()},
        element_sets=mesh.elements.sets,
        rigid_links=in_model[links],
        constraints=[renumbered(constraint) for constraint in constraints],
    )


def _title(cards: Sequence[Card]) -> str:
    """Return the first line under *HEADING, if there is one."""
    for card in with_keyword(cards, "HEADING"):
        if card.blocks:
            _, text = card.blocks[0]
            return text.strip().partition("\n")[0]
    return ""


def _warn_of_unused_nodes(mesh: DeckMesh, used: Mask) -> None:
    unused = mesh.nodes.ids[~used]
    if unused.size:
        others = f", as are {unused.size - 1} more" if unused.size > 1 else ""
        message = f"Node {unused[0]} belongs to no element and is left out{others}."
        warnings.warn(message, ModelWarning, stacklevel=3)


def _warn_of_missing_density(library: Library, beams: BeamSections, steps: Sequence[Step]) -> None:
    """Warn of a material or a general section with no mass, if any step depends on mass."""
    massless = [material.name for material in library.used.values() if not material.density]
    for section in beams.sections:
        if not section.mass_per_length and section not in beams.shapes:
            massless.append(section.name)
    needs_mass = any(
        step.procedure == "frequency" or step.loads.gravity is not None for step in steps
    )
    if massless and needs_mass:
        message = f"{massless[0]!r} has no density, so its elements have no mass."
        warnings.warn(message, ModelWarning, stacklevel=3)
