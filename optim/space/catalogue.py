"""The metal profiles that a search may use: two built-in catalogues, or the case's own."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product
from pathlib import Path

from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.grids import read_grids
from hullproof.cases.files.spreadsheets import first_table
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.stock import STOCK_COLUMNS, StockList, read_stock
from hullproof.cases.materials.metals import BUILT_IN_METALS, Metal
from hullproof.cases.materials.profiles import Profile, parse_profile

OPEN_SHAPES = ("flat", "angle", "bulb", "tee")  # those that can stand on plating

_MOST_PROFILES = 2000  # in a case's catalogue

_MILL_SIZES = {
    "flat": """30x4 30x5 40x4 40x5 40x6 50x5 50x6 50x8 60x5 60x6 60x8 70x6 70x8 80x6 80x8 80x10
        90x8 90x10 100x8 100x10 100x12 120x10 120x12 130x12 140x12 150x12 150x15 160x15 180x15
        200x15 200x20 250x20 300x20 400x20 500x25""",
    "angle": """30x30x4 40x25x4 40x40x4 45x30x4 50x30x5 50x50x4 60x30x5 60x40x5 60x40x6 65x50x5
        70x50x6 75x50x6 75x50x8 80x40x6 80x40x8 80x60x7 100x50x6 100x50x8 100x65x7 100x65x8
        100x75x8 100x75x10 120x80x8 120x80x10 125x75x8 135x65x8 150x75x9 150x75x10 150x90x10
        150x90x12 200x100x10 200x100x12 200x100x15""",
    "bulb": """60x4 60x5 80x5 80x6 100x6 100x7 100x8 120x6 120x7 120x8 140x7 140x8 160x7 160x8
        160x9 180x8 180x9 180x10 200x9 200x10 220x10 220x12 240x10 240x12 260x10 260x12 280x11
        300x11 320x12 340x12 370x13 400x14""",
    "pipe": """42.4x4 48.3x4 60.3x4 60.3x5 76.1x4 76.1x5 88.9x5 88.9x6.3 114.3x5 114.3x6.3
        139.7x6.3 139.7x8 168.3x6.3 168.3x8 168.3x10 219.1x8 219.1x10 273x10 273x12.5 323.9x12.5
        355.6x16""",
}
# Tees welded from stock plate: the heights of a web, its thicknesses, and the flanges for them.
_WELDED_TEES = (
    ((80, 100, 120), (4, 5, 6), ("50x5", "50x8", "60x8")),
    ((140, 160, 180), (5, 6, 8), ("60x6", "75x8", "80x10")),
    ((200, 225, 250), (5, 6, 8), ("80x6", "80x8", "100x8", "100x10", "100x12", "120x14")),
    ((280, 320, 360), (6, 7, 8, 10), ("80x8", "100x8", "130x8", "130x10", "150x10", "150x15")),
    ((400, 450, 500), (6, 7, 8, 10, 12), ("100x8", "120x10", "160x10", "200x12", "200x18")),
    ((600, 700), (8, 10, 12, 15), ("160x12", "250x12", "280x16", "300x25")),
    ((800, 1000, 1200), (12, 15, 20), ("320x16", "400x20", "500x30")),
)

_LIGHT_HEIGHTS = """25 30 35 40 45 50 60 70 80 90 100 110 120 140 160 180 200 225 250 275 300 350
    400 500"""
_LIGHT_WEBS = (3, 4, 5, 6, 8, 10, 12)
_LIGHT_FLANGES = "30x3 30x4 40x4 40x5 50x5 50x6 60x6 60x8 80x8 80x10 100x10 120x12 150x15"
_FLAT_SLENDERNESS = (5, 20)  # the least and the greatest height of a web over its thickness
_TEE_SLENDERNESS = (12, 60)
_THICKEST_FLANGE = 2.5  # times the web
_SHORTEST_WEB = 7  # times the flange's thickness


def _rolled() -> Iterator[str]:
    for shape, sizes in _MILL_SIZES.items():
        yield from (f"{shape} {size}" for size in sizes.split())
    for heights, webs, flanges in _WELDED_TEES:
        for height, web, flange in product(heights, webs, flanges):
            yield f"tee {height}x{web}+{flange}"


def _light() -> Iterator[str]:
    """Yield flat bars and then welded tees, in small sizes and usual proportions."""
    webs = list(product(map(int, _LIGHT_HEIGHTS.split()), _LIGHT_WEBS))
    for height, web in webs:
        if _FLAT_SLENDERNESS[0] <= height / web <= _FLAT_SLENDERNESS[1]:
            yield f"flat {height}x{web}"
    for (height, web), flange in product(webs, _LIGHT_FLANGES.split()):
        thickness = int(flange.partition("x")[2])
        suits = web <= thickness <= _THICKEST_FLANGE * web and _SHORTEST_WEB * thickness <= height
        if suits and _TEE_SLENDERNESS[0] <= height / web <= _TEE_SLENDERNESS[1]:
            yield f"tee {height}x{web}+{flange}"


ROLLED = tuple(_rolled())
LIGHT = tuple(_light())


def of_shapes(names: Iterable[str], shapes: Collection[str]) -> tuple[str, ...]:
    return tuple(name for name in names if name.partition(" ")[0] in shapes)


def _stock_list(case: Case, name: str, notes: Notes) -> StockList:
    path = (case.path.parent if case.path else Path()) / name
    with blame(str(path)):
        return read_stock(first_table(read_grids(path), ["profile"], STOCK_COLUMNS), notes)


def catalogue_of(case: Case) -> tuple[str, ...]:
    """Return the names in the case's own catalogue, spelt as usual. It may have none."""
    listed = case.file.optimize.catalogue
    if listed is None:
        return ()
    with blame("optimize.catalogue"):
        if isinstance(listed, str):
            listed = tuple(_stock_list(case, listed, Notes()).profiles)
        if not 0 < len(listed) <= _MOST_PROFILES:
            raise CaseError(f"it lists {len(listed)} profiles; give from 1 to {_MOST_PROFILES}")
        any_metal = BUILT_IN_METALS["steel-a"]
        return tuple(dict.fromkeys(parse_profile(name, any_metal).name for name in listed))


def self_contained(case: Case) -> Case:
    """Return the case with its catalogue file listed in it, so that it can be written anywhere.

    It takes the file's plates and prices too, except where it gives its own.
    """
    name = case.file.optimize.catalogue
    if not isinstance(name, str):
        return case
    data = case.file.model_dump(mode="json", exclude_unset=True)
    data["optimize"]["catalogue"] = list(catalogue_of(case))
    notes = Notes()
    stock = _stock_list(case, name, notes)
    data["optimize"] = stock.search_keys | data["optimize"]
    stock.add_prices(data, notes, replace=False)
    listed = case_from(data, case.source, case.path, case.craft_of)
    return replace(listed, stock_warnings=tuple(notes.warnings))


@lru_cache(maxsize=64)
def profiles_of(names: tuple[str, ...], metal: Metal) -> tuple[Profile, ...]:
    """Return the profiles of these names, the lightest first."""
    profiles = (parse_profile(name, metal) for name in names)
    return tuple(sorted(profiles, key=lambda profile: profile.area))
