"""What another insert, or a solid zone of another size, would do to each finding.

The candidates' table is of all the plating in each, with the edges of its rectangle.
"""

import numpy as np

from hullproof.app.analysis.by_mesh.sensitivity.plate_changes import BAND, PlateChanges, Ratios
from hullproof.app.analysis.by_mesh.sensitivity.responses import directed_responses, plain_responses
from hullproof.cases.demands import RECTANGLE_COLUMNS
from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.strips import local_cover

_BESIDE_A_SOLID_ZONE = 2 * BAND  # mm, within which the core carries what stands on it
_LEAST_RELIEF = 0.5  # the least share of its forces that a place is trusted to be left with


def _rectangles(candidates: Table) -> tuple[list[Rectangle], Indices]:
    """Return the distinct rectangles, and which of them each candidate has."""
    edges = np.column_stack([candidates[name] for name in RECTANGLE_COLUMNS])
    distinct, which = np.unique(edges, axis=0, return_inverse=True)
    rectangles = [Rectangle((a, b), (low, high)) for a, b, low, high in distinct.tolist()]
    return rectangles, which.ravel()


def _perimeter(rectangle: Rectangle) -> float:
    return 2 * float(np.ptp(rectangle, axis=1).sum())


class LocalChanges(PlateChanges):
    """The changes of every kind of plate, inserts and solid zones among them."""

    def _distances(self, rectangle: Rectangle, rows: Indices) -> Array:
        gauges = self.plates.gauges
        return rectangle.distance(gauges.places[rows, 0], gauges.girths[rows])

    def _is_covered(self, group: Group, rectangle: Rectangle, rows: Indices) -> Mask:
        """Return (gauges,) which would lie in a group if it had this rectangle.

        No gauge lies where a new edge would, so those just inside one are taken as bare. An edge on
        a support is not new, as gauges lie at its face.
        """
        layout = self.mesh.layout
        if group.present and rectangle == group.rectangle:
            has_it = np.array([group.id in section.groups for section in self.mesh.sections])
            return has_it[self.plates.values.sections[self.plates.gauges.elements[rows]]]
        fields = [field for field in layout.fields if field.panel == group.panel]
        edges = np.array(rectangle)
        supports = np.transpose([(field.x, field.girth) for field in fields], (1, 0, 2))
        is_held = np.isclose(edges[..., None], supports.reshape(2, 1, -1)).any(axis=-1)
        x, girth = (edges + np.where(is_held, 0.0, (BAND, -BAND))).tolist()
        inner = Rectangle(tuple(x), tuple(girth))
        gauges = self.plates.gauges
        centres = self.mesh.model.nodes[self.mesh.corners[gauges.elements[rows]], 0].mean(axis=1)
        sheet = self.mesh.sheets[group.panel]
        column = (sheet.quads[..., None] == gauges.elements[rows]).any(axis=0).argmax(axis=0)
        own = rectangle.distance(centres, (sheet.girth[column] + sheet.girth[column + 1]) / 2)
        return (self._distances(inner, rows) <= 0) & (own < 0)

    def _insert_ratios(
        self, group: Group, table: Table, sections: Indices, *, directed: bool
    ) -> Ratios:
        """Return the ratios if each of these sections had this plating under its strips."""
        layout = self.mesh.layout
        respond = directed_responses if directed else plain_responses
        new = []
        old = []
        for section in sections:
            names = self.mesh.sections[section].groups
            laid = [tabulate(layout[n].scantling) for n in names if layout[n].kind == "strip"]
            present = layout.plating_in(group) if group.id in names else layout.plating(group.panel)
            new.append(respond([table, *laid]))
            old.append(respond([tabulate(present), *laid]))
        return Ratios(new, old)

    def _of_an_insert(self, group: Group, candidates: Table) -> Array:
        """Return (candidates, findings) the changes in its stiffness, and in its own stresses."""
        layout = self.mesh.layout
        sheet = self.mesh.sheets[group.panel]
        shells = self.mesh.plates_of(plating_id(group.panel))
        all_sections = self.plates.values.sections
        sections = np.unique(all_sections[shells])
        in_section = all_sections[shells] == sections[:, None]
        directed = bool(candidates["special"].any())
        work = (self._directed_work if directed else self._plain_work)[:, shells]
        covered = self._insert_ratios(group, candidates, sections, directed=directed)
        plating = tabulate(layout.plating(group.panel))
        bare = self._insert_ratios(group, plating, sections, directed=directed)

        rectangles, which = _rectangles(candidates)
        covers = [local_cover(layout, each, sheet.x, sheet.girth) for each in rectangles]
        under = (np.array(covers)[:, None, sheet.present] * in_section) @ work[:, None]
        change = np.einsum("mcl,mlk->ck", bare.flexibility - 1, in_section @ work)
        stiffer = covered.flexibility - bare.flexibility
        change = change + np.einsum("mcl,mclk->ck", stiffer, under[:, which])
        for column, (rows, shares) in self._rivals.items():
            key = self.adjoints.chosen[column].key
            if key.owner == group.panel:
                own = np.searchsorted(sections, all_sections[self.plates.gauges.elements[rows]])
                is_covered = np.array([self._is_covered(group, each, rows) for each in rectangles])
                inside, outside = (each.used(key.kind, own, shares) for each in (covered, bare))
                used = np.where(is_covered[which], inside, outside).max(axis=1)
                # Under a concentrated load the two changes are both large, so they multiply.
                change[:, column] = np.maximum(1 + change[:, column], _LEAST_RELIEF) * used - 1
        return change

    def _of_a_solid_zone(self, group: Group, candidates: Table) -> Array:
        """Return (candidates, findings). The load on it leaves through the core round its edge.

        Only the core's shear is counted on to fall with a longer edge.
        """
        rectangles, which = _rectangles(candidates)
        shorter = np.array([_perimeter(group.rectangle) / _perimeter(each) for each in rectangles])
        change = np.zeros((len(rectangles), len(self.adjoints.chosen)))
        for column, (rows, shares) in self._rivals.items():
            key = self.adjoints.chosen[column].key
            if key.owner != group.panel:
                continue
            is_beside = self._distances(group.rectangle, rows) < _BESIDE_A_SOLID_ZONE
            factors = np.where(is_beside, np.maximum(shorter, 1.0)[:, None], 1.0)
            if key.kind == "core-shear":
                is_inside = np.array([self._distances(each, rows) < 0 for each in rectangles])
                factors = np.where(is_beside | is_inside, shorter[:, None], 1.0)
            change[:, column] = (factors * shares.sum(axis=0)).max(axis=1) - 1
        return change[which]

    def changes(self, group: Group, candidates: Table) -> Array:
        if group.kind == "insert":
            return self._of_an_insert(group, candidates)
        if group.kind == "solid":
            return self._of_a_solid_zone(group, candidates)
        return super().changes(group, candidates)
