"""The rules of Germanischer Lloyd for fishing vessels."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import atan2, degrees, radians, sqrt, tan
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.case import Case
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.buckling import inelastic
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal, PlateStrip
from hullproof.cases.materials.stack import Values
from hullproof.cases.tables import Flag, validate
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.steel.admission import Options
from hullproof.optim.rules.steel.base import BOTTOM, TIGHT, WATER, SteelRules
from hullproof.optim.rules.steel.clauses import OWN, UNCONFIRMED, Capacity, Need

# The share of its spacing that works with a girder, at spans of 0, 1, 2, ... times that spacing.
_SPREAD = (0, 0.36, 0.64, 0.82, 0.91, 0.96, 0.98, 1.0, 1.0)
_FEW_POINTS = (0, 0.20, 0.37, 0.52, 0.65, 0.75, 0.84, 0.89, 0.9)
_STIFFENER_FACTORS = {
    "inner-bottom": 3.3,
    "longitudinal-bulkhead": 3.3,
    "watertight": 4.2,
    "collision": 5.2,
}
_DIRECT = "GL fishing vessels, direct calculation"


class GlOptions(Options):
    wave_height_m: Annotated[float, Field(strict=True, gt=0, le=20)] | None = None
    space: Literal["hold", "machinery"] = "hold"
    empty_at_full_draught: Flag = False
    deck_gratings: Flag = False


def flare_factor(angle_deg: float) -> float:
    slope = tan(radians(min(angle_deg, 60))) ** 2
    return 1.0 if angle_deg <= 18 else 0.9 + slope if angle_deg <= 30 else 0.73 + 1.5 * slope


def with_addition(thickness: Array) -> Array:
    """A net thickness and its tK."""
    return thickness + np.where(thickness <= 10, 1.5, np.minimum(0.1 * thickness + 0.5, 4.0))


def tank_pressures(
    depth: Values, to_overflow: Values, across: Values, acceleration: float
) -> tuple[Array, Array]:
    """p1 at sea and p2 at the overflow, for water. `across` is the distance from the tank's farther side."""
    rolled = depth * np.cos(radians(20)) + across * np.sin(radians(20))
    return 10 * np.maximum(depth * (1 + acceleration), rolled), 10 * np.maximum(
        to_overflow, depth + 2.5
    )


