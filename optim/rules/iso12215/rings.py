"""Where the frames of the shell make rings, and the rule for a frame as a part of its ring.

A *ring* is a station at which every panel of the shell has a frame that no opening cuts. It gives
under its load, so what it carries spans as the long way of a grid does in ISO 12215-6. As in a
grid, it must be at least half as deep as a girder that it carries.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import holed
from hullproof.cases.materials.plating_tables import directed
from hullproof.cases.materials.stack import hat_stack, top_height
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import (
    GroupRule,
    Influence,
    Requirement,
    Sizes,
    by_candidate,
    sharing,
)
from hullproof.optim.rules.iso12215.beam_formulas import DEFLECTION_SHARE, MemberLoads
from hullproof.optim.rules.iso12215.clauses import stiffener_clauses
from hullproof.optim.rules.iso12215.crossings import FAR_DEEPER
from hullproof.optim.rules.iso12215.inputs import PART_6, IsoOptions
from hullproof.optim.rules.iso12215.ring_loads import RingLoad
from hullproof.optim.rules.iso12215.spans import LONG_WAY_SPAN, is_loaded
from hullproof.optim.rules.iso12215.stiffeners import PLATING_COLUMNS, least_plating, plating_slack
from hullproof.optim.rules.stating import Stated, Term

Stations = tuple[float, ...]  # the x of each ring, from aft

_SAG_FACTOR = 5 / 48  # a pinned span under an even load sags by this, times M l² / EI


def ring_stations(shell: Layout, frames: str) -> Stations:
    """Return the places of those frames of one set that are parts of rings."""
    stations = sorted(shell[frames].positions)
    for panel in shell.section.panels:
        places = shell.positions(panel.name, "frames")
        stations = [x for x in stations if among(x, places)]
        for opening in shell.fittings.openings_in(panel.name):
            stations = [x for x in stations if not opening.cuts("frames", x)]
    return tuple(stations)


def span_between(stations: Stations, length: float) -> float:
    """Return the span in mm of what these rings carry, in a module of this length."""
    return min(LONG_WAY_SPAN * float(np.diff([0.0, *stations, length]).max()), length)


class _RingRule:
    """The two functions of the `GroupRule` of some frames of one set, as parts of their rings."""

    def __init__(
        self, shell: Layout, group: Group, loads: dict[float, RingLoad], options: IsoOptions
    ) -> None:
        """`loads` are by the x of each frame."""
        self.group = group
        self.clauses = stiffener_clauses(group.profile, options)
        places = np.array([0.0, *shell.positions(group.panel, "frames"), shell.length])
        index = places.searchsorted(list(loads))
        rings = list(loads.values())
        cases = max(len(ring.moment) for ring in rings)
        # (1, members), and (cases, 1, members) for the moment and the thrust.
        self._each = {
            "moment": np.array([np.resize(ring.moment, cases) for ring in rings]).T[:, None],
            "thrust": np.array([np.resize(ring.thrust, cases) for ring in rings]).T[:, None],
            "shear": np.array([[ring.shear for ring in rings]]),
            "pressure": np.array([[ring.pressure for ring in rings]]),
            "span": np.array([[ring.span for ring in rings]]),
            "spacing": np.array([[ring.spacing for ring in rings]]),
            "plating": (places[index + 1] - places[index - 1])[None] / 2,
        }
        self._worst = {name: each.max(axis=-1, keepdims=True) for name, each in self._each.items()}
        self._worst["plating"] = self._each["plating"].min(keepdims=True)

    def _tables(self, sizes: Sizes) -> tuple[Table, Table]:
        """Return the frames' section through any hole, and their plating."""
        frame = holed(by_candidate(sizes[self.group.id]), self.group.holes)
        return frame, least_plating(sizes, [plating_id(self.group.panel)], across=True)

    def _kern(self, frame: Table, plating: Table, width: Array) -> Array:
        """Return the lever in mm at which a thrust's moment stresses the far fibre as it does."""
        attached = np.minimum(plating["attached"], width)
        section = hat_stack(frame, self.group.profile.core, plating, attached)
        to_plating = section.neutral_axis + plating["thickness"]
        farthest = np.maximum(top_height(frame) - section.neutral_axis, to_plating)
        return section.rigidity / (section.axial * farthest)

    def requirements(self, sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return the clauses of any frame under the ring's loads, whose thrust adds to bending."""
        ring = self._each if each_member else self._worst
        frame, plating = self._tables(sizes)
        kern = self._kern(frame, plating, ring["plating"])
        loads = MemberLoads(
            force=ring["shear"],
            moment=(ring["moment"] + kern * ring["thrust"]).max(axis=0),
            rigidity=_SAG_FACTOR * ring["moment"].max(axis=0) * ring["span"] / DEFLECTION_SHARE,
            pressure=ring["pressure"],
            spacing=ring["plating"],
        )
        strength = self.clauses.strength(frame, plating, loads)
        in_ring = [replace(each, what=f"{each.what}, as a ring") for each in strength]
        if each_member:
            in_ring = sharing(in_ring, partial(self._terms, sizes))
        return in_ring + self.clauses.proportions(by_candidate(sizes[self.group.id]), strength)

    def _governing(self, sizes: Sizes) -> tuple[Array, Array, Array]:
        """Return each member's moment, thrust and kern, in the case that stresses it most."""
        ring = self._each
        kern = self._kern(*self._tables(sizes), ring["plating"])
        case = (ring["moment"] + kern * ring["thrust"]).argmax(axis=0, keepdims=True)
        moment = np.take_along_axis(ring["moment"], case, axis=0)[0]
        return moment, np.take_along_axis(ring["thrust"], case, axis=0)[0], kern

    def _terms(self, sizes: Sizes) -> list[Term]:
        """Return the loads that the formulas of the clauses read, in one design."""
        ring = self._each
        moment, thrust, kern = self._governing(sizes)
        least_rigidity = f"5 * M_max * l_u / (48 * {DEFLECTION_SHARE})"
        return [
            Term("M_r", moment, "N mm", "moment in the ring, by frame statics"),
            Term("N_r", thrust, "N", "thrust in the ring, in the same load case"),
            Term("e", kern, "mm", "section modulus over area, with the attached plating"),
            Term("M_d", "M_r + N_r * e", "N mm", "design moment"),
            Term("F_d", ring["shear"], "N", "shear force in the ring, by frame statics"),
            Term("M_max", ring["moment"].max(axis=0), "N mm", "greatest moment in the ring"),
            Term("l_u", ring["span"], "mm", "span"),
            Term("EI_d", least_rigidity, "N mm²", "least stiffness"),
        ]

    def inputs(self, sizes: Sizes) -> dict[str, Array | float]:
        """Return the area that gives each member's pressure, and its loads, in one design."""
        moment, thrust, _ = self._governing(sizes)
        return {
            "span_mm": self._each["span"],
            "spacing_mm": self._each["spacing"],
            "moment_knm": 1e-6 * moment,
            "thrust_kn": 1e-3 * thrust,
        }


def _depth_under(girder: Group, frames: str, sizes: Sizes, each_member: bool) -> list[Requirement]:
    """Return the least depth of frames that carry a girder."""
    depth = sizes[girder.id]["height"][:, None]
    requirement = Requirement(
        kind="ring-depth",
        what=f"depth of a ring under the girder at '{girder.at}'",
        clause=f"{PART_6}, crossing stiffeners",
        required=depth / FAR_DEEPER,
        actual=sizes[frames]["height"][:, None],
        unit="mm",
        stated=Stated(
            f"h / {FAR_DEEPER}", terms=lambda: [Term("h", depth, "mm", "depth of the girder")]
        ),
    )
    return [requirement]


def ring_rules(
    shell: Layout,
    frames: Group,
    stations: Stations,
    loads: Sequence[RingLoad],
    options: IsoOptions,
) -> list[GroupRule]:
    """Return the rules of a set's frames that are in rings, which have these loads on its panel."""
    by_place = {}
    for x in sorted(frames.positions):
        for station, load in zip(stations, loads, strict=True):
            if among(x, [station]):
                by_place[x] = load
    if not by_place:
        return []
    members = tuple(shell.member_ids(frames, by_place))
    rule = _RingRule(shell, frames, by_place, options)
    columns = tuple(directed(name, True) for name in PLATING_COLUMNS)
    plating = Influence(plating_id(frames.panel), columns, plating_slack)
    rules = [GroupRule(frames.id, members, (plating,), rule.requirements, rule.inputs)]
    for girder in shell.of_kind("girder"):
        is_on_panel = girder.at in shell.section.panel(frames.panel).point_names
        if is_on_panel and is_loaded(shell, girder):
            depth = Influence(girder.id, ("height",), less_is_better=True)
            requirements = partial(_depth_under, girder, frames.id)
            rules.append(GroupRule(frames.id, members, (depth,), requirements))
    return rules
