"""From a member's `connections` to their value, and from written forces to their footprints."""

from collections.abc import Iterator
from math import inf

from hullproof.cases.errors import CaseError
from hullproof.cases.files.fitting_schema import ConnectionsTable
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.fittings import Footprint
from hullproof.cases.hull.members import Connections, Kind
from hullproof.cases.hull.section import Section
from hullproof.cases.materials.scantlings import Stiffening

_LARGEST_FOOTPRINT = 1000.0  # mm each way: a larger load is a pressure, and crushes no web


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
    return connections


def footprints_of(file: CaseFile, section: Section) -> tuple[Footprint, ...]:
    """Return the written forces and patches that are small enough to count as concentrated."""
    known = (each for each in _footprints(file, section) if each.force)
    return tuple(each for each in known if each.longest_side <= _LARGEST_FOOTPRINT)


def _footprints(file: CaseFile, section: Section) -> Iterator[Footprint]:
    """Yield every one that lies on a known panel. What would lie past its edge is left out."""
    for load in file.loads:
        for patch in load.patches:
            area = (patch.x_mm[1] - patch.x_mm[0]) * (patch.girth_mm[1] - patch.girth_mm[0])
            force = patch.pressure_kpa * area / 1e3
            yield Footprint(load.name, patch.panel, patch.x_mm, patch.girth_mm, force)
        for point in load.forces:
            if point.panel in file.panels:
                half = point.footprint_mm / 2
                width = section.panel(point.panel).width
                x = (max(point.x_mm - half, 0.0), min(point.x_mm + half, file.module.length_mm))
                girth = (max(point.girth_mm - half, 0.0), min(point.girth_mm + half, width))
                yield Footprint(load.name, point.panel, x, girth, 1e3 * point.force_kn)
