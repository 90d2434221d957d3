"""*BOUNDARY, *CLOAD and *DLOAD: how the cards of one step change what the step inherits.

Within a step, loads on one place add, and the last boundary value holds. That sum replaces what
the place inherited; other places keep theirs, unless the first card of the kind says OP=NEW.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask, length
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.cards import Card, DataLine, shown, squeezed, with_keyword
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
# The column of `LoadState.distributed` for each type of load.
_COLUMNS = {"P": 0, "PX": 1, "PY": 2, "PZ": 3}
_PRESSURE = _COLUMNS["P"]
_LINE_LOADS = slice(_COLUMNS["PX"], None)
# Two directions of gravity that agree to so many decimals are the same.
_DIRECTION_DECIMALS = 10


class _Gravity(NamedTuple):
    """An acceleration (3,) that acts on some elements."""

    members: Indices
    acceleration: Array


# What makes two GRAV loads the same: the name of their set, and their direction.
_GravityKey = tuple[str, tuple[float, ...]]


class _LoadTable(NamedTuple):
    """A load card's lines: each one's node or element, its DOF or type of load, and its value."""

    members: Indices
    kinds: np.ndarray
    values: Array


@dataclass(frozen=True, eq=False)
class LoadTarget:
    """What the cards act on.

    `active` (the deck's nodes, 6) marks the degrees of freedom that something uses.
    """

    mesh: DeckMesh
    model: Model
    active: Mask


@dataclass(frozen=True, eq=False)
class LoadState:
    """All that acts at the end of a step. Arrays run over the deck's nodes and elements.

    Attributes:
        held, prescribed, nodal: (nodes, 6).
        distributed: (elements, 4) P on shells; PX, PY and PZ on beams.
    """

    held: Mask
    prescribed: Array
    nodal: Array
    distributed: Array
    gravities: Mapping[_GravityKey, _Gravity] = field(default_factory=dict)

    @classmethod
    def at_rest(cls, target: LoadTarget) -> LoadState:
        """Return the state with no supports and no loads."""
        shape = target.active.shape
        distributed = np.zeros((len(target.mesh.elements), len(_COLUMNS)))
        return cls(np.zeros(shape, dtype=bool), np.zeros(shape), np.zeros(shape), distributed)

    @property
    def loaded(self) -> bool:
        """Whether any load acts, or any support is moved."""
        loads = (self.prescribed, self.nodal, self.distributed, self.accelerations())
        return any(values.any() for values in loads)

    def without_loads(self) -> LoadState:
        """Return the state with only its supports and their displacements."""
        return replace(
            self,
            nodal=np.zeros_like(self.nodal),
            distributed=np.zeros_like(self.distributed),
            gravities={},
        )

    def accelerations(self) -> Array:
        """Return (elements, 3) the sum of the gravities on each element."""
        total = np.zeros((len(self.distributed), 3))
        for members, acceleration in self.gravities.values():
            total[members] += acceleration
        return total

    def first_difference(self, other: LoadState) -> str | None:
        """Return the first keyword on which two states disagree, or None if they are the same."""
        same = np.array_equal
        if not (same(self.held, other.held) and same(self.prescribed, other.prescribed)):
            return "*BOUNDARY"
        if not same(self.nodal, other.nodal):
            return "*CLOAD"
        same_gravity = same(self.accelerations(), other.accelerations())
        if not (same(self.distributed, other.distributed) and same_gravity):
            return "*DLOAD"
        return None


def advance(state: LoadState, cards: Sequence[Card], target: LoadTarget) -> LoadState:
    """Return the state after the cards of one step."""
    changes = {"BOUNDARY": _after_boundaries, "CLOAD": _after_cloads, "DLOAD": _after_dloads}
    for keyword, change in changes.items():
        of_kind = with_keyword(cards, keyword)
        if not of_kind:
            continue
        afresh = _starts_afresh(of_kind)
        parameters = ("OP", "TYPE") if keyword == "BOUNDARY" else ("OP",)
        for card in of_kind:
            card.allow(*parameters)
            card.choice("TYPE", "DISPLACEMENT")
        state = change(state, of_kind, afresh, target)
    return state


def _starts_afresh(cards: list[Card]) -> bool:
    """Return whether a step's cards of one kind drop what is inherited, by OP=NEW on the first."""
    is_new = [card.choice("OP", "MOD", "NEW") == "NEW" for card in cards]
    if any(is_new) and not is_new[0]:
        raise cards[is_new.index(True)].error(
            "has OP=NEW, which belongs on the step's first card of this kind."
        )
    return is_new[0]


def _after_boundaries(
    state: LoadState, cards: list[Card], afresh: bool, target: LoadTarget
) -> LoadState:
    """Return the state after a step's *BOUNDARY cards."""
    held = state.held.copy()
    prescribed = state.prescribed.copy()
    if afresh:
        held[:] = False
        prescribed[:] = 0.0
    for card in cards:
        for row in card.rows():
            nodes = target.mesh.nodes.select(row.text(0), row.place)
            dofs, value = _support(row)
            _require_active(row, nodes, dofs, value, target)
            held[nodes[:, None], dofs] = True
            prescribed[nodes[:, None], dofs] = value
    return replace(state, held=held, prescribed=prescribed)


def _support(row: DataLine) -> tuple[list[int], float]:
    """Return the degrees of freedom, from 0, that a line of *BOUNDARY holds, and their value."""
    word = squeezed(row.text(1))
    if word in _NAMED_SUPPORTS:
        row.allow_fields(2)
        return list(_NAMED_SUPPORTS[word]), 0.0
    row.allow_fields(4)
    names = ", ".join(_NAMED_SUPPORTS)
    first = row.whole(1, f"the first DOF, unless it is one of {names},", most=6)
    last = row.whole(2, "the last DOF", first, most=6)
    value = row.number(3, "the displacement", 0.0)
    if last < first:
        raise row.error("the last DOF comes before the first.")
    return list(range(first - 1, last)), value


def _load_table(card: Card, numbered: Numbered, kind: type | str) -> _LoadTable | None:
    """Return a load card as a table, if each line is a defined number, a `kind` and a value."""
    table = card.table([("id", np.int64), ("kind", kind), ("value", float)])
    if table is None or not np.isfinite(table["value"]).all():
        return None
    members = numbered.find(table["id"])
    if members.min() < 0:
        return None
    return _LoadTable(members, table["kind"], table["value"])


def _after_cloads(
    state: LoadState, cards: list[Card], afresh: bool, target: LoadTarget
) -> LoadState:
    """Return the state after a step's *CLOAD cards. Plain tables are taken whole."""
    given = np.zeros_like(state.nodal)
    replaced = np.full(state.nodal.shape, afresh)
    other_rows: list[DataLine] = []
    for card in cards:
        table = _load_table(card, target.mesh.nodes, np.int64)
        if table is not None and _is_on_active_dofs(table, target):
            np.add.at(given, (table.members, table.kinds - 1), table.values)
            replaced[table.members, table.kinds - 1] = True
        else:
            other_rows += card.rows()
    for row in other_rows:
        row.allow_fields(3)
        nodes = target.mesh.nodes.select(row.text(0), row.place)
        dof = row.whole(1, "the DOF", most=6) - 1
        value = row.number(2, "the load")
        _require_active(row, nodes, [dof], value, target)
        given[nodes, dof] += value
        replaced[nodes, dof] = True
    return replace(state, nodal=np.where(replaced, given, state.nodal))


def _is_on_active_dofs(table: _LoadTable, target: LoadTarget) -> bool:
    valid_dofs = ((table.kinds >= 1) & (table.kinds <= 6)).all()
    return bool(valid_dofs and target.active[table.members].all())


def _require_members(row: DataLine, members: Indices, value: float) -> None:
    if value and not members.size:
        raise row.error(f"the set {shown(row.text(0))} is empty, so this would act on nothing.")


def _require_active(
    row: DataLine, nodes: Indices, dofs: list[int], value: float, target: LoadTarget
) -> None:
    """Refuse a load or a displacement, other than zero, that would act on nothing."""
    if not value:
        return
    _require_members(row, nodes, value)
    idle = nodes[~target.active[nodes[:, None], dofs].all(axis=1)]
    if idle.size:
        node = target.mesh.nodes.ids[idle[0]]
        raise row.error(f"this acts on node {node}, which no element holds.")


def _after_dloads(
    state: LoadState, cards: list[Card], afresh: bool, target: LoadTarget
) -> LoadState:
    """Return the state after a step's *DLOAD cards. Plain tables of pressures are taken whole."""
    mesh = target.mesh
    given = np.zeros_like(state.distributed)
    replaced = np.full(state.distributed.shape, afresh)
    inherited = {} if afresh else state.gravities
    gravities: dict[_GravityKey, _Gravity] = {}
    other_rows: list[DataLine] = []
    for card in cards:
        table = _load_table(card, mesh.elements, "U16")
        if table is not None and _is_pressure_on_shells(table, mesh):
            np.add.at(given[:, _PRESSURE], table.members, table.values)
            replaced[table.members, _PRESSURE] = True
        else:
            other_rows += card.rows()
    for row in other_rows:
        kind, members, value = _distributed_load(row, mesh)
        if kind == "GRAV":
            _add_gravity(row, members, value, gravities, inherited)
        else:
            given[members, _COLUMNS[kind]] += value
            replaced[members, _COLUMNS[kind]] = True
    distributed = np.where(replaced, given, state.distributed)
    return replace(state, distributed=distributed, gravities={**inherited, **gravities})


def _is_pressure_on_shells(table: _LoadTable, mesh: DeckMesh) -> bool:
    return bool(np.isin(table.kinds, ("P", " P")).all() and table.members.max() < mesh.shell_count)


def _distributed_load(row: DataLine, mesh: DeckMesh) -> tuple[str, Indices, float]:
    """Return the type of load on a line of *DLOAD, the elements that it acts on, and its value."""
    kind = squeezed(row.text(1))
    is_gravity = kind == "GRAV"
    if kind not in _COLUMNS and not is_gravity:
        raise row.error(f"the load type {shown(kind)} is not supported; use P, PX, PY, PZ or GRAV.")
    members: Indices
    if is_gravity and not row.text(0):
        members = np.arange(len(mesh.elements))
    else:
        members = mesh.elements.select(row.text(0), row.place)
    row.allow_fields(6 if is_gravity else 3)
    value = row.number(2, "the load")
    _require_members(row, members, value)
    if not is_gravity:
        what = f"the load type {kind}"
        mesh.require("shell" if kind == "P" else "beam", members, row.place, what)
    return kind, members, value


def _add_gravity(
    row: DataLine,
    members: Indices,
    value: float,
    gravities: dict[_GravityKey, _Gravity],
    inherited: Mapping[_GravityKey, _Gravity],
) -> None:
    """Add a GRAV line to the step's `gravities`, unless it clashes with an `inherited` one."""
    direction = np.array(
        [row.number(index, "the direction of gravity", 0.0) for index in (3, 4, 5)]
    )
    if not direction.any():
        raise row.error("gravity needs a direction.")
    direction /= length(direction)
    key = (squeezed(row.text(0)), tuple(direction.round(_DIRECTION_DECIMALS).tolist()))
    for other_key, other in inherited.items():
        if other_key != key and np.isin(members, other.members).any():
            raise row.error(
                "these elements inherit gravity of another set or direction, which solvers keep "
                "or replace differently; use *DLOAD, OP=NEW."
            )
    so_far = gravities[key].acceleration if key in gravities else 0.0
    gravities[key] = _Gravity(members, value * direction + so_far)


def supports(state: LoadState, target: LoadTarget) -> Mask:
    """Return (the model's nodes, 6) what is held.

    A node that only equations use is held in the degrees of freedom that they leave out.
    """
    return (state.held | ~target.active)[target.active.any(axis=1)]


def load_case(state: LoadState, target: LoadTarget, name: str) -> LoadCase:
    """Return the state's loads on the model. Gravity that is not uniform becomes nodal loads."""
    model = target.model
    used = target.active.any(axis=1)
    nodal = state.nodal[used]
    accelerations = state.accelerations()
    gravity = accelerations[0]
    if (accelerations != gravity).any():
        gravity = np.zeros(3)
        for members, acceleration in state.gravities.values():
            nodal = nodal + _weight(model, members, acceleration)
    line_loads = state.distributed[model.shell_count :, None, _LINE_LOADS]
    arrays = {
        "nodal": nodal,
        "pressure": state.distributed[: model.shell_count, _PRESSURE],
        "line_loads": line_loads.repeat(2, axis=1),
        "gravity": gravity,
        "displacements": state.prescribed[used],
    }
    return LoadCase(name=name, **{kind: values for kind, values in arrays.items() if values.any()})


def _weight(model: Model, members: Indices, acceleration: Array) -> Array:
    """Return (nodes, 6) the consistent loads of gravity on some of the elements."""
    chosen = np.zeros(model.shell_count + len(model.beams), dtype=bool)
    chosen[members] = True
    quads, triangles, beams = np.split(chosen, [len(model.quads), model.shell_count])
    part = replace(
        model,
        quads=_some_shells(model.quads, quads),
        triangles=_some_shells(model.triangles, triangles),
        beams=_some_beams(model.beams, beams),
    )
    return apply_loads(Assembly(part, survey=False), LoadCase(gravity=acceleration)).nodal


def _some_shells(shells: Shells, kept: Mask) -> Shells:
    ids = None if shells.ids is None else shells.ids[kept]
    return Shells(shells.nodes[kept], shells.section[kept], ids=ids)


def _some_beams(beams: Beams, kept: Mask) -> Beams:
    ids = None if beams.ids is None else beams.ids[kept]
    return Beams(beams.nodes[kept], beams.section[kept], beams.orientation[kept], ids=ids)
