"""The most likely figures, when some of the times are wrong.

A sound span is its expected length with the lognormal error of the risk model. One that begins or ends with a late
tap is off by some minutes more, either way. Expectation-maximisation weighs each span by its chance of being sound,
and takes a Gauss-Newton step on the weighted logarithms.
"""

from dataclasses import dataclass

import numpy as np

from elv_core.roads.calibration.spans import FACTOR, FIRST_RUSH, LOADING, OFFSET, Hours, Mask, Spans
from elv_core.roads.contract import Floats

_MOST_ROUNDS = 200
_ROUNDING_VARIANCE = 1 / 6  # of the difference of two times, each cut to the minute
_LEAST_SLIP_MINUTES = 10  # a smaller slip cannot be told from traffic
_MOST_SLIPS = 0.45


@dataclass(frozen=True, eq=False)
class Fit:
    figures: Floats
    spread: float
    soundness: Floats  # each span's chance of having no slip
    log_likelihood: float


def fit(spans: Spans, start: Floats, free: Mask, hours: Hours) -> Fit:
    """Moves the `free` figures from `start`."""
    figures = start.copy()
    for _round in range(12):  # towards the least absolute error, which slips cannot pull far
        errors = _log_errors(spans, figures, hours)
        figures = _step(spans, figures, free, hours, errors, 1 / np.maximum(np.abs(errors), 0.02))
    spread = 1.48 * float(np.median(np.abs(_log_errors(spans, figures, hours))))
    slips, slip_minutes, likelihood = 0.1, 2.0 * _LEAST_SLIP_MINUTES, -np.inf
    for _round in range(_MOST_ROUNDS):
        driving, loading = spans.expected(figures, hours)
        expected = driving + loading
        exposure = (driving**2 + loading**2) / expected**2  # two errors in one span partly cancel
        rounding = _ROUNDING_VARIANCE / expected**2
        variance = spread**2 * exposure + rounding
        errors = np.log(spans.minutes / expected) + spread**2 * exposure / 2  # the error's mean is 1, not its median
        sound = (1 - slips) * _normal(errors, variance) / spans.minutes
        slipped = slips * _normal(spans.minutes - expected, slip_minutes**2 + variance * expected**2) + 1e-9
        soundness = sound / (sound + slipped)
        before, likelihood = likelihood, float(np.log(sound + slipped).sum())
        if abs(likelihood - before) < 1e-3:
            break
        weights = soundness / variance + 1e-12
        figures = _step(spans, figures, free, hours, errors, weights)
        squares = np.average((errors**2 - rounding) / exposure, weights=weights * exposure**2 / variance)
        spread = float(np.sqrt(max(squares, 0)))
        slips = min(float(np.mean(1 - soundness)), _MOST_SLIPS)
        off_by = np.average(np.minimum(np.abs(spans.minutes - expected), 90) ** 2, weights=1 - soundness + 1e-12)
        slip_minutes = max(float(np.sqrt(off_by)), _LEAST_SLIP_MINUTES)
    return Fit(figures, spread, soundness, likelihood)


def _step(spans: Spans, figures: Floats, free: Mask, hours: Hours, errors: Floats, weights: Floats) -> Floats:
    here, nudge = _log_errors(spans, figures, hours), 1e-4
    nudged = figures + nudge * np.eye(len(figures))[free]
    slopes = np.transpose([(here - _log_errors(spans, moved, hours)) / nudge for moved in nudged])
    change = np.zeros(len(figures))
    change[free] = np.linalg.lstsq(slopes * np.sqrt(weights)[:, None], errors * np.sqrt(weights), rcond=1e-6)[0]
    lowest = [figures[FACTOR] / 2, figures[OFFSET] - 10, figures[LOADING] / 2, *[1] * (len(figures) - FIRST_RUSH)]
    return np.where(free, np.maximum(figures + change, lowest), figures)


def _log_errors(spans: Spans, figures: Floats, hours: Hours) -> Floats:
    return np.log(spans.minutes / np.add(*spans.expected(figures, hours)))


def _normal(errors: Floats, variance: Floats) -> Floats:
    density: Floats = np.exp(-(errors**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
    return density
