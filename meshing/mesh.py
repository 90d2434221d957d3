"""The finite-element model of half a hull: the judged module, and any neighbours beside it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hullproof.cases.errors import blame
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.hull.rakes import with_rakes
from hullproof.cases.materials.scantlings import Plating
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.model import SUPPORTS, Model
from hullproof.meshing.brackets import BracketMesh, BracketMesher
from hullproof.meshing.builder import NOBODY, Builder, Chain, ShellSection
from hullproof.meshing.bulkhead import BulkheadMesh, add_bulkhead, add_pinned_bulkhead
from hullproof.meshing.floors import add_floors
from hullproof.meshing.footprints import Foot, footprints
from hullproof.meshing.grid import make_grid
from hullproof.meshing.gross_sections import GrossSections, plating_of
from hullproof.meshing.net_sections import NetSections
from hullproof.meshing.plan import Plan
from hullproof.meshing.plating import Sheet, add_plating
from hullproof.meshing.regions import Region
from hullproof.meshing.shell_hats import HatShells, add_shell_hats
from hullproof.meshing.stiffeners import BeamMesher
from hullproof.meshing.webs import WebMesher

_ON_A_BULKHEAD = 1e-3  # mm


def mirror_supports(model: Model, nodes: Indices, centre_plane: str) -> Mask:
    """Return (nodes, 6) what the other half holds at these nodes: "symmetry" or "antisymmetry"."""
    held = np.zeros((len(model.nodes), 6), dtype=bool)
    held[nodes[:, None], SUPPORTS[f"{centre_plane}-y"]] = True
    held[model.rigid_links[:, 1]] = False  # they follow nodes that are held
    return held


@dataclass(frozen=True, eq=False, kw_only=True)
class Mesh:
    """A model, and where each member lies in it. Elements count quads, then triangles, then beams.

    Attributes:
        members: ids, the layout's plate fields first. `member_groups` gives the group of each.
        owner: (elements,) index into `members`, or `NOBODY` outside the judged module.
        sections: what each of the model's laminates stands for. Those of `hats` are not among them.
        beam_shares: (beams,) how much of each one's member is in this half of the hull.
        floors: those of the judged module, set by set.
        hull: (nodes,) false for those of a bulkhead that is a body of its own.
        centre_plane: the nodes that are held there for symmetry.
        hats, feet: the shells of hats and their footprints, if hats are not beams.
    """

    layout: Layout
    plan: Plan
    model: Model
    members: tuple[str, ...]
    member_groups: tuple[str, ...]
    owner: Indices
    sections: Sequence[ShellSection]
    beam_shares: Array
    sheets: Mapping[str, Sheet]
    chains: Sequence[Chain]
    floors: Sequence[Region]
    brackets: Sequence[BracketMesh]
    bulkheads: Sequence[BulkheadMesh]
    hull: Mask
    centre_plane: Indices
    hats: HatShells | None
    feet: Sequence[Foot]

    @property
    def bulkhead(self) -> BulkheadMesh | None:
        """That of a module, which is a body of its own."""
        return next((each for each in self.bulkheads if not each.bulkhead.name), None)

    @property
    def hull_bulkheads(self) -> list[BulkheadMesh]:
        """Those of a whole hull, which are joined to the plating."""
        return [each for each in self.bulkheads if each.bulkhead.name]

    @cached_property
    def bulkhead_shells(self) -> Indices:
        """The shells of those, in order."""
        triangles = [np.zeros(0, np.intp), *(each.triangles for each in self.hull_bulkheads)]
        return np.sort(np.concatenate(triangles)) + len(self.model.quads)

    @cached_property
    def judged(self) -> Mask:
        """(elements,) whether each lies in the judged module."""
        return self.owner != NOBODY

    @cached_property
    def member_numbers(self) -> dict[str, int]:
        """The index into `members` of each id."""
        return {name: number for number, name in enumerate(self.members)}

    @cached_property
    def corners(self) -> Indices:
        """(elements, 4) their nodes. A triangle and a beam repeat their last."""
        return np.concatenate([self.model.shell_corners, self.model.beams.nodes[:, [0, 1, 1, 1]]])

    @cached_property
    def judged_nodes(self) -> Mask:
        nodes = np.zeros(len(self.model.nodes), dtype=bool)
        nodes[self.corners[self.judged]] = True
        return nodes

    @cached_property
    def plating_quads(self) -> int:
        """How many quads the plating has. They come first."""
        return sum(
            int((sheet.present & ~sheet.is_triangle).sum()) for sheet in self.sheets.values()
        )

    @cached_property
    def plating_shells(self) -> Indices:
        """The numbers of the plating's quads, and then of its triangles."""
        return np.sort(np.concatenate([s.quads[s.present] for s in self.sheets.values()]))

    @property
    def plated_shells(self) -> int:
        """How many shells have one of `sections`. Any after them are of hats."""
        return self.plating_quads if self.hats else self.model.shell_count

    @cached_property
    def platings(self) -> tuple[Plating, ...]:
        """All the plies, or the whole thickness, of each section of a fine mesh."""
        return tuple(plating_of(self.layout, section.groups) for section in self.sections)

    @property
    def beam_count(self) -> int:
        """The number of beams. Where hats are shells, that of the beams that they stand for."""
        return sum(len(c.beams) for c in self.chains) if self.hats else len(self.model.beams)

    def shells_of(self, part: Region | BracketMesh) -> Indices:
        """Return the numbers, among all shells, of those of a region or a bracket."""
        quads = len(self.model.quads)
        if isinstance(part, BracketMesh):
            return np.concatenate([part.quads, part.triangles + quads])
        return part.elements + quads if part.kind == "triangles" else part.elements

    def chains_of(self, group: str) -> list[Chain]:
        return [chain for chain in self.chains if chain.group == group]

    def elements_in(self, groups: Collection[str]) -> Mask:
        """Return (elements,) whether each is a judged element of one of these groups."""
        return self.judged & np.isin(self.member_groups, list(groups))[self.owner]

    def beams_of(self, group: str) -> Indices:
        """Return a group's beams in every module that is meshed."""
        own = [section.name == group for section in self.model.beam_sections]
        return np.flatnonzero(np.array(own, dtype=bool)[self.model.beams.section])

    def plates_of(self, group: str) -> Indices:
        """Return the shells, in every module, of one plating, floor or bracket of a fine mesh."""
        own = np.array([section.groups[0] == group for section in self.sections])
        return np.flatnonzero(own[self.model.shell_sections[: self.plated_shells]])

    def end_supports(self, ends: str) -> Mask:
        """Return (nodes, 6) what is held at the bulkheads.

        With continuous ends each bulkhead holds its own plane, and the first and the last stay
        plane sections too.
        """
        x = self.model.nodes[:, 0]
        held = np.zeros((len(x), 6), dtype=bool)
        outermost = (x < x.min() + _ON_A_BULKHEAD) | (x > x.max() - _ON_A_BULKHEAD)
        ends_held = SUPPORTS["symmetry-x" if ends == "continuous" else ends]
        held[np.flatnonzero(self.hull & outermost)[:, None], ends_held] = True
        length = self.layout.length
        held[self.hull & (np.abs(x - length * np.round(x / length)) < _ON_A_BULKHEAD), 1:3] = True
        held[self.model.rigid_links[:, 1]] = False  # they follow nodes that are held
        for bulkhead in self.bulkheads:
            held[bulkhead.own_nodes] = False
        return held

    def supports(self, ends: str, centre_plane: str = "symmetry") -> Mask:
        """Return (nodes, 6) all that is held. `centre_plane` may also be "antisymmetry"."""
        held = self.end_supports(ends) | mirror_supports(
            self.model, self.centre_plane, centre_plane
        )
        if self.bulkhead:
            held[self.bulkhead.pinned, :3] = True
        return held

    def named_model(self) -> Model:
        """Return the model with a set of elements for each member, and sets of supported nodes."""
        order = np.argsort(self.owner, kind="stable")
        starts = np.searchsorted(self.owner[order], np.arange(len(self.members) + 1))
        sets = {name: order[starts[i] : starts[i + 1]] for i, name in enumerate(self.members)}
        x = self.model.nodes[:, 0]
        on_bulkheads = np.flatnonzero((x == x.min()) | (x == x.max()))
        return replace(
            self.model,
            node_sets={BULKHEADS: on_bulkheads, "centre plane": self.centre_plane},
            element_sets={name: elements for name, elements in sets.items() if len(elements)},
        )


