"""From the [[loads]] of a case file to working loads, and to the footprints of their forces."""

from collections.abc import Iterable

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.load_schema import LoadTable, PointLoadTable
from hullproof.cases.files.resolve_reach import require_on_its_panel
from hullproof.cases.files.schema import CaseFile, CompartmentFile
from hullproof.cases.hull.fittings import Extent, Footprint
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.loads import KPA, Patch
from hullproof.cases.point_loads import PointLoad
from hullproof.cases.working_loads import WorkingLoad

_NEWTONS_PER_KN = 1e3
_LARGEST_FOOTPRINT = 1000.0  # mm each way: a larger load is a pressure, and crushes no web


def _force(table: PointLoadTable) -> PointLoad:
    x, y, z = (_NEWTONS_PER_KN * part for part in table.vector_kn or (0.0, 0.0, 0.0))
    return PointLoad(
        panel=table.panel,
        x=table.x_mm,
        girth=table.girth_mm,
        size=(table.footprint_mm, table.footprint_mm),
        inward=_NEWTONS_PER_KN * (table.force_kn or 0.0),
        vector=(x, y, z),
        height=table.height_mm,
    )


def working_load(table: LoadTable) -> WorkingLoad:
    """Return a load with its places as they are written."""
    patches = (Patch(p.panel, p.x_mm, p.girth_mm, KPA * p.pressure_kpa) for p in table.patches)
    return WorkingLoad(
        name=table.name,
        forces=tuple(map(_force, table.forces)),
        patches=tuple(patches),
        pressures={panel: KPA * pressure for panel, pressure in table.pressure_kpa.items()},
        moment=1e6 * table.moment_knm,
        shear=_NEWTONS_PER_KN * table.shear_kn,
        one_side=table.one_side,
        anywhere=table.anywhere or any(force.anywhere for force in table.forces),
        with_sea=table.with_sea,
        afloat=table.afloat,
    )


def written_loads(file: CaseFile) -> tuple[WorkingLoad, ...]:
    return tuple(map(working_load, file.loads))


def footprints_of(
    loads: Iterable[WorkingLoad], section: Section, length: float
) -> tuple[Footprint, ...]:
    """Return those of the forces and the patches that are small enough to count as concentrated."""
    return concentrated(each for load in loads for each in load.footprints(section, length))


def concentrated(every: Iterable[Footprint]) -> tuple[Footprint, ...]:
    return tuple(each for each in every if each.force and each.longest_side <= _LARGEST_FOOTPRINT)


def require_loads_on_panels(file: CaseFile, section: Section) -> None:
    """Refuse written loads that miss the structure, share a name, or leave nothing to analyse."""

    def require_on_panel(key: str, load: str, panel: str, x: Extent, girth: float) -> None:
        require_known(panel, file.panels, f"{key}.panel", "panel")
        require_on_its_panel(file, section.panel(panel), x, key)
        length = file.module.length_mm
        width = section.panel(panel).width
        if x[0] < 0 or x[1] > length or girth > width + SMALLEST:
            raise CaseError(
                f"{key}: it lies outside the panel's {length:g} by {width:.0f} mm, "
                f"so the load '{load}' is not on '{panel}'"
            )

    for index, load in enumerate(file.loads):
        key = f"loads[{index + 1}]"
        for own in sorted({"afloat", "x_mm"} & load.model_fields_set):
            raise CaseError(
                f"{key}.{own}: this key is for a case with [hull], and not for a module"
            )
        for panel in load.pressure_kpa:
            require_known(panel, file.panels, f"{key}.pressure_kpa", "panel")
        for number, patch in enumerate(load.patches, 1):
            reach = (patch.x_mm, patch.girth_mm[1])
            require_on_panel(f"{key}.patches[{number}]", load.name, patch.panel, *reach)
        for number, force in enumerate(load.forces, 1):
            middle = ((force.x_mm, force.x_mm), force.girth_mm)
            require_on_panel(f"{key}.forces[{number}]", load.name, force.panel, *middle)
    if not isinstance(file, CompartmentFile):
        require_loads_to_analyse(file)


def require_loads_to_analyse(file: CaseFile) -> None:
    """Refuse written loads that share a name, or that leave nothing to analyse."""
    for index, load in enumerate(file.loads):
        if any(other.name == load.name for other in file.loads[:index]):
            raise CaseError(f"loads[{index + 1}].name: another load is called '{load.name}'")
    has_own = file.equipment or any(load.acts for load in file.loads)
    if file.verify.replace_rule_loads and not has_own:
        raise CaseError(
            "verify.replace_rule_loads: no [[loads]] with a pressure take the place of the rule's"
        )
