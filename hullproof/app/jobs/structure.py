"""The jobs that need finite elements, each handed to the code for small craft or to that for ships."""

from collections.abc import Callable

from hullproof.app.results.verdicts import Round, RunResult, Verification
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, suggestion
from hullproof.optim.rules.steel import is_ship

MODELS = ("shell", "frame")


def verify(case: Case, *, refine: bool = False, model: str = "shell") -> Verification:
    """Finite elements on the design in the case.

    Args:
        refine: the design must also pass at half the element size.
        model: "frame" is the quick beam model of a steel ship's frames and girders, which judges nothing else.
    """
    if model not in MODELS:
        raise CaseError(f"there is no model '{model}'; {suggestion(model, MODELS)}")
    if model == "frame":
        from hullproof.app.analysis.frame_model import verify_frames

        return verify_frames(case, refine=refine)
    if is_ship(case):
        from hullproof.app.analysis.by_formula.verify import verify_ship

        return verify_ship(case, refine=refine)
    from hullproof.app.analysis.verify import verify as verify_craft

    return verify_craft(case, refine=refine)


def run(
    case: Case, *, jobs: int = 1, progress: Callable[[Round], None] | None = None, seed: int = 0
) -> RunResult:
    """Optimise, verify, mend and compare.

    Args:
        jobs: processes to use. With more than one, a script must call this under ``if __name__ == "__main__"``.
        progress: called with each round as it ends.
        seed: matters only to the search for a front of mass against cost.
    """
    if is_ship(case):
        from hullproof.app.loop.scaling import run_ship

        return run_ship(case, jobs=jobs, seed=seed, progress=progress)
    from hullproof.app.loop.run import run as run_craft

    return run_craft(case, jobs=jobs, progress=progress)
