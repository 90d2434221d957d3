"""The nodes, elements and sets of a deck, with the user's numbers turned into indices."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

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
)

CORNERS = {"S4": 4, "S4R": 4, "S3": 3, "S3R": 3, "B31": 2}


class Numbered:
    """The nodes or the elements of a deck: their ids, the cards that defined them, and their sets."""

    def __init__(self, noun: str, parts: Sequence[tuple[Card, Indices]]) -> None:
        self.noun, self._cards = noun, [card for card, _ in parts]
        self.ids = np.concatenate([np.zeros(0, int), *(ids for _, ids in parts)])
        self.sets: dict[str, Indices] = {}
        self._starts = np.cumsum([0, *(len(ids) for _, ids in parts)])
        self._order = np.argsort(self.ids, kind="stable")
        self._sorted = self.ids[self._order]
        repeats = np.flatnonzero(np.diff(self._sorted) == 0)
        if repeats.size:
            first, second = self._order[repeats[0] : repeats[0] + 2]
            raise self.place(second).error(
                f"{noun} {self.ids[first]} is already defined, at {self.place(first)}."
            )

    def __len__(self) -> int:
        return len(self.ids)

    def place(self, index: int | np.integer) -> SourceLine:
        part = int(np.searchsorted(self._starts, index, side="right")) - 1
        return next(islice(self._cards[part].rows(), int(index - self._starts[part]), None)).place

    def find(self, ids: Indices) -> Indices:
        """Indices, with -1 for an id that is not defined."""
        at = np.minimum(np.searchsorted(self._sorted, ids), len(self) - 1)
        return np.where(self._sorted[at] == ids, self._order[at], -1)

    def select(self, text: str, place: SourceLine) -> Indices:
        """The members of a set, or the one with this number."""
        if not is_whole(text):
            return self.members(squeezed(text), place)
        at = int(self._sorted.searchsorted(int(text)))
        if at == len(self) or self._sorted[at] != int(text):
            raise place.error(f"{self.noun} {text} is not defined.")
        return self._order[at : at + 1]

    def members(self, name: str, place: SourceLine) -> Indices:
        if name not in self.sets:
            raise place.error(f"the {self.noun} set {shown(name)} is not defined.")
        return self.sets[name]

    def add(self, name: str, members: Indices) -> None:
        inside = np.zeros(len(self), dtype=bool)
        inside[members] = inside[self.sets.get(name, members)] = True
        self.sets[name] = np.flatnonzero(inside)

    def defined_by(self, card: Card) -> Indices:
        part = next(part for part, other in enumerate(self._cards) if other is card)
        return np.arange(self._starts[part], self._starts[part + 1])

    def listed_by(self, card: Card) -> Indices:
        """What the data lines of *NSET or *ELSET name."""
        if "GENERATE" in card.parameters:
            return np.concatenate([np.zeros(0, int), *map(self._generated, card.rows())])
        words = [
            word.strip() for _, text in card.blocks for word in text.replace("\n", ",").split(",")
        ]
        words = list(filter(None, words))
        if (
            all(map(is_whole, words))
            and ((found := self.find(np.array(words, dtype=np.int64))) >= 0).all()
        ):
            return found
        return np.concatenate(
            [self.select(word, row.place) for row in card.rows() for word in row.fields if word]
        )

    def _generated(self, row: DataLine) -> Indices:
        """A range may span gaps in the numbering."""
        first, last = row.at_most(3).whole(0, "the first number"), row.whole(1, "the last number")
        step = row.whole(2, "the increment", 1)
        inside = slice(*np.searchsorted(self._sorted, [first, last + 1]))
        found = self._order[inside][(self._sorted[inside] - first) % step == 0]
        if not found.size:
            raise row.place.error(
                f"no {self.noun} has a number in the range from {first} to {last}."
            )
        return found


class DeckMesh:
    """`quads`, `triangles` and `beams` hold node indices; elements are numbered in that order, as in a model."""

    def __init__(self, cards: Sequence[Card]) -> None:
        node_cards = [card for card in cards if card.keyword == "NODE"]
        tables = [_node_table(card) for card in node_cards]
        self.nodes = Numbered(
            "node", [(card, ids) for card, (ids, _) in zip(node_cards, tables, strict=True)]
        )
        self.coordinates = np.concatenate([np.zeros((0, 3)), *(points for _, points in tables)])

        blocks = [(card, _element_table(card)) for card in cards if card.keyword == "ELEMENT"]
        blocks.sort(key=lambda block: -block[1].shape[1])
        self.elements = Numbered("element", [(card, table[:, 0]) for card, table in blocks])
        if not len(self.nodes) or not len(self.elements):
            raise cards[-1].place.error(
                "the deck ends with no nodes or no elements; is it cut off?"
            )
        groups: list[Indices] = []
        for corners in (4, 3, 2):
            ids = np.concatenate(
                [
                    np.zeros((0, corners), int),
                    *(t[:, 1:] for _, t in blocks if t.shape[1] - 1 == corners),
                ]
            )
            nodes = self.nodes.find(ids)
            if (nodes < 0).any():
                row, corner = np.argwhere(nodes < 0)[0]
                index = row + sum(map(len, groups))
                message = f"element {self.elements.ids[index]} uses node {ids[row, corner]}, which is not defined."
                raise self.elements.place(index).error(message)
            groups.append(nodes)
        self.quads, self.triangles, self.beams = groups
        self.shell_count = len(self.quads) + len(self.triangles)
        for card in cards:
            self._read_sets(card)

    def require(self, kind: str, members: Indices, place: SourceLine, what: str) -> None:
        """Refuse elements that are not of this kind, which is "shell" or "beam"."""
        wrong = members[(members < self.shell_count) != (kind == "shell")]
        if wrong.size:
            raise place.error(
                f"{what} is for {kind}s, but element {self.elements.ids[wrong[0]]} is not one."
            )

    def _read_sets(self, card: Card) -> None:
        for table, own, parameter in (
            (self.nodes, "NODE", "NSET"),
            (self.elements, "ELEMENT", "ELSET"),
        ):
            if card.keyword == own and parameter in card.parameters:
                table.add(card.name(parameter), table.defined_by(card))
            elif card.keyword == parameter:
                card.allow(parameter, "GENERATE", "INTERNAL", "UNSORTED")
                table.add(card.name(parameter), table.listed_by(card))


def _valid(ids: Indices) -> bool:
    return bool(((ids >= 1) & (ids <= LARGEST_ID)).all())


def _node_table(card: Card) -> tuple[Indices, Array]:
    card.allow("NSET", "SYSTEM")
    card.choice("SYSTEM", "R")
    table = card.table([("id", np.int64), ("at", float, 3)])
    if table is not None and _valid(table["id"]) and np.isfinite(table["at"]).all():
        return table["id"], table["at"]
    ids, points = [], []
    for row in card.rows():
        ids.append(row.at_most(4).whole(0, "a node's number"))
        row.number(1, f"a coordinate of node {ids[-1]}", 0.0 if len(row.fields) > 1 else None)
        points.append(
            [row.number(axis, f"a coordinate of node {ids[-1]}", 0.0) for axis in (1, 2, 3)]
        )
    return np.array(ids, dtype=int), np.reshape(points, (-1, 3))


def _element_table(card: Card) -> Indices:
    """(elements, 1 + corners) ids."""
    card.allow("TYPE", "ELSET")
    kind = card.choice("TYPE", *CORNERS, required=True)
    width = 1 + CORNERS[kind]
    table = card.table([("ids", np.int64, width)])
    if table is not None and _valid(table["ids"]):
        return table["ids"]
    rows = []
    for row in card.rows():
        element = row.whole(0, "an element's number")
        if len(row.fields) != width:
            raise row.place.error(
                f"element {element} has {len(row.fields) - 1} nodes; {kind} takes {width - 1}."
            )
        rows.append(
            [
                element,
                *(row.whole(index, f"a node of element {element}") for index in range(1, width)),
            ]
        )
    return np.array(rows, dtype=int).reshape(-1, width)
