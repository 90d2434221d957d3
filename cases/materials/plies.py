"""Fabrics, sandwich cores, plywood and hat cores. Units: N, mm, MPa, and kg for mass.

A fabric's properties follow from its glass content by the E-glass and polyester formulas of
ISO 12215-5:2008, Annex C, unless they were tested. A core's follow from its density by that standard's formulas too.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal, Self

from hullproof.fem.materials import Material, Strengths

Form = Literal["mat", "roving", "biaxial", "double-bias", "quadraxial", "ud", "ply"]
Process = Literal["hand", "complex-mould", "infusion"]
Fibre = Literal["glass", "carbon", "aramid"]
CoreType = Literal["balsa", "pvc-1", "pvc-2", "linear-pvc", "san"]

TONNES_PER_KG = 1e-3  # with N and mm the solver's unit of mass is the tonne
INFUSED = "-INF"  # after a built-in fabric's name
RESIN_UPTAKE = 0.5  # kg/m² in a core's cuts and open cells, over both faces: an estimate, as the rule gives none

_GLASS_FRACTIONS: dict[Process, dict[str, float]] = {
    "hand": {"mat": 0.30, "roving": 0.48, "multiaxial": 0.50, "ud": 0.55},
    "complex-mould": {"mat": 0.25, "roving": 0.36, "multiaxial": 0.38, "ud": 0.41},
    "infusion": {"mat": 0.36, "roving": 0.58, "multiaxial": 0.60, "ud": 0.66},
}
_TURNED_BY_45: dict[Form, Form] = {
    "roving": "double-bias",
    "biaxial": "double-bias",
    "double-bias": "biaxial",
}
_NEVER = 1e6  # MPa: a strength that is not checked


def nominal_glass_fraction(form: Form, process: Process) -> float:
    return _GLASS_FRACTIONS[process].get(form, _GLASS_FRACTIONS[process]["multiaxial"])


@dataclass(frozen=True)
class Fabric:
    """One ply, wetted out and turned by `angle` degrees. `tested` takes the place of the rule's formulas."""

    stock: str
    form: Form
    weight_g_m2: float
    glass_fraction: float  # of the mass, whatever the fibre
    angle: float = 0.0
    fibre: Fibre = "glass"
    tested: Material | None = None

    def __hash__(self) -> int:
        return hash((self.stock, self.angle))

    @cached_property
    def name(self) -> str:
        return f"{self.stock}@{self.angle:.10g}" if self.angle else self.stock

    def turned(self, angle: float) -> Self:
        return replace(self, angle=angle + 0.0)

    @property
    def _diagonal(self) -> bool:
        """Whether it is turned so far that it is the other cloth: a 0/90 one laid as ±45, or the reverse."""
        return self.form in _TURNED_BY_45 and 22.5 < self.angle % 90 < 67.5

    @property
    def axis(self) -> float:
        """The angle of its `material`. Mat and quadraxial cloth are alike all round, so a turn gains them nothing."""
        return 0.0 if self.form in ("mat", "quadraxial") else self.angle - 45 * self._diagonal

    @cached_property
    def thickness(self) -> float:
        if self.tested:
            return self.mass_per_area * TONNES_PER_KG / self.tested.density
        return self.weight_g_m2 * 1e-3 * (2.56 / self.glass_fraction - 1.36) / 3.072

    @property
    def mass_per_area(self) -> float:
        """Fibre and resin, kg/mm²."""
        return self.weight_g_m2 * 1e-9 / self.glass_fraction

    @property
    def needs_mat(self) -> bool:
        """Woven roving bonds poorly to its like and prints through the gelcoat, unless it is pressed by a vacuum."""
        return (
            self.form == "roving" and self.glass_fraction < _GLASS_FRACTIONS["infusion"]["roving"]
        )

    @property
    def strengths(self) -> Strengths:
        assert self.material.strengths is not None
        return self.material.strengths

    @cached_property
    def material(self) -> Material:
        """The ply as the solver sees it. The rule gives one shear modulus, which serves across the thickness too."""
        return self.tested or _glass_ply(
            _TURNED_BY_45[self.form] if self._diagonal else self.form, self.glass_fraction
        )


def _glass_ply(form: Form, psi: float) -> Material:
    name, density = f"{form} at {psi:.0%} glass", 3072e-9 / (2.56 - 1.36 * psi) * TONNES_PER_KG
    bond = 22.5 - 17.5 * psi
    if form == "ud":
        along, across = 46600 * psi**2 + 7200 * psi + 7250, 48600 * psi**2 - 39000 * psi + 12500
        rigidity = 14380 * psi**2 - 10560 * psi + 3840
        strengths = Strengths(880 * psi**2 + 140 * psi + 140, 250 * psi + 190, 42, 105, 50, bond)
        return Material(name, along, across, 0.3, rigidity, rigidity, rigidity, density, strengths)
    modulus, rigidity, poisson = 38000 * psi - 5000, 1700 * psi + 2240, 0.25
    tension, compression, shear, in_plane = (
        800 * psi**2 - 80 * psi + 37,
        150 * psi + 72,
        80 * psi + 38,
        rigidity,
    )
    if form == "mat":
        poisson = min(max(modulus / (2 * rigidity) - 1, 0.0), 0.45)
    elif form == "double-bias":
        # The shear modulus is that of a 0/90 fabric turned by 45°. The rule's 95 MPa holds from half glass upward.
        tension = compression = 95 * min(tension / 197, 1.0)
        modulus, in_plane, poisson, shear = 0.45 * modulus, modulus / 2.5, 0.5, 1.8 * shear
    elif form == "quadraxial":
        modulus, poisson, tension, shear = 0.75 * modulus, 0.3, 0.75 * tension, 1.1 * shear
        in_plane = modulus / 2.6
    strengths = Strengths(tension, compression, tension, compression, shear, bond)
    return Material(
        name, modulus, modulus, poisson, in_plane, rigidity, rigidity, density, strengths
    )


