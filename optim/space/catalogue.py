"""The plates and profiles that a search may use: rolled sizes that mills list, and tees welded from stock plate."""

from functools import lru_cache
from pathlib import Path

from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.materials.metals import BUILT_IN_METALS, Metal
from hullproof.cases.materials.profiles import Profile, parse_profile

STOCK_PLATES = (4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 32, 35, 40)

_ROLLED = {
    "flat": """30x4 30x5 40x4 40x5 40x6 50x5 50x6 50x8 60x5 60x6 60x8 70x6 70x8 80x6 80x8 80x10 90x8 90x10 100x8 100x10
        100x12 120x10 120x12 130x12 140x12 150x12 150x15 160x15 180x15 200x15 200x20 250x20 300x20 400x20 500x25""",
    "angle": """30x30x4 40x25x4 40x40x4 45x30x4 50x30x5 50x50x4 60x30x5 60x40x5 60x40x6 65x50x5 70x50x6 75x50x6 75x50x8
        80x40x6 80x40x8 80x60x7 100x50x6 100x50x8 100x65x7 100x65x8 100x75x8 100x75x10 120x80x8 120x80x10 125x75x8
        135x65x8 150x75x9 150x75x10 150x90x10 150x90x12 200x100x10 200x100x12 200x100x15""",
    "bulb": """60x4 60x5 80x5 80x6 100x6 100x7 100x8 120x6 120x7 120x8 140x7 140x8 160x7 160x8 160x9 180x8 180x9 180x10
        200x9 200x10 220x10 220x12 240x10 240x12 260x10 260x12 280x11 300x11 320x12 340x12 370x13 400x14""",
    "pipe": """42.4x4 48.3x4 60.3x4 60.3x5 76.1x4 76.1x5 88.9x5 88.9x6.3 114.3x5 114.3x6.3 139.7x6.3 139.7x8 168.3x6.3
        168.3x8 168.3x10 219.1x8 219.1x10 273x10 273x12.5 323.9x12.5 355.6x16""",
}
# The heights of a web, its thicknesses, and the flanges that go with them.
_TEES = (
    ((80, 100, 120), (4, 5, 6), ("50x5", "50x8", "60x8")),
    ((140, 160, 180), (5, 6, 8), ("60x6", "75x8", "80x10")),
    ((200, 225, 250), (5, 6, 8), ("80x6", "80x8", "100x8", "100x10", "100x12", "120x14")),
    ((280, 320, 360), (6, 7, 8, 10), ("80x8", "100x8", "130x8", "130x10", "150x10", "150x15")),
    ((400, 450, 500), (6, 7, 8, 10, 12), ("100x8", "120x10", "160x10", "200x12", "200x18")),
    ((600, 700), (8, 10, 12, 15), ("160x12", "250x12", "280x16", "300x25")),
    ((800, 1000, 1200), (12, 15, 20), ("320x16", "400x20", "500x30")),
)
BUILT_IN = (
    *(f"{shape} {size}" for shape, sizes in _ROLLED.items() for size in sizes.split()),
    *(
        f"tee {h}x{web}+{flange}"
        for heights, webs, flanges in _TEES
        for h in heights
        for web in webs
        for flange in flanges
    ),
)


def catalogue_of(case: Case) -> tuple[str, ...]:
    """The names in the case's own catalogue, or else the built-in ones."""
    given = case.file.optimize.catalogue
    if given is None:
        return BUILT_IN
    with blame("optimize.catalogue"):
        if isinstance(given, str):
            from hullproof.cases.files.spreadsheets import read_rows

            rows = read_rows((case.path.parent if case.path else Path()) / given, ["profile"])
            given = tuple(row["profile"] for row in rows if row["profile"])
        if not 0 < len(given) <= 2000:
            raise CaseError(f"it lists {len(given)} profiles; give from 1 to 2000")
        return tuple(
            dict.fromkeys(parse_profile(name, BUILT_IN_METALS["steel-a"]).name for name in given)
        )


def self_contained(case: Case) -> Case:
    """With a catalogue file listed in the case itself, so that a design can be written to any folder."""
    if not isinstance(case.file.optimize.catalogue, str):
        return case
    data = case.file.model_dump(mode="json", exclude_unset=True)
    data["optimize"]["catalogue"] = list(catalogue_of(case))
    return case_from(data, case.source, case.path)


@lru_cache(maxsize=64)
def profiles_of(names: tuple[str, ...], metal: Metal) -> tuple[Profile, ...]:
    """The lightest first."""
    return tuple(
        sorted((parse_profile(name, metal) for name in names), key=lambda profile: profile.area)
    )
