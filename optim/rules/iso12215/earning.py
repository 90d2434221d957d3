"""Which corners and webs hold a surface. Each must pass as a beam, as `natural_beams` loads it.

A hard chine or a deck edge with wide plating on both sides always counts, so the design fails if
that plating does not pass. Any other corner, a rail or a web counts only if it passes with the
scantlings in the case. If it does not, the fields and the spans run on past it.

Either way the check stays with the plating. So a search keeps each support that it counts on, and
never counts on one that the case's own design lacks.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.folds import Fold, deepest_fold, leg_from
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.topology import topology_of
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes, by_candidate
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.inputs import PART_6
from hullproof.optim.rules.iso12215.natural_beams import (
    Head,
    LineLoad,
    PlateBeam,
    corner_beams,
    line_load,
    loads_in_legs,
    web_beam,
)
from hullproof.optim.rules.iso12215.shell import Surfaces, on_section
from hullproof.optim.rules.iso12215.supports import HARD_CHINE, SHARP_CHINE
from hullproof.optim.rules.stating import Stated, Term

_SPAN_PER_DEPTH = 10  # the most, of a hard chine that always counts
_LEAST_SQUARENESS = 0.5  # the cosine between a web and the normal of the plating that it holds
_LEAST_DEPTH = 0.1  # mm: a fold with less is no fold
_CLAUSE = f"{PART_6}, natural stiffeners"
_COLUMNS = ("direct_flow", "shear_flow", "free_web", "held_web")  # that a beam reads of its plating


@dataclass(frozen=True)
class NaturalStiffener:
    """A corner or a web that holds a surface along the line of one point.

    Attributes:
        panel: one of the surface's panels there.
        web: the name of the panel that is its web, or nothing if it is a corner.
        beams: the panels that carry its load, once that is known.
    """

    point: str
    panel: str
    web: str = ""
    always_counts: bool = False
    beams: tuple[PlateBeam, ...] = ()

    @property
    def name(self) -> str:
        return f"web '{self.web}'" if self.web else "corner"


@dataclass
class Earned:
    """The supports of all surfaces of one design.

    Attributes:
        trials: that of each surface. The shell's is first.
        refused: each that holds nothing, though its point has no other, with its utilisation.
    """

    surfaces: Surfaces
    trials: list["_Trial"]
    refused: list[tuple[NaturalStiffener, float]] = field(default_factory=list)

    _loaded: dict[tuple["_Trial", float], list[NaturalStiffener]] = field(default_factory=dict)

    def _supports(self, shell_span: float) -> Iterator[tuple[NaturalStiffener, float]]:
        """Yield each support with its beams, and its span. Rings carry only those of the shell."""
        for trial in self.trials:
            span = shell_span if trial is self.trials[0] else trial.whole.length
            if (trial, span) not in self._loaded:
                self._loaded[trial, span] = trial.loaded(span)
            yield from ((support, span) for support in self._loaded[trial, span])

    def rules(self, panel: str, shell_span: float) -> list[GroupRule]:
        """Return the rules of a panel's plating as a beam.

        A web that has no clause of its own is left to a panel that it holds.
        """
        judged = {each.name for section in self.surfaces.sections for each in section.panels}
        rules = []
        for support, span in self._supports(shell_span):
            for beam in support.beams:
                if panel == (beam.panel if beam.panel in judged else support.panel):
                    rules.append(beam_rule(support, beam, plating_id(panel), span, support.name))
        return rules

    def warnings(self) -> Iterator[str]:
        for support, utilisation in self.refused:
            yield (
                f"The {support.name} at '{support.point}' does not pass as a beam "
                f"({utilisation:.3g}), so it holds nothing, and the plating spans past it."
            )


def _requirements(beam: PlateBeam, name: str, sizes: Sizes, each_member: bool) -> list[Requirement]:
    """Return what a beam asks of each mm of its depth, in bending and in shear."""
    plating = by_candidate(sizes[plating_id(beam.panel)])
    depth = np.full((1, 1), beam.depth)
    if beam.head:
        depth = np.minimum(depth, plating[f"{beam.head}_web"])

    def terms() -> list[Term]:
        return [
            Term("M", beam.moment, "N mm", "moment in the plating's plane, as a clamped span"),
            Term("F", beam.force, "N", "shear force in the plating's plane"),
            Term("P_n", beam.pressure, "kPa", "greatest pressure that it carries"),
            Term("d", depth, "mm", "depth that counts"),
        ]

    asked = (
        ("bending", 6 * beam.moment / depth**2, "6 * M / d^2", plating["direct_flow"]),
        ("shear", beam.force / depth, "F / d", plating["shear_flow"]),
    )
    pressure = np.full((1, 1), beam.pressure)
    return [
        Requirement(
            kind=f"support-{how}",
            what=f"{how} of the {name}",
            clause=_CLAUSE,
            required=acts,
            actual=has,
            unit="N/mm",
            pressure_kpa=pressure,
            stated=Stated(formula, terms=terms, beside=("P_n",)),
        )
        for how, acts, formula, has in asked
    ]


def beam_rule(
    support: NaturalStiffener, beam: PlateBeam, owner: str, span: float, name: str
) -> GroupRule:
    """Return the rule of one plating in a beam of this name."""
    plating = plating_id(beam.panel)
    return GroupRule(
        group=owner,
        members=(f"{beam.panel}/zone/{support.point}",),
        influences=() if plating == owner else (Influence(plating, _COLUMNS),),
        requirements=partial(_requirements, beam, f"{name} as a beam"),
        inputs=lambda _: {"span_mm": span, "depth_mm": beam.depth},
    )


def _utilisation(support: NaturalStiffener, sizes: Sizes) -> float:
    asked = (each for beam in support.beams for each in _requirements(beam, "", sizes, False))
    return max(float(requirement.utilisation[0]) for requirement in asked)


def earned_supports(
    hull: Immersion, layout: Layout, surfaces: Surfaces, sizes: Sizes, shell_span: float
) -> Earned:
    """Return the surfaces of a design, with the supports that its platings' `sizes` earn.

    Those of the shell are tried over `shell_span`, and any others over the module.
    """
    whole = on_section(layout, surfaces.section)
    judged = {panel.name for section in surfaces.sections for panel in section.panels}
    trials = [_Trial(hull, whole, surface, judged) for surface in surfaces.layouts(layout)]
    refused: list[tuple[NaturalStiffener, float]] = []
    for trial in trials:
        refused += trial.drop_the_weak(sizes, shell_span if trial is trials[0] else layout.length)
    sections = [trial.surface.section for trial in trials]
    return Earned(Surfaces(surfaces.section, sections), trials, refused)


class _Trial:
    """Tries the corners and the webs of one surface.

    `judged` are the panels that take a pressure by the rule. `candidates` are by point, and the
    first of each is the one that holds it for now.
    """

    def __init__(self, hull: Immersion, whole: Layout, surface: Layout, judged: set[str]) -> None:
        self.hull = hull
        self.whole = whole
        self.judged = judged
        self._bare = surface
        section = surface.section
        joints = (p for p in section.points if any(map(section.joint, section.edges_at(p))))
        self.candidates = {point: list(self._candidates_at(point)) for point in joints}

    @property
    def surface(self) -> Layout:
        """The surface, held wherever a candidate is left."""
        held = frozenset(point for point, left in self.candidates.items() if left)
        return on_section(self._bare, replace(self._bare.section, held=held))

    def _candidates_at(self, point: str) -> Iterator[NaturalStiffener]:
        """Yield the corner at a joint, if it is sharp all along, and then each other panel."""
        section = self._bare.section
        edge = section.edges_at(point)[0]
        folds = [deepest_fold(section.cuts[number], point) for number in section.cuts_at(point)]
        depth = min((fold.depth if fold else 0.0 for fold in folds), default=0.0)
        if depth > _LEAST_DEPTH and max(section.angles(edge)) <= HARD_CHINE:
            is_sharp = all(fold and fold.angle <= SHARP_CHINE for fold in folds)
            is_deep = _SPAN_PER_DEPTH * depth >= self.whole.length
            # A girder there can take the load instead.
            always_counts = is_sharp and is_deep and self.whole.girder_at(point) is None
            yield NaturalStiffener(point, edge.panel.name, always_counts=always_counts)
        own = {panel.name for panel in section.panels}
        for panel in self.whole.section.panels_through(point):
            direction = topology_of(Section((panel,))).arms[point][0].direction
            is_square = abs(direction @ section.inward_at(point)) > _LEAST_SQUARENESS
            if panel.name not in own and is_square and not panel.is_partial:
                yield NaturalStiffener(point, edge.panel.name, web=panel.name)

    def drop_the_weak(self, sizes: Sizes, span: float) -> list[tuple[NaturalStiffener, float]]:
        """Take out the candidates that fail, the worst first, as that loads the others more.

        Return those that leave a point with no support and no girder, with their utilisations.
        """
        refused: list[tuple[NaturalStiffener, float]] = []
        while True:
            doubtful = (support for support in self.loaded(span) if not support.always_counts)
            tried = [(support, _utilisation(support, sizes)) for support in doubtful]
            worst, utilisation = max(tried, key=lambda each: each[1], default=(None, 0.0))
            if worst is None or utilisation <= 1 + ROUNDING:
                return refused
            left = self.candidates[worst.point]
            del left[0]
            if not left and self.whole.girder_at(worst.point) is None:
                refused.append((worst, utilisation))

    def loaded(self, span: float) -> list[NaturalStiffener]:
        """Return the supports that hold for now, each with its beams on every cut."""
        surface = self.surface
        supports = {point: left[0] for point, left in self.candidates.items() if left}
        hull = self.hull.in_foremost(span)
        loads = {point: line_load(hull, surface, point, span) for point in supports}
        corners = {point: load for point, load in loads.items() if not supports[point].web}
        beams = defaultdict(list)
        cuts_at = {point: self._bare.section.cuts_at(point) for point in corners}
        pairs = zip(surface.section.cuts, self.whole.section.cuts, strict=True)
        for number, (cut, whole) in enumerate(pairs):
            here = {point: load for point, load in corners.items() if number in cuts_at[point]}
            for point, beam in _beams_of_corners(cut, here, span):
                beams[point].append(beam)
            for point, support in supports.items():
                if support.web and number in self.whole.section.cuts_at(point):
                    web = whole.panel(support.web)
                    beams[point].append(self._web(web, point, loads[point], span))
        return [replace(support, beams=tuple(beams[point])) for point, support in supports.items()]

    def _web(self, panel: Panel, point: str, load: LineLoad, span: float) -> PlateBeam:
        """Return a panel as the web under a point. Its widest opening is taken from its depth.

        Only a panel that is sized for pressure, and held along its far edge, counts however slender
        it is. Any other counts as deep as the web of a profile may be.
        """
        topology = topology_of(Section((panel,)))
        web = leg_from(topology, topology.arms[point][0])
        tip = web.arms[-1].tip
        is_joined = len(self.whole.section.panels_through(tip)) > 1
        head: Head | None = "free"
        if web.after or is_joined or self.whole.girder_at(tip):
            head = None if panel.name in self.judged else "held"
        openings = self.whole.fittings.openings_in(panel.name)
        cut_away = max((high - low for low, high in (each.girth for each in openings)), default=0.0)
        depth = max(web.width - cut_away, SMALLEST)
        normal = self._bare.section.inward_at(point)
        return web_beam(web, depth, head, load, normal, span)


def _beams_of_corners(
    section: Section, loads: Mapping[str, LineLoad], span: float
) -> Iterator[tuple[str, PlateBeam]]:
    """Yield the beams of the corner at each of these points, in one cut of a surface."""
    folds = {point: fold for point in loads if (fold := deepest_fold(section, point))}
    in_legs = {point: loads_in_legs(fold, loads[point]) for point, fold in folds.items()}
    for point, fold in folds.items():
        own = in_legs[point]
        for other in sorted(folds.keys() - {point}):
            own = own + _shared_load(fold, in_legs[point], folds[other], in_legs[other])
        for beam in corner_beams(topology_of(section), fold, own, span, loads[point].pressure):
            yield point, beam


def _shared_load(fold: Fold, in_legs: Array, other: Fold, in_its_legs: Array) -> Array:
    """Return (2,) what another corner adds to the load in each leg of a fold.

    The two corners of a step both bend it the same way. A load that relieves is left out.
    """
    added = np.zeros(2)
    for index, leg in enumerate(fold.legs):
        keys = {arm.key for arm in leg.arms if not arm.mirrored}
        for its_leg, its_load in zip(other.legs, in_its_legs[0], strict=True):
            load = its_load * (its_leg.direction @ leg.direction)
            first = its_leg.arms[0]
            if first.key in keys and not first.mirrored and load * in_legs[0, index] > 0:
                added[index] += load
    return added
