"""What is left of the mesh's error in a utilisation, which then counts against the design.

Each mesh has elements half as large as the one before. If a utilisation rose by d on the last, and
each further halving added a share r of what the one before it did, d r / (1 - r) is still to come.
Two meshes cannot show r, so it is taken as a half, and d is counted once more. That is Roache's
grid convergence index for elements of the second order, with his factor of safety of 3.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from hullproof.app.analysis.method import LARGEST_MOVEMENT, FindingKey, MeshAnalysis
from hullproof.cases.checks import HULL_GIRDER, Check, governing

ASSUMPTION = (
    "Each check counts against the design the error that is estimated to be left in its finest "
    "mesh, and at least 1 % of a stress."
)

_SLOWEST = 1 / 2  # r of a result that converges in the first order
_FASTEST = 1 / 4  # and in the second
# Two meshes can agree by chance, as they read a peak at different places.
LEAST_IN_A_STRESS = 0.01
# These are of the whole module, whichever member they fall on. What they measure is `actual`.
_MODES = ("buckling", "frequency")
_NOT_STRESSES = (*_MODES, "deflection", "sag", "displacement")


def converged(utilisations: Sequence[float], least_error: float = 0.0) -> float:
    """Return the utilisation that is counted, from those on each mesh, the coarsest first.

    It is never below any of them. `least_error` is a share of the last.

    Example:
        >>> round(converged([0.90, 0.94]), 3), round(converged([0.90, 0.94, 0.95]), 3)
        (0.98, 0.953)
    """
    if len(utilisations) < 2:
        return utilisations[0]
    *_, before, last = utilisations
    rise = last - before if last > before else 0.0
    earlier_rise = before - utilisations[-3] if len(utilisations) > 2 else 0.0
    ratio = min(max(rise / earlier_rise, _FASTEST), _SLOWEST) if earlier_rise > 0 else _SLOWEST
    still_to_come = max(rise * ratio / (1 - ratio), least_error * last)
    return max(*utilisations, last + still_to_come)


def _identity(check: Check) -> Hashable:
    """Return what is the same in a check on every mesh."""
    if check.criterion_id in _MODES:
        return check.criterion_id, check.load_case
    if check.criterion_id == LARGEST_MOVEMENT:
        return check.criterion_id
    return check.member, check.criterion_id


def _least_error(check: Check) -> float:
    """Return the least share that is counted. The hull girder's stress comes from no mesh."""
    is_stress = check.kind != "deflection" and check.criterion_id not in _NOT_STRESSES
    return LEAST_IN_A_STRESS if is_stress and check.member != HULL_GIRDER else 0.0


def _counted(series: Sequence[Check]) -> Check:
    """Return a check from the mesh on which it is worst, with the error that is left in it."""
    worst = governing(series)
    counted = converged([check.utilisation for check in series], _least_error(worst))
    if not counted > worst.utilisation > 0:
        return worst
    factor = counted / worst.utilisation
    if worst.criterion_id in _MODES:
        return replace(worst, actual=worst.actual / factor, mesh_error=factor - 1)
    return replace(worst, required=worst.required * factor, mesh_error=factor - 1)


def counted_checks(meshes: Iterable[MeshAnalysis]) -> tuple[Check, ...]:
    """Return each check once, from all the meshes of a design."""
    series: dict[Hashable, list[Check]] = defaultdict(list)
    for mesh in meshes:
        on_this: dict[Hashable, Check] = {}
        for check in mesh.checks:
            identity = _identity(check)
            on_this[identity] = governing([on_this.get(identity, check), check])
        for identity, check in on_this.items():
            series[identity].append(check)
    return tuple(map(_counted, series.values()))


def counted_peaks(
    meshes: Sequence[MeshAnalysis], checks: Iterable[Check]
) -> dict[FindingKey, float]:
    """Return each finding's utilisation with its error, so that a search aims at the verdict.

    One member may have more error than the peak of its zone. So the highest of the findings that a
    check may lie in is raised to that check.
    """
    series = defaultdict(list)
    for mesh in meshes:
        for key, peak in mesh.peaks.items():
            series[key].append(peak)
    peaks = {key: converged(utilisations) for key, utilisations in series.items()}
    by_owner = defaultdict(list)
    for key in peaks:
        by_owner[key.owner].append(key)
    for check in checks:
        owners = meshes[0].owners.get(check.member, ())
        keys = [k for o in owners for k in by_owner[o] if k.kind in ("", check.criterion_id)]
        if keys and check.mesh_error and check.criterion_id not in (*_MODES, LARGEST_MOVEMENT):
            highest = max(keys, key=peaks.__getitem__)
            peaks[highest] = max(peaks[highest], check.utilisation)
    return peaks