def _add_as_beams(beams: BeamMesher, brackets: BracketMesher) -> None:
    """Add every stiffener, coaming and pillar of a fine mesh."""
    layout = beams.layout
    for member in layout.stiffeners:
        if member.kind != "frames":
            beams.add_lengthwise(member)
            continue
        for chain in beams.add_frame(member):
            brackets.add_on_beams(chain)
    for group in layout.of_kind("carling"):
        beams.add_carling(group)
    for group in layout.of_kind("coaming"):
        beams.add_coaming(group)
    for group in layout.of_kind("pillars"):
        beams.add_pillars(group)


def _add_with_webs(beams: BeamMesher, webs: WebMesher) -> None:
    """Add every stiffener, coaming and pillar of a coarse mesh, group by group."""
    layout = beams.layout
    for group in layout.groups:
        if group.kind == "coaming":
            beams.add_coaming(group)
        elif group.kind == "carling":
            beams.add_carling(group)
        elif group.kind == "pillars":
            beams.add_pillars(group)
        for member in (member for member in layout.stiffeners if member.group == group.id):
            if group.kind == "frames":
                webs.add_frame(member)
            elif group.kind == "girder" and group.role != "longitudinal":
                webs.add_girder(member)
            else:
                beams.add_lengthwise(member)


def mesh_hull(layout: Layout, plan: Plan) -> Mesh:
    """Return the mesh of a design. A fine one of a module leaves its bulkheads out."""
    with blame("verify.hats: hats cannot be shells here"):
        feet = footprints(layout, plan) if plan.hats_as_shells else []
    plan = replace(plan, hats_as_shells=bool(feet))
    builder = Builder(layout, plan)
    sections = GrossSections(builder) if plan.is_fine else NetSections(builder)
    sheets = add_plating(sections, make_grid(layout, plan, feet), feet)
    beams = BeamMesher(sections, sheets)
    brackets = BracketMesher(sections)
    hats = None
    if isinstance(sections, NetSections):
        _add_with_webs(beams, WebMesher(sections, sheets, brackets))
    elif feet:
        hats = add_shell_hats(builder, sheets, feet)
    else:
        _add_as_beams(beams, brackets)
    floors = [add_floors(sections, sheets, g) for g in layout.of_kind("floors") if g.positions]
    bulkheads = [add_bulkhead(sections, sheets, each) for each in layout.fittings.hull_bulkheads]
    hull_nodes = builder.counts["nodes"]
    if layout.fittings.bulkhead and not plan.is_fine:
        bulkheads.append(add_pinned_bulkhead(sections))

    quads, triangles, all_beams, owner = builder.all_elements()
    laminates = [section.laminate for section in builder.shell_sections]
    sheets = {name: replace(s, places=with_rakes(layout, s.places)) for name, s in sheets.items()}
    model = Model(
        with_rakes(layout, builder.all_nodes()),
        quads=quads,
        triangles=triangles,
        beams=all_beams,
        laminates=[*laminates, *hats.laminates] if hats else laminates,
        beam_sections=list(builder.beam_sections),
        rigid_links=np.concatenate(builder.links),
    )
    return Mesh(
        layout=layout,
        plan=plan,
        model=model,
        members=tuple(builder.members),
        member_groups=tuple(builder.member_groups),
        owner=owner,
        sections=builder.shell_sections,
        beam_shares=np.array(builder.beam_shares)[all_beams.section],
        sheets={name: sheet.after_quads(len(quads)) for name, sheet in sheets.items()},
        chains=builder.chains,
        floors=floors,
        brackets=brackets.added,
        bulkheads=bulkheads,
        hull=np.arange(len(model.nodes)) < hull_nodes,
        centre_plane=np.unique(np.concatenate(builder.in_centre_plane)),
        hats=hats,
        feet=feet,
    )
