"""Groups of members that share a scantling, and the single stiffeners and plate fields in them.

A group (``bottom/frames``) is what a search changes. Each member has an id of its own
(``bottom/frame/2``), and members are numbered from aft and then along the girth. Ids are for people
and for stored results: code looks a member up, and never takes an id apart.
"""

from dataclasses import dataclass
from math import inf
from typing import Any, Literal, cast

from hullproof.cases.hull.fittings import Extent, Rectangle
from hullproof.cases.materials.profiles import WebHoles
from hullproof.cases.materials.scantlings import Bracket, EdgeStrip, Plating, Scantling, Stiffening

Kind = Literal[
    "plating",
    "strip",
    "frames",
    "longitudinals",
    "girder",
    "brackets",
    "pillars",
    "floors",
    "coaming",
    "carling",
    "insert",  # this and the next are local, as `inserts` describes them
    "solid",
    "strake",  # this and the next two are of the bulkheads
    "stiffeners",
    "stringers",
]

SET_KINDS: tuple[Kind, ...] = ("frames", "longitudinals")
PLATED_KINDS: tuple[Kind, ...] = ("plating", "strake", "floors")
LOCAL_KINDS: tuple[Kind, ...] = ("insert", "solid")
BULKHEAD_KINDS: tuple[Kind, ...] = ("strake", "stiffeners", "stringers")
DOORS = "doors"  # where a bulkhead's posts and sills are
BULKHEADS = "bulkheads"  # owns the bulkheads' groups; also where a strip lies that is at no point


@dataclass(frozen=True)
class Connections:
    """The small parts of a set, a girder, floors or pillars. It is false if there are none.

    Attributes:
        seats: the thickness of the stiffeners on its web under each pillar and written force, or 0.
            Those of pillars are on any plate that they stand on.
        knees: the thickness of those at each of its corners, or 0.
        collars: whether the slots in its web are closed.
        web_stiffener_spacing, tripping_spacing: the greatest gap that each may leave.
    """

    seats: float = 0.0
    knees: float = 0.0
    collars: bool = False
    web_stiffener_spacing: float = inf
    tripping_spacing: float = inf

    @property
    def entry(self) -> dict[str, Any]:
        """How a case file gives them."""
        entry = {
            "seats_mm": self.seats,
            "knees_mm": self.knees,
            "collars": self.collars,
            "web_stiffener_spacing_mm": self.web_stiffener_spacing,
            "tripping_spacing_mm": self.tripping_spacing,
        }
        return {key: value for key, value in entry.items() if 0 < value < inf}

    def joined(self, other: "Connections") -> "Connections":
        """Return the least that are no less than these, and than the others."""
        return Connections(
            seats=max(self.seats, other.seats),
            knees=max(self.knees, other.knees),
            collars=self.collars or other.collars,
            web_stiffener_spacing=min(self.web_stiffener_spacing, other.web_stiffener_spacing),
            tripping_spacing=min(self.tripping_spacing, other.tripping_spacing),
        )

    def __bool__(self) -> bool:
        return self != _NO_CONNECTIONS

    def __str__(self) -> str:
        words = {
            "seats_mm": "seats {:g}",
            "knees_mm": "knees {:g}",
            "collars": "collars",
            "web_stiffener_spacing_mm": "web stiffeners within {:g}",
            "tripping_spacing_mm": "tripping brackets within {:g}",
        }
        return ", ".join(words[key].format(value) for key, value in self.entry.items())


_NO_CONNECTIONS = Connections()
_NOWHERE = Rectangle((0.0, 0.0), (0.0, 0.0))


