"""Keep what an import tells of its reading, and make its one guess: a unit from a size."""

from dataclasses import dataclass, field

from hullproof.cases.errors import CaseError
from hullproof.cases.files.numerals import LENGTHS_MM

# Of a half section, whichever of breadth and height is larger.
SMALLEST_SECTION_MM = 200.0
LARGEST_SECTION_MM = 40_000.0
LENGTH_OVER_SECTION = 8.0  # the longest hull is this many times the largest section


@dataclass
class Notes:
    """What an import has to tell the user.

    Attributes:
        read: how the files were understood.
        warnings: what was guessed, changed or left out.
    """

    read: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def tell(self, text: str) -> None:
        """Add a note on how a file was understood."""
        self.read.append(text)

    def warn(self, text: str) -> None:
        """Add a warning, unless it has been given already."""
        if text not in self.warnings:
            self.warnings.append(text)


def section_size(breadth: float, height: float) -> float:
    """Return the size by which to judge the unit of a section that may be whole or a half."""
    return max(breadth / 1.5, height)


def length_unit(
    size: float,
    what: str,
    notes: Notes,
    *,
    stated: str | None = None,
    forced: str | None = None,
    lengthwise: bool = False,
) -> str:
    """Return the unit in which `size` is that of a boat's section.

    Args:
        what: the thing that has this size, as a message names it.
        stated: the unit that the file states. It is overruled if it fits no boat.
        forced: the unit that the user gave. It is refused if it fits no boat.
        lengthwise: the size is that of a hull's length.
    """
    largest = LARGEST_SECTION_MM * LENGTH_OVER_SECTION if lengthwise else LARGEST_SECTION_MM

    def fits_a_boat(unit: str) -> bool:
        return SMALLEST_SECTION_MM <= size * LENGTHS_MM[unit] <= largest

    guess = next(filter(fits_a_boat, ("m", "mm")), None)
    given = forced or stated
    if not given:
        no_unit = f"unit is stated for {what}"
        if guess is None:
            raise CaseError(f"no {no_unit}, and a span of {size:g} does not tell it; give --units")
        notes.warn(f"No {no_unit}; from a span of {size:g}, {guess} were taken (--units).")
        return guess
    if given not in LENGTHS_MM:
        raise CaseError(f"{what} cannot be in {given}; use one of {', '.join(LENGTHS_MM)}")
    if fits_a_boat(given):
        return given
    misfit = f"{what} would span {size:g} {given}, which no boat does"
    if forced or guess is None:
        raise CaseError(f"{misfit}; give the right --units")
    notes.warn(f"{misfit}; {guess} were taken (--units).")
    return guess
