"""The stresses in plate fields and in brackets.

A straight line is fitted across each window of a field, and read at both edges. Bending between
the stiffeners is not taken from so coarse a mesh, but from the closed form for a clamped field.
Patches add theirs. Where the elements bend more, that is read too, averaged along the supports.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullproof.app.analysis.by_formula.beside import FieldMeans
from hullproof.app.analysis.by_formula.patched_plates import (
    PatchBending,
    PatchedPlating,
    patches_over,
)
from hullproof.app.analysis.by_formula.sinking import sinking_curvatures
from hullproof.app.analysis.readings import GroupReading, allowances
from hullproof.app.analysis.solution import Solution
from hullproof.app.analysis.windows import Windows, along_supports, greatest_in, mean_in
from hullproof.cases.criteria import (
    WITH_PLATE_BENDING,
    bracket_criteria,
    face_stresses,
    plate_criteria,
    plate_rigidity,
    plate_sag,
    von_mises,
)
from hullproof.cases.hull.bulkheads import framing_of
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.plate_fields import overhang
from hullproof.cases.hull.section import SMALLEST, edges_of
from hullproof.cases.materials.buckling import OUTSTAND, Squeeze
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import net
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.regions import Region, plating_region

_LOTS = 4  # across a panel
_FLOOR_NARROWING = 3  # of a floor's windows, so that one lies in the section through each hole


def _plane_stress(strains: Array, metal: Table) -> tuple[Array, Array, Array]:
    x, y, shear = np.moveaxis(strains, -1, 0)
    poisson = metal["poisson"][0]
    stiffness = metal["modulus"][0] / (1 - poisson**2)
    in_shear = stiffness * (1 - poisson) / 2 * shear
    return stiffness * (x + poisson * y), stiffness * (y + poisson * x), in_shear


def face_stress(strains: Array, thickness: Array, metal: Table) -> Array:
    """Return (..., shells) von Mises on the worse face, from strains (..., shells, 6)."""
    bending = thickness[:, None] / 2 * strains[..., 3:]
    outer = von_mises(*_plane_stress(strains[..., :3] - bending, metal))
    return np.maximum(von_mises(*_plane_stress(strains[..., :3] + bending, metal)), outer)


def _window_stresses(windows: Windows, x: Array, y: Array, shear: Array) -> Table:
    """Return (states, windows) the stresses in the plane, from those of the elements."""
    in_line = np.where(windows.axis == 0, x, y)
    athwart = np.where(windows.axis == 0, y, x)
    one, other = windows.across.read(in_line)
    crosswise = athwart @ windows.mean.T
    sheared = shear @ windows.mean.T
    first_is_worse = von_mises(one, crosswise, sheared) > von_mises(other, crosswise, sheared)
    worse = np.where(first_is_worse, one, other)
    in_line_most, in_line_least = Squeeze.between(-one, -other)
    at_the_ends = Squeeze.between(*windows.along.read(-athwart))
    athwart_most, athwart_least = (end[:, windows.part] for end in at_the_ends)
    lengthwise = windows.axis[windows.first] == 0
    return {
        "x": np.where(lengthwise, worse, crosswise),
        "y": np.where(lengthwise, crosswise, worse),
        "shear": sheared,
        "squeeze_x": np.where(lengthwise, in_line_most, athwart_most),
        "least_x": np.where(lengthwise, in_line_least, athwart_least),
        "squeeze_y": np.where(lengthwise, athwart_most, in_line_most),
        "least_y": np.where(lengthwise, athwart_least, in_line_least),
    }


def _with_bending(
    windows: Windows, stresses: Table, strains: Array, thickness: Array, metal: Table
) -> Array:
    """Return (states, elements) von Mises on the worse face, with the `stresses` of each window.

    An element's own stress in the plane is singular where a frame's web ends on one node.
    """
    in_plane = np.array([stresses[name][:, windows.of_element] for name in ("x", "y", "shear")])
    bending = np.array(_plane_stress(thickness[:, None] / 2 * strains[..., 3:], metal))
    return np.maximum(von_mises(*in_plane + bending), von_mises(*in_plane - bending))


def _have_a_free_edge(layout: Layout, region: Region) -> Mask:
    """Return (fields,) which of a region's fields are given the width of an outstand."""
    group = layout[region.group]
    starts, ends = np.moveaxis(region.bounds, -1, 0)
    free: Mask = np.zeros(len(starts), dtype=bool)
    if group.kind == "floors":
        return region.width >= OUTSTAND * (ends - starts)[:, 1] - SMALLEST
    if group.of_hull_bulkhead:
        return np.asarray(framing_of(layout, group.part).are_free.any(axis=1))
    if group.kind != "plating":
        return free
    free |= np.isin(region.bounds[:, 0], layout.free_ends(group.panel)).any(axis=1)
    for edge in edges_of(layout.section.panel(group.panel)):
        if overhang(layout, edge) is None:
            free |= np.abs(region.bounds[:, 1] - edge.girth).min(axis=1) < SMALLEST
    for opening in layout.fittings.openings_in(group.panel):
        low, high = np.transpose([opening.x, np.add(opening.girth, (-SMALLEST, SMALLEST))])
        touches = (starts < high) & (ends > low)
        free |= touches.all(axis=1) & (not opening.coaming)
    return free


