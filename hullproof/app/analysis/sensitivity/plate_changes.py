"""What other plating or another strip would do to each finding, by its stiffness in stretching and in bending."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hullproof.app.analysis.plates import SHEAR_KINDS, by_laminate, sample
from hullproof.app.analysis.readings import worst_by
from hullproof.app.analysis.sensitivity.adjoints import STEP, Adjoints
from hullproof.app.analysis.sensitivity.hat_changes import lift_changes
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import StackPart, stack
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.module import strip_cover

_BAND = 50.0  # mm: one gauge of each band this wide, from a bulkhead and from an edge, stands for the band
# The rows of `_responses` that give a kind of check's utilisation under stretching, and under bending or shear.
_STRESSES = {"wrinkling": [-3, -2], "interlaminar-shear": [-1, -1], "core-shear": [-4, -4]}
_FACES = [-6, -5]


class PlateChanges:
    def __init__(self, fields: Adjoints) -> None:
        self.fields, self.findings, self.chosen = fields, fields.findings, fields.chosen
        self.solution = fields.findings.solution
        self.mesh, self.layout = self.solution.mesh, self.solution.layout

    @cached_property
    def _neutral(self) -> Array:
        """(quads,) the height of each element's neutral surface above its nodes."""
        stiffness = self.solution.shell_stiffness
        return stiffness[:, 0, 3] / stiffness[:, 0, 0]

    @cached_property
    def _shell_work(self) -> Array:
        """(7, quads, findings) f* f in the ways of `_responses`, times each element's present flexibility."""
        fields, neutral = self.fields, self._neutral[:, None, None]
        areas = self.solution.assembly.shell_areas[:, None, None]
        forces = (
            areas * (self.solution.shell_stiffness @ fields.shell_adjoint) - fields.shell_gradient
        )
        stretching = forces[:, :3] * (fields.shell[:, :3] + neutral * fields.shell[:, 3:])
        bending = (forces[:, 3:] - neutral * forces[:, :3]) * fields.shell[:, 3:]
        return np.concatenate(
            [stretching, bending, areas * fields.transverse[:, None]], axis=1
        ).transpose(1, 0, 2)

    @cached_property
    def _plain_work(self) -> Array:
        """(2, quads, findings) in stretching and in bending."""
        return np.array([self._shell_work[:3].sum(axis=0), self._shell_work[3:6].sum(axis=0)])

    @cached_property
    def _plate_points(self) -> dict[int, tuple[Indices, Array]]:
        """By finding: gauges that may come to govern its zone, and their share (2, gauges) of its utilisation
        from stretching, and from bending or shear."""
        plates, points = self.findings.plates, dict[int, tuple[Indices, Array]]()
        for column, finding in enumerate(self.chosen):
            owner, kind, _ = finding.key
            if kind in plates.readings and owner in self.mesh.grid.panels:
                reading, rows = plates.readings[kind], finding.rows
                from_end = np.minimum(self._from_bulkhead(rows), 0.15 * self.layout.length)
                bands = (from_end // _BAND * 1000 + plates.gauges.girths[rows] // _BAND).astype(
                    np.intp
                )
                laminates = self.mesh.model.quads.section[plates.gauges.elements[rows]]
                rows = rows[
                    worst_by(bands * len(self.mesh.layers) + laminates, reading.utilisation[rows])
                ]
                used, parts = reading.utilisation[rows], np.zeros((2, len(rows)))
                if kind not in SHEAR_KINDS:
                    elements = plates.gauges.elements[rows]
                    strains = sample(
                        plates.gauges, self.solution.shell_strains, rows, reading.state[rows]
                    )
                    strains[:, :3] += STEP * (
                        strains[:, :3] + self._neutral[elements, None] * strains[:, 3:]
                    )
                    parts[0] = (by_laminate(self.solution, kind, elements, strains) - used) / STEP
                parts[1] = used - parts[0]
                points[column] = rows, parts / finding.utilisation
        return points

    def _from_bulkhead(self, rows: Indices) -> Array:
        x = self.findings.plates.gauges.places[rows, 0]
        return np.minimum(x, self.layout.length - x)

    def changes(self, group: Group, candidates: Table) -> Array:
        """(candidates, findings) the relative change of each utilisation."""
        grid, gauges, sections = (
            self.mesh.grid.panels[group.panel],
            self.findings.plates.gauges,
            self.mesh.model.quads.section,
        )
        laminates = np.unique(sections[grid.quads])

        layers = [
            candidates,
            *(
                tabulate(self.layout[name].scantling)
                for i in laminates
                for name in self.mesh.layers[i]
            ),
        ]
        special = any(layer["special"].any() for layer in layers)
        responses, work = (
            (_responses, self._shell_work) if special else (_plain_responses, self._plain_work)
        )
        ways = len(work)

        def ratios(table: Table) -> Array:
            """(responses, candidates, laminates) `_responses` over the present ones, if the group lay on each."""
            found = []
            for laminate in laminates:
                present = {
                    name: tabulate(self.layout[name].scantling)
                    for name in self.mesh.layers[laminate]
                }
                found.append(
                    responses(list((present | {group.id: table}).values()))
                    / responses(list(present.values()))
                )
            return np.stack(found, axis=-1)

        covered = ratios(candidates)
        work = work[:, grid.quads.ravel()]
        where = sections[grid.quads].ravel() == laminates[:, None]
        whole = where @ work
        if group.kind == "plating":
            bare, change = covered, np.einsum("mcl,mlk->ck", covered[:ways] - 1, whole)
            change += np.outer(
                (candidates["thickness"] - self.layout.plating_thickness(group.panel)) / 2,
                lift_changes(self.fields, group.panel),
            )
        else:
            bare, (widths, index) = (
                ratios(tabulate(None)),
                np.unique(candidates["width"], return_inverse=True),
            )
            cover = np.broadcast_to(
                strip_cover(self.layout, group, grid, widths), (len(widths), *grid.quads.shape)
            )
            under = (cover.reshape(len(widths), 1, -1) * where) @ work[:, None]
            change = np.einsum("mcl,mlk->ck", bare[:ways] - 1, whole) + np.einsum(
                "mcl,mclk->ck", (covered - bare)[:ways], under[:, index]
            )

        for column, (rows, parts) in self._plate_points.items():
            if self.chosen[column].key[0] == group.panel:
                kind = self.chosen[column].key[1]
                own = (
                    _STRESSES.get(kind, _FACES)
                    if special
                    else [-1, -1]
                    if kind in SHEAR_KINDS
                    else [0, 2]
                )
                laminate = np.searchsorted(laminates, sections[gauges.elements[rows]])
                with_it, without = (
                    np.einsum("mcp,mp->cp", r[own][..., laminate], parts) for r in (covered, bare)
                )
                used = (
                    with_it
                    if group.kind == "plating"
                    else np.where(self._under(group, candidates, rows), with_it, without)
                )
                change[:, column] += used.max(axis=1) - 1
        return change

    def _under(self, strip: Group, candidates: Table, rows: Indices) -> np.ndarray:
        """(candidates, gauges). A gauge on a strip's edge stays on the side of it where it is now.

        No gauge lies where a narrower strip would end, so the nearest inside it are taken as left bare.
        """
        gauges = self.findings.plates.gauges
        along = strip.at != BULKHEADS
        distance = (
            np.abs(gauges.girths[rows] - self.layout.strip_edge(strip).girth)
            if along
            else self._from_bulkhead(rows)
        )
        inside = np.array([strip.id in layers for layers in self.mesh.layers])[
            self.mesh.model.quads.section[gauges.elements[rows]]
        ]
        widths = candidates["width"][:, None]
        reach = np.where(
            widths < tabulate(strip.scantling)["width"],
            np.maximum(widths - _BAND, widths / 4),
            widths,
        )
        return np.maximum(distance + np.where(inside, -1, 1), 0.5) < reach


