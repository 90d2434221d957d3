"""The ship as the rule sees her from one compartment: its place, her service and her terms."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from hullproof.cases.case import Case, stowed_kpa
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.materials.metals import Metal
from hullproof.optim.rules.kr_ships.inputs import ShipOptions
from hullproof.optim.rules.kr_ships.outline import RuleOutline, outline_of
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.steel.admission import SteelVessel
from hullproof.optim.rules.steel.terms import particulars

MIDSHIP_PART = (0.3, 0.7)
END_PART = 0.1  # of the length, at each end
FORE_BODY = 0.85  # forward of it, frames take the greater of their two coefficients

_TOUCHING = 1e-6  # of the length
_SHORTEST_PEAK = 0.05  # of the length, which is taken as a peak whatever bulkheads there are
_LONGEST_AFT_PEAK = 0.125
_ACCOMMODATION_KPA = 3.0
_STEEL_GRADES = ((390, 0.68), (355, 0.72), (315, 0.78))  # the least yield stress for each K

_WAVE_HEAD = "H_w * (0.5 + 0.4 * min(max(z / T, 0), 1))"
SHIP_TERMS = (
    Term("C_1", "0.03 * L + 5", "", "wave coefficient"),
    Term("Z_min", "r_Z * k * C_1 * L^2 * B * (C_BH + 0.7) / 10^6", "m³", "least modulus amidships"),
    Term("I_min", "3 * C_1 * L^3 * B * (C_BH + 0.7) / 10^8", "m⁴", "least inertia amidships"),
    Term("H", "T + 0.044 * L - 0.54", "m", "height to which the heads on the side run"),
    Term("v", "V / sqrt(L)", "", "speed for her length"),
    Term("P_sea", f"gamma * max(T - z + {_WAVE_HEAD}, 0)", "kPa", "sea under a crest"),
)


class Relief(NamedTuple):
    """What a restricted service takes off: a share, or a size, and never below `least`.

    With both a share and a size, the lesser of the two is taken off.
    """

    share: float = 0.0
    size: float = 0.0
    least: float = 0.0


class Service(NamedTuple):
    """The reliefs of the Guidance's Table 10.1.1. The first two are factors."""

    wave: float = 1.0
    least_modulus: float = 1.0
    shell: Relief = Relief()
    deck: Relief = Relief()
    frames: Relief = Relief()
    beams: Relief = Relief()
    double_bottom: Relief = Relief()
    single_bottom: Relief = Relief()


_COASTAL = Service(
    wave=0.8,
    least_modulus=0.9,
    shell=Relief(share=0.05, least=6),
    deck=Relief(size=1, least=5),
    frames=Relief(share=0.1, least=30),
    beams=Relief(share=0.15),
    double_bottom=Relief(size=1, least=5.5),
    single_bottom=Relief(size=0.5),
)
_SERVICES = {
    "unrestricted": Service(),
    "coastal": _COASTAL,
    "smooth-water": _COASTAL._replace(
        wave=0.7,
        least_modulus=0.85,
        shell=Relief(share=0.1, least=6),
        frames=Relief(share=0.2, least=30),
        single_bottom=Relief(share=0.1, size=1),
    ),
}


def steel_factor(metal: Metal) -> float:
    """Return K. A steel between two grades counts as the lower."""
    return next((k for least, k in _STEEL_GRADES if metal.yield_stress >= least), 1.0)


