"""Hats as shells: two webs that stand on the plating's own nodes, and a crown between their tops.

The flanges are plies of the plating. A structural core is a thick ply on the inner face of each web, as stiff across
the grain as it is in shear. Where a hat ends or turns a corner, its section is rigid with the plating's node under
its middle, so the joints are those of the beam model. Where two hats cross, their webs are tied along the lines in
which they meet.

A hat's results are still read as section forces, which are fitted to the strains of its shells.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import ceil

import numpy as np
from scipy import sparse

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Stiffener, plating_id
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.scantlings import Hat, tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.laminate import Laminate, Ply
from hullproof.fem.materials import Material
from hullproof.meshing.beams import beam_constants
from hullproof.meshing.footprints import Foot
from hullproof.meshing.grid import Grid, Resolution, nearest


@dataclass(frozen=True, eq=False)
class HatShells:
    """Nodes are numbered on from the plating's, and laminates from 0.

    Attributes:
        links: (links, 2) leader and follower.
        beam: (quads,) the stretch of a stiffener, counted as the beam model counts them, that each quad belongs to.
        forces: (beams × 6, quads × 8) from the quads' strains to the section forces of whole members.
    """

    nodes: Array
    quads: Indices
    sections: Indices
    directions: Array
    laminates: tuple[Laminate, ...]
    layups: tuple[tuple[str, ...], ...]
    links: Indices
    beam: Indices
    forces: sparse.csr_array


def _plies(layup: Layup, heavier: float = 1.0) -> list[Ply]:
    return [
        Ply(replace(p.material, density=heavier * p.material.density), p.thickness, p.axis)
        for p in layup.plies
    ]


def _walls(hat: Hat, height: float) -> list[tuple[Laminate, tuple[str, ...]]]:
    """The web on each side and the crown, each with its plies' names. A web is meshed `height` tall.

    That is more than the core's height, so the core is thinned and the web lightened to match. The crown is meshed
    between the webs' middles, so its extra plies are thickened to keep their area.
    """
    core, names, share = hat.core, tuple(ply.name for ply in hat.layup.plies), hat.height / height
    filling, former = (
        hat.width / 2 * share,
        0.0 if core.structural else core.density * hat.width / 2,
    )
    web, inside = _plies(hat.layup, share * (1 + former / hat.layup.unit_mass)), []
    if core.structural:
        g, density = core.shear_modulus, core.density * TONNES_PER_KG
        inside = [
            Ply(
                Material(core.name, core.modulus, min(g, core.modulus), 0.2, g, g, g, density),
                filling,
            )
        ]
    offset, label = filling / 2 * len(inside), (core.name,) * len(inside)
    t, extra = hat.layup.thickness, hat.crown.plies if hat.crown else ()
    cap = [
        Ply(ply.material, ply.thickness * (hat.width + 2 * t) / (hat.width + t), ply.axis)
        for ply in extra
    ]
    return [
        (Laminate(inside + web, -offset), label + names),
        (Laminate(web + inside, offset), names + label),
        (
            Laminate(_plies(hat.layup) + cap, sum(ply.thickness for ply in cap) / 2),
            (*names, *(p.name for p in extra)),
        ),
    ]


@dataclass
class _Builder:
    layout: Layout
    grid: Grid
    resolution: Resolution
    nodes: list[Array] = field(default_factory=list)
    count: int = 0  # of nodes, with the plating's
    parts: list[tuple[Indices, Indices, Array, Indices]] = field(
        default_factory=list
    )  # quads, sections, directions, beams
    walls: list[tuple[Laminate, tuple[str, ...]]] = field(default_factory=list)
    first_wall: dict[str, int] = field(default_factory=dict)
    leaders: dict[int, int] = field(default_factory=dict)
    webs: list[tuple[bool, Indices, Array]] = field(
        default_factory=list
    )  # of a frame?, (stations, levels), heights
    forces: list[sparse.coo_array] = field(default_factory=list)

    def add_nodes(self, places: Array) -> Indices:
        self.nodes.append(places.reshape(-1, 3))
        self.count += len(self.nodes[-1])
        return np.arange(self.count - len(self.nodes[-1]), self.count).reshape(places.shape[:-1])

    def pieces(
        self, member: Stiffener, feet: Sequence[Foot]
    ) -> Iterator[tuple[Indices, list[Indices], Array]]:
        """Between corners: the nodes under the middle, those under each web, and the direction up at each."""
        grids, grid = self.grid.panels, self.grid.panels[member.panel]
        if member.kind != "frames":
            toes = [
                grids[foot.panel].nodes[:, nearest(grids[foot.panel].girth, foot.toe)]
                for foot in feet
            ]
            up = np.tile([0.0, *self.layout.standing_direction(member)], (len(grid.x), 1))
            yield grid.nodes[:, nearest(grid.girth, member.position)], toes, up
            return
        panel = self.layout.section.panel(member.panel)
        for start, end in pairwise(
            sorted({nearest(grid.girth, at) for at in (0, *panel.corners, panel.width)})
        ):
            girths = np.clip(
                grid.girth[start : end + 1], grid.girth[start] + 0.3, grid.girth[end] - 0.3
            )
            middle, *toes = (
                grid.nodes[nearest(grid.x, at), start : end + 1]
                for at in (member.position, *(f.toe for f in feet))
            )
            yield middle, toes, np.column_stack([np.zeros(len(girths)), panel.inward(girths)])

    def add_piece(
        self, member: Stiffener, middle: Indices, toes: list[Indices], up: Array, beams: Indices
    ) -> None:
        hat, base = self.layout[member.group].scantling, self.grid.nodes
        assert isinstance(hat, Hat)
        lift = self.layout.plating_thickness(member.panel) / 2
        top = lift + hat.height + hat.layup.thickness / 2
        rises = [np.sum((base[toe] - base[middle]) * up, axis=1) for toe in toes]
        height = top - float(np.mean(rises))
        if member.group not in self.first_wall:
            self.first_wall[member.group] = len(self.walls)
            self.walls += _walls(hat, height)
        shares = np.linspace(
            0, 1, 1 + max(self.resolution.fewest // 3 + 1, ceil(height / self.resolution.size))
        )
        levels = [(top - rise)[:, None] * shares for rise in rises]
        places = [
            base[toe][:, None] + level[..., None] * up[:, None]
            for toe, level in zip(toes, levels, strict=True)
        ]
        webs = [
            np.column_stack([toe, self.add_nodes(at[:, 1:])])
            for toe, at in zip(toes, places, strict=True)
        ]
        ridge = (
            (places[0][:, -1] + places[1][:, -1]) / 2 if len(toes) == 2 else base[middle] + top * up
        )
        along, ridges = np.diff(base[middle], axis=0), self.add_nodes(ridge)
        aside = np.cross(up[0], along[0]) / np.linalg.norm(along[0])  # the section's y
        offsets = [float((at[0, -1] - ridge[0]) @ aside) for at in places]

        # Each strip of quads: its two lines of nodes, its laminate, and its centre's y and z and its breadth.
        strips = []
        for web, level, rise, y in zip(webs, levels, rises, offsets, strict=True):
            z = rise.mean() + level.mean(axis=0) - lift
            strips += [
                (web[:, k], web[:, k + 1], int(y > 0), y, z[k : k + 2].mean(), z[k + 1] - z[k])
                for k in range(len(z) - 1)
            ]
            strips.append(
                (
                    *((ridges, web[:, -1]) if y > 0 else (web[:, -1], ridges)),
                    2,
                    y / 2,
                    top - lift,
                    abs(y),
                )
            )
            self.webs.append((member.kind == "frames", web, level))
            for end in (0, -1):
                self.leaders |= dict.fromkeys(
                    [*web[end, 1:].tolist(), int(ridges[end])], int(middle[end])
                )
        quads = np.stack(
            [np.column_stack([low[:-1], low[1:], high[1:], high[:-1]]) for low, high, *_ in strips],
            axis=1,
        )
        kinds, *section = (np.array(column) for column in list(zip(*strips, strict=True))[2:])
        spread = (
            np.tile(self.first_wall[member.group] + kinds, len(beams)),
            np.repeat(along, len(strips), axis=0),
        )
        self.parts.append((quads.reshape(-1, 4), *spread, np.repeat(beams, len(strips))))
        self.forces.append(
            sparse.kron(
                sparse.eye_array(len(beams)), self.fit(member, hat, kinds, *section), format="coo"
            )
        )

    def fit(
        self, member: Stiffener, hat: Hat, kinds: Indices, y: Array, z: Array, breadth: Array
    ) -> Array:
        """(6, strips × 8) section forces: those of the plane section that carries what these strips carry."""
        plating, table = tabulate(self.layout[plating_id(member.panel)].scantling), tabulate(hat)
        c, whole = beam_constants(table, hat.core, plating), y.min() < 0 < y.max()
        walls = np.array(
            [wall.stiffness for wall, _ in self.walls[self.first_wall[member.group] :][:3]]
        )[kinds]
        axial = 1 / np.linalg.inv(walls[:, :3, :3])[:, 0, 0]
        weights, stretch = (
            np.sqrt(axial * breadth),
            walls[:, 0] / axial[:, None],
        )  # the strain that their force would cause
        z = (
            z + (kinds == 2) * walls[:, 0, 3] / walls[:, 0, 0]
        )  # extra plies lift the crown's centre above its nodes
        shapes = np.column_stack([np.ones_like(z), z - c.centroid_z, -y * whole])
        plane = np.linalg.pinv(weights[:, None] * shapes) * weights
        fitted, webs = np.zeros((6, len(z), 8)), breadth * (kinds < 2)
        stiffness = np.array([c.axial_stiffness, c.bending_stiffness_y, c.bending_stiffness_z])
        fitted[[0, 4, 5]] = (stiffness * plane)[..., None] * stretch
        fitted[2, :, 2] = walls[:, 2, 2] * webs * (1 if whole else 2)
        fitted[3, :, 2] = (
            whole
            * np.sign(y)
            * webs
            / webs.sum()
            * table["shear_stiffness"]
            / c.shear_flow_per_torque
        )
        return fitted.reshape(6, -1)

    def tie_crossings(self) -> None:
        for across, frame, frame_levels in self.webs:
            for other_across, other, other_levels in self.webs if across else ():
                shared, here, there = np.intersect1d(frame[:, 0], other[:, 0], return_indices=True)
                for node, i, j in (
                    zip(shared.tolist(), here, there, strict=True) if not other_across else ()
                ):
                    reach = 1.001 * min(frame_levels[i, -1], other_levels[j, -1])
                    tied = np.append(
                        frame[i, 1:][frame_levels[i, 1:] <= reach],
                        other[j, 1:][other_levels[j, 1:] <= reach],
                    )
                    self.leaders = dict.fromkeys(tied.tolist(), node) | self.leaders


def shell_hats(
    layout: Layout,
    grid: Grid,
    resolution: Resolution,
    feet: Sequence[Foot],
    beams: Mapping[str, Indices],
) -> HatShells:
    """`beams` numbers the stretches of each stiffener."""
    builder = _Builder(layout, grid, resolution, count=len(grid.nodes))
    for member in layout.stiffeners:
        done = 0
        for middle, toes, up in builder.pieces(
            member, [foot for foot in feet if foot.member == member]
        ):
            builder.add_piece(
                member, middle, toes, up, beams[member.id][done : done + len(middle) - 1]
            )
            done += len(middle) - 1
    builder.tie_crossings()
    quads, sections, directions, beam = (
        np.concatenate(column) for column in zip(*builder.parts, strict=True)
    )
    laminates, layups = zip(*builder.walls, strict=True)
    links = np.array([(leader, follower) for follower, leader in builder.leaders.items()])
    forces = sparse.block_diag(builder.forces, format="csr")
    forces.eliminate_zeros()
    return HatShells(
        np.concatenate(builder.nodes),
        quads,
        sections,
        directions,
        laminates,
        layups,
        links,
        beam,
        forces,
    )
