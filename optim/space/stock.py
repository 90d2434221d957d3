"""What a small craft's search builds from: fabrics and cores, plates and profiles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.resolve_materials import fabrics_of
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.layup_notation import find_fabric, find_stock
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.plies import Board, Fabric, Layer, built_in_layers
from hullproof.cases.materials.profiles import Profile, parse_profile
from hullproof.cases.materials.scantlings import Hat, Scantling, Strip
from hullproof.optim.search.tables.branch_and_bound import Continuous
from hullproof.optim.space.catalogue import BUILT_IN, catalogue_of
from hullproof.optim.space.choices import axis_of

PLATES_MM = (2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20)
PLYWOOD_MM = (4, 6, 9, 12, 15, 18, 22, 25, 30, 36, 44, 50)
_WEBS = (3, 4, 5, 6, 8, 10, 12)
_HEIGHTS = (
    25,
    30,
    35,
    40,
    45,
    50,
    60,
    70,
    80,
    90,
    100,
    110,
    120,
    140,
    160,
    180,
    200,
    225,
    250,
    275,
    300,
    350,
    400,
    500,
)
_FLANGES = (
    "30x3",
    "30x4",
    "40x4",
    "40x5",
    "50x5",
    "50x6",
    "60x6",
    "60x8",
    "80x8",
    "80x10",
    "100x10",
    "120x12",
    "150x15",
)


def plies_of(scantling: Scantling | None) -> tuple[Layer, ...]:
    if isinstance(scantling, Hat):
        return scantling.layup.plies + (scantling.crown.plies if scantling.crown else ())
    layup = scantling.layup if isinstance(scantling, Strip) else scantling
    return layup.plies if isinstance(layup, Layup) else ()


@dataclass(frozen=True)
class Stock:
    """Those that the case lists, or else those of its design, which also mend it if none of them is listed."""

    case: Case
    mending: bool = False

    @cached_property
    def _used(self) -> list[Layer]:
        return [ply for group in self.case.layout.groups for ply in plies_of(group.scantling)]

    @cached_property
    def fabrics(self) -> tuple[Fabric, ...]:
        file = self.case.file
        listed = [find_fabric(name, fabrics_of(file)) for name in file.optimize.fabrics or ()]
        listed = [] if self.mending and not set(listed) & set(self._used) else listed
        fabrics = listed or [ply for ply in self._used if isinstance(ply, Fabric)]
        no_mat, no_wall = (
            all(f.form != "mat" for f in fabrics),
            all(f.form == "ud" and not f.angle for f in fabrics),
        )
        if no_mat and (no_wall or any(fabric.needs_mat for fabric in fabrics)):
            if listed and no_wall:
                raise CaseError(
                    "optimize.fabrics: unidirectional plies alone make no plating and no webs; list another"
                )
            if listed:
                raise CaseError(
                    "optimize.fabrics: list a mat, which must lie against the mould and between rovings"
                )
            fabrics.append(find_fabric("CSM300", built_in_layers(file.module.process)))
        return tuple(
            sorted(set(fabrics), key=lambda fabric: (fabric.form, fabric.thickness, fabric.name))
        )

    @cached_property
    def core_thicknesses(self) -> list[float]:
        """A range with no step is cut in whole millimetres."""
        sizes = self.case.file.optimize.core_thickness_mm
        axis = axis_of(sizes.model_copy(update={"step": sizes.step or 1.0}))
        assert not isinstance(axis, Continuous)
        if sizes.min < 1 or sizes.max > 200 or len(axis) > 60:
            raise CaseError("optimize.core_thickness_mm: give at most 60 steps, from 1 to 200 mm")
        return axis.tolist()

    @cached_property
    def cores(self) -> tuple[Board, ...]:
        """Each in every thickness."""
        file = self.case.file
        found = (
            self._used
            if file.optimize.cores is None
            else [find_stock(n, fabrics_of(file)) for n in file.optimize.cores]
        )
        stocks = {ply.stock: ply for ply in found if isinstance(ply, Board) and ply.form == "core"}
        return tuple(
            core.cut(thickness) for core in stocks.values() for thickness in self.core_thicknesses
        )

    def plates(self, metal: Metal) -> list[Plate]:
        return [
            Plate(float(thickness), metal)
            for thickness in sorted(set(self.case.file.optimize.plates_mm or PLATES_MM))
        ]

    @cached_property
    def _catalogues(self) -> dict[Metal, list[Profile]]:
        return {}

    def profiles(self, metal: Metal) -> list[Profile]:
        if metal not in self._catalogues:
            self._catalogues[metal] = self._catalogue(metal)
        return self._catalogues[metal]

    def _catalogue(self, metal: Metal) -> list[Profile]:
        """By default flat bars and welded tees in small sizes, the design's, and angles or bulbs if asked for."""
        settings = self.case.file.optimize
        names: Sequence[str] = catalogue_of(self.case) if settings.catalogue else ()
        if not names:
            webs = [(h, t) for h, t in product(_HEIGHTS, _WEBS) if 5 <= h / t <= 60]
            names = [
                *(f"flat {h}x{t}" for h, t in webs if h / t <= 20),
                *(
                    f"tee {h}x{t}+{f}"
                    for (h, t), f in product(webs, _FLANGES)
                    if h / t >= 12 and t <= _depth(f) <= 2.5 * t and _depth(f) * 7 <= h
                ),
                *(
                    name
                    for name in BUILT_IN
                    if name.split()[0] in {"angle", "bulb"} & set(settings.shapes or ())
                ),
                *(
                    g.scantling.name
                    for g in self.case.layout.groups
                    if isinstance(g.scantling, Profile)
                ),
            ]
        with blame("optimize.catalogue"):
            profiles = dict.fromkeys(parse_profile(name, metal) for name in names)
        found = [
            p for p in profiles if p.shape in (settings.shapes or ("flat", "angle", "bulb", "tee"))
        ]
        if not found:
            raise CaseError(
                "optimize.shapes: the catalogue has no profile of these shapes; list some in optimize.catalogue"
            )
        return found


def _depth(flange: str) -> int:
    return int(flange.partition("x")[2])
