"""The working of one design's rule checks, arranged for the report.

It has three parts, and each takes the results of those before it as inputs: the figures that are
the same for the whole vessel, the design pressures, and the checks.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hullproof.app.output.report.check_tables import listed_members, stored_inputs
from hullproof.app.output.report.formulas import figure
from hullproof.app.output.tables import group_order
from hullproof.app.results.check_lists import worst_first
from hullproof.app.results.designs import Design
from hullproof.app.results.member_ids import place_of
from hullproof.cases.checks import Check
from hullproof.cases.workings import CAPACITY, DEMAND, PRESSURE, WorkedStep, Working, symbols_in

_MOST_COLUMNS = 17  # of figures that fit across a page
_MOST_ROWS = 12  # of one group's pressures, up to which all are printed
_RESULTS = (DEMAND, CAPACITY)

_Steps = tuple[WorkedStep, ...]
_Figures = tuple[str, ...]


class WorkedLine(NamedTuple):
    """A step and its value. The value is empty where a table's column has one for each row."""

    step: WorkedStep
    value: str


class WorkedRow(NamedTuple):
    """Members of one group with the same figures. `check` is that of the worst of them."""

    group: str
    members: str
    figures: _Figures
    check: Check


@dataclass(frozen=True)
class WorkedTable:
    """One chain of formulas, for one row of members or for many.

    `stored` has the inputs in words, if the checks come from a release that stored no working.
    """

    steps: _Steps
    rows: Sequence[WorkedRow]
    stored: str = ""

    @cached_property
    def _varying(self) -> list[int]:
        """The places of the steps that have a column. A table of pressures always ends in P."""
        by_step = zip(*(row.figures for row in self.rows), strict=True)
        varying = [index for index, figures in enumerate(by_step) if len(set(figures)) > 1]
        if varying and self.steps[-1].symbol == PRESSURE:
            return sorted({*varying, len(self.steps) - 1})
        return varying

    @property
    def columns(self) -> list[tuple[int, WorkedStep]]:
        """The steps that differ between rows, each with its place among a row's figures."""
        steps = self.steps
        return [(i, steps[i]) for i in self._varying if steps[i].symbol not in _RESULTS]

    @property
    def lines(self) -> list[WorkedLine]:
        figures = self.rows[0].figures
        values = ("" if index in self._varying else each for index, each in enumerate(figures))
        return [WorkedLine(*line) for line in zip(self.steps, values, strict=True)]

    @property
    def worst(self) -> "WorkedTable":
        """The table of its worst row alone."""
        row = max(self.rows, key=lambda row: row.check.utilisation)
        return WorkedTable(self.steps, [row], self.stored)


class GroupWorking(NamedTuple):
    """A group's id, its scantling in words, and a table for each of its checks."""

    group: str
    scantling: str
    tables: list[WorkedTable]

    @property
    def worst(self) -> list[WorkedTable]:
        """The worst row of each check and clause."""
        worst: dict[tuple[str, str, str], WorkedTable] = {}
        for table in self.tables:  # the worst come first
            check = table.rows[0].check
            worst.setdefault((check.kind, check.what, check.clause), table.worst)
        return list(worst.values())


