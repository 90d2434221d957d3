"""What can be shown on a design, and the values, the scale and the legend of each choice."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import ceil, floor, log10
from typing import Any, NamedTuple

import numpy as np

from hullproof.app.results.fields import Body, Fields, ModeShape, Plies, Response, Values
from hullproof.app.results.records import Design
from hullproof.cases.checks import Check
from hullproof.cases.errors import CaseError, suggestion
from hullproof.fem.criteria import von_mises

FIELDS = {
    "utilisation": "Strength utilisation",
    "checks": "Worst check of each member",
    "deflection": "Deflection",
    "failure-mode": "Failure mode",
    "ply-stress": "Ply stress",
    "von-mises": "Von Mises stress",
    "thickness": "Plate thickness",
    "pressure": "Pressure",
    "buckling": "Buckling mode",
    "vibration": "Vibration mode",
}
MODES = ("buckling", "vibration")
JUDGED = ("utilisation", "checks")
BY_LOAD_CASE = ("utilisation", "deflection", "ply-stress", "von-mises", "pressure")
COMPONENTS = {"along": "along the ply", "across": "across the ply", "shear": "in-plane shear"}
ENVELOPE = "envelope"
MARKS = 4


class Range(NamedTuple):
    low: float
    high: float
    steps: int


@dataclass(frozen=True, kw_only=True)
class Choice:
    """What is shown. Plies and modes count from 1. `clip` is an axis and a share of the body's extent along it."""

    field: str
    load_case: str = ENVELOPE
    ply: int = 1
    component: str = "along"
    mode: int = 1
    scale: float | None = None
    clip: tuple[str, float] | None = None
    marks: bool = True


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    """One choice on one design. `values` are by node or by element, and NaN where there are none.

    With `categories` they are indices into it. `shape` (nodes, 3) is what the deformation scales.
    """

    body: Body
    values: Values
    on_nodes: bool = False
    unit: str = ""
    scope: str = ""
    categories: tuple[str, ...] = ()
    shape: Values | None = None
    antisymmetric: bool = False


def fields_of(design: Design) -> Fields:
    if design.fields is None:
        cause = (
            "has not been analysed"
            if design.analysis is None and not design.is_deck
            else "has no VTU file of its own"
        )
        raise CaseError(
            f"'{design.title}' {cause}, so there is nothing to see in 3D; `run` and `verify --out` store it"
        )
    return design.fields


def available(designs: Sequence[Design]) -> list[str]:
    """The fields that all the designs have."""

    def offered(design: Design) -> dict[str, object]:
        fields = fields_of(design)
        cases, body = fields.load_cases, fields.body
        layered = fields.plies is not None and any(case.strains is not None for case in cases)
        return {
            "utilisation": fields.utilisation is not None,
            "checks": design.checks and body.members,
            "deflection": cases,
            "failure-mode": fields.failure_modes,
            "ply-stress": layered,
            "von-mises": layered or any(case.von_mises is not None for case in cases),
            "thickness": np.isfinite(body.thickness).any(),
            "pressure": any(case.pressure_kpa is not None for case in cases),
            **{kind: modes_of(design, kind) for kind in MODES},
        }

    offers = [offered(design) for design in designs]
    return [name for name in FIELDS if all(offer[name] for offer in offers)]


def modes_of(design: Design, kind: str) -> list[ModeShape]:
    return [mode for mode in fields_of(design).modes if mode.kind == kind]


def load_cases(designs: Sequence[Design], field: str) -> list[str]:
    """The envelope, and the stored load cases that all the designs have with this field, in the order of solving."""
    if field not in BY_LOAD_CASE:
        return [ENVELOPE]
    names = [
        [
            case.name
            for case in fields_of(d).load_cases
            if field != "utilisation" or case.utilisation is not None
        ]
        for d in designs
    ]
    solved = [case["name"] for case in designs[0].get("load_cases", ())]
    shared = [name for name in names[0] if all(name in others for others in names)]
    return [
        ENVELOPE,
        *sorted(
            shared, key=lambda name: (solved.index(name) if name in solved else 0, len(name), name)
        ),
    ]


