"""What laminate.py and metal.py both offer, and the values in which they answer. Sizes are mm."""

from typing import Literal, NamedTuple, Protocol

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.scantlings import Plating, Scantling, Stiffening
from hullproof.cases.rates import CostTable
from hullproof.fem.arrays import Array

Cell = str | float | None  # of a spreadsheet
DrawingLayer = Literal["plating", "stiffeners", "cores", "beyond", "faces", "holes", "connections"]

M2_PER_MM2 = 1e-6
MM_PER_M = 1e3


class SectionPart(NamedTuple):
    """A part of a stiffener's section: (corners, 2), in the axes of `results.outlines`."""

    outline: Array
    layer: DrawingLayer


class BondingFlanges(NamedTuple):
    """What lies on the plating at each side of a stiffener, out to `reach` from its centre line."""

    reach: float
    thickness: float


class LaidPart(NamedTuple):
    """Plies that are laid together.

    Attributes:
        cut_width: how wide they are cut, or None where they cover an area.
        unit_area: their area for each unit of the group's `Layout.quantity`.
    """

    layup: Layup
    cut_width: float | None
    unit_area: float
    on_crown: bool = False


class Purchase(NamedTuple):
    """A line of the bill of materials."""

    item: str
    material: str
    unit: str
    quantity: float
    mass_kg: float


class MakeOutput(Protocol):
    """Each function takes only scantlings of its own make."""

    READING_NOTES: tuple[str, ...]  # how a drawing gives scantlings of this make

    def depth(self, stiffener: Stiffening) -> float:
        """Return how far a stiffener stands from the plating."""

    def face_thickness(self, stiffener: Stiffening) -> float:
        """Return that of a flange that shows as a line of its own, when seen from the side."""

    def base_reach(self, stiffener: Stiffening) -> float:
        """Return how far its base reaches from its centre line, or 0 if it stands on an edge."""

    def section_notes(self, stiffener: Stiffening) -> list[str]:
        """Return the sizes that stand under an enlarged section."""

    def material_notes(self, scantling: Scantling) -> list[str]:
        """Return each of its materials, with the properties that a surveyor looks for."""

    def section_parts(self, stiffener: Stiffening) -> list[SectionPart]:
        """Return a stiffener's section, but for what follows the plating."""

    def bonding_flanges(self, stiffener: Stiffening) -> BondingFlanges | None:
        """Return what follows the plating, if anything does."""

    def skin_thicknesses(self, plating: Plating) -> tuple[float, float] | None:
        """Return the thickness outside and inside a core, if there is one."""

    def plating_note(self, plating: Plating) -> str:
        """Return plating in a draughtsman's words, which give its thickness."""

    def scantling_cells(self, scantling: Scantling) -> dict[str, Cell]:
        """Return the cells of the table of scantlings that say what a group is made of."""

    def material_cells(self, scantling: Scantling) -> list[dict[str, str]]:
        """Return the properties of each material in it, as text by heading. Stresses are in MPa."""

    def laid_parts(self, scantling: Scantling) -> list[LaidPart]:
        """Return each part that is laid up, in the order of laying."""

    def purchases(
        self,
        scantling: Scantling,
        quantity: float,
        hole_height: float = 0.0,
        rates: CostTable | None = None,
    ) -> list[Purchase]:
        """Return what to buy for this `Layout.quantity` of any scantling but a strip.

        `hole_height` is the mean that holes take from a web. The `rates` say which built sections
        are bought whole.
        """

    def piece_purchases(self, member: Scantling, thickness: float, area: float) -> list[Purchase]:
        """Return what to buy for a member's connections of one thickness, and of this area."""
