"""Sizing by scaled stresses: analyse, size every member for what that shows, and analyse again.

A coarse mesh is quick, so every step is a verdict on the first mesh. The first rounds may change
the counts, and the next only the sizes. From then on members only grow, so the loop ends.
The counts get one more look if the second mesh shows a failure that is dear to cure.
"""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import reduce
from math import inf

from hullproof.app.analysis.method import LARGEST_MOVEMENT, FindingKey
from hullproof.app.analysis.verify import Analysis
from hullproof.app.loop.strategy import CURRENT, RULE_OPTIMUM, Strategy, Verdicts
from hullproof.app.loop.tabling import get_ready, tabler
from hullproof.app.loop.verdicts import Verdict, analysed, checked
from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.feet import loaded_id
from hullproof.cases.hull.layout import Layout
from hullproof.optim.building.reserve import usable_shares
from hullproof.optim.search.blocks.simplest import resize_blocks

# The factor by which a spacing may change, round by round.
_MOVE_LIMITS = (1.7, 1.5, 1.25, 1.1, 1.0, 1.0)
_MENDING_MOVE_LIMITS = _MOVE_LIMITS[3:]
_RESIZING_MOVE_LIMITS = (1.0, 1.0, 1.0)
_LATE_MOVE_LIMIT = 1.25
_SHEDDING_MOVE_LIMITS = (_LATE_MOVE_LIMIT, 1.0)
_DEAR = 1.02  # a cure that raises the objective by more is worth a late look at other counts
_PASSED_ON = 1.1  # the utilisation that a member is given, to make it grow for a neighbour
_MUCH_TO_SPARE = 0.9  # a design that passes the analysis below this is sized once more
_MOST_GROWTHS = 8
_MARGIN = 1.025  # what finer meshes and their error usually add to a utilisation
_MORE_MARGIN = 0.015  # after each growth that still fails
_NEARLY_SETTLED = 0.05  # a round that changes the objective by less shows what is still misjudged
_MOST_MISJUDGED = 1.2  # the greatest utilisation that widens a group's margin
_SETTLED = 0.004  # a round that gains less than this share is the last of its kind
# By check of the whole module: the power of its utilisation that goes with the flexibility.
_STIFFNESS_POWERS = {"frequency": 2, "buckling": 1, LARGEST_MOVEMENT: 1}
_CURE_POWER = 0.25  # curing a miss is taken to raise the objective by this power of its utilisation


@dataclass(frozen=True, eq=False)
class ScaledStep:
    """A design as the loop analysed it. Finer meshes are `expected` to raise these groups so."""

    verdict: Verdict
    analysis: Analysis
    expected: Mapping[str, float] = field(default_factory=dict)

    @property
    def layout(self) -> Layout:
        return self.verdict.layout

    @property
    def overloaded(self) -> dict[str, float]:
        """The utilisation of each group that fails, or is expected to."""
        share_of = usable_shares(self.verdict.assessment.case)
        used = ((key.owner, peak / share_of(key.owner)) for key, peak in self.verdict.peaks.items())
        return {owner: peak for owner, peak in used if peak * self.expected.get(owner, 1.0) > 1}

    @property
    def has_much_to_spare(self) -> bool:
        used = self.verdict.assessment.analysis.governing.utilisation
        return self.verdict.passed and used < _MUCH_TO_SPARE * self.verdict.max_utilisation

    def error_in(self, group: str) -> float | None:
        """Return the factor by which the mesh's error raises a group's peak, if that is known."""
        meshes = self.analysis.meshes
        if len(meshes) == 1:
            return None
        key = FindingKey(group)
        return self.verdict.peaks[key] / max(mesh.peaks[key] for mesh in meshes)

    @property
    def error_in_movements(self) -> float:
        """The factor by which the mesh's error raises a demand for stiffness that fails."""
        failing = (c for c in self.analysis.checks if c.utilisation > self.verdict.max_utilisation)
        errors = (
            (1 + (check.mesh_error or 0.0)) ** _STIFFNESS_POWERS[check.criterion_id]
            for check in failing
            if check.criterion_id in _STIFFNESS_POWERS
        )
        return max(errors, default=1.0)

    def demands(self, margins: Mapping[str, float]) -> StressDemands:
        """Return the stresses of all its meshes."""
        stresses = (mesh.stresses for mesh in self.analysis.meshes if mesh.stresses)
        joined = reduce(StressDemands.joined, stresses)
        movements = {
            group: each._replace(utilisation=each.utilisation * self.error_in_movements)
            for group, each in joined.movements.items()
        }
        return replace(joined, layout=self.layout, margins=margins, movements=movements)

    def refined(self) -> "ScaledStep":
        analysis = self.analysis.refined()
        return ScaledStep(
            Verdict.of(self.layout, self.verdict.assessment.rules, analysis), analysis
        )


