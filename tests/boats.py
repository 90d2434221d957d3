"""Cases that several tests share."""

from pathlib import Path

import hullproof

SLOOP = Path(__file__).parents[1] / "examples" / "sloop.toml"

# A module of the launch that is quick to search and to analyse.
SHORT = (
    "module.length_mm=1500",
    "panels.bottom.frames.count=3",
    "optimize.frames={min=2, max=4}",
    "optimize.longitudinals={min=0, max=1}",
    "optimize.fabrics=['CSM300', 'CSM600', 'WR800']",
    "optimize.hat_height_mm={min=40, max=200, step=10}",
    "optimize.hat_width_mm={min=40, max=80, step=10}",
)
# The same on a coarse mesh, for tests of the loop's logic and not of its figures.
ROUGH = (*SHORT, "verify.element_size_mm=100")


def hat(height, width, plies, core="chanul", crown=""):
    inside = (f'core = "{core}", ' if core else "") + (f'crown = "{crown}", ' if crown else "")
    return f'{{shape = "hat", height_mm = {height}, width_mm = {width}, {inside}plies = "{plies}"}}'


def launch(*settings):
    return hullproof.load_case("launch", settings)


def balanced_launch(*settings):
    """A launch of 561 kg, which holds only while the sea presses its bottom and sides together."""
    small = hat(80, 40, "CSM600*2")
    return launch(
        "panels.bottom.plating='[(CSM300 WR800)*2 CSM350]s'",
        "panels.bottom.strips={at='bulkheads', width_mm=100, plies='(CSM300 WR600)*3'}",
        f"panels.bottom.frames={{count=10, profile={hat(70, 40, 'CSM600 WR800')}}}",
        "panels.bottom.longitudinals.count=0",
        "panels.side.plating='(CSM300 WR800)*4 CSM300'",
        "panels.side.strips=[{at='sheer', width_mm=150, plies='CSM600 WR600'}, "
        "{at='bulkheads', width_mm=200, plies='(CSM300 WR800)*2'}]",
        f"panels.side.frames={{count=10, profile={small}}}",
        f"panels.side.longitudinals={{count=1, profile={small}}}",
        f"girders.keel.profile={hat(275, 45, 'CSM600*6 CSM350')}",
        *settings,
    )


def study_optimum(*settings):
    """The design that the launch study published: nine frames and no longitudinals, at kL = 1."""
    frames = f"{{count = 9, profile = {hat(57.41, 40, 'CSM450 CSM600*2')}}}"
    panels = [
        f"panels.{name}.{setting}"
        for name in ("bottom", "side")
        for setting in (
            'plating="[CSM300*2 (WR600 CSM300)*2]s"',
            f"frames={frames}",
            "longitudinals.count=0",
        )
    ]
    return launch(*panels, "rules.position_factor=one", *settings)


def find(checks, member, kind, what=""):
    (found,) = [
        check
        for check in checks
        if (check.member, check.kind) == (member, kind) and what in check.what
    ]
    return found


def parted_bottom(parts, frames):
    """Settings that describe the launch's straight bottom as several panels in line, with no
    longitudinals.
    """
    names = ["keel", *(f"p{n}" for n in range(1, parts)), "chine"]
    points = [f"points.p{n}=[{1461.6 * n / parts}, {337.4 * n / parts}]" for n in range(1, parts)]
    members = (
        "plating='[CSM450*2 (WR800 CSM450)*2]s', "
        f"frames={{count={frames}, profile={hat(80, 50, 'CSM450*3')}}}"
    )
    keys = ["bottom", *(f"bottom{n}" for n in range(1, parts))]
    panels = [
        f"panels.{key}={{role='bottom', points={names[n : n + 2]}, {members}}}"
        for n, key in enumerate(keys)
    ]
    return [*points, *panels]


def one_panel(plating, length, points, *settings, keys="", role="bottom"):
    """The launch's vessel and rules, with a single panel through these points and no girder."""
    names = [f"p{n}" for n in range(len(points))]
    return launch(
        "points={"
        + ", ".join(f"{name}={list(point)}" for name, point in zip(names, points, strict=True))
        + "}",
        f"panels={{shell={{role='{role}', points={names}, "
        f"plating={plating!r}{keys and ', '}{keys}}}}}",
        "girders={}",
        f"module.length_mm={length}",
        "module.material=aluminium-5083-h111",
        "rules.position_factor=one",
        *settings,
    )


def under(pressure_kpa):
    """Settings that put this pressure alone on the panel of `one_panel`."""
    return (
        f"loads=[{{name='test', pressure_kpa={{shell={pressure_kpa}}}}}]",
        "verify.replace_rule_loads=true",
    )


PLYWOOD = (
    "materials.okoume={kind='plywood', density_kg_m3=500, modulus_mpa=4000, "
    "bending_strength_mpa=40}"
)
CARBON = (
    "materials.T700={kind='ply', fibre='carbon', weight_g_m2=300, fibre_fraction=0.6, "
    "thickness_mm=0.33, modulus_1_mpa=110000, modulus_2_mpa=7000, shear_modulus_mpa=3500, "
    "poisson=0.3, tension_1_mpa=1500, compression_1_mpa=800, tension_2_mpa=35, "
    "compression_2_mpa=120, shear_strength_mpa=55, interlaminar_mpa=40}"
)


def aluminium(length, points, panels, *settings):
    """Return the launch's vessel and rules with an aluminium module of these points and panels.

    Each panel is given by name as its role, its points, its thickness and any further keys.
    """
    places = ", ".join(f"{name}={list(place)}" for name, place in points.items())
    tables = []
    for name, (role, route, thickness, *keys) in panels.items():
        entries = [f"role='{role}'", f"points={route.split()}", f"plating={thickness}", *keys]
        tables.append(f"{name}={{{', '.join(entries)}}}")
    return launch(
        f"points={{{places}}}",
        f"panels={{{', '.join(tables)}}}",
        "girders={}",
        f"module.length_mm={length}",
        "module.material=aluminium-5083-h111",
        "optimize={}",
        *settings,
    )


def only(*keys):
    """Return the settings that make one load case of these keys the only one."""
    return f"loads=[{{name='test', {', '.join(keys)}}}]", "verify.replace_rule_loads=true"
