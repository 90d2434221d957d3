"""What an analysis is run with: the rule set's basis, and the case's `[verify]` table and `[[loads]]` on top."""

from collections.abc import Mapping
from dataclasses import dataclass

from hullproof.cases.basis import Basis, FailureCriterion, Limit
from hullproof.cases.loads import DesignLoad
from hullproof.meshing.grid import Resolution


@dataclass(frozen=True, kw_only=True)
class Setup:
    """`flags` must stand beside every verdict: each says how this analysis asks less than the rule set's."""

    basis: Basis
    load_cases: tuple[DesignLoad, ...]
    written: int  # how many of the load cases, at their end, come from the case file
    hats: str
    ends: tuple[str, ...]
    resolution: Resolution
    averaging: float
    criterion: FailureCriterion
    strength_factors: Mapping[str, Limit]
    deflection_share: Limit
    buckling_factor: Limit
    deflection: Limit | None
    frequency: Limit | None
    flags: tuple[str, ...]


def set_up(basis: Basis) -> Setup:
    method = basis.by_mesh
    return Setup(
        basis=basis,
        load_cases=basis.loads,
        written=sum(load.written for load in basis.loads),
        hats=method.hats,
        ends=basis.supports,
        resolution=Resolution(basis.element_size),
        averaging=method.averaging,
        criterion=method.criterion,
        strength_factors=method.strength_factors,
        deflection_share=method.deflection_share,
        buckling_factor=method.buckling_factor,
        deflection=basis.max_deflection,
        frequency=basis.min_frequency,
        flags=basis.flags,
    )
