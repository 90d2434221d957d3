"""The fields of a whole hull, from those of its compartments; and those of one compartment again.

A global load case shows on one continuous hull. A local one shows on its own compartment, and the
rest of the hull then lies at rest and has no values.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hullproof.app.results.fields import Fields, ModeShape, Plies, Response, Values
from hullproof.app.results.hull_bodies import (
    Redrawn,
    at_full_breadth,
    counted_on,
    joined_body,
    part_of,
    placed,
    shells_first,
)
from hullproof.app.results.hull_motion import Continuity
from hullproof.app.results.hull_sketches import (
    Sketched,
    joined_sketches,
    joined_tiles,
    lie_within,
    sketch_within,
    tiles_within,
)
from hullproof.cases.checks import Check
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.hull.fittings import Extent
from hullproof.fem.arrays import Indices

MOST_LOCAL_CASES = 4  # of the whole hull, whose results are kept
_MOST_MODES = 3  # of each kind


def _redrawn_response(response: Response, redrawn: Redrawn) -> Response:
    return replace(
        response,
        displacement=redrawn.vectors(response.displacement),
        pressure_kpa=redrawn.on_shells(response.pressure_kpa),
        utilisation=redrawn.on_elements(response.utilisation),
        von_mises=redrawn.on_elements(response.von_mises),
        strains=redrawn.on_shells(response.strains),
    )


def _redrawn(fields: Fields, redrawn: Redrawn) -> Fields:
    """Return the same results on another body that is made of theirs."""
    plies = fields.plies
    failure_mode = fields.failure_mode
    return replace(
        fields,
        body=redrawn.body,
        load_cases=tuple(_redrawn_response(each, redrawn) for each in fields.load_cases),
        deflection=fields.deflection[redrawn.nodes],
        utilisation=redrawn.on_elements(fields.utilisation),
        failure_mode=None if failure_mode is None else failure_mode[redrawn.elements],
        plies=plies and replace(plies, laminate=plies.laminate[redrawn.shells]),
    )


def _greatest_movement(response: Response) -> float:
    return float(np.square(response.displacement).sum(axis=1).max())


def _greatest_utilisation(response: Response) -> float:
    return 0.0 if response.utilisation is None else float(response.utilisation.max())


def _side_by_side(values: Sequence[Values | None], counts: Sequence[int]) -> list[Values] | None:
    """Return each compartment's values, with NaN for one that has none; or None if none has any."""
    like = next((own for own in values if own is not None), None)
    if like is None:
        return None
    return [
        np.full((count, *like.shape[1:]), np.nan, like.dtype) if own is None else own
        for own, count in zip(values, counts, strict=True)
    ]


