"""The checks that every analysis makes on itself before it gives a verdict. Both errors are shares."""

MOST_EQUILIBRIUM_ERROR, MOST_MASS_ERROR = 1e-6, 5e-3


class AnalysisError(RuntimeError):
    """The analysis failed a check on itself, so it gives no verdict."""


def require_balance(imbalance: float) -> None:
    if not imbalance <= MOST_EQUILIBRIUM_ERROR:
        raise AnalysisError(f"the reactions miss the loads by {imbalance:.1e} of their size")


def require_mass(error: float, allowance: float = 0.0) -> None:
    """`allowance` is for members that the mesh is known to weigh differently."""
    if not error <= MOST_MASS_ERROR + allowance:
        raise AnalysisError(f"the mesh's mass differs from the layout's by {error:.1%}")
