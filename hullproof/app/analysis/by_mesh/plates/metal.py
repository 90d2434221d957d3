"""Metal plates, which fail by yield."""

from collections.abc import Iterator

import numpy as np

from hullproof.app.analysis.by_mesh.plates.criteria import Described, PlateCriteria
from hullproof.cases.basis import Limit
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.uses import use_key
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.failure import laminate_utilisation


class MetalCriteria(PlateCriteria):
    plating: Plate

    @property
    def kinds(self) -> tuple[str, ...]:
        return ("von-mises",)

    @property
    def ply_names(self) -> tuple[str, ...]:
        return (self.plating.metal.name,)

    def factor(self, kind: str) -> Limit:
        return self.method.strength_factors[use_key(self.plating.metal.name, "plating")]

    def strength_used(self, kind: str, values: Array) -> Array:
        return laminate_utilisation("von-mises", self.laminate, values)

    def describe(self, kind: str, values: Array) -> Described:
        return Described("von Mises stress on the worse face", self.plating.metal.yield_stress)

    def failure_modes(self, kind: str, values: Array) -> Iterator[tuple[str, Indices]]:
        yield "yield", np.arange(len(values))
