"""A load case as it acts on one model: its nodal loads, and the forces that it causes in beams.

`loading` makes these. Between a beam's ends, equilibrium gives s' = E s - p, where s are the
section forces, E is `beam.GRADIENT`, and p is the load per length on the section.
"""

from dataclasses import dataclass

from hullproof.fem.arrays import Array
from hullproof.fem.elements import beam


@dataclass(frozen=True, eq=False)
class BeamLoads:
    """Loads between the ends of all beams, in local axes.

    Attributes:
        lengths: (beams,).
        on_origin: (beams, 2, 3) line loads at both ends.
        on_mass_centre: (beams, 3) weight per length.
        on_section: (beams, 2, 6) both together, as forces and moments that work on the section's
            motion.
        start_forces: (beams, 6) section forces at the first end while the nodes do not move.
    """

    lengths: Array
    on_origin: Array
    on_mass_centre: Array
    on_section: Array
    start_forces: Array

    def forces(self, stations: Array) -> Array:
        """Return (beams, stations, 6) the section forces while the nodes do not move.

        `stations` are shares of the length.
        """
        x = (self.lengths[:, None] * stations)[..., None]
        start = self.start_forces[:, None]
        load = self.on_section[:, :1]
        rise = (self.on_section[:, 1:] - load) / self.lengths[:, None, None]
        integral = x * start - x**2 / 2 * load - x**3 / 6 * rise
        return start - x * load - x**2 / 2 * rise + integral @ beam.GRADIENT.T


@dataclass(frozen=True, eq=False)
class AppliedLoads:
    """A load case on one model.

    Attributes:
        nodal: (nodes, 6) consistent loads of every kind.
        prescribed: (nodes, 6) displacements of the supports, if any.
        beams: what acts between the ends of beams, if anything.
    """

    nodal: Array
    prescribed: Array | None
    beams: BeamLoads | None
