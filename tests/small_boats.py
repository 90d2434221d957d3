"""A small aluminium module with a short stock, and its optimum by brute force."""

from itertools import product

from boats import launch

from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.quantities import total_mass
from hullproof.cases.materials.metals import BUILT_IN_METALS, Plate
from hullproof.cases.materials.profiles import parse_profile
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.checking import rule_checks

ALLOY = BUILT_IN_METALS["aluminium-5083-h111"]
PLATES = (3, 4, 5, 6, 8)
PROFILES = ("flat 40x4", "flat 60x5", "flat 80x7", "tee 100x4+40x5")
RATES = (
    "cost={currency='EUR', material_per_kg=4, labour_per_hour=50, "
    "hours={frame_per_m=1, longitudinal_per_m=1, fillet_per_m=0.1, per_crossing=0.1}}"
)


def aluminium_boat(*settings):
    """Return a module 1800 mm long, with a bottom 1000 mm wide and a side 600 mm high."""
    members = (
        "plating=6, frames={count=3, profile='flat 80x7'}, "
        "longitudinals={count=1, profile='flat 40x4'}"
    )
    return launch(
        "module.length_mm=1800",
        "module.material=aluminium-5083-h111",
        "rules.position_factor=one",
        "points={keel=[0, 0], chine=[800, 600], sheer=[800, 1200]}",
        f"panels.bottom={{role='bottom', points=['keel', 'chine'], {members}}}",
        f"panels.side={{role='side', points=['chine', 'sheer'], {members}}}",
        "girders={}",
        f"optimize={{plates_mm={list(PLATES)}, catalogue={list(PROFILES)}}}",
        "optimize.frames={min=1, max=5}",
        "optimize.longitudinals={max=2}",
        *settings,
    )


def plate(thickness):
    return Plate(float(thickness), ALLOY)


def profile(name):
    return parse_profile(name, ALLOY)


def alike_designs(case, counts):
    """Yield every design with these counts whose panels share their plate and their profiles."""
    arranged = [case.layout.with_counts(numbers) for numbers in counts]
    for layout, thickness, frame, longitudinal in product(arranged, PLATES, PROFILES, PROFILES):
        sizes = {
            "plating": plate(thickness),
            "frames": profile(frame),
            "longitudinals": profile(longitudinal),
        }
        scantlings = {group.id: sizes[group.kind] for group in case.layout.groups}
        yield layout.with_scantlings(scantlings)


def passing(case, designs):
    """Yield those of these designs that pass every rule check."""
    rules = rules_for(case)
    for design in designs:
        if all(check.passed for check in rule_checks(rules, design)):
            yield design


def least(case, designs, measure=total_mass):
    """Return the least measure of any of these designs that passes."""
    return measure(next(passing(case, sorted(designs, key=measure))))


def cost_of(case):
    return Prices(case.file.cost).total
