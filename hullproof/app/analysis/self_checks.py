"""The checks that every analysis makes on itself before it gives a verdict."""

from hullproof.cases.hull.members import Group
from hullproof.cases.hull.quantities import member_mass
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.fem.arrays import Array
from hullproof.meshing.mesh import Mesh

MOST_EQUILIBRIUM_ERROR = 1e-6  # of the size of the loads
MOST_MASS_ERROR = 5e-3  # of the layout's mass

# The layout weighs hats along the plating. As shells they are shorter inside a curve, and their
# flanges end at edges. So they may differ by this share.
_SHELL_HAT_ERROR = 0.2


class AnalysisError(RuntimeError):
    """The analysis failed a check on itself, so it gives no verdict."""


def require_balance(error: float) -> None:
    if not error <= MOST_EQUILIBRIUM_ERROR:
        raise AnalysisError(f"the reactions miss the loads by {error:.1e} of their size")


def _is_meshed_whole(mesh: Mesh, group: Group) -> bool:
    """Return false for brackets, and for a bulkhead that is left out or meshed at one end."""
    if group.of_bulkhead and not group.of_hull_bulkhead:
        return mesh.bulkhead is not None and not mesh.layout.section.lofted
    return group.kind != "brackets"


def checked_mass_error(mesh: Mesh, element_masses: Array) -> float:
    """Return the share by which the mesh's mass differs from the layout's. Too much is refused."""
    layout = mesh.layout
    groups = [group for group in layout.groups if _is_meshed_whole(mesh, group)]
    expected = sum(member_mass(layout, group) for group in groups)
    elements = mesh.elements_in([group.id for group in groups])
    error = float(abs(2 * element_masses[elements].sum() / TONNES_PER_KG / expected - 1))
    allowed = MOST_MASS_ERROR
    if mesh.hats:
        hats = sum(member_mass(layout, group) for group in groups if group.is_stiffener)
        allowed += _SHELL_HAT_ERROR * hats / expected
    if not error <= allowed:
        raise AnalysisError(f"the mesh's mass differs from the layout's by {error:.1%}")
    return error
