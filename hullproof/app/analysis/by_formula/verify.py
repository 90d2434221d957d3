"""The finite-element verdict on a ship's design."""

from collections.abc import Iterable, Sequence

from hullproof.app.analysis.by_formula.analysis import Analysis, analyse, plan_for
from hullproof.app.analysis.by_formula.fields import raised_to
from hullproof.app.results.verdicts import DISCLAIMER, Verification
from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.errors import blame
from hullproof.meshing.coarse_grid import divisions
from hullproof.optim.rules import basis_of, rules_for

_LIMITS = {
    "hull_girder": "hull-girder stress in mild steel, MPa",
    "bending": "stress with frame or stiffener bending, MPa",
    "shear": "shear stress, MPa",
    "yield_share": "stress with plate bending too, as a share of yield",
    "plates": "the buckling factor of a plate field",
    "columns": "the buckling factor of a longitudinal as a column",
    "stiffeners": "the buckling factor of a web, a flange or a frame, and for tripping",
    "pillars": "the buckling factor of a pillar",
}
ASSUMPTIONS = (
    "The analysis is linear, on net scantlings. The bulkheads are rigid in their plane, and take the unbalanced load.",
    "Frames that meet are joined rigidly, and are read beside the joint, which must be built to carry the moment.",
    "Displacements are those of the stiffened structure. The plating's own sag is added only for max_deflection_mm.",
    "Buckling is judged by formula from the analysed stresses, with Johnson and Ostenfeld's allowance for plasticity.",
)
NOT_CHECKED = (
    "welds, knees, end connections and the slots for longitudinals, and stress concentrations at openings",
    "the buckling of a whole panel with its frames, which are taken to hold their longitudinals",
    "fatigue, vibration, slamming, sloshing, torsion of the hull, and its ultimate strength",
    "hatch covers, the bulkheads in their own plane, and the structure's own weight",
)


def limits_of(basis: Basis, names: Iterable[str] = _LIMITS) -> tuple[dict[str, object], ...]:
    limits = {_LIMITS[name]: getattr(basis.by_formula.limits, name) for name in names}
    return tuple(
        {"what": what, "value": limit.value, "source": limit.source}
        for what, limit in limits.items()
    )


def verification(case: Case, basis: Basis, meshes: Sequence[Analysis]) -> Verification:
    """Each check is the worse of the meshes. The pictures are of the one that deflects more."""
    worst: dict[tuple[str, str, str], Check] = {}
    for check in (check for mesh in meshes for check in mesh.checks):
        key = (check.member * (check.kind != "deflection"), check.kind, check.what)
        worst[key] = governing([worst.get(key, check), check])
    sizes, checks = (
        " and ".join(f"{mesh.summary.element_size_mm:g}" for mesh in meshes),
        tuple(worst.values()),
    )
    solved = (
        f"Solved on two meshes, of {sizes} mm"
        if len(meshes) > 1
        else f"Solved on one mesh only, of {sizes} mm"
    )
    modules = (
        "over three modules, with the middle one judged"
        if case.file.verify.modules > 1
        else "over one module"
    )
    drawn = max(meshes, key=lambda mesh: mesh.summary.max_deflection_mm)
    return Verification(
        case=case,
        checks=checks,
        assumptions=(f"{solved} at most, {modules}.", *basis.assumptions, *ASSUMPTIONS, DISCLAIMER),
        not_checked=NOT_CHECKED
        + ("the transverse bulkheads, as the case describes none",) * (case.file.bulkheads is None),
        warnings=(*case.warnings, *rules_for(case).warnings(case.layout)),
        flags=basis.flags,
        meshes=tuple(mesh.summary for mesh in meshes),
        load_cases=drawn.load_cases,
        limits=limits_of(basis),
        buckling_factor=min(
            (mesh.buckling for mesh in meshes if mesh.buckling is not None), default=None
        ),
        dry_frequency_hz=None,
        _fields=raised_to(drawn.fields, checks),
    )


def verify_ship(case: Case, *, refine: bool) -> Verification:
    rules, settings = rules_for(case), case.file.verify
    with blame(case.source):
        basis = basis_of(rules, rules.case.layout)
        divisions(
            case.layout, plan_for(settings, basis, 1 + refine)
        )  # refuses too large a mesh at once
        meshes = [analyse(case.layout, basis, settings, refinement=n) for n in (1, 2)[: 1 + refine]]
    return verification(case, basis, meshes)
