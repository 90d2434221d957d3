"""Write a shape's points and panels into the raw tables of a case.

The case may have a section already. A panel of it that is in the same place as a new one, or has
the same name, keeps its scantlings.
"""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hullproof.app.jobs.importing.shapes import EndSection, ImportedShape
from hullproof.cases.hull.panel import INNER_ROLES
from hullproof.cases.importing.names import named_role, unique
from hullproof.cases.importing.network import Network
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.panel_splitting import PanelLine, inner_role, split_into_panels
from hullproof.cases.importing.polylines import SAME_PLACE, Polyline, backwards, same_place
from hullproof.cases.importing.section_tables import SectionTables, section_tables
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import RuleSet

Data = dict[str, Any]

_GEOMETRY_KEYS = ("points", "curve", "bulges", "bulges_forward")
_BORROWED_KEYS = ("plating", "material", "frames")  # by a new panel, from an old one of its role
_SAME_AS_OLD_POINT = 2.0  # mm: a point that is nearer than this to one of the case is that point
_POINT_PRECISION = 0.1  # mm, to which points are written


@dataclass(frozen=True, eq=False)
class _OldSection:
    """The section that the case had before the import.

    Attributes:
        points: y and z by name.
        panels: the raw table of each panel.
        panel_ends: the start and the end of each panel, (2, 2).
        inner_points: the points that lie between the ends of a panel.
    """

    points: dict[str, Array]
    panels: Mapping[str, Data]
    panel_ends: dict[str, Array]
    inner_points: list[Array]

    @classmethod
    def of(cls, data: Data) -> "_OldSection":
        written_points = data.get("points", {})
        points = {name: np.array(point, dtype=float) for name, point in written_points.items()}
        panels = data.get("panels", {})
        panel_ends = {}
        inner_points = []
        for name, panel in panels.items():
            first, *between, last = panel["points"]
            panel_ends[name] = np.array([points[first], points[last]])
            inner_points += [points[point] for point in between]
        return cls(points, panels, panel_ends, inner_points)

    @property
    def has_inner_panel(self) -> bool:
        return any(panel["role"] in INNER_ROLES for panel in self.panels.values())

    @property
    def has_centreline_panel(self) -> bool:
        return any(not ends[:, 0].any() for ends in self.panel_ends.values())


def write_section(
    data: Data, shape: ImportedShape, rules: type[RuleSet], notes: Notes, *, inner: bool | None
) -> None:
    """Replace the case's `points`, `points_forward` and `panels` by those of the shape.

    Args:
        inner: whether lines inside the shell become panels, though they are not decks. With None
            they do if the rule set expects such panels, or if the case has some.
    """
    old = _OldSection.of(data)
    if inner is None:
        inner = rules.import_defaults.inner or old.has_inner_panel
    ends = [_panels_at_end(end, old, rules, inner, notes) for end in shape.ends]
    tables = section_tables(ends, known=shape.ends[0].outline.named_points | old.points)
    old_names = _old_names_of_moved_points(tables, old)

    for key, points in (("points", tables.points), ("points_forward", tables.points_forward)):
        data.pop(key, None)
        if points:
            data[key] = {old_names.get(name, name): point for name, point in points.items()}
    data["panels"] = {}
    for name, panel in tables.panels.items():
        panel["role"] = role_under(rules, panel["role"])
        panel["points"] = [old_names.get(point, point) for point in panel["points"]]
        data["panels"][name] = panel | inherited_keys(name, panel["role"], old.panels, notes)

    if lost := [name for name in old.panels if name not in data["panels"]]:
        notes.warn(f"The new section has no place for these panels of the case: {', '.join(lost)}.")
    if "base_mm" in rules.vessel_table.model_fields and not old.panels:
        _write_base(data["vessel"], shape.ends[0].network, notes)
    error = max(tables.error, _POINT_PRECISION)
    notes.tell(f"The panels lie within {error:.1f} mm of the lines that were read.")
    if not any(panel["role"] == "deck" for panel in data["panels"].values()):
        notes.tell("The section has no deck, so it is an open boat's.")


