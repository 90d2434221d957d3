"""The bottom problem of tests/study_problem.py as one mixed-integer programme.

GEKKO's APOPT solves it locally. Prints the design as JSON, or null if this start ends with none.

    python gekko_bottom.py SEED

A maximum needs a binary variable, and APOPT finds nothing unless those start at consistent values.
So the formulas run twice: on the starting numbers, which notes each maximum's outcome, and then on
GEKKO's variables.
"""

import json
import random
import sys
from collections.abc import Callable
from typing import Any

from gekko import GEKKO

MATS = (0.3, 0.35, 0.45, 0.6)
ROVINGS = (0.6, 0.8)
MAT = 1 / 2.55 + 0.7 / 0.3 / 1.2
ROVING = (2.56 / 0.48 - 1.36) / 3.072
# The launch's planing pressure governs every element.
PLANING_BASE = 95.329
AREA_FACTOR = 0.1 * 8864**0.15
SETS = ("frames", "longitudinals")
SECONDS = 30  # for one start

Design = dict[str, Any]
BOUNDS = {
    **{f"shell mat {weight}": (0, 4) for weight in MATS},
    **{f"shell roving {weight}": (0, 4) for weight in ROVINGS},
    **{f"{name} mat {weight}": (0, 8) for name in SETS for weight in MATS},
    **{f"{name} {size}": (40.0, 400.0) for name in SETS for size in ("height", "width")},
    **{f"any {name}": (0, 1) for name in SETS},
    "frames": (0, 10),
    "longitudinals": (0, 3),
}


def formulas(
    x: Design, larger: Callable[[Any, Any], Any], named: Callable[[Any], Any]
) -> tuple[Any, list[Any]]:
    """Return the mass, and what must not exceed 1."""

    def smaller(a: Any, b: Any) -> Any:
        return named(a + b - larger(a, b))

    def pressure(area: Any) -> Any:
        return named(PLANING_BASE * smaller(larger(AREA_FACTOR / (1e-6 * area) ** 0.3, 0.25), 1.0))

    pairs = named(sum(x[f"shell mat {weight}"] for weight in MATS))
    mat = named(2 * (0.6 + sum(weight * x[f"shell mat {weight}"] for weight in MATS)))
    roving = named(2 * sum(weight * x[f"shell roving {weight}"] for weight in ROVINGS))
    tp = named(mat * MAT + roving * ROVING)
    modulus = named(6400 * (13240 / 6400) ** (pairs / (2 + 2 * pairs)))
    spacing = named(4000 / (x["frames"] + 1))
    width = named(1500 / (x["longitudinals"] + 1))
    mass = 6 * (mat / 0.3 + roving / 0.48)

    along = named(spacing - x["any frames"] * x["frames width"])
    across = named(width - x["any longitudinals"] * x["longitudinals width"])
    short = smaller(along, across)
    long = named(along + across - short)
    r = smaller(long / short, 2.0)
    # k2 reaches 0.4974 at an aspect of 2, and the rule then steps to 0.5.
    k2 = (0.271 * r**2 + 0.910 * r - 0.554) / (r**2 - 0.313 * r + 1.351) + 0.0026 * (r - 1) ** 8
    moment = named(83.33e-6 * 2 * k2 * pressure(short * smaller(long, 2.5 * short)) * short**2)
    limits = [moment * 6400 * (tp - 0.3 * MAT) / 2 / (modulus * tp**3 / 12) / 34]

    for name, length, apart, span in (
        ("frames", 1.5, spacing, width),
        ("longitudinals", 4.0, width, 4000),
    ):
        h = x[f"{name} height"]
        b = x[f"{name} width"]
        glass = named(sum(weight * x[f"{name} mat {weight}"] for weight in MATS))
        t = named(glass * MAT)
        flange = named(10 + 15 * sum(x[f"{name} mat {weight}"] for weight in MATS))
        mass += length * x[name] * (glass / 0.3 * (2 * h + b + flange) * 1e-3 + 870e-6 * h * b)
        middle = named(17240 * b + 6400 * 2 * t)
        # Each part: modulus times width, depth, and the height of its centre.
        parts = [
            (modulus * (20 * tp + b), tp, tp / 2),
            (6400 * flange, t, tp + t / 2),
            (middle, h, tp + h / 2),
            (6400 * (b + 2 * t), t, tp + h + t / 2),
        ]
        neutral = named(sum(w * d * z for w, d, z in parts) / sum(w * d for w, d, _ in parts))
        rigidity = named(sum(w * d * (d**2 / 12 + (z - neutral) ** 2) for w, d, z in parts))
        at_foot = named(sum(w * d * (neutral - z) for w, d, z in parts[:2]))
        above = named(
            middle * (tp + h - neutral) ** 2 / 2 + parts[3][0] * t * (parts[3][2] - neutral)
        )
        line = named(pressure(span * larger(apart, 0.33 * span)) * apart)
        shares = [
            83.33e-6 * line * span**2 * 6400 * (parts[3][2] - neutral) / rigidity / 34,
            5e-4 * line * span * at_foot / (2 * t * rigidity) / 24.8,
            5e-4 * line * span * above / (b * rigidity) / 6.68,
            26e-7 * line * span**3 / 0.05 / rigidity,
            h / t / 30,
            b / t / 21,
        ]
        limits += [x[f"any {name}"] * share for share in shares]
    return mass, limits


