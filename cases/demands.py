"""What an analysis asks of the members: the two forms in which its findings reach a search.

Both predict the utilisation of candidates near the analysed design, and neither is a verdict.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hullproof.cases.basis import ByFormula
from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.connections.criteria import WebLoads
from hullproof.cases.hull.feet import loaded_id
from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array

# The further columns in the table of an insert's or a solid zone's candidates.
RECTANGLE_COLUMNS = ("from_x", "to_x", "from_girth", "to_girth")


@dataclass(frozen=True)
class Demands:
    """Findings with their sensitivities. Each must come down to 1, or may rise to it.

    `predict(group, candidates)` gives (candidates, findings): the factor by which each utilisation
    would change if that group alone took each candidate's scantling. `webs` has the loads at the
    connections of each set and girder. `owners` are the groups of the first findings.
    """

    utilisation: Array
    predict: Callable[[str, Table], Array]
    webs: Mapping[str, WebLoads] = field(default_factory=dict)
    owners: Sequence[str] = ()

    def within(self, share_of: Callable[[str], float]) -> "Demands":
        """Return them against this share of each group's limits."""
        owners = [*self.owners, *[""] * (len(self.utilisation) - len(self.owners))]
        webs = {group: loads.scaled(1 / share_of(group)) for group, loads in self.webs.items()}
        shares = np.array(list(map(share_of, owners)), dtype=float)
        return replace(self, utilisation=self.utilisation / shares, webs=webs)


class Movement(NamedTuple):
    """A demand for stiffness: a utilisation that falls in step with a group's deflection."""

    utilisation: float
    own_share: float  # of that deflection, which is the plating's sag between its stiffeners
    sway: bool = False  # whether it is a deep web's own flapping, on plating that stays


class FibreStress(NamedTuple):
    """The hull girder's utilisation at its top or its bottom."""

    z: float
    utilisation: float


@dataclass(frozen=True, eq=False)
class StressDemands:
    """The worst stresses in each group, which a search scales to other sizes and spacings.

    Attributes:
        states: by group, as `criteria` defines them, with the `length` and `width` of each place.
        movements: by group, if the case limits deflection or frequency.
        margins: by group, a factor on its utilisations.
        webs: by set and girder, the loads at its connections.
    """

    layout: Layout
    method: ByFormula
    states: Mapping[str, Table]
    movements: Mapping[str, Movement]
    hull_girder: tuple[FibreStress, ...]
    margins: Mapping[str, float] = field(default_factory=dict)
    webs: Mapping[str, WebLoads] = field(default_factory=dict)

    def within(self, share_of: Callable[[str], float]) -> "StressDemands":
        """Return them against this share of each group's limits."""
        owners = [group.id for group in self.layout.groups]
        owners += [loaded_id(panel.name) for panel in self.layout.section.panels]
        margins = {owner: self.margins.get(owner, 1.0) / share_of(owner) for owner in owners}
        share = share_of(HULL_GIRDER)
        fibres = tuple(FibreStress(z, used / share) for z, used in self.hull_girder)
        return replace(self, margins=margins, hull_girder=fibres)

    def joined(self, other: "StressDemands") -> "StressDemands":
        """Return these together with the demands from another mesh of the same design."""
        states = {
            group: {name: np.concatenate([c, other.states[group][name]]) for name, c in own.items()}
            for group, own in self.states.items()
        }
        movements = {g: max(own, other.movements.get(g, own)) for g, own in self.movements.items()}
        webs = {group: own.joined(other.webs[group]) for group, own in self.webs.items()}
        return replace(self, states=states, movements=movements, webs=webs)