@dataclass(frozen=True)
class Board:
    """A sandwich core or a sheet of plywood, as a ply of a lay-up. In stock it has no thickness yet.

    A core's `modulus` is that through its thickness, and `shear_share` the part of its shear strength that may be used.
    """

    stock: str
    form: Literal["core", "plywood"]
    density: float  # kg/mm³
    modulus: float
    shear_modulus: float
    shear_strength: float
    bending_strength: float = _NEVER
    shear_share: float = 0.5
    resin: float = 0.0  # kg/mm²
    thickness: float = 0.0

    weight_g_m2 = 0.0
    angle = axis = 0.0
    fibre = "wood"
    needs_mat = False

    def __hash__(self) -> int:
        return hash((self.stock, self.thickness))

    @property
    def name(self) -> str:
        return f"{self.stock}:{self.thickness:.10g}"

    def cut(self, thickness: float) -> Self:
        return replace(self, thickness=thickness)

    @property
    def mass_per_area(self) -> float:
        return self.density * self.thickness + self.resin

    @cached_property
    def strengths(self) -> Strengths:
        direct, shear = self.bending_strength, self.shear_strength
        return Strengths(
            direct, direct, direct, direct, _NEVER if self.form == "core" else shear, shear
        )

    @cached_property
    def material(self) -> Material:
        """A core is given no more stiffness in its plane than twice its shear modulus: the skins carry that load."""
        modulus, g = (
            min(self.modulus, 2 * self.shear_modulus) if self.form == "core" else self.modulus,
            self.shear_modulus,
        )
        density = self.mass_per_area / self.thickness * TONNES_PER_KG
        return Material(
            self.name,
            modulus,
            modulus,
            0.1,
            g,
            g,
            g,
            density,
            self.strengths,
            modulus_3=self.modulus,
        )


Layer = Fabric | Board

CORE_DENSITIES: dict[CoreType, tuple[int, int]] = {
    "balsa": (90, 220),
    "pvc-1": (36, 250),
    "pvc-2": (33, 250),
    "linear-pvc": (50, 140),
    "san": (60, 210),
}


def sandwich_core(name: str, kind: CoreType, d: float) -> Board:
    """The rule's properties at a density `d` in kg/m³, which must lie within `CORE_DENSITIES`."""
    strength, rigidity, modulus, share = {
        "balsa": (0.0178 * d - 0.34, 0.868 * d - 1.43, 30.7 * d - 1350, 0.50),
        "pvc-1": (0.0024 * d**1.334, 0.1633 * d**1.136, 0.1138 * d**1.449, 0.55),
        "pvc-2": (0.017 * d - 0.29, 0.33 * d - 1, 1.2 * d - 18, 0.55),
        "linear-pvc": (0.014 * d - 0.33, 0.29 * d - 5.3, 0.84 * d - 19, 0.65),
        "san": (0.017 * d - 2e-5 * d**2 - 0.613, 0.46 * d - 20, 0.024 * d**1.75, 0.65),
    }[kind]
    return Board(
        name,
        "core",
        d * 1e-9,
        modulus,
        rigidity,
        strength,
        shear_share=share,
        resin=RESIN_UPTAKE * 1e-6,
    )


@dataclass(frozen=True)
class Core:
    """What a hat is laid over. A former has mass and no stiffness."""

    name: str
    density: float  # kg/mm³
    modulus: float = 0.0
    shear_modulus: float = 0.0
    bending_strength: float = float("inf")
    shear_strength: float = float("inf")

    @property
    def structural(self) -> bool:
        return self.modulus > 0


HOLLOW = Core("", 0.0)

_STOCK: dict[tuple[str, Form], tuple[int, ...]] = {
    ("CSM", "mat"): (225, 300, 350, 375, 400, 450, 600, 900),
    ("WR", "roving"): (300, 400, 450, 500, 600, 800, 850, 900),
    ("UD", "ud"): (250, 300, 400, 450, 500, 600, 800, 900, 1200),
    ("BX", "biaxial"): (300, 400, 450, 600, 800, 850, 1200),
    ("DB", "double-bias"): (300, 400, 450, 600, 800, 1200),
    ("QX", "quadraxial"): (600, 800, 850, 1000, 1200),
}
_CORE_STOCK: dict[tuple[str, CoreType], tuple[int, ...]] = {
    ("PVC", "pvc-1"): (45, 60, 75, 80, 100, 130, 160, 200),
    ("SAN", "san"): (80, 100, 130),
    ("BALSA", "balsa"): (110, 150),
}


@cache
def built_in_layers(process: Process) -> dict[str, Layer]:
    """Every fabric laid by this process, the same infused, and the cores."""
    layers: dict[str, Layer] = {}
    ways: tuple[tuple[str, Process], ...] = (("", process), (INFUSED, "infusion"))
    for suffix, way in ways:
        for (prefix, form), weights in _STOCK.items():
            names = {f"{prefix}{weight}{suffix}": weight for weight in weights}
            layers |= {
                name: Fabric(name, form, w, nominal_glass_fraction(form, way))
                for name, w in names.items()
            }
    for (prefix, kind), densities in _CORE_STOCK.items():
        layers |= {f"{prefix}{d}": sandwich_core(f"{prefix}{d}", kind, d) for d in densities}
    return layers


BUILT_IN_FABRICS = built_in_layers("hand")
