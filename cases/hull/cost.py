"""What a small craft's module costs to build: fabric, resin, core, metal and hours of labour.

Each amount is an array over `PARTS`: money for the materials, and hours for the labour. Nothing is added for waste.
Overhead, tax and profit are marked up as for a ship.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.fitting_schema import CostTable
from hullproof.cases.files.resolve import cores_of, fabrics_of
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.layout import Group, Kind, Layout
from hullproof.cases.hull.welding_cost import markup
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import INFUSED, Core, Fabric, Layer
from hullproof.cases.materials.scantlings import Hat, Scantling, Strip, tabulate
from hullproof.fem.arrays import Array

PARTS = ("fabric", "resin", "core", "metal", "labour")


@dataclass(frozen=True, eq=False)
class Prices:
    table: CostTable

    @cached_property
    def weights(self) -> Array:
        """From an amount to money, with the mark-up."""
        return markup(self.table) * np.array(
            [1, 1, 1, 1, self.table.labour_per_hour * self.table.workshop_factor]
        )

    @cached_property
    def _own(self) -> dict[str, float]:
        return {name.lower(): price for name, price in self.table.prices_per_kg.items()}

    def _per_kg(self, name: str) -> float:
        """An infused fabric costs what the dry one does."""
        return self._own.get(
            name.lower(),
            self._own.get(name.removesuffix(INFUSED).lower(), self.table.material_per_kg),
        )

    def _ply(self, ply: Layer) -> list[float]:
        hours, resin = self.table.hours, self.table.resin_per_kg or 0.0
        dry = ply.weight_g_m2 * 1e-9 if isinstance(ply, Fabric) else ply.density * ply.thickness
        bought, wet, by_mass = (
            dry * self._per_kg(ply.stock),
            (ply.mass_per_area - dry) * resin,
            hours.per_kg * ply.mass_per_area,
        )
        if isinstance(ply, Fabric):
            return [bought, wet, 0, 0, hours.ply_per_m2 * 1e-6 + by_mass]
        return [0, wet, bought, 0, hours.core_per_m2 * 1e-6 + by_mass]

    def layup(self, layup: Layup | None) -> Array:
        """Per mm²."""
        return np.reshape(
            [self._ply(ply) for ply in (layup.plies if layup else ())], (-1, len(PARTS))
        ).sum(axis=0)

    def core(self, core: Core) -> Array:
        """Of a hat, per kg."""
        return np.array([0, 0, self._per_kg(core.name), 0, self.table.hours.per_kg])

    def fitting(self, kind: Kind) -> Array:
        """The hours to fit a stiffener of any size, per mm."""
        hours = self.table.hours
        return np.array(
            [
                0,
                0,
                0,
                0,
                1e-3 * (hours.frame_per_m if kind == "frames" else hours.longitudinal_per_m),
            ]
        )

    def unit(self, scantling: Scantling, kind: Kind) -> Array:
        """For what the scantling's unit mass is given: an area or a length."""
        if isinstance(scantling, Layup):
            return self.layup(scantling)
        if isinstance(scantling, Strip):
            return scantling.width * self.layup(scantling.layup)
        if isinstance(scantling, Hat):
            hat = tabulate(scantling)
            crown = (scantling.width + 2 * scantling.layup.thickness) * self.layup(scantling.crown)
            return (
                hat["girth"] * self.layup(scantling.layup)
                + crown
                + hat["core_mass"] * self.core(scantling.core)
                + self.fitting(kind)
            )
        table, mass, flat = self.table, scantling.unit_mass, kind in ("plating", "strake", "strip")
        price = (
            table.material_per_kg if flat or table.profile_per_kg is None else table.profile_per_kg
        )
        hours = (
            mass * table.hours.per_kg + 1e-6 * table.hours.plate_per_m2 * (kind != "strip") * flat
        )
        return np.array([0, 0, 0, mass * price, hours]) + self.fitting(kind) * (not flat)

    def of(self, layout: Layout, group: Group) -> float:
        present = group.scantling if group.placed else None
        return (
            float(layout.quantity(group) * self.unit(present, group.kind) @ self.weights)
            if present
            else 0.0
        )

    def amounts(self, layout: Layout) -> Array:
        present = [(g, g.scantling) for g in layout.groups if g.scantling and g.placed]
        return np.sum(
            [
                layout.quantity(group) * self.unit(scantling, group.kind)
                for group, scantling in present
            ],
            axis=0,
        )

    def total(self, layout: Layout) -> float:
        return float(self.amounts(layout) @ self.weights)

    def summary(self, layout: Layout) -> dict[str, Any]:
        """`total`, the parts that add up to it, the hours of labour and the currency."""
        amounts = self.amounts(layout)
        parts = dict(
            zip(PARTS, (amounts * self.weights / markup(self.table)).tolist(), strict=True)
        )
        direct, table = sum(parts.values()), self.table
        loaded = direct * (1 + table.overhead)
        parts |= {
            "overhead": loaded - direct,
            "tax": loaded * table.tax,
            "profit": loaded * table.profit,
        }
        hours = float(amounts[-1] * self.table.workshop_factor)
        return {
            "total": sum(parts.values()),
            **parts,
            "hours": hours,
            "currency": self.table.currency,
        }


def require_prices(file: CaseFile, layout: Layout) -> None:
    """A price that is missing or misspelt would make a material look cheap."""
    if file.cost is None:
        if file.optimize.objective == "cost":
            raise CaseError("optimize.objective: give the prices in a [cost] table")
        return
    known = [name.lower() for name in (*fabrics_of(file), *cores_of(file))]
    for name in file.cost.prices_per_kg:
        require_known(name.lower(), known, "cost.prices_per_kg", "fabric or core")
    if file.cost.resin_per_kg is None and any(
        isinstance(group.scantling, Layup) for group in layout.groups
    ):
        raise CaseError("cost.resin_per_kg: this key is required to price a laminate")
    if file.optimize.objective == "cost" and not file.cost.material_per_kg:
        raise CaseError(
            "cost.material_per_kg: give a price above zero, or the search would take material as free"
        )
