"""The model of half a steel hull, over one module or three. Its nodes lie on the middle of the plating."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.net_sizes import Corrosion
from hullproof.fem.arrays import Indices, Mask
from hullproof.fem.model import SUPPORTS, Beams, Model, Shells
from hullproof.meshing.builder import Builder, Chain
from hullproof.meshing.coarse_grid import Plan, ship_grid
from hullproof.meshing.diaphragms import BulkheadMesh, add_bulkhead, add_floors
from hullproof.meshing.plating import Region, Sheet, add_plating
from hullproof.meshing.stiffeners import Stiffeners


@dataclass(frozen=True, eq=False, kw_only=True)
class ShipMesh:
    """`owner` indexes `members`, or is -1 outside the judged module. `hull` marks all nodes but the bulkhead's."""

    layout: Layout
    plan: Plan
    model: Model
    sheets: Mapping[str, Sheet]
    regions: list[Region]
    chains: list[Chain]
    brackets: list[tuple[str, Indices]]  # the group and the shells of each
    bulkhead: BulkheadMesh | None
    members: tuple[str, ...]
    owner: Indices
    hull: Mask
    in_plane: Indices

    def shells_of(self, region: Region) -> Indices:
        return region.elements + len(self.model.quads) * (region.kind == "triangles")

    @property
    def stations(self) -> Mask:
        """(nodes, 6) held at the bulkheads: each in its plane, and the first and the last as plane sections."""
        x, length = self.model.nodes[:, 0], self.layout.length
        held = np.zeros((len(x), 6), dtype=bool)
        held[self.hull & (np.abs(x - length * np.round(x / length)) < 1e-3), 1:3] = True
        held[
            np.flatnonzero(self.hull & ((x < x.min() + 1e-3) | (x > x.max() - 1e-3)))[:, None],
            SUPPORTS["symmetry-x"],
        ] = True
        return held

    def supports(self, centre_plane: str) -> Mask:
        """With "symmetry" or "antisymmetry" on the centre plane."""
        held = self.stations
        held[self.in_plane[:, None], SUPPORTS[f"{centre_plane}-y"]] = True
        if self.bulkhead:
            held[self.bulkhead.pinned, :3] = True
        return held


def mesh_ship(layout: Layout, plan: Plan, corrosion: Corrosion) -> ShipMesh:
    builder = Builder(layout, corrosion)
    sheets, regions = add_plating(builder, ship_grid(layout, plan))
    stiffeners = Stiffeners(builder, sheets, plan)
    for group in layout.groups:
        stiffeners.add(group)
    in_plane = [np.flatnonzero(builder.nodes[0][:, 1] == 0), *stiffeners.in_plane]
    for floor in (floor for floor in layout.fittings.floors if layout[floor.group].positions):
        region, nodes = add_floors(builder, floor, sheets, plan)
        regions, in_plane = [*regions, region], [*in_plane, nodes]
    hull_nodes = builder.counts["nodes"]
    bulkhead = add_bulkhead(builder, plan) if layout.fittings.bulkhead else None
    if bulkhead:
        regions, in_plane = regions + bulkhead.regions, [*in_plane, bulkhead.in_plane]

    tables = {
        kind: [np.concatenate(column) for column in zip(*parts, strict=True)]
        for kind, parts in builder.parts.items()
        if parts
    }
    elements = {
        kind: Shells(table[0], table[1], table[3])
        for kind, table in tables.items()
        if kind != "beams"
    }
    beams = (
        {"beams": Beams(table[0], table[1], table[3], table[4][:, None])}
        if (table := tables.get("beams"))
        else {}
    )
    model = Model(
        np.concatenate(builder.nodes),
        laminates=list(builder.laminates),
        beam_sections=list(builder.sections),
        rigid_links=np.concatenate([np.zeros((0, 2), dtype=np.intp), *builder.links]),
        **elements,  # type: ignore[arg-type]
        **beams,  # type: ignore[arg-type]
    )
    return ShipMesh(
        layout=layout,
        plan=plan,
        model=model,
        sheets=sheets,
        regions=regions,
        chains=builder.chains,
        brackets=[
            (name, np.concatenate([quads, toe + len(model.quads)]))
            for name, quads, toe in stiffeners.brackets
        ],
        bulkhead=bulkhead,
        members=tuple(builder.members),
        owner=np.concatenate([table[2] for table in tables.values()]),
        hull=np.arange(len(model.nodes)) < hull_nodes,
        in_plane=np.unique(np.concatenate(in_plane)),
    )
