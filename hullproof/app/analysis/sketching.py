"""Which load cases a result keeps pictures of, and the sketch of each.

A sketch takes its pressures and its sides from the functions that load the mesh.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hullproof.app.analysis.bulkhead_pressures import greatest_on_bulkheads
from hullproof.app.analysis.pressures import (
    SIDES,
    even_pressure,
    field_pressure,
    forces_on,
    patches_on,
    water_pressure,
)
from hullproof.app.analysis.states import States, load_case_name
from hullproof.app.analysis.tiles import TiledPanel, Tiling, in_hull, quads_between, strip_lines
from hullproof.app.results.fields import Fields
from hullproof.app.results.sketches import DrawnForces, DrawnPatches, LoadSketch, worst_of_kinds
from hullproof.app.results.verdicts import LoadCaseResult
from hullproof.cases.basis import Basis
from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.loads import KPA_PER_MPA, DesignLoad, Patch
from hullproof.fem.arrays import Array
from hullproof.meshing.lines import middles

MOST_WRITTEN_STATES = 16  # whose results on every element are kept
_MOST_GLOBAL_STATES = 6  # of a whole hull's rule set; and as many again of those that it writes

_KN_PER_N = 1e-3
_KNM_PER_NMM = 1e-6
_INSIDE_TANK = 3.0  # mm from a tile's edge: on the very edge, a tank's outline is in doubt
_INSIDE_EDGE = 1e-6
_PUSHING = 0.6  # the least cosine between a force that pushes and the way to the plating


def kept_written(states: States, falling: Sequence[int]) -> list[int]:
    """Return the states of written loads whose results are kept, from all states, the worst first.

    Each written load's worst comes before the second worst of any.
    """
    turns: dict[str, int] = defaultdict(int)
    turn_of = {}
    for state in dict.fromkeys(states.own_side[list(falling)].tolist()):
        load = states.load(state)
        if load.written:
            turn_of[state] = turns[load.origin]
            turns[load.origin] += 1
    return sorted(turn_of, key=turn_of.__getitem__)[:MOST_WRITTEN_STATES]


def _is_global(load: DesignLoad) -> bool:
    """Return whether a load case of a whole hull is one that all its compartments share.

    One that only reaches this compartment from another has that one's name.
    """
    is_anothers = load.name.startswith(tuple(f"{name}: " for name in load.elsewhere))
    return (load.water is not None or load.written) and not (load.base or load.roams or is_anothers)


def local_to(layout: Layout, load: DesignLoad) -> str:
    """Return the name of a hull's compartment if a load case is local to it, and otherwise ""."""
    compartment = layout.compartment
    return compartment.name if compartment.hull_x and not _is_global(load) else ""


def kept_global(layout: Layout, loads: Sequence[DesignLoad]) -> list[int]:
    """Return the global load cases whose results are kept: the same in every compartment."""
    if not layout.compartment.hull_x:
        return []
    cases = [case for case, load in enumerate(loads) if _is_global(load)]
    of_the_rules = [case for case in cases if not loads[case].written]
    written = [case for case in cases if loads[case].written]
    return of_the_rules[:_MOST_GLOBAL_STATES] + written[:_MOST_GLOBAL_STATES]


