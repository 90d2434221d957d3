"""Read the inputs that a sweep varies, from ``key.path=start:stop:count`` or ``key.path=a,b,c``."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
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
    """One input of a sweep, and its values. They are distinct, and numbers rise."""

    key: str
    values: tuple[Any, ...]

    @property
    def numeric(self) -> bool:
        return all(map(_is_number, self.values))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def as_toml(value: Any) -> str:
    """Return a value as TOML on one line, which is how an array holds even a table."""
    array = tomlkit.array()
    array.append(value)
    return array.as_string()[1:-1]


def as_text(value: Any) -> str:
    """Return a value as a label shows it: as TOML, but text without its quotation marks."""
    return value if isinstance(value, str) else as_toml(value)


def as_grid(values: Sequence[Any], axes: Sequence[Axis]) -> np.ndarray:
    """Return one value for each point as an array with a dimension for each axis; None is NaN."""
    return np.array(values, dtype=float).reshape([len(axis.values) for axis in axes])


def read_axes(vary: Ranges) -> tuple[Axis, ...]:
    """Return the one or two axes that `vary` gives, by key or as text."""
    if isinstance(vary, Mapping):
        axes = [_axis(key.strip(), values) for key, values in vary.items()]
    else:
        axes = []
        texts = [vary] if isinstance(vary, str) else vary
        for text in texts:
            key, _, values = text.partition("=")
            axes.append(_axis(key.strip(), values))
    has_repeated_key = len({axis.key for axis in axes}) < len(axes)
    if len(axes) not in (1, 2) or has_repeated_key:
        raise CaseError(
            "--vary: name one input, or two different ones, such as --vary vessel.speed_kn=20:30:5"
        )
    if prod(len(axis.values) for axis in axes) > MOST_POINTS:
        raise CaseError(f"--vary: a sweep has at most {MOST_POINTS:,} points")
    return tuple(axes)


def _axis(key: str, given: str | Iterable[Any]) -> Axis:
    """Return the axis of these values, or of the values that this text gives."""
    listed = _read_values(key, given.strip()) if isinstance(given, str) else given
    values = [value.item() if isinstance(value, np.generic) else value for value in listed]
    if not all(map(_fits_a_case_file, values)):
        raise CaseError(
            f"--vary {key}: each value must be a finite number, text, a list or a table"
        )
    # Lists and tables cannot be keys, so all but numbers are told apart by their JSON.
    by_identity = {value if _is_number(value) else json.dumps(value): value for value in values}
    distinct: list[Any] = list(by_identity.values())
    if not key or len(distinct) < 2:
        raise CaseError(
            f"--vary {key}: give two different values or more, "
            "as key.path=start:stop:count or key.path=a,b,c"
        )
    if all(map(_is_number, distinct)):
        distinct.sort()
    return Axis(key, tuple(distinct))


def _fits_a_case_file(value: Any) -> bool:
    """Return whether a value is a finite number, a truth value, text, a list or a table."""
    try:
        if _is_number(value):
            return isfinite(value)
        json.dumps(value, allow_nan=False)
    except (TypeError, ValueError, OverflowError):
        return False
    return value is not None


def _read_values(key: str, text: str) -> list[Any]:
    """Return the values in a range, a TOML list with or without brackets, or a list of words."""
    if ":" in text and re.fullmatch(r"[\d\s.,:eE+-]*", text):
        return _evenly_spaced(key, text)
    for candidate in (text, f"[{text}]"):
        with suppress(CaseError):
            values = parse_toml(f"values = {candidate}")["values"]
            if isinstance(values, list):
                return values
    # A shell strips the quotation marks from text.
    return [_read_word(word.strip()) for word in text.split(",") if word.strip()]


def _read_word(word: str) -> Any:
    try:
        return parse_toml(f"value = {word}")["value"]
    except CaseError:
        return word


def _evenly_spaced(key: str, text: str) -> list[Any]:
    """Return the values of ``start:stop:count``, with whole numbers as integers."""
    refusal = CaseError(
        f"--vary {key}={text}: write start:stop:count, with a count from 2 to {MOST_POINTS}"
    )
    try:
        start_text, stop_text, count_text = text.split(":")
        start = float(start_text)
        stop = float(stop_text)
        count = int(count_text)
    except ValueError:
        raise refusal from None
    if not (2 <= count <= MOST_POINTS and isfinite(stop - start)):
        raise refusal
    # Ten digits leave out the round-off, so that 0.1:0.3:3 has 0.2 in the middle.
    values = [float(f"{value:.10g}") for value in np.linspace(start, stop, count)]
    return [int(value) if value.is_integer() else value for value in values]
