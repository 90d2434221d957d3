"""The nodes, elements and sets of a deck, with the user's numbers turned into indices."""

from collections.abc import Sequence
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.decks.cards import (
    LARGEST_ID,
    Card,
    DataLine,
    SourceLine,
    is_whole,
    shown,
    squeezed,
    with_keyword,
)

CORNERS = {"S4": 4, "S4R": 4, "S3": 3, "S3R": 3, "B31": 2}


class _NodeBlock(NamedTuple):
    """The nodes of one *NODE card: ids (nodes,) and coordinates (nodes, 3)."""

    card: Card
    ids: Indices
    coordinates: Array


class _ElementBlock(NamedTuple):
    """The elements of one *ELEMENT card: ids (elements,) and their nodes' (elements, corners)."""

    card: Card
    ids: Indices
    node_ids: Indices


class Numbered:
    """The nodes or the elements of a deck: their ids, the cards that define them, and their sets.

    Attributes:
        noun: "node" or "element", for messages.
        sets: the indices in each set, by squeezed name.
    """

    def __init__(self, noun: str, blocks: Sequence[_NodeBlock] | Sequence[_ElementBlock]) -> None:
        self.noun = noun
        self.ids = np.concatenate([np.zeros(0, int), *(block.ids for block in blocks)])
        self.sets: dict[str, Indices] = {}
        self._cards = [block.card for block in blocks]
        self._starts = np.cumsum([0, *(len(block.ids) for block in blocks)])
        self._order = np.argsort(self.ids, kind="stable")
        self._sorted_ids = self.ids[self._order]
        repeats = np.flatnonzero(np.diff(self._sorted_ids) == 0)
        if repeats.size:
            first, second = self._order[repeats[0] : repeats[0] + 2]
            raise self.place(second).error(
                f"{noun} {self.ids[first]} is already defined, at {self.place(first)}."
            )

    def __len__(self) -> int:
        return len(self.ids)

    def place(self, index: int | np.integer) -> SourceLine:
        """Return the line that defines the one with this index."""
        block = int(np.searchsorted(self._starts, index, side="right")) - 1
        rows_before = int(index - self._starts[block])
        return next(islice(self._cards[block].rows(), rows_before, None)).place

    def find(self, ids: Indices) -> Indices:
        """Return the indices of these ids, with -1 for one that is not defined."""
        nearest = np.minimum(np.searchsorted(self._sorted_ids, ids), len(self) - 1)
        return np.where(self._sorted_ids[nearest] == ids, self._order[nearest], -1)

    def select(self, text: str, place: SourceLine) -> Indices:
        """Return the indices that a field names: the members of a set, or one by its number."""
        if not is_whole(text):
            return self.members(squeezed(text), place)
        nearest = int(self._sorted_ids.searchsorted(int(text)))
        if nearest == len(self) or self._sorted_ids[nearest] != int(text):
            raise place.error(f"{self.noun} {text} is not defined.")
        return self._order[nearest : nearest + 1]

    def members(self, name: str, place: SourceLine) -> Indices:
        """Return the indices in a set, or blame `place` if there is no such set."""
        if name not in self.sets:
            raise place.error(f"the {self.noun} set {shown(name)} is not defined.")
        return self.sets[name]

    def read_set(self, card: Card, definition: str, listing: str) -> None:
        """Add to a set what a card puts into it, if anything.

        `definition` is NODE or ELEMENT. `listing` is NSET or ELSET, as a keyword and a parameter.
        """
        if card.keyword == definition and listing in card.parameters:
            self._add(card.name(listing), self._defined_by(card))
        elif card.keyword == listing:
            card.allow(listing, "GENERATE", "INTERNAL", "UNSORTED")
            self._add(card.name(listing), self._listed_by(card))

    def _add(self, name: str, members: Indices) -> None:
        inside = np.zeros(len(self), dtype=bool)
        inside[members] = True
        if name in self.sets:
            inside[self.sets[name]] = True
        self.sets[name] = np.flatnonzero(inside)

    def _defined_by(self, card: Card) -> Indices:
        block = next(index for index, other in enumerate(self._cards) if other is card)
        return np.arange(self._starts[block], self._starts[block + 1])

    def _listed_by(self, card: Card) -> Indices:
        """Return the indices that the data lines of *NSET or *ELSET name."""
        if "GENERATE" in card.parameters:
            return np.concatenate([np.zeros(0, int), *map(self._generated, card.rows())])
        fields = map(str.strip, card.data_text().replace("\n", ",").split(","))
        words = [word for word in fields if word]
        if all(map(is_whole, words)):
            indices = self.find(np.array(words, dtype=np.int64))
            if (indices >= 0).all():
                return indices
        # The list names sets, or has a fault, so it is read word by word.
        parts = []
        for row in card.rows():
            parts += [self.select(word, row.place) for word in row.fields if word]
        return np.concatenate(parts)

    def _generated(self, row: DataLine) -> Indices:
        """Return the indices in one range of GENERATE, which may span gaps in the numbering."""
        row.allow_fields(3)
        first = row.whole(0, "the first number")
        last = row.whole(1, "the last number")
        step = row.whole(2, "the increment", 1)
        inside = slice(*np.searchsorted(self._sorted_ids, [first, last + 1]))
        indices = self._order[inside][(self._sorted_ids[inside] - first) % step == 0]
        if not indices.size:
            raise row.error(f"no {self.noun} has a number in the range from {first} to {last}.")
        return indices