class GlFishing(SteelRules):
    code, title = "gl-fishing", "GL fishing vessels"
    accepts = replace(SteelRules.accepts, panel_roles=(*SteelRules.accepts.panel_roles, "bulwark"))
    options_table = GlOptions
    rule_stress, rule_shear = Limit(132, _DIRECT), Limit(108, _DIRECT)

    def __init__(self, case: Case) -> None:
        self.options = validate(GlOptions, case.file.rules, "rules")
        super().__init__(case, self.options)
        self.basic_kpa = 10.5 * self.wave_coefficient() / (8 - 0.05 * self.length)
        self.end_factor = min(max(1 - 5 * self.position, 0), 0.5) + min(
            max(10 * (self.position - 0.8), 0), 1.5
        )
        self.wave_height = self.options.wave_height_m or 0.607 * sqrt(self.length)

    def wave_coefficient(self) -> float:
        return self.length / 25 + 4.1

    @property
    def acceleration(self) -> float:
        """Amidships. Towards the ends it rises by the factor m of GL's general rules."""
        amidships = 0.11 * max(self.vessel.speed_kn / sqrt(self.length), 1.0)
        return amidships * float(
            np.interp(self.position, [0, 0.2, 0.7, 1], [1.5 + amidships, 1, 1, 3.5 + amidships])
        )

    @property
    def heel_allowance(self) -> float:
        return 1.05

    def bottom_kpa(self) -> float:
        return 10 * self.draught + self.basic_kpa * (0.5 + self.end_factor)

    def side_kpa(self, z: Array, flare: float = 1.0) -> Array:
        draught, wave = self.draught, self.basic_kpa * (1 + self.end_factor) * flare
        below = 10 * (draught - z) + self.basic_kpa * (0.5 - z / (2 * draught) + self.end_factor)
        return np.where(
            z < draught, np.maximum(below, wave), wave * 10 / (10 + np.maximum(z - draught, 0))
        )

    def deck_kpa(self, z: Array) -> Array:
        factor = 1.1 if self.position < 0.1 else max(2.5 * self.position - 1, 1.0)
        return np.maximum(
            factor * self.basic_kpa * 10 * self.draught / ((10 + z - self.draught) * self.depth),
            8.0,
        )

    def _outside_kpa(self, role: str, panel: Panel | None, z: Array) -> Array:
        """The rule's pressure of the sea, or of what is stowed."""
        stowed = np.full(len(z), self.cargo_kpa(panel) * (1 + self.acceleration))
        if panel is None or panel.name not in self.wetted:
            return stowed
        if role in BOTTOM:
            return np.maximum(self.bottom_kpa(), stowed)
        if role == "deck":
            return np.maximum(self.deck_kpa(z), stowed)
        (y0, z0), (y1, z1) = panel.points[0], panel.points[-1]
        return self.side_kpa(
            z, flare_factor(degrees(atan2(y1 - y0, z1 - z0))) if self.position > 0.8 else 1.0
        )

    def _tank_kpa(self, panel: Panel | None, y: Array, z: Array) -> tuple[Array, Array]:
        found = [np.zeros((2, len(z)))]
        for tank in self.tanks_beside(panel):
            outer = max(at for at, _ in tank.outline)
            inner = -outer if tank.crosses else min(at for at, _ in tank.outline)
            heads = (
                tank.top - z,
                (tank.overflow or tank.top) - z,
                np.maximum(y - inner, outer - y),
            )
            pressures = tank_pressures(
                heads[0] / 1e3, heads[1] / 1e3, heads[2] / 1e3, self.acceleration
            )
            found.append(np.array(pressures) * max(tank.density / 1025, 1.0) * (z <= tank.top + 1))
        at_sea, at_overflow = np.max(found, axis=0)
        return at_sea, at_overflow

    def _flooded_m(self, z: Array) -> Array:
        return np.maximum(self.depth + 1 - z, 1.0)

    def plating(self, plates: Plates, metal: Metal) -> Iterator[Need]:
        role, panel, k, each = plates.role, plates.panel, self.k(metal), np.ones(len(plates.length))
        middle, a = plates.z.mean(axis=1), plates.short / 1e3
        # A field that is stiffened up and down takes the pressure half a spacing above its foot.
        z_mm = np.minimum(middle, plates.z.min(axis=1) + plates.short / 2)
        z, relief = (
            self.above_base(z_mm),
            np.sqrt(np.minimum(1.1 - 0.5 * (plates.short / plates.long) ** 2, 1.0)),
        )
        pressure = self._outside_kpa(role, panel, z)

        def need(
            what: str, thickness: Array, load: Array | None, *, unconfirmed: bool = False
        ) -> Need:
            doubtful = unconfirmed or (load is not None and (thickness > 11.5).any())
            return Need(
                "thickness",
                what,
                f"{self.title}, {what}{UNCONFIRMED * bool(doubtful)}",
                thickness,
                load,
            )

        across, squat = plates.length < plates.width, bool((relief < 1).any())
        if role in (*BOTTOM, "side") and panel and not panel.on_centreline:
            thickness = self._shell(role, a, across, pressure, relief, k)
            least = each * (1.5 - 0.01 * min(self.length, 50)) * sqrt(self.length * k)
            yield need(
                "side plating" if role == "side" else "bottom plating",
                thickness,
                pressure,
                unconfirmed=bool(across.any()) or (squat and role != "side"),
            )
            yield need("least shell", least, None)
            if role != "side":
                half = (800 + 5 * self.length) / 2
                strake = (np.maximum(thickness, least) + 2) * (
                    (plates.y.min(axis=1) < half - 1) | (role == "keel")
                )
                what = f"keel strake, {2 * half:.0f} mm wide"
                yield Need(
                    "thickness",
                    what,
                    f"{self.title}, keel strake",
                    strake,
                    pressure,
                    credit=each * self._keel_strip(panel, half),
                )
        elif role == "deck":
            yield need(
                "least deck",
                each * ((5.5 + 0.02 * max(self.length, 50)) * sqrt(k) - self.options.deck_gratings),
                None,
            )
        elif role == "bulwark":
            yield need("bulwark", each * (0.75 - self.length / 1000) * sqrt(self.length), None)
        elif role in TIGHT:
            head, factor = self._flooded_m(z), 2.8 if role == "watertight" else 3.8
            yield need(
                "bulkhead plating",
                with_addition(factor * a * relief * np.sqrt(head * k)),
                WATER * head,
                unconfirmed=squat,
            )
        if role in (*TIGHT, "girder") or (panel and panel.on_centreline):
            yield Need(
                "thickness",
                "least plate",
                f"{self.title}, bulkhead plating" if role in TIGHT else OWN,
                each * 6 * sqrt(k),
            )
        load = np.maximum(
            self._tank_kpa(panel, plates.y.mean(axis=1), z_mm)[0],
            pressure * (role not in (*BOTTOM, "side")),
        )
        yield need(
            "plating under cargo or weather",
            with_addition(1.26 * a * relief * np.sqrt(load * k)) * (load > 0),
            load,
            unconfirmed=True,
        )
        yield self.direct_plating(
            plates, metal, self.tank_kpa(panel, z_mm), "plating under an overflow"
        )

    def _shell(
        self, role: str, a: Array, across: Mask, pressure: Array, relief: Array, k: float
    ) -> Array:
        amidships, framing = 0.2 <= self.position <= 0.8, np.where(across, 1.9 / 1.6, 1.0)
        ends = 1.26 * a * np.sqrt(pressure * k)
        if role == "side":
            middle = with_addition(4.8 * framing * a * sqrt(self.draught * k)) + 0.5
            return np.maximum(with_addition(ends), middle * amidships)
        if self.position > 0.8:
            return np.maximum(2.6 * a * sqrt(self.length * k) + 1.25, with_addition(ends * relief))
        return with_addition(
            relief * (1.6 * framing * a * np.sqrt(pressure * k) if amidships else ends)
        )

    def _keel_strip(self, panel: Panel, half: float) -> float:
        strips = (
            g.scantling
            for g in self.layout.on_panel(panel.name, "strip")
            if g.at == panel.point_names[0]
        )
        reach = panel.width if panel.role == "keel" else half - panel.points[0][0]
        return sum(
            s.plate.thickness for s in strips if isinstance(s, PlateStrip) and s.width >= reach - 1
        )

    @cached_property
    def _single_bottom(self) -> bool:
        return all(panel.role != "inner-bottom" for panel in self.layout.section.panels)

    def stiffener(self, spans: Spans, metal: Metal) -> Iterator[Need]:
        k, a, length, z = (
            self.k(metal),
            spans.breadth / 1e3,
            spans.length / 1e3,
            self.above_base(spans.z),
        )
        pressure, common = self._outside_kpa(spans.role, spans.panel, z), k * a * length**2
        inner = spans.panel is not None and spans.panel.name not in self.wetted
        moduli = [
            Need(
                "modulus",
                f"{spans.role} stiffener",
                f"{self.title}, W = 0.8 k a l2 p{UNCONFIRMED * inner}",
                0.8 * common * pressure,
                pressure,
            )
        ]
        if spans.transverse and spans.role in BOTTOM and self._single_bottom:
            factor = (7.5 if self.options.space == "machinery" else 4.5) * (
                1.65 if self.options.empty_at_full_draught else 1
            )
            whole = 0.7 * self.beam * spans.crosses * self.distribution
            required = factor * self.draught * a * np.maximum(spans.run / 1e3, whole) ** 2 * k
            moduli = [
                Need("modulus", "floor", f"{self.title}, W = c T a l2, c = {factor:g}", required)
            ]
            if self.cargo_kpa(spans.panel):
                stowed = np.full(len(z), self.cargo_kpa(spans.panel) * (1 + self.acceleration))
                moduli.append(
                    Need("modulus", "floor under cargo", OWN, 0.8 * common * stowed, stowed)
                )
        if spans.role in TIGHT:
            factor, head = _STIFFENER_FACTORS[spans.role], self._flooded_m(z)
            clause = f"{self.title}, W = k Cs a l2 h, Cs = {factor:g}{UNCONFIRMED}"
            moduli.append(
                Need("modulus", "bulkhead stiffener", clause, factor * common * head, WATER * head)
            )
        at_sea, at_overflow = self._tank_kpa(spans.panel, spans.y, spans.z)
        short = spans.panel is None and not spans.carried.any()
        required = common * np.maximum(0.55 * at_sea, 0.44 * at_overflow) * (1.5 if short else 1)
        clause = f"{self.title}, W = k a l2 max(0.55 p1, 0.44 p2)" + f" x 1.5{UNCONFIRMED}" * short
        moduli.append(
            Need(
                "modulus",
                "tank stiffener",
                clause,
                required,
                np.where(0.55 * at_sea > 0.44 * at_overflow, at_sea, at_overflow),
            )
        )
        yield from moduli
        load, girder = np.maximum(pressure, at_sea), spans.carried > 0
        yield Need(
            "shear-area",
            "girder web",
            f"{self.title}, A = 0.05 k p a l",
            0.05 * k * load * a * length * girder,
            load,
        )
        inertia = 2.5 * np.max([need.required for need in moduli], axis=0) * length * girder
        yield Need(
            "inertia", "girder stiffness", f"{self.title}, I = 2.5 W l{UNCONFIRMED}", inertia
        )

    def attached(self, spans: Spans) -> Array:
        ratio, steps = 0.6 * spans.length / spans.breadth, np.arange(len(_SPREAD))
        share = np.where(
            spans.carried > 3,
            np.interp(ratio, steps, _SPREAD),
            np.interp(ratio, steps, _FEW_POINTS),
        )
        return spans.breadth * np.where(spans.carried > 0, share, 1.0)

    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Capacity:
        coefficient = (1 + np.minimum(plates.length / plates.width, 1.0) ** 2) ** 2
        elastic = 0.9 * coefficient * plate["modulus"] * (plate["thickness"] / plates.short) ** 2
        allowed = inelastic(elastic, plate["yield_stress"]) / 1.25
        return Capacity(
            "buckling",
            "plate under hull-girder compression",
            f"{_DIRECT}, with a factor of 1.25{UNCONFIRMED}",
            allowed,
        )

    def corrosion(self, gross: Array) -> Array:
        return np.where(gross <= 11.5, 1.5, np.minimum((0.1 * gross + 0.5) / 1.1, 4.0))

    def least_girder(self, k: float) -> tuple[float, float, str]:
        modulus = (
            k
            * self.wave_coefficient()
            * self.length**2
            * self.beam
            * (max(self.block, 0.6) + 0.7)
            * 1e-6
        )
        return modulus, 0.03 * modulus * self.length / k, f"{self.title}, hull girder"

    def weather_kpa(self, z: Array) -> Array:
        return np.maximum(self.deck_kpa(z), 1.22 * WATER)

    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        """A head of 0.4 wave heights above the draught, but not less than the deck's or the rule's pressure."""
        if not crest:
            return WATER * np.maximum(self.draught - 0.4 * self.wave_height - z, 0.0)
        head = WATER * np.maximum(max(self.draught + 0.4 * self.wave_height, self.depth) - z, 0.0)
        return np.maximum(head, self.side_kpa(z) * (self.end_factor > 0))

    def limits(self) -> Limits:
        factor = Limit(1.25, _DIRECT + UNCONFIRMED)
        stresses = {
            "hull_girder": self.rule_stress,
            "bending": Limit(188, _DIRECT),
            "shear": Limit(112.8, _DIRECT + UNCONFIRMED),
        }
        return self.usual_limits(plates=factor, columns=factor, **stresses)

    def own_notes(self) -> Iterator[str]:
        yield f"The wave is {self.wave_height:.2f} m high, and cargo accelerates at {self.acceleration:.3f} g."
        yield "Girders and web frames have fixed ends. A bulkhead's head is taken to 1 m above the deck."
