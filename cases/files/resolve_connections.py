"""From a member's `connections` to their value."""

from math import inf

from hullproof.cases.errors import CaseError
from hullproof.cases.files.fitting_schema import ConnectionsTable
from hullproof.cases.hull.members import Connections, Kind
from hullproof.cases.materials.scantlings import Stiffening


def connections_of(
    table: ConnectionsTable | None, kind: Kind, profile: Stiffening | None, key: str
) -> Connections:
    """Return the connections of a set or a girder. `key` is that of its table."""
    if table is None:
        return Connections()
    connections = Connections(
        seats=table.seats_mm or 0.0,
        knees=table.knees_mm or 0.0,
        collars=table.collars,
        web_stiffener_spacing=table.web_stiffener_spacing_mm or inf,
        tripping_spacing=table.tripping_spacing_mm or inf,
    )
    of_metal = [name for name in connections.entry if name not in ("seats_mm", "knees_mm")]
    if of_metal and profile and profile.make != "metal":
        raise CaseError(
            f"{key}.connections.{of_metal[0]}: this is for metal profiles; "
            "a hat takes only seats_mm and knees_mm"
        )
    if connections.knees and kind != "frames":
        raise CaseError(f"{key}.connections.knees_mm: only frames have corners; leave it out")
    if connections.collars and kind == "girder":
        raise CaseError(
            f"{key}.connections.collars: nothing passes through a girder; "
            "give collars to the frames that it passes through"
        )
    if connections.collars and kind == "carling":
        raise CaseError(f"{key}.connections.collars: nothing passes through a carling")
    return connections
