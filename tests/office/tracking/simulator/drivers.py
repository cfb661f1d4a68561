"""Drivers who follow their phones, each with a habit of his own. A phone knows only what its HTTP replies say."""

from dataclasses import dataclass

from tests.office.tracking.simulator.truth import CAPACITIES, YARD, minute_of

HABITS = ("everything", "only_loaded", "batches", "no_signal", "stops_at_noon", "swaps", "slips")
BREAK_MINUTES = 30


class Phone:
    def __init__(self, post, clock, name):
        self._post, self._clock, self._name = post, clock, name
        self._outbox, self._count, self._stamp, self._heard = [], 0, None, None
        self.steps, self.has_signal = [], True

    def tap(self, step, kind, **details):
        self._count += 1
        tap = {**step["about"], "id": f"tap-{self._name}-{self._count:04}", "kind": kind, **details}
        self._outbox.append(tap | {"at": self._clock(), "heard": self._heard})
        return tap["id"]

    def exchange(self, *, only_to_send=False):
        if not self.has_signal or (only_to_send and not self._outbox):
            return
        reply = self._post({"now": self._clock(), "taps": self._outbox, "have": self._stamp})
        assert len(reply["saved"]) == len(self._outbox), reply["refused"]
        self._outbox, self._heard = [], {"phone": self._clock(), "office": reply["now"]}
        if reply["day"]:
            self._stamp, self.steps = reply["day"]["stamp"], reply["day"]["views"]["en"]["steps"]


@dataclass
class ShownTrip:
    left: dict
    breaks_before: list
    stops: list
    back: dict | None = None

    @property
    def names(self):
        return {stop["name"] for stop in self.stops}


