"""What a case must be like before the rule takes it."""

from collections.abc import Iterator

import numpy as np
import shapely

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.files.resolve_materials import fabrics_of
from hullproof.cases.floating.sections import buoyant_outline
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import plating_under
from hullproof.cases.hull.multihulls import Tunnel, tunnel_of
from hullproof.cases.hull.panel import SOLE, WET_DECK, Panel
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.spaces import chords
from hullproof.cases.materials.layup_notation import find_fabric, find_stock
from hullproof.cases.materials.plies import Layer
from hullproof.cases.materials.scantlings import cores_among, fabrics_among, plies_in
from hullproof.optim.rules.kr_high_speed.inputs import (
    CODE,
    SHELL_ROLES,
    SUPERSTRUCTURE_ROLES,
)
from hullproof.optim.rules.kr_high_speed.particulars import Particulars

LONGEST_IN_LAMINATE = 60.0  # m

_CARGO_ROLES = ("deck", "bottom", "inner-bottom", SOLE, "superstructure")
_BESIDE = 2 * SMALLEST  # mm from a panel, at which each of its faces is looked at
_MOST_BULGE = 1.1  # a hull's breadth under water, over that at the waterline
_LEVELS = (0.25, 0.5, 0.75)  # of the draught, at which that is read


def has_laminate(case: Case) -> bool:
    """Return whether any part of a module, or of the whole of a hull, is laminated."""
    groups = (case.whole or case).layout.groups
    return any(group.scantling.make == "laminate" for group in groups if group.scantling)


def middle_section(case: Case) -> Section:
    """Return that of a module at mid-length, or that of a whole hull amidships."""
    compartments = (case.whole or case).layout.compartments
    own = min(compartments, key=lambda each: abs(each.from_amidships))
    amidships = sum(own.hull_x or own.x) / 2
    return own.section.cut((amidships - own.x[0]) / own.length)


def tunnel_in(craft: Particulars) -> Tunnel | None:
    return tunnel_of(middle_section(craft.case), craft.waterline)


def _require_hull_form(craft: Particulars) -> None:
    """Refuse a catamaran that lacks what its loads need, and a monohull that has any of that."""
    case = craft.case
    wet_decks = [line.name for line in craft.lines_of(WET_DECK)]
    tunnel = tunnel_in(craft)
    if craft.vessel.hull_spacing_m is None:
        if tunnel or wet_decks:
            why = f"panel '{wet_decks[0]}' is a wet deck" if wet_decks else "it has two hulls"
            raise CaseError(f"vessel.hull_spacing_m: this key is required, as {why}")
        if craft.options.wet_deck_factor:
            raise CaseError("rules.wet_deck_factor: this key is for a catamaran")
        return
    if not wet_decks:
        raise CaseError(
            f"panels: vessel.hull_spacing_m makes this a catamaran, but no panel has the role "
            f"'{WET_DECK}'; give that to the underside of the cross structure"
        )
    if craft.options.wet_deck_factor is None:
        raise CaseError(
            "rules.wet_deck_factor: this key is required for a catamaran. It is the rule's kt, "
            "which has no safe default; read it from Figure 3.2.8 of the rule"
        )
    if case.whole and craft.vessel.wet_deck_length_m:
        raise CaseError("vessel.wet_deck_length_m: a whole hull has that of its own wet deck")
    for line in craft.lines_of(WET_DECK):
        if min(z for _, z in line.points) < craft.waterline:
            raise CaseError(
                f"panels.{line.name}.role: it reaches below the waterline, so it is no wet deck"
            )
    _require_no_bulge(craft)


def _require_no_bulge(craft: Particulars) -> None:
    """Refuse hulls that are wider under water than at the waterline, as those of a SWATH are."""
    outline = buoyant_outline(middle_section(craft.case))
    if len(outline) < 3:
        return
    shape = shapely.Polygon(outline)
    heights = craft.waterline - 1e3 * craft.vessel.draught_m * np.array([0, *_LEVELS])
    at_the_waterline, *below = (np.diff(chords(shape, 1, z) or [(0, 0)]).sum() for z in heights)
    if max(below) > _MOST_BULGE * at_the_waterline:
        raise CaseError(
            f"{craft.case.file.points_key}: the hulls are wider under water than at the waterline, "
            f"and {CODE} was not read for such craft"
        )


def _faces(panel: Panel) -> tuple[shapely.Geometry, shapely.Geometry]:
    """Return points just off the middle of a panel's widest facet: inside it, and outside."""
    widest = int(np.diff(panel.girths).argmax())
    middle = panel.girths[widest : widest + 2].mean()
    place = np.mean(panel.points[widest : widest + 2], axis=0)
    inside, outside = (
        shapely.Point(place + way * panel.inward(middle)) for way in (_BESIDE, -_BESIDE)
    )
    return inside, outside


