"""Where the parts lie that are neither plating nor stiffeners on it. Their scantlings are groups of the layout."""

from dataclasses import dataclass

Point = tuple[float, float]


@dataclass(frozen=True)
class Pillar:
    """A row of pillars between two points of the section. One that `follows_frames` stands at every frame."""

    group: str
    points: tuple[str, str]
    ends: tuple[Point, Point]
    follows_frames: bool


@dataclass(frozen=True)
class Floor:
    """A set of plates across the hull, each filling this outline but for its round holes: y, z and diameter."""

    group: str
    point_names: tuple[str, ...]
    outline: tuple[Point, ...]
    holes: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class Bulkhead:
    """The bulkhead at each end. A module carries the mass of one. Each strake is a group and its heights."""

    role: str
    outline: tuple[Point, ...]
    strakes: tuple[tuple[str, float, float], ...]


@dataclass(frozen=True)
class Opening:
    """A rectangle cut from a panel, with the stiffeners inside it. A cover passes its load to the edges."""

    name: str
    panel: str
    x: tuple[float, float]
    girth: tuple[float, float]
    coaming: str | None  # its group

    def cuts(self, kind: str, position: float) -> float:
        """The length that a frame or a longitudinal at this position loses."""
        across, along = (self.x, self.girth) if kind == "frames" else (self.girth, self.x)
        return along[1] - along[0] if across[0] + 1 < position < across[1] - 1 else 0.0


@dataclass(frozen=True)
class Tank:
    """A space that runs the module's length. Heights are z; a hold has no overflow. Density is in kg/m³."""

    name: str
    outline: tuple[Point, ...]
    density: float
    top: float
    level: float
    overflow: float | None
    crosses: bool  # whether it is open to its mirror image


@dataclass(frozen=True)
class Fittings:
    pillars: tuple[Pillar, ...] = ()
    floors: tuple[Floor, ...] = ()
    bulkhead: Bulkhead | None = None
    openings: tuple[Opening, ...] = ()
    tanks: tuple[Tank, ...] = ()

    def openings_in(self, panel: str) -> list[Opening]:
        return [opening for opening in self.openings if opening.panel == panel]
