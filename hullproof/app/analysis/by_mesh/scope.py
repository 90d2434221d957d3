"""What a verdict by mesh assumes and leaves out, for the materials and the shape of a design."""

from collections.abc import Sequence
from dataclasses import dataclass

from hullproof.app.analysis.method import AFLOAT, solved_on
from hullproof.app.analysis.pressures import may_be_unsymmetric
from hullproof.cases.basis import Basis
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Kind
from hullproof.cases.materials.makes import Make

_STIFFENING: tuple[Kind, ...] = ("frames", "longitudinals", "girder", "coaming", "carling")


@dataclass(frozen=True)
class Scope:
    """The sentences that stand under a verdict."""

    layout: Layout
    basis: Basis

    def _groups(self, make: Make, *kinds: Kind) -> list[Group]:
        present = (group for group in self.layout.of_kind(*kinds) if group.present)
        return [group for group in present if group.scantling and group.scantling.make == make]

    def _has(self, *kinds: Kind) -> bool:
        return any(group.present for group in self.layout.of_kind(*kinds))

    @property
    def _hats(self) -> list[Group]:
        return self._groups("laminate", *_STIFFENING)

    @property
    def _hats_are_shells(self) -> bool:
        return self.basis.by_mesh.hats == "shells"

    def _ends(self) -> str:
        if self.basis.surroundings:
            return AFLOAT
        if self.basis.has_neighbours:
            return "The hull runs on into a module like this one at each end, past rigid bulkheads."
        if self.basis.ends == "continuous":
            return "The ends stand for bulkheads, and stay plane as the hull bends."
        held = "the worse of clamped and pinned" if self.basis.ends == "either" else self.basis.ends
        return f"The ends stand for bulkheads: {held}."

    def _halves(self) -> str:
        panels = self.layout.section.panels
        if any(may_be_unsymmetric(load, panels) for load in self.basis.loads):
            return "The structure is alike on port and starboard, and both sides are judged."
        return "Half the module is modelled, so every load acts on port and starboard alike."

    def _of_members(self) -> list[str]:
        """Return how each kind of member that the design has is modelled."""
        sentences = []
        if self._hats and self._hats_are_shells:
            sentences.append(
                "Hats are shells on their footprint, with their flanges as plies of the plating."
            )
        elif self._hats:
            sentences.append(
                "Hats are beams on a line, "
                "so plate stress at a toe can read below the rule's for the clear span."
            )
        if self._groups("metal", *_STIFFENING):
            sentences.append(
                "A flange is centred on its web; "
                "the stress in an angle is raised by 15 %, and in a bulb by 3 %."
            )
        if self._groups("metal", "plating"):
            sentences.append("All metal has its strength as welded, and its full thickness.")
            sentences.append(
                "Metal buckles sooner than its eigenvalue, after Johnson and Ostenfeld. "
                "Webs, flanges and tripping are judged by formula, after IACS UR S11.5."
            )
        if self._has("pillars"):
            sentences.append(
                "A pillar takes moment from its ends, but buckles as if they were pins."
            )
        if self._has("brackets"):
            sentences.append("A bracket is a flat triangle, with no help from its flange.")
        if self.layout.fittings.openings:
            sentences.append("The load on the cover of an opening goes to its nearest edge.")
        if any(group.holes for group in self.layout.groups):
            sentences.append(
                "A web with holes is thinned by the share of its height that they take."
            )
        return sentences

    def assumptions(self, element_sizes: Sequence[float]) -> tuple[str, ...]:
        """Return what a verdict on meshes of these sizes rests on."""
        averaging = self.basis.by_mesh.averaging
        return (
            f"{solved_on(element_sizes)}.",
            self._ends(),
            *dict.fromkeys(self.basis.assumptions),
            "Plate stresses are read at the faces of supports, "
            f"averaged over {averaging:g} mm along them.",
            f"The analysis is linear. {self._halves()}",
            *self._of_members(),
            "Frames are joined rigidly at corners and crossings: "
            "those joints must be built to carry the moment. A web is judged by formula under "
            "pillars and written forces, in corners, and in metal at slots too.",
            "An edge with no panel beyond it, such as the sheer of an open boat, is free.",
        )

    def _left_out_of_laminates(self) -> list[str]:
        """Return what is not checked in laminated plating and in hats."""
        platings = self._groups("laminate", "plating")
        left_out = []
        if platings:
            left_out.append("peel and end details of bonded joints")
        if self._hats:
            left_out.append("local buckling of hat webs and crowns, beyond the rule's proportions")
        if self._hats and self._hats_are_shells:
            left_out.append("the plating under a hat where it ends, turns a corner or is crossed")
        elif not all(group.profile.core.structural for group in self._hats):
            left_out.append(
                "the plating under a hat with no structural core, "
                "which the rules check under their own pressures"
            )
        if any(group.plating.core for group in platings):
            left_out.append(
                "a sandwich's core under clamping bolts, at corners and in heat, "
                "and its bond to the skins"
            )
        return left_out

    def _left_out_of_fittings(self) -> list[str]:
        left_out = []
        if self._has("pillars"):
            left_out.append("the welds or the fastenings at the heads and heels of pillars")
        if self._has("floors", "brackets"):
            left_out.append("the joints of floors and brackets to the plating and the frames")
        if self._has("carling"):
            left_out.append("the joints of carlings to the frames")
        if self._has("insert", "solid"):
            left_out.append("the tapers and the joints at the edges of inserts and solid zones")
        if self.layout.fittings.openings:
            left_out.append("hatch covers, and the peak stress at the corners of openings")
        return left_out

    def not_checked(self) -> tuple[str, ...]:
        """Return what the analysis leaves out, and then what the rule set does."""
        panels = self.layout.section.panels
        left_out = self._left_out_of_laminates()
        if self._groups("metal", "plating"):
            left_out.append("welds, their distortion, and corrosion")
            left_out.append("the collapse of metal panels under thrust and pressure together")
        if any(panel.bends for panel in panels):
            left_out.append(
                "snap-through and imperfections of curved plating, "
                "and the stress across its thickness"
            )
            if self._has("frames"):
                left_out.append("the flattening of a curved frame's crown or flange")
        left_out += self._left_out_of_fittings()
        left_out.append("fatigue, creep and impact")
        if self.layout.compartment.hull_x:
            left_out.append(
                "doors, the joints of bulkheads to the shell, and their plating within the depth "
                "of a member that ends or crosses there"
            )
        else:
            left_out.append("the bulkheads themselves, and the structure's own weight")
        return (*left_out, *self.basis.not_checked)
