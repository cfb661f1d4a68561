"""The days on which a car may be collected."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings

_DAY = datetime.timedelta(1)
_MOST_DAYS_SEARCHED = 3660  # a `last_date` in the year 9999 is a way to write "any time"
_LONGEST_PERIOD_DAYS = 1830
RUN_ON_DAYS = 14  # the longest that a replay goes on after its list's last `date`


def days_after(date: datetime.date, settings: Settings) -> Iterator[datetime.date]:
    """The working days that follow."""
    for _step in range(_MOST_DAYS_SEARCHED):
        if date == datetime.date.max:
            return
        date += _DAY
        if settings.is_working_day(date):
            yield date


def may_come_on(car: Car, date: datetime.date, settings: Settings) -> bool:
    """Whether the day lies in the car's leeway, and both we and its dealer work then."""
    if car.last_date is None or car.urgent or not (car.date or date) <= date <= car.last_date:
        return False
    return settings.is_working_day(date) and date.weekday() not in car.closed_weekdays


def last_day(car: Car, today: datetime.date, settings: Settings) -> datetime.date | None:
    """The last day for which the car may be left today. None if it cannot wait."""
    if car.last_date is None or car.urgent:
        return None
    days = (car.last_date - back * _DAY for back in range(min((car.last_date - today).days, _MOST_DAYS_SEARCHED)))
    return next((day for day in days if may_come_on(car, day, settings)), None)


def last_days(problem: Problem, today: datetime.date) -> dict[int, datetime.date]:
    """The cars whose day is the planner's to choose: not sent out, pinned, promised, locked or set aside."""
    choices = problem.choices.reopened()
    settled = {*choices.set_aside, *choices.kept_today, *choices.sent, *choices.on_truck, *choices.on_broker}
    settled.update(car for trip in choices.locked for car in trip.load)
    days = {car: last_day(own, today, problem.settings) for car, own in enumerate(problem.cars) if car not in settled}
    return {car: day for car, day in days.items() if day}


def with_leeway(car: Car, days: int, working_days: Iterable[datetime.date]) -> Car:
    """The car, if its seller gave so many more of these days. It keeps a longer leeway of its own."""
    later = [day for day in working_days if car.date and day > car.date][:days]
    return replace(car, last_date=max(later[-1], car.last_date or later[-1])) if later else car


def period(cars: Sequence[Car], settings: Settings) -> list[datetime.date]:
    """The days over which a list with last dates is costed, whether or not a car is collected on each.

    They are the working days until the last car falls due, and any day off on which a car has to be collected.
    """
    dated = [(car, car.date) for car in cars if car.date]
    first, last = min(date for _car, date in dated), max(date for _car, date in dated)
    if (last - first).days > _LONGEST_PERIOD_DAYS:
        raise InputError(
            _(
                "The list runs from {first} to {last}, which is too long to plan day by day. Check its dates.",
                first=first,
                last=last,
            )
        )
    limit = last + min(RUN_ON_DAYS * _DAY, datetime.date.max - last)
    ends = {
        last_day(replace(car, last_date=min(car.last_date or date, limit)), date, settings) or date
        for car, date in dated
    }
    days = (first + step * _DAY for step in range((max(ends) - first).days + 1))
    return [day for day in days if day in ends or settings.is_working_day(day)]
