"""A result of any job as a record: its designs, and its JSON.

A fresh result and a stored one both become a record by way of their JSON, so they cannot read
differently.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from hullproof.app.results.designs import Design, JsonObject, StoredFields, judged
from hullproof.app.results.fields import Fields
from hullproof.app.results.runs import RunResult
from hullproof.app.results.verdicts import Assessment, RuleResult, Verification
from hullproof.cases.errors import CaseError, suggestion

# The designs of a run, by their keys in its JSON.
TITLES = {
    "current": "Current",
    "mended": "Mended",
    "rule_optimum": "Rule optimum",
    "final": "Final",
}
COMPARED = ("a", "b")  # the keys of a comparison's designs

# The fields of each design by its key, or under "verify" or "deck".
FieldSources = Mapping[str, Fields | StoredFields | None]

# The first of these keys that a result's JSON has tells which job made it.
_JOB_WITH_KEY = {
    "rounds": "run",
    COMPARED[0]: "compare",
    "meshes": "verify",
    "blocked_by": "optimize",
    "checks": "check",
}
_OTHER_NAMES = {"optimized": "final", "optimised": "final"}


@dataclass(frozen=True, eq=False)
class Record:
    """One design or several. `summary` is the whole result's JSON."""

    name: str
    designs: Mapping[str, Design]
    summary: JsonObject = field(default_factory=dict, repr=False)
    folder: Path | None = None

    @property
    def is_run(self) -> bool:
        return _job_of(self.summary) == "run"

    @property
    def is_comparison(self) -> bool:
        return _job_of(self.summary) == "compare"

    @property
    def stem(self) -> str:
        """What names its files: the job that made it, or the one design taken from a result."""
        return _job_of(self.summary) or next(iter(self.designs))

    @property
    def first(self) -> Design:
        return next(iter(self.designs.values()))

    @property
    def last(self) -> Design:
        return list(self.designs.values())[-1]

    @property
    def pair(self) -> list[Design]:
        """The first and the last, or the only one."""
        return [self.first] if self.first is self.last else [self.first, self.last]

    @cached_property
    def changed(self) -> list[str]:
        """The groups whose scantling, material or places differ from first design to last."""
        groups = {**self.first.members, **self.last.members}
        return [group for group in groups if _differs(group, self.first, self.last)]

    def design(self, name: str) -> Design:
        """Return the design that a user names."""
        key = _OTHER_NAMES.get(name.lower(), design_key(name))
        if key not in self.designs:
            raise CaseError(f"the result has no design '{name}'; {suggestion(name, self.designs)}")
        return self.designs[key]


def design_key(name: str) -> str:
    """Return a design's name as the JSON spells it."""
    return name.lower().replace("-", "_")


def _job_of(summary: JsonObject) -> str | None:
    return next((job for key, job in _JOB_WITH_KEY.items() if key in summary), None)


def _differs(group: str, one: Design, other: Design) -> bool:
    """Return whether a group differs: by the two layouts if both can be read, or else in words."""
    if group not in one.members or group not in other.members:
        return True
    if one.case and other.case:
        old = one.case.layout[group]
        new = other.case.layout[group]
        return (old.scantling, old.positions) != (new.scantling, new.positions)
    return bool(one.members[group]["scantling"] != other.members[group]["scantling"])


def record_of_result(
    result: RunResult | RuleResult | Verification | Assessment, summary: JsonObject | None = None
) -> Record:
    """Return the record of what a job has just returned. `summary` is its JSON, if that is made."""
    if isinstance(result, Assessment):
        rules = result.rules.to_dict()
        design = judged("Design", rules, result.analysis.to_dict(), result.analysis._fields)
        return Record(design.name, {"design": design})
    fields: FieldSources = {}
    if isinstance(result, RunResult):
        fields = {key: design.analysis._fields for key, design in result.designs.items()}
    elif isinstance(result, Verification):
        fields = {"verify": result._fields}
    return record_of_summary(summary or result.to_dict(), fields)


def record_of_deck(
    title: str, path: str | Path, source: Fields | StoredFields | None, folder: Path | None = None
) -> Record:
    """Return the record of a solved deck, named by its title's first line or else by its file."""
    name = title.strip().partition("\n")[0] or Path(path).name
    return Record(name, {"deck": Design(title=name, name=name, source=source)}, {}, folder)


def record_of_summary(
    summary: JsonObject, sources: FieldSources, folder: Path | None = None
) -> Record:
    """Return the record of any job's JSON."""
    if "steps" in summary:
        return record_of_deck(summary["title"], summary["deck"], sources["deck"], folder)
    name = summary["name"]
    job = _job_of(summary)
    designs = {}
    if job == "run":
        for key, title in TITLES.items():
            if summary[key]:
                designs[key] = _design(summary[key], title, name, sources.get(key))
    elif job == "compare":
        for key in COMPARED:
            entry = summary[key]
            designs[key] = _design(entry, entry["title"], entry["name"], sources[key])
    elif job == "verify":
        designs["current"] = judged(TITLES["current"], None, summary, sources.get("verify"))
    else:
        key = "rule_optimum" if job == "optimize" else "current"
        designs[key] = judged(TITLES[key], summary, None)
    return Record(name, designs, summary, folder)


def _design(
    entry: JsonObject, title: str, name: str, source: Fields | StoredFields | None
) -> Design:
    """Return one design of a run or of a comparison, with the verdict that it was given."""
    return Design(
        title=title,
        name=name,
        case_text=entry["case"],
        rules=entry["rules"],
        analysis=entry["analysis"],
        passed=entry["passed"],
        verdict=entry["verdict"],
        source=source,
    )
