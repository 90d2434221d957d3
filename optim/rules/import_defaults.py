"""What an import makes of a hull under a rule set, wherever the user does not say."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hullproof.cases.importing.starting_sizes import StartingSizes

_NEAREST_ROLES = {"bilge": "bottom", "keel": "bottom", "bulwark": "side"}


@dataclass(frozen=True, kw_only=True)
class ImportDefaults:
    """The module and the first design that suit a rule set's vessels. These suit a small boat.

    Attributes:
        loft: a module between two cuts of a hull is lofted from one to the other. If not, it has
            the section at its middle throughout.
        inner: lines inside the shell become inner bottoms, girders and bulkheads. If not, only
            decks are kept.
        stand_ins: the role to give a panel whose own the rule set does not accept. One with no
            stand-in keeps its role, and is refused.
        starting_sizes: those of metal, for a panel that has no scantlings.
    """

    loft: bool = True
    inner: bool = False
    stand_ins: Mapping[str, str] = field(default_factory=_NEAREST_ROLES.copy)
    starting_sizes: StartingSizes = field(default_factory=StartingSizes)