@dataclass(frozen=True)
class Calculation:
    """The working of one design."""

    design: Design

    @cached_property
    def of_vessel(self) -> list[WorkedLine]:
        """The steps that have one formula and one value wherever they stand, inputs first."""
        met: dict[str, set[WorkedLine]] = defaultdict(set)
        workings = {c.working.steps: c.working for c in self.design.rule_checks if c.working}
        for steps, values in workings.values():
            for step, value in zip(steps, values, strict=True):
                met[step.symbol].add(WorkedLine(step, figure(value)))
        shared: dict[str, WorkedLine] = {}
        for symbol, (line, *others) in met.items():
            rests_on_shared = all(name in shared for name in symbols_in(line.step.formula))
            is_result = symbol in (*_RESULTS, PRESSURE)
            if line.step.of_vessel and rests_on_shared and not (others or is_result):
                shared[symbol] = line
        inputs = [line for line in shared.values() if not line.step.formula]
        derived = [line for line in shared.values() if line.step.formula]
        return sorted(inputs, key=lambda line: line.step.meaning) + derived

    @cached_property
    def groups(self) -> list[GroupWorking]:
        """The checks of each group. Groups that fail come first, and in each the worst check."""
        design = self.design
        alike: dict[str, dict[tuple[object, ...], list[Check]]] = defaultdict(dict)
        for check in worst_first(design.rule_checks):
            steps = check.working.steps if check.working else stored_inputs(check)
            by_kind = alike[design.group_of(check.member)]
            by_kind.setdefault((check.kind, check.what, check.clause, steps), []).append(check)
        failing = (
            design.group_of(c.member) for c in worst_first(design.rule_checks) if not c.passed
        )
        groups = []
        for group in dict.fromkeys([*failing, *group_order([design]), *alike]):
            if tables := [self._of_checks(checks) for checks in alike[group].values()]:
                groups.append(GroupWorking(group, design.scantling(group, missing=""), tables))
        return groups

    @cached_property
    def by_place(self) -> dict[str, list[GroupWorking]]:
        """The `groups` of each compartment of a hull and of each bulkhead; a module's under ""."""
        if not self.design.compartments:
            return {"": self.groups}
        from_aft = (place_of(group).place for group in self.design.members)
        places: dict[str, list[GroupWorking]] = {place: [] for place in from_aft}
        for group in self.groups:
            places.setdefault(place_of(group.group).place, []).append(group)
        return {place: groups for place, groups in places.items() if groups}

    @cached_property
    def pressures(self) -> list[WorkedTable]:
        """A table for each way in which a design pressure is found, with every member."""
        place = {group: index for index, group in enumerate(group_order([self.design]))}
        checks = sorted(self.design.rule_checks, key=lambda c: place.get(self._group(c), 0))
        chains: dict[_Steps, tuple[_Steps, list[int]]] = {}
        by_chain: dict[_Steps, list[tuple[Check, _Figures]]] = defaultdict(list)
        for check in checks:
            if not (check.working and PRESSURE in check.working.by_symbol):
                continue
            if check.working.steps not in chains:
                chain = _part(check.working, [PRESSURE], self._shared_symbols)
                chains[check.working.steps] = chain
            steps, places = chains[check.working.steps]
            by_chain[steps].append((check, _figures(check.working, places)))
        tables = (WorkedTable(steps, self._rows(each)) for steps, each in by_chain.items())
        return [narrow for table in tables for narrow in _fitted(table)]

    @cached_property
    def printed_pressures(self) -> list[WorkedTable]:
        """The same, but a group with many rows keeps only those that a printed check reads."""
        printed = (table for group in self.groups for table in group.worst)
        checks = (table.rows[0].check for table in printed)
        read = {(self._group(c), _pressure(c)) for c in checks}
        tables = []
        for table in self.pressures:
            groups = [row.group for row in table.rows]
            few = {group for group in set(groups) if groups.count(group) <= _MOST_ROWS}
            rows = [r for r in table.rows if r.group in few or (r.group, r.figures[-1]) in read]
            if rows:
                tables.append(WorkedTable(table.steps, rows))
        return tables

    @property
    def unprinted_pressures(self) -> int:
        every = sum(len(table.rows) for table in self.pressures)
        return every - sum(len(table.rows) for table in self.printed_pressures)

    @property
    def _shared_symbols(self) -> list[str]:
        return [line.step.symbol for line in self.of_vessel]

    def _group(self, check: Check) -> str:
        return self.design.group_of(check.member)

    def _of_checks(self, checks: Sequence[Check]) -> WorkedTable:
        """Return the table of checks that have the same steps."""
        working = checks[0].working
        if working is None:
            rows = self._rows((check, ()) for check in checks)
            return WorkedTable((), rows, stored_inputs(checks[0]))
        read = {name for step in working.steps for name in symbols_in(step.formula)}
        ends = [step.symbol for step in working.steps if step.symbol not in read]
        given = self._shared_symbols
        if PRESSURE in working.by_symbol:  # it is derived apart, with each pressure behind it
            given += [step.symbol for step in working.behind([PRESSURE]) if step.unit == "kPa"]
        steps, places = _part(working, ends, given)
        figures = ((c, _figures(c.working, places)) for c in checks if c.working)
        return WorkedTable(steps, self._rows(figures, by_rating=True))

    def _rows(
        self, figures: Iterable[tuple[Check, _Figures]], *, by_rating: bool = False
    ) -> list[WorkedRow]:
        """Return a row for each set of members with like figures, and if wanted like capacity."""
        alike: dict[tuple[str, _Figures, tuple[object, ...]], list[Check]] = defaultdict(list)
        for check, own in figures:
            rating = (figure(check.required), figure(check.actual), check.passed)
            alike[self._group(check), own, rating if by_rating or not own else ()].append(check)
        return [
            WorkedRow(group, listed_members([check.member for check in checks]), own, checks[0])
            for (group, own, _), checks in alike.items()
        ]


def _part(working: Working, ends: Sequence[str], given: Sequence[str]) -> tuple[_Steps, list[int]]:
    """Return the steps that lead to some symbols, and the place of each in the whole working."""
    steps = working.behind(ends, given)
    symbols = [step.symbol for step in working.steps]
    return steps, [symbols.index(step.symbol) for step in steps]


def _figures(working: Working, places: Sequence[int]) -> _Figures:
    return tuple(figure(working.values[place]) for place in places)


def _pressure(check: Check) -> str:
    terms = check.working.by_symbol if check.working else {}
    return figure(terms[PRESSURE]) if PRESSURE in terms else ""


def _fitted(table: WorkedTable) -> list[WorkedTable]:
    """Return a table as it is, or row by row if it has too many columns for a page."""
    if len(table.columns) <= _MOST_COLUMNS:
        return [table]
    return [WorkedTable(table.steps, [row]) for row in table.rows]
