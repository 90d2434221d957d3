"""The basis of an analysis: all that a rule set tells the finite-element side. Units: N, mm, MPa."""

from collections.abc import Mapping
from dataclasses import dataclass

from hullproof.cases.files.schema import Ends

WRINKLING = "skins against wrinkling"


def family(material: str, use: str) -> str:
    """The key in `Basis.strength_factors` of a metal or a core: as ``plating``, as ``stiffeners`` or in ``shear``."""
    return f"{material} in {use}"


@dataclass(frozen=True)
class Limit:
    """A number that decides a verdict, and where it comes from."""

    value: float
    source: str


@dataclass(frozen=True)
class Patch:
    """A rectangle of a panel whose pressure is raised above the panel's own."""

    panel: str
    x: tuple[float, float]
    girth: tuple[float, float]
    pressure: float


@dataclass(frozen=True)
class LoadCase:
    """Pressure on each named panel, pressing inward, port and starboard alike."""

    name: str
    pressures: Mapping[str, float]
    patches: tuple[Patch, ...] = ()


@dataclass(frozen=True)
class Stretch:
    """Part of a panel's girth, from `near` to `far`, on this side of the boat or on its mirror image."""

    panel: str
    near: float
    far: float
    mirrored: bool = False

    @property
    def length(self) -> float:
        return abs(self.far - self.near)


@dataclass(frozen=True)
class Span:
    """A member's length between its supports: in girth for a frame or a plate field, otherwise in x.

    Where a panel's edge is no support, `before` and `after` lead on from that end to one.
    """

    member: str
    start: float
    end: float
    before: tuple[Stretch, ...] = ()
    after: tuple[Stretch, ...] = ()

    @property
    def length(self) -> float:
        return self.end - self.start + sum(stretch.length for stretch in self.before + self.after)


@dataclass(frozen=True, kw_only=True)
class Basis:
    """Loads, limits and the defaults of the analysis.

    `spans` has every plate field and every span of a stiffener. `strength_factors` gives, for each family of
    material, the share of its strength that may be used.
    """

    load_cases: tuple[LoadCase, ...]
    spans: tuple[Span, ...]
    strength_factors: Mapping[str, Limit]
    deflection_share: Limit
    buckling_factor: Limit
    ends: Ends
    element_size: float
    averaging: float
    assumptions: tuple[str, ...]
    not_checked: tuple[str, ...]
