"""Trips that were really driven, with their times, for calibrating travel times."""

import re

from elv_core.intake.car_list.places import coordinate_slip
from elv_core.intake.cells import numbers, times
from elv_core.intake.cells.postal_codes import postal_code
from elv_core.intake.columns.row_reader import Reading
from elv_core.intake.columns.table import read_table
from elv_core.intake.columns.vocabulary import Column, Vocabulary
from elv_core.intake.files.source import Source
from elv_core.intake.matrix import ENDS, MINUTES
from elv_core.intake.word_matching import folded
from elv_core.language import _
from elv_core.limits import MAX_REPLAY_ROWS
from elv_core.model.cars import Place
from elv_core.model.settings import Settings
from elv_core.model.units import MINUTES_A_DAY
from elv_core.roads.calibration.spans import Observation
from elv_core.roads.postal import locate, yard_place

_WHEN = {
    "departure": Column(
        _("Departure"), "departure time, depart, departed, left, left at, start time, heure, heure de départ, parti à"
    ),
    "date": Column(_("Date"), "day, jour"),
}
_OBSERVATIONS = Vocabulary({**ENDS, "minutes": MINUTES, **_WHEN}, required=(("from",), ("to",), ("minutes",)))


def read_observations(source: Source, *, settings: Settings | None = None) -> tuple[Observation, ...]:
    """Each end is a postal code, an address that holds one, coordinates, or the name of a yard."""
    yards = {folded(yard.name): yard_place(yard) for yard in (settings or Settings()).yards}
    reading = Reading(read_table(source, _OBSERVATIONS, MAX_REPLAY_ROWS), _OBSERVATIONS)
    observations = []
    days: dict[str, int] = {}  # only told apart, so it is no matter how a date is written
    for record in reading.records():
        start, end = (record.require(name, lambda text: _place(text, yards)) for name in ENDS)
        minutes = record.require("minutes", _driving_minutes)
        depart = record.read("departure", times.time_of_day)
        written = record.text("date") or times.split_date(record.text("departure"))[0]
        if start and end and minutes:
            day = days.setdefault(written, len(days) + 1) if written else 0
            observations.append(Observation(start, end, minutes, depart, day))
    reading.raise_faults()
    return tuple(observations)


def _place(text: str, yards: dict[str, Place]) -> Place:
    if folded(text) in yards:
        return yards[folded(text)]
    if re.match(r"\W*\d+[.,°]\s?\d", text):
        point = Place(*numbers.coordinates(text))
        if slip := coordinate_slip(point, list(yards.values())):
            raise ValueError(_("is out of reach: {slip}", slip=slip))
        return point
    if place := locate(postal_code(text)):
        return place
    raise ValueError(_("is in no known postal area. Correct it, or give coordinates."))


def _driving_minutes(text: str) -> float:
    minutes = numbers.minutes(text)
    if not 0 < minutes <= MINUTES_A_DAY:
        raise ValueError(_("is not a driving time. Write the minutes, as in 25."))
    return minutes
