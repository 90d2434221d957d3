"""Ways into the analysis that several tests share."""

from dataclasses import replace

from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.solution import solve
from hullproof.meshing.plan import Plan
from hullproof.optim.rules import basis_of, rules_for


def basis_for(case):
    return basis_of(rules_for(case), case.layout)


def solved(case, *loads, **plan):
    """Return the solution under the case's own loads or these, with these changes to its plan."""
    basis = basis_for(case)
    basis = replace(basis, loads=loads or basis.loads)
    return solve(case.layout, basis, replace(Plan.of(basis), **plan))


def static(case, **plan):
    """Return the findings of a fine mesh, with no modes."""
    return Findings.of(solved(case, **plan))


def worst(result, member, kind, what=""):
    """Return the worst check of a kind, among the members whose ids start with `member`."""
    checks = result if isinstance(result, list) else result.checks
    own = (c for c in checks if c.member.startswith(member) and c.kind == kind and what in c.what)
    return max(own, key=lambda check: check.utilisation)