class DeckMesh:
    """The nodes and elements of a deck.

    Attributes:
        coordinates: (nodes, 3).
        quads, triangles, beams: their nodes' indices. Elements are counted in this order, as in a
            model.
    """

    def __init__(self, cards: Sequence[Card]) -> None:
        node_blocks = [_node_block(card) for card in with_keyword(cards, "NODE")]
        self.nodes = Numbered("node", node_blocks)
        points = [block.coordinates for block in node_blocks]
        self.coordinates = np.concatenate([np.zeros((0, 3)), *points])

        blocks = [_element_block(card) for card in with_keyword(cards, "ELEMENT")]
        blocks.sort(key=lambda block: -block.node_ids.shape[1])
        self.elements = Numbered("element", blocks)
        if not len(self.nodes) or not len(self.elements):
            raise cards[-1].place.error(
                "the deck ends with no nodes or no elements; is it cut off?"
            )
        self.quads = self._element_nodes(blocks, corners=4, start=0)
        self.triangles = self._element_nodes(blocks, corners=3, start=len(self.quads))
        self.shell_count = len(self.quads) + len(self.triangles)
        self.beams = self._element_nodes(blocks, corners=2, start=self.shell_count)
        for card in cards:
            self.nodes.read_set(card, "NODE", "NSET")
            self.elements.read_set(card, "ELEMENT", "ELSET")

    def require(
        self, kind: Literal["shell", "beam"], members: Indices, place: SourceLine, what: str
    ) -> None:
        """Refuse elements that are not of the kind that `what` is for."""
        is_shell = members < self.shell_count
        wrong = members[~is_shell] if kind == "shell" else members[is_shell]
        if wrong.size:
            raise place.error(
                f"{what} is for {kind}s, but element {self.elements.ids[wrong[0]]} is not one."
            )

    def section_members(self, card: Card, kind: Literal["shell", "beam"]) -> Indices:
        """Return the elements that a section's card is for, which must all be of its kind."""
        members = self.elements.members(card.name("ELSET"), card.place)
        self.require(kind, members, card.place, card.title)
        return members

    def _element_nodes(self, blocks: list[_ElementBlock], corners: int, start: int) -> Indices:
        """Return the node indices of the elements with so many corners, which begin at `start`."""
        tables = [block.node_ids for block in blocks if block.node_ids.shape[1] == corners]
        ids = np.concatenate([np.zeros((0, corners), int), *tables])
        nodes = self.nodes.find(ids)
        if (nodes < 0).any():
            row, corner = np.argwhere(nodes < 0)[0]
            raise self.elements.place(start + row).error(
                f"element {self.elements.ids[start + row]} uses node {ids[row, corner]}, "
                "which is not defined."
            )
        return nodes


def are_valid_ids(ids: Indices) -> bool:
    """Return whether a deck can hold all these numbers of nodes or elements."""
    return bool(((ids >= 1) & (ids <= LARGEST_ID)).all())


def _node_block(card: Card) -> _NodeBlock:
    """Return the nodes of a *NODE card. A node needs one coordinate; the others default to zero."""
    card.allow("NSET", "SYSTEM")
    card.choice("SYSTEM", "R")
    table = card.table([("id", np.int64), ("point", float, 3)])
    if table is not None and are_valid_ids(table["id"]) and np.isfinite(table["point"]).all():
        return _NodeBlock(card, table["id"], table["point"])
    ids = []
    points = []
    for row in card.rows():
        row.allow_fields(4)
        ids.append(row.whole(0, "a node's number"))
        default = 0.0 if len(row.fields) > 1 else None
        what = f"a coordinate of node {ids[-1]}"
        points.append([row.number(index, what, default) for index in (1, 2, 3)])
    return _NodeBlock(card, np.array(ids, dtype=int), np.reshape(points, (-1, 3)))


def _element_block(card: Card) -> _ElementBlock:
    """Return the elements of an *ELEMENT card."""
    card.allow("TYPE", "ELSET")
    kind = card.choice("TYPE", *CORNERS, required=True)
    width = 1 + CORNERS[kind]
    table = card.table([("ids", np.int64, width)])
    if table is not None and are_valid_ids(table["ids"]):
        ids = table["ids"]
    else:
        rows = [_element_row(row, kind) for row in card.rows()]
        ids = np.array(rows, dtype=int).reshape(-1, width)
    return _ElementBlock(card, ids[:, 0], ids[:, 1:])


def _element_row(row: DataLine, kind: str) -> list[int]:
    """Return an element's id, then those of its nodes."""
    element = row.whole(0, "an element's number")
    count = len(row.fields) - 1
    if count != CORNERS[kind]:
        raise row.error(f"element {element} has {count} nodes; {kind} takes {CORNERS[kind]}.")
    what = f"a node of element {element}"
    return [element, *(row.whole(index, what) for index in range(1, count + 1))]
