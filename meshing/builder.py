"""Gathers the nodes, sections and elements of a steel model. Sizes come in gross, and go into the model net.

Densities are raised so that each member keeps its gross mass. A member in the centre plane has half its modulus and
half its mass, as the rest is in the mirror image.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.metal import hole_mass
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.net_sizes import Corrosion, holed, net
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import pillar_inertia, with_plating
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.laminate import Laminate, Ply
from hullproof.fem.materials import Material
from hullproof.fem.sections import BeamSection
from hullproof.meshing.grid import shear_easing


@dataclass(frozen=True, eq=False, kw_only=True)
class Chain:
    """One straight piece of a stiffener in the judged module, cell by cell.

    `elements` is (cells, 1) beams; or with `tops` it is (cells, rows) quads, a web from `feet` to `tops`, `depth` up.
    `stations` are girths on a frame, and otherwise the coordinate along it. Stresses are read over `clear`.
    """

    group: str
    position: float
    stations: Array
    feet: Indices
    clear: tuple[float, float]
    elements: Indices
    tops: Indices | None = None
    depth: float = 100.0


@lru_cache(maxsize=512)
def _laminate(
    modulus: float, poisson: float, density: float, thickness: float, size: float
) -> Laminate:
    """Transverse shear is eased for elements much wider than thick, as in `meshing.module`."""
    shear = modulus / (2 * (1 + poisson))
    eased = shear * shear_easing(size, thickness**2)
    return Laminate(
        [Ply(Material("steel", modulus, modulus, poisson, shear, eased, eased, density), thickness)]
    )


class Builder:
    """Each kind of element is counted from 0. An element's owner is the id of its member; a neighbour's has none."""

    def __init__(self, layout: Layout, corrosion: Corrosion) -> None:
        self.layout, self.corrosion = layout, corrosion
        self.nodes: list[Array] = []
        self.links: list[Indices] = []
        self.chains: list[Chain] = []
        self.laminates: dict[Laminate, int] = {}
        self.sections: dict[BeamSection, int] = {}
        self.members: dict[str, int] = {}
        self.parts: dict[str, list[tuple[np.ndarray, ...]]] = {
            "quads": [],
            "triangles": [],
            "beams": [],
        }
        self.counts = dict.fromkeys(("nodes", *self.parts), 0)
        self._known: dict[tuple[str, float, bool], int] = {}
        self._net: dict[str, Table] = {}

    def _numbers(self, kind: str, shape: tuple[int, ...]) -> Indices:
        numbers = self.counts[kind] + np.arange(int(np.prod(shape))).reshape(shape)
        self.counts[kind] += numbers.size
        return numbers

    def add_nodes(self, places: Array) -> Indices:
        self.nodes.append(places.reshape(-1, 3))
        return self._numbers("nodes", places.shape[:-1])

    def owner(self, member: str | None) -> int:
        return -1 if member is None else self.members.setdefault(member, len(self.members))

    def _add(
        self,
        kind: str,
        nodes: Indices,
        section: Indices | int,
        owner: Indices | int,
        *vectors: Array,
    ) -> Indices:
        shape = nodes.shape[:-1]
        columns = (np.broadcast_to(column, shape).ravel() for column in (section, owner))
        spread = (np.broadcast_to(vector, (*shape, 3)).reshape(-1, 3) for vector in vectors)
        self.parts[kind].append((nodes.reshape(-1, nodes.shape[-1]), *columns, *spread))
        return self._numbers(kind, shape)

    def add_shells(
        self, nodes: Indices, section: Indices | int, owner: Indices | int, direction: Array
    ) -> Indices:
        return self._add(
            "quads" if nodes.shape[-1] == 4 else "triangles", nodes, section, owner, direction
        )

    def add_beams(
        self, line: Indices, section: int, owner: Indices | int, upright: Array, lift: float
    ) -> Indices:
        """Along the last axis of `line`."""
        return self._add(
            "beams",
            np.stack([line[..., :-1], line[..., 1:]], axis=-1),
            section,
            owner,
            upright,
            upright * lift,
        )

    def shell_section(
        self, metal: Metal, thickness: float, mass: float, share: float, size: float
    ) -> int:
        """Of this net thickness, and this mass in kg/mm²."""
        laminate = _laminate(
            share * metal.modulus,
            metal.poisson,
            share * mass * TONNES_PER_KG / thickness,
            thickness,
            round(size),
        )
        return self.laminates.setdefault(laminate, len(self.laminates))

    def profile(self, group: Group) -> Table:
        """Net, and with its holes spread over the web."""
        if group.id not in self._net:
            self._net[group.id] = holed(net(tabulate(group.scantling), self.corrosion), group.holes)
        return self._net[group.id]

    def unit_mass(self, group: Group) -> float:
        profile = group.scantling
        assert isinstance(profile, Profile)
        return profile.unit_mass - hole_mass(group)

    def beam_section(self, group: Group, share: float, *, flange_only: bool = False) -> int:
        """An angle or a bulb is taken as the tee of its sizes, and its lopsidedness is allowed for in the stresses."""
        if (key := (group.id, share, flange_only)) not in self._known:
            self._known[key] = self.sections.setdefault(
                self._section(group, flange_only).scaled(share), len(self.sections)
            )
        return self._known[key]

    def _section(self, group: Group, flange_only: bool) -> BeamSection:
        table = self.profile(group)
        height, web, width, flange, modulus, poisson = (
            float(table[name][0])
            for name in ("web_height", "web", "flange_width", "flange", "modulus", "poisson")
        )
        bare, shear = with_plating(table, 0.0, 0.0), modulus / (2 * (1 + poisson))
        area, inertia, centre, shear_area = (
            float(v[0]) for v in (bare.area, bare.inertia, bare.neutral, bare.web_area)
        )
        sideways, torsion = (
            (height * web**3 + flange * width**3) / 12,
            (height * web**3 + width * flange**3) / 3,
        )
        if flange_only:
            area, inertia, centre = width * flange, width * flange**3 / 12, 0.0
            sideways, torsion, shear_area = (
                flange * width**3 / 12,
                width * flange**3 / 3,
                1e-3 * width * flange,
            )
        elif group.kind == "pillars":
            (area, least), centre = (float(value[0]) for value in pillar_inertia(table)), 0.0
            if table["pipe"][0]:
                inertia, sideways, torsion, shear_area = least, least, 2 * least, area / 2
        return BeamSection(
            name=group.id,
            axial_stiffness=modulus * area,
            bending_stiffness_y=modulus * inertia,
            bending_stiffness_z=modulus * sideways,
            torsional_stiffness=shear * torsion,
            shear_stiffness_z=shear * shear_area,
            centroid=(0.0, centre),
            mass_per_length=0.0 if flange_only else self.unit_mass(group) * TONNES_PER_KG,
        )
