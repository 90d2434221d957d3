"""How far a run has come, in a line: its stage, the best mass so far, and the time left.

The time left is the time taken so far, scaled by the share of the work that usually remains. The
number of rounds is not known beforehand, so it is given as a range.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import ceil, floor
from time import monotonic
from typing import Literal

Stage = Literal["current", "mend", "rules", "search", "final", "again", "alternatives", "limits"]

_WORDS: dict[Stage, str] = {
    "current": "analysing the current design",
    "mend": "mending the current design",
    "rules": "finding the rule optimum",
    "search": "searching",
    "final": "verifying",
    "again": "starting again from another design",
    "alternatives": "looking for alternatives",
    "limits": "estimating what the limits cost",
}
_ROUND_SHARE = 0.3  # of what is left of its stage, which a round is taken to do
_LEAST_DONE = 0.15  # the share of the work before which no time is given
_SPREAD = 2.0  # the factor from the estimate to each end of its range
_QUIET_SECONDS = 5.0
_MINUTE = 60
_SECONDS_STEP = 5
_MOST_SECONDS = 100  # a longer time is given in minutes


def time_words(seconds: float) -> str:
    """Return a range round an estimated time, in round figures.

    Example:
        >>> time_words(3), time_words(20), time_words(300)
        ('up to 10 s', '10 to 40 s', '2 to 10 min')
    """
    is_long = seconds * _SPREAD > _MOST_SECONDS
    unit, length, step = ("min", _MINUTE, 1) if is_long else ("s", 1, _SECONDS_STEP)
    steps = seconds / length / step
    least = step * floor(steps / _SPREAD)
    most = step * max(ceil(steps * _SPREAD), 1)
    return f"{least} to {most} {unit}" if least else f"up to {most} {unit}"


@dataclass
class Progress:
    """Calls `tell` with a line whenever the run moves on.

    Attributes:
        work: how long each stage that this process will go through usually takes, on any scale.
        best_kg: the mass of the design that Ctrl-C would keep.
    """

    work: Mapping[Stage, float]
    tell: Callable[[str], None] | None
    clock: Callable[[], float] = monotonic
    best_kg: float | None = None
    stage: Stage = "current"
    _done: dict[Stage, float] = field(default_factory=dict)  # the share of each stage

    def __post_init__(self) -> None:
        self._started = self.clock()
        self._told = ""
        self._told_at = self._started

    def begin(self, stage: Stage) -> None:
        """Go on to a stage. Every one that was begun before it has ended."""
        if stage != self.stage or not self._done:
            self._done = dict.fromkeys(self._done, 1.0) | {stage: 0.0}
            self.stage = stage

    def end_round(self) -> None:
        self._done[self.stage] += _ROUND_SHARE * (1 - self._done[self.stage])

    @property
    def seconds_left(self) -> float | None:
        """None early in a run, and in a stage that was not foreseen."""
        done = sum(self.work.get(stage, 0.0) * share for stage, share in self._done.items())
        share = done / sum(self.work.values())
        if self.stage not in self.work or share < _LEAST_DONE:
            return None
        return (self.clock() - self._started) * (1 - share) / share

    def show(self) -> None:
        """Tell the line if the stage or the mass has changed, or if the last is some time ago."""
        best = "none yet" if self.best_kg is None else f"{self.best_kg:.1f} kg"
        news = f"{_WORDS[self.stage]}; best that passes: {best}"
        now = self.clock()
        if self.tell is None or (news == self._told and now < self._told_at + _QUIET_SECONDS):
            return
        self._told = news
        self._told_at = now
        seconds = self.seconds_left
        left = "not known" if seconds is None else f"perhaps {time_words(seconds)}"
        self.tell(f"{news}; time left: {left}")
