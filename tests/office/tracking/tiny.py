"""A day sent out that can be worked out by hand: every leg is 10 km and 10 minutes, and loading takes 20."""

from dataclasses import replace

from elv_core.intake.car_list.reading import list_table
from elv_core.model.brokers import RateCard
from elv_core.model.plan import Plan
from elv_core.model.settings import Rules, Settings, Truck
from elv_core.model.units import clock
from elv_core.office.days.planning import Planned
from elv_core.office.days.verbs import add_version
from elv_core.office.tracking.answers import answers
from elv_core.office.tracking.reports import Kind
from tests.days import tiny_day
from tests.office.working import MONDAY, csv_of, fate, new_office, tap

TWINS = [Truck(name=name, trip_cost=50, km_cost=1, phone="514-555-0101") for name in ("T1", "T2")]


class Tiny:
    """Each car is "A", or "A,08:00,10:00,100" with its window and its broker's price. Routes are as {"T1": "AB C"}."""

    def __init__(self, folder, cars, routes, *, breaks=(), rates=None, **rules):
        rules = Rules(**{"idle_penalty": 0, **rules})
        settings = Settings(time_zone="America/Toronto", trucks=TWINS, breaks=breaks, rules=rules)
        self.office = new_office(folder, settings, rates or RateCard())
        rows = (row if "," in row else f"{row},08:00,20:00,100" for row in cars)
        table = list_table(csv_of(*(f"{row},small" for row in rows), header="dealer,opens,closes,broker_price,size"))
        self.office.take_in(self.office.read_list(MONDAY, table, needs_places=False), whole=True)
        self.send(routes)

    @property
    def day(self):
        return self.office.day(MONDAY)

    def send(self, routes):
        """A version with just these trips, each as soon as it can be."""
        day = self.day
        cars = [day.book[car_id].car for car_id in day.car_ids]
        numbers = {car.dealer: number for number, car in enumerate(cars)}
        loads = {truck: [tuple(map(numbers.get, trip)) for trip in own.split()] for truck, own in routes.items()}
        plan = Plan.of_routes(replace(tiny_day(cars), settings=day.settings, rates=day.rates), loads)
        with self.office.writing() as ledger:
            add_version(ledger, day, Planned(plan, day.car_ids, day.wishes, as_of=day.as_of), "By hand")
        return self.office.send(self.day, out_of_date_too=True, already_left=True)

    def at(self, time):
        self.office.clock.set(time)
        return self

    def taps(self, *taps, truck=None):
        """Each as "08:30 loaded A". Leaving and coming back name a car of the trip."""
        made = []
        for time, kind, dealer in map(str.split, taps):
            made.append(tap(self.at(time).office, Kind(kind), dealer, truck=truck or self.first_truck(dealer)))
        return made

    def first_truck(self, dealer):
        number = self.day.sent.number_of(self.fate(dealer).id)
        trips = (trip for version in reversed(self.day.sent_versions) for trip in version.plan.trips)
        return next(trip.truck for trip in trips if number in trip.path)

    def answer(self, words, truck="T1"):
        return next(answer for answer in answers(self.day, truck) if answer.words == words)

    def says(self, words, truck="T1"):
        return self.office.heard_from(MONDAY, truck, self.answer(words, truck))

    def fate(self, dealer):
        return fate(self.office, dealer)

    def arrivals(self):
        outcome = self.day.outcome
        return {outcome.cars[car].car.dealer: clock(stop.arrive) for car, stop in outcome.expected.items()}

    def alerts(self):
        return [(alert.kind, alert.action) for alert in self.office.alerts(self.day)]

    def routes(self, plan):
        def named(load):
            return "".join(plan.problem.cars[car].dealer for car in load) or "-"

        return {truck: " ".join(map(named, loads)) for truck, loads in plan.routes.items() if loads}
