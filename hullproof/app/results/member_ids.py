"""What can be read from the ids in a result where no layout can be asked.

A layout looks up its stiffeners, plate fields, pillars and floors. It does not list the zones of a
panel or the plates of a bulkhead, and a stored result may hold no case that can be read. This is
the one place where ids are taken apart. A member's is ``owner/kind/number``, and a group's is
``owner/kind`` with perhaps more after it.
"""

from collections.abc import Collection
from typing import NamedTuple

from hullproof.cases.hull.members import plating_id

_PARTS_OF_PLATING = ("plate", "zone")


class IdParts(NamedTuple):
    """An id in three parts, of which any but the first may be empty."""

    owner: str  # a panel, a girder, a fitting or the bulkheads
    kind: str
    rest: str


def parts_of(name: str) -> IdParts:
    owner, _, after_owner = name.partition("/")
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
    name = member.split("/", 1)[-1]
    kind, slash, last = name.rpartition("/")
    if slash and last.isdecimal():
        return ShortName(kind, int(last))
    return ShortName(name, None)
