"""The inputs that a sweep varies, from ``key.path=start:stop:count`` or ``key.path=a,b,c``."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from math import isfinite, prod
from typing import Any

import numpy as np
import tomlkit

from hullproof.cases.errors import CaseError
from hullproof.cases.files.reading import parse_toml

MOST_POINTS = 2500

Ranges = str | Iterable[str] | Mapping[str, str | Iterable[Any]]


@dataclass(frozen=True)
class Axis:
    """The values are distinct, and numbers rise."""

    key: str
    values: tuple[Any, ...]

    @property
    def numeric(self) -> bool:
        return all(map(_is_number, self.values))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def as_toml(value: Any) -> str:
    array = tomlkit.array()
    array.append(value)
    return array.as_string()[1:-1]


def shown(value: Any) -> str:
    return value if isinstance(value, str) else as_toml(value)


def read_axes(vary: Ranges) -> tuple[Axis, ...]:
    pairs: Iterable[tuple[str, Any]]
    if isinstance(vary, Mapping):
        pairs = vary.items()
    else:
        pairs = [text.partition("=")[::2] for text in ([vary] if isinstance(vary, str) else vary)]
    axes = tuple(_axis(key.strip(), values) for key, values in pairs)
    if not 1 <= len(axes) <= 2 or len({axis.key for axis in axes}) < len(axes):
        raise CaseError(
            "--vary: name one input, or two different ones, such as --vary vessel.speed_kn=20:30:5"
        )
    if prod(len(axis.values) for axis in axes) > MOST_POINTS:
        raise CaseError(f"--vary: a sweep has at most {MOST_POINTS:,} points")
    return axes


def _axis(key: str, given: str | Iterable[Any]) -> Axis:
    listed = _values(key, given.strip()) if isinstance(given, str) else given
    values: list[Any] = [
        value.item() if isinstance(value, np.generic) else value for value in listed
    ]
    try:
        distinct = {
            value if _is_number(value) else json.dumps(value, allow_nan=False): value
            for value in values
        }
        if not all(isfinite(value) for value in values if _is_number(value)) or None in values:
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        raise CaseError(
            f"--vary {key}: each value must be a finite number, text, a list or a table"
        ) from None
    if not key or len(distinct) < 2:
        raise CaseError(
            f"--vary {key}: give two different values or more, as key.path=start:stop:count or key.path=a,b,c"
        )
    axis = Axis(key, tuple(distinct.values()))
    return Axis(key, tuple(sorted(axis.values))) if axis.numeric else axis


def _values(key: str, text: str) -> list[Any]:
    if ":" in text and re.fullmatch(r"[\d\s.,:eE+-]*", text):
        return _spaced(key, text)
    for candidate in (text, f"[{text}]"):
        with suppress(CaseError):
            if isinstance(values := parse_toml(f"values = {candidate}")["values"], list):
                return values
    # A shell strips the quotes from text.
    return [_value(word.strip()) for word in text.split(",") if word.strip()]


def _value(word: str) -> Any:
    try:
        return parse_toml(f"value = {word}")["value"]
    except CaseError:
        return word


def _spaced(key: str, text: str) -> list[Any]:
    try:
        first, last, number = text.split(":")
        start, stop, count = float(first), float(last), int(number)
        if not (2 <= count <= MOST_POINTS and isfinite(stop - start)):
            raise ValueError
    except ValueError:
        raise CaseError(
            f"--vary {key}={text}: write start:stop:count, with a count from 2 to {MOST_POINTS}"
        ) from None
    values = [float(f"{value:.10g}") for value in np.linspace(start, stop, count)]
    return [int(value) if value.is_integer() else value for value in values]
