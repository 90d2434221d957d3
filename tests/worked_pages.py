"""A report's working, read from its page and done again as a surveyor would. No product code."""

import math
import re
from html.parser import HTMLParser
from typing import NamedTuple
from xml.etree.ElementTree import TreeBuilder

_VOID = {"meta", "link", "col", "br", "img", "input"}
_AS_PYTHON = {"√": "sqrt", "·": "*", "−": "-", "≤": "<=", "≥": ">="}
_CALCULATOR = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "sin": math.sin,
    "cos": math.cos,
    "π": math.pi,
    "min": min,
    "max": max,
    "abs": abs,
    "__builtins__": {},
}


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attrs):
        self.tree.start(tag, {name: value or "" for name, value in attrs})
        if tag in _VOID:
            self.tree.end(tag)

    def handle_endtag(self, tag):
        self.tree.end(tag)

    def handle_data(self, data):
        self.tree.data(data)


def page_of(path):
    reader = _Reader()
    reader.feed(path.read_text(encoding="utf-8").partition("<!doctype html>")[2].strip())
    return reader.tree.close()


def of_class(element, name):
    return [each for each in element.iter() if name in each.get("class", "").split()]


def words(element):
    return " ".join("".join(element.itertext()).split())


def rows_of(table):
    return [[words(cell) for cell in row] for row in table.iter("tr")]


def _as_python(element):
    text = element.text or ""
    for child in element:
        inner = _as_python(child)
        text += {"sub": f"_{inner}", "sup": f"**({inner})"}.get(child.tag, inner)
        text += child.tail or ""
    return re.sub("|".join(_AS_PYTHON), lambda sign: _AS_PYTHON[sign[0]], text)


class Sum(NamedTuple):
    """One row of a working: the formulas, and every figure that is printed for a symbol."""

    formulas: dict
    printed: dict

    def redone(self):
        """Every symbol, from the inputs alone. No printed result is read."""
        known = {name: value for name, value in self.printed.items() if name not in self.formulas}
        for symbol, formula in self.formulas.items():
            known[symbol] = eval(formula, _CALCULATOR, known)
        return known


def sums_in(block):
    """The sums of one block of working: one for each row of its table, or else just one."""
    formulas = {}
    shared = {}
    for term in of_class(block, "term"):
        symbol = _as_python(term.find(".//var"))
        if (code := term.find(".//code")) is not None:
            formulas[symbol] = _as_python(code)
        if (value := term.find(".//data")) is not None:
            shared[symbol] = float(value.text)
    rows = [{}]
    for finding in of_class(block, "finding"):
        rows = [{"demand": float(words(finding[3])), "capacity": float(words(finding[4]))}]
    for table in of_class(block, "figures"):
        heading, *body = table.iter("tr")
        names = [_as_python(cell) if len(cell) else cell.text.lower() for cell in heading]
        wanted = [
            i for i, name in enumerate(names) if name not in ("members", "unit", "utilisation")
        ]
        rows = [{names[i]: float(words(row[i])) for i in wanted} for row in body]
    if "demand" in shared and "demand" not in formulas:  # a least size that is just a number
        formulas["demand"] = str(shared["demand"])
    return [Sum(formulas, shared | row) for row in rows]
