"""Stresses in stiffeners and pillars, read at the faces of their supports and between them.

A frame's web ends on one node of the plating, where the plating's strain is singular. So at its foot a frame is read no
nearer its end than half its depth. Its flange, which governs, is read at the face of the joint.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.by_formula.gauges import Gauges, between_kinks, off_the_ends
from hullproof.app.analysis.by_formula.readings import Reading
from hullproof.app.analysis.by_formula.solution import ShipSolution
from hullproof.cases.criteria import PillarLimits, pillar_criteria, stiffener_criteria, working_beam
from hullproof.cases.hull.bulkheads import set_positions
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of, plate_under
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.plate_fields import bay_lines, girth_lines
from hullproof.cases.hull.supports import (
    carrying_order,
    frame_places,
    frame_supports,
    places_between,
    support_stations,
)
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import holed, net, thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import Chain
from hullproof.meshing.coarse_grid import patch_lines
from hullproof.meshing.joints import bracket_toes

_LENGTHWISE = ("longitudinals", "girder")
_BESIDE_A_COAMING = 300.0  # mm of deck that works with it


def _kinks(solution: ShipSolution, group: Group, chain: Chain) -> list[float]:
    """Where something rests on a stiffener or holds it up."""
    layout, patches = solution.mesh.layout, solution.mesh.plan.patches
    if group.kind in ("stiffeners", "stringers"):
        return list(
            set_positions(layout, "stiffeners" if group.kind == "stringers" else "stringers")
        )
    panels = (
        [e.panel for e in layout.section.edges_at(group.at)]
        if group.kind == "girder"
        else [layout.panel_under(group)]
    )
    nodes = solution.mesh.model.nodes[chain.feet[[0, -1]]]
    across = abs(nodes[1, 0] - nodes[0, 0]) < 1
    lines = [at for panel in panels for at in (girth_lines if across else bay_lines)(layout, panel)]
    within = [at for at in lines if chain.stations[0] - 1 < at < chain.stations[-1] + 1]
    if (
        group.kind == "frames"
        and (np.diff(np.searchsorted(chain.stations, np.add(within, 1))) < 2).any()
    ):
        # One element between two longitudinals gives no slope. Their loads then count as an even one.
        lines = frame_supports(layout, group)
    lines += bracket_toes(layout, group)
    lines += [
        x
        for pillar in layout.fittings.pillars
        if group.at in pillar.points
        for x in layout[pillar.group].positions
    ]
    return lines + [
        at
        for p in patches
        if p.panel in (panel.name for panel in panels)
        for at in patch_lines(p, "girth" if across else "x")
    ]


def _spans(layout: Layout, group: Group, chain: Chain, at: Array) -> tuple[Array, Array]:
    """The length of each gauge's span, and its distance from the nearer support."""
    if group.kind == "frames":
        return frame_places(layout, group, at)
    if group.kind in _LENGTHWISE:
        return places_between(
            support_stations(layout, group, carrying_order(layout, group.panel)), at
        )
    if group.kind == "coaming":  # between the deck's stiffeners, which end on it
        panel = layout.section.panel(group.panel)
        lengthwise = chain.position in next(
            o.girth for o in layout.fittings.openings if o.coaming == group.id
        )
        return places_between((bay_lines if lengthwise else girth_lines)(layout, panel), at)
    mirrored = group.kind == "stringers" and chain.stations[0] < 1
    return np.full(len(at), np.ptp(chain.stations) * (1 + mirrored)), np.full(len(at), np.inf)


