"""What a rule set accepts, and the one function that refuses the rest.

A key that a rule set cannot act on is refused, never ignored. Here a key is named by its path
without the names and numbers of entries: ``panels.load_kpa`` stands for that of every panel.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from hullproof.cases.basis import Ends, MethodName
from hullproof.cases.case import Case, waterline_of
from hullproof.cases.errors import CaseError, require_known, suggestion
from hullproof.cases.files.resolve_materials import cores_of, fabrics_of
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.multihulls import HullForm, tunnel_of
from hullproof.cases.materials.scantlings import material_of
from hullproof.cases.materials.stock_prices import StockPrices


def _in_table(table: str, keys: str) -> frozenset[str]:
    return frozenset(f"{table}.{key}" for key in keys.split())


_LAMINATE_KEYS = (
    _in_table("module", "process")
    | _in_table("panels", "single_skin")
    | _in_table("optimize", "fabrics cores core_thickness_mm max_skin_mm max_plating_mm gunwale")
    | _in_table("optimize", "hat_core hat_height_mm hat_width_mm hats_no_wider_than_tall")
    | _in_table("optimize", "max_crown_mm max_hat_wall_mm strips strip_width_mm")
    | _in_table("verify", "hats criterion")
    | _in_table("bulkheads", "plating")
    | _in_table("cost", "resin_per_kg prices_per_kg")
    | _in_table("cost.hours", "ply_per_m2 ply_per_m core_per_m2")
)
_METHOD_KEYS: dict[MethodName, frozenset[str]] = {
    "mesh": _in_table("verify", "averaging_mm max_deflection_share"),
    "formula": _in_table("verify", "corrosion_mm"),
}
_MOTION_KEYS = ("verify.heel_deg", "verify.acceleration_g")  # equipment always reads them
# These have no effect unless the rule set itself reads them, so it must list those that it does.
OPTIONAL_KEYS = frozenset(
    {
        "module.waterline_mm",
        "module.ballast_keel",
        "panels.load_kpa",
        "tanks",
        "bulkheads.stringers",
        "optimize.centre_of_gravity_shift_mm",
        *_MOTION_KEYS,
    }
)
_RESTRICTED_KEYS = OPTIONAL_KEYS.union(_LAMINATE_KEYS, *_METHOD_KEYS.values())
_MIDDLE_BODY = (0.3, 0.6)  # of a hull's length from aft
_HULL_GIRDER_KEYS = ("loads.moment_knm", "loads.shear_kn", "verify.modules")
_INSTEAD = {
    "bulkheads.plating": (
        "Give a metal bulkhead strakes = [{thickness_mm = 8}], and its profile under stiffeners"
    ),
    **dict.fromkeys(_MOTION_KEYS, "It would act on [equipment], but the case has none"),
}


@dataclass(frozen=True, kw_only=True)
class Accepts:
    """All that a rule set can judge.

    Attributes:
        covers: the vessels that it is for, in a few words, for messages.
        materials: any of "laminate", "aluminium" and "steel".
        hull_forms: any of "monohull", "catamaran" and "trimaran".
        ends: how a module's ends may be held. The first is the default.
        method: that of its basis.
        keys: those of `OPTIONAL_KEYS` that it reads.
    """

    covers: str
    materials: tuple[str, ...]
    panel_roles: tuple[str, ...]
    hull_forms: tuple[HullForm, ...] = ("monohull",)
    girder_roles: tuple[str, ...] = ("girder", "keel")
    bulkhead_roles: tuple[str, ...] = ("watertight", "collision", "structural", "transom")
    ends: tuple[Ends, ...] = ("either", "clamped", "pinned", "continuous")
    method: MethodName = "mesh"
    keys: frozenset[str] = frozenset()

    def acts_on(self, key: str) -> bool:
        if key in _LAMINATE_KEYS:
            return "laminate" in self.materials
        return key not in _RESTRICTED_KEYS or key in self.keys | _METHOD_KEYS[self.method]

    def roles_in(self, table: str) -> tuple[str, ...]:
        """Return the roles that it knows for "panels", "girders" or "bulkheads"."""
        by_table = {
            "panels": self.panel_roles,
            "girders": self.girder_roles,
            "bulkheads": self.bulkhead_roles,
        }
        return by_table[table]


# Gives what every rule set accepts, by its code. It loads them all, so only a refusal calls it.
Others = Callable[[], Mapping[str, Accepts]]


def written_keys(value: Any, key: str = "", path: str = "") -> Iterator[tuple[str, str]]:
    """Yield each key that is written in a table or below it: as it is named here, and its path."""
    if isinstance(value, BaseModel):
        for name in type(value).model_fields:
            if name in value.model_fields_set:
                inner_key = f"{key}.{name}".lstrip(".")
                inner_path = f"{path}.{name}".lstrip(".")
                yield inner_key, inner_path
                yield from written_keys(getattr(value, name), inner_key, inner_path)
    elif isinstance(value, Mapping):
        for name, entry in value.items():
            yield from written_keys(entry, key, f"{path}.{name}")
    elif isinstance(value, tuple):
        for number, entry in enumerate(value, 1):
            yield from written_keys(entry, key, f"{path}[{number}]")


def require_acted_on(key: str, path: str, code: str, accepts: Accepts, others: Others) -> None:
    """Refuse a key on which the rule set `code` cannot act, and say whom it is for."""
    if accepts.acts_on(key):
        return
    covered = dict.fromkeys(other.covers for other in others().values() if other.acts_on(key))
    users = " and ".join(covered) or "other rule sets"
    message = f"{path}: this key is for {users}; {code} cannot act on it"
    if key in _INSTEAD:
        message += f". {_INSTEAD[key]}"
    raise CaseError(message)


def refuse_unaccepted(case: Case, code: str, accepts: Accepts, others: Others) -> None:
    """Refuse whatever the rule set `code` cannot judge."""
    _require_hull_form(case, code, accepts)
    _require_ends(case, code, accepts)
    is_continuous = (case.file.module.ends or accepts.ends[0]) == "continuous"
    for key, path in written_keys(case.file):
        floats_the_hull = key == "module.waterline_mm" and case.whole
        if not (floats_the_hull or (key in _MOTION_KEYS and case.outfit.pieces)):
            written = re.sub(r"^module\b", case.file.module_key, path)
            require_acted_on(key, written, code, accepts, others)
        if key == "verify.modules" and case.whole:
            raise CaseError(f"{path}: this key is for a module; a hull is analysed whole")
        if key in _HULL_GIRDER_KEYS and not is_continuous:
            raise CaseError(f"{path}: this key needs module.ends = 'continuous'")
    _require_roles(case, code, accepts, others)
    _require_materials(case, code, accepts)
    _require_stations(case)
    _require_prices(case)


def _require_hull_form(case: Case, code: str, accepts: Accepts) -> None:
    """Refuse a multihull under a rule set that has no loads for what joins its hulls.

    A whole hull is judged by its middle body, as a monohull's ends may have any shape.
    """
    aft, forward = case.layout.compartment.stretch
    if forward < _MIDDLE_BODY[0] or aft > _MIDDLE_BODY[1]:
        return
    waterline = waterline_of(case)
    for section in case.layout.section.cuts:
        tunnel = tunnel_of(section, waterline)
        if tunnel and tunnel.hull_form not in accepts.hull_forms:
            covered = " and ".join(f"{form}s" for form in accepts.hull_forms)
            raise CaseError(
                f"{case.file.points_key}: this section is that of a multihull, "
                f"a {tunnel.hull_form}. A hull has "
                f"its keel {tunnel.keel_y:.0f} mm off the centreline, beside a tunnel whose roof "
                f"is {tunnel.roof - waterline:.0f} mm above the water. {code} covers only "
                f"{covered}, and has no loads for a wet deck or a cross structure; "
                "size it by a rule for multihulls, such as kr-high-speed:2025 for a catamaran"
            )


def _require_ends(case: Case, code: str, accepts: Accepts) -> None:
    if case.file.module.ends not in (None, *accepts.ends):
        allowed = " or ".join(f"'{ends}'" for ends in accepts.ends)
        raise CaseError(f"module.ends: under {code} they are {allowed}")
    ends = case.file.module.ends or accepts.ends[0]
    for name, table in (case.whole or case).file.equipment.items():
        if table.kind == "outboard" and ends not in ("either", "pinned"):
            if case.is_hull or case.whole:
                raise CaseError(f"equipment.{name}: under {code} a transom takes no outboard")
            raise CaseError(
                f"equipment.{name}: {ends} ends would take an outboard's moment off the module, so "
                "it needs module.ends = 'either' or 'pinned', under a rule set that allows them"
            )


def _require_roles(case: Case, code: str, accepts: Accepts, others: Others) -> None:
    """Refuse a panel, a girder or a bulkhead whose role the rule set does not know."""
    file = case.file
    roles = [("panels", f"panels.{name}", table.role) for name, table in file.panels.items()]
    roles += [("girders", f"girders.{name}", table.role) for name, table in file.girders.items()]
    if file.bulkheads:
        roles.append(("bulkheads", "bulkheads", file.bulkheads.role))
    for each in case.layout.fittings.hull_bulkheads:
        roles.append(("bulkheads", f"hull.bulkheads.{each.name}", each.role))
    for table, key, role in roles:
        known = accepts.roles_in(table)
        if role in known:
            continue
        refusal = f"{key}.role: {code} has no role '{role}'"
        knowing = [name for name, other in others().items() if role in other.roles_in(table)]
        knowing = [name for name in knowing if others()[name].covers == accepts.covers] or knowing
        if knowing:  # then it is not misspelt
            raise CaseError(
                f"{refusal}, which is for {', '.join(knowing)}; choose from {', '.join(known)}"
            )
        raise CaseError(f"{refusal}; {suggestion(role, known)}")


def _require_materials(case: Case, code: str, accepts: Accepts) -> None:
    names = " or ".join(accepts.materials)
    for group in case.layout.groups:
        if group.scantling and material_of(group.scantling) not in accepts.materials:
            raise CaseError(f"{group.id}: {code} is a rule for {names}, and this is not {names}")


def _require_stations(case: Case) -> None:
    """Refuse pillars with nowhere to stand, and steps in a spacing that a count decides."""
    for pillar in case.layout.fittings.pillars:
        group = case.layout[pillar.group]
        if pillar.follows_frames and not group.positions:
            raise CaseError(
                f"pillars.{group.part}: no frames meet both its ends, so give count or at_mm"
            )
    for key in ("frame_spacing_mm", "longitudinal_spacing_mm"):
        spacing = getattr(case.file.optimize, key)
        if spacing and spacing.step:
            raise CaseError(
                f"optimize.{key}.step: a spacing follows from a whole count, so it has no step"
            )


def _require_prices(case: Case) -> None:
    """Refuse a price that is missing or misspelt, which would make a material look cheap."""
    file = case.file
    if file.cost is None:
        if file.optimize.objective != "mass":
            raise CaseError(
                "optimize.objective: for a search by cost, give the prices in a [cost] table"
            )
        return
    Prices(file.cost).require_known_places((case.whole or case).layout)
    StockPrices(file.cost)
    known = [name.lower() for name in (*fabrics_of(file), *cores_of(file))]
    for name in file.cost.prices_per_kg:
        require_known(name.lower(), known, "cost.prices_per_kg", "fabric or core")
    makes = {group.scantling.make for group in case.layout.groups if group.scantling}
    if file.cost.resin_per_kg is None and "laminate" in makes:
        raise CaseError("cost.resin_per_kg: this key is required to price a laminate")
