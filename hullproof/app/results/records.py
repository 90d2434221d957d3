"""Results as the viewer, the report and the yard's files read them.

A record is a result's JSON with its fields. A fresh result and a stored one take the same way in, so they cannot
read differently. Whatever a stored result lacks is None or empty, and is then left out of what is shown.
"""

import json
import tomllib
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from dataclasses import fields as attributes
from functools import cached_property
from math import inf, isclose
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.results.field_files import read_fields, read_vtu, stamp_of
from hullproof.app.results.fields import Fields
from hullproof.app.results.verdicts import (
    RESULT_FORMAT,
    Assessment,
    RuleResult,
    RunResult,
    Verification,
    verdict_of,
)
from hullproof.cases.case import Case, case_from
from hullproof.cases.checks import Check, governing
from hullproof.cases.errors import CaseError, suggestion

TITLES = {
    "current": "Current",
    "mended": "Mended",
    "rule_optimum": "Rule optimum",
    "final": "Final",
}
# A folder opens as the first of these that it has.
SUMMARIES = (
    "result.json",
    "verify.json",
    "compare.json",
    "optimize.json",
    "check.json",
    "solve.json",
)
COMPARED = ("a", "b")

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Stored:
    """Where a design's fields are: `stem` with .npz, or else with .vtu."""

    stem: Path
    stamp: int
    steps: list[dict[str, Any]] = field(default_factory=list)

    def read(self, deflections: Sequence[float]) -> Fields | None:
        """Never those of another result: a VTU file has no stamp, but must deflect as one of its meshes did."""
        whole, mesh = Path(f"{self.stem}.npz"), Path(f"{self.stem}.vtu")
        found = read_fields(whole, self.stamp) if whole.is_file() else None
        if found or not mesh.is_file():
            return found
        found = read_vtu(mesh, self.steps)
        alike = (
            isclose(found.deflection.max(), deflection, rel_tol=1e-5) for deflection in deflections
        )
        return found if not deflections or any(alike) else None


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    """One design. `rules` and `analysis` are the JSON of `check` and of `verify`; a solved deck has neither."""

    title: str
    name: str  # of the vessel
    case_text: str | None = field(default=None, repr=False)
    rules: Json | None = field(default=None, repr=False)
    analysis: Json | None = field(default=None, repr=False)
    passed: bool | None = None
    verdict: str = ""
    source: Fields | Stored | None = field(default=None, repr=False)

    @cached_property
    def fields(self) -> Fields | None:
        if isinstance(self.source, Stored):
            return self.source.read([mesh["max_deflection_mm"] for mesh in self.get("meshes", ())])
        return self.source

    @property
    def has_fields(self) -> bool:
        """Without reading them."""
        if isinstance(self.source, Stored):
            return any(Path(f"{self.source.stem}{suffix}").is_file() for suffix in (".npz", ".vtu"))
        return self.source is not None

    @cached_property
    def case(self) -> Case | None:
        try:
            return (
                None
                if self.case_text is None
                else case_from(tomllib.loads(self.case_text), self.name)
            )
        except (tomllib.TOMLDecodeError, CaseError) as error:
            warnings.warn(
                f"The case stored with '{self.title}' cannot be read, so it is not drawn: {error}",
                stacklevel=1,
            )
            return None

    @property
    def is_deck(self) -> bool:
        return self.rules is None and self.analysis is None

    def get(self, key: str, default: Any = None) -> Any:
        """A value of the rule check's JSON, or else of the analysis's."""
        return next(
            (
                part[key]
                for part in (self.rules, self.analysis)
                if part and part.get(key) is not None
            ),
            default,
        )

    @property
    def mass(self) -> float:
        return float(self.get("mass_kg")["total"])

    @property
    def cost(self) -> float | None:
        cost = self.get("cost")
        return cost["total"] if isinstance(cost, Mapping) else cost

    @property
    def currency(self) -> str:
        cost = self.get("cost")
        return str(
            (cost.get("currency") if isinstance(cost, Mapping) else None)
            or self.get("currency", "")
        )

    @cached_property
    def members(self) -> Mapping[str, Json]:
        """The scantling in words and the mass of each group."""
        return dict(self.get("members", {}))

    @cached_property
    def rule_checks(self) -> tuple[Check, ...]:
        return _checks(self.rules)

    @cached_property
    def analysis_checks(self) -> tuple[Check, ...]:
        return _checks(self.analysis)

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.rule_checks + self.analysis_checks

    @cached_property
    def checks_by_member(self) -> dict[str, list[Check]]:
        """The worst first, both among members and within each."""
        found: dict[str, list[Check]] = {}
        for check in sorted(self.checks, key=lambda check: -check.utilisation):
            found.setdefault(check.member, []).append(check)
        return found

    @property
    def governing_stress(self) -> Check | None:
        """The analysis's stress that is nearest to its limit, or furthest over it."""
        stresses = [check for check in self.analysis_checks if is_stress(check)]
        return governing(stresses) if stresses else None

    def group_of(self, member: str) -> str:
        """The group that gives a member its scantling; the member itself if it has none."""
        if member in self._groups:
            return self._groups[member]
        owner, _, rest = member.partition("/")
        kind = rest.partition("/")[0]
        names = (member, member.rpartition("/")[0], f"{owner}/{kind}s", f"{owner}/{kind}")
        plating = (f"{owner}/plating",) if kind in ("plate", "zone") else ()
        return next((name for name in names + plating if name in self.get("members", {})), member)

    @cached_property
    def _groups(self) -> dict[str, str]:
        return (
            {member.id: member.group for member in self.case.layout.stiffeners} if self.case else {}
        )


