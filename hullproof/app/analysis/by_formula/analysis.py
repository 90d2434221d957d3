"""One design of a ship on one mesh: its checks, how the analysis checked itself, and what it asks of a search."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.by_formula.fields import fields_of
from hullproof.app.analysis.by_formula.plates import bracket_readings, plate_reading
from hullproof.app.analysis.by_formula.readings import Reading
from hullproof.app.analysis.by_formula.solution import ShipSolution, solve_ship
from hullproof.app.analysis.by_formula.stiffeners import stiffener_readings
from hullproof.app.analysis.self_checks import require_balance, require_mass
from hullproof.app.results.fields import Fields
from hullproof.app.results.verdicts import LoadCaseResult, MeshResult
from hullproof.cases.basis import Basis
from hullproof.cases.checks import HULL_GIRDER, Check, governing
from hullproof.cases.demands import FibreStress, Movement, StressDemands
from hullproof.cases.files.settings_schema import VerifyTable
from hullproof.cases.hull.girder import neutral_axis_and_inertia, section_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.metal import extreme_points
from hullproof.cases.hull.quantities import mass_table
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.metals import material_factor
from hullproof.fem.arrays import Array
from hullproof.meshing.coarse_grid import Plan
from hullproof.meshing.mesh import mesh_ship

_WORTH_LISTING = 1e-3  # a check whose utilisation is below this is left out


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    """`peaks` is the highest utilisation in each group, and `buckling` the least critical over acting stress."""

    checks: list[Check]
    summary: MeshResult
    load_cases: tuple[LoadCaseResult, ...]
    demands: StressDemands
    peaks: dict[str, float]
    buckling: float | None
    fields: Fields


def plan_for(settings: VerifyTable, basis: Basis, refinement: int = 1) -> Plan:
    patches = tuple(patch for load in basis.loads for patch in load.patches)
    return Plan(basis.element_size, settings.modules, refinement, patches)


def _place(solution: ShipSolution, point: Array, state: int) -> tuple[float, float, float]:
    x, y, z = np.round(point, 1).tolist()
    return x, -y + 0.0 if solution.mirrored[state] else y, z


def _checks(solution: ShipSolution, reading: Reading) -> Iterator[Check]:
    """The worst gauge and state of each member, for each criterion."""
    for criterion, used in zip(reading.criteria, reading.utilisations, strict=True):
        worst, allowed = used.max(axis=0), np.broadcast_to(criterion.allowed, used.shape)
        order = np.lexsort((-worst, reading.member))
        for gauge in order[np.unique(reading.member[order], return_index=True)[1]]:
            if worst[gauge] > _WORTH_LISTING:
                state, raw = (
                    int(used[:, gauge].argmax()),
                    reading.raw if criterion is reading.criteria[0] else None,
                )
                yield Check(
                    member=solution.mesh.members[reading.member[gauge]],
                    kind=criterion.kind,
                    what=criterion.what,
                    clause=criterion.limit.source,
                    required=float(criterion.stress[state, gauge]),
                    actual=float(allowed[state, gauge]),
                    unit="MPa",
                    load_case=solution.basis.loads[solution.cases[state]].name,
                    at_mm=_place(solution, reading.places[gauge], state),
                    raw_peak=None
                    if raw is None
                    else float(raw[reading.member == reading.member[gauge]].max()),
                    area_averaged=raw is not None,
                )


def _deflection(
    solution: ShipSolution, reading: Reading, moved: Array, limit: float
) -> tuple[Check, float]:
    """From the displacements (states, elements) of a group; and the share of it that is the plating's own sag."""
    own = np.zeros(moved.shape) if reading.sag is None else reading.sag[:, reading.gauge_of]
    state, element = (int(index) for index in np.unravel_index((moved + own).argmax(), moved.shape))
    total, gauge = float(moved[state, element] + own[state, element]), reading.gauge_of[element]
    check = Check(
        member=solution.mesh.members[reading.member[gauge]],
        kind="deflection",
        what="largest displacement, with the plating's own sag",
        clause="verify.max_deflection_mm",
        required=total,
        actual=limit,
        unit="mm",
        load_case=solution.basis.loads[solution.cases[state]].name,
        at_mm=_place(solution, reading.places[gauge], state),
    )
    return check, float(own[state, element]) / max(total, 1e-9)


