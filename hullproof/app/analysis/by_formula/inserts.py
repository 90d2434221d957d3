"""What a search is told of the plate fields that have feet on them, so that it can size inserts.

Each state of a panel's plating gains two details. `cluster` is the number of the cluster of feet
that loads its field, or -1. `insert` is the part of its `strips` that comes from an insert.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.readings import GroupReading
from hullproof.cases.hull.feet import clusters_of, loaded_id, round_feet, standing_on
from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array, Mask
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.regions import Region


def _are_in(rectangle: Rectangle, bounds: Array) -> Mask:
    """Return which of the fields with these bounds (fields, 2, 2) lie wholly in a rectangle."""
    return rectangle.distance(bounds[:, 0], bounds[:, 1]).max(axis=1) <= SMALLEST


def with_clusters(layout: Layout, region: Region, reading: GroupReading) -> GroupReading:
    """Return a region's reading with those details, if it has feet. Each cluster is a lot."""
    group = layout[region.group]
    clusters = clusters_of(standing_on(layout, group.panel)) if group.kind == "plating" else []
    if not clusters:
        return reading
    field = np.zeros(len(reading.member), dtype=np.intp)
    field[reading.gauge_of] = region.field
    bounds = region.bounds[field]
    cluster = np.full(len(field), -1)
    for number, feet in reversed(list(enumerate(clusters))):
        cluster[_are_in(round_feet(layout, group.panel, feet), bounds)] = number
    added = np.zeros(len(field))
    for insert in layout.local_on(group.panel):
        thicker = layout.plating_in(insert).thickness - group.plating.thickness
        added = np.maximum(added, thicker * _are_in(insert.rectangle, bounds))
    return replace(
        reading,
        details=reading.details | {"cluster": cluster.astype(float), "insert": added},
        lots=np.where(cluster < 0, reading.lots, reading.lots.max() + 1 + cluster),
    )


def _is_loaded(reading: GroupReading) -> Mask:
    return reading.details.get("cluster", np.full(len(reading.member), -1)) >= 0


def group_peaks(layout: Layout, readings: Iterable[GroupReading]) -> dict[FindingKey, float]:
    """Return each group's highest utilisation. A panel's loaded fields have one of their own."""
    peaks = {}
    for reading in readings:
        used = reading.utilisations.max(axis=(0, 1))
        is_loaded = _is_loaded(reading)
        peaks[FindingKey(reading.group)] = float(used[~is_loaded].max(initial=0.0))
        if is_loaded.any():
            owner = loaded_id(layout[reading.group].panel)
            peaks[FindingKey(owner)] = float(used[is_loaded].max())
    return peaks


def loaded_owners(mesh: Mesh, readings: Iterable[GroupReading]) -> dict[str, tuple[str, ...]]:
    """Return the owners of the peaks that each loaded field may have a part in."""
    owners: dict[str, tuple[str, ...]] = {}
    for reading in readings:
        is_loaded = _is_loaded(reading)
        for member in np.unique(reading.member[is_loaded]):
            in_part = (reading.group,) if member in reading.member[~is_loaded] else ()
            owners[mesh.members[member]] = (loaded_id(mesh.layout[reading.group].panel), *in_part)
    return owners
