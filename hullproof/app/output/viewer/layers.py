"""The values that one choice paints on one design, with their unit and what they cover."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullproof.app.output.viewer.choices import (
    COMPONENTS,
    FIELDS,
    MODES,
    ViewChoice,
    fields_of,
    modes_of,
)
from hullproof.app.results.designs import Design
from hullproof.app.results.fields import Body, ModeShape, Plies, Response, Values
from hullproof.app.results.hull_sketches import lie_within
from hullproof.app.results.sketches import LoadSketch, sketch_named
from hullproof.cases.checks import Check
from hullproof.fem.criteria import von_mises

_MOST_UTILISATION = 1e6  # stands for an infinite one, which can be neither drawn nor written


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    """One choice on one design.

    Attributes:
        values: (nodes,) or (elements,), and NaN where there are none. With `categories` they are
            indices into it.
        scope: what they cover, in words.
        shape: (nodes, 3) the displacements that the deformation scales.
        sketch: the loads that give the values, if they are of one load case.
    """

    body: Body
    values: Values
    on_nodes: bool = False
    unit: str = ""
    scope: str = ""
    categories: tuple[str, ...] = ()
    shape: Values | None = None
    antisymmetric: bool = False
    sketch: LoadSketch | None = None

    def title(self, field: str) -> str:
        name = FIELDS["pressure" if field == "loads" else field]
        return f"{name}, {self.unit}" if self.unit else name


def layer_of(design: Design, choice: ViewChoice) -> Layer:
    """Return the layer of a choice that the design can show."""
    if choice.field in MODES:
        return _mode_layer(modes_of(design, choice.field)[choice.mode - 1])
    static = _StaticLayers(design, choice)
    layers = {
        "utilisation": static.utilisation,
        "checks": static.checks,
        "deflection": static.deflection,
        "failure-mode": static.failure_mode,
        "ply-stress": static.ply_stress,
        "von-mises": static.von_mises,
        "thickness": static.thickness,
        "pressure": static.pressure,
        "loads": static.loads,
    }
    return layers[choice.field]()


def _mode_layer(mode: ModeShape) -> Layer:
    """Return a mode, scaled to a peak of 1."""
    size = np.linalg.norm(mode.shape, axis=1)
    peak = float(size.max()) or 1.0
    value = f"Factor {mode.value:.2f}" if mode.kind == "buckling" else f"{mode.value:.4g} Hz, dry"
    where = "" if mode.compartment in mode.load_case else f", in {mode.compartment}"
    return Layer(
        body=mode.body,
        values=size / peak,
        on_nodes=True,
        unit="share of the peak",
        scope=f"{value}; {mode.load_case}{where}",
        shape=mode.shape / peak,
        antisymmetric=mode.antisymmetric,
    )


class _StaticLayers:
    """Each public method returns one field, in the chosen load case or as the envelope."""

    def __init__(self, design: Design, choice: ViewChoice) -> None:
        self.design = design
        self.choice = choice
        self.fields = fields_of(design)
        self.body = self.fields.body
        stored = self.fields.load_cases
        self.chosen = next((one for one in stored if one.name == choice.load_case), None)
        self.responses = [self.chosen] if self.chosen else list(stored)

    def utilisation(self) -> Layer:
        values = self.chosen.utilisation if self.chosen else self.fields.utilisation
        assert values is not None
        return self._layer(values, self._scope())

    def checks(self) -> Layer:
        scope = "rules and analysis" if self.design.rules else "analysis"
        return self._layer(worst_of_members(self.design), scope)

    def deflection(self) -> Layer:
        values = self.fields.deflection
        if self.chosen:
            values = np.linalg.norm(self.chosen.displacement, axis=1)
        # A design's VTU file, which names no members, holds one load case and no envelope.
        from_vtu = not self.body.members and not self.design.is_deck
        scope = self.responses[0].name if from_vtu else self._scope()
        if self.design.compartments and not from_vtu:
            is_global = self.chosen and not self.chosen.compartment
            scope += "; from the hull's two ends" if is_global else "; from the nearest bulkheads"
        return replace(self._layer(values, scope, "mm"), on_nodes=True)

    def failure_mode(self) -> Layer:
        modes = self.fields.failure_mode
        assert modes is not None
        layer = self._layer(np.where(modes < 0, np.nan, modes), "How each place would fail first")
        return replace(layer, categories=self.fields.failure_modes)

    def ply_stress(self) -> Layer:
        plies = self.fields.plies
        assert plies is not None
        ply = self.choice.ply
        materials = dict.fromkeys(names[ply - 1] for names in plies.names if len(names) >= ply)
        listed = ", ".join(materials)
        which = f"ply {ply} ({listed})" if listed else f"ply {ply}"
        where = f"{which}, {COMPONENTS[self.choice.component]}, at element centres; "
        stresses = [_ply_stress(plies, response, self.choice) for response in self.responses]
        return self._peak_layer(stresses, "MPa", where)

    def von_mises(self) -> Layer:
        plies = self.fields.plies
        stresses = [_von_mises(plies, response, self.body) for response in self.responses]
        return self._peak_layer(stresses, "MPa", "at element centres; ")

    def thickness(self) -> Layer:
        scope = "" if self.design.is_deck else "as analysed, net of any corrosion"
        return self._layer(_on_all_elements(self.body.thickness, self.body), scope, "mm")

    def pressure(self) -> Layer:
        return self._peak_layer([response.pressure_kpa for response in self.responses], "kPa")

    def loads(self) -> Layer:
        """Loads have no envelope, so the load case of the worst check stands for it."""
        sketches = self.fields.sketches
        sketch = sketch_named(sketches, self.choice.load_case) or sketches[0]
        assert self.body.tile is not None
        on_tiles = np.append(tile_pressures(self.design, sketch), np.nan)  # -1 is no tile
        values = _on_all_elements(on_tiles[self.body.tile], self.body)
        return Layer(body=self.body, values=values, unit="kPa", scope=sketch.name, sketch=sketch)

    @property
    def _solved_count(self) -> int:
        """How many load cases were solved, stored or not."""
        analysis = self.design.analysis
        return len(analysis["load_cases"]) if analysis else len(self.responses)

    def _scope(self) -> str:
        if self.chosen is None and self._solved_count > 1:
            return "all load cases"
        return "".join(response.name for response in self.responses)

    def _layer(self, values: Values, scope: str, unit: str = "") -> Layer:
        """Return a layer that deforms as the chosen load case, or as the one that deflects most."""
        if unit and self.design.is_deck:
            unit = "the deck's units"
        shape = self.responses[0].displacement if self.responses else None
        layer = Layer(body=self.body, values=values, unit=unit, scope=scope, shape=shape)
        if self.chosen is None:
            return layer
        known = (each for each in self.fields.sketches if self.chosen.name in each.load_cases)
        alike = (each for each in known if each.compartment == self.chosen.compartment)
        return replace(layer, sketch=next(alike, None))

    def _peak_layer(
        self, by_load_case: Sequence[Values | None], unit: str, where: str = ""
    ) -> Layer:
        """Return the value of greatest size in each element, with its sign."""
        rows = [_on_all_elements(row, self.body) for row in by_load_case if row is not None]
        table = np.array(rows or [np.full(len(self.body.member), np.nan)])
        greatest = np.nan_to_num(np.abs(table)).argmax(axis=0)
        values = np.take_along_axis(table, greatest[None], axis=0)[0]
        scope = self._scope()
        if self.chosen is None and len(self.responses) < self._solved_count:
            scope = f"the worst of {len(self.responses)} stored load cases"
        return self._layer(values, where + scope, unit)


def tile_pressures(design: Design, sketch: LoadSketch) -> Values:
    """Return (tiles,) a sketch's pressures, with NaN beyond the compartment of a local load."""
    pressures = sketch.pressure_kpa.mean(axis=1)
    tiles = fields_of(design).tiles
    if not (sketch.compartment and tiles):
        return pressures
    is_sketched = lie_within(tiles.corners, design.stretch_of(sketch.compartment))
    return np.where(is_sketched, pressures, np.nan)


