"""The basis of a compartment in its floating hull, from the basis that its rule set gives a module.

A *local* case is one of the rule set's, and has the name of the compartment on which it acts. A
*global* case acts on the whole hull. Gravity is no load of its own: the analysis balances each case
by the inertia of the structure and of the weights.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial

from hullproof.cases.basis import Basis, Neighbour, Surroundings
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.floating.flotation import Flotation
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.loads import DesignLoad
from hullproof.cases.settings import as_verified
from hullproof.cases.strength.tapers import moment_share
from hullproof.optim.rules.base import HullCases, RuleSet
from hullproof.optim.rules.global_cases import (
    GlobalCase,
    floating,
    moments_in,
    water_of,
    weights_aboard,
)

RulesFor = Callable[[Case], RuleSet]

_HULLS_KEPT = 4
_ON_WAVES = (
    "Each condition floats in still water, and on each wave of [strength]. The inertia of the "
    "structure and of the weights balances every load case, and the shell carries each weight in "
    "its own plane, unless that lies on a panel."
)
_WITH_MOMENTS = (
    "In the rule's load cases, the sea and the cargo act on the whole hull, and the hull girder "
    "carries the moment that the rule gives the compartment. Tanks are filled only in that one."
)
_WITH_NONE = (
    "The rule's pressures act on one compartment at a time, with the rest of the loaded hull in "
    "still water."
)
_FAR_REACHING = "Each compartment is also judged under these cases of every other: {}."
_BENT = (
    "The {} and the fields raised on it also act with the greatest hogging and sagging moments "
    "of the global cases in their compartment."
)


def _local_name(compartment: str, name: str) -> str:
    return name and f"{compartment}: {name}"


def _outside_of(load: DesignLoad) -> DesignLoad:
    """Return only the sea, the weather and the cargo of a load case."""
    return DesignLoad(
        "",
        sea=load.sea,
        clear_of_the_sea=load.clear_of_the_sea,
        draught=load.draught,
        heel_deg=load.heel_deg,
        weather=load.weather,
        stowed=load.stowed,
    )


@dataclass(frozen=True)
class _Part:
    """One compartment, with the basis of its own design as a module's."""

    neighbour: Neighbour
    loads: tuple[DesignLoad, ...]
    asked: HullCases

    @classmethod
    def of(cls, rules: RuleSet) -> "_Part":
        case = rules.case
        basis = rules.basis(case.layout)
        verified = as_verified(basis, case, case.layout, rules.accepts.ends[0])
        unloaded = replace(verified, ends="afloat", loads=(), seaways=(), roaming=())
        return cls(Neighbour(case.layout, unloaded), basis.loads, rules.hull_cases())

    @cached_property
    def outsides(self) -> dict[str, DesignLoad]:
        """What acts on it from outside, in each state that its load cases name."""
        return {each.outside: _outside_of(each) for each in reversed(self.loads) if each.outside}


@dataclass(frozen=True)
class _Hull:
    """One design of a hull, with all that its compartments' bases share."""

    flotation: Flotation
    case: Case = field(compare=False)
    rules_for: RulesFor = field(compare=False)

    @cached_property
    def parts(self) -> dict[str, _Part]:
        """By name, from aft."""
        cases = self.case.compartments
        return {each.layout.compartment.name: _Part.of(self.rules_for(each)) for each in cases}

    @cached_property
    def at_rest(self) -> GlobalCase:
        """The loaded hull in still water, with all its weights in the shell."""
        state = self.flotation.still[self.flotation.loaded.name]
        load = DesignLoad("", water=water_of(self.flotation, state))
        return GlobalCase(
            "", dict.fromkeys(self.parts, load), weights_aboard(self.flotation, state)
        )

    @cached_property
    def floating(self) -> list[GlobalCase]:
        """The global case of each state."""
        return [floating(self.flotation, state) for state in self.flotation.states]

    @cached_property
    def still(self) -> GlobalCase:
        """That of the loaded hull in still water."""
        flotation = self.flotation
        return self.floating[flotation.states.index(flotation.still[flotation.loaded.name])]

    @cached_property
    def far_reaching(self) -> dict[str, list[GlobalCase]]:
        """By compartment, those of its local cases under which the others are judged too."""
        rest = self.at_rest
        return {
            name: [
                GlobalCase(_local_name(name, load.name), {**rest.parts, name: load}, rest.weights)
                for load in part.loads
                if load.name in part.asked.far_reaching
            ]
            for name, part in self.parts.items()
        }

    @cached_property
    def everywhere(self) -> list[GlobalCase]:
        """The global cases in which the rule set loads every compartment."""
        rest = self.at_rest
        by_name: dict[str, dict[str, DesignLoad]] = defaultdict(dict)
        for name, part in self.parts.items():
            for load in part.asked.everywhere:
                by_name[load.name][name] = replace(load, water=rest.parts[name].water)
        return [GlobalCase(name, parts, rest.weights) for name, parts in by_name.items()]

    @cached_property
    def places(self) -> dict[str, "_Place"]:
        return {each.name: _Place(self, each) for each in self.case.layout.compartments}


@lru_cache(maxsize=_HULLS_KEPT)
def _kept(hull: _Hull) -> _Hull:
    """Return the first that was made of this very design, with all that it has worked out."""
    return hull


