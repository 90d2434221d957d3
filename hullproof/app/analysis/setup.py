"""What an analysis is run with: the rule set's basis, and the case's `[verify]` table and `[[loads]]` on top."""

from collections.abc import Mapping
from dataclasses import dataclass

from hullproof.cases.basis import Basis, Limit, LoadCase
from hullproof.cases.case import Case
from hullproof.cases.files.schema import Criterion
from hullproof.meshing.grid import Resolution

USER_LOADS_ONLY = "user loads only"


@dataclass(frozen=True, kw_only=True)
class Setup:
    """`flags` must stand beside every verdict: each says how this analysis asks less than the rule set's."""

    basis: Basis
    load_cases: tuple[LoadCase, ...]
    written: int  # how many of the load cases, at their end, come from the case file
    hats: str
    ends: tuple[str, ...]
    resolution: Resolution
    averaging: float
    criterion: Criterion
    strength_factors: Mapping[str, Limit]
    deflection_share: Limit
    buckling_factor: Limit
    deflection: Limit | None
    frequency: Limit | None
    flags: tuple[str, ...]


def set_up(case: Case, basis: Basis) -> Setup:
    settings, flags = case.file.verify, []

    def own(key: str) -> Limit | None:
        value = getattr(settings, key)
        return None if value is None else Limit(value, f"the case file, verify.{key}")

    def limit(key: str, rule: Limit, *, more_is_looser: bool = True) -> Limit:
        chosen = own(key) or rule
        if chosen.value != rule.value and (chosen.value > rule.value) == more_is_looser:
            flags.append(f"{key} {chosen.value:g} is looser than the rule set's {rule.value:g}")
        return chosen

    written = tuple(
        LoadCase(load.name, {p: 1e-3 * kpa for p, kpa in load.pressure_kpa.items()})
        for load in case.file.loads
    )
    flags += [USER_LOADS_ONLY] * settings.replace_rule_loads
    ends = case.file.module.ends or basis.ends
    return Setup(
        basis=basis,
        load_cases=written if settings.replace_rule_loads else basis.load_cases + written,
        written=len(written),
        hats=settings.hats,
        ends=("clamped", "pinned") if ends == "either" else (ends,),
        resolution=Resolution(limit("element_size_mm", Limit(basis.element_size, "")).value),
        averaging=limit("averaging_mm", Limit(basis.averaging, "")).value,
        criterion=settings.criterion,
        strength_factors={
            family: limit("strength_factor", rule)
            for family, rule in basis.strength_factors.items()
        },
        deflection_share=limit("max_deflection_share", basis.deflection_share),
        buckling_factor=limit("buckling_factor", basis.buckling_factor, more_is_looser=False),
        deflection=own("max_deflection_mm"),
        frequency=own("min_frequency_hz"),
        flags=tuple(dict.fromkeys(flags)),
    )
