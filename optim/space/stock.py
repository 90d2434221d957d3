"""What a search builds from: fabrics and cores, plates and profiles."""

from dataclasses import dataclass
from functools import cached_property

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.files.resolve_materials import fabrics_of, first_ply_of
from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.materials.layup_notation import find_fabric, find_stock
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.plies import Board, Fabric, Layer, built_in_layers
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import cores_among, fabrics_among, metal_in, plies_in
from hullproof.optim.rules.search_defaults import SearchDefaults
from hullproof.optim.space.catalogue import (
    LIGHT,
    OPEN_SHAPES,
    ROLLED,
    catalogue_of,
    of_shapes,
    profiles_of,
)
from hullproof.optim.space.keel_seat import seat_of
from hullproof.optim.space.options import sizes_in_steps

_FALLBACK_MAT = "CSM300"  # for a design that has no mat and needs one
_CORE_THICKNESS = (1, 200)  # mm: the least and the most
_MOST_CORE_STEPS = 60


@dataclass(frozen=True)
class Stock:
    """What the case lists. Otherwise the plies of its design, and the rule set's metal.

    A design is mended with its own fabrics if none of them is listed.
    """

    case: Case
    defaults: SearchDefaults
    mending: bool = False
    analysed: bool = False  # whether an analysis judges the search's designs
    lifted: frozenset[str] = frozenset()  # the keys of [build] that do not bind the search

    @cached_property
    def keel_seat(self) -> frozenset[str]:
        """The groups that carry a keel whose loads nothing checks. Each keeps what it is given."""
        if self.analysed and self.case.outfit.keels:
            return frozenset()
        return seat_of(self.case.layout, self.defaults.keel_seat)

    @cached_property
    def bare_keel_seat(self) -> frozenset[str]:
        """The panels under a ballast keel that have no solid zone for it, and gain none."""
        layout = self.case.layout
        bare = set()
        for panel, girth in self.defaults.keel_seat.items():
            zone = Rectangle((0.0, layout.length), girth)
            has_one = any(solid.rectangle.holds(zone) for solid in layout.on_panel(panel, "solid"))
            gains_one = self.case.file.optimize.inserts and layout.plating(panel).core
            if not (has_one or gains_one):
                bare.add(panel)
        return frozenset(bare)

    @cached_property
    def _plies_in_design(self) -> list[Layer]:
        return [ply for group in self.case.layout.groups for ply in plies_in(group.scantling)]

    @cached_property
    def fabrics(self) -> tuple[Fabric, ...]:
        """By form, and then by thickness."""
        file = self.case.file
        listed = [find_fabric(name, fabrics_of(file)) for name in file.optimize.fabrics or ()]
        if self.mending and not set(listed) & set(self._plies_in_design):
            listed = []
        fabrics = listed or fabrics_among(self._plies_in_design)
        has_mat = any(fabric.form == "mat" for fabric in fabrics)
        all_lengthwise = all(fabric.form == "ud" and not fabric.angle for fabric in fabrics)
        if not has_mat and (all_lengthwise or any(fabric.needs_mat for fabric in fabrics)):
            if listed and all_lengthwise:
                raise CaseError(
                    "optimize.fabrics: unidirectional plies alone make no plating and no webs; "
                    "list another"
                )
            if listed:
                raise CaseError(
                    "optimize.fabrics: list a mat, which must lie against the mould "
                    "and between rovings"
                )
            fabrics.append(find_fabric(_FALLBACK_MAT, built_in_layers(file.module.process)))
        return tuple(sorted(set(fabrics), key=lambda ply: (ply.form, ply.thickness, ply.name)))

    @cached_property
    def first_ply(self) -> Fabric | None:
        """The ply against the mould, which need not be among the `fabrics`."""
        return None if "first_ply" in self.lifted else first_ply_of(self.case.file)

    @cached_property
    def core_thicknesses(self) -> list[float]:
        """A range with no step is cut in whole millimetres."""
        sizes = self.case.file.optimize.core_thickness_mm
        thicknesses = sizes_in_steps(sizes, sizes.step or 1.0)
        least, most = _CORE_THICKNESS
        if sizes.min < least or sizes.max > most or len(thicknesses) > _MOST_CORE_STEPS:
            raise CaseError(
                f"optimize.core_thickness_mm: give at most {_MOST_CORE_STEPS} steps, "
                f"from {least} to {most} mm"
            )
        return thicknesses.tolist()

    @cached_property
    def cores(self) -> tuple[Board, ...]:
        """Each core in every thickness."""
        file = self.case.file
        plies = self._plies_in_design
        if file.optimize.cores is not None:
            plies = [find_stock(name, fabrics_of(file)) for name in file.optimize.cores]
        stocks = {core.stock: core for core in cores_among(plies)}
        return tuple(core.cut(t) for core in stocks.values() for t in self.core_thicknesses)

    def plates(self, metal: Metal) -> tuple[Plate, ...]:
        """Return the plates of a metal, the thinnest first."""
        thicknesses = self.case.file.optimize.plates_mm or self.defaults.plates_mm
        return tuple(Plate(float(thickness), metal) for thickness in sorted(set(thicknesses)))

    def plates_from(self, least: Plate) -> tuple[Plate, ...]:
        """Return this plate, and then those in stock that are thicker."""
        thicker = (p for p in self.plates(least.metal) if p.thickness > least.thickness)
        return least, *thicker

    @cached_property
    def _catalogue(self) -> tuple[str, ...]:
        """The light catalogue gains the design's profiles, and angles or bulbs if asked for."""
        if listed := catalogue_of(self.case):
            return listed
        if self.defaults.catalogue == "rolled":
            return ROLLED
        shapes = self.case.file.optimize.shapes or ()
        rolled = of_shapes(ROLLED, {"angle", "bulb"}.intersection(shapes))
        stiffeners = (group for group in self.case.layout.groups if group.is_stiffening)
        in_design = (str(group.scantling) for group in stiffeners if metal_in(group.scantling))
        return tuple(dict.fromkeys([*LIGHT, *rolled, *in_design]))

    @cached_property
    def profile_names(self) -> tuple[str, ...]:
        """Those in the catalogue that can stand on plating, and have a shape that is asked for."""
        return of_shapes(self._catalogue, self.case.file.optimize.shapes or OPEN_SHAPES)

    @property
    def has_mill_sizes(self) -> bool:
        """Whether the built-in angles or bulbs are open to the search, in all their sizes."""
        settings = self.case.file.optimize
        is_built_in = self.defaults.catalogue == "rolled" and settings.catalogue is None
        return is_built_in and bool({"angle", "bulb"}.intersection(settings.shapes or OPEN_SHAPES))

    def profiles(self, metal: Metal) -> tuple[Profile, ...]:
        """Return the profiles of a metal that can stand on plating, the lightest first."""
        if not self.profile_names:
            raise CaseError(
                "optimize.shapes: the catalogue has no profile of these shapes; "
                "list some in optimize.catalogue"
            )
        return profiles_of(self.profile_names, metal)

    def pipes(self, metal: Metal) -> tuple[Profile, ...]:
        """Return the pipes in the case's catalogue, or else the built-in ones, lightest first."""
        listed = of_shapes(catalogue_of(self.case), ["pipe"])
        return profiles_of(listed or of_shapes(ROLLED, ["pipe"]), metal)
