"""Abaqus and CalculiX decks of linear shells and beams.

Output requests are passed over. Any other keyword or parameter that is not honoured is refused with its line.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from difflib import get_close_matches
from os import PathLike
from pathlib import Path

import numpy as np

from hullproof.fem.arrays import Indices, Mask
from hullproof.fem.decks.beam_sections import ADDITIONS, read_beam_sections
from hullproof.fem.decks.cards import Card, DataLine, read_cards, squeezed
from hullproof.fem.decks.deck import Deck
from hullproof.fem.decks.history import STEP_KEYWORDS, read_steps
from hullproof.fem.decks.library import PROPERTIES, Library
from hullproof.fem.decks.loading import Target
from hullproof.fem.decks.shell_sections import read_shell_sections
from hullproof.fem.decks.topology import DeckMesh
from hullproof.fem.errors import ModelError, ModelWarning
from hullproof.fem.model import Beams, Constraint, Model, Shells

_OUTPUT = {
    *(
        of + to
        for of in ("NODE", "EL", "ELEMENT", "CONTACT", "ENERGY", "MODAL", "SECTION")
        for to in ("PRINT", "FILE")
    ),
    *(of + "OUTPUT" for of in ("", "NODE", "ELEMENT", "CONTACT", "ENERGY", "MODAL")),
    *("FILEFORMAT", "HEADING", "MONITOR", "PREPRINT", "PRINT"),
}
_MODEL = {
    *(
        "NODE",
        "ELEMENT",
        "MATERIAL",
        "ORIENTATION",
        "SHELLSECTION",
        "BEAMSECTION",
        "BEAMGENERALSECTION",
    ),
    *("EQUATION", "MPC", *PROPERTIES, *ADDITIONS),
}
_KNOWN = {*_MODEL, *STEP_KEYWORDS, "NSET", "ELSET"}

Terms = list[tuple[int, int, float]]


def read_deck(path: str | PathLike[str]) -> Deck:
    """Read a deck and the files that it includes. A fault raises `ModelError`, which names the file and the line.

    Nodes that no element or constraint uses are left out of the model, with a warning.
    """
    every, sources = read_cards(Path(path))
    cards = _significant(every)
    if not cards:
        raise ModelError(f"{path}, line 1: the deck holds no model; is it empty or cut off?")
    _require_an_end(cards, every[-1])
    topology, library = DeckMesh(cards), Library(cards)
    laminates, shell_sections, directions = read_shell_sections(cards, topology, library)
    beam_sections, beam_indices, uprights, shapes = read_beam_sections(cards, topology, library)
    elements, nodes = topology.elements, topology.nodes
    bare = np.flatnonzero(np.concatenate([shell_sections, beam_indices]) < 0)
    if bare.size:
        others = f", nor have {bare.size - 1} more" if bare.size > 1 else ""
        raise elements.place(bare[0]).error(
            f"element {elements.ids[bare[0]]} has no section{others}."
        )

    equations = [
        terms
        for card in cards
        if card.keyword == "EQUATION"
        for terms in _equations(card, topology)
    ]
    links = np.concatenate(
        [np.zeros((0, 2), int), *(_links(c, topology) for c in cards if c.keyword == "MPC")]
    )
    active = _active(topology, links, equations)
    used = np.asarray(active.any(axis=1))
    new = np.cumsum(used) - 1
    quads, shells = len(topology.quads), topology.shell_count
    model = Model(
        topology.coordinates[used],
        node_ids=nodes.ids[used],
        quads=Shells(
            new[topology.quads],
            shell_sections[:quads],
            directions[:quads],
            ids=elements.ids[:quads],
        ),
        triangles=Shells(
            new[topology.triangles],
            shell_sections[quads:],
            directions[quads:],
            ids=elements.ids[quads:shells],
        ),
        beams=Beams(new[topology.beams], beam_indices, uprights, ids=elements.ids[shells:]),
        laminates=laminates,
        beam_sections=beam_sections,
        node_sets={name: new[members[used[members]]] for name, members in nodes.sets.items()},
        element_sets=elements.sets,
        rigid_links=new[links],
        constraints=[
            Constraint([(new[node], dof, value) for node, dof, value in terms])
            for terms in equations
        ],
    )
    model, steps = read_steps(cards, Target(topology, model, active))

    if not used.all():
        others = f", as are {(~used).sum() - 1} more" if (~used).sum() > 1 else ""
        _warn(f"Node {nodes.ids[used.argmin()]} belongs to no element and is left out{others}.")
    massless = [material.name for material in library.used.values() if not material.density]
    massless += [
        section.name
        for section in beam_sections
        if not section.mass_per_length and section not in shapes
    ]
    if massless and any(
        step.procedure == "frequency" or step.loads.gravity is not None for step in steps
    ):
        _warn(f"{massless[0]!r} has no density, so its elements have no mass.")
    headings = [
        text.strip().partition("\n")[0]
        for c in every
        if c.keyword == "HEADING"
        for _, text in c.blocks
    ]
    return Deck(model, steps, title="".join(headings[:1]), sources=tuple(sources), shapes=shapes)


def _warn(message: str) -> None:
    warnings.warn(message, ModelWarning, stacklevel=3)


def _significant(cards: Sequence[Card]) -> list[Card]:
    """The cards that bear on the answer, all of them known and in their place."""
    kept, stepping = [], False
    for card in cards:
        if card.keyword in _OUTPUT or (card.keyword == "RESTART" and "READ" not in card.parameters):
            continue
        if card.keyword in ("PART", "ASSEMBLY", "INSTANCE"):
            raise card.error("is not supported; write the deck without parts and assemblies.")
        if card.keyword not in _KNOWN:
            near = "".join(
                f" Is it *{word}?" for word in get_close_matches(card.keyword, _KNOWN, 1, 0.85)
            )
            raise card.error(f"is not supported, and passing over it may change the answer.{near}")
        stepping |= card.keyword == "STEP"
        if stepping and card.keyword in _MODEL:
            raise card.error("describes the model, so it must come before the first *STEP.")
        kept.append(card)
    return kept


def _require_an_end(cards: Sequence[Card], last: Card) -> None:
    marks = [card for card in cards if card.keyword in ("STEP", "ENDSTEP")]
    if not marks or marks[-1].keyword == "STEP":
        missing = f"*END STEP for the *STEP of line {marks[-1].place.line}" if marks else "*STEP"
        end = [last.place, *(row.place for row in last.rows())][-1]
        raise end.error(f"the deck ends with no {missing}; is it cut off?")


def _active(topology: DeckMesh, links: Indices, equations: Sequence[Terms]) -> Mask:
    """(nodes, 6) the degrees of freedom that something uses."""
    active = np.zeros((len(topology.nodes), 6), dtype=bool)
    for table in (topology.quads, topology.triangles, topology.beams, links):
        active[table] = True
    for terms in equations:
        for node, dof, _ in terms:
            active[node, dof] = True
    return active


def _spread(groups: Sequence[Indices], row: DataLine) -> Indices:
    """(constraints, terms) nodes. The first term may be a set, each node of which is tied to the same others."""
    if not groups[0].size or any(len(group) != 1 for group in groups[1:]):
        raise row.place.error(
            "only the first term may be a set of several nodes, and no set may be empty."
        )
    return np.stack(np.broadcast_arrays(*groups), axis=1)


def _equations(card: Card, topology: DeckMesh) -> list[Terms]:
    card.allow()
    rows, equations = card.rows(), list[Terms]()
    for head in rows:
        count, groups, dofs, values = (
            head.at_most(1).whole(0, "the number of terms"),
            list[Indices](),
            [],
            [],
        )
        while len(groups) < count:
            row = next(rows, None)
            if row is None or len(row.fields) % 3 or len(groups) + len(row.fields) // 3 > count:
                raise (row or head).place.error(
                    f"the equation needs {count} terms: node, DOF and coefficient each."
                )
            for first in range(0, len(row.fields), 3):
                groups.append(topology.nodes.select(row.text(first), row.place))
                dofs.append(row.whole(first + 1, "the DOF", most=6) - 1)
                values.append(row.number(first + 2, "the coefficient"))
        equations += [
            list(zip(nodes, dofs, values, strict=True)) for nodes in _spread(groups, head).tolist()
        ]
    return equations


def _links(card: Card, topology: DeckMesh) -> Indices:
    """(links, 2) leader and follower; a deck names the follower first."""
    card.allow()
    links = [np.zeros((0, 2), dtype=int)]
    for row in card.rows():
        if squeezed(row.text(0)) != "BEAM":
            raise row.place.error("of *MPC, only BEAM is supported.")
        links.append(
            _spread(
                [topology.nodes.select(row.at_most(3).text(at), row.place) for at in (1, 2)], row
            )
        )
    return np.concatenate(links)[:, ::-1]