@dataclass(frozen=True, eq=False)
class Record:
    """One design or several. `summary` is the whole result's JSON."""

    name: str
    designs: Mapping[str, Design]
    summary: Json = field(default_factory=dict, repr=False)
    folder: Path | None = None

    @property
    def is_run(self) -> bool:
        return "rounds" in self.summary

    @property
    def stem(self) -> str:
        """What names its files: the job that made it, or else the one design that was taken from a result."""
        signs = {
            "rounds": "run",
            COMPARED[0]: "compare",
            "meshes": "verify",
            "blocked_by": "optimize",
            "checks": "check",
        }
        return next(
            (job for key, job in signs.items() if key in self.summary), next(iter(self.designs))
        )

    @property
    def last(self) -> Design:
        return list(self.designs.values())[-1]

    @property
    def pair(self) -> list[Design]:
        """The first and the last, or the only one."""
        return list(dict.fromkeys([next(iter(self.designs.values())), self.last]))

    @cached_property
    def changed(self) -> list[str]:
        """The groups whose scantling, material or places differ between the first design and the last."""
        first, last = self.pair[0], self.last

        def state(design: Design, group: str) -> object:
            if group not in design.members:
                return None
            if first.case and last.case and design.case:
                return design.case.layout[group].scantling, design.case.layout[group].positions
            return design.members[group]["scantling"]

        return [
            group
            for group in {**first.members, **last.members}
            if state(first, group) != state(last, group)
        ]

    def design(self, name: str) -> Design:
        key = {"optimized": "final", "optimised": "final"}.get(
            name.lower(), name.lower().replace("-", "_")
        )
        if key not in self.designs:
            raise CaseError(f"the result has no design '{name}'; {suggestion(name, self.designs)}")
        return self.designs[key]


def is_stress(check: Check) -> bool:
    return check.unit == "MPa" and "buckling" not in check.kind


def _checks(part: Json | None) -> tuple[Check, ...]:
    known = {attribute.name for attribute in attributes(Check)}

    def read(entry: Json) -> Check:
        given: dict[str, Any] = {
            key: tuple(v) if isinstance(v, list) else v for key, v in entry.items() if key in known
        }
        if isinstance(given.get("inputs"), dict):
            given["inputs"] = tuple(given["inputs"].items())
        # JSON has no infinity. Whichever side lost its number, the stored utilisation says how the check ended.
        if given["required"] is None or (given["actual"] is None and entry["utilisation"] is None):
            given["required"] = inf
        given["actual"] = inf if given["actual"] is None else given["actual"]
        return Check(**given)

    return tuple(map(read, part["checks"])) if part else ()


def judged(title: str, rules: Json | None, analysis: Json | None, **others: Any) -> Design:
    """A design that has not been through the loop. Its verdict says what it rests on."""
    parts = [part for part in (rules, analysis) if part]
    passed, flags = (
        all(part["passed"] for part in parts),
        tuple(analysis["flags"] if analysis else ()),
    )
    basis = ["by the rules alone, not analysed"] if analysis is None else []
    basis += ["by analysis alone, rules not checked"] if rules is None else []
    basis += ["on one mesh only"] if analysis and len(analysis["meshes"]) == 1 else []
    others.setdefault("case_text", parts[0].get("case"))
    verdict = verdict_of(passed, (*basis, *flags) if passed else flags)
    return Design(
        title=title,
        name=parts[0]["name"],
        rules=rules,
        analysis=analysis,
        passed=passed,
        verdict=verdict,
        **others,
    )


def _record(
    summary: Json, sources: Mapping[str, Fields | Stored | None], folder: Path | None = None
) -> Record:
    """`sources` has the fields of each design by its key, or under "verify" or "deck"."""
    if "steps" in summary:
        name = summary["title"].strip().partition("\n")[0] or Path(summary["deck"]).name
        return Record(
            name, {"deck": Design(title=name, name=name, source=sources["deck"])}, {}, folder
        )
    name = summary["name"]
    if COMPARED[0] in summary:
        parts = ("title", "name", "rules", "analysis", "passed", "verdict")
        both = {
            key: Design(
                case_text=summary[key]["case"],
                source=sources[key],
                **{p: summary[key][p] for p in parts},
            )
            for key in COMPARED
        }
        return Record(name, both, summary, folder)
    if "rounds" not in summary:
        rules, analysis = (None, summary) if "meshes" in summary else (summary, None)
        key = "rule_optimum" if "blocked_by" in summary else "current"
        design = judged(
            TITLES[key], rules, analysis, source=sources.get("verify") if analysis else None
        )
        return Record(name, {key: design}, summary, folder)
    designs = {
        key: Design(
            title=title,
            name=name,
            case_text=entry["case"],
            source=sources.get(key),
            **{part: entry[part] for part in ("rules", "analysis", "passed", "verdict")},
        )
        for key, title in TITLES.items()
        if (entry := summary[key])
    }
    return Record(name, designs, summary, folder)