def _is_a_web(layout: Layout, region: Region) -> bool:
    """Return whether nothing keeps the edges of its fields straight once they have buckled."""
    group = layout[region.group]
    is_girder = group.kind == "plating" and layout.section.panel(group.panel).role == "girder"
    return is_girder or group.kind == "floors"


def _lots_across(girth: Array) -> Indices:
    """Return the lot of each window. Those at the two edges of a panel have lots of their own."""
    rank = (girth - girth.min()) / max(np.ptp(girth), 1.0)
    return np.ceil(rank * _LOTS - 1e-9).astype(int) + (rank == 1)


def _spots(
    layout: Layout, region: Region, bending: PatchBending, worst: Indices, centres: Array
) -> Array:
    """Return (states, windows, 3) where the `worst` reading is, or else the window's centre."""
    chosen = np.take_along_axis(bending.spots, worst[None, ..., None], axis=0)[0]
    x, girth = np.moveaxis(chosen, -1, 0)
    panel = layout.section.panel(layout[region.group].panel)
    places = np.concatenate([x[..., None], panel.place(x / layout.length, girth)], axis=-1)
    return np.where(bending.sag[..., None] > 0, places, centres)


@dataclass(frozen=True, eq=False)
class PlateReader:
    """Reads the plates of one solution, from the `strains` (states, shells, 6) of its shells."""

    solution: Solution
    strains: Array

    @cached_property
    def pressures(self) -> Array:
        """(states, shells) without the patches."""
        return self.solution.pressures(np.arange(len(self.solution.states)))

    @property
    def panel_pressures(self) -> dict[str, Array]:
        """(states,) the mean of their size on each panel."""
        sheets = self.solution.mesh.sheets
        shells = {name: sheet.quads[sheet.judged_cells] for name, sheet in sheets.items()}
        return {
            name: np.abs(self.pressures[:, own]).sum(axis=1) / max(len(own), 1)
            for name, own in shells.items()
        }

    @cached_property
    def regions(self) -> list[Region]:
        """The plating panel by panel, the floors and the bulkhead."""
        mesh = self.solution.mesh
        regions = [plating_region(mesh.layout, sheet) for sheet in mesh.sheets.values()]
        regions += [*mesh.floors, *(region for each in mesh.bulkheads for region in each.regions)]
        return [region for region in regions if len(region.elements)]

    @cached_property
    def field_means(self) -> dict[str, FieldMeans]:
        """The mean stresses in the fields of each plating."""
        mesh = self.solution.mesh
        means = {}
        for region in self.regions:
            group = mesh.layout[region.group]
            if group.kind == "plating":
                shells = mesh.shells_of(region)
                mean = mean_in(region.field, self.solution.assembly.shell_areas[shells])
                mean.resize((len(region.bounds), len(shells)))
                x, y, shear = _plane_stress(self.strains[:, shells, :3], tabulate(group.scantling))
                squeezes = np.array([np.maximum(-stress, 0.0) @ mean.T for stress in (x, y)])
                means[group.id] = FieldMeans(region.bounds, squeezes, np.abs(shear @ mean.T))
        return means

    def _centres(self, shells: Indices) -> Array:
        model = self.solution.mesh.model
        return model.nodes[model.shell_corners[shells]].mean(axis=1)

    def _patch_bending(
        self, region: Region, windows: Windows, plate: Table, strips: Array
    ) -> PatchBending | None:
        """Return what patches do to a region's windows, if it has any."""
        layout = self.solution.layout
        states = self.solution.states
        group = layout[region.group]
        if group.kind != "plating":
            return None
        patches = patches_over(layout, states, layout.section.panel(group.panel))
        if not len(patches.state):
            return None
        centres = windows.mean @ region.places
        return PatchedPlating(
            layout=layout,
            states=states,
            region=region,
            patches=patches,
            plate=plate,
            field=windows.field,
            centres=centres,
            curvatures=sinking_curvatures(self.solution, region, centres),
            strips=strips,
            free=_have_a_free_edge(layout, region),
        ).bending()

    def _region_reading(self, region: Region) -> GroupReading:
        """Return the reading of one group's plate fields, with a gauge in each window."""
        solution = self.solution
        mesh = solution.mesh
        is_floor = mesh.layout[region.group].kind == "floors"
        plate = net(tabulate(mesh.layout[region.group].scantling), solution.basis.corrosion)
        shells = mesh.shells_of(region)
        areas = solution.assembly.shell_areas[shells]
        windows = Windows.of(region, areas, _FLOOR_NARROWING if is_floor else 1)
        strains = self.strains[:, shells]
        membrane = _plane_stress(strains[..., :3], plate)

        stresses = _window_stresses(windows, *membrane)
        stresses["pressure"] = np.abs(self.pressures[:, shells]) @ windows.mean.T
        surface = _with_bending(
            windows, stresses, strains, plate["thickness"] + region.strips, plate
        )
        # The peaks at a floor's holes and corners are singular.
        surface = 0 * surface if is_floor else along_supports(region, areas, surface)
        stresses["surface"] = greatest_in(windows.of_element, surface)
        length = region.length[windows.field]
        width = region.width[windows.field]
        strips = -greatest_in(windows.part_of_element, -region.strips[None])[0, windows.part]
        girth = region.bounds[windows.field, 1].mean(axis=1)
        thickened = plate | {"thickness": plate["thickness"] + strips}
        places = windows.mean @ self._centres(shells)
        sag = plate_sag(stresses["pressure"], length, width, plate)
        spots = {}
        if bending := self._patch_bending(region, windows, plate, strips):
            stresses |= bending.columns
            sag = sag + bending.sag / plate_rigidity(plate)
            worst = np.argmax(face_stresses(stresses, length, width, thickened), axis=0)
            spots[WITH_PLATE_BENDING] = _spots(mesh.layout, region, bending, worst, places)
        stresses |= allowances(solution, len(length))
        limits = solution.basis.by_formula.limits
        details = {
            "length": length,
            "width": width,
            "strips": strips,
            "girth": girth,
            "free": _have_a_free_edge(mesh.layout, region)[windows.field].astype(float),
            "pulls_in": np.full(len(girth), float(_is_a_web(mesh.layout, region))),
        }
        return GroupReading(
            group=region.group,
            stresses=stresses,
            details=details,
            criteria=plate_criteria(stresses | details, length, width, thickened, limits),
            member=mesh.owner[shells[windows.first]],
            places=places,
            spots=spots,
            lots=_lots_across(girth),
            elements=shells,
            gauge_of=windows.of_element,
            raw=greatest_in(windows.of_element, von_mises(*membrane)).max(axis=0),
            sag=sag,
        )

    def plate_readings(self) -> list[GroupReading]:
        return [self._region_reading(region) for region in self.regions]

    def bracket_readings(self) -> Iterator[GroupReading]:
        """Yield the mean stress of each bracket, whose corners are singular."""
        mesh = self.solution.mesh
        basis = self.solution.basis
        for name in dict.fromkeys(bracket.group for bracket in mesh.brackets):
            each = [mesh.shells_of(bracket) for bracket in mesh.brackets if bracket.group == name]
            shells = np.concatenate(each)
            which = np.repeat(np.arange(len(each)), [len(own) for own in each])
            mean = mean_in(which, self.solution.assembly.shell_areas[shells])
            plate = tabulate(mesh.layout[name].scantling)
            x, y, shear = _plane_stress(self.strains[:, shells, :3], plate)
            stress = von_mises(x, y, shear)
            squeeze = np.maximum(np.hypot((x - y) / 2, shear) - (x + y) / 2, 0.0)
            stresses = {"stress": stress @ mean.T, "squeeze": squeeze @ mean.T}
            yield GroupReading(
                group=name,
                stresses=stresses,
                details={"thickness": np.repeat(plate["thickness"], len(each))},
                criteria=bracket_criteria(
                    stresses, net(plate, basis.corrosion), basis.by_formula.limits
                ),
                member=mesh.owner[[own[0] for own in each]],
                places=mean @ self._centres(shells),
                lots=np.zeros(len(each), dtype=np.intp),
                elements=shells,
                gauge_of=which,
                raw=greatest_in(which, stress).max(axis=0),
            )
