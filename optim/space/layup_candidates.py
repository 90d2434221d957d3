"""The lay-ups that a search chooses from, each no thicker than a limit in mm.

All are buildable: mat comes before and between hand-laid rovings.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement, count, permutations, takewhile

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.layup_notation import MOST_PLIES
from hullproof.cases.materials.plies import Board, Fabric

_MOST_IN_A_SERIES = MOST_PLIES // 2  # plies, which leaves room to mirror the stack or add to it
_MOST_PAIRS = MOST_PLIES // 8  # of a mat and a roving, on each face of plating
_ALL_KEPT = 8  # the thinnest stacks of a series, none of which is skipped
_NEXT_THICKER = 1.1  # the ratio of thickness between the later ones
_UNDER_ANOTHER = range(2, 6)  # plies of one fabric that may take one of another
_CROWN_PLIES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48)
_MOST_LEFT_OUT = 2  # plies by which the inner skin may fall short of the outer
_THIN_STACK = 4  # plies of mat, up to which two may be of lighter kinds


def _of_form(fabrics: Iterable[Fabric], form: str) -> list[Fabric]:
    """Return the "mat", "roving" or "stitched" fabrics, the thinnest first.

    All that needs no mat counts as stitched: multiaxials, tested plies and infused rovings.
    """

    def form_of(fabric: Fabric) -> str:
        return fabric.form if fabric.form == "mat" or fabric.needs_mat else "stitched"

    chosen = (fabric for fabric in fabrics if form_of(fabric) == form)
    return sorted(chosen, key=lambda fabric: (fabric.thickness, fabric.name))


def _within(series: Iterable[Layup], thickness: float) -> list[Layup]:
    """Return the start of an ever thicker series."""

    def fits(layup: Layup) -> bool:
        return layup.thickness <= thickness and len(layup.plies) <= _MOST_IN_A_SERIES

    return list(takewhile(fits, series))


def _repeats(plies: tuple[Fabric, ...], thickness: float) -> list[Layup]:
    """Return these plies any number of times: the first few, and then about a tenth apart."""
    kept: list[Layup] = []
    for layup in _within((Layup(plies * n) for n in count(1)), thickness):
        if len(kept) < _ALL_KEPT or layup.thickness >= _NEXT_THICKER * kept[-1].thickness:
            kept.append(layup)
    return kept


def stitched_stacks(fabrics: Sequence[Fabric], thickness: float, *, mixed: bool) -> list[Layup]:
    """Return one fabric any number of times, or two unidirectional ones that cross, in turn.

    If `mixed`, also any two in turn, and one with a single ply of another. A unidirectional ply
    never lies alone.
    """
    stitched = _of_form(fabrics, "stitched")
    stacks = []
    for fabric in stitched:
        if fabric.form != "ud":
            stacks += _repeats((fabric,), thickness)
    for first, second in combinations(stitched, 2):
        both_ud = first.form == second.form == "ud"
        they_cross = (first.angle - second.angle) % 180 != 0
        if they_cross if both_ud else mixed:
            stacks += _repeats((first, second), thickness)
    if mixed:
        for main, last in permutations(stitched, 2):
            if main.form != "ud":
                stacks += _within((Layup((main,) * n + (last,)) for n in _UNDER_ANOTHER), thickness)
    return stacks


def mat_stacks(fabrics: Sequence[Fabric], thickness: float) -> list[Layup]:
    """Return the heaviest mat any number of times with one other, or with two in a thin stack.

    Of stacks that are as thick and as heavy, that of fewest plies is kept.
    """
    mats = _of_form(fabrics, "mat")
    if not mats:
        return []
    heaviest, *lighter = mats[::-1]
    stacks: dict[tuple[float, float], Layup] = {}
    for how_many in (0, 1, 2):
        for others in combinations_with_replacement(lighter, how_many):
            series = (Layup((heaviest,) * n + others) for n in count(0 if others else 1))
            for stack in _within(series, thickness):
                if how_many == 2 and len(stack.plies) > _THIN_STACK:
                    continue
                key = (round(stack.thickness, 6), round(stack.unit_mass * 1e6, 6))
                if key not in stacks or len(stack.plies) < len(stacks[key].plies):
                    stacks[key] = stack
    return sorted(stacks.values(), key=lambda layup: layup.thickness)


def _with_mat(fabrics: Sequence[Fabric], thickness: float) -> list[Layup]:
    """Return stacks of mat, and the lightest or the heaviest mat with one roving in turn."""
    mats = _of_form(fabrics, "mat")
    stacks = mat_stacks(fabrics, thickness)
    for mat in dict.fromkeys(mats[:1] + mats[-1:]):
        for roving in _of_form(fabrics, "roving"):
            stacks += _within((Layup(((mat, roving) * n)[:n]) for n in count(2)), thickness)
    return stacks


def overlays(fabrics: Sequence[Fabric], thickness: float) -> list[Layup]:
    """Return the lay-ups of hats and strips, and those that may be added to others."""
    return _with_mat(fabrics, thickness) + stitched_stacks(fabrics, thickness, mixed=False)


def crowns(fabrics: Sequence[Fabric], thickness: float) -> list[Layup | None]:
    """Return no crown, and stacks of each unidirectional fabric that runs along the hat."""
    stacks: list[Layup | None] = [None]
    for fabric in _of_form(fabrics, "stitched"):
        if fabric.form == "ud" and not fabric.angle:
            stacks += _within((Layup((fabric,) * n) for n in _CROWN_PLIES), thickness)
    return stacks


def sandwiches(fabrics: Sequence[Fabric], cores: Sequence[Board], skin: float) -> list[Layup]:
    """Return each skin on each core.

    The inner skin mirrors the outer, whole or less one or two of its outermost plies.
    """
    if not cores:
        return []
    layups = []
    for outer in _with_mat(fabrics, skin) + stitched_stacks(fabrics, skin, mixed=True):
        for left_out in range(min(_MOST_LEFT_OUT + 1, len(outer.plies))):
            inner = outer.plies[left_out:][::-1]
            if any(ply.form != "ud" for ply in inner) or Layup(inner).buildable:
                layups += [Layup((*outer.plies, core, *inner)) for core in cores]
    return layups


def _faced(middle: Layup, mat: Fabric, roving: Fabric, thickness: float) -> Iterator[Layup]:
    """Yield a middle with more and more pairs of a mat and a roving on both faces."""
    room = int((thickness - middle.thickness) / (mat.thickness + roving.thickness) / 2)
    for pairs in range(1, min(room, _MOST_PAIRS) + 1):
        yield Layup((mat, roving) * pairs + middle.plies + (roving, mat) * pairs)


def single_skins(fabrics: Sequence[Fabric], thickness: float) -> list[Layup]:
    """Return symmetric laminates, as ply-by-ply rules ask.

    Hand-laid ones have a middle between faces. That is a roving between two mats, or a stack of
    mat. Rovings do most good near the faces, so only the lightest mat faces a stack of more than
    two plies. Stitched fabrics need no mat.
    """
    mats = _of_form(fabrics, "mat")
    stacks = mat_stacks(fabrics, thickness)
    stitched = stitched_stacks(fabrics, thickness, mixed=False)
    for half in stitched_stacks(fabrics, thickness / 2, mixed=True):
        mirror = half.plies[::-1]
        stitched += [Layup(half.plies + mirror), Layup(half.plies + mirror[1:])]
    layups = [*stacks, *dict.fromkeys(stitched)]
    for roving in _of_form(fabrics, "roving"):
        woven = [Layup((mat, roving, mat)) for mat in mats]
        layups += [middle for middle in woven if middle.thickness <= thickness]
        for mat in mats:
            of_mat = [stack for stack in stacks if mat == mats[0] or len(stack.plies) <= 2]
            for middle in woven + of_mat:
                layups += _faced(middle, mat, roving, thickness)
    return layups


def laid_on(first: Fabric, layups: Sequence[Layup], fits: Callable[[Layup], bool]) -> list[Layup]:
    """Return the lay-ups that start with this ply, and each other one laid on it if that fits."""
    laid = (each if each.plies[0] == first else Layup((first,)) + each for each in layups)
    return list(filter(fits, dict.fromkeys(laid))) or list(layups)