def _cells(
    solution: ShipSolution, chains: list[Chain], profile: Table, forces: Array, shears: Array
) -> tuple[Array, Array, Array]:
    """(parts, cells) the strains at the middle of the plating and at `depth` above it, and the shear force."""
    model, moved, depth = solution.mesh.model, solution.parts[..., :3], chains[0].depth
    elements = np.concatenate([chain.elements for chain in chains])
    if chains[0].tops is None:
        beams = elements[:, 0]
        section, own = (
            model.beam_sections[model.beams.section[beams[0]]],
            forces[:, beams].mean(axis=2),
        )
        gradient, lift = (
            own[..., 4] / section.bending_stiffness_y,
            np.linalg.norm(model.beams.offsets[beams[0], 0]),
        )
        area = profile["web"] * profile["web_height"] + profile["flange"] * profile["flange_width"]
        foot = own[..., 0] / section.axial_stiffness - gradient * (section.centroid[1] + lift)
        return (
            foot,
            foot + gradient * depth,
            own[..., 2] * profile["modulus"] * area / section.axial_stiffness,
        )
    strains = []
    for line in ("feet", "tops"):
        first, last = (
            np.concatenate([getattr(chain, line)[part] for chain in chains])
            for part in (slice(-1), slice(1, None))
        )
        chord = model.nodes[last] - model.nodes[first]
        strains.append(
            ((moved[:, last] - moved[:, first]) * chord).sum(axis=-1) / (chord**2).sum(axis=-1)
        )
    rigidity = profile["modulus"] / (2 + 2 * profile["poisson"]) * profile["web"] * depth
    return strains[0], strains[1], shears[:, elements].mean(axis=-1) * rigidity


@dataclass(frozen=True, eq=False)
class _Gauged:
    """One chain's gauges, those for its foot, and at each the span's length and the distance from a support."""

    gauges: Gauges
    feet: Gauges
    length: Array
    clear: Array


def _gauged(solution: ShipSolution, group: Group, chains: list[Chain]) -> Iterator[_Gauged]:
    known: dict[tuple[float, ...], _Gauged] = {}
    for chain in chains:
        key = (
            len(chain.stations),
            chain.stations[0],
            chain.stations[-1],
            *chain.clear,
            chain.position * (not group.is_set),
        )
        if key not in known:
            kinks = _kinks(solution, group, chain)
            count = 3 if group.kind == "longitudinals" else 5 if len(kinks) > 5 else 9
            own = between_kinks(chain.stations, kinks, chain.clear, count)
            feet = (
                off_the_ends(chain.stations, kinks, own.at, chain.depth / 2)
                if group.kind == "frames"
                else own
            )
            known[key] = _Gauged(own, feet, *_spans(solution.mesh.layout, group, chain, own.at))
        yield known[key]


def _shown(
    solution: ShipSolution, chain: Chain, at: Array, first: int
) -> tuple[Indices, Indices, Array]:
    """A chain's elements, each with the gauges within it and the one nearest to it; and where the gauges are."""
    model, centres = solution.mesh.model, (chain.stations[1:] + chain.stations[:-1]) / 2
    own = chain.elements + model.shell_count * (chain.tops is None)
    cell = np.concatenate(
        [np.arange(len(centres)), np.searchsorted(chain.stations, at).clip(1, len(centres)) - 1]
    )
    gauge = np.concatenate([np.abs(at - centres[:, None]).argmin(axis=1), np.arange(len(at))])
    places = np.column_stack(
        [np.interp(at, chain.stations, axis) for axis in model.nodes[chain.feet].T]
    )
    return own[cell].ravel(), np.repeat(gauge + first, own.shape[1]), places


def _breadths(layout: Layout, group: Group, chains: list[Chain]) -> Array:
    if group.kind == "coaming":
        return np.full(len(chains), _BESIDE_A_COAMING)
    spans = members_of(layout, group)
    positions, widths = (
        np.concatenate([getattr(each, name) for each in spans]) for name in ("position", "breadth")
    )
    return widths[
        np.abs(positions - np.array([[chain.position] for chain in chains])).argmin(axis=1)
    ]


