"""Give the panels that have no scantlings some from which a search can start."""

from copy import copy
from typing import Any

from hullproof.cases.importing.makes import make_of_design
from hullproof.cases.importing.section_tables import AFT, panel_lines
from hullproof.cases.importing.starting_sizes import StartingSizes
from hullproof.optim.rules.base import RuleSet

Data = dict[str, Any]

_LONGEST_MODULE = 1e5  # mm: a longer one is a mistake, which is left for the checks to name
_USUAL_BAYS = 4  # in a module whose length is still to give


def start_design(data: Data, rules: type[RuleSet], *, with_members: bool) -> list[str]:
    """Give each bare panel of the case's raw tables plating, and return the names of those panels.

    Args:
        with_members: they get stiffeners too, and a hull that was all bare may get a keel.
    """
    panels = data.get("panels", {})
    bare = [name for name, panel in panels.items() if "plating" not in panel]
    if not bare:
        return []
    data.setdefault("module", {})
    make = make_of_design(data, rules.accepts.materials)
    sizes = make.start(data, rules.import_defaults.starting_sizes, with_members=with_members)
    for name in bare:
        panels[name]["plating"] = sizes.plating
    if not with_members:
        return bare
    if "hull" in data:
        _add_spaced_members(data, bare, sizes)
    else:
        _add_frames(data, bare, sizes)
        _add_longitudinals(data, bare, sizes)
    if len(bare) == len(panels):
        _add_keel(data, sizes)
    return bare


def _add_spaced_members(data: Data, bare: list[str], sizes: StartingSizes) -> None:
    """Give the panels of a whole hull sets that suit compartments of any length."""
    sets = {
        "frames": (sizes.frame_spacing_mm, sizes.frame),
        "longitudinals": (sizes.longitudinal_spacing_mm, sizes.longitudinal),
    }
    for name in bare:
        for kind, (spacing, profile) in sets.items():
            if spacing:
                members = {"spacing_mm": spacing, "profile": copy(profile)}
                data["panels"][name].setdefault(kind, members)


def _add_frames(data: Data, bare: list[str], sizes: StartingSizes) -> None:
    length = data["module"].get("length_mm")
    is_known = isinstance(length, int | float) and 0 < length < _LONGEST_MODULE
    bays = round(length / sizes.frame_spacing_mm) if is_known else _USUAL_BAYS
    for name in bare:
        # Each has a copy, since a setting may change the hat of one panel.
        data["panels"][name]["frames"] = {"count": max(1, bays - 1), "profile": copy(sizes.frame)}


def _add_longitudinals(data: Data, bare: list[str], sizes: StartingSizes) -> None:
    if sizes.longitudinal_spacing_mm is None:
        return
    lines = panel_lines(data, AFT)
    for name in bare:
        count = max(0, round(lines[name].length / sizes.longitudinal_spacing_mm) - 1)
        data["panels"][name]["longitudinals"] = {"count": count, "profile": sizes.longitudinal}


def _add_keel(data: Data, sizes: StartingSizes) -> None:
    """Stand a keel on the first point of the first panel, unless the case has girders."""
    if sizes.keel is None or data.get("girders"):
        return
    keel_point = next(iter(data["panels"].values()))["points"][0]
    data["girders"] = {"keel": {"role": "keel", "at": keel_point, "profile": sizes.keel}}
