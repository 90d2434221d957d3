"""From a validated file to a layout: names looked up, and the geometry checked for sense.

A [module] resolves to a hull of one compartment.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.fitting_schema import BracketTable
from hullproof.cases.files.hull_schema import WithinTable
from hullproof.cases.files.resolve_carlings import carlings_of, require_room_for_carlings
from hullproof.cases.files.resolve_connections import connections_of
from hullproof.cases.files.resolve_inserts import inserts_of
from hullproof.cases.files.resolve_loads import (
    footprints_of,
    require_loads_on_panels,
    written_loads,
)
from hullproof.cases.files.resolve_materials import cores_of, fabrics_of, first_ply_of
from hullproof.cases.files.resolve_reach import limits_of, require_on_its_panel
from hullproof.cases.files.resolve_scantlings import (
    WRONG_MAKE,
    holes_of,
    layup_of,
    plating_of,
    stiffening_of,
    strip_of,
)
from hullproof.cases.files.resolve_section import require_no_crossing, section_of
from hullproof.cases.files.schema import (
    CaseFile,
    CompartmentFile,
    GirderTable,
    PanelTable,
    StiffenersTable,
)
from hullproof.cases.hull.compartment import MODULE, Compartment
from hullproof.cases.hull.fittings import Fittings
from hullproof.cases.hull.layout import Layout, even_positions
from hullproof.cases.hull.members import BULKHEADS, SET_KINDS, Group, Kind, plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST, Section, edges_of
from hullproof.cases.materials.layup_notation import find_fabric
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.scantlings import Bracket, Plating, Stiffening, metal_in

LONGEST_BRACKET = 1 / 4  # of its panel's width


def resolve(file: CaseFile) -> Layout:
    """Return the design in the file."""
    section = section_of(file)
    groups = [group for panel in section.panels for group in _panel_groups(file, panel)]
    groups += _girders(file, section)
    fittings, fitted = _fittings(file, section)
    groups += fitted
    groups += _plain_bulkhead(file, section)
    groups += inserts_of(file, section)
    groups += carlings_of(file, section)
    module = file.module
    require_loads_on_panels(file, section)
    footprints = footprints_of(written_loads(file), section, module.length_mm)
    compartment = Compartment(
        MODULE, (0.0, module.length_mm), section, fittings, module.x_over_length, footprints
    )
    if isinstance(file, CompartmentFile):
        compartment = _in_its_hull(compartment, file.within)
    layout = Layout((compartment,), tuple(groups)).arranged()
    _require_room(layout)
    require_room_for_carlings(layout)
    _require_known_stock(file)
    first_ply_of(file)
    if not isinstance(file, CompartmentFile):
        require_known_depths(file, [layout])
    return layout


def _in_its_hull(compartment: Compartment, within: WithinTable) -> Compartment:
    """Return a compartment with its name, its place along the hull, and what bounds it."""
    from hullproof.cases.files.bulkhead_places import unheld_ends  # it loads shapely

    stern = within.stations[0].x_mm
    bow = within.stations[-1].x_mm
    return replace(
        compartment,
        name=within.name,
        x=within.x_mm,
        x_over_length=(sum(within.x_mm) / 2 - stern) / (bow - stern),
        hull_x=(stern, bow),
        bounds=within.bounds,
        unheld=tuple(unheld_ends(within)),
    )


def _panel_groups(file: CaseFile, panel: Panel) -> Iterator[Group]:
    """Yield a panel's plating, strips, frames with their brackets, and longitudinals."""
    table = file.panels[panel.name]
    plating = plating_of(file, table, f"panels.{panel.name}")
    yield Group(plating_id(panel.name), "plating", plating, panel.name, fixed=table.fixed)
    yield from _strips(file, panel, table)
    for kind in SET_KINDS:
        sets = getattr(table, kind)
        for number, members in enumerate(sets, 1):
            group = f"{panel.name}/{kind}"
            key = f"panels.{panel.name}.{kind}"
            if len(sets) > 1:
                group += f"/{number}"
                key += f"[{number}]"
            stiffeners = _set(file, panel, members, kind, group, key)
            if stiffeners.scantling and stiffeners.scantling.make != plating.make:
                raise CaseError(f"{key}.profile: {WRONG_MAKE}")
            yield stiffeners
            if members.brackets:
                yield _brackets(file, members.brackets, stiffeners, panel, f"{key}.brackets")


