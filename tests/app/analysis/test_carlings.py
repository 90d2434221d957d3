"""Carlings: short stiffeners from frame to frame."""

import tomllib

import pytest
from boats import hat, one_panel, only
from ships import barge
from solving import static, worst

import hullproof
from hullproof.app.output.section.shapes import outlines_of
from hullproof.app.output.yard.tables import sheets
from hullproof.app.results.designs import judged
from hullproof.cases.case import case_from
from hullproof.cases.errors import CaseError
from hullproof.optim.rules import rules_for
from hullproof.optim.space.carlings import carlings_for
from hullproof.optim.space.space import design_space

CARLING = {"panel": "deck", "x_mm": [2000, 2400], "girth_mm": 1250, "profile": "flat 120x12"}
FOOT = {"panel": "deck", "x_mm": 2250, "girth_mm": 1250, "force_kn": 40, "footprint_mm": 150}


def under_a_foot(*feet, **changes):
    loads = [{"name": "foot", "forces": list(feet or [FOOT])}]
    return barge(loads=loads, verify={"replace_rule_loads": True}, **changes)


def test_a_carling_runs_on_to_the_frames_and_is_weighed_written_drawn_and_listed():
    """Frames stand at 1500 and 3000 mm. Each side has 1.5 m of 120 x 12, at 7850 kg/m³."""
    case = barge(carlings={"a": CARLING})
    result = hullproof.check(case)
    assert result.mass_kg["carlings"] == pytest.approx(2 * 1.5 * 0.12 * 0.012 * 7850)
    written = case.with_layout(case.layout).to_toml()
    assert case_from(tomllib.loads(written), "again").layout == case.layout
    assert "a/carling" in {outline.group for outline in outlines_of(case.layout)}
    tables = sheets(judged("Design", result.to_dict(), None), case)
    assert tables["Carlings"][1][:5] == ["a/carling", "deck", 1500, 3000, 1250]
    assert tables["Materials"][-1][4] == pytest.approx(result.mass_kg["total"], abs=0.01)
    assert result.checks == hullproof.check(barge()).checks  # the rules give it no credit


def test_a_carling_ends_at_an_opening_and_may_not_cross_one():
    hatch = {"panel": "deck", "x_mm": [2600, 3400], "girth_mm": [1000, 2000]}
    layout = barge(carlings={"a": CARLING}, openings={"hatch": hatch}).layout
    assert layout.carling_ends(layout["a/carling"]) == (1500, 2600)
    with pytest.raises(CaseError, match="not clear of opening 'hatch'"):
        barge(carlings={"a": CARLING | {"x_mm": [2000, 2800]}}, openings={"hatch": hatch})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"panel": "dek"}, "carlings.a.panel"),
        ({"girth_mm": 4100}, "carlings.a.girth_mm: panel 'deck' is only 4000"),
        ({"girth_mm": 1020}, "carlings.a.girth_mm: it is not clear of deck/longitudinals"),
        ({"x_mm": [5000, 7000]}, "carlings.a.x_mm: the module is only 6000"),
        ({"connections": {"collars": True}}, "carlings.a.connections.collars"),
    ],
)
def test_bad_input_is_refused_by_name(changes, message):
    with pytest.raises(CaseError, match=message):
        barge(carlings={"a": CARLING | changes})


def test_by_formula_a_carling_from_end_to_end_is_read_as_a_longitudinal():
    """The plating beside it is read too, and its web under the foot."""
    places = [500 * number for number in range(1, 8)]
    flats = {"count": None, "at_mm": sorted([*places, 1250])}
    as_a_set = hullproof.verify(under_a_foot(panels={"deck": {"longitudinals": flats}}))
    alone = hullproof.verify(under_a_foot(carlings={"a": CARLING | {"x_mm": [0, 6000]}}))
    for kind in ("von-mises", "bearing"):
        expected = worst(as_a_set, "deck/longitudinal/3", kind).utilisation
        assert worst(alone, "a/carling", kind).utilisation == pytest.approx(expected, rel=0.01)
    # It is read at more places along its span, so it may show more shear.
    shear = worst(as_a_set, "deck/longitudinal/3", "shear").utilisation
    assert worst(alone, "a/carling", "shear").utilisation > 0.99 * shear
    expected = worst(as_a_set, "deck/plate", "von-mises").utilisation
    assert worst(alone, "deck/plate", "von-mises").utilisation == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("plating", "profile", "kinds"),
    [
        (5, "'flat 80x6'", ("flange-stress", "von-mises")),
        ("CSM450*8", hat(60, 50, "CSM450*4"), ("crown-stress", "ply-stress")),
    ],
    ids=["metal", "laminate"],
)
def test_by_mesh_it_is_likewise(plating, profile, kinds):
    foot = "forces={panel='shell', x_mm=500, girth_mm=300, footprint_mm=100, force_kn=3}"
    shape = (plating, 1000, [(0, 0), (600, 0)], *only(foot), "verify.hats=beams")
    as_a_set = one_panel(*shape, keys=f"longitudinals={{count=1, profile={profile}}}")
    carling = f"carlings.a={{panel='shell', x_mm=[400, 600], girth_mm=300, profile={profile}}}"
    expected, found = (static(case).checks() for case in (as_a_set, one_panel(*shape, carling)))
    of_the_beam, of_the_plating = kinds
    assert worst(found, "a/carling", of_the_beam).required == pytest.approx(
        worst(expected, "shell/longitudinal", of_the_beam).required, rel=0.02
    )
    # The plating is read on its centre line, and not at the face of a hat.
    plate = (worst(checks, "shell/plate", of_the_plating).required for checks in (found, expected))
    assert next(plate) > 0.98 * next(plate)


def test_a_short_carling_bends_between_a_clamped_and_a_pinned_beam():
    """40 kN over 150 of 1500 mm gives 6.8 kNm if clamped, and 14.3 kNm if pinned.

    With 250 x 8 mm of plating, the net 120 x 10 flat has a modulus of 47 cm³.
    """
    result = hullproof.verify(under_a_foot(carlings={"a": CARLING}))
    assert 6.8e6 / 47e3 < worst(result, "a/carling", "von-mises").required < 14.3e6 / 47e3


def test_the_search_tries_one_for_each_row_of_feet_on_a_bare_field():
    on_a_longitudinal = FOOT | {"girth_mm": 2000}
    case = under_a_foot(FOOT, FOOT | {"x_mm": 2700}, on_a_longitudinal)
    space = design_space(case, rules_for(case))
    assert not carlings_for(space, space.layout)  # the feet have not called for an insert
    (site,) = space.inserts.sites
    layout = space.layout.with_scantlings({site: space.layout.plating("deck")})
    (carling,) = carlings_for(space, layout)
    assert carling.positions == (1250,) and layout.carling_ends(carling) == (1500, 3000)


def test_the_longitudinals_beside_a_carling_keep_their_places():
    case = barge(carlings={"a": CARLING})
    best = hullproof.optimize(case).case.layout
    assert best["deck/longitudinals"].positions == case.layout["deck/longitudinals"].positions
