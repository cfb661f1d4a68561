"""What the office sets for one day: its trucks and its pace."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.settings import Truck
from elv_core.office.days.day import Day
from elv_core.office.days.lineup import home_yard, settings_for
from elv_core.office.days.record import Lineup
from elv_core.office.entries import ALL_YARDS, DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.records import Records


class LineupVerbs(Records):
    def set_working(self, key: DayKey, working: Mapping[str, bool]) -> None:
        """Turn trucks on or off for the day. Another yard's truck is thereby borrowed, or given back."""
        with self.writing() as ledger:
            _set_working(ledger, ledger.day(key), working)

    def set_count(self, key: DayKey, capacity: int, count: int) -> None:
        """So many trucks of this size work. Those that are off come back before any is hired."""
        with self.writing() as ledger:
            day, others = ledger.day(key), ledger.other_days_of_date(key)
            elsewhere = {name for other in others for name in _claimed(other)}
            of_size = [truck for truck in day.settings.trucks if truck.capacity == capacity]
            usable = [truck for truck in of_size if not (truck.off and truck.name in elsewhere)]
            usable.sort(key=lambda truck: truck.off)
            _set_working(
                ledger, day, {own.name: rank < count for rank, own in enumerate(usable) if own.off == (rank < count)}
            )
            if count > len(usable):
                fleets = (day.setup.settings.trucks, day.settings.trucks, *(other.lineup.hired for other in others))
                taken = {truck.name for fleet in fleets for truck in fleet}
                names = [name for number in range(1, len(taken) + count + 1) if (name := f"T{number}") not in taken]
                like = of_size[-1] if of_size else Truck(name="T", capacity=capacity)
                hired = (
                    like.changed(name=name, off=False, email=None, phone=None) for name in names[: count - len(usable)]
                )
                day = ledger.day(key)
                _save(ledger, day, replace(day.lineup, hired=(*day.lineup.hired, *hired)))

    def set_slower(self, key: DayKey, percent: float, *, from_now: bool = False, since: int = 0) -> None:
        """A slow day, as in snow, from now or `since` a minute. 0 makes it a usual one again."""
        with self.writing() as ledger:
            day = ledger.day(key)
            since = ((day.minute or 0) if from_now else since) if percent else 0
            _save(ledger, day, replace(day.lineup, slower_percent=percent, slower_from=since))


def _save(ledger: Ledger, day: Day, lineup: Lineup) -> None:
    settings_for(day.key, lineup, day.setup.settings)  # refuses too many trucks, or too slow a day
    if lineup != day.lineup:
        ledger.append(day.key, lineup)


def _set_working(ledger: Ledger, day: Day, working: Mapping[str, bool]) -> None:
    office, others = day.setup.settings, ledger.other_days_of_date(day.key)
    changes = defaultdict[DayKey, dict[str, bool]](dict, {day.key: dict(working)})
    for truck in (truck for truck in office.trucks if truck.name in working):
        home = DayKey(day.key.date, home_yard(office, truck))
        if working[truck.name]:
            _require_spare(truck.name, others)
            for key in {home, *(other.key for other in others if other.lineup.working.get(truck.name))} - {day.key}:
                if key.yard and day.key.yard:
                    changes[key][truck.name] = False
        elif day.key.yard not in (ALL_YARDS, home.yard):
            changes[home][truck.name] = not truck.off
    for changed in map(ledger.day, changes):
        _save(ledger, changed, replace(changed.lineup, working={**changed.lineup.working, **changes[changed.key]}))


def _claimed(day: Day) -> set[str]:
    return day.booked_trucks | {name for name, works in day.lineup.working.items() if works and day.key.yard}


def _require_spare(truck: str, others: list[Day]) -> None:
    for other in others:
        if truck in other.booked_trucks:
            raise InputError(
                _(
                    "{truck} has trips that day in the plan for {yard}. First turn it off there, and plan again.",
                    truck=truck,
                    yard=other.key.yard or _("all yards"),
                )
            )
