"""One row of a list as a car. Whatever is assumed, or taken from the dealer book, is said."""

from functools import cache, partial

from elv_core.dealers.book import Dealer, DealerBook
from elv_core.intake.car_list.places import Site
from elv_core.intake.car_list.row_dates import Days
from elv_core.intake.car_list.row_hours import checked_window, shuts_out
from elv_core.intake.cells import car_traits, numbers, texts
from elv_core.intake.cells.blanks import is_ditto
from elv_core.intake.cells.hours import Hours
from elv_core.intake.cells.yes_no import Marks
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.intake.word_matching import words
from elv_core.language import _
from elv_core.model.cars import Car, Size
from elv_core.model.settings import Settings
from elv_core.model.units import MINUTES_A_DAY

FLAGS = ("four_wheel_drive", "towable", "not_towable")

_USUAL_LOADING_MINUTES = 60
_VEHICLE_PARTS = ("year", "make", "model", "colour")
_NOT_IN_BOOK = Dealer("")
NO_PRICE = _("no broker price is given. The rate card's counts, or else the car must go on a truck.")


class CarReader:
    def __init__(self, reading: Reading, settings: Settings, book: DealerBook) -> None:
        self._book = book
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
        hours = _with_usual_hours(record, given, known)
        opens, closes = checked_window(record, hours, self._working_day)
        vehicle, price = vehicle_of(record), _price(record)
        if (known.address and not site.address) or any(
            vars(known)[name] and not record.has(name) for name in ("phone", "notes")
        ):
            record.warn(None, _("the address, phone or notes that the row leaves out are taken from the dealer book."))
        return Car(
            dealer=record.text("dealer"),
            opens=opens,
            closes=closes,
            four_wheel_drive=self._four_wheel_drive(record),
            size=self._size(record, vehicle),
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
            vehicle=vehicle,
            vin=texts.vin(record.value("vin")),
            plate=record.value("plate"),
            last_date=days.last,
            email=record.value("email"),
            urgent=days.is_urgent,
        )

    def _four_wheel_drive(self, record: Record) -> bool:
        marks = self._marks["four_wheel_drive"]
        if not record.has("four_wheel_drive") and not marks.blank_is_no:
            record.warn(None, _("no driveline is given, so the car is assumed not to be a 4x4."))
        return bool(record.read("four_wheel_drive", self._is_4x4))

    def _size(self, record: Record, vehicle: str) -> Size:
        named, measured = record.read("size", self._sizes["size"]), record.read("length_m", self._sizes["length_m"])
        if named and measured and named != measured:
            sizes = {"measured": measured.label, "named": named.label}
            record.warn(
                "size", _("the length makes the car {measured}, but the size given, {named}, is used.", **sizes)
            )
        if given := named or measured:
            return given
        if remembered := self._book.size_of(vehicle):
            record.warn(None, _("no size is given, so the one that was last chosen for this make and model is used."))
            return remembered
        record.warn(None, _("no size is given, so large is assumed: any car fits in a large car's place."))
        return Size.LARGE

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


def _with_usual_hours(record: Record, given: Hours, known: Dealer) -> Hours:
    """The book's hours fill the ends that the row leaves open, unless they would leave no time."""
    if known is _NOT_IN_BOOK:
        return given
    opens = known.opens if given.opens is None else given.opens
    closes = known.closes if given.closes is None else given.closes
    if (opens or 0) >= (closes or MINUTES_A_DAY):
        opens, closes = given.opens, given.closes
    if (opens, closes) != (given.opens, given.closes):
        record.warn(None, _("the hours that the row leaves out are taken from the dealer book."))
    first, last = opens or 0, closes or MINUTES_A_DAY
    cutting = tuple((start, end) for start, end in known.closed if start < last and first < end)
    if given.closed or record.has("closed") or not cutting or shuts_out(cutting, first, last):
        return Hours(opens, closes, given.closed)
    record.warn(None, _("the closed hours are taken from the dealer book."))
    return Hours(opens, closes, cutting)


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
