"""The lay-ups that a search chooses from. All are buildable: mat comes before and between hand-laid rovings."""

from collections.abc import Iterable, Sequence
from itertools import combinations, combinations_with_replacement, count, permutations, takewhile

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.layup_notation import MOST_PLIES
from hullproof.cases.materials.plies import Board, Fabric


def _sorted(fabrics: Iterable[Fabric], form: str) -> list[Fabric]:
    """A roving that needs no mat counts as stitched, as do multiaxials and tested plies."""

    def form_of(fabric: Fabric) -> str:
        return fabric.form if fabric.form == "mat" or fabric.needs_mat else "stitched"

    return sorted(
        (fabric for fabric in fabrics if form_of(fabric) == form),
        key=lambda f: (f.thickness, f.name),
    )


def _spaced(layups: Sequence[Layup]) -> list[Layup]:
    """Of an ever thicker series, the first eight and then one about every tenth of the thickness."""
    kept: list[Layup] = []
    for layup in layups:
        if len(kept) < 8 or layup.thickness >= 1.1 * kept[-1].thickness:
            kept.append(layup)
    return kept


def stitched_stacks(fabrics: Sequence[Fabric], thickness: float, *, mixed: bool) -> list[Layup]:
    """One fabric any number of times. If `mixed`, also with one ply of another, or with another in turn.

    A unidirectional ply never lies alone.
    """
    stitched, found = _sorted(fabrics, "stitched"), []
    for fabric in (fabric for fabric in stitched if fabric.form != "ud"):
        found += _spaced(_within((Layup((fabric,) * n) for n in count(1)), thickness))
    for a, b in combinations(stitched, 2):
        both_ud = a.form == b.form == "ud"
        if (both_ud and (a.angle - b.angle) % 180) or (mixed and not both_ud):
            found += _spaced(_within((Layup((a, b) * n) for n in count(1)), thickness))
    for a, b in permutations(stitched, 2) if mixed else ():
        if a.form != "ud":
            found += _within((Layup((a,) * n + (b,)) for n in range(2, 6)), thickness)
    return found


def crowns(fabrics: Sequence[Fabric], thickness: float) -> list[Layup | None]:
    """None, and stacks of each unidirectional fabric that runs along the hat, each about half as thick again."""
    found: list[Layup | None] = [None]
    for fabric in (
        fabric
        for fabric in _sorted(fabrics, "stitched")
        if fabric.form == "ud" and not fabric.angle
    ):
        found += _within(
            (Layup((fabric,) * n) for n in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48)), thickness
        )
    return found


def sandwiches(fabrics: Sequence[Fabric], cores: Sequence[Board], skin: float) -> list[Layup]:
    """The inner skin mirrors the outer, whole or less one or two of its outermost plies."""
    outers = _with_mat(fabrics, skin) + stitched_stacks(fabrics, skin, mixed=True) if cores else []
    pairs = [
        (outer.plies, outer.plies[less:][::-1])
        for outer in outers
        for less in range(min(3, len(outer.plies)))
    ]
    pairs = [
        (outer, inner)
        for outer, inner in pairs
        if any(p.form != "ud" for p in inner) or Layup(inner).buildable
    ]
    return [Layup((*outer, core, *inner)) for outer, inner in pairs for core in cores]


def _within(layups: Iterable[Layup], thickness: float) -> list[Layup]:
    """The start of an ever thicker series."""
    return list(
        takewhile(
            lambda layup: layup.thickness <= thickness and len(layup.plies) <= MOST_PLIES // 2,
            layups,
        )
    )


def mat_stacks(fabrics: Sequence[Fabric], thickness: float) -> list[Layup]:
    """The heaviest mat any number of times and one other, or two in a thin stack. Of equals, that of fewest plies."""
    mats = _sorted(fabrics, "mat")
    stacks: dict[tuple[float, float], Layup] = {}
    for others in (
        c
        for size in ((0, 1, 2) if mats else ())
        for c in combinations_with_replacement(mats[-2::-1], size)
    ):
        for stack in _within(
            (Layup((mats[-1],) * n + others) for n in count(0 if others else 1)), thickness
        ):
            key = (round(stack.thickness, 6), round(stack.unit_mass * 1e6, 6))
            if len(others) < 2 or len(stack.plies) <= 4:
                stacks[key] = min(stacks.get(key, stack), stack, key=lambda layup: len(layup.plies))
    return sorted(stacks.values(), key=lambda layup: layup.thickness)


def overlays(fabrics: Sequence[Fabric], thickness: float) -> list[Layup]:
    """For hats and strips."""
    return _with_mat(fabrics, thickness) + stitched_stacks(fabrics, thickness, mixed=False)


def _with_mat(fabrics: Sequence[Fabric], thickness: float) -> list[Layup]:
    """Stacks of mat, or the lightest or heaviest mat and one roving in turn."""
    mats, found = _sorted(fabrics, "mat"), mat_stacks(fabrics, thickness)
    for mat in dict.fromkeys(mats[:1] + mats[-1:]):
        for roving in _sorted(fabrics, "roving"):
            found += _within((Layup(((mat, roving) * n)[:n]) for n in count(2)), thickness)
    return found


def platings(fabrics: Sequence[Fabric], thickness: float) -> list[Layup]:
    """Symmetric laminates, as ply-by-ply rules ask: pairs of a mat and a roving on both faces of a middle.

    The middle is a roving between two mats, or a stack of mat. Rovings do most good near the faces, so
    only the lightest mat is combined with middles of more than two plies. Stitched fabrics need no mat.
    """
    mats, rovings = _sorted(fabrics, "mat"), _sorted(fabrics, "roving")
    stacks = mat_stacks(fabrics, thickness)
    halves = stitched_stacks(fabrics, thickness / 2, mixed=True)
    mirrored = [Layup(half.plies + half.plies[::-1][skip:]) for half in halves for skip in (0, 1)]
    found = [*stacks, *dict.fromkeys(stitched_stacks(fabrics, thickness, mixed=False) + mirrored)]
    for roving in rovings:
        woven = [Layup((mat, roving, mat)) for mat in mats]
        found += [middle for middle in woven if middle.thickness <= thickness]
        for mat in mats:
            for middle in woven + [
                stack for stack in stacks if mat == mats[0] or len(stack.plies) <= 2
            ]:
                pairs = min(
                    int((thickness - middle.thickness) / (mat.thickness + roving.thickness) / 2),
                    MOST_PLIES // 8,
                )
                found += [
                    Layup((mat, roving) * n + middle.plies + (roving, mat) * n)
                    for n in range(1, pairs + 1)
                ]
    return found
