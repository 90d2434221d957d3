"""A shape written into a case's tables: its points and panels, its place on the hull, and a design to start from."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hullproof.app.jobs.importing.shapes import End, Shape
from hullproof.cases.errors import CaseError
from hullproof.cases.importing.curve_fitting import panel_lines, section_tables, simplified
from hullproof.cases.importing.network import connect, on_centreline, usual_gap
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.offsets import Hull
from hullproof.cases.importing.panel_splitting import (
    Run,
    inner_role,
    named_role,
    part_section,
    unique,
)
from hullproof.cases.importing.polylines import Stroke, joined, size_of
from hullproof.fem.arrays import Array

Data = dict[str, Any]

_GEOMETRY = ("points", "curve", "bulges", "bulges_forward")
_SMALL_CRAFT_ROLES = {"bilge": "bottom", "keel": "bottom", "bulwark": "side"}


def write_section(data: Data, shape: Shape, small_craft: bool, notes: Notes) -> None:
    """A panel that the case had already, in the same place or under the same name, keeps its scantlings."""
    old_points, old_panels = data.get("points", {}), data.get("panels", {})
    known = {name: np.array(point, dtype=float) for name, point in old_points.items()}
    tips = {
        name: np.array([known[panel["points"][end]] for end in (0, -1)])
        for name, panel in old_panels.items()
    }
    within = [known[point] for panel in old_panels.values() for point in panel["points"][1:-1]]
    ends = [_runs(end, tips, within, small_craft, notes) for end in shape.ends]
    tables, error = section_tables(ends, shape.ends[0].outline.names | known)
    renames: dict[str, str] = {}
    for name, panel in tables["panels"].items():
        old = old_panels.get(name)
        for end in (0, -1) if old else ():
            if (
                old["points"][end] not in {*tables["points"], *renames.values()}
                and panel["points"][end] not in known
            ):
                renames.setdefault(panel["points"][end], old["points"][end])
    for key in ("points", "points_forward"):
        data.pop(key, None)
        if key in tables:
            data[key] = {renames.get(name, name): point for name, point in tables[key].items()}
    data["panels"] = {}
    for name, panel in tables["panels"].items():
        role = (
            _SMALL_CRAFT_ROLES.get(panel["role"], panel["role"]) if small_craft else panel["role"]
        )
        panel |= {"role": role, "points": [renames.get(point, point) for point in panel["points"]]}
        data["panels"][name] = panel | _inherited(name, role, old_panels, notes)
    if gone := [name for name in old_panels if name not in data["panels"]]:
        notes.warn(f"The new section has no place for these panels of the case: {', '.join(gone)}.")
    if not small_craft and not old_panels and shape.ends[0].network.shell[0].points[0, 1] < -1:
        keel = float(shape.ends[0].network.shell[0].points[0, 1].round(1))
        if data["vessel"].setdefault("base_mm", keel) == keel:
            notes.read.append(
                f"The keel lies below z = 0, so it was taken for the base: vessel.base_mm = {keel:g}."
            )
    notes.read.append(
        f"The panels lie within {max(error, 0.1):.1f} mm of the lines that were read."
    )
    if not any(panel["role"] == "deck" for panel in data["panels"].values()):
        notes.read.append("The section has no deck, so it is an open boat's.")


def _runs(
    end: End, tips: Mapping[str, Array], within: list[Array], small_craft: bool, notes: Notes
) -> list[Run]:
    """`tips` are the two ends of each panel that the case had, and `within` their other points."""
    network, inner = end.network, []
    for lines in network.inner:
        if small_craft and (on_centreline(lines[0]) or inner_role(lines, network.shell) != "deck"):
            if not on_centreline(lines[0]):
                notes.warn(
                    "Lines inside the shell were left out: a small craft has only bottom, side and deck panels."
                )
        elif (
            on_centreline(lines[0])
            and not named_role(lines[0].layer)
            and all(t[:, 0].any() for t in tips.values())
        ):
            notes.warn(
                "A line on the centreline was left out. If it is plating, name its layer 'bulkhead' or 'girder'."
            )
        else:
            inner.append(lines)
    corners = [*end.outline.corners, *(point for pair in tips.values() for point in pair)]
    runs = []
    for run in _rejoined(
        part_section(replace(network, inner=inner), corners, ship=not small_craft), within
    ):
        pair = run.line.points[[0, -1]]
        same = [
            (name, way)
            for name, t in tips.items()
            for way in (1, -1)
            if np.abs(t[::way] - pair).max() < 2
        ]
        if same and same[0][1] < 0 and not run.shell:
            run = replace(run, strokes=tuple(stroke.reversed() for stroke in reversed(run.strokes)))
        runs.append((not same, replace(run, name=same[0][0]) if same else run))
    order = sorted(
        range(len(runs)), key=lambda n: runs[n][0]
    )  # the case's own names are never the ones numbered
    names = dict(zip(order, unique([runs[n][1].name for n in order]), strict=True))
    return [replace(run, name=names[n]) for n, (_, run) in enumerate(runs)]


def _rejoined(runs: list[Run], within: list[Array]) -> list[Run]:
    """A corner that the case has inside a panel does not part it."""
    kept = runs[:1]
    for run in runs[1:]:
        start = run.strokes[0].points[0]
        follows = run.shell == kept[-1].shell and (kept[-1].strokes[-1].points[-1] == start).all()
        if follows and any(np.abs(point - start).max() < 2 for point in within):
            kept[-1] = replace(kept[-1], strokes=kept[-1].strokes + run.strokes)
        else:
            kept.append(run)
    return kept


def _inherited(name: str, role: str, old_panels: Mapping[str, Data], notes: Notes) -> Data:
    if name in old_panels:
        return {key: value for key, value in old_panels[name].items() if key not in _GEOMETRY}
    for other, old in old_panels.items():
        if old["role"] == role:
            notes.warn(f"The new panel '{name}' has the plating and frames of '{other}'.")
            return copy.deepcopy(
                {key: old[key] for key in ("plating", "material", "frames") if key in old}
            )
    return {}


def write_place(data: Data, shape: Shape, notes: Notes) -> None:
    """The module's length and place, and the sizes of a whole hull, as far as the case does not give them."""
    hull, places = shape.hull, [end.x for end in shape.ends if end.x is not None]
    if hull is None:
        return
    module, vessel = data.setdefault("module", {}), data.setdefault("vessel", {})
    if len(places) == 2:
        module["length_mm"] = round(float(places[1] - places[0]), 1)
    length, beam = float(np.ptp(hull.x)) / 1000, float(hull.breadths.max()) / 500
    notes.read.append(f"The hull measures {length:.2f} m by {beam:.2f} m.")
    reference = vessel.get("length_waterline_m", vessel.get("length_rule_m"))
    if not isinstance(reference, int | float) or reference <= 0 or length < 0.9 * reference:
        return
    # An overhang aft makes this too large, which for a small craft errs towards higher pressures.
    over = 0 if "length_waterline_m" in vessel else (length - reference) / 2
    share = ((sum(places) / len(places) - hull.x[0]) / 1000 - over) / reference
    module["x_over_length"] = round(float(np.clip(share, 0, 1)), 3)


