"""The way into the solver: a model is assembled once, and factorised for each set of supports."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from hullproof.fem.model import shaped
from hullproof.fem.operators import ModelOperators
from hullproof.fem.system import Attachment, System


class Assembly(ModelOperators):
    """The elements of a model, computed and summed. `factorise` adds supports, as often as needed.

    The model is always checked for faults that stop an analysis. `survey=False` skips the
    comparison of neighbours (unjoined nodes, doubled elements, mixed normals, folds), for a mesh
    that is known to be good. Each of `joined` lists nodes that an `Attachment` may couple.

    A model with the same connections as a recent one takes over its pattern, its order of
    elimination and, under the same supports, its symbolic factorisation.

    The stiffness, the mass and the operators that give strains and loads are described in
    `ModelOperators`.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> assembly = fem.Assembly(cantilever)
        >>> assembly.stiffness.shape
        (18, 18)
        >>> print(f"{assembly.mass:.4f} tonne")
        0.0008 tonne
    """

    def factorise(
        self, held: ArrayLike | None = None, attached: Sequence[Attachment] = ()
    ) -> System:
        """Return the system with `held` (nodes, 6) supported; by default, as the model is."""
        if held is None:
            return System(self, self.model.held, attached)
        return System(self, shaped("held", held, self.model.held.shape, bool), attached)


class CoarseAssembly(Assembly):
    """A model whose beams stand on large shells, which hold them only at their nodes.

    Such a beam would buckle sideways between two nodes, where the real plating holds it all along.
    So here a beam buckles only as its nodes move, and never by bending or twisting between them.
    """

    _straight_beams = True
