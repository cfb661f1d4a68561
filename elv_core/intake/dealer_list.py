"""The dealer book as a table: to import, to edit and to export."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from elv_core.dealers.book import Dealer, spelling
from elv_core.errors import Remark
from elv_core.intake.car_list.headings import COLUMNS, LIST_WITHOUT_PLACES
from elv_core.intake.car_list.places import address_of, coordinate_slip, given_code, given_point
from elv_core.intake.car_list.row_hours import checked_window, given_hours
from elv_core.intake.columns.remarks import quoted
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.intake.columns.table import OVERFLOW, Table, guess_warnings, read_table
from elv_core.intake.files.sheet import clean
from elv_core.intake.files.source import Source
from elv_core.intake.writing import closed_text, workbook
from elv_core.language import _
from elv_core.model.settings import Yard
from elv_core.model.units import MINUTES_A_DAY, hh_mm
from elv_core.roads.postal import locate, yard_place

FIELDS = ("dealer", "postal_code", "address", "opens", "closes", "closed", "phone", "notes", "latitude", "longitude")

_OTHER_WAYS = ("window", "closed_from", "closed_until", "address_2", "town", "coordinates")
_TYPED = replace(LIST_WITHOUT_PLACES, columns={field: COLUMNS[field] for field in FIELDS})
_MOST_DEALERS = 10_000


@dataclass(frozen=True)
class DealerFile:
    dealers: tuple[Dealer, ...]
    warnings: tuple[Remark, ...]


def read_dealer_file(source: Source) -> DealerFile:
    """It has the headings of a list of cars, so such a list will do."""
    table = read_table(source, LIST_WITHOUT_PLACES, _MOST_DEALERS)
    table = replace(
        table, fields=tuple(held if held in (*FIELDS, *_OTHER_WAYS, OVERFLOW) else "" for held in table.fields)
    )
    reading = Reading(table, LIST_WITHOUT_PLACES)
    dealers = _dealers(reading, refuses_twins=False)
    unused = [Remark(_("Columns left unused: {names}.", names=quoted(table.unused)))] if table.unused else []
    return DealerFile(
        dealers, (*table.remarks, *guess_warnings(table, LIST_WITHOUT_PLACES), *unused, *reading.warnings)
    )


def dealer_rows(dealers: Sequence[Dealer]) -> list[dict[str, str]]:
    return [{field: cell for field, cell in zip(FIELDS, _cells(dealer), strict=True) if cell} for dealer in dealers]


def typed_dealers(rows: Sequence[Mapping[str, str | None]]) -> tuple[Dealer, ...]:
    table = Table.typed(_TYPED, [[clean(row.get(field) or "") for field in FIELDS] for row in rows])
    return _dealers(Reading(table, _TYPED), refuses_twins=True)


def dealers_workbook(dealers: Sequence[Dealer]) -> bytes:
    return workbook(_("Dealers"), [FIELDS, *map(_cells, dealers)], _TYPED)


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
    details = record.text("phone"), record.text("notes")
    return Dealer(record.text("dealer"), code, address_of(record), pin, hours.opens, closes, hours.closed, *details)


def _cells(dealer: Dealer) -> list[str]:
    ends = ("" if minute is None else hh_mm(minute) for minute in (dealer.opens, dealer.closes))
    pin = (str(dealer.pin.latitude), str(dealer.pin.longitude)) if dealer.pin else ("", "")
    hours = (*ends, closed_text(dealer.closed))
    return [dealer.name, dealer.postal_code, dealer.address, *hours, dealer.phone, dealer.notes, *pin]
