"""Stresses in stiffeners and pillars, read at the faces of their supports and between them.

An element gives the mean of a strain over its length. Between two members that cross it, a stiffener's strains are
fitted by the parabola that has the means of the three nearest elements, which is exact under an even load.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from hullproof.app.ship.readings import Reading
from hullproof.app.ship.solution import ShipSolution
from hullproof.cases.layout import Group, Layout
from hullproof.cases.scantlings import Table, tabulate
from hullproof.cases.ship.bulkheads import set_positions
from hullproof.cases.ship.criteria import pillar_criteria, stiffener_criteria, working_beam
from hullproof.cases.ship.girder import holed, net, panel_under, thinned
from hullproof.cases.ship.spans import (
    bay_lines,
    carrying_order,
    frame_places,
    girth_lines,
    places_between,
    support_stations,
)
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.ship.builder import Chain
from hullproof.meshing.ship.grid import patch_lines
from hullproof.optim.ship.rules.members import members_of, plate_under

_LENGTHWISE = ("longitudinals", "girder")


def gauges(
    stations: Array, kinks: Sequence[float], clear: tuple[float, float], count: int
) -> tuple[Array, Indices, Array]:
    """`count` places in each stretch between kinks, and for each the three cells and their weights that give its value."""
    nearest = np.abs(stations - np.array([stations[0], stations[-1], *kinks])[:, None]).argmin(axis=1)
    bounds = np.unique(nearest)
    low, high = np.maximum(stations[bounds[:-1]], clear[0]), np.minimum(stations[bounds[1:]], clear[1])
    kept = high > low
    at = (low[kept, None] + (high - low)[kept, None] * np.linspace(0, 1, count)).ravel()
    first, last = (np.repeat(part[kept], count) for part in (bounds[:-1], bounds[1:]))
    start = np.clip(np.searchsorted(stations, at) - 2, first, np.maximum(last - 3, first))
    cells = start[:, None] + np.arange(3)
    used, cells = cells < last[:, None], np.minimum(cells, last[:, None] - 1)
    scale = (stations[last] - stations[first])[:, None]
    a, b = (stations[cells] - at[:, None]) / scale, (stations[cells + 1] - at[:, None]) / scale
    means = np.stack([np.ones_like(a), (a + b) / 2, (a * a + a * b + b * b) / 3], axis=-1)
    return at, cells, np.linalg.inv(np.where(used[..., None], means, np.eye(3)))[:, 0] * used


def _kinks(solution: ShipSolution, group: Group, chain: Chain) -> list[float]:
    """Where something rests on a stiffener or holds it up."""
    layout, patches = solution.mesh.layout, solution.mesh.plan.patches
    if group.kind in ("stiffeners", "stringers"):
        return list(set_positions(layout, "stiffeners" if group.kind == "stringers" else "stringers"))
    panels = (
        [e.panel for e in layout.section.edges_at(group.at)] if group.kind == "girder" else [panel_under(layout, group)]
    )
    nodes = solution.mesh.model.nodes[chain.feet[[0, -1]]]
    across = abs(nodes[1, 0] - nodes[0, 0]) < 1
    lines = [at for panel in panels for at in (girth_lines if across else bay_lines)(layout, panel)]
    lines += [
        x for pillar in layout.fittings.pillars if group.at in pillar.points for x in layout[pillar.group].positions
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
        return places_between(support_stations(layout, group, carrying_order(layout, group.panel)), at)
    if group.kind == "coaming":  # between the deck's stiffeners, which end on it
        panel = layout.section.panel(group.panel)
        lengthwise = chain.position in next(o.girth for o in layout.fittings.openings if o.coaming == group.id)
        return places_between((bay_lines if lengthwise else girth_lines)(layout, panel), at)
    mirrored = group.kind == "stringers" and chain.stations[0] < 1
    return np.full(len(at), np.ptp(chain.stations) * (1 + mirrored)), np.full(len(at), np.inf)


def _cells(
    solution: ShipSolution, chains: list[Chain], profile: Table, forces: Array, shears: Array
) -> tuple[Array, Array, Array]:
    """(parts, cells) the strain at the middle of the plating, its gradient up the web, and the shear force."""
    model, moved = solution.mesh.model, solution.parts[..., :3]
    if chains[0].beams is not None:
        beams = np.concatenate([chain.beams for chain in chains])  # type: ignore[misc]
        section, own = model.beam_sections[model.beams.section[beams[0]]], forces[:, beams].mean(axis=2)
        gradient, lift = own[..., 4] / section.bending_stiffness_y, np.linalg.norm(model.beams.offsets[beams[0], 0])
        share = section.axial_stiffness / (
            profile["modulus"] * (profile["web"] * profile["web_height"] + profile["flange"] * profile["flange_width"])
        )
        return (
            own[..., 0] / section.axial_stiffness - gradient * (section.centroid[1] + lift),
            gradient,
            own[..., 2] / share,
        )
    strains = []
    for line in ("feet", "tops"):
        first, last = (
            np.concatenate([getattr(chain, line)[part] for chain in chains]) for part in (slice(-1), slice(1, None))
        )
        chord = model.nodes[last] - model.nodes[first]
        strains.append(((moved[:, last] - moved[:, first]) * chord).sum(axis=-1) / (chord**2).sum(axis=-1))
    slip, depth = shears[:, np.concatenate([chain.web for chain in chains])].mean(axis=-1), chains[0].depth  # type: ignore[misc]
    return (
        strains[0],
        (strains[1] - strains[0]) / depth,
        slip * profile["modulus"] / (2 + 2 * profile["poisson"]) * profile["web"] * depth,
    )


def _stiffener_reading(
    solution: ShipSolution, group: Group, chains: list[Chain], forces: Array, shears: Array
) -> Reading:
    mesh, layout, corrosion = solution.mesh, solution.mesh.layout, solution.basis.corrosion
    profile, thickness = (
        holed(net(tabulate(group.scantling), corrosion), group),
        thinned(plate_under(layout, group)["thickness"], corrosion),
    )
    breadths = (
        [] if group.kind == "coaming" else [(spans.position, spans.breadth) for spans in members_of(layout, group)]
    )
    positions, widths = (np.concatenate(part) for part in zip(*breadths or [([0.0], [300.0])], strict=True))
    rows, elements, known, count, first_gauge = [], [], dict[tuple[float, ...], tuple[Array, ...]](), 0, 0
    for chain in chains:
        key = (
            len(chain.stations),
            chain.stations[0],
            chain.stations[-1],
            *chain.clear,
            chain.position * (not group.is_set),
        )
        if key not in known:
            at, cells, weights = gauges(
                chain.stations, _kinks(solution, group, chain), chain.clear, 3 if group.kind == "longitudinals" else 5
            )
            known[key] = (at, cells, weights, *_spans(layout, group, chain, at))
        at, cells, weights, length, clear = known[key]
        own = chain.web if chain.web is not None else chain.beams[:, None] + mesh.model.shell_count  # type: ignore[index]
        places = np.column_stack([np.interp(at, chain.stations, axis) for axis in mesh.model.nodes[chain.feet].T])
        width = np.full(len(at), widths[np.abs(positions - chain.position).argmin()])
        rows.append((cells + count, weights, length, clear, width, places, np.full(len(at), mesh.owner[own[0, 0]])))
        # A cell shows the worst of the gauges within it and the one nearest to it.
        centres = (chain.stations[1:] + chain.stations[:-1]) / 2
        near = np.abs(at - centres[:, None]).argmin(axis=1)
        holder = np.searchsorted(chain.stations, at).clip(1, len(centres)) - 1
        cell, gauge = np.concatenate([np.arange(len(centres)), holder]), np.concatenate([near, np.arange(len(at))])
        elements.append((own[cell].ravel(), np.repeat(gauge + first_gauge, own.shape[1])))
        count, first_gauge = count + len(centres), first_gauge + len(at)
    cells, weights, length, clear, width, places, member = (
        np.concatenate(column) for column in zip(*rows, strict=True)
    )
    foot, gradient, force = (
        (values[:, cells] * weights).sum(axis=-1) for values in _cells(solution, chains, profile, forces, shears)
    )

    beam = working_beam(profile, thickness, width, length)
    stiffening: Array | float = 1.0
    if group.panel and layout.section.panel(group.panel).on_centreline:
        # The antisymmetric model holds this plating in its plane, so its stiffeners bend about it. Their moment is right.
        stiffening = (beam.inertia + beam.area * beam.neutral**2) / beam.inertia
    modulus, bending = profile["modulus"], solution.states(gradient, stiffening)
    axial = foot + gradient * beam.neutral
    axial[len(solution.basis.loads) :] *= np.ndim(stiffening) == 0
    stresses = {
        "axial": modulus * solution.states(axial),
        "moment": modulus * bending * beam.inertia,
        "force": solution.states(force),
    }
    if group.kind == "longitudinals":
        # What is left of the moment without that of a clamped span comes from the sinking of the frames.
        ends = stresses["moment"].reshape(len(bending), -1, 3)
        stresses["imposed"] = (ends - (ends @ [-0.5, 1, -0.5])[..., None] * [-2 / 3, 1 / 3, -2 / 3]).reshape(
            len(bending), -1
        )
    details = {"middle": np.minimum(4 * clear / length, 1.0), "length": length, "width": width}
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
            solution.basis.limits,
            lengthwise=group.kind in _LENGTHWISE,
        ),
        member=member,
        places=places,
        lots=(details["middle"] > 0.99).astype(np.intp),
        elements=np.concatenate([own for own, _ in elements]),
        gauge_of=np.concatenate([gauge for _, gauge in elements]),
    )


def _pillar_reading(solution: ShipSolution, group: Group, chains: list[Chain], forces: Array) -> Reading:
    model, beams = solution.mesh.model, np.concatenate([chain.beams for chain in chains])  # type: ignore[misc]
    section, own = model.beam_sections[model.beams.section[beams[0]]], solution.states(forces[:, beams])
    profile = net(tabulate(group.scantling), solution.basis.corrosion)
    strains = np.abs(own[..., 4]) / section.bending_stiffness_y, np.abs(own[..., 5]) / section.bending_stiffness_z
    if profile["pipe"][0]:
        bending = np.hypot(*strains) * profile["height"] / 2
    else:
        bending = strains[0] * profile["height"] + strains[1] * np.maximum(profile["flange_width"], profile["web"])
    modulus, length = profile["modulus"], np.full(len(beams), chains[0].stations[1])
    stresses = {"axial": modulus * own[:, :, 0, 0] / section.axial_stiffness, "bending": modulus * bending.max(axis=-1)}
    return Reading(
        group=group.id,
        stresses=stresses,
        details={"length": length},
        criteria=pillar_criteria(stresses, length, profile, solution.basis.limits),
        member=solution.mesh.owner[beams + model.shell_count],
        places=model.nodes[model.beams.nodes[beams]].mean(axis=1),
        lots=np.zeros(len(beams), dtype=np.intp),
        elements=beams + model.shell_count,
        gauge_of=np.arange(len(beams)),
    )


def stiffener_readings(solution: ShipSolution, forces: Array, shears: Array) -> Iterator[Reading]:
    """`forces` (parts, beams, 2, 6) are those of the beams, and `shears` (parts, shells) the shells' strains in their plane."""
    for name in dict.fromkeys(chain.group for chain in solution.mesh.chains):
        group, chains = solution.mesh.layout[name], [chain for chain in solution.mesh.chains if chain.group == name]
        yield (
            _pillar_reading(solution, group, chains, forces)
            if group.kind == "pillars"
            else _stiffener_reading(solution, group, chains, forces, shears)
        )
