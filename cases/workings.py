"""The working of a rule check: its formulas, and the value of each symbol in them.

A formula is arithmetic on symbols, with ``^`` for a power and ``a if test else b`` for a choice.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

DEMAND = "demand"  # the symbol of what a check requires
CAPACITY = "capacity"  # and of what the member provides, if that has a formula
PRESSURE = "P"  # the design pressure, which a report derives apart

NAMES_IN_FORMULAS = frozenset(
    {"sqrt", "min", "max", "abs", "exp", "sin", "cos", "pi", "if", "else", "and", "or"}
)
SYMBOL = re.compile(r"\b[A-Za-z]\w*")


class WorkedStep(NamedTuple):
    """One symbol of a working. With no `formula`, it is an input.

    `of_vessel` says that it is the same for every member, as the vessel's length is.
    """

    symbol: str
    formula: str
    unit: str
    meaning: str
    of_vessel: bool


class Working(NamedTuple):
    """Steps, each after those that it reads, and their values. Like checks share their `steps`."""

    steps: tuple[WorkedStep, ...]
    values: tuple[float, ...]

    @property
    def by_symbol(self) -> dict[str, float]:
        return {step.symbol: value for step, value in zip(self.steps, self.values, strict=True)}

    def behind(self, symbols: Iterable[str], given: Iterable[str] = ()) -> tuple[WorkedStep, ...]:
        """Return the steps that lead to these symbols, with those that are `given` as inputs."""
        inputs = set(given)
        formulas = {s.symbol: "" if s.symbol in inputs else s.formula for s in self.steps}
        steps = {step.symbol: step for step in self.steps}
        wanted = in_order(formulas, symbols)
        return tuple(steps[symbol]._replace(formula=formulas[symbol]) for symbol in wanted)


@cache
def symbols_in(formula: str) -> tuple[str, ...]:
    """Return the symbols that a formula reads.

    Example:
        >>> symbols_in("b * sqrt(P / (1000 * sigma_d)) if b > 0 else 0")
        ('b', 'P', 'sigma_d')
    """
    names = dict.fromkeys(SYMBOL.findall(formula))
    return tuple(name for name in names if name not in NAMES_IN_FORMULAS)


def in_order(formulas: Mapping[str, str], wanted: Iterable[str]) -> list[str]:
    """Return the wanted symbols and all that they rest on, each after those that it reads."""
    ordered: dict[str, None] = {}

    def visit(symbol: str) -> None:
        if symbol not in ordered:
            for earlier in symbols_in(formulas[symbol]):
                visit(earlier)
            ordered[symbol] = None

    for symbol in wanted:
        visit(symbol)
    return list(ordered)