def first_margins(layout: Layout) -> dict[str, float]:
    owners = [group.id for group in layout.groups]
    owners += [loaded_id(panel.name) for panel in layout.section.panels]
    return dict.fromkeys(owners, _MARGIN)


@dataclass(frozen=True, eq=False)
class ScalingStrategy(Strategy):
    pool: Executor | None = None  # in which the blocks are tabled

    def _objective(self, step: ScaledStep) -> float:
        return self.problem.objective(step.layout)

    def analysed(self, layout: Layout, *, trial: bool = True) -> ScaledStep:
        rules = checked(self.problem, layout)
        analysis = analysed(self.problem, rules, "never", trial=trial)
        return ScaledStep(Verdict.of(layout, rules, analysis), analysis)

    def _logged(self, stage: str, summary: str, step: ScaledStep, before: Layout) -> ScaledStep:
        self.log.verdict(stage, summary, step.verdict, before)
        return step

    def resized(
        self, step: ScaledStep, margins: Mapping[str, float], move_limit: float, *, grow_only: bool
    ) -> Layout:
        """Return the best design for the stresses of all a step's meshes."""
        problem = self.problem
        return resize_blocks(
            problem.space,
            problem.rules,
            step.demands(margins),
            move_limit=move_limit,
            grow_only=grow_only,
            tabler=tabler(problem, self.pool),
        )

    def _size_freely(
        self, start: ScaledStep, stage: str, move_limits: Sequence[float]
    ) -> list[ScaledStep]:
        """Return the steps in which members may shrink as well as grow, the start first."""
        steps = [start]
        margins = first_margins(start.layout)
        for move_limit in move_limits:
            last = steps[-1]
            layout = self.resized(last, margins, move_limit, grow_only=False)
            ratio = self.problem.objective(layout) / self._objective(last)
            is_known = any(layout == step.layout for step in steps)
            if is_known or (last.verdict.is_sound and ratio > 1 - _SETTLED):
                break
            step = None
            with self.log.passing_over_refusals():
                step = self.analysed(layout)
            if step is None:
                continue  # with a shorter move
            steps.append(self._logged(stage, "sized for the analysis", step, last.layout))
            if abs(1 - ratio) < _SETTLED:
                break
            if abs(1 - ratio) < _NEARLY_SETTLED:
                for group, peak in step.overloaded.items():
                    margins[group] *= min(peak, _MOST_MISJUDGED) ** 0.5
        return steps

    def _rearranged_if_better(
        self, step: ScaledStep, margins: Mapping[str, float], grown: Layout
    ) -> Layout:
        """Return the grown design; or other counts, if growth is dear or cures nothing.

        The counts were chosen before the second mesh showed this failure.
        """
        objective = self.problem.objective
        is_stuck = grown == step.layout
        if self.problem.mending or not (
            is_stuck or objective(grown) > _DEAR * objective(step.layout)
        ):
            return grown
        margins = first_margins(step.layout) | dict(margins)
        other = self.resized(step, margins, _LATE_MOVE_LIMIT, grow_only=False)
        is_better = is_stuck or objective(other) < objective(grown)
        return other if is_better and other != step.layout else grown

    def _with_stronger_neighbours(self, step: ScaledStep) -> Layout:
        """Return a near miss with a larger member beside those that fail and cannot grow.

        Frames are tried first, as they carry the rest. If none can grow, it is the same design.
        """
        layout = step.layout
        peaks = step.verdict.peaks
        if step.verdict.utilisation > _MOST_MISJUDGED:
            return layout
        failing = [group for group in layout.groups if group.id in step.overloaded]
        panels = {
            layout.girder_edge(g).panel.name if g.kind == "girder" else g.panel for g in failing
        }
        for kind in ("frames", "longitudinals", "plating"):
            beside = (group.id for group in layout.of_kind(kind) if group.panel in panels)
            used = {name: peaks.get(FindingKey(name)) for name in beside}
            margins = {name: _PASSED_ON / peak for name, peak in used.items() if peak}
            grown = self.resized(step, margins, 1.0, grow_only=True) if margins else layout
            if grown != layout:
                return grown
        return layout

    def enlarged(
        self, step: ScaledStep, errors: dict[str, float], growth: int, *, rearranges: bool = False
    ) -> Layout:
        """Return a design enlarged where it fails, after so many growths that still failed.

        The mesh's error in each of those groups is noted in `errors`.
        """
        for group in step.overloaded:
            errors[group] = step.error_in(group) or errors.get(group, _MARGIN)
        margins = {group: errors[group] + _MORE_MARGIN * growth for group in step.overloaded}
        layout = self.resized(step, margins, move_limit=1.0, grow_only=True)
        if rearranges:
            layout = self._rearranged_if_better(step, margins, layout)
        return self._with_stronger_neighbours(step) if layout == step.layout else layout

    def _enlarge_until_passing(
        self, step: ScaledStep, stage: str, most: float, move_limit: float
    ) -> Iterator[ScaledStep]:
        """Yield steps until one passes on both meshes, or the objective would be above `most`."""
        last_stage = "mend" if self.problem.mending else "final"
        errors: dict[str, float] = {}
        may_rearrange = move_limit > 1
        if step.verdict.passed:
            return
        for growth in range(_MOST_GROWTHS):
            if step.verdict.is_sound:
                step = self._logged(
                    last_stage, "analysed on both meshes", step.refined(), step.layout
                )
                yield step
                if step.verdict.passed:
                    return
            rearranges = step.verdict.is_refined and may_rearrange
            may_rearrange = may_rearrange and not rearranges
            layout = self.enlarged(step, errors, growth, rearranges=rearranges)
            if layout == step.layout or self.problem.objective(layout) > most:
                return
            step = self._logged(
                stage, "enlarged where it failed", self.analysed(layout), step.layout
            )
            yield step

    def _cured_objective(self, step: ScaledStep) -> float:
        return self._objective(step) * max(step.verdict.utilisation, 1) ** _CURE_POWER

    def _improve(
        self, start: ScaledStep, stage: str, move_limits: Sequence[float]
    ) -> list[Verdict]:
        """Return the verdicts after the start, until one passes or no more can be done."""
        steps = self._size_freely(start, stage, move_limits)
        met = steps[1:]
        # A near miss may cost less to cure than it saves on the best design that is sound.
        sound = min((s for s in steps if s.verdict.is_sound), key=self._objective, default=None)
        near = min(steps, key=self._cured_objective)
        for attempt in dict.fromkeys(filter(None, (near, sound))):
            most = self._objective(sound) if sound and attempt is not sound else inf
            with self.log.passing_over_refusals():
                for step in self._enlarge_until_passing(attempt, stage, most, move_limits[0]):
                    met.append(step)
            if met and met[-1].verdict.passed:
                break
        verdicts = [step.verdict for step in met]
        if move_limits is _MOVE_LIMITS and met and met[-1].has_much_to_spare:
            verdicts += self._improve(met[-1], stage, _SHEDDING_MOVE_LIMITS)
        return verdicts

    def mend(self) -> Verdicts:
        layout = self.problem.space.layout
        current = self.analysed(layout, trial=False)
        if current.verdict.is_sound:
            current = current.refined()
        self.log.verdict("current", CURRENT, current.verdict, layout)
        if current.verdict.passed or self.final_only:
            return Verdicts(current.verdict, [])
        return Verdicts(current.verdict, self._improve(current, "mend", _MENDING_MOVE_LIMITS))

    def resize(self, layout: Layout, to_beat: Verdict | None, summary: str) -> list[Verdict]:
        stage = "mend" if self.problem.mending else "search"
        before = to_beat.layout if to_beat else self.problem.space.layout
        start = self._logged(stage, summary, self.analysed(layout), before)
        if self.problem.space.contains(layout):
            return self._improve(start, stage, _RESIZING_MOVE_LIMITS)
        inside = self.resized(start, first_margins(layout), move_limit=1.0, grow_only=False)
        start = self._logged(stage, "sized from the stock", self.analysed(inside), layout)
        return [start.verdict, *self._improve(start, stage, _RESIZING_MOVE_LIMITS)]

    def optimise(self, start: Layout, pool: Executor) -> Verdicts:
        pool.submit(get_ready, self.problem)
        first = self.analysed(start, trial=self.final_only)
        self.log.verdict("rules", RULE_OPTIMUM, first.verdict, self.problem.space.layout)
        found = (
            replace(self, pool=pool)._improve(first, "search", _MOVE_LIMITS)
            if first.verdict.assessment.rules.passed
            else []
        )
        of_the_start = [first.verdict, *(verdict for verdict in found if verdict.layout == start)]
        return Verdicts(None if self.final_only else of_the_start[-1], found)
