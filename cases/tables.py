"""The base of every table in a case file, and errors that name the key at fault."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from hullproof.cases.errors import CaseError, suggestion

MOST_STIFFENERS = 200  # in one set

_LEAST_COMPUTABLE = 1e-9
_MOST_ERRORS = 20
_LONGEST_ERROR = 500  # characters


def _computable(value: float) -> float:
    if value < _LEAST_COMPUTABLE:
        raise ValueError(f"{value:g} is too small to compute with")
    return value


def one_or_many(value: Any) -> Any:
    """Return a list, so that one entry may stand alone where a list is asked for."""
    return value if isinstance(value, list | tuple) else [value]


Number = Annotated[float, Field(strict=True, ge=-1e9, le=1e9)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e9), AfterValidator(_computable)]
NotNegative = Annotated[float, Field(strict=True, ge=0, le=1e15)]
Share = Annotated[float, Field(strict=True, gt=0, le=1), AfterValidator(_computable)]
Flag = Annotated[bool, Field(strict=True)]
Count = Annotated[int, Field(strict=True, ge=0, le=MOST_STIFFENERS)]

Model = TypeVar("Model", bound=BaseModel)


class CaseTable(BaseModel):
    """A frozen table that refuses keys it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        fields = cls.model_fields
        for key in data:
            if key not in fields:
                context = {"key": key, "hint": suggestion(str(key), fields)}
                raise PydanticCustomError("unknown_key", "unknown key; {hint}", context)
        return {key: _proper_case(value, fields[key].annotation) for key, value in data.items()}


def require_in_order(table: CaseTable, pairs: Iterable[tuple[str, str]]) -> None:
    """Raise ValueError if the first key of a pair is more than the second, where both are given."""
    for lesser_key, greater_key in pairs:
        lesser = getattr(table, lesser_key)
        greater = getattr(table, greater_key)
        if lesser and greater and lesser > greater:
            raise ValueError(f"{lesser_key} ({lesser:g}) is more than {greater_key} ({greater:g})")


def _proper_case(value: Any, annotation: Any) -> Any:
    """Return the listed word that a value is, in whatever letter case; otherwise the value."""
    if not isinstance(value, str):
        return value
    for kind in (annotation, *get_args(annotation)):
        if get_origin(kind) is Literal:
            for word in get_args(kind):
                if isinstance(word, str) and word.lower() == value.lower():
                    return word
    return value


def validate(model: type[Model], data: Mapping[str, Any], table: str = "") -> Model:
    """Return raw data as a model. `table` is its place in the file, for the error's message."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors()
        lines = [_describe(each, data, table)[:_LONGEST_ERROR] for each in details[:_MOST_ERRORS]]
        if len(details) > _MOST_ERRORS:
            lines.append(f"and {len(details) - _MOST_ERRORS} more errors")
        raise CaseError("\n".join(lines)) from None


def _path(detail: ErrorDetails, data: Any, table: str) -> str:
    """Return the key at fault. Pydantic's own path also holds the branches of unions."""
    path = table
    for step in detail["loc"]:
        if isinstance(data, Mapping) and step in data:
            path = f"{path}.{step}"
            data = data[step]
        elif isinstance(data, list | tuple) and isinstance(step, int) and step < len(data):
            path = f"{path}[{step + 1}]"
            data = data[step]
    return path


def _describe(detail: ErrorDetails, data: Any, table: str) -> str:
    """Return one of pydantic's errors as a line that names the key and the problem."""
    kind = detail["type"]
    given = detail["input"]
    context = detail.get("ctx", {})
    path = _path(detail, data, table)
    if kind == "unknown_key":
        path = f"{path}.{context['key']}"
        problem = detail["msg"]
    elif kind == "missing" and isinstance(detail["loc"][-1], str):
        path = f"{path}.{detail['loc'][-1]}"
        problem = "this key is required"
    elif kind in ("literal_error", "union_tag_invalid"):
        given = context.get("tag", given)
        expected = str(context.get("expected", context.get("expected_tags")))
        valid = re.findall(r"'([^']*)'", expected)
        problem = f"{given!r} is not known; {suggestion(str(given), valid)}"
    elif kind == "value_error":
        problem = str(context["error"])
    elif kind in ("model_type", "dict_type", "model_attributes_type"):
        problem = f"should be a table, not {given!r}"
    else:
        problem = detail["msg"].removeprefix("Input ")
        problem = problem.replace("Tuple", "the list").replace("tuple", "list")
        if not isinstance(given, Mapping | list):
            problem += f", not {given!r}"
    return f"{path.lstrip('.')}: {problem}" if path else problem
