"""Joining and cutting outlines whose edges nearly coincide.

Plain overlays can fail on such edges, or lose a piece. These snap to a fine grid, and cannot.
"""

from collections.abc import Iterable

import shapely
from shapely import Geometry, MultiPolygon, Polygon

_GRID = 1e-6  # mm


def joined(shapes: Iterable[Geometry]) -> Geometry:
    return _areas(shapely.union_all([_areas(shape) for shape in shapes], grid_size=_GRID))


def without(shape: Geometry, other: Geometry) -> Geometry:
    return _areas(shapely.difference(_areas(shape), _areas(other), grid_size=_GRID))


def common(shape: Geometry, other: Geometry) -> Geometry:
    return _areas(shapely.intersection(_areas(shape), _areas(other), grid_size=_GRID))


def _areas(shape: Geometry) -> MultiPolygon:
    """Return a shape made valid, without any part that has shrunk to a line."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    return MultiPolygon([part for part in parts if isinstance(part, Polygon)])