def record_of(source: Any) -> Record:
    """From a result of any job, a results folder or its JSON file, `FOLDER:design`, or a deck, which is solved."""
    if isinstance(source, Record):
        return source
    if isinstance(source, str | PathLike):
        return _open(Path(source))
    if isinstance(source, RunResult):
        return _record(
            source.to_dict(),
            {key: design.analysis._fields for key, design in source.designs.items()},
        )
    if isinstance(source, Verification | RuleResult):
        summary = source.to_dict() | {"case": source.case.to_toml()}
        return _record(summary, {"verify": getattr(source, "_fields", None)})
    if isinstance(source, Assessment):
        entry, fields = source.to_dict(), source.analysis._fields
        design = judged(
            "Design", entry["rules"], entry["analysis"], case_text=entry["case"], source=fields
        )
        return Record(design.name, {"design": design})
    if hasattr(source, "deck"):
        from hullproof.app.results.deck_fields import deck_fields

        summary = {"steps": [], "title": source.deck.title, "deck": source.deck.sources[0]}
        return _record(summary, {"deck": deck_fields(source.deck, source.steps)})
    if isinstance(getattr(source, "_record", None), Record):
        return source._record
    raise CaseError(
        f"a {type(source).__name__} is not a result of run, verify, check, optimize, compare or solve_deck"
    )


def is_stored(source: str | PathLike[str]) -> bool:
    """Whether this names a stored result, rather than a case."""
    path = _split(Path(source))[0]
    if path.is_dir():
        return any((path / name).is_file() for name in SUMMARIES)
    return path.suffix.lower() in (".json", ".vtu", ".npz")


def _split(path: Path) -> tuple[Path, str]:
    """A path, and the design that is named after its colon."""
    before, colon, design = str(path).rpartition(":")
    return (
        (Path(before), design)
        if colon and not path.exists() and Path(before).exists()
        else (path, "")
    )


def _open(given: Path) -> Record:
    path, design = _split(given)
    if not path.exists():
        raise CaseError(
            f"{given}: no such results folder or file; `hullproof run CASE` writes results/CASE"
        )
    if path.is_dir():
        found = [path / name for name in SUMMARIES if (path / name).is_file()]
        if not found:
            raise CaseError(f"{path} holds no result: none of {', '.join(SUMMARIES)}")
        path = found[0]
    elif path.suffix.lower() == ".inp":
        from hullproof.app.jobs.solving import solve_deck

        return record_of(solve_deck(path))
    elif path.suffix.lower() in (".vtu", ".npz"):
        design = path.stem if path.stem in TITLES else ""
        path = path.with_name("result.json") if design else path.with_suffix(".json")
    elif path.suffix.lower() != ".json":
        raise CaseError(
            f"{path} is not a result or a deck (.inp); for a case, `hullproof verify CASE --out DIR` first"
        )
    record = _read(path)
    return (
        replace(
            record, designs={design.lower().replace("-", "_"): record.design(design)}, summary={}
        )
        if design
        else record
    )


def _read(path: Path) -> Record:
    try:
        raw = path.read_bytes()
        text = raw.decode(json.detect_encoding(raw)).replace("\r\n", "\n")
        summary, stamp = json.loads(text), stamp_of(text)
        if summary.get("format", RESULT_FORMAT) != RESULT_FORMAT:
            raise ValueError(
                f"it is in format {summary['format']}, and this version reads {RESULT_FORMAT}"
            )
        steps = [
            {k: s[k] for k in ("name", "factors", "frequencies_hz") if k in s}
            for s in summary.get("steps", ())
        ]
        stems = {name: name for name in TITLES} | {name: f"compare-{name}" for name in COMPARED}
        stems |= {"verify": path.stem, "deck": path.stem}
        sources = {name: Stored(path.with_name(stem), stamp, steps) for name, stem in stems.items()}
        record = _record(summary, sources, path.parent)
        if not all(
            design.is_deck or (design.checks and 0 < design.mass < inf)
            for design in record.designs.values()
        ):
            raise ValueError("a design has no checks or no mass")
    except OSError as error:
        raise CaseError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it has no key {error}" if isinstance(error, KeyError) else error
        raise CaseError(
            f"{path} is damaged, or is no result of run, verify, check, optimize or solve: {cause}"
        ) from None
    return record
