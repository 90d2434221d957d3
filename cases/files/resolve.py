"""From a validated file to a layout: names looked up, and the geometry checked for sense."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hullproof.cases.errors import CaseError, blame, require_known, suggestion
from hullproof.cases.files.fitting_schema import BracketTable, MetalTable
from hullproof.cases.files.schema import (
    CaseFile,
    CoreTable,
    FabricTable,
    FormerTable,
    GirderTable,
    HatTable,
    PanelTable,
    PlyTable,
    PlywoodTable,
    StiffenersTable,
    StripTable,
    TimberTable,
)
from hullproof.cases.files.scope import refuse_craft_keys
from hullproof.cases.files.shapes import section_of
from hullproof.cases.hull.fittings import Fittings
from hullproof.cases.hull.layout import (
    BULKHEADS,
    SMALLEST,
    Group,
    Kind,
    Layout,
    even_positions,
    plating_id,
)
from hullproof.cases.hull.section import Panel, Section
from hullproof.cases.materials.layup import (
    FABRIC_NAME,
    Layup,
    find_fabric,
    parse_layup,
    parse_plies,
)
from hullproof.cases.materials.metals import (
    BUILT_IN_METALS,
    USUAL,
    Bracket,
    Metal,
    Plate,
    PlateStrip,
)
from hullproof.cases.materials.plies import (
    HOLLOW,
    TONNES_PER_KG,
    Board,
    Core,
    Fabric,
    Form,
    Layer,
    Process,
    built_in_layers,
    nominal_glass_fraction,
    sandwich_core,
)
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Hat, Strip
from hullproof.fem.materials import Material, Strengths


def fabrics_of(file: CaseFile) -> dict[str, Layer]:
    """All that a lay-up can name: the built-in fabrics and cores, and the file's own, which replace their namesakes."""
    layers = dict(built_in_layers(file.module.process))
    for name, table in file.materials.items():
        if isinstance(table, FabricTable | PlyTable | CoreTable | PlywoodTable):
            if not re.fullmatch(FABRIC_NAME, name):
                raise CaseError(
                    f"materials.{name}: a fabric's name must be one word that starts with a letter"
                )
            layers.pop(name.upper(), None)
            layers[name] = _layer(name, table, file.module.process)
    return layers


def _layer(
    name: str, t: FabricTable | PlyTable | CoreTable | PlywoodTable, process: Process
) -> Layer:
    if isinstance(t, FabricTable):
        return Fabric(
            name,
            t.kind,
            t.weight_g_m2,
            t.glass_fraction or nominal_glass_fraction(t.kind, t.process or process),
        )
    if isinstance(t, PlyTable):
        direct = (t.tension_1_mpa, t.compression_1_mpa, t.tension_2_mpa, t.compression_2_mpa)
        strengths = Strengths(*direct, t.shear_strength_mpa, t.interlaminar_mpa)
        density = t.weight_g_m2 / t.fibre_fraction / t.thickness_mm * 1e-9 * TONNES_PER_KG
        # Across the thickness the resin carries the shear, however stiff the fibres make the ply in its plane.
        g, through = t.shear_modulus_mpa, min(t.shear_modulus_mpa, 3500.0)
        material = Material(
            name,
            t.modulus_1_mpa,
            t.modulus_2_mpa,
            t.poisson,
            g,
            through,
            through,
            density,
            strengths,
        )
        form: Form = "ud" if t.modulus_1_mpa > 2 * t.modulus_2_mpa else "ply"
        return Fabric(name, form, t.weight_g_m2, t.fibre_fraction, fibre=t.fibre, tested=material)
    if isinstance(t, PlywoodTable):
        # Rolling shear between the veneers, at a usual share of the strength in bending.
        e, strength = t.modulus_mpa, t.bending_strength_mpa
        return Board(name, "plywood", t.density_kg_m3 * 1e-9, e, e / 16, strength / 30, strength)
    core = sandwich_core(name, t.type, t.density_kg_m3)
    return replace(
        core,
        shear_strength=t.shear_strength_mpa or core.shear_strength,
        shear_modulus=t.shear_modulus_mpa or core.shear_modulus,
        modulus=t.modulus_mpa or core.modulus,
        resin=core.resin if t.resin_kg_m2 is None else t.resin_kg_m2 * 1e-6,
    )


