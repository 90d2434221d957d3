"""The user's say in how the shapes of an import are read."""

from dataclasses import dataclass, replace

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.hull_schema import MOST_BULKHEADS
from hullproof.cases.files.numerals import LARGEST_NUMBER, LENGTHS_MM, UNIT_NAMES
from hullproof.cases.importing.polylines import SAME_PLACE

_LARGEST_GAP_OR_SPACING = 1000  # in the option's own unit


@dataclass(frozen=True, kw_only=True)
class ShapeOptions:
    """The options of `hullproof import` that bear on geometry.

    Attributes:
        at_mm: where to cut a hull: once for a prismatic module, twice for its two ends.
        units: the unit of the geometry, whatever a file states.
        layers: the only layers of a drawing to read.
        gap_mm: ends of lines that are this near are joined.
        centreline: its place across a drawing or a model, in that file's unit.
        axes: the file's axes that run forward, across and up.
        spacing_m: the distance between numbered stations.
        straight: offsets are joined by straight lines only.
        loft: a module between two cuts has the section of each at its ends, and not the section
            at its middle throughout.
        inner: lines inside the shell become panels, though they are not decks.
        bulkheads_mm: the x of each bulkhead of a whole hull. It is None if none are given.
        deck: a whole hull gets a deck where its lines have none; or, if False, loses theirs.
        tolerance_mm: how far the panels of a whole hull may lie from its lines.

    Where `loft` or `inner` is None, the rule set decides.
    """

    at_mm: tuple[float, ...] = ()
    units: str | None = None
    layers: tuple[str, ...] = ()
    gap_mm: float | None = None
    centreline: float | None = None
    axes: str | None = None
    spacing_m: float | None = None
    straight: bool = False
    loft: bool | None = None
    inner: bool | None = None
    bulkheads_mm: tuple[float, ...] | None = None
    deck: bool | None = None
    tolerance_mm: float | None = None

    def validated(self) -> "ShapeOptions":
        """Return the options with the unit in its usual spelling, or refuse one that is wrong."""
        unit = self.units
        if unit is not None:
            unit = UNIT_NAMES.get(unit.lower(), unit)
            require_known(unit, LENGTHS_MM, "--units", "unit")
        cuts = self.at_mm
        if len(cuts) > 2 or (len(cuts) == 2 and abs(cuts[0] - cuts[1]) < SAME_PLACE):
            raise CaseError("--at: give one place for a prismatic module, or its two ends")
        sizes = {
            "--gap": self.gap_mm,
            "--spacing": self.spacing_m,
            "--tolerance": self.tolerance_mm,
        }
        for option, value in sizes.items():
            if value is not None and not 0 < value <= _LARGEST_GAP_OR_SPACING:
                raise CaseError(
                    f"{option}: {value:g} is not above 0 and at most {_LARGEST_GAP_OR_SPACING}"
                )
        if not all(abs(value) < LARGEST_NUMBER for value in (*cuts, self.centreline or 0)):
            raise CaseError("--at and --centreline must be finite")
        bulkheads = self.bulkheads_mm or ()
        if len(bulkheads) > MOST_BULKHEADS or not all(abs(x) < LARGEST_NUMBER for x in bulkheads):
            raise CaseError(f"--bulkheads: give up to {MOST_BULKHEADS} places, each finite")
        return replace(self, units=unit)

    def require_suited(self, *, whole: bool) -> None:
        """Refuse an option that would not act on a whole hull, or else on a module."""
        given: dict[str, object]
        if whole:
            given = {"--at": self.at_mm or None, "--loft": self.loft, "--inner": self.inner}
            cure = "is for a module, but --bulkheads or the case of --into makes a whole hull"
        else:
            given = {"--deck": self.deck, "--tolerance": self.tolerance_mm}
            cure = "is for a whole hull; give --bulkheads too"
        for option, value in given.items():
            if value is not None:
                raise CaseError(f"{option} {cure}")

    def centreline_mm(self, mm_per_unit: float) -> float | None:
        """Return the place of the centreline in a file of this unit, if the user gave one."""
        return None if self.centreline is None else self.centreline * mm_per_unit
