"""From a load case to consistent nodal loads, and to the forces that it causes inside beams.

A beam's shape functions solve its unloaded equations exactly, so by reciprocity its consistent loads are its exact
fixed-end forces. Between the ends, equilibrium gives s' = E s - p, where p is the load per length on the section.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.assembly import Assembly
from hullproof.fem.elements import beam
from hullproof.fem.errors import ModelError
from hullproof.fem.loads import LoadCase
from hullproof.fem.model import shaped


@dataclass(frozen=True, eq=False)
class BeamLoads:
    """Loads between the ends of all beams, in local axes.

    Attributes:
        on_origin: (beams, 2, 3) line loads at both ends.
        on_mass_centre: (beams, 3) weight per length.
        on_section: (beams, 2, 6) both together, as forces and moments that work on the section's motion.
        start_forces: (beams, 6) section forces at the first end while the nodes do not move.
    """

    lengths: Array
    on_origin: Array
    on_mass_centre: Array
    on_section: Array
    start_forces: Array

    def forces(self, stations: Array) -> Array:
        """(beams, stations, 6) section forces while the nodes do not move, at shares (stations,) of the length."""
        x = (self.lengths[:, None] * stations)[..., None]
        start, load = self.start_forces[:, None], self.on_section[:, :1]
        rise = (self.on_section[:, 1:] - load) / self.lengths[:, None, None]
        summed = x * start - x**2 / 2 * load - x**3 / 6 * rise
        return start - x * load - x**2 / 2 * rise + summed @ beam.GRADIENT.T


@dataclass(frozen=True, eq=False)
class AppliedLoads:
    """A load case on one model: `nodal` and `prescribed` are (nodes, 6)."""

    nodal: Array
    prescribed: Array | None
    beams: BeamLoads | None


def apply_loads(assembly: Assembly, case: LoadCase) -> AppliedLoads:
    model = assembly.model
    owner = f"Load case {case.name!r}" if case.name else "Load case"

    def checked(name: str, shape: tuple[int, ...], noun: str = "", first: int = 0) -> Array:
        given = getattr(case, name)
        values = shaped(f"{owner}: {name}", 0.0 if given is None else given, shape)
        if given is not None and not values.size and np.any(given):
            raise ModelError(f"{owner}: the model has no element for its {name} to act on.")
        if not np.isfinite(values).all():
            index = first + np.argwhere(~np.isfinite(values))[0, 0]
            place = (
                f" at {noun} {(model.node_id if noun == 'node' else model.element_id)(index)}"
                if noun
                else ""
            )
            raise ModelError(f"{owner}: {name} is not a finite number{place}.")
        return values

    nodal = checked("nodal", model.held.shape, "node").copy()
    if case.pressure is not None:
        nodal += (
            assembly.pressure_loads @ checked("pressure", (model.shell_count,), "element")
        ).reshape(-1, 6)
    if case.traction is not None:
        traction, start = checked("traction", (model.shell_count, 3), "element"), 0
        for batch in assembly.shell_batches:
            shares = (batch.kernel.areas @ batch.kernel.shapes)[batch.kinds]
            np.add.at(
                nodal[:, :3],
                batch.nodes,
                shares[..., None] * traction[start : start + len(shares), None],
            )
            start += len(shares)
    gravity = checked("gravity", (3,))
    if gravity.any():
        if not assembly.mass > 0:
            raise ModelError(
                f"{owner} has gravity, but the model has no mass: give its materials a density."
            )
        nodal += (assembly.mass_matrix @ np.tile([*gravity, 0, 0, 0], len(model.nodes))).reshape(
            -1, 6
        )

    beams = None
    line_loads = checked("line_loads", (len(model.beams), 2, 3), "element", model.shell_count)
    if len(model.beams) and (line_loads.any() or gravity.any()):
        beams, consistent = _load_beams(assembly, line_loads, gravity)
        np.add.at(nodal, model.beams.nodes, consistent)
    prescribed = (
        None if case.displacements is None else checked("displacements", model.held.shape, "node")
    )
    return AppliedLoads(nodal, prescribed, beams)


def _load_beams(assembly: Assembly, line_loads: Array, gravity: Array) -> tuple[BeamLoads, Array]:
    """Also the nodal loads (beams, 2, 6) of the line loads; those of the weight come from the mass matrix."""
    (batch,) = assembly.beam_batches
    kernel, kinds, model = batch.kernel, batch.kinds, assembly.model
    per_length = np.array([section.mass_per_length for section in model.beam_sections])[
        model.beams.section
    ]
    on_origin = line_loads @ assembly.beam_axes.transpose(0, 2, 1)
    weight = per_length[:, None] * (assembly.beam_axes @ gravity)
    applied = on_origin @ beam.point_motion(kernel, np.zeros((len(kernel.lengths), 2)))[kinds]
    total = applied + weight[:, None] @ beam.point_motion(kernel, kernel.centres[:, 2])[kinds]

    motion, _ = beam.fields(kernel)
    ramps = np.array([1 - beam.STATIONS, beam.STATIONS]) * beam.WEIGHTS
    per_load = np.einsum("e,ap,epij->eaij", kernel.lengths, ramps, motion).reshape(-1, 12, 12)
    fixed_end = total.reshape(-1, 1, 12) @ (per_load @ np.linalg.inv(kernel.to_section))[kinds]
    consistent = applied.reshape(-1, 1, 12) @ per_load[kinds]
    return BeamLoads(
        assembly.beam_lengths, on_origin, weight, total, fixed_end[:, 0, :6]
    ), consistent.reshape(-1, 2, 6)
