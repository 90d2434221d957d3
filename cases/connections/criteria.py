"""What the criteria of a web at its connections take and give. All arrays broadcast.

`metal` and `laminate` have the formulas. The verdict and the search share them.

The loads at joints are a table. Its `force` comes from a pillar or a written load and presses the
web, and its `moment` stretches the member's flange. Its other columns are `joint_columns`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from hullproof.cases.basis import Limit
from hullproof.cases.hull.connection_parts import (
    depth_beyond,
    least_bar_width,
    pillar_size,
    thickness_beside,
)
from hullproof.cases.hull.members import Connections
from hullproof.cases.hull.web_sites import Sites, WebJoint
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import Corrosion
from hullproof.fem.arrays import Array

NEWTONS_PER_KN = 1e3
# On the loads that connections are fitted to, which change with the members. It weighs little.
MARGIN = 1.1


class WebLimits(NamedTuple):
    """The shares of a web's strength that it may use, and the factor on its buckling.

    `core` is the share for a hat's structural core.
    """

    direct: Limit
    shear: Limit
    buckling: Limit
    corrosion: Corrosion = 0.0
    core: Limit | None = None


@dataclass(frozen=True, eq=False)
class WebCriterion:
    """One way of failing: what acts, and what is allowed."""

    kind: str
    what: str
    clause: str
    acting: Array
    allowed: Array
    unit: str

    @property
    def utilisation(self) -> Array:
        return self.acting / self.allowed


class SlotLoad(NamedTuple):
    """The greatest shear force in a web at its slots, and that which a member hands it there."""

    shear: float
    reaction: float


@dataclass(frozen=True, eq=False)
class WebLoads:
    """The worst loads that an analysis found at the connections of one group.

    Attributes:
        joints: (rows,) of its corners and its pillars. Written forces are known without analysis.
        slots: by the group that passes through.
        needed: of floors and pillars, which have no such loads, the connections that would pass.
    """

    limits: WebLimits
    joints: Table
    slots: Mapping[str, SlotLoad]
    needed: Connections = field(default_factory=Connections)

    def joined(self, other: "WebLoads") -> "WebLoads":
        """Return these together with the loads from another mesh of the same design."""
        slots = {
            group: SlotLoad(*map(max, load, other.slots.get(group, load)))
            for group, load in self.slots.items()
        }
        joints = stacked(self.joints, other.joints)
        return WebLoads(self.limits, joints, slots, self.needed.joined(other.needed))

    def scaled(self, factor: float) -> "WebLoads":
        joints = self.joints | {name: factor * self.joints[name] for name in ("force", "moment")}
        slots = {
            group: SlotLoad(factor * load.shear, factor * load.reaction)
            for group, load in self.slots.items()
        }
        return replace(self, joints=joints, slots=slots)


def stacked(first: Table, second: Table) -> Table:
    return {name: np.concatenate([column, second[name]]) for name, column in first.items()}


def worst_of(criteria: Sequence[WebCriterion]) -> Array:
    """Return the highest utilisation along the last axis, or 0 where there is none."""
    found = (criterion.utilisation.max(axis=-1, initial=0.0) for criterion in criteria)
    return reduce(np.maximum, found, np.zeros(()))


def _bearing(sites: Sites, joint: WebJoint) -> float:
    """Return the length of web on which a joint's force bears."""
    if joint.footprint is None:
        return pillar_size(sites.layout, joint)
    if sites.group.kind == "frames":
        return float(np.ptp(joint.footprint.girth)) / joint.footprint.part
    return float(np.ptp(joint.footprint.x))


def joint_columns(sites: Sites, joints: Sequence[WebJoint]) -> Table:
    """Return (joints,) the shape of each, and the `force` of any written load on it.

    `kink` times the flange's compression is the thrust with which a corner presses the web.
    `beyond` is the depth of the frames round it, and `beside` the thickness of their stiffeners.
    A joint `sways` if a pillar stands on its flange, as the two can move sideways together.
    """
    layout = sites.layout
    turn = np.array([joint.turn for joint in joints])
    closes = np.array([joint.corner is None or joint.corner.closes for joint in joints], dtype=bool)
    columns = {
        "force": [each.share * each.footprint.force if each.footprint else 0 for each in joints],
        "moment": np.zeros(len(joints)),
        "bearing": [_bearing(sites, joint) for joint in joints],
        "pillar": [pillar_size(layout, joint) for joint in joints],
        "least_bar": [least_bar_width(sites, joint) for joint in joints],
        "loaded": [joint.is_loaded for joint in joints],
        "written": [joint.footprint is not None for joint in joints],
        "roams": [joint.roams for joint in joints],
        "on_flange": [joint.on_flange for joint in joints],
        "sways": [bool(joint.pillar) and joint.on_flange for joint in joints],
        "through": [joint.through for joint in joints],
        "turn": turn,
        "kink": np.where(closes, 2, -2) * np.sin(turn / 2),
        "beyond": [depth_beyond(layout, joint) for joint in joints],
        "beside": [thickness_beside(sites, joint) for joint in joints],
    }
    return {name: np.array(column, dtype=float) for name, column in columns.items()}


def stiffener_thickness(loads: Table, member: Table) -> Array:
    """Return the gross thickness of the seat or the knee at each joint, or 0."""
    seats = member["seats"] * (1 - loads.get("roams", 0.0))
    own = np.where(loads["loaded"] > 0, seats, member["knees"])
    return np.maximum(own, loads["beside"])


def patch_buckling_load(loads: Table, modulus: Array, thickness: Array, height: Array) -> Array:
    """Return the force on its edge at which a long web buckles, after EN 1993-1-5, figure 6.1.

    A bearing more than twice as long as the web is high buckles it length by length.
    """
    coefficient = np.where(loads["through"] > 0, 3.5, 6.0)
    lengths = np.maximum(loads["bearing"] / (2 * height), 1.0)
    return 0.9 * coefficient * modulus * thickness**3 / height * lengths
