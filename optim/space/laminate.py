"""What laminated members may be: plating, strips, hats, and the plates of floors and brackets.

Plywood stays plywood, and a hat keeps its core unless the case names one for all. Plating of
the hull and the deck keeps some fibre along the boat, as no rule check asks for it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import compress, product
from math import log

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.files.resolve_materials import cores_of
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.materials.layup import LEAST_SHARE_ALONG, Layup
from hullproof.cases.materials.plating_tables import laminate_table
from hullproof.cases.materials.plies import BUILT_IN_FABRICS, HOLLOW, Board, Core
from hullproof.cases.materials.scantlings import (
    Bracket,
    Hat,
    Plating,
    Scantling,
    Stiffening,
    Strip,
    plies_in,
    tabulate,
)
from hullproof.fem.arrays import Array
from hullproof.optim.building.laminate import moulded
from hullproof.optim.rules.simple import plating_moment
from hullproof.optim.space import layup_candidates
from hullproof.optim.space.choices import Choices, Chooser, Menu
from hullproof.optim.space.hats_and_strips import HatRange, strip_choices
from hullproof.optim.space.options import Axis, Continuous, axis_of, from_size, is_on
from hullproof.optim.space.stock import Stock

PLYWOOD_MM = (4, 6, 9, 12, 15, 18, 22, 25, 30, 36, 44, 50)

_MOST_SANDWICHES = 100_000
_THICKEST_STRIP = 0.3  # as a share of the thickest plating
_THICKEST_PATCH = 1.5  # of extra plies, in thicknesses of the laminate that they lie on
_PATCH_RATIO = 1.08  # between the masses of the patches that are tried
_FIRST_HAT = Hat(50, 50, Layup((BUILT_IN_FABRICS["CSM450"],) * 3), HOLLOW)  # if a design has none


def layup_in(scantling: Scantling | None) -> Layup:
    """Return a scantling that is known to be a lay-up, or a bracket's lay-up."""
    layup = scantling.plate if isinstance(scantling, Bracket) else scantling
    assert isinstance(layup, Layup)
    return layup


