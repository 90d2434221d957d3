"""Read which group of members a row of scantlings is about, such as ``side/frames/2``."""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.spreadsheets import TableRow
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.importing.names import slug

# Each kind of member, and the other words for it.
_KINDS = {
    "plating": ("plate", "shell", "skin"),
    "frames": ("frame", "beam", "beams", "transverse", "transverses"),
    "longitudinals": ("longitudinal", "longs"),
    "strip": ("strips",),
    "girder": ("girders",),
    "pillars": ("pillar",),
    "floors": ("floor",),
    "coaming": (),
    "strake": (),
    "stiffeners": (),
    "stringers": (),
}
STIFFENER_SETS = ("frames", "longitudinals")
# The kinds that belong to no panel, each with the table of the case that holds it.
FITTING_TABLES = {
    "girder": "girders",
    "pillars": "pillars",
    "floors": "floors",
    "coaming": "openings",
}
_NUMBERED_KINDS = (*STIFFENER_SETS, "strip", "strake")  # an owner may have several of these


class MemberId(NamedTuple):
    """The id of a group of members.

    Attributes:
        owner: the name of a panel or a fitting, or the word for the bulkheads.
        details: what follows the kind: a strip's point, a number above 1, or "brackets".
    """

    owner: str
    kind: str
    details: tuple[str, ...]

    @property
    def parts(self) -> tuple[str, ...]:
        return (self.owner, self.kind, *self.details)

    def __str__(self) -> str:
        return "/".join(self.parts)

    def list_index(self) -> int:
        """Return which of its owner's groups of this kind it is, from 0; or refuse a wrong id."""
        numbers = self.details[1:] if self.kind == "strip" else self.details
        if self.kind == "frames":
            numbers = tuple(part for part in numbers if part != "brackets")
        if not numbers:
            return 0
        is_one_number = len(numbers) == 1 and re.fullmatch(r"[1-9]\d?", numbers[0])
        if not is_one_number or self.kind not in _NUMBERED_KINDS:
            raise CaseError(f"'{self}' is not the id of a group of members")
        return int(numbers[0]) - 1


def as_known(name: str, known: Collection[str]) -> str:
    """Return the known name that differs only in letter case and punctuation, or else `name`."""
    if name in known:
        return name
    return next((other for other in known if slug(other) == slug(name)), name)


def read_member_id(row: TableRow, data: Mapping[str, Any]) -> MemberId:
    """Return the id that a row gives, with its names spelled as the case's tables have them."""
    written_owner, written_kind, *details = _written_parts(row)
    word = slug(written_kind)
    kind = next((kind for kind, others in _KINDS.items() if word in others), word)
    require_known(kind, _KINDS, "member", "kind of member")
    owners = data.get(FITTING_TABLES.get(kind, "panels"), {})
    owner = as_known(written_owner, [*owners, BULKHEADS])
    point = []
    if kind == "strip":
        written_point = details.pop(0) if details else row["at"]
        point.append(as_known(written_point, [*data["points"], BULKHEADS]))
    return MemberId(owner, kind, (*point, *(part.lower() for part in details if part != "1")))


def _written_parts(row: TableRow) -> list[str]:
    """Return the two or more parts of an id, from `member` or else from `panel` and `kind`."""
    parts = [part.strip() for part in row["member"].split("/")]
    if len(parts) == 1:
        member = parts[0]
        if row["panel"] or row["kind"]:
            parts = [row["panel"] or member, row["kind"] or member]
        else:
            parts = member.rsplit(maxsplit=1)  # as in "side frames"
    if len(parts) < 2 or not parts[0]:
        raise CaseError(
            f"'{row['member']}' is not a member; write one like bottom/plating or bottom/frames"
        )
    return parts
