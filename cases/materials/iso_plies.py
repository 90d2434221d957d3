"""Properties of glass plies and of sandwich cores, by the formulas of ISO 12215-5:2008, Annex C.

They live with the materials because a layout needs the thickness of a ply before any rule runs.
Units: N, mm and MPa.
"""

from typing import Literal, NamedTuple

from hullproof.fem.materials import Material, Strengths

Form = Literal["mat", "roving", "biaxial", "double-bias", "quadraxial", "ud", "ply"]
Process = Literal["hand", "complex-mould", "infusion"]
CoreType = Literal["balsa", "pvc-1", "pvc-2", "linear-pvc", "san"]

TONNES_PER_KG = 1e-3  # with N and mm, the solver's unit of mass is the tonne

# The densities in kg/m³ between which the formulas for each core hold.
CORE_DENSITIES: dict[CoreType, tuple[int, int]] = {
    "balsa": (90, 220),
    "pvc-1": (36, 250),
    "pvc-2": (33, 250),
    "linear-pvc": (50, 140),
    "san": (60, 210),
}
_GLASS_FRACTIONS: dict[Process, dict[str, float]] = {
    "hand": {"mat": 0.30, "roving": 0.48, "multiaxial": 0.50, "ud": 0.55},
    "complex-mould": {"mat": 0.25, "roving": 0.36, "multiaxial": 0.38, "ud": 0.41},
    "infusion": {"mat": 0.36, "roving": 0.58, "multiaxial": 0.60, "ud": 0.66},
}


class CoreProperties(NamedTuple):
    """A core's shear strength and moduli, and the share of that strength which may be used."""

    shear_strength: float
    shear_modulus: float
    modulus: float  # through the thickness
    shear_share: float


def nominal_glass_fraction(form: Form, process: Process) -> float:
    """Return the share of a ply's mass that is glass, where nothing was measured."""
    fractions = _GLASS_FRACTIONS[process]
    return fractions.get(form, fractions["multiaxial"])


def glass_ply_thickness(weight_g_m2: float, glass_fraction: float) -> float:
    """Return the thickness of E-glass of this dry weight, wetted out with polyester."""
    return weight_g_m2 * 1e-3 * (2.56 / glass_fraction - 1.36) / 3.072


def glass_ply(form: Form, glass_fraction: float) -> Material:
    """Return E-glass in polyester as the solver sees it.

    The rule gives one shear modulus, which serves across the thickness too.
    """
    psi = glass_fraction
    name = f"{form} at {psi:.0%} glass"
    density = 3072e-9 / (2.56 - 1.36 * psi) * TONNES_PER_KG
    interlaminar = 22.5 - 17.5 * psi
    if form == "ud":
        return _unidirectional(name, psi, density, interlaminar)

    modulus = 38000 * psi - 5000
    shear_modulus = 1700 * psi + 2240
    in_plane = shear_modulus
    poisson = 0.25
    tension = 800 * psi**2 - 80 * psi + 37
    compression = 150 * psi + 72
    shear = 80 * psi + 38
    if form == "mat":
        poisson = min(max(modulus / (2 * shear_modulus) - 1, 0.0), 0.45)
    elif form == "double-bias":
        tension = 95 * min(tension / 197, 1.0)  # the rule's 95 MPa holds from half glass upward
        compression = tension
        shear = 1.8 * shear
        in_plane = modulus / 2.5  # that of a 0/90 fabric turned by 45°
        modulus = 0.45 * modulus
        poisson = 0.5
    elif form == "quadraxial":
        tension = 0.75 * tension
        shear = 1.1 * shear
        modulus = 0.75 * modulus
        in_plane = modulus / 2.6  # that of an isotropic sheet
        poisson = 0.3
    strengths = Strengths(tension, compression, tension, compression, shear, interlaminar)
    return Material(
        name, modulus, modulus, poisson, in_plane, shear_modulus, shear_modulus, density, strengths
    )


def _unidirectional(name: str, psi: float, density: float, interlaminar: float) -> Material:
    along = 46600 * psi**2 + 7200 * psi + 7250
    across = 48600 * psi**2 - 39000 * psi + 12500
    shear = 14380 * psi**2 - 10560 * psi + 3840
    tension = 880 * psi**2 + 140 * psi + 140
    compression = 250 * psi + 190
    strengths = Strengths(tension, compression, 42, 105, 50, interlaminar)
    return Material(name, along, across, 0.3, shear, shear, shear, density, strengths)


def core_properties(kind: CoreType, density_kg_m3: float) -> CoreProperties:
    """Return the properties of a core whose density lies within `CORE_DENSITIES`."""
    d = density_kg_m3
    by_type = {
        "balsa": (0.0178 * d - 0.34, 0.868 * d - 1.43, 30.7 * d - 1350, 0.50),
        "pvc-1": (0.0024 * d**1.334, 0.1633 * d**1.136, 0.1138 * d**1.449, 0.55),
        "pvc-2": (0.017 * d - 0.29, 0.33 * d - 1, 1.2 * d - 18, 0.55),
        "linear-pvc": (0.014 * d - 0.33, 0.29 * d - 5.3, 0.84 * d - 19, 0.65),
        "san": (0.017 * d - 2e-5 * d**2 - 0.613, 0.46 * d - 20, 0.024 * d**1.75, 0.65),
    }
    return CoreProperties(*by_type[kind])
