"""Stresses in the crown, webs, core and bond of hats, and in metal profiles, from the forces in their beams.

A beam's axial force and moments give the strain at the corners of its plies and core. Its shear force, with what the
elements beside it take, is that of hat and plating together, so it is spread as in that section. Webs and core are
checked with the worse of a narrow and a full width of plating, and the bond, which is the flanges alone, with the full
width. Shear from torsion is added. On a sandwich, the outer skin's part of the bond's flow must also cross the core.
It is spread over the hat's footprint and one decay length √(G t c / Gc) beside it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import ClassVar, cast

import numpy as np

from hullproof.app.analysis.readings import Reading, worst_by
from hullproof.app.analysis.setup import Setup
from hullproof.app.analysis.solution import Solution
from hullproof.cases.basis import Limit
from hullproof.cases.checks import Check
from hullproof.cases.hull.members import plating_id
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plating_tables import facing
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Stiffening, tabulate
from hullproof.cases.materials.stack import (
    Stack,
    bond_shear_flow,
    hat_stack,
    peak_shear_flow,
    shared_shear_stiffness,
)
from hullproof.cases.materials.uses import use_key
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.failure import utilisation
from hullproof.fem.hat import HatConstants
from hullproof.fem.materials import Material, Strengths
from hullproof.meshing.beams import beam_constants
from hullproof.meshing.gauges import Gauges, beam_gauges
from hullproof.meshing.module import ModuleMesh

WHAT = {
    "crown-stress": "direct stress in the hat's plies",
    "web-shear": "shear in the webs",
    "bond-shear": "shear in the bond to the plating",
    "core-stress": "direct stress in the core",
    "core-shear": "shear in the core",
    "ply-stress": "direct stress and shear together in the webs",
    "cap-stress": "direct stress in the crown's extra plies",
    "footing-shear": "shear in the plating's core under the hat",
}
PROFILE_WHAT = {
    "flange-stress": "direct stress in the flange or at the foot of the web",
    "web-shear": "shear in the web",
}
_UNIT_PLY = Material.isotropic("unit strengths", 1.0, 0.0, strengths=Strengths(1, 1, 1, 1, 1, 1))


@dataclass(frozen=True, eq=False)
class HatSection:
    """Hats, one or many, on the plating of one group. `spacing` is the width of plating that each has to itself."""

    hat: Table
    core: Core
    plating: Table
    spacing: float
    setup: Setup
    beside: float  # the shear stiffness of the elements that shear with it
    flanged: bool  # whether its flanges are read with it; as shells they are plies of the plating
    material: str  # the name of a profile's metal, or of the core of a sandwich under a hat

    what: ClassVar[Mapping[str, str]] = WHAT

    @staticmethod
    def of(mesh: ModuleMesh, group: str, setup: Setup) -> "HatSection":
        layout = mesh.layout
        beside = max(
            mesh.shear_beside(member) for member in layout.stiffeners if member.group == group
        )
        scantling = layout[group].scantling
        fields = [field for field in layout.fields if group in field.ends + field.sides]
        widths = {span.member: span.length for span in setup.basis.by_mesh.spans}
        spacing = max(
            f.x[1] - f.x[0]
            if group in f.ends
            else widths[f.id] * layout.section.panel(f.panel).widening
            for f in fields
        )
        # A girder between two panels is checked on the one with the weaker core.
        platings = [layout[plating_id(field.panel)].scantling for field in fields]
        cored = [(p.core, p) for p in platings if isinstance(p, Layup) and p.core]
        core, plating = (
            min(cored, key=lambda pair: pair[0].shear_strength) if cored else (None, platings[0])
        )
        given = (
            tabulate(scantling),
            cast(Stiffening, scantling).core,
            facing(tabulate(plating), layout[group].kind == "frames"),
            spacing,
            setup,
        )
        if isinstance(scantling, Profile):
            return ProfileSection(*given, beside, mesh.hats is None, scantling.metal.name)
        return HatSection(*given, beside, mesh.hats is None, core.stock if core else "")

    @cached_property
    def constants(self) -> HatConstants:
        return beam_constants(self.hat, self.core, self.plating)

    def strains(self, forces: Array) -> Array:
        """(5, ...) strain at the base, both curvatures, shear force and torque, from section forces (6, ...)."""
        axial, _, shear, torque, moment, lateral = forces
        c = self.constants
        curvature = moment / c.bending_stiffness_y
        base = axial / c.axial_stiffness - curvature * c.centroid_z
        return np.array([base, curvature, lateral / c.bending_stiffness_z, shear, torque])

    @cached_property
    def _stacks(self) -> list[Stack]:
        """With a narrow and with the full width of plating."""
        narrow = np.minimum(self.plating["attached"] + self.hat["width"], self.spacing)
        return [
            hat_stack(self.hat, self.core, self.plating, width) for width in (narrow, self.spacing)
        ]

    @cached_property
    def _whole(self) -> Array:
        """The shear force in member and plating together, over that in the member."""
        return 1 + self.beside / self.constants.shear_stiffness_z

    @cached_property
    def _peak_flow(self) -> Array:
        return self._whole * np.maximum(
            *(peak_shear_flow(self.hat, self.core, section) for section in self._stacks)
        )

    @cached_property
    def _flows(self) -> tuple[Array, Array]:
        """Per unit of shear force: the peak shear strain in webs and core, and the flow through the bond."""
        bond = self._whole * bond_shear_flow(self.plating, self.spacing, self._stacks[1])
        return self._peak_flow / shared_shear_stiffness(self.hat, self.core), bond

    @cached_property
    def _footing(self) -> Array:
        """The shear stress in the plating's core, per unit of shear force."""
        p, full = self.plating, self._stacks[1]
        flow = (
            p["outer_share"]
            * p["axial"]
            * self.spacing
            * (full.neutral_axis + p["thickness"])
            / full.rigidity
        )
        decay = np.sqrt(
            p["outer_share"] * p["shear_stiffness"] * p["core"] / p["core_shear_modulus"]
        )
        return (
            self._whole
            * np.abs(flow)
            / np.minimum(
                self.hat["width"] + 2 * (self.hat["thickness"] + self.hat["flange"]) + decay,
                self.spacing,
            )
        )

    def limit(self, kind: str) -> Limit:
        """The allowed stress of one member."""
        factor = self._factor(kind)
        return Limit(factor.value * float(np.squeeze(self._strength(kind))), factor.source)

    def _strength(self, kind: str) -> Array | float:
        """In the plies, that is the mean modulus times the strain at failure."""
        hat = self.hat
        if kind == "cap-stress":
            return hat["cap_axial"] / hat["cap_thickness"] * hat["cap_tension_strain"]
        strengths: dict[str, Array | float] = {
            "web-shear": hat["shear_stiffness"] / hat["thickness"] * hat["shear_strain"],
            "bond-shear": np.minimum(hat["interlaminar"], self.plating["interlaminar"]),
            "core-stress": self.core.bending_strength,
            "core-shear": self.core.shear_strength,
            "footing-shear": self.plating["core_shear_strength"],
        }
        return strengths.get(kind, hat["axial"] / hat["thickness"] * hat["tension_strain"])

    def _web_shear_strain(self, strains: Array) -> Array:
        twist = (
            self.constants.wall_stress_per_torque
            * self.hat["thickness"]
            / self.hat["shear_stiffness"]
        )
        return np.abs(strains[3]) * self._flows[0] + np.abs(strains[4]) * twist

    def _ply_strains(self, strains: Array) -> tuple[Array, Array]:
        """The greatest and the least, over the corners of the crown and the tips of the flanges."""
        h, t, outer = (
            self.hat["height"],
            self.hat["thickness"],
            self.hat["width"] / 2 + self.hat["thickness"],
        )
        tip = outer + self.hat["flange"] if self.flanged else outer
        corners = ((h + t, outer), (0.0, tip), (t, tip))
        fibres = [(strains[0] + strains[1] * z, np.abs(strains[2]) * y) for z, y in corners]
        return reduce(np.maximum, (a + b for a, b in fibres)), reduce(
            np.minimum, (a - b for a, b in fibres)
        )

    @property
    def kinds(self) -> list[str]:
        absent = {
            "ply-stress": self.setup.criterion in ("max-stress", "max-strain"),
            "cap-stress": "cap_axial" not in self.hat,
            "footing-shear": not self.material,
        }
        return [
            kind
            for kind in WHAT
            if not absent.get(kind, kind.startswith("core") and not self.core.structural)
        ]

    def utilisation(self, kind: str, strains: Array) -> Array:
        """The hats' columns broadcast against the last axis of the strains (5, ...)."""
        hat, core, (base, curvature, lateral, shear, torque) = self.hat, self.core, strains
        if kind == "crown-stress":
            most, least = self._ply_strains(strains)
            share = np.maximum(most / hat["tension_strain"], -least / hat["compression_strain"])
        elif kind == "cap-stress":
            if "cap_axial" not in hat:
                return 0 * base
            strain = base + curvature * (hat["height"] + hat["thickness"] + hat["cap_thickness"])
            aside = np.abs(lateral) * (hat["width"] / 2 + hat["thickness"])
            share = np.maximum(
                (aside + strain) / hat["cap_tension_strain"],
                (aside - strain) / hat["cap_compression_strain"],
            )
        elif kind == "footing-shear":
            share = np.abs(shear) * self._footing / self.plating["core_shear_strength"]
        elif kind == "web-shear":
            share = self._web_shear_strain(strains) / hat["shear_strain"]
        elif kind == "bond-shear":
            flow = (
                np.abs(shear) * self._flows[1] / 2
                + np.abs(torque) * self.constants.shear_flow_per_torque
            )
            share = (
                flow / hat["flange"] / np.minimum(hat["interlaminar"], self.plating["interlaminar"])
            )
        elif kind == "core-stress":
            strain = (
                np.maximum(np.abs(base), np.abs(base + curvature * hat["height"]))
                + np.abs(lateral) * hat["width"] / 2
            )
            share = core.modulus * strain / core.bending_strength
        elif kind == "core-shear":
            twist = np.abs(torque) * self.constants.core_stress_per_torque
            share = (
                np.abs(shear) * self._flows[0] * core.shear_modulus + twist
            ) / core.shear_strength
        else:
            share = self._combined(strains, *self._ply_strains(strains))
        return share / self._factor(kind).value

    def _factor(self, kind: str) -> Limit:
        if kind == "footing-shear":
            return self.setup.strength_factors[use_key(self.material, "shear")]
        return self.setup.strength_factors["timber" if kind.startswith("core") else "laminate"]

    def _combined(self, strains: Array, most: Array, least: Array) -> Array:
        """The criterion on the extreme direct strain with the peak shear strain, though they lie apart.

        Each is taken as its share of the first ply's failure, so one ply of unit strengths stands for all.
        """
        shear = self._web_shear_strain(strains) / self.hat["shear_strain"]
        shares = (
            np.maximum(most, 0) / self.hat["tension_strain"],
            np.minimum(least, 0) / self.hat["compression_strain"],
        )
        stresses = (np.stack(np.broadcast_arrays(direct, 0.0, shear), axis=-1) for direct in shares)
        return reduce(
            np.maximum,
            (utilisation(self.setup.criterion, _UNIT_PLY, stress) for stress in stresses),
        )


