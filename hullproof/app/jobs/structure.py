"""The jobs that take time: the rule optimum, the verdict on one design, and the whole loop."""

from collections.abc import Callable

from hullproof.app.analysis.rule_check import checked_optimum
from hullproof.app.loop.workers import workers
from hullproof.app.results.runs import MOST_ALTERNATIVES, Round, RunResult
from hullproof.app.results.verdicts import Optimum, Verification
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, suggestion

MODELS = ("shell", "frame")


def optimize(case: Case, *, seed: int = 0, jobs: int = 1) -> Optimum:
    """Return the best design that the rules allow. No analysis is made.

    Args:
        seed: matters only to the search for a front of mass against cost.
        jobs: processes to use on a whole hull, as for `run`.

    Example:
        >>> import hullproof
        >>> case = hullproof.load_case("tour-boat", ["optimize.frames={min=3, max=4}"])
        >>> best = hullproof.optimize(case)
        >>> best.passed, best.mass_kg["total"] < hullproof.check(case).mass_kg["total"]
        (True, True)
    """
    if not case.is_hull:
        return checked_optimum(case, seed)
    with workers(jobs) as pool:
        return checked_optimum(case, seed, pool)


def verify(case: Case, *, refine: bool = False, model: str = "shell") -> Verification:
    """Return the finite-element verdict on the design in the case.

    Args:
        refine: the design must also pass at half the element size.
        model: "frame" is a quick beam model for the steel rules. It judges only frames, girders
            and pillars.

    Example:
        >>> import hullproof
        >>> result = hullproof.verify(hullproof.load_case("tour-boat"), model="frame")
        >>> result.flags
        ('frame model: frames, girders and pillars only, with no hull moment',)
    """
    if model not in MODELS:
        raise CaseError(f"there is no model '{model}'; {suggestion(model, MODELS)}")
    # The solver is slow to import, and `check` does without it.
    if model == "frame":
        from hullproof.app.analysis.frame_model.verdict import verify_frames

        return verify_frames(case, refine=refine)
    from hullproof.app.analysis.verify import verify_shells

    return verify_shells(case, refine=refine)


def run(
    case: Case,
    *,
    jobs: int = 1,
    progress: Callable[[Round], None] | None = None,
    seed: int = 0,
    final_only: bool = False,
    alternatives: int = 0,
    status: Callable[[str], None] | None = None,
) -> RunResult:
    """Return the current design, the same mended, the rule optimum, and the best that passes all.

    Args:
        jobs: processes to use. With more than one, a script must call this under
            ``if __name__ == "__main__"``.
        progress: called with each round as it ends.
        seed: matters only to the search for a front of mass against cost.
        final_only: skip the mended design and the verdict on the rule optimum, which is quicker.
        alternatives: size other arrangements, until there are so many beside the final design.
        status: called with a line that gives the stage, the best mass so far and the time left.

    Raises:
        RunInterrupted: on Ctrl-C. It holds the best design that had passed.

    Example:
        >>> import hullproof
        >>> result = hullproof.run(hullproof.load_case("tour-boat"))
        >>> result.passed, list(result.designs)[-2:]
        (True, ['rule_optimum', 'final'])
    """
    from hullproof.app.loop.run import Request, run_loop

    if not 0 <= alternatives <= MOST_ALTERNATIVES:
        raise CaseError(f"alternatives must be from 0 to {MOST_ALTERNATIVES}, not {alternatives}")
    request = Request(
        jobs=jobs,
        seed=seed,
        final_only=final_only,
        alternatives=alternatives,
        progress=progress,
        status=status,
    )
    return run_loop(case, request)
