"""Size a boat's structure by the rules, verify it by finite elements, and mend what the analysis shows.

The names below, and those of `hullproof.fem`, are the public API. Each is imported when first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hullproof.app.batch.study import BatchResult as BatchResult
    from hullproof.app.batch.study import Outcome as Outcome
    from hullproof.app.batch.study import verify_many as verify_many
    from hullproof.app.comparing import Comparison as Comparison
    from hullproof.app.comparing import compare as compare
    from hullproof.app.comparing import report as report
    from hullproof.app.exchange import DeckResult as DeckResult
    from hullproof.app.exchange import ExportResult as ExportResult
    from hullproof.app.exchange import export as export
    from hullproof.app.exchange import solve_deck as solve_deck
    from hullproof.app.importing.job import ImportResult as ImportResult
    from hullproof.app.importing.job import import_files as import_files
    from hullproof.app.jobs import run as run
    from hullproof.app.jobs import verify as verify
    from hullproof.app.outputs import new_case as new_case
    from hullproof.app.outputs import save as save
    from hullproof.app.planing.boat import PlaningResult as PlaningResult
    from hullproof.app.planing.boat import planing as planing
    from hullproof.app.planing.concept import ConceptResult as ConceptResult
    from hullproof.app.planing.concept import concept as concept
    from hullproof.app.planing.handover import HandOverResult as HandOverResult
    from hullproof.app.planing.handover import hand_over as hand_over
    from hullproof.app.reference import case_schema as case_schema
    from hullproof.app.results import Assessment as Assessment
    from hullproof.app.results import Optimum as Optimum
    from hullproof.app.results import Round as Round
    from hullproof.app.results import RuleResult as RuleResult
    from hullproof.app.results import RunResult as RunResult
    from hullproof.app.results import Verification as Verification
    from hullproof.app.rule_check import check as check
    from hullproof.app.rule_check import load_case as load_case
    from hullproof.app.rule_check import optimize as optimize
    from hullproof.app.self_checks import AnalysisError as AnalysisError
    from hullproof.app.strength import StrengthResult as StrengthResult
    from hullproof.app.strength import strength as strength
    from hullproof.app.sweep.result import SweepResult as SweepResult
    from hullproof.app.sweep.study import sweep as sweep
    from hullproof.app.viewing import screenshot as screenshot
    from hullproof.app.viewing import view as view
    from hullproof.cases.case import Case as Case
    from hullproof.cases.checks import Check as Check
    from hullproof.cases.errors import CaseError as CaseError
    from hullproof.cases.strength.afloat import Afloat as Afloat
    from hullproof.cases.strength.afloat import Peak as Peak

_MODULES = {
    "app.self_checks": ("AnalysisError",),
    "app.batch.study": ("BatchResult", "Outcome", "verify_many"),
    "app.comparing": ("Comparison", "compare", "report"),
    "app.exchange": ("DeckResult", "ExportResult", "export", "solve_deck"),
    "app.importing.job": ("ImportResult", "import_files"),
    "app.jobs": ("run", "verify"),
    "app.outputs": ("new_case", "save"),
    "app.planing.boat": ("PlaningResult", "planing"),
    "app.planing.concept": ("ConceptResult", "concept"),
    "app.planing.handover": ("HandOverResult", "hand_over"),
    "app.reference": ("case_schema",),
    "app.results": ("Assessment", "Optimum", "Round", "RuleResult", "RunResult", "Verification"),
    "app.rule_check": ("check", "load_case", "optimize"),
    "app.strength": ("StrengthResult", "strength"),
    "app.viewing": ("screenshot", "view"),
    "app.sweep.result": ("SweepResult",),
    "app.sweep.study": ("sweep",),
    "cases.case": ("Case",),
    "cases.checks": ("Check",),
    "cases.errors": ("CaseError",),
    "cases.strength.afloat": ("Afloat", "Peak"),
}

__all__ = sorted(name for names in _MODULES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