class _Sketcher:
    """Makes the sketches of one design."""

    def __init__(self, layout: Layout, basis: Basis) -> None:
        self.layout = layout
        self.length = layout.length
        self.section = layout.section
        self.basis = basis
        self.tiling = Tiling(layout)

    def _on_face(self, load: DesignLoad, panel: Panel, x: Array, girths: Array, side: int) -> Array:
        """Return (x, girths) the pressure in MPa on one side's panel, without the patches."""
        points = panel.place(x[:, None] / self.length, girths)
        here, _ = field_pressure(self.basis, load, panel, girths, points, side)
        along = x[:, None] + self.layout.compartment.x[0]
        afloat = water_pressure(self.basis, load, panel, along, points[..., 1])
        return here + afloat + even_pressure(load, panel, side)

    def _net(self, load: DesignLoad, panel: Panel, x: Array, girths: Array, side: int) -> Array:
        """Return the same in kPa, less that on the other face of a panel in the centre plane."""
        pressure = self._on_face(load, panel, x, girths, side)
        if panel.on_centreline:
            pressure = pressure - self._on_face(load, panel, x, girths, -side)
        return KPA_PER_MPA * pressure

    def _on_tiles(self, load: DesignLoad, tiled: TiledPanel) -> Array:
        """Return (tiles, 2) the pressure on each one's two edges."""
        lines = tiled.girth[:: tiled.side]
        most = _INSIDE_TANK if load.liquids else _INSIDE_EDGE
        inside = np.clip(np.diff(lines) / 2, -most, most)
        girths = np.column_stack([lines[:-1] + inside, lines[1:] - inside]).ravel()
        return self._net(load, tiled.panel, middles(tiled.x), girths, tiled.side).reshape(-1, 2)

    def _totals(self, load: DesignLoad, panel: Panel, patches: list[Patch], side: int) -> Array:
        """Return (patches,) all that presses the middle of each of one panel's patches, in kPa."""
        extents = np.array([(patch.x, patch.girth) for patch in patches])
        centres = extents.mean(axis=2)
        covers = (extents[..., 0] <= centres[:, None]) & (centres[:, None] < extents[..., 1])
        added = covers.all(axis=2) @ [patch.pressure for patch in patches]
        x, girths = centres.T
        return np.diag(self._net(load, panel, x, girths, side)) + KPA_PER_MPA * added

    def _patches(self, load: DesignLoad) -> DrawnPatches:
        """Return the patches, but for those that stand for a force."""
        of_forces = {replace(p, side=force.side) for force in load.forces for p in force.patches}
        quads = []
        added: list[float] = []
        totals: list[float] = []
        for panel in self.section.panels:
            for side in SIDES:
                own = [patch for patch in patches_on(load, panel, side) if patch not in of_forces]
                if not own:
                    continue
                # A panel in the centre plane is drawn once, with the normal of the modelled side.
                sign = side if panel.on_centreline else 1
                quads += [self._quads(patch, panel, side * sign) for patch in own]
                added += [sign * KPA_PER_MPA * patch.pressure for patch in own]
                totals += (sign * self._totals(load, panel, own, side)).tolist()
        return DrawnPatches(
            quads=np.concatenate([np.zeros((0, 4, 3)), *quads]),
            patch=np.repeat(np.arange(len(quads)), [len(each) for each in quads]),
            added_kpa=np.array(added),
            total_kpa=np.array(totals),
        )

    def _quads(self, patch: Patch, panel: Panel, side: int) -> Array:
        lines = strip_lines(panel) if panel.bends else panel.breaks
        girths = np.unique(np.clip(lines, *patch.girth))
        return quads_between(panel, self.length, np.array(patch.x), girths, side)

    def _forces(self, load: DesignLoad) -> DrawnForces:
        """Return the forces on each side that takes them. One of no size is left out."""
        corners = []
        feet = []
        acting = []
        for panel in self.section.panels:
            for side in SIDES:
                for force in forces_on(load, panel, side):
                    if not (force.inward or any(force.vector)):
                        continue
                    x = np.array(force.x)
                    girth = np.array(force.girth)
                    corners.append(quads_between(panel, self.length, x, girth, side)[0])
                    feet.append(in_hull(panel, self.length, x.mean(), girth.mean(), side))
                    acting.append((force.inward, force.height, side, *force.vector))
        footprints = np.reshape(corners, (-1, 4, 3))
        inward, height, sides, along, across, up = np.reshape(acting, (-1, 6)).T
        normals = np.cross(footprints[:, 2] - footprints[:, 0], footprints[:, 3] - footprints[:, 1])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        vectors = np.column_stack([along, sides * across, up]) + inward[:, None] * normals
        towards_plating = (vectors * normals).sum(axis=1) * np.where(height < 0, -1, 1)
        return DrawnForces(
            footprints=footprints,
            feet=np.reshape(feet, (-1, 3)),
            points=np.reshape(feet, (-1, 3)) - height[:, None] * normals,
            vectors_kn=_KN_PER_N * vectors,
            pushes=towards_plating > _PUSHING * np.linalg.norm(vectors, axis=1),
        )

    def _elsewhere(self, load: DesignLoad, family: Sequence[DesignLoad]) -> Array:
        """Return (places, 3) where else its first force stands, on one side that it acts on."""
        if not (load.roams and load.forces):
            return np.zeros((0, 3))
        first = load.forces[0]
        others = {(each.forces[0].x, each.forces[0].girth) for each in family if each.forces}
        extents = np.reshape(sorted(others - {(first.x, first.girth)}), (-1, 2, 2))
        x, girth = extents.mean(axis=2).T
        return in_hull(self.section.panel(first.panel), self.length, x, girth, first.side or 1)

    def names_of(self, load: DesignLoad) -> tuple[str, ...]:
        """Return every name by which a check may know a load case."""
        solved = (load_case_name(self.basis, load, ends) for ends in self.basis.supports)
        return tuple(dict.fromkeys([load.name, *solved]))

    def sketch(self, load: DesignLoad, family: Sequence[DesignLoad]) -> LoadSketch:
        """Return a load case's sketch. It stands for a `family`, if that is not empty."""
        return LoadSketch(
            title=load.origin if family else load.name,
            name=load.name,
            load_cases=self.names_of(load),
            stands_for=len(family),
            pressure_kpa=np.concatenate([self._on_tiles(load, t) for t in self.tiling.panels]),
            patches=self._patches(load),
            forces=self._forces(load),
            elsewhere=self._elsewhere(load, family),
            moment_knm=_KNM_PER_NMM * load.moment,
            shear_kn=_KN_PER_N * load.shear,
            heel_deg=load.heel_deg,
            has_liquids=bool(load.liquids),
            compartment=local_to(self.layout, load),
            on_bulkheads=tuple(greatest_on_bulkheads(self.layout, self.basis, [load]).items()),
        )


