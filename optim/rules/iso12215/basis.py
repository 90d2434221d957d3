"""The load cases and limits that ISO 12215-5:2008 gives a finite-element analysis.

The rule's pressure falls as the loaded area grows, so no plate's pressure is spread over a whole
panel. Each panel carries that of a stiffener as long as the module and as wide as the panel. On top
of it, one plate field or one span's strip at a time is raised to its own pressure, from support to
support, however many panels lie between them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hullproof.cases.basis import Basis, ByMesh, Limit, Span, Stretch, strength_factors
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.section import Edge
from hullproof.cases.loads import KPA, DesignLoad, Patch
from hullproof.cases.materials.uses import MaterialUse
from hullproof.optim.rules.base import Sizes
from hullproof.optim.rules.iso12215.fields import Fields
from hullproof.optim.rules.iso12215.immersion import Hull, run_on
from hullproof.optim.rules.iso12215.inputs import PART_5, Options
from hullproof.optim.rules.iso12215.inside_loads import inside_loads
from hullproof.optim.rules.iso12215.plating import WRINKLING_SHARE, plate_stress
from hullproof.optim.rules.iso12215.pressures import Element
from hullproof.optim.rules.iso12215.shell import shell_of
from hullproof.optim.rules.iso12215.spans import DEFLECTION_SHARE, Carrier, Range
from hullproof.optim.rules.iso12215.stiffeners import METAL_SHARES, timber_factor


@dataclass(frozen=True)
class _Area:
    """The part of one panel that an element of the rule covers, and the shell beyond its edges that it covers too."""

    panel: str
    x: Range
    girth: Range
    pressure: float
    element: Element
    beyond: tuple[Stretch, ...]

    def patches(self, hull: Hull) -> Iterator[Patch]:
        """Each part at the element's pressure for its own place. The mirror image is loaded by symmetry."""
        yield Patch(self.panel, self.x, self.girth, KPA * self.pressure)
        for stretch in (
            stretch for stretch in self.beyond if not stretch.mirrored and stretch.length > 0
        ):
            girth = min(stretch.near, stretch.far), max(stretch.near, stretch.far)
            place = hull.place(
                hull.section.panel(stretch.panel), np.array([self.x]), np.array([girth])
            )
            yield Patch(stretch.panel, self.x, girth, KPA * float(place.pressure(self.element)[0]))


def _ends(
    layout: Layout, name: str, girth: Range, *, to_longitudinal: bool
) -> list[tuple[Stretch, ...]]:
    """How the shell runs on from each end of a range of girth: only from an edge that holds nothing."""
    edges = (Edge(layout.section.panel(name), last) for last in (False, True))
    return [
        run_on(layout, e, to_longitudinal=to_longitudinal) if at == e.girth else ()
        for at, e in zip(girth, edges, strict=True)
    ]


def _first(stretches: tuple[Stretch, ...], distance: float) -> Iterator[Stretch]:
    for stretch in stretches:
        share = min(max(distance / stretch.length, 0), 1)
        yield replace(stretch, far=stretch.near + share * (stretch.far - stretch.near))
        distance -= stretch.length


def _plates(
    hull: Hull, layout: Layout, sizes: Sizes, panel: str
) -> Iterator[tuple[str, list[_Area], list[Span]]]:
    fields = Fields.of(hull, layout, panel)
    elements = fields.element(sizes)[0]
    columns = np.broadcast_arrays(
        fields.place.pressure(elements), elements.area, elements.reduction, elements.least
    )
    for field, pressure, *element in zip(
        fields.fields, *(column[0] for column in columns), strict=True
    ):
        before, after = _ends(layout, panel, field.girth, to_longitudinal=True)
        area = _Area(
            panel, field.x, field.girth, float(pressure), Element(*element), before + after
        )
        parts = [part for part in fields.fields if part.id == field.id]
        name = field.id if len(parts) == 1 else f"{field.id}, part {parts.index(field) + 1}"
        sag = Span(field.id, field.girth[0], field.girth[1], before, after)
        yield name, [area], [sag] if field is parts[0] else []


def _stiffeners(
    hull: Hull, layout: Layout, sizes: Sizes, group: Group
) -> Iterator[tuple[str, list[_Area], list[Span]]]:
    carrier = Carrier.of(hull, layout, group)
    loaded, areas = carrier.spans(carrier.regimes(sizes)[0][0]), []
    each = len(loaded) // len(carrier.members)
    for index, (span, pressure) in enumerate(
        zip(loaded, carrier.pressures(loaded) if loaded else (), strict=True)
    ):
        member, (x, girth) = carrier.members[span.member].id, carrier.rectangle(span)
        if group.kind == "frames":
            # A span that a longitudinal ends is mirrored as far as that longitudinal.
            whole = span.along == (0, layout.section.panel(span.panel).width)
            mirrored = (
                not whole
                and layout.section.panel(span.panel).points[0 if girth[0] == 0 else -1][0] == 0
            )
            before, after = _ends(layout, span.panel, girth, to_longitudinal=mirrored)
            beyond, sag = before + after, Span(member, *girth, before, after)
        else:
            ends = _ends(layout, span.panel, girth, to_longitudinal=False)
            beyond = tuple(
                s
                for stretches, far in zip(ends, span.past, strict=True)
                for s in _first(stretches, far)
            )
            sag = Span(member, *x)
        areas.append(
            _Area(
                span.panel,
                x,
                girth,
                float(pressure),
                Element.stiffener(span.spacing, span.span),
                beyond,
            )
        )
        if group.is_set:
            yield member if each == 1 else f"{member}, part {index % each + 1}", areas[-1:], [sag]
    if group.kind == "girder":
        yield carrier.members[0].id, areas, [Span(carrier.members[0].id, 0.0, layout.length)]


