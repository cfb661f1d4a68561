"""One row of a list as a car. Whatever is assumed, or taken from the dealer book, is said."""

import datetime
from functools import cache, partial

from elv_core.dealers.book import Dealer, DealerBook, length_key
from elv_core.dealers.transport_canada import can_be_asked
from elv_core.errors import Remark
from elv_core.intake.car_list.headings import LIST_WITHOUT_PLACES
from elv_core.intake.car_list.places import Site
from elv_core.intake.car_list.row_dates import Days
from elv_core.intake.car_list.row_hours import checked_window, shuts_out
from elv_core.intake.cells import car_traits, numbers, texts
from elv_core.intake.cells.blanks import is_ditto
from elv_core.intake.cells.hours import Hours
from elv_core.intake.cells.yes_no import Marks
from elv_core.intake.columns.remarks import about_rows, quoted
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.intake.columns.table import Table, column_faults
from elv_core.intake.word_matching import words
from elv_core.language import _, ngettext
from elv_core.model.cars import Car, Size, SizeSource
from elv_core.model.settings import Settings
from elv_core.model.units import MINUTES_A_DAY, long_date
from elv_core.vehicles.recognition import Vehicle, recognise

FLAGS = ("four_wheel_drive", "towable", "not_towable")

_USUAL_LOADING_MINUTES = 60
_VEHICLE_PARTS = ("year", "make", "model", "colour")
_MOST_VEHICLES_NAMED = 20
_HOW_SIZED = {
    SizeSource.OFFICE: _("no size is given, so the one that was last chosen for this make and model is used."),
    SizeSource.TRANSPORT_CANADA: _("no size is given, so it is taken from Transport Canada’s length for the vehicle."),
    SizeSource.TABLE: _("no size is given, so it is worked out from the make and model, by the table of lengths."),
    SizeSource.ASSUMED: _("no size is given, so large is assumed: any car fits in a large car's place."),
}
_NOT_IN_BOOK = Dealer("")
NO_PRICE = _("no broker price is given. The rate card's counts, or else the car must go on a truck.")


