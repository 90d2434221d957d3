"""What an analysis of one design asks of its neighbours: its worst states, scaled to other sizes and spacings.

The forces in a stiffener follow its spacing and span. The stresses in plating fall a little more slowly than it
thickens, as thicker plating draws load. For the analysed design itself each estimate is the verdict's own figure.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from hullproof.cases.layout import Group, Layout, plating_id
from hullproof.cases.scantlings import Table, tabulate
from hullproof.cases.ship.basis import Limits
from hullproof.cases.ship.beams import pillar_inertia
from hullproof.cases.ship.criteria import Criterion, pillar_criteria, plate_criteria, stiffener_criteria, working_beam
from hullproof.cases.ship.girder import Corrosion, net, thinned
from hullproof.cases.ship.spans import Plates, Spans, plates_of
from hullproof.fem.arrays import Array
from hullproof.optim.ship.rules.members import members_of, plate_under

_MEMBRANE, _SHEAR, _FRAME_DEPTH, _PILLAR = 0.7, 0.85, 0.6, 0.9  # exponents by which stresses follow sizes


def _worst(criteria: list[Criterion]) -> Array:
    return reduce(np.maximum, (criterion.utilisation.max(axis=-1) for criterion in criteria))


def _last_axis(table: Table) -> Table:
    return {name: column[..., None] for name, column in table.items()}


def holed(profile: Table, group: Group) -> Table:
    """With the web thinned by the share of its height that a hole takes."""
    if not group.holes:
        return profile
    return profile | {"web": profile["web"] * np.maximum(1 - group.holes[0] / profile["web_height"], 0.01)}


@dataclass(frozen=True, eq=False)
class ShipDemands:
    """`states` has each group's as `criteria` defines them, with their `length` and `width` and where they lie.

    `sag` is each group's displacement over its limit, `hull` the utilisation of the hull girder at its highest and its
    lowest fibre, and `margins` raise a group's utilisations.
    """

    layout: Layout
    states: Mapping[str, Table]
    limits: Limits
    corrosion: Corrosion
    sag: Mapping[str, float]
    hull: tuple[tuple[float, float], ...]
    margins: Mapping[str, float]

    def joined(self, other: "ShipDemands") -> "ShipDemands":
        """With the states of another mesh of the same design."""
        states = {g: {n: np.concatenate([c, other.states[g][n]]) for n, c in s.items()} for g, s in self.states.items()}
        return replace(self, states=states, sag={g: max(sag, other.sag[g]) for g, sag in self.sag.items()})

    def _thinning(self, group: Group, thickness: Array) -> Array:
        """The net thickness that was analysed, over each of these."""
        before = (
            tabulate(self.layout[group.id].scantling)
            if group.kind in ("plating", "strake", "floors")
            else plate_under(self.layout, group)
        )
        return thinned(before["thickness"][0], self.corrosion) / thinned(thickness, self.corrosion)

    def _sizes(self, group: Group, plates: Plates) -> tuple[Array, Array]:
        """The length and width of each state's field, in the ratio that its place has changed by."""
        state = self.states[group.id]
        if plates.panel is None:
            return state["length"], state["width"]
        sizes = []
        for own in (plates, plates_of(self.layout, plates.panel, every=False)):
            row = ((own.girth[:, 0] <= state["girth"][:, None]) & (state["girth"][:, None] <= own.girth[:, 1])).argmax(
                axis=1
            )
            sizes.append((own.length.max(), own.width[row]))
        return state["length"] * sizes[0][0] / sizes[1][0], state["width"] * sizes[0][1] / sizes[1][1]

    def plating(self, group: Group, plates: Plates, plate: Table, deepening: Array | float = 1.0) -> Array:
        """Utilisations with these plates, under frames that are deeper by these factors."""
        if group.id not in self.states:
            return np.zeros(np.shape(plate["thickness"]))
        state, ratio = self.states[group.id], self._thinning(group, plate["thickness"])[..., None]
        across = ratio**_MEMBRANE / np.asarray(deepening)[..., None] ** _FRAME_DEPTH
        factors = {"x": ratio**_MEMBRANE, "y": across, "shear": ratio**_SHEAR, "pressure": 1.0}
        length, width = self._sizes(group, plates)
        slimmer = np.minimum(np.minimum(length, width) / np.minimum(state["length"], state["width"]), 1.0)
        factors |= {"squeeze_x": factors["x"], "squeeze_y": across, "surface": ratio * slimmer**0.5}
        sizes = _last_axis(net(plate, self.corrosion))
        sizes["thickness"] = sizes["thickness"] + state["strips"]
        found = _worst(plate_criteria({n: state[n] * f for n, f in factors.items()}, length, width, sizes, self.limits))
        stiffened = any(g.is_set and g.panel == group.panel and g.positions for g in self.layout.groups)
        return np.maximum(found, self.sag.get(group.id, 0.0) * ratio[..., 0] * (not stiffened)) * self.margins.get(
            group.id, 1.0
        )

    def _unborn(self, group: Group, spans: list[Spans]) -> Table:
        """The states of longitudinals on a panel that was analysed without any: at a support and in the span, both ways."""
        plating = self.states[plating_id(group.panel)]
        length, width = spans[0].length.max(), spans[0].breadth.max()
        load, axial = 1.1 * plating["pressure"].max() * width * length, plating["x"]
        rows = [
            (a, sign * load * length / d, load / 2 * (1 - m), m)
            for a in (axial.min(), axial.max())
            for sign in (1, -1)
            for d, m in ((12, 0), (24, 1))
        ]
        state = dict(zip(("axial", "moment", "force", "middle"), np.transpose(rows), strict=True))
        return state | {"length": np.full(8, length), "width": np.full(8, width)}

    def stiffeners(self, group: Group, spans: list[Spans], profile: Table, thickness: Array) -> Array:
        """Utilisations with these profiles on plating of these gross thicknesses."""
        before = self.layout[group.id]
        longer = wider = 1.0
        if group.id in self.states:
            state = self.states[group.id]
            if spans:
                old = members_of(self.layout, before, every=False)
                longer, wider = (
                    max(getattr(s, n).max() for s in spans) / max(getattr(s, n).max() for s in old)
                    for n in ("length", "breadth")
                )
        elif group.kind == "longitudinals":
            state = self._unborn(group, spans)
        else:
            return np.zeros(())
        sizes, plate = (
            _last_axis(holed(net(profile, self.corrosion), group)),
            thinned(thickness, self.corrosion)[..., None],
        )
        factors = {
            "axial": self._thinning(group, thickness)[..., None] ** _MEMBRANE,
            "moment": wider * longer**2,
            "force": wider * longer,
            "middle": 1.0,
        }
        length, width = state["length"] * longer, state["width"] * wider
        scaled = {name: state[name] * factor for name, factor in factors.items()}
        found = _worst(
            stiffener_criteria(
                scaled, length, width, sizes, plate, self.limits, lengthwise=group.kind in ("longitudinals", "girder")
            )
        )
        if sag := self.sag.get(group.id):
            old_plate = thinned(plate_under(self.layout, before)["thickness"], self.corrosion)
            stiffness = working_beam(
                net(tabulate(before.scantling), self.corrosion), old_plate, width[:1], length[:1]
            ).inertia
            found = np.maximum(
                found,
                sag * wider * (stiffness / working_beam(sizes, plate, width[:1], length[:1]).inertia)[..., 0] ** 0.7,
            )
        return found * self.margins.get(group.id, 1.0)

    def pillars(self, group: Group, profile: Table) -> Array:
        if group.id not in self.states:
            return np.zeros(())
        before, state, sizes = self.layout[group.id], self.states[group.id], _last_axis(net(profile, self.corrosion))
        old = net(tabulate(before.scantling), self.corrosion)
        fewer = (len(before.positions) + 1) / (len(group.positions) + 1)
        scaled = {
            "axial": state["axial"] * fewer * (pillar_inertia(old)[0] / pillar_inertia(sizes)[0]) ** _PILLAR,
            "bending": state["bending"] * (old["height"] / sizes["height"]) ** 0.5,
        }
        return _worst(pillar_criteria(scaled, state["length"], sizes, self.limits)) * self.margins.get(group.id, 1.0)
