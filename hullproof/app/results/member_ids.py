"""What can be read from the ids in a result where no layout can be asked.

A layout looks up its stiffeners, plate fields, pillars and floors. It does not list the zones of a
panel or the plates of a bulkhead, and a stored result may hold no case that can be read. This is
the one place where ids are taken apart. A member's is ``owner/kind/number``, and a group's is
``owner/kind`` with perhaps more after it. In a whole hull, an owner starts with its compartment, or
is ``bulkheads/NAME``.
"""

from collections.abc import Collection
from typing import NamedTuple, get_args

from hullproof.cases.hull.members import BULKHEADS, Kind, plating_id

_PARTS_OF_PLATING = ("plate", "zone")
_KIND_WORDS = {
    *_PARTS_OF_PLATING,
    *get_args(Kind),
    *(kind.removesuffix("s") for kind in get_args(Kind)),
} - {"brackets"}  # these come after their frames
_BEFORE_A_POINT = ("strip", "zone")  # a point's name follows these, and may be any word


class IdParts(NamedTuple):
    """An id in three parts, of which any but the first may be empty."""

    owner: str  # a panel, a girder, a fitting or the bulkheads
    kind: str
    rest: str


class Placed(NamedTuple):
    """A whole hull's id: its compartment or ``bulkheads/NAME``, and its id as a module has it."""

    place: str
    own: str


def place_of(name: str) -> Placed:
    """Return where in a whole hull a member or a group is. Like bulkheads have numbers."""
    first, *others = name.split("/")
    if first != BULKHEADS:
        return Placed(first, "/".join(others))
    length = 2 if len(others) > 1 and others[1].isdecimal() else 1
    return Placed("/".join([first, *others[:length]]), "/".join([first, *others[length:]]))


def _owner_of(name: str) -> str:
    first, second, third, *_ = [*name.split("/"), "", ""]
    if first == BULKHEADS:
        return first if second in _KIND_WORDS else place_of(name).place
    is_in_a_hull = third in _KIND_WORDS and second not in _BEFORE_A_POINT
    return f"{first}/{second}" if is_in_a_hull else first


def is_of_a_hull(name: str) -> bool:
    """Return whether a member's id is one of a whole hull."""
    return "/" in _owner_of(name)


def parts_of(name: str) -> IdParts:
    owner = _owner_of(name)
    after_owner = name[len(owner) + 1 :]
    kind, _, rest = after_owner.partition("/")
    return IdParts(owner, kind, rest)


def without_number(member: str) -> str:
    """Return what the ids of all members of one kind and one owner have in common.

    A zone has no number. Its id ends in the name of a point, whatever digits that holds.
    """
    stem, slash, last = member.rpartition("/")
    if slash and last.isdecimal() and parts_of(member).kind != "zone":
        return stem
    return member


def group_by_name(member: str, groups: Collection[str]) -> str:
    """Return the one of `groups` that a member's id points to, or else the member itself."""
    owner, kind, _ = parts_of(member)
    candidates = [member, member.rpartition("/")[0], f"{owner}/{kind}s", f"{owner}/{kind}"]
    if kind in _PARTS_OF_PLATING:
        candidates.append(plating_id(owner))
    return next((name for name in candidates if name in groups), member)


class ShortName(NamedTuple):
    """An id without its owner."""

    name: str
    number: int | None


def name_and_number(member: str) -> ShortName:
    """Return ``bottom/frame/2`` as "frame" and 2. An id of one part keeps that as its name."""
    name = member[len(_owner_of(member)) + 1 :] or member
    kind, slash, last = name.rpartition("/")
    if slash and last.isdecimal():
        return ShortName(kind, int(last))
    return ShortName(name, None)
