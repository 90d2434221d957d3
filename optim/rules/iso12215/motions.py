"""The accelerations of a small craft's cargo and equipment, from the dynamic load factor nCG."""

from hullproof.cases.case import Case, stowed_kpa
from hullproof.cases.equipment.craft import Chosen, Craft, chosen_acceleration
from hullproof.cases.files.schema import CaseFile
from hullproof.optim.rules.iso12215.pressures import Pressures

_LEAST_FOR_EQUIPMENT = 1.0  # g


def cargo_acceleration(file: CaseFile, pressures: Pressures) -> Chosen:
    """Return it in g. By default cargo weighs nCG times as much, and under sail no more at all."""
    load_factor = 1.0 if pressures.sail else max(pressures.load_factor, 1.0)
    return chosen_acceleration(file.verify, load_factor - 1, "cargo")


def weights_at_sea(case: Case, pressures: Pressures) -> dict[str, float]:
    """Return the most that a whole hull's weights press on each panel at sea, in kPa."""
    load_factor = 1 + cargo_acceleration(case.file, pressures).value
    return {name: load_factor * stowed_kpa(case, name) for name in case.file.panels}


def small_craft(pressures: Pressures) -> Craft:
    """Return the craft. Equipment is bolted down, so it takes the whole of nCG beside gravity."""
    vessel = pressures.vessel
    acceleration = _LEAST_FOR_EQUIPMENT
    source = f"hullproof's least acceleration for a small craft, {acceleration:g} g"
    if not pressures.sail and pressures.load_factor > acceleration:
        acceleration = pressures.load_factor
        source = "gravity, and the dynamic load factor nCG"
    return Craft(
        mass_kg=vessel.loaded_mass_kg,
        acceleration=acceleration,
        acceleration_source=source,
        category=pressures.options.category,
        sail=pressures.sail,
        hull_length_m=vessel.length_hull_m,
        waterline_m=vessel.length_waterline_m,
        speed_kn=pressures.speed,
    )
