"""Sizing one arrangement of stiffeners: analyse, find the demands, resize, and again."""

from dataclasses import replace
from math import inf

from hullproof.app.analysis.by_mesh.sensitivity.demands import demands_of
from hullproof.app.loop.by_adjoints.calibration import Calibration
from hullproof.app.loop.by_adjoints.estimates import Estimate, estimate
from hullproof.app.loop.problem import SizingProblem
from hullproof.cases.hull.layout import Layout
from hullproof.optim.search.tables.resize import resize

# A move limit is the share by which a step may change a size.
FIRST_MOVE_LIMIT = 0.5

_MOVE_LIMIT_DECAY = 0.65
_LEAST_MOVE_LIMIT = 0.1
_STEPS = 2  # not counting those that still make headway
_MOST_STEPS = 12
_FAR = 1.15  # a utilisation above this is far from passing
_VERY_FAR = 1.5
# A step makes headway if it leaves less than this share of the objective, or of a far utilisation.
_LIGHTER = 0.98
_NEARER = 0.95
_EXPECTED_TO_PASS = 1.005
_OUT_OF_REACH = 1.03  # times a merit: further steps will not bring a prospect down to that
# Sizing ends when a step would change the objective by less: on the close mesh, and on the rough.
_SETTLED = 0.003
_ROUGHLY_SETTLED = 0.006

_ENLARGING_STEPS = 7
_FIRST_GROWTH_LIMIT = 0.15
_MORE_GROWTH = 0.1  # at each further step
_MORE_MARGIN = 1.002  # to the power of the square of the step's number
_HOPELESS = 1.1  # a step that is expected to leave this utilisation is the last


def _makes_headway(now: Estimate, before: Estimate) -> bool:
    comes_nearer = _FAR < now.utilisation < _NEARER * before.utilisation
    return comes_nearer or now.objective <= _LIGHTER * before.objective


def _is_settled(now: Estimate, next_objective: float, calibration: Calibration) -> bool:
    change = next_objective / now.objective - 1
    if calibration.close:
        return now.feasible and change > -_SETTLED
    return now.utilisation <= _FAR and abs(change) < _ROUGHLY_SETTLED


def _best_met(problem: SizingProblem, calibration: Calibration, met: list[Estimate]) -> Estimate:
    """Return the best of these. On the close mesh, that is enlarged if it would fail."""
    best = min(met, key=lambda each: each.merit)
    if best.feasible or not calibration.close:
        return best
    met = [*met, enlarge_until_passing(problem, calibration, best.layout)]
    if feasible := [each for each in met if each.feasible]:
        return min(feasible, key=lambda each: each.objective)
    return min(met, key=lambda each: each.utilisation)


def size(
    problem: SizingProblem,
    calibration: Calibration,
    layout: Layout,
    move_limit: float = FIRST_MOVE_LIMIT,
    *,
    to_beat: float = inf,
) -> Estimate:
    """Return the best design that a few steps from this layout meet.

    On the rough mesh the aim is to learn what a layout will weigh, so the design need only be near
    passing, and one that has no hope of the merit `to_beat` is given up.
    """
    met: dict[Layout, Estimate] = {}
    before: Estimate | None = None
    steps_left = _STEPS
    is_focused = bool(calibration.focus.places)
    for _ in range(_MOST_STEPS):
        if not is_focused:
            calibration = calibration.focused(problem, layout)
        findings = calibration.findings(problem, layout)
        now = Estimate.of(problem, calibration, findings)
        met[layout] = now
        # Other load cases govern a design that comes from far.
        is_focused = not (before and before.utilisation > _VERY_FAR > now.utilisation)
        if before and not _makes_headway(now, before):
            steps_left -= 1
            move_limit = max(_MOVE_LIMIT_DECAY * move_limit, _LEAST_MOVE_LIMIT)
        if steps_left <= 0 and calibration.close:
            break
        limit = max(move_limit, FIRST_MOVE_LIMIT) if now.utilisation > _FAR else move_limit
        demands = demands_of(findings, calibration.factors)
        layout, expected = resize(problem.space, problem.rules, layout, demands, limit)
        objective = problem.objective(layout)
        if expected <= _EXPECTED_TO_PASS and not calibration.close:
            met[now.layout] = replace(now, prospect=objective, ahead=layout)
            if min(objective, now.objective) > _OUT_OF_REACH * to_beat:
                break
        if (
            steps_left <= 0
            or layout in met
            or (before and _is_settled(now, objective, calibration))
        ):
            break
        before = now
    # The start may lie outside the design space.
    allowed = [each for each in met.values() if problem.space.contains(each.layout)]
    return _best_met(problem, calibration, allowed or [estimate(problem, calibration, layout)])


def enlarge_until_passing(
    problem: SizingProblem,
    calibration: Calibration,
    layout: Layout,
    margin: float = 1.0,
    *,
    most: float = inf,
    least_limit: float = 0.0,
) -> Estimate:
    """Return the design with members enlarged, until it is expected to pass with this margin.

    None shrinks. Free steps can circle for ever just outside the limits, as each trades one
    misjudged change for another. If no step passes, the nearest is returned. So it is if the next
    step's objective would be above `most`. No step's move limit is below the `least_limit`.
    """
    space = problem.space
    tried = []
    for step in range(_ENLARGING_STEPS):
        findings = calibration.findings(problem, layout)
        now = Estimate.of(problem, calibration, findings)
        tried.append(now)
        if now.feasible and now.analysis * margin <= 1 and space.contains(layout):
            return now
        demands = demands_of(findings, calibration.factors, grow_only=step < _ENLARGING_STEPS // 2)
        aimed = replace(
            demands, utilisation=demands.utilisation * margin * _MORE_MARGIN ** (step**2)
        )
        limit = max(_FIRST_GROWTH_LIMIT + _MORE_GROWTH * step, least_limit)
        layout, expected = resize(space, problem.rules, layout, aimed, limit, grow_only=True)
        if (step and expected > _HOPELESS) or problem.objective(layout) > most:
            break
    return min(tried, key=lambda each: (not space.contains(each.layout), each.utilisation))
