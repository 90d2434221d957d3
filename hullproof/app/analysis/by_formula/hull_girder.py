"""The stress of the load cases' moments alone, at the top and the bottom of the net section."""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.checks import HULL_GIRDER, Check, governing
from hullproof.cases.demands import FibreStress
from hullproof.cases.hull.girder import SIDEWAYS_INERTIA, neutral_axis_and_inertia, section_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.metal import extreme_points
from hullproof.cases.hull.prisms import prisms
from hullproof.cases.materials.metals import material_factor
from hullproof.cases.strength.tapers import moment_share


def _in_section(prism: Layout, basis: Basis, x: float, share: float) -> Iterator[Check]:
    """Yield the checks at the deck and the keel of one section, under a share of the moments."""
    sums = section_sums(prism, basis.corrosion)
    neutral, inertia = neutral_axis_and_inertia(sums)
    limit = basis.by_formula.limits.hull_girder
    y, z, strength = np.transpose([(y, z, m.yield_stress) for y, z, m in extreme_points(prism)])
    upright = share * np.array([[load.vertical_moment] for load in basis.loads])
    sideways = share * np.array([[load.sideways_moment] for load in basis.loads])
    allowance = np.array([[load.allowance] for load in basis.loads])
    stress = np.abs(upright * (z - neutral) / inertia) + np.abs(
        sideways * y / sums[SIDEWAYS_INERTIA]
    )
    allowed = limit.value * allowance / material_factor(strength)
    for name, own in (("deck", z >= neutral), ("keel", z < neutral)):
        case, point = np.unravel_index(np.where(own, stress / allowed, -1).argmax(), stress.shape)
        yield Check(
            member=HULL_GIRDER,
            kind="stress",
            what=f"bending at the {name}",
            clause=limit.source,
            required=float(stress[case, point]),
            actual=float(allowed[case, point]),
            unit="MPa",
            load_case=basis.loads[case].name,
            at_mm=(x, float(y[point]), float(z[point])),
            criterion_id=f"bending at the {name}",
        )


def _share_of_moments(layout: Layout, run: float) -> float:
    """Return how much of a compartment's moments acts at a run. They fall to a hull's ends."""
    aft, forward = layout.compartment.stretch
    if not (layout.compartment.hull_x and layout.section.lofted and (aft == 0 or forward == 1)):
        return 1.0
    place = aft + run * (forward - aft)
    return moment_share((place, place)) / moment_share((aft, forward))


def girder_checks(layout: Layout, basis: Basis) -> tuple[list[Check], tuple[FibreStress, ...]]:
    """Return the checks at the deck and at the keel, and the same for a search.

    A loft is checked in each of its sections.
    """
    sections = prisms(layout)
    runs = layout.section.cut_runs
    found = [
        list(_in_section(prism, basis, float(run * layout.length), _share_of_moments(layout, run)))
        for prism, run in zip(sections, runs, strict=True)
    ]
    worst = [governing(checks) for checks in zip(*found, strict=True)]
    heights = [check.at_mm[2] for check in found[len(found) // 2] if check.at_mm]
    return worst, tuple(map(FibreStress, heights, (check.utilisation for check in worst)))
