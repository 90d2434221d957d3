"""The inserts, patches and solid zones that a search adds under concentrated loads."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from boats import aluminium, hat, one_panel, only
from ships import barge
from solving import basis_for

import hullproof
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.sensitivity.demands import NEGLIGIBLE, demands_of
from hullproof.app.analysis.solution import solve
from hullproof.meshing.plan import Plan
from hullproof.optim.rules import rules_for
from hullproof.optim.search.tables.inserts import local_candidates
from hullproof.optim.space.space import design_space, mending_space

YACHT = Path(__file__).parents[3] / "examples" / "yacht" / "yacht.toml"
WINCH = [(x, girth) for x in (1900, 2600) for girth in (2700, 3300)]


def with_feet(places, load=(), **changes):
    feet = [
        {"panel": "deck", "x_mm": x, "girth_mm": girth, "force_kn": 40, "footprint_mm": 150}
        for x, girth in places
    ]
    return barge(loads=[{"name": "winch", "forces": feet, **dict(load)}] if feet else [], **changes)


def sites_of(case, space_of=design_space):
    space = space_of(case, rules_for(case))
    return space, [space.layout[name] for name in space.inserts.sites]


def test_close_feet_share_an_insert_that_follows_the_supports_round_them():
    """The barge has frames 1500 mm apart, and longitudinals 500 mm apart."""
    space, (winch, bitt) = sites_of(with_feet([*WINCH, (5200, 480)]))
    assert winch.rectangle == ((1500, 3000), (2500, 3500))
    assert bitt.rectangle == ((4500, 6000), (0, 1000))  # its foot lies over a longitudinal
    moved = space.inserts.on(space.layout.with_counts({"deck/frames": 4, "deck/longitudinals": 9}))
    assert moved[winch.id].rectangle == ((1200, 3600), (2400, 3600))


@pytest.mark.parametrize(
    "changes",
    [
        {"load": {"anywhere": True}},
        {"optimize": {"inserts": False}},
        {"panels": {"deck": {"fixed": True}}},
        {
            "inserts": {
                "a": {"panel": "deck", "girth_mm": [2000, 4000], "thickness_mm": 20, "fixed": True}
            }
        },
    ],
    ids=["roams", "forbidden", "fixed panel", "fixed insert"],
)
def test_where_none_is_offered(changes):
    assert not sites_of(with_feet(WINCH, **changes))[1]


def test_an_insert_is_at_most_two_and_a_half_times_its_panel_and_only_grows_in_mending():
    written = {"panel": "deck", "x_mm": [1000, 3000], "girth_mm": [2600, 3400], "thickness_mm": 14}
    case = with_feet(WINCH, inserts={"pad": written})
    space, (pad,) = sites_of(case)
    options = space.inserts.options(space.layout, pad)
    assert any(not option.present for option in options)
    assert max(option.plating.thickness for option in options if option.present) == 25
    space, (pad,) = sites_of(case, mending_space)
    for option in space.inserts.options(space.layout, pad):
        assert option.plating.thickness >= 14 and option.rectangle.holds(pad.rectangle)


@pytest.mark.parametrize(
    ("plating", "edge"),
    [(4, "'flat 150x10'"), ("CSM450*6", hat(150, 60, "CSM450*8"))],
    ids=["metal", "laminate"],
)
def test_the_search_foresees_what_an_insert_does(plating, edge):
    """A fresh analysis is the reference. The plating is made half as thick again."""
    foot = "forces={panel='shell', x_mm=700, girth_mm=400, footprint_mm=80, force_kn=2}"
    settings = (*only(foot), "module.ends=clamped", "optimize={}", "verify.element_size_mm=80")
    held = f"girders.edge={{role='girder', at='p1', profile={edge}}}"
    case = one_panel(plating, 1400, [(0, 0), (800, 0)], held, *settings)
    space, _ = sites_of(case)
    basis = basis_for(case)

    def findings(layout):
        return Findings.of(solve(layout, basis, Plan.of(basis)))

    bare = findings(space.layout)
    demands = demands_of(bare, defaultdict(lambda: 1.0))
    (offered,) = local_candidates(space, space.layout, demands, grow_only=False)
    half_as_thick_again = 1.5 * space.layout.plating("shell").thickness
    misses = [
        abs(space.layout.plating_in(g).thickness - half_as_thick_again) for g in offered.groups
    ]
    pick = np.flatnonzero(np.isclose(misses, min(misses)))[1]
    chosen = [each for each in bare.worst if each.utilisation > NEGLIGIBLE]
    kind = chosen[0].key[:2]
    factors = zip(chosen, np.exp(offered.predicted[pick]), strict=True)
    foreseen = {f.key.zone: f.utilisation * factor for f, factor in factors if f.key[:2] == kind}
    after = findings(space.layout.with_changed([offered.groups[pick]])).worst
    found = {f.key.zone: f.utilisation for f in after if f.key[:2] == kind}
    # The foot stands in zone 1, and afterwards in the insert's own. Elsewhere it may err safely.
    assert foreseen.pop(1) == pytest.approx(found[6], rel=0.15)
    assert max(foreseen.values()) > found[2]


def confirmed(case):
    """Return the final and the mended layout, once a fresh verdict has passed the first."""
    result = hullproof.run(case, jobs=1)
    final = result.final.case
    assert hullproof.check(final).passed and hullproof.verify(final, refine=True).passed
    return final.layout, result.mended.case.layout


@pytest.mark.slow
def test_a_steel_deck_under_a_winch_gains_an_insert_and_no_thickness():
    short = {"module": {"length_mm": 4500}, "optimize": {"carlings": False}}
    short["panels"] = {name: {"frames": {"count": 2}} for name in ("bottom", "side", "deck")}
    plain = hullproof.run(with_feet([], **short), jobs=1).final.case.layout
    final, mended = confirmed(with_feet(WINCH, **short))
    assert final.plating("deck").thickness <= plain.plating("deck").thickness
    for layout in (final, mended):
        (insert,) = layout.local_on("deck")
        assert 1 < insert.plating.thickness / layout.plating("deck").thickness <= 2.5
        assert all(insert.rectangle.holds(f.rectangle) for f in layout.compartment.footprints)
        supports = [0, *layout.positions("deck", "longitudinals"), 4000]
        assert all(np.isclose(supports, at, atol=0.01).any() for at in insert.rectangle.girth)


@pytest.mark.slow
def test_an_aluminium_deck_under_a_foot_gains_a_carling_and_stays_thin():
    """Without the carling it needs 5 mm, and an insert of 12 mm."""
    frames = "frames={count=1, profile='tee 120x5+50x6'}"
    flats = "longitudinals={at_mm=[300, 700], profile='flat 50x5'}"
    points = {"k": (0, 0), "c": (900, 300), "s": (1000, 1100), "t": (0, 1150)}
    routes = {"bottom": ("k c", 6), "side": ("c s", 4), "deck": ("s t", 4)}
    flats_of = {"deck": flats} | dict.fromkeys(
        ("bottom", "side"), flats.replace("300, 700", "330, 660")
    )
    panels = {name: (name, *route, frames, flats_of[name]) for name, route in routes.items()}
    foot = "{panel='deck', x_mm=350, girth_mm=500, footprint_mm=80, force_kn=9}"
    settings = ("optimize={frames={min=1, max=1}}", "verify={element_size_mm=90}")
    load = f"loads=[{{name='foot', forces={foot}}}]"
    for layout in confirmed(aluminium(1400, points, panels, *settings, load)):
        (carling,) = layout.of_kind("carling")
        assert carling.positions == (500,) and layout.carling_ends(carling) == (0, 700)
        assert carling.profile.height <= layout["deck/frames"].profile.height
        assert layout.plating("deck").thickness == 4


def sandwich_boat(*settings):
    frames = f"{{count=1, profile={hat(100, 80, 'QX800*4', core='foam')}}}"
    made = f"plating='QX800*2 PVC80:25 QX800*2', frames={frames}"
    routes = {"bottom": ["keel", "bilge"], "side": ["bilge", "sheer"], "deck": ["sheer", "crown"]}
    panels = ", ".join(
        f"{name}={{role='{name}', points={points}, {made}}}" for name, points in routes.items()
    )
    changes = [
        "module.length_mm=1600",
        "module.ballast_keel=false",
        "points={keel=[0, 0], bilge=[900, 200], sheer=[1000, 900], crown=[0, 950]}",
        f"panels={{{panels}}}",
        "girders={}",
        "optimize={fabrics=['QX800'], cores=['PVC80'], core_thickness_mm={min=25, max=35, step=5}}",
        "optimize.frames={min=1, max=1}",
        "optimize.longitudinals={max=0}",
        "optimize.hat_height_mm={min=40, max=160, step=20}",
        "optimize.hat_width_mm={min=60, max=80, step=20}",
        "verify={element_size_mm=80}",
    ]
    return hullproof.load_case(YACHT, [*changes, *settings])


@pytest.mark.slow
def test_a_sandwich_deck_under_a_foot_gains_a_solid_zone_and_no_thickness():
    """From about 6 kN, a deeper core all over so small a deck is lighter than a larger zone."""
    foot = "{panel='deck', x_mm=400, girth_mm=500, footprint_mm=80, force_kn=4}"
    plain = hullproof.run(sandwich_boat(), jobs=1).final.case.layout
    final, mended = confirmed(sandwich_boat(f"loads=[{{name='foot', forces={foot}}}]"))
    assert final.plating("deck").thickness <= plain.plating("deck").thickness
    for layout in (final, mended):
        (zone,) = layout.of_kind("solid")
        assert zone.rectangle.distance([360, 440], [460, 540]).max() <= -50
