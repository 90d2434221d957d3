"""The ways in which a plate can fail. Each make of plate has its own."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from hullproof.cases.basis import ByMesh, Limit
from hullproof.cases.materials.scantlings import Plating
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.laminate import Laminate

# These kinds of check are read from transverse shear forces, and all others from strains.
SHEAR_KINDS = ("interlaminar-shear", "core-shear")


class Described(NamedTuple):
    """What a check is of, and the strength in MPa that it is compared with."""

    what: str
    strength: float


@dataclass(frozen=True, eq=False)
class PlateCriteria(ABC):
    """The criteria of one shell section. Values are strains (..., 6) or shear forces (..., 2)."""

    plating: Plating
    laminate: Laminate
    method: ByMesh

    @property
    @abstractmethod
    def kinds(self) -> tuple[str, ...]:
        """Its kinds of check."""

    @property
    @abstractmethod
    def ply_names(self) -> tuple[str, ...]:
        """From the outer face."""

    @abstractmethod
    def factor(self, kind: str) -> Limit:
        """Return the share of the strength that may be used."""

    @abstractmethod
    def strength_used(self, kind: str, values: Array) -> Array:
        """Return (...) the share of the strength that these values use."""

    @abstractmethod
    def describe(self, kind: str, values: Array) -> Described:
        """Return what governs under the values at one gauge."""

    @abstractmethod
    def failure_modes(self, kind: str, values: Array) -> Iterator[tuple[str, Indices]]:
        """Yield a few words for each way of failing, and the rows of values that fail so."""