def _strips(file: CaseFile, panel: Panel, table: PanelTable) -> Iterator[Group]:
    """Yield a panel's strips. A second one at the same place has a number in its id."""
    edges = [panel.point_names[0], panel.point_names[-1], BULKHEADS]
    for index, strip in enumerate(table.strips):
        key = f"panels.{panel.name}.strips[{index + 1}]"
        require_known(strip.at, edges, f"{key}.at", "edge of this panel")
        room = file.module.length_mm / 2 if strip.at == BULKHEADS else panel.width
        if strip.width_mm > room + SMALLEST:
            raise CaseError(
                f"{key}.width_mm: {strip.width_mm:g} is more than the {room:.0f} mm "
                "that there is room for"
            )
        group = f"{panel.name}/strip/{strip.at}"
        if earlier := sum(other.at == strip.at for other in table.strips[:index]):
            group += f"/{earlier + 1}"
        fixed = table.fixed if strip.fixed is None else strip.fixed
        scantling = strip_of(file, strip, table, key)
        yield Group(group, "strip", scantling, panel.name, strip.at, fixed=fixed)


def _profile(
    file: CaseFile, table: StiffenersTable | GirderTable, key: str, material: str | None
) -> Stiffening | None:
    """Return the scantling of a set or a girder. `material` is that of its panel."""
    if not isinstance(table.profile, str) and (table.holes or table.material):
        raise CaseError(f"{key}: holes and material are for metal profiles")
    if table.profile is None:
        return None
    return stiffening_of(file, table.profile, table.material or material, key)


def _set(
    file: CaseFile, panel: Panel, table: StiffenersTable, kind: Kind, group: str, key: str
) -> Group:
    """Return one set of frames or longitudinals."""
    extent = file.module.length_mm if kind == "frames" else panel.width
    if table.at_mm is None:
        count = ceil(extent / table.spacing_mm - ROUNDING) - 1 if table.spacing_mm else table.count
        even = even_positions(count or 0, extent)
        positions = even if kind == "frames" else panel.even_girths(len(even))
    else:
        positions = tuple(sorted(table.at_mm))
    if outside := [at for at in positions if not 0 < at < extent]:
        raise CaseError(f"{key}.at_mm: {outside[-1]:g} is not inside the panel's {extent:.0f} mm")
    if table.x_mm:
        require_on_its_panel(file, panel, table.x_mm, key, wholly=False)
    of_panel = file.panels[panel.name]
    profile = _profile(file, table, key, of_panel.material)
    return Group(
        id=group,
        kind=kind,
        scantling=profile,
        panel=panel.name,
        positions=positions,
        evenly_spaced=table.at_mm is None,
        fixed=of_panel.fixed if table.fixed is None else table.fixed,
        holes=holes_of(table.holes, profile, key),
        connections=connections_of(table.connections, kind, profile, key),
        x=limits_of(table.x_mm, file.module.length_mm, key),
    )


def _bracket_plate(file: CaseFile, table: BracketTable, frames: Group, key: str) -> Plating:
    """Return what a bracket is cut from: the metal of its frames, or a lay-up on hats."""
    metal = metal_in(frames.scantling)
    if metal and table.thickness_mm is not None:
        return Plate(table.thickness_mm, metal)
    if not metal and table.plating is not None:
        return layup_of(file, table.plating, key)
    raise CaseError(
        f"{key}: only metal frames can have brackets of metal; "
        "give thickness_mm on metal frames, and plating on hats"
    )


def _brackets(file: CaseFile, table: BracketTable, frames: Group, panel: Panel, key: str) -> Group:
    """Return a set's brackets. Their `positions` are the girths of the ends at which they stand."""
    if frames.kind != "frames" or frames.scantling is None:
        raise CaseError(f"{key}: only frames can have brackets")
    plate = _bracket_plate(file, table, frames, key)
    ends = {edge.point: edge.girth for edge in edges_of(panel)}
    for point in table.at or ():
        require_known(point, ends, f"{key}.at", "end of this panel")
    if table.arm_mm > LONGEST_BRACKET * panel.width:
        raise CaseError(
            f"{key}.arm_mm: an arm may be at most a quarter of the panel's {panel.width:.0f} mm"
        )
    girths = tuple(sorted({ends[point] for point in table.at or ends}))
    return Group(
        id=f"{frames.id}/brackets",
        kind="brackets",
        scantling=Bracket(table.arm_mm, table.flange_mm, plate),
        panel=panel.name,
        positions=girths,
        fixed=frames.fixed,
        amount=panel.copies * len(girths),
        parent=frames.id,
    )


