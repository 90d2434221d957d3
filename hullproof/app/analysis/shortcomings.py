"""Notes on a search's design: the constraints that it breaks, and where the stock is to blame."""

from collections.abc import Iterator

from hullproof.app.results.check_lists import worst_of_each_kind
from hullproof.app.results.hulls import check_in_hull
from hullproof.app.results.verdicts import RuleResult
from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import in_hull, plating_id
from hullproof.optim.search.problem import SearchProblem


def shortcomings(problem: SearchProblem, result: RuleResult) -> list[str]:
    """Return where a search's design is outside the case's spacings, and where stock is to blame.

    Only the search by blocks tries all stock for each member, so only it can blame the stock.
    """
    layout = result.case.layout
    spaces = problem.hull_space.parts if layout.parts else (problem.space,)
    unmet = problem.hull_space.building.unmet(layout) if layout.parts else []
    strayed: list[str] = []
    for space, part in zip(spaces, layout.modules, strict=True):
        own = space.building.unmet(part)
        notes = () if space.mending else space.spacings.strayed(part)
        if layout.parts:
            own = [check_in_hull(part.compartment, check) for check in own]
            notes = (in_hull(part.compartment.name, note) for note in notes)
        unmet += own
        strayed += notes
    unmet += (check for check in result.build if not check.passed)
    by_blocks = layout.modules if spaces[0].by_blocks else ()
    of_stock = (note for part in by_blocks for note in _inadequate_stock(result, part))
    return [*strayed, *map(_unmet_constraint, worst_of_each_kind(unmet)), *of_stock]


def _unmet_constraint(check: Check) -> str:
    measures = f"{check.required:.4g} against {check.actual:.4g} {check.unit}".rstrip()
    return (
        f"No design was found that passes and meets {check.clause}. "
        f"This is the nearest: {check.member}, {check.what}, {measures}."
    )


def _inadequate_stock(result: RuleResult, part: Layout) -> Iterator[str]:
    """Yield a note for each set or girder of a compartment that fails, and then for its plating."""
    failing = {check.member for check in result.checks if not check.passed}

    def named(own_id: str) -> str:
        return in_hull(part.compartment.name, own_id) if result.case.is_hull else own_id

    is_listed = result.case.file.optimize.catalogue is not None
    catalogue = "optimize.catalogue" if is_listed else "the built-in catalogue"
    for name in dict.fromkeys(each.group for each in part.stiffeners if named(each.id) in failing):
        group = part[name]
        reason = "it is fixed" if group.fixed else f"no profile in {catalogue} is adequate"
        yield f"{named(name)} cannot be made to pass: {reason}. The nearest is {group.scantling}."
    for name in dict.fromkeys(plating_id(f.panel) for f in part.fields if named(f.id) in failing):
        is_fixed = part[name].fixed
        reason = "it is fixed" if is_fixed else "no plate in optimize.plates_mm is adequate"
        yield f"{named(name)} cannot be made to pass: {reason}."
