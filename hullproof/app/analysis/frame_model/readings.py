"""The checks and the diagrams of each line of beams in the frame model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from hullproof.app.analysis.frame_model.solution import BeamSizes, FrameSolution
from hullproof.cases.checks import Check
from hullproof.cases.criteria import (
    Criterion,
    PillarLimits,
    pillar_criteria,
    stiffener_criteria,
    working_beam,
)
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.stack import pillar_inertia
from hullproof.fem.arrays import Array
from hullproof.meshing.grillage import Line
from hullproof.meshing.metal import net_profile


@dataclass(frozen=True, eq=False)
class LineReading:
    """A judged line, the utilisation (cases, beams) of its beams, and its checks."""

    line: Line
    group: Group
    utilisation: Array
    checks: list[Check]

    @property
    def worst_case(self) -> int:
        return int(self.utilisation.max(axis=1).argmax())


def _of_a_pillar(solution: FrameSolution, line: Line, group: Group) -> list[Criterion]:
    stations, forces = solution.along(line)
    profile = net_profile(group, solution.basis.corrosion)
    area, inertia = pillar_inertia(profile)
    bending = np.abs(forces[..., 4]) * profile["height"] / 2 / inertia
    limits = PillarLimits.of(solution.basis.by_formula.limits, profile)
    state: Table = {"axial": forces[..., 0] / area, "bending": bending}
    return pillar_criteria(state, stations[-1], profile, limits)


def _of_a_stiffener(
    solution: FrameSolution, line: Line, at: Array, sizes: BeamSizes
) -> list[Criterion]:
    """Return its criteria of strength, at the ends of its beams or at the faces of its joints."""
    stations, at_ends = solution.along(line)
    holding = np.searchsorted(line.stations, at).clip(1, len(line.beams)) - 1
    beam = np.where(at == stations, np.arange(len(at)) // 2, holding)
    share = ((at - line.stations[beam]) / np.diff(line.stations)[beam])[:, None]
    forces = at_ends[:, 2 * beam] * (1 - share) + at_ends[:, 2 * beam + 1] * share
    state: Table = {
        "axial": forces[..., 0] / working_beam(*sizes).area,
        "moment": forces[..., 4],
        "force": forces[..., 2],
        "middle": np.zeros(()),
    }
    limits = solution.basis.by_formula.limits
    criteria = stiffener_criteria(
        state, sizes.length, sizes.breadth, sizes.profile, sizes.thickness, limits, lengthwise=False
    )
    return [criterion for criterion in criteria if criterion.kind != "buckling"]


def _check(solution: FrameSolution, line: Line, at: Array, criterion: Criterion) -> Check:
    """Return a line's check at its worst station, in its worst load case."""
    case, spot = np.unravel_index(criterion.utilisation.argmax(), criterion.stress.shape)
    places = solution.grillage.model.nodes[line.nodes]
    x, y, z = (round(float(np.interp(at[spot], line.stations, axis)), 1) for axis in places.T)
    return Check(
        member=line.member,
        kind=criterion.kind,
        what=criterion.what,
        clause=criterion.limit.source,
        required=float(criterion.stress[case, spot]),
        actual=float(criterion.allowed.flat[0]),
        unit="MPa",
        load_case=solution.basis.loads[case].name,
        at_mm=(x, y, z),
        criterion_id=criterion.id,
    )


def line_readings(solution: FrameSolution) -> Iterator[LineReading]:
    """Yield the reading of each line that is judged."""
    sizes_of = cache(lambda group: BeamSizes.of(solution.layout, solution.basis, group))
    for line in solution.grillage.lines:
        group = line.group
        if group is None:
            continue
        at = solution.along(line)[0]
        if group.kind == "pillars":
            criteria = _of_a_pillar(solution, line, group)
        else:
            at = at.clip(*line.clear)
            criteria = _of_a_stiffener(solution, line, at, sizes_of(group))
        used = np.max([criterion.utilisation for criterion in criteria], axis=0)
        checks = [_check(solution, line, at, criterion) for criterion in criteria]
        yield LineReading(line, group, used.reshape(len(used), -1, 2).max(axis=-1), checks)


def _diagram(solution: FrameSolution, line: Line, case: int) -> dict[str, Any]:
    """Return a line's moments and shear forces. A moment that stretches the flange is positive."""
    forces = solution.along(line)[1]
    model = solution.grillage.model
    return {
        "member": line.member,
        "load_case": solution.basis.loads[case].name,
        "points_mm": model.nodes[model.beams.nodes[line.beams].ravel()].round(1).tolist(),
        "inward": model.beams.orientation[line.beams[0]].round(4).tolist(),
        "moment_knm": (forces[case, :, 4] / 1e6).round(3).tolist(),
        "shear_kn": (forces[case, :, 2] / 1e3).round(3).tolist(),
    }


def diagrams_of(
    solution: FrameSolution, readings: Sequence[LineReading]
) -> Iterator[dict[str, Any]]:
    """Yield those of the ring and the load case that govern, and of each girder at its worst."""
    x = solution.grillage.model.nodes[:, 0]
    frames = [reading for reading in readings if reading.line.panel]
    worst = max(frames, key=lambda reading: reading.utilisation.max())
    for reading in frames:
        if x[reading.line.nodes[0]] == x[worst.line.nodes[0]]:
            yield _diagram(solution, reading.line, worst.worst_case)
    for reading in readings:
        line = reading.line
        if line.panel is None and line.side > 0 and reading.group.kind != "pillars":
            yield _diagram(solution, line, reading.worst_case)
