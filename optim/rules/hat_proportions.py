"""The proportions of a top hat by ISO 12215-5, which a rule set that has none may borrow."""

from typing import NamedTuple


class Slenderness(NamedTuple):
    """The most that a wall's height or width may be, in its own thicknesses."""

    glass: float
    carbon: float


WEB_SLENDERNESS = Slenderness(glass=30.0, carbon=40.0)
CROWN_SLENDERNESS = Slenderness(glass=21.0, carbon=35.0)
