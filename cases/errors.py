"""The error for bad input, and the help with spelling that goes into it."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class CaseError(ValueError):
    """A case cannot be used as it stands. The message names the cause."""


@contextmanager
def blame(place: str) -> Iterator[None]:
    """Put a key or a file's name in front of any error raised inside."""
    try:
        yield
    except CaseError as error:
        raise CaseError("\n".join(f"{place}: {line}" for line in str(error).splitlines())) from None


def require_known(name: str, known: Collection[str], key: str, what: str) -> None:
    if name not in known:
        raise CaseError(f"{key}: unknown {what} '{name}'; {suggestion(name, known)}")


def suggestion(word: str, valid: Iterable[str]) -> str:
    """The end of an error message: the nearest valid word, or all of them if none is near."""
    by_lower_case = {name.lower(): name for name in valid}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"did you mean '{by_lower_case[nearest[0]]}'?"
    return (
        f"choose from {', '.join(by_lower_case.values())}" if by_lower_case else "none is defined"
    )