def _floors(
    hull: Hull, layout: Layout, panel: Panel
) -> Iterator[tuple[str, list[_Area], list[Span]]]:
    """Yield the strip of a panel that each floor carries, halfway to the next floor or bulkhead."""
    stations = {name: floor_stations(layout, [name]) for name in panel.point_names}
    for group in layout.of_kind("floors"):
        for x, member in zip(
            group.positions, layout.member_ids(group, group.positions), strict=True
        ):
            reached = [name for name in panel.point_names if x in stations[name]]
            if len(reached) < 2:
                continue
            others = [at for at in floor_stations(layout, reached) if not among(at, [x])]
            aft = max((at for at in others if at < x), default=0.0)
            forward = min((at for at in others if at > x), default=layout.length)
            strip = ((aft + x) / 2, (x + forward) / 2)
            girth = (panel.girth_of(reached[0]), panel.girth_of(reached[-1]))
            before, after = _ends(layout, panel.name, girth, to_longitudinal=False)
            span = float(panel.between(x / layout.length, *girth))
            span += sum(stretch.length for stretch in before + after)
            element = Element.stiffener(strip[1] - strip[0], span)
            pressure = hull.place(panel, np.array([strip]), np.array([girth])).pressure(element)
            area = _Area(panel.name, strip, girth, float(pressure[0]), element, before + after)
            yield f"{member} on {panel.name}", [area], []


def _limit(options: Options, use: MaterialUse) -> Limit:
    """Return the share of its strength that a use may take. A metal's is of its welded yield."""
    if use.metal and use.kind == "plating":
        share = plate_stress(use.metal) / use.metal.yield_stress
        return Limit(share, f"{PART_5}, design stress of metal plating")
    if use.metal:
        direct, shear = METAL_SHARES[use.metal.family]
        share = direct if use.kind == "stiffeners" else shear
        return Limit(share, f"{PART_5}, design stress of metal stiffeners")
    if use.core:
        return Limit(use.core.shear_share, f"{PART_5}, design shear stress of cores")
    if use.kind == "wrinkling":
        return Limit(WRINKLING_SHARE, f"{PART_5}, equation (39)")
    if use.kind == "timber":
        return Limit(timber_factor(options), f"{PART_5}, design stress of solid wood")
    return Limit(options.design_stress_factor, f"{PART_5}, design stress of FRP")


def _left_out(file: CaseFile) -> str:
    others = "loads from rig, ballast keel, engines and docking"
    if file.module.ends == "continuous" and any(load.moment_knm for load in file.loads):
        return others
    return f"hull-girder bending, and {others}"


def analysis_basis(hull: Hull, whole: Layout, sizes: Sizes, file: CaseFile) -> Basis:
    options = hull.pressures.options
    layout = shell_of(whole)
    base, members = {panel.name: 0.0 for panel in whole.section.panels}, []
    for panel in layout.section.panels:
        place = hull.place(panel, np.array([[0, layout.length]]), np.array([[0, panel.width]]))
        base[panel.name] = KPA * float(
            place.pressure(Element.stiffener(panel.width, layout.length))[0]
        )
        plates = list(_plates(hull, layout, sizes, panel.name))
        if options.analysis_pressure == "plate":
            base[panel.name] = max(
                base[panel.name], *(KPA * areas[0].pressure for _, areas, _ in plates)
            )
        members += plates
    for group in layout.groups:
        if group.present and group.is_stiffener:
            members += _stiffeners(hull, layout, sizes, group)
    for panel in layout.section.panels:
        members += _floors(hull, layout, panel)

    raised: dict[
        frozenset[tuple[object, ...]], DesignLoad
    ] = {}  # the parts of one bay on two panels give one case
    for name, areas, _ in members:
        patches = [
            p
            for area in areas
            for p in area.patches(hull)
            if p.pressure > base[p.panel] * (1 + 1e-6)
        ]
        key = frozenset(
            (p.panel, *(round(value, 6) for value in (*p.x, *p.girth, p.pressure))) for p in patches
        )
        if patches and key not in raised:
            raised[key] = DesignLoad(
                f"{name} at {patches[0].pressure / KPA:.1f} kPa",
                base,
                tuple(replace(p, pressure=p.pressure - base[p.panel]) for p in patches),
            )
    inside = inside_loads(whole, file, hull.pressures, base)
    return Basis(
        loads=(
            DesignLoad("base pressure", base),
            *raised.values(),
            *(load for stated in inside for load in stated.loads),
        ),
        method=ByMesh(
            spans=tuple(span for _, _, spans in members for span in spans),
            strength_factors=strength_factors(whole, partial(_limit, options)),
            deflection_share=Limit(
                DEFLECTION_SHARE, f"{PART_5}, equation (53); taken for plating too"
            ),
        ),
        assumptions=(
            "Base pressures: "
            + ", ".join(f"{name} {value / KPA:.1f} kPa" for name, value in base.items())
            + ".",
            *(stated.assumption for stated in inside),
        ),
        not_checked=(_left_out(file),),
    )