def ply_count(designs: Sequence[Design]) -> int:
    return max(
        (len(names) for d in designs if (plies := fields_of(d).plies) for names in plies.names),
        default=1,
    )


def mode_count(designs: Sequence[Design], field: str) -> int:
    return max(1, min(len(modes_of(design, field)) for design in designs))


def settled(choice: Choice, designs: Sequence[Design]) -> Choice:
    """The choice with its names in full. One that the designs cannot show is refused."""
    offered = available(designs)
    field = choice.field.lower().replace("_", "-").replace("utilization", "utilisation")
    field = field or min(offered, key=lambda name: name == "thickness")
    if field not in offered:
        cause = "is not in this result" if field in FIELDS else "is not known"
        raise CaseError(
            f"--field: '{choice.field}' {cause}; {suggestion(field if field not in FIELDS else '', offered)}"
        )
    cases, name = load_cases(designs, field), choice.load_case
    if name not in cases:
        numbered = name.isdecimal() and 1 <= int(name) < len(cases)
        found = (
            [cases[int(name)]] if numbered else [case for case in cases if case.startswith(name)]
        )
        if len(found) != 1:
            listed = (
                "; ".join(f"{number} '{case}'" for number, case in enumerate(cases[1:], 1))
                or "no single one"
            )
            raise CaseError(
                f"--load-case: '{name}' is not stored for {field}, which has the envelope and {listed}"
            )
        name = found[0]
    counts = (
        ("ply", choice.ply, ply_count(designs)),
        ("mode", choice.mode, mode_count(designs, field)),
    )
    for option, number, count in counts:
        if not 1 <= number <= count:
            raise CaseError(f"--{option}: {number} is not from 1 to {count}")
    if choice.component not in COMPONENTS:
        raise CaseError(
            f"--component: '{choice.component}' is not known; {suggestion(choice.component, COMPONENTS)}"
        )
    if choice.scale is not None and not 0 <= choice.scale < 1e12:
        raise CaseError(f"--scale: {choice.scale:g} is not a factor of zero or more")
    return replace(choice, field=field, load_case=name)