def _panels_at_end(
    end: EndSection, old: _OldSection, rules: type[RuleSet], inner: bool, notes: Notes
) -> list[PanelLine]:
    """Return the panels at one end of the module. One in an old panel's place has its name."""
    plating = [
        chain
        for chain in end.network.inner
        if _is_plating(chain, end.network.shell, old, inner, notes)
    ]
    corners = list(end.outline.corners)
    for ends in old.panel_ends.values():
        corners += list(ends)
    round_bilge = "bilge" in rules.accepts.panel_roles
    panels = split_into_panels(
        replace(end.network, inner=plating), corners, round_bilge=round_bilge
    )
    panels = _rejoined(panels, old.inner_points)

    as_old = [_as_old_panel(panel, old) for panel in panels]
    panels = [match or panel for match, panel in zip(as_old, panels, strict=True)]
    is_old = [match is not None for match in as_old]
    names = unique([panel.name for panel in panels], favoured=is_old)
    return [replace(panel, name=name) for panel, name in zip(panels, names, strict=True)]


def role_under(rules: type[RuleSet], role: str) -> str:
    """Return a panel's role, or its stand-in if the rule set does not accept it."""
    if role in rules.accepts.panel_roles:
        return role
    return rules.import_defaults.stand_ins.get(role, role)


def _is_plating(
    chain: list[Polyline], shell: list[Polyline], old: _OldSection, inner: bool, notes: Notes
) -> bool:
    """Return whether lines inside the shell become panels, and warn of those that might have."""
    if not chain[0].on_centreline:
        if not inner and inner_role(chain, shell) != "deck":
            notes.warn("Lines inside the shell were left out. If they are plating, give --inner.")
            return False
        return True
    if not inner:
        return False
    if named_role(chain[0].layer) or old.has_centreline_panel:
        return True
    notes.warn(
        "A line on the centreline was left out. "
        "If it is plating, name its layer 'bulkhead' or 'girder'."
    )
    return False


def _rejoined(panels: list[PanelLine], inner_points: list[Array]) -> list[PanelLine]:
    """Return the panels, joined again at each corner that the case has inside one panel."""
    kept = panels[:1]
    for panel in panels[1:]:
        before = kept[-1]
        follows = panel.on_shell == before.on_shell and (before.end == panel.start).all()
        was_inner = any(same_place(old, panel.start, _SAME_AS_OLD_POINT) for old in inner_points)
        if follows and was_inner:
            kept[-1] = replace(before, polylines=before.polylines + panel.polylines)
        else:
            kept.append(panel)
    return kept


def _as_old_panel(panel: PanelLine, old: _OldSection) -> PanelLine | None:
    """Return the panel under the name of the old one with the same ends, if there is one.

    Inside the shell it takes the old one's direction too.
    """
    ends = panel.line.ends
    for name, old_ends in old.panel_ends.items():
        if same_place(old_ends, ends, _SAME_AS_OLD_POINT):
            return replace(panel, name=name)
        if same_place(old_ends[::-1], ends, _SAME_AS_OLD_POINT):
            polylines = panel.polylines if panel.on_shell else tuple(backwards(panel.polylines))
            return replace(panel, name=name, polylines=polylines)
    return None


def _old_names_of_moved_points(tables: SectionTables, old: _OldSection) -> dict[str, str]:
    """Return, by its new name, the old name of each panel's end that has moved."""
    old_names: dict[str, str] = {}
    for name, panel in tables.panels.items():
        if name not in old.panels:
            continue
        for end in (0, -1):
            new_name = panel["points"][end]
            old_name = old.panels[name]["points"][end]
            is_taken = old_name in tables.points or old_name in old_names.values()
            if not is_taken and new_name not in old.points:
                old_names.setdefault(new_name, old_name)
    return old_names


def inherited_keys(name: str, role: str, old: Mapping[str, Data], notes: Notes) -> Data:
    """Return the keys that a panel takes from the old one of its name, or else of its role."""
    if name in old:
        return {key: value for key, value in old[name].items() if key not in _GEOMETRY_KEYS}
    for old_name, panel in old.items():
        if panel.get("role") == role:
            notes.warn(f"The new panel '{name}' has the plating and frames of '{old_name}'.")
            return copy.deepcopy({key: panel[key] for key in _BORROWED_KEYS if key in panel})
    return {}


def _write_base(vessel: Data, network: Network, notes: Notes) -> None:
    """Take a keel that lies below z = 0 for the base line, unless the case gives one."""
    if network.keel_z >= -SAME_PLACE:
        return
    keel_z = float(np.round(network.keel_z, 1))
    if vessel.setdefault("base_mm", keel_z) == keel_z:
        notes.tell(
            f"The keel lies below z = 0, so it was taken for the base: vessel.base_mm = {keel_z:g}."
        )
