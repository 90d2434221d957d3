"""*BOUNDARY, *CLOAD and *DLOAD: how the cards of one step change what the step inherits.

Within a step, loads on one place add, and the last boundary value holds. That sum replaces what the place inherited;
other places keep theirs, unless the first card of the kind says OP=NEW.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask, length
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.cards import Card, DataLine, shown, squeezed
from hullproof.fem.decks.topology import DeckMesh, Numbered
from hullproof.fem.loading import apply_loads
from hullproof.fem.loads import LoadCase
from hullproof.fem.model import SUPPORTS, Beams, Model, Shells

_NAMED_SUPPORTS = {
    "ENCASTRE": SUPPORTS["clamped"],
    "PINNED": SUPPORTS["pinned"],
    **{f"{axis.upper()}SYMM": SUPPORTS[f"symmetry-{axis}"] for axis in "xyz"},
    **{f"{axis.upper()}ASYMM": SUPPORTS[f"antisymmetry-{axis}"] for axis in "xyz"},
}
_COLUMNS = {"P": 0, "PX": 1, "PY": 2, "PZ": 3}

Weights = Mapping[
    tuple[str, tuple[float, ...]], tuple[Indices, Array]
]  # by set and direction: members, acceleration


@dataclass(frozen=True, eq=False)
class Target:
    """What the cards act on. `active` (the deck's nodes, 6) marks the degrees of freedom that something uses."""

    topology: DeckMesh
    model: Model
    active: Mask


@dataclass(frozen=True, eq=False)
class State:
    """All that acts at the end of a step. Arrays run over the deck's nodes and elements.

    Attributes:
        distributed: (elements, 4) P on shells; PX, PY and PZ on beams.
    """

    held: Mask
    prescribed: Array
    nodal: Array
    distributed: Array
    weights: Weights = field(default_factory=dict)

    @classmethod
    def at_rest(cls, target: Target) -> State:
        zeros = np.zeros(target.active.shape)
        return cls(zeros != 0, zeros, zeros, np.zeros((len(target.topology.elements), 4)))

    @property
    def loaded(self) -> bool:
        return bool(
            self.prescribed.any()
            or self.nodal.any()
            or self.distributed.any()
            or self.accelerations().any()
        )

    def without_loads(self) -> State:
        return replace(
            self,
            nodal=np.zeros_like(self.nodal),
            distributed=np.zeros_like(self.distributed),
            weights={},
        )

    def accelerations(self) -> Array:
        """(elements, 3)"""
        total = np.zeros((len(self.distributed), 3))
        for members, acceleration in self.weights.values():
            total[members] += acceleration
        return total

    def differences(self, other: State) -> list[str]:
        """The keywords on which two states disagree."""
        pairs: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {
            "*BOUNDARY": [(self.held, other.held), (self.prescribed, other.prescribed)],
            "*CLOAD": [(self.nodal, other.nodal)],
            "*DLOAD": [
                (self.distributed, other.distributed),
                (self.accelerations(), other.accelerations()),
            ],
        }
        return [
            keyword
            for keyword, arrays in pairs.items()
            if not all(np.array_equal(a, b) for a, b in arrays)
        ]


def advance(state: State, cards: Sequence[Card], target: Target) -> State:
    """The state after the cards of one step."""
    for keyword, change in (
        ("BOUNDARY", _support),
        ("CLOAD", _concentrate),
        ("DLOAD", _distribute),
    ):
        own = [card for card in cards if card.keyword == keyword]
        if not own:
            continue
        fresh = [card.choice("OP", "MOD", "NEW") == "NEW" for card in own]
        if any(fresh) and not fresh[0]:
            raise own[fresh.index(True)].error(
                "has OP=NEW, which belongs on the step's first card of this kind."
            )
        for card in own:
            card.allow("OP", *["TYPE"] * (keyword == "BOUNDARY"))
            card.choice("TYPE", "DISPLACEMENT")
        state = change(state, own, fresh[0], target)
    return state


def _support(state: State, cards: list[Card], fresh: bool, target: Target) -> State:
    held, prescribed = state.held & (not fresh), state.prescribed * (not fresh)
    for row in (row for card in cards for row in card.rows()):
        nodes, word = target.topology.nodes.select(row.text(0), row.place), squeezed(row.text(1))
        if word in _NAMED_SUPPORTS:
            row.at_most(2)
            dofs, value = list(_NAMED_SUPPORTS[word]), 0.0
        else:
            first = row.at_most(4).whole(
                1, f"the first DOF, unless it is one of {', '.join(_NAMED_SUPPORTS)},", most=6
            )
            dofs = list(range(first - 1, row.whole(2, "the last DOF", first, most=6)))
            value = row.number(3, "the displacement", 0.0)
        if not dofs:
            raise row.place.error("the last DOF comes before the first.")
        _require_active(row, nodes, dofs, value, target)
        held[nodes[:, None], dofs], prescribed[nodes[:, None], dofs] = True, value
    return replace(state, held=held, prescribed=prescribed)


def _by_number(
    card: Card, numbered: Numbered, kind: type | str
) -> tuple[Indices, np.ndarray, Array] | None:
    """Members, kinds and values of a load card whose every line is a defined number, a kind and a finite value."""
    table = card.table([("id", np.int64), ("kind", kind), ("value", float)])
    if (
        table is None
        or not np.isfinite(table["value"]).all()
        or (members := numbered.find(table["id"])).min() < 0
    ):
        return None
    return members, table["kind"], table["value"]


def _concentrate(state: State, cards: list[Card], fresh: bool, target: Target) -> State:
    given, touched = np.zeros_like(state.nodal), np.full(state.nodal.shape, fresh)
    rows: list[DataLine] = []
    for card in cards:
        table = _by_number(card, target.topology.nodes, np.int64)
        if (
            table is not None
            and ((table[1] >= 1) & (table[1] <= 6)).all()
            and target.active[table[0]].all()
        ):
            np.add.at(given, (table[0], table[1] - 1), table[2])
            touched[table[0], table[1] - 1] = True
        else:
            rows += card.rows()
    for row in rows:
        nodes = target.topology.nodes.select(row.at_most(3).text(0), row.place)
        dof, value = row.whole(1, "the DOF", most=6) - 1, row.number(2, "the load")
        _require_active(row, nodes, [dof], value, target)
        given[nodes, dof] += value
        touched[nodes, dof] = True
    return replace(state, nodal=np.where(touched, given, state.nodal))


def _require_active(
    row: DataLine, nodes: Indices, dofs: list[int], value: float, target: Target
) -> None:
    if not value:
        return
    if not nodes.size:
        raise row.place.error(
            f"the set {shown(row.text(0))} is empty, so this would act on nothing."
        )
    idle = nodes[~target.active[nodes[:, None], dofs].all(axis=1)]
    if idle.size:
        raise row.place.error(
            f"this acts on node {target.topology.nodes.ids[idle[0]]}, which no element holds."
        )


def _distribute(state: State, cards: list[Card], fresh: bool, target: Target) -> State:
    topology = target.topology
    given, touched = np.zeros_like(state.distributed), np.full(state.distributed.shape, fresh)
    inherited, weights = (
        {} if fresh else state.weights,
        dict[tuple[str, tuple[float, ...]], tuple[Indices, Array]](),
    )
    rows: list[DataLine] = []
    for card in cards:
        table = _by_number(card, topology.elements, "U16")
        if (
            table is not None
            and np.isin(table[1], ("P", " P")).all()
            and table[0].max() < topology.shell_count
        ):
            np.add.at(given[:, 0], table[0], table[2])
            touched[table[0], 0] = True
        else:
            rows += card.rows()
    for row in rows:
        label = squeezed(row.text(1))
        if label not in _COLUMNS and label != "GRAV":
            raise row.place.error(
                f"the load type {shown(label)} is not supported; use P, PX, PY, PZ or GRAV."
            )
        everything = label == "GRAV" and not row.text(0)
        members = (
            np.arange(len(given))
            if everything
            else topology.elements.select(row.text(0), row.place)
        )
        value = row.at_most(6 if label == "GRAV" else 3).number(2, "the load")
        if value and not members.size:
            raise row.place.error(
                f"the set {shown(row.text(0))} is empty, so this would act on nothing."
            )
        if label != "GRAV":
            topology.require(
                "shell" if label == "P" else "beam", members, row.place, f"the load type {label}"
            )
            given[members, _COLUMNS[label]] += value
            touched[members, _COLUMNS[label]] = True
            continue
        direction = np.array(
            [row.number(index, "the direction of gravity", 0.0) for index in (3, 4, 5)]
        )
        if not direction.any():
            raise row.place.error("gravity needs a direction.")
        direction /= length(direction)
        key = (squeezed(row.text(0)), tuple(direction.round(10).tolist()))
        if any(other != key and np.isin(members, of).any() for other, (of, _) in inherited.items()):
            raise row.place.error(
                "these elements inherit gravity of another set or direction, which solvers keep or replace "
                "differently; use *DLOAD, OP=NEW."
            )
        weights[key] = (members, value * direction + (weights[key][1] if key in weights else 0.0))
    return replace(
        state,
        distributed=np.where(touched, given, state.distributed),
        weights={**inherited, **weights},
    )


def supports(state: State, target: Target) -> Mask:
    """(the model's nodes, 6). A node that only equations use is held in the DOFs that they leave out."""
    return (state.held | ~target.active)[target.active.any(axis=1)]


def load_case(state: State, target: Target, name: str) -> LoadCase:
    model, used = target.model, target.active.any(axis=1)
    nodal, accelerations = state.nodal[used], state.accelerations()
    gravity = accelerations[0]
    if (accelerations != gravity).any():
        gravity = np.zeros(3)
        for members, acceleration in state.weights.values():
            nodal = nodal + _weight(model, members, acceleration)
    pressure, lines = (
        state.distributed[: model.shell_count, 0],
        state.distributed[model.shell_count :, None, 1:],
    )
    arrays = {
        "nodal": nodal,
        "pressure": pressure,
        "line_loads": lines.repeat(2, axis=1),
        "gravity": gravity,
        "displacements": state.prescribed[used],
    }
    return LoadCase(name=name, **{kind: values for kind, values in arrays.items() if values.any()})


def _weight(model: Model, members: Indices, acceleration: Array) -> Array:
    """(nodes, 6) consistent loads of gravity on some of the elements."""
    chosen = np.zeros(model.shell_count + len(model.beams), dtype=bool)
    chosen[members] = True
    quads, triangles, beams = np.split(chosen, [len(model.quads), model.shell_count])

    def some(shells: Shells, kept: Mask) -> Shells:
        return Shells(
            shells.nodes[kept],
            shells.section[kept],
            ids=None if shells.ids is None else shells.ids[kept],
        )

    old = model.beams
    part = replace(
        model,
        quads=some(model.quads, quads),
        triangles=some(model.triangles, triangles),
        beams=Beams(
            old.nodes[beams],
            old.section[beams],
            old.orientation[beams],
            ids=None if old.ids is None else old.ids[beams],
        ),
    )
    return apply_loads(Assembly(part, survey=False), LoadCase(gravity=acceleration)).nodal