class LaminateMenu(Menu):
    """The choices of laminated groups."""

    sizes_strips = True

    def __init__(self, stock: Stock) -> None:
        super().__init__(stock)
        self.least_width = self.settings.hat_width_mm.min
        self._tabled: dict[tuple[object, ...], Choices] = {}

    def new_stiffener(self, plating: Plating, others: Sequence[Scantling | None]) -> Stiffening:
        return next((other for other in others if isinstance(other, Hat)), _FIRST_HAT)

    def with_chosen_core(self, group: Group) -> Group:
        """Return a group with the core that the case names for all hats, if it is a free hat."""
        name = self.settings.hat_core
        if not name or group.fixed or not isinstance(group.scantling, Hat):
            return group
        core = cores_of(self.stock.case.file)[name]
        return replace(group, scantling=replace(group.scantling, core=core))

    # The whole range.

    def choices(self, groups: Sequence[Group], chooser: Chooser, *, checked: bool) -> Choices:
        """Return every lay-up of the stock, in every size. Groups that are alike share a table."""
        group = groups[0]
        present = group.scantling
        if group.kind == "strip":
            layups = self._strip_layups or self._walls[:1]
            return strip_choices(chooser, self._strip_widths(group), layups, optional=True)
        if isinstance(present, Hat):
            if group.kind == "coaming":
                return self._hats(chooser, present.core, self._heights(group))
            hats = partial(self._hats, chooser, present.core, self._heights(group))
            return self._shared((chooser, present.core), hats)
        layup = layup_in(present)
        if layup.has_plywood:
            return chooser.plates_for(group, _plywoods(layup, least=0.0))
        if group.kind == "brackets":
            layups = self._platings if layup.core else self._single_skins
            return chooser.plates_for(group, list(dict.fromkeys([*layups, layup])))
        is_solid = any(map(self._must_be_solid, groups))
        is_outside = any(map(self._is_outside, groups))
        return self._shared(
            (chooser, is_solid, is_outside),
            lambda: chooser.platings(self._platings_for(solid=is_solid, outside=is_outside)),
        )

    def _must_be_solid(self, group: Group) -> bool:
        """Return whether a group is plating that is marked as a single skin, or bears a keel."""
        if group.kind != "plating":
            return False
        is_marked = self.stock.case.file.panels[group.panel].single_skin
        return is_marked or group.panel in self.stock.bare_keel_seat

    def _is_outside(self, group: Group) -> bool:
        section = self.stock.case.layout.section
        return group.kind == "plating" and not section.panel(group.panel).is_inner

    def _platings_for(self, *, solid: bool, outside: bool) -> list[Layup]:
        layups = _some(self._single_skins, "max_plating_mm") if solid else self._platings
        if outside:
            layups = [*layups, *(each for each in self._on_fixed_base if not (solid and each.core))]
        if outside and (first := self.stock.first_ply):
            layups = layup_candidates.laid_on(first, layups, self._is_thin_enough)
        if not outside or not self._has_fibre_along:
            return layups
        return [layup for layup in layups if layup.share_along >= LEAST_SHARE_ALONG] or layups

    @cached_property
    def _on_fixed_base(self) -> list[Layup]:
        """Platings that share a base laminate with a fixed panel, if the case asks for one."""
        case = self.stock.case
        fixed = [layup_in(group.scantling) for group in moulded(case.layout) if group.fixed]
        layups = []
        for layup in fixed if case.file.build.base_laminate else ():
            if layup.core:
                layups += self._deeper_sandwiches(layup, layup.core)
            else:
                layups += [Layup(layup.plies[:count]) for count in range(1, len(layup.plies))]
                layups += self._thicker(layup, self.settings.max_plating_mm)
        return [layup for layup in dict.fromkeys(layups) if layup.buildable]

    @cached_property
    def _has_fibre_along(self) -> bool:
        """Whether any fabric in stock has. If none has, the result carries a warning instead."""
        return any(fabric.share_along for fabric in self.stock.fabrics)

    def _shared(self, key: tuple[object, ...], make: Callable[[], Choices]) -> Choices:
        if key not in self._tabled:
            self._tabled[key] = make()
        return self._tabled[key]

    def _overlays(self, thickness: float) -> list[Layup]:
        return layup_candidates.overlays(self.stock.fabrics, thickness)

    @cached_property
    def _walls(self) -> list[Layup]:
        return _some(self._overlays(self.settings.max_hat_wall_mm), "max_hat_wall_mm")

    @cached_property
    def _strip_layups(self) -> list[Layup]:
        return self._overlays(_THICKEST_STRIP * self.settings.max_plating_mm)

    @cached_property
    def _single_skins(self) -> list[Layup]:
        return layup_candidates.single_skins(self.stock.fabrics, self.settings.max_plating_mm)

    @cached_property
    def _platings(self) -> list[Layup]:
        stock = self.stock
        cored = layup_candidates.sandwiches(stock.fabrics, stock.cores, self.settings.max_skin_mm)
        if len(cored) > _MOST_SANDWICHES:
            raise CaseError(
                f"optimize.cores: these make {len(cored):,} sandwiches; "
                "list fewer fabrics, cores or thicknesses"
            )
        return _some(self._single_skins + cored, "max_plating_mm")

    def _heights(self, group: Group) -> Axis:
        """Return the heights of a hat. A coaming's keeps the sea out, so it may only rise."""
        heights = axis_of(self.settings.hat_height_mm)
        return from_size(heights, group.profile.height) if group.kind == "coaming" else heights

    def _hats(self, chooser: Chooser, core: Core, heights: Axis) -> Choices:
        """Return every hat of these heights over this core."""
        hats = HatRange(
            chooser=chooser,
            heights=heights,
            widths=axis_of(self.settings.hat_width_mm),
            layups=self._walls,
            core=core,
            crowns=layup_candidates.crowns(self.stock.fabrics, self.settings.max_crown_mm),
            upright=self.settings.hats_no_wider_than_tall,
        ).choices()
        if not len(hats.options):
            raise CaseError(
                "optimize.hats_no_wider_than_tall: every width in the range is above every height"
            )
        return hats

    def _strip_widths(self, strip: Group) -> Array:
        """Return the widths in whole mm or on their steps, up to all that there is room for."""
        layout = self.stock.case.layout
        axis = axis_of(self.settings.strip_width_mm)
        widths = np.ceil(axis.grid) if isinstance(axis, Continuous) else axis
        panel = layout.section.panel(strip.panel)
        room = layout.length / 2 if strip.at == BULKHEADS else panel.width
        return np.unique(np.minimum(widths, np.ceil(room)))

    def inserts(self, plating: Plating, least: Plating | None) -> list[Plating | None]:
        """Return patches of plies, thinned out to one in each step of mass. Plywood has none."""
        layup = layup_in(plating)
        if layup.has_plywood:
            return [least]
        thickest = self.settings.max_skin_mm if layup.core else _THICKEST_PATCH * layup.thickness
        written = Layup(plies_in(least))
        more = sorted(self._overlays(thickest - written.thickness), key=lambda m: -m.thickness)
        by_step = {round(log(each.unit_mass, _PATCH_RATIO)): each for each in more}
        return [least, *(written + by_step[step] for step in sorted(by_step))]

    # Mending.

    def enlargements(self, group: Group, chooser: Chooser, *, checked: bool) -> Choices:
        """Return a group with more plies, a larger hat or a better core; or a strip if none."""
        present = group.scantling
        if group.kind == "strip":
            return self._larger_strips(group, chooser)
        if isinstance(present, Hat):
            return self._larger_hats(present, chooser, checked=checked)
        layup = layup_in(present)
        if layup.has_plywood:
            layups = _plywoods(layup, least=layup.thickness)
        elif layup.core and self._must_be_solid(group):
            layups = self._in_place_of(layup, group)
        elif layup.core:
            layups = self._deeper_sandwiches(layup, layup.core)
        else:
            layups = self._thicker(layup, self.settings.max_plating_mm)
        return chooser.plates_for(group, layups)

    def _in_place_of(self, sandwich: Layup, group: Group) -> list[Layup]:
        """Return single skins with no less laminate; under a keel, those that are as strong.

        If the case allows no such skin, it is the nearest that there is.
        """
        solid = self._platings_for(solid=True, outside=self._is_outside(group))
        table = laminate_table(solid)
        if group.id in self.stock.keel_seat:
            measures = plating_moment(table)
            least = float(plating_moment(tabulate(sandwich))[0])
        else:
            measures = table["thickness"]
            least = sandwich.solid_thickness
        return list(compress(solid, measures >= min(measures.max(), least)))

    def _thicker(self, layup: Layup, most: float) -> list[Layup]:
        return [layup, *(layup + more for more in self._overlays(most - layup.thickness))]

    def _deeper_sandwiches(self, sandwich: Layup, present: Board) -> list[Layup]:
        """Return it with a thicker or a stronger core, and the same plies added to both skins."""
        outer, inner = sandwich.skins
        cores = [present]
        cores += [present.cut(t) for t in self.stock.core_thicknesses if t > present.thickness]
        for core in self.stock.cores:
            if core.thickness >= present.thickness and core.shear_strength > present.shear_strength:
                cores.append(core)
        additions = [Layup(()), *self._overlays(self.settings.max_skin_mm - inner.thickness)]
        return [
            Layup((*outer.plies, *more.plies, core, *inner.plies, *more.plies))
            for more, core in product(additions, cores)
        ]

    def _larger_hats(self, hat: Hat, chooser: Chooser, *, checked: bool) -> Choices:
        """Return a hat no lower, narrower or thinner. It gains no crown if it has none."""
        settings = self.settings
        crowns = [hat.crown]
        if hat.crown:
            room = settings.max_crown_mm - hat.crown.thickness
            additions = layup_candidates.crowns(self.stock.fabrics, room)
            crowns += [hat.crown + more for more in additions if more]
        return HatRange(
            chooser=chooser,
            heights=from_size(axis_of(settings.hat_height_mm), hat.height),
            widths=from_size(axis_of(settings.hat_width_mm), hat.width),
            layups=self._thicker(hat.layup, settings.max_hat_wall_mm),
            core=hat.core,
            crowns=crowns,
            in_proportion=checked,
        ).choices()

    def _larger_strips(self, group: Group, chooser: Chooser) -> Choices:
        widths = self._strip_widths(group)
        strip = group.scantling
        if not isinstance(strip, Strip):
            layups = self._strip_layups or [Layup(self.stock.fabrics[:1])]
            return strip_choices(chooser, widths, layups, optional=True)
        wider = np.append(strip.width, widths[widths > strip.width])
        layups = self._thicker(strip.layup, _THICKEST_STRIP * self.settings.max_plating_mm)
        return strip_choices(chooser, wider, layups, optional=False)

    def unchanged(self, group: Group, chooser: Chooser) -> Choices:
        """Return a group's own scantling as its only option."""
        present = group.scantling
        if isinstance(present, Strip):
            widths = np.array([present.width])
            return strip_choices(chooser, widths, [present.layup], optional=False)
        if isinstance(present, Hat):
            return HatRange(
                chooser=chooser,
                heights=np.array([present.height]),
                widths=np.array([present.width]),
                layups=[present.layup],
                core=present.core,
                crowns=[present.crown],
                in_proportion=False,
            ).choices()
        return chooser.plates_for(group, [layup_in(present)])

    # What lies in the space.

    def allows(self, group: Group, scantling: Scantling) -> bool:
        """Return whether its sizes are on their steps, and its lay-up is any buildable one."""
        layup = scantling.layup if isinstance(scantling, Hat | Strip) else layup_in(scantling)
        if layup.has_plywood or (group.kind == "brackets" and scantling == group.scantling):
            return True
        stock = self.stock
        is_of_stock = set(plies_in(scantling)) <= {*stock.fabrics, *stock.cores, stock.first_ply}
        if not (layup.buildable and (is_of_stock or scantling in self._on_fixed_base)):
            return False
        if isinstance(scantling, Hat):
            return self._allows_hat(group, scantling)
        if isinstance(scantling, Strip):
            return scantling.width in self._strip_widths(group)
        if layup.core and self._must_be_solid(group):
            return False
        needs_fibre_along = self._is_outside(group) and self._has_fibre_along
        if needs_fibre_along and layup.share_along < LEAST_SHARE_ALONG:
            return False
        return self._is_thin_enough(layup)

    def _is_thin_enough(self, layup: Layup) -> bool:
        thickest = self.settings.max_skin_mm if layup.core else self.settings.max_plating_mm
        return all(skin.thickness <= thickest for skin in layup.skins)

    def _allows_hat(self, group: Group, hat: Hat) -> bool:
        settings = self.settings
        return (
            is_on(self._heights(group), hat.height)
            and is_on(axis_of(settings.hat_width_mm), hat.width)
            and hat.layup.thickness <= settings.max_hat_wall_mm
            and (hat.width <= hat.height or not settings.hats_no_wider_than_tall)
            and hat.core == group.profile.core
            and (hat.crown is None or hat.crown.thickness <= settings.max_crown_mm)
        )


def _some(layups: list[Layup], key: str) -> list[Layup]:
    if not layups:
        raise CaseError(f"optimize.{key}: not one ply of the fabrics is this thin")
    return layups


def _plywoods(present: Layup, least: float) -> list[Layup]:
    """Return a sheet in each thickness from `least`. One with other plies on it stays as it is."""
    sheet = present.plies[0]
    if len(present.plies) > 1 or not isinstance(sheet, Board):
        return [present]
    sheets = (Layup((sheet.cut(thickness),)) for thickness in PLYWOOD_MM if thickness >= least)
    return list(dict.fromkeys([present, *sheets]))