def _plain_responses(layers: Sequence[Table]) -> Array:
    """(4, candidates) stretch, curvature, face strain and shear stress per unit force, for layers from the wet face.

    That is enough for metal, and for mat and 0/90 fabrics, which are alike both ways and fail at about one strain.
    """
    parts, top = [], np.zeros(1)
    for layer in layers:
        top = top + layer["thickness"]
        parts.append(StackPart(layer["axial"], top - layer["depth"], layer["rigidity"]))
    section = stack(parts)
    return np.array([1 / section.axial, 1 / section.rigidity, top / section.rigidity, 1 / top])


def _responses(layers: Sequence[Table]) -> Array:
    """(13, candidates) per unit force, for layers from the wet face. Only their ratios between two stacks are used.

    First the flexibilities: in stretching and in bending, each along, across and in shear, and in transverse shear.
    Then utilisations: of the faces in stretching and in bending, of the core, against wrinkling in stretching and in
    bending, and of the shear between plies. Of two directions, each takes the weaker.
    """
    plating, tops = (
        layers[0],
        np.cumsum(np.broadcast_arrays(*(layer["thickness"] for layer in layers)), axis=0),
    )
    top, cored, ways = tops[-1], plating["core"] > 0, ("", "_across")
    sections = [
        stack(
            [
                StackPart(layer["axial" + way], z - layer["depth" + way], layer["rigidity" + way])
                for layer, z in zip(layers, tops, strict=True)
            ]
        )
        for way in ways
    ]
    axial, rigidity = (
        np.array([s.axial for s in sections]),
        np.array([s.rigidity for s in sections]),
    )
    shear = sum(layer["shear_stiffness"] for layer in layers)
    twist = shear * rigidity.sum(axis=0) / axial.sum(axis=0)
    lever = np.where(
        cored, np.maximum(sections[0].neutral_axis, top - sections[0].neutral_axis), top / 2
    )
    strain = np.array(
        [
            np.minimum(plating["tension_strain" + way], plating["compression_strain" + way])
            for way in ways
        ]
    )
    # A single skin shears as little as a very strong, stiff core would.
    strength = plating["core_shear_share"] * plating["core_shear_strength"]
    core = 1 / np.where(cored, plating["lever"] * strength, 4 * top)
    transverse = 1 / np.where(cored, plating["core_shear_modulus"] * plating["lever"], 2500 * top)
    wrinkling, between = plating["wrinkling_strain"], 1 / top
    faces = [
        (unit / limit).max(axis=0)
        for limit in (strain, wrinkling)
        for unit in (1 / axial, lever / rigidity)
    ]
    return np.array(
        np.broadcast_arrays(
            *1 / axial,
            1 / shear,
            *1 / rigidity,
            1 / twist,
            transverse,
            *faces[:2],
            core,
            *faces[2:],
            between,
        )
    )
