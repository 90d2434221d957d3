"""What an analysis asks of the members: the form in which its findings reach the search."""

from collections.abc import Callable
from dataclasses import dataclass

from hullproof.cases.materials.scantlings import Table
from hullproof.fem.arrays import Array


@dataclass(frozen=True)
class Demands:
    """Findings on one design, each of which must come down to a utilisation of 1, or may rise to it.

    `predict(group, candidates)` gives (candidates, findings): the factor by which each utilisation would
    change if that group alone took each candidate's scantling. It is good near the design, not far from it.
    """

    utilisation: Array
    predict: Callable[[str, Table], Array]