def _girders(file: CaseFile, section: Section) -> Iterator[Group]:
    """Yield each girder. It stands where a panel starts or ends, and has that point to itself."""
    taken: dict[str, str] = {}
    for name, table in file.girders.items():
        key = f"girders.{name}"
        require_known(table.at, file.points, f"{key}.at", "point")
        edges = section.edges_at(table.at)
        if not edges:
            raise CaseError(
                f"{key}.at: no panel starts or ends at '{table.at}'; part the panel there"
            )
        if taken.setdefault(table.at, name) != name:
            raise CaseError(f"{key}.at: girder '{taken[table.at]}' is at '{table.at}' already")
        profile = _profile(file, table, key, None)
        holes = holes_of(table.holes, profile, key)
        # A lay-up is given as text, and so is a metal profile.
        platings = (file.panels[edge.panel.name].plating for edge in edges)
        if any(isinstance(plating, str) == isinstance(table.profile, str) for plating in platings):
            raise CaseError(f"{key}.profile: {WRONG_MAKE}")
        yield Group(
            id=f"{name}/girder",
            kind="girder",
            scantling=profile,
            at=table.at,
            role=table.role,
            fixed=table.fixed,
            holes=holes,
            connections=connections_of(table.connections, "girder", profile, key),
            part=name,
            x=limits_of(table.x_mm, file.module.length_mm, key),
        )


def _fittings(file: CaseFile, section: Section) -> tuple[Fittings, list[Group]]:
    """Return the pillars, floors, stiffened bulkhead, openings and tanks, and their groups."""
    stiffened = file.bulkheads and file.bulkheads.strakes
    is_fitted = any((file.pillars, file.floors, stiffened, file.openings, file.tanks))
    has_metal = any(not isinstance(panel.plating, str) for panel in file.panels.values())
    if (is_fitted or has_metal) and not section.lofted:  # a loft has been checked all along
        require_no_crossing(section)
    if not is_fitted and not isinstance(file, CompartmentFile):
        return Fittings(), []
    from hullproof.cases.files.resolve_fittings import fittings_of  # it loads shapely

    return fittings_of(file, section)


def _plain_bulkhead(file: CaseFile, section: Section) -> list[Group]:
    """Return the bulkhead, if it is of sandwich or plywood.

    It fills the shell's section. An open boat's is level with the top of the side.
    """
    table = file.bulkheads
    if table is None or table.plating is None:
        return []
    if BULKHEADS in file.panels:
        raise CaseError(
            f"panels.{BULKHEADS}: this name is kept for the bulkheads at the module's ends"
        )
    layup = layup_of(file, table.plating, BULKHEADS)
    shell = [np.array(panel.points).T for panel in section.panels if not panel.is_inner]
    area = abs(sum(float((y[1:] + y[:-1]) @ np.diff(z)) for y, z in shell))
    if area < SMALLEST:
        raise CaseError(f"{BULKHEADS}: the section encloses no space for a bulkhead")
    role = table.role if "role" in table.model_fields_set else "structural"
    name = plating_id(BULKHEADS)
    return [Group(name, "strake", layup, role=role, fixed=table.fixed, amount=area, part=BULKHEADS)]


def _require_room(layout: Layout) -> None:
    """Refuse stiffeners that leave no plating between them."""
    for field in layout.fields:
        panel = layout.section.panel(field.panel)
        length = field.x[1] - field.x[0]
        width = layout.least_width(field)
        if layout.compartment.hull_x:  # stiffeners that close in towards an end may merge there
            width = float(panel.widest(*panel.reach, *field.girth))
        if any(x in layout.panel_ends(panel.name) for x in field.x):
            length = np.inf  # a frame may stand near the edge of its panel
        directions = (
            ("frames", field.x, length, field.ends),
            ("longitudinals", field.girth, width, field.sides),
        )
        for kind, (low, high), gap, groups in directions:
            if gap - sum(layout.half_width(group) for group in groups) < SMALLEST:
                members = " and ".join(dict.fromkeys(filter(None, groups))) or "its edges"
                key = f"panels.{field.panel}.{kind}" if any(groups) else "module.length_mm"
                raise CaseError(
                    f"{key}: no plating is left between {low:g} and {high:g} mm, beside {members}"
                )


def _require_known_stock(file: CaseFile) -> None:
    settings = file.optimize
    with blame("optimize.fabrics"):
        for name in settings.fabrics or ():
            find_fabric(name, fabrics_of(file))
    for name in settings.cores or ():
        stock = [key.lower() for key, layer in fabrics_of(file).items() if layer.form == "core"]
        require_known(name.lower().replace(" ", ""), stock, "optimize.cores", "core")
    if settings.hat_core is not None:
        require_known(settings.hat_core, cores_of(file), "optimize.hat_core", "core material")


def require_known_depths(file: CaseFile, layouts: Sequence[Layout]) -> None:
    """Refuse a limit on the depth of something that none of these compartments has."""
    panels = (panel.name for layout in layouts for panel in layout.section.panels)
    girders = (group.part for layout in layouts for group in layout.of_kind("girder"))
    depths = file.build.max_depth_mm
    known = ["frames", "longitudinals", "girders", "gunwale", *panels, *girders]
    for key in depths if isinstance(depths, dict) else ():
        require_known(key, known, "build.max_depth_mm", "kind of stiffener, panel or girder")