class _Joining:
    """The fields of the compartments, all of one side or all of the full breadth."""

    def __init__(self, compartments: Sequence[Compartment], fields: Sequence[Fields]) -> None:
        if not all(own.body.half for own in fields):
            fields = [
                _redrawn(own, at_full_breadth(own.body, own.tiles)) if own.body.half else own
                for own in fields
            ]
        self.compartments = compartments
        self.fields = fields
        self.bodies = list(map(placed, (own.body for own in fields), compartments))
        self._responses = [{each.name: each for each in own.load_cases} for own in fields]

    def on_elements(self, values: Sequence[Values | None]) -> Values | None:
        each = _side_by_side(values, [len(body.member) for body in self.bodies])
        return None if each is None else shells_first(self.bodies, each)

    def _on_shells(self, values: Sequence[Values | None]) -> Values | None:
        each = _side_by_side(values, [len(body.shells) for body in self.bodies])
        return None if each is None else np.concatenate(each)

    @cached_property
    def _continuity(self) -> Continuity:
        ends = [self.compartments[0].x[0], *(each.x[1] for each in self.compartments)]
        return Continuity(self.bodies, ends)

    def _is_global(self, name: str) -> bool:
        return all(name in own and not own[name].compartment for own in self._responses)

    def kept(self) -> list[tuple[int, str]]:
        """Return the load cases to keep, each with the index of the compartment that it tells on.

        They are the one that deflects a compartment most, the global ones, and the worst others.
        """
        every = [(i, each) for i, own in enumerate(self.fields) for each in own.load_cases]
        firsts = [(index, own.load_cases[0]) for index, own in enumerate(self.fields)]
        deflecting = max(firsts, key=lambda each: _greatest_movement(each[1]))
        every.sort(key=lambda each: -_greatest_utilisation(each[1]))
        homes: dict[str, int] = {}
        for index, response in (deflecting, *every):
            homes.setdefault(response.name, index)
        local = [name for name in homes if not self._is_global(name)]
        left_out = set(local[MOST_LOCAL_CASES:])
        return [(index, name) for name, index in homes.items() if name not in left_out]

    def response(self, home: int, name: str) -> Response:
        """Return a load case on the whole body. If it is local, it is the `home` compartment's."""
        is_global = self._is_global(name)
        at_rest = (
            Response(name=name, displacement=np.zeros(body.nodes.shape, np.float32))
            for body in self.bodies
        )
        each = [
            self._responses[index][name] if is_global or index == home else still
            for index, still in enumerate(at_rest)
        ]
        moved = [own.displacement for own in each]
        return Response(
            name=name,
            compartment="" if is_global else self.compartments[home].name,
            displacement=self._continuity.joined(moved) if is_global else np.concatenate(moved),
            pressure_kpa=self._on_shells([own.pressure_kpa for own in each]),
            utilisation=self.on_elements([own.utilisation for own in each]),
            von_mises=self.on_elements([own.von_mises for own in each]),
            strains=self._on_shells([own.strains for own in each]),
        )

    def failure_modes(self) -> tuple[tuple[str, ...], Indices]:
        """Return every way to fail, and (elements,) the index of each one's, or -1."""
        names = tuple(dict.fromkeys(name for own in self.fields for name in own.failure_modes))
        each = []
        for own in self.fields:
            numbers = np.array([*map(names.index, own.failure_modes), -1])
            none = np.full(len(own.body.member), -1)
            each.append(none if own.failure_mode is None else numbers[own.failure_mode])
        return names, shells_first(self.bodies, each)

    def plies(self) -> Plies | None:
        each = [own.plies for own in self.fields if own.plies]
        if len(each) < len(self.fields):
            return None
        laminates = counted_on([own.laminate for own in each], [len(own.names) for own in each])
        return Plies(
            names=tuple(names for own in each for names in own.names),
            stress_maps=tuple(stress_map for own in each for stress_map in own.stress_maps),
            laminate=np.concatenate(laminates),
        )

    def modes(self) -> tuple[ModeShape, ...]:
        """Return the lowest of each kind. Each keeps the body of its own compartment."""
        pairs = zip(self.compartments, self.fields, strict=True)
        every = [(compartment, mode) for compartment, own in pairs for mode in own.modes]
        every.sort(key=lambda each: each[1].value)
        lowest = []
        for kind in ("buckling", "vibration"):
            lowest += [each for each in every if each[1].kind == kind][:_MOST_MODES]
        return tuple(
            replace(mode, body=placed(mode.body, compartment), compartment=compartment.name)
            for compartment, mode in lowest
        )


def joined_fields(
    compartments: Sequence[Compartment], fields: Sequence[Fields], checks: Sequence[Sequence[Check]]
) -> Fields:
    """Return one body that has every compartment at its place, with all their results.

    Its `deflection` is measured from each compartment's own bulkheads, as the verdict's is.
    """
    joining = _Joining(compartments, fields)
    kept = joining.kept()
    failure_modes, failure_mode = joining.failure_modes()
    tile_counts = [0 if own.tiles is None else len(own.tiles.panel) for own in fields]
    joined = Fields(
        body=joined_body(joining.bodies, tile_counts),
        load_cases=tuple(joining.response(*each) for each in kept),
        deflection=np.concatenate([own.deflection for own in joining.fields]),
        utilisation=joining.on_elements([own.utilisation for own in joining.fields]),
        failure_modes=failure_modes,
        failure_mode=failure_mode,
        plies=joining.plies(),
        modes=joining.modes(),
    )
    parts = [
        Sketched(compartment, own.tiles, own.sketches, own_checks)
        for compartment, own, own_checks in zip(compartments, fields, checks, strict=True)
        if own.tiles
    ]
    if len(parts) < len(fields):
        return joined
    return replace(joined, tiles=joined_tiles(parts), sketches=joined_sketches(parts, kept))


def fields_in(fields: Fields, compartment: str, x: Extent, members: Sequence[str]) -> Fields:
    """Return a hull's fields on the members of one compartment, less what is local to others."""
    ours = ("", compartment)
    kept = replace(
        fields,
        load_cases=tuple(each for each in fields.load_cases if each.compartment in ours),
        modes=tuple(mode for mode in fields.modes if mode.compartment == compartment),
    )
    part = _redrawn(kept, part_of(fields.body, members))
    tiles = fields.tiles
    if tiles is None or part.body.tile is None:
        return part
    numbers = np.append(lie_within(tiles.corners, x).cumsum() - 1, -1)
    sketches = (sketch for sketch in fields.sketches if sketch.compartment in ours)
    return replace(
        part,
        body=replace(part.body, tile=numbers[part.body.tile]),
        tiles=tiles_within(tiles, x),
        sketches=tuple(sketch_within(sketch, tiles, x) for sketch in sketches),
    )
