"""The `x_mm` of members: what it leaves of a compartment, and whether their panel is there."""

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.files.hull_lines import overlap
from hullproof.cases.files.schema import CaseFile, CompartmentFile
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.reach import covers
from hullproof.cases.hull.section import SMALLEST


def limits_of(x: Extent | None, length: float, key: str) -> Extent | None:
    """Return the part of a written stretch that lies inside; None if that is the whole length."""
    inside = overlap(x or (0.0, length), (0.0, length))
    if inside is None:
        raise CaseError(f"{key}.x_mm: it lies outside the module's {length:g} mm")
    return None if np.allclose(inside, (0, length), 0, SMALLEST) else inside


def require_on_its_panel(
    file: CaseFile, panel: Panel, x: Extent, key: str, *, wholly: bool = True
) -> None:
    """Refuse what reaches beyond an end of its panel; or unless `wholly`, what misses the panel."""
    stretch = panel.stretch(file.module.length_mm)
    if panel.is_partial and not (covers(stretch, x) if wholly else overlap(stretch, x)):
        start = file.within.x_mm[0] if isinstance(file, CompartmentFile) else 0.0
        aft, forward = (start + at for at in stretch)
        raise CaseError(
            f"{key}.x_mm: it reaches beyond panel '{panel.name}', "
            f"which is there only from x = {aft:g} to {forward:g} mm"
        )


def require_in_the_module(x: Extent, length: float, key: str) -> None:
    if x[0] < 0:
        raise CaseError(f"{key}.x_mm: the module starts at x = 0")
    if x[1] > length + SMALLEST:
        raise CaseError(f"{key}.x_mm: the module is only {length:g} mm long")
