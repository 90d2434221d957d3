"""The rounds of a run as two stories, in which each round is given the finding that it answers."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

from hullproof.app.results.designs import JsonObject
from hullproof.app.results.records import Record
from hullproof.app.results.runs import LEAST_FAILURE_SHOWN

_MENDING_STAGES = ("current", "mend")


class _RoundEnd(NamedTuple):
    """A round, and as many of the scantlings that it ended with as are known, by group."""

    step: JsonObject
    scantlings: dict[str, str]


def stories(record: Record) -> dict[str, list[dict[str, Any]]]:
    """Return each story that has rounds, by its title. A round gains `why` and `outcome`."""
    steps = record.summary.get("rounds", ())

    def of_stage(stage: str) -> list[JsonObject]:
        return [step for step in steps if step["stage"] == stage]

    searching = [step for step in steps if step["stage"] not in ("rules", *_MENDING_STAGES)]
    by_title = {
        "From the rules' optimum to the final design": of_stage("rules") + searching,
        "From the current design to the mended one": of_stage("current") + of_stage("mend"),
    }
    return {title: _explained(story) for title, story in by_title.items() if story}


def _explained(story: Sequence[JsonObject]) -> list[dict[str, Any]]:
    """Return each round with its reason and its outcome in words."""
    ends: list[_RoundEnd] = []
    explained = []
    for step in story:
        before = {group: old for group, (old, _) in step["changes"].items()}
        after = {group: new for group, (_, new) in step["changes"].items()}
        start = _start_of(before, ends)
        known = dict(start.scantlings) if start else {}
        # A group that changes for the first time has been as it was before in every round so far.
        for group in before.keys() - known.keys():
            for end in ends:
                end.scantlings.setdefault(group, before[group])
        ends.append(_RoundEnd(step, known | after))
        why = _why(step, start.step if start else None)
        explained.append({**step, "why": why, "outcome": _outcome(step)})
    return explained


def _start_of(before: dict[str, str], ends: Sequence[_RoundEnd]) -> _RoundEnd | None:
    """Return the latest round that ended with the scantlings `before`, or else the last of all."""
    for end in reversed(ends):
        if all(end.scantlings.get(group, old) == old for group, old in before.items()):
            return end
    return ends[-1] if ends else None


def _utilisation(step: JsonObject) -> float:
    return inf if step["utilisation"] is None else step["utilisation"]  # JSON has no infinity


def _outcome(step: JsonObject) -> str:
    word = {True: "passes", False: "FAILS", None: "estimated"}[step["passed"]]
    utilisation = _utilisation(step)
    if step["passed"] is False:
        utilisation = max(utilisation, LEAST_FAILURE_SHOWN)
    return f"{word} at {utilisation:.3f} ({step['governing']})"


def _why(step: JsonObject, start: JsonObject | None) -> str:
    """Return the reason for a round's changes, given the round that it started from."""
    if not step["changes"]:
        return ""
    if start is None:
        return "The best that the rules allow, set against the current design."
    saving = start["mass_kg"] - step["mass_kg"]
    if step["stage"] == "search" and "layout" in step["summary"]:
        verb = "save" if saving >= 0 else "add"
        return f"Other numbers of stiffeners were tried; these {verb} {abs(saving):.1f} kg."
    if _utilisation(start) > 1:
        finding = f"{start['governing']}, utilisation {_utilisation(start):.3f}"
        return f"To cure what round {start['number']} found: {finding}."
    if saving > 0:
        return f"To shed the slack that round {start['number']} left."
    return f"To adjust the margins that round {start['number']} left."
