"""One design beside several rule sets."""

from dataclasses import dataclass, field
from typing import Any

from hullproof.app.results.heading import heading
from hullproof.app.results.verdicts import RuleResult
from hullproof.cases.case import Case


@dataclass(frozen=True, kw_only=True)
class UnderRules:
    """What one rule set makes of a design. It has a `result`, or else a `refusal`.

    Attributes:
        needs: the keys that it asks for and the case lacks.
        set_aside: the keys of [vessel] and [rules] that it does not know, and was not given.
    """

    result: RuleResult | None = None
    refusal: str = ""
    needs: tuple[str, ...] = ()
    set_aside: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return self.result is not None and self.result.passed

    def to_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "needs": list(self.needs),
            "set_aside": list(self.set_aside),
            "refusal": self.refusal or None,
            "result": self.result and self.result.to_dict(),
        }


@dataclass(frozen=True, kw_only=True)
class RulesComparison:
    """The rule checks of one design under each rule set, by its code.

    Example:
        >>> import hullproof
        >>> both = hullproof.check_rules(hullproof.load_case("launch"), ["abs-1983"])
        >>> both.passed, both.rule_sets["abs-1983"].needs[0]
        (False, 'vessel.length_rule_m')
    """

    case: Case = field(repr=False)
    rule_sets: dict[str, UnderRules]

    @property
    def passed(self) -> bool:
        """Whether every rule set could judge the design, and passes it."""
        return all(each.passed for each in self.rule_sets.values())

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that the command prints."""
        return {
            **heading(self.case.name),
            "passed": self.passed,
            "rule_sets": {code: each.to_dict() for code, each in self.rule_sets.items()},
        }
