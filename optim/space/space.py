"""The design space: what a search may change in a case.

Free are the plating of each panel, a strip along each edge of a laminate and at its bulkheads, the size and plies
of each hat, each metal profile, the bulkhead, and the number of frames and of longitudinals. A set keeps its positions
if it was placed by `at_mm` or shares its panel with another set of its kind. A metal member keeps its metal, and a hat
its core, unless the case names one for all.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.resolve_materials import cores_of
from hullproof.cases.files.settings_schema import CountRange, OptimizeTable, SizeRange
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.layout import Layout, even_positions
from hullproof.cases.hull.members import BULKHEADS, Group, Kind, plating_id
from hullproof.cases.hull.quantities import group_mass
from hullproof.cases.hull.section import Edge
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Metal, Plate, PlateStrip
from hullproof.cases.materials.plies import BUILT_IN_FABRICS, HOLLOW, Board, Core, Fabric
from hullproof.cases.materials.profiles import Profile, parse_profile
from hullproof.cases.materials.scantlings import Hat, Scantling, Strip, tabulate
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.search.tables.branch_and_bound import Continuous, Options
from hullproof.optim.space import layup_candidates as families
from hullproof.optim.space.choices import Choices, Chooser, axis_of, from_size
from hullproof.optim.space.stock import PLYWOOD_MM, Stock, plies_of

WIDEST_HAT = 0.8  # as a share of the gap to its nearest neighbour or edge
_CLOSEST_FRAMES = 250.0  # mm: sets the greatest count where the case gives no range
_MOST_SANDWICHES = 100_000
_THICKEST_STRIP = 0.3  # as a share of the thickest plating


@dataclass(frozen=True)
class Count:
    """One number of stiffeners, shared by these sets."""

    groups: tuple[str, ...]
    values: range


@dataclass(frozen=True)
class Space:
    """`layout` is the case's design, with an empty group wherever the search may add members."""

    layout: Layout
    choices: Mapping[str, Choices]
    counts: tuple[Count, ...]
    settings: OptimizeTable
    stock: Stock
    prices: Prices | None  # if cost is the objective

    @property
    def fabrics(self) -> tuple[Fabric, ...]:
        return self.stock.fabrics

    def worth(self, layout: Layout, groups: Iterable[str] | None = None) -> float:
        """What the search minimises: the mass or the cost of these groups, or of all."""
        return worth(layout, self.prices, groups)

    def counts_of(self, layout: Layout) -> tuple[int, ...]:
        """The layout's numbers of stiffeners, or the nearest that the space allows."""
        found = (
            max(len(layout[group].positions) for group in count.groups) for count in self.counts
        )
        return tuple(
            min(max(n, c.values[0]), c.values[-1]) for n, c in zip(found, self.counts, strict=True)
        )

    def arranged(self, layout: Layout, numbers: tuple[int, ...]) -> Layout:
        return layout.with_counts(
            {g: n for count, n in zip(self.counts, numbers, strict=True) for g in count.groups}
        )

    def steps(self, numbers: tuple[int, ...]) -> dict[tuple[int, int], tuple[int, ...]]:
        """The counts with one more or one fewer of one kind, by that count's index and new value."""
        return {
            (index, n): (*numbers[:index], n, *numbers[index + 1 :])
            for index, count in enumerate(self.counts)
            for n in (numbers[index] - 1, numbers[index] + 1)
            if n in count.values
        }

    def built(self, layout: Layout, points: Mapping[str, Mapping[str, float]]) -> Layout:
        """The layout with the scantling behind each group's chosen option."""
        return layout.with_scantlings(
            {name: self.choices[name].build(point) for name, point in points.items()}
        )

    def allows(self, group: Group, scantling: Scantling | None) -> bool:
        """Whether a free group may have this scantling: sizes on their steps, and any buildable lay-up."""
        if scantling is None:
            return True
        settings, plies = self.settings, plies_of(scantling)
        if isinstance(scantling, Plate):
            return scantling in self.stock.plates(scantling.metal)
        if isinstance(scantling, Profile):
            return scantling in self.stock.profiles(scantling.metal)
        if not isinstance(scantling, Layup | Strip | Hat) or any(
            ply.form == "plywood" for ply in plies
        ):
            return True
        layup = scantling if isinstance(scantling, Layup) else scantling.layup
        if not layup.buildable or not set(plies) <= {*self.fabrics, *self.stock.cores}:
            return False
        if isinstance(scantling, Layup):
            return all(
                s.thickness <= (settings.max_skin_mm if layup.core else settings.max_plating_mm)
                for s in layup.skins
            )
        if isinstance(scantling, Strip):
            return scantling.width in _strip_widths(self.layout, group, settings)
        return (
            _on(settings.hat_height_mm, scantling.height)
            and _on(settings.hat_width_mm, scantling.width)
            and layup.thickness <= settings.max_hat_wall_mm
            and (scantling.width <= scantling.height or not settings.hats_no_wider_than_tall)
            and scantling.core == self.layout[group.id].profile.core
            and (scantling.crown is None or scantling.crown.thickness <= settings.max_crown_mm)
        )

    def thinned(self) -> "Space":
        """With only a few of the sizes of hats, about a fifth apart."""

        def few(sizes: Array) -> Mask:
            values = np.unique(sizes)
            first = np.unique(
                np.floor(np.log(values / values[0]) / np.log(1.2) + 1e-9), return_index=True
            )[1]
            return np.isin(sizes, [*values[first], values[-1]])

        thin = cache(
            lambda options: (
                options.where(few(options.points["height"]) & few(options.points["width"]))
                or options
            )
        )
        return self._with_hats(lambda _, options: thin(options))

    def around(self, layout: Layout) -> "Space":
        """With only the sizes of hats that lie between the layout's and the next in the thinned space."""

        def near(group: str, options: Options) -> Options:
            now = tabulate(layout[group].scantling)
            away = np.maximum(
                *(np.abs(np.log(options.points[size] / now[size])) for size in ("height", "width"))
            )
            return options.where(away <= np.log(1.26)) or options

        return self._with_hats(near)

    def _with_hats(self, change: Callable[[str, Options], Options]) -> "Space":
        hats = {name: c for name, c in self.choices.items() if "height" in c.options.points}
        return replace(
            self,
            choices={
                **self.choices,
                **{n: replace(c, options=change(n, c.options)) for n, c in hats.items()},
            },
        )

    def adopt(self, layout: Layout) -> Layout:
        """A design of the same case, given this space's empty groups."""
        own = {group.id: group for group in layout.groups if group.present}
        empty = (
            replace(g, positions=()) if g.is_set else replace(g, scantling=None)
            for g in self.layout.groups
        )
        return replace(self.layout, groups=tuple(own.get(group.id, group) for group in empty))

    def contains(self, layout: Layout) -> bool:
        """Whether a design with this space's groups lies in it."""
        arranged = self.arranged(self.layout, self.counts_of(layout))
        return all(
            group.positions == arranged[group.id].positions
            and (group.fixed or not group.placed or self.allows(group, group.scantling))
            for group in layout.groups
        )


