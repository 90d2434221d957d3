"""Size a boat's structure by the rules, verify it by finite elements, and mend what that shows.

The names below, and those of `hullproof.fem`, are the public API. Each is imported when first used,
so that importing the package loads no heavy library. A name stands here twice: under
`TYPE_CHECKING` for editors and type checkers, and in `_MODULES` for Python itself.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hullproof.app.analysis.rule_check import check as check
    from hullproof.app.analysis.rule_check import load_case as load_case
    from hullproof.app.analysis.self_checks import AnalysisError as AnalysisError
    from hullproof.app.jobs.batch.result import BatchResult as BatchResult
    from hullproof.app.jobs.batch.result import Outcome as Outcome
    from hullproof.app.jobs.batch.study import verify_many as verify_many
    from hullproof.app.jobs.comparing import compare as compare
    from hullproof.app.jobs.exchange import ExportResult as ExportResult
    from hullproof.app.jobs.exchange import export as export
    from hullproof.app.jobs.importing.job import ImportResult as ImportResult
    from hullproof.app.jobs.importing.job import import_files as import_files
    from hullproof.app.jobs.planing.boat import planing as planing
    from hullproof.app.jobs.planing.concept import concept as concept
    from hullproof.app.jobs.planing.handover import hand_over as hand_over
    from hullproof.app.jobs.reference import case_schema as case_schema
    from hullproof.app.jobs.reporting import report as report
    from hullproof.app.jobs.reporting import save as save
    from hullproof.app.jobs.rule_sets import check_rules as check_rules
    from hullproof.app.jobs.solving import solve_deck as solve_deck
    from hullproof.app.jobs.strength import strength as strength
    from hullproof.app.jobs.structure import optimize as optimize
    from hullproof.app.jobs.structure import run as run
    from hullproof.app.jobs.structure import verify as verify
    from hullproof.app.jobs.sweep.result import SweepResult as SweepResult
    from hullproof.app.jobs.sweep.study import sweep as sweep
    from hullproof.app.jobs.viewing import screenshot as screenshot
    from hullproof.app.jobs.viewing import view as view
    from hullproof.app.output.saving import new_case as new_case
    from hullproof.app.results.comparison import Comparison as Comparison
    from hullproof.app.results.decks import DeckResult as DeckResult
    from hullproof.app.results.planing.boat import PlaningResult as PlaningResult
    from hullproof.app.results.planing.concept import ConceptResult as ConceptResult
    from hullproof.app.results.planing.handover import HandOverResult as HandOverResult
    from hullproof.app.results.rule_sets import RulesComparison as RulesComparison
    from hullproof.app.results.runs import Round as Round
    from hullproof.app.results.runs import RunInterrupted as RunInterrupted
    from hullproof.app.results.runs import RunResult as RunResult
    from hullproof.app.results.strength import StrengthResult as StrengthResult
    from hullproof.app.results.verdicts import Assessment as Assessment
    from hullproof.app.results.verdicts import Optimum as Optimum
    from hullproof.app.results.verdicts import RuleResult as RuleResult
    from hullproof.app.results.verdicts import Verification as Verification
    from hullproof.cases.case import Case as Case
    from hullproof.cases.checks import Check as Check
    from hullproof.cases.errors import CaseError as CaseError
    from hullproof.cases.strength.afloat import Afloat as Afloat
    from hullproof.cases.strength.afloat import Peak as Peak

_MODULES = {
    "app.analysis.rule_check": ("check", "load_case"),
    "app.analysis.self_checks": ("AnalysisError",),
    "app.jobs.batch.result": ("BatchResult", "Outcome"),
    "app.jobs.batch.study": ("verify_many",),
    "app.jobs.comparing": ("compare",),
    "app.jobs.exchange": ("ExportResult", "export"),
    "app.jobs.importing.job": ("ImportResult", "import_files"),
    "app.jobs.planing.boat": ("planing",),
    "app.jobs.planing.concept": ("concept",),
    "app.jobs.planing.handover": ("hand_over",),
    "app.jobs.reference": ("case_schema",),
    "app.jobs.reporting": ("report", "save"),
    "app.jobs.rule_sets": ("check_rules",),
    "app.jobs.solving": ("solve_deck",),
    "app.jobs.strength": ("strength",),
    "app.jobs.structure": ("optimize", "run", "verify"),
    "app.jobs.sweep.result": ("SweepResult",),
    "app.jobs.sweep.study": ("sweep",),
    "app.jobs.viewing": ("screenshot", "view"),
    "app.output.saving": ("new_case",),
    "app.results.comparison": ("Comparison",),
    "app.results.decks": ("DeckResult",),
    "app.results.planing.boat": ("PlaningResult",),
    "app.results.planing.concept": ("ConceptResult",),
    "app.results.planing.handover": ("HandOverResult",),
    "app.results.rule_sets": ("RulesComparison",),
    "app.results.runs": ("Round", "RunInterrupted", "RunResult"),
    "app.results.strength": ("StrengthResult",),
    "app.results.verdicts": ("Assessment", "Optimum", "RuleResult", "Verification"),
    "cases.case": ("Case",),
    "cases.checks": ("Check",),
    "cases.errors": ("CaseError",),
    "cases.strength.afloat": ("Afloat", "Peak"),
}

_MODULE_OF = {name: module for module, names in _MODULES.items() for name in names}

__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    """Return a public name, importing its module on first use."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