def _stiffener_reading(
    solution: ShipSolution, group: Group, chains: list[Chain], forces: Array, shears: Array
) -> Reading:
    layout, corrosion, gauged = (
        solution.mesh.layout,
        solution.basis.corrosion,
        list(_gauged(solution, group, chains)),
    )
    profile, thickness = (
        holed(net(tabulate(group.scantling), corrosion), group.holes),
        thinned(plate_under(layout, group)["thickness"], corrosion),
    )
    sizes, counts = [len(chain.elements) for chain in chains], [len(each.length) for each in gauged]
    gauges, feet = (
        Gauges.joined([getattr(each, name) for each in gauged], sizes)
        for name in ("gauges", "feet")
    )
    length, clear = (
        np.concatenate([getattr(each, name) for each in gauged]) for name in ("length", "clear")
    )
    width, (low, high, force) = (
        np.repeat(_breadths(layout, group, chains), counts),
        _cells(solution, chains, profile, forces, shears),
    )
    beam, foot = working_beam(profile, thickness, width, length), feet.read(low)
    gradient = (gauges.read(high) - foot) / chains[0].depth
    axial, stiffening = foot + gradient * beam.neutral, np.ones(len(length))
    if group.panel and layout.section.panel(group.panel).on_centreline:
        # The antisymmetric model holds this plating in its plane, so that its stiffeners bend about it. Only their
        # moment is taken from there.
        stiffening += beam.area * beam.neutral**2 / beam.inertia
        axial[len(solution.basis.loads) :] = 0.0
    stresses = {
        "axial": profile["modulus"] * solution.states(axial),
        "moment": profile["modulus"] * solution.states(gradient, stiffening) * beam.inertia,
        "force": solution.states(gauges.read(force)),
    }
    if group.kind == "longitudinals":
        # What is left of the moment without that of a clamped span comes from the sinking of the frames.
        spans = stresses["moment"].reshape(len(solution.cases), -1, 3)
        stresses["imposed"] = (
            spans - (spans @ [-0.5, 1, -0.5])[..., None] * [-2 / 3, 1 / 3, -2 / 3]
        ).reshape(len(spans), -1)
    details = {"middle": np.minimum(4 * clear / length, 1.0), "length": length, "width": width}
    shown = [
        _shown(solution, *own)
        for own in zip(
            chains, (each.gauges.at for each in gauged), np.cumsum([0, *counts]), strict=False
        )
    ]
    elements, gauge_of, places = (np.concatenate(column) for column in zip(*shown, strict=True))
    lengthwise = group.kind in _LENGTHWISE
    return Reading(
        group=group.id,
        stresses=stresses,
        details=details,
        criteria=stiffener_criteria(
            stresses | details,
            length,
            width,
            profile,
            thickness,
            solution.basis.by_formula.limits,
            lengthwise=lengthwise,
        ),
        member=np.repeat(solution.mesh.owner[[own[0][0] for own in shown]], counts),
        places=places,
        lots=(details["middle"] > 0.99).astype(np.intp),
        elements=elements,
        gauge_of=gauge_of,
    )


def _pillar_reading(
    solution: ShipSolution, group: Group, chains: list[Chain], forces: Array
) -> Reading:
    model, beams = solution.mesh.model, np.concatenate([chain.elements[:, 0] for chain in chains])
    section, own = (
        model.beam_sections[model.beams.section[beams[0]]],
        solution.states(forces[:, beams]),
    )
    profile = net(tabulate(group.scantling), solution.basis.corrosion)
    strains = (
        np.abs(own[..., 4]) / section.bending_stiffness_y,
        np.abs(own[..., 5]) / section.bending_stiffness_z,
    )
    if profile["pipe"][0]:
        bending = np.hypot(*strains) * profile["height"] / 2
    else:
        bending = strains[0] * profile["height"] + strains[1] * np.maximum(
            profile["flange_width"], profile["web"]
        )
    modulus, length = profile["modulus"], np.full(len(beams), chains[0].stations[1])
    stresses = {
        "axial": modulus * own[:, :, 0, 0] / section.axial_stiffness,
        "bending": modulus * bending.max(axis=-1),
    }
    return Reading(
        group=group.id,
        stresses=stresses,
        details={"length": length},
        criteria=pillar_criteria(
            stresses, length, profile, PillarLimits.of(solution.basis.by_formula.limits, profile)
        ),
        member=solution.mesh.owner[beams + model.shell_count],
        places=model.nodes[model.beams.nodes[beams]].mean(axis=1),
        lots=np.zeros(len(beams), dtype=np.intp),
        elements=beams + model.shell_count,
        gauge_of=np.arange(len(beams)),
    )


def stiffener_readings(solution: ShipSolution, forces: Array, shears: Array) -> Iterator[Reading]:
    """`forces` are (parts, beams, 2, 6), and `shears` (parts, shells) the shear strains in the shells' planes."""
    for name in dict.fromkeys(chain.group for chain in solution.mesh.chains):
        group, chains = (
            solution.mesh.layout[name],
            [chain for chain in solution.mesh.chains if chain.group == name],
        )
        yield (
            _pillar_reading(solution, group, chains, forces)
            if group.kind == "pillars"
            else _stiffener_reading(solution, group, chains, forces, shears)
        )
