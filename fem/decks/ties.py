"""*EQUATION and *MPC: the constraints and rigid links of a deck, on the indices of its nodes."""

from collections.abc import Iterator, Sequence

import numpy as np

from hullproof.fem.arrays import Indices
from hullproof.fem.decks.cards import Card, DataLine, squeezed, with_keyword
from hullproof.fem.decks.topology import DeckMesh
from hullproof.fem.model import Constraint

_FIELDS_PER_TERM = 3  # node, DOF and coefficient


def read_equations(cards: Sequence[Card], mesh: DeckMesh) -> list[Constraint]:
    """Return the constraints of every *EQUATION."""
    constraints = []
    for card in with_keyword(cards, "EQUATION"):
        card.allow()
        rows = card.rows()
        for head in rows:
            constraints += _equation(head, rows, mesh)
    return constraints


def read_links(cards: Sequence[Card], mesh: DeckMesh) -> Indices:
    """Return (links, 2) the leader and the follower of every *MPC."""
    links: list[Indices] = [np.zeros((0, 2), dtype=int)]
    for card in with_keyword(cards, "MPC"):
        card.allow()
        for row in card.rows():
            if squeezed(row.text(0)) != "BEAM":
                raise row.error("of *MPC, only BEAM is supported.")
            row.allow_fields(3)
            followers = mesh.nodes.select(row.text(1), row.place)
            leader = mesh.nodes.select(row.text(2), row.place)
            links.append(_for_each_first([followers, leader], row)[:, ::-1])
    return np.concatenate(links)


def _equation(head: DataLine, rows: Iterator[DataLine], mesh: DeckMesh) -> list[Constraint]:
    """Return the constraints of one equation. `head` counts its terms, which `rows` then give."""
    head.allow_fields(1)
    count = head.whole(0, "the number of terms")
    complaint = f"the equation needs {count} terms: node, DOF and coefficient each."
    nodes: list[Indices] = []
    dofs = []
    coefficients = []
    while len(nodes) < count:
        row = next(rows, None)
        if row is None:
            raise head.error(complaint)
        terms_on_line, left_over = divmod(len(row.fields), _FIELDS_PER_TERM)
        if left_over or len(nodes) + terms_on_line > count:
            raise row.error(complaint)
        for first in range(0, len(row.fields), _FIELDS_PER_TERM):
            nodes.append(mesh.nodes.select(row.text(first), row.place))
            dofs.append(row.whole(first + 1, "the DOF", most=6) - 1)
            coefficients.append(row.number(first + 2, "the coefficient"))
    return [
        Constraint(list(zip(tied, dofs, coefficients, strict=True)))
        for tied in _for_each_first(nodes, head).tolist()
    ]


def _for_each_first(nodes: Sequence[Indices], row: DataLine) -> Indices:
    """Return (ties, terms) the nodes of each tie, from the nodes that each term names.

    The first term may be a set, each node of which is tied to the same others.
    """
    if not nodes[0].size or any(len(of_term) != 1 for of_term in nodes[1:]):
        raise row.error(
            "only the first term may be a set of several nodes, and no set may be empty."
        )
    return np.stack(np.broadcast_arrays(*nodes), axis=1)