def prices_of(case: Case) -> Prices | None:
    """None unless cost is the objective."""
    return (
        Prices(case.file.cost)
        if case.file.cost and case.file.optimize.objective == "cost"
        else None
    )


def worth(layout: Layout, prices: Prices | None, groups: Iterable[str] | None = None) -> float:
    chosen = layout.groups if groups is None else [layout[name] for name in groups]
    return sum(
        prices.of(layout, group) if prices else group_mass(layout, group) for group in chosen
    )


def _on(sizes: SizeRange, size: float) -> bool:
    axis = axis_of(sizes)
    return (
        axis.low <= size <= axis.high
        if isinstance(axis, Continuous)
        else bool(np.isclose(axis, size).any())
    )


def design_space(case: Case, rules: RuleSet) -> Space:
    """All that the case's `[optimize]` table allows."""
    settings, stock, chooser = case.file.optimize, Stock(case), Chooser(rules, prices_of(case))

    @cache
    def walls() -> list[Layup]:
        return _some(families.overlays(stock.fabrics, settings.max_hat_wall_mm), "max_hat_wall_mm")

    @cache
    def laminates() -> Choices:
        cored = families.sandwiches(stock.fabrics, stock.cores, settings.max_skin_mm)
        if len(cored) > _MOST_SANDWICHES:
            raise CaseError(
                f"optimize.cores: these make {len(cored):,} sandwiches; list fewer fabrics, cores or thicknesses"
            )
        return chooser.platings(
            _some(
                families.platings(stock.fabrics, settings.max_plating_mm) + cored, "max_plating_mm"
            )
        )

    @cache
    def hats(core: Core, kind: Kind) -> Choices:
        sizes = axis_of(settings.hat_height_mm), axis_of(settings.hat_width_mm)
        crowns = families.crowns(stock.fabrics, settings.max_crown_mm)
        found = chooser.hats(
            sizes, walls(), core, kind, crowns, upright=settings.hats_no_wider_than_tall
        )
        if not len(found.options):
            raise CaseError(
                "optimize.hats_no_wider_than_tall: every width in the range is above every height"
            )
        return found

    @cache
    def profiles(metal: Metal, kind: Kind) -> Choices:
        return chooser.profiles(stock.profiles(metal), kind)

    def choose(group: Group) -> Choices:
        now, kind = (
            group.scantling,
            group.kind if chooser.prices else "frames",
        )  # only a price depends on the kind
        if isinstance(now, Hat):
            return hats(now.core, kind)
        if isinstance(now, Profile):
            return profiles(now.metal, kind)
        if isinstance(now, Plate):
            return chooser.platings(stock.plates(now.metal))
        if isinstance(now, Layup):
            return _plywoods(chooser, now, 0.0) or laminates()
        extra = (
            families.overlays(stock.fabrics, _THICKEST_STRIP * settings.max_plating_mm)
            or walls()[:1]
        )
        return chooser.strips(_strip_widths(layout, group, settings), extra, optional=True)

    with blame(case.source):
        layout, counts = _with_counts(_with_new_members(case, _with_empty_groups(case)), settings)
        for count in counts:
            first = layout[count.groups[0]]
            room = WIDEST_HAT * layout.extent(first) / (count.values[0] + 1)
            if (
                count.values[0]
                and isinstance(first.scantling, Hat)
                and room < settings.hat_width_mm.min
            ):
                raise CaseError(
                    f"optimize.{first.kind}.min: {count.values[0]} hats of the least width leave no room between them"
                )
        return Space(
            layout, _choices(layout, chooser, choose), counts, settings, stock, chooser.prices
        )