def layer_of(design: Design, choice: Choice) -> Layer:
    fields = fields_of(design)
    body, field = fields.body, choice.field
    if field in MODES:
        mode = modes_of(design, field)[choice.mode - 1]
        size = np.linalg.norm(mode.shape, axis=1)
        peak = float(size.max()) or 1.0
        scope = f"Factor {mode.value:.2f}" if field == "buckling" else f"{mode.value:.4g} Hz, dry"
        return Layer(
            body=mode.body,
            values=size / peak,
            on_nodes=True,
            unit="share of the peak",
            scope=f"{scope}; {mode.load_case}",
            shape=mode.shape / peak,
            antisymmetric=mode.antisymmetric,
        )
    one = next((case for case in fields.load_cases if case.name == choice.load_case), None)
    cases = [one] if one else list(fields.load_cases)
    solved = len(design.analysis["load_cases"]) if design.analysis else len(cases)
    every = "all load cases" if solved > 1 else "".join(case.name for case in cases)
    stored = every if len(cases) >= solved else f"the worst of {len(cases)} stored load cases"
    blank = Layer(
        body=body,
        values=np.full(len(body.member), np.nan),
        scope=one.name if one else every,
        shape=cases[0].displacement if cases else None,
    )

    def unit(name: str) -> str:
        return "the deck's units" if design.is_deck else name

    def peak_of(read: Callable[[Response], Values | None], name: str, where: str = "") -> Layer:
        found = np.array(
            [_padded(values, body) for case in cases if (values := read(case)) is not None]
            or [blank.values]
        )
        values = np.take_along_axis(
            found, np.nan_to_num(np.abs(found)).argmax(axis=0)[None], axis=0
        )[0]
        return replace(
            blank, values=values, unit=unit(name), scope=where + (one.name if one else stored)
        )

    if field == "deflection":
        values = np.linalg.norm(one.displacement, axis=1) if one else fields.deflection
        scope = blank.scope if body.members or design.is_deck else cases[0].name
        return replace(blank, values=values, on_nodes=True, unit=unit("mm"), scope=scope)
    if field == "utilisation":
        used = one.utilisation if one else fields.utilisation
        assert used is not None
        return replace(blank, values=used)
    if field == "checks":
        worst = member_values(design, lambda checks: min(checks[0].utilisation, 1e6))
        return replace(
            blank, values=worst, scope="rules and analysis" if design.rules else "analysis"
        )
    if field == "failure-mode":
        assert fields.failure_mode is not None
        values = np.where(fields.failure_mode < 0, np.nan, fields.failure_mode)
        return replace(
            blank,
            values=values,
            categories=fields.failure_modes,
            scope="How each place would fail first",
        )
    if field == "thickness":
        return replace(
            blank,
            values=_padded(body.thickness, body),
            unit=unit("mm"),
            scope="as analysed, net of any corrosion" * (not design.is_deck),
        )
    if field == "pressure":
        return peak_of(lambda case: case.pressure_kpa, "kPa")
    if field == "von-mises":
        return peak_of(
            lambda case: _von_mises(fields.plies, case, body), "MPa", "at element centres; "
        )
    assert fields.plies is not None
    plies = fields.plies
    names = ", ".join(
        dict.fromkeys(names[choice.ply - 1] for names in plies.names if len(names) >= choice.ply)
    )
    where = (
        f"ply {choice.ply}"
        + f" ({names})" * bool(names)
        + f", {COMPONENTS[choice.component]}, at element centres; "
    )
    return peak_of(lambda case: _ply_stress(plies, case, choice), "MPa", where)


def member_values(design: Design, read: Callable[[list[Check]], float]) -> Values:
    """(elements,) a figure from the checks of each element's member, which come worst first."""
    body, checks = fields_of(design).body, design.checks_by_member
    return np.array(
        [*(read(checks[name]) if name in checks else np.nan for name in body.members), np.nan]
    )[body.member]


def _padded(values: Values, body: Body) -> Values:
    return np.concatenate([values, np.full(len(body.member) - len(values), np.nan)])


def _ply_stress(plies: Plies, case: Response, choice: Choice) -> Values | None:
    """(shells,) on the face of the ply where it is greater."""
    if case.strains is None:
        return None
    maps = np.full((len(plies.stress_maps), 2, 6), np.nan)
    for index, stress_map in enumerate(plies.stress_maps):
        if len(stress_map) >= choice.ply:
            maps[index] = stress_map[choice.ply - 1, :, list(COMPONENTS).index(choice.component)]
    outer, inner = np.einsum("efs,es->fe", maps[plies.laminate], case.strains)
    return np.where(np.abs(outer) > np.abs(inner), outer, inner)


def _von_mises(plies: Plies | None, case: Response, body: Body) -> Values | None:
    if plies is None or case.strains is None:
        return case.von_mises
    values = (
        np.full(len(body.member), np.nan)
        if case.von_mises is None
        else case.von_mises.astype(float)
    )
    for index, stress_map in enumerate(plies.stress_maps):
        rows = np.flatnonzero(plies.laminate == index)
        stresses = (case.strains[rows] @ stress_map.reshape(-1, 6).T).reshape(
            len(rows), 2 * len(stress_map), 3
        )
        values[rows] = np.fmax(values[rows], von_mises(stresses).max(axis=1))
    return values