def starting_point(seed: int) -> Design:
    """Return an engineer's likely first try: six to twelve more plies in the shell; stout hats."""
    draw = random.Random(seed)
    x = dict.fromkeys(BOUNDS, 0)
    for _ in range(draw.randint(2, 3)):
        x[f"shell mat {draw.choice(MATS)}"] += 1
        x[f"shell roving {draw.choice(ROVINGS)}"] += 1
    for name in SETS:
        for _ in range(draw.randint(3, 6)):
            x[f"{name} mat {draw.choice(MATS)}"] += 1
        x |= {f"{name} height": draw.randint(60, 150), f"{name} width": draw.randint(40, 60)}
    x |= {"frames": draw.randint(4, 10), "longitudinals": draw.randint(0, 2), "any frames": 1}
    return x | {"any longitudinals": min(x["longitudinals"], 1)}


def solve(seed: int) -> Design | None:
    """Return the design that APOPT finds from this seed's start, with its mass, if any."""
    start = starting_point(seed)
    compared: list[tuple[float, float]] = []

    def noted(a: float, b: float) -> float:
        compared.append((a, b))
        return max(a, b)

    formulas(start, noted, lambda value: value)
    model = GEKKO(remote=False)
    outcomes = iter(compared)

    def larger(a: Any, b: Any) -> Any:
        first, second = next(outcomes)
        second_wins = model.Var(int(second > first), 0, 1, integer=True)
        result = model.Var(max(first, second))
        model.Equations([result == a + second_wins * (b - a), result >= a, result >= b])
        return result

    x = {
        name: model.Var(start[name], *span, integer=isinstance(span[0], int))
        for name, span in BOUNDS.items()
    }
    mass, limits = formulas(x, larger, model.Intermediate)
    pairs = sum(x[f"shell mat {weight}"] for weight in MATS)
    model.Equations([pairs == sum(x[f"shell roving {weight}"] for weight in ROVINGS), pairs <= 4])
    for name in SETS:
        plies = sum(x[f"{name} mat {weight}"] for weight in MATS)
        present = x[f"any {name}"]
        model.Equations([plies >= 1, plies <= 8, x[f"{name} width"] <= x[f"{name} height"]])
        model.Equations([x[name] >= present, x[name] <= BOUNDS[name][1] * present])
    model.Equations([limit <= 1 for limit in limits])
    model.Minimize(mass)
    model.options.SOLVER = 1
    model.options.MAX_TIME = SECONDS
    try:
        model.solve(disp=False)
    except Exception:  # GEKKO raises nothing more specific
        return None
    finally:
        model.cleanup()
    design = {name: variable.value[0] for name, variable in x.items()}
    return design | {"mass": model.options.OBJFCNVAL}


if __name__ == "__main__":
    print(json.dumps(solve(int(sys.argv[1]))))
