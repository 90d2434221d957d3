"""Whatever a user gives as a result, as a record: a fresh result, a stored one, or a deck."""

from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.analysis.rule_check import check
from hullproof.app.jobs.structure import verify
from hullproof.app.results.comparison import Comparison
from hullproof.app.results.designs import Design, judged
from hullproof.app.results.records import Record, record_of_deck, record_of_result
from hullproof.app.results.runs import RunResult
from hullproof.app.results.stored import open_stored, path_and_design
from hullproof.app.results.verdicts import Assessment, RuleResult, Verification
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError


def record_of(source: Any) -> Record:
    """Return the record of any job's result, a results folder, its JSON file or `FOLDER:design`.

    A deck's file is solved first.
    """
    if isinstance(source, Record):
        return source
    if isinstance(source, Comparison):
        return source._record
    if isinstance(source, RunResult | RuleResult | Verification | Assessment):
        return record_of_result(source)
    if not isinstance(source, str | PathLike):
        return _record_of_solved_deck(source)
    path, _ = path_and_design(Path(source))
    if names_a_deck(path) and path.exists() and not path.is_dir():
        from hullproof.app.jobs.solving import solve_deck  # it loads the solver

        return _record_of_solved_deck(solve_deck(path))
    return open_stored(Path(source))


def judged_case(case: Case, title: str, *, analyse: bool, refine: bool) -> Design:
    """Return the design in a case, by the rules and, if it is to be analysed, on the mesh."""
    rules = check(case).to_dict()
    if not analyse:
        return judged(title, rules, None)
    analysis = verify(case, refine=refine)
    return judged(title, rules, analysis.to_dict(), analysis._fields)


def names_a_deck(path: str | PathLike[str]) -> bool:
    return Path(path).suffix.lower() == ".inp"


def _record_of_solved_deck(result: Any) -> Record:
    """Return the record of a `DeckResult`, and refuse anything else."""
    from hullproof.app.results.deck_fields import deck_fields  # these load the solver
    from hullproof.app.results.decks import DeckResult

    if not isinstance(result, DeckResult):
        raise CaseError(
            f"a {type(result).__name__} is not a result of run, verify, check, optimize, compare "
            "or solve_deck"
        )
    deck = result.deck
    return record_of_deck(deck.title, deck.sources[0], deck_fields(deck, result.steps))
