"""What the compartments of a whole hull have agreed on, so that each may then be sized alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from hullproof.cases.hull.fittings import Extent
from hullproof.optim.building.terms import Sieve

ANY_HEIGHT: Extent = (-inf, inf)


@dataclass(frozen=True, eq=False, kw_only=True)
class Agreement:
    """One compartment's part in it, by the ids that its groups have there.

    Attributes:
        counts: the numbers that each set of longitudinals may have, in rising order.
        palettes: the few fabrics, plates and sections of the whole hull.
        floors: the least sizes of what runs on into the other compartments.
        centre: the heights between which its centre of gravity must lie.
    """

    counts: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    palettes: tuple[Sieve, ...] = ()
    floors: tuple[Sieve, ...] = ()
    centre: Extent = ANY_HEIGHT

    @property
    def sieves(self) -> tuple[Sieve, ...]:
        return (*self.palettes, *self.floors)