@dataclass(frozen=True, eq=False)
class RuleShip:
    """All members of a compartment take the worst of the zones that its `stretch` reaches."""

    case: Case
    vessel: SteelVessel
    options: ShipOptions
    stretch: Extent
    exposed: frozenset[str]  # the decks that are open to the weather

    SHELTERED_KPA: ClassVar[float] = 10.0

    @property
    def length(self) -> float:
        return self.vessel.length_rule_m

    @property
    def service(self) -> Service:
        return _SERVICES[self.options.service]

    @property
    def speed_ratio(self) -> float:
        return float(self.vessel.speed_kn / self.length**0.5)

    @property
    def wave_height(self) -> float:
        """Hw of the direct calculation, in m."""
        return float(max(0.61 * self.length**0.5, self.options.wave_height_m or 0.0))

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """Those that hold all along her."""
        given = (
            *particulars(self.vessel),
            Term("r_Z", self.service.least_modulus, "", "factor for her service"),
            Term("H_w", self.wave_height, "m", "height of the wave"),
        )
        return (*(term._replace(of_vessel=True) for term in given), *SHIP_TERMS)

    @cached_property
    def outlines(self) -> list[RuleOutline]:
        """Those of the sections that stand for the compartment."""
        return [outline_of(cut) for cut in self.case.layout.section.cuts]

    # The compartment's place.

    def reaches(self, aft: float, forward: float) -> bool:
        return self.stretch[1] > aft + _TOUCHING and self.stretch[0] < forward - _TOUCHING

    def reaches_past(self, place: float) -> bool:
        return self.reaches(place, np.inf)

    def reaches_abaft(self, place: float) -> bool:
        return self.reaches(-np.inf, place)

    @property
    def is_wholly_amidships(self) -> bool:
        return not (self.reaches_abaft(MIDSHIP_PART[0]) or self.reaches_past(MIDSHIP_PART[1]))

    @cached_property
    def taper(self) -> float:
        """1 if it reaches the midship part, and falling to 0 where it lies in an end part."""
        nearest = np.clip(0.5, *self.stretch)
        share = np.interp(nearest, [END_PART, *MIDSHIP_PART, 1 - END_PART], [0, 1, 1, 0])
        return round(float(share), 9)

    @cached_property
    def _is_past_a_collision_bulkhead(self) -> bool:
        own = self.case.layout.compartment
        parts = self.case.whole.layout.compartments if self.case.whole else ()
        walls = (
            part.x[wall.is_forward]
            for part in parts
            for wall in part.fittings.hull_bulkheads
            if wall.role == "collision"
        )
        return self.stretch[0] > MIDSHIP_PART[1] and any(x <= own.x[0] for x in walls)

    @property
    def is_fore_peak(self) -> bool:
        """Whether it is only a peak, and so is spared the floors and the frames of a hold."""
        start = FORE_BODY if self._is_past_a_collision_bulkhead else 1 - _SHORTEST_PEAK
        return not self.reaches_abaft(start)

    @property
    def is_aft_peak(self) -> bool:
        """Whether it is a hull's short last compartment, or lies wholly in the shortest peak."""
        is_last = self.case.whole is not None and self.case.layout.compartment.stretch[0] == 0
        return not self.reaches_past(_LONGEST_AFT_PEAK if is_last else _SHORTEST_PEAK)

    @property
    def is_peak(self) -> bool:
        return self.is_fore_peak or self.is_aft_peak

    @property
    def has_fore_peak(self) -> bool:
        return self._is_past_a_collision_bulkhead or self.reaches_past(1 - _SHORTEST_PEAK)

    @property
    def has_aft_peak(self) -> bool:
        return self.is_aft_peak or self.reaches_abaft(_SHORTEST_PEAK)

    def by_place(self, amidships: float, forward: float) -> float:
        """Return the one of a frame's two coefficients that holds here."""
        return forward if self.reaches_past(FORE_BODY) else amidships

    @property
    def is_engine_room(self) -> bool:
        named = self.options.engine_room
        return self.case.layout.compartment.name in named if isinstance(named, tuple) else named

    # What she carries.

    @cached_property
    def sheltered_decks(self) -> list[Panel]:
        decks = (panel for panel in self.case.layout.section.panels if panel.role == "deck")
        return [deck for deck in decks if deck.name not in self.exposed]

    def stated_kpa(self, panel: Panel) -> float:
        """Return the load that the case puts on a panel."""
        written = self.case.file.panels[panel.name].load_kpa
        return max(written or 0.0, stowed_kpa(self.case, panel.name))

    def cargo_kpa(self, panel: Panel) -> float:
        """Return the same, or a sheltered deck's least. With a load given, that is a cabin's."""
        if panel.role != "deck" or panel.name in self.exposed:
            return self.stated_kpa(panel)
        is_given = self.case.file.panels[panel.name].load_kpa is not None
        return max(self.stated_kpa(panel), _ACCOMMODATION_KPA if is_given else self.SHELTERED_KPA)

    # Her steel.

    def k(self, metal: Metal) -> float:
        """Return K as it is credited. Part 3's formulas are known only for the midship part."""
        return steel_factor(metal) if self.taper == 1 else 1.0

    def k_of(self, group: Group) -> float:
        return self.k(self.case.layout.metal_of(group))

    @cached_property
    def least_k(self) -> float:
        """That of the strongest steel in the hull girder."""
        return min(map(self.k_of, self.case.layout.of_kind("plating", "longitudinals", "girder")))

    @property
    def has_strong_girder(self) -> bool:
        return self.least_k < 1
