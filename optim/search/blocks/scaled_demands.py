"""What an analysis of one design asks of its neighbours: its worst states, scaled to other sizes.

The forces in a stiffener follow its spacing and span, but the force of a wheel follows neither,
and the moment that it gives the plating hardly does. The stresses in plating fall a little more
slowly than it thickens, as thicker plating draws load. Stiffer frames relieve both the plating and
the longitudinals on it. For the analysed design itself each estimate is the verdict's own figure.

A *stiffening* is the factor by which a panel's frames are stiffer than those that were analysed.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from hullproof.cases.criteria import (
    ALLOWANCE,
    PATCH_BENDING,
    Criterion,
    PillarLimits,
    bracket_criteria,
    pillar_criteria,
    plate_criteria,
    stiffener_criteria,
    working_beam,
)
from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.carrying import carried_sets
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of, plate_under, plates_in
from hullproof.cases.hull.members import PLATED_KINDS, Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import holed, net, thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import Values, pillar_inertia
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import by_candidate

# The exponents by which stresses follow sizes. They only steer: every verdict is a fresh analysis.
_MEMBRANE = 0.7  # a direct stress in plating, by its thickness
_SHEAR = 0.85  # its shear, likewise
_PILLAR = 0.9  # a pillar's stress, by its area
_FLANGE = 0.25  # the plating's stress as the flange of its frames, by their inertia
_DRAWN = 0.75  # a longitudinal's moment from the frames' sinking, by its own inertia,
_SINKING = 0.75  # by theirs,
_SPAN = 1.2  # and by its span
_CARRIED = 2.5  # the rigidity of the stiffeners on a frame, by their span
_UNDER_A_POINT = 0.4  # the plating's moment under a patch, by its field's short side,
_MORE_IF_COVERED = (
    0.9  # which rises by this much with the share of that side that the patch covers,
)
_UNDER_A_PRESSURE = 2.0  # up to this
_NEW_LOAD_MARGIN = 1.1  # on the pressure under longitudinals that were not there to be analysed


class Extents(NamedTuple):
    """The length and the width of fields or spans, or the factors by which those have changed.

    `carries` is whether other stiffeners rest on the spans.
    """

    length: Values
    width: Values
    carries: bool = False


def _worst(criteria: Sequence[Criterion], axis: int = -1) -> Array:
    """Return the highest utilisation in any of the states, which lie along this axis."""
    return reduce(np.maximum, (criterion.utilisation.max(axis=axis) for criterion in criteria))


def _patch_bending(state: Table, widening: Array, thinning: Array) -> Table:
    """Return what changes in a plate's state under patches. The elements' bending is theirs too."""
    if "covered" not in state:
        return {}
    power = np.minimum(_UNDER_A_POINT + _MORE_IF_COVERED * state["covered"], _UNDER_A_PRESSURE)
    scaled = {name: state[name] * widening**power for name in PATCH_BENDING}
    by_thickness = np.where(state["covered"] > 0, thinning**2, thinning)
    return scaled | {"surface": state["surface"] * by_thickness * np.minimum(widening, 1.0) ** 0.5}


def _even_pressure(state: Table) -> Array:
    """Return the even pressure that would bend each field's edge as much as all its load does."""
    short = np.minimum(state["length"], state["width"])
    at_an_edge = np.maximum(state.get("edge_x", 0.0), state.get("edge_y", 0.0))
    return state["pressure"] + 2 * at_an_edge / short**2