def mending_space(case: Case, rules: RuleSet) -> Space:
    """The case's own members, each as it is or larger: more plies, a bigger core, a strip, or more metal."""
    settings, layout = case.file.optimize, _with_empty_groups(case)
    stock, chooser = Stock(case, mending=True), Chooser(rules, prices_of(case))

    def thicker(layup: Layup, most: float) -> list[Layup]:
        return [
            layup,
            *(layup + more for more in families.overlays(stock.fabrics, most - layup.thickness)),
        ]

    def deeper(outer: Layup, core: Board, inner: Layup) -> list[Layup]:
        """The core may be thicker or stronger, and the same plies are added to both skins."""
        cores = [core, *(core.cut(t) for t in stock.core_thicknesses if t > core.thickness)]
        cores += [
            c
            for c in stock.cores
            if c.thickness >= core.thickness and c.shear_strength > core.shear_strength
        ]
        added = [
            (),
            *(
                more.plies
                for more in families.overlays(stock.fabrics, settings.max_skin_mm - inner.thickness)
            ),
        ]
        return [
            Layup((*outer.plies, *more, c, *inner.plies, *more)) for more in added for c in cores
        ]

    def choose(group: Group) -> Choices:
        now = group.scantling
        if isinstance(now, Plate):
            return chooser.platings(
                [now, *(p for p in stock.plates(now.metal) if p.thickness > now.thickness)]
            )
        if isinstance(now, Profile):
            larger = (
                p
                for p in stock.profiles(now.metal)
                if p.height >= now.height and p.area > now.area and p.web >= now.web
            )
            return chooser.profiles([now, *larger], group.kind)
        if isinstance(now, Layup):
            if plywoods := _plywoods(chooser, now, now.thickness):
                return plywoods
            return chooser.platings(
                deeper(now.skins[0], now.core, now.skins[1])
                if now.core
                else thicker(now, settings.max_plating_mm)
            )
        if isinstance(now, Hat):
            heights = from_size(axis_of(settings.hat_height_mm), now.height)
            widths = from_size(axis_of(settings.hat_width_mm), now.width)
            more = (
                families.crowns(stock.fabrics, settings.max_crown_mm - now.crown.thickness)
                if now.crown
                else []
            )
            crowns = [now.crown, *(now.crown + plies for plies in more if plies and now.crown)]
            return chooser.hats(
                (heights, widths),
                thicker(now.layup, settings.max_hat_wall_mm),
                now.core,
                group.kind,
                crowns,
            )
        sizes, most = (
            _strip_widths(layout, group, settings),
            _THICKEST_STRIP * settings.max_plating_mm,
        )
        if not isinstance(now, Strip):
            return chooser.strips(
                sizes,
                families.overlays(stock.fabrics, most) or [Layup(stock.fabrics[:1])],
                optional=True,
            )
        return chooser.strips(
            np.append(now.width, sizes[sizes > now.width]), thicker(now.layup, most), optional=False
        )

    with blame(case.source):
        return Space(layout, _choices(layout, chooser, choose), (), settings, stock, chooser.prices)


