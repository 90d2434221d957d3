"""Single moves: the smallest changes that make a design lighter and stay in its design space."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.plies import Board, Fabric
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Hat, Scantling, Strip
from hullproof.optim.space.space import Space

_CONTINUOUS_STEP = 0.03  # as a share of the size, where a range has no step
_PROFILE_MOVES = 6
_NEW_DEPTH = 1.6  # of a new set, in depths of the members that it crosses


def lighter_neighbours(space: Space, layout: Layout) -> Iterator[Layout]:
    """One stiffener fewer; one size a step smaller; one ply, or two together, left out or of a lighter fabric."""
    numbers = space.counts_of(layout)
    yield from (
        space.arranged(layout, fewer)
        for (i, n), fewer in space.steps(numbers).items()
        if n < numbers[i]
    )
    for group in layout.groups:
        if group.scantling and group.placed and not group.fixed:
            for scantling in dict.fromkeys(_smaller(space, group.scantling)):
                if space.allows(group, scantling):
                    yield layout.with_scantlings({group.id: scantling})


def _smaller(space: Space, now: Scantling) -> Iterator[Scantling | None]:
    settings = space.settings
    if isinstance(now, Plate):
        yield from [
            plate for plate in space.stock.plates(now.metal) if plate.thickness < now.thickness
        ][-1:]
    if isinstance(now, Profile):
        lighter = (
            p
            for p in space.stock.profiles(now.metal)
            if 0.85 * now.area < p.area < now.area and p.height >= 0.9 * now.height
        )
        yield from sorted(lighter, key=lambda profile: -profile.area)[:_PROFILE_MOVES]
    if isinstance(now, Layup):
        yield from _thinner(now, space.fabrics)
        for core in _lighter_cores(space, now.core) if now.core else ():
            yield Layup(tuple(core if ply is now.core else ply for ply in now.plies))
    if not isinstance(now, Hat | Strip):
        return
    if isinstance(now, Hat) and now.crown:
        yield replace(now, crown=Layup(now.crown.plies[1:]) if len(now.crown.plies) > 1 else None)
    yield from (replace(now, layup=layup) for layup in _thinner(now.layup, space.fabrics))
    sizes = {"width": settings.strip_width_mm}
    if isinstance(now, Strip):
        yield None
    else:
        sizes = {"height": settings.hat_height_mm, "width": settings.hat_width_mm}
    for name, limits in sizes.items():
        size = getattr(now, name)
        yield replace(now, **{name: round(size - (limits.step or _CONTINUOUS_STEP * size), 9)})


def _lighter_cores(space: Space, now: Board) -> list[Board]:
    """The next thinner, and the next less dense."""
    thinner = [
        core
        for core in space.stock.cores
        if core.stock == now.stock and core.thickness < now.thickness
    ]
    softer = [
        core
        for core in space.stock.cores
        if core.thickness == now.thickness and core.density < now.density
    ]
    return thinner[-1:] + sorted(softer, key=lambda core: core.density)[-1:]


def _thinner(layup: Layup, fabrics: tuple[Fabric, ...]) -> Iterator[Layup]:
    plies, last = layup.plies, len(layup.plies) - 1
    places = [{i} for i in range(last + 1)] + [
        {i, j} for i, j in combinations(range(last + 1), 2) if j in (i + 1, last - i)
    ]
    for chosen in (
        chosen for chosen in places if all(isinstance(plies[i], Fabric) for i in chosen)
    ):
        yield Layup(tuple(ply for i, ply in enumerate(plies) if i not in chosen))
        if len({plies[i] for i in chosen}) == 1:
            old = plies[min(chosen)]
            for new in (fabric for fabric in fabrics if fabric.mass_per_area < old.mass_per_area):
                yield Layup(tuple(new if i in chosen else ply for i, ply in enumerate(plies)))


def lined_up(space: Space, numbers: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Counts near these with as many frames on every panel.

    Frames that miss each other make hard spots, so changing one panel's count at a time would never get there.
    """
    frames = [
        index
        for index, count in enumerate(space.counts)
        if space.layout[count.groups[0]].kind == "frames"
    ]
    counts = {numbers[index] for index in frames}
    shared = sorted(counts if len(counts) > 1 else {n + step for n in counts for step in (-1, 1)})
    allowed = (n for n in shared if all(n in space.counts[index].values for index in frames))
    return [
        tuple(n if index in frames else own for index, own in enumerate(numbers)) for n in allowed
    ]


def rearranged(space: Space, layout: Layout, numbers: tuple[int, ...]) -> Layout:
    """The design with other numbers of stiffeners.

    A set that was empty starts deeper than the members that it crosses. A shallow one would hang
    on them, and sizing, which takes small steps, would never find what a stringer can do.
    """
    changed, deep = space.arranged(layout, numbers), dict[str, Scantling]()
    for group in changed.groups:
        if (
            group.is_set
            and group.placed
            and not layout[group.id].placed
            and isinstance(group.scantling, Hat)
        ):
            crossing = (
                g.scantling
                for g in layout.groups
                if g.panel == group.panel and g.is_set and g.placed
            )
            model = max(
                (hat for hat in crossing if isinstance(hat, Hat)),
                key=lambda hat: hat.height,
                default=None,
            )
            if model is not None:
                height = min(_NEW_DEPTH * model.height, space.settings.hat_height_mm.max)
                deep[group.id] = replace(model, height=height, core=group.scantling.core)
        elif (
            group.is_set
            and group.placed
            and not layout[group.id].placed
            and isinstance(group.scantling, Profile)
        ):
            crossing = (
                g.scantling
                for g in layout.groups
                if g.panel == group.panel and g.is_set and g.placed
            )
            if depth := max((p.height for p in crossing if isinstance(p, Profile)), default=0.0):
                stock = space.stock.profiles(group.scantling.metal)
                deep[group.id] = min(
                    stock, key=lambda p: (round(abs(p.height / depth - _NEW_DEPTH), 1), p.area)
                )
    return changed.with_scantlings(deep)