def _worst_first(checks: Sequence[Check], solved: Sequence[LoadCaseResult]) -> Iterator[str]:
    """Yield load cases' names by their worst checks, and then all of them by their deflection."""
    for check in sorted(checks, key=lambda check: -check.utilisation):
        yield check.load_case or ""
    for result in sorted(solved, key=lambda result: -result.max_deflection_mm):
        yield result.name


def with_sketches(
    fields: Fields,
    layout: Layout,
    basis: Basis,
    checks: Sequence[Check],
    solved: Sequence[LoadCaseResult],
) -> Fields:
    """Return the fields with their sketches, the worst first.

    They are of each written load's worst load case, of each load case that governs a kind of check,
    and of each whose results are kept.
    """
    sketcher = _Sketcher(layout, basis)
    numbers = {name: n for n, load in enumerate(basis.loads) for name in sketcher.names_of(load)}
    ranked = dict.fromkeys(numbers[n] for n in _worst_first(checks, solved) if n in numbers)
    falling = [basis.loads[number] for number in ranked]
    families = defaultdict(list)
    for load in falling:
        if load.written:
            families[load.origin].append(load)
    wanted = {check.load_case for check in worst_of_kinds(checks)}
    wanted |= {response.name for response in fields.load_cases}
    sketches = []
    for load in falling:
        if load.written and load is families[load.origin][0]:
            sketches.append(sketcher.sketch(load, families[load.origin]))
        elif wanted.intersection(sketcher.names_of(load)):
            sketches.append(sketcher.sketch(load, ()))
    return replace(fields, tiles=sketcher.tiling.tiles, sketches=tuple(sketches))