def cores_of(file: CaseFile) -> dict[str, Core]:
    cores = {}
    for name, table in file.materials.items():
        if isinstance(table, TimberTable):
            stiffness = (table.modulus_mpa, table.shear_modulus_mpa)
            strength = (table.bending_strength_mpa, table.shear_strength_mpa)
            cores[name] = Core(name, table.density_kg_m3 * 1e-9, *stiffness, *strength)
        elif isinstance(table, FormerTable):
            cores[name] = Core(name, table.density_kg_m3 * 1e-9)
    return cores


def metal_of(file: CaseFile, name: str | None, key: str) -> Metal:
    """The metal that the table at `key` names, or else the module's."""
    metals = dict(BUILT_IN_METALS)
    for own, table in file.materials.items():
        if isinstance(table, MetalTable):
            density, modulus, poisson = USUAL[table.kind]
            elastic = (
                (table.density_kg_m3 or density) * 1e-9,
                table.modulus_mpa or modulus,
                poisson,
            )
            metals[own.lower()] = Metal(
                own, table.kind, *elastic, table.yield_mpa, table.ultimate_mpa
            )
    if name is None:
        if file.module.material is None:
            raise CaseError(
                f"{key}: this is metal, so name module.material; {suggestion('', metals)}"
            )
        name, key = file.module.material, "module"
    require_known(name.lower(), metals, f"{key}.material", "metal")
    return metals[name.lower()]


def resolve(file: CaseFile) -> Layout:
    """The design in the file."""
    refuse_craft_keys(file)
    section = section_of(file)
    groups = [
        group
        for panel in section.panels
        for group in _panel_groups(file, panel, file.panels[panel.name])
    ]
    taken: dict[str, str] = {}
    for name, girder in file.girders.items():
        require_known(girder.at, file.points, f"girders.{name}.at", "point")
        if not section.edges_at(girder.at):
            raise CaseError(
                f"girders.{name}.at: no panel starts or ends at '{girder.at}'; part the panel there"
            )
        if taken.setdefault(girder.at, name) != name:
            raise CaseError(
                f"girders.{name}.at: girder '{taken[girder.at]}' is at '{girder.at}' already"
            )
        profile, holes = _profile(file, girder, f"girders.{name}", None)
        beside = (file.panels[edge.panel.name].plating for edge in section.edges_at(girder.at))
        if any(isinstance(plating, str) == isinstance(profile, Profile) for plating in beside):
            raise CaseError(
                f"girders.{name}.profile: a hat stands on a lay-up, and a metal profile on metal plating"
            )
        groups.append(
            Group(
                f"{name}/girder",
                "girder",
                profile,
                at=girder.at,
                role=girder.role,
                fixed=girder.fixed,
                holes=holes,
            )
        )
    fittings, fitted = _fittings(
        file, section, any(isinstance(group.scantling, Plate) for group in groups)
    )
    layout = Layout(
        section, file.module.length_mm, (*groups, *fitted, *_bulkhead(file, section)), fittings
    ).arranged()
    _require_room(layout)
    _check_loads(file, section)
    with blame("optimize.fabrics"):
        for name in file.optimize.fabrics or ():
            find_fabric(name, fabrics_of(file))
    for name in file.optimize.cores or ():
        stock = [key.lower() for key, layer in fabrics_of(file).items() if layer.form == "core"]
        require_known(name.lower().replace(" ", ""), stock, "optimize.cores", "core")
    if file.optimize.hat_core is not None:
        require_known(file.optimize.hat_core, cores_of(file), "optimize.hat_core", "core material")
    return layout


def _fittings(file: CaseFile, section: Section, of_metal: bool) -> tuple[Fittings, list[Group]]:
    strakes = file.bulkheads and file.bulkheads.strakes
    if not (of_metal or file.pillars or file.floors or strakes or file.openings or file.tanks):
        return Fittings(), []
    from hullproof.cases.files.resolve_fittings import fittings_of, require_sound

    require_sound(section)
    return fittings_of(file, section, partial(metal_of, file))


def _bulkhead(file: CaseFile, section: Section) -> list[Group]:
    """One of sandwich or plywood. It fills the section, and an open boat's is level with the top of the side."""
    if file.bulkheads is None or file.bulkheads.plating is None:
        return []
    if BULKHEADS in file.panels:
        raise CaseError(
            f"panels.{BULKHEADS}: this name is kept for the bulkheads at the module's ends"
        )
    with blame(f"{BULKHEADS}.plating"):
        layup = parse_layup(file.bulkheads.plating, fabrics_of(file))
    sides = [np.array(panel.points).T for panel in section.panels]
    area = abs(sum(float((y[1:] + y[:-1]) @ np.diff(z)) for y, z in sides))
    if area < SMALLEST:
        raise CaseError(f"{BULKHEADS}: the section encloses no space for a bulkhead")
    role = file.bulkheads.role if "role" in file.bulkheads.model_fields_set else "structural"
    return [
        Group(
            plating_id(BULKHEADS),
            "strake",
            layup,
            role=role,
            fixed=file.bulkheads.fixed,
            amount=area,
        )
    ]


