"""Which checks stand for the others in the terminal and in `blocked_by`."""

from hullproof import Check
from hullproof.app.results.check_lists import blockers


def failure(member, utilisation):
    return Check(
        member=member,
        kind="fibre",
        what="mass of fibre",
        required=utilisation,
        actual=1,
        unit="kg/m2",
        clause="a clause",
    )


def blocking_members(*members):
    checks = [failure(member, 9 - rank) for rank, member in enumerate(members)]
    return [check.member for check in blockers(checks)]


def test_members_that_differ_only_in_their_number_are_of_one_kind():
    members = ("side/plate/12", "side/plate/3", "side2/plate/1", "side/frame/1")
    assert blocking_members(*members) == ["side/plate/12", "side2/plate/1", "side/frame/1"]


def test_zones_at_different_points_are_kept_apart():
    members = ["side/zone/p1", "side/zone/p2", "side/zone/1", "side/zone/2"]
    assert blocking_members(*members) == members
