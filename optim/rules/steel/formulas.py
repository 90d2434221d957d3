"""The formulas that each steel rule set supplies, and the pressures and loads that all share.

As in the rules' texts, formulas take m and kPa, and give mm and cm³. A height `z` is in m above the
base, and `z_mm` is a height in the section. `k` is the material factor.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import shapely

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.case import Case, stowed_kpa
from hullproof.cases.hull.fittings import Extent, Tank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.prisms import prisms
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.spans import Spans
from hullproof.cases.loads import GRAVITY, SEA_WATER, DesignLoad
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal, material_factor
from hullproof.cases.strength.tapers import moment_share, section_share
from hullproof.cases.tables import validate
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.stating import Stated, Term, Terms
from hullproof.optim.rules.steel.admission import (
    SHELL,
    TIGHT,
    SteelOptions,
    SteelVessel,
    is_exposed,
)
from hullproof.optim.rules.steel.clauses import (
    OWN,
    UNCONFIRMED,
    HullBending,
    SizedPlates,
    SizedSpans,
)
from hullproof.optim.rules.steel.hull_loads import (
    TOTAL_KEYS,
    HullLoads,
    hull_loads,
    rule_ends,
)
from hullproof.optim.rules.steel.terms import greatest_of, particulars, still_tank_terms

WATER = SEA_WATER * 1e6  # kPa for each m of head
LEAST_BLOCK = 0.6  # IACS UR S11.2.2.1: a finer hull gets no relief from the wave's loads

AMIDSHIPS = 0.5  # of the length: where a module lies if the case does not say
_OF_THE_PLACE = ("acceleration", "moment_share", "section_share", "hull_loads")  # cached
_MIDDLE_BODY = (0.3, 0.7)  # of the length, within which no pressure varies
_LEAST_BOUNDARY = 10  # mm: a panel that shares less with a tank's outline only touches it
_USUAL = "usual practice in the direct calculation of steel ships"
_USUAL_LIMITS = {"hull_girder": 132.0, "bending": 188.0, "shear": 113.0, "yield_share": 1.0}
_MOST_STIFFENER_FACTOR = 1.25  # on buckling
_LEAST_STIFFENER_FACTOR = Limit(1.1, "IACS UR S11.5.5, as the rule sets less")
_LEAST_PILLAR_FACTOR = 2.0


class LeastGirder(NamedTuple):
    """What a rule asks of the hull girder amidships."""

    modulus_m3: float
    inertia_m4: float
    clause: str


class SteelFormulas(ABC):
    """One rule set's formulas, for the vessel of one case.

    Attributes:
        plate_buckling_clause: that of `plate_capacity`.
        own_terms: those of its working that are the same for any vessel. They give the least
            section's ``Z_min`` and ``I_min``.
        plate_capacity_terms: the working of `plate_capacity`, which ends in ``sigma_a``.
        checks_net: whether its moduli and hull-girder stresses are those of net scantlings.
        depth_ratio: the least depth of a member over that of those which it carries.
        inner_deck_kpa: the load on a covered deck, if the case gives none.
        rule_stress, rule_shear: the limits of the hull girder, for mild steel.
        rises_towards_the_ends: whether its sea pressures do.
        has_slamming: whether it checks the bottom forward.
        block: the block coefficient, as the hull girder's loads and its least section take it.
        layout: the case's own design. In `by_section`, it is one of its prisms.
        position: of the module's middle, as a share of the length from aft.
    """

    title: ClassVar[str]
    plate_buckling_clause: ClassVar[str]
    own_terms: ClassVar[tuple[Term, ...]]
    plate_capacity_terms: ClassVar[tuple[Term, ...]]
    rule_stress: ClassVar[Limit]
    rule_shear: ClassVar[Limit | None] = None
    checks_net: ClassVar[bool] = False
    depth_ratio: ClassVar[float] = 1.0
    inner_deck_kpa: ClassVar[float] = 15.0
    rises_towards_the_ends: ClassVar[bool] = True
    has_slamming: ClassVar[bool] = False

    def __init__(self, case: Case, options: SteelOptions) -> None:
        self.case = case
        self.layout = case.layout
        self.options = options
        self.vessel = validate(SteelVessel, case.file.vessel, "vessel")
        self.length = self.vessel.length_rule_m
        self.beam = self.vessel.beam_m
        self.depth = self.vessel.depth_m
        self.draught = self.vessel.draught_m
        self.block = max(self.vessel.block_coefficient, LEAST_BLOCK)
        zone = case.layout.compartment.zone
        self.position = AMIDSHIPS if zone.place is None else zone.place
        half = zone.length / 2e3 / self.length
        self.stretch: Extent = (self.position - half, self.position + half)
        if case.whole:
            self.stretch = (self._share_at(0.0), self._share_at(1.0))
            self.position = self._share_at(0.5)

    def _share_at(self, run: float) -> float:
        """Return a place in a compartment, as a share of the rule's length from aft."""
        x = float(np.interp(run, (0, 1), self.layout.compartment.x))
        return float(np.interp(x, rule_ends(self.case, self.length), (0, 1)))

    # What each rule set must supply.

    @abstractmethod
    def plating(self, fields: SizedPlates) -> Iterator[Requirement]:
        """Yield each thickness that plate fields must have."""

    @abstractmethod
    def stiffener(self, sized: SizedSpans) -> Iterator[Requirement]:
        """Yield each modulus, area of web and inertia that spans must have."""

    @abstractmethod
    def attached(self, spans: Spans) -> Array:
        """Return the breadth of plating that works with each span, in mm."""

    @abstractmethod
    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Array:
        """Return the compression from the hull girder that each field may take, in MPa.

        `gradient` is the lesser over the greater compression at a field's edges, from 0 to 1.
        """

    @abstractmethod
    def corrosion(self, gross: Array) -> Array:
        """Return what corrosion takes from each thickness, in mm."""

    @abstractmethod
    def wave_coefficient(self) -> float:
        """Return the rule's measure of the waves' height, in m."""

    @abstractmethod
    def least_girder(self, k: float) -> LeastGirder:
        """Return the least section amidships, for a steel of this material factor."""

    @abstractmethod
    def weather_kpa(self, z: Array) -> Array:
        """Return the pressure on an exposed deck in the analysis."""

    @abstractmethod
    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        """Return the pressure on the shell in the analysis, under a wave's crest or its trough."""

    @abstractmethod
    def limits(self) -> Limits:
        """Return the limits of the analysis."""

    @abstractmethod
    def rule_notes(self) -> Iterator[str]:
        """Yield how this rule set alone was read."""

    # What it may supply.

    def under_hull_bending(
        self, spans: Spans, profile: Table, thickness: Array, hole: float, bending: HullBending
    ) -> Iterator[Requirement]:
        """Yield the limits on the hull girder's stress in members that run fore and aft."""
        yield from ()

    def proportions(self, profile: Table, thickness: Array, *, deep: bool) -> Iterator[Requirement]:
        """Yield the proportions of a profile on this plating. Frames and girders are `deep`."""
        yield from ()

    def rule_doubts(self) -> Iterator[str]:
        """Yield a warning if the vessel is not of the kind that the rule is for."""
        yield from ()

    def capacity_terms(self, plates: Plates, plate: Table) -> Iterable[Term]:
        """Return the working of `plate_capacity` for these fields."""
        return self.plate_capacity_terms

    def in_hull_girder(self, prism: Layout) -> Layout:
        """Return as much of a section as counts in the hull girder."""
        return prism

    def adapted(self, load: DesignLoad) -> DesignLoad:
        """Return a state of the sea and the decks, as this rule set has it."""
        return load

    def further_loads(self, crest: DesignLoad) -> Iterable[DesignLoad]:
        """Return its own load cases. `crest` has the weather and the cargo."""
        return ()

    @property
    def depth_clause(self) -> str:
        """That of `depth_ratio`."""
        return f"{self.title}, proportions{UNCONFIRMED}"

    @property
    def acceleration(self) -> float:
        """In g, added to the weight of cargo at sea."""
        return 0.0

    @property
    def heel_allowance(self) -> float:
        """The factor on the limit of the hull girder's stress when it heels."""
        return 1.0

    def k(self, metal: Metal) -> float:
        return float(material_factor(metal.yield_stress))

    # The section, and the pressures on it.

    @cached_property
    def by_section(self) -> tuple[Self, ...]:
        """These formulas for each of the `prisms` of the case's design.

        In a hull, each section of a loft is at its own place. A compartment that is itself a prism
        is judged at both its ends, unless the rule is the same at both.
        """
        in_hull = self.case.whole is not None
        if not self.layout.section.lofted:
            aft, forward = self.stretch
            is_alike = _MIDDLE_BODY[0] <= aft and forward <= _MIDDLE_BODY[1]
            if is_alike or not (in_hull and self.rises_towards_the_ends):
                return (self,)
            return self._at(aft, self.stretch), self._at(forward, self.stretch)
        copies = []
        sections = prisms(self.layout)
        for run, prism in zip(self.layout.section.cut_runs, sections, strict=True):
            copies.append(self.at_run(run) if in_hull else copy(self))
            copies[-1].layout = prism
        return tuple(copies)

    def at_run(self, run: float) -> Self:
        """Return a copy of these formulas for one place in a hull's compartment."""
        place = self._share_at(run)
        return self._at(place, (place, place))

    def _at(self, position: float, stretch: Extent) -> Self:
        """Return these formulas for another place along the hull."""
        moved = copy(self)
        for name in _OF_THE_PLACE:
            vars(moved).pop(name, None)
        moved.position = position
        moved.stretch = stretch
        return moved

    def above_base(self, z_mm: Array) -> Array:
        return (z_mm - self.vessel.base_mm) / 1e3

    @cached_property
    def exposed(self) -> frozenset[str]:
        """The decks that are open to the weather anywhere in the module."""
        names: set[str] = set()
        for section in self.case.layout.section.cuts:
            decks = (panel for panel in section.panels if panel.role == "deck")
            names.update(deck.name for deck in decks if is_exposed(section, deck))
        return frozenset(names)

    @cached_property
    def wetted(self) -> frozenset[str]:
        """The shell and the exposed decks."""
        panels = self.layout.section.panels
        return self.exposed | {p.name for p in panels if p.role in SHELL and not p.on_centreline}

    def meets_the_sea(self, role: str, panel: Panel | None) -> bool:
        """Return whether a panel is `wetted`, or a bulkhead is checked as shell."""
        return panel.name in self.wetted if panel else role in SHELL

    def cargo_kpa(self, panel: Panel | None) -> float:
        """Return what is stowed on a panel, at rest. Here and below, None is the bulkhead."""
        if panel is None:
            return 0.0
        load = self.case.file.panels[panel.name].load_kpa
        if load is None:
            is_covered_deck = panel.role == "deck" and panel.name not in self.exposed
            load = self.inner_deck_kpa if is_covered_deck else 0.0
        return max(load, stowed_kpa(self.case, panel.name))

    def stowed_kpa(self, panel: Panel | None) -> float:
        """Return what is stowed on a panel, at sea."""
        return self.cargo_kpa(panel) * (1 + self.acceleration)

    @cached_property
    def _boundaries(self) -> set[tuple[str, str]]:
        """The names of each tight panel and of a tank that it bounds."""
        layout = self.case.layout
        pairs = set()
        for tank in layout.fittings.tanks:
            outline = shapely.Polygon(tank.outline).exterior.buffer(SMALLEST)
            for panel in layout.section.panels:
                shared = outline.intersection(shapely.LineString(panel.points))
                if panel.role != "girder" and shared.length > _LEAST_BOUNDARY:
                    pairs.add((panel.name, tank.name))
        return pairs

    def tanks_beside(self, panel: Panel | None) -> list[Tank]:
        """Return the tanks that a panel bounds. The bulkhead bounds them all."""
        tanks = self.layout.fittings.tanks
        return [t for t in tanks if panel is None or (panel.name, t.name) in self._boundaries]

    def tank_kpa(self, panel: Panel | None, z_mm: Array) -> Array:
        """Return the greatest still pressure of the tanks beside a panel, up to their overflows."""
        greatest = np.zeros(len(z_mm))
        for tank in self.tanks_beside(panel):
            pressure = tank.density * GRAVITY * 1e3 * ((tank.overflow or tank.level) - z_mm)
            greatest = np.maximum(greatest, pressure * (z_mm <= tank.top + SMALLEST))
        return greatest

    def contents_kpa(self, panel: Panel | None, z_mm: Array) -> Array:
        """Return the pressure of the tanks beside a panel, or of the cargo on it if no deck."""
        stowed = self.stowed_kpa(panel) if panel and panel.role != "deck" else 0.0
        return np.maximum(self.tank_kpa(panel, z_mm), stowed)

    def design_kpa(self, role: str, panel: Panel | None, z_mm: Array) -> Array:
        """Return the greatest pressure from one side: of the sea, cargo, a tank or flooding."""
        z = self.above_base(z_mm)
        pressure = np.maximum(self.tank_kpa(panel, z_mm), self.stowed_kpa(panel))
        if panel and panel.name in self.exposed:
            return np.maximum(pressure, self.weather_kpa(z))
        if self.meets_the_sea(role, panel):
            return np.maximum(pressure, self.sea_kpa(z, crest=True))
        if role in TIGHT:
            return np.maximum(pressure, WATER * (self.depth - z))
        return pressure

    # The working.

    def place_terms(self) -> list[Term]:
        """Return the terms that differ from one place along the hull to another."""
        loads = self.hull_loads
        whose = "section's" if self.case.whole else "module's"
        return [
            Term("x", self.position, "", f"the {whose} place, as a share of the length from aft"),
            Term("a_v", self.acceleration, "g", "acceleration of cargo"),
            Term("M_h", loads.hogging, "kN m", "hogging moment"),
            Term("M_s", loads.sagging, "kN m", "sagging moment"),
            Term("Q", loads.shear, "kN", "shear force in the hull girder"),
            Term("f_x", self.section_share, "", "share of the midship section asked here"),
        ]

    def terms(self) -> list[Term]:
        """Return the terms of the vessel and of its hull girder's loads, and the rule's own."""
        limits = self.limits()
        of_vessel = [
            *particulars(self.vessel),
            *self.place_terms(),
            Term("gamma", WATER, "kPa/m", "weight of sea water"),
            Term("sigma_b", limits.bending.value, "MPa", "allowed bending stress in mild steel"),
            Term("tau_b", limits.shear.value, "MPa", "allowed shear stress in mild steel"),
        ]
        return [*(term._replace(of_vessel=True) for term in of_vessel), *self.own_terms]

    def pressure_terms(
        self, role: str, panel: Panel | None, y_mm: Array, z_mm: Array
    ) -> list[Term]:
        """Return the working of `contents_kpa` as ``P_in``, and of `design_kpa` as ``P_d``.

        A rule set's own terms give the weather's ``P_wd`` and the sea's ``P_sea``.
        """
        loads = {"P_t": bool(self.tanks_beside(panel)), "P_c": self.cargo_kpa(panel) > 0}
        inside = [symbol for symbol, is_there in loads.items() if is_there]
        contents = [each for each in inside if each == "P_t" or (panel and panel.role != "deck")]
        outside = []
        if self.meets_the_sea(role, panel):
            outside = ["P_wd" if panel and panel.name in self.exposed else "P_sea"]
        elif role in TIGHT:
            outside = ["P_f"]
        return [
            Term("z", self.above_base(z_mm), "m", "height above the base"),
            Term("p_c", self.cargo_kpa(panel), "kPa", "cargo at rest"),
            Term("P_c", "p_c * (1 + a_v)", "kPa", "cargo at sea"),
            Term("P_f", "gamma * max(D - z, 0)", "kPa", "pressure when flooded"),
            *still_tank_terms(self.tanks_beside(panel), z_mm),
            Term("P_in", greatest_of(contents), "kPa", "pressure of the contents"),
            Term("P_d", greatest_of(outside + inside), "kPa", "greatest pressure from one side"),
        ]

    def material_term(self, metal: Metal) -> Term:
        return Term("k", self.k(metal), "", "material factor")

    # First principles, for where a rule is silent.

    def direct_plating(
        self, fields: SizedPlates, pressure: Array, what: str, symbol: str, terms: Terms = tuple
    ) -> Requirement:
        """Return the thickness of a clamped strip that just yields, with the corrosion addition.

        `symbol` is that of the pressure in the working, and `terms` any more that it needs.
        """
        net = fields.plates.short * np.sqrt(pressure / 1e3 / (2 * fields.metal.yield_stress))
        addition = self.corrosion(net)
        stated = Stated(
            "s * sqrt(P / (2000 * sigma_y)) + t_K",
            terms=lambda: [*terms(), Term("t_K", addition, "mm", "corrosion addition")],
            pressure=symbol,
        )
        return fields.thickness(what, OWN, (net + addition) * (pressure > 0), stated, pressure)

    def direct_stiffener(
        self, sized: SizedSpans, pressure: Array, what: str, clause: str, symbol: str
    ) -> Iterator[Requirement]:
        """Yield what a moment of p s l² / 10 asks, and what a shear of p s l / 2 does."""
        spans = sized.spans
        limits = self.limits()
        load = pressure / 1e3 * spans.breadth * spans.length * self.k(sized.metal)
        modulus = load * spans.length / 10 / limits.bending.value / 1e3
        stated = Stated("100 * k * P * s * l^2 / sigma_b", pressure=symbol)
        yield sized.modulus(f"{what}, bending", clause, modulus, stated, pressure)
        web_area = load / 2 / limits.shear.value / 1e2
        stated = Stated("5 * k * P * s * l / tau_b", pressure=symbol)
        yield sized.shear_area(f"{what}, shear", clause, web_area, stated, pressure)

    def usual_limits(self, *, plates: Limit, columns: Limit, **stresses: Limit) -> Limits:
        """Return these factors on buckling and these stresses, with usual ones for the rest."""
        limits: dict[str, Any] = {name: Limit(at, _USUAL) for name, at in _USUAL_LIMITS.items()}
        limits |= stresses
        stiffeners = plates
        if plates.value > _MOST_STIFFENER_FACTOR:
            stiffeners = Limit(_MOST_STIFFENER_FACTOR, OWN)
        stiffeners, columns = (
            max(own, _LEAST_STIFFENER_FACTOR, key=lambda limit: limit.value)
            for own in (stiffeners, columns)
        )
        pillars = columns
        if columns.value < _LEAST_PILLAR_FACTOR:
            pillars = Limit(_LEAST_PILLAR_FACTOR, OWN)
        return Limits(
            plates=plates, columns=columns, stiffeners=stiffeners, pillars=pillars, **limits
        )

    # The hull girder's loads.

    @cached_property
    def moment_share(self) -> float:
        """The share of the midship moment that the module takes."""
        return moment_share(self.stretch)

    @cached_property
    def section_share(self) -> float:
        """The share of the least midship modulus and inertia that the module must have."""
        return section_share(self.stretch)

    def wave_moments(self) -> tuple[float, float]:
        """Return hogging and sagging amidships, in kN.m, after IACS UR S11."""
        common = self.wave_coefficient() * self.length**2 * self.beam
        return 0.19 * common * self.block, 0.11 * common * (self.block + 0.7)

    def still_moment(self) -> float:
        """Return ABS's moment in still water, in kN.m."""
        return 0.0052 * self.length**3 * self.beam * (self.block + 0.7)

    def least_moments(self) -> tuple[float, float]:
        """Return the hogging and sagging amidships to which a written total is raised."""
        return self.wave_moments()

    @cached_property
    def hull_loads(self) -> HullLoads:
        """The wave's shear is that of IACS UR S11, and the estimate's is 4 M / L."""
        shear = 0.3 * self.wave_coefficient() * self.length * self.beam * (self.block + 0.7)
        estimated = np.add(self.wave_moments(), self.still_moment())
        greatest = max(*estimated, self.options.hogging_knm or 0, self.options.sagging_knm or 0)
        return hull_loads(
            wave=np.array([*self.wave_moments(), shear]),
            least=np.array([*self.least_moments(), shear]),
            estimate=np.array([*estimated, 4 * greatest / self.length]),
            totals=[getattr(self.options, key) for key in TOTAL_KEYS],
            case=self.case,
            stretch=self.stretch,
            length=self.length,
        )
