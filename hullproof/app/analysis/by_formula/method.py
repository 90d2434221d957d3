"""The steps of an analysis by formula: solve, read each group, and say what a search must meet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hullproof.app.analysis.by_formula.connections import connections_of
from hullproof.app.analysis.by_formula.hull_girder import girder_checks
from hullproof.app.analysis.by_formula.inserts import group_peaks, loaded_owners, with_clusters
from hullproof.app.analysis.by_formula.pictures import fields_of, raised_to
from hullproof.app.analysis.by_formula.plates import PlateReader
from hullproof.app.analysis.by_formula.stability import stability_demands, suspects
from hullproof.app.analysis.by_formula.stiffeners import StiffenerReader
from hullproof.app.analysis.by_formula.stiffness import Demanded, Frequencies, displacement_of
from hullproof.app.analysis.method import (
    AFLOAT,
    AnalysisMethod,
    MeshAnalysis,
    Surveyed,
    load_case_results,
    owners_in,
    solved_on,
    summary_of,
    surveyed,
)
from hullproof.app.analysis.modes import Mode, vibrate
from hullproof.app.analysis.readings import WORTH_LISTING, GroupReading
from hullproof.app.analysis.solution import Solution, solve
from hullproof.cases.basis import Basis, Limit
from hullproof.cases.checks import Check, governing
from hullproof.cases.demands import Movement, StressDemands
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array
from hullproof.meshing.plan import Plan

_LIMITS = {
    "hull_girder": "hull-girder stress in mild steel, MPa",
    "bending": "stress with frame or stiffener bending, MPa",
    "shear": "shear stress, MPa",
    "yield_share": "stress with plate bending too, as a share of yield",
    "plates": "the buckling factor of a plate field",
    "columns": "the buckling factor of a longitudinal as a column",
    "stiffeners": "the buckling factor of a web, a flange or a frame, and for tripping",
    "pillars": "the buckling factor of a pillar",
    "collapse": "the factor on collapse, and on the buckling of a whole panel",
}
_LINEAR = "The analysis is linear, on net scantlings."
_OF_A_MODULE = "The bulkheads are rigid in their plane, and take the unbalanced load."
_ASSUMPTIONS = (
    "Frames that meet are joined rigidly, and are read beside the joint. Their webs are judged "
    "by formula in corners, at slots, and under pillars and written forces.",
    "Displacements are those of the stiffened structure. "
    "The plating's own sag is added only for max_deflection_mm.",
    "Buckling is judged by formula from the analysed stresses: its onset by IACS UR S11.5, "
    "with plasticity, and collapse by UR S35. Curved plating is taken as flat. "
    "An eigenvalue of the whole module shows whether the supports of its members hold.",
)
_OF_A_LOFT = (
    "The neighbours keep the section of the end that they meet. "
    "Each member is judged at its longest span, and the bulkhead at the larger end."
)
NOT_CHECKED = (
    "welds and the ends of members, which must be as strong as what they join",
    "stiffeners with sniped ends, or with a bow of more than a thousandth of their span",
    "stress concentrations at slots, toes and openings",
    "fatigue, vibration, slamming, sloshing, torsion of the hull, and its ultimate strength",
)
_WITH_SLAMMING = "fatigue, vibration, sloshing, and the hull's ultimate strength"
_NOT_IN_A_MODULE = "hatch covers, the bulkheads in their own plane, and the structure's own weight"
_FINE_ENOUGH = 1 / 4  # of the usual element size: a second mesh this fine needs no third
_MODES_TO_MEET = 4  # of each symmetry, which a search is told of if the frequency has a limit
_SURVEYED_AT_ONCE = 400_000  # load cases times nodes, each of which takes about 700 bytes
_FEWEST_AT_ONCE = 32  # load cases


def formula_limits(basis: Basis, names: Sequence[str] = tuple(_LIMITS)) -> dict[str, Limit | None]:
    """Return these of the method's limits, by their names in a result."""
    return {_LIMITS[name]: getattr(basis.by_formula.limits, name) for name in names}


def read(solution: Solution) -> tuple[PlateReader, list[GroupReading]]:
    """Return the reader of the plates, and the reading of every group."""
    assembly = solution.assembly
    count = len(solution.parts)
    columns = np.ascontiguousarray(solution.parts.reshape(count, -1).T)
    strains = (assembly.centre_strains @ columns).T.reshape(count, -1, 8)
    forces = (assembly.beam_forces @ columns).T.reshape(count, -1, 2, 6)
    plates = PlateReader(solution, solution.states.combined(strains[..., :6]))
    stiffeners = StiffenerReader(
        solution,
        forces,
        stretches=strains[..., 0],
        shears=strains[..., 2],
        beside=plates.field_means,
        pressures=plates.panel_pressures,
    )
    pairs = zip(plates.regions, plates.plate_readings(), strict=True)
    of_plates = [with_clusters(solution.layout, region, reading) for region, reading in pairs]
    return plates, [*of_plates, *stiffeners.readings(), *plates.bracket_readings()]