def common_range(field: str, layers: Sequence[Layer]) -> Range:
    """One scale for all, in round steps. One that has both signs is centred on zero."""
    if field in JUDGED + MODES:
        return Range(0.0, 1.0, 5)
    values = np.concatenate([layer.values[np.isfinite(layer.values)] for layer in layers])
    greatest = float(np.abs(values).max(initial=0.0)) or 1.0
    signed = field == "ply-stress" or values.min(initial=0.0) < 0
    step = _round_up(greatest / (3 if signed else 7))
    steps = ceil(greatest / step - 1e-6)
    return (
        Range(-step * steps, step * steps, 2 * steps) if signed else Range(0.0, step * steps, steps)
    )


def _round_up(value: float) -> float:
    power = 10.0 ** floor(log10(value))
    return power * next(step for step in (1, 2, 2.5, 5, 10) if step >= value / power - 1e-6)


def natural_scale(layers: Sequence[Layer]) -> float:
    """The factor at which the largest displacement is plain to see: about a fortieth of the body."""
    size = max(float(np.linalg.norm(np.ptp(layer.body.nodes, axis=0))) for layer in layers)
    moved = max(
        (float(np.abs(layer.shape).max()) for layer in layers if layer.shape is not None),
        default=0.0,
    )
    factor = size / 40 / moved if moved else 1.0
    return _round_up(0.7 * factor)


def worst_places(design: Design, choice: Choice) -> list[Check]:
    """The worst check in each of the worst groups, among those that the choice shows."""
    found: dict[str, Check] = {}
    if not choice.marks or choice.field in (*MODES, "thickness", "pressure"):
        return []
    checks = design.checks if choice.field == "checks" else design.analysis_checks
    for check in sorted(checks, key=lambda check: -check.utilisation):
        if check.load_case is None and design.group_of(check.member) not in found:
            check = replace(check, at_mm=_middle(fields_of(design).body, check.member))
        if choice.field != "checks" and (check.kind == "deflection") != (
            choice.field == "deflection"
        ):
            continue
        if choice.load_case not in (ENVELOPE, check.load_case):
            continue
        if check.at_mm is not None and choice.load_case == ENVELOPE:  # which is alike on both sides
            check = replace(check, at_mm=(check.at_mm[0], abs(check.at_mm[1]), check.at_mm[2]))
        if check.at_mm is not None and all(check.at_mm != other.at_mm for other in found.values()):
            found.setdefault(design.group_of(check.member), check)
        if len(found) == MARKS:
            break
    return list(found.values())


def _middle(body: Body, member: str) -> Any:
    """The node nearest to the middle of a member, if the mesh has that member."""
    chosen = body.member == (body.members.index(member) if member in body.members else -2)
    shells, beams = np.split(chosen, [len(body.shells)])
    points = body.nodes[np.union1d(body.shells[shells], body.beams[beams]).astype(int)]
    return (
        tuple(points[np.linalg.norm(points - points.mean(axis=0), axis=1).argmin()])
        if len(points)
        else None
    )


def is_decked(body: Body) -> bool:
    """Whether plating hides the inside of a module from above."""
    _, y, z = body.nodes[body.shells].mean(axis=1).T
    middle = np.abs(y) < 0.6 * np.abs(body.nodes[:, 1]).max()
    return bool(middle.any() and np.ptp(z[middle]) > 0.6 * np.ptp(body.nodes[:, 2]))


def opening_cut(body: Body) -> tuple[str, float] | None:
    """A cut that opens a decked module. It keeps what stands on the centre line, unless that is a wall."""
    if not is_decked(body):
        return None
    corners = body.nodes[body.shells]
    central = corners[(np.abs(corners[..., 1]) < 1e-6).all(axis=1)]
    area = (
        np.linalg.norm(
            np.cross(central[:, 2] - central[:, 0], central[:, 3] - central[:, 1]), axis=1
        ).sum()
        / 2
    )
    return "y", 0.503 if area > 0.25 * np.ptp(body.nodes[:, 0]) * np.ptp(body.nodes[:, 2]) else 0.48
