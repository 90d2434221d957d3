"""How many stiffeners a set may have: the case's ranges of counts and spacings, or the defaults."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, floor

from hullproof.cases.errors import CaseError
from hullproof.cases.files.settings_schema import CountRange, OptimizeTable, SizeRange
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Kind
from hullproof.cases.tables import MOST_STIFFENERS
from hullproof.optim.building.sizes import SpacingLimit
from hullproof.optim.rules.search_defaults import SearchDefaults

SPACING_KEYS: dict[Kind, str] = {
    "frames": "frame_spacing_mm",
    "longitudinals": "longitudinal_spacing_mm",
}

_CLOSEST = 100  # mm: no range of spacings leads closer than this
_CLOSEST_FRAMES = 250.0  # mm: sets the greatest count where nothing else does
_MOST_FRAMES = 40  # likewise
_SPACING_TOLERANCE = 0.5  # mm


def may_respace(group: Group) -> bool:
    """Return whether a set is evenly spaced and not fixed."""
    return group.evenly_spaced and not group.fixed


def is_alone(layout: Layout, group: Group) -> bool:
    """Return whether a set is the only one of its kind on its panel, and has no carling beside."""
    if group.kind == "longitudinals" and layout.on_panel(group.panel, "carling"):
        return False
    return sum(other.panel == group.panel for other in layout.of_kind(group.kind)) == 1


@dataclass(frozen=True)
class Spacings:
    """The counts that the sets of one layout may have. Those that are `agreed` overrule all."""

    layout: Layout
    settings: OptimizeTable
    defaults: SearchDefaults
    limits: Sequence[SpacingLimit] = ()
    agreed: Mapping[str, Sequence[int]] = field(default_factory=dict)

    def written(self, kind: Kind) -> SizeRange | None:
        """Return the range of spacings that the case gives for frames or longitudinals."""
        return getattr(self.settings, SPACING_KEYS[kind])

    def counts(self, kind: Kind, extent: float) -> Sequence[int]:
        """Return the counts in range that can be built, in rising order; or all, if none can."""
        counts: Sequence[int] = self.in_range(kind, extent)
        for limit in self.limits:
            counts = [count for count in counts if limit.admits(kind, extent, count)] or counts
        return counts

    def in_range(self, kind: Kind, extent: float) -> range:
        """Return the counts within the case's ranges. With neither given, the default applies."""
        is_written = kind in self.settings.model_fields_set
        counts: CountRange | None = getattr(self.settings, kind) if is_written else None
        spacing = self.written(kind)
        default: SizeRange | None = getattr(self.defaults, SPACING_KEYS[kind])
        if not (spacing or default):
            counts = counts or self._usual_counts(kind)
            return range(counts.min, counts.max + 1)
        if not (spacing or counts):
            spacing = default
        low = counts.min if counts else 0
        high = counts.max if counts else MOST_STIFFENERS
        if spacing:
            fewest = ceil(extent / spacing.max - 1e-9) - 1
            most = floor(extent / spacing.min + 1e-9) - 1
            low = max(low, fewest)
            high = min(high, max(most, low))
        if low > high:
            raise CaseError(
                f"optimize.{kind}: no count in this range gives a spacing "
                f"within optimize.{SPACING_KEYS[kind]}"
            )
        closest = max(floor(extent / _CLOSEST) - 1, low)
        return range(low, min(high, closest) + 1)

    def _usual_counts(self, kind: Kind) -> CountRange:
        if kind == "longitudinals":
            return self.settings.longitudinals
        layout = self.layout
        free = (g for g in layout.of_kind("frames") if may_respace(g) and is_alone(layout, g))
        most = min(int(layout.length / _CLOSEST_FRAMES) - 1, _MOST_FRAMES)
        return CountRange(max=max([most, 0, *(len(group.positions) for group in free)]))

    def counts_for(self, group: Group) -> Sequence[int]:
        return self.agreed.get(group.id) or self.counts(group.kind, self.layout.extent(group))

    def count_near(self, group: Group, spacing: float) -> int:
        """Return the fewest members that are no further apart than this, or the nearest allowed."""
        allowed = self.counts_for(group)
        fewest = ceil(self.layout.extent(group) / spacing - 1e-6) - 1
        if group.id in self.agreed:
            return next((count for count in allowed if count >= fewest), allowed[-1])
        return min(max(fewest, allowed[0]), allowed[-1])

    def strayed(self, layout: Layout) -> Iterator[str]:
        """Yield a warning for each free set whose spacing is out of the case's range."""
        for group in layout.groups:
            if not (group.is_set and group.present and may_respace(group)):
                continue
            asked = self.written(group.kind)
            spacing = layout.extent(group) / (group.count + 1)
            if not asked or (
                asked.min - _SPACING_TOLERANCE < spacing < asked.max + _SPACING_TOLERANCE
            ):
                continue
            yield (
                f"{group.id} are {spacing:.0f} mm apart: "
                f"no count that it may take meets optimize.{SPACING_KEYS[group.kind]}."
            )
