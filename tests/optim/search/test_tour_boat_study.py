"""The tour-boat study's own continuous problem, in its feet and inches, with its errors left in.

Its six runs ended between 29.41 and 42.19 t. Here each panel is tabled on a random grid that closes
in on the best.
"""

import numpy as np
import pytest

from hullproof.optim.search.blocks.selection import BlockChoice, BlockOptions, GirderLimits

FT = 3.28
MM = 25.4
L = 30 * FT
B = 7.42 * FT
D = 3.57 * FT
DRAUGHT = 0.66 * D
HEAD = 0.028 * L + 3.57
HOGGING = 9065e6
SAGGING = 9523e6
LEAST_MODULUS = 0.0869e9
# Area in m2; c h of its longitudinals; c h l2 of its frames; the ends of its half section in mm;
# the widest spacing.
PANELS = {
    "bottom": (88.14, 0.915 * D, 0.915 * D * (B / 2) ** 2, ((0, 0), (3710, 1240)), B / 2),
    "side": (
        237.76,
        0.915 * D / 2,
        0.915 * D / 2 * (0.9 * D) ** 2,
        ((3710, 1240), (3710, 3570)),
        D,
    ),
    "deck": (199.09, HEAD, 0.6 * (0.02 * L + 2.5) * (B / 2) ** 2, ((3710, 3570), (0, 3570)), B / 2),
}
NEUTRAL = 1920.0
# The bar keel, which the study counts twice in the section and not at all in the weight.
KEEL = BlockOptions(
    totals=2 * 31.4 * 145 * np.array([[0, 0, 0, 1, -72.5, 145**2 / 3, 0]]),
    least_inertia=np.zeros(1),
    excess=np.zeros(1),
    heights=(0, 0),
)


def leg(modulus, spacing, t):
    """Of the equal angle that has this modulus, by bisection."""
    plate = 12 * spacing * t / 3
    low = 0.05 + 0 * t
    high = 30.0 + 0 * t
    for _ in range(40):
        x = (low + high) / 2
        c = 1.5 * x**2 * t / (2 * x * t + plate)
        enough = plate * c**2 + t * x**3 / 12 + x * t * (x / 2 - c) ** 2 + x * t * (
            x - c
        ) ** 2 > modulus * (x - c)
        low = np.where(enough, low, x)
        high = np.where(enough, x, high)
    return high


def critical(elastic):
    return np.where(elastic < 117.5, elastic, 235 * (1 - 235 / (4 * elastic)))


def options(name, frames, s, t, modulus=None):
    area, longitudinal, frame, ends, _ = PANELS[name]
    required = 0.0041 * longitudinal * s * frames**2
    modulus = np.maximum(required, 0.1 * (name != "side")) if modulus is None else modulus
    x = leg(modulus, s, t)
    frame_area = 0.783 * (0.0041 * frame * frames * 16.387) ** 0.666 / 6.4516
    tonnes = (
        area * FT**2 * 144 * 0.2886 / 2200 * (t + frame_area / (12 * frames) + 2 * x * t / (12 * s))
    )
    least = (
        12 * s * HEAD**0.5 / 460 + 0.10 if name == "deck" else 12 * s * DRAUGHT**0.5 / 362 + 0.08
    )
    (low, high) = np.array(ends)[:, 1]
    width = np.hypot(*np.subtract(*ends))
    steel = 2 * MM * (width * t + (np.round(0.9 * width / 1000 * FT / s) - 1) * 2 * x * t * MM)
    middle = (low + high) / 2
    square = (low**2 + low * high + high**2) / 3
    plate = critical(2.3e5 * (1 + (frames / s) ** 2) ** 2 * ((t * MM - 2) / (frames * 304.8)) ** 2)
    column = critical(2.1e6 * 5 * x**2 / 48 / (12 * frames) ** 2)
    moment = {"bottom": HOGGING * NEUTRAL, "side": 0.0, "deck": SAGGING * (3570 - NEUTRAL)}[name]
    return BlockOptions(
        totals=np.column_stack(
            [tonnes, tonnes, tonnes * middle, steel, steel * middle, steel * square, steel]
        ),
        least_inertia=moment / np.minimum(plate, column),
        excess=np.maximum(np.maximum(least / t, required / modulus) - 1, 0.0),
        heights=(min(low, high), max(low, high)),
    )


@pytest.mark.parametrize(
    ("design", "printed"),
    [
        ((3.302, 0.829, 0.834, 0.859, 0.157, 0.157, 0.157, 0.398, 0.243), 29.43),
        ((3.051, 0.824, 0.825, 0.851, 0.157, 0.157, 0.157, 0.337, 0.206), 29.41),
        ((8.626, 1.055, 0.830, 0.866, 0.178, 0.157, 0.157, 3.859, 1.672), 33.61),
        ((2.061, 2.134, 1.929, 2.014, 0.279, 0.258, 0.254, 2.055, 2.042), 42.19),
    ],
)
def test_the_weight_model_gives_the_printed_designs(design, printed):
    frames, *rest = np.array(design)[:, None]
    panels = zip(PANELS, rest[:3], rest[3:6], (rest[6], None, rest[7]), strict=True)
    assert sum(
        options(name, frames, *sizes).totals[0, 0] for name, *sizes in panels
    ) == pytest.approx(printed, rel=2e-3)


@pytest.mark.parametrize("seed", range(5))
def test_the_search_reaches_the_studys_best_from_every_seed(seed):
    random = np.random.default_rng(seed)
    girder = GirderLimits(
        neutral_axis=NEUTRAL,
        hogging=HOGGING,
        sagging=SAGGING,
        moduli=((0, LEAST_MODULUS), (3570, LEAST_MODULUS)),
    )
    bounds = np.array(
        [
            (0.5, 20),
            *(pair for panel in PANELS.values() for pair in ((0.1, panel[-1]), (0.157, 0.5))),
        ]
    ).T
    best = np.exp(random.uniform(*np.log(bounds)))
    weight = np.inf
    for reach in np.geomspace(4, 1e-3, 14):
        grid = np.vstack([best, best * np.exp(random.uniform(-reach, reach, (300, 7)))]).clip(
            *bounds
        )
        for frames in grid[:4, 0]:
            blocks = [
                options(name, frames, *grid[:, 1 + 2 * i : 3 + 2 * i].T)
                for i, name in enumerate(PANELS)
            ]
            choice = BlockChoice([*blocks, KEEL], girder, np.array([1.0, 0.0]))
            if choice.merit(selection := choice.best(thorough=False)) < weight:
                rows = choice.options_of(selection)
                weight = choice.merit(selection)
                best = np.concatenate(
                    [
                        [frames],
                        *(grid[row, 1 + 2 * i : 3 + 2 * i] for i, row in enumerate(rows[:3])),
                    ]
                )
    assert 29.3 < weight <= 29.41