def _plywoods(chooser: Chooser, now: Layup, least: float) -> Choices | None:
    """Plywood stays plywood, and a stack of it and anything else stays as it is. None if there is no plywood."""
    sheets = [ply for ply in now.plies if isinstance(ply, Board) and ply.form == "plywood"]
    others = (
        [Layup((sheets[0].cut(t),)) for t in PLYWOOD_MM if t >= least]
        if len(now.plies) == len(sheets) == 1
        else []
    )
    return chooser.platings(list(dict.fromkeys([now, *others]))) if sheets else None


def _choices(
    layout: Layout, chooser: Chooser, choose: Callable[[Group], Choices]
) -> dict[str, Choices]:
    """A strip of metal stays as it is."""
    return {
        g.id: chooser.only(g.scantling, g.kind)
        if g.scantling and (g.fixed or isinstance(g.scantling, PlateStrip))
        else choose(g)
        for g in layout.groups
    }


def _some(layups: list[Layup], key: str) -> list[Layup]:
    if not layups:
        raise CaseError(f"optimize.{key}: not one ply of the fabrics is this thin")
    return layups


def _strip_widths(layout: Layout, group: Group, settings: OptimizeTable) -> Array:
    axis = axis_of(settings.strip_width_mm)
    room = layout.length / 2 if group.at == BULKHEADS else layout.section.panel(group.panel).width
    return np.unique(
        np.minimum(np.ceil(axis.grid) if isinstance(axis, Continuous) else axis, np.ceil(room))
    )


def _model(layout: Layout, panel: str) -> Hat | Profile:
    """What a new stiffener on this panel starts as: a copy of the nearest."""
    plating = layout[plating_id(panel)].scantling
    others = [
        g.scantling
        for g in (*(g for g in layout.groups if g.panel == panel), *layout.groups)
        if g.is_stiffener
    ]
    if isinstance(plating, Plate):
        return parse_profile(
            next((p.name for p in others if isinstance(p, Profile)), "flat 60x6"), plating.metal
        )
    return next(
        (h for h in others if isinstance(h, Hat)),
        Hat(50, 50, Layup((BUILT_IN_FABRICS["CSM450"],) * 3), HOLLOW),
    )