def strength_stations(hull: Hull, notes: Notes) -> list[Data]:
    """The shell at each station, in metres, as `[strength]` has it."""
    stations, size = [], size_of(stroke for outline in hull.outlines for stroke in outline.strokes)
    for x, outline in zip(hull.x, hull.outlines, strict=True):
        if any(stroke.points[:, 0].max() > 5 for stroke in outline.strokes):
            try:
                shell = connect(
                    outline.strokes, usual_gap(outline.strokes), Notes(), shell_only=True
                ).shell
            except CaseError as error:
                notes.warn(
                    f"The station at x = {x / 1000:g} m is not among those of [strength]: {error}."
                )
                continue
            points = simplified(joined(shell), 5e-4 * size)
        else:  # the stem
            heights = [z for s in outline.strokes for z in s.points[:, 1]] or [
                p[1] for p in outline.names.values()
            ]
            points = np.array([[0, pick(heights, default=0)] for pick in (min, max)])
        stations.append(
            {
                "x_m": round(float(x) / 1000, 4),
                "points_m": (np.maximum(points, [0, -np.inf]) / 1000).round(4).tolist(),
            }
        )
    return stations


def start_design(data: Data, small_craft: bool, *, members: bool) -> list[str]:
    """Give each bare panel something to be searched from, and return their names."""
    bare = [name for name, panel in data.get("panels", {}).items() if "plating" not in panel]
    if not bare:
        return []
    module, lines = data.setdefault("module", {}), panel_lines(data, 0)
    platings = [panel["plating"] for panel in data["panels"].values() if "plating" in panel]
    metal = (
        not isinstance(platings[0], str) if platings else not small_craft or "material" in module
    )
    length = module.get("length_mm")
    bays = (
        round(length / (500 if small_craft else 1500))
        if isinstance(length, int | float) and 0 < length < 1e5
        else 4
    )
    if metal:
        module.setdefault("material", "steel-a")
    elif members:
        data.setdefault("materials", {}).setdefault("foam", {"kind": "former", "density_kg_m3": 35})
    for name in bare:
        panel = data["panels"][name]
        panel["plating"] = (5 if small_craft else 8) if metal else "[CSM450 (WR800 CSM300)*2]s"
        if members:
            panel |= _members(lines[name], max(1, bays - 1), metal, small_craft)
    keel = next(iter(data["panels"].values()))["points"][0]
    if members and small_craft and len(bare) == len(data["panels"]) and not data.get("girders"):
        profile = "tee 150x6+60x8" if metal else _hat(200, 100, "CSM450*8")
        data["girders"] = {"keel": {"role": "keel", "at": keel, "profile": profile}}
    return bare


def _members(line: Stroke, frames: int, metal: bool, small_craft: bool) -> Data:
    if small_craft:
        return {
            "frames": {
                "count": frames,
                "profile": "tee 80x5+40x6" if metal else _hat(100, 60, "CSM450*4"),
            }
        }
    return {
        "frames": {"count": frames, "profile": "tee 250x8+100x10"},
        "longitudinals": {"count": max(0, round(line.length / 550) - 1), "profile": "flat 100x10"},
    }


def _hat(height: int, width: int, plies: str) -> Data:
    return {"shape": "hat", "height_mm": height, "width_mm": width, "core": "foam", "plies": plies}
