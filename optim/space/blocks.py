"""What a search may change in a steel module, parted into blocks that only the hull girder ties together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import ceil, floor

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.settings_schema import CountRange, SizeRange
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.plate_fields import overhang
from hullproof.cases.hull.section import Edge
from hullproof.cases.hull.supports import carrying_order
from hullproof.cases.hull.topology import topology_of
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.profiles import Profile, profile_table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import with_plating
from hullproof.cases.tables import MOST_STIFFENERS
from hullproof.optim.rules.steel.members import PLATED, metal_of
from hullproof.optim.space.catalogue import BUILT_IN, STOCK_PLATES, catalogue_of, profiles_of

Bays = tuple[int, ...]  # the number of spaces that each family of frames makes

_FRAME_SPACING, _LONGITUDINAL_SPACING = SizeRange(min=400, max=4000), SizeRange(min=250, max=1e6)
_MOST_COUNTS = 24  # that are tried for one set


@dataclass(frozen=True)
class Block:
    """Groups that are sized together. Those in `plates` share a thickness, and those in each slot a profile.

    A slot's members carry those of the slots after it that they cross.
    """

    panels: tuple[str, ...]
    plates: tuple[str, ...]
    slots: tuple[tuple[str, ...], ...]


class ShipSpace:
    """With `mending`, counts stay and members only grow from those of the case."""

    def __init__(self, case: Case, *, mending: bool = False) -> None:
        self.settings, self.mending = case.file.optimize, mending
        self._tabled: dict[object, tuple[tuple[Profile, ...], Table]] = {}
        groups = list(case.layout.groups)
        for panel in case.layout.section.panels:
            if not any(g.panel == panel.name and g.kind == "longitudinals" for g in groups):
                fixed = case.layout[plating_id(panel.name)].fixed
                last = max(
                    index
                    for index, group in enumerate(groups)
                    if group.panel == panel.name and group.kind != "coaming"
                )
                groups.insert(
                    last + 1,
                    Group(
                        f"{panel.name}/longitudinals",
                        "longitudinals",
                        None,
                        panel.name,
                        fixed=fixed,
                    ),
                )
        self.layout = replace(case.layout, groups=tuple(groups))
        self.orders = {
            panel.name: carrying_order(self.layout, panel.name)
            for panel in self.layout.section.panels
        }
        with blame(case.source):
            self.names = catalogue_of(case)
            self.blocks = tuple(self._blocks())
            if not any(self._shaped(self.names)):
                raise CaseError(
                    "optimize.catalogue: it has no flat, angle, bulb or tee among optimize.shapes"
                )
            self.families, self.bay_choices = self._families()

    def _blocks(self) -> Iterator[Block]:
        layout, linked = self.layout, list[str]()
        for names in self.settings.linked:
            for name in names:
                require_known(name, self.orders, "optimize.linked", "panel")
                if name in linked or layout[plating_id(name)].fixed:
                    raise CaseError(f"optimize.linked: '{name}' is fixed, or is linked twice")
                linked.append(name)
        alone = [(name,) for name in self.orders if name not in linked]
        for panels in alone + (
            [(name,) for name in linked] if self.mending else list(self.settings.linked)
        ):
            slots: dict[tuple[object, ...], list[str]] = {}
            for name in sorted(panels, key=lambda panel: -len(self.orders[panel])):
                for index, group in enumerate(layout[each] for each in self.orders[name]):
                    rank = sum(
                        layout[other].kind == group.kind for other in self.orders[name][:index]
                    )
                    key = (
                        (group.id,) if group.fixed else (group.kind, rank, metal_of(layout, group))
                    )
                    slots.setdefault(key, []).append(group.id)
            if len({metal_of(layout, layout[plating_id(name)]) for name in panels}) > 1:
                raise CaseError(f"optimize.linked: {', '.join(panels)} are not of one material")
            yield Block(panels, tuple(map(plating_id, panels)), tuple(map(tuple, slots.values())))
        for group in layout.groups:
            if group.kind in PLATED[1:]:
                yield Block((), (group.id,), ())
            elif group.kind in ("girder", "pillars", "coaming", "stiffeners", "stringers"):
                yield Block((), (), ((group.id,),))

    def _shaped(self, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(
            name
            for name in names
            if name.split()[0] in (self.settings.shapes or ("flat", "angle", "bulb", "tee"))
        )

    def plates(self, group: str, least: Layout | None) -> tuple[Plate, ...]:
        """The thinnest first. None is thinner than that of `least`, which is one of them."""
        own, base = self.layout[group].scantling, (least or self.layout)[group].scantling
        assert isinstance(own, Plate) and isinstance(base, Plate)
        if self.layout[group].fixed:
            return (own,)
        stock = [
            Plate(float(t), own.metal) for t in sorted(set(self.settings.plates_mm or STOCK_PLATES))
        ]
        return (
            (base, *(p for p in stock if p.thickness > base.thickness))
            if least or self.mending
            else tuple(stock)
        )

    def profiles(self, name: str, least: Layout | None) -> tuple[tuple[Profile, ...], Table]:
        """The lightest first, and their table. None is lighter or weaker than that of `least`, which is one of them."""
        key = (name, least[name].scantling if least else None)
        if key not in self._tabled:
            found = self._profiles(name, least)
            self._tabled[key] = found, profile_table(found)
        return self._tabled[key]

    def _profiles(self, name: str, least: Layout | None) -> tuple[Profile, ...]:
        group = self.layout[name]
        if group.fixed and isinstance(group.scantling, Profile):
            return (group.scantling,)
        pipes = [
            tuple(n for n in names if n.startswith("pipe")) for names in (self.names, BUILT_IN)
        ]
        found = profiles_of(
            pipes[0] or pipes[1] if group.kind == "pillars" else self._shaped(self.names),
            metal_of(self.layout, group),
        )
        base = (least or self.layout)[name].scantling
        if not (isinstance(base, Profile) and (least or self.mending or group.kind == "coaming")):
            return found
        table, own = profile_table(found), tabulate(base)
        strong = with_plating(table, 8.0, 400.0).modulus >= with_plating(own, 8.0, 400.0).modulus
        tall = table["height"] >= base.height * (
            group.kind == "coaming"
        )  # its height keeps the sea out
        return (
            base,
            *(
                found[i]
                for i in np.flatnonzero(
                    (table["area"] > base.area) & (strong | (table["pipe"] > 0)) & tall
                )
            ),
        )

    def contains(self, layout: Layout) -> bool:
        """Whether a design with the case's own counts is of stock sizes, within the ranges, and linked as asked."""
        sizes = {group.id: group for group in layout.groups if group.present}
        for block in self.blocks:
            for names in (block.plates, *block.slots):
                found = {sizes[name].scantling for name in names if name in sizes}
                if found and (
                    len(found) > 1
                    or not found
                    <= {
                        *(
                            self.plates(names[0], None)
                            if names is block.plates
                            else self.profiles(names[0], None)[0]
                        )
                    }
                ):
                    return False
        sets = [group for name in self.orders if (group := self._counted(name))]
        counted = all(
            g.count in self._allowed("longitudinal", layout.extent(g), _LONGITUDINAL_SPACING)
            for g in sets
        )
        return counted and all(bays in self.bay_choices for bays in self.bays_of(self.layout))

    def strayed(self, layout: Layout) -> Iterator[str]:
        for group in (g for g in layout.groups if g.is_set and g.present and self._is_free(g)):
            key, spacing = f"{group.kind[:-1]}_spacing_mm", layout.extent(group) / (group.count + 1)
            if (
                asked := getattr(self.settings, key)
            ) and not asked.min - 0.5 < spacing < asked.max + 0.5:
                yield f"{group.id} are {spacing:.0f} mm apart: no count that it may take meets optimize.{key}."

    def _is_free(self, group: Group) -> bool:
        return group.evenly_spaced and not (group.fixed or self.mending)

    def _allowed(self, kind: str, extent: float, default: SizeRange) -> range:
        """The counts within the file's ranges. With neither given, the default spacing applies."""
        settings = self.settings
        counts: CountRange | None = (
            getattr(settings, f"{kind}s") if f"{kind}s" in settings.model_fields_set else None
        )
        spacing: SizeRange | None = getattr(settings, f"{kind}_spacing_mm") or (
            None if counts else default
        )
        low, high = (counts.min, counts.max) if counts else (0, MOST_STIFFENERS)
        if spacing:
            fewest = ceil(extent / spacing.max - 1e-9) - 1
            low, high = (
                max(low, fewest),
                min(high, max(floor(extent / spacing.min + 1e-9) - 1, fewest, low)),
            )
        if low > high:
            raise CaseError(
                f"optimize.{kind}s: no count in this range gives a spacing within optimize.{kind}_spacing_mm"
            )
        return range(low, min(high, max(floor(extent / 100) - 1, low)) + 1)

    def _families(self) -> tuple[tuple[tuple[str, ...], ...], list[int]]:
        """Sets of frames that keep a count in common, the sparsest first, and the numbers of bays allowed."""
        frames = [group for group in self.layout.groups if group.kind == "frames" and group.count]
        in_line = self.settings.continuous_frames or any(
            pillar.follows_frames for pillar in self.layout.fittings.pillars
        )
        stations = [
            g
            for g in self.layout.groups
            if g.kind == "floors" or (g.kind == "frames" and not self._is_free(g))
        ]
        stations += [
            self.layout[p.group] for p in self.layout.fittings.pillars if not p.follows_frames
        ]
        edges = [x for opening in self.layout.fittings.openings for x in opening.x]
        self._stations = (
            np.array([*(x for group in stations for x in group.positions), *edges])
            / self.layout.length
        )
        self._in_line, found = in_line, dict[tuple[int, str], list[str]]()
        for group in frames:
            if self._is_free(group):
                found.setdefault((group.count, "" if in_line else group.panel), []).append(group.id)
        choices = [
            count + 1
            for count in self._allowed("frame", self.layout.length, _FRAME_SPACING)
            if count
        ]
        if found and not choices:
            raise CaseError(
                "optimize.frames: a panel that has frames must keep at least one; take its set out of the file instead"
            )
        return tuple(tuple(found[key]) for key in sorted(found)), choices

    def bays_of(self, layout: Layout) -> Bays:
        return tuple(layout[family[0]].count + 1 for family in self.families)

    def _met(self, bays: int) -> np.ndarray:
        """Which of the stations that the search cannot move lie at a frame."""
        return (
            np.abs(self._stations * bays - np.round(self._stations * bays))
            * self.layout.length
            / bays
            < 1
        )

    def _fits(self, bays: Mapping[int, int], family: int, value: int) -> bool:
        """Whether frames that are in line with others in the file, or lie between them, still do."""
        first, panels = (
            self.bays_of(self.layout),
            [{self.layout[g].panel for g in f} for f in self.families],
        )
        if self._in_line and (self._met(first[family]) & ~self._met(value)).any():
            return False
        for other, theirs in bays.items():
            (low, few), (high, many) = sorted(((first[family], value), (first[other], theirs)))
            shared = bool(panels[family] & panels[other])
            if (
                other != family
                and (self._in_line or shared)
                and ((high % low == 0 and many % few) or (shared and many <= few))
            ):
                return False
        return True

    def neighbours(self, bays: Bays, reach: float) -> list[Bays]:
        """With one family changed by up to this factor, and the others by as little as keeps them in line."""
        found = []
        for family, now in enumerate(bays):
            choices = sorted(self.bay_choices, key=lambda value, now=now: abs(np.log(value / now)))  # type: ignore[misc]
            choices = [value for value in choices if self._fits({}, family, value)][:_MOST_COUNTS]
            for value in (
                v for n, v in enumerate(choices) if n < 2 or 1 / reach <= v / now <= reach
            ):
                chosen = {family: value}
                for other in (other for other in range(len(bays)) if other != family):
                    fitting = [v for v in self.bay_choices if self._fits(chosen, other, v)]
                    chosen |= (
                        {other: min(fitting, key=lambda v, near=bays[other]: abs(v - near))}  # type: ignore[misc]
                        if fitting
                        else {}
                    )
                if len(chosen) == len(bays):
                    found.append(tuple(chosen[index] for index in range(len(bays))))
        return list(dict.fromkeys(found)) or [bays]

    def frame_counts(self, bays: Bays) -> dict[str, int]:
        return {
            group: count - 1
            for family, count in zip(self.families, bays, strict=True)
            for group in family
        }

    def _counted(self, panel: str) -> Group | None:
        """The panel's longitudinals, if the search may change their number: they are its only set."""
        sets = [
            self.layout[name]
            for name in self.orders[panel]
            if self.layout[name].kind == "longitudinals"
        ]
        return sets[0] if len(sets) == 1 and self._is_free(sets[0]) else None

    def _count_near(self, group: Group, spacing: float) -> int:
        extent = self.layout.extent(group)
        allowed = self._allowed("longitudinal", extent, _LONGITUDINAL_SPACING)
        return min(max(ceil(extent / spacing - 1e-6) - 1, allowed[0]), allowed[-1])

    def arrangements(
        self, block: Block, layout: Layout, reach: float
    ) -> list[tuple[dict[str, int], dict[str, int]]]:
        """The counts of the block's longitudinals, each with a guess at those of the panels across its seams."""
        sets = [group for name in block.panels if (group := self._counted(name))]
        if not sets or reach == 1:
            return [({}, {})]
        widest = max(sets, key=self.layout.extent)
        allowed, now = (
            self._allowed("longitudinal", self.layout.extent(widest), _LONGITUDINAL_SPACING),
            layout[widest.id].count,
        )
        counts = [
            n for n in allowed if abs(n - now) <= 2 or 1 / reach <= (n + 1) / (now + 1) <= reach
        ] or list(allowed)
        beside = [group for name in self._across_seams(block) if (group := self._counted(name))]
        spacings = [
            self.layout.extent(widest) / (n + 1)
            for n in counts[:: ceil(len(counts) / _MOST_COUNTS)]
        ]
        return [
            (
                {g.id: self._count_near(g, s) for g in sets},
                {g.id: self._count_near(g, s) for g in beside},
            )
            for s in spacings
        ]

    def _across_seams(self, block: Block) -> list[str]:
        topology, found = topology_of(self.layout.section), []
        for panel in map(self.layout.section.panel, block.panels):
            for index in (0, len(panel.points) - 1):
                onward = topology.seam(panel, index)[1]
                if (
                    onward
                    and overhang(self.layout, Edge(panel, bool(index)))
                    and onward.panel.name not in block.panels
                ):
                    found.append(onward.panel.name)
        return found
