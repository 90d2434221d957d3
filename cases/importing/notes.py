"""What an import tells of its reading, and the one guess that it may make: a unit from a size."""

from dataclasses import dataclass, field

from hullproof.cases.errors import CaseError
from hullproof.cases.files.numerals import LENGTHS_MM

BOAT_SIZES_MM = (200.0, 40_000.0)  # of a half section, whichever of breadth and height is larger
LENGTH_OVER_SIZE = 8.0


@dataclass
class Notes:
    """`read` says how a file was understood; `warnings` say what was guessed, changed or left out."""

    read: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


def length_unit(
    size: float,
    stated: str | None,
    forced: str | None,
    what: str,
    notes: Notes,
    lengthwise: bool = False,
) -> str:
    """The unit in which `size` is that of a boat's section, or with `lengthwise` of its hull."""
    low, high = BOAT_SIZES_MM
    high *= LENGTH_OVER_SIZE if lengthwise else 1
    fitting = [unit for unit in ("m", "mm") if low <= size * LENGTHS_MM[unit] <= high]
    if given := forced or stated:
        if given not in LENGTHS_MM:
            raise CaseError(f"{what} cannot be in {given}; use one of {', '.join(LENGTHS_MM)}")
        if low <= size * LENGTHS_MM[given] <= high:
            return given
        if forced or not fitting:
            raise CaseError(
                f"{what} would span {size:g} {given}, which no boat does; give the right --units"
            )
        notes.warn(
            f"{what} would span {size:g} {given}, which no boat does; {fitting[0]} were taken (--units)."
        )
    elif not fitting:
        raise CaseError(
            f"no unit is stated for {what}, and a span of {size:g} does not tell it; give --units"
        )
    else:
        notes.warn(
            f"No unit is stated for {what}; from a span of {size:g}, {fitting[0]} were taken (--units)."
        )
    return fitting[0]
