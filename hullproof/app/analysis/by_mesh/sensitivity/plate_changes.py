"""What other plating, another strip, floor or bracket would do to each finding."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.by_mesh.findings import END_ZONE, Finding
from hullproof.app.analysis.by_mesh.plates.criteria import SHEAR_KINDS
from hullproof.app.analysis.by_mesh.plates.readings import PlateReadings
from hullproof.app.analysis.by_mesh.sensitivity.adjoints import STEP, Adjoints
from hullproof.app.analysis.by_mesh.sensitivity.responses import (
    Responses,
    directed_responses,
    plain_responses,
)
from hullproof.app.analysis.by_mesh.sensitivity.stiffener_changes import (
    lift_changes,
    seating_changes,
)
from hullproof.app.analysis.readings import worst_by
from hullproof.cases.hull.members import BULKHEADS, LOCAL_KINDS, Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import metal_in, tabulate, take
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.strips import strip_cover

BAND = 50.0  # mm: one gauge stands for each band this wide, from a bulkhead and from an edge
_MOST_BANDS = 1000  # across a panel
_MOST_RINGS = 12  # bands round an insert or a solid zone


class _Rivals(NamedTuple):
    """Gauges that may come to govern a finding's zone.

    `shares` (2, gauges) are the parts of the finding's utilisation that each has from stretching,
    and from bending or shear.
    """

    rows: Indices
    shares: Array


@dataclass(frozen=True, eq=False)
class Ratios:
    """Responses over the present ones, with a last axis for each of some sections."""

    new: Sequence[Responses]
    old: Sequence[Responses]

    def _of(self, pick: Callable[[Responses], Array]) -> Array:
        pairs = zip(self.new, self.old, strict=True)
        return np.stack([pick(new) / pick(old) for new, old in pairs], axis=-1)

    @cached_property
    def flexibility(self) -> Array:
        """(ways, candidates, sections)."""
        return self._of(lambda responses: responses.flexibility)

    def used(self, kind: str, sections: Indices, shares: Array) -> Array:
        """Return (candidates, gauges) at gauges in these sections, with the forces held."""
        ratios = self._of(lambda responses: responses.of_kind(kind))
        return np.einsum("mcp,mp->cp", ratios[..., sections], shares)


@dataclass(frozen=True, eq=False)
class PlateChanges:
    adjoints: Adjoints

    @property
    def mesh(self) -> Mesh:
        return self.adjoints.findings.solution.mesh

    @property
    def plates(self) -> PlateReadings:
        return self.adjoints.findings.plates

    @cached_property
    def _neutral(self) -> Array:
        """(shells,) the height of each one's neutral surface above its nodes."""
        stiffness = self.plates.values.stiffness
        return stiffness[:, 0, 3] / stiffness[:, 0, 0]

    @cached_property
    def _directed_work(self) -> Array:
        """(7, shells, findings) f* f times the present flexibility, in each directed way."""
        adjoints = self.adjoints
        values = self.plates.values
        neutral = self._neutral[:, None, None]
        areas = values.modelled_areas[:, None, None]
        strains = adjoints.shell_strains(adjoints.moved)
        virtual = areas * (values.full_stiffness @ adjoints.shell_strains(adjoints.adjoint))
        virtual -= adjoints.shell_gradient
        stretching = virtual[:, :3] * (strains[:, :3] + neutral * strains[:, 3:6])
        bending = (virtual[:, 3:6] - neutral * virtual[:, :3]) * strains[:, 3:6]
        shearing = (virtual[:, 6:] * strains[:, 6:]).sum(axis=1, keepdims=True)
        if not any(plating.core for plating in self.mesh.platings):
            shearing[:] = 0.0  # solid plating hardly shears, but for its easing on a coarse mesh
        work = np.concatenate([stretching, bending, shearing], axis=1)
        return adjoints.by_finding(work).transpose(1, 0, 2)

    @cached_property
    def _plain_work(self) -> Array:
        """(2, shells, findings) in stretching and in bending."""
        return np.array([self._directed_work[:3].sum(axis=0), self._directed_work[3:6].sum(axis=0)])

    def _from_bulkhead(self, rows: Indices) -> Array:
        x = self.plates.gauges.places[rows, 0]
        return np.minimum(x, self.mesh.layout.length - x)

    def _rivals_of(self, finding: Finding) -> _Rivals:
        """Return the worst gauge of each band and each section in a finding's zone."""
        plates = self.plates
        kind = finding.key.kind
        envelope = plates.envelopes[kind]
        rows = finding.rows
        from_end = np.minimum(self._from_bulkhead(rows), END_ZONE * self.mesh.layout.length)
        bands = from_end // BAND * _MOST_BANDS + plates.gauges.girths[rows] // BAND
        sections = plates.values.sections[plates.gauges.elements[rows]]
        lots = bands.astype(np.intp) * len(self.mesh.sections) + sections
        for local in self.mesh.layout.of_kind(*LOCAL_KINDS):
            if local.panel == finding.key.owner:
                gauges = plates.gauges
                distance = local.rectangle.distance(gauges.places[rows, 0], gauges.girths[rows])
                rings = np.minimum(distance // BAND, _MOST_RINGS).astype(np.intp)
                lots = np.unique(lots * _MOST_BANDS + rings, return_inverse=True)[1]
        rows = rows[worst_by(lots, envelope.utilisation[rows])]
        used = envelope.utilisation[rows]
        stretching = np.zeros(len(rows))
        if kind not in SHEAR_KINDS:
            elements = plates.gauges.elements[rows]
            strains = plates.at_worst(kind, rows)
            strains[:, :3] += STEP * (
                strains[:, :3] + self._neutral[elements, None] * strains[:, 3:]
            )
            stretching = (plates.utilisation(kind, elements, strains) - used) / STEP
        return _Rivals(rows, np.array([stretching, used - stretching]) / finding.utilisation)

    @cached_property
    def _rivals(self) -> dict[int, _Rivals]:
        """By the number of each finding on a plate."""
        chosen = enumerate(self.adjoints.chosen)
        return {n: self._rivals_of(finding) for n, finding in chosen if finding.source == "plate"}

    def _layers(self, section: int) -> dict[str, Table]:
        """Return a section's layers by group. A solid zone answers as its sandwich would."""
        groups = (self.mesh.layout[name] for name in self.mesh.sections[section].groups)
        return {group.id: tabulate(group.scantling) for group in groups if group.kind != "solid"}

    def _stack(self, layers: Mapping[str, Table]) -> list[Table]:
        """Return the layers from the wet face. An insert plate lies in place of the plating."""
        groups = [self.mesh.layout[name] for name in layers]
        plates = [group for group in groups if group.is_local and metal_in(group.scantling)]
        if not plates:
            return list(layers.values())
        thickest = max(plates, key=lambda group: group.plating.thickness)
        each = np.zeros(len(layers[groups[0].id]["thickness"]), dtype=np.intp)
        strips = (layers[group.id] for group in groups if group.kind == "strip")
        return [take(layers[thickest.id], each), *strips]

    def _ratios(self, group: Group, table: Table, sections: Indices, *, directed: bool) -> Ratios:
        """Return the ratios if a group with these sizes lay on each of these sections."""
        respond = directed_responses if directed else plain_responses
        present = [self._layers(section) for section in sections]
        return Ratios(
            new=[respond(self._stack(layers | {group.id: table})) for layers in present],
            old=[respond(self._stack(layers)) for layers in present],
        )

    def _work_under(self, strip: Group, widths: Array, in_section: Mask, work: Array) -> Array:
        """Return (ways, candidates, sections, findings) the work under strips of these widths."""
        sheet = self.mesh.sheets[strip.panel]
        distinct, which = np.unique(widths, return_inverse=True)
        cover = strip_cover(self.mesh.layout, strip, sheet.x, sheet.girth, distinct)
        cover = np.broadcast_to(cover, (len(distinct), *sheet.quads.shape))[:, sheet.present]
        return ((cover[:, None] * in_section) @ work[:, None])[:, which]

    def _is_under(self, strip: Group, widths: Array, rows: Indices) -> Mask:
        """Return (candidates, gauges). A gauge on a strip's edge stays on its present side of it.

        No gauge lies where a narrower strip would end, so the nearest inside it are taken as bare.
        """
        gauges = self.plates.gauges
        if strip.at == BULKHEADS:
            distance = self._from_bulkhead(rows)
        else:
            distance = np.abs(gauges.girths[rows] - self.mesh.layout.strip_edge(strip).girth)
        has_it = np.array([strip.id in section.groups for section in self.mesh.sections])
        inside = has_it[self.plates.values.sections[gauges.elements[rows]]]
        is_narrower = widths < tabulate(strip.scantling)["width"]
        reach = np.where(is_narrower, np.maximum(widths - BAND, widths / 4), widths)
        return np.maximum(distance + np.where(inside, -1, 1), 0.5) < reach[:, None]

    def changes(self, group: Group, candidates: Table) -> Array:
        """Return (candidates, findings) the relative change of each utilisation."""
        is_strip = group.kind == "strip"
        shells = self.mesh.plates_of(plating_id(group.panel) if is_strip else group.id)
        if not len(shells):
            return np.zeros((len(candidates["unit_mass"]), len(self.adjoints.chosen)))
        all_sections = self.plates.values.sections
        sections = np.unique(all_sections[shells])
        layers = [table for section in sections for table in self._layers(section).values()]
        directed = any(table["special"].any() for table in (candidates, *layers))
        work = (self._directed_work if directed else self._plain_work)[:, shells]
        in_section = all_sections[shells] == sections[:, None]

        covered = self._ratios(group, candidates, sections, directed=directed)
        bare = (
            self._ratios(group, tabulate(None), sections, directed=directed)
            if is_strip
            else covered
        )
        change = np.einsum("mcl,mlk->ck", bare.flexibility - 1, in_section @ work)
        if is_strip:
            under = self._work_under(group, candidates["width"], in_section, work)
            change = change + np.einsum(
                "mcl,mclk->ck", covered.flexibility - bare.flexibility, under
            )
        elif group.kind == "plating":
            lift = (candidates["thickness"] - self.mesh.layout.plating_thickness(group.panel)) / 2
            change += np.outer(lift, lift_changes(self.adjoints, group.panel))
        if group.kind in ("plating", "strake"):
            change += seating_changes(self.adjoints, group, candidates)

        owner = group.panel if is_strip or group.kind == "plating" else group.id
        for column, (rows, shares) in self._rivals.items():
            key = self.adjoints.chosen[column].key
            if key.owner == owner:
                own = np.searchsorted(sections, all_sections[self.plates.gauges.elements[rows]])
                used = covered.used(key.kind, own, shares)
                if is_strip:
                    is_under = self._is_under(group, candidates["width"], rows)
                    used = np.where(is_under, used, bare.used(key.kind, own, shares))
                change[:, column] += used.max(axis=1) - 1
        return change
