"""A small, made-up rule set that follows docs/how-to/add-a-rule-set.md, taken through every job."""

import pytest
from boats import ROUGH, find, hat, launch

import hullproof
from hullproof.cases.basis import Basis, ByMesh, Limit, strength_factors
from hullproof.cases.loads import KPA, DesignLoad
from hullproof.cases.tables import CaseTable, Positive, validate
from hullproof.optim.rules import RULE_SETS
from hullproof.optim.rules.accepted import Accepts
from hullproof.optim.rules.base import GroupRule, Requirement, RuleSet, by_candidate
from hullproof.optim.rules.checking import MisstatedRule
from hullproof.optim.rules.simple import field_spans, plating_moment, simple_beams
from hullproof.optim.rules.stating import Stated, Term

SHARE = Limit(0.5, "made-up rules, 1")  # of the strength of any material


class PondVessel(CaseTable):
    pressure_kpa: Positive


class PondOptions(CaseTable):
    code: str


def in_bending(line_load, span, strength, formula="q * l^2 / 12"):
    """Return the clause on clamped spans: their moment is at most a share of their strength."""
    moment = line_load * span**2 / 12
    stated = Stated(
        demand=formula,
        capacity="0.5 * M_u",
        terms=lambda: [
            Term("q", line_load, "N/mm", "line load"),
            Term("l", span, "mm", "span"),
            Term("M_u", strength, "N mm", "moment at failure"),
        ],
    )
    allowed = SHARE.value * strength
    return Requirement("bending", "moment", SHARE.source, moment, allowed, "N mm", stated=stated)


class PondRules(RuleSet):
    accepts = Accepts(
        covers="pond boats", materials=("laminate", "aluminium"), panel_roles=("bottom", "side")
    )
    vessel_table = PondVessel
    options_table = PondOptions

    def __init__(self, case):
        super().__init__(case)
        self.pressure = KPA * validate(PondVessel, case.file.vessel, "vessel").pressure_kpa

    def group_rules(self, layout, group):
        if group.kind == "plating":
            return [self._plating_rule(layout, group)]
        if group.is_stiffener:
            return [self._stiffener_rule(layout, group)]
        return []

    def _plating_rule(self, layout, group):
        fields = field_spans(layout, group)

        def requirements(sizes, each_member):
            strength = plating_moment(by_candidate(sizes[group.id]))
            return [in_bending(self.pressure, fields.span, strength)]

        return GroupRule(group.id, fields.members, (), requirements)

    def _stiffener_rule(self, layout, group):
        beams = simple_beams(layout, group)

        def requirements(sizes, each_member):
            return [in_bending(self.pressure * beams.spacing, beams.span, beams.moment(sizes))]

        return GroupRule(group.id, beams.members, (beams.influence,), requirements)

    def basis(self, layout):
        pressures = {panel.name: self.pressure for panel in layout.section.panels}
        method = ByMesh(
            strength_factors=strength_factors(layout, lambda use: SHARE),
            deflection_share=Limit(0.02, "made-up rules, 2"),
        )
        return Basis(method=method, loads=(DesignLoad("pond", pressures),))


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setitem(RULE_SETS, "made-up", PondRules)


def pond_boat(plating, frame, *settings):
    """Return a module 1500 mm long with three frames, and a bottom 600 mm wide on each side."""
    members = f"plating={plating!r}, frames={{count=3, profile={frame}}}"
    return launch(
        *ROUGH,
        "vessel={pressure_kpa=12}",
        "rules={code='made-up'}",
        "points={keel=[0, 0], chine=[480, 360], sheer=[480, 760]}",
        f"panels.bottom={{role='bottom', points=['keel', 'chine'], {members}}}",
        f"panels.side={{role='side', points=['chine', 'sheer'], {members}}}",
        "girders={}",
        *settings,
    )


def grp_boat():
    return pond_boat("CSM600*4", hat(40, 40, "CSM600*2", core=""))


def aluminium_boat():
    stock = "optimize={frames={min=2, max=4}, longitudinals={max=1}, plates_mm=[3, 4, 5]}"
    return pond_boat(4, "'flat 50x5'", "module.material=aluminium-5083-h111", stock)


@pytest.mark.parametrize(
    ("boat", "thickness", "strength"), [(grp_boat, 5.604, 85), (aluminium_boat, 4, 125)]
)
def test_plating_is_checked_as_by_hand(boat, thickness, strength):
    """Fields are 375 mm long. Mat breaks at 85 MPa in tension, and the alloy yields at 125."""
    check = find(hullproof.check(boat()).checks, "bottom/plate/1", "bending")
    assert check.required == pytest.approx(0.012 * 375**2 / 12)
    assert check.actual == pytest.approx(0.5 * strength * thickness**2 / 6, rel=1e-3)


def test_a_frame_is_checked_as_by_hand():
    """A bar of 50 × 5 on 240 × 4 of plating has I = 197,958 mm⁴, and its top at 46.42 mm."""
    check = find(hullproof.check(aluminium_boat()).checks, "bottom/frame/1", "bending")
    assert check.required == pytest.approx(0.012 * 375 * 600**2 / 12)
    assert check.actual == pytest.approx(0.5 * 125 * 197958 / 46.42, rel=1e-3)


def test_a_formula_that_misses_the_rules_own_figure_is_not_shown(monkeypatch):
    check = find(hullproof.check(grp_boat()).checks, "bottom/plate/1", "bending")
    assert check.working.by_symbol["l"] == 375
    monkeypatch.setattr(in_bending, "__defaults__", ("q * l^2 / 8",))
    with pytest.warns(MisstatedRule, match="does not give the demand"):
        misstated = find(hullproof.check(grp_boat()).checks, "bottom/plate/1", "bending")
    assert misstated == check and misstated.working is None


@pytest.mark.parametrize("boat", [grp_boat, aluminium_boat])
def test_the_loop_gives_a_design_that_passes_afresh(boat, tmp_path):
    result = hullproof.run(boat(), jobs=1)
    assert result.passed
    path = tmp_path / "final.toml"
    path.write_text(result.final.case.to_toml(), encoding="utf-8")
    final = hullproof.load_case(path)
    assert hullproof.check(final).passed
    assert hullproof.verify(final, refine=True).passed
