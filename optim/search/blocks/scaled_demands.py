"""What an analysis of one design asks of its neighbours: its worst states, scaled to other sizes and spacings.

The forces in a stiffener follow its spacing and span. The stresses in plating fall a little more slowly than it
thickens, as thicker plating draws load. Stiffer frames relieve both the plating and the longitudinals on it.
For the analysed design itself each estimate is the verdict's own figure.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from hullproof.cases.basis import Limits
from hullproof.cases.criteria import (
    Criterion,
    PillarLimits,
    pillar_criteria,
    plate_criteria,
    stiffener_criteria,
    working_beam,
)
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of, plate_under
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.plate_fields import Plates, plates_of
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import Corrosion, holed, net, thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import pillar_inertia
from hullproof.fem.arrays import Array

# The exponents by which stresses follow sizes. They steer the search alone: every verdict is a fresh analysis.
_MEMBRANE, _SHEAR, _PILLAR = 0.7, 0.85, 0.9  # a member's own thickness or area
_FLANGE = 0.25  # the plating's stress as the flange of its frames, by their inertia
_DRAWN, _SINKING, _SPAN = (
    0.75,
    0.75,
    1.2,
)  # a moment from the frames' sinking, by the inertias of both and by the span


def _worst(criteria: list[Criterion]) -> Array:
    return reduce(np.maximum, (criterion.utilisation.max(axis=-1) for criterion in criteria))


def _span_sizes(spans: list[Spans]) -> tuple[Array, Array]:
    return max(each.length.max() for each in spans), max(each.breadth.max() for each in spans)


def _last_axis(table: Table) -> Table:
    return {name: column[..., None] for name, column in table.items()}


@dataclass(frozen=True, eq=False)
class ShipDemands:
    """`states` has each group's as `criteria` defines them, with their `length` and `width` and where they lie.

    `sag` is each group's displacement over its limit, and the share of that which is the plating's own. `hull` is the
    utilisation of the hull girder at its top and its bottom, and `margins` raise a group's utilisations.
    """

    layout: Layout
    states: Mapping[str, Table]
    limits: Limits
    corrosion: Corrosion
    sag: Mapping[str, tuple[float, float]]
    hull: tuple[tuple[float, float], ...]
    margins: Mapping[str, float]

    def joined(self, other: "ShipDemands") -> "ShipDemands":
        """With the states of another mesh of the same design."""
        states = {
            g: {n: np.concatenate([c, other.states[g][n]]) for n, c in s.items()}
            for g, s in self.states.items()
        }
        return replace(
            self, states=states, sag={g: max(sag, other.sag[g]) for g, sag in self.sag.items()}
        )

    def _thinning(self, group: Group, thickness: Array) -> Array:
        """The net thickness that was analysed, over each of these."""
        before = (
            tabulate(self.layout[group.id].scantling)
            if group.kind in ("plating", "strake", "floors")
            else plate_under(self.layout, group)
        )
        return thinned(before["thickness"][0], self.corrosion) / thinned(thickness, self.corrosion)

    @cached_property
    def _geometry(self) -> dict[str, tuple[Array, Array]]:
        """Of the analysed design, as far as it has been asked for: what `_field_sizes` or `_span_sizes` give."""
        return {}

    def _field_sizes(self, group: Group, plates: Plates) -> tuple[Array, Array]:
        """The longest bay, and the width of the field at each state's place."""
        girth = self.states[group.id]["girth"][:, None]
        return plates.length.max(), plates.width[
            ((plates.girth[:, 0] <= girth) & (girth <= plates.girth[:, 1])).argmax(axis=1)
        ]

    def plating(self, group: Group, plates: Plates, plate: Table, stiffening: Array) -> Array:
        """Utilisations with these plates, under frames that are stiffer by these factors."""
        if group.id not in self.states:
            return np.zeros(())
        state, ratio = self.states[group.id], self._thinning(group, plate["thickness"])[..., None]
        length, width = state["length"], state["width"]
        if plates.panel:
            if group.id not in self._geometry:
                self._geometry[group.id] = self._field_sizes(
                    group, plates_of(self.layout, plates.panel, every=False)
                )
            longer, wider = (
                new / old
                for new, old in zip(
                    self._field_sizes(group, plates), self._geometry[group.id], strict=True
                )
            )
            length, width = length * longer, width * wider
        along, across = ratio**_MEMBRANE, ratio**_MEMBRANE / stiffening[..., None] ** _FLANGE
        slimmer = np.minimum(
            np.minimum(length, width) / np.minimum(state["length"], state["width"]), 1.0
        )
        factors = {
            "x": along,
            "y": across,
            "squeeze_x": along,
            "squeeze_y": across,
            "shear": ratio**_SHEAR,
        }
        factors |= {"pressure": np.ones(()), "surface": ratio * slimmer**0.5}
        sizes = _last_axis(net(plate, self.corrosion))
        sizes["thickness"] = sizes["thickness"] + state["strips"]
        found = _worst(
            plate_criteria(
                {n: state[n] * f for n, f in factors.items()}, length, width, sizes, self.limits
            )
        )
        if group.id in self.sag:
            (sag, own), framed = (
                self.sag[group.id],
                any(
                    g.kind == "frames" and g.panel == group.panel and g.positions
                    for g in self.layout.groups
                ),
            )
            wider = (np.minimum(length, width) / np.minimum(state["length"], state["width"])).max()
            rest = stiffening**-_SINKING if framed else ratio[..., 0] ** 0.5
            found = np.maximum(
                found, sag * (own * wider**4 * ratio[..., 0] ** 3 + (1 - own) * rest)
            )
        return found * self.margins.get(group.id, 1.0)

    def _unborn(self, group: Group, spans: list[Spans]) -> Table:
        """The states of longitudinals on a panel that had none: at a support and in the span, both ways."""
        plating = self.states[plating_id(group.panel)]
        length, width = _span_sizes(spans)
        load, axial = 1.1 * plating["pressure"].max() * width * length, plating["x"]
        rows = [
            (a, sign * load * length / d, load / 2 * (1 - m), m)
            for a in (axial.min(), axial.max())
            for sign in (1, -1)
            for d, m in ((12, 0), (24, 1))
        ]
        state = dict(zip(("axial", "moment", "force", "middle"), np.transpose(rows), strict=True))
        return state | {"length": np.full(8, length), "width": np.full(8, width)}

    def _changes(self, group: Group, spans: list[Spans]) -> tuple[Array, Array]:
        """The factors by which a group's span and spacing differ from those analysed."""
        if not spans or group.id not in self.states:
            return np.ones(()), np.ones(())
        if group.id not in self._geometry:
            self._geometry[group.id] = _span_sizes(
                members_of(self.layout, self.layout[group.id], every=False)
            )
        (length, width), (old_length, old_width) = _span_sizes(spans), self._geometry[group.id]
        return length / old_length, width / old_width

    def stiffening(
        self, group: Group, spans: list[Spans], profile: Table, thickness: Array
    ) -> Array:
        """The inertia of these profiles on this plating, for each mm of their spacing, over that analysed."""
        if group.id not in self.states:
            return np.ones(())
        before, state, wider = (
            self.layout[group.id],
            self.states[group.id],
            self._changes(group, spans)[1],
        )
        length, width = state["length"].max(), state["width"].max()
        old_plate = thinned(plate_under(self.layout, before)["thickness"], self.corrosion)
        old = working_beam(
            net(tabulate(before.scantling), self.corrosion), old_plate, width, length
        ).inertia
        return (
            working_beam(
                net(profile, self.corrosion),
                thinned(thickness, self.corrosion),
                width * wider,
                length,
            ).inertia
            / old
            / wider
        )

    def stiffeners(
        self, group: Group, spans: list[Spans], profile: Table, thickness: Array, stiffening: Array
    ) -> Array:
        """Utilisations with these profiles on plating of these thicknesses, over frames that are this much stiffer."""
        if group.id not in self.states and group.kind != "longitudinals":
            return np.zeros(())
        state, (longer, wider) = (
            self.states.get(group.id) or self._unborn(group, spans),
            self._changes(group, spans),
        )
        sizes, plate = (
            _last_axis(holed(net(profile, self.corrosion), group.holes)),
            thinned(thickness, self.corrosion)[..., None],
        )
        stiffer, moment = (
            self.stiffening(group, spans, profile, thickness),
            state["moment"] * wider * longer**2,
        )
        if "imposed" in state:
            follows = (stiffer * wider)[..., None] ** _DRAWN / (
                stiffening[..., None] ** _SINKING * longer**_SPAN
            )
            moment = (state["moment"] - state["imposed"]) * wider * longer**2 + state[
                "imposed"
            ] * follows
        axial = state["axial"] * self._thinning(group, thickness)[..., None] ** _MEMBRANE
        scaled = {
            "axial": axial,
            "moment": moment,
            "force": state["force"] * wider * longer,
            "middle": state["middle"],
        }
        lengthwise = group.kind in ("longitudinals", "girder")
        found = _worst(
            stiffener_criteria(
                scaled,
                state["length"] * longer,
                state["width"] * wider,
                sizes,
                plate,
                self.limits,
                lengthwise=lengthwise,
            )
        )
        support = stiffening if group.kind == "longitudinals" else stiffer
        sag = self.sag.get(group.id, (0.0, 0.0))[0] / (stiffer * support) ** (_SINKING / 2)
        return np.maximum(found, sag) * self.margins.get(group.id, 1.0)

    def pillars(self, group: Group, profile: Table) -> Array:
        if group.id not in self.states:
            return np.zeros(())
        before, state, sizes = (
            self.layout[group.id],
            self.states[group.id],
            _last_axis(net(profile, self.corrosion)),
        )
        old = net(tabulate(before.scantling), self.corrosion)
        fewer = (len(before.positions) + 1) / (len(group.positions) + 1)
        scaled = {
            "axial": state["axial"]
            * fewer
            * (pillar_inertia(old)[0] / pillar_inertia(sizes)[0]) ** _PILLAR,
            "bending": state["bending"] * (old["height"] / sizes["height"]) ** 0.5,
        }
        return _worst(
            pillar_criteria(scaled, state["length"], sizes, PillarLimits.of(self.limits, sizes))
        ) * self.margins.get(group.id, 1.0)
