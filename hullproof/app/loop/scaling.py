"""The main job for a ship: analyse, size every member for what the analysis shows, and analyse again.

The first rounds may change the counts, and the next only sizes. From then on members only grow, so the loop ends.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import inf

from hullproof.app.analysis.by_formula.analysis import Analysis, analyse, plan_for
from hullproof.app.analysis.by_formula.verify import verification
from hullproof.app.analysis.rule_check import check_design, front_entries, shortcomings
from hullproof.app.loop.workers import workers
from hullproof.app.results.verdicts import Assessment, Round, RunResult, changes_between
from hullproof.cases.case import Case
from hullproof.cases.errors import blame
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import total_mass
from hullproof.meshing.coarse_grid import divisions
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.search.blocks.search import resize_blocks
from hullproof.optim.search.optimum import optimum as rule_optimum
from hullproof.optim.space.space import design_space, mending_space

_REACHES = (
    1.7,
    1.5,
    1.25,
    1.1,
    1.0,
    1.0,
)  # the factor by which a spacing may change, round by round
_MOST_GROWTHS = 8
_MARGIN = 1.015  # what halving the elements usually adds to a utilisation
_NEARLY = 0.05
_SETTLED = 0.004  # a round that gains less than this share is the last of its kind


@dataclass(frozen=True, eq=False)
class Step:
    """A design as the loop analysed it. Only one that was solved on both meshes can pass."""

    stage: str
    summary: str
    before: Layout
    layout: Layout
    assessment: Assessment
    meshes: tuple[Analysis, ...]

    @property
    def sound(self) -> bool:
        """Whether it passes on the meshes that it was solved on."""
        return self.assessment.rules.passed and self.assessment.analysis.passed

    def rank(self, value: float) -> tuple[int, float]:
        """Lower is better: a design that passes by its value, and any other by how near it comes."""
        return (0, value) if self.assessment.passed else (1, self.assessment.governing.utilisation)

    def as_round(self) -> Round:
        worst = self.assessment.governing
        return Round(
            number=0,
            stage=self.stage,
            summary=self.summary,
            mass_kg=total_mass(self.layout),
            utilisation=worst.utilisation,
            governing=f"{worst.member} {worst.kind}",
            passed=self.assessment.passed if len(self.meshes) > 1 or not self.sound else None,
            changes=changes_between(self.before, self.layout),
            flags=self.assessment.analysis.flags,
        )


class Job:
    def __init__(self, case: Case, *, mending: bool) -> None:
        self.case, self.rules = case, rules_for(case)
        self.space = (mending_space if mending else design_space)(case, self.rules)
        self.basis, self.mending = basis_of(self.rules, self.rules.case.layout), mending

    def value(self, layout: Layout) -> float:
        return self.space.objective(layout)

    def judge(self, stage: str, summary: str, before: Layout, layout: Layout) -> Step:
        """On the first mesh. The design is analysed as it would be read from the file that is written for it."""
        rules = check_design(self.case, layout, limit_gravity=not self.mending)
        first = analyse(rules.case.layout, self.basis, self.case.file.verify)
        return Step(
            stage,
            summary,
            before,
            layout,
            Assessment(rules=rules, analysis=verification(rules.case, self.basis, [first])),
            (first,),
        )

    def refine(self, step: Step) -> Step:
        case = step.assessment.case
        meshes = (step.meshes[0], analyse(case.layout, self.basis, case.file.verify, refinement=2))
        return replace(
            step,
            assessment=replace(step.assessment, analysis=verification(case, self.basis, meshes)),
            meshes=meshes,
        )

    def next(self, step: Step, margins: dict[str, float], *, reach: float, grow: bool) -> Layout:
        demands = step.meshes[0].demands
        demands = demands.joined(step.meshes[1].demands) if len(step.meshes) > 1 else demands
        return resize_blocks(
            self.space,
            self.rules,
            replace(demands, layout=step.layout, margins=margins),
            move_limit=reach,
            grow_only=grow,
        )

    def improve(self, start: Step, stage: str) -> Iterator[Step]:
        """Steps until one passes on both meshes, or nothing more can be done."""
        step, seen, margins = (
            start,
            {start.layout: start},
            dict.fromkeys((g.id for g in start.layout.groups), _MARGIN),
        )
        for reach in _REACHES[3 * self.mending :]:
            layout = self.next(step, margins, reach=reach, grow=False)
            if layout in seen or (
                step.sound and self.value(layout) > (1 - _SETTLED) * self.value(step.layout)
            ):
                break
            gain = abs(1 - self.value(layout) / self.value(step.layout))
            step = seen[layout] = self.judge(stage, "sized for the analysis", step.layout, layout)
            yield step
            if gain < _SETTLED:
                break
            if (
                gain < _NEARLY
            ):  # a group that the estimate still misjudges is kept further from its limit
                margins |= {
                    name: margins[name] * min(peak, 1.2) ** 0.5
                    for name, peak in step.meshes[0].peaks.items()
                    if peak > 1
                }
        # A near miss may cost less to cure than it saves on the best design that has passed.
        sound = min(
            (s for s in seen.values() if s.sound), key=lambda s: self.value(s.layout), default=None
        )
        near = min(
            seen.values(),
            key=lambda s: self.value(s.layout) * max(s.assessment.governing.utilisation, 1) ** 0.25,
        )
        for attempt in dict.fromkeys(s for s in (near, sound) if s):
            most = self.value(sound.layout) if sound and attempt is not sound else inf
            for step in self._secure(attempt, stage, most):
                yield step
                if step.assessment.passed:
                    return

    def _secure(self, step: Step, stage: str, most: float) -> Iterator[Step]:
        """Members only grow, until the design passes on both meshes or its value is above `most`."""
        for number in range(_MOST_GROWTHS):
            if step.sound:
                step = replace(
                    self.refine(step),
                    stage="mend" if self.mending else "final",
                    summary="analysed on both meshes",
                    before=step.layout,
                )
                yield step
            failing = {
                name for mesh in step.meshes for name, peak in mesh.peaks.items() if peak > 1
            }
            layout = self.next(
                step, dict.fromkeys(failing, _MARGIN + 0.015 * number), reach=1.0, grow=True
            )
            if layout == step.layout or self.value(layout) > most:
                return
            step = self.judge(stage, "enlarged where it failed", step.layout, layout)
            yield step


def _mend(case: Case) -> tuple[list[Round], Assessment, Assessment | None]:
    """The rounds, the current design, and the same enlarged until it passes."""
    job = Job(case, mending=True)
    current = job.judge("current", "the current design", job.space.layout, job.space.layout)
    current = job.refine(current) if current.sound else current
    rounds, mended = [current.as_round()], None
    for step in () if current.assessment.passed else job.improve(current, "mend"):
        rounds.append(step.as_round())
        mended = step.assessment if step.assessment.passed else None
    return rounds, current.assessment, mended


def run_ship(
    case: Case, *, jobs: int, seed: int, progress: Callable[[Round], None] | None
) -> RunResult:
    rounds: list[Round] = []

    def log(step: Round) -> None:
        rounds.append(replace(step, number=len(rounds) + 1))
        if progress:
            progress(rounds[-1])

    job = Job(case, mending=False)  # bad input shows here, before any work starts
    with blame(case.source):
        divisions(case.layout, plan_for(case.file.verify, job.basis, 2))
    with workers(min(jobs, 2)) as pool:
        mending = pool.submit(_mend, case)
        found = rule_optimum(job.space, job.rules, seed)
        job.space = job.space.with_objective(found.objective)
        optimum = final = job.judge(
            "rules", "the rule optimum, analysed", job.space.layout, found.layout
        )
        log(optimum.as_round())
        for step in job.improve(optimum, "search") if optimum.assessment.rules.passed else ():
            log(step.as_round())
            optimum = step if step.layout == optimum.layout else optimum
            final = min(final, step, key=lambda s: s.rank(job.value(s.layout)))
        others, current, mended = mending.result()
    for other in others:
        log(other)

    best, notes = final.assessment, shortcomings(job.space, final.assessment.rules)
    if not (current.passed or mended):
        notes.append("No enlargement of the current layout was found that passes.")
    for name, rival in (("current", current), ("mended", mended)):
        if (
            rival
            and rival.passed
            and (not best.passed or job.value(rival.case.layout) <= job.value(best.case.layout))
        ):
            if (
                job.space.contains(rival.case.layout)
                and check_design(case, rival.case.layout).passed
            ):
                best = rival
                notes.append(f"The search found nothing better than the {name} design.")
            else:
                notes.append(
                    f"The {name} design is better than the search's, but lies outside the design space."
                )
    return RunResult(
        current=current,
        mended=mended,
        rule_optimum=optimum.assessment,
        final=best,
        rounds=tuple(rounds),
        notes=tuple(notes),
        front=front_entries(case, found),
    )