@dataclass(frozen=True)
class Group:
    """Members of one scantling. With no scantling or no positions, it is a place a search may fill.

    Attributes:
        panel: the panel that it lies on, if that is one panel.
        at: the point of a girder or a strip, or `BULKHEADS` or `DOORS`.
        role: of a girder or a bulkhead.
        positions: x of frames, floors and pillars; the girths of longitudinals, brackets and a
            carling; y of a bulkhead's stiffeners, and z of its stringers.
        amount: of a fitting, its area, length or number over both sides, at one station.
        skipped: how many places of an even set are held by an earlier set, or are beyond its reach.
        part: the name in the case file of its girder or its fitting, or its bulkhead's `part`.
        parent: of brackets, the group of their frames.
        rectangle: where an insert or a solid zone lies on its panel. A carling covers at least its
            stretch of x.
        x: the stretch to which a set or a girder is limited. `Layout.reach` gives its true ends.
    """

    id: str
    kind: Kind
    scantling: Scantling | None
    panel: str = ""
    at: str = ""
    role: str = ""
    positions: tuple[float, ...] = ()
    evenly_spaced: bool = True
    fixed: bool = False
    amount: float | None = None
    holes: WebHoles | None = None
    skipped: int = 0
    part: str = ""
    parent: str = ""
    connections: Connections = _NO_CONNECTIONS
    rectangle: Rectangle = _NOWHERE
    x: Extent | None = None

    @property
    def owner(self) -> str:
        """The name of the table in the case file that gives it."""
        return self.part or self.panel

    @property
    def count(self) -> int:
        """As the case file gives it."""
        return len(self.positions) + self.skipped

    @property
    def hole_height(self) -> float:
        """The height that lightening holes take from its web, on average along it."""
        return self.holes.mean_height if self.holes else 0.0

    @property
    def is_set(self) -> bool:
        return self.kind in SET_KINDS

    @property
    def is_stiffener(self) -> bool:
        """Whether it is a set, a girder or a carling."""
        return self.is_set or self.kind in ("girder", "carling")

    @property
    def takes_connections(self) -> bool:
        return self.is_stiffener or self.kind in ("floors", "pillars")

    @property
    def is_stiffening(self) -> bool:
        """Whether its scantling is a hat or a profile."""
        return self.kind not in (*PLATED_KINDS, *LOCAL_KINDS, "strip", "brackets")

    @property
    def is_local(self) -> bool:
        """Whether it is an insert or a solid zone."""
        return self.kind in LOCAL_KINDS

    @property
    def of_bulkhead(self) -> bool:
        return self.kind in BULKHEAD_KINDS

    @property
    def of_hull_bulkhead(self) -> bool:
        """Whether it is of a bulkhead in a whole hull, which is meshed with the shell."""
        return self.of_bulkhead and self.part != BULKHEADS

    @property
    def placed(self) -> bool:
        """Whether there is anywhere for a scantling to go."""
        return bool(self.positions) or not self.is_set

    @property
    def present(self) -> bool:
        return self.placed and self.scantling is not None

    # The kind of a group decides the type of its scantling. These give it under that type.

    @property
    def plating(self) -> Plating:
        """Of plating, a strake or floors; or what a local group is made of."""
        return cast(Plating, self.scantling)

    @property
    def strip(self) -> EdgeStrip:
        return cast(EdgeStrip, self.scantling)

    @property
    def profile(self) -> Stiffening:
        """Of any stiffener, a pillar or a coaming."""
        return cast(Stiffening, self.scantling)

    @property
    def bracket(self) -> Bracket:
        return cast(Bracket, self.scantling)


@dataclass(frozen=True)
class Stiffener:
    """A frame across a panel, or a longitudinal or a girder along it."""

    id: str
    group: str
    kind: Kind
    panel: str  # for a girder, the first panel on its point
    position: float  # x of a frame, otherwise the girth


@dataclass(frozen=True)
class PlateField:
    """Plating between stiffeners, the panel's edges and bulkheads."""

    id: str
    panel: str
    x: Extent
    girth: Extent
    ends: tuple[str | None, str | None]  # the groups of the frames aft and forward
    sides: tuple[str | None, str | None]  # those of the members at the lesser and the greater girth


def local_group(
    name: str,
    kind: Kind,
    panel: str,
    rectangle: Rectangle,
    scantling: Plating | None = None,
    *,
    fixed: bool = False,
) -> Group:
    """Return the insert or the solid zone that has this name in the case file."""
    group = f"{name}/{kind}"
    return Group(group, kind, scantling, panel, fixed=fixed, part=name, rectangle=rectangle)


def carling_group(
    name: str,
    panel: str,
    x: Extent,
    girth: float,
    profile: Stiffening,
    *,
    fixed: bool = False,
    connections: Connections = _NO_CONNECTIONS,
) -> Group:
    """Return the carling that has this name in the case file: a short stiffener, fore and aft."""
    return Group(
        id=f"{name}/carling",
        kind="carling",
        scantling=profile,
        panel=panel,
        positions=(girth,),
        fixed=fixed,
        part=name,
        connections=connections,
        rectangle=Rectangle(x, (girth, girth)),
    )


def whole_count(group: Group) -> int:
    """Return how many lines of members a set on a bulkhead has, over both sides."""
    if group.kind == "stringers":
        return len(group.positions)
    return sum(2 if y else 1 for y in group.positions)


def in_hull(compartment: str, own_id: str) -> str:
    """Return the id in a whole hull of a compartment's group or member. A bulkhead's is its own."""
    return own_id if own_id.startswith(f"{BULKHEADS}/") else f"{compartment}/{own_id}"


def plating_id(panel: str) -> str:
    return f"{panel}/plating"


def field_id(panel: str, number: int) -> str:
    return f"{panel}/plate/{number}"


def member_id(group: Group, number: int) -> str:
    """Return the id of a group's member, counted from 1 among all of its kind with one owner."""
    return f"{group.owner}/{group.kind.removesuffix('s')}/{number}"