class ProfileSection(HatSection):
    """Metal profiles in the place of hats."""

    what = PROFILE_WHAT

    @property
    def kinds(self) -> list[str]:
        return list(PROFILE_WHAT)

    def _factor(self, kind: str) -> Limit:
        return self.setup.strength_factors[
            use_key(self.material, "shear" if kind == "web-shear" else "stiffeners")
        ]

    def _strength(self, kind: str) -> Array:
        return self.hat["yield_stress"]

    def utilisation(self, kind: str, strains: Array) -> Array:
        profile, (base, curvature, lateral, shear, torque) = self.hat, strains
        if kind == "web-shear":
            stress = (
                np.abs(shear) * self._peak_flow / profile["web"]
                + np.abs(torque) * self.constants.wall_stress_per_torque
            )
        else:
            top = np.abs(base + curvature * profile["height"]) * profile["lopsided"]
            aside = np.abs(lateral) * np.maximum(profile["flange_width"], profile["web"]) / 2
            stress = profile["modulus"] * np.maximum(
                top + aside, np.abs(base) + np.abs(lateral) * profile["web"] / 2
            )
        return stress / (profile["yield_stress"] * self._factor(kind).value)


@dataclass(frozen=True, eq=False)
class HatReadings:
    """`rows` gives each group's gauges, and `readings` its results at them by kind of check."""

    solution: Solution
    gauges: Gauges
    members: Indices  # of each gauge, into the layout's stiffeners
    sections: dict[str, HatSection]
    rows: dict[str, Indices]
    readings: dict[str, dict[str, Reading]]

    @classmethod
    def of(cls, solution: Solution) -> "HatReadings":
        layout, forces, gauges = solution.layout, solution.beam_forces, beam_gauges(solution.mesh)
        members = (
            np.searchsorted(
                [c.beams[0] for c in solution.mesh.chains.values()], gauges.elements, side="right"
            )
            - 1
        )
        groups = np.array([member.group for member in layout.stiffeners], dtype=str)[members]
        sections = {
            group: HatSection.of(solution.mesh, group, solution.setup)
            for group in dict.fromkeys(groups.tolist())
        }
        rows: dict[str, Indices] = {group: np.flatnonzero(groups == group) for group in sections}
        readings = {}
        for group, section in sections.items():
            values = (gauges.weights[rows[group]] @ forces.reshape(len(forces), -1)).reshape(
                -1, *forces.shape[1:]
            )
            strains = section.strains(values.transpose(1, 0, 2))
            readings[group] = {
                kind: Reading.of(section.utilisation(kind, strains)) for kind in section.kinds
            }
        return cls(solution, gauges, members, sections, rows, readings)

    def checks(self) -> list[Check]:
        """The worst of each kind in each stiffener."""
        solution, checks = self.solution, []
        chains = list(solution.mesh.chains.values())
        if solution.mesh.hats:
            ends = solution.beam_forces[:, None]
        else:
            ends = (solution.assembly.beam_forces @ solution.columns).reshape(
                -1, 2, 6, solution.columns.shape[1]
            )
        for group, readings in self.readings.items():
            section, rows = self.sections[group], self.rows[group]
            for kind, reading in readings.items():
                limit = section.limit(kind)
                for row in worst_by(self.members[rows], reading.utilisation):
                    chain, state = chains[self.members[rows[row]]], reading.state[row]
                    forces = ends[chain.beams, ..., state].T / (
                        1 if solution.mesh.hats else chain.share
                    )
                    raw = section.utilisation(kind, section.strains(forces))
                    checks.append(
                        Check(
                            member=chain.member.id,
                            kind=kind,
                            what=section.what[kind],
                            required=float(reading.utilisation[row] * limit.value),
                            actual=limit.value,
                            unit="MPa",
                            clause=limit.source,
                            load_case=solution.name_of(state),
                            at_mm=tuple(self.gauges.places[rows[row]].tolist()),
                            raw_peak=float(max(raw.max(), reading.utilisation[row]) * limit.value),
                        )
                    )
        return checks
