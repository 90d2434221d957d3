"""The finite-element model of half a module: plating as layered shells, stiffeners as offset beams.

The nodes lie on the mid-surface of the plating between strips. A shell's x is the boat's, its normal
points inward, and its first ply is the wet face. A beam's z runs from the hat's base to its crown.
A girder on the centreline has half its section, as the other half is in the mirror image.
Hats may be shells instead; their nodes and quads then follow the plating's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import cast

import numpy as np

from hullproof.cases.errors import blame
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group, Stiffener, plating_id
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Plate, PlateStrip
from hullproof.cases.materials.plies import Fabric
from hullproof.cases.materials.scantlings import Hat, Stiffening, Strip, tabulate
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.laminate import Laminate, Ply
from hullproof.fem.materials import Material, Strengths
from hullproof.fem.model import SUPPORTS, Beams, Model, Shells
from hullproof.fem.sections import BeamSection
from hullproof.meshing.beams import beam_section
from hullproof.meshing.footprints import Foot, footprints
from hullproof.meshing.grid import (
    Grid,
    PanelGrid,
    Resolution,
    make_grid,
    nearest,
    shear_easing,
    strip_ranges,
)
from hullproof.meshing.shell_hats import HatShells, shell_hats


@dataclass(frozen=True, eq=False)
class Chain:
    """The beams of one stiffener, in order. `stations` are girths for a frame, otherwise x."""

    member: Stiffener
    stations: Array
    nodes: Indices
    beams: Indices
    share: float  # of the member's section that is in this half


@dataclass(frozen=True, eq=False)
class ModuleMesh:
    """`layers` gives the groups that make up each laminate of the plating, the plating first.

    The model's element sets carry the layout's ids.
    """

    layout: Layout
    resolution: Resolution
    grid: Grid
    model: Model
    layers: tuple[tuple[str, ...], ...]
    chains: Mapping[str, Chain]
    feet: Sequence[Foot] = ()
    hats: HatShells | None = None

    @cached_property
    def platings(self) -> tuple[Layup | Plate, ...]:
        """All the plies, or the whole thickness, of each of the plating's laminates."""
        return tuple(_stacked(self.layout, groups) for groups in self.layers)

    @property
    def beam_count(self) -> int:
        """The stretches of all stiffeners, whether they are beams or shells."""
        return sum(len(chain.beams) for chain in self.chains.values())

    @cached_property
    def quad_fields(self) -> Indices:
        """(quads,) index into the layout's fields."""
        fields = np.empty(len(self.grid.quads), dtype=np.intp)
        for index, field in enumerate(self.layout.fields):
            fields[self.model.element_sets[field.id]] = index
        return fields

    def shear_beside(self, member: Stiffener) -> float:
        """The shear stiffness, in N, of the plating that is made to shear with a stiffener.

        The strain dies away within the row of elements on each side of a beam, which then counts as 1/√3 of its width.
        Webs that are shells force nothing on the plating.
        """
        across, found, lines = (
            member.kind == "frames",
            0.0,
            [] if self.hats else [(member.panel, member.position)],
        )
        if member.kind == "girder" and lines:
            lines = [
                (edge.panel.name, edge.girth)
                for edge in self.layout.section.edges_at(self.layout[member.group].at)
            ]
        for name, position in lines:
            grid = self.grid.panels[name]
            stations, quads = (grid.x, grid.quads) if across else (grid.girth, grid.quads.T)
            at = nearest(stations, position)
            for row in {max(at - 1, 0), min(at, len(quads) - 1)}:
                laminate = self.model.laminates[
                    self.model.quads.section[quads[row, quads.shape[1] // 2]]
                ]
                found += (
                    laminate.stiffness[6 + across, 6 + across]
                    * (stations[row + 1] - stations[row])
                    / 3**0.5
                )
        return float(found / self.chains[member.id].share)

    def supports(self, ends: str, centre_plane: str = "symmetry") -> Mask:
        """(nodes, 6) held at both bulkheads (clamped or pinned) and on the centre plane (symmetry or antisymmetry)."""
        held = np.zeros((len(self.model.nodes), 6), dtype=bool)
        held[self.model.node_sets["centre plane"][:, None], SUPPORTS[f"{centre_plane}-y"]] = True
        held[self.model.node_sets[BULKHEADS][:, None], SUPPORTS[ends]] = True
        return held


def covered_share(lines: Array, low: Array | float, high: Array | float) -> Array:
    """(..., cells) the share of each cell between the lines that lies from `low` to `high`."""
    return np.diff(
        np.clip(lines, np.asarray(low)[..., None], np.asarray(high)[..., None])
    ) / np.diff(lines)


def strip_cover(layout: Layout, strip: Group, grid: PanelGrid, width: Array | float) -> Array:
    """(..., rows, 1) or (..., 1, columns) the share of each element under a strip of each width."""
    lines = grid.x if strip.at == BULKHEADS else grid.girth
    share = np.sum(
        [covered_share(lines, *span) for span in strip_ranges(layout, strip, width)], axis=0
    )
    return share[..., None] if strip.at == BULKHEADS else share[..., None, :]


@lru_cache(maxsize=256)
def _laminate(plating: Layup | Plate, offset: float, element_size: float) -> Laminate:
    """The plies, with their transverse shear moduli eased for elements much wider than they are thick.

    A row of such elements is forced to shear with the beam beside it, and would take a share of the
    beam's shear that grows with the element: a fifth at 50 mm on a typical frame. The factor
    t² / (t² + 0.1 h²) of Lyly, Stenberg and Vihinen removes that, and tends to 1 as the mesh is refined.
    A sandwich is soft in shear already. Its t² is 4 D / S, which is what t² is in a solid plate.
    """
    if isinstance(plating, Plate):
        m = plating.metal
        metal = Material.isotropic(
            m.name,
            m.modulus,
            m.poisson,
            m.density * TONNES_PER_KG,
            Strengths.isotropic(m.yield_stress),
        )
        plies, square = [Ply(metal, plating.thickness)], plating.thickness**2
    else:
        plies = [
            Ply(ply.material, ply.thickness, ply.axis, core=ply.form == "core")
            for ply in plating.plies
        ]
        square = plating.thickness**2
        if plating.core:
            stiffness = Laminate(plies).stiffness
            square = max(
                square, 4 * float(np.trace(stiffness[3:5, 3:5]) / np.trace(stiffness[6:, 6:]))
            )
    factor = shear_easing(element_size, square)
    eased = {
        m: replace(
            m,
            shear_modulus_13=factor * m.shear_modulus_13,
            shear_modulus_23=factor * m.shear_modulus_23,
        )
        for m in {id(ply.material): ply.material for ply in plies}.values()
    }
    return Laminate([replace(ply, material=eased[ply.material]) for ply in plies], offset)


def _stacked(layout: Layout, groups: tuple[str, ...]) -> Layup | Plate:
    plating, *more = (layout[group].scantling for group in groups)
    if isinstance(plating, Plate):
        return replace(
            plating,
            thickness=plating.thickness
            + sum(s.plate.thickness for s in more if isinstance(s, PlateStrip)),
        )
    assert isinstance(plating, Layup)
    for group, layer in zip(groups[1:], more, strict=True):
        assert isinstance(layer, Strip | Hat)
        turn = layout[group].kind == "frames"  # the angles of a hat's plies are from its own length
        plating += Layup(
            tuple(
                p.turned(p.angle + 90) if turn and isinstance(p, Fabric) else p
                for p in layer.layup.plies
            )
        )
    return plating


def _covers(layout: Layout, name: str, panel: PanelGrid, feet: Sequence[Foot]) -> dict[str, Array]:
    """By group: the share of each of the panel's elements that lies under its strip or its flanges."""
    strips = ((g, g.scantling) for g in layout.on_panel(name, "strip"))
    covers = {
        g.id: strip_cover(layout, g, panel, s.width)
        for g, s in strips
        if isinstance(s, Strip | PlateStrip)
    }
    for foot in (foot for foot in feet if foot.panel == name):
        across = foot.member.kind == "frames"
        share = covered_share(panel.x if across else panel.girth, *sorted((foot.toe, foot.tip)))
        covers[foot.member.group] = covers.get(foot.member.group, 0.0) + (
            share[:, None] if across else share[None]
        )
    return covers


def _shell_sections(
    layout: Layout, grid: Grid, feet: Sequence[Foot], eased: bool
) -> tuple[Indices, list[tuple[str, ...]], list[Laminate]]:
    sections, layers, laminates = (
        np.empty(len(grid.quads), dtype=np.intp),
        list[tuple[str, ...]](),
        [],
    )
    for name, panel in grid.panels.items():
        covers, code = (
            _covers(layout, name, panel, feet),
            np.zeros(panel.quads.shape, dtype=np.int64),
        )
        for bit, cover in enumerate(covers.values()):
            code |= (cover > 0.5).astype(np.int64) << bit
        size = float(min(np.diff(panel.x).max(), np.diff(panel.girth).max())) if eased else 0.0
        codes, index = np.unique(code, return_inverse=True)
        sections[panel.quads] = len(layers) + index.reshape(code.shape)
        for present in codes.tolist():
            layers.append(
                (
                    plating_id(name),
                    *(group for bit, group in enumerate(covers) if present >> bit & 1),
                )
            )
            plating = _stacked(layout, layers[-1])
            laminates.append(
                _laminate(plating, (plating.thickness - layout.plating_thickness(name)) / 2, size)
            )
    return sections, layers, laminates


def _chains(layout: Layout, grid: Grid) -> dict[str, Chain]:
    chains, count = {}, 0
    for member in layout.stiffeners:
        panel = grid.panels[member.panel]
        if member.kind == "frames":
            stations, nodes = panel.girth, panel.nodes[nearest(panel.x, member.position)]
        else:
            stations, nodes = panel.x, panel.nodes[:, nearest(panel.girth, member.position)]
        halved = (
            member.kind == "girder"
            and layout.section.edges_at(layout[member.group].at)[0].on_centreline
        )
        chains[member.id] = Chain(
            member, stations, nodes, count + np.arange(len(nodes) - 1), 0.5 if halved else 1.0
        )
        count += len(nodes) - 1
    return chains


def uprights(layout: Layout, member: Stiffener, stations: Array) -> Array:
    """(stations, 2) y and z of the direction from a stiffener's base to its top."""
    panel = layout.section.panel(member.panel)
    if member.kind == "frames":
        return panel.inward_on(member.position / layout.length, stations)
    if not layout.section.lofted:
        return np.tile(layout.standing_direction(member), (len(stations), 1))
    if member.kind == "longitudinals":
        return panel.inward_on(stations / layout.length, member.position)
    known = np.array([cut.inward_at(layout[member.group].at) for cut in layout.section.cuts])
    found = np.column_stack(
        [np.interp(stations / layout.length, [0, 0.5, 1], axis) for axis in known.T]
    )
    return found / np.linalg.norm(found, axis=1, keepdims=True)


def _beams(layout: Layout, chains: Mapping[str, Chain]) -> tuple[Beams, list[BeamSection]]:
    sections: dict[str, BeamSection] = {}
    parts: list[tuple[np.ndarray, ...]] = [
        (np.zeros((0, 2), int), np.zeros(0, int), np.zeros((0, 3)), np.zeros((0, 1, 3)))
    ]
    for chain in chains.values():
        member, scantling = chain.member, layout[chain.member.group].scantling
        if member.group not in sections:
            plating = tabulate(layout[plating_id(member.panel)].scantling)
            sections[member.group] = beam_section(
                tabulate(scantling), cast(Stiffening, scantling).core, plating, member.group
            ).scaled(chain.share)
        up = np.pad(
            uprights(layout, member, (chain.stations[1:] + chain.stations[:-1]) / 2),
            ((0, 0), (1, 0)),
        )
        ends, index = (
            np.column_stack([chain.nodes[:-1], chain.nodes[1:]]),
            list(sections).index(member.group),
        )
        parts.append(
            (
                ends,
                np.full(len(up), index),
                up,
                up[:, None] * layout.plating_thickness(member.panel) / 2,
            )
        )
    return Beams(*(np.concatenate(column) for column in zip(*parts, strict=True))), list(
        sections.values()
    )


def mesh_module(
    layout: Layout,
    resolution: Resolution,
    *,
    eased_shear: bool = True,
    hats_as_shells: bool = False,
) -> ModuleMesh:
    """`eased_shear=False` keeps the plies' true moduli, for a solver with elements of its own."""
    with blame("verify.hats: hats cannot be shells here"):
        feet = footprints(layout) if hats_as_shells else []
    grid = make_grid(layout, resolution, feet)
    sections, layers, laminates = _shell_sections(layout, grid, feet, eased_shear and not feet)
    chains, sets = _chains(layout, grid), dict[str, Indices]()
    for field in layout.fields:
        panel = grid.panels[field.panel]
        rows, columns = (
            slice(*(nearest(lines, at) for at in span))
            for lines, span in ((panel.x, field.x), (panel.girth, field.girth))
        )
        sets[field.id] = panel.quads[rows, columns].ravel()
    x, y, count = grid.nodes[:, 0], grid.nodes[:, 1], len(grid.quads)
    node_sets = {
        BULKHEADS: np.flatnonzero((x == 0) | (x == x.max())),
        "centre plane": np.flatnonzero(y == 0),
    }
    if not feet:
        beams, beam_sections = _beams(layout, chains)
        model = Model(
            grid.nodes,
            quads=Shells(grid.quads, sections, (1.0, 0.0, 0.0)),
            beams=beams,
            laminates=laminates,
            beam_sections=beam_sections,
            node_sets=node_sets,
            element_sets=sets | {name: count + chain.beams for name, chain in chains.items()},
        )
        return ModuleMesh(layout, resolution, grid, model, tuple(layers), chains)

    hats = shell_hats(
        layout, grid, resolution, feet, {name: chain.beams for name, chain in chains.items()}
    )
    ridges = np.setdiff1d(len(x) + np.flatnonzero(hats.nodes[:, 1] == 0), hats.links[:, 1])
    model = Model(
        np.vstack([grid.nodes, hats.nodes]),
        quads=Shells(
            np.vstack([grid.quads, hats.quads]),
            np.append(sections, len(laminates) + hats.sections),
            np.vstack([np.tile([1.0, 0.0, 0.0], (count, 1)), hats.directions]),
        ),
        laminates=[*laminates, *hats.laminates],
        rigid_links=hats.links,
        node_sets=node_sets | {"centre plane": np.append(node_sets["centre plane"], ridges)},
        element_sets=sets
        | {name: count + np.flatnonzero(np.isin(hats.beam, c.beams)) for name, c in chains.items()},
    )
    return ModuleMesh(layout, resolution, grid, model, tuple(layers), chains, feet, hats)
