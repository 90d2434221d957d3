"""The rule sets for steel vessels: ABS, GL and BV.

Each gives the formulas that `formulas.SteelFormulas` lists, in a file of its own. `base.SteelRules`
joins them to the members (`plating`, `stiffeners`, `fittings`), to the `hull_girder`, and to the
`load_cases` of the analysis.
"""

from hullproof.cases.case import Case
from hullproof.optim.rules import require_known_code, rule_set


def is_ship(case: Case) -> bool:
    return rule_set(require_known_code(case.file.rules)).accepts.method == "formula"
