"""The formulas and the figures of a working, as they are printed."""

import re

from markupsafe import Markup, escape

from hullproof.cases.workings import SYMBOL

_FIGURES = 5  # so that a result can be found again from its printed inputs
_GREEK = {
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "delta": "δ",
    "epsilon": "ε",
    "eta": "η",
    "theta": "θ",
    "lambda": "λ",
    "nu": "ν",
    "pi": "π",
    "rho": "ρ",
    "sigma": "σ",
    "tau": "τ",
    "phi": "φ",
    "psi": "ψ",
}
_SIGNS = {"sqrt": "√", "*": "·", "-": "−", "<=": "≤", ">=": "≥"}
_TOKEN = re.compile(rf"\^[\d.]+|\^\([^()]*\)|[<>]=|{SYMBOL.pattern}|.", re.DOTALL)


def figure(value: float) -> str:
    """Return five figures, less any zeros at the end.

    Example:
        >>> figure(0.25), figure(1234.567), figure(23456789.0)
        ('0.25', '1234.6', '2.3457e7')
    """
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value + 0.0:.{_FIGURES}g}")


def formula(text: str) -> Markup:
    """Return a formula or a symbol as HTML. A stored result may hold any text, which stays text.

    Example:
        >>> str(formula("sqrt(P / sigma_d) * b^2"))
        '√(P / σ<sub>d</sub>) · b<sup>2</sup>'
    """
    return Markup().join(map(_printed, _TOKEN.findall(text)))


def _printed(token: str) -> Markup:
    if token.startswith("^"):
        return Markup("<sup>{}</sup>").format(token[1:].strip("()"))
    letter, _, subscript = token.partition("_")
    letter = _GREEK.get(letter) or _SIGNS.get(letter, letter)
    return Markup("{}<sub>{}</sub>").format(letter, subscript) if subscript else escape(letter)
