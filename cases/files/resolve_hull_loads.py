"""From the [[loads]] of a whole hull to the working loads of each of its compartments."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.hull_schema import PanelShapeTable
from hullproof.cases.files.load_schema import LoadTable
from hullproof.cases.files.resolve_loads import require_loads_to_analyse, working_load
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.along import ends_of, share_at, shares_on
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.loads import Patch
from hullproof.cases.loads_in_hull import Roaming, across_bulkheads, by_compartment, seen_from
from hullproof.cases.strength.tapers import moment_share, shear_share
from hullproof.cases.working_loads import WorkingLoad

_PLACES_IN_A_PATCH = 21  # at which its panel's width is measured

Shapes = Mapping[str, PanelShapeTable]


def _require_on_panel(
    hull: Layout, shapes: Shapes, key: str, name: str, x: Extent, girth: float
) -> None:
    """Refuse a place beyond a panel's ends, or beyond its greatest width between these x."""
    require_known(name, shapes, f"{key}.panel", "panel")
    aft, forward = shapes[name].x_mm
    if x[0] < aft - SMALLEST or x[1] > forward + SMALLEST:
        raise CaseError(
            f"{key}.x_mm: it is not on '{name}', which runs from x = {aft:g} to {forward:g} mm"
        )
    places = np.linspace(*x, _PLACES_IN_A_PATCH).tolist()
    shares = (share_at(hull, min(max(at, aft + SMALLEST), forward - SMALLEST)) for at in places)
    width = max(each.width(p) for each in shares if (p := each.panel(name)))
    if girth > width + SMALLEST:
        raise CaseError(
            f"{key}.girth_mm: it is not on '{name}', which is {width:.0f} mm wide there"
        )


def _require_on_the_hull(table: LoadTable, key: str, hull: Layout, shapes: Shapes) -> None:
    """Refuse a load of which a pressure, a patch or a force misses its panel."""
    for name in table.pressure_kpa:
        require_known(name, shapes, f"{key}.pressure_kpa", "panel")
        aft, forward = shapes[name].x_mm
        if table.x_mm and min(table.x_mm[1], forward) - max(table.x_mm[0], aft) < SMALLEST:
            raise CaseError(
                f"{key}.x_mm: '{name}' is not there; it runs from x = {aft:g} to {forward:g} mm"
            )
    for number, patch in enumerate(table.patches, 1):
        place = (patch.panel, patch.x_mm, patch.girth_mm[1])
        _require_on_panel(hull, shapes, f"{key}.patches[{number}]", *place)
    for number, force in enumerate(table.forces, 1):
        place = (force.panel, (force.x_mm, force.x_mm), force.girth_mm)
        _require_on_panel(hull, shapes, f"{key}.forces[{number}]", *place)


def _parts(load: WorkingLoad, stretch: Extent | None, hull: Layout) -> list[WorkingLoad]:
    """Return the part in each compartment of a load whose places are along the hull.

    Its pressures act over the `stretch`. Its moment and shear are those amidships.
    """
    pressures: list[dict[str, float]] = [{} for _ in hull.parts]
    patches: list[list[Patch]] = [[] for _ in hull.parts]
    for name, pressure in load.pressures.items():
        for share, panel in shares_on(hull, name, stretch or ends_of(hull)):
            aft, forward = panel.stretch(share.layout.length)
            if share.length > forward - aft - SMALLEST:
                pressures[share.number][name] = pressure
            else:
                patches[share.number].append(Patch(name, share.x, (0.0, panel.width), pressure))
    for patch in load.patches:
        for share, panel in shares_on(hull, patch.panel, patch.x):
            low, high = share.girths(panel, patch.girth)
            if high > low:
                patches[share.number].append(replace(patch, x=share.x, girth=(low, high)))
    forces = tuple(part for force in load.forces for part in across_bulkheads(force, hull))
    return [
        replace(
            part,
            pressures=pressures[number],
            patches=tuple(patches[number]),
            moment=load.moment * moment_share(hull.compartments[number].stretch),
            shear=load.shear * shear_share(hull.compartments[number].stretch),
        )
        for number, part in enumerate(by_compartment(replace(load, forces=forces), hull))
    ]


def _in_each(table: LoadTable, hull: Layout) -> Iterator[list[WorkingLoad]]:
    """Yield for each compartment the load where it is written, and then as it roams there."""
    load = working_load(table)
    standing = _parts(replace(load, anywhere=False), table.x_mm, hull)
    unmoved = _parts(replace(load, anywhere=False, forces=()), table.x_mm, hull)
    for number, layout in enumerate(hull.parts):
        own = [seen_from(standing, hull, number)]
        panels = {panel.name for panel in layout.section.panels}
        forces = [force for force in load.forces if force.panel in panels]
        if load.anywhere and forces:
            own.append(Roaming.of(seen_from(unmoved, hull, number), forces, hull, number))
        yield own


def written_in_hull(file: CaseFile, hull: Layout, shapes: Shapes) -> list[tuple[WorkingLoad, ...]]:
    """Return the working loads of each compartment, from aft. Each must be on the hull."""
    for number, table in enumerate(file.loads, 1):
        _require_on_the_hull(table, f"loads[{number}]", hull, shapes)
    require_loads_to_analyse(file)
    by_load = [list(_in_each(table, hull)) for table in file.loads]
    return [tuple(load for own in by_load for load in own[n]) for n in range(len(hull.parts))]
