"""From a load case to consistent nodal loads, and to the forces that it causes inside beams.

A beam's shape functions solve its unloaded equations exactly, so by reciprocity its consistent
loads are its exact fixed-end forces.
"""

from collections.abc import Callable

import numpy as np

from hullproof.fem.applied_loads import AppliedLoads, BeamLoads
from hullproof.fem.arrays import Array
from hullproof.fem.elements import beam
from hullproof.fem.errors import ModelError
from hullproof.fem.loads import LoadCase
from hullproof.fem.model import shaped
from hullproof.fem.operators import ModelOperators


def apply_loads(assembly: ModelOperators, case: LoadCase) -> AppliedLoads:
    """Return the loads as they act on the assembly's model, or refuse any that do not fit it."""
    model = assembly.model

    def at_node(index: int) -> str:
        return f" at node {model.node_id(index)}"

    def at_shell(index: int) -> str:
        return f" at element {model.element_id(index)}"

    def at_beam(index: int) -> str:
        return f" at element {model.element_id(model.shell_count + index)}"

    nodal = _checked(case, "nodal", model.held.shape, at_node).copy()
    if case.pressure is not None:
        pressure = _checked(case, "pressure", (model.shell_count,), at_shell)
        nodal += (assembly.pressure_loads @ pressure).reshape(-1, 6)
    if case.traction is not None:
        traction = _checked(case, "traction", (model.shell_count, 3), at_shell)
        _add_traction(assembly, traction, nodal)
    gravity = _checked(case, "gravity", (3,))
    if gravity.any():
        nodal += _weight(assembly, case, gravity)

    beams = None
    line_loads = _checked(case, "line_loads", (len(model.beams), 2, 3), at_beam)
    if len(model.beams) and (line_loads.any() or gravity.any()):
        beams, consistent = _load_beams(assembly, line_loads, gravity)
        np.add.at(nodal, model.beams.nodes, consistent)
    prescribed = None
    if case.displacements is not None:
        prescribed = _checked(case, "displacements", model.held.shape, at_node)
    return AppliedLoads(nodal, prescribed, beams)


def _title(case: LoadCase) -> str:
    return f"Load case {case.name!r}" if case.name else "Load case"


def _checked(
    case: LoadCase, kind: str, shape: tuple[int, ...], place: Callable[[int], str] | None = None
) -> Array:
    """Return one kind of load as a full array of finite numbers; zeros if the case has none.

    `place` gives the words that say where a row of the array acts.
    """
    given = getattr(case, kind)
    values = shaped(f"{_title(case)}: {kind}", 0.0 if given is None else given, shape)
    if given is not None and not values.size and np.any(given):
        raise ModelError(f"{_title(case)}: the model has no element for its {kind} to act on.")
    if not np.isfinite(values).all():
        row = np.argwhere(~np.isfinite(values))[0, 0]
        where = "" if place is None else place(row)
        raise ModelError(f"{_title(case)}: {kind} is not a finite number{where}.")
    return values


def _add_traction(assembly: ModelOperators, traction: Array, nodal: Array) -> None:
    """Add the consistent loads of a force per area (shells, 3) to `nodal` (nodes, 6)."""
    start = 0
    for batch in assembly.shell_batches:
        end = start + len(batch.nodes)
        corner_areas = (batch.kernel.areas @ batch.kernel.shapes)[batch.kinds]
        np.add.at(nodal[:, :3], batch.nodes, corner_areas[..., None] * traction[start:end, None])
        start = end


def _weight(assembly: ModelOperators, case: LoadCase, gravity: Array) -> Array:
    """Return (nodes, 6) the consistent loads of an acceleration (3,) that acts on every mass."""
    if not assembly.mass > 0:
        raise ModelError(
            f"{_title(case)} has gravity, but the model has no mass: give its materials a density."
        )
    accelerations = np.tile([*gravity, 0, 0, 0], len(assembly.model.nodes))
    return (assembly.mass_matrix @ accelerations).reshape(-1, 6)


def _load_beams(
    assembly: ModelOperators, line_loads: Array, gravity: Array
) -> tuple[BeamLoads, Array]:
    """Return the loads between the beams' ends, and the nodal loads (beams, 2, 6) of `line_loads`.

    The nodal loads of the weight come from the mass matrix.
    """
    model = assembly.model
    (batch,) = assembly.beam_batches
    kernel = batch.kernel
    masses = np.array([section.mass_per_length for section in model.beam_sections])
    on_origin = line_loads @ assembly.beam_axes.transpose(0, 2, 1)
    weight = masses[model.beams.section, None] * (assembly.beam_axes @ gravity)

    origin_motion = beam.point_motion(kernel, np.zeros((len(kernel.lengths), 2)))
    mass_centre_motion = beam.point_motion(kernel, kernel.mass_centres)
    from_line_loads = on_origin @ origin_motion[batch.kinds]
    on_section = from_line_loads + weight[:, None] @ mass_centre_motion[batch.kinds]

    # The work of a load that falls from 1 at one end to 0 at the other, on each nodal motion.
    motion, _ = beam.fields(kernel)
    ramps = np.array([1 - beam.STATIONS, beam.STATIONS]) * beam.WEIGHTS
    per_load = np.einsum("e,ap,epij->eaij", kernel.lengths, ramps, motion).reshape(-1, 12, 12)
    on_end_sections = per_load @ np.linalg.inv(kernel.to_section)
    fixed_end = on_section.reshape(-1, 1, 12) @ on_end_sections[batch.kinds]
    consistent = from_line_loads.reshape(-1, 1, 12) @ per_load[batch.kinds]
    loads = BeamLoads(assembly.beam_lengths, on_origin, weight, on_section, fixed_end[:, 0, :6])
    return loads, consistent.reshape(-1, 2, 6)
