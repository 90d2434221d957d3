"""From the names in a case file to its fabrics, cores and metals."""

import re
from dataclasses import replace

from hullproof.cases.errors import CaseError, blame, require_known, suggestion
from hullproof.cases.files.material_schema import (
    CoreTable,
    FabricTable,
    FormerTable,
    MetalTable,
    PlyTable,
    PlywoodTable,
    TimberTable,
)
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.materials.iso_plies import TONNES_PER_KG, Form, Process, nominal_glass_fraction
from hullproof.cases.materials.layup_notation import FABRIC_NAME, find_fabric
from hullproof.cases.materials.metals import BUILT_IN_METALS, Metal
from hullproof.cases.materials.plies import (
    Board,
    Core,
    Fabric,
    Layer,
    built_in_layers,
    sandwich_core,
)
from hullproof.fem.materials import Material, Strengths

# MPa. Across the thickness the resin carries the shear, however stiff the fibres make the ply.
_STIFFEST_RESIN = 3500.0
_UNIDIRECTIONAL = 2  # a tested ply that is this many times as stiff along as across
# Plywood shears by rolling between its veneers. Its bending values are divided by these.
_ROLLING_MODULUS_RATIO = 16
_ROLLING_STRENGTH_RATIO = 30


def fabrics_of(file: CaseFile) -> dict[str, Layer]:
    """Return all that a lay-up can name. The file's own replace their built-in namesakes."""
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
    name: str, table: FabricTable | PlyTable | CoreTable | PlywoodTable, process: Process
) -> Layer:
    if isinstance(table, FabricTable):
        nominal = nominal_glass_fraction(table.kind, table.process or process)
        return Fabric(name, table.kind, table.weight_g_m2, table.glass_fraction or nominal)
    if isinstance(table, PlyTable):
        return _tested_ply(name, table)
    return _plywood(name, table) if isinstance(table, PlywoodTable) else _core(name, table)


def _tested_ply(name: str, table: PlyTable) -> Fabric:
    """Return a ply with the properties that were measured on it."""
    strengths = Strengths(
        table.tension_1_mpa,
        table.compression_1_mpa,
        table.tension_2_mpa,
        table.compression_2_mpa,
        table.shear_strength_mpa,
        table.interlaminar_mpa,
    )
    density = table.weight_g_m2 / table.fibre_fraction / table.thickness_mm * 1e-9 * TONNES_PER_KG
    through = min(table.shear_modulus_mpa, _STIFFEST_RESIN)
    in_plane = (table.modulus_1_mpa, table.modulus_2_mpa, table.poisson, table.shear_modulus_mpa)
    material = Material(name, *in_plane, through, through, density, strengths)
    form: Form = "ud" if table.modulus_1_mpa > _UNIDIRECTIONAL * table.modulus_2_mpa else "ply"
    return Fabric(
        name, form, table.weight_g_m2, table.fibre_fraction, fibre=table.fibre, tested=material
    )


def _plywood(name: str, table: PlywoodTable) -> Board:
    return Board(
        stock=name,
        form="plywood",
        density=table.density_kg_m3 * 1e-9,
        modulus=table.modulus_mpa,
        shear_modulus=table.modulus_mpa / _ROLLING_MODULUS_RATIO,
        shear_strength=table.bending_strength_mpa / _ROLLING_STRENGTH_RATIO,
        bending_strength=table.bending_strength_mpa,
        panel_shear_strength=table.panel_shear_strength_mpa,
    )


def _core(name: str, table: CoreTable) -> Board:
    """Return a sandwich core, with the rule's value for whatever its table does not give."""
    core = sandwich_core(name, table.type, table.density_kg_m3)
    return replace(
        core,
        shear_strength=table.shear_strength_mpa or core.shear_strength,
        shear_modulus=table.shear_modulus_mpa or core.shear_modulus,
        modulus=table.modulus_mpa or core.modulus,
        resin=core.resin if table.resin_kg_m2 is None else table.resin_kg_m2 * 1e-6,
    )


def cores_of(file: CaseFile) -> dict[str, Core]:
    """Return the timbers and formers that a hat may be laid over, by name."""
    cores = {}
    for name, table in file.materials.items():
        if isinstance(table, TimberTable):
            cores[name] = Core(
                name=name,
                density=table.density_kg_m3 * 1e-9,
                modulus=table.modulus_mpa,
                shear_modulus=table.shear_modulus_mpa,
                bending_strength=table.bending_strength_mpa,
                shear_strength=table.shear_strength_mpa,
            )
        elif isinstance(table, FormerTable):
            cores[name] = Core(name, table.density_kg_m3 * 1e-9)
    return cores


def metal_of(file: CaseFile, name: str | None, key: str) -> Metal:
    """Return the metal that the table at `key` names, or else the module's."""
    metals = dict(BUILT_IN_METALS)
    for own, table in file.materials.items():
        if isinstance(table, MetalTable):
            strengths = (table.yield_mpa, table.ultimate_mpa)
            metal = Metal.of(own, table.kind, *strengths, table.density_kg_m3, table.modulus_mpa)
            metals[own.lower()] = metal
    if name is None:
        if file.module.material is None:
            hint = suggestion("", metals)
            raise CaseError(f"{key}: this is metal, so name {file.module_key}.material; {hint}")
        name = file.module.material
        key = file.module_key
    require_known(name.lower(), metals, f"{key}.material", "metal")
    return metals[name.lower()]


def first_ply_of(file: CaseFile) -> Fabric | None:
    """Return the ply that the case wants against the mould, if it names one."""
    name = file.build.first_ply
    if name is None:
        return None
    with blame("build.first_ply"):
        ply = find_fabric(name, fabrics_of(file))
        if ply.needs_mat:
            raise CaseError(f"'{name}' is a hand-laid roving, which must lie on mat")
    return ply
