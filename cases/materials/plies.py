"""Fabrics, sandwich cores, plywood and the cores of hats. Units: N, mm, MPa, and kg for mass.

A fabric's properties follow from its glass content, unless they were tested, and a core's from its
density. The formulas are in `iso_plies`.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import inf
from typing import ClassVar, Literal, Self

from hullproof.cases.materials.iso_plies import (
    TONNES_PER_KG,
    CoreType,
    Form,
    Process,
    core_properties,
    glass_ply,
    glass_ply_thickness,
    nominal_glass_fraction,
)
from hullproof.cases.materials.makes import Make
from hullproof.fem.materials import Material, Strengths

Fibre = Literal["glass", "carbon", "aramid"]

INFUSED = "-INF"  # ends the name of a built-in fabric that is vacuum infused
# kg/m² in a core's cuts and open cells, over both faces. It is an estimate: the rule gives none.
RESIN_UPTAKE = 0.5

_UNCHECKED_STRENGTH = 1e6  # MPa
_BOARD_POISSON = 0.1
_MOST_GLASS_IN_MAT = 0.45  # by mass: a tested ply with less glass than this may be mat
_TURNED_BY_45: dict[Form, Form] = {
    "roving": "double-bias",
    "biaxial": "double-bias",
    "double-bias": "biaxial",
}
_FIBRE_ANGLES: dict[Form, tuple[int, ...]] = {
    "ud": (0,),
    "roving": (0, 90),
    "biaxial": (0, 90),
    "double-bias": (45, -45),
    "quadraxial": (0, 45, 90, -45),
}
_ONE_WAY = 2.5  # the ratio of its two moduli, above which a tested ply is unidirectional
_ON_THE_BIAS = 0.5  # and of its shear modulus to the first, above which its fibres lie at ±45°
# The prefix of each built-in name, and the weights in g/m² or the densities in kg/m³ that follow.
_FABRIC_STOCK: dict[tuple[str, Form], tuple[int, ...]] = {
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


@dataclass(frozen=True)
class Fabric:
    """One ply, wetted out and turned by `angle` degrees.

    `tested` takes the place of the rule's formulas.
    """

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
        return replace(self, angle=angle + 0.0)  # the sum turns -0.0 into 0.0

    @property
    def _is_diagonal(self) -> bool:
        """Whether it is turned into the other cloth: a 0/90 one laid as ±45, or the reverse."""
        return self.form in _TURNED_BY_45 and 22.5 < self.angle % 90 < 67.5

    @property
    def axis(self) -> float:
        """The angle of its `material`. Mat and quadraxial cloth are alike all round."""
        if self.form in ("mat", "quadraxial"):
            return 0.0
        return self.angle - 45 if self._is_diagonal else self.angle

    @cached_property
    def share_along(self) -> float:
        """The share of its fibre that lies within 22.5° of the boat's length.

        Mat counts as quadraxial cloth. A tested ply is known by its moduli.
        """
        form = self.form
        if self.tested and form == "ply":
            along = self.tested.modulus_1
            if self.tested.shear_modulus_12 > _ON_THE_BIAS * along:
                form = "double-bias"
            elif along > _ONE_WAY * self.tested.modulus_2:
                form = "ud"
            else:
                form = "biaxial"
        angles = _FIBRE_ANGLES.get(form, _FIBRE_ANGLES["quadraxial"])
        return sum(abs((self.angle + each + 90) % 180 - 90) < 22.5 for each in angles) / len(angles)

    @cached_property
    def thickness(self) -> float:
        if self.tested:
            return self.mass_per_area * TONNES_PER_KG / self.tested.density
        return glass_ply_thickness(self.weight_g_m2, self.glass_fraction)

    @property
    def mass_per_area(self) -> float:
        """Fibre and resin together, in kg/mm²."""
        return self.weight_g_m2 * 1e-9 / self.glass_fraction

    @property
    def may_be_mat(self) -> bool:
        """Whether its fibre is chopped. A tested ply is known by its glass content."""
        if self.form == "ply":
            return self.fibre == "glass" and self.glass_fraction < _MOST_GLASS_IN_MAT
        return self.form == "mat"

    @property
    def needs_mat(self) -> bool:
        """Whether it must lie on mat.

        Woven roving bonds poorly to its like and prints through the gelcoat, unless it is infused.
        """
        infused = nominal_glass_fraction("roving", "infusion")
        return self.form == "roving" and self.glass_fraction < infused

    @property
    def strengths(self) -> Strengths:
        assert self.material.strengths is not None
        return self.material.strengths

    @cached_property
    def material(self) -> Material:
        """The ply as the solver sees it."""
        form = _TURNED_BY_45[self.form] if self._is_diagonal else self.form
        return self.tested or glass_ply(form, self.glass_fraction)


@dataclass(frozen=True)
class Board:
    """A sandwich core or a sheet of plywood, as a ply of a lay-up. In stock it has no thickness.

    A core's `modulus` is that through its thickness. `shear_share` is the part of its shear
    strength that may be used. Plywood with no `panel_shear_strength` is taken to be as weak in its
    plane as it is through its thickness.
    """

    stock: str
    form: Literal["core", "plywood"]
    density: float  # kg/mm³
    modulus: float
    shear_modulus: float
    shear_strength: float
    bending_strength: float = _UNCHECKED_STRENGTH
    panel_shear_strength: float | None = None
    shear_share: float = 0.5
    resin: float = 0.0  # kg/mm²
    thickness: float = 0.0

    weight_g_m2 = 0.0
    angle = 0.0
    axis = 0.0
    fibre = "wood"
    may_be_mat = False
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
        direct = self.bending_strength
        in_plane = self.panel_shear_strength or self.shear_strength
        if self.form == "core":
            in_plane = _UNCHECKED_STRENGTH
        return Strengths(direct, direct, direct, direct, in_plane, self.shear_strength)

    @cached_property
    def material(self) -> Material:
        """The board as the solver sees it.

        In its plane a core is no stiffer than twice its shear modulus: the skins carry that load.
        """
        shear = self.shear_modulus
        in_plane = min(self.modulus, 2 * shear) if self.form == "core" else self.modulus
        density = self.mass_per_area / self.thickness * TONNES_PER_KG
        elastic = (in_plane, in_plane, _BOARD_POISSON, shear, shear, shear)
        return Material(self.name, *elastic, density, self.strengths, modulus_3=self.modulus)


Layer = Fabric | Board


@dataclass(frozen=True)
class Core:
    """What a hat is laid over. Timber carries load; a former has mass and no stiffness."""

    name: str
    density: float  # kg/mm³
    modulus: float = 0.0
    shear_modulus: float = 0.0
    bending_strength: float = inf
    shear_strength: float = inf

    make: ClassVar[Make] = "laminate"  # that of the hat over it

    @property
    def structural(self) -> bool:
        return self.modulus > 0


HOLLOW = Core("", 0.0)


def sandwich_core(name: str, kind: CoreType, density_kg_m3: float) -> Board:
    """Return a core in stock, with the properties that the rule gives its type and density."""
    properties = core_properties(kind, density_kg_m3)
    return Board(
        stock=name,
        form="core",
        density=density_kg_m3 * 1e-9,
        modulus=properties.modulus,
        shear_modulus=properties.shear_modulus,
        shear_strength=properties.shear_strength,
        shear_share=properties.shear_share,
        resin=RESIN_UPTAKE * 1e-6,
    )


def _built_in_fabrics(process: Process, suffix: str) -> dict[str, Layer]:
    fabrics: dict[str, Layer] = {}
    for (prefix, form), weights in _FABRIC_STOCK.items():
        for weight in weights:
            name = f"{prefix}{weight}{suffix}"
            fabrics[name] = Fabric(name, form, weight, nominal_glass_fraction(form, process))
    return fabrics


@cache
def built_in_layers(process: Process) -> dict[str, Layer]:
    """Return by name every fabric laid by this process, the same infused, and the cores."""
    layers = _built_in_fabrics(process, "") | _built_in_fabrics("infusion", INFUSED)
    for (prefix, kind), densities in _CORE_STOCK.items():
        for density in densities:
            name = f"{prefix}{density}"
            layers[name] = sandwich_core(name, kind, density)
    return layers


BUILT_IN_FABRICS = built_in_layers("hand")
