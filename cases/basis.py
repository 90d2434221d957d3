"""The basis of an analysis: all that a rule set tells the finite-element side. Units: N, mm, MPa.

A rule set makes a `Basis`, and `settings.as_verified` puts the case's [verify] table and written
loads on top. The analysis reads nothing else, and never asks which rule set it serves.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.spans import Spans
from hullproof.cases.loads import DesignLoad
from hullproof.cases.materials.net_sizes import Corrosion
from hullproof.cases.materials.uses import MaterialUse, uses_of
from hullproof.cases.strength.weights import Weight
from hullproof.cases.working_loads import WorkingLoad
from hullproof.fem.arrays import Array

# How a compartment's cut ends are held. `either` is the worse of clamped and pinned. Continuous
# ends lead on into a neighbour like it, and carry the hull girder's loads.
CutEnds = Literal["clamped", "pinned", "either", "continuous"]
# A compartment of a whole hull has no cut ends. It is joined to the others, and all float.
Ends = CutEnds | Literal["afloat"]
FailureCriterion = Literal["max-stress", "max-strain", "tsai-hill", "tsai-wu", "hashin", "puck"]
HatModel = Literal["auto", "beams", "shells"]
MethodName = Literal["mesh", "formula"]

USER_LOADS_ONLY = "user loads only"


@dataclass(frozen=True)
class Limit:
    """A number that decides a verdict, and where it comes from."""

    value: float
    source: str


_OWN_FACTOR = "hullproof's default factor, as the rule sets none"
# These rule sets' loads are working loads, so the lower of the two allowed utilisations is taken.
_COLLAPSE = Limit(
    1 / 0.8,
    "IACS UR S35, at the utilisation of 0.8 that the Korean Register allows under static loads; "
    "in addition to the check of first buckling, as S35 alone would let slender plating buckle",
)
_ON_PROFILES = Limit(1.25, "hullproof's default factor on IACS UR S11.5, which asks for 1.1")


@dataclass(frozen=True)
class Stretch:
    """Part of a panel's girth from `near` to `far`, on this side or on its mirror image."""

    panel: str
    near: float
    far: float
    mirrored: bool = False

    @property
    def length(self) -> float:
        return abs(self.far - self.near)


@dataclass(frozen=True)
class Span:
    """A member's length between its supports: in girth for a frame or a plate field, else in x.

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


FINEST_USUAL_SIZE = 50.0  # mm, of the elements of a fine mesh
USUALLY_FEWEST = 6  # of them between two stiffeners


@dataclass(frozen=True, kw_only=True)
class ByMesh:
    """The method in which a fine mesh shows how plating bends, and eigenvalues how all buckles.

    Stiffeners are beams, unless hats are shells. It serves laminates and metals, at gross sizes.

    Attributes:
        strength_factors: the share of its strength that each use of a material may take.
        deflection_share: the greatest sag, as a share of a member's span.
        profile_factor: that on a metal profile's tripping, and its web's and flange's buckling.
        spans: those over which sag is read. A member with none spans its whole panel.
        averaging: the length along a support over which plate stress is averaged.
        usual_element_size: the largest element, unless the case gives another.
        fewest: the fewest elements between two stiffeners.
        graded: whether elements are half as large beside frames and corners.
        merge_distance: lines of nodes that are closer than this become one.
    """

    strength_factors: Mapping[str, Limit]
    deflection_share: Limit
    buckling_factor: Limit = Limit(1.5, _OWN_FACTOR)
    pillar_factor: Limit = Limit(2.0, _OWN_FACTOR)
    profile_factor: Limit = _ON_PROFILES
    spans: tuple[Span, ...] = ()
    criterion: FailureCriterion = "max-stress"
    hats: HatModel = "auto"
    averaging: float = 50.0
    usual_element_size: float = FINEST_USUAL_SIZE
    fewest: int = USUALLY_FEWEST
    graded: bool = False
    merge_distance: float = 0.5

    name: ClassVar[MethodName] = "mesh"


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The limits of `ByFormula`. Stresses are for mild steel, and grow with the material factor."""

    hull_girder: Limit
    bending: Limit  # with frame or stiffener bending
    shear: Limit
    yield_share: Limit  # with plate bending too
    # Factors on buckling.
    plates: Limit
    columns: Limit
    stiffeners: Limit
    pillars: Limit
    collapse: Limit = _COLLAPSE  # on an ultimate strength, and on the buckling of a whole panel
    transverse_share: float = 1.0  # of `bending`, for a stiffener outside the hull girder

    @property
    def transverse(self) -> Limit:
        return Limit(self.transverse_share * self.bending.value, self.bending.source)


