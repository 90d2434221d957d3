"""A hat under a concentrated force, and in a corner.

Under a force its webs crush, or buckle unless a structural core holds them. A pillar that is
narrower than a hollow hat stands on its crown. A seat is a wall across the inside, from web to web.

In a corner the crown's force crosses the webs in shear, and a hollow crown sheds its load to its
edges. A knee is a patch on each web, and in a hollow hat a wall across the mitre too.

These are hullproof's own estimates. Hats are bonded all round where they cross, so have no slots.
"""

from math import inf

import numpy as np

from hullproof.cases.basis import Limit
from hullproof.cases.connections.criteria import (
    NEWTONS_PER_KN,
    WebCriterion,
    WebLimits,
    patch_buckling_load,
    stiffener_thickness,
)
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.buckling import TINY
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Hat, tabulate
from hullproof.cases.materials.stack import Values
from hullproof.fem.arrays import Array

_SPREAD = 2.5  # thicknesses of the crown or the plating, by which a force spreads each way
_CROWN_LOAD = 2.0  # the point load on a long plate, over its stress and its thickness squared
_WALL_BUCKLING = 3.6  # of a plate held on all four edges: its stress over E (t / b)²
# The mean strain in the webs and the core above the neutral axis, times the share of their height
# that lies there, over the crown's strain. A structural core raises the axis to a third.
_WEB_SHARE = 0.45
_FILLED_WEB_SHARE = 1 / 3
_KINK = 3.0  # a bare hollow crown's stress rises by this times sin(turn / 2), in shell models


def web_table(group: Group, fitted: Table, limits: WebLimits) -> Table:
    """Return hats with the `modulus` and the `strength` up the webs of the group's own."""
    hat = group.scantling
    assert isinstance(hat, Hat)
    wall = tabulate(hat.layup)
    modulus = wall["axial_across"] / wall["thickness"]
    strain = np.minimum(wall["compression_strain_across"], wall["tension_strain_across"])
    core = hat.core
    of_the_core = {
        "filled": core.structural,
        "core_modulus": core.modulus,
        "core_shear_modulus": core.shear_modulus,
        "core_shear_strain": core.shear_strength / core.shear_modulus if core.structural else inf,
    }
    columns = {name: np.array([float(value)]) for name, value in of_the_core.items()}
    return fitted | columns | {"modulus": modulus, "strength": modulus * strain}


def _crown_stiffness(hat: Table) -> Array:
    """Return the EA of the crown, with any extra plies on it."""
    return (hat["axial"] + hat.get("cap_axial", 0.0)) * (hat["width"] + 2 * hat["thickness"])


def _top_stiffness(hat: Table) -> Array:
    """Return the force in all that lies above the neutral axis, over the crown's strain."""
    upright = (2 * hat["axial"] + hat["core_modulus"] * hat["width"]) * hat["height"]
    share = np.where(hat["filled"] > 0, _FILLED_WEB_SHARE, _WEB_SHARE)
    return _crown_stiffness(hat) + share * upright


def section_modulus(hat: Table) -> Array:
    """Return the `moment` at a joint, over the stress in the plies of the crown."""
    return _top_stiffness(hat) * hat["height"] * hat["thickness"] / hat["axial"]


def _crown_strain(loads: Table, hat: Table) -> Array:
    return loads["moment"] / (hat["height"] * _top_stiffness(hat))


def _force(kind: str, what: str, limit: Limit, acting: Array, allowed: Array) -> WebCriterion:
    clause = f"hullproof's own estimate, within {limit.source}"
    return WebCriterion(kind, what, clause, acting / NEWTONS_PER_KN, allowed / NEWTONS_PER_KN, "kN")


def _wall_strength(thickness: Array, hat: Table, limits: WebLimits) -> Array:
    """Return the force that a wall across the hat's inside may take, for each mm of its width."""
    buckling = _WALL_BUCKLING * hat["modulus"] * (thickness / hat["width"]) ** 2
    stress = np.minimum(limits.direct.value * hat["strength"], buckling / limits.buckling.value)
    return stress * thickness


def _corner_shear(loads: Table, hat: Table, limits: WebLimits) -> WebCriterion:
    """Return the force that crosses the webs, the core and a knee's patches in a corner."""
    force = np.abs(loads["moment"]) / hat["height"] * np.sin(np.minimum(loads["turn"], np.pi / 2))
    patched = 1 + stiffener_thickness(loads, hat) / hat["thickness"]
    stiffness = 2 * hat["shear_stiffness"] * patched + hat["core_shear_modulus"] * hat["width"]
    of_the_core = (limits.core or limits.shear).value * hat["core_shear_strain"]
    strain = np.minimum(limits.shear.value * hat["shear_strain"], of_the_core)
    allowed = stiffness * strain * np.maximum(loads["beyond"], 1.0)
    return _force("shear", "webs in a corner", limits.shear, force, allowed)


def _kinked_crown(loads: Table, hat: Table, limits: WebLimits) -> WebCriterion:
    """Return the force in a hollow crown at a corner: what its edges, or a knee's wall, allow."""
    strain = _crown_strain(loads, hat)
    stretched = np.minimum(hat["tension_strain"], hat.get("cap_tension_strain", inf))
    squeezed = np.minimum(hat["compression_strain"], hat.get("cap_compression_strain", inf))
    whole = limits.direct.value * np.where(strain > 0, stretched, squeezed) * _crown_stiffness(hat)
    kink = np.sin(loads["turn"] / 2)
    wall = _wall_strength(stiffener_thickness(loads, hat), hat, limits) * hat["width"]
    allowed = np.maximum(whole / (1 + _KINK * kink), wall / np.maximum(2 * kink, TINY))
    force = np.abs(strain) * _crown_stiffness(hat) * (kink > 0) * (1 - hat["filled"])
    return _force("bearing", "hollow crown in a corner", limits.direct, force, allowed)


def _under_a_force(loads: Table, hat: Table, plating: Values, limits: WebLimits) -> WebCriterion:
    """Return the force of a pillar or a written load, against what the webs and a seat allow."""
    wall = hat["thickness"]
    stress = limits.direct.value * hat["strength"]
    crown = wall + hat.get("cap_thickness", 0.0)
    on_crown = loads["on_flange"] > 0
    length = loads["bearing"] + 2 * _SPREAD * np.where(on_crown, crown, plating)
    crushing = 2 * stress * wall * length
    elastic = 2 * patch_buckling_load(loads, hat["modulus"], wall, hat["height"])
    hollow = np.where(loads["force"] > 0, elastic / limits.buckling.value, np.inf)
    is_between_webs = on_crown & (loads["bearing"] < hat["width"])
    by_crown = np.where(is_between_webs, _CROWN_LOAD * stress * crown**2, np.inf)
    bare = np.where(hat["filled"] > 0, crushing, np.minimum(crushing, np.minimum(hollow, by_crown)))

    seat = _wall_strength(stiffener_thickness(loads, hat), hat, limits)
    allowed = bare + seat * np.minimum(hat["width"], length)
    what = "webs under a pillar or a force"
    return _force("bearing", what, limits.direct, np.abs(loads["force"]), allowed)


def joint_criteria(
    loads: Table, hat: Table, plating: Values, limits: WebLimits
) -> list[WebCriterion]:
    """Return the criteria of a hat at its joints, on plating of this thickness."""
    return [
        _under_a_force(loads, hat, plating, limits),
        _corner_shear(loads, hat, limits),
        _kinked_crown(loads, hat, limits),
    ]