def _hull_girder(layout: Layout, basis: Basis) -> list[Check]:
    """The stress of the load cases' moments alone, above and below the neutral axis of the net section."""
    sums, limit = section_sums(layout, basis.corrosion), basis.by_formula.limits.hull_girder
    neutral, inertia = neutral_axis_and_inertia(sums)
    y, z, strengths = np.transpose(
        [(*point, metal.yield_stress) for *point, metal in extreme_points(layout)]
    )
    upright, sideways, allowance = np.array(
        [(load.vertical_moment, load.sideways_moment, load.allowance) for load in basis.loads]
    ).T[..., None]
    stress = np.abs(upright * (z - neutral) / inertia) + np.abs(sideways * y / sums[3])
    allowed, checks = limit.value * allowance / material_factor(strengths), []
    for name, own in (("deck", z >= neutral), ("keel", z < neutral)):
        case, point = np.unravel_index(np.where(own, stress / allowed, -1).argmax(), stress.shape)
        place = (layout.length / 2, float(y[point]), float(z[point]))
        checks.append(
            Check(
                member=HULL_GIRDER,
                kind="stress",
                what=f"bending at the {name}",
                clause=limit.source,
                unit="MPa",
                load_case=basis.loads[case].name,
                at_mm=place,
                required=float(stress[case, point]),
                actual=float(allowed[case, point]),
            )
        )
    return checks


def _mass_error(solution: ShipSolution) -> float:
    masses = mass_table(solution.mesh.layout)
    meshed = 2 * solution.assembly.element_masses[solution.mesh.owner >= 0].sum() / TONNES_PER_KG
    return float(abs(meshed / (masses["total"] - masses.get("brackets", 0.0)) - 1))


def read(solution: ShipSolution) -> tuple[list[Reading], Array]:
    """Every group's reading, and the shells' strains (states, shells, 6)."""
    assembly, flat = (
        solution.assembly,
        np.ascontiguousarray(solution.parts.reshape(len(solution.parts), -1).T),
    )
    parts = (assembly.centre_strains @ flat).T.reshape(flat.shape[1], -1, 8)
    forces = (assembly.beam_forces @ flat).T.reshape(flat.shape[1], -1, 2, 6)
    strains = solution.states(parts[..., :6])
    readings = [
        plate_reading(solution, strains, region)
        for region in solution.mesh.regions
        if len(region.elements)
    ]
    return [
        *readings,
        *stiffener_readings(solution, forces, parts[..., 2]),
        *bracket_readings(solution, strains),
    ], strains


def analyse(
    layout: Layout, basis: Basis, settings: VerifyTable, *, refinement: int = 1
) -> Analysis:
    mesh = mesh_ship(layout, plan_for(settings, basis, refinement), basis.corrosion)
    solution, model = solve_ship(mesh, basis), mesh.model
    mass_error = _mass_error(solution)
    require_balance(solution.imbalance)
    require_mass(mass_error)
    (readings, strains), hull = read(solution), _hull_girder(layout, basis)
    checks = [*hull, *(check for reading in readings for check in _checks(solution, reading))]

    corners = np.concatenate([model.shell_corners, model.beams.nodes[:, [0, 1, 1, 1]]])
    moved = np.linalg.norm(solution.states(solution.parts[..., :3]), axis=-1)
    moved *= np.isin(np.arange(moved.shape[1]), corners[mesh.owner >= 0])
    by_case, sag = np.zeros(len(basis.loads)), {}
    np.maximum.at(by_case, solution.cases, moved.max(axis=1))
    if limit := settings.max_deflection_mm:
        found = {
            reading.group: _deflection(
                solution, reading, moved[:, corners[reading.elements]].max(axis=-1), limit
            )
            for reading in readings
        }
        sag = {name: Movement(check.utilisation, share) for name, (check, share) in found.items()}
        checks.append(governing(check for check, _ in found.values()))
    factors = [
        c.limit.value / used.max()
        for r in readings
        for c, used in zip(r.criteria, r.utilisations, strict=True)
        if c.kind == "buckling" and used.max() > _WORTH_LISTING
    ]
    states = {reading.group: reading.worst_states() for reading in readings}
    fibres = tuple(FibreStress(check.at_mm[2], check.utilisation) for check in hull if check.at_mm)
    return Analysis(
        checks=checks,
        summary=MeshResult(
            element_size_mm=mesh.plan.size / refinement,
            elements=len(mesh.owner),
            unknowns=solution.unknowns,
            passed=all(check.passed for check in checks),
            utilisation=governing(checks).utilisation,
            max_deflection_mm=float(by_case.max()),
            equilibrium_error=solution.imbalance,
            mass_error=mass_error,
        ),
        load_cases=tuple(
            LoadCaseResult(
                name=load.name,
                max_deflection_mm=deflection,
                applied_n=tuple(applied),
                reaction_n=tuple(reaction),
            )
            for load, deflection, applied, reaction in zip(
                basis.loads,
                by_case.tolist(),
                solution.applied.tolist(),
                solution.reaction.tolist(),
                strict=True,
            )
        ),
        demands=StressDemands(layout, basis.by_formula, states, sag, fibres),
        peaks={reading.group: float(reading.utilisations.max()) for reading in readings},
        buckling=float(min(factors)) if factors else None,
        fields=fields_of(solution, readings, strains, by_case),
    )
