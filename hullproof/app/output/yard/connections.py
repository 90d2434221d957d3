"""The connections of a design, piece by piece, for the yard's tables. Counts are for both sides."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullproof.app.output.makes import output_for
from hullproof.app.output.makes.base import Cell
from hullproof.cases.hull.connection_parts import density_of, own_parts
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.web_sites import Sites
from hullproof.cases.materials.scantlings import metal_in, tabulate


class _Pieces(NamedTuple):
    """Pieces of one size, in mm, and their mass in kg."""

    name: str
    number: int
    length: float
    width: float
    thickness: float
    mass: float
    at: tuple[float, ...]


def _pieces(layout: Layout, group: Group) -> Iterator[_Pieces]:
    for part in own_parts(layout, group):
        sizes = (part.number, part.length, part.width, part.thickness, part.area)
        number, length, width, thickness, area = (float(np.max(size)) for size in sizes)
        if number:
            mass = number * area * thickness * float(density_of(tabulate(group.scantling))[0])
            yield _Pieces(
                part.name, round(number), round(length), round(width), thickness, mass, part.at
            )


def _material(group: Group) -> str:
    metal = metal_in(group.scantling)
    return (
        metal.name if metal else output_for(group.profile).laid_parts(group.profile)[0].layup.entry
    )


def _places(layout: Layout, group: Group, name: str) -> list[float]:
    """Return where along each member its web stiffeners or its tripping brackets stand."""
    sites = Sites(layout, group)
    brackets = sites.spread(group.connections.tripping_spacing).at
    if name == "tripping bracket":
        return list(brackets)
    stiffeners = sites.spread(group.connections.web_stiffener_spacing).at
    return [at for at in stiffeners if at not in brackets] if name == "web stiffener" else []


def connection_rows(layout: Layout, group: Group) -> Iterator[dict[str, Cell]]:
    """Yield a row for each size of piece on a group. An x is along the hull."""
    is_lengthwise = group.is_stiffener and group.kind != "frames"
    aft = layout.compartment.x[0] if is_lengthwise else 0.0
    for pieces in _pieces(layout, group):
        places = [round(aft + at) for at in pieces.at or _places(layout, group, pieces.name)]
        yield {
            "member": group.id,
            "part": pieces.name,
            "pieces": pieces.number,
            "length_mm": pieces.length,
            "width_mm": pieces.width,
            "thickness_mm": pieces.thickness,
            "material": _material(group),
            "at_mm": places[0] if len(places) == 1 else "; ".join(map(str, places)),
            "mass_kg": round(pieces.mass, 2),
        }
