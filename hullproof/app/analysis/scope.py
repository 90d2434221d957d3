"""What a small craft's verdict assumes and what it leaves out, for the materials and the shape of one design."""

from collections.abc import Sequence

from hullproof.app.analysis.setup import Setup
from hullproof.app.results.verdicts import DISCLAIMER
from hullproof.cases.basis import USER_LOADS_ONLY
from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Hat

TRY_SHELLS = "It fails narrowly with hats as beams. With verify.hats = 'shells' their footprint counts, and it may pass."


def _has(layout: Layout, kind: type) -> bool:
    return any(
        isinstance(group.scantling, kind)
        for group in layout.groups
        if group.present and group.amount is None
    )


def assumptions(layout: Layout, setup: Setup, element_sizes: Sequence[float]) -> tuple[str, ...]:
    sizes, shells = " and ".join(f"{size:g}" for size in element_sizes), setup.hats == "shells"
    ends = "the worse of clamped and pinned" if len(setup.ends) > 1 else setup.ends[0]
    statements = {
        f"Solved on two meshes, of {sizes} mm.": len(element_sizes) > 1,
        f"Solved on one mesh only, of {sizes} mm.": len(element_sizes) == 1,
        f"The ends stand for bulkheads: {ends}.": True,
        **dict.fromkeys(setup.basis.assumptions, USER_LOADS_ONLY not in setup.flags),
        f"Plate stresses are read at the faces of supports, averaged over {setup.averaging:g} mm along them.": True,
        "The analysis is linear. Half the module is modelled, so every load acts on port and starboard alike.": True,
        "Hats are beams on a line, so plate stress at a toe can read below the rule's for the clear span.": _has(
            layout, Hat
        )
        and not shells,
        "Hats are shells on their footprint, with their flanges as plies of the plating.": _has(
            layout, Hat
        )
        and shells,
        "A flange is centred on its web; the stress in an angle is raised by 15 %, and in a bulb by 3 %.": _has(
            layout, Profile
        ),
        "All metal has its strength as welded, and its full thickness.": _has(layout, Plate),
        "Frames are joined rigidly at corners and crossings: those joints must be built to carry the moment.": True,
        "An edge with no panel beyond it, such as the sheer of an open boat, is free.": True,
    }
    return (*(statement for statement, holds in statements.items() if holds), DISCLAIMER)


def not_checked(layout: Layout, setup: Setup) -> tuple[str, ...]:
    platings = [group.scantling for group in layout.groups if group.kind == "plating"]
    curved = any(panel.bends for panel in layout.section.panels)
    hollow = any(
        isinstance(g.scantling, Hat) and not g.scantling.core.structural
        for g in layout.groups
        if g.present
    )
    omissions = {
        "peel and end details of bonded joints": _has(layout, Layup),
        "local buckling of hat webs and crowns, beyond the rule's proportions": _has(layout, Hat),
        "the plating under a hat where it ends, turns a corner or is crossed": _has(layout, Hat)
        and setup.hats == "shells",
        "the plating under a hat with no structural core, which the rules check under their own pressures": hollow
        and setup.hats != "shells",
        "a sandwich's core in crushing, at corners and in heat, and its bond to the skins": any(
            isinstance(p, Layup) and p.core is not None for p in platings
        ),
        "welds, their distortion, corrosion, and local buckling of profiles beyond the rule's proportions": _has(
            layout, Plate
        ),
        "the fall of a metal's buckling load as its stress nears yield": _has(layout, Plate),
        "snap-through and imperfections of curved plating, and the stress across its thickness": curved,
        "the flattening of a curved frame's crown or flange": curved
        and any(m.kind == "frames" for m in layout.stiffeners),
        "a sea that presses one panel and leaves the others bare": len(layout.section.panels) > 1
        and USER_LOADS_ONLY not in setup.flags,
        "fatigue, creep and impact": True,
        "the bulkheads themselves, and the structure's own weight": True,
    }
    return (*(what for what, applies in omissions.items() if applies), *setup.basis.not_checked)
