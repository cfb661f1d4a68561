"""Which trucks work on a day: its yard's, but for those that are off or lent, with those borrowed or hired."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.settings import Settings, Truck
from elv_core.workdays.day import Day
from elv_core.workdays.entries import ALL_YARDS, DayKey, Lineup
from elv_core.workdays.record import Workdays


def yard_key(office: Settings, name: str | None) -> str:
    """A day's yard, from a name as someone typed it."""
    if not name:
        return ALL_YARDS
    yards = [yard.name for yard in office.yards]
    found = name if name in yards else next((yard for yard in yards if yard.casefold() == name.casefold()), None)
    if found is None:
        raise InputError(_('No yard is named "{name}". Choose {yards:or}.', name=name, yards=tuple(yards)))
    return found if len(yards) > 1 else ALL_YARDS


def home_yard(office: Settings, truck: Truck) -> str:
    return truck.yard or office.yards[0].name


def settings_of(day: Day, office: Settings) -> Settings:
    """The office's settings, with the day's yard and trucks alone. Those that could work but do not are `off`."""
    lineup, yard = day.lineup, day.key.yard
    yards = [own for own in office.yards if yard in (ALL_YARDS, own.name)]
    if not yards:
        raise InputError(
            _('The yard "{name}" is no longer among the office’s, so its days cannot be planned.', name=yard)
        )
    trucks = [
        truck
        for truck in office.trucks
        if yard in (ALL_YARDS, home_yard(office, truck)) or lineup.working.get(truck.name)
    ]
    trucks += [truck for truck in lineup.hired if all(truck.name != own.name for own in office.trucks)]
    names = {own.name for own in yards}
    return office.changed(
        yards=yards,
        trucks=[
            truck.changed(
                off=not lineup.working.get(truck.name, not truck.off), yard=truck.yard if truck.yard in names else None
            )
            for truck in trucks
        ],
    )


def set_working(workdays: Workdays, seen: Day, office: Settings, working: Mapping[str, bool], *, who: str = "") -> None:
    """Turn trucks on or off for the day. Another yard's truck is thereby borrowed, or given back."""
    days = {day.key: day for day in workdays.between(seen.key.date, seen.key.date)} | {seen.key: seen}
    others = [day for day in days.values() if day is not seen]
    changes = defaultdict[DayKey, dict[str, bool]](dict, {seen.key: dict(working)})
    for truck in (truck for truck in office.trucks if truck.name in working):
        home = DayKey(seen.key.date, home_yard(office, truck))
        if working[truck.name]:
            _require_spare(truck.name, others)
            for key in {home, *(day.key for day in others if day.lineup.working.get(truck.name))} - {seen.key}:
                if key.yard and seen.key.yard:
                    changes[key][truck.name] = False
        elif seen.key.yard not in (ALL_YARDS, home.yard):
            changes[home][truck.name] = not truck.off
    lineups = {key: days.get(key, Day(key)).lineup for key in changes}
    workdays.save_lineups({key: (was, _with(was, changes[key])) for key, was in lineups.items()}, who=who)


def set_count(workdays: Workdays, seen: Day, office: Settings, capacity: int, count: int, *, who: str = "") -> None:
    """So many trucks of this size work. Those that are off come back before any is hired."""
    others = [day for day in workdays.between(seen.key.date, seen.key.date) if day.key != seen.key]
    elsewhere = {name for day in others for name in _claimed(day)}
    own = settings_of(seen, office)
    of_size = [truck for truck in own.trucks if truck.capacity == capacity]
    usable = sorted(
        (truck for truck in of_size if not (truck.off and truck.name in elsewhere)), key=lambda truck: truck.off
    )
    if count <= len(usable):
        changes = {truck.name: rank < count for rank, truck in enumerate(usable) if truck.off == (rank < count)}
        set_working(workdays, seen, office, changes, who=who)
        return
    taken = {
        truck.name for truck in (*office.trucks, *own.trucks, *(hired for day in others for hired in day.lineup.hired))
    }
    names = [name for number in range(1, len(taken) + count + 1) if (name := f"T{number}") not in taken]
    like = of_size[-1] if of_size else Truck(name="T", capacity=capacity)
    hired = tuple(like.changed(name=name, off=False) for name in names[: count - len(usable)])
    lineup = _with(seen.lineup, {truck.name: True for truck in usable if truck.off})
    workdays.save_lineups({seen.key: (seen.lineup, replace(lineup, hired=(*lineup.hired, *hired)))}, who=who)


def _with(lineup: Lineup, working: Mapping[str, bool]) -> Lineup:
    return Lineup(working={**lineup.working, **working}, hired=lineup.hired)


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
