"""Traffic calibration: a straight line from a source's driving times to the times that were observed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError

from elv_core.errors import InputError
from elv_core.model.cars import Place
from elv_core.model.settings import Travel
from elv_core.roads.contract import Floats, Progress, quietly
from elv_core.roads.osrm.tables import LARGEST_SIDE
from elv_core.roads.source import measure

FEWEST_TRIPS = 3  # a line through two trips has no error, and says nothing


@dataclass(frozen=True)
class Observation:
    start: Place
    end: Place
    minutes: float


@dataclass(frozen=True, eq=False)
class Calibration:
    travel: Travel  # the settings with the fitted line
    source_minutes: Floats
    observed_minutes: Floats
    left_out: int  # trips that go nowhere, or that the source has no road for

    @property
    def error_before(self) -> float:
        """The mean error of the source's own times, as a share of the observed time."""
        return self._error(self.source_minutes)

    @property
    def error_after(self) -> float:
        return self._error(calibrated(self.source_minutes, self.travel))

    def _error(self, minutes: Floats) -> float:
        return float(np.mean(np.abs(minutes - self.observed_minutes) / self.observed_minutes))


def calibrated(minutes: Floats, travel: Travel) -> Floats:
    """A source's times on the settings' line. Staying in place takes no time, and a drive always takes some."""
    on_line = travel.time_factor * minutes + travel.time_offset_minutes
    return np.where(minutes > 0, np.maximum(on_line, np.minimum(minutes, 1)), 0.0)


def uncalibrated(travel: Travel) -> Travel:
    return travel.changed(time_factor=1, time_offset_minutes=0)


def is_calibrated(travel: Travel) -> bool:
    return travel != uncalibrated(travel)


def calibrate(observations: Sequence[Observation], travel: Travel, progress: Progress = quietly) -> Calibration:
    """The least-squares line of observed minutes on the source's uncalibrated minutes."""
    source = _source_minutes(observations, travel, progress)
    observed = np.array([observation.minutes for observation in observations], dtype=np.float64)
    usable = np.isfinite(source) & (source > 0) & (observed > 0)
    source, observed = source[usable], observed[usable]
    if len(source) < FEWEST_TRIPS or np.ptp(source) < 1:
        raise InputError(f"A fit needs at least {FEWEST_TRIPS} trips of different lengths, each between two places.")
    factor, offset = np.polyfit(source, observed, 1).tolist()
    try:
        fitted = travel.changed(time_factor=round(factor, 3), time_offset_minutes=round(offset, 2))
    except ValidationError as error:
        raise InputError(
            f"These trips give no believable line ({factor:.2f} × the source's time {offset:+.0f} minutes). "
            "Check that the times are minutes of driving, and that each is on the row of its trip."
        ) from error
    return Calibration(fitted, source, observed, int((~usable).sum()))


def _source_minutes(observations: Sequence[Observation], travel: Travel, progress: Progress) -> Floats:
    minutes: list[float] = []
    trips_a_table = LARGEST_SIDE // 2
    for first in range(0, len(observations), trips_a_table):
        progress("Measuring the observed trips", first / len(observations))
        trips = observations[first : first + trips_a_table]
        table = measure([trip.start for trip in trips] + [trip.end for trip in trips], travel)
        minutes += table.minutes.diagonal(len(trips)).tolist()
    return np.array(minutes)