class CarReader:
    def __init__(self, reading: Reading, settings: Settings, book: DealerBook, day: datetime.date | None) -> None:
        self._book, self._day = book, day
        self._size_of = cache(book.size_of)
        self._unknown_vehicles: dict[int, str] = {}  # by row
        trucks = settings.working_trucks or Settings().trucks
        self._working_day = min(truck.shift_start for truck in trucks), max(truck.shift_end for truck in trucks)
        self._marks = {name: Marks(reading.table.column(name)) for name in FLAGS}
        self._is_4x4 = cache(partial(car_traits.four_wheel_drive, marks=self._marks["four_wheel_drive"]))
        self._is_towable = {
            name: cache(partial(car_traits.towable, marks=self._marks[name], negated=name == "not_towable"))
            for name in ("towable", "not_towable")
        }
        self._sizes = {
            name: partial(car_traits.size, heading=reading.headings.get(name, "")) for name in ("size", "length_m")
        }

    def car(self, record: Record, site: Site, days: Days, given: Hours) -> Car:
        """Meaningful only if the record gains no fault."""
        if not record.text("dealer") or is_ditto(record.text("dealer")):
            record.fault("dealer", _("the dealer has no name. Fill it in, or delete the row."))
        known = site.dealer or _NOT_IN_BOOK
        hours = _with_usual_hours(record, given, known, self._day or days.first)
        opens, closes = checked_window(record, hours, self._working_day)
        described, price = vehicle_of(record), _price(record)
        vehicle = recognise(described)
        size, size_source = self._size(record, vehicle, described)
        if (known.address and not site.address) or any(
            vars(known)[name] and not record.has(name) for name in ("phone", "notes")
        ):
            record.warn(None, _("the address, phone or notes that the row leaves out are taken from the dealer book."))
        return Car(
            dealer=record.text("dealer"),
            opens=opens,
            closes=closes,
            four_wheel_drive=self._four_wheel_drive(record, vehicle),
            size=size,
            towable=self._towable(record),
            broker_price=price,
            postal_code=site.postal_code,
            place=site.place,
            loading_minutes=_loading_minutes(record),
            address=site.address or known.address,
            phone=record.value("phone") or known.phone or record.text("phone"),
            notes=record.value("notes") or known.notes or record.text("notes"),
            date=days.first,
            actual_cost=record.read("actual_cost", numbers.price_if_any),
            collected_by=record.text("collected_by"),
            closed=hours.closed,
            broker="" if price is None else texts.single_spaced(record.text("broker")),
            reference=record.value("reference"),
            vehicle=described,
            vin=texts.vin(record.value("vin")),
            plate=record.value("plate"),
            last_date=days.last or _usual_last_date(record, days, known, self._day),
            email=record.value("email") or known.email,
            urgent=days.is_urgent,
            closed_weekdays=known.closed_weekdays,
            size_source=size_source,
        )

    def warnings(self) -> list[Remark]:
        """The vehicles of unknown size, all together, once every row is read."""
        if not (names := list(dict.fromkeys(self._unknown_vehicles.values()))):
            return []
        said = ngettext(
            "the size of {vehicles} is not known, so large is assumed. Give it if the car is smaller.",
            "the sizes of {count} vehicles are not known, so large is assumed. Give any that is smaller: {vehicles}.",
            len(names),
            vehicles=quoted([*names[:_MOST_VEHICLES_NAMED], *["…"] * (len(names) > _MOST_VEHICLES_NAMED)]),
        )
        return [about_rows(list(self._unknown_vehicles), said)]

    def _four_wheel_drive(self, record: Record, vehicle: Vehicle) -> bool:
        if record.has("four_wheel_drive") or self._marks["four_wheel_drive"].blank_is_no:
            is_4x4 = bool(record.read("four_wheel_drive", self._is_4x4))
            if not is_4x4 and (vehicle.said_4x4 or vehicle.is_always_4x4):
                record.warn("four_wheel_drive", _("the vehicle seems to be a 4x4, but is taken for none, as marked."))
            return is_4x4
        if vehicle.said_4x4 is not None:
            record.warn(None, _("the driveline is taken from the description of the vehicle."))
            return vehicle.said_4x4
        if vehicle.is_always_4x4:
            record.warn(None, _("no driveline is given, and this model is always a 4x4, so the car counts as one."))
        else:
            record.warn(None, _("no driveline is given, so the car is assumed not to be a 4x4."))
        return vehicle.is_always_4x4

    def _size(self, record: Record, vehicle: Vehicle, described: str) -> tuple[Size, SizeSource]:
        named, measured = record.read("size", self._sizes["size"]), record.read("length_m", self._sizes["length_m"])
        if named and measured and named != measured:
            sizes = {"measured": measured.label, "named": named.label}
            record.warn(
                "size", _("the length makes the car {measured}, but the size given, {named}, is used.", **sizes)
            )
        if given := named or measured:
            return given, SizeSource.LIST
        size, source = self._size_of(vehicle)
        if source is SizeSource.ASSUMED and described:
            self._unknown_vehicles[record.number] = described[:60]
        else:
            record.warn(None, _HOW_SIZED[source])
        return size, source

    def _towable(self, record: Record) -> bool:
        answers = {record.read(name, parse) for name, parse in self._is_towable.items()} - {None}
        if len(answers) > 1:
            record.fault("not_towable", _("the car is marked both as towable and as not towable. Clear one."))
        if answers == {True} and record.has("condition") and car_traits.names_a_defect(record.text("condition")):
            record.warn("towable", _("the car is taken as towable, as marked, although its condition says otherwise."))
        if answers:
            return all(answers)
        if record.has("condition"):
            return bool(record.read("condition", car_traits.towable_in_condition))
        if self._marks["towable"].blank_is_no:
            record.warn(None, _("the car is not ticked as towable, so it goes on the deck."))
            return False
        if not self._marks["not_towable"].blank_is_no:
            record.warn(None, _("the list does not say whether the car can be towed, so it is assumed that it can."))
        return True


