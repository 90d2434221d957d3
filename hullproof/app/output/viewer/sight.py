"""Where the camera can see a member, so that no mark stands on whatever lies in front of it."""

from functools import cached_property

import numpy as np
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkStaticCellLocator

from hullproof.app.output.viewer.camera import cutting_plane
from hullproof.app.output.viewer.choices import Clip
from hullproof.app.output.viewer.view import View
from hullproof.cases.checks import Check
from hullproof.fem.arrays import Array, Indices

# Shares of the body's size.
_FARTHEST = 0.1  # that a mark may stand from its place, on the same member
_AT_THE_PLACE = 0.005  # a face that is no further in front of a place does not hide it
_MOST_TRIED = 40  # faces of a member, for one mark
_TOLERANCE = 1e-6  # of the locator


class Sight:
    """Lines of sight to one view's mesh, as it is now cut and deformed. The camera may move."""

    def __init__(self, view: View, clip: Clip | None) -> None:
        self._view = view
        still = view.surface.points
        self._plane = cutting_plane(still, clip) if clip else None
        self._size = float(np.ptp(still, axis=0).max())
        self._trials: dict[Check, tuple[Array, int | None]] = {}

    def anchor(self, check: Check) -> Array | None:
        """Return the check's place, or else the nearest point of its member that can be seen.

        It is None if the member is hidden or cut away all round the place.
        """
        if check not in self._trials:
            self._trials[check] = self._points_to_try(check)
        points, member = self._trials[check]
        return next((point for point in points if self._shows(point, member)), None)

    @cached_property
    def _member_of_cell(self) -> Indices:
        return self._view.layer.body.member[self._view.surface.element]

    @cached_property
    def _locator(self) -> vtkStaticCellLocator:
        locator = vtkStaticCellLocator()
        locator.SetDataSet(self._view.mesh)
        locator.BuildLocator()
        return locator

    def _points_to_try(self, check: Check) -> tuple[Array, int | None]:
        """Return (points, 3) the nearest first, and the member's number if it has faces."""
        view = self._view
        place = view.deformed(np.array([check.at_mm], dtype=float))
        members = view.layer.body.members
        member = members.index(check.member) if check.member in members else None
        own = view.surface.faces[self._member_of_cell[len(view.surface.lines) :] == member]
        if not len(own):
            return self._kept(place), None
        centres = self._kept(np.asarray(view.mesh.points)[own].mean(axis=1))
        distances = np.linalg.norm(centres - place, axis=1)
        near = np.flatnonzero(distances <= _FARTHEST * self._size)
        near = near[distances[near].argsort()]
        spread = near[:: len(near) // _MOST_TRIED + 1]
        return np.concatenate([self._kept(place), centres[spread]]), member

    def _kept(self, points: Array) -> Array:
        if self._plane is None:
            return points
        return points[self._plane.depth(points) >= -_AT_THE_PLACE * self._size]

    def _shows(self, point: Array, member: int | None) -> bool:
        """Return whether the first face on the way to a point is the member's, and is at it."""
        camera = self._view.renderer.camera
        eye = np.array(camera.position)
        slack = _AT_THE_PLACE * self._size
        distance = np.linalg.norm(point - eye)
        beyond = point + slack * (point - eye) / distance
        met = vtkPoints()
        met.SetDataTypeToDouble()
        cells = vtkIdList()
        self._locator.IntersectWithLine(eye.tolist(), beyond.tolist(), _TOLERANCE, met, cells)
        hits = []
        for index in range(cells.GetNumberOfIds()):
            at = np.array(met.GetPoint(index))
            if self._plane is None or self._plane.depth(at) >= 0:
                hits.append((np.linalg.norm(at - eye), cells.GetId(index)))
        if member is None:
            return all(reach >= distance - slack for reach, _ in hits)
        if not hits:
            return False
        reach, cell = min(hits)
        is_near = reach >= distance - _FARTHEST * self._size
        return bool(is_near and self._member_of_cell[cell] == member)
