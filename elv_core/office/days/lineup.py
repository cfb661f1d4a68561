"""Which trucks work on a day: its yard's, but for those that are off or lent, with those borrowed or hired."""

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.settings import Settings, Truck
from elv_core.office.days.record import Lineup
from elv_core.office.entries import ALL_YARDS, DayKey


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


def settings_for(key: DayKey, lineup: Lineup, office: Settings) -> Settings:
    """The office's settings, with the day's yard, trucks and pace. Trucks that could work but do not are `off`."""
    yards = [own for own in office.yards if key.yard in (ALL_YARDS, own.name)]
    if not yards:
        raise InputError(
            _('The yard "{name}" is no longer among the office’s, so its days cannot be planned.', name=key.yard)
        )
    trucks = [
        truck
        for truck in office.trucks
        if key.yard in (ALL_YARDS, home_yard(office, truck)) or lineup.working.get(truck.name)
    ]
    trucks += [truck for truck in lineup.hired if all(truck.name != own.name for own in office.trucks)]
    names = {own.name for own in yards}
    trucks = [
        truck.changed(
            off=not lineup.working.get(truck.name, not truck.off), yard=truck.yard if truck.yard in names else None
        )
        for truck in trucks
    ]
    return office.changed(yards=yards, trucks=trucks).slower_by(lineup.slower_percent, lineup.slower_from)