def vehicle_of(record: Record) -> str:
    """As "2009 Honda Civic, blue", from one column or from several."""
    described = record.value("vehicle")
    if record.cells.keys().isdisjoint(_VEHICLE_PARTS):
        return described
    said = f" {' '.join(words(described))} "
    year, make, model, colour = (
        "" if f" {' '.join(words(part))} " in said else part for part in map(record.value, _VEHICLE_PARTS)
    )
    parts = (year, make, model, described) if make else (year, described, model)
    return ", ".join(filter(None, (" ".join(filter(None, parts)), colour)))


def vehicles_to_look_up(table: Table, book: DealerBook) -> list[Vehicle]:
    """Those that Transport Canada could size, and was not yet asked for. Those that the table lacks come first."""
    if not book.length_service or column_faults(table, LIST_WITHOUT_PLACES):
        return []
    records = Reading(table, LIST_WITHOUT_PLACES).records()
    unsized = (recognise(vehicle_of(record)) for record in records if record.given.isdisjoint(("size", "length_m")))
    new = {
        length_key(vehicle): vehicle
        for vehicle in unsized
        if can_be_asked(vehicle) and book.size_of(vehicle)[1] is not SizeSource.OFFICE
    }
    return sorted((new[key] for key in new if key not in book.lengths), key=lambda vehicle: bool(vehicle.length_cm))


def _with_usual_hours(record: Record, given: Hours, known: Dealer, date: datetime.date | None) -> Hours:
    """The book's hours fill the ends that the row leaves open, unless they would leave no time."""
    if known is _NOT_IN_BOOK:
        return given
    usual = known.hours_on(date)
    if usual is None and date:
        record.warn(None, _("the dealer book says that the dealer is closed on {date}.", date=long_date(date)))
    usual = usual or Hours(known.opens, known.closes, known.closed)
    opens = usual.opens if given.opens is None else given.opens
    closes = usual.closes if given.closes is None else given.closes
    if (opens or 0) >= (closes or MINUTES_A_DAY):
        opens, closes = given.opens, given.closes
    if (opens, closes) != (given.opens, given.closes):
        record.warn(None, _("the hours that the row leaves out are taken from the dealer book."))
    first, last = opens or 0, closes or MINUTES_A_DAY
    cutting = tuple((start, end) for start, end in usual.closed if start < last and first < end)
    if given.closed or record.has("closed") or not cutting or shuts_out(cutting, first, last):
        return Hours(opens, closes, given.closed)
    record.warn(None, _("the closed hours are taken from the dealer book."))
    return Hours(opens, closes, cutting)


def _usual_last_date(record: Record, days: Days, known: Dealer, day: datetime.date | None) -> datetime.date | None:
    if not known.leeway_days or days.is_urgent or not (first := days.first or day):
        return None
    record.warn(None, _("the last date is set by the dealer’s usual leeway, from the dealer book."))
    return first + datetime.timedelta(known.leeway_days)


def _price(record: Record) -> float | None:
    price = record.read("broker_price", numbers.price_if_any)
    if price is None:
        record.warn(None, NO_PRICE)
        if record.has("broker"):
            record.warn("broker", _("a broker with no price beside it is not used."))
    elif price == 0:
        record.warn("broker_price", _("a price of $0 means that a broker takes the car free. Clear it if none will."))
    return price


def _loading_minutes(record: Record) -> int | None:
    minutes = record.read("loading_minutes", numbers.loading_minutes)
    if minutes and minutes >= _USUAL_LOADING_MINUTES:
        record.warn(
            "loading_minutes", _("loading takes {minutes} minutes. Check that this is no time of day.", minutes=minutes)
        )
    return minutes