def _hat(file: CaseFile, table: HatTable, key: str) -> Hat:
    cores = cores_of(file)
    if table.core is not None:
        if table.core not in cores and table.core.upper().replace(" ", "") in built_in_layers(
            file.module.process
        ):
            raise CaseError(
                f"{key}.core: a hat's core is a former or a timber; give it a table under [materials]"
            )
        require_known(table.core, cores, f"{key}.core", "core material")
    with blame(f"{key}.plies"):
        layup = parse_plies(table.plies, fabrics_of(file))
    with blame(f"{key}.crown"):
        crown = None if table.crown is None else parse_plies(table.crown, fabrics_of(file))
    return Hat(
        table.height_mm,
        table.width_mm,
        layup,
        HOLLOW if table.core is None else cores[table.core],
        crown,
    )


def _profile(
    file: CaseFile, table: StiffenersTable | GirderTable, key: str, material: str | None
) -> tuple[Hat | Profile | None, tuple[float, float] | None]:
    """The scantling of a set or a girder, and the holes in its web. `material` is that of its panel."""
    if not isinstance(table.profile, str):
        if table.holes or table.material:
            raise CaseError(f"{key}: holes and material are for metal profiles")
        return _hat(file, table.profile, f"{key}.profile") if table.profile else None, None
    from hullproof.cases.files.resolve_fittings import stiffening

    profile = stiffening(
        table.profile, metal_of(file, table.material or material, key), f"{key}.profile"
    )
    if table.holes and table.holes.diameter_mm > profile.web_height / 2:
        raise CaseError(
            f"{key}.holes.diameter_mm: a hole may take at most half of the {profile.web_height:g} mm web"
        )
    return profile, (table.holes.diameter_mm, table.holes.spacing_mm) if table.holes else None


def _strip(
    file: CaseFile, table: StripTable, plating: Layup | Plate, key: str
) -> Strip | PlateStrip:
    if isinstance(plating, Plate):
        if table.thickness_mm is None or table.plies is not None:
            raise CaseError(
                f"{key}: on metal plating give thickness_mm, which is added to the plating's, and no plies"
            )
        return PlateStrip(table.width_mm, Plate(table.thickness_mm, plating.metal))
    if table.plies is None or table.thickness_mm is not None:
        raise CaseError(f"{key}.plies: this key is required; thickness_mm is for metal plating")
    with blame(f"{key}.plies"):
        return Strip(table.width_mm, parse_plies(table.plies, fabrics_of(file)))


def _brackets(table: BracketTable, frames: Group, panel: Panel, key: str) -> Group:
    """Their `positions` are the girths of the ends at which they stand."""
    if frames.kind != "frames" or not isinstance(frames.scantling, Profile):
        raise CaseError(f"{key}: only metal frames can have brackets")
    ends = {panel.point_names[0]: 0.0, panel.point_names[-1]: panel.width}
    for point in table.at or ():
        require_known(point, ends, f"{key}.at", "end of this panel")
    if table.arm_mm > panel.width / 4:
        raise CaseError(
            f"{key}.arm_mm: an arm may be at most a quarter of the panel's {panel.width:.0f} mm"
        )
    girths = tuple(sorted({ends[point] for point in table.at or ends}))
    bracket = Bracket(table.arm_mm, table.thickness_mm, table.flange_mm, frames.scantling.metal)
    amount = panel.copies * len(girths)
    return Group(
        f"{frames.id}/brackets",
        "brackets",
        bracket,
        panel.name,
        positions=girths,
        fixed=frames.fixed,
        amount=amount,
    )


