"""The dealer book as a table: to import, to edit and to export."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from elv_core.dealers.book import Dealer, spelling
from elv_core.dealers.hours import Hours
from elv_core.errors import Remark
from elv_core.intake.car_list.headings import COLUMNS, LIST_WITHOUT_PLACES
from elv_core.intake.car_list.neighbours import with_neighbours
from elv_core.intake.car_list.places import address_of, coordinate_slip, given_code, given_point
from elv_core.intake.car_list.row_hours import HOUR_FIELDS, checked_window, given_hours
from elv_core.intake.car_list.whole_values import with_whole_values
from elv_core.intake.cells.weekdays import Week, week
from elv_core.intake.columns.remarks import quoted
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.intake.columns.table import OVERFLOW, Table, guess_warnings, read_table
from elv_core.intake.columns.vocabulary import Column
from elv_core.intake.files.sheet import clean
from elv_core.intake.files.source import Source
from elv_core.intake.writing import closed_text, workbook
from elv_core.language import _, current_language
from elv_core.model.settings import Yard
from elv_core.model.units import MINUTES_A_DAY, hh_mm
from elv_core.roads.postal import locate, yard_place

_OWN_COLUMNS = {
    "week": Column(
        _("Days open"), "open days, opening days, weekdays, hours by weekday, jours", french="Jours d’ouverture"
    ),
    "leeway_days": Column(_("Leeway in days"), "leeway, leeway days, délai, marge", french="Délai en jours"),
}
_FILE = replace(LIST_WITHOUT_PLACES, columns={**COLUMNS, **_OWN_COLUMNS})

FIELDS = (
    *("dealer", "postal_code", "address", "opens", "closes", "closed", "week", "leeway_days"),
    *("phone", "email", "notes", "latitude", "longitude"),
)
TYPED = replace(_FILE, columns={field: _FILE.columns[field] for field in FIELDS})

_OTHER_WAYS = (*HOUR_FIELDS, "first_name", "contact", "street_number", "apartment", "address_2", "town", "coordinates")
_MOST_DEALERS = 10_000
_LONGEST_LEEWAY = 60  # days
# Not from the catalogue, so that they cannot drift from what the reader knows.
_WEEK_WORDS = {
    "en": (("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"), "all day", "closed"),
    "fr": (("lun", "mar", "mer", "jeu", "ven", "sam", "dim"), "toute la journée", "fermé"),
}


@dataclass(frozen=True)
class DealerFile:
    dealers: tuple[Dealer, ...]
    warnings: tuple[Remark, ...]


def read_dealer_file(source: Source) -> DealerFile:
    """It has the headings of a list of cars, so such a list will do."""
    table = with_whole_values(with_neighbours(read_table(source, _FILE, _MOST_DEALERS)))
    table = replace(
        table, fields=tuple(held if held in (*FIELDS, *_OTHER_WAYS, OVERFLOW) else "" for held in table.fields)
    )
    reading = Reading(table, _FILE)
    dealers = _dealers(reading, refuses_twins=False)
    unused = [Remark(_("Columns left unused: {names}.", names=quoted(table.unused)))] if table.unused else []
    return DealerFile(dealers, (*table.remarks, *guess_warnings(table, _FILE), *unused, *reading.warnings))


def dealer_rows(dealers: Sequence[Dealer]) -> list[dict[str, str]]:
    return [{field: cell for field, cell in zip(FIELDS, _cells(dealer), strict=True) if cell} for dealer in dealers]


def typed_dealers(rows: Sequence[Mapping[str, str | None]]) -> tuple[Dealer, ...]:
    table = Table.typed(TYPED, [[clean(row.get(field) or "") for field in FIELDS] for row in rows])
    return _dealers(Reading(table, TYPED), refuses_twins=True)


def dealers_workbook(dealers: Sequence[Dealer]) -> bytes:
    return workbook(_("Dealers"), [FIELDS, *map(_cells, dealers)], TYPED)


def _dealers(reading: Reading, *, refuses_twins: bool) -> tuple[Dealer, ...]:
    first_seen: dict[tuple[str, ...], tuple[Dealer, int]] = {}
    for record in reading.records():
        dealer = _dealer(record)
        lot = (spelling(dealer.name), dealer.postal_code, spelling(dealer.address))
        row = first_seen.setdefault(lot, (dealer, record.number))[1]
        if row != record.number and refuses_twins:
            record.fault("dealer", _("row {row} has the same dealer at the same place. Keep one.", row=row))
        elif row != record.number:
            record.warn(None, _("left out, as an earlier row has the same dealer at the same place."))
    reading.raise_faults()
    return tuple(dealer for dealer, __ in first_seen.values())


def _dealer(record: Record) -> Dealer:
    if not record.text("dealer"):
        record.fault("dealer", _("the dealer has no name. Fill it in, or delete the row."))
    days = _week(record)
    code, pin, hours = given_code(record), given_point(record), given_hours(record, None)
    if code and not locate(code):
        record.fault(
            "postal_code",
            _("no postal area {area} is known. Correct the code, or give the coordinates.", area=code[:3]),
        )
    if pin and (slip := coordinate_slip(pin, [locate(code) or yard_place(Yard())])):
        record.fault("latitude", slip)
    closes = MINUTES_A_DAY if hours.closes == 0 else hours.closes
    if hours.opens is not None and closes is not None:
        checked_window(record, hours, (0, MINUTES_A_DAY))
    return Dealer(
        record.text("dealer"),
        code,
        address_of(record),
        pin,
        hours.opens,
        closes,
        hours.closed,
        phone=record.text("phone"),
        notes=record.text("notes"),
        email=_email(record),
        leeway_days=record.read("leeway_days", _leeway),
        week=days,
    )


def _week(record: Record) -> Week:
    """Hours that name their days may also stand in the column of hours, which then gives no usual ones."""
    if not record.has("week") and len(set(days := record.read("window", week) or ())) > 1:
        record.given.remove("window")
        return _checked_week(record, "window", days)
    record.given -= record.faulty & {"window"}  # or its fault would be said twice
    return _checked_week(record, "week", record.read("week", week) or ())


def _checked_week(record: Record, field: str, days: Week) -> Week:
    days = tuple(replace(hours, closes=MINUTES_A_DAY) if hours and hours.closes == 0 else hours for hours in days)
    is_backwards = any(hours and (hours.opens or 0) >= (hours.closes or MINUTES_A_DAY) for hours in days)
    if days and (is_backwards or not any(days)):
        record.refuse(field, _("leaves no time on some day. Write it as in Mon-Fri 8:00-17:00, Sat 9:00-12:00."))
    return () if set(days) == {Hours()} else days


def _leeway(text: str) -> int:
    days = re.fullmatch(r"([0-9]+)(?:[.,]0+)? ?(?:d|j|days?|jours?)?", text.lower())
    if not days or int(days[1]) > _LONGEST_LEEWAY:
        raise ValueError(_("is not a number of days from 0 to {most}.", most=_LONGEST_LEEWAY))
    return int(days[1])


def _email(record: Record) -> str:
    if (email := record.value("email")) and not re.fullmatch(r"[^\s@,;<>]+@[^\s@,;<>]+\.\w+", email):
        record.warn("email", _("this is not one email address, so no message will reach it."))
    return email


def _week_text(days: Week) -> str:
    """As "Mon-Fri 08:00-17:00, Sat 09:00-12:00", which `week` reads back."""
    names, all_day, closed = _WEEK_WORDS[current_language()]
    has_hours, parts = any(hours not in (None, Hours()) for hours in days), []
    for hours, run in itertools.groupby(zip(days, names, strict=False), key=lambda day: day[0]):
        first, *later = (name for __, name in run)
        if hours:
            span = _span_text(hours) or all_day * has_hours
            cut = f"{closed} {closed_text(hours.closed)}" if hours.closed else ""
            parts.append(" ".join(filter(None, ("-".join([first, *later[-1:]]), span, cut))))
    return ", ".join(parts)


def _span_text(hours: Hours) -> str:
    if hours.opens is None:
        return "" if hours.closes is None else f"≤{hh_mm(hours.closes)}"
    return f"≥{hh_mm(hours.opens)}" if hours.closes is None else f"{hh_mm(hours.opens)}-{hh_mm(hours.closes)}"


def _cells(dealer: Dealer) -> list[str]:
    ends = ("" if minute is None else hh_mm(minute) for minute in (dealer.opens, dealer.closes))
    pin = (str(dealer.pin.latitude), str(dealer.pin.longitude)) if dealer.pin else ("", "")
    hours = (*ends, closed_text(dealer.closed), _week_text(dealer.week))
    leeway = "" if dealer.leeway_days is None else str(dealer.leeway_days)
    contact = dealer.phone, dealer.email, dealer.notes
    return [dealer.name, dealer.postal_code, dealer.address, *hours, leeway, *contact, *pin]
