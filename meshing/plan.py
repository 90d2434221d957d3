"""How finely, and in which way, a layout is to be meshed."""

from dataclasses import dataclass, replace

from hullproof.cases.basis import USUALLY_FEWEST, Basis, MethodName
from hullproof.cases.loads import Patch
from hullproof.cases.materials.net_sizes import Corrosion

_ROUGH_SIZE = 200.0  # mm
_ROUGHER = 2.5  # times the usual size, if that gives larger elements
_ROUGH_FEWEST = 4  # elements between two stiffeners


@dataclass(frozen=True, kw_only=True)
class Plan:
    """All that the mesher needs beside the layout.

    Attributes:
        method: that of the basis. "mesh" gives a fine grid, gross sizes and stiffeners as beams.
            "formula" gives a coarse grid, net sizes, and the webs of frames and girders as shells.
        size: the largest element, before any `refinement`.
        fewest: the fewest elements between two stiffeners of a fine grid.
        graded: whether a fine grid has elements of half that size beside frames and corners.
        refinement: each element of a coarse grid is cut into this many both ways.
        merge_distance: lines of nodes that are closer than this become one.
        neighbours: whether a module like this one is meshed aft and forward of it.
        afloat: whether other meshes are joined to its ends.
        patches: those whose edges a fine grid follows.
        eased_shear: false keeps the true transverse shear moduli, for another solver's elements.
    """

    method: MethodName
    size: float
    merge_distance: float
    fewest: int = USUALLY_FEWEST
    graded: bool = False
    refinement: int = 1
    neighbours: bool = False
    afloat: bool = False
    patches: tuple[Patch, ...] = ()
    corrosion: Corrosion = 0.0
    hats_as_shells: bool = False
    eased_shear: bool = True

    @classmethod
    def of(cls, basis: Basis) -> "Plan":
        """Return the plan of a verdict's first mesh."""
        written = (load for load in basis.loads if load.written)
        followed = (load for load in written if load.followed or not load.roams)
        return cls(
            method=basis.method.name,
            size=basis.element_size,
            merge_distance=basis.method.merge_distance,
            fewest=basis.by_mesh.fewest if basis.method.name == "mesh" else USUALLY_FEWEST,
            graded=basis.method.name == "mesh" and basis.by_mesh.graded,
            neighbours=basis.has_neighbours,
            afloat=basis.ends == "afloat",
            patches=tuple(dict.fromkeys(patch for load in followed for patch in load.patches)),
            corrosion=basis.corrosion,
            hats_as_shells=basis.method.name == "mesh" and basis.by_mesh.hats == "shells",
        )

    @property
    def is_fine(self) -> bool:
        return self.method == "mesh"

    @property
    def element_size(self) -> float:
        return self.size / self.refinement

    @property
    def halved(self) -> "Plan":
        """The same with elements of half the size."""
        if self.is_fine:
            return replace(self, size=self.size / 2, fewest=2 * self.fewest)
        return replace(self, refinement=2 * self.refinement)


def rough_plan(basis: Basis) -> Plan:
    """Return a mesh that is quick enough for hundreds of designs. It never gives a verdict."""
    if basis.method.name != "mesh":
        return Plan.of(basis)
    size = max(_ROUGH_SIZE, _ROUGHER * basis.method.usual_element_size)
    plan = replace(Plan.of(basis), size=size, fewest=_ROUGH_FEWEST)
    return replace(plan, graded=False, hats_as_shells=False)
