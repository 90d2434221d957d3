"""The scantlings from which a search starts, on a panel that was imported without any."""

from dataclasses import dataclass
from typing import Any

_Profile = str | dict[str, Any]  # the name of a metal profile, or the table of a hat


@dataclass(frozen=True, kw_only=True)
class StartingSizes:
    """Plating and stiffeners, and their spacings. These suit a small boat of metal.

    Attributes:
        plating, frame, keel, longitudinal: as a case file gives them. No keel is added for None.
        longitudinal_spacing_mm: with None, a panel gets frames alone.
        unstiffened_bulkhead: the plating of a hull's bulkhead that needs no stiffeners. With None
            it has the shell's plating and stiffeners, as a transom always does.
    """

    plating: float | str = 5
    frame_spacing_mm: float = 500
    frame: _Profile = "tee 80x5+40x6"
    keel: _Profile | None = "tee 150x6+60x8"
    longitudinal_spacing_mm: float | None = None
    longitudinal: _Profile = "flat 100x10"
    bulkhead_spacing_mm: float = 400
    bulkhead_stiffener: _Profile = "flat 70x6"
    unstiffened_bulkhead: str | None = None
