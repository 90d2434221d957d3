"""How a rule states its working: formulas as text, over the terms that it was given.

A search never reads any of it. For a result, each formula is worked out from its text, and must
give what the rule's own code gave. So a report cannot print inputs that miss its figure.
"""

import ast
from collections.abc import Callable, Iterable
from functools import cache, reduce
from types import CodeType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.workings import (
    CAPACITY,
    DEMAND,
    PRESSURE,
    SYMBOL,
    WorkedStep,
    in_order,
    symbols_in,
)
from hullproof.fem.arrays import Array

_FUNCTIONS: dict[str, Any] = {
    "__builtins__": {},
    "sqrt": np.sqrt,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "abs": np.abs,
    "exp": np.exp,
    "sin": np.sin,
    "cos": np.cos,
    "pi": np.pi,
    "_IfExp": np.where,
    "_And": lambda *tests: reduce(np.logical_and, tests),
    "_Or": lambda *tests: reduce(np.logical_or, tests),
}


class Term(NamedTuple):
    """A symbol, and either its formula or its value, which broadcasts to the members.

    A report prints ``sigma_d`` as σ with a subscript d. Set `of_vessel` on a value that is the same
    for every member. A formula that reads only such values is then printed once.
    """

    symbol: str
    value: ArrayLike | str
    unit: str
    meaning: str
    of_vessel: bool = False


Terms = Callable[[], Iterable[Term]]


class Stated(NamedTuple):
    """The formulas of one requirement.

    Attributes:
        demand, capacity: they give its `required` and its `actual`. A capacity that is simply a
            size of the member needs none.
        terms: returns the terms that they read, and may return many more. Of two with one symbol,
            the later counts.
        pressure: the formula of ``P``, if that is not among the terms.
        beside: the symbols of further terms to show, such as those behind the capacity.
    """

    demand: str
    capacity: str = ""
    terms: Terms = tuple
    pressure: str = ""
    beside: tuple[str, ...] = ()

    def over(self, shared: Terms) -> "Stated":
        """Return it with terms that many requirements share. Its own count before those."""
        return self._replace(terms=lambda: (*shared(), *self.terms()))


class Worksheet(dict[str, Any]):
    """The values of some terms, each worked out when it is first read.

    With one, a rule set writes a formula only once: as text, which a search reads too.

    Example:
        >>> sheet = Worksheet([Term("L", 49.0, "m", "length"), Term("r", "sqrt(L)", "", "root")])
        >>> float(sheet.value("2 * r + 1"))
        15.0
    """

    def __init__(self, terms: Iterable[Term]) -> None:
        self.given = {term.symbol: term.value for term in terms}

    def __missing__(self, symbol: str) -> Any:
        value = self.given[symbol]
        self[symbol] = self.value(value) if isinstance(value, str) else value
        return self[symbol]

    def value(self, formula: str) -> Array:
        with np.errstate(all="ignore"):  # both sides of a choice are worked out
            return np.asarray(eval(_compiled(formula), _FUNCTIONS, self), dtype=float)


def renamed(terms: Iterable[Term], ending: str) -> list[Term]:
    """Return terms with a subscript added to their symbols, so that several sets can be used."""
    own = {term.symbol: term for term in terms}

    def new_name(symbol: str) -> str:
        if symbol not in own:
            return symbol
        return symbol + ending if "_" in symbol else f"{symbol}_{ending}"

    result = []
    for symbol, term in own.items():
        value = term.value
        if isinstance(value, str):
            value = SYMBOL.sub(lambda found: new_name(found[0]), value)
        result.append(term._replace(symbol=new_name(symbol), value=value))
    return result


def worked_out(stated: Stated, unit: str, count: int) -> tuple[tuple[WorkedStep, ...], Array]:
    """Return the steps that a statement needs, and (members, steps) their values."""
    results = [
        Term(PRESSURE, stated.pressure, "kPa", "design pressure"),
        Term(DEMAND, stated.demand, unit, ""),
        Term(CAPACITY, stated.capacity, unit, ""),
    ]
    results = [term for term in results if term.value]
    terms = {term.symbol: term for term in (*stated.terms(), *results)}
    formulas = {name: t.value if isinstance(t.value, str) else "" for name, t in terms.items()}
    order = in_order(formulas, [*(term.symbol for term in results), *stated.beside])
    known: dict[str, Any] = {}
    steps: dict[str, WorkedStep] = {}
    values = np.empty((count, len(order)))
    with np.errstate(all="ignore"):  # both sides of a choice are worked out
        for column, symbol in enumerate(order):
            term = terms[symbol]
            formula = formulas[symbol]
            value = eval(_compiled(formula), _FUNCTIONS, known) if formula else term.value
            values[:, column] = np.ravel(value)
            known[symbol] = values[:, column]
            read = [steps[name].of_vessel for name in symbols_in(formula)]
            of_vessel = all(read) if read else term.of_vessel
            steps[symbol] = WorkedStep(symbol, formula, term.unit, term.meaning, of_vessel)
    return tuple(steps.values()), values


class _OnArrays(ast.NodeTransformer):
    """Turns each choice, ``and`` and ``or`` into the call that does the same for every member."""

    def visit_IfExp(self, node: ast.IfExp) -> ast.Call:
        return self._call(node, [node.test, node.body, node.orelse])

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.Call:
        return self._call(node.op, node.values)

    def _call(self, kind: ast.AST, arguments: list[ast.expr]) -> ast.Call:
        function = ast.Name(f"_{type(kind).__name__}", ast.Load())
        return ast.Call(function, [self.visit(argument) for argument in arguments], [])


@cache
def _compiled(formula: str) -> CodeType:
    """Return a formula as code. It is a rule set's own text, and never a user's or a result's."""
    tree = _OnArrays().visit(ast.parse(formula.replace("^", "**"), mode="eval"))
    return compile(ast.fix_missing_locations(tree), formula, "eval")
