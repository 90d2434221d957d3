"""Gathers the nodes, sections and elements of a model, whatever they stand for."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.laminate import Laminate
from hullproof.fem.model import Beams, Shells
from hullproof.fem.sections import BeamSection
from hullproof.meshing.plan import Plan

ShellKind = Literal["quads", "triangles"]

ALONG = np.array([1.0, 0.0, 0.0])
NOBODY = -1  # the owner of an element outside the judged module


class ShellSection(NamedTuple):
    """A laminate of the model, and the groups that it is made of, the plating first.

    A member in the centre plane has a `share` of one half, as the rest is in the mirror image.
    The model's laminate then has half the moduli and the mass of the `whole` one.
    """

    laminate: Laminate
    whole: Laminate
    groups: tuple[str, ...]
    share: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Chain:
    """One unbroken piece of a stiffener in the judged module, cell by cell.

    Attributes:
        member: its id.
        position: as in its group.
        across: whether it lies in a section of the hull, rather than along it.
        stations: girths across a panel, and otherwise the coordinate along it.
        feet: the node of the plating at each station.
        clear: the stations between which it is clear of its joints.
        elements: (cells, 1) beams; or, with `tops`, (cells, rows) quads of a web `depth` deep.
        share: of the member's section that is in this half of the hull.
    """

    group: str
    member: str
    position: float
    across: bool
    stations: Array
    feet: Indices
    clear: tuple[float, float]
    elements: Indices
    share: float
    tops: Indices | None = None
    depth: float = 100.0

    @property
    def beams(self) -> Indices:
        return self.elements[:, 0]


class _Block(NamedTuple):
    """Elements that were added together."""

    nodes: Indices
    section: Indices
    owner: Indices
    direction: Array  # a shell's x, or a beam's z
    offset: Array  # of a beam


def in_space(directions: Array) -> Array:
    """Return (..., 3) from directions (..., 2) that lie in a section."""
    return np.concatenate([np.zeros((*directions.shape[:-1], 1)), directions], axis=-1)


class Builder:
    """Each kind of element is counted from 0. An element's owner is the number of its member."""

    def __init__(self, layout: Layout, plan: Plan) -> None:
        self.layout = layout
        self.plan = plan
        self.members: dict[str, int] = {}
        self.member_groups: list[str] = []
        self.chains: list[Chain] = []
        self.shell_sections: list[ShellSection] = []
        self.beam_sections: dict[BeamSection, int] = {}
        self.beam_shares: list[float] = []  # of each beam section
        self.links: list[Indices] = [np.zeros((0, 2), dtype=np.intp)]  # leader and follower
        self.in_centre_plane: list[Indices] = []
        self.counts = dict.fromkeys(("nodes", "quads", "triangles", "beams"), 0)
        self._nodes: list[Array] = []
        self._blocks: dict[str, list[_Block]] = {"quads": [], "triangles": [], "beams": []}

    @property
    def neighbour_shifts(self) -> tuple[float, ...]:
        """How far along x each neighbouring module lies."""
        return (-self.layout.length, self.layout.length) if self.plan.neighbours else ()

    @property
    def plating_nodes(self) -> Array:
        """The places of the nodes that were added first."""
        return self._nodes[0]

    def owner(self, member: str, group: str) -> int:
        """Return a member's number. Members are numbered as they are first met."""
        if member not in self.members:
            self.members[member] = len(self.members)
            self.member_groups.append(group)
        return self.members[member]

    def add_nodes(self, places: Array) -> Indices:
        """Return the numbers of new nodes at places (..., 3)."""
        self._nodes.append(places.reshape(-1, 3))
        return self._next_numbers("nodes", places.shape[:-1])

    def link(self, leaders: Indices | int, followers: Indices) -> None:
        """Make nodes move rigidly with others."""
        self.links.append(np.column_stack(np.broadcast_arrays(leaders, followers)))

    def add_shell_section(self, section: ShellSection) -> int:
        self.shell_sections.append(section)
        return len(self.shell_sections) - 1

    def add_beam_section(self, whole: BeamSection, share: float) -> int:
        """Return the number of a section, of which this share is in the model."""
        section = whole.scaled(share)
        if section not in self.beam_sections:
            self.beam_sections[section] = len(self.beam_sections)
            self.beam_shares.append(share)
        return self.beam_sections[section]

    def add_shells(
        self, nodes: Indices, section: Indices | int, owner: Indices | int, direction: Array
    ) -> Indices:
        """Return the numbers of new quads or triangles, from their corners (..., 4 or 3)."""
        kind = "quads" if nodes.shape[-1] == 4 else "triangles"
        return self._add(
            kind, _Block(nodes, np.asarray(section), np.asarray(owner), direction, direction)
        )

    def add_beams(
        self, line: Indices, section: int, owner: Indices | int, upright: Array, lift: float
    ) -> Indices:
        """Return the numbers of new beams along a line of nodes, standing `lift` above it."""
        ends = np.stack([line[:-1], line[1:]], axis=-1)
        block = _Block(ends, np.asarray(section), np.asarray(owner), upright, upright * lift)
        return self._add("beams", block)

    def _next_numbers(self, kind: str, shape: tuple[int, ...]) -> Indices:
        numbers = self.counts[kind] + np.arange(int(np.prod(shape))).reshape(shape)
        self.counts[kind] += numbers.size
        return numbers

    def _add(self, kind: str, block: _Block) -> Indices:
        shape = block.nodes.shape[:-1]
        flat = _Block(
            nodes=block.nodes.reshape(-1, block.nodes.shape[-1]),
            section=np.broadcast_to(block.section, shape).ravel(),
            owner=np.broadcast_to(block.owner, shape).ravel(),
            direction=np.broadcast_to(block.direction, (*shape, 3)).reshape(-1, 3),
            offset=np.broadcast_to(block.offset, (*shape, 3)).reshape(-1, 3),
        )
        self._blocks[kind].append(flat)
        return self._next_numbers(kind, shape)

    def _joined(self, kind: str, corners: int) -> _Block:
        numbers = np.zeros(0, dtype=np.intp)
        vectors = np.zeros((0, 3))
        empty = _Block(numbers.reshape(0, corners), numbers, numbers, vectors, vectors)
        return _Block(*map(np.concatenate, zip(empty, *self._blocks[kind], strict=True)))

    def all_nodes(self) -> Array:
        return np.concatenate(self._nodes)

    def all_elements(self) -> tuple[Shells, Shells, Beams, Indices]:
        """Return the quads, the triangles, the beams, and the owners of them all in that order."""
        quads = self._joined("quads", 4)
        triangles = self._joined("triangles", 3)
        beams = self._joined("beams", 2)
        return (
            Shells(quads.nodes, quads.section, quads.direction),
            Shells(triangles.nodes, triangles.section, triangles.direction),
            Beams(beams.nodes, beams.section, beams.direction, beams.offset[:, None]),
            np.concatenate([quads.owner, triangles.owner, beams.owner]),
        )
