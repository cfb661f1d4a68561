"""An office with a clock that tests set, and short lists on real postal codes."""

import datetime
from dataclasses import dataclass

from elv_core.intake.car_list.reading import list_table
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.settings import Settings, Truck
from elv_core.office import DayKey, Office
from elv_core.office.tracking.reports import Kind, Report
from elv_core.office.tracking.verbs import last_trip_with
from elv_core.solvers.contract import Options
from elv_core.storage import SavedList

MONDAY, TUESDAY, WEDNESDAY, THURSDAY = (DayKey(datetime.date(2027, 3, day)) for day in (8, 9, 10, 11))
QUICK = Options(time_limit=2, threads=1)
SETTINGS = Settings(time_zone="America/Toronto", trucks=[Truck(name="T1"), Truck(name="T2")])
RATES = RateCard((Rate("Nord", "", 300), Rate("Sud", "", 320)))

HEADER = "reference,dealer,postal_code,opens,closes,size,broker_price,broker"
# The rate card's prices put every car on a truck, but for the two that have a cheap broker.
ROWS = {
    "Early": "S-101,Early,H7P 5H5,08:00,09:30,small,,",
    "Morning": "S-102,Morning,H7L 4S4,10:30,12:00,small,,",
    "Noon": "S-103,Noon,H7G 2T6,13:00,14:30,small,,",
    "Late": "S-104,Late,H7N 5H9,16:00,19:00,small,,",
    "Far": "S-105,Far,J7Z 5T3,08:00,18:00,large,40,Nord",
    "Farther": "S-106,Farther,J2S 2M2,15:00,19:00,large,45,Nord",
    "New": "S-107,New,H7M 3L9,14:00,19:00,small,,",
}
USUAL = ("Early", "Morning", "Noon", "Late", "Far", "Farther")


@dataclass
class SetClock:
    moment: datetime.datetime = datetime.datetime(2027, 3, 8, 7, 0)

    def __call__(self):
        return self.moment

    def set(self, time, key=MONDAY):
        self.moment = datetime.datetime.combine(key.date, datetime.time.fromisoformat(time))


def new_office(folder, settings=SETTINGS, rates=RATES):
    """At 07:00 on Monday."""
    office = Office(folder, SetClock())
    office.store.save_settings(settings, office.store.load_settings().version)
    office.store.save_rates(rates, 0)
    return office


def csv_of(*rows, header=HEADER):
    """Each row is a dealer of ROWS, or a line."""
    return "\n".join([header, *(ROWS.get(row, row) for row in rows)]).encode()


def upload(office, *rows, key=MONDAY, whole=True, header=HEADER):
    table = list_table(csv_of(*rows, header=header))
    merges = office.take_in(office.read_list(key, table), whole=whole, source=SavedList("list.csv", table))
    return merges[0] if len(merges) == 1 else merges


def plan(office, key=MONDAY, **more):
    return office.plan(office.day(key), QUICK, **more).result()


def send(office, key=MONDAY):
    return office.send(plan(office, key))


def fate(office, dealer, key=MONDAY):
    return next(fate for fate in office.day(key).cars if fate.car.dealer == dealer)


def statuses(office, key=MONDAY):
    return {fate.car.dealer: fate.status for fate in office.day(key).cars}


def carriers(version):
    """Each car's truck or broker, by its dealer."""
    made, cars = version.plan, version.plan.problem.cars
    by_truck = {cars[car].dealer: trip.truck for car, trip in made.carried.items()}
    return by_truck | {cars[car].dealer: offer.broker for car, offer in made.brokered.items()}


def tap(office, kind, dealer, key=MONDAY, truck=None):
    """As its driver's phone would report it, now."""
    day, own = office.day(key), fate(office, dealer, key)
    truck = truck or own.truck
    car = None if kind in (Kind.LEFT, Kind.BACK) else own.id
    trip = last_trip_with(day, truck, own.id)
    office.report(key, [report := Report(kind=kind, car=car, truck=truck, trip=trip, minute=day.minute, by_phone=True)])
    return report


def alerts(office, key=MONDAY):
    return [(alert.kind, alert.car) for alert in office.alerts(office.day(key))]