class ScaledDemands:
    """Predicts the utilisations of groups with other sizes, and in other arrangements.

    Each group is given as it lies in the new arrangement, with its `extents` there.
    """

    def __init__(self, demands: StressDemands) -> None:
        self.analysed = demands.layout
        self.hull_girder = demands.hull_girder
        self._demands = demands
        self._states = demands.states
        self._limits = demands.method.limits
        self._corrosion = demands.method.corrosion
        self._analysed_extents: dict[str, Extents] = {}

    def extents(self, layout: Layout, group: Group) -> Extents | None:
        """Return the sizes that a group's stresses are scaled by, if they can change.

        For stiffeners, those are the longest span and the widest spacing. For plating, they are the
        longest bay and the width of the field at each state's place.
        """
        if group.kind == "plating" and group.id in self._states:
            plates = plates_in(layout, group, every=False)
            girth = self._states[group.id]["girth"][:, None]
            holds_it = (plates.girth[:, 0] <= girth) & (girth <= plates.girth[:, 1])
            return Extents(plates.length.max(), plates.width[holds_it.argmax(axis=1)])
        if group.is_stiffener and (every_span := members_of(layout, group, every=False)):
            length = max(spans.length.max() for spans in every_span)
            breadth = max(spans.breadth.max() for spans in every_span)
            return Extents(length, breadth, carries=bool(carried_sets(layout, group)))
        return None

    def _growth(self, group: Group, extents: Extents | None) -> Extents:
        """Return the factors by which a group's extents differ from those that were analysed."""
        if extents is None or group.id not in self._states:
            return Extents(np.ones(()), np.ones(()))
        if group.id not in self._analysed_extents:
            analysed = self.extents(self.analysed, self.analysed[group.id])
            self._analysed_extents[group.id] = analysed or extents
        before = self._analysed_extents[group.id]
        return Extents(extents.length / before.length, extents.width / before.width)

    def _thinning(self, group: Group, thickness: Array) -> Array:
        """Return the net thickness of plating that was analysed, over each of these."""
        if group.kind in PLATED_KINDS:
            before = tabulate(self.analysed[group.id].scantling)
        else:
            before = plate_under(self.analysed, group)
        return thinned(before["thickness"][0], self._corrosion) / thinned(
            thickness, self._corrosion
        )

    def _with_margin(self, group: Group, utilisation: Array) -> Array:
        return utilisation * self._demands.margins.get(group.id, 1.0)

    def plating(
        self, group: Group, extents: Extents | None, plate: Table, stiffening: Array
    ) -> Array:
        """Return (plates, stiffenings) utilisations. The plates' columns are (plates, 1)."""
        if group.id not in self._states:
            return np.zeros(())
        state = self._states[group.id]
        growth = self._growth(group, extents)
        length = state["length"] * growth.length
        width = state["width"] * growth.width
        widening = np.minimum(length, width) / np.minimum(state["length"], state["width"])
        thinning = self._thinning(group, plate["thickness"])[..., None]
        along = thinning**_MEMBRANE
        across = along / stiffening[..., None] ** _FLANGE
        scaled = {
            "x": state["x"] * along,
            "y": state["y"] * across,
            "squeeze_x": state["squeeze_x"] * along,
            "least_x": state["least_x"] * along,
            "squeeze_y": state["squeeze_y"] * across,
            "least_y": state["least_y"] * across,
            "free": state["free"],
            "pulls_in": state["pulls_in"],
            "shear": state["shear"] * thinning**_SHEAR,
            "pressure": state["pressure"],
            ALLOWANCE: state.get(ALLOWANCE, np.ones(())),
            "surface": state["surface"] * (thinning * np.minimum(widening, 1.0) ** 0.5),
        } | _patch_bending(state, widening, thinning)
        sizes = by_candidate(net(plate, self._corrosion))
        sizes["thickness"] = sizes["thickness"] + state["strips"]
        used = _worst(plate_criteria(scaled, length, width, sizes, self._limits))
        moved = self._plate_movement(group, widening.max(), thinning[..., 0], stiffening)
        return self._with_margin(group, np.maximum(used, moved))

    def _plate_movement(
        self, group: Group, widening: float, thinning: Array, stiffening: Array
    ) -> Array:
        """Return the utilisation by the plating's own sag, and by the sinking of what holds it."""
        movement = self._demands.movements.get(group.id)
        if movement is None:
            return np.zeros(())
        is_framed = bool(self.analysed.on_panel(group.panel, "frames"))
        sinking = stiffening**-_SINKING if is_framed else thinning**0.5
        sag = movement.own_share * widening**4 * thinning**3
        return movement.utilisation * (sag + (1 - movement.own_share) * sinking)

    def stiffening(
        self, group: Group, extents: Extents | None, profile: Table, thickness: Array
    ) -> Array:
        """Return the inertia of profiles on plating, for each mm of spacing, over that analysed."""
        if group.id not in self._states:
            return np.ones(())

        def inertia(profile: Table, thickness: Array, width: Array) -> Array:
            sizes = net(profile, self._corrosion)
            return working_beam(sizes, thinned(thickness, self._corrosion), width, length).inertia

        length = self._states[group.id]["length"].max()
        width = self._states[group.id]["width"].max()
        before = self.analysed[group.id]
        plate_before = plate_under(self.analysed, before)["thickness"]
        analysed = inertia(tabulate(before.scantling), plate_before, width)
        wider = self._growth(group, extents).width
        return inertia(profile, thickness, width * wider) / analysed / wider

    def _new_states(self, group: Group, extents: Extents) -> Table:
        """Return the states of longitudinals on a panel that had none.

        They are those at a support and in the span of a clamped beam, under pressure from either
        side, with the least and the greatest stress along the plating.
        """
        plating = self._states[plating_id(group.panel)]
        load = _NEW_LOAD_MARGIN * _even_pressure(plating).max() * extents.width * extents.length
        along = (plating["x"].min(), plating["x"].max())
        axial, sign, middle = np.transpose(list(product(along, (1, -1), (0, 1))))
        return {
            "axial": axial,
            "moment": sign * load * extents.length / np.where(middle, 24, 12),
            "force": load / 2 * (1 - middle),
            "middle": middle,
            "length": np.full(len(axial), extents.length),
            "width": np.full(len(axial), extents.width),
        }

    def _panel_state(
        self, state: Table, extents: Extents | None, wider: Values, thinning: Array
    ) -> Table:
        """Return what a stiffener's state says of its plating, and of what rests on it.

        Stiffeners that were not there to be analysed are taken not to buckle with their frames.
        """
        rigidity = state.get("carried_rigidity", np.zeros(())) * wider**_CARRIED
        if extents and extents.carries != rigidity.any():
            rigidity = np.array(np.inf if extents.carries else 0.0)
        scaled = {
            "across": state.get("across", 0.0) * thinning**_MEMBRANE,
            "panel_shear": state.get("panel_shear", 0.0) * thinning**_SHEAR,
            "carried_rigidity": rigidity,
        }
        kept = {name: state[name] for name in ("plate_yield", "carried_area") if name in state}
        return {"carried_area": np.zeros(())} | kept | scaled

    def stiffeners(
        self,
        group: Group,
        extents: Extents | None,
        profile: Table,
        thickness: Array,
        stiffening: Array,
    ) -> Array:
        """Return the utilisations of these profiles on plating of these thicknesses.

        The axes of the result are plates, stiffenings and profiles, and each argument has its own.
        """
        state = self._states.get(group.id)
        if not state:
            if group.kind != "longitudinals" or extents is None:
                return np.zeros(())
            state = self._new_states(group, extents)
        # The states come first, as numpy is quicker along the many profiles than along them.
        axes = np.broadcast(profile["area"], thickness, stiffening).ndim
        state = {name: column.reshape(-1, *[1] * axes) for name, column in state.items()}
        longer, wider, _ = self._growth(group, extents)
        stiffer = self.stiffening(group, extents, profile, thickness)
        heavier = wider ** (1 - state.get("pointed_across", 0.0))
        heavier = heavier * longer ** (1 - state.get("pointed_along", 0.0))
        moment = (state["moment"] - state.get("imposed", 0.0)) * heavier * longer
        if "imposed" in state:
            drawn = (stiffer * wider) ** _DRAWN
            eased = stiffening**_SINKING * longer**_SPAN
            moment = moment + state["imposed"] * (drawn / eased)
        thinning = self._thinning(group, thickness)
        scaled = self._panel_state(state, extents, wider, thinning) | {
            "axial": state["axial"] * thinning**_MEMBRANE,
            "moment": moment,
            "force": state["force"] * heavier,
            "lag": state.get("lag", 0.0) * thinning**_MEMBRANE,
            "middle": state["middle"],
            ALLOWANCE: state.get(ALLOWANCE, np.ones(())),
        }
        if "web_force" in state:
            scaled["web_axial"] = state["web_axial"] * thinning**_MEMBRANE
            scaled["web_moment"] = state["web_moment"] * heavier * longer
            scaled["web_force"] = state["web_force"] * heavier
        criteria = stiffener_criteria(
            scaled,
            state["length"] * longer,
            state["width"] * wider,
            holed(net(profile, self._corrosion), group.holes),
            thinned(thickness, self._corrosion),
            self._limits,
            lengthwise=group.kind in ("longitudinals", "girder", "carling"),
        )
        moved = self._stiffener_movement(group, profile, stiffer, stiffening)
        return self._with_margin(group, np.maximum(_worst(criteria, axis=0), moved))

    def _slowness_in_sway(self, profile: Table) -> Array:
        """Return what the square of the period goes with, for a flange that sways on its web."""
        sizes = net(profile, self._corrosion)
        swaying = sizes["flange_width"] * sizes["flange"] + sizes["web_height"] * sizes["web"] / 4
        return swaying * (sizes["web_height"] / sizes["web"]) ** 3

    def _stiffener_movement(
        self, group: Group, profile: Table, stiffer: Array, stiffening: Array
    ) -> Array:
        """Return the utilisation by deflection. That of longitudinals is partly their frames'."""
        movement = self._demands.movements.get(group.id)
        if movement and movement.sway:
            before = self._slowness_in_sway(tabulate(self.analysed[group.id].scantling))
            return movement.utilisation * self._slowness_in_sway(profile) / before
        support = stiffening if group.kind == "longitudinals" else stiffer
        analysed = movement.utilisation if movement else 0.0
        return analysed / (stiffer * support) ** (_SINKING / 2)

    def pillars(self, group: Group, profile: Table) -> Array:
        """Return the utilisations of these profiles, which share the load among their number."""
        if group.id not in self._states:
            return np.zeros(())
        state = self._states[group.id]
        before = self.analysed[group.id]
        old = net(tabulate(before.scantling), self._corrosion)
        new = by_candidate(net(profile, self._corrosion))
        old_area, _ = pillar_inertia(old)
        new_area, _ = pillar_inertia(new)
        fewer = (len(before.positions) + 1) / (len(group.positions) + 1)
        scaled = {
            "axial": state["axial"] * fewer * (old_area / new_area) ** _PILLAR,
            "bending": state["bending"] * (old["height"] / new["height"]) ** 0.5,
        }
        limits = PillarLimits.of(self._limits, new)
        return self._with_margin(
            group, _worst(pillar_criteria(scaled, state["length"], new, limits))
        )

    def brackets(self, group: Group, bracket: Table) -> Array:
        """Return the utilisations of these brackets."""
        state = self._states.get(group.id)
        if not state:
            return np.zeros(())
        thinning = state["thickness"][0] / bracket["thickness"][:, None]
        scaled = {name: state[name] * thinning for name in ("stress", "squeeze")}
        sizes = by_candidate(net(bracket, self._corrosion))
        return _worst(bracket_criteria(scaled, sizes, self._limits))
