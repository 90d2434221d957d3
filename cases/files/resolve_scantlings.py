"""From the entries of a case file to scantlings. `key` is always the path of the entry's table."""

import re

from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.fitting_schema import HatTable, WebHolesTable
from hullproof.cases.files.resolve_materials import cores_of, fabrics_of, metal_of
from hullproof.cases.files.schema import CaseFile, PanelTable, StripTable
from hullproof.cases.hull.panel import is_inner_role
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.layup_notation import parse_layup, parse_plies
from hullproof.cases.materials.metals import BUILT_IN_METALS, Metal, Plate, PlateStrip
from hullproof.cases.materials.plies import HOLLOW, built_in_layers
from hullproof.cases.materials.profiles import Profile, WebHoles, parse_profile
from hullproof.cases.materials.scantlings import (
    EdgeStrip,
    Hat,
    Plating,
    Stiffening,
    Strip,
    tabulate,
)

WRONG_MAKE = "a hat stands on a lay-up, and a metal profile on metal plating"


def layup_of(file: CaseFile, text: str, key: str) -> Layup:
    """Return the lay-up of the entry `plating`."""
    with blame(f"{key}.plating"):
        try:
            return parse_layup(text, fabrics_of(file))
        except CaseError:
            if not _names_a_profile(text):
                raise
        raise CaseError(
            f"'{text}' is a metal profile, which is for a stiffener; "
            "plating is a lay-up or plywood, or else metal that is given by its thickness"
        )


def _names_a_profile(text: str) -> bool:
    any_metal = next(iter(BUILT_IN_METALS.values()))
    try:
        parse_profile(text, any_metal)
    except CaseError:
        return False
    return True


def plating_of(file: CaseFile, table: PanelTable, key: str) -> Plating:
    """Return a panel's plating: a lay-up if it is given as text, and otherwise metal."""
    if not isinstance(table.plating, str):
        return Plate(table.plating, metal_of(file, table.material, key))
    if re.fullmatch(r"[\d.,]+\s*(mm)?", table.plating):
        raise CaseError(f"{key}.plating: give a metal's thickness as a bare number, in mm")
    if table.material is not None:
        raise CaseError(f"{key}.material: this names a metal, but the plating is a lay-up")
    layup = layup_of(file, table.plating, key)
    if layup.has_plywood and not is_inner_role(table.role):
        raise CaseError(
            f"{key}.plating: plywood is for bulkheads, floors and inner panels; "
            "a wooden shell cannot be checked"
        )
    return layup


def strip_of(file: CaseFile, table: StripTable, panel: PanelTable, key: str) -> EdgeStrip:
    """Return a strip of the make of its panel's plating."""
    if isinstance(panel.plating, str):
        if table.plies is None or table.thickness_mm is not None:
            raise CaseError(f"{key}.plies: this key is required; thickness_mm is for metal plating")
        with blame(f"{key}.plies"):
            return Strip(table.width_mm, parse_plies(table.plies, fabrics_of(file)))
    if table.thickness_mm is None or table.plies is not None:
        raise CaseError(
            f"{key}: on metal plating give thickness_mm, which is added to the plating's, "
            "and no plies"
        )
    metal = metal_of(file, panel.material, key)
    return PlateStrip(table.width_mm, Plate(table.thickness_mm, metal))


def hat_of(file: CaseFile, table: HatTable, key: str) -> Hat:
    """Return a hat, which is hollow if its table names no core."""
    core = HOLLOW
    if table.core is not None:
        cores = cores_of(file)
        is_sandwich_core = table.core.upper().replace(" ", "") in built_in_layers(
            file.module.process
        )
        if table.core not in cores and is_sandwich_core:
            raise CaseError(
                f"{key}.core: a hat's core is a former or a timber; "
                "give it a table under [materials]"
            )
        require_known(table.core, cores, f"{key}.core", "core material")
        core = cores[table.core]
    with blame(f"{key}.plies"):
        layup = parse_plies(table.plies, fabrics_of(file))
    with blame(f"{key}.crown"):
        crown = None if table.crown is None else parse_plies(table.crown, fabrics_of(file))
    return Hat(table.height_mm, table.width_mm, layup, core, crown)


def open_profile(text: str, metal: Metal, key: str) -> Profile:
    """Return a metal profile that can stand on plating."""
    with blame(key):
        profile = parse_profile(text, metal)
        if profile.shape == "pipe":
            raise CaseError("only a pillar can be a pipe")
    return profile


def stiffening_of(
    file: CaseFile, entry: str | HatTable, material: str | None, key: str, name: str = "profile"
) -> Stiffening:
    """Return the hat or the metal profile of the entry `name`."""
    if isinstance(entry, HatTable):
        return hat_of(file, entry, f"{key}.{name}")
    return open_profile(entry, metal_of(file, material, key), f"{key}.{name}")


def holes_of(table: WebHolesTable | None, profile: Stiffening | None, key: str) -> WebHoles | None:
    """Return the holes in the web of a metal profile."""
    if table is None:
        return None
    web = float(tabulate(profile)["web_height"][0])
    if table.diameter_mm > web / 2:
        raise CaseError(
            f"{key}.holes.diameter_mm: a hole may take at most half of the {web:g} mm web"
        )
    return WebHoles(table.diameter_mm, table.spacing_mm)
