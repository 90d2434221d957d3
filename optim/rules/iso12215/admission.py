"""What a structure must be like before the rule takes it."""

from itertools import pairwise
from math import hypot

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.panel import SOLE, Panel
from hullproof.cases.hull.section import SMALLEST, Section, edges_of
from hullproof.fem.arrays import Array
from hullproof.optim.rules.iso12215.inputs import SUPERSTRUCTURE_ROLES, IsoVessel
from hullproof.optim.rules.iso12215.shell import Surfaces

_CARGO_ROLES = ("deck", "bottom", "inner-bottom", SOLE, "cockpit", "superstructure")
_LONGEST = 1.25  # of the vessel's length, over which a whole hull's stations may run
_MOST_BACKWARD = 0.3  # of its chord: how far a panel may run against the way of its role
_BESIDE = 2 * SMALLEST  # mm from an inner panel, at which the sea is looked for


def require_shell(section: Section) -> None:
    """Refuse a section with no shell, or with a panel of it in the centre plane."""
    if all(panel.is_inner for panel in section.panels):
        raise CaseError("panels: none is a bottom, a side or a deck, so the rule has no shell")
    for panel in section.panels:
        if panel.role == SOLE or not panel.is_inner:
            _require_off_centre_plane(panel)


def admit(case: Case, vessel: IsoVessel, surfaces: Surfaces, waterline: float) -> None:
    """Refuse a structure whose pressures the rule would get wrong."""
    layout = case.layout
    for surface in surfaces.sections:
        for cut in surface.cuts:
            for panel in cut.panels:
                _require_facing_inward(panel)
                _require_same_way(surface, surface.panel(panel.name))
    outside = (panel for panel in surfaces.section.panels if not panel.is_inner)
    shell = Section(tuple(panel for panel in outside if panel.role != "cockpit"))
    for panel in layout.section.panels:
        if panel.is_inner or panel.role == "cockpit":
            _require_sheltered(shell, panel)
        if panel.role in (*SUPERSTRUCTURE_ROLES, "bulwark"):
            _require_dry(panel, waterline)
        if case.file.panels[panel.name].load_kpa and panel.role not in _CARGO_ROLES:
            raise CaseError(
                f"panels.{panel.name}.load_kpa: cargo lies on a deck or a bottom; "
                "write other loads as [[loads]]"
            )
    stern, bow = layout.compartment.hull_x or (0.0, 0.0)
    if bow - stern > _LONGEST * 1000 * vessel.length_hull_m:
        raise CaseError(
            f"hull.stations: they run over {(bow - stern) / 1e3:g} m, "
            f"but vessel.length_hull_m is {vessel.length_hull_m:g}"
        )
    if case.whole is None and layout.length > 1000 * vessel.length_hull_m:
        raise CaseError(f"module.length_mm: {layout.length:g} mm is longer than the hull")
    cost = case.file.cost
    if cost and case.file.optimize.objective != "mass" and not cost.material_per_kg:
        raise CaseError(
            "cost.material_per_kg: give a price above zero, "
            "or the search would take material as free"
        )


def _require_off_centre_plane(panel: Panel) -> None:
    if panel.on_centreline:
        raise CaseError(
            f"panels.{panel.name}.points: it lies in the centre plane, where only girders can "
            "stand; give it the role 'girder' or 'longitudinal-bulkhead'"
        )


def _require_facing_inward(panel: Panel) -> None:
    """Refuse a panel of the shell that faces against its role, since pressure acts inward."""
    outboard, upward = np.subtract(panel.points[-1], panel.points[0])
    ways = {
        "bottom": ("outboard", outboard),
        "side": ("upward", upward),
        "deck": ("inboard", -outboard),
        SOLE: ("inboard", -outboard),
    }
    way, advance = ways.get(panel.role, ("any way", 0.0))
    if advance < -_MOST_BACKWARD * hypot(outboard, upward):
        raise CaseError(
            f"panels.{panel.name}.points: on a monohull, which is all that the rule covers, "
            f"a {panel.role} runs {way}, so that the inside is on the left; reverse them"
        )


def _require_same_way(shell: Section, panel: Panel) -> None:
    """Refuse a panel that starts where its one neighbour starts, or ends where that ends."""
    for own_edge in edges_of(panel):
        edges = shell.edges_at(own_edge.point)
        if len(edges) == 2 and edges[0].last == edges[1].last:
            names = " and ".join(f"'{edge.panel.name}'" for edge in edges)
            raise CaseError(
                f"panels.{panel.name}.points: {names} run opposite ways, "
                "so one has its inside outside"
            )


def _require_dry(panel: Panel, waterline: float) -> None:
    if min(z for line in panel.lines for _, z in line.points) < waterline:
        raise CaseError(
            f"panels.{panel.name}.role: it reaches below the waterline, so it cannot be "
            f"'{panel.role}'; make it a side, or a cockpit if it lies inside the hull"
        )


def _require_sheltered(shell: Section, panel: Panel) -> None:
    """Refuse an inner panel with no shell below it or outboard of it: it would lose the sea's load.

    The test is made just outboard of, and below, the middle of each facet.
    """
    middles = panel.position((panel.girths[1:] + panel.girths[:-1]) / 2)
    for y, z in middles + np.array([_BESIDE, -_BESIDE]):
        has_shell_below = (_crossings(shell, axis=0, at=y) <= z + 2 * _BESIDE).any()
        has_shell_outboard = (_crossings(shell, axis=1, at=z) >= y - 2 * _BESIDE).any()
        if not (has_shell_below or has_shell_outboard):
            raise CaseError(
                f"panels.{panel.name}.role: no shell lies below it or outboard of it, so the sea "
                f"meets it and it cannot be '{panel.role}'"
            )


def _crossings(shell: Section, *, axis: int, at: float) -> Array:
    """Return the other coordinate wherever the shell crosses the line y (axis 0) or z = `at`."""
    facets = [ends for panel in shell.panels for ends in pairwise(panel.points)]
    starts, ends = np.reshape(facets, (-1, 2, 2)).transpose(1, 0, 2)
    crosses = (starts[:, axis] > at) != (ends[:, axis] > at)
    steps = (ends - starts)[crosses]
    share = (at - starts[crosses, axis]) / steps[:, axis]
    return starts[crosses, 1 - axis] + share * steps[:, 1 - axis]