def _least_buckling_factor(
    readings: Sequence[GroupReading], as_a_whole: Sequence[Demanded]
) -> float | None:
    """Return the least ratio of a critical stress to the acting one."""
    factors = [demand.check.actual for demand in as_a_whole]
    for reading in readings:
        for criterion, used in zip(reading.criteria, reading.utilisations, strict=True):
            if criterion.kind == "buckling" and used.max() > WORTH_LISTING:
                factors.append(float(criterion.limit.value / used.max()))
    return min(factors, default=None)


def _stiffness_demands(frequencies: Frequencies, moved: Array) -> Iterator[list[Demanded]]:
    """Yield the demands of each limit on stiffness that the case sets."""
    solution = frequencies.solution
    if limit := solution.basis.max_deflection:
        yield [displacement_of(solution, each, moved, limit) for each in frequencies.readings]
    if limit := solution.basis.min_frequency:
        yield list(frequencies.demands(limit))


def _worst_checks(solution: Solution) -> Surveyed:
    _, readings = read(solution)
    checks = [check for reading in readings for check in reading.checks(solution)]
    return surveyed(solution, [*checks, *connections_of(solution, readings).checks])


@dataclass(frozen=True, eq=False)
class FormulaMethod(AnalysisMethod):
    # The first mesh, from when a survey has factorised it until it is analysed.
    _surveyed: list[Solution] = field(default_factory=list, repr=False)

    def _is_dropped(self, checks: Sequence[Check]) -> bool:
        return self.trial and not all(check.passed for check in checks)

    def _stability(
        self, solution: Solution, readings: Sequence[GroupReading], like: Sequence[Mode] | None
    ) -> tuple[Sequence[Mode], list[Demanded]]:
        """Return the suspected mode, which is sought unless `like` is given, and its demands.

        Elements that are smaller than usual would add only short buckles, so none are used here. A
        short one that passes is left to the formulas, and is no longer suspected.
        """
        if like is not None and not like:
            return (), []
        plan = solution.mesh.plan
        usual = self.basis.method.usual_element_size
        if plan.size < usual:
            solution = self._solved(replace(plan, size=usual))
            _, readings = read(solution)
        modes = like or suspects(solution)
        demands = [each for mode in modes for each in stability_demands(solution, readings, mode)]
        return modes if demands else (), demands

    def _modes(self, solution: Solution, checks: Sequence[Check]) -> list[Mode]:
        """Return the lowest modes. With no limit, only a first mesh worth showing has any."""
        if self.basis.min_frequency:
            return vibrate(solution, _MODES_TO_MEET)
        is_refined = solution.mesh.plan.refinement > 1
        return [] if is_refined or self._is_dropped(checks) else vibrate(solution)

    def _analyse(self, solution: Solution, like: Sequence[Mode] | None) -> MeshAnalysis:
        """Return the analysis of one mesh. It buckles in the states of `like`, or else in any."""
        basis = self.basis
        plates, readings = read(solution)
        checks, fibres = girder_checks(self.layout, basis)
        checks += [check for reading in readings for check in reading.checks(solution)]
        connections = connections_of(solution, readings)
        checks += connections.checks
        moved = solution.distances_moved() * solution.mesh.judged_nodes
        modes = self._modes(solution, checks)
        frequencies = Frequencies(solution, readings, modes)
        movements: dict[str, Movement] = {}
        like = () if self._is_dropped(checks) else like
        suspected, as_a_whole = self._stability(solution, readings, like)
        for demands in filter(None, (as_a_whole, *_stiffness_demands(frequencies, moved))):
            checks.append(governing(demand.check for demand in demands))
            for group, _, movement in demands:
                movements[group] = max(movements.get(group, movement), movement)
        states = {reading.group: reading.worst_states() for reading in readings}
        solved = solution.states
        applied, reaction, _ = solution.balance
        load_cases = load_case_results(solved, solved.numbers, moved.max(axis=1), applied, reaction)
        return MeshAnalysis(
            checks=checks,
            summary=summary_of(solution, checks, moved.max(axis=1), solution.balance.error),
            load_cases=tuple(load_cases.values()),
            fields=fields_of(plates, readings, moved, modes[:1]),
            peaks=group_peaks(self.layout, readings) | connections.peaks,
            owners=owners_in(solution.mesh) | loaded_owners(solution.mesh, readings),
            buckling_factor=_least_buckling_factor(readings, as_a_whole),
            buckling_modes=suspected,
            frequency=frequencies.lowest if modes else None,
            stresses=StressDemands(
                self.layout, basis.by_formula, states, movements, fibres, webs=connections.loads
            ),
        )

    def _solved(self, plan: Plan) -> Solution:
        return solve(self.layout, self.basis, plan)

    def _finer_mesh(self, plan: Plan, like: Sequence[Mode]) -> MeshAnalysis:
        """With no modes to find, one factor at a time will do, which halves the memory."""
        has_modes = bool(like or self.basis.min_frequency)
        return self._analyse(replace(self._solved(plan), is_solved_once=not has_modes), like)

    def survey(self, loads: tuple[DesignLoad, ...], *, closely: bool) -> Surveyed:
        """Its first mesh is rough enough. The loads are taken in batches."""
        if not self._surveyed:
            self._surveyed.append(self._solved(Plan.of(self.basis)))
        (solution,) = self._surveyed
        at_once = max(_SURVEYED_AT_ONCE // len(solution.mesh.model.nodes), _FEWEST_AT_ONCE)
        worst: dict[tuple[str, str], tuple[float, int]] = {}
        for first in range(0, len(loads), at_once):
            found = _worst_checks(solution.under(loads[first : first + at_once]))
            for key, (utilisation, case) in found.items():
                if key not in worst or utilisation > worst[key][0]:
                    worst[key] = (utilisation, first + case)
        return worst

    def first_mesh(self) -> MeshAnalysis:
        """A coarse grid follows no load, so that of a survey serves."""
        if self._surveyed:
            return self._analyse(replace(self._surveyed.pop(), basis=self.basis), like=None)
        return self._analyse(self._solved(Plan.of(self.basis)), like=None)

    def second_mesh(self, first: MeshAnalysis) -> MeshAnalysis:
        return self._finer_mesh(Plan.of(self.basis).halved, first.buckling_modes)

    def third_mesh(self) -> MeshAnalysis | None:
        """The usual first mesh may have one element to a field, which says little of the trend."""
        plan = Plan.of(self.basis).halved
        if plan.element_size <= _FINE_ENOUGH * self.basis.method.usual_element_size:
            return None
        return self._finer_mesh(plan.halved, like=())

    def assumptions(self, element_sizes: Sequence[float]) -> tuple[str, ...]:
        basis = self.basis
        if basis.surroundings:
            solved = f"{solved_on(element_sizes)} at most."
            return (solved, AFLOAT, *basis.assumptions, _LINEAR, *_ASSUMPTIONS)
        modules = (
            "three modules, with the middle one judged" if basis.has_neighbours else "one module"
        )
        solved = f"{solved_on(element_sizes)} at most, over {modules}."
        of_a_loft = (_OF_A_LOFT,) if self.layout.section.lofted else ()
        return (solved, *basis.assumptions, f"{_LINEAR} {_OF_A_MODULE}", *_ASSUMPTIONS, *of_a_loft)

    def not_checked(self) -> tuple[str, ...]:
        *of_members, of_loads = NOT_CHECKED
        of_loads = _WITH_SLAMMING if self.basis.by_formula.slams else of_loads
        left_out = [*of_members, of_loads, *self.basis.not_checked]
        if self.layout.compartment.hull_x:
            left_out.append("hatch covers and doors")
            return tuple(left_out)
        left_out.insert(len(NOT_CHECKED), _NOT_IN_A_MODULE)
        if self.layout.fittings.bulkhead is None:
            left_out.append("the transverse bulkheads, as the case describes none")
        return tuple(left_out)

    def limits(self) -> Mapping[str, Limit | None]:
        return formula_limits(self.basis) | {"least dry frequency, Hz": self.basis.min_frequency}

    def pictured(self, meshes: Sequence[MeshAnalysis], checks: Sequence[Check]) -> MeshAnalysis:
        """That is the one that deflects more, with the last mode that was solved."""
        drawn = max(meshes, key=lambda mesh: mesh.summary.max_deflection_mm)
        modes = next((mesh.fields.modes for mesh in reversed(meshes) if mesh.fields.modes), ())
        return replace(drawn, fields=replace(raised_to(drawn.fields, checks), modes=modes))
