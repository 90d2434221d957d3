"""What the solver raises when a model cannot be analysed, and warns of when one looks wrong."""

DOF_NAMES = ("ux", "uy", "uz", "rx", "ry", "rz")


class ModelError(ValueError):
    """The input is at fault. The message names the node, element, material or section.

    Example:
        >>> from hullproof import fem
        >>> try:
        ...     fem.Material.isotropic("steel", 200e3, poisson=3)
        ... except fem.ModelError as error:
        ...     print(error)
        Material 'steel': poisson must lie between -1 and 0.5, not 3.
    """


class SingularModelError(ModelError):
    """The model can move without straining.

    `node` is the user's id, and `dof` counts from 0 (ux) to 5 (rz).

    Example:
        >>> from hullproof import fem
        >>> springs = fem.Springs([0], stiffness=[1, 1, 0, 1, 1, 1])
        >>> try:
        ...     fem.Assembly(fem.Model([(0, 0, 0)], springs=springs)).factorise()
        ... except fem.SingularModelError as error:
        ...     print(error.node, error.dof)
        0 2
    """

    def __init__(self, node: int, dof: int) -> None:
        super().__init__(node, dof)
        self.node = node
        self.dof = dof

    def __str__(self) -> str:
        return (
            f"The model is singular: nothing holds node {self.node} in {DOF_NAMES[self.dof]} "
            f"(DOF {self.dof + 1}). Look for a missing support, a loose part or a mechanism."
        )


class ConvergenceError(RuntimeError):
    """An eigenvalue search did not reach its tolerance; no unproven value is returned.

    Example:
        >>> from hullproof import fem
        >>> issubclass(fem.ConvergenceError, fem.ModelError)  # the input is not at fault
        False
    """


class ModelWarning(UserWarning):
    """The model can be solved, but may not be the one that was meant.

    Example:
        >>> import warnings
        >>> from hullproof import fem
        >>> with warnings.catch_warnings(record=True) as caught:
        ...     warnings.simplefilter("always", fem.ModelWarning)
        ...     assembly = fem.Assembly(fem.Model([(0, 0, 0), (0, 0, 0)]))
        >>> print(caught[0].message)
        Nodes 0 and 1 coincide, but are not joined.
    """
