"""What the rule sets for steel ships share. As in their texts, formulas take m and kPa, and give mm and cm³."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

import numpy as np
import shapely

from hullproof.cases.basis import Basis, Limit, Limits
from hullproof.cases.case import Case
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.loads import GRAVITY, SEA_WATER
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal, material_factor
from hullproof.cases.materials.stack import Values
from hullproof.cases.tables import validate
from hullproof.fem.arrays import Array
from hullproof.optim.rules.accepted import OPTIONAL_KEYS, Accepts
from hullproof.optim.rules.base import GroupRule, RuleSet
from hullproof.optim.rules.steel.admission import SHELL, Options, Vessel, admit, doubts, is_exposed
from hullproof.optim.rules.steel.clauses import OWN, Capacity, Need, Proportion
from hullproof.optim.rules.steel.hull_loads import KEYS, HullLoads, distribution, hull_loads

WATER = SEA_WATER * 1e6  # kPa for each m of head
BOTTOM = ("keel", "bottom", "bilge")
TIGHT = ("inner-bottom", "longitudinal-bulkhead", "watertight", "collision")
USUAL = "usual practice in the direct calculation of steel ships"


class SteelRules(RuleSet):
    code: ClassVar[str]
    title: ClassVar[str]
    accepts = Accepts(
        covers="steel ships",
        materials=("steel",),
        panel_roles=("keel", "bottom", "bilge", "side", "deck", *TIGHT[:2], "girder"),
        girder_roles=("girder", "keel", "longitudinal"),
        bulkhead_roles=("watertight", "collision"),
        ends=("continuous",),
        method="formula",
        keys=OPTIONAL_KEYS - {"module.waterline_mm"},
    )
    vessel_table = Vessel
    options_table: ClassVar[type[Options]] = Options
    cost_breakdown = "operations"
    checks_net: ClassVar[bool] = (
        False  # whether the rule's moduli and hull-girder stresses are those of net scantlings
    )
    depth_ratio: ClassVar[float] = 1.0  # of a member to those that it carries
    inner_deck_kpa: ClassVar[float] = 15.0
    rule_stress: ClassVar[Limit]  # of the hull girder, for mild steel
    rule_shear: ClassVar[Limit | None] = None

    def __init__(self, case: Case, options: Options) -> None:
        self.case, self.layout, self.given = case, case.layout, options
        self.vessel = vessel = validate(Vessel, case.file.vessel, "vessel")
        self.length, self.beam, self.depth = vessel.length_rule_m, vessel.beam_m, vessel.depth_m
        self.draught, self.block = vessel.draught_m, vessel.block_coefficient
        self.position = (
            0.5 if case.file.module.x_over_length is None else case.file.module.x_over_length
        )
        admit(case, vessel, self.code)

    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        raise NotImplementedError

    def basis(self, layout: Layout) -> Basis:
        from hullproof.optim.rules.steel.load_cases import steel_basis

        return steel_basis(self)

    # What each rule set supplies.

    @abstractmethod
    def plating(self, plates: Plates, metal: Metal) -> Iterator[Need]: ...

    @abstractmethod
    def stiffener(self, spans: Spans, metal: Metal) -> Iterator[Need]: ...

    @abstractmethod
    def attached(self, spans: Spans) -> Array:
        """The breadth of plating that works with each span, mm."""

    @abstractmethod
    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Capacity:
        """`gradient` is the ratio of the lesser to the greater compression at a field's edges, from 0 to 1."""

    @abstractmethod
    def corrosion(self, gross: Array) -> Array: ...

    @abstractmethod
    def wave_coefficient(self) -> float: ...

    @abstractmethod
    def least_girder(self, k: float) -> tuple[float, float, str]:
        """Modulus in m³ and inertia in m⁴ amidships, and their clause."""

    @abstractmethod
    def weather_kpa(self, z: Array) -> Array:
        """On an exposed deck, in the analysis."""

    @abstractmethod
    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        """On the shell in the analysis, at heights in m above the base."""

    @abstractmethod
    def limits(self) -> Limits: ...

    @abstractmethod
    def own_notes(self) -> Iterator[str]: ...

    def longitudinal_capacities(
        self, spans: Spans, profile: Table, plate: Table, hole: float
    ) -> Iterator[Capacity]:
        yield from ()

    def proportions(
        self, profile: Table, thickness: Values, *, transverse: bool
    ) -> Iterator[Proportion]:
        yield from ()

    def own_doubts(self) -> Iterator[str]:
        yield from ()

    @property
    def acceleration(self) -> float:
        """In g, added to the weight of cargo at sea."""
        return 0.0

    @property
    def heel_allowance(self) -> float:
        return 1.0

    # What follows from them.

    def above_base(self, z_mm: Array) -> Array:
        return (z_mm - self.vessel.base_mm) / 1e3

    def k(self, metal: Metal) -> float:
        return float(material_factor(metal.yield_stress))

    @cached_property
    def exposed(self) -> frozenset[str]:
        panels = self.layout.section.panels
        return frozenset(p.name for p in panels if p.role == "deck" and is_exposed(self.layout, p))

    @cached_property
    def wetted(self) -> frozenset[str]:
        panels = self.layout.section.panels
        return self.exposed | {
            panel.name for panel in panels if panel.role in SHELL and not panel.on_centreline
        }

    def cargo_kpa(self, panel: Panel | None) -> float:
        """What is stowed on a panel, at rest."""
        given = self.case.file.panels[panel.name].load_kpa if panel else None
        inner = panel is not None and panel.role == "deck" and panel.name not in self.exposed
        return given if given is not None else self.inner_deck_kpa * inner

    @cached_property
    def _tanks_beside(self) -> dict[str, list[Tank]]:
        edges = {
            tank: shapely.Polygon(tank.outline).exterior.buffer(1)
            for tank in self.layout.fittings.tanks
        }
        return {
            panel.name: [
                t
                for t, edge in edges.items()
                if edge.intersection(shapely.LineString(panel.points)).length > 10
            ]
            for panel in self.layout.section.panels
            if panel.role != "girder"
        }

    def tanks_beside(self, panel: Panel | None) -> list[Tank]:
        """Those that a panel bounds; for a transverse bulkhead, all."""
        return self._tanks_beside.get(panel.name, []) if panel else list(self.layout.fittings.tanks)

    def tank_kpa(self, panel: Panel | None, z_mm: Array) -> Array:
        """The greatest still pressure of the tanks beside a panel, up to their overflows."""
        heads = [
            tank.density
            * GRAVITY
            * 1e3
            * ((tank.overflow or tank.level) - z_mm)
            * (z_mm <= tank.top + 1)
            for tank in self.tanks_beside(panel)
        ]
        return np.max([np.zeros(len(z_mm)), *heads], axis=0)

    def contents_kpa(self, panel: Panel | None, z_mm: Array) -> Array:
        """Of the tanks beside a panel, or of the cargo on one that is no deck."""
        stowed = (
            self.cargo_kpa(panel) * (1 + self.acceleration)
            if panel and panel.role != "deck"
            else 0.0
        )
        return np.maximum(self.tank_kpa(panel, z_mm), stowed)

    def design_kpa(self, role: str, panel: Panel | None, z_mm: Array) -> Array:
        """The greatest pressure from one side: of the sea, a deck load, a tank or flooding."""
        z = self.above_base(z_mm)
        pressure = np.maximum(
            self.tank_kpa(panel, z_mm), self.cargo_kpa(panel) * (1 + self.acceleration)
        )
        if panel and panel.name in self.exposed:
            return np.maximum(pressure, self.weather_kpa(z))
        if panel and panel.name in self.wetted:
            return np.maximum(pressure, self.sea_kpa(z, crest=True))
        return np.maximum(pressure, WATER * (self.depth - z) * (role in TIGHT))

    def direct_plating(self, plates: Plates, metal: Metal, pressure: Array, what: str) -> Need:
        """A clamped strip that just yields, and the corrosion addition."""
        thickness = plates.short * np.sqrt(pressure / 1e3 / (2 * metal.yield_stress))
        return Need(
            "thickness",
            what,
            OWN,
            (thickness + self.corrosion(thickness)) * (pressure > 0),
            pressure,
        )

    def direct_stiffener(
        self, spans: Spans, metal: Metal, pressure: Array, what: str, clause: str
    ) -> Iterator[Need]:
        """A moment of p s l² / 10, and a shear of p s l / 2."""
        load, limits = pressure / 1e3 * spans.breadth * spans.length * self.k(metal), self.limits()
        yield Need(
            "modulus",
            f"{what}, bending",
            clause,
            load * spans.length / 10 / limits.bending.value / 1e3,
            pressure,
        )
        yield Need(
            "shear-area", f"{what}, shear", clause, load / 2 / limits.shear.value / 1e2, pressure
        )

    def usual_limits(self, *, plates: Limit, columns: Limit, **own: Limit) -> Limits:
        usual = {"hull_girder": 132.0, "bending": 188.0, "shear": 113.0, "yield_share": 1.0}
        limits = {name: Limit(value, USUAL) for name, value in usual.items()}
        limits["stiffeners"] = plates if plates.value <= 1.25 else Limit(1.25, OWN)
        limits["pillars"] = columns if columns.value >= 2 else Limit(2.0, OWN)
        return Limits(plates=plates, columns=columns, **(limits | own))

    @property
    def stretch(self) -> tuple[float, float]:
        """The module's ends, as shares of the length."""
        half = self.layout.length / 2e3 / self.length
        return self.position - half, self.position + half

    @property
    def distribution(self) -> float:
        return distribution(self.stretch)

    def wave_moments(self) -> tuple[float, float]:
        """Hogging and sagging amidships, kN.m."""
        common = self.wave_coefficient() * self.length**2 * self.beam
        return 0.19 * common * self.block, 0.11 * common * (self.block + 0.7)

    def still_moment(self) -> float:
        return 0.0052 * self.length**3 * self.beam * (self.block + 0.7)

    def least_moments(self) -> tuple[float, float]:
        """Amidships. A total that the file gives is raised to these."""
        return self.wave_moments()

    @cached_property
    def hull_loads(self) -> HullLoads:
        """The wave's shear is that of IACS UR S11. The estimate has ABS's still-water moment, and 4 M / L."""
        shear = 0.3 * self.wave_coefficient() * self.length * self.beam * (self.block + 0.7)
        totals = np.add(self.wave_moments(), self.still_moment())
        given = [getattr(self.given, key) for key in KEYS]
        return hull_loads(
            wave=np.array([*self.wave_moments(), shear]),
            least=np.array([*self.least_moments(), shear]),
            estimate=np.array(
                [*totals, 4 * max(*totals, *(total or 0 for total in given[:2])) / self.length]
            ),
            given=given,
            table=self.case.file.strength,
            stretch=self.stretch,
        )

    def notes(self) -> tuple[str, ...]:
        loads = self.hull_loads
        values = (
            f"hogging {loads.hogging:.0f} kN.m",
            f"sagging {loads.sagging:.0f} kN.m",
            f"shear {loads.shear:.0f} kN",
        )
        hull = "; ".join(
            f"{value} ({source})" for value, source in zip(values, loads.sources, strict=True)
        )
        unloaded = [
            p.name
            for p in self.layout.section.panels
            if self.cargo_kpa(p) and self.case.file.panels[p.name].load_kpa is None
        ]
        return (
            f"{self.title} is known only from a published study. A clause marked unconfirmed was repaired or recalled.",
            f"The hull girder at x/L = {self.position:g} carries {hull}.",
            "Where two sets of stiffeners cross, the deeper carries the shallower.",
            *(
                [f"With no load_kpa, {', '.join(unloaded)} carries {self.inner_deck_kpa:g} kPa."]
                if unloaded
                else []
            ),
            *self.own_notes(),
        )

    def _written_doubts(self) -> Iterator[str]:
        for load in self.case.file.loads:
            if not -self.hull_loads.sagging <= load.moment_knm <= self.hull_loads.hogging:
                yield f"The moment of load '{load.name}' is above the rule's. Only the analysis applies it."
            for name in dict.fromkeys(
                [
                    *load.pressure_kpa,
                    *(p.panel for p in load.patches),
                    *(f.panel for f in load.forces),
                ]
            ):
                panel = self.layout.section.panel(name)
                if (
                    panel.role in ("deck", "inner-bottom")
                    and panel.inward(panel.width / 2)[1] > 0.5
                ):
                    yield f"Load '{load.name}' presses '{name}' upward, as that panel's points run outboard."

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        loads = self.hull_loads
        used = zip(
            KEYS,
            (loads.hogging, loads.sagging, loads.shear),
            loads.sources,
            strict=True,
        )
        raised = [
            f"rules.{key} is less than {source}, so {value:.0f} is used."
            for key, value, source in used
            if value > (getattr(self.given, key) or value)
        ]
        return (*doubts(layout, self.vessel), *raised, *self._written_doubts(), *self.own_doubts())