@dataclass(frozen=True, kw_only=True)
class ByFormula:
    """The method in which a coarse mesh gives the stresses, and formulas do the rest.

    The bending of plating between its stiffeners, and all buckling, follow from formulas. The webs
    of frames and girders are shells. It serves metal, and is quick enough for a large ship.
    """

    limits: Limits
    corrosion: Corrosion
    attached: Callable[[Spans], Array]  # the breadth of plating that works with each span
    slams: bool = False  # whether the loads have slamming, and say for themselves what twists
    usual_element_size: float = 600.0
    merge_distance: float = 10.0

    name: ClassVar[MethodName] = "formula"


class Neighbour(NamedTuple):
    """Another compartment. Its basis gives its method and what the sea wets, and has no loads."""

    layout: Layout
    basis: "Basis"


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The rest of the hull.

    Attributes:
        aft, forward: the other compartments, each from aft.
        weights: all that is aboard but the structure, unless a load case has weights of its own.
        still: the loaded hull in still water, which a written load may join.
    """

    aft: tuple[Neighbour, ...]
    forward: tuple[Neighbour, ...]
    weights: tuple[Weight, ...]
    still: DesignLoad | None = None


@dataclass(frozen=True, kw_only=True)
class Basis:
    """Loads, limits and the method of an analysis.

    Attributes:
        seaways: the still water and the waves that a working load may join. If a rule set names
            none, they are those of its load cases that have no patches.
        roaming: the working loads that may stand anywhere. `loads` has a first guess at their worst
            places, which a verdict improves on.
        wetted: the panels that a load's `sea` meets.
        assumptions: what the rule's loads rest on.
        not_checked: what the rule set knows to be left out.
        modules: how many are meshed if the ends are continuous: 3, or 1.
        flags: each way in which the case asks less than the rule set. They stand beside a verdict.
        surroundings: the rest of the hull, if the ends are "afloat".
    """

    method: ByMesh | ByFormula
    loads: tuple[DesignLoad, ...]
    seaways: tuple[DesignLoad, ...] = ()
    wetted: frozenset[str] = frozenset()
    assumptions: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    # The case's settings give the rest.
    roaming: tuple[WorkingLoad, ...] = ()
    ends: Ends = "either"
    written_element_size: float | None = None
    modules: int = 3
    max_deflection: Limit | None = None
    min_frequency: Limit | None = None
    flags: tuple[str, ...] = ()
    surroundings: Surroundings | None = None

    @property
    def element_size(self) -> float:
        return self.written_element_size or self.method.usual_element_size

    @property
    def supports(self) -> tuple[str, ...]:
        """Each way of holding the ends that is solved, the softest last."""
        return ("clamped", "pinned") if self.ends == "either" else (self.ends,)

    @property
    def next_aft(self) -> Layout | None:
        """The compartment of a whole hull that lies just aft of this one, if there is one."""
        aft = self.surroundings.aft if self.surroundings else ()
        return aft[-1].layout if aft else None

    @property
    def next_forward(self) -> Layout | None:
        forward = self.surroundings.forward if self.surroundings else ()
        return forward[0].layout if forward else None

    @property
    def has_neighbours(self) -> bool:
        return self.ends == "continuous" and self.modules > 1

    @property
    def corrosion(self) -> Corrosion:
        return self.method.corrosion if isinstance(self.method, ByFormula) else 0.0

    @property
    def by_mesh(self) -> ByMesh:
        """The method, for the code that belongs to it."""
        assert isinstance(self.method, ByMesh)
        return self.method

    @property
    def by_formula(self) -> ByFormula:
        """The method, for the code that belongs to it."""
        assert isinstance(self.method, ByFormula)
        return self.method


def strength_factors(layout: Layout, limit_of: Callable[[MaterialUse], Limit]) -> dict[str, Limit]:
    """Return `ByMesh.strength_factors` for the materials of a design, from a limit for each use."""
    meshed = (group for group in layout.groups if group.of_hull_bulkhead or not group.of_bulkhead)
    analysed = (group for group in meshed if group.present)
    return {use.key: limit_of(use) for group in analysed for use in uses_of(group.scantling)}
