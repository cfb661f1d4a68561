"""A messy day, run through the office's verbs and the phones' routes, and scored against the truth."""

import csv
import datetime
from collections import Counter
from contextlib import ExitStack
from functools import partial
from zoneinfo import ZoneInfo

from starlette.applications import Starlette
from starlette.testclient import TestClient

from elv_core import load_settings, read_rates
from elv_core.dispatch import decisions
from elv_core.dispatch.margins import waive_margin
from elv_core.folders import DATA_FOLDER
from elv_core.model.checker import check_plan
from elv_core.office.history.charges import charges_of
from elv_core.office.history.history_csv import history_csv
from elv_core.office.tracking.answers import answers
from elv_core.solvers.contract import Options
from elv_core.web.links.routes import phone_routes
from tests.office.tracking.simulator.drivers import HABITS, Driver, Phone
from tests.office.tracking.simulator.truth import CAPACITIES, COLUMNS, Truth
from tests.office.working import MONDAY, TUESDAY, new_office, upload

ZONE = "America/Toronto"
LOOKS_EVERY, SENDS_AFTER = 5, 2  # minutes
BROKERS_NEED = 45  # minutes to reach a car: asked by phone with less, they say no
ABOUT_LATENESS = ("late", "slow_day", "not_heard_from")


def is_slow(seed):
    return seed % 3 == 0


