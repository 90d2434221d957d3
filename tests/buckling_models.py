"""Shell models of plates and stiffeners, whose eigenvalues the formulas are held against."""

from dataclasses import fields

import numpy as np
from fem_support.benchmarks.stability import edge_forces, free_in_plane
from fem_support.models import STEEL, join, node, panel, plate, where

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.criteria import stiffener_criteria
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.cases.materials.profiles import parse_profile
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem import Laminate, LoadCase, Shells, solve_buckling

_LIMITS = [field.name for field in fields(Limits) if field.type is Limit]
NO_FACTORS = Limits(**dict.fromkeys(_LIMITS, Limit(1.0, "none")))


def profile(text, metal="steel-a"):
    return tabulate(parse_profile(text, BUILT_IN_METALS[metal]))


def elastic(table):
    """Return sizes in a metal that never yields, though its proportions count as in mild steel."""
    return table | {"yield_stress": np.array([1e9])}


def factor_of(model, load):
    return solve_buckling(model, load, tolerance=1e-3).factors[0]


def plate_factor(length, width, thickness, along=(0, 0), across=(0, 0), shear=0, holes=()):
    """Return the eigenvalue of a simply supported plate.

    Each compression is given at two edges. `holes` has the x and the diameter of some on its axis.
    """
    size = min(length, width) / (30 if holes else 12)
    counts = round(length / size), round(width / size)
    model = plate(length, width, *counts, Laminate.plate(STEEL, thickness))
    for x, diameter in holes:
        centres = model.nodes[model.quads.nodes].mean(axis=1)
        kept = model.quads.nodes[np.hypot(*(centres[:, :2] - (x, width / 2)).T) > diameter / 2]
        used, quads = np.unique(kept, return_inverse=True)
        model = type(model)(
            model.nodes[used], quads=Shells(quads.reshape(-1, 4)), laminates=model.laminates
        )
    model = free_in_plane(model)
    load = edge_forces(model, nxy=shear * thickness)
    for axis, ends, stresses in ((0, length, along), (1, width, across)):
        for sign, place in ((1, 0), (-1, ends)):

            def force(points, axis=axis, sign=sign, stresses=stresses):
                stress = np.interp(points[:, 1 - axis], (0, (width, length)[axis]), stresses)
                return sign * thickness * stress[:, None] * np.eye(3)[axis]

            edge = where(model, **{"xy"[axis]: place})
            load += LoadCase.on_edges(model, edge, force=force)
    return factor_of(model, load)


class Span:
    """One span of a stiffener on a spacing of plating, under thrust, end moments and an even load.

    The stiffeners beside it twist the other way, and its ends cannot twist but are free to warp.
    """

    def __init__(self, text, thickness, spacing, length, thrust=0.0, ends=(0, 0), sag=0.0):
        """The moments, at the `ends` and of the even load alone, stretch the flange."""
        self.profile = profile(text)
        self.thickness = thickness
        self.spacing = spacing
        self.length = length
        self.thrust = thrust
        self.ends = ends
        self.sag = sag

    def by_formula(self, **columns):
        """Return the elastic load factor of each way of buckling."""
        sizes = elastic(self.profile) | {k: np.array([v]) for k, v in columns.items()}
        run = np.linspace(0, 1, 9)
        state = {
            "axial": np.full(9, -self.thrust),
            "moment": np.interp(run, (0, 1), self.ends) + 4 * self.sag * run * (1 - run),
            "force": (self.ends[1] - self.ends[0] + 4 * self.sag * (1 - 2 * run)) / self.length,
            "middle": np.minimum(4 * np.minimum(run, 1 - run), 1),
        }
        spans = np.full(9, self.length), np.full(9, self.spacing)
        sizes["lopsided"] = np.ones(1)

        def usages(factor):
            scaled = {k: v if k == "middle" else factor * v for k, v in state.items()}
            found = stiffener_criteria(
                scaled, *spans, sizes, self.thickness, NO_FACTORS, lengthwise=False
            )
            return {c.what: c.utilisation.max() for c in found if c.kind == "buckling"}

        # The plating holds less as the load grows, so the factor on tripping is found by trial.
        low, high = 1e-3, 1e3
        for _ in range(22):
            middle = (low * high) ** 0.5
            low, high = (middle, high) if usages(middle)["tripping"] < 1 else (low, middle)
        return {what: 1 / max(used, 1e-9) for what, used in usages(1).items()} | {"tripping": low}

    def by_shells(self):
        """Return the lowest eigenvalue."""
        height, web, width, flange = (
            float(self.profile[name][0]) for name in ("web_height", "web", "flange_width", "flange")
        )
        top = self.thickness / 2 + height + flange / 2
        cells = round(min(self.length / top * 4, 100))
        along = (self.length, 0, 0)
        strips = [
            ((0, -self.spacing / 2, 0), (0, self.spacing, 0), 8, self.thickness),
            ((0, 0, 0), (0, 0, top), 8, web),
        ]
        if flange:
            start = -width / 2 if self.profile["tee"][0] else 0
            strips.append(((0, start, top), (0, width, 0), 4, flange))
        model = join(
            *(
                (panel(start, along, across, cells, count), Laminate.plate(STEEL, t))
                for start, across, count, t in strips
            )
        )
        model = model.hold(where(model, x=(0, self.length)), "uy uz rx")
        model = model.hold(where(model, y=(-self.spacing / 2, self.spacing / 2), z=0), "rx")
        model = model.hold(where(model, y=0, z=0), "uy").hold(node(model, 0, 0, 0), "ux")
        if flange and not self.profile["tee"][0]:  # the plating keeps an angle from bending aside
            model = model.hold(where(model, y=0, z=0), "rz")

        areas = [np.hypot(*across[1:]) * t for _, across, _, t in strips]
        levels = [0, top / 2, top][: len(strips)]
        neutral = np.average(levels, weights=areas)
        inertia = np.dot(areas, (levels - neutral) ** 2) + web * top**3 / 12
        pressure = 8 * self.sag / self.length**2
        load = LoadCase.on_edges(model, where(model, y=0, z=0), force=(0, 0, pressure))
        for sign, x, moment in zip((1, -1), (0, self.length), self.ends, strict=True):
            lines = [where(model, x=x, z=0), where(model, x=x, y=0), where(model, x=x, z=top)]
            for line, (*_, t) in zip(lines, strips, strict=False):

                def force(points, sign=sign, moment=moment, t=t):
                    stress = self.thrust - moment * (points[:, 2] - neutral) / inertia
                    return sign * t * stress[:, None] * np.eye(3)[0]

                load += LoadCase.on_edges(model, line, force=force)
        return factor_of(model, load)