def _with_empty_groups(case: Case) -> Layout:
    """Give each panel a place for every kind of member."""
    layout, groups = case.layout, list(case.layout.groups)
    kinds: tuple[Kind, ...] = ("frames", "longitudinals")
    for panel in layout.section.panels:
        own, model = (
            [group for group in layout.groups if group.panel == panel.name],
            _model(layout, panel.name),
        )
        groups = [
            replace(g, scantling=model) if g in own and g.is_set and not g.scantling else g
            for g in groups
        ]
        if case.file.panels[panel.name].fixed:
            continue
        groups += [
            Group(f"{panel.name}/{k}", k, model, panel.name)
            for k in kinds
            if all(g.kind != k for g in own)
        ]
        strips = case.file.optimize.strips and isinstance(model, Hat)
        for at in (panel.point_names[0], panel.point_names[-1], BULKHEADS) if strips else ():
            if all(group.at != at for group in own):
                groups.append(Group(f"{panel.name}/strip/{at}", "strip", None, panel.name, at))
    return replace(layout, groups=tuple(groups))


def _with_new_members(case: Case, layout: Layout) -> Layout:
    """With a gunwale on each free edge and another core in each free hat, where the case asks for them."""
    settings, groups = case.file.optimize, list(layout.groups)
    edges = (
        [Edge(panel, last) for panel in layout.section.panels for last in (False, True)]
        if settings.gunwale
        else []
    )
    for edge in (
        e for e in edges if layout.section.joint(e) is None and not layout.girder_at(e.point)
    ):
        name = (
            "gunwale"
            if all(g.id != "gunwale/girder" for g in groups)
            else f"gunwale at {edge.point}"
        )
        groups.append(
            Group(
                f"{name}/girder",
                "girder",
                _model(layout, edge.panel.name),
                at=edge.point,
                role="gunwale",
                part=name,
            )
        )
    for index, group in enumerate(groups):
        if settings.hat_core and isinstance(group.scantling, Hat) and not group.fixed:
            groups[index] = replace(
                group,
                scantling=replace(group.scantling, core=cores_of(case.file)[settings.hat_core]),
            )
    return replace(layout, groups=tuple(groups))


def _with_counts(layout: Layout, settings: OptimizeTable) -> tuple[Layout, tuple[Count, ...]]:
    """The counts that are free. Continuous frames share one, or follow frames that cannot move."""

    def free(kind: Kind) -> list[str]:
        sets = [group for group in layout.groups if group.kind == kind]
        alone = [g for g in sets if sum(other.panel == g.panel for other in sets) == 1]
        return [group.id for group in alone if group.evenly_spaced and not group.fixed]

    def values(limits: CountRange) -> range:
        return range(limits.min, limits.max + 1)

    counts = [Count((name,), values(settings.longitudinals)) for name in free("longitudinals")]
    frames = free("frames")
    most = max(
        [
            min(int(layout.length / _CLOSEST_FRAMES) - 1, 40),
            0,
            *(len(layout[name].positions) for name in frames),
        ]
    )
    numbers = values(settings.frames or CountRange(max=most))
    if not settings.continuous_frames:
        return layout, (*(Count((name,), numbers) for name in frames), *counts)
    leader = next(
        (g for g in layout.groups if g.kind == "frames" and g.id not in frames and g.positions),
        None,
    )
    if leader is None:
        return layout, (*([Count(tuple(frames), numbers)] if frames else []), *counts)
    stations = tuple(position for position, _ in layout.lines(leader.panel, "frames"))
    even = stations == even_positions(len(stations), layout.length)
    groups = (
        replace(g, positions=stations, evenly_spaced=even) if g.id in frames else g
        for g in layout.groups
    )
    return replace(layout, groups=tuple(groups)), tuple(counts)
