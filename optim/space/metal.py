"""What metal members may be: stock plates, profiles from the catalogue, and pipes for pillars.

A member keeps its metal, and a strip stays as it is.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hullproof.cases.hull.members import Group
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.profiles import Profile, parse_profile, stiffener_table
from hullproof.cases.materials.scantlings import Bracket, Plating, Scantling, Stiffening, tabulate
from hullproof.optim.space.choices import Choices, Chooser, Menu, indices
from hullproof.optim.space.stock import Stock

WEB_OVER_HOLE = 2  # the least height of a web, in diameters of its holes
GREATEST_STEP = 2.5  # the most that an insert is as thick as the plating round it

_FIRST_PROFILE = "flat 60x6"  # of a new stiffener, in a design that has none


def plate_in(scantling: Scantling | None) -> Plate:
    """Return a scantling that is known to be a metal plate, or a bracket's plate."""
    plate = scantling.plate if isinstance(scantling, Bracket) else scantling
    assert isinstance(plate, Plate)
    return plate


def profile_in(scantling: Scantling | None) -> Profile:
    """Return a scantling that is known to be a metal profile."""
    assert isinstance(scantling, Profile)
    return scantling


def takes_holes(profile: Profile, groups: Sequence[Group]) -> bool:
    """Return whether a web is deep enough for the holes of each of these groups."""
    diameters = (group.holes.diameter for group in groups if group.holes)
    return profile.web_height >= WEB_OVER_HOLE * max(diameters, default=0.0)


class MetalMenu(Menu):
    """The choices of metal groups."""

    def __init__(self, stock: Stock) -> None:
        super().__init__(stock)
        self._tabled: dict[tuple[object, ...], Choices] = {}

    def new_stiffener(self, plating: Plating, others: Sequence[Scantling | None]) -> Stiffening:
        name = next((other.name for other in others if isinstance(other, Profile)), _FIRST_PROFILE)
        return parse_profile(name, plate_in(plating).metal)

    def profiles(self, group: Group, metal: Metal) -> tuple[Profile, ...]:
        """Return the profiles in stock for a group of this kind, the lightest first."""
        if group.kind == "pillars":
            return self.stock.pipes(metal)
        profiles = self.stock.profiles(metal)
        if group.kind == "coaming":  # its height keeps the sea out
            return tuple(profile for profile in profiles if profile.height >= group.profile.height)
        return profiles

    def choices(self, groups: Sequence[Group], chooser: Chooser, *, checked: bool) -> Choices:
        """Return the stock. A group that has no clause may also stay as it is, as may a bracket."""
        group = groups[0]
        if isinstance(group.scantling, Profile):
            stock = self.profiles(group, group.scantling.metal)
            usable = [profile for profile in stock if takes_holes(profile, groups)]
            if not (checked and usable):
                deepest = max((profile_in(g.scantling) for g in groups), key=lambda p: p.web_height)
                usable.append(deepest)
            return self._profile_choices(group, usable, chooser, checked=checked)
        present = plate_in(group.scantling)
        plates = self.stock.plates(present.metal)
        if group.kind == "brackets" or not checked:
            plates = tuple(dict.fromkeys([*plates, present]))
        return chooser.plates_for(group, plates)

    def enlargements(self, group: Group, chooser: Chooser, *, checked: bool) -> Choices:
        """Return a thicker plate, or a heavier profile whose web is no lower and no thinner."""
        present = group.scantling
        if not isinstance(present, Profile):
            return chooser.plates_for(group, self.stock.plates_from(plate_in(present)))
        profiles = [present]
        for profile in self.profiles(group, present.metal):
            is_no_smaller = profile.height >= present.height and profile.web >= present.web
            if is_no_smaller and profile.area > present.area and takes_holes(profile, [group]):
                profiles.append(profile)
        return self._profile_choices(group, profiles, chooser, checked=checked)

    def unchanged(self, group: Group, chooser: Chooser) -> Choices:
        if isinstance(group.scantling, Plate | Bracket):
            return chooser.plates_for(group, [plate_in(group.scantling)])
        assert group.scantling is not None
        return chooser.listed([group.scantling], tabulate(group.scantling))

    def inserts(self, plating: Plating, least: Plating | None) -> list[Plating | None]:
        thinnest = max(plating.thickness, least.thickness if least else 0.0)
        stock = self.stock.plates(plate_in(plating).metal)
        thickest = GREATEST_STEP * plating.thickness
        return [least, *(plate for plate in stock if thinnest < plate.thickness <= thickest)]

    def suited_insert(
        self, plating: Plating, insert: Plating, least: Plating | None
    ) -> Plating | None:
        allowed = self.inserts(plating, least)
        no_thicker = [each for each in allowed if each and each.thickness <= insert.thickness]
        return no_thicker[-1] if no_thicker else least

    def allows(self, group: Group, scantling: Scantling) -> bool:
        if isinstance(scantling, Profile):
            is_stock = scantling in self.profiles(group, scantling.metal)
            return is_stock and takes_holes(scantling, [group])
        plate = plate_in(scantling)
        if group.kind == "brackets" and plate == group.bracket.plate:
            return True
        return plate in self.stock.plates(plate.metal)

    def _profile_choices(
        self, group: Group, profiles: Sequence[Profile], chooser: Chooser, *, checked: bool
    ) -> Choices:
        """Return those that are in the rule's proportions.

        If none is, all stay, and the search then says what blocks. Pipes have no such proportions,
        and a group that has no clause may keep its own.
        """
        exempt = None if checked else group.scantling
        key = (tuple(profiles), chooser, exempt)
        if key not in self._tabled:
            table = stiffener_table(profiles)
            choices = chooser.listed(profiles, table)
            usable = chooser.rules.in_proportion(table, profiles[0].metal) | (table["pipe"] > 0)
            usable |= np.array([profile == exempt for profile in profiles])
            options = choices.options.where(usable[indices(choices.options.points, "row")])
            self._tabled[key] = replace(choices, options=options)
        return self._tabled[key]
