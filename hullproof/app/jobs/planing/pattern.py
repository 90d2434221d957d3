"""The structural pattern of a hand-over, and what its module says of a whole hull's weight.

The module stands for the shell and framing of the whole hull: its mass per metre, times the length
and a shell factor. That takes the place of a share of the weight model's hull. The rest (deck,
bulkheads, transom, joints) stays as the model has it. The share is what the pattern's own design,
scaled in the same way, makes of the model's hull for the pattern's own length, beam and depth.
"""

from hullproof.app.analysis.rule_check import load_case
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.hull.quantities import total_mass
from hullproof.cases.planing.boats import GRAVITY
from hullproof.cases.planing.case import PlaningCase
from hullproof.cases.planing.module import shell_depth, shell_points
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.iso12215 import Iso12215
from hullproof.optim.rules.iso12215.inputs import CODE, PART_5


def load_pattern(case: PlaningCase) -> Case:
    """Return the structural case that a planing case names, if it can serve as a pattern."""
    source = case.pattern_source
    with blame(f"{case.source}: concept.structure.case"):
        if source is None:
            raise CaseError(
                "this key is required; "
                "it names the structural case to use as a pattern, such as 'launch'"
            )
        pattern = load_case(source, case.concept.structure.set)
        with blame(source):
            if pattern.is_hull:
                raise CaseError("the pattern must be a module; --whole-hull makes a hull from it")
            # Each of these refuses a pattern that it cannot read.
            design_acceleration(pattern)
            shell_points(pattern.layout.section)
    return pattern


def design_acceleration(module: Case) -> float:
    """Return the rule's design acceleration nCG, in g. Only a motor craft under ISO has one."""
    rules = rules_for(module) if module.file.rules["code"] == CODE else None
    if not isinstance(rules, Iso12215) or rules.hull.pressures.sail:
        raise CaseError(f"a planing hull needs a motor craft under {PART_5} as its pattern")
    return rules.hull.pressures.load_factor


def shell_weight(case: PlaningCase, module: Case) -> float:
    """Return the weight of the shell and framing of the whole hull that a module is from, in N."""
    modules_in_hull = 1e3 * module.file.vessel["length_hull_m"] / module.layout.length
    module_weight = GRAVITY * total_mass(module.layout)
    return module_weight * modules_in_hull * case.concept.structure.shell_factor


def share_of_hull(case: PlaningCase, pattern: Case) -> float:
    """Return the share of the weight model's hull that is shell and framing."""
    if case.concept.structure.share_of_hull:
        return case.concept.structure.share_of_hull
    vessel = pattern.file.vessel
    depth = vessel.get("depth_m") or shell_depth(pattern.layout.section)
    hull_weight = case.concept.weight.hull_n_m3 * vessel["length_hull_m"] * vessel["beam_m"] * depth
    share = shell_weight(case, pattern) / hull_weight
    if share > 1:
        raise CaseError(
            f"{case.source}: concept.structure.share_of_hull: this key is required, "
            f"because the pattern's shell alone weighs {share:.2f} times the whole hull "
            "that concept.weight.hull_n_m3 gives its boat"
        )
    return share
