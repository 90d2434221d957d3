"""The scales of colour and of deformation that the designs in one picture share."""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from hullproof.app.output.load_drawing import pressures_in
from hullproof.app.output.viewer.choices import JUDGED, MODES
from hullproof.app.output.viewer.layers import Layer
from hullproof.app.results.fields import Values

FAILING_ABOVE = 1 + 1e-7  # in single precision, so that exactly 1 is painted as a pass

_MOST_STEPS = 7  # of a colour scale from zero
_MOST_SIGNED_STEPS = 3  # on each side of zero
_ROUND_NUMBERS = (1, 2, 2.5, 5, 10)
_ROUNDING = 1e-6
_BODY_PER_DISPLACEMENT = 40  # a displacement of this part of the body is plain to see
_BEFORE_ROUNDING_UP = 0.7  # so that the round factor is as often under as over


class ColourScale(NamedTuple):
    """The values at the two ends of a legend, and the number of steps between its labels."""

    low: float
    high: float
    steps: int


def colour_scale(field: str, layers: Sequence[Layer]) -> ColourScale:
    """Return one scale for all, in round steps. One that has both signs is centred on zero."""
    if field in JUDGED + MODES:
        return ColourScale(0.0, 1.0, 5)
    values = np.concatenate([layer.values[np.isfinite(layer.values)] for layer in layers])
    if field == "loads":
        values = np.concatenate([pressures_in(layer.sketch) for layer in layers if layer.sketch])
    return scale_over(values, signed=field == "ply-stress")


def scale_over(values: Values, *, signed: bool = False) -> ColourScale:
    """Return the scale of these values. It is signed if that is asked, or if any is negative."""
    greatest = float(np.abs(values).max(initial=0.0)) or 1.0
    signed = signed or bool(values.min(initial=0.0) < 0)
    step = _round_up(greatest / (_MOST_SIGNED_STEPS if signed else _MOST_STEPS))
    steps = ceil(greatest / step - _ROUNDING)
    if signed:
        return ColourScale(-step * steps, step * steps, 2 * steps)
    return ColourScale(0.0, step * steps, steps)


def natural_scale(layers: Sequence[Layer]) -> float:
    """Return a round factor at which the largest displacement is plain to see."""
    size = max(float(np.linalg.norm(np.ptp(layer.body.nodes, axis=0))) for layer in layers)
    shapes = [layer.shape for layer in layers if layer.shape is not None]
    moved = max((float(np.abs(shape).max()) for shape in shapes), default=0.0)
    factor = size / _BODY_PER_DISPLACEMENT / moved if moved else 1.0
    return _round_up(_BEFORE_ROUNDING_UP * factor)


def _round_up(value: float) -> float:
    power = 10.0 ** floor(log10(value))
    return power * next(digits for digits in _ROUND_NUMBERS if digits >= value / power - _ROUNDING)
