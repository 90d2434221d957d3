"""The two webs of a hat under a concentrated force.

They crush across the hat's length, or buckle unless a structural core holds them. A pillar that is
narrower than a hollow hat stands on its crown. A seat is a wall across the inside, from web to web.
These are hullproof's own estimates. Hats are bonded all round where they cross, so have no slots.
"""

import numpy as np

from hullproof.cases.connections.criteria import (
    NEWTONS_PER_KN,
    WebCriterion,
    WebLimits,
    patch_buckling_load,
    stiffener_thickness,
)
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Hat, tabulate
from hullproof.cases.materials.stack import Values

_SPREAD = 2.5  # thicknesses of the crown or the plating, by which a force spreads each way
_CROWN_LOAD = 2.0  # the point load on a long plate, over its stress and its thickness squared
_WALL_BUCKLING = 3.6  # of a plate held on all four edges: its stress over E (t / b)²


def web_table(group: Group, fitted: Table, limits: WebLimits) -> Table:
    """Return hats with the `modulus` and the `strength` up the webs of the group's own."""
    hat = group.scantling
    assert isinstance(hat, Hat)
    wall = tabulate(hat.layup)
    modulus = wall["axial_across"] / wall["thickness"]
    strain = np.minimum(wall["compression_strain_across"], wall["tension_strain_across"])
    is_filled = np.array([float(hat.core.structural)])
    return fitted | {"modulus": modulus, "strength": modulus * strain, "filled": is_filled}


def joint_criteria(
    loads: Table, hat: Table, plating: Values, limits: WebLimits
) -> list[WebCriterion]:
    """Return the one criterion of a hat at its joints, on plating of this thickness."""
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

    seat = stiffener_thickness(loads, hat)
    seat_buckling = _WALL_BUCKLING * hat["modulus"] * (seat / hat["width"]) ** 2
    seat_stress = np.minimum(stress, seat_buckling / limits.buckling.value)
    allowed = bare + seat_stress * seat * np.minimum(hat["width"], length)
    criterion = WebCriterion(
        kind="bearing",
        what="webs under a pillar or a force",
        clause=f"hullproof's own estimate, within {limits.direct.source}",
        acting=np.abs(loads["force"]) / NEWTONS_PER_KN,
        allowed=allowed / NEWTONS_PER_KN,
        unit="kN",
    )
    return [criterion]
