"""The web of a set or a girder, of whatever make, with all that its criteria need."""

from dataclasses import dataclass
from functools import cached_property

from hullproof.cases.connections import laminate, metal
from hullproof.cases.connections.criteria import WebCriterion, WebLimits
from hullproof.cases.hull.connection_parts import SlotShape
from hullproof.cases.hull.web_sites import Sites, Slots, WebJoint
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import thinned
from hullproof.fem.arrays import Array

_MAKES = {"laminate": laminate, "metal": metal}


@dataclass(frozen=True, eq=False)
class ConnectedWeb:
    """A group's web as each row of a `fitted` table, whose columns broadcast against its loads."""

    sites: Sites
    fitted: Table
    limits: WebLimits

    @property
    def is_metal(self) -> bool:
        return self.sites.group.profile.make == "metal"

    @cached_property
    def table(self) -> Table:
        group = self.sites.group
        return _MAKES[group.profile.make].web_table(group, self.fitted, self.limits)

    @property
    def joints(self) -> tuple[WebJoint, ...]:
        return self.sites.joints

    @property
    def slots(self) -> tuple[Slots, ...]:
        return self.sites.slots if self.is_metal else ()

    def moment(self, flange_stress: Array) -> Array:
        """Return the `moment` at a joint where the flange has this stress."""
        return flange_stress * _MAKES[self.sites.group.profile.make].section_modulus(self.table)

    def joint_criteria(self, loads: Table) -> list[WebCriterion]:
        layout = self.sites.layout
        group = self.sites.group
        gross = layout.plating_thickness(layout.panel_under(group).name)
        plating = thinned(gross, self.limits.corrosion)
        return _MAKES[group.profile.make].joint_criteria(loads, self.table, plating, self.limits)

    def slot_criteria(self, shear: Array, reaction: Array, slot: SlotShape) -> list[WebCriterion]:
        return metal.slot_criteria(shear, reaction, slot, self.table, self.limits)