class MessyDay:
    """With `heeds_lateness` off, the dispatcher only watches those alerts, which shows whether they come true.

    `slow` has a slow day's factors on driving and on handling. Brokers are `dearer` than the example card, by dollars.
    """

    def __init__(
        self, folder, seed, *, heeds_lateness=True, habits=HABITS, slow=(1.3, 1.3), dearer=20, seconds=0.4, log=None
    ):
        self.truth, self.score = Truth(seed, *(slow if is_slow(seed) else ())), Counter()
        self._heeds, self._options = heeds_lateness, Options(time_limit=seconds, threads=1)
        self._log = log or (lambda *words: None)
        settings = load_settings(DATA_FOLDER / "settings" / "road-2-1.toml").changed(time_zone=ZONE)
        self.office = new_office(folder, settings, read_rates(DATA_FOLDER / "example-rates.csv").adjusted(None, dearer))
        self.drivers = {}
        for truck in CAPACITIES:
            phone = Phone(partial(self._post, truck), self._phone_clock, truck)
            self.drivers[truck] = Driver(self.truth, truck, self.truth.chance(truck).choice(habits), phone)
        self._orders, self._tried, self._next_look = {}, set(), 0
        self._warned, self._foretold, self._taken_off = {}, {}, set()
        self._open, self._client, self._links = ExitStack(), None, {}

    def run(self):
        truth, events = self.truth, self._events()
        with self._open:
            self._export(only_open=False)
            self.office.plan(self.day, self._options).result()
            self._send()
            for truth.now in range(7 * 60 + 55, 24 * 60 - 1):
                self.office.clock.set(f"{truth.now // 60:02}:{truth.now % 60:02}")
                for driver in self.drivers.values():
                    driver.live_a_minute()
                self._brokers_work()
                for event in events.get(truth.now, ()):
                    event()
                if self._next_look <= truth.now <= 20 * 60:
                    self._look()
                if truth.now > 20 * 60 and all(driver.is_finished for driver in self.drivers.values()):
                    break
        self._tick_what_happened()
        return self._scored()

    @property
    def day(self):
        return self.office.day(MONDAY)

    def _id(self, car):
        return next(fate.id for fate in self.day.book.values() if fate.car.dealer == car.name)

    # The phones' side of the server

    def _phone_clock(self):
        """Seven minutes fast."""
        moment = self.office.clock().replace(tzinfo=ZoneInfo(ZONE)) + datetime.timedelta(minutes=7)
        return 1000 * moment.timestamp()

    def _post(self, truck, body):
        reply = self._client and self._client.post(f"{self._links[truck]}/taps", json=body)
        if reply is None or reply.status_code == 429:  # the rate limit counts real seconds, of which this day has few
            self._client = self._open.enter_context(TestClient(Starlette(routes=phone_routes(lambda: self.office))))
            reply = self._client.post(f"{self._links[truck]}/taps", json=body)
        assert reply.status_code == 200, reply.text
        self._log("   tap", truck, [(tap["kind"], tap["car"] and tap["car"] + 1) for tap in body["taps"]])
        return reply.json()

    def _phones_poll(self):
        """They do so every few seconds. Here it is only when there may be something new."""
        for driver in self.drivers.values():
            driver.phone.exchange()

    # What goes wrong

    def _events(self):
        chance, events = self.truth.chance("events"), {}
        late_buys = [car for car in self.truth.cars.values() if not car.booked][: chance.randint(0, 2)]
        wanted = [car for car in self.truth.cars.values() if car.booked]
        timed = [(chance.randrange(8 * 60, car.closes - 120), partial(self._buy, car)) for car in late_buys]
        for car in chance.sample(wanted, chance.randint(0, 2)):
            timed.append((chance.randrange(8 * 60, car.closes), partial(self._cancel, car)))
        for share, event in (
            (0.25, partial(self._break_down, chance.choice(list(CAPACITIES)), chance.random() < 0.5)),
            (0.4, partial(self._export, only_open=chance.random() < 0.5)),
            (0.25, self._refuse),
        ):
            minute = chance.randrange(9 * 60, 17 * 60)
            timed += [(minute, event)] if chance.random() < share else []
        for minute, event in timed:
            events.setdefault(minute, []).append(event)
        return events

    def _buy(self, car):
        self._log("buy", car.name)
        car.booked = True
        self.office.add_car(MONDAY, car.cells)

    def _cancel(self, car):
        if car.reached is None and self.day.book[self._id(car)].is_open:
            self._log("cancel", car.name)
            car.cancelled = True
            self.office.cancel([self._id(car)])
            self._phones_poll()

    def _export(self, only_open):
        self._log("export", only_open)
        cars = [car for car in self.truth.cars.values() if car.is_wanted and not (only_open and car.holder)]
        upload(self.office, *(",".join(car.cells[name] for name in COLUMNS) for car in cars), header=",".join(COLUMNS))
        if self._links:
            self._phones_poll()

    def _break_down(self, truck, can_drive_home):
        driver = self.drivers[truck]
        self._log("breakdown", truck, can_drive_home, driver.stage, [car.name for car in driver.deck])
        where = self._answer_of(driver)
        driver.break_down(can_drive_home)
        self.office.out_of_service(MONDAY, truck, can_drive_home=can_drive_home, where=where)
        self.score["stranded"] += sum(car.stranded for car in driver.deck)

    def _refuse(self):
        ordered = [car for car in self._orders if car.reached is None and self.day.fate(self._id(car)).offer]
        if ordered := [car for car in ordered if car.closes > self.truth.now + 120 and car.is_wanted]:
            self._log("refuse", ordered[0].name)
            del self._orders[ordered[0]]
            self.office.pass_on(self.day, [self._id(ordered[0])], options=self._options).result()
            self._next_look = self.truth.now + SENDS_AFTER

    def _brokers_work(self):
        for car, (broker, minute) in list(self._orders.items()):
            if minute == self.truth.now and self.truth.call_at(car, broker):
                car.holder = broker

    # The dispatcher

    def _look(self):
        """She takes the alerts from the top, and comes back to a new draft after a moment."""
        self._next_look = self.truth.now + LOOKS_EVERY
        self._watch()
        for _ in range(20):
            alerts = [alert for alert in self.office.alerts(self.day) if self._is_for_her(alert)]
            if not alerts:
                return
            self._log(alerts[0].action, "-", alerts[0].text)
            if solve := self._act_on(alerts[0]):
                assert check_plan(solve.result().current.plan) == []
                self.score["plans"] += 1
                self._next_look = self.truth.now + SENDS_AFTER
                return
        raise AssertionError(f"Following the alerts goes round in circles: {alerts}")

    def _is_for_her(self, alert):
        return (self._heeds or alert.kind not in ABOUT_LATENESS) and (alert.action, alert.car) not in self._tried

    def _act_on(self, alert):
        office, day = self.office, self.day
        number = alert.car and day.current.number_of(alert.car)
        match alert.action:
            case "plan" | "plan_from_now":
                return office.plan(day, self._options)
            case "plan_slower":
                self.score["slowed"] += 1
                return office.plan_at_pace(day, self._options)
            case "send":
                self._send()
            case "move":
                office.move([alert.car], TUESDAY)
                self._phones_poll()
            case "waive_margin":
                self._tried.add((alert.action, alert.car))
                return office.decide(day, lambda plan: waive_margin(plan, number), "Waived", self._options)
            case "call_driver":
                self.score["calls to drivers"] += 1
                driver = self.drivers[alert.truck]
                answer = self._answer_of(driver) if driver.phone.has_signal else None
                self._log("   answer", driver.stage, answer and answer.words)
                office.heard_from(MONDAY, alert.truck, answer or answers(day, alert.truck)[-1])
            case "call_dealer":  # who never stays open
                self.score["calls to dealers"] += 1
                self._tried.add((alert.action, alert.car))
            case "call_broker":
                self._tried.add((alert.action, alert.car))
                self.score["calls to brokers"] += (key := ("brokers", self.truth.now // 10)) not in self._tried
                self._tried.add(key)
                if day.fate(alert.car).car.closes - self.truth.now >= BROKERS_NEED + SENDS_AFTER:
                    return office.decide(day, lambda plan: decisions.give_to_broker(plan, number), "", self._options)
            case _:
                raise AssertionError(alert)
        return None

    def _answer_of(self, driver):
        """The button that says where he really is, if there is one."""
        day = self.day
        for answer in answers(day, driver.truck)[:-1]:
            stops = {day.book[stop.car].car.dealer for stop in answer.trip.stops} if answer.trip else set()
            if driver.car:
                is_there = answer.position.car == self._id(driver.car)
            else:
                is_there = bool(stops & driver.outing) or not (stops or driver.outing)
            if is_there and answer.position.stage == driver.stage:
                return answer
        self.score["answers with no button"] += 1
        return None

    def _send(self):
        before = self._carriers()
        self._links = self.office.truck_links(self.office.send(self.day))
        after = self._carriers()
        self.score["versions sent"] += 1
        for car, carrier in before.items():
            if carrier in CAPACITIES and car.holder == carrier and after.get(car) != carrier:
                self._log("TAKEN OFF", car.name, carrier, after.get(car))
                self._taken_off.add(car)
        brokers = {car: carrier for car, carrier in after.items() if carrier not in CAPACITIES}
        kept = {car: order for car, order in self._orders.items() if order[0] == brokers.get(car)}
        self.score["orders called off"] += sum(car.is_wanted for car in self._orders.keys() - kept.keys())
        self._orders = {car: kept.get(car) or self._order(car, broker) for car, broker in brokers.items()}
        plan = self.day.sent.plan
        gone = {plan.problem.cars[car].dealer for car, trip in plan.carried.items() if trip.depart < self.truth.now}
        for watched in (self._warned, self._foretold):  # what was said of a trip that is now replaced proves nothing
            for car in [car for car in watched if car.reached is None and car.name not in gone]:
                del watched[car]
        self._phones_poll()

    def _order(self, car, broker):
        soonest = max(car.opens, self.truth.now + BROKERS_NEED)
        return broker, self.truth.chance(car.name, broker).randint(soonest, max(soonest, car.closes))

    def _carriers(self):
        if (sent := self.day.sent) is None:
            return {}
        plan = sent.plan
        carriers = {car: trip.truck for car, trip in plan.carried.items()}
        carriers |= {car: offer.broker for car, offer in plan.brokered.items()}
        return {self.truth.cars[plan.problem.cars[car].dealer]: carrier for car, carrier in carriers.items()}

    def _watch(self):
        day, now = self.day, self.truth.now
        for alert in self.office.alerts(day):
            if alert.kind == "late":
                self._warned.setdefault(self.truth.cars[day.fate(alert.car).car.dealer], now)
        for number, stop in day.outcome.expected.items():
            if 0 <= stop.start - now - 60 < LOOKS_EVERY:
                self._foretold.setdefault(self.truth.cars[day.outcome.cars[number].car.dealer], stop.start)

    def _tick_what_happened(self):
        for car in (car for car in self.truth.cars.values() if car.booked):
            fate = self.day.fate(self._id(car))
            if car.holder:
                self.office.collected(MONDAY, [fate.id], car.holder)
            elif car.reached is not None and fate.is_open:
                self.office.failed(MONDAY, [fate.id])

    # The score

    def _scored(self):
        score, cars = self.score, [car for car in self.truth.cars.values() if car.booked]
        history = csv.DictReader(history_csv([self.day]).splitlines())
        collectors = {row["dealer"]: row["collected_by"] for row in history}
        for car in cars:
            fate = self.office.car(self._id(car))
            score["lost"] += car.is_wanted and not car.holder and not fate.is_unsettled
            score["wrong collector"] += collectors.get(car.name, "") != (car.holder or "")
            score["missed"] += car.is_missed
            if car.is_missed:
                self._log("MISSED", car.name, car.due, car.reached, car.reached_by, self._warned.get(car))
            if car.reached_by not in CAPACITIES or car.stranded or not car.is_wanted:
                continue
            is_late, warned = car.reached > car.due, self._warned.get(car)
            score["reached late"] += is_late
            score["flagged in time"] += is_late and warned is not None and warned <= car.due - 30
            score["alerts"] += warned is not None
            score["false alerts"] += warned is not None and not is_late
            if car in self._foretold:
                score["forecasts"] += 1
                score["forecast error"] += abs(self._foretold[car] - car.reached)
        score["cash"] = round(sum(charge.amount for charge in charges_of(self.day.outcome)))
        score.update({"days": 1, "cars": len(cars), "taken off": len(self._taken_off)})
        score["on our trucks"] = sum(car.holder in CAPACITIES for car in cars)
        score["vain visits"] = self.truth.vain_visits
        return score
