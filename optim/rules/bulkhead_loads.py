"""The load cases that any rule set puts on a hull's bulkheads: a flood, and the tanks beyond."""

from collections.abc import Callable, Iterator

from hullproof.cases.hull.fittings import Bulkhead, Tank
from hullproof.cases.loads import DesignLoad, FaceLoad

# Gives the height z of a tank's surface, and the pressure of each mm below it.
TankHead = Callable[[Tank], tuple[float, float]]


def title_of(bulkhead: Bulkhead) -> str:
    """Return how a load case names a bulkhead."""
    return f"{'transom' if bulkhead.role == 'transom' else 'bulkhead'} '{bulkhead.name}'"


def from_either_face(bulkhead: Bulkhead, level: float, weight: float) -> Iterator[DesignLoad]:
    """Yield the cases of water up to a level, aft of a bulkhead and forward of it."""
    faces = ("forward", "aft") if bulkhead.is_forward else ("aft", "forward")
    for face, sign in zip(faces, (1, -1), strict=True):
        head = FaceLoad(bulkhead.name, level=level, weight=sign * weight)
        yield DesignLoad(f"head on {title_of(bulkhead)} from {face}", on_bulkheads=(head,))


def from_tanks_beyond(bulkhead: Bulkhead, head_of: TankHead) -> Iterator[DesignLoad]:
    """Yield a case for each tank on its far side, full on both sides of the hull.

    The tanks on its near side press it in their own compartment's cases.
    """
    for tank in bulkhead.tanks_beyond:
        level, weight = head_of(tank)
        head = FaceLoad(bulkhead.name, tank.outline, level=level, weight=weight)
        yield DesignLoad(f"{tank.name} full aft of {title_of(bulkhead)}", on_bulkheads=(head,))
