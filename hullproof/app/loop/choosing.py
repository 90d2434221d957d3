"""The choice of the final design, and of the alternatives, among all that have had a verdict."""

from collections.abc import Iterable
from functools import partial

from hullproof.app.analysis.rule_check import check_design
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.verdicts import Verdict, rank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.part_count import part_count

_LEAST_CHANGE = 0.02  # in mass, cost or parts, for two designs of one arrangement to be distinct


def is_in_space(problem: SizingProblem, verdict: Verdict) -> bool:
    """Return whether the search could have found a design that it did not."""
    layout = verdict.assessment.case.layout
    return problem.contains(layout) and check_design(problem.case, layout).passed


def _arrangement(layout: Layout) -> set[tuple[str, int]]:
    def is_counted(group: Group) -> bool:
        return group.present and group.is_stiffening

    return {(group.id, len(group.positions)) for group in layout.groups if is_counted(group)}


def _measures(verdict: Verdict) -> tuple[float, float, float]:
    """Return the mass, the cost and the number of parts."""
    rules = verdict.assessment.rules
    mass = rules.mass_kg["total"]
    cost = rules.cost
    return mass, cost["total"] if cost else mass, part_count(rules.case.layout)


def _adds_a_choice(verdict: Verdict, chosen: Verdict) -> bool:
    """Return whether it has other stiffeners than one that is chosen, or beats it on some count."""
    if _arrangement(verdict.layout) != _arrangement(chosen.layout):
        return True
    pairs = zip(_measures(verdict), _measures(chosen), strict=True)
    return any(own < (1 - _LEAST_CHANGE) * other for own, other in pairs)


def distinct(problem: SizingProblem, verdicts: Iterable[Verdict], final: Verdict) -> list[Verdict]:
    """Return those that pass, and differ from the final design and each other; the best first."""
    chosen = [final]
    for verdict in sorted(verdicts, key=partial(rank, problem)):
        if verdict.passed and all(_adds_a_choice(verdict, other) for other in chosen):
            chosen.append(verdict)
    return chosen[1:]