def _panel_groups(file: CaseFile, panel: Panel, table: PanelTable) -> Iterator[Group]:
    name = panel.name
    plating: Layup | Plate
    if isinstance(table.plating, str):
        if re.fullmatch(r"[\d.,]+\s*(mm)?", table.plating):
            raise CaseError(
                f"panels.{name}.plating: give a metal's thickness as a bare number, in mm"
            )
        if table.material is not None:
            raise CaseError(
                f"panels.{name}.material: this names a metal, but the plating is a lay-up"
            )
        with blame(f"panels.{name}.plating"):
            plating = parse_layup(table.plating, fabrics_of(file))
            if any(ply.form == "plywood" for ply in plating.plies):
                raise CaseError("plywood is for bulkheads; a wooden shell cannot be checked")
    else:
        plating = Plate(table.plating, metal_of(file, table.material, f"panels.{name}"))
    yield Group(plating_id(name), "plating", plating, name, fixed=table.fixed)

    for index, strip in enumerate(table.strips):
        key = f"panels.{name}.strips[{index + 1}]"
        require_known(
            strip.at,
            [table.points[0], table.points[-1], BULKHEADS],
            f"{key}.at",
            "edge of this panel",
        )
        room = file.module.length_mm / 2 if strip.at == BULKHEADS else panel.width
        if strip.width_mm > room + SMALLEST:
            raise CaseError(
                f"{key}.width_mm: {strip.width_mm:g} is more than the {room:.0f} mm that there is room for"
            )
        plies = _strip(file, strip, plating, key)
        earlier = sum(other.at == strip.at for other in table.strips[:index])
        group = f"{name}/strip/{strip.at}" + (f"/{earlier + 1}" if earlier else "")
        yield Group(
            group,
            "strip",
            plies,
            name,
            strip.at,
            fixed=table.fixed if strip.fixed is None else strip.fixed,
        )

    extents: dict[Kind, float] = {"frames": file.module.length_mm, "longitudinals": panel.width}
    for kind, extent in extents.items():
        sets = getattr(table, kind)
        for number, members in enumerate(sets, 1):
            key = f"panels.{name}.{kind}" + (f"[{number}]" if len(sets) > 1 else "")
            positions = (
                even_positions(members.count, extent)
                if members.at_mm is None
                else sorted(members.at_mm)
            )
            if positions and positions[-1] >= extent:
                raise CaseError(
                    f"{key}.at_mm: {positions[-1]:g} is not inside the panel's {extent:.0f} mm"
                )
            profile, holes = _profile(file, members, key, table.material)
            if profile and isinstance(profile, Profile) != isinstance(plating, Plate):
                raise CaseError(
                    f"{key}.profile: a hat stands on a lay-up, and a metal profile on metal plating"
                )
            stiffeners = Group(
                f"{name}/{kind}" + (f"/{number}" if len(sets) > 1 else ""),
                kind,
                profile,
                name,
                positions=tuple(positions),
                evenly_spaced=members.at_mm is None,
                fixed=table.fixed if members.fixed is None else members.fixed,
                holes=holes,
            )
            yield stiffeners
            if members.brackets:
                yield _brackets(members.brackets, stiffeners, panel, f"{key}.brackets")


def _require_room(layout: Layout) -> None:
    for field in layout.fields:
        for (low, high), groups, kind in (
            (field.x, field.ends, "frames"),
            (field.girth, field.sides, "longitudinals"),
        ):
            gap = (
                high - low
                if kind == "frames"
                else layout.section.panel(field.panel).between([0, 0.5, 1], low, high).min()
            )
            if gap - sum(layout.half_width(group) for group in groups) < SMALLEST:
                members = (
                    " and ".join(dict.fromkeys(group for group in groups if group)) or "its edges"
                )
                key = f"panels.{field.panel}.{kind}" if any(groups) else "module.length_mm"
                raise CaseError(
                    f"{key}: no plating is left between {low:g} and {high:g} mm, beside {members}"
                )


def _check_loads(file: CaseFile, section: Section) -> None:
    for index, load in enumerate(file.loads):
        for panel in load.pressure_kpa:
            require_known(panel, file.panels, f"loads[{index + 1}].pressure_kpa", "panel")
        places = [
            (f"patches[{n}]", p.panel, p.x_mm[1], p.girth_mm[1])
            for n, p in enumerate(load.patches, 1)
        ]
        places += [
            (f"forces[{n}]", f.panel, f.x_mm, f.girth_mm) for n, f in enumerate(load.forces, 1)
        ]
        for key, panel, x, girth in places:
            require_known(panel, file.panels, f"loads[{index + 1}].{key}.panel", "panel")
            length, width = file.module.length_mm, section.panel(panel).width
            if x > length or girth > width + SMALLEST:
                raise CaseError(
                    f"loads[{index + 1}].{key}: it lies outside the panel's {length:g} by {width:.0f} mm"
                )
        if load.name in (other.name for other in file.loads[:index]):
            raise CaseError(f"loads[{index + 1}].name: another load is called '{load.name}'")
    if file.verify.replace_rule_loads and not any(load.acts for load in file.loads):
        raise CaseError(
            "verify.replace_rule_loads: no [[loads]] with a pressure take the place of the rule's"
        )
