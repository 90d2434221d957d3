"""A hull's bulkhead as the steel rules see it: tight, or shell wherever it is outside the hull."""

from collections.abc import Iterator
from dataclasses import replace

from hullproof.cases.hull.bulkheads import AS_SHELL, framing_of
from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.optim.rules.steel.admission import TIGHT
from hullproof.optim.rules.steel.formulas import SteelFormulas
from hullproof.optim.rules.steel.prism import RulePrism


def _with_role(layout: Layout, bulkhead: Bulkhead, role: str) -> Layout:
    """Return a design whose one bulkhead has this role, and whose tanks are all those beside it."""
    tanks = (*bulkhead.tanks_here, *bulkhead.tanks_beyond)
    fittings = replace(layout.fittings, bulkheads=(replace(bulkhead, role=role),), tanks=tanks)
    return Layout((replace(layout.compartment, fittings=fittings),), layout.groups)


def bulkhead_views(formulas: SteelFormulas, layout: Layout, group: Group) -> Iterator[RulePrism]:
    """Yield the design once for each role in which a bulkhead is checked, at its own place."""
    bulkhead = layout.fittings.bulkhead_with(group.part)
    roles = [bulkhead.role] if bulkhead.role in TIGHT else []
    if framing_of(layout, group.part).are_in_the_open(group).any():
        roles.append(AS_SHELL)
    for role in roles:
        own = formulas.at_run(bulkhead.run)
        own.layout = _with_role(layout, bulkhead, role)
        yield RulePrism(own, own.layout, number=0)