@dataclass(frozen=True, eq=False)
class _Place:
    """One compartment's place in a hull: all of its basis that its own design does not change."""

    hull: _Hull
    compartment: Compartment

    @property
    def name(self) -> str:
        return self.compartment.name

    @property
    def asked(self) -> HullCases:
        return self.hull.parts[self.name].asked

    @cached_property
    def surroundings(self) -> Surroundings:
        hull = self.hull
        every = tuple(part.neighbour for part in hull.parts.values())
        own = list(hull.parts).index(self.name)
        still = hull.still.seen_from(self.name)
        return Surroundings(every[:own], every[own + 1 :], hull.at_rest.weights, still)

    @cached_property
    def _elsewhere(self) -> dict[str, dict[str, DesignLoad]]:
        """What acts on the others, by the state outside. With none, they lie in still water."""
        parts = self.hull.parts
        at_rest = self.hull.at_rest.beyond(self.name)
        found = {"": at_rest}
        for outside in {outside for part in parts.values() for outside in part.outsides}:
            found[outside] = {n: parts[n].outsides.get(outside, at_rest[n]) for n in at_rest}
        return found

    @cached_property
    def _with_set_moments(self) -> list[DesignLoad]:
        """The hull at rest under each moment that the rule set adds."""
        at_rest = self.hull.at_rest.seen_from(self.name)
        share = moment_share(self.compartment.stretch)
        return [
            replace(at_rest, name=name, moment=share * moment, sets_girder=True)
            for name, moment in self.asked.girder_loads
        ]

    @cached_property
    def shared_loads(self) -> tuple[DesignLoad, ...]:
        """The global cases, and those of other compartments that reach this one."""
        hull = self.hull
        others = (
            load for name, own in hull.far_reaching.items() if name != self.name for load in own
        )
        return (
            *(load.seen_from(self.name) for load in hull.floating),
            *self._with_set_moments,
            *(load.seen_from(self.name) for load in hull.everywhere),
            *(load.seen_from(self.name) for load in others),
        )

    @cached_property
    def _worst_moments(self) -> dict[str, float]:
        moments = moments_in(self.hull.flotation, self.compartment)
        moments += [load.moment for load in self._with_set_moments]
        return {"hogging": max(moments), "sagging": min(moments)}

    def localised(self, load: DesignLoad, *, sets_girder: bool) -> DesignLoad:
        """Return one of the rule set's load cases, with what acts on the rest of the hull."""
        return replace(
            load,
            name=_local_name(self.name, load.name),
            base=_local_name(self.name, load.base),
            elsewhere=self._elsewhere.get(load.outside, self._elsewhere[""]),
            weights=self.hull.at_rest.weights,
            sets_girder=sets_girder,
        )

    def further_loads(self, loads: Sequence[DesignLoad]) -> Iterator[DesignLoad]:
        """Yield the cases that act on it alone, and then those to which the hull's bending adds."""
        for load in loads:
            if load.name in self.asked.also_alone:
                alone = replace(load, name=f"{load.name}, with the rest in still water", outside="")
                yield self.localised(alone, sets_girder=True)
        for sense, moment in self._worst_moments.items() if self.asked.bent else ():
            for load in loads:
                if self.asked.bent in (load.name, load.base):
                    base = load.base and f"{load.base}, {sense}"
                    name = f"{load.name}, {sense}"
                    bent = replace(load, name=name, base=base, rival=bool(base), moment=moment)
                    yield self.localised(bent, sets_girder=True)

    def assumptions(self, *, has_moments: bool) -> Iterator[str]:
        yield from self.hull.flotation.notes()
        yield _ON_WAVES
        yield _WITH_MOMENTS if has_moments else _WITH_NONE
        yield from self.asked.assumptions
        if self.asked.far_reaching:
            yield _FAR_REACHING.format("; ".join(self.asked.far_reaching))
        if self.asked.bent:
            yield _BENT.format(self.asked.bent)


def afloat_basis(basis: Basis, case: Case, rules_for: RulesFor) -> Basis:
    """Return the basis of a compartment's design in the hull that its case was taken from.

    For one `case.whole`, what lies round the compartment is always the very same objects.
    """
    assert case.whole is not None
    hull = _kept(_Hull(case.flotation, case.whole, rules_for))
    place = hull.places[case.layout.compartment.name]
    has_moments = any(load.moment for load in basis.loads)
    local = partial(place.localised, sets_girder=has_moments)
    names = {load.name for load in basis.loads}
    loads = (*map(local, basis.loads), *place.further_loads(basis.loads), *place.shared_loads)
    _require_own_names(case.whole, loads)
    seaways = basis.seaways or [load for load in basis.loads if not load.patches]
    still = place.surroundings.still
    assert still is not None
    return replace(
        basis,
        loads=loads,
        seaways=(still, *(local(each) for each in seaways if each.name in names)),
        assumptions=(*basis.assumptions, *place.assumptions(has_moments=has_moments)),
        surroundings=place.surroundings,
    )


def _require_own_names(whole: Case, loads: Sequence[DesignLoad]) -> None:
    for number, table in enumerate(whole.file.loads, 1):
        if any(load.name == table.name for load in loads):
            raise CaseError(
                f"loads[{number}].name: one of the hull's load cases is called '{table.name}'"
            )
