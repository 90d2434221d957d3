"""The error for bad input, and the help with spelling that goes into it."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class CaseError(ValueError):
    """A case cannot be used as it stands. The message names the cause.

    Example:
        >>> import hullproof
        >>> try:
        ...     hullproof.load_case("launch", ["module.lenght_mm=3000"])
        ... except hullproof.CaseError as error:
        ...     print(error)
        launch: module.lenght_mm: unknown key; did you mean 'length_mm'?
    """


@contextmanager
def blame(place: str) -> Iterator[None]:
    """Put a key or a file's name in front of each line of any `CaseError` raised inside."""
    try:
        yield
    except CaseError as error:
        lines = (f"{place}: {line}" for line in str(error).splitlines())
        raise CaseError("\n".join(lines)) from None


def require_known(name: str, known: Collection[str], key: str, what: str) -> None:
    if name not in known:
        raise CaseError(f"{key}: unknown {what} '{name}'; {suggestion(name, known)}")


def suggestion(word: str, valid: Iterable[str]) -> str:
    """Return the end of an error message: the nearest valid word, or all if none is near."""
    by_lower_case = {name.lower(): name for name in valid}
    if not by_lower_case:
        return "none is defined"
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"did you mean '{by_lower_case[nearest[0]]}'?"
    return f"choose from {', '.join(by_lower_case.values())}"