def member_values(design: Design, read: Callable[[list[Check]], float]) -> Values:
    """Return (elements,) a figure from the checks of each element's member, or NaN for none.

    `read` is given a member's checks, the worst first.
    """
    body = fields_of(design).body
    checks = design.checks_by_member
    by_member = [read(checks[name]) if name in checks else np.nan for name in body.members]
    return np.array([*by_member, np.nan])[body.member]  # an element of no member has index -1


def worst_of_members(design: Design) -> Values:
    """Return (elements,) the utilisation of the worst check of each element's member."""
    return member_values(design, lambda checks: min(checks[0].utilisation, _MOST_UTILISATION))


def with_shared_categories(layers: Sequence[Layer]) -> list[Layer]:
    """Return layers with only the categories that occur, each under one number in all of them."""
    occurring = set()
    for layer in layers:
        indices = np.unique(layer.values[layer.values >= 0])
        occurring |= {layer.categories[int(index)] for index in indices}
    names = tuple(sorted(occurring))
    renumbered = []
    for layer in layers:
        numbers = [names.index(name) if name in names else np.nan for name in layer.categories]
        old_numbers = np.nan_to_num(layer.values, nan=-1).astype(int)
        values = np.array([*numbers, np.nan])[old_numbers]
        renumbered.append(replace(layer, values=values, categories=names))
    return renumbered


def _on_all_elements(values: Values, body: Body) -> Values:
    """Return (elements,) values that may be of the shells alone, with NaN on the beams."""
    return np.concatenate([values, np.full(len(body.member) - len(values), np.nan)])


def _ply_stress(plies: Plies, response: Response, choice: ViewChoice) -> Values | None:
    """Return (shells,) the chosen stress of a ply, on the face where it is greater."""
    if response.strains is None:
        return None
    component = list(COMPONENTS).index(choice.component)
    by_laminate = np.full((len(plies.stress_maps), 2, 6), np.nan)  # two faces, six strains
    for index, stress_map in enumerate(plies.stress_maps):
        if len(stress_map) >= choice.ply:
            by_laminate[index] = stress_map[choice.ply - 1, :, component]
    outer, inner = np.einsum("efs,es->fe", by_laminate[plies.laminate], response.strains)
    return np.where(np.abs(outer) > np.abs(inner), outer, inner)


def _von_mises(plies: Plies | None, response: Response, body: Body) -> Values | None:
    """Return (elements,) the stored stress, or that in a shell's worst ply where it is greater."""
    if plies is None or response.strains is None:
        return response.von_mises
    values = np.full(len(body.member), np.nan)
    if response.von_mises is not None:
        values[:] = response.von_mises
    for index, stress_map in enumerate(plies.stress_maps):
        shells = np.flatnonzero(plies.laminate == index)
        stresses = response.strains[shells] @ stress_map.reshape(-1, 6).T
        by_face = stresses.reshape(len(shells), 2 * len(stress_map), 3)
        values[shells] = np.fmax(values[shells], von_mises(by_face).max(axis=1))
    return values
