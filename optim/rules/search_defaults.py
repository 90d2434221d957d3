"""What a search starts from under a rule set, wherever the case's [optimize] table is silent."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hullproof.cases.files.settings_schema import SizeRange
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.members import Kind


@dataclass(frozen=True, kw_only=True)
class SearchDefaults:
    """The stock and the arrangements that suit a rule set's vessels. These suit a small boat.

    Attributes:
        plates_mm: the thicknesses of metal plate.
        catalogue: of metal profiles. `light` is small flats and tees, with the design's own.
            `rolled` is the sizes that mills list, with large welded tees.
        frame_spacing_mm, longitudinal_spacing_mm: with none, a range of counts applies.
        may_add: what a panel may gain. Only laminates gain strips, and the search by blocks adds
            longitudinals alone.
        depth_ratio: the least depth of a set over that of the sets which rest on it. The search
            by blocks keeps to it.
        web_proportions: whether the rules ask for connections by `connections.proportions`.
        keel_seat: the panels under a ballast keel, with the girths of its zone. The search on
            tables keeps core out of that, and makes nothing on those panels smaller or fewer.
    """

    plates_mm: tuple[float, ...] = (2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20)
    catalogue: Literal["light", "rolled"] = "light"
    frame_spacing_mm: SizeRange | None = None
    longitudinal_spacing_mm: SizeRange | None = None
    may_add: tuple[Kind, ...] = ("frames", "longitudinals", "strip")
    depth_ratio: float = 1.0
    web_proportions: bool = False
    keel_seat: Mapping[str, Extent] = field(default_factory=dict, hash=False)