def _require_sound_roles(craft: Particulars, layout: Layout) -> None:
    """Refuse a panel whose role or direction would lose it the sea's load, or reverse that."""
    section = layout.section.cut(0.5)
    if not any(panel.role in SHELL_ROLES for panel in layout.section.panels):
        raise CaseError("panels: none is a bottom or a side, so the rule has no shell")
    outline = buoyant_outline(section)
    hull = shapely.Polygon(outline) if len(outline) > 2 else shapely.Polygon()
    sheer = max(z for p in section.panels if p.role in SHELL_ROLES for _, z in p.points)
    for panel in section.panels:
        key = f"panels.{panel.name}"
        if craft.case.file.panels[panel.name].load_kpa and panel.role not in _CARGO_ROLES:
            raise CaseError(f"{key}.load_kpa: cargo lies on a deck; write other loads as [[loads]]")
        if panel.width < _BESIDE or (panel.on_centreline and panel.is_inner):
            continue
        faces = _faces(panel)
        inside, outside = (hull.contains(face) for face in faces)
        is_low = min(face.y for face in faces) < sheer - _BESIDE
        if panel.is_inner and is_low and not (inside and outside):
            raise CaseError(f"{key}.role: the sea meets it, so it cannot be '{panel.role}'")
        if not panel.is_inner and outside and not inside:
            raise CaseError(f"{key}.points: the inside must lie on their left; reverse them")
        faces_down = inside and not outside and panel.inward(panel.width / 2)[1] > 0.5
        is_under_water = min(z for _, z in panel.points) < craft.waterline and not outside
        if panel.role in ("deck", *SUPERSTRUCTURE_ROLES) and (faces_down or is_under_water):
            raise CaseError(
                f"{key}.role: the sea meets it from below, so it cannot be '{panel.role}'"
            )


def _require_one_make(layout: Layout) -> None:
    for group in layout.groups:
        stands_on_plating = group.is_stiffener or group.kind in ("stiffeners", "stringers")
        own = group.scantling
        if own and stands_on_plating and own.make != plating_under(layout, group).make:
            raise CaseError(f"{group.id}: {CODE} has no clause for metal and laminate in one beam")


def _layers(case: Case) -> Iterator[Layer]:
    """Yield each ply of the design, and each that a search may use."""
    file = case.file
    for group in case.layout.groups:
        yield from plies_in(group.scantling)
    known = fabrics_of(file)
    yield from (find_fabric(name, known) for name in file.optimize.fabrics or ())
    yield from (find_stock(name, known) for name in file.optimize.cores or ())


def untested_layers(case: Case) -> list[str]:
    """Return the names of the fabrics and the cores whose properties come from a formula."""
    layers = list(_layers(case))
    names = [fabric.stock for fabric in fabrics_among(layers) if fabric.tested is None]
    for core in cores_among(layers):
        table = case.file.materials.get(core.stock)
        keys = ("shear_strength_mpa", "shear_modulus_mpa", "modulus_mpa")
        if not all(getattr(table, key, None) for key in keys):
            names.append(core.stock)
    return sorted(set(names))


def _require_tested_laminates(craft: Particulars) -> None:
    """Refuse plywood, a laminated hull that is too long, and properties that nobody measured."""
    case = craft.case
    if craft.length >= LONGEST_IN_LAMINATE:
        raise CaseError(
            f"vessel.length_waterline_m: {craft.length:g} m is outside the scope of {CODE}, "
            f"which covers laminates below {LONGEST_IN_LAMINATE:g} m"
        )
    for group in case.layout.groups:
        if any(ply.form == "plywood" for ply in plies_in(group.scantling)):
            raise CaseError(f"{group.id}: {CODE} has no clause for plywood")
    if (names := untested_layers(case)) and not craft.options.untested_laminates:
        raise CaseError(
            f"materials: {CODE} takes properties only from tests, and has none for "
            f"{', '.join(names)}. Give each fabric as a material of the kind 'ply', and each core "
            "its shear_strength_mpa, shear_modulus_mpa and modulus_mpa. For a first estimate, "
            "rules.untested_laminates = true takes those of ISO 12215-5 and flags the verdict"
        )


def admit(craft: Particulars) -> None:
    """Refuse a case whose loads or strengths the rule would get wrong."""
    case = craft.case
    if case.whole is None and case.layout.length > 1e3 * craft.length:
        raise CaseError(f"module.length_mm: {case.layout.length:g} mm is longer than the hull")
    _require_sound_roles(craft, case.layout)
    _require_hull_form(craft)
    _require_one_make(case.layout)
    if has_laminate(case):
        _require_tested_laminates(craft)
