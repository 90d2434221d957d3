"""Steel cases whose webs are overloaded at a pillar, a corner or a slot."""

from ships import barge, merged, ship


def _panel(plating, frames, longitudinals):
    sets = {"frames": frames, "longitudinals": longitudinals}
    return {"plating": plating} | {
        kind: {"count": count, "profile": profile} for kind, (count, profile) in sets.items()
    }


def with_connections(**by_panel):
    """Return the changes that give the frames of these panels their connections."""
    return {"panels": {name: {"frames": {"connections": own}} for name, own in by_panel.items()}}


def slender_tour_boat(changes=()):
    """The tour boat as a search sized it that knew nothing of connections. It weighs 8517 kg."""
    design = {
        "panels": {
            "bottom": _panel(6, (2, "tee 450x7+120x10"), (14, "tee 80x4+50x8")),
            "side": _panel(5, (2, "tee 250x5+100x8"), (6, "tee 80x5+50x5")),
            "deck": _panel(5, (2, "tee 360x6+130x8"), (13, "tee 80x4+50x5")),
        },
        "girders": {"crown": {"profile": "tee 80x4+50x5"}},
        "pillars": {"centre": {"profile": "pipe 139.7x6.3"}},
    }
    return ship("tour-boat", **merged(design, dict(changes)))


def _on_centreline(keel, crown):
    profiles = {"keel": keel, "crown": crown}
    return {at: {"role": "longitudinal", "at": at, "profile": own} for at, own in profiles.items()}


def cargo_pontoon(changes=()):
    """A deck for 44 kPa, on one ring of frames and one pillar."""
    design = {
        "vessel": {"length_rule_m": 32, "depth_m": 2.6, "draught_m": 1.9},
        "rules": {"deck_cargo": True},
        "points": {"edge": [4000, 2600], "crown": [0, 2600]},
        "panels": {
            "bottom": _panel(6, (1, "tee 600x8+250x12"), (10, "tee 140x5+75x8")),
            "side": _panel(6, (1, "tee 280x6+100x8"), (8, "tee 120x5+60x8")),
            "deck": _panel(6, (1, "tee 700x8+160x12"), (10, "tee 200x5+100x10")) | {"load_kpa": 44},
        },
        "girders": _on_centreline("tee 140x5+80x10", "tee 250x5+100x10"),
        "pillars": {"centre": {"points": ["keel", "crown"], "profile": "pipe 219.1x10"}},
    }
    return barge(**merged(design, dict(changes)))


def shallow_pontoon(changes=()):
    """Longitudinals of 140 mm pass through webs of 160 mm."""
    panel = _panel(8, (2, "tee 160x8+150x15"), (3, "bulb 140x8"))
    design = {
        "vessel": {"length_rule_m": 20, "beam_m": 4, "depth_m": 1.8, "draught_m": 1.2},
        "module": {"length_mm": 4500},
        "points": {"bilge": [2000, 0], "edge": [2000, 1800], "crown": [0, 1800]},
        "panels": dict.fromkeys(("bottom", "side", "deck"), panel),
        "girders": _on_centreline("bulb 140x8", "bulb 140x8"),
    }
    return barge(**merged(design, dict(changes)))
