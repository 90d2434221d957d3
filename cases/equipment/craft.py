"""The vessel and its motions, as far as the loads of equipment and cargo depend on them."""

from dataclasses import dataclass
from typing import NamedTuple

from hullproof.cases.errors import CaseError
from hullproof.cases.files.settings_schema import VerifyTable

HEEL_DEG = 30.0


@dataclass(frozen=True, kw_only=True)
class Craft:
    """What a rule set knows of a vessel. Where it leaves a value out, the case must give the load.

    Attributes:
        mass_kg: when it is loaded.
        acceleration: that of equipment at sea, in g. It is vertical, and adds to gravity.
        acceleration_source: where that comes from, for the result's assumptions.
        category: the design category of a small craft, from A to D. With one, the two lengths and
            the speed must be given.
    """

    mass_kg: float | None = None
    acceleration: float = 2.0
    acceleration_source: str = "hullproof's default, as the rule set states none"
    heel_deg: float = HEEL_DEG
    category: str | None = None
    sail: bool = False
    hull_length_m: float = 0.0
    waterline_m: float = 0.0
    speed_kn: float = 0.0

    def mass_or(self, written: float | None) -> float:
        """Return the mass that a piece gives the craft, or else its own."""
        mass = written or self.mass_kg
        if mass is None:
            raise CaseError("give craft_mass_kg, as the rule set does not know the craft's mass")
        return mass


class Chosen(NamedTuple):
    """A value of the default load cases, and a flag if the case has made it gentler."""

    value: float
    flags: tuple[str, ...] = ()


def _chosen(written: float | None, default: float, flag: str) -> Chosen:
    if written is None:
        return Chosen(default)
    return Chosen(written, (flag.format(written, default),) if written < default else ())


def chosen_heel(settings: VerifyTable, default: float) -> Chosen:
    """Return the heel in degrees."""
    return _chosen(settings.heel_deg, default, "heel of {:g} degrees, less than the default {:g}")


def chosen_acceleration(settings: VerifyTable, default: float, of: str) -> Chosen:
    """Return the vertical acceleration `of` cargo or equipment, in g."""
    flag = f"{of} accelerated at {{:g}} g, less than the default {{:.3g}}"
    return _chosen(settings.acceleration_g, default, flag)
