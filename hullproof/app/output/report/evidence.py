"""The report's evidence on an analysis: its pressures, its balance of loads and its convergence."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hullproof.app.output.tables import Rows
from hullproof.app.results.designs import Design, JsonObject

_LOAD_CASES_PRINTED = 20  # the rest unfold on screen
_LOAD_HEADINGS = [
    "Load case",
    "Applied x, y, z, kN",
    "Reactions x, y, z, kN",
    "Imbalance, N",
    "Deflection, mm",
]
_MESH_HEADINGS = [
    "Design",
    "Element, mm",
    "Unknowns",
    "Deflection, mm",
    "Utilisation",
    "Force error",
    "Mass error",
]


def pressure_rows(design: Design) -> Rows:
    """Return a heading, and the pressures of each set of load cases. An old result has none."""
    rows = [["Load case", "In", "Cases", "On whole panels", "Greatest patch added", "Other loads"]]
    for entry in design.get("pressures", ()):
        panels = (f"{name} {_on_both_sides(*kpa)}" for name, kpa in entry["panels_kpa"].items())
        patches = (f"{name} {kpa:.1f}" for name, kpa in entry["patches_kpa"].items())
        cells = ["; ".join(phrases) for phrases in (panels, patches, _other_loads(entry))]
        rows.append([entry["name"], _place(design, entry), str(entry["load_cases"]), *cells])
    used = [index for index in range(len(rows[0])) if any(row[index] for row in rows[1:])]
    return [[row[index] for index in used] for row in rows]


def _place(design: Design, entry: JsonObject) -> str:
    """Return the number of the compartment of a hull whose pressures these are."""
    names = [each["name"] for each in design.compartments]
    return str(names.index(entry["compartment"]) + 1) if names else ""


def _on_both_sides(*sides: Sequence[float]) -> str:
    """Return a range of pressures, or one for each side if they differ."""
    ranges = (dict.fromkeys(f"{round(kpa, 1) + 0:.1f}" for kpa in side) for side in sides)
    return " / ".join(
        dict.fromkeys("\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}".join(r) for r in ranges)
    )


def _other_loads(entry: JsonObject) -> Iterator[str]:
    for name, kpa in entry.get("bulkheads_kpa", {}).items():
        yield f"up to {kpa:.1f} on bulkhead {name}"
    if entry["moment_knm"]:
        yield f"moment {entry['moment_knm']:.0f} kN m"
    if entry["shear_kn"]:
        yield f"shear {entry['shear_kn']:.0f} kN"
    if entry["heel_deg"]:
        yield f"heel {entry['heel_deg']:g}°"
    if entry["has_forces"]:
        yield "forces, as drawn below"


def load_tables(design: Design) -> tuple[Rows, Rows]:
    """Return loads against reactions: the first load case and those that deflect most; the rest."""
    load_cases = list(design.get("load_cases"))
    if len(load_cases) > _LOAD_CASES_PRINTED:
        load_cases[1:] = sorted(load_cases[1:], key=lambda case: -case["max_deflection_mm"])
    rows = [_load_row(load_case) for load_case in load_cases]
    chief = rows[:_LOAD_CASES_PRINTED]
    rest = rows[_LOAD_CASES_PRINTED:]
    return [_LOAD_HEADINGS, *chief], [_LOAD_HEADINGS, *rest]


def _load_row(load_case: JsonObject) -> list[str]:
    imbalance = np.linalg.norm(np.add(load_case["applied_n"], load_case["reaction_n"]))
    return [
        load_case["name"],
        _kilonewtons(load_case["applied_n"]),
        _kilonewtons(load_case["reaction_n"]),
        f"{imbalance:.0e}",
        f"{load_case['max_deflection_mm']:.1f}",
    ]


def _kilonewtons(forces_n: Iterable[float]) -> str:
    # The sum turns -0.0 into 0.0.
    return ", ".join(f"{round(force / 1e3, 1) + 0:.1f}" for force in forces_n)


def mesh_rows(designs: Sequence[Design]) -> Rows:
    """Return a heading, and each mesh of each design that was analysed, the coarser first."""
    rows = [_MESH_HEADINGS]
    for design in designs:
        coarser = None
        meshes = [*design.get("meshes", ()), design.get("third_mesh", None)]
        for mesh in filter(None, meshes):
            rows.append(["" if coarser else design.title, *_mesh_cells(mesh, coarser)])
            coarser = mesh
    return rows


def _mesh_cells(mesh: JsonObject, coarser: JsonObject | None) -> list[str]:
    """Return a mesh's size, its results with their change from a coarser mesh, and its errors."""

    def with_change(key: str, form: str) -> str:
        if mesh[key] is None:  # JSON has no infinity
            return "inf"
        figure = format(mesh[key], form)
        if coarser and coarser[key]:
            return f"{figure} ({mesh[key] / coarser[key] - 1:+.1%})"
        return figure

    utilisation = with_change("utilisation", ".3f")
    return [
        f"{mesh['element_size_mm']:g}",
        f"{mesh['unknowns']:,}",
        with_change("max_deflection_mm", ".1f"),
        utilisation if mesh["passed"] else f"{utilisation} FAILS",
        f"{mesh['equilibrium_error']:.0e}",
        f"{mesh['mass_error']:.0e}",
    ]
