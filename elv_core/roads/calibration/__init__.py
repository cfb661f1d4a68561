"""Traffic: the line from a source's driving times to real ones, and learning the model's times from timed drives."""

import numpy as np

from elv_core.model.settings import Travel
from elv_core.roads.contract import Floats


def calibrated(minutes: Floats, travel: Travel) -> Floats:
    return on_line(minutes, travel.time_factor, travel.time_offset_minutes)


def on_line(minutes: Floats, factor: float, offset: float) -> Floats:
    """Staying in place takes no time, and a drive always takes some."""
    return np.where(minutes > 0, np.maximum(factor * minutes + offset, np.minimum(minutes, 1)), 0.0)


def uncalibrated(travel: Travel) -> Travel:
    return travel.changed(time_factor=1, time_offset_minutes=0)


def is_calibrated(travel: Travel) -> bool:
    return travel != uncalibrated(travel)
