"""The base of every table in a case file, and errors that name the key at fault."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from hullproof.cases.errors import CaseError, suggestion


def _computable(value: float) -> float:
    if value < 1e-9:
        raise ValueError(f"{value:g} is too small to compute with")
    return value


Number = Annotated[float, Field(strict=True, ge=-1e9, le=1e9)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e9), AfterValidator(_computable)]
Share = Annotated[float, Field(strict=True, gt=0, le=1), AfterValidator(_computable)]
Flag = Annotated[bool, Field(strict=True)]

MOST_STIFFENERS = 200  # in one set
Count = Annotated[int, Field(strict=True, ge=0, le=MOST_STIFFENERS)]
_MOST_ERRORS = 20


class CaseTable(BaseModel):
    """A frozen table that refuses keys it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            for key in data:
                if key not in cls.model_fields:
                    context = {"key": key, "hint": suggestion(str(key), cls.model_fields)}
                    raise PydanticCustomError("unknown_key", "unknown key; {hint}", context)
            return {
                key: _proper_case(value, cls.model_fields[key].annotation)
                for key, value in data.items()
            }
        return data


def _proper_case(value: Any, annotation: Any) -> Any:
    """One of a key's listed words, in whatever letter case it is written."""
    if isinstance(value, str):
        for kind in (annotation, *get_args(annotation)):
            for word in get_args(kind) if get_origin(kind) is Literal else ():
                if isinstance(word, str) and word.lower() == value.lower():
                    return word
    return value


T = TypeVar("T", bound=BaseModel)


def validate(model: type[T], data: Mapping[str, Any], table: str = "") -> T:
    """Validate raw data, whose place in the file is `table`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors()
        lines = [_describe(detail, data, table)[:500] for detail in details[:_MOST_ERRORS]]
        more = [f"and {len(details) - len(lines)} more errors"] * (len(details) > len(lines))
        raise CaseError("\n".join(lines + more)) from None


def _describe(detail: ErrorDetails, data: Any, table: str) -> str:
    kind, given, context = detail["type"], detail["input"], detail.get("ctx", {})
    path = table
    for step in detail["loc"]:
        # Pydantic's path also holds the branches of unions, which are not in the file.
        if isinstance(data, Mapping) and step in data:
            path, data = f"{path}.{step}", data[step]
        elif isinstance(data, list | tuple) and isinstance(step, int) and step < len(data):
            path, data = f"{path}[{step + 1}]", data[step]
    if kind == "unknown_key":
        path, problem = f"{path}.{context['key']}", detail["msg"]
    elif kind == "missing" and isinstance(detail["loc"][-1], str):
        path, problem = f"{path}.{detail['loc'][-1]}", "this key is required"
    elif kind in ("literal_error", "union_tag_invalid"):
        given = context.get("tag", given)
        valid = re.findall(r"'([^']*)'", str(context.get("expected", context.get("expected_tags"))))
        problem = f"{given!r} is not known; {suggestion(str(given), valid)}"
    elif kind == "value_error":
        problem = str(context["error"])
    elif kind in ("model_type", "dict_type", "model_attributes_type"):
        problem = f"should be a table, not {given!r}"
    else:
        problem = (
            detail["msg"]
            .removeprefix("Input ")
            .replace("Tuple", "the list")
            .replace("tuple", "list")
        )
        problem += "" if isinstance(given, Mapping | list) else f", not {given!r}"
    return f"{path.lstrip('.')}: {problem}" if path else problem