class Driver:
    def __init__(self, truth, truck, habit, phone):
        self.truth, self.truck, self.habit, self.phone = truth, truck, habit, phone
        self.deck, self.been_to, self.breaks = [], [], 0
        self.stage, self.car, self.outing = "in_the_yard", None, set()  # the names of the cars of his last trip
        self.is_out = self.is_idle = False
        self._chance = truth.chance(truck, "habits")
        self._later = []  # the taps to come, each with its minute
        self._dead_zone = self._chance.randrange(9 * 60, 16 * 60)
        self._place, self._work = YARD, self._day()

    def live_a_minute(self):
        had_signal, now = self.phone.has_signal, self.truth.now
        self.phone.has_signal = not (self.habit == "no_signal" and 0 <= now - self._dead_zone < 120)
        if self.phone.has_signal and not had_signal:
            self.phone.exchange()
        if not self.is_out:
            next(self._work)
        due, self._later = [tap for at, tap in self._later if at <= now], [one for one in self._later if one[0] > now]
        for tap in due:
            tap()
        self.phone.exchange(only_to_send=True)

    @property
    def is_finished(self):
        return (self.is_idle or self.is_out) and not self._later

    def break_down(self, can_drive_home):
        if self.stage == "at_dealer" and self.car.holder == self.truck and self.car not in self.deck:
            self.deck.append(self.car)
        self.is_out = True
        if not can_drive_home and self.stage != "unloading":
            for car in self.deck:
                car.holder, car.stranded, car.place, car.opens, car.closes = None, True, self._place, 0, 20 * 60

    # Reading the phone

    def _trips(self):
        trips, breaks = [], []
        for step in self.phone.steps:
            if step["type"] == "break":
                breaks.append(minute_of(step["title"]))
            elif step["type"] == "left":
                trips.append(ShownTrip(step, list(breaks), []))
            elif step["type"] == "stop":
                trips[-1].stops.append(step)
            else:
                trips[-1].back = step
        return trips

    def _to_do(self, trip):
        return [stop for stop in trip.stops if not stop["off"] and stop["name"] not in self.been_to]

    def _own_trip(self, made, set_out_for):
        """As the phone now shows it."""
        return next((trip for names in (made, set_out_for) for trip in self._trips() if trip.names & names), None)

    # Working

    def _day(self):
        while True:
            trip = next((trip for trip in self._trips() if self._to_do(trip)), None)
            self.is_idle = trip is None
            if trip and self.breaks < len(trip.breaks_before) and self.truth.now >= trip.breaks_before[self.breaks]:
                self.breaks += 1
                yield from range(BREAK_MINUTES)
            elif trip and self.truth.now >= minute_of(trip.left["title"]):
                yield from self._trip(trip)
            else:
                yield

    def _trip(self, trip):
        set_out_for, made = {stop["name"] for stop in self._to_do(trip)}, set()
        self.outing = set(set_out_for)
        self._tap(trip.left, "left")
        swaps = self.habit == "swaps" and self._chance.random() < 0.5
        while (shown := self._own_trip(made, set_out_for)) and len(self.deck) < CAPACITIES[self.truck]:
            trip, stops = shown, self._to_do(shown)
            if not stops:
                break
            stop = stops[1] if swaps and self._could_swap(stops) else stops[0]
            swaps &= stop is stops[0]
            self.stage, self.car = "heading", self.truth.cars[stop["name"]]
            yield from self._drive_to(self.car.place)
            if (shown := self._own_trip(made, set_out_for)) and (stop := self._still_to_do(shown)):
                made.add(stop["name"])
                self.outing |= made
                yield from self._stop(stop, self._to_do(shown))
        self.stage, self.car = "homeward", None
        yield from self._drive_to(YARD)
        self._tap(trip.back, "back")
        self.stage = "unloading"
        yield from range(self.truth.unloading(self.deck))
        self.stage, self.deck = "in_the_yard", []

    def _could_swap(self, stops):
        """He swaps two that are open together, and never puts a 4x4 second."""
        if len(stops) < 2:
            return False
        first, second = (self.truth.cars[stop["name"]] for stop in stops[:2])
        return first.opens == second.opens and first.cells["four_wheel_drive"] != "yes"

    def _still_to_do(self, trip):
        return next((stop for stop in self._to_do(trip) if stop["name"] == self.car.name), None)

    def _drive_to(self, place):
        yield from range(self.truth.driving(self._place, place))
        self._place = place

    def _stop(self, stop, to_do):
        self.stage, car = "at_dealer", self.car
        self._tap(stop, "arrived")
        yield from range(max(0, car.opens - self.truth.now))
        self.been_to.append(car.name)
        if not self.truth.call_at(car, self.truck):
            yield from range(5)
            self._tap(stop, "failed", reason="not_there")
            return
        car.holder = self.truck
        yield from range(self.truth.loading(car))
        self.deck.append(car)
        if self.habit == "slips" and self._chance.random() < 0.35:
            self._slip(stop, [other for other in to_do if other["name"] != car.name])
        else:
            self._tap(stop, "loaded")

    # Tapping

    def _tap(self, step, kind, **details):
        now = self.truth.now
        if (self.habit == "only_loaded" and kind != "loaded") or (self.habit == "stops_at_noon" and now >= 12 * 60):
            return
        if self.habit == "batches":
            sitting = self._later[0][0] if self._later else now + 60
            self._later.append((sitting, lambda: self.phone.tap(step, kind, **details)))
        elif self.habit == "an_hour_behind":
            self._later.append((60 * (now // 60 + 2), lambda: self.phone.tap(step, kind, **details)))
        elif self.habit != "never" and not (self.habit == "forgetful" and self._chance.random() < 0.4):
            self.phone.tap(step, kind, **details)

    def _slip(self, stop, others):
        """The wrong button or the wrong stop, put right within minutes."""
        where, kind = self._chance.choice([(stop, "failed"), *((other, "loaded") for other in others)])
        wrong = self.phone.tap(where, kind)

        def put_right():
            self.phone.tap(where, "undo", undoes=wrong)
            self.phone.tap(stop, "loaded")

        self._later.append((self.truth.now + self._chance.randint(1, 9), put_right))
